"""LAPACK on the dense Gram pencil, for the wanted values alone. With B = I, on the short side."""

from __future__ import annotations

import scipy.linalg
import scipy.sparse as sp

from ..problems import Matrix, is_identity
from .job import Answer, Job, Stopwatch


def solve(a: Matrix, b: Matrix, job: Job) -> Answer:
    plain = is_identity(b)
    is_wide = plain and a.shape[0] < a.shape[1]
    watch = Stopwatch(job.cap)
    gram = a @ a.T if is_wide else a.T @ a
    n = gram.shape[0]
    w = scipy.linalg.eigh(gram.toarray() if sp.issparse(gram) else gram, None if plain else b.T @ b,
                          subset_by_index=(n - job.nsv, n - 1), overwrite_a=True, overwrite_b=True,
                          check_finite=False)[1][:, ::-1]
    w = a.T @ w if is_wide else w
    return Answer(watch.stop(), w)
