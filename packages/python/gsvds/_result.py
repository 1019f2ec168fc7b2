"""What a solve returns."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Iterator, Optional

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.linalg import aslinearoperator

from ._blocks import block_product

LISTED_VALUES = 12  # two lines of them; of more, a repr shows only the ends


class NotConvergedWarning(RuntimeWarning):
    """The result holds the approximations reached, not converged triplets."""


@dataclass(frozen=True)
class Progress:
    """The state after one iteration.

    `residual` is the largest among the wanted triplets, and `values` approximate the first of them.
    """

    iteration: int
    converged: int
    block_size: int
    residual: float
    seconds: float
    values: list[float] = field(default_factory=list, repr=False, hash=False)


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """Triplets with ``A W = U diag(sigma)`` and ``A^H N U = M W diag(sigma)``, most wanted first.

    ``U`` is orthonormal in the left weight N, and ``W`` in M. ``V = B W`` is empty where a right
    weight stands for B. It unpacks as ``U, sigma, W``. An infinite value has ``A w = u`` and
    ``B w = 0``.

    Attributes
    ----------
    status, reason
        "converged", "max_iterations", "stagnated", "stopped" or "non_finite", and a sentence.
    residuals
        For each triplet, the larger of its two scaled residuals.
    error_bounds
        For each value, a bound on its distance from a true one; None where none is available.
    none_missed
        Whether a search from fresh random vectors has shown that no wanted value is missing.
    certified
        Whether an inertia count has proved that.
    common_null_dimension
        The dimension of the null space that A and B share. ``W`` is orthogonal to it.
    infinite_values, zero_values
        Beyond that, the dimensions of the null spaces of B and, with ``which="smallest"``, of A.
    operator_accuracy
        The relative error of a product with an inexact operator; 0 if all are exact.
    total_energy, total_is_estimate
        With `energy`: the sum of the squares of all finite values, and whether it is estimated.
    column_labels, row_labels
        From data frames: the labels of the rows of ``W``, and of ``U``. Otherwise None.
    counts, seconds
        How many vectors each operator was applied to, and where the time went.
    """

    sigma: NDArray[Any]
    U: NDArray[Any]
    W: NDArray[Any]
    status: str
    reason: str
    residuals: NDArray[np.float64]
    error_bounds: Optional[NDArray[np.float64]]
    infinite_values: int
    zero_values: int
    iterations: int
    tolerance: float
    history: list[Progress]
    counts: dict[str, int]
    seconds: dict[str, float]
    none_missed: bool = False
    certified: bool = False
    common_null_dimension: int = 0
    V: NDArray[Any] = field(default_factory=lambda: np.empty((0, 0)))
    operator_accuracy: float = 0
    total_energy: float = 0
    total_is_estimate: bool = False
    column_labels: Any = None
    row_labels: Any = None

    def __repr__(self) -> str:
        outcome = "converged" if self.converged else f"NOT CONVERGED ({self.status})"
        lines = [f"Result: {_counted(len(self.sigma), 'triplet')}, {outcome} after "
                 f"{_counted(self.iterations, 'iteration')}"]
        if not self.converged:
            lines.append(f"reason: {self.reason}")
        lines.append("sigma: " + np.array2string(
            self.sigma, precision=6, threshold=LISTED_VALUES, prefix="  sigma: "))
        v = vars(self).get("V", self.W)
        lines.append(f"U: {self.U.shape}, W: {self.W.shape}, V: {v.shape}, {self.W.dtype}")
        if len(self.sigma) > 0:
            lines.append(f"largest residual: {self.residuals.max():.1e}, "
                         f"tolerance: {self.tolerance:.1e}")
        infinite = self.infinite_values - int(np.isinf(self.sigma).sum())
        left_out = [_counted(count, noun) for count, noun in (
            (infinite, "infinite value"), (self.zero_values, "zero value"),
            (self.common_null_dimension, "common null direction")) if count > 0]
        if left_out:
            lines.append("left out: " + ", ".join(left_out))
        if 0 < infinite == self.infinite_values:
            lines.append("include_infinite=True gives the infinite values with the largest")
        if self.certified:
            lines.append("certified: no wanted value is missing")
        return "\n  ".join(lines)

    def __iter__(self) -> Iterator[NDArray[Any]]:
        return iter((self.U, self.sigma, self.W))

    @property
    def converged(self) -> bool:
        return self.status == "converged"

    @property
    def alpha(self) -> NDArray[Any]:
        """With ``sigma = alpha / beta`` and ``alpha**2 + beta**2 = 1``."""
        return np.asarray(np.divide(self.sigma, np.hypot(1, self.sigma),
                                    out=np.ones_like(self.sigma), where=~np.isinf(self.sigma)))

    @property
    def beta(self) -> NDArray[Any]:
        return np.asarray(1 / np.hypot(1, self.sigma))

    @property
    def X(self) -> NDArray[Any]:
        """With ``A X = U diag(alpha)`` and ``B X = V diag(beta)``."""
        return np.asarray(self.W * (self.beta + np.isinf(self.sigma)))

    @cached_property
    def Y(self) -> NDArray[Any]:
        """``(A^H N A + M) X``. With all values, ``A = U diag(alpha) Y^H``, and likewise for B.

        It is computed at its first use, from the matrices that were solved with.
        """
        if "_operands" not in vars(self):
            raise ValueError("Y takes A and B, which a copied result lacks; use Y before copying")
        matrices, is_hermitian, is_centered, ridge = vars(self)["_operands"]
        if len(self.sigma) == 0:
            return self.W

        def product(name: str, x: NDArray[Any], adjoint: bool = False) -> NDArray[Any]:
            if name not in matrices:
                return x
            apply = block_product(aslinearoperator(matrices[name]), adjoint)
            if is_centered and name in ("A", "B"):
                return np.asarray(apply(_centered(x)) if adjoint else _centered(apply(x)))
            return np.asarray(apply(x))

        x, alpha = self.X, self.alpha
        y = product("A", product("left_weight", self.U), not is_hermitian)
        if "right_weight_inverse" in matrices and not matrices.keys() & {"B", "right_weight"}:
            if not alpha.all():
                raise ValueError("Y takes the right weight itself where a value is zero")
            y = y / alpha
        else:
            y = y * alpha + product("right_weight", product("B", product("B", x), True))
            y += ridge**2 * x
        # Y^H X = I, unless a matrix has been changed in place.
        lengths = np.linalg.norm(x, axis=0) * np.linalg.norm(y, axis=0)
        allowed = np.sqrt(self.tolerance) + self.tolerance * lengths
        if self.converged and (abs((y.conj() * x).sum(axis=0) - 1) > allowed).any():
            raise ValueError("A or B has changed since the solve; use Y before changing them")
        return np.asarray(y, self.W.dtype)

    if not TYPE_CHECKING:  # which would then let any name pass
        def __getattr__(self, name):
            """Without a B, V is a copy of W, and is made at its first use."""
            if name != "V":
                raise AttributeError(f"a Result has no attribute {name!r}")
            return vars(self).setdefault("V", self.W.copy("F"))

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_operands"}


def with_operands(result: Result, matrices: dict[str, Any], options: dict[str, Any]) -> Result:
    """Lets the result compute Y."""
    vars(result)["_operands"] = (matrices, options.get("hermitian"), options.get("center"),
                                 options.get("ridge") or 0)
    return result


def _centered(x: NDArray[Any]) -> NDArray[Any]:
    return np.asarray(x - x.mean(axis=0))


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
