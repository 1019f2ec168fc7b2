"""Operands, options and exit statuses."""

import os
import pty
import resource
import signal

import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp


@pytest.mark.parametrize("precision, tolerance", [("double", 1e-10), ("single", 2e-4)])
@pytest.mark.parametrize("field", ["real", "complex A", "complex B"])
def test_files_hold_the_triplets(gsvds, field, precision, tolerance):
    gsvds.save(gsvds.a + 1j * sp.eye(150, 100, k=3) if field == "complex A" else gsvds.a,
               gsvds.b + 1j * sp.eye(100, k=2) if field == "complex B" else gsvds.b)
    report = gsvds.solve_and_check(f"--precision {precision}", tolerance=tolerance)
    assert (report["precision"], report["complex"]) == (precision, field != "real")
    assert (report["backend"], gsvds.stderr) == ("kokkos", "")


def test_a_dense_file_is_solved(gsvds):
    gsvds.save(np.random.default_rng(0).standard_normal((150, 100)))
    gsvds.solve_and_check()


def test_a_transposed_operand_and_a_gallery_b_of_the_matching_size(gsvds):
    scipy.io.mmwrite(gsvds.folder / "wide.mtx", gsvds.a.T, precision=17)
    report = gsvds.json("wide.mtx gallery:b1 --transpose-a --nsv 3")
    np.testing.assert_allclose(report["values"], gsvds.values()[:3], rtol=1e-10)


def test_named_variables_of_a_mat_file(gsvds):
    scipy.io.savemat(gsvds.folder / "pair.mat", {"K": gsvds.a, "L": gsvds.b.tocsr()})
    gsvds.run("pair.mat", status=2)
    assert "--variable-a" in gsvds.stderr
    report = gsvds.json("pair.mat pair.mat --variable-a K --variable-b L --which smallest --nsv 3")
    np.testing.assert_allclose(report["values"], gsvds.values()[::-1][:3], rtol=1e-9)


def test_every_solver_flag_reaches_its_option(gsvds):
    options = gsvds.json(
        "A.mtx --nsv 9 --nsv 2 --which LM --block-size 7 --tol=1e-6 --max-iterations 900 --seed 5 "
        f"--method lobpcg-eig {gsvds.plain} --minres-tol .5"
    )["options"]
    assert options.items() >= {
        "nsv": 2, "which": "largest", "block_size": 7, "tolerance": 1e-6, "max_iterations": 900,
        "seed": 5, "method": "lobpcg-eig", "preconditioner": "none", "locking": False,
        "minres_tolerance": 0.5,
    }.items()


@pytest.mark.parametrize(
    "line, words",
    [
        ("", "no matrix"),
        ("missing.mtx", "missing.mtx"),
        ("A.mtx ''", "empty"),
        ("A.mtx B.mtx A.mtx", "not expected"),
        ("A.mtx --nvs 3", "--nvs"),
        ("A.mtx --nsv 0", "--nsv must be an integer of at least 1"),
        ("A.mtx --nsv 2.5", "--nsv must be an integer"),
        ("A.mtx --nsv 900000000000 --output out", "100"),
        ("A.mtx --tol nan", "--tol must be"),
        ("A.mtx --which middle", "largest, smallest"),
        ("A.mtx --precision half", "single"),
        ("A.mtx --write-x", "--output"),
        ("A.mtx B.mtx --transpose-a", "100 x 150"),
        ("A.mtx --resume nowhere", "nowhere"),
        ("gallery:nothing", "b1"),
    ],
)
def test_bad_usage_is_named(gsvds, line, words):
    assert gsvds.run(line, status=2) == ""
    assert words in gsvds.stderr


@pytest.mark.parametrize("scale", [1e-60, 1e60])
def test_single_precision_refuses_entries_beyond_its_range(gsvds, scale):
    gsvds.save(gsvds.a * scale)
    gsvds.run("A.mtx --precision single", status=2)
    assert "range of single precision" in gsvds.stderr


def test_a_partial_result_is_written_and_resumed(gsvds):
    partial = gsvds.json(f"A.mtx B.mtx --nsv 4 {gsvds.plain} --max-iterations 2 --output out", 3)
    assert (partial["status"], gsvds.read("W").shape) == ("max_iterations", (100, 4))
    assert partial["reason"] in gsvds.stderr
    assert gsvds.solve_and_check(f"{gsvds.plain} --resume out")["iterations"] > 5
    assert gsvds.solve_and_check(f"{gsvds.plain} --resume out --tol 1e-10")["iterations"] <= 1
    gsvds.run("A.mtx --transpose-a --resume out", status=2)
    assert "100 rows" in gsvds.stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_run_with_its_partial_result(gsvds, number):
    process = gsvds.start(f"{gsvds.endless} --output out",
                          preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    assert process.stderr.readline().startswith("iteration")
    process.send_signal(number)
    assert "NOT CONVERGED (stopped)" in gsvds.finish(process, status=3)
    assert "--resume out" in gsvds.stderr
    assert gsvds.read("W").shape == (30000, 2)


def test_a_terminal_shows_progress(gsvds):
    screen, terminal = pty.openpty()
    gsvds.run(f"A.mtx {gsvds.plain}", stderr=terminal)
    assert b"of 6 converged" in os.read(screen, 4096)


@pytest.mark.skipif("LSAN_OPTIONS" in os.environ, reason="the sanitizer reserves terabytes")
def test_a_memory_cap_admits_small_problems_and_refuses_large_ones(gsvds):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))

    gsvds.solve_and_check(preexec_fn=cap)
    gsvds.run("gallery:b1:1000000 --nsv 500", status=2, preexec_fn=cap)
    assert "memory" in gsvds.stderr


@pytest.mark.parametrize("precision, tolerance", [("double", 1e-12), ("single", 1e-4)])
def test_defaults_find_the_top_of_a_laplacian(gsvds, precision, tolerance):
    line = 4 * np.sin(np.arange(1, 151) * np.pi / 302) ** 2
    values = np.sort(np.add.outer(line, line), axis=None)[::-1][:6]
    report = gsvds.json(f"gallery:laplacian:150 --precision {precision}")
    np.testing.assert_allclose(report["values"], values, rtol=tolerance)
