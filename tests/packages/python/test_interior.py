"""Targets, intervals and certificates."""

import os

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.sparse.linalg import aslinearoperator
from triplets import check, differences, finite_values, scattered

from gsvds import NotConvergedWarning, gsvds

needs_counts = pytest.mark.skipif(os.environ.get("GSVDS_HAS_MUMPS") == "OFF", reason="no MUMPS")


def nearest(values, target, count):
    return values[np.argsort(abs(values - target), kind="stable")[:count]]


def within(values, low, high):
    return values[(values >= low) & (values <= high)]


def gradient(side):
    """With its singular values, most of which are double."""
    line, eye = differences(side + 2)[:, 1:-1], sp.eye(side)
    squares = 4 * np.sin(np.pi * np.arange(1, side + 1) / (2 * side + 2)) ** 2
    return (sp.vstack([sp.kron(line, eye), sp.kron(eye, line)], "csr"),
            np.sqrt(np.sort(np.add.outer(squares, squares), axis=None))[::-1])


@pytest.mark.parametrize("target", [0, 1e-3, 0.5, 1.2345, 2.82, 50, 1e300])
def test_the_values_nearest_to_a_target_anywhere(target):
    a, values = gradient(24)
    check(gsvds(a, None, 7, target=target), a, None, nearest(values, min(target, 50), 7))


def test_a_target_that_is_a_value_of_many_copies():
    a, _ = gradient(24)
    check(gsvds(a, None, 9, target=2), a, None, np.full(9, 2))


@needs_counts
def test_a_wide_interval_is_sliced_and_stays_orthogonal():
    a, values = gradient(24)
    result = gsvds(a, interval=(0.9, 2.3))
    check(result, a, None, within(values, 0.9, 2.3))
    assert len(result.sigma) > 300 and result.certified


def test_values_at_the_ends_of_an_interval_are_in_it():
    a = sp.diags(np.arange(1.0, 401))
    check(gsvds(a, interval=(100, 110)), a, None, np.arange(110, 99, -1))
    check(gsvds(a, interval=(7, 7)), a, None, [7])


@pytest.mark.parametrize("interval", [(100.2, 100.8), (0, 0.5), (401, np.inf), (1e200, 1e300)])
def test_an_empty_interval_is_a_converged_result(interval):
    result = gsvds(sp.diags(np.arange(1.0, 401)), interval=interval)
    assert result.converged and result.certified
    assert result.U.shape == result.X.shape == (400, 0) and result.sigma.size == 0


@needs_counts
def test_small_values_keep_their_digits():
    values = np.geomspace(1, 1e-10, 200)
    turn = sp.block_diag([[[0.6, 0.8], [-0.8, 0.6]]] * 100)
    a = (turn @ sp.diags(values) @ sp.block_diag([[[1]], turn.tocsr()[:198, :198], [[1]]])).tocsr()
    check(gsvds(a, interval=(1e-9, 1e-7)), a, None, within(values, 1e-9, 1e-7))
    check(gsvds(a, None, 3, target=2e-9), a, None, nearest(values, 2e-9, 3))


@needs_counts
def test_zeros_are_values_too():
    a = sp.vstack([scattered(140, 150, 6, 1), sp.csr_matrix((30, 150))], "csr")
    values = np.linalg.svd(a.toarray(), compute_uv=False)
    check(gsvds(a, interval=(0, 0.7)), a, None, within(values, 0, 0.7), atol=1e-13)
    check(gsvds(a, None, 13, target=0), a, None, values[::-1][:13], atol=1e-13)


@pytest.mark.parametrize("scale", [1, 1e-150])
def test_a_singular_b_and_a_scaled_a(scale):
    a, b = scattered(300, 200, 5, 2), differences(200)
    values = finite_values(a, b)
    target = values[90:92].mean() * 1.0001
    result = gsvds(a * scale, b, 6, target=target * scale, certify=True)
    np.testing.assert_allclose(result.sigma, scale * nearest(values, target, 6), rtol=1e-11)
    assert result.converged and result.infinite_values == 1


@pytest.mark.parametrize("request_", [{"k": 5, "target": 1.2345}, {"interval": (1.21, 1.24)}])
def test_an_operator_gets_a_polynomial_and_no_certificate(request_):
    a, values = gradient(34)
    result = gsvds(aslinearoperator(a), certify=True, gram_solver="iterative", **request_)
    check(result, a, None,
          within(values, 1.21, 1.24) if "interval" in request_ else nearest(values, 1.2345, 5))
    assert not result.certified and "entries" in result.reason


def test_all_values_of_an_operator_above_a_threshold():
    values = 1 / np.arange(1.0, 3001)
    a = sp.diags(values)
    check(gsvds(aslinearoperator(a), interval=(0.0137, np.inf)), a, None, values[:72])


@needs_counts
@pytest.mark.parametrize("which", ["largest", "smallest"])
def test_a_certificate_brings_out_a_value_that_was_missed(which):
    values = np.linspace(2, 1, 300)[::1 if which == "largest" else -1]
    a = sp.diags(values)
    misled = {"which": which, "w0": np.eye(300)[:, 1:7], "preconditioner": "none", "locking": False}
    assert not np.isclose(gsvds(a, None, 3, **misled).sigma[0], values[0])
    result = gsvds(a, None, 3, certify=True, **misled)
    check(result, a, None, values[:3])
    assert result.certified


@needs_counts
def test_a_result_that_cannot_fit_is_refused_before_any_is_found():
    steps = []
    with pytest.raises(ValueError, match="too large.*memory"):
        gsvds(sp.diags(np.linspace(1, 2, 300_000)), interval=(1.01, 1.99), callback=steps.append)
    assert not steps


@pytest.mark.parametrize("request_", [{"target": 1.2345}, {"interval": (0.9, 2.3)}])
@pytest.mark.parametrize("limit", [{"maxiter": 0}, {"tol": 1e-30}])
def test_a_search_that_falls_short_says_so(request_, limit):
    with pytest.warns(NotConvergedWarning):
        result = gsvds(gradient(14)[0], **request_, **limit)
    assert not result.converged and not result.certified and len(result.sigma) > 0


@pytest.mark.parametrize("options, cause", [
    ({"target": -1}, "target must be"), ({"target": np.nan}, "target must be"),
    ({"interval": (2, 1)}, "low <= high"), ({"interval": 3}, "two numbers"),
    ({"interval": (np.inf, np.inf)}, "interval must be"),
    ({"target": 1, "interval": (1, 2)}, "exclude"), ({"target": 1, "which": "smallest"}, "which"),
])
def test_a_request_that_makes_no_sense_is_refused(options, cause):
    with pytest.raises(ValueError, match=cause):
        gsvds(np.eye(8), **options)
