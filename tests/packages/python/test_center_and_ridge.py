"""`center` and `ridge`, against dense LAPACK on the matrices that they stand for."""

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sp
from scipy.sparse.linalg import aslinearoperator

from gsvds import Solver, gsvds

FORMS = {"sparse": lambda a: a, "dense": lambda a: a.toarray(), "operator": aslinearoperator}


def counts(rows, columns, seed, unit=1.0):
    """Positive entries, so that the means matter."""
    return sp.csr_matrix(sp.random(rows, columns, 8 / min(rows, columns), random_state=seed)
                         + unit * sp.eye(rows, columns))


def formed(a, b, center=False, ridge=0):
    a, b = (m.toarray() - center * m.toarray().mean(axis=0) for m in (a, b))
    return a, np.vstack([b, ridge * np.eye(b.shape[1])])


def values_of(a, b):
    """The finite ones, descending."""
    infinite = np.linalg.qr(a @ scipy.linalg.null_space(b, 1e-11))[0]
    rest = a - infinite @ (infinite.conj().T @ a)
    return scipy.linalg.svdvals(rest @ np.linalg.pinv(b, 1e-11))[:a.shape[1]]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("unit", [1.0, 1j])
@pytest.mark.parametrize("rows, options", [
    (500, {"center": True}), (500, {"ridge": 0.7}), (40, {"ridge": 0.7}),
    (40, {"center": True, "ridge": 0.7}), (500, {"center": True, "ridge": 3.0})])
def test_the_triplets_are_those_of_the_formed_pair(form, unit, rows, options):
    a, b = counts(450, 300, 1, unit), counts(rows, 300, 2, unit)
    result = gsvds(FORMS[form](a), FORMS[form](b), 4, **options)
    a, b = formed(a, b, **options)
    assert result.converged
    np.testing.assert_allclose(result.sigma, values_of(a, b)[:4], rtol=1e-10)
    np.testing.assert_allclose(a @ result.W, result.U * result.sigma, atol=1e-9)
    np.testing.assert_allclose(b[:rows] @ result.W, result.V, atol=1e-9)
    np.testing.assert_allclose(result.Y, (a.conj().T @ a + b.conj().T @ b) @ result.X, atol=1e-8)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("request_, pick", [
    ({"k": 3, "which": "smallest"}, lambda s: s[:-4:-1]),
    ({"k": 3, "target": 1.0}, lambda s: s[np.argsort(abs(s - 1))[:3]]),
    ({"interval": (1.0, 1.05)}, lambda s: s[(1 <= s) & (s <= 1.05)]),
    ({"k": "all"}, lambda s: s)])
def test_every_selection_takes_them(form, request_, pick):
    a, b = counts(260, 150, 3), counts(240, 150, 4)
    result = gsvds(FORMS[form](a), FORMS[form](b), center=True, ridge=0.3, **request_)
    np.testing.assert_allclose(result.sigma, pick(values_of(*formed(a, b, True, 0.3))), rtol=1e-9)


def test_indicators_lose_a_rank_when_they_are_centred():
    groups = np.arange(1200) % 400
    a, b = counts(700, 400, 5), sp.csr_matrix((np.ones(1200), (np.arange(1200), groups)))
    result = gsvds(a, b, 3, center=True, gram_solver="cholmod")
    assert result.infinite_values == 1
    np.testing.assert_allclose(result.sigma, values_of(*formed(a, b, True))[:3], rtol=1e-10)


@pytest.mark.parametrize("form", ["sparse", "dense"])
def test_a_large_mean_costs_no_digits(form):
    a = counts(900, 400, 6).tolil()
    a[:, 7] = np.random.default_rng(0).integers(0, 9, (900, 1))
    expected = scipy.linalg.svdvals(a.toarray() - a.toarray().mean(axis=0))[:3]
    a[:, 7] = a[:, 7].toarray() + 2.0**40
    np.testing.assert_allclose(gsvds(FORMS[form](a.tocsr()), k=3, center=True).sigma, expected,
                               rtol=1e-11)


def test_a_matrix_too_large_to_form_is_centred():
    a = sp.diags(np.r_[9.0, 7.0, np.ones(199_998)])
    np.testing.assert_allclose(gsvds(a, k=2, center=True).sigma, [9, 7], rtol=1e-4)


def test_a_kept_solver_follows_a_change_of_either():
    a, b = counts(450, 300, 7), counts(420, 300, 8)
    solver = Solver(a, b, k=2)
    for options in ({}, {"center": True}, {"ridge": 1.0}, {"ridge": 2.0}, {}):
        np.testing.assert_allclose(solver.solve(**options).sigma,
                                   values_of(*formed(a, b, **options))[:2], rtol=1e-10)


@pytest.mark.parametrize("options, message", [
    ({"ridge": -1}, "ridge"), ({"ridge": np.inf}, "ridge"),
    ({"ridge": 1, "right_weight": np.eye(3)}, "add its square"),
    ({"ridge": 1, "rank_tolerance": 0.1}, "exclude each other"),
    ({"center": True, "a_inverse": np.eye(3), "which": "SM"}, "no a_inverse")])
def test_a_bad_combination_is_named(options, message):
    with pytest.raises(ValueError, match=message):
        gsvds(np.diag([1.0, 2, 3]), k=1, **options)
