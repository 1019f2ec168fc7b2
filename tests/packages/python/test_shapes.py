"""Clusters at an end, wide and tall matrices: the answers, and the work that they take."""

import numpy as np
import pytest
import scipy.linalg as la
import scipy.sparse as sp
from triplets import check, dense, differences, scattered

from gsvds import Solver, gsvds


def fixed_ends(n):
    """Differences on a line, and their values, descending."""
    return differences(n + 1).T.tocsr(), 2 * np.cos(np.pi / 2 * np.arange(1, n + 1) / (n + 1))


@pytest.mark.parametrize("dtype", [float, complex])
@pytest.mark.parametrize("k", [1, 6, 40])
def test_a_tight_cluster_takes_a_factor_and_few_products(k, dtype):
    a, values = fixed_ends(30000)
    phases = np.exp(1j * np.arange(30000)) if dtype is complex else np.ones(30000)
    result = gsvds(a @ sp.diags(phases), k=k)
    assert result.converged and result.none_missed
    np.testing.assert_allclose(2 - result.sigma, 2 - values[:k], rtol=1e-5)
    assert result.counts["factorizations"] >= 1 and result.counts["a"] < 1000


@pytest.mark.parametrize("form", ["B", "right_weight"])
def test_a_cluster_of_a_pair_with_no_bound_at_hand(form):
    a, values = fixed_ends(20000)
    b = sp.diags([np.linspace(1, 2, 20000), 0.8], [0, 1], (20000, 20000), "csr")
    result = gsvds(a @ b, **{form: b if form == "B" else b.T @ b}, k=5)
    assert result.converged and result.counts["a"] < 2000
    np.testing.assert_allclose(2 - result.sigma, 2 - values[:5], rtol=1e-4)


def test_a_cluster_whose_largest_value_is_the_bound():
    n = 3000
    ring = sp.diags([1, -1, -1], [0, 1, 1 - n], (n, n), "csr")
    result = gsvds(ring, k=7)
    check(result, ring, sp.identity(n), 2 * np.cos(np.pi / n * np.array([0, 1, 1, 2, 2, 3, 3])))
    np.testing.assert_allclose(2 - result.sigma[1::2], (np.pi / n * np.r_[1:4]) ** 2, rtol=1e-5)


def test_every_copy_in_a_cluster_is_found():
    a, values = fixed_ends(2000)
    result = gsvds(sp.block_diag([a] * 9), k=12)
    assert result.converged and result.counts["factorizations"] >= 1
    np.testing.assert_allclose(2 - result.sigma, 2 - np.repeat(values, 9)[:12], rtol=1e-5)


def test_a_cluster_among_the_smallest_values():
    a, values = fixed_ends(10000)
    result = gsvds(sp.vstack([a, sp.identity(10000)]), k=4, which="smallest")
    assert result.converged and result.counts["b"] < 2000
    np.testing.assert_allclose(result.sigma - 1, np.hypot(1, values[:-5:-1]) - 1, rtol=1e-5)


def test_a_kept_solver_keeps_the_shifted_factor_until_a_changes():
    a, values = fixed_ends(10000)
    solver = Solver(a)
    first, second = solver.solve(k=4), solver.solve(k=4)
    assert first.counts["factorizations"] > 0 == second.counts["factorizations"]
    a *= 1.5
    np.testing.assert_allclose(solver.solve(k=4).sigma, 1.5 * values[:4], rtol=1e-13)


def test_values_that_lie_apart_take_no_factor():
    assert gsvds(scattered(6000, 5000, 6, 1), k=10).counts["factorizations"] == 0


@pytest.mark.parametrize("form", [sp.csr_matrix, dense])
@pytest.mark.parametrize("turn", [1, np.exp(0.3j)])
def test_a_wide_matrix_is_solved_on_its_short_side(form, turn):
    a = scattered(150, 4000, 60, 2) + turn * scattered(150, 4000, 60, 3)
    result = gsvds(form(a), k=12)
    check(result, a, sp.identity(4000), la.svdvals(dense(a))[:12])
    wide, tall = (gsvds(x, k=12, tol=1e-4) for x in (form(a), form(a).conj().T))
    np.testing.assert_allclose(wide.residuals, tall.residuals, rtol=1e-3, atol=1e-13)
    again = gsvds(form(a), k=12, w0=result.W)
    np.testing.assert_allclose(again.W, result.W, atol=1e-8)


