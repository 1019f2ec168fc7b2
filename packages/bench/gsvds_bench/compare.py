"""Times gsvds beside SLEPc, ARPACK, PROPACK, PRIMME and LAPACK, and checks every answer."""

from __future__ import annotations

import argparse
import json
import sys
import tempfile
from functools import partial
from importlib.util import find_spec
from pathlib import Path

from . import applications, arguments, compare_report, problems, shapes
from .accuracy import Judge
from .command import Command
from .problems import BenchError, Pair
from .race import OURS, Race, Rules
from .record import Record, Row, write_json
from .solvers import PEERS, SLEPC, Gsvds, Package, Peer, Solver, can_take, peers_folder

OWN_SUITES = {"applications": applications.SUITE, "shapes": shapes.SUITE}


def declare(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("suite", nargs="?", choices=(*problems.SUITES, *OWN_SUITES), default="paper",
        help="paper: the paper's matrices in --matrices, each with B1 and B2; folder: all matrices "
        "there; the others are generated")
    arguments.add_matrices(parser)
    add("--solvers", nargs="+", choices=(OURS, *PEERS), default=[OURS, *PEERS], metavar="NAME",
        help="cross-mpi is SLEPc's cross with a rank for each core")
    add("--nsv", type=arguments.count, help="triplets wanted; each problem's own, mostly 35")
    arguments.add_race_rules(parser)
    add("--loosest", type=arguments.positive, default=Rules.loosest,
        help="the tolerance that a peer tries first; the one it ends with is kept in "
        "tolerances.json for the next run")
    add("--slepc-options", default="", help="PETSc options that override the built-in ones")


def _race(args: argparse.Namespace, name: str, command: Command | None, pair: Pair) -> Row:
    nsv = args.nsv or pair.nsv
    if nsv + pair.nullity >= min(pair.a.shape):
        raise BenchError(f"{name} has too few columns for {nsv} triplets")
    judge = Judge(pair)
    memo = args.output / "tolerances.json"
    known = json.loads(memo.read_text()) if memo.exists() else {}
    key = f"{name} {nsv}"
    with tempfile.TemporaryDirectory() as folder:
        solvers: dict[str, Solver] = {}
        if command:
            ours: type[Package] | type[Gsvds] = Package if pair.through_python else Gsvds
            solvers[OURS] = ours(command, judge, nsv, Path(folder))
        for peer in PEERS:
            if peer in args.solvers and can_take(peer, pair) and (
                    args.cores > 1 or peer != "cross-mpi"):
                solvers[peer] = Peer(peer, judge, nsv, args.cores, Path(folder),
                                     args.slepc_options)
        rules = Rules(args.repeats, args.cap, args.cap_factor, args.loosest)
        race = Race(solvers, judge, rules, known.get(key, {}))
        row = race.run()
    write_json(memo, {**known, key: race.known})
    return row


def main(args: argparse.Namespace) -> int:
    if set(args.solvers) & set(SLEPC) and not peers_folder() and not find_spec("slepc4py"):
        raise BenchError("SLEPc is missing: install python3-slepc4py-real, or choose other "
                         "--solvers")
    command = Command(args.gsvds, args.cores, args.timeout) if OURS in args.solvers else None
    if "primme" in args.solvers and (peers_folder() or not find_spec("primme")):
        print("PRIMME is left out: it is not installed.", file=sys.stderr)
        args.solvers.remove("primme")
    if "propack" in args.solvers and not peers_folder():
        print("PROPACK is left out: it takes a newer SciPy, in GSVDS_PEERS.", file=sys.stderr)
        args.solvers.remove("propack")
    suite = arguments.chosen(OWN_SUITES.get(args.suite)
                             or problems.suite(args.suite, args.matrices), args.only)
    settings = {"nsv": args.nsv, "cores": args.cores, "repeats": args.repeats,
                "slepc options": args.slepc_options, "peers": str(peers_folder() or "")}
    path = args.output / f"{args.suite}-nsv{args.nsv or 'default'}-cores{args.cores}.json"
    record = Record(path, settings, args.resume)

    def measure(name: str) -> Row:
        try:
            return _race(args, name, command, suite[name]())
        except BenchError as error:
            return {OURS: {"verdict": "failed", "message": str(error)}}

    done = record.fill({name: partial(measure, name) for name in suite}, args.budget)
    record.publish(compare_report.tables(record.rows))
    compare_report.plot(record.rows, path.with_suffix(".png"))
    return compare_report.ours_failed(record.rows) if done else arguments.UNFINISHED
