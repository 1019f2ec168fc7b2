"""Regularized solutions of A x = data, as filtered sums over the largest triplets of (A, L).

The terms are those of Hansen, "Rank-Deficient and Discrete Ill-Posed Problems", SIAM, 1998.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from numbers import Real
from typing import Any, Optional, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._filters import RULES, Expansion
from ._frames import agreed_labels, row_labels
from ._operands import Matrix, as_columns, as_matrix
from ._result import Result
from ._solver import OPERANDS, Solver, warned_of

FIRST_COUNT = 32  # fewer triplets would cost nearly as much
FEW_VALUES = 500  # all of so many take a fraction of a second
SHARE_FOR_ALL = 0.25  # beyond this share of the values, the dense decomposition is the cheaper
# These would change the problem, or which triplets are found.
NOT_PASSED_ON = {"k", "which", "target", "interval", "energy", "include_infinite", "center",
                 "ridge", *OPERANDS}


@dataclass(frozen=True, eq=False)
class Regularized:
    """A regularized solution, and what its parameter was chosen from.

    Attributes
    ----------
    x
        The solution.
    parameter
        Tikhonov's lambda, or the number of finite triplets that the truncation keeps.
    converged
        Whether the triplets have converged.
    triplets, coefficients
        The `Result` that was used, infinite values first, and ``U^H data``: a Picard plot.
    parameters, residual_norms, seminorms
        ``|A x - data|`` and ``|L x|`` for a range of parameters: an L-curve.
    """

    x: NDArray[Any] = field(repr=False)
    parameter: float
    converged: bool
    triplets: Result = field(repr=False)
    coefficients: NDArray[Any] = field(repr=False)
    parameters: NDArray[Any] = field(repr=False)
    residual_norms: NDArray[Any] = field(repr=False)
    seminorms: NDArray[Any] = field(repr=False)


def regularize(
    A: Matrix,
    L: Optional[Matrix],
    data: ArrayLike,
    parameter: Union[str, float, None] = None,
    *,
    noise: Optional[float] = None,
    truncate: bool = False,
    accuracy: float = 1e-3,
    **options: Any,
) -> Regularized:
    """Minimizes ``|A x - data|^2 + parameter^2 |L x|^2``, or truncates the GSVD of (A, L).

    The part of x in the null space of `L` is fitted without a penalty.

    Parameters
    ----------
    A, L : sparse matrix, array or LinearOperator
        As `A` and `B` of `gsvds`. ``L=None`` is the identity.
    data : array
        One number for each row of `A`.
    parameter : "gcv", "discrepancy", "lcurve" or a number, optional
        The rule that chooses the parameter, or the parameter itself. The default is "discrepancy"
        if `noise` is given, and otherwise "gcv", for generalized cross-validation.
    noise : float, optional
        The norm of the error in `data`, to which the discrepancy principle fits the residual.
    truncate : bool
        Keep the largest triplets whole and drop the rest. The parameter is then their number.
    accuracy : float
        The triplets that are not computed may change Tikhonov's ``L x`` by this share of its norm.
    **options
        Keywords of `gsvds` that say how to solve, such as `tol` or `null_space`.

    Raises
    ------
    ValueError
        For bad arguments, if no solution fits as well as `noise` asks, or if the L-curve has no
        corner.

    Examples
    --------
    >>> regularize(np.diag([2.0, 1.0]), None, [5.0, 4.0], 1.0).x.round(12)
    array([2., 2.])
    """
    rule = _checked_rule(parameter, noise, truncate)
    if not 0 <= accuracy < 1:
        raise ValueError(f"accuracy must be from 0 to below 1, not {accuracy!r}")
    if refused := sorted(options.keys() & NOT_PASSED_ON):
        raise TypeError(f"{refused[0]} is not a keyword of regularize")
    m, n = as_matrix(A, "A").shape
    agreed_labels({"rows of A": row_labels(A), "rows of data": row_labels(data)})
    column = as_columns(data, m, np.dtype(complex), "data")
    if column is None or column.shape[1] != 1:
        raise ValueError(f"data must be one vector, not of the shape {np.shape(data)}")
    vector = column[:, 0] if np.iscomplexobj(data) else column[:, 0].real

    solver = Solver(A, L, **options)
    count, values = FIRST_COUNT, min(m, n)
    while True:
        wants_all = values <= FEW_VALUES or count > SHARE_FOR_ALL * values
        triplets = solver._run({**options, "k": "all" if wants_all else count,
                                "include_infinite": not (wants_all and L is None)}, is_kept=True)
        expansion = Expansion(triplets, vector, wants_all or not triplets.converged, truncate)
        chosen = expansion.choose(rule, noise)
        if chosen is not None and expansion.suffices(chosen, rule, accuracy):
            break
        count = max(2 * count, triplets.infinite_values + FIRST_COUNT)
        values = min(m, n - triplets.common_null_dimension)
    return Regularized(expansion.solution(chosen), chosen, warned_of(triplets).converged, triplets,
                       expansion.coefficients, *expansion.curve())


def _checked_rule(parameter: Any, noise: Optional[float], truncate: bool) -> Union[str, float]:
    if parameter is None:
        parameter = "gcv" if noise is None else "discrepancy"
    is_number = isinstance(parameter, Real) and not isinstance(parameter, bool)
    if not (parameter >= 0 if is_number else isinstance(parameter, str) and parameter in RULES):
        raise ValueError(f"parameter must be one of {RULES} or at least 0, not {parameter!r}")
    if is_number and truncate and not float(parameter).is_integer():
        raise ValueError(f"with truncate, parameter is a number of triplets, not {parameter!r}")
    if (parameter == "discrepancy") != (noise is not None):
        raise ValueError('noise is needed by the rule "discrepancy", and used by no other')
    if noise is not None and not (isinstance(noise, Real) and 0 < noise < np.inf):
        raise ValueError(f"noise must be the norm of the error, a positive number, not {noise!r}")
    return (int(parameter) if truncate else float(parameter)) if is_number else str(parameter)
