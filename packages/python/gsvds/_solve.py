"""The main function of the package."""

from __future__ import annotations

from typing import Any, Callable, Optional, Union

from numpy.typing import ArrayLike

from ._operands import Matrix
from ._result import Progress, Result
from ._solver import Solver, warned_of


def gsvds(
    A: Matrix,
    B: Optional[Matrix] = None,
    k: Union[int, str] = 6,
    *,
    which: str = "largest",
    target: Optional[float] = None,
    interval: Optional[tuple[float, float]] = None,
    certify: Optional[bool] = None,
    tol: Optional[float] = None,
    maxiter: Optional[int] = None,
    block_size: Optional[int] = None,
    seed: Optional[int] = None,
    method: Optional[str] = None,
    preconditioner: Optional[str] = None,
    locking: Optional[bool] = None,
    gram_solver: Optional[str] = None,
    gram_preconditioner: Optional[str] = None,
    direct_form: Optional[str] = None,
    minres_preconditioner: Optional[str] = None,
    w0: Optional[ArrayLike] = None,
    null_space: Optional[ArrayLike] = None,
    gram_inverse: Optional[Matrix] = None,
    callback: Optional[Callable[[Progress], Optional[bool]]] = None,
    progress: bool = False,
    published: Optional[bool] = None,
    left_weight: Optional[Matrix] = None,
    right_weight: Optional[Matrix] = None,
    right_weight_inverse: Optional[Matrix] = None,
    a_inverse: Optional[Matrix] = None,
    hermitian: Optional[bool] = None,
    energy: Optional[float] = None,
    operator_width: Optional[int] = None,
    max_products: Optional[int] = None,
    include_infinite: Optional[bool] = None,
    rank_tolerance: Optional[float] = None,
    center: Optional[bool] = None,
    ridge: Optional[float] = None,
) -> Result:
    """Computes `k` generalized singular triplets: ``A w = sigma u``, ``A^H N u = sigma M w``.

    M is ``B^H B`` or the right weight, and N is the left weight or the identity.

    Parameters
    ----------
    A, B : sparse matrix, array, data frame or LinearOperator
        Real or complex, with the same columns. No `B` means the identity.
    k : int or "all"
        How many triplets, up to the smaller dimension of `A`.
    which : "largest" ("LM") or "smallest" ("SM")
        The largest finite values, descending, or the smallest positive ones, ascending.
    target : float, optional
        Asks instead for the `k` finite values nearest to this one, nearest first.
    interval : (float, float), optional
        Asks instead for every finite value from the first to the second, descending, whatever
        `k` is. The second may be ``inf``.
    energy : float, optional
        Asks instead for the fewest largest values whose squares make up this share of the sum
        over all, whatever `k` is.
    include_infinite : bool, optional
        The infinite values count among the largest, and come first. With ``k="all"``, the result
        is the whole decomposition.
    rank_tolerance : float, optional
        A direction counts as null if `B` takes it to no more than this share of its norm.
    center : bool, optional
        Subtract from `A` and `B` the means of their columns. A sparse matrix stays sparse.
    ridge : float, optional
        Take ``[B; ridge * I]`` for `B`, without forming it. ``V`` has only the rows of `B`.
    operator_width : int, optional
        How many columns an `A` that is a LinearOperator takes for about the price of one.
    max_products : int, optional
        The most columns to give `A` and its adjoint together.
    certify : bool, optional
        Prove by an inertia count that no wanted value was missed, and go on if one was.
    tol : float, optional
        Bound on the scaled residuals. The default suits the precision and the size.
    maxiter, block_size, seed, method, preconditioner, locking, gram_solver : optional
        As the options of these names in docs/parameters.md. None is the default there.
    gram_preconditioner, direct_form, minres_preconditioner, published : optional
        Likewise.
    w0 : array, optional
        Approximations to ``W``, any number of columns: from an earlier result, say.
    null_space : array, optional
        A basis of the null space of a `B` that is a LinearOperator.
    gram_inverse : sparse matrix, array or LinearOperator, optional
        Hermitian positive definite, and near the inverse of M. With
        ``which="smallest"``, this and `null_space` refer to `A`.
    left_weight, right_weight : sparse matrix, array or LinearOperator, optional
        N, and M in place of `B`. Hermitian and positive semidefinite.
    right_weight_inverse : sparse matrix, array or LinearOperator, optional
        An accurate inverse of M, such as a prior covariance. It may be given alone.
    a_inverse : sparse matrix, array or LinearOperator, optional
        Near the inverse of a square `A`, with its adjoint. It serves ``which="smallest"``.
    hermitian : bool, optional
        `A` is its own adjoint, so neither it nor `a_inverse` needs ``rmatvec``.
    callback : callable, optional
        Called with a `Progress` once an iteration. A true answer stops the solve.
    progress : bool
        Draw a progress bar on standard error.

    Returns
    -------
    Result
        Unpacks as ``U, sigma, W``.

    Raises
    ------
    ValueError, TypeError
        For bad arguments. What an operator or the callback raises is passed on.

    Warns
    -----
    NotConvergedWarning
        When the result is partial, unless the callback asked for that.

    Examples
    --------
    >>> U, sigma, W = gsvds(np.diag([1.0, 6.0, 4.0]), 2 * np.eye(3), k=2)
    >>> sigma.round(12)
    array([3., 2.])
    """
    return warned_of(solve_quietly(**locals()))


def solve_quietly(A: Matrix, B: Optional[Matrix] = None, **options: Any) -> Result:
    """`gsvds` without its warning."""
    return Solver(A, B)._run(options, is_kept=False)
