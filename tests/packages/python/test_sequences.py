"""Warm starts, signs, counts that the values decide, and monitors."""

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sp
from scipy.sparse.linalg import aslinearoperator
from applied import (DECAYING, M, N, REQUESTS, Counted, basis, forms, laplacian, mass, root,
                     with_values)
from triplets import check, dense, differences, finite_values

from gsvds import NotConvergedWarning, Solver, gsvds


# Sequences.

def changed(size):
    return with_values() + size * np.random.default_rng(2).normal(size=(M, N)) / np.sqrt(M)


@pytest.mark.parametrize("change, share", [(0, 0.7), (1e-9, 0.7), (1e-4, 1.1), (1, 1.1)])
def test_a_warm_start_costs_little_more_than_a_cold_one_at_worst(change, share):
    a = changed(change)
    cold, warm = (gsvds(Counted(a), k=8, tol=1e-8, w0=w0) for w0 in (None, basis(N, 1)[:, :8]))
    check(warm, a, None, scipy.linalg.svdvals(a)[:8], rtol=1e-8)
    assert warm.counts["a"] <= share * cold.counts["a"]


@pytest.mark.parametrize("name", ["energy", "threshold"])
def test_a_warm_start_does_no_harm_where_the_count_is_open(name):
    cold, warm = (gsvds(Counted(changed(1e-5)), w0=w0, **REQUESTS[name])
                  for w0 in (None, basis(N, 1)[:, :6]))
    np.testing.assert_allclose(warm.sigma, cold.sigma, rtol=1e-10)
    assert warm.counts["a"] <= 1.1 * cold.counts["a"]


STARTS = {
    "other triplets": basis(N, 1)[:, 10:16], "without the first": basis(N, 1)[:, 1:7],
    "without the last": basis(N, 1)[:, [0, 1, 2, 3, 4, 6]], "too few": basis(N, 1)[:, :2],
    "none": np.zeros((N, 0)), "zeros": np.zeros((N, 6)), "everything": basis(N, 1)[:, ::-1],
    "one six times": basis(N, 1)[:, [0] * 6], "tiny": 1e-200 * basis(N, 1)[:, :6],
}


@pytest.mark.parametrize("width", [1, 4])
@pytest.mark.parametrize("w0", STARTS.values(), ids=STARTS)
def test_a_bad_start_hides_no_value(w0, width):
    a = with_values()
    check(gsvds(Counted(a), w0=w0, operator_width=width), a, None, DECAYING[:6])


def test_a_kept_solver_goes_on_from_its_basis():
    a = Counted(with_values())
    solver = Solver(a)
    for k in (5, 10, 20):
        check(solver.solve(k=k), a.matrix, None, DECAYING[:k])
    assert a.products < 1.3 * gsvds(Counted(a.matrix), k=20).counts["a"]
    check(solver.solve(k=3), a.matrix, None, DECAYING[:3])


def test_a_kept_solver_goes_on_to_a_tighter_tolerance_and_after_a_budget():
    a = with_values()
    solver = Solver(Counted(a))
    with pytest.warns(NotConvergedWarning):
        solver.solve(k=4, max_products=14)
    check(solver.solve(k=5, tol=1e-3), a, None, DECAYING[:5], rtol=1e-3)
    check(solver.solve(k=6), a, None, DECAYING[:6])


@pytest.mark.parametrize("is_told", [True, False])
def test_a_kept_basis_does_not_outlive_its_operator(is_told):
    a = Counted(with_values())
    solver = Solver(a)
    solver.solve(k=4)
    a.matrix = changed(0.1)
    if is_told:
        solver.update(A=a)
    check(solver.solve(k=6), a.matrix, None, scipy.linalg.svdvals(a.matrix)[:6])


# Signs.

@forms
@pytest.mark.parametrize("dtype", [np.float64, np.complex128])
@pytest.mark.parametrize("options", [{}, {"target": 0.26}], ids=["largest", "target"])
def test_the_largest_entry_of_each_w_is_positive(form, dtype, options):
    a = with_values(DECAYING[:60], (80, 60), dtype)
    u, sigma, w = gsvds(form(a), k=4, **options)
    np.testing.assert_allclose(w[abs(w).argmax(axis=0), range(4)], abs(w).max(axis=0), atol=1e-14)
    np.testing.assert_allclose(a @ w, u * sigma, atol=1e-12)


@pytest.mark.parametrize("tol", [None, 1e-8])
def test_symmetric_modes_have_the_same_signs_for_every_seed(tol):
    first, *others = (gsvds(laplacian(100), which="smallest", seed=seed, tol=tol).W
                      for seed in range(5))
    for w in others:
        np.testing.assert_allclose(w, first, atol=1e-4)


@forms
@pytest.mark.parametrize("phases", [[1, -1, -1, 1], [1j, -1, 0.6 + 0.8j, 1]], ids=str)
def test_each_w_points_the_way_of_its_start(form, phases):
    a = with_values(dtype=np.result_type(float, *phases))
    start = gsvds(a, k=4).W * phases
    result = gsvds(form(a), k=4, w0=start[:, ::-1])
    np.testing.assert_allclose(result.W, start, atol=1e-10)
    np.testing.assert_allclose(result.V, start, atol=1e-10)


