"""Sharpens a blurred and noisy picture with a truncated GSVD. See docs/deblurring.md."""

from __future__ import annotations

import argparse
from typing import Any

import numpy as np
import scipy.linalg
import scipy.sparse as sp
from numpy.typing import NDArray

from gsvds import gsvds

Array = NDArray[Any]
BLUR_WIDTH = 0.055  # of the picture's side: enough to all but merge the bars
NOISE = 0.01  # relative to the blurred picture
SAFETY = 1.02  # the fit stops this far above the noise, which it could reach only by fitting it


def scene(side: int) -> Array:
    """A disc and three bars."""
    x, y = np.meshgrid(np.linspace(0, 1, side), np.linspace(0, 1, side))
    disc = np.hypot(x - 0.5, y - 0.27) < 0.17
    bars = (abs(y - 0.72) < 0.16) & (abs(x - 0.5) < 0.25) & (np.cos(10 * np.pi * (x - 0.5)) > 0)
    return np.asarray(0.1 + 0.6 * disc + 0.9 * bars).ravel()


def blur(side: int) -> Any:
    """A Gaussian along both axes, cut off at four widths."""
    distance = np.arange(side) / (BLUR_WIDTH * side)
    line = scipy.linalg.toeplitz(np.exp(-distance**2 / 2) * (distance < 4))
    line = sp.csr_matrix(line / line.sum(axis=1, keepdims=True))
    return sp.kron(line, line, "csr")


def gradient(side: int) -> Any:
    step, same = sp.diags([-1.0, 1.0], [0, 1], shape=(side - 1, side)), sp.identity(side)
    return sp.vstack([sp.kron(step, same), sp.kron(same, step)], "csr")


def restorations(a: Any, b: Any, data: Array, terms: int) -> Array:
    """Column j is the solution that is truncated after j + 1 triplets."""
    u, sigma, w = gsvds(a, b, k=terms)
    # A constant picture has no gradient. Its value is infinite, so it is always kept.
    flat = a @ np.ones(a.shape[1])
    return np.asarray(flat @ data / (flat @ flat) + np.cumsum(w * (u.T @ data / sigma), axis=1))


def draw(path: str, pictures: dict[str, Array], side: int) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(2 * len(pictures), 2.25), layout="constrained")
    for axes, (title, picture) in zip(figure.subplots(1, len(pictures)), pictures.items()):
        axes.imshow(picture.reshape(side, side), cmap="gray", vmin=0, vmax=1)
        axes.set_title(title, fontsize=10)
        axes.set_axis_off()
    figure.savefig(path, dpi=90)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--side", type=int, default=40, help="pixels along each axis")
    parser.add_argument("--terms", type=int, default=300, help="triplets to compute")
    parser.add_argument("--picture", metavar="FILE", help="draw the result; needs Matplotlib")
    arguments = parser.parse_args()

    a, truth = blur(arguments.side), scene(arguments.side)
    noise = np.random.default_rng(0).standard_normal(len(truth))
    noise *= NOISE * np.linalg.norm(a @ truth) / np.linalg.norm(noise)
    data = a @ truth + noise

    x = restorations(a, gradient(arguments.side), data, arguments.terms)
    fits = np.linalg.norm(a @ x - data[:, None], axis=0) <= SAFETY * np.linalg.norm(noise)
    if not fits.any():
        parser.error("no truncation fits the data as well as the noise allows: raise --terms")
    chosen = int(np.argmax(fits))
    pictures = {"blurred, with noise": data, f"{chosen + 1} triplets": x[:, chosen],
                f"all {arguments.terms} triplets": x[:, -1]}
    for title, picture in pictures.items():
        print(f"{title}: error {np.linalg.norm(picture - truth) / np.linalg.norm(truth):.2f}")
    if arguments.picture:
        draw(arguments.picture, {"original": truth, **pictures}, arguments.side)


if __name__ == "__main__":
    main()
