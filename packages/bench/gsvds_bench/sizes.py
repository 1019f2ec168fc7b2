"""Runs default options over sizes, counts and precisions, and checks each answer."""

from __future__ import annotations

import argparse
import itertools
import tempfile
from functools import partial
from pathlib import Path
from typing import Callable

import numpy as np
import scipy.sparse as sp

from . import arguments, problems
from .accuracy import NORM_SLACK, Judge
from .command import Command, read_array
from .problems import Array, BenchError, Pair
from .record import Record, Row, figure, table

VALUE_TOLERANCE = {"double": 1e-10, "single": 1e-4}
ORTHOGONALITY_TOLERANCE = {"double": 1e-9, "single": 1e-3}
BLOCK = 4  # the order of the dense blocks that the pairs are made of


def declare(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--columns", nargs="+", type=arguments.count, default=[10**3, 10**4, 10**5, 10**6])
    add("--nsv", nargs="+", type=arguments.count, default=[1, 5, 35], help="triplets wanted")


def prescribed(n: int, with_b: bool) -> tuple[Pair, Array]:
    """A sparse pair and its values, which thin out above a bulk as a random matrix's do."""
    generator = np.random.default_rng(n)
    blocks = -(-n // BLOCK)

    def orthogonal() -> problems.Matrix:
        q = np.linalg.qr(generator.standard_normal((blocks, BLOCK, BLOCK)))[0]
        return sp.bsr_matrix((q, np.arange(blocks), np.arange(blocks + 1))).tocsr()

    values = generator.rayleigh(size=BLOCK * blocks)
    b = problems.b1(len(values)) if with_b else sp.identity(len(values), format="csr")
    return Pair(orthogonal() @ sp.diags(values) @ orthogonal() @ b, b), np.sort(values)[::-1]


def _measure(command: Command, n: int, nsv: int, with_b: bool, precision: str) -> Row:
    pair, values = prescribed(n, with_b)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        operands = problems.save(pair.a, pair.b, folder)[:1 + with_b]
        try:
            report = command.solve([*operands, "--nsv", nsv, "--precision", precision,
                                    "--output", folder / "out"])
        except BenchError as failure:
            return {"verdict": str(failure)}
        w, u = (read_array(folder / "out" / name) for name in ("W.mtx", "U.mtx"))
    found = np.array(report["values"], float)
    error = float(np.max(abs(found / values[:nsv] - 1)))
    residual = Judge(pair, ORTHOGONALITY_TOLERANCE[precision]).examine(w, found, u)[1]
    right = error <= VALUE_TOLERANCE[precision] and residual <= NORM_SLACK * report["tolerance"]
    status = report["status"]
    return {"verdict": status if status != "converged" else "right" if right else "wrong",
            "seconds": report["seconds"]["solve"], "products": report["counts"]["a"] // 2,
            "value_error": error, "residual": residual}


def tables(rows: dict[str, Row]) -> str:
    def cells(row: Row) -> list[object]:
        if "seconds" not in row:
            return [""] * 4
        return [figure(row["seconds"]), row["products"], f"{row['value_error']:.0e}",
                f"{row['residual']:.0e}"]

    return table(["Columns/values/B/precision", "Verdict", "Seconds", "Products", "Value error",
                  "Residual"], ([name, row["verdict"], *cells(row)] for name, row in rows.items()))


def main(args: argparse.Namespace) -> int:
    command = Command(args.gsvds, args.cores, args.timeout)
    cases = itertools.product(args.columns, args.nsv, (False, True), VALUE_TOLERANCE)
    measurements: dict[str, Callable[[], Row]] = {
        f"{n}/{nsv}/{'B1' if with_b else 'none'}/{precision}":
        partial(_measure, command, n, nsv, with_b, precision)
        for n, nsv, with_b, precision in cases}
    record = Record(args.output / f"sizes-cores{args.cores}.json", {"cores": args.cores},
                    args.resume)
    done = record.fill(arguments.chosen(measurements, args.only), args.budget)
    record.publish(tables(record.rows))
    if not done:
        return arguments.UNFINISHED
    return int(any(row["verdict"] != "right" for row in record.rows.values()))
