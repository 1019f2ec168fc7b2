"""Data frames give the numbers that they show, and their labels are checked and kept."""

import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import scipy.linalg
from scipy.sparse.linalg import aslinearoperator

from gsvds import Solver, gsvds

NAMES = list("abcde")
A, B = (pd.DataFrame(values, columns=NAMES, index=range(100, 130))
        for values in np.random.default_rng(0).normal(size=(2, 30, 5)))
LARGEST = np.sqrt(scipy.linalg.eigvalsh(A.T @ A, B.T @ B)[:-3:-1])


@pytest.mark.parametrize("convert", [
    lambda frame: frame, pd.DataFrame.convert_dtypes, lambda frame: frame.astype(object),
    lambda frame: frame.astype(pd.SparseDtype(float, 0)),
    lambda frame: frame.astype(pd.SparseDtype(float, 1))])
def test_mixed_columns_are_numbers_and_keep_their_labels(convert):
    frame = A.assign(matvec=np.arange(30), flag=A["a"] > 0)
    result = pickle.loads(pickle.dumps(gsvds(convert(frame), k=2)))
    np.testing.assert_allclose(result.sigma, scipy.linalg.svdvals(frame.to_numpy(float))[:2])
    assert list(result.column_labels) == [*NAMES, "matvec", "flag"]
    assert list(result.row_labels) == list(range(100, 130))


@pytest.mark.parametrize("types, expected", [
    ("f4", "f4"), ({**dict.fromkeys(NAMES, "Float32"), "a": bool}, "f4"), ({"a": "f4"}, "f8"),
    ({"b": complex}, "c16")])
def test_the_precision_follows_the_columns(types, expected):
    assert gsvds(A.astype(types), k=1).W.dtype == expected


@pytest.mark.parametrize("column", [
    "text", "1.5", pd.Timestamp(2020, 1, 1), pd.Categorical([1, 2] * 15),
    pd.array(["1"] * 30, "string")])
def test_a_column_that_is_not_numeric_is_named(column):
    with pytest.raises(TypeError, match="column 'c' of B is not numeric"):
        gsvds(A, B.assign(c=column), k=1)


@pytest.mark.parametrize("dtype", [float, "Float64", object, pd.SparseDtype(float)])
def test_a_missing_value_is_located(dtype):
    frame = A.copy()
    frame.loc[107, "d"] = np.nan
    with pytest.raises(ValueError, match="missing values, the first in row 107 of column 'd'"):
        gsvds(frame.astype(dtype), k=1)


@pytest.mark.parametrize("arguments", [
    {"B": B[NAMES[::-1]]}, {"right_weight": B[NAMES[::-1]].cov()}, {"w0": A.mean()[::-1]},
    {"left_weight": (A @ A.T).iloc[::-1, ::-1]},
    {"A": pd.DataFrame(A.values), "B": pd.DataFrame(B.values)[[1, 0, 2, 3, 4]]}])
def test_labels_in_another_order_are_refused(arguments):
    with pytest.raises(ValueError, match="another order: position 0"):
        gsvds(**{"A": A, **arguments}, k=1)


def test_a_solver_checks_the_labels_of_an_update():
    solver = Solver(A, B)
    np.testing.assert_allclose(solver.solve(2).sigma, LARGEST)
    solver.update(B=B.rename(columns={"c": "z"}))
    with pytest.raises(ValueError, match="different labels: position 2 has 'c' and 'z'"):
        solver.solve(2)


@pytest.mark.parametrize("a", [A.values, pd.DataFrame(A.values), A.rename(columns=str.upper)])
def test_positions_and_letter_case_do_not_count(a):
    result = gsvds(a, B, k=2)
    np.testing.assert_allclose(result.sigma, LARGEST)
    assert [label.lower() for label in result.column_labels] == NAMES


def test_any_frame_with_named_columns_will_do():
    class Table(dict):
        columns, shape = ["x", "y"], (2, 2)

    result = gsvds(Table(x=[3, 0], y=[False, True]), k=2)
    np.testing.assert_allclose(result.sigma, [3, 1])
    assert (result.column_labels, result.row_labels) == (["x", "y"], None)


def test_pandas_is_not_imported():
    program = ("import gsvds, sys; assert gsvds.gsvds([[1.0]], k=1).column_labels is None; "
               "assert 'pandas' not in sys.modules")
    subprocess.run([sys.executable, "-c", program], check=True)


def test_an_operator_with_an_attribute_named_columns_is_no_frame():
    operator = aslinearoperator(np.diag([3.0, 1.0]))
    operator.columns = 0
    assert gsvds(operator, k=1).sigma == pytest.approx(3)
