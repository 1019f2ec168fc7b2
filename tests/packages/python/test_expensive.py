"""Operators that are expensive or inexact, sequences, signs, and counts that the values decide."""

import functools
import inspect

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sp
from scipy.sparse.linalg import LinearOperator, aslinearoperator, cg
from triplets import check, dense, differences, finite_values

from gsvds import NotConvergedWarning, Solver, gsvds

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


# Products and calls.

@pytest.mark.parametrize("tol", [1e-4, 1e-12])
def test_an_applied_a_takes_few_more_products_than_lanczos(tol):
    a = Counted(with_values())
    result = gsvds(a, k=10, tol=tol)
    check(result, a.matrix, None, DECAYING[:10], rtol=max(tol, 1e-11))
    assert result.counts["a"] == a.products <= 1.5 * lanczos_products(a.matrix, 10, tol)
    assert (abs(result.sigma - DECAYING[:10]) <= result.error_bounds + 1e-15).all()


@pytest.mark.parametrize("dtype", [np.float32, np.float64, np.complex64, np.complex128])
@pytest.mark.parametrize("b", [None, differences(N)], ids=["alone", "singular B"])
def test_every_scalar_type(dtype, b):
    a = with_values(dtype=dtype)
    result = gsvds(Counted(a), None if b is None else b.astype(dtype), k=5)
    values = DECAYING if b is None else finite_values(a.astype(complex), b)
    check(result, a, b, values[:5], rtol=1e4 * np.finfo(dtype).eps)
    assert result.W.dtype == dtype and result.operator_accuracy == 0


def test_values_that_fall_fast_take_few_products():
    values = 0.3 ** np.arange(N)
    a = Counted(with_values(values))
    check(gsvds(a, k=20), a.matrix, None, values[:20], atol=1e-14)
    assert a.products <= 1.5 * lanczos_products(a.matrix, 20, 1e-13)


def test_the_reported_residuals_are_not_below_the_true_ones():
    a = with_values()
    result = gsvds(Counted(a), k=8, tol=1e-5)
    u, sigma, w = result
    true = np.linalg.norm(a.T @ u - w * sigma, axis=0) / (1 + sigma)
    assert (true <= result.residuals * (1 + 1e-6)).all()


@pytest.mark.parametrize("width", [3, 20, 10**6])
def test_a_wide_operator_is_called_less_often(width):
    narrow, wide = Counted(with_values()), Counted(with_values())
    for a, columns in ((narrow, 1), (wide, width)):
        check(gsvds(a, k=10, operator_width=columns), a.matrix, None, DECAYING[:10])
    assert len(wide.calls) < 0.7 * len(narrow.calls)
    assert max(wide.calls) <= width


@pytest.mark.parametrize("width", [1, 4])
@pytest.mark.parametrize("copies, k", [(2, 4), (3, 3), (3, 6), (40, 5), (40, 45)])
def test_every_copy_of_a_value_is_found(copies, k, width):
    values = np.r_[1, np.full(copies, 0.7), DECAYING[1:N - copies]]
    a = with_values(values)
    check(gsvds(Counted(a), k=k, operator_width=width), a, None, values[:k])


@pytest.mark.parametrize("shape", [(M, N), (N, M), (12, N), (N, 12), (1, N)])
@pytest.mark.parametrize("rank", [0, 1, 3, 12])
def test_a_rank_near_or_below_the_count(shape, rank):
    k, rank = min(6, *shape), min(rank, *shape)
    a = with_values(DECAYING[:rank], shape)
    result = gsvds(Counted(a), k=k)
    assert result.converged, result.reason
    np.testing.assert_allclose(result.sigma, np.r_[DECAYING[:rank], np.zeros(k)][:k], atol=1e-13)
    np.testing.assert_allclose(a @ result.W, result.U * result.sigma, atol=1e-12)
    for vectors in (result.U, result.W):
        np.testing.assert_allclose(vectors.T @ vectors, np.eye(k), atol=1e-12)


@pytest.mark.parametrize("options", [{"operator_width": 0}, {"max_products": -1},
                                     {"energy": 1.5}, {"energy": -0.1}, {"energy": np.nan},
                                     {"energy": 0.5, "which": "smallest"},
                                     {"energy": 0.5, "target": 1.0}], ids=str)
def test_a_bad_option_is_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        gsvds(with_values(), **options)


# Budgets.

REQUESTS = {
    "largest": {}, "wide": {"operator_width": 8}, "smallest": {"which": "smallest"},
    "target": {"target": 0.26}, "interval": {"interval": (0.15, 0.4)},
    "threshold": {"interval": (0.15, np.inf)}, "energy": {"energy": 0.9},
    "weights": {"left_weight": mass(M), "right_weight": mass(N)},
    "inverse": {"right_weight_inverse": mass(N)}, "singular B": {"B": differences(N)},
    "start": {"w0": basis(N, 1)[:, :4]},
}


