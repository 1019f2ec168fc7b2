"""The pairs to solve: matrices from a folder, or generated ones."""

from __future__ import annotations

import sys
import tarfile
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Callable

import numpy as np
import scipy.io
import scipy.sparse as sp
from scipy.sparse.linalg import LinearOperator

Matrix = Any  # SciPy ships no type information
Array = Any

SUFFIXES = (".mtx", ".mtx.gz", ".mat", ".tar.gz")
PAPER_MATRICES = ("plat1919", "rosen10", "GL7d12", "3elt_dual", "fv1", "shuttle_eddy", "nopoly",
                  "flower_5_4", "barth5", "L-9", "crack_dual", "rel8")


class BenchError(Exception):
    """A request that cannot be met; the message is for the user."""


@dataclass(frozen=True)
class Pair:
    a: Matrix
    b: Matrix
    which: str = "largest"
    nullity: int = 0  # of B: 1 for the constants, or 0
    nsv: int = 35  # unless the command line says otherwise
    through_python: bool = False  # gsvds is called as a package, not as a command
    a_is_operator: bool = False  # the solvers may only apply A
    peers: tuple[str, ...] = ()  # the only ones worth running, if not all that can take it

    @property
    def is_dense(self) -> bool:
        return not sp.issparse(self.a)


# By name. A pair is built only when its turn comes.
Suite = dict[str, Callable[[], Pair]]


def b1(n: int) -> Matrix:
    return (5 * sp.eye(n) + sp.eye(n, k=1) + sp.eye(n, k=-1)).tocsr()


def b2(n: int) -> Matrix:
    return (sp.eye(n + 1, n) - sp.eye(n + 1, n, k=-1)).tocsr()


def gradient(side: int, free: bool = False) -> Matrix:
    """On a square grid, with zero boundary values or, if `free`, with none."""
    line = b2(side - 1).T if free else b2(side)
    return sp.vstack([sp.kron(sp.eye(side), line), sp.kron(line, sp.eye(side))], format="csr")


def laplacian(side: int) -> Matrix:
    return (gradient(side).T @ gradient(side)).tocsr()


def random_sparse(m: int, n: int, per_row: int, seed: int) -> Matrix:
    """Gaussian entries within 2000 columns of the diagonal, wrapping around."""
    generator = np.random.default_rng(seed)
    diagonal = np.arange(m)[:, None] * n // m
    columns = (diagonal + generator.integers(-2000, 2000, (m, per_row))) % n
    offsets = per_row * np.arange(m + 1)
    a = sp.csr_matrix((generator.standard_normal(m * per_row), columns.ravel(), offsets), (m, n))
    a.sum_duplicates()
    return a


def rough(a: Matrix, seed: int) -> Matrix:
    """Scales each row at random, as a varying coefficient does."""
    return (sp.diags(np.random.default_rng(seed).uniform(0.5, 2, a.shape[0])) @ a).tocsr()


def long_pair(n: int) -> Pair:
    return Pair(random_sparse(3 * n // 2, n, 6, seed=3), b1(n))


def read_matrix(path: Path) -> Matrix:
    """A real matrix as the SuiteSparse collection hands it out, transposed if it is wide."""
    try:
        if path.name.endswith(".mat"):
            stored = scipy.io.loadmat(path)["Problem"]["A"].item()
        elif path.name.endswith(".tar.gz"):
            with tarfile.open(path) as archive:
                stored = scipy.io.mmread(archive.extractfile(f"{_stem(path)}/{_stem(path)}.mtx"))
        else:
            stored = scipy.io.mmread(str(path))
    except Exception as error:  # SciPy's readers raise many kinds
        raise BenchError(f"cannot read {path}: {error}") from error
    if np.iscomplexobj(stored):
        raise BenchError(f"{path} is complex, and the peers are built for real scalars")
    a = sp.csr_matrix(stored, dtype=float)
    return a if a.shape[0] >= a.shape[1] else a.T.tocsr()


def _stem(path: Path) -> str:
    return next((path.name.removesuffix(end) for end in SUFFIXES if path.name.endswith(end)), "")


def _pair(make_a: Callable[[], Matrix], make_b: Callable[[int], Matrix]) -> Pair:
    a = make_a()
    return Pair(a, make_b(a.shape[1]))


def _with_b1_and_b2(matrices: dict[str, Callable[[], Matrix]]) -> Suite:
    return {f"{name}/{label}": partial(_pair, make_a, make_b)
            for label, make_b in (("B1", b1), ("B2", b2)) for name, make_a in matrices.items()}


def _from_folder(folder: Path, papers_only: bool) -> Suite:
    if not folder.is_dir():
        raise BenchError(f"{folder} is not a folder")
    files = {_stem(path): path for path in sorted(folder.iterdir()) if _stem(path)}
    names = [name for name in PAPER_MATRICES if name in files] if papers_only else list(files)
    if not names:
        wanted = "none of " + ", ".join(PAPER_MATRICES) if papers_only else "no matrix"
        raise BenchError(f"{folder} holds {wanted} as a file ending in {', '.join(SUFFIXES)}")
    return _with_b1_and_b2({name: partial(read_matrix, files[name]) for name in names})


GENERATED: dict[str, Suite] = {
    "gallery": _with_b1_and_b2({
        "random": lambda: random_sparse(9000, 6000, 5, seed=4),
        "narrow": lambda: random_sparse(9000, 1000, 4, seed=5),
        "stencil": lambda: rough(laplacian(100), seed=6),
    }),
    "large": {
        "tall": lambda: Pair(random_sparse(345688, 12347, 2, seed=1), b1(12347)),
        "grid": lambda: Pair(random_sparse(120000, 90000, 8, seed=2), gradient(300)),
        "long": lambda: long_pair(200000),
    },
    "beyond": {
        "singular-b": lambda: Pair(rough(laplacian(320) + sp.eye(320 * 320), seed=7),
                                   gradient(320, free=True), nullity=1),
        "smallest": lambda: Pair(rough(gradient(320), seed=8), b1(320 * 320), which="smallest"),
    },
}
SUITES = ("paper", "folder", *GENERATED)


def suite(name: str, folder: Path | None) -> Suite:
    if name in GENERATED:
        return GENERATED[name]
    if folder is None:
        print("No folder of matrices was given: using gallery problems.", file=sys.stderr)
        return GENERATED["gallery"]
    return _from_folder(folder, papers_only=name == "paper")


def save(a: Matrix, b: Matrix, folder: Path) -> list[str]:
    """Writes the pair in a format that gsvds and the peers both read, and returns the paths."""
    folder.mkdir(parents=True, exist_ok=True)
    paths = []
    for name, matrix in (("A", a), ("B", b)):
        if sp.issparse(matrix):
            paths.append(f"{folder}/{name}.npz")
            sp.save_npz(paths[-1], matrix.tocsr().sorted_indices(), compressed=False)
        else:
            paths.append(f"{folder}/{name}.npy")
            np.save(paths[-1], matrix)
    return paths


def load(path: str) -> Matrix:
    return np.load(path) if path.endswith(".npy") else sp.load_npz(path)


def as_operator(a: Matrix) -> Matrix:
    return LinearOperator(a.shape, a.dot, a.T.dot, a.dot, float, a.T.dot)


def is_identity(b: Matrix) -> bool:
    return bool(sp.issparse(b) and b.shape == (b.nnz, b.nnz) and (b.diagonal() == 1).all())
