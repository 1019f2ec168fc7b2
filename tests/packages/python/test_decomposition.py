"""The whole decomposition: infinite values, all values, Y, the rank tolerance, the dense route."""

import pickle

import numpy as np
import pytest
import scipy.linalg as la
import scipy.sparse as sp
from scipy.sparse.linalg import aslinearoperator
from triplets import check, dense, differences, finite_values, scattered

from gsvds import Solver, gsvds

# A block size is a way to iterate, and so closes the dense route.
ROUTES = pytest.mark.parametrize("route", [{}, {"method": "dense"}, {"block_size": 100}],
                                 ids=["auto", "dense", "iterative"])


def of_rank(rows, cols, rank, seed, dtype=float):
    random = np.random.default_rng(seed)
    left, right = (random.normal(size=(*shape, 2)) @ [1, 1j * (np.dtype(dtype).kind == "c")]
                   for shape in ((rows, rank), (rank, cols)))
    return (left @ right if np.dtype(dtype).kind == "c" else left.real @ right.real).astype(dtype)


@ROUTES
@pytest.mark.parametrize("dtype", [float, complex])
@pytest.mark.parametrize("m, p, rank_a, rank_b", [
    (50, 45, 30, 30), (50, 28, 30, 28), (12, 40, 12, 30), (12, 22, 12, 22), (9, 11, 9, 11),
    (50, 45, 10, 14), (1, 29, 1, 29), (40, 1, 30, 1)])
def test_the_whole_decomposition_gives_both_matrices_back(m, p, rank_a, rank_b, dtype, route):
    a, b = of_rank(m, 30, rank_a, 1, dtype), of_rank(p, 30, rank_b, 2, dtype)
    r, rank = gsvds(a, b, k="all", include_infinite=True, **route), min(rank_a + rank_b, 30)
    assert r.converged, r.reason
    assert (len(r.sigma), r.common_null_dimension) == (rank, 30 - rank)
    assert np.isinf(r.sigma).sum() == r.infinite_values == rank - rank_b
    assert (r.sigma[:-1] >= r.sigma[1:]).all()
    np.testing.assert_allclose(r.U * r.alpha @ r.Y.conj().T, a, atol=1e-9)
    np.testing.assert_allclose(r.V * r.beta @ r.Y.conj().T, b, atol=1e-9)
    np.testing.assert_allclose(r.Y.conj().T @ r.X, np.eye(rank), atol=1e-9)


@pytest.mark.parametrize("form", [sp.csr_matrix, dense, aslinearoperator])
@pytest.mark.parametrize("k", [1, 2, 5])
def test_the_infinite_values_come_first(form, k):
    a, b = scattered(700, 600, 6, 3), differences(599) @ differences(600)
    r = gsvds(form(a), b, k=k, include_infinite=True)
    assert r.converged and r.infinite_values == 2, r.reason
    np.testing.assert_allclose(r.sigma, np.r_[np.inf, np.inf, finite_values(a, b)][:k], rtol=1e-8)
    np.testing.assert_allclose(a @ r.X, r.U * r.alpha, atol=1e-9)
    np.testing.assert_allclose(r.U.T @ r.U, np.eye(k), atol=1e-9)
    assert abs(b @ r.X[:, :2]).max() < 1e-12 and (r.beta[:2] == 0).all()


def test_a_threshold_takes_in_the_infinite_values():
    a, b = scattered(300, 200, 6, 3), differences(200)
    values = finite_values(a, b)
    r = gsvds(a, b, interval=(values[3:5].mean(), np.inf), include_infinite=True)
    assert r.converged
    np.testing.assert_allclose(r.sigma, np.r_[np.inf, values[:4]])


def test_a_result_says_how_to_get_the_infinite_values():
    between, inside = of_rank(3, 200, 3, 1), of_rank(20, 200, 20, 2)
    with pytest.raises(ValueError, match="include_infinite"):
        gsvds(between, inside, k=3)
    assert "include_infinite" in repr(gsvds(np.eye(9), differences(9)))
    assert "include_infinite" not in repr(gsvds(np.eye(9), differences(9), include_infinite=True))


