"""The comparisons that run beside SciPy in one process, on small problems."""

import json
from importlib.util import find_spec

import pytest

from gsvds_bench.__main__ import main

pytestmark = pytest.mark.skipif(not find_spec("gsvds"), reason="the Python package was not built")


def results(tmp_path, mode, *words):
    assert main([mode, *words, "--repeats", "1", "--output", str(tmp_path)]) == 0
    return json.loads((tmp_path / f"{mode}.json").read_text())["results"]


def test_the_dense_peer_agrees_on_first_kind_problems(tmp_path):
    rows = results(tmp_path, "ill-posed", "--columns", "120", "--order", "2", "--only", "shaw")
    assert rows["shaw"]["right"] and rows["shaw"]["seconds"].keys() == {"dense", "10", "100", "all"}
