"""SLEPc's eigensolvers on the pencil (A^T A, B^T B), or for the method "modes" on (A, B) itself,
set up by the job's options alone."""

from __future__ import annotations

import numpy as np
from petsc4py import PETSc
from slepc4py import SLEPc

from ..problems import Matrix, is_identity
from .job import Answer, Job, Stopwatch, short_rows
from .slepc import distribute, gram


def solve(a: Matrix, b: Matrix, job: Job) -> Answer:
    world = PETSc.COMM_WORLD
    shifted = job.method == "shifted"
    explicit = shifted or short_rows(a)
    PETSc.Options().insertString(f"-eps_nev {job.nsv} -eps_tol {job.tolerance} -eps_max_it 99999 "
                                 f"{job.slepc_options}")
    a, b = distribute(a), None if is_identity(b) else distribute(b)
    world.barrier()

    watch = Stopwatch(job.cap)
    eps = SLEPc.EPS().create()
    if job.method == "modes":
        normal, m, preconditioned = a, b, a
        a.setOption(PETSc.Mat.Option.SPD, True)
    else:
        m = preconditioned = None if b is None else gram(b)
        normal = gram(a) if explicit else PETSc.Mat().createNormal(a)
    if shifted:  # the shifted matrix is a copy of this one, and must not pass for definite
        normal.setOption(PETSc.Mat.Option.SPD, False)
    eps.setOperators(normal, m)
    eps.setProblemType(SLEPc.EPS.ProblemType.HEP if m is None else SLEPc.EPS.ProblemType.GHEP)
    eps.setFromOptions()
    if preconditioned is not None and eps.getType() in ("gd", "lobpcg"):
        eps.getST().setPreconditionerMat(preconditioned)
    eps.solve()
    if eps.getConverged() < job.nsv:
        raise SystemExit(f"{eps.getConverged()} of {job.nsv} eigenvalues converged")
    x = a.createVecRight()
    w = np.empty((job.nsv, x.getLocalSize()))
    squares = np.empty(job.nsv)
    for index in range(job.nsv):
        squares[index] = eps.getEigenpair(index, x).real
        w[index] = x.array_r
    world.barrier()
    return Answer(watch.stop(), w.T, rank=world.rank, values=np.sqrt(abs(squares)))
