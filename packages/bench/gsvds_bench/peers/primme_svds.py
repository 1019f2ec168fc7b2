"""PRIMME's SVD solver, for B = I."""

from __future__ import annotations

import primme

from ..problems import Matrix, as_operator
from .job import Answer, Job, Stopwatch


def solve(a: Matrix, b: Matrix, job: Job) -> Answer:
    operator = as_operator(a)
    watch = Stopwatch(job.cap)
    _, values, right, counts = primme.svds(operator, job.nsv, tol=job.tolerance,
                                           ncv=job.basis_size, return_stats=True)
    return Answer(watch.stop(), right[(-values).argsort()].T, counts["numMatvecs"] // 2)
