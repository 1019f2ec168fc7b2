"""Weights in place of B, and a square A with its own preconditioner."""

import numpy as np
import pytest
import scipy.linalg as la
import scipy.sparse as sp
from scipy.sparse.linalg import LinearOperator, aslinearoperator, spilu, splu
from triplets import dense, differences, finite_values, scattered

from gsvds import Solver, gsvds

FORMS = [sp.csr_matrix, dense, aslinearoperator]


def elements(side):
    """Stiffness and mass of bilinear elements on a square, and the eigenvalues of that pencil."""
    k = sp.diags([-1.0, 2, -1], [-1, 0, 1], (side, side))
    m = sp.diags([1.0, 4, 1], [-1, 0, 1], (side, side)) / 6
    c = np.cos(np.arange(1, side + 1) * np.pi / (side + 1))
    line = 6 * (1 - c) / (2 + c)
    return ((sp.kron(k, m) + sp.kron(m, k)).tocsr(), sp.kron(m, m).tocsr(),
            np.sort(np.add.outer(line, line).ravel()))


def only_applied(matrix, calls=None):
    def apply(x):
        if calls is not None:
            calls.append(x.shape[1])
        return matrix(x) if callable(matrix) else matrix @ x
    return apply


def without_adjoint(apply, n):
    return LinearOperator((n, n), lambda x: apply(x.reshape(-1, 1)), matmat=apply, dtype=float)


def check(result, a, m, n, values, rtol=1e-9):
    assert result.converged and result.none_missed, result.reason
    u, sigma, w = result
    np.testing.assert_allclose(sigma, values[:len(sigma)], rtol=rtol)
    for gram in (u.conj().T @ (n @ u), w.conj().T @ (m @ w)):
        np.testing.assert_allclose(gram, np.eye(len(sigma)), atol=1e-7)
    np.testing.assert_allclose(a @ w / sigma, u, atol=1e-6 * abs(u).max())
    np.testing.assert_allclose(a.conj().T @ (n @ u) / sigma, m @ w, atol=1e-6 * abs(m @ w).max())


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("units", [1, 1e-40, 3e25])
def test_modes_are_posed_at_either_end(form, units):
    k, m, values = elements(15)
    k, eye = units * k, sp.identity(225)
    check(gsvds(eye, left_weight=form(m), right_weight=form(k), k=5), eye, k, m,
          (units * values) ** -0.5)
    check(gsvds(eye, left_weight=form(k), right_weight=form(m), k=5, which="smallest"), eye, m, k,
          (units * values) ** 0.5)


def test_a_weight_needs_no_adjoint_and_leaves_v_empty():
    k, m, values = elements(9)
    result = gsvds(np.eye(81), left_weight=without_adjoint(only_applied(m), 81),
                   right_weight=without_adjoint(only_applied(k), 81), k=3)
    check(result, np.eye(81), k, m, values**-0.5)
    assert result.V.size == 0


@pytest.mark.parametrize("form", FORMS)
def test_two_laplacians_share_the_constants(form):
    d = scattered(400, 120, 2, 1)
    d = sp.vstack([d[np.diff(d.indptr) == 2], differences(120)]).tocsr()
    d.data[:] = np.tile([1, -1], d.shape[0])
    heavy = sp.diags(np.random.default_rng(0).uniform(1, 3, d.shape[0])) @ d
    result = gsvds(sp.identity(120), left_weight=form(heavy.T @ heavy),
                   right_weight=form(d.T @ d), k=4)
    check(result, np.eye(120), d.T @ d, heavy.T @ heavy, finite_values(heavy, d))
    assert (result.common_null_dimension, result.infinite_values) == (1, 0)


@pytest.mark.parametrize("form", FORMS)
def test_a_null_space_that_is_not_constant(form):
    b, a = differences(59) @ differences(60), scattered(90, 60, 5, 2)
    result = gsvds(a, right_weight=form(b.T @ b), k=4)
    check(result, a, b.T @ b, np.eye(90), finite_values(a, b), rtol=1e-7)
    assert result.infinite_values == 2


def test_a_large_null_space_of_a_sparse_weight():
    b, a = scattered(150, 400, 3, 3), scattered(700, 400, 4, 4)
    result = gsvds(a, right_weight=b.T @ b, k=4)
    check(result, a, b.T @ b, np.eye(700), finite_values(a, b), rtol=1e-7)
    assert result.infinite_values == 250


