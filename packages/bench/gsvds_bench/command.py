"""The gsvds command, as the measurements use it."""

from __future__ import annotations

import json
import os
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Sequence

import numpy as np

from .problems import Array, BenchError
from .process import launch

CONVERGED, NOT_CONVERGED = 0, 3
LAST_ITERATION = 300  # seconds; a solve that is asked to stop first ends its iteration

Report = dict[str, Any]


class OutOfTime(BenchError):
    pass


@dataclass(frozen=True)
class Command:
    path: Path
    threads: int
    timeout: float
    keeps_partial: bool = False  # at the timeout, ask the solve to stop and take its report

    def __post_init__(self) -> None:
        if not os.access(self.path, os.X_OK):
            raise BenchError(f"{self.path} is not a program: build it, or name it with --gsvds")

    def solve(self, arguments: Sequence[object], ranks: int = 0) -> Report:
        """The JSON report, converged or not, with `peak_bytes` added."""
        call = [str(word) for word in (self.path, *arguments, "--json")]
        patience = self.timeout
        if self.keeps_partial:
            call = ["timeout", "--foreground", "--preserve-status", str(self.timeout), *call]
            patience += LAST_ITERATION
        done = launch(call, patience, self.threads, ranks)
        if done.status is None:
            raise OutOfTime(f"no answer in {self.timeout:g} s")
        if done.status not in (CONVERGED, NOT_CONVERGED):
            raise BenchError(done.last_words())
        return {**json.loads(done.output), "peak_bytes": done.peak_bytes}

    @cache
    def idle_bytes(self, ranks: int = 0) -> int:
        """What the program and its libraries take with next to nothing to solve."""
        return int(self.solve(["gallery:b1:4", "--nsv", 1], ranks)["peak_bytes"])


def read_array(path: Path) -> Array:
    """A real Matrix Market array; SciPy's reader takes many times as long."""
    with path.open() as text:
        size = next(line for line in text if not line.startswith("%"))
        return np.loadtxt(text).reshape([int(word) for word in size.split()], order="F")
