"""Filter factors for the data's expansion in triplets, and the rules that choose among them."""

from __future__ import annotations

from typing import Any, Callable, Optional, Union

import numpy as np
from numpy.typing import NDArray

from ._result import Result

Array = NDArray[Any]
RULES = ("gcv", "discrepancy", "lcurve")
ZERO_ROUNDINGS = 50  # the solver's level, below which a value has no correct digit
POINTS_A_DECADE = 20  # a filter factor takes two decades of lambda to fall from 0.99 to 0.01
MARGIN = 10  # beyond the values by this factor, a parameter changes no filter factor by over 1%
CHANCE = 1e-3  # of taking a given minimum of GCV that only fits the noise


class Expansion:
    """The data in the basis U. Unless it `is_complete`, smaller values are still to be found."""

    def __init__(self, triplets: Result, data: Array, is_complete: bool, truncate: bool) -> None:
        self._triplets, self._truncate = triplets, truncate
        self.coefficients = triplets.U.conj().T @ data
        sigma = triplets.sigma.astype(float)
        first = self._first = int(np.isinf(sigma).sum())
        level = ZERO_ROUNDINGS * np.finfo(triplets.sigma.dtype).eps * sigma[first:].max(initial=0)
        bounds = triplets.error_bounds if triplets.converged else None
        is_known = sigma > np.maximum(level, 0 if bounds is None else bounds)
        end = int(np.cumprod(is_known).sum())
        self._is_complete = is_complete or end < len(sigma)
        self._sigma = sigma[first:end]
        self._beta = abs(self.coefficients[first:end])
        self._rest = float(np.linalg.norm(data - triplets.U[:, :end] @ self.coefficients[:end]))
        self._free_rows = len(data) - first

    def choose(self, rule: Union[str, float], noise: Optional[float]) -> Optional[float]:
        """None if that takes more triplets."""
        if not isinstance(rule, str):
            return min(rule, len(self._sigma)) if self._truncate and self._is_complete else rule
        if noise is not None:
            return self._by_discrepancy(noise)
        if not self._beta.any():  # every parameter gives the same solution
            return (0 if self._truncate else np.inf) if self._is_complete else None
        return self._by_gcv() if rule == "gcv" else self._by_corner()

    def suffices(self, parameter: float, rule: Union[str, float], accuracy: float) -> bool:
        """Whether the values that were not found could change neither the choice nor x."""
        if self._is_complete:
            return True
        if len(self._sigma) == 0:
            return False
        last = self._sigma[-1]
        if self._truncate:
            if rule not in ("gcv", "lcurve"):
                return parameter <= len(self._sigma)
            return bool(MARGIN * last <= self._sigma[max(int(parameter) - 1, 0)])
        # A further term adds sigma / (sigma^2 + lambda^2) times its coefficient to L x.
        return bool(MARGIN * last <= parameter and last / parameter * self._rest / parameter
                    <= accuracy * self._seminorm(self._filter(parameter)))

    def solution(self, parameter: float) -> Array:
        weights = np.r_[np.ones(self._first), self._filter(parameter) / self._sigma]
        terms = len(weights)
        return np.asarray(self._triplets.W[:, :terms] @ (weights * self.coefficients[:terms]))

    def curve(self) -> tuple[Array, Array, Array]:
        parameters = np.arange(1, len(self._sigma) + 1) if self._truncate else self._lambdas()
        return (parameters, np.array([self._residual(self._filter(p)) for p in parameters]),
                np.array([self._seminorm(self._filter(p)) for p in parameters]))

    def _filter(self, parameter: float) -> Array:
        if self._truncate:
            return np.asarray(np.arange(len(self._sigma)) < parameter, float)
        return self._tikhonov(parameter)

    def _tikhonov(self, parameter: float) -> Array:
        return np.asarray((self._sigma / np.hypot(self._sigma, parameter)) ** 2)

    def _residual(self, factors: Array) -> float:
        return float(np.hypot(np.linalg.norm((1 - factors) * self._beta), self._rest))

    def _seminorm(self, factors: Array) -> float:
        return float(np.linalg.norm(factors * self._beta / self._sigma))

    def _lambdas(self) -> Array:
        """Descending, over the range in which the solution changes."""
        if len(self._sigma) == 0:
            return self._sigma
        high, low = MARGIN * self._sigma[0], self._sigma[-1] / (MARGIN if self._is_complete else 1)
        return np.asarray(np.geomspace(high, low, int(POINTS_A_DECADE * np.log10(high / low))))

    def _by_discrepancy(self, noise: float) -> Optional[float]:
        from scipy.optimize import brentq  # which takes longer to import than the package

        if self._rest > noise:
            if not self._is_complete:
                return None
            if self._triplets.converged:
                raise ValueError(f"no solution fits the data to within the noise {noise:.3g}: the "
                                 f"least residual is {self._rest:.3g}")
            return len(self._sigma) if self._truncate else 0.0
        if self._truncate:
            return next(k for k in range(len(self._sigma) + 1)
                        if self._residual(self._filter(k)) <= noise)
        if self._residual(self._filter(np.inf)) <= noise:
            return np.inf
        reach = -np.log(np.finfo(float).eps)  # beyond which every factor is 0 or 1
        low, high = np.log(self._sigma[-1]) - reach, np.log(self._sigma[0]) + reach
        root = brentq(lambda t: self._residual(self._filter(np.exp(t))) - noise, low, high)
        return float(np.exp(root))

    def _by_gcv(self) -> float:
        """GCV often has a further minimum that only fits the noise. So one with less
        regularization is taken only if its residual is smaller than chance explains (an F-test)."""
        from scipy.special import fdtri

        def freedom(parameter: float) -> float:
            return float(self._free_rows - self._filter(parameter).sum())

        def root_of_gcv(parameter: float) -> float:
            return self._residual(self._filter(parameter)) / freedom(parameter)

        grid = (np.arange(min(len(self._sigma) + 1, self._free_rows)) if self._truncate
                else self._lambdas())
        scores = np.array([np.inf, *map(root_of_gcv, grid), np.inf])
        minima = np.flatnonzero((scores[1:-1] <= scores[:-2]) & (scores[1:-1] <= scores[2:]))
        best = minima[0]
        for other in minima[1:]:
            before, left = freedom(grid[best]), freedom(grid[other])
            spent = max(before - left, 1)
            by_chance = 1 + spent / left * fdtri(spent, left, 1 - CHANCE)
            if scores[best + 1] * before > np.sqrt(by_chance) * scores[other + 1] * left:
                best = other
        return int(best) if self._truncate else _refined(root_of_gcv, grid, best)

    def _by_corner(self) -> Optional[float]:
        """The greatest curvature of Tikhonov's curve. A truncation keeps the values above it."""
        def bend(parameter: float) -> float:
            factors = self._tikhonov(parameter)
            seminorm = self._seminorm(factors)
            balance = (parameter * seminorm / self._residual(factors)) ** 2
            slope = 4 * (self._seminorm(factors * np.sqrt(1 - factors)) / seminorm) ** 2
            return float(balance * (1 + balance - 2 / slope) / (1 + balance**2) ** 1.5)

        # Below the last value the curve ends in a point, which is no corner.
        grid = self._lambdas()
        grid = grid[grid >= self._sigma[-1]]
        bends = [bend(parameter) for parameter in grid]
        if min(bends) >= 0:
            if not self._is_complete:
                return None
            raise ValueError("the L-curve has no corner; choose the parameter by another rule")
        corner = _refined(bend, grid, int(np.argmin(bends)))
        return int((self._sigma >= corner).sum()) if self._truncate else corner


def _refined(function: Callable[[float], float], grid: Array, best: int) -> float:
    """The minimum between the neighbours of the best point of a descending grid."""
    from scipy.optimize import minimize_scalar

    ends = np.log([grid[min(best + 1, len(grid) - 1)], grid[max(best - 1, 0)]])
    return float(np.exp(minimize_scalar(lambda t: function(np.exp(t)), bounds=ends,
                                        method="bounded").x))
