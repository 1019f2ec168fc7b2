"""`svds`, against SciPy's function and dense LAPACK."""

import doctest
import inspect

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sp
import scipy.sparse.linalg as theirs

from gsvds import NotConvergedWarning, _svds, svds
from triplets import scattered

A = scattered(90, 60, 5, seed=1) + sp.eye(90, 60)
SLOW = sp.diags([1.0, 5.0, 1.0], [-1, 0, 1], shape=(3000, 3000))


def assert_triplets(a, answer, values):
    u, s, vh = answer
    np.testing.assert_allclose(s, values, atol=1e-11)
    for left, right in ((a @ vh.conj().T, u * s), (a.conj().T @ u, vh.conj().T * s),
                        (u.conj().T @ u, np.eye(len(s))), (vh @ vh.conj().T, np.eye(len(s)))):
        np.testing.assert_allclose(left, right, atol=1e-10)


def test_the_arguments_are_scipys():
    ours = inspect.signature(svds).parameters
    for place, (name, given) in enumerate(inspect.signature(theirs.svds).parameters.items()):
        assert ours[name].default == given.default
        assert name in ("rng", "random_state") or list(ours)[place] == name


@pytest.mark.parametrize("form", [sp.csr_matrix, sp.csr_matrix.toarray, theirs.aslinearoperator])
@pytest.mark.parametrize("a", [A, A.T.tocsr(), (A + 1j * sp.eye(90, 60, 1)).T.tocsr()])
@pytest.mark.parametrize("which, part", [("LM", slice(-4, None)), ("SM", slice(4))])
def test_the_values_ascend(form, a, which, part):
    values = scipy.linalg.svdvals(a.toarray())[::-1]
    assert_triplets(a, svds(form(a), 4, which=which, v0=np.ones(60)), values[part])


@pytest.mark.parametrize("wanted", [True, False, "u", "vh"])
@pytest.mark.parametrize("dtype", [np.float32, np.complex128, int])
def test_the_results_have_the_shapes_and_types_of_scipys(wanted, dtype):
    a = (10 * A.T).astype(dtype)
    ours = svds(a, 3, return_singular_vectors=wanted)
    given = theirs.svds(a.asfptype().astype(float if dtype is int else dtype), 3,
                        return_singular_vectors=wanted)
    for x, y in zip(ours, given) if wanted else [(ours, given)]:
        assert (x is None) == (y is None)
        if x is not None:
            assert (x.shape, x.dtype) == (y.shape, y.dtype)
            np.testing.assert_allclose(abs(x), abs(y), rtol=1e-3, atol=1e-3)


@pytest.mark.parametrize("rank, k, which",
                         [(58, 4, "SM"), (3, 5, "SM"), (3, 5, "LM"), (0, 2, "SM")])
def test_zeros_count_as_values(rank, k, which):
    a = A @ sp.diags((np.arange(60) < rank) * 1.0)
    values = scipy.linalg.svdvals(a.toarray())[::-1]
    assert_triplets(a, svds(a, k, which=which), values[:k] if which == "SM" else values[-k:])


@pytest.mark.parametrize("state", [int, np.random.RandomState, np.random.default_rng])
def test_a_random_state_repeats_its_result(state):
    first = svds(A, random_state=state(5), tol=1e-16, ncv=20, solver="propack")
    np.testing.assert_array_equal(first[0], svds(A, rng=state(5))[0])


@pytest.mark.parametrize("keywords", [
    {"which": "lm"}, {"maxiter": 1e3}, {"solver": "LOBPCG"}, {"random_state": np.random},
    {"solver": "propack", "v0": np.ones(90)}, {"solver": "propack", "v0": np.ones(60)},
    {"v0": 1j * np.ones(60)}, {"v0": np.zeros(60)}, {"maxiter": 10**30}])
@pytest.mark.parametrize("a", [A, A.T])
def test_scipys_spellings_are_taken(a, keywords):
    assert_triplets(a, svds(a, 3.0, **keywords), scipy.linalg.svdvals(a.toarray())[2::-1])


def test_a_start_overrules_the_random_state():
    first, second = (svds(SLOW, 2, v0=np.arange(3000.0), random_state=seed) for seed in (1, 2))
    np.testing.assert_array_equal(first[0], second[0])


@pytest.mark.parametrize("tol", [1e-4, 1e-3, 1e-2, 1e-1])
def test_each_residual_is_below_the_square_of_tol_times_its_value(tol):
    a = scattered(900, 400, 8, seed=2) @ sp.diags(np.r_[1e3, np.ones(399)])
    u, s, vh = svds(a, tol=tol)
    assert (np.linalg.norm(a.T @ u - vh.T * s, axis=0) <= tol**2 * s).all()


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_the_default_is_near_the_rounding_level(dtype):
    a = scattered(9000, 4000, 8, seed=2).astype(dtype)
    u, s, vh = svds(theirs.aslinearoperator(a))
    assert np.linalg.norm(a.T @ u - vh.T * s, axis=0).max() < 70 * np.finfo(dtype).eps * s[-1]


def test_products_in_single_precision_are_no_failure():
    single = A.astype("f4")
    a = theirs.LinearOperator(A.shape, lambda x: single @ x.astype("f4"),
                              lambda y: single.T @ y.astype("f4"), dtype=float)
    np.testing.assert_allclose(svds(a, 2)[1], scipy.linalg.svdvals(A.toarray())[1::-1], rtol=1e-5)


def test_as_many_restarts_as_arpack_needs_are_enough():
    a = theirs.aslinearoperator(sp.diags(0.7 ** np.arange(400.0)))
    np.testing.assert_allclose(svds(a, maxiter=1)[1], theirs.svds(a, maxiter=1, v0=np.ones(400))[1])


def test_not_converging_is_told_as_scipy_does():
    with pytest.raises(theirs.ArpackNoConvergence):
        svds(SLOW, 2, maxiter=0)
    with pytest.raises(np.linalg.LinAlgError):
        svds(SLOW, 2, maxiter=0, solver="propack")
    with pytest.warns(NotConvergedWarning):
        assert len(svds(SLOW, 2, maxiter=0, solver="lobpcg")[1]) == 2


@pytest.mark.parametrize("name, value", [
    ("k", 0), ("k", 61), ("k", 2.5), ("which", "LA"), ("tol", -1), ("solver", "magic"),
    ("v0", np.ones(90)), ("return_singular_vectors", "v"), ("maxiter", -1), ("maxiter", 5.5)])
def test_a_bad_argument_is_named(name, value):
    with pytest.raises(ValueError, match=f"^{name} must"):
        svds(A, **{name: value})


def test_the_example_in_the_docstring():
    assert doctest.testmod(_svds) == (0, 2)
