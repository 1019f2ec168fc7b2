"""PRIMME's SVD solver, for B = I."""

from __future__ import annotations

import primme

from ..problems import Matrix
from .job import Answer, Job, Stopwatch


def solve(a: Matrix, b: Matrix, job: Job) -> Answer:
    watch = Stopwatch(job.cap)
    _, values, right, counts = primme.svds(a, job.nsv, tol=job.tolerance, return_stats=True,
                                           ncv=job.basis_size, locking=False)
    return Answer(watch.stop(), right[(-values).argsort()].T, counts["numMatvecs"] // 2)
