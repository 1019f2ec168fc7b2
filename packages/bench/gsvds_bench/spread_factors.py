"""Targets and intervals from one factor for all ranks, beside SLEPc with the same MUMPS."""

from __future__ import annotations

import argparse
import tempfile
from pathlib import Path
from typing import Callable

from . import anywhere, anywhere_cases
from .accuracy import Judge
from .anywhere_cases import Request
from .command import Command
from .problems import BenchError
from .race import OURS, Race, Rules
from .record import Row
from .solvers import Gsvds, Solver

FLAGS = ("--backend", "tpetra", "--gram-solver", "mumps")
PEER = "slepc-mumps"
CUBE_SIDE = 30

CASES: dict[str, Callable[[], Request]] = {
    **{name: make for name, make in anywhere_cases.CASES.items() if "/" in name},
    "cube/target": lambda: anywhere_cases.near(*anywhere_cases.cube(CUBE_SIDE), 1.0, 20),
}

# As spread_cases.MEMORY.
MEMORY: dict[str, Callable[[Path, bool], list[str]]] = {
    "square": lambda _, is_large: [f"gallery:dirichlet-gradient:{500 if is_large else 30}",
                                   "--target", "1", "--nsv", "4"],
    "cube": lambda _, is_large: [f"gallery:dirichlet-gradient:{40 if is_large else 10},3",
                                 "--target", "1", "--nsv", "4"],
}


def race(args: argparse.Namespace, make: Callable[[], Request]) -> Row:
    request = make()
    judge = Judge(request.pair, exact=request.exact)
    with tempfile.TemporaryDirectory() as scratch:
        solvers: dict[str, Solver] = {}
        if {PEER, "fastest"} & set(args.solvers):
            solvers[PEER] = anywhere.ShiftedSlepc(request, anywhere.MUMPS, judge, args.cores,
                                                  Path(scratch), has_one_factor=True)
        if OURS in args.solvers:
            solvers[OURS] = Gsvds(Command(args.gsvds, 1, args.timeout), judge, request.pair.nsv,
                                  Path(scratch), [*request.flags, *FLAGS, *args.flags.split()],
                                  args.cores)
        if not solvers:
            raise BenchError(f"the solvers of this suite are {OURS} and {PEER}")
        rules = Rules(args.repeats, args.cap, args.cap_factor, anywhere.LOOSEST)
        return Race(solvers, judge, rules, {}).run()
