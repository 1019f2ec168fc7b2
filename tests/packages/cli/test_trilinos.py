"""Parameter lists, the Tpetra backend and MPI, and what a build without them says."""

import os
import signal
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp

with_trilinos = pytest.mark.skipif("GSVDS_TRILINOS" not in os.environ, reason="no Trilinos")
with_mpi = pytest.mark.skipif("GSVDS_MPIRUN" not in os.environ, reason="no MPI")

LIST = """<ParameterList name="r\u00e9sum\u00e9">
  <Parameter name="Number of Triplets" type="int" value="3"/>
  <Parameter name="Convergence Tolerance" type="double" value="1.5e-9"/>
  <Parameter name="Use Locking" type="bool" value="false"/>
</ParameterList>
"""


@pytest.mark.skipif("GSVDS_TRILINOS" in os.environ, reason="built with Trilinos")
@pytest.mark.parametrize("flag", ["--params list.xml", "--print-params", "--backend tpetra"])
def test_a_build_without_trilinos_says_so(gsvds, flag):
    gsvds.run(f"A.mtx {flag}", status=2)
    assert "without Trilinos" in gsvds.stderr


@with_trilinos
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_flags_override_the_list(gsvds, encoding):
    (gsvds.folder / "list.xml").write_text(LIST, encoding)
    options = gsvds.json("A.mtx --locking --params list.xml")["options"]
    assert (options["nsv"], options["tolerance"], options["locking"]) == (3, 1.5e-9, True)


@with_trilinos
def test_the_printed_list_reads_back(gsvds):
    flags = "--nsv 2 --tol 1.2345678901234567e-9 --which smallest --seed 5000000000"
    (gsvds.folder / "list.xml").write_text(gsvds.run(f"{flags} --print-params"))
    listed = gsvds.json("A.mtx --params list.xml")["options"]
    assert listed == gsvds.json(f"A.mtx {flags}")["options"]


@with_trilinos
def test_an_unknown_parameter_is_named_with_its_file(gsvds):
    (gsvds.folder / "list.xml").write_text(LIST.replace("Use Locking", "Lock"))
    gsvds.run("A.mtx --params list.xml", status=2)
    assert "list.xml" in gsvds.stderr and '"Lock"' in gsvds.stderr


@with_trilinos
def test_tpetra_runs_without_a_launcher(gsvds):
    assert gsvds.solve_and_check("--backend tpetra")["backend"] == "tpetra"


@with_mpi
@pytest.mark.parametrize("ranks", [2, 3])
def test_ranks_write_one_result_and_resume_from_it(gsvds, ranks):
    report = gsvds.solve_and_check("--write-v", ranks=ranks)
    assert (report["backend"], report["ranks"]) == ("tpetra", ranks)
    assert report["threads"] <= max(1, len(os.sched_getaffinity(0)) // ranks)
    np.testing.assert_allclose(gsvds.read("V"), gsvds.b @ gsvds.read("W"), atol=1e-13)
    resumed = gsvds.solve_and_check(f"{gsvds.plain} --resume out --tol 1e-10", ranks=ranks)
    assert resumed["iterations"] <= 1


@with_mpi
@pytest.mark.parametrize("entry, line", [(-3.0, ""), (2j, ""), (2j, "--gram-solver iterative")])
def test_a_rank_may_own_no_rows(gsvds, entry, line):
    gsvds.save(np.array([[entry]]))
    gsvds.solve_and_check(line, nsv=1, ranks=2)


@with_mpi
@pytest.mark.parametrize("gram_solver", ["auto", "iterative"])
@pytest.mark.parametrize("unit, precision", [(1j, "double"), (1, "single"), (1j, "single")])
def test_every_scalar_is_distributed(gsvds, unit, precision, gram_solver):
    gsvds.save(gsvds.a + unit * sp.eye(150, 100, k=3), gsvds.b + unit * sp.eye(100, k=2))
    tolerance = 1e-10 if precision == "double" else 1e-4
    line = f"--precision {precision} --gram-solver {gram_solver} --write-v"
    report = gsvds.solve_and_check(line, tolerance=tolerance, ranks=3)
    assert (report["backend"], report["ranks"]) == ("tpetra", 3)
    np.testing.assert_allclose(gsvds.read("V"), gsvds.b @ gsvds.read("W"), atol=tolerance)


@with_mpi
def test_ranks_resume_a_complex_pair(gsvds):
    gsvds.save(gsvds.a + 1j * sp.eye(150, 100, k=3))
    gsvds.solve_and_check()
    resumed = gsvds.solve_and_check(f"{gsvds.plain} --resume out --tol 1e-10", ranks=2)
    assert resumed["iterations"] <= 1


@with_mpi
def test_kokkos_solves_on_the_first_rank(gsvds):
    assert gsvds.solve_and_check("--backend kokkos", ranks=2)["ranks"] == 1
    assert gsvds.stderr.count("first rank") == 1


@with_mpi
@pytest.mark.parametrize(
    "line, status",
    [("--nvs", 2), ("missing.mtx", 2), ("A.mtx --nsv 101", 2), ("A.mtx --tol 1e-30", 3)],
)
def test_ranks_fail_with_one_message(gsvds, line, status):
    gsvds.run(line, status, ranks=2)
    assert gsvds.stderr.count("gsvds: ") == 1


def on_second_rank(action):
    return ["sh", "-c", f'[ "$OMPI_COMM_WORLD_RANK$PMI_RANK" = 1 ] && {action}; exec "$@"', "sh"]


@with_mpi
def test_an_error_on_one_rank_ends_them_all(gsvds):
    gsvds.run("A.mtx --output out")
    gsvds.run("A.mtx --resume out", status=2, ranks=2, wrapper=on_second_rank("cd out"))
    assert gsvds.stderr.count("gsvds: ") == 1 and "gsvds: rank 1: " in gsvds.stderr


@with_mpi
def test_a_signal_to_one_rank_stops_them_all(gsvds):
    wrapper = on_second_rank("echo $$ > pid")
    process = gsvds.start(f"{gsvds.endless} --output out", ranks=2, wrapper=wrapper)
    assert any(line.startswith("iteration") for line in process.stderr)  # the launcher may warn
    os.kill(int(Path(gsvds.folder, "pid").read_text()), signal.SIGTERM)
    gsvds.finish(process, status=3)
    assert gsvds.read("U").shape == (30000, 2)
