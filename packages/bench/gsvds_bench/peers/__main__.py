"""A solver's process: takes a Job as JSON, and leaves one file for each rank."""

import json
import resource
import sys
from importlib import import_module

import numpy as np

from ..problems import load
from .job import Job

MODULES = {"arpack": ".arpack", "primme": ".primme_svds", "lapack": ".lapack", "gsvds": ".package",
           "pencil": ".slepc_pencil", "shifted": ".slepc_pencil", "modes": ".slepc_pencil",
           "inverted": ".inverted", "propack": ".propack"}


def main() -> None:
    job = Job(**json.loads(sys.argv[1]))
    solver = import_module(MODULES.get(job.method, ".slepc"), __package__)
    idle_bytes = 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    answer = solver.solve(*map(load, job.operands), job)
    np.savez(f"{job.output}/{answer.rank}.npz", idle_bytes=idle_bytes, **vars(answer))


if __name__ == "__main__":
    main()
