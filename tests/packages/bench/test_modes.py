"""The command line, from a folder of matrices to tables and plots."""

import json
import os
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest
import scipy.io

from gsvds_bench import problems
from gsvds_bench.command import Command
from gsvds_bench.reproduce_report import time_ratio


@pytest.fixture
def bench(pair, tmp_path):
    """Runs a mode on a folder with one wide matrix that has a name from the paper."""
    scipy.io.mmwrite(tmp_path / "rosen10.mtx", pair.a.T)

    def run(*words, status=0):
        matrices = [] if words[0] == "sizes" else ["--matrices", tmp_path]
        call = [sys.executable, "-B", "-m", "gsvds_bench", *words, *matrices,
                "--output", tmp_path / "out", "--gsvds", os.environ["GSVDS_COMMAND"], "--cores=1"]
        done = subprocess.run(call, capture_output=True, text=True)
        assert done.returncode == status, done.stderr
        return done
    return run


def results(folder, name):
    return json.loads((folder / "out" / name).read_text())["results"]


def test_compare_resumes_where_its_budget_ran_out(bench, tmp_path):
    call = ["compare", "--solvers", "gsvds", "arpack", "--nsv=3", "--repeats=1"]
    bench(*call, "--budget=1e-9", status=3)
    first = results(tmp_path, "paper-nsv3-cores1.json")
    assert "on 2 of 2 problems: geometric mean" in bench(*call, "--resume").stdout
    both = results(tmp_path, "paper-nsv3-cores1.json")
    assert list(first) == ["rosen10/B1"] and both["rosen10/B1"] == first["rosen10/B1"]
    assert [result["verdict"] for result in both["rosen10/B2"].values()] == ["right", "right"]
    assert (tmp_path / "out/paper-nsv3-cores1.png").read_bytes().startswith(b"\x89PNG")
    assert "cannot resume" in bench(*call, "--resume", "--repeats=2", status=2).stderr


def test_scaling_reports_the_runs_that_were_not_skipped(bench, tmp_path):
    bench("scaling", "paper", "--only=*/B1", "--nsv=3", "--repeats=1", "--skip", "tpetra", "ranks")
    row = results(tmp_path, "scaling-paper-nsv3-cores1.json")["rosen10/B1"]
    assert list(row) == ["default", "one-thread", "blocks"]


def test_default_options_are_right_at_the_smaller_sizes(bench, tmp_path):
    bench("sizes", "--columns", "1000", "20000", "--nsv", "1", "5")
    assert [row["verdict"] for row in results(tmp_path, "sizes-cores1.json").values()] == [
        "right"] * 16


def test_reproduce_marks_capped_runs_and_quotes_the_paper(bench, tmp_path):
    text = bench("reproduce", "--effort=1e-9", "--only", "none/*", "graded/1/lobpcg").stdout
    assert "| rosen10 | > 6 | > 6 | > 6 |" in text
    assert "\\* (1.29) |" in text
    assert max(results(tmp_path, "results.json")["graded/1/lobpcg"]["errors"]) < 1e-9
    assert {path.stem for path in tmp_path.glob("out/*.png")} == {"histories-none", "graded"}


def test_a_solve_that_runs_out_of_time_can_keep_its_history():
    endless = "gallery:b1:30000 --nsv 2 --preconditioner none --no-locking --max-iterations 100000"
    command = Command(Path(os.environ["GSVDS_COMMAND"]), 1, timeout=3, keeps_partial=True)
    report = command.solve(endless.split())
    assert report["status"] == "stopped" and report["history"]


def test_a_pattern_that_matches_nothing_lists_the_names(bench):
    assert "rosen10/B1, rosen10/B2" in bench("compare", "--only=fv1/*", status=2).stderr


def test_a_capped_run_is_compared_on_the_iterations_that_both_ran():
    base = {"status": "converged", "seconds": 3, "history": [[0, 1, 1], [1, 1, 2], [2, 0, 3]]}
    capped = {"status": "max_iterations", "seconds": 9, "history": [[0, 1, 4], [1, 1, 8]]}
    assert time_ratio(capped, base) == (4, False)
    assert time_ratio({**capped, "status": "converged"}, base) == (3, True)


def test_reads_the_collections_formats_and_transposes_wide_matrices(pair, tmp_path):
    scipy.io.savemat(tmp_path / "a.mat", {"Problem": {"A": pair.a.T}})
    scipy.io.mmwrite(tmp_path / "b.mtx", pair.a, precision=17)
    with tarfile.open(tmp_path / "c.tar.gz", "w:gz") as archive:
        archive.add(tmp_path / "b.mtx", "c/c.mtx")
    (tmp_path / "notes.txt").touch()
    suite = problems.suite("folder", tmp_path)
    assert list(suite) == ["a/B1", "b/B1", "c/B1", "a/B2", "b/B2", "c/B2"]
    assert all((make().a != pair.a).nnz == 0 for make in suite.values())
