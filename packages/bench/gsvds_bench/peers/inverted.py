"""ARPACK with shift-and-invert at a bound on the norm, for B = I."""

from __future__ import annotations

import scipy.sparse as sp
from scipy.sparse.linalg import LinearOperator, eigsh

from ..problems import Matrix
from .arpack import factor
from .job import Answer, Job, Stopwatch


def solve(a: Matrix, b: Matrix, job: Job) -> Answer:
    watch = Stopwatch(job.cap)
    gram = a.T @ a
    shifted = factor(abs(gram).sum(axis=1).max() * sp.identity(a.shape[1]) - gram)
    w = eigsh(LinearOperator(gram.shape, shifted.solve, dtype=float), job.nsv, tol=job.tolerance)[1]
    return Answer(watch.stop(), w[:, ::-1])
