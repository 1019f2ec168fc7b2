"""--center and --ridge on every path, against dense LAPACK on the pair that they stand for."""

import os

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sp

PATHS = [(0, ""), (0, "--gram-solver iterative")]
if "GSVDS_MPIRUN" in os.environ:
    PATHS += [(2, "--block-size 6"), (2, "--gram-solver iterative")]


@pytest.mark.parametrize("ranks, flags", PATHS)
@pytest.mark.parametrize("rows, ridge", [(400, 0), (40, 0.5)])
def test_the_files_hold_the_triplets_of_the_formed_pair(gsvds, ranks, flags, rows, ridge):
    gsvds.save(*(sp.random(m, 250, 0.03, random_state=m) + sp.eye(m, 250) for m in (380, rows)))
    report = gsvds.json(f"A.mtx B.mtx --center --ridge {ridge} --nsv 3 --output out --write-v "
                        f"--write-x --write-y {flags}", ranks=ranks)
    a, b = (x.toarray() - x.toarray().mean(axis=0) for x in (gsvds.a, gsvds.b))
    gram = b.T @ b + ridge**2 * np.eye(250)
    squares = scipy.linalg.eigvalsh(a.T @ a, gram)[:-4:-1]
    np.testing.assert_allclose(report["values"], np.sqrt(squares), rtol=1e-10)
    np.testing.assert_allclose(gsvds.read("V"), b @ gsvds.read("W"), atol=1e-10)
    np.testing.assert_allclose(gsvds.read("Y"), (a.T @ a + gram) @ gsvds.read("X"), atol=1e-8)