@partial
@pytest.mark.parametrize("budget", [1, 5, 12, 40])
@pytest.mark.parametrize("options", REQUESTS.values(), ids=REQUESTS)
def test_a_budget_is_never_exceeded(options, budget):
    a = Counted(with_values())
    result = gsvds(a, k=4, max_products=budget, **options)
    assert result.counts["a"] == a.products <= budget
    assert result.converged or (result.status == "max_iterations" and "products" in result.reason)
    assert np.isfinite(result.sigma).all() and result.W.shape == (N, len(result.sigma))


@partial
@forms
def test_a_budget_below_the_count_gives_fewer_triplets(form):
    for budget in range(12, 40):
        result = gsvds(form(with_values()), k=20, max_products=budget)
        assert 0 < len(result.sigma) < 20 and (result.residuals < 10).all()


@partial
@forms
def test_a_larger_budget_buys_a_better_answer(form):
    errors = []
    for budget in (20, 30, 40):
        result = gsvds(form(with_values()), k=6, max_products=budget)
        assert result.counts["a"] <= budget
        errors.append(abs(result.sigma - DECAYING[:6]).max())
    assert errors[0] > errors[1] > errors[2] and errors[2] < 1e-6


@partial
@pytest.mark.parametrize("shape, options", [((M, N), REQUESTS["threshold"]), ((30, 30), {})],
                         ids=["threshold", "small"])
def test_a_spent_budget_leaves_what_it_bought(shape, options):
    a = Counted(with_values(DECAYING[:shape[1]], shape))
    result = gsvds(a, max_products=40, **options)
    np.testing.assert_allclose(result.sigma[:3], DECAYING[:3], rtol=1e-6)


@pytest.mark.parametrize("name", ["largest", "wide", "weights", "inverse", "threshold", "energy"])
def test_a_budget_that_is_just_enough_is_met(name):
    free = gsvds(Counted(with_values()), k=4, **REQUESTS[name])
    bound = gsvds(Counted(with_values()), k=4, max_products=free.counts["a"] + 2, **REQUESTS[name])
    assert bound.converged, bound.reason
    np.testing.assert_allclose(bound.sigma, free.sigma, rtol=1e-11)


@pytest.mark.parametrize("options", REQUESTS.values(), ids=REQUESTS)
def test_an_ample_budget_changes_no_value(options):
    a = sp.csr_matrix(with_values())
    free, bound = (gsvds(a, k=4, max_products=most, **options) for most in (None, 10**6))
    assert bound.converged, bound.reason
    np.testing.assert_allclose(bound.sigma, free.sigma, rtol=1e-10)


# Inexact operators.

@pytest.mark.parametrize("noise", [1e-11, 1e-8, 1e-5])
def test_the_default_tolerance_follows_the_noise(noise):
    a = Counted(with_values(), noise)
    result = gsvds(a, k=5)
    assert result.converged and a.products < 100, result.reason
    assert noise / 5 < result.operator_accuracy < 5 * noise < result.tolerance < 1000 * noise
    np.testing.assert_allclose(result.sigma, DECAYING[:5], atol=noise)


def test_a_tolerance_beyond_the_noise_ends_soon_and_says_why():
    a = Counted(with_values(), 1e-7)
    with pytest.warns(NotConvergedWarning, match="accura"):
        result = gsvds(a, k=5, tol=1e-13)
    assert a.products < 100
    np.testing.assert_allclose(result.sigma, DECAYING[:5], atol=1e-7)


@partial
def test_values_below_the_noise_take_no_endless_products():
    values = 0.3 ** np.arange(N)
    a = Counted(with_values(values), 1e-8)
    np.testing.assert_allclose(gsvds(a, k=20).sigma, values[:20], atol=1e-8)
    assert a.products < 300


def test_an_operator_that_computes_in_single_precision():
    a = with_values(dtype=np.float32)
    result = gsvds(LinearOperator(a.shape, lambda x: a @ x.astype(a.dtype),
                                  lambda y: a.T @ y.astype(a.dtype), dtype=float), k=5)
    assert result.converged and result.counts["a"] < 100, result.reason
    assert 1e-8 < result.operator_accuracy < 1e-6
    np.testing.assert_allclose(result.sigma, DECAYING[:5], atol=1e-6)


@pytest.mark.parametrize("hermitian", [False, True])
@pytest.mark.parametrize("accuracy", [1e-5, 1e-8])
def test_an_operator_that_is_an_iterative_solve(accuracy, hermitian):
    stiffness = sp.kronsum(laplacian(18), 1.3 * laplacian(15)).tocsr()
    keyword = "rtol" if "rtol" in inspect.signature(cg).parameters else "tol"  # SciPy renamed it

    def solve(x):
        return cg(stiffness, x, atol=0, **{keyword: accuracy})[0]

    result = gsvds(LinearOperator(stiffness.shape, solve, solve, dtype=float), k=4,
                   hermitian=hermitian)
    assert result.converged and result.counts["a"] < 100, result.reason
    values = 1 / scipy.linalg.eigvalsh(stiffness.toarray())[:4]
    np.testing.assert_allclose(result.sigma, values, rtol=10 * accuracy)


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
