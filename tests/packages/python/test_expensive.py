"""Operators that are expensive or inexact, and budgets of products."""

import inspect

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sp
from scipy.sparse.linalg import LinearOperator, cg
from applied import (DECAYING, M, N, REQUESTS, Counted, forms, lanczos_products, laplacian, partial,
                     with_values)
from triplets import check, differences, finite_values

from gsvds import NotConvergedWarning, gsvds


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
