"""Null spaces that A and B share, and those too large for a basis."""

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sp
from scipy.sparse.linalg import aslinearoperator
from triplets import check, dense, differences, finite_values, scattered

from gsvds import gsvds


def check_beside(result, null_vectors):
    overlap = abs(null_vectors.T @ result.W) / np.linalg.norm(result.W, axis=0)
    assert overlap.max() < 1e-10


@pytest.mark.parametrize("options", [{}, {"which": "smallest"}, {"method": "augmented"},
                                     {"gram_solver": "iterative", "null_space": np.ones(120)}])
def test_two_graphs_share_the_constants(options):
    b = differences(120)
    a = sp.vstack([b, (sp.eye(120) - sp.eye(120, k=37)).tocsr()[:83:4]])
    values = finite_values(a, b)[::-1 if "which" in options else 1][:4]
    result = gsvds(a, b, 4, **options)
    check(result, a, b, values)
    assert (result.common_null_dimension, result.infinite_values, result.zero_values) == (1, 0, 0)
    check_beside(result, np.ones((120, 1)))


@pytest.mark.parametrize("form", [np.asarray, sp.csr_matrix])
def test_repeated_and_unused_features_are_left_out(form):
    a, b = np.random.default_rng(1).normal(size=(2, 90, 30))
    for x in (a, b):
        x[:, 7], x[:, 20] = 3 * x[:, 2], 0
    b[:, 11] = 0
    result = gsvds(form(a), form(b), 5)
    check(result, a, b, finite_values(a, b)[:5])
    assert (result.common_null_dimension, result.infinite_values) == (2, 1)
    check_beside(result, scipy.linalg.null_space(np.r_[a, b]))


@pytest.mark.parametrize("form", [np.asarray, aslinearoperator])
def test_fewer_samples_than_features_need_no_square_matrix(form):
    random = np.random.default_rng(2)
    factors = np.linalg.qr(random.normal(size=(100_000, 25)))[0].T
    small_a, small_b = random.normal(size=(30, 25)), random.normal(size=(22, 25))
    a, b = small_a @ factors, small_b @ factors
    result = gsvds(form(a), form(b), 4)
    check(result, a, b, finite_values(small_a, small_b)[:4])
    assert (result.common_null_dimension, result.infinite_values) == (100_000 - 25, 3)
    np.testing.assert_allclose(factors.T @ (factors @ result.W), result.W, atol=1e-12)


@pytest.mark.parametrize("seed", range(6))
def test_a_common_null_space_may_exceed_the_rank(seed):
    random = np.random.default_rng(seed)
    factors = np.linalg.qr(random.normal(size=(50, 12)))[0].T
    small_a, small_b = random.normal(size=(60, 12)), random.normal(size=(10, 12))
    a, b = small_a @ factors, small_b @ factors
    result = gsvds(a, b, 3)
    check(result, a, b, finite_values(small_a, small_b)[:3])
    assert (result.common_null_dimension, result.infinite_values) == (38, 2)


def chains(count, length):
    return sp.kron(sp.eye(count), differences(length), "csr")


A_FORMS = {
    "banded": lambda n: sp.vstack([sp.diags(np.linspace(1, 2, n)), differences(n)], "csr"),
    "scattered": lambda n: sp.vstack([scattered(n, n, 5, 3), sp.eye(n)], "csr"),
}


@pytest.mark.parametrize("form", [sp.csr_matrix, aslinearoperator])
@pytest.mark.parametrize("kind", A_FORMS)
def test_hundreds_of_null_directions_are_taken_out(kind, form):
    a, b = A_FORMS[kind](1200), chains(400, 3)
    result = gsvds(form(a), b, 5)
    check(result, a, b, finite_values(a, b)[:5])
    assert (result.common_null_dimension, result.infinite_values) == (0, 400)


@pytest.mark.parametrize("kind", A_FORMS)
@pytest.mark.parametrize("options", [{}, {"target": 1.5}])
def test_hundreds_of_them_may_be_common(kind, options):
    a = sp.block_diag([A_FORMS[kind](300), 2 * chains(300, 2), sp.csr_matrix((1, 500))], "csr")
    b = sp.block_diag([chains(100, 3), chains(300, 2), sp.csr_matrix((1, 500))], "csr")
    values = finite_values(a, b)
    result = gsvds(a, b, 5, **options)
    check(result, a, b, values[np.argsort(abs(values - options.get("target", 1e3)))[:5]])
    assert (result.common_null_dimension, result.infinite_values) == (800, 100)
    check_beside(result, sp.block_diag([np.zeros((300, 1)), sp.kron(sp.eye(300), [[1], [1]]),
                                        sp.eye(500)]))


@pytest.mark.parametrize("form", [sp.csr_matrix, dense, aslinearoperator])
def test_the_smallest_values_of_a_wide_matrix(form):
    a = scattered(60, 200_000, 20, 4)
    result = gsvds(form(a), None, 3, which="smallest")
    check(result, a, None, np.sqrt(np.linalg.eigvalsh(dense(a @ a.T))[:3]))
    assert result.zero_values == 200_000 - 60


def test_the_smallest_values_of_a_wide_matrix_against_a_gradient():
    n = 30_000
    a, b = scattered(80, n, 12, 5), sp.vstack([differences(n), sp.eye(n) / 50], "csr")
    inverse = sp.linalg.splu((b.T @ b).tocsc())
    result = gsvds(a, b, 3, which="smallest")
    check(result, a, b, np.sqrt(np.linalg.eigvalsh(a @ inverse.solve(dense(a.T)))[:3]))
    assert result.zero_values == n - 80


def test_a_stored_zero_joins_no_parts():
    a = sp.diags(np.linspace(1, 2, 120))
    plain = sp.block_diag([differences(60)] * 2, "coo")
    places = np.r_[plain.row, 0, 70], np.r_[plain.col, 90, 5]
    joined = sp.coo_matrix((np.r_[plain.data, 0, 0], places))
    result = gsvds(a, joined, 3)
    assert result.converged and result.infinite_values == 2
    np.testing.assert_allclose(result.sigma, gsvds(a, plain.toarray(), 3).sigma)


@pytest.mark.parametrize("dtype", [np.float64, np.complex128, np.float32])
def test_many_null_vectors_without_a_small_pivot_end_in_dense_pivoting(dtype):
    random = np.random.default_rng(3)
    n, rank = 600, 200

    def mixing():
        blocks = sp.block_diag(list(np.linalg.qr(random.normal(size=(n // 4, 4, 4)))[0]), "csr")
        return blocks[random.permutation(n)][:, random.permutation(n)]

    x = (mixing() @ mixing())[:rank]
    values = np.linspace(3, 1, rank)
    a, b = mixing()[:, :rank] @ sp.diags(values) @ x, mixing()[:, :rank] @ x
    result = gsvds(a.astype(dtype), b.astype(dtype), 3, gram_solver="cholmod")
    assert result.converged and result.common_null_dimension == n - rank
    np.testing.assert_allclose(result.sigma, values[:3], rtol=1e3 * np.finfo(dtype).eps)