@pytest.mark.parametrize("dtype", [float, complex, np.float32])
@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("has_b", [False, True])
def test_a_tall_array_takes_few_products(has_b, order, dtype):
    parts = np.random.default_rng(4).normal(size=(3000, 400, 2))
    a = np.array(parts @ [1, 1j] if dtype is complex else parts[..., 0], dtype, order=order)
    b = sp.diags([3, 1], [0, 1], (400, 400), "csr", dtype) if has_b else None
    result = gsvds(a, b, k=12)
    values = la.svdvals(a @ la.inv(dense(b).real.astype(float)) if has_b else a)
    assert result.converged and result.counts["a"] < 60
    error = 2e-5 if dtype is np.float32 else 1e-12
    np.testing.assert_allclose(result.sigma, values[:12], rtol=error)


@pytest.mark.parametrize("k", [60, "all"])
@pytest.mark.parametrize("rank", [150, 40])
@pytest.mark.parametrize("has_b", [False, True])
def test_many_values_of_a_tall_matrix(has_b, rank, k):
    a = (scattered(6000, rank, 2, 6) @ sp.hstack([sp.identity(rank)] * 4).tocsr()[:, :150]).tocsr()
    b = sp.diags([3, 1], [0, 1], (150, 150), "csr") if has_b else None
    result = gsvds(a, b, k=k)
    values = la.svdvals(a @ la.inv(dense(b)) if has_b else dense(a))
    check(result, a, b, values[:len(result.sigma)], rtol=1e-13, atol=1e-14 * values[0])
    assert len(result.sigma) == (150 if k == "all" else k)
    np.testing.assert_allclose(result.V, b @ result.W if has_b else result.W, atol=1e-14)
    assert not np.shares_memory(result.V, result.W)


@pytest.mark.parametrize("k", [14, 100])
@pytest.mark.parametrize("spread", [1e2, 1e6, 1e11])
def test_forming_a_gram_matrix_costs_no_accuracy(spread, k):
    random = np.random.default_rng(5)
    left, right = (la.qr(random.normal(size=(m, 300)), mode="economic")[0] for m in (4000, 300))
    values = np.r_[np.geomspace(spread, 1, 10), np.linspace(0.9, 0.1, 290)]
    result = gsvds(left * values @ right, k=k)
    assert result.converged
    np.testing.assert_allclose(result.sigma, values[:k], rtol=1e-12, atol=2e-15 * spread)


@pytest.mark.parametrize("diagonal", [2.0, -2.0, 1e-7])
@pytest.mark.parametrize("phase", [1, 1j])
def test_a_hermitian_cluster_at_either_end_or_both(diagonal, phase):
    n = 6000
    a = sp.diags([phase, diagonal, np.conj(phase)], [-1, 0, 1], (n, n), "csr")
    values = np.sort(abs(diagonal + 2 * np.cos(np.arange(1, n + 1) * np.pi / (n + 1))))[::-1]
    result = gsvds(a, k=6)
    check(result, a, sp.identity(n), values[:6])
    assert result.counts["factorizations"] >= 2 and result.counts["a"] < 2000


@pytest.mark.parametrize("seed", range(4))
def test_the_whole_space_in_single_precision_keeps_values_far_below_the_largest(seed):
    random = np.random.default_rng(seed)
    u, v, x = (la.qr(random.normal(size=(m, 101)), mode="economic")[0] for m in (202, 202, 101))
    angles = np.r_[np.pi / 2, np.arctan(np.r_[316, 313, np.geomspace(0.03, 0.003, 98)])]
    a, b = ((q * side(angles) @ x).astype("f4") for q, side in ((u, np.sin), (v, np.cos)))
    result = gsvds(a, b, k=100, tol=1e-3, block_size=100)
    np.testing.assert_allclose(result.sigma, np.tan(angles[1:]), rtol=3e-3)
