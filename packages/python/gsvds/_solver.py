"""A solver that keeps its set-up from one solve to the next."""

from __future__ import annotations

import threading
import warnings
from contextlib import nullcontext
from numbers import Integral
from typing import Any, Optional, Union

import numpy as np
from scipy.sparse.linalg import LinearOperator, aslinearoperator

from . import _core
from ._blocks import block_product
from ._frames import agreed_labels, column_labels, row_labels
from ._operands import Functions, Matrix, as_columns, as_matrix, checked, common_dtype, prepare
from ._progress import ProgressBar
from ._result import NotConvergedWarning, Progress, Result, with_operands

WEIGHTS = ("left_weight", "right_weight", "right_weight_inverse")
OPERANDS = (*WEIGHTS, "a_inverse")
KEYWORDS = frozenset("""k which target interval certify tol maxiter block_size seed method
    preconditioner locking gram_solver gram_preconditioner direct_form minres_preconditioner
    published hermitian energy operator_width max_products w0 null_space gram_inverse callback
    progress include_infinite rank_tolerance center ridge""".split()).union(OPERANDS)
UNCHANGED: Any = object()


class Solver:
    """Solves with one pair many times, and keeps the set-up in between.

    It takes the arguments of `gsvds`. Keywords given here are the defaults of every `solve`. A and
    B are not copied: a change in place is noticed by the next solve, which sets that matrix up
    again.

    Examples
    --------
    >>> solver = Solver(np.diag([1.0, 6.0, 4.0]), 2 * np.eye(3))
    >>> solver.solve(k=2).sigma.round(12)
    array([3., 2.])
    >>> solver.update(A=np.diag([8.0, 6.0, 4.0]))
    >>> solver.solve(k=1).sigma.round(12)
    array([4.])
    """

    def __init__(self, A: Matrix, B: Optional[Matrix] = None, **defaults: Any) -> None:
        self._defaults = _known(defaults)
        self._given: dict[str, Matrix] = {}
        self._prepared: dict[str, Matrix] = {}
        self._dtype: Optional[np.dtype[Any]] = None
        self._core: Any = None
        self._busy = threading.Lock()
        self.update(A=A, B=B)

    def update(self, *, A: Matrix = UNCHANGED, B: Optional[Matrix] = UNCHANGED) -> None:
        """Replaces A, B or both, and keeps what belongs to the other. B=None is the identity."""
        given = {name: matrix for name, matrix in {"A": A, "B": B}.items()
                 if matrix is not UNCHANGED}
        for name, matrix in given.items():
            if name == "A" or matrix is not None:
                # An array may be a copy, in which a later change would not show.
                converted = as_matrix(matrix, name)
                given[name] = converted if isinstance(converted, LinearOperator) else matrix
        with self._exclusively():
            self._given.update(given)
            for name in given:
                if self._core is not None:
                    getattr(self._core, f"forget_{name.lower()}")()
                self._prepared.pop(name, None)

    def solve(self, k: Union[int, str, None] = None, **options: Any) -> Result:
        """As `gsvds`, whose keywords it takes."""
        options = {**self._defaults, **_known(options), **({} if k is None else {"k": k})}
        with self._exclusively():
            result = self._run(options, is_kept=True)
        return warned_of(result)

    def _exclusively(self) -> threading.Lock:
        if self._busy.locked():
            raise RuntimeError("this Solver is in the middle of a solve; use one for each thread")
        return self._busy

    def _run(self, options: dict[str, Any], is_kept: bool) -> Result:
        given = {**self._given, **{name: options.pop(name, None) for name in OPERANDS}}
        matrices = {name: as_matrix(matrix, name) for name, matrix in given.items()
                    if matrix is not None}
        labels = _labels({**options, **given})
        dtype, n = common_dtype(*matrices.values()), matrices["A"].shape[1]
        if self._dtype is None or dtype != self._dtype:
            self._core = getattr(_core, f"Solver_{dtype.name}")()
            self._dtype, self._prepared = dtype, {}
        inverse = options.pop("gram_inverse", None)
        if inverse is not None:
            operator = aslinearoperator(as_matrix(inverse, "gram_inverse"))
            if operator.shape != (n, n):
                raise ValueError(f"gram_inverse must have the shape {(n, n)}, not {operator.shape}")
            inverse = checked(block_product(operator), n, dtype, "gram_inverse")
        hermitian = {*WEIGHTS, *(("A", "a_inverse") if options.get("hermitian") else ())}
        prepared = {name: self._prepare(matrix, dtype, name, name in hermitian)
                    for name, matrix in matrices.items()}
        vectors = [as_columns(options.pop(name, None), n, dtype, name)
                   for name in ("w0", "null_space")]
        callback = options.pop("callback", None)
        options["interval"] = _ends(options.get("interval"))
        wanted = None if options["interval"] or options.get("energy") else options.get("k", 6)
        bar = (ProgressBar(int(wanted) if isinstance(wanted, Integral) else None)
               if options.pop("progress", False) else None)

        def monitor(fields: dict[str, Any]) -> bool:
            step = Progress(**fields)
            if bar is not None:
                bar.show(step)
            return callback is not None and bool(callback(step))

        self._prepared = prepared
        with bar or nullcontext():
            answer = self._core.solve(prepared, _settings(**options), *vectors, inverse, monitor,
                                      is_kept)
            result = _to_result({**answer, **labels}, dtype)
            if bar is not None:
                bar.finish(result)
        return with_operands(result, matrices, options)

    def _prepare(self, matrix: Matrix, dtype: np.dtype[Any], name: str, hermitian: bool) -> Matrix:
        """The earlier form where that still holds, since a new array would be set up again."""
        earlier = self._prepared.get(name)
        if isinstance(earlier, Functions) and earlier.is_of(matrix, hermitian):
            return earlier
        fresh = prepare(matrix, dtype, name, hermitian)
        is_equal_copy = (isinstance(fresh, np.ndarray) and isinstance(earlier, np.ndarray)
                         and not np.may_share_memory(fresh, earlier)
                         and np.array_equal(fresh, earlier))
        return earlier if is_equal_copy else fresh


