"""The real peers, against dense LAPACK."""

import numpy as np
import pytest
import scipy.linalg

from gsvds_bench import problems
from gsvds_bench.accuracy import Judge
from gsvds_bench.command import OutOfTime
from gsvds_bench.process import available_cores
from gsvds_bench.solvers import SLEPC, Peer


def solve(name, pair, folder, cap=60):
    peer = Peer(name, Judge(pair), 4, min(2, available_cores()), folder)
    return peer.run(cap, 1e-10, examine=True).values


@pytest.mark.parametrize("name", [*SLEPC, "arpack"])
def test_finds_the_largest_values(name, pair, exact, tmp_path):
    np.testing.assert_allclose(solve(name, pair, tmp_path), exact[0][:4], rtol=1e-9)


def test_finds_the_smallest_values(pair, exact, tmp_path):
    smallest = problems.Pair(pair.a, pair.b, which="smallest")
    np.testing.assert_allclose(solve("arpack", smallest, tmp_path), exact[0][:-5:-1], rtol=1e-9)


def test_leaves_out_the_infinite_value_of_a_singular_b(tmp_path):
    a, b = problems.rough(problems.laplacian(12), 1), problems.gradient(12, free=True)
    reciprocals = scipy.linalg.svdvals(b @ np.linalg.inv(a.toarray()))
    values = solve("cross", problems.Pair(a, b, nullity=1), tmp_path)
    np.testing.assert_allclose(values, 1 / reciprocals[-2:-6:-1], rtol=1e-9)


@pytest.mark.parametrize("name", ["arpack", "cross-mpi"])
def test_stops_at_the_cap(name, pair, tmp_path):
    with pytest.raises(OutOfTime):
        solve(name, pair, tmp_path, cap=1e-5)
