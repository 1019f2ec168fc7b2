"""Seeded pairs with prescribed values. GSVDS_SEEDS=FIRST:END runs others than the default ones.

The rows of A and B are cosines and sines times those of one matrix X, so the values are their
ratios. The grading is kept to where rounding A and B leaves them several digits. Each seed is also
posed with weights, and with half the grading, since a weight is a square.
"""

import os

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.sparse.linalg import aslinearoperator

from gsvds import gsvds

SEEDS = range(*map(int, os.environ.get("GSVDS_SEEDS", "0:150").split(":")))
HAS_COUNTS = os.environ.get("GSVDS_HAS_MUMPS") != "OFF"


class Draw:
    def __init__(self, seed, has_weights):
        self.random = np.random.default_rng([seed, 7 + has_weights])
        self.has_weights = has_weights
        self.dtype = np.dtype(self.one_of("d", "d", "D", "f", "F"))
        self.eps = np.finfo(self.dtype).eps

    def one_of(self, *choices):
        return choices[self.random.integers(len(choices))]

    def isometry(self, rows, cols):
        entries = self.random.normal(size=(rows, cols, 2)) @ [1, 1j * (self.dtype.kind == "c")]
        return np.linalg.qr(entries if self.dtype.kind == "c" else entries.real)[0]

    def ratio(self):
        """Of the largest to the smallest of something; two such cost at most half the digits."""
        return self.eps ** -(self.random.uniform(0.02, 0.25) / (1 + self.has_weights))

    def values(self, count):
        """Descending from 1."""
        steps = np.linspace(0, 1, count)
        values = self.one_of(self.ratio() ** -steps, 1 - steps * (1 - 1 / self.ratio()),
                             np.where(steps < 0.05, 1, (2 - steps) / 2 / self.ratio()))
        first = self.random.integers(min(count, 6))
        alike = values[first:first + self.one_of(1, 1, 3, 20)]
        alike[:] = alike[0] * (1 - self.one_of(0, 1e-9, 1e-5) * np.arange(len(alike)))
        return np.sort(values)[::-1]

    def pair(self, n, finite, infinite, zero):
        """A, B, X and the condition of X. What the values leave of n columns is null in both."""
        angles = np.arctan(finite)
        cosines = np.r_[np.sin(angles), np.ones(infinite), np.zeros(zero)]
        sines = np.r_[np.cos(angles), np.zeros(infinite), np.ones(zero)]
        mixed = np.geomspace(1, self.one_of(1, self.ratio()), n)
        units = self.one_of(1, 1, self.ratio()) ** self.random.uniform(-1, 1, n)
        x = (self.isometry(n, n) * mixed @ self.isometry(n, n) * units)[:len(sines)]
        a, b = ((self.isometry(self.one_of(np.count_nonzero(d), n + 9), np.count_nonzero(d))
                 @ (d[:, None] * x)[d > 0]).astype(self.dtype) for d in (cosines, sines))
        return a, b, x, mixed[-1]

    def rounding(self, n, condition, finite):
        """How far rounding the matrices may move a value, relative to it."""
        magnification = condition * np.sqrt(finite.max() / finite.min())
        return 20 * self.eps * np.sqrt(n) * magnification ** (1 + self.has_weights)

    def posed(self, a, b, forms, may_invert, may_square=True):
        """The arguments of gsvds for this pair, and a factor of the left weight."""
        left = np.eye(len(a))
        if not self.has_weights:
            return {"A": forms[0](a), "B": forms[1](b)}, left

        def square(factor):
            factor = factor.astype(np.result_type(factor, float))
            return (factor.conj().T @ factor).astype(self.dtype)

        right = self.one_of("weight", "weight", "inverse" if may_invert else "weight", "factor")
        arguments = ({"B": forms[1](b)} if right == "factor" else
                     {"right_weight": forms[1](square(b))} if right == "weight" else
                     {"right_weight_inverse": forms[1](square(np.linalg.pinv(b).conj().T))})
        kind = self.one_of("mixed", "identity" if may_square else "mixed",
                           "mixed" if right == "factor" else "none")
        if kind == "mixed":
            left = self.isometry(len(a), len(a)) * np.geomspace(1, 3, len(a))
            a = np.linalg.solve(left, a).astype(self.dtype)
        elif kind == "identity":
            left, a = a, np.eye(a.shape[1], dtype=self.dtype)
        if kind != "none":
            arguments["left_weight"] = forms[0](square(left))
        return {"A": forms[0](a), **arguments}, left


