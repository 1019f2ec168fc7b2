"""Runs one solver in a process of its own."""

from __future__ import annotations

import os
import signal
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Sequence

# These would pin a kernel or a thread count behind the benchmark's back.
UNSET = ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE", "OPENBLAS_NUM_THREADS", "PETSC_OPTIONS")


@dataclass(frozen=True)
class Exit:
    status: int | None  # None if the time ran out
    output: str
    errors: str
    peak_bytes: int  # resident, summed over the ranks

    def last_words(self) -> str:
        lines = [line for line in self.errors.splitlines() if line.strip("- ")]
        return f"exit status {self.status}: " + " ".join(lines[-2:])[-300:]


def available_cores() -> int:
    return len(os.sched_getaffinity(0))


def launch(command: Sequence[str], timeout: float, threads: int, ranks: int = 0,
           folder: Path | None = None) -> Exit:
    """Runs `command` with that many threads; under mpirun unless `ranks` is 0. A `folder` has the
    mpirun of another MPI than the system's."""
    environment = {name: value for name, value in os.environ.items() if name not in UNSET}
    environment["OMP_NUM_THREADS"] = str(threads)
    with tempfile.TemporaryDirectory() as scratch:
        # A child's own peak starts at its parent's, so a small parent has to measure it.
        peaks = Path(scratch) / "peaks"
        peaks.touch()
        call = ["time", "--quiet", "--format=%M", "--append", f"--output={peaks}", *command]
        if ranks:
            crowded = ["--oversubscribe", "--mca", "mpi_yield_when_idle", "1"]
            call = [*([str(folder / "mpirun")] if folder else ["mpirun", "--quiet"]),
                    "--allow-run-as-root",
                    *crowded * (ranks > available_cores()), "-n", str(ranks), *call]
        with subprocess.Popen(call, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                              stderr=subprocess.PIPE, text=True, errors="replace",
                              env=environment, start_new_session=True) as child:
            try:
                output, errors = child.communicate(timeout=timeout)
            except subprocess.TimeoutExpired:
                return Exit(None, "", "", 0)
            finally:
                if child.poll() is None:
                    # mpirun has to live long enough to end its ranks.
                    os.killpg(child.pid, signal.SIGTERM if ranks else signal.SIGKILL)
        kilobytes = sum(int(word) for word in peaks.read_text().split())
        return Exit(child.returncode, output, errors, 1024 * kilobytes)
