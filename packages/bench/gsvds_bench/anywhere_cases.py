"""Pairs with a common null space, and requests inside spectra that are known in closed form."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Callable

import numpy as np
import scipy.sparse as sp
from scipy.spatial import KDTree

from .problems import Array, Matrix, Pair, b1, b2

NEIGHBOURS = 8
NODES_PER_SHORTCUT = 50


@dataclass(frozen=True)
class Request:
    pair: Pair
    flags: tuple[str | float, ...] = ()  # none for the largest values
    exact: Array = None  # the wanted values, descending


def two_graphs(nodes: int) -> Request:
    """B is the incidence matrix of near neighbours in a square. A's graph has shortcuts too."""
    generator = np.random.default_rng(11)
    places = generator.uniform(size=(nodes, 2))
    nearest = KDTree(places).query(places, k=range(2, NEIGHBOURS + 2))[1]
    node = sp.identity(nodes, format="csr")
    b = sp.vstack([node - node[ends] for ends in nearest.T], format="csr")
    starts, ends = generator.choice(nodes, (2, nodes // NODES_PER_SHORTCUT), replace=False)
    return Request(Pair(sp.vstack([b, node[starts] - node[ends]], format="csr"), b, nsv=10))


def _line(points: int) -> Array:
    """The eigenvalues of the second difference with a zero boundary."""
    return 4 * np.sin(np.arange(1, points + 1) * np.pi / (2 * points + 2))**2


def _grid(side: int) -> tuple[Matrix, Matrix, Array, Array]:
    """The differences along and across a grid with a zero boundary, and the eigenvalues of their
    Gram matrices, which share their vectors. The grid is not square, so that values are simple."""
    other = side - 1
    x, y = np.meshgrid(_line(side), _line(other))
    return sp.kron(sp.eye(other), b2(side), "csr"), sp.kron(b2(other), sp.eye(side), "csr"), x, y


def gradients(side: int) -> tuple[Pair, Array]:
    """An anisotropic gradient with a mass term, against the plain gradient."""
    along, across, x, y = _grid(side)
    a = sp.vstack([along, 3 * across, sp.eye(x.size)], format="csr")
    return Pair(a, sp.vstack([along, across], format="csr")), np.sqrt((x + 9 * y + 1) / (x + y))


def tridiagonal(side: int) -> tuple[Pair, Array]:
    """The five-point Laplacian, against (1, 5, 1) along each line."""
    along, across, x, y = _grid(side)
    b = sp.kron(sp.eye(side - 1), b1(side), "csr")
    return Pair((along.T @ along + across.T @ across).tocsr(), b), (x + y) / (7 - x)


def cube(side: int) -> tuple[Pair, Array]:
    """The gradient in a box with a zero boundary, whose factors are dear."""
    along, across, x, y = _grid(side)
    layers = side + 1
    a = sp.vstack([sp.kron(sp.eye(layers), sp.vstack([along, across])),
                   sp.kron(b2(layers), sp.eye(x.size))], format="csr")
    return Pair(a, sp.identity(a.shape[1], format="csr")), np.sqrt(
        np.add.outer(_line(layers), x + y))


def near(pair: Pair, values: Array, target: float, count: int) -> Request:
    values = values.ravel()
    nearest = values[np.argsort(abs(values - target))[:count]]
    return Request(replace(pair, nsv=count), ("--target", target), np.sort(nearest)[::-1])


def above(pair: Pair, values: Array, least: float, count: int) -> Request:
    """The interval of the `count` values from `least` on. Its ends lie well between values."""
    ascending = np.r_[0, np.sort(values, axis=None)]
    first = int(np.searchsorted(ascending, least))
    low, high = (float(np.mean(ascending[k - 1:k + 1])) for k in (first, first + count))
    return Request(replace(pair, nsv=count), ("--interval", low, high),
                   ascending[first:first + count][::-1])


SIDE = 200
CASES: dict[str, Callable[[], Request]] = {
    "two-graphs": lambda: two_graphs(30000),
    "gradients/target": lambda: near(*gradients(SIDE), 2.0, 20),
    "tridiagonal/target": lambda: near(*tridiagonal(SIDE), 0.5, 20),
    "small/target": lambda: near(*tridiagonal(SIDE), 2e-4, 20),
    "gradients/interval": lambda: above(*gradients(SIDE), 2.0, 100),
    "tridiagonal/interval": lambda: above(*tridiagonal(SIDE), 0.5, 100),
    "small/interval": lambda: above(*tridiagonal(SIDE), 1e-5, 100),
}
