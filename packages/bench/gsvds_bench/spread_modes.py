"""Vibration modes and the smallest values of a stiffness matrix, for the distributed benchmark."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import reduce
from typing import Sequence

import numpy as np
import scipy.sparse as sp

from .accuracy import Judge
from .problems import Array, Matrix, Pair, is_identity
from .spread_cases import GAMG, HYPRE, MUELU, davidson
from .spread_peers import Anasazi, Slepc

PEERS = ("gd", "lobpcg", "anasazi")
STIFFNESS_NORM = 4  # of elements of unit size, whose mass matrix has the norm 1


def elements(sides: Sequence[int]) -> tuple[Matrix, Matrix]:
    """K and M of multilinear elements of unit size, on a box with so many interior nodes."""
    def product(differentiated: int | None) -> Matrix:
        lines = [sp.diags([-1.0, 2.0, -1.0] if axis == differentiated else [1 / 6, 2 / 3, 1 / 6],
                          [-1, 0, 1], (side, side)) for axis, side in enumerate(sides)]
        return reduce(lambda x, y: sp.kron(x, y, format="csr"), lines)

    return reduce(sp.csr_matrix.__add__, map(product, range(len(sides)))), product(None)


def eigenvalues(sides: Sequence[int], with_mass: bool) -> Array:
    """Of (K, M) or of K, ascending. Products of sines are the eigenvectors of both."""
    angles = np.meshgrid(*(np.pi * np.arange(1, side + 1) / (side + 1) for side in sides))
    masses = (2 + np.cos(angles)) / 3
    ratios = np.sum(4 * np.sin(np.array(angles) / 2)**2 / masses, axis=0)
    return np.sort(ratios if with_mass else ratios * masses.prod(axis=0), axis=None)


class ModeJudge(Judge):
    """For the pair (K, M). The values are those that gsvds gives: the eigenvalues if M is the
    identity, and otherwise the reciprocals of their roots."""

    def __init__(self, pair: Pair, lowest: Array, tolerance: float) -> None:
        self.power = 1 if is_identity(pair.b) else -0.5
        super().__init__(replace(pair, which="smallest" if self.power > 0 else "largest"),
                         exact=lowest**self.power)
        self.tolerance = tolerance

    def examine(self, w: Array, values: Array = None, u: Array = None) -> tuple[Array, float]:
        """The residual is the backward error of an eigenpair, which is gsvds's right residual."""
        kw, mw = self.pair.a @ w, self.pair.b @ w
        gram = w.T @ mw
        squares = gram.diagonal()
        if values is None:
            values = (np.sum(w * kw, axis=0) / squares)**self.power
        if not np.max(abs(gram / np.sqrt(np.outer(squares, squares)) - np.eye(len(values)))
                      ) <= self.orthogonality:
            return values, np.inf
        lowest = values**(1 / self.power)
        scales = (self.norm_a + lowest * self.norm_b) * np.linalg.norm(w, axis=0)
        return values, float(np.max(np.linalg.norm(kw - mw * lowest, axis=0) / scales))


@dataclass(frozen=True)
class Case:
    sides: tuple[int, ...]
    with_mass: bool
    tolerance: float = 0  # the default of gsvds
    fastest: str = "anasazi"

    @property
    def nsv(self) -> int:
        return 10 if self.with_mass else 6

    @property
    def required(self) -> float:
        return self.tolerance or 1e-14 * math.sqrt(math.prod(self.sides))

    def judge(self) -> ModeJudge:
        k, m = elements(self.sides)
        pair = Pair(k, m if self.with_mass else sp.identity(k.shape[0], format="csr"), nsv=self.nsv)
        return ModeJudge(pair, eigenvalues(self.sides, self.with_mass)[:self.nsv], self.required)

    def operands(self, files: Sequence[str]) -> list[str]:
        """For gsvds, from the files of K and any M."""
        tolerance = ["--tol", str(self.tolerance)]
        if not self.with_mass:
            return [files[0], "--hermitian", *tolerance]
        return [f"gallery:identity:{math.prod(self.sides)}", "--right-weight", files[0],
                "--left-weight", files[1], *tolerance]

    @property
    def peers(self) -> dict[str, Slepc | Anasazi]:
        """Their absolute residuals are then nearly the backward errors that are required."""
        first = STIFFNESS_NORM * self.required
        multigrid, width = (HYPRE, 2) if len(self.sides) == 2 else (GAMG, 1)
        lowest = f"-eps_smallest_real -eps_conv_abs -st_ksp_type preonly {multigrid}"
        solver, parameters = davidson(1, 14, 7)
        absolute = {"Which": "SR", "Relative Convergence Tolerance": False,
                    "Relative Locking Tolerance": False}
        return {"gd": Slepc(first, f"-eps_type gd -eps_gd_blocksize {width} {lowest}"),
                "lobpcg": Slepc(first, f"-eps_type lobpcg -eps_lobpcg_blocksize 4 {lowest}"),
                "anasazi": Anasazi(first, solver, {**parameters, **absolute}, MUELU, locking=1)}


PLANE, BOX = (400, 425), (40, 44, 46)
CASES = {
    "modes-2d/1e-6": Case(PLANE, True, 1e-6),
    "modes-2d/default": Case(PLANE, True),
    "modes-3d/1e-6": Case(BOX, True, 1e-6),
    "modes-3d/default": Case(BOX, True),
    "smallest-2d": Case(PLANE, False),
    "smallest-3d": Case(BOX, False),
}


def refinements() -> dict[str, Case]:
    """The cases of the default tolerance, each also with sides a quarter and half as long. The
    tolerance stays, though the default depends on the size."""
    meshes = {}
    for name, case in CASES.items():
        for factor in () if case.tolerance else (4, 2, 1):
            sides = tuple(side // factor for side in case.sides)
            meshes[f"{name.partition('/')[0]}/{'x'.join(map(str, sides))}"] = replace(
                case, sides=sides, tolerance=case.required)
    return meshes
