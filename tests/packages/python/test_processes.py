"""Solves among threads, after a fork, and while the interpreter exits."""

import subprocess
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.sparse.linalg import aslinearoperator

from gsvds import gsvds

PRELUDE = """
import multiprocessing, os, sys, threading, time
import numpy as np, scipy.sparse as sp
from scipy.sparse.linalg import LinearOperator, aslinearoperator
from gsvds import gsvds
"""


def run(program):
    done = subprocess.run(
        [sys.executable, "-c", PRELUDE + textwrap.dedent(program)],
        capture_output=True, text=True, timeout=120,
    )
    return done.returncode, done.stdout, done.stderr


def test_threads_solve_at_once_and_an_operator_may_solve_too():
    def top(n):
        def solve_within(step):
            np.testing.assert_allclose(gsvds(aslinearoperator(np.eye(3)), k=1).sigma, [1])

        a = aslinearoperator(sp.diags(np.arange(1.0, n + 1)))
        return gsvds(a, k=1, callback=solve_within).sigma[0]

    with ThreadPoolExecutor(3) as pool:
        np.testing.assert_allclose(list(pool.map(top, range(200, 206))), range(200, 206))


def test_parent_and_child_solve_after_a_fork():
    assert run("""
        def top(k):
            values = 0.9 ** np.arange(3000)
            dense = gsvds(np.diag(values[:400]), 2 * np.eye(400), k=k).sigma[0]
            return round(dense + gsvds(sp.diags(values), k=k).sigma[0], 9)
        before = top(20)
        with multiprocessing.get_context("fork").Pool(1) as pool:
            print(before, pool.apply_async(top, (20,)).get(100), top(20))
    """) == (0, "1.5 1.5 1.5\n", "")


@pytest.mark.parametrize(
    "operand",
    [
        "a",
        "aslinearoperator(a)",
        "LinearOperator(a.shape, lambda x: started.set() or time.sleep(0.001) or a @ x, a.dot,"
        " dtype=float)",
        "LinearOperator(a.shape, lambda x: started.set() or time.sleep(1000), a.dot, dtype=float)",
    ],
    ids=["matrix", "operator", "waking operator", "blocked operator"],
)
def test_the_interpreter_exits_while_a_daemon_thread_solves(operand):
    assert run(f"""
        a, started = sp.diags([1.0, -2, 1], [-1, 0, 1], (3000, 3000)).tocsr(), threading.Event()
        def work():
            while True:
                gsvds({operand}, preconditioner="none", callback=lambda step: started.set())
        threading.Thread(target=work, daemon=True).start()
        started.wait()
        sys.exit(7)
    """) == (7, "", "")


def test_a_memory_limit_is_named_or_suffices():
    status, output, errors = run("""
        import resource
        used = int(open("/proc/self/status").read().split("VmData:")[1].split()[0])
        resource.setrlimit(resource.RLIMIT_DATA, (1024 * (used + 50000),) * 2)
        print(gsvds(sp.diags(0.9 ** np.arange(3000)), k=20).sigma[0].round(9))
    """)
    assert (status, output) == (0, "1.0\n") or "memory limit" in errors
