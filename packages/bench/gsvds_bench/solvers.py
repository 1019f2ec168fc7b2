"""gsvds and its peers behind one interface: run once, within a cap."""

from __future__ import annotations

import json
import os
import signal
import sys
import tempfile
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Protocol, Sequence

import numpy as np
import scipy.sparse as sp

from .accuracy import Judge
from .command import Command, OutOfTime, read_array
from .peers.job import Job
from .problems import Array, BenchError, Pair, is_identity, save
from .process import Exit, launch

STRUCTURED = ("cyclic", "trlanczos")  # the others work on the Gram pencil
PEERS = ("cross", "cross-mpi", "arpack", *STRUCTURED, "primme", "lapack", "propack", "inverted")
SLEPC = ("cross", "cross-mpi", *STRUCTURED)
USUAL_SECONDS = 1e-5  # for each entry of the triplets: several times what Lanczos mostly needs
START_UP_SECONDS = 60  # beyond the cap, for loading libraries and files
THREADED_COLUMNS = 4000  # with fewer, threads slow the peers down


@dataclass(frozen=True)
class Run:
    seconds: float
    bytes: int  # the peak beyond that of the idle program
    values: Array
    residual: float | None  # None if the vectors were not examined
    products: int = 0  # with A^T A; 0 if not counted
    cycles: int = 0  # of the preconditioner for B^T B; 0 if not counted
    own_values: Array = None  # as the solver gave them, where `values` are recomputed


class Solver(Protocol):
    def run(self, cap: float, tolerance: float, examine: bool) -> Run:
        """Raises OutOfTime at the cap, and BenchError if there is no answer."""


@dataclass
class Gsvds:
    """The command with its default settings: the cap and tolerance of the peers do not apply."""

    command: Command
    judge: Judge
    nsv: int
    scratch: Path
    flags: Sequence[object] = ()
    ranks: int = 0

    def __post_init__(self) -> None:
        a, b = self.judge.pair.a, self.judge.pair.b
        self.operands = save(a, b, self.scratch / "gsvds")[:1 if is_identity(b) else 2]

    def run(self, cap: float, tolerance: float, examine: bool) -> Run:
        output = self.scratch / "triplets"
        arguments = [*self.operands, "--nsv", self.nsv]
        if self.judge.pair.which != "largest":
            arguments += ["--which", self.judge.pair.which]
        report = self.command.solve([*arguments, *self.flags, *["--output", output] * examine],
                                    self.ranks)
        if report["status"] != "converged":
            raise BenchError(report["status"])
        values, residual = np.array(report["values"]), None
        if examine:
            w, u = read_array(output / "W.mtx"), read_array(output / "U.mtx")
            residual = self.judge.examine(w, values, u)[1]
        used = max(0, report["peak_bytes"] - self.command.idle_bytes(self.ranks))
        return Run(report["seconds"]["solve"], used, values, residual,
                   report["counts"]["a" if self.judge.pair.which == "largest" else "b"] // 2,
                   report["counts"]["gram_preconditioner"])


@dataclass
class Package:
    """The same through Python, which takes operators and arrays as they are."""

    command: Command
    judge: Judge
    nsv: int
    scratch: Path

    def run(self, cap: float, tolerance: float, examine: bool) -> Run:
        pair = self.judge.pair
        job = Job("gsvds", save(pair.a, pair.b, self.scratch / "gsvds"), str(self.scratch),
                  self.nsv, 0, self.command.timeout, 0, False, "", pair.which, pair.a_is_operator)
        (part,), used = launch_job(job, self.command.threads, 0)
        residual = self.judge.examine(part["w"], part["values"], part["u"])[1]
        return Run(float(part["seconds"]), used, part["values"], residual, int(part["products"]))


def peers_folder() -> Path | None:
    """The programs of another environment, whose SciPy and SLEPc stand for the system's."""
    prefix = os.environ.get("GSVDS_PEERS")
    if prefix and not (Path(prefix) / "bin/python").exists():
        raise BenchError(f"GSVDS_PEERS is {prefix}, which has no bin/python")
    return Path(prefix) / "bin" if prefix else None


