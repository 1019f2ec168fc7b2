"""Sharpens a blurred and noisy picture by regularization. See docs/deblurring.md."""

from __future__ import annotations

import argparse
from typing import Any

import numpy as np
import scipy.linalg
import scipy.sparse as sp
from numpy.typing import NDArray

from gsvds import Regularized, regularize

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


def draw(path: str, pictures: dict[str, Array], side: int,
         results: dict[str, Regularized]) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9.5, 5.7), layout="constrained")
    above, below = figure.subfigures(2, height_ratios=[3, 4])
    for axes, (title, picture) in zip(above.subplots(1, len(pictures)), pictures.items()):
        axes.imshow(picture.reshape(side, side), cmap="gray", vmin=0, vmax=1)
        axes.set_title(title, fontsize=10)
        axes.set_axis_off()

    picard, lcurve = below.subplots(1, 2)
    tikhonov = results["discrepancy"]
    picard.semilogy(abs(tikhonov.coefficients), ".", markersize=2, color="gray", label="|uᵢᴴd|")
    picard.semilogy(tikhonov.triplets.sigma, color="black", label="σᵢ")
    picard.axvline(results["truncated"].parameter, color="C3", label="truncation")
    picard.set(title="Picard plot", xlabel="i", ylim=(1e-7, 1e2))
    picard.legend(markerscale=4)

    lcurve.loglog(tikhonov.residual_norms, tikhonov.seminorms, color="black")
    for name, marker in (("discrepancy", "o"), ("gcv", "s"), ("lcurve", "^")):
        place = np.argmin(abs(np.log(tikhonov.parameters / results[name].parameter)))
        lcurve.plot(tikhonov.residual_norms[place], tikhonov.seminorms[place], marker, label=name)
    lcurve.set(title="L-curve", xlabel="‖Ax − d‖", ylabel="‖Lx‖", xlim=(0.05, 10), ylim=(1, 1e3))
    lcurve.legend()
    figure.savefig(path, dpi=85)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--side", type=int, default=40, help="pixels along each axis")
    parser.add_argument("--terms", type=int, default=300, help="triplets of a late truncation")
    parser.add_argument("--picture", metavar="FILE", help="draw the result; needs Matplotlib")
    arguments = parser.parse_args()

    a, rough, truth = blur(arguments.side), gradient(arguments.side), scene(arguments.side)
    noise = np.random.default_rng(0).standard_normal(len(truth))
    noise *= NOISE * np.linalg.norm(a @ truth) / np.linalg.norm(noise)
    data, level = a @ truth + noise, SAFETY * float(np.linalg.norm(noise))

    results = {
        "discrepancy": regularize(a, rough, data, noise=level),
        "gcv": regularize(a, rough, data, "gcv"),
        "lcurve": regularize(a, rough, data, "lcurve"),
        "truncated": regularize(a, rough, data, noise=level, truncate=True),
        "truncated late": regularize(a, rough, data, arguments.terms, truncate=True),
    }
    print(f"blurred, with noise: error {np.linalg.norm(data - truth) / np.linalg.norm(truth):.2f}")
    for name, result in results.items():
        error = np.linalg.norm(result.x - truth) / np.linalg.norm(truth)
        print(f"{name}: parameter {result.parameter:.3g}, error {error:.2f}")
    if arguments.picture:
        shown = {name: results[name].x for name in ("discrepancy", "gcv", "truncated")}
        pictures = {"original": truth, "blurred, with noise": data, **shown}
        draw(arguments.picture, pictures, arguments.side, results)


if __name__ == "__main__":
    main()
