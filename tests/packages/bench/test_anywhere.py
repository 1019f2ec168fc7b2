"""The pairs and the peers of the benchmark for targets and intervals, against dense LAPACK."""

from dataclasses import replace

import numpy as np
import pytest
import scipy.linalg

from gsvds_bench import anywhere, anywhere_cases
from gsvds_bench.accuracy import Judge


def dense_values(a, b):
    return scipy.linalg.svdvals(a @ np.linalg.pinv(b.toarray(), rcond=1e-10))


@pytest.mark.parametrize("make, side", [
    (anywhere_cases.gradients, 9), (anywhere_cases.tridiagonal, 9), (anywhere_cases.cube, 5)])
def test_the_closed_forms_are_the_values(make, side):
    pair, values = make(side)
    np.testing.assert_allclose(np.sort(values, axis=None)[::-1],
                               dense_values(pair.a, pair.b)[:values.size], rtol=1e-12)


def test_pinning_a_node_keeps_the_values_of_two_graphs(tmp_path):
    pair = replace(anywhere_cases.two_graphs(60).pair, nsv=4)
    run = anywhere.PinnedArpack(Judge(pair), 1, tmp_path).run(60, 1e-12, examine=True)
    np.testing.assert_allclose(run.values, dense_values(pair.a, pair.b)[:4], rtol=1e-10)


@pytest.mark.parametrize("choose, name, ranks", [
    (anywhere_cases.near, "sinvert-mpi", 2), (anywhere_cases.near, "sinvert-lu", 0),
    (anywhere_cases.above, "slicing", 0), (anywhere_cases.above, "slicing-mpi", 2)])
def test_slepc_finds_the_wanted_values(choose, name, ranks, tmp_path):
    request = choose(*anywhere_cases.gradients(15), 2.0, 7)
    options = anywhere.SLEPC[request.flags[0]][name]
    judge = Judge(request.pair, exact=request.exact)
    run = anywhere.ShiftedSlepc(request, options, judge, ranks, tmp_path).run(60, 1e-10, True)
    assert max(judge.value_error(run.values), judge.value_error(run.own_values)) < 1e-9


def test_known_values_are_not_moved_by_an_answer(pair, exact):
    judge = Judge(pair, exact=exact[0][5:8])
    values, _ = judge.examine(exact[1][:, :3])
    assert judge.value_error(values) > 1e-3
    assert judge.value_error(exact[0][5:8]) == 0
    assert judge.value_error(exact[0][5:7]) == np.inf