@pytest.mark.parametrize("has_weights", [False, True], ids=["factor", "weights"])
@pytest.mark.parametrize("seed", SEEDS)
def test_the_values_are_the_prescribed_ones(seed, has_weights):
    draw = Draw(seed, has_weights)
    n = int(draw.random.integers(6, 130))
    infinite, zero = (draw.one_of(0, 0, 1, n // 5) for _ in range(2))
    which = draw.one_of("largest", "smallest")
    finite = draw.values(n - infinite - zero) ** (1 if which == "largest" else -1)
    k = min(len(finite), draw.one_of(1, 2, 5, 11, n))
    finite = finite / np.sqrt(finite[0] * finite[-1])
    a, b, x, condition = draw.pair(n, finite, infinite, zero)

    options = draw.one_of({}, {}, {"method": "lobpcg-eig"}, {"tol": 1e-3}, {"locking": False},
                          {"gram_solver": "cholmod"}, {"block_size": k})
    if k < len(finite):
        right = np.linalg.inv(x).astype(draw.dtype)
        options["w0"] = draw.one_of(None, None, right[:, :k], right[:, 1:min(k + 9, len(finite))])
    applied = draw.one_of(np.asarray, sp.csr_matrix, aslinearoperator)
    solved_with = draw.one_of(np.asarray, sp.csr_matrix)
    forms = (applied, solved_with) if which == "largest" else (solved_with, applied)
    may_invert = infinite == 0 and which == "largest" and "gram_solver" not in options
    operands, left = draw.posed(a, b, forms, may_invert and applied is not aslinearoperator)
    result = gsvds(**operands, k=k, which=which, seed=seed, **options)

    assert result.converged and result.none_missed, result.reason
    rounding = draw.rounding(n, condition, finite)
    np.testing.assert_allclose(result.sigma, finite[:k],
                               rtol=0.2 * np.sqrt(result.tolerance) + rounding)
    distances = abs(result.sigma[:, None] - finite).min(axis=1)
    assert (distances <= result.error_bounds + rounding * result.sigma).all()
    for basis in (left @ result.U, b @ result.W):
        np.testing.assert_allclose(basis.conj().T @ basis, np.eye(k),
                                   atol=max(np.sqrt(draw.eps), rounding, result.tolerance))
    if which == "largest":
        assert result.infinite_values == infinite
    else:
        assert result.zero_values == zero


@pytest.mark.parametrize("has_weights", [False, True], ids=["factor", "weights"])
@pytest.mark.parametrize("seed", SEEDS)
def test_any_part_of_the_spectrum_is_the_prescribed_one(seed, has_weights):
    draw = Draw(seed, has_weights)
    n = int(draw.random.integers(12, 220))
    infinite, zero, common = (draw.one_of(0, 0, 1, n // 6) for _ in range(3))
    finite = draw.values(n - infinite - zero - common)
    finite = finite / np.sqrt(finite[0] * finite[-1])
    a, b, x, condition = draw.pair(n, finite, infinite, zero)
    values = np.r_[finite, np.zeros(zero)][:len(a) - infinite]
    rounding = draw.rounding(n, condition, finite)

    def in_a_gap():
        ends = np.r_[2 * finite[0], finite, finite[-1] / 2]
        clear = np.flatnonzero(ends[:-1] > ends[1:] * (1 + 1e-4 + 4 * rounding))
        return float(ends[draw.one_of(*clear):][:2].mean())

    k = min(len(finite), draw.one_of(1, 2, 5, 11, 40))
    request = draw.one_of("target", "target", "interval", "interval", "largest", "smallest")
    options = {"certify": draw.one_of(False, True)}
    if request == "target":
        options["target"] = target = draw.one_of(
            in_a_gap(), in_a_gap(), float(draw.one_of(*finite)), 0, 1e3 * float(finite[0]))
        wanted = values[np.argsort(abs(values - target), kind="stable")[:k]]
    elif request == "interval":
        low, high = sorted(draw.one_of(in_a_gap(), in_a_gap(), end) for end in (0, np.inf))
        options["interval"] = low, high
        wanted = values[(values >= low) & (values <= high)]
    else:
        options["which"] = request
        wanted = finite[::1 if request == "largest" else -1][:k]
    forms = [draw.one_of(np.asarray, sp.csr_matrix) for _ in range(2)]
    is_applied = request != "smallest" and draw.one_of(False, False, False, True)
    forms[0] = aslinearoperator if is_applied else forms[0]
    # A zero value needs A w = 0, which the identity cannot give in any weight.
    operands, left = draw.posed(a, b, forms, infinite + common == 0 and not is_applied,
                                wanted.all() and options.get("interval", [1])[0] > 0)
    result = gsvds(**operands, k=k, seed=seed, **options)

    assert result.converged and result.none_missed, result.reason
    assert len(result.sigma) == len(wanted)
    error = (0.2 * np.sqrt(result.tolerance) + rounding) * np.maximum(wanted, finite[-1])
    if request == "target":  # values on either side may be equally near
        assert (abs(abs(result.sigma.astype(float) - target) - abs(wanted - target)) <= error).all()
    else:
        assert (abs(result.sigma - wanted) <= error).all()
    if HAS_COUNTS and not is_applied and (options["certify"] or request == "interval"):
        assert result.certified, result.reason
    assert result.common_null_dimension == common
    assert (result.zero_values == zero if request == "smallest"
            else result.infinite_values == infinite)
    loss = max(np.sqrt(draw.eps), rounding, result.tolerance)
    for basis in (left @ result.U, b @ result.W):
        np.testing.assert_allclose(basis.conj().T @ basis, np.eye(len(wanted)), atol=loss)
    shared = np.linalg.svd(x)[2][len(x):]
    overlap = abs(shared @ result.W) / np.linalg.norm(result.W, axis=0)
    assert (overlap <= loss + 100 * draw.eps * np.linalg.cond(x)).all()
