"""Seeded requests on which a solver is most likely to claim too much.

A = diag(values) B, with numbers that the products hold exactly, so the values are known to the last
bit. GSVDS_SEEDS=FIRST:END runs others than the default ones.
"""

import os
import signal

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.sparse.linalg import aslinearoperator

from gsvds import gsvds

SEEDS = range(*map(int, os.environ.get("GSVDS_SEEDS", "0:100").split(":")))
HAS_COUNTS = os.environ.get("GSVDS_HAS_MUMPS") != "OFF"
EPS = np.finfo(float).eps

pytestmark = pytest.mark.filterwarnings("ignore::gsvds.NotConvergedWarning")


class Request:
    def __init__(self, seed):
        random = np.random.default_rng([seed, 11])

        def one_of(*choices):
            return choices[random.integers(len(choices))]

        n = int(random.integers(70, 260))
        values = np.arange(n, 0.0, -1) + one_of(0, 0, 1000)
        first = one_of(0, 1, random.integers(n), n // 8)
        values[first:first + one_of(1, 1, 2, 9, 4 * n // 5)] = values[first]
        self.has_outlier = one_of(False, False, True)
        if self.has_outlier:
            values[0] *= one_of(2.0**20, 2.0**32)
        self.values = values

        stencil = one_of([0, 1, 0], [0, 1, 0], [1, 4, 1], [-1, 3, -1])
        self.b = sp.diags(stencil, [-1, 0, 1], (n, n), format="csr", dtype=float)
        self.a = sp.diags(random.permutation(values)) @ self.b
        self.is_applied = one_of(False, False, True)
        if self.is_applied:
            self.a = aslinearoperator(self.a)

        k = int(one_of(1, 3, 8, n // 4))
        low, high = sorted(float(one_of(values[first], *random.choice(values, 3))) for _ in "lh")
        self.options = one_of(
            {"k": k}, {"k": k, "which": "smallest"},
            {"k": k, "target": one_of(low, low + 0.25, 1.01 * float(values[0]))},
            {"interval": (one_of(low, low, low - 1e-4, 0), one_of(high, high, np.inf))},
            {"interval": (low, high)})
        self.options.update(tol=one_of(None, None, 1e-6, 1e-4, 1e-2), certify=one_of(False, True),
                            seed=seed)

    def solve(self, **more):
        return gsvds(self.a, self.b, **self.options, **more)

    def check(self, result):
        """Whatever the result claims must be true."""
        if not result.converged:
            assert not result.none_missed and not result.certified
            return
        values, sigma = self.values, result.sigma
        share, rounding = 0.3 * np.sqrt(result.tolerance), 500 * EPS * values[0]
        assert (abs(sigma[:, None] - values).min(axis=1, initial=np.inf)
                <= result.error_bounds + rounding).all()
        np.testing.assert_allclose(result.U.T @ result.U, np.eye(len(sigma)), atol=1e-3)
        if "interval" in self.options:
            low, high = self.options["interval"]
            reach = 1e-5 * values + rounding
            near = (values + reach >= low) & (values - reach <= high)
            assert ((values >= low) & (values <= high)).sum() <= len(sigma) <= near.sum()
            return
        target = self.options.get("target", 0 if "which" in self.options else values[0])
        wanted = values[np.argsort(abs(values - target), kind="stable")[:len(sigma)]]
        assert len(sigma) == self.options["k"]
        assert (abs(abs(sigma - target) - abs(wanted - target))
                <= share * np.maximum(sigma, wanted) + rounding).all()


@pytest.mark.parametrize("seed", SEEDS)
def test_ends_ties_outliers_and_loose_tolerances(seed):
    request = Request(seed)
    result = request.solve(maxiter=300)
    request.check(result)
    # An applied A that is solved with may be too ill-conditioned for conjugate gradients.
    if not (request.has_outlier and request.is_applied and "which" in request.options):
        assert result.converged and result.none_missed, result.reason
    wants_proof = request.options["certify"] or "interval" in request.options
    if HAS_COUNTS and wants_proof and not request.is_applied and not request.has_outlier:
        assert result.certified, result.reason


@pytest.mark.parametrize("seed", SEEDS[::3])
def test_a_run_cut_short_at_any_iteration(seed):
    request = Request(seed)
    for limit in range(min(request.solve(maxiter=12).iterations + 1, 12)):
        request.check(request.solve(maxiter=limit) if seed % 2 else
                      request.solve(callback=lambda step, limit=limit: step.iteration >= limit))


def test_a_preconditioner_that_drops_a_direction_cannot_hide_its_value():
    n = 300
    difference = sp.diags([-1.0, 1], [0, 1], (n - 1, n))
    b = sp.vstack([difference, 0.01 * sp.identity(n)])
    result = gsvds(sp.identity(n), b, k=2, gram_inverse=np.linalg.pinv(
        (difference.T @ difference).toarray(), hermitian=True, rcond=1e-10))
    assert not result.converged or result.sigma[0] == pytest.approx(100)


@pytest.mark.parametrize("seed", range(12))
def test_a_direction_on_which_both_are_weak_is_not_a_common_null_vector(seed):
    """B has a null vector that A takes to 1e-11, and a large value magnifies the rounding of B."""
    random = np.random.default_rng(seed)
    n = 30
    cosines = np.r_[1e-11, np.ones(n - 1)]
    sines = np.r_[0, 1e-4, np.linspace(0.5, 1, n - 2)]
    u, v, x = (np.linalg.qr(random.normal(size=(n, n)))[0] for _ in range(3))
    try:
        result = gsvds(u * cosines @ x, v * sines @ x, k=2)
    except ValueError as error:
        assert "nearly have a common null space" in str(error)
    else:
        assert not result.converged or result.common_null_dimension == 0


def test_a_signal_is_answered_within_a_long_solve():
    n, calls = 3000, []
    b = sp.diags([-1.0, 2, -1], [-1, 0, 1], (n, n), format="csr")
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, 0.05)
    try:
        with pytest.raises(KeyboardInterrupt):
            gsvds(sp.identity(40 * n), sp.block_diag([b] * 40, "csr"), gram_solver="iterative",
                  callback=calls.append)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    assert not calls
