"""Checks the caller's matrices, and puts them in the forms that the compiled module reads."""

from __future__ import annotations

import copy
from dataclasses import dataclass
from typing import Any, Literal, Optional

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike, NDArray
from scipy.sparse.linalg import LinearOperator, aslinearoperator

from ._blocks import BlockMap, block_product
from ._frames import is_frame, numbers_of

Matrix = Any  # SciPy has no types for its sparse matrices and LinearOperators.
MOST_ROWS = np.iinfo(np.int32).max


@dataclass(frozen=True)
class Functions:
    """An operator that can only be applied."""

    shape: tuple[int, int]
    apply: BlockMap
    apply_adjoint: BlockMap
    operator: Matrix

    def is_of(self, operator: Matrix, hermitian: bool) -> bool:
        return operator is self.operator and hermitian == (self.apply is self.apply_adjoint)


@dataclass(frozen=True)
class Rows:
    """Compressed rows, sorted and without repeats. The arrays may be the caller's."""

    shape: tuple[int, int]
    indptr: NDArray[np.int64]
    indices: NDArray[np.int32]
    data: NDArray[Any]


def as_matrix(given: Matrix, name: str) -> Matrix:
    """A sparse matrix, a LinearOperator or an array, with two dimensions and numbers in it."""
    if scipy.sparse.issparse(given):
        matrix = given
    elif is_frame(given):  # whose columns are attributes, and may have any name
        matrix = numbers_of(given, name)
    elif hasattr(given, "matvec"):
        matrix = _with_dtype(aslinearoperator(given))
    elif hasattr(given, "to_scipy_sparse"):  # an array of the package `sparse`
        matrix = given.to_scipy_sparse()
    else:
        matrix = _numbers(given, name)
    if not np.can_cast(matrix.dtype, np.complex128):
        raise TypeError(f"{name} must hold numbers of at most double precision, not {matrix.dtype}")
    if len(matrix.shape) != 2 or not all(1 <= size <= MOST_ROWS for size in matrix.shape):
        raise ValueError(
            f"{name} must have two dimensions of 1 to {MOST_ROWS}, not the shape {matrix.shape}"
        )
    return matrix


def common_dtype(*matrices: Matrix) -> np.dtype[Any]:
    """Single precision only if all are in it, or below. Integers count as double."""
    given = [np.dtype(matrix.dtype) for matrix in matrices if matrix is not None]
    return np.result_type(np.float32, *(d if d.kind in "fc" else np.dtype(float) for d in given))


def prepare(matrix: Matrix, dtype: np.dtype[Any], name: str, hermitian: bool = False) -> Matrix:
    """Rows, a contiguous array or Functions. The caller's is not changed."""
    if isinstance(matrix, np.ndarray):
        # A real array stored by rows is its own adjoint stored by columns, and needs no copy.
        order: Literal["C", "F"]
        order = "C" if matrix.flags.c_contiguous and dtype.kind == "f" else "F"
        return _finite(np.asarray(np.require(matrix, dtype, [order, "A"])), name)
    if scipy.sparse.issparse(matrix):
        rows = _canonical(matrix, dtype)
        return Rows(
            rows.shape,
            np.ascontiguousarray(rows.indptr, np.int64),
            np.ascontiguousarray(rows.indices, np.int32),
            _finite(np.ascontiguousarray(rows.data, dtype), name),
        )
    m, n = matrix.shape
    apply = checked(block_product(matrix), m, dtype, name)
    if hermitian:
        return Functions((m, n), apply, apply, matrix)
    adjoint = checked(block_product(matrix, adjoint=True), n, dtype, f"the adjoint of {name}")
    has_worked = False

    def apply_adjoint(y: NDArray[Any]) -> NDArray[Any]:
        """SciPy tells of a missing adjoint only at a call, and a trial call may be expensive."""
        nonlocal has_worked
        try:
            x = adjoint(y)
        except (NotImplementedError, TypeError) as error:
            if has_worked:
                raise
            raise TypeError(f"{name} needs a working rmatvec or rmatmat: {error}") from error
        has_worked = True
        return x

    return Functions((m, n), apply, apply_adjoint, matrix)


