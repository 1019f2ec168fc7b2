"""Pairs on which small residuals alone would pass a wrong answer, or never come."""

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sp
from scipy.sparse.linalg import aslinearoperator
from triplets import differences

from gsvds import NotConvergedWarning, gsvds

METHODS = [{}, {"method": "lobpcg-eig"}, {"method": "augmented"}, {"method": "gram"},
           {"preconditioner": "none"}]


def check(result, values, rtol=1e-8, atol=0):
    assert result.converged and result.none_missed, result.reason
    np.testing.assert_allclose(result.sigma, values, rtol=rtol, atol=atol)
    np.testing.assert_allclose(result.U.conj().T @ result.U, np.eye(len(values)),
                               atol=1e3 * np.finfo(result.U.dtype).eps)


def rotated(values, seed=1):
    left, right = np.linalg.qr(np.random.default_rng(seed).normal(size=(2, *[len(values)] * 2)))[0]
    return left * values @ right


@pytest.mark.parametrize("options", METHODS)
def test_a_start_that_spans_the_wrong_invariant_subspace_is_left(options):
    weights = np.r_[1e-4, np.ones(119)]
    values = np.r_[1.05, np.linspace(1, 0.1, 119)]
    result = gsvds(sp.diags(values * weights), sp.diags(weights), 2, w0=np.eye(120)[:, 1:12],
                   **options)
    check(result, values[:2])


@pytest.mark.parametrize("form", [np.diag, rotated])
def test_a_start_far_below_the_wanted_values_is_left(form):
    values = np.r_[1e11 * np.linspace(2, 1, 4), np.linspace(1, 0.1, 116)]
    a = form(values)
    check(gsvds(a, k=3, tol=1e-8, w0=np.linalg.svd(a)[2][-9:].T), values[:3])


@pytest.mark.parametrize("options", METHODS)
def test_a_value_where_an_operator_is_weak_is_found(options):
    weights = np.r_[np.ones(149), 1e-6]
    a = sp.diags(np.r_[np.linspace(1, 0.1, 149), 3] * weights)
    check(gsvds(a, aslinearoperator(sp.diags(weights)), 1, **options), [3])


@pytest.mark.parametrize("dtype, tol", [(np.float64, 1e-2), (np.float32, None)])
def test_a_loose_test_does_not_settle_for_a_plateau(dtype, tol):
    top = 1.2 if tol else 1.004
    result = gsvds(sp.diags(np.r_[np.ones(200_000), top].astype(dtype)), k=1, tol=tol)
    check(result, [top], 1e-2 if tol else 1e-4)


def test_the_published_iteration_says_that_it_made_no_search():
    result = gsvds(rotated(np.linspace(2, 1, 60)), k=2, preconditioner="none", locking=False)
    assert result.converged and not result.none_missed


def test_no_search_and_so_no_convergence_where_b_cannot_be_solved_with():
    b = aslinearoperator(sp.diags(np.r_[1, np.logspace(-1, -9, 1999)]))
    with pytest.warns(NotConvergedWarning, match="may be missing"):
        result = gsvds(sp.eye(50, 2000, format="csr").multiply(np.eye(50, 1)), b, 1, tol=1e-3,
                       gram_preconditioner="none")
    assert not result.none_missed


@pytest.mark.parametrize("form", [np.asarray, sp.csr_matrix])
@pytest.mark.parametrize("lowest", [1e-4, 1e-9])
def test_smallest_values_with_one_far_below_the_rest(form, lowest):
    values = np.r_[lowest, np.linspace(1, 3, 79)]
    check(gsvds(form(rotated(values)), k=4, which="smallest"), values[:4], atol=1e-14)
    check(gsvds(np.eye(80), form(rotated(1 / values)), 4, which="smallest"), values[:4], 1e-6)


def test_smallest_values_of_a_row_of_ones_over_a_tiny_identity():
    a = sp.vstack([np.ones((1, 700)), 1e-7 * sp.eye(700)])
    check(gsvds(a, k=5, which="smallest"), [1e-7] * 5)


@pytest.mark.parametrize("units", [0, 6])
@pytest.mark.parametrize("seed", range(4))
def test_the_null_vector_of_a_high_contrast_gradient_is_found(seed, units):
    generator = np.random.default_rng(seed)
    gradient = sp.vstack([sp.kron(differences(9), sp.eye(9)), sp.kron(sp.eye(9), differences(9))])
    b = sp.diags(10 ** generator.uniform(0, 5, gradient.shape[0])) @ gradient
    scales = sp.diags(10 ** generator.uniform(-units, units, 81))
    result = gsvds(scales, b @ scales, 3)
    check(result, 1 / scipy.linalg.svdvals(b.toarray())[-2:-5:-1], 1e-7)
    assert result.infinite_values == 1


@pytest.mark.parametrize("form", [np.asarray, sp.csr_matrix])
def test_a_column_in_tiny_units_is_no_common_null_space(form):
    units = np.r_[np.ones(9), 1e-17]
    result = gsvds(form(np.diag(np.arange(10.0, 0, -1) * units)), form(np.eye(9, 10)), 2)
    check(result, [10, 9])
    assert result.infinite_values == 1


def test_only_zero_values_are_left_beside_an_infinite_one():
    a = np.outer(np.arange(1.0, 91), np.cos(np.arange(150)) + 1)
    check(gsvds(a, differences(150), 2), [0, 0], atol=1e-9)


def test_values_at_the_rounding_level_end_the_run():
    grid = np.linspace(0, 1, 200)
    a = np.exp(np.outer(grid, grid))
    values = scipy.linalg.svdvals(a)[:12]
    check(gsvds(a, k=12, maxiter=50), values, atol=1e-13 * values[0])


def test_jacobi_takes_a_dense_b():
    values = np.linspace(3, 1, 80)
    b = rotated(np.linspace(1, 2, 80), 2)
    result = gsvds(rotated(values) @ b, b, 3, gram_preconditioner="jacobi")
    check(result, values[:3])
    assert result.counts["factorizations"] == 0
