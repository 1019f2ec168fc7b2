"""The Python package, against dense LAPACK and recomputed residuals."""

import _thread
import doctest
import inspect
import sys
import threading

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sp
from scipy.sparse.linalg import LinearOperator, aslinearoperator

from gsvds import NotConvergedWarning, Solver, gsvds

M, N = 300, 200
PLAIN = {"preconditioner": "none", "locking": False}
FORMS = {"sparse": sp.csr_matrix, "dense": lambda x: x.toarray(), "operator": aslinearoperator}


def make_pair(dtype=np.float64):
    a = sp.random(M, N, density=0.05, random_state=1) + sp.eye(M, N)
    b = sp.diags([1.0, 5.0, 1.0], [-1, 0, 1], shape=(N, N))
    if np.dtype(dtype).kind == "c":
        a = a + 1j * sp.random(M, N, density=0.05, random_state=2)
        b = b + 1j * sp.eye(N, k=2)
    return a.tocsr().astype(dtype), b.tocsr().astype(dtype)


def dense_values(a, b):
    return scipy.linalg.svdvals(a.toarray().astype(complex) @ np.linalg.inv(b.toarray()))


def assert_triplets(a, b, result, values, tolerance=1e-10):
    u, sigma, w = result
    assert result.converged
    np.testing.assert_allclose(sigma, values, rtol=tolerance)
    for left, right in (
        (a @ w, u * sigma),
        (a.conj().T @ u, b.conj().T @ (b @ w) * sigma),
        (u.conj().T @ u, np.eye(len(sigma))),
        ((b @ w).conj().T @ (b @ w), np.eye(len(sigma))),
    ):
        np.testing.assert_allclose(left, right, atol=tolerance * max(1, sigma.max()))


A, B = make_pair()
VALUES = dense_values(A, B)


@pytest.mark.parametrize("dtype", [np.float64, np.complex128])
@pytest.mark.parametrize("form_a", FORMS)
@pytest.mark.parametrize("form_b", FORMS)
def test_every_form_of_operand_gives_the_dense_values(form_a, form_b, dtype):
    a, b = make_pair(dtype)
    result = gsvds(FORMS[form_a](a), FORMS[form_b](b), k=4)
    assert_triplets(a, b, result, dense_values(a, b)[:4])


@pytest.mark.parametrize("dtype", [np.float32, np.complex64])
def test_single_precision_stays_single(dtype):
    a, b = make_pair(dtype)
    result = gsvds(a, b, k=3)
    assert (result.U.dtype, result.sigma.dtype) == (dtype, np.float32)
    assert_triplets(a, b, result, dense_values(a, b)[:3], tolerance=1e-3)


def test_no_b_is_the_ordinary_svd_of_six_values():
    assert_triplets(A, sp.eye(N), gsvds(A), dense_values(A, sp.eye(N))[:6])


def test_lists_of_integers_are_solved_in_double_precision():
    result = gsvds([[3, 0], [0, -4]], k=np.int64(2))
    assert result.U.dtype == np.float64
    np.testing.assert_allclose(result.sigma, [4, 3], rtol=1e-14)


def test_a_real_a_with_a_complex_b_is_complex():
    b = make_pair(complex)[1]
    assert_triplets(A, b, gsvds(A, b, k=3), dense_values(A, b)[:3])


def test_smallest_values_ascend():
    assert_triplets(A, B, gsvds(A, B, k=3, which="SM"), VALUES[::-1][:3], tolerance=1e-9)


@pytest.mark.parametrize("matrix_free", [False, True])
def test_a_singular_b_gives_the_finite_values(matrix_free):
    b = sp.diags([1.0, -1.0], [0, 1], shape=(N - 1, N))
    if matrix_free:
        result = gsvds(A, aslinearoperator(b), k=3, null_space=np.ones(N))
    else:
        result = gsvds(A, b, k=3)
    inverse_squares = scipy.linalg.eigvalsh((b.T @ b).toarray(), (A.T @ A).toarray())
    assert result.infinite_values == 1
    assert_triplets(A, b, result, inverse_squares[1:4] ** -0.5, tolerance=1e-8)


def test_alpha_beta_and_x_form_the_decomposition():
    result = gsvds(A, B, k=3)
    np.testing.assert_allclose(result.alpha**2 + result.beta**2, 1)
    np.testing.assert_allclose(A @ result.X, result.U * result.alpha, atol=1e-11)
    np.testing.assert_allclose(np.linalg.norm(B @ result.X, axis=0), result.beta)


