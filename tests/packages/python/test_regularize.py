"""`regularize`, against stacked least squares and against the rules' definitions."""

import doctest

import numpy as np
import pandas as pd
import pytest
import scipy.linalg
import scipy.sparse as sp
from scipy.sparse.linalg import aslinearoperator

from gsvds import NotConvergedWarning, _regularize, regularize
from gsvds_bench.first_kind import PROBLEMS, deriv2, gravity, shaw


def problem(kernel, n=60, order=1, seed=0):
    """A, L, the data, the norm of their noise, and the true solution."""
    a, t = kernel(n), np.linspace(0, 1, n)
    truth = np.sin(np.pi * t) ** 2 + t
    noise = np.random.default_rng(seed).normal(size=n)
    noise *= 1e-3 * np.linalg.norm(a @ truth) / np.linalg.norm(noise)
    return a, np.diff(np.eye(n), order, axis=0), a @ truth + noise, np.linalg.norm(noise), truth


def stacked(a, rough, data, parameter):
    zeros = np.zeros((len(rough), *data.shape[1:]))
    return scipy.linalg.lstsq(np.r_[a, parameter * rough], np.r_[data, zeros], cond=1e-13)[0]


def error(x, reference):
    return np.linalg.norm(x - reference) / np.linalg.norm(reference)


@pytest.mark.parametrize("kernel", PROBLEMS)
@pytest.mark.parametrize("order", [0, 2])
def test_tikhonovs_solution_is_that_of_the_stacked_system(kernel, order):
    a, rough, data, noise, truth = problem(kernel, order=order)
    result = regularize(a, rough if order else None, data, noise=1.02 * noise)
    assert result.converged and error(result.x, stacked(a, rough, data, result.parameter)) < 1e-10
    assert np.linalg.norm(a @ result.x - data) == pytest.approx(1.02 * noise)


@pytest.mark.parametrize("rows", [25, 90])
@pytest.mark.parametrize("dtype, tolerance", [("f8", 1e-10), ("c16", 1e-10), ("f4", 1e-4)])
def test_any_shape_and_scalar_with_a_common_null_space(rows, dtype, tolerance):
    random = np.random.default_rng(1)
    a = random.normal(size=(rows, 40)) + (1j * np.eye(rows, 40) if dtype == "c16" else 0)
    a, rough = np.c_[a, np.zeros(rows)], np.c_[np.diff(np.eye(40), axis=0), np.zeros(39)]
    data = random.normal(size=rows) + 1j
    result = regularize(a.astype(dtype), rough.astype(dtype), data, 0.7)
    assert error(result.x, stacked(a, rough, data, 0.7)) < tolerance


@pytest.mark.parametrize("form", [np.asarray, aslinearoperator])
@pytest.mark.parametrize("accuracy", [1e-2, 1e-3])
def test_a_larger_problem_takes_only_the_triplets_that_it_needs(form, accuracy):
    a, rough, data, *_ = problem(deriv2, 600, order=2)
    result = regularize(form(a), sp.csr_matrix(rough), data, 1.0, accuracy=accuracy)
    assert 32 < len(result.triplets.sigma) < 150
    assert error(rough @ result.x, rough @ stacked(a, rough, data, 1.0)) < accuracy


def test_gcv_is_least_at_the_parameter():
    a, rough, data, *_ = problem(gravity)

    def gcv(parameter):
        rest = np.eye(60) - a @ stacked(a, rough, np.eye(60), parameter)
        return np.linalg.norm(rest @ data) / np.trace(rest)

    chosen = regularize(a, rough, data).parameter
    assert gcv(chosen) < min(gcv(chosen * factor) for factor in (0.1, 0.95, 1.05, 10, 100))


@pytest.mark.parametrize("truncate", [False, True])
def test_gcv_passes_over_a_minimum_that_fits_the_noise(truncate):
    a, _, data, _, truth = problem(shaw, 100)
    assert error(regularize(a, None, data, truncate=truncate).x, truth) < 0.1


