"""Reruns the paper's three experiments, and sets the results beside the published ones."""

from __future__ import annotations

import argparse
import tempfile
from functools import partial
from pathlib import Path
from typing import Callable

import numpy as np

from . import arguments, problems, reproduce_report
from .command import Command, Report
from .problems import Array, Pair
from .record import Record, Row
from .reproduce_report import METHODS

NSV, BLOCK_SIZE = 35, 53
ITERATION_LIMIT, FEWEST_ITERATIONS = 3000, 6
CONSTRAINTS = {"none": "B1", "direct": "B2", "minres": "B2"}  # by preconditioner
GRADED_BLOCK_SIZES, GRADED_ITERATIONS = {1: 8, 2: 60}, 50

# The caps, as iterations times (m + n), for the three METHODS. Unlike a cap on time, they give the
# same histories on any machine.
WORK = {"none": (4.2e6, 0.5e6, 0.25e6), "direct": (0.75e6, 0.1e6, 0.1e6),
        "minres": (0.2e6, 0.2e6, 0.2e6)}


def declare(parser: argparse.ArgumentParser) -> None:
    arguments.add_matrices(parser)
    parser.add_argument("--effort", type=arguments.positive, default=1.0,
                        help="multiplies the caps on iterations; inf leaves only the paper's "
                        f"limit of {ITERATION_LIMIT}")


def graded_values(case: int) -> Array:
    """The wanted values as the paper prescribes them."""
    if case == 1:
        return 10 ** (2 - 7 / 4 * np.arange(5))
    return 10 ** np.concatenate([2 - np.arange(5) / 4, -4 - np.arange(45) / 44])


def _published_iteration(method: str, preconditioner: str, nsv: int, block_size: int,
                         limit: int) -> list[object]:
    return ["--no-locking", "--method", method, "--preconditioner", preconditioner, "--nsv", nsv,
            "--block-size", block_size, "--max-iterations", limit,
            "--minres-preconditioner", "none"]  # the paper's MINRES has none


def _row(report: Report) -> Row:
    return {"status": report["status"], "iterations": report["iterations"],
            "seconds": report["seconds"]["solve"], "tolerance": report["tolerance"],
            "values": report["values"], "factorizations": report["counts"]["factorizations"],
            "history": [[step["iteration"], step["residual"], step["seconds"]]
                        for step in report["history"]]}


def _sparse_run(command: Command, make: Callable[[], Pair], preconditioner: str, method: str,
                effort: float) -> Row:
    pair = make()
    allowed = effort * WORK[preconditioner][METHODS.index(method)] / sum(pair.a.shape)
    limit = int(min(ITERATION_LIMIT, max(FEWEST_ITERATIONS, allowed)))
    with tempfile.TemporaryDirectory() as folder:
        options = _published_iteration(method, preconditioner, NSV, BLOCK_SIZE, limit)
        return _row(command.solve([*problems.save(pair.a, pair.b, Path(folder)), *options]))


def _graded_run(command: Command, case: int, method: str) -> Row:
    exact = graded_values(case)
    options = _published_iteration(method, "none", len(exact), GRADED_BLOCK_SIZES[case],
                                   GRADED_ITERATIONS)
    row = _row(command.solve([f"gallery:graded:{case}", "gallery:b1", *options]))
    return {**row, "errors": (abs(row["values"] - exact) / exact).tolist()}


def main(args: argparse.Namespace) -> int:
    command = Command(args.gsvds, args.cores, args.timeout, keeps_partial=True)
    pairs = problems.suite("paper", args.matrices)
    runs: dict[str, Callable[[], Row]] = {
        f"graded/{case}/{method}": partial(_graded_run, command, case, method)
        for case in GRADED_BLOCK_SIZES for method in ("lobpcg", "gram")}
    # Matrix by matrix, so that a run cut short has results from every experiment.
    for matrix in dict.fromkeys(name.partition("/")[0] for name in pairs):
        runs |= {f"{preconditioner}/{matrix}/{method}":
                 partial(_sparse_run, command, pairs[f"{matrix}/{constraint}"], preconditioner,
                         method, args.effort)
                 for preconditioner, constraint in CONSTRAINTS.items() for method in METHODS}
    record = Record(args.output / "results.json", {"cores": args.cores}, args.resume)
    done = record.fill(arguments.chosen(runs, args.only), args.budget)
    record.publish(reproduce_report.tables(record.rows))
    reproduce_report.plot(record.rows, args.output)
    return 0 if done else arguments.UNFINISHED
