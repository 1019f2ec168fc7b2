"""Times a common null space beside ARPACK, and targets and intervals beside SLEPc."""

from __future__ import annotations

import argparse
import tempfile
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Callable

import numpy as np

from . import anywhere_cases, arguments, compare_report
from .accuracy import Judge
from .anywhere_cases import Request
from .command import Command
from .peers.job import Job
from .problems import BenchError, save
from .race import OURS, Race, Rules
from .record import Record, Row, table
from .solvers import Gsvds, Run, Solver, launch_job

SHIFTED = "-st_type sinvert -st_ksp_type preonly"
MUMPS = f"{SHIFTED} -st_pc_type cholesky -st_pc_factor_mat_solver_type mumps"
# By the flag that they answer. Those that end in "-mpi" get a rank for each core.
SLEPC = {
    "--target": {"sinvert": MUMPS, "sinvert-mpi": MUMPS,
                 "sinvert-lu": f"{SHIFTED} -st_pc_type lu -st_pc_factor_mat_ordering_type amd"},
    "--interval": {"slicing": MUMPS, "slicing-mpi": MUMPS},
}
PEERS = ("arpack", *SLEPC["--target"], *SLEPC["--interval"])
LOOSEST = 1e-10  # a looser tolerance saves a shifted solver next to nothing


def declare(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--solvers", nargs="+", choices=(OURS, *PEERS), default=[OURS, *PEERS],
                        metavar="NAME", help="SLEPc factors with MUMPS, but for sinvert-lu")
    arguments.add_race_rules(parser)


@dataclass
class PinnedArpack:
    """Takes the constants out of both matrices by holding the first unknown at zero."""

    judge: Judge
    cores: int
    scratch: Path

    def run(self, cap: float, tolerance: float, examine: bool) -> Run:
        pair = self.judge.pair
        job = Job("arpack", save(pair.a[:, 1:], pair.b[:, 1:], self.scratch / "peer"),
                  str(self.scratch), pair.nsv, tolerance, cap, 0, False, "")
        (part,), used = launch_job(job, self.cores, 0)
        w = np.pad(part["w"], ((1, 0), (0, 0)))
        return Run(float(part["seconds"]), used, *self.judge.examine(w - w.mean(axis=0)),
                   int(part["products"]))


@dataclass
class ShiftedSlepc:
    """On the Gram pencil. Its target is the middle of the squares of the wanted values, since the
    nearest squares need not be those of the nearest values."""

    request: Request
    options: str
    judge: Judge
    ranks: int
    scratch: Path
    has_one_factor: bool = False  # for all ranks; otherwise each takes a part of an interval

    def run(self, cap: float, tolerance: float, examine: bool) -> Run:
        pair, exact = self.judge.pair, self.request.exact
        flag, *ends = self.request.flags
        if flag == "--target":
            wanted = f"-eps_target {(exact[0]**2 + exact[-1]**2) / 2}"
        else:  # MUMPS counts the inertia only without ScaLAPACK at the root
            partitions = 1 if self.has_one_factor else self.ranks or 1
            wanted = "-eps_interval {},{} ".format(*(float(end)**2 for end in ends)) + (
                f"-st_mat_mumps_icntl_13 1 -eps_krylovschur_partitions {partitions}")
        job = Job("shifted", save(pair.a, pair.b, self.scratch / "peer"), str(self.scratch),
                  pair.nsv, tolerance, cap, 0, False, f"{self.options} {wanted}")
        parts, used = launch_job(job, 1, self.ranks)
        run = Run(float(parts[0]["seconds"]), used,
                  *self.judge.examine(np.vstack([part["w"] for part in parts])))
        return replace(run, own_values=parts[0]["values"])


def race(args: argparse.Namespace, make: Callable[[], Request]) -> Row:
    request = make()
    judge = Judge(request.pair, exact=request.exact)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        solvers: dict[str, Solver] = {}
        if not request.flags:
            solvers["arpack"] = PinnedArpack(judge, args.cores, folder)
        else:
            for name, options in SLEPC[str(request.flags[0])].items():
                ranks = args.cores if name.endswith("-mpi") else 0
                if ranks != 1:
                    solvers[name] = ShiftedSlepc(request, options, judge, ranks, folder)
        if OURS in args.solvers:
            solvers[OURS] = Gsvds(Command(args.gsvds, args.cores, args.timeout), judge,
                                  request.pair.nsv, folder, request.flags)
        chosen = {name: solver for name, solver in solvers.items() if name in args.solvers}
        if not chosen:
            raise BenchError("none of the --solvers takes a chosen problem: narrow --only")
        return Race(chosen, judge, Rules(args.repeats, args.cap, args.cap_factor, LOOSEST),
                    {}).run()


def accuracy_table(rows: dict[str, Row]) -> str:
    def cell(result: Row) -> str:
        if "value_error" not in result:
            return ""
        judged, own = result["value_error"], result["own_value_error"]
        return f"{judged:.0e}" if own is None else f"{own:.0e} ({judged:.0e})"

    solvers = compare_report.solvers_in(rows, PEERS)
    return table(["Largest relative error of a value", *solvers],
                 ([name, *(cell(row.get(s, {})) for s in solvers)] for name, row in rows.items())
                 ) + ("\n\nAgainst the closed form, or for two-graphs the best Rayleigh quotients. "
                      "In brackets: ‖Aw‖/‖Bw‖, recomputed from SLEPc's vectors, by which it is "
                      "judged.")


def main(args: argparse.Namespace) -> int:
    record = Record(args.output / f"anywhere-cores{args.cores}.json",
                    {"cores": args.cores, "repeats": args.repeats}, args.resume)
    cases = arguments.chosen(anywhere_cases.CASES, args.only)
    done = record.fill({name: partial(race, args, make) for name, make in cases.items()},
                       args.budget)
    record.publish(f"{compare_report.tables(record.rows, PEERS)}\n\n{accuracy_table(record.rows)}")
    return compare_report.ours_failed(record.rows) if done else arguments.UNFINISHED
