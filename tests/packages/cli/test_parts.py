"""Under a launcher, each rank gets its own rows of an operand and never the whole."""

import gzip
import os
import subprocess
import sys

import numpy as np
import pytest
import scipy.io
import scipy.linalg
import scipy.sparse as sp

pytestmark = pytest.mark.skipif("GSVDS_MPIRUN" not in os.environ, reason="no MPI")


def test_a_compressed_triangle_arrives_through_a_pipe(gsvds):
    a = sp.random(100, 100, density=0.05, random_state=2) * (1 + 2j)
    gsvds.save(a + a.conj().T)
    scipy.io.mmwrite(gsvds.folder / "half", gsvds.a, precision=17, symmetry="hermitian")
    (gsvds.folder / "half.gz").write_bytes(gzip.compress((gsvds.folder / "half.mtx").read_bytes()))
    with subprocess.Popen(["cat", gsvds.folder / "half.gz"], stdout=subprocess.PIPE) as pipe:
        report = gsvds.json("/dev/stdin B.mtx", ranks=3, stdin=pipe.stdout)
    np.testing.assert_allclose(report["values"], gsvds.values()[:6], rtol=1e-10)
    assert (report["a"]["rows"], report["a"]["entries"]) == (100, gsvds.a.nnz)


def test_files_and_gallery_matrices_are_transposed(gsvds):
    report = gsvds.json("A.mtx --transpose-a gallery:difference:151 --transpose-b", ranks=3)
    b = np.eye(151, 150) - np.eye(151, 150, -1)
    expected = scipy.linalg.svdvals(gsvds.a.T @ np.linalg.pinv(b))
    np.testing.assert_allclose(report["values"], expected[:6], rtol=1e-10)


def test_a_random_matrix_does_not_depend_on_the_ranks(gsvds):
    line = "gallery:random:200,125 gallery:dirichlet-gradient:,3"
    alone, together = gsvds.json(line), gsvds.json(line, ranks=3)
    np.testing.assert_allclose(together["values"], alone["values"], rtol=1e-10)
    assert (together["a"], together["b"]) == (alone["a"], alone["b"])


@pytest.mark.parametrize("entries, flags", [
    ("4 3 1\n3 4 1", ""), ("4 3 1\n4 x 1", ""), ("1 1 1\n4 4 1e60", "--precision single")])
def test_a_fault_in_the_last_ranks_rows_gets_the_message_of_one_process(gsvds, entries, flags):
    (gsvds.folder / "bad.mtx").write_text(
        f"%%MatrixMarket matrix coordinate real symmetric\n4 4 2\n{entries}\n")
    gsvds.run(f"bad.mtx --nsv 1 {flags}", status=2)
    alone = gsvds.stderr
    gsvds.run(f"bad.mtx --nsv 1 {flags}", status=2, ranks=2)
    assert alone in gsvds.stderr and gsvds.stderr.count("gsvds: ") == 1


@pytest.mark.skipif("LSAN_OPTIONS" in os.environ, reason="the sanitizer keeps freed memory")
@pytest.mark.parametrize("operand", ["ones.mtx.gz", "gallery:random:4000,2000,1000"])
def test_no_rank_holds_the_whole_matrix(gsvds, operand):
    text = b"%%MatrixMarket matrix array real general\n2000 2000\n" + b"1\n" * 2000**2
    (gsvds.folder / "ones.mtx.gz").write_bytes(gzip.compress(text, 1))

    def peak(line):
        """The largest of a rank, in bytes. The wrong size of B ends the run once A is there."""
        # In one write, or the ranks' numbers may run together.
        report = ("import resource as r; "
                  "os.write(1, b'%d ' % r.getrusage(r.RUSAGE_CHILDREN).ru_maxrss)")
        wrapper = [sys.executable, "-c", f"import os, sys; os.spawnv(os.P_WAIT, sys.argv[1], "
                   f"sys.argv[1:]); {report}"]
        kilobytes = gsvds.run(f"{line} gallery:b1:7", ranks=4, wrapper=wrapper).split()
        assert "same number of columns" in gsvds.stderr and len(kilobytes) == 4
        return 1024 * max(map(int, kilobytes))

    whole = 12 * 2000**2
    assert peak(operand) - peak("A.mtx") < 0.8 * whole
