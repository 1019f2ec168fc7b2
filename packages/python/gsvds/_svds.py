"""SciPy's `svds`, on this solver."""

from __future__ import annotations

import warnings
from typing import Any, Optional, Union

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator

from ._operands import Matrix, as_columns, as_matrix, common_dtype
from ._result import NotConvergedWarning
from ._solve import solve_quietly

SOLVERS = ("arpack", "lobpcg", "propack")
# The solver's defaults. SciPy's callers ask for less to mean "all that you can", which here would
# end as stagnation.
DOUBLE_TOLERANCE_PER_ROOT_OF_ROWS, SINGLE_TOLERANCE = 1e-14, 1e-5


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
        Bound on the scaled residuals; 0 is as tight as the precision allows.
    which : "LM" or "SM"
        The largest or the smallest values. Zeros count.
    v0 : array, optional
        A start, of the smaller dimension of `A`.
    maxiter : int, optional
        The most iterations, each of which works on a whole block of vectors.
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
        If the solve does not converge. With ``solver="lobpcg"`` that is a warning, as in SciPy.

    Examples
    --------
    >>> u, s, vh = svds(np.diag([1.0, 6.0, 4.0]), k=2)
    >>> s.round(12)
    array([4., 6.])
    """
    if which not in ("LM", "SM"):
        raise ValueError(f'which must be "LM" or "SM", not {which!r}')
    if return_singular_vectors not in (True, False, "u", "vh"):
        raise ValueError('return_singular_vectors must be True, False, "u" or "vh", '
                         f"not {return_singular_vectors!r}")
    if solver is not None and str(solver).lower() not in SOLVERS:
        raise ValueError(f"solver must be one of {SOLVERS}, not {solver!r}")
    if random_state is not None and rng is not None:
        raise TypeError("random_state and rng are the same argument: give one of them")
    a = as_matrix(A, "A")
    if int(k) != k or not 1 <= k <= min(a.shape):
        raise ValueError(f"k must be an integer from 1 to {min(a.shape)}, not {k!r}")

    # Of a tall matrix, every value is one of the min(m, n) that SciPy counts.
    is_wide = a.shape[0] < a.shape[1]
    tall = _adjoint(a) if is_wide else a
    # "smallest" would leave out the zeros.
    result = solve_quietly(
        tall, k=int(k), target=0.0 if which == "SM" else None,
        tol=_tolerance(tol, tall), maxiter=maxiter,
        w0=as_columns(v0, tall.shape[1], common_dtype(a), "v0"),
        seed=_seed(random_state if rng is None else rng),
    )
    if not result.converged:
        if solver != "lobpcg":
            done = result.residuals <= result.tolerance
            raise ArpackNoConvergence(result.reason, result.sigma[done] ** 2, result.W[:, done])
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


def _tolerance(tol: float, tall: Matrix) -> Optional[float]:
    if not 0 <= tol < np.inf:
        raise ValueError(f"tol must be finite and not negative, not {tol!r}")
    is_single = np.finfo(common_dtype(tall)).dtype == np.float32
    least = (SINGLE_TOLERANCE if is_single
             else DOUBLE_TOLERANCE_PER_ROOT_OF_ROWS * np.sqrt(tall.shape[0]))
    return float(tol) if tol > least else None


def _seed(state: Any) -> Optional[int]:
    if state is None:
        return None
    if not isinstance(state, np.random.RandomState):
        state = np.random.default_rng(state)
    return int.from_bytes(state.bytes(4), "little")