def checked(function: BlockMap, rows: int, dtype: np.dtype[Any], name: str) -> BlockMap:
    """Guards against results of the wrong shape, and against dropping imaginary parts."""

    def apply(x: NDArray[Any]) -> NDArray[Any]:
        y = np.asarray(function(x))
        if y.shape != (rows, x.shape[1]):
            raise ValueError(f"{name} returned the shape {y.shape}, not {(rows, x.shape[1])}")
        if not np.can_cast(y.dtype, dtype, "same_kind"):
            raise TypeError(f"{name} returned {y.dtype} in a problem of {dtype}")
        return np.asfortranarray(y, dtype)

    return apply


def as_columns(
    given: Optional[ArrayLike], rows: int, dtype: np.dtype[Any], name: str
) -> Optional[NDArray[Any]]:
    """One vector or several, as columns; None for none."""
    if given is None:
        return None
    vectors = np.asarray(_numbers(given, name))
    if vectors.ndim not in (1, 2) or len(vectors) != rows:
        raise ValueError(f"{name} must have {rows} rows, not the shape {vectors.shape}")
    if not np.can_cast(vectors.dtype, dtype, "same_kind"):
        raise TypeError(f"{name} holds {vectors.dtype} in a problem of {dtype}")
    if vectors.size == 0:
        return None
    return _finite(np.asfortranarray(vectors.reshape(rows, -1), dtype), name)


def _numbers(given: Any, name: str) -> Matrix:
    """NumPy's own conversion would drop a mask, and refuse a frame of mixed or nullable types."""
    if hasattr(type(given), "to_frame"):
        column = numbers_of(given.to_frame(), name)
        return np.ravel(column.toarray() if scipy.sparse.issparse(column) else column)
    if is_frame(given):
        return numbers_of(given, name)
    ma: Any = np.ma  # which has types only in some versions of NumPy
    if masked := np.count_nonzero(ma.getmask(ma.asanyarray(given))):
        raise ValueError(f"{name} has masked entries, {masked} in all. Fill them in or drop them")
    return np.asarray(given)


def _with_dtype(operator: Matrix) -> Matrix:
    """An operator that states no dtype has that of its products. The caller's is not changed."""
    if getattr(operator, "dtype", None) is not None:
        return operator
    apply = block_product(operator)
    product = np.asarray(apply(np.zeros((operator.shape[1], 1))))
    return LinearOperator(operator.shape, operator.matvec, operator.rmatvec, matmat=apply,
                          rmatmat=block_product(operator, adjoint=True), dtype=product.dtype)


def _canonical(matrix: Matrix, dtype: np.dtype[Any]) -> Matrix:
    """A checked CSR matrix, sorted and without repeats, that copies only what has to change.

    SciPy's methods, even `astype`, sum repeats in place and in the stored type, and trust the
    indices and their own flags. So they are used only on a new matrix around the caller's arrays.
    """
    if matrix.format == "lil":  # SciPy reads its lists only from arrays that can be written
        matrix = copy.copy(matrix)
        matrix.rows, matrix.data = matrix.rows.copy(), matrix.data.copy()
    if matrix.format not in ("coo", "csr", "csc", "bsr"):
        matrix = matrix.tocsr()  # the other formats cannot hold repeats
    # Truth values are not widened yet: SciPy counts a repeated one once.
    data = matrix.data if matrix.dtype == bool else matrix.data.astype(dtype, copy=False)
    if matrix.format == "coo":
        return scipy.sparse.coo_matrix((data, (matrix.row, matrix.col)), matrix.shape).tocsr()
    compressed = getattr(scipy.sparse, f"{matrix.format}_matrix")(
        (data, matrix.indices, matrix.indptr), matrix.shape
    )
    compressed.check_format(full_check=True)
    if compressed.nnz == 0:  # SciPy has then not looked at the offsets
        return scipy.sparse.csr_matrix(matrix.shape, dtype=dtype)
    rows = compressed.tocsr()
    if not rows.has_canonical_format:
        rows = rows.copy() if rows is compressed else rows
        rows.sum_duplicates()
    return rows


def _finite(values: NDArray[Any], name: str) -> NDArray[Any]:
    if not np.isfinite(values).all():
        raise ValueError(f"{name} has entries that are not finite (NaN or infinity)")
    return values
