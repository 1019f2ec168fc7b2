"""PROPACK's bidiagonalization through SciPy's svds, for B = I."""

from __future__ import annotations

from scipy.sparse.linalg import svds

from ..problems import Matrix
from .job import Answer, Job, Stopwatch


def solve(a: Matrix, b: Matrix, job: Job) -> Answer:
    watch = Stopwatch(job.cap)
    # svds squares the tolerance, and takes `maxiter` for the size of the basis.
    _, values, right = svds(a, job.nsv, tol=job.tolerance**0.5, maxiter=5 * job.nsv + 200,
                            solver="propack", return_singular_vectors="vh")
    return Answer(watch.stop(), right[(-values).argsort()].T)
