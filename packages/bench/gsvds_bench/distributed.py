"""Measures gsvds with no whole matrix or factor on any rank: time beside SLEPc and Anasazi, the
memory of a rank, and the work on finer meshes."""

from __future__ import annotations

import argparse
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Callable, Sequence

from . import applications, arguments, compare_report, spread_cases, spread_factors, spread_modes
from .accuracy import VALUE_TOLERANCE, Judge
from .command import Command
from .problems import BenchError
from .race import OURS, Race, Rules
from .record import Record, Row, figure, table
from .solvers import Gsvds, Solver
from .spread_cases import PEERS, Case
from .spread_peers import SpreadPeer, Task

SPREAD = ("--backend", "tpetra", "--gram-solver", "iterative")
MEMORY_RANKS = 4
MESH_VALUES = 10
ALL_PEERS = tuple(dict.fromkeys((*PEERS, *spread_modes.PEERS, spread_factors.PEER)))


def declare(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("suite", nargs="?", default="peers",
        choices=("peers", "memory", "meshes", "modes", "cycles", "factors", "factor-memory"),
        help=f"peers: a rank for each core; memory: {MEMORY_RANKS} ranks against one; meshes: the "
        "work for each value; modes: like peers, on a stiffness and a mass matrix; cycles: the "
        "multigrid cycles for those, on three meshes; factors and factor-memory: like peers and "
        "memory, for targets and intervals by the parallel MUMPS")
    add("--solvers", nargs="+", choices=(OURS, "fastest", *ALL_PEERS), default=[OURS, *ALL_PEERS],
        metavar="NAME", help="'fastest' is the peer that won on each pair when last measured")
    arguments.add_race_rules(parser)
    add("--anasazi", type=Path, default=arguments.BUILD / "bin/gsvds_anasazi_peer",
        help="the program that runs Anasazi")
    add("--sides", nargs="+", type=arguments.count, default=[32, 64, 100], help="of the meshes")
    add("--flags", default="", help="more for gsvds, as in --flags='--gram-preconditioner jacobi'")


def _gsvds(args: argparse.Namespace, judge: Judge, folder: str) -> Gsvds:
    return Gsvds(Command(args.gsvds, 1, args.timeout), judge, judge.pair.nsv, Path(folder),
                 [*SPREAD, *args.flags.split()], args.cores)


def _gsvds_for_modes(args: argparse.Namespace, case: spread_modes.Case, judge: Judge,
                     folder: str) -> Gsvds:
    solver = _gsvds(args, judge, folder)
    solver.operands = case.operands(solver.operands)
    return solver


def _peers(args: argparse.Namespace, case: Case | spread_modes.Case) -> list[str]:
    named = {case.fastest if name == "fastest" else name for name in args.solvers}
    return [name for name in case.peers if name in named]


def race(args: argparse.Namespace, case: Case | spread_modes.Case) -> Row:
    judge = Judge(case.make()) if isinstance(case, Case) else case.judge()
    with tempfile.TemporaryDirectory() as folder:
        task = Task(judge, args.cores, Path(folder), args.anasazi, not isinstance(case, Case))
        # The peers come first, so that the caps follow from their times and not from ours.
        solvers: dict[str, Solver] = {name: SpreadPeer(case.peers[name], task)
                                      for name in _peers(args, case)}
        if OURS in args.solvers:
            solvers[OURS] = (_gsvds(args, judge, folder) if isinstance(case, Case)
                             else _gsvds_for_modes(args, case, judge, folder))
        tolerances = {name: peer.tolerance for name, peer in case.peers.items()}
        return Race(solvers, judge, Rules(args.repeats, args.cap, args.cap_factor),
                    tolerances).run()


def memory(args: argparse.Namespace, operands: Callable[[Path, bool], list[str]],
           flags: Sequence[str] = SPREAD) -> Row:
    """The program's own is what the same kind of pair takes when it is tiny."""
    command = Command(args.gsvds, 1, args.timeout)

    def peak(pair: list[str], ranks: int) -> int:
        report = command.solve([*pair, *flags, *args.flags.split()], ranks)
        if report["status"] != "converged":
            raise BenchError(f"the run on {ranks} ranks ended as {report['status']}")
        return int(report["peak_memory_bytes"])

    with tempfile.TemporaryDirectory() as folder:
        tiny, large = (operands(Path(folder), is_large) for is_large in (False, True))
        one, each = (peak(large, ranks) - peak(tiny, ranks) for ranks in (1, MEMORY_RANKS))
    return {"one": one, "each": each}


def mesh(args: argparse.Namespace, side: int) -> Row:
    judge = Judge(replace(applications.diffusion(side), nsv=MESH_VALUES))
    with tempfile.TemporaryDirectory() as folder:
        run = _gsvds(args, judge, folder).run(0, 0, examine=True)
    if run.residual is None or not judge.accepts(run.residual):
        raise BenchError(f"on the mesh of side {side} the residual is {run.residual}")
    return {"seconds": run.seconds, "products": run.products, "cycles": run.cycles}


def cycles(args: argparse.Namespace, case: spread_modes.Case) -> Row:
    judge = case.judge()
    with tempfile.TemporaryDirectory() as folder:
        solver = _gsvds_for_modes(args, case, judge, folder)
        # On a small mesh gsvds would choose Jacobi, whose steps are not cycles.
        solver.flags = ["--gram-preconditioner", "muelu", *solver.flags]
        run = solver.run(0, 0, examine=False)
    if not judge.value_error(run.values) <= VALUE_TOLERANCE:
        raise BenchError(f"on the mesh {case.sides} the values are wrong")
    return {"seconds": run.seconds, "cycles": run.cycles}


def cycle_table(rows: dict[str, Row]) -> str:
    coarsest = {name.partition("/")[0]: row["cycles"] for name, row in reversed(rows.items())}
    return table(["Mesh", "Seconds", "Cycles", "Growth"],
                 ([name, figure(row["seconds"]), row["cycles"],
                   figure(row["cycles"] / first) if (first := coarsest[name.partition("/")[0]])
                   else ""] for name, row in rows.items()))


def memory_table(rows: dict[str, Row]) -> str:
    return table(["Peak MB beyond the program's own", "One rank",
                  f"The largest of {MEMORY_RANKS}", "Ratio"],
                 ([name, f"{row['one'] / 1e6:.0f}", f"{row['each'] / 1e6:.0f}",
                   figure(row["each"] / row["one"])] for name, row in rows.items()))


def mesh_table(rows: dict[str, Row]) -> str:
    coarsest = rows[min(rows, key=int)]

    def cells(row: Row, key: str) -> list[str]:
        growth = figure(row[key] / coarsest[key]) if coarsest[key] else ""
        return [figure(row[key] / MESH_VALUES), growth]

    return table(["Side", "Seconds", "Products for each value", "Growth", "Cycles for each value",
                  "Growth"],
                 ([side, figure(row["seconds"]), *cells(row, "products"), *cells(row, "cycles")]
                  for side, row in rows.items()))


def main(args: argparse.Namespace) -> int:
    measurements: dict[str, Callable[[], Row]]
    tables: Callable[[dict[str, Row]], str]
    is_race = args.suite in ("peers", "modes", "factors")
    if args.suite == "factors":
        measurements = {name: partial(spread_factors.race, args, make)
                        for name, make in spread_factors.CASES.items()}
        tables = partial(compare_report.tables, peers=ALL_PEERS)
    elif args.suite == "factor-memory":
        measurements = {name: partial(memory, args, operands, spread_factors.FLAGS)
                        for name, operands in spread_factors.MEMORY.items()}
        tables = memory_table
    elif is_race:
        suites: dict[str, dict[str, Case | spread_modes.Case]] = {
            "peers": dict(spread_cases.CASES), "modes": dict(spread_modes.CASES)}
        cases = arguments.chosen(suites[args.suite], args.only)
        if any("anasazi" in _peers(args, c) for c in cases.values()) and not args.anasazi.exists():
            raise BenchError(f"{args.anasazi} is missing: build the target gsvds_anasazi_peer, or "
                             "choose other --solvers")
        measurements = {name: partial(race, args, case) for name, case in cases.items()}
        tables = partial(compare_report.tables, peers=ALL_PEERS)
    elif args.suite == "cycles":
        measurements = {name: partial(cycles, args, case)
                        for name, case in spread_modes.refinements().items()}
        tables = cycle_table
    elif args.suite == "memory":
        measurements = {name: partial(memory, args, operands)
                        for name, operands in spread_cases.MEMORY.items()}
        tables = memory_table
    else:
        measurements = {str(side): partial(mesh, args, side) for side in args.sides}
        tables = mesh_table
    settings = {"cores": args.cores, "flags": args.flags,
                "repeats": args.repeats if is_race else 1}
    record = Record(args.output / f"distributed-{args.suite}-cores{args.cores}.json", settings,
                    args.resume)
    done = record.fill(arguments.chosen(measurements, args.only), args.budget)
    record.publish(tables(record.rows))
    return compare_report.ours_failed(record.rows) if done else arguments.UNFINISHED
