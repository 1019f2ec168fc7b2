"""Finds what varies in one data set and not in another. See docs/contrast.md."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gsvds import gsvds

Array = NDArray[Any]
CASES, CONTROLS, GENES = 400, 600, 40
SHARED_FACTORS, SHARED_SIZE = 3, 3.0  # such as age or batch; far above the noise, which is 1
MARKERS, SHIFT = (7, 19, 31), 2.0  # the genes in which two kinds of cases differ, and by how much
NAMES = [f"gene{number}" for number in range(1, GENES + 1)]


def measurements() -> tuple[Array, Array, Array]:
    """Cases and controls, a row for each person, and the hidden kind of each case."""
    random = np.random.default_rng(0)
    shared = SHARED_SIZE * random.standard_normal((SHARED_FACTORS, GENES))
    cases, controls = (
        random.standard_normal((rows, SHARED_FACTORS)) @ shared
        + random.standard_normal((rows, GENES)) for rows in (CASES, CONTROLS))
    kind = random.choice([-1, 1], CASES)
    cases[:, [number - 1 for number in MARKERS]] += SHIFT * kind[:, None]
    return cases, controls, kind


def separated(scores: Array, kind: Array) -> float:
    """The share of cases whose kind the sign of a score tells."""
    agreement = float(np.mean(np.sign(scores) == kind))
    return max(agreement, 1 - agreement)


def save(folder: Path, tables: dict[str, Array]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, table in tables.items():
        rows = [[f"{name[:-1]}{k + 1}", *map(str, row)] for k, row in enumerate(table)]
        lines = (",".join(cells) + "\n" for cells in [["person", *NAMES], *rows])
        (folder / f"{name}.csv").write_text("".join(lines))


def draw(path: str, scores: dict[str, Array], kind: Array, weights: Array) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8.4, 2.7), layout="constrained")
    *scatters, bars = figure.subplots(1, 3)
    for axes, (title, u) in zip(scatters, scores.items()):
        for sign, marker in ((-1, "o"), (1, "^")):
            axes.scatter(*u[kind == sign, :2].T, s=6, marker=marker)
        axes.set(title=title, xlabel="u₁", ylabel="u₂", xticks=[], yticks=[])
    bars.bar(range(1, GENES + 1), abs(weights), color="gray")
    bars.set(title="weights |w₁|", xlabel="gene", xticks=MARKERS, yticks=[])
    figure.savefig(path, dpi=85)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tables", metavar="DIR", type=Path, help="save the data sets as CSV")
    parser.add_argument("--picture", metavar="FILE", help="draw the result; needs Matplotlib")
    arguments = parser.parse_args()

    cases, controls, kind = measurements()
    contrast = gsvds(cases, controls, k=3, center=True)
    scores = {"cases alone (PCA)": gsvds(cases, k=3, center=True).U,
              "cases against controls": contrast.U}
    ratios = contrast.sigma**2 * (CONTROLS - 1) / (CASES - 1)
    weights = contrast.W[:, 0]

    print("variance ratios:", *(f"{ratio:.1f}" for ratio in ratios))
    print("heaviest genes:", *(NAMES[k] for k in sorted(np.argsort(-abs(weights))[:len(MARKERS)])))
    for title, u in scores.items():
        print(f"{title}: {separated(u[:, 0], kind):.0%} told apart")
    if arguments.tables:
        save(arguments.tables, {"cases": cases, "controls": controls})
    if arguments.picture:
        draw(arguments.picture, scores, kind, weights)


if __name__ == "__main__":
    main()
