"""The peers that run on several ranks with no whole matrix or factor on any."""

from __future__ import annotations

import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Mapping
from xml.etree import ElementTree

import numpy as np

from .accuracy import Judge
from .peers.job import Job, short_rows
from .problems import is_identity, save
from .solvers import Run, launch_job, launch_peer

Parameters = Mapping[str, object]  # a Teuchos list, in which a mapping is a sublist


@dataclass(frozen=True)
class Task:
    judge: Judge
    ranks: int
    scratch: Path
    anasazi_program: Path
    wants_modes: bool = False  # the smallest eigenpairs of (A, B), which are then symmetric


@dataclass(frozen=True)
class Slepc:
    tolerance: float  # the first to try
    options: str  # for PETSc
    inner: float = 1  # the tolerance of the solves with B^T B, over the outer one

    def run(self, task: Task, cap: float, tolerance: float) -> Run:
        pair = task.judge.pair
        options = f"-st_ksp_rtol {self.inner * tolerance} {self.options}"
        with tempfile.TemporaryDirectory(dir=task.scratch) as output:
            job = Job("modes" if task.wants_modes else "pencil", save(pair.a, pair.b, Path(output)),
                      output, pair.nsv, tolerance, cap, 0, False, options)
            parts, used = launch_job(job, 1, task.ranks)
        w = np.vstack([part["w"] for part in parts])
        return Run(float(parts[0]["seconds"]), used, *task.judge.examine(w))


@dataclass(frozen=True)
class Anasazi:
    tolerance: float
    solver: str
    parameters: Parameters  # the solver's
    preconditioner: Parameters
    inner: float = 1
    locking: float = 0  # the tolerance for locking, over the outer one; 0 for Anasazi's own

    def run(self, task: Task, cap: float, tolerance: float) -> Run:
        pair = task.judge.pair
        settings = {
            "Solver": self.solver, "Values": pair.nsv, "Cap": float(cap),
            "Form": short_rows(pair.a), "Modes": task.wants_modes, **self.preconditioner,
            "Belos": {"Convergence Tolerance": self.inner * tolerance},
            "Anasazi": {"Which": "LR", "Maximum Restarts": 9999, "Maximum Iterations": 99999,
                        "Convergence Tolerance": tolerance, "Relative Convergence Tolerance": True,
                        **({"Locking Tolerance": self.locking * tolerance} if self.locking else {}),
                        **self.parameters}}
        with tempfile.TemporaryDirectory(dir=task.scratch) as output:
            operands = save(pair.a, pair.b, Path(output))[:1 if is_identity(pair.b) else 2]
            path = f"{output}/settings.xml"
            ElementTree.ElementTree(_to_xml("settings", settings)).write(path)
            launch_peer([str(task.anasazi_program), path, output, *operands], cap, 1, task.ranks)
            parts = [np.fromfile(f"{output}/{rank}") for rank in range(task.ranks)]
        w = np.vstack([part[2:].reshape(pair.nsv, -1).T for part in parts])
        seconds, products = parts[0][:2]
        return Run(float(seconds), 0, *task.judge.examine(w), int(products))


@dataclass(frozen=True)
class SpreadPeer:
    settings: Slepc | Anasazi
    task: Task

    def run(self, cap: float, tolerance: float, examine: bool) -> Run:
        return self.settings.run(self.task, cap, tolerance)


def _to_xml(name: str, value: object) -> ElementTree.Element:
    if isinstance(value, Mapping):
        element = ElementTree.Element("ParameterList", name=name)
        element.extend([_to_xml(*item) for item in value.items()])
        return element
    kind = {bool: "bool", int: "int", float: "double", str: "string"}[type(value)]
    text = str(value).lower() if kind == "bool" else str(value)
    return ElementTree.Element("Parameter", name=name, type=kind, value=text)
