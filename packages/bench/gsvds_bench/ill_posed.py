"""Times the first-kind test problems beside a dense decomposition by SciPy, and checks them."""

from __future__ import annotations

import argparse
from functools import partial
from importlib import import_module
from typing import Callable

import numpy as np
import scipy.linalg
import scipy.sparse as sp

from . import arguments, first_kind
from .problems import Array
from .record import Record, Row, figure, in_turns, table

RELATIVE_ERROR = 1e-8
ROUNDINGS = 50  # of A, which move every value by as much


def declare(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--columns", type=arguments.count, default=1000)
    add("--nsv", nargs="+", type=arguments.count, default=[10, 100],
        help="triplets wanted; all of them are timed too")
    add("--order", type=arguments.count, default=1, help="of the differences that B takes")
    add("--repeats", type=arguments.count, default=3, help="runs behind each median")


def by_standard_form(a: Array, b: Array) -> Array:
    """The finite values for a B of full row rank. It forms their vectors too, as gsvds does."""
    rank = len(b)
    q, r = scipy.linalg.qr(b.T)
    image = scipy.linalg.qr(a @ q[:, rank:], mode="economic")[0]
    standard = scipy.linalg.solve_triangular(r[:rank], (a @ q[:, :rank]).T).T
    _, values, right = scipy.linalg.svd(standard - image @ (image.T @ standard))
    _ = q[:, :rank] @ scipy.linalg.solve_triangular(r[:rank], right.T, trans="T")
    return values


def measure(args: argparse.Namespace, problem: Callable[[int], Array]) -> Row:
    a, b = problem(args.columns), np.diff(np.eye(args.columns), args.order, axis=0)
    solve = partial(import_module("gsvds").gsvds, a, sp.csr_matrix(b))
    seconds, answers = in_turns({"dense": partial(by_standard_form, a, b), **{
        str(k): partial(solve, k) for k in (*args.nsv, "all")}}, args.repeats)
    values = answers.pop("dense")
    rounding = (ROUNDINGS * np.finfo(float).eps * scipy.linalg.norm(a, 2)
                / scipy.linalg.svdvals(b)[-1])
    return {"seconds": seconds, "right": all(
        r.converged and np.allclose(r.sigma, values[:len(r.sigma)], RELATIVE_ERROR, rounding)
        for r in answers.values())}


def main(args: argparse.Namespace) -> int:
    settings = {name: getattr(args, name) for name in ("columns", "order", "cores", "repeats")}
    record = Record(args.output / "ill-posed.json", settings, args.resume)
    cases = arguments.chosen({p.__name__: p for p in first_kind.PROBLEMS}, args.only)
    done = record.fill({name: partial(measure, args, p) for name, p in cases.items()}, args.budget)
    counts = [*map(str, args.nsv), "all"]
    record.publish(table(
        ["Problem", *(f"{k} values" for k in counts), "Dense", "Right"],
        ([name, *(figure(row["seconds"][k]) for k in (*counts, "dense")),
          "yes" if row["right"] else "NO"] for name, row in record.rows.items())))
    failed = not all(row["right"] for row in record.rows.values())
    return int(failed) if done else arguments.UNFINISHED
