"""The caller's matrices mean what SciPy takes them to mean, and stay as they are."""

import pickle
import sys

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sp
from scipy.sparse.linalg import LinearOperator

from gsvds import gsvds

REPEATING = ["coo", "csr", "csc", "bsr"]


def with_repeats(form, data):
    """2 x 2, unsorted: data[0] off the diagonal, data[1] and data[2] at (0, 0), data[3] last."""
    if form == "coo":
        return sp.coo_matrix((data, ([0, 0, 0, 1], [1, 0, 0, 1])))
    entries = data.reshape(-1, 1, 1) if form == "bsr" else data
    return getattr(sp, f"{form}_matrix")((entries, [1, 0, 0, 1], [0, 3, 4]))


def freeze(matrix):
    for value in vars(matrix).values():
        for array in value if isinstance(value, tuple) else [value]:
            if isinstance(array, np.ndarray):
                array.flags.writeable = False
    return matrix


@pytest.mark.parametrize("form", REPEATING)
@pytest.mark.parametrize(
    "dtype, entry",
    [("i1", 100), ("u1", 200), ("i2", 30000), ("i4", 2**30), ("i8", 2**62), ("f4", 2.0**127),
     ("f8", 100), ("c16", 100)],
)
@pytest.mark.parametrize("read_only", [False, True])
def test_repeats_add_in_the_precision_of_the_solve(form, dtype, entry, read_only):
    a = with_repeats(form, np.array([0, entry, entry, entry], dtype))
    before = pickle.dumps(freeze(a) if read_only else a)
    np.testing.assert_allclose(gsvds(a, np.eye(2), k=2).sigma, [2.0 * entry, float(entry)])
    assert pickle.dumps(a) == before


@pytest.mark.parametrize("form", REPEATING)
def test_a_repeated_truth_value_counts_once(form):
    a = with_repeats(form, np.array([False, True, True, True]))
    np.testing.assert_allclose(gsvds(a, k=2).sigma, [1, 1])


def test_a_stale_claim_to_be_canonical_is_not_believed():
    b = with_repeats("csr", np.array([0.0, 1, 1, 4]))
    b.has_canonical_format = True
    np.testing.assert_allclose(gsvds(np.eye(2), b, k=2).sigma, [0.5, 0.25])


@pytest.mark.parametrize("form", [*REPEATING, "dia", "lil", "dok"])
@pytest.mark.parametrize("dtype", [np.int8, np.float64])
def test_every_format_may_be_read_only(form, dtype):
    dense = np.arange(-12, 12, dtype=dtype).reshape(6, 4) % 7
    a = freeze(sp.coo_matrix(dense).asformat(form))
    np.testing.assert_allclose(gsvds(a, k=2).sigma, scipy.linalg.svdvals(dense.astype(float))[:2])


@pytest.mark.parametrize("form", REPEATING)
def test_an_index_out_of_range_is_refused(form):
    a = with_repeats(form, np.ones(4))
    (a.row if form == "coo" else a.indices)[0] = 10**6
    with pytest.raises(ValueError, match="ind"):
        gsvds(a, k=1)


def test_dense_arguments_and_products_may_be_read_only():
    def frozen(array):
        array.flags.writeable = False
        return array

    a, eye = frozen(np.diag(np.arange(1.0, 61))), frozen(np.eye(60))
    b = LinearOperator((60, 60), None, matmat=frozen, rmatmat=frozen, dtype=float)
    np.testing.assert_allclose(gsvds(a, b, k=2, w0=eye[:, :3], gram_inverse=eye).sigma, [60, 59])


@pytest.mark.parametrize("unit", [1, 1j])
def test_an_operator_without_a_dtype_has_that_of_its_products(unit):
    class Diagonal(LinearOperator):
        def __init__(self, entries):
            super().__init__(None, (60, 60))
            self.entries = entries

        def _matvec(self, x):
            return self.entries * x.ravel()

        def _rmatvec(self, x):
            return np.conj(self.entries) * x.ravel()

    a = Diagonal(unit * np.arange(1, 61))
    result = gsvds(a, Diagonal(2), k=2, gram_inverse=Diagonal(0.25))
    np.testing.assert_allclose(result.sigma, [30, 29.5])
    assert (result.U.dtype, a.dtype) == (np.result_type(unit, float), None)


@pytest.mark.parametrize("compose", [lambda a: a, lambda a: a.H, lambda a: 0.5 * (a + a)])
@pytest.mark.parametrize("dimensions", [1, 2])
def test_a_function_for_vectors_gets_the_shape_that_it_takes(compose, dimensions):
    weights = np.arange(1.0, 61).reshape((60, 1)[:dimensions])
    a = LinearOperator((60, 60), lambda x: weights * x, lambda y: weights * y, dtype=float)
    result = gsvds(compose(a), k=2)
    np.testing.assert_allclose(result.sigma, [60, 59])
    np.testing.assert_allclose(result.Y, result.X * (1 + result.sigma**2), atol=1e-9)


def test_a_transform_along_the_last_axis_gets_plain_vectors():
    class Filter(LinearOperator):
        def _matvec(self, x):
            return np.fft.ifft(np.arange(64) * np.fft.fft(x))

        _rmatvec = _matvec

    np.testing.assert_allclose(gsvds(Filter(None, (64, 64)), k=2).sigma, [63, 62])


def test_masked_entries_are_not_numbers():
    a = np.ma.masked_equal(np.diag([3.0, 2, -999]), -999)
    for arguments in ({"A": a}, {"A": list(a)}, {"A": np.eye(3), "w0": a}):
        with pytest.raises(ValueError, match="masked entries, 1 in all"):
            gsvds(k=1, **arguments)
    np.testing.assert_allclose(gsvds(a[:2], k=2).sigma, [3, 2])


@pytest.mark.parametrize("name", ["maxiter", "seed"])
def test_integers_may_have_64_bits(name):
    a = sp.diags(np.arange(1.0, 201))
    np.testing.assert_allclose(gsvds(a, k=2, **{name: sys.maxsize}).sigma, [200, 199])
    with pytest.raises(ValueError, match=f"{name} must be .* 64 bits"):
        gsvds(a, k=2, **{name: 2**63})
