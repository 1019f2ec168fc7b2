"""Data frames: their numbers and their labels. pandas is never imported, only recognized."""

from __future__ import annotations

import sys
from numbers import Number
from typing import Any, Optional

import numpy as np

Frame = Any
Labels = Any  # a pandas Index, or a list


def is_frame(given: Any) -> bool:
    """An operator may have an attribute `columns` too."""
    return all(hasattr(type(given), name) for name in ("columns", "shape", "__getitem__"))


def numbers_of(frame: Frame, name: str) -> Any:
    """An array, or a sparse matrix if all columns are sparse. Truth values count as 0 and 1."""
    if not _is_pandas(frame):
        columns = [np.asarray(frame[label]) for label in frame.columns]
        dtype = _common([_dtype_of(*pair, name) for pair in zip(columns, frame.columns)])
        values = np.array(columns, dtype).T
        _require_filled(np.isnan(values), frame, name)
        return values

    dtypes = list(frame.dtypes)
    is_sparse = hasattr(frame, "sparse") and all(kind.fill_value in (0,) for kind in dtypes)
    if is_sparse and dtypes and all(kind.kind in "biufc" for kind in dtypes):
        return frame.sparse.to_coo()
    dtype = _common([_plain(kind) if kind.kind in "biufc"
                     else _dtype_of(frame.iloc[:, j].dropna(), frame.columns[j], name)
                     for j, kind in enumerate(dtypes)])
    _require_filled(np.asarray(frame.isna()), frame, name)
    return frame.to_numpy(dtype)


def row_labels(given: Any) -> Optional[Labels]:
    return given.index if _is_pandas(given) else None


def column_labels(given: Any) -> Optional[Labels]:
    return given.columns if is_frame(given) else None


def agreed_labels(sides: dict[str, Optional[Labels]]) -> Optional[Labels]:
    """The labels of several rows or columns that stand for the same things, by their descriptions.

    None if there are none. Letter case is ignored, and mere positions agree with any names.
    """
    given = [(side, labels) for side, labels in sides.items() if labels is not None]
    given.sort(key=lambda item: _are_positions(item[1]))
    for side, labels in given[1:]:
        ours, theirs = ([str(label) for label in each] for each in (given[0][1], labels))
        if ours == theirs or len(ours) != len(theirs):  # sizes are checked elsewhere
            continue
        if sorted(ours) != sorted(theirs):
            ours, theirs = ([label.casefold() for label in each] for each in (ours, theirs))
        is_reordered = ours != theirs and sorted(ours) == sorted(theirs)
        if is_reordered or (ours != theirs and not _are_positions(labels)):
            place = next(j for j in range(len(ours)) if ours[j] != theirs[j])
            raise ValueError(
                f"the {given[0][0]} and the {side} have "
                f"{'their labels in another order' if is_reordered else 'different labels'}: "
                f"position {place} has {given[0][1][place]!r} and {labels[place]!r}. Give both the "
                "same labels in the same order, or pass an array to match them by position")
    return given[0][1] if given else None


def _is_pandas(given: Any) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(given, (pandas.DataFrame, pandas.Series))


def _are_positions(labels: Labels) -> bool:
    return all(isinstance(label, int) and label == j for j, label in enumerate(labels))


def _plain(dtype: Any) -> np.dtype[Any]:
    """NumPy's type for a nullable or a sparse one."""
    return np.dtype(getattr(dtype, "numpy_dtype", getattr(dtype, "subtype", dtype)))


def _dtype_of(column: Any, label: Any, name: str) -> np.dtype[Any]:
    """Python objects count if all are numbers. Text, dates and categories do not."""
    if column.dtype.kind in "biufc":
        return _plain(column.dtype)
    if column.dtype == object and all(cell is None or isinstance(cell, (Number, np.bool_))
                                      for cell in column):
        return np.dtype(complex if any(np.iscomplexobj(cell) for cell in column) else float)
    raise TypeError(f"column {label!r} of {name} is not numeric: it holds {column.dtype}. Drop it, "
                    "make it the index, or convert it")


def _common(dtypes: list[np.dtype[Any]]) -> np.dtype[Any]:
    """Integers count as double, as they do in an array. Truth values fit any precision."""
    kinds = {np.dtype(float) if dtype.kind in "iu" else dtype
             for dtype in dtypes if dtype != bool}
    return np.result_type(*kinds) if kinds else np.dtype(float)


def _require_filled(is_missing: Any, frame: Frame, name: str) -> None:
    if is_missing.any():
        i, j = (int(place) for place in np.unravel_index(is_missing.argmax(), is_missing.shape))
        row = frame.index[i] if _is_pandas(frame) else i
        raise ValueError(f"{name} has missing values, the first in row {row} of column "
                         f"{frame.columns[j]!r}. Fill them in or drop them")
