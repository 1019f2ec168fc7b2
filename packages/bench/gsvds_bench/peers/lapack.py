"""LAPACK on the dense Gram pencil, for the wanted values alone."""

from __future__ import annotations

import scipy.linalg

from ..problems import Matrix
from .job import Answer, Job, Stopwatch


def solve(a: Matrix, b: Matrix, job: Job) -> Answer:
    n = a.shape[1]
    watch = Stopwatch(job.cap)
    w = scipy.linalg.eigh(a.T @ a, b.T @ b, subset_by_index=(n - job.nsv, n - 1),
                          overwrite_a=True, overwrite_b=True, check_finite=False)[1]
    return Answer(watch.stop(), w[:, ::-1])
