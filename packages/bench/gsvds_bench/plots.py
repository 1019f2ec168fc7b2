"""The look that all plots share."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

# Okabe and Ito's colours, which stay apart for colour-blind readers.
COLORS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999",
          "#882255", "#999933")


def panels(rows: int, columns: int, width: float, height: float) -> tuple[Any, list[Any]]:
    """A figure of that size in inches, and its axes row by row."""
    page = Figure(figsize=(width, height), layout="constrained")
    axes = list(page.subplots(rows, columns, squeeze=False).flat)
    for panel in axes:
        panel.grid(color="0.92")
        panel.set_axisbelow(True)
        panel.spines[["top", "right"]].set_visible(False)
    return page, axes


def save(page: Any, path: Path) -> None:
    page.savefig(path, dpi=90, metadata={"Software": None})
