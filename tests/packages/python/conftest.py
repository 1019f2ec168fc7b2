import sys
from pathlib import Path

# For the test problems that the benchmarks use too.
sys.path.append(str(Path(__file__).resolve().parents[3] / "packages/bench"))
