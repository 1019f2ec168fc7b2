"""The packages' preconditioners for the scalars that Tpetra itself may lack."""

import os

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sp

PACKAGES = os.environ.get("GSVDS_PRECONDITIONERS", "").split()


def gradient(side):
    step = sp.diags([1.0, -1.0], [0, -1], shape=(side + 1, side))
    return sp.vstack([sp.kron(sp.eye(side), step), sp.kron(step, sp.eye(side))])


@pytest.mark.skipif("GSVDS_MPIRUN" not in os.environ, reason="no MPI")
@pytest.mark.parametrize("package", PACKAGES)
@pytest.mark.parametrize("twist, precision", [(0.02j, "double"), (0, "single"), (0.02j, "single")])
def test_every_scalar_is_preconditioned(gsvds, package, twist, precision):
    b = gradient(14) @ sp.diags(np.exp(twist * np.arange(196)))
    gsvds.save(sp.random(220, 196, density=0.2, random_state=1), b)
    line = f"A.mtx B.mtx --nsv 3 --precision {precision} --gram-preconditioner {package}"
    report = gsvds.json(line, ranks=2)
    a, b = gsvds.a.toarray(), b.toarray()
    squares = scipy.linalg.eigvalsh(a.T @ a, b.conj().T @ b)[::-1]
    tolerance = 1e-11 if precision == "double" else 1e-4
    np.testing.assert_allclose(report["values"], np.sqrt(squares[:3]), rtol=tolerance)
    assert package in report["gram_solver"].lower()
    assert report["counts"]["gram_preconditioner"] < 35 * report["counts"]["gram_solves"]


@pytest.mark.skipif("GSVDS_MPIRUN" not in os.environ or "muelu" not in PACKAGES, reason="no MueLu")
def test_without_a_launcher_multigrid_is_passed_over_or_refused(gsvds):
    line = "gallery:identity:1600 gallery:gradient --nsv 1 --backend tpetra --gram-solver iterative"
    np.testing.assert_allclose(gsvds.json(line)["values"], 0.5 / np.sin(np.pi / 80))
    gsvds.run(f"{line} --gram-preconditioner muelu", status=2)
    assert "mpirun -n 1" in gsvds.stderr


@pytest.mark.skipif("muelu" not in PACKAGES or "GSVDS_MPIRUN" not in os.environ, reason="no MueLu")
@pytest.mark.parametrize("unit, contrast", [(1e-9, 1), (1e9, 1), (1, 1e4)])
def test_multigrid_serves_beyond_the_reach_of_single_precision(gsvds, unit, contrast):
    """The columns of an inner square are bound to each other far more than to the rest."""
    b, inside = gradient(40).tocsr(), np.pad(np.ones((16, 16)), 12).ravel()
    b = sp.diags(np.where(abs(b) @ inside == 2, contrast, 1) * unit) @ b
    values = np.r_[5, 4, 3, np.linspace(1, 2, 1597)]
    triangle = np.linalg.qr(b.toarray(), "r")
    triangle[abs(triangle) < 1e-30 * unit] = 0
    gsvds.save(sp.diags(values) @ sp.csr_matrix(triangle), b)
    report = gsvds.json("A.mtx B.mtx --nsv 3 --gram-preconditioner muelu", ranks=2)
    np.testing.assert_allclose(report["values"], values[:3], rtol=1e-9)
    assert report["error_bounds"] and min(report["error_bounds"]) > 0
