"""A kept Solver gives what gsvds would, whatever has changed in between."""

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sp
from scipy.sparse.linalg import aslinearoperator

from gsvds import NotConvergedWarning, Solver, gsvds

FORMS = {
    "sparse": sp.csr_matrix,
    "converted": sp.coo_matrix,
    "array": np.array,
    "strided": lambda matrix: np.repeat(matrix, 2, axis=1)[:, ::2],
    "operator": lambda matrix: aslinearoperator(np.array(matrix)),
}


def pair(seed=0, n=90):
    random = np.random.default_rng(seed)
    return random.normal(size=(n + 20, n)), random.normal(size=(3 * n, n))


def values(a, b):
    return np.sqrt(scipy.linalg.eigvalsh(a.conj().T @ a, b.conj().T @ b))[::-1]


def scale_in_place(matrix, factor):
    entries = matrix.data if sp.issparse(matrix) else getattr(matrix, "A", matrix)
    entries *= factor


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_a_change_in_place_is_noticed_and_the_rest_is_kept(form):
    a, b = pair()
    given_a, given_b = form(a), form(b)
    solver = Solver(given_a, given_b, k=3, block_size=7)  # the dense route would factor both
    first, again = solver.solve(), solver.solve()
    np.testing.assert_array_equal(again.W, first.W)
    assert again.counts["factorizations"] == 0 and again.counts["b"] < first.counts["b"]

    scale_in_place(given_a, 3)
    tripled = solver.solve()
    np.testing.assert_allclose(tripled.sigma, 3 * values(a, b)[:3])
    assert tripled.counts["factorizations"] == 0
    scale_in_place(given_b, 1 + 1e-9)
    np.testing.assert_allclose(solver.solve(5).sigma, 3 * values(a, b)[:5] / (1 + 1e-9), rtol=1e-12)


def test_an_update_may_change_the_kind_the_scalar_and_the_size():
    a, b = pair()
    solver = Solver(a, k=2)
    np.testing.assert_allclose(solver.solve().sigma, scipy.linalg.svdvals(a)[:2])
    solver.update(B=sp.csr_matrix(b))
    np.testing.assert_allclose(solver.solve().sigma, values(a, b)[:2])
    solver.update(A=aslinearoperator(2j * a))
    result = solver.solve()
    np.testing.assert_allclose(result.sigma, 2 * values(a, b)[:2])
    np.testing.assert_allclose(result.V, b @ result.W, atol=1e-12)

    a, b = pair(1, 70)
    solver.update(A=a)
    with pytest.raises(ValueError, match="same number of columns"):
        solver.solve()
    solver.update(B=None)
    np.testing.assert_allclose(solver.solve().sigma, scipy.linalg.svdvals(a)[:2])


def test_one_solver_serves_every_kind_of_request():
    a, b = pair()
    solver, exact = Solver(sp.csr_matrix(a), sp.csr_matrix(b)), values(a, b)
    for scale in (1, 1, 2):
        if scale == 2:
            solver.update(A=sp.csr_matrix(2 * a))
        wanted = scale * exact
        np.testing.assert_allclose(solver.solve(1, target=wanted[40]).sigma, wanted[[40]])
        np.testing.assert_allclose(solver.solve(interval=wanted[[30, 20]]).sigma, wanted[20:31])
        np.testing.assert_allclose(solver.solve(2, certify=True).sigma, wanted[:2])
        np.testing.assert_allclose(solver.solve(2, which="smallest").sigma, wanted[:-3:-1])


@pytest.mark.parametrize("rows_of_b", [None, 25])
def test_a_wide_pair_is_kept_too(rows_of_b):
    random = np.random.default_rng(2)
    a = random.normal(size=(20, 200))
    b = None if rows_of_b is None else np.vstack([random.normal(size=(20, 20)) @ a, a[:5]])
    solver = Solver(a, b, k=3, which="smallest")
    first = solver.solve()
    assert solver.solve().counts["factorizations"] == 0 < first.counts["factorizations"]
    a *= 2
    np.testing.assert_allclose(solver.solve().sigma, 2 * first.sigma)
    np.testing.assert_allclose(gsvds(a, b, 3, which="smallest").sigma, 2 * first.sigma)


def test_misuse_is_named():
    a, b = pair()
    with pytest.raises(TypeError, match="tolerance is not a keyword"):
        Solver(a, b, tolerance=1e-3)
    solver = Solver(a, b)
    with pytest.raises(ValueError, match="two dimensions"):
        solver.update(A=a[0])
    with pytest.raises(RuntimeError, match="middle of a solve"):
        solver.solve(callback=lambda step: solver.update(A=a))
    with pytest.warns(NotConvergedWarning):
        solver.solve(maxiter=0)
    np.testing.assert_allclose(solver.solve().sigma, values(a, b)[:6])
