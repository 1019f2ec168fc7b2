"""The distributed benchmark on small pairs, against dense LAPACK."""

import json
import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import scipy.linalg

from gsvds_bench import __main__ as bench, distributed, problems, spread_cases, spread_modes
from gsvds_bench.accuracy import Judge
from gsvds_bench.command import OutOfTime
from gsvds_bench.record import figure
from gsvds_bench.spread_peers import Anasazi, Task

COMMAND = Path(os.environ["GSVDS_COMMAND"])
ANASAZI = COMMAND.with_name("gsvds_anasazi_peer")


@pytest.fixture
def run(tmp_path):
    def suite(name, *words):
        call = ["distributed", name, *words, f"--gsvds={COMMAND}", f"--output={tmp_path}"]
        assert bench.main(call) == 0
        (path,) = tmp_path.glob("*.json")
        return json.loads(path.read_text())["results"]
    return suite


@pytest.mark.parametrize("case, name", [("tridiagonal", "krylovschur"), ("diffusion", "gd"),
                                        ("tridiagonal", "anasazi"), ("diffusion", "anasazi")])
def test_a_peer_finds_the_largest_values_and_keeps_its_cap(case, name, pair, exact, tmp_path):
    peer = spread_cases.CASES[case].peers[name]
    if isinstance(peer, Anasazi) and not ANASAZI.exists():
        pytest.skip("gsvds_anasazi_peer is built only on request")
    task = Task(Judge(replace(pair, nsv=4)), 2, tmp_path, ANASAZI)
    np.testing.assert_allclose(peer.run(task, 60, 1e-10).values, exact[0][:4], rtol=1e-9)
    with pytest.raises(OutOfTime):
        peer.run(task, 1e-5, 1e-10)


def test_the_fastest_peer_alone_is_raced_and_gives_a_ratio(run, pair, monkeypatch, capsys):
    plain = problems.Pair(pair.a, problems.sp.identity(200, format="csr"), nsv=3)
    small = replace(spread_cases.CASES["ratings"], make=lambda: plain)
    monkeypatch.setattr(spread_cases, "CASES", {"small": small})
    row = run("peers", "--solvers", "gsvds", "fastest", "--repeats=1")["small"]
    assert {name: result["verdict"] for name, result in row.items()} == {
        "krylovschur": "right", "gsvds": "right"}
    assert "on 1 of 1 problems: geometric mean" in capsys.readouterr().out


@pytest.mark.parametrize("with_mass", [True, False])
def test_the_judge_of_modes_agrees_with_lapack_and_sees_errors(with_mass):
    judge = spread_modes.Case((4, 5, 6), with_mass).judge()
    w = scipy.linalg.eigh(judge.pair.a.toarray(), judge.pair.b.toarray())[1][:, :judge.pair.nsv]
    values, residual = judge.examine(w)
    assert judge.accepts(residual) and judge.value_error(values) < 1e-13
    assert not judge.accepts(judge.examine(w + 1e-9)[1])
    assert judge.examine(w[:, [0] * judge.pair.nsv])[1] == np.inf


@pytest.mark.parametrize("with_mass", [True, False])
def test_every_solver_finds_the_modes(run, monkeypatch, with_mass):
    case = spread_modes.Case((30, 33), with_mass, 1e-9)
    monkeypatch.setattr(spread_modes, "CASES", {"tiny": case})
    solvers = ["gsvds", "gd", "lobpcg", *["anasazi"] * ANASAZI.exists()]
    row = run("modes", "--solvers", *solvers, "--repeats=1")["tiny"]
    assert {name: row[name]["verdict"] for name in row} == dict.fromkeys(solvers, "right")


def test_cycles_are_counted_on_three_meshes(run, monkeypatch, capsys):
    monkeypatch.setattr(spread_modes, "CASES", {"tiny": spread_modes.Case((60, 64), True)})
    rows = run("cycles", "--flags=--gram-preconditioner jacobi")  # which does grow
    assert list(rows) == ["tiny/15x16", "tiny/30x32", "tiny/60x64"]
    growth = rows["tiny/60x64"]["cycles"] / rows["tiny/15x16"]["cycles"]
    assert growth > 2 and f"| {figure(growth)} |" in capsys.readouterr().out


def test_meshes_count_the_work_of_checked_answers(run):
    rows = run("meshes", "--sides", "5", "6")
    assert list(rows) == ["5", "6"] and all(row["products"] >= 10 for row in rows.values())


def test_growth_is_from_the_coarsest_mesh():
    rows = {"100": {"seconds": 9, "products": 150, "cycles": 800},
            "32": {"seconds": 1, "products": 100, "cycles": 400}}
    assert "| 100 | 9.00 | 15.0 | 1.50 | 80.0 | 2.00 |" in distributed.mesh_table(rows)


def test_memory_is_what_the_large_pair_adds(run, monkeypatch):
    def operands(_, is_large):
        return [f"gallery:random:{100000 if is_large else 100},50,10"]

    monkeypatch.setattr(spread_cases, "MEMORY", {"tall": operands})
    row = run("memory")["tall"]
    assert row["one"] > 12 * 100000 * 10 and 0 < row["each"] < row["one"]