def test_repeated_entries_add_and_the_input_is_left_alone():
    a = sp.csr_matrix(([1.0, 2.0, 4.0], [1, 0, 0], [0, 1, 3]), shape=(2, 2))
    np.testing.assert_allclose(gsvds(a, k=2).sigma, [6, 1])
    assert a.data.tolist() == [1, 2, 4]


def test_a_partial_result_warns_and_a_start_resumes_it():
    with pytest.warns(NotConvergedWarning):
        partial = gsvds(A, B, k=3, maxiter=2, **PLAIN)
    assert (partial.status, partial.W.shape) == ("max_iterations", (N, 3))
    result = gsvds(A, B, k=3, w0=partial.W, **PLAIN)
    assert_triplets(A, B, result, VALUES[:3])
    assert gsvds(A, B, k=3, w0=result.W, tol=1e-9, **PLAIN).iterations <= 1


def test_a_gram_inverse_is_used():
    inverse, calls = np.linalg.inv((B.T @ B).toarray()), []
    counting = LinearOperator((N, N), lambda x: calls.append(1) or inverse @ x, dtype=float)
    assert_triplets(A, B, gsvds(A, aslinearoperator(B), k=3, gram_inverse=counting), VALUES[:3])
    assert calls


@pytest.mark.filterwarnings("error")
def test_a_callback_can_stop_the_solve_without_a_warning():
    result = gsvds(A, B, k=3, callback=lambda step: step.iteration == 2, **PLAIN)
    assert (result.status, result.iterations, result.history[-1].iteration) == ("stopped", 2, 2)


def test_an_exception_in_an_operator_is_passed_on():
    def fail(x):
        raise KeyError("mine")

    with pytest.raises(KeyError, match="mine"):
        gsvds(LinearOperator((M, N), fail, A.T.dot, dtype=float), B)


def test_another_thread_runs_during_the_solve_and_can_interrupt_it():
    crowded = sp.diags(np.linspace(1, 2, 20000)).tocsr()
    started = threading.Event()
    thread = threading.Thread(target=lambda: started.wait() and _thread.interrupt_main())
    thread.start()
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)  # The thread now runs only if the solver releases the GIL.
    try:
        with pytest.raises(KeyboardInterrupt):
            gsvds(crowded, k=3, maxiter=1000, callback=lambda step: started.set(), **PLAIN)
    finally:
        sys.setswitchinterval(interval)
        started.set()
        thread.join()


@pytest.mark.parametrize(
    "arguments, error, words",
    [
        ({"k": 0}, ValueError, "k must be an integer"),
        ({"k": 2.5}, ValueError, "k must be an integer"),
        ({"k": 10**30}, ValueError, "k must be an integer"),
        ({"k": N + 1}, ValueError, str(N)),
        ({"which": "middle"}, ValueError, "largest, smallest"),
        ({"tol": -1}, ValueError, "tol must be"),
        ({"B": sp.eye(N + 1)}, ValueError, "column"),
        ({"B": np.full((N, N), np.nan)}, ValueError, "finite"),
        ({"A": np.ones(5)}, ValueError, "two dimensions"),
        ({"A": np.ones((0, 3))}, ValueError, "two dimensions"),
        ({"A": "A.mtx"}, TypeError, "numbers"),
        ({"A": sp.csr_matrix(([1.0], [7], [0, 1]), shape=(1, 2))}, ValueError, "ind"),
        ({"A": LinearOperator((M, N), A.dot)}, TypeError, "rmatvec"),
        ({"A": LinearOperator((M, N), (1j * A).dot, A.T.dot, dtype=float)}, TypeError, "complex"),
        ({"A": LinearOperator((M, N), A.dot, A.T.dot, lambda x: x)}, ValueError, "shape"),
        ({"w0": np.ones(N + 1)}, ValueError, "w0"),
        ({"gram_inverse": np.eye(3)}, ValueError, "gram_inverse"),
    ],
)
def test_bad_arguments_are_named(arguments, error, words):
    with pytest.raises(error, match=words):
        gsvds(**{"A": A, **arguments})


def test_the_docstring_example_holds():
    for documented, examples in ((gsvds, 2), (Solver, 4)):
        module = inspect.getmodule(documented)
        assert doctest.testmod(module, extraglobs={"np": np}) == (0, examples)
