"""MUMPS beside other allocators and another MUMPS, and spread over ranks, against dense LAPACK."""

import ctypes.util
import os

import numpy as np
import pytest
import scipy.sparse as sp

sequential = pytest.mark.skipif("GSVDS_MUMPS" not in os.environ, reason="no sequential MUMPS")
parallel = pytest.mark.skipif("GSVDS_PARALLEL_MUMPS" not in os.environ, reason="no parallel MUMPS")


def expect_certified_interval(gsvds, line="", tolerance=1e-10, **options):
    values = gsvds.values()
    low, high = values[45:47].mean(), values[39:41].mean()
    report = gsvds.json(f"A.mtx B.mtx --interval {low} {high} {line}", **options)
    assert report["certified"] and report["counts"]["factorizations"] > 2
    np.testing.assert_allclose(report["values"], values[40:46], rtol=tolerance)
    return report


def save_pair(gsvds, phase=1.0):
    """Too large for all values to be computed."""
    n = 300
    a = sp.random(n + 50, n, density=0.01, random_state=2) * phase + sp.eye(n + 50, n)
    gsvds.save(a, sp.diags([phase, 5.0, 1.0], [-1, 0, 1], shape=(n, n)))


@sequential
@pytest.mark.skipif("LSAN_OPTIONS" in os.environ, reason="the sanitizer is an allocator of its own")
@pytest.mark.parametrize("name", ["jemalloc", "tcmalloc_minimal", "tbbmalloc_proxy"])
def test_counts_are_made_under_another_allocator(gsvds, name):
    if not (library := ctypes.util.find_library(name)):
        pytest.skip(f"no {name}")
    save_pair(gsvds)
    expect_certified_interval(gsvds, "--gram-solver mumps",
                              env={**os.environ, "LD_PRELOAD": library})


@sequential
@parallel
@pytest.mark.skipif("LSAN_OPTIONS" in os.environ, reason="the sanitizer must be loaded first")
@pytest.mark.parametrize("names, ranks", [("dmumps", 1), ("mpi dmumps_seq", 2)])
def test_the_program_may_have_the_other_build_of_mumps(gsvds, names, ranks):
    libraries = [ctypes.util.find_library(name) for name in names.split()]
    if not all(libraries):
        pytest.skip(f"not all of {names} under these names")
    save_pair(gsvds)
    report = expect_certified_interval(gsvds, "--gram-solver mumps", ranks=ranks,
                                       wrapper=("env", f"LD_PRELOAD={' '.join(libraries)}"))
    assert report["gram_solver"] == "MUMPS"  # or a dense decomposition has saved the solve


@sequential
def test_one_process_factors_the_gram_matrix_by_the_sequential_library(gsvds):
    assert gsvds.solve_and_check("--gram-solver mumps")["gram_solver"] == "MUMPS"


@parallel
@pytest.mark.parametrize("phase, precision, tolerance", [
    (1j, "double", 1e-10), (1.0, "single", 1e-4), (1j, "single", 1e-4)])
def test_every_scalar_has_a_spread_factor(gsvds, phase, precision, tolerance):
    save_pair(gsvds, phase)
    report = expect_certified_interval(gsvds, f"--gram-solver mumps --precision {precision}",
                                       tolerance, ranks=2)
    assert report["gram_solver"] == "MUMPS"


@pytest.mark.skipif("GSVDS_MUMPS" in os.environ, reason="built with MUMPS")
def test_a_build_without_mumps_says_so(gsvds):
    gsvds.run("A.mtx B.mtx --gram-solver mumps", status=2)
    assert "needs the sequential MUMPS" in gsvds.stderr