@pytest.mark.parametrize("form", FORMS)
def test_a_left_weight_of_low_rank(form):
    x = np.random.default_rng(5).normal(size=(4, 200))
    check(gsvds(sp.identity(200), left_weight=form(x.T @ x), k=4), np.eye(200), np.eye(200),
          x.T @ x, la.svdvals(x))
    with pytest.raises(ValueError, match="left weight has rank 4"):
        gsvds(sp.identity(200), left_weight=form(x.T @ x), k=5)


def test_snapshots_keep_their_small_values_in_a_mass_matrix():
    m, random = elements(20)[1], np.random.default_rng(6)
    values = 10.0 ** -np.linspace(0, 12, 60)
    a = la.solve_triangular(la.cholesky(dense(m)), la.orth(random.normal(size=(400, 60)))) * values
    result = gsvds(a @ la.orth(random.normal(size=(60, 60))), left_weight=m, k=50)
    assert result.converged, result.reason
    np.testing.assert_allclose(result.sigma, values[:50], rtol=1e-9, atol=1e-14)


@pytest.mark.parametrize("which", ["largest", "smallest"])
@pytest.mark.parametrize("rows", [40, 90, 140])
@pytest.mark.parametrize("has_left", [False, True])
def test_the_inverse_of_the_right_weight_alone(which, rows, has_left):
    random = np.random.default_rng(rows)
    a, root = random.normal(size=(rows, 90)), np.eye(90) + 0.03 * random.normal(size=(90, 90))
    left = np.diag(random.uniform(1, 2, rows) if has_left else np.ones(rows))
    values = la.svdvals(left @ a @ root)[::1 if which == "largest" else -1]
    result = gsvds(a, right_weight_inverse=root @ root.T, k=4, which=which,
                   left_weight=left @ left if has_left else None)
    check(result, a, la.inv(root @ root.T), left @ left, values)
    assert result.zero_values == (max(90 - rows, 0) if which == "smallest" else 0)


@pytest.mark.parametrize("error", [0, 1e-3])
def test_an_inverse_beside_its_weight_is_trusted_only_if_it_is_accurate(error):
    k, m, values = elements(14)
    inverse = la.inv(dense(k + error * m))
    result = gsvds(sp.identity(196), left_weight=m, right_weight=aslinearoperator(k),
                   right_weight_inverse=inverse, k=4)
    check(result, np.eye(196), k, m, values**-0.5)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("side", ["left_weight", "right_weight"])
def test_what_is_no_weight_is_refused(form, side):
    k, m, _ = elements(12)
    a, name = scattered(144, 144, 4, 7), side.replace("_", " ")
    for weight, words in ((m + 0.1 * sp.eye(144, k=1), "not Hermitian"), (-m, "semidefinite"),
                          (m - 0.5 * sp.identity(144), "semidefinite"), (0 * m, "zero"),
                          (m[:100, :100], "must be 144 by 144")):
        with pytest.raises(ValueError, match=f"{name} .*{words}"):
            gsvds(a, k=3, **{side: form(weight)})
    if form is not aslinearoperator or side == "right_weight":
        barely = k - 1.01 * la.eigvalsh(dense(k))[0] * sp.identity(144)
        with pytest.raises(ValueError, match="semidefinite"):
            gsvds(a, k=3, **{side: form(barely)})


def test_b_and_a_right_weight_exclude_each_other():
    with pytest.raises(ValueError, match="takes the place of B"):
        gsvds(np.eye(9), np.eye(9), right_weight=np.eye(9))


def test_a_weight_that_is_hermitian_but_for_rounding():
    k, m, values = elements(12)
    inverse_twice = la.inv(la.inv(dense(k))) + 1e-11 * np.tri(144, k=-143)
    check(gsvds(np.eye(144), left_weight=m, right_weight=inverse_twice, k=3), np.eye(144), k, m,
          values**-0.5)


def test_a_kept_solver_follows_its_weights():
    k, m, values = elements(12)
    solver = Solver(sp.identity(144), left_weight=m, right_weight=k, k=3)
    solver.solve()
    assert solver.solve().counts["factorizations"] == 0
    m.data *= 4
    result = solver.solve()
    check(result, np.eye(144), k, m, 2 * values**-0.5)
    assert result.counts["factorizations"] == 0
    check(solver.solve(right_weight=aslinearoperator(4 * k)), np.eye(144), 4 * k, m, values**-0.5)
    check(solver.solve(right_weight=aslinearoperator(k)), np.eye(144), k, m, 2 * values**-0.5)
    np.testing.assert_allclose(solver.solve(left_weight=None, right_weight=None).sigma, 1)


