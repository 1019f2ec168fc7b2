"""Applies a LinearOperator to a block of vectors, in the shapes that its functions take."""

from __future__ import annotations

from typing import Any, Callable, Optional

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.linalg import LinearOperator

BlockMap = Callable[[NDArray[Any]], NDArray[Any]]


def block_product(operator: Any, adjoint: bool = False) -> BlockMap:
    """The operator's `matmat` or `rmatmat`.

    Where only a function for vectors stands behind that, SciPy would hand it arrays of one column.
    Most such functions are written for one dimension, so they get that, unless they fail on it.
    """
    of_block: BlockMap = operator.rmatmat if adjoint else operator.matmat
    if not _takes_only_vectors(operator, adjoint):
        return of_block
    of_vector = operator.rmatvec if adjoint else operator.matvec
    working: Optional[BlockMap] = None

    def by_vectors(x: NDArray[Any]) -> NDArray[Any]:
        return np.array([np.ravel(of_vector(np.array(column))) for column in x.T]).T

    def apply(x: NDArray[Any]) -> NDArray[Any]:
        nonlocal working
        if working is not None:
            return working(x)
        try:
            y, working = by_vectors(x), by_vectors
        except (ValueError, IndexError, MemoryError) as error:  # what a wrong shape leads to
            try:
                y, working = of_block(x), of_block
            except Exception:
                raise error from None
        return y

    return apply


def _takes_only_vectors(operator: Any, adjoint: bool) -> bool:
    prefix = "r" if adjoint else ""
    fields = vars(operator)
    # SciPy has no public way to ask which functions an operator was made from.
    if (key := f"_CustomLinearOperator__{prefix}matvec_impl") in fields:
        return fields[key] is not None and fields.get(key.replace("matvec", "matmat")) is None
    if type(operator).__module__ == LinearOperator.__module__:  # a sum, a product or the like
        return any(_takes_only_vectors(part, either) for part in getattr(operator, "args", ())
                   if isinstance(part, LinearOperator) for either in (False, True))
    return all(getattr(type(operator), name) is getattr(LinearOperator, name)
               for name in (("_rmatmat", "rmatmat", "_adjoint") if adjoint
                            else ("_matmat", "matmat")))
