"""Small application pairs, through the package and through each peer that takes them."""

import os
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest

from gsvds_bench import applications, shapes
from gsvds_bench.accuracy import Judge
from gsvds_bench.command import Command
from gsvds_bench.problems import b2
from gsvds_bench.solvers import Package, Peer, can_take


@pytest.mark.skipif(not find_spec("gsvds"), reason="the Python package was not built")
@pytest.mark.parametrize("pair", [
    applications.deblurring(12), replace(applications.tomography(12), a_is_operator=True),
    applications.diffusion(6), applications.ratings(150), applications.contrast(60),
    applications.convection(12), shapes.cluster(b2(300)), shapes.documents(30, 2000, 4),
    shapes.samples(300, 50, 4)])
def test_the_package_and_a_peer_agree(pair, tmp_path):
    judge = Judge(pair)
    command = Command(Path(os.environ["GSVDS_COMMAND"]), 1, 60)
    ours = Package(command, judge, 4, tmp_path).run(60, 0, examine=True)
    (name,) = (name for name in ("arpack", "lapack", "inverted") if can_take(name, pair))
    theirs = Peer(name, judge, 4, 1, tmp_path).run(60, 1e-12, examine=True)
    np.testing.assert_allclose(ours.values, theirs.values, rtol=1e-9)
    assert judge.accepts(ours.residual) and ours.products > 0
