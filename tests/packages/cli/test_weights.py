"""The weights and inverses on the command line, against dense LAPACK."""

import os

import numpy as np
import pytest
import scipy.io
import scipy.linalg
import scipy.sparse as sp

BOTH = "A.mtx --left-weight N.mtx --right-weight M.mtx --nsv 3"
RANKS = [0, pytest.param(3, marks=pytest.mark.skipif("GSVDS_MPIRUN" not in os.environ,
                                                     reason="no MPI"))]


def weight(order, beside):
    return sp.diags([np.conj(beside), np.linspace(3, 4, order), beside], [-1, 0, 1], (order, order))


def save(gsvds, **matrices):
    for name, matrix in matrices.items():
        scipy.io.mmwrite(gsvds.folder / name, matrix, precision=17)


def save_weights(gsvds, beside=1.0):
    n, m = weight(gsvds.a.shape[0], beside), weight(gsvds.a.shape[1], -1.0)
    save(gsvds, N=n, M=m)
    return n, m


def values(a, n, m):
    return np.sqrt(scipy.linalg.eigvalsh((a.T @ n @ a).toarray(), m.toarray())[::-1])


@pytest.mark.parametrize("ranks", RANKS)
@pytest.mark.parametrize("precision, tolerance", [("double", 1e-11), ("single", 1e-4)])
@pytest.mark.parametrize("beside, solver", [(1.0, "auto"), (0.6 + 0.8j, "iterative")])
def test_triplets_in_both_weights(gsvds, ranks, precision, tolerance, beside, solver):
    n, m = save_weights(gsvds, beside)
    line = f"{BOTH} --precision {precision} --gram-solver {solver} --output out"
    report = gsvds.json(line, ranks=ranks)
    assert report["complex"] == isinstance(beside, complex)
    sigma, u, w = gsvds.read("sigma").ravel(), gsvds.read("U"), gsvds.read("W")
    np.testing.assert_allclose(sigma, values(gsvds.a, n, m)[:3], rtol=tolerance)
    for left, right in ((gsvds.a @ w, u * sigma), (gsvds.a.T @ n @ u, m @ w * sigma),
                        (u.conj().T @ (n @ u), np.eye(3)), (w.conj().T @ (m @ w), np.eye(3))):
        np.testing.assert_allclose(left, right, atol=10 * tolerance)


@pytest.mark.parametrize("ranks", RANKS)
def test_an_inverse_stands_for_the_right_weight(gsvds, ranks):
    n, m = save_weights(gsvds)
    save(gsvds, C=np.linalg.inv(m.toarray()))
    report = gsvds.json("A.mtx --left-weight N.mtx --right-weight-inverse C.mtx", ranks=ranks)
    np.testing.assert_allclose(report["values"], values(gsvds.a, n, m)[:6], rtol=1e-11)


@pytest.mark.parametrize("ranks", RANKS)
def test_an_approximate_inverse_of_a_serves_the_smallest_values(gsvds, ranks):
    a = sp.diags([-1.2, 2.0, -0.8], [-1, 0, 1], (300, 300))
    save(gsvds, C=a, T=np.linalg.inv(a.toarray() + 1e-3 * np.eye(300)))
    line = "C.mtx --a-inverse T.mtx --which smallest --nsv 2 --gram-solver iterative"
    report = gsvds.json(line, ranks=ranks)
    np.testing.assert_allclose(report["values"], scipy.linalg.svdvals(a.toarray())[:-3:-1], 1e-10)
    assert report["a_inverse"]["rows"] == 300 and report["counts"]["gram_preconditioner"] > 0


def test_a_left_weight_goes_with_b_and_a_gallery_matrix_takes_its_size_from_a(gsvds):
    report = gsvds.json("A.mtx B.mtx --left-weight gallery:b1 --output out --write-v")
    n = sp.diags([1.0, 5.0, 1.0], [-1, 0, 1], (150, 150))
    np.testing.assert_allclose(report["values"], values(gsvds.a, n, gsvds.b @ gsvds.b)[:6], 1e-11)
    np.testing.assert_allclose(gsvds.read("V"), gsvds.b @ gsvds.read("W"), atol=1e-14)


def test_one_file_holds_both_weights(gsvds):
    n, m = save_weights(gsvds)
    scipy.io.savemat(gsvds.folder / "model.mat", {"N": n.tocsc(), "M": m.tocsc()})
    line = "A.mtx --left-weight model.mat --variable-left-weight N --right-weight model.mat"
    gsvds.run(line, status=2)
    assert "--variable-right-weight" in gsvds.stderr
    report = gsvds.json(f"{line} --variable-right-weight M")
    np.testing.assert_allclose(report["values"], values(gsvds.a, n, m)[:6], rtol=1e-11)


def test_every_report_names_the_weights(gsvds):
    save_weights(gsvds)
    table = gsvds.run(f"{BOTH} --report page.html --output out --write-npz")
    for text in (table, (gsvds.folder / "page.html").read_text()):
        assert "Left weight: N.mtx, 150 x 150" in text and "Right weight: M.mtx, 100 x 100" in text
        assert "B: " not in text
    arrays = np.load(gsvds.folder / "out/result.npz")
    assert (arrays["left_weight"], arrays["right_weight"]) == ("N.mtx", "M.mtx")
    report = gsvds.json(BOTH)
    assert report["right_weight"] == {"source": "M.mtx", "rows": 100, "columns": 100,
                                      "entries": 298}
    assert report["b"] is None and report["a_inverse"] is None and "a_inverse" not in arrays


@pytest.mark.parametrize("ranks", RANKS)
def test_a_resumed_solve_has_little_left_to_do(gsvds, ranks):
    line = "gallery:b2:900 --left-weight gallery:b1 --right-weight gallery:laplacian --output out"
    first = gsvds.json(line, ranks=ranks)
    second = gsvds.json(f"{line} --resume out", ranks=ranks)
    np.testing.assert_allclose(second["values"], first["values"], rtol=1e-12)
    assert second["counts"]["a"] < first["counts"]["a"]


@pytest.mark.parametrize("line, message", [
    ("--left-weight M.mtx", "--left-weight M.mtx is 100 x 100, but must be 150 x 150"),
    ("--right-weight A.mtx", "is 150 x 100, but must be 100 x 100: A has 100 columns"),
    ("--right-weight-inverse N.mtx", "--right-weight-inverse N.mtx is 150 x 150"),
    ("--a-inverse M.mtx", "needs a square A"),
    ("B.mtx --right-weight M.mtx", "takes the place of B"),
    ("--right-weight M.mtx --output out --write-v", "--write-v"),
    ("--right-weight-inverse M.mtx --output out --write-v", "--write-v"),
    ("--left-weight N.mtx --report N.mtx", "would replace the operand N.mtx"),
    ("--right-weight gallery:random:100", "the right weight is not Hermitian"),
])
def test_bad_weights_are_refused(gsvds, line, message):
    save_weights(gsvds)
    assert gsvds.run(f"A.mtx {line}", status=2) == ""
    assert message in gsvds.stderr
