"""Results on disk, saved after each measurement so that a run can be resumed."""

from __future__ import annotations

import json
import os
import platform
import re
import statistics
import sys
import time
from pathlib import Path
from typing import Any, Callable, Iterable, Sequence

from .problems import BenchError

Row = dict[str, Any]
IDLE_SECONDS = 0.1  # lets the threads of the last solver stop spinning


class Record:
    def __init__(self, path: Path, settings: Row, resume: bool) -> None:
        self.path = path
        self.settings = {**settings, "processor": processor()}
        self.rows: dict[str, Row] = {}
        path.parent.mkdir(parents=True, exist_ok=True)
        if resume and path.exists():
            earlier = json.loads(path.read_text())
            if earlier["settings"] != self.settings:
                raise BenchError(f"cannot resume {path}: it was made with {earlier['settings']}")
            self.rows = earlier["results"]

    def fill(self, measurements: dict[str, Callable[[], Row]], budget: float) -> bool:
        """Takes the missing measurements, starting none after `budget` seconds. True if done."""
        deadline = time.monotonic() + budget
        for name in [name for name in measurements if name not in self.rows]:
            print(name, "(other programs keep the cores busy: expect wrong times)" * _busy(),
                  file=sys.stderr, flush=True)
            self.rows[name] = measurements[name]()
            write_json(self.path, {"settings": self.settings, "results": self.rows})
            if time.monotonic() > deadline:
                break
        return measurements.keys() <= self.rows.keys()

    def publish(self, text: str) -> None:
        """Prints the tables and saves them beside the results."""
        settings = ", ".join(f"{name} {value}" for name, value in self.settings.items() if value)
        page = f"{text}\n\nSettings: {settings}.\n"
        self.path.with_suffix(".md").write_text(page)
        print(page, end="")


def _busy() -> bool:
    def ticks() -> list[int]:
        cores = {f"cpu{core}" for core in os.sched_getaffinity(0)}
        lines = [line.split() for line in Path("/proc/stat").read_text().splitlines()]
        return [sum(int(line[field]) for line in lines if line[0] in cores)
                for field in (1, 2, 3, 4)]  # user, nice, system, idle

    before = ticks()
    time.sleep(0.2)
    *working, idle = (now - then for now, then in zip(ticks(), before))
    return 2 * sum(working) > idle


def in_turns(solvers: dict[str, Callable[[], Any]], repeats: int) -> tuple[dict[str, float], Row]:
    """The median seconds of each function in this process, and its answer."""
    times: dict[str, list[float]] = {name: [] for name in solvers}
    answers: Row = {}
    for _ in range(repeats):
        for name, solve in solvers.items():
            answers[name] = None  # frees the last one
            time.sleep(IDLE_SECONDS)
            start = time.perf_counter()
            answers[name] = solve()
            times[name].append(time.perf_counter() - start)
    return {name: statistics.median(runs) for name, runs in times.items()}, answers


def write_json(path: Path, content: object) -> None:
    partial = path.with_suffix(".partial")
    partial.write_text(json.dumps(content, indent=1) + "\n")
    partial.replace(path)


def processor() -> str:
    found = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return found[1] if found else platform.machine()


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """In Markdown, with all columns but the first aligned to the right."""
    lines = [header, ["---", *["---:"] * (len(header) - 1)], *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def figure(number: float) -> str:
    """Two or three significant digits, with no exponent."""
    return f"{number:.{0 if number >= 100 else 1 if number >= 10 else 2 if number >= 0.1 else 3}f}"
