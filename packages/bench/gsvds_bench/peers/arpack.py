"""ARPACK's Lanczos method on the Gram pencil, through SciPy's eigsh."""

from __future__ import annotations

from typing import Callable

import numpy as np
import scipy.linalg
import scipy.sparse as sp
from scipy.sparse.linalg import LinearOperator, eigsh, splu

from ..problems import Array, Matrix, is_identity
from .job import Answer, Job, Stopwatch, narrow_band, short_rows

Map = Callable[[Array], Array]


def solve(a: Matrix, b: Matrix, job: Job) -> Answer:
    n = a.shape[1]
    products = 0

    def operator(apply: Map) -> Matrix:
        return LinearOperator((n, n), apply, dtype=float)

    def gram(x: Array) -> Array:
        nonlocal products
        products += 1
        return product(x)

    def largest(apply: Map, **metric: Matrix) -> Array:
        return eigsh(operator(apply), job.nsv, ncv=min(n, job.basis_size), tol=job.tolerance,
                     which="LA", v0=np.random.default_rng(0).standard_normal(n), **metric)[1]

    plain, banded = is_identity(b), narrow_band(b)
    watch = Stopwatch(job.cap)
    product, restore = _gram_product(a, job)
    if job.constants_are_null:
        b = sp.vstack([b, sp.eye(1, n)])  # pins one value
    # With M = S^T S the problem takes the standard form, which needs no product with M.
    if plain:
        w = largest(gram)
    elif banded:
        m = (b.T @ b).tocoo()
        width = int(np.max(m.col - m.row))
        bands = [np.pad(m.diagonal(k), (k, 0)) for k in range(width, -1, -1)]
        r = np.asfortranarray(scipy.linalg.cholesky_banded(bands))
        sweep = scipy.linalg.blas.dtbsv
        y = largest(lambda x: sweep(width, r, gram(sweep(width, r, x)), trans=1))
        w = scipy.linalg.lapack.dtbtrs(r, y)[0]
    elif b.shape[0] == n:
        s = factor(b)
        w = s.solve(largest(lambda x: s.solve(gram(s.solve(x)), "T")))
    else:
        m = (b.T @ b).tocsc()
        w = largest(gram, M=m.T, Minv=operator(factor(m).solve))
    w = restore(w[:, ::-1])
    if job.a_is_operator:
        _ = a @ w  # the left vectors, whose products count where A is expensive
    return Answer(watch.stop(), w, products)


def factor(matrix: Matrix) -> Matrix:
    matrix = matrix.tocsc()
    matrix.eliminate_zeros()
    return splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})


def _gram_product(a: Matrix, job: Job) -> tuple[Map, Map]:
    """x -> A^T A x without the infinite value, and what takes its vectors to those of the pair."""
    adjoint = a.T
    if job.constants_are_null:
        image = a @ np.ones(a.shape[1])
        dual = adjoint @ image / (image @ image)
        return lambda x: adjoint @ (a @ (x - dual @ x)), lambda w: w - dual @ w
    if short_rows(a) and not job.a_is_operator:
        return (adjoint @ a).tocsr().dot, lambda w: w
    return lambda x: adjoint @ (a @ x), lambda w: w
