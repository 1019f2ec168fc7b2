"""Integral equations of the first kind, by the midpoint rule. Their values fall to rounding level.

The names are those of Hansen, "Regularization Tools", Numer. Algorithms 6 (1994).
"""

from __future__ import annotations

from typing import Callable

import numpy as np

from .problems import Array

Range = tuple[float, float]


def _discretized(kernel: Callable[[Array, Array], Array], n: int, s_range: Range = (0, 1),
                 t_range: Range = (0, 1)) -> Array:
    s, t = (low + (high - low) * (np.arange(n) + 0.5) / n for low, high in (s_range, t_range))
    return kernel(s[:, None], t) * (t_range[1] - t_range[0]) / n


def baart(n: int) -> Array:
    return _discretized(lambda s, t: np.exp(s * np.cos(t)), n, (0, np.pi / 2), (0, np.pi))


def deriv2(n: int) -> Array:
    return _discretized(lambda s, t: np.minimum(s, t) * (np.maximum(s, t) - 1), n)


def foxgood(n: int) -> Array:
    return _discretized(np.hypot, n)


def gravity(n: int) -> Array:
    return _discretized(lambda s, t: 0.25 * (0.25**2 + (s - t)**2) ** -1.5, n)


def heat(n: int) -> Array:
    def kernel(s: Array, t: Array) -> Array:
        lag = np.maximum(s - t + 0.5 / n, 1e-9)  # the kernel vanishes as the lag does
        return lag**-1.5 / (2 * np.sqrt(np.pi)) * np.exp(-0.25 / lag)
    return _discretized(kernel, n)


def phillips(n: int) -> Array:
    return _discretized(lambda s, t: (1 + np.cos(np.pi * (s - t) / 3)) * (abs(s - t) < 3), n,
                        (-6, 6), (-6, 6))


def shaw(n: int) -> Array:
    def kernel(s: Array, t: Array) -> Array:
        return ((np.cos(s) + np.cos(t)) * np.sinc(np.sin(s) + np.sin(t)))**2
    return _discretized(kernel, n, (-np.pi / 2, np.pi / 2), (-np.pi / 2, np.pi / 2))


def wing(n: int) -> Array:
    return _discretized(lambda s, t: t * np.exp(-s * t**2), n)


PROBLEMS = (baart, deriv2, foxgood, gravity, heat, phillips, shaw, wing)