@pytest.mark.parametrize("count", [1, 2, 5, 6])  # the second and the fifth have a copy
@pytest.mark.parametrize("tol", [None, 1e-3])
def test_a_preconditioner_is_applied_once_for_each_residual(count, tol):
    k, m, values = elements(40)
    calls, rough = [], splu((k + 0.2 * values[0] * m + 0.25 * m @ k).tocsc())
    cycle = without_adjoint(only_applied(rough.solve, calls), 1600)
    result = gsvds(sp.identity(1600), left_weight=m, right_weight=k, gram_inverse=cycle, k=count,
                   tol=tol)
    assert result.converged and result.none_missed, result.reason
    assert (abs(result.sigma - values[:count] ** -0.5) <= result.error_bounds + 1e-12).all()
    assert sum(calls) <= 60 + 25 * count


def test_cycles_do_not_stop_at_a_start_that_misses_the_first_mode():
    k, m, values = elements(30)
    others = la.eigh(dense(k), dense(m), subset_by_index=(1, 8))[1]
    cycle = without_adjoint(splu((k + values[3] * m).tocsc()).solve, 900)
    check(gsvds(sp.identity(900), left_weight=m, right_weight=k, gram_inverse=cycle, k=3,
                w0=others), np.eye(900), k, m, values**-0.5)


def convection(side):
    line = sp.diags([-1.3, 2, -0.7], [-1, 0, 1], (side, side))
    return sp.kronsum(line, line).tocsr()


def incomplete_inverse(a):
    factors = spilu(sp.csc_matrix(a), drop_tol=0.02)
    return LinearOperator(a.shape, factors.solve, lambda y: factors.solve(y, "H"), dtype=a.dtype)


@pytest.mark.parametrize("shift", [0, 0.3j])
@pytest.mark.parametrize("has_weights", [False, True])
def test_a_square_a_is_solved_with_in_turn_with_its_adjoint(shift, has_weights):
    a = 1e9 * (convection(18) + shift * sp.identity(324))
    m = elements(18)[1] if has_weights else sp.identity(324)
    root = la.cholesky(dense(m))
    weights = {"left_weight": m, "right_weight": m} if has_weights else {}
    result = gsvds(aslinearoperator(a), which="smallest", a_inverse=incomplete_inverse(a), k=3,
                   **weights)
    check(result, a, m, m, la.svdvals(root @ a @ la.inv(root))[::-1])
    assert 0 < result.counts["gram_preconditioner"] < 40 * result.counts["gram_solves"]


def test_a_useless_a_inverse_costs_only_time():
    a = convection(8)
    check(gsvds(a, which="smallest", a_inverse=np.ones((64, 64)), k=3), a, np.eye(64), np.eye(64),
          la.svdvals(dense(a))[::-1])


@pytest.mark.parametrize("form", [sp.csr_matrix, lambda a: without_adjoint(only_applied(a), 144)])
@pytest.mark.parametrize("shift", [0, 0.4, -20])
def test_the_smallest_values_of_a_hermitian_a_of_any_signs(form, shift):
    a = elements(12)[0] - shift * sp.identity(144)
    values = np.sort(abs(la.eigvalsh(dense(a))))
    for sign in (1, -1):
        result = gsvds(form(sign * a), which="smallest", hermitian=True, k=4)
        check(result, sign * a, np.eye(144), np.eye(144), values)
        assert (abs(result.sigma - values[:4]) <= result.error_bounds + 1e-13).all()


def test_a_hermitian_a_counts_its_zero_values():
    d = differences(100)
    result = gsvds(d.T @ d, which="smallest", hermitian=True, k=3, certify=True)
    check(result, d.T @ d, np.eye(100), np.eye(100), 4 * np.sin(np.arange(1, 4) * np.pi / 200)**2)
    assert (result.zero_values, result.infinite_values) == (1, 0)


@pytest.mark.parametrize("form", FORMS)
def test_an_a_that_is_not_hermitian_is_refused(form):
    with pytest.raises(ValueError, match="A is not Hermitian"):
        gsvds(form(convection(9)), hermitian=True)