# Energy and thresholds.

def fewest(values, share):
    return 1 + np.searchsorted(np.cumsum(values**2), (share - 1e-13) * np.sum(values**2))


def check_energy(result, values, share):
    """An estimated total may be off by a tenth of what the values found leave of it."""
    assert result.converged, result.reason
    k, total = len(result.sigma), np.sum(values**2)
    np.testing.assert_allclose(result.sigma, values[:k], rtol=1e-8)
    slack = 0.1 * np.sum(values[k:]**2) if result.total_is_estimate else 0
    assert abs(result.total_energy - total) <= slack + 1e-10 * total
    assert fewest(values, share - slack / total) <= k <= fewest(values, share + slack / total)


@forms
@pytest.mark.parametrize("share", [1e-12, 0.5, 0.95, 1.0])
def test_energy_chooses_the_count(form, share):
    result = gsvds(form(with_values()), energy=share)
    check_energy(result, DECAYING, share)
    assert form is Counted or not result.total_is_estimate


@forms
@pytest.mark.parametrize("name", ["B", "singular B", "weights", "applied weight", "inverse"])
def test_energy_is_that_of_the_pair(form, name):
    a, m = with_values(), mass(N)
    options, left, right = {
        "B": ({"B": m}, a, m),
        "singular B": ({"B": differences(N)}, a, differences(N)),
        "weights": ({"left_weight": mass(M), "right_weight": m}, root(mass(M)) @ a, root(m)),
        "applied weight": ({"right_weight": aslinearoperator(m)}, a, root(m)),
        "inverse": ({"right_weight_inverse": m}, a, root(np.linalg.inv(dense(m)))),
    }[name]
    check_energy(gsvds(form(a), energy=0.97, **options), finite_values(left, right), 0.97)


def test_energy_can_be_certified():
    result = gsvds(sp.diags(DECAYING), energy=0.9, certify=True)
    check_energy(result, DECAYING, 0.9)
    assert result.certified


@forms
@pytest.mark.parametrize("values, shape, share", [
    (DECAYING[:3], (M, N), 1.0), (DECAYING[:3], (M, N), 0.9), (DECAYING[:3], (4, 3), 0.9),
    (DECAYING[:1], (1, N), 0.5), (DECAYING[:30], (30, N), 0.99), (np.ones(N), (M, N), 0.102),
    (1e100 * DECAYING, (M, N), 0.9), (1e-100 * DECAYING, (M, N), 0.9),
], ids=["all of rank 3", "rank 3", "small", "one row", "wide", "flat", "huge", "tiny"])
def test_energy_at_the_edges(form, values, shape, share):
    check_energy(gsvds(form(with_values(values, shape)), energy=share), values, share)


@forms
def test_a_zero_a_has_no_energy(form):
    result = gsvds(form(np.zeros((M, N))), energy=0.9)
    assert result.converged and result.total_energy == 0 and not result.sigma.any()


@forms
@pytest.mark.parametrize("threshold", [2, 0.9, 0.095, 1e-3])
def test_a_threshold_gives_every_value_above_it(form, threshold):
    result = gsvds(form(with_values()), interval=(threshold, np.inf))
    assert result.converged and result.none_missed, result.reason
    np.testing.assert_allclose(result.sigma, DECAYING[DECAYING > threshold], rtol=1e-10)


@forms
def test_a_threshold_on_a_repeated_value_keeps_every_copy(form):
    values = np.r_[1, 0.7, 0.7, 0.7, DECAYING[1:N - 3]]
    result = gsvds(form(with_values(values)), interval=(0.7, np.inf))
    np.testing.assert_allclose(result.sigma, values[:4], rtol=1e-10)


def test_a_threshold_costs_about_what_its_count_does():
    by_value, by_count = (gsvds(Counted(with_values()), k=10, interval=interval).counts["a"]
                          for interval in ((0.095, np.inf), None))
    assert by_value <= 1.3 * by_count


# Monitors.

@pytest.mark.parametrize("form", [sp.csr_matrix, Counted], ids=["sparse", "applied"])
@pytest.mark.parametrize("scale", [1, 1e-30, 1e30])
@pytest.mark.parametrize("options", [
    {}, {"which": "smallest"}, {"which": "smallest", "hermitian": True}, {"target": 3.0},
], ids=["largest", "smallest", "hermitian", "target"])
def test_progress_shows_the_values_in_the_callers_units(form, scale, options):
    a = scale * sp.diags(np.r_[0.1, 0.2, 0.4, np.linspace(1, 2, 94), 3, 4, 5]).tocsr()
    options = {**options, "target": 4.4 * scale} if "target" in options else options
    seen = []
    result = gsvds(form(a), k=3, callback=seen.append, **options)
    assert result.converged, result.reason
    for last in (seen[-1], result.history[-1]):
        np.testing.assert_allclose(last.values, result.sigma, rtol=1e-8)


def test_a_monitor_can_stop_on_the_values():
    a = Counted(with_values())
    result = gsvds(a, k=3, callback=lambda step: step.values and step.values[0] > 0.99)
    assert result.status == "stopped" and 0.99 < result.sigma[0] < 1 + 1e-12
    assert a.products < 0.7 * gsvds(Counted(a.matrix), k=3).counts["a"]
