"""The manual's command lines and parameter lists, run as they stand there."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp

ROOT = Path(__file__).resolve().parents[3]
PAGES = {page.name: page.read_text() for page in sorted((ROOT / "docs").glob("*.md"))}
# An indented line that calls the command, but for the synopsis.
CALL = re.compile(r"^    ((?:mpirun -n \d+ )?gsvds (?!A \[B\]).*)", re.MULTILINE)
LISTS = [text for page in PAGES.values() for text in re.findall("```xml\n([^`]*)", page)]


def write_operands(gsvds):
    folder, n = gsvds.folder, 6 ** 3  # a cube, for a gradient in three dimensions
    gsvds.save(sp.random(300, n, density=0.05, random_state=1) + sp.eye(300, n))
    subprocess.run(["gzip", "--keep", folder / "A.mtx"], check=True)
    scipy.io.savemat(folder / "GL7d12.mat", {"Problem": {"A": gsvds.a}})
    for name, matrix in (("mass", gsvds.b), ("K", gsvds.a.T @ gsvds.a)):
        scipy.io.mmwrite(folder / name, matrix, precision=17)
    (folder / "solver.xml").write_text(LISTS[0])
    (folder / "pair.petsc").write_bytes(b"".join(map(petsc, (gsvds.a, gsvds.b.tocsr()))))
    for seed, name in enumerate(("cases.csv", "controls.csv")):
        np.savetxt(folder / name, np.random.default_rng(seed).normal(size=(9, 4)), delimiter=",",
                   header="gene1,gene2,gene3,gene4", comments="")
        (folder / "data").mkdir(exist_ok=True)
        shutil.copy(folder / name, folder / "data")


def petsc(matrix):
    integers = [1211216, *matrix.shape, matrix.nnz, *np.diff(matrix.indptr), *matrix.indices]
    return np.array(integers, ">i4").tobytes() + matrix.data.astype(">f8").tobytes()


@pytest.mark.parametrize("page", [name for name, text in PAGES.items() if CALL.search(text)])
def test_the_calls_of_a_page_converge(gsvds, page):
    write_operands(gsvds)
    for call in CALL.findall(PAGES[page]):
        launcher, _, line = call.partition("#")[0].partition("gsvds ")
        needed = "GSVDS_PARALLEL_MUMPS" if "mumps" in line else "GSVDS_MPIRUN"
        if not launcher or needed in os.environ:
            ranks = int(launcher.split()[-1]) if launcher else 0
            assert gsvds.run(line, status=0, ranks=ranks), call


@pytest.mark.skipif("GSVDS_TRILINOS" not in os.environ, reason="needs Trilinos")
@pytest.mark.parametrize("text", LISTS, ids=range(len(LISTS)))
def test_a_parameter_list_is_taken(gsvds, text):
    (gsvds.folder / "list.xml").write_text(text)
    values = gsvds.json("A.mtx B.mtx --params list.xml")["values"]
    exact = gsvds.values()[::-1 if "smallest" in text else 1]
    count = int(re.search(r'Triplets.*value="(\d+)"', text)[1])
    np.testing.assert_allclose(values, exact[:count], rtol=1e-8)