@pytest.mark.parametrize("options", [{"which": "smallest"}, {"target": 1}, {"interval": (1, 2)},
                                     {"energy": 0.5}])
def test_infinite_values_are_only_among_the_largest(options):
    with pytest.raises(ValueError, match="infinite values are the largest"):
        gsvds(np.eye(9), differences(9), include_infinite=True, **options)


@ROUTES
def test_y_has_the_weights_in_it(route):
    a, left, right = of_rank(40, 30, 30, 1), of_rank(50, 40, 40, 2), of_rank(45, 30, 30, 3)
    n, m = left.T @ left, right.T @ right
    r = gsvds(a, k="all", left_weight=n, right_weight=m, **route)
    assert r.converged, r.reason
    np.testing.assert_allclose(r.sigma, finite_values(left @ a, right), rtol=1e-7)
    np.testing.assert_allclose(r.U * r.alpha @ r.Y.T, a, atol=1e-7)


def test_y_is_not_taken_from_other_matrices():
    a = of_rank(40, 30, 30, 1)
    result = gsvds(a, differences(30))
    with pytest.raises(ValueError, match="copied"):
        pickle.loads(pickle.dumps(result)).Y
    a *= 2
    with pytest.raises(ValueError, match="changed"):
        result.Y


@pytest.mark.parametrize("form", [np.asarray, sp.csr_matrix])
@pytest.mark.parametrize("weak_in_a, infinite, common", [(1, 2, 0), (1e-7, 0, 2)])
def test_a_rank_tolerance_makes_weak_directions_null(form, weak_in_a, infinite, common):
    values, turn = np.linspace(3, 1, 60), la.qr(of_rank(60, 60, 60, 1))[0]
    a = np.r_[values[:58], weak_in_a, weak_in_a][:, None] * turn
    b = np.r_[np.ones(58), 1e-7, 1e-8][:, None] * turn
    r = gsvds(form(a), form(b), k=3, rank_tolerance=1e-5)
    assert r.converged and "rank tolerance" in r.reason
    assert (r.infinite_values, r.common_null_dimension) == (infinite, common)
    np.testing.assert_allclose(r.sigma, values[:3], rtol=1e-7)
    assert gsvds(form(a), form(b), k=3, rank_tolerance=1e-10).sigma[0] > 9


@pytest.mark.parametrize("options, chosen", [
    ({"k": 4}, np.s_[:4]), ({"k": 4, "which": "smallest"}, np.s_[:-5:-1]),
    ({"k": 3, "target": 50.2}, [70, 69, 71]), ({"interval": (10, 12.5)}, np.s_[108:111]),
    ({"energy": 0.04}, np.s_[:2]), ({"k": "all"}, np.s_[:])])
def test_the_dense_route_answers_any_request(options, chosen):
    values, b = np.arange(120.0, 0, -1), np.eye(120) + 0.3 * np.eye(120, k=1)
    a = la.qr(of_rank(150, 120, 120, 1), mode="economic")[0] * values @ b
    result = gsvds(a, b, method="dense", certify=True, **options)
    check(result, a, b, values[chosen])
    assert result.certified and result.counts["factorizations"] == 1


def test_a_kept_solver_keeps_the_dense_decomposition():
    a, b = of_rank(90, 70, 70, 1), of_rank(80, 70, 70, 2)
    solver, values = Solver(a, b, method="dense"), finite_values(a, b)
    solver.solve(k=3)
    again = solver.solve(k=20)
    check(again, a, b, values[:20])
    assert again.counts["factorizations"] == 0
    a *= 2
    check(solver.solve(k=3), a, b, 2 * values[:3])


def test_a_pair_beyond_the_dense_route_is_refused_at_once():
    with pytest.raises(ValueError, match="too large for the method dense"):
        gsvds(sp.identity(10**5), method="dense")
