"""Matrices of extreme shapes and spectra, on which a few lines of SciPy are hard to beat."""

from __future__ import annotations

import numpy as np
import scipy.sparse as sp

from .applications import ratings
from .problems import Matrix, Pair, Suite, b2, gradient


def _alone(a: Matrix, nsv: int, *peers: str) -> Pair:
    return Pair(a, sp.identity(a.shape[1], format="csr"), nsv=nsv, through_python=True, peers=peers)


def cluster(a: Matrix) -> Pair:
    """The largest values of differences on a fine mesh are close together."""
    return _alone(a, 6, "inverted")


def documents(count: int, words: int, nsv: int) -> Pair:
    """Each is a row of 450 words, which follow a power law."""
    generator = np.random.default_rng(7)
    rows = np.repeat(np.arange(count), 450)
    columns = (words * generator.power(1 / 4, len(rows))).astype(int)
    a = sp.coo_matrix((generator.random(len(rows)), (rows, columns)), (count, words))
    return _alone(a.tocsr(), nsv, "lapack")


def samples(count: int, features: int, nsv: int) -> Pair:
    """Dense, with variances that fall slowly."""
    a = np.random.default_rng(8).normal(size=(count, features))
    return _alone(a * np.arange(1, features + 1) ** -0.3, nsv, "lapack", "propack")


SUITE: Suite = {
    "cluster-2d": lambda: cluster(gradient(400)),
    "cluster-1d": lambda: cluster(b2(20000)),
    "many": lambda: _alone(ratings(10000).a, 400, "arpack", "propack"),
    "wide": lambda: documents(330, 500000, 100),
    "dense": lambda: samples(20000, 1500, 100),
}
