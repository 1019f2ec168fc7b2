"""Pairs shaped like those of applications, whose products are dear beside their vectors."""

from __future__ import annotations

from dataclasses import replace
from functools import reduce

import numpy as np
import scipy.sparse as sp

from .problems import Matrix, Pair, Suite, b2, gradient, rough


def _regularized(a: Matrix, side: int) -> Pair:
    return Pair(a.tocsr(), gradient(side, free=True), nullity=1, through_python=True)


def deblurring(side: int) -> Pair:
    """A Gaussian point spread of 9 by 9 pixels, wider across than down."""
    distance = abs(np.subtract.outer(np.arange(side), np.arange(side)))
    down, across = (sp.csr_matrix(np.exp(-distance**2 / (2 * variance)) * (distance <= 4))
                    for variance in (2.25, 4.4))
    return _regularized(sp.kron(down, across), side)


def tomography(side: int) -> Pair:
    """As many views as the image has rows. A pixel falls on its two nearest detectors."""
    angles = np.pi * np.random.default_rng(2).random((side, 1))
    row, column = np.divmod(np.arange(side * side), side)
    detectors = 3 * side // 2
    shadow = (row - side / 2) * np.cos(angles) + (column - side / 2) * np.sin(angles)
    below, share = np.divmod(shadow + detectors * (np.arange(side)[:, None] + 0.5), 1)
    rays = np.stack([below, below + 1]).astype(int).ravel()
    pixels = np.tile(np.arange(side * side), 2 * side)
    return _regularized(sp.coo_matrix((np.stack([1 - share, share]).ravel(), (rays, pixels))), side)


def diffusion(side: int) -> Pair:
    """A lumped mass matrix against a gradient in a cube of varying conductivity."""
    slopes = [reduce(sp.kron, [b2(side) if axis == along else sp.eye(side) for axis in range(3)])
              for along in range(3)]
    mass = sp.diags(0.5 + np.random.default_rng(3).random(side**3), format="csr")
    return Pair(mass, rough(sp.vstack(slopes), seed=4), nsv=20, through_python=True)


def ratings(items: int) -> Pair:
    """Stars from five times as many users. A few users and items have most of them."""
    generator = np.random.default_rng(5)
    count = 100 * items
    user = (5 * items * generator.power(1 / 2, count)).astype(int)
    item = (items * generator.power(1 / 3, count)).astype(int)
    stars = sp.coo_matrix((generator.integers(1, 6, count), (user, item)), (5 * items, items))
    return Pair(stars.tocsr().astype(float), sp.identity(items, format="csr"), nsv=30,
                through_python=True)


def contrast(features: int) -> Pair:
    """Two dense samples of correlated features. The first has twelve more factors."""
    generator = np.random.default_rng(6)
    loadings = generator.normal(size=(features, features)) / np.sqrt(1 + np.c_[:features])
    scores = generator.normal(size=(2, 4 * features, features))
    scores[0, :, 20:32] *= np.linspace(4, 2, 12)
    return Pair(scores[0] @ loadings, scores[1] @ loadings, nsv=10, through_python=True)


def convection(side: int) -> Pair:
    """The stability constants of convection and diffusion, in the energy norm."""
    wind = 13 / side * (sp.eye(side, k=1) - sp.eye(side, k=-1))
    b = gradient(side)
    return Pair((b.T @ b + sp.kron(sp.eye(side), wind)).tocsr(), b, "smallest", nsv=10,
                through_python=True)


SUITE: Suite = {
    "deblurring": lambda: deblurring(150),
    "tomography": lambda: tomography(100),
    "tomography/operator": lambda: replace(tomography(100), a_is_operator=True),
    "diffusion": lambda: diffusion(34),
    "ratings": lambda: ratings(16000),
    "ratings/operator": lambda: replace(ratings(16000), a_is_operator=True),
    "contrast": lambda: contrast(1100),
    "convection": lambda: convection(220),
}