def warned_of(result: Result) -> Result:
    """Warns the caller's caller of a partial result, unless the callback asked for that."""
    if result.status not in ("converged", "stopped"):
        warnings.warn(result.reason, NotConvergedWarning, stacklevel=3)
    return result


def _known(options: dict[str, Any]) -> dict[str, Any]:
    if unknown := sorted(options.keys() - KEYWORDS):
        raise TypeError(f"{unknown[0]} is not a keyword of gsvds")
    return options


def _labels(given: dict[str, Any]) -> dict[str, Any]:
    """Those of the columns and of the rows of A, on which all data frames have to agree."""
    def sides(of_columns: tuple[str, ...], of_rows: tuple[str, ...]) -> dict[str, Any]:
        return {**{f"columns of {name}": column_labels(given.get(name)) for name in of_columns},
                **{f"rows of {name}": row_labels(given.get(name)) for name in of_rows}}

    square = ("right_weight", "right_weight_inverse", "gram_inverse")
    return {
        "column_labels": agreed_labels(
            sides(("A", "B", *square), (*square, "a_inverse", "w0", "null_space"))),
        "row_labels": agreed_labels(sides(("left_weight", "a_inverse"), ("A", "left_weight"))),
    }


def _to_result(answer: dict[str, Any], dtype: np.dtype[Any]) -> Result:
    answer.update(
        sigma=np.array(answer["sigma"], np.finfo(dtype).dtype),
        residuals=np.array(answer["residuals"]),
        error_bounds=np.array(answer["error_bounds"]) if answer["error_bounds"] else None,
        history=[Progress(**step) for step in answer["history"]],
    )
    result = Result(**answer)
    if answer["V"] is None:
        del vars(result)["V"]
    return result


def _ends(interval: Optional[tuple[float, float]]) -> Optional[tuple[float, float]]:
    if interval is None:
        return None
    try:
        low, high = interval
        return float(low), float(high)
    except (TypeError, ValueError):
        raise ValueError(f"interval must be two numbers, not {interval!r}") from None


def _settings(**arguments: Any) -> dict[str, tuple[str, Any]]:
    """By the solver's name for each option given: our name, for messages, and a plain value."""
    fields = {"k": "nsv", "tol": "tolerance", "maxiter": "max_iterations"}
    return {
        fields.get(name, name): (name, value.item() if isinstance(value, np.generic) else value)
        for name, value in arguments.items()
        if value is not None
    }
