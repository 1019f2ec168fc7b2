"""Under a limit on memory the command works or names the limit. It never hangs."""

import json
import os
import resource

import numpy as np
import pytest

pytestmark = pytest.mark.skipif(
    "LSAN_OPTIONS" in os.environ, reason="the sanitizer reserves terabytes"
)
LINE = 4 * np.sin(np.arange(1, 61) * np.pi / 122) ** 2
VALUES = np.sort(np.add.outer(LINE, LINE), axis=None)[::-1][:6]


def limited(kind, kilobytes, threads=None):
    environment = {name: value for name, value in os.environ.items() if name != "OMP_NUM_THREADS"}
    return {
        "env": {**environment, "OMP_NUM_THREADS": threads} if threads else environment,
        "preexec_fn": lambda: resource.setrlimit(kind, (1024 * kilobytes, 1024 * kilobytes)),
    }


@pytest.mark.parametrize("threads", [None, "2"])
def test_the_version_needs_no_room_for_threads(gsvds, threads):
    expected = gsvds.run("--version")
    assert gsvds.run("--version", **limited(resource.RLIMIT_DATA, 190000, threads)) == expected


@pytest.mark.parametrize("threads", [None, "8"])
def test_a_solve_runs_on_the_threads_that_fit(gsvds, threads):
    report = gsvds.json("gallery:laplacian:60", **limited(resource.RLIMIT_DATA, 400000, threads))
    np.testing.assert_allclose(report["values"], VALUES, rtol=1e-12)


@pytest.mark.parametrize(
    "kind, kilobytes",
    [(resource.RLIMIT_DATA, size) for size in (60000, 190000, 280000, 540000, 1200000)]
    + [(resource.RLIMIT_AS, size) for size in (500000, 650000, 800000, 1600000)],
)
def test_any_limit_gives_the_values_or_is_named(gsvds, kind, kilobytes):
    process = gsvds.start("gallery:laplacian:60 --json", **limited(kind, kilobytes))
    try:
        output, errors = process.communicate(timeout=120)
    finally:
        process.kill()
    if process.returncode == 0:
        np.testing.assert_allclose(json.loads(output)["values"], VALUES, rtol=1e-12)
    else:
        assert "memory" in errors or "shared libraries" in errors
