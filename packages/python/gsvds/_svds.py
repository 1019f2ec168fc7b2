"""SciPy's `svds`, on this solver."""

from __future__ import annotations

import sys
import warnings
from functools import partial
from typing import Any, Optional, Union

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, aslinearoperator

from ._blocks import block_product
from ._operands import Matrix, as_columns, as_matrix, common_dtype
from ._result import NotConvergedWarning
from ._solve import solve_quietly

SOLVERS = ("arpack", "lobpcg", "propack")
# SciPy's tol=0 asks for all the digits. Below so many roundings, a solve may take very long.
TIGHTEST_ROUNDINGS = 32
# ARPACK looks at its residuals only after 20 steps or more, so its callers get about this much
# however little they ask for.
LOOSEST_TOLERANCE = 1e-6
# SciPy's maxiter counts ARPACK's restarts, and one of them can do what 20 iterations do here.
ITERATIONS_A_RESTART = 30


class NoConvergence(ArpackNoConvergence, np.linalg.LinAlgError):  # type: ignore[misc]
    """What SciPy raises for ARPACK, and for PROPACK."""


def svds(
    A: Matrix,
    k: int = 6,
    ncv: Optional[int] = None,
    tol: float = 0,
    which: str = "LM",
    v0: Optional[ArrayLike] = None,
    maxiter: Optional[int] = None,
    return_singular_vectors: Union[bool, str] = True,
    solver: Optional[str] = "arpack",
    random_state: Any = None,
    options: Optional[dict[str, Any]] = None,
    *,
    rng: Any = None,
) -> Any:
    """Computes `k` singular triplets, with the arguments and results of SciPy's function.

    Parameters
    ----------
    A : sparse matrix, array or LinearOperator
    k : int
        How many triplets, up to the smaller dimension of `A`.
    tol : float
        Each residual is at most ``tol**2`` times its value; 0 is as tight as the precision allows.
    which : "LM" or "SM"
        The largest or the smallest values. Zeros count.
    v0 : array, optional
        A start, of the smaller dimension of `A`; with ``solver="propack"``, of either. With it, the
        random state has no effect.
    maxiter : int, optional
        Limits the iterations to at least the work of so many restarts of ARPACK.
    return_singular_vectors : True, False, "u" or "vh"
    random_state, rng : int, Generator or RandomState, optional
        Selects the random start. Without it, every run gives the same result.
    ncv, solver, options
        Accepted, and without effect on the method.

    Returns
    -------
    u, s, vh
        With ``A @ vh.conj().T = u * s`` and `s` ascending. Vectors that were not asked for are
        None; with ``return_singular_vectors=False``, only `s` is returned.

    Raises
    ------
    scipy.sparse.linalg.ArpackNoConvergence
        If the solve does not converge. It is a `LinAlgError` too, as PROPACK's is. With
        ``solver="lobpcg"`` it is a warning, as in SciPy.

    Examples
    --------
    >>> u, s, vh = svds(np.diag([1.0, 6.0, 4.0]), k=2)
    >>> s.round(12)
    array([4., 6.])
    """
    if str(which).upper() not in ("LM", "SM"):
        raise ValueError(f'which must be "LM" or "SM", not {which!r}')
    if return_singular_vectors not in (True, False, "u", "vh"):
        raise ValueError('return_singular_vectors must be True, False, "u" or "vh", '
                         f"not {return_singular_vectors!r}")
    solver = "arpack" if solver is None else str(solver).lower()
    if solver not in SOLVERS:
        raise ValueError(f"solver must be one of {SOLVERS}, not {solver!r}")
    if random_state is not None and rng is not None:
        raise TypeError("random_state and rng are the same argument: give one of them")
    if maxiter is not None and not 0 <= int(maxiter) == maxiter:
        raise ValueError(f"maxiter must be an integer of at least 0, not {maxiter!r}")
    a = as_matrix(np.atleast_2d(A) if isinstance(A, np.ndarray) else A, "A")
    if int(k) != k or not 1 <= k <= min(a.shape):
        raise ValueError(f"k must be an integer from 1 to {min(a.shape)}, not {k!r}")

    # Of a tall matrix, every value is one of the min(m, n) that SciPy counts.
    is_wide = a.shape[0] < a.shape[1]
    tall = _adjoint(a) if is_wide else a
    seed = _seed(random_state if rng is None else rng)
    # "smallest" would leave out the zeros.
    solve = partial(
        solve_quietly, tall, k=int(k), target=0.0 if str(which).upper() == "SM" else None,
        maxiter=None if maxiter is None else min(ITERATIONS_A_RESTART * int(maxiter), sys.maxsize),
        seed=seed if v0 is None else None)
    result = solve(tol=_tolerance(tol, tall), w0=_start(v0, tall, solver == "propack"))
    if result.status == "stagnated":  # SciPy's callers do not hear of rounding errors
        result = solve(w0=result.W)
    if not result.converged:
        if solver != "lobpcg":
            done = result.residuals <= result.tolerance
            raise NoConvergence(result.reason, result.sigma[done] ** 2, result.W[:, done])
        warnings.warn(result.reason, NotConvergedWarning, stacklevel=2)

    order = np.argsort(result.sigma, kind="stable")
    if not return_singular_vectors:
        return result.sigma[order]
    left, right = (result.W, result.U) if is_wide else (result.U, result.W)
    return (None if return_singular_vectors == "vh" else left[:, order], result.sigma[order],
            None if return_singular_vectors == "u" else right[:, order].conj().T)


def _adjoint(a: Matrix) -> Matrix:
    if isinstance(a, LinearOperator):
        return a.H
    return a.conj().T if a.dtype.kind == "c" else a.T


def _start(v0: Optional[ArrayLike], tall: Matrix, may_be_left: bool) -> Optional[ArrayLike]:
    """A start for the left vectors, as PROPACK takes it, gives one for the right vectors."""
    if v0 is None:
        return None
    (m, n), dtype = tall.shape, common_dtype(tall)
    rows = m if may_be_left and np.shape(v0)[:1] == (m,) else n
    if dtype.kind == "f" and np.iscomplexobj(v0):
        v0 = np.real(v0) + np.imag(v0)
    start = as_columns(v0, rows, dtype, "v0")
    if start is None or len(start) == n:
        return start
    return block_product(aslinearoperator(tall), adjoint=True)(start)


def _tolerance(tol: float, tall: Matrix) -> float:
    """SciPy holds a residual to tol^2 times its own value, and the solver to 0.1 sqrt(ours)."""
    if not 0 <= tol < np.inf:
        raise ValueError(f"tol must be finite and not negative, not {tol!r}")
    least = TIGHTEST_ROUNDINGS * float(np.finfo(common_dtype(tall)).eps)
    return max(min(100 * min(float(tol), 1) ** 4, LOOSEST_TOLERANCE), least)


def _seed(state: Any) -> Optional[int]:
    if state is None:
        return None
    if state is not np.random and not isinstance(state, np.random.RandomState):
        state = np.random.default_rng(state)
    return int.from_bytes(state.bytes(4), "little")
