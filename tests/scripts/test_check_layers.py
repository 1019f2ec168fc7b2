import subprocess
from pathlib import Path

import pytest

CHECK = Path(__file__).parents[2] / "scripts/check-layers"


@pytest.mark.parametrize("file, header, allowed", [
    ("src/gsvds/detail/lobpcg/a.hpp", "gsvds/detail/metric/b.hpp", True),
    ("src/gsvds/detail/metric/a.hpp", "gsvds/detail/lobpcg/b.hpp", False),
    ("src/gsvds/detail/a.hpp", "vector", False),
    ("src/gsvds/detail/metric/a.hpp", "../lobpcg/b.hpp", False),
    ("src/gsvds/a.hpp", "gsvds/detail/solve/b.hpp", False),
    ("src/gsvds/a.hpp", "gsvds/io.hpp", False),
    ("adapters/mine/a.cpp", "gsvds/detail/backend/b.hpp", True),
    ("adapters/mine/a.cpp", "gsvds/detail/run/b.hpp", False),
    ("adapters/mine/a.cpp", "gsvds/io.hpp", False),
    ("packages/mine/a.cpp", "gsvds/detail/support/b.hpp", True),
    ("packages/mine/a.cpp", "gsvds/detail/dense/b.hpp", False),
    ("examples/a.cpp", "gsvds/detail/support/b.hpp", False),
])
def test_includes_may_only_point_down(tmp_path, file, header, allowed):
    for name, text in ((file, f'#include "{header}"\n'), ("packages/io/gsvds/io.hpp", "")):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    done = subprocess.run([CHECK, file], cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, file in done.stderr) == ((0, False) if allowed else (1, True))