def test_the_lcurve_bends_most_at_the_parameter():
    a, rough, data, *_ = problem(gravity)
    result = regularize(a, rough, data, "lcurve")
    solutions = np.array([stacked(a, rough, data, result.parameter * factor)
                          for factor in np.geomspace(0.1, 10, 41)]).T
    x, y = (np.gradient(np.log(np.linalg.norm(image, axis=0)))
            for image in (a @ solutions - data[:, None], rough @ solutions))
    assert np.argmax((x * np.gradient(y) - y * np.gradient(x)) / np.hypot(x, y) ** 3) == 20
    middle = stacked(a, rough, data, result.parameters[60])
    assert result.residual_norms[60] == pytest.approx(np.linalg.norm(a @ middle - data))
    assert result.seminorms[60] == pytest.approx(np.linalg.norm(rough @ middle))


def test_truncation_stops_at_the_first_fit():
    a, _, data, noise, _ = problem(deriv2, 600)
    result = regularize(a, None, data, noise=noise, truncate=True)
    u, sigma, vh = np.linalg.svd(a)
    sums = np.cumsum(vh.T * (u.T @ data / sigma), axis=1)
    first = np.argmax(np.linalg.norm(a @ sums - data[:, None], axis=0) <= noise)
    assert result.parameter == first + 1 and error(result.x, sums[:, first]) < 1e-8


@pytest.mark.parametrize("arguments", [
    {"parameter": np.inf}, {"parameter": 0, "truncate": True}, {"noise": 1e3},
    {"noise": 1e3, "truncate": True}])
def test_the_null_space_is_always_fitted(arguments):
    a, rough, data, *_ = problem(gravity, order=2)
    lines = np.vander(np.arange(60.0), 2)
    expected = lines @ scipy.linalg.lstsq(a @ lines, data)[0]
    assert error(regularize(a, rough, data, **arguments).x, expected) < 1e-10


@pytest.mark.parametrize("rule", ["gcv", "lcurve", 0, 3])
@pytest.mark.parametrize("truncate", [False, True])
@pytest.mark.parametrize("a, data", [(np.eye(5), np.zeros(5)), (np.zeros((5, 5)), np.ones(5))])
def test_zeros_give_zero(a, data, rule, truncate):
    assert not regularize(a, None, data, rule, truncate=truncate).x.any()


def test_triplets_that_do_not_converge_are_reported():
    a = sp.diags([1.0, 5.0, 1.0], [-1, 0, 1], shape=(3000, 3000))
    with pytest.warns(NotConvergedWarning):
        assert not regularize(a, None, np.ones(3000), 1.0, maxiter=0).converged


@pytest.mark.parametrize("arguments, message", [
    ({"parameter": "best"}, "parameter must"), ({"parameter": -1}, "parameter must"),
    ({"parameter": 1.5, "truncate": True}, "number of triplets"),
    ({"parameter": "discrepancy"}, "noise is needed"), ({"noise": -1}, "noise must"),
    ({"noise": 1e-9}, "the least residual is 1"), ({"data": np.ones(4)}, "data must have 3 rows"),
    ({"data": np.ones((3, 2))}, "one vector"), ({"data": [1, np.nan, 1]}, "not finite"),
    ({"data": pd.Series([1, 2, 3], [2, 1, 0])}, "another order"), ({"accuracy": 2}, "accuracy"),
    ({"data": [1, 1, 0], "parameter": "lcurve"}, "no corner"), ({"k": 2}, "not a keyword")])
def test_a_bad_argument_is_named(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        regularize(pd.DataFrame(np.eye(3, 2)), None, **{"data": np.ones(3), **arguments})


def test_the_example_in_the_docstring():
    assert doctest.testmod(_regularize, extraglobs={"np": np}) == (0, 1)
