"""All values, infinite values, the rank tolerance and the dense method."""

import os

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sp

from test_output import contents

RANKS = [0] + [2] * ("GSVDS_MPIRUN" in os.environ)
A, IMAGINARY = np.random.default_rng(0).standard_normal((2, 31, 20))
# Its null space has dimension 2.
B = np.diff(np.eye(20), 2, axis=0)


def finite_values(a, b):
    """From the sines and cosines of the orthonormal factor of the stacked pair."""
    q = scipy.linalg.orth(np.r_[a, b])
    cosines = scipy.linalg.svdvals(q[:len(a)])
    cosines = cosines[cosines < 1 - 1e-12]
    return cosines / np.sqrt(1 - cosines**2)


@pytest.mark.parametrize("ranks", RANKS)
@pytest.mark.parametrize("a", [A, A + 1j * IMAGINARY, A[:9]], ids=["real", "complex", "wide"])
def test_the_files_of_all_values_give_back_the_pair(gsvds, ranks, a):
    gsvds.save(a, sp.csr_matrix(B))
    report = gsvds.json("A.mtx B.mtx --nsv all --include-infinite --output out --write-x "
                        "--write-v --write-y --write-npz --write-csv", ranks=ranks)
    assert report["values"][:2] == [None, None] and len(report["values"]) == 20
    assert np.isposinf(gsvds.read("sigma")[:2]).all()
    y, alpha, beta = gsvds.read("Y"), gsvds.read("alpha").T, gsvds.read("beta").T
    np.testing.assert_allclose(gsvds.read("U") * alpha @ y.conj().T, a, atol=1e-10)
    np.testing.assert_allclose(gsvds.read("V") * beta @ y.conj().T, B, atol=1e-10)
    np.testing.assert_allclose(y.conj().T @ gsvds.read("X"), np.eye(20), atol=1e-10)
    np.testing.assert_array_equal(np.load(gsvds.folder / "out" / "result.npz")["Y"], y)


@pytest.mark.parametrize("ranks", RANKS)
def test_infinite_values_are_left_out_until_their_flag_is_given(gsvds, ranks):
    gsvds.save(A, sp.csr_matrix(B))
    expected = finite_values(A, B)
    report = gsvds.json("A.mtx B.mtx --nsv all", ranks=ranks)
    np.testing.assert_allclose(report["values"], expected, rtol=1e-9)
    assert report["infinite_values"] == 2
    assert "2 infinite values. --include-infinite" in gsvds.run("A.mtx B.mtx", ranks=ranks)

    table = gsvds.run("A.mtx B.mtx --nsv 3 --include-infinite --output out", ranks=ranks)
    assert "Not listed" not in table
    np.testing.assert_allclose(gsvds.read("sigma").ravel(), [np.inf, np.inf, expected[0]], 1e-9)
    np.testing.assert_allclose(B @ gsvds.read("W")[:, :2], 0, atol=1e-10)


@pytest.mark.parametrize("ranks", RANKS)
def test_the_rank_tolerance_finds_a_null_space_in_rounded_data(gsvds, ranks):
    a, b = (x - x.mean(axis=1, keepdims=True) for x in (A, IMAGINARY))
    gsvds.save(a.round(7), sp.csr_matrix(b.round(7)))
    assert gsvds.json("A.mtx B.mtx --nsv all", ranks=ranks)["common_null_dimension"] == 0
    report = gsvds.json("A.mtx B.mtx --nsv all --rank-tolerance 1e-5", ranks=ranks)
    assert report["common_null_dimension"] == 1
    np.testing.assert_allclose(report["values"], finite_values(a, b), rtol=1e-5)


@pytest.mark.parametrize("ranks", RANKS)
def test_the_dense_method_does_not_iterate(gsvds, ranks):
    assert gsvds.solve_and_check("--method dense", ranks=ranks)["iterations"] == 0


@pytest.mark.parametrize("flags, words", [
    ("--nsv most", "--nsv"), ("--rank-tolerance -1", "--rank-tolerance"),
    ("--include-infinite --which smallest", "infinite"), ("--write-y", "--output")])
def test_a_wrong_request_is_refused(gsvds, flags, words):
    gsvds.run(f"A.mtx B.mtx {flags}", status=2)
    assert words in gsvds.stderr


def test_only_a_y_that_gsvds_wrote_is_replaced(gsvds):
    out = gsvds.folder / "out"
    gsvds.run("A.mtx --output out --write-y")
    gsvds.run("A.mtx --nsv 2 --output out --write-y")
    assert gsvds.read("Y").shape == (100, 2)
    gsvds.run("A.mtx --output out")
    assert "Y.mtx" not in contents(out)

    (gsvds.folder / "B.mtx").rename(out / "Y.mtx")
    before = contents(out)
    gsvds.run("A.mtx --output out --write-y", status=2)
    assert "Y.mtx, which gsvds did not write" in gsvds.stderr and contents(out) == before
    gsvds.run("A.mtx out/Y.mtx --output out")
    assert contents(out)["Y.mtx"] == before["Y.mtx"]