def launch_peer(call: Sequence[str], cap: float, threads: int, ranks: int,
                folder: Path | None = None) -> Exit:
    """Runs a program that the alarm signal ends at the cap."""
    done = launch(call, cap + START_UP_SECONDS, threads, ranks, folder)
    if done.status == 128 + signal.SIGALRM:
        raise OutOfTime(f"no answer in {cap:g} s")
    if done.status != 0:
        raise BenchError(done.last_words())
    return done


def launch_job(job: Job, threads: int, ranks: int) -> tuple[list[dict[str, Array]], int]:
    """What each rank found, and the bytes that they took beyond the idle programs."""
    folder = None if job.method == "gsvds" else peers_folder()
    call = [str(folder / "python") if folder else sys.executable, "-m", f"{__package__}.peers",
            json.dumps(asdict(job))]
    done = launch_peer(call, job.cap, threads, ranks, folder)
    parts = [dict(np.load(f"{job.output}/{rank}.npz")) for rank in range(ranks or 1)]
    return parts, done.peak_bytes - sum(int(part["idle_bytes"]) for part in parts)


def can_take(peer: str, pair: Pair) -> bool:
    if pair.peers or peer == "inverted":
        return peer in pair.peers
    if pair.is_dense or peer == "lapack":
        return pair.is_dense and peer == "lapack"
    if peer in ("primme", "propack"):
        return is_identity(pair.b) and pair.which == "largest"
    # For a singular B, SLEPc factors a matrix with A's pattern in it.
    return peer == "arpack" or not (pair.a_is_operator or pair.nullity and pair.through_python)


@dataclass
class Peer:
    """Gets three favours, none of them timed: the form of the problem that suits it best, the size
    of the largest value, and its values and left vectors recomputed from its right vectors."""

    name: str
    judge: Judge
    nsv: int
    cores: int
    scratch: Path
    slepc_options: str = ""
    clustered: bool = False

    def run(self, cap: float, tolerance: float, examine: bool) -> Run:
        """A Gram solver that takes unusually long starts afresh with a wider basis."""
        patience = 1 + USUAL_SECONDS * sum(self.judge.pair.a.shape) * max(self.nsv, 35)
        if not self.clustered and self.name not in STRUCTURED and patience < cap:
            try:
                return self._run(patience, tolerance)
            except OutOfTime:
                self.clustered = True
        return self._run(cap, tolerance)

    def _run(self, cap: float, tolerance: float) -> Run:
        operands, scale, infinite = self._as_largest_finite()
        method, _, distributed = self.name.partition("-")
        ranks = self.cores if distributed else 0
        pair = self.judge.pair
        threaded = not ranks and (pair.is_dense or pair.a.shape[1] >= THREADED_COLUMNS)
        with tempfile.TemporaryDirectory(dir=self.scratch) as output:
            job = Job(method, operands, output, self.nsv + infinite, tolerance, cap, scale,
                      self.clustered, self.slepc_options, "largest", pair.a_is_operator,
                      pair.nullity > infinite)
            parts, used = launch_job(job, self.cores if threaded else 1, ranks)
        if parts[0]["w"].shape[1] < job.nsv:
            raise BenchError("too few vectors")
        values, residual = self.judge.examine(np.vstack([p["w"] for p in parts])[:, infinite:])
        return Run(float(parts[0]["seconds"]), used, values, residual, int(parts[0]["products"]))

    def _as_largest_finite(self) -> tuple[list[str], float, int]:
        """A pair whose largest values have the wanted right vectors, the size of its largest
        value, and how many leading vectors stand for infinite values."""
        pair, best = self.judge.pair, self.judge.best
        a, b = pair.a, pair.b
        scale = self.judge.norm_a / self.judge.norm_b if best is None else float(best[0])
        if pair.which == "smallest":
            return save(b, a, self.scratch / "peer"), 1 / scale, 0
        infinite = 0 if self.name == "arpack" else pair.nullity  # that one deflates it
        if infinite:
            scale *= 3  # infinite values become this one, and the rest keep their gaps
            b = sp.vstack([b, a / scale])
        return save(a, b, self.scratch / "peer"), scale, infinite
