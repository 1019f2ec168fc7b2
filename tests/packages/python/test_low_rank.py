"""Zero values, and values that fall to rounding level."""

import numpy as np
import pytest
import scipy.linalg as la
import scipy.sparse as sp
from scipy.sparse.linalg import aslinearoperator
from triplets import check, dense, differences, finite_values, scattered

from gsvds import gsvds
from gsvds_bench.first_kind import PROBLEMS, gravity


def graph_of_parts(parts, size):
    """The incidence matrix of so many connected parts, each with three times as many edges."""
    random = np.random.default_rng(parts)
    ends = np.array([random.choice(size, 2, replace=False) for _ in range(2 * size)])
    chords = sp.csr_matrix((np.tile([1.0, -1], len(ends)), ends.ravel(),
                            2 * np.arange(len(ends) + 1)), (len(ends), size))
    part = sp.vstack([differences(size), chords])
    return sp.block_diag([(1 + j / 7) * part for j in range(parts)], "csr")


@pytest.mark.parametrize("form", [sp.csr_matrix, dense, aslinearoperator])
@pytest.mark.parametrize("k", [2, 3, 7])
def test_a_target_of_zero_returns_or_counts_each_zero(form, k):
    a = graph_of_parts(3, 40)
    result = gsvds(form(a), k=k, target=0)
    check(result, a, None, la.svdvals(dense(a))[::-1][:k], atol=1e-12)
    assert result.zero_values == max(3 - k, 0)
    assert result.counts["preconditioner"] == 0  # no solve with a shifted pencil


@pytest.mark.parametrize("high", [1e-3, 0.4])
def test_an_interval_from_zero_beside_infinite_values(high):
    a, b = graph_of_parts(2, 50), scattered(97, 100, 6, 1)
    values = finite_values(a, b)[:97]
    result = gsvds(a, b, interval=(0, high))
    check(result, a, b, values[values <= high], atol=1e-12)
    assert result.infinite_values == 3 and (result.sigma[-2:] == 0).all()


def test_a_wide_matrix_has_no_left_vector_for_its_zero():
    result = gsvds(differences(200), k=3, target=0)
    check(result, differences(200), None, 2 * np.sin(np.arange(1, 4) * np.pi / 400))
    assert result.zero_values == 1


@pytest.mark.parametrize("form", [np.asarray, aslinearoperator])
def test_values_at_rounding_level_take_no_iteration(form):
    a, b = gravity(400), differences(400)
    values, result = finite_values(a, b), gsvds(form(a), b, k=70)
    assert result.converged and result.counts["a"] < 8 * 70, result.reason
    assert (abs(result.sigma - values[:70]) <= result.error_bounds + 1e-13 * values[0]).all()
    np.testing.assert_allclose(result.sigma, values[:70], rtol=1e-8, atol=1e-12 * values[0])


def test_all_values_of_an_ill_posed_pair_take_one_step():
    a, b = gravity(200), differences(200)
    values, result = finite_values(a, b), gsvds(a, b, k=199)
    assert result.converged and result.iterations <= 1, result.reason
    np.testing.assert_allclose(result.sigma, values, rtol=1e-8, atol=1e-12 * values[0])


@pytest.mark.parametrize("k", [8, 60, "all"])
@pytest.mark.parametrize("order", [0, 1, 2])
@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_classical_first_kind_problems(problem, order, k):
    a, b = problem(300), np.diff(np.eye(300), order, axis=0)
    values, result = finite_values(a, b), gsvds(a, sp.csr_matrix(b), k=k)
    assert result.converged and result.infinite_values == order, result.reason
    # Rounding A moves every value by as much, in the reference too.
    rounding = 1e-14 * la.norm(a, 2) / la.svdvals(b)[-1]
    errors = abs(result.sigma - values[:len(result.sigma)])
    assert (errors <= 1e-8 * result.sigma + rounding).all()
    assert (errors <= result.error_bounds + rounding).all()


@pytest.mark.parametrize("seed", range(12))
def test_a_wide_b_with_orthonormal_rows(seed):
    """Layers of plane rotations make a sparse B whose first columns may be nearly dependent."""
    random, x = np.random.default_rng(seed), sp.identity(60, format="csr")
    for _ in range(3):
        angles = random.uniform(0, np.pi, 30)
        layer = sp.block_diag([[[c, -s], [s, c]] for c, s in zip(np.cos(angles), np.sin(angles))])
        x = layer @ x[random.permutation(60)]
    a, b = sp.diags(np.arange(1.0, 61)) @ x, x[:20]
    check(gsvds(a, b, k=2), a, b, [20, 19])


@pytest.mark.parametrize("options", [{}, {"gram_solver": "iterative"}])
def test_an_empty_column_of_b_is_found_by_iteration(options):
    a, b = sp.diags(np.arange(1.0, 121)), sp.diags(np.arange(120) != 119, dtype=float)
    result = gsvds(a, b if options else aslinearoperator(b), k=2, **options)
    check(result, a, b, [119, 118])
    assert result.infinite_values == 1
