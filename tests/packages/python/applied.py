"""Operators that count their products, and matrices with known values."""

import functools

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sp
from scipy.sparse.linalg import LinearOperator
from triplets import dense, differences

M, N = 260, 200
DECAYING = 1 / np.arange(1.0, N + 1)
partial = pytest.mark.filterwarnings("ignore::gsvds.NotConvergedWarning")


class Counted(LinearOperator):
    """Applies a matrix, with a relative noise, and lists the columns of each call."""

    def __init__(self, matrix, noise=0):
        super().__init__(matrix.dtype, matrix.shape)
        self.matrix, self.noise, self.calls = matrix, noise, []
        self.random = np.random.default_rng(5)

    def _product(self, matrix, x):
        self.calls.append(x.shape[1])
        y = matrix @ x
        return y * (1 + self.noise * self.random.normal(size=y.shape)) if self.noise else y

    def _matmat(self, x):
        return self._product(self.matrix, x)

    def _rmatmat(self, x):
        return self._product(self.matrix.conj().T, x)

    @property
    def products(self):
        return sum(self.calls)


@functools.lru_cache(maxsize=None)
def basis(rows, seed, is_complex=False):
    real, imaginary = np.random.default_rng(seed).normal(size=(2, rows, rows))
    return np.linalg.qr(real + 1j * imaginary if is_complex else real)[0]


def with_values(values=DECAYING, shape=(M, N), dtype=np.float64):
    u, w = (basis(rows, seed, np.dtype(dtype).kind == "c")[:, :len(values)]
            for seed, rows in enumerate(shape))
    return (u * values @ w.conj().T).astype(dtype)


def mass(n):
    return sp.diags([1.0, 4.0, 1.0], [-1, 0, 1], (n, n)).tocsr() / 6


def laplacian(n):
    return sp.diags([-1.0, 2.0, -1.0], [-1, 0, 1], (n, n)).tocsr()


def root(weight):
    return scipy.linalg.cholesky(dense(weight))


def lanczos_products(a, k, tol):
    """Of Golub-Kahan without restarts, stopped at the first step with small residuals."""
    v = np.random.default_rng(0).normal(size=(a.shape[1], 1))
    v /= np.linalg.norm(v)
    while True:
        u, sigma, _ = np.linalg.svd(a @ v, full_matrices=False)
        rest = a.T @ u
        for _ in range(2):
            rest -= v @ (v.T @ rest)
        lengths = np.linalg.norm(rest, axis=0)
        if len(sigma) >= k and (lengths[:k] <= tol * (sigma[0] + sigma[:k])).all():
            return 2 * len(sigma)
        v = np.c_[v, rest[:, lengths.argmax()] / lengths.max()]


FORMS = {"dense": np.asarray, "sparse": sp.csr_matrix, "applied": Counted}
forms = pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)

REQUESTS = {
    "largest": {}, "wide": {"operator_width": 8}, "smallest": {"which": "smallest"},
    "target": {"target": 0.26}, "interval": {"interval": (0.15, 0.4)},
    "threshold": {"interval": (0.15, np.inf)}, "energy": {"energy": 0.9},
    "weights": {"left_weight": mass(M), "right_weight": mass(N)},
    "inverse": {"right_weight_inverse": mass(N)}, "singular B": {"B": differences(N)},
    "start": {"w0": basis(N, 1)[:, :4]},
}
